import dataclasses

import numpy as np
import pytest
from environment import MEUSE
from oracle import (
    QUIET,
    RAW,
    assert_moments,
    eta,
    exact_covariance,
    field,
    kriged,
    prepared,
    sampled,
    scattered,
    square,
)

import condsim
from condsim import Settings
from condsim.core.data.sites import place_on_grid
from condsim.core.kriging import points as kriging
from condsim.core.kriging.tiles import NodeCovariance
from condsim.core.run import resources
from condsim.core.variogram.covariance import Covariance

GSTAT = np.genfromtxt(MEUSE / "kriging_gstat.csv", delimiter=",", names=True)
GSTAT_CASES = {
    "sk": ("0.05 nugget + 0.59 spherical(900)", {"mean": 5.9}),
    "ok": ("0.05 nugget + 0.59 spherical(900)", {"kriging": "ordinary"}),
    "aniso": ("0.05 nugget + 0.59 spherical(1200, 600, azimuth=40)", {"kriging": "ordinary"}),
}


@pytest.fixture(scope="module")
def log_zinc(meuse):
    return dataclasses.replace(meuse(), values=np.log(meuse().values))


@pytest.mark.parametrize("case", GSTAT_CASES)
def test_kriging_equals_gstat(case, log_zinc, meuse_grid):
    model, options = GSTAT_CASES[case]
    found, cells = (
        condsim.krige(log_zinc, meuse_grid, model, distribution=RAW, **options),
        meuse_grid.locate(np.column_stack([GSTAT["x"], GSTAT["y"]])),
    )
    assert np.abs(found.mean.ravel()[cells] - GSTAT[f"{case}_mean"]).max() < 1e-6
    assert np.abs(found.std.ravel()[cells] ** 2 - GSTAT[f"{case}_variance"]).max() < 1e-6
    assert np.isfinite(found.mean).sum() == len(cells)


@pytest.mark.parametrize("case", GSTAT_CASES)
@pytest.mark.parametrize("method", [condsim.GSGS(), condsim.SGS()], ids=["gsgs", "sgs"])
def test_realizations_agree_with_gstat(case, method, log_zinc, meuse_grid):
    (model, options), count = GSTAT_CASES[case], 2000
    result = condsim.simulate(
        log_zinc,
        meuse_grid,
        model,
        method=method,
        realizations=count,
        seed=1,
        distribution=RAW,
        settings=Settings(snap=False, **options),
    )
    values = result.values.reshape(count, -1)[:, meuse_grid.locate(np.column_stack([GSTAT["x"], GSTAT["y"]]))].astype(
        float
    )
    variance = GSTAT[f"{case}_variance"]
    assert np.abs((values.mean(axis=0) - GSTAT[f"{case}_mean"]) / np.sqrt(variance / count)).max() < 5
    ratio = values.var(axis=0, ddof=1) / variance
    assert np.abs(ratio - 1).max() < 5 * np.sqrt(2 / count)
    assert ratio.mean() == pytest.approx(1, abs=0.015)


def mixed_samples(side):
    """On nodes, off them and outside the grid; some exact and some not."""
    samples = scattered(24, side, margin=4)
    samples.coordinates[:8] = square(side).coordinates(np.arange(8) * 47 + 5)
    return dataclasses.replace(samples, errors=np.tile([0, 0, 0.5], 8))


@pytest.mark.parametrize("conditioning", ["two-step", "direct"])
@pytest.mark.parametrize("kind", ["simple", "ordinary"])
@pytest.mark.parametrize(("nugget", "separate"), [(0, True), (0.3, True), (0.3, False)])
def test_exact_moments_match_dense_kriging(conditioning, kind, nugget, separate):
    grid, samples = square(28), mixed_samples(28)
    settings = {
        "conditioning": conditioning,
        "kriging": kind,
        "separate_nugget": separate,
        "snap": False,
        "neighbours": 150,
    }
    simulation = prepared(grid, f"{nugget} nug + {1 - nugget} sph(12)", samples, **settings)
    mean, covariance = kriged(samples, grid, 12, nugget, kind == "ordinary")
    assert simulation.sampler.field.mean(simulation.sampler.data, QUIET)[:, 0] == pytest.approx(mean, abs=2e-5)
    assert eta(exact_covariance(simulation), covariance) < 0.035
    wanted = simulation.moments(QUIET).prescribed(np.arange(grid.size), QUIET)[0]
    assert wanted.shape == covariance.shape
    assert np.abs(wanted - covariance).max() <= 2e-5  # pytest.approx takes seconds over so many entries


