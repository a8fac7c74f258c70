"""AGS4 files, in which ground investigations are handed over.

Such a file is a series of groups, each a small table of quoted cells. The first cell of a line says what the line is:
GROUP gives the group's name, HEADING its columns, UNIT and TYPE their units and types, and DATA a row.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from ....base.errors import InputError
from ....base.language import tr
from ..names import label
from ..table import HEAD, Table
from .batches import Batch, is_filled
from .excuses import remark
from .text import Text

_GROUP = re.compile(r'[\ufeff ]*"?GROUP"? *, *"?(\w+)"?[,"\s]*$')
_HEADING = re.compile(r' *"?HEADING"? *,')
_OLD_GROUP = re.compile(r'"\*\*\??[A-Z0-9]{3,4}"')
_DESCRIBING = ("HEADING", "UNIT", "TYPE")


def is_ags(text: Text) -> bool:
    """Whether a text file is AGS4. The older AGS3 is refused."""
    lines = [line for line in islice(text.lines(), HEAD) if line.strip()]
    if lines and _OLD_GROUP.match(lines[0]):
        message = tr("{name} is an AGS3 file, which is not read. Ask for it as AGS4, or convert it to that.")
        raise InputError(message.format(name=text.title))
    return any(_GROUP.match(line) and _HEADING.match(following) for line, following in zip(lines, lines[1:]))


def read_groups(text: Text) -> dict[str, Table]:
    """Each group's table, by the group's name."""
    text = replace(text, separator=",")
    starts = [(number, group[1]) for number, group in enumerate(map(_GROUP.match, text.lines()), 1) if group]
    ends = [*(number - 1 for number, _ in starts[1:]), None]
    parts: dict[str, list[Text]] = {}
    for (start, name), end in zip(starts, ends):
        parts.setdefault(name.upper(), []).append(replace(text, skipped=start, last=end))
    return {name: _table(name, texts) for name, texts in parts.items()}


def _table(group: str, parts: list[Text]) -> Table:
    """A group has several `parts` in files that were pasted together."""
    (names, units), *others = map(_columns, parts)

    def batches() -> Iterator[Batch]:
        if any(other != (names, units) for other in others):
            text = tr("{name} has the group {group} twice, with different headings or units. Keep one of them.")
            raise InputError(text.format(name=parts[0].title, group=group))
        return chain.from_iterable(map(partial(_data, names), parts))

    return Table(parts[0].title, names, units, batches, likely_mark=".")


def _columns(text: Text) -> tuple[list[str], list[str]]:
    """The names and the units."""
    first_rows = next(text.batches(), Batch([], [])).rows
    lines = {row[0]: list(map(label, row[1:])) for row in reversed(first_rows) if row and row[0] in _DESCRIBING}
    names = lines.get("HEADING", [])
    while names and not names[-1]:
        names.pop()
    units = lines.get("UNIT", []) + [""] * len(names)
    return names, units[: len(names)]


def _data(names: Sequence[str], text: Text) -> Iterator[Batch]:
    width = len(names) + 1
    for batch in replace(text, width=width).batches():
        numbers, rows, excuses = [], [], {}
        for number, row in zip(batch.numbers, batch.rows):
            if row and row[0] == "DATA":
                if len(row) != width and (len(row) < width or any(row[width:])):
                    raise text.misaligned(len(names), number, row[1:])
                row = row[1:]
            elif not is_filled(row) or row[0] in _DESCRIBING:
                continue
            else:
                excuses[number] = remark()
            numbers.append(number)
            rows.append(row)
        yield Batch(numbers, rows, excuses)
