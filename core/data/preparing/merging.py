"""Turning one substance's results into one value at each point, a point being one location at one depth.

The results may come in several units, and a point may have several results, some of them non-detects. `convert` brings
them to one unit, and `merge` makes one value of those at each point. Both note in `Fates`, the account of what becomes
of each result, which ones they have converted, merged or left out.

`Readings` are results as the rows state them, each in its own unit. They are `reported` if they hold a value or a
non-detect. `fates.remaining` marks the results that are not left out.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..repeats import counts_in_mean, mean_ends, result_bounds
from ..suitability.suspects import warn_of_suspects
from ..tables.coded import combination_numbers, dense_ranks
from ..tables.columns import quote_commonest
from ..tables.results.measured import NoLimit, commonest_unit, count_texts, in_unit, warn_of_lost, warn_of_unitless
from ..tables.results.readings import Readings
from ..tables.units import conversion_factor, read_unit
from .choices import Choices
from .fates import CONVERTED, MERGED, Fates
from .prepared import Substance


@dataclass(frozen=True, eq=False)
class Results:
    """The results of the substance `name`, all in one `unit`.

    The arrays have an entry for each result. `indices` are the results' positions among those of all substances, by
    which `Fates` knows them. `sides` is -1 where the value is a limit that the truth lies below, +1 where it lies
    above, and 0 for a detection.
    """

    name: str
    unit: str
    indices: np.ndarray
    values: np.ndarray
    sides: np.ndarray

    def subset(self, selected: np.ndarray) -> Results:
        """Return the results that a boolean array selects."""
        return replace(self, indices=self.indices[selected], values=self.values[selected], sides=self.sides[selected])


def convert(
    name: str, readings: Readings, indices: np.ndarray, choices: Choices, fates: Fates, feedback: Feedback
) -> Results:
    """Return the `readings` of the substance `name` in one unit, and leave out those that have no value in that unit.

    `indices` are the readings' positions in `fates`. The whole substance is left out, with a warning, if it has
    non-detects for which neither the file nor the user gives a limit, and no detection to stand in for one.
    """
    warn_of_lost(readings, name, feedback)
    fates.leave_out(indices[readings.unreadable], tr("the value is not a number"))
    fates.leave_out(indices[readings.rejected], tr("flagged as rejected"))
    fates.leave_out(indices[~readings.reported], tr("no value"))

    unit = _choose_unit(name, count_texts(readings.units, readings.reported), choices.unit)
    try:
        measured = in_unit(readings, unit, name, choices.rules, feedback)
    except NoLimit as error:
        feedback.warn(tr("{reason} Until then it is left out.").format(reason=error))
        fates.leave_out(indices, tr("a non-detect without any limit"))
        return Results(name, unit, indices=indices[:0], values=np.zeros(0), sides=np.zeros(0))

    # A factor is NaN where the result cannot be converted.
    is_in_another_unit = measured.factors != 1
    inconvertible_counts = Counter[str]()
    for code in np.unique(readings.units.codes[readings.reported & is_in_another_unit]).tolist():
        source_unit = readings.units.distinct[code]
        rows = (readings.units.codes == code) & is_in_another_unit
        if np.isfinite(measured.factors[rows]).all():
            reason = tr("from {source} to {target}").format(source=source_unit or "?", target=unit)
            fates.set(indices[rows], CONVERTED, reason)
        elif source_unit:
            reason = tr("{source} cannot be converted to {target}").format(source=source_unit, target=unit)
            inconvertible_counts[source_unit] = fates.leave_out(indices[rows], reason)
        else:
            unitless_count = fates.leave_out(indices[rows], tr("no unit"))
            warn_of_unitless(name, unitless_count, feedback)
    if inconvertible_counts:
        text = tr(
            "'{name}' is in {unit}. {count} results in {others} measure something else, and are left out. To map "
            "those, give their unit as UNIT."
        )
        count = sum(inconvertible_counts.values())
        feedback.warn(text.format(name=name, unit=unit, count=count, others=quote_commonest(inconvertible_counts)))

    warn_of_suspects(measured.values, name, feedback, measured.sides)
    return Results(name, unit, indices, measured.values, measured.sides).subset(fates.remaining[indices])


def _choose_unit(name: str, unit_counts: Counter[str], requested_unit: str | None) -> str:
    """Return the unit for the substance `name`, given how many of its results are in each; empty if none is stated.

    That is the user's `requested_unit` if any result can be converted to it. Otherwise it is the commonest unit of the
    commonest kind, a kind being units that convert into each other, as mg/kg and µg/kg do but mg/L does not. Raise
    `InputError` if two kinds tie.
    """
    if requested_unit and any(conversion_factor(unit, requested_unit) for unit in unit_counts):
        return requested_unit
    if not unit_counts:
        return ""
    counts_by_kind: dict[str, Counter[str]] = {}
    for unit, count in unit_counts.items():
        counts_by_kind.setdefault(read_unit(unit).kind, Counter())[unit] = count
    commonest, *rarer = sorted(counts_by_kind.values(), key=lambda counts: -sum(counts.values()))
    if rarer and sum(commonest.values()) == sum(rarer[0].values()):
        text = tr("'{name}' has as many results in {first} as in {second}, which cannot be mixed. Choose one as UNIT.")
        raise InputError(text.format(name=name, first=commonest_unit(commonest), second=commonest_unit(rarer[0])))
    return commonest_unit(commonest)


def repeated_pairs(points: np.ndarray, days: np.ndarray, is_duplicate: np.ndarray) -> np.ndarray:
    """Return the pairs of results that measure one sample twice, as `(pairs, 2)` positions in the arguments.

    The arguments have each result's point, its day, and whether the file marks it as a duplicate. The results are
    sorted by those three. Two neighbours at one point make a pair if they are of one day, or if the second is marked.
    So three repeats give two pairs.
    """
    order = np.lexsort((is_duplicate, days, points))
    first, second = order[:-1], order[1:]
    is_pair = (points[first] == points[second]) & ((days[first] == days[second]) | is_duplicate[second])
    return np.column_stack([first, second])[is_pair]


def merge(
    results: Results, points: np.ndarray, point_count: int, times: np.ndarray, rule: str, fates: Fates
) -> Substance:
    """Return the substance with one value at each of `point_count` points, or NaN where it has no result.

    `points` has each result's point, and `times` its date in days, or 0 without one. The `rule` of REPEATS decides
    which results of a point count: all for "mean", or only the "highest" or the "latest". Those are then averaged.
    The caller fills in the substance's `duplicates`.
    """
    counts_by_rule = _apply_rule(results, points, point_count, times, rule, fates)
    results = results.subset(counts_by_rule)
    points = points[counts_by_rule]
    times = times[counts_by_rule]
    shares_its_point = np.bincount(points)[points] > 1
    fates.set(results.indices[shares_its_point], MERGED, tr("into the mean of its place and depth"))

    measured_points, groups = np.unique(points, return_inverse=True)
    low, high, has_only_non_detects = _bounds_of_means(results, groups, times, fates)
    is_below_limit = has_only_non_detects | np.isinf(low)
    is_above_limit = np.isinf(high)
    is_interval = ~is_below_limit & ~is_above_limit & (low < high)
    # For a mean of detections the bounds are equal, and for a non-detect the upper one is its limit.
    values = np.where(is_interval, (low + high) / 2, high)
    values[is_above_limit] = low[is_above_limit]
    sides = np.select([is_above_limit, is_below_limit], [1, -1])

    def at_all_points(of_measured_points: np.ndarray, elsewhere: float = np.nan) -> np.ndarray:
        of_all_points = np.full(point_count, elsewhere)
        of_all_points[measured_points] = of_measured_points
        return of_all_points

    return Substance(
        name=results.name,
        unit=results.unit,
        values=at_all_points(values),
        sides=at_all_points(sides, elsewhere=0.0),
        at_least=at_all_points(np.where(is_interval, low, np.nan)),
        at_most=at_all_points(np.where(is_interval, high, np.nan)),
        duplicates=np.zeros((0, 2)),
    )


def _apply_rule(
    results: Results, points: np.ndarray, point_count: int, times: np.ndarray, rule: str, fates: Fates
) -> np.ndarray:
    """Return whether each result counts under the `rule`, and leave out the others. The arguments are those of `merge`.

    "highest" keeps one result at each point, "latest" keeps all those of the point's last time, and "mean" keeps all.
    """
    if rule == "latest":
        latest_times = np.zeros(point_count)
        np.maximum.at(latest_times, points, times)
        is_latest = times == latest_times[points]
        fates.leave_out(results.indices[~is_latest], tr("not the latest"))
        return is_latest
    if rule == "highest":
        # A detection is higher than any non-detect, and a value over range higher than the same number.
        order = np.lexsort((results.sides, results.values, results.sides >= 0, points))
        is_last_of_point = np.append(np.diff(points[order]) > 0, True)
        is_highest = np.isin(np.arange(len(points)), order[is_last_of_point])
        fates.leave_out(results.indices[~is_highest], tr("not the highest"))
        return is_highest
    return np.ones(len(points), dtype=bool)


def _bounds_of_means(
    results: Results, groups: np.ndarray, times: np.ndarray, fates: Fates
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the least and the most that each group's mean can be, and whether only non-detects count in it.

    `groups` numbers the results' points from 0 without gaps, and `times` are their dates. A limit stands for an
    interval, so the mean is one too: 12 and <5 give 6 to 8.5. A bound may be infinite. A limit that agrees with the
    other results, as <5 does with 3, has no share in the mean, and its fate says so.
    """
    is_detected = results.sides >= 0
    # Non-detects of several days are results of their own, where there is no detection for them to agree with.
    lacks_detection = (np.bincount(groups, is_detected) == 0)[groups]
    occasions = combination_numbers([groups, dense_ranks(np.where(lacks_detection, times, 0))])
    # Of several limits alone on one occasion and on one side, only the tightest counts.
    is_counted = counts_in_mean(results.values, results.sides, occasions)
    fates.set(results.indices[~is_counted], MERGED, tr("a limit that agrees with another result there"))

    shares = is_counted / np.bincount(groups, is_counted)[groups]
    result_low, result_high = result_bounds(results.values, results.sides)
    mean_low, mean_high = mean_ends(result_low, result_high, groups, shares)
    has_only_non_detects = np.bincount(groups, shares * is_detected) == 0
    return mean_low, mean_high, has_only_non_detects
