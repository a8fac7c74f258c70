"""Where holes start, and which collar each row of the other tables belongs to."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.language import tr
from ...preparing.joining import rows_of
from ...tables.coded import CodedCells
from ...tables.columns import Rules
from ...tables.places import Places, place_columns, read_places
from .sheets import Sheet, without_role


@dataclass(frozen=True, eq=False)
class Collars:
    """The holes that have a place. A hole's number is its index here, and `rows` has its row in the `sheet`.

    `hole_of_row` has the number of the hole that each row of the sheet names, or -1.
    """

    sheet: Sheet
    rows: np.ndarray
    names: list[str]
    places: Places
    heights: np.ndarray
    hole_of_row: np.ndarray

    def __len__(self) -> int:
        return len(self.rows)

    def holes_of(self, sheet: Sheet) -> np.ndarray:
        """The number of the hole of each row of another table, or -1. A table of a single hole need not name it."""
        if "hole" not in sheet.roles:
            if len(self) > 1:
                raise without_role(sheet.table, "hole")
            return np.zeros(len(sheet), dtype=np.int64)
        # Names are matched with all collars, so that a hole without a place is not taken for one of a like name.
        rows, respelled = rows_of(sheet.check.holes, self.sheet.check.holes)
        holes = np.where(rows >= 0, self.hole_of_row[rows], -1)
        if not np.any(holes >= 0):
            text = tr("No hole of {name} has a collar: '{hole}' in row {row} is none of {names}. Check the names.")
            first = {"hole": sheet.check.holes[0], "row": sheet.check.numbers[0]}
            raise InputError(text.format(name=sheet.table.title, names=", ".join(self.names[:5]), **first))
        sheet.check.warn(holes < 0, tr("The hole has no collar, so the row is left out. Add one, or correct the name."))
        text = tr("The hole's name differs from its collar's in case, spaces or zeros, and counts as the same.")
        sheet.check.note(sheet.check.holes.each(respelled.__contains__, bool), text)
        return holes


def read_collars(sheet: Sheet) -> Collars:
    check, names = sheet.check, sheet.check.holes
    places = _places(sheet)
    heights = _heights(sheet, places)
    positions = np.column_stack([places.coordinates, heights])
    is_whole = np.isfinite(positions).all(axis=1) & names.each(bool, bool)
    check.warn(~is_whole, tr("The collar lacks a name, a coordinate or a height, and is left out. Fill it in."))
    if not is_whole.any():
        check.refuse(~is_whole, tr("No collar has a name, coordinates and a height. Check the columns."))

    rows = np.flatnonzero(is_whole)
    firsts = _first_rows(names, rows)
    moved = np.any(positions[rows] != positions[firsts], axis=1)
    check.refuse_pairs(firsts[moved], rows[moved], tr("A hole has two different collars. Remove or rename one."))

    # Names that differ only in case or spaces are one hole, unless their collars say otherwise.
    twins = _first_rows(names.mapped(lambda name: "".join(name.casefold().split())), rows)
    is_apart = np.any(positions[rows] != positions[twins], axis=1)
    text = tr("Another collar has this name but for case or spaces, and another place. They count as two holes.")
    check.warn(rows[is_apart], text)
    firsts = np.where(is_apart, firsts, twins)
    check.note(rows[rows != firsts], tr("The collar is repeated, and counts once."))

    kept, holes = np.unique(firsts, return_inverse=True)
    hole_of_name = np.full(len(names.distinct), -1)
    hole_of_name[names.codes[rows]] = holes
    kept_names = [names[row] for row in kept.tolist()]
    return Collars(sheet, kept, kept_names, places.taken(kept), heights[kept], hole_of_name[names.codes])


def _first_rows(names: CodedCells, rows: np.ndarray) -> np.ndarray:
    """For each of the `rows`, the first among them that has its name."""
    _, firsts, groups = np.unique(names.codes[rows], return_index=True, return_inverse=True)
    return rows[firsts[groups]]


def _places(sheet: Sheet) -> Places:
    """The columns that are used get the roles x and y."""
    table, feedback = sheet.table, sheet.check.feedback
    axes = [("COLUMNS", sheet.column(role).name) for role in ("x", "y") if role in sheet.roles]
    if len(axes) == 1:
        raise InputError(tr("COLUMNS names only one of x and y. Give both, or neither."))
    names = ["" if index in sheet.ignored else name for index, name in enumerate(table.names)]
    indices = place_columns(replace(table, names=names), axes, feedback)
    if not indices:
        text = tr("{name} has no coordinates. Give them in COLUMNS, as Name=x;Other=y, from: {names}.")
        raise InputError(text.format(name=table.title, names=table.listed))
    sheet.roles.update(zip("xy", indices))
    return read_places([sheet.columns[index] for index in indices], table.title, Rules(sheet.missing), feedback)


def _heights(sheet: Sheet, places: Places) -> np.ndarray:
    if "z" in sheet.roles:
        return sheet.numbers("z")
    if places.heights is not None and np.isfinite(places.heights).any():
        return places.heights
    text = tr(
        "{name} has no column of heights, so all holes start at 0, as on level ground. If it has one, give it in "
        "COLUMNS, as Name=z."
    )
    sheet.check.feedback.warn(text.format(name=sheet.table.title))
    return np.zeros(len(sheet))
