"""Classes by truncated Gaussian fields, and grades within them."""

import numpy as np
import pytest
import rasterio
from oracle import QUIET, RAW, read, scattered, square
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal, norm
from scoring.classes import cobalt, contact_length, jura, soil_draw

import condsim
from condsim import GSGS, Categories, Domains, Outputs, Samples, Settings
from condsim.core.methods.request import Request
from condsim.core.model.classes import fitting, latent

SMOOTH = "1 matern(9, smoothness=1.5)"


def matern(first, second, length=9):
    lag = 4.749031 * cdist(first, second) / length
    return 0.9999 * (1 + lag) * np.exp(-lag) + 0.0001 * (lag == 0)


def model_of(samples, grid, method, variogram=None, **changes):
    return Request(samples, grid, variogram, method, condsim.Distribution(), Settings()).model(QUIET, **changes)


def patches(side=40, count=120, cuts=(-0.5, 0.5), seed=0, length=25):
    """Samples on nodes of a smooth field that is cut into the classes 1, 2 and so on; the grid; and the truth."""
    grid = square(side)
    field = condsim.simulate(None, grid, f"1 matern({length})", realizations=1, seed=seed).values[0]
    truth, nodes = np.digitize(field, cuts) + 1, np.random.default_rng(seed).choice(grid.size, count, replace=False)
    return Samples(grid.coordinates(nodes), truth.ravel()[nodes]), grid, truth


def by_rejection(model, grid, column=None):
    """The classes' probabilities: each field is drawn whole, and kept if it gives all its samples their groups."""
    generator, chances, nodes = np.random.default_rng(0), np.ones((len(model.legend), grid.size)), model.sites.nodes
    root = np.linalg.cholesky(matern(grid.coordinates(), grid.coordinates()))
    for split in model.splits:
        fields = generator.normal(size=(150_000, grid.size)) @ root.T + generator.normal(0, 0.5, (150_000, 1))
        if column is not None:
            standard = (column - column[nodes].mean()) / column[nodes].std()
            fields += generator.normal(split.slopes[1], 0.3, (150_000, 1)) * standard
        groups, kept = np.searchsorted(split.edges[1:-1], fields), np.ones(len(fields), dtype=bool)
        for number, members in enumerate(split.groups):
            kept &= np.all(groups[:, nodes[np.isin(model.classes, members)]] == number, axis=1)
        assert kept.sum() > 700
        for number, members in enumerate(split.groups):
            chances[list(members)] *= np.mean(groups[kept] == number, axis=0)
    return chances


FEW = Samples([[0.5, 0.5], [1.5, 0.5], [2.5, 4.5], [4.5, 4.5], [4.5, 1.5], [0.5, 3.5]], [1, 1, 2, 3, 2, 1])


@pytest.mark.parametrize("kind", ["tree", "trend", "beyond the approximation", "ordered"])
def test_probabilities_agree_with_rejection_sampling(kind, monkeypatch):
    grid, column = square(5), np.indices((5, 5))[0] * 1.0 if kind == "trend" else None
    if kind == "beyond the approximation":
        monkeypatch.setattr(latent, "APPROXIMATED", 3)
        monkeypatch.setattr(latent, "_DENSE_SAMPLES", 0)
    method = Categories(trend=[column] if kind == "trend" else (), ordered=kind == "ordered")
    model = model_of(FEW, grid, method, SMOOTH)
    wanted = by_rejection(model, grid, None if column is None else column.ravel())
    values = condsim.simulate(FEW, grid, SMOOTH, method=method, realizations=4000, seed=1).values.reshape(4000, -1)
    assert np.all(values[:, grid.locate(FEW.coordinates)] == FEW.values)
    # Frequencies of 700 and 4,000 draws differ by up to 0.02, and 75 are compared. Keeping the order moves some more.
    drawn = np.mean(values == np.array([1, 2, 3])[:, None, None], axis=1)
    assert drawn == pytest.approx(wanted, abs=0.09 if kind == "ordered" else 0.05)
    assert model.predict(np.arange(25), QUIET).probabilities == pytest.approx(wanted, abs=0.08)


