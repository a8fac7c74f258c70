"""What `prepare_drillholes` returns, and the columns in which composites are saved.

A *composite* is a stretch of a hole with the mean grade of the assays in it, and stands as a point at its middle. A
*field* is one assayed quantity, such as copper. Fields share the composites, but one may have gaps where another was
assayed, so each has *sampled lengths* of its own.

In `Composited.fields`, a field's `composites` are its grades, as a `Substance`, and its `lengths` are the sampled ones.
The holes' `logs` are their intervals with a rock type, and `logs.field` names that column, or is empty.
"""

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
from ..preparing.layout import Column, Format, SampleTable, table_with_substances
from ..preparing.result import samples_of


@dataclass(frozen=True, eq=False)
class PreparedHoles:
    """What `prepare_drillholes` returns: a point for each composite.

    `samples` gives one field at those points, and `rock_samples` gives the rock types.

    Attributes
    ----------
    coordinates : numpy.ndarray
        The x, y and z `(points, 3)` of each composite's middle, all in the unit of the map.
    holes : list of str
        The name of each composite's hole.
    tops, bottoms : numpy.ndarray
        Where each composite starts and ends, `(points,)`. They are depths along the hole, in the intervals' unit.
    lengths : numpy.ndarray
        Each composite's length `(points,)` in that unit, without its gaps.
    rock_types : list of str or None
        Each composite's rock type, or `None` where none was logged.
    sampled_lengths : dict of str to numpy.ndarray
        By each field's name, the lengths `(points,)` that its grades stand for; 0 where it was not assayed.
    traces : dict of str to numpy.ndarray
        By each hole's name, the vertices `(n, 3)` of its line from the collar to the end, in the unit of the map.
    faults : list of Fault
        What was wrong in the tables but did not stop the run, each with its `table`, `hole`, `row` and `problem`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import condsim
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     collars, assays = pathlib.Path(folder, "collars.csv"), pathlib.Path(folder, "assays.csv")
    ...     _ = collars.write_text("BHID,X,Y,Z\\nDH1,1000,2000,50")
    ...     _ = assays.write_text("BHID,FROM,TO,Cu\\nDH1,0,1,2\\nDH1,1,4,6")
    ...     drilled = condsim.prepare_drillholes(collars, assays, composite_length=2)
    >>> drilled.holes, drilled.tops.tolist(), drilled.bottoms.tolist(), drilled.faults
    (['DH1', 'DH1'], [0.0, 2.0], [2.0, 4.0], [])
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
    _rock_field: str = field(repr=False)  # the name of the column of rock types, or empty text if there is none

    @classmethod
    def of(cls, composited: Composited) -> PreparedHoles:
        """Return the result for the `composited` holes, with the holes' names in place of their numbers."""
        composites = composited.composites
        holes = composited.holes
        return cls(
            coordinates=composited.coordinates,
            holes=composited.hole_names(),
            tops=composites.tops,
            bottoms=composites.bottoms,
            lengths=composites.lengths,
            rock_types=composited.rock_types(),
            sampled_lengths={name: grades.lengths for name, grades in composited.fields.items()},
            traces={holes.collars.names[number]: vertices for number, vertices in composited.traces().items()},
            faults=[fault for like_faults in holes.faults for fault in like_faults],
            _fields={name: grades.composites for name, grades in composited.fields.items()},
            _rock_field=holes.logs.field,
        )

    def samples(self, name: str) -> Samples:
        """Return one field's composites as `Samples`, which the other functions take.

        Parameters
        ----------
        name : str
            The field's name, as in `sampled_lengths`. Letter case does not matter.

        Returns
        -------
        Samples
            One in 3D for each point, with NaN where the field was not measured. A composite with a non-detect in it is
            `censored` below the most that it can be, with a span down to the least.

        Raises
        ------
        InputError
            If no single field has that name.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import condsim
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     collars, assays = pathlib.Path(folder, "collars.csv"), pathlib.Path(folder, "assays.csv")
        ...     _ = collars.write_text("BHID,X,Y,Z\\nDH1,1000,2000,50")
        ...     _ = assays.write_text("BHID,FROM,TO,Cu\\nDH1,0,1,2\\nDH1,1,4,6")
        ...     drilled = condsim.prepare_drillholes(collars, assays, composite_length=2)
        >>> drilled.samples("Cu").values.tolist()
        [4.0, 6.0]
        """
        return samples_of(self._fields, name, self.coordinates)

    def rock_samples(self) -> Samples:
        """Return the rock types as samples of classes, which `simulate` draws by `Categories`.

        Returns
        -------
        Samples
            One in 3D for each point. Its value is the code of its rock type, or NaN where none was logged.

        Raises
        ------
        InputError
            If no rock types were read.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import condsim
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     collars, assays = pathlib.Path(folder, "collars.csv"), pathlib.Path(folder, "assays.csv")
        ...     _ = collars.write_text("BHID,X,Y,Z\\nDH1,1000,2000,50")
        ...     _ = assays.write_text("BHID,FROM,TO,Cu,LITH\\nDH1,0,2,0.1,till\\nDH1,2,4,0.6,granite")
        ...     rocks = condsim.prepare_drillholes(collars, assays).rock_samples()
        >>> [rocks.classes[int(code)] for code in rocks.values]
        ['till', 'granite']
        """
        if not self._rock_field:
            raise InputError(tr("No rock types were read. Give ROCK_TYPES or ROCK_FIELD."))
        # The rock types are read as a table's column would be, by the default rules.
        return read_classes(Cells(self._rock_field, self.rock_types), self.coordinates, Rules(), Feedback().muted())


def composite_table(composited: Composited, file_format: Format, feedback: Feedback) -> SampleTable:
    """Return the table of the composites: each one's hole, from, to, length, any rock type, and its grades.

    A format without geometry also gets x, y and z as columns. A field that has gaps within composites also gets its
    sampled length, in a column such as `Cu_length`. Raises `InputError` if the format cannot hold so many columns.
    """
    composites = composited.composites
    columns = [Column("hole", str, composited.hole_names())]
    if not file_format.has_geometry:
        columns += [Column(axis, float, cells.tolist()) for axis, cells in zip("xyz", composited.coordinates.T)]
    columns.append(Column("from", float, composites.tops.tolist()))
    columns.append(Column("to", float, composites.bottoms.tolist()))
    columns.append(Column("length", float, composites.lengths.tolist()))
    if rock_field := composited.holes.logs.field:
        columns.append(Column(rock_field, str, composited.rock_types()))

    substances = {}
    sampled_lengths = {}
    for name, grades in composited.fields.items():
        substances[name] = grades.composites
        is_assayed = grades.lengths > 0
        if np.any(is_assayed & (grades.lengths != composites.lengths)):
            sampled_lengths[name] = np.where(is_assayed, grades.lengths, np.nan)
    return table_with_substances(columns, substances, sampled_lengths, file_format, "FIELDS", feedback)
