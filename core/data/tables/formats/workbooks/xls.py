"""The .xls workbooks of Excel 97 to 2003, whose layout is BIFF8 ([MS-XLS]).

The workbook is a series of records, each with a type and a length. Those of the whole book come first, and say where
each sheet's begin.
"""

from __future__ import annotations

import struct
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from pathlib import Path

from .....base.language import tr
from .compound import CompoundFile
from .sheets import Merge, Sheet, SheetRow, Unreadable, put
from .shown import BUILT_IN_FORMATS, shown, shown_text

_BIFF8 = 0x0600
_COLUMNS = 256
_CONTINUE = b"\x3c\0"  # the type of a record that holds more of the one before it
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class _Record(IntEnum):
    """The types of record, under their names in the specification."""

    FORMULA = 0x0006
    EOF = 0x000A
    DATE_1904 = 0x0022
    FILE_PASS = 0x002F
    COL_INFO = 0x007D
    BOUND_SHEET = 0x0085
    MUL_RK = 0x00BD
    R_STRING = 0x00D6
    XF = 0x00E0
    MERGE_CELLS = 0x00E5
    SST = 0x00FC
    LABEL_SST = 0x00FD
    NUMBER = 0x0203
    LABEL = 0x0204
    BOOL_ERR = 0x0205
    STRING = 0x0207
    ROW = 0x0208
    RK = 0x027E
    FORMAT = 0x041E
    BOF = 0x0809


@dataclass(eq=False)
class _Book:
    """What the sheets share. `formats` has the number format of each style."""

    stream: bytes
    strings: list[str] = field(default_factory=list)
    formats: dict[int, str] = field(default_factory=dict)
    from_1904: bool = False

    def number(self, value: float, style: int) -> object:
        return shown(value, self.formats.get(style, ""), self.from_1904)

    def text(self, text: str, style: int) -> str:
        return shown_text(text, self.formats.get(style, ""))


def xls_sheets(path: Path) -> list[Sheet]:
    stream = CompoundFile(path.read_bytes()).stream("Workbook")
    if stream is None or struct.unpack_from("<HxxH", stream) != (_Record.BOF, _BIFF8):
        raise _locked_or_older()
    book, sheets = _Book(stream), []
    codes, styles = dict(BUILT_IN_FORMATS), []
    for kind, parts in _records(stream, 0):
        data = parts[0]
        if kind == _Record.FILE_PASS:
            raise _locked_or_older()
        if kind == _Record.DATE_1904:
            book.from_1904 = data[0] == 1
        elif kind == _Record.FORMAT:
            codes[int.from_bytes(data[:2], "little")] = _Strings(parts, 2).next()
        elif kind == _Record.XF:
            styles.append(int.from_bytes(data[2:4], "little"))
        elif kind == _Record.SST:
            strings = _Strings(parts, 8)
            while not strings.is_finished():
                book.strings.append(strings.next())
        elif kind == _Record.BOUND_SHEET:
            start, state, sheet_kind = struct.unpack_from("<IBB", data)
            if sheet_kind == 0:  # not a chart or a macro
                hidden_columns: set[int] = set()
                rows = partial(_rows, book, start, hidden_columns)
                sheets.append(Sheet(_Strings(parts, 6).next(length_bytes=1), bool(state & 3), rows, hidden_columns))
    book.formats = {style: codes.get(code, "") for style, code in enumerate(styles)}
    return sheets


def _locked_or_older() -> Unreadable:
    return Unreadable(
        tr("{name} has a password, is older than Excel 97, or is no workbook. Save it as .xlsx, without a password.")
    )


