"""Scores of the means of held-out groups of samples, which is the nearest that samples get to checking areas.

The model predicts each member on its own. A Gaussian copula joins those predictions, with the correlation of the
errors of ordinary kriging. That is exact for ordinary kriging without a transform, and otherwise an approximation.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.special import bdtr, ndtr, ndtri

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..base.parallel import single_threaded_blas
from ..data.samples import Samples, clean, joined, select, stated_errors
from ..data.search import build_tree
from ..methods.request import Request
from ..model.variable import Variable
from ..observations.observations import Observations
from ..transform.protocol import Transform
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram

_SPLITS = 5  # so at most 32 groups: more would be too small to stand for areas
_SMALLEST_GROUP = 5
_FEWEST_GROUPS = 4  # with fewer, a fold would take away a third of the samples or more
_MOST_FOLDS = 8  # each builds a model
_MOST_MEMBERS = 50  # the mean of so many is close to the whole group's
_NEAREST_KNOWN = 300  # farther samples are screened, and hardly change the errors' correlation
_DRAWS = 2000  # the interval's ends to a few percent of its width
_SCORES = np.linspace(-4, 4, 161)  # where a member's quantiles are tabulated; the draws reach about as far
_CHANCE = 0.025  # how often honest intervals may be called too narrow


@dataclass(frozen=True, eq=False)
class GroupScores:
    """For each group: the number of members scored, their `observed` mean, and the prediction of that mean.

    `lower` and `upper` are the ends of its 90% interval.
    """

    sizes: np.ndarray
    observed: np.ndarray
    mean: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    crps: np.ndarray

    @property
    def inside(self) -> np.ndarray:
        """Whether each interval holds the observed mean, ends included, at the precision of a raster."""
        lower, observed, upper = np.array([self.lower, self.observed, self.upper], dtype=np.float32)
        return (lower <= observed) & (observed <= upper)

    @property
    def coverage(self) -> float:
        return float(self.inside.mean())

    @property
    def mean_crps(self) -> float:
        return float(self.crps.mean())

    @property
    def too_narrow(self) -> bool:
        """Whether the intervals miss more often than chance explains."""
        return bool(bdtr(int(self.inside.sum()), len(self.sizes), 0.9) < _CHANCE)


def score_groups(request: Request, test: Samples | None, feedback: Feedback) -> GroupScores | None:
    """Predict groups of the samples from the rest, or groups of `test` from all. `None` if there are too few."""
    if request.samples is None:
        return None
    dimensions, quiet = request.grid.dimensions, feedback.muted()
    samples = clean(request.samples, dimensions, quiet)
    held = samples if test is None else clean(test, dimensions, quiet)
    groups, boxes = split_in_plan(held.coordinates)
    if len(groups) < _FEWEST_GROUPS:
        feedback.note(tr("There are too few samples, or too few places in plan, to score the means of groups."))
        return None
    folds = folds_apart(boxes) if test is None else np.zeros(len(groups), dtype=int)
    transform = None
    if stated_errors(samples).any() or stated_errors(held).any():
        transform = Variable.of(samples, request.grid, request.distribution, request.settings.mean, quiet).transform
    rows = []
    for fold in range(folds.max() + 1):
        hidden = [groups[index] for index in np.flatnonzero(folds == fold)]
        known = select(samples, np.delete(np.arange(len(samples)), np.concatenate(hidden))) if test is None else samples
        try:
            with single_threaded_blas():
                rows += _score_fold(request, known, held, hidden, transform, quiet)
        except InputError as error:
            feedback.warn(
                tr("Some groups are not scored, since no model can be made without them: {reason}").format(reason=error)
            )
        feedback.progress((fold + 1) / (folds.max() + 1))
    if len(rows) < _FEWEST_GROUPS:
        feedback.note(tr("Too few groups of samples could be predicted to score their means."))
        return None
    sizes, observed, mean, lower, upper, crps = np.transpose(rows)
    found = GroupScores(sizes.astype(int), observed, mean, lower, upper, crps)
    if found.too_narrow:
        feedback.warn(
            tr(
                "The 90% interval holds the mean of only {inside} of {count} groups of samples, so the uncertainty "
                "over areas is understated. Check the variogram's range and nugget, or model a trend or rock types."
            ).format(inside=found.inside.sum(), count=len(rows))
        )
    return found


def split_in_plan(coordinates: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """The rows of each compact group, and the rectangles `(groups, low and high, x and y)` that they divide space into.

    Each cut crosses a group's longer side in the gap nearest its median, so a vertical hole stays whole.
    """
    plan = coordinates[:, :2]
    parts = [(np.arange(len(plan)), np.array([plan.min(axis=0), plan.max(axis=0)]))]
    for _ in range(_SPLITS):
        parts = [half for rows, box in parts for half in _halves(plan, rows, box)]
    return [rows for rows, _ in parts], np.array([box for _, box in parts])


def _halves(plan: np.ndarray, rows: np.ndarray, box: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    axis = int(np.ptp(plan[rows], axis=0).argmax())
    rows = rows[np.argsort(plan[rows, axis], kind="stable")]
    cuts = 1 + np.flatnonzero(np.diff(plan[rows, axis]) > 0)
    cuts = cuts[np.minimum(cuts, len(rows) - cuts) >= _SMALLEST_GROUP]
    if not len(cuts):
        return [(rows, box)]
    cut, below, above = cuts[np.abs(cuts - len(rows) / 2).argmin()], box.copy(), box.copy()
    below[1, axis] = above[0, axis] = plan[rows[cut - 1 : cut + 1], axis].mean()
    return [(rows[:cut], below), (rows[cut:], above)]


def folds_apart(boxes: np.ndarray) -> np.ndarray:
    """A fold for each rectangle: the emptiest of those that hold none that it touches, or else the fewest."""
    overlaps = np.all(boxes[:, None, 0] <= boxes[:, 1], axis=-1)
    touching, count = overlaps & overlaps.T, min(len(boxes), _MOST_FOLDS)
    folds = np.full(len(boxes), -1)
    for index in np.argsort(-touching.sum(axis=1), kind="stable"):  # the hardest to place go first
        members = folds == np.arange(count)[:, None]
        folds[index] = np.lexsort((members.sum(axis=1), np.sum(members & touching[index], axis=1)))[0]
    return folds


def _score_fold(
    request: Request,
    known: Samples,
    held: Samples,
    groups: list[np.ndarray],
    transform: Transform | None,
    feedback: Feedback,
) -> list[tuple[float, ...]]:
    """A row of `GroupScores` for each of the `groups` of `held` in which the model can predict several members."""
    groups = [np.sort(np.random.default_rng(0).permutation(rows)[:_MOST_MEMBERS]) for rows in groups]
    members = select(held, np.concatenate(groups))
    # The known samples are targets too, though never predicted, so that the model tells their rock types.
    targets = joined(members, known)
    model = request.model(feedback, samples=known, targets=targets)
    quantiles = model.predict(np.arange(len(members)), feedback).quantiles(ndtr(_SCORES))
    errors = np.zeros(len(targets)) if transform is None else transform.errors_in_scores(Observations.of(targets))[1]
    sides = np.zeros(len(members)) if members.censored is None else members.censored
    scored, is_known = [], np.arange(len(targets)) >= len(members)
    for rows in np.split(np.arange(len(members)), np.cumsum([len(group) for group in groups])[:-1]):
        rows = rows[np.isfinite(quantiles[:, rows]).all(axis=0)]
        if len(rows) < 2:
            continue
        correlation = np.eye(len(rows))
        for variogram, places in model.summary.continuity:
            of_type = np.ones(len(targets), dtype=bool) if places is None else np.isin(np.arange(len(targets)), places)
            own, given = np.flatnonzero(of_type[rows]), np.flatnonzero(of_type & is_known)
            if len(own):
                found = _error_correlation(variogram, targets.coordinates, errors, rows[own], given)
                correlation[np.ix_(own, own)] = found
        scored.append(_score(quantiles[:, rows], correlation, members.values[rows], sides[rows]))
    return scored


def _error_correlation(
    variogram: Variogram, coordinates: np.ndarray, errors: np.ndarray, wanted: np.ndarray, given: np.ndarray
) -> np.ndarray:
    """Of ordinary kriging's errors at the rows `wanted`, from the nearest of those `given`. `errors` are variances."""
    covariance, centred = Covariance.of(variogram, coordinates.shape[1]), coordinates - coordinates[wanted[0]]
    if len(given) > _NEAREST_KNOWN:
        scaled = centred @ covariance.search_metric
        distances = build_tree(scaled[wanted]).query(scaled[given])[0]
        given = given[np.argsort(distances, kind="stable")[:_NEAREST_KNOWN]]
    matrix = covariance.among(centred[wanted], variogram.nugget + errors[wanted])
    if len(given):
        among_given = covariance.among(centred[given], variogram.nugget + errors[given])
        between = covariance.between(centred[given], centred[wanted])
        weights, multipliers = DualSystem.of(among_given, np.ones((len(given), 1))).solve(between, 1.0)
        matrix -= between.T @ weights + multipliers
    std = np.sqrt(np.maximum(np.diag(matrix), 1e-9 * variogram.sill))  # a test sample may repeat a known one
    correlation = matrix / np.outer(std, std)
    np.fill_diagonal(correlation, 1)
    return correlation


