"""The rules of Windows and macOS, and the libraries that their installers ship, imitated."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from environment import link_package
from oracle import RAW, read, scattered, square, windows_files

import condsim
from condsim import Outputs
from condsim.core.base import blas_threads, libraries, parallel
from condsim.core.report.page import Page
from condsim.core.report.plots import show_map
from condsim.core.variogram.experimental import Pairs

JOB = {"grid": square(20), "variogram": "1 sph(9)", "realizations": 3, "seed": 1}


def python(script, folder, **environment):
    environment = {**os.environ, "PYTHONPATH": str(link_package(folder / "packages")), **environment}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, cwd=folder)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_blas_is_kept_to_one_thread_without_threadpoolctl(tmp_path):
    script = """
import ctypes, sys
sys.modules["threadpoolctl"] = None
import condsim, scipy.linalg
paths = {line.split()[-1] for line in open("/proc/self/maps") if "openblas" in line.rpartition("/")[2]}
names = [f"{a}openblas_get_num_threads{b}" for a in ("", "scipy_") for b in ("", "64_")]
getters = [getattr(ctypes.CDLL(path), name) for path in paths for name in names if hasattr(ctypes.CDLL(path), name)]
seen = set()
feedback = condsim.Feedback(on_progress=lambda done: done > 0.3 and seen.update(get() for get in getters))
before = max(get() for get in getters)
condsim.simulate(None, condsim.Grid(0, 0, 1, 50, 50), "1 sph(9)", seed=1, feedback=feedback)
print(before, *seen, min(get() for get in getters))
"""
    before, *during, after = python(script, tmp_path, OPENBLAS_NUM_THREADS="2")
    assert (during, after) == (["1"], before)


def test_a_blas_that_cannot_be_limited_is_called_from_one_thread(monkeypatch):
    monkeypatch.setattr(blas_threads, "_FUNCTIONS", [])
    monkeypatch.setattr(parallel, "blas_libraries", blas_threads.blas_libraries.__wrapped__)
    assert parallel.thread_count(8) == 1


def test_on_windows_every_loaded_library_is_searched(monkeypatch):
    found = blas_threads.blas_libraries()
    loaded = [line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines() if "openblas" in line]
    monkeypatch.setattr(blas_threads, "_windows_modules", lambda: [None, *blas_threads._handles(sorted(set(loaded)))])
    monkeypatch.setattr(sys, "platform", "win32")
    windows = blas_threads.blas_libraries.__wrapped__()
    assert (windows.safe, len(windows.controls)) == (True, len(found.controls))


def test_nothing_large_goes_to_numpy_s_lapack(monkeypatch, tmp_path):
    sizes = []

    def watched(function):
        return lambda matrix, *more, **options: (
            sizes.append(min(np.shape(matrix)[-2:])),
            function(matrix, *more, **options),
        )[1]

    for name in ("cholesky", "solve", "inv", "eigh", "svd", "lstsq", "qr", "slogdet"):
        monkeypatch.setattr(np.linalg, name, watched(getattr(np.linalg, name)))
    samples, settings = scattered(120, 40), condsim.Settings(kriging="ordinary", conditioning="direct")
    condsim.simulate(samples, square(40), realizations=2, outputs=Outputs(report=tmp_path / "a.html"), seed=1)
    condsim.simulate(samples, square(40), "1 sph(9)", realizations=2, distribution=RAW, settings=settings, seed=1)
    condsim.simulate_points(square(9).coordinates(), "1 sph(9)", decomposition="root", seed=1)
    assert 0 < max(sizes) < 40


def test_pairs_of_many_samples_with_32_bit_integers(monkeypatch):
    places, made = np.random.default_rng(0).random((60_000, 2)), np.random.default_rng
    wanted = Pairs.among(places)

    class Narrow:
        def __init__(self, seed):
            self.permutation = lambda count: made(seed).permutation(count).astype(np.int32)

    monkeypatch.setattr(np.random, "default_rng", Narrow)
    assert np.array_equal(Pairs.among(places).offsets, wanted.offsets)


@pytest.fixture
def earlier(tmp_path):
    """The outputs of an earlier run, and a function that says whether its files are all as they were."""
    outputs = Outputs(*(tmp_path / f"{name}.tif" for name in ("stack", "mean", "std")))
    condsim.simulate(**JOB, outputs=outputs)
    (tmp_path / "stack.tif.ovr").write_text("overviews")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    return outputs, lambda: {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_file_that_is_held_is_refused_before_the_work(earlier):
    (outputs, intact), progress = earlier, []
    with windows_files(), open(outputs.mean), pytest.raises(condsim.OutputError, match=r"mean\.tif.*Close any program"):
        condsim.simulate(**JOB, outputs=outputs, feedback=condsim.Feedback(on_progress=progress.append))
    assert intact()
    assert progress == []


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("name", ["mean.tif", "std.tif", "stack.tif.ovr"])
def test_a_file_that_is_opened_meanwhile_leaves_all_as_they_were(earlier, tmp_path, monkeypatch, name, links):
    (outputs, intact), held = earlier, []
    if not links:
        monkeypatch.setattr(os, "link", lambda *_: os.stat(tmp_path / "no links"))
    feedback = condsim.Feedback(on_progress=lambda _: held.append(os.open(tmp_path / name, os.O_RDONLY)))
    with windows_files(), pytest.raises(condsim.OutputError, match=name):
        condsim.simulate(**JOB, outputs=outputs, feedback=feedback)
    list(map(os.close, held))
    assert intact()


def test_no_file_of_a_run_is_left_open(earlier, backend):
    with windows_files():
        condsim.simulate(**JOB, outputs=earlier[0])
    assert read(earlier[0].mean)[0] == pytest.approx(read(earlier[0].stack).mean(axis=0), abs=1e-5)


def test_a_protected_folder_is_refused_at_once(tmp_path, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(condsim.InputError, match="folder that you may write to"):
        condsim.simulate(**JOB, outputs=Outputs(tmp_path / "a.tif"))


def test_a_rasterio_that_knows_no_crs_gives_way_to_gdal(tmp_path):
    pytest.importorskip("osgeo.gdal")
    script = """
