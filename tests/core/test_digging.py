"""Where to dig: the cut against enumeration and linear programming, and the figures against plain counting."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from oracle import read, square, write
from scipy import ndimage, sparse
from scipy.optimize import linprog

import condsim
from condsim.core.data.polygons import paint
from condsim.core.decide.digging import allowance, flow
from condsim.core.raster.legend import Legend
from condsim.core.raster.stack import stack_bands
from condsim.core.run.files import RasterFiles


@pytest.fixture
def stack(tmp_path):
    """Writes realizations `(realizations, *grid.shape)` as a simulation would."""

    def written(values, grid=None, **tags):
        grid = grid or condsim.Grid(0, values.shape[1], 1, values.shape[2], values.shape[1])
        with RasterFiles(grid, {"CONDSIM_VERSION": condsim.__version__, "FIELD": "zinc", **tags}) as files:
            writer = files.open(tmp_path / "stack.tif", stack_bands(grid, len(values)), {"CONTENT": "realizations"})
            writer.write(0, values.reshape(-1, grid.rows, grid.columns).astype(np.float32), condsim.Feedback())
            writer.finish()
        return tmp_path / "stack.tif"

    return written


def dig(*arguments, **options):
    """The plan, and its notes and warnings as one text."""
    said = []
    limits = condsim.dig_limits(*arguments, **options, feedback=condsim.Feedback(said.append, said.append))
    return limits, "\n".join(said)


def smooth_noise(generator, shape, width=2):
    noise = ndimage.gaussian_filter(generator.normal(size=shape), (0,) * (len(shape) - 2) + (width, width), mode="wrap")
    return noise / noise.std()


def uncertain_site(count, shape=(30, 30), seed=0):
    generator = np.random.default_rng(seed)
    return smooth_noise(generator, shape, 4) + smooth_noise(generator, (count, *shape))


def costs(pits, chances, grid, ratio, wall_cost):
    """The expected cost of each of the `pits` `(pits, levels, rows, columns)`, in the map's units."""
    width, length, height = np.abs([*grid.steps, 1])[:3]
    ground = np.pad(grid.active().reshape(chances.shape), ((0, 0), (1, 1), (1, 1)), constant_values=True)
    framed = np.pad(pits, ((0, 0), (0, 0), (1, 1), (1, 1)))
    wall = sum(
        side * (framed & np.roll(ground & ~framed, step, axis)).sum(axis=(1, 2, 3))
        for axis, side in ((2, width), (3, length))
        for step in (-1, 1)
    )
    cells = (pits + ratio * chances * ~pits).sum(axis=(1, 2, 3))
    return height * (width * length * cells + wall_cost * wall)


@pytest.mark.parametrize("seed", range(36))
def test_the_cut_is_the_best_of_all_pits(stack, seed):
    """In 2D, with depths, and with heights under a ground; with masks, gaps and cells that are not square."""
    generator = np.random.default_rng(seed)
    rows, columns = (3, 5) if seed % 3 == 0 else (2, 4)
    grid = condsim.Grid(10, 20, 2, columns, rows, cell_height=generator.choice([2, 0.7, 5]))
    if seed % 3 == 1:
        grid = grid.with_depths(0, 1.5, 0.5)
    elif seed % 3 == 2:
        grid = replace(grid.with_levels(0, 6, 2), ground=generator.uniform(1.5, 6, (rows, columns)))
    shape = grid.levels, rows, columns
    values = (generator.random((23, *shape)) < generator.random(shape) ** 2).astype(float)
    ground = grid.active().reshape(shape)
    values[:, ~ground | (generator.random(shape) < 0.15)] = np.nan
    mask = generator.random((rows, columns)) < (0.8 if seed % 2 else 1)
    ratio, wall_cost = generator.choice([2.3, 5, 11, 1e7]), generator.choice([0, 0.3, 1, 3])

    limits, _ = dig(stack(values, grid), 0.5, cost_ratio=ratio, wall_cost=wall_cost, mask=mask)

    levels = np.arange(1, grid.levels + 1)[:, None, None]
    deepest = (levels * np.isfinite(values[0])).max(axis=0) * mask
    floors = np.array(list(itertools.product(*(range(one + 1) for one in deepest.ravel()))))
    pits = (levels <= floors.reshape(-1, 1, rows, columns)) & ground
    all_costs = costs(pits, np.mean(values > 0.5, axis=0), grid, ratio, wall_cost)
    (chosen,) = np.flatnonzero((pits == limits.dig.reshape(shape)).all(axis=(1, 2, 3)))[:1]
    assert all_costs[chosen] == pytest.approx(all_costs.min(), rel=0, abs=1e-5)


