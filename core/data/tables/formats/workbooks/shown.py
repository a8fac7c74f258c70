"""What a workbook's number format makes of a cell.

A format can change what a number means: 0.5 may be shown as `<0.5`, as 50%, as `0.5 µg/kg` or as a date. Such a cell
becomes that text or that date. A format that only rounds is ignored, and the number keeps all its digits.

A format is written as a *code*, such as `0.0;"<"0.0`. Semicolons part it into *sections*, of which the value chooses
one. In a section, a *placeholder* such as `0.0`, `General` or `@` stands for the cell's content, and the rest is
literal text, the letters of a date, or a matter of looks.
"""

from __future__ import annotations

import operator
import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from ...laboratory import read_entry
from ...numerals import numeral_value
from ..batches import SheetDate

# The codes of the percentages, dates and times that a workbook gives only by their id (ECMA-376, part 1, 18.8.30).
# Each is simplified to what matters here. The ids from 27 on are East Asian and Thai, apart from 45 to 47.
BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((14, *range(27, 32), 36, *range(50, 59), *range(71, 75), 81), "yyyy-mm-dd"),
    **{15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy"},
    **dict.fromkeys((22, 77), "yyyy-mm-dd hh:mm"),
    **dict.fromkeys((*range(18, 22), *range(32, 36), 45, 47, 75, 76, 78, 80), "h:mm:ss"),
    **dict.fromkeys((46, 79), "[h]:mm:ss"),
}
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_CONDITION = re.compile(r"\[(?P<comparison><=|>=|<>|<|>|=) *(?P<bound>-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\]")
# Text in quotes or after a backslash is shown. Padding, colours and conditions are not.
_LITERAL = r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[(?![hms]+\])[^\]]*\]'
_PLACEHOLDER = r"general|standard|@|[0#?][0#?.,]*(?:e[-+]0+)?"
_CONTENT_MARK = "\0"  # stands for the cell's content in a section's template
_MONTHS = "January February March April May June July August September October November December"
_SECONDS_PER_DAY = 86_400
_ISO_LENGTH = len("2024-01-31T12:00:00")
_FALSE_LEAP_DAY = 60  # Excel's number for 29 February 1900, a day that there was not


class _Section(NamedTuple):
    """One section of a format.

    `code` is the section as it is written. `template` is the text that it shows, with `_CONTENT_MARK` for the cell's
    content. The flags say whether it shows a percentage, a date and a time; the last two may both hold.
    """

    code: str
    template: str
    is_percent: bool
    is_date: bool
    is_time: bool


def shown_number(value: float, code: str, from_1904: bool = False) -> object:
    """Return what a number means under the format `code`: the number itself, a `SheetDate`, or text such as `<0.5`.

    `from_1904` says that the workbook counts its days from 1904, and not from 1900.
    """
    if _is_plain(code):
        return value
    section = _parse_section(_section_for(value, code))
    if section.is_date:
        return _date_cell(value, section.code, from_1904)
    if section.is_time:
        return _time_text(value)
    text = section.template.replace(_CONTENT_MARK, _numeral(abs(value)))
    return number_as_shown(value, text, section.is_percent)


def shown_text(text: str, code: str) -> str:
    """Return a cell's `text` as the format `code` shows it. A section with an @ may add to it, such as a `<`."""
    if "@" not in code or code == "@":
        return text
    text_section = next(section for section in _split_sections(code) if "@" in section)
    return _parse_section(text_section).template.replace(_CONTENT_MARK, text)


def number_as_shown(value: float, text: str, is_percent: bool) -> object:
    """Return the cell for a stored `value` that the workbook shows as `text`.

    That is the value itself, unless the text makes it a percentage, a word or a limit, or adds a unit. Then it is text
    that says so, with the value's digits unrounded. `is_percent` says that the format multiplies the value by 100.
    """
    # An entry has a `numeral` as text, which may be empty, a `unit`, and a `side`: -1 or 1 for a limit, and else 0.
    entry = read_entry(text)
    sign = ""
    if entry and entry.side:
        sign = "<" if entry.side < 0 else ">"
    if is_percent:
        return f"{sign}{_numeral(100 * value)}%"
    if re.search(r"[^\W\d_]", text) and not re.search(r"\d", text):  # a word, such as ND, in place of the number
        return text
    if not entry or not (sign or entry.unit):
        return value
    if not entry.numeral:
        return text
    if sign:
        # A format may show every value beyond a limit as that limit, such as 2500 as ">1000". The limit then counts.
        shown_limit = numeral_value(entry.numeral, ",.") or 0
        if shown_limit > value or (sign == ">" and not _could_round_to(value, entry.numeral)):
            value = shown_limit
    return f"{sign}{_numeral(value)} {entry.unit}".strip()


def _could_round_to(value: float, numeral: str) -> bool:
    """Tell whether `value` lies within half a unit of the last decimal place of the written number `numeral`."""
    digit_groups = re.split("[.,]", numeral)
    decimals = len(digit_groups[-1]) if len(digit_groups) > 1 else 0
    rounded_value = numeral_value(numeral, ",.") or 0  # the last mark is the decimal one
    return abs(value - rounded_value) <= 0.5 * 10.0**-decimals


def iso_date(iso_text: str, text: str) -> SheetDate:
    """Return the date that a file stores as `iso_text`, and whose cell shows `text`. Raise `ValueError` if it is none.

    Decimals of seconds and a time zone are ignored.
    """
    return _sheet_date(datetime.fromisoformat(iso_text[:_ISO_LENGTH]), text)


