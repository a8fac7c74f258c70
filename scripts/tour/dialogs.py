"""Runs inside QGIS Desktop, started by screenshots.py: takes pictures of each dialog, folded and unfolded."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QGroupBox, QScrollArea

from tour.driver import menu, opened, picture, seen, start, wait


def tour() -> None:
    """Note for each dialog how many pixels are left below its first-run inputs. Below zero, one must scroll."""
    menu("Open the Meuse sample")
    seen["room"] = {}
    for algorithm in QgsApplication.processingRegistry().providerById("condsim").algorithms():
        dialog = opened(algorithm.name(), {}, settle=0)
        advanced = dialog.findChild(QGroupBox, "grpAdvanced")
        advanced.setProperty("collapsed", True)  # QGIS remembers how the last dialog had it
        picture(dialog, f"dialog_{algorithm.name()}")
        scroller = _scroller_around(advanced)
        seen["room"][algorithm.name()] = scroller.viewport().height() - advanced.geometry().bottom()
        advanced.setProperty("collapsed", False)
        wait(settle=0.1)
        picture(scroller.widget(), f"advanced_{algorithm.name()}")
        dialog.close()


def _scroller_around(widget: Any) -> Any:
    while not isinstance(widget, QScrollArea):
        widget = widget.parentWidget()
    return widget


start(tour)
