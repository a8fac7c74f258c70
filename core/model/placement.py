"""Putting samples on the grid, what that costs, and keeping their values in the cells that hold them.

With SNAP, the sample nearest each cell's centre (its *node*) moves there, so that the map shows its value. The places
of the samples after that are the *sites*, and `Sites.nodes` has the node that each lies on, or -1. In large cells the
move makes the map look more certain than it is, so its effect on the 90% intervals is estimated, and warned of with a
smaller cell size to try.

A sample's value goes through a transform and back in single precision, which changes its last digits. `Restoration`
puts the exact value back.
"""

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
from ..data.sites import Sites, place_on_grid
from ..observations.observations import Observations
from ..transform.protocol import Transform
from ..variogram.covariance import Covariance
from ..variogram.model import Variogram
from .job import Job
from .prediction import Known, Pieced, Prediction

_PROBES = 400  # the random points at which the coverage is estimated; a judgement
_NEIGHBOURS = 16  # the sites from which each probe is kriged; a judgement
# Coverage is the share of the true values that 90% intervals hold. Each cell that a moved sample fixes is a miss, so
# the warning comes once a tenth of the cells hold a sample: 0.9 * 0.9.
_POOR_COVERAGE = 0.81
_FAIR_COVERAGE = 0.85  # what a suggested cell size must reach; a judgement
_MOST_HALVINGS = 6  # of the cell size, in the search for one to suggest; a judgement
_HARMLESS_VARIANCE = 0.005  # of the semivariance between neighbouring cells; so small an error is no miss. A judgement
_JITTER = 1e-9  # of the sill; keeps the kriging systems solvable, and is too small to change them otherwise
_HALF_WIDTH_OF_90 = 1.645  # standard deviations: the 95th percentile of the normal distribution


def place_samples(
    coordinates: np.ndarray,
    error_variances: np.ndarray,
    variogram: Variogram,
    job: Job,
    feedback: Feedback,
    movable: np.ndarray | bool = True,
) -> Sites:
    """Return the sites of the samples at `coordinates`, and warn if snapping them makes the uncertainty too small.

    `error_variances` are in the units of the `variogram`. `movable` says, for each sample or for all, whether SNAP may
    move it.
    """
    box = job.box
    sites = place_on_grid(coordinates, box, np.logical_and(movable, job.settings.snap), error_variances)
    moved_count = np.count_nonzero(np.any(sites.coordinates != coordinates, axis=1))
    if not (moved_count and job.settings.snap):
        return sites
    feedback.note(tr("{count} samples moved to the centres of their cells.").format(count=moved_count))

    probes = _random_probes(box)
    coverage = _coverage(variogram, coordinates, sites, box, probes)
    if coverage < _POOR_COVERAGE:
        finer_box = box
        for _ in range(_MOST_HALVINGS):
            finer_box = _with_halved_cells(finer_box)
            finer_sites = place_on_grid(coordinates, finer_box, movable, error_variances)
            if _coverage(variogram, coordinates, finer_sites, finer_box, probes) >= _FAIR_COVERAGE:
                break
        _warn_of_large_cells(coverage, box, finer_box, feedback)
    return sites


def _warn_of_large_cells(coverage: float, box: Grid, finer_box: Grid, feedback: Feedback) -> None:
    """Warn of the poor `coverage` on `box`, and suggest the cell sizes of `finer_box`."""
    sizes = f"CELL_SIZE={finer_box.cell_size:g}"
    if finer_box.z_step and box.z_step:  # Z_STEP is in the unit of the samples' column, which may not be the map's
        text = tr("{sizes} and Z_STEP to {share:g} times the present one, which is {step:g} in the unit of the map")
        sizes = text.format(sizes=sizes, share=finer_box.z_step / box.z_step, step=finer_box.z_step)
    text = tr(
        "The cells are large for these samples, so moving them to the centres understates the uncertainty: "
        "90% intervals will hold about {share:.0%} of the true values. Turn SNAP off, or set {sizes}."
    )
    feedback.warn(text.format(share=coverage, sizes=sizes))


def _random_probes(grid: Grid) -> np.ndarray:
    """Return random points `(probes, dimensions)` within the cells that the mask keeps. The seed is fixed."""
    generator = np.random.default_rng(0)
    cells = generator.choice(np.flatnonzero(grid.active()) if grid.is_masked else grid.size, _PROBES)
    centres = grid.coordinates(cells)
    return centres + generator.uniform(-0.49, 0.49, centres.shape) * grid.steps  # just short of the cells' sides


def _with_halved_cells(grid: Grid) -> Grid:
    """Return a grid over the same area, without a mask, whose cells have a round size about half as large."""
    finer = Grid.from_extent(grid.extent, round_number(grid.cell_size / 2))
    if grid.z_step is None:
        return finer
    bottom = grid.top - grid.levels * grid.z_step
    return finer.with_levels(bottom, grid.top, round_number(grid.z_step / 2))


