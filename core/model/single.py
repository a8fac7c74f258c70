"""The model of one variable as one Gaussian field. All other models are made of these, or like them.

A transform turns the variable's values into *scores*, and those are modelled as

    score = mean + trend + scale * field

where the field is stationary, with a mean of zero and a variogram. The mean, the trend and the scale are the *drift*.
The trend is a sum of known columns times unknown coefficients, as in universal kriging. The transform, and the true
scores of samples such as non-detects, may be uncertain too; the *posterior* gives draws of both.

The field is conditioned at *sites*: the samples' places, after any move to the centre of a cell. They come in this
order, and only a rock type with a soft boundary has the last two kinds:

1. The *hosts* are the variable's own samples. They alone tell of the transform, the trend and the variogram.
2. The *visitors* are samples of other rock types, which only condition the field.
3. The *rim* is made of cells of rock types that were drawn earlier. They are visitors whose values differ in each
   realization, so until then they hold placeholders.

`places` are numbers of the nodes of the job's box; or, if the job has targets (points to predict at), of those.

A `Variable` is `inferred` if its transform is uncertain, and `standard` if its scores are normal scores, not plain
values or logarithms. Its `loose` samples are those whose scores are uncertain. The posterior's `central()` gives a
typical transform and the hosts' scores under it, and its `variances` are those of the errors with which the scores are
kriged. `feedback.used` keeps a given parameter from drawing the warning that it had no effect.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import cycle
from typing import Callable, Protocol

import numpy as np
from scipy.linalg import inv

from ..base.feedback import Feedback
from ..base.language import tr
from ..base.linear import DualSystem
from ..data.search import build_tree
from ..data.sites import Sites
from ..kriging.points import LOCAL_SAMPLES, TWO_STEP_SAMPLES, PointKriging
from ..latent.law import DENSE_SAMPLES, Prior, SampleField
from ..latent.posterior import Posterior
from ..transform.protocol import Transform
from ..variogram.fitting.automatic import FEWEST_SAMPLES
from ..variogram.likelihood import Factor
from ..variogram.model import Variogram
from ..variogram.residuals import Residuals, independent_combinations, signal_variance
from .base import Summary
from .depth_trend import with_depth_trend
from .drift import Drift
from .errors import ErrorField, errors_of_readings
from .inference.candidates import candidate_transforms
from .inference.infer import infer
from .inference.likelihood import Refiner
from .inference.scores import Scores, even_deviates
from .inference.visitors import Visitors, visiting_scores
from .job import Job
from .placement import Restoration, place_samples
from .prediction import Prediction
from .variable import Variable
from .variograms import choose_variogram


class Frames(Protocol):
    """Anisotropy that varies from place to place.

    Each place has a *frame*: a matrix that turns and stretches the offsets from that place. Once offsets are
    multiplied by it, one `variogram` holds everywhere.
    """

    @property
    def variogram(self) -> Variogram: ...

    def at_places(self, places: np.ndarray, job: Job) -> np.ndarray:
        """Return the frames `(places, dimensions, dimensions)` at the job's numbered nodes or targets."""

    def at_samples(self, count: int) -> np.ndarray:
        """Return the frames `(count, dimensions, dimensions)` at the first `count` samples."""


@dataclass(frozen=True, eq=False)
class Realized:
    """What each of n realizations is conditioned on. If all realizations share it, n is 1.

    Attributes
    ----------
    data
        `(sites, n)`, the values of the field at the sites.
    errors
        `(columns, n)`, how far the trend's coefficients lie from their best estimates.
    transforms
        The transform of each realization, or one for all.
    """

    data: np.ndarray
    errors: np.ndarray
    transforms: list[Transform]


