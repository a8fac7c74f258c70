"""Telling the rows below a header that hold no data: totals, remarks, and the header again.

A row of means has coordinates and values as a sample has, so only its label gives it away. But "Total" is also a
fraction, "Average" a class and "Max" a well, so a label counts only together with the look of its row.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from ....base.language import tr
from ..coordinates.angles import angle
from ..laboratory import read_entry
from ..names import label
from ..numerals import LONGEST, tidy
from ..table import Table
from ..units import unit_of
from .batches import Batch, Row, column_of, doubtful_summary, is_blank, is_filled

# In English, Spanish, Portuguese, French, Italian, German and Dutch.
_STATISTICS = (
    r"(?:grand |sub-? ?)?total(?:s|es|e|i)?|totaal|totaux|sum|summe|suma|soma|somme|somma|gesamt(?:summe|ergebnis)?"
    r"|(?:geo(?:metric)? ?|arithmetic )?mean|average|promedio|m[eé]dia|moyenne|mittel(?:wert)?|durchschnitt|gemiddelde"
    r"|m[eé]dian[ae]?|m[ií]nim(?:um|o)|m[aá]xim(?:um|o)|st(?:andar)?d?\.? ?dev(?:iation)?|variance|count|anzahl"
)
# These also name places, and kinds of sample.
_ABBREVIATIONS = r"min|max|avg|sd|std|cv|n|[0-9]{1,2}(?:th|%) ?(?:percentile|ucl)"
_AFTER_LABEL = r"(?: values?| general| \(.*\))?[ .:=]*"
_STATISTIC = re.compile(rf"(?:{_STATISTICS}){_AFTER_LABEL}", re.IGNORECASE)
# Excel's subtotals are labelled as in "TP01 Total".
_POSSIBLE_STATISTIC = re.compile(
    rf"(?:{_ABBREVIATIONS}){_AFTER_LABEL}|(?:.* )?(?:{_STATISTICS})(?:[ .:=].*)?", re.IGNORECASE
)
_REMARK_STARTS = r"[#*%]|//|(?:notes?|notas?|source|fuente|quelle|remarks?) ?:"
_REMARK = re.compile(_REMARK_STARTS, re.IGNORECASE)
# Judgements: a label on more than this share of the first rows is a class, and a short table may end in so many others.
_COMMON_SHARE, _FEW_ROWS = 0.2, 6


def is_value(cell: object) -> bool:
    """Whether a cell is a number, a limit or an angle."""
    if isinstance(cell, str):
        return len(cell) <= LONGEST and _is_written_value(cell)
    return isinstance(cell, (int, float))


@lru_cache(maxsize=1 << 14)
def _is_written_value(text: str) -> bool:
    return (read_entry(text) or angle(tidy(text))) is not None


def is_word(cell: object) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not is_value(cell)


def remark() -> str:
    return tr("a remark or a footnote")


def screened(table: Table, header: Row = ()) -> Table:
    """The table without its empty rows, and with an excuse for each row that holds no data.

    `header` is the row of names as the file has it.
    """
    screen = _Screen(header or table.names, [row for row in table.head if is_filled(row)])

    def batches() -> Iterator[Batch]:
        return map(screen.sifted, table.batches())

    return replace(table, batches=batches)


class _Screen:
    """Judges rows by the `header` and by the `head`, which is the first rows below it."""

    def __init__(self, header: Row, head: Sequence[Row]) -> None:
        self.header = _spelling(header)
        filled = Counter(index for row in head for index, cell in enumerate(row) if not is_blank(cell))
        self.usual = [index for index in sorted(filled) if 2 * filled[index] > len(head)]
        # The first two columns that samples nearly always fill. A row that holds no data has a gap or a label there.
        steady = [index for index in self.usual if len(head) - filled[index] <= max(_FEW_ROWS, len(head) / 10)]
        self.keys = (steady or self.usual)[:2] or [0]
        first_cells = Counter(label(cell) for cell in column_of(head, self.keys[0]) if is_word(cell))
        self.classes = {text for text, count in first_cells.items() if count > max(2, _COMMON_SHARE * len(head))}
        name = re.escape("".join(self.header[self.keys[0] :][:1]))
        # Cells are searched together, each on a line.
        self.suspect = re.compile(rf"\n[ \t\ufeff]*(?:\n|{_REMARK_STARTS}|{name}\s*\n|(?:{_STATISTICS})\b)")

    def sifted(self, batch: Batch) -> Batch:
        suspects = {batch.numbers[at]: batch.rows[at] for key in self.keys for at in self._suspects(batch.rows, key)}
        if not suspects:
            return batch
        empty = {number for number, row in suspects.items() if not is_filled(row)}
        excuses = {number: self._excuse(row) for number, row in suspects.items() if number not in empty}
        batch = replace(batch, excuses={number: text for number, text in {**excuses, **batch.excuses}.items() if text})
        return batch.where(lambda number, _: number not in empty) if empty else batch

    def _suspects(self, rows: Sequence[Row], key: int) -> list[int]:
        """The rows that are worth a closer look for their cell in this column. Most batches have none."""
        column = column_of(rows, key)
        cells = set(column) - self.classes
        if not self._has_suspect(cells):
            return []
        suspects = {cell for cell in cells if self._has_suspect([cell])}
        return [at for at, cell in enumerate(column) if cell in suspects]

    def _has_suspect(self, cells: Collection[object]) -> bool:
        return None in cells or self.suspect.search("\n".join(["", *map(str, cells), ""]).casefold()) is not None

    def _excuse(self, row: Row) -> str:
        if _spelling(row) == self.header:
            return tr("the header again")
        cells = [cell for cell in row if not is_blank(cell)]
        words = [label(cell) for cell in cells if is_word(cell)]
        starts_with_word = is_word(cells[0])
        if len(words) == len(cells):
            is_alone = len(cells) == 1 and len(self.usual) > 2
            return remark() if is_alone or _REMARK.match(words[0]) else ""
        # A spreadsheet gives an error, such as #DIV/0!, for the mean of a column of text.
        words = [word for word in words if not word.startswith("#") and word.strip("-") and not unit_of(word)]
        if len(words) != 1 or words[0] in self.classes:
            return ""
        lacks_key = any(key >= len(row) or is_blank(row[key]) for key in self.keys)
        if lacks_key and _POSSIBLE_STATISTIC.fullmatch(words[0]):
            return tr("a total or another statistic")
        if starts_with_word and _STATISTIC.fullmatch(words[0]):
            return doubtful_summary()
        return ""


def _spelling(row: Row) -> list[str]:
    names = [label(cell).casefold() for cell in row]
    while names and not names[-1]:
        names.pop()
    return names
