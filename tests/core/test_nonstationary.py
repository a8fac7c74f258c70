import dataclasses

import numpy as np
import pytest
from environment import MEUSE
from oracle import RAW, assert_moments, field, kriged, sampled, scattered, square
from scipy import stats

import condsim
from condsim import GSGS, Domains, InputError, Settings

ROWS, COLUMNS = np.mgrid[:100, :100]


@pytest.fixture(scope="module")
def trended():
    trend = np.sin(COLUMNS / 16) * 1.2
    return trend, sampled(square(100), np.exp(0.5 * (trend + field(square(100), "0.05 nug + 0.3 sph(8)", 1))), 250)


@pytest.mark.parametrize("given", ["mean", "trend"])
def test_a_varying_mean_keeps_the_histogram(trended, given):
    trend, samples = trended
    method = GSGS(mean=np.exp(0.5 * trend)) if given == "mean" else GSGS(trend=[-30 * trend, ROWS])
    result = condsim.simulate(samples, square(100), method=method, realizations=20, seed=1)
    assert stats.ks_2samp(result.values.ravel()[::7], samples.values).statistic < 0.06
    assert result.values.std() == pytest.approx(samples.values.std(), rel=0.07)
    assert np.corrcoef(result.values.mean(axis=(0, 1)), np.exp(0.5 * trend[0]))[0, 1] > 0.95
    assert np.array_equal(
        result.values,
        condsim.simulate(samples, square(100), result.variogram, method=method, realizations=20, seed=1).values,
    )


def test_a_varying_mean_is_simple_kriging_of_the_residuals():
    grid, mean = square(12), COLUMNS[:12, :12] / 3
    residuals = sampled(grid, field(grid, "1 sph(5)", 1), 9)
    samples = dataclasses.replace(residuals, values=residuals.values + mean.ravel()[grid.locate(residuals.coordinates)])
    values = condsim.simulate(
        samples, grid, "1 sph(5)", method=GSGS(mean=mean), realizations=3000, seed=1, distribution=RAW
    ).values
    assert_moments(values - mean, *kriged(residuals, grid, 5))


def test_self_healing_narrows_a_histogram_that_a_whole_variogram_inflates(trended):
    trend, samples = trended
    samples = dataclasses.replace(samples, values=np.log(samples.values) / np.log(samples.values).std())
    plain, healed = (
        condsim.simulate(
            samples,
            square(100),
            "0.1 nug + 0.9 sph(8)",
            method=GSGS(trend=[trend], self_healing=healing),
            realizations=8,
            seed=1,
            distribution=RAW,
        ).values.var()
        for healing in (False, True)
    )
    assert plain > 1.4
    assert healed == pytest.approx(1.02, abs=0.1)


def test_a_variance_raster_scales_the_field():
    values = condsim.simulate(
        None, square(100), "2 sph(5)", method=GSGS(variance=np.where(COLUMNS < 50, 0.25, 4)), realizations=30, seed=1
    ).values
    assert (values[..., :50].var(), values[..., 50:].var()) == pytest.approx((0.5, 8), rel=0.05)


def test_the_proportional_effect_makes_high_areas_more_uncertain():
    level = 3 + 2 * np.sin(COLUMNS / 16)
    samples = sampled(square(100), level * (3 + 0.4 * field(square(100), "1 sph(3)", 1)), 600)

    def contrast(on):
        std = condsim.simulate(
            samples, square(100), method=GSGS(proportional_effect=on), realizations=40, seed=1, distribution=RAW
        ).values.std(axis=0)
        return std[level > 4.5].mean() / std[level < 1.5].mean()

    assert contrast(False) == pytest.approx(1, abs=0.1)
    assert contrast(True) > 2


@pytest.mark.parametrize("kind", [GSGS, condsim.SGS])
def test_continuity_follows_a_curved_azimuth_field(kind):
    azimuths = np.degrees(np.arctan2(ROWS - 49.5, COLUMNS - 49.5)) % 180  # circles about the centre
    method = kind(azimuth=azimuths, ratio=np.full((100, 100), 0.2))
    values = condsim.simulate(
        scattered(60, 100), square(100), "1 sph(30)", method=method, realizations=40, seed=1, distribution=RAW
    ).values
    south, east = np.gradient(values, axis=(1, 2))
    # The steepest direction lies across the continuity; doubled angles make directions axial.
    measured = np.degrees(np.angle(-np.sum((1j * east - south) ** 2, axis=0))) / 2
    errors = np.abs((measured - azimuths + 90) % 180 - 90)[np.hypot(ROWS - 49.5, COLUMNS - 49.5) > 12]
    assert np.median(errors) < 7
    assert values.var() == pytest.approx(1, abs=0.2)


