"""Expectation propagation over the loose samples, in turn with the slopes of each candidate transform."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.blas import product
from ..base.feedback import Feedback
from .candidates import Candidate, WarpCandidate
from .law import Law, Prior, SampleField
from .noise import with_belief
from .slopes import Slopes, fit_slopes
from .stand_ins import StandIns

FREEDOMS = (0.05, 0.12, 0.25, 0.5, 1.0)
"""The standard deviations of the change in log slope from one segment to the next, among which the samples choose."""

_ROUNDS, _SETTLED = 30, 0.01  # the root mean square move of the cavities that ends them, in their deviations
_TRIAL_ROUNDS, HOPELESS = 3, 15.0  # after so many, a candidate this far behind in deviance is dropped
_MANY_SAMPLES = 5000  # from about so many, it pays not to form their runs
_NO_SLOPES = Slopes(np.empty(0), np.empty((0, 0)), 0.0)


@dataclass(frozen=True, eq=False)
class State:
    """A `candidate` with its `stand_ins`, and the posterior of its `slopes` for one `freedom`."""

    candidate: Candidate
    stand_ins: StandIns
    freedom: float
    slopes: Slopes
    deviance: float

    @property
    def variances(self) -> np.ndarray:
        """Of the errors of all samples' `scores`."""
        return _variances(self.candidate, self.stand_ins)

    def scores(self, slopes: np.ndarray) -> np.ndarray:
        """Of all samples, with stand-ins for the loose ones."""
        scores = self.candidate.scores(slopes)
        scores[self.candidate.loose] = self.stand_ins.scores(slopes)
        return scores


def _variances(candidate: Candidate, stand_ins: StandIns) -> np.ndarray:
    variances = candidate.variances.copy()
    variances[candidate.loose] = stand_ins.variances
    return variances


def linear_form(candidate: WarpCandidate, stand_ins: StandIns, rows: np.ndarray | slice) -> tuple[np.ndarray, ...]:
    """The runs and offsets that give all samples' scores from the slopes, and the counts of `rows` in each segment."""
    spline, loose = candidate.spline, candidate.loose
    runs, offsets = spline.runs(candidate.positions), np.zeros(len(candidate.positions))
    runs[loose], offsets[loose] = stand_ins.runs, stand_ins.offsets
    counted = np.zeros(len(offsets), dtype=bool)
    counted[rows] = True
    of_loose = stand_ins.counts[counted[loose]].sum(axis=0)
    counted[loose] = False
    return runs, offsets, of_loose + np.bincount(spline.segments(candidate.positions[counted]), None, runs.shape[1])


def less_trend(counts: np.ndarray, columns: int) -> np.ndarray:
    """The trend takes some degrees of freedom. Fewer counts give gentler slopes, and so a wider field."""
    return (counts + 1e-9) * max(1 - columns / max(counts.sum(), 1), 0.1)


def _gram_and_counts(candidate: WarpCandidate, stand_ins: StandIns, law: Law) -> tuple[np.ndarray, np.ndarray]:
    """The products of the contrasts of the runs and the mean, and the number of samples in each segment."""
    if len(candidate.positions) > _MANY_SAMPLES and law.factor.lower is None and not len(candidate.loose):
        spline, (segments, beyond) = candidate.spline, candidate.located
        gram = law.gram_of_runs(segments, beyond, spline.runs(spline.starts))
        return gram, np.bincount(segments, minlength=len(spline.starts))
    runs, offsets, counts = linear_form(candidate, stand_ins, slice(None))
    contrasts = law.contrasts(np.hstack([runs, law.mean - offsets[:, None]]))
    return product(contrasts.T, contrasts), counts


def states_of(
    candidate: Candidate, stand_ins: StandIns, law: Law, freedoms: tuple[float, ...], start: np.ndarray
) -> list[State]:
    """The candidate under each of the `freedoms`, with log slopes that are found from `start`."""
    if not isinstance(candidate, WarpCandidate):
        return [State(candidate, stand_ins, 0.0, _NO_SLOPES, 0.0)]
    (gram, counts), columns = _gram_and_counts(candidate, stand_ins, law), law.design.shape[1]
    jacobian = np.delete(candidate.jacobian, candidate.loose).sum() - columns * candidate.jacobian.mean()
    shared = gram[-1, -1] + law.log_determinant + stand_ins.deviance - 2 * jacobian + candidate.doubt
    counts = less_trend(counts, columns)
    fits = [fit_slopes(gram[:-1, :-1], gram[:-1, -1], counts, one, start, candidate.belief) for one in freedoms]
    return [State(candidate, stand_ins, one, fit, fit.deviance + shared) for one, fit in zip(freedoms, fits)]


def first_state(candidate: Candidate) -> State:
    """With the stand-ins that the samples would have if they were independent."""
    slopes, count = np.exp(candidate.start), len(candidate.loose)
    scores = candidate.scores(slopes)
    mean, variance = (scores.mean(), scores.var() or 1.0) if count else (0.0, 1.0)
    stand_ins = StandIns.of(candidate, slopes, (np.full(count, mean), np.full(count, variance)))
    return State(candidate, stand_ins, 0.0, replace(_NO_SLOPES, mode=candidate.start), 0.0)


def propagate(starts: list[State], prior: Prior, feedback: Feedback, rounds: int = _ROUNDS) -> tuple[list[State], Law]:
    """The states of the plausible candidates among `starts`, the likeliest first; and the law under that one."""
    loose, field = starts[0].candidate.loose, prior.field
    if not len(loose):
        law = Law.of(prior, starts[0].variances)
        return _ranked([state for start in starts for state in _refitted(start, law)]), law
    starts = [
        replace(start, candidate=with_belief(start.candidate, prior))
        if isinstance(start.candidate, WarpCandidate)
        else start
        for start in starts
    ]
    nearby = field.neighbourhoods(loose) if isinstance(field, SampleField) and field.is_sparse else None
    current, cavity_means = starts, dict.fromkeys((start.candidate for start in starts), np.array(np.inf))
    for turn in range(rounds):
        states, laws, following, moves = [], {}, [], {}
        for state in current:
            feedback.check()
            candidate = state.candidate
            law = laws[candidate] = Law.of(prior, state.variances)
            family = _ranked(_refitted(state, law))
            best, slopes = family[0], np.exp(family[0].slopes.mode)
            predictions = nearby(law.variances / law.scale[:, 0] ** 2) if nearby else None
            means, variances = law.left_out(best.scores(slopes), loose, predictions)
            moves[candidate] = np.sqrt(np.mean((means - cavity_means[candidate]) ** 2 / variances))
            cavity_means[candidate] = means
            stand_ins = StandIns.of(candidate, slopes, (means, variances), best.stand_ins)
            following.append(replace(best, stand_ins=stand_ins))
            states += family
        states = _ranked(states)
        current = [one for one in following if turn < _TRIAL_ROUNDS or one.deviance < states[0].deviance + HOPELESS]
        if max(moves[one.candidate] for one in current) < _SETTLED:
            break
    return states, laws[states[0].candidate]


def _refitted(state: State, law: Law) -> list[State]:
    return states_of(state.candidate, state.stand_ins, law, FREEDOMS, state.slopes.mode)


def _ranked(states: list[State]) -> list[State]:
    return sorted(states, key=lambda state: state.deviance)
