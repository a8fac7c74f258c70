"""The likelihood of a variogram when the transform is inferred with it, or some samples are loose.

The stand-ins depend on the variogram, so the two are found in turn. Where neither moves, the stand-ins' likelihood
has the same gradient as the observations' own.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.blas import product
from ...data.sites import Sites
from ...kriging.points import TWO_STEP_SAMPLES
from ...latent.candidates import Candidate, WarpCandidate
from ...latent.chains import Chains
from ...latent.law import Law, Prior, SampleField
from ...latent.propagation import HOPELESS, State, first_state, less_trend, linear_form, propagate
from ...latent.slopes import fit_slopes
from ...variogram.fitting.optimizer import FITTED_SILLS, Likelihood
from ...variogram.fitting.scoring import Predictions
from ...variogram.model import Variogram
from ...variogram.residuals import Residuals
from ..drift import Drift

_SILL_BELIEF = 1.0
_ROUNDS, _ROUNDS_BEFORE_DRAW = 8, 3  # of expectation propagation, between two fits


@dataclass(frozen=True, eq=False)
class WarpedLikelihood(Likelihood):
    """`values` are the samples' runs through the segments of a spline, whose slopes are integrated out, and then
    the mean that their scores have.

    The slopes absorb the sill, so it is set to give the residual scores a variance of about 1.
    """

    counts: np.ndarray
    scatter: np.ndarray  # the covariance of the runs about their trend
    freedom: float
    start: np.ndarray

    @property
    def free_sill(self) -> bool:
        return False

    def predict(self, unit: Variogram, sill: float) -> Predictions:
        factor = self.evidence.factor(unit)
        determinant, contrasts = factor.contrasts(self.values, self.trend)
        gram = product(contrasts.T, contrasts)
        fit = fit_slopes(gram[:-1, :-1], gram[:-1, -1], self.counts, self.freedom, self.start)
        slopes = np.exp(fit.mode)
        sill = 1 / float(slopes @ self.scatter @ slopes)
        # As with a known transform, a sill far above the samples' own variance is a little less likely.
        doubt = _SILL_BELIEF * (np.log(sill) + 1 / sill)
        deviance = determinant + gram[-1, -1] + fit.deviance + doubt
        errors = contrasts @ np.append(slopes, -1)
        return Predictions(deviance, float(np.clip(sill, *FITTED_SILLS)), errors, factor.deviations)


class Refiner:
    """Gives a fit the likelihood of the stand-ins, and of the likeliest transform, under each model that it reaches."""

    def __init__(self, candidates: list[Candidate], drift: Drift, residuals: Residuals, threads: int | None) -> None:
        self.has_loose = bool(len(candidates[0].loose))
        self.warps = isinstance(candidates[0], WarpCandidate)
        self._candidates = candidates
        self._starts: list[State] = []
        self._drift = drift.with_unknown_level()
        count = len(residuals.values)
        self._places = Sites(residuals.coordinates, np.full(count, -1), drift.doubts_in_field(count))
        self._rows = np.arange(count)  # the samples that are refined
        self._frames = residuals.frames
        self._threads = threads

    def __call__(self, likelihood: Likelihood, model: Variogram, variance: float) -> Likelihood:
        """The values of `likelihood`, and `model`, are in units of that `variance`."""
        if not self._starts:
            likelihood = self._begin(likelihood)
        variance = 1.0 if self.warps else variance
        model = model.scaled(1 / model.sill if self.warps else variance)
        prior = self._prior(model)
        rounds = _ROUNDS_BEFORE_DRAW if likelihood.evidence.is_selection else _ROUNDS
        states, law = propagate(self._starts, prior, likelihood.feedback, rounds)
        likeliest = {state.candidate: state for state in reversed(states)}
        self._starts = [state for state in likeliest.values() if state.deviance < states[0].deviance + HOPELESS]
        best = states[0]
        if likelihood.evidence.is_selection:  # so many samples give much the same scores on any plausible scale
            self._starts = [best]
        # Stand-ins are right only all together. A fit to some of very many samples takes a draw, which any part is.
        if likelihood.evidence.is_selection and best.stand_ins.drawn.any():
            best = Chains.of(best, law, prior, likelihood.feedback, count=1).completed(best)
        return self._of_state(best, law, likelihood, variance)

    def _begin(self, plain: Likelihood) -> Likelihood:
        """Of very many samples, keep those that the fit sees. Their values had no part in that choice.

        Loose samples need all the others: drawn among fewer, they make the fitted model scatter more.
        """
        if len(self._places) > TWO_STEP_SAMPLES and not self.has_loose:
            self._rows, evidence = plain.evidence.narrowed()
            self._candidates = [one.take(self._rows) for one in self._candidates if isinstance(one, WarpCandidate)]
            plain = replace(plain, evidence=evidence, values=plain.values[self._rows], trend=plain.trend[self._rows])
        self._starts = [first_state(candidate) for candidate in self._candidates]
        return plain

    def _prior(self, model: Variogram) -> Prior:
        rows = self._rows
        frames = None if self._frames is None else self._frames[rows]
        field = SampleField(model, self._places.take(rows), frames, threads=self._threads)
        of_all = self._drift.prior(field, len(self._places))
        return Prior(of_all.mean[rows], of_all.scale[rows], of_all.design[rows], field)

    def _of_state(self, state: State, law: Law, plain: Likelihood, variance: float) -> Likelihood:
        errors = (self._places.error_variances[self._rows] + state.variances / law.scale[:, 0] ** 2) / variance
        evidence, trend, candidate = replace(plain.evidence, error_variances=errors), plain.trend, state.candidate
        if not isinstance(candidate, WarpCandidate):
            values = (state.scores(np.empty(0)) - law.mean[:, 0]) / (law.scale[:, 0] * np.sqrt(variance))
            return replace(plain, evidence=evidence, values=values)
        runs, offsets, counts = linear_form(candidate, state.stand_ins, evidence.predicted)
        values = np.hstack([runs, law.mean - offsets[:, None]]) / law.scale
        guessed = candidate.spline.runs(candidate.positions) / law.scale
        guessed -= trend @ np.linalg.lstsq(trend, guessed, rcond=None)[0]
        counts, scatter = less_trend(counts, trend.shape[1]), product(guessed.T, guessed) / len(guessed)
        slopes = np.exp(state.slopes.mode)
        scatter *= _expected_variance(state, law, trend) / float(slopes @ scatter @ slopes)
        return WarpedLikelihood(
            evidence, values, trend, True, plain.feedback, counts, scatter, state.freedom, state.slopes.mode
        )


def _expected_variance(state: State, law: Law, trend: np.ndarray) -> float:
    """Of the samples' true scores about their `trend`, in the field's units. First guesses would understate it."""
    stand_ins, loose, scale = state.stand_ins, state.candidate.loose, law.scale[:, 0]
    means = state.scores(np.exp(state.slopes.mode))
    means[loose] -= stand_ins.pulls * stand_ins.variances
    means /= scale
    means -= trend @ np.linalg.lstsq(trend, means, rcond=None)[0]
    return float(np.sum(means**2) + np.sum(stand_ins.spreads / scale[loose] ** 2)) / len(means)
