"""Experimental variograms: omnidirectional, directional, cross, and as a map."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

LAGS = 15
_ALL_PAIRS_UP_TO = 1200
_PAIRS_PER_SCALE = 150_000
ANGLE_TOLERANCE = 22.5


@dataclass(frozen=True, eq=False)
class Experimental:
    """For each lag class that has pairs: their mean distance, semivariance and number."""

    lags: np.ndarray
    semivariances: np.ndarray
    counts: np.ndarray


@dataclass(frozen=True, eq=False)
class Pairs:
    """Pairs of samples no further apart than `limit`, and the vectors between them."""

    first: np.ndarray
    second: np.ndarray
    offsets: np.ndarray
    limit: float

    @classmethod
    def among(cls, coordinates: np.ndarray, limit: float | None = None) -> Pairs:
        """All pairs of a small set. Of a large one, a fixed selection that covers short and long lags alike."""
        limit = limit or default_limit(coordinates)
        shuffled = np.random.default_rng(0).permutation(len(coordinates))
        found = [shuffled[cKDTree(coordinates[shuffled[:_ALL_PAIRS_UP_TO]]).query_pairs(limit, output_type="ndarray")]]
        count = len(coordinates)
        while count > _ALL_PAIRS_UP_TO:
            subset = shuffled[:count]
            heads = subset[: _PAIRS_PER_SCALE // 30]
            near = subset[cKDTree(coordinates[subset]).query(coordinates[heads], 31)[1][:, 1:]]
            found.append(np.column_stack([np.repeat(heads, 30), near.ravel()]))
            count //= 4
        pairs = np.sort(np.concatenate(found), axis=1).astype(np.int64)  # on Windows, NumPy 1 counts in 32 bits
        first, second = np.divmod(np.unique(pairs[:, 0] * len(coordinates) + pairs[:, 1]), len(coordinates))
        offsets = coordinates[second] - coordinates[first]
        near = np.linalg.norm(offsets, axis=1) <= limit
        return cls(first[near], second[near], offsets[near], limit)

    @property
    def lengths(self) -> np.ndarray:
        return np.linalg.norm(self.offsets, axis=1)

    def half_products(self, values: np.ndarray, others: np.ndarray | None = None) -> np.ndarray:
        """Each pair's share of the (cross) semivariance; NaN where a value is missing."""
        others = values if others is None else others
        return (values[self.first] - values[self.second]) * (others[self.first] - others[self.second]) / 2

    def along(self, direction: np.ndarray) -> np.ndarray:
        """Which pairs lie within the angle tolerance of a unit vector."""
        return np.abs(self.offsets @ direction) >= np.cos(np.radians(ANGLE_TOLERANCE)) * self.lengths

    def classes(self, lags: int = LAGS) -> np.ndarray:
        """Each pair's lag class. Classes widen with distance, since short lags matter most."""
        return np.minimum(((self.lengths / self.limit) ** 0.7 * lags).astype(int), lags - 1)

    def variogram(
        self,
        values: np.ndarray,
        others: np.ndarray | None = None,
        direction: np.ndarray | None = None,
        lags: int = LAGS,
    ) -> Experimental:
        """The variogram of `values`, or their cross variogram with `others`, in one direction or all."""
        products = self.half_products(values, others)
        used = np.isfinite(products) & (True if direction is None else self.along(direction))
        classes = self.classes(lags)[used]
        counts = np.bincount(classes, minlength=lags)
        filled = counts > 0
        distances, sums = (np.bincount(classes, column[used], lags)[filled] for column in (self.lengths, products))
        return Experimental(distances / counts[filled], sums / counts[filled], counts[filled])

    def map(self, values: np.ndarray, half_width: int = 10) -> np.ndarray:
        """The semivariance by east and north offset, north up, on cells of `limit / (half_width + 0.5)`."""
        products = self.half_products(values)
        used = np.isfinite(products)
        if self.offsets.shape[1] == 3:
            used &= np.abs(self.offsets[:, 2]) <= np.sin(np.radians(ANGLE_TOLERANCE)) * self.lengths
        east, north = np.concatenate([self.offsets[used, :2], -self.offsets[used, :2]]).T
        side = 2 * half_width + 1
        rows, columns = (
            np.minimum((part / self.limit + 1) / 2 * side, side - 1).astype(int) for part in (-north, east)
        )
        counts, sums = (
            np.bincount(rows * side + columns, weights, side**2).reshape(side, side)
            for weights in (None, np.tile(products[used], 2))
        )
        return np.divide(sums, counts, out=np.full(counts.shape, np.nan), where=counts > 0)


def default_limit(coordinates: np.ndarray) -> float:
    """The longest lag worth looking at: 40% of the diagonal of the samples' box."""
    return 0.4 * float(np.linalg.norm(np.ptp(coordinates, axis=0)))


def horizontal(azimuth: float, dimensions: int) -> np.ndarray:
    """The level unit vector at `azimuth` degrees clockwise from north."""
    return np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth)), 0.0])[:dimensions]
