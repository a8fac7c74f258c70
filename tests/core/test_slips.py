"""Stray places, codes among values, and classes that differ only in case."""

import numpy as np
import pytest

import condsim
from condsim import Feedback, Samples
from condsim.core.data.suitability.strays import find_strays
from condsim.core.data.suitability.suspects import warn_of_suspects

GENERATOR = np.random.default_rng(0)
SITE = GENERATOR.uniform(0, 1000, (80, 2)) + np.array([759_000, 4_328_000])
AMOUNTS = np.exp(GENERATOR.normal(2, 1, 80)).round(2)
HEIGHTS = GENERATOR.normal(92, 2, 80).round(1)
SCATTER = GENERATOR.uniform(-4e5, 4e5, (12, 2))


@pytest.mark.parametrize(
    "slipped",
    [
        0 * SITE[:12],
        0 * SITE[:12] - 9999,
        SITE[:12] * (0, 1),
        SITE[:30] * (1, -1),
        SITE[:12, ::-1],
        SITE[:30] * (-1, 1) + (1_000_000, 0),
        SITE[:12] + SCATTER,
        SITE[:12] / (1, 10),
        SITE[:12] / 1e5,
    ],
    ids=["origin", "code", "no easting", "sign", "swapped", "next zone", "digits", "lost digit", "degrees"],
)
def test_several_strays_leave_the_site_as_it_was(slipped):
    count = len(slipped)
    grid = condsim.Grid(759_000, 4_329_000, 100, 10, 10)
    job = {"grid": grid, "variogram": "0.1 nug + 0.9 sph(300)", "distribution": condsim.Distribution(fixed=True)}
    wanted = condsim.krige(Samples(SITE[count:], AMOUNTS[count:]), **job)
    result = condsim.krige(Samples(np.vstack([slipped, SITE[count:]]), AMOUNTS), **job)
    assert np.array_equal(result.mean, wanted.mean)
    assert f"{count} samples lie far from all others, and are left out: the value" in result.warnings[0]


@pytest.mark.parametrize("shift", [(20_000, 0), (0, 900_000), (-300_000, 50_000)])
@pytest.mark.parametrize("count", [6, 20, 40])
def test_a_second_site_is_no_stray(shift, count):
    assert not find_strays(np.vstack([SITE[:count] + shift, SITE[count:]])).any()


def test_three_samples_of_twenty_are_a_second_site():
    assert not find_strays(np.vstack([SITE[:3] + 200_000, SITE[3:20]])).any()


def test_neither_a_local_origin_nor_the_antimeridian_makes_strays():
    local = SITE - SITE.min(axis=0)
    assert not find_strays(np.vstack([[0, 0], local])).any()
    assert not find_strays(np.vstack([local[:50] + 5000, -local[50:] - 5000])).any()
    assert not find_strays(np.column_stack([(local[:, 0] / 1e4 - 0.003) % 360 - 180, local[:, 1] / 1e4]), True).any()


def suspected(values, censored=None):
    feedback = Feedback()
    warn_of_suspects(np.asarray(values, dtype=float), "v", feedback, censored)
    return sorted(warning.split(", which")[0].removeprefix("'v': ") for warning in feedback.warnings)


@pytest.mark.parametrize(
    ("values", "wanted"),
    [
        ([*AMOUNTS, *[999.9] * 5, *[888] * 4], ["4 values are 888", "5 values are 999.9"]),
        ([*AMOUNTS * 30, *[999.9] * 5], ["5 values are 999.9"]),
        ([*AMOUNTS, *[500] * 6], ["6 values are 500"]),
        ([*HEIGHTS, *[0] * 10], ["10 values are 0"]),
        ([*HEIGHTS, 0, 0, 7777], ["1 values are 7777", "2 values are 0"]),
        ([*AMOUNTS, *[0] * 40], []),
        ([*np.repeat(np.arange(9980, 10020) / 10, 5)], []),
        ([*np.repeat(np.arange(15), 5)], []),
    ],
    ids=["high", "among others", "round", "blank heights", "both ends", "rain", "pressure", "counts"],
)
def test_values_that_stand_for_an_empty_cell(values, wanted):
    assert suspected(values) == wanted


def test_a_limit_may_repeat():
    assert suspected([*AMOUNTS, *[500] * 6], np.repeat([0, 1], [80, 6])) == []


def test_classes_that_differ_only_in_case_are_named(tmp_path):
    labels = ["MoB", "MOB", "MOB", "CaC", "sand", "Sand"]
    (tmp_path / "a.csv").write_text("x,y,unit\n" + "".join(f"{at},1,{label}\n" for at, label in enumerate(labels)))
    feedback = Feedback.for_run(None)
    samples = condsim.read_samples(tmp_path / "a.csv", "unit", classes=True, feedback=feedback)
    assert list(samples.classes.values()) == ["CaC", "MOB", "sand"]
    assert ["MOB = MoB" in warning and "sand" not in warning for warning in feedback.warnings] == [True]
    assert any("sand = Sand" in note for note in feedback.notes)
