"""Catching results that are merged although nothing says that they repeat one another.

If a table's column of substances, depths or matrices has a name that condsim does not know, its rows look like repeats
of one sample, and their mean is a plausible wrong number. So wherever such repeats differ, the unused columns are
searched for one that tells them apart. The run then warns, or stops if the results can hardly be repeats.

A record is one result, and is known by its index among all results. An `Origin` says from which sheet and rows a run of
records comes. Its `results` are the slice of those records, and its `rows` their rows of data. A sheet's `used` maps a
column's index to what it was taken for, and its `layout` judges columns by the first rows.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.columns import quote_commonest
from ..tables.names import cell_text
from .fates import Origin

# All of these are judgements.
_EXAMINED_PAIRS = 50  # the file is read again only as far as the rows of these
_FAR_APART = 2.0  # the ratio of two values; duplicates of soil seldom differ more, even at a relative error of 30%
_MOST_CATEGORIES = 6  # the distinct words in a column of kinds or matrices
# Pairs that lie far apart are no accident if they exceed both of these shares.
_SHARE_OF_VALUES = 0.1
_SHARE_OF_DIFFERING_PAIRS = 0.25


def check_conflicts(
    pairs: np.ndarray, values: np.ndarray, value_count: int, origins: Sequence[Origin], feedback: Feedback
) -> None:
    """Warn if unmarked repeats differ, or raise `InputError` if they seem to be no repeats at all.

    `pairs` `(n, 2)` are records of one substance at one point on one day, neither of which is marked as a duplicate.
    `values` `(n, 2)` are their values. `value_count` is the number of values of all substances after merging.

    The error needs an unused column that tells the pairs apart. Besides, pairs that lie far apart must be common in
    the table, or else be most of the differing pairs while that column looks like one of categories.
    """
    differs = values[:, 0] != values[:, 1]
    if not differs.any():
        return
    smaller, larger = np.sort(np.abs(values), axis=1).T
    is_far_apart = larger > _FAR_APART * smaller
    differing_count = differs.sum()
    far_count = is_far_apart.sum()

    suspect_pairs = pairs[is_far_apart] if far_count else pairs[differs]
    column_names, example_rows = _distinguishing_columns(suspect_pairs, origins)
    placeholders = {"count": differing_count, "rows": example_rows, "names": quote_commonest(Counter(column_names))}

    far_is_common = (
        far_count > _SHARE_OF_VALUES * value_count and far_count > _SHARE_OF_DIFFERING_PAIRS * differing_count
    )
    most_are_far = 2 * far_count > differing_count
    if column_names and (far_is_common or (most_are_far and _holds_categories(column_names[0], origins))):
        text = tr(
            "{count} results share their place, depth, date and substance with another, but differ widely from it, as "
            "in rows {rows}. They also differ in {names}. Say what that is in COLUMNS: {first}=substance, matrix, "
            "depth, date or kind; or {first}=none if they are repeats."
        )
        raise InputError(text.format(first=column_names[0], **placeholders))

    text = tr(
        "{count} results share their place, depth, date and substance with another of a different value, as in rows "
        "{rows}. Nothing marks them as duplicates, but they are merged as REPEATS says. Check that they are repeats "
        "of one sample."
    )
    if column_names:
        text += " " + tr("They differ in {names}; if that matters, give its role in COLUMNS.")
    feedback.warn(text.format(**placeholders))


def _holds_categories(column_name: str, origins: Sequence[Origin]) -> bool:
    """Return whether the first column of this name holds a few words in its first rows, as one of matrices does."""
    for origin in origins:
        sheet = origin.sheet
        if column_name in sheet.table.names:
            index = sheet.table.names.index(column_name)
            return len(set(sheet.layout.cells(index))) <= _MOST_CATEGORIES and not sheet.layout.holds_numbers(index)
    return False


def _distinguishing_columns(pairs: np.ndarray, origins: Sequence[Origin]) -> tuple[list[str], str]:
    """Return the names of the unused columns in which most `pairs` of records differ, and an example for a message.

    Only the earliest pairs are examined. The column with the fewest distinct cells comes first, since it is the
    likeliest to hold categories. The example is the two row numbers of the earliest pair, such as "7, 12".
    """
    earliest_first = np.argsort(pairs.max(axis=1), kind="stable")
    examined_pairs = pairs[earliest_first[:_EXAMINED_PAIRS]]
    cells_by_record: dict[int, dict[str, str]] = {}
    row_numbers: dict[int, int] = {}
    for origin in origins:
        for record, row_number, cells in _read_unused_cells(origin, examined_pairs.ravel().tolist()):
            cells_by_record[record] = cells
            row_numbers[record] = row_number

    difference_counts = Counter[str]()
    for first, second in examined_pairs.tolist():
        for name, cell in cells_by_record[first].items():
            if cell != cells_by_record[second].get(name):
                difference_counts[name] += 1

    def distinct_cell_count(name: str) -> int:
        return len({cells.get(name) for cells in cells_by_record.values()})

    names = [name for name, count in difference_counts.items() if 2 * count > len(examined_pairs)]
    example_rows = ", ".join(str(row_numbers[record]) for record in sorted(examined_pairs[0].tolist()))
    return sorted(names, key=distinct_cell_count), example_rows


def _read_unused_cells(origin: Origin, records: Sequence[int]) -> list[tuple[int, int, dict[str, str]]]:
    """Read again the rows of those `records` that come from this `origin`.

    Return for each the record, its row's number in the file, and the text of its unused cells by their column's name.
    The samples' names count as unused. A column to which the user gave a role, even "none", does not.
    """
    sheet = origin.sheet
    names = sheet.table.names
    start, stop = origin.results.start, origin.results.stop
    row_of_record = {record: origin.rows[record - start] for record in records if start <= record < stop}
    unused_columns = [
        index
        for index, name in enumerate(names)
        if name and sheet.used.get(index, "sample") == "sample" and index not in sheet.layout.stated
    ]

    needed_rows = set(row_of_record.values())
    rows_to_read = range(max(needed_rows, default=-1) + 1)
    cells_by_row = {row: cells for row, cells in zip(rows_to_read, sheet.table.rows()) if row in needed_rows}

    entries = []
    for record, row in row_of_record.items():
        cells = cells_by_row[row]
        texts = {names[index]: cell_text(cells[index]) for index in unused_columns if index < len(cells)}
        entries.append((record, int(sheet.contents.numbers[row]), texts))
    return entries
