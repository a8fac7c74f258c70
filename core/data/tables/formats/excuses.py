"""Telling the rows below a header that hold no data: totals, remarks, and the header again.

A row of means has coordinates and values as a sample has, so only its label gives it away. But "Total" is also a
fraction, "Average" a class and "Max" a well, so a label counts only together with the look of its row.

Such a row stays in its batch and gets an *excuse*, which tells the user why it is left out. To be fast on a million
rows, only two *key columns* are searched: the first two that samples nearly always fill. A row that holds no data has a
gap or a label there, and only those *suspects* are looked at whole. A table's `head` is its first rows, and a batch
keeps its `excuses` by the rows' `numbers` in the file.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from ....base.language import tr
from ..coordinates.angles import parse_angle
from ..laboratory import read_entry
from ..names import cell_text
from ..numerals import LONGEST, tidy_text
from ..table import Table
from ..units import unit_of
from .batches import (
    Batch,
    Row,
    column_of,
    doubtful_summary,
    excuse_for_prose,
    is_blank,
    is_filled,
    repeated_header,
    without_empty_end,
)

# The names of statistics in English, Spanish, Portuguese, French, Italian, German and Dutch.
_STATISTICS = (
    r"(?:grand |sub-? ?)?total(?:s|es|e|i)?|totaal|totaux|sum|summe|suma|soma|somme|somma|gesamt(?:summe|ergebnis)?"
    r"|(?:geo(?:metric)? ?|arithmetic )?mean|average|promedio|m[eé]dia|moyenne|mittel(?:wert)?|durchschnitt|gemiddelde"
    r"|m[eé]dian[ae]?|m[ií]nim(?:um|o)|m[aá]xim(?:um|o)|st(?:andar)?d?\.? ?dev(?:iation)?|variance|count|anzahl"
)
# These abbreviations of statistics also name places, and kinds of sample.
_ABBREVIATIONS = r"min|max|avg|sd|std|cv|n|[0-9]{1,2}(?:th|%) ?(?:percentile|ucl)"
_AFTER_LABEL = r"(?: values?| general| \(.*\))?[ .:=]*"
_STATISTIC = re.compile(rf"(?:{_STATISTICS}){_AFTER_LABEL}", re.IGNORECASE)
# An abbreviation, or a statistic among other words, as in Excel's subtotal "TP01 Total".
_POSSIBLE_STATISTIC = re.compile(
    rf"(?:{_ABBREVIATIONS}){_AFTER_LABEL}|(?:.* )?(?:{_STATISTICS})(?:[ .:=].*)?", re.IGNORECASE
)
_REMARK_STARTS = r"[#*%]|//|(?:notes?|notas?|source|fuente|quelle|remarks?) ?:"
_REMARK = re.compile(_REMARK_STARTS, re.IGNORECASE)

_CLASS_SHARE = 0.2  # a label on more than this share of the first rows is a class, and no statistic; a judgement
# A key column may be empty in a few of the first rows, since a short table may end in so many statistics, or else in
# one row of so many. Both are judgements.
_FEW_GAPS = 6
_ROWS_PER_GAP = 10


def is_value(cell: object) -> bool:
    """Tell whether a cell is a number, a laboratory's entry such as `<0.5` or `ND`, or an angle such as 51°27'."""
    if isinstance(cell, str):
        return len(cell) <= LONGEST and _is_written_value(cell)
    return isinstance(cell, (int, float))


@lru_cache(maxsize=1 << 14)
def _is_written_value(text: str) -> bool:
    """Tell whether text reads as a laboratory's entry or an angle. The search for a header asks this many times."""
    return (read_entry(text) or parse_angle(tidy_text(text))) is not None


def is_word(cell: object) -> bool:
    """Tell whether a cell is text that is neither blank nor a value."""
    return isinstance(cell, str) and not is_blank(cell) and not is_value(cell)


def screen_rows(table: Table, header: Row = ()) -> Table:
    """Return the table without its empty rows, and with an excuse for each row that holds no data.

    `header` is the row of names as the file has it, by which a repeat is known. By default it is the table's names.
    """
    screen = _Screen(header or table.names, [row for row in table.head if is_filled(row)])

    def batches() -> Iterator[Batch]:
        return map(screen.sift, table.batches())

    return replace(table, batches=batches)


