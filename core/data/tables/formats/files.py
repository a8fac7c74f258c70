"""Opening a table's file, whatever its kind."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ....base.errors import CondsimError, InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..table import Row, Rows, Table, filled, likeness
from . import workbooks
from .text import read_text

_ZIP, _OLD_EXCEL = b"PK", b"\xd0\xcf\x11\xe0"


def read_table(
    path: str | os.PathLike, title: str, wanted: Sequence[str], feedback: Feedback, sheet: str | None = None
) -> Table:
    """The table that has the `wanted` fields. Its first bytes tell its kind, since its name may not."""
    path = Path(path)
    try:
        with open(path, "rb") as file:
            start = file.read(4)
    except OSError as error:
        text = tr("{name} cannot be opened at '{path}' ({reason}).")
        raise InputError(text.format(name=title, path=path, reason=error.strerror)) from None
    if start == _OLD_EXCEL:
        text = tr("{name} is a workbook in Excel's old format, or has a password. Save it as a plain .xlsx file.")
        raise InputError(text.format(name=title))
    if not (start.startswith(_ZIP) and not start[2:].isalnum() and start[2:3] < b" "):
        return read_text(path, title, wanted)
    with _naming_damage(title):
        sheets = workbooks.sheets(path)
    if sheet is not None and sheet not in sheets:
        text = tr("{name} has no sheet '{sheet}'. Choose one of: {names}.")
        raise InputError(text.format(name=title, sheet=sheet, names=", ".join(sheets)))
    guarded = {name: _guarded(rows, title) for name, rows in sheets.items() if sheet in (None, name)}
    tables = {name: Table.found_in(title, rows, wanted) for name, rows in guarded.items() if any(filled(rows()))}
    if not tables:
        return Table.found_in(title, list, wanted)
    fits = {name: likeness(table.names, wanted) for name, table in tables.items()}
    best = [name for name in tables if fits[name] == max(fits.values())]
    if len(best) > 1:
        text = tr("{name} has several such sheets: {names}. Only the first is read.")
        feedback.warn(text.format(name=title, names=", ".join(best)))
    elif len(tables) > 1:
        feedback.note(tr("{name} is read from its sheet '{sheet}'.").format(name=title, sheet=best[0]))
    return tables[best[0]]


def read_tables(path: str | os.PathLike, title: str, feedback: Feedback, sheet: str | None = None) -> dict[str, Table]:
    """All the file's tables, by the name of their sheet or group. That of a plain text table is empty."""
    return {sheet or "": read_table(path, title, [], feedback, sheet)}


@contextmanager
def _naming_damage(title: str) -> Iterator[None]:
    try:
        yield
    except CondsimError:
        raise
    except (OSError, *workbooks.DAMAGE) as error:
        text = tr("{name} is a zip file, but no whole workbook ({reason}). Save it again as .xlsx, .ods or CSV.")
        raise InputError(text.format(name=title, reason=error)) from None


def _guarded(rows: Rows, title: str) -> Rows:
    def read() -> Iterator[Row]:
        with _naming_damage(title):
            yield from rows()

    return read