def least_cost(chances, ratio, wall_cost):
    """By linear programming over unit cells, with a variable for each cell and for each wall between two."""
    numbers = np.arange(chances.size).reshape(chances.shape)
    identity = sparse.identity(chances.size, format="csr")

    def differences(axis):
        return identity[np.delete(numbers, 0, axis).ravel()] - identity[np.delete(numbers, -1, axis).ravel()]

    sideways = sparse.vstack([differences(1), differences(2)])
    walls = -sparse.identity(sideways.shape[0])
    edges = np.zeros(chances.shape)
    edges[:, [0, -1]] += 1
    edges[:, :, [0, -1]] += 1
    prices = np.concatenate([(1 - ratio * chances + wall_cost * edges).ravel(), np.full(walls.shape[0], wall_cost)])
    rules = sparse.bmat([[sideways, walls], [-sideways, walls], [differences(0), None]])
    return linprog(prices, rules, np.zeros(rules.shape[0]), bounds=(0, 1), method="highs").fun + ratio * chances.sum()


@pytest.mark.skipif(not flow.has_fast_flow(), reason="this SciPy has no solver for so large a linear programme")
@pytest.mark.parametrize("shape", [(1, 60, 70), (5, 24, 28)])
@pytest.mark.parametrize(("ratio", "wall_cost"), [(5, 0.5), (6, 1.7), (17, 0.1)])
def test_settling_cells_tiles_and_rounding_cost_nothing(stack, monkeypatch, tmp_path, shape, ratio, wall_cost):
    monkeypatch.setattr(flow, "_TILE_CELLS", 40)
    values, grid = uncertain_site(37, shape), condsim.Grid(0, 0, 1, shape[2], shape[1]).with_depths(0, shape[0], 1)
    limits, _ = dig(stack(values, grid), 1.2, cost_ratio=ratio, wall_cost=wall_cost)
    chances = np.mean(values.astype(np.float32) > np.float32(1.2), axis=0)
    assert 0.02 < limits.dig.mean() < 0.98
    cost = costs(limits.dig[None], chances, grid, ratio, wall_cost)[0]
    assert cost == pytest.approx(least_cost(chances, ratio, wall_cost), rel=0, abs=1e-3)


def test_a_flow_of_more_than_32_bits():
    """Each of 100 cells that gain is tied to one that loses a little more or less."""
    large, pairs = flow.LARGEST_CAPACITY, np.arange(100, dtype=np.int32)
    gains = np.concatenate([np.full(100, large - 2), -large + 1 + 2 * (pairs % 2)]).astype(np.int32)
    capacities = np.full((2, 100), large, dtype=np.int32)
    network = flow.Network(gains, np.zeros((2, 200), dtype=np.int32), pairs, pairs + 100, *capacities)
    assert np.array_equal(flow.best_choice(network, 1, condsim.Feedback()), np.tile(pairs % 2 == 1, 2))


def test_an_old_scipy_says_so_and_gives_the_same_outline(stack, monkeypatch):
    path = stack(uncertain_site(20, (150, 150)))
    fast, _ = dig(path, 1)
    monkeypatch.setattr("scipy.__version__", "1.5.4")
    slow, said = dig(path, 1)
    assert "SciPy 1.5.4 has only a slow method" in said
    assert np.array_equal(fast.dig, slow.dig)


def test_the_table_replays_the_raster(stack, tmp_path):
    values = uncertain_site(40).astype(np.float32)
    values[:, :5, :7] = np.nan
    path = stack(values, condsim.Grid(0, 0, 2, 30, 30, cell_height=3))
    limits, _ = dig(path, 1, raster=tmp_path / "dig.tif", report=tmp_path / "dig.html")
    cells = read(tmp_path / "dig.tif")[0]
    assert np.array_equal(np.isnan(cells), np.isnan(values[0]))
    assert limits.table["dug"] == pytest.approx(np.full(40, 6 * np.nansum(cells)))
    assert limits.table["left"] == pytest.approx(6 * ((values > 1) & (cells == 0)).sum(axis=(1, 2)))
    assert limits.table["dug_clean"] == pytest.approx(6 * ((values <= 1) & (cells == 1)).sum(axis=(1, 2)))
    assert limits.dug == pytest.approx(limits.dug_clean.mean + limits.dug_target.mean)
    assert f"Dig {limits.dug:,.0f} square map units" in (tmp_path / "dig.html").read_text(encoding="utf-8")


