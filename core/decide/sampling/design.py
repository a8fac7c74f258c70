"""From a model to ranked places for new samples, and to what they are expected to gain."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...data.search import build_tree
from ...model.errors import ErrorField, KrigedModel
from ...model.prediction import Prediction
from .candidates import Candidates, Points, spacing_down_holes
from .covariances import Covariances
from .greedy import Campaign, choose, losses_in_turn
from .losses import Loss, Misjudged, Variance
from .thinning import spread_sample

# How many cells judge the candidates, and how many candidates are judged, by the number of dimensions. These are
# judgements, which keep a pick to some hundredths of a second in 2D.
_JUDGING_CELLS = {2: 2500, 3: 5000}
_CANDIDATES = {2: 1000, 3: 400}
_CANDIDATES_PER_PICK = 3
MOST_PICKS = {2: 1000, 3: 200}  # the covariances of their candidates take up to half a gigabyte
CERTAIN = 1e-4  # of the ground; with less misjudged, no place is better for the limit than another
_EVEN_SHARE = 0.2  # of the candidates, which are spread evenly; the others go where the loss is


@dataclass(frozen=True, eq=False)
class Survey:
    """Nodes that stand for equal shares of the `grid`'s kept cells, with the model's `prediction` at them."""

    grid: Grid
    nodes: np.ndarray
    prediction: Prediction

    @property
    def is_whole(self) -> bool:
        return len(self.nodes) == np.count_nonzero(self.grid.active())


@dataclass(frozen=True, eq=False)
class Design:
    """The chosen places, best first.

    Attributes:
        chosen: The places.
        ends: `(places, 2)`, the third coordinate of each hole's top and bottom; NaN in 2D.
        samples: How many samples each place gives.
        spacing: The distance between the samples down a hole; `None` in 2D.
        curve: `(places + 1,)`, the mean loss over the map now, and as expected after each place. With a limit it is
            the share of the ground that is misjudged, and without one the variance.
        floor: The least mean loss that any number of samples could leave between themselves, for the nugget.
        losses: The loss now at each of the survey's nodes; NaN where the model says nothing.
        considered: How many candidates were compared.
    """

    chosen: Candidates
    ends: np.ndarray
    samples: np.ndarray
    spacing: float | None
    curve: np.ndarray
    floor: float
    losses: np.ndarray
    considered: int


def design_samples(
    model: KrigedModel,
    survey: Survey,
    candidates: Candidates,
    sampled: np.ndarray,
    threshold: float | None,
    count: int,
    generator: np.random.Generator,
    threads: int | None,
    feedback: Feedback,
) -> Design:
    """Choose `count` of the `candidates`, given the places `(n, dimensions)` that are `sampled` already.

    The loss is the misjudged ground if there is a `threshold`, and otherwise the variance. The cells that the
    places were chosen for would flatter them, so where the cells are only a sample, the curve comes from another.
    """
    grid = survey.grid
    stated = _loss(survey.prediction, threshold)
    losses = stated.after(np.zeros(1))
    if not np.isfinite(losses).any():
        raise InputError(tr("The model gives no cell a value, so no place is better than another. Check the rasters."))
    guiding = stated
    if threshold is not None and np.nanmean(losses) < CERTAIN:
        feedback.note(tr("No ground is in doubt, so the places are those that lower the variance of the map most."))
        guiding = _loss(survey.prediction, None)
    sizes = np.nan_to_num(guiding.after(np.zeros(1)))
    sizes = sizes if sizes.any() else np.isfinite(losses).astype(float)

    places = grid.coordinates(survey.nodes)
    candidates = _thinned(candidates, places, sizes, count, generator)
    spacing = spacing_down_holes(sampled, grid)
    points = Points.of(candidates, grid, spacing)
    size = points.nodes.shape[1]

    most_cells = _JUDGING_CELLS[grid.dimensions]
    guides, guide_weights = spread_sample(places, sizes, most_cells, generator)
    judges, judge_weights = spread_sample(places, np.nan_to_num(losses), most_cells, generator)
    cells = np.union1d(guides, judges)
    whole_map = survey.is_whole and np.count_nonzero(sizes) <= most_cells
    fields = _error_fields(model, points, survey.nodes[cells], feedback.part(0, 0.1))
    flat = points.coordinates.reshape(-1, grid.dimensions)
    covariances = Covariances.of(fields, flat, places[cells], whole_map, threads, feedback.part(0.1, 0.4))
    _allow_for_sample_counts(covariances, fields, points)

    def campaign(rows: np.ndarray, some_cells: np.ndarray) -> Campaign:
        of_points = (rows[:, None] * size + np.arange(size)).ravel()
        of_cells = np.searchsorted(cells, some_cells)
        among = covariances.among_points[np.ix_(of_points, of_points)]
        with_cells = covariances.with_cells[np.ix_(of_points, of_cells)]
        return Campaign.of(among, with_cells, covariances.cell_variances[of_cells], size)

    room = build_tree(sampled[:, :2]).query(candidates.plan)[0]
    everyone = campaign(np.arange(len(candidates)), guides)
    count = min(count, len(candidates))
    best = choose(everyone, guiding.take(guides), guide_weights, candidates.plan, room, count, feedback.part(0.4, 1))
    del everyone

    now = float(np.nanmean(losses))
    curve, floor = np.full(count + 1, now), now
    if len(judges):
        judged = stated.take(judges)
        totals = losses_in_turn(campaign(best, judges), judged, judge_weights, feedback)
        curve = now * totals / totals[0]
        learnable = _learnable(fields, covariances.cell_variances)[np.searchsorted(cells, judges)]
        floor = min(now * float(judged.after(learnable) @ judge_weights) / totals[0], curve[-1])
    samples = np.round(points.samples[best].sum(axis=1)).astype(int)
    return Design(candidates.take(best), points.ends[best], samples, spacing, curve, floor, losses, len(candidates))


def _loss(prediction: Prediction, threshold: float | None) -> Loss:
    return Variance.of(prediction) if threshold is None else Misjudged(prediction.exceedance(threshold))


def _thinned(
    candidates: Candidates, places: np.ndarray, losses: np.ndarray, picks: int, generator: np.random.Generator
) -> Candidates:
    """As many candidates as can be compared, most of them where the `losses` at the survey's `places` are high."""
    most = max(_CANDIDATES[places.shape[1]], _CANDIDATES_PER_PICK * picks)
    if len(candidates) <= most:
        return candidates
    if len(candidates) > len(places):
        candidates = candidates.take(np.sort(generator.choice(len(candidates), max(len(places), most), replace=False)))
    # In 3D the nearest nodes in plan lie on many levels, so their mean stands for the hole.
    neighbours = min(1 if places.shape[1] == 2 else 16, len(places))
    near = build_tree(places[:, :2]).query(candidates.plan, neighbours)[1].reshape(len(candidates), neighbours)
    local = losses[near].mean(axis=1)
    sizes = _EVEN_SHARE + (1 - _EVEN_SHARE) * local / (local.mean() or 1)
    return candidates.take(spread_sample(candidates.plan, sizes, most, generator)[0])


