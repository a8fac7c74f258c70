"""Levels that are depths, and the ground: on grids, in files, and in what is computed from them."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from oracle import read

import condsim
from condsim.core.raster.reading import open_raster
from condsim.core.raster.stack import Stack, read_grid

PLAN = condsim.Grid(500_000, 5_700_080, 10, 12, 8, "EPSG:32631")
SLOPE = 10.1 + 0.7 * np.arange(12) + np.zeros((8, 1))
HEIGHTS = replace(PLAN, ground=SLOPE).with_levels(5, 20, 1)
DEPTHS = replace(PLAN, ground=SLOPE).with_depths(0, 3, 0.5)


def unconditional(grid, path, seed=1, **outputs):
    condsim.simulate(None, grid, "1 sph(40)", realizations=3, seed=seed, outputs=condsim.Outputs(path, **outputs))
    return path


@pytest.mark.parametrize("grid", [HEIGHTS, DEPTHS])
def test_the_ground_and_the_kind_of_levels_go_with_a_copied_file(grid, tmp_path):
    gappy = replace(grid, ground=np.where(np.eye(8, 12), np.nan, SLOPE))
    unconditional(gappy, tmp_path / "stack.tif", mean=tmp_path / "mean.tif")
    (tmp_path / "elsewhere").mkdir()
    stack, mean = (shutil.copy(tmp_path / name, tmp_path / "elsewhere") for name in ("stack.tif", "mean.tif"))
    for restored in (Stack.open(stack).grid, read_grid(mean)):
        assert restored.in_depths == grid.in_depths
        np.testing.assert_array_equal(restored.ground, gappy.ground)
        np.testing.assert_array_equal(restored.heights, grid.heights)
        np.testing.assert_array_equal(np.isfinite(read(mean)), restored.active())


def test_blocks_keep_their_depths_and_the_mean_ground(tmp_path):
    stack = unconditional(DEPTHS, tmp_path / "stack.tif")
    condsim.summarize(stack, condsim.Outputs(tmp_path / "blocks.tif"), block_size=20, block_height=1)
    grid = Stack.open(tmp_path / "blocks.tif").grid
    assert grid.depths.tolist() == [0.5, 1.5, 2.5]
    assert grid.ground == pytest.approx(SLOPE.reshape(4, 2, 6, 2).mean(axis=(1, 3)))
    with open_raster(tmp_path / "blocks.tif", "INPUT") as dataset:
        assert dataset.band(1).name == "realization 1, depth = 1.5"


def rectangle(name, west, east):
    corners = [(west, 0), (east, 0), (east, 80), (west, 80), (west, 0)]
    return condsim.Zone(name, [[np.add(corners, (500_000, 5_700_000))]])


@pytest.mark.parametrize("step", [2, 0.5, 0.1])
def test_the_volume_under_a_slope_is_exact_within_half_a_level(step, tmp_path):
    stack = unconditional(HEIGHTS.with_levels(4, 20, step), tmp_path / "stack.tif")
    condsim.summarize(stack, condsim.Outputs(tmp_path / "blocks.tif"), block_size=40, block_height=4)
    zones = [rectangle("all", 0, 120), rectangle("part", 20, 80)]
    areas, middles = np.array([120 * 80, 60 * 80]), np.array([60, 50])
    exact = areas * (9.75 + 0.07 * middles - 4)
    cells, blocks = (condsim.zonal_risk(path, zones, -100) for path in (stack, tmp_path / "blocks.tif"))
    assert np.all(np.abs(cells.areas[:, 0] - exact) <= areas * step / 2)
    assert blocks.areas == pytest.approx(cells.areas)
    assert cells.coverage.tolist() == [1, 1]


def test_figures_by_level_are_those_of_each_band(tmp_path):
    stack = unconditional(HEIGHTS, tmp_path / "stack.tif")
    zones = [rectangle("west", 0, 60), rectangle("all", 0, 120)]
    risk = condsim.zonal_risk(stack, zones, 0.2, density=2, by_level=True, report=tmp_path / "report.html")
    table, values = risk.levels.table(), read(stack).reshape(3, 15, 8, 12)
    assert table["zone"].tolist() == ["west"] * 15 + ["all"] * 15
    assert (table["z_top"][15], table["z_bottom"][15]) == (20, 19)
    assert table["total_mean"][:15] == pytest.approx(
        200 * np.nansum(values[..., :6], axis=(2, 3)).mean(axis=0), abs=0.01
    )
    assert table["area_mean"][15:] == pytest.approx(100 * np.sum(values > 0.2, axis=(2, 3)).mean(axis=0))
    assert table["ore_mean"] == pytest.approx(2 * table["area_mean"])
    metal = 200 * np.where(values > 0.2, values, 0).sum(axis=(2, 3)).mean(axis=0)
    assert table["metal_mean"][15:] == pytest.approx(metal, abs=0.01)
    assert np.isnan(table["mean_mean"][:15]).tolist() == (HEIGHTS.heights > SLOPE[0, 5]).tolist()
    assert risk.profile.table()["area_mean"] == pytest.approx(table["area_mean"][15:])
    assert "By level" in (tmp_path / "report.html").read_text(encoding="utf-8")


def boreholes(grid):
    generator = np.random.default_rng(2)
    nodes = generator.choice(np.flatnonzero(grid.active()), 60, replace=False)
    return condsim.Samples(grid.coordinates(nodes), generator.lognormal(size=60))


def test_classes_are_measured_by_level(tmp_path):
    places = boreholes(HEIGHTS).coordinates
    samples = condsim.Samples.of_classes(places, np.where(places[:, 2] > 10, "sand", "clay"))
    outputs = condsim.Outputs(tmp_path / "stack.tif", report=tmp_path / "run.html")
    condsim.simulate(samples, HEIGHTS, "1 sph(60, 60, 6)", realizations=3, seed=1, outputs=outputs)
    areas = condsim.zonal_risk(outputs.stack, [rectangle("all", 0, 120)], by_level=True, report=tmp_path / "a.html")
    table = areas.levels.table()
    assert table["sand_mean"] + table["clay_mean"] == pytest.approx(100 * HEIGHTS.active().sum(axis=(1, 2)))
    assert table["main_class"][[0, 6, 14]].tolist() == ["", "sand", "clay"]


@pytest.mark.parametrize("grid", [HEIGHTS, replace(HEIGHTS, ground=None, mask=HEIGHTS.active() & (SLOPE > 12))])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"settings": condsim.Settings(conditioning="direct")},
        {"method": condsim.SGS(trend_order=1)},
        {"method": condsim.PField()},
        {"method": condsim.Cosimulation([SLOPE + np.eye(8, 12)])},
    ],
)
def test_each_method_fills_the_cells_that_are_kept_and_no_others(grid, options, tmp_path):
    samples, outputs = boreholes(grid), condsim.Outputs(tmp_path / "a.tif", report=tmp_path / "a.html", threshold=1)
    condsim.simulate(samples, grid, "1 sph(60, 60, 6)", realizations=2, seed=1, outputs=outputs, **options)
    for values in read(outputs.stack).reshape(2, *grid.shape):
        assert np.array_equal(np.isfinite(values), grid.active())


def test_depths_and_heights_are_never_combined(tmp_path):
    in_depths = unconditional(DEPTHS, tmp_path / "depths.tif")
    same_numbers = PLAN.with_levels(-3, 0, 0.5)
    in_heights = unconditional(same_numbers, tmp_path / "heights.tif", seed=2)
    with pytest.raises(condsim.InputError, match="are depths below the ground"):
        condsim.propagate([in_heights, in_depths], np.add)
    with pytest.raises(condsim.InputError, match="one is in depths"):
        condsim.krige(boreholes(same_numbers), same_numbers, "1 sph(40)", method=condsim.SGS(mean=in_depths))
    condsim.propagate(in_depths, np.exp, condsim.Outputs(mean=tmp_path / "mean.tif"))
    assert read_grid(tmp_path / "mean.tif").in_depths
    np.testing.assert_array_equal(read_grid(tmp_path / "mean.tif").ground, DEPTHS.ground)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bandList": [1, 4, 7]}, "do not match"),
        ({"bandList": [1, 2, 4, 5, 7, 8]}, "do not match"),
        ({"outputSRS": "EPSG:2263"}, "levels in m"),
        ({"options": ["-mo", "CONDSIM_FORMAT=1", "-mo", "LEVELS=1"]}, "do not match"),
    ],
)
def test_a_stack_whose_levels_another_tool_has_changed_is_refused(tmp_path, options, words):
    gdal = pytest.importorskip("osgeo.gdal")
    grid = condsim.Grid(500_000, 4_500_000, 1, 4, 4, "EPSG:32618").with_depths(0, 3, 1)
    whole, changed = str(tmp_path / "whole.tif"), str(tmp_path / "changed.tif")
    condsim.simulate(None, grid, "1 spherical(3)", realizations=3, seed=1, outputs=condsim.Outputs(whole))
    gdal.Translate(changed, whole, **options)
    with pytest.raises(condsim.InputError, match=words):
        condsim.summarize(changed, condsim.Outputs(mean=tmp_path / "mean.tif"))
    gdal.Translate(changed, whole, bandList=[4, 5, 6, 7, 8, 9])
    condsim.summarize(changed, condsim.Outputs(mean=tmp_path / "mean.tif"))