def test_the_curve_is_planned_on_one_half_and_judged_on_the_other(stack, tmp_path):
    values = uncertain_site(40)
    curve = dig(stack(values), 1, cost_ratio=4, report=tmp_path / "dig.html")[0].curve
    assert [point.cost_ratio for point in curve] == [1.5, 2, 3, 4, 5, 10, 20, 50]
    path = stack(values[::2])
    for point in curve:
        cells = dig(path, 1, cost_ratio=point.cost_ratio)[0].dig
        assert point.dug == cells.sum()
        assert point.left.mean == pytest.approx(((values[1::2] > 1) & ~cells).sum() / 20)


def test_polygons_cover_the_dug_cells_once_and_have_only_corners(stack):
    generator, grid = np.random.default_rng(3), condsim.Grid(100, 50, 2, 25, 20, cell_height=3).with_depths(0, 1, 0.5)
    floors = generator.choice(3, (20, 25), p=[0.2, 0.65, 0.15])
    values = np.broadcast_to(np.arange(2)[:, None, None] < floors, (2, *grid.shape))
    limits, _ = dig(stack(values, grid), 0.5, wall_cost=0)
    depths = np.zeros(floors.shape)
    for patch in limits.patches:
        cells = np.zeros(floors.shape)
        paint(cells, [patch.polygon], 1, grid)
        depths += patch.depth * cells
        assert (patch.area, patch.volume) == pytest.approx((6 * cells.sum(), 6 * cells.sum() * patch.depth))
        for ring in patch.polygon:
            sides = np.diff(ring, axis=0)
            assert np.array_equal(ring[0], ring[-1])
            assert len(np.unique(ring, axis=0)) == len(ring) - 1
            assert not (sides * np.roll(sides, 1, axis=0)).any()
    assert np.array_equal(depths, floors / 2)
    assert len(limits.patches[0].polygon) > 5


def lens(grid, level):
    """20 realizations that are 1 in four by four cells of one level."""
    values = np.zeros((20, *grid.shape))
    values[:, level, 2:6, 2:6] = 1
    return np.where(grid.active(), values, np.nan)


def test_ground_above_counts_though_it_has_no_data_or_lies_above_the_grid(stack):
    grid = square(8).with_depths(1, 3, 0.5)
    values = lens(grid, 2)
    values[:, 0] = np.nan
    limits, said = dig(stack(values, grid), 0.5, cost_ratio=10)
    assert [(patch.area, patch.depth, patch.volume) for patch in limits.patches] == [(16, 2.5, 40)]
    assert (limits.dug, limits.dug_unknown, limits.dug_clean.mean, limits.dug_target.mean) == (40, 24, 8, 8)
    assert "24 cubic map units of the dig has no data" in said
    assert dig(stack(values, grid), 0.5, cost_ratio=4.9, wall_cost=0)[0].dug == 0


def test_air_is_not_dug_and_depth_counts_from_the_ground(stack):
    ground = np.where(np.arange(8) < 4, 104.0, 102.0) * np.ones((8, 1))
    grid = replace(square(8).with_levels(100, 110, 1), ground=ground)
    limits, said = dig(stack(lens(grid, 8), grid), 0.5)
    assert [(patch.area, patch.depth, patch.floor, patch.volume) for patch in limits.patches] == [(16, 2, 101, 32)]
    assert not (limits.dig & ~grid.active()).any()
    assert "no data" not in said
    assert "surface" not in said
    _, said = dig(stack(lens(grid, 9), replace(grid, ground=None)), 0.5, cost_ratio=50)
    assert "the top of the grid, at 110, stands in" in said
    assert "reaches the bottom of the grid" in said


def test_partial_blocks_count_by_their_cells_with_data(stack, tmp_path):
    values = np.ones((20, 6, 6))
    values[:, :, 5] = np.nan
    condsim.summarize(stack(values), condsim.Outputs(tmp_path / "blocks.tif"), block_size=2)
    limits, _ = dig(tmp_path / "blocks.tif", 0.5)
    assert (limits.dug, limits.dug_target.mean, limits.dug_unknown) == (36, 30, 6)


def test_units_are_those_of_the_ground(stack):
    values = np.ones((20, 4, 4))
    assert dig(stack(values, condsim.Grid(1e6, 2e5, 10, 4, 4, "EPSG:2263")), 0.5)[0].unit == "US ft²"
    at_60_north = dig(stack(values, condsim.Grid(0, 8_399_738, 10, 4, 4, "EPSG:3857")), 0.5)[0]
    assert (at_60_north.dug, at_60_north.patches[0].area) == pytest.approx((400, 400), rel=0.01)
    with pytest.raises(condsim.InputError, match="longitude and latitude"):
        dig(stack(values, condsim.Grid(5, 50, 0.01, 4, 4, "EPSG:4326")), 0.5)


