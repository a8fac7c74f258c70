"""Composites: stretches of equal length down each hole, with the mean grades of the assays in them.

Assays have different lengths, but a simulation counts all samples alike. So they are averaged over a common length,
without mixing rock types, and without counting a gap as zero.

All holes are laid end to end on one *axis*, so that no step loops over them. The axis counts in whole *ticks*, so that
depths which should meet do. It is cut into *pieces* at every end of an assay or of a logged rock type, and the pieces
are gathered into *runs*: a run lies in one hole and one rock type, and spans only gaps that are shorter than a
composite. Each run is divided from its top, and a remainder under half the length joins the composite above it. Logged
rock that has no assays makes runs of its own, since a model of rock types needs the barren ones too.

`Intervals` are sorted by hole and depth, and do not overlap. `Grades` hold the least and the most that each value can
be, `low` and `high`, which are NaN where nothing was measured.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from .desurvey import ranks_within
from .reading.assays import Grades
from .reading.intervals import Intervals

_TICKS_PER_UNIT = 10**9  # of depth; 64 bits then hold nine billion units of drilling
_MOST_COMPOSITES = 20_000_000  # a judgement: they take some gigabytes


@dataclass(frozen=True, eq=False)
class Composites:
    """The composites of all holes, in order down each, and the parts of assays that they are made of.

    Attributes
    ----------
    holes
        The number of each composite's hole.
    tops, bottoms
        Its ends along the hole, in the unit of the intervals.
    lengths
        The length in it that has assays, or its whole length if it has none.
    rocks
        The code of its rock type, or -1 if none was logged.
    part_composites, part_assays, part_lengths
        An assay is cut into parts where a composite or a logged interval ends. These have an entry for each part: the
        index of its composite, the index of its assay, and its length.
    """

    holes: np.ndarray
    tops: np.ndarray
    bottoms: np.ndarray
    lengths: np.ndarray
    rocks: np.ndarray
    part_composites: np.ndarray
    part_assays: np.ndarray
    part_lengths: np.ndarray

    def mean_grades(self, grades: Grades) -> tuple[Grades, np.ndarray]:
        """Average the assays' `grades` of one field, and return the composites' grades and their sampled lengths.

        The mean is sum(length * grade) / sum(length) over the parts in which the field was measured, and NaN if there
        is none. The least and the most that a grade can be are averaged apart. A composite is a non-detect if all its
        measured parts are.
        """
        is_measured = ~np.isnan(grades.low)[self.part_assays]
        composites = self.part_composites[is_measured]
        assays = self.part_assays[is_measured]
        part_lengths = self.part_lengths[is_measured]
        count = len(self.holes)
        sampled_lengths = np.bincount(composites, weights=part_lengths, minlength=count)
        is_sampled = sampled_lengths > 0
        shares = part_lengths / sampled_lengths[composites]

        def weighted_means(values: np.ndarray) -> np.ndarray:
            means = np.bincount(composites, weights=shares * values[assays], minlength=count)
            return np.where(is_sampled, means, np.nan)

        has_no_detection = np.bincount(composites, weights=~grades.undetected[assays], minlength=count) == 0
        composite_grades = replace(
            grades,
            low=weighted_means(grades.low),
            high=weighted_means(grades.high),
            undetected=is_sampled & has_no_detection,
        )
        return composite_grades, sampled_lengths


def composite(assays: Intervals, logs: Intervals, rock_codes: np.ndarray, length: float) -> Composites:
    """Divide the holes into composites of this `length`, which is in the unit of the intervals.

    `logs` are the intervals that have a rock type, and `rock_codes` has the code of each, from 0. With a length of 0
    the composites are the `assays`, cut only where the rock changes. Raises `InputError` if there would be too many.
    """
    origins = _hole_origins(assays, logs)
    assay_ends = _ends_on_axis(assays, origins)
    log_ends = _ends_on_axis(logs, origins)

    # Piece i reaches from cuts[i] to cuts[i + 1].
    cuts = _sorted_union(*assay_ends, *log_ends)
    piece_assays = _interval_at(*assay_ends, cuts[:-1])
    piece_rocks = np.append(rock_codes, -1)[_interval_at(*log_ends, cuts[:-1])]  # the index -1 finds the code -1
    piece_holes = np.searchsorted(origins, cuts[:-1], side="right") - 1

    step = _step_in_ticks(length, axis_ticks=int(origins[-1]))
    first_pieces, run_ends = _find_runs(cuts, piece_assays, piece_rocks, piece_holes, step)
    runs, tops, bottoms = _divide_runs(cuts[first_pieces], run_ends, step)
    holes = piece_holes[first_pieces][runs]

    # Once the axis is also cut at the composites' tops, each piece that lies in an assay is a part of one composite.
    cuts = _sorted_union(cuts, tops)
    piece_assays = _interval_at(*assay_ends, cuts[:-1])
    parts = np.flatnonzero(piece_assays >= 0)
    part_composites = np.searchsorted(tops, cuts[parts], side="right") - 1
    part_lengths = (cuts[parts + 1] - cuts[parts]) / _TICKS_PER_UNIT

    # A composite with assays shrinks to reach from the top of its first part to the bottom of its last.
    is_first = _starts_group(part_composites)
    is_last = _ends_group(part_composites)
    tops[part_composites[is_first]] = cuts[parts[is_first]]
    bottoms[part_composites[is_last]] = cuts[parts[is_last] + 1]

    sampled_lengths = np.bincount(part_composites, weights=part_lengths, minlength=len(tops))
    return Composites(
        holes=holes,
        tops=(tops - origins[holes]) / _TICKS_PER_UNIT,
        bottoms=(bottoms - origins[holes]) / _TICKS_PER_UNIT,
        lengths=np.where(sampled_lengths > 0, sampled_lengths, (bottoms - tops) / _TICKS_PER_UNIT),
        rocks=piece_rocks[first_pieces][runs],
        part_composites=part_composites,
        part_assays=piece_assays[parts],
        part_lengths=part_lengths,
    )


def _to_ticks(depths: np.ndarray) -> np.ndarray:
    return np.rint(depths * _TICKS_PER_UNIT).astype(np.int64)


def _step_in_ticks(length: float, axis_ticks: int) -> int:
    """Return a composite's `length` in ticks: 0 for 0, and otherwise from one tick up to the whole axis."""
    if not length:
        return 0
    ticks = min(length * _TICKS_PER_UNIT, axis_ticks)  # a longer one would change nothing, and might overflow
    return max(round(ticks), 1)


