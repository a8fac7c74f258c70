"""Scripts written against a release, and what was stored with it, keep working."""

import json

import numpy as np
import pytest
import rasterio
import released
from oracle import read

import condsim

FOLDER = released.HERE / "0.1.0"
JOBS = released.seeded_jobs(condsim)


def stored(name):
    with np.load(FOLDER / "values.npz") as values:
        return values[name]


def listed(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", JOBS)
def test_seeded_values_are_those_of_the_release(name):
    assert released.seeded_values(condsim, JOBS[name]) == pytest.approx(stored(name), rel=1e-3, abs=1e-3, nan_ok=True)


def test_kriging_validation_and_points_are_those_of_the_release():
    for name, values in released.other_values(condsim).items():
        assert values == pytest.approx(stored(name), rel=1e-5, abs=1e-6)


def test_released_calls_still_fit():
    today = released.signatures(condsim)
    for name, arguments in listed("python").items():
        positional = [argument for argument in arguments if not argument[1]]
        assert today[name][: len(positional)] == positional
        assert [argument for argument in arguments if argument not in today[name]] == []
        assert all(optional for *_, optional in (new for new in today[name] if new not in arguments))


def test_variogram_texts_mean_what_they_did():
    for text, (written, semivariances) in listed("variograms").items():
        for model in map(condsim.parse_variogram, (text, written)):
            assert str(model) == written
            assert model.semivariance(released.OFFSETS).ravel() == pytest.approx(semivariances, rel=1e-9)


@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize(("name", "thickness"), [("mask", 1), ("3d", 2)])
def test_stacks_open_whole(name, thickness, tmp_path):
    path, values = FOLDER / f"{name}.tif", stored(name)[0]
    assert condsim.summarize(path, condsim.Outputs(mean=tmp_path / "mean.tif")) == 2
    assert read(tmp_path / "mean.tif").ravel() == pytest.approx(values.mean(axis=0).ravel(), rel=1e-5, nan_ok=True)
    totals = thickness * np.nansum(values[..., 2:8, 2:10].reshape(2, -1), axis=1)
    assert condsim.zonal_risk(path, [condsim.Zone("a", [[released.ZONE]])]).totals[0] == pytest.approx(totals)


@pytest.mark.parametrize("name", ["mask", "3d"])
def test_the_metadata_of_a_stack_repeats_its_run_and_is_still_written(name, tmp_path):
    with rasterio.open(FOLDER / f"{name}.tif") as old:
        tags, bands, values = old.tags(), old.descriptions, old.read()
    settings = json.loads(tags.pop("SETTINGS"))
    known = {key: value for key, value in settings.items() if key in condsim.Settings.__dataclass_fields__}
    job = {**JOBS[name], "variogram": tags["VARIOGRAM"], "seed": int(tags["SEED"])}
    condsim.simulate(**job, settings=condsim.Settings(**known), outputs=condsim.Outputs(tmp_path / "new.tif"))
    del tags["CONDSIM_VERSION"]
    with rasterio.open(tmp_path / "new.tif") as new:
        assert new.read() == pytest.approx(values, rel=1e-3, abs=1e-3, nan_ok=True)
        assert new.descriptions == bands
        assert tags.items() <= new.tags().items()
        assert settings.items() <= json.loads(new.tags()["SETTINGS"]).items()
