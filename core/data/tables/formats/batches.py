"""Rows on their way from a file to a table.

A file may have a million rows, and a Python loop over each of them is slow. So rows travel in batches, which can be
checked and taken apart by Python's built-in functions.

A row keeps its number in the file, so that messages can point to it. A row that holds no data, such as a total or a
footnote, is not dropped but gets an *excuse*: a few translated words that tell the user why it is left out.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import islice
from operator import itemgetter
from typing import Callable

from ....base.language import tr

Row = Sequence[object]
Rows = Callable[[], Iterable[Row]]
"""A function that gives the rows from the first on, each time that it is called."""

BATCH_ROWS = 500  # by measurement, larger batches fall out of the processor's cache and are slower


@dataclass(frozen=True, eq=False)
class Batch:
    """Some rows of a file, in the file's order.

    `rows` holds each row's cells, and `numbers` its line in the file or its row in the sheet, counted from 1.
    `excuses` has an entry for each row that holds no data: its key is the row's number, and its text says why.
    """

    numbers: Sequence[int]
    rows: Sequence[Row]
    excuses: Mapping[int, str] = field(default_factory=dict)

    def where(self, is_kept: Callable[[int, Row], bool]) -> Batch:
        """Return the batch of the rows for which `is_kept(number, cells)` is true, with their excuses."""
        rows_by_number = {number: row for number, row in zip(self.numbers, self.rows) if is_kept(number, row)}
        excuses = {number: excuse for number, excuse in self.excuses.items() if number in rows_by_number}
        return Batch(list(rows_by_number), list(rows_by_number.values()), excuses)

    def unexcused(self) -> Batch:
        """Return the batch of the rows that have no excuse, which are the rows of data."""
        return self.where(lambda number, _: number not in self.excuses) if self.excuses else self


Batches = Callable[[], Iterator[Batch]]
"""A function that gives the batches from the first on, each time that it is called."""


class SheetDate(datetime):
    """A date in a workbook. `shown` is the text that its cell shows, such as "Jan-23", or empty if that is unknown."""

    shown = ""

    def __str__(self) -> str:
        """Return the date in the form of ISO 8601, with the time unless that is midnight."""
        return self.date().isoformat() if self.time() == time() else self.isoformat(" ")


class CoveredCell(str):
    """A cell that lies under a merged cell which starts further left.

    It reads as empty text. `merged_content` is what the merged cell holds, such as the title of a group of columns.
    """

    merged_content: object = None


def hidden_row() -> str:
    """Return the excuse of a row that a workbook does not show."""
    return tr("hidden in the workbook")


def doubtful_summary() -> str:
    """Return the excuse of a row that has a label such as "Mean", but is as complete as a sample."""
    return tr("labelled as a total or a mean")


def excuse_for_prose() -> str:
    """Return the excuse of a row of prose."""
    return tr("a remark or a footnote")


def repeated_header() -> str:
    """Return the excuse of a row that repeats the header, as on each new page of a report."""
    return tr("the header again")


def numbered_batches(rows: Rows, first: int = 1) -> Batches:
    """Put rows that have no numbers, such as a layer's features, into batches, and number them from `first` on."""

    def batches() -> Iterator[Batch]:
        remaining_rows = iter(rows())
        number = first
        while batch_rows := list(islice(remaining_rows, BATCH_ROWS)):
            yield Batch(range(number, number + len(batch_rows)), batch_rows)
            number += len(batch_rows)

    return batches


def is_blank(cell: object) -> bool:
    """Tell whether a cell is `None`, or text of nothing but white space."""
    return not cell.strip() if isinstance(cell, str) else cell is None


def is_filled(row: Row) -> bool:
    """Tell whether a row has at least one cell that is not blank."""
    return not all(map(is_blank, row))


def column_of(rows: Sequence[Row], index: int) -> list[object]:
    """Return the cells of the column at `index`, with `None` for a row that ends before it."""
    try:
        return list(map(itemgetter(index), rows))  # the fast way, for rows that are all long enough
    except IndexError:
        return [row[index] if index < len(row) else None for row in rows]


def without_empty_end(names: Iterable[str]) -> list[str]:
    """Return the names of a header without the empty ones at its end, which spreadsheets leave there."""
    trimmed = list(names)
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return trimmed
