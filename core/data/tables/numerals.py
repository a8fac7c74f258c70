"""Reading numbers that are written as text, with decimal commas and thousands marks.

`1,234` is about one in Germany and over a thousand in England, and a wrong guess would go unnoticed. So the decimal
mark is decided for a whole column, from those *numerals* (numbers as text) that can be read in only one way: `1,5`
*proves* a decimal comma. If the column proves nothing, the rest of the table is asked, and if doubt remains the column
is refused. Decimal `marks` are passed as text: ".", ",", or ",." for both.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...base.errors import InputError
from ...base.language import tr

NUMERAL = r"[-+]?(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]*)?|[.,]?[0-9][0-9.,]*)(?:e[-+]?[0-9]+)?"
"""Matches a number in `tidy_text` text, whatever its marks."""

LONGEST = 100  # characters; longer text is no value, and would only slow the patterns down; a judgement
_PLAIN = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?")
# For each mark, the whole numbers in which it could separate thousands, such as 12,345,678.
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
_OTHER_MARK = {".": ",", ",": "."}


def tidy_text(text: str) -> str:
    """Return the text in lower case, with single spaces, plain signs and digits, and no quotes around it."""
    words = text.translate(_SPELLINGS).lower().split()
    text = " ".join(words).strip("'\" ")
    if "d" in text:
        text = re.sub(r"(?<=[0-9])d(?=[-+][0-9]+$)", "e", text)  # Fortran's 1.5D+02
    return text


def _proved_mark(numeral: str) -> str:
    """Return the decimal mark that a numeral proves, or empty text.

    `1,5`, `1.234,5` and `1.000.000` prove a comma. `12`, `1,234` and `1.2.2024` prove nothing.
    """
    marks = [character for character in numeral if character in ".,"]
    if not marks:
        return ""
    last_mark = marks[-1]
    if len(set(marks)) == 2:
        return last_mark
    could_mark_thousands = _GROUPED[last_mark].fullmatch(numeral)
    if len(marks) == 1:
        return "" if could_mark_thousands else last_mark
    return _OTHER_MARK[last_mark] if could_mark_thousands else ""


def marks_among(cells: Iterable[object]) -> str:
    """Return the decimal marks that any of the cells prove, or empty text. Cells that are no numerals are ignored."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and len(cell) <= LONGEST:
            text = tidy_text(cell).lstrip("<> ")
            # Only numerals with one mark count: 1.2.2024 is a date, and 10.123.456 may be a sample's number.
            if text.count(".") + text.count(",") == 1 and re.fullmatch(NUMERAL, text):
                marks.add(_proved_mark(text))
    return "".join(sorted(marks))


def decimal_marks(numerals: Iterable[str], name: str, table_marks: str) -> str:
    """Return the decimal mark of the column `name`, or both marks if its `numerals` prove both.

    `table_marks` are those that the table as a whole shows. Raise `InputError` if a numeral such as 1,234 could be read
    both ways, and neither the column nor the table decides. If the column proves no mark, 1.234 keeps its decimals,
    unless the table shows a comma, or shows no mark while the column has whole numbers such as 640.
    """
    proved_marks = set()
    ambiguous = []
    has_hundreds = False  # whole numbers such as 640, beside which 1,022 may well be 1022
    for numeral in numerals:
        if "." not in numeral and "," not in numeral:
            has_hundreds = has_hundreds or len(numeral) == 3
        elif mark := _proved_mark(numeral):
            proved_marks.add(mark)
        elif any(pattern.fullmatch(numeral) for pattern in _GROUPED.values()):
            ambiguous.append(numeral)

    if not proved_marks and ambiguous and all("," in numeral for numeral in ambiguous):
        # The table decides, if it agrees with what the size of the other numbers suggests.
        likely_mark = "." if has_hundreds else ","
        if table_marks == likely_mark:
            return table_marks
    elif len(proved_marks) != 2 and "," not in table_marks and (table_marks or not has_hundreds):
        # Nothing speaks against a decimal point, so 1.234 is taken as it stands.
        ambiguous = [numeral for numeral in ambiguous if "," in numeral]

    if ambiguous and len(proved_marks) != 1:
        text = tr(
            "'{text}' in the field '{name}' is ambiguous: the mark could be for decimals or for thousands. Write "
            "the field's numbers with a decimal point and no other mark."
        )
        raise InputError(text.format(text=min(ambiguous), name=name))
    return "".join(sorted(proved_marks)) or "."


def numeral_value(numeral: str, marks: str) -> float | None:
    """Return a numeral's value under the decimal `marks` of its column, or `None` if it makes no sense under them.

    If the column has both marks, the last one in the numeral is its decimal mark.

    >>> numeral_value("1.234,5", ","), numeral_value("1 234.5", ",."), numeral_value("1,5", ".")
    (1234.5, 1234.5, None)
    """
    decimal_mark = marks
    if len(marks) != 1:
        decimal_mark = "," if numeral.rfind(",") > numeral.rfind(".") else "."
    thousands_mark = _OTHER_MARK[decimal_mark]

    whole, separator, fraction = numeral.replace(" ", "").replace("'", "").partition(decimal_mark)
    if _GROUPED[thousands_mark].fullmatch(whole):
        whole = whole.replace(thousands_mark, "")
    plain = f"{whole}.{fraction}" if separator else whole
    return float(plain) if _PLAIN.fullmatch(plain) else None
