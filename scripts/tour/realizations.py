"""The tour's stops at the explorer and at the third tutorial."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis import processing, utils
from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QPushButton, QToolButton

from tour.driver import (
    FOLDER,
    at,
    bands,
    drag,
    in_modal,
    layer,
    leftovers,
    menu,
    opened,
    picture,
    run,
    seen,
    show_only,
    wait,
)
from tour.trial_model import save_steep_ground


def explore_zinc(window: Any) -> None:
    name = "zinc: realizations"
    show_only(name, "Meuse study area")
    utils.iface.setActiveLayer(layer(name))
    menu("Explore realizations")
    explorer, extent = window.findChild(QDockWidget, "condsimExplorer"), layer(name).extent()
    window.resizeDocks([explorer], [420], Qt.Orientation.Horizontal)
    scale = layer(name).renderer().classificationMax()
    explorer.threshold.setText("500")
    explorer.realization.setValue(6)
    show_only(name, "Meuse study area")
    utils.iface.mapCanvas().zoomByFactor(0.5)  # so that a pixel lies well within a cell
    size = layer(name).rasterUnitsPerPixelX()
    centre = QgsPointXY(
        extent.xMinimum() + (1150 // size + 0.5) * size, extent.yMaximum() - (2100 // size + 0.5) * size
    )
    drag(centre, centre)
    values = at(name, centre)
    low, high = np.percentile(values, [5, 95])
    seen["cell"] = explorer.summary.text()
    seen["true cell"] = [f"{values[6]:.4g}", f"{low:.4g} to {high:.4g}", f"500: {np.mean(values > 500):.0%}"]
    seen["band"] = layer(name).renderer().usesBands()
    show_only(name, "Meuse study area")
    picture(window, "explorer")
    explorer.play.click()
    wait(lambda: explorer.realization.value() > 7, 0)
    explorer.play.click()
    seen["one scale"] = layer(name).renderer().classificationMax() == scale
    explorer.close()
    seen["explorer after closing"] = leftovers() + layer(name).renderer().usesBands()


def explore_levels(window: Any) -> None:
    name, box = "gsgs: realizations", "179000,181000,330000,332000 [EPSG:28992]"
    job = {"VARIOGRAM": "1 matern(900, 900, 40, azimuth=90, dip=2)", "EXTENT": box, "CELL_SIZE": 40, "REALIZATIONS": 5}
    processing.runAndLoadResults(
        "condsim:gsgs", {**job, "SEED": 1, "Z_MIN": 0, "Z_MAX": 120, "Z_STEP": 4, "OUTPUT": str(FOLDER / "3d.tif")}
    )
    show_only(name, around=name)
    utils.iface.setActiveLayer(layer(name))
    menu("Explore realizations")
    explorer = window.findChild(QDockWidget, "condsimExplorer")
    explorer.realization.setValue(2)
    explorer.level.setValue(9)
    drag(QgsPointXY(179_020, 331_020), QgsPointXY(180_980, 331_020))
    ends = explorer.section.values[0][:, [0, -1]]
    seen["section"] = bool(np.array_equal(ends, bands(name)[60:90, 24][:, [0, -1]]))
    seen["band in 3D"] = layer(name).renderer().usesBands()
    picture(window, "section")
    again = {**job, "SEED": 1, "Z_MIN": 0, "Z_MAX": 40, "Z_STEP": 4, "OUTPUT": str(FOLDER / "3d.tif")}
    processing.runAndLoadResults("condsim:gsgs", again)
    wait()
    seen["levels after a new run"] = explorer.level.maximum() + 1
    made = QgsProject.instance().addMapLayer(QgsRasterLayer(layer(name).source(), "made in Python"))
    for removed in (layer(name), made):
        explorer.layers.setLayer(removed)
        drag(QgsPointXY(179_500, 331_020), QgsPointXY(179_500, 331_020))
        QgsProject.instance().removeMapLayer(removed)
    wait()
    seen["explorer after removal"] = leftovers() + ["view"] * (explorer.view is not None)
    explorer.close()


def propagate_slopes(window: Any) -> None:
    def choose(listed: Any) -> None:
        listed.search.setText("slope gdal")
        listed.accept()

    def fill(form: Any) -> None:
        form.setParameters({"AS_PERCENT": True})
        form.findChild(QPushButton, "condsimUseParameters").click()

    menu("Open the terrain sample")
    terrain, name = layer("Elevation model"), "height: realizations"
    job = {"INPUT": layer("Check points"), "FIELD": "height", "TEMPLATE": terrain, "MEAN_RASTER": terrain, "SEED": 1}
    run(opened("gsgs", {**job, "TRANSFORM": 1, "KRIGING": 1, "OUTPUT_REPORT": None}), name)
    dialog = opened("propagate", {"INPUT": layer(name), "REALIZATIONS": 3})
    for use, parameter in ((choose, "ALGORITHM"), (fill, "ALGORITHM_PARAMETERS")):
        in_modal(use)
        dialog.findChild(QToolButton, f"condsimEdit{parameter}").click()
    seen["picked"] = [dialog.createProcessingParameters()[key] for key in ("ALGORITHM", "ALGORITHM_PARAMETERS")]
    run(dialog, "Slope: realizations")
    percent = bands("Slope: realizations")[:, 1:-1, 1:-1]
    for old in [one for one in QgsProject.instance().mapLayers().values() if one.name().startswith("Slope")]:
        QgsProject.instance().removeMapLayer(old)
    model = {"INPUT": layer(name), "ALGORITHM": save_steep_ground(FOLDER / "steep.model3"), "REALIZATIONS": 3}
    run(opened("propagate", model), "Steep ground: realizations")
    steep = bands("Steep ground: realizations")[:, 1:-1, 1:-1]
    seen["model against GDAL"] = float(np.mean(steep == (percent > 100 * np.tan(np.radians(30)))))
    for old in [one for one in QgsProject.instance().mapLayers().values() if one.name().startswith("Steep")]:
        QgsProject.instance().removeMapLayer(old)
    job = {"INPUT": layer(name), "ALGORITHM": "native:slope", "THRESHOLD": 30, "OUTPUT_EXCEEDANCE": "TEMPORARY_OUTPUT"}
    dialog = opened("propagate", {**job, "OUTPUT_REPORT": str(FOLDER / "slopes.html")})
    picture(dialog, "propagate")
    run(dialog, "Slope: probability above 30")
    for shown, file in ((("Check points", "Elevation model"), "terrain"), (("Slope: probability above 30",), "steep")):
        show_only(*shown, around="Elevation model")
        picture(window, file)
