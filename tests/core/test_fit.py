import numpy as np
import pytest
import scores
from oracle import RAW, dense_field, field, sampled, scattered, spherical, square
from scipy import optimize, stats
from scipy.spatial.distance import pdist, squareform
from scoring.fields import Case, fair_holds
from scoring.fits import roughness, short_holes
from scoring.points import OnNodes, point_set

import condsim
from condsim.core.variogram.experimental import Pairs
from condsim.core.variogram.fitting.family import Family
from condsim.core.variogram.fitting.optimizer import Likelihood
from condsim.core.variogram.likelihood import Evidence


def test_the_experimental_variogram_is_the_mean_over_pairs():
    samples = scattered(60, 50)
    lengths, halves = pdist(samples.coordinates), pdist(samples.values[:, None], "sqeuclidean") / 2
    found = Pairs.among(samples.coordinates, 30).variogram(samples.values, lags=5)
    classes = np.split(np.argsort(lengths)[: np.sum(lengths <= 30)], np.cumsum(found.counts)[:-1])
    assert found.semivariances == pytest.approx([halves[members].mean() for members in classes])
    assert found.lags == pytest.approx([lengths[members].mean() for members in classes])


@pytest.mark.parametrize(("nugget", "error", "rotated"), [(0.2, 0.0, False), (0.0, 0.0, True), (0.1, 0.2, True)])
def test_scoring_reaches_the_optimum_that_a_simplex_finds(nugget, error, rotated):
    generator = np.random.default_rng(3)
    places = generator.uniform(0, 100, (150, 2))
    covariance = np.exp(-3 * squareform(pdist(places / [60, 25]))) + (nugget + error) * np.eye(150)
    values = np.linalg.cholesky(covariance) @ generator.normal(size=150)
    evidence = Evidence.of(places, np.full(150, error))
    likelihood = Likelihood(evidence, values, np.ones((150, 1)), False, condsim.Feedback())
    family = Family(("exponential",), 2, 3.0, 300.0, rotated)
    start = family.vector(0.6, [8.0])

    def deviance(point):
        vector = np.clip(point[:-1], *np.transpose(family.bounds))
        return likelihood.judge(family, vector, np.exp(point[-1])).deviance + np.sum((vector - point[:-1]) ** 2)

    corners = np.append(start, 0) - 0.3 * np.eye(len(start) + 2, len(start) + 1)
    simplex = optimize.minimize(deviance, corners[0], method="Nelder-Mead", options={"initial_simplex": corners})
    assert likelihood.optimum(family, [start]).deviance == pytest.approx(simplex.fun, abs=0.05)


def test_the_restricted_likelihood_is_that_of_contrasts():
    samples, contrasts = scattered(30, 20), np.diff(np.eye(30), axis=0)
    evidence, found, wanted = Evidence.of(samples.coordinates, np.zeros(30)), [], []
    for length in (5, 15):
        factor = evidence.factor(condsim.parse_variogram(f"0.2 nug + 0.8 sph({length})"))
        determinant, rest = factor.contrasts(samples.values + 9, np.ones((30, 1)))
        found.append(determinant + np.sum(rest**2))
        covariance = contrasts @ spherical(samples.coordinates, samples.coordinates, length, 0.2) @ contrasts.T
        wanted.append(-2 * stats.multivariate_normal(cov=covariance).logpdf(contrasts @ samples.values))
    assert np.diff(found) == pytest.approx(np.diff(wanted))


@pytest.mark.parametrize("count", [400, 3000])
def test_the_fit_recovers_an_anisotropic_model(count):
    grid, truth = square(200), condsim.parse_variogram("2 nug + 8 sph(70, 20, azimuth=60)")
    model = condsim.fit_variogram(sampled(grid, field(grid, truth, 2), count), distribution=RAW).model
    offsets = np.array([[4, 0], [0, 4], [13, 7.5], [-5, 8.7]])
    assert model.structures[-1].azimuth == pytest.approx(60, abs=8)
    assert model.semivariance(offsets) == pytest.approx(truth.semivariance(offsets), rel=0.25)


