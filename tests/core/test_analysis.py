import dataclasses

import numpy as np
import pytest
from oracle import RAW, conditional, field, read, sampled, scattered, spherical, square
from scipy import stats

import condsim
from condsim import Outputs
from condsim.core.kriging import points

MODEL = "0.1 nug + 0.9 sph(12)"


@pytest.mark.parametrize("kind", ["simple", "ordinary"])
def test_leave_one_out_equals_leaving_each_out(kind):
    found = condsim.cross_validate(scattered(25, 30), MODEL, kriging=kind, mean=0, distribution=RAW, seed=1)
    for left in (0, 11):
        order = np.roll(np.arange(25), -left - 1)
        points = found.coordinates[order]
        (mean,), ((variance,),) = conditional(
            spherical(points, points, 12, 0.1), 24, found.observed[order[:-1]], np.ones((25, int(kind == "ordinary")))
        )
        z = (found.observed[left] - mean) / np.sqrt(variance)
        crps = np.sqrt(variance) * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - 1 / np.sqrt(np.pi))
        assert (found.mean[left], found.std[left] ** 2) == pytest.approx((mean, variance))
        assert (found.crps[left], found.upper[left]) == pytest.approx(
            (crps, mean + 1.644854 * np.sqrt(variance)), rel=2e-3
        )


@pytest.mark.parametrize("with_extra", [False, True])
def test_as_many_folds_as_samples_is_leave_one_out(with_extra):
    samples = scattered(14, 20)
    job = {"variogram": MODEL, "kriging": "ordinary", "distribution": RAW}
    if with_extra:
        job.update(
            variogram="[1, 0.6; 0.6, 1] sph(12)",
            extra=[dataclasses.replace(samples, values=np.cos(np.arange(14)), name="b")],
        )
    single, folded = (
        condsim.cross_validate(samples, **job, seed=1),
        condsim.cross_validate(samples, scheme="k-fold", folds=14, **job, seed=1),
    )
    assert folded.mean == pytest.approx(single.mean)
    assert folded.std == pytest.approx(single.std)


def test_leave_one_out_from_the_nearest_is_close(monkeypatch):
    samples = sampled(square(50), field(square(50), MODEL, 1), 400)
    wanted = condsim.cross_validate(samples, MODEL, seed=1)
    monkeypatch.setattr(points, "TWO_STEP_SAMPLES", 100)
    assert condsim.cross_validate(samples, MODEL, seed=1).rmse == pytest.approx(wanted.rmse, rel=0.02)


def test_blocks_are_held_out_whole_and_are_harder(meuse):
    found = condsim.cross_validate(meuse(), "0.1 nug + 0.9 sph(900)", scheme="blocks", block_size=600, seed=1)
    blocks = np.floor((found.coordinates - found.coordinates.min(axis=0)) / 600) @ [1, 100]
    assert all(len(set(found.folds[blocks == block])) == 1 for block in blocks)
    assert found.rmse > condsim.cross_validate(meuse(), "0.1 nug + 0.9 sph(900)", seed=1).rmse


def test_validation_predicts_what_cosimulation_draws():
    grid = square(30)
    secondary = field(grid, "1 sph(12)", 1)
    truth = np.exp(0.5 * secondary + field(grid, "0.1 sph(8)", 2))
    samples, test = sampled(grid, truth, 50), sampled(grid, truth, 30, seed=1)
    found = condsim.cross_validate(samples, test=test, secondary=[secondary], grid=grid, seed=1)
    values = condsim.simulate(
        samples, grid, method=condsim.Cosimulation([secondary]), realizations=2000, seed=1
    ).values.reshape(2000, -1)
    assert np.all(
        np.abs(values[:, grid.locate(found.coordinates)].mean(axis=0) - found.mean)
        <= 5 * found.std / np.sqrt(2000) + 5e-3
    )


def test_an_overconfident_model_draws_a_warning():
    assert "understated" in condsim.cross_validate(scattered(100, 30), "1 sph(100)", seed=1).warnings[-1]


def test_kriging_is_what_simulation_tends_to(meuse, meuse_grid, tmp_path):
    job, names = (meuse(), meuse_grid, "0.1 nug + 0.9 sph(900)"), ("mean", "std", "quantiles", "exceedance")
    files = [Outputs(None, *(tmp_path / f"{kind}{name}.tif" for name in names), threshold=500) for kind in "ab"]
    condsim.krige(*job, snap=True, outputs=files[0])
    condsim.simulate(*job, realizations=2000, seed=1, outputs=files[1])
    for name, limit in zip(names, (4, 5, 7, 0.008)):
        kriged, simulated = (read(getattr(outputs, name)) for outputs in files)
        assert np.array_equal(np.isnan(kriged), np.isnan(simulated))
        assert np.nanmean(np.abs(kriged - simulated)) < limit
