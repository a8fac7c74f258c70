"""Reading the fields that an algorithm was given, with an eye on all the other columns.

A column of values that is read alone can give a wrong map, since its non-detects may be flagged elsewhere, and its rows
may be blanks or results of other substances. So the values take their *companions* along: the columns of their flags,
units and limits. The rows of quality control are left out. Results of several substances, matrices or dates that would
be averaged into one map are refused or warned of, with "Prepare samples" as the cure.

A column's *role* is what it holds, such as "unit", "date" or "matrix" (soil, water and so on). A "code" is a
substance's, a "fraction" the part that was analysed, and a "kind" tells samples from quality control.

`CodedCells` keep a column as its `distinct` cells and each row's index into those, its `codes`. `per_row(f)` gives an
array of `f(cell)` for each row, and `mapped(f)` such a column again.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Callable

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..coded import CodedCells, combination_numbers, have_several
from ..columns import Column, quote_commonest
from ..names import cell_text, coordinate_columns, letters_and_digits
from ..table import Table
from .companions import companions
from .flags import flag_texts
from .kinds import Kinds
from .layout import Layout
from .measured import count_texts
from .shared_units import SHARED_UNIT
from .vocabulary import fraction_key, matrix_key, substance_key

Fields = Sequence[tuple[str, str]]
"""Pairs of a parameter, such as FIELD, and the name of the field that the user gave for it."""

_VALUE_PARAMETERS = ("FIELD", "TEST_FIELD", "REFERENCE_FIELD", "EXTRA_FIELDS")
_FLAG_PARAMETERS = ("QUALIFIER_FIELD", "TEST_QUALIFIER_FIELD")
_HEIGHT_PARAMETERS = ("Z_FIELD", "DEPTH_FIELD")
# The roles that set results apart, each with a function that gives the same key for cells that mean the same.
_KEY_BY_ROLE: dict[str, Callable[[object], str]] = {
    "substance": substance_key,
    "code": substance_key,
    "matrix": matrix_key,
    "fraction": fraction_key,
    "date": cell_text,
}
# The roles whose columns are read to check the rows, though nobody asked for them.
_SCREENED_ROLES = (*_KEY_BY_ROLE, "kind", "reportable", "sample", "location", "top", "depth")


def read_fields(table: Table, fields: Fields, feedback: Feedback, axes: Sequence[int] = ()) -> list[Column]:
    """Return the columns of the `fields`, followed by those at the indices `axes`, which give the rows' places.

    A field of values, which is one of `_VALUE_PARAMETERS`, comes with its companions, and is blank in the rows that are
    no samples. All columns keep all rows. Raise `InputError` if a field is not in the table, or if its values mix
    results that cannot share a map.
    """
    # A name means one of the `axes` only if no other column has it.
    indices = [table.index(name, parameter, feedback, axes) for parameter, name in fields]
    parameters = [parameter for parameter, _ in fields]
    parameter_by_value = {
        index: parameter for index, parameter in zip(indices, parameters) if parameter in _VALUE_PARAMETERS
    }
    if not parameter_by_value:
        return table.columns([*indices, *axes], feedback)
    if indices[0] in axes[:2]:
        text = tr(
            "{parameter} is '{name}', which is also a coordinate, so the result shows only the samples' position. If "
            "an element is meant, give its whole name."
        )
        feedback.warn(text.format(parameter=parameters[0], name=table.names[indices[0]]))

    # A field that is given for another purpose, such as the errors, is neither a value nor anybody's companion.
    auxiliaries = [
        index
        for index, parameter in zip(indices, parameters)
        if parameter not in (*_VALUE_PARAMETERS, *_FLAG_PARAMETERS)
    ]
    auxiliary_units = {index: unit for index in auxiliaries if (unit := _named_unit(table, index)) is not None}
    reserved = {*axes, *auxiliaries, *auxiliary_units.values(), *(coordinate_columns(table.names) or ())}
    layout = Layout.of(table, reserved - set(parameter_by_value))  # finds the roles of all columns but these
    # By the index of each value, `owned` has its companions by role, and `doubtful` the flags that may be its own.
    belonging = companions(layout, parameter_by_value)
    screened = {}
    for role in _SCREENED_ROLES:
        screened[role] = [index for index in layout.all(role) if index not in parameter_by_value]

    # The file is read once, for all that is needed.
    needed = [*indices, *axes, *auxiliary_units.values(), *chain.from_iterable(screened.values())]
    for value in parameter_by_value:
        needed += chain.from_iterable(belonging.owned[value].values())
        needed += belonging.doubtful.get(value, [])
    needed = list(dict.fromkeys(needed))
    columns = dict(zip(needed, table.columns(needed, feedback)))

    def columns_at(group: Iterable[int]) -> list[Column]:
        return [columns[index] for index in group]

    for index, unit in auxiliary_units.items():
        columns[index] = replace(columns[index], companions={"unit": [columns[unit]]})
    by_role = {role: columns_at(group) for role, group in screened.items() if group}
    excluded_rows = _excluded_rows(by_role, len(columns[indices[0]].cells), table.title, feedback)
    place_columns = []
    if axes:
        heights = [index for index, parameter in zip(indices, parameters) if parameter in _HEIGHT_PARAMETERS]
        place_columns = [*columns_at(axes), *columns_at(heights), *by_role.get("top", ()), *by_role.get("depth", ())]
    user_named_flags = any(parameter in _FLAG_PARAMETERS for parameter in parameters)

    for value, parameter in parameter_by_value.items():
        owned = {role: columns_at(group) for role, group in belonging.owned[value].items()}
        column = replace(columns[value], companions=owned).blanked(excluded_rows)
        columns[value] = column
        note_companions(column, feedback)
        if not user_named_flags:
            _warn_of_doubtful(column, columns_at(belonging.doubtful.get(value, ())), parameter, feedback)
        is_result = layout.roles.get(value) == "value"
        _check_mixture(column, is_result, by_role, place_columns, feedback)
    return columns_at([*indices, *axes])


def _named_unit(table: Table, index: int) -> int | None:
    """Return the index of the column that is named as the unit of this one, as `sd_unit` is for `sd`; or `None`."""
    unit_names = [letters_and_digits(table.names[index]) + ending for ending in ("unit", "units", "uom")]
    return next((other for other, name in enumerate(table.names) if letters_and_digits(name) in unit_names), None)


def _excluded_rows(
    by_role: Mapping[str, Sequence[Column]], row_count: int, title: str, feedback: Feedback
) -> np.ndarray:
    """Mark the rows that are of quality control or are not to be reported, and warn of them.

    `by_role` has the columns of the table `title`. If all its rows are of quality control, they are taken to be what
    the user wants.
    """
    kinds = Kinds(by_role, row_count)
    is_control = kinds.controls.per_row(bool, bool)  # `controls` has the word that shows it, or empty text
    if is_control.all():
        is_control[:] = False
    if is_control.any():
        text = tr(
            "{name}: {count} rows are of quality control, not samples, and are left out: {texts}. If any is a real "
            "sample, change that word in its row."
        )
        texts = quote_commonest(count_texts(kinds.controls, is_control))
        feedback.warn(text.format(name=title, count=is_control.sum(), texts=texts))
    if kinds.unreportable.any():
        text = tr(
            "{name}: {count} rows are marked as not to be reported, and are left out. To use one, clear its mark."
        )
        feedback.warn(text.format(name=title, count=kinds.unreportable.sum()))
    return is_control | kinds.unreportable


def note_companions(column: Column, feedback: Feedback) -> None:
    """Log the names of the column's companions, but not that of a column of units which may be another value's."""
    names = []
    for role, group in column.companions.items():
        if role != SHARED_UNIT:
            names += [f"'{companion.name}'" for companion in group]
    if names:
        text = tr("'{name}' is read with the flags, units or limits in {names}.")
        feedback.note(text.format(name=column.name, names=", ".join(names)))


def _warn_of_doubtful(column: Column, doubtful: Sequence[Column], parameter: str, feedback: Feedback) -> None:
    """Warn of each `doubtful` column of flags, which may belong to the `column` of values but is not used.

    The cure depends on the `parameter` that gave the values.
    """
    if parameter == "EXTRA_FIELDS":
        cure = tr("rename it to '{name}_flag'.").format(name=column.name)
    else:
        flag_parameter = "TEST_QUALIFIER_FIELD" if parameter == "TEST_FIELD" else "QUALIFIER_FIELD"
        cure = tr("give it as {parameter}.").format(parameter=flag_parameter)
    for flags in doubtful:
        text = tr(
            "The field '{name}' holds flags such as {texts}, which are not used, so non-detects count as measured. "
            "If they belong to '{values}', {cure}"
        )
        texts = quote_commonest(flag_texts(flags.cells))
        feedback.warn(text.format(name=flags.name, texts=texts, values=column.name, cure=cure))


def _check_mixture(
    column: Column,
    is_result: bool,
    by_role: Mapping[str, Sequence[Column]],
    place_columns: Sequence[Column],
    feedback: Feedback,
) -> None:
    """Refuse or warn of a `column` of values whose rows differ in substance, matrix, fraction or date.

    `by_role` has the table's other columns. Rows lie at one place if they agree in all `place_columns`; if there are
    none, each row is a place of its own. `is_result` says that the column is named as any result is, and not after one
    substance.

    A place is *mixed* if it has different values that also differ in such a role. Mixed dates draw a warning, and any
    other mixed place raises `InputError`, as do several substances anywhere in a column that `is_result`. Without a
    mixed place, several matrices draw a warning, and so do several fractions in a column that `is_result`.
    """
    varied_columns = _varied_columns(by_role)
    if not varied_columns:
        return

    cells = column.coded()
    value_and_flags = (column, *column.companions.get("flag", ()))
    rows = np.any(
        [source.coded().per_row(cell_text, bool) for source in value_and_flags], axis=0
    )  # those that say anything
    if place_columns:
        rows &= place_columns[0].coded().per_row(lambda cell: cell_text(cell) not in ("", "nan"), bool)
        place_numbers = combination_numbers([place.coded().mapped(cell_text) for place in place_columns])[rows]
    else:
        place_numbers = np.arange(rows.sum())
    has_several_values = have_several(place_numbers, cells.codes[rows])  # an item for each place

    for role, other_column, keys in varied_columns:
        # An empty key says nothing, except that an empty fraction is the whole sample.
        keyed_rows = rows if role == "fraction" else rows & keys.per_row(bool, bool)
        if len(np.unique(keys.codes[keyed_rows])) < 2:
            continue
        mixed_count = np.count_nonzero(has_several_values & have_several(place_numbers, keys.codes[rows]))
        texts = quote_commonest(count_texts(other_column.coded().mapped(cell_text), keyed_rows))
        words = {"name": column.name, "other": other_column.name, "texts": texts}
        if role == "date":
            if mixed_count:
                text = tr(
                    "'{name}' has values of several dates in '{other}' at {count} places, and the map shows their "
                    "mean. To map one period, the latest or the highest, first run Prepare samples (samples)."
                )
                feedback.warn(text.format(count=mixed_count, **words))
        elif mixed_count or (is_result and role in ("substance", "code")):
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


def _varied_columns(by_role: Mapping[str, Sequence[Column]]) -> list[tuple[str, Column, CodedCells]]:
    """Return the role, the column and the rows' keys for each column that sets results apart and has several keys.

    Only the preferred column of a role counts. But all of "fraction" do, since that role also covers different things
    such as the wet or dry basis.
    """
    varied_columns = []
    for role, key_of in _KEY_BY_ROLE.items():
        columns = by_role.get(role, ())
        if role != "fraction":
            columns = columns[:1]
        for column in columns:
            keys = column.coded().mapped(key_of)
            if len(keys.distinct) > 1:
                varied_columns.append((role, column, keys))
    return varied_columns
