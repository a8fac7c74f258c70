"""A stack as the explorer shows and reads it.

A stack is a raster file with a band for each realization. In 3D its bands run through the levels of the first
realization from the top down, then through those of the second, and so on. It may be larger than memory, and a run may
replace it. So only what is shown is read, and the view never keeps the file open.

Realizations and levels are numbered from 0 here, and points are in the layer's CRS.
"""

from __future__ import annotations

import numpy as np
from qgis.core import QgsMapLayerStyle, QgsRasterLayer

from ....core.assess.sections.cut import Cut, cut_along, read_at
from ....core.assess.sections.line import Line
from ....core.base.errors import InputError
from ....core.base.feedback import Feedback
from ....core.base.language import tr
from ....core.raster.reading import RasterFile
from ....core.raster.stack import Stack
from ...results.styles import round_span, show_classes, show_ramp

_SECTION_POINTS = 400  # at which a section is read; a judgement, about one for each pixel of the chart
_COMPARED_REALIZATIONS = 10  # that are drawn behind the profile of a 2D stack; a judgement
_SCALE_PERCENTILES = (2, 98)  # at the ends of the colour scale, as in QGIS's own cumulative cut


class StackView:
    """Shows one band of a layer after another on one colour scale, and can give the layer its own style back.

    `InputError` is raised for a layer that is no raster file with several bands.

    Attributes
    ----------
    layer
        The stack's layer in the project.
    stack
        Its file, with the grid and the number of realizations.
    legend
        The codes, names and colours of its classes, or `None` if it holds amounts.
    span
        The values at the ends of the colour scale, from a sample of the whole stack.
    """

    def __init__(self, layer: QgsRasterLayer) -> None:
        if not layer.isValid() or layer.providerType() != "gdal" or layer.bandCount() < 2:
            raise InputError(tr("Choose a stack: a raster file with a realization in each band."))
        # The user may have declared more values to be NoData, in the layer's properties.
        nodata_ranges = tuple((codes.min(), codes.max()) for codes in layer.dataProvider().userNoDataValues(1))
        self.layer = layer
        self.stack = Stack.open(RasterFile(layer.source(), None, nodata_ranges))
        self.legend = self.stack.legend

        sampled_values = self.stack.glance()
        low, high = 0, 1
        if len(sampled_values):
            low, high = np.percentile(sampled_values, _SCALE_PERCENTILES).tolist()
        self.span = round_span("values", low, high)

        self._original_style = QgsMapLayerStyle()
        self._original_style.readFromLayer(layer)

    def show(self, realization: int, level: int) -> None:
        """Restyle the layer so that the map shows one `level` of one `realization`."""
        band = realization * self.stack.grid.levels + level + 1  # QGIS numbers bands from 1
        if self.legend:
            show_classes(self.layer, self.legend, band)
        else:
            show_ramp(self.layer, "values", self.span, band)

    def restore(self) -> None:
        """Give the layer the style that it had when the view was made."""
        self._original_style.writeToLayer(self.layer)
        self.layer.triggerRepaint()

    def cell(self, point: tuple[float, float], level: int) -> np.ndarray:
        """Return the values `(realizations,)` of the cell at `point` on a `level`, with NaN where there is none."""
        levels = self.stack.grid.levels
        bands = range(level, self.stack.realizations * levels, levels)
        return read_at(self.stack, bands, np.array([point]))[:, 0].astype(float)  # `read_at` gives `(bands, points)`

    def section(self, start: tuple[float, float], end: tuple[float, float], realization: int) -> Cut:
        """Return the values of all levels along the straight line from `start` to `end`.

        The section's first map is the `realization`. In 2D, the stack's first few realizations follow it.
        """
        realizations = [realization]
        if self.stack.grid.dimensions == 2:
            realizations += range(min(self.stack.realizations, _COMPARED_REALIZATIONS))
        return cut_along(self.stack, Line.through([start, end]), _SECTION_POINTS, realizations, Feedback())
