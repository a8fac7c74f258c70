"""The inferred distribution, and values that are only known as intervals."""

import dataclasses

import numpy as np
import pytest
from oracle import RAW, assert_moments, conditional, dense_field, sampled, spherical, square
from scipy import stats
from scoring.fits import convergence

import condsim
from condsim import GSGS, SGS, Cosimulation, Distribution, PField, Samples, Settings
from condsim.core.latent.slopes import fit_slopes

GRID, MODEL = square(30), "1 spherical(10)"


def truth(seed=0):
    return dense_field(30, 10, seed)


def run(samples, model=MODEL, count=100, grid=GRID, **options):
    return condsim.simulate(samples, grid, model, realizations=count, seed=1, **options)


def at_samples(result, samples, grid=GRID):
    return result.values.reshape(len(result.values), -1)[:, grid.locate(samples.coordinates)]


def limited(samples, low=-np.inf, high=np.inf):
    sides = 1 * (samples.values > high) - (samples.values < low)
    return dataclasses.replace(samples, values=np.clip(samples.values, low, high), censored=sides)


def test_the_slopes_posterior_is_that_of_quadrature():
    gram, counts, freedom = np.array([[30.0, 8], [8, 12]]), np.array([25.0, 20]), 0.5
    logs = np.stack(np.meshgrid(*[np.linspace(-2, 2, 401)] * 2), axis=-1).reshape(-1, 2)
    cost = (
        np.sum(np.exp(logs) @ gram * np.exp(logs), axis=1) - 2 * logs @ counts + np.diff(logs)[:, 0] ** 2 / freedom**2
    )
    density = np.exp(-cost / 2) / freedom
    fit = fit_slopes(gram, np.zeros(2), counts, freedom, np.zeros(2))
    assert fit.mode == pytest.approx(logs[density.argmax()], abs=0.01)
    assert fit.root @ fit.root.T == pytest.approx(np.cov(logs.T, aweights=density), abs=0.002)
    assert fit.deviance == pytest.approx(-2 * np.log(density.sum() * 0.01**2 / (2 * np.pi)), abs=0.05)


def test_intervals_hold_areas_and_extremes_which_a_known_histogram_misses():
    def measures(fields, limit):
        return np.array([np.mean(fields > limit, axis=(-1, -2)), np.percentile(fields, 99, axis=(-1, -2))])

    held = {True: [], False: []}
    for seed in range(40):
        values = np.exp(truth(seed))
        limit = np.percentile(values, 95)
        for fixed, found in held.items():
            drawn = run(sampled(GRID, values, 40, seed), distribution=Distribution(fixed=fixed)).values
            low, high = np.percentile(measures(drawn, limit), [5, 95], axis=1)
            found.append((low <= measures(values, limit)) & (measures(values, limit) <= high))
    least = stats.binom(40, 0.9).ppf(0.002)
    assert np.all(np.sum(held[False], axis=0) >= least)
    assert np.all(np.sum(held[True], axis=0) < least)


@pytest.mark.parametrize(
    "method",
    [GSGS(), SGS(), PField(), Cosimulation([truth() + truth(1)]), Cosimulation([truth() + truth(1)], cokriging="full")],
    ids=["gsgs", "sgs", "pfield", "multi-collocated", "full"],
)
def test_tails_are_open_while_samples_and_bounds_hold(method):
    samples = sampled(GRID, 100 * stats.norm.cdf(truth() / 1.5), 30)
    result = run(samples, method=method, distribution=Distribution(minimum=0, maximum=100))
    assert np.all(at_samples(result, samples) == samples.values.astype(np.float32))
    assert 0 <= result.values.min() < samples.values.min() / 2
    assert 100 >= result.values.max() > (samples.values.max() + 100) / 2
    assert "The distribution is inferred" in " ".join(result.notes)


def test_a_method_that_cannot_infer_says_so():
    result = run(sampled(GRID, truth(), 60), count=2, method=Cosimulation([truth(1)], cokriging="stepwise"))
    assert any("COKRIGING=4" in note for note in result.notes)


def test_a_realization_depends_on_the_seed_and_its_number_alone():
    samples, method = limited(sampled(GRID, np.exp(truth()), 60), 0.7, 4), GSGS(trend_order=1)
    many, few = (
        run(samples, None, count, method=method, settings=Settings(threads=threads))
        for count, threads in ((21, 2), (3, 1))
    )
    assert many.values[:3] == pytest.approx(few.values, rel=1e-5)
    assert np.array_equal(
        many.values, run(samples, many.variogram, 21, method=method, settings=Settings(threads=2)).values
    )


