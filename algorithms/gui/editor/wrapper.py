"""A text parameter in an algorithm's dialog, with a button that opens an editor for it.

VARIOGRAM, ALGORITHM and ALGORITHM_PARAMETERS are text, so that scripts and models can give them, but are hard to type.
They have the parameter type `EditedText`. For each parameter of a dialog, QGIS asks the factory that is registered for
its type for a wrapper, which creates the widget and gets and sets its value. This module has that factory and wrapper.

QGIS's C++ side keeps raw pointers to these Python objects. Each reference that is held here without being read keeps
one of them alive, and QGIS can crash without it.
"""

from __future__ import annotations

from importlib.util import find_spec
from typing import Any

from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingParameterString, QgsProject
from qgis.gui import (
    QgsAbstractProcessingParameterWidgetWrapper,
    QgsGui,
    QgsProcessingGui,
    QgsProcessingParameterWidgetFactoryInterface,
)
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QHBoxLayout, QLineEdit, QMessageBox, QToolButton, QWidget

from ....core.base.errors import CondsimError
from ....core.base.language import tr
from ....core.base.libraries import trouble_with
from ...parameters.kinds import EditedText
from ..propagation import Keep, choose_algorithm, edit_parameters


class EditedTextWrapper(QgsAbstractProcessingParameterWidgetWrapper):
    """The line of text and the button of one `parameter`, in a dialog of QGIS's `dialog_type`.

    QGIS hands Python a second object for this wrapper, after which `self` can no longer call into C++. So its methods
    use only Python attributes, and signal through that second object.
    """

    def __init__(self, parameter: Any, dialog_type: Any) -> None:
        super().__init__(parameter, dialog_type)
        self._parameter = parameter
        self._wrappers: dict[str, Any] = {}  # of all the dialog's parameters by their ids, with that second object
        self._line: Any = None
        self._widget: Any = None
        # C++ keeps calling this object without holding it, even after the plugin unloads, so the application holds it.
        QgsApplication.instance().setProperty(f"condsim editor {id(self)}", lambda: self)

    def createWidget(self) -> QWidget:
        """Return the line and the button, side by side in one widget."""
        name = self._parameter.name()
        widget = QWidget()

        self._line = QLineEdit()
        self._line.setPlaceholderText(tr("fitted to the samples") if name == "VARIOGRAM" else "")
        self._line.setToolTip(self._parameter.toolTip())
        # The signals go through lambdas, since PyQt would not call a bound method of `self`.
        self._line.textChanged.connect(lambda: self._announce_change())

        button = QToolButton()
        button.setText(tr("Choose…") if name == "ALGORITHM" else tr("Edit…"))
        button.setObjectName(f"condsimEdit{name}")
        button.clicked.connect(lambda: self._open_editor())

        layout = QHBoxLayout(widget)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._line)
        layout.addWidget(button)
        # The widget gets a second Python object too, but C++ still writes to this one when the dialog is destroyed.
        # Were it freed by then, that would invalidate whichever object had taken its place in memory.
        self._widget = widget
        return widget

    def setWidgetValue(self, value: Any, context: Any) -> None:
        self._line.setText(value if isinstance(value, str) else "")

    def widgetValue(self) -> str:
        return self._line.text()

    def postInitialize(self, wrappers: list[Any]) -> None:
        """Remember the `wrappers` of all parameters, which QGIS passes once it has built the dialog."""
        self._wrappers = {wrapper.parameterDefinition().name(): wrapper for wrapper in wrappers}

    def _announce_change(self) -> None:
        """Tell the dialog that the text has changed, through the second object that stands for this wrapper."""
        second_self = self._wrappers.get(self._parameter.name())
        if second_self is not None:
            second_self.widgetValueHasChanged.emit(second_self)

    def _open_editor(self) -> None:
        """Open this parameter's editor on the dialog's present values, or show why it cannot open."""
        parameters = {name: wrapper.parameterValue() for name, wrapper in self._wrappers.items()}
        editors = {"VARIOGRAM": _edit_variogram, "ALGORITHM": choose_algorithm, "ALGORITHM_PARAMETERS": edit_parameters}
        editor = editors[self._parameter.name()]
        try:
            editor(self._parameter, parameters, self._line, self._keep_text)
        except CondsimError as error:
            QMessageBox.warning(self._line, self._parameter.description(), str(error))

    def _keep_text(self, text: str) -> None:
        """Put an editor's `text` into the line, if that still exists: an editor may outlive the dialog."""
        if not sip.isdeleted(self._line):
            self._line.setText(text)


