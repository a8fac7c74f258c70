"""The collars, where holes start, and which collar each row of the other tables belongs to.

Only a hole's name ties its assays and surveys to its collar, and names are typed by hand. So the collars are checked
for repeats and for names that are nearly alike, and each hole gets a *number*, which is its index among those that
remain. A *sheet* is a table that has been read, with the *role* of its columns found, such as "hole" or "z".

A sheet's `checker` takes faulty rows, as indices or booleans, and does nothing if there are none. Otherwise `note` and
`warn` tell of them, and `refuse` raises `InputError`. Its `hole_names` are coded: the `distinct` names, and `codes`
that pick one for each row. Their `per_row(bool, bool)` marks the rows that have a name.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.language import tr
from ...preparing.joining import rows_of
from ...tables.coded import CodedCells
from ...tables.columns import Rules
from ...tables.places import Places, place_columns, read_places
from .sheets import Sheet, missing_role_error

_MOST_LISTED = 5  # names of holes in a message; a judgement


@dataclass(frozen=True, eq=False)
class Collars:
    """The holes that have a name, coordinates and a height. Its length is their count.

    Attributes
    ----------
    sheet
        The table of collars.
    rows, names, places, heights
        For each hole, by its number: the index of its row in the sheet, its name, and its collar's coordinates and
        height as the table has them.
    hole_of_row
        For each row of the sheet, the number of the hole that it names, or -1 if that hole is left out.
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
        """Return the number of the hole of each row of another table, or -1, with a warning, where it has no collar.

        A name may differ from its collar's in case, spaces, punctuation or leading zeros. If there is only one hole,
        the table need not name it. Raises `InputError` if it names none although there are several, or if no row has a
        collar.
        """
        if "hole" not in sheet.roles:
            if len(self) > 1:
                raise missing_role_error(sheet.table, "hole")
            return np.zeros(len(sheet), dtype=np.int64)

        # Names are matched with all collars, so that a hole without a place is not taken for one of a like name.
        checker = sheet.checker
        # `rows_of` gives each name's row among the collars or -1, and the names that matched only in another spelling.
        collar_rows, respelled_names = rows_of(checker.hole_names, self.sheet.checker.hole_names)
        holes = np.where(collar_rows >= 0, self.hole_of_row[collar_rows], -1)
        if not np.any(holes >= 0):
            text = tr("No hole of {name} has a collar: '{hole}' in row {row} is none of {names}. Check the names.")
            raise InputError(
                text.format(
                    name=sheet.table.title,
                    hole=checker.hole_names[0],
                    row=checker.row_numbers[0],
                    names=", ".join(self.names[:_MOST_LISTED]),
                )
            )
        checker.warn(holes < 0, tr("The hole has no collar, so the row is left out. Add one, or correct the name."))
        text = tr("The hole's name differs from its collar's in case, spaces or zeros, and counts as the same.")
        checker.note(checker.hole_names.per_row(lambda name: name in respelled_names, bool), text)
        return holes


def read_collars(sheet: Sheet) -> Collars:
    """Read and check the table of collars, and number its holes in the order of their rows.

    A collar that lacks its name, a coordinate or its height is left out, and a repeated one counts once. Raises
    `InputError` if none is left, or if one name has two different places.
    """
    checker = sheet.checker
    names = checker.hole_names
    places = _read_coordinates(sheet)
    heights = _read_heights(sheet, places)
    positions = np.column_stack([places.coordinates, heights])
    is_complete = np.isfinite(positions).all(axis=1) & names.per_row(bool, bool)
    checker.warn(~is_complete, tr("The collar lacks a name, a coordinate or a height, and is left out. Fill it in."))
    if not is_complete.any():
        checker.refuse(~is_complete, tr("No collar has a name, coordinates and a height. Check the columns."))
    rows = np.flatnonzero(is_complete)

    first_namesakes = _first_rows_with_name(names, rows)
    is_moved = np.any(positions[rows] != positions[first_namesakes], axis=1)
    text = tr("A hole has two different collars. Remove or rename one.")
    checker.refuse_pairs(first_namesakes[is_moved], rows[is_moved], text)

    # Names that differ only in case or spaces are one hole, unless their collars lie apart.
    loose_names = names.mapped(lambda name: "".join(name.casefold().split()))
    first_lookalikes = _first_rows_with_name(loose_names, rows)
    is_apart = np.any(positions[rows] != positions[first_lookalikes], axis=1)
    text = tr(
        "Another collar has this name but for case or spaces, and another place. They count as two holes. If they are "
        "one, remove the wrong collar."
    )
    checker.warn(rows[is_apart], text)
    first_rows = np.where(is_apart, first_namesakes, first_lookalikes)
    checker.note(rows[rows != first_rows], tr("The collar is repeated, and counts once."))

    hole_rows, holes = np.unique(first_rows, return_inverse=True)
    hole_of_name = np.full(len(names.distinct), -1)
    hole_of_name[names.codes[rows]] = holes
    return Collars(
        sheet=sheet,
        rows=hole_rows,
        names=[names[row] for row in hole_rows.tolist()],
        places=places.take(hole_rows),
        heights=heights[hole_rows],
        hole_of_row=hole_of_name[names.codes],
    )


def _first_rows_with_name(names: CodedCells, rows: np.ndarray) -> np.ndarray:
    """Return, for each of the `rows`, the first among them with the same name. `names` covers all rows of the table."""
    _, first_positions, name_indices = np.unique(names.codes[rows], return_index=True, return_inverse=True)
    return rows[first_positions[name_indices]]


def _read_coordinates(sheet: Sheet) -> Places:
    """Return the coordinates of each row, from the columns that COLUMNS names or else from those with usual names.

    The columns that are used get the roles x and y in the `sheet`. Raises `InputError` if none are found.
    """
    table = sheet.table
    # Each is the parameter that names a column, for messages, and that name.
    named_axes = [("COLUMNS", sheet.column(role).name) for role in ("x", "y") if role in sheet.roles]
    if len(named_axes) == 1:
        raise InputError(tr("COLUMNS names only one of x and y. Give both, or neither."))
    usable_names = ["" if index in sheet.ignored_columns else name for index, name in enumerate(table.names)]
    indices = place_columns(replace(table, names=usable_names), named_axes, sheet.feedback)
    if not indices:
        text = tr("{name} has no coordinates. Give them in COLUMNS, as Name=x;Other=y, from: {names}.")
        raise InputError(text.format(name=table.title, names=table.listed))
    sheet.roles.update(zip(("x", "y"), indices))
    columns = [sheet.columns[index] for index in indices]
    return read_places(columns, table.title, Rules(sheet.missing_codes), sheet.feedback)


def _read_heights(sheet: Sheet, places: Places) -> np.ndarray:
    """Return each row's height: from the column of z, or else from the `places`' own Z, or else 0, with a warning."""
    if "z" in sheet.roles:
        return sheet.numbers("z")
    if places.heights is not None and np.isfinite(places.heights).any():
        return places.heights
    text = tr(
        "{name} has no column of heights, so all holes start at 0, as on level ground. If it has one, give it in "
        "COLUMNS, as Name=z."
    )
    sheet.feedback.warn(text.format(name=sheet.table.title))
    return np.zeros(len(sheet))
