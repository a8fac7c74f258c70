"""Samples in holes: the automatic model beside the mean at each depth, and holding out whole holes."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import condsim
from condsim import Distribution, Grid, InputError, Samples

DEPTHS = np.array([0.1, 0.3, 0.6, 0.9, 1.3])
MEANS = {"rising": 5 + 1.5 * DEPTHS, "buried": 5 + 2 * np.exp(-(((DEPTHS - 0.6) / 0.2) ** 2)), "level": 5 + 0 * DEPTHS}


def survey(kind, seed, count=80, regional=0.1):
    """Profiles that are smooth within and differ between, about a mean by depth; and each sample's hole."""
    generator = np.random.default_rng(seed)
    collars = generator.uniform(0, 600, (count, 2))
    waves = np.cos(np.outer(np.arange(3), DEPTHS) * np.pi / 1.4)
    shared = np.linalg.cholesky(np.exp(-cdist(collars, collars) / 200)) @ generator.normal(size=count)
    values = MEANS[kind] + generator.normal(0, [0.35, 0.2, 0.06], (count, 3)) @ waves + regional * shared[:, None]
    places = np.column_stack([np.repeat(collars, len(DEPTHS), axis=0), np.tile(-DEPTHS, count)])
    return Samples(places, values.ravel() + generator.normal(0, 0.02, values.size)), np.repeat(np.arange(count), 5)


def part(samples, rows):
    return Samples(samples.coordinates[rows], samples.values[rows])


def test_unseen_profiles_are_predicted_as_well_as_by_the_mean_at_each_depth():
    excess, held = [], []
    for seed, kind in enumerate(MEANS):
        samples, holes = survey(kind, seed, 160)
        seen = holes < 60
        scores = condsim.cross_validate(part(samples, seen), test=part(samples, ~seen), seed=1)
        assert any("trend with depth" in note for note in scores.notes) == (kind != "level")
        by_depth = samples.values[seen].reshape(-1, 5).mean(axis=0)[np.searchsorted(DEPTHS, -scores.coordinates[:, 2])]
        profiles = np.unique(scores.coordinates[:, 0], return_inverse=True)[1]
        losses = (scores.mean - scores.observed) ** 2 - (by_depth - scores.observed) ** 2
        excess += list(np.bincount(profiles, losses) / 5)
        held += list(np.bincount(profiles, scores.inside[-2]) / 5)
    # Here that mean is all but the best predictor. Each term that is fitted to 60 profiles adds a sixtieth to its
    # squared error of 0.14 (Akaike, 1974), and two terms, a sill and a range, say what the profiles share.
    assert np.mean(excess) < 0.14 * 2 / 60 + 2 * np.std(excess) / np.sqrt(len(excess))
    assert np.mean(held) == pytest.approx(0.9, abs=3 * np.std(held) / np.sqrt(len(held)))


def test_what_holes_share_gets_a_structure_of_its_own():
    within, between = condsim.fit_variogram(survey("rising", 0, regional=0.5)[0]).model.structures
    assert within.ranges[0] < 70 < 150 < between.ranges[0]  # the holes are about 35 apart, and share over 600
    assert between.ranges[2] > within.ranges[2]


def test_realizations_follow_the_trend_and_their_variogram_repeats_them():
    samples, _ = survey("buried", 1, 40)
    grid = Grid(0, 600, 50, 12, 12).with_levels(-1.4, 0, 0.2)
    first = condsim.simulate(samples, grid, realizations=20, seed=1)
    by_level = first.values.mean(axis=(0, 2, 3))
    wanted = np.interp(-grid.heights, DEPTHS, samples.values.reshape(-1, 5).mean(axis=0))
    assert by_level == pytest.approx(wanted, abs=3 * 0.42 / np.sqrt(40))  # the standard error of a mean by depth
    assert not any("too rough" in warning for warning in first.warnings)
    again = condsim.simulate(samples, grid, first.variogram, realizations=20, seed=1)
    assert again.values == pytest.approx(first.values, abs=1e-3)


@pytest.mark.parametrize("variogram", [None, "0.05 nugget + 0.95 spherical(300, 300, 15)"])
def test_a_smooth_gradient_with_depth_is_not_called_too_rough(variogram):
    generator = np.random.default_rng(0)
    places = np.column_stack([np.repeat(generator.uniform(0, 500, (15, 2)), 12, axis=0), np.tile(-np.arange(12.0), 15)])
    values = 20 + places[:, 2] + np.repeat(generator.normal(0, 0.5, 15), 12) + generator.normal(0, 0.1, 180)
    maps = condsim.krige(Samples(places, values), Grid(0, 500, 50, 10, 10).with_levels(-12, 0, 2), variogram)
    assert maps.mean.mean(axis=(1, 2))[:-1] == pytest.approx(19 - 2 * np.arange(5), abs=3 * 0.5 / np.sqrt(15))
    assert not any("too rough" in warning for warning in maps.warnings)


def test_a_known_distribution_keeps_its_model_and_is_warned():
    samples, holes = survey("rising", 0, 30)
    options = {"test": part(samples, holes == 0), "distribution": Distribution("none"), "seed": 1}
    scores = condsim.cross_validate(part(samples, holes > 0), "0.5 spherical(50, 50, 2)", **options)
    assert any("The mean changes with depth" in warning for warning in scores.warnings)


@pytest.mark.parametrize("scheme", ["leave-one-out", "k-fold", "blocks"])
def test_holes_are_held_out_whole(scheme):
    samples, holes = survey("level", 0, 12)
    names = [f"BH {hole}" if row % 2 else f"bh{hole}" for row, hole in enumerate(holes)]
    model, options = "0.01 nugget + 0.2 spherical(50, 50, 3)", {"distribution": Distribution("none"), "seed": 1}
    scores = condsim.cross_validate(samples, model, scheme=scheme, folds=4, together=names, **options)
    assert len(np.unique(np.column_stack([scores.coordinates[:, 0], scores.folds]), axis=0)) == 12
    hidden = np.isin(samples.coordinates[:, 0], scores.coordinates[scores.folds == 1, 0])
    by_hand = condsim.cross_validate(part(samples, ~hidden), model, test=part(samples, hidden), **options)
    assert scores.mean[scores.folds == 1] == pytest.approx(by_hand.mean)
    assert not any("flatter" in warning for warning in scores.warnings)


def test_leaving_one_sample_out_of_a_hole_is_said_to_flatter():
    samples, _ = survey("level", 0, 12)
    model, options = "0.01 nugget + 0.2 spherical(50, 50, 3)", {"distribution": Distribution("none"), "seed": 1}
    assert any("GROUP_FIELD" in warning for warning in condsim.cross_validate(samples, model, **options).warnings)
    with pytest.raises(InputError, match="same GROUP_FIELD"):
        condsim.cross_validate(samples, model, together=["A"] * 60, **options)
