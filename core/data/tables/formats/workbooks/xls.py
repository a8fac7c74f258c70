"""The .xls workbooks of Excel 97 to 2003, whose layout is BIFF8. All numbers and offsets here are from [MS-XLS].

The workbook is a stream of *records*, each with two bytes for its type, two for its length, and then its data. A long
record goes on in CONTINUE records, so its data come in *pieces*. The records of the whole book come first. They hold
the *shared strings*, to which cells refer by index, the *styles* with their number formats, and the position of each
sheet's records. The package's docstring says why GDAL and xlrd are not used.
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
from .sheets import Merge, Sheet, SheetRow, UnreadableWorkbook, set_cell
from .shown import BUILT_IN_FORMATS, shown_number, shown_text

_BIFF8 = 0x0600  # the version in the first record
_COLUMN_COUNT = 256  # the most that a sheet has in this format
_CONTINUE = b"\x3c\0"  # the type of a record that holds more of the one before it
_WORKSHEET = 0  # the type of a sheet that is no chart or macro
_ERROR_TEXTS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_BOOLEAN_RESULT, _ERROR_RESULT = 1, 2  # two of the types of a formula's result that is no number

# The bits that hide a sheet, a row and a column.
_HIDDEN_SHEET, _HIDDEN_ROW, _HIDDEN_COLUMN = 0x03, 0x20, 0x01
# The bits that give a string two bytes for each character, a guide to pronunciation, and runs of different fonts.
_IS_WIDE, _HAS_PHONETICS, _HAS_RUNS = 0x01, 0x04, 0x08
_RUN_BYTES = 4  # for each such run


class _Record(IntEnum):
    """The types of record, under their names in the specification."""

    FORMULA = 0x0006  # a cell with a formula, and its last result
    EOF = 0x000A  # the end of the book's records, or of a sheet's or a chart's
    DATE_1904 = 0x0022
    FILE_PASS = 0x002F  # the workbook has a password
    COL_INFO = 0x007D
    BOUND_SHEET = 0x0085  # a sheet's position, state and name
    MUL_RK = 0x00BD  # several cells side by side, each with a packed number
    R_STRING = 0x00D6  # a cell with text in several fonts
    XF = 0x00E0  # a style
    MERGE_CELLS = 0x00E5
    SST = 0x00FC  # the shared strings
    LABEL_SST = 0x00FD  # a cell with a shared string
    NUMBER = 0x0203
    LABEL = 0x0204  # a cell with text
    BOOL_ERR = 0x0205  # a cell with a boolean or an error
    STRING = 0x0207  # the text that the formula before it gave
    ROW = 0x0208
    RK = 0x027E  # a cell with a packed number
    FORMAT = 0x041E  # a number format
    BOF = 0x0809  # the beginning of the book's records, or of a sheet's or a chart's


@dataclass(eq=False)
class _Book:
    """What the sheets of a workbook share.

    `stream` holds all records, and `strings` are the shared strings. `formats` has the code of each style's number
    format, by the style's index. `from_1904` says that dates count from 1904.
    """

    stream: bytes
    strings: list[str] = field(default_factory=list)
    formats: dict[int, str] = field(default_factory=dict)
    from_1904: bool = False

    def number_cell(self, value: float, style: int) -> object:
        """Return the number, text or date that a `value` is under the format of the style at this index."""
        return shown_number(value, self.formats.get(style, ""), self.from_1904)

    def text_cell(self, text: str, style: int) -> str:
        """Return the `text` as the format of the style at this index shows it."""
        return shown_text(text, self.formats.get(style, ""))


def xls_sheets(path: Path) -> list[Sheet]:
    """Read the records of the whole book, and return its worksheets in their order, without charts and macros.

    Raises `UnreadableWorkbook` if the file has a password, or holds no workbook in BIFF8.
    """
    stream = CompoundFile(path.read_bytes()).stream("Workbook")
    if stream is None or struct.unpack_from("<HxxH", stream) != (_Record.BOF, _BIFF8):
        raise _locked_or_older_error()

    book = _Book(stream)
    sheets = []
    codes_by_id = dict(BUILT_IN_FORMATS)
    style_format_ids = []
    for record_type, pieces in _records(stream, 0):
        data = pieces[0]
        if record_type == _Record.FILE_PASS:
            raise _locked_or_older_error()
        if record_type == _Record.DATE_1904:
            book.from_1904 = data[0] == 1
        elif record_type == _Record.FORMAT:
            format_id = int.from_bytes(data[:2], "little")
            codes_by_id[format_id] = _StringReader(pieces, 2).read_string()
        elif record_type == _Record.XF:
            style_format_ids.append(int.from_bytes(data[2:4], "little"))
        elif record_type == _Record.SST:
            reader = _StringReader(pieces, 8)  # after two counts
            while not reader.is_finished():
                book.strings.append(reader.read_string())
        elif record_type == _Record.BOUND_SHEET:
            start, state, sheet_type = struct.unpack_from("<IBB", data)
            if sheet_type == _WORKSHEET:
                name = _StringReader(pieces, 6).read_string(length_bytes=1)
                hidden_columns: set[int] = set()
                rows = partial(_sheet_rows, book, start, hidden_columns)
                sheets.append(Sheet(name, bool(state & _HIDDEN_SHEET), rows, hidden_columns))
    book.formats = {style: codes_by_id.get(format_id, "") for style, format_id in enumerate(style_format_ids)}
    return sheets


def _locked_or_older_error() -> UnreadableWorkbook:
    return UnreadableWorkbook(
        tr("{name} has a password, is older than Excel 97, or is no workbook. Save it as .xlsx, without a password.")
    )


def _records(stream: bytes, position: int) -> Iterator[tuple[int, list[bytes]]]:
    """Yield the type and the pieces of data of each record between the BOF at the byte `position` and its EOF.

    A chart within a sheet has a BOF and an EOF of its own, and its records are passed over.
    """
    nesting = 0
    while True:
        record_type, _ = struct.unpack_from("<HH", stream, position)
        pieces: list[bytes] = []
        while not pieces or stream[position : position + 2] == _CONTINUE:
            (length,) = struct.unpack_from("<H", stream, position + 2)
            pieces.append(stream[position + 4 : position + 4 + length])
            position += 4 + length
        if record_type == _Record.BOF:
            nesting += 1
        elif record_type == _Record.EOF:
            nesting -= 1
        elif nesting == 1:
            yield record_type, pieces
        if nesting <= 0:
            return


class _StringReader:
    """A cursor that reads strings from the `pieces` of a record, starting at the byte `position` of the first piece."""

    def __init__(self, pieces: list[bytes], position: int) -> None:
        self.pieces = pieces
        self.piece_index = 0
        self.position = position

    def is_finished(self) -> bool:
        """Tell whether the cursor has reached the end of the last piece."""
        return self.piece_index == len(self.pieces) - 1 and self.position >= len(self.pieces[-1])

    def read_string(self, length_bytes: int = 2) -> str:
        """Read the string at the cursor, which starts with its number of characters in `length_bytes` bytes.

        A byte of flags follows, which says whether a character takes one byte or two. Where the characters run on into
        the next piece, that starts with such a byte anew. Fonts and guides to pronunciation are skipped.
        """
        characters_left = self._read_integer(length_bytes)
        flags = self._read_integer(1)
        run_count = self._read_integer(2) if flags & _HAS_RUNS else 0
        phonetic_bytes = self._read_integer(4) if flags & _HAS_PHONETICS else 0

        utf16 = b""  # decoded only at the end, since a piece may end within a surrogate pair
        while True:
            character_bytes = 2 if flags & _IS_WIDE else 1
            bytes_in_piece = len(self.pieces[self.piece_index]) - self.position
            count = min(characters_left, bytes_in_piece // character_bytes)
            characters = self._read_bytes(count * character_bytes)
            utf16 += characters if character_bytes == 2 else characters.decode("latin-1").encode("utf-16-le")
            characters_left -= count
            if not characters_left:
                break
            self._start_next_piece()
            flags = self._read_integer(1)
        self._read_bytes(_RUN_BYTES * run_count + phonetic_bytes)
        return utf16.decode("utf-16-le", "replace")

    def _start_next_piece(self) -> None:
        self.piece_index += 1
        self.position = 0

    def _read_integer(self, size: int) -> int:
        """Read an unsigned little-endian integer of `size` bytes."""
        return int.from_bytes(self._read_bytes(size), "little")

    def _read_bytes(self, size: int) -> bytes:
        """Read `size` bytes, going on into the next pieces as needed. Raise `IndexError` if the record ends first."""
        data = b""
        while len(data) < size:
            if self.position >= len(self.pieces[self.piece_index]):
                self._start_next_piece()
            more_data = self.pieces[self.piece_index][self.position : self.position + size - len(data)]
            self.position += len(more_data)
            data += more_data
        return data


def _sheet_rows(book: _Book, start: int, hidden_columns: set[int]) -> list[SheetRow]:
    """Return the rows that have cells, of the sheet whose records begin at the byte `start` of the stream.

    The indices of its hidden columns are added to `hidden_columns`. The file counts rows from 0, and the result from 1.
    A sheet has at most 65,536 rows, so it is read whole.
    """
    cells_by_row = defaultdict[int, list[object]](list)
    merges_by_row = defaultdict[int, list[Merge]](list)
    hidden_rows = set()
    last_cell = (0, 0, 0)  # its row, column and style, since the text of a formula follows in a record without them
    for record_type, pieces in _records(book.stream, start):
        data = pieces[0]
        if record_type == _Record.ROW:
            row, flags = struct.unpack_from("<H10xH", data)
            if flags & _HIDDEN_ROW:
                hidden_rows.add(row)
        elif record_type == _Record.COL_INFO:
            first_column, last_column, flags = struct.unpack_from("<HH4xH", data)
            if flags & _HIDDEN_COLUMN:
                hidden_columns.update(range(first_column, min(last_column + 1, _COLUMN_COUNT)))
        elif record_type == _Record.MERGE_CELLS:
            for top, bottom, left, right in struct.iter_unpack("<4H", data[2:]):
                merges_by_row[top].append(Merge(left, right, bottom + 1))
        elif record_type == _Record.STRING:
            row, column, style = last_cell
            set_cell(cells_by_row[row], column, book.text_cell(_StringReader(pieces, 0).read_string(), style))
        elif contents := _cell_contents(book, record_type, pieces):
            last_cell = struct.unpack_from("<3H", data)
            row, first_column, _ = last_cell
            for column, content in enumerate(contents, first_column):
                set_cell(cells_by_row[row], column, content)
    return [
        SheetRow(row + 1, cells_by_row[row], row in hidden_rows, merges_by_row[row]) for row in sorted(cells_by_row)
    ]


def _cell_contents(book: _Book, record_type: int, pieces: list[bytes]) -> list[object]:
    """Return what the cells of a record hold, from left to right, or an empty list for a record of another type.

    A cell's record starts with its row, its column and its style, in two bytes each. A formula that gave text counts as
    empty here, since that text follows in a STRING record.
    """
    data = pieces[0]
    if record_type in (_Record.RK, _Record.MUL_RK):
        pairs = data[4:10] if record_type == _Record.RK else data[4:-2]  # each a style and a packed number
        return [book.number_cell(_unpack_rk(bits), style) for style, bits in struct.iter_unpack("<Hi", pairs)]

    style = int.from_bytes(data[4:6], "little")
    if record_type == _Record.LABEL_SST:
        string_index = int.from_bytes(data[6:10], "little")
        return [book.text_cell(book.strings[string_index], style)]
    if record_type in (_Record.LABEL, _Record.R_STRING):
        return [book.text_cell(_StringReader(pieces, 6).read_string(), style)]
    if record_type == _Record.BOOL_ERR:
        return [_boolean_or_error(data[6], is_error=data[7] == 1)]
    if record_type == _Record.FORMULA and data[12:14] == b"\xff\xff":  # the mark of a result that is no number
        result_type = data[6]
        if result_type in (_BOOLEAN_RESULT, _ERROR_RESULT):
            return [_boolean_or_error(data[8], is_error=result_type == _ERROR_RESULT)]
        return [""]
    if record_type in (_Record.NUMBER, _Record.FORMULA):
        (value,) = struct.unpack_from("<d", data, 6)
        return [book.number_cell(value, style)]
    return []


def _boolean_or_error(code: int, is_error: bool) -> str:
    """Return the text that Excel shows for an error's `code`, or else for the boolean that `code` is."""
    if is_error:
        return _ERROR_TEXTS.get(code, "#N/A")
    return "TRUE" if code else "FALSE"


def _unpack_rk(bits: int) -> float:
    """Return the number that Excel has packed into 32 `bits`, which it calls an RK number.

    The upper 30 bits are a signed whole number if bit 1 is set, and otherwise the upper 30 bits of a double. If bit 0
    is set, that number counts hundredths.
    """
    is_whole = bits & 2
    is_in_hundredths = bits & 1
    if is_whole:
        value = float(bits >> 2)
    else:
        (value,) = struct.unpack("<d", struct.pack("<4xi", bits & ~3))
    return value / 100 if is_in_hundredths else value
