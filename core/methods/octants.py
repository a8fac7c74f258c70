"""Leaving out the cells that samples inform from too few sides (Zanon, 2004, §2.3).

A cell with samples on one side only is extrapolated, and some users would rather leave it empty. The variogram's
ellipsoid is laid around each cell, and the planes of its axes cut it into eight *octants*, or four in 2D. A cell
becomes NoData if fewer than MINIMUM_OCTANTS of them hold a sample. That is done after the draw, so the other cells
keep their values.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import fft

from ..base.errors import InputError
from ..base.feedback import Feedback
from ..base.language import tr
from ..base.memory import require_memory
from ..data.grid import Grid
from ..model.job import Job
from ..plan.noise import Noise
from ..variogram.model import Variogram
from .simulation import Inspect, Sampler, Simulation

# Against rounding, so that a cell exactly on the ellipsoid, or on a plane of its axes, always counts the same way.
# Both are judgements.
_ROUNDING_IN_CELLS = 1e-6
_ROUNDING_IN_RADII = 1e-9
_BYTES_PER_PADDED_CELL = 80  # an estimate: ten Float64 arrays at a time


@dataclass(frozen=True, eq=False)
class _BlankingSampler:
    """A sampler that draws as `sampler` does, and then sets the `blank_nodes` to NaN in all layers."""

    sampler: Sampler
    blank_nodes: np.ndarray

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        self.sampler.draw(noise, out, feedback, inspect)
        out[:, :, self.blank_nodes] = np.nan


def with_informed_cells(simulation: Simulation, job: Job, feedback: Feedback) -> Simulation:
    """Return the simulation with NoData at the cells that fail MINIMUM_OCTANTS. A cell that holds a sample passes.

    The simulation is returned as it is if that setting, the samples or a variogram is missing. Raises `InputError` if
    the setting is more than the octants that there are, or if no cell passes.
    """
    fewest_octants = job.settings.minimum_octants
    box = job.box
    if fewest_octants is None or job.samples is None or not simulation.summary.continuity:
        return simulation
    feedback.used("MINIMUM_OCTANTS")  # so that it draws no warning of having had no effect
    if fewest_octants > 2**box.dimensions:
        raise InputError(tr("MINIMUM_OCTANTS can be at most 8, or 4 in 2D."))

    points = job.samples.coordinates[:, : box.dimensions]
    has_place_and_value = np.isfinite(points.sum(axis=1) + job.samples.values)
    points = points[has_place_and_value]

    # `continuity` pairs each variogram, such as a rock type's, with the nodes that it judges, or `None` for all.
    is_informed = np.zeros(box.size, dtype=bool)
    for variogram, nodes in simulation.summary.continuity:
        judged_nodes = slice(None) if nodes is None else nodes
        octant_counts = informed_octants(box, points, variogram, job.settings.search_radius, feedback)
        is_informed[judged_nodes] |= octant_counts[judged_nodes] >= fewest_octants
    sample_cells = box.locate(points)
    is_informed[sample_cells[sample_cells >= 0]] = True

    blank_nodes = np.flatnonzero(~is_informed & box.active().ravel())
    if len(blank_nodes) == np.count_nonzero(box.active()):
        raise InputError(tr("No cell has samples in enough octants. Lower MINIMUM_OCTANTS, or widen SEARCH_RADIUS."))
    text = tr("{count:,} cells have samples in fewer than {least} octants, and are left empty. Totals leave them out.")
    message = text.format(count=len(blank_nodes), least=fewest_octants)
    if len(blank_nodes):
        feedback.warn(message + " " + tr("To keep more cells, lower MINIMUM_OCTANTS."))
    else:
        feedback.note(message)
    return replace(simulation, sampler=_BlankingSampler(simulation.sampler, blank_nodes))


def informed_octants(
    grid: Grid, points: np.ndarray, variogram: Variogram, radius: float | None, feedback: Feedback
) -> np.ndarray:
    """Count, for each node, the octants of the ellipsoid around it that hold a sample. The result is `(nodes,)`.

    The samples at `points` `(n, dimensions)` count at the centres of their cells, and may lie outside the grid. The
    ellipsoid is that of the variogram's longest structure. It reaches to the ranges, or is scaled to a major `radius`
    above zero, in map units. A pure nugget has a sphere of that radius, and without one all its counts are 0.

    A search from each node would be slow. So the map of the cells that hold samples is convolved with the shape of each
    octant, by Fourier transform, which counts that octant's cells for all nodes at once.
    """
    # Offsets times the metric lie within the unit sphere if they lie within the ellipsoid.
    if variogram.structures:
        longest = max(variogram.structures, key=lambda structure: max(structure.ranges))
        ranges_per_radius = max(longest.ranges) / radius if radius else 1
        metric = longest.metric(grid.dimensions) * ranges_per_radius
    elif radius is None:
        return np.zeros(grid.size, dtype=np.int8)
    else:
        metric = np.eye(grid.dimensions) / radius
    cell_metric = grid.offsets(np.eye(grid.dimensions)) @ metric  # the same, for offsets in cells

    # The padding keeps the convolution from wrapping round. It need not reach beyond the ellipsoid or the samples.
    shape = np.array(grid.shape)
    cells = np.floor(grid.positions(points) + 0.5).astype(np.int64)  # each sample's indices, in the order of `shape`
    farthest_sample = np.maximum(cells.max(axis=0), shape - 1 - cells.min(axis=0))
    ellipsoid_reach = np.linalg.norm(np.linalg.inv(cell_metric), axis=0) + _ROUNDING_IN_CELLS
    reach = np.minimum(ellipsoid_reach, farthest_sample).astype(np.int64)  # in cells, along each axis of the grid
    padded_shape = [fft.next_fast_len(int(length), True) for length in shape + 2 * reach]
    require_memory(
        _BYTES_PER_PADDED_CELL * math.prod(padded_shape), tr("Use a larger CELL_SIZE, or leave MINIMUM_OCTANTS out.")
    )

    is_in_reach = np.all((cells >= -reach) & (cells < shape + reach), axis=1)
    occupied = np.zeros(padded_shape)
    occupied[tuple((cells[is_in_reach] % padded_shape).T)] = 1  # a negative index lands in the padding at the far end
    is_within, is_forward = _ellipsoid_kernels(cell_metric, reach, padded_shape)

    spectrum = fft.rfftn(occupied)
    unpadded = tuple(slice(length) for length in shape)
    counts = np.zeros(grid.shape, dtype=np.int8)
    for sides in itertools.product((False, True), repeat=grid.dimensions):
        feedback.check()
        octant = is_within.copy()
        for is_forward_on_axis, side in zip(is_forward, sides):
            octant &= is_forward_on_axis == side
        # The convolution gives whole numbers but for rounding, so over a half means at least one cell.
        counts += fft.irfftn(spectrum * fft.rfftn(octant.astype(float)), padded_shape)[unpadded] > 0.5
    return counts.ravel()


def _ellipsoid_kernels(
    cell_metric: np.ndarray, reach: np.ndarray, padded_shape: list[int]
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return which lags lie within the ellipsoid, and for each of its axes which lags lie on the positive side.

    A lag is a node's index less a sample's. Each array has the `padded_shape`, with the lags in the order of a Fourier
    transform: 0, 1, ..., -1. `cell_metric` turns an offset in cells into one along the ellipsoid's axes, in radii. No
    lag beyond `reach` cells counts as within. A sample in a plane of the axes counts on the positive side of it.
    """
    axis_lags = [np.fft.fftfreq(length, 1 / length) for length in padded_shape]
    lags = np.meshgrid(*axis_lags, indexing="ij", sparse=True)
    offsets: list[Any] = []  # from the node to the sample, along each axis of the ellipsoid
    for radii_per_cell in cell_metric.T:
        offsets.append(sum(-lag * radii for lag, radii in zip(lags, radii_per_cell)))
    is_within: Any = sum(np.square(offset) for offset in offsets) <= 1 + _ROUNDING_IN_RADII
    for lag, longest_lag in zip(lags, reach):
        is_within = is_within & (np.abs(lag) <= longest_lag + 0.5)
    return is_within, [offset > -_ROUNDING_IN_RADII for offset in offsets]
