"""What the samples say of the transform and of their own true values, and draws of both.

The posterior is a mixture of states: a Laplace approximation of the slopes for each scale and freedom, or the single
state of a known transform. A realization draws a state and its slopes. Samples with an error then keep their
stand-ins, and those that are intervals are drawn within them by the Gibbs sampler.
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
from .propagation import State, first_state, propagate, states_of

# Two allowances for what the model leaves out, set so that intervals hold on real fields: the variogram is itself
# uncertain, so the field's variance is raised by one over the root of the number of samples, up to a limit; and no
# real field is a warped Gaussian one, so realizations draw the log slopes more widely than the posterior has them.
_LARGEST_ALLOWANCE, _WIDER_SLOPES = 0.2, 1.4
_SWEEPS = 2  # of each realization, under its own transform


@dataclass(frozen=True, eq=False)
class Posterior:
    """`states` with their cumulative `shares`, and `chains` if any samples are drawn within intervals.

    `variances` are those of the errors of the drawn scores. `law` has the stand-ins of all loose samples; it is
    `None` if the posterior is certain. `stretch` is a factor on all slopes.
    """

    states: tuple[State, ...]
    shares: np.ndarray
    variances: np.ndarray
    law: Law | None = None
    chains: Chains | None = None
    stretch: float = 1.0

    @classmethod
    def of(cls, candidates: list[Candidate], prior: Prior, feedback: Feedback, draws: bool = True) -> Posterior:
        """Without `draws`, intervals keep their stand-ins too. Then each sample's says nothing of the others'."""
        states, loose = [first_state(candidate) for candidate in candidates], candidates[0].loose
        if not len(loose) and not len(candidates[0].start):
            return cls((states[0],), np.ones(1), states[0].variances)
        states, law = propagate(states, prior, feedback)
        best, variances, chains = states[0], states[0].variances, None
        weights = np.exp((best.deviance - np.array([state.deviance for state in states])) / 2)
        if draws and best.stand_ins.drawn.any():
            chains = Chains.of(best, law, prior, feedback)
            variances = chains.law.variances
        # All realizations share one plan, and so the variances of the likeliest state.
        shared = {state.stand_ins: state.stand_ins.with_variances(best.stand_ins.variances) for state in states}
        states = [replace(state, stand_ins=shared[state.stand_ins]) for state in states]
        allowance = min(len(variances) ** -0.5, _LARGEST_ALLOWANCE)
        return cls(tuple(states), np.cumsum(weights) / weights.sum(), variances, law, chains, (1 + allowance) ** -0.5)

    @property
    def drawn_law(self) -> Law | None:
        """The law whose noise has the `variances`."""
        return self.law if self.chains is None else self.chains.law

    @property
    def segments(self) -> int:
        return max(len(state.slopes.mode) for state in self.states)

    @property
    def deviates(self) -> int:
        """How many standard normal deviates one draw takes. It is 0 if all draws are the same."""
        if self.chains is not None:
            return 2 + self.segments + _SWEEPS * self.chains.deviates
        return self.segments + bool(self.segments)

    def central(self, as_read: bool = False) -> tuple[Transform, np.ndarray]:
        """A typical transform, and typical scores of the samples under it.

        `as_read` gives those of the readings in place of any stand-ins, which can lie far out and mislead a plot.
        """
        state, deviates = self.states[0], np.zeros(self.segments)
        transform, scores = self._transformed(state, deviates, 0.0)
        if as_read:
            rows = (
                state.candidate.loose if self.chains is None else np.setdiff1d(state.candidate.loose, self.chains.rows)
            )
            slopes = self._slopes(state, deviates)
            scores[rows] += (state.candidate.scores(slopes) - state.scores(slopes))[rows]
        return transform, scores

    def draw(self, deviates: np.ndarray, shifts: np.ndarray | None = None) -> tuple[list[Transform], np.ndarray]:
        """For each column of `deviates`, a transform; and the samples' scores `(samples, columns)`.

        `shifts` of the same shape as those are what other variables add to the law's mean in each draw.
        """
        if not self.deviates or self.law is None:
            transform, scores = self.central()
            return [transform], scores[:, None]
        picked = np.minimum(np.searchsorted(self.shares, ndtr(deviates[0])), len(self.states) - 1)
        states, mean = [self.states[index] for index in picked], self.law.mean
        if shifts is not None:
            mean = mean + shifts
            states = [_refitted(state, replace(self.law, mean=own[:, None])) for state, own in zip(states, mean.T)]
        of_slopes, of_chains = np.split(deviates[1:], [self.segments])
        starts = ndtr(of_chains[0]) if len(of_chains) else np.zeros(len(states))
        transforms, columns = zip(*map(self._transformed, states, _WIDER_SLOPES * of_slopes.T, starts))
        scores = np.stack(columns, axis=1)
        if self.chains is not None:
            ends = np.stack([interval_scores(transform, self.chains.intervals) for transform in transforms], axis=-1)
            for of_sweep in np.split(of_chains[1:], _SWEEPS):
                self.chains.sweep(scores, mean, ends, of_sweep)
        return list(transforms), scores

    def _slopes(self, state: State, deviates: np.ndarray) -> np.ndarray:
        fit = state.slopes
        return self.stretch * np.exp(fit.mode + fit.root @ deviates[: len(fit.mode)])

    def _transformed(self, state: State, deviates: np.ndarray, start: float) -> tuple[Transform, np.ndarray]:
        """A draw of the transform, and the scores under it with those of the chain at the share `start` of all."""
        candidate, chains, slopes = state.candidate, self.chains, self._slopes(state, deviates)
        transform, scores = candidate.transform(slopes), state.scores(slopes)
        if chains is not None:
            count = chains.departures.shape[1]
            departures = chains.departures[:, min(int(start * count), count - 1)]
            moving = state.stand_ins.runs[self.states[0].stand_ins.drawn] @ slopes
            scores[chains.rows] = np.clip(moving + departures, *interval_scores(transform, chains.intervals))
        centre = float(candidate.scores(slopes).mean()) if len(slopes) else 0.0
        return candidate.transform(slopes, centre), scores - centre


def _refitted(state: State, law: Law) -> State:
    return states_of(state.candidate, state.stand_ins, law, (state.freedom,), state.slopes.mode)[0]
