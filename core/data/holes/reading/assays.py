"""What the rows of a table of intervals report: their grades, and their rock types."""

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
from ...tables.names import bare, coordinate_columns, label
from ...tables.results.companions import companions
from ...tables.results.fields import note_companions
from ...tables.results.flags import are_answers
from ...tables.results.layout import Layout, are_flags
from ...tables.results.measured import read_measured
from ...tables.results.vocabulary import CONTROL, kind_of
from ..choices import HoleChoices
from .sheets import Sheet

# The `bare` names of columns of numbers that measure nothing in the rock.
_NO_GRADES = re.compile(
    r"(sample|samp|core|interval|int)?(length|len|width|thickness|interval)(m|ft)?|mid(point|depth|[xyz])?|z"
    r"|(sample|samp|lab|batch|job)(id|no|nr|num|number)?|.*code|zone|domain|rock(type)?|lith(o|ology)?"
)
# What laboratories write for no sample, too little of it, or one that was listed but not received.
_NOT_SAMPLED = re.compile(r"(?i)n[./]?[sar]\.?|nss|i[./]?s\.?|ins|lnr|snr|-+")

_FEW_CODES = 3  # different negative values; a signed variable has more


@dataclass(frozen=True, eq=False)
class Grades:
    """One field's values, each as the least and the most that it can be. Both are NaN where it was not measured.

    They are equal for a plain number. A value over range has an infinite `high`. `undetected` marks non-detects.
    """

    name: str
    unit: str
    low: np.ndarray
    high: np.ndarray
    undetected: np.ndarray

    def taken(self, rows: np.ndarray) -> Grades:
        return replace(self, low=self.low[rows], high=self.high[rows], undetected=self.undetected[rows])


def read_grades(sheet: Sheet, choices: HoleChoices) -> tuple[list[Grades], list[int]]:
    """The FIELDS, or else all columns of measurements; and the indices of the columns that were read for them."""
    table, feedback = sheet.table, sheet.check.feedback
    asked = list(dict.fromkeys(table.index(name, "FIELDS", feedback) for name in choices.fields))
    taken = {*sheet.roles.values(), *sheet.ignored, *(coordinate_columns(table.names) or ())}
    taken |= {index for index, name in enumerate(table.names) if _NO_GRADES.fullmatch(bare(name))}
    layout = Layout.of(table, taken - set(asked))
    overlooked = [
        index for index in range(len(table.names)) if index not in taken and _is_overlooked(sheet, layout, index)
    ]
    belonging = companions(layout, [*asked, *overlooked])
    controls = _controls(sheet, layout)

    grades, used = [], []
    for index in asked or [index for index in belonging.owned if _has_numbers(sheet.columns[index])]:
        owned = belonging.owned.get(index, {})
        others = {role: [sheet.columns[other] for other in group] for role, group in owned.items()}
        column = replace(sheet.columns[index], companions=others).blanked(controls)
        note_companions(column, feedback)
        grades.append(_grades(sheet, column, choices.rules))
        used += [index, *(other for group in owned.values() for other in group)]
        for flags in belonging.doubtful.get(index, ()):
            text = tr("'{flags}' may mark non-detects, but is not used. If it is of '{name}', call it '{name}_flag'.")
            feedback.warn(text.format(flags=table.names[flags], name=table.names[index]))
    return grades, used


def _is_overlooked(sheet: Sheet, layout: Layout, index: int) -> bool:
    """Whether a column holds grades, though its name or its first rows say otherwise.

    Nd is neodymium, and no flag of non-detects. The first rows may lie in barren cover, and say only "not sampled".
    """
    role, cells = layout.roles.get(index), layout.cells(index)
    if role == "undetected":
        return _has_numbers(sheet.columns[index]) and not are_answers(cells) and not are_flags(cells)
    return role is None and bool(cells) and not layout.holds_numbers(index) and _has_numbers(sheet.columns[index])


def _controls(sheet: Sheet, layout: Layout) -> np.ndarray:
    """The rows of blanks and standards, which may carry the depths at which they were put among the samples."""
    controls = np.zeros(len(sheet), dtype=bool)
    for index in layout.all("kind"):
        kinds = sheet.columns[index].coded().mapped(label)
        is_usual = kinds.codes == kinds.counts().argmax()  # "standard" may be what most samples are
        controls |= kinds.each(_is_control, bool) & ~is_usual
    sheet.check.warn(controls, tr("The row is a blank, a standard or the like, and its values are left out."))
    return controls


