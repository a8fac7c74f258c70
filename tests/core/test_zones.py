import json
import shutil

import numpy as np
import pytest
import rasterio
import released
from matplotlib.path import Path
from oracle import read, square, write

import condsim
from condsim import Feedback, InputError, Outputs, Zone
from condsim.core.assess import summary
from condsim.core.data import edges, outlines
from condsim.core.data.polygons import contains, paint
from condsim.core.raster import stack as stack_module
from condsim.core.raster import support

PENTAGRAM = np.array([(np.sin(angle), np.cos(angle)) for angle in np.arange(5) * 0.8 * np.pi])


def box(west, east, south, north):
    return np.array([[west, south], [east, south], [east, north], [west, north]], dtype=float)


@pytest.fixture
def foreign(tmp_path, monkeypatch):
    """A stack from another tool, read in many small windows."""
    monkeypatch.setattr(stack_module, "_VALUES_AT_ONCE", 500)
    monkeypatch.setattr(summary, "_VALUES_AT_ONCE", 200)
    values = np.random.default_rng(0).integers(0, 100, (9, 11, 14)).astype(np.int16)
    values[:, 0, 0] = values[:, 9:, 12:] = -1
    return write(tmp_path / "stack.tif", values, (0, 2, 0, 22, 0, -2), nodata=-1), np.where(values < 0, np.nan, values)


@pytest.mark.filterwarnings("ignore:Mean of empty slice")
@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize("cells", [1, 3])
def test_summaries_equal_numpy(foreign, cells, tmp_path):
    path, values = foreign
    paths = [tmp_path / f"{name}.tif" for name in "abcde"]
    assert condsim.summarize(path, Outputs(*paths, threshold=50, percentages=[0, 25, 100]), block_size=2 * cells) == 9
    if cells > 1:
        values = np.nanmean(
            np.pad(values, ((0, 0), (0, 1), (0, 1)), constant_values=np.nan).reshape(9, 4, 3, 5, 3), axis=(2, 4)
        )
    above = np.where(np.isnan(values[0]), np.nan, np.mean(values > 50, axis=0))
    for found, wanted in zip(
        paths,
        (values, values.mean(axis=0), values.std(axis=0, ddof=1), np.percentile(values, [0, 25, 100], axis=0), above),
    ):
        assert read(found).ravel() == pytest.approx(wanted.ravel(), rel=1e-5, nan_ok=True)


def test_a_3d_stack_is_summarized_and_measured_by_level(tmp_path):
    job = {"grid": square(6).with_levels(0, 8, 2), "variogram": "1 sph(4)", "realizations": 5, "seed": 1}
    condsim.simulate(**job, outputs=Outputs(tmp_path / "stack.tif"))
    values = condsim.simulate(**job).values
    condsim.summarize(tmp_path / "stack.tif", Outputs(std=tmp_path / "std.tif"), block_size=3, block_height=4)
    assert read(tmp_path / "std.tif") == pytest.approx(
        values.reshape(5, 2, 2, 2, 3, 2, 3).mean(axis=(2, 4, 6)).std(axis=0, ddof=1), abs=1e-5
    )
    found = condsim.zonal_risk(tmp_path / "stack.tif", [Zone("all", [[box(0, 6, 0, 6)]])], 0, density=3)
    assert found.totals[0] == pytest.approx(6 * values.sum(axis=(1, 2, 3)), abs=1e-3)
    assert found.coverage == pytest.approx([1])


