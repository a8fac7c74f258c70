"""Driving QGIS Desktop from inside, for the tour."""

from __future__ import annotations

import faulthandler
import json
import os
import sys
import time
import traceback
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pyplugin_installer
from osgeo import gdal
from qgis import processing, utils
from qgis.core import QgsPointXY, QgsProject
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import QEvent, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget

FOLDER = Path(os.environ["CONDSIM_TOUR"])
seen: dict[str, Any] = {}


def start(tour: Callable[[], None]) -> None:
    """Once QGIS is up, install the plugin's zip and go on the `tour`. What it has `seen` is written to seen.json."""

    def install_and_tour() -> None:
        utils.iface.mainWindow().resize(1300, 800)
        pyplugin_installer.instance().installFromZipFile(str(next(FOLDER.glob("*.zip"))))
        tour()
        _finish()

    sys.excepthook = _fail
    faulthandler.enable(file=2)  # a crash then shows where each Python thread was
    QTimer.singleShot(500, install_and_tour)


def _finish() -> None:
    (FOLDER / "seen.json").write_text(json.dumps(seen, indent=1))
    os._exit(0)


def _fail(*error: Any) -> None:
    """In place of QGIS's error box, which would wait for a click."""
    seen["error"] = "".join(traceback.format_exception(*error))
    _finish()


def in_modal(use: Callable[[Any], None], above: Any = None) -> None:
    """Call `use` with the next modal dialog that opens, `above` the one that is open now."""

    def look() -> None:
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog is above:
            in_modal(use, above)
        else:
            use(dialog)

    QTimer.singleShot(200, look)


def wait(done: Callable[[], object] = lambda: True, settle: float = 0.4) -> None:
    deadline = time.monotonic() + 60
    while not done():
        if time.monotonic() > deadline:
            raise TimeoutError("QGIS did not get there")
        QApplication.processEvents()
        time.sleep(0.01)
    deadline = time.monotonic() + settle
    while time.monotonic() < deadline:
        QApplication.processEvents()
        time.sleep(0.01)


def picture(widget: Any, name: str) -> None:
    wait(lambda: not utils.iface.mapCanvas().isDrawing())
    widget.grab().save(str(FOLDER / f"{name}.png"))


def layer(name: str) -> Any:
    return next(iter(QgsProject.instance().mapLayersByName(name)), None)


def show_only(*names: str, around: str = "Meuse study area", margin: float = 150) -> None:
    for node in QgsProject.instance().layerTreeRoot().findLayers():
        node.setItemVisibilityChecked(node.name() in names)
        node.setExpanded(False)
        node.setExpanded(node.name() in names)
    utils.iface.mainWindow().findChild(QDockWidget, "ResultsViewer").hide()
    utils.iface.messageBar().clearWidgets()
    utils.iface.mapCanvas().setDestinationCrs(layer(around).crs())
    utils.iface.mapCanvas().setExtent(layer(around).extent().buffered(margin))
    utils.iface.mapCanvas().refresh()
    wait()


def opened(algorithm: str, parameters: dict[str, Any], settle: float = 0.4) -> Any:
    dialog = processing.createAlgorithmDialog(f"condsim:{algorithm}", parameters)
    dialog.resize(900, 860)
    dialog.show()
    wait(settle=settle)
    return dialog


def run(dialog: Any, result: str) -> None:
    dialog.runButton().click()
    wait(lambda: layer(result))
    dialog.close()


def menu(title: str) -> None:
    next(action for action in utils.iface.mainWindow().findChildren(QAction) if action.text() == title).trigger()
    wait()


def drag(start: QgsPointXY, end: QgsPointXY) -> None:
    """With the mouse on the canvas. Between one point and itself, that is a click."""
    canvas, kinds, left = utils.iface.mapCanvas(), QEvent.Type, Qt.MouseButton.LeftButton
    for kind, point in ((kinds.MouseButtonPress, start), (kinds.MouseMove, end), (kinds.MouseButtonRelease, end)):
        pixel = canvas.getCoordinateTransform().transform(point).toQPointF()
        QApplication.sendEvent(canvas.viewport(), QMouseEvent(kind, pixel, left, left, Qt.KeyboardModifier.NoModifier))
    wait()


def bands(name: str) -> Any:
    return gdal.Open(layer(name).source()).ReadAsArray()


def at(name: str, point: QgsPointXY) -> Any:
    """Every band's value, as QGIS reads it."""
    provider = layer(name).dataProvider()
    return np.array([provider.sample(point, band + 1)[0] for band in range(provider.bandCount())])


def leftovers() -> list[str]:
    canvas = utils.iface.mapCanvas()
    marks = [item for item in canvas.scene().items() if isinstance(item, QgsRubberBand) and item.numberOfVertices()]
    return ["mark"] * len(marks) + ["tool"] * (type(canvas.mapTool()).__name__ == "PickTool")
