"""Text tables: their encoding and separator, and GSLIB's layout."""

from __future__ import annotations

import codecs
import csv
import locale
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from ....base.errors import InputError
from ....base.language import tr
from ..table import HEAD, Table, likeness

_SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", _SPACES)
_PROBE, _LONGEST_LINE = 1 << 18, 1 << 17  # bytes and characters
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def _encoding(start: bytes) -> str:
    """By the byte-order mark, or the zeros of UTF-16; else UTF-8 if it is that, or this computer's code page."""
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4 > 4 * start[1 - offset :: 2].count(0):
            return name
    with suppress(UnicodeDecodeError):
        codecs.getincrementaldecoder("utf-8")().decode(start)
        return "utf-8"
    own = locale.getpreferredencoding(False).lower()
    return own if own.startswith("cp") and own != "cp65001" else "cp1252"


@dataclass(frozen=True)
class _Text:
    """`width` is the number of columns, once it is known. The rows start after `first` lines."""

    path: Path
    title: str
    encoding: str
    separator: str = _SPACES
    width: int | None = None
    first: int = 0

    def lines(self) -> Iterator[str]:
        with open(self.path, encoding=self.encoding, errors="replace") as file:
            for number, line in enumerate(iter(partial(file.readline, _LONGEST_LINE), ""), 1):
                if len(line) == _LONGEST_LINE or "\0" in line:
                    text = tr("{name} is no table: its line {number} is not text, or has no end. Save it as CSV.")
                    raise InputError(text.format(name=self.title, number=number))
                yield line.replace("\t", " ").strip() if self.separator == _SPACES else line

    def rows(self) -> Iterator[list[str]]:
        reader = csv.reader(islice(self.lines(), self.first, None), delimiter=self.separator, skipinitialspace=True)
        before = 0
        try:
            for row in reader:
                # A remark may run over lines, but one that holds whole rows began with a stray quotation mark.
                if reader.line_num > before + 1 and self.width and self._swallows_rows(row, self.width):
                    raise csv.Error
                before = reader.line_num
                yield row
        except csv.Error:
            text = tr("{name} has a quotation mark on line {number} that is not closed. Remove it, or close it.")
            raise InputError(text.format(name=self.title, number=self.first + before + 1)) from None

    def _swallows_rows(self, row: list[str], width: int) -> bool:
        later = (line for cell in row for line in cell.split("\n")[1:])
        return len(row) < width or any(line.count(self.separator) >= max(width - 1, 1) for line in later)

    def aligned(self, table: Table) -> Iterator[Sequence[object]]:
        """The table's rows. In one with more cells than names, or without separators fewer, values would shift."""
        width, spaced = len(table.names), self.separator == _SPACES
        unnamed = min(map(len, table.head), default=0) if self._pads(table) else width
        for row in table.rows():
            if str(row[0]).startswith("#") and len(row) != width:
                continue
            if (len(row) > unnamed and any(row[unnamed:])) or (spaced and 1 < len(row) < width):
                text = tr(
                    "{name} has {count} column names, but a row with {cells} cells: '{row}'. Put quotes around any "
                    "value that holds the separator, such as a decimal comma, and leave no cell out."
                )
                shown = self.separator.join(map(str, row))[:80]
                raise InputError(text.format(name=self.title, count=width, cells=len(row), row=shown))
            yield row

    def _pads(self, table: Table) -> bool:
        """Whether the header ends in empty names, as a spreadsheet writes it for columns that have none."""
        above = islice((row for row in self.rows() if any(row)), table.skipped + 1)
        return bool(table.head) and max(map(len, above)) >= max(map(len, table.head)) > len(table.names)


def read_text(path: Path, title: str, wanted: Sequence[str]) -> Table:
    with open(path, "rb") as file:
        text = _Text(path, title, _encoding(file.read(_PROBE)))
    lines = list(islice(text.lines(), 2 * HEAD))
    if names := _gslib_names(lines):
        rest = "".join(lines[2 + len(names) :])
        text = replace(text, first=2 + len(names), separator="," if rest.count(",") > 0 < rest.count(".") else _SPACES)
        table = Table.named(title, names, lambda: filter(None, text.rows()))
    else:
        options = []
        for separator in _SEPARATORS:
            own = replace(text, separator=separator)
            with suppress(InputError):
                options.append((own, Table.found_in(title, own.rows, wanted, separator == _SPACES)))
        if options:  # or else the next line says what is wrong
            text, best = max(options, key=lambda option: _fit(option[1], wanted))
            text = replace(text, width=len(best.names))
        table = Table.found_in(title, text.rows, wanted, text.separator == _SPACES)
        # R writes each row's number without a name for it.
        numbered = (len(row) == len(table.names) + 1 and row[0] == str(at) for at, row in enumerate(table.head, 1))
        if len(table.head) > 1 and all(numbered):
            table = replace(table, names=["", *table.names], units=["", *table.units])
    return replace(table, rows=partial(text.aligned, table), likely_mark="." * (text.separator == ","))


def _fit(table: Table, wanted: Sequence[str]) -> tuple[object, ...]:
    """How well a separator suits."""
    regular = sum(len(row) == len(table.names) > 1 for row in table.head) > len(table.head) / 2
    return *likeness(table.names, wanted), regular


def _gslib_names(lines: list[str]) -> list[str]:
    """GSLIB and Geo-EAS write a title, the number of columns, and a line for each column's name."""
    counted = re.fullmatch(r"([0-9]{1,3})( [-+0-9.eE ]*)?", lines[1]) if len(lines) > 3 else None
    count = int(counted[1]) if counted else 0
    names, row = lines[2 : 2 + count], next(filter(None, lines[2 + count :]), "")
    if count not in (len(row.split()), len(row.split(","))) or all(
        re.fullmatch(r"[-+0-9.eE ]*", name) for name in names
    ):
        return []
    # A unit or a remark may follow the name, after some spaces.
    return [re.sub(r" {2,}(.+)", r" (\1)", name) for name in names]
