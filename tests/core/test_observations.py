"""Limits, errors, bounds and rounding, each beside the other features, against the truth or an exact calculation."""

from dataclasses import replace

import numpy as np
import pytest
from oracle import RAW, dense_field, sampled, square
from scipy import stats
from surveys import GRID, draw_survey

import condsim
from condsim import GSGS, Cosimulation, Distribution, Domains, InputError, Samples

LOG = Distribution("log")
MODEL = "1 spherical(10)"


def run(samples, variogram=None, count=100, grid=GRID, **options):
    return condsim.simulate(samples, grid, variogram, realizations=count, seed=1, **options)


def said(result, words):
    return any(words in text for text in (*result.notes, *result.warnings))


def below(samples, limit):
    return replace(samples, values=np.maximum(samples.values, limit), censored=-1.0 * (samples.values < limit))


def assert_mean_is(ratios, wanted):
    """Within three standard errors, and 2% that hardly matter."""
    assert np.mean(ratios) == pytest.approx(wanted, abs=0.02 + 3 * np.std(ratios, ddof=1) / np.sqrt(len(ratios)))


@pytest.mark.parametrize("kind", ["trend", "multi-collocated", "full"])
def test_hills_can_freeze_above_stations_that_do_not(kind):
    heights = 1200 + 500 * dense_field(30, 25, 2)
    temperatures = 2.5 - 0.0065 * (heights - heights.mean()) + 0.4 * dense_field(30, 6, 5)
    nodes = np.random.default_rng(0).choice(np.flatnonzero(temperatures.ravel() > 0.5), 80, replace=False)
    samples = Samples(GRID.coordinates(nodes), temperatures.ravel()[nodes])
    method = GSGS(trend=[heights]) if kind == "trend" else Cosimulation([heights], cokriging=kind)
    result = run(samples, method=method)
    frost = np.mean(result.values < 0, axis=(1, 2))
    assert np.mean(temperatures < 0) > 0.1
    assert frost.mean() == pytest.approx(np.mean(temperatures < 0), abs=3 * frost.std())
    assert said(result, "MINIMUM=0 overrules")
    assert run(samples, count=5, method=method, distribution=Distribution(minimum=0)).values.min() >= 0


def test_dry_wells_near_sea_level_can_lie_below_it():
    heads = 1.5 + 1.8 * dense_field(30, 10, 1)
    result = run(below(sampled(GRID, heads, 90), 0.3))
    shares = np.mean(result.values < 0, axis=(1, 2))
    assert shares.mean() == pytest.approx(np.mean(heads < 0), abs=3 * shares.std())
    assert any("set MINIMUM=0" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("shape", "labels", "reason"),
    [
        (np.exp, {}, "thin out toward zero"),
        (lambda scores: np.maximum(scores + 1, 0), {}, "samples lie at zero"),
        (lambda scores: np.abs(scores + 2), {"name": "Zn"}, "name or the unit"),
        (lambda scores: np.abs(scores + 2), {"unit": "mg/kg"}, "name or the unit"),
    ],
)
def test_zero_is_a_floor_on_evidence_which_is_stated(shape, labels, reason):
    samples = replace(sampled(GRID, shape(dense_field(30, 10, 0)), 80), **labels)
    result = run(samples, MODEL, 20)
    assert result.values.min() >= 0
    assert said(result, reason)
    assert not said(run(samples, MODEL, 1, distribution=Distribution(minimum=-50)), reason)


@pytest.mark.parametrize("slip", [-0.2, -0.001])
def test_a_negative_slip_among_amounts_is_named(slip):
    samples = sampled(GRID, np.expm1(np.maximum(dense_field(30, 10, 0), 0)), 80)
    samples.values[0] = slip
    assert any(f"negative, such as {slip:g}" in warning for warning in run(samples, MODEL, 1).warnings)


def test_a_noisy_reading_below_zero_leaves_the_floor():
    samples = sampled(GRID, np.exp(dense_field(30, 10, 0)), 100, name="zinc")
    noisy = replace(
        samples, values=samples.values + np.random.default_rng(0).normal(0, 0.5, 100), errors=np.full(100, 0.5)
    )
    assert noisy.values.min() < 0 <= run(noisy, MODEL, 20).values.min()


@pytest.mark.parametrize("stated", ["relative", "times the reading"])
@pytest.mark.parametrize("transform", ["normal", "log"])
def test_relative_errors_keep_the_mean_and_the_high_ground(stated, transform):
    """Against the same readings taken as exact, which are unbiased."""
    means, areas = [], []
    for number in range(4):
        survey = draw_survey(number, True, ("errors",))
        samples, exact = survey.samples, replace(survey.samples, relative_errors=None)
        if stated == "times the reading":
            samples = replace(exact, errors=0.3 * exact.values)
        maps = [run(one, MODEL, distribution=Distribution(transform)).values for one in (samples, exact)]
        means.append(maps[0].mean() / maps[1].mean())
        areas.append(np.mean(maps[0] > np.quantile(survey.truth, 0.9)) / 0.1)
    assert_mean_is(means, 1)
    assert_mean_is(areas, 1)


