"""The values of a Gaussian field at samples that only say in which interval they lie.

Each realization of classes needs its own such values to be conditioned on. A Gibbs sampler can draw them, by redrawing
one sample at a time given the others, but a smooth field moves very slowly under it. So each realization starts close
to its target. Expectation propagation (Minka, 2001) gives a Gaussian approximation, in which each interval is replaced
by a *stand-in*: a measurement with a Gaussian error that tells the field the same. The samples are drawn from that
approximation in turn, each with its true interval in place of its stand-in. Gibbs sweeps then remove the last error.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import ndtr

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.linear import cholesky
from ...base.normal import truncated_moments, truncated_quantiles
from ...latent.gibbs import Gibbs
from ...variogram.covariance import Covariance
from ...variogram.likelihood import Factor, sample_factor, sample_order
from ...variogram.model import Variogram
from .fitting import Intervals

# Expectation propagation. All are judgements.
APPROXIMATED = 1000  # the most samples in it, since its cost grows as their cube; others start from their neighbours
_MOST_ROUNDS = 40
_DAMPING = 0.6  # the share of each update that is made; whole updates of all stand-ins at once can oscillate
_SETTLED = 0.02  # standard deviations; it ends once no mean moves by more
_LEAST_VARIANCE = 1e-12  # keeps a variance positive in spite of rounding
_LEAST_PRECISION_SHARE = 0.01  # of a sample's precision, that is left when its stand-in is taken out in a draw

# The Gibbs sampler. All are judgements.
_SWEEPS = 6  # if the approximation holds all samples
_SWEEPS_OF_MANY = 30  # if it does not, so that the start is poorer
_REFLECTION = 0.8  # how strongly a redrawn value tends to the other side of its mean (Adler, 1981), which moves faster
_DENSE_SAMPLES = 40  # the most whose covariance is factored exactly; of more, each depends on its neighbours alone


@dataclass(frozen=True, eq=False)
class Approximation:
    """A Gaussian approximation of the values at some samples, given their intervals.

    Attributes
    ----------
    mean
        `(samples,)`, its mean.
    root
        `(samples, samples)`, the lower Cholesky factor of its covariance.
    precisions
        `(samples,)`, one over the error variance of each stand-in.
    weighted_values
        `(samples,)`, the value of each stand-in times its precision.
    left_out
        `(2, samples)`, the mean and the variance of each sample given the others' stand-ins alone.
    """

    mean: np.ndarray
    root: np.ndarray
    precisions: np.ndarray
    weighted_values: np.ndarray
    left_out: np.ndarray

    @classmethod
    def of(cls, prior: np.ndarray, low: np.ndarray, high: np.ndarray, feedback: Feedback) -> Approximation:
        """Approximate values with a mean of 0 and the covariance `prior`, given that they lie between `low` and `high`.

        Each round of expectation propagation takes each sample's distribution without its own stand-in (the cavity),
        and truncates that to its interval. The stand-in then moves toward the one that would give the same mean and
        variance. With K the prior and W the diagonal matrix of the roots of the precisions, the covariance is

            K - K W (I + W K W)⁻¹ W K

        and the mean is that times the weighted values.
        """
        count = len(low)
        precisions = np.zeros(count)
        weighted_values = np.zeros(count)
        mean = np.zeros(count)
        variance = np.diag(prior)
        for _ in range(_MOST_ROUNDS):
            feedback.check()
            cavity_variance = 1 / np.maximum(1 / variance - precisions, 1 / np.diag(prior))
            cavity_mean = cavity_variance * (mean / variance - weighted_values)
            truncated_mean, truncated_variance = truncated_moments(cavity_mean, np.sqrt(cavity_variance), low, high)
            matching_precisions = np.maximum(1 / truncated_variance - 1 / cavity_variance, 0)
            matching_values = truncated_mean / truncated_variance - cavity_mean / cavity_variance
            precisions += _DAMPING * (matching_precisions - precisions)
            weighted_values += _DAMPING * (matching_values - weighted_values)

            # Condition on the new stand-ins. They lower the covariance by explained.T @ explained.
            root_precisions = np.sqrt(precisions)
            lower = cholesky(np.eye(count) + root_precisions[:, None] * prior * root_precisions)
            explained = solve_triangular(lower, root_precisions[:, None] * prior, lower=True, check_finite=False)
            variance = np.maximum(np.diag(prior) - np.einsum("ij,ij->j", explained, explained), _LEAST_VARIANCE)
            previous_mean = mean
            column = weighted_values[:, None]
            mean = (product(prior, column) - product(explained.T, product(explained, column)))[:, 0]
            if np.max(np.abs(mean - previous_mean) / np.sqrt(variance)) < _SETTLED:
                break

        covariance = prior - product(explained.T, explained)
        return cls(
            mean=mean,
            root=cholesky(covariance),
            precisions=precisions,
            weighted_values=weighted_values,
            left_out=np.array([cavity_mean, cavity_variance]),
        )

    def draw(self, low: np.ndarray, high: np.ndarray, uniform: np.ndarray) -> np.ndarray:
        """Draw values `(samples, realizations)` between `low` and `high`, from `uniform` deviates of that shape.

        Each sample in turn is drawn given those before it. Its own stand-in is taken out of that distribution, and
        what remains is truncated to its true interval.
        """
        values = np.empty(uniform.shape)
        innovations = np.empty(uniform.shape)  # such that values = mean + root @ innovations
        stds = np.diag(self.root)  # of each sample, given those before it
        cavity_variances = 1 / np.maximum(1 / stds**2 - self.precisions, _LEAST_PRECISION_SHARE / stds**2)
        for row, (std, cavity_variance) in enumerate(zip(stds.tolist(), cavity_variances.tolist())):
            mean = self.mean[row] + np.einsum("i,ij->j", self.root[row, :row], innovations[:row])
            cavity_mean = cavity_variance * (mean / std**2 - self.weighted_values[row])
            values[row] = truncated_quantiles(cavity_mean, cavity_variance**0.5, low[row], high[row], uniform[row])
            innovations[row] = (values[row] - mean) / std
        return values


@dataclass(frozen=True, eq=False)
class Latent:
    """An unseen field at the samples. Its sum with a trend, `design` times unknown coefficients, lies in `intervals`.

    Attributes
    ----------
    intervals
        The samples' places, and the interval of that sum at each.
    design
        `(samples, columns)`, the trend's regressors, scaled to give standard normal coefficients.
    approximated_rows
        The numbers of the samples that are in the approximation, in its order.
    approximation
        That of the sum at those samples.
    later_rows
        The numbers of all other samples, in sets that can each be drawn at once from those before it.
    factor
        The factor of the field's covariance at all samples, which predicts each from earlier ones. With C that
        covariance, `whiten` multiplies by a matrix W with WᵀW = C⁻¹, and `unwhiten` by Wᵀ. Of many samples, W is the
        matrix `sparse`.
    gibbs
        The Gibbs sampler of the field at all samples.
    """

    intervals: Intervals
    design: np.ndarray
    approximated_rows: np.ndarray
    approximation: Approximation
    later_rows: tuple[np.ndarray, ...]
    factor: Factor
    gibbs: Gibbs

    @classmethod
    def of(
        cls, intervals: Intervals, design: np.ndarray, model: Variogram, threads: int | None, feedback: Feedback
    ) -> Latent:
        """Prepare the draws of a field with the variogram `model`. Of many samples, a random set is approximated."""
        coordinates = intervals.coordinates
        count, dimensions = coordinates.shape
        # The sparse factor predicts the samples in this same fixed random order.
        rows = sample_order(count)[:APPROXIMATED]
        prior = Covariance.of(model, dimensions).among(coordinates[rows], model.nugget)
        prior += product(design[rows], design[rows].T)
        approximation = Approximation.of(prior, intervals.low[rows], intervals.high[rows], feedback)
        factor = sample_factor(model, coordinates, np.zeros(count), None, _DENSE_SAMPLES, threads)
        return cls(
            intervals=intervals,
            design=design,
            approximated_rows=rows,
            approximation=approximation,
            later_rows=_order_later_rows(factor, rows),
            factor=factor,
            gibbs=Gibbs.of(factor, np.arange(count)),
        )

    def draw(self, deviates: Callable[[int, int], np.ndarray], feedback: Feedback) -> tuple[np.ndarray, np.ndarray]:
        """Draw the field `(samples, realizations)` and the trend's coefficients `(columns, realizations)`.

        `deviates(step, rows)` must return independent standard normal deviates `(rows, realizations)`. Step 0 is the
        start, and each further step is one sweep, which draws the coefficients and then the field.
        """
        count, column_count = self.design.shape
        low, high = self.intervals.low[:, None], self.intervals.high[:, None]
        sums = self._starting_sums(ndtr(deviates(0, count).astype(float)))

        # Given the sums y, the coefficients are normal, with the covariance S = (XᵀC⁻¹X + I)⁻¹ and the mean S XᵀC⁻¹ y.
        # X is the design, and C the field's covariance.
        whitened_design = self.factor.whiten(self.design)
        covariance = np.linalg.inv(product(whitened_design.T, whitened_design) + np.eye(column_count))
        estimator = product(covariance, self.factor.unwhiten(whitened_design).T)
        root = np.linalg.cholesky(covariance)

        sweep_count = _SWEEPS_OF_MANY if self.later_rows else _SWEEPS
        for sweep in range(1, 1 + sweep_count):
            feedback.check()
            normals = deviates(sweep, column_count + count).astype(float)
            coefficients = product(estimator, sums) + root @ normals[:column_count]
            trend = product(self.design, coefficients)
            field = sums - trend
            self.gibbs.sweep(field, low - trend, high - trend, normals[column_count:], _REFLECTION)  # in place
            sums = field + trend
        return field, coefficients

    def _starting_sums(self, uniform: np.ndarray) -> np.ndarray:
        """Draw the sum of field and trend roughly, within its intervals, from `uniform` `(samples, realizations)`."""
        low, high = self.intervals.low[:, None], self.intervals.high[:, None]
        sums = np.zeros(uniform.shape)
        rows = self.approximated_rows
        sums[rows] = self.approximation.draw(low[rows], high[rows], uniform[rows])
        for rows in self.later_rows:
            # A row of the factor gives (value - kriged value) / std, and these samples' own values are still zero.
            stds = self.factor.deviations[rows, None]
            kriged = -stds * (self.factor.sparse[rows] @ sums)
            sums[rows] = truncated_quantiles(kriged, stds, low[rows], high[rows], uniform[rows])
        return sums


def _order_later_rows(factor: Factor, approximated_rows: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the numbers of the samples outside `approximated_rows`, in sets that can be drawn one after another.

    The sparse `factor` predicts each sample from some neighbours. Those all lie in earlier sets, or are approximated.
    """
    is_drawn = np.zeros(len(factor.deviations), dtype=bool)
    is_drawn[approximated_rows] = True
    waiting = np.flatnonzero(~is_drawn)
    row_sets = []
    while len(waiting):
        undrawn_counts = (abs(factor.sparse[waiting]) > 0).astype(np.int32) @ ~is_drawn
        is_ready = undrawn_counts == 1  # each row of the factor holds its own sample too
        row_sets.append(waiting[is_ready])
        is_drawn[waiting[is_ready]] = True
        waiting = waiting[~is_ready]
    return tuple(row_sets)
