"""The editors of ALGORITHM and ALGORITHM_PARAMETERS in the dialog of `condsim:propagate`.

That algorithm runs another one on each realization of a stack, which is a raster with a realization in each band. It
takes the other algorithm's id and parameters as text, which few users could type. So one editor picks the algorithm
from a list, and the other opens that algorithm's own form and turns what is set there into JSON.

An editor is a function of the `parameter` that is edited, the present values of all the dialog's `parameters`, a
`parent` for its window, and `keep`, which it calls with the new text unless the user cancels.
"""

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

_ID_ROLE = Qt.ItemDataRole.UserRole  # under which an entry of the list holds its algorithm's id
_UNTIL_CLOSED = 0  # as the duration of a message in QGIS's message bar


class AlgorithmList(QDialog):
    """A searchable list of the algorithms that take a raster and give something that can be summarized.

    Attributes
    ----------
    chosen
        The id of the chosen algorithm, or the path of a model's file. It is `None` until one is chosen.
    search
        The box for the words to search for.
    entries
        The list.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Algorithm"))
        self.resize(520, 560)
        self.chosen: str | None = None

        self.search = QgsFilterLineEdit()
        self.search.setShowSearchIcon(True)
        self.search.textChanged.connect(self._filter)

        self.entries = QListWidget()
        for algorithm in QgsApplication.processingRegistry().algorithms():
            is_hidden = algorithm.flags() & algorithm.Flag.FlagHideFromToolbox
            if not is_hidden and child.raster_inputs(algorithm) and child.usable_outputs(algorithm):
                title = f"{algorithm.displayName()}  ({algorithm.id()})"
                item = QListWidgetItem(algorithm.icon(), title, self.entries)
                item.setData(_ID_ROLE, algorithm.id())
        self.entries.sortItems()
        self.entries.itemDoubleClicked.connect(lambda _: self.accept())

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        browse_button = buttons.addButton(tr("A model's file…"), QDialogButtonBox.ButtonRole.ActionRole)
        browse_button.clicked.connect(self._browse)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        for widget in (self.search, self.entries, buttons):
            layout.addWidget(widget)

    def _filter(self, text: str) -> None:
        """Show only the entries that contain every word of `text`, in any letter case, and select the likeliest."""
        words = text.casefold().split()
        matching_items = []
        for row in range(self.entries.count()):
            item = self.entries.item(row)
            matches = all(word in item.text().casefold() for word in words)
            item.setHidden(not matches)
            if matches:
                matching_items.append(item)
        self.entries.setCurrentItem(min(matching_items, key=_match_order, default=None))

    def _browse(self) -> None:
        """Ask for a model's file, and close the dialog with it as the choice."""
        path, _ = QFileDialog.getOpenFileName(self, tr("A model's file…"), "", "*.model3")
        if path:
            self.chosen = path
            super().accept()

    def accept(self) -> None:
        """Close the dialog with the selected entry as the choice. Without one it stays open."""
        if item := self.entries.currentItem():
            self.chosen = item.data(_ID_ROLE)
            super().accept()


def _match_order(item: QListWidgetItem) -> tuple[int, bool]:
    """Return a sort key for an entry "name  (id)": shorter names first, and among equals QGIS's own algorithm."""
    id_start = item.text().rindex("(")
    return id_start, "(native:" not in item.text()


def choose_algorithm(parameter: Any, parameters: dict[str, Any], parent: QWidget, keep: Keep) -> None:
    """Let the user pick an algorithm or a model's file, and `keep` its id or path."""
    dialog = AlgorithmList(parent)
    dialog.exec()
    dialog.deleteLater()
    if dialog.chosen is not None:
        keep(dialog.chosen)