def test_a_sample_that_is_left_out_is_predicted_as_from_the_others():
    samples, grid, _ = patches(12, 25, (0,), length=9)
    model = model_of(samples, grid, Categories(), SMOOTH)
    own, (split,) = model.samples, model.splits
    found = model_of(own, grid, Categories(), SMOOTH, targets=own, left_out=True).predict(np.arange(25), QUIET)
    # An orthant's probability, by Genz's method, with and without each sample.
    signs, covariance = np.where(own.values == 1, 1, -1), matern(own.coordinates, own.coordinates) + 0.25
    limits, covariance = signs * split.edges[1], covariance * np.outer(signs, signs)
    for row in range(0, 25, 6):
        others = np.delete(np.arange(25), row)
        whole, without = (
            multivariate_normal.cdf(limits[rows], cov=covariance[np.ix_(rows, rows)], maxpts=100_000, abseps=0)
            for rows in (np.arange(25), others)
        )
        assert found.probabilities[int(own.values[row]) - 1, row] == pytest.approx(whole / without, abs=0.06)


def test_the_tables_of_pairs_are_bivariate_normal():
    low, high = np.array([-np.inf, 0.3, -0.5]), np.array([0.1, np.inf, 0.9])
    pairs = fitting._Pairs.of(fitting.Intervals(np.array([[0.0, 0], [1, 0], [3, 0]]), low, high), np.ones(2))
    for offset, table in zip(pairs.offsets, pairs.table):
        rows, correlation = {1: [0, 1], 2: [1, 2], 3: [0, 2]}[abs(offset[0])], np.sin(np.pi / 4)
        law, (a, b) = (
            multivariate_normal(cov=[[1, correlation], [correlation, 1]]),
            np.clip([low[rows], high[rows]], -9, 9),
        )
        wanted = law.cdf(b) + law.cdf(a) - law.cdf([a[0], b[1]]) - law.cdf([b[0], a[1]])
        assert table[16] == pytest.approx(wanted, abs=1e-3)
        assert table[0] == pytest.approx(np.prod(norm.cdf(b) - norm.cdf(a)), abs=1e-3)


def test_the_fit_finds_the_range_and_a_nugget_only_where_there_is_one():
    samples, grid, _ = patches(100, 800, length=20)
    (clean,) = (split.variogram for split in model_of(samples, grid, Categories(ordered=True)).splits)
    assert clean.nugget < 0.001
    assert clean.structures[0].ranges[0] == pytest.approx(20, rel=0.3)
    noisy = condsim.simulate(None, grid, "0.4 nugget + 0.6 matern(40)", realizations=1, seed=1).values.ravel()
    samples = Samples(samples.coordinates, noisy[grid.locate(samples.coordinates)] > 0)
    assert 0.15 < model_of(samples, grid, Categories()).splits[0].variogram.nugget < 0.65


def test_ordered_classes_touch_only_their_neighbours():
    samples, grid, _ = patches(cuts=(-0.6, -0.3, 0.2, 0.5), count=60)
    names = np.array(["very low", "low", "medium", "high", "very high"])
    named = Samples.of_classes(samples.coordinates, names[samples.values.astype(int) - 1])
    grid = condsim.Grid(0, 40, 1, 40, 40, mask=np.tri(40, k=25, dtype=bool))
    result = condsim.simulate(named, grid, "1 matern(8)", method=Categories(order=names), realizations=20, seed=1)
    ranks = np.full(result.values.shape, np.nan)
    for code, name in result.classes.items():
        ranks[result.values == code] = names.tolist().index(name)
    assert max(np.nanmax(np.abs(np.diff(ranks, axis=axis))) for axis in (1, 2)) == 1
    cells = grid.locate(samples.coordinates)
    kept = grid.mask.ravel()[cells]
    assert np.all(ranks.reshape(20, -1)[:, cells[kept]] == samples.values[kept] - 1)
    assert "thinner than a cell" in " ".join(result.warnings)
    alphabetical = condsim.simulate(named, grid, method=Categories(ordered=True), realizations=1, seed=1)
    assert "CLASS_ORDER" in " ".join(alphabetical.warnings)


