"""The explorer's dock."""

from __future__ import annotations

import math
from contextlib import suppress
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
from . import charts
from .tool import PickTool
from .view import StackView

_FRAME = 400  # milliseconds


class Explorer(QgsDockWidget):
    """While it is open, it shows the chosen stack. On closing, the layer and the canvas are as they were."""

    def __init__(self, iface: Any) -> None:
        super().__init__(tr("Explore realizations"), iface.mainWindow())
        self.setObjectName("condsimExplorer")
        self._iface, self._canvas = iface, iface.mapCanvas()
        self._layer: QgsRasterLayer | None = None
        self.view: StackView | None = None
        self._picked: list[tuple[float, float]] = []  # a cell's place, or a section's ends
        self._cell: tuple[int, np.ndarray] | None = None  # the level that was read, and its values
        self.tool, self._timer, self._later = PickTool(self._canvas), QTimer(self), QTimer(self)
        QgsProject.instance().layersWillBeRemoved.connect(self._on_removal)  # before the list moves to another layer
        self._lay_out()
        self._later.setSingleShot(True)
        self._later.timeout.connect(self._refresh)
        self._timer.timeout.connect(self._advance)
        self.layers.layerChanged.connect(self._choose)
        for slider in (self.realization, self.level):
            slider.valueChanged.connect(lambda _: self._later.start(0))  # so that a quick drag skips what it passes
        self.play.toggled.connect(partial(self._play, self.play, self.play_levels))
        self.play_levels.toggled.connect(partial(self._play, self.play_levels, self.play))
        self.threshold.textChanged.connect(lambda _: self._describe())
        self.pick.clicked.connect(lambda _: self._use_tool(self.pick.isChecked()))
        self.tool.setButton(self.pick)
        self.tool.clicked.connect(self._on_pick)
        self.tool.dragged.connect(self._on_pick)
        self.closed.connect(lambda: self.layers.setLayer(None))

    def _lay_out(self) -> None:
        self.layers, self.threshold = QgsMapLayerComboBox(), QLineEdit()
        self.layers.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.layers.setAllowEmptyLayer(True)
        self.layers.setLayer(None)
        self.realization, self.level = QSlider(Qt.Orientation.Horizontal), QSlider(Qt.Orientation.Horizontal)
        self.play, self.play_levels = QPushButton(tr("Play")), QPushButton(tr("Play"))
        self.pick = QPushButton(tr("Click a cell, or drag a section"))
        self.realization_name, self.level_name, self.summary, self.chart = (QLabel() for _ in range(4))
        for button in (self.play, self.play_levels, self.pick):
            button.setCheckable(True)
        self.threshold.setPlaceholderText(tr("Threshold"))
        self.summary.setWordWrap(True)
        self.summary.setTextFormat(Qt.TextFormat.PlainText)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.chart.setMinimumSize(300, 190)
        self.chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.chart.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setWidget(QWidget())
        layout = QGridLayout(self.widget())
        rows = [[self.layers], [self.realization_name], [self.realization, self.play], [self.level_name]]
        rows += [[self.level, self.play_levels], [self.pick, self.threshold], [self.summary], [self.chart]]
        for row, widgets in enumerate(rows):
            for column, widget in enumerate(widgets):
                layout.addWidget(widget, row, column, 1, 3 - len(widgets))
        layout.setColumnStretch(0, 1)
        layout.setRowStretch(len(rows) - 1, 1)
        self._reset(tr("Choose a stack: a raster file with a realization in each band."))

    def start(self) -> None:
        """Open on the active layer, if that has several bands."""
        self.setUserVisible(True)
        active = self._iface.activeLayer()
        if isinstance(active, QgsRasterLayer) and active.bandCount() > 1:
            self.layers.setLayer(active)

    def dispose(self) -> None:
        self._choose(None)
        self.layers.layerChanged.disconnect(self._choose)
        QgsProject.instance().layersWillBeRemoved.disconnect(self._on_removal)
        self._iface.removeDockWidget(self)
        self.setParent(None)
        self.tool.deleteLater()
        self.deleteLater()

    def _choose(self, layer: QgsRasterLayer | None) -> None:
        if self._layer is not None:
            self._layer.dataSourceChanged.disconnect(self._on_new_source)
        if self.view is not None:
            self.view.restore()
        self._layer = layer
        self.threshold.clear()
        if layer is not None:
            layer.dataSourceChanged.connect(self._on_new_source)
        self._open()

    def _on_removal(self, removed: list[str]) -> None:
        if self._layer is not None and self._layer.id() in removed:
            self._choose(None)
            self.layers.setLayer(None)

    def _on_new_source(self) -> None:
        """A run is replacing the file. It is opened again once that run has styled the layer."""
        self.view = None
        self._reset("")
        self._later.start(0)

    def _open(self) -> None:
        self.view, message = None, tr("Choose a stack: a raster file with a realization in each band.")
        try:
            if self._layer is not None:
                self.view, message = StackView(self._layer), ""
        except CondsimError as error:
            message = str(error)
        self._reset(message)
        if self.view is not None:
            self.realization.setRange(0, self.view.stack.realizations - 1)
            self.level.setRange(0, self.view.stack.grid.levels - 1)
            self._use_tool(True)
            self._refresh()

    def _reset(self, message: str) -> None:
        self._picked, self._cell, view = [], None, self.view
        self.tool.clear()
        self._use_tool(False)
        for button in (self.play, self.play_levels):
            button.setChecked(False)
        for widget in (self.realization, self.play, self.pick):
            widget.setEnabled(view is not None)
        for widget in (self.level_name, self.level, self.play_levels):
            widget.setVisible(view is not None and view.stack.grid.dimensions == 3)
        self.threshold.setEnabled(view is not None and not view.legend)
        self.realization_name.clear()
        self.chart.clear()
        self.summary.setText(message)

    def _use_tool(self, on: bool) -> None:
        if on:
            self._canvas.setMapTool(self.tool)
        elif self._canvas.mapTool() is self.tool:
            self._canvas.unsetMapTool(self.tool)
            self._iface.actionPan().trigger()

    def _play(self, button: QPushButton, other: QPushButton, on: bool) -> None:
        button.setText(tr("Pause") if on else tr("Play"))
        if on:
            other.setChecked(False)
            self._timer.start(_FRAME)
        elif not other.isChecked():
            self._timer.stop()

    def _advance(self) -> None:
        if not self._canvas.isDrawing():
            slider = self.realization if self.play.isChecked() else self.level
            slider.setValue((slider.value() + 1) % (slider.maximum() + 1))

    def _refresh(self) -> None:
        if self.view is None:
            if self._layer is not None and self._layer.isValid():
                self._open()
            return
        stack, realization, level = self.view.stack, self.realization.value(), self.level.value()
        self.view.show(realization, level)
        text = tr("Realization {number} of {count}")
        self.realization_name.setText(text.format(number=realization + 1, count=stack.realizations))
        grid = stack.grid
        text = tr("Level {number} of {count}, at a height of {height:g}")
        if grid.in_depths:
            text = tr("Level {number} of {count}, at a depth of {depth:g}")
        self.level_name.setText(
            text.format(number=level + 1, count=grid.levels, height=grid.heights[level], depth=grid.depths[level])
        )
        self._describe()

    def _on_pick(self, *points: QgsPointXY) -> None:
        if self.view is not None:
            own = (self._canvas.mapSettings().mapToLayerCoordinates(self.view.layer, point) for point in points)
            self._picked, self._cell = [(point.x(), point.y()) for point in own], None
            self._describe()

    def _limit(self) -> float | None:
        """The threshold, with a point or a comma for decimals. It is shown again as it was read."""
        with suppress(ValueError):
            value = float(self.threshold.text().replace(",", "."))
            return value if math.isfinite(value) else None
        return None

    def _describe(self) -> None:
        view, realization, level = self.view, self.realization.value(), self.level.value()
        if view is None or not self._picked:
            return
        draw: Callable[[Any], None]
        try:
            if len(self._picked) == 1:
                if self._cell is None or self._cell[0] != level:
                    self._cell = level, view.cell(self._picked[0], level)
                text = charts.describe_cell(view, self._cell[1], realization, self._limit())
                draw = partial(
                    charts.draw_cell, view=view, values=self._cell[1], realization=realization, threshold=self._limit()
                )
            else:
                self.section = view.section(self._picked[0], self._picked[1], realization)
                text = tr("The section from where the line starts to where it ends.")
                text = text if np.isfinite(self.section.values).any() else tr("There is no value here.")
                draw = partial(charts.draw_section, view=view, section=self.section, level=level)
        except CondsimError as error:
            self._reset(str(error))
            return
        self.summary.setText(text)
        if trouble := trouble_with("Matplotlib"):
            self.chart.setText(trouble)
            return
        self.widget().layout().activate()
        size = self.chart.size()
        size.setHeight(min(size.height(), size.width()))
        self.chart.setPixmap(charts.picture(draw, size, self.devicePixelRatioF()))
