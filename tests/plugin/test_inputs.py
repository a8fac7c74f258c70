"""Ordinary, untidy input gives the clean result; impossible input is refused by name."""

import shutil
import sys

import numpy as np
import pytest
import rasterio
from environment import MEUSE
from oracle import read, room_for, write
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
)
from rasterio.warp import transform
from running import AREA, DIST, QUICK, ZINC, layer, same

import condsim

ROWS = np.round(np.random.default_rng(0).uniform(1, 99, (30, 3)), 2).tolist()
GRID = {"EXTENT": "0,100,0,100", "CELL_SIZE": 5, "FIELD": "v", "VARIOGRAM": "0.1 nug + 0.9 sph(40)"}


def points(rows=ROWS, kind="double", more=()):
    return layer(f"Point?field=v:{kind}", [*((f"POINT({x} {y})", v) for x, y, v in rows), *more])


@pytest.fixture
def clean(run):
    return run.stack(INPUT=points(), **GRID)


def test_missing_values_and_geometries_are_left_out_and_counted(run, clean):
    more = [
        ("POINT(5 5)", None),
        ("POINT(6 6)", float("nan")),
        (None, 1.0),
        ("POINT EMPTY", 2.0),
        ("POINT(7 7)", -9999.0),
    ]
    assert same(run.stack(INPUT=points(more=more), **GRID, NODATA_VALUE=-9999), clean)
    assert run.said("Left out 5 samples")
    run.stack(INPUT=points(more=more), **GRID)
    assert run.said("looks like a code for missing")


def test_multipoints_with_z_and_m(run):
    rows = [(f"MULTIPOINT ZM(({x} {y} 7 8), ({y} {x} 9 1))", v) for x, y, v in ROWS]
    wanted = run.stack(INPUT=points(ROWS + [[y, x, v] for x, y, v in ROWS]), **GRID)
    assert same(run.stack(INPUT=layer("MultiPointZM?field=v:double", rows), **GRID), wanted)
    assert run.said("30 features have several points")


def test_selections_and_filters(run, clean):
    both = points(more=[("POINT(50 50)", 500.0)])
    QgsProject.instance().addMapLayer(both)
    both.selectByExpression("v < 100")
    assert same(run.stack(INPUT=QgsProcessingFeatureSourceDefinition(both.id(), True), **GRID), clean)
    both.setSubsetString("v < 100")
    assert same(run.stack(INPUT=both, **GRID), clean)
    QgsProject.instance().removeMapLayer(both)


def test_numbers_as_text(run):
    wanted = run.stack(INPUT=points(more=[("POINT(9 9)", 0.5)]), **GRID)
    texts = points(
        [(x, y, f" {v} ".replace(".", ",")) for x, y, v in ROWS],
        "string",
        [("POINT(9 9)", "<0,5"), ("POINT(8 8)", "NA")],
    )
    assert same(run.stack(INPUT=texts, **GRID, BELOW_LIMIT=1), wanted)
    assert run.said("decimal commas")


def meuse_in(crs, meuse):
    samples = meuse()
    return layer(
        f"Point?crs={crs}&field=zinc:double",
        [
            (f"POINT({x!r} {y!r})", v)
            for x, y, v in zip(*transform("EPSG:28992", crs, *samples.coordinates.T), samples.values.tolist())
        ],
    )


def test_every_layer_in_its_own_crs(run, meuse):
    ring = np.array([[179010, 330010], [180990, 330010], [180990, 332990], [179010, 330010]])

    def mask(crs):
        return layer(
            f"Polygon?crs={crs}",
            [("POLYGON((" + ",".join(f"{x} {y}" for x, y in zip(*transform("EPSG:28992", crs, *ring.T))) + "))",)],
        )

    wanted = run.stack("cosimulation", **ZINC, TEMPLATE=DIST, MASK=mask("EPSG:28992"), SECONDARY=[DIST], SNAP=False)
    found = run.stack(
        "cosimulation",
        INPUT=meuse_in("EPSG:4326", meuse),
        FIELD="zinc",
        TEMPLATE=DIST,
        MASK=mask("EPSG:32631"),
        SECONDARY=[DIST],
        SNAP=False,
    )
    assert np.mean(np.isnan(found) != np.isnan(wanted)) < 0.002
    assert np.nanmedian(np.abs(found - wanted)) < 2


def test_longitude_and_latitude_are_simulated_in_metres(run, meuse, tmp_path):
    values = run.stack(
        "cosimulation",
        INPUT=meuse_in("EPSG:4326", meuse),
        FIELD="zinc",
        MASK=AREA,
        EXTENT="5.71,5.77,50.95,51 [EPSG:4326]",
        CELL_SIZE=40,
        SECONDARY=[DIST],
    )
    assert run.said("EPSG:32631")
    assert np.isfinite(values[0]).sum() == pytest.approx(3103, rel=0.02)
    with rasterio.open(tmp_path / "stack.tif") as stack:
        assert (stack.crs.to_epsg(), stack.res) == (32631, (40, 40))


