"""Directions, and other values that wrap around.

Averaged as numbers, 352° and 3° give south. That does harm only where neighbouring samples lie on both sides of the
point at which the scale starts again, so the check looks for such jumps. The field's name decides how many it takes.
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
from ..search import build_tree
from .suspects import likely_codes

_NEIGHBOURS, _MOST_SAMPLES = 4, 5000
_JUMP = 2 / 3  # of the period; a difference above this is less than half as large the other way round
# Set on synthetic fields that were stretched over a period. Of those with one mode, under 1 in 1,000 draws the warning.
_END = 0.1  # of the period: values that wrap come this near to both ends of their scale
_LEAST_AT_AN_END = 3  # distinct values
_SATURATED = 0.2  # so many samples at each of the extremes show a scale that ends there
_SHARE_OF_JUMPS, _SIGNIFICANCE = (
    0.6,
    0.005,
)  # jumps must clearly exceed this share of all differences that are not small

_DIRECTION = (
    r"w?dir|wd|dd|direc[ct]i[oó]ne?s?|dire[cç]+[aã]o|\w*richtung|(wind|wave|dip|flow|current)dir\w*|az|azi|azm|"
    r"a[zc]imuth?|bearing|brg|heading|course|rumbo|aspect|exposition|orienta[ct]i[oó]n|strike|phase|hue|angle"
)
_AXIS = r"az|azi|azm|a[zc]imuth?|rumbo|orienta[ct]i[oó]n|strike|trend|axis|lineation"


@dataclass(frozen=True)
class _Cycle:
    """A scale that starts again after `period`. It runs from zero, or from minus half the period.

    A field with a word of `sure_names` needs only one jump. Any other needs many, and a word of `needed_names` if
    there are such.
    """

    period: float
    sure_names: str = ""
    needed_names: str = ""


_CYCLES = (
    _Cycle(2 * math.pi, _DIRECTION),
    _Cycle(360, _DIRECTION),
    _Cycle(180, _AXIS),
    _Cycle(400, needed_names=f"{_DIRECTION}|gon|grads?"),
    _Cycle(math.pi, needed_names=_AXIS),
    _Cycle(24, needed_names="hours?|hr|hora|time"),
    _Cycle(12, needed_names="month|mes"),
    _Cycle(53, needed_names="week|semana"),
    _Cycle(366, needed_names="doy|day|d[ií]a|date|julian"),
)


def warn_of_directions(samples: Samples, feedback: Feedback) -> None:
    """Warn if the values look as if they wrap around between neighbouring samples."""
    usable = np.isfinite(samples.coordinates[:, :2]).all(axis=1) & np.isfinite(samples.values)
    if samples.classes is not None or np.count_nonzero(usable) < 2:
        return
    usable &= ~np.isin(samples.values, likely_codes(samples.values[usable]))
    values, words = samples.values[usable], _words(f"{samples.name} {samples.unit}")
    cycles = [cycle for cycle in _CYCLES if _fits(values, cycle.period)]
    cycles = [cycle for cycle in cycles if not cycle.needed_names or _has_word(words, cycle.needed_names)]
    if not cycles:
        return
    first, second = values[_neighbouring_pairs(samples.coordinates[usable])].T
    differences = np.abs(first - second)
    # A time of day or of the year has its own period, which a name shows better than the values do.
    for cycle in sorted(cycles, key=lambda cycle: not cycle.needed_names):
        named = _has_word(words, cycle.sure_names) and "ratio" not in words
        if differences.max() > _JUMP * cycle.period and (named or _wraps(values, differences, cycle.period)):
            text = tr(
                "'{name}' looks like directions, or other values that start again after {period:.4g}: neighbouring "
                "samples have {high:g} and {low:g}. They are averaged as plain numbers, which gives the opposite "
                "direction. Map their sine and their cosine instead, with {period:.4g} as a full turn, and join the "
                "two with atan2."
            )
            low, high = sorted([first[differences.argmax()], second[differences.argmax()]])
            feedback.warn(text.format(name=samples.name, period=cycle.period, high=high, low=low))
            return


def _words(name: str) -> list[str]:
    """The words of a name such as `WindDir_10m`, in lower case."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _has_word(words: list[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def _fits(values: np.ndarray, period: float) -> bool:
    """Whether the values lie on a scale of this period, but for rounding, and span enough of it for a jump."""
    low, high = values.min() / period, values.max() / period
    from_zero, about_zero = low >= 0 and high <= 1.002, max(-low, high) <= 0.502
    return (from_zero or about_zero) and high - low > _JUMP


def _neighbouring_pairs(coordinates: np.ndarray) -> np.ndarray:
    """The rows `(pairs, 2)` of some samples and their nearest others, with each pair once."""
    points = coordinates if np.isfinite(coordinates).all() else coordinates[:, :2]
    rows = np.lexsort(points.T)[:: 1 + len(points) // _MOST_SAMPLES]
    others = build_tree(points).query(points[rows], min(_NEIGHBOURS + 1, len(points)))[1]
    pairs = np.column_stack([np.repeat(rows, others.shape[1]), others.ravel()])
    return np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1), axis=0)


def _wraps(values: np.ndarray, differences: np.ndarray, period: float) -> bool:
    """Whether the values alone show that they wrap around.

    Between neighbours of an ordinary field, large differences are rarer than middling ones. Here they are commoner.
    """
    distinct = np.unique(values) / period + (0.5 if values.min() < 0 else 0)
    if min(np.count_nonzero(distinct < _END), np.count_nonzero(distinct > 1 - _END)) < _LEAST_AT_AN_END:
        return False
    if min(np.mean(values == values.min()), np.mean(values == values.max())) > _SATURATED:
        return False
    jumps = np.count_nonzero(differences > _JUMP * period)
    not_small = np.count_nonzero(differences > (1 - _JUMP) * period)
    return bool(bdtrc(jumps - 1, not_small, _SHARE_OF_JUMPS) < _SIGNIFICANCE)
