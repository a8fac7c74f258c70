"""Two-step conditioning by conjugate gradients, against dense algebra. The limit of one dense system is lowered."""

import numpy as np
import pytest
from oracle import RAW, spherical, square

import condsim
from condsim import GSGS, Cosimulation, PField, Samples, Settings
from condsim.core.base import memory
from condsim.core.data.search import in_order
from condsim.core.data.sites import Sites
from condsim.core.fields import gaussian, many_sites, model_moments
from condsim.core.kriging import blocks
from condsim.core.latent.law import Law, Prior, SampleField
from condsim.core.methods.request import Request
from condsim.core.model import single
from condsim.core.plan import design, scattered
from condsim.core.transform.warp import Scale, Spline
from condsim.core.variogram import likelihood
from condsim.core.variogram.text import parse_variogram

HELD = blocks._MOST_BYTES


@pytest.fixture(autouse=True)
def few_are_many(monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_BYTES", 0)
    for module in (gaussian, model_moments, scattered, single):
        monkeypatch.setattr(module, "TWO_STEP_SAMPLES", 50)


def lines(grid, count=600, errors=None):
    """Noisy readings along lines, which run on beyond the grid. Returns them, and their covariance matrix."""
    generator = np.random.default_rng(0)
    places = np.column_stack([generator.uniform(-6, 30, count), generator.integers(6, size=count) * 4.3 + 1.1])
    if grid.dimensions == 3:
        places = np.column_stack(
            [np.repeat(generator.uniform(-2, 13, (20, 2)), 30, axis=0), generator.uniform(0, 6, count)]
        )
    matrix = spherical(places, places, 9, 0.2) + np.diag(np.zeros(count) if errors is None else errors**2)
    return Samples(places, np.linalg.cholesky(matrix) @ generator.normal(size=count), errors=errors), matrix


def dense(samples, matrix, grid, ordinary):
    cross, ones = spherical(samples.coordinates, grid.coordinates(), 9, 0.2), np.ones((len(matrix), int(ordinary)))
    right = np.vstack([cross, np.ones((int(ordinary), grid.size))])
    weights = np.linalg.solve(np.block([[matrix, ones], [ones.T, np.zeros((int(ordinary),) * 2)]]), right)
    return weights[: len(matrix)].T @ samples.values, spherical(*[grid.coordinates()] * 2, 9, 0.2) - weights.T @ right


@pytest.mark.parametrize("kriging", ["simple", "ordinary"])
@pytest.mark.parametrize("grid", [square(24), square(12).with_levels(0, 6, 1)], ids=["2D", "3D"])
def test_the_moments_are_those_of_kriging_from_all_samples(grid, kriging, monkeypatch):
    if grid.dimensions == 2:  # so that outside samples are drawn in each of their three ways
        monkeypatch.setattr(scattered, "_OUTSIDE_TOGETHER", 60)
        monkeypatch.setattr(scattered, "_OUTSIDE_NEAR", 100)
    samples, matrix = lines(grid, errors=np.linspace(0, 0.5, 600))
    settings = Settings(kriging=kriging, mean=0.0 if kriging == "simple" else None, snap=False)
    request = Request(samples, grid, "0.2 nug + 0.8 sph(9)", GSGS(), RAW, settings)
    feedback, nodes = condsim.Feedback(), np.arange(0, grid.size, 29)
    simulation, (mean, covariance) = request.prepare(feedback), dense(samples, matrix, grid, kriging == "ordinary")
    field, moments = simulation.sampler.field, simulation.moments(feedback)
    assert isinstance(field.two_step, many_sites.ManySites)
    samples_in_order = simulation.sampler.model.variable.scores[:, None]
    assert np.sqrt(np.mean((field.mean(samples_in_order, feedback)[:, 0] - mean) ** 2)) < 0.01
    reference = 0.015 if grid.dimensions == 2 else 0.01  # in 2D, most outside samples are drawn one by one
    for found, limit in ((moments.simulated(nodes, feedback), 0.05), (moments.prescribed(nodes, feedback), reference)):
        assert np.linalg.norm(found[0] - covariance[:, nodes]) < limit * np.linalg.norm(covariance[:, nodes])


@pytest.mark.parametrize("kriging", ["simple", "ordinary"])
def test_a_range_of_few_cells_gives_the_exact_mean_or_a_warning(kriging, monkeypatch):
    grid = square(12).with_levels(0, 6, 1)
    samples, matrix = lines(grid)
    settings = Settings(kriging=kriging, mean=0.0 if kriging == "simple" else None, snap=False)
    request, feedback = Request(samples, grid, "0.2 nug + 0.8 sph(9)", GSGS(), RAW, settings), condsim.Feedback()
    request.prepare(feedback)
    assert "spans only 9.0 cells" in " ".join(feedback.warnings)
    monkeypatch.setattr(blocks, "_MOST_BYTES", HELD)
    feedback, nodes = condsim.Feedback(), np.arange(0, grid.size, 29)
    simulation, (mean, covariance) = request.prepare(feedback), dense(samples, matrix, grid, kriging == "ordinary")
    data = simulation.sampler.model.variable.scores[:, None]
    assert simulation.sampler.field.mean(data, feedback)[:, 0] == pytest.approx(mean, abs=2e-3)
    assert simulation.moments(feedback).prescribed(nodes, feedback)[0] == pytest.approx(covariance[:, nodes], abs=5e-4)
    assert not feedback.warnings


@pytest.mark.parametrize("held", [0, HELD], ids=["by transform", "in blocks"])
@pytest.mark.parametrize(
    "method",
    [
        GSGS(trend_order=1),
        GSGS(domains=condsim.Domains(np.tri(24, dtype=int), boundaries="1 1; 1 1")),
        PField(),
        Cosimulation([np.indices((24, 24))[0] % 7 * 1.0]),
    ],
    ids=["trend", "rock types", "pfield", "secondary"],
)
def test_methods_draw_what_the_dense_solver_draws(method, held, monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_BYTES", held)
    grid = square(24)
    samples = lines(grid)[0]
    inside = np.all((samples.coordinates > 0) & (samples.coordinates < 24), axis=1)
    samples = Samples(samples.coordinates[inside], np.exp(samples.values[inside] / 3))
    job = {"samples": samples, "grid": grid, "variogram": "0.2 nug + 0.8 sph(9)", "method": method, "seed": 1}
    found = condsim.simulate(**job, realizations=6).values
    assert condsim.simulate(**job, realizations=1).values[0] == pytest.approx(found[0], rel=1e-4)
    monkeypatch.setattr(gaussian, "TWO_STEP_SAMPLES", 5000)
    wanted = condsim.simulate(**job, realizations=6).values
    assert 0 < np.std(found - wanted) < 0.01 * wanted.std()


def test_a_run_that_does_not_converge_says_so_and_conditions_directly(monkeypatch):
    monkeypatch.setattr(many_sites, "_STEPS_IN_TRIAL", 1)
    job = {"samples": lines(square(24))[0], "grid": square(24), "variogram": "1 sph(9)", "realizations": 2, "seed": 1}
    found = condsim.simulate(**job, distribution=RAW)
    assert "did not converge" in " ".join(found.warnings)
    direct = condsim.simulate(**job, distribution=RAW, settings=Settings(conditioning="direct"))
    assert np.array_equal(found.values, direct.values)


def test_skipping_what_a_corridor_does_not_need_changes_no_value(monkeypatch):
    rows, columns = np.indices((150, 150))
    grid = condsim.Grid(0, 150, 1, 150, 150, mask=np.abs(rows - columns) < 5)
    request = Request(Samples([[70.2, 71.4], [20, 30]], [1, 2]), grid, "1 sph(20)", GSGS(), RAW, Settings())
    found = []
    for share in (0.7, 0):
        monkeypatch.setattr(design, "_SPARSE_MASK", share)
        groups = sum(map(len, request.prepare(condsim.Feedback()).sampler.field.plan.steps))
        found.append(
            (
                groups,
                condsim.simulate(request.samples, grid, "1 sph(20)", realizations=2, seed=1, distribution=RAW).values,
            )
        )
    assert found[0][0] < 0.7 * found[1][0]
    assert found[0][1] == pytest.approx(found[1][1], abs=1e-5, nan_ok=True)


def test_the_values_do_not_depend_on_the_memory_or_the_threads(monkeypatch):
    """The small computer has just the room for the run, of which the samples' pairs take a seventh."""
    monkeypatch.setattr(blocks, "_MOST_BYTES", HELD)
    samples = lines(square(24), 1500)[0]
    job = {"variogram": "0.1 nug + 0.9 sph(30)", "realizations": 5, "seed": 1, "distribution": RAW}
    on_large = condsim.simulate(samples, square(24), **job, settings=Settings(threads=3)).values
    monkeypatch.setattr(memory, "installed_memory", lambda: 75_000_000)
    on_small = condsim.simulate(samples, square(24), **job, settings=Settings(threads=1)).values
    assert on_small == pytest.approx(on_large, abs=1e-4)


def test_sites_that_share_a_pattern_of_nodes_have_the_weights_of_their_own_systems():
    grid, places = square(24), np.random.default_rng(0).uniform(0, 24, (300, 2))
    request = Request(Samples(places, places[:, 0]), grid, "0.2 nug + 0.8 sph(9)", GSGS(), RAW, Settings(snap=False))
    field = request.prepare(condsim.Feedback()).sampler.field
    everywhere = np.vstack([grid.coordinates(), field.sites.coordinates])
    for step in field.plan.steps[-field.plan.site_steps :]:
        for rows, (weights,) in zip(step.rows, step.matrix):
            used = rows < len(everywhere)
            matrix = 0.8 * spherical(everywhere[rows[used]], everywhere[rows[used]], 9, 0)
            kriging = np.linalg.solve(matrix[:-1, :-1], matrix[:-1, -1])
            deviation = np.sqrt(matrix[-1, -1] - kriging @ matrix[:-1, -1])
            assert weights[used] == pytest.approx([*kriging, deviation], abs=1e-5)


@pytest.mark.parametrize("distinct", [3, 150, 10**9])
def test_places_are_sorted_as_numpy_sorts_them(distinct):
    places = np.random.default_rng(0).integers(distinct, size=(200, 3)).astype(float)
    assert np.array_equal(in_order(places), np.lexsort(places.T))


def test_the_shortcuts_for_very_many_samples_give_the_plain_products(monkeypatch):
    generator, count = np.random.default_rng(0), 5100
    sites = Sites(generator.uniform(0, 200, (count, 2)), np.full(count, -1), np.zeros(count))
    field = SampleField(parse_variogram("0.03 nugget + 0.97 spherical(50)"), sites)
    prior = Prior(generator.normal(size=count), generator.uniform(1, 2, count), np.ones((count, 1)), field)
    spline = Spline(Scale(), np.linspace(-2, 2, 7), -5, 5, None, None, None)
    positions = generator.normal(size=count)
    quick = Law.of(prior, np.zeros(count)).gram_of_runs(*spline.located(positions), spline.runs(spline.starts))
    monkeypatch.setattr(likelihood, "_SETS_IN_FLOAT64", count)
    contrasts = Law.of(prior, np.zeros(count)).contrasts(np.column_stack([spline.runs(positions), prior.mean]))
    plain = contrasts.T @ contrasts
    assert np.abs(quick - plain).max() < 1e-5 * plain.max()
