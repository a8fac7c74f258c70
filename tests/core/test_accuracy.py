import dataclasses

import numpy as np
import pytest
from oracle import QUIET, RAW, eta, exact_covariance, kriged, prepared, read, scattered, spherical, square
from scoring import papers

import condsim
from condsim import Settings
from condsim.core.assess.accuracy import screen_effect
from condsim.core.assess.accuracy.survey import measure_eta
from condsim.core.fields import model_moments as model_module


@pytest.mark.parametrize(("length", "wanted"), [(10, (0.5098, 0.3138, 0.1783)), (40, (0.5225, 0.4287, 0.3380))])
def test_table_1_row_wise(length, wanted):
    found = [papers.eta(f"1 sph({length})", path="rowwise", neighbours=count) for count in (10, 20, 50)]
    assert found == pytest.approx(wanted, abs=0.001)


def test_other_cells_of_tables_1_and_2_and_their_ranking():
    paper = {
        ("1 sph(10)", "midpoint", True): 0.0599,
        ("1 sph(10)", "random", True): 0.1109,
        ("0.3 nug + 0.7 sph(10)", "midpoint", False): 0.1616,
        ("0.3 nug + 0.7 gau(10)", "random", False): 0.2436,
    }
    found = [papers.eta(model, path=path, neighbours=20, separate_nugget=separate) for model, path, separate in paper]
    assert found == pytest.approx(list(paper.values()), rel=0.25)
    assert found == sorted(found)


def test_table_2_keeps_a_hundredth_of_the_sill_inside_a_gaussian_plan():
    found = papers.eta("0.3 nug + 0.7 gau(10)", path="rowwise", neighbours=10, separate_nugget=True)
    assert found == pytest.approx(1.9290, abs=0.001)


def test_tables_3_and_4_row_wise():
    found = papers.lag_statistics("rowwise")
    assert np.ravel(found) == pytest.approx([0.1483, 0.1496, 0.1484, 0.2903, 0.2960, 0.2910], abs=2e-4)


def test_table_5_two_step_repairs_ordinary_kriging():
    found = [papers.conditional_eta(0, 1, kind, 20) for kind in ("simple", "ordinary", "two-step")]
    assert found == pytest.approx([0.0740, 0.1295, 0.0716], rel=0.25)


@pytest.mark.parametrize(("kind", "wanted"), [("strictly-collocated", (0.191, 0.403)), ("multi-collocated", (0.03, 0))])
def test_table_6(kind, wanted):
    method = condsim.Cosimulation(cokriging=kind, correlation=0.7)
    found = condsim.assess_accuracy(
        None, square(65), "1 sph(10)", method=method, settings=Settings(neighbours=20), recommend=False, seed=1
    )
    assert (found.eta, found.eta_cross) == pytest.approx(
        wanted, abs=0.006
    )  # the order within a level differs from the paper's


def test_eta_and_the_maps_equal_dense_algebra(tmp_path):
    grid, samples = square(24), scattered(70, 24)
    settings = {"conditioning": "direct", "neighbours": 6, "snap": False, "mean": 0}
    simulation, (mean, wanted) = (
        prepared(grid, "0.1 nug + 0.9 sph(9)", samples, **settings),
        kriged(samples, grid, 9, 0.1),
    )
    simulated, files = exact_covariance(simulation), [tmp_path / f"{name}.tif" for name in "abc"]
    found = condsim.assess_accuracy(
        samples,
        grid,
        "0.1 nug + 0.9 sph(9)",
        distribution=RAW,
        settings=Settings(**settings),
        probe=(5.5, 20.5),
        recommend=False,
        outputs=condsim.AccuracyOutputs(*files),
        seed=1,
    )
    mean_error = simulation.sampler.field.mean(simulation.sampler.data, QUIET)[:, 0] - mean
    assert (found.eta, found.eta_error) == pytest.approx((eta(simulated, wanted), 0), abs=1e-5)
    assert found.mean_error == pytest.approx(np.sqrt(np.mean(mean_error**2)), rel=1e-3)
    for path, values in zip(
        files, (np.diag(simulated) / np.diag(wanted), (simulated - wanted)[3 * 24 + 5], mean_error)
    ):
        assert read(path).ravel() == pytest.approx(values, abs=1e-4)


@pytest.mark.parametrize("settings", [{}, {"group_size": 1, "neighbours": 10}, {"path": "random", "neighbours": 16}])
def test_an_estimate_from_rows_is_within_its_stated_error(settings):
    moments = prepared(square(60), "0.1 nug + 0.9 sph(25)", scattered(20, 60), **settings).moments(QUIET)
    exact, estimate = measure_eta(moments, None, QUIET), measure_eta(moments, 64, QUIET)
    assert 0 < estimate.error < 0.15 * estimate.eta
    assert abs(estimate.eta - exact.eta) < 3 * estimate.error


def test_the_local_model_of_very_many_samples_is_close_to_the_exact_one(monkeypatch):
    job = (square(50), "0.1 nug + 0.9 sph(20)", scattered(1600, 50))
    exact = measure_eta(prepared(*job, conditioning="direct", neighbours=8).moments(QUIET), 40, QUIET).eta
    monkeypatch.setattr(model_module, "TWO_STEP_SAMPLES", 1200)
    assert measure_eta(
        prepared(*job, conditioning="direct", neighbours=8).moments(QUIET), 40, QUIET
    ).eta == pytest.approx(exact, rel=0.15)


