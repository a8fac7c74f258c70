"""Reading the fields that an algorithm was given, with an eye on all the other columns.

The values take their companions along. The rows of quality control are left out. Results of several substances,
matrices or dates that would be averaged into one map are refused or warned of, with "Prepare samples" as the cure.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Callable

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..coded import CodedCells, combined, have_several
from ..columns import Column, quoted
from ..names import coordinate_columns, label
from ..table import Table
from .companions import companions
from .flags import flag_texts
from .kinds import Kinds
from .layout import Layout
from .measured import counted
from .roles import bare
from .shared_units import SHARED_UNIT
from .vocabulary import fraction_key, matrix_key, substance_key

Fields = Sequence[tuple[str, str]]
"""Parameters, and the names of the fields that they give."""

_MEASURED = ("FIELD", "TEST_FIELD", "REFERENCE_FIELD", "EXTRA_FIELDS")
_QUALIFIERS = ("QUALIFIER_FIELD", "TEST_QUALIFIER_FIELD")
_DISTINGUISHING: dict[str, Callable[[object], str]] = {
    "substance": substance_key,
    "code": substance_key,
    "matrix": matrix_key,
    "fraction": fraction_key,
}
_SCREENED = (*_DISTINGUISHING, "date", "kind", "reportable", "sample", "location", "top", "depth")


def read_fields(table: Table, fields: Fields, feedback: Feedback, axes: Sequence[int] = ()) -> list[Column]:
    """The columns of the `fields`, and then those numbered in `axes`, which give the rows' places."""
    indices = [table.index(name, parameter, feedback, axes) for parameter, name in fields]
    values = {index: parameter for index, (parameter, _) in zip(indices, fields) if parameter in _MEASURED}
    if not values:
        return table.columns([*indices, *axes], feedback)
    if indices[0] in axes[:2]:
        text = tr("{parameter} is '{name}', which is also a coordinate. If an element is meant, give its whole name.")
        feedback.warn(text.format(parameter=fields[0][0], name=table.names[indices[0]]))
    # A field that is given for another purpose, such as the errors, is neither a value nor anybody's companion.
    others = [index for index, (parameter, _) in zip(indices, fields) if parameter not in (*_MEASURED, *_QUALIFIERS)]
    units_of_others = {index: unit for index in others if (unit := _named_unit(table, index)) is not None}
    layout = Layout.of(
        table, {*axes, *others, *units_of_others.values(), *(coordinate_columns(table.names) or ())} - set(values)
    )
    belonging = companions(layout, values)
    screened = {role: [index for index in layout.all(role) if index not in values] for role in _SCREENED}
    wanted = [*indices, *axes, *units_of_others.values(), *(index for group in screened.values() for index in group)]
    for value in values:
        wanted += [index for group in belonging.owned[value].values() for index in group]
        wanted += belonging.doubtful.get(value, [])
    wanted = list(dict.fromkeys(wanted))
    columns = dict(zip(wanted, table.columns(wanted, feedback)))

    for index, unit in units_of_others.items():
        columns[index] = replace(columns[index], companions={"unit": [columns[unit]]})
    by_role = {role: [columns[index] for index in group] for role, group in screened.items() if group}
    no_samples = _no_samples(by_role, len(columns[indices[0]].cells), table.title, feedback)
    heights = [index for index, (parameter, _) in zip(indices, fields) if parameter in ("Z_FIELD", "DEPTH_FIELD")]
    places = [*(columns[index] for index in (*axes, *heights)), *by_role.get("top", ()), *by_role.get("depth", ())]
    qualified = any(parameter in _QUALIFIERS for parameter, _ in fields)
    for value, parameter in values.items():
        owned = {role: [columns[index] for index in group] for role, group in belonging.owned[value].items()}
        column = columns[value] = replace(columns[value], companions=owned).blanked(no_samples)
        note_companions(column, feedback)
        if not qualified:
            _warn_of_doubtful(
                column, [columns[index] for index in belonging.doubtful.get(value, ())], parameter, feedback
            )
        _check_mixture(column, layout.roles.get(value) == "value", by_role, places if axes else [], feedback)
    return [columns[index] for index in (*indices, *axes)]


def _named_unit(table: Table, index: int) -> int | None:
    """The column that is named as the unit of this one."""
    wanted = [bare(table.names[index]) + ending for ending in ("unit", "units", "uom")]
    return next((other for other, name in enumerate(table.names) if bare(name) in wanted), None)


