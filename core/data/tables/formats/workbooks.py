"""The cells of .xlsx and .ods workbooks, as they are shown.

OGR has drivers for these, but rasterio's wheels lack them, and they lose the formats that turn 0.5 into `<0.5`,
into 50% or into a date.
"""

from __future__ import annotations

import operator
import posixpath
import re
import zlib
from collections.abc import Iterator
from functools import partial
from itertools import repeat
from pathlib import Path
from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

from ....base.language import tr
from ..laboratory import read_entry
from ..numerals import number
from .batches import Row, Rows

DAMAGE = (BadZipFile, zlib.error, expat.ExpatError, EOFError, LookupError, ValueError, RuntimeError, OverflowError)
"""What reading a damaged workbook may raise."""

_WIDEST, _LONGEST = 1 << 14, 1 << 20  # columns and rows of a sheet
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_BUILT_IN = {**dict.fromkeys((9, 10), "0%"), **dict.fromkeys((*range(14, 23), 45, 46, 47), "d")}


def sheets(path: Path) -> dict[str, Rows]:
    """The visible ones, by name."""
    with ZipFile(path) as archive:
        is_open_document = "content.xml" in archive.namelist()
    return _open_document(path) if is_open_document else _office_open(path)


def _tags(path: Path, member: str) -> Iterator[tuple[str, dict[str, str], str]]:
    """Each tag's name without its prefix, with `/` before an end tag's; its attributes; and the text before it."""
    found, text, parser = [], list[str](), expat.ParserCreate()

    def add(mark: str, name: str, attributes: dict[str, str] | None = None) -> None:
        own = {key.rpartition(":")[2]: value for key, value in attributes.items()} if attributes else {}
        found.append((mark + name.rpartition(":")[2], own, "".join(text)))
        text.clear()

    def refuse(*_: object) -> None:
        raise ValueError("DOCTYPE")  # its entities could expand without bound

    parser.StartElementHandler, parser.EndElementHandler = partial(add, ""), partial(add, "/")
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, refuse
    with ZipFile(path) as archive, archive.open(member) as file:
        for chunk in iter(partial(file.read, 1 << 16), b""):
            parser.Parse(chunk)
            yield from found
            found.clear()
        parser.Parse(b"", True)


def _office_open(path: Path) -> dict[str, Rows]:
    links = [own for name, own, _ in _tags(path, "xl/_rels/workbook.xml.rels") if name == "Relationship"]
    members = {own["Id"]: posixpath.normpath(posixpath.join("xl", own["Target"])).lstrip("/") for own in links}
    parts = {own["Type"].rpartition("/")[2]: members[own["Id"]] for own in links}
    strings = list(_strings(_tags(path, parts["sharedStrings"]))) if "sharedStrings" in parts else []
    formats = _formats(path, parts["styles"]) if "styles" in parts else []
    return {
        own["name"]: partial(_sheet, path, members[own["id"]], strings, formats)
        for name, own, _ in _tags(path, "xl/workbook.xml")
        if name == "sheet" and own.get("state", "visible") == "visible"
    }


def _strings(tags: Iterator[tuple[str, dict[str, str], str]]) -> Iterator[str]:
    runs: list[str] = []
    for name, _, text in tags:
        if name == "/t":
            runs.append(text)
        elif name == "/rPh":  # a guide to pronunciation
            del runs[-1:]
        elif name == "/si":
            yield "".join(runs)
            runs = []


def _formats(path: Path, member: str) -> list[str]:
    """The number format of each style."""
    codes, found, of_cells = dict(_BUILT_IN), [], False
    for name, own, _ in _tags(path, member):
        if name == "numFmt":
            codes.setdefault(int(own["numFmtId"]), own["formatCode"])
        of_cells = name == "cellXfs" or (of_cells and name != "/cellXfs")
        if name == "xf" and of_cells:
            found.append(codes.get(int(own.get("numFmtId", 0)), ""))
    return found


