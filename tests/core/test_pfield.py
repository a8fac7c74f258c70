import numpy as np
import pytest
from oracle import RAW, assert_moments, eta, exact_covariance, kriged, prepared, scattered, square
from scipy import stats

import condsim
from condsim import InputError, PField, Settings

EXAMPLE = {
    "samples": condsim.Samples([[1, 2], [3, -3]], [0.73, 0.20]),
    "grid": condsim.Grid(-2, 2, 4, 2, 1),
    "variogram": "0.1 nugget + 0.9 spherical(10)",
}


@pytest.mark.parametrize(("corrected", "covariance", "correlation"), [(True, 0.040, 0.064), (False, 0.241, 0.389)])
def test_example_1(corrected, covariance, correlation):
    method = PField(corrected, keep_probabilities=True)
    exact = exact_covariance(prepared(EXAMPLE["grid"], EXAMPLE["variogram"], EXAMPLE["samples"], method, snap=False))
    assert np.sqrt(np.diag(exact)) == pytest.approx([0.766, 0.810], abs=1e-3)
    assert (exact[0, 1], exact[0, 1] / np.sqrt(exact[0, 0] * exact[1, 1])) == pytest.approx(
        (covariance, correlation), abs=1e-3
    )
    result = condsim.simulate(
        **EXAMPLE, method=method, realizations=20_000, seed=1, distribution=RAW, settings=Settings(mean=0, snap=False)
    )
    assert_moments(result.values, [0.445, 0.326], exact)
    assert_moments(stats.norm.ppf(result.others["probability"]), [0, 0], np.array([[1, correlation], [correlation, 1]]))


def test_the_corrected_field_has_the_correlation_of_equation_13():
    grid, samples = square(14), scattered(10, 14)
    samples.coordinates[0] = (3.5, 4.5)
    job = {"method": PField(keep_probabilities=True), "distribution": RAW, "settings": Settings(mean=0, snap=False)}
    result = condsim.simulate(samples, grid, "0.1 nug + 0.9 sph(8)", realizations=6000, seed=1, **job)
    mean, covariance = kriged(samples, grid, 8, 0.1)
    assert (
        eta(exact_covariance(prepared(grid, "0.1 nug + 0.9 sph(8)", samples, job["method"], snap=False)), covariance)
        < 0.005
    )
    held = grid.locate(samples.coordinates[:1])[0]
    free, field = np.arange(grid.size) != held, result.others["probability"].reshape(6000, -1)
    spread = np.sqrt(np.diag(covariance)[free])
    assert_moments(
        stats.norm.ppf(field[:, free].clip(1e-7, 1 - 1e-7)),
        0,
        covariance[np.ix_(free, free)] / np.outer(spread, spread),
    )
    assert_moments(result.values, mean, covariance)
    assert np.all(field[:, held] == 0.5)


def test_example_2(shared):
    table, grid = np.genfromtxt(shared / "gslib" / "cluster.csv", delimiter=",", names=True), square(50)
    places = np.column_stack([table["x"], table["y"]])
    samples = condsim.Samples(places, stats.norm.ppf((stats.rankdata(table["primary"]) - 0.5) / len(table)))

    def variogram(method, seed):
        values = condsim.simulate(
            samples, grid, "0.2 nug + 0.8 sph(10)", method=method, realizations=100, seed=seed, distribution=RAW
        ).values
        return np.array([np.mean((values[..., lag:] - values[..., :-lag]) ** 2) / 2 for lag in (1, 2, 4)])

    sequential = variogram(condsim.SGS(), 1)
    assert variogram(PField(), 2) == pytest.approx(sequential, rel=0.025)
    assert np.all(variogram(PField(corrected=False), 3) < 0.85 * sequential)


def test_the_accuracy_report_shows_the_classic_bias():
    job = {"samples": scattered(25, 25), "grid": square(25), "variogram": "0.1 nug + 0.9 sph(10)", "recommend": False}
    assert condsim.assess_accuracy(**job, method=PField(), seed=1).eta < 0.03
    assert condsim.assess_accuracy(**job, method=PField(corrected=False), seed=1).eta > 0.5


@pytest.mark.parametrize("transform", ["normal", "log"])
@pytest.mark.parametrize("conditioning", ["two-step", "direct"])
def test_local_means_and_deviations_are_kept(transform, conditioning):
    grid, mean = square(12), np.linspace(50, 100, 144).reshape(12, 12)
    samples, std = condsim.Samples([[2.5, 11.5], [8, 3]], [33.0, 70.0]), mean / 5
    mean[5, 5] = np.nan
    job = {"distribution": condsim.Distribution(transform), "settings": Settings(snap=False, conditioning=conditioning)}
    values = condsim.simulate(
        samples, grid, "1 sph(6)", method=PField(mean=mean, std=std), realizations=4000, seed=1, **job
    ).values
    mean[0, 2], std[0, 2], std[5, 5] = 33, 0, np.nan
    assert values.mean(axis=0) == pytest.approx(mean, rel=0.016, nan_ok=True)
    assert values.std(axis=0) == pytest.approx(std, rel=0.07, nan_ok=True)


def test_local_quantiles_are_kept():
    percentages, scale = [5, 25, 50, 75, 95], np.linspace(1, 4, 64).reshape(8, 8)
    quantiles = stats.gamma(2).ppf(np.divide(percentages, 100))[:, None, None] * scale
    values = condsim.simulate(
        None,
        square(8),
        "2 sph(4)",
        method=PField(quantiles=quantiles, probabilities=percentages),
        realizations=5000,
        seed=1,
    ).values
    assert (
        np.abs(np.mean(values[:, None] < quantiles, axis=0) - np.divide(percentages, 100)[:, None, None]).max() < 0.03
    )
    assert values.min() >= 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mean": np.ones((4, 4))}, "go together"),
        ({"mean": np.ones((4, 4)), "std": -np.ones((4, 4))}, "negative"),
        ({"quantiles": np.ones((3, 4, 4)), "probabilities": [10, 90]}, "3 quantiles"),
    ],
)
def test_unusable_local_distributions_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        condsim.simulate(None, square(4), "1 sph(2)", method=PField(**options), seed=1)
