"""Telling the encoding of a text file.

A text file need not say how it is encoded, and a wrong guess garbles the µ of µg/kg. Tables come in Unicode, or in the
code page of Windows, as Excel saves CSV. A few fixed rules tell these apart.

A detector such as chardet or charset-normalizer is not used. It guesses among many code pages from the statistics of
the letters, and a table of numbers may have only one letter outside ASCII to go by. It also names one encoding for the
whole file, while a table that two programs have edited mixes UTF-8 with the code page. The price of the fixed rules is
that a file in the code page of another region is misread outside ASCII.
"""

from __future__ import annotations

import codecs
import locale
import re

CODE_PAGE_FALLBACK = "condsim.code_page"
"""A value for the `errors` of `open`: bytes that are not valid UTF-8 are then read in this computer's code page."""

# The little-endian mark of UTF-32 starts with that of UTF-16, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WESTERN_CODE_PAGE = "cp1252"
_UTF8_CODE_PAGE = "cp65001"
_INVALID_PER_VALID = 10  # the most invalid characters for each valid one, in Western text that is UTF-8; a judgement


def encoding_of(start: bytes) -> str:
    """Return Python's name for the encoding of a file that begins with the bytes `start`.

    A byte-order mark decides, or else the zero bytes of UTF-16. Without either, the file is UTF-8 if enough of its
    characters outside ASCII are valid as that, and otherwise it is in this computer's code page.
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding

    # In UTF-16, an ASCII character has a high byte of zero. Most high bytes must be zero, and few of the low ones.
    for high_offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_zeros = start[high_offset::2].count(0)
        low_zeros = start[1 - high_offset :: 2].count(0)
        if high_zeros > len(start) / 4 > 4 * low_zeros:
            return encoding

    # The incremental decoder does not take a character that is cut off at the end for an invalid one.
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(start)
    invalid_count = text.count("\N{REPLACEMENT CHARACTER}")
    valid_count = len(re.findall(r"[^\x00-\x7f]", text)) - invalid_count
    # Western text is hardly ever valid UTF-8 by chance, but Chinese or Cyrillic text is here and there.
    code_page = _code_page()
    invalid_per_valid = _INVALID_PER_VALID if code_page == _WESTERN_CODE_PAGE else 1
    return "utf-8" if invalid_count <= invalid_per_valid * valid_count else code_page


def _code_page() -> str:
    """Return this computer's Windows code page, or the Western one if it has none or uses UTF-8."""
    preferred = locale.getpreferredencoding(False).lower()
    return preferred if preferred.startswith("cp") and preferred != _UTF8_CODE_PAGE else _WESTERN_CODE_PAGE


def _decode_in_code_page(error: UnicodeError) -> tuple[str, int]:
    """Return the text that the bytes of a decoding `error` are in the code page, and the position to go on from."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    invalid_bytes = error.object[error.start : error.end]
    return invalid_bytes.decode(_code_page(), "replace"), error.end


codecs.register_error(CODE_PAGE_FALLBACK, _decode_in_code_page)
