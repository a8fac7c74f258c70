"""Draws of the scores that are only known to lie in intervals, by Gibbs chains that start from their stand-ins."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import solve_triangular

from ..base.blas import product
from ..base.feedback import Feedback
from ..base.linear import cholesky
from ..observations.observations import Observations
from ..transform.protocol import interval_scores
from .gibbs import Gibbs
from .law import Law, Prior
from .propagation import State
from .stand_ins import StandIns

_BURN_IN, _REFLECTION = 24, 0.8  # sweeps of the chains that realizations start from
_CHAINS, _VALUES_IN_CHAINS = (8, 256), 100_000  # as many chains as that many values allow
_STARTED_TOGETHER = 1000  # intervals, up to which the chains start from a joint Gaussian draw


@dataclass(frozen=True, eq=False)
class Chains:
    """Draws the samples `rows`, which are the `intervals`, under a `law` that has no noise for them but their errors.

    `departures` `(rows, chains)` are draws of their scores, less the part that moves with the slopes.
    """

    rows: np.ndarray
    intervals: Observations
    law: Law
    gibbs: Gibbs
    departures: np.ndarray

    @classmethod
    def of(
        cls, state: State, with_stand_ins: Law, prior: Prior, feedback: Feedback, count: int | None = None
    ) -> Chains:
        """Start from the stand-ins of `state`, and run until the intervals' true shape has taken over."""
        candidate, slopes, generator = state.candidate, np.exp(state.slopes.mode), np.random.default_rng(0)
        drawn = state.stand_ins.drawn
        rows, measured = candidate.loose[drawn], state.scores(slopes)[:, None]
        variances = state.variances
        variances[candidate.loose] = state.stand_ins.blurs
        law = Law.of(prior, variances)
        count = count or int(np.clip(_VALUES_IN_CHAINS // len(rows), *_CHAINS))
        noise, scores = (with_stand_ins.variances - law.variances)[rows, None], np.tile(measured, count)
        pulls = with_stand_ins.factor.unwhiten(with_stand_ins.contrasts(measured - law.mean)) / law.scale
        scores[rows] -= noise * pulls[rows]
        if len(rows) <= _STARTED_TOGETHER:
            lower = cholesky(law.precision(rows) + np.diag(1 / noise[:, 0]))
            scores[rows] += solve_triangular(lower.T, generator.normal(size=(len(rows), count)), check_finite=False)
        chains = cls(rows, candidate.observations.take(rows), law, Gibbs.of(law.factor, rows), np.empty(0))
        ends = interval_scores(candidate.transform(slopes), chains.intervals)[..., None]
        scores[rows] = np.clip(scores[rows], *ends)
        for turn in range(_BURN_IN):
            feedback.check()
            deviates = generator.normal(size=(chains.deviates, count))
            chains.sweep(scores, law.mean, ends, deviates, _REFLECTION * (turn > 1))
        return replace(chains, departures=scores[rows] - (state.stand_ins.runs[drawn] @ slopes)[:, None])

    def completed(self, state: State) -> State:
        """The `state` that these chains came from, as if the first chain's draws had been measured."""
        stand_ins, slopes = state.stand_ins, np.exp(state.slopes.mode)
        drawn = stand_ins.drawn
        runs, offsets, counts = stand_ins.runs.copy(), stand_ins.offsets.copy(), stand_ins.counts.copy()
        scores = (runs[drawn] @ slopes)[:, None] + self.departures[:, :1]
        runs[drawn] = state.candidate.summed_runs(scores, np.ones(scores.shape), slopes)
        offsets[drawn] = scores[:, 0] - runs[drawn] @ slopes
        counts[drawn] = state.candidate.in_segments(scores[:, 0], slopes)
        pulls, spreads = np.where(drawn, 0, [stand_ins.pulls, stand_ins.spreads])
        measured = StandIns(runs, offsets, stand_ins.blurs, stand_ins.blurs, pulls, spreads, counts)
        return replace(state, stand_ins=measured)

    @property
    def deviates(self) -> int:
        """How many standard normal deviates one sweep takes."""
        return self.law.design.shape[1] + len(self.rows)

    def sweep(
        self, scores: np.ndarray, mean: np.ndarray, ends: np.ndarray, deviates: np.ndarray, reflection: float = 0.0
    ) -> None:
        """Draw the trend and then the `rows` of `scores` `(samples, chains)` about a `mean`, in place."""
        law, rows, columns = self.law, self.rows, self.law.design.shape[1]
        field = (scores - mean) / law.scale
        trend = product(law.design, product(law.trend_weights, field) + deviates[:columns])
        field -= trend
        centre = mean[rows] + law.scale[rows] * trend[rows]
        low, high = (ends - centre) / law.scale[rows]
        self.gibbs.sweep(field, low, high, deviates[columns:], reflection)
        scores[rows] = np.clip(centre + law.scale[rows] * field[rows], *ends)
