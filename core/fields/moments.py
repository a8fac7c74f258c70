"""The exact moments of what a method draws, beside those of its model (Emery and Peláez, 2011, §2)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..base.blas import product
from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.sites import Sites
from ..model.single import FieldModel
from ..plan.design import Design
from ..plan.steps import Plan
from ..variogram.model import Variogram
from .gaussian import GaussianField
from .model_moments import SingleModel, unit_vectors


@dataclass(frozen=True, eq=False)
class Engine:
    """The plan behind a method's main field, with what it was built from and the whole `variogram`."""

    grid: Grid
    sites: Sites
    variogram: Variogram
    design: Design
    plan: Plan


class Moments(ABC):
    """Covariances come as `(kinds, all nodes, len(nodes))`: the main variable's first, then any cross covariances.

    They are of the scores, on `grid`, whose `kept` nodes count.
    """

    @property
    @abstractmethod
    def engine(self) -> Engine: ...

    @property
    def grid(self) -> Grid:
        return self.engine.grid

    @property
    def kept(self) -> np.ndarray:
        return self.grid.active().ravel()

    @abstractmethod
    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray: ...

    @abstractmethod
    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray: ...

    @abstractmethod
    def mean_error(self, feedback: Feedback) -> np.ndarray:
        """The expected value of the scores less the model's, at every node."""


@dataclass(frozen=True, eq=False)
class FieldMoments(Moments):
    """The moments of `scale` times a field, given `data`.

    `trends` are what the field, and what kriging, leave of each of the trend's deviates: `(nodes, columns)`.
    """

    field: GaussianField
    model: SingleModel
    data: np.ndarray
    scale: np.ndarray | float = 1.0
    trends: tuple[np.ndarray, np.ndarray] | None = None

    @classmethod
    def of(cls, field: GaussianField, model: FieldModel, feedback: Feedback) -> FieldMoments:
        exact, drift = (
            SingleModel.of(field.grid, model.variogram, model.sites, field.design.settings, feedback),
            model.drift,
        )
        if not drift.columns:
            return cls(field, exact, model.data, drift.scale.nodes)
        columns = np.column_stack([np.broadcast_to(column.nodes, field.grid.size) for column in drift.columns])
        simulated, wanted = (
            (columns @ drift.root - drift.scale.nodes[..., None] * mean(model.loadings, feedback)).astype(np.float32)
            for mean in (field.mean, exact.mean)
        )
        return cls(field, exact, model.data, drift.scale.nodes, (simulated, wanted))

    @property
    def engine(self) -> Engine:
        return Engine(self.field.grid, self.model.sites, self.model.variogram, self.field.design, self.field.plan)

    def _whole(self, columns: np.ndarray, nodes: np.ndarray, side: int) -> np.ndarray:
        columns = scaled(columns, nodes, self.scale)
        if self.trends is not None:
            columns += product(self.trends[side], self.trends[side][nodes].T)
        return columns[None]

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._whole(self.field.covariance_times(unit_vectors(self.grid.size, nodes), feedback), nodes, 0)

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._whole(self.model.columns(nodes, feedback), nodes, 1)

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return self.scale * (self.field.mean(self.data, feedback) - self.model.mean(self.data, feedback))[:, 0]


@dataclass(frozen=True, eq=False)
class FaultlessMoments(Moments):
    """Those of a field that is simulated exactly as the model of `like` says."""

    like: Moments

    @property
    def engine(self) -> Engine:
        return self.like.engine

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self.like.wanted(nodes, feedback)

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self.like.wanted(nodes, feedback)

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return np.zeros(self.grid.size)


@dataclass(frozen=True, eq=False)
class MixedMoments(Moments):
    """Variables that are sums of independent `fields`, the main one's own first, by `mixing` `(variables, fields)`.

    A secondary that is known everywhere is a row of zeros: it does not vary, so nothing covaries with it.
    """

    fields: Sequence[Moments]
    mixing: np.ndarray

    @property
    def engine(self) -> Engine:
        return self.fields[0].engine

    def _mixed(self, columns: Callable[[Moments], np.ndarray]) -> np.ndarray:
        terms = (
            (shares * shares[0]).astype(np.float32)[:, None, None] * columns(field)
            for field, shares in zip(self.fields, self.mixing.T)
            if shares[0]
        )
        return sum(terms, next(terms))

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._mixed(lambda field: field.simulated(nodes, feedback))

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._mixed(lambda field: field.wanted(nodes, feedback))

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return self.mixing[0] @ np.array([field.mean_error(feedback) for field in self.fields])


@dataclass(frozen=True, eq=False)
class PiecedMoments(Moments):
    """Parts of `box` that come from different fields: each piece is its moments, its nodes here and its own numbers.

    Only the covariance within a piece is modelled, and compared. The engine is that of the largest.
    """

    box: Grid
    pieces: Sequence[tuple[Moments, np.ndarray, np.ndarray]]

    @property
    def engine(self) -> Engine:
        return max(self.pieces, key=lambda piece: len(piece[1]))[0].engine

    @property
    def grid(self) -> Grid:
        return self.box

    @property
    def kept(self) -> np.ndarray:
        kept = np.zeros(self.box.size, dtype=bool)
        kept[np.concatenate([cells for _, cells, _ in self.pieces])] = True
        return kept

    def _pieced(self, nodes: np.ndarray, columns: Callable[[Moments, np.ndarray], np.ndarray]) -> np.ndarray:
        found = []
        for moments, cells, own in self.pieces:
            _, asked, among = np.intersect1d(nodes, cells, assume_unique=True, return_indices=True)
            found.append((cells, asked, columns(moments, own[among if len(among) else [0]])[:, own, : len(asked)]))
        result = np.zeros((max(len(block) for *_, block in found), self.box.size, len(nodes)), dtype=np.float32)
        for cells, asked, block in found:
            result[: len(block), cells[:, None], asked] = block
        return result

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._pieced(nodes, lambda moments, own: moments.simulated(own, feedback))

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._pieced(nodes, lambda moments, own: moments.wanted(own, feedback))

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        errors = np.zeros(self.box.size)
        for moments, cells, own in self.pieces:
            errors[cells] = moments.mean_error(feedback)[own]
        return errors


def scaled(columns: np.ndarray, nodes: np.ndarray, scale: np.ndarray | float) -> np.ndarray:
    """Columns of the covariance of a field, turned in place into those of `scale` times the field."""
    if np.ndim(scale) or scale != 1:
        factors = np.broadcast_to(scale, len(columns)).astype(np.float32)
        columns *= factors[:, None]
        columns *= factors[nodes]
    return columns
