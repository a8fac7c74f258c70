"""Bad input is refused before the work, and a run that fails loses nothing."""

import dataclasses
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from environment import link_package
from oracle import RAW, field, read, room_for, sampled, scattered, square, write

import condsim
from condsim import Feedback, InputError, Outputs, Samples

JOB = {"grid": square(120), "variogram": "1 sph(20)", "realizations": 80, "seed": 1}


@pytest.fixture
def earlier(tmp_path):
    """An output path that already holds a result."""
    path = tmp_path / "out" / "result.tif"
    path.parent.mkdir()
    path.write_bytes(b"an earlier result")
    return path


def assert_untouched(path):
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == b"an earlier result"


@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize("when", [0.3, 0.9])
def test_cancelling_loses_nothing(earlier, when):
    seen = [0.0]
    feedback = Feedback(on_progress=seen.append, is_cancelled=lambda: seen[-1] > when)
    with pytest.raises(condsim.Cancelled):
        condsim.simulate(**JOB, outputs=Outputs(earlier, earlier.with_name("mean.tif")), feedback=feedback)
    assert_untouched(earlier)


@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize("room", [100, 1_000_000, 4 * 120 * 120 * 80 + 2000])
def test_a_full_disk_loses_nothing(earlier, room):
    with room_for(room), pytest.raises(condsim.OutputError, match=r"result\.tif.*could not be written"):
        condsim.simulate(**JOB, outputs=Outputs(earlier, earlier.with_name("mean.tif")))
    assert_untouched(earlier)


def test_a_kill_leaves_nothing_that_passes_for_a_result(earlier, tmp_path):
    script = f"""
import os, condsim
feedback = condsim.Feedback(on_progress=lambda done: done > 0.5 and os.kill(os.getpid(), 9))
outputs = condsim.Outputs({str(earlier)!r})
condsim.simulate(None, condsim.Grid(0, 0, 1, 200, 200), "1 sph(9)", seed=1, outputs=outputs, feedback=feedback)
"""
    environment = {**os.environ, "PYTHONPATH": str(link_package(tmp_path / "packages"))}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == -9
    assert earlier.read_bytes() == b"an earlier result"
    assert {path.suffix for path in earlier.parent.iterdir() if path != earlier} == {".partial"}


def test_overwriting_drops_stale_statistics_and_style(earlier):
    for name in ("result.tif.aux.xml", "result.tif.ovr", "result.qml"):
        earlier.with_name(name).write_text("<qgis><rasterrenderer/></qgis>")
    earlier.with_name("mean.qml").write_text("<qgis>the style of mean.gpkg</qgis>")
    condsim.simulate(**JOB, outputs=Outputs(earlier, earlier.with_name("mean.tif")))
    assert sorted(path.name for path in earlier.parent.iterdir()) == ["mean.qml", "mean.tif", "result.tif"]


