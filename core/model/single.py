"""The model of one variable as one Gaussian field. All other models are made of these, or like them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..data.search import build_tree
from ..data.sites import Sites
from ..kriging.points import LOCAL_SAMPLES, TWO_STEP_SAMPLES, PointKriging
from ..transform.distribution import error_variances
from ..variogram.covariance import Covariance
from ..variogram.frames import local_frames
from ..variogram.likelihood import Evidence, Factor
from ..variogram.model import Variogram
from ..variogram.residuals import Residuals, independent_combinations, signal_variance
from .base import Summary
from .drift import Drift
from .job import Job
from .placement import Restoration, place_samples
from .prediction import Gaussian, Prediction
from .surface import Surface
from .variable import Variable
from .variograms import choose_variogram


@dataclass(frozen=True, eq=False)
class Frames:
    """Varying anisotropy: `variogram` holds everywhere once offsets are turned and stretched along `minor`."""

    variogram: Variogram
    azimuths: Surface
    stretches: Surface
    minor: np.ndarray

    def at(self, places: np.ndarray, job: Job) -> np.ndarray:
        return local_frames(self.azimuths.at(places, job), self.stretches.at(places, job), self.minor)

    def at_samples(self, count: int) -> np.ndarray:
        return local_frames(self.azimuths.at_samples(count), self.stretches.at_samples(count), self.minor)


@dataclass(frozen=True, eq=False)
class FieldModel:
    """The scores of `variable` are `drift` and a field with `variogram`, which is known at `sites`.

    Only the first `own` samples tell of the distribution, the trend and the variogram. The others
    merely condition, and the last `drawn` of them get their values anew in each realization.
    """

    job: Job
    variable: Variable
    own: int
    drift: Drift
    variogram: Variogram
    sites: Sites
    frames: Frames | None = None
    drawn: int = 0

    @classmethod
    def of(
        cls,
        variable: Variable,
        drift: Drift,
        variogram: Variogram,
        job: Job,
        feedback: Feedback,
        *,
        own: int | None = None,
        frames: Frames | None = None,
        movable: np.ndarray | bool = True,
    ) -> FieldModel:
        """Place the samples, and estimate the trend."""
        count = len(variable.samples)
        own, errors = count if own is None else own, variable.error_variances / drift.scale.at_samples(count) ** 2
        sites = place_samples(variable.samples.coordinates, errors, variogram, job, feedback, movable)
        if count:
            feedback.used("KRIGING")
        # Ordinary kriging of the field would let the visitors' values, or the scale's pattern, into the mean.
        if job.settings.ordinary and own and not drift.columns and (own < count or drift.scale.varies):
            drift = replace(drift, columns=(Surface.constant(1.0),))
        if drift.columns or (job.settings.ordinary and own):
            feedback.note(tr("The mean is estimated, and its uncertainty is in the results."))
        elif count:
            feedback.note(tr("Simple kriging: far from the samples, values return to the mean."))
        if drift.columns or own < count:
            job = job.with_settings(kriging="simple")
        model = cls(job, variable, own, drift, variogram, sites, frames)
        if not drift.columns:
            return model
        return replace(model, drift=drift.estimated(variable.scores[:own], model.factor()))

    @classmethod
    def stationary(cls, variable: Variable, given: Variogram | str | None, job: Job, feedback: Feedback) -> FieldModel:
        """With a constant mean."""
        drift = known_mean(variable, job, feedback)
        variogram = residual_variogram(given, variable, drift.residuals(variable), False, job, feedback)
        return cls.of(variable, drift, variogram, job, feedback)

    @property
    def summary(self) -> Summary:
        continuity = ((self.variogram, None),)
        return Summary((self.variable.samples.name,), str(self.variogram), len(self.sites), continuity=continuity)

    @property
    def planned(self) -> Variogram:
        """The variogram in the frames' terms."""
        return self.variogram if self.frames is None else self.frames.variogram

    @property
    def data(self) -> np.ndarray:
        """The field's values at the sites: `(sites, 1)`."""
        return self.drift.standardized(self.variable.scores)[:, None]

    @property
    def loadings(self) -> np.ndarray:
        """What each of the trend's standard normal deviates takes from `data`: `(sites, columns)`."""
        return self.drift.design(len(self.sites)) @ self.drift.root

    @property
    def restoration(self) -> Restoration:
        return Restoration.of(self.variable, self.sites)

    def factor(self) -> Factor:
        """Of the covariance of the field at the own samples."""
        own = self.sites.take(slice(self.own))
        if self.frames is None and len(own) <= TWO_STEP_SAMPLES:
            return Evidence.of(own.coordinates, own.error_variances).factor(self.variogram)
        metric = Covariance.of(self.planned, self.job.box.dimensions).search_metric
        frames = None if self.frames is None else self.frames.at_samples(len(own))
        return Evidence.of(own.coordinates, own.error_variances, np.arange(len(own)), metric, frames).factor(
            self.planned
        )

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        return self.in_units(places, *self.scores(places, feedback))

    def in_units(self, places: np.ndarray, mean: np.ndarray, variance: np.ndarray) -> Prediction:
        """Gaussian scores at `places` as values: with the targets' own errors, or with the samples on nodes."""
        job, transform = self.job, self.variable.transform
        if job.targets is not None:
            variance = variance + error_variances(job.targets, transform)[places]
        return self.restoration.honoured(Gaussian(transform, mean, np.sqrt(variance)), places, job)

    def scores(self, places: np.ndarray, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the variance of the score at `places`."""
        job, drift, frames, known = self.job, self.drift, self.frames, slice(len(self.sites) - self.drawn)
        warps = None if frames is None else lambda part: frames.at(places[part], job)
        kriging = PointKriging(self.planned, self.sites.take(known), job.settings.ordinary, job.settings.threads, warps)
        if kriging.local:
            feedback.note(tr("Each cell is kriged from its nearest {count} samples.").format(count=LOCAL_SAMPLES))
        values, coordinates = np.hstack([self.data, self.loadings])[known], job.coordinates(places)
        if job.left_out and self.own:
            rows = build_tree(self.variable.samples.coordinates[: self.own]).query(coordinates)[1]
            kriged, variance = kriging.left_out(rows, values, feedback)
        else:
            kriged, variance = kriging.at(coordinates, values, feedback)
        scale = drift.scale.at(places, job)
        mean, variance = drift.mean.at(places, job) + scale * kriged[:, 0], scale**2 * variance
        if not drift.columns:
            return mean, variance
        # What kriging leaves of each error in the trend.
        columns = np.column_stack([column.at(places, job) for column in drift.columns])
        unexplained = columns @ drift.root - scale[:, None] * kriged[:, 1:]
        variance += np.sum(unexplained**2, axis=1)
        if job.left_out and not kriging.local:
            shifts, doubts = self._trend_without(rows, unexplained)
            mean, variance = mean + shifts, variance + doubts
        return mean, variance

    def _trend_without(self, rows: np.ndarray, unexplained: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What estimating the trend without each of the samples `rows` adds to its predicted mean and variance."""
        own, loadings = self.sites.take(slice(self.own)), self.loadings[: self.own]
        covariance = Covariance.of(self.variogram, self.job.box.dimensions)
        basis = independent_combinations(loadings)
        matrix = covariance.among(own.coordinates, self.variogram.nugget + own.error_variances)
        system, data = DualSystem.of(matrix, loadings @ basis), self.data[: self.own]
        estimates, variances = system.leave_one_out(data)
        influence = np.sum(unexplained @ basis * (system.solved_drift @ system.mean_covariance)[rows], axis=1)
        return -influence * (data - estimates)[rows, 0], influence**2 * variances[rows]


def known_mean(variable: Variable, job: Job, feedback: Feedback) -> Drift:
    """The constant mean of simple kriging: MEAN, or else the declustered one."""
    if job.settings.mean is not None and not (job.settings.ordinary and len(variable.samples)):
        feedback.used("MEAN")
    return Drift.constant(variable.mean)


def residual_variance(variable: Variable, residuals: Residuals, reduced: bool) -> float | None:
    """What normal scores leave for the field: 1, unless a drift has `reduced` it or errors are part of it."""
    if not variable.standard:
        return None
    if len(residuals.values) < 2 or not (reduced or residuals.error_variances.any()):
        return 1.0
    return signal_variance(residuals.values, residuals.error_variances, variable.weights)


def residual_variogram(
    given: Variogram | str | None, variable: Variable, residuals: Residuals, reduced: bool, job: Job, feedback: Feedback
) -> Variogram:
    """The given variogram, checked against the transform, or else one fitted to the variable's `residuals`."""
    variance = residual_variance(variable, residuals, reduced)
    return choose_variogram(given, variable, residuals, variance, job.settings.threads, feedback)
