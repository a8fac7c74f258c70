"""Scripts written against a release, and what was stored with it, keep working."""

import json

import numpy as np
import pytest
import rasterio
import released
from oracle import read

import condsim

JOBS = {version: released.seeded_jobs(condsim, version) for version in released.VERSIONS}
ZONES = [condsim.Zone("a", [[released.ZONE]])]
every_release = pytest.mark.parametrize("version", released.VERSIONS)
since_0_2_0 = pytest.mark.parametrize("version", released.VERSIONS[1:])


def stored(version, name):
    with np.load(released.HERE / version / "values.npz") as values:
        return values[name]


def listed(version, name):
    return json.loads((released.HERE / version / f"{name}.json").read_text(encoding="utf-8"))


def sums_in_zone(values):
    """Of each realization in `values`, over the cells of `released.ZONE`."""
    return np.nansum(values[..., 2:8, 2:10].reshape(len(values), -1), axis=1)


@pytest.mark.parametrize(("version", "name"), [(version, name) for version in JOBS for name in JOBS[version]])
def test_seeded_values_are_those_of_the_release(version, name):
    today = released.seeded_values(condsim, JOBS[version][name])
    assert today == pytest.approx(stored(version, name), rel=1e-3, abs=1e-3, nan_ok=True)


@every_release
def test_kriging_validation_and_points_are_those_of_the_release(version):
    for name, values in released.other_values(condsim, version).items():
        assert values == pytest.approx(stored(version, name), rel=1e-5, abs=1e-6)


@every_release
def test_released_calls_still_fit(version):
    today = released.signatures(condsim)
    for name, arguments in listed(version, "python").items():
        positional = [argument for argument in arguments if not argument[1]]
        assert today[name][: len(positional)] == positional
        assert [argument for argument in arguments if argument not in today[name]] == []
        assert all(optional for *_, optional in (new for new in today[name] if new not in arguments))


@since_0_2_0
def test_results_keep_their_fields(version):
    today = released.result_names(condsim, released.HERE / version)
    for function, names in listed(version, "results").items():
        assert set(names) - set(today[function]) == set(), function


@every_release
def test_variogram_texts_mean_what_they_did(version):
    for text, (written, semivariances) in listed(version, "variograms").items():
        for model in map(condsim.parse_variogram, (text, written)):
            assert str(model) == written
            assert model.semivariance(released.OFFSETS).ravel() == pytest.approx(semivariances, rel=1e-9)


@since_0_2_0
def test_each_labelled_part_of_a_returned_variogram_is_taken_back(version):
    jobs = released.labelled_jobs(condsim)
    for name, text in listed(version, "labelled").items():
        assert condsim.simulate(**{**jobs[name], "variogram": text}).variogram == text


@every_release
@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize(("name", "thickness"), [("mask", 1), ("3d", 2)])
def test_stacks_open_whole(version, name, thickness, tmp_path):
    path, values = released.HERE / version / f"{name}.tif", stored(version, name)[0]
    assert condsim.summarize(path, condsim.Outputs(mean=tmp_path / "mean.tif")) == 2
    assert read(tmp_path / "mean.tif").ravel() == pytest.approx(values.mean(axis=0).ravel(), rel=1e-5, nan_ok=True)
    assert condsim.zonal_risk(path, ZONES).totals[0] == pytest.approx(thickness * sums_in_zone(values))


@since_0_2_0
@pytest.mark.usefixtures("backend")
def test_a_propagated_stack_opens_whole(version):
    totals = condsim.zonal_risk(released.HERE / version / "propagated.tif", ZONES).totals[0]
    assert totals == pytest.approx(sums_in_zone(stored(version, "mask")[0] ** 2))


@since_0_2_0
@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize(("name", "source", "thickness"), [("blocks", "mask", 1), ("blocks_3d", "3d", 2)])
def test_partial_blocks_keep_the_total_of_their_cells(version, name, source, thickness):
    everywhere = condsim.Zone("all", [[np.array([[-9, -9], [30, -9], [30, 30], [-9, 30]], dtype=float)]])
    totals = condsim.zonal_risk(released.HERE / version / f"{name}.tif", [everywhere]).totals[0]
    assert totals == pytest.approx(thickness * np.nansum(stored(version, source).reshape(2, -1), axis=1), rel=1e-5)


@since_0_2_0
@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize(("name", "thickness"), [("classes", 1), ("classes_3d", 2)])
def test_stacks_of_classes_open_whole(version, name, thickness, tmp_path):
    path, codes = released.HERE / version / f"{name}.tif", stored(version, name)[0]
    has_class = np.array([codes == code for code in (1, 2, 3)])
    assert condsim.summarize(path, condsim.Outputs(probabilities=tmp_path / "chances.tif")) == 2
    assert read(tmp_path / "chances.tif").ravel() == pytest.approx(has_class.mean(axis=1).ravel())
    by_zone = condsim.zonal_risk(path, ZONES)
    assert by_zone.classes == dict(enumerate(sorted(released.CLASSES), 1))
    assert by_zone.areas[:, 0] == pytest.approx(thickness * np.array([sums_in_zone(one) for one in has_class]))


@every_release
@pytest.mark.parametrize("name", ["mask", "3d"])
def test_the_metadata_of_a_stack_repeats_its_run_and_is_still_written(version, name, tmp_path):
    with rasterio.open(released.HERE / version / f"{name}.tif") as old:
        tags, bands, values = old.tags(), old.descriptions, old.read()
    # The samples' values come from exp and sin, whose last bit differs between processors.
    stated = json.loads(tags["SETTINGS"], parse_float=lambda text: pytest.approx(float(text), rel=1e-12))
    settings = json.loads(tags.pop("SETTINGS"))
    known = {key: value for key, value in settings.items() if key in condsim.Settings.__dataclass_fields__}
    job = {**JOBS[version][name], "variogram": tags["VARIOGRAM"], "seed": int(tags["SEED"])}
    condsim.simulate(**job, settings=condsim.Settings(**known), outputs=condsim.Outputs(tmp_path / "new.tif"))
    del tags["CONDSIM_VERSION"]
    with rasterio.open(tmp_path / "new.tif") as new:
        assert new.read() == pytest.approx(values, rel=1e-3, abs=1e-3, nan_ok=True)
        assert new.descriptions == bands
        assert tags.items() <= new.tags().items()
        assert stated.items() <= json.loads(new.tags()["SETTINGS"]).items()