def test_a_geographic_template_is_covered_by_a_metric_grid(run, meuse, tmp_path):
    template = write(
        tmp_path / "t.tif", np.where(np.tri(50) > 0, 1.0, np.nan), (5.72, 0.001, 0, 51, 0, -0.001), "EPSG:4326"
    )
    assert np.isfinite(run.stack(**ZINC, TEMPLATE=template)).mean() == pytest.approx(0.47, abs=0.05)
    assert run.said("cells of 100")


@pytest.mark.parametrize("width", [0.01, 0.3])
def test_across_the_antimeridian(run, tmp_path, width):
    rows = [(f"POINT({((x - 50) * width) % 360 - 180} {-17 + y * width})", v) for x, y, v in ROWS]
    values = run.stack(INPUT=layer("Point?crs=EPSG:4326&field=v:double", rows), FIELD="v", VARIOGRAM=None)
    with rasterio.open(tmp_path / "stack.tif") as stack:
        assert stack.bounds.right - stack.bounds.left == pytest.approx(width * 110 * 107_000, rel=0.15)
        assert stack.crs.is_projected
    assert np.isin(np.float32([v for *_, v in ROWS]), values[0]).sum() >= 29


def test_the_default_crs_of_a_project_does_not_make_local_coordinates_degrees(run):
    job = {**GRID, "INPUT": points([(x / 2, y / 2, v) for x, y, v in ROWS])}
    assert same(run.stack(**{**job, "EXTENT": "0,50,0,50 [EPSG:4326]"}), run.stack(**{**job, "EXTENT": "0,50,0,50"}))


def test_degrees_under_a_projected_label_draw_a_warning(run):
    run.stack(
        INPUT=layer(
            "Point?crs=EPSG:28992&field=v:double", [(f"POINT({5 + x / 1000} {51 + y / 1000})", v) for x, y, v in ROWS]
        ),
        FIELD="v",
    )
    assert run.said("look like degrees")


def test_a_crs_assigned_in_qgis_replaces_the_rasters_own(run, tmp_path):
    with rasterio.open(DIST) as source:
        wrong = QgsRasterLayer(
            write(tmp_path / "d.tif", source.read(), source.transform.to_gdal(), "EPSG:32631", source.nodata)
        )
    wrong.setCrs(QgsCoordinateReferenceSystem("EPSG:28992"))
    assert same(
        run.stack("cosimulation", **ZINC, TEMPLATE=wrong, SECONDARY=[wrong]),
        run.stack("cosimulation", **ZINC, TEMPLATE=DIST, SECONDARY=[DIST]),
    )


def test_masks_with_parts_holes_curves_and_invalid_rings(run):
    shapes = [
        "MULTIPOLYGON(((0 0, 40 0, 40 40, 0 40, 0 0), (10 10, 30 10, 30 30, 10 30, 10 10)), ((50 0, 60 0, 60 10, 50 "
        "10, 50 0)))",
        "POLYGON((0 50, 40 90.1, 40 50, 0 90.1, 0 50))",
        "CURVEPOLYGON(CIRCULARSTRING(60 70, 100 70, 60 70))",
        None,
    ]
    kept = np.isfinite(
        run.stack(EXTENT="0,100,0,100", CELL_SIZE=1, MASK=layer("MultiSurface", [(shape,) for shape in shapes]))[0]
    )
    assert (kept[60:].sum(), kept[:50, :50].sum(), kept[:50, 50:].sum()) == (
        1300,
        pytest.approx(800, abs=40),
        pytest.approx(400 * np.pi, abs=15),
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"MEAN": 470}, "MEAN is 470"),
        ({"TRANSFORM": 1}, "Check its units"),
        ({"VARIOGRAM": "1 sph(0.01)"}, "less than a cell"),
        ({"QUANTILES": "0.1,0.9", "OUTPUT_QUANTILES": "TEMPORARY_OUTPUT"}, "percentages"),
        ({"SECONDARY": [DIST], "CORRELATION": 0.7}, "the samples show -0.7"),
    ],
)
def test_a_parameter_in_the_wrong_units_draws_a_warning(run, changes, words):
    run.stack("cosimulation" if "SECONDARY" in changes else "gsgs", **ZINC, CELL_SIZE=100, **changes)
    assert any(words in warning for warning in run.log.warnings)


def test_a_summary_is_not_taken_for_realizations(run):
    quantiles = run("kriging", **ZINC, CELL_SIZE=200, QUANTILES="2,5; 97,5", OUTPUT_QUANTILES="TEMPORARY_OUTPUT")[
        "OUTPUT_QUANTILES"
    ]
    with rasterio.open(quantiles) as written:
        assert written.descriptions == ("P2.5", "P97.5")
    with pytest.raises(QgsProcessingException, match="not realizations"):
        run("summarize", INPUT=quantiles)