def test_kriging_gives_the_moments_of_the_realizations():
    samples = limited(sampled(GRID, 5 + truth(), 60), 4.5)
    values, maps = run(samples, count=2000).values, condsim.krige(samples, GRID, MODEL)
    free = np.delete(np.arange(GRID.size), GRID.locate(samples.coordinates))
    mean, std = (one.ravel()[free] for one in (maps.mean, maps.std))
    # Kriging takes 64 even draws, which know the mean of a censored neighbour to about a tenth of its deviation.
    assert np.sqrt(np.mean(((values.mean(axis=0).ravel()[free] - mean) / std) ** 2)) < 0.1
    assert np.mean(values.std(axis=0).ravel()[free] / std) == pytest.approx(1, abs=0.05)


def test_values_beyond_limits_are_drawn_as_by_rejection():
    grid, nodes = square(4), np.array([0, 5, 6, 9, 10, 15])
    values, sides = np.array([0.4, -0.2, 0.3, 0.1, 0.5, -0.6]), np.array([0, -1, -1, -1, 1, 0])
    order = np.concatenate([nodes[sides == 0], np.delete(np.arange(16), nodes[sides == 0])])
    mean, covariance = conditional(spherical(*[grid.coordinates(order)] * 2, 5, 0.1), 2, values[sides == 0])
    free = np.random.default_rng(0).multivariate_normal(mean, covariance, 600_000)
    columns = np.searchsorted(order[2:], nodes[sides != 0])
    kept = free[np.all((free[:, columns] - values[sides != 0]) * sides[sides != 0] > 0, axis=1)]
    samples = Samples(grid.coordinates(nodes), values, censored=sides)
    drawn = run(samples, "0.1 nug + 0.9 sph(5)", 2000, grid, distribution=RAW, settings=Settings(mean=0.0)).values
    # Realizations start from a pool of 160 states, which leaves a little more than sampling error.
    assert_moments(drawn.reshape(2000, -1)[:, order[2:]], kept.mean(axis=0), np.cov(kept.T), slack=0.02)


def test_each_limit_of_a_table_holds_and_nothing_piles_up():
    full = sampled(GRID, np.exp(truth()), 120)
    limits = np.where(np.arange(120) % 2, 0.5, 1.0)
    samples = limited(full, limits, 4)
    result = run(samples, None, 200)
    drawn, sides = at_samples(result, samples), samples.censored
    assert np.all((drawn - samples.values.astype(np.float32)) * sides >= 0)
    assert np.all(drawn[:, sides != 0].std(axis=0) > 0.01)
    assert result.values.min() > 0
    below = result.values[result.values < 0.5]
    assert np.unique(below, return_counts=True)[1].max() <= 200  # an exact sample, in each realization
    assert np.mean(result.values > 1) == pytest.approx(np.mean(run(full, None, 200).values > 1), rel=0.05)


def test_the_chains_have_converged():
    shift, spread, _ = convergence(50, 0.6, longer=5)
    assert shift < 0.15
    assert spread == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("transform", ["normal", "log"])
def test_non_detects_leave_no_false_nugget(transform):
    full = sampled(GRID, np.exp(truth()), 200)
    wanted, found = (
        condsim.fit_variogram(samples, distribution=Distribution(transform)).model.semivariance([[1, 0], [6, 0]])
        for samples in (full, limited(full, np.quantile(full.values, 0.6)))
    )
    assert found[0] / found[1] == pytest.approx(wanted[0] / wanted[1], abs=0.08)


def test_zeros_stay_exact_in_patches_like_the_truths():
    def shares(dry):
        """Of dry cells, and of those among the neighbours of dry cells."""
        return [dry.mean(), np.sum(dry[..., 1:] & dry[..., :-1]) / dry[..., 1:].sum()]

    rain = np.maximum(truth() - np.quantile(truth(), 0.4), 0) ** 1.5
    values = run(sampled(GRID, rain, 150), None).values
    assert values.min() == 0
    assert shares(values == 0) == pytest.approx(shares(rain == 0), abs=0.07)


