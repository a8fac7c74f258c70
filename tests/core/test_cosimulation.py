import numpy as np
import pytest
import scores
from environment import MEUSE
from oracle import (
    QUIET,
    RAW,
    assert_moments,
    conditional,
    eta,
    exact_covariance,
    field,
    prepared,
    sampled,
    scattered,
    spherical,
    square,
)

import condsim
from condsim import Cosimulation, InputError, Settings

NUGGET, SILLS = np.array([[0.1, 0.02], [0.02, 0.2]]), np.array([[0.9, -0.6], [-0.6, 0.8]])
MODEL = "[0.1, 0.02; 0.02, 0.2] nugget + [0.9, -0.6; -0.6, 0.8] spherical(6)"


def undersampled(side):
    """Two variables that share some places, some on nodes. The second has a mean of zero."""
    places = scattered(14, side).coordinates
    places[:4] = square(side).coordinates(np.array([3, 25, 42, 77]))
    first, second = np.random.default_rng(1).normal(size=(2, 14))
    first[[0, 5, 6, 7]], second[[1, 8]] = np.nan, np.nan
    return condsim.Samples(places, first, name="a"), condsim.Samples(places, second - np.nanmean(second), name="b")


def cokriged(members, targets, ordinary):
    known = [np.isfinite(member.values) for member in members]
    points = np.vstack([member.coordinates[rows] for member, rows in zip(members, known)] + [targets] * 2)
    which = np.repeat([0, 1, 0, 1], [*(rows.sum() for rows in known), len(targets), len(targets)])
    pairs = np.ix_(which, which)
    covariance = SILLS[pairs] * spherical(points, points, 6) + NUGGET[pairs] * spherical(points, points, 6, 1)
    values = np.concatenate([member.values[rows] for member, rows in zip(members, known)])
    return conditional(covariance, len(values), values, np.eye(2)[which] if ordinary else None)


@pytest.mark.parametrize("kind", ["simple", "ordinary"])
def test_full_cokriging_equals_dense_cokriging(kind):
    grid, (first, second) = square(10), undersampled(10)
    method, (mean, covariance) = (
        Cosimulation(extra=[second]),
        cokriged((first, second), grid.coordinates(), kind == "ordinary"),
    )
    result = condsim.simulate(
        first,
        grid,
        MODEL,
        method=method,
        realizations=6000,
        seed=1,
        distribution=RAW,
        settings=Settings(kriging=kind, mean=0, snap=False),
    )
    assert_moments(np.stack([result.values, result.others["b"]], axis=1), mean, covariance, slack=0.005)
    simulation = prepared(grid, MODEL, first, method, kriging=kind, snap=False)
    for variable, wanted in enumerate((covariance[:100, :100], covariance[100:, :100])):
        assert eta(exact_covariance(simulation, variable), wanted) < 0.02
        assert simulation.moments(QUIET).prescribed(np.arange(100), QUIET)[variable] == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize("decomposition", ["cholesky", "root", "polynomial"])
@pytest.mark.parametrize("kind", ["simple", "ordinary"])
def test_decomposition_at_scattered_points_equals_dense_cokriging(decomposition, kind):
    members = undersampled(10)
    targets = np.vstack([scattered(20, 10, seed=5).coordinates, members[0].coordinates[:2]])
    found = condsim.simulate_points(
        targets, MODEL, members, realizations=6000, seed=1, kriging=kind, decomposition=decomposition
    )
    mean, covariance = cokriged(members, targets, kind == "ordinary")
    assert found.mean.ravel() == pytest.approx(mean, abs=1e-7)
    assert found.covariance == pytest.approx(covariance, abs=1e-7)
    assert_moments(found.values, mean, covariance)


