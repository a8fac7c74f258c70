"""From the tables of drill holes to composites in space: first `read_holes`, and then `place_composites`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..suitability.strays import strays
from ..tables.places import Places
from ..tables.table import Table
from ..tables.units import conversion
from .choices import HoleChoices
from .compositing import Composites, composite
from .desurvey import Paths, Stations
from .grading import Field, caps_of, composite_field
from .reading.assays import Grades, find_rock_column, read_grades, read_rock_types
from .reading.collars import Collars, read_collars
from .reading.faults import FaultyRows
from .reading.intervals import Intervals, checked_intervals, commonest_length, read_ends
from .reading.sheets import Sheet, check_columns, read_sheet
from .reading.surveys import read_stations
from .reading.units import Plan, Units, ratio

# A survey at 9999, or at 50,000 and more, means "to the end of the hole". The longest hole has about 49,000 ft.
_END_CODE, _LONGEST_HOLE = 9999, 50_000


class Logs(NamedTuple):
    """The `intervals` that have a rock type, with its index among the `names`. `field` is the column's name."""

    intervals: Intervals
    codes: np.ndarray
    names: list[str]
    field: str


@dataclass(frozen=True, eq=False)
class Holes:
    """The checked contents of the tables. All depths are in the unit of the intervals.

    `sheets` are the tables by their kind. `grades` have an entry for each of the `assays`, and `ends` the depth of
    each hole. `unused` are the names of the columns of the intervals that were not read.
    """

    sheets: dict[str, Sheet]
    collars: Collars
    plan: Plan
    units: Units
    stations: Stations
    assays: Intervals
    grades: list[Grades]
    logs: Logs
    ends: np.ndarray
    unused: list[str]

    @property
    def faults(self) -> list[FaultyRows]:
        return [rows for sheet in self.sheets.values() for rows in sheet.check.faults]


@dataclass(frozen=True, eq=False)
class Composited:
    """The `composites` of a `length`, the `coordinates` `(n, 3)` of their midpoints, and their `fields` by name."""

    holes: Holes
    paths: Paths
    length: float
    composites: Composites
    coordinates: np.ndarray
    fields: dict[str, Field]

    def hole_names(self) -> list[str]:
        return np.array(self.holes.collars.names, dtype=object)[self.composites.holes].tolist()

    def rock_types(self) -> list[str | None]:
        return np.array([*self.holes.logs.names, None], dtype=object)[self.composites.rocks].tolist()

    def traces(self) -> dict[int, np.ndarray]:
        """The vertices `(n, 3)` of each hole that has a depth, by its number."""
        holes, depths = self.paths.vertices(self.holes.ends)
        numbers, firsts = np.unique(holes, return_index=True)
        return dict(zip(numbers.tolist(), np.split(_positions(self.holes, self.paths, holes, depths), firsts[1:])))


def read_holes(
    tables: Mapping[str, Mapping[str, Table]],
    locate: Callable[[Places], Plan],
    choices: HoleChoices,
    feedback: Feedback,
) -> Holes:
    """Read and check the `tables` of the collars and intervals, and any of surveys and rock_types, which are the keys.

    `locate` puts the collars on a map.
    """
    sheets = {kind: read_sheet(of_file, kind, choices, feedback) for kind, of_file in tables.items()}
    check_columns(choices, list(sheets.values()))
    collars = read_collars(sheets["collars"])
    plan = locate(collars.places)
    text = tr("A collar cannot be projected to the CRS. Correct its coordinates.")
    collars.sheet.check.refuse(collars.rows[~np.isfinite(plan.coordinates).all(axis=1)], text)
    text = tr("The collar lies far from all others. It is kept; check its coordinates.")
    collars.sheet.check.warn(collars.rows[strays(plan.coordinates)], text)

    stated = _depth_units(sheets, choices)
    units = Units.of(collars, plan, next(filter(None, stated.values()), None), feedback)
    scales = {kind: ratio(unit, units.depth) for kind, unit in stated.items()}
    stations = read_stations(collars, sheets.get("surveys"), scales.get("surveys", 1.0), choices.dip_sign)
    if plan.source_unit and np.any(stations.directions[:, :2]):
        text = tr(
            "The collars are projected, but the azimuths are not: they count from the north of the new grid, which "
            "may differ from theirs by a few degrees. If that matters, correct them."
        )
        feedback.warn(text)

    sheet = sheets["intervals"]
    find_rock_column(sheets.get("rock_types", sheet), choices.rock_field, is_required="rock_types" in sheets)
    holes, depths = collars.holes_of(sheet), read_ends(sheet, 1.0)
    grades, used = read_grades(sheet, choices)
    if "rock_types" in sheets:
        sheet.roles.pop("rock", None)
        rocks = sheets["rock_types"]
        logs = _logs(rocks, collars.holes_of(rocks), read_ends(rocks, scales["rock_types"]))
    else:
        logs = _logs(sheet, holes, depths)
    assays = _assays(sheet, holes, depths, grades)
    if not len(assays.rows) and not len(logs.codes):
        text = tr("{name} has no interval with a value. Give FIELDS or ROCK_FIELD, from: {names}.")
        raise InputError(text.format(name=sheet.table.title, names=sheet.table.listed))

    unused = [name for index, name in enumerate(sheet.table.names) if index not in (*used, *sheet.roles.values())]
    if unused and not choices.fields:
        text = tr("These columns of {name} are not composited: {names}. If one holds grades, name it in FIELDS.")
        feedback.note(text.format(name=sheet.table.title, names=", ".join(unused)))
    _note_empty_holes(collars, assays, logs)
    ends = _ends(
        collars, scales["collars"], stations, [(holes, depths[1]), (logs.intervals.holes, logs.intervals.bottoms)]
    )
    grades = [field.taken(assays.rows) for field in grades]
    return Holes(sheets, collars, plan, units, stations, assays, grades, logs, ends, unused)


