"""Cross-validation of the means of held-out groups."""

import dataclasses

import numpy as np
import pytest
from environment import MEUSE
from oracle import RAW, conditional, spherical, square
from scipy.spatial.distance import cdist
from scipy.stats import norm

import condsim
from condsim.core.assess.groups import folds_apart, split_in_plan

MODEL, LENGTH, NUGGET = "0.1 nug + 0.9 sph(20)", 20, 0.1
EXACT = {"distribution": RAW, "kriging": "ordinary", "groups": True, "seed": 1}


def drawn(count, seed=0, dimensions=2):
    generator = np.random.default_rng(seed)
    points = generator.uniform(0, 40, (count, dimensions))
    factor = np.linalg.cholesky(spherical(points, points, LENGTH, NUGGET))
    return condsim.Samples(points, factor @ generator.normal(size=count))


def dense(samples, known, members):
    """The mean and the variance of the sum of `members`, by ordinary kriging."""
    rows = np.concatenate([known, members])
    points, errors = samples.coordinates[rows], np.zeros(len(samples)) if samples.errors is None else samples.errors
    matrix = spherical(points, points, LENGTH, NUGGET) + np.diag(errors[rows] ** 2)
    mean, covariance = conditional(matrix, len(known), samples.values[known], np.ones((len(rows), 1)))
    return np.array([mean.sum(), covariance.sum()])


def assert_gaussian(found, values, total, variance):
    index = np.abs(found.observed - values.mean()).argmin()
    mean, std = total / len(values), np.sqrt(variance) / len(values)
    miss = (values.mean() - mean) / std
    crps = std * (miss * (2 * norm.cdf(miss) - 1) + 2 * norm.pdf(miss) - np.pi**-0.5)
    assert found.sizes[index] == len(values)
    assert [column[index] for column in (found.observed, found.mean, found.lower, found.upper, found.crps)] == (
        pytest.approx([values.mean(), mean, mean - 1.645 * std, mean + 1.645 * std, crps], abs=0.005 * std)
    )


@pytest.mark.parametrize(("dimensions", "errors"), [(2, False), (3, True)])
def test_without_a_transform_the_groups_follow_dense_kriging(dimensions, errors):
    samples = drawn(100, dimensions=dimensions)
    samples = dataclasses.replace(samples, errors=np.linspace(0, 1, 100) if errors else None)
    found = condsim.cross_validate(samples, MODEL, **EXACT).groups
    groups, boxes = split_in_plan(samples.coordinates)
    folds = folds_apart(boxes)
    assert len(found.sizes) == len(groups) == 16
    for members, fold in zip(groups, folds):
        known = np.concatenate([rows for rows, other in zip(groups, folds) if other != fold])
        assert_gaussian(found, samples.values[members], *dense(samples, known, members))


def test_test_samples_are_grouped_and_rock_types_are_independent():
    samples, grid = drawn(160), square(40)
    classes = (1 + np.arange(40) // 5 % 3) * np.ones((40, 1))
    types = classes.ravel()[grid.locate(samples.coordinates)]
    method = condsim.GSGS(domains=condsim.Domains(classes, boundaries="1 0 0; 0 1 0; 0 0 0"))
    known, test = (condsim.Samples(samples.coordinates[part], samples.values[part]) for part in np.s_[:120, 120:])
    found = condsim.cross_validate(known, MODEL, method=method, test=test, grid=grid, **EXACT).groups
    groups = [120 + rows[types[120 + rows] < 3] for rows in split_in_plan(test.coordinates)[0]]
    groups = [rows for rows in groups if len(rows) > 1]
    assert len(found.sizes) == len(groups)
    for rows in groups:
        parts = [dense(samples, np.flatnonzero(types[:120] == code), rows[types[rows] == code]) for code in (1, 2)]
        assert_gaussian(found, samples.values[rows], *sum(parts))


def test_groups_are_compact_keep_holes_whole_and_are_held_out_apart():
    points = np.repeat(square(24).coordinates(), 3, axis=0)
    groups, boxes = split_in_plan(points)
    folds = folds_apart(boxes)
    assert sorted(np.concatenate(groups)) == list(range(len(points)))
    assert np.bincount(folds).max() <= 5
    assert (len(groups), folds.max()) == (32, 7)
    assert max(np.ptp(points[rows], axis=0).max() for rows in groups) <= 6
    for first, second in zip(*np.triu_indices(32, 1)):
        gap = cdist(points[groups[first]], points[groups[second]]).min()
        assert gap > (1.5 if folds[first] == folds[second] else 0)


def test_a_large_group_is_scored_by_some_of_its_members():
    test = condsim.Samples(square(48).coordinates(), np.zeros(48 * 48))
    assert condsim.cross_validate(drawn(30), MODEL, test=test, **EXACT).groups.sizes.tolist() == [50] * 32


def test_the_intervals_are_calibrated_on_skewed_fields():
    logarithm, found = condsim.Distribution("log", decluster=False), []
    for seed in range(30):
        samples = drawn(48, seed)
        samples = dataclasses.replace(samples, values=np.exp(samples.values))
        found.append(condsim.cross_validate(samples, MODEL, **{**EXACT, "distribution": logarithm}).groups)
    assert np.mean([groups.coverage for groups in found]) == pytest.approx(0.9, abs=0.045)
    assert sum(groups.too_narrow for groups in found) <= 2


def test_a_model_without_continuity_passes_for_samples_and_fails_for_groups(tmp_path):
    found = condsim.cross_validate(drawn(320), "1.3 nug", distribution=RAW, report=tmp_path / "r.html", seed=1)
    assert found.groups.coverage < 0.7
    assert [warning for warning in found.warnings if "understated" in warning] == [found.warnings[-1]]
    assert "over areas" in found.warnings[-1]
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert page.index("Passed") < page.index("Failed: the 90% interval holds the mean of only")


def test_there_are_no_scores_unless_asked_for_and_possible(tmp_path):
    assert condsim.cross_validate(drawn(60), MODEL, seed=1).groups is None
    found = condsim.cross_validate(drawn(15), MODEL, report=tmp_path / "r.html", seed=1)
    assert found.groups is None
    assert "Not checked" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_group_without_which_there_is_no_model_is_left_out_with_a_warning():
    samples = dataclasses.replace(drawn(40), values=np.eye(40)[0])
    found = condsim.cross_validate(samples, MODEL, groups=True, seed=1)
    assert len(found.groups.sizes) == 7
    assert any("not scored" in warning for warning in found.warnings)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_censored_member_is_predicted_as_it_would_be_recorded(side):
    test = condsim.Samples(drawn(40, 1).coordinates, np.full(40, -10.0 * side), censored=np.full(40, side))
    found = condsim.cross_validate(drawn(60), MODEL, test=test, **EXACT).groups
    assert found.coverage == 1
    assert found.crps == pytest.approx(0)


def test_cosimulation_and_a_trend_are_scored(meuse, meuse_grid):
    rasters, model = [MEUSE / "dist.tif"], "0.1 nug + 0.9 sph(900)"
    plain = condsim.cross_validate(meuse(), model, grid=meuse_grid, groups=True, seed=1).groups
    for method in (condsim.GSGS(trend=rasters), condsim.Cosimulation(rasters)):
        found = condsim.cross_validate(meuse(), model, method=method, grid=meuse_grid, groups=True, seed=1).groups
        assert found.mean_crps < plain.mean_crps
