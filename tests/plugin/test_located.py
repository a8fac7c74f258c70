"""The places of tables and layers, and the CRS that they lead to."""

import csv
import sqlite3

import numpy as np
import pytest
import rasterio
from osgeo import ogr
from qgis.core import QgsProcessingException
from rasterio.warp import transform
from running import layer, same

UTM = "EPSG:32611"
OFFSETS = np.random.default_rng(0).uniform(0, 1000, (40, 2)).round(1)
SITE = OFFSETS + np.array([500_000, 4_100_000])
VALUES = np.round(10 + np.sin(OFFSETS[:, 0] / 200) + np.cos(OFFSETS[:, 1] / 300), 3)
DEGREES = np.transpose(transform(UTM, "EPSG:4326", *SITE.T))


@pytest.fixture
def table(tmp_path):
    def save(header, *columns, more=()):
        with open(tmp_path / "table.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header.split(","), *more, *zip(*columns)])
        return tmp_path / "table.csv"

    return save


@pytest.fixture
def krige(run, tmp_path):
    """Gives the map, and its CRS and bounds."""

    def krige(source, **parameters):
        job = {"FIELD": "v", "VARIOGRAM": "0.1 nug + 0.9 sph(300)", "CELL_SIZE": 50, **parameters}
        path = run("kriging", INPUT=source, OUTPUT_MEAN=tmp_path / "mean.tif", **job)["OUTPUT_MEAN"]
        with rasterio.open(path) as mean:
            return mean.read(1), (str(mean.crs), *mean.bounds)

    return krige


def assert_same(result, wanted):
    assert result[1] == wanted[1]
    assert same(result[0], wanted[0], 1e-4)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ([[0, 0, ""]] * 50, None),
        ([[0, 0, 99]], "the value 99 at 0, 0"),
        ([[500_000, 4_100_000, 99]], "500000, 4100000"),
        ([[-x, y, 99] for x, y in DEGREES[:8]], f"the value 99 at {-DEGREES[0, 0]:.10g}"),
    ],
    ids=["no value", "origin", "projected", "lost minus"],
)
def test_rows_that_are_left_out_do_not_choose_the_projection(run, krige, table, more, words):
    wanted = krige(table("lon,lat,v", *DEGREES.T, VALUES))
    assert wanted[1][0] == UTM
    assert_same(krige(table("lon,lat,v", *DEGREES.T, VALUES, more=more)), wanted)
    assert [words in warning for warning in run.log.warnings] == ([True] if words else [])
    rows = [(f"POINT({x} {y})", v or None) for x, y, v in [*more, *np.column_stack([DEGREES, VALUES]).tolist()]]
    assert_same(krige(layer("Point?crs=EPSG:4326&field=v:double", rows)), wanted)


def test_a_far_sample_that_the_grid_covers_is_kept(run, krige, table):
    source = table("lon,lat,v", *DEGREES.T, VALUES, more=[[-116.8, 37.05, 12]])
    krige(source, CRS=UTM, EXTENT="499000,520000,4099000,4102000", CELL_SIZE=500)
    assert run.said("1 samples lie far from all others: the value 12")


@pytest.mark.parametrize("crs", [None, "EPSG:26912"])
def test_rows_of_two_zones_make_one_site(krige, table, crs):
    degrees = (OFFSETS - (400, 0)) / 1e5 + (-114, 37)
    zones = np.where(degrees[:, 0] < -114, 11, 12)
    places = [np.ravel(transform("EPSG:4326", f"EPSG:326{zone}", [x], [y])) for (x, y), zone in zip(degrees, zones)]
    one_zone = transform("EPSG:4326", "EPSG:32612", *degrees.T)
    wanted = krige(table("x,y,v", *one_zone, VALUES), CRS=crs or "EPSG:32612")
    source = table("easting,northing,zone,v", *np.transpose(places), [f"{zone}N" for zone in zones], VALUES)
    assert_same(krige(source, CRS=crs), wanted)


def test_the_header_tells_which_is_the_northing(krige, table):
    wanted = krige(table("x,y,v", *SITE.T, VALUES))
    assert_same(krige(table("X (northing),Y (easting),v", *SITE.T[::-1], VALUES)), wanted)


def test_an_x_that_is_the_northing_in_this_crs_is_warned_of(run, krige, table):
    source = table("X,Y,v", *(OFFSETS + np.array([240_000, 650_000])).T, VALUES)
    krige(source, CRS="EPSG:23700")
    assert run.said("with x and y swapped")
    krige(source, CRS="EPSG:23700", X_FIELD="Y", Y_FIELD="X")
    assert run.log.warnings == []


@pytest.mark.parametrize("name", ["WKT", "geometry"])
@pytest.mark.parametrize("value", [{"FIELD": "z"}, {"FIELD": None, "Z_AS_VALUE": True}])
def test_points_as_text_with_their_z(krige, table, name, value):
    wanted = krige(table("x,y,v", *SITE.T, VALUES), CRS=UTM)
    points = [f"POINT Z ({x} {y} {z})" for (x, y), z in zip(SITE, VALUES)]
    assert_same(krige(table(f"{name},id", points, range(40)), CRS=UTM, **value), wanted)


def test_samples_around_the_world_are_refused(krige, table):
    with pytest.raises(QgsProcessingException, match="half of the globe"):
        krige(table("lon,lat,v", *((OFFSETS / 1000 - 0.5) * (360, 120)).T, VALUES))


@pytest.mark.parametrize("undefined", [0, -1])
@pytest.mark.parametrize("places", [SITE, OFFSETS / 20], ids=["large", "small"])
def test_a_geopackage_without_a_crs_is_in_the_given_one(krige, table, tmp_path, places, undefined):
    package = ogr.GetDriverByName("GPKG").CreateDataSource(str(tmp_path / "a.gpkg"))
    points = package.CreateLayer("a", None, ogr.wkbPoint)
    points.CreateField(ogr.FieldDefn("v", ogr.OFTReal))
    for (x, y), value in zip(places, VALUES):
        feature = ogr.Feature(points.GetLayerDefn())
        feature.SetField("v", value)
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({x} {y})"))
        points.CreateFeature(feature)
    del feature, points, package
    database = sqlite3.connect(tmp_path / "a.gpkg", isolation_level=None)
    for name in ("gpkg_contents", "gpkg_geometry_columns"):
        database.execute(f"UPDATE {name} SET srs_id = ?", [undefined])
    database.close()
    assert_same(krige(tmp_path / "a.gpkg", CRS=UTM), krige(table("x,y,v", *places.T, VALUES), CRS=UTM))
