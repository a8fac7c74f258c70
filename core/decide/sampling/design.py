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
from .candidates import Candidates, Points, hole_ends, levels_to_sample, spacing_down_holes
from .covariances import Covariances
from .greedy import Campaign, choose, losses_in_turn
from .losses import Loss, Misjudged, Variance
from .thinning import spread_sample

# How many cells judge the candidates, and how many candidates are judged, by the number of dimensions. These are
# judgements, which keep a pick to some hundredths of a second in 2D.
_JUDGING_CELLS = {2: 2500, 3: 5000}
_CANDIDATES = {2: 1000, 3: 400}
_CANDIDATES_PER_PICK = 3
# Holes are compared by a few points each. The gain of those that are chosen is found from more.
_POINTS_TO_COMPARE_HOLES = 10
_MOST_POINTS_IN_HOLE, _MOST_POINTS = 120, 6000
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
        ends: `(places, 2)`, the third coordinate of each hole's top and bottom; `None` in 2D.
        spacing: The distance between the samples down a hole; `None` in 2D.
        curve: `(places + 1,)`, the mean loss over the map now, and as expected after each place. With a limit it is
            the share of the ground that is misjudged, and without one the variance.
        floor: The least mean loss that any number of samples could leave between themselves, for the nugget.
        losses: The loss now at each of the survey's nodes; NaN where the model says nothing.
        considered: How many candidates were compared.
        in_sampled_cells: The gain in the mean loss from the sampled cells themselves, if each cell was counted; else 0.
    """

    chosen: Candidates
    ends: np.ndarray | None
    spacing: float | None
    curve: np.ndarray
    floor: float
    losses: np.ndarray
    considered: int
    in_sampled_cells: float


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
    levels = levels_to_sample(sampled, grid, spacing)
    most_cells = _JUDGING_CELLS[grid.dimensions]
    whole_map = survey.is_whole and np.count_nonzero(sizes) <= most_cells

    def covariances_of(points: Points, cells: np.ndarray, stage: Feedback) -> Covariances:
        fields = _error_fields(model, points, survey.nodes[cells], stage.part(0, 0.3))
        flat = points.coordinates.reshape(-1, grid.dimensions)
        shares_nugget = whole_map and points.thinning == 1
        return Covariances.of(fields, flat, points.stand_ins(places[cells]), shares_nugget, threads, stage.part(0.3, 1))

    points = Points.of(candidates, grid, levels, _POINTS_TO_COMPARE_HOLES)
    cells, weights = spread_sample(places, sizes, most_cells, generator)
    campaign = Campaign.of(covariances_of(points, cells, feedback.part(0, 0.25)), points.nodes.shape[1])
    room = build_tree(sampled[:, :2]).query(candidates.plan)[0]
    count = min(count, len(candidates))
    best = choose(campaign, guiding.take(cells), weights, candidates.plan, room, count, feedback.part(0.25, 0.8))
    del campaign
    chosen = candidates.take(best)

    now = float(np.nanmean(losses))
    curve, floor, in_sampled_cells = np.full(count + 1, now), now, 0.0
    cells, weights = spread_sample(places, np.nan_to_num(losses), most_cells, generator)
    if len(cells):
        points = Points.of(chosen, grid, levels, min(_MOST_POINTS_IN_HOLE, _MOST_POINTS // count))
        covariances, loss = covariances_of(points, cells, feedback.part(0.8, 1)), stated.take(cells)
        weights *= now / (losses[cells] @ weights)
        curve = losses_in_turn(Campaign.of(covariances, points.nodes.shape[1]), loss, weights, feedback)
        floor = min(float(loss.after(_learnable(covariances)) @ weights), curve[-1])
        if whole_map:
            in_sampled_cells = float(losses[cells] * np.isin(survey.nodes[cells], points.nodes) @ weights)
    return Design(chosen, hole_ends(chosen, grid), spacing, curve, floor, losses, len(candidates), in_sampled_cells)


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
    is_used = np.concatenate([points.is_used.ravel(), np.ones(len(cells), dtype=bool)])
    fields = []
    for field in model.error_fields(nodes, feedback):
        # Where a raster has a gap, the model says nothing.
        is_known = np.isfinite(field.scale + field.trend.sum(axis=1))
        field = replace(field, scale=np.nan_to_num(field.scale), trend=np.nan_to_num(field.trend))
        fields.append(field.take(rows).times((is_used & is_known[rows]).astype(float)))
    return fields


def _learnable(covariances: Covariances) -> np.ndarray:
    """The share of each cell's variance that samples at other places can explain."""
    variances = np.where(covariances.cell_variances > 0, covariances.cell_variances, np.inf)
    return np.clip(1 - covariances.cell_nuggets / variances, 0, 1)
