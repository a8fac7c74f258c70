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
from ...model.joint.collocation import StrictModel
from ...model.surface import Surface
from ...plan.executor import backward, forward
from ...plan.steps import Plan
from ..sequential.healing import Healing, node_by_node
from ..sequential.sampler import SequentialSampler
from ..simulation import Simulation


@dataclass(frozen=True, eq=False)
class StrictMoments(Moments):
    """Equations 15 and 16 of Emery and Peláez. Without a `secondary`, it is random and follows the intrinsic model."""

    planned: Engine
    field: GaussianField
    gains: np.ndarray
    model: SingleModel
    data: np.ndarray
    correlation: np.ndarray
    secondary: Surface | None
    spread: float
    at_samples: np.ndarray  # the correlation

    @property
    def engine(self) -> Engine:
        return self.planned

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
        spread = math.sqrt(self.engine.variogram.sill)
        if self.secondary is None:
            wanted = self.model.mean(self.data, feedback)[:, 0]
            secondary = self.correlation * wanted / spread
        else:
            secondary = np.nan_to_num(self.secondary.nodes)
            explained = self.spread * self.at_samples * np.nan_to_num(self.secondary.samples)
            residuals = (self.data - explained[:, None]) / np.sqrt(1 - self.at_samples**2)[:, None]
            wanted = self.spread * self.correlation * secondary
            wanted = wanted + np.sqrt(1 - self.correlation**2) * self.model.mean(residuals, feedback)[:, 0]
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


def prepare_strict(model: StrictModel, self_healing: bool, feedback: Feedback) -> Simulation:
    own, box, secondary = model.field, model.field.job.box, model.secondary
    sampler = SequentialSampler.of(node_by_node(own), own.job.settings, feedback)
    plain, correlation = sampler.field, np.broadcast_to(model.correlation.nodes, box.size).astype(np.float32)
    plan, gains = _collocate(plain.plan, correlation / math.sqrt(own.variogram.sill), correlation)
    sampler = replace(
        sampler,
        field=replace(plain, plan=plan),
        healing=Healing(own.drift, own.variable.mean, model.variance, by_mean=False) if self_healing else None,
        shift=None if secondary is None else gains * np.nan_to_num(secondary.nodes),
    )
    feedback.used("SELF_HEALING")
    feedback.warn(
        tr(
            "Self-healing holds the variance down, at the cost of smoother realizations: see the variogram in the "
            "report."
        )
        if self_healing
        else tr(
            "Strictly collocated cokriging tends to inflate the variance and the correlation. Prefer "
            "multi-collocated, or turn SELF_HEALING on."
        )
    )

    def moments(feedback: Feedback) -> Moments:
        engine = Engine(box, plain.sites, own.variogram, plain.design, plain.plan)
        sites, at_samples = plain.sites, model.correlation.at_samples(len(plain.sites))
        if secondary is not None:
            sites = replace(sites, error_variances=sites.error_variances / (1 - at_samples**2))
        exact, spread = SingleModel.of(box, own.variogram, sites, own.job.settings, feedback), math.sqrt(model.variance)
        return StrictMoments(
            engine, sampler.field, gains, exact, sampler.data, correlation, secondary, spread, at_samples
        )

    return Simulation("cosimulation", sampler, model.summary, (plain.design,), moments, working_layers=4)