@pytest.mark.parametrize(("transform", "reading", "errors"), [("none", 4.0, "relative"), ("log", 0.7, "absolute")])
def test_an_error_that_is_not_gaussian_in_the_scores_gives_the_moments_of_quadrature(transform, reading, errors):
    prior = 5.0 if transform == "none" else 0.0
    scores = prior + np.linspace(-4.9, 6, 100_001)
    if errors == "relative":
        spread, columns = np.sqrt(np.log1p(0.3**2)), {"relative_errors": 0.3}
        likelihood = stats.norm.pdf(np.log(reading), np.log(scores) - spread**2 / 2, spread)
    else:
        likelihood, columns = stats.norm.pdf(reading, np.exp(scores), 0.4), {"errors": [0.4]}
    weights = stats.norm.pdf(scores, prior) * likelihood
    samples, job = Samples([[0.5, 0.5]], [reading], **columns), {"distribution": Distribution(transform), "mean": prior}
    maps = condsim.krige(samples, square(1), MODEL, **job)
    mean, std = maps.mean[0, 0], maps.std[0, 0]
    if transform == "log":
        std = np.sqrt(np.log1p((std / mean) ** 2))
        mean = np.log(mean) - std**2 / 2
    # The staircase is right to a few percent of a variance.
    assert mean == pytest.approx(np.average(scores, weights=weights), abs=0.02)
    assert std == pytest.approx(np.sqrt(np.cov(scores, aweights=weights)), rel=0.03)


def test_repeats_with_errors_in_proportion_count_alike():
    samples = Samples([[0.5, 0.5]] * 2, [1.0, 3.0], errors=[0.002, 0.006])
    assert condsim.krige(samples, square(1), MODEL, distribution=RAW).mean[0, 0] == pytest.approx(2, abs=0.001)


def test_a_percentage_in_place_of_a_share_is_refused():
    with pytest.raises(InputError, match="Divide by 100"):
        Samples([[0, 0]], [1], relative_errors=20)


@pytest.mark.parametrize("skewed", [False, True])
def test_large_errors_beside_non_detects_hold_the_truth(skewed):
    held = [draw_survey(number, skewed, ("errors", "non-detects"), error=1.0).held() for number in range(5)]
    assert_mean_is(held, 0.9)


@pytest.mark.parametrize("transform", ["normal", "none"])
@pytest.mark.parametrize("limit", [14, 8.5])
def test_a_limit_across_a_soft_boundary_is_an_interval(transform, limit):
    """Against the same limits within the type, where they are drawn."""
    samples = sampled(GRID, 10 + dense_field(30, 10, 3), 90)
    far = np.abs(samples.coordinates[:, 0] - 15) > 4
    places = np.array([[15.5, 5.5], [15.5, 15.5], [15.5, 25.5]])
    values, sides = np.append(samples.values[far], [limit] * 3), np.append(np.zeros(far.sum()), [-1] * 3)
    samples = Samples(np.vstack([samples.coordinates[far], places]), values, censored=sides)
    types = Domains(1 + (np.indices(GRID.shape)[1] >= 15), boundaries="1 1; 1 1")
    job, beside = {"distribution": Distribution(transform)}, GRID.locate(places - [1, 0])
    across, within = (condsim.krige(samples, GRID, MODEL, method=GSGS(domains=one), **job) for one in (types, None))
    # Each type has its own mean and histogram from 30 samples, which differ by about a third of a deviation.
    assert across.mean.ravel()[beside].mean() == pytest.approx(within.mean.ravel()[beside].mean(), abs=0.35)


@pytest.mark.parametrize("distribution", [Distribution(), Distribution("none"), Distribution(fixed=True)])
def test_limits_far_from_zero_leave_the_lower_tail_where_it_is(distribution):
    full = sampled(GRID, 100 + 3 * dense_field(30, 10, 1), 150)
    wanted, hidden = (
        np.percentile(run(samples, distribution=distribution).values, 1)
        for samples in (full, below(full, np.quantile(full.values, 0.15)))
    )
    assert hidden == pytest.approx(wanted, abs=2.0)  # 150 samples know P1 to 0.3 deviations, which are 0.9 m


@pytest.mark.parametrize("hidden", [8, 15, 30])
def test_non_detects_under_the_logarithm_leave_the_sill_and_the_correlation(meuse, hidden):
    lead = meuse("lead")
    limited = below(lead, np.sort(lead.values)[hidden])
    full, found = (condsim.fit_variogram(one, distribution=LOG).model.sill for one in (lead, limited))
    assert found == pytest.approx(full, rel=3 * np.sqrt(2 / len(lead)))
    sills = condsim.fit_variogram(limited, [meuse("zinc")], distribution=LOG).model.sill
    assert sills[0, 1] / np.sqrt(sills[0, 0] * sills[1, 1]) == pytest.approx(0.96, abs=0.02)


