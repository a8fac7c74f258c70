"""LibreOffice's .ods workbooks, as the OpenDocument standard lays them out.

Such a workbook is a zip in which one XML file holds all sheets, each as a `table` of rows of cells. A cell stores both
its value and the text that it shows, so no number format has to be applied. Equal rows, or equal cells, that follow
each other are stored once, with the number of times that they are repeated.

The functions here share one iterator of tags. Each takes it up just after the start tag of its element, and consumes it
up to the end tag. A `Tag` is a name, its attributes and the text before it. An end tag's name starts with `/`. A
`Merge` is its first and last column, from 0, and its last row, from 1. The package's docstring says why GDAL is not
used.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice, takewhile

from .archive import LARGEST_SHEET, Archive, Tag
from .sheets import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Merge, Sheet, SheetRow, too_many_cells, too_many_rows
from .shown import iso_date, number_as_shown

ODS_CONTENT = "content.xml"
"""The file within the zip that holds the sheets."""

_CELL_TAGS = ("table-cell", "covered-table-cell")  # the second lies under a merged cell
_SPACE_TAGS = ("s", "tab", "line-break", "/p")  # spaces, a tab, a new line and the end of a paragraph
_ASIDE_TAGS = ("annotation", "frame", "custom-shape", "shapes", "dde-links")  # their text and tables are no cells


def ods_sheets(archive: Archive) -> list[Sheet]:
    """Return the sheets in their order. All are read through once, and one that is too large is refused."""
    sheets: list[Sheet] = []
    hidden_styles = set()  # a sheet is hidden by its style, and the styles come before the sheets
    style_name = ""
    tags = _content_tags(archive)
    for name, attributes, _ in tags:
        if name == "style":
            style_name = attributes.get("name", "")
        elif name == "table-properties" and attributes.get("display") == "false":
            hidden_styles.add(style_name)
        elif name == "table":
            hidden_columns: set[int] = set()
            _require_within_limits(_stored_rows(tags, hidden_columns))
            is_hidden = attributes.get("style-name") in hidden_styles
            rows = partial(_sheet_rows, archive, len(sheets))
            sheets.append(Sheet(attributes.get("name", ""), is_hidden, rows, hidden_columns))
    return sheets


def _content_tags(archive: Archive) -> Iterator[Tag]:
    """Yield the tags of the workbook's content, without those of comments, drawings and links."""
    open_asides = 0
    for tag in archive.tags(ODS_CONTENT, LARGEST_SHEET):
        if tag.name.lstrip("/") in _ASIDE_TAGS:
            open_asides += -1 if tag.name.startswith("/") else 1
        elif not open_asides:
            yield tag


def _require_within_limits(stored_rows: Iterator[tuple[SheetRow, int]]) -> None:
    """Raise `UnreadableWorkbook` if the rows, each with its number of repeats, would make too large a sheet.

    A few bytes can repeat a row without end, so the rows are counted before any is repeated.
    """
    cell_count = 0
    for row, repeats in stored_rows:
        cell_count += repeats * len(row.cells)
        if row.number + repeats - 1 > MOST_ROWS:
            raise too_many_rows()
        if cell_count > MOST_CELLS:
            raise too_many_cells()


def _sheet_rows(archive: Archive, sheet_index: int) -> Iterator[SheetRow]:
    """Yield the rows that are not empty of the sheet at `sheet_index`, with each repeat as a row of its own."""
    tags = _content_tags(archive)
    sheet_starts = (tag for tag in tags if tag.name == "table")
    next(islice(sheet_starts, sheet_index, None))  # moves `tags` on to the start of this sheet
    for row, repeats in _stored_rows(tags, set()):
        for number in range(row.number, row.number + repeats):
            yield row._replace(number=number)


def _stored_rows(tags: Iterator[Tag], hidden_columns: set[int]) -> Iterator[tuple[SheetRow, int]]:
    """Yield each stored row that is not empty, with the number of rows that it stands for, until the sheet ends.

    The indices of the sheet's hidden columns are added to `hidden_columns`.
    """
    row_number = 1
    column = 0
    for name, attributes, _ in takewhile(lambda tag: tag.name != "/table", tags):
        is_hidden = attributes.get("visibility", "visible") != "visible"
        if name == "table-column":
            next_column = min(column + int(attributes.get("number-columns-repeated", 1)), MOST_COLUMNS)
            if is_hidden:
                hidden_columns.update(range(column, next_column))
            column = next_column
        elif name == "table-row":
            repeats = int(attributes.get("number-rows-repeated", 1))
            cells, merges = _row_cells(tags, row_number)
            if cells:
                yield SheetRow(row_number, cells, is_hidden, merges), repeats
            row_number += repeats


def _row_cells(tags: Iterator[Tag], row_number: int) -> tuple[list[object], list[Merge]]:
    """Read a row, and return its cells up to the last filled one, and the merged cells that start in it."""
    cells: list[object] = []
    merges = []
    column = 0
    for name, attributes, _ in takewhile(lambda tag: tag.name != "/table-row", tags):
        if name not in _CELL_TAGS:
            continue
        content = _cell_content(attributes, _cell_text(tags, f"/{name}"))
        next_column = min(column + int(attributes.get("number-columns-repeated", 1)), MOST_COLUMNS)
        if content != "" and name == "table-cell":
            cells += [None] * (column - len(cells))
            cells += [content] * (next_column - column)
            width = int(attributes.get("number-columns-spanned", 1))
            height = int(attributes.get("number-rows-spanned", 1))
            if width > 1 or height > 1:
                bottom = row_number + height - 1
                merges += [Merge(left, left + width - 1, bottom) for left in range(column, next_column)]
        column = next_column
    return cells, merges


def _cell_text(tags: Iterator[Tag], end_tag: str) -> str:
    """Read a cell up to its `end_tag`, and return the text that it shows, with a space for each tab or line break."""
    text = ""
    for name, _, text_before in tags:
        if name == end_tag:
            break
        if name == "p":  # what stands before a paragraph only indents the XML
            continue
        text += text_before
        if name in _SPACE_TAGS:
            text += " "
    return text.strip()


def _cell_content(attributes: dict[str, str], text: str) -> object:
    """Return the number, text or date that a cell means, from the `attributes` of its tag and the `text` it shows."""
    value_type = attributes.get("value-type", "string")
    if value_type == "date":
        try:
            return iso_date(attributes["date-value"], text)
        except ValueError:
            return text
    if value_type == "boolean":
        return attributes.get("boolean-value", text).upper()
    if value_type not in ("float", "percentage", "currency"):
        return text or attributes.get("string-value", "")

    value = float(attributes["value"])
    shows_only_digits = value_type == "float" and text.replace(".", "").replace(",", "").isdecimal()
    # What is shown may turn the number into text such as <0.5 or 50%.
    return value if shows_only_digits else number_as_shown(value, text, is_percent=value_type == "percentage")
