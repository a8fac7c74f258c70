"""Finding columns by their names, and above all the columns of the coordinates.

People write one name in many ways: `Zn`, `ZN (ppm)`; `X`, `X_Coord`, `LOCA_NATE`. So names are compared without their
letter case and unit, or *bare*, as their letters and digits alone. A coordinate's name is a word for its axis, such as
`easting`, among *fillers*: words such as `coord`, `collar` or `utm`, which do not change the axis. A *naming* is one
convention for the words of both axes, and two columns make a pair only if they follow the same one.
`unit_of` gives a unit's standard spelling, and empty text for what is no unit.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from .units import unit_of


class _Naming(NamedTuple):
    """One convention for naming a pair of coordinates.

    `east` and `north` are patterns for the axes' words in bare names, and `fillers` for what may stand before and after
    them. A pair that is `in_degrees` is a longitude and a latitude. A `doubtful` pair may well be something else, as N
    is nitrogen.
    """

    east: str
    north: str
    fillers: str
    in_degrees: bool = False
    doubtful: bool = False


_FILLERS = (
    "coords?|coordinates?|coordenadas?|coordonnees?|coordinata|coordinaat|koord|koordinaten?|wert"
    "|location|loca?|activity|monitoring|site|station|point|pos|collar|mid|centroid|cent(?:er|re)"
    "|measure|standardized|va|gps|dec|decimal|dd|deg|degrees|dms|m|ft|feet|met(?:er|re)s"
    "|utm(?:[0-9]{1,2}[ns]?)?|(?:wgs|nad|etrs|gda|mga|lv|lambert|epsg)[0-9]{0,5}|l93|rd|gk|bng|osgb"
)
# In order of preference. AGS4 has the national grid as LOCA_NATE, and a site's own grid as LOCA_LOCX.
_NAMINGS = (
    _Naming("x|xc", "y|yc", _FILLERS),
    _Naming(
        "eastings?|east|nate|este|leste|est|ost|oost|ostwert|rechtswert|rechts|rw|ostlig|ita",
        "northings?|north|natn|norte|nord|noord|norr|nordwert|hochwert|hoch|hw|nordlig|pohjoinen",
        _FILLERS + "|x|y",
    ),
    _Naming(
        "longitude|lon|long|lng|longitud|longitudine|la?e?ngengrad|geo[a-z]*lae?nge|lengtegraad|lengdegrad",
        "latitude|lat|latitud|latitudine|breitengrad|geo[a-z]*breite|breedtegraad|bredde?grad",
        _FILLERS + "|x|y",
        in_degrees=True,
    ),
    _Naming("localocx", "localocy", "", doubtful=True),
    _Naming("e", "n", "utm|coord|koord|gps", doubtful=True),
    _Naming("lae?nge|lengte", "breite|breedte", "gps|wgs84", in_degrees=True, doubtful=True),
)
# These words name a coordinate whatever stands around them, unless another word is one of `_ABOUT_A_COORDINATE`.
_UNMISTAKABLE_NAMINGS = (
    _Naming("eastings?|rechtswert|ostwert", "northings?|hochwert|nordwert", ""),
    _Naming("longitude?|longitudine|long?|lng", "latitude?|latitudine|lat", "", in_degrees=True),
)
_ABOUT_A_COORDINATE = re.compile(
    "err(or)?|acc(uracy)?|acy|precision|uncertainty|sd|std(ev)?|sigma|offset|shift|delta|diff(erence)?|units?|datum"
    "|method|source|flag|m(in|ax)(imum)?|mins|minutes?|secs?|seconds?|hem(i|isphere)?|dir(ection)?|ref|ns|ew|false"
)
_GEOMETRIES = ("wkt", "wkt_geom", "geometry", "geom", "the_geom")
_PLAIN_MARKS = str.maketrans(
    {
        "\N{ZERO WIDTH NO-BREAK SPACE}": "",
        "\N{FULLWIDTH LEFT PARENTHESIS}": "(",
        "\N{FULLWIDTH RIGHT PARENTHESIS}": ")",
    }
)
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
_LONGEST_LABEL = 200  # characters; a judgement


def cell_text(cell: object) -> str:
    """Return any cell as a short text with single spaces and no quotes around it. `None` gives empty text.

    A whole number has no decimals, so that a workbook's header 2023.0 gives the name 2023.
    """
    if cell is None:
        return ""
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    words = text[:_LONGEST_LABEL].translate(_PLAIN_MARKS).split()
    return " ".join(words).strip("\"'")


def unit_in(name: str) -> str:
    """Return the unit in a name such as `Zn (mg/kg)`, `z (ft below ground)` or `z_ft` as it is written, or ""."""
    if brackets := _BRACKETED.search(name):
        remark = brackets[1]
        candidates = [remark, *re.split(r"[ ,]+|-(?=[a-z]{2})", remark)]
        return next(filter(unit_of, candidates), "")
    words = re.split(r"[_ ]", name)
    # A lone t or g at the end is too common a suffix to be taken for tonnes or grams.
    if len(words) > 1 and unit_of(words[-1]) and words[-1].lower() not in ("t", "g"):
        return words[-1]
    return ""


def matching_columns(names: Sequence[str], name: str) -> list[int]:
    """Return the indices of those of a header's `names` that the user means by `name`. There may be none, or several.

    Exact matches come first. Failing those, letter case is ignored, and then also brackets at the end of the header's
    names. So `Zn` finds `ZN (ppm)`, but `Zn (ppm)` does not find `Zn`.
    """
    name = cell_text(name)
    attempts = (
        (name, str),
        (name.casefold(), str.casefold),
        (name.casefold(), lambda other: _BRACKETED.sub("", other).casefold()),
    )
    for spelling, simplify in attempts:
        indices = [index for index, other in enumerate(names) if other and simplify(other) == spelling]
        if indices:
            return indices
    return []


def letters_and_digits(text: str) -> str:
    """Return only the letters and digits of the text, in lower case and without accents. Those in brackets stay.

    >>> letters_and_digits("Geländehöhe ü. NN")
    'gelandehoheunn'
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def bare_name(name: str) -> str:
    """Return a name's letters and digits in lower case, without accents, and without what brackets at its end hold.

    >>> bare_name("Geogr. Länge (°)")
    'geogrlange'
    """
    return letters_and_digits(_BRACKETED.sub("", name).casefold().replace("ø", "o"))


