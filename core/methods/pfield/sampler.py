"""Drawing a probability field, and reading each cell's distribution at it.

The probabilities are Φ(u), where u is a Gaussian field with a variance of 1. In the *classic* method u ignores the
samples. In the *corrected* one it should have the correlation of the kriging errors. A field that is conditioned to
zeros at the *sites* (the places of the samples) has the covariance of those errors, which is Neufeld, Ortiz and
Deutsch's Eq. 9. Divided by the kriging standard deviation it has the correlation of their Eq. 13, at any size and
without a dense matrix.

A cell's distribution is either *local*, given by the user's rasters, or that of kriging. In the second case the
kriging estimate plus u kriging standard deviations is a residual. The *drift* (the mean and any trend) turns that
into a transformed value, which is then transformed back.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ...base.feedback import Feedback
from ...base.language import tr
from ...data.settings import Settings
from ...data.sites import no_sites
from ...fields.gaussian import GaussianField, note_how_drawn
from ...fields.model_moments import unit_vectors
from ...fields.moments import FieldMoments, Moments, scale_columns
from ...kriging.points import TWO_STEP_SAMPLES, PointKriging
from ...kriging.two_step import TwoStep
from ...model.single import FieldModel
from ...model.varying.cells import CellModel
from ...plan.design import choose_design
from ...plan.noise import Noise
from ..sequential.sampler import realize_model
from ..simulation import Inspect, Subject, no_inspection


@dataclass(frozen=True, eq=False)
class PFieldSampler:
    """The sampler of a p-field. Its arrays are Float32 `(nodes,)`, or `(1,)` for one number at all nodes.

    Attributes
    ----------
    model
        The model of the residuals, and any local distributions.
    subject
        What the run report checks the residuals against.
    field
        The Gaussian field behind u. It has sites only in the corrected method.
    inverse_std
        The factor that turns that field into u. It is 0 where a sample fixes the field.
    kriging_mean
        The kriging estimate of the residual, under a typical transform.
    kriging_std
        Its standard deviation. Where u itself is not needed, this and `inverse_std` are both 1.
    """

    model: CellModel
    subject: Subject
    field: GaussianField
    inverse_std: np.ndarray
    kriging_mean: np.ndarray
    kriging_std: np.ndarray

    @classmethod
    def of(
        cls, model: CellModel, corrected: bool, keep_probabilities: bool, user_settings: Settings, feedback: Feedback
    ) -> PFieldSampler:
        """Solve the field's kriging systems, and krige the samples onto the grid.

        `keep_probabilities` says whether `draw` will be asked for them. `user_settings` serve only to warn of those
        that were overruled.
        """
        field_model = model.field
        job = field_model.job
        sites = field_model.sites if corrected else no_sites(job.box)
        if not corrected and job.settings.path == "outward":  # there are no samples to start from
            job = job.with_settings(path="midpoint")
        design = choose_design(field_model.variogram, job.box, len(sites), job.settings, job.general)
        field = GaussianField.prepare(design, job.box, sites, job.seed, feedback, factor=field_model.whole_factor)
        note_how_drawn(field.design, len(sites), user_settings, feedback)

        unity = np.ones(1, dtype=np.float32)
        if corrected and model.local is None and not keep_probabilities:
            # Dividing by the standard deviation and multiplying by it again cancel, which saves computing it.
            kriging_mean = field.mean(field_model.data, feedback)[:, 0].astype(np.float32)
            kriging_std = inverse_std = unity
        else:
            kriging_mean, kriging_std = _krige_nodes(field_model, field, feedback)
            if corrected:
                inverse_std = np.divide(1, kriging_std, out=np.zeros_like(kriging_std), where=kriging_std > 0)
            else:
                inverse_std = unity * field_model.variogram.sill**-0.5
        return cls(
            model=model,
            subject=Subject.of(field_model),
            field=field,
            inverse_std=inverse_std,
            kriging_mean=kriging_mean,
            kriging_std=kriging_std,
        )

    def draw(self, noise: Noise, out: np.ndarray, feedback: Feedback, inspect: Inspect) -> None:
        """Fill `out` `(layers, realizations, nodes)` with values in the data's units, and a second layer with Φ(u)."""
        field_model = self.model.field
        local_distributions = self.model.local
        values = out[0]  # they start as the field, and are changed in place
        self.field.draw(noise, np.zeros((len(self.field.sites), 1)), values, feedback)
        values *= self.inverse_std
        if len(out) > 1:
            ndtr(values, out=out[1])

        # Each realization has its own `data` at the sites, `errors` of the trend's coefficients, and transform.
        realized = realize_model(field_model, noise, feedback)
        if local_distributions is None:
            values *= self.kriging_std
            if field_model.posterior.deviate_count:  # each realization has its own transform, or its own non-detects
                values += self._krige_realizations(realized.data, feedback).T
            else:
                values += self.kriging_mean
            inspect(self.subject, values)
            field_model.drift.apply(values, realized.errors)
            transforms = realized.transforms
        else:
            if inspect is not no_inspection:  # the residuals serve the report alone, and take a copy of the batch
                inspect(self.subject, values * self.kriging_std + self.kriging_mean)
            local_distributions.apply(values)  # from u to each cell's quantile, which may still be a logarithm
            transforms = [field_model.variable.transform]
        field_model.restoration.apply(values, feedback, transforms)

    def _krige_realizations(self, data: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Krige each realization's own residuals, `data` `(sites, realizations)`, to `(nodes, realizations)`."""
        if len(self.field.sites):
            return self.field.mean(data, feedback)
        # The classic field knows no samples. One thread kriges them, since the batches have threads of their own.
        field_model = self.model.field
        kriging = PointKriging(field_model.variogram, field_model.sites, field_model.job.settings.ordinary, 1)
        estimates, _ = kriging.krige_at(field_model.job.box.coordinates(), data, feedback.muted())
        return estimates

    def moments(self, feedback: Feedback) -> Moments:
        """Return the exact mean and covariance under kriging's distributions, beside those of the model."""
        if self.model.local is not None:
            feedback.note(tr("η is that of the probability field, applied to the distributions that kriging gives."))
        moments = FieldMoments.of(self.field, self.model.field, feedback)
        if len(self.field.sites) == len(self.model.field.sites):  # it is corrected, or there are no samples
            return moments
        return _ClassicMoments(moments.field, moments.model, moments.data, stretch=self.kriging_std * self.inverse_std)


@dataclass(frozen=True, eq=False)
class _ClassicMoments(FieldMoments):
    """The moments of a classic p-field: the kriged value, plus `stretch` `(nodes,)` times an unconditional field."""

    stretch: np.ndarray | float = 1.0

    def simulated(self, nodes: np.ndarray, feedback: Feedback) -> np.ndarray:
        """Return the realizations' covariance between all nodes and the given ones: `(1, all nodes, len(nodes))`."""
        unconditional = self.field.covariance_times(unit_vectors(self.grid.size, nodes), feedback)
        return scale_columns(unconditional, nodes, self.stretch)[None]

    def mean_error(self, feedback: Feedback) -> np.ndarray:
        """Return zeros, since the realizations' mean is the kriging estimate itself."""
        return np.zeros(self.grid.size)


def _krige_nodes(model: FieldModel, field: GaussianField, feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
    """Return the kriging estimate and standard deviation of the model's residual, each a Float32 `(nodes,)`.

    Up to `TWO_STEP_SAMPLES` sites, one system kriges the whole grid. It is that of the `field`, if that has one: its
    `two_step` is the kriging by which it is conditioned. With more sites, each node within the mask is kriged from its
    nearest. A node that holds an exact sample gets its value, and a standard deviation of 0.
    """
    grid = model.job.box
    settings = model.job.settings
    sites = model.sites
    data = model.data
    exact_nodes = sites.nodes[sites.exact]  # of the sites that lie on a node and have no error
    has_many_sites = len(sites) > TWO_STEP_SAMPLES
    mean = np.zeros((1, grid.size, 1))  # (variables, nodes, columns), as `add_kriged` takes it
    variance = np.full(grid.size, model.variogram.sill)

    pointwise_nodes = np.flatnonzero(grid.active()) if has_many_sites else sites.nodes[sites.nodes >= 0]
    if len(sites) and not has_many_sites:
        separate_nugget = field.design.outer_nugget  # what the design's `inner` model lacks of the variogram
        if isinstance(field.two_step, TwoStep):
            grid_kriging = field.two_step
        else:
            site_variances = separate_nugget + sites.error_variances
            grid_kriging = TwoStep.single(grid, field.design.inner, sites, site_variances, settings, feedback)
        grid_kriging.add_kriged(data, mean, feedback)
        variance = grid_kriging.variances(feedback) + separate_nugget
        # That system leaves out the nugget that a node shares with a noisy sample on it, so those nodes remain.
        pointwise_nodes = np.setdiff1d(pointwise_nodes, exact_nodes)

    point_kriging = PointKriging(model.variogram, sites, settings.ordinary, settings.threads)
    point_means, point_variances = point_kriging.krige_at(grid.coordinates(pointwise_nodes), data, feedback)
    mean[0, pointwise_nodes] = point_means
    variance[pointwise_nodes] = point_variances
    if has_many_sites and field.two_step:  # the field kriges from all sites, so only the variance need be approximate
        mean[0] = field.mean(data, feedback)

    mean[0, exact_nodes] = data[sites.exact]
    variance[exact_nodes] = 0
    return mean.ravel().astype(np.float32), np.sqrt(variance).astype(np.float32)
