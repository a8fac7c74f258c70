"""Headers, rows that hold no data, and the text files of other programs."""

from collections import Counter

import pytest

from condsim import Feedback, InputError, read_samples
from condsim.core.data.tables.formats import files, text
from condsim.core.data.tables.formats.files import read_tables

BODY = "".join(f"S{at},{100 + at}.5,{200 + at}.5,{at}.25\n" for at in range(8))
ZINC = [at + 0.25 for at in range(8)]
RESULTS = "".join(f"TP{at},Lead,{at}.5,mg/kg\n" for at in range(8))


@pytest.fixture
def file(tmp_path):
    def write(content, name="a.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def only_table(path):
    (table,) = read_tables(path, "a", Feedback()).values()
    return table


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("sep=,\nid,x,y,Zn\n", ""),
        ("#id,x,y,Zn\n#Text(20),Numeric,Numeric,Numeric\n", ""),
        ("id,x,y,Zn\n5s,16s,16s,12n\n", ""),
        ("Latitude,51.2,Longitude,3.4\nAnalyte,Zn\n\nid,x,y,Zn\n", ""),
        ("Depths in,ft\nid,x,y,Zn\n", ""),
        ("id,x,y,Zn\nUnits,,,mg/kg\nLOR,,,0.1\n", "mg/kg"),
        ("id,x,y,Metals (mg/kg)\n,,,Zn\n", "mg/kg"),
        ("id,Coordinates,,Zn\n,X,Y,mg/kg\n", "mg/kg"),
        (",,Analyte,Zn\n,,Method,ICP\n,,Units,mg/kg\n,,LOR,5\nid,x,y,\n", "mg/kg"),
        ('id,x,y,"Zn\n(ppm)"\n', "ppm"),
    ],
)
def test_headers(file, header, unit):
    path = file(header + BODY)
    samples = read_samples(path, "Zn")
    assert (samples.values.tolist(), samples.unit) == (ZINC, unit)
    assert samples.coordinates[0].tolist() == [100.5, 200.5]
    assert next(only_table(path).rows())[0] == "S0"
    assert only_table(path).find("Zn") == [3]


def test_a_name_that_is_repeated_under_each_substance(file):
    table = only_table(file(",,As,,Zn,\nx,y,Result,Flag,Result,Flag\n" + "1,2,3,,4,U\n" * 3))
    assert table.names == ["x", "y", "As Result", "As Flag", "Zn Result", "Zn Flag"]
    assert table.find("Zn") == [4]


@pytest.mark.parametrize(
    "above",
    [
        "",
        "Certificate of analysis\n",
        "Client,ACME\nLocation,Works\nDate,3 March\nMatrix,Soil\nJob,17\nPage,1\nSigned,yes\n",
        "Client:,ACME,Date:,3 March\n",
    ],
)
def test_the_header_of_results_without_coordinates(file, above):
    table = only_table(file(f"{above}Location,Analyte,Result,Unit\n,Lead,lost,mg/kg\n{RESULTS}"))
    assert (table.names, len(table.head)) == (["Location", "Analyte", "Result", "Unit"], 9)


def test_a_table_without_a_header_keeps_its_first_row(file):
    for names in (("field_2", "field_3", "field_4"), ("100.5", "200.5", "0.25")):
        assert read_samples(file(BODY), names[2], x=names[0], y=names[1]).values.tolist() == ZINC
    assert read_samples(file("1.5 2.5 -3\n4.5 5.5 -6\n", "a.xyz"), "z").values.tolist() == [-3, -6]
    assert only_table(file("well,2021,2022\nA,1.5,2\nB,3,4\n")).names == ["well", "2021", "2022"]
    assert only_table(file("soil,colour\npeat,black\nsand,white\n")).head == [["peat", "black"], ["sand", "white"]]


@pytest.mark.parametrize(
    ("row", "is_warned"),
    [
        ("Total,,,30", False),
        (",,Sum:,30", False),
        ("S7 Total,,,7.25", False),
        ("Max,,,7.25", False),
        ("Mean,104,204,3.75", True),
        ("TOTAL,832,1632,30", True),
        ("id,x,y,Zn", False),
        ("# checked, twice, on 3 March, by hand, at 9", False),
        ("* estimated,,,", False),
        ("Values are of dry soil", False),
    ],
)
def test_rows_that_hold_no_data(file, row, is_warned):
    path, feedback = file(f"id,x,y,Zn\n{BODY}\n{row}\n{BODY}"), Feedback.for_run(None)
    assert read_samples(path, "Zn", feedback=feedback).values.tolist() == 2 * ZINC
    assert "(rows 11)" in " ".join(feedback.warnings if is_warned else feedback.notes)
    assert [row.number for row in only_table(path).numbered_rows() if row.excuse] == [11]


