"""Text tables: their lines and separator, and GSLIB's layout."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, chain, islice
from pathlib import Path

from ....base.errors import InputError
from ....base.language import tr
from ..names import label, unit_in
from ..table import HEAD, Table
from .batches import BATCH, Batch, is_filled
from .encodings import MIXED, encoding_of
from .excuses import is_value, remark, screened
from .header import find_table, fit
from .transposed import turned

MOST_LINES = 10_000_000  # a judgement: their codes alone take some GB
_SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", _SPACES)
_PROBE = 1 << 18  # bytes
_LONGEST_LINE = 1 << 17  # characters, which is the csv module's limit for a cell
# Programs write ="007" to keep Excel from changing the text.
_GUARDED_CELL = re.compile(r'(?<![^\n\t;,| ])(?:="([^"\n]*)"|"=""([^"\n]*)""")(?![^\n\t;,| ])')
_SGEMS_MISSING = -9966699


@dataclass(frozen=True)
class Text:
    """A text file, whose rows lie between the first `skipped` lines and the line numbered `last`.

    `width` is the number of columns, once it is known.
    """

    path: Path
    title: str
    encoding: str
    separator: str = _SPACES
    width: int | None = None
    skipped: int = 0
    last: int | None = None

    @classmethod
    def at(cls, path: Path, title: str) -> Text:
        with open(path, "rb") as file:
            start = file.read(_PROBE)
            could_be_too_long = path.stat().st_size > 2 * MOST_LINES
            rest = iter(partial(file.read, _PROBE), b"") if could_be_too_long else ()
            if any(count > MOST_LINES for count in accumulate(part.count(b"\n") for part in chain([start], rest))):
                text = tr("{name} has more than {count:,} lines, which is the most that is read. Split it.")
                raise InputError(text.format(name=title, count=MOST_LINES))
        return cls(path, title, encoding_of(start))

    def lines(self) -> Iterator[str]:
        lines = islice(chain.from_iterable(map(io.StringIO, self._passages())), self.skipped, self.last)
        return (line.replace("\t", " ").strip() + "\n" for line in lines) if self.separator == _SPACES else lines

    def _passages(self) -> Iterator[str]:
        """The text, in parts that end with a line."""
        errors = MIXED if self.encoding.startswith("utf-8") else "replace"
        with open(self.path, encoding=self.encoding, errors=errors) as file:
            while passage := file.read(_LONGEST_LINE):
                end = file.readline(_LONGEST_LINE)
                passage += end
                if len(end) == _LONGEST_LINE or "\0" in passage:
                    text = tr("{name} is no table: it is not text, or has a line without an end. Save it as CSV.")
                    raise InputError(text.format(name=self.title))
                if '="' in passage:
                    passage = _GUARDED_CELL.sub(r'"\1\2"', passage)
                yield passage.removesuffix("\x1a")  # which ends a file of DOS

    def batches(self) -> Iterator[Batch]:
        reader = csv.reader(self.lines(), delimiter=self.separator, skipinitialspace=True)
        while True:
            first = self.skipped + reader.line_num + 1
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, BATCH))
            except csv.Error:
                batch, following = self._of_several_lines(rows, first)
                yield batch
                raise self._unclosed_quote(following) from None
            if not rows:
                return
            numbers = range(first, self.skipped + reader.line_num + 1)
            yield Batch(numbers, rows) if len(numbers) == len(rows) else self._of_several_lines(rows, first)[0]

    def _of_several_lines(self, rows: list[list[str]], number: int) -> tuple[Batch, int]:
        """The batch of rows that start on the line of this `number`, and the number of the line after them."""
        numbers = []
        for row in rows:
            numbers.append(number)
            later_lines = "".join(row).count("\n")
            if later_lines and self._swallows_rows(row):
                raise self._unclosed_quote(number)
            number += 1 + later_lines
        return Batch(numbers, rows), number

    def _swallows_rows(self, row: list[str]) -> bool:
        """A remark may run over lines, but one that holds whole rows began with a stray quotation mark."""
        if self.width is None:
            return False
        later_lines = [line for cell in row for line in cell.split("\n")[1:]]
        return any(line.count(self.separator) >= max(self.width - 1, 1) for line in later_lines) or (
            1 < len(row) < self.width
        )

    def _unclosed_quote(self, number: int) -> InputError:
        text = tr("{name} has a quotation mark on line {number} that is not closed. Remove it, or close it.")
        return InputError(text.format(name=self.title, number=number))

    def aligned(self, table: Table, room: int) -> Iterator[Batch]:
        """The table's rows. In one with more cells than `room`, or without separators fewer, values would shift."""
        width = len(table.names)
        fewest = width if self.separator == _SPACES else 0
        for batch in table.batches():
            lengths = set(map(len, batch.rows))
            if lengths <= {width}:
                yield batch
                continue
            excuses = dict(batch.excuses)
            for number, row in zip(batch.numbers, batch.rows):
                if len(row) == width or number in excuses:
                    continue
                is_shifted = (len(row) > room and any(row[room:])) or 1 < len(row) < fewest
                is_prose = is_shifted and self.separator == _SPACES and 2 * sum(map(is_value, row)) < len(row) > 3
                if str(row[0]).startswith("#") or (is_prose and not any(map(is_value, row[:3]))):
                    excuses[number] = remark()
                elif is_shifted:
                    raise self.misaligned(width, number, row)
            yield replace(batch, excuses=excuses)

    def misaligned(self, width: int, number: int, row: Sequence[object]) -> InputError:
        text = tr(
            "{name} has {count} column names, but a row with {cells} cells on line {number}: '{row}'. Put quotes "
            "around any value that holds the separator, such as a decimal comma, and leave no cell out."
        )
        shown = self.separator.join(map(str, row))[:80]
        return InputError(text.format(name=self.title, count=width, cells=len(row), number=number, row=shown))


