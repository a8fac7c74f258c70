"""Experimental variograms: omnidirectional, directional, cross, and as a map.

The semivariance of a class of lags (distances) is half the mean squared difference of the pairs of samples in it.
Many samples have too many pairs, so a fixed selection stands for them. The pairs are found once, and serve every
variable and direction.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

# All these numbers are judgements.
LAGS = 15  # the number of classes
ANGLE_TOLERANCE = 22.5  # degrees to either side of a direction, so that four directions share out all pairs in plan
_CLASS_POWER = 0.7  # classes are equally wide in this power of the lag, and so narrower at short lags
_LIMIT_SHARE = 0.4  # of the diagonal of the samples' box; longer lags compare only its edges
_ALL_PAIRS_UP_TO = 1200  # samples, which make about 720,000 pairs
_PAIRS_PER_SCALE = 150_000  # the most that each thinned set of samples adds
_PARTNERS = 30  # the nearest samples with which a sample is paired in a thinned set
_THINNING = 4  # each set keeps one in so many samples of the last, which doubles their spacing in plan


@dataclass(frozen=True, eq=False)
class Experimental:
    """For each lag class that has pairs: their mean distance, their semivariance and their number."""

    lags: np.ndarray
    semivariances: np.ndarray
    counts: np.ndarray


@dataclass(frozen=True, eq=False)
class Pairs:
    """Pairs of samples, each of which is listed once.

    Attributes
    ----------
    first
        The number of each pair's earlier sample.
    second
        The number of its later sample.
    offsets
        `(pairs, dimensions)`, the vector from the first sample to the second.
    limit
        The distance that no pair exceeds.
    """

    first: np.ndarray
    second: np.ndarray
    offsets: np.ndarray
    limit: float

    @classmethod
    def among(cls, coordinates: np.ndarray, limit: float | None = None) -> Pairs:
        """Find the pairs of samples within a distance of `limit`, which by default follows from their extent.

        Few samples give all such pairs. Of many, a fixed random subset gives all its pairs, which are mostly long.
        Short lags come from pairing samples with their nearest neighbours, among all samples and in ever thinner sets.
        """
        limit = limit or default_limit(coordinates)
        count = len(coordinates)
        shuffled = np.random.default_rng(0).permutation(count)
        subset_tree = cKDTree(coordinates[shuffled[:_ALL_PAIRS_UP_TO]])
        by_scale = [shuffled[subset_tree.query_pairs(limit, output_type="ndarray")]]

        thinned_count = count
        while thinned_count > _ALL_PAIRS_UP_TO:
            thinned = shuffled[:thinned_count]
            centres = thinned[: _PAIRS_PER_SCALE // _PARTNERS]
            _, nearest = cKDTree(coordinates[thinned]).query(coordinates[centres], _PARTNERS + 1)
            partners = thinned[nearest[:, 1:]]  # the nearest of all is the centre itself
            by_scale.append(np.column_stack([np.repeat(centres, _PARTNERS), partners.ravel()]))
            thinned_count //= _THINNING

        # Each pair becomes one number, so that repeats can be dropped. On Windows, NumPy 1 would count it in 32 bits.
        pairs = np.sort(np.concatenate(by_scale), axis=1).astype(np.int64)
        first, second = np.divmod(np.unique(pairs[:, 0] * count + pairs[:, 1]), count)
        offsets = coordinates[second] - coordinates[first]
        is_within = np.linalg.norm(offsets, axis=1) <= limit
        return cls(first[is_within], second[is_within], offsets[is_within], limit)

    @property
    def lengths(self) -> np.ndarray:
        """The distance between the two samples of each pair."""
        return np.linalg.norm(self.offsets, axis=1)

    def half_products(self, values: np.ndarray, others: np.ndarray | None = None) -> np.ndarray:
        """Return half of each pair's squared difference in `values`, or NaN where a value is missing.

        With `others`, the samples' values of a second variable, it is half the product of the two differences.
        """
        others = values if others is None else others
        return (values[self.first] - values[self.second]) * (others[self.first] - others[self.second]) / 2

    def along(self, direction: np.ndarray) -> np.ndarray:
        """Tell which pairs lie within the angle tolerance of the unit vector `direction`, or of its opposite."""
        return np.abs(self.offsets @ direction) >= np.cos(np.radians(ANGLE_TOLERANCE)) * self.lengths

    def classes(self, lags: int = LAGS) -> np.ndarray:
        """Return each pair's class, from 0 to `lags - 1`. Classes widen with distance, since short lags matter most."""
        positions = (self.lengths / self.limit) ** _CLASS_POWER * lags
        return np.minimum(positions.astype(int), lags - 1)

    def variogram(
        self,
        values: np.ndarray,
        others: np.ndarray | None = None,
        direction: np.ndarray | None = None,
        lags: int = LAGS,
    ) -> Experimental:
        """Return the variogram of the samples' `values`, or their cross variogram with `others`, in `lags` classes.

        A pair with a NaN is left out. With a unit vector as `direction`, only the pairs along it count.
        """
        products = self.half_products(values, others)
        is_used = np.isfinite(products)
        if direction is not None:
            is_used &= self.along(direction)
        classes = self.classes(lags)[is_used]
        counts = np.bincount(classes, minlength=lags)
        summed_lengths = np.bincount(classes, self.lengths[is_used], lags)
        summed_products = np.bincount(classes, products[is_used], lags)
        has_pairs = counts > 0
        counts = counts[has_pairs]
        return Experimental(
            lags=summed_lengths[has_pairs] / counts, semivariances=summed_products[has_pairs] / counts, counts=counts
        )

    def map(self, values: np.ndarray, half_width: int = 10) -> np.ndarray:
        """Return the variogram map of `values`: their semivariance by east and north offset, as an image with north up.

        The image has `2 * half_width + 1` cells a side and spans the offsets from `-limit` to `limit`. A cell without
        pairs is NaN. In 3D, only the pairs within the angle tolerance of the horizontal count.
        """
        products = self.half_products(values)
        is_used = np.isfinite(products)
        if self.offsets.shape[1] == 3:
            is_used &= np.abs(self.offsets[:, 2]) <= np.sin(np.radians(ANGLE_TOLERANCE)) * self.lengths
        side = 2 * half_width + 1

        def cell_along(offsets: np.ndarray) -> np.ndarray:
            return np.minimum((offsets / self.limit + 1) / 2 * side, side - 1).astype(int)

        # Each pair counts at its offset and at the opposite one.
        east, north = np.concatenate([self.offsets[is_used, :2], -self.offsets[is_used, :2]]).T
        cells = cell_along(-north) * side + cell_along(east)
        counts = np.bincount(cells, minlength=side**2).reshape(side, side)
        sums = np.bincount(cells, np.tile(products[is_used], 2), side**2).reshape(side, side)
        return np.divide(sums, counts, out=np.full(counts.shape, np.nan), where=counts > 0)


def default_limit(coordinates: np.ndarray) -> float:
    """Return the longest lag worth looking at, which is a share of the diagonal of the samples' box."""
    return _LIMIT_SHARE * float(np.linalg.norm(np.ptp(coordinates, axis=0)))


def horizontal_direction(azimuth: float, dimensions: int) -> np.ndarray:
    """Return the level unit vector at `azimuth` degrees clockwise from north."""
    angle = np.radians(azimuth)
    return np.array([np.sin(angle), np.cos(angle), 0.0])[:dimensions]
