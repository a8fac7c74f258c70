"""Draws of the Gaussian scores that are only known to lie in intervals, such as those of non-detects.

Given the other samples, these scores follow a truncated multivariate normal distribution, from which a Gibbs sampler
draws. But on a smooth field such a sampler moves slowly, and each realization could not afford a long run of its own.
So a pool of chains is run once, and each realization later takes one of them and adds a few sweeps. The chains start
near their target, from the *stand-ins*: the Gaussian measurements that expectation propagation has put in place of the
*loose* samples, which are those with an interval or a skewed error.

If the transform is inferred, a stand-in's score moves with the transform's slopes, as `runs @ slopes`. A `State` holds
a candidate transform, its stand-ins and its likeliest log slopes, `slopes.mode`. The mask `stand_ins.drawn` marks those
loose samples that the chains draw, and `remaining_variances` are the error variances that are left once they are drawn.

A `Law` says that scores = mean + scale · (design @ unknown coefficients + field) + noise. Its `mean` and `scale` are
columns `(samples, 1)`, its `variances` are those of the noise, and its `trend_weights` estimate the coefficients.
"""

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

# All of these numbers are judgements. `convergence` in scripts/scoring/fits.py compares with ten times the sweeps.
_BURN_IN = 24  # sweeps of the pool of chains
_PLAIN_SWEEPS = 2  # the first of those, which are not over-relaxed
_REFLECTION = 0.8  # the strength of the over-relaxation in the others, from 0 to 1
_SCORES_IN_CHAINS = 100_000  # there are as many chains as hold so many drawn scores, within the next two limits
_FEWEST_CHAINS = 8
_MOST_CHAINS = 256
_MOST_STARTED_JOINTLY = 1000  # intervals, up to which the chains start from a Gaussian draw, and not from its mean


