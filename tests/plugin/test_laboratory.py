"""Laboratory tables, workbooks, rasters and units, through QGIS."""

import csv
import io
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import rasterio
import rasterio.shutil
import workbooks
from oracle import dense_field, write
from qgis.core import QgsApplication, QgsProcessingException, QgsRasterLayer, QgsRasterRange, QgsVectorLayer
from rasterio.warp import transform
from running import layer, same

import condsim

UTM, CORNER = "EPSG:32631", (500_000, 20, 0, 5_700_600, 0, -20)
GRID = {"EXTENT": "500000,500600,5700000,5700600", "CELL_SIZE": 20, "FIELD": "v", "VARIOGRAM": "0.1 nug + 0.9 sph(200)"}
TRUTH = np.round(35 * np.exp(0.6 * dense_field(30, 10, 0)), 1)
NODES = np.random.default_rng(0).choice(900, 60, replace=False)
PLACES = condsim.Grid(500_000, 5_700_600, 20, 30, 30).coordinates(NODES) + 0.5
ROWS = np.column_stack([PLACES, TRUTH.ravel()[NODES]]).tolist()


def text(rows, separator=","):
    written = io.StringIO()
    csv.writer(written, delimiter=separator).writerows(rows)
    return written.getvalue()


@pytest.fixture
def table(tmp_path):
    def save(rows, header=("x", "y", "v")):
        (tmp_path / "table.csv").write_text(text([header, *rows]), encoding="utf-8")
        return tmp_path / "table.csv"

    return save


def points(rows=ROWS, crs=UTM):
    return layer(f"Point?crs={crs}&field=v:double", [(f"POINT({x!r} {y!r})", v) for x, y, v in rows])


@pytest.fixture
def clean(run):
    return run.stack(INPUT=points(), **GRID)


def below(word):
    return [[x, y, word if v < 30 else v] for x, y, v in ROWS]


def warned(run, words):
    return any(words in warning for warning in run.log.warnings)


def test_non_detects_keep_the_chance_of_exceeding(run, table):
    job = {**GRID, "REALIZATIONS": 40}
    full = np.mean(run.stack(INPUT=points(), **job) > 30)
    for word in ("ND", "bdl"):
        assert np.mean(run.stack(INPUT=table(below(word)), **job) > 30) == pytest.approx(full, abs=0.05)
        assert warned(run, "lowest detected value")


def test_each_way_to_write_a_limit_gives_the_same_result(run, table):
    wanted = run.stack(INPUT=table(below("<30")), **GRID)
    for word, more in [("30 U", {}), ("<LOQ", {"DETECTION_LIMIT": 30}), (-30, {"NEGATIVE_LIMITS": True})]:
        assert same(run.stack(INPUT=table(below(word)), **GRID, **more), wanted)
    flagged = table([[x, y, max(v, 30), "U" * (v < 30)] for x, y, v in ROWS], ["x", "y", "v", "flag"])
    assert same(run.stack(INPUT=flagged, **GRID, QUALIFIER_FIELD="flag"), wanted)
    assert same(run.stack(INPUT=flagged, **GRID), wanted)
    run.stack(INPUT=table(below(-15)), **GRID, DETECTION_LIMIT=3)
    assert warned(run, "set NEGATIVE_LIMITS")
    assert warned(run, "DETECTION_LIMIT has no effect")


def test_codes_flags_and_percent_signs(run, table, clean):
    coded = table([*ROWS, [500_001, 5_700_001, -99], [500_002, 5_700_099, -999]])
    assert same(run.stack(INPUT=coded, **GRID, MISSING_CODES="-99, -999"), clean)
    run.stack(INPUT=coded, **GRID)
    assert warned(run, "-99,") and warned(run, "-999,")
    for form in ("{} J", "{}%"):
        assert same(run.stack(INPUT=table([[x, y, form.format(v)] for x, y, v in ROWS]), **GRID), clean)
    with rasterio.open(run.folder / "stack.tif") as stack:
        assert stack.tags()["UNIT"] == "%"


