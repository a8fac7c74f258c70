"""AGS4 files, in which ground investigations are handed over.

Such a file is a series of groups, each a small table of quoted cells with commas between them. The first cell of a
line says what the line is: GROUP gives the group's name, HEADING its columns, UNIT and TYPE their units and types, and
DATA a row. Each group becomes a table that reads only its own lines of the file.

A `Batch` is some rows, their line numbers, and by those numbers the *excuse* of each row that holds no data.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from ....base.errors import InputError
from ....base.language import tr
from ..names import cell_text
from ..table import HEAD, Table
from .batches import Batch, excuse_for_prose, is_filled, without_empty_end
from .text import TextFile

_GROUP_LINE = re.compile(r'[\ufeff ]*"?GROUP"? *, *"?(?P<name>\w+)"?[,"\s]*$')
_HEADING_LINE = re.compile(r' *"?HEADING"? *,')
_AGS3_GROUP_LINE = re.compile(r'"\*\*\??[A-Z0-9]{3,4}"')  # such as "**PROJ"
_HEADER_KEYWORDS = ("HEADING", "UNIT", "TYPE")


def is_ags(text_file: TextFile) -> bool:
    """Tell whether a file is AGS4, by a GROUP line with a HEADING line after it. Raise `InputError` if it is AGS3."""
    lines = [line for line in islice(text_file.lines(), HEAD) if line.strip()]  # only the first lines
    if lines and _AGS3_GROUP_LINE.match(lines[0]):
        message = tr("{name} is an AGS3 file, which is not read. Ask for it as AGS4, or convert it to that.")
        raise InputError(message.format(name=text_file.title))
    return any(_GROUP_LINE.match(line) and _HEADING_LINE.match(next_line) for line, next_line in zip(lines, lines[1:]))


def read_groups(text_file: TextFile) -> dict[str, Table]:
    """Return the table of each group of an AGS4 file, by the group's name in capitals."""
    text_file = replace(text_file, separator=",")
    matches = enumerate(map(_GROUP_LINE.match, text_file.lines()), 1)
    names_by_line = {number: match["name"].upper() for number, match in matches if match}

    # A block reaches from below its GROUP line to above the next one, or to the end of the file.
    group_lines = list(names_by_line)
    last_lines = [*(number - 1 for number in group_lines[1:]), None]
    blocks_by_group: dict[str, list[TextFile]] = {}
    for group_line, last_line in zip(group_lines, last_lines):
        block = replace(text_file, skipped_lines=group_line, last_line=last_line)
        blocks_by_group.setdefault(names_by_line[group_line], []).append(block)
    return {group: _group_table(group, blocks) for group, blocks in blocks_by_group.items()}


def _group_table(group: str, blocks: list[TextFile]) -> Table:
    """Return the table of the `group` of this name, from the `blocks` of lines that it has in the file.

    A group has several blocks in files that were pasted together. If their headings or units differ, `InputError` is
    raised, but only when the rows are read, so that a group which nobody needs does no harm.
    """
    title = blocks[0].title
    headers = [_names_and_units(block) for block in blocks]
    names, units = headers[0]

    def batches() -> Iterator[Batch]:
        if any(header != headers[0] for header in headers):
            text = tr("{name} has the group {group} twice, with different headings or units. Keep one of them.")
            raise InputError(text.format(name=title, group=group))
        return chain.from_iterable(_data_batches(block, len(names)) for block in blocks)

    return Table(title, names, units, batches, likely_mark=".")  # the decimal mark, unless the cells prove another


def _names_and_units(block: TextFile) -> tuple[list[str], list[str]]:
    """Return the name and the unit of each column, from the first HEADING and UNIT lines of a group's `block`."""
    first_batch = next(block.batches(), Batch([], []))
    labels_by_keyword: dict[object, list[str]] = {}
    for row in first_batch.rows:
        if row and row[0] in _HEADER_KEYWORDS:
            labels_by_keyword.setdefault(row[0], list(map(cell_text, row[1:])))
    names = without_empty_end(labels_by_keyword.get("HEADING", []))
    padded_units = labels_by_keyword.get("UNIT", []) + [""] * len(names)
    return names, padded_units[: len(names)]


def _data_batches(block: TextFile, column_count: int) -> Iterator[Batch]:
    """Yield the DATA rows of a group's `block`, without that keyword.

    Empty lines and those of the header are dropped, and any other line is marked as a remark. A DATA row with too few
    cells, or with filled cells beyond the `column_count`, raises `InputError`, since its values may have shifted.
    """
    width = column_count + 1  # with the keyword
    # Knowing the width lets the reader notice a quotation mark that is not closed.
    for batch in replace(block, width=width).batches():
        numbers, rows, excuses = [], [], {}
        for number, row in zip(batch.numbers, batch.rows):
            if row and row[0] == "DATA":
                if len(row) != width and (len(row) < width or any(row[width:])):
                    raise block.misaligned_error(column_count, number, row[1:])
                row = row[1:]
            elif not is_filled(row) or row[0] in _HEADER_KEYWORDS:
                continue
            else:
                excuses[number] = excuse_for_prose()
            numbers.append(number)
            rows.append(row)
        yield Batch(numbers, rows, excuses)
