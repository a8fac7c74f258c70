"""The run report: its figures against NumPy on the written stack, and its verdicts on sound and unsound runs."""

import dataclasses
import html

import numpy as np
import pytest
from oracle import QUIET, RAW, dense_field, read, sampled, square
from scipy.spatial.distance import cdist

import condsim
from condsim import GSGS, SGS, Cosimulation, Distribution, Samples, Settings
from condsim.core.assess import reproduction
from condsim.core.assess.checks import count_honoured_samples, histogram_checks
from condsim.core.observations.observations import Observations
from condsim.core.raster.statistics import RunningStatistics
from condsim.core.report import run
from condsim.core.report.page import Page, format_cell
from condsim.core.report.verdicts import verdicts

SIDE, MODEL = 36, "1 spherical(12)"
GRID = square(SIDE)
WEST = GRID.coordinates()[:, 0].reshape(GRID.shape) < SIDE / 2


def truth(seed=0):
    return dense_field(SIDE, 12, seed)


def drilled(count=200, seed=0):
    return sampled(GRID, truth(seed), count, seed)


def related(seed=0):
    return 0.7 * truth(seed) + 0.714 * truth(seed + 50)


@dataclasses.dataclass
class Reported:
    found: object
    page: str
    stack: np.ndarray
    warnings: tuple

    @property
    def outcomes(self):
        return {one.title: one.passed for one in verdicts(self.found)}

    @property
    def failed(self):
        return {title for title, passed in self.outcomes.items() if passed is False}

    @property
    def reasons(self):
        return {one.kind: one for one in self.found.means.reasons}


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Runs a simulation with a report. Plots and η are slow, and left out unless they are asked for."""

    def simulate(samples, grid=GRID, model=MODEL, threshold=None, plots=False, eta=False, realizations=12, **job):
        seen, render = [], run.run_report
        outputs = condsim.Outputs(tmp_path / "a.tif", report=tmp_path / "a.html", threshold=threshold)
        with monkeypatch.context() as patch:
            patch.setattr(run, "run_report", lambda found, *rest: seen.append(found) or render(found, *rest))
            if not plots:
                patch.setattr(Page, "figure", lambda *arguments, **options: None)
            surveyed = lambda simulation, *_: reproduction.measure_eta(simulation.moments(QUIET), 32, QUIET)  # noqa: E731
            patch.setattr(reproduction, "_quick_eta", surveyed if eta else lambda *_: None)
            result = condsim.simulate(samples, grid, model, realizations=realizations, seed=1, outputs=outputs, **job)
        page = html.unescape((tmp_path / "a.html").read_text(encoding="utf-8"))
        return Reported(seen[0], page, read(tmp_path / "a.tif").reshape(realizations, -1), result.warnings)

    return simulate


def test_totals_are_those_of_each_realization_in_any_batches():
    values = np.random.default_rng(0).lognormal(size=(7, 40_000)).astype(np.float32)
    values[:, ::3] = np.nan
    statistics = RunningStatistics(values.shape[1], 2.0, totals=True)
    for batch in (values[:4], values[4:5], values[5:]):
        statistics.add(batch, QUIET)
    assert statistics.totals.means == pytest.approx(np.nanmean(values.astype(float), axis=1))
    assert statistics.totals.above.tolist() == np.sum(values > 2, axis=1).tolist()
    assert statistics.totals.nodes == np.isfinite(values[0]).sum()


def test_meuse_passes_with_the_right_figures_and_the_reason_for_its_mean(report, meuse, meuse_grid):
    samples = meuse()
    seen = report(samples, meuse_grid, None, threshold=500, plots=True, eta=True, realizations=50)
    assert set(seen.outcomes.values()) == {True}
    assert not seen.warnings
    assert seen.page.index("Every check passed.") < seen.page.index("<img")
    kept = np.flatnonzero(np.isfinite(seen.stack[0]))
    nearest = cdist(meuse_grid.coordinates(kept), samples.coordinates).argmin(axis=1)
    assert seen.found.means.by_area == pytest.approx(samples.values[nearest].mean(), rel=1e-3)
    means, areas = seen.stack[:, kept].mean(axis=1, dtype=float), np.sum(seen.stack > 500, axis=1) * 40.0**2
    for centre, values in ((means.mean(), means), (np.median(areas), areas)):
        low, high = np.percentile(values, [5, 95])
        assert f"{format_cell(centre)} (90% interval: {format_cell(low)} to {format_cell(high)})" in seen.page
    assert f"{np.median(areas) / 40**2 / len(kept):.1%} (90%" in seen.page
    assert set(seen.reasons) == {"clusters", "edge"}
    assert "clustered in high values" in seen.page


@pytest.mark.parametrize(("count", "seed"), [(50, 0), (50, 1), (50, 2), (200, 1)])
def test_sound_runs_pass(report, count, seed):
    samples = drilled(count, seed)
    skewed = dataclasses.replace(samples, values=np.exp(samples.values))
    assert not report(samples, distribution=RAW, realizations=1).failed
    assert not report(skewed, model=None, method=Cosimulation([related(seed)]) if seed else None).failed


@pytest.mark.parametrize(
    ("job", "check", "words"),
    [
        ({"model": "1 sph(1.2)"}, "Variogram model", "too short"),
        ({"model": "1 sph(120)", "distribution": Distribution(fixed=True)}, "Variogram model", "too long"),
        ({"model": "2 sph(12)", "distribution": RAW}, "Variogram model", "sill or nugget is too high"),
        ({"method": SGS(), "settings": Settings(search_radius=1)}, "Variogram of the realizations", "SEARCH_RADIUS"),
        ({"settings": Settings(search_radius=1.5), "eta": True}, "Covariance, η", "SEARCH_RADIUS"),
        (
            {"method": Cosimulation([related()], cokriging="strictly-collocated"), "eta": True},
            "Covariance, η",
            "COKRIGING",
        ),
        (
            {"method": Cosimulation([related()], correlation=-0.5), "samples": drilled(50)},
            "Correlation with SECONDARY 1",
            "CORRELATION",
        ),
        (
            {"model": "0.9 nug + 0.1 sph(12)", "distribution": Distribution(reference=np.linspace(-3, 9, 50))},
            "Histogram",
            "REFERENCE",
        ),
    ],
)
def test_unsound_runs_fail_and_warn_once(report, job, check, words):
    seen = report(**{"samples": drilled(), **job})
    assert check in seen.failed
    (warning,) = (text for text in seen.warnings if text.startswith(check + ":"))
    assert words in warning
    assert seen.page.count(warning) == 1
    assert "Checks that failed" in seen.page


def test_a_short_search_has_its_eta_estimated_however_long_it_takes(tmp_path, monkeypatch):
    budgets = []
    monkeypatch.setattr(Page, "figure", lambda *arguments, **options: None)
    monkeypatch.setattr(reproduction, "_quick_eta", lambda simulation, each, budget, feedback: budgets.append(budget))
    outputs = condsim.Outputs(report=tmp_path / "a.html")
    for radius in (3, 20):
        condsim.simulate(
            None, square(8), MODEL, realizations=1, settings=Settings(search_radius=radius), outputs=outputs, seed=1
        )
    assert np.isinf(budgets).tolist() == [True, False]


def test_each_sample_that_is_not_held_has_its_reason(report):
    points = [[5.4, 5.5], [5.9, 5.9], [20.2, 20.2], [-3, 4], [30.3, 8.1]]
    samples = Samples(points, [0.1, 0.2, -1, 1, 0.5], errors=[0, 0, 0.3, 0, 0])
    for snap, expected in ((True, (2, 1, 1, 1, 0, 0)), (False, (0, 1, 1, 0, 3, 0))):
        found = report(samples, distribution=RAW, settings=Settings(snap=snap)).found.subjects[0].samples
        assert (found.honoured, found.outside, found.inexact, found.shared, found.unsnapped, found.missed) == expected


def test_a_limit_is_honoured_on_its_own_side_alone(report):
    seen = report(drilled())
    area = seen.found.subjects[0].area
    samples = area.subject.variable.samples
    low = samples.values < 0

    def with_limits(side):
        limited = dataclasses.replace(samples, values=np.where(low, 0, samples.values), censored=side * low)
        variable = dataclasses.replace(area.subject.variable, observations=Observations.of(limited))
        return dataclasses.replace(area, subject=dataclasses.replace(area.subject, variable=variable))

    for side, missed in ((-1, 0), (0, low.sum()), (1, low.sum())):
        area = with_limits(side)
        assert count_honoured_samples(area, seen.stack, [samples.coordinates], snap=True).missed == missed
        assert all(one.passed for one in histogram_checks(area)) == (not missed)


def test_only_causes_that_are_there_are_named(report):
    x, y = GRID.coordinates().T
    regular = (x % 3 == 1.5) & (y % 3 == 1.5)
    assert not report(Samples(GRID.coordinates()[regular], truth().ravel()[regular])).reasons
    chosen = regular | (truth().ravel() < -1)
    assert not report(Samples(GRID.coordinates()[chosen], truth().ravel()[chosen])).reasons["clusters"].raises
    west, rising = regular & WEST.ravel(), truth().ravel() / 3 + x / 6
    samples = Samples(GRID.coordinates()[west], rising[west])
    plain = report(samples, model="1 sph(8)", distribution=RAW).reasons
    assert (set(plain), plain["far"].raises) == ({"far"}, False)
    slope = x.reshape(GRID.shape)
    assert report(samples, model="0.1 sph(12)", method=GSGS(trend=[slope]), distribution=RAW).reasons["trend"].raises
    assert report(samples, method=Cosimulation([slope]), distribution=RAW).reasons["secondary"].raises


@pytest.mark.parametrize(
    "method",
    [
        GSGS(domains=condsim.Domains(WEST + 1.0)),
        Cosimulation(extra=[sampled(GRID, related(), 150, name="other")], cokriging="full"),
        condsim.PField(),
        GSGS(azimuth=90.0 * WEST),
    ],
)
def test_other_methods_pass(report, method):
    seen = report(drilled(100), model=None, method=method, threshold=0)
    assert not seen.failed
    assert True in seen.outcomes.values()
    assert seen.found.statistics.totals.above.tolist() == np.sum(seen.stack > 0, axis=1).tolist()


def test_the_volume_of_one_unconditional_realization(report):
    grid = condsim.Grid(0, 20, 2, 10, 10).with_levels(0, 3, 0.5)
    seen = report(None, grid, "1 sph(8, 8, 2)", threshold=0.5, realizations=1)
    assert seen.outcomes == {"Variogram of the realizations": True, "Covariance, η": None}
    assert "Volume above 0.5" in seen.page
    assert f">{format_cell(np.sum(seen.stack > 0.5) * 2.0)} (an interval needs" in seen.page
