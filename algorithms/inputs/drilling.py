"""Reading the tables of drill holes, and the choices of what to make of them."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.holes.choices import DEPTH_UNITS, DIP_SIGNS, HoleChoices
from ...core.data.holes.reading.units import Plan
from ...core.data.tables.coordinates.degrees import look_like_degrees, warn_of_degrees
from ...core.data.tables.places import Places
from .laboratory import column_and_role, positions_of, read_rules, tables_of
from .projection import describe, metric_crs, project
from .values import Values
from .vertical.units import map_unit


class Drilling:
    """The `tables` by their kind. Once `locate` has placed the collars, `crs` is that of the results."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self.crs = QgsCoordinateReferenceSystem()
        collars, self._layer_crs = tables_of(values, "COLLARS", by_geometry=True)
        self.tables = {"collars": collars}
        for name in ("SURVEYS", "INTERVALS", "ROCK_TYPES"):
            if values.given(name) or name == "INTERVALS":
                self.tables[name.lower()] = tables_of(values, name, by_geometry=False)[0]

    def locate(self, places: Places) -> Plan:
        """The collars on a projected map, since a hole's length cannot be added to degrees."""
        values = self._values
        positions = positions_of(places, self._layer_crs, "COLLARS", values)
        coordinates, self.crs = positions.coordinates, positions.crs
        if not self.crs.isValid() and look_like_degrees(coordinates):
            warn_of_degrees("COLLARS", values.feedback)
        if positions.in_degrees:
            self.crs = metric_crs(coordinates)
            text = tr("The places are projected from {source} to {target}.")
            values.feedback.note(text.format(source=describe(positions.crs), target=describe(self.crs)))
            coordinates = project(coordinates, positions.crs, self.crs, values.context.transformContext(), "COLLARS")
        is_projected = positions.source.isValid() and positions.source != self.crs
        return Plan(coordinates, map_unit(self.crs), (map_unit(positions.source) or 1.0) if is_projected else None)


def read_choices(values: Values) -> HoleChoices:
    return HoleChoices(
        fields=[name.strip() for name in values.names("FIELDS")],
        composite_length=values.number("COMPOSITE_LENGTH"),
        rock_field=values.text("ROCK_FIELD"),
        caps=dict(map(_field_and_cap, values.names("CAP"))),
        dip_sign=values.choice("DIP_SIGN", DIP_SIGNS),
        depth_unit=values.choice("DEPTH_UNIT", DEPTH_UNITS),
        columns=dict(map(column_and_role, values.names("COLUMNS"))),
        rules=read_rules(values),
    )


def _field_and_cap(entry: str) -> tuple[str, float]:
    name, _, cap = entry.rpartition("=")
    try:
        return name.strip(), float(cap)
    except ValueError:
        text = tr("CAP has '{text}'. Give a number with a decimal point, or one for each field, as in 'Au=30;Ag=200'.")
        raise InputError(text.format(text=entry)) from None
