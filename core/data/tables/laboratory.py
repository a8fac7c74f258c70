"""Reading one cell of a laboratory's table.

A cell may hold a number, a flag and a unit together, as `< 0,5 mg/kg` and `30 U` do, or only a word such as `ND`. It is
split around its number, and what stands before and after must be a known flag or unit. The flag gives the cell's
*side*: `BELOW` or `ABOVE` if the true value is only known to lie below or above the number, and 0 if it is measured.

*Tidy* text is in lower case, with single spaces and plain signs.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from .numerals import LONGEST, NUMERAL, tidy_text
from .units import unit_of

BELOW, ABOVE = -1, 1

# Abbreviations count with or without points, slashes and spaces.
_UNDETECTED = (
    "nd nn bd bdl bld bql blq bloq blod bmdl brl u uj ju ub lt ndet notdetected nondetect nondetected undetected "
    "belowdetection belowdetectionlimit belowlimit belowlod belowloq nodetectado lod loq lor dl mdl "
    "notdetectedatreportinglimit notdetectedatdetectionlimit belowmethoddetectionlimit nichtnachweisbar nondétecté "
    "belowreportinglimit lessthan notpresent"
)
# These two say that something is there, but less than can be measured.
_TRACES = "tr trace traces spuren traza trazas"
_UNQUANTIFIED = "dnq detectednotquantified presentbelowquantificationlimit"
_OVER_RANGE = "> >= gt >uloq >ul greaterthan presentabovequantificationlimit aboveoperatingrange overrange"
_SIDES = {
    **dict.fromkeys(["<", "<=", *_UNDETECTED.split(), *_TRACES.split(), *_UNQUANTIFIED.split()], BELOW),
    **dict.fromkeys(_OVER_RANGE.split(), ABOVE),
    # The number stands: estimated, seen in the blank, diluted and the like (US EPA's contract laboratory flags).
    **dict.fromkeys(["", "=", "~", "*", "j", "j+", "j-", "b", "e", "d", "n", "p", "h", "x", "jb", "bj", "nj"], 0),
    **dict.fromkeys(["jd", "dj", "est", "estimated", "detected", "detect", "ca", "detectedandquantified"], 0),
}
REJECTED = ("r", "ur", "rej", "rejected")
"""The flags by which a laboratory withdraws a result."""

_PLAIN = re.compile(r"(<?)(-?[0-9]{1,15}(?:[.,][0-9]{1,20})?)")
_VALUE = re.compile(rf"(?P<before>[^0-9]*?)(?P<numeral>{NUMERAL})(?P<after>.*)")


class Entry(NamedTuple):
    """What one cell says.

    `numeral` is its number, still as text, because only the whole column shows the decimal mark. It is empty for a
    non-detect that states no limit. `side` is `BELOW` or `ABOVE` if the number is a limit, and else 0. `unit` is
    empty if the cell states none.
    """

    numeral: str
    side: int = 0
    unit: str = ""


def side_of(flag: str) -> int | None:
    """Return the side that a flag in tidy text gives its value, or `None` if the flag is not a known one.

    Empty text gives 0, as do flags such as `j` for an estimate.
    """
    word = re.sub(r"[ ./_(),:\[\]]|(?<=[a-z])-(?=[a-z])", "", flag)  # without punctuation
    if word not in _SIDES and word.rstrip("<=") in _SIDES and "<" in word:  # as in ND<0.5
        return BELOW
    if re.fullmatch(r"<[^\W\d]{1,24}", word):  # below a limit of any name; <Null> has its closing bracket
        return BELOW
    return _SIDES.get(word.rstrip("*") or word)


def is_trace(cell: object) -> bool:
    """Return whether the cell says that there is too little to write as a number. A rain gauge's trace is a T."""
    return isinstance(cell, str) and tidy_text(cell[:LONGEST]).rstrip(".") in ("t", *_TRACES.split())


def read_entry(cell: str) -> Entry | None:
    """Return the number, the side and the unit that a cell states, or `None` for text that is no value.

    >>> read_entry("< 0,5 mg/kg"), read_entry("30 U").side, read_entry("n.d."), read_entry("lost")
    (Entry(numeral='0,5', side=-1, unit='mg/kg'), -1, Entry(numeral='', side=-1, unit=''), None)
    """
    if plain := _PLAIN.fullmatch(cell):  # a short cut, since nearly all cells are like 12.5 or <0.5
        return Entry(plain[2], BELOW if plain[1] else 0)
    text = tidy_text(cell) if len(cell) <= LONGEST else ""
    match = _VALUE.fullmatch(text)
    if not match:
        is_non_detect = side_of(text) == BELOW or is_trace(cell)
        return Entry("", BELOW) if is_non_detect else None

    side_before = side_of(match["before"])
    # A letter before a number more often names a sample, as in B12.
    if side_before is None or (side_before == 0 and re.fullmatch("[a-z]{1,2}", match["before"])):
        return None

    # The words after the number are a unit and a flag, in either order. Try each way to divide them.
    words = match["after"].split()
    for unit_length in range(len(words) + 1):
        flag_length = len(words) - unit_length
        unit_first = (words[:unit_length], words[unit_length:])
        unit_last = (words[flag_length:], words[:flag_length])
        for unit_words, flag_words in (unit_first, unit_last):
            side_after = side_of("".join(flag_words))
            unit = unit_of(" ".join(unit_words))  # a standard spelling, or empty text for what is no unit
            if side_after is None or (unit_words and not unit):
                continue
            if side_before * side_after >= 0:  # the two flags do not contradict each other
                return Entry(match["numeral"], side_before or side_after, unit)
    return None
