"""Reading where one can sample, and writing the places that "Where to sample next" has chosen.

The core chooses among candidates, which are points. The user may give those, or polygons of the ground that can be
reached. Polygons become the centres of the cells that they cover. But a track or a ditch may be too narrow to hold a
cell's centre, so a narrow polygon also gets a point in each other cell that it crosses.

The `Scene` holds the run's parameters, grid and CRS. A polygon is a list of rings `(vertices, 2)`, outline first.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
from qgis.core import QgsFields, QgsGeometry, QgsPoint, QgsPointXY, QgsRectangle, QgsWkbTypes

from ....core.base.errors import InputError
from ....core.base.feedback import Feedback
from ....core.base.language import tr
from ....core.data.grid import Grid
from ....core.data.polygons import cells_inside, window_of
from ....core.decide.sampling.candidates import off_the_map
from ....core.decide.sampling.result import NextSamples
from ...inputs.layers import polygon_geometry, read_shapes
from ...inputs.paths import table_file
from ...inputs.points import point_features, read_points
from ...inputs.scene import Scene
from ...results.sinks import write_features


@dataclass(frozen=True, eq=False)
class CandidateLayer:
    """The `places` `(n, 2)` where one can sample, in the run's CRS.

    If they were given as points, they keep their layer's `fields`, and `attributes` has a row for each. If they were
    made from polygons, there are no fields, and `attributes` is `None`.
    """

    places: np.ndarray
    fields: QgsFields = field(default_factory=QgsFields)
    attributes: list[list[Any]] | None = None


def read_candidates(scene: Scene) -> CandidateLayer | None:
    """Return the points of CANDIDATES, or places within its polygons; or `None` if it is left out.

    Lines raise `InputError`.
    """
    values = scene.values
    if not values.given("CANDIDATES"):
        return None
    is_table_file = table_file(values.raw("CANDIDATES"), values.context) is not None
    source = None if is_table_file else values.source("CANDIDATES")
    if source is not None:
        geometry_type = QgsWkbTypes.geometryType(source.wkbType())
        if geometry_type == QgsWkbTypes.GeometryType.LineGeometry:
            raise InputError(tr("CANDIDATES holds lines. Buffer them to polygons, or give points along them."))
        if geometry_type == QgsWkbTypes.GeometryType.PolygonGeometry:
            return CandidateLayer(_places_in_polygons(scene))

    layer = read_points(values, "CANDIDATES", [])
    places = scene.frame.projected(layer.points.coordinates, layer.crs, "CANDIDATES", values.feedback)[:, :2]
    fields, features, _, _ = point_features(values, "CANDIDATES", places, scene.frame.crs)
    return CandidateLayer(places, fields, [attributes for _, attributes in features])


def _places_in_polygons(scene: Scene) -> np.ndarray:
    """Return places `(n, 2)` within the polygons of CANDIDATES: centres of cells, and points along narrow polygons.

    Those outside the grid or its mask are dropped. Raise `InputError` if none is left.
    """
    feedback = scene.values.feedback
    shapes = read_shapes(scene.values, "CANDIDATES")
    polygons_by_feature = scene.projected(shapes, "CANDIDATES") if shapes else []
    plan = scene.grid.in_plan()
    is_covered = np.zeros(plan.shape, dtype=bool)  # whether a cell's centre lies in a polygon
    off_centre_places = []
    for polygon in chain.from_iterable(polygons_by_feature):
        feedback.check()
        window = window_of([polygon], plan)
        is_covered[window] |= cells_inside([polygon], plan, window)
        geometry = polygon_geometry(polygon)
        # A strip's mean width is twice its area over its perimeter. It is narrow if that is under two cells.
        is_narrow = geometry.area() < plan.cell_size * geometry.length()
        if is_narrow:
            off_centre_places += _places_along(geometry.makeValid(), plan, is_covered, feedback)

    centres = plan.coordinates(np.flatnonzero(is_covered))
    places = np.concatenate([centres, np.reshape(off_centre_places, (-1, 2))])
    cells = plan.locate(places)  # -1 outside the grid
    # `active_in_plan` is true where any level is simulated.
    is_on_map = (cells >= 0) & scene.grid.active_in_plan().ravel()[cells]
    if not is_on_map.any():
        raise off_the_map()
    return places[is_on_map]


def _places_along(
    polygon: QgsGeometry, plan: Grid, is_covered: np.ndarray, feedback: Feedback
) -> list[tuple[float, float]]:
    """Return a point within the `polygon` for each cell of the 2D grid `plan` that its outline passes through.

    The cells are found by following the outline in steps of half a cell. Those for which `is_covered` is true have a
    candidate already, and are skipped.
    """
    west, east, south, north = plan.extent
    clipped = polygon.intersection(QgsGeometry.fromRect(QgsRectangle(west, south, east, north)))
    densified = clipped.densifyByDistance(plan.cell_size / 2)  # it must outlive the iterator of its vertices
    vertices = [(vertex.x(), vertex.y()) for vertex in densified.vertices()]
    cells = np.unique(plan.locate(np.reshape(vertices, (-1, 2))))
    cells = cells[(cells >= 0) & ~is_covered.ravel()[cells]]

    cell_width, cell_height = np.abs(plan.steps).tolist()
    places = []
    for x, y in plan.coordinates(cells).tolist():
        feedback.check()
        cell = QgsRectangle.fromCenterAndSize(QgsPointXY(x, y), cell_width, cell_height)
        overlap = clipped.intersection(QgsGeometry.fromRect(cell))
        if overlap.area() > 0:
            point = overlap.pointOnSurface().asPoint()
            places.append((point.x(), point.y()))
    return places


def write_places(scene: Scene, result: NextSamples, candidates: CandidateLayer | None) -> dict[str, str]:
    """Write the chosen places to OUTPUT, with the columns of the `result` and any attributes of their `candidates`.

    Return the name that each of the result's columns got in the file, by its own name.
    """
    columns = {name: cells.tolist() for name, cells in result.table().items()}
    fields = QgsFields()
    rows: list[list[Any]] = [[] for _ in result.places]
    if candidates is not None and candidates.attributes is not None:
        # A column of an earlier run, or of the candidates' own coordinates, gives way to the new one.
        field_names = candidates.fields.names()
        copied_indices = [index for index, name in enumerate(field_names) if name.lower() not in columns]
        for index in copied_indices:
            fields.append(candidates.fields.at(index))
        for row, candidate in zip(rows, result.candidates):  # the index of each place among the candidates
            attributes = candidates.attributes[candidate]
            row.extend(attributes[index] for index in copied_indices)
    if fields.lookupField("name") < 0:  # KML and GPS receivers label a point by this column
        columns["name"] = [f"N{rank}" for rank in columns["rank"]]

    geometries = [QgsGeometry(QgsPoint(*place)) for place in result.places.tolist()]
    features = zip(geometries, rows)
    return write_features(scene.values, "OUTPUT", features, fields, columns, QgsWkbTypes.Type.Point, scene.frame.crs)
