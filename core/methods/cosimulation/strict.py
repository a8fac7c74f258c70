"""Strictly collocated cosimulation (Zanon, 2004, §4.1), which tends to inflate the variance.

Under the Markov model, the secondary at a node is a noisy measurement of that node. So each simple
kriging of an ordinary plan is updated by it, which equals solving the collocated system.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...fields.gaussian import GaussianField
from ...fields.model_moments import SingleModel, unit_vectors
from ...fields.moments import Engine, Moments, scaled
from ...model.drift import Drift
from ...model.job import Job
from ...model.joint.collocation import Collocation, score_spread
from ...model.joint.table import Joint
from ...model.variable import Residuals, choose_variogram
from ...plan.executor import backward, forward
from ...plan.steps import Plan
from ...raster.reading import Surface
from ...variogram.model import Variogram
from ..options import Cosimulation
from ..sequential.healing import Healing, node_by_node
from ..sequential.sampler import build_sampler
from ..simulation import Simulation, Subject


@dataclass(frozen=True, eq=False)
class StrictMoments:
    """Equations 15 and 16 of Emery and Peláez. Without a `secondary`, it is random and follows the intrinsic model."""

    engine: Engine
    field: GaussianField
    gains: np.ndarray
    model: SingleModel
    data: np.ndarray
    correlation: np.ndarray
    secondary: Surface | None

    def _pass(
        self, direction: Callable[[Plan, np.ndarray, Feedback], None], vectors: np.ndarray, feedback: Feedback
    ) -> np.ndarray:
        state = np.zeros((self.field.plan.rows, vectors.shape[1]), dtype=vectors.dtype)
        state[: len(vectors)] = vectors
        direction(self.field.plan, state, feedback)
        return state[: len(vectors)]

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        units, gains = unit_vectors(len(self.gains), nodes), self.gains[:, None]
        direct = self.field.covariance_times(units, feedback)
        cross = (
            self.model.covariance.times(gains * self._pass(backward, units, feedback), feedback)
            / self.engine.variogram.sill
        )
        if self.secondary is None:
            direct += self._pass(forward, gains * cross, feedback)
        return np.stack([direct, cross])

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        direct = self.model.columns(nodes, feedback)
        cross = direct * self.correlation[nodes] / math.sqrt(self.engine.variogram.sill)
        return np.stack(
            [direct if self.secondary is None else scaled(direct, nodes, np.sqrt(1 - self.correlation**2)), cross]
        )

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        spread, sites = math.sqrt(self.engine.variogram.sill), self.engine.sites
        if self.secondary is None:
            wanted = self.model.mean(self.data, feedback)
            secondary = self.correlation * wanted / spread
        else:
            secondary = np.nan_to_num(self.secondary.nodes)
            explained = (
                spread
                * self.correlation[np.maximum(self.engine.grid.locate(sites.coordinates), 0)]
                * np.nan_to_num(self.secondary.samples)
            )
            wanted = spread * self.correlation * secondary + self.model.mean(self.data - explained[:, None], feedback)
        pulled = self._pass(forward, (self.gains * secondary)[:, None], feedback)
        return (self.field.mean(self.data, feedback) + pulled)[:, 0] - wanted


def _collocate(plan: Plan, loading: np.ndarray, correlation: np.ndarray) -> tuple[Plan, np.ndarray]:
    """The plan given secondary = `loading` * node + noise, and the secondary's weight relative to each node's noise."""
    steps, gains = [], np.zeros(len(loading), dtype=np.float32)
    for step in plan.steps:
        nodes, matrix = step.targets()[:, 0], step.matrix.copy()
        variance, noise = matrix[:, 0, -1] ** 2, 1 - correlation[nodes] ** 2
        kept = noise / (loading[nodes] ** 2 * variance + noise)
        matrix[:, 0, :-1] *= kept[:, None]
        matrix[:, 0, -1] *= np.sqrt(kept)
        gains[nodes] = loading[nodes] * matrix[:, 0, -1] / noise
        steps.append(replace(step, matrix=matrix))
    return replace(plan, steps=tuple(steps)), gains


def prepare_strict(
    joint: Joint, given: Variogram | str | None, method: Cosimulation, job: Job, feedback: Feedback
) -> Simulation:
    variable, size = joint.variables[0], job.box.size
    secondary = joint.merged_secondary(0)
    surface = secondary or Surface(np.zeros(size, np.float32), np.zeros(len(joint.places)))
    relation = Collocation.of(joint, 0, surface, 1.0, method, job, feedback)
    correlation = np.where(np.isnan(surface.nodes), 0, relation.local.nodes).astype(np.float32)
    drift, residuals = Drift.constant(variable.mean), Residuals.of(variable, variable.mean)
    variogram = choose_variogram(given, variable, residuals, job.settings, feedback)
    job = replace(job, settings=node_by_node(job.settings, "COKRIGING", feedback), general=True)
    subject = Subject(variable.samples.name, variable, residuals, variogram, job.box)
    sampler = build_sampler(subject, variable, residuals, drift, job, feedback)
    plain = sampler.field
    plan, gains = _collocate(plain.plan, correlation / math.sqrt(variogram.sill), correlation)
    healing = Healing(drift, variable.mean, score_spread(variable, given) ** 2, by_mean=False)
    sampler = replace(sampler, field=replace(plain, plan=plan), healing=healing if method.self_healing else None)
    feedback.warn(
        tr(
            "Self-healing holds the variance down, at the cost of smoother realizations: see the variogram in the "
            "report."
        )
        if method.self_healing
        else tr(
            "Strictly collocated cokriging tends to inflate the variance and the correlation. Prefer "
            "multi-collocated, or turn SELF_HEALING on."
        )
    )

    def moments(feedback: Feedback) -> Moments:
        engine = Engine(job.box, plain.sites, variogram, plain.design, plain.plan)
        model = SingleModel.of(job.box, variogram, plain.sites, job.settings, feedback)
        return StrictMoments(engine, sampler.field, gains, model, sampler.data, correlation, secondary)

    return Simulation(
        "cosimulation",
        replace(sampler, shift=gains * np.nan_to_num(surface.nodes)),
        joint.names[:1],
        str(variogram),
        len(variable.samples),
        plain.design,
        moments,
        joint.relations,
        relation.correlation,
        working_layers=4,
    )
