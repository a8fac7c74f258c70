"""Features that must be right together. Each expected value comes from dense algebra or from how the case is built."""

import dataclasses
import json

import numpy as np
import pytest
import rasterio
from oracle import RAW, assert_moments, conditional, dense_field, read, sampled, scattered, spherical, square, write
from scipy import optimize, stats

import condsim
from condsim import GSGS, Cosimulation, Distribution, Domains, InputError, PField, Samples, Settings

GRID, (ROWS, COLUMNS) = square(40), np.mgrid[:40, :40]
LOG = Distribution("log", decluster=False)


def run(samples, model=None, count=100, grid=GRID, **options):
    return condsim.simulate(samples, grid, model, realizations=count, seed=1, **options)


def coverage(values, truth):
    low, high = np.percentile(values, [5, 95], axis=0)
    return (low <= truth) & (truth <= high)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("source", ["raster", "field"])
def test_ore_does_not_leak_across_a_contact_within_a_cell(source, tmp_path):
    generator, grid = np.random.default_rng(0), condsim.Grid(0, 400, 20, 20, 20)
    places = generator.uniform(0, 400, (300, 2))
    ore = places[:, 0] < 205
    samples = Samples(places, np.where(ore, 10, 0.1) * np.exp(0.3 * generator.normal(size=300)))
    classes = write(
        tmp_path / "rock.tif", np.tile(1 + (np.arange(400) >= 205), (400, 1)).astype("u1"), (0, 1, 0, 400, 0, -1)
    )
    if source == "field":
        samples, classes = dataclasses.replace(samples, domains=2 - ore), np.tile(1 + (np.arange(20) >= 10), (20, 1))
    assert np.any(ore & (places[:, 0] > 200))
    waste = run(samples, "1 sph(30)", 30, grid, method=GSGS(domains=Domains(classes))).values[..., 10:]
    assert waste.mean() == pytest.approx(samples.values[~ore].mean(), rel=0.05)
    assert waste.max() < 1


def test_stated_rock_types_that_the_map_lacks_are_named():
    samples, method = scattered(60, 40), GSGS(domains=Domains(1 + (COLUMNS > 19), names={1: "sand", 2: "clay"}))
    stated = ["SAND" if x < 20 else "clay" for x in samples.coordinates[:, 0]]
    result = run(dataclasses.replace(samples, domains=["peat", None, *stated[2:]]), "1 sph(5)", 1, method=method)
    assert (result.samples_used, warned(result, "'peat'")) == (59, True)
    with pytest.raises(InputError, match="sand, clay"):
        run(dataclasses.replace(samples, domains=np.full(60, 7)), "1 sph(5)", 1, method=method)


@pytest.mark.parametrize("variance", [None, np.where(COLUMNS < 20, 0.25, 1.0)], ids=["even", "varying"])
@pytest.mark.parametrize(
    "distribution", [LOG, Distribution(reference=np.geomspace(0.5, 100, 200))], ids=["log", "table"]
)
def test_a_mean_raster_is_a_mean_under_any_transform(distribution, variance):
    method = GSGS(mean=np.full(GRID.shape, 10.0), variance=variance)
    values = run(None, "1 sph(2)", 200, method=method, distribution=distribution).values
    for half in (values[..., :20], values[..., 20:]):
        assert half.mean() == pytest.approx(10, abs=4 * half.mean(axis=(1, 2)).std() / np.sqrt(200))


