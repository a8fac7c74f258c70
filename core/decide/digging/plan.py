"""Choosing where to dig, and estimating what that digs and leaves.

The *target* is the ground that should be dug, such as soil above a limit; the other ground with data is *clean*. A
*pit* is a boolean array `(levels, rows, columns)` of the cells to dig. The *cost ratio* is the cost of leaving target
over that of digging it. A *size* is an area, or in 3D a volume.

A pit is laid over each realization to see what it digs and leaves there. But it fits the realizations that it was
planned on better than it will fit the site. So either it is planned on half of them, the *planning* half, and judged on
the other, the *judging* half; or it is planned on all, and that *optimism* is estimated and taken out.

`PLANNING` and `JUDGING` are slices that take every second realization. `site.target_left(pits, ...)` gives the size of
the target outside each pit, as `(pits, realizations)`.
"""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...raster.ground import size_unit
from .allowance import percent_of, with_allowance
from .outline import patches_of
from .planner import CURVE_RATIOS, Planner
from .promise import JUDGING, PLANNING, Promise, least_ratio, planning_chances
from .result import CurvePoint, DigLimits, Estimate
from .site import Site

_ROUNDING = 1e-9  # a judgement: two sums of sizes that differ by less than this share of themselves are equal


def plan_dig(site: Site, aim: float | Promise, wall_cost: float, with_curve: bool, feedback: Feedback) -> DigLimits:
    """Plan the pit for an `aim`, and return it with its polygons and its estimates.

    If the `aim` is a cost ratio, the pit is that of least expected cost over all realizations. If it is a promise, the
    pit is that of the lowest ratio that keeps it, planned on one half and judged on the other. A wall costs as much as
    digging a strip `wall_cost` map units wide. `with_curve` adds what other ratios would dig and leave.
    """
    chances = site.chances(slice(None), feedback)  # the share of all realizations in which each cell is target
    choosing = feedback.part(0, 0.6)
    promise = aim if isinstance(aim, Promise) else None
    if isinstance(aim, Promise):
        half_planner = Planner(site, planning_chances(site, feedback), wall_cost)
        ratio = least_ratio(aim, site, half_planner, choosing)
        pit = half_planner.pit(ratio, feedback.muted())
        optimism = np.zeros(site.realizations)
    else:
        half_planner = Planner(site, site.chances(PLANNING, feedback), wall_cost)
        ratio = aim
        pit = Planner(site, chances, wall_cost).pit(ratio, choosing.part(0, 1 / 3))
        optimism = _optimism(site, half_planner, ratio, wall_cost, choosing.part(1 / 3, 1))

    curve_ratios = sorted({*CURVE_RATIOS, ratio}) if with_curve else []
    curve_pits = half_planner.pits(curve_ratios, feedback.part(0.6, 0.9))
    # An empty pit leaves all the target, and the largest pit leaves what is out of reach.
    all_pits = [*site.extreme_pits, pit, *curve_pits]
    totals, out_of_reach, left, *left_on_curve = site.target_left(all_pits, feedback.part(0.9, 1))
    curve = [
        _curve_point(site, curve_ratio, curve_pit, totals, left_by_pit)
        for curve_ratio, curve_pit, left_by_pit in zip(curve_ratios, curve_pits, left_on_curve)
    ]

    # Whatever the optimism, a pit leaves the target that it cannot reach, and that for which it has no room.
    dug = site.size_of(pit)
    dug_with_data = site.size_with_data(pit)
    least_left = np.maximum(out_of_reach, _without_rounding(totals - dug_with_data, dug))
    fair_left = np.clip(left + optimism, least_left, totals)

    judges = JUDGING if promise else slice(None)
    left_size, left_percent = _estimates_of_left(fair_left[judges], totals[judges], site.size_with_data(~pit))
    return DigLimits(
        grid=site.grid,
        target=site.target.words,
        unit=size_unit(site.grid),
        cost_ratio=ratio,
        wall_cost=wall_cost,
        promise=promise,
        dig=pit.reshape(site.grid.shape),
        chances=np.where(site.data_shares > 0, chances, np.nan).astype(np.float32).reshape(site.grid.shape),
        patches=patches_of(site, pit, feedback),
        dug=dug,
        dug_unknown=float(_without_rounding(dug - dug_with_data, dug)),
        dug_target=Estimate.of(_without_rounding(totals - fair_left, dug)[judges]),
        dug_clean=Estimate.of(_clean_ground_dug(site, pit, totals, fair_left)[judges]),
        left=left_size,
        left_percent=left_percent,
        out_of_reach=Estimate.of(out_of_reach[judges]),
        table=_realization_table(site, pit, totals, left, has_promise=promise is not None),
        curve=curve,
    )


