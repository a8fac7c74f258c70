"""Cross-validation of the means of groups of samples, which is the nearest that samples get to checking areas.

Errors that neighbours share do not average out, so a model can pass for single samples and still be too sure of an
area. The samples are therefore split into compact *groups*, whose *members* are hidden together, and each group's mean
is predicted. To save time, groups that lie apart are hidden in the same *fold*, for which one model is built.

The model predicts each member on its own. A Gaussian copula joins those predictions: normal scores are drawn with the
correlation of the errors of ordinary kriging, and each is turned into the same quantile of its member's prediction.
That is exact for ordinary kriging without a transform, and otherwise an approximation.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.special import bdtr, ndtr, ndtri

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..base.parallel import single_threaded_blas
from ..data.samples import Samples, clean_samples, concatenate_samples, select_samples, stated_errors
from ..data.search import build_tree
from ..methods.request import Request
from ..model.variable import Variable
from ..observations.observations import Observations
from ..transform.protocol import Transform
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram

# These are judgements, each for the reason given.
_SPLITS = 5  # halvings, so at most 32 groups: more would be too small to stand for areas
_SMALLEST_GROUP = 5  # samples; the mean of fewer is much like a single sample
_FEWEST_GROUPS = 4  # with fewer, a fold would take away a third of the samples or more
_MOST_FOLDS = 8  # each builds a model
_MOST_MEMBERS = 50  # the mean of so many is close to the whole group's
_MOST_KNOWN_SAMPLES = 300  # the nearest; farther ones are screened, and hardly change the errors' correlation
_DRAWS = 2000  # give the interval's ends to a few percent of its width
_TABULATED_SCORES = np.linspace(-4, 4, 161)  # where a member's quantiles are known; the draws reach about as far
_FALSE_ALARMS = 0.025  # how often honest intervals may be called too narrow
_LEAST_VARIANCE = 1e-9  # of the sill, for a test sample that repeats a known one and so has no error

_DRAW_PROBABILITIES = (np.arange(_DRAWS) + 0.5) / _DRAWS  # the cumulative probability of each draw, once sorted


@dataclass(frozen=True, eq=False)
class GroupScores:
    """How well the means of held-out groups of samples are predicted. It is the `groups` of a `Validation`.

    Values are in the samples' units.

    Attributes
    ----------
    sizes : ndarray of int, shape (groups,)
        The number of each group's samples that were scored, at most 50.
    observed : ndarray, shape (groups,)
        The mean of those samples.
    mean : ndarray, shape (groups,)
        The expected value of that mean, as predicted without the group.
    lower, upper : ndarray, shape (groups,)
        The ends of the prediction's central 90% interval.
    crps : ndarray, shape (groups,)
        The prediction's continuous ranked probability score. Lower is better.

    Examples
    --------
    >>> import condsim
    >>> places = np.random.default_rng(1).uniform(0, 100, (24, 2))
    >>> samples = condsim.Samples(places, np.sin(places[:, 0] / 20))
    >>> raw = condsim.Distribution(transform="none")
    >>> validation = condsim.cross_validate(samples, "0.5 spherical(60)", distribution=raw, groups=True, seed=1)
    >>> validation.groups.sizes.tolist()
    [6, 6, 6, 6]
    """

    sizes: np.ndarray
    observed: np.ndarray
    mean: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    crps: np.ndarray

    @property
    def inside(self) -> np.ndarray:
        """Whether each group's interval holds its observed mean, ends included, at the precision of a raster."""
        lower, observed, upper = np.array([self.lower, self.observed, self.upper], dtype=np.float32)
        return (lower <= observed) & (observed <= upper)

    @property
    def coverage(self) -> float:
        """The share of the groups whose interval holds the observed mean. It should be near 0.9."""
        return float(self.inside.mean())

    @property
    def mean_crps(self) -> float:
        """The mean of `crps` over the groups."""
        return float(self.crps.mean())

    @property
    def too_narrow(self) -> bool:
        """Whether the intervals miss more often than chance explains, by a one-sided binomial test at 2.5%."""
        return bool(bdtr(int(self.inside.sum()), len(self.sizes), 0.9) < _FALSE_ALARMS)


