"""A table that is given straight to an algorithm: the columns beside the value, and rows that must not be merged."""

import numpy as np
import pytest

from condsim import Feedback, InputError, Samples, read_samples
from condsim.core.data.samples import clean_samples
from condsim.core.data.tables.units import conversion_factor

TRUE = np.round(np.exp(np.linspace(0.3, 3.6, 24))[np.arange(24) * 7 % 24], 2)
LIMIT = 5.0
HIDDEN = TRUE < LIMIT
SHOWN = np.maximum(TRUE, LIMIT)
OTHER = 100 + np.arange(24) * 3.7


@pytest.fixture
def read(tmp_path):
    """Write the columns beside x and y, and read one. The messages are kept on the function."""

    def read(field, columns, places=range(24), **options):
        names, cells = zip(*(columns.items() if isinstance(columns, dict) else columns))
        cells = [np.broadcast_to(np.array(column, dtype=object), len(places)) for column in cells]
        rows = [[place * 10, place % 5, *row] for place, row in zip(places, zip(*cells))]
        text = "\n".join(",".join(map(str, row)) for row in [["x", "y", *names], *rows])
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        feedback = Feedback.for_run(None)
        samples = read_samples(tmp_path / "a.csv", field, feedback=feedback, **options)
        read.warnings, read.notes = " ".join(feedback.warnings), " ".join(feedback.notes)
        return samples

    return read


def where(hidden, otherwise):
    return [hidden if is_hidden else other for is_hidden, other in zip(HIDDEN, np.broadcast_to(otherwise, 24).tolist())]


def assert_censored(samples):
    assert samples.values.tolist() == SHOWN.tolist()
    assert samples.censored.tolist() == (-1 * HIDDEN).tolist()


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("µg/kg", "mg/kg", 1e-3),
        ("UG/KG", "ppm", 1e-3),
        ("Âµg/l", "mg/L", 1e-3),
        ("mg kg-1", "g/t", 1),
        ("%", "mg/kg TS", 1e4),
        ("ng/g dry wt", "mg/kg ds", 1e-3),
        ("oz/t", "g/t", 34.2857),
        ("mg/m³", "µg/l", 1),
        ("Mg/m3", "g/cm3", 1),
        ("mS/m", "µS/cm", 10),
        ("ug/l as N", "mg/l as N", 1e-3),
        ("ft", "m", 0.3048),
        ("mg/L", "mg/kg", None),
        ("ppm", "mg/L", None),
        ("mg/kg wet", "mg/kg dry", None),
        ("mg/l as N", "mg/l as NO3", None),
        ("mmol/l", "mg/l", None),
    ],
)
def test_units_of_one_kind_convert(source, target, factor):
    assert conversion_factor(source, target) == (factor and pytest.approx(factor, rel=1e-5))


@pytest.mark.parametrize("name", ["result_unit", "ResultMeasure/MeasureUnitCode", "Einheit", "v_unit", "anything"])
def test_a_column_of_units_converts_values_and_errors(read, name):
    micro = np.arange(24) % 4 == 0
    scale = np.where(micro, 1000, 1)
    columns = {"v": np.round(TRUE * scale, 2), "sd": 0.5 * scale, name: np.where(micro, "ug/kg", "mg/kg")}
    samples = read("v", columns, errors="sd")
    assert (samples.values.tolist(), samples.errors.tolist(), samples.unit) == (TRUE.tolist(), [0.5] * 24, "mg/kg")
    assert "6 values are converted to mg/kg" in read.warnings


def test_a_column_of_units_serves_each_value_that_it_fits(read):
    micro = np.arange(24) % 4 == 0
    scale, units = np.where(micro, 1000, 1), np.where(micro, "ug/kg", "mg/kg")
    columns = {"v": np.round(TRUE * scale, 2), "Zn": np.round(OTHER * scale, 2), "moisture": OTHER, "Units": units}
    for name, wanted in {"v": TRUE, "Zn": OTHER, "moisture": OTHER}.items():
        assert read(name, columns).values == pytest.approx(wanted)
    assert read("v", {**columns, "sd": 2, "sd_unit": "mg/kg"}, errors="sd").errors.tolist() == [2] * 24
    with pytest.raises(InputError, match="rename it to 'v_unit'"):
        read("v", {**columns, "v": OTHER * np.where(micro, 30, 1)})


def test_errors_may_state_their_unit_in_their_cells(read):
    assert read("v (mg/kg)", {"v (mg/kg)": TRUE, "sd": "100 ug/kg"}, errors="sd").errors == pytest.approx(0.1)
    mixed = [f"{value * 1000:g} ug/kg" if row == 3 else f"{value} mg/kg" for row, value in enumerate(TRUE)]
    assert read("v", {"v": mixed, "sd": "0.1 mg/kg"}, errors="sd").errors == pytest.approx(0.1)
    with pytest.raises(InputError, match="ERROR_FIELD is in mg/l"):
        read("v (mg/kg)", {"v (mg/kg)": TRUE, "sd": "1 mg/L"}, errors="sd")