def test_the_seed_rule_and_the_returned_variogram():
    samples, grid, _ = patches()
    job = {"samples": samples, "grid": grid, "method": Categories(), "seed": 4}
    first = condsim.simulate(**job, realizations=9, settings=Settings(threads=2))
    again = condsim.simulate(**job, variogram=first.variogram, realizations=2, settings=Settings(threads=1))
    assert np.mean(first.values[:2] != again.values) < 0.001
    assert not again.warnings


def test_a_class_of_one_sample_is_kept_and_a_continuous_field_refused(meuse):
    samples, grid, _ = patches()
    values = np.r_[7, samples.values[1:]]
    result = condsim.simulate(Samples(samples.coordinates, values), grid, method=Categories(), realizations=30, seed=1)
    assert 1 < np.mean(np.sum(result.values == 7, axis=(1, 2))) < 0.05 * grid.size
    assert "'7' has 1 samples" in " ".join(result.warnings)
    for name in ("zinc", "cadmium"):
        with pytest.raises(condsim.InputError, match=r"looks continuous.*gsgs"):
            condsim.simulate(meuse(name), method=Categories(), seed=1)
    with pytest.raises(condsim.InputError, match="holds classes"):
        condsim.krige(Samples.of_classes(samples.coordinates, samples.values))


def test_proportions_follow_a_raster_and_the_depth():
    generator, grid = np.random.default_rng(0), square(30)
    wetness = condsim.simulate(None, grid, "1 spherical(5)", realizations=1, seed=2).values[0]
    nodes = generator.choice(grid.size, 150, replace=False)
    samples = Samples(grid.coordinates(nodes), (wetness.ravel() + generator.normal(0, 0.3, 900))[nodes] > 0)
    drawn = condsim.simulate(samples, grid, method=Categories([wetness]), realizations=20, seed=1).values
    assert np.mean(drawn == (wetness > 0)) > 0.8
    grid, collars = square(30).with_levels(0, 20, 1), generator.uniform(0, 12, (12, 2))
    places = np.column_stack([np.repeat(collars, 20, axis=0), np.tile(np.arange(20) + 0.5, 12)])
    depths = places[:, 2] + np.repeat(generator.normal(0, 1, 12), 20)
    samples = Samples.of_classes(places, np.where(np.abs(depths - 10) < 3, "clay", "sand"))
    clay = np.mean(condsim.simulate(samples, grid, realizations=20, seed=1).values[:, :, :8, -8:] == 1, axis=(0, 2, 3))
    assert clay[9] > 0.7
    assert max(clay[0], clay[-1]) < 0.15


def test_soils_have_clean_contacts():
    ratio, held = soil_draw(0)
    assert 0.7 < ratio < 2
    assert np.any(held)
    assert contact_length(np.array([[1, 1, 2], [1, np.nan, 3]])) == 2


def test_jura_is_predicted_as_well_as_by_indicator_kriging(shared):
    assert jura("rock").brier <= 1.03 * 0.450
    found = jura("landuse")
    assert found.brier <= 1.03 * 0.542
    assert found.brier_of_proportions == pytest.approx(0.634, abs=0.001)
    alone, within = cobalt()
    assert within <= 1.02 * alone