@pytest.mark.parametrize("name", ["Max", "SD", "#12", "Total Oil 3", "Meanwood", ""])
def test_samples_that_only_look_like_such_rows(file, name):
    assert read_samples(file(f"id,x,y,Zn\n{BODY}{name},1,2,9\n"), "Zn").values.tolist() == [*ZINC, 9]


def test_total_as_a_fraction_and_average_as_a_class(file):
    assert len(only_table(file("fraction,x,y,Zn\n" + "Total,1,2,3\nDissolved,1,2,3\n" * 4)).head) == 8
    assert len(only_table(file("x,y,yield\n" + "1,2,Low\n" * 20 + "1,2,Average\n")).head) == 21


def test_every_row_of_a_long_file_is_accounted_for(file):
    lines, wanted = ["Survey", "", "id,x,y,note", ",m,m,"], {}
    for at in range(1700):
        wanted[len(lines) + 1] = f"S{at}"
        lines += [f'S{at},1,2,"wet', 'and soft"'] if at % 600 == 7 else [f"S{at},1,2,"]
        lines += {700: ["id,x,y,note"], 1200: ["", ",,,"], 1699: ["Total,,3400,"]}.get(at, [])
    table = only_table(file("\r\n".join(lines)))
    contents = table.contents([0], Feedback())
    assert dict(zip(contents.numbers.tolist(), contents.columns[0].cells)) == wanted
    assert sum(contents.excused.values()) == 3
    assert Counter(row.excuse for row in table.numbered_rows()) == {"": 1700, **contents.excused}


def test_text_that_is_guarded_against_excel(file):
    samples = read_samples(file('x,y,v\n="1",="2",="2,82"\n3,4,"=""<5"""\n'), "v")
    assert (samples.values.tolist(), samples.censored.tolist()) == ([2.82, 5], [0, -1])


def test_the_code_of_sgems_for_no_value(file):
    table = only_table(file("points\n3\nx\ny\nv\n1 2 -9966699\n3 4 5\n", "a.sgems"))
    assert table.head == [["1", "2", ""], ["3", "4", "5"]]


@pytest.mark.parametrize("rows_before", [1, 30_000])
def test_a_stray_byte_leaves_the_other_accents_alone(file, rows_before):
    content = ("x,y,soil\n" + "1,2,Löß\n" * rows_before).encode() + "1,2,Lœss é\n".encode("cp1252")
    assert only_table(file(content)).contents([2], Feedback()).columns[0].cells.distinct == ["Löß", "Lœss é"]


AGS = """"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_NATE","LOCA_REM"
"UNIT","","m",""
"TYPE","ID","2DP","X"
"DATA","TP1","10.50","6"" pipe, 5°"

"GROUP","ERES"
"HEADING","LOCA_ID","ERES_RTXT"
"UNIT","",""
"TYPE","ID","X"
"DATA","TP1","<1"
"DATA","Total","2"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_the_groups_of_ags4(file, encoding):
    groups = read_tables(file(AGS.replace("\n", "\r\n").encode(encoding), "a.txt"), "a", Feedback())
    places, results = groups["LOCA"], groups["ERES"]
    assert (places.names, places.units) == (["LOCA_ID", "LOCA_NATE", "LOCA_REM"], ["", "m", ""])
    assert places.head == [["TP1", "10.50", '6" pipe, 5°']]
    assert list(results.numbered_rows()) == [(11, ["TP1", "<1"], ""), (12, ["Total", "2"], "")]


def test_an_ags4_group_that_comes_twice_or_lacks_a_cell(file):
    assert len(read_tables(file(AGS + AGS), "a", Feedback())["ERES"].head) == 4
    for more, words in (('"DATA","TP2"\n', "line 13"), (AGS.replace("RTXT", "RVAL"), "ERES twice")):
        groups = read_tables(file(AGS + more), "a", Feedback())
        with pytest.raises(InputError, match=words):
            groups["ERES"].contents([0], Feedback())


@pytest.mark.parametrize(("content", "words"), [(AGS, "Prepare samples"), ('"**HOLE"\n"*HOLE_ID"\n"TP1"\n', "AGS3")])
def test_ags_is_no_table_of_samples(file, content, words):
    with pytest.raises(InputError, match=words):
        read_samples(file(content, "a.ags"), "v")


def test_a_text_file_past_the_limits_is_refused(file, monkeypatch):
    path = file("id,x,y,Zn\n" + BODY)
    monkeypatch.setattr(text, "MOST_LINES", 5)
    with pytest.raises(InputError, match="more than 5 lines"):
        read_samples(path, "Zn")
    monkeypatch.setattr(files, "LARGEST_FILE", 100)
    with pytest.raises(InputError, match="larger than"):
        read_samples(path, "Zn")
