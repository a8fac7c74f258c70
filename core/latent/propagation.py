"""Expectation propagation (Minka, 2001) over the loose samples, in turn with the slopes of each candidate transform.

Kriging needs a Gaussian measurement of each sample's *score*, its transformed value. A *loose* sample is none: it is an
interval, or has an error that the transform skews. It gets a *stand-in*, the Gaussian measurement that tells the field
the same. But the right stand-in depends on the other stand-ins and on the transform, so each round takes three steps:

1. Fit the transform's slopes to the exact samples and the present stand-ins.
2. Krige each loose sample's score from all other samples. That normal distribution is its *cavity*.
3. Make each stand-in anew, from its cavity and its observation.

A *candidate* is a transform whose scores are runs @ slopes, with a slope for each segment of a spline; the *runs* say
how much of each segment lies between the first knot and the sample. A known transform is a candidate without slopes.
Candidates are compared by their *deviance*, -2 ln(prior probability · marginal likelihood), so lower is better.

A `Prior` is the distribution of the true scores. A `Law` adds the noise of their measurement, and its *contrasts* are
columns that are whitened under it and rid of their fitted trend. `candidate.loose` holds the loose samples' indices.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..base.blas import product
from ..base.feedback import Feedback
from ..variogram.likelihood import Factor
from .candidates import Candidate, WarpCandidate
from .law import Law, Prior, SampleField
from .noise import with_slope_prior
from .slopes import Slopes, fit_slopes
from .stand_ins import StandIns

# All of these numbers are judgements. The first are the prior standard deviations of the step in log slope from one
# segment to the next, among which the samples choose: from a nearly straight transform to a freely bent one.
_STEP_STDS = (0.05, 0.12, 0.25, 0.5, 1.0)
_MOST_ROUNDS = 30
_SETTLED = 0.01  # the root mean square move of the cavities' means that ends the rounds, in their standard deviations
_TRIAL_ROUNDS = 3  # rounds in which no candidate is dropped
HOPELESS = 15.0  # a candidate so far behind in deviance is dropped; it has exp(-7.5), or 0.06%, of the best's weight
_MANY_SAMPLES = 5000  # from about so many, it pays not to form their runs
_LEAST_COUNT_SHARE = 0.1  # of the samples that still count, however many terms the trend has

_NO_SLOPES = Slopes(mode=np.empty(0), precision_factor=np.empty((0, 0)), deviance=0.0)  # of a known transform


@dataclass(frozen=True, eq=False)
class State:
    """One account of the samples: a transform, and stand-ins that suit it.

    Attributes
    ----------
    candidate
        The transform, apart from its slopes, and the samples under it.
    stand_ins
        Those of the candidate's loose samples.
    step_std
        The prior standard deviation of the step in log slope from one segment to the next.
    slopes
        The posterior of the logarithms of the slopes, under that prior.
    deviance
        That of the observations under this state, up to a constant that all states share.
    """

    candidate: Candidate
    stand_ins: StandIns
    step_std: float
    slopes: Slopes
    deviance: float

    @property
    def variances(self) -> np.ndarray:
        """A new array of the error variances of all samples' scores, with those of the stand-ins for loose samples."""
        variances = self.candidate.variances.copy()
        variances[self.candidate.loose] = self.stand_ins.variances
        return variances

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        """Return all samples' scores under the `slopes` (not their logarithms), with stand-ins for the loose ones."""
        scores = self.candidate.scores(slopes)
        scores[self.candidate.loose] = self.stand_ins.scores(slopes)
        return scores


def first_state(candidate: Candidate) -> State:
    """Return the state from which the rounds start, with the candidate's first slopes.

    Its stand-ins are those of independent samples: every cavity has the mean and the variance of all scores.
    """
    slopes = np.exp(candidate.first_log_slopes)
    loose_count = len(candidate.loose)
    mean, variance = 0.0, 1.0
    if loose_count:
        scores = candidate.scores(slopes)
        mean = scores.mean()
        variance = scores.var() or 1.0
    stand_ins = StandIns.of(candidate, slopes, np.full(loose_count, mean), np.full(loose_count, variance))
    first_slopes = replace(_NO_SLOPES, mode=candidate.first_log_slopes)
    return State(candidate, stand_ins, step_std=0.0, slopes=first_slopes, deviance=0.0)


