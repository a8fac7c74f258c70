"""Reading columns of heights and of depths, with their units."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..preparing.depths import read_depth_cell
from ..tables.columns import Column, Rules, parse, read_numbers, texts_in, warn_of_dropped
from ..tables.names import label
from ..tables.units import conversion

SAME_UNIT = 1e-5  # the two kinds of foot differ by less
# Lengths that are too rare or too ambiguous to count as units in any other column, in metres.
_RARE_UNITS = {"dm": 0.1, "yd": 0.9144, "yard": 0.9144, "yards": 0.9144, "fathom": 1.8288, "fathoms": 1.8288}
_DATUM = re.compile(r"(?<=[a-z]) ?(bg[ls]|bs|a?m?sl|aod|ahd)$")  # as in mbgl or ft amsl
_DEPTH_WORDS = re.compile(r"depth|tiefe|teufe|profond|profund|diepte|djup|below|bg[ls]\b|^(from|to)\b")
_HEIGHT_WORDS = re.compile(r"elev|height|altitud|h(ö|oe)he|\b(rl|m?asl|m?aod|amsl)\b")
_TOP_WORDS = re.compile(r"\b(top|from|upper|start|von|desde)\b")
# Judgements. The variance of a sample falls with its length, and by a factor of three that shows. Samples of ten
# metres are rare, and those of ten centimetres are usual.
_UNEQUAL_LENGTHS, _LONG_SAMPLE = 3.0, 10.0
_FEWEST_PROFILES = 3


@dataclass(frozen=True, eq=False)
class Vertical:
    """Each row's third coordinate `z`, which points up: a height, or if `in_depths` minus the depth of its middle.

    `lengths` are those of the samples, and zero or NaN for a point. `metres` is the length of the unit of both, if the
    table states it.
    """

    z: np.ndarray
    lengths: np.ndarray
    in_depths: bool
    metres: float | None

    @classmethod
    def of_heights(cls, heights: np.ndarray, metres: float | None = None) -> Vertical:
        return cls(heights, np.zeros(len(heights)), False, metres)


def require_one_axis(height: str | None, top: str | None, bottom: str | None) -> None:
    """Refuse fields that are named for both heights and depths, or for the bottoms of intervals alone."""
    if bottom is not None and top is None:
        raise InputError(tr("DEPTH_TO_FIELD is the bottom of each interval. Give its top as DEPTH_FIELD."))
    if height is not None and top is not None:
        text = tr(
            "Z_FIELD and DEPTH_FIELD are both given. Give DEPTH_FIELD alone for layers that follow the ground, or "
            "Z_FIELD alone for the samples' own heights. The surface is GROUND."
        )
        raise InputError(text)


def metres_in(unit: str) -> float | None:
    """Return the length of a unit, or `None` if the text is no unit of length.

    >>> metres_in("inches"), metres_in("ft bgs"), metres_in("kPa")
    (0.0254, 0.3048, None)
    """
    unit = _DATUM.sub("", unit.strip().lower())
    return _RARE_UNITS.get(unit) or (conversion(unit, "m") if unit else None)


def _words(name: str) -> str:
    """Return a name's words in lower case, with spaces between: `DepthFt_bgs` has three."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))).lower()


def _header_metres(column: Column) -> float | None:
    """Return the length of the header's unit. In `depth in core` the word `in` is none, so it counts only if marked."""
    words = [word for word in _words(column.name).split()[1:] if word != "in"]
    return next(filter(None, map(metres_in, [column.unit, *words])), None)


def _in_one_unit(column: Column, numbers: np.ndarray, units: np.ndarray) -> tuple[np.ndarray, float | None]:
    """Return `numbers` in one unit, and its length. `units` has the metres that each row states, or NaN.

    A row's unit may also stand in a column of its own. The header's serves the other rows.
    """
    for companion in column.companions.get("unit", ())[:1]:
        beside = companion.coded().each(lambda cell: metres_in(label(cell)), float)
        units = np.where(np.isnan(units), beside, units)
    stated = units[np.isfinite(units)]
    metres = _header_metres(column) or (float(stated[0]) if len(stated) else None)
    return (numbers if metres is None else numbers * np.where(np.isnan(units), 1, units / metres)), metres


