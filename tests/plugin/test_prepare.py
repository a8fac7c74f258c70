"""Prepare samples: its inputs, its layer in each format, its ledger, and the algorithms that take the layer."""

import csv
import random
from collections import Counter

import dialects
import numpy as np
import pytest
import workbooks
from environment import ROOT, QgisProcess
from oracle import read
from qgis.core import (
    NULL,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate
from running import Log, layer, same

SITE = ROOT.parent / "shared" / "cases" / "site"
CRS = "EPSG:25832"
HEADER = ["Location", "Easting", "Northing", "Analyte", "Result", "Unit"]


def save(path, rows):
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def load(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def opened(run, source):
    return QgsProcessingUtils.mapLayerFromString(source, run.context)


def records(points):
    names = points.fields().names()
    return [{name: None if cell == NULL else cell for name, cell in zip(names, one)} for one in points.getFeatures()]


def entries(points, substances):
    """Each point as the clean table has it."""
    rows = []
    for feature, cells in zip(points.getFeatures(), records(points)):
        place = feature.geometry().asPoint()
        results = [(cells[f"{name}_flag"] or "", cells[name]) for name in substances]
        rows.append((cells["location"], place.x(), place.y(), cells["ground"], cells["depth_from"], cells["depth_to"]))
        rows[-1] += tuple(results)
    return sorted(rows)


def clean_entries(path, substances):
    def entry(row):
        numbers = (float(row[name]) for name in ("x", "y", "ground", "from", "to"))
        results = (("<" * row[name].startswith("<"), float(row[name].lstrip("<"))) for name in substances)
        return (row["location"], *numbers, *results)

    return sorted(map(entry, load(path)))


@pytest.fixture
def site(tmp_path):
    """A long export with a spike, a leachate and µg/kg among its rows; its places; and the clean table."""
    rows = [["Location_Code", "Sample_Depth_Range", "Sample_Type", "Matrix_Type", "ChemName", "Prefix", "Result"]]
    rows[0].append("Result_Unit")
    clean = {}
    for number, result in enumerate(dialects.RESULTS):
        sample, flag = [result.location, f"{result.top}-{result.bottom}"], "<" * result.below
        amount = [result.value, "mg/kg"] if number % 7 else [result.value * 1000, "µg/kg"]
        rows.append([*sample, "Normal", "Soil", result.substance, flag, *amount])
        start = [result.location, *dialects.PLACES[result.location], result.top, result.bottom]
        clean.setdefault(result.sample, start).append(f"{flag}{result.value}")
    rows.append(["TP01", "0-0.3", "MS", "Soil", "Lead", "", 662, "mg/kg"])
    rows.append(["TP01", "0-0.3", "Normal", "Leachate", "Lead", "", 0.03, "mg/L"])
    rows.append(["TP77", "0-0.3", "Normal", "Soil", "Lead", "", 12, "mg/kg"])
    places = [[location, *place] for location, place in dialects.PLACES.items()]
    save(
        tmp_path / "clean.csv", [["location", "x", "y", "ground", "from", "to", *dialects.SUBSTANCES], *clean.values()]
    )
    return {
        "INPUT": save(tmp_path / "results.csv", rows),
        "LOCATIONS": save(tmp_path / "places.csv", [["Location_Code", "X_Coord", "Y_Coord", "Elevation"], *places]),
        "CRS": CRS,
    }


def assert_clean(run, results):
    points = opened(run, results["OUTPUT"])
    assert entries(points, dialects.SUBSTANCES) == clean_entries(run.folder / "clean.csv", dialects.SUBSTANCES)
    return points


@pytest.mark.parametrize("files", [("long_results.csv", "places.csv"), ("site.ags",)])
def test_the_made_up_site(run, files):
    if not SITE.exists():
        pytest.skip("the made-up site is not beside the checkout")
    results = run("samples", **dict(zip(("INPUT", "LOCATIONS"), (SITE / name for name in files))), CRS=CRS)
    substances = "Lead", "Cadmium"
    assert entries(opened(run, results["OUTPUT"]), substances) == clean_entries(SITE / "long_clean.csv", substances)


def test_a_long_table_and_its_places(run, site):
    results = run("samples", **site)
    points = assert_clean(run, results)
    assert points.crs().authid() == CRS
    assert (
        " ".join(points.fields().names()[:8]) == "location depth_from depth_to ground Lead Lead_flag Lead_unit Cadmium"
    )
    assert [name for name in results if name.startswith("OUTPUT")] == ["OUTPUT"]
    assert results["FIELD_USED"] == "Lead"


def test_an_ags_file_in_the_dialog_in_a_model_and_on_the_command_line(run, site, tmp_path):
    path = dialects.write_ags(random.Random(3), tmp_path).path
    algorithm = QgsApplication.processingRegistry().algorithmById("condsim:samples")
    assert "*.ags" in algorithm.parameterDefinition("INPUT").clone().createFileFilter().split(";;")[0]
    assert_clean(run, run("samples", INPUT=path, CRS=CRS, UNIT="mg/kg"))

    step, model = QgsProcessingModelChildAlgorithm("condsim:samples"), QgsProcessingModelAlgorithm()
    for name, value in {"INPUT": path, "CRS": CRS, "UNIT": "mg/kg", "OUTPUT_REPORT": tmp_path / "r.html"}.items():
        step.addParameterSources(name, [QgsProcessingModelChildParameterSource.fromStaticValue(str(value))])
    assert model.validateChildAlgorithm(model.addChildAlgorithm(step))[0]
    assert model.run({}, run.context, Log())[1]

    command = QgisProcess.set_up(tmp_path)
    days = {"DATE_FROM": "2025-03-05", "DATE_TO": "2025-03-07"}
    command.run("samples", {"INPUT": path, "CRS": CRS, **days, "OUTPUT": tmp_path / "out.csv"})
    assert {row["location"] for row in load(tmp_path / "out.csv")} == {"TP01", "TP02"}


def test_sheets_of_a_workbook(run, site, tmp_path):
    results, places = ([list(load(site[name])[0]), *map(dict.values, load(site[name]))] for name in list(site)[:2])
    book = workbooks.xlsx(tmp_path / "site.xlsx", Old=results[:9], Soil=results, Pits=places)
    files = {"INPUT": f"{book}|layername=Soil", "LOCATIONS": f"{book}|layername=Pits"}
    found = run("samples", **files, CRS=CRS, OUTPUT="memory:", OUTPUT_LEDGER=tmp_path / "ledger.csv")
    assert_clean(run, found)
    assert {row["sheet"] for row in load(tmp_path / "ledger.csv")} == {"Soil"}


def test_layers_keep_their_crs_and_their_points_overrule_their_fields(run, site):
    stale = [(f"Point({x} {y})", name, 1.0, 2.0, float(ground)) for name, (x, y, ground) in dialects.PLACES.items()]
    fields = "field=Location_Code:string&field=X:double&field=Y:double&field=Elevation:double"
    places, results = layer(f"Point?crs={CRS}&{fields}", stale), QgsVectorLayer(str(site["INPUT"]), "results")
    assert assert_clean(run, run("samples", INPUT=results, LOCATIONS=places)).crs().authid() == CRS
    results.setSubsetString("ChemName = 'Zinc'")
    points = opened(run, run("samples", INPUT=results, LOCATIONS=places)["OUTPUT"])
    assert points.fields().names()[4:] == ["Zinc", "Zinc_flag", "Zinc_unit"]


def test_a_point_layer_with_dates(run):
    fields = "field=fid:integer&field=Well:string&field=Date:date&field=Nitrate:double"
    rows = [(f"Point(9.{n} 48.5)", 2 * n + m, f"W{n}", QDate(2025, m, 1), 10.0 * n + m) for n in (1, 2) for m in (3, 4)]
    points = opened(run, run("samples", INPUT=layer(f"Point?crs=EPSG:4258&{fields}", rows), REPEATS=2)["OUTPUT"])
    assert points.crs().authid() == "EPSG:4258"
    assert points.fields().names()[4:] == ["Nitrate", "Nitrate_flag", "Nitrate_unit"]
    assert [(one["Nitrate"], one.geometry().asPoint().x()) for one in points.getFeatures()] == [(14, 9.1), (24, 9.2)]


def test_degrees_and_coordinates_without_a_crs(run, site, tmp_path):
    points = opened(run, run("samples", **{**site, "CRS": None})["OUTPUT"])
    assert not points.crs().isValid()
    assert any("Give CRS" in warning for warning in run.log.warnings)
    with pytest.raises(QgsProcessingException, match="too large for the degrees"):
        run("samples", **{**site, "CRS": "EPSG:4326"})

    wells = save(tmp_path / "wells.csv", [["Well", "Longitude", "Latitude", "Nitrate"], ["A", 9.1, 48.5, 3]])
    assert opened(run, run("samples", INPUT=wells)["OUTPUT"]).crs().authid() == "EPSG:4326"
    points = opened(run, run("samples", INPUT=wells, CRS=CRS)["OUTPUT"])
    systems = map(QgsCoordinateReferenceSystem, ("EPSG:4326", CRS))
    expected = QgsCoordinateTransform(*systems, QgsProject.instance()).transform(QgsPointXY(9.1, 48.5))
    assert points.crs().authid() == CRS
    assert next(points.getFeatures()).geometry().asPoint().distance(expected) < 1e-3


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv", "tab", None])
def test_other_algorithms_take_the_layer_as_it_is(run, site, tmp_path, suffix):
    def answers(source):
        job = {"INPUT": source, "FIELD": "Cadmium"}
        grid = {"CELL_SIZE": 30, "VARIOGRAM": "0.2 nugget + 0.8 spherical(120)"}
        mean = read(run("kriging", **job, **grid, OUTPUT_MEAN=tmp_path / "mean.tif")["OUTPUT_MEAN"])
        assert run.said("mg/kg") or source == tmp_path / "clean.csv"
        return (
            mean,
            run.stack(**job, **grid),
            np.array(run("crossvalidate", **job, VARIOGRAM=grid["VARIOGRAM"])["CRPS"]),
        )

    source = run("samples", **site, OUTPUT=tmp_path / f"samples.{suffix}" if suffix else "memory:")["OUTPUT"]
    source = source if suffix else run.context.takeResultLayer(source)
    for prepared, clean in zip(answers(source), answers(tmp_path / "clean.csv")):
        assert same(prepared, clean, 1e-5)


def test_a_shapefile_keeps_the_flags_and_bounds_of_long_names(run, tmp_path):
    rows = [HEADER]
    for number, (location, (x, y, _)) in enumerate(dialects.PLACES.items()):
        for name in ("Benzo(b)fluoranthene", "Benzo(b)fluorene"):
            rows.append([location, x, y, name, "<2" if number % 4 == 0 else number + len(name), "mg/kg"])
    rows.append([*rows[1][:4], 9, "mg/kg"])
    table, grid = save(tmp_path / "pah.csv", rows), {"CELL_SIZE": 30, "VARIOGRAM": "1 spherical(120)"}
    run("samples", INPUT=table, CRS=CRS, OUTPUT=tmp_path / "a.gpkg")
    run("samples", INPUT=table, CRS=CRS, OUTPUT=tmp_path / "a.shp")
    assert run.said("Benzo(b)fluoranthene \N{RIGHTWARDS ARROW} Benzo; Benzo(b)fluorene \N{RIGHTWARDS ARROW} Benzo(b")
    for name, short in ("Benzo(b)fluoranthene", "Benzo"), ("Benzo(b)fluorene", "Benzo(b"):
        whole = run.stack(INPUT=tmp_path / "a.gpkg", FIELD=name, **grid)
        assert same(run.stack(INPUT=tmp_path / "a.shp", FIELD=short, **grid), whole, 1e-5)


def test_names_that_collide(run, tmp_path):
    names = ["FID", "geom", "Ground", "Zinc", "Zinc_flag"]
    rows = [[f"P{n}", 100 + n, 200, name, 10 * n + at, "mg/kg"] for n in (1, 2) for at, name in enumerate(names)]
    table = save(tmp_path / "names.csv", [HEADER, *rows])
    first = records(opened(run, run("samples", INPUT=table, CRS=CRS, OUTPUT=tmp_path / "a.gpkg")["OUTPUT"]))[0]
    assert [first[name] for name in ("FID#2", "geom#2", "Ground#2", "Zinc", "Zinc_flag#2")] == [10, 11, 12, 13, 14]


def test_more_substances_than_the_format_holds(run, tmp_path):
    table = save(tmp_path / "many.csv", [HEADER, *(["P1", 100, 200, f"PCB {n}", 1 + n, "mg/kg"] for n in range(90))])
    with pytest.raises(QgsProcessingException, match=r"274 fields.*255.*SUBSTANCES"):
        run("samples", INPUT=table, CRS=CRS, OUTPUT=tmp_path / "a.shp")
    assert [path.name for path in tmp_path.iterdir()] == ["many.csv"]


@pytest.mark.parametrize("target", ["ledger.gpkg", "ledger.csv", None])
def test_the_ledger_has_every_row(run, site, tmp_path, target):
    files = {"OUTPUT_LEDGER": tmp_path / target if target else "memory:", "OUTPUT_REPORT": tmp_path / "r.html"}
    results = run("samples", **site, **files)
    assert {name for name in results if name.startswith("OUTPUT")} == set(files)
    ledger, original = records(opened(run, results["OUTPUT_LEDGER"])), load(site["INPUT"])
    assert [int(row["row"]) for row in ledger] == list(range(2, len(original) + 2))
    assert [{name: row[name] or "" for name in original[0]} for row in ledger] == original
    assert Counter(row["fate"] for row in ledger) == {"used": 61, "converted": 11, "left out": 3}
    assert all(row["reason"] for row in ledger[-3:])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "75 rows give 24 samples at 12 places" in page
    assert "TP77" in page.partition("Locations without a place")[2]
    assert page.count("<img") == 3


def test_text_stays_text(run, tmp_path):
    locations, substance = ["007", "=1+1", "<script>a</script>", "1E5"], r"=$\frac$ <b>"
    rows = [[location, 100 + n, 200 + n * n, substance, 5 + n, "mg/kg"] for n, location in enumerate(locations)]
    job = {"INPUT": save(tmp_path / "odd.csv", [HEADER, *rows]), "CRS": CRS}
    results = run("samples", **job, OUTPUT=tmp_path / "a.gpkg", OUTPUT_LEDGER=tmp_path / "b.gpkg")
    assert {row["location"] for row in records(opened(run, results["OUTPUT"]))} == set(locations)
    assert [row["Location"] for row in records(opened(run, results["OUTPUT_LEDGER"]))] == locations

    files = {"OUTPUT": tmp_path / "a.csv", "OUTPUT_LEDGER": tmp_path / "b.csv", "OUTPUT_REPORT": tmp_path / "r.html"}
    run("samples", **job, **files)
    inert = ["007", "'=1+1", *locations[2:]]
    assert {row["location"] for row in load(files["OUTPUT"])} == set(inert)
    assert f"'{substance}" in load(files["OUTPUT"])[0]
    assert [row["Location"] for row in load(files["OUTPUT_LEDGER"])] == inert
    page = files["OUTPUT_REPORT"].read_text(encoding="utf-8")
    assert "<b>" not in page
    assert r"=$\frac$ &lt;b&gt;" in page


def test_the_style_shows_each_point_once_and_sets_non_detects_apart(run, site):
    output = QgsProcessingOutputLayerDefinition("memory:", QgsProject.instance())
    source = run("samples", **site, SUBSTANCES="Cadmium", OUTPUT=output)["OUTPUT"]
    points, log = opened(run, source), Log()
    run.context.layerToLoadOnCompletionDetails(source).postProcessor().postProcessLayer(points, run.context, log)
    assert log.warnings == []
    renderer, context = points.renderer().clone(), QgsRenderContext()
    renderer.startRender(context, points.fields())
    for feature in points.getFeatures():
        context.expressionContext().setFeature(feature)
        (symbol,) = renderer.symbolsForFeature(feature, context)
        assert (symbol.color().name() == "#ffffff") == (feature["Cadmium_flag"] == "<")
    renderer.stopRender(context)
    assert points.labelsEnabled()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"DATE_FROM": "03/04/2025"}, "DATE_FROM is '03/04/2025'.*2025-03-31"),
        ({"COLUMNS": "Result"}, "COLUMNS has 'Result'"),
        ({"X_FIELD": "X_Coord"}, "Y_FIELD"),
        ({"OUTPUT_LEDGER": "ledger.shp"}, "cannot be a shapefile"),
    ],
)
def test_bad_parameters_are_named(run, site, parameters, message, monkeypatch):
    monkeypatch.chdir(run.folder)
    with pytest.raises(QgsProcessingException, match=message):
        run("samples", **site, **parameters)


