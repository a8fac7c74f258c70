"""What the samples say of the transform and of their own true scores, and draws of both.

A few samples leave open the transform from values to Gaussian *scores*. And a *loose* sample, which is an interval or
has a skewed error, leaves open its own score. Realizations should differ by both, so each draws from this posterior.

The posterior is a mixture of *states*. A state is one *candidate* for the transform, which is piecewise linear on some
scale, with a normal approximation of the logarithms of its slopes. A known transform has a single state, and no slopes.
Each state has a *stand-in* for every loose sample: the Gaussian measurement that tells the field the same.

A realization draws a state, and then its slopes. Samples with a large error keep their stand-ins, and those that are
intervals are drawn within them by the Gibbs sampler. All draws are made from standard normal *deviates* that the caller
supplies.

`state.scores` has stand-ins for the loose samples, where `candidate.scores` has their readings or first guesses. A
`Prior` is the distribution of the true scores, and a `Law` is that with the noise of their measurement added.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..base.feedback import Feedback
from ..transform.protocol import Transform, interval_scores
from .candidates import Candidate
from .chains import Chains
from .law import Law, Prior
from .propagation import State, expectation_propagation, first_state, fit_states

# Two allowances for what the model leaves out. Both were set so that intervals hold on the real fields of "Areas and
# extremes" in docs/benchmarks.md. The variogram is itself uncertain, so the field's variance is raised by the share
# 1 / √samples, up to this limit.
_LARGEST_ALLOWANCE = 0.2
# And no real field is a transformed Gaussian one, so the log slopes are drawn so many times as widely as their
# posterior has them.
_WIDER_SLOPES = 1.4
_SWEEPS = 2  # of the Gibbs sampler in each realization, under its own transform; a judgement


@dataclass(frozen=True, eq=False)
class Posterior:
    """The joint posterior of the transform and of the samples' scores.

    Attributes
    ----------
    states
        The members of the mixture, the likeliest first.
    cumulative_probabilities
        For each state, the probability of it and of those before it.
    variances
        For each sample, the variance of the error with which a drawn score is to be kriged.
    law
        The Gaussian distribution of the scores, with the likeliest state's stand-ins for all loose samples. It is None
        if nothing is uncertain: the transform is known, and no sample is loose.
    chains
        The Gibbs chains of the samples that are drawn within intervals, or None if none are.
    stretch
        A factor on all slopes, and so on the scores. Below 1, it makes the values of realizations vary more.
    """

    states: tuple[State, ...]
    cumulative_probabilities: np.ndarray
    variances: np.ndarray
    law: Law | None = None
    chains: Chains | None = None
    stretch: float = 1.0

    @classmethod
    def of(cls, candidates: list[Candidate], prior: Prior, feedback: Feedback, draws: bool = True) -> Posterior:
        """Infer the posterior from `candidates` that hold the same samples, and the `prior` of those samples' scores.

        A state's probability is proportional to exp(-deviance / 2). Without `draws`, intervals keep their stand-ins
        too. Leave-one-out validation needs that, since a drawn score would give away the samples it was drawn from.
        """
        states = [first_state(candidate) for candidate in candidates]
        has_loose = len(candidates[0].loose) > 0
        has_slopes = len(candidates[0].first_log_slopes) > 0
        if not has_loose and not has_slopes:
            return cls(states=(states[0],), cumulative_probabilities=np.ones(1), variances=states[0].variances)

        states, law = expectation_propagation(states, prior, feedback)
        likeliest = states[0]
        deviances = np.array([state.deviance for state in states])
        weights = np.exp((likeliest.deviance - deviances) / 2)

        chains = None
        variances = likeliest.variances
        if draws and likeliest.stand_ins.drawn.any():
            chains = Chains.of(likeliest, law, prior, feedback)
            variances = chains.law.variances

        # All realizations share one set of kriging weights, and so the variances of the likeliest state.
        shared_variances = likeliest.stand_ins.variances
        adjusted = {state.stand_ins: state.stand_ins.with_variances(shared_variances) for state in states}
        allowance = min(len(variances) ** -0.5, _LARGEST_ALLOWANCE)
        return cls(
            states=tuple(replace(state, stand_ins=adjusted[state.stand_ins]) for state in states),
            cumulative_probabilities=np.cumsum(weights) / weights.sum(),
            variances=variances,
            law=law,
            chains=chains,
            stretch=(1 + allowance) ** -0.5,  # to narrow the scores is to widen the field
        )

    @property
    def drawn_law(self) -> Law | None:
        """The Gaussian distribution of drawn scores, whose noise has the `variances`; None if nothing is uncertain."""
        return self.law if self.chains is None else self.chains.law

    @property
    def _slope_count(self) -> int:
        """The most slopes that any state has. It is 0 for a known transform."""
        return max(len(state.slopes.mode) for state in self.states)

    @property
    def deviate_count(self) -> int:
        """The number of standard normal deviates that one draw takes. It is 0 if all draws are the same.

        In their order, one picks the state, and one moves each slope. If there are chains, one then picks the chain,
        and the others serve its sweeps.
        """
        if self.chains is None and not self._slope_count:
            return 0
        count = 1 + self._slope_count
        if self.chains is not None:
            count += 1 + _SWEEPS * self.chains.deviates_per_sweep
        return count

    def central(self, as_read: bool = False) -> tuple[Transform, np.ndarray]:
        """Return a typical transform, and typical scores `(samples,)` under it.

        The transform has the likeliest slopes of the likeliest state, times the stretch. Samples that the chains draw
        have the first chain's scores, and other loose ones their stand-ins. A stand-in can lie far out and mislead a
        plot, so `as_read` replaces each by the score of its reading, or of the first guess at its value.
        """
        state = self.states[0]
        no_deviates = np.zeros(self._slope_count)
        transform, scores = self._transform_and_scores(state, no_deviates, chain_quantile=0.0)
        if as_read:
            rows = state.candidate.loose
            if self.chains is not None:
                rows = np.setdiff1d(rows, self.chains.rows)
            slopes = self._slopes(state, no_deviates)
            scores[rows] += (state.candidate.scores(slopes) - state.scores(slopes))[rows]
        return transform, scores

    def draw(self, deviates: np.ndarray, shifts: np.ndarray | None = None) -> tuple[list[Transform], np.ndarray]:
        """Return a transform for each draw, and the samples' scores `(samples, draws)` under those transforms.

        `deviates` are standard normal, `(self.deviate_count, draws)`. If all draws are the same, only one is returned.
        `shifts` `(samples, draws)` are what other variables add to the mean of the scores in each draw. The slopes are
        then fitted anew to each draw's mean.
        """
        if not self.deviate_count or self.law is None:
            transform, scores = self.central()
            return [transform], scores[:, None]

        state_deviates = deviates[0]
        slope_deviates, chain_deviates = np.split(deviates[1:], [self._slope_count])
        picks = np.searchsorted(self.cumulative_probabilities, ndtr(state_deviates))
        states = [self.states[index] for index in np.minimum(picks, len(self.states) - 1)]

        mean = self.law.mean
        if shifts is not None:
            mean = mean + shifts
            states = [_refit_to_mean(state, self.law, draw_mean) for state, draw_mean in zip(states, mean.T)]

        chain_quantiles = ndtr(chain_deviates[0]) if len(chain_deviates) else np.zeros(len(states))
        transforms, columns = [], []
        for state, widened_deviates, quantile in zip(states, _WIDER_SLOPES * slope_deviates.T, chain_quantiles):
            transform, column = self._transform_and_scores(state, widened_deviates, quantile)
            transforms.append(transform)
            columns.append(column)
        scores = np.stack(columns, axis=1)

        if self.chains is not None:
            ends = np.stack([interval_scores(transform, self.chains.intervals) for transform in transforms], axis=-1)
            for sweep_deviates in np.split(chain_deviates[1:], _SWEEPS):
                self.chains.sweep(scores, mean, ends, sweep_deviates)
        return transforms, scores

    def _slopes(self, state: State, deviates: np.ndarray) -> np.ndarray:
        """Return the slopes that normal `deviates` draw from the state's posterior, times the stretch.

        A state with fewer slopes than there are deviates takes the first.
        """
        # `mode` holds the likeliest log slopes, and `root` is a square root of their covariance matrix.
        log_slopes = state.slopes.mode + state.slopes.root @ deviates[: len(state.slopes.mode)]
        return self.stretch * np.exp(log_slopes)

    def _transform_and_scores(
        self, state: State, deviates: np.ndarray, chain_quantile: float
    ) -> tuple[Transform, np.ndarray]:
        """Return the transform whose slopes the `deviates` draw from the `state`, and the samples' scores under it.

        `chain_quantile`, from 0 to 1, picks one of the chains. The intervals take its scores, moved along with the
        slopes and clipped to their ends, which is a start for the sweeps. An inferred transform is centred, such that
        the scores of the readings and first guesses have a mean of zero.
        """
        candidate, chains = state.candidate, self.chains
        slopes = self._slopes(state, deviates)
        scores = state.scores(slopes)
        if chains is not None:
            chain_count = chains.departures.shape[1]
            chain = min(int(chain_quantile * chain_count), chain_count - 1)
            drawn = self.states[0].stand_ins.drawn  # the chains were made for the likeliest state
            # A chain's `departures` are its scores less this part, which moves with the slopes.
            moving_part = state.stand_ins.runs[drawn] @ slopes
            low, high = interval_scores(candidate.transform(slopes), chains.intervals)
            scores[chains.rows] = np.clip(moving_part + chains.departures[:, chain], low, high)
        centre = float(candidate.scores(slopes).mean()) if len(slopes) else 0.0
        return candidate.transform(slopes, centre), scores - centre


def _refit_to_mean(state: State, law: Law, mean: np.ndarray) -> State:
    """Return the `state` with its slopes fitted anew, under the `law` with another `mean` `(samples,)`."""
    shifted_law = replace(law, mean=mean[:, None])
    return fit_states(state.candidate, state.stand_ins, shifted_law, (state.step_std,), state.slopes.mode)[0]
