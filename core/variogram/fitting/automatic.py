"""The automatic variogram: several fits, and a choice among them.

No one shape suits all samples, and an elaborate model fits their noise. So each kind of structure is fitted by
restricted likelihood, and a second structure and anisotropy are kept only if they lower the deviance, which is
-2 log(likelihood), by enough. Where it can, cross-validation then compares those fits and one by least squares.

A family is a set of models with a sill of 1, each named by a vector. `vector[0]` is the nugget, `vector[1]` the log of
the first range, and the rotation terms at its end give the anisotropy in plan and any tilt. A profile is a drill hole
or a soil pit. A loose sample is one whose score is not known exactly, such as a non-detect. In the fit a stand-in takes
its place: a value with an error variance, which itself depends on the model.

A `Fit` is a family, a vector and a sill, with their deviance. A `Likelihood` makes fits: `judge` that of one vector,
`likeliest` the best of several, and `optimum` by descending from the best start. In that descent the last `fixed` terms
stay as they are, and a result far above the deviance `goal` is found only roughly. *Frames* are matrices that turn each
sample's offsets where the anisotropy varies; `stretched` ones make the field isotropic in plan as well.
"""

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
from .family import Family, rounded_model
from .optimizer import FITTED_SILLS, Fit, Likelihood

# A number is a judgement unless its comment gives another origin.
FEWEST_SAMPLES = 10  # that a variogram is fitted to
_FEWEST_FOR_THREADS = 200  # samples, by measurement; with fewer, the threads only wait for the interpreter
_OTHER_KINDS = ("exponential", "matern")

# What a more elaborate model must gain in deviance.
_SMOOTH_GAIN = 2.0  # a Matérn structure, over a rougher kind
_NESTED_GAIN = 4.0  # a second structure
_ROTATED_GAIN = 5.0  # anisotropy
_PROFILE_GAIN = 2.0  # a structure within profiles over a nested model, for its one more term (Akaike, 1974)
_TRACE_GAIN = 3.84  # a trace of nugget; the 95% point of χ² with one degree of freedom
_CHANCE_GAIN = 3.0  # about what anisotropy gains where there is none
_TRACE_NUGGET = 0.005  # the share of the sill up to which a nugget is a trace
_NO_NUGGET = 1e-5  # the share that stands for none

# A fitted model is itself uncertain, so its sill is raised by the first over the number of samples, up to the second.
_PARAMETER_ALLOWANCE, _LARGEST_ALLOWANCE = 6.0, 0.2
_REFITS = 3  # the most times that the model is refitted to new stand-ins
_SETTLED = 0.005  # a refit that moves no term of the model by more, nor the log of its sill, is the last

# The samples' spacing.
_SPACING_PROBES, _PLAN_PROBES = 2000, 100  # about the most samples at which it is measured, and at which in plan
_BESIDE = 3.0  # times as far off in plan as in height, which no drill hole steeper than 18° is from itself
_SPACING_POWER = 0.75  # at 1, neighbours would be sought as if samples were as far apart down the holes as in plan

# Where the searches start.
_LEAST_RANGE = 1e-5  # of the samples' extent
_START_NUGGETS = (0.1, 0.5)
_START_RANGES, _START_HEIGHTS = 8, 3  # how many ranges are tried, and how many vertical ones
_PEAK_STEPS = np.log([0.6, 0.75, 1.2, 1.4, 1.7])  # from a spherical range to those where another peak may lie
_NESTED_RANGES = ((0.1, 1), (0.3, 1.5), (0.7, 4), (0.03, 1))  # of two structures, over that of a single one
_NESTED_NUGGET = 0.7  # of the single structure's nugget, since a short structure takes up some of it

# The least-squares fit.
_LEAST_SILL = 1e-6  # of the values' variance
_MISFIT_SCALE = 100  # lifts the small squared misfits above the optimizer's tolerances


class Refining(Protocol):
    """What brings the values of a likelihood up to date with a model, where they depend on it.

    Attributes
    ----------
    warps
        Whether the transform is inferred with the variogram, so that each model has scores of its own.
    has_loose
        Whether some samples are loose, and so have stand-ins.
    """

    warps: bool
    has_loose: bool

    def __call__(self, likelihood: Likelihood, model: Variogram, variance: float) -> Likelihood:
        """Return the likelihood of the scores that `model` implies. Both come in units of that `variance`."""


