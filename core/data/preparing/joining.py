"""Joining results to the tables of their samples and locations."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Callable

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combined
from ..tables.columns import Column
from ..tables.names import label
from ..tables.results.readings import chosen
from ..tables.results.roles import bare
from .sheets import Sheet, looked_up

_OF_GROUND = ("ground", "ground unit")
SAMPLE_ROLES = ("location", "parent", "top", "bottom", "depth", "depth unit", "date", "matrix", "kind", *_OF_GROUND)
_ROW_ROLES = (*SAMPLE_ROLES, "sample", "substance", "code", "fraction", "reportable")
_AGS_SAMPLE_KEY = ("LOCA_ID", "HOLE_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
_Matcher = Callable[[CodedCells, CodedCells], tuple[np.ndarray, dict[str, str]]]


@dataclass(eq=False)
class Joined:
    """For each row of results its `columns` by role, and the columns of its `place`, from whichever table has them."""

    sheet: Sheet
    columns: dict[str, list[Column]] = field(default_factory=dict)
    place: list[Column] = field(default_factory=list)
    place_title: str = ""
    other_names: list[Column] = field(default_factory=list)  # of the samples, from a table of those

    def first(self, role: str) -> Column | None:
        return next(iter(self.columns.get(role, ())), None)


def join(sheet: Sheet, others: Sequence[Sheet], locations: Sequence[Sheet], feedback: Feedback) -> Joined:
    """`others` are the file's other tables. The `locations` are those of LOCATIONS, which have the last word."""
    joined = Joined(sheet, {role: columns for role in _ROW_ROLES if (columns := sheet.of_role(role))})
    if sheet.places and not locations:
        _take_place(joined, sheet, np.arange(len(sheet)))
    _join_samples(joined, [*others, *locations])
    if joined.place and not locations:
        return joined
    placed = [other for other in locations or others if other.places]
    if not placed:
        raise _without_places(sheet, locations)
    _join_places(joined, placed, feedback)
    return joined


def _take_place(joined: Joined, sheet: Sheet, rows: np.ndarray) -> None:
    joined.place = [looked_up(sheet.column(index, "coordinate"), rows) for index in sheet.places]
    joined.place_title = sheet.title


def _take_missing(joined: Joined, sheet: Sheet, rows: np.ndarray, roles: Sequence[str]) -> None:
    for role in roles:
        for column in sheet.of_role(role) if role == "kind" or role not in joined.columns else ():
            joined.columns.setdefault(role, []).append(looked_up(column, rows))


def _join_samples(joined: Joined, sheets: Sequence[Sheet]) -> None:
    """Take what the results lack from a table with a row for each sample, such as an AGS4 file's SAMP."""
    results = joined.sheet

    def gain(sheet: Sheet) -> int:
        return sum(sheet.has(role) for role in SAMPLE_ROLES if role == "kind" or role not in joined.columns)

    ags_key = [name for name in _AGS_SAMPLE_KEY if name in results.table.names]
    samples = next((sheet for sheet in sheets if sheet.name == "SAMP"), None)
    if samples is not None and len(ags_key) > 1:
        keys = [
            _as_one([sheet.column(sheet.table.names.index(name)) for name in ags_key if name in samples.table.names])
            for sheet in (results, samples)
        ]
        _take_missing(joined, samples, rows_of(*keys)[0], SAMPLE_ROLES)
        return
    candidates = [sheet for sheet in sheets if sheet.has("sample") and not sheet.is_long and gain(sheet)]
    for sheet in sorted(candidates, key=gain, reverse=True):
        options = [
            rows_of(results.column(own).coded(), sheet.column(other).coded())[0]
            for own in results.layout.all("sample")
            for other in sheet.layout.all("sample")
        ]
        rows = max(options, key=lambda rows: np.count_nonzero(rows >= 0), default=None)
        if rows is not None and np.any(rows >= 0):
            _take_missing(joined, sheet, rows, SAMPLE_ROLES)
            joined.other_names = [looked_up(sheet.column(index), rows) for index in sheet.layout.all("sample")]
            return


