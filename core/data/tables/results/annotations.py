"""Columns that qualify a field without being asked for: a laboratory's flags, and units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..columns import YES_OR_NO, Column, quoted
from ..laboratory import BELOW, side_of, unit_of
from ..numerals import LONGEST, tidy
from ..table import Table

_FLAG_NAMES = re.compile(r"(?i)qual|flag|remark|rmk|detect|censor|prefix|operator|^q[0-9]*$|_q$")
_UNIT_NAMES = re.compile(r"(?i)(^|[_ ])(units?|uom|einheit|unidad(es)?|unité)$")


def _texts(cells: Iterable[object]) -> Counter[str]:
    return Counter(cell.strip()[:LONGEST] for cell in cells if isinstance(cell, str) and cell.strip())


def _are_flags(texts: Counter[str], name: str) -> bool:
    sides = [side_of(tidy(text)) for text in texts]
    if re.search("(?i)detect|censor", name) and len(texts) > 1 and {text.lower() for text in texts} <= YES_OR_NO:
        return True
    return BELOW in sides and (None not in sides or bool(_FLAG_NAMES.search(name)))


def annotating(table: Table, field: int, with_flags: bool) -> list[int]:
    """The columns that may belong to the `field`: of each kind the only one, or those beside it."""
    others = [(index, name) for index, name in enumerate(table.names) if index != field]
    units = [index for index, name in others if _UNIT_NAMES.search(name)]
    flags = [
        index
        for index, name in (others if with_flags else ())
        if _FLAG_NAMES.search(name) or _are_flags(_texts(row[index] for row in table.head if index < len(row)), name)
    ]
    return [index for kind in (units, flags) for index in kind if len(kind) == 1 or -1 <= index - field <= 2]


def annotated(field: Column, others: list[Column], flags_parameter: str, feedback: Feedback) -> Column:
    """The field with the unit that another column gives it. Mixed units are refused, and unused flags warned of."""
    for column in others:
        texts = _texts(cell for cell, value in zip(column.cells, field.cells) if value not in (None, ""))
        units = {unit_of(text): text for text in texts if unit_of(text)} if _UNIT_NAMES.search(column.name) else {}
        if len(units) > 1:
            text = tr("The field '{name}' mixes units: '{first}' and '{second}'. Convert all its values to one unit.")
            first, second, *_ = units.values()
            raise InputError(text.format(name=field.name, first=first, second=second))
        if units:
            field = replace(field, unit=field.unit or next(iter(units.values())))
        elif _are_flags(_texts(column.cells), column.name):
            text = tr(
                "The field '{name}' holds flags such as {texts}, which are not used, so non-detects count as measured. "
                "If they belong to '{values}', give it as {parameter}."
            )
            flags = quoted(_texts(column.cells))
            feedback.warn(text.format(name=column.name, texts=flags, values=field.name, parameter=flags_parameter))
    return field
