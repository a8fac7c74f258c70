"""Picking the algorithm from a list, and setting its parameters in its own form."""

from __future__ import annotations

import ast
import json
from typing import Any

from qgis.core import QgsApplication, QgsProcessingContext, QgsProject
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


def choose_algorithm(parameter: Any, parameters: dict[str, Any], parent: QWidget) -> str | None:
    dialog = AlgorithmList(parent)
    dialog.exec()
    dialog.deleteLater()
    return dialog.chosen


def edit_parameters(parameter: Any, parameters: dict[str, Any], parent: QWidget) -> str | None:
    """JSON of what the user sets in the algorithm's own dialog, which is kept from running."""
    from qgis import processing

    if not parameters.get("ALGORITHM") or not parameters.get("INPUT"):
        raise InputError(tr("Choose the realizations and the algorithm first."))
    algorithm = child.find_algorithm(parameters["ALGORITHM"].strip())
    try:
        given = child.parse_parameters(parameters.get("ALGORITHM_PARAMETERS"), algorithm)
    except InputError:  # those of another algorithm
        given = {}
    stacks = [parameters["INPUT"], *(parameters.get("EXTRA_STACKS") or [])]
    stated = (parameters.get("ALGORITHM_INPUT") or "").replace(",", " ").split()
    names = child.choose_inputs(algorithm, stated, list(given), len(stacks))
    for name, stack in zip(names[::-1], stacks[::-1]):  # the form needs them, to offer their bands
        given[name] = (
            [stack, *given.get(name, [])] if algorithm.parameterDefinition(name).type() == "multilayer" else stack
        )
    form, found = processing.createAlgorithmDialog(algorithm, given), list[str]()

    def keep() -> None:
        try:
            found.append(_as_text(form.algorithm(), form.createProcessingParameters(), names))
        except InputError as error:
            QMessageBox.warning(form, form.windowTitle(), str(error))
        except Exception as error:  # each version of QGIS has its own classes for an invalid value
            label = error.parameter.description() if hasattr(error, "parameter") else str(error)
            QMessageBox.warning(form, form.windowTitle(), tr("Check the value of: {name}").format(name=label))
        else:
            form.close()

    use = form.buttonBox().addButton(tr("Use these parameters"), QDialogButtonBox.ButtonRole.ActionRole)
    use.setObjectName("condsimUseParameters")
    use.setDefault(True)
    use.clicked.connect(keep)
    _keep_from_running(form)
    form.messageBar().pushInfo(
        "", tr("The realizations take the place of the stack, and the outputs here are ignored.")
    )
    form.exec()
    return found[0] if found else None


def _keep_from_running(form: Any) -> None:
    """Hide the buttons that would run the algorithm. QGIS keeps pointers to them, so they must stay in the form."""
    buttons = [button for button in (form.runButton(), getattr(form, "runAsBatchButton", None)) if button is not None]

    def hide() -> None:
        for button in buttons:
            button.setEnabled(False)
            button.hide()

    hide()
    form.findChild(QTabWidget).currentChanged.connect(hide)  # QGIS shows them again on each change of tab


def _as_text(algorithm: Any, parameters: dict[str, Any], stacks: list[str]) -> str:
    """Without the destinations, the `stacks` and what is at its default."""
    context, kept = QgsProcessingContext(), {}
    context.setProject(QgsProject.instance())
    for one in algorithm.parameterDefinitions():
        value = parameters.get(one.name())
        if one.isDestination() or value is None or (one.name() in stacks and one.type() != "multilayer"):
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
