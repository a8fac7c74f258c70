"""From the tables of drill holes to composites in space: first `read_holes`, and then `place_composites`.

Drill holes come as up to four *kinds* of table. The "collars" say where each hole starts, the "surveys" give its
direction at some depths, the "intervals" hold the assays, and the "rock_types" are a second table of intervals with the
geologist's *logs*. A simulation needs points instead. So the assays are averaged into *composites* of equal length, and
each composite becomes a point at its middle, on the hole's path.

A hole's *number* is its index among the collars, and -1 stands for no hole. A *sheet* is a table that has been read,
with the *role* of its columns found, such as "hole", "from" or "rock". A unit is given as its length in metres. A
sheet's `checker` takes faulty rows, as indices or booleans, and does nothing if there are none. Otherwise `note` and
`warn` tell of them, and `refuse` raises `InputError`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..suitability.strays import find_strays
from ..tables.places import Places
from ..tables.table import Table
from ..tables.units import conversion_factor
from .choices import HoleChoices
from .compositing import Composites, composite
from .desurvey import Paths, Stations
from .grading import Field, caps_of, composite_field
from .reading.assays import Grades, assign_rock_column, read_grades, read_rock_types
from .reading.collars import Collars, read_collars
from .reading.faults import FaultyRows
from .reading.intervals import Intervals, RowDepths, checked_intervals, commonest_length, read_depths
from .reading.sheets import Sheet, read_sheet, require_named_columns
from .reading.surveys import read_stations
from .reading.units import MappedCollars, Units, unit_factor

# A survey at a depth of 9999, or of 50,000 and more, means "to the end of the hole".
_END_CODE = 9999
_LONGEST_HOLE = 50_000  # the longest hole has about 49,000 ft
_DEPTH_MARGIN = 1.001  # intervals may pass a hole's stated depth by this factor; a judgement, to allow for rounding
_KINDS_BY_PRECEDENCE = ("intervals", "surveys", "rock_types", "collars")  # for the unit of all depths


class Logs(NamedTuple):
    """The `intervals` that have a rock type.

    `codes` has each interval's rock type, as an index into the `names`. `field` is the name of their column. All are
    empty if no table has rock types.
    """

    intervals: Intervals
    codes: np.ndarray
    names: list[str]
    field: str


@dataclass(frozen=True, eq=False)
class Holes:
    """The checked contents of the tables. All depths are along the hole, in the unit of the intervals.

    Attributes
    ----------
    sheets
        The tables, by their kind.
    collars, plan
        Where the holes start: as their table has it, and on the map.
    units
        The units of the depths, of the collars' heights and of the map.
    stations
        The holes' directions, at their collars and further down.
    assays, grades
        The intervals that have any grade, and for each field the grades of those intervals.
    logs
        The intervals that have a rock type.
    end_depths
        The depth of each hole, by its number.
    unused_columns
        The names of the columns of the table of intervals that were not read.
    """

    sheets: dict[str, Sheet]
    collars: Collars
    plan: MappedCollars
    units: Units
    stations: Stations
    assays: Intervals
    grades: list[Grades]
    logs: Logs
    end_depths: np.ndarray
    unused_columns: list[str]

    @property
    def faults(self) -> list[FaultyRows]:
        """The rows that a note or a warning has named, grouped by table and problem."""
        faults = []
        for sheet in self.sheets.values():
            faults.extend(sheet.checker.faults)
        return faults


@dataclass(frozen=True, eq=False)
class Composited:
    """The `holes`, with their `paths`, after they have been divided into `composites`.

    `length` is the length that was aimed at, or 0 if the intervals were kept. `coordinates` `(composites, 3)` are the
    composites' midpoints, in the unit of the map. `fields` has their grades, by the name of the field.
    """

    holes: Holes
    paths: Paths
    length: float
    composites: Composites
    coordinates: np.ndarray
    fields: dict[str, Field]

    def hole_names(self) -> list[str]:
        """Return the name of each composite's hole."""
        names = np.array(self.holes.collars.names, dtype=object)
        return names[self.composites.holes].tolist()

    def rock_types(self) -> list[str | None]:
        """Return each composite's rock type, or `None` where none was logged."""
        names = np.array([*self.holes.logs.names, None], dtype=object)  # the code -1 finds `None`
        return names[self.composites.rocks].tolist()

    def traces(self) -> dict[int, np.ndarray]:
        """Return the line of each hole that has a depth, by its number, as vertices `(n, 3)` in the unit of the map."""
        vertex_holes, vertex_depths = self.paths.vertices(self.holes.end_depths)
        positions = _positions(self.holes, self.paths, vertex_holes, vertex_depths)
        hole_numbers, first_vertices = np.unique(vertex_holes, return_index=True)
        return dict(zip(hole_numbers.tolist(), np.split(positions, first_vertices[1:])))


