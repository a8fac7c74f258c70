"""The columns in which prepared samples and their ledger are saved, under names that the file's format can hold.

Each substance needs a column of values, and *companions* beside it for its flags, its unit and any bounds. A reader
finds those by their names, such as `Lead_flag`. But formats limit the length of names and the number of columns, and
databases ignore letter case. So the names are shortened and made distinct here, with companions still matching.

The *ledger* lists each row of a laboratory's file with its *fate*, such as "used" or "left out". A `Substance` has
`values` for all points, with NaN where it was not measured. Its `at_least` and `at_most` are NaN too, except where a
value is only known to lie in an interval.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.feedback import Feedback
from ...base.language import tr
from ...data.preparing.prepared import Ledger, Prepared, Substance

_DATABASE_NAMES = ("fid", "ogc_fid", "geom", "geometry", "wkt")  # which GDAL takes for a key or a geometry
_FLAGS_BY_SIDE = {-1: "<", 0: None, 1: ">"}  # by the side of its number on which the true value lies
_SHORTEST_ENDING = 3  # characters; a judgement: an underscore and two letters, as in `_fl`


@dataclass(frozen=True)
class Format:
    """What a kind of file can hold."""

    name_length: int = 250  # of a column's name, in bytes of UTF-8; the default is a judgement that cuts no real name
    most_columns: int | None = None  # `None` if there is no limit
    has_geometry: bool = True  # if not, the coordinates must be columns


PLAIN_TABLE = Format(has_geometry=False)
# The limits are those of each format, or of GDAL's driver for it.
_FORMATS = {
    ".csv": PLAIN_TABLE,
    ".xlsx": Format(most_columns=2000, has_geometry=False),  # GDAL writes no more
    ".ods": Format(most_columns=1024, has_geometry=False),
    ".shp": Format(name_length=10, most_columns=255),
    ".tab": Format(name_length=31, most_columns=250),
    ".gpkg": Format(most_columns=1998),  # SQLite's 2,000, less the key and the geometry
    ".sqlite": Format(most_columns=1998),
}


def format_of(suffix: str) -> Format:
    """Return the limits of files that end in `suffix`, such as ".shp".

    An unknown suffix has geometry and any number of columns. So has a layer in memory, whose suffix is empty.
    """
    return _FORMATS.get(suffix.lower(), Format())


@dataclass(frozen=True, eq=False)
class Column:
    """A column to write, with one of its `cells` for each point. NaN or `None` is an empty cell."""

    name: str
    kind: type  # `float` or `str`
    cells: Sequence[Any]


@dataclass(frozen=True, eq=False)
class SampleTable:
    """The `columns` of a table of points. `fields` maps each substance's name to that of its column of values."""

    columns: list[Column]
    fields: dict[str, str]

    def rows(self) -> Iterator[list[Any]]:
        """Yield the cells of each point as text or plain floats, with `None` for an empty one."""
        for row in zip(*(column.cells for column in self.columns)):
            yield [cell if cell is None or isinstance(cell, str) else _tidy_number(cell) for cell in row]


def _tidy_number(cell: Any) -> float | None:
    """Return a number rounded to twelve digits, or `None` for NaN.

    That hides what converting a unit leaves in the last digits, as in 0.30000000000000004.
    """
    is_nan = cell != cell
    return None if is_nan else float(f"{cell:.12g}")


class _ColumnNames:
    """Hands out the names of one table's columns, each of at most `length` bytes.

    They differ in more than letter case from each other, from the `reserved_names`, and from those that GDAL takes for
    a key or a geometry.
    """

    def __init__(self, reserved_names: Iterable[str], length: int) -> None:
        self._used_names = {name.casefold() for name in chain(reserved_names, _DATABASE_NAMES)}
        self._length = length

    def take(self, desired_name: str, endings: Sequence[str] = ()) -> list[str]:
        """Reserve and return a name like `desired_name`, followed by that name with each of the `endings`.

        Where the format cuts names short, the name leaves room for as much of the endings as tells them apart. If any
        of the names is in use, all get "#2" before their ending, or else "#3", and so on.

        >>> names = _ColumnNames(["co"], length=10)
        >>> names.take("CO"), names.take("Naphthalene", ["_flag", "_unit"])
        (['CO#2'], ['Naphtha', 'Naphtha_fl', 'Naphtha_un'])
        """
        stem_length = self._length - _distinguishing_length(endings)
        for number in count(1):
            mark = f"#{number}" if number > 1 else ""
            stem = _truncate(desired_name, stem_length - len(mark)).rstrip() + mark
            names = [_truncate(stem + ending, self._length) for ending in ("", *endings)]
            if self._used_names.isdisjoint(name.casefold() for name in names):
                break
        self._used_names.update(name.casefold() for name in names)
        return names


def _distinguishing_length(endings: Sequence[str]) -> int:
    """Return how many leading characters tell the distinct `endings` apart, but at least three; 0 for no endings."""
    if not endings:
        return 0
    length = _SHORTEST_ENDING
    while len({ending[:length] for ending in endings}) < len(endings):
        length += 1
    return length


def _truncate(name: str, length: int) -> str:
    """Return the start of `name` that fits in `length` bytes of UTF-8, without splitting a character."""
    return name.encode("utf-8", "replace")[:length].decode("utf-8", "ignore")


