"""Several Gaussian fields under a linear model of coregionalization, conditioned by cokriging.

The model is a sum of parts, each a variogram times a matrix of sills between the variables. The nugget is one more
part. A matrix of sills is factored as A Aᵀ, and each column of A holds the variables' loadings on one source: an
independent, unconditional field with that part's variogram. The variables are the sums of the sources times their
loadings (Myers, 1989, Eq. 4). Adding the cokriging of what they miss at the observations then conditions them. An
undersampled variable only has fewer rows in the cokriging system.

A plan is the linear map from independent noise to an unconditional field. It works in place on a state
`(rows, columns)`, whose rows are the grid's nodes, then the sites (the samples' places), then a spare.

An observation is one variable's value at a site. `Observations` gives each one's site and variable by number, and the
variance of its error as `extra_variances`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..base.feedback import Feedback
from ..base.memory import large_zeros
from ..base.parallel import single_threaded_blas, slices
from ..data.grid import Grid
from ..data.sites import Sites
from ..kriging.two_step import Observations, Parts, TwoStep
from ..model.job import Job
from ..plan.design import Design, build_plan, choose_design
from ..plan.executor import apply_plan, apply_plan_transposed
from ..plan.noise import Noise
from ..plan.scattered import plan_sites
from ..plan.steps import Plan
from ..variogram.covariance import Covariance
from ..variogram.residuals import leading_signs

_LEAST_EIGENVALUE = 1e-10  # of a matrix of correlations, for a source to be drawn; a judgement
_VALUES_AT_ONCE = 131_072  # of a source, as it is added to the variables; a judgement of what stays in the cache


@dataclass(frozen=True, eq=False)
class CoField:
    """Correlated zero-mean Gaussian fields on a grid, given observations of them.

    Attributes
    ----------
    grid
        The grid.
    sites
        The places with observations.
    parts
        The model: variograms, each with its matrix of sills.
    plans
        The plan of each part, which all its sources share.
    design
        How the first part is drawn, which stands for all parts in the log.
    two_step
        The cokriging from the observations to the nodes, or None if there are no sites.
    """

    grid: Grid
    sites: Sites
    parts: Parts
    plans: tuple[Plan, ...]
    design: Design
    two_step: TwoStep | None

    @classmethod
    def prepare(cls, parts: Parts, sites: Sites, observations: Observations, job: Job, feedback: Feedback) -> CoField:
        """Build each part's plan on the job's box of cells, and the cokriging of the `observations` at the `sites`."""
        grid = job.box
        # Only two-step conditioning can cokrige. And the nugget is a part itself, so no plan has one to set aside.
        settings = replace(job.settings, conditioning="two-step", separate_nugget=False)
        designs = [choose_design(variogram, grid, len(sites), settings, job.general) for variogram, _ in parts]
        with single_threaded_blas():
            plans = tuple(_plan_part(design, grid, sites, job.seed, feedback) for design in designs)
            two_step = TwoStep.of(grid, parts, sites, observations, settings, feedback) if len(sites) else None
        described_design = replace(designs[0], settings=replace(job.settings, separate_nugget=True))
        return cls(grid, sites, parts, plans, described_design, two_step)

    def draw(self, noise: Noise, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return realizations `(variables, nodes, realizations)`, given `data` `(observations, 1 or realizations)`.

        Branch 0 of the `noise` gives the observations' errors, and each later branch a source.
        """
        errors = np.zeros((len(data), len(noise)))
        if self.two_step and self.two_step.observations.extra_variances.any():
            deviations = np.sqrt(self.two_step.observations.extra_variances)
            errors = deviations[:, None] * noise.branch(0).columns(len(data), feedback)

        def fill_noise(number: int, plan: Plan, loadings: np.ndarray, state: np.ndarray) -> None:
            noise.branch(1 + number).columns(plan.rows, feedback, state)

        return self._mix_and_condition(fill_noise, errors, data, feedback)

    def covariance_times(self, vectors: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the exact covariance of the realizations times `vectors` `(variables, nodes, columns)`, in that shape.

        With data of zero, a realization is a linear map L of all its noise, and the covariance is L Lᵀ. So the steps
        of a draw are transposed and run in reverse, and what comes out is drawn from as if it were the noise.
        """
        variable_count, _, width = vectors.shape
        before_kriging = large_zeros((variable_count, self.plans[0].rows, width))
        before_kriging[:, : self.grid.size] = vectors
        errors = np.zeros((1, width))
        if self.two_step:
            observations = self.two_step.observations
            weights, _ = self.two_step.weights(vectors, feedback)
            before_kriging[observations.variables, self.grid.size + observations.sites] = -weights
            errors = -weights * observations.extra_variances[:, None]

        def fill_noise(number: int, plan: Plan, loadings: np.ndarray, state: np.ndarray) -> None:
            state[...] = np.tensordot(loadings, before_kriging, 1)
            apply_plan_transposed(plan, state, feedback)

        return self._mix_and_condition(fill_noise, errors, np.zeros((1, 1)), feedback)

    def _sources(self) -> Iterator[tuple[Plan, np.ndarray]]:
        """Yield each independent field's plan, and the loadings `(variables,)` on it."""
        for plan, (_, sills) in zip(self.plans, self.parts):
            for loadings in _loadings(sills).T:
                yield plan, loadings

    def _mix_and_condition(
        self,
        fill_noise: Callable[[int, Plan, np.ndarray, np.ndarray], None],
        errors: np.ndarray,
        data: np.ndarray,
        feedback: Feedback,
    ) -> np.ndarray:
        """Draw the sources, sum them into the variables `(variables, nodes, columns)`, and condition those on `data`.

        `fill_noise` is given a source's number, its plan, its loadings and a state, which it fills with that source's
        noise. `errors` `(observations, columns)` are what the simulated observations have beyond the fields.
        """
        variable_count = len(self.parts[0][1])
        width = errors.shape[1]
        fields = large_zeros((variable_count, self.plans[0].rows, width))
        # One state serves all sources in turn, and a small buffer spares a second one for its multiples.
        state = np.empty_like(fields[0])
        buffer = np.empty_like(state[: 1 + _VALUES_AT_ONCE // width])
        for number, (plan, loadings) in enumerate(self._sources()):
            fill_noise(number, plan, loadings, state)
            apply_plan(plan, state, feedback)
            for rows in slices(plan.rows, len(buffer)):
                multiple = buffer[: rows.stop - rows.start]
                for variable in np.flatnonzero(loadings):
                    fields[variable, rows] += np.multiply(state[rows], loadings[variable], out=multiple)

        if self.two_step:
            observations = self.two_step.observations
            residuals = data - fields[observations.variables, self.grid.size + observations.sites] - errors
            self.two_step.add_kriged(residuals, fields, feedback)
        return fields[:, : self.grid.size]


def _plan_part(design: Design, grid: Grid, sites: Sites, seed: int, feedback: Feedback) -> Plan:
    """Build the plan of one part. Under a pure nugget the noise is already the field, so only the sites need steps."""
    # The design's `inner` model is the part's whole variogram here.
    if design.inner.structures:
        return build_plan(design, grid, sites, seed, feedback)
    spare_row = grid.size + len(sites)
    steps = plan_sites(grid, Covariance.of(design.inner, grid.dimensions), sites, spare_row, feedback)
    return Plan(tuple(steps), spare_row + 1)


def _loadings(sills: np.ndarray) -> np.ndarray:
    """Return A, a Float32 `(variables, rank)`, for which A Aᵀ is the matrix of `sills`.

    It comes from the eigenvectors of the correlations, so that the rank does not depend on the variables' units.
    """
    deviations = np.sqrt(np.diag(sills))
    divisors = np.where(deviations > 0, deviations, 1.0)
    eigenvalues, eigenvectors = np.linalg.eigh(sills / divisors / divisors[:, None])
    # LAPACK's signs vary between computers, and one seed must give the same values on all.
    eigenvectors = eigenvectors * leading_signs(eigenvectors.T)
    loadings = deviations[:, None] * eigenvectors * np.sqrt(np.abs(eigenvalues))
    return loadings[:, eigenvalues > _LEAST_EIGENVALUE].astype(np.float32)
