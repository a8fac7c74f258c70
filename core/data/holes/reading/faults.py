"""Reporting what is wrong in drill holes' tables, by hole and row.

A table of assays may have the same fault in thousands of rows. So each problem gives one message that names a few of
them, and all are kept for the report.

A fault that leaves no doubt is mended or left out, with a note or a warning. One that can be mended in two ways stops
the run.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Callable, NamedTuple

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ...tables.coded import CodedCells

_MOST_NAMED = 8  # rows in a message; a judgement of how many a user will read


class Fault(NamedTuple):
    """Something that is wrong in one row of a table of drill holes, and did not stop the run.

    Attributes
    ----------
    table : str
        What messages call the table, such as the name of its file.
    hole : str
        The hole's name as that row has it, or empty text if it has none.
    row : int
        The line in the file, or the row in the sheet, counted from 1 and including the header.
    problem : str
        What is wrong and what was done about it, in the user's language.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from condsim import prepare_drillholes
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     collars, assays = pathlib.Path(folder, "collars.csv"), pathlib.Path(folder, "assays.csv")
    ...     _ = collars.write_text("BHID,X,Y,Z\\nDH1,1000,2000,50")
    ...     _ = assays.write_text("BHID,FROM,TO,Cu\\nDH1,0,1,2\\nDH9,0,1,6")
    ...     (fault,) = prepare_drillholes(collars, assays).faults
    >>> fault.hole, fault.row
    ('DH9', 3)
    >>> fault.problem
    'The hole has no collar, so the row is left out. Add one, or correct the name.'
    """

    table: str
    hole: str
    row: int
    problem: str


@dataclass(frozen=True, eq=False)
class FaultyRows:
    """The rows of one table that share a `problem`. Iterating gives a `Fault` for each.

    `table` is the table's title. `holes` has the name of each row's hole, and `numbers` its number in the file.
    """

    table: str
    problem: str
    holes: CodedCells
    numbers: np.ndarray

    def __iter__(self) -> Iterator[Fault]:
        for hole, number in zip(self.holes, self.numbers.tolist()):
            yield Fault(self.table, str(hole), number, self.problem)

    def message(self) -> str:
        """Return the problem with its rows. Of many rows, only the first in each of a few holes is named."""
        if len(self.numbers) <= _MOST_NAMED:
            named_rows = list(range(len(self.numbers)))
        else:
            _, first_row_of_each_hole = np.unique(self.holes.codes, return_index=True)  # one code for each name
            named_rows = np.sort(first_row_of_each_hole)[:_MOST_NAMED].tolist()
        place = tr("hole '{hole}', row {row}")
        places = [place.format(hole=self.holes[row], row=self.numbers[row]) for row in named_rows]
        return _message(self.table, self.problem, places, len(self.numbers))


def _message(title: str, problem: str, places: Sequence[str], total_count: int) -> str:
    """Return the message that a table has a `problem` in `total_count` places, of which these `places` are named."""
    listing = "; ".join(places)
    if total_count > len(places):
        listing = tr("{places}; and {count:,} more").format(places=listing, count=total_count - len(places))
    return tr("{name}: {problem} See {places}.").format(name=title, problem=problem, places=listing)


@dataclass(frozen=True, eq=False)
class Checker:
    """A reporter of the faults in the rows of the table with this `title`.

    The methods take the faulty `rows` as indices or as a boolean array, and do nothing if there are none. Their
    `problem` is translated text of whole sentences. `hole_names` and `row_numbers` have each row's hole and its number
    in the file. `faults` gathers all that has been noted or warned of.
    """

    title: str
    hole_names: CodedCells
    row_numbers: np.ndarray
    feedback: Feedback
    faults: list[FaultyRows] = field(default_factory=list)

    def note(self, rows: np.ndarray, problem: str) -> None:
        """Record a fault that does no harm, and tell of it in a note."""
        self._report(rows, problem, self.feedback.note)

    def warn(self, rows: np.ndarray, problem: str) -> None:
        """Record a fault that may change the result, and warn of it."""
        self._report(rows, problem, self.feedback.warn)

    def refuse(self, rows: np.ndarray, problem: str) -> None:
        """Raise an `InputError` that names the `rows`, if there are any."""
        if len(self.row_numbers[rows]):
            raise InputError(self._faulty_rows(rows, problem).message())

    def refuse_pairs(self, first_rows: np.ndarray, second_rows: np.ndarray, problem: str) -> None:
        """Raise an `InputError` that names pairs of rows which contradict each other, if there are any.

        Both arrays are indices, with an entry for each pair.
        """
        if not len(first_rows):
            return
        place = tr("hole '{hole}', rows {first} and {second}")
        places = [
            place.format(hole=self.hole_names[first], first=self.row_numbers[first], second=self.row_numbers[second])
            for first, second in zip(first_rows[:_MOST_NAMED], second_rows)
        ]
        raise InputError(_message(self.title, problem, places, len(first_rows)))

    def _faulty_rows(self, rows: np.ndarray, problem: str) -> FaultyRows:
        return FaultyRows(self.title, problem, self.hole_names.take(rows), self.row_numbers[rows])

    def _report(self, rows: np.ndarray, problem: str, send: Callable[[str], None]) -> None:
        """Add the `rows` to `faults` and `send` their message, unless the same rows have had this problem before.

        A table that has both grades and rock types is checked for each, and would otherwise list its faults twice.
        """
        numbers = self.row_numbers[rows]
        is_repeat = any(fault.problem == problem and np.array_equal(fault.numbers, numbers) for fault in self.faults)
        if len(numbers) and not is_repeat:
            faulty_rows = self._faulty_rows(rows, problem)
            self.faults.append(faulty_rows)
            send(faulty_rows.message())
