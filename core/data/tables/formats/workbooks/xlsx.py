"""Excel's .xlsx and .xlsm workbooks, as ECMA-376 lays them out."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache, partial
from typing import NamedTuple
from urllib.parse import unquote
from xml.parsers import expat

from .....base.language import tr
from .archive import LARGEST_SHEET, Archive
from .sheets import MOST_COLUMNS, MOST_ROWS, Merge, Sheet, SheetRow, Unreadable, put, too_many_rows
from .shown import BUILT_IN_FORMATS, sheet_date, shown, shown_text

_TRUE = ("1", "true")
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")  # such as _x000D_ for a carriage return
_MERGE = re.compile(rb"""mergeCell\s+ref=["']\$?([A-Z]+)\$?([0-9]+):\$?([A-Z]+)\$?([0-9]+)""")


class _Link(NamedTuple):
    kind: str
    part: str


@dataclass(frozen=True, eq=False)
class _Book:
    """What the sheets share. `formats` has the number format of each style, and `merges` those of each sheet so far."""

    archive: Archive
    strings: list[str]
    formats: dict[str, str]
    from_1904: bool
    merges: dict[str, dict[int, list[Merge]]] = field(default_factory=dict)


def xlsx_sheets(archive: Archive) -> list[Sheet]:
    documents = [link.part for link in _links(archive, "").values() if link.kind == "officeDocument"]
    main = next((part for part in documents if part in archive), "xl/workbook.xml")
    if main.endswith(".bin"):
        raise Unreadable(tr("{name} is a binary workbook (.xlsb), which is not read. Save it as .xlsx."))
    links = _links(archive, main)
    parts = {link.kind: link.part for link in links.values() if link.part in archive}
    strings_part = parts.get("sharedStrings", "xl/sharedStrings.xml")
    styles_part = parts.get("styles", "xl/styles.xml")
    tags = list(archive.tags(main))
    book = _Book(
        archive,
        list(_strings(archive, strings_part)) if strings_part in archive else [],
        _formats(archive, styles_part) if styles_part in archive else {},
        any(tag.name == "workbookPr" and tag.attributes.get("date1904") in _TRUE for tag in tags),
    )
    sheets = []
    for entry in (tag.attributes for tag in tags if tag.name == "sheet"):
        if entry.get("id") and links[entry["id"]].kind == "worksheet":  # not a chart or a macro
            hidden_columns: set[int] = set()
            rows = partial(_rows, book, links[entry["id"]].part, hidden_columns)
            sheets.append(Sheet(entry["name"], entry.get("state", "visible") != "visible", rows, hidden_columns))
    return sheets


def _links(archive: Archive, part: str) -> dict[str, _Link]:
    """The parts that a part refers to, by their ids. The package itself is the part without a name."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    links = {}
    for tag in archive.tags(listing) if listing in archive else ():
        if tag.name == "Relationship":
            target = posixpath.join(folder, unquote(tag.attributes["Target"]).replace("\\", "/"))
            kind = tag.attributes["Type"].rpartition("/")[2]
            links[tag.attributes["Id"]] = _Link(kind, posixpath.normpath(target).lstrip("/"))
    return links


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _strings(archive: Archive, part: str) -> Iterator[str]:
    runs: list[str] = []
    for tag in archive.tags(part):
        if tag.name == "/t":
            runs.append(tag.text)
        elif tag.name == "/rPh":  # a guide to pronunciation
            del runs[-1:]
        elif tag.name == "/si":
            yield _unescaped("".join(runs))
            runs = []


def _formats(archive: Archive, part: str) -> dict[str, str]:
    """The number format of each style, by the style's number as cells write it."""
    codes, formats, within = dict(BUILT_IN_FORMATS), list[str](), ""
    for name, attributes, _ in archive.tags(part):
        if name in ("numFmts", "cellXfs", "/numFmts", "/cellXfs"):
            within = name
        elif name == "numFmt" and within == "numFmts":
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif name == "xf" and within == "cellXfs":
            formats.append(codes.get(int(attributes.get("numFmtId") or 0), ""))
    return {str(style): code for style, code in enumerate(formats)}


