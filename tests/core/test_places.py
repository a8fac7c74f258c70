"""Where a table's rows lie, however it says so."""

import csv

import numpy as np
import pytest
from rasterio.warp import transform

from condsim import Feedback, InputError, read_samples
from condsim.core.data.tables.coordinates.angles import parse_angle
from condsim.core.data.tables.names import coordinate_columns
from condsim.core.data.tables.numerals import tidy_text

OFFSETS = np.random.default_rng(0).uniform(0, 1000, (40, 2)).round(1)
SITE = OFFSETS + np.array([500_000, 5_700_000])
VALUES = np.arange(40) + 0.5
UTM = "EPSG:32631"


def moved(points, source, target):
    return np.transpose(transform(source, target, *points.T))


DEGREES = moved(SITE, UTM, "EPSG:4326")


@pytest.fixture
def read(tmp_path):
    """Gives the coordinates and the warnings of a table of these columns, and of values."""

    def read(columns, field="v", **options):
        columns, feedback = {"v": VALUES, **columns}, Feedback.for_run(None)
        with open(tmp_path / "a.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([columns, *zip(*columns.values())])
        return read_samples(tmp_path / "a.csv", field, feedback=feedback, **options).coordinates, feedback.warnings

    return read


def pair(x, y, points):
    return {x: points[:, 0], y: points[:, 1]}


def assert_quietly(result, wanted, tolerance=0.01):
    assert result[0] == pytest.approx(wanted, abs=tolerance)
    assert result[1] == []


@pytest.mark.parametrize(
    "names",
    [
        "LOCA_NATE LOCA_NATN",
        "LOCA_LOCX LOCA_LOCY",
        "x_coord y_coord",
        "XCOLLAR YCOLLAR",
        "mid_x mid_y",
        "XC YC",
        "X_L93 Y_L93",
        "X_UTM31N Y_UTM31N",
        "Rechtswert Hochwert",
        "Coordenada_Este Coordenada_Norte",
        "Est Nord",
        "Øst Nord",
        "x-coördinaat y-coördinaat",
        "Y_(easting) X_(northing)",
        "Y[E] X[N]",
        "Easting_Y Northing_X",
        "X_(UTM_31_N) Y_(UTM_31_N)",
    ],
)
def test_names_of_projected_coordinates(read, names):
    east, north = names.split()
    assert_quietly(read({north: SITE[:, 1], east: SITE[:, 0]}), SITE)


@pytest.mark.parametrize(
    "names",
    [
        "LOCA_LON LOCA_LAT",
        "LongitudeMeasure LatitudeMeasure",
        "ActivityLocation/LongitudeMeasure ActivityLocation/LatitudeMeasure",
        "Location_Longitude Location_Latitude",
        "dec_long_va dec_lat_va",
        "Längengrad Breitengrad",
        "longitudine latitudine",
        "X(lon) Y(lat)",
    ],
)
def test_names_of_degrees(read, names):
    assert_quietly(read(pair(*names.split(), DEGREES), crs=UTM), SITE)


@pytest.mark.parametrize("names", ["Max May", "index year", "nest north_face", "Cu Y"])
def test_other_names_are_no_coordinates(names):
    assert coordinate_columns(names.split()) is None


def test_of_several_pairs_the_preferred_one_counts_if_it_is_filled(read):
    local, degrees = pair("LOCA_LOCX", "LOCA_LOCY", OFFSETS), pair("LOCA_LON", "LOCA_LAT", DEGREES)
    assert_quietly(read({**local, **degrees, **pair("LOCA_NATE", "LOCA_NATN", SITE)}), SITE)
    for nothing in ("", 0):
        empty = {"LOCA_NATE": [nothing] * 40, "LOCA_NATN": [nothing] * 40}
        assert_quietly(read({**local, **degrees, **empty}, crs=UTM), SITE)
        assert_quietly(read({**local, **empty}), OFFSETS)
    _, warnings = read({**degrees, "x": ["", *SITE[1:, 0]], "y": SITE[:, 1]})
    assert "only in 'LOCA_LON', 'LOCA_LAT'" in warnings[0]


def test_two_pairs_that_disagree_are_refused(read):
    columns = {**pair("x", "y", SITE), **pair("lon", "lat", DEGREES[::-1])}
    with pytest.raises(InputError, match=r"'x', 'y', and 'lon', 'lat'.*X_FIELD"):
        read(columns)
    assert_quietly(read(columns, x="x", y="y"), SITE)
    with pytest.raises(InputError, match="two pairs"):
        read({**pair("Y", "X", SITE), **pair("lon", "lat", DEGREES)})
    turned = OFFSETS @ np.array([[0.7, 0.7], [-0.7, 0.7]])
    assert_quietly(read({**pair("x", "y", turned), **pair("lon", "lat", DEGREES)}), turned)
    assert_quietly(read({**pair("x", "y", SITE), **pair("lon", "lat", DEGREES.round(1))}), SITE)


def test_a_northing_that_is_given_as_x_is_warned_of(read):
    places, warnings = read(pair("Y (easting)", "X (northing)", SITE), x="X (northing)", y="Y (easting)")
    assert places == pytest.approx(SITE[:, ::-1])
    assert "mirrored" in warnings[0]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("3d30m36sW", -3.51),
        ("3d30m36s", 3.51),
        ("3d 30m 36s S", -3.51),
        ("3d30.6mE", 3.51),
        ("3 deg 30' 36\" W", -3.51),
        ("3°30'36\" Oeste", -3.51),
        ("3°30'36\" Ost", 3.51),
        ("12 L", None),
    ],
)
def test_angles_with_words(text, wanted):
    degrees = parse_angle(tidy_text(text))
    assert (degrees and degrees[0]) == pytest.approx(wanted)


