"""The variogram parameter in an algorithm's dialog: a line of text, and a button that opens the editor."""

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

from ...core.base.errors import CondsimError
from ...core.base.language import tr
from ...core.base.libraries import trouble_with
from ..parameters.kinds import VariogramText


class VariogramWrapper(QgsAbstractProcessingParameterWidgetWrapper):
    """QGIS hands Python a second object for this wrapper, after which `self` can no longer call into C++.

    So its methods use only Python attributes, and signal through that second object.
    """

    def __init__(self, parameter: Any, kind: Any) -> None:
        super().__init__(parameter, kind)
        self._parameter = parameter
        self._wrappers: dict[str, Any] = {}
        self._line: Any = None
        # C++ keeps calling this object without holding it, even after the plugin unloads, so the application holds it.
        QgsApplication.instance().setProperty(f"condsim editor {id(self)}", lambda: self)

    def createWidget(self) -> QWidget:
        widget, self._line, button = QWidget(), QLineEdit(), QToolButton()
        self._line.setPlaceholderText(tr("fitted to the samples"))
        self._line.setToolTip(self._parameter.toolTip())
        self._line.textChanged.connect(lambda: self._announce())  # PyQt would not call a bound method of `self`
        button.setText(tr("Edit…"))
        button.setObjectName("condsimEditVariogram")
        button.clicked.connect(lambda: self._edit())
        layout = QHBoxLayout(widget)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._line)
        layout.addWidget(button)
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
        if trouble := trouble_with("SciPy") or trouble_with("Matplotlib"):
            QMessageBox.warning(self._line, tr("Variogram"), trouble)
            return
        from .dialog import VariogramDialog
        from .samples import read_editor_samples

        parameters = {name: wrapper.parameterValue() for name, wrapper in self._wrappers.items()}
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        try:
            samples = read_editor_samples(self._parameter.algorithm(), parameters, context)
        except CondsimError as error:
            QMessageBox.warning(self._line, tr("Variogram"), str(error))
            return
        dialog = VariogramDialog(samples, self._line.text(), self._line)
        if dialog.exec():
            self._line.setText(dialog.text.text())
        dialog.deleteLater()


class EditorFactory(QgsProcessingParameterWidgetFactoryInterface):
    """Gives the editor to the standard dialog, and QGIS's own text widgets to the modeler and the batch dialog."""

    def __init__(self) -> None:
        super().__init__()
        self._plain: dict[str, QgsProcessingParameterString] = {}  # widgets do not own their parameters

    def _as_text(self, parameter: Any) -> QgsProcessingParameterString:
        return self._plain.setdefault(parameter.name(), QgsProcessingParameterString(parameter))

    def parameterType(self) -> str:
        return VariogramText.TYPE

    def createWidgetWrapper(self, parameter: Any, kind: Any) -> Any:
        if kind == QgsProcessingGui.WidgetType.Standard:
            return VariogramWrapper(parameter, kind)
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
        VariogramText.has_editor = bool(QgsGui.processingGuiRegistry().addParameterWidgetFactory(factory))
    except (TypeError, AttributeError):
        return None
    return factory if VariogramText.has_editor else None


def unregister_editor(factory: EditorFactory) -> None:
    VariogramText.has_editor = False
    QgsGui.processingGuiRegistry().removeParameterWidgetFactory(factory)
