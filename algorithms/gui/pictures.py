"""Matplotlib's plots as pictures that a Qt label can show.

Matplotlib has a Qt canvas of its own, but that may pick another Qt binding than the one QGIS uses. So a plot is drawn
into plain pixels, which are handed to Qt.
"""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QImage, QPixmap

from ...core.report.page import drawing

_DPI = 96  # the pixels to an inch that Qt assumes of a screen before scaling


def picture(draw: Callable[[Any], None], size: QSize, pixel_ratio: float) -> QPixmap:
    """Return a picture of the plot that `draw` makes on the Matplotlib axes that it is given.

    `size` is in Qt's logical pixels, and `pixel_ratio` is the number of the screen's pixels along each of those.
    """
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    inches = size.width() / _DPI, size.height() / _DPI
    with drawing:  # a lock, since a run may be drawing its report on another thread
        figure = Figure(figsize=inches, dpi=_DPI * pixel_ratio, constrained_layout=True)
        canvas = FigureCanvasAgg(figure)
        draw(figure.add_subplot())
        pixels, (width, height) = canvas.print_to_buffer()
    image = QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()  # the original only points to `pixels`
    pixmap = QPixmap.fromImage(image)
    pixmap.setDevicePixelRatio(pixel_ratio)
    return pixmap
