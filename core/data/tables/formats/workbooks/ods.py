"""LibreOffice's .ods workbooks, as the OpenDocument standard lays them out."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from itertools import islice, takewhile

from .archive import LARGEST_SHEET, Archive, Tag
from .sheets import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Merge, Sheet, SheetRow, too_many_cells, too_many_rows
from .shown import as_shown, sheet_date

CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_ASIDES = ("annotation", "frame", "custom-shape", "shapes", "dde-links")  # their text and tables are no cells


def ods_sheets(archive: Archive) -> list[Sheet]:
    sheets: list[Sheet] = []
    hidden_styles, style = set(), ""
    tags = _tags(archive)
    for name, attributes, _ in tags:
        if name == "style":
            style = attributes.get("name", "")
        elif name == "table-properties" and attributes.get("display") == "false":
            hidden_styles.add(style)
        elif name == "table":
            hidden_columns: set[int] = set()
            _require_within_limits(_runs(tags, hidden_columns))
            is_hidden = attributes.get("style-name") in hidden_styles
            rows = partial(_rows, archive, len(sheets))
            sheets.append(Sheet(attributes.get("name", ""), is_hidden, rows, hidden_columns))
    return sheets


def _tags(archive: Archive) -> Iterator[Tag]:
    """Those outside of comments and drawings."""
    depth = 0
    for tag in archive.tags(CONTENT, LARGEST_SHEET):
        if tag.name.lstrip("/") in _ASIDES:
            depth += -1 if tag.name.startswith("/") else 1
        elif not depth:
            yield tag


def _require_within_limits(runs: Iterator[tuple[SheetRow, int]]) -> None:
    """A few bytes can repeat a row without end, so the rows are counted before any is repeated."""
    cells = 0
    for row, times in runs:
        cells += times * len(row.cells)
        if row.number + times - 1 > MOST_ROWS:
            raise too_many_rows()
        if cells > MOST_CELLS:
            raise too_many_cells()


def _rows(archive: Archive, place: int) -> Iterator[SheetRow]:
    """Those of the sheet at this `place` among the sheets."""
    tags = _tags(archive)
    next(islice((tag for tag in tags if tag.name == "table"), place, None))
    for row, times in _runs(tags, set()):
        for number in range(row.number, row.number + times):
            yield row._replace(number=number)


def _runs(tags: Iterator[Tag], hidden_columns: set[int]) -> Iterator[tuple[SheetRow, int]]:
    """Each row that is not empty and how often it is repeated, up to the end of the sheet."""
    number, column = 1, 0
    for name, attributes, _ in takewhile(lambda tag: tag.name != "/table", tags):
        is_hidden = attributes.get("visibility", "visible") != "visible"
        if name == "table-column":
            following = min(column + int(attributes.get("number-columns-repeated", 1)), MOST_COLUMNS)
            hidden_columns.update(range(column, following) if is_hidden else ())
            column = following
        elif name == "table-row":
            times = int(attributes.get("number-rows-repeated", 1))
            cells, merges = _cells(tags, number)
            if cells:
                yield SheetRow(number, cells, is_hidden, merges), times
            number += times


def _cells(tags: Iterator[Tag], number: int) -> tuple[list[object], list[Merge]]:
    """The cells of the row that has begun, and the merges that start in it."""
    cells: list[object] = []
    merges, column = [], 0
    for name, attributes, _ in takewhile(lambda tag: tag.name != "/table-row", tags):
        if name not in _CELLS:
            continue
        cell = _value(attributes, _text(tags, f"/{name}"))
        following = min(column + int(attributes.get("number-columns-repeated", 1)), MOST_COLUMNS)
        if cell != "" and name == "table-cell":
            cells += [None] * (column - len(cells)) + [cell] * (following - column)
            across, down = (int(attributes.get(f"number-{side}-spanned", 1)) for side in ("columns", "rows"))
            if across > 1 or down > 1:
                merges += [Merge(left, left + across - 1, number + down - 1) for left in range(column, following)]
        column = following
    return cells, merges


def _text(tags: Iterator[Tag], end: str) -> str:
    text = ""
    for name, _, before in tags:
        if name == end:
            break
        if name != "p":
            text += before + (" " if name in ("s", "tab", "line-break", "/p") else "")
    return text.strip()


def _value(attributes: dict[str, str], text: str) -> object:
    kind = attributes.get("value-type", "string")
    if kind == "date":
        try:
            return sheet_date(datetime.fromisoformat(attributes["date-value"][:19]), text)
        except ValueError:
            return text
    if kind == "boolean":
        return attributes.get("boolean-value", text).upper()
    if kind not in ("float", "percentage", "currency"):
        return text or attributes.get("string-value", "")
    value = float(attributes["value"])
    is_plain = kind == "float" and text.replace(".", "").replace(",", "").isdecimal()
    return value if is_plain else as_shown(value, text, kind == "percentage")
