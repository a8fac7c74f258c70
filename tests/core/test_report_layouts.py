"""Laboratories' reports: headers of several rows, a column for each sample, and long names of coordinates."""

import csv

import numpy as np
import pytest

from condsim import Feedback, InputError, prepare_samples, read_samples
from condsim.core.data.tables.names import coordinate_columns

PLACES = "Location,Easting,Northing\nK1,1000,5000\nK2,1100,5050\nK3,1200,5020\n"
REPORT = """Report 77
Borehole;;;K1;K1;K2;K3
Depth (m);;;0-1;1-2;0-1;0-1
Parameter;Unit;LOQ
Metals
Nickel;mg/kg;2;11,5;ND;<3;40
Zinc;mg/kg;5;60;70;;90
Eluate
Metals
Nickel;ug/l;1;4;5;6;7
Anions
Chloride;mg/l;1;14;15;16;17
"""


@pytest.fixture
def prepare(tmp_path):
    def run(text, places=PLACES, **options):
        (tmp_path / "a.csv").write_text(text)
        (tmp_path / "places.csv").write_text(places or "")
        return prepare_samples(tmp_path / "a.csv", locations=places and tmp_path / "places.csv", **options)

    return run


def results(prepared, name):
    samples = prepared.samples(name)
    known = np.isfinite(samples.values)
    sides = np.zeros(len(known)) if samples.censored is None else samples.censored
    pairs = zip(samples.values[known], sides[known])
    return " ".join(f"{' ><'[int(side)].strip()}{value:g}" for value, side in pairs) + f" {samples.unit}"


@pytest.mark.parametrize(
    "header",
    [
        ",,Metals,\n,,Nickel,Zinc\n,,mg/kg,mg/kg\nEQL,,2,5\nParks,,400,900\nHomes\n\nLocation,Matrix\n",
        "Job:,7\n\n,Method,AR1,AR1\n,Analyte,Nickel,Zinc\n,Unit,mg/kg,mg/kg\n,MDL,2,5\nSample,Type\n",
        ",,AR-1,AR-2\nSAMPLE,Matrix,Nickel,Zinc\n,,mg/kg,mg/kg\nMDL,,1,1\nLOR,,2,5\n",
        "Analyte Symbol,Matrix,Nickel,Zinc\nUnit Symbol,,mg/kg,mg/kg\nDetection Limit,,2,5\n",
    ],
)
def test_a_header_of_several_rows_gives_names_units_and_limits(prepare, header):
    prepared = prepare(header + "K1,Soil,11,ND\nK2,Soil,ND,70\nK3,Soil,<3,90\n")
    assert (results(prepared, "Nickel"), results(prepared, "Zinc")) == ("11 <2 <3 mg/kg", "<5 70 90 mg/kg")


def test_a_direct_read_takes_the_limit_in_the_header(tmp_path):
    (tmp_path / "a.csv").write_text("id,x,y,Zn\nLOR,,,5\nA,1,2,ND\nB,3,4,20\nC,5,1,\nD,7,3,30\n")
    samples = read_samples(tmp_path / "a.csv", "Zn")
    assert samples.values[np.isfinite(samples.values)].tolist() == [5, 20, 30]


def test_an_element_assayed_again_is_told_apart_by_its_unit(prepare):
    prepared = prepare(",AR-1,AR-1,Zn-X2\nSAMPLE,Ni,Zn,Zn\n,ppm,ppm,%\nK1,1,>5000,0.8\nK2,2,70,\nK3,3,90,\n")
    assert (results(prepared, "Zn (ppm)"), results(prepared, "Zn (%)")) == (">5000 70 90 ppm", "0.8 %")


def test_a_report_with_a_column_for_each_sample(prepare, tmp_path):
    prepared = prepare(REPORT, ledger=tmp_path / "ledger.csv")
    assert (results(prepared, "Nickel"), results(prepared, "Zinc")) == ("11.5 <2 <3 40 mg/kg", "60 70 90 mg/kg")
    with open(tmp_path / "ledger.csv", encoding="utf-8-sig") as file:
        ledger = [(int(entry["row"]), entry["fate"]) for entry in csv.DictReader(file)]
    left_out = [(row, "left out") for row in [8, 9, *[10] * 4, 11, *[12] * 4]]
    assert ledger == [(5, "left out"), *[(6, "used")] * 4, *[(7, "used")] * 3, *left_out]
    assert results(prepare(REPORT, matrix="leachate"), "Chloride") == "14 15 16 17 mg/l"


