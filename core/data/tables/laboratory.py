"""What one cell of a laboratory's table says: a number, a limit, a flag and a unit."""

from __future__ import annotations

import re
from typing import NamedTuple

from .numerals import LONGEST, NUMERAL, tidy
from .units import unit_of

BELOW, ABOVE = -1, 1

# Abbreviations count with or without points, slashes and spaces.
_UNDETECTED = (
    "nd nn bd bdl bld bql blq bloq blod bmdl brl u uj ju ub lt ndet notdetected nondetect nondetected undetected "
    "belowdetection belowdetectionlimit belowlimit belowlod belowloq nodetectado lod loq lor dl mdl "
    "notdetectedatreportinglimit notdetectedatdetectionlimit belowmethoddetectionlimit nichtnachweisbar nondétecté "
    "belowreportinglimit lessthan notpresent"
)
# Something is there, but less than can be measured.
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
_PLAIN = re.compile(r"(<?)(-?[0-9]{1,15}(?:[.,][0-9]{1,20})?)")
_VALUE = re.compile(rf"(?P<before>[^0-9]*?)(?P<numeral>{NUMERAL})(?P<after>.*)")


class Entry(NamedTuple):
    """`side` is `BELOW` or `ABOVE` if the `numeral` is a limit. A non-detect that states none has no numeral."""

    numeral: str
    side: int = 0
    unit: str = ""


def side_of(flag: str) -> int | None:
    """What a flag in `tidy` text says of its value: `BELOW`, `ABOVE` or 0. `None` if it is not a known one."""
    word = re.sub(r"[ ./_(),:\[\]]|(?<=[a-z])-(?=[a-z])", "", flag)
    if word not in _SIDES and word.rstrip("<=") in _SIDES and "<" in word:  # as in ND<0.5
        return BELOW
    if re.fullmatch(r"<[^\W\d]{1,24}", word):  # below a limit of any name; <Null> has its closing bracket
        return BELOW
    return _SIDES.get(word.rstrip("*") or word)


def is_trace(cell: object) -> bool:
    """Whether the cell says that there is too little to write as a number. A rain gauge's trace is a T."""
    return isinstance(cell, str) and tidy(cell[:LONGEST]).rstrip(".") in ("t", *_TRACES.split())


def read_entry(cell: str) -> Entry | None:
    """`None` for text that is no value.

    >>> read_entry("< 0,5 mg/kg"), read_entry("30 U").side, read_entry("n.d."), read_entry("lost")
    (Entry(numeral='0,5', side=-1, unit='mg/kg'), -1, Entry(numeral='', side=-1, unit=''), None)
    """
    if plain := _PLAIN.fullmatch(cell):  # as nearly all are
        return Entry(plain[2], BELOW if plain[1] else 0)
    text = tidy(cell) if len(cell) <= LONGEST else ""
    found = _VALUE.fullmatch(text)
    if not found:
        return Entry("", BELOW) if side_of(text) == BELOW or is_trace(cell) else None
    before, words = side_of(found["before"]), found["after"].split()
    # A letter before a number more often names a sample, as in B12.
    if before is None or (before == 0 and re.fullmatch("[a-z]{1,2}", found["before"])):
        return None
    for cut in range(len(words) + 1):  # so many words are the unit, before or after the flag
        for flag, rest in ((words[cut:], words[:cut]), (words[: len(words) - cut], words[len(words) - cut :])):
            after, unit = side_of("".join(flag)), unit_of(" ".join(rest))
            if after is not None and (unit or not rest) and before * after >= 0:
                return Entry(found["numeral"], before or after, unit)
    return None
