"""Strictly collocated cosimulation (Zanon, 2004, §4.1), which tends to inflate the variance.

Each node is cokriged from its neighbours, and from the standardized secondary raster at that node alone. Under the
Markov model, the secondary at a node is a noisy measurement of that node. So no collocated system need be solved:
updating the node's simple kriging by that measurement gives the same result.

A field's *plan* lists each node's neighbours, kriging weights and kriging standard deviation. Running it *forward*
turns noise into the field, and running it *backward* applies the transpose of that linear map. A node's *gain* is how
far a secondary of 1 moves it, in its own cokriging standard deviations. So the gain times the secondary is simply added
to the node's noise.

A `Surface`, such as the secondary or the correlation, has its values at the `nodes` and at the `samples`. A gap in the
secondary is NaN, and has a correlation of 0.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...fields.gaussian import GaussianField
from ...fields.model_moments import SingleModel, unit_vectors
from ...fields.moments import Engine, Moments, scale_columns
from ...model.joint.collocation import StrictModel
from ...model.surface import Surface
from ...plan.executor import apply_plan, apply_plan_transposed
from ...plan.steps import Plan
from ..sequential.healing import Healing, node_by_node
from ..sequential.sampler import SequentialSampler
from ..simulation import Simulation


@dataclass(frozen=True, eq=False)
class StrictMoments(Moments):
    """The mean and covariances of the field, as simulated and as they should be (Emery and Peláez, 2011, Eq. 15, 16).

    Covariances are `(2, all nodes, len(nodes))`: first the field's with itself at some `nodes`, and then a random
    secondary's with the field there.

    Attributes
    ----------
    plain_engine
        The plan of simple kriging, before the secondary updates it.
    field
        The field with the updated plan.
    gains
        `(nodes,)`, the gain of each node.
    model
        The exact kriging of the field from the samples.
    data
        `(samples, 1)`, the field's values at the samples.
    correlation
        `(nodes,)`, that between the field and the secondary.
    secondary
        The standardized raster. `None` stands for a random one, with the field's own correlogram.
    score_std
        The standard deviation that the transformed variable should have.
    sample_correlation
        `(samples,)`, the correlation at the samples.
    """

    plain_engine: Engine
    field: GaussianField
    gains: np.ndarray
    model: SingleModel
    data: np.ndarray
    correlation: np.ndarray
    secondary: Surface | None
    score_std: float
    sample_correlation: np.ndarray

    @classmethod
    def of(
        cls,
        model: StrictModel,
        plain_field: GaussianField,
        sampler: SequentialSampler,
        gains: np.ndarray,
        correlation: np.ndarray,
        feedback: Feedback,
    ) -> StrictMoments:
        """Return the moments of the `sampler` of `model`. `plain_field` is its field before the plan was updated."""
        job = model.field.job
        variogram = model.field.variogram
        sites = plain_field.sites
        sample_correlation = model.correlation.at_samples(len(sites))
        if model.secondary is not None:
            # What is kriged is then the residual from the secondary, divided by √(1 - ρ²), and so are its errors.
            sites = replace(sites, error_variances=sites.error_variances / (1 - sample_correlation**2))
        return cls(
            plain_engine=Engine(job.box, plain_field.sites, variogram, plain_field.design, plain_field.plan),
            field=sampler.field,
            gains=gains,
            model=SingleModel.of(job.box, variogram, sites, job.settings, feedback),
            data=sampler.data,
            correlation=correlation,
            secondary=model.secondary,
            score_std=math.sqrt(model.variance),
            sample_correlation=sample_correlation,
        )

    @property
    def engine(self) -> Engine:
        return self.plain_engine

    def _run_plan(
        self, direction: Callable[[Plan, np.ndarray, Feedback], None], vectors: np.ndarray, feedback: Feedback
    ) -> np.ndarray:
        """Return `vectors` `(nodes, columns)` times the plan's map or its transpose, with zeros for samples."""
        state = np.zeros((self.field.plan.rows, vectors.shape[1]), dtype=vectors.dtype)
        state[: len(vectors)] = vectors
        direction(self.field.plan, state, feedback)
        return state[: len(vectors)]

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the realizations' covariances with the field at `nodes`.

        The field is L (w + G z), where L is the plan, w the noise, G the gains and z the secondary. If z is random with
        the covariance R, the cross covariance is R G L', and the field's own is L L' + L G R G L'. A given secondary
        does not vary, which leaves L L'.
        """
        units = unit_vectors(len(self.gains), nodes)
        gains = self.gains[:, None]
        direct = self.field.covariance_times(units, feedback)
        cross = self.model.covariance.times(gains * self._run_plan(apply_plan_transposed, units, feedback), feedback)
        cross = cross / self.engine.variogram.sill
        if self.secondary is None:
            direct += self._run_plan(apply_plan, gains * cross, feedback)
        return np.stack([direct, cross])

    def prescribed(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the intrinsic model's covariances with the field at `nodes`.

        If C is the covariance given the samples, the cross covariance is ρ C / √sill. The field's own is C, of which a
        given secondary leaves the share 1 - ρ².
        """
        direct = self.model.columns(nodes, feedback)
        cross = direct * self.correlation[nodes] / math.sqrt(self.engine.variogram.sill)
        if self.secondary is not None:
            direct = scale_columns(direct, nodes, np.sqrt(1 - self.correlation**2))
        return np.stack([direct, cross])

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        """Return the realizations' mean less the model's, `(nodes,)`.

        Given a secondary z, the model's mean is that of multi-collocated cokriging: σ ρ z plus the kriged residual.
        With a random secondary it is the kriging of the samples, and z is taken at its own expected value.
        """
        if self.secondary is None:
            model_mean = self.model.mean(self.data, feedback)[:, 0]
            secondary = self.correlation * model_mean / math.sqrt(self.engine.variogram.sill)
        else:
            secondary = np.nan_to_num(self.secondary.nodes)
            explained = self.score_std * self.sample_correlation * np.nan_to_num(self.secondary.samples)
            residuals = (self.data - explained[:, None]) / np.sqrt(1 - self.sample_correlation**2)[:, None]
            kriged_residual = np.sqrt(1 - self.correlation**2) * self.model.mean(residuals, feedback)[:, 0]
            model_mean = self.score_std * self.correlation * secondary + kriged_residual
        secondary_pull = self._run_plan(apply_plan, (self.gains * secondary)[:, None], feedback)
        return (self.field.mean(self.data, feedback) + secondary_pull)[:, 0] - model_mean


