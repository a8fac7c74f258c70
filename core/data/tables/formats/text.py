"""Tables in text files: delimited text such as CSV, and the layout of GSLIB.

A text file seldom says what separates its cells. So each usual separator is tried on the first lines, and the one that
gives the best header wins. Python's `csv` module then splits the lines. `csv.Sniffer` is not asked, since it looks for
a character that is equally frequent on all lines, and titles above the header or decimal commas mislead that.

The danger in text is that values shift into the wrong column, through a stray quotation mark, an unquoted separator or
a cell that was left out. Such a row is refused. A row that holds no data, such as a remark, gets an *excuse*, which is
the reason why it is left out. Rows travel in batches, and a table's *head* is its first rows of data.
`HEAD` is their number. A `Table` reads its rows anew from the file each time that its `batches` are called.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from ....base.errors import InputError
from ....base.language import tr
from ..names import cell_text, unit_in
from ..table import HEAD, Table
from .batches import BATCH_ROWS, Batch, Row, excuse_for_prose, is_filled
from .encodings import CODE_PAGE_FALLBACK, encoding_of
from .excuses import is_value, screen_rows
from .header import find_table, header_likeness
from .transposed import read_transposed

MOST_LINES = 10_000_000  # a judgement: so many rows take some GB, even with each cell kept as a code
_SPACES = " "  # as a separator, it stands for any run of spaces and tabs
_SEPARATORS = ("\t", ";", ",", "|", _SPACES)  # in a tie, the earlier one wins
_PROBE_BYTES = 1 << 18  # from which the encoding is told; a judgement
_LONGEST_LINE = 1 << 17  # characters, which is the csv module's limit for a cell
_PROSE_CELLS = 3  # a sentence has more cells than this, and no value among so many at its start; a judgement
_QUOTED_CHARACTERS = 80  # of a row, in a message; a judgement
_SGEMS_MISSING = -9966699  # what the program SGeMS writes for no value

# Programs write ="007" to keep Excel from changing the text. The second form is that cell in quotes.
_GUARDED_CELL = re.compile(r'(?<![^\n\t;,| ])(?:="([^"\n]*)"|"=""([^"\n]*)""")(?![^\n\t;,| ])')
_MARKUP_START = re.compile(r"(?i)<(\?xml|!doctype|html|table|meta|head)|mime-version:")
_STATED_SEPARATOR = re.compile(r'(?i)"?sep=(?P<separator>[^"\n])"?[,;\t]*\s*')
_GSLIB_COUNT_LINE = re.compile(r"(?P<count>[0-9]{1,3})( [-+0-9.eE ]*)?")  # a grid's size may follow the count


