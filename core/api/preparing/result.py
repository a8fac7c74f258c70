"""What `prepare_samples` returns.

A laboratory's file holds many substances, and a simulation takes one. So the result keeps them all on one set of
points, and makes `Samples` of any one on request. A value is *censored* if it is only a limit that the truth lies below
or above, and its *span* says how far beyond the limit the truth can lie.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...base.errors import InputError
from ...base.language import tr
from ...data.preparing.prepared import Prepared, Substance
from ...data.samples import Samples
from ...data.tables.names import matching_columns
from ..samples import degrees_error


@dataclass(frozen=True, eq=False)
class PreparedSamples:
    """What `prepare_samples` returns: a point for each location and depth. `samples` gives one substance at them.

    Attributes
    ----------
    coordinates : numpy.ndarray
        The x and y `(points, 2)`. They are longitudes and latitudes if the file has those and no `crs` was given.
    locations : list of str
        The name of each point's location.
    depth_from, depth_to : numpy.ndarray
        The depths `(points,)` of each sample's top and bottom below the ground, with NaN where the file has none. They
        are in metres, or as in the file if that states no unit.
    ground : numpy.ndarray
        The height `(points,)` of the ground at each point, likewise.
    units : dict of str to str
        Each substance's unit, by its name. It is empty text if the file states none.
    counts : dict of str to int
        How many of the file's rows were "used", "converted", "merged" and "left out".
    unplaced : list of str
        The locations that have results but no coordinates, and were left out.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import condsim
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     results, places = pathlib.Path(folder, "results.csv"), pathlib.Path(folder, "places.csv")
    ...     _ = results.write_text("Location,Analyte,Result,Unit\\nTP1,Lead,25,mg/kg\\nTP2,Lead,31,mg/kg")
    ...     _ = places.write_text("Location,Easting,Northing\\nTP1,1000,2000")
    ...     site = condsim.prepare_samples(results, locations=places)
    >>> site.locations, site.units, site.unplaced
    (['TP1'], {'Lead': 'mg/kg'}, ['TP2'])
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
        """Return the result for the `prepared` points at their final `coordinates`, which may still be `in_degrees`."""
        return cls(
            coordinates=coordinates,
            locations=prepared.locations,
            depth_from=prepared.depth_from,
            depth_to=prepared.depth_to,
            ground=prepared.ground,
            units={name: substance.unit for name, substance in prepared.substances.items()},
            counts=prepared.ledger.counts,
            unplaced=prepared.unplaced,
            _substances=prepared.substances,
            _in_degrees=in_degrees,
        )

    def samples(self, substance: str, z: np.ndarray | None = None) -> Samples:
        """Return one substance as `Samples`, which the other functions take.

        Parameters
        ----------
        substance : str
            Its name, as in `units`. Letter case does not matter.
        z : numpy.ndarray, optional
            A third coordinate `(points,)`, which points up, in the unit of the map. For a grid of depths give
            `-(depth_from + depth_to) / 2`, and for one of heights add `ground` to that. Without it, the samples are 2D,
            and all depths of a location lie at one place.

        Returns
        -------
        Samples
            One for each point, with NaN where the substance was not measured. A non-detect has its limit as its value,
            and is `censored`. The mean of a detection and a non-detect is censored below the most that it can be, with
            a span down to the least.

        Raises
        ------
        InputError
            If no single substance has that name, or if the coordinates are longitudes and latitudes.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import condsim
        >>> rows = '''Location,Easting,Northing,Depth,Analyte,Result,Unit
        ... TP1,1000,2000,0-0.5,Lead,25,mg/kg
        ... TP1,1000,2000,0.5-1,Lead,<5,mg/kg'''
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "results.csv")
        ...     _ = path.write_text(rows)
        ...     site = condsim.prepare_samples(path)
        >>> lead = site.samples("Lead", z=-(site.depth_from + site.depth_to) / 2)
        >>> lead.coordinates[:, 2].tolist(), lead.values.tolist(), lead.censored.tolist()
        ([-0.25, -0.75], [25.0, 5.0], [0.0, -1.0])
        """
        if self._in_degrees:
            raise degrees_error(f"'{substance}'")
        coordinates = self.coordinates if z is None else np.column_stack([self.coordinates, z])
        return samples_of(self._substances, substance, coordinates)


def samples_of(substances: Mapping[str, Substance], name: str, coordinates: np.ndarray) -> Samples:
    """Return the one of the `substances` that has this `name` as samples at `coordinates` `(points, 2 or 3)`.

    A value that is only known to lie in an interval becomes the interval's top, censored below, with the interval's
    width as its span. Raises `InputError` unless exactly one substance matches the name. A `Substance` has `at_least`
    and `at_most` only for such values, and NaN elsewhere.
    """
    names = list(substances)
    matching_indices = matching_columns(names, name)
    if len(matching_indices) != 1:
        text = tr("'{name}' is not one of the substances. Choose one of: {names}.")
        raise InputError(text.format(name=name, names="; ".join(names)))
    substance = substances[names[matching_indices[0]]]

    is_interval = np.isfinite(substance.at_most)
    censored = np.where(is_interval, -1, substance.sides).astype(int)  # -1 below the value, +1 above it, 0 at it
    return Samples(
        coordinates,
        np.where(is_interval, substance.at_most, substance.values),
        name=substance.name,
        censored=censored if censored.any() else None,
        unit=substance.unit,
        spans=substance.at_most - substance.at_least if is_interval.any() else None,
    )
