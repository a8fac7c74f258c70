"""The unit of heights and depths, which need not be that of the map.

Wells may be logged in feet on a map in metres. A run measures distances in one unit, so heights are converted to the
map's. Their own unit is the first that is known of: Z_UNIT, what their column states, and the vertical part of their
layer's CRS. Units are handled as their lengths in metres. An argument called `layer` is the id of a layer's parameter.
"""

from __future__ import annotations

import math
import re

from qgis.core import QgsCoordinateReferenceSystem, QgsUnitTypes

from ....core.base.language import tr
from ....core.data.vertical.columns import SAME_UNIT, metres_in
from ..values import Values

# The choices of Z_UNIT: automatic, the metre, and by their definitions the international and the US survey foot.
_METRES_BY_CHOICE = (None, 1.0, 0.3048, 1200 / 3937)
_VERTICAL_UNIT = re.compile(r'VERT(?:_CS|CRS)\[.*?UNIT\["[^"]*", *(?P<metres>[0-9.eE+-]+)', re.DOTALL)


def height_factor(
    values: Values,
    layer: str,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    column_metres: float | None,
    plan_unit: str,
) -> float:
    """Return the factor that turns a layer's heights or depths into the unit of the map, whose CRS is `target`.

    `source` is the layer's CRS. `column_metres` is the length of the unit that the heights' column states, if any.
    `plan_unit` is the unit that a table's header states for x and y, which counts if the map has no CRS.

    Heights of unknown unit are taken to be in the map's, and a map of unknown unit in metres. The log says what is
    converted, and warns of a doubtful assumption.
    """
    height_metres = chosen_metres(values) or column_metres or _vertical_crs_metres(values, layer, source)
    stated_grid_metres = map_metres(target, plan_unit)
    grid_metres = stated_grid_metres or 1.0
    if height_metres is None:
        layer_metres = map_unit(source) or grid_metres
        # `SAME_UNIT` is wide enough to take the two kinds of foot for one.
        if not math.isclose(layer_metres, grid_metres, rel_tol=SAME_UNIT):
            text = tr(
                "The heights of {name} state no unit, and are taken to be in the grid's, although the layer's CRS has "
                "another. If they are in that other unit, they are all wrongly scaled. Set Z_UNIT."
            )
            values.feedback.warn(text.format(name=layer))
        return 1.0
    if math.isclose(height_metres, grid_metres, rel_tol=SAME_UNIT):
        return 1.0

    factor = height_metres / grid_metres
    text = tr(
        "Heights are multiplied by {factor:.6g}, into the unit of the map; so are Z_MIN, Z_MAX and Z_STEP. Ranges and "
        "all results are in the unit of the map."
    )
    values.feedback.note(text.format(factor=factor))
    if stated_grid_metres is None:
        text = tr(
            "The map has no CRS, and is taken to be in metres. If it is not, the heights are out of scale with it: "
            "set CRS."
        )
        values.feedback.warn(text)
    return factor


def states_height_unit(values: Values, layer: str, crs: QgsCoordinateReferenceSystem) -> bool:
    """Return whether a layer's `crs`, or that of its file, has a vertical part."""
    return _vertical_crs_metres(values, layer, crs) is not None


def chosen_metres(values: Values) -> float | None:
    """Return the length of Z_UNIT in metres, or `None` if it is automatic."""
    return values.choice("Z_UNIT", _METRES_BY_CHOICE)


def map_metres(crs: QgsCoordinateReferenceSystem, plan_unit: str) -> float | None:
    """Return the length of the map's unit in metres: by its `crs`, or else by a header's `plan_unit`; or `None`."""
    return map_unit(crs) or metres_in(plan_unit)


def map_unit(crs: QgsCoordinateReferenceSystem) -> float | None:
    """Return the length of a projected CRS's unit in metres, or `None` for a CRS that is geographic or invalid."""
    if not crs.isValid() or crs.isGeographic():
        return None
    return float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters))


def _vertical_crs_metres(values: Values, layer: str, crs: QgsCoordinateReferenceSystem) -> float | None:
    """Return the length in metres of the unit of the vertical part of a layer's `crs`, or `None` if it has none.

    QGIS before 3.38 drops the vertical part of a file's CRS, so the file is asked too.
    """
    unit = _VERTICAL_UNIT.search(crs.toWkt()) or _VERTICAL_UNIT.search(_crs_in_file(values, layer))
    return float(unit["metres"]) if unit else None


def _crs_in_file(values: Values, layer: str) -> str:
    """Return the CRS that GDAL finds in a layer's file, as well-known text.

    It is empty if there is no such file or it cannot be read, or if the user has given the layer another CRS.
    """
    vector_layer = values.layer(layer)
    if vector_layer is None or vector_layer.providerType() != "ogr" or not vector_layer.isSpatial():
        return ""
    if vector_layer.crs() != vector_layer.dataProvider().crs():
        return ""
    address = values.address(layer)
    name_or_number = address.get("layerName") or address.get("layerId") or 0
    try:
        from ....core.raster.gdal_backend import vector_crs

        return vector_crs(address["path"], name_or_number)
    except (ImportError, OSError):
        return ""