def test_across_a_soft_boundary_ordinary_kriging_takes_the_mean_from_its_own_type():
    classes = 1 + (COLUMNS >= 20)
    samples = sampled(GRID, 0.4 * dense_field(40, 4, 1) + np.where(classes == 1, 1, 4), 120)
    own = samples.coordinates[:, 0] < 20
    far = GRID.coordinates()[(COLUMNS < 8).ravel()]
    points = np.vstack([samples.coordinates[own], far])
    mean, covariance = conditional(
        0.16 * spherical(points, points, 4), own.sum(), samples.values[own], np.ones((len(points), 1))
    )
    job = {"method": GSGS(domains=Domains(classes, boundaries="1,1;1,1")), "distribution": RAW}
    values = run(samples, "0.16 sph(4)", 2000, settings=Settings(kriging="ordinary"), **job).values
    assert_moments(values[..., :8], mean, covariance, slack=0.003)
    maps = condsim.krige(samples, GRID, "0.16 sph(4)", kriging="ordinary", **job)
    assert maps.mean[:, :8].ravel() == pytest.approx(mean, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "transform"), [("multi-collocated", "normal"), ("multi-collocated", "none"), ("full", "normal")]
)
def test_a_secondary_over_half_the_area_helps_there_as_a_whole_one_does(kind, transform):
    secondary = (COLUMNS - 19.5) / 8 + 0.5 * dense_field(40, 5, 10)
    truth = secondary + 0.25 * dense_field(40, 3, 20)
    samples, covered = sampled(GRID, truth, 80), COLUMNS >= 20
    method = Cosimulation([np.where(covered, secondary, np.nan)], cokriging=kind)
    # Full cokriging would infer the transform without a raster that so many samples lack, which costs a little.
    values = run(samples, method=method, distribution=Distribution(transform, fixed=kind == "full")).values
    # The secondary leaves 0.25. Forty samples fit a level, a slope and a transform of six slopes, which adds 8/40 of
    # that variance; and the 800 cells, about 300 of them independent, know its root to 4%, thrice allowed.
    assert np.sqrt(np.mean((values.mean(axis=0) - truth)[covered] ** 2)) < 0.25 * np.sqrt(1 + 8 / 40) * 1.12
    # Forty samples know a standard deviation to 11%, and one that is 2.5 such errors short covers 76%.
    assert coverage(values, truth)[covered & (values.std(axis=0) > 1e-3)].mean() > 0.76


def cokriging_case(side):
    """A raster with its own nugget, ten samples, and the mean and covariance of cokriging from all of both."""
    grid, generator, size = square(side), np.random.default_rng(0), side**2
    shape = spherical(grid.coordinates(), grid.coordinates(), 10)
    own, cross, other = 0.02 * np.eye(size) + 0.98 * shape, 0.78 * shape, 0.3 * np.eye(size) + 0.7 * shape
    raster = stats.zscore(np.linalg.cholesky(other) @ generator.normal(size=size))
    nodes = generator.choice(size, 10, replace=False)
    samples = Samples(grid.coordinates(nodes), 0.78 * raster[nodes] + 0.5 * generator.normal(size=10))
    right = np.vstack([own[nodes], cross])
    weights = np.linalg.solve(np.block([[own[np.ix_(nodes, nodes)], cross[nodes]], [cross[:, nodes], other]]), right)
    job = {
        "samples": samples,
        "grid": grid,
        "variogram": "[0.02, 0; 0, 0.3] nug + [0.98, 0.78; 0.78, 0.7] sph(10)",
        "method": Cosimulation([raster.reshape(side, side)]),
        "distribution": RAW,
    }
    return job, np.concatenate([samples.values, raster]) @ weights, own - right.T @ weights


def test_full_cokriging_with_a_raster_is_exact_past_a_lattice_of_its_cells():
    job, mean, covariance = cokriging_case(42)
    maps, found = (
        condsim.krige(**job, mean=0),
        condsim.assess_accuracy(**job, settings=Settings(mean=0), recommend=False, seed=1),
    )
    assert maps.mean.ravel() == pytest.approx(mean, abs=1e-4)
    assert maps.std.ravel() ** 2 == pytest.approx(np.diag(covariance), abs=1e-4)
    assert (found.eta < 0.03, found.eta_cross, found.mean_error) == (True, 0, pytest.approx(0, abs=1e-4))
    values = condsim.simulate(**job, settings=Settings(mean=0), realizations=400, seed=1).values.reshape(400, -1)
    assert np.sqrt(np.mean((values.mean(axis=0) - mean) ** 2)) < 1.2 * np.sqrt(np.diag(covariance).mean() / 400)


