"""What a simulation loses by drawing each node from its neighbours rather than from all that is known.

Near data *screen* those behind them, so the loss is usually small. If s is a node's kriging standard deviation given
its neighbours, and s* is that given all samples and nodes before it on the path, the relative loss is 1 - s*/s and
the absolute loss is s² times that (Dimitrakopoulos and Luo, 2004, Eq. 19 and 18).

Each s is read from the *plan*, the simulation's solved kriging systems. A plan is a list of *steps*, each of which
draws many groups of nodes. In a *shared* step all groups have one pattern of neighbours. Each s* is a diagonal entry
of the Cholesky factor of the covariance matrix of the points in the order of the path.

The module also repeats the paper's experiments for any variogram, and gives Gandin's bounds.

An `Engine` holds a field's grid, plan, *sites* (its samples' places) and *design* (its settings). The design's `inner`
is the variogram that the plan simulates, and its `outer_nugget` is the rest of the nugget, which is added afterwards.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import inv

from ...base.feedback import Feedback
from ...base.linear import cholesky
from ...base.parallel import ordered_map
from ...data.grid import Grid
from ...data.lattices import all_indices
from ...data.search import Search, build_tree, nearest_earlier_points
from ...fields.moments import Engine
from ...plan.steps import SharedStep, Step
from ...variogram.covariance import Covariance
from ...variogram.model import Variogram
from .survey import EXACT_NODES

# These bound the work, and are judgements.
_ROOM_FOR_SAMPLES = 1000  # points beyond `EXACT_NODES` that the exact computation still takes
_MOST_SYSTEMS = 400  # groups whose loss is computed on a large grid
_SPARE_SYSTEMS = 20  # more of them, so that some are always left for the steps that are not shared
_EARLIER_NODES = 350  # so many more than the neighbours stand for all earlier nodes on a large grid
_HALF_WIDTH_FOR_BOUND = 5  # cells: the 11 x 11 around a node stand for all others
_MOST_PER_QUADRANT = 12

# The experiment of Dimitrakopoulos and Luo (2004): 50 times, 120 of the 21 x 21 nodes around a node are known.
_LAYOUTS, _KNOWN_NODES, _HALF_WIDTH = 50, 120, 10


@dataclass(frozen=True, eq=False)
class Loss:
    """The `relative` and the `absolute` loss of each node of a grid, with NaN where a node is masked or not drawn.

    They are `exact` unless the grid is so large that they were estimated from some of the groups.
    """

    relative: np.ndarray
    absolute: np.ndarray
    exact: bool


def plan_loss(engine: Engine, feedback: Feedback) -> Loss:
    """Return the loss of every node that the engine's plan draws."""
    grid, design = engine.grid, engine.design
    # A plan numbers the grid's nodes first. Its later rows are samples between the nodes, and padding.
    steps = [step for step in engine.plan.steps if step.targets().min() < grid.size]
    step_targets = [step.targets() for step in steps]
    targets = _flattened(step_targets)
    is_node = targets < grid.size
    path = targets[is_node]
    deviations = _flattened([_kriging_deviations(step) for step in steps])[is_node]

    # Under direct conditioning the samples are neighbours too, and come before all nodes.
    sample_count = len(engine.sites) if design.direct else 0
    points = np.concatenate([engine.sites.coordinates[:sample_count], grid.coordinates(path)]) - grid.corner
    sample_noise = design.outer_nugget + engine.sites.error_variances[:sample_count]
    nuggets = design.inner.nugget + np.pad(sample_noise, (0, len(path)))
    covariance = Covariance.of(design.inner, grid.dimensions)

    exact = len(points) <= EXACT_NODES + _ROOM_FOR_SAMPLES
    if exact:
        least_deviations = np.diag(cholesky(covariance.among(points, nuggets), feedback))[sample_count:]
        losses = 1 - least_deviations / deviations
    else:
        shared_steps, other_steps = _positions_on_path(steps, step_targets, is_node)
        losses = _estimated_losses(shared_steps, other_steps, points, nuggets, deviations, covariance, engine, feedback)

    relative, absolute = np.full((2, grid.size), np.nan, dtype=np.float32)
    relative[path] = np.clip(losses, 0, 1)
    absolute[path] = relative[path] * deviations**2
    is_masked = ~grid.active().ravel()
    relative[is_masked] = absolute[is_masked] = np.nan
    return Loss(relative, absolute, exact)


def _flattened(arrays: list[np.ndarray]) -> np.ndarray:
    """Return the entries of all `arrays` in one row, which is empty if there are none."""
    if not arrays:
        return np.empty(0, int)
    return np.concatenate([array.ravel() for array in arrays])


def _kriging_deviations(step: Step) -> np.ndarray:
    """Return s for each target of a step, as `(groups, group size)`. It is the weight of the target's own noise."""
    # The matrix has a row for each target: the neighbours' weights, and then those of the targets' noise. A shared step
    # has one matrix, and any other has one for each group.
    group_size = step.matrix.shape[-2]
    noise_weights = step.matrix[..., -group_size:]
    return np.broadcast_to(np.einsum("...ii->...i", noise_weights), (len(step), group_size))


