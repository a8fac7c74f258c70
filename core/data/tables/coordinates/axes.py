"""The cells of one coordinate as numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import InputError
from ....base.feedback import Feedback
from ....base.language import tr
from ..columns import Column, Rules, read_numbers, warn_of_dropped
from ..names import bare
from ..numerals import LONGEST, NUMERAL, tidy
from .angles import HEMISPHERES, WEST_OR_EAST, angle
from .layout import text_of

# A coordinate is a number, perhaps with a unit or the letter of its direction. `<5` or `30 U` is none.
_LENGTH = re.compile(rf"(?P<before>[nsew] ?)?(?P<numeral>{NUMERAL})(?P<unit> ?(?:m|ft))? ?(?P<after>[nsewo])?")
_SIDE_IN_HEADER = re.compile(r"(?i)[(\[](?:°|deg(?:rees)? )? ?(\w+)[)\]]$")
_SOUTH_AFTER_MINUTES = re.compile(r"(?<=[0-9]m)( ?[0-9.,]+) ?S$")  # as in 51d27m25S, where `s` would be seconds
_O_BY_LANGUAGE = {"w": "longitud(?!e)|oeste|ouest|ovest", "e": "lae?nge|lengte|oo?st|rechts"}


@dataclass(frozen=True, eq=False)
class Coordinate:
    """`numbers` are negative to the south and the west. `letters` are the directions that the cells state."""

    numbers: np.ndarray
    letters: frozenset[str]
    is_angle: bool


def read_coordinate(
    column: Column, parts: Mapping[str, Column], used: np.ndarray, rules: Rules, feedback: Feedback
) -> Coordinate:
    """`parts` are any columns of its `minutes`, its `seconds` and its `side`. The `used` rows tell what it is."""
    cells, letters, is_angle = list(column.cells), np.full(len(column.cells), ""), False
    if re.search(r"[^-+0-9.,]", "".join(cell for cell in cells if isinstance(cell, str))):
        cells, letters, is_angle = _from_text(column, used, rules, feedback)
    numbers = read_numbers(replace(column, cells=cells), feedback, rules)
    for part, per_degree in (("minutes", 60), ("seconds", 3600)):
        if part in parts:
            fraction = read_numbers(parts[part], feedback, rules) / per_degree
            numbers = np.copysign(np.abs(numbers) + np.abs(fraction), numbers)
    if "side" in parts:
        sides = np.array([HEMISPHERES.get(text_of(cell), "") for cell in parts["side"].cells])
        letters = np.where(letters == "", sides, letters)
    remark = _SIDE_IN_HEADER.search(column.name)
    header_side = HEMISPHERES.get(remark[1].lower(), "") if remark else ""
    if np.any(letters == WEST_OR_EAST):
        letters[letters == WEST_OR_EAST] = _meaning_of_o(column.name, header_side, set(letters[used]))
    against = np.isin(np.where(letters == "", header_side, letters), ("s", "w"))
    return Coordinate(np.where(against, -np.abs(numbers), numbers), frozenset(letters[used]) - {""}, is_angle)


def _from_text(
    column: Column, used: np.ndarray, rules: Rules, feedback: Feedback
) -> tuple[list[object], np.ndarray, bool]:
    """Cells that `read_numbers` can read, the letter of each, and whether most are angles."""
    angles: dict[object, tuple[object, str]] = {}
    lengths: dict[object, tuple[object, str]] = {}
    missing = {tidy(code) for code in rules.missing if isinstance(code, str)} | {""}
    dropped = Counter[str]()
    for cell, count in Counter(cell for cell in column.cells if isinstance(cell, str)).items():
        text = tidy(_SOUTH_AFTER_MINUTES.sub(r"\1sS", cell[:LONGEST].strip()))
        if degrees := angle(text):
            angles[cell] = degrees
        elif length := _LENGTH.fullmatch(text):
            letter = (length["before"] or length["after"] or "").strip()
            lengths[cell] = length["numeral"] + (length["unit"] or ""), letter
        elif text not in missing:
            dropped[cell] = count
    warn_of_dropped(column.name, dropped, feedback)

    telling = {cell for cell, is_used in zip(column.cells, used) if is_used}
    telling_angles = telling & angles.keys()
    is_angle = len(telling_angles) > len(telling & lengths.keys())
    if is_angle:
        feedback.note(tr("'{name}' is read as degrees, minutes and seconds.").format(name=column.name))
    elif unlettered := [str(cell) for cell in telling_angles if not re.fullmatch(r"[0-9.,]+ ?[A-Za-z]", str(cell))]:
        text = tr("'{name}' mixes plain numbers with angles such as '{text}'. Check them.")
        feedback.warn(text.format(name=column.name, text=min(unlettered)))
    readable = {**angles, **lengths}
    pairs = [readable.get(cell, (None, "")) if isinstance(cell, str) else (cell, "") for cell in column.cells]
    return [cell for cell, _ in pairs], np.array([letter for _, letter in pairs], dtype="U1"), is_angle


def _meaning_of_o(name: str, header_side: str, letters: set[str]) -> str:
    """`e` or `w`: as the header says, or the one that other cells do not use, or as in the header's language."""
    if header_side in ("e", "w"):
        return header_side
    if len(unused := {"e", "w"} - letters) == 1:
        return unused.pop()
    for letter, words in _O_BY_LANGUAGE.items():
        if re.search(words, bare(name)):
            return letter
    text = tr(
        "The letter O in '{name}' can mean west (oeste, ouest) or east (Ost, oost). Rename the column to '{name} (W)' "
        "or '{name} (E)'."
    )
    raise InputError(text.format(name=name))
