"""The points of a table: their places, and their samples."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..samples import Samples
from .annotations import annotated, annotating
from .classes import read_classes
from .columns import Column, Rules, read_measured, read_numbers, require_same_unit, warn_of_dropped
from .names import coordinate_columns, names_longitude
from .numerals import LONGEST, NUMERAL, angle, tidy
from .table import Table

Fields = Sequence[tuple[str, str]]
"""Parameters, and the names of the fields that they give."""


@dataclass(frozen=True, eq=False)
class Points:
    """x, y and z `(n, 3)`, NaN where unknown, and some `columns` by the names that were asked for.

    `in_degrees` says that the table itself shows its places to be longitudes and latitudes. `unit` is
    the one that it states for x.
    """

    coordinates: np.ndarray
    columns: dict[str, Column]
    in_degrees: bool = False
    unit: str = ""

    def classes(
        self, coordinates: np.ndarray, name: str, weights: str | None, rules: Rules, feedback: Feedback
    ) -> Samples:
        """Those of a field of classes."""
        column = self.columns.get(weights or "")
        found = read_classes(self.columns[name], coordinates, rules, feedback)
        return replace(found, name=name, weights=read_numbers(column, feedback, rules) if column else None)

    def samples(
        self, coordinates: np.ndarray, name: str, others: Mapping[str, str | None], rules: Rules, feedback: Feedback
    ) -> Samples:
        """Those of the field `name`. `others` names the fields of WEIGHT_FIELD and its like, which may be absent."""
        weights, errors, domains, qualifiers = (
            self.columns.get(others.get(parameter) or "")
            for parameter in ("WEIGHT_FIELD", "ERROR_FIELD", "DOMAIN_SAMPLE_FIELD", "QUALIFIER_FIELD")
        )
        measured = read_measured(self.columns[name], rules, feedback, qualifiers)
        if errors and not measured.unit.endswith("%") and (errors.unit == "%" or _any_percent(errors)):
            text = tr(
                "ERROR_FIELD is in percent. Give standard deviations in the units of '{name}', or RELATIVE_ERROR."
            )
            raise InputError(text.format(name=name))
        require_same_unit("ERROR_FIELD", errors.unit if errors else "", measured.unit)
        return Samples(
            coordinates,
            measured.values,
            read_numbers(weights, feedback, rules) if weights else None,
            read_numbers(errors, feedback, rules) if errors else None,
            name,
            np.array(domains.cells, dtype=object) if domains else None,
            measured.sides if measured.sides.any() else None,
            measured.unit,
        )


def _any_percent(column: Column) -> bool:
    return any(isinstance(cell, str) and cell.rstrip().endswith("%") for cell in column.cells)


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


def read_fields(table: Table, fields: Fields, feedback: Feedback, axes: Sequence[int] = ()) -> list[Column]:
    """The columns of the `fields`, and then those numbered in `axes`."""
    indices = [table.index(name, parameter, feedback, axes) for parameter, name in fields]
    parameters = [parameter for parameter, _ in fields]
    if not {"FIELD", "TEST_FIELD", "REFERENCE_FIELD"} & set(parameters[:1]):
        return table.columns([*indices, *axes], feedback)
    if indices[0] in axes[:2]:
        text = tr("{parameter} is '{name}', which is also a coordinate. If an element is meant, give its whole name.")
        feedback.warn(text.format(parameter=parameters[0], name=table.names[indices[0]]))
    others = annotating(table, indices[0], not {"QUALIFIER_FIELD", "TEST_QUALIFIER_FIELD"} & set(parameters))
    first, *columns = table.columns([*indices, *axes, *others], feedback)
    asked = len(columns) - len(others)
    flags_parameter = "TEST_QUALIFIER_FIELD" if parameters[0] == "TEST_FIELD" else "QUALIFIER_FIELD"
    return [annotated(first, columns[asked:], flags_parameter, feedback), *columns[:asked]]


def table_points(table: Table, fields: Fields, axes: Fields, rules: Rules, feedback: Feedback) -> Points:
    """From a table without geometry. `axes` are X_FIELD and Y_FIELD, or none to find them by their names."""
    indices = [table.index(name, parameter, feedback) for parameter, name in axes] or coordinate_columns(table.names)
    if not indices:
        text = tr(
            "{name} has no geometry, and no fields named as coordinates are, such as x and y. Give X_FIELD and Y_FIELD "
            "from among: {names}."
        )
        raise InputError(text.format(name=table.title, names=table.listed))
    *columns, x, y = read_fields(table, fields, feedback, indices)
    if not x.cells:
        raise InputError(tr("{name} has column names, but no rows below them.").format(name=table.title))
    text = tr("{name} has no geometry, so its fields '{x}' and '{y}' are the coordinates.")
    feedback.note(text.format(name=table.title, x=x.name, y=y.name))
    (east, east_letters), (north, north_letters) = (_coordinates(axis, rules, feedback) for axis in (x, y))
    if east_letters and north_letters and east_letters <= {"n", "s"} and north_letters <= {"e", "w"}:
        east, north = north, east
    places = np.column_stack([east, north, np.full(len(east), np.nan)])
    in_degrees = east_letters is not None or north_letters is not None or names_longitude(x.name)
    if in_degrees:
        refuse_swapped(places, table.title)
    if in_degrees and not could_be_degrees(places):
        text = tr("'{x}' and '{y}' hold numbers too large for degrees, so they count as projected coordinates.")
        feedback.warn(text.format(x=x.name, y=y.name))
    # A row without a place may be a total or a laboratory's blank. Its cells must not bear on how others are read.
    placed = np.isfinite(places[:, :2]).all(axis=1)
    if placed.any() and not placed.all():
        columns = [
            replace(one, cells=[cell if kept else None for cell, kept in zip(one.cells, placed)]) for one in columns
        ]
    named = {name: column for (_, name), column in zip(fields, columns)}
    return Points(places, named, in_degrees and could_be_degrees(places), x.unit)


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
