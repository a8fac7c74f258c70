"""Picking the algorithm from a list, and setting its parameters in its own form."""

from __future__ import annotations

import ast
import json
from typing import Any, Callable

from qgis.core import Qgis, QgsApplication, QgsProcessingContext, QgsProject
from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QListWidget,
    QListWidgetItem,
    QMessageBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...core.base.errors import InputError
from ...core.base.language import tr
from ..analyse.propagation import child

Keep = Callable[[str], None]
"""Takes the text that an editor has made for its parameter."""

_ID = Qt.ItemDataRole.UserRole


class AlgorithmList(QDialog):
    """The algorithms that take a raster and give something to summarize. `chosen` is an id, or a model's file."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Algorithm"))
        self.resize(520, 560)
        self.chosen: str | None = None
        self.search, self.entries = QgsFilterLineEdit(), QListWidget()
        self.search.setShowSearchIcon(True)
        self.search.textChanged.connect(self._filter)
        for one in QgsApplication.processingRegistry().algorithms():
            if (
                not one.flags() & one.Flag.FlagHideFromToolbox
                and child.raster_inputs(one)
                and child.usable_outputs(one)
            ):
                item = QListWidgetItem(one.icon(), f"{one.displayName()}  ({one.id()})", self.entries)
                item.setData(_ID, one.id())
        self.entries.sortItems()
        self.entries.itemDoubleClicked.connect(lambda _: self.accept())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(tr("A model's file…"), QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._browse)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.search, self.entries, buttons):
            layout.addWidget(widget)

    def _filter(self, text: str) -> None:
        items = [self.entries.item(row) for row in range(self.entries.count())]
        for item in items:
            item.setHidden(not all(word in item.text().casefold() for word in text.casefold().split()))
        shown = [item for item in items if not item.isHidden()]
        # The shortest name matches best, and among its likes QGIS's own algorithm.
        self.entries.setCurrentItem(
            min(shown, key=lambda one: (one.text().rindex("("), "(native:" not in one.text()), default=None)
        )

    def _browse(self) -> None:
        if path := QFileDialog.getOpenFileName(self, tr("A model's file…"), "", "*.model3")[0]:
            self.chosen = path
            super().accept()

    def accept(self) -> None:
        if item := self.entries.currentItem():
            self.chosen = item.data(_ID)
            super().accept()


def choose_algorithm(parameter: Any, parameters: dict[str, Any], parent: QWidget, keep: Keep) -> None:
    dialog = AlgorithmList(parent)
    dialog.exec()
    dialog.deleteLater()
    if dialog.chosen is not None:
        keep(dialog.chosen)


def edit_parameters(parameter: Any, parameters: dict[str, Any], parent: QWidget, keep: Keep) -> None:
    """Open the algorithm's own form, which is kept from running, and `keep` what the user sets there as JSON.

    In QGIS 4 the form may outlive this call, since its `exec` does not wait. So its button hands over the text.
    """
    from qgis import processing

    if not parameters.get("ALGORITHM") or not parameters.get("INPUT"):
        raise InputError(tr("Choose the realizations and the algorithm first."))
    algorithm = child.find_algorithm(parameters["ALGORITHM"].strip())
    given, unreadable = {}, ""
    try:
        given = child.parse_parameters(parameters.get("ALGORITHM_PARAMETERS"), algorithm)
    except InputError as error:  # they may be those of another algorithm
        unreadable = str(error)
    stacks = [parameters["INPUT"], *(parameters.get("EXTRA_STACKS") or [])]
    stated = (parameters.get("ALGORITHM_INPUT") or "").replace(",", " ").split()
    names = child.choose_inputs(algorithm, stated, list(given), len(stacks))
    for name, stack in zip(names[::-1], stacks[::-1]):  # the form needs them, to offer their bands
        given[name] = (
            [stack, *given.get(name, [])] if algorithm.parameterDefinition(name).type() == "multilayer" else stack
        )
    form = processing.createAlgorithmDialog(algorithm, given)

    def use_parameters() -> None:
        try:
            keep(_as_text(form.algorithm(), _read_form(form), names))
        except InputError as error:
            QMessageBox.warning(form, form.windowTitle(), str(error))
        else:
            form.close()

    use = form.buttonBox().addButton(tr("Use these parameters"), QDialogButtonBox.ButtonRole.ActionRole)
    use.setObjectName("condsimUseParameters")
    use.setDefault(True)
    use.clicked.connect(use_parameters)
    _keep_from_running(form)
    form.messageBar().pushInfo(
        "", tr("The realizations take the place of the stack, and the outputs here are ignored.")
    )
    if unreadable:
        text = tr("The parameters typed earlier are not shown here. Close this form to keep them. {reason}")
        form.messageBar().pushMessage("", text.format(reason=unreadable), Qgis.MessageLevel.Warning, 0)
    form.exec()


def _read_form(form: Any) -> dict[str, Any]:
    """Return the form's values, or raise `InputError` if one is missing or wrong.

    The form's panel is asked, since in later versions of QGIS the form itself swallows the error and gives no values.
    """
    try:
        values = form.mainWidget().createProcessingParameters()
    except Exception as error:  # each version of QGIS has its own classes for an invalid value
        label = error.parameter.description() if hasattr(error, "parameter") else getattr(error, "message", error)
        raise InputError(tr("Check the value of: {name}").format(name=label)) from None
    if not values:
        raise InputError(tr("A value is missing or wrong. Check the form."))
    return values


def _keep_from_running(form: Any) -> None:
    """Hide the buttons that would run the algorithm. QGIS keeps pointers to them, so they must stay in the form."""
    run_again = form.buttonBox().button(QDialogButtonBox.StandardButton.Yes)  # QGIS calls it "Change Parameters"
    buttons = [form.runButton(), run_again, getattr(form, "runAsBatchButton", None)]

    def hide() -> None:
        for button in filter(None, buttons):
            button.setEnabled(False)
            button.hide()

    hide()
    form.findChild(QTabWidget).currentChanged.connect(hide)  # QGIS shows them again on each change of tab


def _as_text(algorithm: Any, parameters: dict[str, Any], stacks: list[str]) -> str:
    """Without the destinations, the `stacks` and what is at its default."""
    kept: dict[str, Any] = {}
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    for one in algorithm.parameterDefinitions():
        value = parameters.get(one.name())
        if one.isDestination() or (one.name() in stacks and one.type() != "multilayer"):
            continue
        if _is_empty(value):
            was_cleared = one.name() in parameters and not _is_empty(one.defaultValue())
            if was_cleared:  # left out, it would get its default back
                kept[one.name()] = None
            continue
        try:
            value = ast.literal_eval(one.valueAsPythonString(value, context))
        except (ValueError, SyntaxError):
            text = tr(
                "'{name}' must be a plain value or a whole layer here. Put expressions and selections in a model."
            )
            raise InputError(text.format(name=one.description())) from None
        value = value[stacks.count(one.name()) :] if one.name() in stacks else value
        if value not in (None, "", []) and value != one.defaultValue():
            kept[one.name()] = value
    return json.dumps(kept, ensure_ascii=False) if kept else ""


def _is_empty(value: Any) -> bool:
    from ..inputs.values import is_null

    return is_null(value) or value in ("", [])
