"""Where to sample next, against brute force and dense algebra."""

import re

import numpy as np
import pytest
from oracle import RAW, conditional, dense_field, read, sampled, scattered, spherical, square
from scipy.special import ndtr

import condsim
from condsim.core.decide.sampling.candidates import spacing_down_holes
from condsim.core.decide.sampling.losses import Misjudged
from condsim.core.decide.sampling.thinning import spread_sample, stratified_nodes
from condsim.core.model.errors import errors_of_readings

PLAIN = {"distribution": RAW, "mean": 0.0, "seed": 1}


def model_text(length, nugget):
    return f"{nugget} nugget + {1 - nugget} spherical({length})"


def law(samples, places, length, nugget, drift=None):
    """The mean and the covariance at `places`, given the samples."""
    points = np.vstack([samples.coordinates, places])
    errors = 0.0 if samples.errors is None else samples.errors
    covariance = spherical(points, points, length, nugget)
    return conditional(covariance, len(samples), samples.values, drift and drift(points), errors)


def brute_force(mean, covariance, candidates, limit, cells, error=0.0, draws=20_000):
    """Draw truths, sample each candidate's rows in them, krige again, and count the first `cells` that are wrong.

    Returns each candidate's share in each draw.
    """
    generator = np.random.default_rng(0)
    truths = generator.multivariate_normal(mean, covariance, draws, method="eigh")
    readings = truths + error * generator.normal(size=truths.shape)
    shares = []
    for rows in candidates:
        system = covariance[np.ix_(rows, rows)] + (error**2 + 1e-9) * np.eye(len(rows))
        kriged = mean + (readings[:, rows] - mean[rows]) @ np.linalg.solve(system, covariance[rows])
        shares.append(np.mean((kriged[:, :cells] > limit) != (truths[:, :cells] > limit), axis=1))
    return np.array(shares)


def assert_best(shares, pick, stated):
    """The pick is as good as any, and its stated share is the counted one, within four standard errors."""
    root = np.sqrt(shares.shape[1])
    differences = shares[pick] - shares
    assert np.all(differences.mean(axis=1) <= 4 * differences.std(axis=1) / root)
    assert np.mean(differences.mean(axis=1) < -4 * differences.std(axis=1) / root) > 0.5, "the test cannot tell"
    assert stated == pytest.approx(shares[pick].mean(), abs=4 * shares[pick].std() / root)


@pytest.mark.parametrize(
    ("nugget", "error", "options", "drift"),
    [
        (0, 0, {}, None),
        (0.3, 0, {}, None),
        (0.1, 0.4, {}, None),
        (0.1, 0, {"kriging": "ordinary", "mean": None}, lambda points: np.ones((len(points), 1))),
        (0.1, 0, {"method": condsim.GSGS(trend_order=1), "mean": None}, lambda p: np.c_[np.ones(len(p)), p]),
    ],
)
def test_the_first_pick_is_that_of_sampling_each_candidate_by_brute_force(nugget, error, options, drift):
    grid, found = square(8), scattered(7, 8, seed=3)
    samples = condsim.Samples(found.coordinates, found.values, errors=np.full(7, error) if error else None)
    result = condsim.next_samples(samples, grid, model_text(6, nugget), threshold=0.4, count=1, **{**PLAIN, **options})
    mean, covariance = law(samples, grid.coordinates(), 6, nugget, drift)
    shares = brute_force(mean, covariance, np.arange(64)[:, None], 0.4, 64, error)
    assert_best(shares, grid.locate(result.places)[0], result.misjudged[1])
    chances = ndtr(-np.abs(mean - 0.4) / np.sqrt(np.diag(covariance)))
    assert result.misjudged[0] == pytest.approx(chances.mean(), rel=1e-4)


def test_in_3d_the_pick_is_the_best_whole_hole():
    grid = square(5).with_depths(0, 3, 1)
    plan = np.repeat([[0.7, 1.2], [3.9, 3.1]], 3, axis=0)
    samples = condsim.Samples(np.c_[plan, np.tile([-0.5, -1.5, -2.5], 2)], [1.2, 0.8, -0.3, -0.9, 0.1, -1.4])
    result = condsim.next_samples(samples, grid, model_text(5, 0.2), threshold=0.3, count=1, **PLAIN)
    shares = brute_force(*law(samples, grid.coordinates(), 5, 0.2), np.arange(75).reshape(3, 25).T, 0.3, 75)
    assert_best(shares, grid.in_plan().locate(result.places)[0], result.misjudged[1])
    assert (result.table()["depth_from"].tolist(), result.table()["depth_to"].tolist()) == ([0], [3])


