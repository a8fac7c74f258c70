"""Depths, the ground and the units of heights, as the algorithms read them."""

import numpy as np
import pytest
from oracle import read
from osgeo import gdal, osr
from qgis.core import QgsProcessingException, QgsVectorLayer
from running import layer, same

import condsim
from condsim.core.raster.stack import read_grid

WEST, SOUTH = 500_000, 5_700_000
SITE = {"CRS": "EPSG:32631", "EXTENT": f"{WEST},{WEST + 100},{SOUTH},{SOUTH + 100}", "CELL_SIZE": 10}
MODEL = {"FIELD": "v", "VARIOGRAM": "0.05 nugget + 1 spherical(200, 200, 1)"}
PLACES = np.random.default_rng(1).uniform(5, 95, (12, 2)) + np.array([WEST, SOUTH])
TOPS = (0.0, 0.2, 0.4, 0.6, 0.8)


def slope(x):
    return 20 + 0.05 * (x - WEST)


def value(number, top):
    return 10 - 8 * top + 0.11 * number


def table(path, header, cells):
    """Twelve profiles whose values fall with depth. `cells` gives the further columns from a sample's x and top."""
    rows = [
        ",".join(map(str, (x, y, value(number, top), *cells(x, top))))
        for number, (x, y) in enumerate(PLACES)
        for top in TOPS
    ]
    path.write_text("\n".join([f"x,y,v,{header}", *rows]), encoding="utf-8")
    return path


def raster(path, planes):
    planes = np.reshape(planes, (-1, 10, 10))
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), 10, 10, len(planes), gdal.GDT_Float32)
    dataset.SetGeoTransform((WEST, 10, 0, SOUTH + 100, 0, -10))
    dataset.SetProjection(osr.GetUserInputAsWKT(SITE["CRS"]))
    for band, plane in enumerate(planes, 1):
        dataset.GetRasterBand(band).WriteArray(plane)
    del dataset
    return path


@pytest.fixture
def ground(tmp_path):
    return raster(tmp_path / "ground.tif", np.tile(slope(WEST + 5 + 10 * np.arange(10)), (10, 1)))


@pytest.fixture
def depths(tmp_path):
    path = table(tmp_path / "depths.csv", "a,b", lambda x, top: (top, round(top + 0.2, 1)))
    return {"INPUT": path, "DEPTH_FIELD": "a", "DEPTH_TO_FIELD": "b"}


@pytest.fixture
def heights(tmp_path):
    return {"INPUT": table(tmp_path / "heights.csv", "z", lambda x, top: [slope(x) - top - 0.1]), "Z_FIELD": "z"}


def kriged(run, **parameters):
    path = run("kriging", **{**SITE, **MODEL, "OUTPUT_MEAN": run.folder / "mean.tif", **parameters})["OUTPUT_MEAN"]
    return read(path), read_grid(path)


def warned(run, words):
    return any(words in warning for warning in run.log.warnings)


@pytest.mark.parametrize(
    ("header", "cells", "step"),
    [
        ("depth", lambda top: [top + 0.1], 0.2),
        ("depth", lambda top: [-top - 0.1], 0.2),
        ("top_cm,bottom_cm", lambda top: [100 * top, 100 * top + 20], 20),
        ("top (m),bottom (cm)", lambda top: [top, 100 * top + 20], 0.2),
        ("depth (cm below ground)", lambda top: [100 * top + 10], 20),
        ("DepthDm", lambda top: [10 * top + 1], 2),
        ("depth_ft_bgs", lambda top: [(top + 0.1) / 0.3048], 0.2 / 0.3048),
        ("layer", lambda top: [f"{100 * top:.0f}-{100 * top + 20:.0f} cm"], 20),
        ("depth", lambda top: [f"{1000 * top + 100:.0f} mm"], 200),
    ],
)
def test_depths_count_down_from_the_surface_in_any_form(run, tmp_path, header, cells, step):
    path = table(tmp_path / "a.csv", header, lambda x, top: cells(top))
    fields = dict(zip(("DEPTH_FIELD", "DEPTH_TO_FIELD"), header.split(",")))
    mean, grid = kriged(run, INPUT=path, Z_STEP=step, **fields)
    assert grid.in_depths
    assert grid.depths == pytest.approx(np.add(TOPS, 0.1))
    assert mean.mean(axis=(1, 2)) == pytest.approx([value(5.5, top) for top in TOPS], abs=0.5)
    samples = condsim.read_samples(path, "v", **dict(zip(("depth", "depth_to"), header.split(","))))
    assert samples.coordinates[:5, 2] == pytest.approx(grid.heights)


