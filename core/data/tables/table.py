"""A table's header and columns, from rows that may have a title above them and units below."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Callable, NamedTuple

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from .coded import Coder
from .columns import Column
from .coordinates.angles import angle
from .laboratory import read_entry, unit_of
from .names import coordinate_columns, label, matches, unit_in
from .numerals import LONGEST, marks_among, tidy

Row = Sequence[object]
Rows = Callable[[], Iterable[Row]]
"""Gives the rows from the first on, each time that it is called."""

HEAD = 200  # rows, which show how the table is laid out
_WIDEST_HEAD = 2000  # columns
_LISTED = 40


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    return (row for row in rows if any(cell.strip() if isinstance(cell, str) else cell is not None for cell in row))


def _is_value(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, (int, float))
    return len(cell) <= LONGEST and (read_entry(cell) or angle(tidy(cell))) is not None


class NumberedRow(NamedTuple):
    """`number` is the row's line in the file, or its row in the sheet. `excuse` says why it holds no data, if so."""

    number: int
    cells: Row
    excuse: str = ""


@dataclass(frozen=True, eq=False)
class Contents:
    """Some `columns` of all rows of data, with `CodedCells`, and those rows' `numbers` in the file.

    `excused` counts the rows below the header that are not among them, by the excuse.
    """

    columns: list[Column]
    numbers: np.ndarray
    excused: dict[str, int]


@dataclass(frozen=True, eq=False)
class Table:
    """The `head` is the first rows of data, which come after the `skipped` ones. `title` names it in messages."""

    title: str
    names: list[str]
    units: list[str]
    head: list[Row]
    rows: Rows
    skipped: int = 0
    likely_mark: str = ""  # for decimals, if no cell shows one

    @classmethod
    def named(cls, title: str, names: Sequence[str], rows: Rows) -> Table:
        """Of rows that are all data."""
        labels = [label(name) for name in names]
        return cls(title, labels, list(map(unit_in, labels)), list(islice(rows(), HEAD)), rows)

    @classmethod
    def found_in(cls, title: str, rows: Rows, wanted: Sequence[str], spaced: bool = False) -> Table:
        """The header is the first row that best names the coordinates and the `wanted` fields, or else a widest.

        In a `spaced` table, spaces part the cells.
        """
        head = [row[:_WIDEST_HEAD] for row in islice(filled(rows()), HEAD)]
        if not head:
            raise InputError(tr("{name} is empty. Give a table with a row for each sample.").format(name=title))
        labels = [[label(cell) for cell in row] for row in head]
        for names in labels:  # NumPy and Matlab write a header as a comment
            names[:1] = [] if names[0] in ("#", "%") and spaced else [names[0].lstrip("#% ")]
        start = max(range(len(head)), key=lambda at: (*likeness(labels[at], wanted), _is_full(labels, at)))
        names, units, first = labels[start], list(map(unit_in, labels[start])), start + 1
        while names and not names[-1]:
            names.pop()
        while first < len(head) and not any(map(_is_value, head[first])):
            stated = [cell.strip("()[]") if unit_of(cell) else "" for cell in labels[first]] + [""] * len(units)
            units, first = [own or below for own, below in zip(units, stated)], first + 1
        return cls(title, names, units, head[first:], lambda: islice(filled(rows()), first, None), first - 1)

    @cached_property
    def marks(self) -> str:
        return marks_among(cell for row in self.head for cell in row) or self.likely_mark

    def index(self, name: str, parameter: str, feedback: Feedback, besides: Sequence[int] = ()) -> int:
        """The column that `parameter` names; among several of that name, not one of those `besides`."""
        others = matches(["" if index in besides else own for index, own in enumerate(self.names)], name)
        found = others or matches(self.names, name)
        # QGIS numbers the fields of a table whose header it missed.
        if not found and (numbered := re.fullmatch(r"(?i)field_?([1-9][0-9]{0,3})", name.strip())):
            found = [int(numbered[1]) - 1] * (int(numbered[1]) <= len(self.names))
        if not found:
            text = tr("{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.")
            raise InputError(text.format(parameter=parameter, name=name, layer=self.title, names=self.listed))
        if len(found) > 1:
            text = tr("{layer} has {count} fields named '{name}'. The first is used; rename the others.")
            feedback.warn(text.format(layer=self.title, count=len(found), name=name))
        return found[0]

    @property
    def listed(self) -> str:
        return ", ".join(name[:60] for name in self.names[:_LISTED] if name)

    def columns(self, indices: Sequence[int], feedback: Feedback) -> list[Column]:
        """Only these are kept in memory."""
        columns = [list[object]() for _ in indices]
        for count, row in enumerate(self.rows()):
            if count % 10_000 == 0:
                feedback.check()
            for cells, index in zip(columns, indices):
                cells.append(row[index] if index < len(row) else None)
        if self.skipped:
            text = tr("{name}: {count} rows around the column names hold no data, and are skipped.")
            feedback.note(text.format(name=self.title, count=self.skipped))
        return [Column(self.names[at], cells, self.units[at], self.marks) for at, cells in zip(indices, columns)]

    def numbered_rows(self) -> Iterator[NumberedRow]:
        """Every row below the header that is not empty. Those without an excuse are the `rows`."""
        return (NumberedRow(number, row) for number, row in enumerate(self.rows(), self.skipped + 2))

    def contents(self, indices: Sequence[int], feedback: Feedback) -> Contents:
        """For tables that may be long."""
        coders, columns = [Coder() for _ in indices], self.columns(indices, feedback)
        for coder, column in zip(coders, columns):
            coder.add(column.cells)
        coded = [replace(column, cells=coder.cells()) for coder, column in zip(coders, columns)]
        return Contents(coded, np.array([row.number for row in self.numbered_rows()], dtype=np.int64), {})


def likeness(names: Sequence[str], wanted: Sequence[str]) -> tuple[int, int]:
    """How much a row looks like the header: by its coordinates, and by how many of the `wanted` names it has."""
    if not any(name[:1].isalpha() for name in names):
        return 0, 0
    return coordinate_columns(names) is not None, sum(bool(matches(names, name)) for name in wanted)


def _is_full(rows: list[list[str]], at: int) -> bool:
    """Whether a row has as many entries as those after it, or nearly, which a title has not."""
    own, *after = (sum(map(bool, row)) for row in rows[at : at + 6])
    return own >= max(after, default=0) - (own > 2)
