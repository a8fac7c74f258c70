"""The fate of each result and of each row, from which the ledger is made."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.language import tr
from ..tables.coded import CodedCells, combined
from .prepared import FATES, Ledger, LedgerRow
from .sheets import Sheet

USED, CONVERTED, MERGED, LEFT_OUT = FATES
_RANKS = {LEFT_OUT: 0, USED: 1, CONVERTED: 2, MERGED: 3}  # a row of several results has the fate of highest rank


class Fates:
    """A fate and a reason for each of `count` results. A result that is left out keeps its first reason."""

    def __init__(self, count: int) -> None:
        self.verdicts: list[tuple[str, str]] = [(USED, "")]
        self.codes = np.zeros(count, dtype=np.int32)
        self.live = np.ones(count, dtype=bool)
        self._known = {self.verdicts[0]: 0}

    def set(self, results: np.ndarray, fate: str, reason: str) -> int:
        """Decide the `results`, given as indices or as a boolean array, that are not yet left out; and count them."""
        indices = np.flatnonzero(results) if results.dtype == bool else results
        indices = indices[self.live[indices]]
        if len(indices):
            if (fate, reason) not in self._known:
                self._known[fate, reason] = len(self.verdicts)
                self.verdicts.append((fate, reason))
            self.codes[indices], self.live[indices] = self._known[fate, reason], fate != LEFT_OUT
        return len(indices)

    def leave_out(self, results: np.ndarray, reason: str) -> int:
        return self.set(results, LEFT_OUT, reason)

    def leave_out_by(self, words: CodedCells, reason: str) -> Counter[str]:
        """Leave out the results that have a word. It fills `{word}` in the `reason`. Count them by their words."""
        indices = np.flatnonzero(self.live & words.each(bool, bool))
        indices = indices[np.argsort(words.codes[indices], kind="stable")]
        counts = Counter[str]()
        for part in np.split(indices, np.flatnonzero(np.diff(words.codes[indices])) + 1) if len(indices) else ():
            counts[words[part[0]]] += self.leave_out(part, reason.format(word=words[part[0]]))
        return counts


@dataclass(frozen=True, eq=False)
class Origin:
    """Where some results come from: each one's row of the `sheet`, and the name of its substance."""

    sheet: Sheet
    results: slice
    rows: np.ndarray
    substances: CodedCells


def _row_verdicts(origin: Origin, fates: Fates, quiet: Sequence[str]) -> CodedCells:
    """Each row's fate and reason. A row that is used names any of its results that is not, but for `quiet` reasons."""
    codes, count = fates.codes[origin.results], len(origin.sheet)
    verdicts = [*fates.verdicts, (LEFT_OUT, tr("no result"))]
    ranks = np.array([_RANKS[fate] - (reason in quiet) for fate, reason in fates.verdicts])
    order = np.argsort(ranks[codes], kind="stable")
    best = np.full(count, len(verdicts) - 1)
    best[origin.rows[order]] = codes[order]
    lost = np.flatnonzero(ranks[codes] == 0)
    lost = lost[np.append(ranks, 0)[best[origin.rows[lost]]] > 0]
    if not len(lost):
        return CodedCells(verdicts, best)
    remarks: dict[int, list[str]] = {}
    for result in lost.tolist():
        text = tr("{name} is left out: {reason}")
        remark = text.format(name=origin.substances[result], reason=verdicts[codes[result]][1])
        remarks.setdefault(int(origin.rows[result]), []).append(remark)
    texts = CodedCells.of("; ".join(remarks.get(row, ())) for row in range(count))
    pairs = combined([best, texts])
    firsts = np.unique(pairs, return_index=True)[1].tolist()
    worded = [(verdicts[best[row]][0], "; ".join(filter(None, (verdicts[best[row]][1], texts[row])))) for row in firsts]
    return CodedCells(worded, pairs)


def _as_text(cell: object) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def make_ledger(origins: Sequence[Origin], others: Sequence[Sheet], fates: Fates, quiet: Sequence[str]) -> Ledger:
    """The ledger of the sheets of results. The columns of `others`, which were joined to them, are listed too."""
    by_sheet = [(origin.sheet, _row_verdicts(origin, fates, quiet)) for origin in origins]
    tally = Counter[tuple[str, str]]()
    slots: dict[tuple[str, int], int] = {}  # a column of the ledger for each name, and for each repeat of it
    for sheet, verdicts in by_sheet:
        for verdict, count in zip(verdicts.distinct, verdicts.counts().tolist()):
            tally[verdict] += count
        for excuse, count in sheet.contents.excused.items():
            tally[LEFT_OUT, excuse] += count
        for key in _slot_keys(sheet):
            slots.setdefault(key, len(slots))

    def rows() -> Iterator[LedgerRow]:
        for sheet, verdicts in by_sheet:
            places, remaining = [slots[key] for key in _slot_keys(sheet)], iter(verdicts.codes.tolist())
            for number, cells, excuse in sheet.table.numbered_rows():
                texts = [""] * len(slots)
                for place, cell in zip(places, cells):
                    texts[place] = _as_text(cell)
                fate, reason = (LEFT_OUT, excuse) if excuse else verdicts.distinct[next(remaining)]
                yield LedgerRow(sheet.name, number, fate, reason, texts)

    sheets = [*(origin.sheet for origin in origins), *(sheet for sheet in others if sheet.used)]
    roles = [
        (f"{sheet.name or sheet.table.title}: {name}" if len(sheets) > 1 else name, sheet.used.get(index, ""))
        for sheet in sheets
        for index, name in enumerate(sheet.table.names)
        if name or index in sheet.used
    ]
    return Ledger([name for name, _ in slots], roles, dict(+tally), rows)


def _slot_keys(sheet: Sheet) -> list[tuple[str, int]]:
    names = sheet.table.names
    return [(name, names[:index].count(name)) for index, name in enumerate(names)]
