"""Runs inside QGIS Desktop, started by screenshots.py: opens every tab and presses every button of our windows."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis import processing, utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QObject, Qt, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QDockWidget

from tour.buttons import answering_dialogs, is_ours, press_everything, pressed_kinds, visits
from tour.driver import FOLDER, layer, opened, seen, start
from tour.forms import try_forms

_STACK = "gsgs: realizations"
_BOX = "179000,181000,330000,332000 [EPSG:28992]"  # within the Meuse study area


class Browser(QObject):
    """Takes the pages that the Help buttons open, so that no real browser starts."""

    @pyqtSlot(QUrl)
    def show(self, address: QUrl) -> None:
        seen.setdefault("pages", []).append(address.fileName())


def tour() -> None:
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    browser = Browser(QApplication.instance())
    for scheme in ("file", "http", "https"):
        QDesktopServices.setUrlHandler(scheme, browser, "show")
    _simulate_levels()
    try_forms(layer(_STACK))
    _use_menu()
    for dock in filter(is_ours, utils.iface.mainWindow().findChildren(QDockWidget)):
        press_everything(type(dock).__name__, partial(_show_dock, dock))
    algorithms = QgsApplication.processingRegistry().providerById("condsim").algorithms()
    for algorithm in algorithms:
        press_everything(algorithm.name(), partial(opened, algorithm.name(), _small_job(algorithm), settle=0))
    seen["algorithms"] = [algorithm.name() for algorithm in algorithms]
    seen["windows"] = {name: visit.summary() for name, visit in visits.items()}
    seen["kinds of button"] = sorted(pressed_kinds)


def _simulate_levels() -> None:
    """The stack is 3D, since the explorer shows all of its buttons only then."""
    job = {"VARIOGRAM": "1 spherical(900)", "EXTENT": _BOX, "CELL_SIZE": 200, "REALIZATIONS": 3, "SEED": 1}
    levels = {"Z_MIN": 0, "Z_MAX": 8, "Z_STEP": 4}
    processing.runAndLoadResults("condsim:gsgs", {**job, **levels, "OUTPUT": str(FOLDER / "levels.tif")})


def _use_menu() -> None:
    (menu,) = (action.menu() for action in utils.iface.pluginMenu().actions() if "condsim" in action.text())
    for action in menu.actions():
        with answering_dialogs():
            action.trigger()


def _show_dock(dock: Any) -> Any:
    utils.iface.setActiveLayer(layer(_STACK))
    dock.start()
    return dock


def _small_job(algorithm: Any) -> dict[str, Any]:
    """Return values with which the algorithm's editors open, and a run is soon over."""
    job = {"FIELD": "zinc", "ALGORITHM": "native:slope", "CELL_SIZE": 400, "REALIZATIONS": 2, "SEED": 1}
    job["VARIOGRAM"] = "0.1 nugget + 0.9 spherical(900)"
    source = algorithm.parameterDefinition("INPUT")
    job["INPUT"] = layer(_STACK if source is not None and source.type() == "raster" else "Meuse samples")
    return {name: value for name, value in job.items() if algorithm.parameterDefinition(name)}


start(tour)
