"""What the rows of a table of intervals report: their grades, and their rock types.

Beside its grades, a table of assays has sample numbers, lengths and codes, which must not be averaged, and rows of
blanks and standards, which are no rock. Both are sorted out here. A column of grades may have *companions*, which are
other columns with its flags, units or detection limits.

A non-detect has no single value that could be averaged. So each grade is kept as the least and the most that it can be,
and compositing averages both. A *sheet* is a table that has been read, with the *role* of its columns found, such as
"from" or "rock". Its *layout* has the further roles that laboratories' columns have, judged by the first rows.

A sheet's `checker` takes faulty rows, as indices or booleans, and does nothing if there are none. Otherwise `note` and
`warn` tell of them, and `refuse` raises `InputError`. A column of cells is `CodedCells`: its `distinct` cells, and
`codes` that pick one for each row. `per_row(f, dtype)` is an array of `f(cell)`.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.language import tr
from ...samples import class_label
from ...suitability.suspects import warn_of_suspects
from ...tables.coded import CodedCells
from ...tables.columns import Column, Rules
from ...tables.laboratory import ABOVE, BELOW, read_entry
from ...tables.names import bare_name, cell_text, coordinate_columns
from ...tables.results.companions import companions
from ...tables.results.fields import note_companions
from ...tables.results.flags import are_answers
from ...tables.results.layout import Layout, are_flags
from ...tables.results.measured import read_measured
from ...tables.results.vocabulary import CONTROL, kind_of
from ..choices import HoleChoices
from .sheets import Sheet

# The names of columns of numbers that measure nothing in the rock, as `bare_name` gives them: lower case, no marks.
_NO_GRADES = re.compile(
    r"(sample|samp|core|interval|int)?(length|len|width|thickness|interval)(m|ft)?|mid(point|depth|[xyz])?|z"
    r"|(sample|samp|lab|batch|job)(id|no|nr|num|number)?|.*code|zone|domain|rock(type)?|lith(o|ology)?"
)
# What laboratories write for no sample, too little of it, or one that was listed but not received.
_NOT_SAMPLED = re.compile(r"(?i)n[./]?[sar]\.?|nss|i[./]?s\.?|ins|lnr|snr|-+")
_MINERS_CONTROL = re.compile(r"(standard|std|crm|blk)[0-9]*")  # CRM is a certified reference material

_FEW_CODES = 3  # different negative values; a judgement of how many are codes, while a signed variable has more
_CELLS_TO_JUDGE = 500  # different cells, which show whether a column holds numbers; a judgement


@dataclass(frozen=True, eq=False)
class Grades:
    """The values of the field of this `name`, in its `unit`. Each array has an entry for each row, assay or composite.

    `low` and `high` are the least and the most that a value can be. They are equal for a plain number, and both NaN
    where nothing was measured. A value over range has an infinite `high`. `undetected` marks the non-detects.
    """

    name: str
    unit: str
    low: np.ndarray
    high: np.ndarray
    undetected: np.ndarray

    def of_rows(self, rows: np.ndarray) -> Grades:
        """Return the grades at the indices `rows`, in that order."""
        return replace(self, low=self.low[rows], high=self.high[rows], undetected=self.undetected[rows])


def read_grades(sheet: Sheet, choices: HoleChoices) -> tuple[list[Grades], list[int]]:
    """Read the columns that FIELDS names, or else all columns of measurements.

    Returns each field's grades in all rows of the `sheet`, and the indices of the columns that were read for them,
    including their companions. Blanks and standards count as not measured.
    """
    table, feedback = sheet.table, sheet.feedback
    asked_columns = list(dict.fromkeys(table.index(name, "FIELDS", feedback) for name in choices.fields))
    other_columns = {*sheet.roles.values(), *sheet.ignored_columns, *(coordinate_columns(table.names) or ())}
    other_columns |= {index for index, name in enumerate(table.names) if _NO_GRADES.fullmatch(bare_name(name))}
    layout = Layout.of(table, other_columns - set(asked_columns))
    free_columns = [index for index in range(len(table.names)) if index not in other_columns]
    overlooked_columns = [index for index in free_columns if _is_overlooked(sheet, layout, index)]
    # In the result, `owned` maps every column of values to its companions by role, and `doubtful` to the columns of
    # flags that may or may not be its own.
    all_companions = companions(layout, [*asked_columns, *overlooked_columns])
    is_control = _find_controls(sheet, layout)
    grade_columns = asked_columns or [index for index in all_companions.owned if _has_numbers(sheet.columns[index])]

    fields = []
    used_columns = []
    for index in grade_columns:
        used_columns.append(index)
        companions_by_role = {}
        for role, indices in all_companions.owned.get(index, {}).items():
            companions_by_role[role] = [sheet.columns[companion] for companion in indices]
            used_columns += indices
        column = replace(sheet.columns[index], companions=companions_by_role).blanked(is_control)
        note_companions(column, feedback)
        fields.append(_read_field(sheet, column, choices.rules))
        for flag_column in all_companions.doubtful.get(index, ()):
            text = tr(
                "'{flags}' may mark non-detects, but is not used, so they would count as measured. If it is of "
                "'{name}', call it '{name}_flag'."
            )
            feedback.warn(text.format(flags=table.names[flag_column], name=table.names[index]))
    return fields, used_columns


def _is_overlooked(sheet: Sheet, layout: Layout, index: int) -> bool:
    """Tell whether the column at `index` holds grades, though its name or its first rows make the `layout` deny it.

    Nd is neodymium, and no flag of non-detects. The first rows may lie in barren cover, and say only "not sampled".
    """
    role = layout.roles.get(index)
    first_cells = layout.cells(index)
    column = sheet.columns[index]
    if role == "undetected":
        return _has_numbers(column) and not are_answers(first_cells) and not are_flags(first_cells)
    starts_with_text = role is None and bool(first_cells) and not layout.holds_numbers(index)
    return starts_with_text and _has_numbers(column)


def _find_controls(sheet: Sheet, layout: Layout) -> np.ndarray:
    """Mark the rows of blanks and standards, by any column of the kind of sample, and warn of them.

    Such rows may carry the depths at which they were put among the samples, and would then be composited as rock.
    """
    is_control = np.zeros(len(sheet), dtype=bool)
    for index in layout.all("kind"):
        kinds = sheet.columns[index].coded().mapped(cell_text)
        is_commonest_kind = kinds.codes == kinds.counts().argmax()  # "standard" may be what most samples are
        is_control |= kinds.per_row(_names_control, bool) & ~is_commonest_kind
    text = tr(
        "The row is a blank, a standard or the like, and its values are left out. If it is a sample of the rock, "
        "correct its type."
    )
    sheet.checker.warn(is_control, text)
    return is_control


def _names_control(kind: str) -> bool:
    """Tell whether a `kind` of sample is a blank, a standard or another check of the laboratory.

    The abbreviations of environmental laboratories do not count, since RB and SC are ways to drill and to sample.
    """
    return kind_of(kind, abbreviated=False) == CONTROL or bool(_MINERS_CONTROL.fullmatch(bare_name(kind)))


def _has_numbers(column: Column) -> bool:
    """Tell whether at least half of a column's different cells are values, apart from empty ones and "not sampled"."""
    distinct_cells = column.coded().distinct[:_CELLS_TO_JUDGE]
    cells = [cell for cell in distinct_cells if cell_text(cell) and not _NOT_SAMPLED.fullmatch(cell_text(cell))]
    # `read_entry` reads a number or a limit such as <5, and gives `None` for other text.
    value_count = sum(isinstance(cell, (int, float)) or read_entry(str(cell)) is not None for cell in cells)
    return value_count > 0 and 2 * value_count >= len(cells)


