"""A table with the roles of its columns, and finding among a file's tables those that hold results."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.columns import Column
from ..tables.names import label, matches
from ..tables.places import place_columns
from ..tables.results.companions import Companions, companions
from ..tables.results.layout import Layout
from ..tables.results.vocabulary import stated
from ..tables.table import Contents, Table
from .choices import Choices


class Sheet:
    """One table of a file: a sheet, a group of an AGS4 file, or the whole of a text table."""

    def __init__(self, name: str, table: Table, choices: Choices, feedback: Feedback) -> None:
        self.name, self.table, self._feedback = name, table, feedback
        has_axes = all(matches(table.names, axis) for _, axis in choices.axes)
        self.places = place_columns(table, choices.axes if has_axes else (), feedback)
        self.layout = Layout.of(table, self.places, choices.columns)
        self.used: dict[int, str] = {}  # what each column has been taken for
        self._columns: dict[int, Column] = {}
        self._contents: Contents | None = None
        if self.names_substances and not self.has("value") and not self.has("text"):
            self._find_value()
        if self.places and not self.layout.all("location"):
            self._find_location()

    def has(self, role: str) -> bool:
        return any(self.layout.cells(index) for index in self.layout.all(role))

    @property
    def names_substances(self) -> bool:
        return self.has("substance") or self.has("code")

    @property
    def is_long(self) -> bool:
        """Whether each row is one result of the substance that it names."""
        return self.names_substances and bool(self.layout.all("value") or self.layout.all("text"))

    def _find_value(self) -> None:
        """Beside the names of substances, a single column of numbers without a role holds the results."""
        numbers = [index for index in companions(self.layout).owned if self.layout.cells(index)]
        if len(numbers) == 1:
            self.layout.roles[numbers[0]] = "value"

    def _find_location(self) -> None:
        """A column of text names the locations, if it has one name for each place and no two alike.

        That may be one of samples' names, if those repeat.
        """
        rows = [row for row in self.table.head if len(row) > max(self.places) and label(row[self.places[0]])]
        places = [tuple(label(row[index]) for index in self.places) for row in rows]
        for index in range(len(self.table.names)):
            role = self.layout.roles.get(index)
            if role not in (None, "sample") or index in self.places or self.layout.holds_numbers(index):
                continue
            names = [label(row[index]) if index < len(row) else "" for row in rows]
            if role and len(set(names)) == len(names):
                continue
            if all(names) and 1 < len(set(names)) == len(set(places)) == len(set(zip(names, places))):
                self.layout.roles[index] = "location"
                return

    @cached_property
    def values(self) -> list[int]:
        """The columns of results: one in a long table, and one for each substance in a wide one."""
        if not self.is_long:
            return [index for index in companions(self.layout).owned if self.layout.cells(index)]
        value = self.layout.first("value")
        if value is None:
            return self.layout.all("text")[:1]
        self._refuse_rivals(value)
        return [value]

    def _refuse_rivals(self, value: int) -> None:
        """Two columns that are both named as results must agree, unless one is the other in a reported unit."""
        names = self.table.names
        for rival in self.layout.all("value"):
            pairs = [(label(row[value]), label(row[rival])) for row in self.table.head if len(row) > max(value, rival)]
            own_unit = self.layout.first("unit", like=rival) != self.layout.first("unit", like=value)
            if not own_unit and any(all(pair) and _digits(pair[0]) != _digits(pair[1]) for pair in pairs):
                text = tr(
                    "{name} has two columns that may hold the results, '{first}' and '{second}', and they differ. Say "
                    "which in COLUMNS, as {first}=value."
                )
                raise InputError(text.format(name=self.title, first=names[value], second=names[rival]))

    @cached_property
    def companions(self) -> Companions:
        return companions(self.layout, self.values)

    @property
    def title(self) -> str:
        return (
            f"{self.table.title} ({self.name})" if self.name and self.name not in self.table.title else self.table.title
        )

    def load(self, indices: Iterable[int]) -> None:
        """Read these columns, and all that have a role, in one pass over the file."""
        with_roles = [index for index, role in self.layout.roles.items() if role != "none"]
        wanted = [index for index in dict.fromkeys([*indices, *self.places, *with_roles]) if index not in self._columns]
        if wanted or self._contents is None:
            self._contents = self.table.contents(wanted, self._feedback)
            self._columns.update(zip(wanted, self._contents.columns))

    @property
    def contents(self) -> Contents:
        if self._contents is None:
            self.load(())
        return self._contents  # type: ignore[return-value]

    def __len__(self) -> int:
        return len(self.contents.numbers)

    def column(self, index: int, purpose: str = "") -> Column:
        """A whole column. With a `purpose`, the report says that it was taken for that."""
        self.load([index])
        if purpose:
            self.used.setdefault(index, purpose)
        return self._columns[index]

    def of_role(self, role: str) -> list[Column]:
        """The columns of a role that hold anything, the preferred one first."""
        columns = {index: self.column(index) for index in self.layout.all(role)}
        filled = [index for index, column in columns.items() if any(map(label, column.coded().distinct))]
        chosen = [self.column(index, role) for index in (filled if role in _ADDING_UP else filled[:1])]
        if role in _NAMES:  # NA may be sodium
            return chosen
        return [replace(column, cells=column.coded().mapped(stated)) for column in chosen]

    def value_column(self, index: int) -> Column:
        """A column of results with its companions."""
        owned = self.companions.owned[index]
        column = self.column(index, "value")
        suffix = "" if self.is_long else f" ({column.name})"
        belonging = {role: [self.column(one, role + suffix) for one in group] for role, group in owned.items()}
        return replace(column, companions=belonging)


_NAMES = ("substance", "code", "location", "sample")
_ADDING_UP = ("kind", "fraction", "reportable", "depth unit")  # the roles in which each of several columns counts


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text)).strip("0")


def results_among(sheets: Sequence[Sheet], placed_elsewhere: bool) -> list[Sheet]:
    """The long tables; or if there are none, the wide ones, less any that only lists the places of the others."""
    if long := [sheet for sheet in sheets if sheet.is_long]:
        return long
    if any(sheet.name in ("PROJ", "LOCA", "HOLE") for sheet in sheets):
        text = tr("{name} is an AGS file without chemical results, which stand in the groups ERES, ELRG or GCHM.")
        raise InputError(text.format(name=sheets[0].table.title))
    for sheet in sheets:
        if sheet.names_substances and len(sheet.values) > 1 and not (sheet.places or sheet.has("location")):
            raise _without_value(sheet)
    wide = [sheet for sheet in sheets if sheet.values]
    unplaced = [sheet for sheet in wide if not sheet.places and (sheet.has("location") or sheet.has("sample"))]
    if unplaced and (placed_elsewhere or any(sheet.places for sheet in sheets)):
        wide = unplaced
    else:
        wide = [sheet for sheet in wide if sheet.places] or wide[:1]
    if not wide:
        text = tr(
            "{name} has no column of results. Give each column its role in COLUMNS, as in Name=substance;Name=value. "
            "Its columns are: {names}."
        )
        raise InputError(text.format(name=sheets[0].title, names=sheets[0].table.listed))
    for sheet in wide:
        if sheet.names_substances and not all(index in sheet.layout.stated for index in sheet.values):
            raise _without_value(sheet)
    return wide


def _without_value(sheet: Sheet) -> InputError:
    names = sheet.table.names
    substance = (sheet.layout.all("substance") or sheet.layout.all("code"))[0]
    text = tr(
        "{name} names substances in '{substance}', but it is not clear which column holds their results: {names}. Say "
        "which in COLUMNS, as {first}=value. If each of those columns is a substance, give {substance}=none. If each "
        "is a sample, transpose the table."
    )
    listed = ", ".join(names[index] for index in sheet.values[:10])
    return InputError(
        text.format(name=sheet.title, substance=names[substance], names=listed, first=names[sheet.values[0]])
    )


def require_stated_columns(sheets: Sequence[Sheet], names: Iterable[str], parameter: str) -> None:
    """Refuse a name that no table has, since a misspelt one would be passed over."""
    for name in names:
        if not any(matches(sheet.table.names, name) for sheet in sheets):
            text = tr("{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.")
            table = sheets[0].table
            raise InputError(text.format(parameter=parameter, name=name, layer=table.title, names=table.listed))


def looked_up(column: Column, rows: np.ndarray) -> Column:
    """The cells of a column in the `rows`, and nothing where the row is -1."""
    cells = column.coded()
    codes = np.append(cells.codes, len(cells.distinct))[rows]
    return replace(column, cells=type(cells)([*cells.distinct, None], codes))
