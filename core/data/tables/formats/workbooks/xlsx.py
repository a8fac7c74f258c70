"""Excel's .xlsx and .xlsm workbooks, as ECMA-376 lays them out.

Such a workbook is a zip of XML files, called *parts*, which refer to each other through *relationships*. The main part
lists the sheets. A sheet's cell holds a number, or the index of a text in the part of *shared strings*. It also names a
*style*, whose number format decides what the cell shows. Strings and styles are kept in memory, and the sheets are
parsed as their rows are asked for. The package's docstring says why GDAL and openpyxl are not used.

A `Tag` is a name, its attributes and the text before it. An end tag's name starts with `/`. A `Merge` is its first and
last column, from 0, and its last row, from 1.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from .....base.language import tr
from .archive import LARGEST_SHEET, Archive
from .sheets import MOST_COLUMNS, MOST_ROWS, Merge, Sheet, SheetRow, UnreadableWorkbook, set_cell, too_many_rows
from .shown import BUILT_IN_FORMATS, iso_date, shown_number, shown_text

_TRUE = ("1", "true")  # the two ways in which XML writes it
_ESCAPED_CHARACTER = re.compile("_x([0-9A-Fa-f]{4})_")  # such as _x000D_ for a carriage return
_MERGE_TAG = re.compile(rb"""mergeCell\s+ref=["']\$?([A-Z]+)\$?([0-9]+):\$?([A-Z]+)\$?([0-9]+)""")
_ROOT_TAG = re.compile(rb"<(?P<prefix>\w+:|)worksheet")


class _Relationship(NamedTuple):
    """A reference to another `part`, by its full name in the zip. `kind` is such as "worksheet" or "styles"."""

    kind: str
    part: str


@dataclass(frozen=True, eq=False)
class _Book:
    """What the sheets of a workbook share.

    `strings` are the shared strings. `formats` has the code of each style's number format, by the style's index as
    text. `from_1904` says that dates count from 1904. `merges` keeps the merged cells of the sheets that have been read
    so far, by the sheet's part and then by their top row.
    """

    archive: Archive
    strings: list[str]
    formats: dict[str, str]
    from_1904: bool
    merges: dict[str, dict[int, list[Merge]]] = field(default_factory=dict)


def xlsx_sheets(archive: Archive) -> list[Sheet]:
    """Return the worksheets in their order, without charts and macros. Raise `UnreadableWorkbook` for an .xlsb file."""
    documents = [link.part for link in _relationships(archive, "").values() if link.kind == "officeDocument"]
    main_part = next((part for part in documents if part in archive), "xl/workbook.xml")
    if main_part.endswith(".bin"):
        raise UnreadableWorkbook(tr("{name} is a binary workbook (.xlsb), which is not read. Save it as .xlsx."))

    relationships = _relationships(archive, main_part)
    parts_by_kind = {link.kind: link.part for link in relationships.values() if link.part in archive}
    strings_part = parts_by_kind.get("sharedStrings", "xl/sharedStrings.xml")
    styles_part = parts_by_kind.get("styles", "xl/styles.xml")
    tags = list(archive.tags(main_part))
    book = _Book(
        archive=archive,
        strings=list(_shared_strings(archive, strings_part)) if strings_part in archive else [],
        formats=_style_formats(archive, styles_part) if styles_part in archive else {},
        from_1904=any(tag.name == "workbookPr" and tag.attributes.get("date1904") in _TRUE for tag in tags),
    )

    sheets = []
    for name, attributes, _ in tags:
        if name != "sheet" or not attributes.get("id"):
            continue
        link = relationships[attributes["id"]]
        if link.kind == "worksheet":
            hidden_columns: set[int] = set()
            rows = partial(_sheet_rows, book, link.part, hidden_columns)
            is_hidden = attributes.get("state", "visible") != "visible"
            sheets.append(Sheet(attributes["name"], is_hidden, rows, hidden_columns))
    return sheets


