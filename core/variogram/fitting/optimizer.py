"""The member of a family of variograms that explains the samples best, by restricted likelihood."""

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
from .scoring import Predictions, descend

STANDARD_SILLS = (0.5, 2.0)  # what the total sill of normal scores may be
FITTED_SILLS = (0.55, 1.6)  # well within those, so that a fitted model is accepted when it is fed back
_ANY_SILLS = (0.01, 1000.0)

# Weak priors, in units of deviance. They matter only where the samples are few.
_SILL_SAMPLES = 20.0  # samples' worth of belief in a known variance
# And in the samples' own variance. The likelihood barely tells a long range with a high sill from a shorter one with a
# lower sill, so without this a few changed samples could double the sill.
_OWN_SILL_SAMPLES = 8.0
_ANISOTROPY_SPREAD = 0.4  # of each term of the logarithm of the ellipsoid
_NUGGET_BELIEF = 1.0  # against a nugget of zero, which would be overconfident beside the samples
_SMALL_NUGGET = 0.002  # below which that belief levels off
_NUGGETS = (9e-6, 0.99)


@dataclass(frozen=True, eq=False)
class Fit:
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
        return self.family.member(self.vector).scaled(self.sill)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Judges models of `values` whose variance is about 1, or is known to be if `standard`, given a `trend`."""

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
        """By `unit` with a sill, which is `sill` if that is free and otherwise the best."""
        prior = _SILL_SAMPLES if self.standard else _OWN_SILL_SAMPLES
        factor = self.evidence.factor(unit.scaled(sill) if self.free_sill else unit)
        determinant, rest = factor.contrasts(self.values, self.trend)
        squares, count = float(np.sum(rest**2)), len(rest) - self.trend.shape[1]
        if self.free_sill:
            deviance = determinant + squares + prior * (math.log(sill) + 1 / sill)
            return Predictions(deviance, sill, rest[:, 0], factor.deviations)
        sill = (squares + prior) / (count + prior)
        if self.standard:
            sill = float(np.clip(sill, *FITTED_SILLS))
        deviance = determinant + (count + prior) * math.log(sill) + (squares + prior) / sill
        return Predictions(deviance, sill, rest[:, 0] / math.sqrt(sill), factor.deviations)

    def at(self, family: Family, vector: np.ndarray, sill: float = 1.0) -> Fit:
        self.feedback.check()
        predictions = self.predict(family.member(vector), sill)
        doubt = float(np.sum(family.rotation(vector) ** 2)) / _ANISOTROPY_SPREAD**2
        doubt -= _NUGGET_BELIEF * math.log(vector[0] + _SMALL_NUGGET)
        return Fit(family, vector, replace(predictions, deviance=predictions.deviance + doubt))

    def likeliest(
        self, family: Family, vectors: Iterable[np.ndarray], sill: float = 1.0, threads: int | None = 1
    ) -> Fit:
        """The best of some members; of equals, the first."""
        fits = ordered_map(lambda vector: self.at(family, vector, sill), vectors, threads)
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
        """The best member near the best of `starts`, whose last `fixed` terms stay as they are.

        If it is of use only with a deviance below a `goal`, one that stays far above that is found roughly.
        """
        free = len(family.bounds) - fixed
        start = self.likeliest(family, starts, sill, threads)

        # The nugget and the sill move as logarithms, as the ranges do.
        def vector_at(point: np.ndarray) -> np.ndarray:
            return np.concatenate([[max(math.exp(point[0]) - _SMALL_NUGGET, 0)], point[1:free], start.vector[free:]])

        def predict(point: np.ndarray) -> Predictions:
            return self.at(family, vector_at(point), math.exp(point[free:].sum())).predictions

        point = [math.log(start.vector[0] + _SMALL_NUGGET), *start.vector[1:free]]
        bounds = [np.log(np.add(_NUGGETS, _SMALL_NUGGET)), *family.bounds[1:free]]
        if self.free_sill:
            point.append(math.log(start.sill))
            bounds.append(np.log(FITTED_SILLS if self.standard else _ANY_SILLS))
        curvatures = np.zeros(len(point))
        curvatures[len(start.vector) - len(family.rotation(start.vector)) : free] = 2 / _ANISOTROPY_SPREAD**2
        end, best = descend(
            predict, np.array(point), start.predictions, np.array(bounds), curvatures, self.free_sill, goal, threads
        )
        return Fit(family, vector_at(end), best)

    def losses(self, model: Variogram) -> np.ndarray:
        """Minus the log density that `model` gives each held-out value, up to a constant."""
        factor, values = self.evidence.factor(model), self.values
        if self.trend.shape[1] > 1:
            whitened = factor.whiten(np.column_stack([self.trend, values]))
            values = values - self.trend @ np.linalg.lstsq(whitened[:, :-1], whitened[:, -1], rcond=None)[0]
        errors, deviations = factor.held_out(values)
        return np.log(deviations) + (errors / deviations) ** 2 / 2