def test_where_full_cokriging_sees_only_some_cells_it_warns_and_the_accuracy_report_is_true(monkeypatch):
    monkeypatch.setattr("condsim.core.model.joint.full.EXACT_RASTER_VALUES", 100)
    monkeypatch.setattr("condsim.core.model.joint.full._LATTICE_VALUES", 100)
    job, mean, covariance = cokriging_case(16)
    found = condsim.assess_accuracy(**job, settings=Settings(mean=0), recommend=False, seed=1)
    result = condsim.simulate(**job, settings=Settings(mean=0), realizations=8000, seed=1)
    values = result.values.reshape(8000, -1).astype(float)
    first, second = (np.cov(half.T) - covariance for half in np.split(values, 2))  # their sampling noise cancels
    assert found.eta == pytest.approx(np.sqrt(np.sum(first * second)) / np.linalg.norm(covariance), rel=0.08)
    assert found.mean_error == pytest.approx(np.sqrt(np.mean((values.mean(axis=0) - mean) ** 2)), rel=0.05)
    assert (found.eta > 0.1, found.meets_tolerance, warned(result, "only some")) == (True, False, True)
    maps = condsim.krige(**job, mean=0)
    assert maps.mean.ravel() == pytest.approx(values.mean(axis=0), abs=0.03)
    assert maps.std.ravel() == pytest.approx(values.std(axis=0), abs=0.03)


def test_the_cross_error_of_a_chain_is_that_of_its_draws():
    grid, truth = square(14), dense_field(14, 8, 1)
    first, second = sampled(grid, truth, 12, name="a"), sampled(grid, truth + dense_field(14, 8, 2), 12, name="b")
    job = {"method": Cosimulation(extra=[second], cokriging="multi-collocated"), "distribution": RAW}
    job["settings"] = Settings(path="rowwise", neighbours=3)
    result = run(first, "1 sph(8)", 12_000, grid, **job)
    points = np.vstack([first.coordinates, grid.coordinates()])
    wanted = (
        np.polyfit(first.values, second.values, 1)[0] * conditional(spherical(points, points, 8), 12, first.values)[1]
    )
    halves = zip(
        *(np.split(values.reshape(12_000, -1).astype(float), 2) for values in (result.others["b"], result.values))
    )
    errors = [np.cov(b.T, a.T)[:196, 196:] - wanted for b, a in halves]
    found = condsim.assess_accuracy(first, grid, "1 sph(8)", recommend=False, **job, seed=1)
    assert found.eta_cross == pytest.approx(np.sqrt(np.sum(errors[0] * errors[1])) / np.linalg.norm(wanted), rel=0.15)


def test_snapping_on_a_coarse_grid_warns_and_names_a_cell_size_that_does():
    places, fine = np.random.default_rng(1).uniform(0, 12, (40, 2)), condsim.Grid(0, 12, 0.25, 48, 48)
    points = np.vstack([places, square(12).coordinates(), fine.coordinates()[::5]])
    covariance = np.exp(-3 * np.sum((points[:, None] - points) ** 2, axis=2) / 100) + 0.001 * np.eye(len(points))
    coarse_hits, fine_hits = [], []
    for truth in (np.linalg.cholesky(covariance) @ np.random.default_rng(2).normal(size=(len(points), 6))).T:
        job = {"samples": Samples(places, truth[:40]), "model": "0.001 nug + 1 gau(10)", "distribution": RAW}
        coarse, finer = run(**job, grid=square(12)), run(**job, grid=fine)
        coarse_hits.append(coverage(coarse.values.reshape(100, -1), truth[40:184]))
        fine_hits.append(coverage(finer.values.reshape(100, -1)[:, ::5], truth[184:]))
    assert np.mean(coarse_hits) < 0.7 < 0.8 < np.mean(fine_hits)
    assert warned(coarse, "CELL_SIZE=0.25")
    assert not finer.warnings + run(**job, grid=square(12), settings=Settings(snap=False)).warnings


def noisy(errors, seed=0):
    samples = sampled(GRID, dense_field(40, 12, seed), 250, seed)
    return Samples(
        samples.coordinates, samples.values + errors * np.random.default_rng(9).normal(size=250), errors=errors
    )


