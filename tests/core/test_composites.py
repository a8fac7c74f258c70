"""Drill holes: paths against formulas and real wells, composites against a count by hand, and each kind of fault."""

import csv
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
from workbooks import xlsx

import condsim

COLLARS = "BHID,XCOLLAR,YCOLLAR,ZCOLLAR\nDH1,1000,2000,100\nDH2,1050,2000,110"
ASSAYS = "BHID,FROM,TO,Cu\nDH1,0,2,1\nDH1,2,4,3\nDH2,0,2,5"
HEAD, SURVEY = "BHID,FROM,TO,Cu\n", "BHID,AT,AZ,DIP\n"


class Preparer:
    """Writes the tables that are given as text, and keeps what the last run said."""

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, intervals=ASSAYS, collars=COLLARS, **options):
        self.notes, self.warnings = [], []
        options.update(intervals=intervals, collars=collars)
        for name in {"collars", "surveys", "intervals", "rock_types"} & set(options):
            if isinstance(text := options[name], str):
                options[name] = self.folder / f"{name}.csv"
                options[name].write_text(text, encoding="utf-8")
        return condsim.prepare_drillholes(**options, feedback=condsim.Feedback(self.notes.append, self.warnings.append))

    def warned(self, *words):
        return any(all(word in warning for word in words) for warning in self.warnings)


@pytest.fixture
def prepare(tmp_path):
    return Preparer(tmp_path)


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def around(depths, hole="DH1"):
    """Short intervals whose middles are the `depths`."""
    return "".join(f"{hole},{depth - 0.01!r},{depth + 0.01!r},1\n" for depth in map(float, depths))


def spans(holes):
    return list(zip(holes.tops.tolist(), holes.bottoms.tolist()))


@pytest.mark.parametrize("well", ["well9", "well10"])
def test_real_wells_follow_their_published_paths(prepare, shared, well):
    survey = shared / "wells" / f"{well}.csv"
    depth, _, _, vertical, _, north, east = np.loadtxt(survey, delimiter=",", skiprows=1).T
    collar = f"Well,Easting (m),Northing (m),Elevation (m)\nDH1,{east[0]},{north[0]},0"
    holes = prepare("Well,From (ft),To (ft),Cu\n" + around(depth[1:]), collar, surveys=survey, composite_length=0)
    x, y, z = holes.coordinates.T
    assert np.abs(-z / 0.3048 - vertical[1:]).max() < 0.01
    ours, published = np.append(x - east[0], y - north[0]), np.append(east[1:] - east[0], north[1:] - north[0])
    assert np.hypot(*(ours - published).reshape(2, -1)).max() < 0.51
    # That half metre in two kilometres is one factor, as a map's scale is, which the surveys do not state.
    scale = np.sum(ours * published) / np.sum(ours**2)
    assert np.abs(scale * ours - published).max() < 1e-6
    assert prepare.warnings == []


@pytest.mark.parametrize("stations", [2, 7])
def test_a_circular_arc_follows_its_formula_and_then_runs_straight_on(prepare, stations):
    radius, azimuth = 200, np.radians(30)
    survey = "".join(f"DH1,{radius * np.radians(turn):.12f},30,{turn - 90}\n" for turn in np.linspace(0, 80, stations))
    depths = np.linspace(1, 400, 50)
    holes = prepare(HEAD + around(depths), surveys=SURVEY + survey, composite_length=0)

    angles = np.minimum(depths / radius, np.radians(80))
    straight = depths - radius * angles
    out = radius * (1 - np.cos(angles)) + straight * np.sin(angles)
    down = radius * np.sin(angles) + straight * np.cos(angles)
    exact = np.column_stack([1000 + out * np.sin(azimuth), 2000 + out * np.cos(azimuth), 100 - down])
    assert np.abs(holes.coordinates - exact).max() < 1e-7
    trace = holes.traces["DH1"]
    assert np.linalg.norm(np.diff(trace, axis=0), axis=1).sum() == pytest.approx(400.01, rel=1e-4)