class _Screen:
    """A judge of rows, which learns what samples look like from the `header` and the `first_rows` below it.

    Attributes
    ----------
    header_spelling
        The header, as `_spelling` gives it.
    usual_columns
        The indices of the columns that most of the first rows fill.
    key_columns
        The indices of the one or two columns that are searched for suspects.
    class_labels
        The words that are so frequent in the first key column that they belong to samples, even if one is "Total".
    suspect_pattern
        Finds a suspect among cells that are joined by line breaks: an empty cell, the start of a remark, the name of
        the first key column, or a statistic.
    """

    def __init__(self, header: Row, first_rows: Sequence[Row]) -> None:
        self.header_spelling = _spelling(header)
        row_count = len(first_rows)
        fill_counts = Counter[int]()
        for row in first_rows:
            fill_counts.update(index for index, cell in enumerate(row) if not is_blank(cell))
        self.usual_columns = [index for index in sorted(fill_counts) if 2 * fill_counts[index] > row_count]

        most_gaps = max(_FEW_GAPS, row_count / _ROWS_PER_GAP)
        steady_columns = [index for index in self.usual_columns if row_count - fill_counts[index] <= most_gaps]
        self.key_columns = (steady_columns or self.usual_columns or [0])[:2]
        first_key = self.key_columns[0]

        word_counts = Counter(cell_text(cell) for cell in column_of(first_rows, first_key) if is_word(cell))
        most_repeats = max(2, _CLASS_SHARE * row_count)
        self.class_labels = {word for word, count in word_counts.items() if count > most_repeats}

        key_name = re.escape(self.header_spelling[first_key]) if first_key < len(self.header_spelling) else ""
        self.suspect_pattern = re.compile(rf"\n[ \t\ufeff]*(?:\n|{_REMARK_STARTS}|{key_name}\s*\n|(?:{_STATISTICS})\b)")

    def sift(self, batch: Batch) -> Batch:
        """Return the batch without empty rows, and with excuses for those without data. An earlier excuse stays."""
        suspects = {}
        for key_column in self.key_columns:
            for position in self._suspect_positions(batch.rows, key_column):
                suspects[batch.numbers[position]] = batch.rows[position]
        if not suspects:
            return batch

        empty_numbers = {number for number, row in suspects.items() if not is_filled(row)}
        excuses = {number: self._excuse(row) for number, row in suspects.items() if number not in empty_numbers}
        excuses.update(batch.excuses)
        batch = replace(batch, excuses={number: excuse for number, excuse in excuses.items() if excuse})
        return batch.where(lambda number, _: number not in empty_numbers) if empty_numbers else batch

    def _suspect_positions(self, rows: Sequence[Row], key_column: int) -> list[int]:
        """Return the positions among the `rows` of those whose cell in `key_column` makes them worth a closer look."""
        cells = column_of(rows, key_column)
        distinct_cells = set(cells) - self.class_labels
        if not self._has_suspect(distinct_cells):  # as in most batches
            return []
        suspect_cells = {cell for cell in distinct_cells if self._has_suspect([cell])}
        return [position for position, cell in enumerate(cells) if cell in suspect_cells]

    def _has_suspect(self, cells: Collection[object]) -> bool:
        """Tell whether any of the `cells` is missing or fits the `suspect_pattern`. One search serves for all."""
        if None in cells:
            return True
        cell_on_each_line = "\n".join(["", *map(str, cells), ""]).casefold()
        return self.suspect_pattern.search(cell_on_each_line) is not None

    def _excuse(self, row: Row) -> str:
        """Return why a suspect row that is not empty holds no data, or empty text if it is a sample after all."""
        if _spelling(row) == self.header_spelling:
            return repeated_header()
        cells = [cell for cell in row if not is_blank(cell)]
        words = [cell_text(cell) for cell in cells if is_word(cell)]
        if len(words) == len(cells):
            stands_alone = len(cells) == 1 and len(self.usual_columns) > 2
            return excuse_for_prose() if stands_alone or _REMARK.match(words[0]) else ""

        # A row of statistics has one label. Dashes and units are none, nor is an error such as #DIV/0!, which a
        # spreadsheet gives for the mean of a column of text.
        labels = [word for word in words if not word.startswith("#") and word.strip("-") and not unit_of(word)]
        if len(labels) != 1 or labels[0] in self.class_labels:
            return ""
        lacks_key = any(index >= len(row) or is_blank(row[index]) for index in self.key_columns)
        if lacks_key and _POSSIBLE_STATISTIC.fullmatch(labels[0]):
            return tr("a total or another statistic")
        if is_word(cells[0]) and _STATISTIC.fullmatch(labels[0]):
            return doubtful_summary()  # this excuse draws a warning, since the row may be a sample
        return ""


def _spelling(row: Row) -> list[str]:
    """Return a row's cells as names in lower case, without empty ones at the end, so that two rows can be compared."""
    return without_empty_end(cell_text(cell).casefold() for cell in row)