def _read_field(sheet: Sheet, column: Column, rules: Rules) -> Grades:
    """Read one `column` of the `sheet` by the user's `rules`, and return the least and the most of each row's grade.

    A non-detect lies between zero and its limit, unless a lower bound is stated for it. If its limit is not positive,
    the column's lowest value takes the place of zero.
    """
    measured = read_measured(column, rules, sheet.feedback)
    values, sides = measured.values, measured.sides
    _report_doubtful_values(sheet, column, values, sides)

    lowest_value = np.min(values, initial=0.0, where=np.isfinite(values))
    floors = np.where(values > 0, 0.0, lowest_value)
    # A span says how far beyond its limit a value can lie, and is NaN where that is not stated.
    spans = np.full(len(values), np.nan) if measured.spans is None else measured.spans
    undetected = (sides == BELOW) & np.isnan(spans)
    return Grades(
        name=column.name,
        unit=measured.unit,
        low=np.where(undetected, floors, values - np.nan_to_num(spans)),
        high=np.where(sides == ABOVE, np.inf, values),
        undetected=undetected,
    )


def _report_doubtful_values(sheet: Sheet, column: Column, values: np.ndarray, sides: np.ndarray) -> None:
    """Tell the user of cells of the `column` that gave no value, and of `values` that may be codes for something else.

    This cannot wait, since nothing can tell codes from values once they are averaged. `sides` is `BELOW` or `ABOVE`
    where a value is a limit, and otherwise 0.
    """
    if np.isnan(values).all():
        sheet.feedback.warn(tr("'{name}' has no value at all, and stays empty. Check FIELDS.").format(name=column.name))
    rows_without_value = np.flatnonzero(np.isnan(values))
    has_text = column.coded().take(rows_without_value).per_row(lambda cell: bool(class_label(cell)), bool)
    text = tr("'{name}' has no usable value, which is a gap and not zero.")
    sheet.checker.note(rows_without_value[has_text], text.format(name=column.name))

    warn_of_suspects(values, column.name, sheet.feedback, sides)
    # A variable that can truly be negative has many different negative values, beside the others.
    distinct_negatives = len(np.unique(values[values < 0]))
    if distinct_negatives <= max(_FEW_CODES, np.count_nonzero(values >= 0) / 2):
        text = tr(
            "'{name}' is negative, and is averaged as it stands. If that is a code or a detection limit, give "
            "MISSING_CODES or NEGATIVE_LIMITS."
        )
        sheet.checker.warn(values < 0, text.format(name=column.name))


