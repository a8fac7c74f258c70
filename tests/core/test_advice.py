"""The warning of settings that spoil the covariance, and the advice to keep good ones."""

import dataclasses
import json

import numpy as np
import pytest
import rasterio
from oracle import RAW, scattered, square

import condsim
from condsim import GSGS, SGS, Settings
from condsim.core.assess.accuracy import screening, sweep

GRID = condsim.Grid.from_extent((0, 600, 0, 600), 10)
CUBE = square(9).with_levels(0, 6, 1)
NAMES = ("SEARCH_RADIUS", "NEIGHBOURS", "GROUP_SIZE", "PATH", "SEPARATE_NUGGET")


def named(method, settings, model="1 sph(400)", grid=GRID, samples=None):
    """The parameters that a run warns of."""
    found = condsim.simulate(samples, grid, model, method=method, settings=settings, realizations=1, seed=1)
    warnings = " ".join(warning for warning in found.warnings if "will not follow the variogram" in warning)
    return [name for name in NAMES if name in warnings]


@pytest.mark.parametrize(
    ("method", "settings", "names"),
    [
        (SGS(), Settings(search_radius=30), ["SEARCH_RADIUS"]),
        (SGS(), Settings(search_radius=30, neighbours=24), ["SEARCH_RADIUS"]),
        (SGS(), Settings(neighbours=4), ["NEIGHBOURS"]),
        (GSGS(), Settings(path="spiral"), ["PATH"]),
        (GSGS(), Settings(group_size=400, neighbours=20), ["NEIGHBOURS", "GROUP_SIZE"]),
        (condsim.PField(), Settings(neighbours=4), ["NEIGHBOURS"]),
        (SGS(), Settings(path="random", neighbours=32), []),
        (SGS(), Settings(search_radius=450), []),
        (GSGS(), Settings(neighbours=50), []),
    ],
)
def test_a_run_names_the_settings_that_spoil_it(method, settings, names):
    assert named(method, settings, samples=scattered(20, 600)) == names


def test_errors_that_pile_up_along_rows_are_seen_on_a_fine_grid():
    assert named(SGS(), Settings(path="rowwise", neighbours=36), "1 exp(60)", square(80)) == ["PATH"]


def test_groups_do_not_hide_a_short_radius_on_a_grid_of_several_ranges():
    assert named(GSGS(), Settings(search_radius=6), "1 sph(40)", square(150)) == ["SEARCH_RADIUS"]


def test_every_kind_of_field_is_examined():
    short, samples, grid = Settings(search_radius=2, group_size=1), scattered(40, 20), square(20)
    types = GSGS(domains=condsim.Domains(1 + (np.arange(400).reshape(20, 20) >= 200)))
    full = condsim.Cosimulation(extra=[dataclasses.replace(scattered(40, 20, 1), name="other")], cokriging="full")
    matrices = "[0.1, 0; 0, 0.1] nug + [0.1, 0; 0, 0.1] sph(1.5) + [0.8, 0.4; 0.4, 0.8] sph(15)"
    assert named(types, short, "1 sph(15)", grid, samples) == ["SEARCH_RADIUS"]
    assert named(full, short, matrices, grid, samples) == ["SEARCH_RADIUS"]
    assert named(SGS(), short, "1 sph(8)", CUBE) == ["SEARCH_RADIUS"]
    assert named(SGS(), Settings(path="outward", neighbours=3), "1 sph(15)", grid, samples)
    assert not named(SGS(), short, "1 nug", grid)


@pytest.mark.parametrize(
    ("method", "conditioning"),
    [
        (GSGS(), "automatic"),
        (SGS(), "automatic"),
        (GSGS(), "direct"),
        (GSGS(azimuth=np.full((20, 20), 30.0)), "automatic"),
        (GSGS(mean=np.linspace(-1, 1, 400).reshape(20, 20), self_healing=True), "automatic"),
    ],
)
def test_defaults_are_not_examined_even_when_written_out(method, conditioning, monkeypatch, tmp_path):
    monkeypatch.delattr(screening, "estimate_errors")
    job, stack = (scattered(20, 20), square(20), "0.2 nug + 0.8 sph(10, 5)"), tmp_path / "stack.tif"
    settings = Settings(conditioning=conditioning)
    condsim.simulate(*job, method=method, settings=settings, realizations=1, outputs=condsim.Outputs(stack), seed=1)
    with rasterio.open(stack) as raster:
        stored = json.loads(raster.tags()["SETTINGS"])
    written = Settings(**{name: stored[name] for name in vars(settings) if name in stored})
    condsim.simulate(*job, method=method, settings=written, realizations=1, seed=1)


def test_good_defaults_are_kept_where_little_would_be_saved(monkeypatch, tmp_path):
    monkeypatch.setattr(sweep, "_OTHER_PATHS", {})  # they cost more, and take most of the time
    outputs = condsim.AccuracyOutputs(report=tmp_path / "r.html")
    found = condsim.assess_accuracy(None, square(24), "0.1 nug + 0.9 sph(10)", tolerance=0.012, outputs=outputs, seed=1)
    assert (found.meets_tolerance, found.kept, found.recommended) == (True, True, Settings(neighbours=160))
    assert "These settings are kept" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_real_saving_is_taken_but_not_from_the_nugget():
    found = condsim.assess_accuracy(None, square(20), "0.1 nug + 0.9 sph(8)", tolerance=0.1, seed=1)
    assert (found.kept, found.recommended.separate_nugget) == (False, True)
    assert found.recommended.neighbours < 160


@pytest.mark.parametrize("grid", [square(20), CUBE], ids=["2D", "3D"])
@pytest.mark.parametrize("method", [GSGS(), SGS()], ids=["gsgs", "sgs"])
@pytest.mark.parametrize("conditioning", ["automatic", "direct"])
def test_kept_settings_repeat_the_run(grid, method, conditioning):
    job = {"samples": scattered(15, 6, dimensions=grid.dimensions), "grid": grid, "variogram": "0.1 nug + 0.9 sph(6)"}
    job.update(method=method, distribution=RAW, seed=1, realizations=2)
    given = Settings(conditioning=conditioning)
    kept = condsim.assess_accuracy(**job, settings=given, recommend=False).recommended
    assert kept.neighbours is not None
    assert np.array_equal(*(condsim.simulate(**job, settings=settings).values for settings in (given, kept)))
