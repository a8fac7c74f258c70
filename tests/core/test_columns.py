import numpy as np
import pytest

from condsim import Feedback, InputError
from condsim.core.data.columns import read_numbers, warn_of_codes

NAN = np.nan


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        (
            [" 1.5 ", "2e3", "\N{MINUS SIGN}4", 7, None, "", "NA", "n/a", NAN, np.inf],
            [1.5, 2000, -4, 7, NAN, NAN, NAN, NAN, NAN, NAN],
        ),
        (["1,5", "1,234", "1 234,5", "1.234,5", "2.500"], [1.5, 1.234, 1234.5, 1234.5, 2500]),
        (["1.5", "1,234", "1,234,567.8"], [1.5, 1234, 1234567.8]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1.234", "12"], [1.234, 12]),
        (["1.5", "2,25"], [1.5, 2.25]),
        (["< 0,5", ">10", "trace", "3"], [0.25, 10, NAN, 3]),
    ],
)
def test_text_is_read_as_people_write_it(cells, wanted):
    assert read_numbers(cells, "zinc", Feedback()) == pytest.approx(wanted, nan_ok=True)


@pytest.mark.parametrize(("rule", "wanted"), [("half", 0.25), ("limit", 0.5), ("zero", 0), ("omit", NAN)])
def test_the_rule_for_values_below_a_limit_is_stated(rule, wanted):
    feedback = Feedback()
    assert read_numbers(["<0.5", "2"], "zinc", feedback, below_limit=rule) == pytest.approx([wanted, 2], nan_ok=True)
    assert "1 values below a detection limit" in feedback.notes[1]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["1,234", "12"], "'1,234'.*ambiguous"),
        (["1.022", "640"], "ambiguous"),
        (["1,5", "2.5", "1,234"], "ambiguous"),
        (["clay", "sand"], "not numbers"),
    ],
)
def test_what_cannot_be_read_is_refused(cells, words):
    with pytest.raises(InputError, match=words):
        read_numbers(cells, "zinc", Feedback())


@pytest.mark.parametrize("code", [-9999, 1e31])
def test_a_code_for_missing_can_be_declared_and_a_likely_one_draws_a_warning(code):
    cells, feedback = [1.0, 2.0, 5.0, float(np.float32(code))], Feedback()
    assert read_numbers(cells, "zinc", feedback, nodata=code) == pytest.approx([1, 2, 5, NAN], nan_ok=True)
    warn_of_codes(np.array([1.0, 5000, 9999]), "zinc", feedback)
    assert not feedback.warnings
    warn_of_codes(np.array(cells), "zinc", feedback)
    assert "NODATA_VALUE" in feedback.warnings[0]