@pytest.mark.parametrize(
    "report",
    [
        "Analyte,Unit,K1,K2,K3\nNickel,mg/kg,11,<2,40\nZinc,mg/kg,1,2,3\n",
        "Sample,K1,K2,K3\nDepth,1,1,1\nNickel (mg/kg),11,<2,40\nZinc (mg/kg),1,2,3\n",
        ",Sample ID:,K1,,K2,,K3,\nAnalyte,Units,Result,Q,Result,Q,Result,Q\nNickel,mg/kg,11,,2,U,40,\n",
        "Sample ID,,K1,,K2,,K3,\nAnalyte,Units\nNickel,mg/kg,11,,2,U,40,\n",
        "Location,,K1,K2,K3,\nAnalyte,Units,,,,Guideline\nNickel,mg/kg,11,<2,40,99\nLocation,,K1,K2,K3,\n",
    ],
)
def test_other_reports_with_a_column_for_each_sample(prepare, report):
    assert results(prepare(report), "Nickel") == "11 <2 40 mg/kg"


def test_headings_tell_the_same_substance_apart(prepare):
    prepared = prepare("Analyte,Unit,K1,K2,K3\nTotal\nZinc,ug/l,7,8,9\nDissolved\nZinc,ug/l,4,5,6\n")
    assert (results(prepared, "Zinc"), results(prepared, "Zinc (Dissolved)")) == ("7 8 9 ug/l", "4 5 6 ug/l")


@pytest.mark.parametrize(
    "more", ["Borehole;;;K4;K5;K6;K7\nZinc;mg/kg;5;1;2;3;4\n", ";mg/kg;5;1;2;3;4\n", "Tin;mg/kg;5;1;2;3;4;5\n"]
)
def test_a_report_that_cannot_be_understood_is_refused(prepare, more):
    with pytest.raises(InputError, match=r"row 13 .* Transpose"):
        prepare(REPORT + more)


def test_a_direct_read_of_such_a_report_names_prepare_samples(tmp_path):
    (tmp_path / "a.csv").write_text(REPORT)
    with pytest.raises(InputError, match="Prepare samples"):
        read_samples(tmp_path / "a.csv", "Nickel")


@pytest.mark.parametrize(
    ("names", "pair"),
    [
        (["Surveyed_Latitude_WGS84_Final", "Surveyed_Longitude_WGS84_Final"], (1, 0)),
        (["well.head.easting", "well.head.northing"], (0, 1)),
        (["WellHeadEasting", "WellHeadNorthing", "x", "y"], (2, 3)),
        (["Easting error", "Northing error"], None),
        (["long term mean", "lat of town"], None),
    ],
)
def test_long_names_of_coordinates(names, pair):
    assert coordinate_columns(names) == pair


@pytest.mark.parametrize(("names", "is_projected"), [("Well_Longitude_GPS,Well_Latitude_GPS", True), ("x,y", False)])
def test_degrees_under_a_projected_crs_are_projected_or_warned_of(prepare, names, is_projected):
    warnings = []
    text = f"Location,{names},Zinc\nK1,9,48.01,1\nK2,9.01,48.02,2\nK3,9.02,48.01,3\n"
    prepared = prepare(text, None, crs="EPSG:32632", feedback=Feedback(on_warning=warnings.append))
    # The zone's central meridian is 9° east.
    assert prepared.samples("Zinc").coordinates[0, 0] == pytest.approx(500_000 if is_projected else 9)
    assert any("look like degrees" in warning for warning in warnings) != is_projected


def test_an_rdb_file_names_its_parameters_in_its_comments(prepare):
    header = "#\n#  01090  - Zinc, water, filtered, micrograms per liter\n#\nsite_no\tparm_cd\tresult_va\n9s\t5s\t9n\n"
    prepared = prepare(header + "".join(f"K{at}\t01090\t{at}.5\n" for at in (1, 2, 3)))
    assert results(prepared, "Zinc, water, filtered") == "1.5 2.5 3.5 ug/l"