class Axis(NamedTuple):
    """What a column's name says of the coordinate in it.

    Attributes
    ----------
    rank
        The position of its naming in the order of preference. Plain x and y have rank 0.
    is_north
        Whether it is a northing or a latitude, and not an easting or a longitude.
    in_degrees
        Whether it is named as a longitude or a latitude.
    doubtful
        Whether the name may well mean something else.
    fillers
        The rest of the name, beside the axis's word.
    is_long
        Whether that rest is any words at all, as in `well.head.easting`, and not only known fillers.
    """

    rank: int
    is_north: bool
    in_degrees: bool
    doubtful: bool
    fillers: str
    is_long: bool = False


@lru_cache(maxsize=4096)
def axis_of(name: str) -> Axis | None:
    """Return what a column's name says of the coordinate in it, or `None` if it names no coordinate.

    Many national grids call the northing X and say so in brackets. Such a remark overrules the letter.

    >>> axis_of("X").is_north, axis_of("X (northing)").is_north, axis_of("dec_lat_va").in_degrees
    (False, True, True)
    """
    if not name[:1].isalpha():
        return None
    if "/" in unit_of(unit_in(name)):  # Y (ppm) is yttrium; `unit_of` spells ppm as mg/kg
        return None
    axis = _axis_among_fillers(bare_name(name))
    if axis is None:
        return _axis_among_words(name)

    remark = _BRACKETED.search(name)
    if axis.rank == 0 and remark:
        names_a_zone = re.search(r"(?i)[0-9] ?n", remark[1])  # the N of `X (UTM 32N)` is no northing
        remarked_axis = _axis_among_fillers(bare_name(remark[1]))
        if remarked_axis and not names_a_zone:
            return axis._replace(is_north=remarked_axis.is_north, in_degrees=remarked_axis.in_degrees)
    return axis