def read_text(text: Text, wanted: Sequence[str]) -> Table:
    lines = [line.strip() for line in islice(text.lines(), 2 * HEAD)]
    if re.match(r"(?i)<(\?xml|!doctype|html|table|meta|head)|mime-version:", next(filter(None, lines), "")):
        message = tr("{name} is a web page or an XML file, whatever its name. Open it in Excel, and save it as .xlsx.")
        raise InputError(message.format(name=text.title))
    if names := _gslib_names(lines):
        rest = "".join(lines[2 + len(names) :])
        separator = "," if "," in rest and "." in rest else _SPACES
        text = replace(text, skipped=2 + len(names), separator=separator)
        table = screened(Table(text.title, names, list(map(unit_in, names)), text.batches))
        if str(_SGEMS_MISSING) in rest or text.path.suffix.lower() == ".sgems":
            table = _without_sgems_code(table)
    else:
        text = _with_separator(text, wanted)
        table = _with_known_names(find_table(text.title, text.batches, wanted, text.separator == _SPACES), text.path)
    likely_mark = "." if text.separator == "," else ""
    return replace(table, batches=partial(text.aligned, table, _room(text, table)), likely_mark=likely_mark)


def read_turned(text: Text) -> Table | None:
    """The results of a report with a column for each sample; `None` if the text is of another shape."""
    start = "".join(islice(replace(text, separator=",").lines(), HEAD))
    # Decimal commas and commas in names may outnumber the true separator, so the comma comes last.
    for separator in ("\t", ";", "|", ","):
        if separator in start and (table := turned(text.title, replace(text, separator=separator).batches)):
            return replace(table, likely_mark="." if separator == "," else "")
    return None


def _with_separator(text: Text, wanted: Sequence[str]) -> Text:
    """The separator is the one that Excel's first line `sep=;` states, or else the one that gives the best header."""
    first_line = next(replace(text, separator=",").lines(), "")
    separators: Sequence[str] = _SEPARATORS
    if stated := re.fullmatch(r'(?i)"?sep=([^"\n])"?[,;\t]*\s*', first_line):
        text, separators = replace(text, skipped=1), [stated[1]]
    start = "".join(islice(replace(text, separator=",").lines(), 2 * HEAD))
    options = []
    for separator in separators:
        if separator in start or separator == _SPACES:
            with suppress(InputError):
                option = replace(text, separator=separator)
                table = find_table(text.title, option.batches, wanted, separator == _SPACES)
                options.append((_suitability(table, wanted), replace(option, width=len(table.names))))
    # Without any, reading the file will say what is wrong.
    return max(options, key=lambda option: option[0])[1] if options else text


def _suitability(table: Table, wanted: Sequence[str]) -> tuple[object, ...]:
    placed, named, roles = fit(table, wanted)
    width = len(table.names)
    is_regular = 2 * sum(len(row) >= width > 1 and not any(row[width:]) for row in table.head) > len(table.head)
    return placed, named, is_regular, roles


def _with_known_names(table: Table, path: Path) -> Table:
    """The table with the names that its kind of file leaves out."""
    if path.suffix.lower() == ".xyz" and table.names[:3] == ["field_1", "field_2", "field_3"]:
        return replace(table, names=["x", "y", "z", *table.names[3:]])
    # R writes each row's number without a name for it.
    numbered = (len(row) == len(table.names) + 1 and row[0] == str(at) for at, row in enumerate(table.head, 1))
    if len(table.head) > 1 and all(numbered):
        return replace(table, names=["", *table.names], units=["", *table.units], aliases=(), limits={})
    return table


def _room(text: Text, table: Table) -> int:
    """How many cells a row may have. A spreadsheet ends the header in empty names, for columns that have none."""
    first_data = next(table.numbered_rows(), None)
    if first_data is None or not table.head:
        return len(table.names)
    above = replace(text, last=first_data.number - 1).batches()
    widest_above = max((len(row) for batch in above for row in batch.rows if is_filled(row)), default=0)
    if widest_above >= max(map(len, table.head)) > len(table.names):
        return min(map(len, table.head))
    return len(table.names)


def _gslib_names(lines: list[str]) -> list[str]:
    """GSLIB, Geo-EAS and SGeMS write a title, the number of columns, and a line for each column's name."""
    counted = re.fullmatch(r"([0-9]{1,3})( [-+0-9.eE ]*)?", lines[1]) if len(lines) > 3 else None
    count = int(counted[1]) if counted else 0
    names = lines[2 : 2 + count]
    first_row = next(filter(None, lines[2 + count :]), "")
    if count not in (len(first_row.split()), len(first_row.split(","))):
        return []
    if all(re.fullmatch(r"[-+0-9.eE ]*", name) or is_value(name.split()[0]) for name in names):
        return []
    # A unit or a remark may follow the name, after some spaces.
    return [label(re.sub(r" {2,}(.+)", r" (\1)", name)) for name in names]


def _without_sgems_code(table: Table) -> Table:
    """SGeMS writes its own code where there is no value."""
    code = re.compile(rf"{_SGEMS_MISSING}(\.0*)?|-9\.9667e\+0*6")

    def batches() -> Iterator[Batch]:
        for batch in table.batches():
            rows = [["" if code.fullmatch(str(cell)) else cell for cell in row] for row in batch.rows]
            yield replace(batch, rows=rows)

    text = tr("{name}: {code} is the code of SGeMS for no value, and counts as an empty cell.")
    return replace(table, batches=batches, notes=[text.format(name=table.title, code=_SGEMS_MISSING)])