def read_lengths(column: Column, rules: Rules, feedback: Feedback) -> tuple[np.ndarray, float | None]:
    """Return a column's numbers, and the length of their unit in metres if its header or its cells state one."""
    if column.unit and metres_in(column.unit) is None:
        text = tr("'{name}' is in '{unit}', which is no unit of length, but counts as one. Check the field.")
        feedback.warn(text.format(name=column.name, unit=column.unit))
    numbers = read_numbers(column, feedback, rules)
    in_cells = parse(column, rules.missing, feedback.muted()).units
    # The numbers have been converted to the header's unit, or else to the first that a cell states.
    common = metres_in(column.unit or next(filter(None, in_cells.distinct), ""))
    return _in_one_unit(column, numbers, np.where(in_cells.each(bool, bool), common or np.nan, np.nan))


def read_heights(column: Column, plan: np.ndarray, rules: Rules, feedback: Feedback) -> Vertical:
    """Read a column of heights at the places `plan` `(n, 2)`, with a warning if they look like depths."""
    heights, metres = read_lengths(column, rules, feedback)
    known, words = heights[np.isfinite(heights)], _words(column.name)
    counts_down = _DEPTH_WORDS.search(words) or (not _HEIGHT_WORDS.search(words) and _start_at_zero(heights, plan))
    if counts_down and np.count_nonzero(known > 0) > len(known) / 2:
        text = tr(
            "Z_FIELD takes heights, which grow upward, but '{name}' looks like depths. If it is, the result is upside "
            "down: give it as DEPTH_FIELD instead."
        )
        feedback.warn(text.format(name=column.name))
    return Vertical.of_heights(heights, metres)


def _start_at_zero(numbers: np.ndarray, plan: np.ndarray) -> bool:
    """Whether most profiles begin nearer to zero than their samples are apart, as depths do and heights seldom."""
    rows = np.column_stack([plan, numbers])
    rows = np.unique(rows[np.isfinite(rows).all(axis=1)], axis=0)
    if not len(rows) or rows[:, 2].min() < 0:
        return False
    _, firsts, counts = np.unique(rows[:, :2], axis=0, return_index=True, return_counts=True)
    firsts = firsts[counts > 1]
    if len(firsts) < max(_FEWEST_PROFILES, len(counts) / 2):
        return False
    least, following = rows[firsts, 2], rows[firsts + 1, 2]
    return bool(np.mean(least <= following - least) > 1 / 2)


def read_intervals(top: Column, bottom: Column | None, rules: Rules, feedback: Feedback) -> Vertical:
    """Read depths below the ground. An interval stands at its middle, and one that lacks an end at the other.

    The cells of `top` may hold whole intervals, such as `0-20`.
    """
    tops, bottoms, metres = _read_ends(top, rules, feedback)
    if bottom is not None:
        bottoms, bottom_metres = read_lengths(bottom, rules, feedback)
        metres = metres or bottom_metres
        bottoms = bottoms * (bottom_metres / metres if bottom_metres and metres else 1)
    _warn_of_name(top, np.isfinite(bottoms).any(), bottom is not None, feedback)
    ends = np.array([tops, bottoms])
    if np.any(ends < 0) and not np.any(ends > 0):
        text = tr("'{name}' has only negative depths, which are taken to count down from the ground.")
        feedback.note(text.format(name=top.name))
        tops, bottoms = np.abs(ends)
    elif np.any(ends < 0):
        text = tr("Some depths are negative, such as {depth:g}, and lie above the ground. Check them.")
        feedback.warn(text.format(depth=np.nanmin(ends)))
    if np.any(upturned := tops > bottoms):
        text = tr(
            "{count} samples end above their top, such as the one from {top:g} to {bottom:g}. Correct them, or check "
            "that DEPTH_FIELD is the top and DEPTH_TO_FIELD the bottom."
        )
        raise InputError(text.format(count=upturned.sum(), top=tops[upturned][0], bottom=bottoms[upturned][0]))
    if np.isfinite(bottoms).any() and np.any(open_ended := np.isnan(tops) != np.isnan(bottoms)):
        text = tr("{count} samples have only a top or only a bottom, and stand at that depth.")
        feedback.note(text.format(count=open_ended.sum()))
    tops, bottoms = np.fmin(tops, bottoms), np.fmax(tops, bottoms)
    return Vertical(0.0 - (tops + bottoms) / 2, bottoms - tops, True, metres)


