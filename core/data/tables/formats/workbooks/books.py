"""Opening a workbook of any kind, and telling the user what is wrong with one.

An .xls workbook is a compound file, and .xlsx and .ods workbooks are zip files, so the contents choose the reader. The
readers do not check each byte, and a damaged file makes them fail with one of Python's own errors. Here those become an
`InputError` that names the file. The package's docstring says why GDAL and openpyxl are not used.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from xml.parsers import expat
from zipfile import BadZipFile

from .....base.errors import CondsimError, InputError
from .....base.language import tr
from .archive import Archive
from .ods import ODS_CONTENT, ods_sheets
from .sheets import MOST_CELLS, MOST_ROWS, Sheet, SheetRow, UnreadableWorkbook, too_many_cells, too_many_rows
from .xls import xls_sheets
from .xlsx import xlsx_sheets

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")  # of an ordinary, an empty and a split archive
_COMPOUND_START = b"\xd0\xcf\x11\xe0"
WORKBOOK_STARTS = (*_ZIP_STARTS, _COMPOUND_START)
"""The first four bytes of a workbook are one of these."""

_ERRORS_OF_DAMAGE = (
    BadZipFile,
    zlib.error,
    expat.ExpatError,
    struct.error,
    OSError,
    EOFError,
    LookupError,
    ValueError,
    RuntimeError,
    OverflowError,
)


def open_workbook(path: Path, title: str) -> dict[str, Sheet]:
    """Return a workbook's sheets by name, including the hidden ones.

    A workbook that is damaged, locked or too large raises an `InputError` that calls it `title`, either here or when a
    sheet's rows are read.
    """
    with _as_input_errors(title):
        with open(path, "rb") as file:
            is_xls = file.read(4) == _COMPOUND_START
        if is_xls:
            sheets = xls_sheets(path)
        else:
            archive = Archive(path)
            sheets = ods_sheets(archive) if ODS_CONTENT in archive else xlsx_sheets(archive)
    return {sheet.name: replace(sheet, rows=partial(_checked_rows, sheet, title)) for sheet in sheets}


def _checked_rows(sheet: Sheet, title: str) -> Iterator[SheetRow]:
    """Yield a sheet's rows, and raise `InputError` once it turns out to be damaged or too large."""
    with _as_input_errors(title):
        cell_count = 0
        for row in sheet.rows():
            cell_count += len(row.cells)
            if row.number > MOST_ROWS:
                raise too_many_rows()
            if cell_count > MOST_CELLS:
                raise too_many_cells()
            yield row


@contextmanager
def _as_input_errors(title: str) -> Iterator[None]:
    """Turn what a reader raises within this context into an `InputError` that calls the file `title`."""
    try:
        yield
    except CondsimError:
        raise
    except UnreadableWorkbook as error:
        raise InputError(str(error).format(name=title)) from None  # its text has `{name}` for the file
    except _ERRORS_OF_DAMAGE as error:
        text = tr("{name} starts as a workbook does, but is no whole workbook ({reason}). Save it again, or as CSV.")
        raise InputError(text.format(name=title, reason=error)) from None
