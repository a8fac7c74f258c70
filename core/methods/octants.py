"""Leaving out the cells that samples inform from too few sides (Zanon, 2004, §2.3)."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace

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


@dataclass(frozen=True, eq=False)
class _Blanked:
    sampler: Sampler
    nodes: np.ndarray

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        self.sampler.draw(noise, out, feedback, inspect)
        out[:, :, self.nodes] = np.nan


def with_informed_cells(simulation: Simulation, job: Job, feedback: Feedback) -> Simulation:
    """The simulation with NoData where MINIMUM_OCTANTS is not met. The other cells keep their values."""
    least, box = job.settings.minimum_octants, job.box
    if least is None or job.samples is None or not simulation.summary.continuity:
        return simulation
    feedback.used("MINIMUM_OCTANTS")
    if least > 2**box.dimensions:
        raise InputError(tr("MINIMUM_OCTANTS can be at most 8, or 4 in 2D."))
    points = job.samples.coordinates[:, : box.dimensions]
    points, informed = points[np.isfinite(points.sum(axis=1) + job.samples.values)], np.zeros(box.size, dtype=bool)
    for variogram, places in simulation.summary.continuity:
        own = slice(None) if places is None else places
        informed[own] |= (informed_octants(box, points, variogram, job.settings.search_radius, feedback) >= least)[own]
    cells = box.locate(points)
    informed[cells[cells >= 0]] = True
    blank = np.flatnonzero(~informed & box.active().ravel())
    text = tr("{count:,} cells have samples in fewer than {least} octants, and are left empty. Totals leave them out.")
    if len(blank) == np.count_nonzero(box.active()):
        raise InputError(tr("No cell has samples in enough octants. Lower MINIMUM_OCTANTS, or widen SEARCH_RADIUS."))
    (feedback.warn if len(blank) else feedback.note)(text.format(count=len(blank), least=least))
    return replace(simulation, sampler=_Blanked(simulation.sampler, blank))


def informed_octants(
    grid: Grid, points: np.ndarray, variogram: Variogram, radius: float | None, feedback: Feedback
) -> np.ndarray:
    """For each node, how many octants of the longest structure's ellipsoid hold the centre of a sample's cell.

    The ellipsoid reaches to its ranges, or to a major `radius`.
    """
    metric = np.eye(grid.dimensions) / (radius or math.inf)
    if variogram.structures:
        longest = max(variogram.structures, key=lambda part: max(part.ranges))
        metric = longest.metric(grid.dimensions) * (max(longest.ranges) / radius if radius else 1)
    elif radius is None:
        return np.zeros(grid.size, dtype=np.int8)
    axes, shape = grid.offsets(np.eye(grid.dimensions)) @ metric, np.array(grid.shape)
    cells = np.floor(grid.positions(points) + 0.5).astype(np.int64)
    farthest = np.maximum(cells.max(axis=0), shape - 1 - cells.min(axis=0))
    reach = np.minimum(np.linalg.norm(np.linalg.inv(axes), axis=0) + 1e-6, farthest).astype(np.int64)
    padded = [fft.next_fast_len(int(length), True) for length in shape + 2 * reach]
    require_memory(80 * math.prod(padded), tr("Use a larger CELL_SIZE, or leave MINIMUM_OCTANTS out."))
    occupied = np.zeros(padded)
    occupied[tuple((cells[np.all((cells >= -reach) & (cells < shape + reach), axis=1)] % padded).T)] = 1
    lags = np.meshgrid(*(np.fft.fftfreq(length, 1 / length) for length in padded), indexing="ij", sparse=True)
    # From a node to a sample, along each axis of the ellipsoid. One in a plane of the axes counts on one side of it.
    along = [sum(-lag * step for lag, step in zip(lags, column)) for column in axes.T]
    within = sum(np.square(one) for one in along) <= 1 + 1e-9
    for lag, most in zip(lags, reach):
        within = within & (np.abs(lag) <= most + 0.5)
    spectrum, counts = fft.rfftn(occupied), np.zeros(grid.shape, dtype=np.int8)
    for signs in itertools.product((False, True), repeat=grid.dimensions):
        feedback.check()
        kernel = np.all([within, *((one > -1e-9) == sign for one, sign in zip(along, signs))], axis=0)
        counts += fft.irfftn(spectrum * fft.rfftn(kernel.astype(float)), padded)[tuple(map(slice, shape))] > 0.5
    return counts.ravel()
