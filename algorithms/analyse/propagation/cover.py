"""A result of polygons, as the cells that they cover.

That says nothing of their attributes. Some algorithms give the same ground every time and put their whole answer in
the attributes, and the chance of cover would then be a plausible map of nothing.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsVectorLayer, QgsWkbTypes

from ....core.base.errors import InputError
from ....core.base.feedback import Feedback
from ....core.base.language import tr
from ....core.data.grid import Grid
from ....core.data.polygons import paint
from ....core.run.collecting import Outcome
from ...inputs.layers import polygons_of
from ...inputs.projection import project

_MOST_NAMES = 6  # of attributes in a message, which keeps it to a few lines


@dataclass(frozen=True, eq=False)
class Shape:
    """One feature: its `polygons` in the stack's CRS, its `area`, and its `attributes` as text by name."""

    polygons: list[Any]
    area: float
    attributes: dict[str, str]


def read_shapes(layer: Any, grid: Grid, context: QgsProcessingContext) -> list[Shape]:
    """Return the features of the algorithm's result. The key that its file gave them is no attribute."""
    if not isinstance(layer, QgsVectorLayer):
        raise InputError(tr("It wrote no vector layer."))
    features = list(layer.getFeatures())
    kinds = {feature.geometry().type() for feature in features if not feature.geometry().isEmpty()}
    if not layer.isSpatial() or kinds - {QgsWkbTypes.GeometryType.PolygonGeometry}:
        raise InputError(tr("Its result holds no polygons. Choose another ALGORITHM_OUTPUT, or buffer it in a model."))
    crs, transforms = QgsCoordinateReferenceSystem(grid.crs or ""), context.transformContext()
    keys = layer.primaryKeyAttributes()
    names = [name for index, name in enumerate(layer.fields().names()) if index not in keys]
    shapes = []
    for feature in features:
        polygons = [
            [project(ring, layer.crs(), crs, transforms, "ALGORITHM_OUTPUT") for ring in rings]
            for rings in polygons_of(feature.geometry())
        ]
        shapes.append(Shape(polygons, feature.geometry().area(), {name: str(feature[name]) for name in names}))
    return shapes


class Cover:
    """Paints each realization's polygons on the plan of `grid`, and notices what is lost by that."""

    def __init__(self, grid: Grid, feedback: Feedback) -> None:
        self._grid, self._feedback = grid.in_plan(), feedback
        self._first_cover: np.ndarray | None = None
        self._first_features: list[tuple[float, dict[str, str]]] = []
        self._first_values: dict[str, str] = {}
        self._varying_attributes: dict[str, None] = {}  # a set that keeps the layer's order
        self._cover_varies = self._features_vary = False

    def add(self, shapes: list[Shape]) -> Outcome:
        """Return a map that is 1 where a polygon holds the centre of a cell."""
        covered = self._paint(shapes)
        features = [(shape.area, shape.attributes) for shape in shapes]
        if self._first_cover is None:
            self._first_cover, self._first_features = covered, features
        self._cover_varies |= not np.array_equal(covered, self._first_cover)
        self._features_vary |= features != self._first_features
        self._watch_attributes(shapes)
        return Outcome({}, self._grid, covered, everywhere=True)

    def require_meaning(self) -> None:
        """After the last realization, refuse a result that varied only in what the cover leaves out."""
        if self._features_vary and self._varying_attributes and not self._cover_varies:
            text = tr(
                "The polygons cover the same ground in every realization. Their result is in their attributes "
                "({names}), which cannot be summarized here. For figures by zone, use 'Risk by zone' "
                "(condsim:zonalrisk). For the chance of cover, keep only the polygons that matter, in a model."
            )
            raise InputError(text.format(names=", ".join(list(self._varying_attributes)[-_MOST_NAMES:])))

    def _paint(self, shapes: list[Shape]) -> np.ndarray:
        grid = self._grid
        west, east, south, north = grid.extent
        low, high = np.array([west, south]) - grid.cell_size, np.array([east, north]) + grid.cell_size
        covered = np.zeros(grid.shape, dtype=np.float32)
        for shape in shapes:
            self._feedback.check()
            paint(covered, shape.polygons, 1, grid)
            if any(np.any((rings[0] < low) | (rings[0] > high)) for rings in shape.polygons):
                self._feedback.warn(
                    tr("Some polygons reach beyond the stack. Those parts are left out of all figures.")
                )
        return covered

    def _watch_attributes(self, shapes: list[Shape]) -> None:
        for shape in shapes:
            for name, value in shape.attributes.items():
                if self._first_values.setdefault(name, value) != value:
                    self._varying_attributes[name] = None
        if self._varying_attributes:
            text = tr(
                "The polygons differ in their attributes, but only the ground that any of them covers is summarized. "
                "For figures by zone, use 'Risk by zone' (condsim:zonalrisk)."
            )
            self._feedback.warn(text)
