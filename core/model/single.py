"""The model of one variable as one Gaussian field. All other models are made of these, or like them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable, Protocol

import numpy as np
from scipy.linalg import inv

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..data.search import build_tree
from ..data.sites import Sites
from ..kriging.points import LOCAL_SAMPLES, TWO_STEP_SAMPLES, PointKriging
from ..transform.distribution import Transform, error_variances
from ..variogram.covariance import Covariance
from ..variogram.likelihood import Factor, sample_factor
from ..variogram.model import Variogram
from ..variogram.residuals import Residuals, independent_combinations, signal_variance
from .base import Summary
from .drift import Drift
from .inference.likelihood import Completer, warped_likelihood
from .inference.plausibility import JUDGED_SAMPLES, plausible_stretch, warn_of_heavy_tail
from .inference.posterior import DENSE_SAMPLES, Law, Posterior, describe
from .inference.scores import Scores, even_deviates
from .job import Job
from .placement import Restoration, place_samples
from .prediction import Prediction
from .variable import Variable
from .variograms import choose_variogram

_ROUNDS_WITH_ERRORS = 3


class Frames(Protocol):
    """Varying anisotropy: `variogram` holds everywhere, once offsets are multiplied by the matrices of their place."""

    @property
    def variogram(self) -> Variogram: ...

    def at(self, places: np.ndarray, job: Job) -> np.ndarray: ...

    def at_samples(self, count: int) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class Realized:
    """For each realization, or one for all: the field's `data` `(sites, n)`, the `errors` `(columns, n)` of the
    trend's coefficients, and the `transforms` where they differ."""

    data: np.ndarray
    errors: np.ndarray
    transforms: list[Transform] | None


