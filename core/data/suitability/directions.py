"""Directions, and other values that wrap around.

Averaged as numbers, 352° and 3° give south. That does harm only where neighbouring samples lie on both sides of the
point at which the scale starts again. So the check looks for *jumps*: neighbours that differ by most of the scale's
*period*, which is its full turn. The field's name decides how many jumps it takes to draw a warning.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from ...base.feedback import Feedback
from ...base.language import tr
from ..samples import Samples
from ..search import neighbouring_pairs
from .suspects import likely_codes

_JUMP = 2 / 3  # of the period; a difference above this is less than half as large the other way round

# These three are judgements.
_NEIGHBOURS = 4  # that each sample is compared with
_MOST_SAMPLES = 5000  # whose neighbours are sought; more are thinned evenly
_OVERSHOOT = 0.002  # of the period, by which a rounded value may pass the end of its scale, as 6.29 does 2π

# The next five were set on synthetic fields that were stretched over a period. Of those with one mode, under 1 in 1,000
# draws the warning.
_END = 0.1  # of the period: values that wrap come this near to both ends of their scale
_LEAST_AT_AN_END = 3  # distinct values
_SATURATED = 0.2  # so large a share of the samples at each of the extremes shows a scale that ends there
_SHARE_OF_JUMPS = 0.6  # jumps must clearly exceed this share of all differences that are not small
_SIGNIFICANCE = 0.005  # of the binomial test for "clearly"

# Patterns for a whole word of a field's name. A direction repeats after a full turn, and an axis after half of one.
_DIRECTION = (
    r"w?dir|wd|dd|direc[ct]i[oó]ne?s?|dire[cç]+[aã]o|\w*richtung|(wind|wave|dip|flow|current)dir\w*|az|azi|azm|"
    r"a[zc]imuth?|bearing|brg|heading|course|rumbo|aspect|exposition|orienta[ct]i[oó]n|strike|phase|hue|angle"
)
_AXIS = r"az|azi|azm|a[zc]imuth?|rumbo|orienta[ct]i[oó]n|strike|trend|axis|lineation"


@dataclass(frozen=True)
class _Cycle:
    """A scale that starts again after its period. It runs from zero, or from minus half the period.

    Attributes
    ----------
    period
        The length of the scale, such as 360 for degrees.
    sure_names
        A pattern of words. A field with one of them in its name needs only one jump, and any other needs many.
    needed_names
        If this pattern is not empty, only a field with one of its words in its name can be on this scale.
    """

    period: float
    sure_names: str = ""
    needed_names: str = ""


# Radians, degrees and gon; then the hours of a day, and the months, weeks and days of the longest year.
_CYCLES = (
    _Cycle(2 * math.pi, sure_names=_DIRECTION),
    _Cycle(360, sure_names=_DIRECTION),
    _Cycle(180, sure_names=_AXIS),
    _Cycle(400, needed_names=f"{_DIRECTION}|gon|grads?"),
    _Cycle(math.pi, needed_names=_AXIS),
    _Cycle(24, needed_names="hours?|hr|hora|time"),
    _Cycle(12, needed_names="month|mes"),
    _Cycle(53, needed_names="week|semana"),
    _Cycle(366, needed_names="doy|day|d[ií]a|date|julian"),
)


def warn_of_directions(samples: Samples, feedback: Feedback) -> None:
    """Warn, at most once, if the values look as if they wrap around between neighbouring samples."""
    usable = np.isfinite(samples.coordinates[:, :2]).all(axis=1) & np.isfinite(samples.values)
    if samples.classes is not None or np.count_nonzero(usable) < 2:
        return
    usable &= ~np.isin(samples.values, likely_codes(samples.values[usable]))  # such as -9999 for "missing"
    values = samples.values[usable]
    words = _words(f"{samples.name} {samples.unit}")
    cycles = _possible_cycles(values, words)
    if not cycles:
        return

    pair_values = values[_pairs_to_compare(samples.coordinates[usable])]
    differences = np.abs(pair_values[:, 0] - pair_values[:, 1])
    for cycle in cycles:
        has_jump = differences.max() > _JUMP * cycle.period
        is_named = _has_word(words, cycle.sure_names) and "ratio" not in words  # an aspect ratio is no aspect
        if has_jump and (is_named or _values_show_wrapping(values, differences, cycle.period)):
            text = tr(
                "'{name}' looks like directions, or other values that start again after {period:.4g}: neighbouring "
                "samples have {high:g} and {low:g}. They are averaged as plain numbers, which gives the opposite "
                "direction. Map their sine and their cosine instead, with {period:.4g} as a full turn, and join the "
                "two with atan2."
            )
            low, high = sorted(pair_values[differences.argmax()])
            feedback.warn(text.format(name=samples.name, period=cycle.period, high=high, low=low))
            return


def _possible_cycles(values: np.ndarray, words: list[str]) -> list[_Cycle]:
    """Return the scales that the `values` fit and that the `words` of their name allow, in the order to try them.

    Those that need a name come first: a time of day or of the year has its own period, which a name shows better than
    the values do.
    """
    called_for_by_name = []
    open_to_any_name = []
    for cycle in _CYCLES:
        if not _fit_scale(values, cycle.period):
            continue
        if not cycle.needed_names:
            open_to_any_name.append(cycle)
        elif _has_word(words, cycle.needed_names):
            called_for_by_name.append(cycle)
    return called_for_by_name + open_to_any_name


def _words(name: str) -> list[str]:
    """Return the runs of letters in a name, in lower case: `WindDir_10m` has wind, dir and m."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+", spaced.lower())


