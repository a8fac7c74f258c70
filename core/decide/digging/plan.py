"""Choosing the pit, and replaying it on the realizations."""

from __future__ import annotations

import numpy as np

from ...base.feedback import Feedback
from ...raster.ground import size_unit
from .allowance import percentage, with_allowance
from .outline import patches_of
from .planner import CURVE_RATIOS, Planner
from .promise import JUDGING, PLANNING, Promise, least_ratio, planning_chances
from .result import CurvePoint, DigLimits, Estimate
from .site import Site


def plan_dig(site: Site, aim: float | Promise, wall_cost: float, with_curve: bool, feedback: Feedback) -> DigLimits:
    """Plan the pit of least expected cost if the `aim` is a cost ratio, or else the least that keeps the promise.

    A promise and the curve are planned on half of the realizations, and judged on the others.
    """
    chances = site.chances(slice(None), feedback)
    choosing, tracing, replaying = feedback.part(0, 0.6), feedback.part(0.6, 0.9), feedback.part(0.9, 1)
    if isinstance(aim, Promise):
        on_half = Planner(site, planning_chances(site, feedback), wall_cost)
        promise, judges = aim, JUDGING
        ratio = least_ratio(aim, site, on_half, choosing)
        pit = on_half.pit(ratio, feedback.muted())
        optimism = np.zeros(site.realizations)
    else:
        on_half = Planner(site, site.chances(PLANNING, feedback), wall_cost)
        promise, judges = None, slice(None)
        ratio = aim
        pit = Planner(site, chances, wall_cost).pit(ratio, choosing.part(0, 1 / 3))
        first = on_half.pit(ratio, choosing.part(1 / 3, 2 / 3))
        second = Planner(site, site.chances(JUDGING, feedback), wall_cost).pit(ratio, choosing.part(2 / 3, 1))
        optimism = _optimism(*site.left_by([first, second], feedback.muted()))
    curve_ratios = sorted({*CURVE_RATIOS, ratio}) if with_curve else []
    curve_pits = on_half.pits(curve_ratios, tracing)
    totals, out_of_reach, left, *curve_left = site.left_by([*site.extreme_pits, pit, *curve_pits], replaying)

    def clean_in(cells: np.ndarray, remaining: np.ndarray) -> np.ndarray:
        """The clean ground that a pit digs in each realization, from the target that it leaves."""
        known = site.known_size_of(cells)
        return _without_rounding(known - (totals - remaining), known)

    def point(cost_ratio: float, cells: np.ndarray, remaining: np.ndarray) -> CurvePoint:
        clean = Estimate.of(clean_in(cells, remaining)[JUDGING])
        left_behind, _ = _estimates_of_left(remaining[JUDGING], totals[JUDGING], site.known_size_of(~cells))
        return CurvePoint(cost_ratio, site.size_of(cells), clean, left_behind)

    dug, dug_known = site.size_of(pit), site.known_size_of(pit)
    fair_left = np.clip(left + optimism, np.maximum(out_of_reach, _without_rounding(totals - dug_known, dug)), totals)
    left_size, left_percent = _estimates_of_left(fair_left[judges], totals[judges], site.known_size_of(~pit))
    table = {
        "realization": np.arange(1, site.realizations + 1),
        "dug": np.full(site.realizations, dug),
        "dug_clean": clean_in(pit, left),
        "left": left,
        "left_pct": percentage(left, totals),
    }
    if promise:
        table["held_out"] = np.zeros(site.realizations, dtype=int)
        table["held_out"][JUDGING] = 1
    return DigLimits(
        grid=site.grid,
        target=site.target.words,
        unit=size_unit(site.grid),
        cost_ratio=ratio,
        wall_cost=wall_cost,
        promise=promise,
        dig=pit.reshape(site.grid.shape),
        chances=np.where(site.known > 0, chances, np.nan).astype(np.float32).reshape(site.grid.shape),
        patches=patches_of(site, pit, feedback),
        dug=dug,
        dug_unknown=float(_without_rounding(dug - dug_known, dug)),
        dug_target=Estimate.of(_without_rounding(totals - fair_left, dug)[judges]),
        dug_clean=Estimate.of(clean_in(pit, fair_left)[judges]),
        left=left_size,
        left_percent=left_percent,
        out_of_reach=Estimate.of(out_of_reach[judges]),
        table=table,
        curve=list(map(point, curve_ratios, curve_pits, curve_left)),
    )


def _estimates_of_left(left: np.ndarray, totals: np.ndarray, undug: float) -> tuple[Estimate, Estimate]:
    """As an area or a volume, and in percent of the `totals` of target. No more than the `undug` can be left."""
    raised = np.minimum(with_allowance(left, totals), undug)
    percent = Estimate.of(percentage(left, totals), percentage(raised, totals))
    of_the_means = float(100 * left.sum() / totals.sum()) if totals.any() else 0.0
    return Estimate.of(left, raised), percent._replace(mean=of_the_means)


def _optimism(under_first: np.ndarray, under_second: np.ndarray) -> np.ndarray:
    """How much more target the pit of all realizations would leave in each, had it not been planned on that one.

    The arguments are what is left in each realization under the pits of the two halves. A realization fares better
    under the pit that has seen it. It weighs half as much in the pit of all, so half of that difference counts.
    """
    differences = under_second - under_first
    # One pit is the larger by chance, which favours it in both halves alike and is no optimism.
    differences -= (differences[PLANNING].mean() + differences[JUDGING].mean()) / 2
    differences[JUDGING] *= -1
    return differences / 2


def _without_rounding(differences: np.ndarray | float, size: float) -> np.ndarray:
    """Differences between sums of about `size`, with zero for what is only their rounding."""
    return np.where(differences > 1e-9 * size, differences, 0.0)