def test_the_range_of_levels_is_in_depths(run, depths):
    assert kriged(run, **depths, Z_STEP=0.2, Z_MIN=0.2, Z_MAX=0.6)[1].depths == pytest.approx([0.3, 0.5])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Z_FIELD": "a"}, "both given"),
        ({"DEPTH_FIELD": None}, "Give its top"),
        ({"DEPTH_FIELD": "b", "DEPTH_TO_FIELD": "a"}, "end above their top"),
        ({"DEPTH_FIELD": None, "DEPTH_TO_FIELD": None}, "Give Z_FIELD or DEPTH_FIELD"),
        ({"Z_MIN": -1, "Z_MAX": 0}, "count down"),
        ({"Z_MIN": 1, "Z_MAX": 0.2}, "Swap"),
    ],
)
def test_parameters_that_conflict_are_refused(run, depths, changes, words):
    with pytest.raises(QgsProcessingException, match=words):
        kriged(run, **{**depths, **changes}, Z_STEP=0.2)


def test_depths_and_ground_are_idle_in_2d(run, depths, ground):
    kriged(run, **depths, GROUND=ground, VARIOGRAM="1 spherical(200)")
    assert all(warned(run, f"{name} has no effect") for name in ("DEPTH_FIELD", "DEPTH_TO_FIELD", "GROUND"))


@pytest.mark.parametrize(
    ("name", "offset", "looks_like_depths"),
    [("depth", 3, True), ("Tiefe (m)", 3, True), ("z", 0.1, True), ("z", 30, False), ("depth", -5, False)],
)
def test_depths_given_as_heights_are_warned_of(run, tmp_path, name, offset, looks_like_depths):
    kriged(run, INPUT=table(tmp_path / "a.csv", name, lambda x, top: [top + offset]), Z_FIELD=name, Z_STEP=0.2)
    assert warned(run, "upside down") == looks_like_depths


@pytest.mark.parametrize(("name", "metres"), [("z (in)", 0.0254), ("z_inches", 0.0254), ("RL (yd)", 0.9144)])
def test_heights_are_converted_from_any_unit_of_length(run, tmp_path, name, metres):
    path = table(tmp_path / "a.csv", name, lambda x, top: [-top / metres])
    grid = kriged(run, INPUT=path, Z_FIELD=name, Z_STEP=0.2 / metres)[1]
    assert (grid.z_step, grid.levels) == pytest.approx((0.2, 4))
    assert condsim.read_samples(path, "v", z=name).coordinates[:5, 2] == pytest.approx(np.negative(TOPS))


def test_unequal_lengths_are_warned_of(run, tmp_path, depths):
    kriged(run, **depths, Z_STEP=0.2)
    assert not warned(run, "lengths differ")
    table(depths["INPUT"], "a,b", lambda x, top: (top, top + (1 if top == 0.8 else 0.2)))
    assert kriged(run, **depths, Z_STEP=0.2)[1].levels == 9
    assert warned(run, "lengths differ")


def test_the_air_has_no_data_and_the_levels_reach_the_highest_ground(run, heights, ground, tmp_path):
    mean, grid = kriged(run, **heights, GROUND=ground, Z_STEP=0.5, OUTPUT_BEYOND=tmp_path / "beyond.tif")
    assert grid.top == pytest.approx(slope(WEST + 95))
    in_air = grid.heights[:, None, None] > read(ground)
    assert 0.3 < in_air.mean() < 0.6
    assert np.array_equal(np.isnan(mean), in_air)
    assert np.array_equal(np.isnan(read(tmp_path / "beyond.tif")), in_air)
    assert not warned(run, "GROUND")


@pytest.mark.parametrize(("shift", "words"), [(-3, "above GROUND"), (100, "cuts off nothing"), (np.nan, "no value in")])
def test_a_ground_that_does_not_fit_is_warned_of(run, heights, ground, tmp_path, shift, words):
    shifted = read(ground) + (np.where(np.eye(10), shift, 0) if np.isnan(shift) else shift)
    kriged(run, **heights, GROUND=raster(tmp_path / "shifted.tif", shifted), Z_STEP=0.5)
    assert warned(run, words)


def test_with_depths_the_ground_changes_no_value(run, depths, ground):
    without = kriged(run, **depths, Z_STEP=0.2)[0]
    mean, grid = kriged(run, **depths, Z_STEP=0.2, GROUND=ground)
    assert same(mean, without)
    assert grid.ground == pytest.approx(read(ground)[0])


def test_prepared_samples_need_no_field_named(run, tmp_path, depths):
    fields = "field=location:string&field=depth_from:double&field=depth_to:double&field=ground:double&field=v:double"
    rows = [
        (f"POINT({x} {y})", f"BH{number}", top, top + 0.2, float(slope(x)), value(number, top))
        for number, (x, y) in enumerate(PLACES)
        for top in TOPS
    ]
    prepared = layer(f"Point?crs=EPSG:32631&{fields}", rows)
    named = kriged(run, **depths, Z_STEP=0.2)[0]
    mean, grid = kriged(run, INPUT=prepared, Z_STEP=0.2)
    assert same(mean, named, 1e-4)
    assert run.said("'depth_from' and 'depth_to'")
    assert run.said("interpolated from the samples' field 'ground'")
    assert grid.ground[5, 5] == pytest.approx(slope(WEST + 55))
    kriged(run, INPUT=prepared, VARIOGRAM="1 spherical(200)")
    assert warned(run, "Give Z_STEP")


