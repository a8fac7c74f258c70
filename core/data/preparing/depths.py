"""The depths of samples, from a top and a bottom, or from text such as `0.5-1 m`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells
from ..tables.columns import Column, read_numbers
from ..tables.names import label
from ..tables.numerals import tidy
from ..tables.results.readings import constant, first_stated
from ..tables.units import conversion

_NUMBER = r"-?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)"
_UNIT = r"(?:mm|cm|m|ft|feet|in|inch(?:es)?)"
_DEPTH = re.compile(
    rf"(?P<top>{_NUMBER}) ?(?P<first>{_UNIT})?"
    rf"(?: ?(?:-|to|bis|a|à|tot|/|\.\.\.?|…) ?(?P<bottom>{_NUMBER}))? ?(?P<unit>{_UNIT})? ?(?:bg[ls]|-mv|u\.? ?gok)?"
)
_SURFACE = ("surface", "gl", "ground level", "oberfläche", "superficie")
_NO_DEPTH = ("", "-", "na", "n/a", "nan", "null")
_LONG_SAMPLE = 5.0  # metres; few samples are as long, but most are in centimetres or inches
_DIGITS = 6  # decimals of a metre, so that 30 cm and 0.3 m are one depth


class Depths(NamedTuple):
    """Each row's `top` and `bottom` in metres. `unreadable` marks the rows whose cells are no depth."""

    top: np.ndarray
    bottom: np.ndarray
    unreadable: np.ndarray


class _Cell(NamedTuple):
    top: float = np.nan
    bottom: float = np.nan
    unit: str = ""
    unreadable: bool = False


def read_depth_cell(cell: object) -> _Cell:
    """Read one depth, or an interval.

    >>> read_depth_cell("0,5 - 1 m")[:3], read_depth_cell("20cm")[::2], read_depth_cell("2 Jan").unreadable
    ((0.5, 1.0, 'm'), (20.0, 'cm'), True)
    """
    text = re.sub(r"(?<=[0-9])(''|\")", " in", label(cell) if not isinstance(cell, str) else cell.strip())
    text = tidy(re.sub(r"(?<=[0-9])'", " ft", text).replace("\N{EM DASH}", "-"))
    if text in _NO_DEPTH:
        return _Cell()
    if text in _SURFACE:
        return _Cell(0.0)
    parts = _DEPTH.fullmatch(text)
    if not parts or (parts["first"] and parts["unit"] and parts["first"] != parts["unit"]):
        return _Cell(unreadable=True)
    top, bottom = (float((parts[end] or "nan").replace(",", ".")) for end in ("top", "bottom"))
    return _Cell(top, bottom, parts["unit"] or parts["first"] or "")


def read_depths(columns: Mapping[str, Sequence[Column]], count: int, feedback: Feedback) -> Depths:
    """From the `columns` by their role. A single depth is both the top and the bottom."""
    ends = {end: np.full(count, np.nan) for end in ("top", "bottom")}
    unreadable, in_metres = np.zeros(count, dtype=bool), False
    stated = [column.coded() for column in columns.get("depth unit", ())]
    # The top and the bottom share any unit that only one of their headers gives.
    shared = next((column.unit for end in ends for column in columns.get(end, ()) if column.unit), "")
    for role in ("top", "bottom", "depth"):
        for column in columns.get(role, ())[:1]:
            cells = column.coded().mapped(read_depth_cell)
            first, second = cells.each(lambda cell: cell.top, float), cells.each(lambda cell: cell.bottom, float)
            in_cells = cells.mapped(lambda cell: cell.unit)
            only = [unit for unit in in_cells.distinct if unit]
            otherwise = column.unit or (shared if role in ends else "") or (only[0] if len(only) == 1 else "")
            units = first_stated([in_cells, *stated], otherwise)
            sizes = _metres(units, column.name, np.isfinite(first), feedback)
            in_metres |= bool(np.any(units.each(bool, bool) & np.isfinite(first)))
            if role == "depth":
                open_rows = np.isnan(ends["top"]) & np.isnan(ends["bottom"])
                ends["top"][open_rows] = (first * sizes)[open_rows]
                ends["bottom"][open_rows] = (np.where(np.isnan(second), first, second) * sizes)[open_rows]
                unreadable |= open_rows & cells.each(lambda cell: cell.unreadable, bool)
            else:
                ends[role] = np.where(np.isnan(first), ends[role], first * sizes)
                ends["bottom"] = np.where(np.isnan(second), ends["bottom"], second * sizes)
                unreadable |= cells.each(lambda cell: cell.unreadable, bool)
    top, bottom = (np.round(end, _DIGITS) for end in ends.values())
    if np.any(top < 0) or np.any(bottom < 0):
        if not (np.any(top > 0) or np.any(bottom > 0)):
            feedback.note(tr("All depths are negative, and are taken to count down from the ground."))
            top, bottom = np.abs(top), np.abs(bottom)
        else:
            text = tr("Some depths are negative, such as {depth:g}, and lie above the ground. Check them.")
            feedback.warn(text.format(depth=np.nanmin([top, bottom])))
    if not in_metres:
        _say_no_unit(top, bottom, feedback)
    return Depths(top, bottom, unreadable | (top > bottom))


def _say_no_unit(top: np.ndarray, bottom: np.ndarray, feedback: Feedback) -> None:
    lengths = (bottom - top)[bottom > top]
    if len(lengths) and np.median(lengths) >= _LONG_SAMPLE:
        text = tr(
            "The depths state no unit and count as metres, so that a sample is {length:g} m long. If they are in "
            "centimetres or inches, write that in the header, as in 'From (cm)'."
        )
        feedback.warn(text.format(length=np.median(lengths)))
    elif np.isfinite(top).any():
        feedback.note(tr("The depths state no unit, and count as metres."))


def _metres(units: CodedCells, name: str, rows: np.ndarray, feedback: Feedback) -> np.ndarray:
    """The length of each row's unit. Without one it is a metre, unless the other `rows` agree on another."""
    present = [unit for unit in units.taken(rows).distinct if unit]
    sizes = {unit: conversion(re.sub(r"(?i) ?bg[ls]$", "", unit), "m") for unit in present}
    for unit, size in sizes.items():
        if size is None:
            text = tr(
                "'{name}' is in '{unit}', which is no unit of length. Correct it, or give {name}=none in COLUMNS."
            )
            raise InputError(text.format(name=name, unit=unit))
        if size != 1:
            feedback.note(tr("'{name}' is converted from {unit} to metres.").format(name=name, unit=unit))
    usual = next(iter(sizes.values())) if len(set(sizes.values())) == 1 else 1.0
    return units.each(lambda unit: sizes.get(unit, usual), float)


def read_ground(columns: Mapping[str, Sequence[Column]], count: int, feedback: Feedback) -> np.ndarray:
    """The height of the ground in metres, or as it stands if no unit is stated."""
    if not columns.get("ground"):
        return np.full(count, np.nan)
    column, stated = columns["ground"][0], [unit.coded() for unit in columns.get("ground unit", ())]
    try:
        heights = read_numbers(column, feedback)
        units = first_stated([*stated, constant(column.unit, count)])
        return heights * _metres(units, column.name, np.isfinite(heights), feedback)
    except InputError as error:
        feedback.warn(tr("The height of the ground is left empty. {reason}").format(reason=error))
        return np.full(count, np.nan)