@pytest.mark.parametrize("errors", [np.ones(250), np.repeat([0.0, 2.0], [50, 200])], ids=["even", "some exact"])
def test_the_fit_leaves_stated_errors_out_of_the_model(errors):
    samples, contrasts = noisy(errors, 2), np.diff(np.eye(250), axis=0)

    def deviance(point):
        shape = spherical(samples.coordinates, samples.coordinates, np.exp(point[1]))
        matrix = contrasts @ (np.exp(point[0]) * shape + np.diag(errors**2 + 1e-6)) @ contrasts.T
        return np.linalg.slogdet(matrix)[1] + np.diff(samples.values) @ np.linalg.solve(matrix, np.diff(samples.values))

    best = optimize.minimize(deviance, [0.5, 2.4], method="Nelder-Mead", options={"xatol": 0.02, "fatol": 0.02}).x
    wanted = np.exp(best[0]) * (1 - spherical([[0]], [[6]], np.exp(best[1])).item())
    model = condsim.fit_variogram(samples, distribution=RAW).model
    assert model.semivariance([[6, 0], [0, 6]]).mean() == pytest.approx(wanted, rel=0.2)
    assert (model.nugget, model.sill) == (pytest.approx(0, abs=0.15), pytest.approx(1, abs=0.5))


def test_a_coregionalization_does_not_count_errors_twice():
    samples = noisy(np.ones(250))
    other = sampled(GRID, 0.7 * dense_field(40, 12, 0) + 0.7 * dense_field(40, 12, 5), 250, name="b")
    model = condsim.fit_variogram(samples, [other], distribution=RAW).model
    assert (model.nugget[0][0], model.sill[0, 0]) == (pytest.approx(0, abs=0.15), pytest.approx(1, abs=0.3))


@pytest.mark.parametrize("scheme", ["k-fold", "test"])
def test_a_held_out_sample_keeps_its_own_error(scheme):
    samples = noisy(np.linspace(0.5, 1.5, 250))
    known, test = (
        Samples(samples.coordinates[part], samples.values[part], errors=samples.errors[part])
        for part in np.split(np.arange(250), [200])
    )
    job = {"variogram": "1 sph(12)", "mean": 0, "distribution": RAW, "seed": 1, "scheme": scheme}
    found = (
        condsim.cross_validate(known, test=test, **job) if scheme == "test" else condsim.cross_validate(samples, **job)
    )
    rows = np.array([np.flatnonzero((samples.coordinates == place).all(axis=1))[0] for place in found.coordinates])
    hidden = rows[found.folds == 1]
    order = np.concatenate([np.setdiff1d(np.arange(250), hidden), hidden])
    points, count = samples.coordinates[order], 250 - len(hidden)
    covariance = conditional(
        spherical(points, points, 12) + np.diag(samples.errors[order] ** 2), count, np.zeros(count)
    )[1]
    assert found.std[found.folds == 1] ** 2 == pytest.approx(np.diag(covariance))
    assert not found.warnings


def test_no_variance_at_a_sample_gives_a_sound_result_or_a_refusal():
    samples, variance = sampled(GRID, 10 + dense_field(40, 8, 1), 100), np.ones(GRID.size)
    variance[GRID.locate(samples.coordinates[np.argmax(samples.values), None])] = 0
    result = run(samples, count=20, method=GSGS(variance=variance.reshape(GRID.shape)), distribution=RAW)
    assert result.values.std() == pytest.approx(samples.values.std(), rel=0.15)
    assert warned(result, "almost no variance at 1 samples")
    variance[GRID.locate(samples.coordinates)] = 0
    with pytest.raises(InputError, match="not a kriging variance"):
        run(samples, method=GSGS(variance=variance.reshape(GRID.shape)))


