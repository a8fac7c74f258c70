"""Reading columns of heights and of depths, with their units.

A table may give heights, which grow upward, or depths below the ground, which grow downward and often come as
intervals and in centimetres. Taking one for the other turns a result upside down, and a wrong unit scales every volume.
So both become one coordinate that points up, with the unit that the table states, and whatever looks amiss is warned
of. Throughout, a unit is given as `metres`, its length in metres: 0.01 for centimetres, or `None` if it is unknown.
`rules` are the user's choices of how to read cells, such as the codes for missing.

`column.coded()` stores each distinct cell once. Its `per_row(f, dtype)` is an array of `f(cell)`, in which `None`
becomes NaN for floats. So `per_row(bool, bool)` marks the rows that are not empty.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..preparing.depths import read_depth_cell
from ..tables.columns import Column, Rules, parse_cells, read_quantities, texts_in, warn_of_dropped
from ..tables.names import cell_text
from ..tables.units import conversion_factor

SAME_UNIT = 1e-5  # units whose lengths differ by a smaller share are one; the two kinds of foot differ by 2e-6
# Lengths that are too rare or too ambiguous to count as units in any other column, in metres.
_RARE_UNITS = {"dm": 0.1, "yd": 0.9144, "yard": 0.9144, "yards": 0.9144, "fathom": 1.8288, "fathoms": 1.8288}
_DATUM = re.compile(r"(?<=[a-z]) ?(bg[ls]|bs|a?m?sl|aod|ahd)$")  # what a unit counts from, as in mbgl or ft amsl
_DEPTH_WORDS = re.compile(r"depth|tiefe|teufe|profond|profund|diepte|djup|below|bg[ls]\b|^(from|to)\b")
_HEIGHT_WORDS = re.compile(r"elev|height|altitud|h(ö|oe)he|\b(rl|m?asl|m?aod|amsl)\b")
_TOP_WORDS = re.compile(r"\b(top|from|upper|start|von|desde)\b")

# All of these are judgements.
_UNEQUAL_LENGTHS = 3.0  # the variance of a sample falls with its length, and by a factor of three that shows
_LENGTH_PERCENTILES = (5, 50, 95)  # short, usual and long; not the extremes, which may be remainders of composites
_ROUNDING = 1e-6  # relative; lengths are differences of depths, so a factor of exactly three may come out above it
_LONG_SAMPLE = 10.0  # samples of ten metres are rare, and those of ten centimetres are usual
_FEWEST_PROFILES = 3  # that can show a pattern


@dataclass(frozen=True, eq=False)
class Vertical:
    """The third coordinate of each row of a table.

    Attributes
    ----------
    z
        `(rows,)`, pointing up: a height, or minus the depth of the sample's middle. It is NaN where it is unknown.
    lengths
        The samples' lengths `(rows,)`, which are zero or NaN for a point.
    in_depths
        Whether `z` is minus a depth below the ground.
    metres
        The length in metres of the unit of `z` and `lengths`, or `None` if the table states none.
    """

    z: np.ndarray
    lengths: np.ndarray
    in_depths: bool
    metres: float | None

    @classmethod
    def of_heights(cls, heights: np.ndarray, metres: float | None = None) -> Vertical:
        """Return the coordinate of point samples at `heights`, whose unit is `metres` long."""
        return cls(z=heights, lengths=np.zeros(len(heights)), in_depths=False, metres=metres)


def require_one_axis(height: str | None, top: str | None, bottom: str | None) -> None:
    """Raise `InputError` if fields are named for both heights and depths, or for the bottoms of intervals alone.

    The arguments are the names given as Z_FIELD, DEPTH_FIELD and DEPTH_TO_FIELD, with `None` for any that is not given.
    """
    if bottom is not None and top is None:
        raise InputError(tr("DEPTH_TO_FIELD is the bottom of each interval. Give its top as DEPTH_FIELD."))
    if height is not None and top is not None:
        text = tr(
            "Z_FIELD and DEPTH_FIELD are both given. Give DEPTH_FIELD alone for layers that follow the ground, or "
            "Z_FIELD alone for the samples' own heights. The surface is GROUND."
        )
        raise InputError(text)


def metres_in(unit: str) -> float | None:
    """Return the length of a `unit` in metres, or `None` if the text is no unit of length.

    >>> metres_in("inches"), metres_in("ft bgs"), metres_in("kPa")
    (0.0254, 0.3048, None)
    """
    unit = _DATUM.sub("", unit.strip().lower())
    if not unit:
        return None
    return _RARE_UNITS.get(unit) or conversion_factor(unit, "m")


def _words(name: str) -> str:
    """Return a name's words in lower case, with spaces between: `DepthFt_bgs` gives `depth ft bgs`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced)).lower()