def read_holes(
    tables: Mapping[str, Mapping[str, Table]],
    locate: Callable[[Places], MappedCollars],
    choices: HoleChoices,
    feedback: Feedback,
) -> Holes:
    """Read and check the tables of drill holes.

    `tables` has, for each kind, all the tables of the file that was given for it, by the name of their sheet. The kinds
    "collars" and "intervals" are required. `locate` puts the collars' coordinates on the map, and may project them.

    A fault that could be mended in two ways, such as an overlap, raises `InputError`. The others are mended or left
    out, with a note or a warning, and are listed in the result's `faults`.
    """
    sheets = {kind: read_sheet(file_tables, kind, choices, feedback) for kind, file_tables in tables.items()}
    require_named_columns(choices, list(sheets.values()))
    collars = read_collars(sheets["collars"])
    plan = locate(collars.places)
    _check_collars_on_map(collars, plan)

    # All depths are brought to one unit, which is the first that any table states.
    stated_units = _stated_depth_units(sheets, choices)
    first_stated_unit = next(filter(None, stated_units.values()), None)
    units = Units.of(collars, plan, first_stated_unit, feedback)
    depth_factors = {kind: unit_factor(unit, units.depth) for kind, unit in stated_units.items()}

    stations = read_stations(collars, sheets.get("surveys"), depth_factors.get("surveys", 1.0), choices.dip_sign)
    _warn_of_turned_north(plan, stations, feedback)

    # The rock types come from their own table if there is one, and otherwise from that of the assays.
    assay_sheet = sheets["intervals"]
    rock_sheet = sheets.get("rock_types", assay_sheet)
    has_rock_table = "rock_types" in sheets
    assign_rock_column(rock_sheet, choices.rock_field, is_required=has_rock_table)
    row_holes = collars.holes_of(assay_sheet)
    row_depths = read_depths(assay_sheet, 1.0)
    row_grades, grade_columns = read_grades(assay_sheet, choices)
    if has_rock_table:
        assay_sheet.roles.pop("rock", None)
        rock_holes = collars.holes_of(rock_sheet)
        logs = _read_logs(rock_sheet, rock_holes, read_depths(rock_sheet, depth_factors["rock_types"]))
    else:
        logs = _read_logs(assay_sheet, row_holes, row_depths)
    assays = _assayed_intervals(assay_sheet, row_holes, row_depths, row_grades)

    if not len(assays.rows) and not len(logs.codes):
        text = tr("{name} has no interval with a value. Give FIELDS or ROCK_FIELD, from: {names}.")
        raise InputError(text.format(name=assay_sheet.table.title, names=assay_sheet.table.listed))
    unused_names = _note_unused_columns(assay_sheet, grade_columns, choices)
    _note_empty_holes(collars, assays, logs)

    interval_bottoms = [(row_holes, row_depths.bottoms), (logs.intervals.holes, logs.intervals.bottoms)]
    end_depths = _end_depths(collars, depth_factors, stations, interval_bottoms)
    return Holes(
        sheets=sheets,
        collars=collars,
        plan=plan,
        units=units,
        stations=stations,
        assays=assays,
        grades=[grades.of_rows(assays.rows) for grades in row_grades],
        logs=logs,
        end_depths=end_depths,
        unused_columns=unused_names,
    )