import rasterio.crs, rasterio.errors, condsim
class Lost:
    def from_user_input(text):
        raise rasterio.errors.CRSError("proj.db comes from another PROJ installation")
rasterio.crs.CRS = Lost
condsim.simulate(None, condsim.Grid(0, 0, 1, 9, 9, "EPSG:32631"), "1 sph(9)", seed=1, outputs=condsim.Outputs("a.tif"))
print("32631" in condsim.read_template("a.tif").crs)
"""
    assert python(script, tmp_path, PYTHONWARNINGS="error::FutureWarning") == ["True"]


@pytest.mark.parametrize(
    ("system", "words"), [("win32", "OSGeo4W"), ("darwin", "install QGIS again"), ("linux", "python3-scipy")]
)
def test_a_half_broken_scipy_gets_its_system_s_advice(monkeypatch, system, words):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    monkeypatch.setitem(sys.modules, "qgis.core", sys.modules.get("qgis.core", sys))
    monkeypatch.setattr(sys, "platform", system)
    with pytest.raises(condsim.CondsimError, match=rf"SciPy is installed, but.*scipy\.optimize.*{words}"):
        libraries.require_libraries()


def test_colour_bars_keep_clear_of_the_maps():
    """This bites under Matplotlib 3.3, with `scripts/test.sh --oldest`."""
    panels = []

    def draw(axes):
        panels.extend(axes)
        for one in axes:
            show_map(one, square(20), np.arange(400.0), "a map")

    Page("", condsim.Feedback()).figure(draw, 4, "", 2)
    bars = [axes.get_position() for axes in panels[0].figure.axes if axes not in panels]
    assert len(bars) == 4
    assert not any(bar.overlaps(axes.get_position()) for bar in bars for axes in panels)
