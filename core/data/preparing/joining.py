"""Joining a sheet of results to the tables of its samples and locations.

A row of results often names only its sample or its location. Its depth and date then stand in a table of samples, and
its coordinates in a table of locations. Nothing says which columns link the tables, and people spell a name in several
ways. So each likely pair of columns is tried, and the pair that matches the most rows is taken.

Columns are known by their role, such as "location" or "date". A join is an array that has, for each row of results, the
matching row of the other table, or -1. `looked_up` carries a column through a join, and leaves a cell empty for -1.

A column of cells is `CodedCells`: its `distinct` cells, and `codes` that pick one for each row. `per_row(f, dtype)` is
an array of `f(cell)`, so `per_row(bool, bool)` marks the rows that are not empty. `mapped(f)` is the coded column of
`f(cell)`. `combination_numbers` numbers the rows from 0, alike where they agree in all the columns that it is given,
and `first_rows` has the first row of each number. A sheet's `layout.all(role)` lists the indices of a role's columns,
and `layout.stated` those whose role the user gave. `sheet.column(index, purpose)` also records the purpose in
`sheet.used`, for the report.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Callable

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combination_numbers
from ..tables.columns import Column
from ..tables.names import cell_text, letters_and_digits
from ..tables.results.readings import cells_where
from .sheets import Sheet, first_rows, looked_up

# The roles that a table of locations can supply, those that a table of samples can, and all that describe a row.
_GROUND_ROLES = ("ground", "ground unit")
_SAMPLE_ROLES = ("location", "parent", "top", "bottom", "depth", "depth unit", "date", "matrix", "kind", *_GROUND_ROLES)
_ROW_ROLES = (*_SAMPLE_ROLES, "sample", "substance", "code", "fraction", "reportable")
# The headings that together identify a sample in an AGS file.
_AGS_SAMPLE_KEY = ("LOCA_ID", "HOLE_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")

_Matcher = Callable[[CodedCells, CodedCells], tuple[np.ndarray, dict[str, str]]]
"""A way to look names up in a list: `rows_of` or `_rows_by_prefix`."""


@dataclass(eq=False)
class Joined:
    """A `sheet` of results, with columns from whichever table has them. Each has a cell for each row of the sheet.

    Attributes
    ----------
    columns
        The columns that describe the rows, by role. A role that no table has is absent.
    coordinates
        The columns of the coordinates.
    coordinates_title
        The title of the table that they come from, for messages.
    sample_aliases
        The samples' names as the table of samples has them, which may be the link to the table of locations.
    """

    sheet: Sheet
    columns: dict[str, list[Column]] = field(default_factory=dict)
    coordinates: list[Column] = field(default_factory=list)
    coordinates_title: str = ""
    sample_aliases: list[Column] = field(default_factory=list)

    def first(self, role: str) -> Column | None:
        """Return the preferred column of a role, or `None` if there is none."""
        return next(iter(self.columns.get(role, ())), None)

    def needs(self, role: str) -> bool:
        """Return whether another table's column of this role would count. Every column of kinds of sample does."""
        return role == "kind" or role not in self.columns


def join(sheet: Sheet, other_sheets: Sequence[Sheet], location_sheets: Sequence[Sheet], feedback: Feedback) -> Joined:
    """Return a `sheet` of results with the coordinates and the sample's description for each of its rows.

    `other_sheets` are the other tables of its file, and `location_sheets` those of the file of LOCATIONS, if any. The
    coordinates come from LOCATIONS if it is given, else from the sheet itself, and else from the other tables. Raise
    `InputError` if there are none, or if no row can be matched to them.
    """
    joined = Joined(sheet)
    for role in _ROW_ROLES:
        if columns := sheet.of_role(role):
            joined.columns[role] = columns
    uses_own_coordinates = bool(sheet.place_columns) and not location_sheets
    if uses_own_coordinates:
        _take_coordinates(joined, sheet, np.arange(len(sheet)))
    _join_samples(joined, [*other_sheets, *location_sheets])
    if uses_own_coordinates:
        return joined

    candidates = location_sheets or other_sheets
    sheets_with_coordinates = [candidate for candidate in candidates if candidate.place_columns]
    if not sheets_with_coordinates:
        raise _no_coordinates_error(sheet, location_sheets)
    _join_locations(joined, sheets_with_coordinates, feedback)
    return joined


