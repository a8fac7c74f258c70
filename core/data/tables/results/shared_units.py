"""Deciding whether a column of units that does not say whose they are belongs to a column of values.

It may serve one of several values, all of them, or an original that has been converted since; or its cells may be
codes of rocks. If it holds one unit, no number depends on that. If it holds several, the values tell: those of
different units agree better either as they stand or once converted.

A `Unit` has a `kind`, such as mass/volume, and a `size`, which is the factor to the base unit of that kind. `unit_of`
gives empty text for what is no unit. A coded column keeps its `distinct` cells, and each row's index into those as its
`codes`.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ....base.errors import InputError
from ....base.language import tr
from ..coded import CodedCells
from ..columns import Column
from ..names import cell_text
from ..units import Unit, is_ratio, read_unit, unit_of

SHARED_UNIT = "shared unit"
"""The role under which a column of values has such a column among its `companions`."""

_AGREEING = math.log(5)  # the medians of one substance's samples may differ by up to a factor of 5; a judgement


def with_shared_unit(column: Column, values: np.ndarray) -> Column:
    """Return the column, with its shared column of units as its own "unit" if its `values` `(n,)` show that it is.

    They do if the medians of the rows in each unit agree once they are converted, and better than before. If they agree
    as they stand, or there are fewer than two units, the column is returned unchanged. If neither holds or the units
    cannot be converted, and they are clearly units of measurements, such as mg/kg or °C, `InputError` is raised.
    """
    if column.companions.get("unit") or not column.companions.get(SHARED_UNIT):
        return column
    shared_column = column.companions[SHARED_UNIT][0]
    texts = shared_column.coded().mapped(cell_text)
    if set(texts.distinct) - {""} == {"C", "F"}:  # together these are temperatures
        texts = texts.mapped(lambda text: f"°{text}" if text else "")
    units = texts.mapped(lambda text: read_unit(text) if unit_of(text) else None)
    log_medians = _log_medians(values, units)
    if len(log_medians) < 2:
        return column

    are_convertible = len({unit.kind for unit in log_medians}) == 1
    if are_convertible:
        spread_as_written = np.ptp(list(log_medians.values()))
        spread_converted = np.ptp([median + math.log(unit.size) for unit, median in log_medians.items()])
        if min(spread_as_written, spread_converted) < _AGREEING:
            if spread_converted < spread_as_written:
                return replace(column, companions={**column.companions, "unit": [shared_column]})
            return column

    are_clearly_units = any(is_ratio(text) or "°" in unit_of(text) for text in texts.distinct)
    if not are_clearly_units:
        return column
    examples = []
    for unit in list(log_medians)[:2]:
        first_row = int(np.argmax(units.codes == units.distinct.index(unit)))
        examples.append(texts[first_row])
    text = tr(
        "'{units}' mixes units, such as {first} and {second}, and it is not clear that they are those of '{name}'. If "
        "they are, rename it to '{name}_unit'. If not, rename it after its own values."
    )
    raise InputError(text.format(units=shared_column.name, first=examples[0], second=examples[1], name=column.name))


def _log_medians(values: np.ndarray, units: CodedCells) -> dict[Unit, float]:
    """Return the median natural logarithm of the positive `values` in each unit that has any.

    `units` has each row's `Unit`, or `None`.
    """
    log_medians = {}
    for code, unit in enumerate(units.distinct):
        if unit is None:
            continue
        rows = (units.codes == code) & (values > 0)
        if rows.any():
            log_medians[unit] = float(np.median(np.log(values[rows])))
    return log_medians