@pytest.mark.parametrize("conditioning", ["two-step", "direct"])
@pytest.mark.parametrize("poor", [False, True])
def test_realizations_have_the_predicted_covariance(conditioning, poor):
    grid, samples = square(20), mixed_samples(20)
    settings = {
        "conditioning": conditioning,
        "snap": False,
        "kriging": "ordinary",
        **({"path": "rowwise", "neighbours": 2} if poor else {}),
    }
    predicted = exact_covariance(prepared(grid, "0.2 nug + 0.8 sph(9)", samples, **settings))
    draws = condsim.simulate(
        samples,
        grid,
        "0.2 nug + 0.8 sph(9)",
        realizations=8000,
        seed=1,
        distribution=RAW,
        settings=Settings(**settings),
    ).values
    mean, wanted = kriged(samples, grid, 9, 0.2, ordinary=True)
    assert_moments(draws, mean, predicted)
    assert (eta(predicted, wanted) > 0.2) == poor


def test_a_small_window_among_many_outside_samples():
    grid, samples = square(30), scattered(150, 30, margin=40)
    assert eta(exact_covariance(prepared(grid, "1 sph(60)", samples, snap=False)), kriged(samples, grid, 60)[1]) < 0.02


@pytest.mark.parametrize(
    "grid",
    [
        condsim.Grid(0, 50, 1, 100, 1),
        condsim.Grid(0, 50, 0.05, 2000, 1),
        condsim.Grid(20, 50, 0.1, 300, 6),
        condsim.Grid(0, 50, 2, 50, 1).with_levels(0, 100, 2),
    ],
    ids=["transect", "fine transect", "strip", "section"],
)
def test_thin_grids_among_samples(grid):
    samples = scattered(200, 100, dimensions=grid.dimensions)
    assert (
        eta(
            exact_covariance(prepared(grid, "0.1 nug + 0.9 sph(60)", samples, snap=False)),
            kriged(samples, grid, 60, 0.1)[1],
        )
        < 0.02
    )


def test_a_gaussian_model_without_nugget_is_regularized_and_sound():
    grid = square(40)
    samples = sampled(grid, field(grid, "1 gau(25)", 1), 80)
    found = condsim.assess_accuracy(samples, grid, "1 gau(25)", distribution=RAW, recommend=False, seed=1)
    assert any("Regularized" in note for note in found.notes)
    assert found.variogram == "0.001 nugget + 1 gaussian(25)"
    assert found.eta < 0.05


@pytest.mark.parametrize(
    "settings",
    [
        Settings(),
        Settings(group_size=1),
        Settings(conditioning="direct"),
        Settings(path="outward", separate_nugget=False),
    ],
)
def test_a_snapped_sample_is_held_in_every_realization(settings, meuse, meuse_grid):
    samples = meuse()
    values = condsim.simulate(
        samples, meuse_grid, "0.1 nug + 0.9 sph(900)", realizations=5, settings=settings, seed=1
    ).values
    assert np.all(values.reshape(5, -1)[:, meuse_grid.locate(samples.coordinates)] == samples.values)


def test_only_the_nearest_sample_of_a_cell_moves_and_the_others_still_condition():
    grid, model = square(6), "0.1 nug + 0.9 sph(5)"
    both = condsim.Samples([[2.6, 2.4], [2.95, 2.5]], [1.0, 3.0])
    moved = dataclasses.replace(both, coordinates=[[2.5, 2.5], [2.95, 2.5]])
    simulation = prepared(grid, model, both)
    assert simulation.sampler.field.mean(simulation.sampler.data, QUIET)[:, 0] == pytest.approx(
        kriged(moved, grid, 5, 0.1)[0], abs=1e-5
    )


