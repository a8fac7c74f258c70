"""Telling a transposed report from other tables, and finding where its parts begin.

A transposed report has a row for each substance and a column for each sample:

    Sample ID          TP1    TP2        <- labelled rows, which describe the samples
    Depth              0.5    1.0
    Analyte    Unit                      <- the heading row
    Lead       mg/kg   120    85
    Zinc       mg/kg   340    <10

Its *frame* is the heading row, the column of the substances and the column of the first sample. Each row near the top
is tried as the heading, and is accepted if samples are named beside or above it, and substances listed below it. A
*role* is what a column or a labelled row holds, as its name shows: "sample", "depth", "unit", "value" and so on.
`is_value` accepts a cell that is a number, a limit such as <10, or ND.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ..names import axis_of, cell_text, coordinate_columns, letters_and_digits
from ..results.roles import named_roles, role_by_name
from ..results.vocabulary import is_common_substance
from ..table import NumberedRow
from ..units import unit_of
from .batches import column_of
from .excuses import is_value

# The roles that name a sample, all those that describe one, and those that describe a substance or its results.
NAMING_ROLES = ("sample", "location")
SAMPLE_ROLES = (*NAMING_ROLES, "parent", "top", "bottom", "depth", "ground", "date", "matrix", "kind")
SUBSTANCE_ROLES = ("substance", "code", "unit", "fraction", "flag", "limit", "detection limit")

_LOWEST_HEADING = 40  # rows from the top; a judgement, which leaves room for a letterhead
_LEFT_COLUMNS = 8  # among which the substances and the rows' labels are looked for; a judgement
_ROWS_PER_SUBSTANCE = 4  # on average, a report has fewer rows than this for each substance; a judgement
_SUBSTANCES_LABEL = re.compile(r"(?i)\b(analytes?|param[eè]t(er|re)s?|determinands?|compounds?|constituents?)\b")
_SAMPLES_LABEL = re.compile(r"(client|customer|your)?(sample)?(reference|ref|identity|identification|description)")
_METHODS_LABEL = re.compile(r"(?i)met[h]?od|verfahren|norm|accred|akkred|sop\b")


@dataclass(frozen=True)
class Frame:
    """Where the parts of a transposed report begin. All are indices from 0.

    `heading_row` is the heading's index among the rows that are not empty. `substance_column` holds the names of the
    substances, and `first_sample_column` the results of the first sample.
    """

    heading_row: int
    substance_column: int
    first_sample_column: int


def find_frame(rows: Sequence[NumberedRow]) -> Frame | None:
    """Return the frame of a transposed report, or `None` if the table is of another shape.

    `rows` are the table's first rows that are not empty, all of one length. A heading that names the column of the
    substances or of their units is preferred to one that only names the samples.
    """
    top_labels = [list(map(cell_text, row.cells)) for row in rows[:_LOWEST_HEADING]]
    for roles in (("substance", "unit"), NAMING_ROLES):
        for heading_row, heading in enumerate(top_labels):
            substance_column = _left_column_with_role(heading, roles)
            if substance_column is None:
                continue
            if role_of(heading[substance_column]) == "unit":
                substance_column = 0  # the substances have no heading, or one that is not known
            sample_column = _first_sample_column(top_labels[:heading_row], heading, substance_column)
            if sample_column is None:
                continue
            if _lists_substances(rows[heading_row + 1 :], substance_column, sample_column):
                return Frame(heading_row, substance_column, sample_column)
    return None


def role_of(text: str) -> str | None:
    """Return the role that a row's label or a column's heading names, or `None`.

    This accepts more than `role_by_name`, which serves ordinary tables: also names of substances, limits and matrices
    that are too common to be believed there, such as "Element", and labels such as "Analytical parameter" or "Your
    reference".
    """
    text = text.rstrip(": ")
    if not text[:1].isalpha():
        return None
    if sure_role := role_by_name(text):
        return sure_role
    for possible_role, _, _ in named_roles(text):
        if possible_role in ("substance", "limit", "matrix"):
            return possible_role
    if _SUBSTANCES_LABEL.search(text):
        return "substance"
    return "sample" if _SAMPLES_LABEL.fullmatch(letters_and_digits(text)) else None


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def are_units(cells: Sequence[object]) -> bool:
    """Tell whether most of the filled `cells` are units of concentration, such as mg/kg or %."""
    texts = [text for text in map(cell_text, cells) if text]
    unit_count = sum("/" in unit_of(text) or text == "%" for text in texts)
    return 2 * unit_count > len(texts)


def _is_known_substance(text: str) -> bool:
    """Tell whether text names a common substance beyond doubt. "SB 1" is a soil boring, and not antimony."""
    return len(text) > 1 and is_common_substance(text) and not has_digit(text)


def _left_column_with_role(labels: Sequence[str], roles: Collection[str]) -> int | None:
    """Return the index of the first of a row's leftmost `labels` that names one of the `roles`, or `None`."""
    return next((index for index, text in enumerate(labels[:_LEFT_COLUMNS]) if role_of(text) in roles), None)


