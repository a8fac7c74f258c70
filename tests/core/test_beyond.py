"""The ground beyond the samples: the warning, its map, and the reports' figures without it."""

import dataclasses
import html
import re

import numpy as np
import pytest
from oracle import QUIET, RAW, read, square
from scipy.spatial.distance import cdist

import condsim
from condsim import Outputs, Samples
from condsim.core.data.suitability.beyond import SampledGround

MODEL = "0.1 nug + 0.9 sph(30)"
UNIFORM = np.random.default_rng(0).uniform(0, 100, (400, 2))
X, Y = UNIFORM.T
# For each survey its places, a place amid them, and one that it leaves out. A hull holds the last but for a corridor.
SURVEYS = {
    "corridor": (UNIFORM[np.abs(X - Y) < 10], (50, 50), (75, 25)),
    "L": (UNIFORM[np.minimum(X, Y) < 20], (10, 10), (50, 50)),
    "square less a quarter": (UNIFORM[np.minimum(X, Y) < 50], (25, 25), (70, 70)),
    "ring": (UNIFORM[np.hypot(X - 50, Y - 50) > 35], (50, 5), (50, 50)),
    "two sites": (np.vstack([UNIFORM[:60] / 4, UNIFORM[60:120] / 4 + 75]), (12, 12), (50, 50)),
    "line": (np.column_stack([X[:40], X[:40]]), (X[0], X[0]), (75, 25)),
}
FILLING = {
    "regular": np.mgrid[10:100:20, 10:100:20].reshape(2, -1).T,
    "survey lines": np.mgrid[0:101:20, 0:100:0.5].reshape(2, -1).T,
    "infill": np.vstack([np.mgrid[7:100:14, 7:100:14].reshape(2, -1).T, 30 + UNIFORM / 10]),
    "nests": (np.mgrid[10:100:20, 10:100:20].reshape(2, -1, 1).T + UNIFORM[:8, None] / 50).reshape(-1, 2),
}


def at(places):
    return Samples(places, np.random.default_rng(1).normal(size=len(places)))


def ground_of(places, grid):
    return SampledGround.of(at(places), grid, QUIET)


def beyond_warnings(result):
    return [text for text in result.warnings if "beyond the samples" in text]


def holes(collars, depths, lean=0.0):
    """A sample for each metre of each hole, which moves `lean` to the east for each."""
    return np.array([(x + lean * z, y, -z) for (x, y), depth in zip(collars, depths) for z in np.arange(0.5, depth)])


@pytest.mark.parametrize("name", SURVEYS)
def test_ground_that_a_survey_leaves_out_is_set_apart(name):
    places, sampled, left_out = SURVEYS[name]
    grid = square(100)
    ground = ground_of(places, grid)
    assert ground.is_far_exceeded
    assert ground.beyond.ravel()[grid.locate([sampled, left_out])].tolist() == [False, True]
    distances = cdist(grid.coordinates(), places).min(axis=1).reshape(grid.shape)
    assert distances[ground.beyond].min() >= ground.distance
    assert distances[~ground.beyond].max() <= 2 * ground.distance


@pytest.mark.parametrize("name", FILLING)
def test_the_ground_between_lines_and_clusters_counts_as_sampled(name):
    assert not ground_of(FILLING[name], square(100)).beyond.any()


@pytest.mark.parametrize(("count", "dimensions"), [(15, 2), (40, 2), (150, 2), (6000, 2), (60, 3), (1000, 3)])
def test_random_samples_fill_their_box_and_its_default_margin(count, dimensions):
    for seed in range(10):
        places = np.random.default_rng(seed).uniform(0, 1, (count, dimensions)) * (200, 100, 10)[:dimensions]
        grid = condsim.Grid.around(places, 4)
        assert not ground_of(places, grid if dimensions == 2 else grid.with_levels(0, 10, 1)).is_far_exceeded


@pytest.mark.parametrize("lean", [0.0, 0.3])
def test_in_3d_the_ground_below_short_holes_is_beyond(lean):
    collars, grid = FILLING["regular"] - (3 * (lean > 0), 0), square(100).with_levels(-30, 0, 3)
    assert not ground_of(holes(collars, np.full(25, 30), lean), grid).is_far_exceeded
    ground = ground_of(holes(collars, np.where(collars[:, 0] < 40, 30, 9), lean), grid)
    probes = [(20, 50, -25), (85, 50, -5), (85, 50, -25)]
    assert ground.beyond.ravel()[grid.locate(probes)].tolist() == [False, False, True]
    feedback = condsim.Feedback().muted()
    ground.announce("m", feedback)
    assert "Z_MIN" in feedback.warnings[0]


def test_the_order_of_the_rows_the_unit_and_the_origin_change_nothing():
    places = SURVEYS["L"][0]
    moved = ground_of(places[::-1] * 8 + (500_000, 5_700_000), condsim.Grid(500_000, 5_700_800, 8, 100, 100))
    assert np.array_equal(moved.beyond, ground_of(places, square(100)).beyond)


