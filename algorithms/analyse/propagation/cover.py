"""Summarizing the polygons that an algorithm makes of each realization, by the cells that they cover.

Polygons cannot be averaged. So each realization's become a map of 1 and 0 on the grid of the stack, the raster file of
realizations, and the mean of those maps is the chance that a cell is covered.

That says nothing of their attributes. Some algorithms give the same ground every time and put their whole answer in
the attributes, and the chance of cover would then be a plausible map of nothing. Such a result is refused.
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
from ...inputs.projection import project_polygons

_MOST_NAMES = 6  # of attributes in a message; a judgement, which keeps it to a few lines


@dataclass(frozen=True, eq=False)
class Shape:
    """One feature of the algorithm's result.

    `polygons` are lists of rings `(vertices, 2)`, outline first, in the stack's CRS. `area` is in the result's own CRS,
    and serves only to tell features apart. `attributes` are the feature's values as text, by the field's name.
    """

    polygons: list[Any]
    area: float
    attributes: dict[str, str]


def read_shapes(layer: Any, grid: Grid, context: QgsProcessingContext) -> list[Shape]:
    """Return the features of the algorithm's resulting `layer`, in the CRS of the stack's `grid`.

    The key that the layer's file gave them is no attribute. Raise `InputError` unless it is a layer of polygons.
    """
    if not isinstance(layer, QgsVectorLayer):
        raise InputError(
            tr("It wrote no vector layer. Check ALGORITHM_PARAMETERS, or choose another ALGORITHM_OUTPUT.")
        )
    features = list(layer.getFeatures())
    geometry_types = {feature.geometry().type() for feature in features if not feature.geometry().isEmpty()}
    other_types = geometry_types - {QgsWkbTypes.GeometryType.PolygonGeometry}
    if not layer.isSpatial() or other_types:
        raise InputError(tr("Its result holds no polygons. Choose another ALGORITHM_OUTPUT, or buffer it in a model."))

    stack_crs = QgsCoordinateReferenceSystem(grid.crs or "")
    transforms = context.transformContext()
    key_indices = layer.primaryKeyAttributes()
    field_names = [name for index, name in enumerate(layer.fields().names()) if index not in key_indices]
    shapes = []
    for feature in features:
        geometry = feature.geometry()
        polygons = project_polygons(polygons_of(geometry), layer.crs(), stack_crs, transforms, "ALGORITHM_OUTPUT")
        attributes = {name: str(feature[name]) for name in field_names}
        shapes.append(Shape(polygons, geometry.area(), attributes))
    return shapes


class Cover:
    """The painter of each realization's polygons on the stack's `grid`, seen from above.

    It compares each realization with the first, to notice whether the result varies in ways that the maps do not show.
    """

    def __init__(self, grid: Grid, feedback: Feedback) -> None:
        self._grid = grid.in_plan()
        self._feedback = feedback
        self._first_cover: np.ndarray | None = None
        self._first_features: list[tuple[float, dict[str, str]]] = []  # the area and the attributes of each
        self._first_values: dict[str, str] = {}  # of each attribute, in the first feature that had it
        self._varying_attributes: dict[str, None] = {}  # a set of names that keeps their order
        self._cover_varies = False
        self._features_vary = False

    def add(self, shapes: list[Shape]) -> Outcome:
        """Take one realization's features, and return a map that is 1 where they hold a cell's centre, and else 0."""
        covered = self._paint(shapes)
        features = [(shape.area, shape.attributes) for shape in shapes]
        if self._first_cover is None:
            self._first_cover = covered
            self._first_features = features
        self._cover_varies |= not np.array_equal(covered, self._first_cover)
        self._features_vary |= features != self._first_features
        self._watch_attributes(shapes)
        # `everywhere` says that values are meant even where the stack has none.
        return Outcome(grid=self._grid, values=covered, everywhere=True)

    def require_meaning(self) -> None:
        """After the last realization, raise `InputError` if the features and attributes varied, but no map did."""
        if self._features_vary and self._varying_attributes and not self._cover_varies:
            text = tr(
                "The polygons cover the same ground in every realization. Their result is in their attributes "
                "({names}), which cannot be summarized here. For figures by zone, use 'Risk by zone' "
                "(condsim:zonalrisk). For the chance of cover, keep only the polygons that matter, in a model."
            )
            last_names = list(self._varying_attributes)[-_MOST_NAMES:]  # an algorithm adds its own fields last
            raise InputError(text.format(names=", ".join(last_names)))

    def _paint(self, shapes: list[Shape]) -> np.ndarray:
        """Return the map `(rows, columns)` of the cells that the `shapes` cover.

        Warn if a polygon reaches more than a cell beyond the grid.
        """
        grid = self._grid
        west, east, south, north = grid.extent
        lower_corner = np.array([west, south]) - grid.cell_size
        upper_corner = np.array([east, north]) + grid.cell_size
        covered = np.zeros(grid.shape, dtype=np.float32)
        for shape in shapes:
            self._feedback.check()
            paint(covered, shape.polygons, 1, grid)
            outlines = (rings[0] for rings in shape.polygons)
            if any(np.any((outline < lower_corner) | (outline > upper_corner)) for outline in outlines):
                text = tr(
                    "Some polygons reach beyond the stack. Those parts are left out of all figures. To count them, "
                    "simulate a larger area."
                )
                self._feedback.warn(text)
        return covered

    def _watch_attributes(self, shapes: list[Shape]) -> None:
        """Record the attributes that differ between any two features so far, in any realization, and warn of them."""
        for shape in shapes:
            for name, value in shape.attributes.items():
                first_value = self._first_values.setdefault(name, value)
                if value != first_value:
                    self._varying_attributes[name] = None
        if self._varying_attributes:  # the feedback gives each warning only once
            text = tr(
                "The polygons differ in their attributes, but only the ground that any of them covers is summarized. "
                "For figures by zone, use 'Risk by zone' (condsim:zonalrisk)."
            )
            self._feedback.warn(text)
