"""Microsoft's compound files ([MS-CFB]), in which Excel kept its workbooks until 2007.

Such a file is a small disk. It has sectors, a table that gives the sector after each, and a directory of streams. Short
streams lie together in one stream, in small sectors with a table of their own.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence

_LAST_SECTOR = 0xFFFFFFFA  # higher numbers are marks, such as that for the end of a chain
_LISTED_IN_HEADER = 109  # sectors of the table
_ENTRY, _SMALL_SECTOR = 128, 64  # bytes
_STREAM = 2  # the type of a directory entry


class CompoundFile:
    def __init__(self, content: bytes) -> None:
        (power,) = struct.unpack_from("<H", content, 30)
        if power not in (9, 12):
            raise ValueError("size of sectors")
        self._size = 1 << power
        self._body = memoryview(content)[self._size :]
        directory, _, self._shortest, self._small_table, _, more_listed = struct.unpack_from("<6I", content, 48)
        self._table = self._allocation_table(struct.unpack_from(f"<{_LISTED_IN_HEADER}I", content, 76), more_listed)
        entries = self._chain(directory)
        self._entries = [entries[start : start + _ENTRY] for start in range(0, len(entries), _ENTRY)]

    def stream(self, name: str) -> bytes | None:
        """The stream of this name at the top level. Those further down belong to embedded documents."""
        waiting, seen = list(struct.unpack_from("<I", self._entries[0], 76)), set()
        while waiting:
            index = waiting.pop()
            if index > _LAST_SECTOR or index in seen:
                continue
            seen.add(index)
            entry = self._entries[index]
            length, kind, _, left, right = struct.unpack_from("<HBBII", entry, 64)
            if kind == _STREAM and entry[: length - 2].decode("utf-16-le", "replace").lower() == name.lower():
                return self._content(*struct.unpack_from("<II", entry, 116))
            waiting += [left, right]
        return None

    def _content(self, start: int, length: int) -> bytes:
        if length >= self._shortest:
            content = self._chain(start)
        else:
            short_streams = memoryview(self._chain(*struct.unpack_from("<I", self._entries[0], 116)))
            content = _followed(start, _numbers(self._chain(self._small_table)), short_streams, _SMALL_SECTOR)
        if len(content) < length:
            raise EOFError("cut short")
        return content[:length]

    def _allocation_table(self, first_listed: Sequence[int], more_listed: int) -> Sequence[int]:
        listed, seen = list(first_listed), set()
        while more_listed <= _LAST_SECTOR and more_listed not in seen:
            seen.add(more_listed)
            *more, more_listed = _numbers(self._sector(more_listed))
            listed += more
        return _numbers(b"".join(self._sector(sector) for sector in dict.fromkeys(listed) if sector <= _LAST_SECTOR))

    def _sector(self, sector: int) -> bytes:
        return bytes(self._body[sector * self._size : (sector + 1) * self._size])

    def _chain(self, start: int) -> bytes:
        return _followed(start, self._table, self._body, self._size)


def _numbers(content: bytes) -> Sequence[int]:
    return struct.unpack(f"<{len(content) // 4}I", content)


def _followed(sector: int, table: Sequence[int], body: memoryview, size: int) -> bytes:
    parts: dict[int, memoryview] = {}
    while sector <= _LAST_SECTOR:
        if sector in parts:
            raise ValueError("sectors in a circle")
        parts[sector] = body[sector * size : (sector + 1) * size]
        sector = table[sector]
    return b"".join(parts.values())
