"""The map tool of the explorer: a click picks a cell, and a drag a section."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapTool, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

_DRAG = 5  # pixels


class PickTool(QgsMapTool):
    """Its signals carry points in the canvas's CRS."""

    clicked = pyqtSignal(QgsPointXY)
    dragged = pyqtSignal(QgsPointXY, QgsPointXY)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._pressed: Any = None
        self._mark: QgsRubberBand | None = None

    def canvasPressEvent(self, event: Any) -> None:
        self._pressed = (event.pixelPoint(), event.mapPoint()) if event.button() == Qt.MouseButton.LeftButton else None

    def _is_drag(self, event: Any) -> bool:
        return (event.pixelPoint() - self._pressed[0]).manhattanLength() > _DRAG

    def canvasMoveEvent(self, event: Any) -> None:
        if self._pressed and self._is_drag(event):
            self._show(QgsGeometry.fromPolylineXY([self._pressed[1], event.mapPoint()]))

    def canvasReleaseEvent(self, event: Any) -> None:
        if not self._pressed:
            return
        start, is_drag, self._pressed = self._pressed[1], self._is_drag(event), None
        if is_drag:
            self._show(QgsGeometry.fromPolylineXY([start, event.mapPoint()]))
            self.dragged.emit(start, event.mapPoint())
        else:
            self._show(QgsGeometry.fromPointXY(start))
            self.clicked.emit(start)

    def _show(self, geometry: QgsGeometry) -> None:
        if self._mark is None:
            self._mark = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
            self._mark.setColor(QColor("#e31a1c"))
            self._mark.setWidth(2)
            self._mark.setIcon(QgsRubberBand.IconType.ICON_CROSS)
            self._mark.setIconSize(16)
        self._mark.setToGeometry(geometry, None)

    def clear(self) -> None:
        """Take the mark off the canvas."""
        if self._mark is not None and not sip.isdeleted(self._mark):
            sip.delete(self._mark)
        self._mark = self._pressed = None
