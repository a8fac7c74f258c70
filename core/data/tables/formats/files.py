"""Opening a table's file, whatever its kind.

A file's name may not tell what it is, so its first bytes decide between a workbook and text. A workbook has a table on
each sheet, an AGS4 file has one in each group, and other text has a single one.

A *transposed report* is a laboratory's table with a row for each substance and a column for each sample. It is read as
a table with a row for each result, which only "Prepare samples" can use. Throughout, `title` is what messages call the
file.
"""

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
from .header import empty_table_error, find_table, header_likeness
from .rdb import with_parameters
from .text import TextFile, read_text, read_transposed_text
from .transposed import read_transposed
from .workbooks.books import WORKBOOK_STARTS, open_workbook

LARGEST_FILE = 1_000_000_000  # bytes; a judgement: three times the widest exports of a million results
SheetOrTable = TypeVar("SheetOrTable")


def read_table(
    path: str | os.PathLike, title: str, wanted_fields: Sequence[str], feedback: Feedback, sheet: str | None = None
) -> Table:
    """Return the file's table of samples.

    `wanted_fields` are the names of the columns that the caller will ask for. They help to find the header, the
    separator and the sheet, but the table may lack them. `sheet` names a workbook's sheet or an AGS4 file's group;
    other text ignores it. Raises `InputError` for a file that cannot be read, for a transposed report, and for an AGS4
    file of which no group is named.
    """
    text_file = _open_as_text(Path(path), title)
    if text_file is None:
        tables = _workbook_tables(Path(path), title, wanted_fields, feedback, sheet)
        return _best_sheet(tables, title, wanted_fields, feedback)

    if is_ags(text_file):
        if sheet is not None:
            return _named_sheet(read_groups(text_file), sheet, title)
        message = tr(
            "{name} is an AGS4 file, which keeps its places and its results in separate groups. Make a layer of it "
            'with "Prepare samples" (the algorithm `samples`), and give that layer.'
        )
        raise InputError(message.format(name=title))

    if read_transposed_text(text_file):
        raise _transposed_error(title)
    return read_text(text_file, wanted_fields)


def read_tables(path: str | os.PathLike, title: str, feedback: Feedback, sheet: str | None = None) -> dict[str, Table]:
    """Return all the file's tables, by the name of their sheet or AGS4 group. That of other text has an empty name.

    With `sheet`, only that sheet of a workbook is read. An AGS4 file gives all its groups even so, since each needs the
    others. Unlike `read_table`, this accepts transposed reports.
    """
    text_file = _open_as_text(Path(path), title)
    if text_file is None:
        return _workbook_tables(Path(path), title, [], feedback, sheet)
    if is_ags(text_file):
        return read_groups(text_file)
    if report := read_transposed_text(text_file):
        return {"": report}
    # An RDB file of the USGS gets the names and units of its parameters from its comments. Other tables pass unchanged.
    return {"": with_parameters(read_text(text_file, []), text_file.lines())}


def _open_as_text(path: Path, title: str) -> TextFile | None:
    """Return the file as text, or `None` if it is a workbook. Refuse one that cannot be opened or is too large."""
    try:
        with open(path, "rb") as file:
            first_bytes = file.read(4)
    except OSError as error:
        text = tr("{name} cannot be opened at '{path}' ({reason}).")
        raise InputError(text.format(name=title, path=path, reason=error.strerror)) from None
    if path.stat().st_size > LARGEST_FILE:
        text = tr("{name} is larger than {size:,} MB, which is the most that is read. Split it, or drop some columns.")
        raise InputError(text.format(name=title, size=LARGEST_FILE // 10**6))
    return None if first_bytes in WORKBOOK_STARTS else TextFile.from_path(path, title)


def _workbook_tables(
    path: Path, title: str, wanted_fields: Sequence[str], feedback: Feedback, sheet_name: str | None
) -> dict[str, Table]:
    """Return the tables of a workbook by sheet: that of `sheet_name`, or else those of all sheets that are shown.

    Empty sheets are passed over, and `InputError` is raised if no other is left.
    """
    sheets = open_workbook(path, title)
    if sheet_name is not None:
        sheets = {sheet_name: _named_sheet(sheets, sheet_name, title)}
    elif hidden_names := [name for name, sheet in sheets.items() if sheet.is_hidden]:
        text = tr("{name} has hidden sheets, which are read only if they are named: {names}.")
        feedback.note(text.format(name=title, names=", ".join(hidden_names)))
        sheets = {name: sheet for name, sheet in sheets.items() if not sheet.is_hidden}

    tables = {}
    for name, sheet in sheets.items():
        feedback.check()
        shows_rows = any(batch.unexcused().rows for batch in sheet.batches())  # a hidden row has an excuse
        if shows_rows:
            report = read_transposed(title, sheet.batches, sheet.hidden_columns)
            tables[name] = report or find_table(
                title, sheet.batches, wanted_fields, hidden_columns=sheet.hidden_columns
            )
    if not tables:
        raise empty_table_error(title)
    return tables


def _best_sheet(tables: dict[str, Table], title: str, wanted_fields: Sequence[str], feedback: Feedback) -> Table:
    """Return the one of a workbook's `tables` whose header is most like that of samples with the `wanted_fields`.

    The user is warned if another sheet would do as well. A transposed report is never chosen: if the workbook has one,
    and no other sheet has all the fields, the samples are probably in the report and `InputError` is raised.
    """
    # A report `is_turned`. Likenesses compare by coordinates, then by wanted fields, then by laboratories' usual names.
    likenesses = {name: header_likeness(table, wanted_fields) for name, table in tables.items() if not table.is_turned}
    has_report = len(likenesses) < len(tables)
    has_all_fields = any(likeness.wanted_count == len(wanted_fields) for likeness in likenesses.values())
    if has_report and not has_all_fields:
        raise _transposed_error(title)

    best_name = max(likenesses, key=lambda name: likenesses[name])
    best = likenesses[best_name]
    candidates = [
        name
        for name, likeness in likenesses.items()
        if likeness.has_coordinates == best.has_coordinates and likeness.wanted_count == best.wanted_count
    ]
    if len(candidates) > 1:
        text = tr(
            "{name} has several sheets that could hold the samples: {names}. Only '{sheet}' is read. To read another, "
            "name it, as in 'file.xlsx|layername=sheet'."
        )
        feedback.warn(text.format(name=title, names=", ".join(candidates), sheet=best_name))
    elif len(tables) > 1:
        feedback.note(tr("{name} is read from its sheet '{sheet}'.").format(name=title, sheet=best_name))
    return tables[best_name]


def _named_sheet(sheets: dict[str, SheetOrTable], name: str, title: str) -> SheetOrTable:
    """Return the sheet or AGS4 group of this `name`, or raise an `InputError` that lists those that there are."""
    if name not in sheets:
        text = tr("{name} has no sheet '{sheet}'. Choose one of: {names}.")
        raise InputError(text.format(name=title, sheet=name, names=", ".join(sheets)))
    return sheets[name]


def _transposed_error(title: str) -> InputError:
    """Return the error for a transposed report that was given where a row for each sample is needed."""
    text = tr(
        '{name} has a row for each substance and a column for each sample. Make a layer of it with "Prepare samples" '
        "(the algorithm `samples`), and give that layer."
    )
    return InputError(text.format(name=title))
