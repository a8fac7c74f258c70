"""Reading longitudes and latitudes as people and instruments write them.

One latitude may be 51°27'05.1"N, 51 27 05.1, 51d27m05.1sN, or 5127.085 from a GPS receiver. All become decimal degrees,
which are degrees + minutes / 60 + seconds / 3600, and are negative to the south and the west. The patterns are for
*tidy* text, which is in lower case with single spaces and plain signs.
"""

from __future__ import annotations

import re

import numpy as np

from ..numerals import NUMERAL

WEST_OR_EAST = "o"
"""The letter for oeste, ouest and ovest, but also for Ost and oost."""

_SPELLINGS = {
    "n": "n north nord norte noord nb",
    "s": "s south sud süd sur sul zuid z zb",
    "e": "e east este est ost oost leste l ol ø ö",
    "w": "w west oeste ouest ovest wl",
    WEST_OR_EAST: "o",
}
HEMISPHERES = {word: letter for letter, words in _SPELLINGS.items() for word in words.split()}
"""The letter n, s, e, w or `WEST_OR_EAST`, by each word for a hemisphere."""

_SIDE = "|".join(sorted(HEMISPHERES, key=len, reverse=True))
_PART = r"[0-9]{1,2}(?:[.,][0-9]+)?"  # minutes or seconds
_ANGLE = re.compile(
    rf"(?P<before>[-+nsewo])? ?(?P<degrees>[0-9]{{1,3}}(?:[.,][0-9]+)?)"
    rf"(?:(?: ?[°d:] ?|[ -])(?P<minutes>{_PART})(?:(?: ?[':] ?|[ -])(?P<seconds>{_PART}))?)?"
    rf"(?P<mark> ?[°'\"]*) ?(?P<after>{_SIDE})?"
)
# Patterns for marks that are written in letters, each with its replacement in signs.
# In `3d00m26.5s` the last letter stands for seconds, and not for south.
_MARKS_IN_LETTERS = (
    (re.compile(r"(?<=[0-9]) ?deg(?:rees)?"), "°"),
    (re.compile(rf"([°d] ?{_PART}) ?m(?:in)? ?({_PART}) ?s(?:ec)?"), "\\1'\\2\""),
    (re.compile(rf"([°d] ?{_PART}) ?m(?:in)?"), r"\1'"),
)


def parse_angle(text: str) -> tuple[float, str] | None:
    """Return the decimal degrees in tidy text, with the letter of its hemisphere or empty text.

    Return `None` unless the text is written as only an angle can be, which a plain number is not. South and west are
    negative. An angle with the letter `WEST_OR_EAST` is left positive.

    >>> parse_angle("51 27 00"), parse_angle("3°30'w"), parse_angle("3d30m00se"), parse_angle("51.45")
    ((51.45, ''), (-3.5, 'w'), (3.5, 'e'), None)
    """
    if "d" in text or "m" in text:
        for pattern, signs in _MARKS_IN_LETTERS:
            text = pattern.sub(signs, text)
    match = _ANGLE.fullmatch(text)
    if not match or re.fullmatch(NUMERAL, text) or (match["before"] and match["after"]):
        return None

    parts = [match[group].replace(",", ".") for group in ("degrees", "minutes", "seconds") if match[group]]
    if any("." in part for part in parts[:-1]):  # only the last part may have decimals
        return None
    if any(float(part) > 60 for part in parts[1:]):
        return None
    if len(parts) == 1 and not match["mark"].strip() and match["after"] in ("l", "z", "est", "nb"):
        return None  # `12 L` and `12 est` are more often a volume and an estimate

    letter = HEMISPHERES.get(match["before"] or match["after"], "")
    degrees = sum(float(part) / 60**power for power, part in enumerate(parts))
    if match["before"] == "-" or letter in ("s", "w"):
        degrees = -degrees
    return degrees, letter


def degrees_from_packed_digits(numbers: np.ndarray, part_count: int) -> np.ndarray:
    """Return decimal degrees from digits that run together, with NaN where minutes or seconds would be 60 or more.

    With a `part_count` of 2 the numbers are ddmm.mm, as a GPS receiver writes them, and with 3 they are ddmmss.ss.

    >>> degrees_from_packed_digits(np.array([5130.0, -330.0, 5170.0]), 2).tolist()
    [51.5, -3.5, nan]
    """
    leading_digits = np.abs(numbers)
    fraction = np.zeros(len(numbers))
    for _ in range(part_count - 1):  # any seconds come off the end first, and then the minutes
        leading_digits, sixtieths = np.divmod(leading_digits, 100)
        fraction = np.where(sixtieths < 60, (sixtieths + fraction) / 60, np.nan)
    return np.sign(numbers) * (leading_digits + fraction)