def test_no_output_replaces_an_input(run, site):
    before = site["LOCATIONS"].read_bytes()
    with pytest.raises(QgsProcessingException, match="would overwrite"):
        run("samples", **site, OUTPUT_LEDGER=site["LOCATIONS"])
    assert site["LOCATIONS"].read_bytes() == before


def test_columns_gives_roles(run, tmp_path):
    rows = [["Wo", "A", "B", "Was", "Befund"], ["P1", 100, 200, "Blei", 12], ["P2", 110, 230, "Blei", 14]]
    roles = {"COLUMNS": "Wo=location; Was=substance;Befund=Value", "X_FIELD": "A", "Y_FIELD": "B"}
    points = opened(run, run("samples", INPUT=save(tmp_path / "a.csv", rows), CRS=CRS, **roles)["OUTPUT"])
    assert [(row["location"], row["Blei"]) for row in records(points)] == [("P1", 12), ("P2", 14)]


@pytest.mark.parametrize(("x", "y", "easting"), [("Well_Longitude_GPS", "Well_Latitude_GPS", 500_000), ("a", "b", 9)])
def test_degrees_under_a_projected_crs_are_projected_or_warned_of(run, tmp_path, x, y, easting):
    rows = [["Location", x, y, "Zinc"], *([f"K{at}", 9, 48 + at / 100, at] for at in (1, 2, 3))]
    results = run("samples", INPUT=save(tmp_path / "a.csv", rows), X_FIELD=x, Y_FIELD=y, CRS=CRS)
    first = next(opened(run, results["OUTPUT"]).getFeatures())
    assert first.geometry().asPoint().x() == pytest.approx(easting)
    assert any("look like degrees" in warning for warning in run.log.warnings) == (easting == 9)
