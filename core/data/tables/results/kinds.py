"""Telling samples of the ground from the blanks, spikes and standards that stand among them.

A laboratory's export lists its quality control beside the real samples, and a spike would be mapped as a hot spot. A
row's *kind* is normal, a duplicate or a control. It may show in a column of sample types, in the matrix, or only in the
sample's name, so all of those are read. Their roles are "kind", "matrix", and "sample" or "location".

`CodedCells` keep a column as its `distinct` cells and each row's index into those, its `codes`. `per_row(f)` gives an
array of `f(cell)` for each row, and `mapped(f)` such a column again. `cells_where` chooses between two such columns as
`np.where` does.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..coded import CodedCells
from ..columns import Column
from ..names import cell_text
from .flags import yes_or_no
from .readings import cells_where, constant_cells
from .vocabulary import CONTROL, DUPLICATE, NORMAL, UNKNOWN, bare_cell_text, kind_of, matrix_of

# The second group of the first two patterns is the word that shows a control. MS and MSD are matrix spikes.
_CONTROL_NAMES = re.compile(
    r"(?i)[\W\d_]*(trip|field|method|lab|equipment|rinsate|matrix|blank)?[\W_]*(blank|spike|rinsate|blindwert)[\W\d_]*"
)
_SPIKED = re.compile(r"(?i)(.+?)[-_ /+]*\(?(ms|msd|ms/msd|(matrix )?spiked?)\)?")
_REPEATED = re.compile(r"(?i)(?<![a-z])(dup|duplicate|rep|replicate|fd)(?![a-z])")


class Kinds:
    """The kind of each of a table's `count` rows, as its `columns` show it. Those are given by their role.

    Attributes
    ----------
    controls
        For each row, the word that makes it one of quality control, or empty text.
    unknown
        For each row, a stated kind that is not known, or empty text.
    duplicates
        A boolean array of the rows that repeat another sample.
    unreportable
        A boolean array of the rows that the laboratory marks as not to be reported.
    """

    def __init__(self, columns: Mapping[str, Sequence[Column]], count: int) -> None:
        self.controls = constant_cells("", count)
        self.unknown = constant_cells("", count)
        self.duplicates = np.zeros(count, dtype=bool)
        self.unreportable = np.zeros(count, dtype=bool)

        for column in columns.get("kind", ()):
            self._read_kinds(column.coded())
        for column in columns.get("matrix", ()):
            self._add_controls(
                column.coded().mapped(lambda cell: cell_text(cell) if matrix_of(cell) == CONTROL else "")
            )
        for column in (*columns.get("sample", ()), *columns.get("location", ())):
            self._read_names(column.coded())
        for column in columns.get("parent", ()):  # a row that names a parent sample repeats it
            self.duplicates |= column.coded().per_row(lambda cell: bool(cell_text(cell)), bool)
        for column in columns.get("reportable", ()):  # `yes_or_no` gives -1 for no
            refused = column.coded().per_row(
                lambda cell: yes_or_no(cell) < 0 or bare_cell_text(cell) == "rejected", bool
            )
            if not refused.all():  # some programs fill the column with one answer
                self.unreportable |= refused

    def _add_controls(self, controls: CodedCells) -> None:
        """Take each row's word from `controls`, unless an earlier column has given it one."""
        self.controls = cells_where(self.controls.per_row(bool, bool), self.controls, controls)

    def _read_kinds(self, cells: CodedCells) -> None:
        """Mark the controls, the duplicates and the unknown kinds that a column of sample types shows."""
        kind_by_cell = {cell: kind_of(cell) for cell in cells.distinct}  # an empty cell is `NORMAL`
        # A standard is a reference material, unless it is what most samples are.
        if len(cells):
            commonest = cells.distinct[cells.counts().argmax()]
            if bare_cell_text(commonest) in ("standard", "std"):
                kind_by_cell[commonest] = NORMAL
        # Where no kind is a normal sample's, the codes are of another scheme: SD is then sediment, and no spike.
        if NORMAL not in kind_by_cell.values():
            kind_by_cell = {cell: kind_of(cell, abbreviated=False) for cell in cells.distinct}

        def labels_of(kind: str) -> CodedCells:
            return cells.mapped(lambda cell: cell_text(cell) if kind_by_cell.get(cell) == kind else "")

        self._add_controls(labels_of(CONTROL))
        self.duplicates |= cells.per_row(lambda cell: kind_by_cell.get(cell) == DUPLICATE, bool)
        stated_words = set(map(bare_cell_text, cells.distinct)) - {""}
        if len(stated_words) > 1:  # a single word sets no row apart
            self.unknown = cells_where(self.unknown.per_row(bool, bool), self.unknown, labels_of(UNKNOWN))

    def _read_names(self, cells: CodedCells) -> None:
        """Mark the controls and the duplicates that a column of samples' or locations' names shows.

        Such names are `Trip Blank`, `MW1-DUP`, and `MW1-MS` if the column also has `MW1`.
        """
        names = {cell for cell in cells.distinct if isinstance(cell, str)}

        def control_word(cell: object) -> str:
            """Return the word that shows a name to be a control's, or empty text."""
            if not isinstance(cell, str):
                return ""
            if control := _CONTROL_NAMES.fullmatch(cell):
                return control[2]
            if "ms" not in cell.lower() and "spike" not in cell.lower():  # much faster than the pattern
                return ""
            spiked = _SPIKED.fullmatch(cell)
            return spiked[2] if spiked and spiked[1] in names else ""

        self._add_controls(cells.mapped(control_word))
        self.duplicates |= cells.per_row(lambda cell: isinstance(cell, str) and bool(_REPEATED.search(cell)), bool)