def test_zonal_risk_equals_numpy(foreign, tmp_path):
    path, values = foreign
    zones = [
        Zone("holed", [[box(0, 12, 10, 22), box(4, 8, 14, 18)]]),
        Zone("half off", [[box(20, 36, 10, 14)]]),
        Zone("tiny", [[box(2.1, 2.6, 2.1, 2.6)]]),
        Zone("away", [[box(100, 110, 0, 10)]]),
    ]
    found = condsim.zonal_risk(path, zones, 50, report=tmp_path / "r.html")
    own = values[:, :6, :6].copy()
    own[:, 2:4, 2:4] = np.nan
    table, means = found.table(), np.nanmean(own, axis=(1, 2))
    assert found.means[0] == pytest.approx(means)
    assert found.totals[0] == pytest.approx(4 * np.nansum(own, axis=(1, 2)))
    assert found.areas[0] == pytest.approx(4 * np.sum(own > 50, axis=(1, 2)))
    assert found.totals[2] == pytest.approx(0.25 * values[:, 9, 1])
    assert (table["mean_p90"][0], table["mean_std"][0], table["p_exceed"][0]) == pytest.approx(
        (np.percentile(means, 90), means.std(ddof=1), np.mean(means > 50))
    )
    assert table["coverage"] == pytest.approx([31 / 32, 0.5, 1, 0])
    assert np.isnan(table["p_exceed"][3])
    cells = np.concatenate([own[0].ravel(), values[0, 4:6, 10:].ravel(), values[0, 9, 1:2]])
    sizes = np.append(np.full(len(cells) - 1, 4), 0.25)  # the tiny zone counts with its own area
    for cutoff in (0, 20):
        above = cells >= found.cutoffs[cutoff]
        assert found.tonnages[cutoff, 0] == pytest.approx(sizes[above].sum())
        assert found.grades[cutoff, 0] == pytest.approx(np.average(cells[above], weights=sizes[above]))
    assert found.tonnages[0, 0] == pytest.approx(31 * 4 + 8 * 4 + 0.25)
    with pytest.raises(InputError, match="overlaps"):
        condsim.zonal_risk(path, zones[3:])


def test_polygons_hold_the_cells_whose_centres_are_inside():
    grid, angles = square(40), np.linspace(0, 2 * np.pi, 23)[:-1]
    star = 18 + np.random.default_rng(0).uniform(5, 30, 22)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    for ring in (star, np.array([[0.2, 0.1], [30.3, 30], [30.3, 0.1], [0.2, 30]])):  # the second crosses itself
        mask = np.zeros(grid.shape, bool)
        paint(mask, [[ring]], True, grid)
        assert np.array_equal(mask.ravel(), Path(ring).contains_points(grid.coordinates()))


def star(generator, centre, radius, vertices):
    """A ring that does not cross itself, in either direction."""
    angles = (np.arange(vertices) + generator.uniform(0, 0.9, vertices)) * 2 * np.pi / vertices
    radii = radius * generator.uniform(0.3, 1, (vertices, 1))
    return (centre + radii * np.column_stack([np.cos(angles), np.sin(angles)]))[:: generator.choice([1, -1])]


def test_points_in_polygons_with_holes_and_overlaps():
    generator = np.random.default_rng(0)
    points, wanted = generator.uniform(0, 40, (5000, 3)), np.zeros(5000, bool)
    centres = generator.uniform(0, 40, (8, 2))
    polygons = [[star(generator, centre + shift, 9 - 2 * shift, 12) for shift in (0, 2, 3)] for centre in centres]
    for polygon in polygons:
        outer, first, second = (Path(ring).contains_points(points[:, :2]) for ring in polygon)
        wanted |= outer & ~first & ~second
    assert np.array_equal(contains(polygons, points), wanted)
    assert contains([[PENTAGRAM]], np.array([[0, 0], [0, -0.9], [np.nan, 0]])).tolist() == [True, False, False]
    assert not contains([], points).any()


@pytest.mark.parametrize("origin", [(0, 0), (512345.6, 7012345.7)])
def test_a_point_on_a_shared_boundary_is_in_a_polygon(origin):
    start, end = np.array([0.1, 0.3]) + origin, np.array([7.7, 9.1]) + origin
    line = start + np.linspace(0, 1, 1000)[:, None] * (end - start)
    left, right = np.array([start, end, (start[0], end[1])]), np.array([*line[::111], (end[0], start[1])])
    assert (contains([[left]], line) | contains([[right]], line)).all()
    hole = box(2, 4, 2, 4) + origin
    assert contains([[box(0, 6, 0, 6) + origin, hole]], np.vstack([hole, (hole + np.roll(hole, 1, axis=0)) / 2])).all()


