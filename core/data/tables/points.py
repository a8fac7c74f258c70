"""The points of a table: their places, and their samples."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ..samples import Samples
from .classes import read_classes
from .columns import Column, Rules, read_numbers, require_same_unit
from .names import label
from .places import Places, place_columns, read_places, rows_with_values, split_heights, without_places
from .results.fields import Fields, read_fields
from .results.measured import Measured, read_measured
from .table import Table
from .units import conversion


@dataclass(frozen=True, eq=False)
class Points:
    """x, y and z `(n, 3)`, NaN where unknown, and some `columns` by the names that were asked for.

    `places` are what a table without geometry says of them, such as their unit and their zones.
    """

    coordinates: np.ndarray
    columns: dict[str, Column]
    places: Places | None = None

    def classes(
        self, coordinates: np.ndarray, name: str, weights: str | None, rules: Rules, feedback: Feedback
    ) -> Samples:
        """Those of a field of classes."""
        column = self.columns.get(weights or "")
        found = read_classes(self.columns[name], coordinates, rules, feedback)
        return replace(found, name=name, weights=read_numbers(column, feedback, rules) if column else None)

    def samples(
        self, coordinates: np.ndarray, name: str, others: Mapping[str, str | None], rules: Rules, feedback: Feedback
    ) -> Samples:
        """Those of the field `name`. `others` names the fields of WEIGHT_FIELD and its like, which may be absent."""
        weights, errors, domains, qualifiers = (
            self.columns.get(others.get(parameter) or "")
            for parameter in ("WEIGHT_FIELD", "ERROR_FIELD", "DOMAIN_SAMPLE_FIELD", "QUALIFIER_FIELD")
        )
        measured = read_measured(self.columns[name], rules, feedback, qualifiers)
        if errors and not measured.unit.endswith("%") and (errors.unit == "%" or _any_percent(errors)):
            text = tr(
                "ERROR_FIELD is in percent. Give standard deviations in the units of '{name}', or RELATIVE_ERROR."
            )
            raise InputError(text.format(name=name))
        require_same_unit("ERROR_FIELD", errors.unit if errors else "", measured.unit)
        deviations = read_numbers(errors, feedback, rules) if errors else None
        if errors and deviations is not None and not errors.unit:
            deviations = deviations * _error_factors(errors, measured)
        return Samples(
            coordinates,
            measured.values,
            read_numbers(weights, feedback, rules) if weights else None,
            deviations,
            name,
            np.array(domains.cells, dtype=object) if domains else None,
            measured.sides if measured.sides.any() else None,
            measured.unit,
            spans=measured.spans,
        )


def _error_factors(errors: Column, measured: Measured) -> np.ndarray:
    """What turns each error into the values' unit: from that in its own column of units, or else from its row's."""
    if not (errors.companions.get("unit") and measured.unit):
        return measured.factors
    units = errors.companions["unit"][0].coded().mapped(label)
    for unit in units.distinct:
        if unit and conversion(unit, measured.unit) is None:
            require_same_unit("ERROR_FIELD", unit, measured.unit)
    own = units.each(lambda unit: conversion(unit, measured.unit) if unit else None, float)
    return np.where(np.isnan(own), measured.factors, own)


def _any_percent(column: Column) -> bool:
    return any(isinstance(cell, str) and cell.rstrip().endswith("%") for cell in column.cells)


def table_points(table: Table, fields: Fields, axes: Fields, rules: Rules, feedback: Feedback) -> Points:
    """From a table without geometry. `axes` are X_FIELD and Y_FIELD, or none to find them by their names."""
    indices = place_columns(table, axes, feedback)
    if not indices:
        raise without_places(table)
    fields, heights = split_heights(fields, table, indices)
    columns = read_fields(table, fields, feedback, indices)
    columns, located = columns[: len(fields)], columns[len(fields) :]
    if not located[0].cells:
        raise InputError(tr("{name} has column names, but no rows below them.").format(name=table.title))
    places = read_places(located, table.title, rules, feedback, rows_with_values(fields, columns, rules))
    # A row without a place may be a total or a laboratory's blank. Its cells must not bear on how others are read.
    placed = np.isfinite(places.coordinates).all(axis=1)
    if placed.any():
        columns = [column.blanked(~placed) for column in columns]
    named = {name: column for (_, name), column in zip(fields, columns)}
    named.update({name: Column(name, places.xyz[:, 2].tolist()) for name in heights})
    return Points(places.xyz, named, places)