@dataclass(frozen=True, eq=False)
class Chains:
    """A pool of Gibbs chains for the samples that are drawn within their intervals.

    Attributes
    ----------
    rows
        The indices of those samples among all.
    intervals
        Their observations.
    law
        The Gaussian distribution of all scores. Its noise at the `rows` is their measurement error alone, while other
        loose samples keep the variance of their stand-ins.
    gibbs
        The sampler of the `rows` under that law.
    departures
        Each chain's last draw of the scores, less the part `runs @ slopes`, as `(rows, chains)`. Adding that part for
        other slopes gives a start that suits them.
    """

    rows: np.ndarray
    intervals: Observations
    law: Law
    gibbs: Gibbs
    departures: np.ndarray

    @classmethod
    def of(
        cls, state: State, stand_in_law: Law, prior: Prior, feedback: Feedback, chain_count: int | None = None
    ) -> Chains:
        """Run chains from the stand-ins of `state`, under its likeliest slopes and with a fixed seed.

        `prior` is the distribution of the scores without noise, and `stand_in_law` is that with the stand-ins'
        variances as noise. Without a `chain_count`, there are fewer chains the more intervals there are.
        """
        candidate, stand_ins = state.candidate, state.stand_ins
        slopes = np.exp(state.slopes.mode)
        drawn = stand_ins.drawn
        rows = candidate.loose[drawn]
        chain_count = chain_count or int(np.clip(_SCORES_IN_CHAINS // len(rows), _FEWEST_CHAINS, _MOST_CHAINS))

        variances = state.variances  # a copy
        variances[candidate.loose] = stand_ins.remaining_variances
        law = Law.of(prior, variances)
        generator = np.random.default_rng(0)
        scores = _starting_scores(state.scores(slopes), rows, stand_in_law, law, chain_count, generator)

        intervals = candidate.observations.take(rows)
        chains = cls(rows, intervals, law, Gibbs.of(law.factor, rows), departures=np.empty(0))
        ends = interval_scores(candidate.transform(slopes), intervals)[..., None]
        scores[rows] = np.clip(scores[rows], *ends)
        for sweep in range(_BURN_IN):
            feedback.check()
            deviates = generator.normal(size=(chains.deviates_per_sweep, chain_count))
            reflection = 0.0 if sweep < _PLAIN_SWEEPS else _REFLECTION
            chains.sweep(scores, law.mean, ends, deviates, reflection)

        moving_part = stand_ins.runs[drawn] @ slopes
        return replace(chains, departures=scores[rows] - moving_part[:, None])

    def with_draw_as_measured(self, state: State) -> State:
        """Return the `state` that these chains came from, as if the first chain's scores had been measured.

        Each drawn sample's stand-in becomes that score, with the sample's own error, and counts as one whole sample in
        the segment of the transform where it lies. The other stand-ins stay as they are.
        """
        candidate, stand_ins = state.candidate, state.stand_ins
        slopes = np.exp(state.slopes.mode)
        drawn = stand_ins.drawn
        scores = (stand_ins.runs[drawn] @ slopes)[:, None] + self.departures[:, :1]

        runs = stand_ins.runs.copy()
        runs[drawn] = candidate.summed_runs(scores, np.ones(scores.shape), slopes)
        offsets = stand_ins.offsets.copy()
        offsets[drawn] = scores[:, 0] - runs[drawn] @ slopes
        counts = stand_ins.counts.copy()
        counts[drawn] = candidate.in_segments(scores[:, 0], slopes)

        measured = StandIns(
            runs=runs,
            offsets=offsets,
            variances=stand_ins.remaining_variances,
            remaining_variances=stand_ins.remaining_variances,
            gradients=np.where(drawn, 0, stand_ins.gradients),
            posterior_variances=np.where(drawn, 0, stand_ins.posterior_variances),
            counts=counts,
        )
        return replace(state, stand_ins=measured)

    @property
    def deviates_per_sweep(self) -> int:
        """The standard normal deviates that a chain takes in a sweep: one for each term of the trend and each row."""
        return self.law.design.shape[1] + len(self.rows)

    def sweep(
        self, scores: np.ndarray, mean: np.ndarray, ends: np.ndarray, deviates: np.ndarray, reflection: float = 0.0
    ) -> None:
        """Draw the trend given all scores, and then redraw the scores at `rows` given that trend, in place.

        Parameters
        ----------
        scores
            Those of all samples, `(samples, chains)`.
        mean
            Their known mean, `(samples, 1 or chains)`.
        ends
            The scores of the intervals' lower and upper ends, `(2, rows, 1 or chains)`.
        deviates
            Standard normal numbers, `(deviates_per_sweep, chains)`. The trend takes the first.
        reflection
            The strength of over-relaxation, from 0 for none to below 1.
        """
        law, rows = self.law, self.rows
        trend_terms = law.design.shape[1]
        field = (scores - mean) / law.scale
        # The law's design is such that the errors of the estimated coefficients are independent and standard normal.
        coefficients = product(law.trend_weights, field) + deviates[:trend_terms]
        trend = product(law.design, coefficients)
        field -= trend

        local_mean = mean[rows] + law.scale[rows] * trend[rows]
        low, high = (ends - local_mean) / law.scale[rows]
        self.gibbs.sweep(field, low, high, deviates[trend_terms:], reflection)
        scores[rows] = np.clip(local_mean + law.scale[rows] * field[rows], *ends)  # against rounding errors


def _starting_scores(
    measured: np.ndarray,
    rows: np.ndarray,
    stand_in_law: Law,
    law: Law,
    chain_count: int,
    generator: np.random.Generator,
) -> np.ndarray:
    """Return scores `(samples, chains)` in which the `rows` are drawn from the Gaussian posterior of the stand-ins.

    `measured` are all samples' scores y, with stand-ins for the loose ones; all but the `rows` keep those. At the rows,
    `stand_in_law` has more noise than `law`, by the variances D. The posterior then has

        the mean y - D P (y - mean)    and the precision Q + 1 / D,

    where P is the precision matrix of `stand_in_law`, and Q is that of `law` at the rows. Very many rows start from
    that mean alone. The scores may still lie outside their intervals.
    """
    column = measured[:, None]
    extra_noise = (stand_in_law.variances - law.variances)[rows, None]
    # This is P (y - mean).
    weighted_departures = stand_in_law.factor.unwhiten(stand_in_law.contrasts(column - law.mean)) / law.scale
    scores = np.tile(column, chain_count)
    scores[rows] -= extra_noise * weighted_departures[rows]
    if len(rows) <= _MOST_STARTED_JOINTLY:
        lower = cholesky(law.precision(rows) + np.diag(1 / extra_noise[:, 0]))
        deviates = generator.normal(size=(len(rows), chain_count))
        scores[rows] += solve_triangular(lower.T, deviates, check_finite=False)
    return scores
