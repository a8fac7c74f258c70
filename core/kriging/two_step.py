"""Conditioning by adding the (co)kriged residual to an unconditional field (Emery and Peláez, 2011, §3.4.2).

A field that is drawn without regard to the samples misses them. Kriging those misses to all nodes, and adding the
result, makes it a conditional realization. The kriging is in its dual form: one system among the observations gives a
coefficient for each, and the estimate at a node is the sum of its covariances with them times their coefficients, plus
the estimated mean. So no node needs a system of its own.

A site is a place with samples, and an observation is one variable's value at a site. A state is an array
`(variables, rows, columns)`, whose first rows are the grid's nodes, with a column for each realization.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..base.memory import large_zeros
from ..base.parallel import slices
from ..data.grid import Grid
from ..data.settings import Settings
from ..data.sites import Sites
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .tiles import NodeCovariance

_ENTRIES_AT_ONCE = 100_000  # in a strip of the observations' matrix; a judgement of what stays in the cache
_ROUGHLY_NONE = 1e-5  # the correlation that rough kriging neglects; a judgement

Parts = Sequence[tuple[Variogram, np.ndarray]]
"""A covariance as a sum of variograms, each times a matrix of sills `(variables, variables)`."""


class System(Protocol):
    """The kriging system `[[C, F], [Fᵀ, 0]]` of observations with the covariance matrix C."""

    @property
    def drift(self) -> np.ndarray:
        """F, `(observations, unknown means)`, with a 1 where an observation has that mean."""

    def solve(
        self, right: np.ndarray, right_drift: np.ndarray | float, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the two parts of the solution, for `right` `(observations, k)` above `right_drift` `(means, k)`."""


@dataclass(frozen=True, eq=False)
class Observations:
    """Which variable is known at which site.

    Attributes
    ----------
    sites
        The number of each observation's site.
    variables
        The number of its variable.
    extra_variances
        Its variance beyond the model, such as that of a measurement error.
    """

    sites: np.ndarray
    variables: np.ndarray
    extra_variances: np.ndarray

    @classmethod
    def of_one_variable(cls, extra_variances: np.ndarray) -> Observations:
        """Return one observation of the only variable at each site, with the `extra_variances` `(sites,)`."""
        count = len(extra_variances)
        return cls(sites=np.arange(count), variables=np.zeros(count, dtype=int), extra_variances=extra_variances)


