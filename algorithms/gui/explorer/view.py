"""A stack as the explorer shows it. Only what is shown is read, and the file is never kept open."""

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

_SECTION_POINTS = 400
OTHERS = 10  # realizations behind the profile of a 2D stack


class StackView:
    """Shows one band of `layer` after another on one colour scale, and gives the layer its own style back."""

    def __init__(self, layer: QgsRasterLayer) -> None:
        if not layer.isValid() or layer.providerType() != "gdal" or layer.bandCount() < 2:
            raise InputError(tr("Choose a stack: a raster file with a realization in each band."))
        nodata = tuple((codes.min(), codes.max()) for codes in layer.dataProvider().userNoDataValues(1))
        self.layer, self.stack = layer, Stack.open(RasterFile(layer.source(), None, nodata))
        self.legend, some = self.stack.legend, self.stack.glance()
        self.span = round_span("values", *(np.percentile(some, [2, 98]).tolist() if len(some) else (0, 1)))
        self._style = QgsMapLayerStyle()
        self._style.readFromLayer(layer)

    def show(self, realization: int, level: int) -> None:
        band = realization * self.stack.grid.levels + level + 1
        if self.legend:
            show_classes(self.layer, self.legend, band)
        else:
            show_ramp(self.layer, "values", self.span, band)

    def restore(self) -> None:
        self._style.writeToLayer(self.layer)
        self.layer.triggerRepaint()

    def cell(self, point: tuple[float, float], level: int) -> np.ndarray:
        """Each realization's value."""
        levels = self.stack.grid.levels
        bands = range(level, self.stack.realizations * levels, levels)
        return read_at(self.stack, bands, np.array([point]))[:, 0].astype(float)

    def section(self, start: tuple[float, float], end: tuple[float, float], realization: int) -> Cut:
        """The first map is the `realization`. In 2D, some others follow it."""
        others = range(min(self.stack.realizations, OTHERS)) if self.stack.grid.dimensions == 2 else ()
        return cut_along(self.stack, Line.through([start, end]), _SECTION_POINTS, [realization, *others], Feedback())
