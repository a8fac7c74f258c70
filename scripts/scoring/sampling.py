"""The places that `next_samples` chooses, beside random and space-filling ones, judged by an exhaustive truth."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from environment import load_condsim

from .fields import FIELDS, Case, read_truth
from .tables import header, row

DRAWS = 8


@dataclass(frozen=True)
class Trial:
    """The shares of cells that are misjudged, by the truth but for `stated`, which has the range's ends and middle."""

    before: float
    at_random: float
    space_filling: float
    by_gain: float
    stated_before: tuple[float, float, float]
    stated: tuple[float, float, float]


def misjudged(grid: Any, truth: np.ndarray, nodes: np.ndarray, limit: float) -> float:
    """The share of cells that a model, fitted anew to the samples at `nodes`, puts on the wrong side of the limit."""
    condsim = load_condsim()
    samples = condsim.Samples(grid.coordinates(nodes), truth.ravel()[nodes])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chance.tif")
        condsim.krige(samples, grid, outputs=condsim.Outputs(exceedance=path, threshold=limit))
        chances = read_truth.__wrapped__(path)[1]
    return float(np.mean((chances > 0.5) != (truth > limit)))


def space_filling(grid: Any, nodes: np.ndarray, count: int) -> np.ndarray:
    """Each new node is the one farthest from all before it."""
    places = grid.coordinates()
    room = np.min([np.linalg.norm(places - places[node], axis=1) for node in nodes], axis=0)
    chosen = []
    for _ in range(count):
        chosen.append(np.argmax(room))
        room = np.minimum(room, np.linalg.norm(places - places[chosen[-1]], axis=1))
    return np.array(chosen)


def trial(case: Case, count: int = 50, percentile: float = 80) -> Trial:
    """Add `count` samples to those of the `case` in each way. The limit is a `percentile` of the truth."""
    condsim = load_condsim()
    (grid, truth), nodes = case.truth, case.nodes
    limit = float(np.percentile(truth, percentile))
    samples = condsim.Samples(grid.coordinates(nodes), truth.ravel()[nodes])
    result = condsim.next_samples(samples, grid, threshold=limit, count=count, seed=case.draw)
    unsampled = np.setdiff1d(np.arange(grid.size), nodes)
    additions = (
        nodes[:0],
        np.random.default_rng(case.draw).choice(unsampled, count, replace=False),
        space_filling(grid, nodes, count),
        grid.locate(result.places),
    )
    before, at_random, filling, by_gain = (misjudged(grid, truth, np.union1d(nodes, more), limit) for more in additions)
    low, high = result.misjudged_range
    stated_before, stated = ((low[step], result.misjudged[step], high[step]) for step in (0, -1))
    return Trial(before, at_random, filling, by_gain, stated_before, stated)


def sampling() -> None:
    """50 random samples and 50 more, with the limit at P80."""
    header("% of cells misjudged", "before", "random", "space-filling", "by gain", "stated", "range holds")
    ratios, held = [], []
    for field in FIELDS:
        trials = [trial(Case(field, 50, draw)) for draw in range(DRAWS)]
        shares = np.mean([(t.before, t.at_random, t.space_filling, t.by_gain, t.stated[1]) for t in trials], axis=0)
        held.append(np.mean([t.stated[0] <= t.by_gain <= t.stated[2] for t in trials]))
        ratios.append(shares[3] / shares[1:3])
        row(field, *(f"{100 * share:.1f}" for share in shares), f"{held[-1]:.0%}")
    of_random, of_filling = np.mean(ratios, axis=0)
    print(
        f"By gain: {of_random:.2f} of random, {of_filling:.2f} of space-filling. The range holds {np.mean(held):.0%}."
    )
