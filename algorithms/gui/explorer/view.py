"""A stack as the explorer shows it. Only what is shown is read, and the file is never kept open."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsMapLayerStyle, QgsRasterLayer

from ....core.base.errors import InputError
from ....core.base.language import tr
from ....core.raster.reading import RasterFile
from ....core.raster.stack import Stack
from ...results.styles import round_span, show_classes, show_ramp

_SECTION_POINTS = 400
OTHERS = 10  # realizations behind the profile of a 2D stack


@dataclass(frozen=True, eq=False)
class Section:
    """`values` at `distances` along a line: a row for each level; or in 2D, one row and then other realizations."""

    distances: np.ndarray
    values: np.ndarray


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

    def _read(self, bands: list[int], points: np.ndarray) -> np.ndarray:
        """`(bands, points)`, with NaN outside the grid."""
        grid = self.stack.grid
        cells = grid.locate(np.column_stack([points, np.full(len(points), grid.heights[0])])[:, : grid.dimensions])
        values = np.full((len(bands), len(points)), np.nan)
        if np.any(cells >= 0):
            values[:, cells >= 0] = self.stack.read_cells(bands, *np.divmod(cells[cells >= 0], grid.columns))
        return values

    def cell(self, point: tuple[float, float], level: int) -> np.ndarray:
        """Each realization's value."""
        levels = self.stack.grid.levels
        return self._read(list(range(level, self.stack.realizations * levels, levels)), np.array([point]))[:, 0]

    def section(self, start: tuple[float, float], end: tuple[float, float], realization: int) -> Section:
        grid, shares = self.stack.grid, (np.arange(_SECTION_POINTS) + 0.5) / _SECTION_POINTS
        bands = list(range(realization * grid.levels, (realization + 1) * grid.levels))
        if grid.dimensions == 2:
            bands += range(min(self.stack.realizations, OTHERS))
        along = np.subtract(end, start)
        return Section(shares * np.hypot(*along), self._read(bands, start + shares[:, None] * along))
