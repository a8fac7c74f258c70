"""Statistics over realizations that arrive in batches.

A run may draw more realizations than the memory holds. So each class here takes them a batch at a time, and keeps only
running sums. A batch is an array `(realizations, nodes)`, the nodes being the cells of a grid in one flat row, with NaN
where a cell has no value.

Areas are counted in cells, and in 3D they are volumes. A cell counts as 1, or by its true size over its size on the
map where those differ: because the projection stretches areas, or because it is a block that is only partly filled.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import entr

from ..base.feedback import Feedback
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.suitability.beyond import SampledGround
from .ground import Stretch

# A batch is worked through in pieces that fit the processor's cache, but are not too narrow. Both are judgements.
_VALUES_AT_ONCE = 1 << 16
_FEWEST_NODES_AT_ONCE = 256


class NodeSizes(Protocol):
    """Anything that knows how much ground each node stands for."""

    def sizes_at(self, nodes: slice) -> np.ndarray:
        """Return the true size of each of a run of nodes, over the size of a cell on the map."""


@dataclass(frozen=True, eq=False)
class Totals:
    """Figures for each realization as a whole, in which a node counts by its true size.

    Attributes
    ----------
    means
        `(realizations,)`: the mean over the nodes that have values; NaN if none has.
    above
        `(realizations,)`: the area above the threshold, in cells; 0 without a threshold.
    nodes
        The area that has values, in cells. If it differs between realizations, this is the greatest.
    """

    means: np.ndarray
    above: np.ndarray
    nodes: float


class RunningStatistics:
    """The mean, the standard deviation and the exceedance at each node. A node that is ever NaN is NaN in all three.

    Parameters
    ----------
    nodes
        The number of nodes in a realization.
    threshold
        The value whose exceedance is counted; `None` for no exceedance.
    totals
        Whether to keep each realization's mean and its area above the threshold too.
    sizes
        The nodes' weights in those totals. With `None`, each counts as 1.

    Attributes
    ----------
    count
        The number of realizations so far.
    mean
        Float32 `(nodes,)`: their mean.
    """

    def __init__(
        self, nodes: int, threshold: float | None, totals: bool = False, sizes: NodeSizes | None = None
    ) -> None:
        self.count = 0
        self.threshold = threshold
        self._sizes = sizes
        # Float32 is enough, since batches are merged as deviations from the mean so far.
        self.mean = np.zeros(nodes, dtype=np.float32)
        self._squared_deviations = np.zeros(nodes, dtype=np.float32)
        self._counts_above = np.zeros(0 if threshold is None else nodes, dtype=np.float32)
        self._keeps_totals = totals
        self._batch_totals: list[np.ndarray] = []  # each is (3, realizations), as `add` fills it

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in a batch `(realizations, nodes)`.

        The batch's own mean and sum of squared deviations are merged with those so far, as Chan, Golub and LeVeque
        (1979) do. With n earlier realizations, m new ones, and d the new mean less the earlier, the mean grows by
        `d m / (n + m)`, and the sum by the batch's own and `d² n m / (n + m)`.
        """
        batch_size = len(batch)
        new_count = self.count + batch_size
        totals = np.zeros((3, batch_size))
        sums, areas_with_values, areas_above = totals  # views, which are added to in place

        for nodes in slices(batch.shape[1], max(_VALUES_AT_ONCE // batch_size, _FEWEST_NODES_AT_ONCE)):
            feedback.check()
            values = batch[:, nodes].astype(float)
            batch_mean = values.mean(axis=0)
            if self._keeps_totals:
                has_value = ~np.isnan(batch_mean)
                sizes = self._sizes.sizes_at(nodes) if self._sizes else None
                sums += _weighted(values, sizes).sum(axis=1, where=has_value)
                areas_with_values += np.sum(has_value if sizes is None else sizes[has_value])

            values -= batch_mean
            shift = batch_mean - self.mean[nodes]
            squares_within_batch = np.einsum("ij,ij->j", values, values)
            self._squared_deviations[nodes] += squares_within_batch + shift**2 * (self.count * batch_size / new_count)
            self.mean[nodes] += shift * (batch_size / new_count)

            if self.threshold is not None:
                is_above = batch[:, nodes] > np.float32(self.threshold)
                self._counts_above[nodes] += np.sum(is_above, axis=0, dtype=np.int32)
                if self._keeps_totals:
                    areas_above += np.sum(_weighted(is_above, sizes), axis=1)

        if self._keeps_totals:
            self._batch_totals.append(totals)
        self.count = new_count

    @property
    def totals(self) -> Totals:
        """Each realization's mean and area above the threshold. They are empty unless `totals` was asked for."""
        sums, areas_with_values, areas_above = np.hstack([np.empty((3, 0)), *self._batch_totals])
        means = np.divide(sums, areas_with_values, out=np.full(len(sums), np.nan), where=areas_with_values > 0)
        return Totals(means=means, above=areas_above, nodes=float(areas_with_values.max(initial=0)))

    @property
    def std(self) -> np.ndarray:
        """The standard deviation at each node, with n - 1 as the divisor; zero for a single realization."""
        return np.sqrt(self._squared_deviations / np.float32(max(self.count - 1, 1)))

    @property
    def exceedance(self) -> np.ndarray:
        """The share of the realizations that lie strictly above the threshold, at each node. It needs a threshold."""
        return np.where(np.isnan(self.mean), np.float32("nan"), self._counts_above / np.float32(self.count))


def _weighted(values: np.ndarray, sizes: np.ndarray | None) -> np.ndarray:
    """Return `values` `(realizations, nodes)` times the nodes' `sizes`, or as they are if there are none."""
    return values if sizes is None else values * sizes


def percentiles(values: np.ndarray, percentages: Sequence[float]) -> np.ndarray:
    """Return the percentiles `(percentages, ...)` of `values` `(n, ...)` along the first axis; NaN where any value is.

    The percentile p, from 0 to 100, is interpolated linearly at the rank `p / 100 (n - 1)` among the sorted values, as
    NumPy does by default. The values are sorted in single precision, and only once for all percentages.
    """
    last_rank = len(values) - 1
    ordered = np.sort(np.ascontiguousarray(np.moveaxis(values, 0, -1), dtype=np.float32))
    rank_below, fraction = np.divmod(np.asarray(percentages) / 100 * last_rank, 1)
    below = ordered[..., np.minimum(rank_below, last_rank).astype(int)]
    above = ordered[..., np.minimum(rank_below + 1, last_rank).astype(int)]
    has_nan = np.isnan(ordered[..., -1:])  # NaN sorts last
    return np.moveaxis(np.where(has_nan, np.nan, below + fraction * (above - below)), -1, 0)


class ClassCounts:
    """How often each node has each class, and how much ground each class covers in each realization.

    Parameters
    ----------
    nodes
        The number of nodes in a realization.
    codes
        The classes' codes, in the order in which the results list them.
    stretch
        The cells' true areas over those on the map. With `None`, each counts as 1.

    Attributes
    ----------
    count
        The number of realizations so far.
    areas
        For each realization, the area of each class in cells.
    """

    def __init__(self, nodes: int, codes: Sequence[int], stretch: Stretch | None = None) -> None:
        self.count = 0
        self.areas: list[list[float]] = []
        self._codes = codes
        self._counts = np.zeros((len(codes), nodes), dtype=np.float32)
        self._sizes = stretch.sizes_at(slice(0, nodes)) if stretch else None

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in a batch `(realizations, nodes)` of the classes' codes."""
        for realization in batch:
            feedback.check()
            class_areas = []
            for counts, code in zip(self._counts, self._codes):
                has_class = realization == np.float32(code)
                counts += has_class
                class_areas.append(np.count_nonzero(has_class) if self._sizes is None else self._sizes[has_class].sum())
            self.areas.append(class_areas)
        self.count += len(batch)

    @property
    def probabilities(self) -> np.ndarray:
        """Each class's share of the realizations, `(classes, nodes)`; NaN for a node that ever has no class."""
        always_has_class = self._counts.sum(axis=0) == self.count
        return self._counts / np.where(always_has_class, self.count, np.nan).astype(np.float32)


def most_likely(probabilities: np.ndarray, codes: Sequence[int]) -> np.ndarray:
    """Return at each node the code of the class with the highest of the `probabilities` `(classes, ...)`.

    The first class wins a tie. A node without probabilities gets NaN.
    """
    return np.where(np.isnan(probabilities[0]), np.nan, np.take(codes, probabilities.argmax(axis=0)))


def entropy(probabilities: np.ndarray) -> np.ndarray:
    """Return how uncertain the class is at each node, from the `probabilities` `(classes, ...)`.

    It is Shannon's entropy over its greatest value, `-sum(p ln p) / ln(classes)`: 0 where one class is certain, and 1
    where all are equally likely.
    """
    return entr(probabilities).sum(axis=0) / np.log(max(len(probabilities), 2))


class SampledTotals:
    """Each realization's figures over the sampled ground alone, for the report.

    The sampled ground is the part of the grid that lies within the samples' reach. Beyond it, the maps show only what
    the model assumes. Areas are in cells of true size.

    Parameters
    ----------
    ground
        The grid, and which of its cells lie beyond the samples.
    threshold
        For amounts, the value above which the area is measured; or `None`.
    codes
        For classes, their codes. Empty means that the values are amounts.

    Attributes
    ----------
    area
        The sampled area that has values, which is the same in every realization.
    means, areas_above
        For amounts: each realization's mean, and with a threshold its area above that.
    class_areas
        For classes: each realization's area of each class.
    """

    def __init__(self, ground: SampledGround, threshold: float | None, codes: Sequence[int] = ()) -> None:
        self.ground = ground
        self.threshold = threshold
        self._codes = codes
        self._is_sampled = (ground.grid.active() & ~ground.beyond).ravel()
        self._sizes = _true_sizes(ground.grid)[self._is_sampled]
        self.area = 0.0
        self.means: list[float] = []
        self.areas_above: list[float] = []
        self.class_areas: list[list[float]] = []

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in a batch `(realizations, nodes)` on the whole grid, and append each realization's figures."""
        for realization in batch:
            feedback.check()
            values = realization[self._is_sampled]
            has_value = ~np.isnan(values)
            self.area = self._area_of(has_value)
            if self._codes:
                self.class_areas.append([self._area_of(values == code) for code in self._codes])
                continue
            total = np.sum(values * self._sizes, where=has_value, dtype=float)
            self.means.append(float(total) / (self.area or 1))
            if self.threshold is not None:
                self.areas_above.append(self._area_of(values > np.float32(self.threshold)))

    def _area_of(self, selected: np.ndarray) -> float:
        """Return the true area, in cells, of the sampled nodes that a boolean array selects."""
        return float(np.sum(self._sizes * selected, dtype=float))


def _true_sizes(grid: Grid) -> np.ndarray:
    """Return each node's area on the ground over that on the map, flat. It is 1 unless the projection distorts."""
    stretch = Stretch.of(grid)
    return np.ones(grid.size, dtype=np.float32) if stretch is None else stretch.sizes_at(slice(0, grid.size))
