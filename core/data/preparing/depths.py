"""Reading the depths of samples, and the height of the ground, in metres.

A table may give a sample's top and bottom in two columns, or one depth, or an interval as text such as `0.5-1 m`. The
unit may stand in the cell, in a column of its own or in the header, or nowhere. The columns arrive by their role:
"top", "bottom", "depth" and "depth unit", or "ground" and "ground unit".

A column of cells is `CodedCells`: its `distinct` cells, and `codes` that pick one for each row. `per_row(f, dtype)` is
an array of `f(cell)`, so `per_row(bool, bool)` marks the rows that are not empty. `mapped(f)` is the coded column of
`f(cell)`. `first_stated` takes for each row the first of several columns that is not empty there, or else a default.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells
from ..tables.columns import Column, read_quantities
from ..tables.names import cell_text
from ..tables.numerals import tidy_text
from ..tables.results.readings import constant_cells, first_stated
from ..tables.units import conversion_factor

_NUMBER = r"-?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)"
_UNIT = r"(?:mm|cm|m|ft|feet|in|inch(?:es)?)"
_TO = r"(?:-|to|bis|a|à|tot|/|\.\.\.?|…)"
_BELOW_GROUND = r"(?:bg[ls]|-mv|u\.? ?gok)"  # as English, Dutch and German logs abbreviate it
_DEPTH = re.compile(
    rf"(?P<top>{_NUMBER}) ?(?P<top_unit>{_UNIT})?"
    rf"(?: ?{_TO} ?(?P<bottom>{_NUMBER}))? ?(?P<unit>{_UNIT})? ?{_BELOW_GROUND}?"
)
_SURFACE = ("surface", "gl", "ground level", "oberfläche", "superficie")
_NO_DEPTH = ("", "-", "na", "n/a", "nan", "null")
_LONG_SAMPLE = 5.0  # few samples are as many metres long, but most are as many centimetres or inches; a judgement
_DECIMALS = 6  # of a metre, so that 30 cm and 0.3 m are one depth; a judgement


class Depths(NamedTuple):
    """Each row's `top` and `bottom` in metres below the ground, or NaN.

    `unreadable` marks the rows whose cells are no depth, or whose bottom lies above their top.
    """

    top: np.ndarray
    bottom: np.ndarray
    unreadable: np.ndarray


class _DepthCell(NamedTuple):
    """What one cell says, in its own `unit`, which is empty if it states none.

    A single depth is the `top`, and leaves the `bottom` NaN. An empty cell leaves both NaN. So does one that is
    `unreadable`: text that is no depth.
    """

    top: float = np.nan
    bottom: float = np.nan
    unit: str = ""
    unreadable: bool = False


def read_depth_cell(cell: object) -> _DepthCell:
    """Read a cell that holds one depth or an interval, with or without a unit. A word such as "surface" is 0.

    >>> read_depth_cell("0,5 - 1 m")
    _DepthCell(top=0.5, bottom=1.0, unit='m', unreadable=False)
    >>> read_depth_cell("20cm")
    _DepthCell(top=20.0, bottom=nan, unit='cm', unreadable=False)
    >>> read_depth_cell("2 Jan").unreadable
    True
    """
    text = cell.strip() if isinstance(cell, str) else cell_text(cell)
    text = re.sub(r"(?<=[0-9])(''|\")", " in", text)
    text = re.sub(r"(?<=[0-9])'", " ft", text)
    text = tidy_text(text.replace("\N{EM DASH}", "-"))
    if text in _NO_DEPTH:
        return _DepthCell()
    if text in _SURFACE:
        return _DepthCell(top=0.0)

    match = _DEPTH.fullmatch(text)
    if not match:
        return _DepthCell(unreadable=True)
    top_unit, last_unit = match["top_unit"], match["unit"]
    if top_unit and last_unit and top_unit != last_unit:
        return _DepthCell(unreadable=True)
    top = float(match["top"].replace(",", "."))
    bottom = float(match["bottom"].replace(",", ".")) if match["bottom"] else np.nan
    return _DepthCell(top, bottom, unit=last_unit or top_unit or "")


def read_depths(columns: Mapping[str, Sequence[Column]], row_count: int, feedback: Feedback) -> Depths:
    """Return the depths of a table's rows, from its `columns` by role.

    The columns "top" and "bottom" come first. "depth" serves the rows that have neither, and a single depth in it is
    both the top and the bottom. Numbers without any unit count as metres.
    """
    top = np.full(row_count, np.nan)
    bottom = np.full(row_count, np.nan)
    unreadable = np.zeros(row_count, dtype=bool)
    any_unit_is_stated = False
    unit_columns = [column.coded() for column in columns.get("depth unit", ())]
    # The top and the bottom share any unit that only one of their headers gives.
    end_columns = [*columns.get("top", ()), *columns.get("bottom", ())]
    unit_of_ends = next((column.unit for column in end_columns if column.unit), "")

    for role in ("top", "bottom", "depth"):
        if not columns.get(role):
            continue
        column = columns[role][0]
        header_unit = column.unit if role == "depth" else column.unit or unit_of_ends
        cells, states_unit = _read_depth_column(column, unit_columns, header_unit, feedback)
        any_unit_is_stated |= states_unit
        if role == "depth":
            lacks_ends = np.isnan(top) & np.isnan(bottom)
            top = np.where(lacks_ends, cells.top, top)
            bottom = np.where(lacks_ends, _filled_from(cells.bottom, cells.top), bottom)
            unreadable |= lacks_ends & cells.unreadable
            continue
        if role == "top":
            top = _filled_from(cells.top, top)
        else:
            bottom = _filled_from(cells.top, bottom)  # a cell's single depth is its `top`, in any column
        bottom = _filled_from(cells.bottom, bottom)  # either column may hold a whole interval
        unreadable |= cells.unreadable

    top, bottom = _counted_downwards(np.round(top, _DECIMALS), np.round(bottom, _DECIMALS), feedback)
    if not any_unit_is_stated:
        _tell_of_missing_unit(top, bottom, feedback)
    return Depths(top, bottom, unreadable | (top > bottom))


def _filled_from(depths: np.ndarray, fallback: np.ndarray) -> np.ndarray:
    """Return the `depths`, with those of `fallback` where they are NaN."""
    return np.where(np.isnan(depths), fallback, depths)


def _read_depth_column(
    column: Column, unit_columns: Sequence[CodedCells], header_unit: str, feedback: Feedback
) -> tuple[Depths, bool]:
    """Return what one column's cells say, in metres, and whether any of its depths has a stated unit.

    A single depth is returned as a top without a bottom. A row's unit is that in its cell, or else in one of the
    `unit_columns`, or else the `header_unit`, or else the one unit that the column's other cells state.
    """
    cells = column.coded().mapped(read_depth_cell)
    tops = cells.per_row(lambda cell: cell.top, float)
    bottoms = cells.per_row(lambda cell: cell.bottom, float)
    unreadable = cells.per_row(lambda cell: cell.unreadable, bool)
    has_depth = np.isfinite(tops)

    units_in_cells = cells.mapped(lambda cell: cell.unit)
    distinct_units = [unit for unit in units_in_cells.distinct if unit]
    default_unit = header_unit
    if not default_unit and len(distinct_units) == 1:
        default_unit = distinct_units[0]
    units = first_stated([units_in_cells, *unit_columns], default_unit)
    metres = _metres_per_unit(units, column.name, has_depth, feedback)
    states_unit = bool(np.any(units.per_row(bool, bool) & has_depth))
    return Depths(tops * metres, bottoms * metres, unreadable), states_unit


def _counted_downwards(top: np.ndarray, bottom: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """Return the depths without their minus signs if none is positive. Mixed signs stay, with a warning."""
    if not (np.any(top < 0) or np.any(bottom < 0)):
        return top, bottom
    if np.any(top > 0) or np.any(bottom > 0):
        text = tr(
            "Some depths are negative, such as {depth:g}, so those samples are placed above the ground. If they are "
            "from below it, remove their minus signs."
        )
        feedback.warn(text.format(depth=np.nanmin([top, bottom])))
        return top, bottom
    feedback.note(tr("All depths are negative, and are taken to count down from the ground."))
    return np.abs(top), np.abs(bottom)


def _tell_of_missing_unit(top: np.ndarray, bottom: np.ndarray, feedback: Feedback) -> None:
    """Say that depths without a unit count as metres. It is a warning if the samples would then be very long."""
    lengths = (bottom - top)[bottom > top]
    if len(lengths) and np.median(lengths) >= _LONG_SAMPLE:
        text = tr(
            "The depths state no unit and count as metres, so that a sample is {length:g} m long. If they are in "
            "centimetres or inches, write that in the header, as in 'From (cm)'."
        )
        feedback.warn(text.format(length=np.median(lengths)))
    elif np.isfinite(top).any():
        feedback.note(tr("The depths state no unit, and count as metres."))


def _metres_per_unit(units: CodedCells, column_name: str, has_value: np.ndarray, feedback: Feedback) -> np.ndarray:
    """Return the factor that turns each row's number into metres, from its entry in `units`.

    Only the units of the rows that `has_value` marks are looked at, and `InputError` is raised if one is no length. A
    row without a unit takes the factor on which those agree, or else 1.
    """
    stated_units = [unit for unit in units.take(has_value).distinct if unit]
    factors = {}
    for unit in stated_units:
        plain_unit = re.sub(r"(?i) ?bg[ls]$", "", unit)  # "m bgl" is metres below ground level
        factor = conversion_factor(plain_unit, "m")
        if factor is None:
            text = tr(
                "'{name}' is in '{unit}', which is no unit of length. Correct it, or give {name}=none in COLUMNS."
            )
            raise InputError(text.format(name=column_name, unit=unit))
        if factor != 1:
            feedback.note(tr("'{name}' is converted from {unit} to metres.").format(name=column_name, unit=unit))
        factors[unit] = factor
    distinct_factors = set(factors.values())
    default_factor = distinct_factors.pop() if len(distinct_factors) == 1 else 1.0
    return units.per_row(lambda unit: factors.get(unit, default_factor), float)


def read_ground_heights(columns: Mapping[str, Sequence[Column]], row_count: int, feedback: Feedback) -> np.ndarray:
    """Return each row's height of the ground in metres, from a table's `columns` by role; NaN where there is none.

    Numbers without a unit stay as they are. A column that cannot be read gives NaN with a warning, and no error, since
    the samples can be mapped without it.
    """
    if not columns.get("ground"):
        return np.full(row_count, np.nan)
    column = columns["ground"][0]
    unit_columns = [unit_column.coded() for unit_column in columns.get("ground unit", ())]
    try:
        heights, stated_unit = read_quantities(column, feedback)
        units = first_stated([*unit_columns, constant_cells(stated_unit, row_count)])
        return heights * _metres_per_unit(units, column.name, np.isfinite(heights), feedback)
    except InputError as error:
        feedback.warn(tr("The height of the ground is left empty. {reason}").format(reason=error))
        return np.full(row_count, np.nan)