def place_composites(holes: Holes, choices: HoleChoices, feedback: Feedback) -> Composited:
    """Divide the holes into composites, find their midpoints in space, and average and cap each field's grades.

    Without a length in the `choices`, it is that of the commonest assay, or of the commonest log if there are no
    assays. Raises `InputError` if two fields have the same name.
    """
    length = choices.composite_length
    if length is None:
        length = commonest_length(holes.assays if len(holes.assays.rows) else holes.logs.intervals)
        text = tr("Composites are {length:g} long, as the commonest interval is. COMPOSITE_LENGTH changes this.")
        feedback.note(text.format(length=length))
    composites = composite(holes.assays, holes.logs.intervals, holes.logs.codes, length)
    paths = Paths(holes.stations)
    coordinates = _positions(holes, paths, composites.holes, depths=(composites.tops + composites.bottoms) / 2)

    caps = caps_of(choices.caps, [grades.name for grades in holes.grades], feedback)
    assay_lengths = holes.assays.lengths
    fields = {}
    for grades, cap in zip(holes.grades, caps):
        feedback.check()
        if grades.name in fields:
            text = tr("{layer} has several columns named '{name}'. Rename all but one.")
            raise InputError(text.format(layer=holes.sheets["intervals"].table.title, name=grades.name))
        fields[grades.name] = composite_field(grades, assay_lengths, composites, cap, feedback)
    return Composited(holes, paths, length, composites, coordinates, fields)


def _positions(holes: Holes, paths: Paths, hole_numbers: np.ndarray, depths: np.ndarray) -> np.ndarray:
    """Return the points `(n, 3)`, in the unit of the map, that lie at `depths` along the holes of these numbers."""
    units = holes.units
    collar_heights = holes.collars.heights * unit_factor(units.height, units.map)
    collar_positions = np.column_stack([holes.plan.coordinates, collar_heights])
    return collar_positions[hole_numbers] + paths.offsets(hole_numbers, depths) * unit_factor(units.depth, units.map)


def _check_collars_on_map(collars: Collars, plan: MappedCollars) -> None:
    """Refuse a collar that has no finite place on the map, and warn of one that lies far from the others."""
    checker = collars.sheet.checker
    is_unprojected = ~np.isfinite(plan.coordinates).all(axis=1)
    text = tr("A collar cannot be projected to the CRS. Correct its coordinates.")
    checker.refuse(collars.rows[is_unprojected], text)
    text = tr("The collar lies far from all others. It is kept; check its coordinates.")
    checker.warn(collars.rows[find_strays(plan.coordinates)], text)


def _warn_of_turned_north(plan: MappedCollars, stations: Stations, feedback: Feedback) -> None:
    """Warn if the collars were projected and any hole is not vertical, since the azimuths keep their numbers."""
    if plan.source_unit and np.any(stations.directions[:, :2]):  # it is set only if they were projected
        text = tr(
            "The collars are projected, but the azimuths are not: they count from the north of the new grid, which "
            "may differ from theirs by a few degrees. If that matters, correct them."
        )
        feedback.warn(text)


def _stated_depth_units(sheets: Mapping[str, Sheet], choices: HoleChoices) -> dict[str, float | None]:
    """Return the unit of each table's depths by its kind, in the order of their precedence.

    It is the unit that the table's header states, or else DEPTH_UNIT, or else `None`.
    """
    chosen_unit = None if choices.depth_unit == "automatic" else conversion_factor(choices.depth_unit, "m")
    kinds = sorted(sheets, key=_KINDS_BY_PRECEDENCE.index)
    return {kind: sheets[kind].length_unit("from", "to", "at", "end") or chosen_unit for kind in kinds}


def _assayed_intervals(sheet: Sheet, row_holes: np.ndarray, row_depths: RowDepths, fields: list[Grades]) -> Intervals:
    """Return the checked intervals of those rows of the `sheet` that have a grade in any of the `fields`.

    The other arguments have an entry for each row: its hole's number or -1, its top and bottom, and its grades.
    """
    is_assayed = np.zeros(len(sheet), dtype=bool)
    grade_bounds = []
    for grades in fields:
        is_assayed |= ~np.isnan(grades.low)
        grade_bounds += [grades.low, grades.high]
    gap_count = np.count_nonzero(~is_assayed & (row_holes >= 0))
    if fields and gap_count:
        text = tr("{name}: {count:,} rows have no value in any field. They are gaps, and do not count as zero.")
        sheet.feedback.note(text.format(name=sheet.table.title, count=gap_count))
    return checked_intervals(sheet, np.where(is_assayed, row_holes, -1), row_depths, grade_bounds)


