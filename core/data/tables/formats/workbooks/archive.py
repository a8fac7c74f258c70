"""The zip file that an .xlsx or .ods workbook is, and the XML in it.

Each file within the zip is called a *part*. A small zip can unpack to gigabytes, so a part is never held whole: it is
unpacked and parsed a piece at a time, and refused once it passes a limit.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

from .....base.language import tr
from .sheets import MOST_CELLS, UnreadableWorkbook, too_many_cells

LARGEST_SHEET = 1_000_000_000  # bytes; a judgement: a full sheet of a dozen columns takes 500 MB
LARGEST_PART = 200_000_000  # bytes of any other part; a judgement: the shared strings have to stay in memory
_TAGS_PER_CELL = 4  # as in <c><v>1</v></c>
_LONGEST_TEXT = 1 << 20  # bytes between two tags; a judgement, with ample room for a cell's 32,767 characters
_PARSED_BYTES = 1 << 16  # at a time; a judgement, so that a reader who wants only the first rows parses little more


class Tag(NamedTuple):
    """An XML tag.

    `name` has no namespace prefix, and starts with `/` for an end tag. The keys of the `attributes` have no prefix
    either. `text` is what stands between the previous tag and this one, so an end tag carries its element's text.
    """

    name: str
    attributes: dict[str, str]
    text: str


class Archive:
    """The zip file at `path`. A part is found whatever the letter case of its name, and with either kind of slash."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with ZipFile(path) as archive:
            self._members = {_normal_name(member.filename): member for member in archive.infolist()}
        self._parts_within_limits: set[str] = set()

    def __contains__(self, part: str) -> bool:
        return _normal_name(part) in self._members

    def passages(self, part: str, most_bytes: int) -> Iterator[bytes]:
        """Yield a part's unpacked bytes in passages, each cut just before a `<`, so that no tag is split.

        Raises `UnreadableWorkbook` if the part has more than `most_bytes` or too many tags, and `ValueError` if it has
        a text without an end.
        """
        member = self._members[_normal_name(part)]
        if member.file_size > most_bytes:  # `zipfile` never unpacks more than the stated size
            text = tr("{name} unpacks to more than {size:,} MB, which is the most that is read. Save the table as CSV.")
            # The file's name is filled in where the error is caught.
            raise UnreadableWorkbook(text.format(name="{name}", size=most_bytes // 10**6))
        held_back = b""
        tag_count = 0
        with ZipFile(self.path) as archive, archive.open(member) as file:
            while unpacked := file.read(_LONGEST_TEXT):
                tag_count += unpacked.count(b"<")
                if tag_count > _TAGS_PER_CELL * MOST_CELLS:
                    raise too_many_cells()
                passage, bracket, after_bracket = (held_back + unpacked).rpartition(b"<")
                held_back = bracket + after_bracket
                if len(held_back) > _LONGEST_TEXT:
                    raise ValueError(f"endless text in {part}")
                yield passage
        self._parts_within_limits.add(part)
        yield held_back

    def parse_in_steps(self, part: str, parser: expat.XMLParserType, most_bytes: int) -> Iterator[None]:
        """Feed a part of at most `most_bytes` to the `parser`, and yield after each piece.

        In each pause, the caller can pass on what the parser's handlers have gathered. A part that is read for the
        first time is unpacked once beforehand, which finds one that is too large a hundred times as fast as parsing.
        """
        if part not in self._parts_within_limits:
            for _ in self.passages(part, most_bytes):
                pass
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        for passage in self.passages(part, most_bytes):
            for start in range(0, len(passage), _PARSED_BYTES):
                parser.Parse(passage[start : start + _PARSED_BYTES])
                yield
        parser.Parse(b"", True)
        yield

    def tags(self, part: str, most_bytes: int = LARGEST_PART) -> Iterator[Tag]:
        """Yield the start and end tags of a part of at most `most_bytes`, in order. An empty element gives both."""
        new_tags: list[Tag] = []
        texts: list[str] = []

        def add_tag(slash: str, name: str, attributes: dict[str, str] | None = None) -> None:
            unprefixed = {key.rpartition(":")[2]: value for key, value in attributes.items()} if attributes else {}
            new_tags.append(Tag(slash + name.rpartition(":")[2], unprefixed, "".join(texts)))
            texts.clear()

        parser = expat.ParserCreate()
        parser.StartElementHandler = partial(add_tag, "")
        parser.EndElementHandler = partial(add_tag, "/")
        parser.CharacterDataHandler = texts.append
        for _ in self.parse_in_steps(part, parser, most_bytes):
            yield from new_tags
            new_tags.clear()


def _normal_name(part: str) -> str:
    """Return a part's name in lower case, with forward slashes and none at its start. Programs differ in all three."""
    return part.replace("\\", "/").lstrip("/").lower()


def _refuse_doctype(*_: object) -> None:
    """Stop the parser at a DOCTYPE, which no workbook needs and whose entities could expand without bound."""
    raise ValueError("DOCTYPE")
