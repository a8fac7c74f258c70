"""The USGS's RDB files, whose results have only a parameter's code. The comments above them say what each means."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

from ..names import label
from ..table import Table
from .batches import Batch

_PARAMETER = re.compile(r"#\s+P?([0-9]{5})\s+- (.+)")
_MASSES = {"milligrams": "mg", "micrograms": "ug", "nanograms": "ng"}
_AMOUNTS = {"liter": "l", "kilogram": "kg", "gram": "g"}
_UNIT = re.compile(rf",? ({'|'.join(_MASSES)}) per ({'|'.join(_AMOUNTS)})\b")


def with_parameters(table: Table, lines: Iterable[str]) -> Table:
    """The table with a column of the parameters' names and one of their units, if the file's `lines` list them."""
    if "parm_cd" not in table.names or "parm_nm" in table.names:
        return table
    comments = map(_PARAMETER.match, takewhile(lambda line: line.startswith("#"), lines))
    parameters = {match[1]: _name_and_unit(match[2].strip()) for match in comments if match}
    if not parameters:
        return table
    width, column = len(table.names), table.names.index("parm_cd")

    def batches() -> Iterator[Batch]:
        for batch in table.batches():
            rows = ([*row, *[""] * width][:width] for row in batch.rows)
            yield replace(batch, rows=[[*row, *parameters.get(label(row[column]), ("", ""))] for row in rows])

    return replace(table, names=[*table.names, "parm_nm", "unit"], units=[*table.units, "", ""], batches=batches)


def _name_and_unit(description: str) -> tuple[str, str]:
    """A unit that is not known stays in the name.

    >>> _name_and_unit("Nitrate, water, filtered, milligrams per liter as nitrogen")
    ('Nitrate, water, filtered as nitrogen', 'mg/l')
    """
    unit = _UNIT.search(description)
    return (description.replace(unit[0], ""), f"{_MASSES[unit[1]]}/{_AMOUNTS[unit[2]]}") if unit else (description, "")
