"""The likelihood of a variogram when the transform is inferred with it, or some samples are only intervals."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.blas import product
from ...variogram.fitting.automatic import Warped
from ...variogram.fitting.optimizer import FITTED_SILLS, Likelihood
from ...variogram.likelihood import sample_factor
from ...variogram.model import Variogram
from ...variogram.residuals import Residuals
from ..drift import Drift
from ..variable import Variable
from .candidates import FREEDOMS, Candidate, candidates
from .posterior import DENSE_SAMPLES, Law, Posterior
from .slopes import fit_slopes

_SILL_BELIEF = 1.0
_WORTH_COMPLETING = 0.1  # the share of samples in open intervals from which their first guesses bias a fit
_ROUNDS = 4, 1  # of the chains, between two fits


@dataclass(frozen=True, eq=False)
class WarpedLikelihood(Likelihood):
    """`values` are the samples' runs through the segments of a spline, whose slopes are integrated out.

    There may be several sets of runs side by side, each with other positions of the loose samples.
    The slopes absorb the sill, so it is set to give the residual scores a variance of about 1.
    """

    candidate: Candidate
    scale: np.ndarray  # the drift's, at the samples
    counts: np.ndarray
    scatter: np.ndarray  # the covariance of the runs about their trend
    freedom: float
    start: np.ndarray

    @classmethod
    def at_positions(
        cls, plain: Likelihood, candidate: Candidate, scale: np.ndarray, positions: list[np.ndarray]
    ) -> WarpedLikelihood:
        spline, trend, predicted = candidate.spline, plain.trend, plain.evidence.predicted
        runs = np.hstack([spline.runs(one) for one in positions]) / scale[:, None]
        segments = spline.segments(np.concatenate([one[predicted] for one in positions]))
        counts = np.bincount(segments, minlength=len(candidate.start)) / len(positions)
        counts *= 1 - trend.shape[1] / len(predicted)
        rest = (runs - trend @ np.linalg.lstsq(trend, runs, rcond=None)[0]).reshape(-1, len(counts))
        known = plain.evidence, runs, trend, True, plain.feedback
        return cls(*known, candidate, scale, counts, product(rest.T, rest) / len(rest), FREEDOMS[0], candidate.start)

    @classmethod
    def best(cls, options: list[Candidate], scale: np.ndarray, plain: Likelihood, pilot: Variogram) -> WarpedLikelihood:
        """With the scale and the freedom that suit a rough `pilot` model."""
        factor, found = plain.evidence.factor(pilot), []
        for candidate in options:
            own = cls.at_positions(plain, candidate, scale, [candidate.positions])
            rest, jacobian = factor.contrasts(own.values, own.trend)[1], candidate.jacobian[own.evidence.predicted]
            for freedom in FREEDOMS:
                fit = fit_slopes(product(rest.T, rest), np.zeros(len(own.counts)), own.counts, freedom, own.start)
                found.append((fit.deviance - 2 * jacobian.sum(), replace(own, freedom=freedom, start=fit.mode)))
        return min(found, key=lambda option: option[0])[1]

    def deviance(self, unit: Variogram, sill: float) -> tuple[float, float]:
        determinant, rest = self.evidence.factor(unit).contrasts(self.values, self.trend)
        segments, sets = len(self.counts), rest.shape[1] // len(self.counts)
        rest = rest.reshape(-1, segments)
        fit = fit_slopes(product(rest.T, rest) / sets, np.zeros(segments), self.counts, self.freedom, self.start)
        slopes = np.exp(fit.mode)
        sill = 1 / float(slopes @ self.scatter @ slopes)
        # As with a known transform, a sill far above the samples' own variance is a little less likely.
        doubt = _SILL_BELIEF * (np.log(sill) + 1 / sill)
        return float(np.clip(sill, *FITTED_SILLS)), determinant + fit.deviance + doubt


def warped_likelihood(variable: Variable, drift: Drift) -> Warped:
    return partial(WarpedLikelihood.best, candidates(variable), drift.scale.at_samples(len(variable.samples)))


class Completer:
    """The likelihood averaged over draws of the loose samples under a model: a step of Monte Carlo EM.

    First guesses are rougher than the values that they stand for, and would leave too large a nugget.
    """

    def __init__(self, variable: Variable, drift: Drift, residuals: Residuals) -> None:
        self._variable, self._drift, self._residuals = variable, drift.with_unknown_level(), residuals
        self._posterior: Posterior | None = None
        self._steps = 0

    def __call__(self, likelihood: Likelihood, model: Variogram, variance: float) -> Likelihood | None:
        """None if it is not worth it. The values of `likelihood`, and `model`, are in units of that `variance`."""
        residuals, count, feedback = self._residuals, len(self._variable.samples), likelihood.feedback
        warped = likelihood if isinstance(likelihood, WarpedLikelihood) else None
        ends = None if warped is None else np.isinf(warped.candidate.low) | np.isinf(warped.candidate.high)
        if np.count_nonzero(self._variable.censored if ends is None else ends) < _WORTH_COMPLETING * count:
            return None
        places = residuals.coordinates, residuals.error_variances
        law = Law.of(
            self._drift, count, sample_factor(model.scaled(variance), *places, residuals.frames, DENSE_SAMPLES)
        )
        if self._posterior is None and warped is not None:
            self._posterior = Posterior.on(warped.candidate, warped.freedom, law)
        start = self._posterior or Posterior.of(replace(self._variable, inferred=False), law, feedback, chains=False)
        self._steps += 1
        self._posterior = start.explored(law, feedback, _ROUNDS, self._steps)
        draws = [state.completed for state in self._posterior.states]
        if warped is None:
            values = (np.transpose(draws) - law.mean) / law.scale
            return replace(likelihood, values=values / np.sqrt(variance * len(draws)))
        found = WarpedLikelihood.at_positions(warped, warped.candidate, warped.scale, draws)
        return replace(found, freedom=warped.freedom, start=warped.start)