@pytest.mark.parametrize(
    ("survey", "options", "is_doubtful"),
    [
        ("BHID,AT,AZ,DIP\nDH1,0,90,-60", {}, False),
        ("HOLE_ID,DEPTH,BRG,DIP\nDH1,0,90,60", {}, False),
        ("HoleID,MD,AZM,INCL\nDH1,0,90,30", {}, False),
        ("HoleID,Depth,Azimuth,Inclination\nDH1,0,90,-60", {}, False),
        ("HoleID,Depth,Azimuth,Inclination\nDH1,0,90,60", {}, True),
        ("BHID,AT,AZ,DIP\nDH1,30,90,60\nDH1,90000,90,60", {}, False),
        ("BHID,AT,AZ,DIP\nDH1,0,90,30", {"dip_sign": "from vertical"}, False),
        (
            "Loch,Teufe,R,N\nDH1,0,90,60",
            {"columns": {"Loch": "hole", "Teufe": "at", "R": "azimuth", "N": "dip"}},
            False,
        ),
    ],
)
def test_each_way_to_state_a_direction(prepare, survey, options, is_doubtful):
    holes = prepare(surveys=survey, **options)
    assert holes.coordinates[0] == pytest.approx([1000.5, 2000, 100 - 0.75**0.5])
    assert prepare.warned("DIP_SIGN") == is_doubtful
    assert prepare.warned("vertical", "hole 'DH2', row 3")
    assert holes.traces["DH1"][-1, 2] > 70


def test_a_hole_may_go_up(prepare):
    holes = prepare(surveys=SURVEY + "DH1,0,0,90\nDH2,0,0,-90")
    assert holes.coordinates[:, 2].tolist() == [101, 103, 109]
    assert prepare.warned("upward", "hole 'DH1', row 2")
    assert prepare(surveys=SURVEY + "DH1,0,0,90", dip_sign="negative down").coordinates[0, 2] == 101


def test_a_collar_gives_the_direction_of_a_hole_without_a_survey(prepare):
    collars = "HOLEID,EAST,NORTH,RL,AZIMUTH,DIP,MAX_DEPTH\nDH1,1000,2000,100,90,-30,50\nDH2,1050,2000,110,90,-30,9"
    holes = prepare(collars=collars, surveys=SURVEY + "DH2,0,,-90")
    assert holes.coordinates[:, 2] == pytest.approx([99.5, 98.5, 109])
    assert holes.traces["DH1"][-1, 2] == pytest.approx(75)


def test_tables_may_have_different_units(prepare):
    survey = "BHID,AT (ft),AZ,DIP\nDH1,0,0,-90\nDH1,100,0,-90\nDH1,200,0,-70"
    rocks = "BHID,FROM_FT,TO_FT,LITH\nDH1,0,100,a"
    collars = "BHID,X,Y,Z (ft)\nDH1,1000,2000,100"
    holes = prepare("BHID,From (m),To (m),Cu\nDH1,0,40,1", collars, surveys=survey, rock_types=rocks, crs="EPSG:32633")
    assert spans(holes) == [(0, 30.48), (30.48, 40)]
    assert holes.coordinates[0] == pytest.approx([1000, 2000, 15.24])
    assert holes.coordinates[1, 1] > 2000.1


def test_collars_in_degrees_need_a_projected_crs(prepare):
    collars = "BHID,Longitude,Latitude,Z\nDH1,15,0,100\nDH2,15.001,0,100"
    with pytest.raises(condsim.InputError, match="projected"):
        prepare(collars=collars)
    assert prepare(collars=collars, crs="EPSG:32633").coordinates[0] == pytest.approx([500000, 0, 99], abs=1e-3)