def test_the_polynomial_is_within_its_error_bound():
    targets = scattered(12, 10).coordinates
    exact = condsim.simulate_points(targets, "1 sph(6)", realizations=12, seed=1, decomposition="root")
    values, vectors = np.linalg.eigh(exact.covariance)
    noise, errors = np.linalg.solve(vectors * np.sqrt(values) @ vectors.T, exact.values[:, 0].T), []
    for degree in (3, 30):
        found = condsim.simulate_points(
            targets, "1 sph(6)", realizations=12, seed=1, decomposition="polynomial", degree=degree
        )
        root = found.values[:, 0].T @ np.linalg.inv(noise)
        errors.append(np.linalg.norm(root @ root - exact.covariance))
        assert errors[-1] <= found.error_bound
    assert errors[1] < errors[0] / 20


def test_the_example_of_myers_reproduces_its_variograms():
    model, grid = "[1, 0.5; 0.5, 1] spherical(6)", square(10)
    by_plan = condsim.simulate(None, grid, model, method=Cosimulation(), realizations=2000, seed=1)
    by_cholesky = condsim.simulate_points(grid.coordinates(), model, realizations=2000, seed=1).values.reshape(
        -1, 2, 10, 10
    )
    for first, second in ((by_plan.values, by_plan.others["value 2"]), by_cholesky.swapaxes(0, 1)):
        for values in (first, second, first - second):
            found = [np.mean((values[..., lag:] - values[..., :-lag]) ** 2) / 2 for lag in range(1, 8)]
            assert found == pytest.approx(1 - spherical(np.arange(1, 8)[:, None], [[0]], 6)[:, 0], rel=0.04)


@pytest.mark.parametrize("kind", ["multi-collocated", "full"])
def test_a_raster_under_the_intrinsic_model_equals_dense_cokriging(kind):
    grid = square(10)
    secondary = field(grid, "1 sph(6)", 1).astype(float)
    secondary = (secondary - secondary.mean()) / secondary.std()
    samples = sampled(grid, field(grid, "1 sph(6)", 2), 8)
    points = np.vstack([samples.coordinates, grid.coordinates(), grid.coordinates()])
    which = np.repeat([0, 1, 0], [8, 100, 100])
    covariance = np.array([[1, -0.7], [-0.7, 1]])[np.ix_(which, which)] * spherical(points, points, 6, 0.1)
    method = Cosimulation([secondary], cokriging=kind, correlation=-0.7)
    values = condsim.simulate(
        samples,
        grid,
        "0.1 nug + 0.9 sph(6)",
        method=method,
        realizations=5000,
        seed=1,
        distribution=RAW,
        settings=Settings(mean=0),
    ).values
    assert_moments(values, *conditional(covariance, 108, np.concatenate([samples.values, secondary.ravel()])))


@pytest.fixture(scope="module")
def reservoir():
    """As Zanon's §4.4: 100 samples, a smooth secondary, and a correlation of 0.77."""
    grid = condsim.Grid(0, 8200, 50, 80, 164)
    secondary, residual = (
        field(grid, model, seed).astype(float) for model, seed in (("1 gau(1100)", 1), ("0.25 nug + 0.75 sph(500)", 2))
    )
    nodes = np.random.default_rng(0).choice(grid.size, 100, replace=False)
    secondary = (secondary - secondary.mean()) / secondary.std()
    at_samples, rest = secondary.ravel()[nodes], residual.ravel()[nodes]
    rest -= np.polyval(np.polyfit(at_samples, rest, 1), at_samples)
    values = 0.77 * (at_samples - at_samples.mean()) / at_samples.std() + np.sqrt(1 - 0.77**2) * rest / rest.std()
    return grid, secondary, condsim.Samples(grid.coordinates(nodes), values)


