"""A table of any format: the names of its columns, and a way to read its rows.

A file may be too large to keep in memory, and only a few of its columns are needed. So a `Table` keeps only its first
rows, the *head*, by which the columns are judged. It reads the file again, in batches of rows, each time that whole
columns are asked for. A row that holds no data, such as a total or a remark, has an *excuse*: a phrase that says why it
is left out. A `Batch` has its `rows`, their `numbers` in the file, and the `excuses` by those numbers.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from .coded import Coder
from .columns import Column
from .formats.batches import Batch, Batches, Row, Rows, column_of, doubtful_summary, hidden_row, numbered_batches
from .names import cell_text, matching_columns, unit_in
from .numerals import marks_among

HEAD = 200  # the first rows, which show how the table is laid out; a judgement

# How much a message lists. These are judgements.
_LISTED_NAMES = 40
_LISTED_NAME_LENGTH = 60  # characters
_LISTED_ROWS = 5


class NumberedRow(NamedTuple):
    """The `cells` of a row, with its `number`: its line in the file, or its row in the sheet.

    `excuse` says why the row holds no data, and is empty if it does.
    """

    number: int
    cells: Row
    excuse: str = ""


@dataclass(frozen=True, eq=False)
class Contents:
    """Some `columns` of all rows of data, with their cells as `CodedCells`, and those rows' `numbers` in the file.

    `excused` counts the rows below the header that are left out, by their excuse.
    """

    columns: list[Column]
    numbers: np.ndarray
    excused: dict[str, int]


@dataclass(frozen=True, eq=False)
class Table:
    """A table's header, and the source of its rows.

    Attributes
    ----------
    title
        What messages call the table.
    names, units
        Each column's name, and the unit that the header states for it or empty text.
    batches
        A function that reads the rows below the header from the start, in batches.
    aliases
        Rows of other names by which the columns can be asked for, such as the upper row of a header of two.
    notes
        Messages on how the file was understood. They go to the log when columns are read.
    likely_mark
        The decimal mark to assume if no cell of the head proves one, or empty text.
    limits
        The header's cells that give detection limits, by the index of their column.
    is_turned
        Whether the table is the transpose of a report with a column for each sample. Several rows then have the same
        number.
    """

    title: str
    names: list[str]
    units: list[str]
    batches: Batches
    aliases: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()
    likely_mark: str = ""
    limits: Mapping[int, object] = field(default_factory=dict)
    is_turned: bool = False

    @classmethod
    def named(cls, title: str, names: Sequence[str], rows: Rows) -> Table:
        """Make a table whose `names` are known and whose rows are all data. Units are taken from the names.

        `rows` is a function that gives the rows from the start. They are numbered from 2, as if below a header.
        """
        labels = [cell_text(name) for name in names]
        return cls(title, names=labels, units=list(map(unit_in, labels)), batches=numbered_batches(rows, first=2))

    def rows(self) -> Iterator[Row]:
        """Read the rows of data from the start, skipping those with an excuse."""
        return chain.from_iterable(batch.unexcused().rows for batch in self.batches())

    def numbered_rows(self) -> Iterator[NumberedRow]:
        """Yield every row below the header that is not empty, with or without an excuse."""
        for batch in self.batches():
            for number, row in zip(batch.numbers, batch.rows):
                yield NumberedRow(number, row, batch.excuses.get(number, ""))

    @cached_property
    def head(self) -> list[Row]:
        """The first `HEAD` rows of data. A row may be shorter than the header."""
        return list(islice(self.rows(), HEAD))

    @cached_property
    def marks(self) -> str:
        """The decimal marks that the head's cells prove (".", "," or both), or else the `likely_mark`."""
        return marks_among(chain.from_iterable(self.head)) or self.likely_mark

    @property
    def listed(self) -> str:
        """The names of the first columns, as a list for a message."""
        return ", ".join(name[:_LISTED_NAME_LENGTH] for name in self.names[:_LISTED_NAMES] if name)

    def find(self, name: str) -> list[int]:
        """Return the indices of the columns that have this name, or else this alias. There may be none.

        Letter case, and a unit in brackets after the header's name, are ignored if nothing matches exactly. Failing
        all that, `field_3` means the third column, since QGIS names the fields so if it misses the header.
        """
        for names in (self.names, *self.aliases):
            if indices := matching_columns(names, name):
                return indices
        numbered = re.fullmatch(r"(?i)field_?([1-9][0-9]{0,3})", name.strip())
        if numbered and int(numbered[1]) <= len(self.names):
            return [int(numbered[1]) - 1]
        return []

    def index(self, name: str, parameter: str, feedback: Feedback, besides: Sequence[int] = ()) -> int:
        """Return the index of the column `name`, which the user gave as the value of `parameter`.

        The columns `besides` are taken only if no other has the name, so `Y` can mean yttrium beside the coordinate
        `y`. Of several matches the first is taken, with a warning. Raise `InputError` if there is none.
        """
        other_names = ["" if index in besides else other for index, other in enumerate(self.names)]
        indices = matching_columns(other_names, name) or self.find(name)
        if not indices:
            text = tr("{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.")
            raise InputError(text.format(parameter=parameter, name=name, layer=self.title, names=self.listed))
        if len(indices) > 1:
            text = tr("{layer} has {count} fields named '{name}'. The first is used; rename the others.")
            feedback.warn(text.format(layer=self.title, count=len(indices), name=name))
        return indices[0]

    def columns(self, indices: Sequence[int], feedback: Feedback) -> list[Column]:
        """Read the columns at the `indices` from all rows of data, with their cells in lists."""
        cells_by_column: list[list[object]] = [[] for _ in indices]
        for batch in self._data_batches(feedback, Counter()):
            for cells, index in zip(cells_by_column, indices):
                cells.extend(column_of(batch.rows, index))
        return [self._column(index, cells) for index, cells in zip(indices, cells_by_column)]

    def contents(self, indices: Sequence[int], feedback: Feedback) -> Contents:
        """Read the columns at the `indices` with the rows' numbers. To save memory, each distinct cell is kept once."""
        coders = [Coder() for _ in indices]
        row_numbers = [np.zeros(0, dtype=np.int64)]
        excused = Counter[str]()
        for batch in self._data_batches(feedback, excused):
            row_numbers.append(np.fromiter(batch.numbers, dtype=np.int64))
            for coder, index in zip(coders, indices):
                coder.add(column_of(batch.rows, index))
        columns = [self._column(index, coder.cells()) for index, coder in zip(indices, coders)]
        return Contents(columns, np.concatenate(row_numbers), dict(excused))

    def _column(self, index: int, cells: Sequence[object]) -> Column:
        """Join the `cells` of the column at `index` with what the header says of it."""
        return Column(self.names[index], cells, unit=self.units[index], marks=self.marks, limit=self.limits.get(index))

    def _data_batches(self, feedback: Feedback, excused: Counter[str]) -> Iterator[Batch]:
        """Yield the rows of data in batches, and log the `notes` before them and the rows left out after them.

        The rows left out are counted in `excused`, in place, by their excuse.
        """
        for text in self.notes:
            feedback.note(text)
        examples = defaultdict[str, list[int]](list)
        for batch in self.batches():
            feedback.check()
            for number, excuse in sorted(batch.excuses.items()):
                excused[excuse] += 1
                if excused[excuse] <= _LISTED_ROWS:
                    examples[excuse].append(number)
            yield batch.unexcused()
        for excuse, count in excused.items():
            self._say_left_out(excuse, count, examples[excuse], feedback)

    def _say_left_out(self, excuse: str, count: int, examples: list[int], feedback: Feedback) -> None:
        """Log that `count` rows are left out for one `excuse`. `examples` are the numbers of the first few.

        Rows that may be real samples draw a warning, and others only a note. `hidden_row()` and `doubtful_summary()`
        return the excuses of the former.
        """
        say = feedback.warn
        if excuse == hidden_row():
            text = tr(
                "{name}: {count} rows are hidden or filtered out in the workbook, and are left out (rows {rows}). To "
                "use them, show them and save the file."
            )
        elif excuse == doubtful_summary():
            text = tr(
                "{name}: {count} rows are labelled as totals or means are, and are left out (rows {rows}). If they are "
                "samples, rename them."
            )
        else:
            say = feedback.note
            text = tr("{name}: {count} rows hold no data, and are skipped (rows {rows}): {excuse}.")
        rows = ", ".join(map(str, examples))
        if count > len(examples):
            rows += ", …"
        say(text.format(name=self.title, count=count, rows=rows, excuse=excuse))
