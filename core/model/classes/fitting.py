"""The variograms of truncated fields, by the likelihood of pairs of samples (Heagerty and Lele, 1998)."""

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
from ...variogram.fitting.family import Family, rounded
from ...variogram.likelihood import sample_order
from ...variogram.model import Variogram

_PARTNERS, _MOST_SAMPLES = 8, 2000  # each sample is paired with its nearest predecessors in a random order
_REUSE = 3.0  # pairs share their samples, so their deviance counts this many times less
_ANGLES = 32  # the steps, in the arc sine of the correlation, of each pair's table
LEAST_NUGGET = 1e-4  # keeps the systems stable, and is too small to speckle a contact
# What a more elaborate model must gain in deviance. A nugget gives salt and pepper, so it must be well proved.
_NUGGET_GAIN, _ROTATED_GAIN = 6.0, 6.0
# Smooth contacts must be proved too. Taken wrongly they are far too sure, where ragged ones are only a little too
# cautious. On synthetic fields, five in six with ragged contacts gain less than this.
_SMOOTH_GAIN = 3.0
_OWN_SPREAD = 0.7  # of a field's log ranges and anisotropy about those of all fields together
_ANISOTROPY_SPREAD = 0.5


@dataclass(frozen=True, eq=False)
class Intervals:
    """Samples at `coordinates`, where a standard normal field lies between `low` and `high`."""

    coordinates: np.ndarray
    low: np.ndarray
    high: np.ndarray


@dataclass(frozen=True, eq=False)
class _Pairs:
    """Their `offsets`, and their classes' probability at each correlation: `(pairs, angles + 1)`."""

    offsets: np.ndarray
    table: np.ndarray

    @classmethod
    def of(cls, samples: Intervals, stretch: np.ndarray) -> _Pairs:
        count, order = len(samples.low), sample_order(len(samples.low))
        ranks = np.arange(1, count)
        if count > _MOST_SAMPLES:  # early samples have distant partners, so they are favoured
            ranks = np.unique(np.round(np.linspace(1, math.sqrt(count - 1), _MOST_SAMPLES) ** 2)).astype(int)
        earlier = nearest_earlier((samples.coordinates[order] - samples.coordinates[0]) * stretch, ranks, _PARTNERS, 1)
        first, second = order[ranks[np.nonzero(earlier >= 0)[0]]], order[earlier[earlier >= 0]]
        low, high, step = samples.low, samples.high, np.pi / 2 / _ANGLES
        # At a correlation of 1 the probability is that of the intervals' overlap. Its derivative is a sum of the
        # densities at the rectangle's corners (Plackett, 1954), which is integrated from there down.
        overlap = ndtr(np.minimum(high[first], high[second])) - ndtr(np.maximum(low[first], low[second]))
        sines, changes = np.sin((np.arange(_ANGLES) + 0.5) * step), np.zeros((len(first), _ANGLES + 1))
        for one, other, sign in ((low, low, 1), (high, high, 1), (low, high, -1), (high, low, -1)):
            finite = np.isfinite(one[first]) & np.isfinite(other[second])
            a, b = one[first][finite, None], other[second][finite, None]
            exponent = np.minimum((a * a + b * b - 2 * a * b * sines) / (2 - 2 * sines**2), 50)
            changes[finite, :-1] += sign * step / (2 * np.pi) * np.exp(-exponent)
        chances = np.maximum(overlap, 0)[:, None] - np.cumsum(changes[:, ::-1], axis=1)[:, ::-1]
        return cls(samples.coordinates[first] - samples.coordinates[second], np.maximum(chances, 0))

    def deviance(self, model: Variogram) -> float:
        angles = np.arcsin(np.clip(1 - model.semivariance(self.offsets), 0, 1 - 1e-9)) * (2 * _ANGLES / np.pi)
        below = angles.astype(np.intp)
        entries = below + np.arange(len(below)) * (_ANGLES + 1)
        first, second = self.table.take(entries), self.table.take(entries + 1)
        return -2 * float(np.log(first + (angles - below) * (second - first) + 1e-7).sum()) / _REUSE


