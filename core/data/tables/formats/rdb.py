"""The RDB files of the US Geological Survey.

An RDB file is text with tabs. Its results name what was measured only by a parameter's code of five digits, in the
column `parm_cd`. Comments at the top of the file describe each code, as in `# 00618 - Nitrate, water, filtered, ...`.
The name and the unit are taken from those comments, and added to the table as two more columns.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

from ..names import cell_text
from ..table import Table
from .batches import Batch

_PARAMETER_COMMENT = re.compile(r"#\s+P?(?P<code>[0-9]{5})\s+- (?P<description>.+)")
_MASSES = {"milligrams": "mg", "micrograms": "ug", "nanograms": "ng"}
_AMOUNTS = {"liter": "l", "kilogram": "kg", "gram": "g"}
_UNIT = re.compile(rf",? (?P<mass>{'|'.join(_MASSES)}) per (?P<amount>{'|'.join(_AMOUNTS)})\b")


def with_parameters(table: Table, lines: Iterable[str]) -> Table:
    """Return the table with the columns `parm_nm` and `unit` added, from the comments that begin the file's `lines`.

    A code that no comment describes gets empty cells. The table is returned as it is if it has no `parm_cd`, if it has
    `parm_nm` already, or if the comments describe no code.
    """
    if "parm_cd" not in table.names or "parm_nm" in table.names:
        return table
    cells_by_code = {}
    for comment in takewhile(lambda line: line.startswith("#"), lines):
        if match := _PARAMETER_COMMENT.match(comment):
            cells_by_code[match["code"]] = _name_and_unit(match["description"].strip())
    if not cells_by_code:
        return table

    width = len(table.names)
    padding = [""] * width
    code_column = table.names.index("parm_cd")

    def batches() -> Iterator[Batch]:
        for batch in table.batches():
            # Each row is brought to the header's width, so that the new cells stand under their names.
            even_rows = ([*row, *padding][:width] for row in batch.rows)
            longer_rows = [[*row, *cells_by_code.get(cell_text(row[code_column]), ("", ""))] for row in even_rows]
            yield replace(batch, rows=longer_rows)

    return replace(table, names=[*table.names, "parm_nm", "unit"], units=[*table.units, "", ""], batches=batches)


def _name_and_unit(description: str) -> tuple[str, str]:
    """Split a parameter's description into its name and its unit. A unit that is not known stays in the name.

    >>> _name_and_unit("Nitrate, water, filtered, milligrams per liter as nitrogen")
    ('Nitrate, water, filtered as nitrogen', 'mg/l')
    """
    match = _UNIT.search(description)
    if not match:
        return description, ""
    unit = f"{_MASSES[match['mass']]}/{_AMOUNTS[match['amount']]}"
    return description.replace(match[0], ""), unit
