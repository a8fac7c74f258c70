"""Full cokriging of fields and rasters (Zanon, 2004, §5.1).

A raster is one more variable, observed at all its cells if they are few, and otherwise at the
samples' cells and on a lattice of others. What it holds between those is then added by regression.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Callable

import numpy as np

from ...base.blas import product
from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...base.linear import DualSystem
from ...base.parallel import ordered_map, slices
from ...data.grid import Grid
from ...data.lattices import all_indices, levels
from ...data.samples import label_places
from ...data.search import build_tree
from ...data.sites import Sites
from ...kriging.two_step import Observations, Parts, observation_matrix
from ...transform.protocol import Transform
from ...variogram.covariance import Covariance
from ...variogram.model import Coregionalization, Variogram
from ..base import Summary
from ..errors import ErrorField
from ..inference.scores import Scores, even_deviates
from ..job import Job
from ..placement import Restoration, place_samples
from ..prediction import Prediction
from .coregionalization import choose_coregionalization, simple_mean, split
from .dependence import Dependent, draw_in_turn, infer_in_turn
from .table import Joint

MOST_OBSERVATIONS = 10_000
EXACT_RASTER_VALUES = 5000
_LATTICE_VALUES = 1700


@dataclass(frozen=True, eq=False)
class Observed:
    """The value of each variable at each site, about its mean: `table` `(sites, variables)` with NaN for gaps."""

    sites: Sites
    table: np.ndarray
    error_variances: np.ndarray

    @property
    def observations(self) -> Observations:
        variables, sites = np.nonzero(np.isfinite(self.table.T))
        return Observations(sites, variables, self.error_variances[sites, variables])

    @property
    def data(self) -> np.ndarray:
        """In the order of `observations`: `(observations, 1)`."""
        return self.table.T[np.isfinite(self.table.T)][:, None]

    def with_rasters(self, coordinates: np.ndarray, nodes: np.ndarray, values: np.ndarray) -> Observed:
        """With more sites, where the last variables have `values` `(sites, rasters)`."""
        sites = Sites(
            np.concatenate([self.sites.coordinates, coordinates]),
            np.concatenate([self.sites.nodes, nodes]),
            np.zeros(len(self.sites) + len(nodes)),
        )
        more = np.pad(values, ((0, 0), (self.table.shape[1] - values.shape[1], 0)), constant_values=np.nan)
        return Observed(sites, np.vstack([self.table, more]), np.pad(self.error_variances, ((0, len(nodes)), (0, 0))))

    def with_cells(self, nodes: np.ndarray, rasters: np.ndarray, box: Grid) -> Observed:
        """With the `rasters` `(rasters, all nodes)` at those `nodes` that have a value and no site yet."""
        nodes = np.setdiff1d(nodes[np.isfinite(rasters[:, nodes]).any(axis=0)], self.sites.nodes)
        return self.with_rasters(box.coordinates(nodes), nodes, rasters[:, nodes].T.astype(float))


def observation_count(joint: Joint) -> int:
    """About how many rows the cokriging system has, besides the rasters' own cells."""
    return sum(map(len, joint.rows)) + len(joint.secondaries) * len(joint.places)


