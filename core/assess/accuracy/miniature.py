"""A quick estimate of the errors that a simulation's settings cause.

The exact errors of a large job take too long to compute before every run. So its *design*, the settings with nothing
left automatic, is tried on a *miniature*: an unconditional field with the same variogram, on a few thousand cells
that are made larger until the grid spans a couple of ranges. The job's own grid, cropped to its mask, is the *box*.

Two errors are measured: η, the relative error of the covariance matrix, and the error of the semivariance between
adjacent cells, which η hardly shows.

A design's `inner` is the variogram that is simulated node by node, and its `outer_nugget` is noise added afterwards.
Its `group_size` nodes are drawn together, and `direct` makes the samples neighbours, where otherwise kriging conditions
the field in a second step.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...data.grid import Grid
from ...data.lattices import cell_lengths
from ...data.sites import no_sites, place_on_grid
from ...fields.gaussian import GaussianField
from ...fields.model_moments import SingleModel
from ...fields.moments import FieldMoments
from ...plan.design import Design
from ...plan.noise import Noise
from ...variogram.covariance import Covariance
from ...variogram.model import Variogram
from .survey import measure_eta

# The numbers below are judgements, each for the reason given.
# A miniature has more nodes if they are drawn in groups, which share a kriging system. Either takes 0.1 to 0.3 s.
_NODES_PER_GROUP_MEMBER, _MOST_NODES = 33 * 33, 65 * 65
_RANGE_IN_CELLS = {2: 16, 3: 6}  # by dimensions, so that the miniature is about two ranges across, or more
_FEWEST_GROUPS = 8  # fewer would hide the seams between groups
_COVARIANCE_ROWS = 32  # give η to about a tenth of itself
_REALIZATIONS = 32  # give the semivariance between adjacent cells to a few percent
_MOST_STARTS = 100  # samples from which the outward path sets out, which is plenty for so few cells

_CREEPING_PATHS = ("rowwise", "spiral", "outward")  # each node is drawn next to the ones before it


@dataclass(frozen=True)
class Errors:
    """The errors on a miniature.

    `eta` is η. `short_lag` is the relative error of the semivariance between adjacent cells, along the worst axis.
    """

    eta: float
    short_lag: float


def estimate_errors(design: Design, box: Grid, samples: np.ndarray, feedback: Feedback) -> Errors:
    """Return the errors of `design` on a miniature of `box`.

    `samples` are coordinates `(n, dimensions)`. They condition nothing, and only say where the outward path starts.
    """
    quiet = feedback.muted()
    variogram = whole_variogram(design)
    grid = _miniature_grid(box, variogram, min(_NODES_PER_GROUP_MEMBER * design.group_size, _MOST_NODES))
    design = _miniature_design(design, box, grid)
    starts = no_sites(grid)
    if design.settings.path == "outward":
        starts = place_on_grid(_outward_starts(samples, grid), grid, snap=False)

    # The plan keeps the path that the starts gave it, but the field is not conditioned on them.
    plan = GaussianField.prepare(design, grid, starts, 0, quiet).plan
    field = GaussianField(grid, no_sites(grid), design, plan, None)
    model = SingleModel.of(grid, variogram, field.sites, design.settings, quiet)
    no_data = np.zeros((0, 1))
    realizations = np.empty((_REALIZATIONS, grid.size), dtype=np.float32)
    field.draw(Noise(0, range(_REALIZATIONS)), no_data, realizations, quiet)

    eta = measure_eta(FieldMoments(field, model, no_data), _COVARIANCE_ROWS, quiet).eta
    if design.settings.path in _CREEPING_PATHS:
        # Errors pile up from cell to cell. Measured on spherical and exponential models, η grows about in
        # proportion to the number of cells in a range.
        eta *= _coarsening(box, grid)
    return Errors(eta, _short_lag_error(realizations.reshape(-1, *grid.shape), grid, variogram))


def whole_variogram(design: Design) -> Variogram:
    """Return the design's variogram with all its nugget, including the part that is added after the simulation."""
    return replace(design.inner, nugget=design.inner.nugget + design.outer_nugget)


