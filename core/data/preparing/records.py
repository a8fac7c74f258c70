"""The results of all sheets, long or wide, as one list: a record for each result, with all that is known of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combined
from ..tables.columns import quoted
from ..tables.names import label
from ..tables.results.companions import stem
from ..tables.results.flags import flag_texts
from ..tables.results.kinds import Kinds
from ..tables.results.readings import Readings, constant, first_stated, read_rows
from ..tables.results.vocabulary import CONTROL, fraction_key, kind_of, matrix_of
from .choices import Choices
from .depths import read_depths, read_ground
from .joining import Joined
from .sheets import Sheet

_Arrays = TypeVar("_Arrays")


@dataclass(frozen=True, eq=False)
class Records:
    """Each part has an entry for each result. Text is empty where nothing is stated.

    `rows` are the results' rows in their sheets, and `spots` their rows in the list of places. `controls` is the word
    that makes a result one of quality control, and `odd_kinds` a kind of sample that is not known.
    """

    rows: np.ndarray
    substances: CodedCells
    codes: CodedCells
    fractions: CodedCells
    matrices: CodedCells
    locations: CodedCells
    samples: CodedCells
    parents: CodedCells
    dates: CodedCells
    controls: CodedCells
    odd_kinds: CodedCells
    duplicates: np.ndarray
    unreportable: np.ndarray
    top: np.ndarray
    bottom: np.ndarray
    bad_depths: np.ndarray
    ground: np.ndarray
    spots: np.ndarray
    readings: Readings

    def __len__(self) -> int:
        return len(self.rows)


def read_records(joined: Joined, spots: np.ndarray, choices: Choices, feedback: Feedback) -> Records:
    """Those of one sheet. `spots` are its rows' places."""
    sheet, count = joined.sheet, len(joined.sheet)
    _refuse_doubtful_flags(sheet)

    def text(role: str, otherwise: str = "") -> CodedCells:
        column = joined.first(role)
        return first_stated([column.coded()], otherwise) if column else constant(otherwise, count)

    kinds, depths, dates = (
        Kinds(joined.columns, count),
        read_depths(joined.columns, count, feedback),
        joined.first("date"),
    )
    of_controls = kind_of(sheet.name, abbreviated=False) == CONTROL or sheet.name.upper() in ("QC", "QAQC", "QA QC")
    of_rows: dict[str, Any] = {
        "rows": np.arange(count),
        "substances": first_stated([text("substance"), text("code")]),
        "codes": text("code"),
        "fractions": _fractions(joined, count),
        "matrices": text("matrix", sheet.name if matrix_of(sheet.name, abbreviated=False) else ""),
        "locations": text("location"),
        "samples": text("sample"),
        "parents": text("parent"),
        "dates": dates.coded() if dates else constant(None, count),
        "controls": constant(sheet.name, count) if of_controls else kinds.controls,
        "odd_kinds": kinds.unknown,
        "duplicates": kinds.duplicates,
        "unreportable": kinds.unreportable,
        "top": depths.top,
        "bottom": depths.bottom,
        "bad_depths": depths.unreadable,
        "ground": read_ground(joined.columns, count, feedback),
        "spots": spots,
    }
    if sheet.is_long:
        return Records(**of_rows, readings=read_rows(sheet.value_column(sheet.values[0]), choices.rules, feedback))
    parts = []
    for index, name in zip(sheet.values, _substance_names(sheet)):
        readings = read_rows(sheet.value_column(index), choices.rules, feedback)
        filled = np.flatnonzero(readings.reported | readings.unreadable | readings.rejected)
        parts.append(taken(Records(**{**of_rows, "substances": constant(name, count)}, readings=readings), filled))
    return concatenated(parts)


def _substance_names(sheet: Sheet) -> list[str]:
    """The names of a wide table's columns, without their units unless only those tell two columns apart."""
    names = [sheet.table.names[index] or f"field_{index + 1}" for index in sheet.values]
    stems = Counter(stem(name).casefold() for name in names)
    names = [stem(name) if stems[stem(name).casefold()] == 1 else name for name in names]
    return [f"{name} {names[:at].count(name) + 1}" if name in names[:at] else name for at, name in enumerate(names)]


def _fractions(joined: Joined, count: int) -> CodedCells:
    """Each row's fraction, basis and the like in words. They are empty for the whole dry sample."""
    columns = [column.coded() for column in joined.columns.get("fraction", ())]
    if not columns:
        return constant("", count)
    codes = combined(columns)

    def worded(cell: object) -> str:
        return "Dissolved" if fraction_key(cell) == "dissolved" else label(cell) if fraction_key(cell) else ""

    firsts = np.unique(codes, return_index=True)[1].tolist()
    texts = [", ".join(filter(None, (worded(column[row]) for column in columns))) for row in firsts]
    return CodedCells(texts, codes).mapped(str)


def _refuse_doubtful_flags(sheet: Sheet) -> None:
    names = sheet.table.names
    for value in sheet.values:
        for index in sheet.companions.doubtful.get(value, ()):
            owners = [names[other] for other in sheet.values if index in sheet.companions.doubtful.get(other, ())]
            text = tr(
                "'{name}' holds {texts}, which may mark non-detects of {values}. Say what it is in COLUMNS: "
                "{name}=flag, {name}=detected if yes means detected, {name}=undetected, or {name}=none. Beside several "
                "substances, rename it after its own, as {first}_flag."
            )
            texts, values = quoted(flag_texts(sheet.layout.cells(index))), quoted(Counter(owners))
            raise InputError(text.format(name=names[index], texts=texts, values=values, first=stem(owners[0])))


def taken(arrays: _Arrays, rows: np.ndarray) -> _Arrays:
    """A dataclass of arrays, with only the `rows`."""

    def part(whole: Any) -> Any:
        if isinstance(whole, CodedCells):
            return CodedCells(whole.distinct, whole.codes[rows])
        return whole[rows] if isinstance(whole, np.ndarray) else taken(whole, rows)

    return type(arrays)(*(part(getattr(arrays, field.name)) for field in fields(arrays)))  # type: ignore[arg-type]


def concatenated(parts: Sequence[Any]) -> Any:
    """Arrays, coded cells or dataclasses of those, one after the other."""
    first = parts[0]
    if len(parts) == 1:
        return first
    if isinstance(first, np.ndarray):
        return np.concatenate(parts)
    if not isinstance(first, CodedCells):
        return type(first)(*(concatenated([getattr(part, field.name) for part in parts]) for field in fields(first)))
    known: dict[object, int] = {}
    recodings: dict[int, np.ndarray] = {}  # the columns of a wide table share their distinct cells
    for part in parts:
        if id(part.distinct) not in recodings:
            codes = [known.setdefault(cell, len(known)) for cell in part.distinct]
            recodings[id(part.distinct)] = np.array(codes, dtype=np.int32)
    return CodedCells(list(known), np.concatenate([recodings[id(part.distinct)][part.codes] for part in parts]))
