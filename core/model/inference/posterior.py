"""What the samples say of the transform and of their own loose values, and draws of both.

Without loose samples, the posterior is a mixture of Laplace approximations, one for each scale and
freedom. With them, Markov chains alternate between the slopes, the trend and the loose scores, and
leave a pool of states. A realization starts from one state, and draws the slopes and the scores anew.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ...base.blas import product
from ...base.feedback import Feedback
from ...base.language import tr
from ...transform.distribution import Transform
from ...transform.warp import Warp
from ...variogram.likelihood import Factor
from ...variogram.residuals import independent_combinations
from ..drift import Drift
from ..variable import Variable
from .candidates import FREEDOMS, Candidate, candidates, censored_intervals
from .gibbs import Gibbs
from .slopes import Slopes, fit_slopes

# Two allowances for what the model leaves out, set so that intervals hold on real fields: the variogram is itself
# uncertain, so the field's variance is raised by one over the root of the number of samples, up to a limit; and no
# real field is a warped Gaussian one, so realizations draw the log slopes more widely than the posterior has them.
_LARGEST_ALLOWANCE, _WIDER_SLOPES = 0.2, 1.4
_CHAINS, _SWEEPS, _REFLECTION = 8, 3, 0.8
_BURN_IN, _KEPT = 15, 20  # rounds of each chain, each of a draw of the slopes and some sweeps
DENSE_SAMPLES = 250  # of more, a sparse factor is as good and makes the Gibbs sampler fast
_MANY_SAMPLES = 5000  # beyond which fewer states will do, since the samples leave the slopes little room


@dataclass(frozen=True, eq=False)
class Law:
    """Scores at the samples are `mean + scale * (design @ unknown coefficients + field)`; `factor` is the field's."""

    mean: np.ndarray
    scale: np.ndarray
    design: np.ndarray
    whitened: np.ndarray  # the design, made orthonormal
    factor: Factor

    @classmethod
    def of(cls, drift: Drift, count: int, factor: Factor) -> Law:
        design = drift.design(count)
        if design.size:
            design = design @ independent_combinations(design)
            design = design @ np.linalg.inv(np.linalg.cholesky(factor.whiten(design).T @ factor.whiten(design))).T
        whitened = factor.whiten(design) if design.size else np.zeros((len(factor.deviations), 0))
        return cls(
            drift.mean.at_samples(count)[:, None], drift.scale.at_samples(count)[:, None], design, whitened, factor
        )

    def slopes(
        self, candidate: Candidate, positions: np.ndarray, freedoms: tuple[float, ...], start: np.ndarray
    ) -> list[Slopes]:
        """For each of the `freedoms`, given all samples' `positions`."""
        count, spline = len(positions), candidate.spline
        runs = self.factor.whiten(np.hstack([spline.runs(positions), self.mean]) / self.scale)
        runs -= product(self.whitened, product(self.whitened.T, runs))
        gram = product(runs.T, runs)
        # The trend takes some degrees of freedom. Fewer counts give gentler slopes, and so a wider field.
        allowance = min(count**-0.5, _LARGEST_ALLOWANCE) * (1 - len(candidate.loose) / count)
        counts = np.bincount(spline.segments(positions), minlength=len(start)) * (1 - self.design.shape[1] / count)
        fits = (fit_slopes(gram[:-1, :-1], gram[:-1, -1], counts, freedom, start) for freedom in freedoms)
        return [replace(fit, mode=fit.mode - np.log1p(allowance) / 2) for fit in fits]

    def redraw(
        self,
        gibbs: Gibbs,
        scores: np.ndarray,
        loose: np.ndarray,
        ends: np.ndarray,
        deviates: np.ndarray,
        reflection: float = 0.0,
    ) -> None:
        """Draw the trend and then the `loose` rows of `scores` `(samples, chains)`, between their `ends`, in place."""
        field, columns = (scores - self.mean) / self.scale, self.design.shape[1]
        trend = self.design @ (self.whitened.T @ self.factor.whiten(field) + deviates[:columns])
        field -= trend
        centre = self.mean[loose] + self.scale[loose] * trend[loose]
        low, high = (ends - centre) / self.scale[loose]
        gibbs.sweep(field, low, high, deviates[columns : columns + len(loose)], reflection)
        scores[loose] = np.clip(centre + self.scale[loose] * field[loose], *ends)