def test_two_runs_at_once_do_not_disturb_each_other(tmp_path):
    def run(seed):
        condsim.simulate(
            scattered(30, 120),
            **{**JOB, "seed": seed},
            outputs=Outputs(tmp_path / f"{seed}.tif", tmp_path / "same.tif", report=tmp_path / f"{seed}.html"),
        )

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, (1, 2)))
    alone = [condsim.simulate(scattered(30, 120), **{**JOB, "seed": seed}).values for seed in (1, 2)]
    assert all(np.array_equal(read(tmp_path / f"{seed}.tif"), values) for seed, values in zip((1, 2), alone))
    assert any(np.allclose(read(tmp_path / "same.tif")[0], values.mean(axis=0), atol=1e-5) for values in alone)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"samples": Samples(scattered(20, 9).coordinates, np.full(20, 3.0))}, "no variation"),
        ({"samples": scattered(5, 9)}, "too few to fit"),
        ({"samples": Samples([[0, 0]], [np.nan])}, "No sample has"),
        ({"samples": None}, "nothing to fit"),
        ({"grid": condsim.Grid(5000, 5000, 1, 10, 10)}, "nowhere near"),
        ({"grid": condsim.Grid(0, 10, 1, 10, 10, "EPSG:4326")}, "longitude and latitude"),
        ({"grid": condsim.Grid.from_extent((0, 10, 0, 10), 1e-6)}, r"TB|PB.*a CELL_SIZE of 0\.00"),
        ({"grid": square(10).with_levels(0, 5, 1)}, "no heights"),
        ({"realizations": 0}, "REALIZATIONS"),
        ({"realizations": 70_000, "outputs": Outputs("a.tif")}, "65,535"),
        ({"grid": square(8000), "realizations": 60_000, "outputs": Outputs("a.tif")}, "is free|of memory"),
        ({"outputs": Outputs("a.png")}, "ends in .tif"),
        ({"outputs": Outputs("a.tif", "./a.tif")}, "also OUTPUT"),
        ({"outputs": Outputs("in.tif"), "method": condsim.GSGS(trend=["in.tif"])}, "also an input"),
        ({"outputs": Outputs("in.tif/a.tif")}, "cannot be written"),
    ],
)
def test_impossible_input_is_refused_before_any_file_is_made(changes, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("in.tif", np.eye(10), (0, 1, 0, 10, 0, -1))
    with pytest.raises(InputError, match=words):
        condsim.simulate(**{"samples": scattered(20, 9), "grid": square(10), "seed": 1, **changes})
    assert os.listdir() == ["in.tif"]


@pytest.mark.parametrize("transform", ["normal", "none"])
@pytest.mark.parametrize(("origin", "spacing", "unit"), [(1e7, 0.1, 1), (0, 1, 1e-9), (0, 1000, 1e12)])
def test_extreme_magnitudes_give_the_same_maps(transform, origin, spacing, unit):
    samples, settings = (
        scattered(40, 30),
        {"realizations": 3, "seed": 1, "distribution": condsim.Distribution(transform)},
    )
    plain = condsim.simulate(samples, square(30), "0.1 nug + 0.9 sph(12)", **settings).values
    moved, sill = (
        Samples(origin + samples.coordinates * spacing, samples.values * unit),
        unit**2 if transform == "none" else 1,
    )
    grid = condsim.Grid(origin, origin + 30 * spacing, spacing, 30, 30)
    assert condsim.simulate(
        moved, grid, f"{0.1 * sill} nug + {0.9 * sill} sph({12 * spacing})", **settings
    ).values / unit == pytest.approx(plain, abs=2e-3)
    assert np.isfinite(condsim.simulate(moved, grid, **settings).values).all()


@pytest.mark.parametrize("model", [None, "1 sph(12)", "1 gau(12)"])
@pytest.mark.parametrize("conditioning", ["two-step", "direct"])
def test_repeated_and_nearly_repeated_locations(model, conditioning):
    grid = square(30)
    base = sampled(grid, field(grid, "1 sph(12)", 1), 60)
    places = np.vstack(
        [base.coordinates, base.coordinates[:2], base.coordinates[2:6] + [[1e-9], [1e-5], [1e-3], [1e-2]]]
    )
    samples = Samples(places, np.concatenate([base.values, base.values[:6] + [0, 1, 1, 1, 1, 1]]))
    result = condsim.simulate(
        samples,
        grid,
        model,
        realizations=5,
        seed=1,
        distribution=RAW,
        settings=condsim.Settings(conditioning=conditioning),
    )
    assert result.samples_used == 63
    assert "Merged 6 samples at 3 repeated locations" in " ".join(result.notes)
    assert result.values.reshape(5, -1)[0, grid.locate(places[:3])] == pytest.approx(base.values[:3] + [0, 0.5, 0.5])
    assert np.abs(result.values).max() < 7


@pytest.mark.parametrize("slope", [0, 0.7])
def test_points_on_a_line(slope, tmp_path):
    along = np.linspace(0, 100, 40)
    samples = Samples(np.column_stack([along, slope * along]), np.sin(along / 9))
    result = condsim.simulate(
        samples,
        realizations=50,
        outputs=Outputs(mean=tmp_path / "m.tif", std=tmp_path / "s.tif", report=tmp_path / "r.html"),
        seed=1,
    )
    maps = condsim.krige(samples, snap=True)
    # Kriging mixes 64 draws. Few cells would depart from the realizations by five errors of the two means.
    allowed = 5 * read(tmp_path / "s.tif")[0] * np.sqrt(1 / 50 + 1 / 64)
    assert np.all(np.abs(read(tmp_path / "m.tif")[0] - maps.mean) <= allowed + 1e-6)
    assert np.all(np.abs(maps.mean) < 1 + maps.std)  # a smooth field runs on past the samples' top, but not surely
    assert result.samples_used == 40


@pytest.mark.parametrize("shape", [(1, 1), (40, 1), (1, 40)])
def test_one_realization_on_a_thin_grid_with_a_report(shape, tmp_path):
    outputs = Outputs(std=tmp_path / "s.tif", report=tmp_path / "r.html")
    result = condsim.simulate(
        scattered(20, 30), condsim.Grid(0, 30, 1, *shape), realizations=1, outputs=outputs, seed=1
    )
    assert not read(tmp_path / "s.tif").any()
    assert any("One realization" in warning for warning in result.warnings)


def test_names_stay_text_in_reports_tables_and_file_names(tmp_path):
    names = ["<script>alert(1)</script> $\\x$", "=cmd|../../b"]
    first, second = (
        dataclasses.replace(scattered(30, 20), values=np.random.default_rng(k).normal(size=30), name=name)
        for k, name in enumerate(names)
    )
    outputs = Outputs(report=tmp_path / "r.html", extra=tmp_path / "extra")
    condsim.simulate(
        first, square(20), method=condsim.Cosimulation(extra=[second]), realizations=2, outputs=outputs, seed=1
    )
    condsim.fit_variogram(first, [second], report=tmp_path / "v.html", table=tmp_path / "v.csv")
    for page in ("r.html", "v.html"):
        text = (tmp_path / page).read_text(encoding="utf-8")
        assert "<script" not in text
        assert "&lt;script&gt;" in text
    assert ",=cmd" not in (tmp_path / "v.csv").read_text(encoding="utf-8")
    assert sorted(os.listdir(tmp_path / "extra")) == ["cmd_b.tif", "cmd_b_mean.tif", "cmd_b_std.tif"]


@pytest.mark.usefixtures("backend")
def test_compression_keeps_the_values_and_notices_a_full_disk(earlier):
    job = {**JOB, "grid": dataclasses.replace(square(120), mask=np.tri(120) > 0), "seed": 1}
    with room_for(1_000_000), pytest.raises(condsim.OutputError):
        condsim.simulate(**job, outputs=Outputs(earlier, compress=True))
    assert_untouched(earlier)
    condsim.simulate(**job, outputs=Outputs(earlier, compress=True))
    values = condsim.simulate(**job).values
    assert np.array_equal(read(earlier), values, equal_nan=True)
    assert earlier.stat().st_size < 0.55 * values.nbytes


def test_no_password_in_a_rasters_address_reaches_the_metadata(tmp_path):
    rasterio = pytest.importorskip("rasterio")
    grid, address = square(8), str(tmp_path / "password=swordfish")
    condsim.simulate(None, grid, "1 sph(5)", realizations=1, seed=1, outputs=Outputs(tmp_path / "trend.tif"))
    os.rename(tmp_path / "trend.tif", address)
    for method in (condsim.GSGS(mean=address), condsim.GSGS(trend=[address])):
        outputs = Outputs(tmp_path / "a.tif")
        condsim.simulate(scattered(20, 8), grid, "1 sph(5)", method=method, realizations=1, seed=1, outputs=outputs)
        with rasterio.open(tmp_path / "a.tif") as stack:
            assert "swordfish" not in str(stack.tags())


def test_a_sample_without_a_place_does_not_count_as_within_the_grid():
    samples = Samples([[12, 1], [13, 5], [np.nan, np.nan]], [1.0, 2.0, 3.0])
    grid = condsim.Grid.from_extent((-4, 4, -4, 4), 1)
    result = condsim.simulate(samples, grid, "1 sph(20)", realizations=1, seed=1, distribution=RAW)
    assert any("No sample lies within the grid" in warning for warning in result.warnings)
