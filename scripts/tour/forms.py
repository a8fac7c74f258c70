"""The tour's stops at the form of a propagated algorithm, which must never lose what the user has typed."""

from __future__ import annotations

from typing import Any, Callable
from unittest.mock import patch

from qgis.PyQt.QtWidgets import QApplication, QPushButton, QTabWidget, QToolButton

from tour.driver import in_modal, opened, picture, seen, wait


def try_forms(stack: Any) -> None:
    """The project must hold no polygons, or the form would pick them as its mask."""

    def open_each_tab(form: Any) -> None:
        tabs = form.findChild(QTabWidget)
        for index in reversed(range(tabs.count())):
            tabs.setCurrentIndex(index)
        picture(form, "form")
        seen["the form can run"] = form.runButton().isVisible() or form.runButton().isEnabled()
        _use(form)

    def use_without_mask(form: Any) -> None:
        in_modal(read_complaint, above=form)
        _use(form)
        seen["the form stays open"] = form.isVisible()
        form.close()

    def read_complaint(box: Any) -> None:
        seen["complaint"] = box.text()
        box.accept()

    def read_warning(form: Any) -> None:
        seen["warning of a typo"] = form.messageBar().currentItem().text()
        picture(form, "form_with_typo")
        form.close()

    seen["after the tabs"] = _edited(stack, "native:slope", "Z_FACTOR=2", open_each_tab)
    seen["without a mask"] = _edited(stack, "gdal:cliprasterbymasklayer", "NODATA=-5", use_without_mask)
    seen["with a typo"] = _edited(stack, "native:slope", "ZFACTOR=2", read_warning)
    seen["with a default cleared"] = _edited(stack, "gdal:proximity", '{"NODATA": null}', _use)
    seen["from a form that does not block"] = _edited_without_blocking(stack)


def _use(form: Any) -> None:
    form.findChild(QPushButton, "condsimUseParameters").click()


def _edited(stack: Any, algorithm: str, typed: str, use: Callable[[Any], None]) -> str:
    """Return the text of the algorithm's parameters after `use` has dealt with its form."""
    dialog = opened("propagate", {"INPUT": stack, "ALGORITHM": algorithm, "ALGORITHM_PARAMETERS": typed})
    in_modal(use)
    dialog.findChild(QToolButton, "condsimEditALGORITHM_PARAMETERS").click()
    text = dialog.createProcessingParameters()["ALGORITHM_PARAMETERS"]
    dialog.close()
    return text


def _edited_without_blocking(stack: Any) -> str:
    """The form's `exec` is made to return at once, as it does in QGIS 4."""
    dialog = opened("propagate", {"INPUT": stack, "ALGORITHM": "native:slope"})
    with patch.object(type(dialog), "exec", lambda form: form.show(), create=True):
        dialog.findChild(QToolButton, "condsimEditALGORITHM_PARAMETERS").click()
    wait()
    buttons = (widget for widget in QApplication.allWidgets() if widget.objectName() == "condsimUseParameters")
    (button,) = (button for button in buttons if button.isVisible())
    button.window().setParameters({"Z_FACTOR": 3})
    button.click()
    text = dialog.createProcessingParameters()["ALGORITHM_PARAMETERS"]
    dialog.close()
    return text
