"""Choosing the pit, and replaying it on the realizations."""

from __future__ import annotations

import math

import numpy as np

from ...base.feedback import Feedback
from ...raster.ground import size_unit
from .outline import patches_of
from .planner import Planner
from .promise import JUDGING, PLANNING, Promise, least_ratio, percentage, planning_chances
from .result import CurvePoint, DigLimits, Estimate
from .site import Site

_CURVE_RATIOS = (1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0)  # round numbers that a user might try next


def plan_dig(site: Site, aim: float | Promise, wall_cost: float, with_curve: bool, feedback: Feedback) -> DigLimits:
    """Plan the pit of least expected cost if the `aim` is a cost ratio, or else the least that keeps the promise."""
    chances = site.chances(slice(None), feedback)
    if isinstance(aim, Promise):
        planner = Planner(site, planning_chances(site, feedback), wall_cost)
        ratio = least_ratio(aim, site, planner, feedback.part(0, 0.55))
        promise, judges = aim, JUDGING
        optimism = np.zeros(site.realizations)
    else:
        planner = Planner(site, chances, wall_cost)
        ratio = aim
        promise, judges = None, slice(None)
        optimism = _optimism(site, ratio, wall_cost, feedback.part(0, 0.4))
    pit = planner.pit(ratio, feedback.part(0.55 if promise else 0.4, 0.55))
    others = [other for other in _CURVE_RATIOS if with_curve and other != ratio]
    other_pits = planner.pits(others, feedback.part(0.55, 0.9))
    nothing, everything = (planner.pit(extreme, feedback.muted()) for extreme in (0.0, math.inf))
    totals, out_of_reach, left, *others_left = site.left_by(
        [nothing, everything, pit, *other_pits], feedback.part(0.9, 1)
    )

    def clean_in(cells: np.ndarray, remaining: np.ndarray) -> np.ndarray:
        """The clean ground that a pit digs in each realization, from the target that it leaves."""
        known = np.sum(site.known_sizes, where=cells)
        return _without_rounding(known - (totals - remaining), known)

    def point(cost_ratio: float, cells: np.ndarray, remaining: np.ndarray) -> CurvePoint:
        clean = clean_in(cells, remaining)
        return CurvePoint(cost_ratio, site.size_of(cells), Estimate.of(clean[judges]), Estimate.of(remaining[judges]))

    dug, dug_known = site.size_of(pit), np.sum(site.known_sizes, where=pit)
    fair_left = np.clip(left + optimism, np.maximum(out_of_reach, totals - dug_known), totals)
    chosen = point(ratio, pit, fair_left)
    curve = [chosen, *map(point, others, other_pits, others_left)] if with_curve else []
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
        dug_target=Estimate.of((totals - fair_left)[judges]),
        dug_clean=chosen.dug_clean,
        left=chosen.left,
        left_percent=Estimate.of(percentage(fair_left, totals)[judges]),
        out_of_reach=Estimate.of(out_of_reach[judges]),
        table=table,
        curve=sorted(curve),
    )


def _optimism(site: Site, ratio: float, wall_cost: float, feedback: Feedback) -> np.ndarray:
    """How much more target the pit would leave in each realization, had it not been planned on that one.

    A pit is planned on each half of the realizations, and each realization is replayed on both. It fares better under
    the pit that has seen it. A realization weighs half as much in the pit of all, so half of that difference counts.
    """
    halves = PLANNING, JUDGING
    pits = [
        Planner(site, site.chances(half, feedback), wall_cost).pit(ratio, feedback.part(number / 2, (number + 1) / 2))
        for number, half in enumerate(halves)
    ]
    under_first, under_second = site.left_by(pits, feedback.muted())
    differences = under_second - under_first
    # One pit is the larger by chance, which favours it in both halves alike and is no optimism.
    differences -= np.mean([differences[half].mean() for half in halves])
    differences[JUDGING] *= -1
    return differences / 2


def _without_rounding(differences: np.ndarray, size: float) -> np.ndarray:
    """Differences between sums of about `size`, with zero for what is only their rounding."""
    return np.where(differences > 1e-9 * size, differences, 0.0)
