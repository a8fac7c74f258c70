"""Several results for one place, some of which may be limits.

A limit that agrees with the detections beside it adds nothing: 3 and <5 are 3. One that does not is a result of its
own, and counts in the mean. That mean is then an interval: 12 and <5 give a value from 6 to 8.5.
"""

from __future__ import annotations

import numpy as np

_VAGUE = 3.0  # a limit so many times the detections is that of a diluted sample, and says nothing; a judgement


def ends(values: np.ndarray, sides: np.ndarray, spans: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and the highest that each result can be. A non-detect reaches down to zero if no value is negative."""
    spans = np.full(len(values), np.nan) if spans is None else spans
    floor = -np.inf if np.any(values < 0) else 0.0
    low = np.where(sides < 0, np.where(np.isfinite(spans), values - spans, floor), values)
    high = np.where(sides > 0, np.where(np.isfinite(spans), values + spans, np.inf), values)
    return low, high


def informative(values: np.ndarray, sides: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Which results count in the mean of their place. `places` number those from 0.

    Where a place has only limits of one side, the tightest stands for all. Non-detects that outnumber the detections
    count even if they agree, since they show that the one detection was the highest of many.

    >>> informative(np.array([3, 5, 12, 5, 5, 1.0]), np.array([0, -1, 0, -1, -1, -1]), np.array([0, 0, 1, 1, 2, 2]))
    array([ True, False,  True,  True, False,  True])
    """

    def total(weights: np.ndarray) -> np.ndarray:
        return np.bincount(places, weights)[places]

    measured, below, above = sides == 0, sides < 0, sides > 0
    detections = total(measured)
    mean = total(np.where(measured, values, 0)) / np.maximum(detections, 1)
    vague = values - mean > (_VAGUE - 1) * np.abs(mean)
    agreeing = (below & (values >= mean) & ((total(below) <= detections) | vague)) | (above & (values <= mean))
    kept = np.where(detections > 0, ~agreeing, (total(below) > 0) & (total(above) > 0))
    order = np.lexsort((-sides * values, np.abs(sides), places))
    kept[order[np.unique(places[order], return_index=True)[1]]] = True
    return kept


def mean_ends(
    low: np.ndarray, high: np.ndarray, places: np.ndarray, shares: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The ends of each place's mean, in which the results have these `shares`.

    Limits that agree give what they have in common instead: >5 and <8 are a value from 5 to 8.
    """
    counting, count = shares > 0, places.max(initial=-1) + 1
    mean_low, mean_high = (np.bincount(places, shares * np.where(counting, end, 0)) for end in (low, high))
    highest_low, lowest_high = np.full(count, -np.inf), np.full(count, np.inf)
    np.maximum.at(highest_low, places[counting], low[counting])
    np.minimum.at(lowest_high, places[counting], high[counting])
    agreeing = (highest_low < lowest_high) & np.isinf(mean_high)
    # Without a floor, a mean of limits on both sides has no bound. The highest result then stands for it.
    unbounded = np.isinf(mean_low) & np.isinf(mean_high)
    return np.where(agreeing | unbounded, highest_low, mean_low), np.where(agreeing, lowest_high, mean_high)
