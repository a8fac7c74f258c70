"""Giving each result its coordinates, and gathering the results into points.

A location is a name, such as BH1. A place is a pair of coordinates. A point is one location at one place and depth,
and becomes one feature of the prepared layer. `Records` have an entry for each result, and know its place by a number
in the list of distinct places. A result without coordinates may borrow them from a related one. If it cannot, it is
left out, which `Fates` notes with the reason.

Text is kept as `CodedCells`: the `distinct` texts, and `codes` that pick one for each result. `per_row(bool, bool)`
marks the results whose text is not empty. `combination_numbers` numbers the rows from 0, alike where they agree in all
the columns that it is given, and `first_rows` has the first row of each number. `dense_ranks` turns numbers into such
codes in rising order, with all NaN alike and last.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.coded import CodedCells, combination_numbers, dense_ranks
from ..tables.columns import Column, Rules, quote_commonest
from ..tables.places import Places, read_places
from ..tables.results.measured import count_texts
from ..tables.results.readings import cells_where, first_stated
from .fates import Fates
from .joining import Joined
from .records import Records, concatenated
from .sheets import first_rows


class DistinctPlaces:
    """The distinct combinations of coordinate cells in all sheets of results, not yet read as numbers.

    A million results lie at a few places, so only those need to be read. `numbers_by_sheet` has an array for each
    sheet, with the number of each row's place. The sheets must name their columns of coordinates alike, or
    `InputError` is raised.
    """

    def __init__(self, sheets: Sequence[Joined]) -> None:
        first_sheet = sheets[0]
        column_names = [column.name for column in first_sheet.coordinates]
        for sheet in sheets[1:]:
            if [column.name for column in sheet.coordinates] != column_names:
                text = tr(
                    "{first} and {second} give their places in different columns. Give them the same names, or read "
                    "one sheet, as in file.xlsx|layername=sheet."
                )
                raise InputError(text.format(first=first_sheet.coordinates_title, second=sheet.coordinates_title))

        cells_by_column = []  # each runs through the rows of all sheets
        for index in range(len(column_names)):
            cells_by_column.append(concatenated([sheet.coordinates[index].coded() for sheet in sheets]))
        place_numbers = combination_numbers(cells_by_column)
        row_of_place = first_rows(place_numbers).tolist()

        self._columns: list[Column] = []
        for column, cells in zip(first_sheet.coordinates, cells_by_column):
            self._columns.append(replace(column, cells=[cells[row] for row in row_of_place]))
        self._title = first_sheet.coordinates_title
        sheet_ends = np.cumsum([len(joined.sheet) for joined in sheets])
        self.numbers_by_sheet = np.split(place_numbers, sheet_ends[:-1])

    def read(self, used_numbers: np.ndarray, rules: Rules, feedback: Feedback) -> Places:
        """Return the coordinates of each place, or NaN for a place that is not among the `used_numbers`.

        Unused places are blanked first, so that rows which are left out have no say in how the others are read. Of
        the `rules`, only the codes for missing values apply.
        """
        place_count = len(self._columns[0].cells)
        is_unused = np.bincount(used_numbers, minlength=place_count) == 0
        columns = [column.blanked(is_unused) for column in self._columns]
        return read_places(columns, self._title, Rules(rules.missing), feedback)


def locate(
    records: Records, distinct_places: DistinctPlaces, rules: Rules, fates: Fates, feedback: Feedback
) -> tuple[Records, Places]:
    """Read the coordinates of the remaining results, and lend a place to the results that have none.

    Such a result takes the place of the sample that it is a duplicate of, or else that of its location. Return the
    records with those changes, and the coordinates to which their `place_numbers` point.
    """
    places = distinct_places.read(records.place_numbers[fates.remaining], rules, feedback)
    place_has_coordinates = np.isfinite(places.coordinates).all(axis=1)
    records = _borrow_from_parents(records, place_has_coordinates[records.place_numbers])
    return _borrow_from_locations(records, place_has_coordinates, fates.remaining), places


def _borrow_from_parents(records: Records, is_placed: np.ndarray) -> Records:
    """Return the records, with each blind duplicate given the location, place, depths and ground of its parent.

    The parent is the sample that a duplicate repeats. A duplicate is blind if it has no coordinates, or no depth while
    its parent has one. `is_placed` says which results have coordinates, and only those can be parents.
    """
    if not any(records.parents.distinct):
        return records
    samples = records.samples
    result_of_code = np.full(len(samples.distinct), -1)
    result_of_code[samples.codes[is_placed]] = np.flatnonzero(is_placed)
    result_of_sample = {name: result for name, result in zip(samples.distinct, result_of_code.tolist()) if name}
    parents = records.parents.per_row(lambda name: result_of_sample.get(name, -1), int)

    lacks_parents_depth = np.isnan(records.top) & np.isfinite(records.top[parents])
    is_blind = (parents >= 0) & (~is_placed | lacks_parents_depth)
    sources = np.where(is_blind, parents, np.arange(len(records)))
    return replace(
        records,
        locations=CodedCells(records.locations.distinct, records.locations.codes[sources]),
        place_numbers=records.place_numbers[sources],
        top=records.top[sources],
        bottom=records.bottom[sources],
        ground=records.ground[sources],
    )


def _borrow_from_locations(records: Records, place_has_coordinates: np.ndarray, remaining: np.ndarray) -> Records:
    """Return the records, with each result that lacks coordinates given the place of its location, if that has one.

    A location has a place if all of its `remaining` results that have coordinates agree on it. A borrower without a
    height of the ground takes that too. `place_has_coordinates` has an entry for each distinct place.
    """
    is_placed = place_has_coordinates[records.place_numbers]
    can_lend = is_placed & remaining
    if can_lend.all():
        return records
    place_count = len(place_has_coordinates)
    locations = records.locations

    # A location has just one place if the lowest and the highest of its places' numbers are the same.
    distinct_pairs = np.unique(np.column_stack([locations.codes, records.place_numbers])[can_lend], axis=0)
    lender_locations, lender_places = distinct_pairs.T
    lowest_place = np.full(len(locations.distinct), place_count)
    highest_place = np.full(len(locations.distinct), -1)
    np.minimum.at(lowest_place, lender_locations, lender_places)
    np.maximum.at(highest_place, lender_locations, lender_places)
    has_one_place = lowest_place == highest_place
    borrows = ~is_placed & locations.per_row(bool, bool) & has_one_place[locations.codes]
    place_numbers = np.where(borrows, lowest_place[locations.codes], records.place_numbers)

    ground_of_place = np.full(place_count, np.nan)
    ground_of_place[records.place_numbers[can_lend]] = records.ground[can_lend]
    ground = np.where(borrows & np.isnan(records.ground), ground_of_place[place_numbers], records.ground)
    return replace(records, place_numbers=place_numbers, ground=ground)


def leave_out_unplaced(records: Records, places: Places, fates: Fates, feedback: Feedback) -> list[str]:
    """Leave out, with a warning, the results without coordinates and those with a depth that cannot be read.

    Return the names of the locations that have results without coordinates.
    """
    place_has_coordinates = np.isfinite(places.coordinates).all(axis=1)
    is_unplaced = fates.remaining & ~place_has_coordinates[records.place_numbers]
    unplaced_counts = _count_by_location(records, is_unplaced)
    if count := fates.leave_out(is_unplaced, tr("no place")):  # the number of those that were still in use
        text = tr(
            "{count} results of {locations} locations have no coordinates, and are left out of the map: {names}. Add "
            "their places, or correct their names. The ledger lists them all."
        )
        feedback.warn(text.format(count=count, locations=len(unplaced_counts), names=quote_commonest(unplaced_counts)))

    bad_depth_counts = _count_by_location(records, fates.remaining & records.bad_depths)
    if count := fates.leave_out(records.bad_depths, tr("the depth cannot be read")):
        text = tr(
            "{count} results have a depth that cannot be read or that ends above its start, and are left out: {names}. "
            "Write depths as 0.5-1, and see that a spreadsheet has not made dates of them."
        )
        feedback.warn(text.format(count=count, names=quote_commonest(bad_depth_counts)))
    return list(unplaced_counts)


def _count_by_location(records: Records, selected: np.ndarray) -> Counter[str]:
    """Count the results that a boolean array selects by their location's name, or without one, by their sample's."""
    if not selected.any():
        return Counter()
    return count_texts(first_stated([records.locations, records.samples], tr("no name")), selected)


def number_points(records: Records, places: Places, remaining: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the number of each result's point, or -1 if it is not `remaining`; and the first result of each point.

    Results share a point if they agree in their location, whatever its letter case, and in coordinates, depths and
    ground. The points are numbered by location in the file's order, and within a location from the top down.
    """
    results = np.flatnonzero(remaining)
    # Places that are written differently, as 5 and 5.0 are, may have the same coordinates.
    coordinates_of_place = combination_numbers([dense_ranks(axis) for axis in places.coordinates.T])
    location_codes = records.locations.mapped(str.casefold).codes[results]
    sites = combination_numbers([location_codes, coordinates_of_place[records.place_numbers[results]]])
    rank_in_file = np.argsort(np.argsort(first_rows(sites)))

    vertical_ranks = [dense_ranks(column[results]) for column in (records.top, records.bottom, records.ground)]
    points = combination_numbers([rank_in_file[sites], *vertical_ranks])
    point_of_result = np.full(len(records), -1)
    point_of_result[results] = points
    return point_of_result, results[first_rows(points)]


def location_names(records: Records, results: np.ndarray) -> list[str]:
    """Return the location of each result at the indices `results`, or its sample's name where it has no location."""
    names = cells_where(records.locations.per_row(bool, bool), records.locations, records.samples)
    return [names[result] for result in results.tolist()]