def _formatted(value: float, code: str) -> object:
    """Excel's formats have sections: for some stated conditions, or else for positive, negative and zero values."""
    sections = code.split(";")
    for place, section in enumerate(sections):
        condition = re.search(r"\[(<=|>=|<>|<|>|=)(-?[0-9.]+)\]", section)
        if condition:
            applies = _COMPARISONS[condition[1]](value, float(condition[2]))
        else:
            by_sign = 0 if value > 0 else 1 if value < 0 else 2
            applies = (
                "[<" in code or "[>" in code or "[=" in code or place == (by_sign if by_sign < len(sections) else 0)
            )
        if applies:
            break
    literal = r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]'
    bare = re.sub(literal, "", section).lower().replace("general", "0")
    if re.search("[dmyh]", bare) and "0" not in bare:
        return tr("a date")
    text = re.sub(
        rf"(?i){literal}|(general|[0#?][0#?.,]*)",
        lambda part: part[1] or part[2] or (part[3] and _digits(abs(value))) or "",
        section,
    )
    return _as_shown(value, text, "%" in bare)


def _digits(value: float) -> str:
    """A fourth decimal keeps the point from being taken for a thousands mark."""
    return re.sub(r"(\.[0-9]{3})$", r"\g<1>0", f"{value:.12g}")


def _as_shown(value: float, text: str, percent: bool) -> object:
    """The number in full, unless the `text` that shows it makes it a limit or a percentage."""
    entry = read_entry(text)
    if entry and entry.side and not percent:
        return (
            text if not entry.numeral else "<>"[entry.side > 0] + _digits(max(number(entry.numeral, ",.") or 0, value))
        )
    return ("<>"[entry.side > 0] if entry and entry.side else "") + f"{_digits(100 * value)}%" if percent else value


def _sheet(path: Path, member: str, strings: list[str], formats: list[str]) -> Iterator[Row]:
    row: list[object] = []
    cell, content, formula = dict[str, str](), "", ""
    for name, own, text in _tags(path, member):
        if name == "c":
            cell, content, formula = own, "", ""
        elif name in ("/v", "/t"):
            content += text
        elif name == "/f":
            formula = f"={text}"  # which stands if its result was never computed
        elif name == "/c" and (content or formula):
            column = 0
            for letter in cell.get("r", "").rstrip("0123456789")[:3]:
                column = 26 * column + ord(letter) - ord("A") + 1
            row += [None] * (min(column, _WIDEST) - 1 - len(row))
            kind, style = cell.get("t", "n"), "".join(formats[int(cell.get("s", 0)) :][:1])
            if kind == "n" and content:
                row.append(_formatted(float(content), style) if style else float(content))
            else:
                words = {"b": "TRUE" if content == "1" else "FALSE"}
                row.append(
                    strings[int(content)] if kind == "s" else words.get(kind, content or formula * (kind == "n"))
                )
        elif name == "/row":
            yield row
            row = []


def _open_document(path: Path) -> dict[str, Rows]:
    names = [own["name"] for name, own, _ in _tags(path, "content.xml") if name == "table"]
    return {name: partial(_open_sheet, path, name) for name in names}


def _open_sheet(path: Path, sheet: str) -> Iterator[Row]:
    tags = _tags(path, "content.xml")
    next(name for name, own, _ in tags if name == "table" and own["name"] == sheet)
    row: list[object] = []
    cell, content, times, gap, remark = dict[str, str](), "", 1, 0, False
    for name, own, text in tags:
        content += "" if remark or name == "p" else text
        remark = name == "annotation" or (remark and name != "/annotation")
        if name == "table-row":
            row, gap, times = [], 0, min(int(own.get("number-rows-repeated", 1)), _LONGEST)
        elif name in ("table-cell", "covered-table-cell"):
            cell, content = own, ""
        elif name in ("s", "/p") and not remark:
            content += " "
        elif name in ("/table-cell", "/covered-table-cell"):
            count, value = int(cell.get("number-columns-repeated", 1)), _open_value(cell, content.strip())
            if value == "":
                gap += count
            else:
                row += [None] * min(gap, _WIDEST - len(row))
                row, gap = row + [value] * min(count, _WIDEST - len(row)), 0
        elif name == "/table-row" and row:
            yield from repeat(row, times)
        elif name == "/table":
            return


def _open_value(cell: dict[str, str], shown: str) -> object:
    kind = cell.get("value-type", "string")
    if kind in ("date", "time"):
        return tr("a date")
    if kind not in ("float", "percentage", "currency"):
        return shown
    return _as_shown(float(cell["value"]), shown, kind == "percentage")
