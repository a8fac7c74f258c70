"""Values as laboratories write them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from condsim import Feedback, InputError
from condsim.core.data.suitability.suspects import look_like_classes, warn_of_suspects
from condsim.core.data.tables.columns import Column, Rules, read_numbers
from condsim.core.data.tables.coordinates.angles import parse_angle
from condsim.core.data.tables.numerals import tidy_text
from condsim.core.data.tables.results.measured import read_measured
from condsim.core.variogram.text import warn_of_commas

NAN = np.nan


def measured(cells, flags=None, marks="", unit="", **rules):
    feedback = Feedback()
    found = read_measured(Column("zinc", cells, unit, marks), Rules(**rules), feedback, flags and Column("q", flags))
    return found.values.tolist(), found.sides.tolist(), " ".join(feedback.warnings)


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        ([" 1.5 ", "2e3", "\N{MINUS SIGN}4", 7, None, "", "NA", NAN, np.inf], [1.5, 2000, -4, 7, *[NAN] * 5]),
        (["1,5", "1,234", "1 234,5", "1.234,5", "2.500"], [1.5, 1.234, 1234.5, 1234.5, 2500]),
        (["1.5", "1,234", "1,234,567.8", "1'234"], [1.5, 1234, 1234567.8, 1234]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1.234", "12"], [1.234, 12]),
        (["1.5", "2,25"], [1.5, 2.25]),
        (["< 0,5", ">10", "trace", "3", "ND"], [0.25, 10, NAN, 3, NAN]),
        (["51 27 05.12", "1-2", "B12", "1.2.2024", "3 4", "5"], [*[NAN] * 5, 5]),
    ],
)
def test_text_is_read_as_people_write_it(cells, wanted):
    assert read_numbers(Column("zinc", cells), Feedback()) == pytest.approx(wanted, nan_ok=True)


@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_non_detects_and_flags(case):
    unstated = ["ND", "n.d.", "N/D", "BDL", "<LOQ", "< LOD", "not detected", "non-detect", "U", "<"]
    stated = ["30 U", "30U", "30 UJ", "<30", "< 30,0", "≤30", "ND<30", "ND (30)", "<30 U", "U 30", "<LOQ (30)"]
    kept = ["12 J", "12J", "12 j+", "12 B", "12*", "~12"]
    values, sides, warned = measured(list(map(case, [*unstated, *stated, *kept, ">99"])))
    assert values == [12] * 10 + [30] * 11 + [12] * 6 + [99]
    assert sides == [-1] * 21 + [0] * 6 + [1]
    assert "lowest detected value, 12" in warned
    assert measured(["ND", "3"], detection_limit=0.5) == ([0.5, 3], [-1, 0], "")


def test_flags_in_a_column_of_their_own():
    values, sides, warned = measured([30, None, 0, 5, 6, 7, 8, 9], ["U", "nd", "<", "J", None, "R", ">", "Q7"])
    assert values == pytest.approx([30, 5, 5, 5, 6, NAN, 8, 9], nan_ok=True)
    assert sides == [-1, -1, -1, 0, 0, 0, 1, 0]
    assert "'R' for rejected" in warned
    assert "'Q7'" in warned
    with pytest.raises(InputError, match="detected or not"):
        measured([1, 2], ["Y", "N"])


def test_codes():
    values, sides, warned = measured(
        ["-99", -999.0, "ND", "ns", "-15", "4"], missing=("-99", -999, "nd", "NS"), negative_limits=True
    )
    assert (values, sides, warned) == (pytest.approx([NAN, NAN, NAN, NAN, 15, 4], nan_ok=True), [0, 0, 0, 0, -1, 0], "")


@pytest.mark.parametrize("text", ["NA", "-", "n/a", "lost", "12 R", "1e999", "#DIV/0!"])
def test_text_that_is_dropped_is_quoted(text):
    assert f"'{text}'" in measured([text, "3"])[2]


def test_units():
    assert measured(["10.5 %", "3%", "<1 %", "0"])[0] == [10.5, 3, 1, 0]
    assert measured(["1 ppm", "2 mg/kg", "3 µg/g J", "4"], unit="PPM")[0] == [1, 2, 3, 4]
    assert measured(["1 mg/kg", "2 µg/kg", "3 ppm", "0.1 %"])[0] == [1, 0.002, 3, 1000]
    for cells in (["1 mg/kg", "2 mg/L"], ["300", "1.2%"], [300, "1.2 %"]):
        with pytest.raises(InputError, match="mixes units"):
            measured(cells)


@pytest.mark.parametrize(("rule", "wanted"), [("half", 0.25), ("limit", 0.5), ("zero", 0), ("omit", NAN)])
def test_the_rules_for_values_below_a_limit(rule, wanted):
    assert measured(["<0.5", "2"], below_limit=rule)[:2] == (pytest.approx([wanted, 2], nan_ok=True), [0, 0])


def test_the_rest_of_the_table_settles_a_comma():
    assert measured(["1,022", "640"], marks=".")[0] == [1022, 640]
    assert measured(["1,022", "2,500"], marks=",")[0] == [1.022, 2.5]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["1,234", "12"], "'1,234'.*ambiguous"),
        (["1.022", "640"], "ambiguous"),
        (["1,5", "2.5", "1,234"], "ambiguous"),
        (["clay", "sand"], "not numbers"),
        (["ND", "<5"], "DETECTION_LIMIT"),
    ],
)
def test_what_cannot_be_read_is_refused(cells, words):
    with pytest.raises(InputError, match=words):
        measured(cells)


@settings(derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(1, 10**9), st.sampled_from(["{}", "<{}", "< {}", "{} U", "{} J", ">{}"])), min_size=1
    ),
    st.sampled_from([("", "."), (",", "."), (".", ","), (" ", ","), ("'", "."), ("\N{NO-BREAK SPACE}", ",")]),
    st.sampled_from(["", " %", " mg/kg"]),
)
def test_any_column_reads_back(entries, marks, unit):
    spelled = str.maketrans({",": marks[0], ".": marks[1]})
    values, sides, _ = measured(
        [form.format(f"{count / 100:,.2f}".translate(spelled) + unit) for count, form in entries]
    )
    assert values == [count / 100 for count, _ in entries]
    assert sides == [("<" in form or "U" in form) * -1 + (">" in form) for _, form in entries]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text("0123456789.,<>-+e %'NDUJ()", max_size=8), min_size=1))
def test_no_text_is_dropped_in_silence(cells):
    try:
        values, _, warned = measured(cells)
    except InputError:
        return
    assert ("left out" in warned) == any(cell.strip() and np.isnan(value) for cell, value in zip(cells, values))


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("51°27'05.4\"", 51.4515),
        ("51 27 05,4 N", 51.4515),
        ("S 51:27:05.4", -51.4515),
        ("-0 30 00", -0.5),
        ("3° 30.6' W", -3.51),
        ("3.25°E", 3.25),
        ("5 700 657.1", None),
        ("51 72 05", None),
    ],
)
def test_angles(text, wanted):
    found = parse_angle(tidy_text(text))
    assert (found and found[0]) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ([], []),
        ([-99, -99, -999], ["are -999, which", "are -99, which"]),
        ([np.float32(1e31)], ["code for missing"]),
        ([-15, -15], ["below 15"]),
        ([50_000], ["50000 lie far"]),
        ([999], []),
    ],
)
def test_values_that_are_probably_not_measured(more, words):
    feedback = Feedback()
    warn_of_suspects(np.append(np.geomspace(16, 600, 80), more), "zinc", feedback)
    assert len(feedback.warnings) == len(words)
    assert all(part in warning for part, warning in zip(words, feedback.warnings))


def test_values_about_zero_and_whole_heights_are_not_suspected():
    feedback, generator = Feedback(), np.random.default_rng(0)
    for values in (generator.normal(2, 1, 80), generator.integers(-2, 9, 80) * 1.0):
        warn_of_suspects(values, "temperature", feedback)
    assert feedback.warnings == []
    slope = np.indices((60, 60)).sum(axis=0) // 3 * 1.0
    assert not look_like_classes(slope)
    assert look_like_classes(generator.permutation(99)[slope.astype(int)] * 1.0)


@pytest.mark.parametrize(
    ("text", "doubtful"),
    [
        ("sph(400,5)", True),
        ("sph(1,200)", True),
        ("sph(400,5, azimuth=30)", True),
        ("sph(400, 5)", False),
        ("sph(400,200)", False),
        ("sph(400,400,5)", False),
    ],
)
def test_a_comma_between_ranges(text, doubtful):
    feedback = Feedback()
    warn_of_commas(f"1 {text}", feedback)
    assert bool(feedback.warnings) == doubtful