def test_classes_have_no_errors(read):
    read("soil", {"soil": ["sand", "clay"] * 12, "sd": 1}, classes=True, errors="sd")
    assert "errors has no effect" in read.warnings


def test_units_of_two_kinds_are_never_mixed(read):
    with pytest.raises(InputError, match="mixes units: 'mg/kg' and 'mg/L'"):
        read("v", {"v": TRUE, "unit": ["mg/L", *["mg/kg"] * 23]})
    samples = read("v", {"v": TRUE, "unit": ["", "ug/kg", *["mg/kg"] * 22]})
    assert np.isnan(samples.values[0])
    assert "1 values that state none are left out" in read.warnings
    with pytest.raises(InputError, match="ERROR_FIELD is in ppb"):
        read("v", {"v (mg/kg)": TRUE, "sd_ppb": 1}, errors="sd_ppb")


@pytest.mark.parametrize(
    "columns",
    [
        {"v": where("", TRUE), "detect_flag": where("N", "Y"), "mdl": 1, "reporting_detection_limit": LIMIT},
        {"v": where("", TRUE), "ResultDetectionConditionText": where("Not Detected", ""), "LOR": LIMIT},
        {"v": where("ND", TRUE), "RL": LIMIT},
        {"v": where(0, TRUE), "v_LOQ": LIMIT},
        {"v": where(2.5, TRUE), "qualifier": where("U", ""), "LOQ": LIMIT},
        {"v": where("<LOD", TRUE), "LOQ": 15, "LOD": LIMIT},
        {
            "v": where("", TRUE),
            "unit": where("", "ug/l"),
            "nd": where("TRUE", "FALSE"),
            "EQL": 0.005,
            "EQL_Units": "mg/l",
        },
        {"LETTER": where("<", ""), "v": SHOWN},
        {"v": SHOWN, "code": where("U", "")},
        {"v": SHOWN, "censored": where(1, 0)},
        {"v": SHOWN, "D_v": where(0, 1), "Zn": OTHER},
        {"v": SHOWN, "vCen": where("TRUE", "FALSE"), "Zn": OTHER},
        {"v": where("", TRUE), "lab_qualif": where("U", ""), "method_det": 1, "reporting_": LIMIT, "result_typ": "TRG"},
        {"v_Q": ["<" if row < 4 else "N" for row in range(24)] * HIDDEN.astype(object), "v": SHOWN},
        {"Zn": OTHER, "Zn_flag": "", "v": SHOWN, "v_flag": where("UJ", "J")},
        {"v": SHOWN, "height": OTHER, "flag": where("U", "")},
        [("Q", where("<", "")), ("v", SHOWN), ("Q", ""), ("Zn", OTHER)],
        [("Zn", OTHER), ("Q", ""), ("v", SHOWN), ("Q_1", where("U", ""))],
    ],
)
def test_non_detects_are_found_without_being_named(read, columns):
    assert_censored(read("v", columns))
    assert "is read with" in read.notes


@pytest.mark.parametrize(
    "columns",
    [
        {"Zn": SHOWN, "Zn_flag": where("U", ""), "v": OTHER},
        {"Zn": SHOWN, "v": OTHER, "flag": where("U", "")},
        {"v": OTHER, "landuse": ["U", "Ah", "Fw"] * 8},
        {"v": OTHER, "unit": ["Clay", "Till"] * 12},
        {"v": OTHER, "flag": [0, 1] * 12, "type": ["MS", "SD"] * 12},
        {"v": OTHER, "Q": TRUE, "U": SHOWN, "year": [2020, 2021] * 12},
        {"v": OTHER, "soil": ["U", "B", "E"] * 8},
        {"v": OTHER, "Hg": "ND", "Asbestos": ["ND", "ND", "Detected"] * 8, "Cd": ["ND"] * 22 + [1.5, 2]},
        {"v": OTHER, "geology": ["Tr", "J", "P"] * 8, "remarks": ["< 5 m from road", ""] * 12, "operator": "LT"},
        {"v": OTHER, "unit": ["UM", "M"] * 12, "LC": [1, 2, 3] * 8},
        {"v": OTHER, "unit": ["Qal", "Tm", "Kg"] * 8, "type": ["Blanket bog", "Recovery well"] * 12},
        {"site": ["Rio Blanco", "Spike Island"] * 12, "sample_type": ["SD", "SS"] * 12, "v": OTHER},
        {"original": [2000, 2] * 12, "v (mg/kg)": OTHER, "unit": ["ug/kg", "mg/kg"] * 12},
        {"v (mg/kg)": OTHER, "unit": ["ug/kg", "mg/kg"] * 12},
        {"v": OTHER, "height": [328, 100] * 12, "unit": ["ft", "m"] * 12},
    ],
)
def test_other_columns_leave_the_value_alone(read, columns):
    samples = read("v", columns)
    assert (samples.values, samples.censored, read.warnings) == (pytest.approx(OTHER), None, "")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"v": TRUE, "code": where("U", "")}, "give it as QUALIFIER_FIELD"),
        ({"v": SHOWN, "v_LOD_flag": where(1, 0)}, "give it as QUALIFIER_FIELD"),
        ({"v": SHOWN, "v_flag": where(1, 0)}, "give it as QUALIFIER_FIELD"),
        ({"v": SHOWN, "LOQ": LIMIT}, "equal their detection limit"),
        ({"v": where("", TRUE), "LOQ": LIMIT}, "neither a value nor a flag"),
        ({"v": where("(2.5)", TRUE)}, "in brackets"),
    ],
)
def test_what_may_be_non_detects_is_warned_of(read, columns, words):
    assert read("v", columns).censored is None
    assert words in read.warnings