@pytest.mark.parametrize(
    "model",
    [
        "1 sph(20, 10, 3, azimuth=90, dip=45)",
        "0.5 sph(12, 12, 2, azimuth=90) + 0.5 sph(20, 4, 8, azimuth=90, plunge=30)",
    ],
)
def test_an_azimuth_raster_turns_the_whole_model(model):
    grid = square(12).with_levels(0, 10, 1)
    values = run(None, model, 60, grid, method=GSGS(azimuth=np.zeros((12, 12)))).values
    changes = values[:, :-1, :-1] - values[:, 1:, 1:], values[:, :-1, :, 1:] - values[:, 1:, :, :-1], np.diff(values)
    wanted = condsim.parse_variogram(model.replace("90", "0")).semivariance([[0, 1, 1], [1, 0, 1], [1, 0, 0]])
    assert [np.mean(change**2) / 2 for change in changes] == pytest.approx(wanted, rel=0.1)


@pytest.mark.parametrize("ratio", [None, np.full(GRID.shape, 0.25)], ids=["fitted ratio", "given ratio"])
def test_the_fit_follows_the_azimuths(ratio):
    """The west is continuous north to south and the east across, with ranges of 20 and 5."""
    points = GRID.coordinates() / [1, 4]
    along = (np.linalg.cholesky(spherical(points, points, 5)) @ np.random.default_rng(0).normal(size=(1600, 2))).T
    truth = np.where(COLUMNS < 20, along[0].reshape(40, 40), along[1].reshape(40, 40).T)
    method = GSGS(azimuth=np.where(COLUMNS < 20, 0, 90), ratio=ratio)
    model = condsim.parse_variogram(run(sampled(GRID, truth, 400), count=1, method=method, distribution=RAW).variogram)
    assert model.semivariance([[0, 4]]) == pytest.approx(0.296, abs=0.13)
    assert model.semivariance([[2 if ratio is None else 8, 0]]) == pytest.approx(0.568, abs=0.17)


@pytest.mark.parametrize("form", ["moments", "quantiles"])
def test_a_pfield_from_rasters_is_fitted_to_their_standardized_residuals(form):
    mean, std = 10 + 3 * np.sin(COLUMNS / 9) + 2 * np.cos(ROWS / 11), 1 + COLUMNS / 20
    samples, levels = sampled(GRID, mean + std * dense_field(40, 4, 1), 300), [0.1, 0.5, 0.9]
    method = PField(mean=mean, std=std)
    if form == "quantiles":
        method = PField(quantiles=mean + std * stats.norm.ppf(levels)[:, None, None], probabilities=levels)
    values = (run(samples, count=400, method=method).values - mean) / std
    points = np.vstack([samples.coordinates, GRID.coordinates()[((ROWS < 10) & (COLUMNS < 10)).ravel()]])
    covariance = conditional(spherical(points, points, 4), 300, samples.values)[1]
    spread = np.sqrt(np.maximum(np.diag(covariance), 0)) + 1e-3
    assert values[:, :10, :10].mean(axis=(1, 2)).std() == pytest.approx(
        np.sqrt(np.mean(covariance / np.outer(spread, spread))), rel=0.2
    )


def test_an_extra_field_keeps_its_own_variance_under_the_main_one_s_variogram():
    truth = dense_field(40, 8, 1)
    first, second = (
        sampled(GRID, truth, 100),
        sampled(GRID, 4 * (0.6 * truth + 0.8 * dense_field(40, 8, 2)), 100, name="b"),
    )
    method = Cosimulation(extra=[second], cokriging="multi-collocated")
    values = run(first, "1 sph(8)", 400, method=method, distribution=RAW).others["b"]
    points, slope = np.vstack([first.coordinates, GRID.coordinates()]), np.polyfit(first.values, second.values, 1)[0]
    variance = slope**2 + np.var(second.values - slope * first.values)
    wanted = variance * np.diag(conditional(spherical(points, points, 8), 100, first.values)[1])
    assert values.var(axis=0).mean() == pytest.approx(wanted.mean(), rel=0.03)