@dataclass(frozen=True)
class Fitted:
    """The chosen `model`, whether `least_squares` gave it, and the number of `candidates` that it was chosen among."""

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
    """Fit a variogram to the `residuals`, without their measurement errors, and round it.

    The sill stays near a `known_variance`, as normal scores have one; with None it is free. `refining` is None if the
    values do not depend on the model. Raises `InputError` if the samples are too few or do not vary.
    """
    coordinates = residuals.coordinates
    count = len(residuals.values)
    if count < FEWEST_SAMPLES:
        text = tr("{count} samples are too few to fit a variogram; it takes {least}. Add samples, or give VARIOGRAM.")
        raise InputError(text.format(count=count, least=FEWEST_SAMPLES))
    if count < _FEWEST_FOR_THREADS:
        threads = 1

    # Until the end, all is in units of the values' variance.
    is_standard = known_variance is not None
    variance = known_variance or signal_variance(residuals.values - residuals.values.mean(), residuals.error_variances)
    if variance == 0:
        raise InputError(tr("The local mean leaves no residual to fit a variogram to. Give VARIOGRAM."))
    values = residuals.values / math.sqrt(variance)
    error_variances = residuals.error_variances / variance

    spacings = sample_spacings(coordinates)
    search_metric = np.diag((spacings[0] / spacings) ** _SPACING_POWER)
    evidence = Evidence.for_fit(coordinates, error_variances, search_metric, residuals.frames)
    likelihood = Likelihood(evidence, values, residuals.unknown_means(), is_standard, feedback)
    base, starts = search_space(coordinates, spacings)
    if refining:
        likelihood, starts = _refine_under_pilot(likelihood, refining, variance, base, starts, threads)

    fits = _FamilySearch(likelihood, residuals, base, threads).ranked_fits(starts)
    best = fits[0]
    if refining and refining.has_loose:
        best, likelihood = _refit_to_stand_ins(best, likelihood, refining, variance)
    models = [fit.model for fit in (_without_trace(best, likelihood), *fits[1:])]

    if refining and refining.warps:
        choice = 0  # each model has scores of its own, and only the likelihood can compare them
    else:
        if residuals.frames is None:
            models.append(_least_squares(best, coordinates, values, error_variances, is_standard))
        choice = _choose(np.array([likelihood.losses(model) for model in models]))
    inflation = 1 + min(_PARAMETER_ALLOWANCE / count, _LARGEST_ALLOWANCE)
    model = rounded_model(models[choice].scaled(variance * inflation))
    return Fitted(model, least_squares=choice == len(fits), candidates=len(models))


