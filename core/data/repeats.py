"""Averaging several results for one place, some of which may be limits.

A *detection* is a measured number. A *limit* is a result such as <5 (a non-detect) or >10. A limit that agrees with
the detections beside it adds nothing: 3 and <5 are 3. One that does not is a result of its own, and counts in the mean.
That mean is then an interval: 12 and <5 give a value from 6 to 8.5.

These arrays have an entry for each result. `values` are the numbers as written. `sides` is -1 where the truth lies
below that number, +1 where it lies above, and 0 for a detection. `places` numbers each result's place, from 0.
"""

from __future__ import annotations

import numpy as np

_VAGUE = 3.0  # a limit so many times the detections is that of a diluted sample, and says nothing; a judgement


def result_bounds(
    values: np.ndarray, sides: np.ndarray, spans: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the lowest and the highest that each result can be. Both are a detection's own value.

    `spans` say how far beyond its limit each can lie, and NaN or `None` leaves that open. An open end is infinite,
    except that a non-detect reaches down only to zero if no value is negative.
    """
    if spans is None:
        spans = np.full(len(values), np.nan)
    has_span = np.isfinite(spans)
    floor = -np.inf if np.any(values < 0) else 0.0
    low = np.where(sides < 0, np.where(has_span, values - spans, floor), values)
    high = np.where(sides > 0, np.where(has_span, values + spans, np.inf), values)
    return low, high


def counts_in_mean(values: np.ndarray, sides: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return whether each result counts in the mean of its place.

    Detections always do, and limits do if they disagree with the detections' mean. Non-detects that outnumber the
    detections count even if they agree, since they show that a detection was the highest of many; but not if they are
    vague. Where a place has only limits, all count if they are of both sides, and else the tightest stands for all.

    >>> counts_in_mean(np.array([3, 5, 12, 5, 5, 1.0]), np.array([0, -1, 0, -1, -1, -1]), np.array([0, 0, 1, 1, 2, 2]))
    array([ True, False,  True,  True, False,  True])
    """

    def sum_at_place(terms: np.ndarray) -> np.ndarray:
        """Return, for each result, the sum of `terms` over all results at its place."""
        return np.bincount(places, terms)[places]

    is_detection = sides == 0
    is_below = sides < 0
    is_above = sides > 0
    detection_count = sum_at_place(is_detection)
    below_count = sum_at_place(is_below)
    detected_mean = sum_at_place(np.where(is_detection, values, 0)) / np.maximum(detection_count, 1)

    is_vague = values - detected_mean > (_VAGUE - 1) * np.abs(detected_mean)
    below_gives_way = is_below & (values >= detected_mean) & ((below_count <= detection_count) | is_vague)
    above_gives_way = is_above & (values <= detected_mean)
    has_both_sides = (below_count > 0) & (sum_at_place(is_above) > 0)
    is_informative = np.where(detection_count > 0, ~(below_gives_way | above_gives_way), has_both_sides)

    # Each place keeps its first result in this order: a detection if it has one, and else its tightest limit.
    order = np.lexsort((-sides * values, np.abs(sides), places))
    _, first_of_place = np.unique(places[order], return_index=True)
    is_informative[order[first_of_place]] = True
    return is_informative


def mean_ends(
    low: np.ndarray, high: np.ndarray, places: np.ndarray, shares: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the lowest and the highest that each place's mean can be, both `(places,)`.

    `low` and `high` are the results' own bounds, and `shares` their weights, which add up to 1 at each place. The
    answer is the weighted mean of each. But where that is open at the top and the results overlap, it is what they
    have in common: >5 and <8 are a value from 5 to 8.
    """
    has_share = shares > 0  # the others are left out, since 0 times an infinite end is NaN
    mean_low = np.bincount(places, shares * np.where(has_share, low, 0))
    mean_high = np.bincount(places, shares * np.where(has_share, high, 0))

    place_count = places.max(initial=-1) + 1
    highest_low = np.full(place_count, -np.inf)
    lowest_high = np.full(place_count, np.inf)
    np.maximum.at(highest_low, places[has_share], low[has_share])
    np.minimum.at(lowest_high, places[has_share], high[has_share])

    takes_overlap = (highest_low < lowest_high) & np.isinf(mean_high)
    # Without a floor, a mean of limits on both sides has no bound. The highest result then stands for it.
    is_unbounded = np.isinf(mean_low) & np.isinf(mean_high)
    place_low = np.where(takes_overlap | is_unbounded, highest_low, mean_low)
    place_high = np.where(takes_overlap, lowest_high, mean_high)
    return place_low, place_high