def _axis_among_words(name: str) -> Axis | None:
    """Return the axis of a long name such as `sample.samplingPoint.easting`, if exactly one of its words names one.

    A name that also has a word such as `error` or `datum` gives `None`. Long names rank after all others.
    """
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+", _BRACKETED.sub("", name))  # also splits camelCase
    words = [word.casefold() for word in words]
    if any(map(_ABOUT_A_COORDINATE.fullmatch, words)):
        return None

    axes = []
    for rank, naming in enumerate(_UNMISTAKABLE_NAMINGS, len(_NAMINGS)):
        for position, word in enumerate(words):
            if match := re.fullmatch(f"{naming.east}|(?P<north>{naming.north})", word):
                other_words = words[:position] + words[position + 1 :]
                axis = Axis(
                    rank=rank,
                    is_north=bool(match["north"]),
                    in_degrees=naming.in_degrees,
                    doubtful=False,
                    fillers="".join(other_words),
                    is_long=True,
                )
                axes.append(axis)
    return axes[0] if len(axes) == 1 else None


def _axis_among_fillers(letters: str) -> Axis | None:
    """Return the axis of a bare name that is an axis's word among known fillers, or `None`.

    If several namings fit, the one that leaves the fewest letters to the fillers is taken.
    """
    axes = []
    for rank, naming in enumerate(_NAMINGS):
        if match := _pattern(naming).fullmatch(letters):
            axis = Axis(
                rank=rank,
                is_north=bool(match["north"]),
                in_degrees=naming.in_degrees,
                doubtful=naming.doubtful,
                fillers=match["before"] + match["after"],
            )
            axes.append(axis)
    return min(axes, key=lambda axis: len(axis.fillers), default=None)


@cache
def _pattern(naming: _Naming) -> re.Pattern[str]:
    """Return the pattern for a bare name of either axis, with up to three fillers on each side of the axis's word."""
    fillers = f"(?:{naming.fillers}){{0,3}}"
    return re.compile(f"(?P<before>{fillers})(?:{naming.east}|(?P<north>{naming.north}))(?P<after>{fillers})")


def coordinate_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return the indices (easting, northing) of each pair of coordinates in a header, the preferred pair first.

    No column is in two pairs. Among several partners, such as `y` and the element `Y`, a column takes the one that
    looks most like itself.
    """
    axes = {index: axis for index, name in enumerate(names) if (axis := axis_of(name))}

    def preference(pair: tuple[int, int]) -> tuple[object, ...]:
        """Sort by the naming, then by the ways in which the two columns differ, and then put short names first."""
        east, north = pair
        east_name, north_name = names[east], names[north]
        return (
            axes[east].rank,
            unit_of(unit_in(east_name)) != unit_of(unit_in(north_name)),
            axes[east].fillers != axes[north].fillers,
            abs(north - east) > 1,
            east_name.islower() != north_name.islower(),
            len(east_name) + len(north_name),
            pair,
        )

    eastings = [index for index, axis in axes.items() if not axis.is_north]
    northings = [index for index, axis in axes.items() if axis.is_north]
    candidates = [(east, north) for east, north in product(eastings, northings) if axes[east].rank == axes[north].rank]
    has_plain_pair = any(not (axes[east].is_long or axes[east].doubtful) for east, _ in candidates)

    pairs = []
    paired_columns: set[int] = set()
    for east, north in sorted(candidates, key=preference):
        # Long names count only where no plain ones do, and must be the same but for the axis's word.
        if axes[east].is_long and (has_plain_pair or axes[east].fillers != axes[north].fillers):
            continue
        if paired_columns.isdisjoint((east, north)):
            pairs.append((east, north))
            paired_columns.update((east, north))
    return pairs


def coordinate_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the indices of the preferred columns of x and y in a header, or `None` if it names no such pair."""
    return next(iter(coordinate_pairs(names)), None)


def names_geometries(names: Sequence[str]) -> bool:
    """Return whether a header has a name such as `wkt` or `geometry`, as a column of well-known text does."""
    return any(name.casefold() in _GEOMETRIES for name in names)


def escape_formula(text: str) -> str:
    """Return text for a CSV file, with an apostrophe before it if a spreadsheet would run it as a formula."""
    starts_as_formula = text.lstrip().startswith(("=", "+", "-", "@"))
    if starts_as_formula and not re.fullmatch(r"[-+0-9.,eE ]*", text):  # a signed number is harmless
        return "'" + text
    return text
