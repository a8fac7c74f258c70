"""One variable of a chain: its own field, and how the rasters and the variables before it enter its scores."""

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
from .regression import covered_share, regress
from .secondaries import borrowed
from .table import Joint, Related

_SMOOTH_CLASS = 30  # samples, whose mean is then within a fifth of a standard deviation


@dataclass(frozen=True, eq=False)
class Link:
    """The score of `layer` is that of its `field`, plus `slopes` times the scores of the `earlier` layers.

    Under a `stepwise` transform, the field is instead a factor that gives the score together with
    those layers and the `secondary`. `variable` holds the layer's samples and scores in either case.
    """

    layer: int
    variable: Variable
    field: FieldModel
    correlation: float = 0.0
    earlier: tuple[int, ...] = ()
    slopes: Sequence[float] = ()
    stepwise: Stepwise | None = None
    secondary: Surface | None = None
    labelled: dict[str, float] = dataclasses.field(default_factory=dict)  # parts of the variogram text

    def combine(self, scores: np.ndarray, earlier: Sequence[np.ndarray], secondary: np.ndarray | None) -> None:
        """Turn the field's Float32 `scores` into the layer's, in place, given the others at the same places."""
        if self.stepwise:
            self.stepwise.backward(scores, earlier if secondary is None else [secondary, *earlier])
        for slope, values in zip(self.slopes, earlier):
            scores += np.float32(slope) * values