def _no_samples(columns: Mapping[str, Sequence[Column]], count: int, title: str, feedback: Feedback) -> np.ndarray:
    """The rows that are no samples of the ground. If all rows are of quality control, they are what is wanted."""
    kinds = Kinds(columns, count)
    controls = kinds.controls.each(bool, bool)
    if controls.all():
        controls[:] = False
    if controls.any():
        text = tr("{name}: {count} rows are of quality control, not samples, and are left out: {texts}.")
        feedback.warn(text.format(name=title, count=controls.sum(), texts=quoted(counted(kinds.controls, controls))))
    if kinds.unreportable.any():
        text = tr("{name}: {count} rows are marked as not to be reported, and are left out.")
        feedback.warn(text.format(name=title, count=kinds.unreportable.sum()))
    return controls | kinds.unreportable


def note_companions(column: Column, feedback: Feedback) -> None:
    names = [
        f"'{companion.name}'" for role, group in column.companions.items() if role != SHARED_UNIT for companion in group
    ]
    if names:
        text = tr("'{name}' is read with the flags, units or limits in {names}.")
        feedback.note(text.format(name=column.name, names=", ".join(names)))


def _warn_of_doubtful(column: Column, doubtful: Sequence[Column], parameter: str, feedback: Feedback) -> None:
    for flags in doubtful:
        text = tr(
            "The field '{name}' holds flags such as {texts}, which are not used, so non-detects count as measured. "
            "If they belong to '{values}', {cure}"
        )
        cure = tr("give it as {parameter}.").format(parameter=_QUALIFIERS[parameter == "TEST_FIELD"])
        if parameter == "EXTRA_FIELDS":
            cure = tr("rename it to '{name}_flag'.").format(name=column.name)
        texts = quoted(flag_texts(flags.cells))
        feedback.warn(text.format(name=flags.name, texts=texts, values=column.name, cure=cure))


def _check_mixture(
    column: Column,
    is_result: bool,
    others: Mapping[str, Sequence[Column]],
    places: Sequence[Column],
    feedback: Feedback,
) -> None:
    """`is_result` says that the column's name is that of any result, and not of one substance."""
    varied = {
        (role, other): keys
        for role, key in {**_DISTINGUISHING, "date": label}.items()
        for other in others.get(role, ())[: None if role == "fraction" else 1]
        if len((keys := other.coded().mapped(key)).distinct) > 1
    }
    if not varied:
        return
    cells = column.coded()
    rows = np.any([part.coded().each(label, bool) for part in (column, *column.companions.get("flag", ()))], axis=0)
    if places:
        rows &= places[0].coded().each(lambda cell: label(cell) not in ("", "nan"), bool)
    spots = combined([place.coded().mapped(label) for place in places])[rows] if places else np.arange(rows.sum())
    differing = have_several(spots, cells.codes[rows])
    for (role, other), keys in varied.items():
        stated = rows & (keys.each(bool, bool) | (role == "fraction"))
        if len(np.unique(keys.codes[stated])) < 2:
            continue
        mixed = np.count_nonzero(differing & have_several(spots, keys.codes[rows]))
        words = {"name": column.name, "other": other.name, "texts": quoted(_texts(other.coded(), stated))}
        if role == "date":
            if mixed:
                text = tr(
                    "'{name}' has values of several dates in '{other}' at {count} places, and the map shows their "
                    "mean. To map one period, the latest or the highest, first run Prepare samples (samples)."
                )
                feedback.warn(text.format(count=mixed, **words))
        elif mixed or (is_result and role in ("substance", "code")):
            text = tr(
                "'{name}' mixes results that differ in '{other}': {texts}. Run Prepare samples (samples) on the table "
                "first, and choose there with SUBSTANCES and MATRIX; or filter the layer."
            )
            raise InputError(text.format(**words))
        elif is_result or role == "matrix":
            text = tr(
                "'{name}' has results that differ in '{other}', and all go into one map: {texts}. If they are not "
                "comparable, filter the layer, or run Prepare samples (samples) first."
            )
            feedback.warn(text.format(**words))


def _texts(cells: CodedCells, rows: np.ndarray) -> Counter[str]:
    return counted(cells.mapped(label), rows)
