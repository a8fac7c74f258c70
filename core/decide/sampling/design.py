"""From a model to ranked places for new samples, and to what they are expected to gain.

A cell's *loss* is what is still wrong with the map there: its chance of being put on the wrong side of a limit, or
without a limit its variance. A *candidate* is a place where one could sample, and its *points* are its one sample in
2D, or those down a vertical hole in 3D. Candidates are picked one by one, each to lower the mean loss most.

A large map has too many cells and candidates to compare them all. So a *survey* of evenly spread nodes stands for the
map. From it, *judging cells* are drawn, mostly where the loss is high, each with a weight for the ground that it stands
for. The candidates are thinned in a like way.

`loss.after(r²)` gives each cell's loss once new samples explain that share of its variance, and so today's loss at
`NOTHING_EXPLAINED`. A `Campaign` holds the covariances of the errors, and updates them as candidates are taken.
"""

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
from .greedy import Campaign, choose_greedily, losses_in_turn
from .losses import NOTHING_EXPLAINED, Loss, Misjudged, Variance
from .thinning import spread_sample

# All of these numbers are judgements. The dictionaries are by the number of dimensions.
# How many cells judge, and how many candidates are judged. These keep a pick to some hundredths of a second in 2D.
_JUDGING_CELLS = {2: 2500, 3: 5000}
_CANDIDATES = {2: 1000, 3: 400}
_CANDIDATES_PER_PICK = 3  # more candidates are judged, where that is needed to have so many for each pick
MOST_PICKS = {2: 1000, 3: 200}  # the covariances of their candidates take up to half a gigabyte
_EVEN_SHARE = 0.2  # of the thinned candidates, which are spread evenly; the others go where the loss is
_NODES_PER_CANDIDATE = {2: 1, 3: 16}  # the nearest nodes in plan, whose mean loss is taken for a candidate's
# Holes are compared by a few points each. The gain of those that are chosen is found from more.
_POINTS_TO_COMPARE_HOLES = 10
_MOST_POINTS_IN_HOLE = 120
_MOST_POINTS = 6000  # in all the chosen holes together
CERTAIN = 1e-4  # with less than this share of the ground misjudged, no place is better for the limit than another


@dataclass(frozen=True, eq=False)
class Survey:
    """Nodes that stand for equal shares of the map, with what the model says at them.

    Attributes
    ----------
    grid
        The map.
    nodes
        The numbers of some or all of the cells that the grid keeps.
    prediction
        The distribution of the variable at each of those nodes.
    """

    grid: Grid
    nodes: np.ndarray
    prediction: Prediction

    @property
    def is_whole(self) -> bool:
        """Whether the nodes are all the cells that the grid keeps."""
        return len(self.nodes) == np.count_nonzero(self.grid.active())


@dataclass(frozen=True, eq=False)
class Design:
    """The chosen places, and what they are expected to gain.

    Attributes
    ----------
    chosen
        The places, best first.
    ends
        `(places, 2)`, the third coordinate of each hole's top and bottom; `None` in 2D.
    spacing
        The distance between the samples down a hole; `None` in 2D.
    curve
        `(places + 1,)`, the mean loss over the map now, and as expected after each place. With a limit it is the share
        of the ground that is misjudged, and without one the variance.
    floor
        The mean loss that the nugget would leave between the samples, however many were taken. It is at most the
        curve's last value.
    losses
        The loss now at each of the survey's nodes; NaN where the model says nothing.
    compared_count
        How many candidates were compared.
    gain_in_sampled_cells
        The part of today's mean loss that lies in the very cells that would be sampled. It is 0 where the judging cells
        are not the whole map.
    """

    chosen: Candidates
    ends: np.ndarray | None
    spacing: float | None
    curve: np.ndarray
    floor: float
    losses: np.ndarray
    compared_count: int
    gain_in_sampled_cells: float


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
    """Choose `count` of the `candidates`, or all if they are fewer, and return them with their expected gain.

    `sampled` `(n, dimensions)` are the places of the present samples. The loss is the misjudged ground if there is a
    `threshold`, and otherwise the variance. If the threshold leaves no ground in doubt, the variance guides the choice,
    but the misjudged ground is still what is stated. Raises `InputError` if the `model` gives no cell a value.
    """
    grid = survey.grid
    stated_loss = _loss_for(survey.prediction, threshold)
    losses = stated_loss.after(NOTHING_EXPLAINED)
    if not np.isfinite(losses).any():
        raise InputError(tr("The model gives no cell a value, so no place is better than another. Check the rasters."))

    guiding_loss = stated_loss
    if threshold is not None and np.nanmean(losses) < CERTAIN:
        feedback.note(tr("No ground is in doubt, so the places are those that lower the variance of the map most."))
        guiding_loss = _loss_for(survey.prediction, None)
    importance = np.nan_to_num(guiding_loss.after(NOTHING_EXPLAINED))
    if not importance.any():
        importance = np.isfinite(losses).astype(float)

    node_places = grid.coordinates(survey.nodes)
    candidates = _thin_candidates(candidates, node_places, importance, count, generator)
    spacing = spacing_down_holes(sampled, grid)
    judge = _Judge(
        model=model,
        survey=survey,
        node_places=node_places,
        hole_levels=levels_to_sample(sampled, grid, spacing),
        is_whole_map=survey.is_whole and np.count_nonzero(importance) <= _JUDGING_CELLS[grid.dimensions],
        generator=generator,
        threads=threads,
    )
    chosen = judge.choose(candidates, min(count, len(candidates)), guiding_loss, importance, sampled, feedback)
    curve, floor, gain_in_sampled_cells = judge.forecast(chosen, stated_loss, losses, feedback.part(0.8, 1))
    return Design(
        chosen=chosen,
        ends=hole_ends(chosen, grid),
        spacing=spacing,
        curve=curve,
        floor=floor,
        losses=losses,
        compared_count=len(candidates),
        gain_in_sampled_cells=gain_in_sampled_cells,
    )


