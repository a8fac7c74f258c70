"""Columns of flags, which say that a value is a limit, or is not to be used."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from ..laboratory import ABOVE, BELOW, REJECTED, side_of
from ..names import label
from ..numerals import tidy
from .vocabulary import NO, YES, word

REJECT, UNKNOWN_FLAG = 2, 3
"""What a flag can mean besides `BELOW`, `ABOVE` and 0, for a value that stands."""

_NO_FLAG = ("-", "--", "none", "na", "n/a", "null", "nan", "ok", "not reported")
_LOWER_LIMIT = re.compile(r"lod|mdl|nwg|<\s*(ng|ld|dl)\b")


def meaning(cell: object) -> int:
    """What a flag, or a list of flags, says of its value.

    >>> meaning("J,U") == BELOW, meaning("J"), meaning("R") == REJECT, meaning("Q7") == UNKNOWN_FLAG
    (True, 0, True, True)
    """
    flag = tidy(label(cell)).lstrip("*") if cell is not None else ""
    if flag in _NO_FLAG:
        return 0
    if (side := side_of(flag)) is not None:
        return side
    parts = re.split(r"[ ,;/|]+", flag)
    if any(len(part) > 3 and part.isalpha() and side_of(part) is None for part in parts):  # a sentence
        return REJECT if flag in REJECTED else UNKNOWN_FLAG
    if any(part in REJECTED for part in parts):
        return REJECT
    sides = {side_of(part) for part in parts}
    # Laboratories run their letters together, as in UJH for undetected, estimated and held too long.
    if BELOW in sides or re.fullmatch(r"[jbdh]?u[jbdhxnl*+-]{1,3}", flag):
        return BELOW
    return ABOVE if ABOVE in sides else UNKNOWN_FLAG if None in sides else 0


def is_operator(cell: object) -> bool:
    """Whether the cell is `<` or `>`, and so says outright that the number after it is the limit."""
    return isinstance(cell, str) and tidy(cell[:20]) in ("<", ">", "<=", ">=")


def names_lower_limit(cell: object) -> bool:
    """Whether a non-detect such as `<LOD` names the limit of detection, and not the higher one of reporting."""
    return isinstance(cell, str) and bool(_LOWER_LIMIT.search(cell.lower()))


def answer(cell: object) -> int:
    """1 for yes, -1 for no, and 0 for anything else."""
    text = word(cell)
    return 1 if text in YES else -1 if text in NO else 0


def flag_texts(cells: Iterable[object]) -> Counter[str]:
    """How often each cell that is not empty occurs."""
    return Counter(filter(None, map(label, cells)))


def are_answers(cells: Iterable[object]) -> bool:
    """Whether the cells say only yes or no. J and N alone are a laboratory's letters."""
    texts = flag_texts(cells)
    return not set(texts) <= {"J", "N"} and all(map(answer, texts))
