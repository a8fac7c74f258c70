"""The exact moments of what a method draws, beside those of its model (Emery and Peláez, 2011, §2)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..base.feedback import Feedback
from ..data.grid import Grid
from ..data.samples import Sites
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


class Moments(Protocol):
    """Covariances come as `(kinds, all nodes, len(nodes))`: the main variable's first, then any cross covariances."""

    @property
    def engine(self) -> Engine: ...

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray: ...

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray: ...

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        """The expected value of the scores less the model's, at every node."""


@dataclass(frozen=True, eq=False)
class FieldMoments:
    """The moments of `scale` times a field. `extra_scale` multiplies the simulated field alone."""

    field: GaussianField
    model: SingleModel
    data: np.ndarray
    scale: np.ndarray | float
    extra_scale: np.ndarray | float | None = None

    @classmethod
    def of(
        cls,
        field: GaussianField,
        variogram: Variogram,
        data: np.ndarray,
        scale: np.ndarray | float,
        feedback: Feedback,
        sites: Sites | None = None,
    ) -> FieldMoments:
        """`sites` are those that the model is given, if they are not the field's."""
        given = field.sites if sites is None else sites
        return cls(field, SingleModel.of(field.grid, variogram, given, field.design.settings, feedback), data, scale)

    def rescaled(self, factor: np.ndarray | float) -> FieldMoments:
        """The moments of the classic p-field: the kriging estimate plus `factor` times an unconditional field."""
        return replace(self, extra_scale=factor)

    @property
    def engine(self) -> Engine:
        return Engine(self.field.grid, self.model.sites, self.model.variogram, self.field.design, self.field.plan)

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        columns = self.field.covariance_times(unit_vectors(self.field.grid.size, nodes), feedback)
        return scaled(columns, nodes, self.scale if self.extra_scale is None else self.extra_scale)[None]

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return scaled(self.model.columns(nodes, feedback), nodes, self.scale)[None]

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        if self.extra_scale is not None:
            return np.zeros(self.field.grid.size)
        return self.scale * (self.field.mean(self.data, feedback)[:, 0] - self.model.mean(self.data, feedback))


@dataclass(frozen=True, eq=False)
class IntrinsicMoments:
    """Multi-collocated cosimulation: ρ times a perfectly simulated secondary of the same model, plus a residual.

    The cross covariance comes from the secondary alone, so it is exact. A `correlation` of 0 stands
    for a secondary that is given, and so adds no covariance.
    """

    residual: Moments
    correlation: float

    @property
    def engine(self) -> Engine:
        return self.residual.engine

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        columns, share = self.residual.simulated(nodes, feedback), self.correlation**2
        return (1 - share) * columns + share * self.wanted(nodes, feedback) if share else columns

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self.residual.wanted(nodes, feedback)

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return self.residual.mean_error(feedback)


def scaled(columns: np.ndarray, nodes: np.ndarray, scale: np.ndarray | float) -> np.ndarray:
    """Columns of the covariance of a field, turned in place into those of `scale` times the field."""
    if np.ndim(scale) or scale != 1:
        factors = np.broadcast_to(scale, len(columns)).astype(np.float32)
        columns *= factors[:, None]
        columns *= factors[nodes]
    return columns
