"""`prepare_samples`: its result, its files and its report."""

import csv
import re

import numpy as np
import pytest

import condsim

HEADER = "Location,Easting,Northing,Sample type,Analyte,Result,Unit"
ROWS = [
    "007,100,200,Normal,Lead,25,mg/kg",
    "=A1,140,210,Normal,Lead,<4,mg/kg",
    "P3,120,260,Normal,Lead,10,mg/kg",
    "P3,120,260,Duplicate,Lead,<4,mg/kg",
    "P4,160,240,Normal,Lead,>900,mg/kg",
    "P4,160,240,Normal,Zinc,50,mg/kg",
]


def save(folder, rows, header=HEADER):
    path = folder / "results.csv"
    path.write_text("\n".join([header, *rows]), encoding="utf-8")
    return path


def by_location(prepared, column):
    return [column[prepared.locations.index(name)] for name in ("007", "=A1", "P3", "P4")]


def test_the_samples_of_one_substance(tmp_path):
    prepared = condsim.prepare_samples(save(tmp_path, ROWS))
    lead = prepared.samples("lead")
    assert (lead.name, lead.unit) == ("Lead", "mg/kg")
    # The mean of 10 and of something from 0 to 4 lies from 5 to 7.
    assert by_location(prepared, lead.values) == [25, 4, 7, 900]
    assert by_location(prepared, lead.censored) == [0, -1, -1, 1]
    np.testing.assert_array_equal(by_location(prepared, lead.spans), [np.nan, np.nan, 2, np.nan])
    np.testing.assert_array_equal(by_location(prepared, prepared.samples("Zinc").values), [np.nan] * 3 + [50])
    assert prepared.samples("Lead", z=np.arange(4)).coordinates[:, 2].tolist() == [0, 1, 2, 3]
    with pytest.raises(condsim.InputError, match="Lead; Zinc"):
        prepared.samples("Tin")


def test_the_files_read_back(tmp_path):
    files = {"output": tmp_path / "samples.csv", "ledger": tmp_path / "ledger.csv"}
    prepared = condsim.prepare_samples(save(tmp_path, ROWS), **files)
    again, lead = condsim.read_samples(files["output"], "Lead"), prepared.samples("Lead")
    for name in ("coordinates", "values", "censored", "spans", "unit"):
        np.testing.assert_array_equal(getattr(again, name), getattr(lead, name))
    with open(files["ledger"], encoding="utf-8-sig", newline="") as file:
        ledger = list(csv.DictReader(file))
    assert [(row["row"], row["Location"]) for row in ledger[:2]] == [("2", "007"), ("3", "'=A1")]
    assert len(ledger) == sum(prepared.counts.values()) == len(ROWS)


def test_a_cancelled_run_changes_no_file(tmp_path):
    path, output = save(tmp_path, ROWS), tmp_path / "samples.csv"
    output.write_text("earlier")
    feedback = condsim.Feedback(is_cancelled=lambda: len(list(tmp_path.glob("*.partial"))) == 2)
    with pytest.raises(condsim.Cancelled):
        condsim.prepare_samples(path, output=output, ledger=tmp_path / "ledger.csv", feedback=feedback)
    assert output.read_text() == "earlier"
    assert sorted(tmp_path.iterdir()) == [path, output]


def test_outputs_are_checked_first(tmp_path):
    path = save(tmp_path, ROWS)
    with pytest.raises(condsim.InputError, match="would overwrite"):
        condsim.prepare_samples(path, ledger=path)
    with pytest.raises(condsim.InputError, match=r"ends in \.csv"):
        condsim.prepare_samples(path, output=tmp_path / "samples.gpkg")


def test_degrees_need_a_crs_to_be_samples(tmp_path):
    path = save(tmp_path, ["A,9,0,3", "B,9.1,0.1,4"], "Well,Longitude,Latitude,Nitrate")
    prepared = condsim.prepare_samples(path, output=tmp_path / "samples.csv")
    assert (tmp_path / "samples.csv").read_text(encoding="utf-8-sig").startswith("location,longitude,latitude,")
    with pytest.raises(condsim.InputError, match="projected `crs`"):
        prepared.samples("Nitrate")
    nitrate = condsim.prepare_samples(path, crs="EPSG:32632").samples("Nitrate")
    assert nitrate.coordinates[0] == pytest.approx(
        [500_000, 0], abs=1e-3
    )  # where the zone's meridian meets the equator


@pytest.mark.parametrize(("pairs", "words"), [(3, "too few"), (300, "RELATIVE_ERROR=")])
def test_duplicates_suggest_the_relative_error(tmp_path, pairs, words):
    generator = np.random.default_rng(1)
    rows = [
        f"P{number},{1000 + number % 20},{2000 + number // 20},{kind},Lead,{truth * generator.lognormal(0, 0.2)},mg/kg"
        for number, truth in enumerate(generator.lognormal(4, 1, pairs))
        for kind in ("Normal", "Duplicate")
    ]
    condsim.prepare_samples(save(tmp_path, rows), report=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert words in page
    suggested = [float(text) for text in re.findall(r"RELATIVE_ERROR=(\d+)", page)]
    assert suggested == pytest.approx([20] * (pairs > 3), abs=2.5)  # three standard errors of 20 / √600


def test_a_rule_without_effect_is_warned_of(tmp_path):
    warnings = []
    path = save(tmp_path, [*ROWS, "P5,110,250,Normal,Lead,ND,mg/kg"])
    feedback = condsim.Feedback(on_warning=warnings.append)
    condsim.prepare_samples(path, detection_limit=3, negative_limits=True, feedback=feedback)
    assert [text.split()[0] for text in warnings if "no effect" in text] == ["NEGATIVE_LIMITS"]
