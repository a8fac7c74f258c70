"""Where a table's rows lie: which columns say so, and what their cells mean."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from .columns import Column, Rules, read_numbers, warn_of_dropped
from .coordinates.angles import angle
from .names import coordinate_columns, names_longitude
from .numerals import LONGEST, NUMERAL, tidy
from .table import Table


@dataclass(frozen=True, eq=False)
class Places:
    """x and y `(n, 2)`, NaN where unknown.

    `in_degrees` says that the table itself shows them to be longitudes and latitudes. `unit` is the one that it
    states for x.
    """

    coordinates: np.ndarray
    in_degrees: bool = False
    unit: str = ""

    def taken(self, rows: np.ndarray) -> Places:
        """Only the `rows`, given as indices or as a boolean array."""
        return replace(
            self, **{name: cells[rows] for name, cells in vars(self).items() if isinstance(cells, np.ndarray)}
        )


def place_columns(table: Table, axes: Sequence[tuple[str, str]], feedback: Feedback) -> list[int]:
    """The columns that `read_places` needs; none if there are none. `axes` are X_FIELD and Y_FIELD, if given."""
    stated = [table.index(name, parameter, feedback) for parameter, name in axes]
    return stated or list(coordinate_columns(table.names) or ())


def without_places(table: Table) -> InputError:
    text = tr(
        "{name} has no geometry, and no fields named as coordinates are, such as x and y. Give X_FIELD and Y_FIELD "
        "from among: {names}."
    )
    return InputError(text.format(name=table.title, names=table.listed))


def read_places(columns: Sequence[Column], title: str, rules: Rules, feedback: Feedback) -> Places:
    """From the `place_columns` of the table that has this `title`."""
    x, y = columns
    text = tr("{name} has no geometry, so its fields '{x}' and '{y}' are the coordinates.")
    feedback.note(text.format(name=title, x=x.name, y=y.name))
    (east, east_letters), (north, north_letters) = (_coordinates(axis, rules, feedback) for axis in (x, y))
    if east_letters and north_letters and east_letters <= {"n", "s"} and north_letters <= {"e", "w"}:
        east, north = north, east
    places = np.column_stack([east, north])
    in_degrees = east_letters is not None or north_letters is not None or names_longitude(x.name)
    if in_degrees:
        refuse_swapped(places, title)
    if in_degrees and not could_be_degrees(places):
        text = tr("'{x}' and '{y}' hold numbers too large for degrees, so they count as projected coordinates.")
        feedback.warn(text.format(x=x.name, y=y.name))
    return Places(places, in_degrees and could_be_degrees(places), x.unit)


def could_be_degrees(points: np.ndarray) -> bool:
    return not (np.any(np.abs(points[:, 0]) > 360) or np.any(np.abs(points[:, 1]) > 90))


def refuse_swapped(points: np.ndarray, name: str) -> None:
    """For points that are meant as longitudes and latitudes."""
    if not could_be_degrees(points) and could_be_degrees(points[:, 1::-1]):
        text = tr(
            "{name} has latitudes beyond 90°, such as {latitude:g}, but would be sound with x and y swapped. Swap "
            "them: x is the longitude."
        )
        raise InputError(text.format(name=name, latitude=points[np.nanargmax(np.abs(points[:, 1])), 1]))


def _coordinates(column: Column, rules: Rules, feedback: Feedback) -> tuple[np.ndarray, set[str] | None]:
    """The numbers; and if any is written as an angle, the letters of their hemispheres."""
    cells, letters = list(column.cells), None
    if re.search(r"[^-+0-9.,]", "".join(cell for cell in cells if isinstance(cell, str))):
        texts = {cell: tidy(cell[:LONGEST]) for cell in cells if isinstance(cell, str) and cell.strip()}
        angles = {cell: found for cell, text in texts.items() if (found := angle(text))}
        # A coordinate is a number, perhaps with a unit or a letter for east or north. `<5` or `30 U` is none.
        known = {
            cell for cell, text in texts.items() if cell in angles or re.fullmatch(rf"{NUMERAL} ?(m|ft)? ?[en]?", text)
        }
        warn_of_dropped(column.name, Counter(cell for cell in cells if cell in texts and cell not in known), feedback)
        read: dict[object, object] = {cell: angles.get(cell, [cell])[0] if cell in known else None for cell in texts}
        cells = [read.get(cell, cell) for cell in cells]
        if 2 * len(angles) > len(known):
            feedback.note(tr("'{name}' is read as degrees, minutes and seconds.").format(name=column.name))
            letters = {letter for _, letter in angles.values()} - {""}
        elif angles:
            text = tr("'{name}' mixes plain numbers with angles such as '{text}'. Check them.")
            feedback.warn(text.format(name=column.name, text=next(iter(angles))))
    numbers = read_numbers(replace(column, cells=cells), feedback, rules)
    against = re.search(r"(?i)[(\[]°?(w|s|west|south)[)\]]$", column.name)
    return -np.abs(numbers) if against else numbers, letters
