"""The intervals of a table of assays or of rock types, each from a top (FROM) to a bottom (TO) along its hole.

Compositing weighs each interval by its length, so a repeated or overlapping one would count twice. The intervals are
therefore sorted down each hole, and each is compared with the next. A hole is given by its number, with -1 for none.

A sheet's `checker` takes faulty rows, as indices or booleans, and does nothing if there are none. Otherwise `note` and
`warn` tell of them, and `refuse` raises `InputError`. `sheet.numbers(role)` reads a column, with NaN for a cell that is
no plain number.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....base.language import tr
from .sheets import Sheet

# An overlap up to this, in the unit of the depths, is what storing them in single precision leaves. That keeps seven
# digits, so three decimals of a depth in the thousands. Lengths are compared to as many decimals.
_ROUNDING_ERROR = 1e-3
_LENGTH_DECIMALS = 3
_DEEPEST = 1e6  # in any unit; a judgement, since no hole is as long


class RowDepths(NamedTuple):
    """The top and the bottom of every row of a table, with NaN where a cell is no number."""

    tops: np.ndarray
    bottoms: np.ndarray


@dataclass(frozen=True, eq=False)
class Intervals:
    """Intervals that are sorted by hole and then by depth, and do not overlap.

    Each array has an entry for each interval: the number of its hole, its ends along the hole, and in `rows` the index
    of its row in its table.
    """

    holes: np.ndarray
    tops: np.ndarray
    bottoms: np.ndarray
    rows: np.ndarray

    @property
    def lengths(self) -> np.ndarray:
        return self.bottoms - self.tops


def read_depths(sheet: Sheet, depth_factor: float) -> RowDepths:
    """Return each row's FROM and TO, times the `depth_factor` that brings them to the unit of the assays.

    Raises `InputError` for a depth that is negative or impossibly great, and for a FROM that lies past its TO.
    """
    tops = sheet.numbers("from") * depth_factor
    bottoms = sheet.numbers("to") * depth_factor
    text = tr("A depth is negative or impossible. Give depths along the hole, from its collar; or MISSING_CODES.")
    sheet.checker.refuse((tops < 0) | (bottoms < 0) | (bottoms > _DEEPEST), text)
    sheet.checker.refuse(tops > bottoms, tr("FROM lies past TO. Correct the two."))
    return RowDepths(tops, bottoms)


def checked_intervals(
    sheet: Sheet, holes: np.ndarray, depths: RowDepths, value_columns: Sequence[np.ndarray]
) -> Intervals:
    """Return the sorted intervals of the rows of the `sheet` whose entry in `holes` is not -1.

    All arrays have an entry for each row. `value_columns` are the numbers that the rows report, such as their grades. A
    row is left out, with a warning, if it has no length, or if it repeats another's depths and values. An overlap by a
    rounding error is trimmed from the upper interval, and any other overlap raises `InputError`.
    """
    checker = sheet.checker
    tops, bottoms = depths
    has_hole = holes >= 0
    text = tr("FROM or TO is no number, so the row is left out. Fill it in.")
    checker.warn(has_hole & np.isnan(tops + bottoms), text)
    text = tr("FROM equals TO, so the row has no weight and is left out. To use it, correct its depths.")
    checker.warn(has_hole & (tops == bottoms), text)
    rows = np.flatnonzero(has_hole & (tops < bottoms))
    rows = rows[np.lexsort((tops[rows], holes[rows]))]

    upper, lower = _overlapping_pairs(rows, holes, depths)
    is_repeat = np.ones(len(upper), dtype=bool)
    for column in (tops, bottoms, *value_columns):
        is_repeat &= np.isclose(column[upper], column[lower], rtol=0, atol=0, equal_nan=True)  # equal, or both NaN
    text = tr("The row repeats another, and counts once. If it is a different interval, correct its depths.")
    checker.warn(lower[is_repeat], text)
    rows = rows[~np.isin(rows, lower[is_repeat])]

    # Even a slight overlap is a true one if trimming it would leave next to nothing of the upper interval.
    upper, lower = _overlapping_pairs(rows, holes, depths)
    overlaps = bottoms[upper] - tops[lower]
    trimmed_lengths = tops[lower] - tops[upper]
    is_true_overlap = (overlaps > _ROUNDING_ERROR) | (trimmed_lengths <= _ROUNDING_ERROR)
    text = tr("Two intervals overlap. Correct their depths; of a sample and its duplicate, keep one.")
    checker.refuse_pairs(upper[is_true_overlap], lower[is_true_overlap], text)
    checker.note(upper, tr("The interval overlaps the next by a rounding error, and ends where that starts."))
    trimmed_bottoms = bottoms.copy()
    trimmed_bottoms[upper] = tops[lower]
    return Intervals(holes=holes[rows], tops=tops[rows], bottoms=trimmed_bottoms[rows], rows=rows)


def _overlapping_pairs(rows: np.ndarray, holes: np.ndarray, depths: RowDepths) -> tuple[np.ndarray, np.ndarray]:
    """Return the upper and the lower row of each pair of neighbours in a hole of which one reaches into the other.

    `rows` are indices, sorted by hole and top. `holes` and `depths` have an entry for each row of the table.
    """
    upper, lower = rows[:-1], rows[1:]
    is_overlap = (holes[upper] == holes[lower]) & (depths.bottoms[upper] > depths.tops[lower])
    return upper[is_overlap], lower[is_overlap]


def commonest_length(intervals: Intervals) -> float:
    """Return the most frequent length of the intervals. In a tie it is the longest: cutting assays up feigns detail."""
    lengths, counts = np.unique(intervals.lengths.round(_LENGTH_DECIMALS), return_counts=True)
    return float(lengths[counts == counts.max()].max())
