"""diglimits in QGIS: its layers, their geometry and their styles."""

import numpy as np
import pytest
from oracle import read, write
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from running import DIST, QUICK, ZINC, layer

import condsim

CORNER = (180_000, 10, 0, 331_000, 0, -10)


def loaded(run, destination):
    """The layer, styled as QGIS does on loading it."""
    result = QgsProcessingUtils.mapLayerFromString(destination, run.context)
    run.context.layerToLoadOnCompletionDetails(destination).postProcessor().postProcessLayer(
        result, run.context, run.log
    )
    assert not run.said("could not be styled")
    return result


def to_load(path="TEMPORARY_OUTPUT"):
    return QgsProcessingOutputLayerDefinition(str(path), QgsProject.instance())


def test_all_outputs_agree(run, tmp_path):
    stack = run("gsgs", **ZINC, **{**QUICK, "REALIZATIONS": 20}, TEMPLATE=DIST, OUTPUT=tmp_path / "stack.tif")["OUTPUT"]
    results = run(
        "diglimits",
        INPUT=stack,
        THRESHOLD=500,
        OUTPUT=to_load(),
        OUTPUT_RASTER=to_load(tmp_path / "dig.tif"),
        OUTPUT_TABLE=tmp_path / "table.csv",
        OUTPUT_REPORT=tmp_path / "dig.html",
    )
    assert not run.log.warnings
    outline, cells = loaded(run, results["OUTPUT"]), read(results["OUTPUT_RASTER"])[0]
    assert outline.crs().authid() == "EPSG:28992"
    assert sum(feature.geometry().area() for feature in outline.getFeatures()) == results["DUG"]
    assert results["DUG"] == 1600 * np.nansum(cells)
    assert loaded(run, results["OUTPUT_RASTER"]).renderer().type() == "paletted"
    table = np.genfromtxt(tmp_path / "table.csv", delimiter=",", names=True)
    assert table["left"] == pytest.approx(1600 * ((read(stack) > 500) & (cells == 0)).sum(axis=(1, 2)))
    assert results["LEFT_LOW"] < results["LEFT"] < results["LEFT_HIGH"]
    assert results["DUG_CLEAN_LOW"] < results["DUG_CLEAN"] < results["DUG_CLEAN_HIGH"]
    assert f"Dig {results['DUG']:,.0f} m²" in (tmp_path / "dig.html").read_text(encoding="utf-8")
    promised = run("diglimits", INPUT=stack, THRESHOLD=500, CONFIDENCE=90, MOST_LEFT=3, COST_RATIO=5)
    assert promised["DUG"] > results["DUG"]
    assert promised["COST_RATIO_USED"] > 5
    assert not run.said("no effect")


@pytest.mark.parametrize("deepest", [2, 6])
def test_ragged_patches_are_valid_and_do_not_overlap(run, tmp_path, deepest):
    grid = condsim.Grid(180_000, 331_000, 0.3, 30, 30, "EPSG:28992").with_depths(0, deepest, 0.5)
    outputs = condsim.Outputs(tmp_path / "stack.tif")
    condsim.simulate(None, grid, "0.5 nugget + 0.5 spherical(3)", realizations=2, seed=1, outputs=outputs)
    results = run("diglimits", INPUT=outputs.stack, THRESHOLD=1, WALL_COST=0, OUTPUT=to_load(tmp_path / "dig.gpkg"))
    outline = loaded(run, results["OUTPUT"])
    shapes = [feature.geometry() for feature in outline.getFeatures()]
    assert len(shapes) > 50
    assert all(shape.isGeosValid() for shape in shapes)
    assert QgsGeometry.unaryUnion(shapes).area() == pytest.approx(sum(shape.area() for shape in shapes))
    volume = sum(feature.geometry().area() * feature["depth"] for feature in outline.getFeatures())
    assert volume == pytest.approx(results["DUG"])
    assert outline.renderer().classAttribute() == "depth"


def test_holes_that_touch_at_corners_are_valid(run, tmp_path):
    cells = np.random.default_rng(1).random((40, 40)) < 0.7
    write(tmp_path / "stack.tif", np.array([cells, cells], dtype=np.float32), CORNER, "EPSG:28992")
    results = run("diglimits", INPUT=tmp_path / "stack.tif", THRESHOLD=0.5, WALL_COST=0, OUTPUT=tmp_path / "dig.shp")
    shapes = [feature.geometry() for feature in QgsVectorLayer(results["OUTPUT"]).getFeatures()]
    assert all(shape.isGeosValid() for shape in shapes)
    assert sum(shape.area() for shape in shapes) == 100 * cells.sum()


def test_a_mask_with_a_hole_in_another_crs(run, tmp_path):
    write(tmp_path / "stack.tif", np.ones((20, 10, 10), dtype=np.float32), CORNER, "EPSG:28992")
    shape = QgsGeometry.fromWkt(
        "POLYGON((180000 330900, 180100 330900, 180100 331000, 180000 331000, 180000 330900),"
        "(180020 330920, 180050 330920, 180050 330950, 180020 330950, 180020 330920))"
    )
    systems = map(QgsCoordinateReferenceSystem, ("EPSG:28992", "EPSG:4326"))
    shape.transform(QgsCoordinateTransform(*systems, QgsProject.instance()))
    job = {"INPUT": tmp_path / "stack.tif", "THRESHOLD": 0.5, "MASK": layer("Polygon?crs=EPSG:4326", [[shape.asWkt()]])}
    results = run("diglimits", **job)
    assert (results["DUG"], results["LEFT"]) == (9100, 900)
    with pytest.raises(QgsProcessingException, match="cannot be kept"):
        run("diglimits", **job, CONFIDENCE=90, MOST_LEFT=5)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv", "kml", "xlsx", "fgb"])
def test_nothing_to_dig_gives_an_empty_layer(run, tmp_path, suffix):
    write(tmp_path / "stack.tif", np.zeros((20, 4, 4), dtype=np.float32), CORNER, "EPSG:28992")
    results = run("diglimits", INPUT=tmp_path / "stack.tif", THRESHOLD=1, OUTPUT=tmp_path / f"dig.{suffix}")
    assert results["DUG"] == 0
    assert (tmp_path / f"dig.{suffix}").exists()
    assert run.said("Dig nothing")
