"""Opening a table's file, whatever its kind."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..table import Table
from .ags import is_ags, read_groups
from .header import empty, find_table, fit
from .rdb import with_parameters
from .text import Text, read_text, read_turned
from .transposed import turned
from .workbooks.books import WORKBOOK_STARTS, open_workbook

LARGEST_FILE = 1_000_000_000  # bytes; a judgement: three times the widest exports of a million results
Part = TypeVar("Part")


def read_table(
    path: str | os.PathLike, title: str, wanted: Sequence[str], feedback: Feedback, sheet: str | None = None
) -> Table:
    """The table that has the `wanted` fields."""
    if text := _as_text(Path(path), title):
        if not is_ags(text):
            if read_turned(text):
                raise _needs_preparing(title)
            return read_text(text, wanted)
        if sheet is not None:
            return _chosen(read_groups(text), sheet, title)
        message = tr(
            "{name} is an AGS4 file, which keeps its places and its results in separate groups. Make a layer of it "
            'with "Prepare samples" (the algorithm `samples`), and give that layer.'
        )
        raise InputError(message.format(name=title))
    tables = _sheets(Path(path), title, wanted, feedback, sheet)
    fits = {name: fit(table, wanted) for name, table in tables.items() if not table.is_turned}
    if len(fits) < len(tables) and not any(named == len(wanted) for _, named, _ in fits.values()):
        raise _needs_preparing(title)
    best = max(fits, key=lambda name: fits[name])
    alike = [name for name in fits if fits[name][:2] == fits[best][:2]]
    if len(alike) > 1:
        message = tr("{name} has several such sheets: {names}. Only '{sheet}' is read.")
        feedback.warn(message.format(name=title, names=", ".join(alike), sheet=best))
    elif len(tables) > 1:
        feedback.note(tr("{name} is read from its sheet '{sheet}'.").format(name=title, sheet=best))
    return tables[best]


def _needs_preparing(title: str) -> InputError:
    text = tr(
        '{name} has a row for each substance and a column for each sample. Make a layer of it with "Prepare samples" '
        "(the algorithm `samples`), and give that layer."
    )
    return InputError(text.format(name=title))


def read_tables(path: str | os.PathLike, title: str, feedback: Feedback, sheet: str | None = None) -> dict[str, Table]:
    """All the file's tables, by the name of their sheet or group. That of a plain text table is empty."""
    text = _as_text(Path(path), title)
    if text is None:
        return _sheets(Path(path), title, [], feedback, sheet)
    if is_ags(text):  # each of its groups needs the others
        return read_groups(text)
    return {"": read_turned(text) or with_parameters(read_text(text, []), text.lines())}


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
    return None if start in WORKBOOK_STARTS else Text.at(path, title)


def _chosen(parts: dict[str, Part], sheet: str, title: str) -> Part:
    if sheet not in parts:
        text = tr("{name} has no sheet '{sheet}'. Choose one of: {names}.")
        raise InputError(text.format(name=title, sheet=sheet, names=", ".join(parts)))
    return parts[sheet]


def _sheets(path: Path, title: str, wanted: Sequence[str], feedback: Feedback, sheet: str | None) -> dict[str, Table]:
    """The table of the `sheet` that is named, or else of each that is shown and not empty."""
    sheets = open_workbook(path, title)
    if sheet is not None:
        sheets = {sheet: _chosen(sheets, sheet, title)}
    elif hidden := [name for name in sheets if sheets[name].is_hidden]:
        text = tr("{name} has hidden sheets, which are read only if they are named: {names}.")
        feedback.note(text.format(name=title, names=", ".join(hidden)))
        sheets = {name: sheets[name] for name in sheets if name not in hidden}
    tables = {}
    for name, each in sheets.items():
        feedback.check()
        if any(batch.unexcused().rows for batch in each.batches()):
            report = turned(title, each.batches, each.hidden_columns)
            tables[name] = report or find_table(title, each.batches, wanted, hidden=each.hidden_columns)
    if not tables:
        raise empty(title)
    return tables
