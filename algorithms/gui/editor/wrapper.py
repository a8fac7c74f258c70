"""A parameter in an algorithm's dialog as a line of text, with a button that opens its editor."""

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
    """QGIS hands Python a second object for this wrapper, after which `self` can no longer call into C++.

    So its methods use only Python attributes, and signal through that second object.
    """

    def __init__(self, parameter: Any, kind: Any) -> None:
        super().__init__(parameter, kind)
        self._parameter = parameter
        self._wrappers: dict[str, Any] = {}
        self._line: Any = None
        self._widget: Any = None
        # C++ keeps calling this object without holding it, even after the plugin unloads, so the application holds it.
        QgsApplication.instance().setProperty(f"condsim editor {id(self)}", lambda: self)

    def createWidget(self) -> QWidget:
        widget, self._line, button = QWidget(), QLineEdit(), QToolButton()
        name = self._parameter.name()
        self._line.setPlaceholderText(tr("fitted to the samples") if name == "VARIOGRAM" else "")
        self._line.setToolTip(self._parameter.toolTip())
        self._line.textChanged.connect(lambda: self._announce())  # PyQt would not call a bound method of `self`
        button.setText(tr("Choose…") if name == "ALGORITHM" else tr("Edit…"))
        button.setObjectName(f"condsimEdit{name}")
        button.clicked.connect(lambda: self._edit())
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
        self._wrappers = {wrapper.parameterDefinition().name(): wrapper for wrapper in wrappers}

    def _announce(self) -> None:
        own = self._wrappers.get(self._parameter.name())
        if own is not None:
            own.widgetValueHasChanged.emit(own)

    def _edit(self) -> None:
        parameters = {name: wrapper.parameterValue() for name, wrapper in self._wrappers.items()}
        editors = {"VARIOGRAM": _edit_variogram, "ALGORITHM": choose_algorithm, "ALGORITHM_PARAMETERS": edit_parameters}
        try:
            editors[self._parameter.name()](self._parameter, parameters, self._line, self._keep)
        except CondsimError as error:
            QMessageBox.warning(self._line, self._parameter.description(), str(error))

    def _keep(self, text: str) -> None:
        if not sip.isdeleted(self._line):  # an editor that does not block may outlive the dialog
            self._line.setText(text)


def _edit_variogram(parameter: Any, parameters: dict[str, Any], parent: QWidget, keep: Keep) -> None:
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
        self._plain: dict[tuple[str, ...], QgsProcessingParameterString] = {}  # widgets do not own their parameters

    def _as_text(self, parameter: Any) -> QgsProcessingParameterString:
        """Return a parameter of plain text that looks the same.

        It is no copy, since a copy would point to the algorithm of its first dialog long after that was destroyed.
        """
        plain = QgsProcessingParameterString(parameter.name(), parameter.description(), parameter.defaultValue())
        plain.setFlags(parameter.flags())
        plain.setHelp(parameter.help())
        return self._plain.setdefault((plain.asScriptCode(), plain.description(), plain.help()), plain)

    def parameterType(self) -> str:
        return EditedText.TYPE

    def createWidgetWrapper(self, parameter: Any, kind: Any) -> Any:
        if kind == QgsProcessingGui.WidgetType.Standard:
            return EditedTextWrapper(parameter, kind)
        return QgsGui.processingGuiRegistry().createParameterWidgetWrapper(self._as_text(parameter), kind)

    def createModelerWidgetWrapper(self, model: Any, child: str, parameter: Any, context: Any) -> Any:
        widget = QgsGui.processingGuiRegistry().createModelerParameterWidget(
            model, child, self._as_text(parameter), context
        )
        sip.transferto(widget, None)  # or Python deletes it on its way back to C++
        return widget

    def compatibleParameterTypes(self) -> list[str]:
        return [QgsProcessingParameterString.typeName()]

    def compatibleOutputTypes(self) -> list[str]:
        return ["outputString"]


def register_editor() -> EditorFactory | None:
    """Where the editor cannot be had, the parameter stays plain text."""
    if not all(map(find_spec, ("scipy", "matplotlib"))):
        return None
    try:
        factory = EditorFactory()
        EditedText.has_editor = bool(QgsGui.processingGuiRegistry().addParameterWidgetFactory(factory))
    except (TypeError, AttributeError):
        return None
    return factory if EditedText.has_editor else None


def unregister_editor(factory: EditorFactory) -> None:
    EditedText.has_editor = False
    QgsGui.processingGuiRegistry().removeParameterWidgetFactory(factory)