def place_composites(holes: Holes, choices: HoleChoices, feedback: Feedback) -> Composited:
    """Composite and cap the grades, and find each composite's midpoint."""
    length = choices.composite_length
    if length is None:
        length = commonest_length(holes.assays if len(holes.assays.rows) else holes.logs.intervals)
        text = tr("Composites are {length:g} long, as the commonest interval is. COMPOSITE_LENGTH changes this.")
        feedback.note(text.format(length=length))
    composites = composite(holes.assays, holes.logs.intervals, holes.logs.codes, length)
    paths = Paths(holes.stations)
    coordinates = _positions(holes, paths, composites.holes, (composites.tops + composites.bottoms) / 2)

    fields, assay_lengths = {}, holes.assays.lengths
    for grades, cap in zip(holes.grades, caps_of(choices.caps, [grades.name for grades in holes.grades], feedback)):
        feedback.check()
        if grades.name in fields:
            text = tr("{layer} has several columns named '{name}'. Rename all but one.")
            raise InputError(text.format(layer=holes.sheets["intervals"].table.title, name=grades.name))
        fields[grades.name] = composite_field(grades, assay_lengths, composites, cap, feedback)
    return Composited(holes, paths, length, composites, coordinates, fields)


def _positions(holes: Holes, paths: Paths, numbers: np.ndarray, depths: np.ndarray) -> np.ndarray:
    """The points `(n, 3)`, in the unit of the map, at `depths` along the holes that have these `numbers`."""
    units = holes.units
    collars = np.column_stack([holes.plan.coordinates, holes.collars.heights * ratio(units.height, units.map)])
    return collars[numbers] + paths.offsets(numbers, depths) * ratio(units.depth, units.map)


def _depth_units(sheets: Mapping[str, Sheet], choices: HoleChoices) -> dict[str, float | None]:
    """The unit of each table's depths, by its header or else by DEPTH_UNIT. That of the intervals comes first."""
    given = None if choices.depth_unit == "automatic" else conversion(choices.depth_unit, "m")
    kinds = sorted(sheets, key=["intervals", "surveys", "rock_types", "collars"].index)
    return {kind: sheets[kind].unit("from", "to", "at", "end") or given for kind in kinds}


def _assays(sheet: Sheet, holes: np.ndarray, depths: tuple[np.ndarray, np.ndarray], grades: list[Grades]) -> Intervals:
    """The intervals that have any grade."""
    is_assayed = np.zeros(len(sheet), dtype=bool)
    for field in grades:
        is_assayed |= ~np.isnan(field.low)
    if grades and (count := np.count_nonzero(~is_assayed & (holes >= 0))):
        text = tr("{name}: {count:,} rows have no value in any field. They are gaps, and do not count as zero.")
        sheet.check.feedback.note(text.format(name=sheet.table.title, count=count))
    contents = [end for field in grades for end in (field.low, field.high)]
    return checked_intervals(sheet, np.where(is_assayed, holes, -1), depths, contents)


def _logs(sheet: Sheet, holes: np.ndarray, depths: tuple[np.ndarray, np.ndarray]) -> Logs:
    """The intervals that have a rock type; none if the `sheet` has no such column."""
    if "rock" not in sheet.roles:
        none = np.zeros(0, dtype=np.int64)
        return Logs(Intervals(none, np.zeros(0), np.zeros(0), none), none, [], "")
    rocks = read_rock_types(sheet)
    is_logged = rocks.each(bool, bool)
    sheet.check.note(~is_logged & (holes >= 0), tr("The row has no rock type, so its composites have none."))
    intervals = checked_intervals(sheet, np.where(is_logged, holes, -1), depths, [rocks.codes])
    rocks = rocks.taken(intervals.rows)
    return Logs(intervals, rocks.codes, rocks.distinct, sheet.column("rock").name)


def _note_empty_holes(collars: Collars, assays: Intervals, logs: Logs) -> None:
    is_empty = np.ones(len(collars), dtype=bool)
    is_empty[assays.holes] = is_empty[logs.intervals.holes] = False
    collars.sheet.check.note(collars.rows[is_empty], tr("The hole has no interval with a value, and so no composite."))


def _ends(
    collars: Collars, scale: float, stations: Stations, bottoms: list[tuple[np.ndarray, np.ndarray]]
) -> np.ndarray:
    """How deep each hole is known to be. `bottoms` has the holes and the TO of the rows of each table of intervals."""
    reached = np.zeros(len(collars))
    for holes, depths in bottoms:
        np.fmax.at(reached, holes[holes >= 0], depths[holes >= 0])
    stated = collars.sheet.numbers("end")[collars.rows] * scale
    text = tr("The hole's intervals go deeper than its stated depth. They are kept; check both.")
    collars.sheet.check.warn(collars.rows[(stated > 0) & (reached > stated * 1.001)], text)

    is_measured = (stations.depths != _END_CODE) & (stations.depths < _LONGEST_HOLE)
    np.fmax.at(reached, stations.holes[is_measured], stations.depths[is_measured])
    return np.fmax(reached, stated)
