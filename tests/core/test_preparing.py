"""How `prepare_samples` judges columns and rows. Each table is small enough to work out by hand."""

import csv
import datetime

import numpy as np
import pytest
from workbooks import xlsx

from condsim import Feedback, InputError, prepare_samples
from condsim.core.data.tables.dates import day_of

PLACES = "Location,Easting,Northing,Elevation\nA1,1000,2000,10\nA2,1040,2010,11\nA3,1080,2050,12\n"


@pytest.fixture
def prepare(tmp_path):
    """Prepare a table that is given as its lines. The messages and the ledger are kept on the function."""

    def prepare(*lines, places=PLACES, **options):
        (tmp_path / "results.csv").write_text("\n".join(lines), encoding="utf-8")
        (tmp_path / "places.csv").write_text(places or "", encoding="utf-8")
        feedback, locations = Feedback.for_run(None), places and tmp_path / "places.csv"
        site = prepare_samples(
            tmp_path / "results.csv", locations=locations, ledger=tmp_path / "ledger.csv", feedback=feedback, **options
        )
        with open(tmp_path / "ledger.csv", encoding="utf-8-sig", newline="") as file:
            ledger = list(csv.DictReader(file))
        assert [int(row["row"]) for row in ledger] == list(range(2, len(lines) + 1))
        assert sum(site.counts.values()) == len(lines) - 1
        prepare.warnings, prepare.fates = " ".join(feedback.warnings), [row["fate"] for row in ledger]
        prepare.reasons = [row["reason"] for row in ledger]
        return site

    return prepare


def shown(site, name):
    """Each point's result as a laboratory would write it."""
    samples = site.samples(name)
    sides = np.zeros(len(samples)) if samples.censored is None else samples.censored
    signs = {-1: "<", 0: "", 1: ">"}
    return ["" if np.isnan(value) else f"{signs[side]}{value:g}" for value, side in zip(samples.values, sides)]


def test_each_row_gets_its_fate_and_reason(prepare):
    site = prepare(
        "Location,Type,Matrix,Analyte,Result,Flag,Unit,Reportable",
        "A1,Normal,Soil,Lead,20,,mg/kg,Y",
        "A1,Duplicate,Soil,LEAD,30,,mg/kg,Y",
        "A1,Matrix spike,Soil,Lead,520,,mg/kg,Y",
        "A1,Normal,Leachate,Lead,0.2,,mg/kg,Y",
        "A2,Normal,Soil,Lead,4000,,ug/kg,Y",
        "A2,Normal,Soil,Lead,9,E,mg/kg,N",
        "A3,Normal,Soil,Lead,7,R,mg/kg,Y",
        "A3,Normal,Soil,Lead,lost,,mg/kg,Y",
        "A3,Normal,Soil,Lead,0.1,,mg/L,Y",
        "A3,Normal,Soil,Lead,2,U,mg/kg,Y",
        "B9,Normal,Soil,Lead,8,,mg/kg,Y",
    )
    assert (shown(site, "Lead"), site.unplaced, site.ground.tolist()) == (["25", "4", "<2"], ["B9"], [10, 11, 12])
    assert prepare.fates == ["merged"] * 2 + ["left out"] * 2 + ["converted", *["left out"] * 4, "used", "left out"]
    words = ["mean", "mean", "spike", "Leachate", "ug/kg", "reported", "rejected", "number", "mg/L", "", "no place"]
    assert all(word in reason for word, reason in zip(words, prepare.reasons))
    assert all(word in prepare.warnings for word in ("'B9'", "'lost'", "rejected", "'mg/L'"))


def test_a_row_of_a_wide_table_names_the_result_that_it_loses(prepare):
    site = prepare("Location,Pb (mg/kg),Cd_ppm,Cd_flag", "A1,20,0.4,U", "A2,broken,1.5,", "A3,,,")
    assert (shown(site, "Pb"), shown(site, "Cd"), site.units) == (
        ["20", ""],
        ["<0.4", "1.5"],
        {"Pb": "mg/kg", "Cd": "ppm"},
    )
    assert prepare.fates == ["used", "used", "left out"]
    assert "Pb is left out" in prepare.reasons[1]


def test_a_substance_that_is_never_detected_is_no_column_of_flags(prepare):
    site = prepare("Location,Pb,Hg", "A1,10,ND", "A2,20,ND", "A3,30,ND", detection_limit=0.1)
    assert (shown(site, "Pb"), shown(site, "Hg")) == (["10", "20", "30"], ["<0.1"] * 3)