@dataclass(frozen=True, eq=False)
class _State:
    """The `positions` of the loose samples on a `candidate`, and given them the `mode` and `root` of its log slopes."""

    candidate: Candidate
    positions: np.ndarray
    freedom: float
    mode: np.ndarray
    root: np.ndarray

    @property
    def completed(self) -> np.ndarray:
        """The positions of all samples."""
        positions = self.candidate.positions.copy()
        positions[self.candidate.loose] = self.positions
        return positions

    def warp(self, deviates: np.ndarray, stretch: float = 1.0) -> tuple[Warp, np.ndarray, np.ndarray]:
        """A draw of the warp, the samples' scores under it, and the ends of the loose ones' intervals."""
        candidate, spline = self.candidate, self.candidate.spline
        slopes = stretch * np.exp(self.mode + self.root @ deviates[: len(self.mode)])
        scores = spline.scores(self.completed, slopes)
        warp = Warp(spline, slopes, float(scores.mean()))
        return (
            warp,
            scores - warp.centre,
            spline.scores(np.array([candidate.low, candidate.high]), slopes) - warp.centre,
        )


@dataclass(frozen=True, eq=False)
class _KnownState:
    """The loose samples' `positions`, which are scores, under a `transform` that is known."""

    transform: Transform
    scores: np.ndarray
    loose: np.ndarray
    ends: np.ndarray
    positions: np.ndarray

    @property
    def completed(self) -> np.ndarray:
        scores = self.scores.copy()
        scores[self.loose] = self.positions
        return scores

    def warp(self, deviates: np.ndarray, stretch: float = 1.0) -> tuple[Transform, np.ndarray, np.ndarray]:
        return self.transform, self.completed, self.ends


@dataclass(frozen=True, eq=False)
class Posterior:
    """`states` with their cumulative `shares`. `law` and `gibbs` redraw the `loose` samples, if there are any."""

    states: tuple[_State | _KnownState, ...]
    shares: np.ndarray
    segments: int
    loose: np.ndarray
    law: Law | None = None
    gibbs: Gibbs | None = None
    stretch: float = 1.0  # of all scores, in the draws

    @classmethod
    def of(cls, variable: Variable, law: Law, feedback: Feedback, chains: bool = True) -> Posterior:
        """Without `chains`, the loose samples stay at their first guesses."""
        if not variable.inferred:
            values = variable.samples.values
            low, high = censored_intervals(variable, values, values)
            loose = np.flatnonzero(high > low)
            ends = np.array(
                [[variable.transform.threshold(end) for end in side[loose].tolist()] for side in (low, high)]
            )
            ends = np.where(np.isinf([low[loose], high[loose]]), [low[loose], high[loose]], ends)
            state = _KnownState(
                variable.transform, variable.scores, loose, ends, np.clip(variable.scores[loose], *ends)
            )
            found = cls((state,), np.ones(1), 0, loose)
        else:
            states, deviances = [], []
            for candidate in candidates(variable):
                feedback.check()
                for freedom, fit in zip(
                    FREEDOMS, law.slopes(candidate, candidate.positions, FREEDOMS, candidate.start)
                ):
                    states.append(_State(candidate, candidate.positions[candidate.loose], freedom, fit.mode, fit.root))
                    deviances.append(fit.deviance - 2 * candidate.jacobian.sum())
            order = np.argsort(deviances, kind="stable")
            weights = np.exp((min(deviances) - np.array(deviances)[order]) / 2)
            segments = max(len(state.mode) for state in states)
            found = cls(
                tuple(states[at] for at in order), np.cumsum(weights) / weights.sum(), segments, candidate.loose
            )
        return found.explored(law, feedback) if chains and len(found.loose) else found

    @classmethod
    def on(cls, candidate: Candidate, freedom: float, law: Law) -> Posterior:
        """On one scale, with the loose samples at their first guesses."""
        (fit,) = law.slopes(candidate, candidate.positions, (freedom,), candidate.start)
        state = _State(candidate, candidate.positions[candidate.loose], freedom, fit.mode, fit.root)
        return cls((state,), np.ones(1), len(fit.mode), candidate.loose)

    @property
    def deviates(self) -> int:
        """How many standard normal deviates one draw takes."""
        return 1 + self.segments + (0 if self.law is None else self.law.design.shape[1] + len(self.loose))

    @property
    def central(self) -> tuple[Transform, np.ndarray]:
        """A typical transform, and the samples' scores under it."""
        return self.states[0].warp(np.zeros(self.segments), self.stretch)[:2]

    def _pick(self, shares: np.ndarray) -> list[_State | _KnownState]:
        return [self.states[at] for at in np.minimum(np.searchsorted(self.shares, shares), len(self.states) - 1)]

    def draw(self, deviates: np.ndarray) -> tuple[list[Transform], np.ndarray]:
        """For each column of `deviates`, a transform; and the samples' scores `(samples, columns)`."""
        states, wider = self._pick(ndtr(deviates[0])), _WIDER_SLOPES * deviates[1 : 1 + self.segments]
        transforms, columns, ends = zip(*(state.warp(column, self.stretch) for state, column in zip(states, wider.T)))
        scores = np.stack(columns, axis=1)
        if self.law is not None and self.gibbs is not None:
            self.law.redraw(self.gibbs, scores, self.loose, np.stack(ends, axis=-1), deviates[1 + self.segments :])
        return list(transforms), scores

    def explored(self, law: Law, feedback: Feedback, rounds: tuple[int, int] | None = None, seed: int = 0) -> Posterior:
        """Run chains from these states. Of the `rounds`, the first so many are discarded, and the others kept."""
        generator, gibbs, loose = np.random.default_rng(seed), Gibbs.of(law.factor, self.loose), self.loose
        many = len(law.mean) > _MANY_SAMPLES
        count, (burn_in, kept) = _CHAINS // 2 if many else _CHAINS, rounds or (_BURN_IN, _KEPT // 4 if many else _KEPT)
        states, pool = self._pick((np.arange(count) + 0.5) / count), []
        for turn in range(burn_in + kept):
            warps, columns, ends = zip(*(state.warp(generator.normal(size=self.segments)) for state in states))
            scores = np.stack(columns, axis=1)
            for _ in range(_SWEEPS):
                feedback.check()
                deviates = generator.normal(size=(law.design.shape[1] + len(loose), count))
                law.redraw(gibbs, scores, loose, np.stack(ends, axis=-1), deviates, _REFLECTION)
            states = [
                _advanced(state, warp, column[loose], law, generator)
                for state, warp, column in zip(states, warps, scores.T)
            ]
            pool += states if turn >= burn_in else []
        return Posterior(tuple(pool[::-1]), np.arange(1, len(pool) + 1) / len(pool), self.segments, loose, law, gibbs)


