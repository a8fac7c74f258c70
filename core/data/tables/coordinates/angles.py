"""Longitudes and latitudes as people and instruments write them."""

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

_SIDE = "|".join(sorted(HEMISPHERES, key=len, reverse=True))
_PART = r"[0-9]{1,2}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[-+nsewo])? ?(?P<degrees>[0-9]{{1,3}}(?:[.,][0-9]+)?)"
    rf"(?:(?: ?[°d:] ?|[ -])(?P<minutes>{_PART})(?:(?: ?[':] ?|[ -])(?P<seconds>{_PART}))?)?"
    rf"(?P<mark> ?[°'\"]*) ?(?P<after>{_SIDE})?"
)
# In `3d00m26.5s` the last letter stands for seconds, and not for south.
_MARKS_IN_LETTERS = (
    (re.compile(r"(?<=[0-9]) ?deg(?:rees)?"), "°"),
    (re.compile(rf"([°d] ?{_PART}) ?m(?:in)? ?({_PART}) ?s(?:ec)?"), "\\1'\\2\""),
    (re.compile(rf"([°d] ?{_PART}) ?m(?:in)?"), r"\1'"),
)


def angle(text: str) -> tuple[float, str] | None:
    """Decimal degrees and any letter of a hemisphere, from `tidy` text that is written as only an angle can be.

    South and west are negative. An angle with the letter `WEST_OR_EAST` is left positive.

    >>> angle("51 27 00"), angle("3°30'w"), angle("3d30m00se"), angle("51.45")
    ((51.45, ''), (-3.5, 'w'), (3.5, 'e'), None)
    """
    if "d" in text or "m" in text:
        for pattern, marks in _MARKS_IN_LETTERS:
            text = pattern.sub(marks, text)
    match = _ANGLE.fullmatch(text)
    if not match or re.fullmatch(NUMERAL, text) or (match["before"] and match["after"]):
        return None
    parts = [match[part].replace(",", ".") for part in ("degrees", "minutes", "seconds") if match[part]]
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return None
    if len(parts) == 1 and not match["mark"].strip() and match["after"] in ("l", "z", "est", "nb"):
        return None  # `12 L` and `12 est` are more often a volume and an estimate
    letter = HEMISPHERES.get(match["before"] or match["after"], "")
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    return -degrees if match["before"] == "-" or letter in ("s", "w") else degrees, letter


def unpacked(numbers: np.ndarray, parts: int) -> np.ndarray:
    """Decimal degrees from digits that run together; NaN where minutes or seconds would be 60 or more.

    With 2 `parts` the numbers are ddmm.mm, as a GPS receiver writes them, and with 3 they are ddmmss.ss.

    >>> unpacked(np.array([5130.0, -330.0, 5170.0]), 2).tolist()
    [51.5, -3.5, nan]
    """
    rest, fraction = np.abs(numbers), np.zeros(len(numbers))
    for _ in range(parts - 1):
        rest, sixtieths = np.divmod(rest, 100)
        fraction = np.where(sixtieths < 60, (sixtieths + fraction) / 60, np.nan)
    return np.sign(numbers) * (rest + fraction)
