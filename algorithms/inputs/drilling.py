"""Reading the tables of drill holes, and the user's choices of how to make samples of them.

A hole is described by its collar, which is where it starts; by surveys of its direction; and by the intervals along it
that were assayed or logged. The core reads those tables, but knows no CRS. So once it has found the collars'
coordinates, it calls `Drilling.locate` to have them put on a map.
"""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem

from ...core.base.errors import InputError
from ...core.base.language import tr
from ...core.data.holes.choices import DEPTH_UNITS, DIP_SIGNS, HoleChoices
from ...core.data.holes.reading.units import MappedCollars
from ...core.data.tables.coordinates.degrees import look_like_degrees, warn_of_degrees
from ...core.data.tables.places import Places
from .laboratory import positions_of, project_and_note, read_column_roles, read_result_rules, tables_of
from .projection import metric_crs
from .values import Values
from .vertical.units import map_unit


class Drilling:
    """The tables that COLLARS, INTERVALS and any SURVEYS and ROCK_TYPES give.

    `tables` holds them by the parameter's id in lower case, and within that by the name of their sheet. `crs` is that
    of the results. It is invalid until `locate` has been called, and stays so if nothing tells it.
    """

    def __init__(self, values: Values) -> None:
        self._values = values
        self.crs = QgsCoordinateReferenceSystem()
        # The CRS is `None` unless the collars are geometries.
        collars, self._layer_crs = tables_of(values, "COLLARS", by_geometry=True)
        self.tables = {"collars": collars}
        for name in ("SURVEYS", "INTERVALS", "ROCK_TYPES"):
            is_required = name == "INTERVALS"
            if values.given(name) or is_required:
                self.tables[name.lower()], _ = tables_of(values, name, by_geometry=False)

    def locate(self, places: Places) -> MappedCollars:
        """Return the collars on a map, given their `places` as the table states them, and set `crs` to the map's.

        Longitudes and latitudes are projected to metres, since a hole's length cannot be added to degrees.
        """
        values = self._values
        positions = positions_of(places, self._layer_crs, "COLLARS", values)
        coordinates = positions.coordinates
        self.crs = positions.crs
        if not self.crs.isValid() and look_like_degrees(coordinates):
            warn_of_degrees("COLLARS", values.feedback)
        if positions.in_degrees:
            self.crs = metric_crs(coordinates)
            coordinates = project_and_note(coordinates, positions.crs, self.crs, "COLLARS", values)

        source_unit = None  # units are lengths in metres; this is of the collars' own CRS, if they were projected
        was_projected = positions.source.isValid() and positions.source != self.crs
        if was_projected:
            source_unit = map_unit(positions.source) or 1.0  # beside degrees, lengths are in metres
        return MappedCollars(coordinates, unit=map_unit(self.crs), source_unit=source_unit)


def read_choices(values: Values) -> HoleChoices:
    """Return the parameters of "Prepare drill holes" that say how the tables are read and composited."""
    return HoleChoices(
        fields=[name.strip() for name in values.names("FIELDS")],
        composite_length=values.number("COMPOSITE_LENGTH"),
        rock_field=values.text("ROCK_FIELD"),
        caps=dict(map(_field_and_cap, values.names("CAP"))),
        dip_sign=values.choice("DIP_SIGN", DIP_SIGNS),
        depth_unit=values.choice("DEPTH_UNIT", DEPTH_UNITS),
        columns=read_column_roles(values),
        rules=read_result_rules(values),
    )


def _field_and_cap(entry: str) -> tuple[str, float]:
    """Split an entry of CAP, such as `Au=30`, into a field's name and its cap. A bare number has an empty name."""
    name, _, cap = entry.rpartition("=")
    try:
        return name.strip(), float(cap)
    except ValueError:
        text = tr("CAP has '{text}'. Give a number with a decimal point, or one for each field, as in 'Au=30;Ag=200'.")
        raise InputError(text.format(text=entry)) from None
