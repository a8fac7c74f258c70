"""Conditioning by adding the (co)kriged residual to an unconditional field (Emery and Peláez, 2011, §3.4.2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..base.memory import blank
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.settings import Settings
from ..data.sites import Sites
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .tiles import NodeCovariance

_ENTRIES_AT_ONCE = 100_000
_ROUGHLY_NONE = 1e-5  # of a correlation

Parts = Sequence[tuple[Variogram, np.ndarray]]
"""A covariance as a sum of variograms, each times a matrix of sills between the variables."""


class System(Protocol):
    """The observations' kriging system, as `DualSystem` describes it."""

    @property
    def drift(self) -> np.ndarray: ...

    def solve(
        self, right: np.ndarray, right_drift: np.ndarray | float, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]: ...


@dataclass(frozen=True, eq=False)
class Observations:
    """Which variable is known at which site, and each value's variance beyond the model."""

    sites: np.ndarray
    variables: np.ndarray
    extra: np.ndarray


def observation_matrix(
    parts: Parts, coordinates: np.ndarray, observations: Observations, feedback: Feedback
) -> np.ndarray:
    """The covariance matrix of the observations, whose sites stand at `coordinates`."""
    places, variables = coordinates[observations.sites], observations.variables
    matrix = blank((len(places), len(places)), float)
    for variogram, sills in parts:
        covariance = Covariance.of(variogram, coordinates.shape[1])
        # Strips stay in the cache, and only the half up to the diagonal is computed.
        for rows in slices(len(places), _ENTRIES_AT_ONCE // max(len(places), 1)):
            feedback.check()
            earlier = slice(rows.stop)
            strip = covariance.between(places[rows], places[earlier])
            strip[observations.sites[rows, None] == observations.sites[earlier]] = variogram.sill
            strip *= sills[variables[rows]][:, variables[earlier]] if len(sills) > 1 else sills
            matrix[rows, earlier] += strip
            matrix[: rows.start, rows] = matrix[rows, : rows.start].T
    matrix.flat[:: len(matrix) + 1] += observations.extra
    return matrix


@dataclass(frozen=True, eq=False)
class TwoStep:
    """Kriging from all observations to all nodes. States are `(variables, rows, columns)`, nodes first."""

    grid: Grid
    observations: Observations
    system: System
    parts: tuple[tuple[NodeCovariance, np.ndarray], ...]

    @classmethod
    def of(
        cls,
        grid: Grid,
        parts: Parts,
        sites: Sites,
        observations: Observations,
        settings: Settings,
        feedback: Feedback,
        rough: bool = False,
    ) -> TwoStep:
        """`rough` gives up a little accuracy for speed with smooth models."""
        matrix = observation_matrix(parts, sites.coordinates, observations, feedback)
        unknown_means = len(parts[0][1]) if settings.ordinary else 0
        if len(np.unique(observations.variables)) < unknown_means:
            raise InputError(tr("Ordinary cokriging needs samples of every variable. Set KRIGING to simple."))
        system = DualSystem.of(
            matrix, (observations.variables[:, None] == np.arange(unknown_means)).astype(float), feedback
        )
        tiled = []
        for variogram, sills in parts:
            covariance, precision = Covariance.of(variogram, grid.dimensions), system.precision_needed
            if rough:
                covariance, precision = replace(covariance, negligible=_ROUGHLY_NONE), np.float32
            tiled.append((NodeCovariance.of(grid, covariance, sites, precision, settings.threads, feedback), sills))
        return cls(grid, observations, system, tuple(tiled))

    @classmethod
    def single(
        cls,
        grid: Grid,
        variogram: Variogram,
        sites: Sites,
        extra: np.ndarray,
        settings: Settings,
        feedback: Feedback,
        rough: bool = False,
    ) -> TwoStep:
        """For one variable, known at every site."""
        observations = Observations(np.arange(len(sites)), np.zeros(len(sites), dtype=int), extra)
        return cls.of(grid, [(variogram, np.ones((1, 1)))], sites, observations, settings, feedback, rough)

    def add_kriged(self, residuals: np.ndarray, state: np.ndarray, feedback: Feedback, closely: bool = False) -> None:
        """Add the kriging of `residuals` `(observations, columns)` to the nodes. It is always solved `closely`."""
        self.add_combination(*self.system.solve(residuals, 0.0, feedback), state, feedback)

    def add_combination(
        self, coefficients: np.ndarray, means: np.ndarray, state: np.ndarray, feedback: Feedback
    ) -> None:
        """Add the observations' covariances with the nodes times `coefficients`, and each variable's mean."""
        for variable, target in enumerate(state):
            for nodes, sills in self.parts:
                at_sites = np.zeros((len(nodes.sites), state.shape[2]))
                np.add.at(
                    at_sites, self.observations.sites, sills[variable, self.observations.variables, None] * coefficients
                )
                nodes.add_product(at_sites, target, feedback)
            if len(means):
                target[: self.grid.size] += means[variable].astype(state.dtype)

    def weights(self, state: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """The kriging weights and Lagrange multipliers of the combinations of nodes in the columns of `state`."""
        right = np.zeros((len(self.observations.sites), state.shape[2]))
        for variable, source in enumerate(state):
            for nodes, sills in self.parts:
                at_sites = nodes.transposed_product(source, feedback)
                right += sills[variable, self.observations.variables, None] * at_sites[self.observations.sites]
        totals = np.zeros((self.system.drift.shape[1], state.shape[2]))
        if len(totals):
            totals[: len(state)] = state[:, : self.grid.size].sum(axis=1, dtype=float)
        return self.system.solve(right, totals, feedback)

    def variances(self, feedback: Feedback) -> np.ndarray:
        """The kriging variance of a single variable at nodes that hold no site."""
        if not isinstance(self.system, DualSystem):
            raise TypeError("the variances need a factored system")
        ((nodes, _),) = self.parts
        sill, inverse = nodes.covariance.variogram.sill, self.system.inverse()
        result = np.full(self.grid.shape, sill + self.system.mean_covariance.sum())
        for window, near, matrix in nodes.blocks():
            feedback.check()
            found = self.system.variances(sill, matrix.T.astype(float), near, inverse)
            result[window] = found.reshape(result[window].shape)
        return result.ravel()