@pytest.mark.parametrize("length", [None, 0, 32.5])
def test_babbitt_needs_no_column_named_and_keeps_each_holes_metal(prepare, shared, tmp_path, length):
    folder, output = shared / "babbitt", tmp_path / "composites.csv"
    given = folder / "intervals.csv", folder / "collar.csv"
    holes = prepare(*given, surveys=folder / "survey.csv", composite_length=length, output=output)
    assays, composites = rows_of(folder / "intervals.csv"), rows_of(output)
    for name in ("CU", "NI", "S", "FE"):
        before, after = Counter(), Counter()
        for row in (row for row in assays if row[name]):
            before[row["BHID"]] += float(row[name]) * (float(row["TO"]) - float(row["FROM"]))
        for row in (row for row in composites if row[name]):
            after[row["hole"]] += float(row[name]) * float(row.get(f"{name}_length", row["length"]))
        assert dict(after) == pytest.approx(dict(before), rel=1e-9)
    assert len(holes.traces) == 399
    assert min(trace[:, 2].min() for trace in holes.traces.values()) > -3000  # though 70 surveys lie at 90000
    if length is None:
        assert np.median(holes.lengths) == 10


@pytest.mark.parametrize("length", [0, 0.7, 3, 1000])
def test_composites_agree_with_a_count_decimetre_by_decimetre(prepare, length):
    generator = np.random.default_rng(3)
    assays, logs, cells = ["BHID,FROM,TO,Cu,Ni"], ["BHID,FROM,TO,LITH"], {}
    for hole in ("DH1", "DH2"):
        grades, rocks = cells[hole] = np.full((2, 700), np.nan), np.full(700, None)
        edges = np.unique(generator.integers(600, size=60))
        for top, bottom in zip(edges, edges[1:]):
            pair = np.where(generator.random(2) < 0.4, np.nan, generator.integers(1, 90, 2))
            grades[:, top:bottom] = pair[:, None]
            assays.append(f"{hole},{top / 10},{bottom / 10},{pair[0]},{pair[1]}".replace("nan", ""))
        edges = np.unique(generator.integers(700, size=14))
        for top, bottom in zip(edges, edges[1:]):
            if rock := generator.choice(["sand", "clay", "peat", ""]):
                rocks[top:bottom] = rock
                logs.append(f"{hole},{top / 10},{bottom / 10},{rock}")
    shuffled = [assays[0], *generator.permutation(assays[1:])]
    holes = prepare("\n".join(shuffled), rock_types="\n".join(logs), composite_length=length)

    covered = {hole: np.zeros(700) for hole in cells}
    for index, (hole, (top, bottom)) in enumerate(zip(holes.holes, spans(holes))):
        part, (grades, rocks) = slice(round(top * 10), round(bottom * 10)), cells[hole]
        covered[hole][part] += 1
        assert set(rocks[part]) == {holes.rock_types[index]}
        assert not length or bottom - top < 1.5 * length + 1e-9
        sampled = np.isfinite(grades[:, part]).any(axis=0).sum() / 10
        assert holes.lengths[index] == pytest.approx(sampled or bottom - top)
        for name, values in zip(("Cu", "Ni"), grades[:, part]):
            known = values[np.isfinite(values)]
            mean = known.mean() if len(known) else np.nan
            assert holes.samples(name).values[index] == pytest.approx(mean, nan_ok=True)
            assert holes.sampled_lengths[name][index] == pytest.approx(len(known) / 10)
    for hole, (grades, rocks) in cells.items():
        assert covered[hole].max() == 1
        assert covered[hole][np.isfinite(grades).any(axis=0)].all()
        # Logged rock is passed over only in a gap between assays that is shorter than a composite.
        passed_over = np.not_equal(rocks, None) & (covered[hole] == 0)
        assert all(len(list(stretch)) < 10 * length for is_passed, stretch in groupby(passed_over) if is_passed)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("DH1,1,5.9,1", [(1, 3), (3, 5.9)]),
        ("DH1,1,6,1", [(1, 3), (3, 5), (5, 6)]),
        ("DH1,0,0.3,1", [(0, 0.3)]),
        ("DH1,0,1,1\nDH1,1.5,2,1", [(0, 2)]),
        ("DH1,0,2,1\nDH1,7,9,1", [(0, 2), (7, 9)]),
    ],
)
def test_remainders_and_gaps(prepare, rows, expected):
    holes = prepare(HEAD + rows, composite_length=2)
    assert spans(holes) == expected
    assert holes.samples("Cu").values == pytest.approx(1)