WAVE = np.sin(COLUMNS / 7) + ROWS / 30
FULLER = sampled(GRID, 6 + WAVE + dense_field(40, 8, 2), 100, name="b")
MAIN = sampled(GRID, np.exp(0.5 * (WAVE + dense_field(40, 8, 1))), 100)
SPARSER = dataclasses.replace(MAIN, values=np.where(np.arange(100) < 60, MAIN.values, np.nan))
HALF = np.where(COLUMNS > 12, WAVE, np.nan)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("CORRELATION", {"method": Cosimulation([WAVE], [FULLER], "multi-collocated", -0.9)}),
        ("CORRELATION", {"method": Cosimulation([WAVE], (), "stepwise", 0.5)}),
        ("CORRELATION_RASTER", {"method": Cosimulation([WAVE], [FULLER], "multi-collocated", None, WAVE / 3)}),
        ("CORRELATION_RASTER", {"method": Cosimulation([WAVE], (), "full", None, WAVE / 3)}),
        ("EXTRA_FIELDS", {"method": Cosimulation([WAVE], [FULLER], "strictly-collocated")}),
        ("MEAN", {"method": GSGS(trend=[WAVE]), "settings": Settings(mean=1)}),
        ("MEAN", {"method": Cosimulation((), [FULLER], "multi-collocated"), "settings": Settings(mean=1)}),
        ("MEAN", {"settings": Settings(kriging="ordinary", mean=1)}),
        ("SELF_HEALING", {"method": GSGS(self_healing=True)}),
        ("GROUP_SIZE", {"method": condsim.SGS(), "settings": Settings(group_size=4)}),
        ("CONDITIONING", {"method": GSGS(ratio=WAVE * 0 + 0.5), "settings": Settings(conditioning="two-step")}),
        ("PROPORTIONAL_EFFECT", {"method": GSGS(variance=WAVE + 2, proportional_effect=True)}),
        ("REFERENCE", {"distribution": Distribution("log", reference=[1, 2])}),
        ("LOCAL_PROBABILITIES", {"method": PField(probabilities=[10, 90])}),
        ("VARIOGRAM (c)", {"model": "1 sph(8); c: 1 sph(3)"}),
    ],
)
def test_a_parameter_without_effect_is_warned_of_and_no_other(name, options):
    result = run(SPARSER, **{"model": "1 sph(8)", "count": 1, **options})
    assert [warning.split(" has no effect")[0] for warning in result.warnings if "no effect" in warning] == [name]


@pytest.mark.parametrize("transform", ["normal", "log"])
@pytest.mark.parametrize(
    "method",
    [
        GSGS(mean=np.exp(WAVE / 2), variance=WAVE + 2),
        GSGS(trend=[WAVE], azimuth=COLUMNS * 2.0),
        GSGS(domains=Domains(1 + (COLUMNS > 19), boundaries="1,1;0,1")),
        PField(mean=np.exp(WAVE / 2), std=np.exp(WAVE / 2) / 2),
        Cosimulation([HALF]),
        Cosimulation([WAVE], correlation=0.5),
        Cosimulation([HALF], [FULLER], "multi-collocated"),
        Cosimulation((), [FULLER], "stepwise"),
        Cosimulation([WAVE], (), "strictly-collocated", self_healing=True),
    ],
    ids=["local", "trend", "types", "pfield", "gaps", "correlation", "chain", "stepwise", "strict"],
)
def test_what_a_run_returns_repeats_it(method, transform, tmp_path):
    job = {
        "count": 2,
        "method": method,
        "distribution": Distribution(transform),
        "settings": Settings(path="multigrid"),
    }
    first = run(MAIN, **job, outputs=condsim.Outputs(tmp_path / "a.tif"))
    with rasterio.open(tmp_path / "a.tif") as stack:
        tags = stack.tags()
    known = {key: value for key, value in json.loads(tags["SETTINGS"]).items() if key in vars(Settings())}
    job["settings"] = Settings(**known)
    if first.correlation is not None:
        job["method"] = dataclasses.replace(method, correlation=first.correlation)
    again = run(MAIN, tags["VARIOGRAM"], **job)
    assert np.array_equal(again.values, read(tmp_path / "a.tif"))
    assert again.variogram == first.variogram
    assert [warning for warning in again.warnings if "VARIOGRAM" in warning and warning not in first.warnings] == []


