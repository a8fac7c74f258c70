"""A table with the roles of its columns, and finding among a file's tables those that hold results.

A laboratory's file may have several tables: of results, of samples and of locations. Each becomes a `Sheet`, in which a
column has a role, such as "substance", "value", "location" or "date". `Layout` gives the roles by the columns' names,
their first rows and the user's COLUMNS. What it leaves open is settled here, from the table as a whole.

A long table has one result in each row, and a column that names the substance. A wide table has a sample in each row,
and a column for each substance. The companions of a column of results are the columns of its flags, units and limits.

`layout.all(role)` lists a role's columns, the preferred one first, and `layout.stated` those whose role the user gave.
`layout.cells(index)` has a column's filled cells in the first rows, which are the table's `head`. `Companions.owned`
maps every column of measurements to its companions by role.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells
from ..tables.columns import Column
from ..tables.names import cell_text, matching_columns
from ..tables.places import place_columns
from ..tables.results.companions import Companions, companions
from ..tables.results.layout import Layout
from ..tables.results.vocabulary import none_if_placeholder
from ..tables.table import Contents, Table
from .choices import Choices

_ROLES_OF_NAMES = ("substance", "code", "location", "sample")  # here NA may be sodium, and not "not available"
_ROLES_OF_SEVERAL_COLUMNS = ("kind", "fraction", "reportable", "depth unit")  # each of their columns counts
_AGS_GROUPS = ("PROJ", "LOCA", "HOLE")  # a file with a table of such a name is in the AGS format
_LISTED_COLUMNS = 10  # names in a message; a judgement


class Sheet:
    """One table of a file: a sheet of a workbook, a group of an AGS4 file, or the whole of a text table.

    Columns are known by their index. Roles are judged by the table's first rows, and a whole column is read only when
    it is needed.

    Attributes
    ----------
    name, table
        The name of the sheet or group, which may be empty, and its cells.
    place_columns
        The columns of the coordinates; empty if the table has none.
    layout
        The role of each column.
    used
        What each column has been taken for so far. The report lists that.
    """

    def __init__(self, name: str, table: Table, choices: Choices, feedback: Feedback) -> None:
        self.name = name
        self.table = table
        self._feedback = feedback
        # X_FIELD and Y_FIELD may be meant for another of the tables.
        has_axes = all(matching_columns(table.names, axis) for _, axis in choices.axes)
        self.place_columns = place_columns(table, choices.axes if has_axes else (), feedback)
        self.layout = Layout.of(table, self.place_columns, choices.columns)
        self.used: dict[int, str] = {}
        self._columns: dict[int, Column] = {}
        self._contents: Contents | None = None
        if self.names_substances and not self.has("value") and not self.has("text"):
            self._find_value_column()
        if self.place_columns and not self.layout.all("location"):
            self._find_location_column()

    def has(self, role: str) -> bool:
        """Return whether a column of this role holds anything in the first rows."""
        return any(self.layout.cells(index) for index in self.layout.all(role))

    @property
    def names_substances(self) -> bool:
        """Whether a column gives each row's substance, by name or by code."""
        return self.has("substance") or self.has("code")

    @property
    def is_long(self) -> bool:
        """Whether each row is one result of the substance that it names."""
        return self.names_substances and bool(self.layout.all("value") or self.layout.all("text"))

    def _measurement_columns(self) -> list[int]:
        """Return the columns that seem to hold measurements, and are not empty in the first rows."""
        return [index for index in companions(self.layout).owned if self.layout.cells(index)]

    def _find_value_column(self) -> None:
        """Give the role "value" to the only column of measurements, if there is just one."""
        candidates = self._measurement_columns()
        if len(candidates) == 1:
            self.layout.roles[candidates[0]] = "value"

    def _find_location_column(self) -> None:
        """Give the role "location" to the first column of text whose names match the coordinates one to one.

        The first rows decide, and must show at least two places. The column must have no role yet, or else hold
        names of samples that repeat.
        """
        axes = self.place_columns
        rows = [row for row in self.table.head if len(row) > max(axes) and cell_text(row[axes[0]])]

        def texts_of(index: int) -> list[str]:
            return [cell_text(row[index]) if index < len(row) else "" for row in rows]

        places = list(zip(*map(texts_of, axes)))
        for index in range(len(self.table.names)):
            role = self.layout.roles.get(index)
            if role not in (None, "sample") or index in axes or self.layout.holds_numbers(index):
                continue
            names = texts_of(index)
            name_count = len(set(names))
            if role == "sample" and name_count == len(names):
                continue
            is_one_to_one = name_count == len(set(places)) == len(set(zip(names, places)))
            if all(names) and name_count > 1 and is_one_to_one:
                self.layout.roles[index] = "location"
                return

    @cached_property
    def result_columns(self) -> list[int]:
        """The columns of results: one in a long table, and one for each substance in a wide table."""
        if not self.is_long:
            return self._measurement_columns()
        preferred = self.layout.first("value")
        if preferred is None:
            return self.layout.all("text")[:1]
        self._refuse_rival_values(preferred)
        return [preferred]

    def _refuse_rival_values(self, preferred: int) -> None:
        """Raise `InputError` if another column with the role "value" disagrees with the `preferred` one.

        Their digits are compared in the first rows. A rival that has its own column of units may differ, since it may
        be the same result in another unit.
        """
        names = self.table.names
        for rival in self.layout.all("value"):
            # `like` prefers the column of units that goes with that column.
            if self.layout.first("unit", like=rival) != self.layout.first("unit", like=preferred):
                continue
            rows = [row for row in self.table.head if len(row) > max(preferred, rival)]
            pairs = [(cell_text(row[preferred]), cell_text(row[rival])) for row in rows]
            if any(left and right and _digits(left) != _digits(right) for left, right in pairs):
                text = tr(
                    "{name} has two columns that may hold the results, '{first}' and '{second}', and they differ. Say "
                    "which in COLUMNS, as {first}=value."
                )
                raise InputError(text.format(name=self.title, first=names[preferred], second=names[rival]))

    @cached_property
    def companions(self) -> Companions:
        """Which columns of flags, units and limits belong to each column of results."""
        return companions(self.layout, self.result_columns)

    @property
    def title(self) -> str:
        """The table's name in messages, with that of the sheet."""
        if self.name and self.name not in self.table.title:
            return f"{self.table.title} ({self.name})"
        return self.table.title

    def load(self, indices: Iterable[int]) -> None:
        """Read and keep the columns at `indices`, the coordinates and all that have a role, in one pass over the file.

        A column that is already kept is not read again.
        """
        with_roles = [index for index, role in self.layout.roles.items() if role != "none"]
        needed = dict.fromkeys([*indices, *self.place_columns, *with_roles])
        unread = [index for index in needed if index not in self._columns]
        if unread or self._contents is None:
            self._contents = self.table.contents(unread, self._feedback)
            self._columns.update(zip(unread, self._contents.columns))

    @property
    def contents(self) -> Contents:
        """The outcome of the last pass over the file, which has the rows' numbers and counts the skipped rows."""
        if self._contents is None:
            self.load(())
        return self._contents  # type: ignore[return-value]

    def __len__(self) -> int:
        return len(self.contents.numbers)

    def column(self, index: int, purpose: str = "") -> Column:
        """Return a whole column. The first `purpose` that is given for it is recorded in `used`."""
        self.load([index])
        if purpose:
            self.used.setdefault(index, purpose)
        return self._columns[index]

    def of_role(self, role: str) -> list[Column]:
        """Return the preferred column of a role among those that hold anything, as a list, and record it as used.

        For `_ROLES_OF_SEVERAL_COLUMNS` the list has all of them. Words for nothing, such as NA, become empty cells,
        except in columns of names.
        """
        columns = {index: self.column(index) for index in self.layout.all(role)}
        indices = [index for index, column in columns.items() if any(map(cell_text, column.coded().distinct))]
        if role not in _ROLES_OF_SEVERAL_COLUMNS:
            indices = indices[:1]
        used_columns = [self.column(index, role) for index in indices]
        if role in _ROLES_OF_NAMES:
            return used_columns
        return [replace(column, cells=column.coded().mapped(none_if_placeholder)) for column in used_columns]

    def with_companions(self, index: int) -> Column:
        """Return the column of results at `index` with its flags, units and limits, and record them all as used."""
        indices_by_role = self.companions.owned[index]
        column = self.column(index, "value")
        suffix = "" if self.is_long else f" ({column.name})"  # in a wide table, the report says whose flag it is
        columns_by_role = {}
        for role, indices in indices_by_role.items():
            columns_by_role[role] = [self.column(companion, role + suffix) for companion in indices]
        return replace(column, companions=columns_by_role)