@dataclass(frozen=True, eq=False)
class FieldModel:
    """The scores of `variable` are `drift` and a field with `variogram`, which is known at `sites`.

    Only the first `own` samples tell of the distribution, the trend and the variogram. The others
    merely condition, and the last `drawn` of them get their values anew in each realization.
    With a `posterior`, each realization has its own transform, or its own values for censored samples.
    """

    job: Job
    variable: Variable
    own: int
    drift: Drift
    variogram: Variogram
    sites: Sites
    frames: Frames | None = None
    drawn: int = 0
    posterior: Posterior | None = None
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
        frames: Frames | None = None,
        movable: np.ndarray | bool = True,
    ) -> FieldModel:
        """Place the samples, infer what they leave open, and estimate the trend."""
        count = len(variable.samples)
        own, errors = count if own is None else own, variable.error_variances / drift.scale.at_samples(count) ** 2
        sites = place_samples(variable.samples.coordinates, errors, variogram, job, feedback, movable)
        if count and all(column.varies for column in drift.columns):  # a trend's own constant is ordinary already
            feedback.used("KRIGING")
        censored = bool(variable.censored[:own].any())
        # Ordinary kriging of the field would let the visitors' values, or the scale's pattern, into the mean.
        awkward = job.settings.ordinary and own and (own < count or drift.scale.varies or censored)
        # The mean of first guesses is no known mean.
        guessed = censored and not variable.standard and job.settings.mean is None and not drift.mean.varies
        if variable.inferred or awkward or guessed:
            drift = drift.with_unknown_level()
        if drift.columns or (job.settings.ordinary and own):
            feedback.note(tr("The mean is estimated, and its uncertainty is in the results."))
        elif count:
            feedback.note(tr("Simple kriging: far from the samples, values return to the mean."))
        if drift.columns or own < count:
            job = job.with_settings(kriging="simple")
        model = cls(job, variable, own, drift, variogram, sites, frames)
        if variable.inferred or censored:
            return model._inferred(feedback)
        return model._estimated(model.factor()) if drift.columns else model

    def _estimated(self, factor: Factor) -> FieldModel:
        scores = self.variable.scores[: self.own]
        drift = self.drift.estimated(scores, factor) if self.drift.columns else self.drift
        return replace(
            self, drift=drift, whole_factor=factor if TWO_STEP_SAMPLES < self.own == len(self.sites) else None
        )

    def _inferred(self, feedback: Feedback) -> FieldModel:
        """With a posterior. Measurement errors are scaled by the transform's slope, so the two are found in turn."""
        model, own = self, self.variable.first(self.own)
        rounds = _ROUNDS_WITH_ERRORS if own.inferred and own.samples.errors is not None else 0
        stated = self.variable.error_variances
        for turn in range(rounds + 1):
            factor = model.factor(DENSE_SAMPLES)
            posterior = Posterior.of(own, Law.of(self.drift, self.own, factor), feedback, chains=turn == rounds)
            if own.inferred and turn == rounds:
                posterior = model._at_plausible_scale(posterior, feedback)
            transform, scores = posterior.central
            variable, sites = model.variable, model.sites
            if turn < rounds:
                after = error_variances(variable.samples, transform)
                change = (after - stated) / self.drift.scale.at_samples(len(sites)) ** 2
                stated = after
                sites = replace(sites, error_variances=np.maximum(sites.error_variances + change, 0))
            scores = np.concatenate([scores, self.visiting(variable.samples.values[self.own :], transform)])
            model = replace(model, variable=replace(variable, transform=transform, scores=scores), sites=sites)
        describe(own, posterior, feedback)
        if own.inferred:
            warn_of_heavy_tail(posterior, own, feedback)
        return replace(model, posterior=posterior)._estimated(factor)

    def _at_plausible_scale(self, posterior: Posterior, feedback: Feedback) -> Posterior:
        rows = np.random.default_rng(0).permutation(self.own)[:JUDGED_SAMPLES]
        values, design = self.drift.standardized(posterior.central[1])[rows], self.drift.design(self.own)[rows]
        stretch = plausible_stretch(values, design, self._covariance(self.sites.take(rows)), feedback)
        return replace(posterior, stretch=stretch)

    @classmethod
    def stationary(cls, variable: Variable, given: Variogram | str | None, job: Job, feedback: Feedback) -> FieldModel:
        """With a constant mean."""
        drift = known_mean(variable, job, feedback)
        variogram = residual_variogram(given, variable, drift, job, feedback)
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

    def visiting(self, values: np.ndarray, transform: Transform) -> np.ndarray:
        """The scores of another rock type's `values`. An open tail would carry a far richer one deep into this type."""
        own = self.variable.samples.values[: self.own]
        return transform.forward(np.clip(values, own.min(), own.max()) if self.variable.inferred else values)

    def realize(self, deviates: Callable[[int], np.ndarray]) -> Realized:
        """What differs between realizations, given a source of so many rows of standard normal `deviates`."""
        drift, data, columns = self.drift, self.data, len(self.drift.columns)
        if self.posterior is None and not columns:
            return Realized(data, np.zeros((0, 1)), None)
        drawn = deviates(columns + (self.posterior.deviates if self.posterior else 0)).astype(float)
        found = self._drawn(drawn[columns:])
        errors = drift.root @ drawn[:columns]
        return Realized(found.data - drift.design(len(data)) @ errors, found.errors + errors, found.transforms)

    def with_rim(self, own: Realized, values: np.ndarray) -> Realized:
        """With each realization's `values` `(realizations, drawn)` at the last sites, in place of the placeholders."""
        count, rim = len(self.sites), slice(len(self.sites) - self.drawn, None)
        transforms = own.transforms or [self.variable.transform] * len(values)
        scores = np.transpose([self.visiting(row, transform) for row, transform in zip(values, transforms)])
        mean, scale = (part.at_samples(count)[rim, None] for part in (self.drift.mean, self.drift.scale))
        data = np.broadcast_to(own.data, (count, len(values))).copy()
        data[rim] = (scores - mean) / scale - self.drift.design(count)[rim] @ own.errors
        return replace(own, data=data)

    def _drawn(self, deviates: np.ndarray) -> Realized:
        """Draws of the posterior, each with the trend that its own scores give."""
        if self.posterior is None:
            return Realized(self.data, np.zeros((len(self.drift.columns), 1)), None)
        (transforms, scores), drift, count = self.posterior.draw(deviates), self.drift, len(self.sites)
        visitors = self.variable.samples.values[self.own :]
        scores = np.vstack([scores, np.transpose([self.visiting(visitors, transform) for transform in transforms])])
        data = (scores - drift.mean.at_samples(count)[:, None]) / drift.scale.at_samples(count)[:, None]
        errors = drift.estimator @ data[: self.own] if drift.columns else np.zeros((0, len(transforms)))
        return Realized(data - drift.design(count) @ errors, errors, transforms)

    def _covariance(self, sites: Sites) -> np.ndarray:
        covariance = Covariance.of(self.variogram, self.job.box.dimensions)
        return covariance.among(sites.coordinates, self.variogram.nugget + sites.error_variances)

    def factor(self, dense_up_to: int = TWO_STEP_SAMPLES) -> Factor:
        """Of the covariance of the field at the own samples."""
        own = self.sites.take(slice(self.own))
        frames = None if self.frames is None else self.frames.at_samples(len(own))
        return sample_factor(
            self.planned, own.coordinates, own.error_variances, frames, dense_up_to, self.job.settings.threads
        )

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        return self.in_units(places, self.scores(places, feedback))

    def in_units(self, places: np.ndarray, scores: Scores) -> Prediction:
        """Scores at `places` as values: with the targets' own errors, or with the samples on nodes."""
        return self.restoration.honoured(scores.in_units(self.variable.transform, places, self.job), places, self.job)

    def scores(self, places: np.ndarray, feedback: Feedback) -> Scores:
        job, drift, frames, known = self.job, self.drift, self.frames, slice(len(self.sites) - self.drawn)
        warps = None if frames is None else lambda part: frames.at(places[part], job)
        kriging = PointKriging(self.planned, self.sites.take(known), job.settings.ordinary, job.settings.threads, warps)
        if kriging.local:
            feedback.note(tr("Each cell is kriged from its nearest {count} samples.").format(count=LOCAL_SAMPLES))
        drawn = self._drawn(even_deviates(self.posterior.deviates if self.posterior else 1))
        values, coordinates = np.hstack([drawn.data, self.loadings])[known], job.coordinates(places)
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
            columns = np.column_stack([column.at(places, job) for column in drift.columns])
            unexplained = columns @ drift.root - trends  # what kriging leaves of each error in the trend
            means += columns @ drawn.errors
            variance += np.sum(unexplained**2, axis=1)
            if job.left_out and self.own <= TWO_STEP_SAMPLES:
                shifts, doubts = self._trend_without(rows, unexplained, drawn.data[: self.own])
                means, variance = means + shifts, variance + doubts
        return Scores(means.T, variance, drawn.transforms)

    def _trend_without(
        self, rows: np.ndarray, unexplained: np.ndarray, data: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """What estimating the trend without each of the samples `rows` adds to its predicted means and variance."""
        own, loadings = self.sites.take(slice(self.own)), self.loadings[: self.own]
        basis = independent_combinations(loadings)
        # Under varying anisotropy, only the factor defines the covariance that the trend was estimated under.
        matrix = self._covariance(own) if self.frames is None else inv(self.factor().precision().toarray())
        system = DualSystem.of(matrix, loadings @ basis)
        estimates, variances = system.leave_one_out(data)
        influence = np.sum(unexplained @ basis * (system.solved_drift @ system.mean_covariance)[rows], axis=1)
        return -influence[:, None] * (data - estimates)[rows], influence**2 * variances[rows]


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
    given: Variogram | str | None,
    variable: Variable,
    drift: Drift,
    job: Job,
    feedback: Feedback,
    reduced: bool = False,
    framed: Callable[[Residuals], Residuals] | None = None,
) -> Variogram:
    """The given variogram, checked against the transform, or else one fitted to the residuals from `drift`."""
    residuals = drift.residuals(variable)
    residuals, warped = framed(residuals) if framed else residuals, None
    # Errors and a given local mean have a size of their own, which ties the scores to those of the first guess.
    if given is None and variable.inferred and not residuals.error_variances.any() and not drift.mean.samples.ndim:
        warped = warped_likelihood(variable, drift)
    variance = residual_variance(variable, residuals, reduced)
    completer = Completer(variable, drift, residuals)
    return choose_variogram(given, variable, residuals, variance, job.settings.threads, feedback, warped, completer)
