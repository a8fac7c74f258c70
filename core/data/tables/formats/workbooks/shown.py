"""What a number format makes of a cell.

A format can change what a number means: 0.5 may be shown as `<0.5`, as 50%, as `0.5 µg/kg` or as a date. Such a cell
becomes that text or that date. A format that only rounds is ignored, and the number keeps all its digits.
"""

from __future__ import annotations

import operator
import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from ...laboratory import read_entry
from ...numerals import number
from ..batches import SheetDate

BUILT_IN_FORMATS = {
    # ECMA-376, part 1, 18.8.30. Those from 27 on are East Asian and Thai.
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
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\]")
# Text in quotes or after a backslash is shown. Padding, colours and conditions are not.
_LITERAL = r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[(?![hms]+\])[^\]]*\]'
_PLACEHOLDER = r"general|standard|@|[0#?][0#?.,]*(?:e[-+]0+)?"
_MONTHS = "January February March April May June July August September October November December"
_DAY = 86_400  # seconds


class _Section(NamedTuple):
    """A part of a format. `template` is the text that it shows, with a NUL for the number."""

    code: str
    template: str
    is_percent: bool
    is_date: bool
    is_time: bool


def shown(value: float, code: str, from_1904: bool = False) -> object:
    """The cell that a number is under a format. `from_1904` says that the workbook counts its days from that year."""
    if _is_plain(code):
        return value
    section = _section(_section_for(value, code))
    if section.is_date:
        return _date(value, section.code, from_1904)
    if section.is_time:
        return _time(value)
    return as_shown(value, section.template.replace("\0", _digits(abs(value))), section.is_percent)


def shown_text(text: str, code: str) -> str:
    """Text is shown by the section that has an @, which may put a `<` before it."""
    if "@" not in code or code == "@":
        return text
    section = next(section for section in _sections(code) if "@" in section)
    return _section(section).template.replace("\0", text)


def as_shown(value: float, text: str, is_percent: bool) -> object:
    """The number in full, unless the `text` that shows it makes it a limit, a percentage or a word, or adds a unit."""
    entry = read_entry(text)
    sign = "" if not entry or not entry.side else "<" if entry.side < 0 else ">"
    if is_percent:
        return f"{sign}{_digits(100 * value)}%"
    if re.search(r"[^\W\d_]", text) and not re.search(r"\d", text):  # a word, such as ND, in place of the number
        return text
    if not entry or not (sign or entry.unit):
        return value
    if not entry.numeral:
        return text
    if sign:
        # A format may show every value below its limit as that limit.
        stated = number(entry.numeral, ",.") or 0
        value = stated if stated > value or (sign == ">" and not _could_round_to(value, entry.numeral)) else value
    return f"{sign}{_digits(value)} {entry.unit}".strip()


def _could_round_to(value: float, numeral: str) -> bool:
    decimals = len(re.split("[.,]", numeral)[-1]) if re.search("[.,]", numeral) else 0
    return abs(value - (number(numeral, ",.") or 0)) <= 0.5 * 10.0**-decimals


def sheet_date(moment: datetime, text: str) -> SheetDate:
    date = SheetDate.combine(moment.date(), moment.time())
    date.shown = text
    return date


def _digits(value: float) -> str:
    """A fourth decimal keeps the point from being taken for a thousands mark."""
    return re.sub(r"(\.[0-9]{3})$", r"\g<1>0", f"{value:.12g}")


@lru_cache(maxsize=1024)
def _is_plain(code: str) -> bool:
    return re.fullmatch(rf"(?i)({_PLACEHOLDER})?", code) is not None


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[str]:
    sections = [""]
    for part in re.findall(r'"[^"]*"|\\.|.', code, re.DOTALL):
        if part == ";":
            sections.append("")
        else:
            sections[-1] += part
    return sections


def _section_for(value: float, code: str) -> str:
    """The sections are for some stated conditions, or else for positive, negative and zero values."""
    sections = [section for section in _sections(code)[:3] if "@" not in section] or ["General"]
    if not _CONDITION.search(code):
        place = 0 if value > 0 else 1 if value < 0 else 2
        return sections[place if place < len(sections) else 0]
    for section in sections:
        condition = _CONDITION.search(section)
        if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
            return section
    return "General"


@lru_cache(maxsize=1024)
def _section(code: str) -> _Section:
    def filled(part: re.Match[str]) -> str:
        return "\0" if part["number"] else part["quoted"] or part["escaped"] or ""

    template = re.sub(rf"(?i){_LITERAL}|(?P<number>{_PLACEHOLDER})", filled, code)
    symbols = re.sub(rf"(?i){_LITERAL}|(?<=s)[.,]0+|am/pm", "", code).lower()
    has_number = re.search(_PLACEHOLDER, symbols) is not None
    is_time = not has_number and re.search("[hs]", symbols) is not None
    is_date = not has_number and re.search("[dy]" if is_time else "[dmy]", symbols) is not None
    return _Section(code, template, "%" in symbols, is_date, is_time)


@lru_cache(maxsize=1 << 14)
def _date(days: float, code: str, from_1904: bool) -> object:
    # Excel counts a 29 February 1900, which there was not.
    origin = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 if days >= 60 else 31)
    try:
        moment = origin + timedelta(seconds=round(days * _DAY))
    except (OverflowError, ValueError):
        return "########"  # as Excel shows it
    return sheet_date(moment, _written(moment, code))


def _written(moment: datetime, code: str) -> str:
    """The day as the format writes it, in English. A time or a weekday makes it the plain form."""
    if re.search("(?i)h|ddd", re.sub(_LITERAL, "", code)):
        return ""
    month = _MONTHS.split()[moment.month - 1]
    parts = {
        "d": str(moment.day),
        "dd": f"{moment.day:02}",
        "m": str(moment.month),
        "mm": f"{moment.month:02}",
        "mmm": month[:3],
        "mmmm": month,
        "yy": f"{moment.year % 100:02}",
        "yyyy": str(moment.year),
    }

    def filled(part: re.Match[str]) -> str:
        return part["quoted"] or part["escaped"] or parts.get(part[0].lower(), "")

    return re.sub(rf"(?i){_LITERAL}|d+|m+|y+", filled, code)


def _time(days: float) -> str:
    """A time or a duration. An angle typed as 51:27:05.1 becomes one, and is read back from this text."""
    minutes, seconds = divmod(round(abs(days) * _DAY, 4), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{'-' if days < 0 else ''}{hours:.0f}:{minutes:02.0f}:{seconds:07.4f}".rstrip("0").rstrip(".")