def _header_metres(column: Column) -> float | None:
    """Return the length in metres of the unit in a column's header, or `None` if it has none.

    That is the unit which the header marks as one, as in `depth (in)`, or else any word of the name after the first, as
    in `top_cm`. An unmarked `in` does not count, because of names such as `depth in core`.
    """
    later_words = [word for word in _words(column.name).split()[1:] if word != "in"]
    for candidate in [column.unit, *later_words]:
        if metres := metres_in(candidate):
            return metres
    return None


def _in_one_unit(column: Column, numbers: np.ndarray, row_metres: np.ndarray) -> tuple[np.ndarray, float | None]:
    """Return the `numbers` `(..., rows)` of a column converted to one unit, and that unit's length in metres.

    `row_metres` `(rows,)` is the unit of each row's numbers, or NaN if its cell states none. Such a row takes the unit
    beside it, if the column has a companion column of units. The common unit is the header's, or else the first that a
    row has, and rows without any are taken to be in it. If there is none at all, the numbers come back with `None`.
    """
    unit_columns = column.companions.get("unit")
    if unit_columns:
        metres_beside = unit_columns[0].coded().per_row(lambda cell: metres_in(cell_text(cell)), float)
        row_metres = np.where(np.isnan(row_metres), metres_beside, row_metres)

    metres = _header_metres(column)
    if metres is None:
        stated_metres = row_metres[np.isfinite(row_metres)]
        if not len(stated_metres):
            return numbers, None
        metres = float(stated_metres[0])
    return numbers * np.where(np.isnan(row_metres), 1, row_metres / metres), metres


def read_lengths(column: Column, rules: Rules, feedback: Feedback) -> tuple[np.ndarray, float | None]:
    """Return a column's numbers `(rows,)` in one unit, and its length in metres, or `None` if the table states none."""
    if column.unit and metres_in(column.unit) is None:
        text = tr(
            "'{name}' is in '{unit}', which is no unit of length, but counts as one, so the samples may stand at wrong "
            "heights or depths. Choose another field, or correct the unit in its name."
        )
        feedback.warn(text.format(name=column.name, unit=column.unit))
    numbers, unit = read_quantities(column, feedback, rules)

    # Numbers whose cells state a unit are already converted: to the header's, or else to the first that a cell states.
    cell_units = parse_cells(column, rules.missing, feedback.muted()).units
    converted_metres = metres_in(unit)
    states_unit = cell_units.per_row(bool, bool)
    return _in_one_unit(column, numbers, np.where(states_unit, converted_metres or np.nan, np.nan))


def read_heights(column: Column, plan: np.ndarray, rules: Rules, feedback: Feedback) -> Vertical:
    """Read a column of heights, whose rows lie at the x and y of `plan` `(rows, 2)`.

    Warn if they look like depths: most are positive, and the name says so; or it does not speak of heights, and the
    profiles start at zero.
    """
    heights, metres = read_lengths(column, rules, feedback)
    words = _words(column.name)
    if _DEPTH_WORDS.search(words):
        look_like_depths = True
    else:
        look_like_depths = not _HEIGHT_WORDS.search(words) and _profiles_start_at_zero(heights, plan)
    stated_heights = heights[np.isfinite(heights)]
    are_mostly_positive = np.count_nonzero(stated_heights > 0) > len(stated_heights) / 2
    if look_like_depths and are_mostly_positive:
        text = tr(
            "Z_FIELD takes heights, which grow upward, but '{name}' looks like depths. If it is, the result is upside "
            "down: give it as DEPTH_FIELD instead."
        )
        feedback.warn(text.format(name=column.name))
    return Vertical.of_heights(heights, metres)