def test_given_points_keep_their_own_places_and_are_ranked_as_by_brute_force():
    grid, samples = square(8), scattered(7, 8, seed=3)
    candidates = np.vstack([scattered(12, 8, seed=4).coordinates, samples.coordinates[:1]])
    result = condsim.next_samples(
        samples, grid, model_text(6, 0.1), threshold=0, count=13, candidates=candidates, **PLAIN
    )
    mean, covariance = law(samples, np.vstack([grid.coordinates(), candidates]), 6, 0.1)
    assert_best(
        brute_force(mean, covariance, 64 + np.arange(13)[:, None], 0, 64), result.candidates[0], result.misjudged[1]
    )
    assert np.array_equal(result.places, candidates[result.candidates])
    assert result.candidates[-1] == 12, "a place that is sampled already tells nothing"


@pytest.mark.parametrize(("side", "count", "tolerance"), [(5, 6, 1e-3), (30, 60, 0.02)])
def test_without_a_limit_each_pick_lowers_the_variance_most(side, count, tolerance):
    """With many samples and candidates the covariances are approximate."""
    grid, samples = square(side), scattered(count, side, seed=2)
    result = condsim.next_samples(samples, grid, model_text(side / 2, 0.1), count=6, **PLAIN)
    covariance = law(samples, grid.coordinates(), side / 2, 0.1)[1]
    assert result.misjudged is None
    assert result.variance[0] == pytest.approx(np.diag(covariance).mean(), rel=1e-4)
    for pick, stated in zip(grid.locate(result.places), -np.diff(result.variance)):
        gains = np.mean(covariance**2, axis=0) / np.maximum(np.diag(covariance), 1e-9)
        assert gains[pick] >= (1 - tolerance) * gains.max()
        assert stated == pytest.approx(gains[pick], rel=3 * tolerance)
        covariance = covariance - np.outer(covariance[pick], covariance[pick]) / covariance[pick, pick]


def test_on_a_large_map_some_cells_give_the_gain_of_all():
    grid, samples = square(300), scattered(40, 300, seed=5)
    result = condsim.next_samples(samples, grid, model_text(120, 0.1), threshold=0.5, count=10, **PLAIN)
    cells = square(300).coordinates(np.random.default_rng(0).choice(grid.size, 2500, replace=False))
    mean, covariance = law(samples, np.vstack([result.places, cells]), 120, 0.1)
    variances = np.diag(covariance)[10:]
    explained = 1 - np.diag(conditional(covariance, 10, np.zeros(10))[1]) / variances
    loss = Misjudged(ndtr((mean[10:] - 0.5) / np.sqrt(variances)))
    before, after = loss.after(np.zeros(1)), loss.after(np.clip(explained, 0, 1))
    assert result.misjudged[0] == pytest.approx(before.mean(), abs=4 * before.std() / 50)
    gains = before - after
    assert result.misjudged[0] - result.misjudged[-1] == pytest.approx(gains.mean(), abs=5 * gains.std() / 50)


def test_a_hard_boundary_keeps_a_sample_from_telling_of_the_other_side():
    grid, types = square(8), np.repeat([[1] * 4 + [2] * 4], 8, axis=0)
    text = model_text(9, 0.1)
    samples = scattered(30, 8, seed=1)
    method = condsim.GSGS(domains=condsim.Domains(types))
    result = condsim.next_samples(samples, grid, text, count=1, method=method, **PLAIN)
    gains = np.zeros(64)
    for code in (1, 2):
        cells, rows = np.flatnonzero(types == code), types.ravel()[grid.locate(samples.coordinates)] == code
        within = condsim.Samples(samples.coordinates[rows], samples.values[rows])
        covariance = law(within, grid.coordinates(cells), 9, 0.1)[1]
        gains[cells] = np.sum(covariance**2, axis=0) / np.diag(covariance) / 64
    assert grid.locate(result.places)[0] == np.argmax(gains)
    assert result.variance[0] - result.variance[1] == pytest.approx(gains.max(), rel=0.01)