def _has_word(words: list[str], pattern: str) -> bool:
    """Return whether the regular expression `pattern` matches the whole of any word. An empty one matches none."""
    return any(re.fullmatch(pattern, word) for word in words)


def _fit_scale(values: np.ndarray, period: float) -> bool:
    """Return whether the values lie on a scale of this period, but for rounding, and span enough of it for a jump."""
    low = values.min() / period
    high = values.max() / period
    run_from_zero = low >= 0 and high <= 1 + _OVERSHOOT
    lie_about_zero = max(-low, high) <= 0.5 + _OVERSHOOT
    return (run_from_zero or lie_about_zero) and high - low > _JUMP


def _pairs_to_compare(coordinates: np.ndarray) -> np.ndarray:
    """Return the rows `(pairs, 2)` of samples and their nearest others, in plan if any height is unknown.

    Of very many samples only some are paired, which are chosen by their places and not by the order of the rows.
    """
    points = coordinates if np.isfinite(coordinates).all() else coordinates[:, :2]
    rows = np.lexsort(points.T)[:: 1 + len(points) // _MOST_SAMPLES]
    return neighbouring_pairs(points, rows, _NEIGHBOURS)


def _values_show_wrapping(values: np.ndarray, differences: np.ndarray, period: float) -> bool:
    """Return whether the `values`, with these absolute `differences` between neighbours, show that they wrap around.

    They must come near both ends of the scale, without piling up on its extremes as a bounded quantity does. And
    jumps must clearly outnumber middling differences, by a binomial test. In an ordinary field they are rarer.
    """
    on_scale = np.unique(values) / period + (0.5 if values.min() < 0 else 0)  # from 0 to 1
    near_low_end = np.count_nonzero(on_scale < _END)
    near_high_end = np.count_nonzero(on_scale > 1 - _END)
    if min(near_low_end, near_high_end) < _LEAST_AT_AN_END:
        return False
    if min(np.mean(values == values.min()), np.mean(values == values.max())) > _SATURATED:
        return False
    jump_count = np.count_nonzero(differences > _JUMP * period)
    not_small_count = np.count_nonzero(differences > (1 - _JUMP) * period)
    p_value = bdtrc(jump_count - 1, not_small_count, _SHARE_OF_JUMPS)  # the chance of so many jumps or more
    return bool(p_value < _SIGNIFICANCE)