def written(degrees, form):
    parts = [(int(one), int(one * 60 % 60), one * 3600 % 60, one * 60 % 60) for one in np.abs(degrees)]
    return [form.format(d=d, m=m, s=s, minutes=minutes) for d, m, s, minutes in parts]


@pytest.mark.parametrize(
    ("names", "east", "north", "warned"),
    [
        ("lon lat", "{d:03}{minutes:09.6f}W", "{d}{minutes:09.6f}S", False),
        ("x y", "{d:03}{minutes:09.6f} W", "{d}{minutes:09.6f} S", False),
        ("lon lat", "-{d}{minutes:09.6f}", "-{d}{minutes:09.6f}", True),
        ("lon lat", "{d}{m:02}{s:07.4f}W", "{d}{m:02}{s:07.4f}S", False),
        ("lon lat", "{d}d{m}m{s:.4f}sW", "{d}d{m}m{s:.4f}S", False),
        ("longitud latitud", "{d}°{m}'{s:.4f}\"O", "{d}°{m}'{s:.4f}\"S", False),
        ("lon(W) lat", "{d}°{m}'{s:.4f}\"O", "{d}°{m}'{s:.4f}\"S", False),
    ],
)
def test_ways_to_write_a_place_in_the_south_west(read, names, east, north, warned):
    x, y = names.split()
    places, warnings = read({x: written(DEGREES[:, 0], east), y: written(DEGREES[:, 1], north)}, crs="EPSG:32730")
    assert places == pytest.approx(moved(-DEGREES, "EPSG:4326", "EPSG:32730"), abs=0.01)
    assert bool(warnings) == warned


def test_the_letter_o_needs_a_language(read):
    east, north = written(DEGREES[:, 0], "{d}°{minutes:.6f}'O"), written(DEGREES[:, 1], "{d}°{minutes:.6f}'N")
    assert_quietly(read({"Länge": east, "Breite": north}, crs=UTM), SITE)
    with pytest.raises(InputError, match=r"west .* or east"):
        read({"lon": east, "lat": north}, crs=UTM)


def test_minutes_seconds_and_hemispheres_in_columns_of_their_own(read):
    columns = {"lon_hem": ["W"] * 40, "lat_hem": ["N"] * 40}
    for axis, degrees in pair("lon", "lat", DEGREES).items():
        for part, form in (("deg", "{d}"), ("min", "{m}"), ("sec", "{s:.4f}")):
            columns[f"{axis}_{part}"] = written(degrees, form)
    assert_quietly(read(columns, crs="EPSG:32630"), moved(DEGREES * (-1, 1), "EPSG:4326", "EPSG:32630"))


