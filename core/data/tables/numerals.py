"""Numbers as text: decimal commas and thousands marks."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...base.errors import InputError
from ...base.language import tr

NUMERAL = r"[-+]?(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]*)?|[.,]?[0-9][0-9.,]*)(?:e[-+]?[0-9]+)?"
"""Matches a number in `tidy` text, whatever its marks."""

LONGEST = 100  # characters; longer text is no value, and would only slow the patterns down
_PLAIN = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}({re.escape(mark)}[0-9]{{3}})+") for mark in ".,"}
_FULL_WIDTH = 0xFEE0  # how far the characters of East Asian keyboards lie from their like in ASCII
_SPELLINGS = str.maketrans(
    {
        **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{FULLWIDTH HYPHEN-MINUS}", "-"),
        **dict.fromkeys("\N{LESS-THAN OR EQUAL TO}\N{FULLWIDTH LESS-THAN SIGN}", "<"),
        **dict.fromkeys("\N{GREATER-THAN OR EQUAL TO}\N{FULLWIDTH GREATER-THAN SIGN}", ">"),
        **dict.fromkeys("\N{RIGHT SINGLE QUOTATION MARK}\N{PRIME}\N{ACUTE ACCENT}", "'"),
        **dict.fromkeys("\N{RIGHT DOUBLE QUOTATION MARK}\N{DOUBLE PRIME}", '"'),
        **dict.fromkeys("\N{MASCULINE ORDINAL INDICATOR}\N{RING ABOVE}", "\N{DEGREE SIGN}"),
        **{chr(_FULL_WIDTH + ord(plain)): plain for plain in "0123456789.,+%()eE"},
        **dict.fromkeys("\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH SPACE}"),
    }
)


def tidy(text: str) -> str:
    """In lower case, with single spaces, plain signs and no quotes around it."""
    text = " ".join(text.translate(_SPELLINGS).lower().split()).strip("'\" ")
    return re.sub(r"(?<=[0-9])d(?=[-+][0-9]+$)", "e", text) if "d" in text else text  # Fortran's 1.5D+02


def shown_mark(numeral: str) -> str:
    """The decimal mark that the numeral proves, if any: `1,5` and `1.000.000` prove a comma, and `1,234` nothing."""
    marks = [character for character in numeral if character in ".,"]
    if len(set(marks)) != 1:
        return "".join(marks[-1:])
    if not _GROUPED[marks[0]].fullmatch(numeral):
        return marks[0] if len(marks) == 1 else ""
    return "" if len(marks) == 1 else "." if marks[0] == "," else ","


def marks_among(cells: Iterable[object]) -> str:
    """The decimal marks that some cells of a table prove."""
    texts = (tidy(cell).lstrip("<> ") for cell in cells if isinstance(cell, str) and len(cell) <= LONGEST)
    numerals = (text for text in texts if re.fullmatch(NUMERAL, text))
    # A date such as 1.2.2024 shows nothing, and 10.123.456 may be a sample's number.
    return "".join(sorted({shown_mark(text) for text in numerals if text.count(".") + text.count(",") == 1}))


def decimal_marks(numerals: Iterable[str], name: str, table_marks: str) -> str:
    """A column's decimal mark, or both if it mixes them. Where its numbers could be read both ways, refuse to guess.

    `table_marks` are those that other columns prove.
    """
    shown, doubtful, hundreds = set(), [], False
    for numeral in numerals:
        if "." not in numeral and "," not in numeral:
            hundreds = hundreds or len(numeral) == 3
        elif mark := shown_mark(numeral):
            shown.add(mark)
        elif any(pattern.fullmatch(numeral) for pattern in _GROUPED.values()):
            doubtful.append(numeral)
    if not shown and doubtful and all("," in numeral for numeral in doubtful):
        # 1,022 among whole numbers such as 640 is 1022 in a table with decimal points.
        if table_marks == ("." if hundreds else ","):
            return table_marks
    elif len(shown) != 2 and "," not in table_marks and (table_marks or not hundreds):
        doubtful = [numeral for numeral in doubtful if "," in numeral]
    if doubtful and len(shown) != 1:
        raise InputError(
            tr(
                "'{text}' in the field '{name}' is ambiguous: the mark could be for decimals or for thousands. Write "
                "the field's numbers with a decimal point and no other mark."
            ).format(text=min(doubtful), name=name)
        )
    return "".join(sorted(shown)) or "."


def number(numeral: str, marks: str) -> float | None:
    """The numeral's value, under the decimal `marks` of its column."""
    mark = marks if len(marks) == 1 else "," if numeral.rfind(",") > numeral.rfind(".") else "."
    whole, point, fraction = numeral.replace(" ", "").replace("'", "").partition(mark)
    other = "." if mark == "," else ","
    plain = (whole.replace(other, "") if _GROUPED[other].fullmatch(whole) else whole) + "." * len(point) + fraction
    return float(plain) if _PLAIN.fullmatch(plain) else None
