"""The automatic variogram: several fits, and cross-validation to choose among them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import cKDTree

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.parallel import ordered_map
from ..experimental import Pairs
from ..likelihood import Evidence
from ..model import Variogram
from ..residuals import Residuals, signal_variance
from .family import Family, rounded
from .optimizer import FITTED_SILLS, Fit, Likelihood

FEWEST_SAMPLES = 10
_OTHER_KINDS = ("exponential", "matern")
# What a more elaborate model must gain in deviance.
_SMOOTH_GAIN, _NESTED_GAIN, _ROTATED_GAIN = 2.0, 4.0, 5.0
_PROFILE_GAIN = 2.0  # over a nested model, for its one more term (Akaike, 1974)
_CHANCE_GAIN = 3.0  # about what anisotropy gains where there is none
# A fitted model is itself uncertain, so its sill is raised by this over the number of samples.
_PARAMETER_ALLOWANCE = 6.0
_TRACE, _TRACE_GAIN = 0.005, 3.84  # a nugget's share of the sill, and the 95% point of χ² with one degree of freedom
_REFITS = 3
_SETTLED = 0.005  # a refit that moves no term of the model by more, nor the log of its sill, is the last
_FEWEST_FOR_THREADS = 200  # samples, by measurement; with fewer, the threads only wait for the interpreter
_PEAK_STEPS = np.log([0.6, 0.75, 1.2, 1.4, 1.7])
_BESIDE = 3.0  # times as far off in plan as in height, which no drill hole steeper than 18° is from itself


class Refining(Protocol):
    """Improves a likelihood under a model, if the transform is inferred (it `warps`) or samples are loose."""

    warps: bool
    has_loose: bool

    def __call__(self, likelihood: Likelihood, model: Variogram, variance: float) -> Likelihood:
        """The values of `likelihood`, and `model`, are in units of that `variance`."""


@dataclass(frozen=True)
class Fitted:
    """The chosen model, whether least squares gave it, and the number of fits that it was chosen among."""

    model: Variogram
    least_squares: bool
    candidates: int


def fit_model(
    residuals: Residuals,
    known_variance: float | None,
    threads: int | None,
    feedback: Feedback,
    refining: Refining | None = None,
) -> Fitted:
    """The model of the residuals without their errors. Its sill stays near a `known_variance`."""
    coordinates, values = residuals.coordinates, residuals.values
    if len(values) < FEWEST_SAMPLES:
        raise InputError(
            tr(
                "{count} samples are too few to fit a variogram; it takes {least}. Add samples, or give VARIOGRAM."
            ).format(count=len(values), least=FEWEST_SAMPLES)
        )
    standard = known_variance is not None
    variance = known_variance or signal_variance(values - values.mean(), residuals.error_variances)
    if variance == 0:
        raise InputError(tr("The local mean leaves no residual to fit a variogram to. Give VARIOGRAM."))
    values, error_variances = values / math.sqrt(variance), residuals.error_variances / variance
    spacings = sample_spacings(coordinates)
    evidence = Evidence.for_fit(
        coordinates, error_variances, np.diag((spacings[0] / spacings) ** 0.75), residuals.frames
    )
    likelihood = Likelihood(evidence, values, residuals.unknown_means(), standard, feedback)
    base, starts = search_space(coordinates, spacings)
    threads = threads if len(values) >= _FEWEST_FOR_THREADS else 1
    if refining:
        family = replace(base, kinds=("spherical",))
        pilots = list(ordered_map(partial(likelihood.at, family), starts[::2], threads))
        ranking = np.argsort([fit.deviance for fit in pilots], kind="stable")
        pilot = pilots[ranking[0]]
        if not refining.has_loose:  # a transform changes the likeliest ranges little
            starts = [starts[2 * rank + nugget] for rank in sorted(ranking[: len(ranking) // 2]) for nugget in (0, 1)]
        likelihood = refining(likelihood, pilot.model, variance)
        if refining.has_loose:  # the kinds of structure are to be compared on stand-ins that are nearly right
            likelihood = refining(
                likelihood, likelihood.optimum(family, [pilot.vector], threads=threads).model, variance
            )
    fits = _fit_families(likelihood, residuals, base, starts, threads)
    best = fits[0]
    if refining and refining.has_loose:
        best, likelihood = _refitted(best, likelihood, refining, variance)
    models, chosen = [fit.model for fit in (_without_trace(best, likelihood), *fits[1:])], 0
    if not (
        refining and refining.warps
    ):  # otherwise each model has scores of its own, and only the likelihood compares them
        if residuals.frames is None:
            models.append(_least_squares(best, coordinates, values, error_variances, standard))
        chosen = _choose(np.array([likelihood.losses(model) for model in models]))
    inflation = 1 + min(_PARAMETER_ALLOWANCE / len(values), 0.2)
    return Fitted(rounded(models[chosen].scaled(variance * inflation)), chosen == len(fits), len(models))


def _refitted(fit: Fit, likelihood: Likelihood, refining: Refining, variance: float) -> tuple[Fit, Likelihood]:
    """The model and the stand-ins found in turn, and the likelihood of the last ones. The anisotropy stays."""
    for _ in range(_REFITS):
        likelihood, last = refining(likelihood, fit.model, variance), fit
        fit = likelihood.optimum(fit.family, [fit.vector], len(fit.family.rotation(fit.vector)), fit.sill)
        if max(*np.abs(fit.vector - last.vector), abs(math.log(fit.sill / last.sill))) < _SETTLED:
            break
    return fit, likelihood


def sample_spacings(coordinates: np.ndarray) -> np.ndarray:
    """The usual distance between samples along each axis. Drill holes are far apart, and dense within."""
    probes = coordinates[:: 1 + len(coordinates) // 2000]
    spacing = float(np.median(cKDTree(coordinates).query(probes, 2)[0][:, 1]))
    if coordinates.shape[1] == 2:
        return np.full(2, spacing)
    # In plan it is the distance to the nearest sample that lies more beside than above or below.
    probes, across = probes[:: 1 + len(probes) // 100], []
    for probe in probes:
        offsets = coordinates - probe
        level = np.hypot(offsets[:, 0], offsets[:, 1])
        across.append(level[level > _BESIDE * np.abs(offsets[:, 2])].min(initial=np.inf))
    plan = float(np.median(across))
    return np.array([plan, plan, spacing] if spacing < plan < np.inf else [spacing] * 3)


def search_space(coordinates: np.ndarray, spacings: np.ndarray) -> tuple[Family, list[np.ndarray]]:
    """The bounds of the ranges, and members to start from, on each direction's own scale.

    A range shorter than the samples' spacing cannot be told from a nugget.
    """
    extent = float(np.linalg.norm(np.ptp(coordinates, axis=0)))
    base = Family((), coordinates.shape[1], min(max(spacings[0], 1e-5 * extent), extent / 2), 2 * extent)
    family, lengths = replace(base, kinds=("spherical",)), np.geomspace(2 * base.shortest, extent, 8)
    if coordinates.shape[1] == 2:
        return base, [family.vector(nugget, [length]) for length in lengths for nugget in (0.1, 0.5)]
    heights = np.geomspace(3 * spacings[2], max(np.ptp(coordinates[:, 2]), 4 * spacings[2]), 3)
    pairs = [(length, np.log([height / length])) for length in lengths[::2] for height in heights]
    return base, [family.vector(nugget, [length], flattening) for length, flattening in pairs for nugget in (0.1, 0.5)]


def _fit_families(
    likelihood: Likelihood, residuals: Residuals, base: Family, starts: list[np.ndarray], threads: int | None
) -> list[Fit]:
    """Each kind of structure alone, and then the best with a second one and anisotropy; the likeliest first."""

    def of_kind(kind: str, like: Fit) -> Fit:
        """The spherical fit has searched all scales, so another kind starts from it."""
        return likelihood.optimum(replace(base, kinds=(kind,)), [like.vector], sill=like.sill)

    def rotated(fit: Fit) -> Fit:
        if residuals.stretched:
            return fit
        family = replace(fit.family, rotated=True)
        start = np.pad(fit.vector, (0, len(family.bounds) - len(fit.vector)))
        if residuals.frames is None:
            turned = likelihood.optimum(
                family, [start], sill=fit.sill, goal=fit.deviance - _ROTATED_GAIN, threads=threads
            )
            return _highest_peak(turned, likelihood, threads)
        # The frames give the major axis, so only the first term, the ratio, is fitted.
        aligned = likelihood.optimum(family, [start], len(family.rotation(start)) - 1, fit.sill)
        return aligned if family.rotation(aligned.vector)[0] > 0 else fit

    def nested(fit: Fit) -> Fit:
        family, length = replace(fit.family, kinds=("spherical", "spherical")), math.exp(fit.vector[1])
        pairs = [(length * a, length * b) for a, b in ((0.1, 1), (0.3, 1.5), (0.7, 4), (0.03, 1))]
        terms = fit.family.anisotropy(fit.vector)
        starts = [family.vector(fit.vector[0] * 0.7, list(pair), terms) for pair in pairs]
        return likelihood.optimum(family, starts, sill=fit.sill, goal=fit.deviance - _NESTED_GAIN, threads=threads)

    def of_profiles(fit: Fit) -> Fit:
        """One structure for what lies within each hole, and one for what the holes share."""
        if base.dimensions < 3 or residuals.frames is not None:
            return fit
        family = replace(base, kinds=(fit.family.kinds[0], "spherical"), of_profiles=True)
        down, wide = fit.model.structures[0].ranges[2], base.longest / 4
        starts = [
            family.vector(fit.vector[0], [across, wide], np.log([factor * down / wide]), height, share)
            for across in (base.shortest / 2, 2 * base.shortest)
            for height, factor, share in ((down, 10, 0.9), (down, 10, 0.6), (down / 3, 2, 0.5), (down, 0.5, 0.5))
        ]
        return likelihood.optimum(family, starts, sill=fit.sill, threads=threads)

    first = likelihood.optimum(replace(base, kinds=("spherical",)), starts, threads=threads)
    first = _highest_peak(first, likelihood, threads)
    fits = sorted(
        [first, *ordered_map(lambda kind: of_kind(kind, first), _OTHER_KINDS, threads)],
        key=lambda fit: fit.deviance + _SMOOTH_GAIN * (fit.family.kinds[0] == "matern"),
    )
    best = fits[0]
    turned, double, profiled = rotated(best), nested(best), of_profiles(best)
    # A single range about as short as it may be already says that holes share little, which then needs no more proof.
    unproved = profiled.family.of_profiles and best.vector[1] < math.log(2 * base.shortest)
    if profiled.family.of_profiles and profiled.deviance < double.deviance - _PROFILE_GAIN * (not unproved):
        double = profiled
    if double.deviance < best.deviance - _NESTED_GAIN * (not unproved or double is not profiled):
        fits.insert(0, double)
    gain = best.deviance - turned.deviance
    if fits[0].family.of_profiles:  # what looked like anisotropy in one structure may have been the second
        turned = rotated(double)
        gain = double.deviance - turned.deviance
    if gain > _ROTATED_GAIN:
        # Anisotropy that only just passes the test is probably overstated, so it is shrunk (James and Stein, 1961).
        fit = turned if turned.family.kinds == fits[0].family.kinds else rotated(double)
        vector = fit.vector.copy()
        fit.family.rotation(vector)[:] *= 1 - _CHANCE_GAIN / gain
        fits.insert(
            0, likelihood.optimum(fit.family, [vector], len(fit.family.rotation(vector)), fit.sill, threads=threads)
        )
    return fits


def _highest_peak(fit: Fit, likelihood: Likelihood, threads: int | None) -> Fit:
    """The spherical model's likelihood has several peaks along the range (Mardia and Watkins, 1989)."""
    if fit.family.kinds != ("spherical",):
        return fit
    others = np.tile(fit.vector, (len(_PEAK_STEPS), 1))
    others[:, 1] = np.clip(fit.vector[1] + _PEAK_STEPS, *fit.family.bounds[1])
    other = likelihood.likeliest(fit.family, others, fit.sill, threads)
    if other.deviance >= fit.deviance:
        return fit
    return likelihood.optimum(fit.family, [other.vector], sill=other.sill, threads=threads)