def _profiles_start_at_zero(numbers: np.ndarray, plan: np.ndarray) -> bool:
    """Return whether most profiles begin nearer to zero than their samples are apart, as depths do and heights seldom.

    A profile is two or more different `numbers` `(rows,)` at one x and y of `plan` `(rows, 2)`. The answer is no if any
    number is negative, or if profiles are few or stand at under half of the places.
    """
    points = np.column_stack([plan, numbers])
    points = np.unique(points[np.isfinite(points).all(axis=1)], axis=0)  # sorted by place, and then by number
    if not len(points) or points[:, 2].min() < 0:
        return False
    _, place_starts, sample_counts = np.unique(points[:, :2], axis=0, return_index=True, return_counts=True)
    profile_starts = place_starts[sample_counts > 1]
    if len(profile_starts) < max(_FEWEST_PROFILES, len(place_starts) / 2):
        return False
    least = points[profile_starts, 2]
    second_least = points[profile_starts + 1, 2]
    return bool(np.mean(least <= second_least - least) > 1 / 2)


def read_intervals(top: Column, bottom: Column | None, rules: Rules, feedback: Feedback) -> Vertical:
    """Read depths below the ground, from a column of tops and perhaps one of bottoms.

    The cells of `top` may hold whole intervals, such as `0-20`. An interval stands at its middle, and one that lacks an
    end stands at the other. The unit is that of the tops, or else of the bottoms. Depths of which none is positive are
    taken to count down. Raise `InputError` if a sample ends above its top.
    """
    tops, bottoms, metres = _read_tops_or_intervals(top, rules, feedback)
    if bottom is not None:
        bottoms, bottom_metres = read_lengths(bottom, rules, feedback)
        if metres and bottom_metres:
            bottoms = bottoms * (bottom_metres / metres)
        metres = metres or bottom_metres
    has_bottoms = bool(np.isfinite(bottoms).any())
    _warn_of_depth_name(top, has_bottoms, has_field_of_bottoms=bottom is not None, feedback=feedback)

    ends = np.array([tops, bottoms])
    if np.any(ends < 0) and not np.any(ends > 0):
        text = tr("'{name}' has only negative depths, which are taken to count down from the ground.")
        feedback.note(text.format(name=top.name))
        tops, bottoms = np.abs(ends)
    elif np.any(ends < 0):
        text = tr(
            "Some depths are negative, such as {depth:g}, so those samples are placed above the ground. If they are "
            "from below it, remove their minus signs."
        )
        feedback.warn(text.format(depth=np.nanmin(ends)))

    is_upturned = tops > bottoms
    if is_upturned.any():
        text = tr(
            "{count} samples end above their top, such as the one from {top:g} to {bottom:g}. Correct them, or check "
            "that DEPTH_FIELD is the top and DEPTH_TO_FIELD the bottom."
        )
        raise InputError(text.format(count=is_upturned.sum(), top=tops[is_upturned][0], bottom=bottoms[is_upturned][0]))

    lacks_an_end = np.isnan(tops) != np.isnan(bottoms)
    if has_bottoms and lacks_an_end.any():
        text = tr("{count} samples have only a top or only a bottom, and stand at that depth.")
        feedback.note(text.format(count=lacks_an_end.sum()))
    tops, bottoms = np.fmin(tops, bottoms), np.fmax(tops, bottoms)  # a missing end takes the other's depth
    return Vertical(z=0.0 - (tops + bottoms) / 2, lengths=bottoms - tops, in_depths=True, metres=metres)