def _records(stream: bytes, position: int) -> Iterator[tuple[int, list[bytes]]]:
    """The type and the parts of each record, from a beginning to its end. Those of embedded charts are passed over."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, position)
        parts: list[bytes] = []
        while not parts or stream[position : position + 2] == _CONTINUE:
            (length,) = struct.unpack_from("<H", stream, position + 2)
            parts.append(stream[position + 4 : position + 4 + length])
            position += 4 + length
        if kind == _Record.BOF:
            depth += 1
        elif kind == _Record.EOF:
            depth -= 1
        elif depth == 1:
            yield kind, parts
        if depth <= 0:
            return


class _Strings:
    """Reads strings from a record's parts. One that runs on into the next part says there anew how wide it is."""

    def __init__(self, parts: list[bytes], position: int) -> None:
        self.parts, self.part, self.position = parts, 0, position

    def is_finished(self) -> bool:
        return self.part == len(self.parts) - 1 and self.position >= len(self.parts[-1])

    def next(self, length_bytes: int = 2) -> str:
        remaining, flags = self._integer(length_bytes), self._integer(1)
        runs = self._integer(2) if flags & 8 else 0
        phonetic_bytes = self._integer(4) if flags & 4 else 0
        wide = b""
        while True:
            width = 2 if flags & 1 else 1
            count = min(remaining, (len(self.parts[self.part]) - self.position) // width)
            characters = self._take(count * width)
            wide += characters if width == 2 else characters.decode("latin-1").encode("utf-16-le")
            remaining -= count
            if not remaining:
                break
            self.part, self.position = self.part + 1, 0
            flags = self._integer(1)
        self._take(4 * runs + phonetic_bytes)
        return wide.decode("utf-16-le", "replace")

    def _integer(self, size: int) -> int:
        return int.from_bytes(self._take(size), "little")

    def _take(self, size: int) -> bytes:
        taken = b""
        while len(taken) < size:
            if self.position >= len(self.parts[self.part]):
                self.part, self.position = self.part + 1, 0
            more = self.parts[self.part][self.position : self.position + size - len(taken)]
            self.position += len(more)
            taken += more
        return taken


def _rows(book: _Book, start: int, hidden_columns: set[int]) -> list[SheetRow]:
    """The file counts rows from 0. A sheet has at most 65,536, so it is read whole."""
    cells = defaultdict[int, list[object]](list)
    merges = defaultdict[int, list[Merge]](list)
    hidden_rows = set()
    formula = (0, 0, 0)  # the row, column and style of the last one, whose text follows in a record of its own
    for kind, parts in _records(book.stream, start):
        data = parts[0]
        if kind == _Record.ROW:
            row, flags = struct.unpack_from("<H10xH", data)
            if flags & 0x20:
                hidden_rows.add(row)
        elif kind == _Record.COL_INFO:
            first, last, flags = struct.unpack_from("<HH4xH", data)
            if flags & 1:
                hidden_columns.update(range(first, min(last + 1, _COLUMNS)))
        elif kind == _Record.MERGE_CELLS:
            for top, bottom, left, right in struct.iter_unpack("<4H", data[2:]):
                merges[top].append(Merge(left, right, bottom + 1))
        elif kind == _Record.STRING:
            row, column, style = formula
            put(cells[row], column, book.text(_Strings(parts, 0).next(), style))
        elif contents := _contents(book, kind, parts):
            row, first, style = formula = struct.unpack_from("<3H", data)
            for column, cell in enumerate(contents, first):
                put(cells[row], column, cell)
    return [SheetRow(row + 1, cells[row], row in hidden_rows, merges[row]) for row in sorted(cells)]


def _contents(book: _Book, kind: int, parts: list[bytes]) -> list[object]:
    """The cells of a record, side by side; none if it is of another type."""
    data = parts[0]
    style = int.from_bytes(data[4:6], "little")
    if kind in (_Record.RK, _Record.MUL_RK):
        packed = data[4:10] if kind == _Record.RK else data[4:-2]
        return [book.number(_unpacked(bits), style) for style, bits in struct.iter_unpack("<Hi", packed)]
    if kind == _Record.LABEL_SST:
        return [book.text(book.strings[int.from_bytes(data[6:10], "little")], style)]
    if kind in (_Record.LABEL, _Record.R_STRING):
        return [book.text(_Strings(parts, 6).next(), style)]
    if kind == _Record.BOOL_ERR:
        return [_truth_or_error(data[6], is_error=data[7] == 1)]
    if kind == _Record.FORMULA and data[12:14] == b"\xff\xff":  # its result is no number
        return [_truth_or_error(data[8], is_error=data[6] == 2) if data[6] in (1, 2) else ""]
    if kind in (_Record.NUMBER, _Record.FORMULA):
        return [book.number(struct.unpack_from("<d", data, 6)[0], style)]
    return []


def _truth_or_error(code: int, is_error: bool) -> str:
    if is_error:
        return _ERRORS.get(code, "#N/A")
    return "TRUE" if code else "FALSE"


def _unpacked(bits: int) -> float:
    """An RK number has 30 bits of a whole number, or the first 30 of a double. Its last bit asks for hundredths."""
    value = float(bits >> 2) if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return value / 100 if bits & 1 else value