@pytest.mark.parametrize(
    ("name", "content", "field"),
    [
        ("comma.txt", text([["x", "y", "v"], *ROWS]).encode(), "v"),
        ("unicode.txt", text([["Survey"], ["X", "Y", "V"], *ROWS], "\t").encode("utf-16"), "v"),
        ("year.csv", text([["x", "y", 2023], *ROWS], ";").replace(".", ",").encode(), 2023),
        ("survey.dat", ("Survey\n3\nx\ny\nv\n" + text(ROWS, " ")).encode(), "v"),
        ("yttrium.csv", text([["Y", "x", "y"], *([v, x, y] for x, y, v in ROWS)]).encode(), "Y"),
        ("wkt.csv", text([["WKT", "v"], *([f"POINT({x} {y})", v] for x, y, v in ROWS)]).encode(), "v"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_text_files(run, tmp_path, clean, name, content, field):
    (tmp_path / name).write_bytes(content)
    assert same(run.stack(**{**GRID, "INPUT": tmp_path / name, "FIELD": field}), clean)


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_workbooks_by_path_and_as_layers(run, tmp_path, clean, kind):
    rows = [["Soil survey"], ["x", "y", 2023], ["m", "m", "mg/kg"], *ROWS]
    path = getattr(workbooks, kind)(tmp_path / f"a.{kind}", other=[["x", "y", "w"], [1, 2, 3]], soil=rows)
    loaded = QgsVectorLayer(f"{path}|layername=soil")
    for source, field in ((path, "2023"), (f"{path}|layername=soil", "2023"), (loaded, "2023"), (loaded, "Field3")):
        assert same(run.stack(**{**GRID, "INPUT": source, "FIELD": field}), clean)


def test_a_table_opens_as_a_layer(run, tmp_path, table):
    from condsim.algorithms.gui.table_layer import table_layer

    opened = table_layer(str(table(below("<30"))), condsim.Feedback())
    assert [field.typeName().lower() for field in opened.fields()] != ["string"] * 3
    assert same(run.stack(INPUT=opened, **GRID), run.stack(INPUT=tmp_path / "table.csv", **GRID))


def test_coordinates(run, table, clean):
    def sexagesimal(degrees, form):
        return form.format(int(degrees), int(degrees * 60 % 60), degrees * 3600 % 60)

    degrees, job = np.transpose(transform(UTM, "EPSG:4326", *PLACES.T)), {**GRID, "CRS": UTM}
    for header, form in ((["lon", "lat", "v"], "{}°{:02}'{:08.5f}\""), (["x", "y", "v"], "{} {:02} {:08.5f}")):
        rows = [[*(sexagesimal(one, form) for one in place), row[2]] for place, row in zip(degrees, ROWS)]
        assert np.all(run.stack(INPUT=table(rows, header), **job).reshape(3, -1)[:, NODES] == np.float32(ROWS)[:, 2])
    assert same(run.stack(INPUT=table(ROWS, ["Longitude", "Latitude", "v"]), **job), clean)
    assert warned(run, "too large for degrees")
    assert same(run.stack(INPUT=table(ROWS, ["a", "b", "v"]), **GRID, X_FIELD="a", Y_FIELD="b"), clean)


def test_z_as_the_value(run, clean):
    heights = layer(f"PointZ?crs={UTM}", [(f"POINT Z({x} {y} {v})",) for x, y, v in ROWS])
    job = {**GRID, "INPUT": heights, "FIELD": None}
    assert same(run.stack(**job, Z_AS_VALUE=True), clean)
    assert same(run.stack(**{**job, "FIELD": "Z"}), clean)
    with pytest.raises(QgsProcessingException, match="Z_AS_VALUE"):
        run.stack(**job)


def test_true_causes(run, tmp_path):
    speck = layer(
        f"Polygon?crs={UTM}", [("POLYGON((500501 5700501, 500506 5700501, 500506 5700506, 500501 5700501))",)]
    )
    (tmp_path / "picture.gpkg").write_bytes(b"GIF89a")
    for changes, words in [
        ({"MASK": speck}, "centre of no cell of 20"),
        ({"INPUT": points([[39.4, -97.0, 1], [39.5, -96.9, 2]], "EPSG:4326")}, "swapped"),
        ({"INPUT": tmp_path / "picture.gpkg"}, "cannot open as a vector layer"),
        ({"TREND": [str(tmp_path / "picture.gpkg")]}, "cannot read as a raster"),
    ]:
        with pytest.raises(QgsProcessingException, match=words):
            run.stack(**{**GRID, "INPUT": points(), **changes})


def test_suspect_values_and_text_draw_warnings(run, tmp_path):
    classes = write(tmp_path / "use.tif", np.array([10.0, 80, 40])[np.digitize(TRUTH, [25, 45])], CORNER, UTM)
    job = {**GRID, "VARIOGRAM": "1 spherical(400,5)", "SECONDARY": [classes]}
    run.stack("cosimulation", INPUT=points([*ROWS, [500_001, 5_700_001, 50_000]]), **job)
    assert all(warned(run, words) for words in ("look like classes", "50000 lie far", "read as two ranges"))


@pytest.mark.parametrize("parameter", ["TEMPLATE", "TREND", "SECONDARY"])
def test_nodata_that_is_set_on_the_layer(run, tmp_path, backend, parameter):
    fine = np.kron(TRUTH, np.ones((2, 2)))
    fine[:11, :21] = -9999
    place = (500_000, 10, 0, 5_700_600, 0, -10)
    declared, undeclared = (
        write(tmp_path / "a.tif", fine, place, UTM, -9999),
        write(tmp_path / "b.tif", fine, place, UTM),
    )

    def stack(raster):
        given = {parameter: raster if parameter == "TEMPLATE" else [raster]}
        return run.stack("cosimulation" if parameter == "SECONDARY" else "gsgs", INPUT=points(), **GRID, **given)

    shown = QgsRasterLayer(undeclared)
    stack(shown)
    assert warned(run, "holds -9999")
    shown.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-9999, -9999)])
    assert same(stack(declared), stack(shown), 1e-3)
    assert not warned(run, "holds -9999")


