"""Vertical sections, against stacks whose values tell where they lie."""

from dataclasses import replace

import numpy as np
import pytest
from environment import ROOT
from oracle import read
from solids import GROUND, IN_DEPTHS, IN_HEIGHTS, NORTH, SHIFTS, WEST, ground_at, listening, mean_at, write_stack

import condsim
from condsim.core.api.solids.section import open_maps
from condsim.core.assess.sections.cut import cut_along
from condsim.core.assess.sections.holes import holes_beside
from condsim.core.assess.sections.line import Line
from condsim.core.assess.sections.panels import panels_of
from condsim.core.raster.reading import read_layout
from condsim.core.report.sections.drawing import outline_above

RELEASES = ROOT / "tests" / "releases"
EASTWARD = [(WEST, NORTH - 15), (WEST + 60, NORTH - 15)]
BENT = [(WEST - 10, NORTH - 5), (WEST + 45, NORTH - 5), (WEST + 45, NORTH - 5), (WEST + 45, NORTH - 40)]


def cut_eastward(path, grid):
    raster, _ = open_maps(write_stack(path, grid))
    return raster, cut_along(raster, Line.through(EASTWARD), 12, range(len(SHIFTS)), condsim.Feedback())


@pytest.mark.parametrize("grid", [IN_HEIGHTS, IN_DEPTHS], ids=["heights", "depths"])
def test_a_bent_section_has_each_value_at_its_true_height(grid, tmp_path):
    stack = write_stack(tmp_path / "cu.tif", grid)
    condsim.section(stack, BENT, tmp_path / "section.tif")
    layout, values = read_layout(tmp_path / "section.tif", ""), read(tmp_path / "section.tif")
    start, step, _, top, _, fall = layout.transform
    assert (start, step * layout.columns, layout.crs) == (0, pytest.approx(90), None)
    distance, z = (np.arange(layout.columns) + 0.5) * step, top + (np.arange(layout.rows)[:, None] + 0.5) * fall
    x, y = WEST - 10 + np.minimum(distance, 55), NORTH - 5 - np.maximum(distance - 55, 0)
    ground = np.where(x > WEST, ground_at(x, y), np.nan)
    has_data = (z <= ground) & (z > (ground - 6 if grid.in_depths else 96))
    expected = np.where(has_data, mean_at(x, y, z, grid.in_depths), np.nan) + SHIFTS[:, None, None]
    assert np.array_equal(values, expected, equal_nan=True)
    if grid.in_depths:
        assert set(has_data[:, x > WEST].sum(axis=0) * -fall) == {6}

    in_memory = condsim.section(stack, BENT)
    assert np.array_equal(in_memory.values, values, equal_nan=True)
    assert np.array_equal(in_memory.ground, ground, equal_nan=True)
    assert np.allclose(in_memory.coordinates, np.column_stack([x, y]), rtol=0) and np.allclose(in_memory.heights, z.T)


def test_summaries_are_cut_map_by_map(tmp_path):
    files = condsim.Outputs(quantiles=tmp_path / "quantiles.tif", std=tmp_path / "std.tif", percentages=(25, 50))
    stack = write_stack(tmp_path / "cu.tif", IN_DEPTHS)
    condsim.summarize(stack, files)
    quantiles = condsim.section(files.quantiles, BENT)
    assert quantiles.names == ("P25", "P50")
    assert np.array_equal(quantiles.values, condsim.section(stack, BENT).values[1:3], equal_nan=True)
    feedback, warnings = listening()
    condsim.section(files.std, BENT, threshold=3, feedback=feedback)
    assert len(warnings) == 1 and "THRESHOLD has no effect" in warnings[0]


@pytest.mark.parametrize("name", ["0.1.0/3d.tif", "0.2.0/3d.tif", "0.2.0/classes_3d.tif"])
def test_released_stacks_are_cut_and_drawn(name, tmp_path):
    result = condsim.section(RELEASES / name, [(0, 6.5), (14, 6.5)], report=tmp_path / "report.html")
    assert result.heights.tolist() == [3, 1]
    assert np.array_equal(result.values[..., ::2], read(RELEASES / name)[:, 3].reshape(-1, 2, 14))
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<img") == 4


