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
from .columns import Column, Rules, quoted, read_measured, read_numbers
from .laboratory import BELOW, side_of
from .names import coordinate_columns, names_longitude
from .numerals import LONGEST, NUMERAL, angle, tidy
from .table import HEAD, Table

Fields = Sequence[tuple[str, str]]
"""Parameters, and the names of the fields that they give."""

_FLAG_NAMES = r"(?i)qual|flag|remark|rmk|detect|censor|prefix|operator|sign|^q$|_q$"


@dataclass(frozen=True, eq=False)
class Points:
    """x, y and z `(n, 3)`, NaN where unknown, and some `columns` by the names that were asked for.

    `in_degrees` says that the table itself shows its places to be longitudes and latitudes.
    """

    coordinates: np.ndarray
    columns: dict[str, Column]
    in_degrees: bool = False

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
            text = tr("ERROR_FIELD is in percent. Give standard deviations in the units of '{name}'.")
            raise InputError(text.format(name=name))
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
    if {"FIELD", "QUALIFIER_FIELD"} & dict(fields).keys() == {"FIELD"}:
        _warn_of_flags(table, indices[[parameter for parameter, _ in fields].index("FIELD")], feedback)
    return table.columns([*indices, *axes], feedback)


def _warn_of_flags(table: Table, values: int, feedback: Feedback) -> None:
    """Of a column that seems to mark non-detects among the `values`: one beside them, or the only one."""
    found = {}
    for index, name in enumerate(table.names):
        cells = [row[index] for row in table.head if index < len(row)]
        flags = Counter(cell.strip() for cell in cells if isinstance(cell, str) and cell.strip())
        sides = [side_of(tidy(flag)) for flag in flags]
        if index != values and BELOW in sides and ("<" in flags or re.search(_FLAG_NAMES, name)):
            found[index] = flags
    for index in found if len(found) == 1 else found.keys() & {values - 1, values + 1}:
        text = tr(
            "The field '{name}' holds flags such as {texts}, which are not used, so non-detects count as measured. If "
            "they belong to '{values}', give it as QUALIFIER_FIELD."
        )
        feedback.warn(text.format(name=table.names[index], texts=quoted(found[index]), values=table.names[values]))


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
    return Points(places, named, in_degrees and could_be_degrees(places))


def _coordinates(column: Column, rules: Rules, feedback: Feedback) -> tuple[np.ndarray, set[str] | None]:
    """The numbers; and if any is written as an angle, the letters of their hemispheres."""
    probes = column.cells[:: 1 + len(column.cells) // (10 * HEAD)]
    if not any(isinstance(cell, str) and len(cell) <= LONGEST and angle(tidy(cell)) for cell in probes):
        plain = [_without_flags(cell) for cell in column.cells] if _has_words(column) else column.cells
        return read_numbers(replace(column, cells=plain), feedback, rules), None
    angles = [angle(tidy(cell[:LONGEST])) if isinstance(cell, str) else None for cell in column.cells]
    cells = [found[0] if found else _without_flags(cell) for found, cell in zip(angles, column.cells)]
    feedback.note(tr("'{name}' is read as degrees, minutes and seconds.").format(name=column.name))
    return read_numbers(replace(column, cells=cells), feedback, rules), {found[1] for found in angles if found} - {""}


def _has_words(column: Column) -> bool:
    return bool(re.search(r"[^-+0-9.,\s]", "".join(cell for cell in column.cells if isinstance(cell, str))))


def _without_flags(cell: object) -> object:
    """A coordinate is a number, perhaps with a unit or a letter for east or north. `<5` or `30 U` is none."""
    if (
        not isinstance(cell, str)
        or not cell.strip()
        or re.fullmatch(rf"{NUMERAL} ?(m|ft)? ?[en]?", tidy(cell[:LONGEST]))
    ):
        return cell
    return f"{cell.strip()}?" if re.search("[0-9]", cell) else cell