def test_a_stack_says_all_that_made_it(tmp_path):
    trend = write(tmp_path / "trend.tif", WAVE, (0, 1, 0, 40, 0, -1))

    def settings(samples, classes):
        method = GSGS(trend=[trend], domains=Domains(classes, boundaries="1,1;0,1"))
        run(samples, "0.7 sph(8)", 1, method=method, outputs=condsim.Outputs(tmp_path / "a.tif"))
        with rasterio.open(tmp_path / "a.tif") as stack:
            return json.loads(stack.tags()["SETTINGS"])

    plain = settings(MAIN, 1 + (COLUMNS > 19))
    other = settings(dataclasses.replace(MAIN, weights=np.arange(1, 101)), 1 + (COLUMNS > 20))
    assert (plain["trend"], plain["boundaries"]) == ([trend], [[1, 1], [0, 1]])
    assert {key for key in plain if plain[key] != other[key]} == {"samples", "domain_raster"}


@pytest.mark.parametrize("transform", ["none", "log"])
def test_bounds_clip_kriging_and_far_ones_change_nothing(transform):
    samples = sampled(GRID, 500 + 25 * COLUMNS + 0.3 * dense_field(40, 8, 1), 300)
    model = "0.1 sph(8)" if transform == "none" else "1e-7 sph(8)"
    free, far, near = (
        condsim.krige(
            samples, GRID, model, kriging="ordinary", distribution=Distribution(transform, False, None, *bounds)
        )
        for bounds in ((), (1e-3, 1e9), (samples.values.min(), None))
    )
    assert far.std == pytest.approx(free.std, rel=1e-5)
    cell = np.unravel_index(np.argmax(np.where(free.std > 0.01, -free.mean, -np.inf)), GRID.shape)
    values = free.mean[cell] + free.std[cell] * stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)
    clipped = np.maximum(values, samples.values.min())
    assert (near.mean[cell], near.std[cell]) == pytest.approx((clipped.mean(), clipped.std()), abs=1e-3)


@pytest.mark.parametrize("conditioning", ["two-step", "direct"])
def test_a_trend_is_universal_kriging_in_every_algorithm(conditioning):
    grid, trend, variance = square(12), WAVE[:12, :12], 1 + COLUMNS[:12, :12] / 6
    samples = sampled(grid, 5 * trend + dense_field(12, 6, 1), 15)
    cells = np.concatenate([grid.locate(samples.coordinates), np.arange(144)])
    scale, points = np.sqrt(variance.ravel()[cells] / variance.ravel()[cells[:15]].mean()), grid.coordinates(cells)
    prior, columns = (
        np.outer(scale, scale) * spherical(points, points, 6, 0.1),
        np.column_stack([np.ones(159), trend.ravel()[cells]]),
    )
    mean, covariance = conditional(prior, 15, samples.values, columns)
    job = {"samples": samples, "grid": grid, "variogram": "0.1 nug + 0.9 sph(6)", "distribution": RAW}
    job["method"], settings = (
        GSGS(trend=[trend], variance=variance),
        Settings(conditioning=conditioning, neighbours=100),
    )
    assert_moments(condsim.simulate(**job, settings=settings, realizations=4000, seed=1).values, mean, covariance)
    maps, found = condsim.krige(**job), condsim.cross_validate(**job, seed=1)
    assert (maps.mean.ravel(), maps.std.ravel() ** 2) == (
        pytest.approx(mean, abs=1e-4),
        pytest.approx(np.diag(covariance), abs=1e-4),
    )
    assert condsim.assess_accuracy(**job, settings=settings, recommend=False, seed=1).eta < 0.02
    left = np.flatnonzero((samples.coordinates == found.coordinates[4]).all(axis=1))[0]
    order = np.roll(np.arange(15), -left - 1)
    (mean,), ((variance,),) = conditional(prior[np.ix_(order, order)], 14, samples.values[order[:-1]], columns[order])
    assert (found.mean[4], found.std[4] ** 2) == pytest.approx((mean, variance), rel=1e-4)
