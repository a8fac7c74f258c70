"""The variograms of truncated fields, by the likelihood of pairs of samples (Heagerty and Lele, 1998).

Classes are cut from Gaussian fields that nobody has measured: a sample only says in which interval a field lies. The
likelihood of all those intervals together is out of reach, but that of two is a bivariate normal probability, which
depends on the variogram through their correlation alone. So that probability is tabulated once for each of many pairs,
and the search for a variogram only looks it up. It minimizes the *deviance*, -2 log(likelihood), summed over the pairs.

A `Family` is a set of variograms with a sill of 1, each named by a *vector*: its nugget, the logarithm of its range,
and then any terms of anisotropy, of which in 3D the first is the logarithm of the vertical range over the horizontal.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.search import nearest_earlier
from ...variogram.fitting.automatic import sample_spacings, search_space
from ...variogram.fitting.family import Family, rounded_model
from ...variogram.likelihood import sample_order
from ...variogram.model import Variogram

LEAST_NUGGET = 1e-4  # keeps the systems stable, and is too small to speckle a contact; a judgement

# The pairs. All are judgements.
_PARTNERS = 8  # each sample is paired with so many of its nearest predecessors in a random order
_MOST_SAMPLES = 2000  # that seek partners
_STRETCH_POWER = 0.75  # in that search, 1 would make the spacing within holes equal to that between them
_REUSE = 3.0  # pairs share their samples, so their deviance counts this many times less
_ANGLES = 32  # the steps of each pair's table, in the arc sine of the correlation
_LARGEST_EXPONENT = 50  # of a density exp(-x), beyond which it is as good as zero
_LEAST_CHANCE = 1e-7  # added to each pair's probability, so that an impossible pair has a finite deviance

# What a more elaborate model must gain in deviance.
_NUGGET_GAIN = 6.0  # a nugget gives salt and pepper, so it must be well proved; a judgement
_ROTATED_GAIN = 6.0  # for anisotropy beyond a vertical range; a judgement
# Smooth contacts must be proved too. Taken wrongly they are far too sure, where ragged ones are only a little too
# cautious. On synthetic fields, five in six with ragged contacts gain less than this.
_SMOOTH_GAIN = 3.0

# The standard deviations of the priors on a vector's terms. All are judgements.
_SHARED_SPREADS = (np.inf, 2.0, 3.0)  # of the nugget, the log range and the vertical term, for all fields together
_ANISOTROPY_SPREAD = 0.5  # of each further term of anisotropy, about 0
_FIELD_SPREAD = 0.7  # of one field's log range about that of all fields together; its anisotropy gets half of it

# The search. All are judgements.
_ROOT_NUGGET_START = 0.3  # the square root of the nugget from which it starts
_ROOT_NUGGET_BOUNDS = (0.01, 0.95)  # the lower one is the root of LEAST_NUGGET
_PAIRS_PER_UNIT = 50  # the deviance is divided by 1 + pairs / this, so that its slopes do not grow with the pairs
_DIFFERENCE_STEP = 1e-3  # of the finite differences
_DEVIANCE_TOLERANCE = 0.02  # a step that gains about this little ends the search
_MOST_STEPS = 20


@dataclass(frozen=True, eq=False)
class Intervals:
    """Samples at `coordinates`, at each of which a standard normal field lies between `low` and `high`.

    Either end may be infinite.
    """

    coordinates: np.ndarray
    low: np.ndarray
    high: np.ndarray


@dataclass(frozen=True, eq=False)
class _Pairs:
    """Pairs of samples, with the probability that a field lies within both their intervals.

    Attributes
    ----------
    offsets
        `(pairs, dimensions)`, the vector between each pair's samples.
    table
        `(pairs, _ANGLES + 1)`, that probability at the correlations sin θ, for even steps of θ from 0 to π / 2.
    """

    offsets: np.ndarray
    table: np.ndarray

    @classmethod
    def of(cls, samples: Intervals, stretch: np.ndarray) -> _Pairs:
        """Pair the `samples` and tabulate them. `stretch` multiplies each coordinate in the search for partners."""
        tails, heads = _choose_pairs(samples.coordinates, stretch)
        offsets = samples.coordinates[tails] - samples.coordinates[heads]
        return cls(offsets, _tabulate_chances(samples, tails, heads))

    def deviance(self, model: Variogram) -> float:
        """Return the deviance of the pairs under a `model` with a sill of 1, by linear interpolation in the table."""
        correlations = np.clip(1 - model.semivariance(self.offsets), 0, 1 - 1e-9)  # short of the last column
        positions = np.arcsin(correlations) * (2 * _ANGLES / np.pi)
        columns = positions.astype(np.intp)
        flat_indices = columns + np.arange(len(columns)) * (_ANGLES + 1)
        below = self.table.take(flat_indices)
        above = self.table.take(flat_indices + 1)
        chances = below + (positions - columns) * (above - below)
        return -2 * float(np.log(chances + _LEAST_CHANCE).sum()) / _REUSE


def _choose_pairs(coordinates: np.ndarray, stretch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the numbers of the two samples of each pair: a sample, and one of its nearest predecessors.

    The samples stand in a fixed random order. Early ones have distant predecessors and late ones have close ones, so
    the pairs cover all scales. Distances are measured after the coordinates are multiplied by `stretch`.
    """
    count = len(coordinates)
    order = sample_order(count)
    ranks = np.arange(1, count)
    if count > _MOST_SAMPLES:  # evenly spaced square roots favour the early samples
        roots = np.linspace(1, math.sqrt(count - 1), _MOST_SAMPLES)
        ranks = np.unique(np.round(roots**2)).astype(int)
    partner_ranks = nearest_earlier((coordinates[order] - coordinates[0]) * stretch, ranks, _PARTNERS, 1)
    has_partner = partner_ranks >= 0  # each seeker has a row, padded with -1
    seeker_ranks = ranks[np.nonzero(has_partner)[0]]  # each as often as it has partners
    return order[seeker_ranks], order[partner_ranks[has_partner]]