def _digits(text: str) -> str:
    """Return a number's digits without the zeros at either end, so that `<0.50` and `0,5` give the same."""
    return "".join(filter(str.isdigit, text)).strip("0")


def results_among(sheets: Sequence[Sheet], has_locations_file: bool) -> list[Sheet]:
    """Return the sheets that hold results: the long tables, or if there are none, the wide ones.

    A table of locations has columns of numbers too, and so looks like a wide table. So if some wide tables name
    locations or samples whose coordinates stand elsewhere, in another sheet or in the file of LOCATIONS, only those
    count. Otherwise the wide tables with coordinates do, or failing that the first. Raise `InputError` if there are no
    results, or if it is not clear which column holds them.
    """
    long_sheets = [sheet for sheet in sheets if sheet.is_long]
    if long_sheets:
        return long_sheets
    if any(sheet.name in _AGS_GROUPS for sheet in sheets):
        text = tr("{name} is an AGS file without chemical results, which stand in the groups ERES, ELRG or GCHM.")
        raise InputError(text.format(name=sheets[0].table.title))
    for sheet in sheets:
        # This may be a report with a row for each substance and a column for each sample.
        names_places = sheet.place_columns or sheet.has("location")
        if sheet.names_substances and len(sheet.result_columns) > 1 and not names_places:
            raise _unclear_value_error(sheet)

    candidates = [sheet for sheet in sheets if sheet.result_columns]
    to_be_joined = [
        sheet for sheet in candidates if not sheet.place_columns and (sheet.has("location") or sheet.has("sample"))
    ]
    if to_be_joined and (has_locations_file or any(sheet.place_columns for sheet in sheets)):
        wide_sheets = to_be_joined
    else:
        wide_sheets = [sheet for sheet in candidates if sheet.place_columns] or candidates[:1]
    if not wide_sheets:
        text = tr(
            "{name} has no column of results. Give each column its role in COLUMNS, as in Name=substance;Name=value. "
            "Its columns are: {names}."
        )
        raise InputError(text.format(name=sheets[0].title, names=sheets[0].table.listed))
    for sheet in wide_sheets:
        if sheet.names_substances and not all(index in sheet.layout.stated for index in sheet.result_columns):
            raise _unclear_value_error(sheet)
    return wide_sheets


