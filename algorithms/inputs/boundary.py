"""What the boundary of a site tells "Prepare samples": whether the samples lie on it, and which cell size suits it.

A wrong CRS, or the boundary of another site, would go unnoticed until the maps are made. So the polygons of MASK and
the sampled places are brought into the CRS that a simulation would work in, their `Frame`, and compared there.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.suitability.resolution import suitable_cell_size
from .frame import Footprint, Frame
from .layers import polygon_geometry
from .projection import crs_title

if TYPE_CHECKING:
    from .laboratory import Positions
    from .layers import Shapes
    from .values import Values

# With a smaller share of the places inside the boundary, the run warns. It is a judgement, since some samples are often
# taken outside on purpose.
_LEAST_SHARE_INSIDE = 0.5


def cell_size_for(boundary: Shapes, positions: Positions, measured: np.ndarray, levels: int, values: Values) -> float:
    """Return a cell size that suits the site, in the unit of the CRS that a simulation will work in.

    `positions` are those of the samples, and `measured` is true for each that has a value. `levels` is the number of
    levels that the grid will have. Raise `InputError` if the `boundary` encloses no area, or no measured sample.
    """
    places = np.unique(positions.coordinates[measured], axis=0)
    footprints = [Footprint("INPUT", places, positions.crs), Footprint("MASK", boundary.vertices, boundary.crs)]
    frame = Frame.choose(footprints, values)
    site = _union_of(boundary, frame)
    if not site.area() > 0:
        raise InputError(tr("MASK encloses no area. Give the polygon of the site."))

    inside_count = _count_inside(site, frame.projected(places, positions.crs, "INPUT"))
    _report_places_outside(inside_count, len(places), positions, values)
    return suitable_cell_size(site.area(), site.boundingBox().area(), inside_count, levels)


def _union_of(boundary: Shapes, frame: Frame) -> QgsGeometry:
    """Return all polygons of the `boundary` as one valid geometry, in the CRS of `frame`."""
    geometries = []
    for polygons in boundary.features:
        for rings in polygons:
            projected_rings = [frame.projected(ring, boundary.crs, "MASK") for ring in rings]
            geometries.append(polygon_geometry(projected_rings).makeValid())
    return QgsGeometry.unaryUnion(geometries)


def _count_inside(site: QgsGeometry, places: np.ndarray) -> int:
    """Return how many of the `places` `(n, 2)` lie inside the `site`, or on its edge."""
    engine = QgsGeometry.createGeometryEngine(site.constGet())
    engine.prepareGeometry()
    points = [QgsGeometry.fromPointXY(QgsPointXY(*place)) for place in places]
    return sum(engine.intersects(point.constGet()) for point in points)


def _report_places_outside(inside_count: int, place_count: int, positions: Positions, values: Values) -> None:
    """Note how many sampled places lie outside the boundary. Warn if most do, and raise `InputError` if all do."""
    cure = tr("Check that MASK is this site's boundary, and give the CRS of the file's coordinates.")
    if positions.source.isValid():  # the CRS in which the file gave them
        cure += " " + tr("They were taken to be in {crs}.").format(crs=crs_title(positions.source))
    if not inside_count:
        raise InputError(f"{tr('No sampled place lies within MASK.')} {cure}")
    if inside_count < place_count:
        text = tr("{outside} of the {count} sampled places lie outside MASK. They still inform the ground near them.")
        text = text.format(outside=place_count - inside_count, count=place_count)
        if inside_count < _LEAST_SHARE_INSIDE * place_count:
            values.feedback.warn(f"{text} {cure}")
        else:
            values.feedback.note(text)