def _optimism(site: Site, half_planner: Planner, ratio: float, wall_cost: float, feedback: Feedback) -> np.ndarray:
    """Return how much more target the pit of all realizations would leave in each, had it not been planned on that one.

    Each half of the realizations gets a pit of its own at the cost `ratio`; `half_planner` is the planning half's. A
    realization fares better under the pit that has seen it than under the other. It weighs half as much in the pit of
    all, so half of that difference counts. The result is a size for each realization, and may be negative.
    """
    planning_pit = half_planner.pit(ratio, feedback.part(0, 0.5))
    judging_pit = Planner(site, site.chances(JUDGING, feedback), wall_cost).pit(ratio, feedback.part(0.5, 1))
    left_by_planning_pit, left_by_judging_pit = site.target_left([planning_pit, judging_pit], feedback.muted())

    differences = left_by_judging_pit - left_by_planning_pit
    # One pit is the larger by chance, which favours it in both halves alike and is no optimism.
    differences -= (differences[PLANNING].mean() + differences[JUDGING].mean()) / 2
    differences[JUDGING] *= -1  # so that each is what the other half's pit leaves, less what its own half's does
    return differences / 2


def _curve_point(site: Site, ratio: float, pit: np.ndarray, totals: np.ndarray, left: np.ndarray) -> CurvePoint:
    """Return what the `pit` of a cost `ratio` digs and leaves in the judging realizations.

    `totals` and `left` are the sizes of all the target, and of what the pit leaves, in every realization.
    """
    dug_clean = Estimate.of(_clean_ground_dug(site, pit, totals, left)[JUDGING])
    left_size, _ = _estimates_of_left(left[JUDGING], totals[JUDGING], site.size_with_data(~pit))
    return CurvePoint(cost_ratio=ratio, dug=site.size_of(pit), dug_clean=dug_clean, left=left_size)


def _realization_table(
    site: Site, pit: np.ndarray, totals: np.ndarray, left: np.ndarray, has_promise: bool
) -> dict[str, np.ndarray]:
    """Return the columns of a table with a row for each realization: what the `pit` digs and leaves in it.

    `totals` and `left` are the sizes of all the target, and of what the pit leaves. Under a promise, the column
    `held_out` is 1 for the judging realizations.
    """
    table = {
        "realization": np.arange(1, site.realizations + 1),
        "dug": np.full(site.realizations, site.size_of(pit)),
        "dug_clean": _clean_ground_dug(site, pit, totals, left),
        "left": left,
        "left_pct": percent_of(left, totals),
    }
    if has_promise:
        table["held_out"] = np.zeros(site.realizations, dtype=int)
        table["held_out"][JUDGING] = 1
    return table


def _clean_ground_dug(site: Site, pit: np.ndarray, totals: np.ndarray, left: np.ndarray) -> np.ndarray:
    """Return the size of the clean ground in a `pit` for each realization, from its `totals` and `left` of target."""
    dug_with_data = site.size_with_data(pit)
    dug_target = totals - left
    return _without_rounding(dug_with_data - dug_target, dug_with_data)


def _estimates_of_left(left: np.ndarray, totals: np.ndarray, undug_size: float) -> tuple[Estimate, Estimate]:
    """Return two estimates of the target that is left: as a size, and in percent of all the target.

    `left` and `totals` have a size for each realization. The high ends include the allowance for error in the model,
    but stop at `undug_size`, all the ground with data outside the pit. The mean percentage is the ratio of the two
    means, so that realizations without any target do not pull it down.
    """
    raised_left = np.minimum(with_allowance(left, totals), undug_size)
    percent = Estimate.of(percent_of(left, totals), percent_of(raised_left, totals))
    percent_of_means = float(100 * left.sum() / totals.sum()) if totals.any() else 0.0
    return Estimate.of(left, raised_left), percent._replace(mean=percent_of_means)


def _without_rounding(differences: np.ndarray | float, size: float) -> np.ndarray:
    """Return the `differences` between sums of about `size`, with 0 for any that is negative or only rounding."""
    return np.where(differences > _ROUNDING * size, differences, 0.0)
