"""What one cell of a laboratory's table says: a number, a limit, a flag and a unit."""

from __future__ import annotations

import re
from typing import NamedTuple

from .numerals import LONGEST, NUMERAL, tidy

BELOW, ABOVE = -1, 1

# Abbreviations count with or without points, slashes and spaces.
_LIMITS = "lod loq lor dl mdl idl rl mrl pql ql ld lq lc lg bg ng nwg det detectionlimit limit lld lloq"
_UNDETECTED = (
    "nd nn bd bdl bld bql blq bloq blod bmdl brl u uj ju ub lt ndet notdetected nondetect nondetected undetected "
    "belowdetection belowdetectionlimit belowlimit belowlod belowloq nodetectado lod loq lor dl mdl"
)
_SIDES = {
    **dict.fromkeys(["<", "<=", *_UNDETECTED.split(), *(f"<{word}" for word in _LIMITS.split())], BELOW),
    **dict.fromkeys([">", ">=", "gt", ">uloq", ">ul"], ABOVE),
    # The number stands: estimated, seen in the blank, diluted and the like (US EPA's contract laboratory flags).
    **dict.fromkeys(["", "=", "~", "*", "j", "j+", "j-", "b", "e", "d", "n", "p", "h", "x", "jb", "bj", "nj"], 0),
    **dict.fromkeys(["jd", "dj", "est", "estimated", "detected", "detect", "ca"], 0),
}
REJECTED = ("r", "ur", "rejected")
_UNIT = re.compile(
    r"(wt|vol)?%|‰|pp[mbt]v?|[mck]?m|ft|[umk]?g|t|°[cf]|ntu|[a-z]{1,4}[23]?/(100)?"
    r"([kmun]?g|[dmu]?l|t|ton|[cdk]?m[23]?|ft[23]?|ha|ac|s|min|h|d|day|a|yr|mol)(ds|dw|ts|ms)?"
)
_SAME_UNITS = {
    **dict.fromkeys(("ppm", "ug/g", "g/t"), "mg/kg"),
    **dict.fromkeys(("ppb", "ng/g", "mg/t"), "ug/kg"),
    **dict.fromkeys(("wt%", "g/100g", "pct", "percent"), "%"),
    **dict.fromkeys(("feet", "foot", "ftus", "usft"), "ft"),
    **dict.fromkeys(("metres", "meters", "metre", "meter"), "m"),
}
_UNIT_SPELLINGS = str.maketrans("\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}²³", "uu23", " .()[]")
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
    return _SIDES.get(word.rstrip("*") or word)


def unit_of(text: str) -> str:
    """The same text for each way to write a unit, and empty text for what is none.

    >>> unit_of("PPM"), unit_of("[µg/g]"), unit_of("zinc")
    ('mg/kg', 'mg/kg', '')
    """
    word = text.lower().translate(_UNIT_SPELLINGS)
    return _SAME_UNITS.get(word) or (word if _UNIT.fullmatch(word) and not word.startswith("n/") else "")


def read_entry(cell: str) -> Entry | None:
    """`None` for text that is no value.

    >>> read_entry("< 0,5 mg/kg"), read_entry("30 U").side, read_entry("n.d."), read_entry("lost")
    (Entry(numeral='0,5', side=-1, unit='mg/kg'), -1, Entry(numeral='', side=-1, unit=''), None)
    """
    text = tidy(cell) if len(cell) <= LONGEST else ""
    found = _VALUE.fullmatch(text)
    if not found:
        return Entry("", BELOW) if side_of(text) == BELOW else None
    before, words = side_of(found["before"]), found["after"].split()
    # A letter before a number more often names a sample, as in B12.
    if before is None or (before == 0 and re.fullmatch("[a-z]{1,2}", found["before"])):
        return None
    for cut in range(len(words) + 1):  # so many words are the unit, before or after the flag
        for flag, rest in ((words[cut:], words[:cut]), (words[: len(words) - cut], words[len(words) - cut :])):
            after, unit = side_of("".join(flag)), unit_of("".join(rest))
            if after is not None and (unit or not rest) and before * after >= 0:
                return Entry(found["numeral"], before or after, unit)
    return None
