"""Reading the cells of one coordinate, x or y, as signed numbers.

A cell may be an angle such as 3°30'W, or a *length*: a plain number, perhaps with a unit or a direction, such as 1050E.
Minutes, seconds and hemispheres may also stand in columns of their own, and a hemisphere in the header. A hemisphere
is kept as its *letter*, n, s, e or w, and south and west make the number negative. The letter o means west in some
languages and east in others, so it has to be resolved; it is `WEST_OR_EAST`. `HEMISPHERES` has the letter for each
word, such as "north" or "sud", in lower case, which is how `text_of` and `tidy_text` give a cell.
"""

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
from ..names import bare_name
from ..numerals import LONGEST, NUMERAL, tidy_text
from .angles import HEMISPHERES, WEST_OR_EAST, parse_angle
from .layout import text_of

# A coordinate is a number, perhaps with a unit or the letter of its direction. `<5` or `30 U` is none.
_LENGTH = re.compile(rf"(?P<before>[nsew] ?)?(?P<numeral>{NUMERAL})(?P<unit> ?(?:m|ft))? ?(?P<after>[nsewo])?")
_SIDE_IN_HEADER = re.compile(r"(?i)[(\[](?:°|deg(?:rees)? )? ?(\w+)[)\]]$")  # as in `Longitude (°W)`
_SOUTH_AFTER_MINUTES = re.compile(r"(?<=[0-9]m)( ?[0-9.,]+) ?S$")  # as in 51d27m25S, where `s` would be seconds
# What the letter O means, by the words in the column's name that show its language.
_O_BY_LANGUAGE = {"w": "longitud(?!e)|oeste|ouest|ovest", "e": "lae?nge|lengte|oo?st|rechts"}


@dataclass(frozen=True, eq=False)
class Coordinate:
    """One coordinate of all rows.

    `numbers` `(n,)` are negative to the south and the west, and NaN where unknown. `letters` are the hemispheres that
    the rows in use state. `is_angle` says that most of their distinct text cells are written as angles.
    """

    numbers: np.ndarray
    letters: frozenset[str]
    is_angle: bool


def read_coordinate(
    column: Column, parts: Mapping[str, Column], used: np.ndarray, rules: Rules, feedback: Feedback
) -> Coordinate:
    """Read a column of x or of y, together with the columns that complete it.

    `parts` has any such columns under the keys "minutes", "seconds" and "side" (the hemisphere). All rows are read, but
    only those that the boolean array `used` marks decide what kind of coordinate it is.
    """
    has_more_than_numbers = re.search(r"[^-+0-9.,]", "".join(cell for cell in column.cells if isinstance(cell, str)))
    if has_more_than_numbers:
        cells, letters, is_angle = _split_off_letters(column, used, rules, feedback)
    else:
        cells = list(column.cells)
        letters = np.full(len(cells), "")
        is_angle = False

    numbers = read_numbers(replace(column, cells=cells), feedback, rules)
    for part_name, per_degree in (("minutes", 60), ("seconds", 3600)):
        if part_name in parts:
            fraction = read_numbers(parts[part_name], feedback, rules) / per_degree
            numbers = np.copysign(np.abs(numbers) + np.abs(fraction), numbers)

    # A cell's own letter comes first, then that in a column of hemispheres, and then the header's.
    if "side" in parts:
        side_letters = np.array([HEMISPHERES.get(text_of(cell), "") for cell in parts["side"].cells])
        letters = np.where(letters == "", side_letters, letters)
    remark = _SIDE_IN_HEADER.search(column.name)
    header_letter = HEMISPHERES.get(remark[1].lower(), "") if remark else ""
    if np.any(letters == WEST_OR_EAST):
        letters[letters == WEST_OR_EAST] = _meaning_of_o(column.name, header_letter, set(letters[used]))
    is_south_or_west = np.isin(np.where(letters == "", header_letter, letters), ("s", "w"))

    return Coordinate(
        numbers=np.where(is_south_or_west, -np.abs(numbers), numbers),
        letters=frozenset(letters[used]) - {""},
        is_angle=is_angle,
    )