def _take_coordinates(joined: Joined, source: Sheet, rows: np.ndarray) -> None:
    """Give `joined` the coordinates of the `source`. `rows` has the source's row for each row of results, or -1."""
    joined.coordinates = [looked_up(source.column(index, "coordinate"), rows) for index in source.place_columns]
    joined.coordinates_title = source.title


def _take_missing_columns(joined: Joined, source: Sheet, rows: np.ndarray, roles: Sequence[str]) -> None:
    """Give `joined` the `source`'s columns of those `roles` that it needs, looked up by the join `rows`."""
    for role in roles:
        if not joined.needs(role):
            continue
        for column in source.of_role(role):
            joined.columns.setdefault(role, []).append(looked_up(column, rows))


def _join_samples(joined: Joined, sheets: Sequence[Sheet]) -> None:
    """Give `joined` the columns that it lacks from one of the `sheets` that has a row for each sample, if any does.

    In an AGS4 file that is the group SAMP, which is matched by the format's key. Otherwise the sheets are tried in the
    order of how many roles they would add, and the first in which any sample's name is found is taken.
    """
    results = joined.sheet
    ags_key = [name for name in _AGS_SAMPLE_KEY if name in results.table.names]
    ags_samples = next((sheet for sheet in sheets if sheet.name == "SAMP"), None)
    if ags_samples is not None and len(ags_key) > 1:
        shared_key = [name for name in ags_key if name in ags_samples.table.names]
        rows, _ = rows_of(_compound_key(results, shared_key), _compound_key(ags_samples, shared_key))
        _take_missing_columns(joined, ags_samples, rows, _SAMPLE_ROLES)
        return

    def added_role_count(sheet: Sheet) -> int:
        return sum(sheet.has(role) for role in _SAMPLE_ROLES if joined.needs(role))

    # A long sheet has a row for each result, and so is no table of samples.
    candidates = [sheet for sheet in sheets if sheet.has("sample") and not sheet.is_long and added_role_count(sheet)]
    for sheet in sorted(candidates, key=added_role_count, reverse=True):
        name_columns = sheet.layout.all("sample")
        joins = [
            rows_of(results.column(result_index).coded(), sheet.column(sample_index).coded())[0]
            for result_index, sample_index in product(results.layout.all("sample"), name_columns)
        ]
        best_rows = max(joins, key=_matched_count, default=None)
        if best_rows is not None and _matched_count(best_rows):
            _take_missing_columns(joined, sheet, best_rows, _SAMPLE_ROLES)
            joined.sample_aliases = [looked_up(sheet.column(index), best_rows) for index in name_columns]
            return


def _matched_count(rows: np.ndarray) -> int:
    """Return how many rows of a join have found a match."""
    return np.count_nonzero(rows >= 0)


def _compound_key(sheet: Sheet, names: Sequence[str]) -> CodedCells:
    """Return for each row of the sheet the cells of the columns with these `names`, as one text such as `BH1|0.5`."""
    columns = [sheet.column(sheet.table.names.index(name)) for name in names]
    combinations = combination_numbers([column.coded() for column in columns])
    keys = []
    for row in first_rows(combinations).tolist():
        keys.append("|".join(cell_text(column.cells[row]) for column in columns))
    return CodedCells(keys, combinations)


@dataclass(frozen=True, eq=False)
class _Match:
    """One way to join the results to a `sheet` of locations.

    The names in `result_column` are looked up in the sheet's column at `key_index`. `rows` has the sheet's row for each
    row of results, or -1. `respelled` maps the names that were not found as they stand to those they were taken for.
    """

    result_column: Column
    sheet: Sheet
    key_index: int
    rows: np.ndarray
    respelled: dict[str, str]


def _best_match(joined: Joined, sheets: Sequence[Sheet], matcher: _Matcher) -> _Match | None:
    """Return the join to one of the `sheets` of locations that matches the most rows; `None` if none matches any.

    Each column of the results that names locations or samples is tried against each such column of the sheets. If
    either side has no column of locations, columns of text without a role are tried too, but lose a tie.
    """
    results = joined.sheet
    name_columns = [
        *joined.columns.get("location", ()),
        *map(results.column, _name_columns(results)),
        *joined.sample_aliases,
    ]
    keys = [(sheet, index) for sheet in sheets for index in _name_columns(sheet)]
    pairs = list(product(name_columns, keys))

    both_have_locations = joined.columns.get("location") and any(sheet.has("location") for sheet in sheets)
    if not both_have_locations:
        all_columns = [*name_columns, *map(results.column, _text_columns_without_role(results))]
        all_keys = []
        for sheet in sheets:
            all_keys += [(sheet, index) for index in (*_name_columns(sheet), *_text_columns_without_role(sheet))]
        pairs += [pair for pair in product(all_columns, all_keys) if pair not in pairs]

    def match_of(column: Column, sheet: Sheet, key_index: int) -> _Match:
        rows, respelled = matcher(column.coded(), sheet.column(key_index).coded())
        return _Match(column, sheet, key_index, rows, respelled)

    matches = (match_of(column, sheet, key_index) for column, (sheet, key_index) in pairs)
    best = max(matches, key=lambda match: _matched_count(match.rows), default=None)
    return best if best and _matched_count(best.rows) else None


