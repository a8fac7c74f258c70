"""Dig limits judged by the truth of exhaustive fields, from 80 random samples and 100 realizations."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
from environment import load_condsim

from scoring.fields import FIELDS, Case
from scoring.tables import header, row

SAMPLES, REALIZATIONS = 80, 100
DRAWS = range(16, 32)  # the allowance for the model's error was set on the draws before these
RATIO, CONFIDENCE = 5, 90
MOST_LEFT = (2, 5, 20)


def true_cost(dug: np.ndarray, above: np.ndarray, steps: np.ndarray) -> float:
    """As an area. A wall costs the default half a cell."""
    (width, length), framed = np.abs(steps), np.pad(dug, 1)
    wall = width * np.diff(framed, axis=0).sum() + length * np.diff(framed, axis=1).sum()
    return width * length * (dug.sum() + RATIO * (above & ~dug).sum()) + np.sqrt(width * length) / 2 * wall


def judged(case: Case, folder: Path) -> list[float]:
    """The limit is the truth's 80th percentile."""
    condsim, (grid, truth), stack = load_condsim(), case.truth, folder / "stack.tif"
    from condsim.core.raster.stack import Stack

    limit = float(np.percentile(truth, 80))
    above, cell = truth > np.float32(limit), np.abs(grid.steps).prod()
    case.simulate(condsim, realizations=REALIZATIONS, outputs=condsim.Outputs(stack))
    mean = Stack.open(stack).read(0, (slice(0, grid.rows), slice(0, grid.columns))).mean(axis=0)
    limits = condsim.dig_limits(stack, limit, cost_ratio=RATIO)
    costs = [true_cost(dug, above, grid.steps) for dug in (limits.dig, mean > limit, limits.chances > 1 / RATIO)]
    left, clean = cell * (above & ~limits.dig).sum(), cell * (~above & limits.dig).sum()
    holds = [one.low <= true <= one.high for one, true in ((limits.left, left), (limits.dug_clean, clean))]
    promised = [condsim.dig_limits(stack, limit, confidence=CONFIDENCE, most_left=most).dig for most in MOST_LEFT]
    kept = [100 * (above & ~dug).sum() <= most * above.sum() for dug, most in zip(promised, MOST_LEFT)]
    return [costs[0] / costs[1], costs[0] / costs[2], *holds, *kept]


def digging() -> None:
    """The true cost of the dig beside plainer ones, and how often its intervals and promises hold."""
    promises = (f"promise of {most}% kept" for most in MOST_LEFT)
    header("field", "cost over the mean map's", "over the chance map's", "left holds", "clean dug holds", *promises)
    scores = {}
    with tempfile.TemporaryDirectory() as folder:
        for field in FIELDS:
            scores[field] = np.mean([judged(Case(field, SAMPLES, draw), Path(folder)) for draw in DRAWS], axis=0)
            _show(field, scores[field])
    _show("all", np.mean(list(scores.values()), axis=0))


def _show(name: str, scores: np.ndarray) -> None:
    row(name, *(f"{ratio:.2f}" for ratio in scores[:2]), *(f"{share:.0%}" for share in scores[2:]))