def _error_fields(model: KrigedModel, points: Points, cells: np.ndarray, feedback: Feedback) -> list[ErrorField]:
    """The parts of the model's error at the `points` and then at the `cells`, and zero at idle points."""
    nodes, rows = np.unique(np.concatenate([points.nodes.ravel(), cells]), return_inverse=True)
    is_used = np.concatenate([points.samples.ravel() > 0, np.ones(len(cells), dtype=bool)])
    fields = []
    for field in model.error_fields(nodes, feedback):
        # Where a raster has a gap, the model says nothing.
        is_known = np.isfinite(field.scale + field.trend.sum(axis=1))
        field = replace(field, scale=np.nan_to_num(field.scale), trend=np.nan_to_num(field.trend))
        fields.append(field.take(rows).times((is_used & is_known[rows]).astype(float)))
    return fields


def _allow_for_sample_counts(covariances: Covariances, fields: list[ErrorField], points: Points) -> None:
    """A point that stands for several samples down a hole has only a share of their nugget and their error."""
    samples = np.maximum(points.samples.ravel(), 1)
    noise = np.sum([field.variogram.nugget * field.scale**2 + field.reading_variance for field in fields], axis=0)
    variances = np.diag(covariances.among_points)
    np.fill_diagonal(
        covariances.among_points, variances - np.minimum(noise[: len(samples)], variances) * (1 - 1 / samples)
    )


def _learnable(fields: list[ErrorField], cell_variances: np.ndarray) -> np.ndarray:
    """The share of each cell's variance that is no nugget, which samples at other places can explain."""
    nuggets = np.sum([field.variogram.nugget * field.scale**2 for field in fields], axis=0)[-len(cell_variances) :]
    return np.clip(1 - nuggets / np.where(cell_variances > 0, cell_variances, np.inf), 0, 1)
