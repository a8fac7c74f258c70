"""What is wrong in drill holes' tables, by hole and row.

A fault that leaves no doubt is mended or left out, and said. One that can be mended in two ways stops the run.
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

_MOST_NAMED = 8  # rows in a message; a judgement of what is read


class Fault(NamedTuple):
    """`row` is the line in the file, or the row in the sheet. `problem` also says what was done about it."""

    table: str
    hole: str
    row: int
    problem: str


@dataclass(frozen=True, eq=False)
class FaultyRows:
    """The rows of one `table` that share a `problem`, by their `numbers` in the file, and the hole of each."""

    table: str
    problem: str
    holes: CodedCells
    numbers: np.ndarray

    def __iter__(self) -> Iterator[Fault]:
        for hole, number in zip(self.holes, self.numbers.tolist()):
            yield Fault(self.table, str(hole), number, self.problem)

    def message(self) -> str:
        """Of many rows, it names the first of each of a few holes."""
        rows = list(range(min(len(self.numbers), _MOST_NAMED)))
        if len(self.numbers) > _MOST_NAMED:
            rows = np.sort(np.unique(self.holes.codes, return_index=True)[1])[:_MOST_NAMED].tolist()
        place = tr("hole '{hole}', row {row}")
        places = [place.format(hole=self.holes[row], row=self.numbers[row]) for row in rows]
        return _message(self.table, self.problem, places, len(self.numbers))


def _message(table: str, problem: str, places: Sequence[str], count: int) -> str:
    listed = "; ".join(places)
    if count > len(places):
        listed = tr("{places}; and {count:,} more").format(places=listed, count=count - len(places))
    return tr("{name}: {problem} See {places}.").format(name=table, problem=problem, places=listed)


@dataclass(frozen=True, eq=False)
class Checker:
    """Speaks of one table's rows, which its methods take as indices or as a boolean array.

    `holes` and `numbers` have the hole and the number in the file of each row. `faults` gathers what was said.
    """

    table: str
    holes: CodedCells
    numbers: np.ndarray
    feedback: Feedback
    faults: list[FaultyRows] = field(default_factory=list)

    def _faulty(self, rows: np.ndarray, problem: str) -> FaultyRows:
        return FaultyRows(self.table, problem, self.holes.taken(rows), self.numbers[rows])

    def note(self, rows: np.ndarray, problem: str) -> None:
        """For a fault that does no harm."""
        self._say(rows, problem, self.feedback.note)

    def warn(self, rows: np.ndarray, problem: str) -> None:
        self._say(rows, problem, self.feedback.warn)

    def _say(self, rows: np.ndarray, problem: str, say: Callable[[str], None]) -> None:
        """A table of both grades and rock types is checked for each, but its faults are listed once."""
        numbers = self.numbers[rows]
        is_known = any(known.problem == problem and np.array_equal(known.numbers, numbers) for known in self.faults)
        if len(numbers) and not is_known:
            self.faults.append(self._faulty(rows, problem))
            say(self.faults[-1].message())

    def refuse(self, rows: np.ndarray, problem: str) -> None:
        if len(self.numbers[rows]):
            raise InputError(self._faulty(rows, problem).message())

    def refuse_pairs(self, firsts: np.ndarray, seconds: np.ndarray, problem: str) -> None:
        """For rows that contradict each other. Both are indices."""
        if not len(firsts):
            return
        place = tr("hole '{hole}', rows {first} and {second}")
        places = [
            place.format(hole=self.holes[first], first=self.numbers[first], second=self.numbers[second])
            for first, second in zip(firsts[:_MOST_NAMED], seconds)
        ]
        raise InputError(_message(self.table, problem, places, len(firsts)))
