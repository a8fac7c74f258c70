"""The checked intervals of a table of assays or of rock types."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....base.language import tr
from .sheets import Sheet

# An overlap up to this, in the unit of the depths, is what storing them in single precision leaves.
_ROUNDING = 1e-3
_DEEPEST = 1e6  # in any unit; no hole is as long


@dataclass(frozen=True, eq=False)
class Intervals:
    """Sorted down each of the `holes`, and without overlaps. `rows` are their indices in their table."""

    holes: np.ndarray
    tops: np.ndarray
    bottoms: np.ndarray
    rows: np.ndarray

    @property
    def lengths(self) -> np.ndarray:
        return self.bottoms - self.tops


def read_ends(sheet: Sheet, scale: float) -> tuple[np.ndarray, np.ndarray]:
    """Each row's FROM and TO, times `scale`."""
    tops, bottoms = sheet.numbers("from") * scale, sheet.numbers("to") * scale
    text = tr("A depth is negative or impossible. Give depths along the hole, from its collar; or MISSING_CODES.")
    sheet.check.refuse((tops < 0) | (bottoms < 0) | (bottoms > _DEEPEST), text)
    sheet.check.refuse(tops > bottoms, tr("FROM lies past TO. Correct the two."))
    return tops, bottoms


def checked_intervals(
    sheet: Sheet, holes: np.ndarray, ends: tuple[np.ndarray, np.ndarray], contents: Sequence[np.ndarray]
) -> Intervals:
    """The intervals of the rows whose hole is not -1. `contents` are the columns of numbers that the rows report."""
    check, (tops, bottoms) = sheet.check, ends
    counts = holes >= 0
    check.warn(counts & np.isnan(tops + bottoms), tr("FROM or TO is no number, so the row is left out. Fill it in."))
    check.warn(counts & (tops == bottoms), tr("FROM equals TO, so the row has no weight and is left out."))
    rows = np.flatnonzero(counts & (tops < bottoms))
    rows = rows[np.lexsort((tops[rows], holes[rows]))]

    upper, lower = _overlapping(rows, holes, tops, bottoms)
    is_repeat = np.ones(len(upper), dtype=bool)
    for column in (tops, bottoms, *contents):
        is_repeat &= np.isclose(column[upper], column[lower], rtol=0, atol=0, equal_nan=True)
    check.warn(lower[is_repeat], tr("The row repeats another, and counts once."))
    rows = rows[~np.isin(rows, lower[is_repeat])]

    upper, lower = _overlapping(rows, holes, tops, bottoms)
    is_real = (bottoms[upper] - tops[lower] > _ROUNDING) | (tops[lower] - tops[upper] <= _ROUNDING)
    text = tr("Two intervals overlap. Correct their depths; of a sample and its duplicate, keep one.")
    check.refuse_pairs(upper[is_real], lower[is_real], text)
    check.note(upper, tr("The interval overlaps the next by a rounding error, and ends where that starts."))
    bottoms = bottoms.copy()
    bottoms[upper] = tops[lower]
    return Intervals(holes[rows], tops[rows], bottoms[rows], rows)


def _overlapping(
    rows: np.ndarray, holes: np.ndarray, tops: np.ndarray, bottoms: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of neighbours among the sorted `rows` of which the upper reaches into the lower."""
    upper, lower = rows[:-1], rows[1:]
    overlaps = (holes[upper] == holes[lower]) & (bottoms[upper] > tops[lower])
    return upper[overlaps], lower[overlaps]


def commonest_length(intervals: Intervals) -> float:
    """In a tie it is the longer one, since cutting an assay up feigns detail."""
    lengths, counts = np.unique(intervals.lengths.round(3), return_counts=True)
    return float(lengths[counts == counts.max()][-1])
