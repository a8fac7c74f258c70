"""Finding columns by their names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

from .laboratory import unit_of

# In order of preference. A name counts without its unit, its punctuation and the words in `_FILLERS`.
_AXES = (
    ("x", "y"),
    ("easting|east|este|rechtswert|rw|ostwert", "northing|north|norte|hochwert|hw|nordwert"),
    ("longitude|lon|long|lng|longitud", "latitude|lat|latitud"),
    ("e", "n"),
)
_FILLERS = (
    "utm|coord|coords|coordinate|coordenada|location|loc|point|pos"
    "|gps|decimal|dd|deg|dms|wgs84|rd|m|ft|feet|met(?:er|re)s"
)
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")


def label(cell: object) -> str:
    """A header's cell as a name. The year 2023 is a number in a workbook."""
    text = "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return " ".join(text[:200].replace("\N{ZERO WIDTH NO-BREAK SPACE}", "").split()).strip("\"'")


def unit_in(name: str) -> str:
    """The unit of a name such as `Zn (mg/kg)`, `z (ft below ground)` or `z_ft`, if it has one."""
    found = _BRACKETED.search(name)
    words = [found[1], *found[1].replace(",", " ").split()] if found else re.split(r"[_ ]", name)[1:][-1:]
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


@lru_cache(maxsize=4096)
def _is_axis(name: str, words: str) -> bool:
    bare = re.sub(r"[\W_]+", "", _BRACKETED.sub("", name).casefold())
    around = _FILLERS if len(words) > 1 or words in "xy" else "utm|coord"
    return bool(re.fullmatch(rf"({around}){{0,2}}({words})({around}){{0,2}}", bare))


def coordinate_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of x and y. Among several, such as `y` and the element `Y`, those that look most like a pair."""

    def unlikeness(pair: tuple[int, ...]) -> tuple[object, ...]:
        x, y = (names[index] for index in pair)
        units = [unit_of(unit_in(name)) for name in (x, y)]
        return units[0] != units[1], abs(pair[1] - pair[0]) > 1, x.islower() != y.islower(), len(x) + len(y), pair

    plain = [
        (index, name)
        for index, name in enumerate(names)
        if name[:1].isalpha() and not unit_of(unit_in(name)).count("/")
    ]
    for axes in _AXES:
        if pairs := list(product(*([index for index, name in plain if _is_axis(name, words)] for words in axes))):
            x, y = min(pairs, key=unlikeness)
            return x, y
    return None


def names_longitude(name: str) -> bool:
    return _is_axis(name, _AXES[2][0])


def inert(text: str) -> str:
    """For a CSV file: an apostrophe keeps a spreadsheet from running text as a formula."""
    formula = text.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[-+0-9.,eE ]*", text)
    return "'" * formula + text
