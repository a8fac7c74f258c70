"""What `prepare_drillholes` returns, and the columns in which composites are saved."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.holes.prepare import Composited
from ...data.holes.reading.faults import Fault
from ...data.preparing.prepared import Substance
from ...data.samples import Samples
from ...data.tables.classes import read_classes
from ...data.tables.columns import Column as Cells
from ...data.tables.columns import Rules
from ..preparing.layout import Column, Format, SampleTable, with_substances
from ..preparing.result import samples_of


@dataclass(frozen=True, eq=False)
class PreparedHoles:
    """A point for each composite. `samples` gives one field, and `rock_samples` the rock types.

    `coordinates` `(points, 3)` are the midpoints, in the unit of the map. `holes`, `tops`, `bottoms`, `lengths` and
    `rock_types` have an entry for each point. Tops and bottoms are along the hole, in the unit of the intervals, and
    `lengths` leave out the gaps. `sampled_lengths` has, by each field's name, the lengths that its grades stand for.
    `traces` has each hole's vertices `(n, 3)`. `faults` are what was mended or left out, each with its `table`,
    `hole`, `row` and `problem`.
    """

    coordinates: np.ndarray
    holes: list[str]
    tops: np.ndarray
    bottoms: np.ndarray
    lengths: np.ndarray
    rock_types: list[str | None]
    sampled_lengths: dict[str, np.ndarray]
    traces: dict[str, np.ndarray]
    faults: list[Fault]
    _fields: dict[str, Substance] = field(repr=False)
    _rock_field: str = field(repr=False)

    @classmethod
    def of(cls, composited: Composited) -> PreparedHoles:
        composites, holes = composited.composites, composited.holes
        return cls(
            composited.coordinates,
            composited.hole_names(),
            composites.tops,
            composites.bottoms,
            composites.lengths,
            composited.rock_types(),
            {name: one.lengths for name, one in composited.fields.items()},
            {holes.collars.names[number]: vertices for number, vertices in composited.traces().items()},
            [fault for rows in holes.faults for fault in rows],
            {name: one.composites for name, one in composited.fields.items()},
            holes.logs.field,
        )

    def samples(self, name: str) -> Samples:
        """One sample for each point, with NaN where the field was not measured.

        A composite with a non-detect in it is censored below the most that it can be, with a span down to the least.
        """
        return samples_of(self._fields, name, self.coordinates)

    def rock_samples(self) -> Samples:
        """The rock type at each point, as `Categories` takes it."""
        if not self._rock_field:
            raise InputError(tr("No rock types were read. Give ROCK_TYPES or ROCK_FIELD."))
        return read_classes(Cells(self._rock_field, self.rock_types), self.coordinates, Rules(), Feedback().muted())


def composite_table(composited: Composited, output: Format, feedback: Feedback) -> SampleTable:
    """A row for each composite. A field that has gaps of its own also gets its sampled length, as `name_length`."""
    composites = composited.composites
    numbers = {"from": composites.tops, "to": composites.bottoms, "length": composites.lengths}
    if not output.has_geometry:
        numbers = {**dict(zip("xyz", composited.coordinates.T)), **numbers}
    columns = [Column("hole", str, composited.hole_names())]
    columns += [Column(name, float, cells.tolist()) for name, cells in numbers.items()]
    if rock_field := composited.holes.logs.field:
        columns.append(Column(rock_field, str, composited.rock_types()))
    lengths = {
        name: np.where(one.lengths > 0, one.lengths, np.nan)
        for name, one in composited.fields.items()
        if np.any((one.lengths > 0) & (one.lengths != composites.lengths))
    }
    substances = {name: one.composites for name, one in composited.fields.items()}
    return with_substances(columns, substances, lengths, output, "FIELDS", feedback)