def _edit_variogram(parameter: Any, parameters: dict[str, Any], parent: QWidget, keep: Keep) -> None:
    """Open the variogram editor on the samples that the dialog's `parameters` choose, and on OK `keep` its text.

    `parameter` is the definition of VARIOGRAM. `CondsimError` is raised if a library or the samples are missing.
    """
    if trouble := trouble_with("SciPy") or trouble_with("Matplotlib"):
        raise CondsimError(trouble)
    from .dialog import VariogramDialog
    from .samples import read_editor_samples

    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    samples = read_editor_samples(parameter.algorithm(), parameters, context)
    dialog = VariogramDialog(samples, parameters["VARIOGRAM"] or "", parent)
    if dialog.exec():
        keep(dialog.text.text())
    dialog.deleteLater()


class EditorFactory(QgsProcessingParameterWidgetFactoryInterface):
    """Gives the editor to the standard dialog, and QGIS's own text widgets to the modeler and the batch dialog."""

    def __init__(self) -> None:
        super().__init__()
        # A widget points to its parameter without owning it, so those of `_plain_text_like` are held here.
        self._plain_parameters: dict[tuple[str, ...], QgsProcessingParameterString] = {}

    def _plain_text_like(self, parameter: Any) -> QgsProcessingParameterString:
        """Return a parameter of plain text that looks like `parameter`. Parameters that look alike share one.

        It is no copy, since a copy would point to the algorithm of its first dialog long after that was destroyed.
        """
        plain = QgsProcessingParameterString(parameter.name(), parameter.description(), parameter.defaultValue())
        plain.setFlags(parameter.flags())
        plain.setHelp(parameter.help())
        looks = plain.asScriptCode(), plain.description(), plain.help()
        return self._plain_parameters.setdefault(looks, plain)

    def parameterType(self) -> str:
        return EditedText.TYPE

    def createWidgetWrapper(self, parameter: Any, dialog_type: Any) -> Any:
        """Return the wrapper with the editor for a standard dialog, and QGIS's own for text for any other."""
        if dialog_type == QgsProcessingGui.WidgetType.Standard:
            return EditedTextWrapper(parameter, dialog_type)
        plain = self._plain_text_like(parameter)
        return QgsGui.processingGuiRegistry().createParameterWidgetWrapper(plain, dialog_type)

    def createModelerWidgetWrapper(self, model: Any, child_id: str, parameter: Any, context: Any) -> Any:
        """Return QGIS's own widget for text, for a `parameter` of the step `child_id` of a `model` in the modeler."""
        plain = self._plain_text_like(parameter)
        widget = QgsGui.processingGuiRegistry().createModelerParameterWidget(model, child_id, plain, context)
        sip.transferto(widget, None)  # or Python deletes it on its way back to C++
        return widget

    def compatibleParameterTypes(self) -> list[str]:
        return [QgsProcessingParameterString.typeName()]

    def compatibleOutputTypes(self) -> list[str]:
        return ["outputString"]


def register_editor() -> EditorFactory | None:
    """Give QGIS the factory of the editors, and return it. The caller must hold it until `unregister_editor`.

    `None` is returned if SciPy or Matplotlib is missing, or if this QGIS refuses the factory. The parameters then stay
    plain text.
    """
    if not all(map(find_spec, ("scipy", "matplotlib"))):
        return None
    try:
        factory = EditorFactory()
        EditedText.has_editor = bool(QgsGui.processingGuiRegistry().addParameterWidgetFactory(factory))
    except (TypeError, AttributeError):
        return None
    return factory if EditedText.has_editor else None


def unregister_editor(factory: EditorFactory) -> None:
    """Take the `factory` back from QGIS, so that the parameters are plain text again."""
    EditedText.has_editor = False
    QgsGui.processingGuiRegistry().removeParameterWidgetFactory(factory)