def test_a_collar_that_is_repeated_in_another_case_is_one_hole(prepare):
    holes = prepare(collars=COLLARS + "\ndh 1,1000,2000,100", surveys=SURVEY + "dh 1,0,0,-30")
    assert holes.coordinates[:, 2] == pytest.approx([99.5, 98.5, 109])
    assert list(holes.traces) == ["DH1", "DH2"]


def test_rock_types_in_the_table_of_assays(prepare):
    holes = prepare(
        "BHID,FROM,TO,Code,Cu\nDH1,0,1,7,1\nDH1,1,2,7,3\nDH1,2,3,12,8", rock_field="Code", composite_length=3
    )
    assert holes.rock_types == ["7", "12"]
    assert list(holes.sampled_lengths) == ["Cu"]
    assert holes.samples("Cu").values.tolist() == [2, 8]
    assert len(holes.rock_samples().classes) == 2
    assert prepare("BHID,FROM,TO,LITH\nDH1,0,2,sand\nDH1,2,4,clay").rock_types == ["sand", "clay"]


def test_a_composite_with_a_limit_in_it_is_an_interval(prepare, tmp_path):
    cells = ["<0.01", 0.03, "<0.01", "<0.03", ">10", 2, 1, "NS", 1, 3]
    rows = "".join(f"DH1,{top},{top + 1},{cell}\n" for top, cell in enumerate(cells))
    holes = prepare(HEAD + rows, composite_length=2, output=tmp_path / "out.csv")
    for copper in (holes.samples("Cu"), condsim.read_samples(tmp_path / "out.csv", "Cu", z="z")):
        assert copper.values == pytest.approx([0.02, 0.02, 6, 1, 2])
        assert copper.censored.tolist() == [-1, -1, 1, 0, 0]
        assert copper.spans[0] == pytest.approx(0.005)


def test_only_grades_are_composited_with_their_flags_and_units(prepare):
    header = "HoleID,SampleID,mFrom,mTo,Length,Au,Au_flag,Au_unit,Comment\n"
    holes = prepare(header + "DH1,1001,0,1,1,2,,ppm,ok\nDH1,1002,1,2,1,500,<,ppb,wet\nDH1,1003,2,3,1,1,,ppm,")
    assert list(holes.sampled_lengths) == ["Au"]
    assert holes.samples("Au").values.tolist() == [2, 0.5, 1]
    assert any("SampleID, Length, Comment" in note for note in prepare.notes)


def test_neodymium_is_a_grade_and_a_code_is_none(prepare):
    holes = prepare("BHID,FROM,TO,Zone,La,Nd,Y\nDH1,0,1,1,31.5,20.5,NS\nDH1,1,2,2,28,17,IS\nDH1,2,3,2,28,17,4")
    assert list(holes.sampled_lengths) == ["La", "Nd", "Y"]


def test_blanks_and_standards_are_no_part_of_the_hole(prepare):
    holes = prepare(
        "BHID,FROM,TO,SampleType,Cu\nDH1,0,1,Core,1\nDH1,1,2,Core,3\nDH1,1,2,Standard,70", composite_length=2
    )
    assert holes.samples("Cu").values.tolist() == [2]
    assert prepare.warned("standard", "hole 'DH1', row 4")


def test_a_collar_far_from_the_others_is_named(prepare):
    others = "".join(f"\nH{number},{1000 + 10 * number},{2000 + number % 3 * 20},100" for number in range(20))
    prepare(collars=COLLARS + others + "\nH99,1000,200000,100")
    assert prepare.warned("far from", "hole 'H99', row 24")


