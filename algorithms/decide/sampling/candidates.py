"""Reading where one can sample, and writing the places that were chosen."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from qgis.core import QgsFields, QgsGeometry, QgsPoint, QgsPointXY, QgsRectangle, QgsWkbTypes

from ....core.base.errors import InputError
from ....core.base.feedback import Feedback
from ....core.base.language import tr
from ....core.data.grid import Grid
from ....core.data.polygons import inside, window_of
from ....core.decide.sampling.candidates import off_the_map
from ....core.decide.sampling.result import NextSamples
from ...inputs.layers import read_shapes
from ...inputs.paths import table_file
from ...inputs.points import point_features, read_points
from ...inputs.scene import Scene
from ...results.sinks import write_features


@dataclass(frozen=True, eq=False)
class CandidateLayer:
    """The `places` `(n, 2)` in the run's CRS. Points keep their `fields`, with a row of `attributes` for each."""

    places: np.ndarray
    fields: QgsFields = field(default_factory=QgsFields)
    attributes: list[list[Any]] | None = None


def read_candidates(scene: Scene) -> CandidateLayer | None:
    """The points of CANDIDATES, or places within its polygons; `None` if it is not given."""
    values = scene.values
    if not values.given("CANDIDATES"):
        return None
    source = None if table_file(values.raw("CANDIDATES"), values.context) else values.source("CANDIDATES")
    kind = None if source is None else QgsWkbTypes.geometryType(source.wkbType())
    if kind == QgsWkbTypes.GeometryType.LineGeometry:
        raise InputError(tr("CANDIDATES holds lines. Buffer them to polygons, or give points along them."))
    if kind == QgsWkbTypes.GeometryType.PolygonGeometry:
        return CandidateLayer(_within_polygons(scene))
    layer = read_points(values, "CANDIDATES", [])
    places = scene.frame.projected(layer.points.coordinates, layer.crs, "CANDIDATES", values.feedback)[:, :2]
    fields, features, _, _ = point_features(values, "CANDIDATES", places, scene.frame.crs)
    return CandidateLayer(places, fields, [attributes for _, attributes in features])


def _within_polygons(scene: Scene) -> np.ndarray:
    """A place in each cell of the map that the polygons cover: its centre, or along a narrow polygon any point."""
    shapes = read_shapes(scene.values, "CANDIDATES")
    features = scene.projected(shapes, "CANDIDATES") if shapes else []
    plan = scene.grid.in_plan()
    covered, off_centre = np.zeros(plan.shape, dtype=bool), []
    for polygon in (polygon for polygons in features for polygon in polygons):
        scene.values.feedback.check()
        window = window_of([polygon], plan)
        covered[window] |= inside([polygon], plan, window)
        outline = QgsGeometry.fromPolygonXY([[QgsPointXY(*vertex) for vertex in ring.tolist()] for ring in polygon])
        if outline.area() < plan.cell_size * outline.length():  # its mean width is under two cells
            off_centre += _along(outline.makeValid(), plan, covered, scene.values.feedback)
    places = np.concatenate([plan.coordinates(np.flatnonzero(covered)), np.reshape(off_centre, (-1, 2))])
    cells = plan.locate(places)
    on_map = (cells >= 0) & scene.grid.active_in_plan().ravel()[cells]
    if not on_map.any():
        raise off_the_map()
    return places[on_map]


def _along(polygon: QgsGeometry, plan: Grid, covered: np.ndarray, feedback: Feedback) -> list[tuple[float, float]]:
    """A point of the `polygon` in each cell that its outline passes through and that is not `covered` yet."""
    west, east, south, north = plan.extent
    polygon = polygon.intersection(QgsGeometry.fromRect(QgsRectangle(west, south, east, north)))
    dense = polygon.densifyByDistance(plan.cell_size / 2)  # it must outlive the iterator of its vertices
    vertices = [(vertex.x(), vertex.y()) for vertex in dense.vertices()]
    cells = np.unique(plan.locate(np.reshape(vertices, (-1, 2))))
    cells = cells[(cells >= 0) & ~covered.ravel()[cells]]
    places = []
    for x, y in plan.coordinates(cells).tolist():
        feedback.check()
        cell = QgsRectangle.fromCenterAndSize(QgsPointXY(x, y), *np.abs(plan.steps).tolist())
        part = polygon.intersection(QgsGeometry.fromRect(cell))
        if part.area() > 0:
            point = part.pointOnSurface().asPoint()
            places.append((point.x(), point.y()))
    return places


def write_places(scene: Scene, result: NextSamples, candidates: CandidateLayer | None) -> dict[str, str]:
    """Write OUTPUT, and return the names that its columns got."""
    fields, rows = QgsFields(), [list[Any]() for _ in result.places]
    columns = {name: cells.tolist() for name, cells in result.table().items()}
    if candidates is not None and candidates.attributes is not None:
        # A column of an earlier run, or of the candidates' own coordinates, gives way to the new one.
        kept = [index for index, name in enumerate(candidates.fields.names()) if name.lower() not in columns]
        for index in kept:
            fields.append(candidates.fields.at(index))
        rows = [[candidates.attributes[number][index] for index in kept] for number in result.candidates]
    if fields.lookupField("name") < 0:  # KML and GPS receivers label a point by this column
        columns["name"] = [f"N{rank}" for rank in columns["rank"]]
    geometries = [QgsGeometry(QgsPoint(*place)) for place in result.places.tolist()]
    kind = QgsWkbTypes.Type.Point
    return write_features(scene.values, "OUTPUT", zip(geometries, rows), fields, columns, kind, scene.frame.crs)
