"""Opening a table's file, whatever its kind."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from ....base.errors import CondsimError, InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..table import Table
from . import workbooks
from .ags import is_ags, read_groups
from .batches import Row, Rows, counted, is_filled
from .header import find_table, fit
from .text import Text, read_text

LARGEST_FILE = 1_000_000_000  # bytes; a judgement: three times the widest exports of a million results
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"
Sheet = TypeVar("Sheet")


def read_table(
    path: str | os.PathLike, title: str, wanted: Sequence[str], feedback: Feedback, sheet: str | None = None
) -> Table:
    """The table that has the `wanted` fields."""
    if text := _as_text(Path(path), title):
        if not is_ags(text):
            return read_text(text, wanted)
        if sheet is not None:
            return _only(read_groups(text), sheet, title)[sheet]
        message = tr(
            "{name} is an AGS4 file, which keeps its places and its results in separate groups. Make a layer of it "
            'with "Prepare samples" (the algorithm `samples`), and give that layer.'
        )
        raise InputError(message.format(name=title))
    tables = _sheets(Path(path), title, wanted, feedback, sheet)
    fits = {name: fit(table, wanted) for name, table in tables.items()}
    best = max(tables, key=lambda name: fits[name])
    alike = [name for name in tables if fits[name][:2] == fits[best][:2]]
    if len(alike) > 1:
        message = tr("{name} has several such sheets: {names}. Only '{sheet}' is read.")
        feedback.warn(message.format(name=title, names=", ".join(alike), sheet=best))
    elif len(tables) > 1:
        feedback.note(tr("{name} is read from its sheet '{sheet}'.").format(name=title, sheet=best))
    return tables[best]


def read_tables(path: str | os.PathLike, title: str, feedback: Feedback, sheet: str | None = None) -> dict[str, Table]:
    """All the file's tables, by the name of their sheet or group. That of a plain text table is empty."""
    text = _as_text(Path(path), title)
    if text is None:
        return _sheets(Path(path), title, [], feedback, sheet)
    # Each group of an AGS4 file needs the others.
    return read_groups(text) if is_ags(text) else {"": read_text(text, [])}


def _as_text(path: Path, title: str) -> Text | None:
    """`None` for a workbook. The first bytes tell the kind of a file, since its name may not."""
    try:
        with open(path, "rb") as file:
            start = file.read(4)
    except OSError as error:
        text = tr("{name} cannot be opened at '{path}' ({reason}).")
        raise InputError(text.format(name=title, path=path, reason=error.strerror)) from None
    if path.stat().st_size > LARGEST_FILE:
        text = tr("{name} is larger than {size:,} MB, which is the most that is read. Split it, or drop some columns.")
        raise InputError(text.format(name=title, size=LARGEST_FILE // 10**6))
    if start == _OLD_EXCEL_START:
        text = tr("{name} is a workbook in Excel's old format, or has a password. Save it as a plain .xlsx file.")
        raise InputError(text.format(name=title))
    return None if start in _ZIP_STARTS else Text.at(path, title)


def _only(sheets: dict[str, Sheet], sheet: str, title: str) -> dict[str, Sheet]:
    if sheet not in sheets:
        text = tr("{name} has no sheet '{sheet}'. Choose one of: {names}.")
        raise InputError(text.format(name=title, sheet=sheet, names=", ".join(sheets)))
    return {sheet: sheets[sheet]}


def _sheets(path: Path, title: str, wanted: Sequence[str], feedback: Feedback, sheet: str | None) -> dict[str, Table]:
    with _naming_damage(title):
        sheets = workbooks.sheets(path)
    sheets = sheets if sheet is None else _only(sheets, sheet, title)
    guarded = {name: _guarded(rows, title) for name, rows in sheets.items()}
    filled = {name: rows for name, rows in guarded.items() if any(map(is_filled, rows()))} or {"": list}
    return {name: find_table(title, counted(rows), wanted) for name, rows in filled.items()}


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