@lru_cache(maxsize=MOST_COLUMNS)
def _column(letters: str) -> int:
    """From 0 for A."""
    number = 0
    for letter in letters.strip("$").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _survey(archive: Archive, part: str) -> dict[int, list[Merge]]:
    """The merged cells by their top row, which a sheet lists only at its end. Too many rows are refused on the way."""
    merges: dict[int, list[Merge]] = {}
    prefix, rows = None, 0
    for passage in archive.passages(part, LARGEST_SHEET):
        if prefix is None and (root := re.search(rb"<(\w+:|)worksheet", passage)):
            prefix = root[1]
        rows += passage.count(b"<%brow" % (prefix or b"")) - passage.count(b"<%browBreaks" % (prefix or b""))
        if rows > MOST_ROWS:
            raise too_many_rows()
        for left, top, right, bottom in _MERGE.findall(passage):
            merge = Merge(_column(left.decode()), _column(right.decode()), int(bottom))
            merges.setdefault(int(top), []).append(merge)
    return merges


def _rows(book: _Book, part: str, hidden_columns: set[int]) -> Iterator[SheetRow]:
    if part not in book.merges:
        book.merges[part] = _survey(book.archive, part)
    reader = _SheetReader(book, book.merges[part], hidden_columns)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.texts.append
    for _ in book.archive.parsed(part, parser, LARGEST_SHEET):
        yield from reader.finished
        reader.finished.clear()


class _SheetReader:
    """Takes a sheet's tags from the parser, and puts each row in `finished`.

    A row or a cell that does not state its place follows the one before it.
    """

    def __init__(self, book: _Book, merges: dict[int, list[Merge]], hidden_columns: set[int]) -> None:
        self.book, self.merges, self.hidden_columns = book, merges, hidden_columns
        self.finished: list[SheetRow] = []
        self.texts: list[str] = []
        self.row = SheetRow(0, [])
        self.column = -1
        self.cell: dict[str, str] = {}
        self.value = self.formula = ""
        self.runs: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.texts.clear()
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "c":
            place = attributes.get("r")
            self.column = _column(place.rstrip("0123456789")) if place else self.column + 1
            self.cell, self.value, self.formula, self.runs = attributes, "", "", []
        elif name == "row":
            number = int(attributes.get("r") or self.row.number + 1)
            is_hidden = attributes.get("hidden") in _TRUE or attributes.get("ht") == "0"
            self.row, self.column = SheetRow(number, [], is_hidden, self.merges.get(number, ())), -1
        elif name == "col" and attributes.get("hidden") in _TRUE:
            self.hidden_columns.update(range(int(attributes["min"]) - 1, min(int(attributes["max"]), MOST_COLUMNS)))

    def end(self, name: str) -> None:
        if ":" in name:
            name = name.rpartition(":")[2]
        if name == "v":
            self.value = "".join(self.texts)
        elif name == "c":
            if self.value or self.runs or self.formula:
                put(self.row.cells, self.column, self._content())
        elif name == "t":
            self.runs.append("".join(self.texts))
        elif name == "row":
            self.finished.append(self.row)
        elif name == "f":
            self.formula = "=" + "".join(self.texts)
        elif name == "rPh":  # a guide to pronunciation
            del self.runs[-1:]

    def _content(self) -> object:
        kind, value = self.cell.get("t") or "n", self.value.strip()
        code = self.book.formats.get(self.cell.get("s") or "0", "")
        if self.runs and (kind == "inlineStr" or not value):
            return shown_text(_unescaped("".join(self.runs)), code)
        if not value:
            return self.formula if kind == "n" else ""  # a formula stands if its result was never computed
        if kind == "s":
            return shown_text(self.book.strings[int(value)], code)
        if kind == "b":
            return "TRUE" if value in _TRUE else "FALSE"
        try:
            if kind == "n":
                return shown(float(value), code, self.book.from_1904)
            if kind == "d":
                return sheet_date(datetime.fromisoformat(value[:19]), "")
        except ValueError:
            pass  # some programs write text, or a time, without saying so
        return _unescaped(value)