def _collocate(plan: Plan, loading: np.ndarray, correlation: np.ndarray) -> tuple[Plan, np.ndarray]:
    """Return the plan with each node's kriging updated by the secondary at that node, and the gains `(nodes,)`.

    The plan must draw single nodes. At each, the secondary is a times the field plus an error with the variance
    e = 1 - ρ², where a is the node's `loading` and ρ its `correlation`. By Bayes's rule, the kriging weights and the
    kriging variance s² are both multiplied by k = e / (a² s² + e). The secondary's own weight is a k s² / e, and that
    over the new standard deviation is the gain.
    """
    steps = []
    gains = np.zeros(len(loading), dtype=np.float32)
    for step in plan.steps:
        nodes = step.targets()[:, 0]
        # The matrix is `(nodes, 1, neighbours + 1)`: each node's weights, and then its standard deviation.
        matrix = step.matrix.copy()
        weights, kriging_std = matrix[:, 0, :-1], matrix[:, 0, -1]  # views, through which the matrix is changed
        error_variance = 1 - correlation[nodes] ** 2
        kept_share = error_variance / (loading[nodes] ** 2 * kriging_std**2 + error_variance)
        weights *= kept_share[:, None]
        kriging_std *= np.sqrt(kept_share)
        gains[nodes] = loading[nodes] * kriging_std / error_variance
        steps.append(replace(step, matrix=matrix))
    return replace(plan, steps=tuple(steps)), gains


def prepare_strict(model: StrictModel, self_healing: bool, feedback: Feedback) -> Simulation:
    """Plan classic SGS of the variable, update that plan by the secondary, and return the simulation.

    It always warns: of the inflated variance, or with `self_healing` of the smoothing that holds the variance down.
    """
    field_model = model.field
    job = field_model.job
    sampler = SequentialSampler.of(node_by_node(field_model), job.settings, feedback)
    plain_field = sampler.field
    correlation = np.broadcast_to(model.correlation.nodes, job.box.size).astype(np.float32)
    loading = correlation / math.sqrt(field_model.variogram.sill)
    plan, gains = _collocate(plain_field.plan, loading, correlation)
    sampler = replace(sampler, field=replace(plain_field, plan=plan))
    if model.secondary is not None:
        sampler = replace(sampler, shift=gains * np.nan_to_num(model.secondary.nodes))

    feedback.used("SELF_HEALING")  # so that it draws no warning of having had no effect
    if self_healing:
        healing = Healing(field_model.drift, field_model.variable.mean, model.variance, by_mean=False)
        sampler = replace(sampler, healing=healing)
        feedback.warn(
            tr(
                "Self-healing holds the variance down, at the cost of smoother realizations: see the variogram in the "
                "report. If they are too smooth, turn SELF_HEALING off and set COKRIGING to multi-collocated."
            )
        )
    else:
        feedback.warn(
            tr(
                "Strictly collocated cokriging tends to inflate the variance and the correlation, so the maps vary too "
                "much and follow SECONDARY too closely. Set COKRIGING to multi-collocated, or turn SELF_HEALING on."
            )
        )
    return Simulation(
        method="cosimulation",
        sampler=sampler,
        summary=model.summary,
        designs=(plain_field.design,),
        moments=partial(StrictMoments.of, model, plain_field, sampler, gains, correlation),
        working_layers=4,  # arrays of the box's size that a realization takes besides its result
    )