def assign_rock_column(sheet: Sheet, rock_field: str | None, is_required: bool) -> None:
    """Give the role "rock" in the `sheet` to the column that `rock_field` names, if it names one.

    Otherwise a column with a usual name keeps the role. If there is none and one `is_required`, the only column without
    a role gets it, and `InputError` is raised if there is not exactly one.
    """
    if rock_field:
        sheet.roles["rock"] = sheet.table.index(rock_field, "ROCK_FIELD", sheet.feedback)
    elif is_required and "rock" not in sheet.roles:
        free_columns = set(range(len(sheet.columns))) - {*sheet.roles.values(), *sheet.ignored_columns}
        if len(free_columns) != 1:
            text = tr("It is not clear which column of {name} has the rock types. Give ROCK_FIELD, from: {names}.")
            raise InputError(text.format(name=sheet.table.title, names=sheet.table.listed))
        sheet.roles["rock"] = free_columns.pop()


def read_rock_types(sheet: Sheet) -> CodedCells:
    """Return each row's rock type, or empty text where the cell is empty or has a code for no value.

    Names that differ only in letter case stay different types, and the user is warned of the rarer spellings.
    """
    column = sheet.column("rock")
    missing_codes = {class_label(code).casefold() for code in sheet.missing_codes}
    names = column.coded().mapped(class_label)
    names = names.mapped(lambda name: "" if name.casefold() in missing_codes else name)

    commonest_spellings: dict[str, str] = {}
    for code in np.argsort(-names.counts(), kind="stable").tolist():
        spelling = names.distinct[code]
        commonest_spellings.setdefault(spelling.casefold(), spelling)
    is_rarer_spelling = names.per_row(lambda name: commonest_spellings[name.casefold()] != name, bool)
    text = tr("The rock type differs from a commoner one only in case, and counts as another. If it is not, mend it.")
    sheet.checker.warn(is_rarer_spelling, text)

    text = tr("The rock types are those of '{column}' in {name}, and composites stop where they change.")
    sheet.feedback.note(text.format(column=column.name, name=sheet.table.title))
    return names
