"""The errors of a design, from an unconditional field small enough to examine in every run."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...data.lattices import cell_lengths
from ...data.sites import no_sites, place
from ...fields.gaussian import GaussianField
from ...fields.model_moments import SingleModel
from ...fields.moments import FieldMoments
from ...plan.design import Design
from ...plan.noise import Noise
from ...variogram.covariance import Covariance
from ...variogram.model import Variogram
from .survey import survey

_NODES, _NODES_IN_GROUPS = 33 * 33, 65 * 65  # each takes 0.1 to 0.3 s, since a group's nodes share one system
_RANGE_IN_CELLS = {2: 16, 3: 6}  # by dimensions, so that the miniature is about two ranges across, or more
_FEWEST_GROUPS = 8  # fewer would hide the seams between groups
_ROWS = 32  # η to about a tenth of itself
_REALIZATIONS = 32  # the semivariance at one cell to a few percent
_MOST_STARTS = 100  # of the path outward from the samples
_CREEPING_PATHS = ("rowwise", "spiral", "outward")  # each node is drawn next to the ones before it


@dataclass(frozen=True)
class Errors:
    """η, and the largest relative error along an axis of the semivariance between adjacent cells."""

    eta: float
    short_lag: float


def estimate_errors(design: Design, box: Grid, samples: np.ndarray, feedback: Feedback) -> Errors:
    """The errors of `design` on a miniature of `box`. The coordinates of the `samples` only lead the outward path."""
    variogram = whole_variogram(design)
    nodes = min(_NODES * design.group_size, _NODES_IN_GROUPS)
    grid, quiet = _miniature(box, variogram, nodes), feedback.muted()
    design = _scaled(design, box, grid)
    starts = place(_starts(samples, grid), grid, snap=False) if design.settings.path == "outward" else no_sites(grid)
    plan = GaussianField.prepare(design, grid, starts, 0, quiet).plan
    field, no_data = GaussianField(grid, no_sites(grid), design, plan, None), np.zeros((0, 1))
    model = SingleModel.of(grid, variogram, field.sites, design.settings, quiet)
    drawn = np.empty((_REALIZATIONS, grid.size), dtype=np.float32)
    field.draw(Noise(0, range(_REALIZATIONS)), no_data, drawn, quiet)
    eta = survey(FieldMoments(field, model, no_data), _ROWS, quiet).eta
    if design.settings.path in _CREEPING_PATHS:
        # Errors pile up from cell to cell. Measured on spherical and exponential models, η grows about in
        # proportion to the number of cells in a range.
        eta *= _coarsening(box, grid)
    return Errors(eta, _short_lag_error(drawn.reshape(-1, *grid.shape), grid, variogram))


def whole_variogram(design: Design) -> Variogram:
    return replace(design.inner, nugget=design.inner.nugget + design.outer_nugget)


def _coarsening(box: Grid, grid: Grid) -> float:
    """How many cells of `box` a cell of the miniature `grid` spans."""
    return float(np.max(grid.steps / box.steps))


def _miniature(box: Grid, variogram: Variogram, nodes: int) -> Grid:
    """The middle of `box`, in cells made larger until a range spans few enough of them, or they cover the box."""
    shape = np.array(box.shape)
    choices = np.minimum(shape, np.arange(1, nodes + 1)[:, None])  # ever larger cubes, cut to the box
    counts = choices[choices.prod(axis=1) <= nodes][-1]
    metrics = Covariance.of(variogram, box.dimensions).metrics
    range_in_cells = np.max([1 / cell_lengths(box, metric) for metric in metrics], axis=0)
    factors = np.clip(range_in_cells / _RANGE_IN_CELLS[box.dimensions], 1, shape / counts)
    corner, steps = box.corner + box.offsets((shape - counts * factors) / 2), np.abs(box.offsets(factors))
    grid = Grid(corner[0], corner[1], steps[0], int(counts[-1]), int(counts[-2]), cell_height=steps[1])
    return grid if box.dimensions == 2 else replace(grid, top=corner[2], z_step=steps[2], levels=int(counts[0]))


def _scaled(design: Design, box: Grid, grid: Grid) -> Design:
    """The design without conditioning, and with what it counts in cells of `box` brought to the miniature `grid`."""
    settings = replace(design.settings, threads=1)
    if settings.search_radius and settings.path in _CREEPING_PATHS:
        settings = replace(settings, search_radius=settings.search_radius * _coarsening(box, grid))
    size = min(design.group_size, max(grid.size // _FEWEST_GROUPS, design.group_size * grid.size // box.size, 1))
    outline = (size / design.group_size) ** (1 - 1 / box.dimensions)  # the neighbours lie along a group's outline
    neighbours = math.ceil(design.neighbours * outline)
    return replace(design, settings=settings, direct=False, group_size=size, neighbours=neighbours)


def _starts(samples: np.ndarray, grid: Grid) -> np.ndarray:
    """Some of the samples that lie on the grid, or else its middle node."""
    samples = samples[np.isfinite(samples).all(axis=1)]
    inside = samples[grid.locate(samples) >= 0]
    if not len(inside):
        return grid.coordinates(np.array([grid.size // 2]))
    return np.random.default_rng(0).permutation(inside)[:_MOST_STARTS]


def _short_lag_error(drawn: np.ndarray, grid: Grid, variogram: Variogram) -> float:
    wanted = variogram.semivariance(grid.offsets(np.eye(grid.dimensions)))
    errors = [
        abs(np.mean(np.diff(drawn, axis=1 + axis) ** 2, dtype=float) / 2 / wanted[axis] - 1)
        for axis, count in enumerate(grid.shape)
        if count > 1
    ]
    return float(max(errors, default=0.0))
