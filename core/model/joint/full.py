"""Full cokriging of variables and rasters (Zanon, 2004, §5.1).

All variables follow one linear model of coregionalization, and each is estimated from the samples of all. The model is
that of their *scores*, which are the transformed values. A *site* is a place where something is observed, and an
*observation* is one variable's score at one site.

A secondary raster is one more variable, but it has a value in every cell, and one system cannot take them all. So it is
observed at all its cells only if they are few, and otherwise at the samples' cells and on a lattice of others. Its
*detail*, which is what cokriging from those misses of it, is then added to the variables by regression.

The `places` of a prediction are numbered nodes of the job's box, which is the part of the grid that is modelled; or the
job's numbered targets in a validation. But `Joint.places` are the distinct coordinates of all samples, and `Joint.rows`
gives the number of the place of each sample of each variable. `Sites.nodes` has the node that each site lies on, or -1.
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
from ...data.lattices import all_indices, nested_lattices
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
from .coregionalization import choose_coregionalization, simple_mean, split_into_parts
from .dependence import DependentPosterior, draw_in_turn, infer_in_turn
from .table import Joint

# These are judgements of time and memory. A dense system of 10,000 observations takes 800 MB.
MOST_OBSERVATIONS = 10_000  # at the samples' places
EXACT_RASTER_VALUES = 5000  # up to which the rasters are observed at every cell
_LATTICE_VALUES = 1700  # the most that the rasters have on their lattice, all together
_PLACES_AT_ONCE = 512  # that a thread cokriges

_SAME_PLACE = 1e-7  # of the sites' extent, as for repeated samples
_COLLINEAR = 1e-9  # of the largest singular value; weaker combinations of rasters get no slope. It is a judgement.


@dataclass(frozen=True, eq=False)
class Observed:
    """All that full cokriging conditions on.

    Attributes
    ----------
    sites
        Where anything is observed. The places of the samples come first.
    table
        `(sites, variables + rasters)`, the scores less their means, with NaN where one is not observed.
    error_variances
        Those of the scores, in the same shape.
    """

    sites: Sites
    table: np.ndarray
    error_variances: np.ndarray

    @property
    def observations(self) -> Observations:
        """The site, the variable and the error variance of each observed entry of `table`, column after column."""
        variables, sites = np.nonzero(np.isfinite(self.table.T))
        return Observations(sites, variables, self.error_variances[sites, variables])

    @property
    def data(self) -> np.ndarray:
        """The observed entries of `table`, in the order of `observations`: `(observations, 1)`."""
        return self.table.T[np.isfinite(self.table.T)][:, None]

    def with_raster_sites(self, coordinates: np.ndarray, nodes: np.ndarray, values: np.ndarray) -> Observed:
        """Return this with more sites, at which only the rasters are observed, with exact `values` `(sites, rasters)`.

        `nodes` has the node that each new site lies on, or -1.
        """
        sites = Sites(
            np.concatenate([self.sites.coordinates, coordinates]),
            np.concatenate([self.sites.nodes, nodes]),
            np.zeros(len(self.sites) + len(nodes)),
        )
        variable_count = self.table.shape[1] - values.shape[1]
        new_rows = np.pad(values, ((0, 0), (variable_count, 0)), constant_values=np.nan)
        return Observed(
            sites=sites,
            table=np.vstack([self.table, new_rows]),
            error_variances=np.pad(self.error_variances, ((0, len(nodes)), (0, 0))),
        )

    def with_cells(self, nodes: np.ndarray, rasters: np.ndarray, box: Grid) -> Observed:
        """Return this with the `rasters` `(rasters, all nodes)` observed at some `nodes` of the grid `box` too.

        A node is skipped if it is a site already, or if no raster has a value there.
        """
        has_value = np.isfinite(rasters[:, nodes]).any(axis=0)
        new_nodes = np.setdiff1d(nodes[has_value], self.sites.nodes)
        return self.with_raster_sites(box.coordinates(new_nodes), new_nodes, rasters[:, new_nodes].T.astype(float))


def observation_count(joint: Joint) -> int:
    """Count the samples of all variables, and each raster at each of their places.

    That is about the size of the cokriging system, without the rasters' other cells.
    """
    return sum(map(len, joint.rows)) + len(joint.secondaries) * len(joint.places)


@dataclass(frozen=True, eq=False)
class FullModel:
    """The model of full cokriging. A variable's *layer* is its number, which is 0 for the main one.

    Attributes
    ----------
    job
        The job, with ordinary kriging if a transform is inferred.
    joint
        The variables under typical transforms, and the standardized rasters.
    coregionalization
        The model of the variables, and then of the rasters.
    parts
        The same model, as pairs of a variogram and a matrix of sills.
    means
        The mean score of each variable. Those of the rasters are 0.
    observed
        What is conditioned on, with typical scores for the samples.
    rasters
        `(rasters, nodes)`, standardized, with NaN for gaps.
    detail_slopes
        `(variables, rasters)`, which carry the rasters' detail into the variables. They are zero if the rasters are
        observed wherever a result is asked for.
    posteriors
        Those of each variable's transform and scores, in the order in which they are drawn.
    """

    job: Job
    joint: Joint
    coregionalization: Coregionalization
    parts: Parts
    means: np.ndarray
    observed: Observed
    rasters: np.ndarray
    detail_slopes: np.ndarray
    posteriors: tuple[DependentPosterior, ...]

    @classmethod
    def of(cls, joint: Joint, correlation: float | None, job: Job, feedback: Feedback) -> FullModel:
        """Choose the coregionalization, infer the variables' transforms and means, and collect the observations.

        `correlation` is the user's, which counts only beside a single given variogram. Raises `InputError` if there are
        too many observations.
        """
        if observation_count(joint) > MOST_OBSERVATIONS:
            text = tr(
                "Full cokriging takes at most {most:,} values, and there are {count:,}. Set COKRIGING to "
                "multi-collocated."
            )
            raise InputError(text.format(most=MOST_OBSERVATIONS, count=observation_count(joint)))
        coregionalization = choose_coregionalization(joint, correlation, job, feedback)
        parts = split_into_parts(coregionalization, feedback)
        joint, posteriors = infer_in_turn(joint, coregionalization, parts, job, feedback)
        if any(variable.inferred for variable in joint.variables):
            feedback.note(tr("The mean is estimated, and its uncertainty is in the results."))
            job = job.with_settings(kriging="ordinary")
        means = np.array([simple_mean(joint, index, job, feedback) for index in range(len(joint.variables))])

        sites = place_samples(joint.places, np.zeros(len(joint.places)), coregionalization.direct(0), job, feedback)
        if len(sites):
            feedback.used("KRIGING")  # so that it draws no warning of having no effect
        observed = _observe_samples(joint, sites, posteriors, means, job)
        rasters = np.array([raster.nodes for raster in joint.secondaries]).reshape(-1, job.box.size)
        observed, detail_slopes = _observe_rasters(observed, rasters, joint, coregionalization, job, feedback)
        return cls(
            job=job,
            joint=joint,
            coregionalization=coregionalization,
            parts=parts,
            means=means,
            observed=observed,
            rasters=rasters,
            detail_slopes=detail_slopes,
            posteriors=posteriors,
        )

    @property
    def summary(self) -> Summary:
        """What a run returns of the model. The correlation is that between the coregionalization's first two rows."""
        sill = self.coregionalization.sill
        return Summary(
            names=self.joint.names,
            variogram=str(self.coregionalization),
            samples_used=len(self.joint.rows[0]),
            correlation=float(sill[0, 1] / math.sqrt(sill[0, 0] * sill[1, 1])),
            relations=self.joint.relations,
            chosen={"cokriging": "full"},
            continuity=((self.coregionalization.direct(0), None),),
        )

    def sites(self, layer: int) -> Sites:
        """Return the sites of one variable's samples, in their order and with their error variances."""
        rows = self.joint.rows[layer]
        return replace(self.observed.sites.take(rows), error_variances=self.observed.error_variances[rows, layer])

    def restoration(self, layer: int) -> Restoration:
        """Return what transforms one variable's scores back, and keeps its samples' values exact in their cells."""
        return Restoration.of(self.joint.variables[layer].observations, self.sites(layer).nodes)

    def realize(self, deviates: Callable[[int, int], np.ndarray]) -> tuple[np.ndarray, list[list[Transform]]]:
        """Draw the variables' transforms and their samples' scores, which differ between realizations.

        `deviates(layer, count)` must give standard normal deviates `(count, draws)`. The result is `observed.data` for
        each draw, `(observations, draws)`, and for each variable its transform in each draw. Where nothing is
        uncertain, one draw serves for all.
        """
        draws = draw_in_turn(self.posteriors, self.joint, deviates)
        transforms = [variable_transforms for variable_transforms, _ in draws]
        data = np.tile(self.observed.data, max(map(len, transforms)))
        observed_variables = self.observed.observations.variables
        for layer, (_, scores) in enumerate(draws):
            by_site = np.argsort(self.joint.rows[layer])
            data[observed_variables == layer] = scores[by_site] - self.means[layer]
        return data, transforms

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """Return the main variable's distribution at `places`: a mixture of the cokrigings of evenly spread draws.

        In a leave-one-out validation the places number its samples, and each is cokriged from all other observations.
        """
        job = self.job
        observations = self.observed.observations
        covariance = observation_matrix(self.parts, self.observed.sites.coordinates, observations, feedback)
        unknown_means = np.unique(observations.variables) if job.settings.ordinary else np.empty(0, dtype=int)
        drift = (observations.variables[:, None] == unknown_means).astype(float)
        system = DualSystem.of(covariance, drift, feedback)
        data, transforms = self.realize(lambda layer, count: even_deviates(count, layer))

        if job.left_out:
            # The main variable's observations come first, sorted by site.
            main_sites = observations.sites[observations.variables == 0]
            left_out = np.searchsorted(main_sites, self.joint.rows[0][places])
            all_estimates, all_variances = system.leave_one_out(data)
            estimates = all_estimates[left_out]
            # The variance is that of the true score, without the sample's own error.
            variance = np.maximum(all_variances - observations.extra_variances, 0)[left_out]
        else:
            estimates, variance = self._cokrige(places, data, system, unknown_means, feedback)

        scores = Scores(self.means[0] + estimates.T, variance, transforms[0])
        if len(transforms[0]) == 1:
            # The draws differ only through the other variables, so one Gaussian can stand for their mixture.
            mean, variance = scores.pooled()
            scores = Scores(mean[None], variance, transforms[0])
        return self.restoration(0).honoured(scores.in_units(places, job), places, job)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """Return what tells how the main variable's errors at `places` go together.

        That is taken to be the kriging, from its own samples, of the part of it that the rasters leave open. The extra
        variables narrow the error at each place, but are taken not to change how the errors go together.
        """
        model = self.coregionalization
        rasters = slice(len(self.means), None)

        def residual_sill(sill_rows: Any) -> float:
            """Return what a regression on the rasters leaves of the main variable's sill, in one matrix of sills."""
            sills = np.array(sill_rows)
            slopes = np.linalg.lstsq(sills[rasters, rasters], sills[rasters, 0], rcond=None)[0]
            return max(float(sills[0, 0] - sills[0, rasters] @ slopes), 0.0)

        structures = [
            replace(structure, sill=residual_sill(sills)) for structure, sills in zip(model.structures, model.sills)
        ]
        field = ErrorField(
            variogram=Variogram(residual_sill(model.nugget), tuple(structures)),
            sites=self.sites(0),
            ordinary=self.job.settings.ordinary,
            scale=np.ones(len(places)),
            trend=np.zeros((len(places), 0)),
            reading_variance=np.full(len(places), np.median(self.joint.variables[0].error_variances)),
        )
        return [field]

    def _cokrige(
        self, places: np.ndarray, data: np.ndarray, system: DualSystem, unknown_means: np.ndarray, feedback: Feedback
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the main variable's estimates `(places, draws)`, about its mean, and their variance `(places,)`.

        `data` is `(observations, draws)`, and `system` is their factored covariance C, with a column of its drift F for
        each variable numbered in `unknown_means`. What is cokriged is the main variable less its `detail_slopes` times
        the rasters, whose known values are then added back.

        If that combination has the covariances c with the observations, and the weights f on the unknown means, its
        variance falls by c' C⁻¹ c. Not knowing the means adds r' (F' C⁻¹ F)⁻¹ r, where r = f - F' C⁻¹ c. The system
        holds C⁻¹ F as `solved_drift`, and (F' C⁻¹ F)⁻¹ as `mean_covariance`.
        """
        observations = self.observed.observations
        sites = self.observed.sites.coordinates
        coefficients, estimated_means = system.solve(data)
        inverse = system.inverse()
        total_sill = np.sum([variogram.sill * sills for variogram, sills in self.parts], axis=0)
        site_tree = build_tree(sites)
        same_place = _SAME_PLACE * float(np.ptp(sites, axis=0).max(initial=0))

        def cokrige_chunk(chunk: slice) -> np.ndarray:
            """Return a row for each of a slice of the places: its estimate in each draw, and last its variance."""
            points = self.job.coordinates(places[chunk])
            shares, raster_part = self._combination_at(places[chunk])

            distances, nearest_sites = site_tree.query(points)
            on_site = np.flatnonzero(distances <= same_place)
            covariances = np.zeros((len(points), len(observations.sites)))
            for variogram, sills in self.parts:
                with_sites = Covariance.of(variogram, points.shape[1]).between(points, sites)
                with_sites[on_site, nearest_sites[on_site]] = variogram.sill  # a point shares its site's nugget
                covariances += with_sites[:, observations.sites] * (shares @ sills)[:, observations.variables]

            remainder = shares[:, unknown_means] - covariances @ system.solved_drift
            prior_variance = np.sum(shares @ total_sill * shares, axis=1)
            variance = prior_variance - np.sum(product(covariances, inverse) * covariances, axis=1)
            variance += np.sum(remainder @ system.mean_covariance * remainder, axis=1)
            estimates = product(covariances, coefficients) + shares[:, unknown_means] @ estimated_means
            return np.column_stack([estimates + raster_part[:, None], np.maximum(variance, 0)])

        chunks = slices(len(places), _PLACES_AT_ONCE)
        tables = []
        for chunk_table in ordered_map(cokrige_chunk, chunks, self.job.settings.threads):
            tables.append(chunk_table)
            feedback.progress(len(tables) / len(chunks))
        table = np.concatenate(tables)
        return table[:, :-1], table[:, -1]

    def _combination_at(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Split the main variable at `places` into a combination to cokrige, and a known part to add to that.

        The combination's weights are `(places, variables + rasters)`: 1 for the main variable, and minus its detail
        slope for each raster that has a value there. The known part `(places,)` is those slopes times the rasters.
        """
        shares = np.zeros((len(places), self.coregionalization.variables))
        shares[:, 0] = 1
        if not self.detail_slopes.any():
            return shares, np.zeros(len(places))
        rasters = self.rasters[:, places].T
        shares[:, len(self.means) :] = -self.detail_slopes[0] * np.isfinite(rasters)
        return shares, np.nan_to_num(rasters) @ self.detail_slopes[0]


def _observe_samples(
    joint: Joint, sites: Sites, posteriors: tuple[DependentPosterior, ...], means: np.ndarray, job: Job
) -> Observed:
    """Return the observations at the `sites` of the joint's places: typical scores less `means`, and the rasters."""
    table = joint.table()
    errors = joint.error_table()
    for dependent in posteriors:
        rows = joint.rows[dependent.index]
        table[rows, dependent.index] = dependent.typical_scores - means[dependent.index]
        errors[rows, dependent.index] = dependent.posterior.variances
    if job.targets is None:
        # A raster's value belongs to the centre of its cell. A sample elsewhere in that cell leaves it to the node.
        is_off_centre = (sites.nodes < 0) & (job.box.locate(sites.coordinates) >= 0)
        table[is_off_centre, len(joint.variables) :] = np.nan
    return Observed(sites, table, errors)


def _observe_rasters(
    observed: Observed, rasters: np.ndarray, joint: Joint, model: Coregionalization, job: Job, feedback: Feedback
) -> tuple[Observed, np.ndarray]:
    """Return the samples' observations joined by cells of the `rasters` `(rasters, nodes)`, and the detail slopes.

    Small rasters are observed at every cell, and large ones on a lattice. For a map, large ones are also observed at
    the samples' cells, and get slopes `(variables, rasters)` and a warning. A job with targets has the rasters observed
    at those, so it needs no slopes.
    """
    box = job.box
    variable_count = len(joint.variables)
    detail_slopes = np.zeros((variable_count, len(rasters)))
    if np.isfinite(rasters).sum() <= EXACT_RASTER_VALUES:
        nodes = np.flatnonzero(np.isfinite(rasters).any(axis=0))
    else:
        nodes, lattice_slopes = _choose_lattice(model, variable_count, box)
        if job.targets is None:
            sample_cells = box.locate(observed.sites.coordinates)
            nodes = np.union1d(nodes, sample_cells[sample_cells >= 0])
            detail_slopes = lattice_slopes
            text = tr(
                "Full cokriging is exact for up to {most:,} raster cells. It sees only some of these, which makes the "
                "maps less accurate and their spread too wide. Set COKRIGING to multi-collocated, or use a larger "
                "CELL_SIZE."
            )
            feedback.warn(text.format(most=EXACT_RASTER_VALUES))
    if job.targets is not None and len(rasters):
        # Samples and targets are taken to stand for their cells, as they do once they are snapped.
        observed = _with_rasters_at_targets(observed, job.target_coordinates, joint)
        nodes = np.setdiff1d(nodes, box.locate(observed.sites.coordinates))
    return observed.with_cells(nodes, rasters, box), detail_slopes


def _choose_lattice(model: Coregionalization, variable_count: int, box: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Return the nodes of the lattice on which large rasters are observed, and the slopes `(variables, rasters)`.

    The lattice is about evenly spaced in terms of the first raster's ranges. What it misses is variation over about
    half its spacing. So the slopes are those of the variables' differences over that lag on the rasters' differences:
    the cross semivariances divided by the rasters' own.
    """
    variables, rasters = slice(variable_count), slice(variable_count, None)
    metric = Covariance.of(model.direct(variable_count), box.dimensions).search_metric
    most_nodes = _LATTICE_VALUES // (model.variables - variable_count)
    lattice = nested_lattices(box, metric, most_nodes)[0]  # the coarsest
    indices = all_indices(lattice.shape) * lattice.stride  # the stride is its spacing along each axis, in cells
    nodes = np.ravel_multi_index(tuple(indices.T), box.shape)

    half_steps = box.offsets(np.diag(lattice.stride / 2))  # one along each axis
    semivariances = model.semivariance(half_steps).mean(axis=0)  # a matrix like those of the sills
    slopes = np.linalg.lstsq(semivariances[rasters, rasters], semivariances[rasters, variables], rcond=_COLLINEAR)[0]
    return nodes, slopes.T


def _with_rasters_at_targets(observed: Observed, targets: np.ndarray, joint: Joint) -> Observed:
    """Return `observed` with the joint's rasters observed at the job's `targets` too, except where a site is."""
    place_numbers = label_places(np.concatenate([observed.sites.coordinates, targets]))
    site_places, target_places = np.split(place_numbers, [len(observed.sites)])
    new_targets = np.flatnonzero(~np.isin(target_places, site_places))
    values = np.column_stack([raster.targets[new_targets] for raster in joint.secondaries])
    return observed.with_raster_sites(targets[new_targets], np.full(len(new_targets), -1), values)
