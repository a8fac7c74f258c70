"""The model that assesses a site, against the made-up site's truth."""

import csv
import html
import re
from pathlib import Path

import numpy as np
import pytest
from oracle import read
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from running import layer

from condsim.algorithms.gui.sample_data import site_layers
from condsim.core.api.examples.site import make_site

LIMIT, COST_RATIO = 200, 5


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return make_site(tmp_path_factory.mktemp("site"))


def rows_of(site):
    with open(site.results, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def topsoil_as_ags(site, path):
    """The site's first depth, as AGS4 has it: with the places in a group of their own."""
    rows = [row for row in rows_of(site) if row["Top (m)"] == "0.0" and row["Sample type"] == "Normal"]
    places = dict.fromkeys((row["Location"], row["Easting"], row["Northing"]) for row in rows)
    results = [(row["Location"], "0.00", row["Determinand"], row["Result"], row["Unit"]) for row in rows]
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        for group, names, cells in (
            ("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN", places),
            ("ERES", "LOCA_ID SAMP_TOP ERES_NAME ERES_RTXT ERES_RUNI", results),
        ):
            writer.writerows([["GROUP", group], ["HEADING", *names.split()], *(["DATA", *row] for row in cells), []])
    return path


def boundary_in(site, crs):
    original = QgsVectorLayer(str(site.boundary))
    shape = next(original.getFeatures()).geometry()
    shape.transform(QgsCoordinateTransform(original.crs(), QgsCoordinateReferenceSystem(crs), QgsProject.instance()))
    return layer(f"Polygon?crs={crs}", [(shape.asWkt(),)])


def opening(report):
    first = re.search(r"<p[^>]*>(.*?)</p>", Path(report).read_text(encoding="utf-8"))[1]
    return html.unescape(re.sub("<.*?>", "", first))


def dug_cells(outline, grid):
    """The cells of the truth's `grid` that the polygons take out, each to its depth."""
    points = [QgsGeometry.fromPointXY(QgsPointXY(*place)) for place in grid.in_plan().coordinates().tolist()]
    depths = np.zeros(len(points))
    for feature in outline.getFeatures():
        within = np.array(list(map(feature.geometry().intersects, points)))
        depths[within] = np.maximum(depths[within], feature["depth"])
    return grid.active() & (grid.depths[:, None, None] < depths.reshape(grid.shape[1:]))


def test_four_inputs_give_a_dig_that_takes_out_most_of_the_lead(run, site):
    boundary, table = site_layers(site)
    results = run("assessasite", INPUT=table, MASK=boundary, SUBSTANCE="Pb", THRESHOLD=str(LIMIT))
    (warning,) = run.log.warnings
    assert "The dig reaches the bottom" in warning and np.nanmax(site.truth["Lead"][-1]) > LIMIT
    assert run.said("The run is in depths") and len(read(results["gsgs:OUTPUT_MEAN"])) == 4

    lead = [row for row in rows_of(site) if row["Determinand"] == "Lead" and row["Sample type"] == "Normal"]
    non_detects = sum(row["Result"].startswith("<") for row in lead)
    assert non_detects > 5 and run.said(f"{non_detects} values beyond a limit are unknown there")
    assert f"above 200 mg/kg in 23 of {len(lead)} samples" in opening(results["samples:OUTPUT_REPORT"])

    above, cell = site.truth["Lead"] > LIMIT, abs(np.prod(site.grid.steps))
    volumes = re.findall(r"([\d,]+) m³", opening(results["gsgs:OUTPUT_REPORT"]))
    _, low, high = (float(volume.replace(",", "")) for volume in volumes)
    assert low < above.sum() * cell < high
    assert above.sum() * cell == pytest.approx(7200, abs=50)  # as the tutorial says

    dug = dug_cells(run.context.getMapLayer(results["diglimits:OUTPUT"]), site.grid)
    left = np.sum(above & ~dug)
    assert left < 0.15 * above.sum()
    assert dug.sum() + COST_RATIO * left < 0.5 * min(COST_RATIO * above.sum(), site.grid.active().sum())

    holes = list(run.context.getMapLayer(results["nextsamples:OUTPUT"]).getFeatures())
    assert [hole["rank"] for hole in holes] == list(range(1, 11))
    cells = site.grid.in_plan().locate(np.array([[*QgsPointXY(hole.geometry().vertexAt(0))] for hole in holes]))
    assert np.nanmedian(site.truth["Lead"][0].ravel()[cells]) == pytest.approx(LIMIT, rel=0.5)  # where it is in doubt


def test_an_ags_file_of_one_depth_gives_a_map_in_2d(run, site, tmp_path):
    file = topsoil_as_ags(site, tmp_path / "site.ags")
    job = {"INPUT": file, "MASK": boundary_in(site, "EPSG:4326"), "CRS": "EPSG:32631", "SUBSTANCE": "lead"}
    outputs = {"gsgs:OUTPUT_EXCEEDANCE": tmp_path / "chance.tif", "diglimits:OUTPUT": tmp_path / "dig.gpkg"}
    run("assessasite", **job, THRESHOLD=1000 * LIMIT, UNIT="µg/kg", REALIZATIONS=30, COUNT=1, **outputs)
    assert not run.log.warnings and not run.log.errors

    (chance,) = read(tmp_path / "chance.tif")
    true_share = np.sum(site.truth["Lead"][0] > LIMIT) / site.grid.plan_mask.sum()
    assert np.nanmean(chance) == pytest.approx(true_share, abs=0.05)
    outline = QgsVectorLayer(str(tmp_path / "dig.gpkg"))
    assert outline.crs().authid() == "EPSG:32631" and outline.featureCount()


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 0, 3, 1)])
def test_no_map_hides_the_outline_in_whatever_order_they_load(run, site, tmp_path, order):
    project, outputs = QgsProject(), ("samples:OUTPUT", "diglimits:OUTPUT", "gsgs:OUTPUT_MEAN", "gsgs:OUTPUT")
    loaded = {name: QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project) for name in outputs}
    job = {"INPUT": topsoil_as_ags(site, tmp_path / "site.ags"), "MASK": site.boundary, "SUBSTANCE": "Lead"}
    results = run("assessasite", **job, THRESHOLD=LIMIT, REALIZATIONS=20, COUNT=1, **loaded)
    run.context.setProject(project)
    for destination in (results[outputs[index]] for index in order):
        details = run.context.layerToLoadOnCompletionDetails(destination)
        result = QgsProcessingUtils.mapLayerFromString(destination, run.context).clone()
        details.setOutputLayerName(result)
        project.addMapLayer(result)
        details.postProcessor().postProcessLayer(result, run.context, run.log)
    names = [node.name() for node in project.layerTreeRoot().children()]
    assert names == ["Samples", "Dig: Lead above 200 mg/kg, cost ratio 5", "Lead: mean", "Lead: realizations"]
    rules = project.mapLayersByName("Samples")[0].renderer().rootRule().children()
    assert any(re.fullmatch(r"200 . [\d.]+, above the limit", rule.label()) for rule in rules)


