"""A column of units that does not say whose they are.

It may serve one of several values, all of them, or an original that has been converted since; or its cells may be
codes of rocks. If it holds one unit, no number depends on that. If it holds several, the values tell: those of
different units agree better either as they stand or once converted.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ....base.errors import InputError
from ....base.language import tr
from ..columns import Column
from ..names import label
from ..units import is_ratio, read_unit, unit_of

SHARED_UNIT = "shared unit"
"""The role of such a companion."""

_AGREEING = math.log(5)  # how far the medians of one substance's samples may lie apart; a judgement


def with_shared_unit(column: Column, values: np.ndarray) -> Column:
    """The column, with a shared column of units as its own if its `values` show that it is."""
    if column.companions.get("unit") or not column.companions.get(SHARED_UNIT):
        return column
    shared = column.companions[SHARED_UNIT][0]
    cells = shared.coded().mapped(label)
    if set(cells.distinct) - {""} == {"C", "F"}:
        cells = cells.mapped(lambda text: text and f"°{text}")
    units = cells.mapped(lambda text: read_unit(text) if unit_of(text) else None)
    medians = {
        unit: float(np.median(np.log(values[rows])))
        for code, unit in enumerate(units.distinct)
        if unit and (rows := (units.codes == code) & (values > 0)).any()
    }
    if len(medians) < 2:
        return column
    if len({unit.kind for unit in medians}) == 1:
        as_they_stand = np.ptp(list(medians.values()))
        converted = np.ptp([median + math.log(unit.size) for unit, median in medians.items()])
        if min(as_they_stand, converted) < _AGREEING:
            own = {**column.companions, "unit": [shared]}
            return replace(column, companions=own) if converted < as_they_stand else column
    if not any(is_ratio(text) or "°" in unit_of(text) for text in cells.distinct):
        return column
    text = tr(
        "'{units}' mixes units, such as {first} and {second}, and it is not clear that they are those of '{name}'. If "
        "they are, rename it to '{name}_unit'. If not, rename it after its own values."
    )
    first, second = (cells[int(np.argmax(units.codes == units.distinct.index(unit)))] for unit in list(medians)[:2])
    raise InputError(text.format(units=shared.name, first=first, second=second, name=column.name))