def _coverage(
    variogram: Variogram, true_coordinates: np.ndarray, sites: Sites, grid: Grid, probes: np.ndarray
) -> float:
    """Return how often a 90% interval holds the true value, if samples at `true_coordinates` are taken as at `sites`.

    The centre of each probe's cell is kriged from its nearest sites. The error is a weighted sum, whose variance is
    found twice: as kriging states it, with the samples at the sites, and as it really is, with them at their true
    places. The interval then holds the truth with a probability of 2 Φ(1.645 √(stated / real)) - 1. That is capped at
    90%, and averaged over the probes.
    """
    covariance = Covariance.of(variogram, grid.dimensions)
    nodes = grid.locate(probes)
    centres = grid.coordinates(nodes)
    # Times this matrix, offsets have lengths that follow the variogram's anisotropy.
    metric = covariance.search_metric
    neighbour_count = min(_NEIGHBOURS, len(sites))
    tree = build_tree((sites.coordinates - grid.corner) @ metric)
    neighbours = tree.query((centres - grid.corner) @ metric, neighbour_count)[1].reshape(len(nodes), neighbour_count)

    # Each probe's matrix holds its neighbours, and then its cell's centre. A site on that node shares its nugget.
    error_variances = np.pad(sites.error_variances[neighbours], ((0, 0), (0, 1)))
    nuggets = variogram.nugget + _JITTER * variogram.sill + error_variances
    shared_nuggets = variogram.nugget * (sites.nodes[neighbours] == nodes[:, None])
    matrices = np.array(
        [
            covariance.among(np.hstack([coordinates[neighbours], centres[:, None]]), nuggets)
            for coordinates in (sites.coordinates, true_coordinates)
        ]
    )
    matrices[..., :-1, -1] += shared_nuggets
    matrices[..., -1, :-1] += shared_nuggets
    assumed_covariances, true_covariances = matrices

    kriging_weights = np.linalg.solve(assumed_covariances[:, :-1, :-1], assumed_covariances[:, :-1, -1:])[..., 0]
    error_weights = np.column_stack([-kriging_weights, np.ones(len(kriging_weights))])
    stated_variances = np.einsum("pi,pij,pj->p", error_weights, assumed_covariances, error_weights)
    real_variances = np.einsum("pi,pij,pj->p", error_weights, true_covariances, error_weights)

    harmless_variance = _HARMLESS_VARIANCE * variogram.semivariance(np.diag(grid.steps)).mean()
    stated_variances = np.maximum(stated_variances, 0) + harmless_variance
    width_ratios = np.sqrt(stated_variances / np.maximum(real_variances, stated_variances))
    return float(np.mean(2 * ndtr(_HALF_WIDTH_OF_90 * width_ratios) - 1))


@dataclass(frozen=True, eq=False)
class Restoration:
    """The nodes that hold a sample without an error, whose value no rounding may change.

    Attributes
    ----------
    nodes
        The numbers of those nodes.
    bounds
        `(2, nodes)`, the least and the greatest value that each may have. They are equal for a measured value, and
        differ for a sample such as a non-detect.
    """

    nodes: np.ndarray
    bounds: np.ndarray

    @classmethod
    def of(cls, observations: Observations, nodes: np.ndarray) -> Restoration:
        """Select the `observations` that have no error and lie on a node. `nodes` has the node of each, or -1."""
        rows = np.flatnonzero((nodes >= 0) & (observations.errors == 0))
        return cls(nodes[rows], observations.bounds[:, rows])

    def apply(self, scores: np.ndarray, feedback: Feedback, transforms: Sequence[Transform]) -> None:
        """Transform `scores` `(realizations, all nodes)` back to values in place, and hold them within the bounds.

        `transforms` has one transform for each realization, or one for all.
        """
        for realization, transform in zip(scores, cycle(transforms)):
            feedback.check()
            transform.backward(realization)
        lowest, highest = self.bounds
        scores[:, self.nodes] = np.fmin(np.fmax(scores[:, self.nodes], lowest), highest)

    def honoured(self, prediction: Prediction, places: np.ndarray, job: Job) -> Prediction:
        """Return the `prediction` at the nodes `places`, with the sample's value at each that holds a measured one.

        If the job has targets, the places are no nodes, and the prediction comes back as it is.
        """
        if job.targets is not None:
            return prediction
        measured = self.bounds[0] == self.bounds[1]
        _, place_rows, sample_rows = np.intersect1d(places, self.nodes[measured], return_indices=True)
        sample_values = Known(self.bounds[0, measured][sample_rows])
        # The later piece overrides the earlier.
        return Pieced(len(places), [(np.arange(len(places)), prediction), (place_rows, sample_values)])
