"""One substance's results as one value at each point."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..repeats import ends, informative, mean_ends
from ..suitability.suspects import warn_of_suspects
from ..tables.coded import combined, numbered
from ..tables.columns import quoted
from ..tables.results.measured import NoLimit, commonest_unit, counted, in_unit, warn_of_lost, warn_of_unitless
from ..tables.results.readings import Readings
from ..tables.units import conversion, read_unit
from .choices import Choices
from .fates import CONVERTED, MERGED, Fates
from .prepared import Substance


@dataclass(frozen=True, eq=False)
class Results:
    """One substance's results in one `unit`, and their `indices` among all records."""

    name: str
    unit: str
    indices: np.ndarray
    values: np.ndarray
    sides: np.ndarray

    def taken(self, rows: np.ndarray) -> Results:
        return replace(self, indices=self.indices[rows], values=self.values[rows], sides=self.sides[rows])


def convert(
    name: str, readings: Readings, indices: np.ndarray, choices: Choices, fates: Fates, feedback: Feedback
) -> Results:
    """The `readings` of one substance in one unit. Those that have no value in it get their fate."""
    warn_of_lost(readings, name, feedback)
    fates.leave_out(indices[readings.unreadable], tr("the value is not a number"))
    fates.leave_out(indices[readings.rejected], tr("flagged as rejected"))
    fates.leave_out(indices[~readings.reported], tr("no value"))
    units = counted(readings.units, readings.reported)
    unit = _unit(name, units, choices.unit)
    try:
        measured = in_unit(readings, unit, name, choices.rules, feedback)
    except NoLimit as error:
        feedback.warn(tr("{reason} Until then it is left out.").format(reason=error))
        fates.leave_out(indices, tr("a non-detect without any limit"))
        return Results(name, unit, indices[:0], np.zeros(0), np.zeros(0))
    foreign = Counter[str]()
    for code in np.unique(readings.units.codes[readings.reported & (measured.factors != 1)]).tolist():
        own, rows = readings.units.distinct[code], (readings.units.codes == code) & (measured.factors != 1)
        if np.isfinite(measured.factors[rows]).all():
            fates.set(indices[rows], CONVERTED, tr("from {source} to {target}").format(source=own or "?", target=unit))
        elif own:
            reason = tr("{source} cannot be converted to {target}").format(source=own, target=unit)
            foreign[own] = fates.leave_out(indices[rows], reason)
        else:
            warn_of_unitless(name, fates.leave_out(indices[rows], tr("no unit")), feedback)
    if foreign:
        text = tr(
            "'{name}' is in {unit}. {count} results in {others} measure something else, and are left out. To map "
            "those, give their unit as UNIT."
        )
        feedback.warn(text.format(name=name, unit=unit, count=sum(foreign.values()), others=quoted(foreign)))
    warn_of_suspects(measured.values, name, feedback, measured.sides)
    return Results(name, unit, indices, measured.values, measured.sides).taken(fates.live[indices])


def _unit(name: str, units: Counter[str], wanted: str | None) -> str:
    """The `wanted` unit if any result can be given in it, and otherwise the commonest of the commonest kind."""
    if wanted and any(conversion(unit, wanted) for unit in units):
        return wanted
    kinds: dict[str, Counter[str]] = {}
    for unit, count in units.items():
        kinds.setdefault(read_unit(unit).kind, Counter())[unit] = count
    ranked = sorted(kinds.values(), key=lambda counts: -sum(counts.values()))
    if len(ranked) > 1 and sum(ranked[0].values()) == sum(ranked[1].values()):
        text = tr("'{name}' has as many results in {first} as in {second}, which cannot be mixed. Choose one as UNIT.")
        raise InputError(text.format(name=name, first=commonest_unit(ranked[0]), second=commonest_unit(ranked[1])))
    return commonest_unit(ranked[0]) if ranked else ""


def repeated_pairs(points: np.ndarray, days: np.ndarray, duplicates: np.ndarray) -> np.ndarray:
    """The pairs `(n, 2)` of rows that measure one sample twice: at one point on one day, or marked as a duplicate."""
    order = np.lexsort((duplicates, days, points))
    first, second = order[:-1], order[1:]
    paired = (points[first] == points[second]) & ((days[first] == days[second]) | duplicates[second])
    return np.column_stack([first, second])[paired]


def merge(results: Results, points: np.ndarray, count: int, days: np.ndarray, rule: str, fates: Fates) -> Substance:
    """The value at each of `count` points, by the `rule` of REPEATS. `points` and `days` are those of the results."""
    kept = np.ones(len(points), dtype=bool)
    if rule == "latest":
        latest = np.zeros(count)
        np.maximum.at(latest, points, days)
        kept = days == latest[points]
        fates.leave_out(results.indices[~kept], tr("not the latest"))
    elif rule == "highest":
        # A detection is higher than any non-detect, and a value over range higher than the same number.
        order = np.lexsort((results.sides, results.values, results.sides >= 0, points))
        kept = np.isin(np.arange(len(points)), order[np.append(np.diff(points[order]) > 0, True)])
        fates.leave_out(results.indices[~kept], tr("not the highest"))
    results, points, days = results.taken(kept), points[kept], days[kept]
    fates.set(results.indices[np.bincount(points)[points] > 1], MERGED, tr("into the mean of its place and depth"))
    present, places = np.unique(points, return_inverse=True)
    # Non-detects of several days are results of their own, where there is no detection for them to agree with.
    undetected = (np.bincount(places, results.sides >= 0) == 0)[places]
    occasions = combined([places, numbered(np.where(undetected, days, 0))])
    counting = informative(results.values, results.sides, occasions)
    fates.set(results.indices[~counting], MERGED, tr("a limit that agrees with another result there"))
    shares = counting / np.bincount(places, counting)[places]
    low, high = mean_ends(*ends(results.values, results.sides), places, shares)
    below = (np.bincount(places, shares * (results.sides >= 0)) == 0) | np.isinf(low)
    above = np.isinf(high)
    bounded = ~below & ~above & (low < high)
    values = np.where(above, low, np.where(bounded, (low + high) / 2, high))

    def at_all_points(of_places: np.ndarray, otherwise: float = np.nan) -> np.ndarray:
        whole = np.full(count, otherwise)
        whole[present] = of_places
        return whole

    return Substance(
        results.name,
        results.unit,
        at_all_points(values),
        at_all_points(np.select([above, below], [1, -1]), 0.0),
        at_all_points(np.where(bounded, low, np.nan)),
        at_all_points(np.where(bounded, high, np.nan)),
        duplicates=np.zeros((0, 2)),
    )
