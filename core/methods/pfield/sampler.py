"""Drawing a probability field, and reading each cell's distribution at it.

A field conditioned to zeros at the samples has the covariance of Neufeld, Ortiz and Deutsch's Eq. 9. Divided by the
kriging standard deviation it has the correlation of their Eq. 13, at any size and without a dense matrix.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import Settings
from ...data.sites import no_sites
from ...fields.gaussian import GaussianField, describe
from ...fields.model_moments import unit_vectors
from ...fields.moments import FieldMoments, Moments, scaled
from ...kriging.points import TWO_STEP_SAMPLES, PointKriging
from ...kriging.two_step import TwoStep
from ...model.single import FieldModel
from ...model.varying.cells import CellModel
from ...plan.design import choose_design
from ...plan.noise import Noise
from ..sequential.sampler import MODEL_STREAM
from ..simulation import Inspect, Subject, uninspected


@dataclass(frozen=True, eq=False)
class PFieldSampler:
    """`inverse_std` scales the field to a variance of 1. `mean` and `std` are kriging's, about the drift."""

    model: CellModel
    subject: Subject
    field: GaussianField
    inverse_std: np.ndarray
    mean: np.ndarray
    std: np.ndarray

    @classmethod
    def of(
        cls, model: CellModel, corrected: bool, keep_probabilities: bool, asked: Settings, feedback: Feedback
    ) -> PFieldSampler:
        own, job, one = model.field, model.field.job, np.ones(1, dtype=np.float32)
        sites = own.sites if corrected else no_sites(job.box)
        if not corrected and job.settings.path == "outward":  # there are no samples to start from
            job = job.with_settings(path="midpoint")
        design = choose_design(own.variogram, job.box, len(sites), job.settings, job.general)
        field = GaussianField.prepare(design, job.box, sites, job.seed, feedback, factor=own.whole_factor)
        describe(field.design, len(sites), asked, feedback)
        if corrected and model.local is None and not keep_probabilities:
            # Dividing by the standard deviation and multiplying by it again cancel, so it is not needed.
            return cls(model, Subject.of(own), field, one, field.mean(own.data, feedback)[:, 0].astype(np.float32), one)
        mean, std = _krige(own, field, feedback)
        inverse_std = (
            np.divide(1, std, out=np.zeros_like(std), where=std > 0) if corrected else one * own.variogram.sill**-0.5
        )
        return cls(model, Subject.of(own), field, inverse_std, mean, std)

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        scores, own, local = out[0], self.model.field, self.model.local
        self.field.draw(noise, np.zeros((len(self.field.sites), 1)), scores, feedback)
        scores *= self.inverse_std
        if len(out) > 1:
            ndtr(scores, out=out[1])
        drawn = own.realize(lambda rows: noise.branch(MODEL_STREAM).columns(rows, feedback))
        if local is None:
            scores *= self.std
            scores += self._kriged(drawn.data, feedback).T if own.posterior.deviates else self.mean
            inspect(self.subject, scores)
            own.drift.apply(scores, drawn.errors)
        else:
            if inspect is not uninspected:
                inspect(self.subject, scores * self.std + self.mean)
            local.apply(scores)
        own.restoration.apply(scores, feedback, drawn.transforms if local is None else [own.variable.transform])

    def _kriged(self, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """The kriging `(nodes, realizations)` of each realization's own `data`."""
        own = self.model.field
        if len(self.field.sites):
            return self.field.mean(data, feedback)
        kriging = PointKriging(own.variogram, own.sites, own.job.settings.ordinary, 1)
        return kriging.at(own.job.box.coordinates(), data, feedback.muted())[0]

    def moments(self, feedback: Feedback) -> Moments:
        if self.model.local is not None:
            feedback.note(tr("η is that of the probability field, applied to the distributions that kriging gives."))
        found = FieldMoments.of(self.field, self.model.field, feedback)
        if len(self.field.sites) == len(self.model.field.sites):
            return found
        return _ClassicMoments(found.field, found.model, found.data, stretch=self.std * self.inverse_std)


@dataclass(frozen=True, eq=False)
class _ClassicMoments(FieldMoments):
    """The classic p-field is the kriging estimate plus `stretch` times an unconditional field."""

    stretch: np.ndarray | float = 1.0

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return scaled(self.field.covariance_times(unit_vectors(self.grid.size, nodes), feedback), nodes, self.stretch)[
            None
        ]

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        return np.zeros(self.grid.size)


def _krige(model: FieldModel, field: GaussianField, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """The kriging estimate and standard deviation at every node."""
    grid, settings, sites, data = model.job.box, model.job.settings, model.sites, model.data
    mean, variance = np.zeros((1, grid.size, 1)), np.full(grid.size, model.variogram.sill)
    pointwise = np.flatnonzero(grid.active()) if len(sites) > TWO_STEP_SAMPLES else sites.nodes[sites.nodes >= 0]
    if 0 < len(sites) <= TWO_STEP_SAMPLES:
        outer = field.design.outer_nugget
        two_step = (isinstance(field.two_step, TwoStep) and field.two_step) or TwoStep.single(
            grid, field.design.inner, sites, outer + sites.error_variances, settings, feedback
        )
        two_step.add_kriged(data, mean, feedback)
        variance = two_step.variances(feedback) + outer
        pointwise = np.setdiff1d(pointwise, sites.nodes[sites.exact])
    kriging = PointKriging(model.variogram, sites, settings.ordinary, settings.threads)
    mean[0, pointwise], variance[pointwise] = kriging.at(grid.coordinates(pointwise), data, feedback)
    if len(sites) > TWO_STEP_SAMPLES and field.two_step:  # only the variance need come from the nearest
        mean[0] = field.mean(data, feedback)
    mean[0, sites.nodes[sites.exact]], variance[sites.nodes[sites.exact]] = data[sites.exact], 0
    return mean.ravel().astype(np.float32), np.sqrt(variance).astype(np.float32)
