"""Samples that say little: errors as large as the signal, and limits with hardly a measured value."""

from dataclasses import replace

import numpy as np
import pytest
from oracle import dense_field, sampled
from surveys import GRID

import condsim
from condsim import GSGS, Distribution, InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def run(samples, count=60, **options):
    return condsim.simulate(samples, GRID, realizations=count, seed=1, **options)


def held(result, truth):
    low, high = np.quantile(result.values, [0.05, 0.95], axis=0)
    return np.mean((low <= truth) & (truth <= high))


def misread(samples, error, seed):
    noise = error * np.random.default_rng(seed).normal(size=len(samples))
    return replace(samples, values=samples.values + noise, errors=np.full(len(samples), error))


def assert_about_nine_tenths(shares):
    """Within three standard errors of the fields' own scatter. Between its ranks, 60 draws span 87% on average."""
    assert np.mean(shares) == pytest.approx(0.885, abs=0.015 + 3 * np.std(shares, ddof=1) / np.sqrt(len(shares)))


def test_errors_larger_than_the_signal_leave_less_spread_than_the_readings_have():
    shares = []
    for seed in range(6):
        truth = 2.7 + 0.05 * dense_field(30, 10, seed)
        samples = misread(sampled(GRID, truth, 30, seed), 0.08, seed)
        result = run(samples)
        assert result.values.std() < samples.values.std()
        shares.append(held(result, truth))
    assert_about_nine_tenths(shares)


def test_errors_that_explain_all_differences_are_warned_of():
    samples = sampled(GRID, 7 + 0.3 * dense_field(30, 10, 0), 60, name="pH")
    overstated, modest = (run(replace(samples, relative_errors=share), 20) for share in (0.1, 0.01))
    assert any("explain nearly all differences" in text for text in overstated.warnings)
    assert not any("explain nearly all differences" in text for text in modest.warnings)
    assert overstated.values.std() < 2 * samples.values.std()


@pytest.mark.parametrize("seed", range(3))
def test_non_detects_beside_one_detection_get_the_usual_spread_of_amounts_and_a_warning(seed):
    samples = sampled(GRID, np.exp(dense_field(30, 6, seed)), 60, seed, "Zn")
    limit = 0.98 * samples.values.max()
    result = run(replace(samples, values=np.maximum(samples.values, limit), censored=-1 * (samples.values < limit)), 20)
    assert any("All but 1 of the samples are limits" in text for text in result.warnings)
    assert 0.5 < np.log(result.values[result.values > 0]).std() < 1.5  # what amounts mostly have


def test_a_relative_error_does_not_make_a_negative_value_a_doubtful_one():
    truth = 10 * np.exp(0.8 * dense_field(30, 10, 0)) - 8
    samples = replace(sampled(GRID, truth, 100, name="flux"), relative_errors=0.3)
    result = run(samples, 20)
    assert np.mean(result.values < 0) == pytest.approx(np.mean(samples.values < 0), abs=3 * np.sqrt(0.25 / 100))
    assert not any("come out negative" in text for text in result.warnings)
    with pytest.raises(InputError, match="MINIMUM is 0"):
        run(samples, distribution=Distribution(minimum=0))


def test_readings_that_their_errors_took_below_the_floor():
    wave = dense_field(30, 20, 1)
    samples = misread(sampled(GRID, 8 * np.maximum(wave + dense_field(30, 8, 2), 0), 100, name="rain"), 1.0, 0)
    as_limits = replace(samples, censored=-1 * (samples.values < -1))
    for result in (run(samples, 10, method=GSGS(mean=8 * np.logaddexp(0, wave))), run(as_limits, 10)):
        assert 0 <= result.values.min() < result.values.max() < 10 * samples.values.max()


def test_what_limits_cannot_bear_is_refused():
    samples = sampled(GRID, np.exp(dense_field(30, 10, 0)), 20, name="Zn")
    limit = np.sort(samples.values)[-2] + 1e-6
    hidden = replace(samples, values=np.maximum(samples.values, limit), censored=-1 * (samples.values < limit))
    with pytest.raises(InputError, match="Too few samples are measured"):
        run(hidden, method=GSGS(trend_order=1))
    with pytest.raises(InputError, match="no logarithm"):
        run(replace(hidden, values=np.where(hidden.censored, -1, hidden.values)), distribution=Distribution("log"))
