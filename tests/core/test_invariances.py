"""The default, inferred model on random combinations of limits, errors, trends, rock types and extra fields.

It has no dense counterpart, so it is held to what must not matter, and to the truth of fields drawn from it.
CONDSIM_SURVEYS is a range of surveys, such as 100:200. Without it a quick sample runs.
"""

import functools
import os
from dataclasses import replace

import numpy as np
import pytest
from surveys import FEATURES, GRID, draw_features, draw_survey

from condsim.core.data.samples import concatenate_samples

QUICK = 0, 1, 2, 3, 12, 13
NUMBERS = range(*map(int, os.environ["CONDSIM_SURVEYS"].split(":"))) if "CONDSIM_SURVEYS" in os.environ else QUICK
# The tests of a survey go to one worker, so that its baseline is computed once.
SURVEYS = [pytest.param(number, marks=pytest.mark.xdist_group(f"survey{number}")) for number in NUMBERS]
# Kriging mixes 64 draws of the transform and of the intervals. Where a change gives other draws, a mean moves by a
# part of the deviation over √64, and a deviation by a part of itself over √128.
OTHER_DRAWS = 1 / 8, 1 / 11
FEW_OTHER_DRAWS = 2 / 64  # where two of them at most fall to another scale


@functools.cache
def baseline(number):
    """A survey, its fitted variogram, and its maps under that."""
    survey = draw_survey(number, skewed=number % 4 in (1, 2))
    *maps, variogram = survey.kriged()
    return survey, variogram, maps


def assert_alike(maps, wanted, tolerances):
    """In the root mean square, as shares of the standard deviation."""
    changes = np.sqrt(np.mean(((np.array(maps[:2]) - wanted) / wanted[1]) ** 2, axis=1))
    np.testing.assert_array_less(changes, tolerances)


def test_the_quick_sample_has_every_feature():
    assert {name for number in QUICK for name in draw_features(number)} == set(FEATURES)


@pytest.mark.parametrize("number", SURVEYS)
def test_kelvin_or_another_unit_changes_nothing_else(number):
    survey, _, maps = baseline(number)
    factor, offset = (1000, 0) if number % 4 in (1, 2) else (1.8, 273.15)
    mean, std, _ = survey.in_unit(factor, offset).kriged()
    # The variogram is fitted anew and rounded to three digits, the last of which may differ.
    assert_alike([(mean - offset) / factor, std / factor], maps, 0.01)


@pytest.mark.parametrize("number", SURVEYS)
@pytest.mark.parametrize(("reach", "tolerances"), [(1000, 1e-6), (2.5, OTHER_DRAWS)])
def test_a_limit_that_says_nothing_changes_nothing(number, reach, tolerances):
    survey, variogram, maps = baseline(number)
    samples = survey.samples
    limit = samples.values.max() + reach * np.ptp(samples.values)
    places = GRID.coordinates(survey.unsampled[[100, 400, 700]]) + 0.3
    idle = replace(samples, coordinates=places, values=np.full(3, limit), censored=-np.ones(3), **_no_errors(samples))
    more = replace(survey, samples=concatenate_samples(samples, idle))
    mean, std, _ = more.kriged(variogram, survey.unsampled)
    assert_alike([mean, std], maps, tolerances)


def _no_errors(samples):
    return {name: np.zeros(3) for name in ("errors", "relative_errors") if getattr(samples, name) is not None}


@pytest.mark.parametrize("number", SURVEYS)
def test_an_error_near_zero_equals_none(number):
    survey, variogram, maps = baseline(number)
    samples = survey.samples
    errors = np.hypot(
        0 if samples.errors is None else samples.errors, np.full(len(samples), 1e-4 * samples.values.std())
    )
    assert_alike(replace(survey, samples=replace(samples, errors=errors)).kriged(variogram), maps, FEW_OTHER_DRAWS)


@pytest.mark.parametrize("number", SURVEYS)
def test_a_narrow_interval_equals_an_exact_value(number):
    survey, variogram, maps = baseline(number)
    samples = survey.samples
    narrowed = (samples.censored == 0) & (np.arange(len(samples)) % 2 == 0)
    spans = np.where(narrowed, 1e-4 * samples.values.std(), np.nan)
    narrow = replace(samples, censored=samples.censored - narrowed, spans=spans)
    assert_alike(replace(survey, samples=narrow).kriged(variogram), maps, OTHER_DRAWS)


def test_intervals_hold_the_fields_of_the_model():
    """A survey's share has a deviation of 4 points, so the mean of 20 lies within 3 of 90% by over three errors."""
    surveys = (draw_survey(number, skewed=number % 4 in (1, 2)) for number in range(20))
    assert 0.87 <= np.mean([survey.held() for survey in surveys]) <= 0.93