def _relationships(archive: Archive, part: str) -> dict[str, _Relationship]:
    """Return the references from a `part` to others, by their ids. An empty name asks for those of the zip itself."""
    folder, name = posixpath.split(part)
    listing_part = posixpath.join(folder, "_rels", f"{name}.rels")
    if listing_part not in archive:
        return {}
    relationships = {}
    for tag in archive.tags(listing_part):
        if tag.name == "Relationship":
            relative_target = unquote(tag.attributes["Target"]).replace("\\", "/")
            target = posixpath.normpath(posixpath.join(folder, relative_target)).lstrip("/")
            kind = tag.attributes["Type"].rpartition("/")[2]  # the last word of a URL
            relationships[tag.attributes["Id"]] = _Relationship(kind, target)
    return relationships


def _unescape(text: str) -> str:
    """Replace each code such as `_x000D_` by the character that it stands for."""
    if "_x" not in text:
        return text
    return _ESCAPED_CHARACTER.sub(lambda code: chr(int(code[1], 16)), text)


def _shared_strings(archive: Archive, part: str) -> Iterator[str]:
    """Yield the texts of the `part` of shared strings. Each `si` tag is one, joined from its runs in `t` tags."""
    runs: list[str] = []
    for tag in archive.tags(part):
        if tag.name == "/t":
            runs.append(tag.text)
        elif tag.name == "/rPh":  # the last run was only a guide to pronunciation
            del runs[-1:]
        elif tag.name == "/si":
            yield _unescape("".join(runs))
            runs = []


