"""The member of a family of variograms that explains the samples best, by restricted likelihood."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from ...base.feedback import Feedback
from ..likelihood import Evidence
from ..model import Variogram
from .family import Family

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


@dataclass(frozen=True, eq=False)
class Fit:
    family: Family
    vector: np.ndarray
    sill: float
    deviance: float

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

    def deviance(self, unit: Variogram, sill: float) -> tuple[float, float]:
        """The sill, which is `sill` if that is free and otherwise the best, and the deviance of `unit` with it."""
        prior = _SILL_SAMPLES if self.standard else _OWN_SILL_SAMPLES
        factor = self.evidence.factor(unit.scaled(sill) if self.free_sill else unit)
        determinant, rest = factor.contrasts(self.values, self.trend)
        squares, count = float(np.sum(rest**2)), len(rest) - self.trend.shape[1]
        if self.free_sill:
            return sill, determinant + squares + prior * (math.log(sill) + 1 / sill)
        sill = (squares + prior) / (count + prior)
        if self.standard:
            sill = float(np.clip(sill, *FITTED_SILLS))
        return sill, determinant + (count + prior) * math.log(sill) + (squares + prior) / sill

    def at(self, family: Family, vector: np.ndarray, sill: float = 1.0) -> Fit:
        self.feedback.check()
        sill, deviance = self.deviance(family.member(vector), sill)
        deviance += float(np.sum(family.rotation(vector) ** 2)) / _ANISOTROPY_SPREAD**2
        deviance -= _NUGGET_BELIEF * math.log(vector[0] + 0.002)
        return Fit(family, vector, sill, deviance)

    def optimum(self, family: Family, starts: list[np.ndarray], fixed: int = 0, sill: float = 1.0) -> Fit:
        """The best member near the best of `starts`, whose last `fixed` terms stay as they are."""
        free = len(family.bounds) - fixed
        start = min((self.at(family, vector, sill) for vector in starts), key=lambda fit: fit.deviance)

        # The nugget moves as its square root, and the deviance is scaled, so that the first step is modest.
        def at_point(point: np.ndarray) -> Fit:
            vector = np.concatenate([point[:1] ** 2, point[1:free], start.vector[free:]])
            return self.at(family, vector, math.exp(point[free:].sum()))

        point, bounds = [math.sqrt(start.vector[0]), *start.vector[1:free]], [(0.003, 0.995), *family.bounds[1:free]]
        if self.free_sill:
            low, high = FITTED_SILLS if self.standard else _ANY_SILLS
            point, bounds = [*point, math.log(start.sill)], [*bounds, (math.log(low), math.log(high))]
        scale = len(self.evidence.predicted) / 4
        found = minimize(
            lambda point: (at_point(point).deviance - start.deviance) / scale,
            np.array(point),
            method="L-BFGS-B",
            bounds=bounds,
            options={"eps": 1e-4, "ftol": 0.01 / scale, "maxiter": 25},
        )
        return min(start, at_point(found.x), key=lambda fit: fit.deviance)

    def losses(self, model: Variogram) -> np.ndarray:
        """Minus the log density that `model` gives each held-out value, up to a constant."""
        factor, values = self.evidence.factor(model), self.values
        if self.trend.shape[1] > 1:
            whitened = factor.whiten(np.column_stack([self.trend, values]))
            values = values - self.trend @ np.linalg.lstsq(whitened[:, :-1], whitened[:, -1], rcond=None)[0]
        errors, deviations = factor.held_out(values)
        return np.log(deviations) + (errors / deviations) ** 2 / 2