def test_one_workbook_may_hold_all_tables(prepare, tmp_path):
    texts = {"Lithology": "BHID,FROM,TO,LITH\nDH1,0,4,sand", "Assays": ASSAYS, "Holes": COLLARS}
    texts["Directions"] = SURVEY + "DH1,0,0,-30"
    book = tmp_path / "drilling.xlsx"
    xlsx(book, **{name: [line.split(",") for line in text.split("\n")] for name, text in texts.items()})
    holes = prepare(book, book, surveys=book, rock_types=book)
    assert holes.coordinates[:, 2] == pytest.approx([99.5, 98.5, 109])
    assert holes.rock_types == ["sand", "sand", None]


def test_grades_that_start_far_down_the_table_are_found(prepare):
    rows = [f"DH1,{top},{top + 1},{'NS,' if top < 300 else f'{top},{top}'}" for top in range(310)]
    assert list(prepare("BHID,FROM,TO,Cu,Ni\n" + "\n".join(rows)).sampled_lengths) == ["Cu", "Ni"]


def test_codes_for_missing_are_not_averaged_unsaid(prepare):
    rows = HEAD + "DH1,0,1,2\nDH1,1,2,-99\nDH1,2,3,4\nDH1,3,4,6"
    prepare(rows, composite_length=4)
    assert prepare.warned("negative", "hole 'DH1', row 3")
    assert prepare(rows, composite_length=4, missing=[-99]).samples("Cu").values == pytest.approx([4])


def test_a_cap_cuts_composites_and_the_report_gives_the_metal(prepare, tmp_path):
    rows = "BHID,FROM,TO,Au,Ag\nDH1,0,1,1,50\nDH1,1,2,3,50\nDH1,2,3,30,50\nDH1,3,4,>10,50\nDH3,0,1,1,1"
    holes = prepare(rows, composite_length=2, cap={"au": 9}, report=tmp_path / "report.html")
    assert holes.samples("Au").values.tolist() == [2, 9]
    assert holes.samples("Au").censored is None
    assert holes.samples("Ag").values.tolist() == [50, 50]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<td>44</td><td>44</td><td>9</td><td>1</td><td>22</td><td>50.0%</td>" in page
    assert "<td>DH3</td><td>6</td>" in page
    prepare(rows, cap=9)
    assert prepare.warned("CAP holds for all")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"intervals": ASSAYS + "\nDH1,3,5,1"}, "overlap.*hole 'DH1', rows 3 and 5"),
        ({"intervals": ASSAYS + "\ndh1 ,0.5,1,1"}, "overlap.*hole 'DH1', rows 2 and 5"),
        ({"intervals": ASSAYS + "\nDH2,0,2,6"}, "overlap.*hole 'DH2', rows 4 and 5"),
        ({"intervals": ASSAYS + "\nDH2,4,2,6"}, "FROM lies past TO.*hole 'DH2', row 5"),
        ({"intervals": ASSAYS + "\nDH2,-4,-2,6"}, "negative.*hole 'DH2', row 5"),
        ({"intervals": ASSAYS + "\nDH2,4 ft,6 ft,6"}, "unit of its own.*hole 'DH2', row 5"),
        ({"intervals": HEAD + "X9,0,1,1"}, "'X9' in row 2"),
        ({"intervals": "FROM,TO,Cu\n0,1,1"}, "Name=hole"),
        ({"intervals": "BHID,FROM,TO,Remark\nDH1,0,1,wet"}, "no interval with a value"),
        ({"collars": COLLARS + "\nDH1,1000,2001,100"}, "two different collars.*hole 'DH1', rows 2 and 4"),
        ({"surveys": SURVEY + "DH1,0,0,-80\nDH1,9,0,80"}, "doubles back.*hole 'DH1', rows 2 and 3"),
        ({"surveys": SURVEY + "DH1,0,0,-30\nDH1,9,180,-30"}, "doubles back.*hole 'DH1', rows 2 and 3"),
        ({"surveys": SURVEY + "DH1,5,0,-80\nDH1,5,0,-70"}, "two directions.*hole 'DH1', rows 2 and 3"),
        ({"surveys": SURVEY + "DH1,0,0,-80\nDH2,0,-999,-70"}, "impossible.*hole 'DH2', row 3"),
        ({"rock_types": "BHID,FROM,TO,LITH\nDH1,0,3,a\nDH1,2,4,b"}, "overlap.*hole 'DH1', rows 2 and 3"),
        ({"rock_types": "BHID,FROM,TO,A,B\nDH1,0,3,a,b"}, "ROCK_FIELD"),
        ({"columns": {"Nowhere": "z"}}, "no table has"),
        ({"columns": {"Cu": "grade"}}, "not known"),
        ({"cap": {"Zn": 1}}, "not among the fields"),
        ({"composite_length": -1}, "negative"),
        ({"composite_length": 1e-8}, "too many"),
    ],
)
def test_what_can_be_mended_in_two_ways_is_refused(prepare, given, message):
    with pytest.raises(condsim.InputError, match=message):
        prepare(**given)