@dataclass(frozen=True)
class TextFile:
    """A text file, or a range of its lines, and the way to split those into cells.

    `title` is what messages call the file. `width` is the number of columns, or `None` until it is known. The range
    starts after the first `skipped_lines`, and ends with the line numbered `last_line`, or for `None` with the file.
    Lines are numbered from 1. The file is read anew each time that its lines are asked for.
    """

    path: Path
    title: str
    encoding: str
    separator: str = _SPACES
    width: int | None = None
    skipped_lines: int = 0
    last_line: int | None = None

    @classmethod
    def from_path(cls, path: Path, title: str) -> TextFile:
        """Return the whole file, with its encoding found. Raise `InputError` if it has more than `MOST_LINES`."""
        with open(path, "rb") as file:
            first_bytes = file.read(_PROBE_BYTES)
            line_count = first_bytes.count(b"\n")
            could_be_too_long = path.stat().st_size > 2 * MOST_LINES  # a line that holds anything takes two bytes
            while could_be_too_long and line_count <= MOST_LINES and (more_bytes := file.read(_PROBE_BYTES)):
                line_count += more_bytes.count(b"\n")
        if line_count > MOST_LINES:
            text = tr("{name} has more than {count:,} lines, which is the most that is read. Split it.")
            raise InputError(text.format(name=title, count=MOST_LINES))
        return cls(path, title, encoding_of(first_bytes))

    def lines(self) -> Iterator[str]:
        """Return the lines of the range. If spaces separate the cells, tabs become spaces and each line is stripped."""
        all_lines = chain.from_iterable(map(io.StringIO, self._passages()))
        lines = islice(all_lines, self.skipped_lines, self.last_line)
        if self.separator == _SPACES:
            return (line.replace("\t", " ").strip() + "\n" for line in lines)
        return lines

    def first_lines(self, count: int) -> str:
        """Return the first `count` lines of the range as one text, with their tabs and spaces left as they are."""
        return "".join(islice(replace(self, separator=",").lines(), count))

    def _passages(self) -> Iterator[str]:
        """Yield the whole file's text in passages of whole lines, with cells such as `="007"` made `"007"`.

        Raises `InputError` if the file has a NUL character or an overlong line, as a binary file has.
        """
        errors = CODE_PAGE_FALLBACK if self.encoding.startswith("utf-8") else "replace"
        with open(self.path, encoding=self.encoding, errors=errors) as file:
            while passage := file.read(_LONGEST_LINE):
                rest_of_line = file.readline(_LONGEST_LINE)
                passage += rest_of_line
                if len(rest_of_line) == _LONGEST_LINE or "\0" in passage:
                    text = tr("{name} is no table: it is not text, or has a line without an end. Save it as CSV.")
                    raise InputError(text.format(name=self.title))
                if '="' in passage:
                    passage = _GUARDED_CELL.sub(r'"\1\2"', passage)
                yield passage.removesuffix("\x1a")  # this character ends a file of DOS

    def batches(self) -> Iterator[Batch]:
        """Yield the range's rows, each numbered by its first line. Raise `InputError` at a quote that is not closed."""
        reader = csv.reader(self.lines(), delimiter=self.separator, skipinitialspace=True)
        while True:
            first_number = self.skipped_lines + reader.line_num + 1
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, BATCH_ROWS))  # unlike `list`, this keeps the rows before an error
            except csv.Error:  # a cell has grown past the module's limit
                batch, failed_number = self._multiline_batch(rows, first_number)
                yield batch
                raise self._unclosed_quote_error(failed_number) from None
            if not rows:
                return
            line_numbers = range(first_number, self.skipped_lines + reader.line_num + 1)
            if len(line_numbers) == len(rows):
                yield Batch(line_numbers, rows)
            else:
                batch, _ = self._multiline_batch(rows, first_number)
                yield batch

    def _multiline_batch(self, rows: list[list[str]], first_number: int) -> tuple[Batch, int]:
        """Number `rows` whose quoted cells may run over several lines, from the line `first_number` on.

        Returns their batch and the number of the line after them. Raises `InputError` if a cell has swallowed rows.
        """
        numbers = []
        number = first_number
        for row in rows:
            numbers.append(number)
            line_breaks = "".join(row).count("\n")
            if line_breaks and self._has_swallowed_rows(row):
                raise self._unclosed_quote_error(number)
            number += 1 + line_breaks
        return Batch(numbers, rows), number

    def _has_swallowed_rows(self, row: list[str]) -> bool:
        """Tell whether a row runs over several lines because of a stray quotation mark, and not for a long remark.

        It does if a later line of a cell has as many separators as a whole row, or if the row is short of cells but has
        more than one. Nothing can be told until the `width` is known.
        """
        if self.width is None:
            return False
        separators_in_row = max(self.width - 1, 1)
        later_lines = [line for cell in row for line in cell.split("\n")[1:]]
        holds_whole_row = any(line.count(self.separator) >= separators_in_row for line in later_lines)
        return holds_whole_row or 1 < len(row) < self.width

    def _unclosed_quote_error(self, number: int) -> InputError:
        text = tr("{name} has a quotation mark on line {number} that is not closed. Remove it, or close it.")
        return InputError(text.format(name=self.title, number=number))

    def aligned_batches(self, table: Table, most_cells: int) -> Iterator[Batch]:
        """Yield the batches of this file's `table`, and raise `InputError` at a row whose values may have shifted.

        That is a row with anything beyond `most_cells`. Where spaces separate the cells it is also a row with too few,
        since nothing shows which cell is missing. A comment or a sentence of the wrong length gets an excuse instead.
        """
        width = len(table.names)
        is_spaced = self.separator == _SPACES
        fewest_cells = width if is_spaced else 0
        for batch in table.batches():
            if set(map(len, batch.rows)) <= {width}:
                yield batch
                continue
            excuses = dict(batch.excuses)
            for number, row in zip(batch.numbers, batch.rows):
                if len(row) == width or number in excuses:
                    continue
                is_too_long = len(row) > most_cells and any(row[most_cells:])
                is_shifted = is_too_long or 1 < len(row) < fewest_cells
                if str(row[0]).startswith("#") or (is_shifted and is_spaced and _is_prose(row)):
                    excuses[number] = excuse_for_prose()
                elif is_shifted:
                    raise self.misaligned_error(width, number, row)
            yield replace(batch, excuses=excuses)

    def misaligned_error(self, width: int, number: int, row: Row) -> InputError:
        """Return the error for the `row` on line `number`, whose cells do not match a header of `width` names."""
        text = tr(
            "{name} has {count} column names, but a row with {cells} cells on line {number}: '{row}'. Put quotes "
            "around any value that holds the separator, such as a decimal comma, and leave no cell out."
        )
        excerpt = self.separator.join(map(str, row))[:_QUOTED_CHARACTERS]
        return InputError(text.format(name=self.title, count=width, cells=len(row), number=number, row=excerpt))


