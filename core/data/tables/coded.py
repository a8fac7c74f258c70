"""Long columns, which say the same few things again and again.

A million results name a hundred substances and three units. Such a column is kept as its distinct cells, and a code
for each row. That saves memory, and each distinct cell has to be understood only once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Callable

import numpy as np


@dataclass(frozen=True, eq=False)
class CodedCells(Sequence[object]):
    """The cell of row `i` is `distinct[codes[i]]`.

    >>> cells = CodedCells.of(["Pb", "Cd", "Pb"])
    >>> cells.distinct, cells.codes.tolist(), cells.each(len).tolist()
    (['Pb', 'Cd'], [0, 1, 0], [2, 2, 2])
    """

    distinct: list[Any]
    codes: np.ndarray

    @classmethod
    def of(cls, cells: Iterable[object]) -> CodedCells:
        if isinstance(cells, CodedCells):
            return cells
        coder = Coder()
        coder.add(cells)
        return coder.cells()

    def each(self, function: Callable[[Any], object], dtype: Any = None) -> np.ndarray:
        """What the `function` gives for each row. It is called once for each distinct cell."""
        return np.array([function(cell) for cell in self.distinct], dtype=dtype)[self.codes]

    def mapped(self, function: Callable[[Any], object]) -> CodedCells:
        """The column of what the `function` gives. Cells for which it gives the same get one code."""
        results = CodedCells.of(map(function, self.distinct))
        return CodedCells(results.distinct, results.codes[self.codes])

    def taken(self, rows: np.ndarray) -> CodedCells:
        """Only the `rows`, given as indices or as a boolean array, and only the distinct cells that those have."""
        codes = self.codes[rows]
        present = np.bincount(codes, minlength=len(self.distinct)) > 0
        renumbered = np.cumsum(present, dtype=np.int32) - 1
        return CodedCells([self.distinct[code] for code in np.flatnonzero(present).tolist()], renumbered[codes])

    def counts(self) -> np.ndarray:
        """How many rows have each distinct cell."""
        return np.bincount(self.codes, minlength=len(self.distinct))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: Any) -> Any:
        return self.distinct[self.codes[row]]

    def __iter__(self) -> Iterator[object]:
        return map(self.distinct.__getitem__, self.codes.tolist())


class Coder:
    """Codes a column that arrives in parts."""

    def __init__(self) -> None:
        self._codes: dict[object, int] = defaultdict(count().__next__)
        self._parts = [np.zeros(0, dtype=np.int32)]

    def add(self, cells: Iterable[object]) -> None:
        self._parts.append(np.fromiter(map(self._codes.__getitem__, cells), dtype=np.int32))

    def cells(self) -> CodedCells:
        return CodedCells(list(self._codes), np.concatenate(self._parts))


def numbered(numbers: np.ndarray) -> np.ndarray:
    """The rank of each number among the distinct ones, from 0. NaN comes last."""
    return np.unique(np.where(np.isnan(numbers), np.inf, numbers), return_inverse=True)[1]


def have_several(groups: np.ndarray, codes: np.ndarray, count: int = 0) -> np.ndarray:
    """For each number of a group, and at least `count` of them, whether its rows have several `codes`.

    >>> have_several(np.array([0, 0, 1, 1]), np.array([7, 8, 7, 7])).tolist()
    [True, False]
    """
    some = np.zeros(max(groups.max(initial=-1) + 1, count), dtype=codes.dtype)
    some[groups] = codes
    return np.bincount(groups, codes != some[groups], len(some)) > 0


def combined(columns: Sequence[CodedCells | np.ndarray]) -> np.ndarray:
    """Number the distinct combinations of some columns' cells, from 0. An array must hold whole numbers from 0.

    >>> combined([CodedCells.of("aab"), CodedCells.of("xxy")]).tolist()
    [0, 0, 1]
    """
    numbers = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        codes = column.codes if isinstance(column, CodedCells) else column
        width = int(codes.max(initial=0)) + 1
        if int(numbers.max(initial=0)) * width > np.iinfo(np.int64).max // 2:
            numbers = np.unique(numbers, return_inverse=True)[1]
        numbers = numbers * width + codes
    return np.unique(numbers, return_inverse=True)[1]