def test_a_netcdf_variable(run, tmp_path):
    both, path = write(tmp_path / "a.tif", np.array([TRUTH.T, TRUTH]), CORNER, UTM), tmp_path / "a.nc"
    rasterio.shutil.copy(both, path, driver="netCDF")
    wanted = run.stack(INPUT=points(), **GRID, TREND=[write(tmp_path / "b.tif", TRUTH, CORNER, UTM)])
    for source in (f'NETCDF:"{path}":Band2', f"NETCDF:{path}:Band2", f"{path}|layername=Band2"):
        assert same(run.stack(INPUT=points(), **GRID, TREND=[source]), wanted)
    with pytest.raises(QgsProcessingException, match=r'one of the variables.*":Band1'):
        run.stack(INPUT=points(), **GRID, TEMPLATE=path)


def square(side, *more):
    x, y = 500_100, 5_700_100
    return f"POLYGON(({x} {y}, {x + side} {y}, {x + side} {y + side}, {x} {y + side}, {x} {y}))", *more


def risk(run, zones=None):
    zones = zones or layer(f"Polygon?crs={UTM}", [square(400)])
    found = run("zonalrisk", INPUT=run.folder / "stack.tif", ZONES=zones, THRESHOLD=-1, OUTPUT=run.folder / "risk.gpkg")
    return next(QgsVectorLayer(found["OUTPUT"]).getFeatures())


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:4087"])
def test_areas_are_true_in_a_crs_that_distorts(run, backend, crs):
    moved = np.column_stack([*transform(UTM, crs, *PLACES.T), np.array(ROWS)[:, 2]]).tolist()
    mask = layer(f"Polygon?crs={UTM}", [square(400)])
    run.stack(INPUT=points(moved, crs), FIELD="v", CELL_SIZE=10)
    assert warned(run, "CRS distorts")
    found = risk(run)
    assert (found["area_mean"], found["coverage"], found["area_unit"]) == (
        pytest.approx(400**2 / 0.9996**2, rel=1e-4),
        1,
        "m²",
    )
    report = run.folder / "a.html"
    run.stack(INPUT=points(moved, crs), FIELD="v", CELL_SIZE=10, MASK=mask, THRESHOLD=-1, OUTPUT_REPORT=report)
    shown = report.read_text(encoding="utf-8").split("in m²</")[1].split(">")[2].split(" (")[0]
    assert float(shown.replace(",", "")) == pytest.approx(400**2, rel=0.03)