def coarsening_factors(grid: Grid, variogram: Variogram, counts: np.ndarray, range_in_cells: float) -> np.ndarray:
    """Return how many times larger the grid's cells must be for the longest range to span `range_in_cells` of them.

    There is a factor for each array axis. It is at least 1, and no larger than lets `counts` such cells fit the grid.
    """
    # Each structure has a metric, in which its range has the length 1.
    metrics = Covariance.of(variogram, grid.dimensions).metrics
    cells_per_range = np.max([1 / cell_lengths(grid, metric) for metric in metrics], axis=0, initial=1)
    return np.clip(cells_per_range / range_in_cells, 1, np.array(grid.shape) / counts)


def coarse_window(grid: Grid, start: np.ndarray, counts: np.ndarray, factors: np.ndarray) -> Grid:
    """Return an unmasked grid of `counts` cells, each `factors` times as large as those of `grid`.

    Its corner lies `start` cells from that of `grid`. All three arrays go by array axis: (levels,) rows, columns.
    """
    corner = grid.corner + grid.offsets(start)
    cell_sizes = np.abs(grid.offsets(factors))
    window = Grid(
        west=corner[0],
        north=corner[1],
        cell_size=cell_sizes[0],
        columns=int(counts[-1]),
        rows=int(counts[-2]),
        cell_height=cell_sizes[1],
    )
    if grid.dimensions == 2:
        return window
    return replace(window, top=corner[2], z_step=cell_sizes[2], levels=int(counts[0]))


def _coarsening(box: Grid, grid: Grid) -> float:
    """Return how many cells of `box` a cell of the miniature `grid` spans, along the axis where that is most."""
    return float(np.max(grid.steps / box.steps))


def _miniature_grid(box: Grid, variogram: Variogram, most_nodes: int) -> Grid:
    """Return the middle of `box`, in cells made larger until a range spans few of them, or until they cover the box."""
    shape = np.array(box.shape)
    cubes = np.minimum(shape, np.arange(1, most_nodes + 1)[:, None])  # the shapes of ever larger cubes, cut to the box
    counts = cubes[cubes.prod(axis=1) <= most_nodes][-1]
    factors = coarsening_factors(box, variogram, counts, _RANGE_IN_CELLS[box.dimensions])
    return coarse_window(box, (shape - counts * factors) / 2, counts, factors)


def _miniature_design(design: Design, box: Grid, grid: Grid) -> Design:
    """Return the design of a job on `box`, adapted to the miniature `grid`, on one thread and without samples.

    On a creeping path the search radius keeps its length in cells. Groups shrink if the miniature would hold too few
    of them, and their number of neighbours shrinks with their outline.
    """
    settings = replace(design.settings, threads=1)
    if settings.search_radius and settings.path in _CREEPING_PATHS:
        settings = replace(settings, search_radius=settings.search_radius * _coarsening(box, grid))
    proportional_size = design.group_size * grid.size // box.size  # gives as many groups as the job has
    largest_size = max(grid.size // _FEWEST_GROUPS, proportional_size, 1)
    group_size = min(design.group_size, largest_size)
    outline_ratio = (group_size / design.group_size) ** (1 - 1 / box.dimensions)
    neighbours = math.ceil(design.neighbours * outline_ratio)
    return replace(design, settings=settings, direct=False, group_size=group_size, neighbours=neighbours)


def _outward_starts(samples: np.ndarray, grid: Grid) -> np.ndarray:
    """Return the coordinates of some of the samples that lie on the grid, or of its middle-numbered node if none do."""
    placed_samples = samples[np.isfinite(samples).all(axis=1)]
    samples_inside = placed_samples[grid.locate(placed_samples) >= 0]
    if not len(samples_inside):
        return grid.coordinates(np.array([grid.size // 2]))
    return np.random.default_rng(0).permutation(samples_inside)[:_MOST_STARTS]


def _short_lag_error(realizations: np.ndarray, grid: Grid, variogram: Variogram) -> float:
    """Return the largest relative error, over the axes, of the semivariance between adjacent cells.

    `realizations` is `(realizations, *grid.shape)`. An axis that has a single cell is skipped.
    """
    model_semivariances = variogram.semivariance(grid.offsets(np.eye(grid.dimensions)))
    errors = []
    for axis, cell_count in enumerate(grid.shape):
        if cell_count > 1:
            semivariance = np.mean(np.diff(realizations, axis=1 + axis) ** 2, dtype=float) / 2
            errors.append(abs(semivariance / model_semivariances[axis] - 1))
    return float(max(errors, default=0.0))
