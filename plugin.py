"""The QGIS plugin: a Processing provider and, where there is a window, a menu entry and the variogram editor."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .algorithms.provider import Provider
from .algorithms.resources import icon
from .algorithms.translation import install_translator, remove_translator
from .core.base.language import tr

_MENU = "&condsim"


class CondsimPlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._action: Any = None
        self._editor: Any = None
        self._translator = install_translator()

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._provider.refreshAlgorithms()  # the models can load only now that their steps are registered

    def initGui(self) -> None:
        from qgis.PyQt import QtGui, QtWidgets

        from .algorithms.editor.wrapper import register_editor
        from .algorithms.sample_data import open_meuse

        self._editor = register_editor()
        self.initProcessing()
        action = getattr(QtWidgets, "QAction", None) or QtGui.QAction  # it moved in Qt 6
        self._action = action(icon(), tr("Open the Meuse sample"), self._iface.mainWindow())
        self._action.triggered.connect(lambda: open_meuse(self._iface))
        self._iface.addPluginToMenu(_MENU, self._action)

    def unload(self) -> None:
        if self._action is not None:
            self._iface.removePluginMenu(_MENU, self._action)
            self._action.deleteLater()
        if self._editor is not None:
            from .algorithms.editor.wrapper import unregister_editor

            unregister_editor(self._editor)
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(Provider.ID)
        remove_translator(self._translator)
        self._provider = self._action = self._editor = self._translator = None
