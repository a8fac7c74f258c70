"""Scores on point data, in five folds: with a covariate, and with the low values hidden below a limit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from environment import SHARED_DATA
from scipy.spatial import cKDTree

from scoring.fields import crps, holds

GSTAT_CRPS = {
    "colorado_precipitation": 1.48,
    "colorado_temperature": 0.426,
    "wolfcamp_heads": 28.6,
    "kola_nickel": 19.7,
    "cod": 22.2,
}
_CELLS, _REALIZATIONS = 120, 500


def table(path: Any) -> np.ndarray:
    return np.genfromtxt(path, delimiter=",", names=True)


def folds(count: int) -> Iterator[np.ndarray]:
    """Which samples each fold holds out."""
    labels = np.random.default_rng(1).permutation(count) % 5
    return (labels == fold for fold in range(5))


def summary(errors: np.ndarray, scores: np.ndarray, inside: np.ndarray) -> tuple[float, float, float]:
    return float(np.sqrt(np.mean(errors**2))), float(scores.mean()), float(inside.mean())


def point_set(name: str) -> np.ndarray:
    return table(SHARED_DATA / "points" / f"{name}.csv")


def validated_in_folds(package: Any, rows: np.ndarray) -> tuple[float, float, float]:
    """RMSE, CRPS and the share in the 90% interval, with the samples where they stand."""
    places, parts = np.column_stack([rows["x"], rows["y"]]), []
    for held in folds(len(rows)):
        train, test = (package.Samples(places[part], rows["value"][part]) for part in (~held, held))
        found = package.cross_validate(train, test=test, seed=1)
        parts.append([found.mean - found.observed, found.crps, np.full(len(found.crps), found.coverage)])
    return summary(*np.concatenate(parts, axis=1))


@dataclass(frozen=True, eq=False)
class OnNodes:
    """Samples moved to the `nodes` of a grid, the first of each cell kept, so that realizations can be read at them."""

    frame: tuple[float, float, float, int, int]
    nodes: np.ndarray
    rows: np.ndarray

    @classmethod
    def of(cls, rows: np.ndarray) -> OnNodes:
        cell = max(np.ptp(rows["x"]), np.ptp(rows["y"])) / _CELLS
        column, row = np.rint([(rows["x"] - rows["x"].min()) / cell, (rows["y"].max() - rows["y"]) / cell]).astype(int)
        frame = rows["x"].min() - cell / 2, rows["y"].max() + cell / 2, cell, int(column.max()) + 1, int(row.max()) + 1
        nodes = row * frame[3] + column
        kept = np.sort(np.unique(nodes, return_index=True)[1])
        return cls(frame, nodes[kept], rows[kept])

    def covariates(self, package: Any) -> list[np.ndarray]:
        """The elevation of the nearest sample, or else x and y, as rasters."""
        grid = package.Grid(*self.frame)
        places = grid.coordinates(np.arange(grid.size))
        if "elev" not in (self.rows.dtype.names or ()):
            return [axis.reshape(grid.shape) for axis in places.T]
        return [self.rows["elev"][cKDTree(places[self.nodes]).query(places)[1]].reshape(grid.shape)]

    def held_out(self, package: Any, method: Any = None, limit: float | None = None, **options: Any) -> np.ndarray:
        """Realizations of each sample from the other folds. Values below a `limit` are given only as below it."""
        grid, values = package.Grid(*self.frame), self.rows["value"]
        drawn = np.empty((_REALIZATIONS, len(values)))
        for seed, held in enumerate(folds(len(values))):
            samples = package.Samples(grid.coordinates(self.nodes[~held]), values[~held])
            if limit is not None:
                samples = replace(
                    samples, values=np.maximum(samples.values, limit), censored=-1 * (samples.values < limit)
                )
            found = package.simulate(samples, grid, method=method, realizations=_REALIZATIONS, seed=seed, **options)
            drawn[:, held] = found.values.reshape(_REALIZATIONS, -1)[:, self.nodes[held]]
        return drawn

    def scores(self, package: Any, method: Any = None) -> tuple[float, float, float]:
        drawn, values = self.held_out(package, method), self.rows["value"]
        return summary(drawn.mean(axis=0) - values, crps(drawn, values), holds(drawn, values))