def _read_ends(column: Column, rules: Rules, feedback: Feedback) -> tuple[np.ndarray, np.ndarray, float | None]:
    """Return the tops, the bottoms where the cells are intervals and otherwise NaN, and the length of their unit."""
    cells = column.coded().mapped(read_depth_cell)
    bottoms = cells.each(lambda cell: cell.bottom, float)
    if np.isnan(bottoms).all():
        tops, metres = read_lengths(column, rules, feedback)
        return tops, bottoms, metres
    missing = parse(column, rules.missing, feedback.muted()).missing
    unreadable = cells.each(lambda cell: cell.unreadable, bool) & ~missing
    warn_of_dropped(column.name, texts_in(column, unreadable), feedback)
    ends = np.where(missing, np.nan, [cells.each(lambda cell: cell.top, float), bottoms])
    (tops, bottoms), metres = _in_one_unit(column, ends, cells.each(lambda cell: metres_in(cell.unit), float))
    return tops, bottoms, metres


def _warn_of_name(column: Column, has_bottoms: bool, has_field_of_bottoms: bool, feedback: Feedback) -> None:
    words = _words(column.name)
    if _HEIGHT_WORDS.search(words) and not _DEPTH_WORDS.search(words):
        text = tr(
            "DEPTH_FIELD takes depths below the ground, but '{name}' looks like heights. If it is, the result is "
            "upside down: give it as Z_FIELD instead."
        )
        feedback.warn(text.format(name=column.name))
    elif _TOP_WORDS.search(words) and not has_bottoms and has_field_of_bottoms:
        text = tr(
            "The samples have tops but no bottoms, so each stands at its top. If they are intervals, that is too high "
            "by half their length: add their bottoms to the file."
        )
        feedback.warn(text)
    elif _TOP_WORDS.search(words) and not has_bottoms:
        text = tr(
            "'{name}' looks like the tops of intervals, so each sample stands too high by half its length. Give their "
            "bottoms as DEPTH_TO_FIELD."
        )
        feedback.warn(text.format(name=column.name))


def check_samples(vertical: Vertical, used: np.ndarray, feedback: Feedback) -> None:
    """Warn of what is amiss with the rows that are `used`, since they have a value and a place in plan."""
    if lost := np.count_nonzero(used & np.isnan(vertical.z)):
        text = tr("{count} samples have a value but no height or depth, and are left out. Fill those in to use them.")
        feedback.warn(text.format(count=lost))
    lengths = vertical.lengths[used & (vertical.lengths > 0)]
    if not len(lengths):
        return
    short, usual, long = np.percentile(lengths, [5, 50, 95])  # so that a few remainders of composites do not count
    if long > _UNEQUAL_LENGTHS * short * (1 + 1e-6):
        text = tr(
            "The samples' lengths differ several times over, from {short:.3g} to {long:.3g}. Each counts as a point at "
            "its middle, so short samples weigh too much in the mean and the spread. Composite them to one length "
            "first, as drillholes does."
        )
        feedback.warn(text.format(short=lengths.min(), long=lengths.max()))
    if vertical.in_depths and vertical.metres is None and usual >= _LONG_SAMPLE:
        text = tr(
            "The depths state no unit, so a sample is {length:g} map units long. If they are in centimetres or inches, "
            "volumes are far too large: write the unit in the field's name, as in 'top_cm'."
        )
        feedback.warn(text.format(length=usual))