def test_times_of_day_and_limits_of_several_days(prepare):
    lines = ["A1,2024-01-05 08:00,As,10", "A1,2024-01-05 17:00,As,20", "A2,2024-01-05,As,<2", "A2,2024-02-05,As,<6"]
    assert shown(prepare("Well,Date,Analyte,Result", *lines), "As") == ["15", "<4"]
    assert shown(prepare("Well,Date,Analyte,Result", *lines, repeats="latest"), "As") == ["20", "<6"]


SERIES = [
    "Well,Date,Analyte,Result",
    "A1,15/01/2024,As,12",
    "A1,02/03/2024,As,<5",
    "A2,15/01/2024,As,3",
    "A2,02/03/2024,As,9",
]


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ({}, ["<8.5", "6"]),
        ({"repeats": "highest"}, ["12", "9"]),
        ({"repeats": "latest"}, ["<5", "9"]),
        ({"date_to": datetime.date(2024, 3, 1)}, ["12", "3"]),
        ({"date_from": datetime.date(2024, 3, 2)}, ["<5", "9"]),
    ],
)
def test_several_dates(prepare, options, wanted):
    site = prepare(*SERIES, **options)
    assert shown(site, "As") == wanted
    assert ("several dates" in prepare.warnings) == (not options)
    assert options or site.samples("As").spans[0] == 2.5


def test_dates_of_both_orders_are_each_read_in_their_one_way(prepare):
    lines = ["X,Y,Date,Lead", "1,2,13/04/2025,3", "5,6,04/14/2025,4", "7,8,05/20/2025,5", "9,9,21/05/2025,6"]
    assert shown(prepare(*lines, places=None, date_from="2025-05-01"), "Lead") == ["5", "6"]
    with pytest.raises(InputError, match=r"'03/06/2025' may be.*DATE_ORDER"):
        prepare(*lines, "3,3,03/06/2025,7", places=None, date_from="2025-05-01")


@pytest.mark.parametrize("times", [("45719.75", "45719.25"), ("2025-03-03 6:00 p.m.", "2025-03-03 7:00 a.m.")])
def test_the_latest_result_of_a_day_is_found_by_its_time(prepare, times):
    lines = ["X,Y,Date,Lead", f"1,2,{times[0]},3", f"1,2,{times[1]},4"]
    assert shown(prepare(*lines, places=None, repeats="latest"), "Lead") == ["3"]


def test_columns_of_one_name_stay_apart(prepare):
    site = prepare("X,Y,Zn,Zn,Zn 2", "1,2,3,4,5", "6,7,8,9,10", places=None)
    assert sorted(site.samples(name).values[0] for name in site.units) == [3, 4, 5]


def test_the_ground_may_state_its_unit_in_its_cells(prepare):
    site = prepare("X,Y,Ground level,Lead", "1,2,100 ft,3", "5,6,200 ft,4", places=None)
    assert site.ground == pytest.approx([30.48, 60.96])


def test_dates_that_can_be_read_both_ways_are_refused_where_it_matters(prepare):
    lines = [line.replace("15/01", "04/01") for line in SERIES]
    assert shown(prepare(*lines, repeats="highest"), "As") == ["12", "9"]
    with pytest.raises(InputError, match=r"2024-01-04 or 2024-04-01.*DATE_ORDER"):
        prepare(*lines, repeats="latest")
    assert shown(prepare(*lines, repeats="latest", date_order="month first"), "As") == ["12", "3"]


@pytest.mark.parametrize(
    "cell",
    ["2025-03-04T10:30", "4 Mar 2025", "04-MAR-25", "March 4, 2025", "4.3.2025", "4 März 2025", "20250304", 45720.0],
)
def test_dates_as_they_are_written(cell):
    assert day_of(cell) == day_of(cell, month_first=True) == datetime.date(2025, 3, 4).toordinal()


