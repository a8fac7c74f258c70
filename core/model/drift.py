"""The drift: all that a model adds to its stationary field.

Kriging and simulation need a field whose mean and variance are the same everywhere, which real variables seldom have.
So the *scores* (the transformed values) are taken apart as

    score = mean + trend + scale * field

The mean and the scale are known at each place. The trend is a sum of known *columns* (regressors) times unknown
coefficients, which are estimated by generalized least squares, as in universal kriging. Each of these is a `Surface`,
with values at the nodes, the samples and the targets (points to predict at). A constant one, for which `varies`
is false, holds a single number without axes in place of each array.

Many methods take the first `count` samples. A rock type's own samples come first, and those of other types after them.
"""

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
_SMALL_SCALE = 0.5  # of the usual scale; only a smaller one can be contradicted. A judgement
_COLLINEAR = 1e-6  # of the largest singular value; below it, columns repeat each other but for Float32's rounding
CONSTANT_SPREAD = 1e-7  # of a surface's mean; a smaller standard deviation is only Float32's rounding


@dataclass(frozen=True, eq=False)
class Drift:
    """The mean, the trend and the scale of the scores.

    Attributes
    ----------
    mean
        The known mean. Once the trend is `estimated`, it includes the best estimate of the trend.
    scale
        The factor on the field.
    columns
        The trend's regressors.
    root
        `(columns, columns)`, once estimated. Times standard normal deviates, it gives a draw of the errors of the
        coefficients.
    estimator
        `(columns, samples)`, once estimated. Times the field's values at the samples, it gives the best coefficients.
    mean_error_variances
        The variance of the error of `mean` at each sample, as where a secondary raster has a gap and its value was
        borrowed from nearby.
    """

    mean: Surface
    scale: Surface = field(default_factory=lambda: Surface.constant(1.0))
    columns: tuple[Surface, ...] = ()
    root: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    estimator: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    mean_error_variances: Surface = field(default_factory=lambda: Surface.constant(0.0))

    @classmethod
    def constant(cls, mean: float) -> Drift:
        """Return a drift with one known `mean`, no trend and a scale of 1."""
        return cls(Surface.constant(mean))

    def standardized(self, scores: np.ndarray) -> np.ndarray:
        """Return (score - mean) / scale for the `scores` of the first samples: the field's values there."""
        return (scores - self.mean.at_samples(len(scores))) / self.scale.at_samples(len(scores))

    def design(self, count: int) -> np.ndarray:
        """Return the columns at the first `count` samples, divided by the scale as the field is: `(count, columns)`."""
        columns = np.array([column.at_samples(count) for column in self.columns]).reshape(len(self.columns), count)
        return (columns / self.scale.at_samples(count)).T

    def prior(self, field: SampleField | DenseField, count: int) -> Prior:
        """Return the distribution of the first `count` scores before they are seen, given the `field` at them."""
        return Prior(self.mean.at_samples(count), self.scale.at_samples(count), self.design(count), field)

    def predictors(self, count: int) -> np.ndarray:
        """Return those of the mean and the columns that are not constants, at the first samples: `(count, k)`."""
        varying = [surface.at_samples(count) for surface in (self.mean, *self.columns) if surface.samples.ndim]
        return np.array(varying).reshape(len(varying), count).T

    def doubts_in_field(self, count: int) -> np.ndarray:
        """Return the variances `mean_error_variances` at the first `count` samples, in the field's units."""
        return self.mean_error_variances.at_samples(count) / self.scale.at_samples(count) ** 2

    def residuals(self, variable: Variable) -> Residuals:
        """Return the field's values and error variances at the samples of `variable`, for a variogram to be fitted to.

        There is no covariance yet, so any trend is removed by least squares with the declustering weights. The
        result also carries the design, so that the fit can allow for that.
        """
        count = len(variable.samples)
        values = self.standardized(variable.scores)
        design = None
        if self.columns:
            design = self.design(count)
            root_weights = np.sqrt(variable.weights)
            coefficients = np.linalg.lstsq(design * root_weights[:, None], values * root_weights, rcond=_COLLINEAR)[0]
            values = values - design @ coefficients
        error_variances = variable.error_variances / self.scale.at_samples(count) ** 2 + self.doubts_in_field(count)
        return Residuals(variable.samples.coordinates, values, error_variances, design)

    def estimated(self, scores: np.ndarray, factor: Factor) -> Drift:
        """Return this drift with its trend fitted to the `scores` of the first samples, by generalized least squares.

        `factor` is that of the field's covariance C at those samples, errors included. With X the design and y the
        standardized scores, the coefficients are (XᵀC⁻¹X)⁻¹ XᵀC⁻¹ y, and their covariance is (XᵀC⁻¹X)⁻¹. Columns may
        repeat each other, so the system is solved for independent combinations of them.
        """
        design = self.design(len(scores))
        basis = independent_combinations(design)
        # `whiten` multiplies by a matrix W with WᵀW = C⁻¹, and `unwhiten` by Wᵀ.
        whitened_design = factor.whiten(design @ basis)
        inverse_information = basis @ np.linalg.inv(whitened_design.T @ whitened_design)
        estimator = inverse_information @ factor.unwhiten(whitened_design).T
        coefficients = estimator @ self.standardized(scores)

        mean = self.mean
        for coefficient, column in zip(coefficients, self.columns):
            mean = mean.plus(coefficient, column)
        return replace(self, mean=mean, root=_symmetric_root(inverse_information @ basis.T), estimator=estimator)

    def with_unknown_level(self) -> Drift:
        """Return this drift with a constant among its columns, so that the overall mean is estimated too."""
        has_constant = any(not column.varies and column.nodes != 0 for column in self.columns)
        if has_constant:
            return self
        return replace(self, columns=(Surface.constant(1.0), *self.columns))

    def with_plausible_scale(self, variable: Variable, parameter: str, feedback: Feedback) -> Drift:
        """Return this drift with the usual scale at each sample that lies too far from the mean for its small scale.

        Divided by that small scale, such a sample would pull all its surroundings far beyond the data. The usual scale
        is the root mean square over the samples. A warning names the `parameter` that gave the scale.
        """
        count = len(variable.samples)
        if not count or not self.scale.varies:
            return self
        unscaled = replace(self, scale=Surface.constant(1.0))
        departures = np.abs(unscaled.residuals(variable).values)
        usual_departure = np.sqrt(np.mean(departures**2))

        scales = self.scale.samples.copy()
        usual_scale = np.sqrt(np.mean(scales[:count] ** 2))
        relative_scales = scales[:count] / usual_scale
        far_out = departures > _CONTRADICTED * usual_departure * relative_scales
        contradicted = (relative_scales < _SMALL_SCALE) & far_out
        if contradicted.any():
            scales[:count][contradicted] = usual_scale
            text = tr(
                "{name} leaves almost no variance at {count} samples that lie far from the mean. They were given the "
                "usual variance, but the maps around them may be too sure. Check the raster there."
            )
            feedback.warn(text.format(name=parameter, count=contradicted.sum()))
        return replace(self, scale=replace(self.scale, samples=scales))

    def apply(self, fields: np.ndarray, errors: np.ndarray | None = None) -> None:
        """Turn the Float32 `fields` `(realizations, nodes)` into scores, in place.

        `errors` `(columns, realizations)` say how far each realization's coefficients lie from the estimated ones.
        """
        if self.scale.varies or self.scale.nodes != 1:
            fields *= self.scale.nodes.astype(np.float32, copy=False)
        if self.mean.varies or self.mean.nodes != 0:
            fields += self.mean.nodes.astype(np.float32, copy=False)
        if errors is None:
            return
        for column, column_errors in zip(self.columns, errors.astype(np.float32)):
            for realization, error in zip(fields, column_errors):
                realization += error * column.nodes.astype(np.float32, copy=False)


def _symmetric_root(covariance: np.ndarray) -> np.ndarray:
    """Return the symmetric square root V √Λ Vᵀ of a `covariance` V Λ Vᵀ, which may be singular.

    Unlike other square roots it is unique, so draws do not depend on the linear algebra library.
    """
    eigenvalues, eigenvectors = np.linalg.eigh((covariance + covariance.T) / 2)
    return eigenvectors * np.sqrt(np.maximum(eigenvalues, 0)) @ eigenvectors.T


def regressor(surface: Surface, variable: Variable) -> Surface:
    """Return `surface` as a column of a trend, with a declustered mean of 0 and a variance of 1 at the samples.

    A surface that is the same at all samples of `variable` tells nothing, and becomes the constant 0.
    """
    at_samples = surface.at_samples(len(variable.samples))
    centre = float(np.average(at_samples, weights=variable.weights))
    spread = float(at_samples.std())
    if spread <= CONSTANT_SPREAD * abs(centre):
        return Surface.constant(0.0)
    return surface.standardized(centre, spread)
