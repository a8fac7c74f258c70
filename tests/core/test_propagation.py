"""What a result keeps of the stacks that it is computed from: their blocks, seeds, heights and gaps."""

from dataclasses import replace

import numpy as np
import pytest
import released
from oracle import field, read, sampled, square, write

import condsim
from condsim import Feedback, InputError, Outputs, Zone

MASK = np.tri(17, 23, 3, dtype=bool)
MASKED = condsim.Grid(0, 17, 1, 23, 17, mask=MASK)
MODEL = "1 spherical(5)"


def zone(west, east, south, north):
    return Zone("", [[np.array([[west, south], [east, south], [east, north], [west, north]], dtype=float)]])


def measured(path, zones=None, threshold=None, **options):
    """The risk in `zones`, by default everywhere, and the warnings."""
    warnings = []
    zones = zones or [zone(-50, 50, -50, 50)]
    feedback = Feedback(on_warning=warnings.append)
    return condsim.zonal_risk(path, zones, threshold, feedback=feedback, **options), warnings


def simulated(path, grid=MASKED, seed=1, model=MODEL):
    condsim.simulate(None, grid, model, realizations=4, seed=seed, outputs=Outputs(path))
    return path


def in_blocks(cells, **sizes):
    path = cells.with_name(f"blocks_of_{cells.name}")
    condsim.summarize(cells, Outputs(path), block_size=5, **sizes)
    return path


def said(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("levels", [None, 5])
def test_partial_blocks_keep_their_size_through_two_computations(levels, tmp_path):
    cells = simulated(tmp_path / "cells.tif", MASKED.with_levels(0, levels, 1) if levels else MASKED)
    blocks = in_blocks(cells, block_height=levels and 2)
    wanted = 2 * (read(cells).astype(float).reshape(4, -1) + 9)
    condsim.propagate(blocks, lambda values: values + 9, Outputs(tmp_path / "a.tif"))
    result = condsim.propagate(tmp_path / "a.tif", lambda values: 2 * values, Outputs(tmp_path / "b.tif", threshold=0))
    risk, warnings = measured(tmp_path / "b.tif")
    assert warnings == []
    assert risk.totals[0] == pytest.approx(np.nansum(wanted, axis=1), rel=1e-5)
    assert result.numbers["mean"] == pytest.approx(np.nanmean(wanted, axis=1), rel=1e-5)
    assert result.numbers["area_above"] == pytest.approx([MASK.sum() * (levels or 1)] * 4)


def test_a_result_that_fills_the_empty_blocks_keeps_the_partial_ones(tmp_path):
    blocks = in_blocks(simulated(tmp_path / "cells.tif"))
    condsim.propagate(blocks, lambda values: values > -99, Outputs(tmp_path / "a.tif"))
    risk, warnings = measured(tmp_path / "a.tif")
    assert (risk.totals[0], warnings) == (pytest.approx([MASK.sum()] * 4), [])


def test_partial_blocks_that_cannot_be_carried_over_are_warned_of(tmp_path):
    blocks = in_blocks(simulated(tmp_path / "cells.tif", MASKED.with_levels(0, 3, 1)), block_height=2)
    assert said(condsim.propagate(blocks, np.nansum), "takes each for whole")
    assert said(condsim.propagate(blocks, lambda values: values[0], Outputs(tmp_path / "top.tif")), "count whole")
    assert "count whole" in measured(tmp_path / "top.tif")[1][0]
    condsim.propagate(released.HERE / "0.1.0" / "blocks.tif", np.abs, Outputs(tmp_path / "old.tif"))
    assert "count whole" in measured(tmp_path / "old.tif")[1][0]
    whole = in_blocks(simulated(tmp_path / "square.tif", square(10)))
    assert not said(condsim.propagate(whole, np.sum), "whole")


def test_blocks_of_different_masks_are_warned_of(tmp_path):
    first = in_blocks(simulated(tmp_path / "a.tif"))
    second = in_blocks(simulated(tmp_path / "b.tif", replace(MASKED, mask=np.tri(17, 23, 4, dtype=bool)), seed=2))
    assert said(condsim.propagate([first, second], np.add), "different cells with data")


def drawn_apart(path, kind, number, seed):
    """A stack of one of two unrelated variables."""
    grid = square(16)
    samples = sampled(grid, field(grid, MODEL, number), 20, seed=number)
    if kind == "categories":
        samples = condsim.Samples(samples.coordinates, 1.0 * (samples.values > np.median(samples.values)))
    methods = {
        "gsgs": condsim.GSGS(),
        "cosimulation": condsim.Cosimulation([np.reshape(field(grid, MODEL, 3), grid.shape)]),
        "categories": condsim.Categories(),
    }
    condsim.simulate(samples, grid, MODEL, method=methods[kind], realizations=60, seed=seed, outputs=Outputs(path))
    return path


@pytest.mark.parametrize("second_seed", [1, 2])
@pytest.mark.parametrize(
    "kinds",
    [
        ("gsgs", "gsgs"),
        ("gsgs", "cosimulation"),
        ("cosimulation", "cosimulation"),
        ("categories", "categories"),
        ("categories", "gsgs"),
    ],
)
def test_stacks_are_warned_of_just_when_their_noise_is_correlated(kinds, second_seed, tmp_path):
    paths = [drawn_apart(tmp_path / "a.tif", kinds[0], 1, 1), drawn_apart(tmp_path / "b.tif", kinds[1], 2, second_seed)]
    deviations = [(read(path) - read(path).mean(axis=0)).ravel() for path in paths]
    is_correlated = np.corrcoef(*deviations)[0, 1] > 0.15
    assert is_correlated == (second_seed == 1 and kinds != ("categories", "gsgs"))
    assert said(condsim.propagate(paths, np.add), "share their noise") == is_correlated


def test_a_seed_is_traced_through_blocks_and_computations(tmp_path):
    first = simulated(tmp_path / "a.tif")
    second = simulated(tmp_path / "b.tif", model="1 spherical(6)")
    condsim.propagate(first, np.abs, Outputs(tmp_path / "derived.tif"))
    derived = in_blocks(tmp_path / "derived.tif")
    assert said(condsim.propagate([derived, in_blocks(second)], np.add), "share their noise")
    assert said(condsim.propagate([first, simulated(tmp_path / "again.tif")], np.add), "share their noise")
    for related in ([derived, in_blocks(first)], [first, tmp_path / "derived.tif"], [first, first]):
        assert not said(condsim.propagate(related, np.add), "share their noise")


def test_the_fields_of_one_cosimulation_belong_together(meuse, tmp_path):
    outputs = Outputs(tmp_path / "zinc.tif", extra=tmp_path / "extra")
    grid, method = condsim.Grid.around(meuse().coordinates, 400), condsim.Cosimulation(extra=[meuse("lead")])
    condsim.simulate(meuse(), grid, method=method, realizations=3, seed=1, outputs=outputs)
    lead = tmp_path / "extra" / "lead.tif"
    assert not said(condsim.propagate([tmp_path / "zinc.tif", lead], np.add), "share their noise")


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (square(6).with_levels(100, 104, 1), "from 0 to 4, and 'b.tif' has 4 levels from 100 to 104"),
        (square(6).with_levels(-4, 4, 2), "different heights"),
        (square(6).with_levels(0, 4, 2), "different heights"),
        (replace(square(6), crs="EPSG:32633").with_levels(0, 4, 1), "different cells"),
        (square(6), "different cells"),
    ],
)
def test_stacks_of_other_ground_are_refused(other, message, tmp_path):
    first = simulated(tmp_path / "a.tif", replace(square(6), crs="EPSG:32632").with_levels(0, 4, 1))
    with pytest.raises(InputError, match=message):
        condsim.propagate([first, simulated(tmp_path / "b.tif", other, seed=2)], np.add)


