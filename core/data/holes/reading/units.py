"""The units of drill holes' depths, of their collars' heights and of the map, which need not be the same.

Assays in feet below collars in metres are common, and taking one for the other misplaces every sample. A length is in
the unit that is stated for it, or else in that of the collars' coordinates. The user is told what was assumed, and is
warned where the stated units make that doubtful.

A *collar* is where a hole starts. Each unit is given as its length in metres, or as `None` if it is not known.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ...tables.units import conversion_factor
from .collars import Collars

_METRES_BY_NAME = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "in": 0.0254, "mm": 0.001, "km": 1000.0}  # by definition
_SAME_UNIT_TOLERANCE = 1e-5  # relative; the US survey foot and the international foot differ by 2e-6


@dataclass(frozen=True, eq=False)
class MappedCollars:
    """The collars on the map, as seen from above.

    `coordinates` `(holes, 2)` are in the map's CRS, and `unit` is the unit of that, if it is known. `source_unit` is
    `None` unless the collars were projected to the map. It is then the unit of their own CRS, or a metre for degrees.
    """

    coordinates: np.ndarray
    unit: float | None
    source_unit: float | None = None


def unit_name(metres: float | None) -> str:
    """Return the name of the unit of this length, such as "ft", or else the length itself; empty text for `None`."""
    if metres is None:
        return ""
    for name, length in _METRES_BY_NAME.items():
        if not _differ(length, metres):
            return name
    return f"{metres:.6g} m"


def unit_factor(source: float | None, target: float | None) -> float:
    """Return the factor that turns a length in the `source` unit into one in the `target` unit.

    It is exactly 1 if either unit is unknown, or if they are as alike as the two kinds of foot.
    """
    if source is None or target is None or math.isclose(source, target, rel_tol=_SAME_UNIT_TOLERANCE):
        return 1.0
    return source / target


def _differ(unit: float | None, other_unit: float | None) -> bool:
    """Tell whether two units are both known, and are not the same."""
    return unit_factor(unit, other_unit) != 1


@dataclass(frozen=True)
class Units:
    """The units of the intervals' depths, of the collars' heights and of the map. If one is known, all are."""

    depth: float | None
    height: float | None
    map: float | None

    @classmethod
    def of(cls, collars: Collars, plan: MappedCollars, stated_depth_unit: float | None, feedback: Feedback) -> Units:
        """Settle the three units from what the CRS and the headers state, and tell the user what is assumed.

        `stated_depth_unit` is the unit that a header or DEPTH_UNIT gives the depths. Depths and heights without a unit
        take that of the collars' coordinates. If those have none, they take that of the heights, or else of the depths.
        Raises `InputError` if the header of the coordinates contradicts their CRS.
        """
        header_unit = conversion_factor(collars.places.unit, "m") if collars.places.unit else None
        collar_unit = plan.source_unit or plan.unit or header_unit
        if _differ(header_unit, collar_unit):
            text = tr("The collars' coordinates are headed '{unit}', but their CRS is in {other}. Give the right CRS.")
            raise InputError(text.format(unit=collars.places.unit, other=unit_name(collar_unit)))

        stated_height_unit = collars.sheet.length_unit("z")  # from the header of their column
        if collar_unit is None:
            collar_unit = stated_height_unit or stated_depth_unit
            if _differ(collar_unit, _METRES_BY_NAME["m"]):
                text = tr(
                    "The collars have no CRS, and their coordinates are taken to be in {unit}. If they are not, the "
                    "holes are out of scale with the map: give CRS."
                )
                feedback.warn(text.format(unit=unit_name(collar_unit)))
        units = cls(
            depth=stated_depth_unit or collar_unit,
            height=stated_height_unit or collar_unit,
            map=plan.unit or collar_unit,
        )

        # If one of depths and heights differs from the coordinates, the other may well do so too without saying it.
        if stated_height_unit is None and "z" in collars.sheet.roles and _differ(stated_depth_unit, collar_unit):
            text = tr(
                "Depths are in {depth}, but the collars' heights state no unit and are taken to be in {height}. If "
                "they are not, all samples lie at wrong heights. State the unit in their header, as in 'Z ({depth})'."
            )
            feedback.warn(text.format(depth=unit_name(stated_depth_unit), height=unit_name(units.height)))
        if stated_depth_unit is None and _differ(stated_height_unit, collar_unit):
            text = tr(
                "Heights are in {height}, but depths state no unit and are taken to be in {depth}. If they are not, "
                "all samples are misplaced along their holes. Set DEPTH_UNIT."
            )
            feedback.warn(text.format(depth=unit_name(units.depth), height=unit_name(stated_height_unit)))
        feedback.note(units._description(is_depth_stated=stated_depth_unit is not None))
        return units

    def _description(self, is_depth_stated: bool) -> str:
        """Return the note that tells the user the units of the result, and whether that of the depths is assumed."""
        if self.map is None:
            return tr("No unit is stated, so depths, heights and coordinates are taken to have the same.")
        if is_depth_stated:
            text = tr("Depths are in {depth}, as are from, to and length. The points' x, y and z are in {map}.")
        else:
            text = tr("Depths state no unit, and are taken to be in {depth}; DEPTH_UNIT changes that. Z is in {map}.")
        return text.format(depth=unit_name(self.depth), map=unit_name(self.map))