def _hole_origins(*tables: Intervals) -> np.ndarray:
    """Return the tick at which each hole starts on the axis, by the hole's number, and last the axis's whole length.

    A hole takes as much of the axis as its deepest interval in any of the `tables`, and a tick parts it from the next.
    """
    hole_count = max(int(table.holes.max(initial=0)) for table in tables) + 1
    hole_ticks = np.zeros(hole_count, dtype=np.int64)
    for table in tables:
        is_deepest = _ends_group(table.holes)
        holes = table.holes[is_deepest]
        hole_ticks[holes] = np.maximum(hole_ticks[holes], _to_ticks(table.bottoms[is_deepest]))
    return np.append(0, np.cumsum(hole_ticks + 1))


def _ends_on_axis(intervals: Intervals, origins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the ticks of the intervals' tops and of their bottoms, on the axis where the holes start at `origins`."""
    hole_starts = origins[intervals.holes]
    return hole_starts + _to_ticks(intervals.tops), hole_starts + _to_ticks(intervals.bottoms)


def _starts_group(values: np.ndarray) -> np.ndarray:
    """Mark the first of each group of equal neighbours among the `values`."""
    is_first = np.ones(len(values), dtype=bool)
    is_first[1:] = values[1:] != values[:-1]
    return is_first


def _ends_group(values: np.ndarray) -> np.ndarray:
    """Mark the last of each group of equal neighbours among the `values`."""
    return np.roll(_starts_group(values), -1)


def _sorted_union(*sorted_ticks: np.ndarray) -> np.ndarray:
    """Return the distinct ticks of several sorted arrays, in order.

    A stable sort only has to merge the arrays, which is several times as fast as `np.unique`.
    """
    ticks = np.sort(np.concatenate(sorted_ticks), kind="stable")
    return ticks[_starts_group(ticks)]


def _interval_at(tops: np.ndarray, bottoms: np.ndarray, ticks: np.ndarray) -> np.ndarray:
    """Return for each of the `ticks` the index of the interval with top <= tick < bottom, or -1 if there is none.

    The intervals are sorted and do not overlap.
    """
    last_started = np.searchsorted(tops, ticks, side="right") - 1
    padded_bottoms = np.append(bottoms, 0)  # for the index -1, of a tick above all intervals
    return np.where(ticks < padded_bottoms[last_started], last_started, -1)


def _find_runs(
    cuts: np.ndarray, piece_assays: np.ndarray, piece_rocks: np.ndarray, piece_holes: np.ndarray, step: int
) -> tuple[np.ndarray, np.ndarray]:
    """Gather the pieces between the `cuts` into runs, and return each run's first piece and the tick where it ends.

    The three arrays have each piece's assay or -1, its rock's code or -1, and its hole. `step` is a composite's length
    in ticks; if it is 0, each assay starts a run. A stretch with neither assays nor a rock type makes no run.
    """
    # A body is a stretch of one rock type in one hole. Within it, assays are joined across gaps shorter than the step.
    starts_body = _starts_group(piece_holes) | _starts_group(piece_rocks)
    bodies = np.cumsum(starts_body)
    assayed_pieces = np.flatnonzero(piece_assays >= 0)
    upper, lower = assayed_pieces[:-1], assayed_pieces[1:]
    is_joined = (bodies[upper] == bodies[lower]) & (cuts[lower] - cuts[upper + 1] < step)

    # A piece is spanned if it lies in an assay, or in the gap between two that are joined.
    is_spanned = np.zeros(len(piece_assays), dtype=bool)
    if len(assayed_pieces):
        is_spanned[assayed_pieces[0] : assayed_pieces[-1]] = np.repeat(is_joined, lower - upper)
    is_spanned[assayed_pieces] = True

    starts_run = starts_body | _starts_group(is_spanned if step else piece_assays)
    first_pieces = np.flatnonzero(starts_run)
    run_ends = cuts[np.append(first_pieces[1:], len(piece_assays))]
    has_data = is_spanned[first_pieces] | (piece_rocks[first_pieces] >= 0)
    return first_pieces[has_data], run_ends[has_data]


def _divide_runs(run_starts: np.ndarray, run_ends: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Divide the runs into composites of `step` ticks, and return each composite's run, top and bottom.

    A run has its length over the step, rounded, and at least one; its last composite reaches to its end. With a step of
    0 each run is one composite. Raises `InputError` if there would be too many.
    """
    if step:
        counts = np.maximum((run_ends - run_starts + step // 2) // step, 1)
    else:
        counts = np.ones(len(run_starts), dtype=np.int64)
    if counts.sum() > _MOST_COMPOSITES:
        text = tr("COMPOSITE_LENGTH would give {count:,} composites, which is too many. Give a longer one.")
        raise InputError(text.format(count=counts.sum()))

    runs = np.repeat(np.arange(len(run_starts)), counts)
    ranks = ranks_within(counts)  # each composite's place in its run, from 0
    tops = run_starts[runs] + ranks * step
    is_last_in_run = ranks == counts[runs] - 1
    return runs, tops, np.where(is_last_in_run, run_ends[runs], tops + step)
