"""The automatic variogram: several fits, and cross-validation to choose among them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import cKDTree

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.parallel import ordered_map
from .experimental import Pairs
from .family import Family, rounded
from .likelihood import Evidence
from .model import Variogram

FEWEST_SAMPLES = 10
STANDARD_SILLS = (0.5, 2.0)  # what the total sill of normal scores may be
_KINDS = ("spherical", "exponential", "matern")
_FITTED_SILLS = (0.55, 1.6)  # well within those, so that a fitted model is accepted when it is fed back

# Weak priors, in units of deviance. They matter only where the samples are few.
_SILL_SAMPLES = 20.0  # samples' worth of belief in a known variance
_ANISOTROPY_SPREAD = 0.4  # of each term of the logarithm of the ellipsoid
_NUGGET_BELIEF = 1.0  # against a nugget of zero, which would be overconfident beside the samples
# What a more elaborate model must gain in deviance.
_SMOOTH_GAIN, _NESTED_GAIN, _ROTATED_GAIN = 2.0, 4.0, 5.0
_CHANCE_GAIN = 3.0  # about what anisotropy gains where there is none
# A fitted model is itself uncertain, so its sill is raised by this over the number of samples.
_PARAMETER_ALLOWANCE = 6.0


@dataclass(frozen=True)
class Candidate:
    """A fitted model, whether least squares gave it, and its cross-validation score (lower is better)."""

    model: Variogram
    least_squares: bool
    score: float


@dataclass(frozen=True, eq=False)
class _Fit:
    family: Family
    vector: np.ndarray
    sill: float
    deviance: float

    @property
    def model(self) -> Variogram:
        return self.family.member(self.vector).scaled(self.sill)


@dataclass(frozen=True, eq=False)
class _Likelihood:
    """Fits families by restricted likelihood, to values of variance 1."""

    evidence: Evidence
    standard: bool
    feedback: Feedback

    def at(self, family: Family, vector: np.ndarray) -> _Fit:
        """The member `vector` with its best sill. Measurement errors count as shares of the sill."""
        self.feedback.check()
        determinant, squares = self.evidence.restricted_terms(family.member(vector))
        count = self.evidence.terms - 1
        prior = _SILL_SAMPLES if self.standard else 1.0
        sill = (squares + prior) / (count + prior)
        if self.standard:
            sill = float(np.clip(sill, *_FITTED_SILLS))
        deviance = determinant + (count + prior) * math.log(sill) + (squares + prior) / sill
        deviance += float(np.sum(family.rotation(vector) ** 2)) / _ANISOTROPY_SPREAD**2
        deviance -= _NUGGET_BELIEF * math.log(vector[0] + 0.002)
        return _Fit(family, vector, sill, deviance)

    def optimum(self, family: Family, starts: list[np.ndarray], fixed: int = 0) -> _Fit:
        """The best member near the best of `starts`, whose last `fixed` terms stay as they are."""
        free = len(family.bounds) - fixed
        start = min((self.at(family, vector) for vector in starts), key=lambda fit: fit.deviance)

        # The nugget moves as its square root, and the deviance is scaled, so that the first step is modest.
        def unpack(point: np.ndarray) -> np.ndarray:
            return np.concatenate([point[:1] ** 2, point[1:], start.vector[free:]])

        scale = self.evidence.terms / 4
        found = minimize(
            lambda point: (self.at(family, unpack(point)).deviance - start.deviance) / scale,
            np.concatenate([np.sqrt(start.vector[:1]), start.vector[1:free]]),
            method="L-BFGS-B",
            bounds=[(0.003, 0.995), *family.bounds[1:free]],
            options={"eps": 1e-4, "ftol": 0.01 / scale, "maxiter": 25},
        )
        return min(start, self.at(family, unpack(found.x)), key=lambda fit: fit.deviance)


def fit_candidates(
    coordinates: np.ndarray,
    values: np.ndarray,
    error_variances: np.ndarray,
    known_variance: float | None,
    threads: int | None,
    feedback: Feedback,
) -> list[Candidate]:
    """Models for `values` about a mean of zero, the chosen one first. The sill stays near a `known_variance`."""
    if len(values) < FEWEST_SAMPLES:
        raise InputError(
            tr(
                "{count} samples are too few to fit a variogram; it takes {least}. Add samples, or give VARIOGRAM."
            ).format(count=len(values), least=FEWEST_SAMPLES)
        )
    standard, variance = known_variance is not None, known_variance or float(np.var(values))
    if variance == 0:
        raise InputError(tr("The local mean leaves no residual to fit a variogram to. Give VARIOGRAM."))
    values, error_variances = values / math.sqrt(variance), error_variances / variance
    evidence = Evidence.of(coordinates, values, error_variances)
    likelihood = _Likelihood(evidence, standard, feedback)
    extent = float(np.linalg.norm(np.ptp(coordinates, axis=0)))
    spacing = float(np.median(cKDTree(coordinates).query(coordinates[:: 1 + len(values) // 5000], 2)[0][:, 1]))
    base = Family((), coordinates.shape[1], max(spacing, 1e-5 * extent), 2 * extent)

    def single(kind: str) -> _Fit:
        family = replace(base, kinds=(kind,))
        lengths = np.geomspace(2 * base.shortest, extent, 8)
        return likelihood.optimum(family, [family.vector(nugget, [a]) for a in lengths for nugget in (0.1, 0.5)])

    singles = sorted(
        ordered_map(single, _KINDS, threads),
        key=lambda fit: fit.deviance + _SMOOTH_GAIN * (fit.family.kinds[0] == "matern"),
    )
    best = singles[0]

    def rotated(fit: _Fit) -> _Fit:
        family = replace(fit.family, rotated=True)
        return likelihood.optimum(family, [np.pad(fit.vector, (0, len(family.bounds) - len(fit.vector)))])

    def nested(fit: _Fit) -> _Fit:
        family, length = replace(fit.family, kinds=("spherical", "spherical")), math.exp(fit.vector[1])
        pairs = [(length * a, length * b) for a, b in ((0.1, 1), (0.3, 1.5), (0.7, 4), (0.03, 1))]
        terms = fit.family.anisotropy(fit.vector)
        return likelihood.optimum(family, [family.vector(fit.vector[0] * 0.7, list(pair), terms) for pair in pairs])

    turned, double = ordered_map(lambda grow: grow(best), (rotated, nested), threads)
    fits = list(singles)
    if double.deviance < best.deviance - _NESTED_GAIN:
        fits.insert(0, double)
    gain = best.deviance - turned.deviance
    if gain > _ROTATED_GAIN:
        # Anisotropy that only just passes the test is probably overstated, so it is shrunk (James and Stein, 1961).
        fit = turned if fits[0] is best else rotated(double)
        vector = fit.vector.copy()
        fit.family.rotation(vector)[:] *= 1 - _CHANCE_GAIN / gain
        fits.insert(0, likelihood.optimum(fit.family, [vector], fixed=len(fit.family.rotation(vector))))
    models = [(fit.model, False) for fit in fits]
    models.append((_least_squares(fits[0], coordinates, values, error_variances, standard), True))
    losses = np.array([_losses(evidence, model) for model, _ in models])
    chosen = _choose(losses)
    inflation = 1 + min(_PARAMETER_ALLOWANCE / len(values), 0.2)
    found = [
        Candidate(rounded(model.scaled(variance * inflation)), squares, float(loss.mean()))
        for (model, squares), loss in zip(models, losses)
    ]
    return [found.pop(chosen), *found]


def _least_squares(
    like: _Fit, coordinates: np.ndarray, values: np.ndarray, error_variances: np.ndarray, standard: bool
) -> Variogram:
    """The weighted least-squares fit to the experimental variogram, with the kinds and anisotropy of `like`."""
    family, free = like.family, 2 * len(like.family.kinds)
    unit = like.model.structures[0]
    pairs = Pairs.among(coordinates @ unit.metric(family.dimensions) * unit.ranges[0])
    found = pairs.variogram(values)
    if len(found.lags) <= free:
        return like.model
    observed = found.semivariances - error_variances.mean()
    weights = found.counts / found.lags**2
    weights /= weights.sum()
    along_major = np.linalg.inv(unit.metric(family.dimensions))[0] / unit.ranges[0]

    def fitted(head: np.ndarray) -> tuple[Variogram, float]:
        member = family.member(np.concatenate([head, like.vector[free:]]))
        curve = member.semivariance(found.lags[:, None] * along_major)
        sill = max(float(weights @ (curve * observed) / (weights @ curve**2)), 1e-6)
        sill = float(np.clip(sill, *_FITTED_SILLS)) if standard else sill
        return member.scaled(sill), float(weights @ (sill * curve - observed) ** 2)

    best = minimize(
        lambda head: 100 * fitted(head)[1], like.vector[:free], method="L-BFGS-B", bounds=family.bounds[:free]
    )
    return fitted(best.x)[0]


def _losses(evidence: Evidence, model: Variogram) -> np.ndarray:
    """Minus the log density that the model gives each held-out value, up to a constant."""
    errors, deviations = evidence.held_out(model)
    return np.log(deviations) + (errors / deviations) ** 2 / 2


def _choose(losses: np.ndarray) -> int:
    """The first model, which the likelihood prefers, unless another predicts better by over a standard error."""
    gains = losses[0] - losses
    evidence = gains.mean(axis=1) - gains.std(axis=1) / math.sqrt(gains.shape[1])
    return int(np.argmax(evidence))