def _as_one(columns: Sequence[Column]) -> CodedCells:
    """Several columns of a key as one."""
    codes = combined([column.coded() for column in columns])
    firsts = np.unique(codes, return_index=True)[1].tolist()
    return CodedCells(["|".join(label(column.cells[row]) for column in columns) for row in firsts], codes)


@dataclass(frozen=True, eq=False)
class _Match:
    """The row of a `sheet` of places for each result, or -1, by a `column` of the results and one at `index` there.

    `respelled` are the names that were matched to others than themselves.
    """

    column: Column
    sheet: Sheet
    index: int
    rows: np.ndarray
    respelled: dict[str, str]


def _best_match(joined: Joined, sheets: Sequence[Sheet], matcher: _Matcher) -> _Match | None:
    """By the pair of columns in which the most rows find their place. Those named as locations win a tie."""
    results = joined.sheet
    named = [*joined.columns.get("location", ()), *map(results.column, _identifying(results)), *joined.other_names]
    pairs = [(column, sheet, index) for column in named for sheet in sheets for index in _identifying(sheet)]
    if not joined.columns.get("location") or not any(sheet.has("location") for sheet in sheets):
        columns = [*named, *map(results.column, _unknown_texts(results))]
        keys = [(sheet, index) for sheet in sheets for index in (*_identifying(sheet), *_unknown_texts(sheet))]
        pairs += [(column, *key) for column in columns for key in keys if (column, *key) not in pairs]
    options = (
        _Match(column, sheet, index, *matcher(column.coded(), sheet.column(index).coded()))
        for column, sheet, index in pairs
    )
    best = max(options, key=lambda match: np.count_nonzero(match.rows >= 0), default=None)
    return best if best and np.any(best.rows >= 0) else None


def _match_places(joined: Joined, sheets: Sequence[Sheet], feedback: Feedback) -> _Match:
    """By whole names; or if none fits, by the start of the samples' names."""
    if match := _best_match(joined, sheets, rows_of):
        say = feedback.note
        text = tr(
            "{count} locations are spelled otherwise in {places}, such as '{own}' and '{other}', and count as one."
        )
    elif match := _best_match(joined, sheets, _rows_by_start):
        say = feedback.warn
        text = tr(
            "No column names the locations in {places}, so '{own}' is taken to be at '{other}', and so on. Check that."
        )
    else:
        text = tr(
            "No location in {name} is found in {places}. Both need a column with the same names of locations; give it "
            "in COLUMNS, as Name=location. Their columns are: {names}; and {others}."
        )
        listed = {"names": joined.sheet.table.listed, "others": sheets[0].table.listed}
        raise InputError(text.format(name=joined.sheet.title, places=sheets[0].title, **listed))
    for own, other in list(match.respelled.items())[:1]:
        say(text.format(count=len(match.respelled), places=match.sheet.title, own=own, other=other))
    return match


def _join_places(joined: Joined, sheets: Sequence[Sheet], feedback: Feedback) -> None:
    match, results = _match_places(joined, sheets, feedback), joined.sheet
    sheet, column = match.sheet, match.column
    key = sheet.column(match.index, "location")
    rows = _with_coordinates(sheet, key, match.rows)
    if column.name in results.table.names:
        results.used.setdefault(results.table.names.index(column.name), "location")
    if sheet.layout.roles.get(match.index) != "sample" or "location" not in joined.columns:
        # Each location takes the spelling of the table of places, so that its results meet.
        names = chosen(rows >= 0, looked_up(key, rows).coded(), column.coded())
        joined.columns["location"] = [Column(column.name, names)]
    _take_place(joined, sheet, rows)
    _take_missing(joined, sheet, rows, _OF_GROUND)


def _identifying(sheet: Sheet) -> list[int]:
    stated = [index for index in sheet.layout.all("location") if index in sheet.layout.stated]
    return stated or [*sheet.layout.all("location"), *sheet.layout.all("sample")]