@dataclass(frozen=True, eq=False)
class _Search:
    """The best member of a `family` for some `pairs`, under a Gaussian prior about `centre`."""

    pairs: _Pairs
    family: Family
    centre: np.ndarray
    spread: np.ndarray
    feedback: Feedback

    def deviance(self, vector: np.ndarray) -> float:
        self.feedback.check()
        return self.pairs.deviance(self.family.member(vector)) + float(
            np.sum(((vector - self.centre) / self.spread) ** 2)
        )

    def best(self, starts: Sequence[np.ndarray], nugget: bool) -> tuple[float, np.ndarray]:
        """Its deviance and its vector. The nugget moves as its square root, as the chance of a contact does."""

        def vector_at(point: np.ndarray) -> np.ndarray:
            return np.concatenate([point[:1] ** 2, point[1:]] if nugget else [[LEAST_NUGGET], point])

        points = [np.concatenate([[0.3] * nugget, start[1:]]) for start in starts]
        least, point = min(((self.deviance(vector_at(point)), point) for point in points), key=lambda pair: pair[0])
        bounds, scale = [(0.01, 0.95)] * nugget + self.family.bounds[1:], 1 + len(self.pairs.table) / 50
        found = minimize(
            lambda point: (self.deviance(vector_at(point)) - least) / scale,
            point,
            method="L-BFGS-B",
            bounds=bounds,
            options={"eps": 1e-3, "ftol": 0.02 / scale, "maxiter": 20},
        )
        return least + scale * float(found.fun), vector_at(found.x)

    def chosen(self, starts: Sequence[np.ndarray], may_have_nugget: bool) -> tuple[float, np.ndarray]:
        clean = self.best(starts, False)
        if not may_have_nugget:
            return clean
        deviance, vector = self.best([clean[1], *starts], True)
        return (deviance + _NUGGET_GAIN, vector) if deviance + _NUGGET_GAIN < clean[0] else clean


def fit_fields(fields: Sequence[Intervals], may_have_nugget: bool, feedback: Feedback) -> list[Variogram]:
    """A model with a sill of 1 for each field, which gives smooth or ragged contacts. The first field has all samples.

    All are fitted together first, and then each near that fit, which is all that a rare class has to go by.
    """
    spacings = sample_spacings(fields[0].coordinates)
    base, starts = search_space(fields[0].coordinates, spacings)
    by_field = [_Pairs.of(one, (spacings[0] / spacings) ** 0.75) for one in fields]
    together = _Pairs(np.vstack([one.offsets for one in by_field]), np.vstack([one.table for one in by_field]))
    smooth, ragged = (
        _fit_together(together, replace(base, kinds=(kind,)), starts[::2], may_have_nugget, feedback)
        for kind in ("matern", "exponential")
    )
    if smooth[0] + _SMOOTH_GAIN < ragged[0]:
        _, family, shared = smooth
        feedback.note(tr("The samples favour smooth contacts. For ragged ones, give an exponential VARIOGRAM."))
    else:
        _, family, shared = ragged
        feedback.note(tr("The samples allow ragged contacts. For smooth ones, give a matern VARIOGRAM."))
    spread = np.array([np.inf, _OWN_SPREAD, *[_OWN_SPREAD / 2] * (len(shared) - 2)])
    vectors = [shared]
    if len(fields) > 1:
        searches = (_Search(pairs, family, shared, spread, feedback) for pairs in by_field)
        vectors = [search.chosen([shared], may_have_nugget)[1] for search in searches]
    return [_with_unit_sill(rounded(family.member(vector))) for vector in vectors]


def _fit_together(
    pairs: _Pairs, family: Family, starts: Sequence[np.ndarray], may_have_nugget: bool, feedback: Feedback
) -> tuple[float, Family, np.ndarray]:
    """The least deviance, with what a nugget and anisotropy must gain; and the family and vector that have it."""
    usual = np.mean(starts, axis=0)
    spread = np.array([np.inf, 2.0, 3.0][: len(usual)])  # of the nugget, the log range and the log flattening
    deviance, shared = _Search(pairs, family, usual, spread, feedback).chosen(starts, may_have_nugget)
    turned = replace(family, rotated=True)
    more = 0, len(turned.bounds) - len(usual)
    wider = np.pad(spread, more, constant_values=_ANISOTROPY_SPREAD)
    search, noisy = _Search(pairs, turned, np.pad(usual, more), wider, feedback), bool(shared[0] > LEAST_NUGGET)
    turned_deviance, vector = search.best([np.pad(shared, more)], noisy)
    turned_deviance += noisy * _NUGGET_GAIN + _ROTATED_GAIN
    return (turned_deviance, turned, vector) if turned_deviance < deviance else (deviance, family, shared)


def _with_unit_sill(model: Variogram) -> Variogram:
    return replace(model, structures=(replace(model.structures[0], sill=round(1 - model.nugget, 10)),))