@pytest.mark.parametrize(
    ("names", "cells", "ends"),
    [
        ("Depth", "0.5-1", (0.5, 1)),
        ("Depth", "50 - 100 cm", (0.5, 1)),
        ("Depth (ft)", "1 to 2", (0.3048, 0.6096)),
        ("Depth", "0.5", (0.5, 0.5)),
        ("start_depth,end_depth,depth_unit", "6,12,in", (0.1524, 0.3048)),
        ("From (cm),To", "50,100", (0.5, 1)),
        ("Van (cm-mv),Tot (cm-mv)", "50,100", (0.5, 1)),
        ("Top,Bottom", "-0.5,-1", (0.5, 1)),
    ],
)
def test_depths(prepare, names, cells, ends):
    site = prepare(f"Location,{names},Analyte,Result", f"A1,{cells},Pb,5", f"A2,{cells},Pb,7")
    assert (site.depth_from[0], site.depth_to[0]) == ends


def test_a_depth_that_has_become_a_date_is_not_guessed(prepare):
    site = prepare("Location,Depth,Analyte,Result", "A1,0-1,Pb,5", "A1,02-Jan,Pb,70", "A2,2-1,Pb,9")
    assert shown(site, "Pb") == ["5"]
    assert "2 results have a depth that cannot be read" in prepare.warnings


def test_fractions_stay_apart_and_substances_are_chosen_by_name_or_code(prepare):
    lines = [
        "Location,CAS,Analyte,Fraction,Result",
        "A1,7440-38-2,As,T,9",
        "A1,7440-38-2,As,D,4",
        "A1,7439-92-1,Pb,D,2",
    ]
    site = prepare(*lines)
    assert {name: shown(site, name) for name in site.units} == {"As": ["9"], "As (Dissolved)": ["4"], "Pb": ["2"]}
    assert list(prepare(*lines, substances=["as (dissolved)", "7439-92-1"]).units) == ["As (Dissolved)", "Pb"]
    with pytest.raises(InputError, match=r"'Zn'.*As; As \(Dissolved\); Pb"):
        prepare(*lines, substances=["Zn"])


def test_the_unit_and_the_matrix_can_be_chosen(prepare):
    lines = [
        "Location,Matrix,Analyte,Result,Unit",
        "A1,Soil,Pb,5,mg/kg",
        "A2,SO,Pb,7,mg/kg",
        "A1,Groundwater,Pb,2,ug/l",
    ]
    assert shown(prepare(*lines, unit="µg/kg"), "Pb") == ["5000", "7000"]
    assert shown(prepare(*lines, matrix="water", unit="mg/l"), "Pb") == ["0.002"]
    with pytest.raises(InputError, match="no result can be converted"):
        prepare(*lines, unit="mg/l")
    with pytest.raises(InputError, match="Choose one as MATRIX"):
        prepare(*lines[:2], lines[3])


def test_locations_meet_in_any_spelling_that_fits_only_one(prepare):
    places = "Name,x,y\nTP-01,10,20\nB1-1,30,40\nB11,50,60\n"
    site = prepare("Pit,Analyte,Result", "tp1,Pb,5", "TP 01,Cd,1", "B1/1,Pb,7", "B12,Pb,9", places=places)
    assert (site.locations, site.coordinates.tolist(), site.unplaced) == (
        ["TP-01", "B1-1"],
        [[10, 20], [30, 40]],
        ["B12"],
    )
    with pytest.raises(InputError, match="'B11' two places, in rows 4 and 5"):
        prepare("Pit,Analyte,Result", "B11,Pb,5", places=places + "B11,55,60\n")


def test_a_blind_duplicate_takes_the_place_of_its_parent(prepare):
    site = prepare(
        "sys_sample_code,parent_sample_code,sys_loc_code,start_depth,chemical_name,result_value",
        "S1,,A1,0.5,Pb,20",
        "DUP-1,S1,,,Pb,30",
        "S2,,A2,0.5,Pb,7",
    )
    assert (shown(site, "Pb"), prepare.warnings) == (["25", "7"], "")


def test_a_kind_that_is_not_known_is_never_averaged_in(prepare):
    site = prepare("Location,Sample type,Analyte,Result", "A1,N,Pb,20", "A1,XQ,Pb,520", "A2,N,Pb,7", "A3,XQ,Pb,9")
    assert shown(site, "Pb") == ["20", "7", "9"]
    assert "may be spikes" in prepare.warnings
    assert "count as samples of the ground" in prepare.warnings