def expectation_propagation(
    starts: list[State], prior: Prior, feedback: Feedback, rounds: int = _MOST_ROUNDS
) -> tuple[list[State], Law]:
    """Run expectation propagation until the cavities settle, or for at most so many `rounds`.

    `starts` has one state for each candidate, and `prior` is the distribution of the true scores. Candidates that fall
    far behind are dropped on the way. Without loose samples, the slopes are fitted just once.

    Return the states of the remaining candidates under each prior for their slopes, the likeliest first; and the law of
    the scores, whose noise has the variances of that likeliest state.
    """
    loose = starts[0].candidate.loose
    if not len(loose):
        law = Law.of(prior, starts[0].variances)
        states = []
        for start in starts:
            states += _refit(start, law)
        return _likeliest_first(states), law

    neighbourhoods = None
    if isinstance(prior.field, SampleField) and prior.field.is_sparse:
        neighbourhoods = prior.field.neighbourhoods(loose)
    contenders = [_with_slope_prior(start, prior) for start in starts]
    earlier_means = {state.candidate: np.array(np.inf) for state in contenders}  # so the first round is never settled

    for round_index in range(rounds):
        states, updated, laws, moves = [], [], {}, {}
        for contender in contenders:
            feedback.check()
            candidate = contender.candidate
            law = laws[candidate] = Law.of(prior, contender.variances)
            refitted = _likeliest_first(_refit(contender, law))
            states += refitted

            best = refitted[0]
            slopes = np.exp(best.slopes.mode)
            means, variances = _cavities(best.scores(slopes), loose, law, neighbourhoods)
            moves[candidate] = np.sqrt(np.mean((means - earlier_means[candidate]) ** 2 / variances))
            earlier_means[candidate] = means
            stand_ins = StandIns.of(candidate, slopes, means, variances, earlier=best.stand_ins)
            updated.append(replace(best, stand_ins=stand_ins))

        states = _likeliest_first(states)
        contenders = updated
        if round_index >= _TRIAL_ROUNDS:
            contenders = [state for state in updated if state.deviance < states[0].deviance + HOPELESS]
        if max(moves[state.candidate] for state in contenders) < _SETTLED:
            break
    return states, laws[states[0].candidate]


def _with_slope_prior(state: State, prior: Prior) -> State:
    """Return the state with the prior that keeps its slopes finite if errors drown the signal, if it has slopes."""
    if not isinstance(state.candidate, WarpCandidate):
        return state
    return replace(state, candidate=with_slope_prior(state.candidate, prior))


