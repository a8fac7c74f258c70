"""Rows on their way from a file to a table.

They travel in batches, so that a million of them can be checked and taken apart by Python's built-in functions, with
no loop of ours over each row.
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
"""Gives the rows from the first on, each time that it is called."""

BATCH = 500  # rows; by measurement, larger batches fall out of the processor's cache and are slower


@dataclass(frozen=True, eq=False)
class Batch:
    """Some `rows`, and their `numbers` in the file. `excuses` says, by number, why some of them hold no data."""

    numbers: Sequence[int]
    rows: Sequence[Row]
    excuses: Mapping[int, str] = field(default_factory=dict)

    def where(self, keeps: Callable[[int, Row], bool]) -> Batch:
        """The rows for whose number and cells `keeps` is true."""
        kept = {number: row for number, row in zip(self.numbers, self.rows) if keeps(number, row)}
        excuses = {number: excuse for number, excuse in self.excuses.items() if number in kept}
        return Batch(list(kept), list(kept.values()), excuses)

    def unexcused(self) -> Batch:
        return self.where(lambda number, _: number not in self.excuses) if self.excuses else self


Batches = Callable[[], Iterator[Batch]]
"""Gives the batches from the first on, each time that it is called."""


class SheetDate(datetime):
    """A workbook's date, with the text that its cell shows."""

    shown = ""

    def __str__(self) -> str:
        return self.date().isoformat() if self.time() == time() else self.isoformat(" ")


class Covered(str):
    """An empty cell under a merged cell that starts further left. That cell holds `merged`."""

    merged: object = None


def hidden_row() -> str:
    """The excuse of a row that a workbook does not show."""
    return tr("hidden in the workbook")


def doubtful_summary() -> str:
    """The excuse of a row that has a label such as "Mean", but is as complete as a sample."""
    return tr("labelled as a total or a mean")


def counted(rows: Rows, first: int = 1) -> Batches:
    """Rows that have no numbers of their own."""

    def batches() -> Iterator[Batch]:
        remaining, start = iter(rows()), first
        while some := list(islice(remaining, BATCH)):
            yield Batch(range(start, start + len(some)), some)
            start += len(some)

    return batches


def is_blank(cell: object) -> bool:
    return not cell.strip() if isinstance(cell, str) else cell is None


def is_filled(row: Row) -> bool:
    return not all(map(is_blank, row))


def column_of(rows: Sequence[Row], index: int) -> list[object]:
    """The cells of one column. A row that ends before it has `None`."""
    try:
        return list(map(itemgetter(index), rows))
    except IndexError:
        return [row[index] if index < len(row) else None for row in rows]
