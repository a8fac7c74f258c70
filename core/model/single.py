"""The model of one variable as one Gaussian field. All other models are made of these, or like them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import cycle
from typing import Callable, Protocol

import numpy as np
from scipy.linalg import inv

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..data.search import build_tree
from ..data.sites import Sites
from ..kriging.points import LOCAL_SAMPLES, TWO_STEP_SAMPLES, PointKriging
from ..latent.law import DENSE_SAMPLES, Prior, SampleField
from ..latent.posterior import Posterior
from ..transform.protocol import Transform
from ..variogram.fitting.automatic import FEWEST_SAMPLES
from ..variogram.likelihood import Factor
from ..variogram.model import Variogram
from ..variogram.residuals import Residuals, independent_combinations, signal_variance
from .base import Summary
from .depth_trend import with_depth_trend
from .drift import Drift
from .errors import ErrorField, errors_of_readings
from .inference.candidates import candidates
from .inference.infer import infer
from .inference.likelihood import Refiner
from .inference.scores import Scores, even_deviates
from .inference.visitors import Visitors, visiting_scores
from .job import Job
from .placement import Restoration, place_samples
from .prediction import Prediction
from .variable import Variable
from .variograms import choose_variogram


class Frames(Protocol):
    """Varying anisotropy: `variogram` holds everywhere, once offsets are multiplied by the matrices of their place."""

    @property
    def variogram(self) -> Variogram: ...

    def at(self, places: np.ndarray, job: Job) -> np.ndarray: ...

    def at_samples(self, count: int) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class Realized:
    """For each realization, or one for all: the field's `data` `(sites, n)`, the `errors` `(columns, n)` of the
    trend's coefficients, and the `transforms`."""

    data: np.ndarray
    errors: np.ndarray
    transforms: list[Transform]


