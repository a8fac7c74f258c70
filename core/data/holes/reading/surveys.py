"""The directions of holes: from the table of surveys, or else from that of the collars, or else straight down.

A *station* is a depth along a hole at which its direction is known, and the *collar* is where the hole starts. A hole
is given by its number, with -1 for none. A *sheet* is a table that has been read, with the *role* of its columns found.

The azimuth always counts clockwise from north, but the dip has three conventions: straight down is -90 or +90 to a
miner, and 0 to a driller of wells. The wrong one misplaces every sample. Unless DIP_SIGN states it, the convention is
inferred from the way that most holes start, with a warning where that is doubtful.

A sheet's `checker` takes faulty rows, as indices or booleans, and does nothing if there are none. Otherwise `note` and
`warn` tell of them, and `refuse` raises `InputError`. `sheet.numbers(role)` reads a column, with NaN for a cell that is
no plain number, and in all rows if there is no such column.
"""

from __future__ import annotations

import numpy as np

from ....base.language import tr
from ...tables.names import bare_name
from ..desurvey import Stations, angles_between, directions_of
from .collars import Collars
from .sheets import Sheet

# Degrees of turn from one station to the next. These are judgements: steered wells turn by up to 20° between stations.
_SHARP_TURN = 30
_DOUBLING_BACK = 90.001  # so that rounding does not refuse a right angle
_SAME_DIRECTION = 1e-6  # radians; a judgement, far below what a survey resolves
_NEARLY_LEVEL = 20  # degrees of dip; a judgement of what few holes start at, but most wells' inclinations do
_HALFWAY_DOWN = 45  # degrees; an angle below this is steep if it counts from the vertical, and one above it if not
_STRAIGHT_DOWN = (0.0, 0.0, -1.0)  # east, north and up


def read_stations(collars: Collars, surveys: Sheet | None, depth_factor: float, dip_sign: str) -> Stations:
    """Return the stations of all holes, each of which has one at its collar.

    A hole that the table of `surveys` lacks has the direction in its collar's row, or else is vertical. `depth_factor`
    turns the surveys' depths into the unit of the intervals. `dip_sign` is the choice of DIP_SIGN.
    """
    station_groups = []
    has_direction = np.zeros(len(collars), dtype=bool)
    if surveys is not None:
        survey_holes = collars.holes_of(surveys)
        survey_depths = surveys.numbers("at") * depth_factor
        survey_stations = _checked_stations(surveys, survey_holes, survey_depths, dip_sign)
        station_groups.append(survey_stations)
        has_direction[survey_stations.holes] = True

    collar_sheet = collars.sheet
    if "dip" in collar_sheet.roles:
        # Only those rows count that have a dip, and whose hole has no direction yet.
        row_holes = np.full(len(collar_sheet), -1)
        row_holes[collars.rows[~has_direction]] = np.flatnonzero(~has_direction)
        row_holes[np.isnan(collar_sheet.numbers("dip"))] = -1
        collar_stations = _checked_stations(collar_sheet, row_holes, np.zeros(len(collar_sheet)), dip_sign)
        station_groups.append(collar_stations)
        has_direction[collar_stations.holes] = True

    vertical_holes = np.flatnonzero(~has_direction)
    if station_groups:
        text = tr("The hole has no survey, and is taken to be vertical. If it is not, add one.")
        collar_sheet.checker.warn(collars.rows[vertical_holes], text)
    else:
        collar_sheet.feedback.note(tr("There are no surveys, so all holes are taken to be vertical."))
    count = len(vertical_holes)
    station_groups.append(Stations(vertical_holes, np.zeros(count), np.tile(_STRAIGHT_DOWN, (count, 1))))
    return _join_from_collars(station_groups)