@dataclass(frozen=True, eq=False)
class _Judge:
    """What is needed to judge candidates by what they would tell of the map.

    Attributes
    ----------
    model
        The model, which gives the errors of kriging.
    survey
        The nodes from which the judging cells are drawn.
    node_places
        `(nodes, dimensions)`, their coordinates.
    hole_levels
        The numbers of the levels on which a new hole has its samples.
    is_whole_map
        Whether every cell of the map that has any loss judges, so that none stands for others.
    generator
        The source of the random draws of judging cells.
    threads
        The most threads to use; `None` for the default.
    """

    model: KrigedModel
    survey: Survey
    node_places: np.ndarray
    hole_levels: np.ndarray
    is_whole_map: bool
    generator: np.random.Generator
    threads: int | None

    def choose(
        self,
        candidates: Candidates,
        count: int,
        loss: Loss,
        importance: np.ndarray,
        sampled: np.ndarray,
        feedback: Feedback,
    ) -> Candidates:
        """Return the `count` of the `candidates` that lower the `loss` at the survey's nodes most, best first.

        The judging cells are drawn in proportion to the `importance` of each node. Of equally good candidates, that is
        taken which lies farthest from the places `(n, dimensions)` that are `sampled` already, or chosen before it.
        """
        points = Points.of(candidates, self.survey.grid, self.hole_levels, _POINTS_TO_COMPARE_HOLES)
        cells, weights = self._draw_cells(importance)
        campaign = Campaign.of(self._covariances(points, cells, feedback.part(0, 0.25)), points.per_candidate)
        clearances, _ = build_tree(sampled[:, :2]).query(candidates.plan)
        picking = feedback.part(0.25, 0.8)
        picks = choose_greedily(campaign, loss.take(cells), weights, candidates.plan, clearances, count, picking)
        return candidates.take(picks)

    def forecast(
        self, chosen: Candidates, loss: Loss, losses_now: np.ndarray, feedback: Feedback
    ) -> tuple[np.ndarray, float, float]:
        """Return the `curve`, the `floor` and the `gain_in_sampled_cells` of a `Design` of the `chosen` places.

        `loss` is that at the survey's nodes, and `losses_now` are its values before any new sample. The cells that the
        places were chosen for would flatter them, so the judging cells are drawn anew.
        """
        mean_now = float(np.nanmean(losses_now))
        cells, weights = self._draw_cells(np.nan_to_num(losses_now))
        if not len(cells):  # no node has any loss
            return np.full(len(chosen) + 1, mean_now), mean_now, 0.0
        weights *= mean_now / (losses_now[cells] @ weights)  # so that the curve starts at the whole survey's mean

        most_in_hole = min(_MOST_POINTS_IN_HOLE, _MOST_POINTS // len(chosen))
        points = Points.of(chosen, self.survey.grid, self.hole_levels, most_in_hole)
        covariances = self._covariances(points, cells, feedback)
        cell_loss = loss.take(cells)
        curve = losses_in_turn(Campaign.of(covariances, points.per_candidate), cell_loss, weights, feedback)

        loss_from_nugget = float(cell_loss.after(_explainable_shares(covariances)) @ weights)
        gain_in_sampled_cells = 0.0
        if self.is_whole_map:
            is_sampled = np.isin(self.survey.nodes[cells], points.nodes)
            gain_in_sampled_cells = float((losses_now[cells] * is_sampled) @ weights)
        return curve, min(loss_from_nugget, curve[-1]), gain_in_sampled_cells

    def _draw_cells(self, importance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Draw judging cells by each node's `importance`. Return their rows in the survey, and their weights."""
        most_cells = _JUDGING_CELLS[self.survey.grid.dimensions]
        return spread_sample(self.node_places, importance, most_cells, self.generator)

    def _covariances(self, points: Points, cells: np.ndarray, feedback: Feedback) -> Covariances:
        """Return the covariances of the errors at the `points`, and at the `cells`, which are rows in the survey."""
        fields = _error_fields(self.model, points, self.survey.nodes[cells], feedback.part(0, 0.3))
        return Covariances.of(
            fields,
            points=points.coordinates.reshape(-1, self.survey.grid.dimensions),
            cells=points.shift_towards_points(self.node_places[cells]),
            shares_nugget=self.is_whole_map and points.thinning == 1,
            threads=self.threads,
            feedback=feedback.part(0.3, 1),
        )


def _loss_for(prediction: Prediction, threshold: float | None) -> Loss:
    """Return the loss at the places of a `prediction`: the chance of misjudging a `threshold`, or else the variance."""
    if threshold is None:
        return Variance.of(prediction)
    return Misjudged(prediction.exceedance(threshold))


def _thin_candidates(
    candidates: Candidates,
    node_places: np.ndarray,
    node_losses: np.ndarray,
    pick_count: int,
    generator: np.random.Generator,
) -> Candidates:
    """Return as many of the `candidates` as can be compared for `pick_count` picks, which may be all of them.

    Otherwise they are drawn evenly spread, and mostly where the `node_losses` are high. Those are the losses at the
    survey's nodes, which lie at `node_places` `(nodes, dimensions)`.
    """
    node_count, dimensions = node_places.shape
    most_candidates = max(_CANDIDATES[dimensions], _CANDIDATES_PER_PICK * pick_count)
    if len(candidates) <= most_candidates:
        return candidates
    if len(candidates) > node_count:  # the survey cannot tell so many apart, so a plain random draw comes first
        rows = generator.choice(len(candidates), max(node_count, most_candidates), replace=False)
        candidates = candidates.take(np.sort(rows))

    # In 3D the nearest nodes in plan lie on many levels, so their mean stands for the hole.
    neighbour_count = min(_NODES_PER_CANDIDATE[dimensions], node_count)
    _, near_nodes = build_tree(node_places[:, :2]).query(candidates.plan, neighbour_count)
    local_losses = node_losses[near_nodes.reshape(len(candidates), neighbour_count)].mean(axis=1)
    importance = _EVEN_SHARE + (1 - _EVEN_SHARE) * local_losses / (local_losses.mean() or 1)
    rows, _ = spread_sample(candidates.plan, importance, most_candidates, generator)
    return candidates.take(rows)


def _error_fields(model: KrigedModel, points: Points, cell_nodes: np.ndarray, feedback: Feedback) -> list[ErrorField]:
    """Return the independent parts of the model's error, with a row for each of the `points` and then for each cell.

    `cell_nodes` are the cells' numbers on the grid. A part is zero at the points that are not used, and wherever the
    model says nothing, as in a gap of one of its rasters.
    """
    all_nodes = np.concatenate([points.nodes.ravel(), cell_nodes])
    distinct_nodes, rows = np.unique(all_nodes, return_inverse=True)
    is_used = np.concatenate([points.is_used.ravel(), np.ones(len(cell_nodes), dtype=bool)])

    fields = []
    for field in model.error_fields(distinct_nodes, feedback):
        has_value = np.isfinite(field.scale + field.trend.sum(axis=1))
        without_nan = replace(field, scale=np.nan_to_num(field.scale), trend=np.nan_to_num(field.trend))
        factors = (is_used & has_value[rows]).astype(float)
        fields.append(without_nan.take(rows).times(factors))
    return fields


def _explainable_shares(covariances: Covariances) -> np.ndarray:
    """Return the share of each cell's variance that samples at other places can explain: all but its nugget."""
    variances = np.where(covariances.cell_variances > 0, covariances.cell_variances, np.inf)
    return np.clip(1 - covariances.cell_nuggets / variances, 0, 1)
