"""Workbooks are read as Excel and LibreOffice show them."""

import re
from datetime import date, datetime
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pytest
import workbooks

from condsim import Feedback, InputError, read_samples
from condsim.core.data.tables.formats.files import read_tables
from condsim.core.data.tables.formats.workbooks import archive
from condsim.core.data.tables.formats.workbooks.books import open_workbook
from condsim.core.data.tables.formats.workbooks.shown import shown_number

openpyxl = pytest.importorskip("openpyxl")

ROWS = [["x", "y", "Cd", "Zn"], [10, 20, None, 1.5], [11, 21, 0.3, 2.5], [12, 22, 0.4, 3.5]]
ZINC = [1.5, 2.5, 3.5]


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book, folder):
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def only_table(path):
    (table,) = read_tables(path, "a", Feedback()).values()
    return table


def cells_of(path):
    """The first sheet's cells that hold something, by their row and column from 0."""
    sheet = next(iter(open_workbook(path, "a").values()))
    rows = (pair for batch in sheet.batches() for pair in zip(batch.numbers, batch.rows))
    return {(number - 1, at): cell for number, row in rows for at, cell in enumerate(row) if cell not in (None, "")}


def random_rows(*more):
    """More rows than a batch has. The first column is filled, since GDAL drops empty rows."""
    generator = np.random.default_rng(1)
    choices = [None, None, "Pb", "<0.5", "a & b", "Zürich Höngg Süd", "砂", 7, -3, 0, 1e-9, *more]

    def cell():
        return (
            float(generator.normal(0, 1e3)) if generator.random() < 0.3 else choices[generator.integers(len(choices))]
        )

    return [[f"S{number}", *(cell() for _ in range(5))] for number in range(600)]


def test_the_cells_are_those_of_openpyxl(tmp_path):
    path = saved(book_of(random_rows(datetime(2024, 2, 29, 13, 5), date(1900, 2, 1), date(1999, 12, 31))), tmp_path)
    theirs = (cell for row in openpyxl.load_workbook(path).active.iter_rows() for cell in row)
    assert cells_of(path) == {(cell.row - 1, cell.column - 1): cell.value for cell in theirs if cell.value is not None}


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_the_cells_are_those_of_gdal(tmp_path, monkeypatch, kind):
    ogr = pytest.importorskip("osgeo.ogr")
    if ogr.GetDriverByName(kind.upper()) is None:
        pytest.skip("This GDAL lacks the driver.")
    monkeypatch.setenv(f"OGR_{kind.upper()}_HEADERS", "DISABLE")
    monkeypatch.setenv(f"OGR_{kind.upper()}_FIELD_TYPES", "STRING")
    path = getattr(workbooks, kind)(tmp_path / f"a.{kind}", soil=random_rows())
    if kind == "ods":  # GDAL takes a comment for a part of its cell
        workbooks.rewritten(path, lambda name, text: (name, re.sub(r"<(office:annotation)>.*?</\1>", "", text)))
    source, ours, theirs = ogr.Open(str(path)), cells_of(path), {}
    for row, feature in zip(range(600), source.GetLayer(0)):
        theirs.update({(row, at): feature.GetField(at) for at in range(6) if feature.GetField(at)})
    assert ours.keys() == theirs.keys()
    for place, cell in ours.items():
        assert cell == (theirs[place] if isinstance(cell, str) else pytest.approx(float(theirs[place]), rel=1e-12))


@pytest.mark.parametrize(
    "change",
    [
        lambda name, text: (name.replace("/", "\\"), text),
        lambda name, text: (name.upper(), text),
        lambda name, text: (name.replace("workbook.", "book2."), text.replace("workbook.xml", "book2.xml")),
        lambda name, text: (name, text.replace('Target="worksheets', 'Target="/xl/worksheets')),
        lambda name, text: (name, text.replace(' s="0"', ' s=""')),
        lambda name, text: (name, re.sub(' r="[A-Z]?[0-9]+"', "", text.replace('<c r="D2"', '<c/><c r="D2"'))),
        lambda name, text: (name, re.sub("<(/?)", r"<\1x:", text).replace("xmlns=", "xmlns:x=")),
        lambda name, text: (name, text.replace("><", ">\n  <")),
        lambda name, text: (
            name,
            text.replace("<t>Zn</t>", "<r><t>Z</t></r><r><t>n_x000D_</t></r><rPh><t>a</t></rPh>"),
        ),
        lambda name, text: (name, text.replace('"><v>2.5</v>', '" t="inlineStr"><v>74</v><is><t>2.5</t></is>')),
        lambda name, text: (name, text.replace("<v>2.5</v>", "<f>5/2</f><v>2.5</v>")),
    ],
)
def test_the_ways_in_which_programs_write_a_workbook(tmp_path, change):
    path = workbooks.rewritten(workbooks.xlsx(tmp_path / "a.xlsx", soil=ROWS), change)
    assert read_samples(path, "Zn").values.tolist() == ZINC


