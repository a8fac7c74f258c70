"""What `prepare_samples` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from ...data.preparing.prepared import Prepared, Substance
from ...data.samples import Samples
from ...data.tables.names import matches


@dataclass(frozen=True, eq=False)
class PreparedSamples:
    """A point for each location and depth. `samples` gives one substance, as the other functions take it.

    `coordinates` is `(points, 2)`. `locations`, `depth_from`, `depth_to` and `ground` have an entry for each point;
    the last three are in metres, and NaN where the file has none. `units` has each substance's unit by its name.
    `counts` has the number of the file's rows that were `used`, `converted`, `merged` and `left out`. `unplaced` are
    the locations that have results but no coordinates.
    """

    coordinates: np.ndarray
    locations: list[str]
    depth_from: np.ndarray
    depth_to: np.ndarray
    ground: np.ndarray
    units: dict[str, str]
    counts: dict[str, int]
    unplaced: list[str]
    _substances: dict[str, Substance] = field(repr=False)
    _in_degrees: bool = field(repr=False)

    @classmethod
    def of(cls, prepared: Prepared, coordinates: np.ndarray, in_degrees: bool) -> PreparedSamples:
        return cls(
            coordinates,
            prepared.locations,
            prepared.depth_from,
            prepared.depth_to,
            prepared.ground,
            {name: substance.unit for name, substance in prepared.substances.items()},
            prepared.ledger.counts,
            prepared.unplaced,
            prepared.substances,
            in_degrees,
        )

    def samples(self, substance: str, z: np.ndarray | None = None) -> Samples:
        """One sample for each point, with NaN where the `substance` was not measured, and non-detects as `censored`.

        The mean of a detection and a non-detect is censored below the most that it can be, with a span down to the
        least. `z` is a third coordinate for each point, such as `ground - (depth_from + depth_to) / 2`. Without it,
        all depths of a location lie at one place.
        """
        if self._in_degrees:
            text = tr("{name} is in longitude and latitude, which are no measure of distance. Give a projected `crs`.")
            raise InputError(text.format(name=f"'{substance}'"))
        coordinates = self.coordinates if z is None else np.column_stack([self.coordinates, z])
        return samples_of(self._substances, substance, coordinates)


def samples_of(substances: Mapping[str, Substance], name: str, coordinates: np.ndarray) -> Samples:
    """The one of the `substances` that has this `name`. A value that is an interval is censored, with a span."""
    names = list(substances)
    alike = matches(names, name)
    if len(alike) != 1:
        text = tr("'{name}' is not one of the substances. Choose one of: {names}.")
        raise InputError(text.format(name=name, names="; ".join(names)))
    measured = substances[names[alike[0]]]
    is_interval = np.isfinite(measured.at_most)
    censored = np.where(is_interval, -1, measured.sides).astype(int)
    return Samples(
        coordinates,
        np.where(is_interval, measured.at_most, measured.values),
        name=measured.name,
        censored=censored if censored.any() else None,
        unit=measured.unit,
        spans=measured.at_most - measured.at_least if is_interval.any() else None,
    )