def _read_logs(sheet: Sheet, row_holes: np.ndarray, row_depths: RowDepths) -> Logs:
    """Return the checked intervals of the `sheet` that have a rock type; none if it has no such column.

    `row_holes` has the number of each row's hole or -1, and `row_depths` each row's top and bottom.
    """
    if "rock" not in sheet.roles:
        no_indices = np.zeros(0, dtype=np.int64)
        no_intervals = Intervals(holes=no_indices, tops=np.zeros(0), bottoms=np.zeros(0), rows=no_indices)
        return Logs(no_intervals, codes=no_indices, names=[], field="")

    row_rocks = read_rock_types(sheet)
    is_logged = row_rocks.per_row(bool, bool)  # the rows whose rock type is not empty text
    sheet.checker.note(~is_logged & (row_holes >= 0), tr("The row has no rock type, so its composites have none."))
    intervals = checked_intervals(sheet, np.where(is_logged, row_holes, -1), row_depths, [row_rocks.codes])
    rocks = row_rocks.take(intervals.rows)  # whose `codes` index only the `distinct` names that these rows use
    return Logs(intervals, codes=rocks.codes, names=rocks.distinct, field=sheet.column("rock").name)


def _note_unused_columns(sheet: Sheet, grade_columns: Sequence[int], choices: HoleChoices) -> list[str]:
    """Return the names of the columns that have no role and are not among the indices `grade_columns`.

    A note lists them, unless the user has chosen the fields.
    """
    used_columns = {*grade_columns, *sheet.roles.values()}
    unused_names = [name for index, name in enumerate(sheet.table.names) if index not in used_columns]
    if unused_names and not choices.fields:
        text = tr("These columns of {name} are not composited: {names}. If one holds grades, name it in FIELDS.")
        sheet.feedback.note(text.format(name=sheet.table.title, names=", ".join(unused_names)))
    return unused_names


def _note_empty_holes(collars: Collars, assays: Intervals, logs: Logs) -> None:
    """Name the collars whose holes have neither assays nor logs."""
    is_empty = np.ones(len(collars), dtype=bool)
    is_empty[assays.holes] = False
    is_empty[logs.intervals.holes] = False
    text = tr("The hole has no interval with a value, and so no composite.")
    collars.sheet.checker.note(collars.rows[is_empty], text)


def _end_depths(
    collars: Collars,
    depth_factors: Mapping[str, float],
    stations: Stations,
    interval_bottoms: Sequence[tuple[np.ndarray, np.ndarray]],
) -> np.ndarray:
    """Return how deep each hole is known to be: the deepest of its intervals, its surveys and its stated depth.

    `interval_bottoms` has a pair for each table of intervals: the number of each row's hole or -1, and its bottom.
    `depth_factors` turn the depths of each kind of table into the unit of the intervals. The user is warned of a hole
    whose intervals go deeper than is stated.
    """
    reached_depths = np.zeros(len(collars))
    for holes, bottoms in interval_bottoms:
        has_hole = holes >= 0
        np.fmax.at(reached_depths, holes[has_hole], bottoms[has_hole])

    stated_depths = collars.sheet.numbers("end")[collars.rows] * depth_factors["collars"]  # NaN if not stated
    goes_deeper = (stated_depths > 0) & (reached_depths > stated_depths * _DEPTH_MARGIN)
    text = tr("The hole's intervals go deeper than its stated depth. They are kept; check both.")
    collars.sheet.checker.warn(collars.rows[goes_deeper], text)

    survey_factor = depth_factors.get("surveys", 1.0)  # the codes are in the numbers as they were written
    is_true_depth = (stations.depths != _END_CODE * survey_factor) & (stations.depths < _LONGEST_HOLE * survey_factor)
    np.fmax.at(reached_depths, stations.holes[is_true_depth], stations.depths[is_true_depth])
    return np.fmax(reached_depths, stated_depths)
