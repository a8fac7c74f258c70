"""The plan's exact covariance against dense linear algebra and the promises of the defaults."""

import numpy as np
import pytest
from oracle import QUIET, eta, exact_covariance, prepared, sequential_covariance, spherical, square
from scipy import stats
from scoring.papers import MODELS

import condsim
from condsim.core.base.linear import cholesky
from condsim.core.data.search import Search, build_tree, nearest_earlier_points
from condsim.core.data.settings import PATHS
from condsim.core.plan.executor import apply_plan, apply_plan_transposed
from condsim.core.plan.noise import Noise
from condsim.core.plan.paths import trace_path


def operator(simulation):
    plan = simulation.sampler.field.plan
    state = np.eye(plan.rows)
    apply_plan(plan, state, QUIET)
    return state


@pytest.mark.parametrize("path", PATHS[:-1])
def test_single_nodes_are_the_textbook_algorithm(path):
    grid = square(13)
    order = trace_path(path, grid, np.ones(grid.size, bool), np.eye(2), 1, 1, np.empty((0, 2))).nodes
    points = grid.coordinates()
    wanted = sequential_covariance(spherical(points, points, 8, 0.2), points, order, 7)
    simulation = prepared(
        grid, "0.2 nug + 0.8 sph(8)", general=True, path=path, group_size=1, neighbours=7, separate_nugget=False
    )
    assert exact_covariance(simulation) == pytest.approx(wanted, abs=1e-5)


def test_groups_of_one_are_sgs():
    runs = [{"method": condsim.SGS()}, {"settings": condsim.Settings(group_size=1)}]
    first, second = (
        condsim.simulate(None, square(30), "1 sph(9)", realizations=2, seed=4, **run).values for run in runs
    )
    assert np.array_equal(first, second)


@pytest.mark.parametrize("path", ["midpoint", "rowwise"])
def test_one_group_of_all_nodes_is_lu_simulation(path):
    grid = condsim.Grid(0, 0, 1, 33, 27)
    lower = np.linalg.cholesky(spherical(grid.coordinates(), grid.coordinates(), 9))
    assert np.abs(operator(prepared(grid, "1 sph(9)", group_size=grid.size, path=path))[:-1, :-1] - lower).max() < 1e-5


@pytest.mark.parametrize("model", [*MODELS, "1 spherical(40, 4, azimuth=30)"])
def test_the_defaults_keep_their_promise_and_show_no_seams(model):
    grid, variogram = square(65), condsim.parse_variogram(model)
    wanted = prepared(grid, model).moments(QUIET).prescribed(np.arange(grid.size), QUIET)[0]
    for method, limit, seams in ((condsim.GSGS(), 0.02, 0.01), (condsim.SGS(), 0.05, 0.035)):
        simulated = exact_covariance(prepared(grid, model, method=method))
        assert eta(simulated, wanted) <= limit
        nodes, variances = np.arange(grid.size).reshape(grid.shape), np.diag(simulated)
        for first, second, offset in ((nodes[:, :-1], nodes[:, 1:], (1, 0)), (nodes[:-1], nodes[1:], (0, 1))):
            halves = (variances[first] + variances[second]) / 2 - simulated[first, second]
            assert np.abs(halves / variogram.semivariance(offset) - 1).max() < seams


@pytest.mark.parametrize("shape", [(1, 1), (1, 900), (900, 1), (2, 450), (31, 29)])
@pytest.mark.parametrize("group_size", [1, 2, 5, 13, 48, 200])
def test_any_group_size_on_any_shape_draws_each_node_once(shape, group_size):
    grid = condsim.Grid(0, 0, 1, *shape)
    simulation = prepared(grid, "1 sph(12)", group_size=group_size)
    targets = np.concatenate([step.targets().ravel() for step in simulation.sampler.field.plan.steps])
    assert np.array_equal(np.sort(targets), np.arange(grid.size))
    assert eta(exact_covariance(simulation), spherical(grid.coordinates(), grid.coordinates(), 12)) < 0.06


