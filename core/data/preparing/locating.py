"""The place of each result, and the points that the results make up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combined, numbered
from ..tables.columns import Column, Rules, quoted
from ..tables.places import Places, read_places
from ..tables.results.measured import counted
from ..tables.results.readings import chosen, first_stated
from .fates import Fates
from .joining import Joined
from .records import Records, concatenated


class Spots:
    """The distinct cells of place in all the sheets. A million results have few, so only those are read."""

    def __init__(self, sheets: Sequence[Joined]) -> None:
        first = sheets[0]
        for other in sheets[1:]:
            if [column.name for column in other.place] != [column.name for column in first.place]:
                text = tr(
                    "{first} and {second} give their places in different columns. Give them the same names, or read "
                    "one sheet, as in file.xlsx|layername=sheet."
                )
                raise InputError(text.format(first=first.place_title, second=other.place_title))
        cells = [concatenated([sheet.place[at].coded() for sheet in sheets]) for at in range(len(first.place))]
        numbers = combined(cells)
        firsts = np.unique(numbers, return_index=True)[1].tolist()
        self._columns = [replace(column, cells=[own[row] for row in firsts]) for column, own in zip(first.place, cells)]
        self._title = first.place_title
        self.of_sheets = np.split(numbers, np.cumsum([len(sheet.sheet) for sheet in sheets])[:-1])

    def read(self, used: np.ndarray, rules: Rules, feedback: Feedback) -> Places:
        """The places of all spots. Only the `used` ones, given as indices, bear on how they are read."""
        unused = np.bincount(used, minlength=len(self._columns[0].cells)) == 0
        columns: list[Column] = [column.blanked(unused) for column in self._columns]
        return read_places(columns, self._title, Rules(rules.missing), feedback)


def locate(records: Records, spots: Spots, rules: Rules, fates: Fates, feedback: Feedback) -> tuple[Records, Places]:
    """The records, with a place lent to those that have none: that of their parent sample, or of their location."""
    places = spots.read(records.spots[fates.live], rules, feedback)
    placed = np.isfinite(places.coordinates).all(axis=1)
    records = _as_their_parents(records, placed[records.spots])
    known = placed[records.spots] & fates.live
    names = records.locations
    lowest, highest = np.full(len(names.distinct), len(placed)), np.full(len(names.distinct), -1)
    pairs = (
        np.unique(np.column_stack([names.codes, records.spots])[known], axis=0)
        if not known.all()
        else np.zeros((0, 2), int)
    )
    np.minimum.at(lowest, pairs[:, 0], pairs[:, 1])
    np.maximum.at(highest, pairs[:, 0], pairs[:, 1])
    lent = ~placed[records.spots] & names.each(bool, bool) & (lowest == highest)[names.codes]
    grounds = np.full(len(placed), np.nan)
    grounds[records.spots[known]] = records.ground[known]
    spots_of = np.where(lent, lowest[names.codes], records.spots)
    ground = np.where(lent & np.isnan(records.ground), grounds[spots_of], records.ground)
    return replace(records, spots=spots_of, ground=ground), places


def _as_their_parents(records: Records, placed: np.ndarray) -> Records:
    """A blind duplicate has no place of its own, or no depth. It takes those of the sample that it repeats."""
    if not any(records.parents.distinct):
        return records
    row_of_code = np.full(len(records.samples.distinct), -1)
    row_of_code[records.samples.codes[placed]] = np.flatnonzero(placed)
    rows = {name: row for name, row in zip(records.samples.distinct, row_of_code.tolist()) if name}
    parents = records.parents.each(lambda name: rows.get(name, -1), int)
    blind = (parents >= 0) & (~placed | (np.isnan(records.top) & np.isfinite(records.top[parents])))
    source = np.where(blind, parents, np.arange(len(records)))
    inherited = {name: getattr(records, name)[source] for name in ("spots", "top", "bottom", "ground")}
    return replace(
        records, locations=CodedCells(records.locations.distinct, records.locations.codes[source]), **inherited
    )


def leave_out_unplaced(records: Records, places: Places, fates: Fates, feedback: Feedback) -> list[str]:
    """Leave out the results without a place or with a depth that cannot be read. Give the names of the former."""
    lost = fates.live & ~np.isfinite(places.coordinates).all(axis=1)[records.spots]
    names = (
        counted(first_stated([records.locations, records.samples], tr("no name")), lost) if lost.any() else Counter()
    )
    if count := fates.leave_out(lost, tr("no place")):
        text = tr(
            "{count} results of {locations} locations have no coordinates, and are left out of the map: {names}. Add "
            "their places, or correct their names. The ledger lists them all."
        )
        feedback.warn(text.format(count=count, locations=len(names), names=quoted(names)))
    bad = counted(first_stated([records.locations, records.samples], tr("no name")), fates.live & records.bad_depths)
    if count := fates.leave_out(records.bad_depths, tr("the depth cannot be read")):
        text = tr(
            "{count} results have a depth that cannot be read or that ends above its start, and are left out: {names}. "
            "Write depths as 0.5-1, and see that a spreadsheet has not made dates of them."
        )
        feedback.warn(text.format(count=count, names=quoted(bad)))
    return list(names)


def number_points(records: Records, places: Places, live: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each result's point, or -1 if it is not `live`; and the first result of each point.

    A point is a location at a place and a depth. Locations keep the file's order, and their points go down.
    """
    results = np.flatnonzero(live)
    spots = combined([numbered(axis) for axis in places.coordinates.T])[records.spots[results]]
    sites = combined([records.locations.mapped(str.casefold).codes[results], spots])
    in_order = np.argsort(np.argsort(np.unique(sites, return_index=True)[1]))[sites]
    points = combined(
        [in_order, *(numbered(column[results]) for column in (records.top, records.bottom, records.ground))]
    )
    of_results = np.full(len(records), -1)
    of_results[results] = points
    return of_results, results[np.unique(points, return_index=True)[1]]


def names_of(records: Records, results: np.ndarray) -> list[str]:
    """The locations of some results; or where they have none, their samples."""
    names = chosen(records.locations.each(bool, bool), records.locations, records.samples)
    return [names[result] for result in results.tolist()]