def _tabulate_chances(samples: Intervals, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Return the table of `_Pairs` for the pairs of the samples numbered in `tails` and `heads`.

    At a correlation of 1, the probability is that of the two intervals' overlap. Its derivative by the correlation
    is a signed sum of the bivariate normal density at the corners (a, b) of their rectangle (Plackett, 1954). With the
    correlation written as sin θ, each corner adds

        ± exp(-(a² + b² - 2ab sin θ) / (2 cos² θ)) / 2π

    to the derivative by θ. That is integrated from θ = π / 2 down, by the midpoint rule.
    """
    low, high = samples.low, samples.high
    overlap_chances = ndtr(np.minimum(high[tails], high[heads])) - ndtr(np.maximum(low[tails], low[heads]))

    step = np.pi / 2 / _ANGLES
    sines = np.sin((np.arange(_ANGLES) + 0.5) * step)
    increments = np.zeros((len(tails), _ANGLES + 1))  # from each column to the next
    for tail_ends, head_ends, sign in ((low, low, 1), (high, high, 1), (low, high, -1), (high, low, -1)):
        finite = np.isfinite(tail_ends[tails]) & np.isfinite(head_ends[heads])
        a = tail_ends[tails][finite, None]
        b = head_ends[heads][finite, None]
        exponent = np.minimum((a * a + b * b - 2 * a * b * sines) / (2 - 2 * sines**2), _LARGEST_EXPONENT)
        increments[finite, :-1] += sign * step / (2 * np.pi) * np.exp(-exponent)

    increments_to_end = np.cumsum(increments[:, ::-1], axis=1)[:, ::-1]
    return np.maximum(np.maximum(overlap_chances, 0)[:, None] - increments_to_end, 0)


@dataclass(frozen=True, eq=False)
class _Fit:
    """The variogram that a `vector` names in a `family`, and its `deviance` with any prior and penalties."""

    deviance: float
    family: Family
    vector: np.ndarray


@dataclass(frozen=True, eq=False)
class _Search:
    """The search for the variogram of a `family` that best explains some `pairs`.

    Each term of its vector has a normal prior, with a mean in `prior_means` and a standard deviation in `prior_stds`.
    """

    pairs: _Pairs
    family: Family
    prior_means: np.ndarray
    prior_stds: np.ndarray
    feedback: Feedback

    def deviance(self, vector: np.ndarray) -> float:
        """Return the deviance of the pairs under the variogram that `vector` names, plus that of its prior."""
        self.feedback.check()
        prior_deviance = float(np.sum(((vector - self.prior_means) / self.prior_stds) ** 2))
        return self.pairs.deviance(self.family.member(vector)) + prior_deviance

    def optimum(self, starts: Sequence[np.ndarray], with_nugget: bool) -> _Fit:
        """Minimize the deviance, from the best of the vectors `starts`, whose nuggets are ignored.

        The search moves a point that is the vector without its nugget, which stays at `LEAST_NUGGET`. If it is
        `with_nugget`, the point begins with the nugget's square root, since the chance of a contact grows as that does.
        """
        if with_nugget:
            points = [np.concatenate([[_ROOT_NUGGET_START], start[1:]]) for start in starts]
            bounds = [_ROOT_NUGGET_BOUNDS, *self.family.bounds[1:]]
        else:
            points = [start[1:] for start in starts]
            bounds = self.family.bounds[1:]

        def vector_at(point: np.ndarray) -> np.ndarray:
            if with_nugget:
                return np.concatenate([point[:1] ** 2, point[1:]])
            return np.concatenate([[LEAST_NUGGET], point])

        deviances = [self.deviance(vector_at(point)) for point in points]
        start_deviance = min(deviances)
        unit = 1 + len(self.pairs.table) / _PAIRS_PER_UNIT
        result = minimize(
            lambda point: (self.deviance(vector_at(point)) - start_deviance) / unit,
            points[deviances.index(start_deviance)],
            method="L-BFGS-B",
            bounds=bounds,
            options={"eps": _DIFFERENCE_STEP, "ftol": _DEVIANCE_TOLERANCE / unit, "maxiter": _MOST_STEPS},
        )
        return _Fit(start_deviance + unit * float(result.fun), self.family, vector_at(result.x))

    def best_fit(self, starts: Sequence[np.ndarray], may_have_nugget: bool) -> _Fit:
        """Return the fit without a nugget, unless one is allowed and gains more than the penalty that is then added."""
        without_nugget = self.optimum(starts, with_nugget=False)
        if not may_have_nugget:
            return without_nugget
        with_nugget = self.optimum([without_nugget.vector, *starts], with_nugget=True)
        with_nugget = replace(with_nugget, deviance=with_nugget.deviance + _NUGGET_GAIN)
        return with_nugget if with_nugget.deviance < without_nugget.deviance else without_nugget


def fit_fields(fields: Sequence[Intervals], may_have_nugget: bool, feedback: Feedback) -> list[Variogram]:
    """Fit a variogram with a sill of 1 to each of the `fields`, of which the first must have all samples.

    One variogram is first fitted to all fields together. It is exponential, which gives ragged contacts, unless the
    samples prove the smooth ones of a Matérn model. Each field is then fitted near that one, which is all that a rare
    class has to go by.
    """
    all_coordinates = fields[0].coordinates
    # The usual distance between samples along each axis. In 3D the last is the one within holes.
    spacings = sample_spacings(all_coordinates)
    base_family, starts = search_space(all_coordinates, spacings)
    starts = starts[::2]  # each comes twice, with two nuggets
    stretch = (spacings[0] / spacings) ** _STRETCH_POWER
    pairs_by_field = [_Pairs.of(field, stretch) for field in fields]
    all_pairs = _Pairs(
        offsets=np.vstack([pairs.offsets for pairs in pairs_by_field]),
        table=np.vstack([pairs.table for pairs in pairs_by_field]),
    )

    smooth = _fit_together(all_pairs, replace(base_family, kinds=("matern",)), starts, may_have_nugget, feedback)
    ragged = _fit_together(all_pairs, replace(base_family, kinds=("exponential",)), starts, may_have_nugget, feedback)
    if smooth.deviance + _SMOOTH_GAIN < ragged.deviance:
        shared = smooth
        feedback.note(tr("The samples favour smooth contacts. For ragged ones, give an exponential VARIOGRAM."))
    else:
        shared = ragged
        feedback.note(tr("The samples allow ragged contacts. For smooth ones, give a matern VARIOGRAM."))
    if len(fields) == 1:
        return [_rounded_variogram(shared)]

    prior_stds = np.full(len(shared.vector), _FIELD_SPREAD / 2)
    prior_stds[:2] = np.inf, _FIELD_SPREAD  # of the nugget and the log range
    variograms = []
    for pairs in pairs_by_field:
        search = _Search(pairs, shared.family, shared.vector, prior_stds, feedback)
        variograms.append(_rounded_variogram(search.best_fit([shared.vector], may_have_nugget)))
    return variograms


def _fit_together(
    pairs: _Pairs, family: Family, starts: Sequence[np.ndarray], may_have_nugget: bool, feedback: Feedback
) -> _Fit:
    """Fit one variogram of a `family` that is isotropic in plan to the `pairs` of all fields, and then try anisotropy.

    The prior is centred on the mean of the vectors `starts`. The result's deviance includes the penalties for any
    nugget and anisotropy, so that it can be compared with that of another family.
    """
    prior_means = np.mean(starts, axis=0)
    prior_stds = np.array(_SHARED_SPREADS[: len(prior_means)])
    unrotated = _Search(pairs, family, prior_means, prior_stds, feedback).best_fit(starts, may_have_nugget)

    # The rotated family's vectors have further terms at their end, which start at 0.
    rotated_family = replace(family, rotated=True)
    padding = (0, len(rotated_family.bounds) - len(prior_means))
    search = _Search(
        pairs=pairs,
        family=rotated_family,
        prior_means=np.pad(prior_means, padding),
        prior_stds=np.pad(prior_stds, padding, constant_values=_ANISOTROPY_SPREAD),
        feedback=feedback,
    )
    has_nugget = bool(unrotated.vector[0] > LEAST_NUGGET)
    rotated = search.optimum([np.pad(unrotated.vector, padding)], with_nugget=has_nugget)
    penalty = _NUGGET_GAIN + _ROTATED_GAIN if has_nugget else _ROTATED_GAIN
    rotated = replace(rotated, deviance=rotated.deviance + penalty)
    return rotated if rotated.deviance < unrotated.deviance else unrotated


def _rounded_variogram(fit: _Fit) -> Variogram:
    """Return the variogram of a `fit` in round numbers, with a nugget and a structure that still add up to 1."""
    model = rounded_model(fit.family.member(fit.vector))
    structure = replace(model.structures[0], sill=round(1 - model.nugget, 10))
    return replace(model, structures=(structure,))
