"""Runs inside QGIS Desktop, started by screenshots.py: uses the plugin as a new user would, and takes pictures."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerDialog import ModelerDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis import processing, utils
from qgis.core import QgsApplication, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtWidgets import QDockWidget, QGroupBox, QLineEdit, QToolButton, QTreeView

from tour.driver import drag, in_modal, layer, leftovers, menu, opened, picture, run, seen, show_only, start, wait
from tour.realizations import explore_levels, explore_zinc, propagate_slopes


def use_editor(editor: Any) -> None:
    try:
        editor.fit_button.click()
        wait(lambda: editor.text.text())
        seen["fitted"], before = editor.text.text(), editor.plot.pixmap().toImage()
        picture(editor, "editor")
        editor.table.nugget.setValue(0.25)
        wait()
        seen["edited"], seen["curve moved"] = editor.text.text(), editor.plot.pixmap().toImage() != before
        editor.text.setText("1 sph(")
        seen["editor error"] = editor.message.text()
        editor.text.setText(seen["fitted"])
    finally:
        editor.accept()


def edit_buttons(dialog: Any) -> list[Any]:
    return dialog.findChildren(QToolButton, "condsimEditVARIOGRAM")


def tour() -> None:
    window = utils.iface.mainWindow()
    menu("Open the Meuse sample")
    window.findChild(QDockWidget, "Browser").hide()
    toolbox = window.findChild(QDockWidget, "ProcessingToolbox")
    toolbox.show()
    toolbox.findChild(QLineEdit).setText("condsim")
    toolbox.findChild(QTreeView).expandAll()

    zinc = {"INPUT": layer("Meuse samples"), "FIELD": "zinc"}
    outputs = {"THRESHOLD": 500, "OUTPUT_EXCEEDANCE": "TEMPORARY_OUTPUT"}
    dialog = opened("gsgs", {**zinc, "MASK": layer("Meuse study area"), "SEED": 1, **outputs})
    advanced = dialog.findChild(QGroupBox, "grpAdvanced")
    advanced.setProperty("collapsed", True)
    picture(dialog, "dialog")
    advanced.setProperty("collapsed", False)
    (edit,) = edit_buttons(dialog)
    seen["the editor is under Advanced"] = advanced.isAncestorOf(edit) and edit.isVisible()
    in_modal(use_editor)
    edit.click()
    advanced.setProperty("collapsed", True)  # or QGIS would unfold it in the later dialogs
    seen["in the dialog"] = dialog.createProcessingParameters()["VARIOGRAM"]
    run(dialog, "zinc: realizations")
    seen["rasters"] = {
        found.name(): found.renderer().type()
        for found in QgsProject.instance().mapLayers().values()
        if found.name().startswith("zinc")
    }
    show_only("zinc: probability above 500")
    picture(window, "exceedance")

    grid = {
        "TYPE": 2,
        "EXTENT": layer("Meuse study area"),
        "HSPACING": 400,
        "VSPACING": 400,
        "CRS": "EPSG:28992",
        "OUTPUT": "memory:",
    }
    parcels = QgsProject.instance().addMapLayer(processing.run("native:creategrid", grid)["OUTPUT"])
    run(opened("zonalrisk", {"INPUT": layer("zinc: realizations"), "ZONES": parcels, "THRESHOLD": 500}), "Risk by zone")
    show_only("Risk by zone", "Meuse study area")
    picture(window, "zones")

    toolbox.hide()
    explore_zinc(window)
    explore_levels(window)
    propagate_slopes(window)

    registry = QgsApplication.processingRegistry()
    gsgs = registry.createAlgorithmById("condsim:gsgs")  # the dialogs do not hold it
    batch = BatchAlgorithmDialog(gsgs, window)
    model = registry.createAlgorithmById("condsim:contaminationrisk")
    modeler = ModelerDialog.create(model)
    step = ModelerParametersDialog(gsgs, model, "gsgs", {})
    for name, shown in (("batch", batch), ("modeler", modeler), ("step", step)):
        shown.resize(1350, 800)
        shown.show()
        picture(shown, name)
        seen[f"editors in the {name}"] = len(edit_buttons(shown))
    seen["chained"] = step.createAlgorithm().parameterSources()["VARIOGRAM"][0].outputName()
    for shown in (batch, modeler, step):
        shown.hide()

    utils.iface.setActiveLayer(layer("height: realizations"))
    menu("Explore realizations")
    drag(QgsPointXY(500_500, 5_151_000), QgsPointXY(501_500, 5_150_500))
    explorer = window.findChild(QDockWidget, "condsimExplorer")
    explorer.realization.setValue(3)
    wait()
    seen["help"] = Path(QUrl(gsgs.helpUrl()).toLocalFile()).with_name("terrain.html").read_text(encoding="utf-8")[:9]
    utils.unloadPlugin("condsim")
    wait()
    seen["explorer after unloading"] = [*leftovers(), *layer("height: realizations").renderer().usesBands()]
    seen["explorer after unloading"] += ["dock"] * len(window.findChildren(QDockWidget, "condsimExplorer"))
    seen["left after unloading"] = [
        action.text() for action in utils.iface.pluginMenu().actions() if "condsim" in action.text()
    ]
    seen["left after unloading"] += [provider.id() for provider in registry.providers() if provider.id() == "condsim"]
    utils.loadPlugin("condsim")
    utils.startPlugin("condsim")
    seen["editors after reloading"] = len(edit_buttons(opened("sgs", zinc)))


start(tour)
