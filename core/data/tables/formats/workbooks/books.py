"""Opening a workbook of any kind, and naming what is wrong with one."""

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
from .ods import CONTENT, ods_sheets
from .sheets import Sheet, SheetRow, Unreadable, within_limits
from .xls import xls_sheets
from .xlsx import xlsx_sheets

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_COMPOUND_START = b"\xd0\xcf\x11\xe0"
WORKBOOK_STARTS = (*_ZIP_STARTS, _COMPOUND_START)
"""The first four bytes of a workbook are one of these."""

_DAMAGE = (
    *(BadZipFile, zlib.error, expat.ExpatError, struct.error),
    *(OSError, EOFError, LookupError, ValueError, RuntimeError, OverflowError),
)


def open_workbook(path: Path, title: str) -> dict[str, Sheet]:
    """The sheets by name, with the hidden ones."""
    with _naming_faults(title):
        with open(path, "rb") as file:
            is_old = file.read(4) == _COMPOUND_START
        if is_old:
            sheets = xls_sheets(path)
        else:
            archive = Archive(path)
            sheets = ods_sheets(archive) if CONTENT in archive else xlsx_sheets(archive)
    return {sheet.name: replace(sheet, rows=partial(_guarded, sheet, title)) for sheet in sheets}


def _guarded(sheet: Sheet, title: str) -> Iterator[SheetRow]:
    with _naming_faults(title):
        yield from within_limits(sheet.rows())


@contextmanager
def _naming_faults(title: str) -> Iterator[None]:
    try:
        yield
    except CondsimError:
        raise
    except Unreadable as error:
        raise InputError(str(error).format(name=title)) from None
    except _DAMAGE as error:
        text = tr("{name} starts as a workbook does, but is no whole workbook ({reason}). Save it again, or as CSV.")
        raise InputError(text.format(name=title, reason=error)) from None