def test_classes_and_values_below_a_limit(stack):
    values = uncertain_site(20)
    expected = dig(stack(values), 1)[0].dig
    assert np.array_equal(dig(stack(-values), -1, below=True)[0].dig, expected)
    path = stack(np.where(values > 1, 7, 2), **Legend.of({2: "Sand", 7: "Made ground"}).tags)
    for name in ("Made ground", " made GROUND", "7", 7):
        assert np.array_equal(dig(path, dig_class=name)[0].dig, expected)
    assert "THRESHOLD has no effect" in dig(path, 3, dig_class=7)[1]
    for wrong in (None, "Clay"):
        with pytest.raises(condsim.InputError, match=r"Sand \(2\), Made ground \(7\)"):
            dig(path, 3, dig_class=wrong)
    assert np.array_equal(dig(stack(np.where(values > 1, 7, 2)), dig_class=7)[0].dig, expected)
    for without_that_code in (values, np.where(values > 1, 7, 2)):
        with pytest.raises(condsim.InputError, match="no class with that code"):
            dig(stack(without_that_code), dig_class=1)


def test_the_estimates_hold_for_realizations_that_the_plan_has_not_seen(stack):
    values = uncertain_site(900)
    fresh, figures = values[600:] > 1.5, []
    for some in np.split(values[:600], 30):
        limits, _ = dig(stack(some), 1.5, cost_ratio=20)
        left = (fresh & ~limits.dig).sum(axis=(1, 2))
        figures.append([left.mean(), limits.left.mean, limits.table["left"].mean()])
    true, stated, replayed = np.mean(figures, axis=0)
    assert replayed < 0.75 * true
    assert stated == pytest.approx(true, rel=0.15)


@pytest.mark.parametrize(("power", "least", "most"), [(1, 0.76, 0.9), (allowance._POWER, 0.9, 0.995)])
def test_a_promise_is_kept_for_new_realizations(stack, monkeypatch, power, least, most):
    """Here the model is right, so without the allowance for its error the promise is only just kept."""
    monkeypatch.setattr(allowance, "_POWER", power)
    values = uncertain_site(1200)
    fresh, kept = values[760:] > 1, []
    for some in np.split(values[:760], 20):
        limits, said = dig(stack(some), 1, confidence=80, most_left=10, cost_ratio=3)
        kept.append(np.mean((fresh & ~limits.dig).sum(axis=(1, 2)) <= 0.1 * fresh.sum(axis=(1, 2))))
        assert np.sum(limits.table["left_pct"][limits.table["held_out"] == 1] <= 10 + 1e-9) >= 16
    assert least < np.mean(kept) < most
    assert "COST_RATIO has no effect" in said


@pytest.mark.parametrize("aim", [{}, {"confidence": 90, "most_left": 5}])
def test_nothing_above_the_limit_and_everything(stack, tmp_path, aim):
    path = stack(uncertain_site(40))
    limits, said = dig(path, 99, report=tmp_path / "a.html", **aim)
    assert (limits.dug, limits.patches, limits.left) == (0, [], (0, 0, 0))
    assert "Dig nothing: no realization has any ground with zinc above 99." in said
    limits, said = dig(path, -99, report=tmp_path / "a.html", **aim)
    assert (limits.dug, limits.dug_clean, limits.left) == (900, (0, 0, 0), (0, 0, 0))
    assert "Dig the whole site" in said


def test_the_limit_is_by_default_that_of_the_simulation(tmp_path):
    outputs = condsim.Outputs(tmp_path / "stack.tif", exceedance=tmp_path / "chance.tif", threshold=0.25)
    condsim.simulate(None, square(12), "1 spherical(6)", realizations=20, seed=1, outputs=outputs)
    limits, said = dig(outputs.stack, None)
    assert "THRESHOLD is 0.25" in said
    assert limits.dug == dig(outputs.stack, 0.25)[0].dug > dig(outputs.stack, 1.5)[0].dug


def test_a_rare_target_is_told_in_words_and_its_share_follows_from_the_means(stack):
    values = np.zeros((100, 10, 10))
    values[0, :2] = 1
    limits, said = dig(stack(values), 0.5)
    assert "Very probably no ground with zinc above 0.5 is left" in said
    assert limits.left_percent.mean == pytest.approx(100)


def test_a_bottom_that_is_probably_clean_calls_for_no_deeper_samples(stack):
    values = np.ones((20, 2, 8, 8))
    values[6:, 1] = 0
    limits, said = dig(stack(values, square(8).with_depths(0, 2, 1)), 0.5, cost_ratio=20)
    assert limits.dig.all()
    assert "deeper" not in said


