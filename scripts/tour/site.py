"""Inside QGIS Desktop: follow the first tutorial, with the results given as a file, and picture its map."""

from __future__ import annotations

from processing.core.ProcessingResults import resultsList
from qgis import utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtWidgets import QDockWidget

from tour.driver import layer, menu, opened, picture, run, seen, show_only, start


def tour() -> None:
    window = utils.iface.mainWindow()
    window.findChild(QDockWidget, "Browser").hide()
    menu("Open the contaminated site sample")
    file = QUrl(layer("Laboratory's results").source()).toLocalFile()
    inputs = {"INPUT": file, "MASK": layer("Site boundary"), "SUBSTANCE": "Lead", "THRESHOLD": 200, "SEED": 1}
    dialog = opened("assessasite", inputs)
    picture(dialog, "dialog_site")
    run(dialog, "Lead: realizations")
    seen["layers"] = names = [node.name() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    seen["reports"] = sorted(result.name for result in resultsList.getResults())
    picture(window, "as_loaded")
    shown = [name for name in names if name not in ("Samples", "Lead: mean", "Lead: realizations")]
    show_only(*shown, around="Site boundary", margin=10)
    picture(window, "site")


start(tour)