def observation_matrix(
    parts: Parts, coordinates: np.ndarray, observations: Observations, feedback: Feedback
) -> np.ndarray:
    """Return the covariance matrix of the `observations`, whose sites have these `coordinates`.

    Observations at one site share its nugget, and each has its extra variance on the diagonal.
    """
    sites, variables = observations.sites, observations.variables
    places = coordinates[sites]
    count = len(places)
    matrix = large_zeros((count, count), float)
    for variogram, sills in parts:
        covariance = Covariance.of(variogram, coordinates.shape[1])
        # A strip of rows stays in the cache. It is computed only up to the diagonal, and then mirrored.
        for rows in slices(count, _ENTRIES_AT_ONCE // max(count, 1)):
            feedback.check()
            columns = slice(rows.stop)
            strip = covariance.between(places[rows], places[columns])
            strip[sites[rows, None] == sites[columns]] = variogram.sill
            if len(sills) > 1:
                strip *= sills[variables[rows]][:, variables[columns]]
            else:
                strip *= sills  # a single variable's sill needs no looking up
            matrix[rows, columns] += strip
            matrix[: rows.start, rows] = matrix[rows, : rows.start].T
    matrix.flat[:: count + 1] += observations.extra_variances
    return matrix


@dataclass(frozen=True, eq=False)
class TwoStep:
    """Kriging or cokriging from all observations to all nodes.

    Attributes
    ----------
    grid
        The grid.
    observations
        What is known at which site.
    system
        Their kriging system.
    parts
        For each variogram of the model, its covariance between the nodes and the sites, and its matrix of sills.
    """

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
        """Factor the observations' system, and prepare their covariance with the nodes.

        The `settings` give the threads, and say whether the kriging is ordinary, with an unknown mean for each
        variable, or simple, about zero. `rough` gives up a little accuracy for speed with smooth models: the nodes
        are kriged in Float32, and from fewer distant sites. Raises `InputError` if a variable with an unknown mean has
        no observation.
        """
        matrix = observation_matrix(parts, sites.coordinates, observations, feedback)
        variable_count = len(parts[0][1])
        unknown_means = variable_count if settings.ordinary else 0
        if len(np.unique(observations.variables)) < unknown_means:
            raise InputError(tr("Ordinary cokriging needs samples of every variable. Set KRIGING to simple."))
        drift = (observations.variables[:, None] == np.arange(unknown_means)).astype(float)
        system = DualSystem.of(matrix, drift, feedback)

        node_parts = []
        for variogram, sills in parts:
            covariance = Covariance.of(variogram, grid.dimensions)
            precision = system.precision_needed  # Float32, unless some observations are nearly redundant
            if rough:
                covariance = replace(covariance, negligible=_ROUGHLY_NONE)
                precision = np.float32
            node_covariance = NodeCovariance.of(grid, covariance, sites, precision, settings.threads, feedback)
            node_parts.append((node_covariance, sills))
        return cls(grid, observations, system, tuple(node_parts))

    @classmethod
    def single(
        cls,
        grid: Grid,
        variogram: Variogram,
        sites: Sites,
        extra_variances: np.ndarray,
        settings: Settings,
        feedback: Feedback,
        rough: bool = False,
    ) -> TwoStep:
        """Do as `of` for one variable, known at every site with the `extra_variances` `(sites,)` beyond the model."""
        parts = [(variogram, np.ones((1, 1)))]
        return cls.of(grid, parts, sites, Observations.of_one_variable(extra_variances), settings, feedback, rough)

    def add_kriged(self, residuals: np.ndarray, state: np.ndarray, feedback: Feedback, closely: bool = False) -> None:
        """Add the kriging of `residuals` `(observations, columns)` to the nodes of `state`, in place.

        `closely` is ignored. It asks `ManySites`, which has the same methods, for a finer tolerance.
        """
        coefficients, means = self.system.solve(residuals, 0.0, feedback)
        self.add_combination(coefficients, means, state, feedback)

    def add_combination(
        self, coefficients: np.ndarray, means: np.ndarray, state: np.ndarray, feedback: Feedback
    ) -> None:
        """Add to the nodes of `state` their covariances with the observations times `coefficients`, and the `means`.

        `coefficients` are `(observations, columns)`. `means` are `(variables, columns)`, or have no rows under simple
        kriging. The state may hold only the first of the variables.
        """
        for variable, variable_state in enumerate(state):
            for node_covariance, sills in self.parts:
                # The observations at one site share its covariances, so their coefficients are summed first.
                cross_sills = sills[variable, self.observations.variables, None]
                by_site = np.zeros((len(node_covariance.sites), state.shape[2]))
                np.add.at(by_site, self.observations.sites, cross_sills * coefficients)
                node_covariance.add_product(by_site, variable_state, feedback)
            if len(means):
                variable_state[: self.grid.size] += means[variable].astype(state.dtype)

    def weights(self, state: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """Return the kriging weights `(observations, columns)` and Lagrange multipliers `(unknown means, columns)`.

        What is kriged is a weighted sum over the variables and nodes, whose weights are a column of `state`. So a
        column with a single 1 gives the kriging weights of that node.
        """
        width = state.shape[2]
        covariances = np.zeros((len(self.observations.sites), width))  # between the observations and each sum
        for variable, variable_state in enumerate(state):
            for node_covariance, sills in self.parts:
                cross_sills = sills[variable, self.observations.variables, None]
                by_site = node_covariance.transposed_product(variable_state, feedback)
                covariances += cross_sills * by_site[self.observations.sites]
        totals = np.zeros((self.system.drift.shape[1], width))  # what each variable's kriging weights must add up to
        if len(totals):
            totals[: len(state)] = state[:, : self.grid.size].sum(axis=1, dtype=float)
        return self.system.solve(covariances, totals, feedback)

    def variances(self, feedback: Feedback) -> np.ndarray:
        """Return the kriging variance `(nodes,)` of a single variable. It holds only at nodes without a site.

        Raises `TypeError` unless the system is a factored one.
        """
        if not isinstance(self.system, DualSystem):
            raise TypeError("the variances need a factored system")
        ((node_covariance, _),) = self.parts
        sill = node_covariance.covariance.variogram.sill
        inverse = self.system.inverse()
        # A node out of every site's reach has the sill, and the variance of an estimated mean.
        variances = np.full(self.grid.shape, sill + self.system.mean_covariance.sum())
        for window, near, matrix in node_covariance.blocks():
            feedback.check()
            in_tile = self.system.variances(sill, matrix.T.astype(float), near, inverse)
            variances[window] = in_tile.reshape(variances[window].shape)
        return variances.ravel()
