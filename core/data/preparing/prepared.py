"""What preparing a laboratory's table gives: the samples, and an account of the table's rows.

A point is one location at one depth, and has at most one value of each substance. The ledger is the account: it gives
each row of the file a fate, one of `FATES`, so that no row is dropped or changed unseen.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ..tables.places import Places

# A row is used as it stands, converted to another unit, merged with others at its point, or left out.
FATES = ("used", "converted", "merged", "left out")


@dataclass(frozen=True, eq=False)
class Substance:
    """One substance's value at each point.

    Attributes
    ----------
    name, unit
        The substance's name, and the unit of all its numbers. The unit is empty if the file states none.
    values
        `(points,)`, with NaN where the substance was not measured.
    sides
        `(points,)`: -1 where the value is a limit that the truth lies below, +1 where it lies above, and otherwise 0.
    at_least, at_most
        `(points,)`: the bounds of a value that is only known to lie in an interval, as the mean of a detection and a
        non-detect is. Its entry in `values` is the middle. Both are NaN elsewhere.
    duplicates
        `(pairs, 2)`: the two detected, positive values of each sample that was taken or analysed twice.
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
        """The standard deviation of one measurement as a share of its value; `None` without duplicates.

        It is `sqrt(mean(d²) / 2)`, where d is the difference between the logarithms of a pair. The 2 is there because
        the difference of two independent errors has twice the variance of one.
        """
        if not len(self.duplicates):
            return None
        differences = np.diff(np.log(self.duplicates), axis=1)
        return float(np.sqrt(np.mean(differences**2) / 2))


class LedgerRow(NamedTuple):
    """A row of the file, with its `fate` and the `reason` for that in words.

    `number` is its line in the file, or its row in the `sheet` of that name. `cells` are its cells as text.
    """

    sheet: str
    number: int
    fate: str
    reason: str
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Ledger:
    """The fate of each row below the header: one of `FATES`, with the reason in words.

    Attributes
    ----------
    names
        The names of the file's columns, in the order of each row's `cells`.
    roles
        Each column's name, with what the column was taken for. That is empty text if it was not used.
    tally
        The number of rows of each `(fate, reason)`.
    rows
        A function that reads the file again and yields every row, so that the rows need not be kept in memory.
    """

    names: list[str]
    roles: list[tuple[str, str]]
    tally: dict[tuple[str, str], int]
    rows: Callable[[], Iterator[LedgerRow]]

    @property
    def counts(self) -> dict[str, int]:
        """The number of rows of each fate, whatever the reason."""
        counts = dict.fromkeys(FATES, 0)
        for (fate, _), count in self.tally.items():
            counts[fate] += count
        return counts


@dataclass(frozen=True, eq=False)
class Prepared:
    """The samples of a laboratory's file, as a point for each location and depth.

    Attributes
    ----------
    places
        Each point's coordinates.
    locations
        The name of each point's location.
    depth_from, depth_to, ground
        `(points,)`: the sample's top and bottom below the ground, and the ground's height. They are in metres, and NaN
        where the file has none.
    substances
        The values of each substance by its name, in the file's order.
    unplaced
        The locations that have results but no coordinates, and so no point.
    ledger
        What became of each row of the file.
    """

    places: Places
    locations: list[str]
    depth_from: np.ndarray
    depth_to: np.ndarray
    ground: np.ndarray
    substances: dict[str, Substance]
    unplaced: list[str]
    ledger: Ledger