def _first_sample_column(rows_above: Sequence[list[str]], heading: list[str], substance_column: int) -> int | None:
    """Return the first column that is named as a sample, by one of the `rows_above` or else by the `heading` itself.

    Returns `None` if fewer than two samples are named, or if the heading is that of an ordinary table: one with a
    single column of results, with coordinates, or with columns that describe samples.
    """
    roles = [role_of(text) for index, text in enumerate(heading) if index != substance_column]
    if roles.count("value") == 1 or set(roles) & set(SAMPLE_ROLES) or coordinate_columns(heading):
        return None
    candidates = [
        index
        for index, text in enumerate(heading)
        if index > substance_column and role_of(text) not in SUBSTANCE_ROLES and not _METHODS_LABEL.search(text)
    ]

    # A row above may have a label such as "Sample ID", and then the names. If a further label follows, it is no name.
    first_columns = []
    for labels in rows_above:
        label_column = _left_column_with_role(labels, NAMING_ROLES)
        if label_column is None:
            continue
        named_columns = [index for index in candidates if index > label_column and labels[index]]
        if len(named_columns) > 1 and role_of(labels[named_columns[0]]) not in SAMPLE_ROLES:
            first_columns.append(named_columns[0])
    if first_columns:
        return min(first_columns)

    # In the heading itself, the samples are known by the digits in most of their names.
    named_columns = [index for index in candidates if heading[index]]
    names = [heading[index] for index in named_columns]
    numbered_count = sum(map(has_digit, names))
    if numbered_count < 2 or 2 * numbered_count <= len(names) or any(map(_is_known_substance, names)):
        return None
    return named_columns[0]


def _lists_substances(body: Sequence[NumberedRow], substance_column: int, first_sample_column: int) -> bool:
    """Tell whether the rows of results in the `body` below a heading are those of different substances.

    The names in `substance_column` must not repeat much, and half of them must be common substances. Beside a column of
    units it is enough that one is, or that most names have no digit.
    """
    rows = [row.cells for row in body if any(map(is_value, row.cells[first_sample_column:]))]
    rows = [cells for cells in rows if role_of(cell_text(cells[substance_column])) not in SAMPLE_ROLES]
    labels = [cell_text(cells[substance_column]) for cells in rows]
    names = [text for text in labels if not axis_of(text)]  # a row of eastings is no substance
    if _ROWS_PER_SUBSTANCE * len(set(names)) <= len(names):  # which also holds if there is none
        return False

    known_count = sum(map(_is_known_substance, names))
    if 2 * known_count >= len(names):
        return True
    columns_between = range(substance_column + 1, first_sample_column)
    has_units = any(are_units(column_of(rows, index)) for index in columns_between)
    are_words = 2 * sum(not has_digit(name) for name in names) > len(names)
    return has_units and (known_count > 0 or are_words)
