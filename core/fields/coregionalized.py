"""Several Gaussian fields under a linear model of coregionalization, conditioned by cokriging.

Independent fields, one for each structure and factor, are mixed (Myers, 1989, Eq. 4). The nugget is
one more structure. An undersampled variable only has fewer rows in the cokriging system.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..base.feedback import Feedback
from ..base.memory import blank
from ..base.parallel import single_threaded_blas, slices
from ..data.grid import Grid
from ..data.sites import Sites
from ..kriging.two_step import Observations, Parts, TwoStep
from ..model.job import Job
from ..plan.design import Design, build_plan, choose_design
from ..plan.executor import backward, forward
from ..plan.noise import Noise
from ..plan.scattered import plan_sites
from ..plan.steps import Plan
from ..variogram.covariance import Covariance


def _factors(sills: np.ndarray) -> np.ndarray:
    """`(variables, rank)`, whose product with its transpose is `sills`, whatever the variables' units."""
    scale = np.sqrt(np.diag(sills))
    safe = np.where(scale > 0, scale, 1.0)
    values, vectors = np.linalg.eigh(sills / safe / safe[:, None])
    vectors = vectors * np.where(vectors[np.abs(vectors).round(9).argmax(axis=0), np.arange(len(values))] < 0, -1, 1)
    return (scale[:, None] * vectors * np.sqrt(np.abs(values)))[:, values > 1e-10].astype(np.float32)


@dataclass(frozen=True, eq=False)
class CoField:
    """States are `(variables, rows, columns)`, with a plan's rows."""

    grid: Grid
    sites: Sites
    parts: Parts
    plans: tuple[Plan, ...]
    design: Design
    two_step: TwoStep | None

    @classmethod
    def prepare(cls, parts: Parts, sites: Sites, observations: Observations, job: Job, feedback: Feedback) -> CoField:
        settings, grid, plans = replace(job.settings, conditioning="two-step", separate_nugget=False), job.box, []
        designs = [choose_design(variogram, grid, len(sites), settings, job.general) for variogram, _ in parts]
        with single_threaded_blas():
            for design in designs:
                if design.inner.structures:
                    plans.append(build_plan(design, grid, sites, job.seed, feedback))
                else:  # noise needs no plan on the nodes
                    spare = grid.size + len(sites)
                    steps = plan_sites(grid, Covariance.of(design.inner, grid.dimensions), sites, spare, feedback)
                    plans.append(Plan(tuple(steps), spare + 1))
            two_step = TwoStep.of(grid, parts, sites, observations, settings, feedback) if len(sites) else None
        design = replace(designs[0], settings=replace(job.settings, separate_nugget=True))
        return cls(grid, sites, parts, tuple(plans), design, two_step)

    def _sources(self) -> Iterator[tuple[Plan, np.ndarray]]:
        """Each independent field's plan, and its loading on each variable."""
        for plan, (_, sills) in zip(self.plans, self.parts):
            for loadings in _factors(sills).T:
                yield plan, loadings

    def _mix(
        self,
        start: Callable[[int, Plan, np.ndarray, np.ndarray], object],
        errors: np.ndarray,
        data: np.ndarray,
        feedback: Feedback,
    ) -> np.ndarray:
        """`start` is given each source's number, plan and loadings, and a state to fill with its noise."""
        total = blank((len(self.parts[0][1]), self.plans[0].rows, errors.shape[1]))
        state, share = np.empty_like(total[0]), np.empty_like(total[0, : 1 + 131_072 // errors.shape[1]])
        for number, (plan, loadings) in enumerate(self._sources()):
            start(number, plan, loadings, state)
            forward(plan, state, feedback)
            for rows in slices(plan.rows, len(share)):
                for variable in np.flatnonzero(loadings):
                    total[variable, rows] += np.multiply(
                        state[rows], loadings[variable], out=share[: rows.stop - rows.start]
                    )
        if self.two_step:
            seen = self.two_step.observations
            self.two_step.add_kriged(
                data - total[seen.variables, self.grid.size + seen.sites] - errors, total, feedback
            )
        return total[:, : self.grid.size]

    def draw(self, noise: Noise, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """`(variables, nodes, realizations)`, given `data` `(observations, 1 or realizations)`."""
        errors = np.zeros((len(data), len(noise)))
        if self.two_step and self.two_step.observations.extra.any():
            errors = np.sqrt(self.two_step.observations.extra)[:, None] * noise.branch(0).columns(len(data), feedback)
        return self._mix(
            lambda number, plan, _, state: noise.branch(1 + number).columns(plan.rows, feedback, state),
            errors,
            data,
            feedback,
        )

    def covariance_times(self, vectors: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The exact covariance of all variables at all nodes, times `vectors` `(variables, nodes, columns)`."""
        source = blank((len(vectors), self.plans[0].rows, vectors.shape[2]))
        source[:, : self.grid.size] = vectors
        errors = np.zeros((1, vectors.shape[2]))
        if self.two_step:
            seen, weights = self.two_step.observations, self.two_step.weights(vectors, feedback)[0]
            source[seen.variables, self.grid.size + seen.sites] = -weights
            errors = -weights * seen.extra[:, None]

        def start(_: int, plan: Plan, loadings: np.ndarray, state: np.ndarray) -> None:
            state[...] = np.tensordot(loadings, source, 1)
            backward(plan, state, feedback)

        return self._mix(start, errors, np.zeros((1, 1)), feedback)