def _join_from_collars(station_groups: list[Stations]) -> Stations:
    """Join groups of stations that share no hole into one, in which each hole has a station at depth 0.

    A hole whose first station lies below its collar gets another one at the collar, with the same direction.
    """
    holes = np.concatenate([group.holes for group in station_groups])
    depths = np.concatenate([group.depths for group in station_groups])
    directions = np.concatenate([group.directions for group in station_groups])
    _, first_stations = np.unique(holes, return_index=True)
    late_starts = first_stations[depths[first_stations] > 0]

    # The added stations go in front, so that a stable sort by hole makes them the first of their holes.
    source_stations = np.append(late_starts, np.arange(len(holes)))
    depths = np.append(np.zeros(len(late_starts)), depths)
    order = np.argsort(holes[source_stations], kind="stable")
    return Stations(holes[source_stations[order]], depths[order], directions[source_stations[order]])


def _checked_stations(sheet: Sheet, holes: np.ndarray, depths: np.ndarray, dip_sign: str) -> Stations:
    """Return the stations of the rows of the `sheet` whose hole is not -1. `holes` and `depths` cover all its rows.

    A row that lacks a depth or an angle is left out, with a warning. A negative depth or an impossible angle raises
    `InputError`.
    """
    checker = sheet.checker
    azimuths = sheet.numbers("azimuth")
    written_dips = sheet.numbers("dip")
    has_depth_and_dip = (holes >= 0) & np.isfinite(depths) & np.isfinite(written_dips)
    text = tr("A depth is negative. Give depths along the hole, from its collar.")
    checker.refuse(has_depth_and_dip & (depths < 0), text)
    rows = np.flatnonzero(has_depth_and_dip)
    rows = rows[np.lexsort((depths[rows], holes[rows]))]

    dips = _dips_below_horizontal(sheet, written_dips, holes, rows, dip_sign) if len(rows) else written_dips
    is_impossible = (np.abs(dips) > 90) | (np.abs(azimuths) > 360)
    text = tr("A dip or an azimuth is impossible. Correct it, or check DIP_SIGN and MISSING_CODES.")
    checker.refuse(has_depth_and_dip & is_impossible, text)
    azimuths = np.where(np.abs(dips) == 90, 0, azimuths)  # a vertical hole needs none
    is_complete = has_depth_and_dip & np.isfinite(azimuths)
    text = tr("The survey lacks a depth, an azimuth or a dip, and is left out. Fill it in.")
    checker.warn((holes >= 0) & ~is_complete, text)

    rows = rows[is_complete[rows]]
    directions = directions_of(azimuths, dips)
    repeated_rows = _check_neighbours(sheet, rows, holes, depths, directions)
    rows = rows[~np.isin(rows, repeated_rows)]
    return Stations(holes[rows], depths[rows], directions[rows])


def _check_neighbours(
    sheet: Sheet, rows: np.ndarray, holes: np.ndarray, depths: np.ndarray, directions: np.ndarray
) -> np.ndarray:
    """Check each survey against the one above it in its hole, and return the indices of the rows that repeat that one.

    `rows` are the indices of the surveys, sorted down each hole. The other arrays cover all rows of the `sheet`. Two
    directions at one depth, or a turn of over 90°, raise `InputError`. A sharp turn gives a warning.
    """
    checker = sheet.checker
    in_one_hole = holes[rows[:-1]] == holes[rows[1:]]
    upper = rows[:-1][in_one_hole]
    lower = rows[1:][in_one_hole]
    turns = angles_between(directions[upper], directions[lower])
    at_same_depth = depths[upper] == depths[lower]

    clashes = at_same_depth & (turns > _SAME_DIRECTION)
    checker.refuse_pairs(upper[clashes], lower[clashes], tr("A hole has two directions at one depth. Remove one."))
    doubles_back = np.degrees(turns) > _DOUBLING_BACK
    text = tr("A hole doubles back: it turns by more than 90° between two surveys. Check their azimuths and dips.")
    checker.refuse_pairs(upper[doubles_back], lower[doubles_back], text)
    text = tr("The hole turns by more than {angle}° from the survey above. That is followed; check the two for a slip.")
    checker.warn(lower[np.degrees(turns) > _SHARP_TURN], text.format(angle=_SHARP_TURN))

    checker.note(lower[at_same_depth], tr("The survey is repeated, and counts once."))
    stands_later = upper > lower  # in the table
    checker.note(upper[stands_later], tr("The survey stands after a deeper one, and is put in order of depth."))
    return lower[at_same_depth]