@pytest.mark.parametrize(
    ("options", "variances"),
    [
        ({"cokriging": "strictly-collocated"}, (1.2, 3)),
        ({"cokriging": "strictly-collocated", "self_healing": True}, (0.9, 1.05)),
        ({}, (0.95, 1.1)),  # the slope is drawn too, and 100 samples know the variance only to 14%
    ],
    ids=["strict", "healed", "default"],
)
@pytest.mark.parametrize("model", [None, "0.1 nug + 0.5 sph(650) + 0.4 sph(1000)"], ids=["fitted", "given"])
def test_variance_inflation_and_its_cures(reservoir, options, variances, model):
    grid, secondary, samples = reservoir
    result = condsim.simulate(
        samples, grid, model, method=Cosimulation([secondary], **options), realizations=20, seed=1, distribution=RAW
    )
    assert variances[0] <= result.values.var(axis=(1, 2)).mean() <= variances[1]
    if options:
        assert "variance" in result.warnings[0]
    else:
        assert np.mean(
            [np.corrcoef(values.ravel(), secondary.ravel())[0, 1] for values in result.values]
        ) == pytest.approx(0.77, abs=0.03)
        assert result.correlation == pytest.approx(0.77, abs=0.01)


def test_self_healing_keeps_the_seed_rule(reservoir):
    grid, secondary, samples = reservoir
    method = Cosimulation([secondary], cokriging="strictly-collocated", self_healing=True)
    few, many = (
        condsim.simulate(samples, grid, "1 sph(900)", method=method, realizations=count, seed=1).values
        for count in (1, 6)
    )
    assert few[0] == pytest.approx(many[0], abs=1e-4)


def test_cells_without_a_secondary_take_the_primary_alone():
    grid = square(40)
    secondary = field(grid, "1 sph(15)", 1)
    samples = sampled(grid, secondary + field(grid, "0.3 sph(8)", 2), 60)
    secondary[:, 25:] = np.nan
    helped, alone = (
        condsim.simulate(samples, grid, method=method, realizations=3, seed=1)
        for method in (Cosimulation([secondary]), None)
    )
    assert helped.values[..., 25:] == pytest.approx(alone.values[..., 25:], abs=1e-5)
    assert np.all(
        helped.values.reshape(3, -1)[:, grid.locate(samples.coordinates)] == samples.values.astype(np.float32)
    )
    assert any("600 cells" in note for note in helped.notes)


def test_a_window_onto_a_site_keeps_the_scale_of_its_secondary(meuse, meuse_grid):
    window = condsim.Grid.from_extent((179_840, 180_240, 330_960, 331_360), 40)
    jobs = [(meuse_grid, 1), (window, 1), (window, 2)]
    found = [
        condsim.simulate(
            meuse(), grid, method=Cosimulation([MEUSE / "dist.tif"] * n), realizations=1, seed=1
        ).correlation
        for grid, n in jobs
    ]
    assert found == pytest.approx([-0.79] * 3, abs=0.02)


def test_the_correlation_may_vary_by_raster():
    grid = square(120)
    secondary, correlation = field(grid, "1 sph(6)", 1), np.tile(np.repeat([0.9, -0.4], 60), (120, 1))
    values = condsim.simulate(
        None,
        grid,
        "1 sph(6)",
        method=Cosimulation([secondary], correlation_raster=correlation),
        realizations=10,
        seed=2,
    ).values
    for side, wanted in ((slice(0, 60), 0.9), (slice(60, 120), -0.4)):
        assert np.corrcoef(values[..., side].ravel(), np.tile(secondary[:, side].ravel(), 10))[0, 1] == pytest.approx(
            wanted, abs=0.04
        )


@pytest.mark.parametrize("kind", ["multi-collocated", "full"])
def test_two_rasters_together_beat_either(kind):
    grid = square(60)
    first, second = field(grid, "1 sph(12)", 1), field(grid, "1 sph(12)", 2)
    truth = first - second + field(grid, "0.1 sph(12)", 3)
    second[:5] = np.nan

    def error(*rasters):
        values = condsim.simulate(
            sampled(grid, truth, 60), grid, method=Cosimulation(rasters, cokriging=kind), realizations=20, seed=1
        ).values
        return np.sqrt(np.mean((values.mean(axis=0) - truth) ** 2))

    assert error(first, second) < 0.65 * min(error(first), error(second))


