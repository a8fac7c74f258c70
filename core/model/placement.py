"""Putting samples on the grid, what that costs, and keeping their values in the cells that hold them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np
from scipy.special import ndtr

from ..base.feedback import Feedback
from ..base.language import tr
from ..data.grid import Grid, round_number
from ..data.search import build_tree
from ..data.sites import Sites, place
from ..observations.observations import Observations
from ..transform.protocol import Transform
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .job import Job
from .prediction import Known, Pieced, Prediction

_PROBES, _NEAR = 400, 16
# The share of the truth that 90% intervals hold. Each cell that a moved sample fixes is a miss, so the first of
# these allows a tenth of the cells to hold a sample; the second is what a suggested cell size must reach.
_POOR_COVERAGE, _FAIR_COVERAGE = 0.81, 0.85
_HARMLESS = 0.005  # of the semivariance between neighbouring cells


def place_samples(
    coordinates: np.ndarray,
    error_variances: np.ndarray,
    variogram: Variogram,
    job: Job,
    feedback: Feedback,
    movable: np.ndarray | bool = True,
) -> Sites:
    """The sites of the samples, with a warning if snapping them makes the uncertainty too small."""
    box = job.box
    sites = place(coordinates, box, np.logical_and(movable, job.settings.snap), error_variances)
    moved = np.count_nonzero(np.any(sites.coordinates != coordinates, axis=1))
    if not (moved and job.settings.snap):
        return sites
    feedback.note(tr("{count} samples moved to the centres of their cells.").format(count=moved))
    probes = _probes(box)
    coverage = _coverage(variogram, coordinates, sites, box, probes)
    if coverage < _POOR_COVERAGE:
        for _ in range(6):
            box = _finer(box)
            finer = place(coordinates, box, movable, error_variances)
            if _coverage(variogram, coordinates, finer, box, probes) >= _FAIR_COVERAGE:
                break
        sizes = f"CELL_SIZE={box.cell_size:g}"
        if box.z_step and job.box.z_step:  # Z_STEP is in the unit of the samples' column, which may not be the map's
            text = tr("{sizes} and Z_STEP to {share:g} times the present one, which is {step:g} in the unit of the map")
            sizes = text.format(sizes=sizes, share=box.z_step / job.box.z_step, step=box.z_step)
        feedback.warn(
            tr(
                "The cells are large for these samples, so moving them to the centres understates the uncertainty: "
                "90% intervals will hold about {share:.0%} of the true values. Turn SNAP off, or set {sizes}."
            ).format(
                share=coverage,
                sizes=sizes,
            )
        )
    return sites


def _probes(grid: Grid) -> np.ndarray:
    """Random points in the kept cells."""
    generator = np.random.default_rng(0)
    centres = grid.coordinates(
        generator.choice(np.flatnonzero(grid.active()) if grid.is_masked else grid.size, _PROBES)
    )
    return centres + generator.uniform(-0.49, 0.49, centres.shape) * grid.steps


def _finer(grid: Grid) -> Grid:
    """The same area in cells of a round size, about half as large."""
    finer = Grid.from_extent(grid.extent, round_number(grid.cell_size / 2))
    if grid.z_step is None:
        return finer
    return finer.with_levels(grid.top - grid.levels * grid.z_step, grid.top, round_number(grid.z_step / 2))


def _coverage(variogram: Variogram, true: np.ndarray, sites: Sites, grid: Grid, probes: np.ndarray) -> float:
    """How often kriging from the moved `sites` holds the truth at the probes' cells, if the samples lie at `true`."""
    covariance, nodes = Covariance.of(variogram, grid.dimensions), grid.locate(probes)
    centres, metric, count = grid.coordinates(nodes), covariance.search_metric, min(_NEAR, len(sites))
    tree = build_tree((sites.coordinates - grid.corner) @ metric)
    near = tree.query((centres - grid.corner) @ metric, count)[1].reshape(len(nodes), count)
    nuggets = variogram.nugget + 1e-9 * variogram.sill + np.pad(sites.error_variances[near], ((0, 0), (0, 1)))
    shared = variogram.nugget * (sites.nodes[near] == nodes[:, None])
    assumed, actual = matrices = np.array(
        [covariance.among(np.hstack([points[near], centres[:, None]]), nuggets) for points in (sites.coordinates, true)]
    )
    matrices[..., :-1, -1] += shared
    matrices[..., -1, :-1] += shared
    weights = np.linalg.solve(assumed[:, :-1, :-1], assumed[:, :-1, -1:])[..., 0]
    error = np.column_stack([-weights, np.ones(len(weights))])
    stated, real = (np.einsum("pi,pij,pj->p", error, matrix, error) for matrix in (assumed, actual))
    stated = np.maximum(stated, 0) + _HARMLESS * variogram.semivariance(np.diag(grid.steps)).mean()
    return float(np.mean(2 * ndtr(1.645 * np.sqrt(stated / np.maximum(real, stated))) - 1))


@dataclass(frozen=True, eq=False)
class Restoration:
    """The `nodes` that hold a sample without an error, whose value no rounding may change.

    Each must stay within its sample's `bounds` `(2, nodes)`, which are equal for an exact one.
    """

    nodes: np.ndarray
    bounds: np.ndarray

    @classmethod
    def of(cls, observations: Observations, nodes: np.ndarray) -> Restoration:
        """`nodes` has the node that each observation lies on, or -1."""
        held = np.flatnonzero((nodes >= 0) & (observations.errors == 0))
        return cls(nodes[held], observations.bounds[:, held])

    def apply(self, scores: np.ndarray, feedback: Feedback, transforms: Sequence[Transform]) -> None:
        """Turn `(realizations, nodes)` into values, in place: each by its own of `transforms`, or all by one."""
        for realization, transform in zip(scores, cycle(transforms)):
            feedback.check()
            transform.backward(realization)
        scores[:, self.nodes] = np.fmin(np.fmax(scores[:, self.nodes], self.bounds[0]), self.bounds[1])

    def honoured(self, prediction: Prediction, places: np.ndarray, job: Job) -> Prediction:
        """The `prediction` at `places`, with the samples' own values at the nodes that hold them."""
        if job.targets is not None:
            return prediction
        measured = self.bounds[0] == self.bounds[1]
        _, held, samples = np.intersect1d(places, self.nodes[measured], return_indices=True)
        return Pieced(
            len(places), [(np.arange(len(places)), prediction), (held, Known(self.bounds[0, measured][samples]))]
        )
