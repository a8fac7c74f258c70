"""The zip file that an .xlsx or .ods workbook is, and the XML of its parts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

from .....base.language import tr
from .sheets import MOST_CELLS, Unreadable, too_many_cells

# Judgements, in bytes. A full sheet of a dozen columns takes 500 MB. The shared strings have to stay in memory.
LARGEST_SHEET, LARGEST_PART = 1_000_000_000, 200_000_000
_TAGS_PER_CELL = 4
_LONGEST_TEXT = 1 << 20  # bytes; a cell holds at most 32,767 characters
_PARSED = 1 << 16  # bytes at a time


class Tag(NamedTuple):
    """`name` has no prefix, and starts with `/` if this is an end tag. `text` is what stands before the tag."""

    name: str
    attributes: dict[str, str]
    text: str


class Archive:
    """Parts are named as the standard has it: in any case, and with slashes though some programs write backslashes."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with ZipFile(path) as archive:
            self._members = {_spelling(member.filename): member for member in archive.infolist()}
        self._measured: set[str] = set()

    def __contains__(self, part: str) -> bool:
        return _spelling(part) in self._members

    def passages(self, part: str, largest: int) -> Iterator[bytes]:
        """The part's bytes, in pieces that no tag is split between. A part that is too large is refused on the way."""
        member = self._members[_spelling(part)]
        if member.file_size > largest:  # `zipfile` never unpacks more than the stated size
            text = tr("{name} unpacks to more than {size:,} MB, which is the most that is read. Save the table as CSV.")
            raise Unreadable(text.format(name="{name}", size=largest // 10**6))
        rest, tags = b"", 0
        with ZipFile(self.path) as archive, archive.open(member) as file:
            for unpacked in iter(partial(file.read, _LONGEST_TEXT), b""):
                tags += unpacked.count(b"<")
                if tags > _TAGS_PER_CELL * MOST_CELLS:
                    raise too_many_cells()
                passage, bracket, rest = (rest + unpacked).rpartition(b"<")
                rest = bracket + rest
                if len(rest) > _LONGEST_TEXT:
                    raise ValueError(f"endless text in {part}")
                yield passage
        self._measured.add(part)
        yield rest

    def parsed(self, part: str, parser: expat.XMLParserType, largest: int) -> Iterator[None]:
        """Feeds the part to a parser, with a pause after each piece."""
        if part not in self._measured:  # unpacking is a hundred times as fast as parsing
            for _ in self.passages(part, largest):
                pass
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        for passage in self.passages(part, largest):
            for start in range(0, len(passage), _PARSED):
                parser.Parse(passage[start : start + _PARSED])
                yield
        parser.Parse(b"", True)
        yield

    def tags(self, part: str, largest: int = LARGEST_PART) -> Iterator[Tag]:
        tags: list[Tag] = []
        texts: list[str] = []

        def add(mark: str, name: str, attributes: dict[str, str] | None = None) -> None:
            unprefixed = {key.rpartition(":")[2]: value for key, value in attributes.items()} if attributes else {}
            tags.append(Tag(mark + name.rpartition(":")[2], unprefixed, "".join(texts)))
            texts.clear()

        parser = expat.ParserCreate()
        parser.StartElementHandler = partial(add, "")
        parser.EndElementHandler = partial(add, "/")
        parser.CharacterDataHandler = texts.append
        for _ in self.parsed(part, parser, largest):
            yield from tags
            tags.clear()


def _spelling(part: str) -> str:
    return part.replace("\\", "/").lstrip("/").lower()


def _refuse_doctype(*_: object) -> None:
    raise ValueError("DOCTYPE")  # its entities could expand without bound
