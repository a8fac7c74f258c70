"""Finding columns by their names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from .units import unit_of


class _Naming(NamedTuple):
    """One way to name a pair of coordinates, as patterns for `bare` names.

    `fillers` may stand before and after them. A `doubtful` pair may well be something else, as N is nitrogen.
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
# These words name a coordinate whatever stands around them, unless that makes it an error, a part or the like.
_PLAIN_WORDS = (
    _Naming("eastings?|rechtswert|ostwert", "northings?|hochwert|nordwert", ""),
    _Naming("longitude?|longitudine|long?|lng", "latitude?|latitudine|lat", "", in_degrees=True),
)
_OF_A_COORDINATE = re.compile(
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


def label(cell: object) -> str:
    """A header's cell as a name. The year 2023 is a number in a workbook."""
    text = "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return " ".join(text[:200].translate(_PLAIN_MARKS).split()).strip("\"'")


def unit_in(name: str) -> str:
    """The unit of a name such as `Zn (mg/kg)`, `z (ft below ground)` or `z_ft`, if it has one."""
    found = _BRACKETED.search(name)
    words = [found[1], *re.split(r"[ ,]+|-(?=[a-z]{2})", found[1])] if found else re.split(r"[_ ]", name)[1:][-1:]
    return next((word for word in words if unit_of(word) and (found or word.lower() not in ("t", "g"))), "")


def matches(names: Sequence[str], wanted: str) -> list[int]:
    """The columns of that name; or else of that name in another case, or with a unit after it."""
    wanted = label(wanted)
    for same in (str, str.casefold, lambda name: _BRACKETED.sub("", name).casefold()):
        # A unit that is asked for must be there.
        spelling = wanted if same is str else wanted.casefold()
        if found := [index for index, name in enumerate(names) if name and same(name) == spelling]:
            return found
    return []


def bare(name: str) -> str:
    """A name's letters and digits in lower case, without accents, and without what brackets at its end hold.

    >>> bare("Geogr. Länge (°)")
    'geogrlange'
    """
    letters = unicodedata.normalize("NFKD", _BRACKETED.sub("", name).casefold().replace("ø", "o"))
    return re.sub(r"[\W_]+", "", letters)


class Axis(NamedTuple):
    """What a name says of a coordinate. A low `rank` is preferred, and `fillers` are the rest of the name.

    In a name that `is_long`, they may be any words.
    """

    rank: int
    is_north: bool
    in_degrees: bool
    doubtful: bool
    fillers: str
    is_long: bool = False


@lru_cache(maxsize=4096)
def axis_of(name: str) -> Axis | None:
    """`None` if the name is not that of a coordinate. Many national grids call the northing X, and say so.

    >>> axis_of("X").is_north, axis_of("X (northing)").is_north, axis_of("dec_lat_va").in_degrees
    (False, True, True)
    """
    if not name[:1].isalpha() or "/" in unit_of(unit_in(name)):
        return None
    axis, remark = _named_axis(bare(name)), _BRACKETED.search(name)
    names_a_zone = remark and re.search(r"(?i)[0-9] ?n", remark[1])
    if axis and axis.rank == 0 and remark and not names_a_zone and (meant := _named_axis(bare(remark[1]))):
        return axis._replace(is_north=meant.is_north, in_degrees=meant.in_degrees)
    return axis or _axis_among_words(name)


def _axis_among_words(name: str) -> Axis | None:
    """For a name such as `sample.samplingPoint.easting`."""
    words = [word.casefold() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+", _BRACKETED.sub("", name))]
    if any(map(_OF_A_COORDINATE.fullmatch, words)):
        return None
    axes = [
        Axis(rank, bool(match["north"]), naming.in_degrees, False, "".join(words[:at] + words[at + 1 :]), is_long=True)
        for rank, naming in enumerate(_PLAIN_WORDS, len(_NAMINGS))
        for at, word in enumerate(words)
        if (match := re.fullmatch(f"{naming.east}|(?P<north>{naming.north})", word))
    ]
    return axes[0] if len(axes) == 1 else None


def _named_axis(word: str) -> Axis | None:
    """The naming that explains most of the `bare` name by itself, and least by its fillers."""
    axes = [
        Axis(rank, bool(match["north"]), naming.in_degrees, naming.doubtful, match["before"] + match["after"])
        for rank, naming in enumerate(_NAMINGS)
        if (match := _pattern(naming).fullmatch(word))
    ]
    return min(axes, key=lambda axis: len(axis.fillers), default=None)


@cache
def _pattern(naming: _Naming) -> re.Pattern[str]:
    fillers = f"(?:{naming.fillers}){{0,3}}"
    return re.compile(f"(?P<before>{fillers})(?:{naming.east}|(?P<north>{naming.north}))(?P<after>{fillers})")


def coordinate_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """Each pair of columns that is named as an easting and a northing are, the preferred one first.

    Among several partners, such as `y` and the element `Y`, a column takes the one that looks most like itself.
    """
    axes = {index: axis for index, name in enumerate(names) if (axis := axis_of(name))}

    def unlikeness(pair: tuple[int, int]) -> tuple[object, ...]:
        east, north = pair
        x, y = names[east], names[north]
        return (
            axes[east].rank,
            unit_of(unit_in(x)) != unit_of(unit_in(y)),
            axes[east].fillers != axes[north].fillers,
            abs(north - east) > 1,
            x.islower() != y.islower(),
            len(x) + len(y),
            pair,
        )

    eastings = [index for index, axis in axes.items() if not axis.is_north]
    northings = [index for index, axis in axes.items() if axis.is_north]
    possible = [(east, north) for east, north in product(eastings, northings) if axes[east].rank == axes[north].rank]
    # Long names count only where no plain ones do, and must be the same but for the one word.
    has_plain = any(not (axes[east].is_long or axes[east].doubtful) for east, _ in possible)
    possible = [
        (east, north)
        for east, north in possible
        if not axes[east].is_long or (not has_plain and axes[east].fillers == axes[north].fillers)
    ]
    pairs: list[tuple[int, int]] = []
    for pair in sorted(possible, key=unlikeness):
        if not any(index in taken for taken in pairs for index in pair):
            pairs.append(pair)
    return pairs


def coordinate_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The preferred columns of x and y."""
    return next(iter(coordinate_pairs(names)), None)


def names_geometries(names: Sequence[str]) -> bool:
    """Whether a header has a column that is named as one of well-known text is."""
    return any(name.casefold() in _GEOMETRIES for name in names)


def inert(text: str) -> str:
    """For a CSV file: an apostrophe keeps a spreadsheet from running text as a formula."""
    formula = text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+0-9.,eE ]*", text)
    return "'" * formula + text