def _is_control(kind: str) -> bool:
    """A laboratory's other abbreviations do not count, since RB and SC are ways to drill and to sample."""
    return kind_of(kind, abbreviated=False) == CONTROL or bool(
        re.fullmatch(r"(standard|std|crm|blk)[0-9]*", bare(kind))
    )


def _has_numbers(column: Column) -> bool:
    """Whether half of the different cells are values. Some hundreds of them tell."""
    cells = [cell for cell in column.coded().distinct[:500] if label(cell) and not _NOT_SAMPLED.fullmatch(label(cell))]
    numbers = sum(isinstance(cell, (int, float)) or read_entry(str(cell)) is not None for cell in cells)
    return numbers > 0 and 2 * numbers >= len(cells)


def _grades(sheet: Sheet, column: Column, rules: Rules) -> Grades:
    check = sheet.check
    measured = read_measured(column, rules, check.feedback)
    values, sides = measured.values, measured.sides
    if np.isnan(values).all():
        check.feedback.warn(tr("'{name}' has no value at all, and stays empty. Check FIELDS.").format(name=column.name))
    unread = np.flatnonzero(np.isnan(values))
    unread = unread[column.coded().taken(unread).each(lambda cell: bool(class_label(cell)), bool)]
    check.note(unread, tr("'{name}' has no usable value, which is a gap and not zero.").format(name=column.name))

    # Once they are averaged, nothing downstream can tell codes from values.
    warn_of_suspects(values, column.name, check.feedback, sides)
    if len(np.unique(values[values < 0])) <= max(_FEW_CODES, np.count_nonzero(values >= 0) / 2):
        text = tr(
            "'{name}' is negative, and is averaged as it stands. If that is a code or a detection limit, give "
            "MISSING_CODES or NEGATIVE_LIMITS."
        )
        check.warn(values < 0, text.format(name=column.name))

    floor = np.where(values > 0, 0.0, np.min(values, initial=0.0, where=np.isfinite(values)))
    spans = np.full(len(values), np.nan) if measured.spans is None else measured.spans
    undetected = (sides == BELOW) & np.isnan(spans)
    low = np.where(undetected, floor, values - np.nan_to_num(spans))
    return Grades(column.name, measured.unit, low, np.where(sides == ABOVE, np.inf, values), undetected)


def find_rock_column(sheet: Sheet, rock_field: str | None, is_required: bool) -> None:
    """Give the role `rock` to ROCK_FIELD. If one `is_required` and none has a usual name, a lone column gets it."""
    if rock_field:
        sheet.roles["rock"] = sheet.table.index(rock_field, "ROCK_FIELD", sheet.check.feedback)
    elif is_required and "rock" not in sheet.roles:
        others = set(range(len(sheet.columns))) - {*sheet.roles.values(), *sheet.ignored}
        if len(others) != 1:
            text = tr("It is not clear which column of {name} has the rock types. Give ROCK_FIELD, from: {names}.")
            raise InputError(text.format(name=sheet.table.title, names=sheet.table.listed))
        sheet.roles["rock"] = others.pop()


def read_rock_types(sheet: Sheet) -> CodedCells:
    """Each row's rock type, or empty text."""
    missing = {class_label(code).casefold() for code in sheet.missing}
    column = sheet.column("rock")
    names = column.coded().mapped(class_label).mapped(lambda name: "" if name.casefold() in missing else name)
    spellings: dict[str, str] = {}
    for code in np.argsort(-names.counts(), kind="stable").tolist():
        spellings.setdefault(names.distinct[code].casefold(), names.distinct[code])
    text = tr("The rock type differs from a commoner one only in case, and counts as another. If it is not, mend it.")
    sheet.check.warn(names.each(lambda name: spellings[name.casefold()] != name, bool), text)
    text = tr("The rock types are those of '{column}' in {name}, and composites stop where they change.")
    sheet.check.feedback.note(text.format(column=column.name, name=sheet.table.title))
    return names