def _companions(substance: Substance) -> dict[str, tuple[type, Sequence[Any]]]:
    """Return the kind and the cells of each column that goes with a substance's values, by the ending of its name.

    The bounds are there only if some value is an interval, as the mean of a detection and a non-detect is.
    """
    are_measured = np.isfinite(substance.values).tolist()
    unit = substance.unit or None
    companions: dict[str, tuple[type, Any]] = {
        "_flag": (str, [_FLAGS_BY_SIDE[side] for side in substance.sides.tolist()]),
        "_unit": (str, [unit if is_measured else None for is_measured in are_measured]),
    }
    if np.isfinite(substance.at_most).any():
        companions["_at_least"] = float, substance.at_least
        companions["_at_most"] = float, substance.at_most
    return companions


def sample_table(
    prepared: Prepared, coordinates: np.ndarray, in_degrees: bool, file_format: Format, feedback: Feedback
) -> SampleTable:
    """Return the table of the `prepared` samples, with each point's location, depths, ground height and substances.

    A format without geometry also gets the `coordinates` `(points, 2)` as columns: x and y, or if they are `in_degrees`
    longitude and latitude. Raises `InputError` if the format cannot hold so many columns.
    """
    columns = [Column("location", str, prepared.locations)]
    if not file_format.has_geometry:
        axes = ("longitude", "latitude") if in_degrees else ("x", "y")
        columns += [Column(name, float, cells) for name, cells in zip(axes, coordinates.T)]
    columns += [Column(name, float, getattr(prepared, name)) for name in ("depth_from", "depth_to", "ground")]
    return table_with_substances(columns, prepared.substances, {}, file_format, "SUBSTANCES", feedback)


def table_with_substances(
    leading_columns: Sequence[Column],
    substances: Mapping[str, Substance],
    sampled_lengths: Mapping[str, np.ndarray],
    file_format: Format,
    selecting_parameter: str,
    feedback: Feedback,
) -> SampleTable:
    """Return a table of the `leading_columns`, and then of each of the `substances` with its companions.

    A substance that is named in `sampled_lengths` also gets those, `(points,)`, as the companion `_length`. It warns of
    the substances that had to be renamed. If the format cannot hold so many columns, it raises an `InputError` that
    names the `selecting_parameter`, by which the user can ask for fewer.
    """
    names = _ColumnNames((), file_format.name_length)
    columns = [Column(names.take(column.name)[0], column.kind, column.cells) for column in leading_columns]
    fields = {}
    for name, substance in substances.items():
        companions = _companions(substance)
        if name in sampled_lengths:
            companions["_length"] = float, sampled_lengths[name].tolist()
        value_name, *companion_names = names.take(name, list(companions))
        fields[name] = value_name
        columns.append(Column(value_name, float, substance.values))  # type: ignore[arg-type]
        for companion_name, (kind, cells) in zip(companion_names, companions.values()):
            columns.append(Column(companion_name, kind, cells))

    cure = tr("Name fewer {name}, or save it as CSV.").format(name=selecting_parameter)
    _require_room("OUTPUT", len(columns), file_format, cure)
    renamings = [f"{name} \N{RIGHTWARDS ARROW} {field}" for name, field in fields.items() if field != name]
    if renamings:
        text = tr(
            "Some substances have another name in OUTPUT, since theirs is too long for the format or is taken by "
            "another field: {names}. Give the new name as FIELD."
        )
        feedback.warn(text.format(names="; ".join(renamings)))
    return SampleTable(columns, fields)


def ledger_table(ledger: Ledger, file_format: Format) -> tuple[dict[str, type], Iterator[list[Any]]]:
    """Return the kind of each of the ledger's columns by its name, and an iterator over its rows.

    The columns are `sheet` if the file has sheets, `row`, `fate` and `reason`, and then the file's own, as text. Raises
    `InputError` if the format cannot hold so many.
    """
    rows = ledger.rows()  # reads the file again
    first_row = next(rows, None)
    has_sheets = bool(first_row and first_row.sheet)
    kinds: dict[str, type] = {"sheet": str} if has_sheets else {}
    kinds.update(row=int, fate=str, reason=str)

    names = _ColumnNames(kinds, file_format.name_length)
    for number, name_in_file in enumerate(ledger.names, 1):
        (name,) = names.take(name_in_file or f"field_{number}")
        kinds[name] = str
    _require_room("OUTPUT_LEDGER", len(kinds), file_format, tr("Save it as CSV."))

    def table_rows() -> Iterator[list[Any]]:
        """Yield each row's cells, with the file's own padded or cut to the width of its header."""
        width = len(ledger.names)
        padding = [""] * width
        for row in chain([first_row] if first_row else [], rows):
            file_cells = [*row.cells, *padding][:width]
            cells = [row.number, row.fate, row.reason, *file_cells]
            yield [row.sheet, *cells] if has_sheets else cells

    return kinds, table_rows()


def _require_room(parameter: str, column_count: int, file_format: Format, cure: str) -> None:
    """Raise an `InputError` that ends with the advice `cure` if the output `parameter` has too many columns."""
    if file_format.most_columns is not None and column_count > file_format.most_columns:
        text = tr("{name} needs {count} fields, but its format holds only {most}. {cure}")
        raise InputError(text.format(name=parameter, count=column_count, most=file_format.most_columns, cure=cure))
