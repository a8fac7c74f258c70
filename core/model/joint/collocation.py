"""A variable's linear relation to a secondary that is known at its own place."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..base import Summary
from ..errors import ErrorField
from ..inference.scores import Scores
from ..job import Job
from ..prediction import Prediction
from ..single import FieldModel
from ..surface import Reader, Surface
from ..variable import Variable
from ..variograms import labelled_text
from .regression import FEWEST_PAIRS, SAME_CORRELATION, Regression, covered_share, regress
from .table import Joint, Related

_STRONGEST = 0.995


@dataclass(frozen=True, eq=False)
class Correlation:
    """A variable's correlation with a standardized secondary: its `value`, or the mean of a `local` one without gaps.

    If it is the samples' own `estimate`, the relation is a regression that leaves `rest` of the variance.
    """

    value: float
    local: Surface
    estimate: Regression | None = None
    rest: float = 1.0

    @classmethod
    def of(
        cls, whole: Variable, at_samples: np.ndarray, related: Related, read: Reader, feedback: Feedback
    ) -> Correlation:
        """`at_samples` is the secondary at the samples of `whole`, or NaN."""
        given, raster, found, value, rest = related.correlation, related.correlation_raster, None, None, 1.0
        if given is None and not len(whole.samples) and raster is None:
            raise InputError(tr("Without samples the correlation cannot be estimated. Give CORRELATION."))
        if len(whole.samples) and (given is None or np.isfinite(at_samples).sum() >= FEWEST_PAIRS):
            found = regress(at_samples[:, None], whole)
            rest = 1 - found.correlation**2 if np.isfinite(at_samples).all() else covered_share(found, whole)
            value = math.copysign(math.sqrt(max(1 - rest, 0)), found.correlation)
        # What a run returns, given back, means what it did in that run.
        if given is not None and (value is None or abs(given - value) > SAME_CORRELATION):
            _warn_if_contradicted(given, at_samples, whole.scores, feedback)
            found, value = None, given
        elif value is not None and raster is None:
            feedback.note(
                tr("The correlation with the secondary is {value:.3f}, estimated from the samples.").format(value=value)
            )
        if raster is None:
            feedback.used(*["CORRELATION"] * (given is not None))
            return cls(value or 0.0, Surface.constant(value or 0.0), found, rest)
        local = read(raster, "CORRELATION_RASTER")
        filling, gaps = float(np.nanmean(read.kept(local))) if value is None else value, any(read.gaps(local))
        if gaps:
            feedback.used("CORRELATION")
        local = read.fill(local, "CORRELATION_RASTER", filling)
        if np.abs(local.nodes).max() > 1:
            raise InputError(
                tr("CORRELATION_RASTER must lie between -1 and 1. Rescale it, or declare its NoData value.")
            )
        local = local.map(lambda part: np.clip(part, -_STRONGEST, _STRONGEST))
        return cls(filling if gaps else float(read.kept(local).mean()), local)


def _warn_if_contradicted(correlation: float, secondary: np.ndarray, scores: np.ndarray, feedback: Feedback) -> None:
    both = np.isfinite(secondary)
    if both.sum() >= 20 and np.ptp(secondary[both]) > 0 < np.ptp(scores[both]):
        observed = float(np.corrcoef(secondary[both], scores[both])[0, 1])
        if abs(observed - correlation) > 0.2 + 2 / math.sqrt(both.sum()):
            feedback.warn(
                tr("CORRELATION is {given:g}, but the samples show {observed:.2f}.").format(
                    given=correlation, observed=observed
                )
            )


@dataclass(frozen=True, eq=False)
class StrictModel:
    """Strictly collocated cokriging (Zanon, 2004, §4.1): the secondary at a place is a noisy measurement of it.

    `correlation` is zero where the `secondary` has no value. Without one, the secondary is taken to be
    random, with the variable's own variogram. `variance` is what the scores should have.
    """

    field: FieldModel
    secondary: Surface | None
    correlation: Surface
    variance: float
    summary: Summary

    @classmethod
    def of(cls, joint: Joint, related: Related, job: Job, feedback: Feedback) -> StrictModel:
        variable, secondary = joint.variables[0], joint.secondary_for(0)
        at_samples = np.full(len(variable.samples), np.nan) if secondary is None else secondary.samples
        found = Correlation.of(
            variable, at_samples, related, Reader(job, variable.samples.coordinates, feedback), feedback
        )
        local = found.local
        if secondary is not None:
            local = local.map(lambda value, known: np.where(np.isnan(known), 0, value), secondary)
        if job.settings.mean is not None:
            feedback.used("MEAN")  # the secondary is measured about it, under ordinary kriging too
        field = FieldModel.stationary(variable, job.given.main(feedback), job, feedback)
        variance, labelled = job.given.variance(variable, feedback)
        summary = replace(
            field.summary,
            variogram=labelled_text(field.variogram, labelled),
            correlation=found.value,
            relations=joint.relations,
            chosen={"cokriging": "strictly-collocated"},
        )
        return cls(field, secondary, local, variance, summary)

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        feedback.warn(
            tr(
                "Strictly collocated cokriging uses the secondary at one place alone, and its realizations are more "
                "variable than these figures say. Prefer multi-collocated."
            )
        )
        field, job = self.field, self.field.job
        (mean, variance), level = field.scores(places, feedback).pooled(), field.variable.mean
        correlation = self.correlation.at(places, job)
        measured = 0.0 if self.secondary is None else np.nan_to_num(self.secondary.at(places, job))
        loading, noise = correlation / math.sqrt(field.variogram.sill), 1 - correlation**2
        kept = noise / (loading**2 * variance + noise)
        mean = level + kept * (mean - level + variance * loading * measured / noise)
        return field.in_units(places, Scores(mean[None], kept * variance, [field.variable.transform]))

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """The secondary narrows each place's error alone, so errors go together about as they do without it."""
        return self.field.error_fields(places, feedback)
