"""The unit of heights, which need not be that of the map."""

from __future__ import annotations

import math
import re

from qgis.core import QgsCoordinateReferenceSystem, QgsUnitTypes

from ....core.base.language import tr
from ....core.data.vertical.columns import SAME_UNIT, metres_in
from ..values import Values

_METRES = (None, 1.0, 0.3048, 1200 / 3937)  # in each choice of Z_UNIT
_VERTICAL = re.compile(r'VERT(?:_CS|CRS)\[.*?UNIT\["[^"]*", *([0-9.eE+-]+)', re.DOTALL)


def height_factor(
    values: Values,
    layer: str,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    stated: float | None,
    plan_unit: str,
) -> float:
    """The length of a unit of the layer's heights, in map units of `target`.

    `stated` is the unit that a table gives its heights, in metres, and `plan_unit` is that of its coordinates.
    """
    own = chosen_metres(values) or stated or _vertical_unit(values, layer, source)
    known = map_metres(target, plan_unit)
    grid = known or 1.0
    if own is None:
        if not math.isclose(map_unit(source) or grid, grid, rel_tol=SAME_UNIT):
            text = tr("The heights of {name} are taken to be in the grid's unit, which is not its own. Set Z_UNIT.")
            values.feedback.warn(text.format(name=layer))
        return 1.0
    if math.isclose(own, grid, rel_tol=SAME_UNIT):
        return 1.0
    text = tr(
        "Heights are multiplied by {factor:.6g}, into the unit of the map; so are Z_MIN, Z_MAX and Z_STEP. Ranges and "
        "all results are in the unit of the map."
    )
    values.feedback.note(text.format(factor=own / grid))
    if known is None:
        values.feedback.warn(tr("The map has no CRS, and is taken to be in metres. If it is not, set CRS."))
    return own / grid


def states_height_unit(values: Values, layer: str, crs: QgsCoordinateReferenceSystem) -> bool:
    """Whether the layer's CRS has a vertical part."""
    return _vertical_unit(values, layer, crs) is not None


def chosen_metres(values: Values) -> float | None:
    """The length of Z_UNIT, unless that is automatic."""
    return values.choice("Z_UNIT", _METRES)


def map_metres(crs: QgsCoordinateReferenceSystem, plan_unit: str) -> float | None:
    """The length of the map's unit, as its CRS or else the header of a table's coordinates states it."""
    return map_unit(crs) or metres_in(plan_unit)


def map_unit(crs: QgsCoordinateReferenceSystem) -> float | None:
    """In metres, if the CRS is projected."""
    if not crs.isValid() or crs.isGeographic():
        return None
    return float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters))


def _vertical_unit(values: Values, layer: str, crs: QgsCoordinateReferenceSystem) -> float | None:
    """In metres. QGIS before 3.38 drops the vertical part of a file's CRS, so the file is asked too."""
    found = _VERTICAL.search(crs.toWkt()) or _VERTICAL.search(_crs_in_file(values, layer))
    return float(found[1]) if found else None


def _crs_in_file(values: Values, name: str) -> str:
    layer, address = values.layer(name), values.address(name)
    if (
        layer is None
        or layer.providerType() != "ogr"
        or layer.crs() != layer.dataProvider().crs()
        or not layer.isSpatial()
    ):
        return ""
    try:
        from ....core.raster.gdal_backend import vector_crs

        return vector_crs(address["path"], address.get("layerName") or address.get("layerId") or 0)
    except (ImportError, OSError):
        return ""