def _positions_on_path(
    steps: list[Step], step_targets: list[np.ndarray], is_node: np.ndarray
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """Return where each step's targets `(groups, group size)` come on the path: for the shared steps, and the others.

    `is_node` says which of all steps' targets, in one row, are nodes of the grid. Any other has the position -1.
    """
    positions = np.where(is_node, np.cumsum(is_node) - 1, -1)
    step_ends = np.cumsum([targets.size for targets in step_targets])
    shared_steps, other_steps = [], []
    for step, targets, step_positions in zip(steps, step_targets, np.split(positions, step_ends[:-1])):
        if isinstance(step, SharedStep):
            shared_steps.append(step_positions.reshape(targets.shape))
        else:
            other_steps.append(step_positions.reshape(targets.shape))
    return shared_steps, other_steps


def _estimated_losses(
    shared_steps: list[np.ndarray],
    other_steps: list[np.ndarray],
    points: np.ndarray,
    nuggets: np.ndarray,
    deviations: np.ndarray,
    covariance: Covariance,
    engine: Engine,
    feedback: Feedback,
) -> np.ndarray:
    """Estimate the relative loss of each node on the path, from a few hundred groups.

    One group stands for all in each of the largest shared steps. The loss of any other node is interpolated along
    the path. A group's s* is that given the nearest several hundred points before it.

    Each step is given as its groups' positions on the path, `(groups, group size)`, padded with -1. `points` are the
    coordinates of any samples and then of the path's nodes, and `nuggets` are their nugget variances. `deviations`
    holds s for the path's nodes.
    """
    sample_count = len(points) - len(deviations)
    largest_steps = sorted(shared_steps, key=lambda groups: -groups.size)[:_MOST_SYSTEMS]
    chosen_groups = [_central_group(groups) for groups in largest_steps]
    chosen_groups += _groups_along_path(other_steps, _MOST_SYSTEMS - len(largest_steps) + _SPARE_SYSTEMS)
    chosen_groups = [group[group >= 0] for group in chosen_groups]

    # A group searches a tree of the points up to the next power of two, so that a few trees serve all groups.
    scaled = points @ covariance.search_metric
    tree_sizes = [min(1 << int(sample_count + group[0]).bit_length(), len(points)) for group in chosen_groups]
    trees = {size: build_tree(scaled[:size]) for size in set(tree_sizes)}
    search = Search(_EARLIER_NODES + engine.design.neighbours)

    def losses_of(task: tuple[np.ndarray, int]) -> np.ndarray:
        """Return the relative losses of a group's members, given their positions on the path and their tree's size."""
        feedback.check()
        group, tree_size = task
        members = sample_count + group
        earlier = nearest_earlier_points(trees[tree_size], scaled[None, members], members[:1], search)[0]
        system = np.concatenate([earlier[earlier >= 0], members])
        factor = cholesky(covariance.among(points[system], nuggets[system]))
        return 1 - np.diag(factor)[-len(members) :] / deviations[group]

    group_losses = list(ordered_map(losses_of, zip(chosen_groups, tree_sizes), engine.design.settings.threads))
    solved_positions = np.concatenate(chosen_groups)
    solved_losses = np.concatenate(group_losses)
    order = np.argsort(solved_positions)
    losses = np.interp(np.arange(len(deviations)), solved_positions[order], solved_losses[order])
    for groups, member_losses in zip(largest_steps, group_losses):
        losses[groups] = member_losses
    return losses


def _central_group(groups: np.ndarray) -> np.ndarray:
    """Return the row of `groups` that lies far from the edges, if they fill a square row by row."""
    half_row = int(np.sqrt(len(groups))) // 2
    return groups[len(groups) // 2 + half_row - 1]


def _groups_along_path(steps: list[np.ndarray], count: int) -> list[np.ndarray]:
    """Return up to `count` of the groups, which are the rows of the `steps`, from the first to the last.

    Their numbers are spaced as squares, so they are densest at the start, where the spacing of the nodes falls fastest.
    """
    if not steps:
        return []
    step_ends = np.cumsum([len(groups) for groups in steps])
    numbers = np.unique(np.linspace(0, 1, count) ** 2 * (step_ends[-1] - 1) // 1).astype(int)
    owning_steps = np.searchsorted(step_ends, numbers, side="right")
    # The index is negative, and counts back from the end of the step.
    return [steps[step][number - step_ends[step]] for number, step in zip(numbers, owning_steps)]


def _kriging_variances(variogram: Variogram, offsets: np.ndarray) -> np.ndarray:
    """Return the simple kriging variance at the origin given the first 1, 2, ... n points at `offsets` `(n, axes)`.

    With the origin last, the squares in the last row of the Cholesky factor are the variance that each point explains
    in its turn, and then what none explains. So the variance given k points is the sum of the squares after the k-th.
    """
    points = np.vstack([offsets, np.zeros(offsets.shape[1])])
    matrix = Covariance.of(variogram, points.shape[1]).among(points, variogram.nugget)
    last_row = cholesky(matrix)[-1]
    return np.cumsum(last_row[::-1] ** 2)[::-1][1:]


def _surrounding_nodes(variogram: Variogram, grid: Grid, half_width: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the nodes within `half_width` rows and columns of a node on its level, the nearest first.

    They come as differences of row and column `(n, 2)`, and as offsets in map units `(n, dimensions)`. Nearness
    allows for the variogram's anisotropy.
    """
    indices = all_indices(np.array([2 * half_width + 1] * 2)) - half_width
    indices = indices[indices.any(axis=1)]  # without the node itself
    indices = np.pad(indices, ((0, 0), (grid.dimensions - 2, 0)))
    metric = Covariance.of(variogram, grid.dimensions).search_metric
    distances = np.linalg.norm(grid.offsets(indices) @ metric, axis=1)
    order = np.argsort(distances.round(9), kind="stable")  # rounding errors must not order equal distances
    return indices[order, -2:], grid.offsets(indices[order])


def upper_bound(variogram: Variogram, grid: Grid) -> float:
    """Return the relative loss of using only the nearest node, when all nodes around on the level are known."""
    _, offsets = _surrounding_nodes(variogram, grid, _HALF_WIDTH_FOR_BOUND)
    variances = _kriging_variances(variogram, offsets)
    return float(1 - np.sqrt(variances[-1] / variances[0]))


def quadrant_losses(variogram: Variogram, grid: Grid) -> np.ndarray:
    """Return the mean relative loss of using only the nearest 1, 2, ... 12 known nodes in each quadrant.

    This is the experiment of Dimitrakopoulos and Luo (2004). The known nodes are 120 of the 21 x 21 around the target,
    drawn with a fixed seed, and the mean is over 50 such layouts.
    """
    indices, offsets = _surrounding_nodes(variogram, grid, _HALF_WIDTH)
    angles = np.arctan2(*indices.T) + 1e-9  # so that each quadrant gets one half of an axis
    quadrants = np.floor(angles / (np.pi / 2)).astype(int) % 4
    generator = np.random.default_rng(0)
    losses = []
    for _ in range(_LAYOUTS):
        layout = np.sort(generator.choice(len(offsets), _KNOWN_NODES, replace=False))
        same_quadrant = quadrants[layout, None] == quadrants[layout]
        ranks = np.sum(np.tril(same_quadrant), axis=1)  # 1 for the nearest node of each quadrant, 2 for the next
        variances = _kriging_variances(variogram, offsets[layout[np.argsort(ranks, kind="stable")]])
        neighbourhood_sizes = np.cumsum(np.bincount(ranks))[1 : _MOST_PER_QUADRANT + 1]
        losses.append(1 - np.sqrt(variances[-1] / variances[neighbourhood_sizes - 1]))
    return np.mean(losses, axis=0)


def smallest_neighbourhood(losses: np.ndarray, limit: float) -> int | None:
    """Return the fewest neighbours, a multiple of four, whose loss is below `limit`; or `None` if no loss is.

    `losses` is the result of `quadrant_losses`.
    """
    below_limit = np.flatnonzero(losses < limit)
    if not len(below_limit):
        return None
    return 4 * (int(below_limit[0]) + 1)


@dataclass(frozen=True)
class GandinBounds:
    """What it costs to drop the least informative of so many `samples`, with which the kriging variance is `variance`.

    `actual` is the rise in that variance, and `lower` and `upper` are Gandin's bounds on the rise.
    """

    samples: int
    variance: float
    lower: float
    actual: float
    upper: float


def gandin_bounds(variogram: Variogram, offsets: np.ndarray) -> GandinBounds:
    """Return the cost of dropping the sample of least weight in simple kriging (Zanon, 2004, Eq. 2.1 to 2.7).

    The target is at the origin, and two or more samples are at `offsets` `(samples, dimensions)`. If that sample has
    the weight w, and the kriging variance v given the others, the target's variance rises by w² v. That lies between
    (w v)² / sill and w² sill.
    """
    points = np.vstack([offsets, np.zeros(offsets.shape[1])])
    nugget = variogram.nugget * (1 + 1e-9) + 1e-12 * variogram.sill  # a trace more keeps the matrix invertible
    matrix = Covariance.of(variogram, points.shape[1]).among(points, nugget)
    with_target = matrix[:-1, -1]
    inverse = inv(matrix[:-1, :-1])
    weights = inverse @ with_target
    weakest = int(np.argmin(weights**2))
    weight = weights[weakest]
    variance_given_others = 1 / inverse[weakest, weakest]
    return GandinBounds(
        samples=len(offsets),
        variance=float(variogram.sill - weights @ with_target),
        lower=float((weight * variance_given_others) ** 2 / variogram.sill),
        actual=float(weight**2 * variance_given_others),
        upper=float(weight**2 * variogram.sill),
    )
