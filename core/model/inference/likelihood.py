"""The likelihood of a variogram when the transform is inferred with it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...variogram.fitting.automatic import Warped
from ...variogram.fitting.optimizer import FITTED_SILLS, Likelihood
from ...variogram.model import Variogram
from ..drift import Drift
from ..variable import Variable
from .candidates import FREEDOMS, Candidate, candidates
from .slopes import fit_slopes

_SILL_BELIEF = 1.0


@dataclass(frozen=True, eq=False)
class WarpedLikelihood(Likelihood):
    """`values` are the samples' runs through the segments of a spline, whose slopes are integrated out.

    The slopes absorb the sill, so it is set to give the residual scores a variance of about 1.
    """

    counts: np.ndarray
    freedom: float
    start: np.ndarray
    scatter: np.ndarray  # the covariance of the runs about their trend

    @classmethod
    def best(cls, options: list[Candidate], scale: np.ndarray, plain: Likelihood, pilot: Variogram) -> WarpedLikelihood:
        """With the scale and the freedom that suit a rough `pilot` model. `scale` is the drift's, at the samples."""
        evidence, trend, found = plain.evidence, plain.trend, []
        factor, predicted = evidence.factor(pilot), evidence.predicted
        for candidate in options:
            runs = candidate.spline.runs(candidate.positions) / scale[:, None]
            segments = candidate.spline.segments(candidate.positions[predicted])
            counts = np.bincount(segments, minlength=runs.shape[1]) * (1 - trend.shape[1] / len(predicted))
            rest = factor.contrasts(runs, trend)[1]
            for freedom in FREEDOMS:
                fit = fit_slopes(rest.T @ rest, np.zeros(len(counts)), counts, freedom, candidate.start)
                found.append((fit.deviance - 2 * candidate.jacobian[predicted].sum(), runs, counts, freedom, fit.mode))
        _, runs, counts, freedom, start = min(found, key=lambda option: option[0])
        scatter = np.cov((runs - trend @ np.linalg.lstsq(trend, runs, rcond=None)[0]).T)
        return cls(evidence, runs, trend, True, plain.feedback, counts, freedom, start, scatter)

    def deviance(self, unit: Variogram, sill: float) -> tuple[float, float]:
        determinant, rest = self.evidence.factor(unit).contrasts(self.values, self.trend)
        fit = fit_slopes(rest.T @ rest, np.zeros(len(self.counts)), self.counts, self.freedom, self.start)
        slopes = np.exp(fit.mode)
        sill = 1 / float(slopes @ self.scatter @ slopes)
        # As with a known transform, a sill far above the samples' own variance is a little less likely.
        doubt = _SILL_BELIEF * (np.log(sill) + 1 / sill)
        return float(np.clip(sill, *FITTED_SILLS)), determinant + fit.deviance + doubt


def warped_likelihood(variable: Variable, drift: Drift) -> Warped:
    return partial(WarpedLikelihood.best, candidates(variable), drift.scale.at_samples(len(variable.samples)))