@pytest.mark.parametrize("kind", ["full", "multi-collocated"])
def test_extra_fields_keep_their_samples_and_their_correlation(kind):
    grid = square(80)
    first = field(grid, "0.1 nug + 0.9 sph(12)", 1)
    members = [
        sampled(grid, values, 200, name=name)
        for name, values in (("a", np.exp(first)), ("b", -0.8 * first + field(grid, "0.36 sph(12)", 2)))
    ]
    members[0].values[120:] = np.nan
    result = condsim.simulate(
        members[0], grid, method=Cosimulation(extra=members[1:], cokriging=kind), realizations=10, seed=1
    )
    assert np.corrcoef(np.log(result.values.ravel()), result.others["b"].ravel())[0, 1] == pytest.approx(-0.8, abs=0.08)
    for member, values in zip(members, (result.values, result.others["b"])):
        known = np.isfinite(member.values)
        assert np.all(
            values.reshape(10, -1)[:, grid.locate(member.coordinates[known])] == member.values[known].astype(np.float32)
        )


def test_a_fitted_coregionalization_feeds_back(meuse, meuse_grid):
    job = {"method": Cosimulation(extra=[meuse("om")]), "realizations": 2, "seed": 1}
    fitted = condsim.simulate(meuse(), meuse_grid, **job)
    assert np.array_equal(
        fitted.values, condsim.simulate(meuse(), meuse_grid, fitted.variogram, **job).values, equal_nan=True
    )


def test_the_stepwise_transform_keeps_a_curved_relation_and_a_constraint():
    grid = square(100)
    base, other = field(grid, "1 sph(8)", 1), field(grid, "1 sph(8)", 2)
    total = sampled(grid, np.exp(base / 2), 600, name="total")
    part = sampled(grid, np.exp(base / 2) / (1 + np.exp(-1 - 1.5 * other)), 600, name="part")

    def violations(kind):
        result = condsim.simulate(
            total, grid, method=Cosimulation(extra=[part], cokriging=kind), realizations=5, seed=1
        )
        return np.mean(result.others["part"] > result.values)

    assert violations("stepwise") < min(0.05, violations("multi-collocated") / 3)
    curved = sampled(grid, base**2 + 0.2 * other, 600)
    values = condsim.simulate(
        curved, grid, method=Cosimulation([base], cokriging="stepwise"), realizations=5, seed=1
    ).values
    assert np.corrcoef(values[0].ravel(), base.ravel() ** 2)[0, 1] > 0.93
    with pytest.raises(InputError, match="at least 36 samples"):
        condsim.simulate(sampled(grid, base, 20), grid, method=Cosimulation([other], cokriging="stepwise"), seed=1)


def test_v_helps_u_on_walker_lake(shared):
    v_field = scores.samples_of(scores.table(shared / "walker" / "samples.csv"), "V")
    alone = scores.walker("U")[0]
    for method in (Cosimulation([shared / "walker" / "truth_v.tif"]), Cosimulation(extra=[v_field])):
        assert np.all(np.less(scores.walker("U", method)[0][:2], alone[:2]))


def test_distance_to_the_river_helps_zinc_at_held_out_points(meuse):
    alone, helped = (
        scores.validated(meuse(), scheme="k-fold", secondary=rasters) for rasters in ([], [MEUSE / "dist.tif"])
    )
    assert helped[1] < alone[1]
    assert helped[0] < 1.02 * alone[0]  # a few rich samples make most of the RMSE


@pytest.mark.parametrize(
    ("method", "model", "words"),
    [
        (Cosimulation(), None, "second variable"),
        (Cosimulation([np.ones((10, 10))]), None, "constant"),
        (Cosimulation([np.full((10, 10), np.nan)]), None, "no value anywhere"),
        (Cosimulation([np.eye(10), np.tri(10)]), MODEL, "3 rows"),
        (condsim.GSGS(), MODEL, "full cokriging"),
    ],
)
def test_impossible_cosimulations_are_refused(method, model, words):
    with pytest.raises(InputError, match=words):
        condsim.simulate(scattered(20, 10), square(10), model, method=method, seed=1)