def test_constant_local_anisotropy_is_the_stationary_model():
    method = GSGS(azimuth=np.full((100, 100), 30), ratio=np.full((100, 100), 0.25))
    values = condsim.simulate(None, square(100), "1 sph(24)", method=method, realizations=40, seed=1).values
    wanted = condsim.parse_variogram("1 sph(24, 6, azimuth=30)").semivariance([[2, 0], [0, 2], [2, 3]])
    changes = (
        values[..., 2:] - values[..., :-2],
        values[:, :-2] - values[:, 2:],
        values[:, :-3, 2:] - values[:, 3:, :-2],
    )
    assert [np.mean(change**2) / 2 for change in changes] == pytest.approx(wanted, rel=0.06)


CLASSES = np.where(COLUMNS[:60, :60] < 30, 3, 7)


def two_types(changed=None, boundaries=None, **options):
    """Realizations west and east of a boundary; the samples of the `changed` type are shuffled and shifted."""
    grid = square(60)
    samples = sampled(grid, field(grid, "1 sph(20)", 1) + (CLASSES == 7), 120)
    rows = np.flatnonzero(CLASSES.ravel()[grid.locate(samples.coordinates)] == changed)
    samples.values[rows] = samples.values[rows[::-1]] + 0.5
    values = condsim.simulate(
        samples, grid, method=GSGS(domains=Domains(CLASSES, boundaries=boundaries, **options)), realizations=20, seed=1
    ).values
    return values[..., :30], values[..., 30:]


@pytest.mark.parametrize(
    ("boundaries", "west_informs", "east_informs"),
    [(None, False, False), ("1,1; 0,1", True, False), ([[1, 0], [1, 1]], False, True), ("1 1 1 1", True, True)],
)
def test_information_crosses_only_soft_boundaries(boundaries, west_informs, east_informs):
    west, east = two_types(None, boundaries)
    assert np.array_equal(east, two_types(3, boundaries)[1]) != west_informs
    assert np.array_equal(west, two_types(7, boundaries)[0]) != east_informs


def test_realizations_are_continuous_across_a_soft_boundary():
    def jump(boundaries):
        west, east = two_types(None, boundaries, variograms="3: 1 sph(20); 7: 1 sph(20)")
        return np.std(east[..., 0] - west[..., -1]) / np.std(west[..., -1] - west[..., -2])

    assert jump("1,1;1,1") < 1.3 < 1.8 < jump(None)


def test_a_type_can_be_left_out():
    west, east = two_types(None, "0,0;0,1")
    assert np.isnan(west).all()
    assert np.isfinite(east).all()


def test_a_type_with_too_few_samples_borrows_from_all():
    classes = np.where((ROWS < 8) & (COLUMNS < 8), 2, 1)
    result = condsim.simulate(
        scattered(80, 100), square(100), method=GSGS(domains=Domains(classes)), realizations=2, seed=1
    )
    assert np.isfinite(result.values).all()
    assert any(warning.startswith("Rock type 2") and "all samples together" in warning for warning in result.warnings)


def test_meuse_by_soil_keeps_each_distribution_and_feeds_back(meuse, meuse_grid):
    from oracle import read

    soil, samples = read(MEUSE / "soil.tif")[0], meuse()
    result = condsim.simulate(
        samples, meuse_grid, method=GSGS(domains=Domains(MEUSE / "soil.tif")), realizations=30, seed=1
    )
    for code in (1, 2, 3):
        own = samples.values[soil.ravel()[meuse_grid.locate(samples.coordinates)] == code]
        assert np.median(result.values[:, soil == code]) == pytest.approx(np.median(own), rel=0.3)
    again = condsim.simulate(
        samples, meuse_grid, result.variogram, method=GSGS(domains=Domains(MEUSE / "soil.tif")), realizations=30, seed=1
    )
    assert np.array_equal(result.values, again.values, equal_nan=True)


@pytest.mark.parametrize(
    ("domains", "words"),
    [
        (Domains(CLASSES, boundaries="1,0,1"), "2 rows of 2"),
        (Domains(CLASSES, "5: 1 sph(3)"), "types are 3, 7"),
        (Domains(CLASSES / 2), "whole numbers"),
    ],
)
def test_unusable_rock_types_are_refused(domains, words):
    with pytest.raises(InputError, match=words):
        condsim.simulate(scattered(50, 60), square(60), method=GSGS(domains=domains), seed=1)


@pytest.mark.parametrize(
    "settings",
    [Settings(snap=False, mean=0), Settings(snap=False, mean=0, conditioning="direct", sectors=True, neighbours=100)],
)
def test_3d_realizations_equal_dense_kriging(settings):
    grid, samples = square(7).with_levels(0, 6, 1), scattered(12, 6, margin=1, dimensions=3)
    values = condsim.simulate(
        samples, grid, "0.1 nug + 0.9 sph(5)", realizations=4000, seed=1, distribution=RAW, settings=settings
    ).values
    assert values.shape == (4000, 6, 7, 7)
    assert_moments(values, *kriged(samples, grid, 5, 0.1), slack=0.01)