def _advanced(
    state: _State | _KnownState, warp: Warp, scores: np.ndarray, law: Law, generator: np.random.Generator
) -> _State | _KnownState:
    """The state with new `scores` for its loose samples, which were drawn under `warp`."""
    if isinstance(state, _KnownState):
        return replace(state, positions=scores)
    candidate, spline, slopes = state.candidate, state.candidate.spline, warp.slopes.copy()
    # No sample tells the slope of a tail that holds only open intervals, so it is drawn from its prior. The
    # scores stay as they are, which frees the chain from the positions that they had.
    positions = candidate.positions.copy()
    known = np.concatenate([np.delete(positions, candidate.loose), candidate.low, candidate.high])
    known = known[np.isfinite(known)]
    for tail, inner, free in ((0, 1, known.min() >= spline.knots[0]), (-1, -2, known.max() <= spline.knots[-1])):
        if free:
            slopes[tail] = slopes[inner] * np.exp(state.freedom * generator.normal())
    positions[candidate.loose] = np.clip(spline.positions(scores + warp.centre, slopes), candidate.low, candidate.high)
    (fit,) = law.slopes(candidate, positions, (state.freedom,), np.log(slopes))
    return replace(state, positions=positions[candidate.loose], mode=fit.mode, root=fit.root)


def describe(variable: Variable, posterior: Posterior, feedback: Feedback) -> None:
    """State what each realization draws."""
    if variable.inferred:
        feedback.note(
            tr(
                "The distribution is inferred, and each realization has its own draw of it, with open tails. "
                "FIXED_DISTRIBUTION takes the samples' histogram as known instead."
            )
        )
    censored = np.count_nonzero(variable.censored)
    if censored:
        text = tr("{count} values beyond a limit are unknown there, and are drawn anew in each realization.")
        feedback.note(text.format(count=censored))
    if len(posterior.loose) > censored:
        text = tr("{count} tied values, such as zeros or counts, stand for intervals. Realizations have the same ties.")
        feedback.note(text.format(count=len(posterior.loose) - censored))
