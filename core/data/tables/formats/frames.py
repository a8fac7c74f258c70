"""Telling a report with a column for each sample from other tables, and finding where its parts begin."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..names import axis_of, coordinate_columns, label
from ..results.roles import bare, named_roles, role_by_name
from ..results.vocabulary import is_common_substance
from ..table import NumberedRow
from ..units import unit_of
from .excuses import is_value

_LOWEST_HEADING = 40  # rows from the top; a judgement, which leaves room for a letterhead
_LEFT_COLUMNS = 8  # among which the substances and the rows' labels are looked for; a judgement
OF_SAMPLES = ("location", "sample", "parent", "top", "bottom", "depth", "ground", "date", "matrix", "kind")
_OF_RESULTS = ("flag", "limit", "detection limit")
OF_SUBSTANCES = ("substance", "code", "unit", "fraction", *_OF_RESULTS)
_SUBSTANCES = re.compile(r"(?i)\b(analytes?|param[eè]t(er|re)s?|determinands?|compounds?|constituents?)\b")
_SAMPLES = re.compile(r"(client|customer|your)?(sample)?(reference|ref|identity|identification|description)")
_METHODS = re.compile(r"(?i)met[h]?od|verfahren|norm|accred|akkred|sop\b")


@dataclass(frozen=True)
class Frame:
    """The place of the `heading` among the rows, and the columns of the `substances` and of the `first` sample."""

    heading: int
    substances: int
    first: int


def role_of(text: str) -> str | None:
    """The role that a row's label or a column's heading names."""
    text = text.rstrip(": ")
    if not text[:1].isalpha():
        return None
    hinted = next((role for role, _, _ in named_roles(text) if role in ("substance", "limit", "matrix")), None)
    if role := role_by_name(text) or hinted:
        return role
    return "substance" if _SUBSTANCES.search(text) else "sample" if _SAMPLES.fullmatch(bare(text)) else None


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_known_substance(text: str) -> bool:
    """Not so "SB 1", which is a soil boring and no antimony."""
    return len(text) > 1 and is_common_substance(text) and not has_digit(text)


def are_units(cells: Sequence[object]) -> bool:
    texts = [text for text in map(label, cells) if text]
    return 2 * sum("/" in unit_of(text) or text == "%" for text in texts) > len(texts)


def find_frame(rows: Sequence[NumberedRow]) -> Frame | None:
    """A heading that names the substances' column is preferred to one that only names the samples."""
    top = [list(map(label, row.cells)) for row in rows[:_LOWEST_HEADING]]
    for roles in (("substance", "unit"), ("sample", "location")):
        for at, heading in enumerate(top):
            column = next((index for index, text in enumerate(heading[:_LEFT_COLUMNS]) if role_of(text) in roles), None)
            if column is None:
                continue
            if role_of(heading[column]) == "unit":  # the substances' column has no heading, or one that is not known
                column = 0
            first = _first_sample(top[:at], heading, column)
            if first is not None and _lists_substances(rows[at + 1 :], column, first):
                return Frame(at, column, first)
    return None


def _first_sample(above: Sequence[list[str]], heading: list[str], substances: int) -> int | None:
    """The first column that a labelled row `above` names as a sample, or else that the `heading` itself does."""
    roles = [role_of(text) for index, text in enumerate(heading) if index != substances]
    if roles.count("value") == 1 or set(roles) & set(OF_SAMPLES) or coordinate_columns(heading):
        return None
    free = [
        index
        for index, text in enumerate(heading)
        if index > substances and role_of(text) not in OF_SUBSTANCES and not _METHODS.search(text)
    ]
    firsts = []
    for texts in above:
        labelled = [
            index for index, text in enumerate(texts[:_LEFT_COLUMNS]) if role_of(text) in ("sample", "location")
        ]
        named = [index for index in free if labelled and index > labelled[0] and texts[index]]
        if len(named) > 1 and not any(role_of(texts[index]) in OF_SAMPLES for index in named[:1]):
            firsts.append(named[0])
    if firsts:
        return min(firsts)
    named = [index for index in free if heading[index]]
    numbered = [index for index in named if has_digit(heading[index])]
    if len(numbered) < 2 or 2 * len(numbered) <= len(named) or any(_is_known_substance(heading[at]) for at in named):
        return None
    return named[0]


def _lists_substances(body: Sequence[NumberedRow], column: int, first: int) -> bool:
    """Whether the rows with numbers are mostly of different substances, as their names or their units show."""
    rows = [row.cells for row in body if any(map(is_value, row.cells[first:]))]
    rows = [cells for cells in rows if role_of(label(cells[column])) not in OF_SAMPLES]
    names = [label(cells[column]) for cells in rows if not axis_of(label(cells[column]))]
    known = sum(map(_is_known_substance, names))
    has_units = any(are_units([cells[index] for cells in rows]) for index in range(column + 1, first))
    are_words = 2 * sum(not has_digit(name) for name in names) > len(names)
    return (
        bool(names)
        and 4 * len(set(names)) > len(names)
        and (2 * known >= len(names) or (has_units and (known > 0 or are_words)))
    )