def edit_parameters(parameter: Any, parameters: dict[str, Any], parent: QWidget, keep: Keep) -> None:
    """Open the chosen algorithm's own form, which is kept from running, and `keep` what the user sets there as JSON.

    In QGIS 4 the form may outlive this call, since its `exec` does not wait. So a button on it hands over the text.
    `InputError` is raised if the stack or the algorithm is not chosen yet, or if the algorithm cannot take the stacks.
    """
    from qgis import processing

    if not parameters.get("ALGORITHM") or not parameters.get("INPUT"):
        raise InputError(tr("Choose the realizations and the algorithm first."))
    algorithm = child.find_algorithm(parameters["ALGORITHM"].strip())
    form_values = {}
    parse_error = ""
    try:
        form_values = child.parse_parameters(parameters.get("ALGORITHM_PARAMETERS"), algorithm)
    except InputError as error:  # the text may have been written for another algorithm
        parse_error = str(error)
    stack_inputs = _add_stacks(form_values, algorithm, parameters)
    form = processing.createAlgorithmDialog(algorithm, form_values)

    def use_parameters() -> None:
        """Hand over the form's values and close it, or else say what is wrong and leave it open."""
        try:
            keep(_as_json(form.algorithm(), _read_form(form), stack_inputs))
        except InputError as error:
            QMessageBox.warning(form, form.windowTitle(), str(error))
        else:
            form.close()

    use_button = form.buttonBox().addButton(tr("Use these parameters"), QDialogButtonBox.ButtonRole.ActionRole)
    use_button.setObjectName("condsimUseParameters")
    use_button.setDefault(True)
    use_button.clicked.connect(use_parameters)
    _keep_from_running(form)

    text = tr("The realizations take the place of the stack, and the outputs here are ignored.")
    form.messageBar().pushInfo("", text)
    if parse_error:
        text = tr("The parameters typed earlier are not shown here. Close this form to keep them. {reason}")
        form.messageBar().pushMessage("", text.format(reason=parse_error), Qgis.MessageLevel.Warning, _UNTIL_CLOSED)
    form.exec()


def _add_stacks(form_values: dict[str, Any], algorithm: Any, parameters: dict[str, Any]) -> list[str]:
    """Put the stacks that propagate's `parameters` name into the `form_values`, and return the id of each one's input.

    The form needs them, to offer their bands. An input that takes several layers gets its stacks in their order, before
    any layers that it has already.
    """
    stacks = [parameters["INPUT"], *(parameters.get("EXTRA_STACKS") or [])]
    stated_inputs = (parameters.get("ALGORITHM_INPUT") or "").replace(",", " ").split()
    stack_inputs = child.choose_inputs(algorithm, stated_inputs, list(form_values), len(stacks))
    for name, stack in zip(reversed(stack_inputs), reversed(stacks)):
        if child.takes_several_layers(algorithm, name):
            other_layers = form_values.get(name) or []
            form_values[name] = [stack, *other_layers] if isinstance(other_layers, list) else [stack, other_layers]
        else:
            form_values[name] = stack
    return stack_inputs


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


def _as_json(algorithm: Any, form_values: dict[str, Any], stack_inputs: list[str]) -> str:
    """Return the `form_values` of an `algorithm` as the JSON text for ALGORITHM_PARAMETERS, or "" if none need stating.

    Outputs and values at their defaults are left out. So are the stacks, for each of which `stack_inputs` has the id of
    its input. `InputError` is raised for a value that cannot be written as plain data, such as an expression.
    """
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    stated_values: dict[str, Any] = {}
    for definition in algorithm.parameterDefinitions():
        name = definition.name()
        holds_only_a_stack = name in stack_inputs and definition.type() != "multilayer"
        if definition.isDestination() or holds_only_a_stack:
            continue
        value = form_values.get(name)
        if _is_empty(value):
            was_cleared = name in form_values and not _is_empty(definition.defaultValue())
            if was_cleared:  # left out, it would get its default back
                stated_values[name] = None
            continue
        value = _plain_value(definition, value, context)
        if name in stack_inputs:  # a list of layers, which starts with the stacks
            value = value[stack_inputs.count(name) :]
        if value not in (None, "", []) and value != definition.defaultValue():
            stated_values[name] = value
    return json.dumps(stated_values, ensure_ascii=False) if stated_values else ""


def _plain_value(definition: Any, value: Any, context: QgsProcessingContext) -> Any:
    """Return a parameter's `value` as numbers, texts and lists, with a layer as its source, or raise `InputError`."""
    try:
        return ast.literal_eval(definition.valueAsPythonString(value, context))
    except (ValueError, SyntaxError):
        text = tr("'{name}' must be a plain value or a whole layer here. Put expressions and selections in a model.")
        raise InputError(text.format(name=definition.description())) from None


def _is_empty(value: Any) -> bool:
    """Return whether a value is `None`, QGIS's NULL, an empty text or an empty list."""
    from ..inputs.values import is_null

    return is_null(value) or value in ("", [])