def _unclear_value_error(sheet: Sheet) -> InputError:
    """Return the error for a sheet that names a substance in each row, but has several columns of numbers."""
    names = sheet.table.names
    substance_column = (sheet.layout.all("substance") or sheet.layout.all("code"))[0]
    candidates = [names[index] for index in sheet.result_columns[:_LISTED_COLUMNS]]
    text = tr(
        "{name} names substances in '{substance}', but it is not clear which column holds their results: {names}. Say "
        "which in COLUMNS, as {first}=value. If each of those columns is a substance, give {substance}=none. If each "
        "is a sample, transpose the table."
    )
    return InputError(
        text.format(
            name=sheet.title, substance=names[substance_column], names=", ".join(candidates), first=candidates[0]
        )
    )


def require_stated_columns(sheets: Sequence[Sheet], names: Iterable[str], parameter: str) -> None:
    """Raise `InputError` if one of the `names`, which the user gave in `parameter`, is a column of no sheet.

    Each sheet passes over the names that it lacks, so a misspelt one would otherwise go unnoticed.
    """
    for name in names:
        if not any(matching_columns(sheet.table.names, name) for sheet in sheets):
            text = tr("{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.")
            table = sheets[0].table
            raise InputError(text.format(parameter=parameter, name=name, layer=table.title, names=table.listed))


def looked_up(column: Column, rows: np.ndarray) -> Column:
    """Return a column whose cell `i` is the `column`'s cell in row `rows[i]`, or empty where that row is -1."""
    cells = column.coded()
    code_of_empty = len(cells.distinct)
    codes = np.append(cells.codes, code_of_empty)[rows]  # -1 picks the appended code
    return replace(column, cells=CodedCells([*cells.distinct, None], codes))


def first_rows(codes: np.ndarray) -> np.ndarray:
    """Return the row in which each distinct code first stands, in the order of the codes.

    >>> first_rows(np.array([1, 1, 0, 2, 0])).tolist()
    [2, 0, 3]
    """
    return np.unique(codes, return_index=True)[1]
