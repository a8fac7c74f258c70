"""The member of a family of variograms that explains the samples best, by restricted likelihood.

A family holds models with a sill of 1, and names each by a vector of terms: first the nugget, then the logs of the
ranges, and last the rotation terms, which are 0 for isotropy in plan. A model is judged by its deviance, which is
-2 log(restricted likelihood) plus weak priors; lower is better. The restricted likelihood is that of what the values
show beyond their unknown mean or trend, so estimating those does not bias the variogram.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...base.parallel import ordered_map
from ..likelihood import Evidence
from ..model import Variogram
from .family import Family
from .scoring import Predictions, minimize_deviance

# All the numbers here are judgements.
STANDARD_SILLS = (0.5, 2.0)  # what the total sill of normal scores may be
FITTED_SILLS = (0.55, 1.6)  # well within those, so that a fitted model is accepted when it is fed back
_ANY_SILLS = (0.01, 1000.0)  # what the search allows other values, in units of their variance
_NUGGETS = (9e-6, 0.99)  # the nugget's bounds in the search; the lower one is rounded to none in the end

# Weak priors, in units of deviance. They matter only where the samples are few.
_KNOWN_SILL_SAMPLES = 20.0  # samples' worth of belief that the sill is the known variance
# The like for the samples' own variance. The likelihood barely tells a long range with a high sill from a shorter one
# with a lower sill, so without this a few changed samples could double the sill.
_ESTIMATED_SILL_SAMPLES = 8.0
_ANISOTROPY_SPREAD = 0.4  # the standard deviation of each rotation term
_NUGGET_BELIEF = 1.0  # the weight against a nugget of zero, which would be overconfident beside the samples
_SMALL_NUGGET = 0.002  # the nugget below which that belief levels off


@dataclass(frozen=True, eq=False)
class Fit:
    """The member of a `family` that has this `vector`, and its `predictions` of the samples."""

    family: Family
    vector: np.ndarray
    predictions: Predictions

    @property
    def sill(self) -> float:
        return self.predictions.sill

    @property
    def deviance(self) -> float:
        return self.predictions.deviance

    @property
    def model(self) -> Variogram:
        """The member, scaled to the fitted sill."""
        return self.family.member(self.vector).scaled(self.sill)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """A judge of variograms by the samples' values.

    Attributes
    ----------
    evidence
        The samples' places and error variances.
    values
        `(samples,)`, scaled to a variance of about 1.
    trend
        `(samples, k)`, independent columns of which the values' mean is an unknown combination.
    standard
        Whether the variance is known to be 1, as that of normal scores is, and not just estimated.
    feedback
        Can cancel the search.
    """

    evidence: Evidence
    values: np.ndarray
    trend: np.ndarray
    standard: bool
    feedback: Feedback

    @property
    def free_sill(self) -> bool:
        """Whether the optimizer must move the sill. Errors do not scale with it, so it then has no closed form."""
        return bool(self.evidence.error_variances.any())

    def predict(self, unit: Variogram, sill: float) -> Predictions:
        """Return the predictions and the deviance of the model `unit`, whose sill is 1, once it is scaled to a sill s.

        If the sill is free, s is `sill`. Otherwise that is ignored, and s is the best one: (Q + p) / (n + p), for the
        sum Q of squared standardized errors and their n degrees of freedom. The prior adds p (log s + 1 / s) to the
        deviance, as p more samples with a variance of 1 would.
        """
        prior_samples = _KNOWN_SILL_SAMPLES if self.standard else _ESTIMATED_SILL_SAMPLES
        factor = self.evidence.factor(unit.scaled(sill) if self.free_sill else unit)
        # The errors `(predictions, 1)` are those of predicting samples from earlier ones, standardized and detrended.
        log_determinant, errors = factor.contrasts(self.values, self.trend)
        squares = float(np.sum(errors**2))
        if self.free_sill:
            deviance = log_determinant + squares + prior_samples * (math.log(sill) + 1 / sill)
            return Predictions(deviance, sill, errors[:, 0], factor.deviations)

        freedom = len(errors) - self.trend.shape[1]
        sill = (squares + prior_samples) / (freedom + prior_samples)
        if self.standard:
            sill = float(np.clip(sill, *FITTED_SILLS))
        deviance = log_determinant + (freedom + prior_samples) * math.log(sill) + (squares + prior_samples) / sill
        return Predictions(deviance, sill, errors[:, 0] / math.sqrt(sill), factor.deviations)

    def judge(self, family: Family, vector: np.ndarray, sill: float = 1.0) -> Fit:
        """Judge one member of `family`, with the priors on its anisotropy and nugget. `sill` is as in `predict`."""
        self.feedback.check()
        predictions = self.predict(family.member(vector), sill)
        penalty = float(np.sum(family.rotation(vector) ** 2)) / _ANISOTROPY_SPREAD**2
        penalty -= _NUGGET_BELIEF * math.log(vector[0] + _SMALL_NUGGET)
        return Fit(family, vector, replace(predictions, deviance=predictions.deviance + penalty))

    def likeliest(
        self, family: Family, vectors: Iterable[np.ndarray], sill: float = 1.0, threads: int | None = 1
    ) -> Fit:
        """Return the member of least deviance among the `vectors`; of equals, the first."""
        fits = ordered_map(lambda vector: self.judge(family, vector, sill), vectors, threads)
        return min(fits, key=lambda fit: fit.deviance)

    def optimum(
        self,
        family: Family,
        starts: list[np.ndarray],
        fixed: int = 0,
        sill: float = 1.0,
        goal: float = math.inf,
        threads: int | None = 1,
    ) -> Fit:
        """Descend from the likeliest of the vectors `starts` to the best member of `family` nearby.

        The last `fixed` terms stay as they start. `sill` is where a free sill starts. If the result is of use only
        with a deviance below a `goal`, one that stays far above that is found only roughly.
        """
        free_terms = len(family.bounds) - fixed
        start = self.likeliest(family, starts, sill, threads)

        # The search moves a point, which holds the vector's free terms and then the sill, if that is free. The nugget
        # and the sill move as logarithms, as the ranges do.
        start_point = [math.log(start.vector[0] + _SMALL_NUGGET), *start.vector[1:free_terms]]
        bounds = [np.log(np.add(_NUGGETS, _SMALL_NUGGET)), *family.bounds[1:free_terms]]
        if self.free_sill:
            start_point.append(math.log(start.sill))
            bounds.append(np.log(FITTED_SILLS if self.standard else _ANY_SILLS))
        prior_curvatures = np.zeros(len(start_point))
        first_rotation_term = len(start.vector) - family.rotation_terms
        prior_curvatures[first_rotation_term:free_terms] = 2 / _ANISOTROPY_SPREAD**2

        def vector_at(point: np.ndarray) -> np.ndarray:
            nugget = max(math.exp(point[0]) - _SMALL_NUGGET, 0)
            return np.concatenate([[nugget], point[1:free_terms], start.vector[free_terms:]])

        def predictions_at(point: np.ndarray) -> Predictions:
            sill_there = math.exp(point[-1]) if self.free_sill else 1.0
            return self.judge(family, vector_at(point), sill_there).predictions

        end_point, predictions = minimize_deviance(
            predictions_at,
            point=np.array(start_point),
            here=start.predictions,
            bounds=np.array(bounds),
            prior_curvatures=prior_curvatures,
            free_sill=self.free_sill,
            goal=goal,
            threads=threads,
        )
        return Fit(family, vector_at(end_point), predictions)

    def losses(self, model: Variogram) -> np.ndarray:
        """Cross-validate `model`: return minus the log density that it gives each held-out value, up to a constant.

        A trend that is more than a constant is first removed, by generalized least squares.
        """
        factor = self.evidence.factor(model)
        values = self.values
        if self.trend.shape[1] > 1:
            whitened = factor.whiten(np.column_stack([self.trend, values]))
            coefficients = np.linalg.lstsq(whitened[:, :-1], whitened[:, -1], rcond=None)[0]
            values = values - self.trend @ coefficients
        errors, deviations = factor.held_out(values)
        return np.log(deviations) + (errors / deviations) ** 2 / 2