@dataclass(frozen=True, eq=False)
class FullModel:
    """The fields and then the `rasters` `(rasters, nodes)` follow `coregionalization`, about the fields' `means`.

    `slopes` `(fields, rasters)` carry the rasters' detail, which the observations miss, into the
    fields. They are zero if the model is exact. `dependents` hold the fields' posteriors.
    """

    job: Job
    joint: Joint
    coregionalization: Coregionalization
    parts: Parts
    means: np.ndarray
    observed: Observed
    rasters: np.ndarray
    slopes: np.ndarray
    dependents: tuple[Dependent, ...]

    @classmethod
    def of(cls, joint: Joint, correlation: float | None, job: Job, feedback: Feedback) -> FullModel:
        if observation_count(joint) > MOST_OBSERVATIONS:
            raise InputError(
                tr(
                    "Full cokriging takes at most {most:,} values, and there are {count:,}. Set COKRIGING to "
                    "multi-collocated."
                ).format(most=MOST_OBSERVATIONS, count=observation_count(joint))
            )
        count, box = len(joint.variables), job.box
        model = choose_coregionalization(joint, correlation, job, feedback)
        parts = split(model, feedback)
        joint, dependents = infer_in_turn(joint, model, parts, job, feedback)
        if any(variable.inferred for variable in joint.variables):
            feedback.note(tr("The mean is estimated, and its uncertainty is in the results."))
            job = job.with_settings(kriging="ordinary")
        means = np.array([simple_mean(joint, index, job, feedback) for index in range(count)])
        places = place_samples(joint.places, np.zeros(len(joint.places)), model.direct(0), job, feedback)
        if len(places):
            feedback.used("KRIGING")
        table, errors, cells = joint.table(), joint.error_table(), box.locate(places.coordinates)
        for one in dependents:
            rows = joint.rows[one.index]
            table[rows, one.index], errors[rows, one.index] = one.typical - means[one.index], one.posterior.variances
        if job.targets is None:  # a sample off its cell's centre leaves the raster's value to that node
            table[(places.nodes < 0) & (cells >= 0), count:] = np.nan
        rasters = np.array([surface.nodes for surface in joint.secondaries]).reshape(-1, box.size)
        observed, slopes = Observed(places, table, errors), np.zeros((count, len(rasters)))
        nodes = np.flatnonzero(np.isfinite(rasters).any(axis=0))
        if np.isfinite(rasters).sum() > EXACT_RASTER_VALUES:
            nodes, lattice_slopes = _lattice(model, count, box)
            if job.targets is None:
                nodes, slopes = np.union1d(nodes, cells[cells >= 0]), lattice_slopes
                feedback.warn(
                    tr(
                        "Full cokriging is exact for up to {most:,} raster cells. It sees only some of these, which "
                        "makes the maps less accurate and their spread too wide. Prefer multi-collocated, or use a "
                        "larger CELL_SIZE."
                    ).format(most=EXACT_RASTER_VALUES)
                )
        if job.targets is not None and len(rasters):
            # Samples and targets are taken to stand for their cells, as they do once they are snapped.
            observed = _with_targets(observed, job.target_coordinates, joint)
            nodes = np.setdiff1d(nodes, box.locate(observed.sites.coordinates))
        observed = observed.with_cells(nodes, rasters, box)
        return cls(job, joint, model, parts, means, observed, rasters, slopes, dependents)

    @property
    def summary(self) -> Summary:
        joint, sill = self.joint, self.coregionalization.sill
        correlation = float(sill[0, 1] / math.sqrt(sill[0, 0] * sill[1, 1]))
        text, continuity = str(self.coregionalization), ((self.coregionalization.direct(0), None),)
        chosen: dict[str, object] = {"cokriging": "full"}
        return Summary(joint.names, text, len(joint.rows[0]), correlation, joint.relations, chosen, continuity)

    def sites(self, layer: int) -> Sites:
        """Those of one field's samples."""
        rows = self.joint.rows[layer]
        return replace(self.observed.sites.take(rows), error_variances=self.observed.error_variances[rows, layer])

    def restoration(self, layer: int) -> Restoration:
        return Restoration.of(self.joint.variables[layer].observations, self.sites(layer).nodes)

    def realize(self, deviates: Callable[[int, int], np.ndarray]) -> tuple[np.ndarray, list[list[Transform]]]:
        """The data `(observations, 1 or draws)` and the fields' transforms, from `deviates(field, count)`."""
        transforms, scores = zip(*draw_in_turn(self.dependents, self.joint, deviates))
        data, seen = np.tile(self.observed.data, max(map(len, transforms))), self.observed.observations
        for layer, drawn in enumerate(scores):
            data[seen.variables == layer] = drawn[np.argsort(self.joint.rows[layer])] - self.means[layer]
        return data, list(transforms)

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        job, seen = self.job, self.observed.observations
        matrix = observation_matrix(self.parts, self.observed.sites.coordinates, seen, feedback)
        unknown_means = np.unique(seen.variables) if job.settings.ordinary else np.empty(0, dtype=int)
        system = DualSystem.of(matrix, (seen.variables[:, None] == unknown_means).astype(float), feedback)
        data, transforms = self.realize(lambda layer, rows: even_deviates(rows, layer))
        if job.left_out:
            own = np.searchsorted(seen.sites[seen.variables == 0], self.joint.rows[0][places])
            estimates, variances = system.leave_one_out(data)
            means, variance = estimates[own], np.maximum(variances - seen.extra, 0)[own]
        else:
            means, variance = self._cokriged(places, data, system, unknown_means, feedback)
        scores = Scores(self.means[0] + means.T, variance, transforms[0])
        if len(transforms[0]) == 1:
            mean, variance = scores.pooled()
            scores = Scores(mean[None], variance, transforms[0])
        return self.restoration(0).honoured(scores.in_units(places, job), places, job)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """The part of the main variable that the rasters leave open, kriged from its own samples.

        The extra fields narrow the error at each place, but are taken not to change how the errors go together.
        """
        model, rasters = self.coregionalization, slice(len(self.means), None)

        def left_open(matrix: Any) -> float:
            sills = np.array(matrix)
            slopes = np.linalg.lstsq(sills[rasters, rasters], sills[rasters, 0], rcond=None)[0]
            return max(float(sills[0, 0] - sills[0, rasters] @ slopes), 0.0)

        structures = tuple(replace(part, sill=left_open(sills)) for part, sills in zip(model.structures, model.sills))
        variogram = Variogram(left_open(model.nugget), structures)
        scale, no_trend = np.ones(len(places)), np.zeros((len(places), 0))
        readings = np.full(len(places), np.median(self.joint.variables[0].error_variances))
        return [ErrorField(variogram, self.sites(0), self.job.settings.ordinary, scale, no_trend, readings)]

    def _cokriged(
        self, places: np.ndarray, data: np.ndarray, system: DualSystem, unknown_means: np.ndarray, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]:
        """Cokrige the main variable less its slopes times the rasters, and add those back."""
        seen, sites, count = self.observed.observations, self.observed.sites.coordinates, len(self.means)
        (coefficients, means), inverse = system.solve(data), system.inverse()
        sill, tree = np.sum([variogram.sill * sills for variogram, sills in self.parts], axis=0), build_tree(sites)
        same_place = 1e-7 * float(np.ptp(sites, axis=0).max(initial=0))

        def solve(part: slice) -> np.ndarray:
            targets = self.job.coordinates(places[part])
            shares, detail = np.zeros((len(targets), len(sill))), np.zeros(len(targets))
            shares[:, 0] = 1
            if self.slopes.any():
                rasters = self.rasters[:, places[part]].T
                shares[:, count:], detail = (
                    -self.slopes[0] * np.isfinite(rasters),
                    np.nan_to_num(rasters) @ self.slopes[0],
                )
            lengths, nearest = tree.query(targets)
            hits, right = np.flatnonzero(lengths <= same_place), np.zeros((len(targets), len(seen.sites)))
            for variogram, sills in self.parts:
                shape = Covariance.of(variogram, targets.shape[1]).between(targets, sites)
                shape[hits, nearest[hits]] = variogram.sill
                right += shape[:, seen.sites] * (shares @ sills)[:, seen.variables]
            remainder = shares[:, unknown_means] - right @ system.solved_drift
            variance = np.sum(shares @ sill * shares, axis=1) - np.sum(product(right, inverse) * right, axis=1)
            variance += np.sum(remainder @ system.mean_covariance * remainder, axis=1)
            mean = product(right, coefficients) + shares[:, unknown_means] @ means + detail[:, None]
            return np.column_stack([mean, np.maximum(variance, 0)])

        parts, found = slices(len(places), 512), []
        for result in ordered_map(solve, parts, self.job.settings.threads):
            found.append(result)
            feedback.progress(len(found) / len(parts))
        table = np.concatenate(found)
        return table[:, :-1], table[:, -1]


def _lattice(model: Coregionalization, fields: int, box: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The nodes where rasters are observed, and the slopes of the fields on them over half the lattice's steps."""
    metric = Covariance.of(model.direct(fields), box.dimensions).search_metric
    lattice = levels(box, metric, _LATTICE_VALUES // (model.variables - fields))[0]
    nodes = np.ravel_multi_index(tuple((all_indices(lattice.shape) * lattice.stride).T), box.shape)
    short = model.semivariance(box.offsets(np.diag(lattice.stride / 2))).mean(axis=0)
    return nodes, np.linalg.lstsq(short[fields:, fields:], short[fields:, :fields], rcond=1e-9)[0].T


def _with_targets(observed: Observed, targets: np.ndarray, joint: Joint) -> Observed:
    """With the rasters' values at those targets that are no site yet."""
    labels = label_places(np.concatenate([observed.sites.coordinates, targets]))
    new = np.flatnonzero(~np.isin(labels[len(observed.sites) :], labels[: len(observed.sites)]))
    values = np.column_stack([surface.targets[new] for surface in joint.secondaries])
    return observed.with_rasters(targets[new], np.full(len(new), -1), values)
