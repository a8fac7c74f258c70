"""Composites: stretches of equal length down each hole, with the mean grades of the assays in them.

All holes are laid end to end on one axis, so that no step loops over them. The axis counts in whole ticks, so that
depths which should meet do. It is cut at every end of an assay or a rock type, and the pieces are gathered into runs:
a run lies in one hole and one rock type, and spans only gaps that are shorter than a composite. Each run is divided
from its top, and a remainder under half the length joins the composite above it. Logged rock that has no assays
makes runs of its own, since a model of rock types needs the barren ones too.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from .desurvey import ranks_within
from .reading.assays import Grades
from .reading.intervals import Intervals

_TICKS = 10**9  # in a unit of depth; 64 bits then hold nine billion units of drilling
_MOST_COMPOSITES = 20_000_000  # a judgement: they take some gigabytes


@dataclass(frozen=True, eq=False)
class Composites:
    """Each composite's hole, its ends, the length in it that has assays or else is logged, and its rock's code or -1.

    The other three have an entry for each part of an assay: its composite, the assay's index and the part's length.
    """

    holes: np.ndarray
    tops: np.ndarray
    bottoms: np.ndarray
    lengths: np.ndarray
    rocks: np.ndarray
    part_composites: np.ndarray
    part_assays: np.ndarray
    part_lengths: np.ndarray

    def mean(self, grades: Grades) -> tuple[Grades, np.ndarray]:
        """The assays' `grades` weighted by length, and the length that was sampled for them in each composite."""
        sampled = ~np.isnan(grades.low)[self.part_assays]
        composites, assays, weights = (
            column[sampled] for column in (self.part_composites, self.part_assays, self.part_lengths)
        )
        count = len(self.holes)
        lengths = np.bincount(composites, weights, count)
        shares = weights / lengths[composites]

        def averaged(values: np.ndarray) -> np.ndarray:
            return np.where(lengths > 0, np.bincount(composites, shares * values[assays], count), np.nan)

        undetected = (lengths > 0) & (np.bincount(composites, ~grades.undetected[assays], count) == 0)
        return replace(grades, low=averaged(grades.low), high=averaged(grades.high), undetected=undetected), lengths


def composite(assays: Intervals, logs: Intervals, rocks: np.ndarray, length: float) -> Composites:
    """Composites of this `length`. With 0 they are the `assays`, cut only where the rock changes.

    `logs` are the intervals that have a rock type, and `rocks` their codes from 0.
    """
    origins = _origins(assays, logs)
    assay_ends, log_ends = _on_axis(assays, origins), _on_axis(logs, origins)
    cuts = _merged(*assay_ends, *log_ends)
    piece_assays = _covering(*assay_ends, cuts[:-1])
    piece_rocks = np.append(rocks, -1)[_covering(*log_ends, cuts[:-1])]
    piece_holes = np.searchsorted(origins, cuts[:-1], side="right") - 1

    step = max(round(min(length * _TICKS, int(origins[-1]))), 1) if length else 0
    firsts, run_ends = _runs(cuts, piece_assays, piece_rocks, piece_holes, step)
    runs, tops, bottoms = _divided(cuts[firsts], run_ends, step)
    holes = piece_holes[firsts][runs]

    cuts = _merged(cuts, tops)
    part_assays = _covering(*assay_ends, cuts[:-1])
    parts = np.flatnonzero(part_assays >= 0)
    part_composites = np.searchsorted(tops, cuts[parts], side="right") - 1
    part_lengths = (cuts[parts + 1] - cuts[parts]) / _TICKS

    # A composite reaches from the top of its first assay to the bottom of its last.
    is_first = _changes(part_composites)
    is_last = np.roll(is_first, -1)
    tops[part_composites[is_first]] = cuts[parts[is_first]]
    bottoms[part_composites[is_last]] = cuts[parts[is_last] + 1]
    sampled = np.bincount(part_composites, part_lengths, len(tops))
    return Composites(
        holes,
        (tops - origins[holes]) / _TICKS,
        (bottoms - origins[holes]) / _TICKS,
        np.where(sampled > 0, sampled, (bottoms - tops) / _TICKS),
        piece_rocks[firsts][runs],
        part_composites,
        part_assays[parts],
        part_lengths,
    )


