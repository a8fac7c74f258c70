"""Reading the cells of a column of flags, which say that a value is a limit, or is not to be used.

A flag may be a sign (`<`), a letter (`U`), several letters (`J,U` or `UJH`) or a phrase. It means `BELOW` or `ABOVE` if
the true value lies below or above the number beside it, and 0 if that number stands. Other columns give *answers*, yes
or no, to a question in their name, such as "detected".
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from ..laboratory import ABOVE, BELOW, REJECTED, side_of
from ..names import cell_text
from ..numerals import tidy_text
from .vocabulary import NO, YES, bare_cell_text

REJECT, UNKNOWN_FLAG = 2, 3
"""What a flag can mean besides `BELOW`, `ABOVE` and 0: that the value is withdrawn, or nothing that is known."""

_NO_FLAG = ("-", "--", "none", "na", "n/a", "null", "nan", "ok", "not reported")
_LOWER_LIMIT = re.compile(r"lod|mdl|nwg|<\s*(ng|ld|dl)\b")  # abbreviations of the limit of detection
_LONGEST_CODE = 3  # letters; a longer unknown word shows that the flag is a sentence; a judgement
_LONGEST_OPERATOR = 20  # characters of a cell that are read for a sign, spaces included; a judgement


def flag_meaning(cell: object) -> int:
    """Return what a flag, or a list of flags, says of its value: `BELOW`, `ABOVE`, 0, `REJECT` or `UNKNOWN_FLAG`.

    In a list, a rejection comes first, then `BELOW`, then `ABOVE`, and then a flag that is not known.

    >>> flag_meaning("J,U") == BELOW, flag_meaning("J"), flag_meaning("R") == REJECT, flag_meaning("Q7") == UNKNOWN_FLAG
    (True, 0, True, True)
    """
    flag = tidy_text(cell_text(cell)).lstrip("*")
    if flag in _NO_FLAG:
        return 0
    side = side_of(flag)
    if side is not None:  # the whole cell is one known flag, or is empty
        return side

    parts = re.split(r"[ ,;/|]+", flag)
    is_sentence = any(len(part) > _LONGEST_CODE and part.isalpha() and side_of(part) is None for part in parts)
    if is_sentence:  # its short words are no flags
        return REJECT if flag in REJECTED else UNKNOWN_FLAG
    if any(part in REJECTED for part in parts):
        return REJECT

    sides = {side_of(part) for part in parts}
    # Laboratories run their letters together, as in UJH for undetected, estimated and held too long.
    if BELOW in sides or re.fullmatch(r"[jbdh]?u[jbdhxnl*+-]{1,3}", flag):
        return BELOW
    if ABOVE in sides:
        return ABOVE
    return UNKNOWN_FLAG if None in sides else 0


def is_operator(cell: object) -> bool:
    """Return whether the cell is a sign such as `<` or `>`, which says outright that the number is the limit."""
    return isinstance(cell, str) and tidy_text(cell[:_LONGEST_OPERATOR]) in ("<", ">", "<=", ">=")


def names_lower_limit(cell: object) -> bool:
    """Return whether a non-detect such as `<LOD` names the limit of detection, and not the higher one of reporting."""
    return isinstance(cell, str) and bool(_LOWER_LIMIT.search(cell.lower()))


def yes_or_no(cell: object) -> int:
    """Return 1 if the cell says yes, -1 if it says no, and 0 for anything else."""
    text = bare_cell_text(cell)
    if text in YES:
        return 1
    return -1 if text in NO else 0


def flag_texts(cells: Iterable[object]) -> Counter[str]:
    """Count how often each cell occurs, as text. Empty ones do not count."""
    return Counter(filter(None, map(cell_text, cells)))


def are_answers(cells: Iterable[object]) -> bool:
    """Return whether some cells are filled, and all of those say yes or no.

    J and N alone do not count, since they are more often a laboratory's flags than ja and nein.
    """
    texts = flag_texts(cells)
    return not set(texts) <= {"J", "N"} and all(map(yes_or_no, texts))