def _score(quantiles: np.ndarray, correlation: np.ndarray, values: np.ndarray, sides: np.ndarray) -> tuple[float, ...]:
    """A row of `GroupScores`. A member below its stated value (`sides` -1) or above it (+1) is recorded at it."""
    scores = _joint_scores(correlation, np.ptp(quantiles[np.abs(_SCORES) <= 1], axis=0))
    draws = np.column_stack([np.interp(drawn, _SCORES, table) for drawn, table in zip(scores.T, quantiles.T)])
    draws = np.clip(draws, np.where(sides < 0, values, -np.inf), np.where(sides > 0, values, np.inf))
    means, observed, levels = np.sort(draws.mean(axis=1)), values.mean(), (np.arange(_DRAWS) + 0.5) / _DRAWS
    crps = 2 * np.mean((means - observed) * ((means > observed) - levels))  # twice the mean quantile loss
    return len(values), observed, means.mean(), *np.interp([0.05, 0.95], levels, means), crps


def _joint_scores(correlation: np.ndarray, spreads: np.ndarray) -> np.ndarray:
    """Normal scores `(draws, members)` with this correlation, from a Latin hypercube that is the same in every run.

    One axis of the cube follows their sum weighted by `spreads`, so what decides the mean is sampled evenly.
    """
    variances, vectors = eigh(correlation)
    root = vectors * np.sqrt(np.maximum(variances, 0)) @ vectors.T
    axes = np.linalg.qr(np.column_stack([root @ spreads, np.eye(len(root))]))[0]
    generator, evenly = np.random.default_rng(0), ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)
    return np.column_stack([generator.permutation(evenly) for _ in root]) @ axes.T @ root