def test_a_stack_is_drawn_by_its_statistics(tmp_path):
    raster, cut = cut_eastward(tmp_path / "cu.tif", IN_DEPTHS)
    mean, spread, chance, first = panels_of(raster, cut, list("abcde"), 2101, condsim.Feedback())
    assert np.array_equal(mean.values, 1000 * (np.arange(12) // 2) + 100 + np.arange(3)[:, None])
    assert spread.values == pytest.approx(SHIFTS.std(ddof=1))
    assert chance.values[:, 4] == pytest.approx([0.2, 0.4, 0.6])
    assert np.array_equal(first.values, mean.values - 2)


def test_the_threshold_is_traced_around_the_cells_above_it(tmp_path):
    from matplotlib.figure import Figure

    _, cut = cut_eastward(tmp_path / "cu.tif", IN_DEPTHS)
    axes = Figure().add_subplot()
    outline_above(axes, cut, cut.values[2], 5101)  # only the deepest cell of the last column, under ground at 116
    ends = np.concatenate(axes.collections[0].get_segments())
    assert (ends.min(axis=0).tolist(), ends.max(axis=0).tolist()) == ([50, 110], [60, 112])


def test_samples_within_the_width_hang_from_the_ground_on_the_line(tmp_path):
    _, cut = cut_eastward(tmp_path / "cu.tif", IN_DEPTHS)
    places = np.array([(25, -22, -3), (25, -26, -3), (-2, -15, -3), (60, -15, -1), (5, -15, np.nan)])
    samples = condsim.Samples(places + np.array([WEST, NORTH, 0]), np.arange(5))
    feedback, warnings = listening()
    holes = holes_beside(cut, samples, list("abcde"), 10, feedback)
    assert (holes.names.tolist(), holes.along.tolist(), holes.heights(cut).tolist()) == (
        ["a", "d"],
        [25, 60],
        [104, 115],
    )
    assert len(warnings) == 1 and "1 of the SAMPLES" in warnings[0]
    holes_beside(cut, condsim.Samples(samples.coordinates[:1], [1]), None, 5, feedback)
    assert "The nearest is 7 away" in warnings[-1]
    holes_beside(cut, condsim.Samples([(WEST + 5, NORTH - 15, 98)], [1]), None, 5, feedback)
    assert "above or below the section" in warnings[-1]


def test_depths_without_their_ground_are_warned_of(tmp_path):
    feedback, warnings = listening()
    stack = write_stack(tmp_path / "cu.tif", replace(IN_DEPTHS, ground=None))
    assert condsim.section(stack, EASTWARD, feedback=feedback).heights.tolist() == [-1, -3, -5]
    assert "under flat ground" in warnings[-1]
    write_stack(stack, replace(IN_DEPTHS, ground=np.where(np.arange(6) < 3, np.nan, GROUND)))
    result = condsim.section(stack, EASTWARD, report=tmp_path / "report.html", feedback=feedback)
    assert "unknown along 50%" in warnings[-1] and np.isnan(result.values[..., :6]).all()


@pytest.mark.parametrize(
    ("line", "words"),
    [([(0, 0), (50, 0)], "crosses no cell"), ([EASTWARD[0]] * 2, "no length"), ([(0, 0), EASTWARD[0]], "far more")],
)
def test_a_hopeless_line_is_refused(line, words, tmp_path):
    with pytest.raises(condsim.InputError, match=words):
        condsim.section(write_stack(tmp_path / "cu.tif", IN_DEPTHS), line, tmp_path / "section.tif")
    assert not (tmp_path / "section.tif").exists()


def test_a_2d_raster_is_refused():
    with pytest.raises(condsim.InputError, match="has no levels"):
        condsim.section(RELEASES / "0.2.0" / "mask.tif", [(0, 5), (9, 5)])