def _dips_below_horizontal(
    sheet: Sheet, written_dips: np.ndarray, holes: np.ndarray, rows: np.ndarray, dip_sign: str
) -> np.ndarray:
    """Return the `written_dips` as degrees below the horizontal, and tell the user how they were understood.

    `written_dips` and `holes` cover all rows of the `sheet`. `rows` are the indices of those that count, sorted down
    each hole. If `dip_sign` is "automatic", a doubtful convention and a hole that starts upward each give a warning.
    """
    _, first_positions = np.unique(holes[rows], return_index=True)
    first_rows = rows[first_positions]
    is_inferred = dip_sign == "automatic"
    if is_inferred:
        dip_sign = _likely_dip_sign(sheet, written_dips[rows], written_dips[first_rows])

    if dip_sign == "negative down":
        dips = -written_dips
        meaning = tr("{name}: '{column}' counts from the horizontal, and negative is down.")
    elif dip_sign == "positive down":
        dips = written_dips
        meaning = tr("{name}: '{column}' counts from the horizontal, and positive is down.")
    else:
        dips = 90 - written_dips
        meaning = tr("{name}: '{column}' counts from the vertical, so that 0 is straight down.")
    meaning = meaning.format(name=sheet.table.title, column=sheet.column("dip").name)

    # Holes that start nearly level may be steep wells, and a large inclination may be a miner's or a well's.
    are_nearly_level = np.median(np.abs(dips[first_rows])) < _NEARLY_LEVEL
    is_large_inclination = _is_named_inclination(sheet) and np.median(written_dips[first_rows]) >= _HALFWAY_DOWN
    if is_inferred and (are_nearly_level or is_large_inclination):
        text = tr("{meaning} It could be meant otherwise, which would misplace all samples. Set DIP_SIGN.")
        sheet.feedback.warn(text.format(meaning=meaning))
    else:
        sheet.feedback.note(meaning)

    upward_rows = first_rows[dips[first_rows] < 0]
    report = sheet.checker.warn if is_inferred else sheet.checker.note
    report(upward_rows, tr("The hole starts upward. If it goes down, correct the sign of its dip."))
    return dips


def _is_named_inclination(sheet: Sheet) -> bool:
    """Tell whether the column of dips has a name such as INC or Inclination, as in the surveys of wells."""
    return bare_name(sheet.column("dip").name).startswith("inc")


def _likely_dip_sign(sheet: Sheet, all_dips: np.ndarray, first_dips: np.ndarray) -> str:
    """Infer "from vertical", "positive down" or "negative down" from the dips as they are written.

    `all_dips` are those of all stations, and `first_dips` those of each hole's first. A well's inclination counts from
    the vertical and is never negative. But miners may call a dip an inclination too, so a well must also show itself by
    a "measured depth", a steep start or an angle over 90°. Otherwise the sign with which most holes start is down, and
    in a tie that of most stations.
    """
    if _is_named_inclination(sheet) and all_dips.min() >= 0:
        has_measured_depth = "at" in sheet.roles and bare_name(sheet.column("at").name).startswith(("md", "measured"))
        if has_measured_depth or np.median(first_dips) < _HALFWAY_DOWN or all_dips.max() > 90:
            return "from vertical"
    sign_balance = np.sign(first_dips).sum() or np.sign(all_dips).sum()
    return "positive down" if sign_balance > 0 else "negative down"
