"""The map tool of the explorer: a click picks a cell, and a drag picks the line of a section."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapTool, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

_CLICK_TOLERANCE = 5  # pixels, across plus down, that the mouse may slip during a click; a judgement


class PickTool(QgsMapTool):
    """Marks a click or a drag of the left button on the map, and emits it when the button is released.

    `clicked` carries the point, and `dragged` the start and the end, all in the canvas's CRS. The mark, a cross or a
    line, stays until the next one or until `clear`.
    """

    clicked = pyqtSignal(QgsPointXY)
    dragged = pyqtSignal(QgsPointXY, QgsPointXY)

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        # Where the left button went down, on the screen and on the map. Both are `None` while it is up.
        self._start_pixel: Any = None
        self._start_point: Any = None
        self._mark: QgsRubberBand | None = None

    def canvasPressEvent(self, event: Any) -> None:
        """Start a pick with the left button. Any other button cancels one."""
        if event.button() == Qt.MouseButton.LeftButton:
            self._start_pixel = event.pixelPoint()
            self._start_point = event.mapPoint()
        else:
            self._forget_start()

    def canvasMoveEvent(self, event: Any) -> None:
        """Let the line follow the mouse during a drag."""
        if self._start_pixel is not None and self._is_drag(event):
            self._show_mark(QgsGeometry.fromPolylineXY([self._start_point, event.mapPoint()]))

    def canvasReleaseEvent(self, event: Any) -> None:
        """Finish a pick: mark it, and emit `dragged` or `clicked`."""
        if self._start_pixel is None:
            return
        start = self._start_point
        is_drag = self._is_drag(event)
        self._forget_start()
        if is_drag:
            self._show_mark(QgsGeometry.fromPolylineXY([start, event.mapPoint()]))
            self.dragged.emit(start, event.mapPoint())
        else:
            self._show_mark(QgsGeometry.fromPointXY(start))
            self.clicked.emit(start)

    def clear(self) -> None:
        """Take the mark off the canvas, and drop any pick that is under way."""
        if self._mark is not None and not sip.isdeleted(self._mark):
            sip.delete(self._mark)
        self._mark = None
        self._forget_start()

    def _is_drag(self, event: Any) -> bool:
        return (event.pixelPoint() - self._start_pixel).manhattanLength() > _CLICK_TOLERANCE

    def _forget_start(self) -> None:
        self._start_pixel = self._start_point = None

    def _show_mark(self, geometry: QgsGeometry) -> None:
        """Draw a point or a line, given in the canvas's CRS, in place of any earlier mark."""
        if self._mark is None:
            self._mark = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
            self._mark.setColor(QColor("#e31a1c"))
            self._mark.setWidth(2)
            self._mark.setIcon(QgsRubberBand.IconType.ICON_CROSS)
            self._mark.setIconSize(16)
        self._mark.setToGeometry(geometry, None)