def _match_locations(joined: Joined, sheets: Sequence[Sheet], feedback: Feedback) -> _Match:
    """Return the best join to one of the `sheets` of locations, and tell of names that were matched loosely.

    Whole names are tried first. If none is found, the start of a name counts, as BH1 of BH1_0.5, with a warning. Raise
    `InputError` if that finds none either.
    """
    if match := _best_match(joined, sheets, rows_of):
        say = feedback.note
        text = tr(
            "{count} locations are spelled otherwise in {places}, such as '{own}' and '{other}', and count as one."
        )
    elif match := _best_match(joined, sheets, _rows_by_prefix):
        say = feedback.warn
        text = tr(
            "No column names the locations in {places}, so '{own}' is taken to be at '{other}', and so on. Check that."
        )
    else:
        text = tr(
            "No location in {name} is found in {places}. Both need a column with the same names of locations; give it "
            "in COLUMNS, as Name=location. Their columns are: {names}; and {others}."
        )
        results, locations = joined.sheet, sheets[0]
        raise InputError(
            text.format(
                name=results.title, places=locations.title, names=results.table.listed, others=locations.table.listed
            )
        )
    if match.respelled:
        result_name, listed_name = next(iter(match.respelled.items()))
        say(text.format(count=len(match.respelled), places=match.sheet.title, own=result_name, other=listed_name))
    return match


def _join_locations(joined: Joined, sheets: Sequence[Sheet], feedback: Feedback) -> None:
    """Give `joined` the coordinates, the locations' names and any missing ground from the best of the `sheets`."""
    match = _match_locations(joined, sheets, feedback)
    results = joined.sheet
    locations = match.sheet
    result_column = match.result_column
    key_column = locations.column(match.key_index, "location")
    rows = _rows_with_coordinates(locations, key_column, match.rows)
    if result_column.name in results.table.names:
        results.used.setdefault(results.table.names.index(result_column.name), "location")

    # Each location takes the spelling of the table of locations, so that its results meet at one point. But names of
    # samples do not replace names of locations.
    key_names_samples = locations.layout.roles.get(match.key_index) == "sample"
    if not key_names_samples or "location" not in joined.columns:
        names = cells_where(rows >= 0, looked_up(key_column, rows).coded(), result_column.coded())
        joined.columns["location"] = [Column(result_column.name, names)]
    _take_coordinates(joined, locations, rows)
    _take_missing_columns(joined, locations, rows, _GROUND_ROLES)


def _name_columns(sheet: Sheet) -> list[int]:
    """Return the columns that the user has called "location", or without any, all that name locations or samples."""
    stated_columns = [index for index in sheet.layout.all("location") if index in sheet.layout.stated]
    return stated_columns or [*sheet.layout.all("location"), *sheet.layout.all("sample")]


def _text_columns_without_role(sheet: Sheet) -> list[int]:
    """Return the filled columns without a role that may name locations: those of text, and the table's first."""
    layout = sheet.layout
    indices = range(len(sheet.table.names))
    without_role = [index for index in indices if index not in layout.roles and index not in sheet.place_columns]
    return [index for index in without_role if layout.cells(index) and (index == 0 or not layout.holds_numbers(index))]