def _read_tops_or_intervals(
    column: Column, rules: Rules, feedback: Feedback
) -> tuple[np.ndarray, np.ndarray, float | None]:
    """Read a column whose cells are single depths, or intervals such as `0-20 cm`.

    Return the tops and the bottoms `(rows,)` in one unit, and that unit's length in metres or `None`. A single depth is
    a top, whose bottom is NaN. Both are NaN for a cell that is missing or cannot be read, which is warned of.
    """
    cells = column.coded().mapped(read_depth_cell)
    bottoms = cells.per_row(lambda cell: cell.bottom, float)
    if np.isnan(bottoms).all():  # without any interval, it is an ordinary column of numbers
        tops, metres = read_lengths(column, rules, feedback)
        return tops, bottoms, metres

    is_missing = parse_cells(column, rules.missing, feedback.muted()).missing
    is_unreadable = cells.per_row(lambda cell: cell.unreadable, bool) & ~is_missing
    warn_of_dropped(column.name, texts_in(column, is_unreadable), feedback)
    tops = cells.per_row(lambda cell: cell.top, float)
    ends = np.where(is_missing, np.nan, [tops, bottoms])
    row_metres = cells.per_row(lambda cell: metres_in(cell.unit), float)
    ends, metres = _in_one_unit(column, ends, row_metres)
    return ends[0], ends[1], metres


def _warn_of_depth_name(column: Column, has_bottoms: bool, has_field_of_bottoms: bool, feedback: Feedback) -> None:
    """Warn if the name of a `column` of depths speaks of heights, or of the tops of intervals that have no bottoms.

    `has_bottoms` says whether any sample has a bottom. `has_field_of_bottoms` says whether a field was given for them,
    even an empty one, which decides the advice.
    """
    words = _words(column.name)
    lacks_bottoms = _TOP_WORDS.search(words) and not has_bottoms
    if _HEIGHT_WORDS.search(words) and not _DEPTH_WORDS.search(words):
        text = tr(
            "DEPTH_FIELD takes depths below the ground, but '{name}' looks like heights. If it is, the result is "
            "upside down: give it as Z_FIELD instead."
        )
        feedback.warn(text.format(name=column.name))
    elif lacks_bottoms and has_field_of_bottoms:
        text = tr(
            "The samples have tops but no bottoms, so each stands at its top. If they are intervals, that is too high "
            "by half their length: add their bottoms to the file."
        )
        feedback.warn(text)
    elif lacks_bottoms:
        text = tr(
            "'{name}' looks like the tops of intervals, so each sample stands too high by half its length. Give their "
            "bottoms as DEPTH_TO_FIELD."
        )
        feedback.warn(text.format(name=column.name))


def check_samples(vertical: Vertical, used: np.ndarray, feedback: Feedback) -> None:
    """Warn of samples without a height or depth, of very unequal lengths, and of lengths that suggest centimetres.

    Only the rows count that the boolean `used` `(rows,)` marks, which are those with a value and a place in plan.
    """
    if lost_count := np.count_nonzero(used & np.isnan(vertical.z)):
        text = tr("{count} samples have a value but no height or depth, and are left out. Fill those in to use them.")
        feedback.warn(text.format(count=lost_count))

    lengths = vertical.lengths[used & (vertical.lengths > 0)]
    if not len(lengths):
        return
    short_length, usual_length, long_length = np.percentile(lengths, _LENGTH_PERCENTILES)
    if long_length > _UNEQUAL_LENGTHS * short_length * (1 + _ROUNDING):
        text = tr(
            "The samples' lengths differ several times over, from {short:.3g} to {long:.3g}. Each counts as a point at "
            "its middle, so short samples weigh too much in the mean and the spread. Composite them to one length "
            "first, as drillholes does."
        )
        feedback.warn(text.format(short=lengths.min(), long=lengths.max()))
    if vertical.in_depths and vertical.metres is None and usual_length >= _LONG_SAMPLE:
        text = tr(
            "The depths state no unit, so a sample is {length:g} map units long. If they are in centimetres or inches, "
            "volumes are far too large: write the unit in the field's name, as in 'top_cm'."
        )
        feedback.warn(text.format(length=usual_length))
