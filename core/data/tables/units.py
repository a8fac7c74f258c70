"""Units: telling them from other text, and converting between those of one kind.

A kind is what a unit measures, with anything that qualifies it. So mg/kg, ppm and % are of one kind, but mg/L is not,
nor is mg/kg of wet soil, nor is mg/L as N of one kind with mg/L as NO3.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "c": 1e-2, "d": 1e-1, "": 1.0, "k": 1e3}


def _scaled(symbol: str, kind: str, prefixes: str, size: float = 1.0) -> dict[str, tuple[str, float]]:
    return {prefix + symbol: (kind, _PREFIXES[prefix] * size) for prefix in ("", *prefixes)}


_PARTS = {
    **_scaled("g", "mass", "pnumk"),
    **dict.fromkeys(("t", "tonne"), ("mass", 1e6)),
    **_scaled("l", "volume", "umd"),
    **{"m3": ("volume", 1e3), "dm3": ("volume", 1.0), "cm3": ("volume", 1e-3), "cc": ("volume", 1e-3)},
    **{"100g": ("mass", 100.0), "100ml": ("volume", 0.1)},
    **_scaled("m", "length", "umck"),
    **{"ft": ("length", 0.3048), "in": ("length", 0.0254)},
    **{"m2": ("area", 1.0), "cm2": ("area", 1e-4), "ha": ("area", 1e4)},
    **_scaled("mol", "amount", "numc"),
    **_scaled("eq", "charge", "um"),
    **_scaled("bq", "activity", "mk"),
    "pci": ("activity", 0.037),
    **{"pa": ("pressure", 1.0), "hpa": ("pressure", 1e2), "kpa": ("pressure", 1e3), "mpa": ("pressure", 1e6)},
}
_CONDUCTANCES = {**_scaled("s", "conductance", "umd"), **_scaled("mho", "conductance", "um")}
_SHARES = {
    "%": 1e-2,
    "‰": 1e-3,
    "ppm": 1e-6,
    "ppb": 1e-9,
    "oz/t": 1 / 29_166.667,  # troy ounces in a short ton, as assays are
}
_SPELLINGS = {
    **dict.fromkeys(("wt%", "%wt", "%w/w", "%m/m", "ma-%", "gew-%", "masse-%", "pct", "percent"), "%"),
    **dict.fromkeys(("feet", "foot", "ftus", "usft"), "ft"),
    **dict.fromkeys(("metres", "meters", "metre", "meter"), "m"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **{"degc": "°c", "degf": "°f", "celsius": "°c", "fahrenheit": "°f"},
    **{"gpt": "g/t", "opt": "oz/t", "oz/ton": "oz/t", "oz/st": "oz/t"},
}
_SAME = {
    "ppm": "mg/kg",
    "ug/g": "mg/kg",
    "g/t": "mg/kg",
    "ppb": "ug/kg",
    "ng/g": "ug/kg",
    "mg/t": "ug/kg",
    "g/100g": "%",
}
# Laboratories report soil dry unless they say otherwise, so that is no other kind.
_DRY = re.compile(r"[-_,]?(dry(weight|wt|matter|mass|basis)?|dwt?|dm|ds|ts|tm|tr|ms|ss|sec[oa]?)$")
_QUALIFIED = re.compile(r"[-_,]?(wet(weight|wt)?|wwt?|fw|fs|os|asreceived|as[a-z][a-z0-9]{0,5})$")
_OTHER_UNITS = re.compile(
    r"vol%|pp[mbt]v?|°[cf]|ntu|[a-z]{1,4}[23]?/(100)?([kmun]?g|[dmu]?l|t|ton|[cdk]?m[23]?|ft[23]?|ha|ac|s|min|h|d|day|a"
    r"|yr|mol)"
)
_LONGEST = 40  # characters


class Unit(NamedTuple):
    """A value times `size` is in the base unit of the `kind`. A unit that is not known is a kind of its own."""

    kind: str
    size: float


def _spelled(text: str) -> str:
    """In lower case and without spaces, with `u` for micro and a slash for "per"."""
    text = re.sub(r"^Mg(?= ?/ ?(m3|m³|ha))", "t", text.strip())  # a megagram
    text = re.sub("(Â?µ|Î¼|\N{GREEK SMALL LETTER MU}|\N{REPLACEMENT CHARACTER}|\\?|mc)(?=[gGSm])", "u", text)
    text = (
        unicodedata.normalize("NFKC", text)
        .lower()
        .replace("\N{MINUS SIGN}", "-")
        .replace("\N{GREEK SMALL LETTER MU}", "u")
    )
    text = re.sub(r"[ .·*]([a-z]{1,3})\^?-([123])\b", lambda power: f"/{power[1]}{power[2].strip('1')}", text)
    text = re.sub(r"[ .^()\[\]]", "", text.replace(" per ", "/"))
    return _SPELLINGS.get(text, text)


def _simple(word: str) -> Unit | None:
    word = _SPELLINGS.get(word, word)
    if word in _SHARES:
        return Unit("mass/mass", _SHARES[word])
    above, slash, below = word.partition("/")
    if not slash:
        return Unit(*_PARTS[word]) if word in _PARTS and _PARTS[word][0] in ("mass", "length", "pressure") else None
    numerator, denominator = _PARTS.get(above) or _CONDUCTANCES.get(above), _PARTS.get(below)
    if numerator and denominator:
        return Unit(f"{numerator[0]}/{denominator[0]}", numerator[1] / denominator[1])
    return None


@lru_cache(maxsize=4096)
def _known(word: str) -> Unit | None:
    if unit := _simple(word):
        return unit
    for pattern in (_DRY, _QUALIFIED):
        for start in range(1, len(word)):
            unit = _simple(word[:start]) if pattern.match(word, start) else None
            if unit and "/" in unit.kind:
                ending = word[start:].strip("-_,")
                qualifier = ending if ending.startswith("as") and ending != "asreceived" else "wet"
                return unit if pattern is _DRY else unit._replace(kind=f"{unit.kind} {qualifier}")
    return None


def read_unit(text: str) -> Unit:
    """The kind and size of a unit.

    >>> read_unit("µg/kg dry").kind == read_unit("%").kind != read_unit("mg/L").kind
    True
    """
    word = _spelled(text)
    return _known(word[:_LONGEST]) or Unit(word, 1.0)


def conversion(source: str, target: str) -> float | None:
    """What turns a value in the `source` unit into one in the `target`; `None` if they are of different kinds.

    >>> conversion("µg/kg", "mg kg-1"), conversion("mg/L", "mg/kg")
    (0.001, None)
    """
    first, second = read_unit(source), read_unit(target)
    return float(f"{first.size / second.size:.12g}") if first.kind == second.kind else None


def qualifier_of(text: str) -> str:
    """What sets a unit apart from the plain one, if anything.

    >>> qualifier_of("mg/l asNO3"), qualifier_of("mg/kg ww"), qualifier_of("mg/kg dry")
    ('as NO3', 'wet', '')
    """
    qualifier = read_unit(text).kind.partition(" ")[2]
    return f"as {qualifier[2:].upper()}" if qualifier.startswith("as") else qualifier


def is_ratio(text: str) -> bool:
    """Whether the text is a unit such as mg/kg or %, which unlike M or Kg can hardly be the code of a rock."""
    unit = unit_of(text)
    return "/" in unit or "/" in read_unit(unit).kind


def unit_of(text: str) -> str:
    """The same text for each way to write a unit, and empty text for what is none.

    >>> unit_of("PPM"), unit_of("[µg/g]"), unit_of("zinc")
    ('mg/kg', 'mg/kg', '')
    """
    word = _spelled(text) if len(text) <= _LONGEST else ""
    if not _known(word) and not (_OTHER_UNITS.fullmatch(word) and not word.startswith("n/")):
        return ""
    return _SAME.get(word, word)