class LinkMaker:
    """Makes the link of variable `index`, whose model is the part of VARIOGRAM with that `label`, if it has one."""

    def __init__(
        self, joint: Joint, index: int, earlier: tuple[int, ...], label: str, job: Job, feedback: Feedback
    ) -> None:
        self._joint, self._index, self._earlier, self._label = joint, index, earlier, label
        self._job, self._feedback = job, feedback
        self._whole, self._secondary = joint.variables[index], joint.secondary_for(index)
        count = len(self._whole.samples)
        self._kept, self._doubts = np.arange(count), np.zeros(count)
        if self._secondary is not None:
            # A sample far from the raster has no residual from it. It informs only the cells that have none either.
            self._own_values = self._secondary.samples
            self._secondary, doubts = borrowed(self._secondary, self._whole.samples.coordinates, job.box)
            self._kept = np.flatnonzero(np.isfinite(self._secondary.samples))
            if len(self._kept) < count:
                text = tr("{count} samples lie far from any secondary value, and inform only the cells without one.")
                feedback.note(text.format(count=count - len(self._kept)))
            self._secondary, self._doubts = self._secondary.take(self._kept).map(np.nan_to_num), doubts[self._kept]
        self._variable, self._rows = self._whole.take(self._kept), joint.rows[index][self._kept]

    def linear(self, related: Related) -> Link:
        if self._earlier:
            return self._on_earlier_variables()
        if self._secondary is not None:
            return self._on_secondary(self._secondary, related)
        model = FieldModel.stationary(self._variable, self._given(self._variable.variance), self._job, self._feedback)
        return Link(self._index, self._whole, model)

    def _given(self, variance: float) -> Variogram | str | None:
        """The main variable's model lends an extra one its shape, but not its units."""
        given = self._job.given
        own = given.part(self._label, self._feedback) if self._label else None
        leading = given.main(self._feedback)
        if own or leading is None or not self._index or self._joint.variables[0].standard:
            return own or leading
        return with_sill(leading, variance) if len(self._variable.samples) > 1 else leading

    def _field(self, drift: Drift, unknown: np.ndarray) -> FieldModel:
        """`unknown` is the variance of what each sample's predictors miss, which counts as an error in its residual."""
        variable, given = self._variable, self._given(self._whole.variance)
        self._feedback.note(
            tr("The variogram is that of the standardized residual, fitted as the reverse Markov model needs.")
            if given is None
            else tr("The residual takes the given variogram, as in the intrinsic model.")
        )
        drift = replace(drift, doubts=replace(drift.doubts, samples=unknown))
        drift = with_depth_trend(drift, variable, variable.samples.coordinates, self._job, self._feedback)
        variogram = residual_variogram(given, variable, drift, self._job, self._feedback)
        return FieldModel.of(variable, drift, variogram, self._job, self._feedback)

    def _on_secondary(self, secondary: Surface, related: Related) -> Link:
        variable, job, feedback = self._variable, self._job, self._feedback
        read = Reader(job, variable.samples.coordinates, feedback)
        found = Correlation.of(self._whole, self._own_values, related, read, feedback)
        if found.estimate is not None:
            drift = Drift(Surface.constant(0.0), columns=(Surface.constant(1.0), secondary))
            if job.settings.mean is not None and not job.settings.ordinary:
                drift = replace(known_mean(variable, job, feedback), columns=(secondary,))
            drift = replace(drift, scale=Surface.constant(math.sqrt(found.rest)))
            model = self._field(drift, self._doubts * found.estimate.slopes[0] ** 2)
            return Link(self._index, self._whole, model, found.value)
        variance, labelled = job.given.variance(self._whole, feedback)
        slope = found.local.map(lambda correlation: correlation * math.sqrt(variance))
        mean = known_mean(variable, job, feedback).mean.plus(1, slope.map(np.multiply, secondary))
        drift = Drift(mean, found.local.map(lambda correlation: np.sqrt(1 - correlation**2)))
        unknown = self._doubts * slope.at_samples(len(self._kept)) ** 2
        model = self._field(drift.tamed(variable, "CORRELATION_RASTER", feedback), unknown)
        return Link(self._index, self._whole, model, found.value, labelled=labelled)

    def _predictors(self) -> tuple[np.ndarray, np.ndarray]:
        """The earlier variables' scores at the samples, with NaN for gaps, and the variances of their errors."""
        joint, earlier = self._joint, list(self._earlier)
        scores, errors = (table[self._rows][:, earlier] for table in (joint.table(), joint.error_table()))
        inexact = np.count_nonzero((np.isnan(scores) | (errors > 0)).any(axis=1))
        if inexact:
            self._feedback.warn(
                tr(
                    "At {count} samples an earlier field is missing or inexact, which this COKRIGING allows for only "
                    "roughly. Full cokriging is exact."
                ).format(count=inexact)
            )
        return scores, errors

    def _on_earlier_variables(self) -> Link:
        earlier, secondary = [self._joint.variables[other] for other in self._earlier], self._secondary
        means, spreads = np.array([one.mean for one in earlier]), np.sqrt([one.variance for one in earlier])
        scores, errors = self._predictors()
        predictors, errors = (scores - means) / spreads, errors / spreads**2
        if secondary is not None:
            predictors, errors = (
                np.column_stack([predictors, secondary.samples]),
                np.column_stack([errors, self._doubts]),
            )
        found = regress(predictors, self._variable, errors)
        if not found.typical and self._variable.standard:
            text = tr(
                "The samples lie where the earlier fields are untypical, yet this COKRIGING takes their histogram for "
                "that of the whole area, which biases the maps. Use full cokriging, or set TRANSFORM to logarithm."
            )
            self._feedback.warn(text)
        slopes = found.slopes[: len(earlier)] / spreads
        mean = Surface.constant(found.intercept - float(slopes @ means))
        mean = mean if secondary is None else mean.plus(found.slopes[-1], secondary)
        # At the samples the earlier variables are known, and so are part of the mean. Elsewhere they are drawn.
        mean = replace(mean, samples=found.intercept + np.nan_to_num(predictors) @ found.slopes)
        rest = 1 - found.correlation**2
        if len(self._kept) < len(self._whole.samples):
            rest = covered_share(found, self._whole)
        unknown = np.where(np.isnan(predictors), 1, errors) @ found.slopes**2
        model = self._field(Drift(mean, Surface.constant(math.sqrt(rest))), unknown)
        return Link(self._index, self._whole, model, found.correlation, self._earlier, slopes.tolist())

    def stepwise(self) -> Link:
        variable, secondary, job, feedback = self._variable, self._secondary, self._job, self._feedback
        if secondary is None and not self._earlier:
            return self.linear(Related())
        variable = variable.settled(feedback)
        predictors = self._predictors()[0]
        predictors = predictors if secondary is None else np.column_stack([secondary.samples, predictors])
        both, name = np.isfinite(predictors).all(axis=1), variable.samples.name
        transform, known = Stepwise.fit(predictors[both], variable.scores[both], variable.weights[both], name)
        feedback.note(
            tr("Stepwise transform in {count} classes of the variables before it.").format(count=len(transform.classes))
        )
        if both.sum() < _SMOOTH_CLASS * len(transform.classes):
            feedback.warn(
                tr(
                    "Each class of the stepwise transform rests on only {count} samples, which adds noise to the "
                    "maps. Unless the relation is clearly curved or bounded, prefer multi-collocated cokriging."
                ).format(count=both.sum() // len(transform.classes))
            )
        correlation = regress(predictors, variable).correlation
        rest, factors = 1 - correlation**2, np.zeros(len(both))
        factors[both] = known
        # A sample that lacks an earlier variable tells about its factor only as far as a linear relation would.
        factors[~both] = (variable.scores[~both] - variable.mean) / math.sqrt(variable.variance * rest)
        errors = (
            variable.error_variances / variable.variance + np.where(both, self._doubts, 1) * correlation**2
        ) / rest
        factor, drift = replace(variable, scores=factors, error_variances=errors), Drift.constant(0.0)
        variogram = choose_variogram(
            self._given(1.0), factor, drift.residuals(factor), 1.0, job.settings.threads, feedback
        )
        model = FieldModel.of(factor, drift, variogram, job, feedback)
        model = replace(model, variable=replace(variable, scores=factors))
        return Link(self._index, self._whole, model, correlation, self._earlier, (), transform, secondary)