@pytest.mark.parametrize("settings", [{}, {"group_size": 1}, {"path": "multigrid"}, {"sectors": True}])
def test_3d_with_fine_levels_and_a_dipping_model(settings):
    grid = condsim.Grid(0, 0, 10, 15, 13, cell_height=8).with_levels(0, 11, 1)
    model = condsim.parse_variogram("1 exp(200, 100, 12, azimuth=30, dip=3)")
    wanted = 1 - model.semivariance(grid.coordinates()[:, None] - grid.coordinates())
    assert eta(exact_covariance(prepared(grid, model, **settings)), wanted) < 0.03


@pytest.mark.parametrize("settings", [{}, {"group_size": 1}, {"path": "random"}])
def test_backward_is_the_transpose(settings):
    simulation = prepared(square(30), "1 sph(9)", **settings)
    plan = simulation.sampler.field.plan
    state = np.eye(plan.rows)
    apply_plan_transposed(plan, state, QUIET)
    assert np.abs(state - operator(simulation).T).max() < 1e-9


@pytest.mark.parametrize("path", ["midpoint", "random"])
def test_no_neighbour_lies_outside_the_search_ellipsoid(path):
    grid = square(24)
    simulation = prepared(grid, "1 sph(20, 5, azimuth=90)", group_size=1, search_radius=6, path=path)
    longest = 0
    for step in simulation.sampler.field.plan.steps:
        rows, matrix = step.take(slice(None))
        offsets = (grid.coordinates(np.minimum(rows, grid.size - 1)) - grid.coordinates(rows[-1])) * (1, 4)
        weighted = np.broadcast_to(matrix.reshape(-1, len(rows)).T != 0, rows.shape)
        longest = max(longest, np.linalg.norm(offsets, axis=2)[weighted].max())
    assert longest == pytest.approx(6)


def test_sectors_reach_past_a_dense_drill_hole():
    hole = np.column_stack([np.full(30, 1.0), np.full(30, 1.0), np.linspace(-2, 2, 30)])
    tree = build_tree(np.vstack([hole, [[-5, -5, 1], [5, -5, -1]]]))
    plain, shared = (
        nearest_earlier_points(tree, np.zeros((1, 1, 3)), np.array([32]), Search(8, sectors=sectors))[0]
        for sectors in (False, True)
    )
    assert plain.max() < 30
    assert {30, 31} <= set(shared)


def test_the_outward_path_starts_at_the_samples():
    grid, samples = square(15), np.array([[3.5, 3.5], [11.5, 9.5]])
    path = trace_path("outward", grid, np.ones(grid.size, bool), np.eye(2), 1, 1, samples)
    distances = np.linalg.norm(grid.coordinates(path.nodes)[:, None] - samples, axis=2).min(axis=1)
    assert np.all(np.diff(distances) > -1e-6)


def test_a_large_factorization_can_be_cancelled_and_is_the_usual_one():
    points = square(46).coordinates()
    matrix = spherical(points, points, 9)
    assert np.abs(cholesky(matrix.copy(), QUIET) - np.linalg.cholesky(matrix)).max() < 1e-8
    with pytest.raises(condsim.Cancelled):
        cholesky(matrix, condsim.Feedback(is_cancelled=lambda: True))


def test_noise_is_standard_normal_and_independent():
    noise = Noise(3, range(4))
    columns = np.hstack([noise.columns(400_001, QUIET), noise.branch(0).columns(400_001, QUIET)]).astype(float)
    assert stats.kstest(columns.ravel(), "norm").pvalue > 0.001
    assert np.count_nonzero(np.abs(columns) > 4) == pytest.approx(columns.size * 2 * stats.norm.sf(4), abs=60)
    halves = np.column_stack([columns[: 1 << 16, 0], columns[1 << 16 : 1 << 17, 0]]) ** 2  # the pairs of Box and Muller
    for table in (columns, halves):
        assert np.abs(np.corrcoef(table.T) - np.eye(table.shape[1])).max() < 5 / np.sqrt(len(table))