def test_a_pure_nugget_is_seen_as_one():
    result = condsim.simulate(scattered(200, 100), square(100), realizations=1, seed=1)
    assert condsim.parse_variogram(result.variogram).semivariance([5, 0]) > 0.85


def test_drill_holes_give_a_vertical_range():
    grid = condsim.Grid(0, 0, 10, 30, 30).with_levels(0, 40, 1)
    truth = condsim.parse_variogram("0.1 nug + 0.9 sph(150, 150, 10)")
    nodes = (np.arange(40)[:, None] * 900 + np.random.default_rng(0).choice(900, 40, replace=False)).ravel()
    model = condsim.fit_variogram(
        condsim.Samples(grid.coordinates(nodes), field(grid, truth, 1).ravel()[nodes]), distribution=RAW
    ).model
    offsets = np.array([[40, 0, 0], [0, 40, 0], [0, 0, 3]])
    assert model.semivariance(offsets) == pytest.approx(truth.semivariance(offsets), rel=0.25)


def test_the_fitted_text_gives_the_same_run(meuse, meuse_grid):
    fitted = condsim.simulate(meuse(), meuse_grid, realizations=2, seed=1)
    assert fitted.variogram == str(condsim.fit_variogram(meuse()).model)
    assert np.array_equal(
        fitted.values,
        condsim.simulate(meuse(), meuse_grid, fitted.variogram, realizations=2, seed=1).values,
        equal_nan=True,
    )


def test_the_defaults_are_honest_on_walker_lake(shared):
    values, truth = scores.walker_realizations("V"), scores.walker_truth("V")[1]
    rmse, crps, _ = scores.ensemble_scores(values, truth)
    assert rmse <= 147.3
    assert crps <= 77.8
    assert 0.87 <= fair_holds(values, truth).mean() <= 0.93
    assert values.mean() == pytest.approx(278, rel=0.04)


@pytest.mark.parametrize(
    "case", ["Gaussian, 30 samples", "lognormal, 200", "an outlier, 100", "a trend, 100", "pure nugget, 100"]
)
def test_the_defaults_are_honest_on_synthetic_fields(case):
    make = dict(scores.repeated_cases())[case]
    assert 0.85 <= scores.repeated(make, 5)[:, 2].mean() <= 0.95


def test_short_holes_keep_their_horizontal_range():
    ranges, spacings = np.transpose([short_holes(condsim, layout) for layout in range(4)])
    assert np.all(ranges > spacings)


def test_smooth_ground_is_not_speckled(shared):
    assert np.median([roughness(condsim, Case("smooth_terrain", 50, draw)) for draw in range(3)]) < 3


def test_a_covariate_that_misleads_least_squares_helps(shared):
    """Colorado is wetter in the low east, and yet wetter uphill wherever one stands."""
    placed = OnNodes.of(point_set("colorado_precipitation"))
    grid, (height,) = condsim.Grid(*placed.frame), placed.covariates(condsim)
    samples = condsim.Samples(grid.coordinates(placed.nodes), placed.rows["value"])
    alone, trend, secondary = (
        condsim.cross_validate(samples, method=method, grid=grid, seed=1).rmse
        for method in (None, condsim.GSGS(trend=[height]), condsim.Cosimulation([height]))
    )
    assert max(trend, secondary) < 0.95 * alone


def test_a_stray_sample_is_named_and_leaves_the_site_as_it_was():
    grid = square(30)
    site = sampled(grid, 50 + 10 * dense_field(30, 10, 0), 60)
    stray = condsim.Samples(np.vstack([site.coordinates, [90_000, 15]]), np.append(site.values, 95))
    wanted, found = (condsim.simulate(samples, grid, realizations=3, seed=1) for samples in (site, stray))
    assert np.array_equal(wanted.values, found.values)
    assert "the value 95 at 90000, 15" in found.warnings[0]
