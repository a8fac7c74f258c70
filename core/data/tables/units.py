"""Telling units from other text, and converting between them.

Laboratories spell one unit in many ways: mg/kg, mg kg-1, ppm, µg/g dry. The spelling is first made uniform. The unit is
then read as a *kind* and a *size*, and units of one kind convert by the ratio of their sizes.

A kind is what a unit measures, with anything that qualifies it. So mg/kg, ppm and % are of one kind, but mg/L is not,
nor is mg/kg of wet soil, nor is mg/L as N of one kind with mg/L as NO3.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# The prefixes of the SI, with u for micro.
_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "c": 1e-2, "d": 1e-1, "": 1.0, "k": 1e3}


def _with_prefixes(symbol: str, kind: str, prefixes: str) -> dict[str, tuple[str, float]]:
    """Return the kind and size of a base unit by its `symbol`, and of that unit with each letter of `prefixes`."""
    return {prefix + symbol: (kind, _PREFIXES[prefix]) for prefix in ("", *prefixes)}


# What may stand above or below a slash, with its kind and its size in that kind's base unit. The sizes are definitions.
_PARTS = {
    **_with_prefixes("g", "mass", "pnumk"),
    **dict.fromkeys(("t", "tonne"), ("mass", 1e6)),
    **_with_prefixes("l", "volume", "umd"),
    **{"m3": ("volume", 1e3), "dm3": ("volume", 1.0), "cm3": ("volume", 1e-3), "cc": ("volume", 1e-3)},
    **{"100g": ("mass", 100.0), "100ml": ("volume", 0.1)},
    **_with_prefixes("m", "length", "umck"),
    **{"ft": ("length", 0.3048), "in": ("length", 0.0254)},
    **{"m2": ("area", 1.0), "cm2": ("area", 1e-4), "ha": ("area", 1e4)},
    **_with_prefixes("mol", "amount", "numc"),
    **_with_prefixes("eq", "charge", "um"),
    **_with_prefixes("bq", "activity", "mk"),
    "pci": ("activity", 0.037),
    **{"pa": ("pressure", 1.0), "hpa": ("pressure", 1e2), "kpa": ("pressure", 1e3), "mpa": ("pressure", 1e6)},
}
# These count only above a slash, as in mS/cm. Below one, s is a second.
_CONDUCTANCES = {**_with_prefixes("s", "conductance", "umd"), **_with_prefixes("mho", "conductance", "um")}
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
# Different units of one size, and the one that stands for them.
_EQUIVALENTS = {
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
# These endings do make another kind: wet weight, or a form such as "as N".
_QUALIFIED = re.compile(r"[-_,]?(wet(weight|wt)?|wwt?|fw|fs|os|asreceived|as[a-z][a-z0-9]{0,5})$")
# What looks like a unit, though its size is not known.
_OTHER_UNITS = re.compile(
    r"vol%|pp[mbt]v?|°[cf]|ntu|[a-z]{1,4}[23]?/(100)?([kmun]?g|[dmu]?l|t|ton|[cdk]?m[23]?|ft[23]?|ha|ac|s|min|h|d|day|a"
    r"|yr|mol)"
)
_LONGEST = 40  # characters of a unit; a judgement


class Unit(NamedTuple):
    """A unit's `kind`, such as "mass/volume", and its `size`: the factor that converts to that kind's base unit.

    A unit that is not known is a kind of its own, with a size of 1.
    """

    kind: str
    size: float


def _uniform_spelling(text: str) -> str:
    """Return a unit in lower case and without spaces, with `u` for micro and a slash for "per" or a negative power."""
    text = re.sub(r"^Mg(?= ?/ ?(m3|m³|ha))", "t", text.strip())  # a megagram, which lower case would make a milligram
    # A wrong encoding garbles the micro sign in several ways.
    text = re.sub("(Â?µ|Î¼|\N{GREEK SMALL LETTER MU}|\N{REPLACEMENT CHARACTER}|\\?|mc)(?=[gGSm])", "u", text)
    text = unicodedata.normalize("NFKC", text).lower()  # this turns superscripts into plain characters
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{GREEK SMALL LETTER MU}", "u")
    # "mg kg-1" becomes "mg/kg", and "g cm-3" becomes "g/cm3".
    text = re.sub(r"[ .·*]([a-z]{1,3})\^?-([123])\b", lambda power: f"/{power[1]}{power[2].strip('1')}", text)
    text = re.sub(r"[ .^()\[\]]", "", text.replace(" per ", "/"))
    return _SPELLINGS.get(text, text)


def _plain_unit(spelling: str) -> Unit | None:
    """Return the unit for a uniform spelling without a qualifier, or `None` if it is not known.

    It is a share such as %, a ratio of two parts such as mg/l, or a mass, a length or a pressure by itself.
    """
    spelling = _SPELLINGS.get(spelling, spelling)
    if spelling in _SHARES:
        return Unit("mass/mass", _SHARES[spelling])
    above, slash, below = spelling.partition("/")
    if not slash:
        if spelling in _PARTS and _PARTS[spelling][0] in ("mass", "length", "pressure"):
            return Unit(*_PARTS[spelling])
        return None

    numerator = _PARTS.get(above) or _CONDUCTANCES.get(above)
    denominator = _PARTS.get(below)
    if not (numerator and denominator):
        return None
    kind_above, size_above = numerator
    kind_below, size_below = denominator
    return Unit(f"{kind_above}/{kind_below}", size_above / size_below)


@lru_cache(maxsize=4096)
def _known_unit(spelling: str) -> Unit | None:
    """Return the unit for a uniform spelling, or `None` if it is not known.

    A ratio may end in a qualifier, as `mg/kgdry` and `mg/lasn` do. The spelling has no spaces, so each place is tried
    for the start of that ending. Any qualifier but "dry" is added to the kind, after a space.
    """
    if unit := _plain_unit(spelling):
        return unit
    for pattern in (_DRY, _QUALIFIED):
        for start in range(1, len(spelling)):
            if not pattern.match(spelling, start):
                continue
            unit = _plain_unit(spelling[:start])
            if unit is None or "/" not in unit.kind:
                continue
            if pattern is _DRY:
                return unit
            ending = spelling[start:].strip("-_,")
            qualifier = ending if ending.startswith("as") and ending != "asreceived" else "wet"
            return Unit(f"{unit.kind} {qualifier}", unit.size)
    return None


def read_unit(text: str) -> Unit:
    """Return the kind and size of a unit, however it is spelled. Any other text is a kind of its own.

    >>> read_unit("µg/kg dry").kind == read_unit("%").kind != read_unit("mg/L").kind
    True
    """
    spelling = _uniform_spelling(text)
    return _known_unit(spelling[:_LONGEST]) or Unit(spelling, 1.0)


def conversion_factor(source: str, target: str) -> float | None:
    """Return the factor that converts from the unit `source` to `target`, or `None` if they are of different kinds.

    It is rounded to 12 digits, so that it is exactly 1 between units such as ppm and mg/kg.

    >>> conversion_factor("µg/kg", "mg kg-1"), conversion_factor("mg/L", "mg/kg")
    (0.001, None)
    """
    source_unit, target_unit = read_unit(source), read_unit(target)
    if source_unit.kind != target_unit.kind:
        return None
    return float(f"{source_unit.size / target_unit.size:.12g}")


def qualifier_of(text: str) -> str:
    """Return what sets a unit apart from the plain one, or empty text.

    >>> qualifier_of("mg/l asNO3"), qualifier_of("mg/kg ww"), qualifier_of("mg/kg dry")
    ('as NO3', 'wet', '')
    """
    qualifier = read_unit(text).kind.partition(" ")[2]
    return f"as {qualifier[2:].upper()}" if qualifier.startswith("as") else qualifier


def is_ratio(text: str) -> bool:
    """Return whether the text is a unit such as mg/kg or %, which unlike M or Kg can hardly be the code of a rock."""
    unit = unit_of(text)
    return "/" in unit or "/" in read_unit(unit).kind


def unit_of(text: str) -> str:
    """Return one standard spelling for the ways to write a unit, and empty text for what is no unit.

    >>> unit_of("PPM"), unit_of("[µg/g]"), unit_of("zinc")
    ('mg/kg', 'mg/kg', '')
    """
    spelling = _uniform_spelling(text) if len(text) <= _LONGEST else ""
    is_unit = _known_unit(spelling) or (_OTHER_UNITS.fullmatch(spelling) and not spelling.startswith("n/"))  # as n/a
    return _EQUIVALENTS.get(spelling, spelling) if is_unit else ""
