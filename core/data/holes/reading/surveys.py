"""The directions of holes: from the table of surveys, or else from that of the collars, or else straight down."""

from __future__ import annotations

import numpy as np

from ....base.language import tr
from ...tables.names import bare
from ..desurvey import Stations, directions_of, turns
from .collars import Collars
from .sheets import Sheet

# Degrees of turn from one station to the next. These are judgements: steered wells turn by up to 20° between stations.
_SHARP_TURN, _DOUBLING_BACK = 30, 90.001
_SAME_DIRECTION = 1e-6  # radians
_NEARLY_LEVEL = 20  # degrees of dip; a judgement of what few holes start at, but most wells' inclinations do


def read_stations(collars: Collars, surveys: Sheet | None, scale: float, dip_sign: str) -> Stations:
    """The stations of all holes, each with one at its collar. `scale` turns the surveys' depths into the intervals'."""
    parts, is_surveyed = [], np.zeros(len(collars), dtype=bool)
    if surveys is not None:
        parts.append(_stations(surveys, collars.holes_of(surveys), surveys.numbers("at") * scale, dip_sign))
        is_surveyed[parts[0].holes] = True
    sheet = collars.sheet
    if "dip" in sheet.roles:
        holes = np.full(len(sheet), -1)
        holes[collars.rows[~is_surveyed]] = np.flatnonzero(~is_surveyed)
        holes[np.isnan(sheet.numbers("dip"))] = -1
        parts.append(_stations(sheet, holes, np.zeros(len(sheet)), dip_sign))
        is_surveyed[parts[-1].holes] = True

    vertical = np.flatnonzero(~is_surveyed)
    if parts:
        text = tr("The hole has no survey, and is taken to be vertical. If it is not, add one.")
        sheet.check.warn(collars.rows[vertical], text)
    else:
        sheet.check.feedback.note(tr("There are no surveys, so all holes are taken to be vertical."))
    parts.append(Stations(vertical, np.zeros(len(vertical)), np.tile([0.0, 0.0, -1.0], (len(vertical), 1))))
    return _from_collars(parts)


def _from_collars(parts: list[Stations]) -> Stations:
    """All `parts` in one. A hole whose survey starts below its collar has the first direction from there."""
    holes = np.concatenate([part.holes for part in parts])
    depths = np.concatenate([part.depths for part in parts])
    directions = np.concatenate([part.directions for part in parts])
    firsts = np.unique(holes, return_index=True)[1]
    late = firsts[depths[firsts] > 0]
    rows = np.append(late, np.arange(len(holes)))
    depths = np.append(np.zeros(len(late)), depths)
    order = np.argsort(holes[rows], kind="stable")
    return Stations(holes[rows[order]], depths[order], directions[rows[order]])


def _stations(sheet: Sheet, holes: np.ndarray, depths: np.ndarray, dip_sign: str) -> Stations:
    """The checked stations of the rows whose hole is not -1."""
    check = sheet.check
    azimuths, angles = sheet.numbers("azimuth"), sheet.numbers("dip")
    is_placed = (holes >= 0) & np.isfinite(depths) & np.isfinite(angles)
    check.refuse(is_placed & (depths < 0), tr("A depth is negative. Give depths along the hole, from its collar."))
    rows = np.flatnonzero(is_placed)
    rows = rows[np.lexsort((depths[rows], holes[rows]))]

    dips = _dips(sheet, angles, holes, rows, dip_sign) if len(rows) else angles
    text = tr("A dip or an azimuth is impossible. Correct it, or check DIP_SIGN and MISSING_CODES.")
    check.refuse(is_placed & ((np.abs(dips) > 90) | (np.abs(azimuths) > 360)), text)
    azimuths = np.where(np.abs(dips) == 90, 0, azimuths)  # a vertical hole needs none
    is_whole = is_placed & np.isfinite(azimuths)
    text = tr("The survey lacks a depth, an azimuth or a dip, and is left out. Fill it in.")
    check.warn((holes >= 0) & ~is_whole, text)

    rows = rows[is_whole[rows]]
    directions = directions_of(azimuths, dips)
    rows = _without_repeats(sheet, rows, holes, depths, directions)
    return Stations(holes[rows], depths[rows], directions[rows])