GRID = square(24)
TRUTH, HELPER = np.exp(dense_field(24, 12, 0)), dense_field(24, 12, 0) + dense_field(24, 12, 1)
METHODS = {
    "a raster": condsim.Cosimulation([HELPER]),
    "a raster with a gap": condsim.Cosimulation([np.where(np.arange(24) < 6, np.nan, HELPER)]),
    "full": condsim.Cosimulation([HELPER], cokriging="full"),
    "strict": condsim.Cosimulation([HELPER], cokriging="strictly-collocated"),
    "stepwise": condsim.Cosimulation([HELPER], cokriging="stepwise"),
    "a field": condsim.Cosimulation(extra=[sampled(GRID, HELPER, 120, name="other")]),
    "folds": condsim.GSGS(azimuth=np.tile(np.linspace(0, 90, 24), (24, 1)), ratio=np.full((24, 24), 0.4)),
    "proportional": condsim.GSGS(trend=[HELPER], proportional_effect=True),
}


@pytest.mark.parametrize("name", METHODS)
def test_today_s_share_is_that_of_kriging_under_each_model(name, tmp_path):

    samples, path = sampled(GRID, TRUTH, 60), tmp_path / "chance.tif"
    text = None if name in ("full", "a field") else model_text(12, 0.1)
    condsim.krige(samples, GRID, text, method=METHODS[name], outputs=condsim.Outputs(exceedance=path, threshold=1.5))
    result = condsim.next_samples(samples, GRID, text, method=METHODS[name], threshold=1.5, count=5, seed=1)
    assert result.misjudged[0] == pytest.approx(np.minimum(read(path), 1 - read(path)).mean(), rel=1e-4)
    assert np.all(np.diff(result.misjudged) < 0)
    assert not set(GRID.locate(result.places)) & set(GRID.locate(samples.coordinates))


@pytest.mark.parametrize("threshold", [-50, 50])
def test_with_no_ground_in_doubt_it_says_so_and_still_spreads_the_places(threshold, tmp_path):
    job = scattered(20, 20), square(20), model_text(8, 0.1)
    result = condsim.next_samples(*job, threshold=threshold, count=4, report=tmp_path / "page.html", **PLAIN)
    assert "no ground is in doubt" in result.answer
    assert result.answer in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert np.array_equal(result.places, condsim.next_samples(*job, count=4, **PLAIN).places)


def test_under_a_pure_nugget_it_says_that_samples_help_little():
    result = condsim.next_samples(scattered(20, 100), square(100), "1 nugget", threshold=0, count=5, **PLAIN)
    assert "short distances" in result.answer
    assert result.misjudged[-1] == pytest.approx(0.5)
    gaps = np.linalg.norm(result.places[:, None] - result.places, axis=2)
    assert gaps[np.triu_indices(5, 1)].min() > 15


def test_no_place_lies_in_a_hole_of_the_mask_and_a_shorter_list_starts_the_longer():
    mask = np.ones((70, 70), dtype=bool)
    mask[20:50, 20:50] = mask[:5] = False
    grid = condsim.Grid(0, 70, 1, 70, 70, mask=mask)
    few, many = (
        condsim.next_samples(scattered(15, 70), grid, model_text(40, 0), threshold=0, count=count, **PLAIN)
        for count in (5, 25)
    )
    assert mask.ravel()[grid.locate(many.places)].all()
    assert np.array_equal(few.places, many.places[:5])
    assert np.all((many.misjudged_range[0] < many.misjudged) & (many.misjudged < many.misjudged_range[1]))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"candidates": np.empty((0, 2))}, "holds no place"),
        ({"candidates": [[500, 500]]}, "None of CANDIDATES"),
        ({"count": 0}, "COUNT is 0"),
        ({"count": 1200}, "at most 1000"),
        ({"threshold": np.nan}, "THRESHOLD"),
    ],
)
def test_bad_input_is_refused_with_its_cure(options, words):
    with pytest.raises(condsim.InputError, match=words):
        condsim.next_samples(scattered(9, 40), square(40), model_text(9, 0), **options, **PLAIN)


def test_candidates_off_the_map_or_too_few_are_warned_of():
    candidates = [[1, 1], [1, 1], [7, 3], [99, 99], [np.nan, 2]]
    result = condsim.next_samples(scattered(9, 9), square(9), model_text(9, 0), candidates=candidates, **PLAIN)
    assert sorted(result.candidates) == [0, 2]
    assert any("2 of CANDIDATES" in text for text in result.warnings)
    assert any("number only 2" in text for text in result.warnings)


def test_it_can_be_cancelled_while_it_chooses():
    seen = []
    feedback = condsim.Feedback(on_progress=seen.append, is_cancelled=lambda: max(seen, default=0) > 0.7)
    with pytest.raises(condsim.Cancelled):
        condsim.next_samples(scattered(9, 20), square(20), model_text(9, 0), count=30, feedback=feedback, **PLAIN)
    assert seen == sorted(seen)
    assert seen[-1] < 0.8