@pytest.mark.parametrize("word", ["tr", "Trace", "T"])
def test_a_trace_lies_below_the_least_reading(read, word):
    samples = read("rain", {"rain": where(word, TRUE)})
    assert samples.values.tolist() == np.where(HIDDEN, 0.01, TRUE).tolist()
    assert samples.censored.tolist() == (-1 * HIDDEN).tolist()


def test_full_width_digits_and_brackets(read):
    wide = {ord(plain): ord(plain) + 0xFEE0 for plain in "0123456789.<()"}
    samples = read("v", {"v(mg/kg)".translate(wide): [str(cell).translate(wide) for cell in where("<5", TRUE)]})
    assert_censored(samples)
    assert samples.unit == "mg/kg"


@pytest.mark.parametrize(
    ("name", "words"), [("chemical_name", ["Lead", "Zinc"]), ("Matrix", ["Soil", "Leachate"]), ("fraction", ["T", "D"])]
)
def test_results_of_several_things_at_one_place_are_refused(read, name, words):
    with pytest.raises(InputError, match=f"differ in '{name}'.*Prepare samples"):
        read("result", {name: words * 12, "result": TRUE}, places=np.arange(24) // 2)
    heights = read("height", {name: words * 12, "height": OTHER[np.arange(24) // 2]}, places=np.arange(24) // 2)
    assert len(heights) == 24


def test_results_of_several_things_at_different_places(read):
    with pytest.raises(InputError, match="differ in 'analyte'"):
        read("result", {"analyte": ["Lead", "Zinc"] * 12, "result": TRUE})
    read("v", {"matrix": ["Soil", "Sediment"] * 12, "v": TRUE})
    assert "all go into one map" in read.warnings


def test_rows_of_quality_control_are_left_out(read):
    kinds = ["MS", "Trip Blank", "Field_D", *["Normal"] * 21]
    samples = read("v", {"Sample_Type": kinds, "v": TRUE, "unit": ["mg/kg", "mg/L", *["mg/kg"] * 22]})
    assert samples.values.tolist() == pytest.approx([np.nan, np.nan, *TRUE[2:]], nan_ok=True)
    assert "2 rows are of quality control" in read.warnings


def test_several_dates_at_a_place_are_warned_of(read):
    dates = ["2024-01-15", "2024-07-15"] * 12
    read("v", {"date": dates, "v": TRUE})
    assert read.warnings == ""
    read("v", {"date": dates, "v": TRUE}, places=np.arange(24) // 2)
    assert "several dates in 'date' at 12 places" in read.warnings


@pytest.mark.parametrize(
    ("results", "low", "high"),
    [
        (["12", "<5"], 6, 8.5),
        (["12", *["<5"] * 7], 1.5, 5.875),
        (["4", "<5", "<5", "<5"], 1, 4.75),
        (["3", "<5"], 3, 3),
        (["3", "<100", "<100"], 3, 3),
        (["<5", "<1"], -np.inf, 1),
        ([">10", "15"], 15, 15),
        ([">10", "4"], 7, np.inf),
        ([">5", "<8"], 5, 8),
        ([">10", "<2"], 5, np.inf),
    ],
)
def test_limits_count_in_the_mean_of_their_place_unless_they_agree(results, low, high):
    values = [float(text.lstrip("<>")) for text in (*results, "1")]
    sides = [(">" in text) - ("<" in text) for text in (*results, "1")]
    merged = clean_samples(Samples([[0, 0]] * len(results) + [[9, 9]], values, censored=sides), 2, Feedback())
    value, side = merged.values[0], merged.censored[0]
    span = np.inf if merged.spans is None or np.isnan(merged.spans[0]) else merged.spans[0]
    assert (value - span if side < 0 else value, value + span if side > 0 else value) == pytest.approx((low, high))