class _GroupScore(NamedTuple):
    """One group's entry in each array of `GroupScores`."""

    size: int
    observed: float
    mean: float
    lower: float
    upper: float
    crps: float


def score_groups(request: Request, test: Samples | None, feedback: Feedback) -> GroupScores | None:
    """Predict the means of groups of the request's samples from the rest, or of groups of `test` samples from all.

    Returns `None` if too few groups can be formed or predicted. It warns if the intervals are too narrow.
    """
    if request.samples is None:
        return None
    quiet = feedback.muted()
    samples = clean_samples(request.samples, request.grid.dimensions, quiet)
    held_out = samples if test is None else clean_samples(test, request.grid.dimensions, quiet)
    groups, boxes = split_in_plan(held_out.coordinates)
    if len(groups) < _FEWEST_GROUPS:
        feedback.note(tr("There are too few samples, or too few places in plan, to score the means of groups."))
        return None
    folds = folds_apart(boxes) if test is None else np.zeros(len(groups), dtype=int)
    transform = None
    if stated_errors(samples).any() or stated_errors(held_out).any():
        transform = Variable.of(samples, request.grid, request.distribution, request.settings.mean, quiet).transform

    group_scores = []
    fold_count = folds.max() + 1
    for fold in range(fold_count):
        hidden_groups = [groups[index] for index in np.flatnonzero(folds == fold)]
        known_samples = samples
        if test is None:
            known_rows = np.delete(np.arange(len(samples)), np.concatenate(hidden_groups))
            known_samples = select_samples(samples, known_rows)
        try:
            with single_threaded_blas():
                group_scores += _score_fold(request, known_samples, held_out, hidden_groups, transform, quiet)
        except InputError as error:
            text = tr(
                "Some groups are not scored, since no model can be made without them, so the check of means over areas "
                "rests on the others alone: {reason}"
            )
            feedback.warn(text.format(reason=error))
        feedback.progress((fold + 1) / fold_count)
    if len(group_scores) < _FEWEST_GROUPS:
        feedback.note(tr("Too few groups of samples could be predicted to score their means."))
        return None

    sizes, observed, mean, lower, upper, crps = np.transpose(group_scores)
    scores = GroupScores(sizes.astype(int), observed, mean, lower, upper, crps)
    if scores.too_narrow:
        text = tr(
            "The 90% interval holds the mean of only {inside} of {count} groups of samples, so the uncertainty over "
            "areas is understated. Leave VARIOGRAM out if you gave one, or give a TREND_ORDER, or soil or rock types "
            "as DOMAIN_LAYER."
        )
        feedback.warn(text.format(inside=scores.inside.sum(), count=len(group_scores)))
    return scores