def test_the_files_of_classes_and_what_is_made_of_them(tmp_path, backend):
    samples, _, _ = patches(20, 60, length=10)
    samples = Samples.of_classes(
        samples.coordinates, np.array(["sand", "clay", "peat"])[samples.values.astype(int) - 1]
    )
    grid = condsim.Grid(0, 20, 1, 20, 20, mask=np.tri(20, k=8, dtype=bool))
    stack, chances, likely, doubt = (tmp_path / f"{name}.tif" for name in "abcd")
    files = Outputs(stack, report=tmp_path / "a.html", probabilities=chances, most_likely=likely, entropy=doubt)
    condsim.simulate(samples, grid, realizations=30, seed=1, outputs=files)
    with rasterio.open(stack) as raster:
        assert (raster.dtypes[0], raster.nodata) == ("int16", -32768)
        codes = raster.read()
    assert np.array_equal(codes == -32768, np.broadcast_to(~grid.mask, codes.shape))
    wanted = np.where(grid.mask, np.mean(codes == np.arange(1, 4)[:, None, None, None], axis=1), np.nan)
    assert read(chances) == pytest.approx(wanted, nan_ok=True)
    assert np.array_equal(read(likely)[0][grid.mask], wanted.argmax(axis=0)[grid.mask] + 1)
    assert read(doubt)[0] == pytest.approx(-np.log(wanted**wanted).sum(axis=0) / np.log(3), nan_ok=True, abs=1e-6)
    assert 'label="peat"' in stack.with_suffix(".qml").read_text()
    assert "clay | peat" in (tmp_path / "a.html").read_text(encoding="utf-8")
    condsim.summarize(stack, Outputs(probabilities=chances), block_size=20)
    assert read(chances).ravel() == pytest.approx(np.nanmean(wanted, axis=(1, 2)))
    zone = condsim.Zone("west", [[np.array([[0, 0], [10.5, 0], [10.5, 20], [0, 20]])]])
    found = condsim.zonal_risk(stack, [zone], report=tmp_path / "z.html")
    areas = np.sum((codes == 2) * np.clip(10.5 - np.arange(20), 0, 1), axis=(1, 2))
    assert found.areas[1, 0] == pytest.approx(areas)
    assert found.table()["peat_p95"] == pytest.approx(np.percentile(areas, 95))
    with pytest.raises(condsim.InputError, match="no quantiles"):
        condsim.summarize(stack, Outputs(quantiles=chances))


@pytest.mark.parametrize("as_file", [False, True])
def test_each_realization_of_a_grade_takes_its_own_rock_types(tmp_path, as_file):
    classes, grid, _ = patches(24, 60, (0,))
    job = {"grid": grid, "seed": 1, "realizations": 400}
    types = source = condsim.simulate(classes, method=Categories(), **job).values
    if as_file:
        source = tmp_path / "types.tif"
        condsim.simulate(classes, method=Categories(), **job, outputs=Outputs(source))
    grades = Samples(classes.coordinates, 100 * classes.values + np.random.default_rng(0).normal(size=60))
    job.update(samples=grades, variogram="1 spherical(6)", method=GSGS(domains=Domains(source)), distribution=RAW)
    values = condsim.simulate(**job).values
    assert np.abs(values - 100 * types).max() < 8
    assert np.all(values.reshape(400, -1)[:, grid.locate(grades.coordinates)] == grades.values.astype(np.float32))
    # The same seed drew both, and yet the grades' noise is their own.
    unsure = np.abs(types.mean(axis=0) - 1.5) < 0.3
    within = (values - 100 * types)[:, unsure]
    assert abs(np.mean((within - within.mean(axis=0)) * (types[:, unsure] - 1.5))) < 0.05
    model = {name: job[name] for name in ("samples", "grid", "variogram", "method", "distribution")}
    maps = condsim.krige(**model, snap=True, outputs=Outputs(quantiles=tmp_path / "q.tif", percentages=[30]))
    assert maps.mean == pytest.approx(values.mean(axis=0), abs=0.3)
    assert maps.std == pytest.approx(values.std(axis=0), abs=0.3)
    clear = np.abs(np.mean(types == 1, axis=0) - 0.3) > 0.05
    assert read(tmp_path / "q.tif")[0][clear] == pytest.approx(np.percentile(values, 30, axis=0)[clear], abs=0.5)
    with pytest.raises(condsim.InputError, match="has 400 realizations"):
        condsim.simulate(**{**job, "realizations": 401})
    result = condsim.simulate(**{**job, "realizations": 20}, outputs=Outputs(report=tmp_path / "a.html"))
    assert not [text for text in result.warnings if not text.startswith("Variogram model")]  # they are noise


