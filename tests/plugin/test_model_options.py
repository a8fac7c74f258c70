"""The options of the model in kriging and cross-validation, from layers in several CRSs, against dense algebra."""

import json

import numpy as np
import pytest
import rasterio
from dense_model import Box, Shape, krige
from oracle import read, write
from osgeo import ogr
from rasterio.warp import transform
from running import layer
from scipy.spatial.distance import cdist

UTM, DEGREES = "EPSG:32631", "EPSG:4326"
WEST, NORTH, CONTACT = 500_000, 5_700_300, 500_205
NODES = Box(np.array([WEST, NORTH]), np.array([25, -25]), (12, 16), None).nodes()
SHAPE = Shape(0.1, 0.9, "spherical", (200, 70), 60)
GRID = {"EXTENT": f"{WEST},{WEST + 400},{NORTH - 300},{NORTH} [{UTM}]", "CELL_SIZE": 25}
MODEL = {"FIELD": "a", "TRANSFORM": 1, "DECLUSTER": False, "VARIOGRAM": SHAPE.text()}


def slope(places):
    return (places[:, 0] - WEST + (NORTH - places[:, 1]) / 2) / 200


def variance(places):
    return 1 + (NORTH - places[:, 1]) / 300


def ones(places):
    return np.ones(len(places))


_random = np.random.default_rng(0)
FIELD, OTHER = _random.multivariate_normal(0 * ones(NODES), SHAPE(NODES, NODES), 2, method="cholesky")
CELLS = _random.choice(len(NODES), 40, replace=False)
PLACES = NODES[CELLS]
VALUES = 10 + 2 * slope(PLACES) + FIELD[CELLS]


def points(places=PLACES, **columns):
    columns = {name: np.asarray(column) for name, column in {"a": VALUES, **columns}.items()}
    fields = "".join(f"&field={name}:{'string' if c.dtype.kind == 'U' else 'double'}" for name, c in columns.items())
    shapes = [f"POINT{'Z' * (len(place) - 2)}({' '.join(map(str, place))})" for place in places.tolist()]
    rows = zip(shapes, *(column.tolist() for column in columns.values()))
    return layer(f"Point{'Z' * (places.shape[1] - 2)}?crs={UTM}{fields}", list(rows))


def raster(path, function, size=25, crs=UTM):
    """`function` of places in the grid's CRS, over the grid and a margin."""
    (west, east), (north, south) = transform(UTM, crs, [WEST - 100, WEST + 500], [NORTH + 100, NORTH - 400])
    rows, columns = np.mgrid[: round((north - south) / size), : round((east - west) / size)] + 0.5
    places = np.transpose(transform(crs, UTM, west + size * columns.ravel(), north - size * rows.ravel()))
    return write(path, function(places).reshape(rows.shape).astype("f4"), (west, size, 0, north, 0, -size), crs)


def on_grid(path, values):
    return write(path, values.reshape(-1, 12, 16).astype("f4"), (WEST, 25, 0, NORTH, 0, -25), UTM)


def dense(places, values, targets, columns=(ones,), scale=ones, mean=None, shape=SHAPE):
    """The mean and the standard deviation at the targets; the options are functions of places."""
    both = np.vstack([places, targets])
    prior, level = (
        np.outer(scale(both), scale(both)) * shape(both, both),
        0 * ones(both) if mean is None else mean(both),
    )
    estimates, covariance, _ = krige(prior, level, [column(both) for column in columns], values, 0 * values)
    return np.array([estimates, np.sqrt(np.maximum(np.diag(covariance), 0))])


def dense_left_out(places, values, **model):
    others = ~np.eye(len(values), dtype=bool)
    return np.hstack([dense(places[rest], values[rest], places[~rest], **model) for rest in others])


def kriged(run, **job):
    files = {"OUTPUT_MEAN": run.folder / "mean.tif", "OUTPUT_STD": run.folder / "std.tif"}
    run("kriging", **{**GRID, **MODEL, **job}, **files, THREADS=1)
    return np.array([read(path).ravel() for path in files.values()])


def left_out(run, places, **job):
    """In the order of `places`."""
    found = run("crossvalidate", **{**GRID, **MODEL, **job}, OUTPUT="memory:")
    features = list(run.context.getMapLayer(found["OUTPUT"]).getFeatures())
    vertices = [feature.geometry().vertexAt(0) for feature in features]
    where = np.array([(vertex.x(), vertex.y(), vertex.z()) for vertex in vertices])[:, : places.shape[1]]
    table = np.array([(feature["predicted"], feature["std"]) for feature in features])
    return table[cdist(places, where).argmin(axis=1)].T