def test_meuse_draws_the_warning_only_without_its_study_area(meuse, meuse_grid, tmp_path):
    samples = meuse("cadmium")
    box = dataclasses.replace(meuse_grid, mask=None)
    maps = condsim.krige(samples, box, outputs=Outputs(beyond=tmp_path / "beyond.tif"))
    beyond = read(tmp_path / "beyond.tif")[0] == 1
    (warning,) = beyond_warnings(maps)
    assert warning.startswith(f"{beyond.mean():.0%} of the grid") and "MASK" in warning
    assert np.mean(beyond != meuse_grid.mask) > 0.85  # the study area was drawn apart from us
    assert beyond.ravel()[maps.mean.argmax()]
    assert not beyond_warnings(condsim.krige(samples, meuse_grid, "1 sph(900)"))


@pytest.mark.parametrize(
    "method", [condsim.SGS(), condsim.PField(), condsim.Cosimulation([np.indices((50, 50))[0] * 1.0])]
)
def test_every_method_warns_and_a_mask_is_the_cure(method):
    samples, (rows, columns) = at(SURVEYS["L"][0] / 2), np.indices((50, 50))
    job = {"variogram": MODEL, "method": method, "realizations": 1, "seed": 1, "distribution": RAW}
    assert len(beyond_warnings(condsim.simulate(samples, square(50), **job))) == 1
    masked = dataclasses.replace(square(50), mask=(rows >= 40) | (columns < 10))
    assert not beyond_warnings(condsim.simulate(samples, masked, **job))


def figures_of_sampled_ground(report):
    """The first number in each cell of that section's tables, by the name of the row."""
    section = (
        html.unescape(report.read_text(encoding="utf-8")).split("<h2>The sampled ground alone")[1].split("<h2>")[0]
    )
    rows = [re.findall("<td>(.*?)</td>", row) for row in re.findall("<tr>(<td>.*?)</tr>", section)]
    return {name: [float(re.match(r"[-\d.,e]+", cell)[0].replace(",", "")) for cell in cells] for name, *cells in rows}


def test_the_report_gives_the_figures_of_the_sampled_ground(tmp_path):
    files = Outputs(tmp_path / "a.tif", report=tmp_path / "a.html", threshold=0.5, beyond=tmp_path / "b.tif")
    grid = condsim.Grid(0, 100, 2, 50, 50, mask=np.indices((50, 50))[0] > 4)
    condsim.simulate(at(SURVEYS["L"][0]), grid, MODEL, realizations=21, seed=1, outputs=files)
    beyond = read(files.beyond)[0]
    assert np.array_equal(np.isnan(beyond), ~grid.mask)
    values, figures = read(files.stack)[:, beyond == 0], figures_of_sampled_ground(files.report)
    assert figures["mean"] == pytest.approx([values.mean()], rel=1e-3)
    assert figures["all of it"][0] == 4 * values.shape[1]
    assert figures["above 0.5"][0] == 4 * np.median(np.sum(values > 0.5, axis=1))


def test_the_report_of_classes_gives_their_areas_on_the_sampled_ground(tmp_path):
    places = SURVEYS["L"][0]
    samples = Samples.of_classes(places, np.where(places[:, 0] < 30, "clay", "sand"))
    files = Outputs(tmp_path / "a.tif", report=tmp_path / "a.html", beyond=tmp_path / "b.tif")
    assert beyond_warnings(condsim.simulate(samples, square(100), MODEL, realizations=5, seed=1, outputs=files))
    codes, figures = read(files.stack)[:, read(files.beyond)[0] == 0], figures_of_sampled_ground(files.report)
    assert [figures["clay"][0], figures["sand"][0]] == pytest.approx(np.bincount(codes.ravel())[1:] / 5, rel=1e-3)


def test_maps_are_veiled_just_where_they_go_beyond_the_samples():
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from condsim.core.report.plots import hatch_beyond, show_map

    ground, figure = ground_of(SURVEYS["L"][0], square(100)), Figure(figsize=(1, 1), dpi=100)
    canvas, axes = FigureCanvasAgg(figure), figure.add_axes([0, 0, 1, 1])
    show_map(axes, ground.grid, np.zeros(10_000), "", colours="gray", limits=(0, 1), with_bar=False)
    hatch_beyond([axes], ground, 0)
    canvas.draw()
    lightened = np.asarray(canvas.buffer_rgba())[..., 0] > 80
    assert lightened[ground.beyond].mean() > 0.6  # the rest is the hatching
    assert lightened[~ground.beyond].mean() < 0.02


def test_a_stack_has_no_samples_to_go_beyond(tmp_path):
    condsim.simulate(None, square(5), MODEL, seed=1, outputs=Outputs(tmp_path / "a.tif", beyond=tmp_path / "b.tif"))
    assert not read(tmp_path / "b.tif").any()
    with pytest.raises(condsim.InputError, match="Leave the other outputs out"):
        condsim.summarize(tmp_path / "a.tif", Outputs(beyond=tmp_path / "c.tif"))
