"""The exact moments of a simulation by full cokriging, beside those that it should have.

The accuracy report compares the realizations' mean and covariance, their *moments*, with those of cokriging from all
samples and every cell of the secondary rasters. The simulation draws each raster as one more variable, but observes a
large one only at some cells. The *detail* that its draw then misses is added to the variables by regression.

Cokriging from every cell of a large raster would take too long. So there the comparison is made on a small window.

A field's `two_step` is its cokriging from all observations to all nodes, or `None` without observations. The job's
`box` is the grid that the model is built for, which is the job's `part` if it has one.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.grid import Grid
from ...fields.coregionalized import CoField
from ...fields.model_moments import ModelCovariance, unit_vectors
from ...fields.moments import Engine, Moments
from ...kriging.two_step import TwoStep
from ...model.joint.full import FullModel, Observed
from ...plan.design import build_plan, choose_design

# The rasters' values in a window. It is a judgement: with the other observations, one dense system takes so many in
# seconds.
_WINDOW_VALUES = 2500


def add_detail(fields: np.ndarray, rasters: np.ndarray, slopes: np.ndarray) -> None:
    """Add to each variable its `slopes` times the rasters' detail, which is each true raster less its draw.

    `fields` `(variables + rasters, nodes, columns)` is changed in place, and its rows for the rasters are overwritten.
    `rasters` is `(rasters, nodes)`, where NaN adds nothing. `slopes` is `(variables, rasters)`, and is all zero if the
    rasters are observed at every cell.
    """
    if not slopes.any():
        return
    for drawn_raster, raster, raster_slopes in zip(fields[len(slopes) :], rasters, slopes.T):
        detail = np.subtract(raster[:, None], drawn_raster, out=drawn_raster)
        detail[np.isnan(raster)] = 0
        for field, slope in zip(fields, raster_slopes):
            field += np.float32(slope) * detail


@dataclass(frozen=True, eq=False)
class FullMoments(Moments):
    """The moments of the transformed variables under full cokriging, as they are simulated and as they should be.

    Covariances are `(variables + rasters, all nodes, len(nodes))`: each variable's with the main one at some `nodes`.

    Attributes
    ----------
    main_engine
        A plan for the main variable's variogram alone, by which the report judges the path and the search.
    model
        The model, which is cut down to a window if its rasters are large.
    field
        What draws that model.
    all_observed
        The model's observations, and every other cell of its rasters.
    model_covariance
        The covariance given all of those.
    """

    main_engine: Engine
    model: FullModel
    field: CoField
    all_observed: Observed
    model_covariance: ModelCovariance

    @classmethod
    def of(cls, model: FullModel, field: CoField, feedback: Feedback) -> FullMoments:
        """Return the moments of the `field` that draws `model`; or, if that leaves out raster cells, of a window."""
        all_observed = model.observed
        exact_cokriging = field.two_step
        if model.detail_slopes.any():
            model = _on_window(model)
            window = model.job.box
            text = tr(
                "Cokriging from every raster cell is too large, so the figures are those of {count} central cells."
            )
            feedback.note(text.format(count=window.size))
            observed = model.observed
            field = CoField.prepare(model.parts, observed.sites, observed.observations, model.job, feedback.muted())
            all_observed = observed.with_cells(np.arange(window.size), model.rasters, window)
            exact_cokriging = TwoStep.of(
                window, model.parts, all_observed.sites, all_observed.observations, model.job.settings, feedback
            )

        job = model.job
        main_sites = model.sites(0)  # variable 0 is the main one, and `direct` gives its own variogram
        main_variogram = model.coregionalization.direct(0)
        design = choose_design(main_variogram, job.box, 0, replace(job.settings, conditioning="two-step"), job.general)
        plan = build_plan(design, job.box, main_sites, job.seed, feedback)
        return cls(
            main_engine=Engine(job.box, main_sites, main_variogram, design, plan),
            model=model,
            field=field,
            all_observed=all_observed,
            model_covariance=ModelCovariance.of(job.box, model.parts, exact_cokriging),
        )

    @property
    def engine(self) -> Engine:
        return self.main_engine

    def _zero_rasters(self, covariances: np.ndarray) -> np.ndarray:
        """Set the rasters' covariances to 0 in place, since a given raster does not vary, and return the array."""
        covariances[len(self.model.means) :] = 0  # only the variables have means, and the rasters follow them
        return covariances

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the realizations' covariances with the main variable at `nodes`.

        With its detail, a variable is its own field less its slopes times the drawn rasters, plus a constant. That
        combination is taken on both sides of the fields' covariance.
        """
        rasters = self.model.rasters
        slopes = self.model.detail_slopes
        shares = np.zeros((self.model.coregionalization.variables, len(nodes)), dtype=np.float32)
        shares[0] = 1
        shares[len(slopes) :] = -slopes[0, :, None] * np.isfinite(rasters[:, nodes])
        covariances = self.field.covariance_times(shares[:, None] * unit_vectors(self.grid.size, nodes), feedback)
        add_detail(covariances, 0 * rasters, slopes)  # a constant has no covariance; the product keeps the gaps
        return self._zero_rasters(covariances)

    def prescribed(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the model's covariances with the main variable at `nodes`, given every cell of the rasters."""
        return self._zero_rasters(self.model_covariance.columns(nodes, feedback))

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        """Return the main variable's mean in the realizations, less its cokriging from all cells: `(nodes,)`."""
        simulated_mean, model_mean = np.zeros((2, self.model.coregionalization.variables, self.grid.size, 1))
        if self.field.two_step and self.model_covariance.two_step:  # without observations, both are zero
            self.field.two_step.add_kriged(self.model.observed.data, simulated_mean, feedback)
            self.model_covariance.two_step.add_kriged(self.all_observed.data, model_mean, feedback)
        add_detail(simulated_mean, self.model.rasters, self.model.detail_slopes)
        return (simulated_mean - model_mean)[0, :, 0]


def _on_window(model: FullModel) -> FullModel:
    """Return the model with its grid and rasters cut down to a central window. It keeps all its observations."""
    box = model.job.box
    window = _central_window(box, model.rasters)
    sites = model.observed.sites
    window_nodes = np.where(sites.nodes >= 0, window.locate(sites.coordinates), -1)
    return replace(
        model,
        job=replace(model.job, part=window),
        observed=replace(model.observed, sites=replace(sites, nodes=window_nodes)),
        rasters=box.cut(model.rasters, window).reshape(len(model.rasters), -1),
    )


def _central_window(box: Grid, rasters: np.ndarray) -> Grid:
    """Return a part of `box`, square if it fits, in which the `rasters` `(rasters, nodes)` have about `_WINDOW_VALUES`.

    It has all levels. In plan, it lies around the covered cell that is nearest to the centroid of all covered cells.
    """
    plan_shape = (box.rows, box.columns)
    is_covered = np.isfinite(rasters).any(axis=0).reshape(box.shape) & box.active()
    covered_cells = np.argwhere(is_covered.reshape(-1, *plan_shape).any(axis=0))
    squared_distances = np.sum((covered_cells - covered_cells.mean(axis=0)) ** 2, axis=1)
    central_cell = covered_cells[squared_distances.argmin()]

    side = max(math.isqrt(_WINDOW_VALUES // (box.levels * len(rasters))), 2)
    window_shape = np.minimum(side, plan_shape)
    top, left = np.clip(central_cell - window_shape // 2, 0, plan_shape - window_shape).tolist()
    height, width = window_shape.tolist()
    return box.part(slice(top, top + height), slice(left, left + width))