def _refine_under_pilot(
    likelihood: Likelihood,
    refining: Refining,
    variance: float,
    base: Family,
    starts: list[np.ndarray],
    threads: int | None,
) -> tuple[Likelihood, list[np.ndarray]]:
    """Refine the likelihood under a first, rough spherical model. Return it, and the starts that are still of use.

    `base` and `starts` come from `search_space`, and `variance` is the unit of the likelihood's values.
    """
    family = replace(base, kinds=("spherical",))
    nuggets = len(_START_NUGGETS)
    pilots = list(ordered_map(partial(likelihood.judge, family), starts[::nuggets], threads))
    ranking = np.argsort([fit.deviance for fit in pilots], kind="stable")
    pilot = pilots[ranking[0]]
    likelihood = refining(likelihood, pilot.model, variance)
    if refining.has_loose:
        # The kinds of structure are to be compared on stand-ins that are nearly right.
        better_pilot = likelihood.optimum(family, [pilot.vector], threads=threads)
        return refining(likelihood, better_pilot.model, variance), starts

    # A transform changes the likeliest ranges little, so the worse half of them need not be tried again.
    likely_starts = []
    for number in sorted(ranking[: len(ranking) // 2]):
        likely_starts += starts[nuggets * number : nuggets * (number + 1)]
    return likelihood, likely_starts


def _refit_to_stand_ins(
    fit: Fit, likelihood: Likelihood, refining: Refining, variance: float
) -> tuple[Fit, Likelihood]:
    """Find the stand-ins and the model in turn until they settle. Return the last fit, and its likelihood.

    The rotation terms stay as they are. `variance` is the unit of the likelihood's values.
    """
    for _ in range(_REFITS):
        previous = fit
        likelihood = refining(likelihood, fit.model, variance)
        fit = likelihood.optimum(fit.family, [fit.vector], fixed=fit.family.rotation_terms, sill=fit.sill)
        largest_change = max(*np.abs(fit.vector - previous.vector), abs(math.log(fit.sill / previous.sill)))
        if largest_change < _SETTLED:
            break
    return fit, likelihood


def sample_spacings(coordinates: np.ndarray) -> np.ndarray:
    """Return the usual distance between samples along each axis `(dimensions,)`.

    It is the median distance to the nearest other sample. But drill holes are far apart and dense within, so in 3D
    the spacing in plan is that to the nearest sample which lies beside, and not above or below.
    """
    probes = coordinates[:: 1 + len(coordinates) // _SPACING_PROBES]
    distances, _ = cKDTree(coordinates).query(probes, 2)
    spacing = float(np.median(distances[:, 1]))
    if coordinates.shape[1] == 2:
        return np.full(2, spacing)

    distances_beside = []
    for probe in probes[:: 1 + len(probes) // _PLAN_PROBES]:
        offsets = coordinates - probe
        in_plan = np.hypot(offsets[:, 0], offsets[:, 1])
        is_beside = in_plan > _BESIDE * np.abs(offsets[:, 2])
        distances_beside.append(in_plan[is_beside].min(initial=np.inf))
    plan_spacing = float(np.median(distances_beside))
    if spacing < plan_spacing < np.inf:
        return np.array([plan_spacing, plan_spacing, spacing])
    return np.full(3, spacing)


def search_space(coordinates: np.ndarray, spacings: np.ndarray) -> tuple[Family, list[np.ndarray]]:
    """Return a family without structures that bounds the ranges, and vectors of one structure to start from.

    Ranges lie between the samples' spacing in plan, below which they cannot be told from a nugget, and twice the
    samples' extent. The starts span those scales, in 3D with vertical ranges on the scale of the vertical spacing.
    Each choice of ranges comes twice in a row, with a small nugget and with a large one.
    """
    dimensions = coordinates.shape[1]
    extent = float(np.linalg.norm(np.ptp(coordinates, axis=0)))
    shortest = min(max(spacings[0], _LEAST_RANGE * extent), extent / 2)
    base = Family(kinds=(), dimensions=dimensions, shortest=shortest, longest=2 * extent)
    family = replace(base, kinds=("spherical",))
    lengths = np.geomspace(2 * shortest, extent, _START_RANGES)
    if dimensions == 2:
        return base, [family.vector(nugget, [length]) for length in lengths for nugget in _START_NUGGETS]

    # Vertical ranges start from three spacings up to the whole thickness, and to no less than four spacings.
    thickness = max(np.ptp(coordinates[:, 2]), 4 * spacings[2])
    heights = np.geomspace(3 * spacings[2], thickness, _START_HEIGHTS)
    starts = []
    for length in lengths[::2]:
        for height in heights:
            flattening = np.log([height / length])
            starts += [family.vector(nugget, [length], flattening) for nugget in _START_NUGGETS]
    return base, starts


@dataclass(frozen=True, eq=False)
class _FamilySearch:
    """The fits of ever richer families to one `likelihood`.

    Of the `residuals`, only `frames` and `stretched` count. `base` bounds the ranges.
    """

    likelihood: Likelihood
    residuals: Residuals
    base: Family
    threads: int | None

    def ranked_fits(self, starts: list[np.ndarray]) -> list[Fit]:
        """Return a fit of each kind of structure, and the richer models that prove their worth; the preferred first."""
        fits = self._fit_each_kind(starts)
        single = fits[0]
        rotated = self._fit_anisotropy(single)
        double, needed_gain = self._fit_two_structures(single)
        if double.deviance < single.deviance - needed_gain:
            fits.insert(0, double)

        gain = single.deviance - rotated.deviance
        if fits[0].family.of_profiles:  # what looked like anisotropy in one structure may have been the second
            rotated = self._fit_anisotropy(double)
            gain = double.deviance - rotated.deviance
        if gain > _ROTATED_GAIN:
            if rotated.family.kinds != fits[0].family.kinds:
                rotated = self._fit_anisotropy(double)
            fits.insert(0, self._shrink_anisotropy(rotated, gain))
        return fits

    def _fit_each_kind(self, starts: list[np.ndarray]) -> list[Fit]:
        """Return a fit with one structure of each kind, the preferred first.

        Only the spherical fit searches all scales, from the vectors `starts`. The other kinds start from its optimum.
        """
        family = replace(self.base, kinds=("spherical",))
        spherical = self._highest_peak(self.likelihood.optimum(family, starts, threads=self.threads))

        def fit_kind(kind: str) -> Fit:
            return self.likelihood.optimum(replace(self.base, kinds=(kind,)), [spherical.vector], sill=spherical.sill)

        def handicapped_deviance(fit: Fit) -> float:
            return fit.deviance + _SMOOTH_GAIN if fit.family.kinds == ("matern",) else fit.deviance

        return sorted([spherical, *ordered_map(fit_kind, _OTHER_KINDS, self.threads)], key=handicapped_deviance)

    def _fit_anisotropy(self, fit: Fit) -> Fit:
        """Return `fit` refitted with rotation terms, or as it is if the frames leave them nothing to do."""
        if self.residuals.stretched:
            return fit
        family = replace(fit.family, rotated=True)
        start = np.pad(fit.vector, (0, len(family.bounds) - len(fit.vector)))
        if self.residuals.frames is None:
            goal = fit.deviance - _ROTATED_GAIN
            rotated = self.likelihood.optimum(family, [start], sill=fit.sill, goal=goal, threads=self.threads)
            return self._highest_peak(rotated)
        # The frames turn the major axis to the north, so only the first term is fitted, which lengthens that range.
        aligned = self.likelihood.optimum(family, [start], fixed=family.rotation_terms - 1, sill=fit.sill)
        return aligned if family.rotation(aligned.vector)[0] > 0 else fit

    def _shrink_anisotropy(self, fit: Fit, gain: float) -> Fit:
        """Shrink the rotation terms of `fit` by the share of their `gain` that chance would give, and refit the rest.

        Anisotropy that only just passes the test is probably overstated (James and Stein, 1961).
        """
        vector = fit.vector.copy()
        fit.family.rotation(vector)[:] *= 1 - _CHANCE_GAIN / gain  # through a view of `vector`
        return self.likelihood.optimum(
            fit.family, [vector], fixed=fit.family.rotation_terms, sill=fit.sill, threads=self.threads
        )

    def _fit_two_structures(self, single: Fit) -> tuple[Fit, float]:
        """Return the best fit with two structures, and the deviance that it must gain over the `single` structure."""
        nested = self._fit_nested(single)
        if self.base.dimensions < 3 or self.residuals.frames is not None:
            return nested, _NESTED_GAIN
        profiled = self._fit_profiles(single)
        # A single range about as short as it may be already says that holes share little, which needs no more proof.
        holes_share_little = single.vector[1] < math.log(2 * self.base.shortest)
        if holes_share_little and profiled.deviance < nested.deviance:
            return profiled, 0.0
        if profiled.deviance < nested.deviance - _PROFILE_GAIN:
            return profiled, _NESTED_GAIN
        return nested, _NESTED_GAIN

    def _fit_nested(self, single: Fit) -> Fit:
        """Fit two spherical structures with one anisotropy, from ranges on either side of the `single` structure's."""
        family = replace(single.family, kinds=("spherical", "spherical"))
        nugget = single.vector[0] * _NESTED_NUGGET
        length = math.exp(single.vector[1])
        anisotropy = single.family.anisotropy(single.vector)
        starts = [family.vector(nugget, [length * short, length * long], anisotropy) for short, long in _NESTED_RANGES]
        goal = single.deviance - _NESTED_GAIN
        return self.likelihood.optimum(family, starts, sill=single.sill, goal=goal, threads=self.threads)

    def _fit_profiles(self, single: Fit) -> Fit:
        """Fit a structure of the `single` one's kind for what lies within each hole, and one for what holes share."""
        family = replace(self.base, kinds=(single.family.kinds[0], "spherical"), of_profiles=True)
        height = single.model.structures[0].ranges[2]  # the vertical range
        shared_range = self.base.longest / 4
        # These starts are judgements. Each is the vertical range within holes, the shared structure's vertical range,
        # and the share of the structures' sill that lies within holes.
        layerings = (
            (height, 10 * height, 0.9),
            (height, 10 * height, 0.6),
            (height / 3, 2 * height, 0.5),
            (height, 0.5 * height, 0.5),
        )
        starts = []
        for hole_range in (self.base.shortest / 2, 2 * self.base.shortest):
            for hole_height, shared_height, share in layerings:
                flattening = np.log([shared_height / shared_range])
                ranges = [hole_range, shared_range]
                starts.append(family.vector(single.vector[0], ranges, flattening, height=hole_height, share=share))
        return self.likelihood.optimum(family, starts, sill=single.sill, threads=self.threads)

    def _highest_peak(self, fit: Fit) -> Fit:
        """Try some other ranges for a single spherical structure, and descend from the best if it beats `fit`.

        That model's likelihood has several peaks along the range (Mardia and Watkins, 1989). Any other is returned as
        it is.
        """
        if fit.family.kinds != ("spherical",):
            return fit
        vectors = np.tile(fit.vector, (len(_PEAK_STEPS), 1))
        vectors[:, 1] = np.clip(fit.vector[1] + _PEAK_STEPS, *fit.family.bounds[1])
        rival = self.likelihood.likeliest(fit.family, vectors, fit.sill, self.threads)
        if rival.deviance >= fit.deviance:
            return fit
        return self.likelihood.optimum(fit.family, [rival.vector], sill=rival.sill, threads=self.threads)


def _without_trace(fit: Fit, likelihood: Likelihood) -> Fit:
    """Return a fit of one Matérn structure without its trace of nugget, unless the samples prove that trace.

    Such a nugget speckles a smooth map and barely widens its intervals. Any other fit is returned as it is.
    """
    if fit.family.kinds != ("matern",) or fit.vector[0] > _TRACE_NUGGET:
        return fit
    vector = fit.vector.copy()
    vector[0] = min(vector[0], _NO_NUGGET)
    clean = likelihood.judge(fit.family, vector, fit.sill)
    return clean if clean.deviance < fit.deviance + _TRACE_GAIN else fit


def _least_squares(
    like: Fit, coordinates: np.ndarray, values: np.ndarray, error_variances: np.ndarray, is_standard: bool
) -> Variogram:
    """Fit a model with the kinds and the anisotropy of `like` to the experimental variogram of `values`.

    The fit is by least squares, and each lag class weighs as its number of pairs over its squared lag. If the
    variance `is_standard`, the sill stays near 1. Where no such fit can be made, the model of `like` is returned.
    """
    family = like.family
    if family.of_profiles:  # its structures share no direction in which to lay out the lags
        return like.model

    # The coordinates are stretched so that a lag in any direction counts as its equivalent along the major axis.
    structure = like.model.structures[0]
    metric = structure.metric(family.dimensions)  # `offset @ metric` is in units of the ranges
    major_range = structure.ranges[0]
    along_major = np.linalg.inv(metric)[0] / major_range
    experimental = Pairs.among(coordinates @ metric * major_range).variogram(values)
    free_terms = 2 * len(family.kinds)  # those before the anisotropy
    if len(experimental.lags) <= free_terms:
        return like.model
    observed = experimental.semivariances - error_variances.mean()
    weights = experimental.counts / experimental.lags**2
    weights /= weights.sum()

    def model_and_misfit(terms: np.ndarray) -> tuple[Variogram, float]:
        """Return the member with these free `terms`, scaled to its best sill, and its weighted squared misfit."""
        member = family.member(np.concatenate([terms, like.vector[free_terms:]]))
        curve = member.semivariance(experimental.lags[:, None] * along_major)
        sill = max(float(weights @ (curve * observed) / (weights @ curve**2)), _LEAST_SILL)
        if is_standard:
            sill = float(np.clip(sill, *FITTED_SILLS))
        return member.scaled(sill), float(weights @ (sill * curve - observed) ** 2)

    solution = minimize(
        lambda terms: _MISFIT_SCALE * model_and_misfit(terms)[1],
        like.vector[:free_terms],
        method="L-BFGS-B",
        bounds=family.bounds[:free_terms],
    )
    return model_and_misfit(solution.x)[0]


def _choose(losses: np.ndarray) -> int:
    """Return the number of the model to keep, given each one's cross-validation `losses` `(models, samples)`.

    The first, which the likelihood prefers, stands unless another's mean loss is lower by over a standard error.
    """
    gains = losses[0] - losses
    standard_errors = gains.std(axis=1) / math.sqrt(gains.shape[1])
    return int(np.argmax(gains.mean(axis=1) - standard_errors))