def test_a_parameter_of_another_method_draws_a_warning(run):
    assert same(
        run.stack("sgs", **ZINC, CELL_SIZE=100),
        run.stack("sgs", **ZINC, CELL_SIZE=100, GROUP_SIZE=9, Z_MIN=3, SELF_HEALING=True),
    )
    assert all(run.said(f"{name} has no effect") for name in ("GROUP_SIZE", "Z_MIN", "SELF_HEALING"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"FIELD": "zink"}, "FIELD is 'zink'.*zinc"),
        ({"FIELD": None}, "INPUT and FIELD go together"),
        ({"FIELD": "landuse"}, "not numbers"),
        ({"REALISATIONS": 5}, "Did you mean REALIZATIONS"),
        ({"THRESHOLD": "500,5"}, "THRESHOLD is '500,5'"),
        ({"CRS": "EPSG:4978"}, "geocentric"),
        ({"SNAP": "maybe"}, "SNAP cannot be"),
        ({"VARIOGRAM": "1 sph(900"}, "character 10"),
        ({"CELL_SIZE": 0.001}, "CELL_SIZE of .* would do"),
        ({"CELL_SIZE": 0.001, "MASK": AREA}, "CELL_SIZE of .* would do"),
        ({"CELL_SIZE": 0}, "CELL_SIZE is 0"),
        ({"EXTENT": "0,1000,0,1000"}, "nowhere near"),
        ({"EXTENT": "181000,181500,329000,329500", "MASK": AREA}, "No cell is left"),
        ({"INPUT": AREA, "FIELD": "name"}, "lines or polygons"),
        ({"INPUT": ZINC["INPUT"].replace("28992", "4326")}, "not degrees"),
        ({"Z_STEP": 1}, "no heights"),
        ({"QUANTILES": "ten"}, "QUANTILES"),
        ({"OUTPUT_EXCEEDANCE": "TEMPORARY_OUTPUT"}, "needs a THRESHOLD"),
        ({"OUTPUT": "result.asc"}, "ends in .tif|extension"),
        ({"TEMPLATE": "dist.tif", "OUTPUT": "dist.tif"}, "also an input"),
        ({"INPUT": "samples.csv", "OUTPUT_REPORT": "samples.csv"}, "also an input"),
    ],
)
def test_impossible_input_is_refused(run, changes, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = {name: (MEUSE / name).read_bytes() for name in ("dist.tif", "samples.csv")}
    for name in before:
        shutil.copy(MEUSE / name, name)
    with pytest.raises(QgsProcessingException, match=words):
        run("gsgs", **{**ZINC, **QUICK, **changes})
    assert "Traceback" not in "".join(run.log.errors)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.suffix != ".xml"} == before


def test_a_vector_output_never_replaces_its_input(run, tmp_path):
    zones = shutil.copy(AREA, tmp_path / "zones.geojson")
    with pytest.raises(QgsProcessingException, match="also an input"):
        run("zonalrisk", INPUT=DIST, ZONES=zones, OUTPUT=zones)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_a_full_disk_leaves_an_earlier_vector_result_intact(run, tmp_path, suffix):
    job = {**ZINC, "VARIOGRAM": QUICK["VARIOGRAM"], "TRANSFORM": 2, "OUTPUT": tmp_path / f"errors.{suffix}"}
    run("crossvalidate", **job)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with room_for(20_000), pytest.raises(QgsProcessingException):
        run("crossvalidate", **job, KRIGING=1)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_web_service_raster_is_refused(run, tmp_path):
    tiles = QgsRasterLayer(f"type=xyz&url={tmp_path.as_uri()}/{{z}}/{{x}}/{{y}}.png", "tiles", "wms")
    with pytest.raises(QgsProcessingException, match="TEMPLATE is not a raster file"):
        run("gsgs", **ZINC, TEMPLATE=tiles)


def test_missing_scipy_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.linalg", None)
    with pytest.raises(QgsProcessingException, match=r"SciPy.*python3-scipy"):
        run("gsgs", **ZINC)


def test_values_beyond_a_limit_are_unknown_by_default(run):
    nodes = condsim.Grid(0, 10, 1, 10, 10).coordinates()[::7]
    texts = ["<0.5", "<2", ">10", *(f"{1.3 + 0.4 * number}" for number in range(len(nodes) - 3))]
    table = layer(
        "Point?crs=EPSG:32631&field=v:string", [(f"POINT({x} {y})", text) for (x, y), text in zip(nodes, texts)]
    )
    job = {"INPUT": table, "FIELD": "v", "EXTENT": "0,10,0,10", "CELL_SIZE": 1, "REALIZATIONS": 30, "SEED": 1}
    drawn = read(run("gsgs", **job, OUTPUT=run.folder / "drawn.tif")["OUTPUT"]).reshape(30, -1)[:, :15:7]
    assert np.all((drawn > [0, 0, 10]) & (drawn < [0.5, 2, np.inf]))
    assert np.all(drawn.std(axis=0) > 0)
    classic = run("gsgs", **job, BELOW_LIMIT=0, FIXED_DISTRIBUTION=True, OUTPUT=run.folder / "classic.tif")
    assert np.all(read(classic["OUTPUT"]).reshape(30, -1)[:, :15:7] == [0.25, 1, 10])
