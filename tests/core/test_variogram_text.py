import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import condsim
from condsim import InputError, parse_variogram
from condsim.core.variogram.covariance import Covariance
from condsim.core.variogram.fitting.family import Family
from condsim.core.variogram.shapes import KINDS

sills = st.floats(0, 1e24)
angles = st.floats(-720, 720)
shapes = {
    "ranges": st.lists(st.floats(1e-9, 1e12), min_size=1, max_size=3),
    "azimuth": angles,
    "dip": angles,
    "plunge": angles,
}
structures = st.builds(condsim.Structure, st.sampled_from(KINDS), sills, **shapes) | st.builds(
    condsim.Structure, st.just("matern"), sills, smoothness=st.floats(0.05, 20), **shapes
)
variograms = st.builds(condsim.Variogram, sills, st.lists(structures, max_size=3))
property_test = settings(deadline=None, database=None, derandomize=True, max_examples=150)


@property_test
@given(variograms)
def test_a_printed_model_parses_back_whatever_its_case_and_spaces(model):
    for text in (str(model), str(model).upper(), str(model).replace(" ", ""), str(model).replace(" ", " \t ")):
        assert parse_variogram(text) == model


@property_test
@given(st.lists(structures, min_size=1, max_size=2), st.integers(0, 1000), st.integers(2, 4))
def test_a_printed_coregionalization_parses_back(parts, seed, count):
    factors = np.random.default_rng(seed).normal(size=(len(parts) + 1, count, count))
    nugget, *rest = ((factor @ factor.T).tolist() for factor in factors)
    model = condsim.Coregionalization(nugget, rest, parts)
    assert parse_variogram(str(model)) == model


@property_test
@given(
    variograms,
    st.integers(0, 200),
    st.integers(0, 3),
    st.text("0159.,;+-e()[]= nugsphazimt∞٣", max_size=3) | st.text(max_size=3),
)
def test_damaged_text_gives_a_sound_model_or_an_input_error(model, place, removed, inserted):
    text = str(model)
    place %= len(text)
    with contextlib.suppress(InputError):
        parsed = parse_variogram(text[:place] + inserted + text[place + removed :])
        assert parse_variogram(str(parsed)) == parsed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.1 nugget + 0.9 sperical(50)", "character 18.*spherical"),
        ("0,1 nugget", "character 2.*not a comma"),
        ("1 sph(50", "character 9.*the end"),
        ("1 sph(0)", "character 3.*above zero"),
        ("1 sph(5, smoothness=2)", "character 10.*azimuth"),
        ("1 sph(5) 1 nug", "character 10"),
        ("-1 sph(5)", "zero or more"),
        ("[1, 2; 2, 1] sph(5)", "positive semi-definite"),
        ("[1, 0; 0, 1] nug + 1 sph(5)", "every sill as a matrix"),
        ("[1, 0; 0] sph(5)", "square"),
    ],
)
def test_bad_text_is_refused_with_the_place(text, words):
    with pytest.raises(InputError, match=words):
        parse_variogram(text)


@pytest.mark.parametrize(
    ("shape", "correlation"),
    [
        ("sph(10)", 1 - 0.75 + 0.0625),
        ("exp(10)", np.exp(-1.5)),
        ("gau(10)", np.exp(-0.75)),
        ("cubic(10)", 1 - 7 / 4 + 35 / 32 - 7 / 64 + 3 / 512),
        ("matern(10, smoothness=0.5)", np.exp(-1.5)),
    ],
)
def test_the_shapes_at_half_their_range(shape, correlation):
    assert parse_variogram(f"0.5 nug + 2 {shape}").semivariance([[3, 4], [0, 0]]) == pytest.approx(
        [2.5 - 2 * correlation, 0]
    )


@pytest.mark.parametrize("smoothness", [1.5, 2.5])
def test_matern_has_a_practical_range_and_its_closed_forms_match_bessel(smoothness):
    closed, general = (parse_variogram(f"1 matern(10, smoothness={nu})") for nu in (smoothness, smoothness + 1e-9))
    offsets = np.column_stack([np.arange(1, 11), np.zeros(10)])
    assert closed.semivariance(offsets) == pytest.approx(general.semivariance(offsets), abs=1e-7)
    assert closed.semivariance([10, 0]) == pytest.approx(1 - np.exp(-3))


def test_angles_agree_with_gstat(shared):
    table = np.loadtxt(shared / "gslib" / "angles_gstat.csv", delimiter=",", skiprows=1)
    model = parse_variogram("1 spherical(100, 50, 25, azimuth=30, dip=20, plunge=10)")
    assert model.semivariance(table[:, :3]) == pytest.approx(table[:, 3], abs=1e-8)
    assert 1 - Covariance.of(model, 3).between(np.zeros((1, 3)), table[:, :3])[0] == pytest.approx(
        table[:, 3], abs=1e-8
    )


def test_a_dipping_model_in_2d_is_its_horizontal_section():
    model, offsets = (
        parse_variogram("1 exp(100, 50, 25, azimuth=30, dip=20, plunge=10)"),
        np.random.default_rng(0).normal(0, 30, (9, 2)),
    )
    assert model.semivariance(offsets) == pytest.approx(model.semivariance(np.pad(offsets, ((0, 0), (0, 1)))))


def test_the_fit_turns_its_ellipsoid_into_the_right_angles():
    from scipy.linalg import expm

    flat, along, across, east, north = -1.2, 0.3, -0.5, 0.2, -0.4
    part = (
        Family(("spherical",), 3, 1, 100, rotated=True)
        .member(np.array([0, 0, flat, along, across, east, north]))
        .structures[0]
    )
    wanted = expm(-2 * np.array([[-along, across, east], [across, along, north], [east, north, flat]]))
    assert part.metric(3) @ part.metric(3).T == pytest.approx(wanted)


def test_a_coregionalization_needs_a_matrix_for_each_structure():
    with pytest.raises(condsim.InputError, match="2 matrices of sills for 1 structures"):
        condsim.Coregionalization([[0]], [[[1]], [[2]]], [condsim.Structure("spherical", 1, (5,))])