def _is_prose(row: Row) -> bool:
    """Tell whether a line that was split at its spaces is a sentence: it starts with words, and is mostly words."""
    if len(row) <= _PROSE_CELLS or any(map(is_value, row[:_PROSE_CELLS])):
        return False
    return 2 * sum(map(is_value, row)) < len(row)


def read_text(text_file: TextFile, wanted_fields: Sequence[str]) -> Table:
    """Return the table of a file of delimited text, or of one in GSLIB's layout.

    `wanted_fields` are the names of columns that the caller expects, which help to find the separator and the header.
    Raises `InputError` for a web page or XML. A shifted row raises it later, when the table's rows are read.
    """
    lines = [line.strip() for line in islice(text_file.lines(), 2 * HEAD)]
    first_line = next(filter(None, lines), "")
    if _MARKUP_START.match(first_line):
        message = tr("{name} is a web page or an XML file, whatever its name. Open it in Excel, and save it as .xlsx.")
        raise InputError(message.format(name=text_file.title))

    if names := _gslib_names(lines):
        header_lines = 2 + len(names)
        first_data = "".join(lines[header_lines:])
        # Commas without any point would be decimal commas.
        separator = "," if "," in first_data and "." in first_data else _SPACES
        text_file = replace(text_file, skipped_lines=header_lines, separator=separator)
        # Screening drops empty rows, and excuses totals and remarks.
        table = screen_rows(Table(text_file.title, names, list(map(unit_in, names)), text_file.batches))
        if str(_SGEMS_MISSING) in first_data or text_file.path.suffix.lower() == ".sgems":
            table = _without_sgems_code(table)
    else:
        text_file = _with_separator(text_file, wanted_fields)
        table = _with_implied_names(_table_in(text_file, wanted_fields), text_file.path)

    batches = partial(text_file.aligned_batches, table, _most_cells(text_file, table))
    return replace(table, batches=batches, likely_mark=_likely_decimal_mark(text_file.separator))


def read_transposed_text(text_file: TextFile) -> Table | None:
    """Read a report with a column for each sample as a table of results, or return `None` if the file is not one."""
    first_lines = text_file.first_lines(HEAD)
    # Decimal commas and commas in names may outnumber the true separator, so the comma comes last.
    for separator in ("\t", ";", "|", ","):
        if separator not in first_lines:
            continue
        table = read_transposed(text_file.title, replace(text_file, separator=separator).batches)
        if table is not None:
            return replace(table, likely_mark=_likely_decimal_mark(separator))
    return None


def _likely_decimal_mark(separator: str) -> str:
    """Return the point if commas separate the cells, and otherwise empty text, since either mark is then possible."""
    return "." if separator == "," else ""


def _table_in(text_file: TextFile, wanted_fields: Sequence[str]) -> Table:
    """Find the header, and return the table, of a file that is split at its present `separator`."""
    return find_table(text_file.title, text_file.batches, wanted_fields, is_spaced=text_file.separator == _SPACES)


def _with_separator(text_file: TextFile, wanted_fields: Sequence[str]) -> TextFile:
    """Return the file with its `separator` and `width` set.

    The separator is the one that a first line such as Excel's `sep=;` states, or else the one that gives the best
    header. If none gives a table, they stay unset, and reading the file will say what is wrong.
    """
    separators: Sequence[str] = _SEPARATORS
    if statement := _STATED_SEPARATOR.fullmatch(text_file.first_lines(1)):
        text_file = replace(text_file, skipped_lines=1)
        separators = [statement["separator"]]

    first_lines = text_file.first_lines(2 * HEAD)
    ranks: dict[TextFile, tuple[bool, int, bool, int]] = {}
    for separator in separators:
        if separator in first_lines or separator == _SPACES:
            with suppress(InputError):
                candidate = replace(text_file, separator=separator)
                table = _table_in(candidate, wanted_fields)
                ranks[replace(candidate, width=len(table.names))] = _separator_rank(table, wanted_fields)
    return max(ranks, key=lambda candidate: ranks[candidate], default=text_file)


