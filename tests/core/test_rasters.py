"""Reading and writing, through rasterio and through GDAL."""

import dataclasses
import json
import tracemalloc

import numpy as np
import pytest
import rasterio
from oracle import QUIET, read, scattered, square, write
from rasterio.warp import transform

import condsim
from condsim import InputError, Outputs
from condsim.core.raster.reading import read_bands, read_surface
from condsim.core.run import resources

pytestmark = pytest.mark.usefixtures("backend")
GRID = condsim.Grid(180_000, 332_000, 40, 20, 16, "EPSG:28992")


def plane(x, y):
    return 0.01 * (x - 180_000) - 0.02 * (y - 331_000)


@pytest.mark.parametrize(
    ("geotransform", "shape", "crs"),
    [
        ((180_000, 40, 0, 332_000, 0, -40), (16, 20), None),
        ((179_800, 10, 0, 332_200, 0, -10), (120, 130), "EPSG:28992"),
        ((179_700, 130, 0, 332_300, 0, -70), (20, 12), "EPSG:28992"),
        ((179_900, 25, 0, 331_200, 0, 25), (40, 44), "EPSG:28992"),
        ((179_300, 26, 15, 332_200, 15, -26), (70, 70), "EPSG:28992"),
        ((5.72, 0.0003, 0, 50.99, 0, -0.0002), (130, 130), "EPSG:4326"),
    ],
    ids=["same", "finer", "coarser", "south-up", "rotated", "geographic"],
)
def test_any_raster_lands_on_the_grid(tmp_path, geotransform, shape, crs):
    rows, columns = np.indices(shape).reshape(2, -1) + 0.5
    x, y = (
        geotransform[0] + geotransform[1] * columns + geotransform[2] * rows,
        geotransform[3] + geotransform[4] * columns + geotransform[5] * rows,
    )
    values = plane(*map(np.array, transform(crs or GRID.crs, GRID.crs, x, y))).reshape(shape)
    path = write(tmp_path / "a.tif", values, geotransform, crs)
    assert read_bands(path, GRID, "X", [0]).ravel() == pytest.approx(plane(*GRID.coordinates().T), abs=0.02)


def test_a_finer_raster_is_averaged(tmp_path):
    values = np.random.default_rng(0).normal(size=(50, 62))
    path = write(tmp_path / "a.tif", values, (180_000 - 80 / 3, 40 / 3, 0, 332_000 + 40 / 3, 0, -40 / 3))
    assert read_bands(path, GRID, "X", [0])[0] == pytest.approx(
        values[1:49, 2:].reshape(16, 3, 20, 3).mean(axis=(1, 3)), abs=1e-5
    )


def test_nodata_scale_offset_bands_and_samples_beyond_the_grid(tmp_path):
    values = np.arange(2 * 16 * 25, dtype=np.int16).reshape(2, 16, 25)
    values[0, 2, 3] = -9999
    path, feedback = (
        write(tmp_path / "a.tif", values, (180_000, 40, 0, 332_000, 0, -40), nodata=-9999, scale=0.5, offset=10),
        condsim.Feedback(),
    )
    surface = read_surface(path, GRID, np.array([[180_900, 331_980], [180_001, 331_999], [0, 0]]), "X", feedback)
    assert surface.nodes.reshape(16, 20) == pytest.approx(
        np.where(values[0] < 0, np.nan, values[0] / 2 + 10)[:, :20], nan_ok=True
    )
    assert surface.samples == pytest.approx([21, 10, np.nan], nan_ok=True)
    assert "2 bands" in feedback.notes[0]


def test_azimuths_are_resampled_as_axes(tmp_path):
    path = write(tmp_path / "a.tif", np.array([[179.0, 1.0]]), (180_000, 400, 0, 332_000, 0, -640))
    assert np.abs((read_bands(path, GRID, "X", [0], "azimuths") + 90) % 180 - 90).max() <= 1.001


def test_a_template_gives_its_grid_and_mask(tmp_path):
    values = np.ones((4, 5), np.float32)
    values[0, 1] = np.nan
    grid = condsim.read_template(write(tmp_path / "a.tif", values, (100, 2, 0, 50, 0, 3), "EPSG:28992"))
    assert (grid.extent, grid.shape, np.argwhere(~grid.mask).tolist()) == ((100, 110, 50, 62), (4, 5), [[3, 1]])


def test_an_unreadable_raster_names_its_parameter(tmp_path):
    (tmp_path / "a.tif").write_text("not a raster")
    with pytest.raises(InputError, match="SECONDARY cannot be read"):
        read_surface(tmp_path / "a.tif", GRID, np.empty((0, 2)), "SECONDARY", QUIET)


@pytest.mark.parametrize("levels", [1, 3])
def test_the_files_hold_the_realizations_and_their_statistics(tmp_path, levels, monkeypatch):
    mask = np.ones((16, 20), bool)
    mask[:3] = mask[8, 8] = False
    grid = dataclasses.replace(GRID, mask=mask)
    job = {
        "grid": grid.with_levels(0, 30, 10) if levels > 1 else grid,
        "variogram": "4 sph(200)",
        "realizations": 11,
        "seed": 5,
    }
    wanted = condsim.simulate(**job).values.astype(float)
    monkeypatch.setattr(resources, "_BATCH_BYTES_PER_THREAD", 15_000 * levels)
    paths = [tmp_path / "new földer" / f"{name} é.tif" for name in ("stack", "mean", "std", "quantiles", "exceedance")]
    condsim.simulate(**job, outputs=Outputs(*paths, threshold=1, percentages=[5, 50]))
    above = np.where(mask, np.mean(wanted > 1, axis=0), np.nan)
    for path, values in zip(
        paths, (wanted, wanted.mean(axis=0), wanted.std(axis=0, ddof=1), np.percentile(wanted, [5, 50], axis=0), above)
    ):
        assert read(path) == pytest.approx(values.reshape(-1, 16, 20), abs=1e-4, nan_ok=True)
    assert sorted(paths[0].parent.iterdir()) == sorted(paths)
    with rasterio.open(paths[0]) as stack:
        assert (stack.dtypes[0], stack.crs.to_epsg(), stack.transform.to_gdal()) == (
            "float32",
            28992,
            (180_000, 40, 0, 332_000, 0, -40),
        )
        assert np.isnan(stack.nodata)
        assert stack.descriptions[-1] == ("realization 11" if levels == 1 else "realization 11, z = 5")
        assert stack.tags(2) == ({"REALIZATION": "2"} if levels == 1 else {"REALIZATION": "1", "HEIGHT": "15"})
        assert (stack.tags()["SEED"], stack.tags()["VARIOGRAM"]) == ("5", "4 spherical(200)")
        assert json.loads(stack.tags()["SETTINGS"])["path"] == "midpoint"


def test_quantiles_alone_leave_no_scratch_file(tmp_path):
    condsim.simulate(
        scattered(20, 10), square(10), realizations=4, outputs=Outputs(quantiles=tmp_path / "q.tif"), seed=1
    )
    assert [path.name for path in tmp_path.iterdir()] == ["q.tif"]


def test_streaming_holds_only_a_few_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "_LARGEST_BATCH", 4)
    peaks = []
    for count in (24, 240):
        tracemalloc.start()
        condsim.simulate(
            None,
            square(200),
            "1 sph(9)",
            realizations=count,
            outputs=Outputs(tmp_path / "a.tif", tmp_path / "m.tif"),
            seed=1,
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.4 * peaks[0]