def measured(path, zones, threshold=0):
    """The risk in zones given as lists of polygons, and the warnings."""
    warnings = []
    zones = [Zone("", polygons) for polygons in zones]
    return condsim.zonal_risk(path, zones, threshold, feedback=Feedback(on_warning=warnings.append)), warnings


@pytest.fixture
def ramp(tmp_path):
    """40 x 40 cells of 40 m, each with its column's number from 1."""
    return write(tmp_path / "ramp.tif", np.tile(np.arange(1, 41, dtype="f4"), (3, 40, 1)), (0, 40, 0, 1600, 0, -40))


@pytest.fixture
def small_batches(monkeypatch):
    """Makes a small job go through every split that a large one does."""
    monkeypatch.setattr(stack_module, "_VALUES_AT_ONCE", 200)
    monkeypatch.setattr(summary, "_VALUES_AT_ONCE", 100)
    monkeypatch.setattr(support, "_CELLS_AT_ONCE", 60)
    monkeypatch.setattr(outlines, "_SHARES_AT_ONCE", 150)
    monkeypatch.setattr(outlines, "_PIECES_AT_ONCE", 200)
    monkeypatch.setattr(edges, "_PIECES_AT_ONCE", 200)
    monkeypatch.setattr(edges, "_FEW_PIECES", 20)
    monkeypatch.setattr(edges, "_CROWDED", 2)


