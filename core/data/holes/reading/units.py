"""The units of depths, of heights and of the map, which need not be one. Each is given as its length in metres."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ...tables.units import conversion
from .collars import Collars

_NAMES = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "in": 0.0254, "mm": 0.001, "km": 1000.0}
_SAME = 1e-5  # the two kinds of foot differ by less


@dataclass(frozen=True, eq=False)
class Plan:
    """The collars' `coordinates` `(holes, 2)` on a map whose CRS has the `unit`, if that is known.

    If they were projected to it, `source_unit` is that of their own CRS, or a metre for degrees.
    """

    coordinates: np.ndarray
    unit: float | None
    source_unit: float | None = None


def unit_name(metres: float | None) -> str:
    if metres is None:
        return ""
    return next((name for name, size in _NAMES.items() if ratio(size, metres) == 1), f"{metres:.6g} m")


def ratio(source: float | None, target: float | None) -> float:
    """What turns a length in one unit into one in another; 1 if either is unknown."""
    if source is None or target is None or math.isclose(source, target, rel_tol=_SAME):
        return 1.0
    return source / target


@dataclass(frozen=True)
class Units:
    """The units of the intervals' depths, of the collars' heights and of the map. If one is known, all are."""

    depth: float | None
    height: float | None
    map: float | None

    @classmethod
    def of(cls, collars: Collars, plan: Plan, depth: float | None, feedback: Feedback) -> Units:
        """`depth` is the unit that is stated for depths. A length that states none is in the collars' own unit."""
        in_header = conversion(collars.places.unit, "m") if collars.places.unit else None
        of_collars = plan.source_unit or plan.unit or in_header
        if ratio(in_header, of_collars) != 1:
            text = tr("The collars' coordinates are headed '{unit}', but their CRS is in {other}. Give the right CRS.")
            raise InputError(text.format(unit=collars.places.unit, other=unit_name(of_collars)))
        height = collars.sheet.unit("z")
        if of_collars is None:
            of_collars = height or depth
            if ratio(of_collars, 1.0) != 1:
                text = tr("The collars have no CRS, and their coordinates are taken to be in {unit}. If not, give CRS.")
                feedback.warn(text.format(unit=unit_name(of_collars)))
        units = cls(depth or of_collars, height or of_collars, plan.unit or of_collars)

        if height is None and "z" in collars.sheet.roles and ratio(depth, of_collars) != 1:
            text = tr(
                "Depths are in {depth}, but the collars' heights state no unit and are taken to be in {height}. State "
                "it in their header, as in 'Z ({depth})'."
            )
            feedback.warn(text.format(depth=unit_name(depth), height=unit_name(units.height)))
        if depth is None and ratio(height, of_collars) != 1:
            text = tr(
                "Heights are in {height}, but depths state no unit and are taken to be in {depth}. Set DEPTH_UNIT."
            )
            feedback.warn(text.format(depth=unit_name(units.depth), height=unit_name(height)))
        feedback.note(units._described(is_stated=depth is not None))
        return units

    def _described(self, is_stated: bool) -> str:
        if self.map is None:
            return tr("No unit is stated, so depths, heights and coordinates are taken to have the same.")
        text = tr("Depths are in {depth}, as are from, to and length. The points' x, y and z are in {map}.")
        if not is_stated:
            text = tr("Depths state no unit, and are taken to be in {depth}; DEPTH_UNIT changes that. Z is in {map}.")
        return text.format(depth=unit_name(self.depth), map=unit_name(self.map))
