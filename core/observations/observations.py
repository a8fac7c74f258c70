"""The one form in which a model sees its samples: a place, an interval and an error for each.

An exact value is an interval of no width. A non-detect, a value over range, a zero, a count and a rounded reading
are wider ones. `Observations.of` is the only code that tells these kinds apart.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.special import ndtr, stdtrit

from ..data.samples import Samples, stated_errors

# An interval or an error below this share of the readings' spread counts as none. Float32 results could not show it.
_NEGLIGIBLE = 1e-5
_FEWEST_TO_RELATE, _BY_CHANCE = 5, 1e-4  # stated errors; and how rarely chance may give their slope on the readings


@dataclass(frozen=True, eq=False)
class Observations:
    """The true value at each of the `coordinates`, plus a measurement error, lies between `low` and `high`.

    `readings` are the numbers that were written down, which for a non-detect is its limit. `errors` are standard
    deviations at the readings. They rise by `growths` for each unit of the true value, so an error of 20% has a
    growth of 0.2. A `tied` sample's true value is its reading, as a count's is, and its interval is that of the
    underlying values which show as that reading.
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
        """What the samples state themselves. `Support.widened` adds what their pattern shows, such as rounding."""
        readings, count = samples.values, len(samples)
        sides = np.zeros(count) if samples.censored is None else samples.censored
        spans = np.full(count, math.inf) if samples.spans is None else samples.spans
        spans = np.where(np.isnan(spans), math.inf, spans)
        errors = stated_errors(samples)
        growths = _growths(samples, errors, np.isfinite(spans) | (sides == 0))
        negligible = _NEGLIGIBLE * _spread(readings[sides == 0])
        errors = np.where(errors > negligible, errors, 0.0)
        # An interval that is narrower than the error only moves the reading to its middle.
        narrow = spans <= np.maximum(errors, negligible)
        readings = readings + sides * np.where(narrow, spans / 2, 0)
        low = np.where(~narrow & (sides < 0), readings - spans, readings)
        high = np.where(~narrow & (sides > 0), readings + spans, readings)
        return cls(samples.coordinates, readings, low, high, errors, growths, np.zeros(count, dtype=bool))

    def __len__(self) -> int:
        return len(self.readings)

    def take(self, rows: np.ndarray | slice) -> Observations:
        return Observations(*(getattr(self, field.name)[rows] for field in fields(self)))

    def joined(self, others: Observations) -> Observations:
        names = [field.name for field in fields(self)]
        return Observations(*(np.concatenate([getattr(self, name), getattr(others, name)]) for name in names))

    def pinned(self, values: np.ndarray) -> Observations:
        """These places and errors, as if `values` had been measured there."""
        return replace(self, readings=values, low=values, high=values, tied=np.zeros(len(self), dtype=bool))

    def clipped(self, lowest: float, highest: float) -> Observations:
        """What these say of values that are cut off at `lowest` and `highest`."""
        readings = np.clip(self.readings, lowest, highest)
        low = np.where(self.low > lowest, np.minimum(self.low, highest), -math.inf)
        high = np.where(self.high < highest, np.maximum(self.high, lowest), math.inf)
        wide = self.wide & (self.high > lowest) & (self.low < highest)
        return replace(self, readings=readings, low=np.where(wide, low, readings), high=np.where(wide, high, readings))

    @property
    def wide(self) -> np.ndarray:
        """Which intervals have a width."""
        return self.high > self.low

    @property
    def limits(self) -> np.ndarray:
        """Which true values are only known to lie beyond their reading."""
        return self.wide & ~self.tied & ((self.low == self.readings) | (self.high == self.readings))

    @property
    def bounds(self) -> np.ndarray:
        """The least and the greatest value that each sample can have, but for its error: `(2, samples)`."""
        return np.where(self.tied, self.readings, [self.low, self.high])

    def true_values(self, deviates: np.ndarray) -> np.ndarray:
        """The true values `(samples, n)` from which each reading lies so many standard `deviates` below.

        An error that grows with the true value z is lognormal. With g the growth, s² = ln(1 + g²), and c such that
        the error is g (z + c), the reading y is unbiased and has ln(y + c) ~ N(ln(z + c) - s² / 2, s²).
        """
        readings, errors, growths, spreads = self._lognormal()
        return readings + errors * np.expm1(spreads * deviates + spreads**2 / 2) / growths

    def slack(self, deviate: float) -> np.ndarray:
        """How far above its reading each true value is at that `deviate`. A relative error never changes the sign."""
        return self.true_values(np.array(deviate))[:, 0] - self.readings

    def deviates(self, true_values: np.ndarray) -> np.ndarray:
        """The inverse of `true_values`, for samples with an error."""
        readings, errors, growths, spreads = self._lognormal()
        relative = np.maximum((true_values - readings) * growths / errors, 1e-12 - 1)
        return np.log1p(relative) / spreads - spreads / 2

    def ends(self) -> tuple[Observations, Observations]:
        """Readings at the lower and the upper ends of the intervals, with the errors there. An open end stays put."""
        ends = [np.where(np.isfinite(end), end, self.readings) for end in (self.low, self.high)]
        errors = [np.maximum(self.errors + self.growths * (end - self.readings), 1e-3 * self.errors) for end in ends]
        return replace(self.pinned(ends[0]), errors=errors[0]), replace(self.pinned(ends[1]), errors=errors[1])

    def likelihoods(self, true_values: np.ndarray) -> np.ndarray:
        """How likely each observation is under `true_values` `(samples, n)`, up to a factor. All must have an error."""
        at_low, at_high = (end.deviates(true_values) for end in self.ends())
        below_low = np.where(np.isfinite(self.low)[:, None], ndtr(-at_low), 0)
        below_high = np.where(np.isfinite(self.high)[:, None], ndtr(-at_high), 1)
        return np.where(self.wide[:, None], np.maximum(below_high - below_low, 0), np.exp(-(at_low**2) / 2))

    def misread(self, true_values: np.ndarray, deviates: np.ndarray) -> np.ndarray:
        """The readings `(samples, n)` that these errors would make of other `true_values`."""
        readings, errors, growths, spreads = self._lognormal()
        at_true = np.where(errors > 0, np.maximum(errors + growths * (true_values - readings), 0), 0)
        return true_values + at_true * np.expm1(spreads * deviates - spreads**2 / 2) / growths

    def _lognormal(self) -> tuple[np.ndarray, ...]:
        """Columns of the readings, errors, growths and s. A trace of growth gives the normal law as the limit."""
        growths = np.where(self.growths == 0, 1e-12, self.growths)[:, None]
        spreads = np.sign(growths) * np.sqrt(np.log1p(growths**2))
        return self.readings[:, None], self.errors[:, None], growths, spreads


