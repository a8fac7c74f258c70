"""A table: its column names, and its rows, which are read from the file each time that they are needed."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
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
from .formats.batches import Batch, Batches, Row, Rows, column_of, counted, doubtful_summary, hidden_row
from .names import label, matches, unit_in
from .numerals import marks_among

HEAD = 200  # rows, which show how the table is laid out
_LISTED_NAMES, _LISTED_ROWS = 40, 5  # in a message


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
    """The `batches` are the rows below the header. `title` names the table in messages.

    Each of the `aliases` is a row of other names by which the columns can be asked for, such as the upper row of a
    header of two. The `notes` say how the file was understood, and are passed on once its rows are read.
    `limits` are those that a row of the header gives for the columns, by their index. A table that `is_turned` has
    been made of a report with a column for each sample, so that several of its rows have the same number.
    """

    title: str
    names: list[str]
    units: list[str]
    batches: Batches
    aliases: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()
    likely_mark: str = ""  # for decimals, if no cell shows one
    limits: Mapping[int, object] = field(default_factory=dict)
    is_turned: bool = False

    @classmethod
    def named(cls, title: str, names: Sequence[str], rows: Rows) -> Table:
        """The table of rows that are all data. They are numbered as if the names were the first row."""
        labels = [label(name) for name in names]
        return cls(title, labels, list(map(unit_in, labels)), counted(rows, first=2))

    def rows(self) -> Iterator[Row]:
        """The rows of data."""
        return chain.from_iterable(batch.unexcused().rows for batch in self.batches())

    def numbered_rows(self) -> Iterator[NumberedRow]:
        """Every row below the header that is not empty. Those without an excuse are the `rows`."""
        for batch in self.batches():
            for number, row in zip(batch.numbers, batch.rows):
                yield NumberedRow(number, row, batch.excuses.get(number, ""))

    @cached_property
    def head(self) -> list[Row]:
        """The first rows of data."""
        return list(islice(self.rows(), HEAD))

    @cached_property
    def marks(self) -> str:
        return marks_among(cell for row in self.head for cell in row) or self.likely_mark

    @property
    def listed(self) -> str:
        return ", ".join(name[:60] for name in self.names[:_LISTED_NAMES] if name)

    def find(self, name: str) -> list[int]:
        """The columns that have this name, or else this alias."""
        for names in (self.names, *self.aliases):
            if indices := matches(names, name):
                return indices
        # QGIS numbers the fields of a table whose header it missed.
        numbered = re.fullmatch(r"(?i)field_?([1-9][0-9]{0,3})", name.strip())
        return [int(numbered[1]) - 1] if numbered and int(numbered[1]) <= len(self.names) else []

    def index(self, name: str, parameter: str, feedback: Feedback, besides: Sequence[int] = ()) -> int:
        """The column that `parameter` names; among several of that name, not one of those `besides`."""
        others = ["" if index in besides else other for index, other in enumerate(self.names)]
        indices = matches(others, name) or self.find(name)
        if not indices:
            text = tr("{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.")
            raise InputError(text.format(parameter=parameter, name=name, layer=self.title, names=self.listed))
        if len(indices) > 1:
            text = tr("{layer} has {count} fields named '{name}'. The first is used; rename the others.")
            feedback.warn(text.format(layer=self.title, count=len(indices), name=name))
        return indices[0]

    def columns(self, indices: Sequence[int], feedback: Feedback) -> list[Column]:
        """These columns of the rows of data, with their cells in lists. Only they are kept in memory."""
        columns = [list[object]() for _ in indices]
        for batch in self._data(feedback, Counter()):
            for cells, index in zip(columns, indices):
                cells.extend(column_of(batch.rows, index))
        return self._labelled(indices, columns)

    def contents(self, indices: Sequence[int], feedback: Feedback) -> Contents:
        """These columns of a table that may be long. Each distinct cell is kept only once."""
        coders = [Coder() for _ in indices]
        numbers = [np.zeros(0, dtype=np.int64)]
        excused = Counter[str]()
        for batch in self._data(feedback, excused):
            numbers.append(np.fromiter(batch.numbers, dtype=np.int64))
            for coder, index in zip(coders, indices):
                coder.add(column_of(batch.rows, index))
        columns = self._labelled(indices, (coder.cells() for coder in coders))
        return Contents(columns, np.concatenate(numbers), dict(excused))

    def _labelled(self, indices: Sequence[int], columns: Iterable[Sequence[object]]) -> list[Column]:
        return [
            Column(self.names[at], cells, self.units[at], self.marks, limit=self.limits.get(at))
            for at, cells in zip(indices, columns)
        ]

    def _data(self, feedback: Feedback, excused: Counter[str]) -> Iterator[Batch]:
        """The rows of data. The others are counted in `excused`, and named at the end."""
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
            say, text = feedback.note, tr("{name}: {count} rows hold no data, and are skipped (rows {rows}): {excuse}.")
        rows = ", ".join(map(str, examples)) + (", …" if count > len(examples) else "")
        say(text.format(name=self.title, count=count, rows=rows, excuse=excuse))