@pytest.mark.parametrize(
    "settings", [Settings(), Settings(path="random", group_size=1), Settings(conditioning="direct")]
)
def test_the_seed_rule(settings, monkeypatch):
    def draw(count, seed=7, samples=None, **changes):
        chosen = dataclasses.replace(settings, **changes)
        return condsim.simulate(
            samples or scattered(40, 50),
            square(50),
            "0.2 nug + 0.8 sph(15)",
            realizations=count,
            seed=seed,
            settings=chosen,
        ).values

    many, samples = draw(40), scattered(40, 50)
    assert np.array_equal(many, draw(40))
    assert np.array_equal(many, draw(40, samples=condsim.Samples(samples.coordinates[::-1], samples.values[::-1])))
    assert draw(3, threads=1) == pytest.approx(many[:3], abs=1e-4)
    monkeypatch.setattr(resources, "_BATCH_BYTES_PER_THREAD", 1)
    assert draw(5, threads=3) == pytest.approx(many[:5], abs=1e-4)
    assert min(np.abs(many - other).mean(axis=(1, 2)).min() for other in draw(10, seed=8)) > 0.3


def test_dense_samples_under_direct_conditioning_leave_no_spikes():
    grid, model = square(90), "0.02 nug + 0.98 sph(40)"
    samples = sampled(grid, field(grid, model, 1), 2500)
    samples = dataclasses.replace(
        samples, coordinates=samples.coordinates + np.random.default_rng(1).uniform(-0.4, 0.4, (2500, 2))
    )
    settings = Settings(conditioning="direct", snap=False, mean=0)
    values = condsim.simulate(
        samples, grid, model, realizations=400, seed=1, distribution=RAW, settings=settings
    ).values
    wanted = condsim.krige(samples, grid, model, mean=0, distribution=RAW)
    assert np.abs((values.mean(axis=0) - wanted.mean) / wanted.std).max() < 0.5
    assert np.abs(values.std(axis=0) / wanted.std - 1).max() < 0.2


@pytest.mark.parametrize("kind", ["simple", "ordinary"])
def test_kriging_from_the_nearest_is_close_to_kriging_from_all(kind, monkeypatch):
    grid, model = square(40), "0.1 nug + 0.9 exp(15)"
    samples = sampled(grid, field(grid, model, 2), 300)
    wanted = condsim.krige(samples, grid, model, kriging=kind, distribution=RAW)
    monkeypatch.setattr(kriging, "TWO_STEP_SAMPLES", 100)
    found = condsim.krige(samples, grid, model, kriging=kind, distribution=RAW)
    assert found.mean == pytest.approx(wanted.mean, abs=0.2)
    assert np.abs(found.mean - wanted.mean).mean() < 0.01
    assert found.std == pytest.approx(wanted.std, abs=0.02)


def test_samples_outside_the_mask_still_condition():
    mask = np.zeros((20, 20), bool)
    mask[4:12, 3:9] = mask[15, 10] = True
    grid, samples = dataclasses.replace(square(20), mask=mask), scattered(15, 20)
    values = condsim.simulate(
        samples, grid, "1 sph(10)", realizations=3000, seed=1, distribution=RAW, settings=Settings(snap=False, mean=0)
    ).values
    mean, covariance = kriged(samples, square(20), 10)
    assert np.array_equal(np.isfinite(values).all(axis=0), mask)
    assert_moments(values[:, mask], mean[mask.ravel()], covariance[np.ix_(mask.ravel(), mask.ravel())], slack=0.005)


@pytest.mark.parametrize(
    "model", ["1 spherical(14, 14, 5)", "0.6 exponential(30, 9, 6, azimuth=30, dip=25) + 0.4 spherical(8)"]
)
def test_the_product_with_vertical_holes_is_that_of_the_dense_matrix(model):
    grid, generator = condsim.Grid(0, 14, 1, 17, 14).with_levels(0, 40, 1), np.random.default_rng(0)
    plan = np.vstack([generator.uniform(0, 14, (9, 2)), [[3.2, 3.2], [3.9, 3.9]]])  # the last two share their cells
    points = np.array([[x, y, z] for x, y in plan for z in grid.heights[generator.random(40) < 0.9]])
    sites, variogram = place_on_grid(points, grid, snap=True), condsim.parse_variogram(model)
    nodes = NodeCovariance.of(grid, Covariance.of(variogram, 3), sites, np.float64, 1, QUIET)
    assert nodes.by_columns
    assert nodes.off_nodes
    coefficients, state = generator.normal(size=(len(sites), 3)), np.zeros((grid.size + 1, 3))
    nodes.add_product(coefficients, state, QUIET)
    dense = variogram.sill - variogram.semivariance(grid.coordinates()[:, None] - sites.coordinates)
    assert np.allclose(state[:-1], dense @ coefficients, atol=1e-6)
