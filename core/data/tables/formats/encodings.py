"""Telling the encoding of a text file."""

from __future__ import annotations

import codecs
import locale
import re

MIXED = "condsim.code_page"
"""The handler of errors that reads a byte that is not UTF-8 in the code page, as in a file edited by two programs."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WESTERN = "cp1252"


def encoding_of(start: bytes) -> str:
    """By the byte-order mark, or the zeros of UTF-16; else UTF-8 if it mostly is that, or this computer's code page."""
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4 > 4 * start[1 - offset :: 2].count(0):
            return name
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(start)
    stray = text.count("\N{REPLACEMENT CHARACTER}")
    sound = len(re.findall(r"[^\x00-\x7f]", text)) - stray
    # Western text is hardly ever sound UTF-8 by chance, but Chinese or Cyrillic text is here and there.
    is_unicode = sound >= stray or (_code_page() == _WESTERN and 10 * sound >= stray)
    return "utf-8" if is_unicode else _code_page()


def _code_page() -> str:
    preferred = locale.getpreferredencoding(False).lower()
    return preferred if preferred.startswith("cp") and preferred != "cp65001" else _WESTERN


def _in_code_page(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode(_code_page(), "replace"), error.end


codecs.register_error(MIXED, _in_code_page)
