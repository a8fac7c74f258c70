"""Keeping account of what becomes of each result, so that no row of the file is dropped or changed unseen.

A result's fate is to be used as it stands, converted to another unit, merged with others, or left out. Its verdict is
that fate with the reason in words. The steps of the preparation note their verdicts in `Fates`. At the end the verdicts
of the results become those of the file's rows, since a row of a wide table holds several results. The list of the rows
with their verdicts is the ledger.

`CodedCells(distinct, codes)` is a column whose row i holds `distinct[codes[i]]`. Its `per_row(bool, bool)` marks the
rows that are not empty. `combination_numbers` numbers the rows from 0, alike where they agree in all the columns that
it is given, and `first_rows` has the first row of each number.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.language import tr
from ..tables.coded import CodedCells, combination_numbers
from .prepared import FATES, Ledger, LedgerRow
from .sheets import Sheet, first_rows

USED, CONVERTED, MERGED, LEFT_OUT = FATES
_RANKS = {LEFT_OUT: 0, USED: 1, CONVERTED: 2, MERGED: 3}  # a row of several results has the fate of highest rank


class Fates:
    """The verdict on each of `count` results. All start as used, and one that is left out keeps its first reason.

    Attributes
    ----------
    verdicts
        The distinct `(fate, reason)` that have been given so far.
    codes
        Each result's verdict, as an index into `verdicts`.
    remaining
        Whether each result is still in use, that is, not left out. The array changes in place.
    """

    def __init__(self, count: int) -> None:
        self.verdicts: list[tuple[str, str]] = [(USED, "")]
        self.codes = np.zeros(count, dtype=np.int32)
        self.remaining = np.ones(count, dtype=bool)
        self._code_of_verdict = {self.verdicts[0]: 0}

    def set(self, results: np.ndarray, fate: str, reason: str) -> int:
        """Give a verdict to those of the `results` that are not yet left out, and return their number.

        `results` are indices, or a boolean array over all results.
        """
        indices = np.flatnonzero(results) if results.dtype == bool else results
        indices = indices[self.remaining[indices]]
        if not len(indices):
            return 0
        verdict = fate, reason
        if verdict not in self._code_of_verdict:
            self._code_of_verdict[verdict] = len(self.verdicts)
            self.verdicts.append(verdict)
        self.codes[indices] = self._code_of_verdict[verdict]
        self.remaining[indices] = fate != LEFT_OUT
        return len(indices)

    def leave_out(self, results: np.ndarray, reason: str) -> int:
        """Leave out the `results`, given as for `set`, and return how many of them were still in use."""
        return self.set(results, LEFT_OUT, reason)

    def leave_out_by(self, words: CodedCells, reason: str) -> Counter[str]:
        """Leave out each remaining result whose entry in `words` is not empty, and return their number by word.

        A result's word fills the placeholder `{word}` in its `reason`.
        """
        counts = Counter[str]()
        for indices in grouped_by_code(self.remaining & words.per_row(bool, bool), words.codes):
            word = words[indices[0]]
            counts[word] += self.leave_out(indices, reason.format(word=word))
        return counts


def grouped_by_code(selected: np.ndarray, codes: np.ndarray) -> list[np.ndarray]:
    """Return the indices at which `selected` is true, as a rising array for each of their `codes`, lowest code first.

    >>> [group.tolist() for group in grouped_by_code(np.array([True, True, False, True]), np.array([7, 2, 2, 7]))]
    [[1], [0, 3]]
    """
    indices = np.flatnonzero(selected)
    if not len(indices):
        return []
    indices = indices[np.argsort(codes[indices], kind="stable")]
    starts = np.flatnonzero(np.diff(codes[indices])) + 1
    return np.split(indices, starts)


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a run of results comes from.

    `results` is the slice of all results that were read from the `sheet`. For each of those, `rows` has its row of
    data in the sheet, from 0, and `substances` the name of its substance.
    """

    sheet: Sheet
    results: slice
    rows: np.ndarray
    substances: CodedCells