@pytest.mark.parametrize(
    ("lines", "words", "cure", "wanted"),
    [
        (["Location,Analyte,Result,Value", "A1,Pb,5,8"], "'Result' and 'Value'", {"Value": "value"}, ["8"]),
        (["Location,Analyte,a,b", "A1,Pb,5,8"], "a, b.*COLUMNS", {"b": "value"}, ["8"]),
        (
            ["Location,Lag,Analyte,Result", "A1,Oben,Pb,50", "A1,Unten,Pb,5", "A2,Oben,Pb,70", "A2,Unten,Pb,6"],
            "rows 2, 3.*'Lag'.*COLUMNS",
            {"Lag": "none"},
            ["27.5", "38"],
        ),
    ],
)
def test_an_ambiguous_table_names_its_columns_and_the_cure(prepare, lines, words, cure, wanted):
    with pytest.raises(InputError, match=words):
        prepare(*lines)
    assert shown(prepare(*lines, columns=cure), "Pb") == wanted


def test_a_result_that_is_given_in_two_units_keeps_its_own(prepare):
    site = prepare(
        "SYS_LOC_CODE,CHEMICAL_NAME,REPORT_RESULT_TEXT,REPORT_RESULT_VALUE,REPORT_RESULT_UNIT,REPORT_RESULT_LIMIT,"
        "DETECT_FLAG,REPORTING_DETECTION_LIMIT,DETECTION_LIMIT_UNIT,RESULT_NUMERIC,RESULT_UNIT",
        "A1,Pb,0.008,0.008,mg/l,0.001,Y,1,ug/l,8,ug/l",
        "A2,Pb,< 0.001,0.0005,mg/l,0.001,N,1,ug/l,,ug/l",
    )
    assert (shown(site, "Pb"), site.units) == (["8", "<1"], {"Pb": "ug/l"})


def test_long_names_of_a_database_and_its_word_for_nothing(prepare):
    site = prepare(
        "Location_ID,Field_Collection_Upper_Depth,Field_Collection_Depth_Units,Parent_Sample,Result_Parameter_Name,"
        "Result_Value,Result_Data_Qualifier",
        "A1,6,in,NA,Pb,8,NA",
        "A2,NA,NA,NA,Pb,2,U",
        "A3,6,in,NA,Pb,9,REJ",
        places="sys_loc_code,x,y,surf_elev,elev_unit\nA1,10,20,100,ft\nA2,30,40,31,m\nA3,50,60,32,m\n",
    )
    assert (shown(site, "Pb"), site.depth_from[0], site.ground.tolist()) == (["8", "<2"], 0.1524, [30.48, 31])


def test_what_shares_a_name_is_told_apart(prepare):
    site = prepare(
        "Location,Sample ID,Sample type,CAS,Analyte,Result,Unit",
        "A1,S1,N,7440-47-3,Chromium,9,mg/l",
        "A1,S1,N,18540-29-9,Chromium,1,mg/l",
        "A1,Field blank,N,7440-47-3,Chromium,0.1,mg/l",
        "A1,S1,N,,Nitrate,2,mg/l as N",
        "A1,S1,N,,Nitrate,8.9,mg/l asNO3",
    )
    assert {name: shown(site, name)[0] for name in site.units} == {
        "Chromium (7440-47-3)": "9",
        "Chromium (18540-29-9)": "1",
        "Nitrate (as N)": "2",
        "Nitrate (as NO3)": "8.9",
    }


def test_a_location_is_taken_from_the_start_of_a_name_only_with_a_warning(prepare):
    site = prepare("Sample,From,To,Pb,Pb Error", "A1_0-50,0,50,8,1", "A2 (0-50),0,50,9,1")
    assert (site.locations, list(site.units)) == (["A1", "A2"], ["Pb"])
    assert "'A1_0-50' is taken to be at 'A1'" in prepare.warnings
    assert "a sample is 50 m long" in prepare.warnings


def test_the_sheets_of_a_workbook_are_joined(tmp_path):
    results = [
        ["sys_sample_code", "chemical_name", "result_value"],
        ["S1", "Pb", 20],
        ["S2", "Pb", 520],
        ["S3", "Pb", 7],
    ]
    samples = [
        ["sys_sample_code", "sys_loc_code", "sample_type_code"],
        ["S1", "A1", "N"],
        ["S2", "A1", "MS"],
        ["S3", "A2", "N"],
    ]
    places = [["sys_loc_code", "x_coord", "y_coord"], ["A1", 10, 20], ["A2", 30, 40]]
    xlsx(tmp_path / "edd.xlsx", Location=places, Sample=samples, Result=results)
    site = prepare_samples(tmp_path / "edd.xlsx")
    assert (site.locations, shown(site, "Pb")) == (["A1", "A2"], ["20", "7"])