def _style_formats(archive: Archive, part: str) -> dict[str, str]:
    """Return the code of each style's number format, by the style's index as text, which is how cells give it.

    In the `part` of styles, `numFmts` lists the workbook's own formats by id, and `cellXfs` the styles of cells. The
    same tags occur in other lists too, and do not count there. A format that is not known gets an empty code.
    """
    codes_by_id = dict(BUILT_IN_FORMATS)
    style_codes: list[str] = []
    open_list = ""
    for name, attributes, _ in archive.tags(part):
        if name in ("numFmts", "cellXfs"):
            open_list = name
        elif name in ("/numFmts", "/cellXfs"):
            open_list = ""
        elif name == "numFmt" and open_list == "numFmts":
            codes_by_id[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif name == "xf" and open_list == "cellXfs":
            format_id = int(attributes.get("numFmtId") or 0)
            style_codes.append(codes_by_id.get(format_id, ""))
    return {str(style): code for style, code in enumerate(style_codes)}


@lru_cache(maxsize=MOST_COLUMNS)
def _column_index(letters: str) -> int:
    """Return the index of the column with these `letters`: 0 for A, and 26 for AA."""
    number = 0
    for letter in letters.strip("$").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _scan_for_merges(archive: Archive, part: str) -> dict[int, list[Merge]]:
    """Return the merged cells of the sheet in `part`, by the number of their top row.

    A sheet lists them only after its rows, so its bytes are searched for them first, which is much faster than parsing.
    The rows are counted on the way, and too many raise `UnreadableWorkbook`.
    """
    merges: dict[int, list[Merge]] = {}
    prefix = None  # of the tags' namespace, such as b"x:", once the root tag has shown it
    row_count = 0
    for passage in archive.passages(part, LARGEST_SHEET):  # no tag is split between two of them
        if prefix is None and (root := _ROOT_TAG.search(passage)):
            prefix = root["prefix"]
        row_tag = b"<" + (prefix or b"") + b"row"
        row_count += passage.count(row_tag) - passage.count(row_tag + b"Breaks")
        if row_count > MOST_ROWS:
            raise too_many_rows()
        for left, top, right, bottom in _MERGE_TAG.findall(passage):
            merge = Merge(_column_index(left.decode()), _column_index(right.decode()), int(bottom))
            merges.setdefault(int(top), []).append(merge)
    return merges


def _sheet_rows(book: _Book, part: str, hidden_columns: set[int]) -> Iterator[SheetRow]:
    """Yield the rows of the sheet in `part`, and add the indices of its hidden columns to `hidden_columns`."""
    if part not in book.merges:
        book.merges[part] = _scan_for_merges(book.archive, part)
    reader = _SheetReader(book, book.merges[part], hidden_columns)
    parser = expat.ParserCreate()
    parser.StartElementHandler = reader.start_tag
    parser.EndElementHandler = reader.end_tag
    parser.CharacterDataHandler = reader.texts.append
    for _ in book.archive.parse_in_steps(part, parser, LARGEST_SHEET):  # it pauses after each piece of the part
        yield from reader.finished_rows
        reader.finished_rows.clear()


class _SheetReader:
    """The parser's handlers for a sheet, which put each row in `finished_rows` and fill in `hidden_columns`.

    A `row` tag holds cells in `c` tags. A cell holds a value in `v`, a formula in `f`, or runs of text in `t`. A row or
    a cell states its place in the attribute `r`, or else follows the one before it.

    `merges` are the sheet's merged cells by top row. `texts` gathers the text since the last start tag. `row` is the
    row being read, and `column`, `cell_attributes`, `value`, `formula` and `runs` belong to the cell being read.
    """

    def __init__(self, book: _Book, merges: dict[int, list[Merge]], hidden_columns: set[int]) -> None:
        self.book = book
        self.merges = merges
        self.hidden_columns = hidden_columns
        self.finished_rows: list[SheetRow] = []
        self.texts: list[str] = []
        self.row = SheetRow(0, [])
        self.column = -1
        self.cell_attributes: dict[str, str] = {}
        self.value = ""
        self.formula = ""
        self.runs: list[str] = []

    def start_tag(self, name: str, attributes: dict[str, str]) -> None:
        """Begin a cell or a row, or record a range of hidden columns."""
        self.texts.clear()
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "c":
            reference = attributes.get("r")  # such as B7
            self.column = _column_index(reference.rstrip("0123456789")) if reference else self.column + 1
            self.cell_attributes = attributes
            self.value = ""
            self.formula = ""
            self.runs = []
        elif name == "row":
            number = int(attributes.get("r") or self.row.number + 1)
            is_hidden = attributes.get("hidden") in _TRUE or attributes.get("ht") == "0"  # a height of zero hides too
            self.row = SheetRow(number, [], is_hidden, self.merges.get(number, ()))
            self.column = -1
        elif name == "col" and attributes.get("hidden") in _TRUE:
            first_number = int(attributes["min"])
            last_number = min(int(attributes["max"]), MOST_COLUMNS)
            self.hidden_columns.update(range(first_number - 1, last_number))

    def end_tag(self, name: str) -> None:
        """Keep the text of a value, a run or a formula, or finish a cell or a row."""
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "v":
            self.value = "".join(self.texts)
        elif name == "c":
            if self.value or self.runs or self.formula:
                set_cell(self.row.cells, self.column, self._cell_content())
        elif name == "t":
            self.runs.append("".join(self.texts))
        elif name == "row":
            self.finished_rows.append(self.row)
        elif name == "f":
            self.formula = "=" + "".join(self.texts)
        elif name == "rPh":  # the last run was only a guide to pronunciation
            del self.runs[-1:]

    def _cell_content(self) -> object:
        """Return the number, text or date that the cell just read shows, by its type `t` and its style `s`."""
        cell_type = self.cell_attributes.get("t") or "n"
        format_code = self.book.formats.get(self.cell_attributes.get("s") or "0", "")
        value = self.value.strip()
        if self.runs and (cell_type == "inlineStr" or not value):
            return shown_text(_unescape("".join(self.runs)), format_code)
        if not value:
            return self.formula if cell_type == "n" else ""  # a formula stands if its result was never computed
        if cell_type == "s":  # a shared string
            return shown_text(self.book.strings[int(value)], format_code)
        if cell_type == "b":  # a boolean
            return "TRUE" if value in _TRUE else "FALSE"
        try:
            if cell_type == "n":  # a number
                return shown_number(float(value), format_code, self.book.from_1904)
            if cell_type == "d":  # a date in the form of ISO 8601
                return iso_date(value, "")
        except ValueError:
            pass  # some programs write text, or a time, without saying so
        return _unescape(value)