def test_the_allowance_raises_only_the_high_end_of_what_is_left(stack):
    """Of 160 cells of target, a sixteenth lies outside the mask in half of the realizations, and none in the others."""
    values = np.zeros((40, 20, 20))
    values[:, :10, :16] = 1
    values[20:, 0, :10], values[20:, 19, :10] = 0, 1
    limits, _ = dig(stack(values), 0.5, mask=np.indices((20, 20))[0] < 15)
    assert limits.left == pytest.approx((5, 0, 20))
    assert limits.left_percent.high == pytest.approx(100 * (1 / 16) ** 0.75)


def test_a_strict_promise_digs_around_the_target_and_not_the_whole_site(stack):
    """The target is a disc, which is wider in one judging realization than in any that plans."""
    radii = np.where(np.arange(18) == 5, 7, 5)[:, None, None]
    distances = np.hypot(*(np.indices((40, 40)) - 20))
    limits, _ = dig(stack(distances <= radii), 0.5, confidence=90, most_left=0)
    assert limits.dig[distances <= 7].all()
    assert not limits.dig[distances > 10].any()


def test_what_lies_in_a_hole_of_the_mask_is_left(stack):
    path, corners = stack(np.ones((20, 10, 10))), np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    mask = [[10 * corners, 3 + 4 * corners]]
    limits, said = dig(path, 0.5, mask=mask)
    assert (limits.dug, limits.left.mean, limits.out_of_reach.mean) == (84, 16, 16)
    assert [len(ring) for ring in limits.patches[0].polygon] == [5, 5]
    assert "lies outside MASK" in said
    with pytest.raises(condsim.InputError, match=r"cannot be kept.* 16%"):
        dig(path, 0.5, mask=mask, confidence=90, most_left=5)
    assert dig(path, 0.5, mask=mask, confidence=90, most_left=16)[0].dug == 84


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": None}, "Give THRESHOLD"),
        ({"threshold": None, "dig_class": "Clay"}, "no list of classes"),
        ({"confidence": 90}, "go together"),
        ({"most_left": 5}, "go together"),
        ({"confidence": 90, "most_left": 5}, "at least 18 realizations"),
        ({"confidence": 0.9, "most_left": 5}, "such as 90"),
        ({"confidence": 100, "most_left": 5}, "below 100"),
        ({"confidence": 60, "most_left": -1}, "MOST_LEFT is -1"),
        ({"cost_ratio": 0.2}, "above 1"),
        ({"wall_cost": -1}, "WALL_COST is -1"),
        ({"mask": np.zeros((30, 30))}, "MASK holds no cell"),
    ],
)
def test_bad_settings(stack, options, message):
    with pytest.raises(condsim.InputError, match=message):
        dig(stack(uncertain_site(17)), **{"threshold": 1, **options})


def test_maps_that_are_no_realizations(stack, tmp_path):
    values = uncertain_site(3)
    condsim.summarize(stack(values), condsim.Outputs(quantiles=tmp_path / "quantiles.tif"))
    with pytest.raises(condsim.InputError, match="a summary, not realizations"):
        dig(tmp_path / "quantiles.tif", 1)
    write(tmp_path / "one.tif", values[0], (0, 1, 0, 30, 0, -1))
    with pytest.raises(condsim.InputError, match="a single map"):
        dig(tmp_path / "one.tif", 1)
    write(tmp_path / "three.tif", values, (0, 1, 0, 30, 0, -1))
    _, said = dig(tmp_path / "three.tif", 1)
    assert "each of its 3 bands is taken" in said
    assert "only 3 realizations" in said


@pytest.mark.parametrize("aim", [{}, {"confidence": 90, "most_left": 5}])
def test_progress_rises_and_cancelling_writes_nothing(stack, tmp_path, aim):
    path, shares = stack(uncertain_site(20)), []
    files = {"raster": tmp_path / "dig.tif", "report": tmp_path / "dig.html"}
    halting = condsim.Feedback(on_progress=shares.append, is_cancelled=lambda: max(shares, default=0) > 0.5)
    with pytest.raises(condsim.Cancelled):
        condsim.dig_limits(path, 1, **aim, **files, feedback=halting)
    assert list(tmp_path.iterdir()) == [path]
    shares.clear()
    condsim.dig_limits(path, 1, **aim, **files, feedback=condsim.Feedback(on_progress=shares.append))
    assert shares[-1] == 1
    assert -1e-9 < np.diff(shares).min() < np.diff(shares).max() < 0.25