def _cavities(
    scores: np.ndarray, loose: np.ndarray, law: Law, neighbourhoods: Callable[[np.ndarray], Factor] | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the variance of the true score of each `loose` sample, given the other samples' `scores`.

    With `neighbourhoods`, as `SampleField.neighbourhoods` returns them, only the nearest samples count.
    """
    if neighbourhoods is None:
        return law.left_out(scores, loose, nearby=None)
    noise_in_field = law.variances / law.scale[:, 0] ** 2
    return law.left_out(scores, loose, nearby=neighbourhoods(noise_in_field))


def _refit(state: State, law: Law) -> list[State]:
    """Return the state with its slopes fitted anew under the `law`, once for each prior on their steps."""
    return fit_states(state.candidate, state.stand_ins, law, _STEP_STDS, state.slopes.mode)


def _likeliest_first(states: list[State]) -> list[State]:
    return sorted(states, key=lambda state: state.deviance)


def fit_states(
    candidate: Candidate, stand_ins: StandIns, law: Law, step_stds: tuple[float, ...], first_log_slopes: np.ndarray
) -> list[State]:
    """Fit the candidate's slopes under each of the `step_stds`, from `first_log_slopes`, and return a state for each.

    A known transform gives one state, whose deviance is 0. Otherwise the scores are linear in the slopes a, so their
    squared contrasts under the `law` are a'Ga - 2b'a + c. `fit_slopes` integrates over a, and the deviance is

        that of the slopes + c + the law's log-determinant + the stand-ins' correction
        - 2 Σ ln(dt / dz) + the prior deviance of the scale.

    The sum is the Jacobian from the values z to their positions t on the scale, over the samples that are not loose.
    """
    if not isinstance(candidate, WarpCandidate):
        return [State(candidate, stand_ins, step_std=0.0, slopes=_NO_SLOPES, deviance=0.0)]

    gram, counts = _gram_and_counts(candidate, stand_ins, law)
    quadratic, linear, constant = gram[:-1, :-1], gram[:-1, -1], gram[-1, -1]
    # Each term of the trend takes one average sample out of the restricted likelihood, and so out of the Jacobian.
    trend_terms = law.design.shape[1]
    counts = counts_less_trend(counts, trend_terms)
    log_jacobian_of_exact = np.delete(candidate.log_jacobians, candidate.loose).sum()
    log_jacobian = log_jacobian_of_exact - trend_terms * candidate.log_jacobians.mean()
    shared_deviance = constant + law.log_determinant + stand_ins.deviance - 2 * log_jacobian + candidate.prior_deviance

    states = []
    for step_std in step_stds:
        slopes = fit_slopes(quadratic, linear, counts, step_std, first_log_slopes, candidate.slope_prior)
        states.append(State(candidate, stand_ins, step_std, slopes, deviance=slopes.deviance + shared_deviance))
    return states


def _gram_and_counts(candidate: WarpCandidate, stand_ins: StandIns, law: Law) -> tuple[np.ndarray, np.ndarray]:
    """Return the matrix [[G, b], [b', c]] of `fit_states`, and the number of samples in each segment.

    The matrix is C'C, where C holds the contrasts under the `law` of the columns [runs, mean - offsets].
    """
    factor_is_sparse = law.factor.lower is None
    if len(candidate.positions) > _MANY_SAMPLES and factor_is_sparse and not len(candidate.loose):
        spline = candidate.spline
        segments, beyond_start = candidate.locations
        # The same matrix as below, since without stand-ins there are no offsets.
        gram = law.gram_of_runs(segments, beyond_start, spline.runs(spline.starts))
        return gram, np.bincount(segments, minlength=len(spline.starts))
    runs, offsets, counts = linear_form(candidate, stand_ins, counted_rows=slice(None))
    contrasts = law.contrasts(np.hstack([runs, law.mean - offsets[:, None]]))
    return product(contrasts.T, contrasts), counts


def linear_form(
    candidate: WarpCandidate, stand_ins: StandIns, counted_rows: np.ndarray | slice
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the runs and the offsets with which all samples' scores are runs @ slopes + offsets, and the counts.

    The runs are `(samples, segments)`, and only stand-ins have an offset. The counts say how many of the samples
    `counted_rows` lie in each segment. A stand-in adds fractions to them.
    """
    spline, loose = candidate.spline, candidate.loose
    runs = spline.runs(candidate.positions)
    runs[loose] = stand_ins.runs
    sample_count, segment_count = runs.shape
    offsets = np.zeros(sample_count)
    offsets[loose] = stand_ins.offsets

    is_counted = np.zeros(sample_count, dtype=bool)
    is_counted[counted_rows] = True
    counts_of_loose = stand_ins.counts[is_counted[loose]].sum(axis=0)
    is_counted[loose] = False
    counts_of_exact = np.bincount(spline.segments(candidate.positions[is_counted]), minlength=segment_count)
    return runs, offsets, counts_of_loose + counts_of_exact


def counts_less_trend(counts: np.ndarray, trend_terms: int) -> np.ndarray:
    """Return the `counts` of samples by segment, scaled down so that their sum loses one for each term of the trend.

    A trend takes so many degrees of freedom, as a mean does in the n - 1 of a variance. Lower counts give gentler
    slopes, and so values that vary more. No count is left at exactly 0.
    """
    remaining_share = max(1 - trend_terms / max(counts.sum(), 1), _LEAST_COUNT_SHARE)
    return (counts + 1e-9) * remaining_share