def test_values_over_range_keep_the_high_ground():
    areas = []
    for seed in range(8):
        truth = np.exp(dense_field(30, 10, seed))
        full = sampled(GRID, truth, 120, seed)
        limit = np.quantile(full.values, 0.8)
        samples = replace(full, values=np.minimum(full.values, limit), censored=1.0 * (full.values > limit))
        areas.append(np.mean(run(samples, MODEL, 60).values > np.quantile(truth, 0.9)) / 0.1)
    assert_mean_is(areas, 1)


@pytest.mark.parametrize("variogram", [None, MODEL])
def test_a_field_that_is_assayed_only_where_another_is_high_is_not_overstated(variogram):
    means = []
    for seed in range(4):
        scores = dense_field(30, 10, seed)
        extra = sampled(GRID, np.exp(0.95 * scores + 0.312 * dense_field(30, 10, 50 + seed)), 250, seed, "cheap")
        places = extra.coordinates[np.argsort(extra.values)[-60:]]
        samples = Samples(places, np.exp(scores).ravel()[GRID.locate(places)])
        maps = condsim.krige(samples, GRID, variogram, method=Cosimulation(extra=[extra]))
        means.append(maps.mean.mean() / np.exp(scores).mean())
    assert_mean_is(means, 1)
    chained = condsim.krige(samples, GRID, MODEL, method=Cosimulation(extra=[extra], cokriging="multi-collocated"))
    assert any("earlier fields are untypical" in warning for warning in chained.warnings)


@pytest.mark.parametrize("shape", [lambda scores: 500 + 100 * scores, np.exp])
def test_a_mean_raster_leads_beyond_the_samples(shape):
    raster, residual = 1.5 * dense_field(30, 25, 4), 0.1 * dense_field(30, 6, 5)
    truth, means = shape(raster + residual), shape(raster)
    middling = np.flatnonzero(np.abs(raster - np.median(raster)) < 1.2)
    nodes = np.random.default_rng(0).choice(middling, 80, replace=False)
    samples = Samples(GRID.coordinates(nodes), truth.ravel()[nodes])
    maps = condsim.krige(samples, GRID, method=GSGS(mean=means))
    beyond = (truth > samples.values.max()) | (truth < samples.values.min())
    assert beyond.mean() > 0.2
    assert np.median(np.abs(maps.mean - truth)[beyond] / maps.std[beyond]) < 1.645
    known = condsim.krige(samples, GRID, method=GSGS(mean=means), distribution=Distribution(fixed=True))
    assert any("outside the known histogram" in warning for warning in known.warnings)


@pytest.mark.parametrize(("level", "step", "transform"), [(120, 1, "normal"), (20, 1, "normal"), (120, 0.5, "none")])
def test_rounded_heights_give_slopes_and_no_terraces(level, step, transform):
    grid = square(60)
    truth = level + 6 * step * condsim.simulate(None, grid, "1 matern(60)", realizations=1, seed=3).values[0]
    exact = sampled(grid, truth.astype(float), 150)
    rounded = replace(exact, values=step * np.round(exact.values / step))
    results = [run(one, None, 20, grid, distribution=Distribution(transform)) for one in (exact, rounded)]
    wanted, found = (np.sqrt(np.mean(np.diff(result.values) ** 2)) for result in results)
    assert found == pytest.approx(wanted, rel=0.15)  # 150 samples know a smooth field's slope to 5%
    at_samples = results[1].values.reshape(20, -1)[:, grid.locate(rounded.coordinates)]
    assert np.abs(at_samples - rounded.values).max() <= step / 2
    assert said(results[1], f"rounded to {step:g}")


@pytest.mark.parametrize(
    ("rounding", "whole", "held"), [("automatic", 1, 1), ("counts", 1, 1), ("rounded", 0, 0), ("exact", 0, 1)]
)
def test_rounding_can_be_overruled(rounding, whole, held):
    counts = np.random.default_rng(0).poisson(np.exp(1.5 + 0.5 * dense_field(30, 10, 0))) + 1.0
    samples = sampled(GRID, counts, 100)
    values = run(samples, "0.4 nug + 0.6 sph(10)", 5, distribution=Distribution(rounding=rounding)).values
    assert np.array_equal(values, np.round(values)) == whole
    assert np.all(values.reshape(5, -1)[:, GRID.locate(samples.coordinates)] == samples.values) == held


def test_counts_that_are_not_whole_are_refused():
    with pytest.raises(InputError, match="not whole"):
        run(sampled(GRID, dense_field(30, 10, 0), 50), distribution=Distribution(rounding="counts"))


def test_a_fit_to_a_selection_of_many_samples_is_not_misled_by_non_detects():
    grid = square(120)
    scores = condsim.simulate(None, grid, "0.1 nug + 0.9 exp(40)", realizations=1, seed=2).values[0]
    full = sampled(grid, np.exp(scores.astype(float)), 8000)
    wanted, found = (
        condsim.fit_variogram(samples).model.semivariance([[1, 0], [5, 0], [20, 0]])
        for samples in (full, below(full, np.quantile(full.values, 0.4)))
    )
    assert found == pytest.approx(wanted, rel=3 * np.sqrt(2 / 960))  # 960 of the 1,600 that are judged are measured
