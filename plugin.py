"""The QGIS plugin: a Processing provider and, where there is a window, a menu, the editors and the explorer."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt

from .algorithms.framework.provider import Provider
from .algorithms.framework.resources import icon
from .algorithms.framework.translation import install_translator, remove_translator
from .core.base.errors import CondsimError
from .core.base.language import tr
from .core.base.libraries import require_libraries

_MENU = "&condsim"


class CondsimPlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._actions: list[Any] = []
        self._editor: Any = None
        self._explorer: Any = None
        self._translator = install_translator()

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._provider.refreshAlgorithms()  # the models can load only now that their steps are registered

    def initGui(self) -> None:
        from qgis.PyQt import QtGui, QtWidgets

        from .algorithms.gui.editor.wrapper import register_editor
        from .algorithms.gui.sample_data import open_deposit, open_meuse, open_site, open_terrain
        from .algorithms.gui.table_layer import open_table_file

        self._editor = register_editor()
        self.initProcessing()
        action = getattr(QtWidgets, "QAction", None) or QtGui.QAction  # it moved in Qt 6
        entries = {
            tr("Explore realizations"): self._explore,
            tr("Open a table of samples") + "…": open_table_file,
            tr("Open the contaminated site sample"): open_site,
            tr("Open the Meuse sample"): open_meuse,
            tr("Open the terrain sample"): open_terrain,
            tr("Open the drill hole sample"): open_deposit,
        }
        for title, command in entries.items():
            self._actions.append(action(icon(), title, self._iface.mainWindow()))
            self._actions[-1].triggered.connect(lambda _=False, command=command: command(self._iface))
            self._iface.addPluginToMenu(_MENU, self._actions[-1])

    def _explore(self, iface: Any) -> None:
        if self._explorer is None:
            try:
                require_libraries()
            except CondsimError as error:
                iface.messageBar().pushWarning("condsim", str(error))
                return
            from .algorithms.gui.explorer.dock import Explorer

            self._explorer = Explorer(iface)
            iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self._explorer)
        self._explorer.start()

    def unload(self) -> None:
        if self._explorer is not None:
            self._explorer.dispose()
        for action in self._actions:
            self._iface.removePluginMenu(_MENU, action)
            action.deleteLater()
        self._actions = []
        if self._editor is not None:
            from .algorithms.gui.editor.wrapper import unregister_editor

            unregister_editor(self._editor)
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(Provider.ID)
        remove_translator(self._translator)
        self._provider = self._editor = self._explorer = self._translator = None
