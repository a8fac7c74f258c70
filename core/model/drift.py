"""The mean and the scale of the scores: score = mean + trend + scale · a stationary field."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.feedback import Feedback
from ..base.language import tr
from ..latent.law import DenseField, Prior, SampleField
from ..variogram.likelihood import Factor
from ..variogram.residuals import Residuals, independent_combinations
from .surface import Surface
from .variable import Variable

_CONTRADICTED = 5.0  # standard deviations; a Gaussian sample lies so far out once in two million
_SMALL_SCALE = 0.5


@dataclass(frozen=True, eq=False)
class Drift:
    """The trend is a sum of `columns` times unknown coefficients.

    Once those are `estimated`, their best values are part of `mean`, and `root` `(columns, columns)`
    times standard normal deviates gives a draw of their errors. `estimator` `(columns, samples)` gives
    them from the field's values at the samples. `doubts` are the variances of what the mean misses at the
    samples, such as a secondary that had to be borrowed.
    """

    mean: Surface
    scale: Surface = field(default_factory=lambda: Surface.constant(1.0))
    columns: tuple[Surface, ...] = ()
    root: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    estimator: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    doubts: Surface = field(default_factory=lambda: Surface.constant(0.0))

    @classmethod
    def constant(cls, mean: float) -> Drift:
        return cls(Surface.constant(mean))

    def standardized(self, scores: np.ndarray) -> np.ndarray:
        """The field's values at the first samples, given their `scores`."""
        return (scores - self.mean.at_samples(len(scores))) / self.scale.at_samples(len(scores))

    def design(self, count: int) -> np.ndarray:
        """The columns at the first `count` samples, in the field's units: `(count, columns)`."""
        columns = np.array([column.at_samples(count) for column in self.columns]).reshape(len(self.columns), count)
        return (columns / self.scale.at_samples(count)).T

    def prior(self, field: SampleField | DenseField, count: int) -> Prior:
        """The law of the scores of the first `count` samples, at which this drift's residual is the `field`."""
        return Prior(self.mean.at_samples(count), self.scale.at_samples(count), self.design(count), field)

    def predictors(self, count: int) -> np.ndarray:
        """What the mean varies with, at the first `count` samples: `(count, k)`."""
        varying = [surface.at_samples(count) for surface in (self.mean, *self.columns) if surface.samples.ndim]
        return np.array(varying).reshape(len(varying), count).T

    def doubts_in_field(self, count: int) -> np.ndarray:
        """The `doubts` at the first `count` samples, in the field's units."""
        return self.doubts.at_samples(count) / self.scale.at_samples(count) ** 2

    def residuals(self, variable: Variable) -> Residuals:
        """The field at the samples of `variable`. A trend is removed by weighted least squares, as a first guess."""
        count, trend = len(variable.samples), None
        values = self.standardized(variable.scores)
        if self.columns:
            trend, root = self.design(count), np.sqrt(variable.weights)
            values = values - trend @ np.linalg.lstsq(trend * root[:, None], values * root, rcond=1e-6)[0]
        errors = variable.error_variances / self.scale.at_samples(count) ** 2 + self.doubts_in_field(count)
        return Residuals(variable.samples.coordinates, values, errors, trend)

    def estimated(self, scores: np.ndarray, factor: Factor) -> Drift:
        """With the trend fitted to the first samples by generalized least squares; `factor` is of their covariance."""
        design = self.design(len(scores))
        basis = independent_combinations(design)
        whitened = factor.whiten(design @ basis)
        spread = basis @ np.linalg.inv(whitened.T @ whitened)
        mean, estimator = self.mean, spread @ factor.unwhiten(whitened).T
        for coefficient, column in zip(estimator @ self.standardized(scores), self.columns):
            mean = mean.plus(coefficient, column)
        return replace(self, mean=mean, root=symmetric_root(spread @ basis.T), estimator=estimator)

    def with_unknown_level(self) -> Drift:
        """With a constant among the columns."""
        if any(not column.varies and column.nodes for column in self.columns):
            return self
        return replace(self, columns=(Surface.constant(1.0), *self.columns))

    def tamed(self, variable: Variable, parameter: str, feedback: Feedback) -> Drift:
        """With the usual scale at each sample that lies too far from the mean for the small scale that it was given.

        Divided by that scale, it would pull all its surroundings far beyond the data.
        """
        count = len(variable.samples)
        if not count or not self.scale.varies:
            return self
        departures = np.abs(replace(self, scale=Surface.constant(1.0)).residuals(variable).values)
        scale, typical = self.scale.samples.copy(), np.sqrt(np.mean(departures**2))
        usual = np.sqrt(np.mean(scale[:count] ** 2))
        relative = scale[:count] / usual
        contradicted = (relative < _SMALL_SCALE) & (departures > _CONTRADICTED * typical * relative)
        if contradicted.any():
            scale[:count][contradicted] = usual
            feedback.warn(
                tr(
                    "{name} leaves almost no variance at {count} samples that lie far from the mean. They were given "
                    "the usual variance. Check the raster there."
                ).format(name=parameter, count=contradicted.sum())
            )
        return replace(self, scale=replace(self.scale, samples=scale))

    def apply(self, fields: np.ndarray, errors: np.ndarray | None = None) -> None:
        """Turn `(realizations, nodes)` into scores, in place, given the coefficients' `errors` `(columns, ...)`."""
        if self.scale.varies or self.scale.nodes != 1:
            fields *= self.scale.nodes.astype(np.float32, copy=False)
        if self.mean.varies or self.mean.nodes != 0:
            fields += self.mean.nodes.astype(np.float32, copy=False)
        for column, weights in zip(self.columns, () if errors is None else errors.astype(np.float32)):
            for realization, weight in zip(fields, weights):
                realization += weight * column.nodes.astype(np.float32, copy=False)


def symmetric_root(covariance: np.ndarray) -> np.ndarray:
    """Unlike other square roots, it is unique, so draws do not depend on the linear algebra library."""
    values, vectors = np.linalg.eigh((covariance + covariance.T) / 2)
    return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T


def regressor(surface: Surface, variable: Variable) -> Surface:
    """`surface` with a mean of 0 and a variance of 1 at the variable's samples; zero if it is constant there."""
    values = surface.at_samples(len(variable.samples))
    centre, spread = float(np.average(values, weights=variable.weights)), float(values.std())
    return Surface.constant(0.0) if spread <= 1e-7 * abs(centre) else surface.map(lambda part: (part - centre) / spread)
