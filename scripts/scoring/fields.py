"""Scoring realizations against an exhaustive truth: in cells, in zones, in areas above a limit and in extremes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from environment import SHARED_DATA, load_condsim

MEASURES = ("cells", "zone means", "area above P80", "area above P95", "P99")
FIELDS = ("smooth_terrain", "mountains_and_plains", "rain_day", "rain_hour", "wheat", "walker")
REALIZATIONS = 200


@cache
def read_truth(path: Path) -> tuple[Any, np.ndarray]:
    grid = load_condsim().read_template(path)
    from condsim.core.raster.reading import read_bands

    return grid, read_bands(path, grid, "truth", [0])[0]


@dataclass(frozen=True)
class Case:
    """`count` samples of a field: at random, or `clustered` with a third of them beside the highest of the others.

    Samples `in_corridor` lie in a straight band through the middle that holds a fifth of the cells, as along a river.
    """

    field: str
    count: int
    draw: int
    clustered: bool = False
    in_corridor: bool = False

    @property
    def truth(self) -> tuple[Any, np.ndarray]:
        """Walker Lake is thinned to every third row and column, which makes it about as large as the others."""
        if self.field != "walker":
            return read_truth(SHARED_DATA / "fields" / f"{self.field}.tif")
        values = read_truth(SHARED_DATA / "walker" / "truth_v.tif")[1][1::3, 1::3]
        return load_condsim().Grid(0, 300, 3, *values.shape[::-1]), values

    @property
    def corridor(self) -> np.ndarray:
        """Which cells are in the corridor. Its direction turns by an eighth of a half circle with each draw."""
        angle, places = np.pi * self.draw / 8, self.truth[0].coordinates()
        across = np.abs((places - places.mean(axis=0)) @ [np.cos(angle), np.sin(angle)])
        return across <= np.quantile(across, 0.2)

    @property
    def nodes(self) -> np.ndarray:
        (grid, truth), generator = self.truth, np.random.default_rng([self.draw, self.count, FIELDS.index(self.field)])
        cells = np.flatnonzero(self.corridor) if self.in_corridor else grid.size
        nodes = generator.choice(cells, self.count - self.clustered * (self.count // 3), replace=False)
        highest = nodes[np.argsort(-truth.ravel()[nodes])[: len(nodes) // 8]]
        while len(nodes) < self.count:
            near = np.array(np.unravel_index(generator.choice(highest), grid.shape)) + generator.integers(-4, 5, 2)
            nodes = np.union1d(nodes, np.ravel_multi_index(tuple(near), grid.shape, mode="clip"))
        return nodes

    def simulate(self, package: Any, **options: Any) -> Any:
        """By today's code or an earlier release, at its defaults."""
        (grid, truth), nodes = self.truth, self.nodes
        samples = package.Samples(grid.coordinates(nodes), truth.ravel()[nodes])
        own = package.Grid(grid.west, grid.north, grid.cell_size, grid.columns, grid.rows, cell_height=grid.cell_height)
        return package.simulate(samples, own, **{"realizations": REALIZATIONS, "seed": self.draw, **options})

    def scores(self, values: np.ndarray) -> np.ndarray:
        """For each of the measures, the share of 90% intervals that hold the truth, and the CRPS: `(2, measures)`."""
        truth = self.truth[1]
        both = np.concatenate([truth[None], values])
        flat = both.reshape(len(both), -1)
        zones = [zone for rows in np.array_split(both, 4, axis=1) for zone in np.array_split(rows, 4, axis=2)]
        measures = [
            flat[:, ~self.corridor] if self.in_corridor else np.delete(flat, self.nodes, axis=1),
            np.transpose([zone.mean(axis=(1, 2), dtype=float) for zone in zones]),
            *(np.mean(flat > limit, axis=1)[:, None] for limit in np.percentile(truth, [80, 95])),
            np.percentile(flat, 99, axis=1)[:, None],
        ]
        return np.transpose([(holds(one[1:], one[0]).mean(), crps(one[1:], one[0]).mean()) for one in measures])


def holds(drawn: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """Whether the 90% interval of each column holds its truth. A value on an end is inside."""
    low, high = np.percentile(drawn, [5, 95], axis=0)
    return (low <= truth) & (truth <= high)


def fair_holds(drawn: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """As `holds`, but a truth that many draws equal, as a zero does, counts by the share of them that lies inside."""
    below, up_to = np.mean(drawn < truth, axis=0), np.mean(drawn <= truth, axis=0)
    inside = np.clip(up_to, 0.05, 0.95) - np.clip(below, 0.05, 0.95)
    return np.where(up_to > below, inside / np.maximum(up_to - below, 1e-12), holds(drawn, truth))


def crps(drawn: np.ndarray, truth: np.ndarray) -> np.ndarray:
    ordered = np.sort(drawn, axis=0).astype(float)
    ranks = (2 * np.arange(len(ordered)) + 1 - len(ordered)) / len(ordered) ** 2
    return np.abs(ordered - truth).mean(axis=0) - np.tensordot(ranks, ordered, 1)


def pooled(today: dict[Case, np.ndarray], before: dict[Case, np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The coverage today and before, and the ratio of their CRPS.

    Fields differ in their units, so that is the mean of the ratios of each field and number of samples.
    """
    groups = sorted({(case.field, case.count) for case in today})
    sums = np.array(
        [
            [np.mean([scores[case] for case in today if (case.field, case.count) == group], axis=0) for group in groups]
            for scores in (today, before)
        ]
    )
    return sums[0, :, 0].mean(axis=0), sums[1, :, 0].mean(axis=0), np.mean(sums[0, :, 1] / sums[1, :, 1], axis=0)