# The star's ten corners lie at radii of 1 and sin 18° / sin 54°, 36° apart.
PENTAGRAM_AREA = 5 * np.sin(np.pi / 10) / np.sin(0.3 * np.pi) * np.sin(np.pi / 5)
SHAPES = {
    "a road between centres": ([[box(0, 1600, 25, 55)]], 48000, 20.5),
    "a road over centres": ([[box(0, 1600, 19, 21)]], 3200, 20.5),
    "a plot on a centre": ([[box(19, 21, 19, 21)]], 4, 1),
    "a plot beside it": ([[box(22, 24, 19, 21)]], 4, 1),
    "two far plots": ([[box(22, 24, 22, 24)], [box(1542, 1544, 22, 24)]], 8, 20),
    "parts that overlap": ([[box(0, 60, 0, 10)], [box(20, 80, 0, 10)[::-1]]], 800, 1.5),
    "a closed ring with heights": ([[np.pad(box(30, 50, 0, 5)[[0, 1, 2, 3, 0]], ((0, 0), (0, 1)))]], 100, 1.5),
    "holes that overlap and stick out": ([[box(0, 30, 0, 30), box(10, 50, 5, 15), box(20, 50, 10, 20)]], 650, 1),
    "an island in a hole": ([[box(0, 30, 0, 30), box(5, 25, 5, 25)], [box(10, 20, 10, 20)]], 600, 1),
    "a bow tie": ([[np.array([[0, 0], [80, 30], [80, 0], [0, 30]])]], 1200, 1.5),
    "a ring walked twice": ([[np.tile(box(0, 80, 3, 13), (2, 1))]], 800, 1.5),
    "a pentagram": ([[100 * PENTAGRAM + 800]], 100**2 * PENTAGRAM_AREA, 20.5),
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_zone_weighs_each_cell_by_the_area_that_it_covers(ramp, name):
    polygons, area, mean = SHAPES[name]
    found, warnings = measured(ramp, [polygons])
    assert (found.areas[0, 0], found.tonnages[0, 0]) == pytest.approx((area, area))
    assert (found.means[0, 0], found.grades[0, 0], found.totals[0, 0]) == pytest.approx((mean, mean, area * mean))
    assert (found.coverage[0], warnings) == (1, [])


def test_tonnage_is_that_of_the_union(ramp):
    def tonnage(*rings):
        return measured(ramp, [[[ring]] for ring in rings])[0].tonnages[0, 0]

    assert tonnage(box(0, 10, 0, 10), box(20, 30, 0, 10)) == pytest.approx(200)
    assert tonnage(box(0, 10, 0, 10), box(10, 30, 0, 10)) == pytest.approx(300)
    assert tonnage(box(0, 10, 0, 10), box(5, 15, 5, 15), box(0, 10, 0, 10)) == pytest.approx(175)
    assert tonnage(box(0, 10, 0, 10), box(-1e9, 1e9, -1e9, 1e9)) == pytest.approx(1600**2)


def test_zones_without_area_get_no_figures_and_bad_ones_are_refused(ramp):
    line = np.array([[3, 3], [50, 90]])
    found, warnings = measured(ramp, [[], [[]], [[np.empty((0, 2))]], [[line]], [[line[:1]]], [[box(0, 1, 0, 1)]]])
    assert found.coverage.tolist() == [0, 0, 0, 0, 0, 1]
    assert np.isnan(found.means[:5]).all()
    assert warnings[0].startswith("5 zones")
    for zones, cause in (([], "overlaps"), ([[]], "overlaps"), ([[[box(0, np.inf, 0, 1)]]], "finite")):
        with pytest.raises(InputError, match=cause):
            measured(ramp, zones)


def test_rounding_neither_adds_slivers_nor_lifts_a_mean_above_the_threshold(tmp_path):
    values, (west, north) = np.full((2, 9, 9), 7, dtype="f4"), (512345.1, 7012345.7)
    values[:, 3:6, 3:6] = np.nan
    path = write(tmp_path / "stack.tif", values, (west, 0.1, 0, north, 0, -0.1))
    gap, generator = box(west + 0.3, west + 0.6, north - 0.6, north - 0.3), np.random.default_rng(0)
    stars = [[[star(generator, (west + 0.2, north - 0.2), 0.2, 7)]] for _ in range(20)]
    found, _ = measured(path, [[[gap]], *stars], threshold=7)
    assert found.table()["p_exceed"] == pytest.approx([np.nan] + [0] * 20, nan_ok=True)


def test_zones_can_be_cancelled_while_outlined_and_while_measured(ramp):
    seen, zones = [], [Zone("", [[box(0, 900, 0, 900)]])]
    for is_cancelled in (lambda: not seen, lambda: bool(seen)):
        with pytest.raises(condsim.Cancelled):
            condsim.zonal_risk(ramp, zones, feedback=Feedback(on_progress=seen.append, is_cancelled=is_cancelled))
    assert max(seen) < 1


@pytest.mark.parametrize(("seed", "origin"), [(0, (0, 0)), (1, (512345.6, 7012345.7)), (2, (-3e6, 1e7))])
def test_random_zones_equal_ogr(seed, origin, tmp_path, request):
    ogr = pytest.importorskip("osgeo.ogr")
    if seed:
        request.getfixturevalue("small_batches")

    def shape(ring):
        return ogr.CreateGeometryFromJson(
            json.dumps({"type": "Polygon", "coordinates": [[*ring, ring[0]]]}, default=list)
        )

    def region(polygons):
        whole = ogr.Geometry(ogr.wkbPolygon)
        for outer, *holes in polygons:
            part = shape(outer)
            for hole in holes:
                part = part.Difference(shape(hole))
            whole = whole.Union(part)
        return whole

    def overlaps(geometry):
        return np.array([geometry.Intersection(cell).Area() for cell in cells])

    generator = np.random.default_rng(seed)
    values = generator.uniform(1, 9, (2, 13, 12)).astype("f4")
    values[generator.random(values.shape) < 0.1] = np.nan
    path = write(tmp_path / "stack.tif", values, (origin[0], 3, 0, origin[1] + 26, 0, -2))
    cells = [shape(box(x, x + 3, y - 2, y)) for y in range(26, 0, -2) for x in range(0, 36, 3)]
    zones = [
        [
            [star(generator, place, 9, 11), *(star(generator, place + shift, 4, 5) for shift in range(holes))]
            for place, holes in zip(centre + generator.uniform(-4, 4, (parts, 2)), generator.integers(3, size=parts))
        ]
        for centre, parts in zip(generator.uniform(0, (36, 26), (9, 2)), generator.integers(1, 4, 9))
    ]
    found, _ = measured(path, [[[ring + origin for ring in polygon] for polygon in zone] for zone in zones], 5)
    regions, flat = [region(zone) for zone in zones], np.nan_to_num(values.reshape(2, -1).T)
    weights = np.array([overlaps(own) for own in regions])
    assert found.totals == pytest.approx(weights @ flat, rel=1e-6)
    assert found.means == pytest.approx(weights @ flat / (weights @ (flat > 0)), rel=1e-6)
    assert found.areas == pytest.approx(weights @ (flat > 5), rel=1e-6)
    assert found.coverage == pytest.approx((weights @ (flat > 0)).mean(axis=1) / [own.Area() for own in regions])
    union = overlaps(region([polygon for zone in zones for polygon in zone]))
    above = flat >= found.cutoffs[:, None, None]
    assert found.tonnages == pytest.approx(union @ above, rel=1e-6)
    assert (found.tonnages * np.nan_to_num(found.grades)) == pytest.approx(union @ (above * flat), rel=1e-6)


def masked_stack(path, levels=None):
    """Simulates unit cells in a ragged mask; returns the values `(3, levels, 17, 23)` and the mask."""
    mask = np.random.default_rng(0).random((17, 23)) < 0.7
    mask[:7, :7] = False
    grid = condsim.Grid(0, 17, 1, 23, 17, mask=mask)
    grid = grid.with_levels(0, 2 * levels, 2) if levels else grid
    job = {"grid": grid, "variogram": "1 sph(4)", "realizations": 3, "seed": 1, "settings": condsim.Settings(mean=9)}
    condsim.simulate(**job, outputs=Outputs(path))
    return read(path).reshape(3, -1, 17, 23).astype(float), mask


def spread_block_means(values, deep, side):
    """`values` with each cell with data set to its block's mean."""
    result = values.copy()
    for level, row, column in np.ndindex(
        *(-(-size // step) for size, step in zip(values.shape[1:], (deep, side, side)))
    ):
        block = result[:, level * deep :, row * side :, column * side :][:, :deep, :side, :side]
        if np.isfinite(block).any():
            block[...] = 0 * block + np.nanmean(block, axis=(1, 2, 3), keepdims=True)
    return result


def summarized(source, target, **sizes):
    """Writes the stack of blocks, and returns the warnings."""
    warnings = []
    condsim.summarize(source, Outputs(target), **sizes, feedback=Feedback(on_warning=warnings.append))
    return warnings


EVERYWHERE = [[box(-50, 50, -50, 50)]]


@pytest.mark.usefixtures("backend")
@pytest.mark.parametrize("levels", [None, 5])
def test_blocks_hold_the_totals_of_their_cells(levels, tmp_path, request):
    values, mask = masked_stack(tmp_path / "cells.tif", levels)
    if levels:
        request.getfixturevalue("small_batches")
    outline = [[box(column, column + 1, 16 - row, 17 - row)] for row, column in np.argwhere(mask)]
    thickness = 2 if levels else 1
    for source, target, deep, side in (("cells", "small", 2, 3), ("small", "large", 4, 6), ("large", "copy", 4, 6)):
        sizes = {"block_size": side, "block_height": levels and 2 * deep} if target != "copy" else {}
        assert summarized(tmp_path / f"{source}.tif", tmp_path / f"{target}.tif", **sizes) == []
        found, warnings = measured(tmp_path / f"{target}.tif", [EVERYWHERE, outline, [[box(4, 22, 1, 12.5)]]], 9)
        blocks, volume = spread_block_means(values, deep, side), thickness * np.isfinite(values[0]).sum()
        part = np.nansum(blocks[..., 4:22], axis=(1, 3)) @ np.array([0] * 4 + [0.5] + [1] * 11 + [0])
        totals = np.nansum(values, axis=(1, 2, 3))
        assert found.totals == pytest.approx(thickness * np.array([totals, totals, part]), rel=1e-6)
        assert found.areas[1] == pytest.approx(thickness * np.sum(blocks > 9, axis=(1, 2, 3)))
        assert found.coverage[:2] == pytest.approx([mask.sum() / 100**2, 1])
        assert (found.tonnages[0, 0], warnings) == (pytest.approx(volume), [])


def test_a_summary_states_its_run_and_its_blocks(tmp_path):
    masked_stack(tmp_path / "cells.tif", 5)
    with rasterio.open(tmp_path / "cells.tif", "r+") as source:
        source.update_tags(PARAMETERS="{}", CONDSIM_VERSION="0.0.1")
        tags = source.tags()
    condsim.summarize(tmp_path / "cells.tif", Outputs(mean=tmp_path / "mean.tif"), block_size=3, block_height=4)
    wanted = {name: tags[name] for name in ("SETTINGS", "SAMPLES", "PARAMETERS", "SEED")}
    wanted.update(BLOCK_SIZE="3", BLOCK_HEIGHT="4", CONDSIM_FORMAT="1", CONDSIM_VERSION=condsim.__version__)
    with rasterio.open(tmp_path / "mean.tif") as mean:
        assert wanted.items() <= mean.tags().items()


@pytest.mark.usefixtures("backend")
def test_a_large_record_of_cells_survives(tmp_path):
    values = np.where(np.random.default_rng(0).random((1, 1000, 1000)) < 0.5, 1, np.nan).astype("f4")
    summarized(write(tmp_path / "cells.tif", values, (0, 1, 0, 1000, 0, -1)), tmp_path / "blocks.tif", block_size=30)
    with rasterio.open(tmp_path / "blocks.tif") as blocks:
        assert len(blocks.tags()["BLOCK_CELLS"]) > 150_000
    found, warnings = measured(tmp_path / "blocks.tif", [[[box(0, 2000, -1000, 1000)]]])
    assert (found.totals[0, 0], warnings) == (pytest.approx(np.nansum(values)), [])


def test_a_clipped_stack_of_blocks_keeps_its_cells_and_an_altered_one_is_warned_of(tmp_path):
    gdal = pytest.importorskip("osgeo.gdal")
    values, _ = masked_stack(tmp_path / "cells.tif")
    blocks, copy = str(tmp_path / "blocks.tif"), str(tmp_path / "copy.tif")
    summarized(tmp_path / "cells.tif", blocks, block_size=3)
    gdal.Translate(copy, blocks, srcWin=[1, 2, 7, 3])
    assert summarized(copy, tmp_path / "larger.tif", block_size=6) == []
    for path in (copy, tmp_path / "larger.tif"):
        found, warnings = measured(path, [EVERYWHERE])
        assert (found.totals[0], warnings) == (pytest.approx(np.nansum(values[..., 6:15, 3:], axis=(1, 2, 3))), [])
    for change in ("-outsize 16 12", "-a_ullr 1 17 25 -1", "-srcwin -1 0 9 6", "-mo BLOCK_CELLS=lost"):
        gdal.Translate(copy, blocks, options=change)
        assert "no longer match" in measured(copy, [EVERYWHERE])[1][0]
    with rasterio.open(shutil.copy(blocks, copy), "r+") as filled:
        filled.write(np.nan_to_num(filled.read()))
    assert "no longer match" in measured(copy, [EVERYWHERE])[1][0]


def test_realizations_with_different_gaps_are_warned_of(tmp_path):
    values = np.ones((2, 4, 4), dtype="f4")
    values[0, 0, 0] = np.nan
    path = write(tmp_path / "cells.tif", values, (0, 1, 0, 4, 0, -1))
    assert "different cells" in summarized(path, tmp_path / "blocks.tif", block_size=2)[0]
    assert "too high" in measured(tmp_path / "blocks.tif", [EVERYWHERE])[1][0]


def test_blocks_of_the_first_release_open_with_a_warning(tmp_path):
    old = released.HERE / "0.1.0"
    found, warnings = measured(old / "blocks.tif", [EVERYWHERE])
    assert found.totals[0] == pytest.approx(4 * np.nansum(read(old / "blocks.tif"), axis=(1, 2)))
    assert "count whole" in warnings[0]
    assert "count whole" in summarized(old / "blocks.tif", tmp_path / "larger.tif", block_size=4)[0]
    assert "too high" in measured(tmp_path / "larger.tif", [EVERYWHERE])[1][0]
    assert summarized(old / "mask.tif", tmp_path / "again.tif", block_size=2) == []
    found, warnings = measured(tmp_path / "again.tif", [EVERYWHERE])
    assert (found.totals[0], warnings) == (pytest.approx(np.nansum(read(old / "mask.tif"), axis=(1, 2))), [])