def test_the_recommendation_meets_the_tolerance_and_less_does_not(tmp_path):
    job = {"grid": square(40), "variogram": "0.3 nug + 0.7 sph(10)", "method": condsim.SGS()}
    poor = Settings(path="rowwise", neighbours=8, separate_nugget=False)
    found = condsim.assess_accuracy(
        **job, settings=poor, outputs=condsim.AccuracyOutputs(report=tmp_path / "r.html"), seed=1
    )
    assert (found.meets_tolerance, found.suffices) == (False, True)
    assert (found.recommended.path, found.recommended.separate_nugget) == ("midpoint", True)
    assert condsim.assess_accuracy(**job, settings=found.recommended, recommend=False, seed=1).meets_tolerance
    fewer = dataclasses.replace(found.recommended, neighbours=found.recommended.neighbours // 2)
    assert not condsim.assess_accuracy(**job, settings=fewer, recommend=False, seed=1).meets_tolerance
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert page.index("not good enough") < page.index(f"NEIGHBOURS={found.recommended.neighbours}") < page.index("<img")


def test_it_says_so_where_no_settings_suffice_or_the_method_is_not_linear():
    method = condsim.Cosimulation(cokriging="strictly-collocated", correlation=0.7, self_healing=True)
    found = condsim.assess_accuracy(None, square(20), "1 sph(8)", method=method, seed=1)
    assert not found.suffices
    assert all(words in " ".join(found.warnings) for words in ("not linear", "None of the settings"))


def test_the_loss_is_that_of_equation_19():
    grid = square(12)
    simulation = prepared(grid, "1 sph(7)", group_size=1, path="spiral", neighbours=4)
    loss, covariance = (
        screen_effect.plan_loss(simulation.moments(QUIET).engine, QUIET),
        spherical(grid.coordinates(), grid.coordinates(), 7),
    )
    steps = simulation.sampler.field.plan.steps
    order, rows = np.concatenate([step.targets().ravel() for step in steps]), steps[-1].rows[-1]

    def variance(known):
        return 1 - covariance[rows[-1], known] @ np.linalg.solve(
            covariance[np.ix_(known, known)], covariance[known, rows[-1]]
        )

    relative = 1 - np.sqrt(variance(order[:-1]) / variance(rows[:-1]))
    assert (loss.relative[rows[-1]], loss.absolute[rows[-1]]) == pytest.approx(
        (relative, relative * variance(rows[:-1])), rel=1e-3
    )


@pytest.mark.parametrize("settings", [{"group_size": 1, "neighbours": 8}, {"path": "random", "neighbours": 8}])
def test_the_sampled_loss_of_a_large_grid_is_close_to_the_exact_one(settings, monkeypatch):
    engine = prepared(square(45), "1 sph(15)", **settings).moments(QUIET).engine
    exact = screen_effect.plan_loss(engine, QUIET)
    monkeypatch.setattr(screen_effect, "EXACT_NODES", 0)
    sampled = screen_effect.plan_loss(engine, QUIET)
    assert (exact.exact, sampled.exact) == (True, False)
    assert sampled.relative.mean() == pytest.approx(exact.relative.mean(), rel=0.2)


@pytest.mark.parametrize(("kind", "ratio", "five", "one"), papers.NEIGHBOURHOODS)
def test_the_neighbourhoods_of_dimitrakopoulos_and_luo_meet_their_loss(kind, ratio, five, one):
    model = condsim.parse_variogram(f"1 {kind}({1 / ratio})")
    losses = screen_effect.quadrant_losses(model, square(21))
    assert losses[five - 1] < 0.05
    assert one is None or losses[one - 1] < 0.01
    assert screen_effect.upper_bound(model, square(21)) < 0.42


def test_the_gaussian_model_is_flagged():
    assert screen_effect.upper_bound(condsim.parse_variogram("1 sph(1000)"), square(21)) == pytest.approx(
        0.38, abs=0.01
    )
    assert screen_effect.quadrant_losses(condsim.parse_variogram("1 gau(6.7)"), square(21))[1] > 0.05
    assert "screen effect" in condsim.assess_accuracy(None, square(12), "1 gau(8)", recommend=False, seed=1).warnings[0]


def test_gandins_bounds_enclose_the_rise_in_variance():
    offsets = scattered(6, 8, seed=3).coordinates - 4
    found, left, right = (
        screen_effect.gandin_bounds(condsim.parse_variogram("1 sph(12)"), offsets),
        spherical(offsets, offsets, 12),
        spherical(offsets, [[0, 0]], 12)[:, 0],
    )
    weights = np.linalg.solve(left, right)
    rest = np.arange(6) != np.argmin(weights**2)
    assert found.actual == pytest.approx(
        weights @ right - right[rest] @ np.linalg.solve(left[np.ix_(rest, rest)], right[rest])
    )
    assert 0 < found.lower < found.actual < found.upper == pytest.approx(np.min(weights**2))
