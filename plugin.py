"""The object through which QGIS loads and unloads the plugin.

On the desktop QGIS calls `initGui`, which adds the algorithms, a menu and the editors of parameters. `qgis_process` has
no window, and calls only `initProcessing`. So all that needs a window is imported inside the methods that use it.
"""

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

_MENU = "&condsim"  # under Plugins; the ampersand marks the letter of its shortcut


class CondsimPlugin:
    """Holds all that the plugin adds to QGIS. `iface` is QGIS's handle on its desktop, or `None` without one."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._actions: list[Any] = []  # the entries of the menu
        self._editor_factory: Any = None
        self._explorer: Any = None  # the panel that steps through realizations, once it has been opened
        self._translator = install_translator()

    def initProcessing(self) -> None:
        """Add the algorithms and the ready-made models to the toolbox, unless they are there already."""
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._provider.refreshAlgorithms()  # the models can load only now that their steps are registered

    def initGui(self) -> None:
        """Add the editors of parameters, the algorithms and the menu to the desktop."""
        from qgis.PyQt import QtGui, QtWidgets

        from .algorithms.gui.editor.wrapper import register_editor
        from .algorithms.gui.sample_data import open_deposit, open_meuse, open_site, open_terrain
        from .algorithms.gui.table_layer import open_table_file

        self._editor_factory = register_editor()
        self.initProcessing()

        action_class = getattr(QtWidgets, "QAction", None) or QtGui.QAction  # it moved in Qt 6
        commands = {
            tr("Explore realizations"): self._open_explorer,
            tr("Open a table of samples") + "…": open_table_file,
            tr("Open the contaminated site sample"): open_site,
            tr("Open the Meuse sample"): open_meuse,
            tr("Open the terrain sample"): open_terrain,
            tr("Open the drill hole sample"): open_deposit,
        }
        for title, command in commands.items():
            action = action_class(icon(), title, self._iface.mainWindow())
            self._actions.append(action)
            # Qt may pass whether the entry is checked. The default binds this turn's `command`, not the loop's last.
            action.triggered.connect(lambda _=False, command=command: command(self._iface))
            self._iface.addPluginToMenu(_MENU, action)

    def _open_explorer(self, iface: Any) -> None:
        """Show the explorer, which is made on first use. If a library that it needs is missing, say so instead."""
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
        """Remove from QGIS all that the plugin has added."""
        if self._explorer is not None:
            self._explorer.dispose()
        for action in self._actions:
            self._iface.removePluginMenu(_MENU, action)
            action.deleteLater()
        self._actions = []
        if self._editor_factory is not None:
            from .algorithms.gui.editor.wrapper import unregister_editor

            unregister_editor(self._editor_factory)
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(Provider.ID)
        remove_translator(self._translator)
        self._provider = self._editor_factory = self._explorer = self._translator = None