@pytest.mark.parametrize(
    ("value", "code", "cell"),
    [
        (0.123456, "0.0", 0.123456),
        (-5, "#,##0.00;[Red](#,##0.00)", -5),
        (1500, "0.00E+00", 1500),
        (3, "Standard", 3),
        (0, '0.0;-0.0;"not sampled"', "not sampled"),
        (0, '0.0;-0.0;"-"', 0),
        (3, '0 "days"', 3),
        (0.5, "\\<General", "<0.5"),
        (-0.5, '0.0;"<"0.0', "<0.5"),
        (2500, '[>1000]">1000";0', ">1000"),
        (12.26, '">"0.0', ">12.26"),
        (7, '0.0" µg/kg"', "7 ug/kg"),
        (45296, "[$-411]ggge年m月d日", datetime(2024, 1, 5)),
        (45296.5, "yyyy\\-mm\\-dd hh:mm:ss.000", datetime(2024, 1, 5, 12)),
        ((51 + 27 / 60 + 5.1 / 3600) / 24, "[h]:mm:ss.0", "51:27:05.1"),
    ],
)
def test_what_a_format_shows(value, code, cell):
    assert shown_number(value, code) == cell


def test_a_date_in_a_built_in_asian_format_is_no_value(tmp_path):
    path = workbooks.xlsx(tmp_path / "a.xlsx", soil=[*ROWS, [13, 23, 1, (45296, "d-mmm")]])
    workbooks.rewritten(path, lambda name, text: (name, text.replace('<xf numFmtId="167"', '<xf numFmtId="58"')))
    feedback = Feedback.for_run(None)
    assert read_samples(path, "Zn", feedback=feedback).values == pytest.approx([*ZINC, np.nan], nan_ok=True)
    assert "'2024-01-05'" in feedback.warnings[0]


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
def test_dates_as_cells_and_as_names(tmp_path, epoch):
    book = book_of([["x", "y", "date", date(2023, 1, 1), date(2023, 2, 1)], [1, 2, date(2024, 3, 5), 3, 4]])
    book.epoch = epoch
    book.active["D1"].number_format, book.active["E1"].number_format = "mmm-yy", "dd/mm/yyyy"
    path = saved(book, tmp_path)
    assert only_table(path).names[3:] == ["Jan-23", "01/02/2023"]
    assert only_table(path).head[0][2] == datetime(2024, 3, 5)
    assert [read_samples(path, name).values[0] for name in ("Jan-23", "2023-01-01", "01/02/2023")] == [3, 3, 4]


def ods_row(cells, attributes="", first_attributes=""):
    def cell(value, more):
        if value is None:
            return "<table:covered-table-cell/>"
        return f"<table:table-cell {more}><text:p>{value}</text:p></table:table-cell>"

    content = "".join(cell(value, "" if at else first_attributes) for at, value in enumerate(cells))
    return f"<table:table-row {attributes}>{content}</table:table-row>"


def with_a_merge_and_a_hidden_row(kind, folder):
    """The hole A spans rows 2 and 3, and row 4 is hidden."""
    rows = [["hole", "x", "y", "Zn"], ["A", 1, 2, 3], [None, 1, 2, 4], ["B", 5, 6, 99], ["C", 7, 8, 5]]
    if kind == "xls":
        more = workbooks.record(0xE5, "5H", 1, 1, 2, 0, 0) + workbooks.record(0x208, "H10xH2x", 3, 0x120)
        return workbooks.xls(folder / "a.xls", more, soil=rows)
    if kind == "ods":
        marks = [("", ""), ("", 'table:number-rows-spanned="2"'), ("", ""), ('table:visibility="filter"', ""), ("", "")]
        content = "".join(ods_row(row, *mark) for row, mark in zip(rows, marks))
        return workbooks.open_document(folder / "a.ods", f'<table:table table:name="soil">{content}</table:table>')
    book = book_of(rows)
    book.active.merge_cells("A2:A3")
    book.active.row_dimensions[4].hidden = True
    return saved(book, folder)


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_merged_cells_and_hidden_rows(tmp_path, kind):
    path, feedback = with_a_merge_and_a_hidden_row(kind, tmp_path), Feedback.for_run(None)
    assert read_samples(path, "Zn", feedback=feedback).values.tolist() == [3, 4, 5]
    assert "1 rows are hidden" in feedback.warnings[0]
    fates = [(row.number, row.cells[0], bool(row.excuse)) for row in only_table(path).numbered_rows()]
    assert fates == [(2, "A", False), (3, "A", False), (4, "B", True), (5, "C", False)]