def split_in_plan(coordinates: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """Split samples into compact groups by halving them again and again in plan, so that a vertical hole stays whole.

    Returns each group's row numbers in `coordinates`, and the groups' rectangles, which tile the samples' bounding
    box. Those are `(groups, 2, 2)`: the low and the high corner, each as x and y.
    """
    plan = coordinates[:, :2]
    bounding_box = np.array([plan.min(axis=0), plan.max(axis=0)])
    pieces = [(np.arange(len(plan)), bounding_box)]
    for _ in range(_SPLITS):
        halves = []
        for rows, box in pieces:
            halves += _halve(plan, rows, box)
        pieces = halves
    groups = [rows for rows, _ in pieces]
    boxes = np.array([box for _, box in pieces])
    return groups, boxes


def _halve(plan: np.ndarray, rows: np.ndarray, box: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Cut a group across its longer side, in the gap between samples that is nearest to its median.

    The group is the `rows` of `plan`, which has all samples' x and y, and `box` has its low and its high corner.
    Returns the rows and the box of each half, or of the whole group if every cut would leave a half too small.
    """
    axis = int(np.ptp(plan[rows], axis=0).argmax())
    rows = rows[np.argsort(plan[rows, axis], kind="stable")]
    cuts = 1 + np.flatnonzero(np.diff(plan[rows, axis]) > 0)  # each as the number of samples before it
    cuts = cuts[np.minimum(cuts, len(rows) - cuts) >= _SMALLEST_GROUP]
    if not len(cuts):
        return [(rows, box)]
    cut = cuts[np.abs(cuts - len(rows) / 2).argmin()]
    border = plan[rows[cut - 1 : cut + 1], axis].mean()
    low_box, high_box = box.copy(), box.copy()
    low_box[1, axis] = high_box[0, axis] = border
    return [(rows[:cut], low_box), (rows[cut:], high_box)]


def folds_apart(boxes: np.ndarray) -> np.ndarray:
    """Return a fold, numbered from 0, for each of the rectangles of `split_in_plan`, keeping those that touch apart.

    Each rectangle in its turn joins the fold that holds the fewest that it touches, and among such folds the emptiest.
    """
    starts_before_end = np.all(boxes[:, None, 0] <= boxes[:, 1], axis=-1)
    touching = starts_before_end & starts_before_end.T
    fold_numbers = np.arange(min(len(boxes), _MOST_FOLDS))
    folds = np.full(len(boxes), -1)
    for index in np.argsort(-touching.sum(axis=1), kind="stable"):  # the hardest to place go first
        is_in_fold = folds == fold_numbers[:, None]
        fold_sizes = is_in_fold.sum(axis=1)
        touched_counts = np.sum(is_in_fold & touching[index], axis=1)
        folds[index] = np.lexsort((fold_sizes, touched_counts))[0]
    return folds


def _score_fold(
    request: Request,
    known_samples: Samples,
    held_out: Samples,
    groups: list[np.ndarray],
    transform: Transform | None,
    feedback: Feedback,
) -> list[_GroupScore]:
    """Build the request's model of the `known_samples`, and score its prediction of each group's mean.

    Each of `groups` holds row numbers in `held_out`. A large group is thinned, and one in which fewer than two members
    can be predicted is skipped. `transform` turns measurement errors into errors of the normal scores, and is `None`
    if no sample has one.
    """
    groups = [np.sort(np.random.default_rng(0).permutation(rows)[:_MOST_MEMBERS]) for rows in groups]
    members = select_samples(held_out, np.concatenate(groups))
    # The known samples are targets too, though never predicted, so that the model tells their rock types.
    targets = concatenate_samples(members, known_samples)
    member_rows = np.arange(len(members))
    target_rows = np.arange(len(targets))
    is_known = target_rows >= len(members)
    # The model predicts at the targets, by their row numbers, and gives NaN where it says nothing.
    model = request.model(feedback, samples=known_samples, targets=targets)
    quantiles = model.predict(member_rows, feedback).quantiles(ndtr(_TABULATED_SCORES))
    error_variances = np.zeros(len(targets))
    if transform is not None:
        _, error_variances = transform.errors_in_scores(Observations.of(targets))
    sides = np.zeros(len(members)) if members.censored is None else members.censored

    scores = []
    group_ends = np.cumsum([len(group) for group in groups])
    for group_rows in np.split(member_rows, group_ends[:-1]):
        rows = group_rows[np.isfinite(quantiles[:, group_rows]).all(axis=0)]
        if len(rows) < 2:
            continue
        # Each rock type has its own variogram, and the errors in different rock types are taken as independent.
        correlation = np.eye(len(rows))
        for variogram, places in model.summary.continuity:  # `places` are rows of the targets; `None` is all
            is_of_type = np.ones(len(targets), dtype=bool) if places is None else np.isin(target_rows, places)
            members_of_type = np.flatnonzero(is_of_type[rows])
            known_of_type = np.flatnonzero(is_of_type & is_known)
            if len(members_of_type):
                correlation[np.ix_(members_of_type, members_of_type)] = _error_correlation(
                    variogram, targets.coordinates, error_variances, rows[members_of_type], known_of_type
                )
        scores.append(_score_group(quantiles[:, rows], correlation, members.values[rows], sides[rows]))
    return scores


def _error_correlation(
    variogram: Variogram,
    coordinates: np.ndarray,
    error_variances: np.ndarray,
    member_rows: np.ndarray,
    known_rows: np.ndarray,
) -> np.ndarray:
    """Return the correlation `(members, members)` of the errors of ordinary kriging from the nearest known samples.

    `member_rows` and `known_rows` index the `coordinates` and the `error_variances` of measurement. The errors'
    covariance is C - Kᵀ W - m, where C is the covariance among the members, K is that between the known samples and
    the members, W holds the kriging weights and m the Lagrange multipliers. Without known samples it is C.
    """
    covariance = Covariance.of(variogram, coordinates.shape[1])
    centred = coordinates - coordinates[member_rows[0]]
    if len(known_rows) > _MOST_KNOWN_SAMPLES:
        scaled = centred @ covariance.search_metric
        distances = build_tree(scaled[member_rows]).query(scaled[known_rows])[0]
        known_rows = known_rows[np.argsort(distances, kind="stable")[:_MOST_KNOWN_SAMPLES]]

    error_covariance = covariance.among(centred[member_rows], variogram.nugget + error_variances[member_rows])
    if len(known_rows):
        among_known = covariance.among(centred[known_rows], variogram.nugget + error_variances[known_rows])
        between = covariance.between(centred[known_rows], centred[member_rows])
        weights, multipliers = DualSystem.of(among_known, np.ones((len(known_rows), 1))).solve(between, 1.0)
        error_covariance -= between.T @ weights + multipliers
    std = np.sqrt(np.maximum(np.diag(error_covariance), _LEAST_VARIANCE * variogram.sill))
    correlation = error_covariance / np.outer(std, std)
    np.fill_diagonal(correlation, 1)
    return correlation


def _score_group(quantiles: np.ndarray, correlation: np.ndarray, values: np.ndarray, sides: np.ndarray) -> _GroupScore:
    """Draw a group's mean from the copula, and score the draws against the mean of the members' observed `values`.

    `quantiles` `(scores, members)` are the members' predictions at `_TABULATED_SCORES`, and `correlation` is that of
    their errors. `sides` is -1 for a member that is only known to lie below its value, +1 for one above it, and
    otherwise 0. Draws beyond such a limit count as the limit, as the observation does.
    """
    spreads = np.ptp(quantiles[np.abs(_TABULATED_SCORES) <= 1], axis=0)  # about two standard deviations
    normal_scores = _correlated_scores(correlation, spreads)
    draws = np.column_stack(
        [np.interp(scores, _TABULATED_SCORES, table) for scores, table in zip(normal_scores.T, quantiles.T)]
    )
    floors = np.where(sides < 0, values, -np.inf)
    ceilings = np.where(sides > 0, values, np.inf)
    drawn_means = np.sort(np.clip(draws, floors, ceilings).mean(axis=1))

    observed = values.mean()
    lower, upper = np.interp([0.05, 0.95], _DRAW_PROBABILITIES, drawn_means)
    quantile_losses = (drawn_means - observed) * ((drawn_means > observed) - _DRAW_PROBABILITIES)
    crps = 2 * np.mean(quantile_losses)
    return _GroupScore(len(values), observed, drawn_means.mean(), lower, upper, crps)


def _correlated_scores(correlation: np.ndarray, spreads: np.ndarray) -> np.ndarray:
    """Return normal scores `(draws, members)` with this correlation, from a Latin hypercube with a fixed seed.

    The cube is turned so that its first axis follows the sum of the scores weighted by `spreads`, the widths of the
    members' predictions. That sum nearly decides the group's mean, which is then sampled evenly.
    """
    eigenvalues, eigenvectors = eigh(correlation)
    square_root = (eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))) @ eigenvectors.T
    member_count = len(square_root)
    axes, _ = np.linalg.qr(np.column_stack([square_root @ spreads, np.eye(member_count)]))
    generator = np.random.default_rng(0)
    even_scores = ndtri(_DRAW_PROBABILITIES)
    hypercube = np.column_stack([generator.permutation(even_scores) for _ in range(member_count)])
    return hypercube @ axes.T @ square_root