@pytest.mark.parametrize(
    ("given", "hole", "row", "words"),
    [
        ({"intervals": ASSAYS + "\nDH3,0,2,9"}, "DH3", 5, "no collar"),
        ({"intervals": ASSAYS + "\n,0,2,9"}, "", 5, "no collar"),
        ({"intervals": ASSAYS + "\nDH1,2,4,3"}, "DH1", 5, "repeats another"),
        ({"intervals": ASSAYS + "\nDH1,4,4,9"}, "DH1", 5, "no weight"),
        ({"intervals": ASSAYS + "\nDH1,4,EOH,9"}, "DH1", 5, "no number"),
        ({"intervals": ASSAYS + "\nDH1,4,6,NS"}, "DH1", 5, "gap"),
        ({"intervals": ASSAYS.replace("DH1,0,2", "DH1,0,2.0001")}, "DH1", 2, "rounding"),
        ({"intervals": ASSAYS.replace("DH2", " dh 2")}, "dh 2", 4, "differs"),
        ({"collars": COLLARS + "\nDH1,1000,2000,100"}, "DH1", 4, "repeated"),
        ({"collars": COLLARS + "\nDH3,1000,,100"}, "DH3", 4, "lacks"),
        ({"collars": COLLARS + "\ndh1,1200,2000,100"}, "dh1", 4, "two holes"),
        ({"surveys": SURVEY + "DH1,0,0,-90\nDH1,90,0,-70\nDH1,50,0,-90"}, "DH1", 4, "order"),
        ({"surveys": SURVEY + "DH1,0,0,-90\nDH1,0,0,-90"}, "DH1", 3, "repeated"),
        ({"surveys": SURVEY + "DH1,0,0,-90\nDH1,2,,-60"}, "DH1", 3, "lacks"),
        ({"surveys": SURVEY + "DH1,9,0,-90\nDH1,20,0,-40"}, "DH1", 3, "turns"),
        ({"surveys": SURVEY + "DH1,0,0,-90\nDH7,0,0,-60"}, "DH7", 3, "no collar"),
    ],
)
def test_any_other_fault_gets_the_right_result_and_is_named(prepare, given, hole, row, words):
    holes = prepare(**given)
    assert holes.coordinates.tolist() == [[1000, 2000, 99], [1000, 2000, 97], [1050, 2000, 109]]
    assert holes.samples("Cu").values.tolist() == [1, 3, 5]
    assert [(fault.hole, fault.row) for fault in holes.faults if words in fault.problem] == [(hole, row)]
    assert any(words in line and f"hole '{hole}', row {row}" in line for line in prepare.notes + prepare.warnings)


@pytest.mark.parametrize("code", [9999, 90000])
def test_the_code_for_the_end_of_a_hole_is_no_depth_in_any_unit(prepare, code):
    surveys = f"BHID,At (ft),AZ,DIP\nDH1,0,0,-90\nDH1,{code},0,-90"
    holes = prepare("BHID,From (m),To (m),Cu\nDH1,0,2,1", surveys=surveys)
    assert holes.traces["DH1"][-1, 2] == pytest.approx(98)