def test_a_new_hole_is_sampled_as_closely_as_the_present_ones():
    grid = square(100).with_depths(0, 6, 0.25)
    plan = np.repeat(scattered(10, 100).coordinates, 4, axis=0)
    assert spacing_down_holes(np.c_[plan, np.tile([-0.5, -2, -3.5, -5], 10)], grid) == 1.5
    assert spacing_down_holes(np.c_[plan[::4], np.full(10, -1.0)], grid) == 0.25


def test_thinned_places_stand_for_all_without_bias():
    places, sizes = square(30).coordinates(), np.random.default_rng(0).lognormal(0, 2, 900)
    rows, weights = spread_sample(places, sizes, 200, np.random.default_rng(1))
    assert len(rows) == 200
    assert weights @ sizes[rows] == pytest.approx(sizes.sum())
    active = np.ones((9, 40, 40), dtype=bool)
    counts = sum(
        np.isin(np.arange(active.size), stratified_nodes(active, 2000, np.random.default_rng(seed)))
        for seed in range(50)
    )
    by_level = counts.reshape(9, -1).sum(axis=1)
    assert np.abs(by_level - by_level.mean()).max() < 5 * np.sqrt(by_level.mean())


def test_a_long_hole_through_thin_beds_gains_what_all_its_samples_do():
    grid, stretch = condsim.Grid(0, 100, 10, 10, 10).with_levels(0, 40, 1), [1, 1, 50 / 3]

    def holes(plan):
        return np.array([[x, y, z] for x, y in plan for z in grid.heights])

    samples = condsim.Samples(holes(scattered(4, 100).coordinates), np.random.default_rng(0).normal(size=160))
    result = condsim.next_samples(samples, grid, "0.1 nugget + 0.9 spherical(50, 50, 3)", count=4, **PLAIN)
    known, cells = np.vstack([samples.coordinates, holes(result.places)]) * stretch, grid.coordinates() * stretch
    right = spherical(known, cells, 50, 0.1)
    left = np.mean(1 - np.sum(right * np.linalg.solve(spherical(known, known, 50, 0.1), right), axis=0))
    assert result.variance[0] - result.variance[-1] == pytest.approx(result.variance[0] - left, rel=0.05)


def test_clustered_samples_give_a_range_as_wide_as_that_of_their_clusters():
    centres = scattered(6, 50).coordinates
    tight = np.repeat(centres, 16, axis=0) + np.random.default_rng(0).normal(0, 0.2, (96, 2))

    def width(places):
        samples = condsim.Samples(places, np.zeros(len(places)))
        result = condsim.next_samples(samples, square(50), model_text(20, 0.1), threshold=0, count=1, **PLAIN)
        return np.ptp(np.sqrt(result.misjudged_range[:, 0]))

    assert width(tight) > 1.7 * width(scattered(96, 50).coordinates)


def test_a_new_sample_has_the_error_of_those_with_values_like_its_own():
    scores = np.linspace(-2, 2, 41)
    assert errors_of_readings(scores, np.where(scores < 0, 0.9, 0.1), np.array([-1.0, 1.0])).tolist() == [0.9, 0.1]


def test_gains_that_the_ground_will_not_see_are_warned_of():
    samples = scattered(9, 5)
    coarse = condsim.next_samples(samples, square(5), model_text(3, 0.9), threshold=0, count=9, **PLAIN)
    assert any("smaller CELL_SIZE" in text for text in coarse.warnings)
    again = condsim.next_samples(samples, square(5), model_text(3, 0), candidates=samples.coordinates, count=2, **PLAIN)
    assert any("sampled already" in text for text in again.warnings)


def test_the_report_gives_the_misjudged_area_as_on_the_ground(tmp_path):
    """At 60° north, Web Mercator shows areas four times too large."""
    grid = condsim.Grid(0, 8399738, 50, 20, 20, "EPSG:3857")
    generator = np.random.default_rng(0)
    samples = condsim.Samples(generator.random((20, 2)) * 1000 + [0, 8398738], generator.normal(size=20))
    report = tmp_path / "next.html"
    result = condsim.next_samples(samples, grid, model_text(300, 0.1), threshold=0, count=2, report=report, **PLAIN)
    area = re.search(r"of the ground, or ([\d,]+) m²", report.read_text(encoding="utf-8"))[1]
    assert float(area.replace(",", "")) == pytest.approx(result.misjudged[0] * 1000**2 / 4, rel=0.02)
