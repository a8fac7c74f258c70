"""What preparing a laboratory's table gives: the samples, and the ledger of its rows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ..tables.places import Places

FATES = ("used", "converted", "merged", "left out")


@dataclass(frozen=True, eq=False)
class Substance:
    """One substance's `values` `(points,)` in its `unit`, with NaN where it was not measured.

    `sides` is -1 where the value is a limit that the truth lies below, +1 where it lies above, and otherwise 0.
    The mean of a detection and a non-detect is only known to lie from `at_least` to `at_most`, and its value is the
    middle. Both are NaN elsewhere. `duplicates` `(pairs, 2)` are the detected values of samples that were taken or
    analysed twice.
    """

    name: str
    unit: str
    values: np.ndarray
    sides: np.ndarray
    at_least: np.ndarray
    at_most: np.ndarray
    duplicates: np.ndarray

    @property
    def relative_error(self) -> float | None:
        """The standard deviation of one measurement as a share of its value, if there are duplicates to tell it.

        The logarithms of a pair differ by √2 times that.
        """
        if not len(self.duplicates):
            return None
        differences = np.diff(np.log(self.duplicates), axis=1)
        return float(np.sqrt(np.mean(differences**2) / 2))


class LedgerRow(NamedTuple):
    """A row of the file. `number` is its line, or its row in the `sheet`. `cells` are as the file has them."""

    sheet: str
    number: int
    fate: str
    reason: str
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Ledger:
    """The fate of each row below the header: one of `FATES`, with the reason in words.

    `tally` counts the rows by fate and reason. `rows()` reads the file again, and gives every row, with cells under
    the `names`. `roles` has each of the file's columns, with what it was taken for; that is empty text if nothing.
    """

    names: list[str]
    roles: list[tuple[str, str]]
    tally: dict[tuple[str, str], int]
    rows: Callable[[], Iterator[LedgerRow]]

    @property
    def counts(self) -> dict[str, int]:
        """The number of rows of each fate."""
        return {fate: sum(count for (own, _), count in self.tally.items() if own == fate) for fate in FATES}


@dataclass(frozen=True, eq=False)
class Prepared:
    """A point for each location and depth. All arrays have one entry for each point.

    Depths and the height of the `ground` are in metres, and NaN where the file has none. `substances` are by name, in
    the file's order. `unplaced` are the locations that have results but no coordinates, and so no point.
    """

    places: Places
    locations: list[str]
    depth_from: np.ndarray
    depth_to: np.ndarray
    ground: np.ndarray
    substances: dict[str, Substance]
    unplaced: list[str]
    ledger: Ledger
