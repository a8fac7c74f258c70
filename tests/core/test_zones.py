import numpy as np
import pytest
from matplotlib.path import Path
from oracle import read, square, write

import condsim
from condsim import InputError, Outputs, Zone
from condsim.core.assess import summary
from condsim.core.data.polygons import contains, paint
from condsim.core.raster import stack as stack_module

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
    above = cells[cells >= found.cutoffs[20]]
    assert (found.tonnages[20, 0], found.grades[20, 0]) == pytest.approx((4 * len(above), above.mean()))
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
