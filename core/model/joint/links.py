"""One variable of a chain: its own field, and how the rasters and the variables before it enter its scores.

Multi-collocated cokriging and the stepwise transform draw the variables in turn, along a *chain*. A *link* models one
variable, given the secondary rasters and the earlier variables, in such a way that what is left is one independent
Gaussian field. A variable's *layer* is its number in the output, where the main variable is 0, and its *scores* are its
transformed values.

A *linear* link is a regression, whose residual is the field. The field's *drift*, its local mean and scale, holds all
that is known beforehand, the rasters' part too. A *stepwise* link transforms the scores within classes of the earlier
variables (Zanon, 2004, §5.2), and the result of that, the *factor*, is the field.

`Joint` holds the variables by layer. Its `table()` has their scores, with a row for each place and a column for each
layer, and its `rows` give the place of each sample. A variable is `standard` if its scores are normal scores.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.feedback import Feedback
from ...base.language import tr
from ...transform.stepwise import Stepwise
from ...variogram.model import Variogram
from ..depth_trend import with_depth_trend
from ..drift import Drift
from ..job import Job
from ..single import FieldModel, known_mean, residual_variogram
from ..surface import Reader, Surface
from ..variable import Variable
from ..variograms import choose_variogram, with_sill
from .collocation import Correlation
from .regression import regress, unexplained_share
from .secondaries import borrow_from_nearest_cells
from .table import Joint, Related

# A stepwise class with fewer samples is warned of. It is a judgement: the mean of so many has a standard error of
# under a fifth of a standard deviation.
_ENOUGH_PER_CLASS = 30


@dataclass(frozen=True, eq=False)
class Link:
    """How one variable's scores follow from its own field and from the variables before it.

    Attributes
    ----------
    layer
        The variable's number in the output.
    variable
        All its samples and their scores, those that the field leaves out too.
    field
        The model of its own field, with the drift.
    correlation
        Its multiple correlation with what it depends on, or 0 if that is nothing.
    earlier_layers
        The variables that it depends on.
    slopes
        In a linear link, the weight of each of their scores in its own.
    stepwise
        In a stepwise link, the transform between its scores and the factor.
    secondary
        In a stepwise link, the merged rasters, which come before the earlier variables in that transform.
    text_parts
        Numbers that the run's variogram text must hold to give this link again, by their labels.
    """

    layer: int
    variable: Variable
    field: FieldModel
    correlation: float = 0.0
    earlier_layers: tuple[int, ...] = ()
    slopes: Sequence[float] = ()
    stepwise: Stepwise | None = None
    secondary: Surface | None = None
    text_parts: dict[str, float] = dataclasses.field(default_factory=dict)

    def combine(self, scores: np.ndarray, earlier_scores: Sequence[np.ndarray], secondary: np.ndarray | None) -> None:
        """Turn `scores`, a flat Float32 draw of the field with its drift, into the variable's scores, in place.

        `earlier_scores` are those of the `earlier_layers` at the same places. `secondary` holds the values of
        `self.secondary` there, or is `None` as that is.
        """
        if self.stepwise:
            self.stepwise.backward(scores, earlier_scores if secondary is None else [secondary, *earlier_scores])
        for slope, values in zip(self.slopes, earlier_scores):
            scores += np.float32(slope) * values


class LinkMaker:
    """What the linear and the stepwise link of one variable are both made from."""

    def __init__(
        self, joint: Joint, layer: int, earlier_layers: tuple[int, ...], label: str, job: Job, feedback: Feedback
    ) -> None:
        """Merge the rasters of `joint` for the variable `layer`, and choose the samples that its field can use.

        `label` names the part of VARIOGRAM that holds the variable's model. It is empty for the leading part.
        """
        self._joint = joint
        self._layer = layer
        self._earlier_layers = earlier_layers
        self._label = label
        self._job = job
        self._feedback = feedback
        self._whole_variable = joint.variables[layer]

        sample_count = len(self._whole_variable.samples)
        usable = np.arange(sample_count)
        secondary_errors = np.zeros(sample_count)
        secondary = joint.secondary_for(layer)
        if secondary is not None:
            self._secondary_as_read = secondary.samples  # at all samples, with NaN in its gaps
            coordinates = self._whole_variable.samples.coordinates
            # A sample in a gap takes the value of a cell nearby, with an error, or stays NaN if that is too large.
            secondary, secondary_errors = borrow_from_nearest_cells(secondary, coordinates, job.box)
            # A sample far from the raster has no residual from it. It informs only the cells that have none either.
            usable = np.flatnonzero(np.isfinite(secondary.samples))
            if len(usable) < sample_count:
                text = tr("{count} samples lie far from any secondary value, and inform only the cells without one.")
                feedback.note(text.format(count=sample_count - len(usable)))
            secondary = secondary.take(usable).map(np.nan_to_num)

        # These are of the usable samples alone.
        self._variable = self._whole_variable.take(usable)
        self._rows = joint.rows[layer][usable]  # in the joint's table
        self._secondary = secondary
        self._secondary_errors = secondary_errors[usable]  # the variance of a value that is borrowed from a cell

    def linear_link(self, related: Related) -> Link:
        """Return the link of a regression on whatever comes before the variable, or of the variable alone.

        The user's correlation in `related` counts only if the rasters are all that comes before it.
        """
        if self._earlier_layers:
            return self._link_to_earlier_variables()
        if self._secondary is not None:
            return self._link_to_secondary(self._secondary, related)
        given_variogram = self._given_variogram(self._variable.variance)
        field = FieldModel.stationary(self._variable, given_variogram, self._job, self._feedback)
        return Link(layer=self._layer, variable=self._whole_variable, field=field)

    def _given_variogram(self, variance: float) -> Variogram | str | None:
        """Return the user's variogram for this link: the part with its label, or else the leading one, or `None`.

        The leading one is in the main variable's units. So unless the scores are normal scores, an extra variable takes
        only its shape, with a sill of `variance`.
        """
        given_variograms = self._job.given_variograms
        labelled_part = given_variograms.part(self._label, self._feedback) if self._label else None
        leading = given_variograms.main(self._feedback)
        if labelled_part:
            return labelled_part
        has_other_units = self._layer != 0 and not self._joint.variables[0].standard
        if leading is not None and has_other_units and len(self._variable.samples) > 1:
            return with_sill(leading, variance)
        return leading

    def _residual_field(self, drift: Drift, mean_errors: np.ndarray) -> FieldModel:
        """Return the model of the residual from `drift`, with the user's variogram or a fitted one.

        `mean_errors` is the variance of the error in the drift's mean at each sample, which a missing or inexact
        predictor causes. It counts as an error of measurement in that sample's residual.
        """
        variable, job, feedback = self._variable, self._job, self._feedback
        given_variogram = self._given_variogram(self._whole_variable.variance)
        if given_variogram is None:
            feedback.note(
                tr("The variogram is that of the standardized residual, fitted as the reverse Markov model needs.")
            )
        else:
            feedback.note(tr("The residual takes the given variogram, as in the intrinsic model."))
        drift = replace(drift, mean_error_variances=replace(drift.mean_error_variances, samples=mean_errors))
        drift = with_depth_trend(drift, variable, variable.samples.coordinates, job, feedback)
        variogram = residual_variogram(given_variogram, variable, drift, job, feedback)
        return FieldModel.of(variable, drift, variogram, job, feedback)

    def _link_to_secondary(self, secondary: Surface, related: Related) -> Link:
        """Return the link of a variable that depends on the standardized `secondary` Z alone.

        Its scores are m + b Z + √(1 - ρ²) R, with the field R. If the samples estimate the correlation ρ, then Z is a
        term of the trend, so each realization draws its own slope b. If the user gives ρ, as a number or a raster, then
        b is ρ times the scores' standard deviation.
        """
        variable, job, feedback = self._variable, self._job, self._feedback
        read = Reader(job, variable.samples.coordinates, feedback)
        correlation = Correlation.of(self._whole_variable, self._secondary_as_read, related, read, feedback)

        if correlation.regression is not None:  # the samples estimate ρ
            if job.settings.mean is not None and not job.settings.ordinary:
                drift = replace(known_mean(variable, job, feedback), columns=(secondary,))
            else:  # m is a term of the trend too
                drift = Drift(Surface.constant(0.0), columns=(Surface.constant(1.0), secondary))
            drift = replace(drift, scale=Surface.constant(math.sqrt(correlation.residual_share)))
            field = self._residual_field(drift, self._secondary_errors * correlation.regression.slopes[0] ** 2)
            return Link(layer=self._layer, variable=self._whole_variable, field=field, correlation=correlation.value)

        variance, text_parts = job.given_variograms.variance(self._whole_variable, feedback)
        slope = correlation.local.map(lambda rho: rho * math.sqrt(variance))
        mean = known_mean(variable, job, feedback).mean.plus(1, slope.map(np.multiply, secondary))
        scale = correlation.local.map(lambda rho: np.sqrt(1 - rho**2))
        drift = Drift(mean, scale).with_plausible_scale(variable, "CORRELATION_RASTER", feedback)
        mean_errors = self._secondary_errors * slope.at_samples(len(variable.samples)) ** 2
        return Link(
            layer=self._layer,
            variable=self._whole_variable,
            field=self._residual_field(drift, mean_errors),
            correlation=correlation.value,
            text_parts=text_parts,
        )

    def _earlier_scores(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the earlier variables' scores at the usable samples, and the variances of their errors.

        Both are `(samples, earlier variables)`, and a missing score is NaN. Missing or inexact ones are warned of.
        """
        columns = list(self._earlier_layers)
        scores = self._joint.table()[self._rows][:, columns]
        errors = self._joint.error_table()[self._rows][:, columns]
        inexact_count = np.count_nonzero((np.isnan(scores) | (errors > 0)).any(axis=1))
        if inexact_count:
            text = tr(
                "At {count} samples an earlier field (one simulated before this one) is missing or inexact. This "
                "COKRIGING allows for that only roughly, so the maps are less accurate near them. Set it to full, "
                "which is exact."
            )
            self._feedback.warn(text.format(count=inexact_count))
        return scores, errors

    def _link_to_earlier_variables(self) -> Link:
        """Return the link of a multiple regression on the earlier variables, and on the secondary if there is one.

        The intercept and the secondary's part are known at every node, so they make the drift's mean. The earlier
        variables differ between realizations, so `Link.combine` adds their part.
        """
        secondary = self._secondary
        earlier_variables = [self._joint.variables[layer] for layer in self._earlier_layers]
        earlier_means = np.array([variable.mean for variable in earlier_variables])
        earlier_stds = np.sqrt([variable.variance for variable in earlier_variables])
        scores, errors = self._earlier_scores()
        predictors = (scores - earlier_means) / earlier_stds
        errors = errors / earlier_stds**2
        if secondary is not None:
            predictors = np.column_stack([predictors, secondary.samples])
            errors = np.column_stack([errors, self._secondary_errors])
        regression = regress(predictors, self._variable, errors)
        # Typical samples show each predictor's mean of 0 and variance of 1, within chance.
        if not regression.typical and self._variable.standard:
            text = tr(
                "The samples lie where the earlier fields are untypical (those simulated before this one), yet this "
                "COKRIGING takes them as typical of the whole area, which biases the maps. Use full cokriging, or set "
                "TRANSFORM to logarithm."
            )
            self._feedback.warn(text)

        slopes = regression.slopes[: len(earlier_variables)] / earlier_stds  # on the scores, and not standardized ones
        mean = Surface.constant(regression.intercept - float(slopes @ earlier_means))
        if secondary is not None:
            mean = mean.plus(regression.slopes[-1], secondary)
        # At the samples the earlier variables are known, and so are part of the mean. A missing one is taken at its
        # own mean, with an error as large as its variance.
        mean = replace(mean, samples=regression.intercept + np.nan_to_num(predictors) @ regression.slopes)
        mean_errors = np.where(np.isnan(predictors), 1, errors) @ regression.slopes**2

        if len(self._variable.samples) < len(self._whole_variable.samples):
            residual_share = unexplained_share(regression, self._whole_variable)
        else:
            residual_share = 1 - regression.correlation**2
        drift = Drift(mean, Surface.constant(math.sqrt(residual_share)))
        return Link(
            layer=self._layer,
            variable=self._whole_variable,
            field=self._residual_field(drift, mean_errors),
            correlation=regression.correlation,
            earlier_layers=self._earlier_layers,
            slopes=slopes.tolist(),
        )

    def stepwise_link(self) -> Link:
        """Return the link of the stepwise transform, given the secondary and the earlier variables.

        Its field is the factor, which is standard normal. A variable with nothing before it gets a plain link instead.
        Raises `InputError` if there are too few samples to make the classes.
        """
        secondary, job, feedback = self._secondary, self._job, self._feedback
        if secondary is None and not self._earlier_layers:
            return self.linear_link(Related())
        # Each non-detect counts as measured, at a guessed value.
        variable = self._variable.with_guesses_as_final(feedback)
        predictors, _ = self._earlier_scores()
        if secondary is not None:
            predictors = np.column_stack([secondary.samples, predictors])
        is_complete = np.isfinite(predictors).all(axis=1)
        transform, complete_factors = Stepwise.fit(
            predictors[is_complete], variable.scores[is_complete], variable.weights[is_complete], variable.samples.name
        )
        _describe_classes(len(transform.classes), is_complete.sum(), feedback)

        # A sample that lacks an earlier variable tells about its factor only as far as a linear relation would.
        correlation = regress(predictors, variable).correlation
        residual_share = 1 - correlation**2
        residual_std = math.sqrt(variable.variance * residual_share)
        factors = np.zeros(len(is_complete))
        factors[is_complete] = complete_factors
        factors[~is_complete] = (variable.scores[~is_complete] - variable.mean) / residual_std
        measurement_errors = variable.error_variances / variable.variance
        predictor_errors = np.where(is_complete, self._secondary_errors, 1) * correlation**2
        factor_errors = (measurement_errors + predictor_errors) / residual_share

        factor = replace(variable, scores=factors, error_variances=factor_errors)
        drift = Drift.constant(0.0)
        given_variogram = self._given_variogram(1.0)
        variogram = choose_variogram(
            given_variogram, factor, drift.residuals(factor), 1.0, job.settings.threads, feedback
        )
        field = FieldModel.of(factor, drift, variogram, job, feedback)
        return Link(
            layer=self._layer,
            variable=self._whole_variable,
            # The field's sites keep the factor's errors, and its variable keeps those of measurement alone.
            field=replace(field, variable=replace(variable, scores=factors)),
            correlation=correlation,
            earlier_layers=self._earlier_layers,
            stepwise=transform,
            secondary=secondary,
        )


def _describe_classes(class_count: int, sample_count: int, feedback: Feedback) -> None:
    """State the number of classes of a stepwise transform, and warn if each has few of the samples."""
    feedback.note(tr("Stepwise transform in {count} classes of the variables before it.").format(count=class_count))
    if sample_count < _ENOUGH_PER_CLASS * class_count:
        text = tr(
            "Each class of the stepwise transform rests on only {count} samples, which adds noise to the maps. Unless "
            "the relation is clearly curved or bounded, set COKRIGING to multi-collocated."
        )
        feedback.warn(text.format(count=sample_count // class_count))
