import numpy as np
import pytest
from oracle import QUIET, field, sampled, square
from scipy import stats

import condsim
from condsim import Distribution, InputError
from condsim.core.model.variable import Variable
from condsim.core.transform import moments
from condsim.core.transform.analytic import Analytic


def variable(samples, **options):
    return Variable.of(samples, condsim.Grid(0, 1, 1, 1, 1), Distribution(**options), None, QUIET)


def test_scores_are_normal_quantiles_and_transform_back():
    found = variable(sampled(square(30), np.exp(field(square(30), "1 sph(5)", 1)), 200), decluster=False)
    assert np.sort(found.scores) == pytest.approx(stats.norm.ppf((np.arange(200) + 0.5) / 200))
    assert moments.back_transformed(found.transform, found.scores) == pytest.approx(found.samples.values, rel=2e-3)


@pytest.mark.parametrize(("options", "low", "high"), [({}, 107, 1993), ({"minimum": 0, "maximum": 5000}, 0, 5000)])
def test_the_tails_end_at_the_bounds(meuse, options, low, high):
    assert moments.back_transformed(variable(meuse(), **options).transform, np.array([-50, 50])) == pytest.approx(
        [low, high], abs=1
    )


def test_declustering_finds_the_mean_of_preferential_samples(shared):
    for path, name, truth in (("walker/samples.csv", "V", 278), ("gslib/cluster.csv", "primary", 2.58)):
        table = np.genfromtxt(shared / path, delimiter=",", names=True)
        found = variable(condsim.Samples(np.column_stack([table["x"], table["y"]]), table[name]))
        assert table[name].mean() > 1.5 * truth
        assert np.average(found.samples.values, weights=found.weights) == pytest.approx(truth, rel=0.09)


def test_realizations_follow_weights_or_a_reference():
    grid, places = square(150), np.random.default_rng(0).uniform(0, 150, (40, 2))
    samples = condsim.Samples(places, np.arange(40.0), weights=np.where(np.arange(40) < 20, 3, 1))
    weighted = condsim.simulate(samples, grid, "1 sph(3)", realizations=5, seed=1).values
    assert np.mean(weighted < 19.5) == pytest.approx(0.75, abs=0.02)
    reference = Distribution(reference=stats.gamma(2, scale=10).ppf(np.linspace(0.001, 0.999, 999)))
    for given in (samples, None):
        values = condsim.simulate(given, grid, "1 sph(3)", realizations=5, seed=1, distribution=reference).values
        assert stats.kstest(values.ravel(), stats.gamma(2, scale=10).cdf).statistic < 0.015


def test_despiked_zeros_keep_the_variogram_of_the_hidden_field():
    grid = square(120)
    misses = []
    for seed in range(4):
        hidden = field(grid, "0.1 nug + 0.9 sph(40)", seed)
        whole, censored = (
            sampled(grid, one, 400) for one in (hidden, np.maximum(hidden - np.quantile(hidden, 0.7), 0))
        )
        wanted, found = (condsim.fit_variogram(one).model.semivariance([[3, 0], [0, 10]]) for one in (whole, censored))
        misses.append(found - wanted)
    assert np.mean(misses, axis=0) == pytest.approx(0, abs=0.09)  # three errors of the mean, where one field's is 0.06
    assert np.array_equal(variable(censored).scores, variable(censored).scores)
    values = condsim.simulate(censored, grid, realizations=10, seed=1).values
    assert values.min() == 0
    assert np.mean(values == 0) == pytest.approx(0.7, abs=0.04)


def test_kriged_moments_are_those_of_the_back_transformed_distribution(meuse):
    mean, std = np.array([-1.0, 0.2, 1.7]), np.array([0.05, 0.9, 0.5])
    scores = mean + std * stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)[:, None]
    for transform, threshold in ((variable(meuse()).transform, 500), (Analytic(True), 2), (Analytic(True, 0.4, 6), 2)):
        values = moments.back_transformed(transform, scores)
        assert moments.mean_and_std(transform, mean, std)[0] == pytest.approx(values.mean(axis=0), rel=2e-3)
        assert moments.mean_and_std(transform, mean, std)[1] == pytest.approx(values.std(axis=0), rel=0.02, abs=2e-3)
        assert moments.exceedance(transform, mean, std, threshold) == pytest.approx(
            np.mean(values > threshold, axis=0), abs=1e-3
        )


def test_a_sill_in_the_data_units_is_scaled_with_a_warning(meuse):
    result = condsim.simulate(meuse(), None, "20000 nug + 80000 sph(900)", realizations=1, seed=1)
    assert result.variogram == "0.2 nugget + 0.8 spherical(900)"
    assert any("scaled to 1" in text for text in result.warnings)


def test_measurement_errors_are_in_the_data_units():
    grid = square(30)
    samples = sampled(grid, 1000 + 100 * field(grid, "1 sph(4)", 1), 300)
    samples = condsim.Samples(samples.coordinates, samples.values, errors=np.full(300, 20.0))
    values = condsim.simulate(samples, grid, "1 sph(4)", realizations=200, seed=1).values.reshape(200, -1)
    assert np.median(values[:, grid.locate(samples.coordinates)].std(axis=0)) == pytest.approx(19, abs=2.5)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"transform": "log"}, "no logarithm"), ({"minimum": 1}, "MINIMUM is 1"), ({"reference": [3, 3]}, "REFERENCE")],
)
def test_a_distribution_that_cannot_hold_the_data_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        variable(condsim.Samples([[0, 0], [1, 0], [0, 1]], [0, 1, 2]), **options)