def _split_off_letters(
    column: Column, used: np.ndarray, rules: Rules, feedback: Feedback
) -> tuple[list[object], np.ndarray, bool]:
    """Return cells that `read_numbers` can read, each row's letter or empty text, and whether the column holds angles.

    An angle becomes its decimal degrees, a length loses its letter, and any other text becomes `None`. The column holds
    angles if they outnumber lengths among the distinct texts of the rows that the boolean array `used` marks.
    """
    angles, lengths = _read_distinct_texts(column, rules, feedback)

    used_cells = {cell for cell, is_used in zip(column.cells, used) if is_used}
    used_angles = used_cells & angles.keys()
    is_angle = len(used_angles) > len(used_cells & lengths.keys())
    if is_angle:
        feedback.note(tr("'{name}' is read as degrees, minutes and seconds.").format(name=column.name))
    else:
        # A small number with a letter, such as 50E, passes for an angle but may as well be a length.
        sure_angles = [text for text in map(str, used_angles) if not re.fullmatch(r"[0-9.,]+ ?[A-Za-z]", text)]
        if sure_angles:
            text = tr(
                "'{name}' mixes plain numbers with angles such as '{text}', which are read as degrees, so some samples "
                "may lie in the wrong place. Write all in one way."
            )
            feedback.warn(text.format(name=column.name, text=min(sure_angles)))

    readable = {**angles, **lengths}
    pairs = [readable.get(cell, (None, "")) if isinstance(cell, str) else (cell, "") for cell in column.cells]
    cells = [cell for cell, _ in pairs]
    letters = np.array([letter for _, letter in pairs], dtype="U1")
    return cells, letters, is_angle


def _read_distinct_texts(
    column: Column, rules: Rules, feedback: Feedback
) -> tuple[dict[object, tuple[object, str]], dict[object, tuple[object, str]]]:
    """Return the column's angles and its lengths, each as a dictionary from the cell to its number and its letter.

    An angle's number is in decimal degrees, and a length's is still text, with any unit. Other text draws a warning,
    unless it is a code for missing.
    """
    angles: dict[object, tuple[object, str]] = {}
    lengths: dict[object, tuple[object, str]] = {}
    missing_words = {tidy_text(code) for code in rules.missing if isinstance(code, str)} | {""}
    dropped = Counter[str]()
    text_counts = Counter(cell for cell in column.cells if isinstance(cell, str))
    for cell, count in text_counts.items():
        text = tidy_text(_SOUTH_AFTER_MINUTES.sub(r"\1sS", cell[:LONGEST].strip()))
        if degrees_and_letter := parse_angle(text):  # a plain number is no angle
            angles[cell] = degrees_and_letter
        elif length := _LENGTH.fullmatch(text):
            letter = (length["before"] or length["after"] or "").strip()
            lengths[cell] = (length["numeral"] + (length["unit"] or ""), letter)
        elif text not in missing_words:
            dropped[cell] = count
    warn_of_dropped(column.name, dropped, feedback)
    return angles, lengths


def _meaning_of_o(name: str, header_letter: str, letters: set[str]) -> str:
    """Return "e" or "w" for the letter O in the column `name`, or raise `InputError` if nothing tells which.

    The letter in the header decides first. Next, if the column's `letters` include only one of E and W, O is the other.
    Last comes the language of the name.
    """
    if header_letter in ("e", "w"):
        return header_letter
    unused_letters = {"e", "w"} - letters
    if len(unused_letters) == 1:
        return unused_letters.pop()
    for letter, words in _O_BY_LANGUAGE.items():
        if re.search(words, bare_name(name)):
            return letter
    text = tr(
        "The letter O in '{name}' can mean west (oeste, ouest) or east (Ost, oost). Rename the column to '{name} (W)' "
        "or '{name} (E)'."
    )
    raise InputError(text.format(name=name))
