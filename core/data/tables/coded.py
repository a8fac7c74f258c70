"""Storing long columns that say the same few things again and again.

A million results name a hundred substances and three units. Such a column is kept as a list of its distinct cells, and
for each row a code, which is an index into that list (dictionary encoding). That saves memory, and each distinct cell
has to be understood only once.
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
    """A column as its `distinct` cells and the rows' `codes` `(n,)`. The cell of row `i` is `distinct[codes[i]]`.

    >>> cells = CodedCells.of(["Pb", "Cd", "Pb"])
    >>> cells.distinct, cells.codes.tolist(), cells.per_row(len).tolist()
    (['Pb', 'Cd'], [0, 1, 0], [2, 2, 2])
    """

    distinct: list[Any]
    codes: np.ndarray

    @classmethod
    def of(cls, cells: Iterable[object]) -> CodedCells:
        """Code hashable cells in the order in which they first occur. Cells that are coded are returned as they are."""
        if isinstance(cells, CodedCells):
            return cells
        coder = Coder()
        coder.add(cells)
        return coder.cells()

    def per_row(self, function: Callable[[Any], object], dtype: Any = None) -> np.ndarray:
        """Return an array `(n,)` of `function(cell)` for each row, calling it once for each distinct cell.

        `per_row(bool, bool)` marks the rows whose text is not empty. With `dtype=float`, `None` becomes NaN.
        """
        return np.array([function(cell) for cell in self.distinct], dtype=dtype)[self.codes]

    def mapped(self, function: Callable[[Any], object]) -> CodedCells:
        """Return the coded column of `function(cell)`. Cells for which it gives the same result get one code."""
        results = CodedCells.of(map(function, self.distinct))
        return CodedCells(results.distinct, results.codes[self.codes])

    def take(self, rows: np.ndarray) -> CodedCells:
        """Return only the `rows`, given as indices or as a boolean array, and only the distinct cells that they use."""
        old_codes = self.codes[rows]
        is_used = np.bincount(old_codes, minlength=len(self.distinct)) > 0
        new_code_of = np.cumsum(is_used, dtype=np.int32) - 1
        used_cells = [self.distinct[code] for code in np.flatnonzero(is_used).tolist()]
        return CodedCells(used_cells, new_code_of[old_codes])

    def counts(self) -> np.ndarray:
        """Return how many rows have each distinct cell, in the order of `distinct`."""
        return np.bincount(self.codes, minlength=len(self.distinct))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: Any) -> Any:
        return self.distinct[self.codes[row]]

    def __iter__(self) -> Iterator[object]:
        return map(self.distinct.__getitem__, self.codes.tolist())


class Coder:
    """A builder of `CodedCells`, for a column that arrives in batches of rows."""

    def __init__(self) -> None:
        # Looking up a new cell gives it the next free code, so `add` needs no loop in Python.
        self._code_of: dict[object, int] = defaultdict(count().__next__)
        self._batches = [np.zeros(0, dtype=np.int32)]

    def add(self, cells: Iterable[object]) -> None:
        """Append the cells of some more rows."""
        self._batches.append(np.fromiter(map(self._code_of.__getitem__, cells), dtype=np.int32))

    def cells(self) -> CodedCells:
        """Return all rows that have been added."""
        return CodedCells(list(self._code_of), np.concatenate(self._batches))


def dense_ranks(numbers: np.ndarray) -> np.ndarray:
    """Return the rank of each number among the distinct ones, from 0. All NaN share the last rank."""
    return np.unique(np.where(np.isnan(numbers), np.inf, numbers), return_inverse=True)[1]


def have_several(groups: np.ndarray, codes: np.ndarray, count: int = 0) -> np.ndarray:
    """Return for each group whether its rows differ in their `codes`.

    `groups` `(n,)` has the number of each row's group, from 0, and indexes the result. The result is padded with False
    to a length of at least `count`.

    >>> have_several(np.array([0, 0, 1, 1]), np.array([7, 8, 7, 7])).tolist()
    [True, False]
    """
    group_count = max(groups.max(initial=-1) + 1, count)
    # Any one of a group's codes will do to compare the others with.
    reference_codes = np.zeros(group_count, dtype=codes.dtype)
    reference_codes[groups] = codes
    return np.bincount(groups, weights=codes != reference_codes[groups], minlength=group_count) > 0


def combination_numbers(columns: Sequence[CodedCells | np.ndarray]) -> np.ndarray:
    """Return a number for each row, from 0, that is the same for rows that agree in all the `columns`.

    A column that is an array must hold whole numbers from 0. A row's codes are read as the digits of one large number,
    each in the base of its column, and those numbers are then ranked.

    >>> combination_numbers([CodedCells.of("aab"), CodedCells.of("xxy")]).tolist()
    [0, 0, 1]
    """
    numbers = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        codes = column.codes if isinstance(column, CodedCells) else column
        base = int(codes.max(initial=0)) + 1
        may_overflow = int(numbers.max(initial=0)) * base > np.iinfo(np.int64).max // 2
        if may_overflow:
            numbers = np.unique(numbers, return_inverse=True)[1]
        numbers = numbers * base + codes
    return np.unique(numbers, return_inverse=True)[1]
