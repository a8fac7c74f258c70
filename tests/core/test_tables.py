"""Tables as people save them."""

import csv
import io
import re

import numpy as np
import pytest
import workbooks
from environment import MEUSE
from hypothesis import given, settings
from hypothesis import strategies as st

import condsim
from condsim import Feedback, InputError, read_samples

ROWS = list(csv.reader(io.StringIO((MEUSE / "samples.csv").read_text())))
COLUMN = ROWS[0].index("cadmium")


def assert_meuse(found, meuse):
    wanted, known = meuse("cadmium"), np.isfinite(found.values)
    assert np.array_equal(found.coordinates[known], wanted.coordinates)
    assert np.array_equal(found.values[known], wanted.values)


def dressed(rows, case=str, above=(), units=False, blanks=False):
    header, *body = rows
    below = [["(m)", "(m)", *["mg/kg"] * (len(header) - 2)]] if units else []
    gap = [[], [""] * len(header)] if blanks else []
    return [*above, *gap, list(map(case, header)), *below, *body[:9], *gap, *body[9:], *gap]


LAYOUTS = st.fixed_dictionaries(
    {
        "case": st.sampled_from([str, str.upper, str.title]),
        "above": st.sampled_from([[], [["Relevé, Meuse; 1990"]], [["# exported"], ["Site", "Stein", "2025"]]]),
        "units": st.booleans(),
        "blanks": st.booleans(),
    }
)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    LAYOUTS,
    st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
    st.sampled_from(",;\t|"),
    st.sampled_from(".,"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_meuse_as_text(tmp_path_factory, meuse, layout, encoding, separator, mark, end, quoting):
    text, path = io.StringIO(), tmp_path_factory.mktemp("text") / "mes données.txt"
    rows = dressed([[cell.replace(".", mark) for cell in row] for row in ROWS], **layout)
    csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    feedback = Feedback.for_run(None)
    found = read_samples(path, "cadmium", feedback=feedback)
    assert_meuse(found, meuse)
    assert (found.unit, feedback.warnings) == ("mg/kg" * layout["units"], [])


@settings(derandomize=True, deadline=None, max_examples=12)
@given(LAYOUTS, st.sampled_from([workbooks.xlsx, workbooks.ods, workbooks.xls]), st.booleans())
def test_meuse_as_a_workbook(tmp_path_factory, meuse, layout, write, as_text):
    rows = [[cell if as_text or not re.fullmatch("[0-9.]+", cell) else float(cell) for cell in row] for row in ROWS]
    path = write(tmp_path_factory.mktemp("book") / "book", notes=[["Read me"]], empty=[], data=dressed(rows, **layout))
    assert_meuse(read_samples(path, "cadmium"), meuse)


def test_gslib_and_columns_of_spaces(tmp_path, meuse):
    body = "".join(f"  {row[0]:>9}\t{row[1]} {row[COLUMN]:>6}\n" for row in ROWS[1:])
    for head in (
        "Meuse\n3\nXlocation\nYlocation\ncadmium     ppm\n",
        "Meuse, 1990\n3 155 1 1\nx\ny\nCadmium\n",
        "# x y cadmium\n",
    ):
        (tmp_path / "a.dat").write_text(head + body)
        assert_meuse(read_samples(tmp_path / "a.dat", "cadmium"), meuse)


@pytest.mark.parametrize("write", [workbooks.xlsx, workbooks.ods, workbooks.xls])
def test_a_workbook_is_read_as_it_is_shown(tmp_path, write):
    cells = [(0.105, "0.0%"), (0.5, '"<"0.0'), (45000, "d-mmm"), None, (0.01234, "0.0%")]
    rows = [["x", "y", None, 2023.0], *([at, 1, None, cell] for at, cell in enumerate(cells))]
    path, feedback = write(tmp_path / "a", first=rows, second=rows[:2]), Feedback.for_run(None)
    found = read_samples(path, "2023", feedback=feedback)
    assert found.values == pytest.approx([10.5, 0.5, np.nan, np.nan, 1.234], nan_ok=True)
    assert (found.censored.tolist(), found.unit) == ([0, -1, 0, 0, 0], "%")
    assert "first, second" in feedback.warnings[0]
    assert "'2023-03-15'" in feedback.warnings[1]
    assert len(read_samples(path, "2023", sheet="second")) == 1


@pytest.mark.parametrize(
    ("header", "field", "wanted"),
    [
        ("Y,v,x,y", "Y", [3, 4, 1]),
        ("X,Y,v,Y", "Y", [1, 2, 4]),
        ("X,Y,Y (ppm),v", "Y", [1, 2, 3]),
        ("x,Y (ppm),v,y", "Y", [1, 4, 2]),
        ("Easting (m),Northing (m),Y,Zr", "Y", [1, 2, 3]),
        ("id,UTM_E,UTM_N,Zn [ppm]", "zn", [2, 3, 4]),
        ("Y_coord,X_coord,2022,2023", "2023", [2, 1, 4]),
    ],
)
def test_the_columns_are_found_by_their_names(tmp_path, header, field, wanted):
    (tmp_path / "a.csv").write_text(f"{header}\n1,2,3,4\n")
    found = read_samples(tmp_path / "a.csv", field)
    assert [*found.coordinates[0], *found.values] == wanted


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"x,y,v\n", "no rows"),
        (b"x,y,v\n1,2,3,5\n", "3 column names, but a row with 4"),
        (b"x y w v\n1 2 3 4\n1 2 3\n", "a row with 3"),
        (b'x,y,v,note\n1,2,3,"a\n1,2,3,b\n1,2,3,c"\n', "quotation mark on line 2"),
        (b"a,b,v\n1,2,3\n", "X_FIELD and Y_FIELD from among: a, b, v"),
        (b"x;y;v;om\n181.072;333.611;1.022;13,6\n", "ambiguous"),
        (b"lon,lat,v\n5.1,51.2,3\n", "projected `crs`"),
        (b"lon,lat,v\n39.4,-97.0,3\n", "swapped"),
        (b"II*\0\x08\0\0\0" + bytes(range(256)) * 99, "no table"),
        (b"x" * 500_000, "no table"),
        (b"PK\x03\x04 cut short", "no whole workbook"),
        (b"\xd0\xcf\x11\xe0", "no whole workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_refused_has_its_cause_named(tmp_path, content, words):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_samples(tmp_path / "a.csv", "v")


def test_degrees_are_projected(tmp_path, backend):
    (tmp_path / "a.csv").write_text("x,y,v,depth\n3 00 00,0°00'00\"N,1,2\n", encoding="utf-8")
    found = condsim.read_samples(tmp_path / "a.csv", "v", z="depth", crs="EPSG:32631")
    assert found.coordinates[0] == pytest.approx([500_000, 0, 2], abs=1e-6)


def test_other_formats_that_show_a_limit(tmp_path):
    cells = [(2, '0.0" U"'), (0.2, '[<1]"<1";0.0'), (7, '[<1]"<1";0.0'), (0, '"ND"')]
    path = workbooks.xlsx(tmp_path / "a", one=[["x", "y", "v"], *([at, 1, cell] for at, cell in enumerate(cells))])
    found = read_samples(path, "v", detection_limit=3)
    assert (found.values.tolist(), found.censored.tolist()) == ([2, 1, 7, 3], [-1, -1, 0, -1])


@pytest.mark.parametrize(
    "content",
    [
        '"x" "y" "v"\n"1" 5 6 150\n"2" 7 8 9\n',
        "title\n3\nEasting feet\nNorthing feet\nv\n\n5.0, 6.0, 1.5D+02\n",
        "x,y,v\n5,6,150\n7,8,1.022\n",
    ],
)
def test_tables_of_other_programs(tmp_path, content):
    (tmp_path / "a.dat").write_text(content)
    found = read_samples(tmp_path / "a.dat", "v")
    assert [*found.coordinates[0], found.values[0]] == [5, 6, 150]
