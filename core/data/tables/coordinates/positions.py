"""The places of a table's rows, once they are read."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class Places:
    """x and y `(n, 2)`, NaN where unknown.

    `in_degrees` says that the table itself shows them to be longitudes and latitudes. `unit` is the one that it
    states for x. `heights` are those of points in well-known text. `systems` are the EPSG codes that the rows state,
    or 0. If they are `zoned`, the rows state only UTM zones: the codes are those on WGS 84, or the zone's number where
    the hemisphere is unknown. `used` marks the rows that have a value, if only some have.
    """

    coordinates: np.ndarray
    in_degrees: bool = False
    unit: str = ""
    heights: np.ndarray | None = None
    systems: np.ndarray | None = None
    zoned: bool = False
    used: np.ndarray | None = None

    def taken(self, rows: np.ndarray) -> Places:
        """Only the `rows`, given as indices or as a boolean array."""
        return replace(
            self, **{name: cells[rows] for name, cells in vars(self).items() if isinstance(cells, np.ndarray)}
        )

    @property
    def xyz(self) -> np.ndarray:
        heights = np.full(len(self.coordinates), np.nan) if self.heights is None else self.heights
        return np.column_stack([self.coordinates, heights])

    @property
    def telling(self) -> np.ndarray:
        """The rows that may decide anything: those that have a place and are used."""
        placed = np.isfinite(self.coordinates).all(axis=1)
        return placed if self.used is None else placed & self.used