@pytest.mark.parametrize("limit", [None, "", "200 mg/kg", "0,5", "nan"])
def test_the_limit_must_be_a_number(run, site, limit):
    with pytest.raises(QgsProcessingException, match="as a bare number"):
        run("assessasite", INPUT=site.results, MASK=site.boundary, SUBSTANCE="Lead", THRESHOLD=limit)


def test_tops_without_bottoms_ask_for_nothing_that_the_dialog_lacks(run, site, tmp_path):
    rows = [
        {name: cell for name, cell in row.items() if not name.startswith(("Base", "Bottom"))} for row in rows_of(site)
    ]
    with open(tmp_path / "tops.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    job = {"INPUT": tmp_path / "tops.csv", "MASK": site.boundary, "SUBSTANCE": "Lead", "THRESHOLD": LIMIT}
    run("assessasite", **job, REALIZATIONS=2, COUNT=1, **{"diglimits:OUTPUT": tmp_path / "dig.gpkg"})
    assert run.said("add their bottoms to the file") and not run.said("DEPTH_TO_FIELD")


def test_the_results_start_unchosen(run, site):
    model = QgsApplication.processingRegistry().createAlgorithmById("condsim:assessasite")
    start = model.parameterDefinition("INPUT").defaultValueForGui()
    with pytest.raises(QgsProcessingException, match="Choose the laboratory's results"):
        run("assessasite", INPUT=start, MASK=site.boundary, SUBSTANCE="Lead", THRESHOLD=LIMIT)


@pytest.mark.parametrize(
    ("crs", "error"), [("EPSG:4326", "Give their projected CRS"), ("EPSG:3857", "No sampled place")]
)
def test_a_boundary_cannot_lend_a_crs_that_the_file_is_not_in(run, site, crs, error):
    with pytest.raises(QgsProcessingException, match=error):
        run("assessasite", INPUT=site.results, MASK=boundary_in(site, crs), SUBSTANCE="Lead", THRESHOLD=LIMIT)


def test_the_window_for_files_shows_ags(plugin):
    model = QgsApplication.processingRegistry().createAlgorithmById("condsim:assessasite")
    assert "*.ags" in model.parameterDefinition("INPUT").createFileFilter()
