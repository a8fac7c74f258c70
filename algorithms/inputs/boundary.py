"""What the boundary of a site tells `samples`: whether the places lie on it, and which cells suit it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.suitability.resolution import suitable_cell_size
from .frame import Footprint, Frame
from .projection import describe

if TYPE_CHECKING:
    from .laboratory import Positions
    from .layers import Shapes
    from .values import Values

_FEW_WITHIN = 0.5  # of the places; a judgement, since some are often put outside on purpose


def cell_size_for(boundary: Shapes, positions: Positions, measured: np.ndarray, levels: int, values: Values) -> float:
    """In the CRS that a simulation will work in. The points that are `measured` must lie on the site."""
    places = np.unique(positions.coordinates[measured], axis=0)
    footprints = [Footprint("INPUT", places, positions.crs), Footprint("MASK", boundary.vertices, boundary.crs)]
    frame = Frame.choose(footprints, values)
    site = _united(boundary, frame)
    if not site.area() > 0:
        raise InputError(tr("MASK encloses no area. Give the polygon of the site."))
    engine = QgsGeometry.createGeometryEngine(site.constGet())
    engine.prepareGeometry()
    points = [QgsGeometry.fromPointXY(QgsPointXY(*place)) for place in frame.projected(places, positions.crs, "INPUT")]
    within = sum(engine.intersects(point.constGet()) for point in points)
    _judge_overlap(within, len(places), positions, values)
    return suitable_cell_size(site.area(), site.boundingBox().area(), within, levels)


def _united(boundary: Shapes, frame: Frame) -> QgsGeometry:
    def ring_of(vertices: np.ndarray) -> list[QgsPointXY]:
        return [QgsPointXY(*vertex) for vertex in frame.projected(vertices, boundary.crs, "MASK").tolist()]

    polygons = [list(map(ring_of, rings)) for feature in boundary.features for rings in feature]
    return QgsGeometry.unaryUnion([QgsGeometry.fromPolygonXY(rings).makeValid() for rings in polygons])


def _judge_overlap(within: int, count: int, positions: Positions, values: Values) -> None:
    cure = tr("Check that MASK is this site's boundary, and give the CRS of the file's coordinates.")
    if positions.source.isValid():
        cure += " " + tr("They were taken to be in {crs}.").format(crs=describe(positions.source))
    if not within:
        raise InputError(f"{tr('No sampled place lies within MASK.')} {cure}")
    if within < count:
        text = tr("{outside} of the {count} sampled places lie outside MASK. They still inform the ground near them.")
        text = text.format(outside=count - within, count=count)
        if within < _FEW_WITHIN * count:
            values.feedback.warn(f"{text} {cure}")
        else:
            values.feedback.note(text)