@pytest.fixture
def depths(tmp_path):
    """Four realizations of three pairs of cells: always wet, wet in two realizations, and never wet."""
    dry = np.nan
    values = np.array(
        [
            [[dry, 1, dry, dry, dry, dry]],
            [[2, 4, 3, 5, dry, dry]],
            [[1, 1, dry, dry, dry, dry]],
            [[3, 3, 8, dry, dry, dry]],
        ],
        dtype="f4",
    )
    return write(tmp_path / "depths.tif", values, (0, 1, 0, 11, 0, -1))


def test_a_zone_that_is_dry_in_some_realizations_has_its_figures(depths, tmp_path):
    zones = [zone(west, west + 2, 10, 11) for west in (0, 2, 4)]
    risk, warnings = measured(depths, zones, 3.5, report=tmp_path / "a.html")
    wanted = {
        "total_mean": [15 / 4, 16 / 4],
        "total_p10": [1.3, 0],
        "area_mean": [1 / 4, 2 / 4],
        "mean_mean": [2, 6],
        "mean_std": [np.std([1, 3, 1, 3], ddof=1), np.std([4, 8], ddof=1)],
        "p_exceed": [0, 2 / 4],
    }
    for name, figures in wanted.items():
        assert risk.table()[name] == pytest.approx([*figures, np.nan], nan_ok=True), name
    assert any("In 2 zones, the area with data differs" in warning for warning in warnings)
    assert "6 (4.4 \N{EN DASH} 7.6)" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_statistics_of_cells_that_are_sometimes_dry_are_warned_of(depths, tmp_path):
    warnings = []
    condsim.summarize(depths, Outputs(mean=tmp_path / "a.tif"), feedback=Feedback(on_warning=warnings.append))
    assert any("get no statistics" in warning for warning in warnings)


def test_a_realization_without_values_has_no_mean_and_no_area(depths):
    result = condsim.propagate(depths, lambda values: np.where(values > 3, values, np.nan), Outputs(threshold=0))
    assert result.numbers["mean"] == pytest.approx([np.nan, 4.5, np.nan, 8], nan_ok=True)
    assert result.numbers["area_above"] == pytest.approx([0, 2, 0, 1])
