"""The screen-effect approximation loss (Dimitrakopoulos and Luo, 2004), and Gandin's bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import inv

from ...base.feedback import Feedback
from ...base.linear import cholesky
from ...base.parallel import ordered_map
from ...data.grid import Grid
from ...data.lattices import all_indices
from ...data.search import Search, build_tree, nearest
from ...fields.moments import Engine
from ...plan.steps import SharedStep
from ...variogram.covariance import Covariance
from ...variogram.model import Variogram
from .survey import EXACT_NODES

_MOST_SYSTEMS = 400
_EARLIER_NODES = 350  # beyond the neighbourhood's own, stand for all earlier nodes on a large grid
_LAYOUTS = 50
_LARGEST_QUADRANT = 12


@dataclass(frozen=True, eq=False)
class Loss:
    """Each node's relative (Eq. 19) and absolute (Eq. 18) loss; NaN where no node is drawn."""

    relative: np.ndarray
    absolute: np.ndarray
    exact: bool


def plan_loss(engine: Engine, feedback: Feedback) -> Loss:
    """The loss of every node of the plan: its variance given its neighbours, against that given all before it."""
    grid, design = engine.grid, engine.design
    steps = [step for step in engine.plan.steps if step.targets().min() < grid.size]
    targets = [step.targets() for step in steps]
    spreads = [
        np.broadcast_to(np.einsum("...ii->...i", step.matrix[..., -rows.shape[1] :]), rows.shape)
        for step, rows in zip(steps, targets)
    ]
    order, spread = (
        np.concatenate([part.ravel() for part in parts] or [np.empty(0, int)]) for parts in (targets, spreads)
    )
    drawn = order < grid.size
    known = len(engine.sites) if design.direct else 0
    points = np.concatenate([engine.sites.coordinates[:known], grid.coordinates(order[drawn])]) - grid.corner
    nuggets = design.inner.nugget + np.pad(design.outer_nugget + engine.sites.error_variances[:known], (0, drawn.sum()))
    covariance = Covariance.of(design.inner, grid.dimensions)
    exact = len(points) <= EXACT_NODES + 1000
    if exact:
        best = np.diag(cholesky(covariance.among(points, nuggets), feedback))[known:]
        losses = 1 - best / spread[drawn]
    else:
        positions = np.split(np.where(drawn, np.cumsum(drawn) - 1, -1), np.cumsum([rows.size for rows in targets])[:-1])
        groups = [
            (isinstance(step, SharedStep), found.reshape(rows.shape))
            for step, found, rows in zip(steps, positions, targets)
        ]
        losses = _sampled_losses(groups, points, nuggets, known, spread[drawn], covariance, engine, feedback)
    relative, absolute = np.full((2, grid.size), np.nan, dtype=np.float32)
    relative[order[drawn]] = np.clip(losses, 0, 1)
    absolute[order[drawn]] = relative[order[drawn]] * spread[drawn] ** 2
    relative[~grid.active().ravel()] = absolute[~grid.active().ravel()] = np.nan
    return Loss(relative, absolute, exact)


