"""The points of a table or a layer, and the samples that are made of them.

The grid's CRS may depend on where the points lie, so reading takes two steps. First the places and the columns that
were asked for are gathered as `Points`. Once the caller has projected the places, a column becomes `Samples` at them.

A column of values carries its `companions`: the columns of its flags, units and limits, by their role. `Measured` is
such a column in one unit. Its `sides` are -1 or 1 where the value is a limit that the truth lies below or above, and
its `factors` are what each row's number was multiplied by to be in that unit.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..samples import Samples
from .classes import read_classes
from .columns import Column, Rules, read_numbers, read_quantities, require_same_unit
from .names import cell_text
from .places import Places, place_columns, read_places, rows_with_values, split_heights, without_places
from .results.fields import Fields, read_fields
from .results.measured import Measured, read_measured
from .table import Table
from .units import conversion_factor


@dataclass(frozen=True, eq=False)
class Points:
    """The places of a table's rows, and some of its columns.

    Attributes
    ----------
    coordinates
        x, y and z `(n, 3)`, with NaN where they are unknown.
    columns
        The columns, by the names under which they were asked for.
    places
        What a table without geometry says of its coordinates, such as their unit and their UTM zones; or `None`.
    """

    coordinates: np.ndarray
    columns: dict[str, Column]
    places: Places | None = None

    def classes(
        self, coordinates: np.ndarray, name: str, weights: str | None, rules: Rules, feedback: Feedback
    ) -> Samples:
        """Return the samples of the field of classes `name`, at the rows' projected `coordinates` `(n, 2 or 3)`.

        `weights` is the name of a field of declustering weights, or `None`.
        """
        samples = read_classes(self.columns[name], coordinates, rules, feedback)
        weight_column = self.columns.get(weights or "")
        sample_weights = read_numbers(weight_column, feedback, rules) if weight_column else None
        return replace(samples, name=name, weights=sample_weights)

    def samples(
        self, coordinates: np.ndarray, name: str, others: Mapping[str, str | None], rules: Rules, feedback: Feedback
    ) -> Samples:
        """Return the samples of the field of measurements `name`, at the rows' projected `coordinates` `(n, 2 or 3)`.

        `others` gives the names of fields by their parameter: WEIGHT_FIELD, ERROR_FIELD, DOMAIN_SAMPLE_FIELD and
        QUALIFIER_FIELD. Each may be absent or `None`. Every row gives a sample, with NaN if it has no value.
        """

        def column_for(parameter: str) -> Column | None:
            return self.columns.get(others.get(parameter) or "")

        weight_column = column_for("WEIGHT_FIELD")
        error_column = column_for("ERROR_FIELD")
        domain_column = column_for("DOMAIN_SAMPLE_FIELD")

        measured = read_measured(self.columns[name], rules, feedback, column_for("QUALIFIER_FIELD"))
        errors = _read_errors(error_column, measured, name, rules, feedback) if error_column else None
        return Samples(
            coordinates=coordinates,
            values=measured.values,
            weights=read_numbers(weight_column, feedback, rules) if weight_column else None,
            errors=errors,
            name=name,
            domains=np.array(domain_column.cells, dtype=object) if domain_column else None,
            censored=measured.sides if measured.sides.any() else None,
            unit=measured.unit,
            spans=measured.spans,
        )


def _read_errors(errors: Column, measured: Measured, name: str, rules: Rules, feedback: Feedback) -> np.ndarray:
    """Return each row's standard deviation in the unit of the `measured` values, whose field is called `name`.

    Raise `InputError` if the errors are in percent and the values are not, or if their header states another unit.
    """
    if not measured.unit.endswith("%") and _is_in_percent(errors):
        text = tr("ERROR_FIELD is in percent. Give standard deviations in the units of '{name}', or RELATIVE_ERROR.")
        raise InputError(text.format(name=name))
    # This passes if either unit is not stated.
    require_same_unit("ERROR_FIELD", errors.unit, measured.unit)
    deviations, unit = read_quantities(errors, feedback, rules)
    if not unit:
        return deviations * _error_factors(errors, measured)
    factor = conversion_factor(unit, measured.unit) if measured.unit else 1.0
    if factor is None:
        require_same_unit("ERROR_FIELD", unit, measured.unit)  # raises
    return deviations * factor


def _error_factors(errors: Column, measured: Measured) -> np.ndarray:
    """Return the factor that converts each row's error, a bare number, to the unit of the `measured` values.

    An error is in the unit that the errors' own column of units states. Where there is none, it is in the unit that its
    row's value had in the table.
    """
    if not (errors.companions.get("unit") and measured.unit):
        return measured.factors
    units = errors.companions["unit"][0].coded().mapped(cell_text)
    for unit in units.distinct:
        if unit and conversion_factor(unit, measured.unit) is None:
            require_same_unit("ERROR_FIELD", unit, measured.unit)  # raises
    stated_factors = units.per_row(lambda unit: conversion_factor(unit, measured.unit) if unit else None, float)
    return np.where(np.isnan(stated_factors), measured.factors, stated_factors)


def _is_in_percent(column: Column) -> bool:
    """Return whether the header's unit is %, or any cell ends with it."""
    return column.unit == "%" or any(isinstance(cell, str) and cell.rstrip().endswith("%") for cell in column.cells)


def table_points(table: Table, fields: Fields, axes: Fields, rules: Rules, feedback: Feedback) -> Points:
    """Read the places and the `fields` of a table without geometry.

    `fields` are pairs of a parameter and the name of its field. `axes` are such pairs for X_FIELD and Y_FIELD, or empty
    to find the coordinates by their names. Raise `InputError` if the table has no coordinates, or no rows.
    """
    place_indices = place_columns(table, axes, feedback)
    if not place_indices:
        raise without_places(table)
    # A field named z may mean the Z of points in well-known text, and not a column.
    column_fields, height_names = split_heights(fields, table, place_indices)
    all_columns = read_fields(table, column_fields, feedback, place_indices)
    field_columns = all_columns[: len(column_fields)]
    columns_of_places = all_columns[len(column_fields) :]
    if not columns_of_places[0].cells:
        raise InputError(tr("{name} has column names, but no rows below them.").format(name=table.title))

    # Only these rows decide what the coordinates mean. `None` stands for all.
    has_value = rows_with_values(column_fields, field_columns, rules)
    places = read_places(columns_of_places, table.title, rules, feedback, has_value)
    # A row without a place may be a total or a laboratory's blank. Its cells must not bear on how others are read.
    has_place = np.isfinite(places.coordinates).all(axis=1)
    if has_place.any():
        field_columns = [column.blanked(~has_place) for column in field_columns]

    columns_by_name = {name: column for (_, name), column in zip(column_fields, field_columns)}
    for name in height_names:
        columns_by_name[name] = Column(name, places.xyz[:, 2].tolist())
    return Points(places.xyz, columns_by_name, places)