def _rows_with_coordinates(sheet: Sheet, key_column: Column, rows: np.ndarray) -> np.ndarray:
    """Return the join `rows`, each moved to a row of the same location that has coordinates, or -1 if none has.

    The `sheet` may list a location, by its name in `key_column`, in several rows, and give its coordinates in only
    some. Raise `InputError` if a location that the join uses has two different places.
    """
    names = key_column.coded().mapped(cell_text)
    coordinates = [sheet.column(index).coded().mapped(cell_text) for index in sheet.place_columns]
    place_numbers = combination_numbers(coordinates)
    placed_rows = np.flatnonzero(coordinates[0].per_row(bool, bool))
    placed_names = names.codes[placed_rows]
    row_of_name = np.full(len(names.distinct), -1)
    row_of_name[placed_names] = placed_rows

    is_joined = np.isin(placed_names, names.codes[rows[rows >= 0]])
    lies_elsewhere = place_numbers[placed_rows] != place_numbers[row_of_name[placed_names]]
    clashing_rows = placed_rows[is_joined & lies_elsewhere]
    if len(clashing_rows):
        row = clashing_rows[0]
        other_row = row_of_name[names.codes[row]]
        numbers = sheet.contents.numbers
        text = tr("{name} gives '{location}' two places, in rows {first} and {second}. Remove or rename one.")
        raise InputError(
            text.format(name=sheet.title, location=names[row], first=numbers[row], second=numbers[other_row])
        )
    return np.where(rows >= 0, row_of_name[names.codes[rows]], -1)


def _loose_spelling(name: str) -> str:
    """Return a name's runs of letters and of digits, in lower case and without leading zeros.

    So TP-01 is tp1, but B1-1 is not B11:

    >>> [_loose_spelling(name) for name in ("TP-01", "tp1", "B1-1", "B11")]
    ['tp 1', 'tp 1', 'b 1 1', 'b 11']
    """
    runs = re.findall(r"[0-9]+|[^\W\d_]+", name.casefold())
    return " ".join(run.lstrip("0") or "0" for run in runs)


_SPELLINGS: tuple[Callable[[str], str], ...] = (str, str.casefold, _loose_spelling)  # from the strictest


def rows_of(wanted: CodedCells, listed: CodedCells) -> tuple[np.ndarray, dict[str, str]]:
    """Look up each of the `wanted` names among the `listed` ones.

    Return for each wanted name the first row in which it is listed, or -1; and a map from the names that matched only
    in another spelling to the listed ones. A name is tried as it stands, then in any letter case, and then without
    punctuation and leading zeros. A spelling counts only if it fits a single listed name.
    """
    listed_names = listed.mapped(cell_text)
    row_of_name = {listed_names[row]: row for row in first_rows(listed_names.codes).tolist()}
    row_of_name.pop("", None)
    wanted_names = wanted.mapped(cell_text)

    matched: dict[str, str] = {}
    for spelling in _SPELLINGS:
        unmatched_names = [name for name in wanted_names.distinct if letters_and_digits(name) and name not in matched]
        if not unmatched_names:
            break
        listed_by_spelling = defaultdict(list)
        for name in row_of_name:
            listed_by_spelling[spelling(name)].append(name)
        for name in unmatched_names:
            candidates = listed_by_spelling[spelling(name)]
            if len(candidates) == 1:
                matched[name] = candidates[0]

    rows = wanted_names.per_row(lambda name: row_of_name[matched[name]] if name in matched else -1, np.int64)
    respelled = {name: listed_name for name, listed_name in matched.items() if name != listed_name}
    return rows, respelled


def _rows_by_prefix(wanted: CodedCells, listed: CodedCells) -> tuple[np.ndarray, dict[str, str]]:
    """Look up `wanted` names that go on after a `listed` one, as BH1_0.5 does after BH1. Return what `rows_of` does.

    A name may be cut before any of `-_/@(` or a space. Its longest start that is listed is taken.
    """
    listed_names = set(map(cell_text, listed.distinct)) - {""}

    def listed_prefix(cell: object) -> str:
        name = cell_text(cell)
        prefixes = [name[: separator.start()] for separator in re.finditer(r"[-_ /@(]", name)]
        return next((prefix for prefix in reversed(prefixes) if prefix in listed_names), "")

    rows, _ = rows_of(wanted.mapped(listed_prefix), listed)
    respelled = {cell_text(cell): listed_prefix(cell) for cell in wanted.distinct if listed_prefix(cell)}
    return rows, respelled


def _no_coordinates_error(sheet: Sheet, location_sheets: Sequence[Sheet]) -> InputError:
    """Return the error for results without coordinates. It blames the file of LOCATIONS if that was given."""
    if location_sheets:
        text = tr("{name} has no fields named as coordinates are. Give X_FIELD and Y_FIELD from among: {names}.")
        return InputError(text.format(name=location_sheets[0].title, names=location_sheets[0].table.listed))
    text = tr(
        "{name} has no coordinates. Give the table of places as LOCATIONS; or X_FIELD and Y_FIELD from among: {names}."
    )
    return InputError(text.format(name=sheet.title, names=sheet.table.listed))