def _sampled_losses(
    steps: list[tuple[bool, np.ndarray]],
    points: np.ndarray,
    nuggets: np.ndarray,
    known: int,
    spread: np.ndarray,
    covariance: Covariance,
    engine: Engine,
    feedback: Feedback,
) -> np.ndarray:
    """Solve one group of each of the largest shared steps, and some others along the path; the rest take after them."""
    shared = sorted((groups for is_shared, groups in steps if is_shared), key=lambda groups: -groups.size)[
        :_MOST_SYSTEMS
    ]
    others = [groups for is_shared, groups in steps if not is_shared]
    ends = np.cumsum([len(groups) for groups in others])
    picks = (
        np.unique(np.linspace(0, 1, _MOST_SYSTEMS - len(shared) + 20) ** 2 * (ends[-1] - 1) // 1).astype(int)
        if others
        else []
    )
    chosen = [groups[len(groups) // 2 + int(np.sqrt(len(groups))) // 2 - 1] for groups in shared]
    chosen += [others[step][pick - ends[step]] for pick, step in zip(picks, np.searchsorted(ends, picks, side="right"))]
    chosen = [members[members >= 0] for members in chosen]
    scaled = points @ covariance.search_metric
    sizes = [min(1 << int(known + members[0]).bit_length(), len(points)) for members in chosen]
    trees = {size: build_tree(scaled[:size]) for size in set(sizes)}
    search = Search(_EARLIER_NODES + engine.design.neighbours)

    def solve(item: tuple[np.ndarray, int]) -> np.ndarray:
        feedback.check()
        members = known + item[0]
        earlier = nearest(trees[item[1]], scaled[None, members], members[:1], search)[0]
        both = np.concatenate([earlier[earlier >= 0], members])
        return 1 - np.diag(cholesky(covariance.among(points[both], nuggets[both])))[-len(members) :] / spread[item[0]]

    found = list(ordered_map(solve, zip(chosen, sizes), engine.design.settings.threads))
    where, values = np.concatenate(chosen), np.concatenate(found)
    order = np.argsort(where)
    losses = np.interp(np.arange(len(spread)), where[order], values[order])
    for groups, members in zip(shared, found):
        losses[groups] = members
    return losses


def _variances(variogram: Variogram, offsets: np.ndarray) -> np.ndarray:
    """The kriging variance at the origin given the first 1, 2, ... of the points at `offsets`."""
    points = np.vstack([offsets, np.zeros(offsets.shape[1])])
    last = cholesky(Covariance.of(variogram, points.shape[1]).among(points, variogram.nugget))[-1]
    return np.cumsum(last[::-1] ** 2)[::-1][1:]


def _square(grid: Grid, half: int, metric: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nodes around a node in plan, as indices and as offsets, nearest first."""
    indices = all_indices(np.array([2 * half + 1] * 2)) - half
    indices = np.pad(indices[indices.any(axis=1)], ((0, 0), (grid.dimensions - 2, 0)))
    order = np.argsort(np.linalg.norm(grid.offsets(indices) @ metric, axis=1).round(9), kind="stable")
    return indices[order, -2:], grid.offsets(indices[order])


def upper_bound(variogram: Variogram, grid: Grid) -> float:
    """The relative loss of using only the closest node, one cell away, when all others are known."""
    variances = _variances(variogram, _square(grid, 5, Covariance.of(variogram, grid.dimensions).search_metric)[1])
    return float(1 - np.sqrt(variances[-1] / variances[0]))


def quadrant_losses(variogram: Variogram, grid: Grid) -> np.ndarray:
    """The paper's experiment: the mean relative loss with the 1, 2, ... nearest in each quadrant.

    The known nodes are 120 at random of the 21 x 21 around the target, in each of 50 layouts.
    """
    indices, offsets = _square(grid, 10, Covariance.of(variogram, grid.dimensions).search_metric)
    quadrants = np.floor((np.arctan2(*indices.T) + 1e-9) / (np.pi / 2)).astype(int) % 4
    generator, losses = np.random.default_rng(0), []
    for _ in range(_LAYOUTS):
        layout = np.sort(generator.choice(len(offsets), 120, replace=False))
        turns = np.sum(np.tril(quadrants[layout, None] == quadrants[layout]), axis=1)
        variances = _variances(variogram, offsets[layout[np.argsort(turns, kind="stable")]])
        sizes = np.cumsum(np.bincount(turns))[1 : _LARGEST_QUADRANT + 1]
        losses.append(1 - np.sqrt(variances[-1] / variances[sizes - 1]))
    return np.mean(losses, axis=0)


def smallest_neighbourhood(losses: np.ndarray, limit: float) -> int | None:
    """The fewest neighbours, four at a time, whose loss in `quadrant_losses` is below `limit`."""
    enough = np.flatnonzero(losses < limit)
    return 4 * (int(enough[0]) + 1) if len(enough) else None


@dataclass(frozen=True)
class GandinBounds:
    """The rise in kriging variance when the least informative of `samples` is dropped, and its bounds."""

    samples: int
    variance: float
    lower: float
    actual: float
    upper: float


def gandin_bounds(variogram: Variogram, offsets: np.ndarray) -> GandinBounds:
    """For a target at the origin and two or more samples at `offsets` (Zanon, 2004, Eq. 2.1 to 2.7)."""
    points = np.vstack([offsets, np.zeros(offsets.shape[1])])
    matrix = Covariance.of(variogram, points.shape[1]).among(
        points, variogram.nugget * (1 + 1e-9) + 1e-12 * variogram.sill
    )
    inverse = inv(matrix[:-1, :-1])
    weights = inverse @ matrix[:-1, -1]
    least = int(np.argmin(weights**2))
    weight, residual = weights[least], 1 / inverse[least, least]  # P, and the variance of that sample given the others
    variance = float(variogram.sill - weights @ matrix[:-1, -1])
    bounds = (weight * residual) ** 2 / variogram.sill, weight**2 * residual, weight**2 * variogram.sill
    return GandinBounds(len(offsets), variance, *map(float, bounds))