def assert_both(run, job, places=PLACES, values=VALUES, nodes=NODES, tolerance=2e-3, **model):
    assert kriged(run, **job) == pytest.approx(dense(places, values, nodes, **model), abs=tolerance)
    assert not run.said("no effect")
    assert left_out(run, places, **job) == pytest.approx(dense_left_out(places, values, **model), abs=tolerance)
    assert not run.said("no effect")


@pytest.mark.parametrize(("size", "crs"), [(7, UTM), (0.0005, DEGREES)])
def test_a_trend_and_a_variance_from_rasters_of_another_resolution_or_crs(run, size, crs):
    trend, local = (raster(run.folder / f"{part.__name__}.tif", part, size, crs) for part in (slope, variance))
    job = {"INPUT": points(), "TREND": [trend], "VARIANCE_RASTER": local}
    assert_both(run, job, columns=(ones, slope), scale=lambda at: np.sqrt(variance(at) / variance(PLACES).mean()))


def test_a_trend_with_a_band_for_each_level(run):
    def layered(places):
        return slope(places) * (1 - places[:, 2] / 4)

    nodes = np.vstack([np.column_stack([NODES, height * ones(NODES)]) for height in (-1, -3)])
    places, shape = np.column_stack([PLACES, np.resize([-1, -3], 40)]), Shape(0.1, 0.9, "spherical", (200, 70, 6), 60)
    job = {"INPUT": points(places), "TREND": [on_grid(run.folder / "trend.tif", layered(nodes))]}
    job.update(VARIOGRAM=shape.text(), Z_STEP=2, Z_MIN=-4, Z_MAX=0)
    assert_both(run, job, places, VALUES, nodes, columns=(ones, layered), shape=shape)


@pytest.mark.parametrize("trended", [False, True])
def test_an_even_azimuth_raster_is_that_azimuth_in_the_variogram(run, trended):
    azimuths = raster(run.folder / "azimuth.tif", lambda at: 60 * ones(at), 0.0005, DEGREES)
    job = {"INPUT": points(), "AZIMUTH_RASTER": azimuths, "VARIOGRAM": "0.1 nugget + 0.9 spherical(200, 70)"}
    job.update({"TREND": [raster(run.folder / "trend.tif", slope)]} if trended else {"KRIGING": 1})
    # Under varying anisotropy the trend's estimate takes each sample from its nearest ones alone.
    assert_both(run, job, tolerance=0.03 if trended else 2e-3, columns=(ones, slope)[: 1 + trended])


def test_rock_types_from_polygons_in_degrees_and_from_the_samples_own_field(run):
    def polygon(west, east):
        corners = transform(UTM, DEGREES, [west, east, east, west, west], NORTH + np.array([99, 99, -399, -399, 99]))
        return f"POLYGON(({', '.join(f'{x!r} {y!r}' for x, y in zip(*corners))}))"

    rows = [(polygon(WEST - 99, CONTACT), "sand"), (polygon(CONTACT, WEST + 499), "clay")]
    sandy = (PLACES[:, 0] < CONTACT) ^ (np.arange(40) < 3)  # the first three contradict the map
    values = VALUES + 20 * sandy
    job = {"INPUT": points(a=values, rock=np.where(sandy, "Sand", "clay")), "DOMAIN_SAMPLE_FIELD": "rock", "KRIGING": 1}
    job.update(DOMAIN_LAYER=layer(f"Polygon?crs={DEGREES}&field=kind:string", rows), DOMAIN_FIELD="kind")
    maps, validated = kriged(run, **job), left_out(run, PLACES, **job)
    for own, cells in ((sandy, NODES[:, 0] < CONTACT), (~sandy, NODES[:, 0] > CONTACT)):
        assert maps[:, cells] == pytest.approx(dense(PLACES[own], values[own], NODES[cells]), abs=2e-3)
        assert validated[:, own] == pytest.approx(dense_left_out(PLACES[own], values[own]), abs=2e-3)


