"""A sheet of any kind of workbook: its merged cells, its hidden rows, and the limits of its size.

The readers of .xlsx, .xls and .ods each give a sheet's rows as the file stores them. Here those become batches of rows,
as from a text file. A merged cell is spread over its rows, and a hidden row gets an *excuse*, which leaves it out of
the data and tells the user why.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Callable, NamedTuple

from .....base.language import tr
from ..batches import BATCH_ROWS, Batch, CoveredCell, hidden_row, is_filled

MOST_ROWS, MOST_COLUMNS = 1 << 20, 1 << 14  # Excel's own limits
MOST_CELLS = 20_000_000  # a judgement: they take some minutes to read


class UnreadableWorkbook(Exception):
    """A workbook that is not read, for a known reason. The text is a message in which `{name}` stands for the file."""


def too_many_rows() -> UnreadableWorkbook:
    """Return the error for a sheet of more than `MOST_ROWS`. The file's name is left to be filled in."""
    text = tr("{name} has a sheet of more than {count:,} rows, which Excel cannot hold. Save the table as CSV.")
    return UnreadableWorkbook(text.format(name="{name}", count=MOST_ROWS))


def too_many_cells() -> UnreadableWorkbook:
    """Return the error for a sheet of more than `MOST_CELLS`. The file's name is left to be filled in."""
    text = tr("{name} has more cells than are read from a workbook, which is about {count:,}. Save the table as CSV.")
    return UnreadableWorkbook(text.format(name="{name}", count=MOST_CELLS))


class Merge(NamedTuple):
    """A rectangle of merged cells, whose top is the row that lists it.

    `left` and `right` are its first and last column, counted from 0. `bottom` is its last row, counted from 1.
    """

    left: int
    right: int
    bottom: int


class SheetRow(NamedTuple):
    """A row as the file stores it.

    `number` counts from 1. `cells` start in the first column, and have `None` in the gaps. `is_hidden` says that the
    row is hidden or filtered out. `merges` are the merged cells whose top lies in this row.
    """

    number: int
    cells: list[object]
    is_hidden: bool = False
    merges: Sequence[Merge] = ()


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet with its `name`, and whether the workbook hides it.

    Each call of `rows` reads the sheet anew from its start. `hidden_columns` are indices from 0. The reader may fill
    them in as it goes, so they are complete only once the first row has been read.
    """

    name: str
    is_hidden: bool
    rows: Callable[[], Iterable[SheetRow]]
    hidden_columns: Collection[int]

    def batches(self) -> Iterator[Batch]:
        """Yield the rows that are not empty, in batches. The file is read again only for those after the first."""
        yield self._first_batch
        if len(self._first_batch.rows) == BATCH_ROWS:
            yield from islice(self._read_batches(), 1, None)

    @cached_property
    def _first_batch(self) -> Batch:
        """The first batch, which is kept because the search for the header reads it several times."""
        return next(self._read_batches(), Batch([], []))

    def _read_batches(self) -> Iterator[Batch]:
        """Read all batches from the file, with merged cells spread and an excuse for each hidden row."""
        remaining_rows = _with_merged_cells(self.rows())
        while rows := list(islice(remaining_rows, BATCH_ROWS)):
            hidden_numbers = [row.number for row in rows if row.is_hidden]
            yield Batch(
                numbers=[row.number for row in rows],
                rows=[row.cells for row in rows],
                excuses=dict.fromkeys(hidden_numbers, hidden_row()),
            )


def _with_merged_cells(rows: Iterable[SheetRow]) -> Iterator[SheetRow]:
    """Yield the rows that are not empty, each with the content of the merged cells that reach into it.

    A hole's name that is merged down its samples so stands in each of their rows. A row with nothing of its own is
    dropped, so that a sample which is two rows tall counts once.
    """
    open_merges: list[tuple[Merge, object]] = []  # each with its content
    for row in rows:
        if not is_filled(row.cells):
            continue
        if open_merges or row.merges:
            open_merges = [(merge, content) for merge, content in open_merges if merge.bottom >= row.number]
            open_merges += [(merge, row.cells[merge.left]) for merge in row.merges if merge.left < len(row.cells)]
            row = row._replace(cells=_spread_merges(row.cells, open_merges))
        yield row


def _spread_merges(cells: list[object], merges: list[tuple[Merge, object]]) -> list[object]:
    """Return a copy of a row's `cells` with each merge's content at its left, and `CoveredCell`s in the rest.

    Those read as empty text.
    """
    cells = list(cells)
    for merge, content in merges:
        covered_cell = CoveredCell()
        covered_cell.merged_content = content
        right = min(merge.right, MOST_COLUMNS - 1)
        cells += [None] * (right + 1 - len(cells))
        cells[merge.left : right + 1] = [content] + [covered_cell] * (right - merge.left)
    return cells


def set_cell(cells: list[object], column: int, content: object) -> None:
    """Set one of a row's `cells` in place, and fill any gap before it with `None`.

    `column` counts from 0. One that no sheet can have raises `ValueError`, as the mark of a damaged file.
    """
    if column == len(cells):
        cells.append(content)
    elif 0 <= column < MOST_COLUMNS:
        cells += [None] * (column + 1 - len(cells))
        cells[column] = content
    else:
        raise ValueError(f"column {column + 1}")