def _sheet_date(moment: datetime, text: str) -> SheetDate:
    """Return the `moment` as a workbook's date whose cell shows `text`, which is empty if that is not known."""
    date = SheetDate.combine(moment.date(), moment.time())
    date.shown = text
    return date


def _numeral(value: float) -> str:
    """Write a number to twelve significant digits, which hides the error of multiplying it by 100.

    Exactly three decimals get a fourth, so that the point of 1.234 is not later taken for a thousands mark.
    """
    return re.sub(r"(\.[0-9]{3})$", r"\g<1>0", f"{value:.12g}")


@lru_cache(maxsize=1024)
def _is_plain(code: str) -> bool:
    """Tell whether a format is empty or a lone placeholder, so that at most it rounds."""
    return re.fullmatch(rf"(?i)({_PLACEHOLDER})?", code) is not None


@lru_cache(maxsize=1024)
def _split_sections(code: str) -> list[str]:
    """Split a format's code at each semicolon that is neither in quotes nor after a backslash."""
    sections = [""]
    for piece in re.findall(r'"[^"]*"|\\.|.', code, re.DOTALL):
        if piece == ";":
            sections.append("")
        else:
            sections[-1] += piece
    return sections


def _section_for(value: float, code: str) -> str:
    """Return the section of the format `code` that shows the number `value`.

    If the code has conditions such as `[>1000]`, it is the first section whose condition holds or which has none.
    Otherwise the sections are for positive, negative and zero values, and the first stands in for one that is missing.
    """
    sections = [section for section in _split_sections(code)[:3] if "@" not in section] or ["General"]
    if _CONDITION.search(code):
        for section in sections:
            condition = _CONDITION.search(section)
            if not condition or _COMPARISONS[condition["comparison"]](value, float(condition["bound"])):
                return section
        return "General"

    if value > 0:
        return sections[0]
    position = 1 if value < 0 else 2
    return sections[position] if position < len(sections) else sections[0]


@lru_cache(maxsize=1024)
def _parse_section(code: str) -> _Section:
    """Work out from the `code` of one section what text it shows, and whether it is a percentage, date or time."""

    def template_text(token: re.Match[str]) -> str:
        if token["placeholder"]:
            return _CONTENT_MARK
        return token["quoted"] or token["escaped"] or ""

    template = re.sub(rf"(?i){_LITERAL}|(?P<placeholder>{_PLACEHOLDER})", template_text, code)

    # The decimals of seconds would pass for a placeholder, and AM/PM for a month.
    symbols = re.sub(rf"(?i){_LITERAL}|(?<=s)[.,]0+|am/pm", "", code).lower()
    has_placeholder = re.search(_PLACEHOLDER, symbols) is not None
    is_time = not has_placeholder and re.search("[hs]", symbols) is not None
    date_letters = "[dy]" if is_time else "[dmy]"  # beside hours or seconds, m means minutes
    is_date = not has_placeholder and re.search(date_letters, symbols) is not None
    return _Section(code, template, is_percent="%" in symbols, is_date=is_date, is_time=is_time)


@lru_cache(maxsize=1 << 14)
def _date_cell(days: float, code: str, from_1904: bool) -> object:
    """Return the `SheetDate` for a workbook's count of `days`, to the second and shown by the section `code`.

    A count that is no possible date gives a row of #, as in Excel.
    """
    if from_1904:
        day_zero = datetime(1904, 1, 1)
    elif days >= _FALSE_LEAP_DAY:
        day_zero = datetime(1899, 12, 30)
    else:
        day_zero = datetime(1899, 12, 31)
    try:
        moment = day_zero + timedelta(seconds=round(days * _SECONDS_PER_DAY))
    except (OverflowError, ValueError):
        return "########"
    return _sheet_date(moment, _date_text(moment, code))


def _date_text(moment: datetime, code: str) -> str:
    """Write a day as the section `code` does, in English. Return empty text if the code shows hours or a weekday."""
    if re.search("(?i)h|ddd", re.sub(_LITERAL, "", code)):
        return ""
    month = _MONTHS.split()[moment.month - 1]
    texts_by_symbol = {
        "d": str(moment.day),
        "dd": f"{moment.day:02}",
        "m": str(moment.month),
        "mm": f"{moment.month:02}",
        "mmm": month[:3],
        "mmmm": month,
        "yy": f"{moment.year % 100:02}",
        "yyyy": str(moment.year),
    }

    def token_text(token: re.Match[str]) -> str:
        return token["quoted"] or token["escaped"] or texts_by_symbol.get(token[0].lower(), "")

    return re.sub(rf"(?i){_LITERAL}|d+|m+|y+", token_text, code)


def _time_text(days: float) -> str:
    """Write a time or a duration in `days` as hours:minutes:seconds, with up to four decimals.

    Excel takes an angle that is typed as 51:27:05.1 for a duration, and the angle is read back from this text.
    """
    total_seconds = round(abs(days) * _SECONDS_PER_DAY, 4)
    total_minutes, seconds = divmod(total_seconds, 60)
    hours, minutes = divmod(total_minutes, 60)
    sign = "-" if days < 0 else ""
    return f"{sign}{hours:.0f}:{minutes:02.0f}:{seconds:07.4f}".rstrip("0").rstrip(".")
