"""A sheet of any kind of workbook: its merged cells, its hidden rows, and the limits of its size."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Callable, NamedTuple

from .....base.language import tr
from ..batches import BATCH, Batch, Covered, hidden_row, is_filled

MOST_ROWS, MOST_COLUMNS = 1 << 20, 1 << 14  # Excel's own limits
MOST_CELLS = 20_000_000  # a judgement: they take some minutes to read


class Unreadable(Exception):
    """A workbook that is not read, for a known reason. The text is a message in which `{name}` stands for the file."""


def too_many_rows() -> Unreadable:
    text = tr("{name} has a sheet of more than {count:,} rows, which Excel cannot hold. Save the table as CSV.")
    return Unreadable(text.format(name="{name}", count=MOST_ROWS))


def too_many_cells() -> Unreadable:
    text = tr("{name} has more cells than are read from a workbook, which is about {count:,}. Save the table as CSV.")
    return Unreadable(text.format(name="{name}", count=MOST_CELLS))


class Merge(NamedTuple):
    """Merged cells, from the column `left` to `right`, which count from 0, and down to the row numbered `bottom`."""

    left: int
    right: int
    bottom: int


class SheetRow(NamedTuple):
    """`number` counts from 1. The `merges` are those that start in this row."""

    number: int
    cells: list[object]
    is_hidden: bool = False
    merges: Sequence[Merge] = ()


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows` reads the sheet from its start. `hidden_columns` is complete once the first row has been read."""

    name: str
    is_hidden: bool
    rows: Callable[[], Iterable[SheetRow]]
    hidden_columns: Collection[int]

    def batches(self) -> Iterator[Batch]:
        """The rows that are not empty."""
        yield self._first
        if len(self._first.rows) == BATCH:
            yield from islice(self._read(), 1, None)

    @cached_property
    def _first(self) -> Batch:
        """It is kept, since the search for the header reads it several times."""
        return next(self._read(), Batch([], []))

    def _read(self) -> Iterator[Batch]:
        rows = _with_merged_cells(self.rows())
        while some := list(islice(rows, BATCH)):
            hidden = dict.fromkeys((row.number for row in some if row.is_hidden), hidden_row())
            yield Batch([row.number for row in some], [row.cells for row in some], hidden)


def within_limits(rows: Iterable[SheetRow]) -> Iterator[SheetRow]:
    cells = 0
    for row in rows:
        cells += len(row.cells)
        if row.number > MOST_ROWS:
            raise too_many_rows()
        if cells > MOST_CELLS:
            raise too_many_cells()
        yield row


def _with_merged_cells(rows: Iterable[SheetRow]) -> Iterator[SheetRow]:
    """A merged cell counts in each of its rows that has something of its own, as a hole's name does for its samples."""
    spanning: list[tuple[Merge, object]] = []
    for row in rows:
        if not is_filled(row.cells):
            continue
        if spanning or row.merges:
            spanning = [(merge, cell) for merge, cell in spanning if merge.bottom >= row.number]
            spanning += [(merge, row.cells[merge.left]) for merge in row.merges if merge.left < len(row.cells)]
            row = row._replace(cells=_spread(row.cells, spanning))
        yield row


def _spread(cells: list[object], spanning: list[tuple[Merge, object]]) -> list[object]:
    cells = list(cells)
    for merge, cell in spanning:
        covered = Covered()
        covered.merged = cell
        right = min(merge.right, MOST_COLUMNS - 1)
        cells += [None] * (right + 1 - len(cells))
        cells[merge.left : right + 1] = [cell] + [covered] * (right - merge.left)
    return cells


def put(cells: list[object], column: int, cell: object) -> None:
    """Set a cell of a row, which grows as needed."""
    if column == len(cells):
        cells.append(cell)
    elif 0 <= column < MOST_COLUMNS:
        cells += [None] * (column + 1 - len(cells))
        cells[column] = cell
    else:
        raise ValueError(f"column {column + 1}")
