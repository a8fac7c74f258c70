"""Prepare drill holes, as Processing runs it."""

import numpy as np
import pytest
from oracle import read
from qgis.core import QgsProcessingException, QgsProcessingUtils, QgsVectorLayer, QgsWkbTypes
from running import layer

from condsim.algorithms.results.styles import Styler

COLLARS = "BHID,XCOLLAR,YCOLLAR,ZCOLLAR\nDH1,500000,6000000,100\nDH2,500050,6000020,110"
SURVEYS = "BHID,AT,AZ,DIP\nDH1,0,90,-30\nDH2,0,0,-90"
ASSAYS = "BHID,FROM,TO,Au (g/t)\nDH1,0,2,1\nDH1,2,4,<0.2\nDH2,0,2,3\nDH2,2,4,9"
ROCKS = "BHID,FROM,TO,LITH\nDH1,0,8,shale\nDH2,0,4,granite"


@pytest.fixture
def tables(tmp_path):
    def written(**texts):
        texts = {"COLLARS": COLLARS, "INTERVALS": ASSAYS, **texts}
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return {name: tmp_path / f"{name}.csv" for name in texts}

    return written


def opened(run, result):
    return QgsProcessingUtils.mapLayerFromString(result, run.context)


def vertices(made):
    return np.array([(v.x(), v.y(), v.z()) for feature in made.getFeatures() for v in feature.geometry().vertices()])


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_three_tables_give_points_and_lines_in_3d(run, tables, tmp_path, suffix):
    files = {"OUTPUT": tmp_path / f"points{suffix}", "OUTPUT_TRACES": tmp_path / f"lines{suffix}"}
    run("drillholes", **tables(SURVEYS=SURVEYS), CRS="EPSG:32633", COMPOSITE_LENGTH=4, CAP=5, **files)
    assert run.log.warnings == [] or suffix == ".shp"
    points, lines = (QgsVectorLayer(str(path)) for path in files.values())
    assert points.wkbType() == QgsWkbTypes.Type.PointZ
    assert points.crs().authid() == lines.crs().authid() == "EPSG:32633"
    assert vertices(points) == pytest.approx(np.array([[500000 + 3**0.5, 6e6, 99], [500050, 6000020, 108]]), abs=1e-6)
    assert vertices(lines)[:, 2] == pytest.approx([100, 98, 110, 106])
    first, second = (feature.attributes()[suffix == ".gpkg" :] for feature in points.getFeatures())
    assert first[:5] + first[6:] == ["DH1", 0, 4, 4, 0.55, "g/t", 0.5, 0.6]
    assert second[:5] == ["DH2", 0, 4, 4, 5]


def test_the_layers_are_styled(run, tables):
    results = run("drillholes", **tables(ROCK_TYPES=ROCKS), OUTPUT="TEMPORARY_OUTPUT", OUTPUT_TRACES="TEMPORARY_OUTPUT")
    styles = [("OUTPUT", "samples", "Au (g/t)"), ("OUTPUT", "rock types", "LITH"), ("OUTPUT_TRACES", "traces", None)]
    legends, run.log.warnings = [], []
    for output, kind, field in styles:
        made = opened(run, results[output])
        Styler(kind, field).postProcessLayer(made, run.context, run.log)
        legends.append([item.label() for item in made.renderer().legendSymbolItems()])
    assert run.log.warnings == []
    assert "not detected" in legends[0]
    assert legends[1] == ["granite", "shale"]


@pytest.mark.parametrize(
    ("crs", "header", "options", "drop"),
    [
        ("EPSG:32633", "From (ft),To (ft)", {}, 3.048),
        ("EPSG:32633", "From,To", {"DEPTH_UNIT": 2}, 3.048),
        ("EPSG:2263", "From_m,To_m", {}, 10 * 3937 / 1200),
        ("EPSG:2263", "From,To", {}, 10),
    ],
)
def test_depths_are_converted_to_the_unit_of_the_map(run, tables, crs, header, options, drop):
    results = run("drillholes", **tables(INTERVALS=f"BHID,{header},Cu\nDH1,0,20,1"), CRS=crs, **options)
    points = opened(run, results["OUTPUT"])
    assert vertices(points)[0, 2] == pytest.approx(100 - drop, abs=1e-3)
    assert next(points.getFeatures())["to"] == 20
    assert any("heights state no unit" in warning for warning in run.log.warnings) == (drop != 10)


