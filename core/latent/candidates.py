"""A transform that the samples may have: a known one, or a spline whose slopes are unknown.

Both give a `transform` and the samples' `scores` for any slopes, of which a known transform has none.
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
from .slopes import NO_BELIEF, Belief


@dataclass(frozen=True, eq=False)
class KnownCandidate:
    """A transform without slopes to infer. All but the `loose` samples have their `scores`, with error `variances`."""

    observations: Observations
    loose: np.ndarray
    variances: np.ndarray
    known: Transform
    first_scores: np.ndarray
    start = np.empty(0)

    def transform(self, slopes: np.ndarray, centre: float = 0.0) -> Transform:
        return self.known

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        return self.first_scores.copy()

    def summed_runs(self, scores: np.ndarray, weights: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        return np.zeros((len(scores), 0))

    def in_segments(self, scores: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        return np.zeros((len(scores), 0))


@dataclass(frozen=True, eq=False)
class WarpCandidate:
    """The samples' `positions` on a `spline`, and log slopes to `start` from.

    The positions of the `loose` samples are first guesses. `jacobian` is ln(dt / dz) at each position, which
    makes the evidence of scales comparable. `doubt` is -2 log of the scale's prior chance, up to a constant.
    """

    observations: Observations
    loose: np.ndarray
    variances: np.ndarray
    spline: Spline
    positions: np.ndarray
    start: np.ndarray
    jacobian: np.ndarray
    doubt: float = 0.0
    belief: Belief = NO_BELIEF

    def transform(self, slopes: np.ndarray, centre: float = 0.0) -> Transform:
        return Warp(self.spline, slopes, centre)

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        return self.spline.scores_at(*self.located, slopes)

    @cached_property
    def located(self) -> tuple[np.ndarray, np.ndarray]:
        return self.spline.located(self.positions)

    def take(self, rows: np.ndarray) -> WarpCandidate:
        """For some of the samples, on the same spline."""
        arrays = {name: getattr(self, name)[rows] for name in ("variances", "positions", "jacobian")}
        loose = np.flatnonzero(np.isin(rows, self.loose))
        return replace(self, observations=self.observations.take(rows), loose=loose, **arrays)

    def summed_runs(self, scores: np.ndarray, weights: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """For each row of `scores` `(samples, n)`, their runs through the segments, weighted and summed."""
        spline, count = self.spline, len(slopes)
        segments, beyond = spline.located(spline.positions(scores, slopes))
        cells = (np.arange(len(scores))[:, None] * count + segments).ravel()
        in_segments, beyond_starts = (
            np.bincount(cells, part.ravel(), len(scores) * count).reshape(-1, count)
            for part in (weights, weights * beyond)
        )
        return product(in_segments, spline.runs(spline.starts)) + beyond_starts

    def in_segments(self, scores: np.ndarray, slopes: np.ndarray) -> np.ndarray:
        """Whether each score lies in each segment: `(scores, segments)`."""
        return self.spline.segments(self.spline.positions(scores, slopes))[:, None] == np.arange(len(slopes))


Candidate = Union[KnownCandidate, WarpCandidate]
