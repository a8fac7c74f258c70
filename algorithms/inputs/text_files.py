"""Naming the cause where QGIS reads a text table with the wrong encoding, separator or first line."""

from __future__ import annotations

from ...core.base.errors import InputError
from ...core.base.language import tr


def refuse_misread_table(path: str | None, fields: list[str], parameter: str) -> None:
    """Call this once a field or the geometry has proved missing; `fields` are those that QGIS found."""
    if not path or not path.lower().endswith((".csv", ".txt", ".tsv")):
        return
    try:
        with open(path, "rb") as file:
            start = file.read(2000)
    except OSError:
        return
    if start.startswith((b"\xff\xfe", b"\xfe\xff")) or b"\0" in start:
        raise InputError(
            tr("{name} is UTF-16 text, which was not read as such. Save it as 'CSV UTF-8'.").format(name=parameter)
        )
    marks = [max(map(line.count, b",;\t")) for line in start.splitlines()] or [0]
    if len(fields) < 3 or 2 * marks[0] < max(marks) or all(name.startswith("field_") for name in fields[1:]):
        raise InputError(
            tr(
                "The columns of {name} were not recognized: its first line reads '{line}'. Put the column names on "
                "the first line, separated by commas or semicolons."
            ).format(name=parameter, line=start.decode("utf-8", "replace").split("\n")[0].strip("\ufeff\r")[:60])
        )
