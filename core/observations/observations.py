"""The one form in which a model sees its samples: a place, an interval and an error for each.

An exact value is an interval of no width. A non-detect, a value over range, a zero, a count and a rounded reading
are wider ones. `Observations.of` makes those of the limits, and `Support.widened` adds the others.

A *reading* y is the number that was written down, and the *true value* z is what is in the ground. The standard
deviation of a reading may grow with the true value, as g (z + c), where g is the *growth* and c is a constant. Such
an error is lognormal and unbiased:

    ln(y + c) = ln(z + c) - s² / 2 - s d,    with s² = ln(1 + g²),

where the *deviate* d is standard normal. As g goes to 0, this becomes the usual normal error, y = z - error · d.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.special import ndtr, stdtrit

from ..data.samples import Samples, stated_errors

# An interval or an error below this share of the readings' spread counts as none. Float32 results could not show it.
_NEGLIGIBLE = 1e-5
_FEWEST_TO_RELATE = 5  # distinct readings, from which their errors may be found to rise with them; a judgement
_SIGNIFICANCE = 1e-4  # how rarely chance may give the slope of the errors on the readings; a judgement
_LEAST_ERROR_AT_END = 1e-3  # of the error at the reading; it keeps the error at an interval's end positive; a judgement


@dataclass(frozen=True, eq=False)
class Observations:
    """Samples as intervals: each true value, plus its measurement error, lies between `low` and `high`.

    All fields but `coordinates` have the shape `(samples,)`.

    Attributes
    ----------
    coordinates
        The samples' places, `(samples, 2 or 3)`.
    readings
        The numbers that were written down. That of a non-detect is its limit.
    low, high
        The ends of the intervals, in the data's units. They are equal for a measured value, and an open end is
        infinite.
    errors
        The standard deviations of the measurements, at the readings; 0 for none.
    growths
        By how much each error rises for each unit of the true value. An error of 20% has a growth of 0.2.
    tied
        True where the true value is exactly the reading, as for a count or a dry day's rain. The interval is then that
        of the *underlying* values, those of a continuous variable, which show as that reading.
    """

    coordinates: np.ndarray
    readings: np.ndarray
    low: np.ndarray
    high: np.ndarray
    errors: np.ndarray
    growths: np.ndarray
    tied: np.ndarray

    @classmethod
    def of(cls, samples: Samples) -> Observations:
        """Return the intervals and errors that the samples state themselves.

        `Support.widened` adds the intervals that only the pattern of all readings shows, such as those of rounding.
        """
        count = len(samples)
        # A side is -1 for a value below its reading, +1 for one above it, and 0 for a measured one. A span says how far
        # beyond its reading a censored value can lie.
        sides = np.zeros(count) if samples.censored is None else samples.censored
        spans = np.full(count, math.inf) if samples.spans is None else samples.spans
        spans = np.where(np.isnan(spans), math.inf, spans)

        errors = stated_errors(samples)  # standard deviations, with the absolute and the relative error together
        growths = _error_growths(samples, errors, has_both_ends=np.isfinite(spans) | (sides == 0))
        negligible = _NEGLIGIBLE * _robust_spread(samples.values[sides == 0])
        errors = np.where(errors > negligible, errors, 0.0)

        # An interval that is narrower than the error only moves the reading to its middle.
        narrow = spans <= np.maximum(errors, negligible)
        readings = samples.values + sides * np.where(narrow, spans / 2, 0)
        return cls(
            coordinates=samples.coordinates,
            readings=readings,
            low=np.where(~narrow & (sides < 0), readings - spans, readings),
            high=np.where(~narrow & (sides > 0), readings + spans, readings),
            errors=errors,
            growths=growths,
            tied=np.zeros(count, dtype=bool),
        )

    def __len__(self) -> int:
        return len(self.readings)

    def take(self, rows: np.ndarray | slice) -> Observations:
        """Return the observations at `rows`, which are indices, a mask or a slice."""
        return Observations(*(getattr(self, field.name)[rows] for field in fields(self)))

    def joined(self, others: Observations) -> Observations:
        """Return these observations followed by the `others`."""
        names = [field.name for field in fields(self)]
        return Observations(*(np.concatenate([getattr(self, name), getattr(others, name)]) for name in names))

    def pinned(self, values: np.ndarray) -> Observations:
        """Return observations with these places and errors, as if `values` had been measured there."""
        return replace(self, readings=values, low=values, high=values, tied=np.zeros(len(self), dtype=bool))

    def clipped(self, lowest: float, highest: float) -> Observations:
        """Return what these observations say of a variable that is cut off at `lowest` and `highest`.

        Readings are clipped. An interval that lies wholly beyond a cut becomes an exact value at the cut, and one that
        reaches a cut from within is left open on that side.
        """
        readings = np.clip(self.readings, lowest, highest)
        low = np.where(self.low > lowest, np.minimum(self.low, highest), -math.inf)
        high = np.where(self.high < highest, np.maximum(self.high, lowest), math.inf)
        stays_wide = self.wide & (self.high > lowest) & (self.low < highest)
        low = np.where(stays_wide, low, readings)
        high = np.where(stays_wide, high, readings)
        return replace(self, readings=readings, low=low, high=high)

    @property
    def wide(self) -> np.ndarray:
        """A mask of the samples whose interval has a width."""
        return self.high > self.low

    @property
    def limits(self) -> np.ndarray:
        """A mask of the censored samples, such as `<0.5`, whose true value is only known to lie beyond the reading."""
        reading_is_an_end = (self.low == self.readings) | (self.high == self.readings)
        return self.wide & ~self.tied & reading_is_an_end

    @property
    def bounds(self) -> np.ndarray:
        """The least and the greatest value that each sample can have, apart from its error: `(2, samples)`."""
        return np.where(self.tied, self.readings, [self.low, self.high])

    def true_values(self, deviates: np.ndarray) -> np.ndarray:
        """Return the true values `(samples, n)` that the readings have if their errors have these `deviates`.

        The deviates are one number, `(n,)` or `(samples, n)`. A positive one gives a true value above the reading:

            z = y + error · (exp(s d + s² / 2) - 1) / g,

        which is the module's error model solved for z, since the error at the reading is g (y + c).
        """
        readings, errors, growths, log_stds = self._error_model()
        return readings + errors * np.expm1(log_stds * deviates + log_stds**2 / 2) / growths

    def slack(self, deviate: float) -> np.ndarray:
        """Return the true value less the reading of each sample, if its error is `deviate` standard deviations.

        A purely relative error never takes the true value across zero, however large the deviate is.
        """
        return self.true_values(np.array(deviate))[:, 0] - self.readings

    def deviates(self, true_values: np.ndarray) -> np.ndarray:
        """Return the deviates that the errors have if the `true_values` `(samples, n)` are right.

        This is the inverse of the method `true_values`. Every sample must have an error.
        """
        readings, errors, growths, log_stds = self._error_model()
        # This is (z + c) / (y + c) - 1, kept above -1 so that it has a logarithm.
        relative_excess = np.maximum((true_values - readings) * growths / errors, 1e-12 - 1)
        return np.log1p(relative_excess) / log_stds - log_stds / 2

    def ends(self) -> tuple[Observations, Observations]:
        """Return two sets of measured values: the lower ends of the intervals, and the upper ends."""
        return self._measured_at(self.low), self._measured_at(self.high)

    def _measured_at(self, ends: np.ndarray) -> Observations:
        """Return measured values at the `ends`, with the errors there. An open end is replaced by the reading."""
        values = np.where(np.isfinite(ends), ends, self.readings)
        errors = np.maximum(self.errors + self.growths * (values - self.readings), _LEAST_ERROR_AT_END * self.errors)
        return replace(self.pinned(values), errors=errors)

    def likelihoods(self, true_values: np.ndarray) -> np.ndarray:
        """Return how likely each observation is under each of its `true_values` `(samples, n)`, from 0 to 1.

        For an interval, that is the chance that the measurement falls within it. For a measured value it is
        exp(-d² / 2), which is the density up to a factor. Every sample must have an error.
        """
        low_deviates, high_deviates = (end.deviates(true_values) for end in self.ends())
        chance_below_low = np.where(np.isfinite(self.low)[:, None], ndtr(-low_deviates), 0)
        chance_below_high = np.where(np.isfinite(self.high)[:, None], ndtr(-high_deviates), 1)
        chance_within = np.maximum(chance_below_high - chance_below_low, 0)
        return np.where(self.wide[:, None], chance_within, np.exp(-(low_deviates**2) / 2))

    def misread(self, true_values: np.ndarray, deviates: np.ndarray) -> np.ndarray:
        """Return the readings `(samples, n)` that these samples' errors would make of other `true_values`.

        Each of the n columns has one of the standard normal `deviates`. Here a positive one raises the reading.
        """
        readings, errors, growths, log_stds = self._error_model()
        errors_at_true = np.where(errors > 0, np.maximum(errors + growths * (true_values - readings), 0), 0)
        return true_values + errors_at_true * np.expm1(log_stds * deviates - log_stds**2 / 2) / growths

    def _error_model(self) -> tuple[np.ndarray, ...]:
        """Return the readings y, the errors, the growths g and the log standard deviations s, each `(samples, 1)`.

        A growth of 0 is replaced by a trace of one, for which the lognormal formulas give the normal error.
        """
        growths = np.where(self.growths == 0, 1e-12, self.growths)[:, None]
        log_stds = np.sign(growths) * np.sqrt(np.log1p(growths**2))
        return self.readings[:, None], self.errors[:, None], growths, log_stds


def _robust_spread(values: np.ndarray) -> float:
    """Return the interquartile range of the distinct values, which neither outliers nor ties distort; 0 for none."""
    if not len(values):
        return 0.0
    quartiles = np.percentile(np.unique(values), [25, 75])
    return float(np.ptp(quartiles))


def _error_growths(samples: Samples, errors: np.ndarray, has_both_ends: np.ndarray) -> np.ndarray:
    """Return the growth of each sample's whole error: the slope of that error on the true value.

    A laboratory's "20%" is often multiplied by the reading and written as a standard deviation. Taken at its word,
    that makes low readings look precise and pulls the map down. So stated errors that clearly rise with the readings
    are taken to rise with the true values, each in proportion to a straight line through all of them. Only the samples
    that the mask `has_both_ends` marks have a say in that line.

    The whole `errors` e have e² = a² + (r y)², for a stated standard deviation a and a relative error r. So their slope
    is (a² · a'/a + r² y) / e, where a'/a is the relative slope of the line.
    """
    readings = samples.values
    half_variance_slopes = np.zeros(len(samples))
    if samples.relative_errors is not None:
        half_variance_slopes += samples.relative_errors**2 * readings
    if samples.errors is not None:
        fitted = has_both_ends & (samples.errors > 0)
        relative_slopes = _relative_slopes(readings, readings[fitted], samples.errors[fitted])
        half_variance_slopes += samples.errors**2 * relative_slopes
    return np.divide(half_variance_slopes, errors, out=np.zeros(len(samples)), where=errors > 0)


def _relative_slopes(all_readings: np.ndarray, readings: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """Fit a line to the `errors` against their `readings`, and return its slope over its height at `all_readings`.

    The line has the least squared relative misses. The result is all zeros unless the line is positive at the lowest
    reading, and a one-sided t-test shows that it rises. Below the lowest reading, the height there is used.
    """
    no_slopes = np.zeros(len(all_readings))
    if len(np.unique(readings)) < _FEWEST_TO_RELATE or np.ptp(errors) < 1e-6 * errors.max():
        return no_slopes

    count = len(readings)
    scaled_readings = (readings - readings.min()) / np.ptp(readings)
    design = np.column_stack([np.ones(count), scaled_readings]) / errors[:, None]
    intercept, slope = np.linalg.lstsq(design, np.ones(count), rcond=None)[0]
    if intercept <= 0:
        return no_slopes

    residual_variance = np.sum((design @ [intercept, slope] - 1) ** 2) / (count - 2)
    standard_error = math.sqrt(residual_variance * np.linalg.inv(design.T @ design)[1, 1])
    if slope <= stdtrit(count - 2, 1 - _SIGNIFICANCE) * standard_error:
        return no_slopes

    slope /= np.ptp(readings)  # for each unit of the readings
    return slope / (intercept + slope * np.maximum(all_readings - readings.min(), 0))