def _without_trace(fit: Fit, likelihood: Likelihood) -> Fit:
    """A trace of nugget speckles a smooth map and barely widens its intervals, so it stays only if it is proved."""
    if fit.family.kinds != ("matern",) or fit.vector[0] > _TRACE:
        return fit
    clean = likelihood.at(fit.family, np.concatenate([[min(fit.vector[0], 1e-5)], fit.vector[1:]]), fit.sill)
    return clean if clean.deviance < fit.deviance + _TRACE_GAIN else fit


def _least_squares(
    like: Fit, coordinates: np.ndarray, values: np.ndarray, error_variances: np.ndarray, standard: bool
) -> Variogram:
    """The weighted least-squares fit to the experimental variogram, with the kinds and anisotropy of `like`."""
    family, free = like.family, 2 * len(like.family.kinds)
    if family.of_profiles:  # its structures share no direction in which to lay out the lags
        return like.model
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
        sill = float(np.clip(sill, *FITTED_SILLS)) if standard else sill
        return member.scaled(sill), float(weights @ (sill * curve - observed) ** 2)

    best = minimize(
        lambda head: 100 * fitted(head)[1], like.vector[:free], method="L-BFGS-B", bounds=family.bounds[:free]
    )
    return fitted(best.x)[0]


def _choose(losses: np.ndarray) -> int:
    """The first model, which the likelihood prefers, unless another predicts better by over a standard error."""
    gains = losses[0] - losses
    evidence = gains.mean(axis=1) - gains.std(axis=1) / math.sqrt(gains.shape[1])
    return int(np.argmax(evidence))