def _spread(values: np.ndarray) -> float:
    """The interquartile range of the distinct values, which neither outliers nor ties distort."""
    return float(np.ptp(np.percentile(np.unique(values), [25, 75]))) if len(values) else 0.0


def _growths(samples: Samples, errors: np.ndarray, measured: np.ndarray) -> np.ndarray:
    """The slope of each sample's whole error on its true value.

    A laboratory's "20%" is often multiplied by the reading and written as a standard deviation. Taken at its word,
    that makes low readings look precise and pulls the map down. So stated errors that clearly rise with the readings
    are taken to rise with the true values, each in proportion to a straight line through all of them.
    """
    readings, variance_slopes = samples.values, np.zeros(len(samples))
    if samples.relative_errors is not None:
        variance_slopes += samples.relative_errors**2 * readings
    if samples.errors is not None:
        stated = measured & (samples.errors > 0)
        variance_slopes += samples.errors**2 * _relative_slopes(readings, readings[stated], samples.errors[stated])
    return np.divide(variance_slopes, errors, out=np.zeros(len(samples)), where=errors > 0)


def _relative_slopes(at: np.ndarray, readings: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """The slope of a line through the `errors` over its height, `at` some readings; zero unless it clearly rises."""
    if len(np.unique(readings)) < _FEWEST_TO_RELATE or np.ptp(errors) < 1e-6 * errors.max():
        return np.zeros(len(at))
    above = (readings - readings.min()) / np.ptp(readings)
    design = np.column_stack([np.ones(len(above)), above]) / errors[:, None]
    (lowest, slope), *_ = np.linalg.lstsq(design, np.ones(len(above)), rcond=None)
    scatter = np.sum((design @ [lowest, slope] - 1) ** 2) / (len(above) - 2)
    if lowest <= 0 or slope <= stdtrit(len(above) - 2, 1 - _BY_CHANCE) * math.sqrt(
        scatter * np.linalg.inv(design.T @ design)[1, 1]
    ):
        return np.zeros(len(at))
    slope /= np.ptp(readings)
    return slope / (lowest + slope * np.maximum(at - readings.min(), 0))
