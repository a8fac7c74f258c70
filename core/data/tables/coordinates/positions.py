"""The places of a table's rows, after they are read and before they are projected."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class Places:
    """Each row's coordinates, and what the table itself says of their system.

    Attributes
    ----------
    coordinates
        x and y `(n, 2)`, with NaN where they are unknown.
    in_degrees
        Whether the table shows them to be longitudes and latitudes.
    unit
        The unit that the header states for x, or empty text.
    heights
        The Z `(n,)` of points in well-known text, or `None` for other tables.
    systems
        The EPSG code `(n,)` that each row states, or 0. It is `None` if the table states none.
    zoned
        Whether the rows state only UTM zones. `systems` then has the zones' codes on WGS 84, or the zone's number, from
        1 to 60, where the hemisphere is unknown.
    used
        A boolean array `(n,)` that marks the rows with a value. `None` stands for all rows.
    """

    coordinates: np.ndarray
    in_degrees: bool = False
    unit: str = ""
    heights: np.ndarray | None = None
    systems: np.ndarray | None = None
    zoned: bool = False
    used: np.ndarray | None = None

    def take(self, rows: np.ndarray) -> Places:
        """Return the places of only the `rows`, given as indices or as a boolean array."""
        arrays = {name: value[rows] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)

    @property
    def xyz(self) -> np.ndarray:
        """x, y and z `(n, 3)`, with NaN for z if there are no heights."""
        heights = np.full(len(self.coordinates), np.nan) if self.heights is None else self.heights
        return np.column_stack([self.coordinates, heights])

    @property
    def telling(self) -> np.ndarray:
        """A boolean array of the rows that have a say in what the coordinates mean: those with a place and a value."""
        has_place = np.isfinite(self.coordinates).all(axis=1)
        return has_place if self.used is None else has_place & self.used
