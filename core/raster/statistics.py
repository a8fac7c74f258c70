"""Statistics over realizations that arrive in batches."""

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

_VALUES_AT_ONCE = 1 << 16


class NodeSizes(Protocol):
    def at(self, nodes: slice) -> np.ndarray:
        """The true size of each of a run of nodes, over the size of a cell on the map."""


@dataclass(frozen=True, eq=False)
class Totals:
    """Each realization's mean, and its number of nodes `above` the threshold, among the `nodes` that have values.

    Where the map stretches areas, a node counts by its true one. A realization without values has no mean.
    """

    means: np.ndarray
    above: np.ndarray
    nodes: float


class RunningStatistics:
    """The mean, standard deviation and exceedance of each node. A node that is ever NaN is NaN in all.

    With `totals` it also keeps, for each realization, its mean and the number of its nodes above the threshold.
    """

    def __init__(
        self, nodes: int, threshold: float | None, totals: bool = False, sizes: NodeSizes | None = None
    ) -> None:
        self.count, self._sizes = 0, sizes
        # Float32 is enough, since batches are merged as deviations from the mean so far.
        self.mean = np.zeros(nodes, dtype=np.float32)
        self._squares = np.zeros(nodes, dtype=np.float32)
        self.threshold = threshold
        self._above = np.zeros(0 if threshold is None else nodes, dtype=np.float32)
        self._totals: list[np.ndarray] | None = [] if totals else None

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in `(realizations, nodes)`."""
        size, total = len(batch), self.count + len(batch)
        sums, filled, above = totals = np.zeros((3, size))
        for nodes in slices(batch.shape[1], max(_VALUES_AT_ONCE // size, 256)):
            feedback.check()
            values = batch[:, nodes].astype(float)
            mean = values.mean(axis=0)
            if self._totals is not None:
                known, sizes = ~np.isnan(mean), self._sizes.at(nodes) if self._sizes else None
                sums += (values if sizes is None else values * sizes).sum(axis=1, where=known)
                filled += np.sum(known if sizes is None else sizes[known])
            values -= mean
            shift = mean - self.mean[nodes]
            self._squares[nodes] += np.einsum("ij,ij->j", values, values) + shift**2 * (self.count * size / total)
            self.mean[nodes] += shift * (size / total)
            if self.threshold is not None:
                exceeds = batch[:, nodes] > np.float32(self.threshold)
                self._above[nodes] += np.sum(exceeds, axis=0, dtype=np.int32)
                if self._totals is not None:
                    above += np.sum(exceeds if sizes is None else exceeds * sizes, axis=1)
        if self._totals is not None:
            self._totals.append(totals)
        self.count = total

    @property
    def totals(self) -> Totals:
        """Empty, unless they were asked for."""
        sums, filled, above = np.hstack([np.empty((3, 0)), *(self._totals or ())])
        means = np.divide(sums, filled, out=np.full(len(sums), np.nan), where=filled > 0)
        return Totals(means, above, float(filled.max(initial=0)))

    @property
    def std(self) -> np.ndarray:
        """The sample standard deviation; zero for a single realization."""
        return np.sqrt(self._squares / np.float32(max(self.count - 1, 1)))

    @property
    def exceedance(self) -> np.ndarray:
        """The share of realizations above the threshold."""
        return np.where(np.isnan(self.mean), np.float32("nan"), self._above / np.float32(self.count))


def percentiles(values: np.ndarray, percentages: Sequence[float]) -> np.ndarray:
    """Percentiles along the first axis, interpolated linearly; NaN where any value is."""
    ordered = np.sort(np.ascontiguousarray(np.moveaxis(values, 0, -1), dtype=np.float32))
    whole, part = np.divmod(np.asarray(percentages) / 100 * (len(values) - 1), 1)
    low, high = (ordered[..., np.minimum(whole + step, len(values) - 1).astype(int)] for step in (0, 1))
    return np.moveaxis(np.where(np.isnan(ordered[..., -1:]), np.nan, low + part * (high - low)), -1, 0)


class ClassCounts:
    """How often each node has each class, and each realization's `areas` of them, in cells of true size."""

    def __init__(self, nodes: int, codes: Sequence[int], stretch: Stretch | None = None) -> None:
        self.count, self._codes = 0, codes
        self._counts = np.zeros((len(codes), nodes), dtype=np.float32)
        self._sizes = stretch.at(slice(0, nodes)) if stretch else None
        self.areas: list[list[float]] = []

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in `(realizations, nodes)`."""
        for realization in batch:
            feedback.check()
            self.areas.append([])
            for counts, code in zip(self._counts, self._codes):
                has = realization == np.float32(code)
                counts += has
                self.areas[-1].append(np.count_nonzero(has) if self._sizes is None else self._sizes[has].sum())
        self.count += len(batch)

    @property
    def probabilities(self) -> np.ndarray:
        """`(classes, nodes)`; NaN for a node that ever has no class."""
        return self._counts / np.where(self._counts.sum(axis=0) == self.count, self.count, np.nan).astype(np.float32)


def most_likely(probabilities: np.ndarray, codes: Sequence[int]) -> np.ndarray:
    """The code with the highest of the `probabilities` `(classes, ...)`; the first, in a tie."""
    return np.where(np.isnan(probabilities[0]), np.nan, np.take(codes, probabilities.argmax(axis=0)))


def entropy(probabilities: np.ndarray) -> np.ndarray:
    """Shannon's, over its greatest value: 0 where one class is certain, and 1 where all are equally likely."""
    return entr(probabilities).sum(axis=0) / np.log(max(len(probabilities), 2))


class SampledTotals:
    """Each realization's figures over the sampled `ground` alone, for the report.

    Those of amounts are the `means` and the `areas_above` a threshold. Those of classes are the `class_areas` of their
    `codes`. Areas are in cells of true size, and the `area` with values is the same in every realization.
    """

    def __init__(self, ground: SampledGround, threshold: float | None, codes: Sequence[int] = ()) -> None:
        self.ground, self.threshold, self._codes = ground, threshold, codes
        self._is_sampled = (ground.grid.active() & ~ground.beyond).ravel()
        self._sizes = _true_sizes(ground.grid)[self._is_sampled]
        self.area = 0.0
        self.means: list[float] = []
        self.areas_above: list[float] = []
        self.class_areas: list[list[float]] = []

    def add(self, batch: np.ndarray, feedback: Feedback) -> None:
        """Take in `(realizations, nodes)`."""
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

    def _area_of(self, chosen: np.ndarray) -> float:
        return float(np.sum(self._sizes * chosen, dtype=float))


def _true_sizes(grid: Grid) -> np.ndarray:
    """Each node's area on the ground over that on the map."""
    stretch = Stretch.of(grid)
    return np.ones(grid.size, dtype=np.float32) if stretch is None else stretch.at(slice(0, grid.size))
