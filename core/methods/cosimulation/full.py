"""Cosimulation by full cokriging of fields and rasters (Zanon, 2004, §5.1).

A raster is one more variable, observed at the samples' cells and on a lattice of others: on all, if
the grid is small. What it holds between those is added by regression on its simulated stand-in.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.lattices import all_indices, levels
from ...data.samples import Sites
from ...fields.coregionalized import CoField, CoMoments, split
from ...fields.gaussian import describe
from ...fields.model_moments import ModelCovariance
from ...fields.moments import Engine, Moments
from ...kriging.two_step import Observations
from ...model.drift import Restoration
from ...model.job import Job, place_samples
from ...model.joint.coregionalization import choose_coregionalization, simple_mean
from ...model.joint.table import Joint
from ...model.variable import Residuals
from ...plan.design import build_plan, choose_design
from ...plan.noise import Noise, transpose_into
from ...variogram.covariance import Covariance
from ...variogram.model import Coregionalization, Variogram
from ..options import Cosimulation
from ..simulation import Inspect, Simulation, Subject

MOST_OBSERVATIONS = 10_000
_RASTER_OBSERVATIONS = 1700


@dataclass(frozen=True, eq=False)
class FullSampler:
    """`slopes` `(fields, rasters)` carry the rasters' detail, which the observations miss, into the fields."""

    field: CoField
    data: np.ndarray
    subjects: tuple[Subject, ...]
    means: np.ndarray
    restorations: tuple[Restoration, ...]
    rasters: tuple[np.ndarray, ...]
    slopes: np.ndarray

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        state = self.field.draw(noise, self.data, feedback)
        for stand_in, raster in zip(state[len(out) :], self.rasters):
            np.subtract(raster[:, None], stand_in, out=stand_in)
            stand_in[np.isnan(raster)] = 0
        for layer, scores in enumerate(out):
            for slope, detail in zip(self.slopes[layer], state[len(out) :]):
                state[layer] += np.float32(slope) * detail
            transpose_into(scores, state[layer].T)
            inspect(self.subjects[layer], scores)
            scores += np.float32(self.means[layer])
            self.restorations[layer].apply(scores, feedback)


def observation_count(joint: Joint) -> int:
    """About how many rows the cokriging system has."""
    return sum(map(len, joint.rows)) + len(joint.secondaries) * len(joint.places)


def require_few_observations(joint: Joint) -> None:
    if observation_count(joint) > MOST_OBSERVATIONS:
        raise InputError(
            tr(
                "Full cokriging takes at most {most:,} values, and there are {count:,}. Set COKRIGING to "
                "multi-collocated."
            ).format(most=MOST_OBSERVATIONS, count=observation_count(joint))
        )


def prepare_full(
    joint: Joint, given: Variogram | Coregionalization | None, method: Cosimulation, job: Job, feedback: Feedback
) -> Simulation:
    require_few_observations(joint)
    if job.settings.conditioning == "direct" or not job.settings.separate_nugget:
        feedback.warn(
            tr(
                "Full cokriging is always two-step with a separate nugget, so CONDITIONING and SEPARATE_NUGGET have "
                "no effect."
            )
        )
    count, box = len(joint.variables), job.box
    model = choose_coregionalization(joint, given, method, job, feedback)
    means = np.array([simple_mean(joint, index, job, feedback) for index in range(count)])
    residuals = [Residuals.of(variable, mean) for variable, mean in zip(joint.variables, means)]
    places = place_samples(Residuals(joint.places, joint.scores(0), np.zeros(len(joint.places))), job, feedback)
    sites, rasters, lag = _with_raster_cells(joint, places, model, job)
    observed = [np.flatnonzero(np.isfinite(values)) for values in rasters]
    rows = [*joint.rows, *observed]
    observations = Observations(
        np.concatenate(rows),
        np.repeat(np.arange(len(rows)), [len(found) for found in rows]),
        np.concatenate([part.error_variances for part in residuals] + [np.zeros(len(found)) for found in observed]),
    )
    data = np.concatenate(
        [part.values for part in residuals] + [values[found] for values, found in zip(rasters, observed)]
    )
    field = CoField.prepare(split(model, feedback), sites, observations, job, feedback)
    describe(field.design, len(joint.places), feedback)
    short = model.semivariance(lag).mean(axis=0)
    slopes = (
        np.linalg.lstsq(short[count:, count:], short[count:, :count], rcond=1e-9)[0].T
        if len(rasters)
        else np.zeros((count, 0))
    )
    sampler = FullSampler(
        field,
        data[:, None],
        tuple(Subject(joint.names[k], joint.variables[k], residuals[k], model.direct(k), box, k) for k in range(count)),
        means,
        tuple(Restoration.of(variable, _some(places, found)) for variable, found in zip(joint.variables, joint.rows)),
        tuple(surface.nodes for surface in joint.secondaries),
        slopes,
    )

    def moments(feedback: Feedback) -> Moments:
        own = _some(places, joint.rows[0])
        design = choose_design(model.direct(0), box, 0, replace(job.settings, conditioning="two-step"), job.general)
        engine = Engine(box, own, model.direct(0), design, build_plan(design, box, own, job.seed, feedback))
        return CoMoments(engine, field, ModelCovariance.of(box, field.parts, field.two_step))

    sill = model.sill
    return Simulation(
        "cosimulation",
        sampler,
        joint.names,
        str(model),
        len(joint.rows[0]),
        field.design,
        moments,
        joint.relations,
        float(sill[0, 1] / math.sqrt(sill[0, 0] * sill[1, 1])),
        working_layers=model.variables + 1,
    )


def _some(sites: Sites, rows: np.ndarray) -> Sites:
    return Sites(sites.coordinates[rows], sites.nodes[rows], sites.error_variances[rows])


def _with_raster_cells(
    joint: Joint, places: Sites, model: Coregionalization, job: Job
) -> tuple[Sites, list[np.ndarray], np.ndarray]:
    """The places and the nodes where rasters are observed, each raster's value there, and half the lattice's steps."""
    box = job.box
    if not joint.secondaries:
        return places, [], np.zeros((1, box.dimensions))
    metric = Covariance.of(model.direct(len(joint.variables)), box.dimensions).search_metric
    lattice = levels(box, metric, _RASTER_OBSERVATIONS // len(joint.secondaries))[0]
    cells = box.locate(places.coordinates)
    nodes = np.union1d(
        np.ravel_multi_index(tuple((all_indices(lattice.shape) * lattice.stride).T), box.shape), cells[cells >= 0]
    )
    nodes = np.setdiff1d(nodes[np.any([np.isfinite(s.nodes[nodes]) for s in joint.secondaries], axis=0)], places.nodes)
    sites = Sites(
        np.concatenate([places.coordinates, box.coordinates(nodes)]),
        np.concatenate([places.nodes, nodes]),
        np.zeros(len(places) + len(nodes)),
    )
    own = (places.nodes >= 0) | (cells < 0)  # a sample off its cell's centre leaves the raster's value to that node
    rasters = [np.concatenate([np.where(own, s.samples, np.nan), s.nodes[nodes]]) for s in joint.secondaries]
    return sites, rasters, box.offsets(np.diag(lattice.stride / 2))