def _ticks(depths: np.ndarray) -> np.ndarray:
    return np.rint(depths * _TICKS).astype(np.int64)


def _origins(*tables: Intervals) -> np.ndarray:
    """Where each hole starts on the axis, and where the last one ends. A tick parts each from the next."""
    ends = np.zeros(max(int(table.holes.max(initial=0)) for table in tables) + 1, dtype=np.int64)
    for table in tables:
        is_last = np.roll(_changes(table.holes), -1)
        holes = table.holes[is_last]
        ends[holes] = np.maximum(ends[holes], _ticks(table.bottoms[is_last]))
    return np.append(0, np.cumsum(ends + 1))


def _on_axis(intervals: Intervals, origins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    starts = origins[intervals.holes]
    return starts + _ticks(intervals.tops), starts + _ticks(intervals.bottoms)


def _changes(values: np.ndarray) -> np.ndarray:
    """Marks the first value, and each that differs from the one before it."""
    changes = np.ones(len(values), dtype=bool)
    changes[1:] = values[1:] != values[:-1]
    return changes


def _merged(*sorted_ticks: np.ndarray) -> np.ndarray:
    """Their union. A stable sort only has to merge them, which is several times as fast as `np.unique`."""
    ticks = np.sort(np.concatenate(sorted_ticks), kind="stable")
    return ticks[_changes(ticks)]


def _covering(tops: np.ndarray, bottoms: np.ndarray, ticks: np.ndarray) -> np.ndarray:
    """The index of the interval that holds each tick, or -1."""
    above = np.searchsorted(tops, ticks, side="right") - 1
    return np.where(ticks < np.append(bottoms, 0)[above], above, -1)


def _runs(
    cuts: np.ndarray, assays: np.ndarray, rocks: np.ndarray, holes: np.ndarray, step: int
) -> tuple[np.ndarray, np.ndarray]:
    """The first piece of each run, and the tick where it ends. The arrays describe the pieces between the `cuts`."""
    starts_body = _changes(holes) | _changes(rocks)
    bodies = np.cumsum(starts_body)
    assayed = np.flatnonzero(assays >= 0)
    upper, lower = assayed[:-1], assayed[1:]
    is_joined = (bodies[upper] == bodies[lower]) & (cuts[lower] - cuts[upper + 1] < step)

    # A piece counts as assayed from one assay down to the next that is joined to it.
    is_spanned = np.zeros(len(assays), dtype=bool)
    if len(assayed):
        is_spanned[assayed[0] : assayed[-1]] = np.repeat(is_joined, lower - upper)
    is_spanned[assayed] = True

    firsts = np.flatnonzero(starts_body | _changes(is_spanned if step else assays))
    ends = cuts[np.append(firsts[1:], len(assays))]
    is_known = is_spanned[firsts] | (rocks[firsts] >= 0)
    return firsts[is_known], ends[is_known]


def _divided(starts: np.ndarray, ends: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The run, the top and the bottom of each composite."""
    counts = np.maximum((ends - starts + step // 2) // step, 1) if step else np.ones(len(starts), dtype=np.int64)
    if counts.sum() > _MOST_COMPOSITES:
        text = tr("COMPOSITE_LENGTH would give {count:,} composites, which is too many. Give a longer one.")
        raise InputError(text.format(count=counts.sum()))
    runs, ranks = np.repeat(np.arange(len(starts)), counts), ranks_within(counts)
    tops = starts[runs] + ranks * step
    return runs, tops, np.where(ranks == counts[runs] - 1, ends[runs], tops + step)