def test_the_letters_of_a_mines_grid_make_no_degrees(read):
    grid = OFFSETS + 1000
    assert_quietly(read({"x": [f"{x}W" for x in grid[:, 0]], "y": [f"{y}N" for y in grid[:, 1]]}), grid * (-1, 1))


@pytest.mark.parametrize("name", ["WKT", "geometry", "place"])
def test_points_as_text(read, name):
    points = [f"POINT Z ({x} {y} {z})" for (x, y), z in zip(SITE, VALUES)]
    assert_quietly(read({name: points}, z="z"), np.column_stack([SITE, VALUES]))
    assert_quietly(read({name: [f"SRID=4326;Point({x} {y})" for x, y in DEGREES]}, crs=UTM), SITE)
    assert "LINESTRING" in read({name: [*points[1:], "LINESTRING (0 0, 1 1)"]})[1][0]


def across_zones(latitude, base):
    """Places on both sides of 78° W: in degrees, in their own zones, and the zones."""
    degrees = (OFFSETS - 500) / 1e5 + (-78, latitude)
    zones = np.where(degrees[:, 0] < -78, 17, 18)
    eastern, western = (moved(degrees, "EPSG:4326", f"EPSG:{base + zone}") for zone in (18, 17))
    return degrees, np.where((zones == 17)[:, None], western, eastern), zones


@pytest.mark.parametrize(
    ("name", "band", "latitude", "crs"),
    [
        ("utmZone", "N", 39, "EPSG:32617"),
        ("zone", "", 39, "EPSG:32618"),
        ("UTM zone", "S", 39, "EPSG:32617"),
        ("Zona", "S", -5, "EPSG:32718"),
        ("utm_zone", "T", 45, "EPSG:5070"),
    ],
)
def test_a_column_of_zones_is_heeded(read, name, band, latitude, crs):
    degrees, places, zones = across_zones(latitude, 32600 if latitude > 0 else 32700)
    columns = {**pair("easting", "northing", places), name: [f"{zone}{band}" for zone in zones]}
    assert_quietly(read({**columns, **pair("lon", "lat", degrees)}, crs=crs), moved(degrees, "EPSG:4326", crs))


def test_zones_without_a_hemisphere_need_a_crs_and_codes_do_not(read):
    degrees, places, zones = across_zones(39, 32600)
    with pytest.raises(InputError, match=r"north or south.*Set CRS"):
        read({**pair("x", "y", places), "utm_zone": zones})
    wanted = moved(degrees, "EPSG:4326", f"EPSG:{32600 + np.bincount(zones).argmax()}")
    assert_quietly(read({**pair("x", "y", places), "epsg": 32600 + zones}), wanted)


def test_the_zones_of_a_field_are_not_those_of_utm(read):
    assert_quietly(read({**pair("x", "y", SITE), "zone": 1 + (OFFSETS[:, 0] < 500)}, crs=UTM), SITE)


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ((500_000, 5_700_000), "", None),
        ((500_000, 5_700_000), 7, "500000, 5700000"),
        ((0, 0), 7, "the value 7 at 0, 0"),
        ((93, 0), "", None),
    ],
)
def test_one_bad_row_does_not_decide_what_the_others_are(read, backend, place, value, words):
    places, warnings = read({**pair("lon", "lat", np.vstack([place, DEGREES])), "v": [value, *VALUES]}, crs=UTM)
    assert places[1:] == pytest.approx(SITE, abs=0.01)
    assert [words in warning for warning in warnings] == ([True] if words else [])


def test_lost_minus_signs_are_left_out_and_named(read):
    degrees = np.vstack([DEGREES[:8], DEGREES[8:] * (-1, 1)])
    places, warnings = read(pair("lon", "lat", degrees), crs="EPSG:32630")
    assert np.isnan(places[:, 0]).tolist() == [True] * 8 + [False] * 32
    assert f"the value 0.5 at {degrees[0, 0]:.10g}" in warnings[0]


def test_samples_around_the_world_are_warned_of(read):
    _, warnings = read(pair("lon", "lat", (OFFSETS / 1000 - 0.5) * (360, 120)), crs="EPSG:3857")
    assert "much of the globe" in warnings[0]
    assert read(pair("lon", "lat", OFFSETS / 1000 * (55, 24) + (-124, 25)), crs="EPSG:5070")[1] == []