def test_collars_in_degrees_are_projected(run, tables):
    given = tables(COLLARS="Hole,Longitude,Latitude,RL\nDH1,15,0,100\nDH2,15.001,0,100", SURVEYS=SURVEYS)
    points = opened(run, run("drillholes", **given)["OUTPUT"])
    assert points.crs().authid() == "EPSG:32633"
    assert vertices(points)[0] == pytest.approx([500000 + 3**0.5 / 2, 0, 99.5], abs=1e-3)
    assert run.said("the azimuths are not")


def test_a_layer_of_collars_in_feet_keeps_its_unit_when_it_is_projected(run, tables):
    rows = [("PointZ(1000000 200000 0)", "DH1", 100.0), ("PointZ(1000100 200000 0)", "DH2", 100.0)]
    collars = layer("PointZ?crs=EPSG:2263&field=HOLEID:string&field=ELEV:double", rows)
    points = opened(run, run("drillholes", **{**tables(), "COLLARS": collars}, CRS="EPSG:26918")["OUTPUT"])
    assert vertices(points)[0, 2] == pytest.approx(99 * 0.3048, rel=1e-5)


def test_a_bad_cap_is_refused(run, tables):
    with pytest.raises(QgsProcessingException, match="CAP has 'high'"):
        run("drillholes", **tables(), CAP="high")


def test_other_algorithms_take_the_layer_as_it_is(run, tables, tmp_path):
    generator = np.random.default_rng(1)
    collars, assays, rocks = ["BHID,X,Y,Z"], ["BHID,FROM,TO,Cu"], ["BHID,FROM,TO,ROCK"]
    for hole in range(16):
        collars.append(f"H{hole},{500005 + hole % 4 * 10},{6000005 + hole // 4 * 10},10")
        assays += [f"H{hole},{top},{top + 1},{generator.lognormal(top / 4, 0.2):.3f}" for top in range(1, 10)]
        assays.append(f"H{hole},0,1,<0.5")
        rocks += [f"H{hole},0,4,till", f"H{hole},4,10,gabbro"]
    given = tables(COLLARS="\n".join(collars), INTERVALS="\n".join(assays), ROCK_TYPES="\n".join(rocks))
    composites = run("drillholes", **given, CRS="EPSG:32633", COMPOSITE_LENGTH=2, OUTPUT=tmp_path / "c.gpkg")["OUTPUT"]
    job = {"INPUT": composites, "CELL_SIZE": 10, "Z_MIN": 0, "Z_MAX": 10, "Z_STEP": 2}

    kriged = run("kriging", **job, FIELD="Cu", VARIOGRAM="1 spherical(30)", OUTPUT_MEAN=tmp_path / "mean.tif")
    means = np.nanmean(read(kriged["OUTPUT_MEAN"]).reshape(5, -1), axis=1)
    assert kriged["SAMPLES_USED"] == 80
    assert run.said("Cu_at_most")
    assert means[0] < means[-1] / 2
    classes = run("categories", **job, FIELD="ROCK", REALIZATIONS=1, OUTPUT=tmp_path / "rocks.tif")
    assert classes["SAMPLES_USED"] == 80
    domains = {"DOMAIN_RASTER": classes["OUTPUT"], "DOMAIN_SAMPLE_FIELD": "ROCK", "OUTPUT_MEAN": tmp_path / "by.tif"}
    by_rock = run("kriging", **job, FIELD="Cu", VARIOGRAM="1 spherical(30)", **domains)
    assert by_rock["SAMPLES_USED"] == 80