@dataclass(frozen=True, eq=False)
class FieldModel:
    """A variable whose scores are a drift and one stationary Gaussian field.

    Attributes
    ----------
    job
        What the model was built for. It asks for simple kriging if the drift takes care of the mean.
    variable
        All samples, hosts first, with their scores under a typical transform.
    host_count
        How many of the samples are hosts.
    drift
        The mean, the estimated trend and the scale.
    variogram
        That of the field.
    sites
        Where each sample conditions the field, with the variance of its error in the field's units.
    posterior
        What the hosts say of the transform and of their own true scores.
    visitors
        The scores and the errors of all samples after the hosts.
    frames
        The varying anisotropy, if there is any.
    rim_count
        How many of the last sites are the rim.
    whole_factor
        The factor of the covariance of all sites, if they are very many and it was needed for the trend. Conditioning
        can use it again.
    """

    job: Job
    variable: Variable
    host_count: int
    drift: Drift
    variogram: Variogram
    sites: Sites
    posterior: Posterior
    visitors: Visitors
    frames: Frames | None = None
    rim_count: int = 0
    whole_factor: Factor | None = None

    @classmethod
    def of(
        cls,
        variable: Variable,
        drift: Drift,
        variogram: Variogram,
        job: Job,
        feedback: Feedback,
        *,
        host_count: int | None = None,
        rim_count: int = 0,
        frames: Frames | None = None,
        movable: np.ndarray | bool = True,
    ) -> FieldModel:
        """Build the model: place the samples, infer their transform and true scores, and estimate the trend.

        The coefficients of the `drift` are still unknown, and `variogram` is that of the field. The first `host_count`
        samples of `variable` are hosts, by default all, and the last `rim_count` are the rim. `movable` says, for each
        sample or for all, whether SNAP may move it to the centre of its cell.
        """
        sample_count = len(variable.samples)
        if host_count is None:
            host_count = sample_count
        # A skew that the drift explains is no evidence of a floor at zero.
        hosts = variable.first(host_count).with_floor_beside(drift.predictors(host_count))

        # Place the samples. A variance of scores, divided by the squared scale, is one of the field.
        squared_scales = drift.scale.at_samples(sample_count) ** 2
        mean_error_variances = drift.doubts_in_field(sample_count)
        guessed_error_variances = variable.error_variances / squared_scales + mean_error_variances
        sites = place_samples(variable.samples.coordinates, guessed_error_variances, variogram, job, feedback, movable)

        # An unknown mean is now part of the trend, and must not be estimated again by ordinary kriging.
        drift = _with_level_if_unknown(drift, hosts, sample_count, job, feedback)
        if drift.columns or host_count < sample_count:
            job = job.with_settings(kriging="simple")

        # Infer the hosts, and then the visitors given those. Both steps add the errors of measurement themselves.
        sites = replace(sites, error_variances=mean_error_variances)
        hosts_need_inference = hosts.inferred or bool(hosts.loose.any())

        def prior_of_first(count: int) -> Prior:
            """Return the distribution of the first `count` scores before any of them is seen."""
            # Inference factors the covariance many times, so it turns to a sparse factor much sooner.
            dense_up_to = DENSE_SAMPLES if hosts_need_inference or count > host_count else TWO_STEP_SAMPLES
            field = _sample_field(variogram, frames, sites.take(slice(count)), dense_up_to, job)
            return drift.prior(field, count)

        host_prior = prior_of_first(host_count)
        hosts, posterior = infer(hosts, host_prior, feedback, draws=not job.left_out)
        visitors = Visitors.of(variable, posterior, prior_of_first(sample_count - rim_count), feedback)
        noise_variances = np.append(posterior.variances, visitors.variances) / squared_scales

        # Estimate the trend from the hosts.
        whole_factor = None
        if drift.columns:
            # If anything is uncertain, inference has factored the covariance with these same errors already.
            law = posterior.drawn_law
            host_factor = host_prior.field.factor(noise_variances[:host_count]) if law is None else law.factor
            _, typical_scores = posterior.central()
            drift = drift.estimated(typical_scores, host_factor)
            if host_count == sample_count and sample_count > TWO_STEP_SAMPLES:
                whole_factor = host_factor

        return cls(
            job=job,
            variable=_with_inferred_hosts(variable, hosts, visitors),
            host_count=host_count,
            drift=drift,
            variogram=variogram,
            sites=replace(sites, error_variances=mean_error_variances + noise_variances),
            posterior=posterior,
            visitors=visitors,
            frames=frames,
            rim_count=rim_count,
            whole_factor=whole_factor,
        )

    @classmethod
    def stationary(
        cls, variable: Variable, given_model: Variogram | str | None, job: Job, feedback: Feedback
    ) -> FieldModel:
        """Build a model whose mean is constant, or in 3D changes only with depth.

        The variogram is `given_model`, or is fitted to the samples if that is `None`.
        """
        drift = known_mean(variable, job, feedback)
        drift = with_depth_trend(drift, variable, variable.samples.coordinates, job, feedback)
        variogram = residual_variogram(given_model, variable, drift, job, feedback, reduced=bool(drift.columns))
        return cls.of(variable, drift, variogram, job, feedback)

    @property
    def summary(self) -> Summary:
        return Summary(
            names=(self.variable.samples.name,),
            variogram=str(self.variogram),
            samples_used=len(self.sites),
            continuity=((self.variogram, None),),
        )

    @property
    def framed_variogram(self) -> Variogram:
        """The variogram that kriging and simulation work with: under varying anisotropy, that within the frames."""
        return self.variogram if self.frames is None else self.frames.variogram

    @property
    def data(self) -> np.ndarray:
        """Typical values of the field at the sites: `(sites, 1)`."""
        transform, host_scores = self.posterior.central()
        scores = np.append(host_scores, self.visitors.scores([transform]))
        return self.drift.standardized(scores)[:, None]

    @property
    def loadings(self) -> np.ndarray:
        """How much one standard deviation of each independent error of the trend lowers `data`: `(sites, columns)`."""
        return self.drift.design(len(self.sites)) @ self.drift.root

    @property
    def restoration(self) -> Restoration:
        """The nodes that hold samples without an error, and the values that those nodes must keep."""
        return Restoration.of(self.variable.observations, self.sites.nodes)

    def realize(self, deviates: Callable[[int], np.ndarray]) -> Realized:
        """Draw each realization's transform, its trend and the values of its field at the sites.

        `deviates(rows)` must return independent standard normal deviates `(rows, realizations)`. It is called once;
        or not at all if nothing is uncertain, and the result then has one column for all realizations.
        """
        drift = self.drift
        column_count = len(drift.columns)
        row_count = column_count + self.posterior.deviate_count
        normals = deviates(row_count).astype(float) if row_count else np.zeros((0, 1))
        draws = self._draw_posterior(normals[column_count:])

        # Each draw has the trend that best fits its scores. The true trend lies about that one.
        trend_errors = drift.root @ normals[:column_count]
        data = draws.data - drift.design(len(self.sites)) @ trend_errors
        return Realized(data, draws.errors + trend_errors, draws.transforms)

    def with_rim(self, realized: Realized, values: np.ndarray) -> Realized:
        """Return `realized` with the rim's placeholders replaced by what each realization has drawn there.

        `values` `(realizations, rim_count)` are in the data's units.
        """
        site_count = len(self.sites)
        rim = slice(site_count - self.rim_count, None)
        transforms = cycle(realized.transforms)
        scores = np.transpose([visiting_scores(row, transform) for row, transform in zip(values, transforms)])
        mean = self.drift.mean.at_samples(site_count)[rim, None]
        scale = self.drift.scale.at_samples(site_count)[rim, None]

        data = np.broadcast_to(realized.data, (site_count, len(values))).copy()
        data[rim] = (scores - mean) / scale - self.drift.design(site_count)[rim] @ realized.errors
        return replace(realized, data=data)

    def _draw_posterior(self, deviates: np.ndarray) -> Realized:
        """Draw a transform and the samples' scores for each column of the standard normal `deviates`.

        The trend is fitted again to each draw's scores, and the field's values are what that trend leaves.
        """
        drift = self.drift
        site_count = len(self.sites)
        transforms, scores = self.posterior.draw(deviates)
        scores = np.vstack([scores, self.visitors.scores(transforms)])
        data = (scores - drift.mean.at_samples(site_count)[:, None]) / drift.scale.at_samples(site_count)[:, None]
        coefficient_changes = (
            drift.estimator @ data[: self.host_count] if drift.columns else np.zeros((0, len(transforms)))
        )
        return Realized(data - drift.design(site_count) @ coefficient_changes, coefficient_changes, transforms)

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """Return the variable's distribution at `places`, in the data's units."""
        return self.in_units(places, self.scores(places, feedback))

    def in_units(self, places: np.ndarray, scores: Scores) -> Prediction:
        """Transform the distribution of the `scores` at `places` back to the data's units.

        Targets get their own errors of measurement added. A node that holds an exact sample gets its value.
        """
        return self.restoration.honoured(scores.in_units(places, self.job), places, self.job)

    def scores(self, places: np.ndarray, feedback: Feedback) -> Scores:
        """Krige the scores at `places`, under each of a fixed, evenly spread set of draws of the posterior.

        With x the trend's columns at a place, X those at the sites, w the kriging weights and R the root of the
        covariance of the coefficients, the variance is that of universal kriging:

            scale² * kriging variance + |(x - scale * wᵀX) R|²

        If the job's targets are `left_out`, each is kriged without the host at its place. The trend does without that
        host too, unless the hosts are more than `TWO_STEP_SAMPLES`, the most that one dense system takes.
        """
        job, drift = self.job, self.drift
        kriging = self._kriging(places)
        if kriging.local:
            feedback.note(tr("Each cell is kriged from its nearest {count} samples.").format(count=LOCAL_SAMPLES))

        # The draws and the trend's loadings share their weights, so they are kriged side by side.
        draws = self._draw_posterior(even_deviates(self.posterior.deviate_count))
        site_values = np.hstack([draws.data, self.loadings])[: len(kriging.sites)]
        coordinates = job.coordinates(places)
        if job.left_out and self.host_count:
            left_out_rows = build_tree(self.variable.samples.coordinates[: self.host_count]).query(coordinates)[1]
            kriged, variance = kriging.left_out(left_out_rows, site_values, feedback)
        else:
            kriged, variance = kriging.krige_at(coordinates, site_values, feedback)

        # From the field to the scores.
        scale = drift.scale.at_places(places, job)
        kriged *= scale[:, None]
        means, kriged_loadings = np.split(kriged, [draws.data.shape[1]], axis=1)
        means += drift.mean.at_places(places, job)[:, None]
        variance *= scale**2

        if drift.columns:
            columns = self._columns_at(places)
            trend_errors = columns @ drift.root - kriged_loadings  # what kriging leaves of each error in the trend
            means += columns @ draws.errors
            variance += np.sum(trend_errors**2, axis=1)
            if job.left_out and self.host_count <= TWO_STEP_SAMPLES:
                shifts, added_variance = self._trend_without(left_out_rows, trend_errors, draws.data[: self.host_count])
                means = means + shifts
                variance = variance + added_variance
        return Scores(means.T, variance, draws.transforms)

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """Describe the error of the kriged scores at `places`. It has a single part, since there is one field."""
        job, drift = self.job, self.drift
        scale = np.broadcast_to(drift.scale.at_places(places, job), len(places))
        kriging = self._kriging(places)
        site_values = np.hstack([self.data, self.loadings])[: len(kriging.sites)]
        kriged = kriging.krige_at(job.coordinates(places), site_values, feedback)[0] * scale[:, None]
        kriged_data, kriged_loadings = kriged[:, 0], kriged[:, 1:]

        trend_errors = kriged_loadings  # which has no columns if there is no trend
        if drift.columns:
            trend_errors = self._columns_at(places) @ drift.root - kriged_loadings
        expected_scores = drift.mean.at_places(places, job) + kriged_data
        _, host_scores = self.posterior.central()
        error_field = ErrorField(
            variogram=self.framed_variogram,
            sites=kriging.sites,
            ordinary=kriging.ordinary,
            scale=scale,
            trend=trend_errors,
            reading_variance=errors_of_readings(host_scores, self.posterior.variances, expected_scores),
            frames=None if self.frames is None else self.frames.at_places(places, job),
        )
        return [error_field]

    def _kriging(self, places: np.ndarray) -> PointKriging:
        """Prepare to krige the field at `places` from all sites but the rim, whose values are not known beforehand."""
        job, frames = self.job, self.frames
        sample_sites = self.sites.take(slice(len(self.sites) - self.rim_count))
        frames_of_rows = None if frames is None else lambda rows: frames.at_places(places[rows], job)
        return PointKriging(
            self.framed_variogram, sample_sites, job.settings.ordinary, job.settings.threads, frames_of_rows
        )

    def _columns_at(self, places: np.ndarray) -> np.ndarray:
        """Return the trend's columns at `places`: `(places, columns)`."""
        return np.column_stack([column.at_places(places, self.job) for column in self.drift.columns])

    def _trend_without(
        self, rows: np.ndarray, trend_errors: np.ndarray, host_data: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return what leaving each of the hosts `rows` out of the trend, too, adds to its predicted means and variance.

        The trend was estimated from all hosts, so a prediction at a left-out host has still seen that host. Without
        host i, the coefficients change by -(XᵀC⁻¹X)⁻¹ (C⁻¹X)ᵢᵀ eᵢ, where X holds the trend's columns, C is the hosts'
        covariance, and eᵢ is the error of universal kriging at i from the others (Dubrule, 1983).

        `trend_errors` `(rows, columns)` say how each prediction moves with the coefficients, and `host_data`
        `(hosts, draws)` are the field's values. The results have the shapes `(rows, draws)` and `(rows,)`.
        """
        host_sites = self.sites.take(slice(self.host_count))
        loadings = self.loadings[: self.host_count]
        basis = independent_combinations(loadings)
        field = _sample_field(self.variogram, self.frames, host_sites, 0, self.job)
        if self.frames is None:
            covariance = field.covariance(np.arange(self.host_count))
        else:
            # Under varying anisotropy, only the factor defines the covariance that the trend was estimated under.
            no_errors = np.zeros(self.host_count)
            covariance = inv(field.factor(no_errors).precision().toarray())

        system = DualSystem.of(covariance, loadings @ basis)
        estimates, variances = system.leave_one_out(host_data)
        # This is C⁻¹X (XᵀC⁻¹X)⁻¹.
        coefficient_weights = (system.solved_drift @ system.mean_covariance)[rows]
        influence = np.sum(trend_errors @ basis * coefficient_weights, axis=1)
        kriging_errors = (host_data - estimates)[rows]
        shifts = -influence[:, None] * kriging_errors
        return shifts, influence**2 * variances[rows]


def _sample_field(variogram: Variogram, frames: Frames | None, sites: Sites, dense_up_to: int, job: Job) -> SampleField:
    """Return the field at the `sites`, which are the first samples. Over `dense_up_to` of them get a sparse factor.

    With `frames` the factor is always sparse. The sites' error variances count as part of the field's covariance.
    """
    if frames is None:
        return SampleField(variogram, sites, None, dense_up_to, job.settings.threads)
    return SampleField(frames.variogram, sites, frames.at_samples(len(sites)), dense_up_to, job.settings.threads)


def _with_inferred_hosts(variable: Variable, hosts: Variable, visitors: Visitors) -> Variable:
    """Return `variable` with what was inferred for its `hosts`, and with its visitors scored by their transform."""
    visitor_scores = visiting_scores(visitors.readings, hosts.transform)
    visitor_variances = variable.error_variances[len(hosts.samples) :]
    return replace(
        variable,
        transform=hosts.transform,
        scores=np.append(hosts.scores, visitor_scores),
        error_variances=np.append(hosts.error_variances, visitor_variances),
        support=hosts.support,
    )


def _with_level_if_unknown(drift: Drift, hosts: Variable, site_count: int, job: Job, feedback: Feedback) -> Drift:
    """Return the `drift`, with a constant among its columns if the trend must estimate the overall mean.

    That is so if the transform is inferred, if ordinary kriging is asked for but would mislead, or if the mean rests on
    guesses at values beyond a limit. `site_count` includes the visitors. The log says how the mean is treated.
    """
    settings = job.settings
    host_count = len(hosts.samples)
    if site_count and all(column.varies for column in drift.columns):  # a trend's own constant is ordinary already
        feedback.used("KRIGING")

    # Ordinary kriging of the field would let the visitors' values, or the scale's pattern, into the mean.
    ordinary = settings.ordinary and host_count > 0
    ordinary_misleads = ordinary and (host_count < site_count or drift.scale.varies or hosts.loose.any())
    mean_is_stated = hosts.standard or settings.mean is not None or drift.mean.varies
    # `limits` marks the censored samples, such as non-detects.
    mean_is_guessed = hosts.observations.limits.any() and not mean_is_stated
    if hosts.inferred or ordinary_misleads or mean_is_guessed:
        drift = drift.with_unknown_level()

    if drift.columns or ordinary:
        feedback.note(tr("The mean is estimated, and its uncertainty is in the results."))
    elif site_count:
        feedback.note(tr("Simple kriging: far from the samples, values return to the mean."))
    return drift


def known_mean(variable: Variable, job: Job, feedback: Feedback) -> Drift:
    """Return a drift with the constant mean of simple kriging, which is MEAN or else the scores' declustered mean."""
    mean_is_estimated = job.settings.ordinary and len(variable.samples) > 0
    if job.settings.mean is not None and not mean_is_estimated:
        feedback.used("MEAN")
    return Drift.constant(variable.mean)


def residual_variance(variable: Variable, residuals: Residuals, reduced: bool) -> float | None:
    """Return the variance that the field should have, or `None` if the scores are not normal scores and do not say.

    Normal scores have a variance of 1. If a drift has `reduced` it, or if errors of measurement are part of it, the
    field's variance is estimated from the `residuals` instead.
    """
    if not variable.standard:
        return None
    includes_errors = residuals.error_variances.any() and not variable.inferred
    if len(residuals.values) < 2 or not (reduced or includes_errors):
        return 1.0
    return signal_variance(residuals.values, residuals.error_variances, variable.weights)


def residual_variogram(
    given_model: Variogram | str | None,
    variable: Variable,
    drift: Drift,
    job: Job,
    feedback: Feedback,
    reduced: bool = False,
    framed: Callable[[Residuals], Residuals] | None = None,
) -> Variogram:
    """Return the field's variogram: `given_model` after its checks, or else one fitted to the residuals from `drift`.

    `reduced` says that the drift explains some of the scores' variance, so that the sill may be below 1. Under varying
    anisotropy, `framed` adds each sample's frame to the residuals.
    """
    residuals = drift.residuals(variable)
    if framed:
        residuals = framed(residuals)

    refiner = None
    if given_model is None and len(variable.samples) >= FEWEST_SAMPLES:
        refiner = _refiner(variable, drift, residuals, job)
    variance = residual_variance(variable, residuals, reduced)
    return choose_variogram(given_model, variable, residuals, variance, job.settings.threads, feedback, refiner)


def _refiner(variable: Variable, drift: Drift, residuals: Residuals, job: Job) -> Refiner | None:
    """Return what updates the transform and the uncertain scores during a fit, or `None` if both are certain."""
    variable = variable.with_floor_beside(drift.predictors(len(variable.samples)))
    # A given local mean has a size of its own, which ties the scores to those of the first guess at the transform.
    mean_is_constant = not drift.mean.samples.ndim
    refiner = Refiner(candidate_transforms(variable, warps=mean_is_constant), drift, residuals, job.settings.threads)
    return refiner if refiner.warps or refiner.has_loose else None