def test_counts_stay_whole():
    counts = np.floor(np.exp(1 + 0.7 * truth()))
    samples = sampled(GRID, counts, 100)
    result = run(samples, None)
    assert np.array_equal(result.values, np.round(result.values))
    assert result.values.min() >= 0
    assert np.all(at_samples(result, samples) == samples.values)
    means = result.values.mean(axis=(1, 2))
    assert abs(means.mean() - counts.mean()) < 3 * means.std()


def test_a_variogram_that_is_too_smooth_is_warned_of_and_keeps_the_histogram():
    noisy = 0.7 * truth() + 0.7 * np.random.default_rng(0).normal(size=(30, 30))
    samples = sampled(square(30), noisy, 300)
    result = run(samples, "1 gaussian(8)", 20, condsim.Grid(100, 30, 1, 30, 30))
    assert any("differ more than the variogram allows" in warning for warning in result.warnings)
    assert result.values.std() == pytest.approx(samples.values.std(), rel=0.3)


@pytest.mark.parametrize("order", [1, 2])
def test_a_polynomial_trend_is_universal_kriging(order):
    grid = square(8)
    samples = sampled(grid, dense_field(8, 4, 0) + np.arange(8), 16)
    x, y = np.vstack([samples.coordinates, grid.coordinates()]).T
    drift = np.column_stack([np.ones(len(x)), x, y, *([x * x, x * y, y * y] if order == 2 else [])])
    places = np.column_stack([x, y])
    mean, covariance = conditional(spherical(places, places, 4), 16, samples.values, drift)
    job = {"method": GSGS(trend_order=order), "distribution": RAW}
    assert_moments(run(samples, "1 sph(4)", 3000, grid, **job).values, mean, covariance, slack=0.005)
    assert condsim.krige(samples, grid, "1 sph(4)", **job).mean.ravel() == pytest.approx(mean, abs=1e-4)


@pytest.mark.parametrize("kind", ["rare", "both limits"])
def test_a_tail_that_few_samples_tell_of_does_not_ruin_the_mean(kind):
    samples = sampled(GRID, np.exp(truth()), 80)
    values, ordered = samples.values, np.sort(samples.values)
    if kind == "rare":
        values = np.where(values >= ordered[-2], values, 0)
        result = run(dataclasses.replace(samples, values=values), None)
    else:
        result = run(limited(samples, ordered[32], ordered[-14]), None)
    assert result.values.mean() == pytest.approx(values.mean(), abs=2 * values.std() / np.sqrt(80))


def test_a_heavy_tail_is_warned_of():
    samples = sampled(GRID, np.exp(truth()), 80)
    assert not run(samples, count=1).warnings
    samples.values[0] = 1000
    assert "beyond the largest sample, 1000" in " ".join(run(samples, count=1).warnings)


@pytest.mark.parametrize("fixed", [False, True])
def test_a_limit_above_all_values_says_nothing(fixed):
    samples, weak = sampled(GRID, np.exp(truth()), 80), np.arange(80) < 5
    without = Samples(samples.coordinates[~weak], samples.values[~weak])
    limits = Samples(samples.coordinates, np.where(weak, 1000, samples.values), censored=-1 * weak)
    wanted, found = (run(one, distribution=Distribution(fixed=fixed)).values.mean() for one in (without, limits))
    assert found == pytest.approx(wanted, rel=0.08)


def test_two_values_are_too_few_to_infer_from_and_limits_alone_are_refused():
    samples = sampled(GRID, 1.0 * (truth() > 0), 80)
    assert run(samples, None).values.mean() == pytest.approx(samples.values.mean(), abs=0.1)
    with pytest.raises(condsim.InputError, match="only a limit"):
        run(limited(samples, 5))


def test_counts_stay_whole_beside_an_upper_limit_and_a_repeated_place():
    samples = limited(sampled(GRID, np.floor(30 * np.exp(truth())) + 2, 80), high=100)
    samples.coordinates[1], samples.values[:2], samples.censored[:2] = samples.coordinates[0], (7, 8), 0
    values = run(samples, count=5).values
    assert np.unique(values[values % 1 != 0]).tolist() == [7.5]


def test_rounded_values_that_pile_up_at_the_lowest_leave_the_fit_sound():
    grid = square(50)
    full = sampled(grid, np.exp(dense_field(50, 10, 0)), 2500)
    rounded = dataclasses.replace(full, values=np.maximum(full.values, np.quantile(full.values, 0.04)))
    wanted, found = (condsim.fit_variogram(one).model.semivariance([[1, 0], [6, 0]]) for one in (full, rounded))
    assert found == pytest.approx(wanted, rel=0.15)