def test_a_sample_that_is_two_rows_tall_counts_once(tmp_path):
    book = book_of([ROWS[0], ROWS[2], [], ROWS[3]])
    for column in "ABCD":
        book.active.merge_cells(f"{column}2:{column}3")
    assert read_samples(saved(book, tmp_path), "Zn").values.tolist() == ZINC[1:]


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    book = book_of([["x", "y", "Zn"], [1, 2, 99]])
    book.active.title, book.active.sheet_state = "old", "hidden"
    for row in (["x", "y", "Zn"], [1, 2, 3]):
        (book["new"] if "new" in book else book.create_sheet("new")).append(row)
    tables = "".join(
        f'<table:table table:name="{name}" table:style-name="{style}">{ods_row(["x", "y", "Zn"])}'
        f"{ods_row([1, 2, value])}</table:table>"
        for name, style, value in (("old", "unseen", 99), ("new", "plain", 3))
    )
    for path in (saved(book, tmp_path), workbooks.open_document(tmp_path / "a.ods", tables)):
        feedback = Feedback.for_run(None)
        assert read_samples(path, "Zn", feedback=feedback).values.tolist() == [3]
        assert "hidden sheets" in feedback.notes[0]
        assert read_samples(path, "Zn", sheet="old").values.tolist() == [99]


def test_a_hidden_column_gives_way_to_a_shown_one_of_its_name(tmp_path):
    book = book_of([["x", "y", "Zn", "Zn"], [1, 2, 99, 3]])
    book.active.column_dimensions["A"].hidden = book.active.column_dimensions["C"].hidden = True
    feedback = Feedback.for_run(None)
    assert read_samples(saved(book, tmp_path), "Zn", feedback=feedback).values.tolist() == [3]
    assert any("hidden columns" in note for note in feedback.notes)


def test_a_merged_group_gives_its_unit_to_its_columns_alone(tmp_path):
    book = book_of([["x", "y", "Metals (mg/kg)", None, None], [None, None, "As", "Zn", "pH"], *[[1, 2, 3, 4, 7]] * 3])
    for cells in ("A1:A2", "B1:B2", "C1:D1"):
        book.active.merge_cells(cells)
    path = saved(book, tmp_path)
    assert only_table(path).names == ["x", "y", "As", "Zn", "pH"]
    assert [read_samples(path, name).unit for name in ("As", "Zn", "pH")] == ["mg/kg", "mg/kg", ""]


def with_sheet(folder, passage, times):
    path = workbooks.xlsx(folder / "a.xlsx", soil=ROWS)
    workbooks.rewritten(path, lambda name, text: (name.replace("sheet0", "unused"), text))
    with ZipFile(path, "a", ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet0.xml", f"<worksheet><sheetData>{passage * times}</sheetData></worksheet>")
    return path


def test_a_workbook_past_the_limits_is_refused(tmp_path, monkeypatch):
    def refused(path, words):
        with pytest.raises(InputError, match=words):
            read_samples(path, "Zn")

    refused(with_sheet(tmp_path, "<row><c><v>1</v></c></row>", 2**20 + 1), "more than 1,048,576 rows")
    refused(with_sheet(tmp_path, '<row><c r="XFD1"><v>1</v></c></row>', 1300), "more cells")
    refused(with_sheet(tmp_path, " ", 3 << 20), "endless text")
    for rows, columns, words in ((10**9, 1, "more than 1,048,576 rows"), (10**6, 1000, "more cells")):
        row = ods_row([1], f'table:number-rows-repeated="{rows}"', f'table:number-columns-repeated="{columns}"')
        refused(workbooks.open_document(tmp_path / "a.ods", f'<table:table table:name="a">{row}</table:table>'), words)
    monkeypatch.setattr(archive.Archive.tags, "__defaults__", (10**6,))
    refused(workbooks.xlsx(tmp_path / "a.xlsx", soil=[[f"{at:1000}"] for at in range(1100)]), "more than 1 MB")


def test_an_old_workbook_that_is_locked_or_damaged_is_refused(tmp_path):
    path = workbooks.xls(tmp_path / "a.xls", soil=ROWS)
    content, code_page = path.read_bytes(), workbooks.record(0x42, "H", 1200)
    for changed, words in (
        (content.replace(code_page, workbooks.record(0x2F, "H", 1)), "password"),
        (content.replace("Workbook".encode("utf-16-le"), "Document".encode("utf-16-le")), "no workbook"),
        (content[:2000], "no whole workbook"),
        (b"<html><table><tr><td>x</td></tr></table></html>", "web page"),
    ):
        path.write_bytes(changed)
        with pytest.raises(InputError, match=words):
            read_samples(path, "Zn")