def _separator_rank(table: Table, wanted_fields: Sequence[str]) -> tuple[bool, int, bool, int]:
    """Return a key that is greater the better a separator has split the file into this `table`.

    Coordinates in the header count most, then the wanted fields, then whether most rows match a header of several
    columns, and last the usual names of laboratories' columns.
    """
    likeness = header_likeness(table, wanted_fields)
    width = len(table.names)
    matching_rows = sum(len(row) >= width and not any(row[width:]) for row in table.head)
    is_regular = width > 1 and 2 * matching_rows > len(table.head)
    return likeness.has_coordinates, likeness.wanted_count, is_regular, likeness.role_count


def _with_implied_names(table: Table, path: Path) -> Table:
    """Return the table with the names that its kind of file leaves out.

    An .xyz file without a header starts with x, y and z. R writes each row's number in a first column that its header
    skips, which gets an empty name here.
    """
    if path.suffix.lower() == ".xyz" and table.names[:3] == ["field_1", "field_2", "field_3"]:  # as without a header
        return replace(table, names=["x", "y", "z", *table.names[3:]])

    numbered_width = len(table.names) + 1
    rows = enumerate(table.head, 1)
    has_row_numbers = all(len(row) == numbered_width and row[0] == str(number) for number, row in rows)
    if has_row_numbers and len(table.head) > 1:
        return replace(table, names=["", *table.names], units=["", *table.units], aliases=(), limits={})
    return table


def _most_cells(text_file: TextFile, table: Table) -> int:
    """Return how many cells a row of the `table` may fill.

    That is the number of its names, unless it has further columns without names. A spreadsheet shows those by ending
    the header in empty cells, so that a line above the data is as wide as they are. The shortest row of the head then
    sets the limit.
    """
    name_count = len(table.names)
    first_row = next(table.numbered_rows(), None)
    if first_row is None or not table.head:
        return name_count
    batches_above = replace(text_file, last_line=first_row.number - 1).batches()
    rows_above = chain.from_iterable(batch.rows for batch in batches_above)
    widest_above = max((len(row) for row in rows_above if is_filled(row)), default=0)
    row_widths = [len(row) for row in table.head]
    if widest_above >= max(row_widths) > name_count:
        return min(row_widths)
    return name_count


def _gslib_names(lines: list[str]) -> list[str]:
    """Return the names of the columns if a file's first `lines` are in GSLIB's layout, and otherwise an empty list.

    GSLIB, Geo-EAS and SGeMS write a title, the number of columns, a line for each column's name, and then the rows.
    """
    count_line = _GSLIB_COUNT_LINE.fullmatch(lines[1]) if len(lines) > 3 else None
    if not count_line:
        return []
    column_count = int(count_line["count"])
    names = lines[2 : 2 + column_count]
    first_row = next(filter(None, lines[2 + column_count :]), "")
    if column_count not in (len(first_row.split()), len(first_row.split(","))):
        return []
    names_are_data = all(re.fullmatch(r"[-+0-9.eE ]*", name) or is_value(name.split()[0]) for name in names)
    if names_are_data:
        return []
    # A unit or a remark may follow the name, after some spaces. It is put in brackets.
    return [cell_text(re.sub(r" {2,}(.+)", r" (\1)", name)) for name in names]


def _without_sgems_code(table: Table) -> Table:
    """Return the table with an empty cell wherever it has the code of SGeMS for no value, and a note that says so."""
    code = re.compile(rf"{_SGEMS_MISSING}(\.0*)?|-9\.9667e\+0*6")  # in full, or rounded to six digits

    def batches() -> Iterator[Batch]:
        for batch in table.batches():
            rows = []
            for row in batch.rows:
                rows.append(["" if code.fullmatch(str(cell)) else cell for cell in row])
            yield replace(batch, rows=rows)

    text = tr("{name}: {code} is the code of SGeMS for no value, and counts as an empty cell.")
    return replace(table, batches=batches, notes=[text.format(name=table.title, code=_SGEMS_MISSING)])