@dataclass(frozen=True, eq=False)
class FieldModel:
    """The scores of `variable` are `drift` and a field with `variogram`, which is known at `sites`.

    Only the first `own` samples tell of the `posterior`, the trend and the variogram. The others are `visitors`,
    which merely condition, and the last `drawn` of those get their values anew in each realization.
    """

    job: Job
    variable: Variable
    own: int
    drift: Drift
    variogram: Variogram
    sites: Sites
    posterior: Posterior
    visitors: Visitors
    frames: Frames | None = None
    drawn: int = 0
    whole_factor: Factor | None = None  # of very many sites, which conditioning can use again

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
        drawn: int = 0,
        frames: Frames | None = None,
        movable: np.ndarray | bool = True,
    ) -> FieldModel:
        """Place the samples, infer what they leave open, and estimate the trend."""
        count = len(variable.samples)
        own = count if own is None else own
        hosts = variable.first(own).beside(drift.predictors(own))
        errors = variable.error_variances / drift.scale.at_samples(count) ** 2 + drift.doubts_in_field(count)
        sites = place_samples(variable.samples.coordinates, errors, variogram, job, feedback, movable)
        drift = _with_level(drift, hosts, count, job, feedback)
        if drift.columns or own < count:
            job = job.with_settings(kriging="simple")
        uncertain = hosts.inferred or bool(hosts.loose.any())
        doubtful = replace(sites, error_variances=drift.doubts_in_field(count))

        def prior_of(first: int) -> Prior:
            dense_up_to = DENSE_SAMPLES if uncertain or first > own else TWO_STEP_SAMPLES
            return drift.prior(_sample_field(variogram, frames, doubtful.take(slice(first)), dense_up_to, job), first)

        prior = prior_of(own)
        hosts, posterior = infer(hosts, prior, feedback, draws=not job.left_out)
        visitors = Visitors.of(variable, posterior, prior_of(count - drawn), feedback)
        noise = np.append(posterior.variances, visitors.variances) / drift.scale.at_samples(count) ** 2
        sites, whole_factor = replace(sites, error_variances=doubtful.error_variances + noise), None
        if drift.columns:
            law = posterior.drawn_law
            factor = prior.field.factor(noise[:own]) if law is None else law.factor
            drift = drift.estimated(posterior.central()[1], factor)
            whole_factor = factor if TWO_STEP_SAMPLES < own == count else None
        scores = np.append(hosts.scores, visiting_scores(visitors.readings, hosts.transform))
        variances = np.append(hosts.error_variances, variable.error_variances[own:])
        variable = replace(
            variable, transform=hosts.transform, scores=scores, error_variances=variances, support=hosts.support
        )
        return cls(job, variable, own, drift, variogram, sites, posterior, visitors, frames, drawn, whole_factor)

    @classmethod
    def stationary(cls, variable: Variable, given: Variogram | str | None, job: Job, feedback: Feedback) -> FieldModel:
        """With a mean that is constant, or in 3D changes only with depth."""
        drift = with_depth_trend(
            known_mean(variable, job, feedback), variable, variable.samples.coordinates, job, feedback
        )
        variogram = residual_variogram(given, variable, drift, job, feedback, reduced=bool(drift.columns))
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
        """Typical values of the field at the sites: `(sites, 1)`."""
        transform, scores = self.posterior.central()
        return self.drift.standardized(np.append(scores, self.visitors.scores([transform])))[:, None]

    @property
    def loadings(self) -> np.ndarray:
        """What each of the trend's standard normal deviates takes from `data`: `(sites, columns)`."""
        return self.drift.design(len(self.sites)) @ self.drift.root

    @property
    def restoration(self) -> Restoration:
        return Restoration.of(self.variable.observations, self.sites.nodes)

    def realize(self, deviates: Callable[[int], np.ndarray]) -> Realized:
        """What differs between realizations, given a source of so many rows of standard normal `deviates`."""
        drift, columns = self.drift, len(self.drift.columns)
        rows = columns + self.posterior.deviates
        drawn = deviates(rows).astype(float) if rows else np.zeros((0, 1))
        about_trend = self._drawn(drawn[columns:])
        errors = drift.root @ drawn[:columns]
        data = about_trend.data - drift.design(len(self.sites)) @ errors
        return Realized(data, about_trend.errors + errors, about_trend.transforms)

    def with_rim(self, own: Realized, values: np.ndarray) -> Realized:
        """With each realization's `values` `(realizations, drawn)` at the last sites, in place of the placeholders."""
        count, rim = len(self.sites), slice(len(self.sites) - self.drawn, None)
        transforms = cycle(own.transforms)
        scores = np.transpose([visiting_scores(row, transform) for row, transform in zip(values, transforms)])
        mean, scale = (part.at_samples(count)[rim, None] for part in (self.drift.mean, self.drift.scale))
        data = np.broadcast_to(own.data, (count, len(values))).copy()
        data[rim] = (scores - mean) / scale - self.drift.design(count)[rim] @ own.errors
        return replace(own, data=data)

    def _drawn(self, deviates: np.ndarray) -> Realized:
        """Draws of the posterior, each with the trend that its own scores give."""
        (transforms, scores), drift, count = self.posterior.draw(deviates), self.drift, len(self.sites)
        scores = np.vstack([scores, self.visitors.scores(transforms)])
        data = (scores - drift.mean.at_samples(count)[:, None]) / drift.scale.at_samples(count)[:, None]
        errors = drift.estimator @ data[: self.own] if drift.columns else np.zeros((0, len(transforms)))
        return Realized(data - drift.design(count) @ errors, errors, transforms)

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        return self.in_units(places, self.scores(places, feedback))

    def in_units(self, places: np.ndarray, scores: Scores) -> Prediction:
        """Scores at `places` as values: with the targets' own errors, or with the samples on nodes."""
        return self.restoration.honoured(scores.in_units(places, self.job), places, self.job)

    def scores(self, places: np.ndarray, feedback: Feedback) -> Scores:
        job, drift = self.job, self.drift
        kriging = self._kriging(places)
        if kriging.local:
            feedback.note(tr("Each cell is kriged from its nearest {count} samples.").format(count=LOCAL_SAMPLES))
        drawn = self._drawn(even_deviates(self.posterior.deviates))
        values, coordinates = np.hstack([drawn.data, self.loadings])[: len(kriging.sites)], job.coordinates(places)
        if job.left_out and self.own:
            rows = build_tree(self.variable.samples.coordinates[: self.own]).query(coordinates)[1]
            kriged, variance = kriging.left_out(rows, values, feedback)
        else:
            kriged, variance = kriging.at(coordinates, values, feedback)
        scale = drift.scale.at(places, job)
        kriged *= scale[:, None]
        means, trends = np.split(kriged, [drawn.data.shape[1]], axis=1)
        means += drift.mean.at(places, job)[:, None]
        variance *= scale**2
        if drift.columns:
            columns = self._columns_at(places)
            unexplained = columns @ drift.root - trends  # what kriging leaves of each error in the trend
            means += columns @ drawn.errors
            variance += np.sum(unexplained**2, axis=1)
            if job.left_out and self.own <= TWO_STEP_SAMPLES:
                shifts, doubts = self._trend_without(rows, unexplained, drawn.data[: self.own])
                means, variance = means + shifts, variance + doubts
        return Scores(means.T, variance, drawn.transforms)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        job, drift = self.job, self.drift
        scale = np.broadcast_to(drift.scale.at(places, job), len(places))
        kriging = self._kriging(places)
        columns = np.hstack([self.data, self.loadings])[: len(kriging.sites)]
        kriged = kriging.at(job.coordinates(places), columns, feedback)[0] * scale[:, None]
        trend = self._columns_at(places) @ drift.root - kriged[:, 1:] if drift.columns else kriged[:, 1:]
        expected = drift.mean.at(places, job) + kriged[:, 0]
        scores = self.posterior.central()[1]
        readings = errors_of_readings(scores, self.posterior.variances, expected)
        frames = None if self.frames is None else self.frames.at(places, job)
        return [ErrorField(self.planned, kriging.sites, kriging.ordinary, scale, trend, readings, frames)]

    def _kriging(self, places: np.ndarray) -> PointKriging:
        """Kriging of the field at `places`, from the sites whose values are known beforehand."""
        job, frames = self.job, self.frames
        known = self.sites.take(slice(len(self.sites) - self.drawn))
        warps = None if frames is None else lambda part: frames.at(places[part], job)
        return PointKriging(self.planned, known, job.settings.ordinary, job.settings.threads, warps)

    def _columns_at(self, places: np.ndarray) -> np.ndarray:
        """The terms of the trend: `(places, terms)`."""
        return np.column_stack([column.at(places, self.job) for column in self.drift.columns])

    def _trend_without(
        self, rows: np.ndarray, unexplained: np.ndarray, data: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """What estimating the trend without each of the samples `rows` adds to its predicted means and variance."""
        own, loadings = self.sites.take(slice(self.own)), self.loadings[: self.own]
        basis = independent_combinations(loadings)
        field = _sample_field(self.variogram, self.frames, own, 0, self.job)
        # Under varying anisotropy, only the factor defines the covariance that the trend was estimated under.
        if self.frames is None:
            matrix = field.covariance(np.arange(self.own))
        else:
            matrix = inv(field.factor(np.zeros(self.own)).precision().toarray())
        system = DualSystem.of(matrix, loadings @ basis)
        estimates, variances = system.leave_one_out(data)
        influence = np.sum(unexplained @ basis * (system.solved_drift @ system.mean_covariance)[rows], axis=1)
        return -influence[:, None] * (data - estimates)[rows], influence**2 * variances[rows]


def _sample_field(variogram: Variogram, frames: Frames | None, sites: Sites, dense_up_to: int, job: Job) -> SampleField:
    if frames is None:
        return SampleField(variogram, sites, None, dense_up_to, job.settings.threads)
    return SampleField(frames.variogram, sites, frames.at_samples(len(sites)), dense_up_to, job.settings.threads)


def _with_level(drift: Drift, hosts: Variable, sites: int, job: Job, feedback: Feedback) -> Drift:
    """The drift, with a constant among its columns if its mean cannot count as known."""
    settings, count = job.settings, len(hosts.samples)
    if sites and all(column.varies for column in drift.columns):  # a trend's own constant is ordinary already
        feedback.used("KRIGING")
    # Ordinary kriging of the field would let the visitors' values, or the scale's pattern, into the mean.
    awkward = settings.ordinary and count and (count < sites or drift.scale.varies or hosts.loose.any())
    # The mean of first guesses is no known mean.
    guessed = hosts.observations.limits.any() and not (hosts.standard or settings.mean is not None or drift.mean.varies)
    if hosts.inferred or awkward or guessed:
        drift = drift.with_unknown_level()
    if drift.columns or (settings.ordinary and count):
        feedback.note(tr("The mean is estimated, and its uncertainty is in the results."))
    elif sites:
        feedback.note(tr("Simple kriging: far from the samples, values return to the mean."))
    return drift


def known_mean(variable: Variable, job: Job, feedback: Feedback) -> Drift:
    """The constant mean of simple kriging: MEAN, or else the declustered one."""
    if job.settings.mean is not None and not (job.settings.ordinary and len(variable.samples)):
        feedback.used("MEAN")
    return Drift.constant(variable.mean)


def residual_variance(variable: Variable, residuals: Residuals, reduced: bool) -> float | None:
    """What normal scores leave for the field: 1, unless a drift has `reduced` it or errors are part of it."""
    if not variable.standard:
        return None
    noisy = residuals.error_variances.any() and not variable.inferred
    if len(residuals.values) < 2 or not (reduced or noisy):
        return 1.0
    return signal_variance(residuals.values, residuals.error_variances, variable.weights)


def residual_variogram(
    given: Variogram | str | None,
    variable: Variable,
    drift: Drift,
    job: Job,
    feedback: Feedback,
    reduced: bool = False,
    framed: Callable[[Residuals], Residuals] | None = None,
) -> Variogram:
    """The given variogram, checked against the transform, or else one fitted to the residuals from `drift`."""
    residuals, refiner = drift.residuals(variable), None
    residuals = framed(residuals) if framed else residuals
    if given is None and len(variable.samples) >= FEWEST_SAMPLES:
        # A given local mean has a size of its own, which ties the scores to those of the first guess.
        beside = variable.beside(drift.predictors(len(variable.samples)))
        refiner = Refiner(candidates(beside, warps=not drift.mean.samples.ndim), drift, residuals, job.settings.threads)
        refiner = refiner if refiner.warps or refiner.has_loose else None
    variance = residual_variance(variable, residuals, reduced)
    return choose_variogram(given, variable, residuals, variance, job.settings.threads, feedback, refiner)
