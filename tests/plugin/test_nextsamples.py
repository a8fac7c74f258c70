"""Where to sample next, from layers to a layer."""

import numpy as np
import pytest
from oracle import read
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
)
from running import AREA, DIST, QUICK, ZINC, layer

JOB = {**ZINC, "VARIOGRAM": QUICK["VARIOGRAM"], "MASK": AREA, "CELL_SIZE": 60, "THRESHOLD": 500}
TO_DEGREES = QgsCoordinateReferenceSystem("EPSG:28992"), QgsCoordinateReferenceSystem("EPSG:4326")


def places(run, **parameters):
    results = run("nextsamples", **{**JOB, "OUTPUT": run.folder / "places.gpkg", **parameters})
    return results, list(QgsVectorLayer(results["OUTPUT"]).getFeatures())


def test_the_places_rest_on_kriging_s_chances_and_have_coordinates_for_the_field(run, tmp_path):
    results, features = places(run, TREND=[DIST], OUTPUT_REPORT=tmp_path / "page.html")
    assert run.log.warnings == []
    chances = read(run("kriging", **JOB, TREND=[DIST], OUTPUT_EXCEEDANCE=tmp_path / "p.tif")["OUTPUT_EXCEEDANCE"])
    assert results["MISJUDGED_NOW"] == pytest.approx(np.nanmean(np.minimum(chances, 1 - chances)), rel=1e-4)
    assert [feature["rank"] for feature in features] == list(range(1, 11))
    assert np.all(np.diff([results["MISJUDGED_NOW"], *(feature["misjudged"] for feature in features)]) < 0)
    area = next(QgsVectorLayer(AREA).getFeatures()).geometry()
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert page.index(results["ANSWER"]) < page.index("This assumes") < page.index("<img")
    for feature in features:
        point = feature.geometry().asPoint()
        assert area.contains(point)
        assert (feature["x"], feature["y"]) == (point.x(), point.y())
        degrees = QgsCoordinateTransform(*TO_DEGREES, QgsProject.instance()).transform(point)
        assert (feature["longitude"], feature["latitude"]) == pytest.approx((degrees.x(), degrees.y()), abs=1e-5)
        assert f"{point.x():.1f}" in page


def test_polygons_limit_the_places_and_one_smaller_than_a_cell_counts(run):
    shapes = [
        "POLYGON((179400 330500, 179600 330500, 179600 330700, 179400 330700, 179400 330500))",
        "POLYGON((180001 331501, 180003 331501, 180003 331503, 180001 331503, 180001 331501))",
    ]
    _, features = places(run, CANDIDATES=layer("Polygon?crs=EPSG:28992", [[shape] for shape in shapes]), COUNT=40)
    within = [[QgsGeometry.fromWkt(shape).contains(one.geometry()) for shape in shapes] for one in features]
    assert np.sum(within, axis=0).tolist() == [len(features) - 1, 1]
    assert run.said("all of those are ranked")


def test_points_in_another_crs_keep_their_names(run):
    wells = {"north": (180700, 332700), "middle": (180000, 331500), "south": (179500, 330600)}
    turn = QgsCoordinateTransform(*TO_DEGREES, QgsProject.instance()).transform
    rows = [[turn(QgsPointXY(*place)).asWkt(), name, 9] for name, place in wells.items()]
    candidates = layer("Point?crs=EPSG:4326&field=well:string&field=rank:integer", rows)
    results, features = places(run, CANDIDATES=candidates, COUNT=3, THRESHOLD=None)
    assert results["MISJUDGED_NOW"] is None
    assert [one["rank"] for one in features] == [1, 2, 3]
    assert features[0]["variance"] > features[2]["variance"]
    for one in features:
        assert (one["x"], one["y"]) == pytest.approx(wells[one["well"]], abs=0.05)


@pytest.mark.parametrize(
    ("kind", "rows", "words"),
    [
        ("LineString", [["LINESTRING(179400 330500, 179600 330500)"]], "holds lines"),
        ("Polygon", [], "CANDIDATES has no polygons"),
        ("Point", [], "CANDIDATES has no features"),
        ("Polygon", [["POLYGON((0 0, 9 0, 9 9, 0 0))"]], "None of CANDIDATES"),
    ],
)
def test_without_a_candidate_the_cause_is_named(run, kind, rows, words):
    with pytest.raises(QgsProcessingException, match=words):
        places(run, CANDIDATES=layer(f"{kind}?crs=EPSG:28992", rows))


def test_with_depths_the_places_are_holes(run):
    generator = np.random.default_rng(0)
    rows = [
        [f"POINT({x} {y})", depth, generator.lognormal()]
        for x, y in generator.uniform(0, 100, (12, 2)) + (500_000, 5_000_000)
        for depth in (0.5, 1.5, 2.5)
    ]
    samples = layer("Point?crs=EPSG:32632&field=depth:double&field=lead:double", rows)
    job = {"INPUT": samples, "FIELD": "lead", "DEPTH_FIELD": "depth", "Z_STEP": 0.5, "Z_MAX": 3, "MASK": None}
    _, features = places(run, **job, VARIOGRAM="1 spherical(50, 50, 2)", CELL_SIZE=10, THRESHOLD=2, COUNT=2)
    assert [(one["depth_from"], one["depth_to"]) for one in features] == [(0, 3)] * 2


def test_a_track_narrower_than_a_cell_has_candidates_all_along(run):
    track = QgsGeometry.fromWkt("LINESTRING(179000 330100, 181100 333300)").buffer(2, 4)
    _, features = places(run, CANDIDATES=layer("Polygon?crs=EPSG:28992", [[track.asWkt()]]), COUNT=30)
    assert [track.contains(one.geometry()) for one in features] == [True] * 30
    assert features[0]["name"] == "N1"


def test_a_format_without_columns_is_refused_before_the_work(run, tmp_path):
    with pytest.raises(QgsProcessingException, match="cannot hold"):
        places(run, OUTPUT=tmp_path / "places.gpx")
