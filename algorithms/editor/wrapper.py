"""The variogram parameter in an algorithm's dialog: a line of text, and a button that opens the editor."""

from __future__ import annotations

from importlib.util import find_spec
from typing import Any

from qgis.core import QgsProcessingParameterString
from qgis.gui import (
    QgsAbstractProcessingParameterWidgetWrapper,
    QgsGui,
    QgsProcessingGui,
    QgsProcessingParameterWidgetFactoryInterface,
)
from qgis.PyQt.QtWidgets import QHBoxLayout, QLineEdit, QMessageBox, QToolButton, QWidget

from ...core.errors import CondsimError
from ...core.language import tr
from ..parameters.kinds import VariogramText


class VariogramWrapper(QgsAbstractProcessingParameterWidgetWrapper):
    def __init__(self, parameter: Any, kind: Any) -> None:
        super().__init__(parameter, kind)
        self._others: list[Any] = []
        self._contexts: Any = None
        self._line: Any = None

    def createWidget(self) -> QWidget:
        widget, self._line, button = QWidget(), QLineEdit(), QToolButton()
        self._line.setPlaceholderText(tr("fitted to the samples"))
        self._line.setToolTip(self.parameterDefinition().toolTip())
        self._line.textChanged.connect(lambda: self.widgetValueHasChanged.emit(self))
        button.setText(tr("Edit…"))
        button.setObjectName("condsimEditVariogram")
        button.clicked.connect(self._edit)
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
        self._others = [wrapper for wrapper in wrappers if wrapper is not self]

    def registerProcessingContextGenerator(self, generator: Any) -> None:
        super().registerProcessingContextGenerator(generator)
        self._contexts = generator

    def _edit(self) -> None:
        from .dialog import VariogramDialog
        from .samples import read_editor_samples

        parameters = {wrapper.parameterDefinition().name(): wrapper.parameterValue() for wrapper in self._others}
        try:
            samples = read_editor_samples(
                self.parameterDefinition().algorithm(), parameters, self._contexts.processingContext()
            )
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
        return QgsGui.processingGuiRegistry().createModelerParameterWidget(
            model, child, self._as_text(parameter), context
        )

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
