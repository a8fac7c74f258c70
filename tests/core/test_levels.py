"""Levels that are depths, and the ground: on grids, in files, and in what is computed from them."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from oracle import read

import condsim
from condsim.core.raster.reading import opened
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
    with opened(tmp_path / "blocks.tif", "INPUT") as dataset:
        assert dataset.band(1).name == "realization 1, depth = 1.5"
