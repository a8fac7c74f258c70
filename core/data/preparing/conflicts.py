"""Results that are merged although nothing says that they repeat one another.

That is what a column of substances, depths or matrices looks like when its name is not known. So the columns without a
role are searched for what tells such results apart.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..tables.columns import quoted
from ..tables.names import label
from .fates import Origin

_EXAMINED = 50  # pairs
_FAR_APART = 2.0  # times; duplicates of soil seldom differ more, even at a relative error of 30%
_FEW_WORDS = 6
_COMMON = 0.1  # of the values; more pairs far apart than that are no accident


def check_conflicts(
    pairs: np.ndarray, values: np.ndarray, count: int, origins: Sequence[Origin], feedback: Feedback
) -> None:
    """`pairs` `(n, 2)` are records at one point on one day, not marked as duplicates, with their `values` `(n, 2)`.

    `count` is the number of values that are left once all are merged.
    """
    differing = values[:, 0] != values[:, 1]
    if not differing.any():
        return
    sizes = np.sort(np.abs(values), axis=1)
    far = sizes[:, 1] > _FAR_APART * sizes[:, 0]
    columns, rows = _telling_columns(pairs[far] if far.any() else pairs[differing], origins)
    words = {"count": differing.sum(), "rows": rows, "names": quoted(columns), "first": next(iter(columns), "")}
    # Repeats seldom lie far apart. Where most do, and a column of a few words tells them apart, they are none.
    common = far.sum() > _COMMON * count and 4 * far.sum() > differing.sum()
    if columns and (common or (2 * far.sum() > differing.sum() and _is_category(words["first"], origins))):
        text = tr(
            "{count} results share their place, depth, date and substance with another, but differ widely from it, as "
            "in rows {rows}. They also differ in {names}. Say what that is in COLUMNS: {first}=substance, matrix, "
            "depth, date or kind; or {first}=none if they are repeats."
        )
        raise InputError(text.format(**words))
    text = tr(
        "{count} results share their place, depth, date and substance with another of a different value, as in rows "
        "{rows}. Nothing marks them as duplicates, but they are merged as REPEATS says."
    )
    cure = tr("They differ in {names}; if that matters, give its role in COLUMNS.")
    feedback.warn(" ".join([text, cure] if columns else [text]).format(**words))


def _is_category(name: object, origins: Sequence[Origin]) -> bool:
    """Whether the column of this name holds a few words, as one of kinds or matrices does."""
    for sheet in (origin.sheet for origin in origins):
        if name in sheet.table.names:
            index = sheet.table.names.index(str(name))
            return len(set(sheet.layout.cells(index))) <= _FEW_WORDS and not sheet.layout.holds_numbers(index)
    return False


def _telling_columns(pairs: np.ndarray, origins: Sequence[Origin]) -> tuple[Counter[str], str]:
    """The columns that are not used and differ in most of the first pairs, those of few words first; and two rows."""
    pairs = pairs[np.argsort(pairs.max(axis=1), kind="stable")[:_EXAMINED]]
    cells: dict[int, dict[str, str]] = {}
    numbers: dict[int, int] = {}
    for origin in origins:
        sheet, start = origin.sheet, origin.results.start
        rows = {
            record: origin.rows[record - start]
            for record in pairs.ravel().tolist()
            if start <= record < origin.results.stop
        }
        free = [
            index
            for index, name in enumerate(sheet.table.names)
            if sheet.used.get(index, "sample") == "sample" and index not in sheet.layout.stated and name
        ]
        wanted, last = set(rows.values()), max(rows.values(), default=-1)
        read = {at: row for at, row in zip(range(last + 1), sheet.table.rows()) if at in wanted}
        for record, at in rows.items():
            cells[record] = {
                sheet.table.names[index]: label(read[at][index]) for index in free if index < len(read[at])
            }
            numbers[record] = int(sheet.contents.numbers[at])
    differences = Counter(
        name
        for first, second in pairs.tolist()
        for name, cell in cells[first].items()
        if cell != cells[second].get(name)
    )
    telling = [name for name, count in differences.items() if 2 * count > len(pairs)]
    telling.sort(key=lambda name: len({row.get(name) for row in cells.values()}))
    return Counter(telling), ", ".join(str(numbers[record]) for record in sorted(pairs[0].tolist()))
