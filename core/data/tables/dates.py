"""Dates as laboratories and spreadsheets write them."""

from __future__ import annotations

import datetime
import math
import re
import unicodedata

# The first letters of the months in English, German, Spanish, French, Dutch, Italian and Portuguese.
_MONTHS = (
    "jan ene gen|feb fev|mar mrz mrt maa|apr abr avr|may mai mei mag|jun juin giu|jul juil lug|aug ago aou|sep set|"
    "oct okt ott out|nov|dec dez dic"
)
_MONTH_OF = {start: month for month, starts in enumerate(_MONTHS.split("|"), 1) for start in starts.split()}
_TIME = re.compile(r"[ t,]+[0-9]{1,2}:[0-9]{2}.*$")
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_SERIALS = (10_000, 80_000)  # Excel's numbers for the days of 1927 to 2119
_MINUTES = 24 * 60
_YEARS = (1800, 2200)
_LAST_SHORT_YEAR = 68  # '68 is 2068 and '69 is 1969, as in POSIX


def day_of(cell: object, month_first: bool = False) -> float:
    """The number of the day, as `date.toordinal` gives it; NaN if the cell is no date.

    `month_first` decides dates such as 03/04/2025. Those with points, such as 3.4.2025, always have the day first.

    >>> day_of("3 Mar 2025 14:05") == day_of("2025-03-03") == day_of(45719.0) == day_of("03/03/25")
    True
    """
    if isinstance(cell, datetime.date):
        return cell.toordinal()
    text = unicodedata.normalize("NFKD", str(cell)[:60].strip().lower()).encode("ascii", "ignore").decode()
    text = _TIME.sub("", text)
    if re.fullmatch(r"[0-9]{4,8}(\.[0-9]+)?", text):
        return _day_of_number(int(float(text)))
    numbers = re.findall("[0-9]+", text)
    months = [month for word in re.findall("[a-z]{3,}", text) if (month := _month(word))]
    if len(months) == 1 and len(numbers) in (1, 2):
        day, year = numbers if len(numbers) == 2 else ("1", numbers[0])
        return _day(*((day, months[0], year) if len(day) == 4 else (year, months[0], day)))
    if not re.fullmatch(r"[0-9]{1,4}([-/. ])[0-9]{1,2}\1[0-9]{1,4}\.?", text):
        return math.nan
    if len(numbers[0]) == 4:
        return _day(*numbers)
    month, day = numbers[:2] if month_first and "." not in text else numbers[1::-1]
    return _day(numbers[2], month, day)


def time_of(cell: object) -> float:
    """The time of day that the cell has, as a share of the day; 0 if it has none.

    >>> time_of("3 Mar 2025 6:00 PM"), time_of("2025-03-03")
    (0.75, 0.0)
    """
    if isinstance(cell, datetime.datetime):
        return (60 * cell.hour + cell.minute) / _MINUTES
    clock = re.search(r"(?i)([0-9]{1,2}):([0-9]{2})[0-9:. ]*([ap]m)?", cell) if isinstance(cell, str) else None
    if not clock:
        return 0.0
    hour = int(clock[1]) % 12 + 12 * (clock[3].lower() == "pm") if clock[3] else int(clock[1]) % 24
    return (60 * hour + int(clock[2]) % 60) / _MINUTES


def _month(word: str) -> int | None:
    return _MONTH_OF.get(word[:4]) or _MONTH_OF.get(word[:3])


def _day_of_number(number: int) -> float:
    if _YEARS[0] <= number <= _YEARS[1]:
        return _day(str(number), 1, 1)
    if _SERIALS[0] <= number <= _SERIALS[1]:
        return _EXCEL_EPOCH + number
    digits = str(number)
    return _day(digits[:4], digits[4:6], digits[6:]) if len(digits) == 8 else math.nan


def _day(year: str, month: str | int, day: str | int) -> float:
    if len(year) not in (2, 4):
        return math.nan
    century = 0 if len(year) == 4 else 2000 if int(year) <= _LAST_SHORT_YEAR else 1900
    try:
        return datetime.date(century + int(year), int(month), int(day)).toordinal()
    except ValueError:
        return math.nan


def as_text(day: float) -> str:
    """A day's number as an ISO date."""
    return datetime.date.fromordinal(int(day)).isoformat()
