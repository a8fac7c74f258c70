"""The columns of the prepared samples and of their ledger, under names that the output's format can hold."""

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
_FLAGS = {-1: "<", 0: None, 1: ">"}


@dataclass(frozen=True)
class Format:
    """What a kind of file can hold. `name_length` is in bytes."""

    name_length: int = 250
    most_columns: int | None = None
    has_geometry: bool = True


PLAIN_TABLE = Format(has_geometry=False)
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
    """The limits of files that end in `suffix`. A layer in memory has no suffix, and no limits."""
    return _FORMATS.get(suffix.lower(), Format())


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` are floats or text, as `kind` says, with NaN or `None` for nothing."""

    name: str
    kind: type
    cells: Sequence[Any]


@dataclass(frozen=True, eq=False)
class SampleTable:
    """`fields` has the name of each substance's column of values."""

    columns: list[Column]
    fields: dict[str, str]

    def rows(self) -> Iterator[list[Any]]:
        """The cells of each point, with `None` for nothing."""
        for row in zip(*(column.cells for column in self.columns)):
            yield [cell if cell is None or isinstance(cell, str) else _number(cell) for cell in row]


def _number(cell: Any) -> float | None:
    """Twelve digits hide what converting a unit leaves in the last ones, as in 0.30000000000000004."""
    return float(f"{cell:.12g}") if cell == cell else None


class _Names:
    """Hands out names that differ in more than letter case, which databases ignore."""

    def __init__(self, taken: Iterable[str], length: int) -> None:
        self._taken = {name.casefold() for name in chain(taken, _DATABASE_NAMES)}
        self._length = length

    def take(self, wish: str, endings: Sequence[str] = ()) -> list[str]:
        """A name like `wish`, followed by that name with each of the `endings`.

        Where the format cuts names short, the name leaves room for as much of the endings as tells them apart.
        """
        room = self._length - _telling_length(endings)
        for number in count(1):
            mark = f"#{number}" if number > 1 else ""
            stem = _cut(wish, room - len(mark)).rstrip() + mark
            names = [_cut(stem + ending, self._length) for ending in ("", *endings)]
            if self._taken.isdisjoint(name.casefold() for name in names):
                break
        self._taken.update(name.casefold() for name in names)
        return names


def _telling_length(endings: Sequence[str]) -> int:
    """How many characters of the `endings` make them differ; at least three, as in `_fl`."""
    if not endings:
        return 0
    return next(length for length in count(3) if len({ending[:length] for ending in endings}) == len(endings))


def _cut(name: str, length: int) -> str:
    return name.encode("utf-8", "replace")[:length].decode("utf-8", "ignore")


def _companions(substance: Substance) -> dict[str, tuple[type, Sequence[Any]]]:
    """The kind and the cells of the columns that go with a substance's values, by the ending of their name."""
    measured = np.isfinite(substance.values).tolist()
    unit = substance.unit or None
    companions: dict[str, tuple[type, Any]] = {
        "_flag": (str, [_FLAGS[side] for side in substance.sides.tolist()]),
        "_unit": (str, [unit if is_measured else None for is_measured in measured]),
    }
    if np.isfinite(substance.at_most).any():
        companions["_at_least"] = float, substance.at_least
        companions["_at_most"] = float, substance.at_most
    return companions


def sample_table(
    prepared: Prepared, coordinates: np.ndarray, in_degrees: bool, output: Format, feedback: Feedback
) -> SampleTable:
    """A row for each point. A format without geometry gets the `coordinates` as columns."""
    columns = [Column("location", str, prepared.locations)]
    if not output.has_geometry:
        axes = ("longitude", "latitude") if in_degrees else ("x", "y")
        columns += [Column(name, float, cells) for name, cells in zip(axes, coordinates.T)]
    columns += [Column(name, float, getattr(prepared, name)) for name in ("depth_from", "depth_to", "ground")]
    return with_substances(columns, prepared.substances, {}, output, "SUBSTANCES", feedback)


def with_substances(
    leading: Sequence[Column],
    substances: Mapping[str, Substance],
    lengths: Mapping[str, np.ndarray],
    output: Format,
    chooser: str,
    feedback: Feedback,
) -> SampleTable:
    """The `leading` columns, and then each substance with its companions, and with any sampled `lengths` of its own.

    `chooser` is the parameter by which the user can ask for fewer.
    """
    names, fields = _Names((), output.name_length), {}
    columns = [Column(names.take(column.name)[0], column.kind, column.cells) for column in leading]
    for name, substance in substances.items():
        companions = _companions(substance)
        if name in lengths:
            companions["_length"] = float, lengths[name].tolist()
        fields[name], *others = names.take(name, list(companions))
        columns.append(Column(fields[name], float, substance.values))  # type: ignore[arg-type]
        columns += [Column(other, kind, cells) for other, (kind, cells) in zip(others, companions.values())]

    _require_room("OUTPUT", len(columns), output, tr("Name fewer {name}, or save it as CSV.").format(name=chooser))
    if renamed := [f"{name} \N{RIGHTWARDS ARROW} {field}" for name, field in fields.items() if field != name]:
        text = tr(
            "Some substances have another name in OUTPUT, since theirs is too long for the format or is taken by "
            "another field: {names}. Give the new name as FIELD."
        )
        feedback.warn(text.format(names="; ".join(renamed)))
    return SampleTable(columns, fields)


def ledger_table(ledger: Ledger, output: Format) -> tuple[dict[str, type], Iterator[list[Any]]]:
    """The kind of each column by its name, and the rows one by one. The `sheet` is given if the file has sheets."""
    rows = ledger.rows()
    first = next(rows, None)
    has_sheets = bool(first and first.sheet)
    kinds: dict[str, type] = {"sheet": str} if has_sheets else {}
    kinds.update(row=int, fate=str, reason=str)

    names = _Names(kinds, output.name_length)
    for number, name in enumerate(ledger.names, 1):
        kinds[names.take(name or f"field_{number}")[0]] = str
    _require_room("OUTPUT_LEDGER", len(kinds), output, tr("Save it as CSV."))

    def filled() -> Iterator[list[Any]]:
        padding = [""] * len(ledger.names)
        for row in chain([first] if first else [], rows):
            cells = [*row.cells, *padding][: len(padding)]
            yield [row.sheet] * has_sheets + [row.number, row.fate, row.reason, *cells]

    return kinds, filled()


def _require_room(parameter: str, columns: int, output: Format, cure: str) -> None:
    if output.most_columns is not None and columns > output.most_columns:
        text = tr("{name} needs {count} fields, but its format holds only {most}. {cure}")
        raise InputError(text.format(name=parameter, count=columns, most=output.most_columns, cure=cure))
