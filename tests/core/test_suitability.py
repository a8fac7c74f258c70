"""The warnings of barriers in the mask and of values that wrap around, and that their cures work."""

import dataclasses

import numpy as np
import pytest
from oracle import QUIET, dense_field, square

import condsim
from condsim import Samples
from condsim.core.data.suitability.barriers import barrier_warning
from condsim.core.data.suitability.beyond import SampledGround
from condsim.core.data.suitability.directions import warn_of_directions

ROWS, COLUMNS = np.indices((40, 40))
EAST = COLUMNS >= 20
MASKS = {
    "spit": (np.abs(COLUMNS - 19.5) > 1) | (ROWS > 35),
    "two lakes": np.abs(COLUMNS - 19.5) > 1,
    "parcels": (COLUMNS % 10 > 0) & (ROWS % 10 > 0),
}
STEP = 6.0 * EAST * np.clip((36 - ROWS) / 10, 0, 1)  # which fades toward the end of the spit


def masked(mask):
    return dataclasses.replace(square(40), mask=mask)


def sample(values, mask=None, count=120, seed=0, name="value"):
    nodes = np.random.default_rng(seed).choice(1600 if mask is None else np.flatnonzero(mask), count, replace=False)
    return Samples(square(40).coordinates(nodes), values.ravel()[nodes], name=name)


def warns_of_barrier(samples, grid):
    return barrier_warning(samples, SampledGround.of(samples, grid, QUIET), QUIET) is not None


@pytest.mark.parametrize("name", MASKS)
def test_a_gap_is_a_barrier_only_if_the_values_step_across_it(name):
    mask, fields = MASKS[name], [dense_field(40, 15, seed) for seed in range(20)]
    assert all(warns_of_barrier(sample(field + STEP, mask), masked(mask)) for field in fields)
    false_alarms = sum(warns_of_barrier(sample(field, mask), masked(mask)) for field in fields)
    assert false_alarms <= 2  # at a rate of 3%, more come once in fifty trials


def test_round_and_square_holes_are_no_barriers_whatever_the_values():
    for mask in (np.hypot(ROWS - 20, COLUMNS - 20) > 6, np.maximum(np.abs(ROWS - 20), np.abs(COLUMNS - 20)) > 4):
        assert not warns_of_barrier(sample(dense_field(40, 15, 0) + STEP, mask), masked(mask))


@pytest.mark.parametrize("name", ["cadmium", "copper", "lead", "zinc", "elev"])
def test_meuse_has_no_barrier(name, meuse, meuse_grid):
    assert not warns_of_barrier(meuse(name), meuse_grid)


def test_a_barrier_is_found_between_tracks_between_profiles_and_between_classes():
    grid, values = masked(MASKS["spit"]), dense_field(40, 15, 0) + STEP
    tracks = np.array([(x, y) for x in (6.5, 15.5, 24.5, 33.5) for y in np.arange(0.05, 40, 0.1)])
    assert warns_of_barrier(Samples(tracks, values.ravel()[grid.locate(tracks)]), grid)
    flat = sample(values, grid.mask)
    profiles = np.array([(x, y, z) for x, y in flat.coordinates for z in range(4)])
    layered = Samples(profiles, flat.values.repeat(4) + 20 * profiles[:, 2])
    assert warns_of_barrier(layered, grid.with_levels(0, 3, 1))
    assert warns_of_barrier(Samples.of_classes(flat.coordinates, flat.values > 3), grid)


def test_rock_types_cure_the_leak_across_a_barrier():
    grid, truth = masked(MASKS["two lakes"]), dense_field(40, 15, 0) / 3 + 6.0 * EAST
    samples, shore = sample(truth, grid.mask, 60), grid.mask & (np.abs(COLUMNS - 19.5) < 3)
    leaking, cured = (
        condsim.krige(samples, grid, method=one) for one in (None, condsim.GSGS(domains=condsim.Domains(EAST + 1)))
    )
    assert [any("DOMAIN_LAYER" in text for text in maps.warnings) for maps in (leaking, cured)] == [True, False]
    assert np.std((cured.mean - truth)[shore]) < np.std((leaking.mean - truth)[shore]) / 2


def direction_warnings(samples):
    feedback = condsim.Feedback().muted()
    warn_of_directions(samples, feedback)
    return feedback.warnings


def turns(seed=0):
    """A field of directions as shares of a full turn, which wander to both sides of zero."""
    field = dense_field(40, 15, seed)
    return 0.07 * (field - np.median(field)) % 1


@pytest.mark.parametrize(
    ("name", "period", "start"),
    [("v", 360, 0), ("v", 360, -180), ("v", 180, 0), ("v", 2 * np.pi, 0), ("peak_hour", 24, 0), ("onset_doy", 365, 0)],
)
def test_values_that_wrap_are_known_by_their_jumps(name, period, start):
    (warning,) = direction_warnings(sample(start + period * turns(), name=name))
    assert "sine" in warning
    assert float(warning.split("again after ")[1].split(":")[0]) == pytest.approx(period, rel=0.01)


@pytest.mark.parametrize("name", ["WindDir", "wind_dir (deg)", "ASPECT", "azimuth", "Windrichtung", "dirección"])
def test_a_name_of_directions_needs_only_one_jump(name):
    places, values = np.column_stack([np.arange(6), np.zeros(6)]), [310, 330, 350, 15, 40, 999]
    assert direction_warnings(Samples(places, values, name=name))
    assert not direction_warnings(Samples(places, values, name="zinc"))
    assert not direction_warnings(Samples(places, [130, 150, 170, 195, 220, 200], name=name))  # these average well


@pytest.mark.parametrize("length", [1, 6, 30])
@pytest.mark.parametrize("top", [360, 180, 2 * np.pi, 24])
def test_ordinary_values_that_fill_a_period_draw_no_warning(length, top):
    for seed in range(10):
        field = dense_field(40, length, seed)
        for values in (field, np.exp(field), field.ravel().argsort().argsort()):
            samples = sample(values, seed=seed, name="hours of rain")
            stretched = top * (samples.values - samples.values.min()) / np.ptp(samples.values)
            assert not direction_warnings(dataclasses.replace(samples, values=stretched))


def test_every_function_warns_of_directions_and_their_sine_and_cosine_map_well():
    truth = 2 * np.pi * turns()
    samples, model = sample(np.degrees(truth), count=60, name="wind"), "1 sph(15)"
    other = sample(dense_field(40, 15, 1), count=60)
    results = [
        condsim.krige(samples, square(40), model),
        condsim.simulate(samples, square(40), model, realizations=1, seed=1),
        condsim.simulate(
            other, square(40), model, method=condsim.Cosimulation(extra=[samples]), realizations=1, seed=1
        ),
        condsim.simulate_at(samples, [[3, 3]], model, seed=1),
        condsim.cross_validate(samples, model, seed=1),
    ]
    assert all(any("looks like directions" in text for text in result.warnings) for result in results)
    sine, cosine = (condsim.krige(sample(part(truth), count=60), square(40), model) for part in (np.sin, np.cos))
    assert np.cos(np.radians(results[0].mean) - truth).min() < -0.9
    assert np.cos(np.arctan2(sine.mean, cosine.mean) - truth).min() > 0
