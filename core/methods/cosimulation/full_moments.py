"""The exact moments of full cokriging, beside those of cokriging from every cell of the rasters."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...fields.coregionalized import CoField
from ...fields.model_moments import ModelCovariance, unit_vectors
from ...fields.moments import Engine, Moments
from ...kriging.two_step import TwoStep
from ...model.joint.full import FullModel, Observed
from ...plan.design import build_plan, choose_design

_WINDOW_VALUES = 2500  # of the rasters; with the lattice and the samples, one dense system takes them in seconds


def add_detail(state: np.ndarray, rasters: np.ndarray, slopes: np.ndarray) -> None:
    """Add to the fields in `state` `(variables, nodes, columns)` their `slopes` times what the stand-ins miss."""
    for stand_in, raster, column in zip(state[len(slopes) :], rasters, slopes.T) if slopes.any() else ():
        np.subtract(raster[:, None], stand_in, out=stand_in)
        stand_in[np.isnan(raster)] = 0
        for field, slope in zip(state, column):
            field += np.float32(slope) * stand_in


@dataclass(frozen=True, eq=False)
class FullMoments(Moments):
    """`field` draws `model`. `exact` is the covariance given `everything` that is known."""

    planned: Engine
    model: FullModel
    field: CoField
    everything: Observed
    exact: ModelCovariance

    @classmethod
    def of(cls, model: FullModel, field: CoField, feedback: Feedback) -> FullMoments:
        everything, two_step = model.observed, field.two_step
        if model.slopes.any():
            model = _on_window(model)
            job, observed = model.job, model.observed
            feedback.note(
                tr(
                    "Cokriging from every raster cell is too large, so the figures are those of {count} central cells."
                ).format(count=job.box.size)
            )
            field = CoField.prepare(model.parts, observed.sites, observed.observations, job, feedback.muted())
            everything = observed.with_cells(np.arange(job.box.size), model.rasters, job.box)
            two_step = TwoStep.of(
                job.box, model.parts, everything.sites, everything.observations, job.settings, feedback
            )
        job, own, direct = model.job, model.sites(0), model.coregionalization.direct(0)
        design = choose_design(direct, job.box, 0, replace(job.settings, conditioning="two-step"), job.general)
        engine = Engine(job.box, own, direct, design, build_plan(design, job.box, own, job.seed, feedback))
        return cls(engine, model, field, everything, ModelCovariance.of(job.box, model.parts, two_step))

    @property
    def engine(self) -> Engine:
        return self.planned

    def _of_results(self, columns: np.ndarray) -> np.ndarray:
        """The rasters are given, so they do not vary and nothing covaries with them."""
        columns[len(self.model.means) :] = 0
        return columns

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        rasters, slopes, units = self.model.rasters, self.model.slopes, unit_vectors(self.grid.size, nodes)
        shares = np.zeros((self.model.coregionalization.variables, len(nodes)), dtype=np.float32)
        shares[0], shares[len(slopes) :] = 1, -slopes[0, :, None] * np.isfinite(rasters[:, nodes])
        columns = self.field.covariance_times(shares[:, None] * units, feedback)
        add_detail(columns, 0 * rasters, slopes)
        return self._of_results(columns)

    def wanted(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        return self._of_results(self.exact.columns(nodes, feedback))

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        simulated, wanted = np.zeros((2, self.model.coregionalization.variables, self.grid.size, 1))
        if self.field.two_step and self.exact.two_step:
            self.field.two_step.add_kriged(self.model.observed.data, simulated, feedback)
            self.exact.two_step.add_kriged(self.everything.data, wanted, feedback)
        add_detail(simulated, self.model.rasters, self.model.slopes)
        return (simulated - wanted)[0, :, 0]


def _on_window(model: FullModel) -> FullModel:
    """The same model, with the same observations, for a few thousand cells in the middle of the rasters."""
    box = model.job.box
    covered = (np.isfinite(model.rasters).any(axis=0).reshape(box.shape) & box.active()).reshape(
        -1, box.rows, box.columns
    )
    cells = np.argwhere(covered.any(axis=0))
    middle = cells[np.sum((cells - cells.mean(axis=0)) ** 2, axis=1).argmin()]
    side = max(math.isqrt(_WINDOW_VALUES // (box.levels * len(model.rasters))), 2)
    size = np.minimum(side, (box.rows, box.columns))
    row, column = np.clip(middle - size // 2, 0, (box.rows, box.columns) - size).tolist()
    rows, columns = slice(row, row + int(size[0])), slice(column, column + int(size[1]))
    window = box.part(rows, columns)
    sites = model.observed.sites
    sites = replace(sites, nodes=np.where(sites.nodes >= 0, window.locate(sites.coordinates), -1))
    rasters = box.cut(model.rasters, window).reshape(len(model.rasters), -1)
    return replace(
        model, job=replace(model.job, part=window), observed=replace(model.observed, sites=sites), rasters=rasters
    )
