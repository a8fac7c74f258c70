"""Simulation at points against dense cokriging, and continuity under a varying ellipsoid."""

import numpy as np
import pytest
from oracle import QUIET, RAW, conditional, spherical

import condsim
from condsim import GSGS, Samples
from condsim.core.methods import targets as drawing
from condsim.core.variogram.frames import ellipsoid_frames

NUGGET, SILLS = np.array([[0.2, 0.05], [0.05, 0.1]]), np.array([[0.8, 0.5], [0.5, 1.9]])
MODEL = "[0.2, 0.05; 0.05, 0.1] nugget + [0.8, 0.5; 0.5, 1.9] spherical(9)"


class UnitNoise:
    """The first realization has no noise, and each other a single deviate of 1."""

    def __init__(self, seed, realizations):
        self.count = len(realizations)

    def __len__(self):
        return self.count

    def branch(self, key):
        return self

    def columns(self, rows, feedback):
        return np.eye(rows, self.count, 1, dtype=np.float32)


@pytest.mark.parametrize("decomposition", ["cholesky", "root", "polynomial"])
@pytest.mark.parametrize("kriging", ["simple", "ordinary"])
def test_the_mean_and_covariance_are_those_of_cokriging(decomposition, kriging, monkeypatch):
    monkeypatch.setattr("condsim.core.api.targets.Noise", UnitNoise)
    generator = np.random.default_rng(0)
    places, data = generator.uniform(0, 12, (20, 2)), generator.normal(size=(2, 20))
    data -= data.mean(axis=1, keepdims=True)
    first, second = Samples(places, data[0], name="a"), Samples(places[8:], data[1, 8:] - data[1, 8:].mean(), name="b")
    targets = np.vstack([generator.uniform(0, 12, (6, 2)), places[:1]])
    targets = np.vstack([targets, targets[:1]])  # one at a sample of the first variable alone, and one twice
    job = {"extra": [second], "decomposition": decomposition, "kriging": kriging, "distribution": RAW, "seed": 1}
    values = condsim.simulate_at(first, targets, MODEL, realizations=17, **job).values.reshape(17, -1)
    points, kinds = np.vstack([places, places[8:], targets, targets]), np.repeat([0, 1, 0, 1], [20, 12, 8, 8])
    same = spherical(points, points, 1e-9)
    whole = NUGGET[kinds][:, kinds] * same + SILLS[kinds][:, kinds] * spherical(points, points, 9)
    drift = np.eye(2)[kinds][:, : 2 * (kriging == "ordinary")]
    mean, covariance = conditional(whole, 32, np.r_[first.values, second.values], drift)
    roots = values[1:] - values[0]
    assert values[0] == pytest.approx(mean, abs=0.03 if kriging == "simple" else 1e-5)
    assert roots.T @ roots == pytest.approx(covariance, abs=0.003 if decomposition == "polynomial" else 1e-5)


def test_points_follow_the_same_distribution_as_kriging(meuse):
    samples, grid = meuse(), condsim.Grid.from_extent((179_000, 180_000, 330_000, 331_000), 250)
    targets = np.vstack([grid.coordinates(), samples.coordinates[:1], [[np.nan, 0]]])
    found = condsim.simulate_at(samples, targets, realizations=2000, seed=1, feedback=QUIET)
    maps, values = condsim.krige(samples, grid, found.variogram), found.values[:, 0]
    assert np.abs((values[:, :16].mean(axis=0) - maps.mean.ravel()) / maps.std.ravel()).max() < 4 / 2000**0.5 + 0.03
    assert np.all(values[:, 16] == samples.values[0])
    assert np.isnan(found.table(500)["p_exceed"][17])
    fewer = condsim.simulate_at(samples, targets, found.variogram, realizations=3, seed=1)
    assert fewer.values == pytest.approx(found.values[:3], rel=1e-4, nan_ok=True)


def test_too_many_samples_are_refused(meuse, monkeypatch):
    monkeypatch.setattr(drawing, "MOST_OBSERVATIONS", 100)
    with pytest.raises(condsim.InputError, match="at most 100"):
        condsim.simulate_at(meuse(), [[180_000, 331_000]], "1 spherical(900)", seed=1)


def test_the_frames_give_gstats_ellipsoid(shared):
    table = np.genfromtxt(shared / "gslib" / "angles_gstat.csv", delimiter=",", skip_header=1)
    frame = ellipsoid_frames(np.array([[30.0], [20.0], [10.0]]), np.array([[0.5], [0.25]]))[0]
    assert 1 - spherical(table[:, :3] @ frame, np.zeros((1, 3)), 100)[:, 0] == pytest.approx(table[:, 3], abs=1e-8)


@pytest.mark.parametrize(
    "variogram", ["1 spherical(16, azimuth=90)", "0.1 spherical(2) + 0.9 spherical(16, 9, 5, azimuth=90)"]
)
def test_continuity_follows_a_fold(variogram):
    grid = condsim.Grid(0, 4, 1, 60, 4).with_levels(0, 24, 1)
    dips = np.broadcast_to(45 * np.tanh((30 - np.arange(60)) / 4), (4, 60))  # up to the east, and then down
    method = GSGS(dip=dips, vertical_ratio=np.full((4, 60), 0.25))
    values = condsim.simulate(None, grid, variogram, method=method, realizations=30, seed=1).values
    rising, falling = values[:, :-1, :, 1:] - values[:, 1:, :, :-1], values[:, 1:, :, 1:] - values[:, :-1, :, :-1]
    limb = condsim.parse_variogram("1 spherical(16, 16, 4, azimuth=90, dip=45)")
    along, across = limb.semivariance(np.array([[1, 0, 1], [1, 0, -1]]))
    for columns, steps in ((slice(20), (rising, falling)), (slice(40, None), (falling, rising))):
        found = [np.mean(step[..., columns] ** 2) / 2 for step in steps]
        assert found[0] < 0.5 * found[1]
        if "+" not in variogram:
            assert found == pytest.approx([along, across], rel=0.15)


def test_a_dip_needs_three_dimensions_and_a_direction():
    grid, dips = condsim.Grid(0, 6, 1, 6, 6), np.full((6, 6), 20.0)
    result = condsim.simulate(None, grid, "1 spherical(4)", method=GSGS(dip=dips), realizations=1, seed=1)
    assert "DIP_RASTER has no effect" in result.warnings[0]
    samples = Samples(np.random.default_rng(0).uniform(0, 6, (40, 3)), np.arange(40.0))
    with pytest.raises(condsim.InputError, match="needs its direction"):
        condsim.simulate(samples, grid.with_levels(0, 6, 1), method=GSGS(dip=dips), seed=1)
    fitted = condsim.simulate(
        samples, grid.with_levels(0, 6, 1), method=GSGS(dip=dips, azimuth=dips), realizations=2, seed=1
    )
    assert np.isfinite(fitted.values).all()


@pytest.mark.parametrize("kind", [{"censored": [-1]}, {"relative_errors": 0.2}, {}])
def test_plain_vectors_warn_of_limits_and_relative_errors(kind, caplog):
    condsim.simulate_points([[0, 0]], "1 spherical(10)", [condsim.Samples([[0, 0]], [2.0], **kind)], seed=1)
    assert ("Use simulate_at" in caplog.text) == bool(kind)