def _unknown_texts(sheet: Sheet) -> list[int]:
    """The columns without a role that may name locations: the first, and those of text."""
    layout = sheet.layout
    free = [index for index in range(len(sheet.table.names)) if index not in layout.roles and index not in sheet.places]
    return [index for index in free if layout.cells(index) and (index == 0 or not layout.holds_numbers(index))]


def _with_coordinates(sheet: Sheet, key: Column, rows: np.ndarray) -> np.ndarray:
    """The `rows`, each moved to one of the same location that has coordinates. Two different places are refused."""
    names = key.coded().mapped(label)
    columns = [sheet.column(index).coded().mapped(label) for index in sheet.places]
    spots, filled = combined(columns), np.flatnonzero(columns[0].each(bool, bool))
    row_of_name = np.full(len(names.distinct), -1)
    row_of_name[names.codes[filled]] = filled
    needed = np.isin(names.codes[filled], names.codes[rows[rows >= 0]])
    clashing = filled[needed & (spots[filled] != spots[row_of_name[names.codes[filled]]])]
    if len(clashing):
        first, second = sheet.contents.numbers[[clashing[0], row_of_name[names.codes[clashing[0]]]]]
        text = tr("{name} gives '{location}' two places, in rows {first} and {second}. Remove or rename one.")
        raise InputError(text.format(name=sheet.title, location=names[clashing[0]], first=first, second=second))
    return np.where(rows >= 0, row_of_name[names.codes[rows]], -1)


def _loosely(name: str) -> str:
    """Without what parts letters from digits, and without leading zeros: TP-01 is tp1, but B1-1 is not B11."""
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"[0-9]+|[^\W\d_]+", name.casefold()))


_SPELLINGS: tuple[Callable[[str], str], ...] = (str, str.casefold, _loosely)


def rows_of(wanted: CodedCells, listed: CodedCells) -> tuple[np.ndarray, dict[str, str]]:
    """For each `wanted` cell a row in which it is `listed`, or -1; and the names that matched in another spelling.

    A looser spelling counts only if it fits a single name.
    """
    listed = listed.mapped(label)
    firsts = np.unique(listed.codes, return_index=True)
    rows = {
        listed.distinct[code]: row for code, row in zip(*(part.tolist() for part in firsts)) if listed.distinct[code]
    }
    wanted = wanted.mapped(label)
    matched: dict[str, str] = {}
    for spelling in _SPELLINGS:
        missing = [name for name in wanted.distinct if bare(name) and name not in matched]
        alike = defaultdict(list)
        for name in rows if missing else ():
            alike[spelling(name)].append(name)
        for name in missing:
            if len(alike[spelling(name)]) == 1:
                matched[name] = alike[spelling(name)][0]
    respelled = {name: other for name, other in matched.items() if name != other}
    return wanted.each(lambda name: rows[matched[name]] if name in matched else -1, np.int64), respelled


def _rows_by_start(wanted: CodedCells, listed: CodedCells) -> tuple[np.ndarray, dict[str, str]]:
    """As `rows_of`, for names such as BH1_0.5 that go on after a listed one. The longest that fits is taken."""
    names = set(map(label, listed.distinct)) - {""}

    def start(cell: object) -> str:
        name = label(cell)
        starts = [name[: mark.start()] for mark in re.finditer(r"[-_ /@(]", name)]
        return next((part for part in reversed(starts) if part in names), "")

    respelled = {label(cell): start(cell) for cell in wanted.distinct if start(cell)}
    return rows_of(wanted.mapped(start), listed)[0], respelled


def _without_places(sheet: Sheet, locations: Sequence[Sheet]) -> InputError:
    if locations:
        text = tr("{name} has no fields named as coordinates are. Give X_FIELD and Y_FIELD from among: {names}.")
        return InputError(text.format(name=locations[0].title, names=locations[0].table.listed))
    text = tr(
        "{name} has no coordinates. Give the table of places as LOCATIONS; or X_FIELD and Y_FIELD from among: {names}."
    )
    return InputError(text.format(name=sheet.title, names=sheet.table.listed))
