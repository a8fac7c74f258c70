"""Microsoft's compound files, in which Excel kept its workbooks until 2007. All numbers here are from [MS-CFB].

Such a file is a small disk. After a header, it consists of numbered *sectors* of one size. A *stream*, which is a file
on that disk, lies in a *chain* of sectors, and the *allocation table* gives the sector that follows each. A directory
names the streams. Short streams lie together within one stream, in small sectors that have a table of their own.

The library olefile reads these files too, but QGIS does not require it.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence

_HIGHEST_NUMBER = 0xFFFFFFFA  # of a sector or an entry; higher ones are marks, such as that for the end of a chain
_SMALL_SECTOR_BYTES = 64  # fixed by the format, as are all the numbers here

_SECTOR_POWERS = (9, 12)  # a sector has 512 or 4096 bytes
_TABLE_SECTORS_IN_HEADER = 109  # so many of the allocation table's sectors are listed in the header itself
# Offsets in the header, in bytes.
_SECTOR_POWER_OFFSET = 30
_DIRECTORY_START_OFFSET = 48
_TABLE_SECTORS_OFFSET = 76

_ENTRY_BYTES = 128  # of a directory entry
_STREAM_TYPE = 2  # of a directory entry, which may also be a folder
# Offsets in a directory entry, in bytes. The entry starts with its name.
_NAME_LENGTH_OFFSET = 64
_CHILD_OFFSET = 76
_FIRST_SECTOR_OFFSET = 116


class CompoundFile:
    """The streams of the compound file whose bytes are `content`.

    A damaged file raises `ValueError`, `IndexError`, `EOFError` or `struct.error`, here or when a stream is read.
    """

    def __init__(self, content: bytes) -> None:
        (sector_power,) = struct.unpack_from("<H", content, _SECTOR_POWER_OFFSET)
        if sector_power not in _SECTOR_POWERS:
            raise ValueError("size of sectors")
        self._sector_bytes = 1 << sector_power
        self._sectors = memoryview(content)[self._sector_bytes :]  # the header takes the room of one sector

        header_fields = struct.unpack_from("<6I", content, _DIRECTORY_START_OFFSET)
        directory_start, _, short_stream_limit, small_table_start, _, list_sector = header_fields
        self._short_stream_limit = short_stream_limit
        self._small_table_start = small_table_start
        table_sectors = struct.unpack_from(f"<{_TABLE_SECTORS_IN_HEADER}I", content, _TABLE_SECTORS_OFFSET)
        self._allocation_table = self._read_allocation_table(table_sectors, list_sector)

        directory = self._read_chain(directory_start)
        self._entries = [directory[start : start + _ENTRY_BYTES] for start in range(0, len(directory), _ENTRY_BYTES)]

    def stream(self, name: str) -> bytes | None:
        """Return the top-level stream of this `name`, in any letter case, or `None` if there is none.

        The entries of one level form a binary tree, whose top is the child of the root entry. Streams further down
        belong to embedded documents, and are not looked at.
        """
        (top_index,) = struct.unpack_from("<I", self._entries[0], _CHILD_OFFSET)
        pending_indices = [top_index]
        seen_indices = set()
        while pending_indices:
            index = pending_indices.pop()
            if index > _HIGHEST_NUMBER or index in seen_indices:
                continue
            seen_indices.add(index)
            entry = self._entries[index]
            name_bytes, entry_type, _, left, right = struct.unpack_from("<HBBII", entry, _NAME_LENGTH_OFFSET)
            entry_name = entry[: name_bytes - 2].decode("utf-16-le", "replace")  # without the NUL at its end
            if entry_type == _STREAM_TYPE and entry_name.lower() == name.lower():
                first_sector, length = struct.unpack_from("<II", entry, _FIRST_SECTOR_OFFSET)
                return self._read_stream(first_sector, length)
            pending_indices += [left, right]
        return None

    def _read_stream(self, first_sector: int, length: int) -> bytes:
        """Return the stream of `length` bytes from `first_sector` on, which is a small sector for a short stream."""
        if length >= self._short_stream_limit:
            content = self._read_chain(first_sector)
        else:
            # The small sectors lie in the stream of the root entry.
            (root_sector,) = struct.unpack_from("<I", self._entries[0], _FIRST_SECTOR_OFFSET)
            small_sectors = memoryview(self._read_chain(root_sector))
            small_table = _sector_numbers(self._read_chain(self._small_table_start))
            content = _join_chain(first_sector, small_table, small_sectors, _SMALL_SECTOR_BYTES)
        if len(content) < length:
            raise EOFError("cut short")
        return content[:length]

    def _read_allocation_table(self, listed_in_header: Sequence[int], list_sector: int) -> Sequence[int]:
        """Return the allocation table, which has the number of the sector that follows each sector.

        The table itself lies in sectors, of which the first are `listed_in_header`. In a large file that list goes on
        in `list_sector`, whose last number is the sector in which it goes on further.
        """
        table_sectors = list(listed_in_header)
        seen_sectors = set()
        while list_sector <= _HIGHEST_NUMBER and list_sector not in seen_sectors:
            seen_sectors.add(list_sector)
            *more_sectors, list_sector = _sector_numbers(self._read_sector(list_sector))
            table_sectors += more_sectors
        distinct_sectors = [sector for sector in dict.fromkeys(table_sectors) if sector <= _HIGHEST_NUMBER]
        return _sector_numbers(b"".join(map(self._read_sector, distinct_sectors)))

    def _read_sector(self, sector: int) -> bytes:
        start = sector * self._sector_bytes
        return bytes(self._sectors[start : start + self._sector_bytes])

    def _read_chain(self, first_sector: int) -> bytes:
        """Return the bytes of the chain of ordinary sectors that starts with `first_sector`."""
        return _join_chain(first_sector, self._allocation_table, self._sectors, self._sector_bytes)


def _sector_numbers(content: bytes) -> Sequence[int]:
    """Read bytes as a series of unsigned little-endian integers of 32 bits."""
    return struct.unpack(f"<{len(content) // 4}I", content)


def _join_chain(first_sector: int, table: Sequence[int], sectors: memoryview, sector_bytes: int) -> bytes:
    """Return the bytes of the chain that starts with `first_sector`, and goes on as the allocation `table` says.

    `sectors` holds all sectors end to end, each of `sector_bytes`. A chain that runs in a circle raises `ValueError`.
    """
    contents_by_sector: dict[int, memoryview] = {}
    sector = first_sector
    while sector <= _HIGHEST_NUMBER:
        if sector in contents_by_sector:
            raise ValueError("sectors in a circle")
        contents_by_sector[sector] = sectors[sector * sector_bytes : (sector + 1) * sector_bytes]
        sector = table[sector]
    return b"".join(contents_by_sector.values())