def test_cells_that_too_few_octants_inform_are_left_empty():
    grid = square(16).with_levels(0, 8, 1)
    samples = scattered(5, 16)
    places = np.column_stack(
        [np.repeat(np.floor(samples.coordinates) + 0.5, 8, axis=0), np.tile(np.arange(8) + 0.5, 5)]
    )
    job = {"samples": Samples(places, np.random.default_rng(0).normal(size=40)), "grid": grid, "distribution": RAW}
    job.update(variogram="1 spherical(9.1, 6.1, 2.1, azimuth=31)", realizations=2, seed=1)
    plain, found = (condsim.simulate(**job, settings=Settings(minimum_octants=least)).values for least in (None, 3))
    (east, north, up), angle = np.moveaxis(places - grid.coordinates()[:, None], -1, 0), np.radians(31)
    axes = np.array(
        [
            (east * np.sin(angle) + north * np.cos(angle)) / 9.1,
            (north * np.sin(angle) - east * np.cos(angle)) / 6.1,
            up / 2.1,
        ]
    )
    octants, near = np.tensordot([1, 2, 4], axes >= 0, 1), np.sum(axes**2, axis=0) <= 1
    kept = np.array([len(set(own[within])) >= 3 for own, within in zip(octants, near)])
    kept[grid.locate(places)] = True
    assert 0.1 < kept.mean() < 0.9
    assert np.array_equal(found, np.where(kept.reshape(grid.shape), plain, np.nan), equal_nan=True)


def test_a_map_of_rock_types_is_read_by_its_own_heights(tmp_path):
    places = np.column_stack([np.full((20, 2), 1.5), np.arange(20) + 0.5])
    logged, path = Samples.of_classes(places, np.where(places[:, 2] > 10, "waste", "ore")), tmp_path / "types.tif"
    grid = square(3).with_levels(0, 20, 1)
    condsim.simulate(logged, grid, "1 matern(90, 90, 9)", realizations=5, seed=1, outputs=Outputs(most_likely=path))
    method = GSGS(domains=Domains(path, boundaries="1 0; 0 0"))
    values = condsim.simulate(
        None, square(3).with_levels(5, 25, 1), "1 sph(3)", method=method, realizations=1, seed=1
    ).values
    assert np.isfinite(values[0, :, 1, 1]).tolist() == [False] * 15 + [True] * 5


def test_sure_probabilities_come_true_where_the_contacts_are_ragged():
    """The truth is cut from a dense exponential field. Maps are independent, so their spread gives the error."""
    grid, excess = square(40), []
    places = grid.coordinates()
    root = np.linalg.cholesky(np.exp(-3 * np.linalg.norm(places[:, None] - places, axis=2) / 20))
    for seed in range(12):
        generator = np.random.default_rng(seed)
        truth, order = root @ generator.normal(size=grid.size), generator.permutation(grid.size)
        known, held = (
            Samples.of_classes(places[rows], truth[rows] > np.median(truth)) for rows in np.split(order, [200])
        )
        scores = condsim.cross_validate(known, test=held, seed=1)
        stated, right = scores.probabilities.max(axis=0), scores.probabilities.argmax(axis=0) == scores.observed
        excess.append(np.mean((stated - right)[stated > 0.85]))
    assert abs(np.mean(excess)) < 3 * np.std(excess, ddof=1) / np.sqrt(len(excess))
