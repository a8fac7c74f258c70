"""A transform that the samples may have: a known one, or a warp whose slopes are unknown.

A *warp* gives each value a *position* on a fixed scale, such as its logarithm. Its Gaussian *score* is piecewise linear
in that position, with a slope for each segment of a spline. So score = runs @ slopes, where the *runs* say how far the
way from the first knot to the position runs through each segment.

Inference treats both kinds of candidate alike, by taking a known transform for one with no slopes. A sample is *loose*
if its reading is no Gaussian measurement of its score: it is an interval, or has an error that the transform skews.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Union

import numpy as np

from ..base.blas import product
from ..observations.observations import Observations
from ..transform.protocol import Transform
from ..transform.warp import Spline, Warp
from .slopes import FLAT_PRIOR, SlopePrior


@dataclass(frozen=True, eq=False)
class KnownCandidate:
    """A transform with no slopes to infer. Its methods are those of `WarpCandidate`, for an empty array of slopes.

    Attributes
    ----------
    observations
        All samples, as intervals with errors.
    loose
        The indices of the loose samples.
    variances
        The variance of each score's error. Those of the loose samples are not used.
    known_transform
        The transform.
    first_scores
        Each sample's score. Those of the loose samples are first guesses.
    """

    observations: Observations
    loose: np.ndarray
    variances: np.ndarray
    known_transform: Transform
    first_scores: np.ndarray
    first_log_slopes = np.empty(0)

    def transform(self, slopes: np.ndarray, centre: float = 0.0) -> Transform:
        """Return the known transform, whatever the arguments."""
        return self.known_transform

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        """Return a copy of all samples' scores, with first guesses for the loose ones."""
        return self.first_scores.copy()

    def summed_runs(self, scores: np.ndarray, weights: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Return an array with a row for each row of `scores`, and no columns, since there are no segments."""
        return np.zeros((len(scores), 0))

    def in_segments(self, scores: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Return an array with a row for each score, and no columns, since there are no segments."""
        return np.zeros((len(scores), 0))


@dataclass(frozen=True, eq=False)
class WarpCandidate:
    """The samples on one spline, whose slopes are to be inferred.

    Attributes
    ----------
    observations
        All samples, as intervals with errors.
    loose
        The indices of the loose samples.
    variances
        The variance of each score's error. Those of the loose samples are not used.
    spline
        The scale and the segments.
    positions
        Each sample's position t on the scale. Those of the loose samples are first guesses.
    first_log_slopes
        The logarithms of the slopes from which the search starts, `(segments,)`.
    log_jacobians
        ln(dt / dz) at each sample's value z, which makes the likelihoods of different scales comparable.
    prior_deviance
        -2 ln(prior probability) of this scale, up to a constant.
    slope_prior
        What is assumed of the size of the slopes.
    """

    observations: Observations
    loose: np.ndarray
    variances: np.ndarray
    spline: Spline
    positions: np.ndarray
    first_log_slopes: np.ndarray
    log_jacobians: np.ndarray
    prior_deviance: float = 0.0
    slope_prior: SlopePrior = FLAT_PRIOR

    def transform(self, slopes: np.ndarray, centre: float = 0.0) -> Transform:
        """Return the warp with these `slopes`, whose scores are shifted down by `centre`."""
        return Warp(self.spline, slopes, centre)

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        """Return all samples' scores under the `slopes`, with first guesses for the loose ones."""
        segments, beyond_start = self.locations
        return self.spline.scores_at(segments, beyond_start, slopes)

    @cached_property
    def locations(self) -> tuple[np.ndarray, np.ndarray]:
        """The segment of each sample, and how far beyond that segment's start the sample's position lies."""
        return self.spline.located(self.positions)

    def take(self, rows: np.ndarray) -> WarpCandidate:
        """Return the candidate for the samples with the indices `rows`, on the same spline."""
        return replace(
            self,
            observations=self.observations.take(rows),
            loose=np.flatnonzero(np.isin(rows, self.loose)),
            variances=self.variances[rows],
            positions=self.positions[rows],
            log_jacobians=self.log_jacobians[rows],
        )

    def summed_runs(self, scores: np.ndarray, weights: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Return the weighted sum of the runs of each row of `scores`, as `(rows, segments)`.

        `scores` and `weights` are `(rows, n)`. Row i of the result is Σ weights[i, j] · runs(t[i, j]) over j, where
        t[i, j] is the position that has scores[i, j] under the `slopes`.

        A position's runs are those of its segment's start, plus its distance from that start in its own segment. So it
        is enough to sum the weights and the weighted distances by segment, and the runs themselves are never formed.
        """
        spline = self.spline
        row_count = len(scores)
        segment_count = len(slopes)
        segments, beyond_start = spline.located(spline.positions(scores, slopes))
        bins = (np.arange(row_count)[:, None] * segment_count + segments).ravel()

        def sum_by_segment(terms: np.ndarray) -> np.ndarray:
            return np.bincount(bins, terms.ravel(), row_count * segment_count).reshape(-1, segment_count)

        # `spline.starts` holds the knot from which each segment is measured, so this is `(segments, segments)`.
        runs_to_starts = spline.runs(spline.starts)
        return product(sum_by_segment(weights), runs_to_starts) + sum_by_segment(weights * beyond_start)

    def in_segments(self, scores: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Return a mask `(scores, segments)` of the segment in which each score lies under the `slopes`."""
        segments = self.spline.segments(self.spline.positions(scores, slopes))
        return segments[:, None] == np.arange(len(slopes))


Candidate = Union[KnownCandidate, WarpCandidate]