def test_a_finer_secondary_with_a_given_correlation(run):
    secondary = FIELD + OTHER
    fine = np.kron(50 + 9 * secondary.reshape(12, 16), np.ones((5, 5)))
    job = {"INPUT": points(), "CORRELATION": 0.6}
    job["SECONDARY"] = [write(run.folder / "secondary.tif", fine, (WEST, 5, 0, NORTH, 0, -5), UTM)]

    def mean(places):
        return (
            VALUES.mean() + 0.6 * (secondary[cdist(places, NODES).argmin(axis=1)] - secondary.mean()) / secondary.std()
        )

    assert_both(run, job, columns=(), mean=mean, scale=lambda at: 0.8 * ones(at))


def test_holes_in_a_noisy_secondary_do_not_hide_the_samples_in_them(run):
    """A cell beside such a sample is no less certain than it is without the secondary."""
    secondary = FIELD + 1.5 * np.random.default_rng(1).normal(size=len(NODES))
    secondary[CELLS[:20]] = np.nan
    job = {"INPUT": points(a=10 + FIELD[CELLS]), "KRIGING": 1}
    alone = kriged(run, **job)
    helped = kriged(run, **job, SECONDARY=[on_grid(run.folder / "secondary.tif", secondary)], CORRELATION=0.5)
    assert np.all(helped[1] < 1.1 * alone[1] + 1e-3)


def test_a_stacks_parameters_and_what_its_run_returns_repeat_it(run):
    covered = np.where(NODES[:, 0] > WEST + 100, FIELD + OTHER + 2 * slope(NODES), np.nan)
    job = {**GRID, **MODEL, "INPUT": points(b=OTHER[CELLS] + VALUES), "EXTRA_FIELDS": ["b"], "COKRIGING": 1}
    job.update(SECONDARY=[on_grid(run.folder / "secondary.tif", covered)], REALIZATIONS=2, THREADS=1)
    first = run("cosimulation", **job, OUTPUT=run.folder / "first.tif")
    with rasterio.open(first["OUTPUT"]) as stack:
        again = {**json.loads(stack.tags()["PARAMETERS"]), "INPUT": job["INPUT"]}
    again.update({name: first[f"{name}_USED"] for name in ("VARIOGRAM", "CORRELATION", "SEED")})
    second = run("cosimulation", **again, OUTPUT=run.folder / "second.tif")
    assert np.array_equal(read(first["OUTPUT"]), read(second["OUTPUT"]))
    assert not run.said("no effect")


def test_zones_on_partial_blocks_hold_what_ogr_finds_in_their_cells(run):
    def shape(*rings):
        points = (", ".join(f"{WEST + x} {NORTH - y}" for x, y in [*ring, ring[0]]) for ring in rings)
        return f"POLYGON({', '.join(f'({ring})' for ring in points)})"

    def polygons(*shapes):
        return layer(f"Polygon?crs={UTM}", [(text,) for text in shapes])

    zones = [
        shape([(3, 101), (397, 101), (397, 103), (3, 103)]),
        shape([(10, 10), (380, 30), (360, 290), (20, 250)], [(100, 100), (203, 110), (190, 207)]),
        shape([(-50, 200), (300, 150), (460, 320)]),
    ]
    mask = polygons(shape([(0, 0), (400, 40), (330, 300), (60, 230)]))
    cells = run.stack(**GRID, **MODEL, INPUT=points(), MASK=mask, THREADS=1).reshape(3, -1).astype(float)
    run("summarize", INPUT=run.folder / "stack.tif", BLOCK_SIZE=75, OUTPUT=run.folder / "blocks.tif")
    run("zonalrisk", INPUT=run.folder / "blocks.tif", ZONES=polygons(*zones), OUTPUT=run.folder / "risk.csv")
    offsets, kept = np.abs(NODES - (WEST, NORTH)), np.isfinite(cells[0])
    together = (cdist(offsets // 75, offsets // 75) == 0)[np.ix_(kept, kept)]
    blocks = together @ cells[:, kept].mean(axis=0) / together.sum(axis=1)
    corners = 12.5 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    squares = [ogr.CreateGeometryFromWkt(shape(centre + corners)) for centre in offsets[kept]]
    areas = [[ogr.CreateGeometryFromWkt(zone).Intersection(square).GetArea() for square in squares] for zone in zones]
    found = np.genfromtxt(run.folder / "risk.csv", delimiter=",", names=True)
    assert found["total_mean"] == pytest.approx(areas @ blocks, rel=1e-5)