def make_ledger(
    origins: Sequence[Origin], other_sheets: Sequence[Sheet], fates: Fates, quiet_reasons: Sequence[str]
) -> Ledger:
    """Return the ledger: the verdict on every row of the sheets of results, which are those of the `origins`.

    `other_sheets`, such as that of the locations, have no rows in it, but their columns' roles are listed if any was
    used. A row that stays names those of its results that are left out, unless for one of the `quiet_reasons`.
    """
    verdicts_by_sheet = [(origin.sheet, _row_verdicts(origin, fates, quiet_reasons)) for origin in origins]
    tally = Counter[tuple[str, str]]()
    ledger_columns: dict[tuple[str, int], int] = {}  # by their keys; sheets share the columns of the same name
    for sheet, verdicts in verdicts_by_sheet:
        for verdict, count in zip(verdicts.distinct, verdicts.counts().tolist()):
            tally[verdict] += count
        for excuse, count in sheet.contents.excused.items():  # the rows that the reader skipped, such as totals
            tally[LEFT_OUT, excuse] += count
        for key in _column_keys(sheet):
            ledger_columns.setdefault(key, len(ledger_columns))

    def read_rows() -> Iterator[LedgerRow]:
        for sheet, verdicts in verdicts_by_sheet:
            yield from _ledger_rows(sheet, verdicts, ledger_columns)

    sheets = [origin.sheet for origin in origins] + [sheet for sheet in other_sheets if sheet.used]
    return Ledger(
        names=[name for name, _ in ledger_columns],
        roles=_column_roles(sheets),
        tally={verdict: count for verdict, count in tally.items() if count > 0},
        rows=read_rows,
    )


def _row_verdicts(origin: Origin, fates: Fates, quiet_reasons: Sequence[str]) -> CodedCells:
    """Return the `(fate, reason)` of each row of data in the origin's sheet.

    A row takes the verdict of highest rank among its results, and is left out if it has none. If the row stays while
    some of its results are left out, its reason names those, unless theirs is one of the `quiet_reasons`.
    """
    result_codes = fates.codes[origin.results]
    row_count = len(origin.sheet)
    verdicts = [*fates.verdicts, (LEFT_OUT, tr("no result"))]
    # A quiet reason ranks below any other for leaving out.
    ranks = np.array([_RANKS[fate] - 1 if reason in quiet_reasons else _RANKS[fate] for fate, reason in fates.verdicts])

    # The results are written to their rows by rising rank, so the highest is written last and stays.
    by_rank = np.argsort(ranks[result_codes], kind="stable")
    row_codes = np.full(row_count, len(verdicts) - 1)
    row_codes[origin.rows[by_rank]] = result_codes[by_rank]

    left_out = np.flatnonzero(ranks[result_codes] == _RANKS[LEFT_OUT])
    their_row_stays = ranks[row_codes[origin.rows[left_out]]] > _RANKS[LEFT_OUT]
    results_to_name = left_out[their_row_stays]
    if not len(results_to_name):
        return CodedCells(verdicts, row_codes)

    template = tr("{name} is left out: {reason}")
    remarks_by_row: dict[int, list[str]] = {}
    for result in results_to_name.tolist():
        _, reason = verdicts[result_codes[result]]
        remark = template.format(name=origin.substances[result], reason=reason)
        remarks_by_row.setdefault(int(origin.rows[result]), []).append(remark)
    remarks = CodedCells.of("; ".join(remarks_by_row.get(row, ())) for row in range(row_count))

    combinations = combination_numbers([row_codes, remarks])
    remarked_verdicts = []
    for row in first_rows(combinations).tolist():
        fate, reason = verdicts[row_codes[row]]
        remarked_verdicts.append((fate, "; ".join(filter(None, (reason, remarks[row])))))
    return CodedCells(remarked_verdicts, combinations)


def _ledger_rows(sheet: Sheet, verdicts: CodedCells, ledger_columns: dict[tuple[str, int], int]) -> Iterator[LedgerRow]:
    """Read the sheet again, and yield each of its rows with its verdict.

    `verdicts` has one for each row of data. A row that the reader skipped, such as a total, is left out with the
    reader's excuse as its reason. `ledger_columns` gives the position in the ledger for each of the `_column_keys`.
    """
    positions = [ledger_columns[key] for key in _column_keys(sheet)]
    codes = iter(verdicts.codes.tolist())
    for number, cells, excuse in sheet.table.numbered_rows():
        texts = [""] * len(ledger_columns)
        for position, cell in zip(positions, cells):
            texts[position] = _as_text(cell)
        fate, reason = (LEFT_OUT, excuse) if excuse else verdicts.distinct[next(codes)]
        yield LedgerRow(sheet.name, number, fate, reason, texts)


def _as_text(cell: object) -> str:
    """Return a cell as text. A float gets the 15 digits that a spreadsheet shows, which hides binary rounding."""
    if cell is None:
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _column_keys(sheet: Sheet) -> list[tuple[str, int]]:
    """Return a unique key for each column: its name, and the number of earlier columns that have the same name."""
    names = sheet.table.names
    return [(name, names[:index].count(name)) for index, name in enumerate(names)]


def _column_roles(sheets: Sequence[Sheet]) -> list[tuple[str, str]]:
    """Return the name of each column that has a name or was used, with what it was taken for, or else empty text."""
    roles = []
    for sheet in sheets:
        prefix = f"{sheet.name or sheet.table.title}: " if len(sheets) > 1 else ""
        for index, name in enumerate(sheet.table.names):
            if name or index in sheet.used:
                roles.append((prefix + name, sheet.used.get(index, "")))
    return roles