def _without_repeats(
    sheet: Sheet, rows: np.ndarray, holes: np.ndarray, depths: np.ndarray, directions: np.ndarray
) -> np.ndarray:
    """The sorted `rows` less those that repeat another. Each is checked against the one above it in its hole."""
    check = sheet.check
    in_one_hole = holes[rows[:-1]] == holes[rows[1:]]
    upper, lower = rows[:-1][in_one_hole], rows[1:][in_one_hole]
    angles = turns(directions[upper], directions[lower])
    is_repeat = depths[upper] == depths[lower]

    clash = is_repeat & (angles > _SAME_DIRECTION)
    check.refuse_pairs(upper[clash], lower[clash], tr("A hole has two directions at one depth. Remove one."))
    back = np.degrees(angles) > _DOUBLING_BACK
    text = tr("A hole doubles back: it turns by more than 90° between two surveys. Check their azimuths and dips.")
    check.refuse_pairs(upper[back], lower[back], text)
    text = tr("The hole turns by more than {angle}° from the survey above. That is followed; check the two for a slip.")
    check.warn(lower[np.degrees(angles) > _SHARP_TURN], text.format(angle=_SHARP_TURN))
    check.note(lower[is_repeat], tr("The survey is repeated, and counts once."))
    check.note(upper[upper > lower], tr("The survey stands after a deeper one, and is put in order of depth."))
    return rows[~np.isin(rows, lower[is_repeat])]


def _dips(sheet: Sheet, angles: np.ndarray, holes: np.ndarray, rows: np.ndarray, dip_sign: str) -> np.ndarray:
    """The `angles` as degrees below the horizontal. `rows` are those that count, sorted down each hole."""
    firsts = rows[np.unique(holes[rows], return_index=True)[1]]
    is_automatic = dip_sign == "automatic"
    if is_automatic:
        dip_sign = _likely_sign(sheet, angles[rows], angles[firsts])
    dips, meaning = {
        "negative down": (-angles, tr("{name}: '{column}' counts from the horizontal, and negative is down.")),
        "positive down": (angles, tr("{name}: '{column}' counts from the horizontal, and positive is down.")),
        "from vertical": (90 - angles, tr("{name}: '{column}' counts from the vertical, so that 0 is straight down.")),
    }[dip_sign]
    meaning = meaning.format(name=sheet.table.title, column=sheet.column("dip").name)

    is_level = np.median(np.abs(dips[firsts])) < _NEARLY_LEVEL
    is_odd_inclination = _is_inclination(sheet) and np.median(angles[firsts]) >= 45
    if is_automatic and (is_level or is_odd_inclination):
        text = tr("{meaning} It could be meant otherwise, which would misplace all samples. Set DIP_SIGN.")
        sheet.check.feedback.warn(text.format(meaning=meaning))
    else:
        sheet.check.feedback.note(meaning)
    say = sheet.check.warn if is_automatic else sheet.check.note
    say(firsts[dips[firsts] < 0], tr("The hole starts upward. If it goes down, correct the sign of its dip."))
    return dips


def _is_inclination(sheet: Sheet) -> bool:
    return bare(sheet.column("dip").name).startswith("inc")


def _likely_sign(sheet: Sheet, angles: np.ndarray, at_collars: np.ndarray) -> str:
    """The sign with which most holes start is down. A well's inclination is never negative.

    Miners may call a dip an inclination too. A well is told by its steep start, or by its "measured depth".
    """
    if _is_inclination(sheet) and angles.min() >= 0:
        is_well = "at" in sheet.roles and bare(sheet.column("at").name).startswith(("md", "measured"))
        if is_well or np.median(at_collars) < 45 or angles.max() > 90:
            return "from vertical"
    balance = np.sign(at_collars).sum() or np.sign(angles).sum()
    return "positive down" if balance > 0 else "negative down"