@pytest.mark.parametrize("how", ["crs", "column", "parameter"])
def test_heights_in_feet_give_cubic_metres(run, tmp_path, table, how):
    feet, job = 1200 / 3937, {**GRID, "CRS": UTM, "Z_STEP": 2 * 3937 / 1200, "Z_MIN": -10 * 3937 / 1200, "Z_MAX": 0}
    depths = -np.random.default_rng(0).uniform(0, 10, len(ROWS))
    name = "z (ft)" if how == "column" else "z"
    source = table([[*row, depth / feet] for row, depth in zip(ROWS, depths)], ["x", "y", "v", name])
    if how == "crs":
        columns = [word for axis in "xyz" for word in ("-oo", f"{axis.upper()}_POSSIBLE_NAMES={axis}")]
        subprocess.run(["ogr2ogr", *columns, "-a_srs", f"{UTM}+6360", tmp_path / "a.gpkg", source], check=True)
        source = tmp_path / "a.gpkg"
    more = {"crs": {}, "column": {"Z_FIELD": "z"}, "parameter": {"Z_FIELD": "z", "Z_UNIT": 3}}[how]
    values = run.stack(INPUT=source, **job, **more)
    found = risk(run)
    assert (found["area_mean"], found["area_unit"]) == (pytest.approx(400**2 * 10, rel=1e-5), "m³")
    levels = (depths // -2).astype(int)
    assert np.array_equal(values[levels].reshape(len(ROWS), -1)[np.arange(len(ROWS)), NODES], np.float32(ROWS)[:, 2])


def test_results_go_to_every_format_that_is_offered(run, tmp_path, clean):
    zones = layer(
        f"Polygon?crs={UTM}&field=fid:integer&field=name:string", [square(400, 1, "=1+1"), square(99, 1, "b")]
    )
    offered = QgsApplication.processingRegistry().providerById("condsim").supportedOutputVectorLayerExtensions()
    assert {"gpkg", "shp", "csv", "xlsx", "ods"} <= set(offered)
    for suffix in offered:
        (tmp_path / suffix).mkdir()
        for _ in range(2):
            found = run(
                "zonalrisk", INPUT=tmp_path / "stack.tif", ZONES=zones, OUTPUT=tmp_path / suffix / f"a.{suffix}"
            )
        rows = [feature.attributes() for feature in QgsVectorLayer(found["OUTPUT"]).getFeatures()]
        if suffix == "kml":  # whose fields only some builds of GDAL read
            rows = [re.split("[<>]", Path(found["OUTPUT"]).read_text(encoding="utf-8")), []]
        assert ("'=1+1" if suffix == "csv" else "=1+1") in rows[-2], suffix
        assert any(str(cell).startswith(f"{clean[:, 5:25, 5:25].mean(dtype=float):.6f}"[:5]) for cell in rows[-2]), (
            suffix
        )
    with workbooks.ZipFile(tmp_path / "xlsx" / "a.xlsx") as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_a_workbook_s_formats_count_in_its_layer_too(run, tmp_path, table):
    rows = [[x, y, (30, '"<"0.0') if v < 30 else v] for x, y, v in ROWS]
    loaded = QgsVectorLayer(str(workbooks.xlsx(tmp_path / "a.xlsx", soil=[["x", "y", "v"], *rows])))
    assert same(run.stack(INPUT=loaded, **GRID), run.stack(INPUT=table(below("<30")), **GRID))


def test_a_map_and_heights_in_feet_stay_so(run, table):
    source = table([[*row, -5] for row in ROWS], ["x (ft)", "y (ft)", "v", "z_feet"])
    run.stack(INPUT=source, **GRID, Z_FIELD="z_feet", Z_STEP=10, Z_MIN=-30, Z_MAX=0)
    assert risk(run, layer("Polygon", [square(400)]))["area_mean"] == pytest.approx(400**2 * 30)


def test_a_reference_is_checked_as_the_samples_are(run, table):
    reference = table([[-999], *([v] for *_, v in ROWS)], ["v"])
    run.stack(INPUT=points(), **GRID, REFERENCE=reference, REFERENCE_FIELD="v")
    assert warned(run, "looks like a code")