def test_other_layers_and_outputs_follow_the_depths(run, depths, heights, ground, tmp_path):
    job = {**depths, **MODEL, "CRS": SITE["CRS"], "OUTPUT": tmp_path / "errors.gpkg"}
    for test in (depths["INPUT"], heights["INPUT"]):
        if test == heights["INPUT"]:
            rows = np.loadtxt(test, delimiter=",", skiprows=1).tolist()
            test = layer("PointZ?crs=EPSG:32631&field=v:double", [(f"POINTZ({x} {y} {z})", v) for x, y, v, z in rows])
            with pytest.raises(QgsProcessingException, match="Give GROUND"):
                run("crossvalidate", **job, TEST_INPUT=test)
        result = run("crossvalidate", **job, TEST_INPUT=test, GROUND=ground)
        assert result["RMSE"] < 0.5
        points = [(one.geometry().vertexAt(0), one["depth"]) for one in QgsVectorLayer(result["OUTPUT"]).getFeatures()]
        assert sorted({round(depth, 3) for _, depth in points}) == pytest.approx(np.add(TOPS, 0.1))
        assert [point.z() + depth for point, depth in points] == pytest.approx(
            [slope(point.x()) for point, _ in points]
        )
        job["OUTPUT"] = tmp_path / "more.gpkg"


def test_targets_take_their_depths_and_get_no_value_in_the_air(run, depths, heights, ground, tmp_path):
    targets, place = tmp_path / "targets.csv", f"{WEST + 50},{SOUTH + 50}"
    job = {**MODEL, "CRS": SITE["CRS"], "TARGETS": targets, "GROUND": ground}
    targets.write_text(f"x,y,depth,z\n{place},0.1,22.4\n{place},0.9,30\n")
    output = run("points", **depths, **job, OUTPUT=tmp_path / "depths.gpkg")["OUTPUT"]
    features = list(QgsVectorLayer(output).getFeatures())
    assert [one["mean"] for one in features] == pytest.approx([value(5.5, 0), value(5.5, 0.8)], abs=0.8)
    assert [one.geometry().vertexAt(0).z() for one in features] == pytest.approx([22.4, 21.6])
    output = run("points", **heights, **job, OUTPUT=tmp_path / "heights.gpkg")["OUTPUT"]
    assert [isinstance(one["mean"], float) for one in QgsVectorLayer(output).getFeatures()] == [True, False]
    assert warned(run, "1 points of TARGETS lie above the ground")


def test_a_template_with_a_band_for_each_level_masks_each(run, heights, tmp_path):
    body = np.arange(10) < 2 * np.arange(1, 6)[:, None, None] + np.zeros((10, 1))
    template = raster(tmp_path / "body.tif", np.where(body, 1, np.nan))
    job = {**heights, "TEMPLATE": template, "EXTENT": None, "CELL_SIZE": None, "Z_MIN": 20, "Z_MAX": 25}
    assert np.array_equal(np.isfinite(kriged(run, **job, Z_STEP=1)[0]), body)
    assert np.array_equal(
        condsim.read_template(template, condsim.read_template(template).with_levels(20, 25, 1)).mask, body
    )
    ours = (tmp_path / "mean.tif").rename(tmp_path / "ours.tif")
    assert np.array_equal(np.isfinite(kriged(run, **{**job, "TEMPLATE": ours}, Z_STEP=0.5)[0]), body.repeat(2, axis=0))
    assert np.isfinite(kriged(run, **job, Z_STEP=0.5)[0]).all()
    assert warned(run, "a level for each band")


def test_zones_are_measured_by_depth(run, depths, ground, tmp_path):
    values = run.stack(**depths, **SITE, **MODEL, Z_STEP=0.2, GROUND=ground).reshape(3, 5, 10, 10)
    east, north = WEST + 100, SOUTH + 100
    outline = f"POLYGON(({WEST} {SOUTH}, {east} {SOUTH}, {east} {north}, {WEST} {north}, {WEST} {SOUTH}))"
    zones = layer("Polygon?crs=EPSG:32631", [(outline,)])
    result = run(
        "zonalrisk", INPUT=tmp_path / "stack.tif", ZONES=zones, THRESHOLD=7, OUTPUT_LEVELS=tmp_path / "levels.gpkg"
    )
    rows = list(QgsVectorLayer(result["OUTPUT_LEVELS"]).getFeatures())
    assert [row["depth_from"] for row in rows] == list(TOPS)
    assert [row["area_mean"] for row in rows] == pytest.approx(20 * np.sum(values > 7, axis=(2, 3)).mean(axis=0))
