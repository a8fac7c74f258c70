"""The likelihood of a variogram when the transform is inferred with it, or some samples are loose.

A variogram is fitted to the samples' Gaussian *scores*, but two things can leave those open.

- An inferred transform, or *warp*, has unknown slopes, and the scores are runs @ slopes. A sample's *runs* say how much
  of each segment of a spline lies between the first knot and its value. `WarpedLikelihood` fits the slopes anew for
  every variogram that is tried. Each *candidate* is such a spline on one scale.
- A *loose* sample is an interval, or has a skewed error. It is replaced by a *stand-in*, the Gaussian measurement that
  expectation propagation finds for it. The stand-ins depend on the variogram, so `Refiner` lets the fit find the two in
  turn. Where neither moves, the stand-ins' likelihood has the same gradient as the observations' own.

A *state* is a candidate with its stand-ins and its slopes. A *deviance* is -2 ln(likelihood).

A `Prior` is the Gaussian distribution of the true scores. A `Law` is that with the stand-ins' errors added, and has its
`mean` and `scale` as columns `(samples, 1)`. A likelihood's `evidence` holds the samples' places and error variances,
arranged so that each is predicted from earlier ones. Its `predicted` numbers the samples that are, and of very many
samples those are only a *selection*. A fit of the slopes has their likeliest logarithms as its `mode`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...base.blas import product
from ...data.sites import Sites
from ...kriging.points import TWO_STEP_SAMPLES
from ...latent.candidates import Candidate, WarpCandidate
from ...latent.chains import Chains
from ...latent.law import Law, Prior, SampleField, detrended
from ...latent.propagation import HOPELESS, State, counts_less_trend, expectation_propagation, first_state, linear_form
from ...latent.slopes import fit_slopes
from ...variogram.fitting.optimizer import FITTED_SILLS, Likelihood
from ...variogram.fitting.scoring import Predictions
from ...variogram.model import Variogram
from ...variogram.residuals import Residuals
from ..drift import Drift

# All of these numbers are judgements.
_SILL_PRIOR_SAMPLES = 1.0  # samples' worth of belief that the sill is the variance of the samples' scores
_ROUNDS = 8  # of expectation propagation, at most, between two fits
_ROUNDS_ON_SELECTION = 3  # the same, where the samples are so many that the fit sees only a selection


@dataclass(frozen=True, eq=False)
class WarpedLikelihood(Likelihood):
    """The restricted likelihood of variograms, with the slopes of a warp integrated out.

    Attributes
    ----------
    values
        `(samples, segments + 1)`, in the units of the field: the samples' runs, and then a column that is subtracted
        from runs @ slopes, which is the scores' mean less the stand-ins' offsets.
    counts
        The number of predicted samples in each segment, less the degrees of freedom of the trend.
    run_covariance
        The covariance S of the runs about their trend, such that the slopes a give the scores the variance a'Sa.
    step_std
        The prior standard deviation of the step in log slope from one segment to the next.
    first_log_slopes
        The logarithms of the slopes from which each search starts.
    """

    counts: np.ndarray
    run_covariance: np.ndarray
    step_std: float
    first_log_slopes: np.ndarray

    @property
    def free_sill(self) -> bool:
        """Whether the optimizer must search for the sill. It need not, since `predict` derives it from the slopes."""
        return False

    def predict(self, unit: Variogram, sill: float) -> Predictions:
        """Return the deviance of the variogram `unit`, whose sill is 1, and its errors in predicting the samples.

        The argument `sill` is ignored, since steeper slopes and a higher sill give the same values. The slopes a are
        fitted under the sill of 1. The sill that is returned, 1 / a'Sa within the limits of a fit, is the one that the
        field has once the scores are rescaled to a variance of 1 about their trend.
        """
        factor = self.evidence.factor(unit)
        # Contrasts are the whitened columns less their fitted trend.
        log_determinant, contrasts = factor.contrasts(self.values, self.trend)
        # The squared contrasts of the scores are a'Ga - 2b'a + c.
        gram = product(contrasts.T, contrasts)
        quadratic, linear, constant = gram[:-1, :-1], gram[:-1, -1], gram[-1, -1]
        fit = fit_slopes(quadratic, linear, self.counts, self.step_std, self.first_log_slopes)
        slopes = np.exp(fit.mode)

        implied_sill = 1 / float(slopes @ self.run_covariance @ slopes)
        # As with a known transform, a sill far from the samples' own variance is a little less likely.
        sill_penalty = _SILL_PRIOR_SAMPLES * (np.log(implied_sill) + 1 / implied_sill)
        deviance = log_determinant + constant + fit.deviance + sill_penalty
        errors = contrasts @ np.append(slopes, -1)
        return Predictions(deviance, float(np.clip(implied_sill, *FITTED_SILLS)), errors, factor.deviations)


class Refiner:
    """A step that a variogram fit calls with its present model, to get a likelihood with better scores.

    Each call runs expectation propagation under that model, from where the last call stopped.

    Attributes
    ----------
    has_loose
        Whether any sample is loose.
    warps
        Whether the transform is inferred.
    """

    def __init__(self, candidates: list[Candidate], drift: Drift, residuals: Residuals, threads: int | None) -> None:
        """Prepare to refine the `candidates`.

        `drift` has the mean, the trend and the scale of the scores. `residuals` give the samples' coordinates and any
        varying anisotropy.
        """
        self.has_loose = bool(len(candidates[0].loose))
        self.warps = isinstance(candidates[0], WarpCandidate)
        count = len(residuals.values)
        self._candidates = candidates
        self._starts: list[State] = []  # a state for each candidate that is still plausible; none before the first call
        self._drift = drift.with_unknown_level()
        self._places = Sites.off_nodes(residuals.coordinates, drift.doubts_in_field(count))
        self._rows = np.arange(count)  # the samples that are refined
        self._frames = residuals.frames
        self._threads = threads

    def __call__(self, likelihood: Likelihood, model: Variogram, variance: float) -> Likelihood:
        """Return `likelihood` with the stand-ins, and the likeliest candidate, that the variogram `model` gives.

        The fit works on standardized values: `model` times `variance` is the variogram of the scores. A warp sets the
        scale of its scores itself, so under one the model gets a sill of 1 instead.
        """
        if not self._starts:
            likelihood = self._start(likelihood)
        if self.warps:
            variance = 1.0
            model = model.scaled(1 / model.sill)
        else:
            model = model.scaled(variance)

        prior = self._prior(model)
        is_selection = likelihood.evidence.is_selection
        rounds = _ROUNDS_ON_SELECTION if is_selection else _ROUNDS
        states, law = expectation_propagation(self._starts, prior, likelihood.feedback, rounds)
        best = states[0]

        if is_selection:
            self._starts = [best]  # so many samples give much the same scores on any plausible scale
            # Stand-ins are right only all together, while any part of a draw is a draw. So a selection takes a draw.
            if best.stand_ins.drawn.any():  # the intervals, which Gibbs chains can draw
                chains = Chains.of(best, law, prior, likelihood.feedback, chain_count=1)
                best = chains.with_draw_as_measured(best)
        else:
            # The likeliest states come first, so in reverse they overwrite the others of their candidate.
            best_by_candidate = {state.candidate: state for state in reversed(states)}
            self._starts = [state for state in best_by_candidate.values() if state.deviance < best.deviance + HOPELESS]
        return self._likelihood_of(best, law, likelihood, variance)

    def _start(self, likelihood: Likelihood) -> Likelihood:
        """Make the first state of each candidate, and return `likelihood` for the samples that are refined.

        Of very many samples, only those that the fit sees are refined. Their values had no part in that choice. But
        loose samples need all the others: drawn among fewer, they make the fitted model scatter more.
        """
        if len(self._places) > TWO_STEP_SAMPLES and not self.has_loose:
            rows, evidence = likelihood.evidence.narrowed()
            self._rows = rows
            self._candidates = [
                candidate.take(rows) for candidate in self._candidates if isinstance(candidate, WarpCandidate)
            ]
            values, trend = likelihood.values[rows], likelihood.trend[rows]
            likelihood = replace(likelihood, evidence=evidence, values=values, trend=trend)
        self._starts = [first_state(candidate) for candidate in self._candidates]
        return likelihood

    def _prior(self, model: Variogram) -> Prior:
        """Return the distribution of the refined samples' scores, if their field has the variogram `model`."""
        rows = self._rows
        frames = None if self._frames is None else self._frames[rows]
        field = SampleField(model, self._places.take(rows), frames, threads=self._threads)
        prior_of_all = self._drift.prior(field, len(self._places))
        return Prior(prior_of_all.mean[rows], prior_of_all.scale[rows], prior_of_all.design[rows], field)

    def _likelihood_of(self, state: State, law: Law, earlier: Likelihood, variance: float) -> Likelihood:
        """Return the likelihood of the `state`'s scores, with the neighbours and the trend of an `earlier` one.

        The scores lose the mean of the `law` and are divided by its scale, and by the root of `variance`. Under a warp
        they stay a function of the slopes.
        """
        candidate, trend = state.candidate, earlier.trend
        scale = law.scale[:, 0]
        error_variances = (self._places.error_variances[self._rows] + state.variances / scale**2) / variance
        evidence = replace(earlier.evidence, error_variances=error_variances)
        if not isinstance(candidate, WarpCandidate):
            scores = state.scores(slopes=np.empty(0))
            values = (scores - law.mean[:, 0]) / (scale * np.sqrt(variance))
            return replace(earlier, evidence=evidence, values=values)

        runs, offsets, counts = linear_form(candidate, state.stand_ins, counted_rows=evidence.predicted)
        values = np.hstack([runs, law.mean - offsets[:, None]]) / law.scale

        # The covariance of the runs comes from the first guesses, and is scaled to the variance of the true scores.
        guessed_runs = detrended(candidate.spline.runs(candidate.positions) / law.scale, trend)
        run_covariance = product(guessed_runs.T, guessed_runs) / len(guessed_runs)
        slopes = np.exp(state.slopes.mode)
        run_covariance *= _expected_variance(state, law, trend) / float(slopes @ run_covariance @ slopes)

        has_unit_variance = True
        return WarpedLikelihood(
            evidence,
            values,
            trend,
            has_unit_variance,
            earlier.feedback,
            counts=counts_less_trend(counts, trend.shape[1]),
            run_covariance=run_covariance,
            step_std=state.step_std,
            first_log_slopes=state.slopes.mode,
        )


def _expected_variance(state: State, law: Law, trend: np.ndarray) -> float:
    """Return the expected variance of the true scores about the `trend` `(samples, terms)`, in the field's units.

    It is the mean square of their detrended posterior means plus the mean of their posterior variances, under the
    state's likeliest slopes and divided by the scale of the `law`. First guesses would understate it.
    """
    stand_ins, loose = state.stand_ins, state.candidate.loose
    scale = law.scale[:, 0]
    posterior_means = state.scores(np.exp(state.slopes.mode))
    # This leads from each stand-in's measured score to the posterior mean of its true score.
    posterior_means[loose] -= stand_ins.gradients * stand_ins.variances
    residuals = detrended(posterior_means / scale, trend)
    posterior_variances = stand_ins.posterior_variances / scale[loose] ** 2
    return float(np.sum(residuals**2) + np.sum(posterior_variances)) / len(residuals)
