"""A variable's linear relation to a secondary raster at the same place, and strictly collocated cokriging.

Both collocated kinds of cokriging rest on one number, the correlation between the variable's *scores* (its transformed
values) and the standardized raster. `Correlation` settles it from the samples, from the user's number or from a raster
of local correlations. A `Surface` holds such a quantity at the grid's nodes, at the samples and at any targets of a
validation. `feedback.used` keeps a given parameter from drawing the warning that it had no effect.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...raster.reading import RasterSource
from ..base import Summary
from ..errors import ErrorField
from ..inference.scores import Scores
from ..job import Job
from ..prediction import Prediction
from ..single import FieldModel
from ..surface import Reader, Surface
from ..variable import Variable
from ..variograms import labelled_text
from .regression import FEWEST_PAIRS, SAME_CORRELATION, Regression, regress, unexplained_share
from .table import Joint, Related

# All of these are judgements.
_STRONGEST = 0.995  # of a local correlation, so that a residual always remains
_FEWEST_TO_CONTRADICT = 20  # samples
_TOLERATED_DIFFERENCE = 0.2  # between a given correlation and the samples', beyond two standard errors


@dataclass(frozen=True, eq=False)
class Correlation:
    """The correlation between a variable's scores and a standardized secondary.

    Attributes
    ----------
    value
        The one number that a run reports. For a raster of correlations it is the number that fills the gaps, or the
        mean if there are none.
    local
        The correlation at each place, without gaps.
    regression
        The samples' regression on the secondary, if `value` is their estimate, and otherwise `None`.
    residual_share
        The share of the variance that this regression leaves. It counts only with a `regression`.
    """

    value: float
    local: Surface
    regression: Regression | None = None
    residual_share: float = 1.0

    @classmethod
    def of(
        cls, variable: Variable, at_samples: np.ndarray, related: Related, read: Reader, feedback: Feedback
    ) -> Correlation:
        """Return the user's raster of correlations, or else the user's number, or else the samples' estimate.

        `at_samples` is the secondary at the variable's samples, with NaN for gaps. `read` reads the raster. Raises
        `InputError` if there is nothing to take the correlation from.
        """
        stated_value = related.correlation
        raster = related.correlation_raster
        if stated_value is None and not len(variable.samples) and raster is None:
            raise InputError(tr("Without samples the correlation cannot be estimated. Give CORRELATION."))

        value = None
        regression = None
        residual_share = 1.0
        has_secondary = np.isfinite(at_samples)
        if len(variable.samples) and (stated_value is None or has_secondary.sum() >= FEWEST_PAIRS):
            regression = regress(at_samples[:, None], variable)
            if has_secondary.all():
                residual_share = 1 - regression.correlation**2
            else:
                residual_share = unexplained_share(regression, variable)  # of the variance of all samples
            value = math.copysign(math.sqrt(max(1 - residual_share, 0)), regression.correlation)

        # A number that repeats the estimate counts as that estimate. So a run's correlation, given back, repeats it.
        if stated_value is not None and (value is None or abs(stated_value - value) > SAME_CORRELATION):
            _warn_if_contradicted(stated_value, at_samples, variable.scores, feedback)
            value = stated_value
            regression = None
        elif value is not None and raster is None:
            text = tr("The correlation with the secondary is {value:.3f}, estimated from the samples.")
            feedback.note(text.format(value=value))

        if raster is not None:
            return cls._from_raster(raster, value, read, feedback)
        if stated_value is not None:
            feedback.used("CORRELATION")
        value = value or 0.0
        return cls(value=value, local=Surface.constant(value), regression=regression, residual_share=residual_share)

    @classmethod
    def _from_raster(
        cls, raster: RasterSource, gap_value: float | None, read: Reader, feedback: Feedback
    ) -> Correlation:
        """Read a raster of local correlations. Its gaps take the `gap_value`, or for `None` the raster's mean.

        Raises `InputError` if it has values beyond ±1.
        """
        local = read(raster, "CORRELATION_RASTER")
        if gap_value is None:
            gap_value = float(np.nanmean(read.in_kept_cells(local)))
        has_gaps = any(read.gaps(local))
        if has_gaps:
            feedback.used("CORRELATION")
        local = read.fill(local, "CORRELATION_RASTER", gap_value)
        if np.abs(local.nodes).max() > 1:
            raise InputError(
                tr("CORRELATION_RASTER must lie between -1 and 1. Rescale it, or declare its NoData value.")
            )
        local = local.map(lambda values: np.clip(values, -_STRONGEST, _STRONGEST))
        overall = gap_value if has_gaps else float(read.in_kept_cells(local).mean())
        return cls(value=overall, local=local)


def _warn_if_contradicted(correlation: float, secondary: np.ndarray, scores: np.ndarray, feedback: Feedback) -> None:
    """Warn if the user's `correlation` is far from that between the samples' `scores` and the `secondary` there."""
    has_secondary = np.isfinite(secondary)
    secondary = secondary[has_secondary]
    scores = scores[has_secondary]
    if len(scores) < _FEWEST_TO_CONTRADICT or not (np.ptp(secondary) > 0 and np.ptp(scores) > 0):
        return
    observed = float(np.corrcoef(secondary, scores)[0, 1])
    # The standard error of a correlation is at most about 1/√n.
    if abs(observed - correlation) > _TOLERATED_DIFFERENCE + 2 / math.sqrt(len(scores)):
        text = tr(
            "CORRELATION is {given:g}, but the samples show {observed:.2f}. The maps will follow the secondary as "
            "given, and not as the samples do. Check its sign and size, or leave it out to have it estimated."
        )
        feedback.warn(text.format(given=correlation, observed=observed))


@dataclass(frozen=True, eq=False)
class StrictModel:
    """Strictly collocated cokriging (Zanon, 2004, §4.1): the secondary at a place is a noisy measurement of that place.

    Attributes
    ----------
    field
        The model of the variable alone, as one stationary field.
    secondary
        The standardized raster. `None` stands for a random one, with the variable's own variogram.
    correlation
        That with the secondary at each place. It is 0 where the secondary has no value.
    variance
        The variance that the scores should have.
    summary
        What a run returns of the model.
    """

    field: FieldModel
    secondary: Surface | None
    correlation: Surface
    variance: float
    summary: Summary

    @classmethod
    def of(cls, joint: Joint, related: Related, job: Job, feedback: Feedback) -> StrictModel:
        """Model the main variable of `joint`, with its rasters merged into one secondary."""
        variable = joint.variables[0]
        secondary = joint.secondary_for(0)
        at_samples = np.full(len(variable.samples), np.nan) if secondary is None else secondary.samples
        read = Reader(job, variable.samples.coordinates, feedback)
        correlation = Correlation.of(variable, at_samples, related, read, feedback)
        local_correlation = correlation.local
        if secondary is not None:
            local_correlation = local_correlation.map(lambda rho, raster: np.where(np.isnan(raster), 0, rho), secondary)

        if job.settings.mean is not None:
            feedback.used("MEAN")  # the secondary is measured about it, under ordinary kriging too
        field = FieldModel.stationary(variable, job.given_variograms.main(feedback), job, feedback)
        # `text_parts` records that variance for the variogram text, if no sill states it.
        variance, text_parts = job.given_variograms.variance(variable, feedback)
        summary = replace(
            field.summary,
            variogram=labelled_text(field.variogram, text_parts),
            correlation=correlation.value,
            relations=joint.relations,
            chosen={"cokriging": "strictly-collocated"},
        )
        return cls(field=field, secondary=secondary, correlation=local_correlation, variance=variance, summary=summary)

    def predict(self, places: np.ndarray, feedback: Feedback) -> Prediction:
        """Return the variable's distribution at the numbered nodes, or at the job's numbered targets if it has any.

        Kriging from the samples gives an estimate y, about the mean, with the variance s². The secondary z is a times
        the truth plus an error with the variance e = 1 - ρ², where a = ρ / √sill. By Bayes's rule, the estimate becomes
        k (y + s² a z / e) and the variance k s², where k = e / (a² s² + e).
        """
        feedback.warn(
            tr(
                "Strictly collocated cokriging uses the secondary at one place alone, and its realizations are more "
                "variable than these figures say. Set COKRIGING to multi-collocated."
            )
        )
        field = self.field
        # The transform is known, so any draws of the samples' scores can be pooled into one mean and variance.
        estimate, variance = field.scores(places, feedback).pooled()
        correlation = self.correlation.at_places(places, field.job)
        secondary = 0.0 if self.secondary is None else np.nan_to_num(self.secondary.at_places(places, field.job))
        loading = correlation / math.sqrt(field.variogram.sill)
        error_variance = 1 - correlation**2
        kept_share = error_variance / (loading**2 * variance + error_variance)
        mean = field.variable.mean
        estimate = mean + kept_share * (estimate - mean + variance * loading * secondary / error_variance)
        return field.in_units(places, Scores(estimate[None], kept_share * variance, [field.variable.transform]))

    def error_fields(self, places: np.ndarray, feedback: Feedback) -> list[ErrorField]:
        """Return what tells how the errors at the numbered nodes go together, as it is without the secondary.

        The secondary narrows each place's error alone, so it changes their correlation little.
        """
        return self.field.error_fields(places, feedback)
