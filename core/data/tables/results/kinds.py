"""Telling samples of the ground from the blanks, spikes and standards that stand among them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..coded import CodedCells
from ..columns import Column
from ..names import label
from .flags import answer
from .readings import chosen, constant
from .vocabulary import CONTROL, DUPLICATE, NORMAL, UNKNOWN, kind_of, matrix_of, word

_CONTROL_NAMES = re.compile(
    r"(?i)[\W\d_]*(trip|field|method|lab|equipment|rinsate|matrix|blank)?[\W_]*(blank|spike|rinsate|blindwert)[\W\d_]*"
)
_SPIKED = re.compile(r"(?i)(.+?)[-_ /+]*\(?(ms|msd|ms/msd|(matrix )?spiked?)\)?")
_REPEATED = re.compile(r"(?i)(?<![a-z])(dup|duplicate|rep|replicate|fd)(?![a-z])")


class Kinds:
    """What the `columns` of a table, by their role, say of each of its `count` rows.

    `controls` holds the word that makes a row one of quality control, and `unknown` any kind that is not known. Both
    are empty text elsewhere. `duplicates` and `unreportable` are boolean arrays.
    """

    def __init__(self, columns: Mapping[str, Sequence[Column]], count: int) -> None:
        self.controls = self.unknown = constant("", count)
        self.duplicates, self.unreportable = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
        for column in columns.get("kind", ()):
            self._read_kinds(column.coded())
        for column in columns.get("matrix", ()):
            self._add_controls(column.coded().mapped(lambda cell: label(cell) if matrix_of(cell) == CONTROL else ""))
        for column in (*columns.get("sample", ()), *columns.get("location", ())):
            self._read_names(column.coded())
        for column in columns.get("parent", ()):
            self.duplicates |= column.coded().each(lambda cell: bool(label(cell)), bool)
        for column in columns.get("reportable", ()):
            refused = column.coded().each(lambda cell: answer(cell) < 0 or word(cell) == "rejected", bool)
            if not refused.all():  # some programs fill the column with one answer
                self.unreportable |= refused

    def _add_controls(self, controls: CodedCells) -> None:
        self.controls = chosen(self.controls.each(bool, bool), self.controls, controls)

    def _read_kinds(self, cells: CodedCells) -> None:
        kinds = {cell: kind_of(cell) for cell in cells.distinct}
        # A standard is a reference material, unless it is what most samples are.
        if len(cells) and word(commonest := cells.distinct[cells.counts().argmax()]) in ("standard", "std"):
            kinds[commonest] = NORMAL
        # Where no kind is a normal sample's, the codes are of another scheme: SD is then sediment, and no spike.
        if NORMAL not in kinds.values():
            kinds = {cell: kind_of(cell, abbreviated=False) for cell in cells.distinct}
        self._add_controls(cells.mapped(lambda cell: label(cell) if kinds.get(cell) == CONTROL else ""))
        self.duplicates |= cells.each(lambda cell: kinds.get(cell) == DUPLICATE, bool)
        if len(set(map(word, cells.distinct)) - {""}) > 1:
            unknown = cells.mapped(lambda cell: label(cell) if kinds.get(cell) == UNKNOWN else "")
            self.unknown = chosen(self.unknown.each(bool, bool), self.unknown, unknown)

    def _read_names(self, cells: CodedCells) -> None:
        """A name such as `Trip Blank`, or `MW1-MS` beside `MW1`, tells the kind too."""
        names = {cell for cell in cells.distinct if isinstance(cell, str)}

        def control(cell: object) -> str:
            if not isinstance(cell, str):
                return ""
            if named := _CONTROL_NAMES.fullmatch(cell):
                return named[2]
            spiked = _SPIKED.fullmatch(cell) if "ms" in cell.lower() or "spike" in cell.lower() else None
            return spiked[2] if spiked and spiked[1] in names else ""

        self._add_controls(cells.mapped(control))
        self.duplicates |= cells.each(lambda cell: isinstance(cell, str) and bool(_REPEATED.search(cell)), bool)
