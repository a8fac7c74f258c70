"""The explorer: a panel beside the map that steps through the realizations of a stack.

A stack is a raster with a band for each realization, and in 3D for each of its levels. QGIS can show another band only
through the layer's properties. Here sliders choose the band, and a pick on the map shows more: a click gives all
realizations' values in a cell, and a drag gives a section along the line.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.core import QgsMapLayerProxyModel, QgsPointXY, QgsProject, QgsRasterLayer
from qgis.gui import QgsDockWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QLineEdit, QPushButton, QSizePolicy, QSlider, QWidget

from ....core.base.errors import CondsimError
from ....core.base.language import tr
from ....core.base.libraries import trouble_with
from ..pictures import picture
from . import charts
from .tool import PickTool
from .view import StackView

_FRAME_DURATION = 400  # milliseconds for which each map shows while playing; a judgement


class Explorer(QgsDockWidget):
    """The panel. While it is open it restyles the chosen layer, and on closing it gives the layer its style back.

    Attributes
    ----------
    view
        The chosen stack, or `None` if there is none that can be read.
    tool
        The map tool that picks cells and sections.
    section
        The section that was last read. It is set by the first drag.
    layers
        The list of the project's rasters.
    realization, level
        The sliders, which count from 0. `realization_name` and `level_name` are their labels.
    play, play_levels
        The buttons that step through the realizations and through the levels.
    pick
        The button that turns the map tool on.
    threshold
        The box for a value whose chance of being exceeded is shown.
    summary, chart
        The labels with the text and the plot of what is picked.
    """

    def __init__(self, iface: Any) -> None:
        super().__init__(tr("Explore realizations"), iface.mainWindow())
        self.setObjectName("condsimExplorer")
        self._iface = iface
        self._canvas = iface.mapCanvas()
        self._layer: QgsRasterLayer | None = None
        self.view: StackView | None = None
        self._picked_points: list[tuple[float, float]] = []  # in the layer's CRS: one in a cell, or a section's ends
        self._cell_cache: tuple[int, np.ndarray] | None = None  # the level at which the cell was read, and its values
        self.tool = PickTool(self._canvas)
        self._play_timer = QTimer(self)
        self._refresh_timer = QTimer(self)
        self._refresh_timer.setSingleShot(True)
        # This comes before the list of layers is made, so as to hear of a removal before the list moves to another.
        QgsProject.instance().layersWillBeRemoved.connect(self._on_removal)
        self._create_widgets()
        self._lay_out()
        self._reset(_invitation())
        self._connect_signals()

    def _create_widgets(self) -> None:
        """Create the widgets that the class lists, with no layer chosen."""
        self.layers = QgsMapLayerComboBox()
        self.layers.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.layers.setAllowEmptyLayer(True)
        self.layers.setLayer(None)

        self.realization_name = QLabel()
        self.realization = QSlider(Qt.Orientation.Horizontal)
        self.play = QPushButton(tr("Play"))
        self.level_name = QLabel()
        self.level = QSlider(Qt.Orientation.Horizontal)
        self.play_levels = QPushButton(tr("Play"))
        self.pick = QPushButton(tr("Click a cell, or drag a section"))
        for button in (self.play, self.play_levels, self.pick):
            button.setCheckable(True)
        self.threshold = QLineEdit()
        self.threshold.setPlaceholderText(tr("Threshold"))

        self.summary = QLabel()
        self.summary.setWordWrap(True)
        self.summary.setTextFormat(Qt.TextFormat.PlainText)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.chart = QLabel()
        self.chart.setMinimumSize(300, 190)
        self.chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)  # its picture follows it
        self.chart.setAlignment(Qt.AlignmentFlag.AlignTop)

    def _lay_out(self) -> None:
        """Arrange the widgets in two columns. The first column and the chart take any spare room."""
        self.setWidget(QWidget())
        layout = QGridLayout(self.widget())
        rows = [
            [self.layers],
            [self.realization_name],
            [self.realization, self.play],
            [self.level_name],
            [self.level, self.play_levels],
            [self.pick, self.threshold],
            [self.summary],
            [self.chart],
        ]
        for row, widgets in enumerate(rows):
            column_span = 2 if len(widgets) == 1 else 1
            for column, widget in enumerate(widgets):
                layout.addWidget(widget, row, column, 1, column_span)
        layout.setColumnStretch(0, 1)
        layout.setRowStretch(len(rows) - 1, 1)

    def _connect_signals(self) -> None:
        """Make the timers, the widgets and the map tool act."""
        self._refresh_timer.timeout.connect(self._refresh)
        self._play_timer.timeout.connect(self._advance)
        self.layers.layerChanged.connect(self._choose_layer)
        for slider in (self.realization, self.level):
            # The refresh waits until Qt is idle, so that a quick drag skips the maps that it passes.
            slider.valueChanged.connect(lambda _: self._refresh_timer.start(0))
        self.play.toggled.connect(partial(self._on_play_toggled, self.play, self.play_levels))
        self.play_levels.toggled.connect(partial(self._on_play_toggled, self.play_levels, self.play))
        self.threshold.textChanged.connect(lambda _: self._describe_pick())
        self.pick.clicked.connect(lambda _: self._use_tool(self.pick.isChecked()))
        self.tool.setButton(self.pick)
        self.tool.clicked.connect(self._on_pick)
        self.tool.dragged.connect(self._on_pick)
        self.closed.connect(lambda: self.layers.setLayer(None))

    def start(self) -> None:
        """Show the panel, and choose the active layer if that is a raster with several bands."""
        self.setUserVisible(True)
        active_layer = self._iface.activeLayer()
        if isinstance(active_layer, QgsRasterLayer) and active_layer.bandCount() > 1:
            self.layers.setLayer(active_layer)

    def dispose(self) -> None:
        """Restore the layer, and remove the panel and its tool from QGIS for good, as when the plugin unloads."""
        self._choose_layer(None)
        self.layers.layerChanged.disconnect(self._choose_layer)
        QgsProject.instance().layersWillBeRemoved.disconnect(self._on_removal)
        self._iface.removeDockWidget(self)
        self.setParent(None)
        self.tool.deleteLater()
        self.deleteLater()

    def _choose_layer(self, layer: QgsRasterLayer | None) -> None:
        """Give the present layer its style back, and turn to `layer`, or to none."""
        if self._layer is not None:
            self._layer.dataSourceChanged.disconnect(self._on_new_source)
        if self.view is not None:
            self.view.restore()
        self._layer = layer
        self.threshold.clear()
        if layer is not None:
            layer.dataSourceChanged.connect(self._on_new_source)
        self._open_stack()

    def _on_removal(self, removed_ids: list[str]) -> None:
        """Let go of the chosen layer if it is among those that the project is about to remove."""
        if self._layer is not None and self._layer.id() in removed_ids:
            self._choose_layer(None)
            self.layers.setLayer(None)

    def _on_new_source(self) -> None:
        """Drop the view when the layer's source changes, as it does when a run replaces the file.

        The refresh opens the stack again. It waits until Qt is idle, by when that run has styled the layer.
        """
        self.view = None
        self._reset("")
        self._refresh_timer.start(0)

    def _open_stack(self) -> None:
        """Make the view of the chosen layer, and show it. If there is no layer, or it is no stack, say so instead."""
        self.view = None
        message = _invitation()
        if self._layer is not None:
            try:
                self.view = StackView(self._layer)
                message = ""
            except CondsimError as error:
                message = str(error)
        self._reset(message)
        if self.view is not None:
            self.realization.setRange(0, self.view.stack.realizations - 1)
            self.level.setRange(0, self.view.stack.grid.levels - 1)
            self._use_tool(True)
            self._refresh()

    def _reset(self, message: str) -> None:
        """Forget the pick, stop playing, offer only the controls that suit the view, and show the `message`."""
        view = self.view
        self._picked_points = []
        self._cell_cache = None
        self.tool.clear()
        self._use_tool(False)
        for button in (self.play, self.play_levels):
            button.setChecked(False)
        for widget in (self.realization, self.play, self.pick):
            widget.setEnabled(view is not None)
        for widget in (self.level_name, self.level, self.play_levels):
            widget.setVisible(view is not None and view.stack.grid.dimensions == 3)
        self.threshold.setEnabled(view is not None and not view.legend)  # classes have no threshold
        self.realization_name.clear()
        self.chart.clear()
        self.summary.setText(message)

    def _use_tool(self, is_on: bool) -> None:
        """Turn the map tool on, or go back to panning. Another tool that the user has taken up is left alone."""
        if is_on:
            self._canvas.setMapTool(self.tool)
        elif self._canvas.mapTool() is self.tool:
            self._canvas.unsetMapTool(self.tool)
            self._iface.actionPan().trigger()

    def _on_play_toggled(self, button: QPushButton, other_button: QPushButton, is_on: bool) -> None:
        """Start or stop playing for one of the two Play buttons. Starting one stops the other."""
        button.setText(tr("Pause") if is_on else tr("Play"))
        if is_on:
            other_button.setChecked(False)
            self._play_timer.start(_FRAME_DURATION)
        elif not other_button.isChecked():
            self._play_timer.stop()

    def _advance(self) -> None:
        """Move the slider that is playing by one step, or back to its start, unless the map is still being drawn."""
        if not self._canvas.isDrawing():
            slider = self.realization if self.play.isChecked() else self.level
            slider.setValue((slider.value() + 1) % (slider.maximum() + 1))

    def _refresh(self) -> None:
        """Bring the map, the labels and the chart into line with the sliders. Without a view, try to open one."""
        if self.view is None:
            if self._layer is not None and self._layer.isValid():
                self._open_stack()
            return
        stack = self.view.stack
        realization = self.realization.value()
        level = self.level.value()
        self.view.show(realization, level)

        text = tr("Realization {number} of {count}")
        self.realization_name.setText(text.format(number=realization + 1, count=stack.realizations))
        grid = stack.grid
        if grid.in_depths:  # the levels follow the ground
            text = tr("Level {number} of {count}, at a depth of {depth:g}")
        else:
            text = tr("Level {number} of {count}, at a height of {height:g}")
        self.level_name.setText(
            text.format(number=level + 1, count=grid.levels, height=grid.heights[level], depth=grid.depths[level])
        )
        self._describe_pick()

    def _on_pick(self, *points: QgsPointXY) -> None:
        """Describe a new pick. The `points` are in the canvas's CRS: one for a cell, or the two ends of a section."""
        if self.view is None:
            return
        map_settings = self._canvas.mapSettings()
        layer_points = [map_settings.mapToLayerCoordinates(self.view.layer, point) for point in points]
        self._picked_points = [(point.x(), point.y()) for point in layer_points]
        self._cell_cache = None
        self._describe_pick()

    def _read_threshold(self) -> float | None:
        """Return the typed threshold, or `None` if it is no finite number.

        A comma counts as a decimal point. The summary repeats the number, so that the user sees how it was read.
        """
        try:
            value = float(self.threshold.text().replace(",", "."))
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def _describe_pick(self) -> None:
        """Show the text and the chart of the picked cell or section, if there is one, or else why it is unreadable."""
        if self.view is None or not self._picked_points:
            return
        try:
            if len(self._picked_points) == 1:
                text, draw = self._read_cell(self.view)
            else:
                text, draw = self._read_section(self.view)
        except CondsimError as error:
            self._reset(str(error))
            return
        self.summary.setText(text)
        if trouble := trouble_with("Matplotlib"):  # why it cannot be loaded, if so
            self.chart.setText(trouble)
            return
        self.widget().layout().activate()  # the new text may leave the chart another size
        size = self.chart.size()
        size.setHeight(min(size.height(), size.width()))
        self.chart.setPixmap(picture(draw, size, self.devicePixelRatioF()))

    def _read_cell(self, view: StackView) -> tuple[str, Callable[[Any], None]]:
        """Return the text on the picked cell, and a function that draws its chart on Matplotlib's axes.

        The file is read only for a new cell or level, since one reading has the values of all realizations.
        """
        realization = self.realization.value()
        level = self.level.value()
        if self._cell_cache is None or self._cell_cache[0] != level:
            self._cell_cache = level, view.cell(self._picked_points[0], level)
        _, values = self._cell_cache
        threshold = self._read_threshold()
        text = charts.describe_cell(view, values, realization, threshold)
        return text, partial(charts.draw_cell, view=view, values=values, realization=realization, threshold=threshold)

    def _read_section(self, view: StackView) -> tuple[str, Callable[[Any], None]]:
        """Read the picked line into `section`. Return its text, and a function that draws it on Matplotlib's axes."""
        start, end = self._picked_points
        self.section = view.section(start, end, self.realization.value())
        if np.isfinite(self.section.values).any():
            text = tr("The section from where the line starts to where it ends.")
        else:
            text = tr("There is no value here.")
        return text, partial(charts.draw_section, view=view, section=self.section, level=self.level.value())


def _invitation() -> str:
    """Return what the panel says while no layer is chosen."""
    return tr("Choose a stack: a raster file with a realization in each band.")
