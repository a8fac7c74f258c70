"""Reading dates as laboratories and spreadsheets write them.

One day may be written as 2025-03-03, 03/03/25, 3 Mar 2025, 20250303 or Excel's 45719. Each form is turned into a *day
number*, which counts from 1 January of the year 1 as `date.toordinal` does. Day numbers are floats, so that NaN can
stand for a cell that is no date.
"""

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
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()  # Excel's day 0, for dates from March 1900 on
_SERIALS = (10_000, 80_000)  # the numbers that are taken for Excel's days, which are 1927 to 2119; a judgement
_YEARS = (1800, 2200)  # the numbers that are taken for years; a judgement
_LAST_SHORT_YEAR = 68  # '68 is 2068 and '69 is 1969, as in POSIX
_LONGEST_DATE = 60  # characters of a cell that are read; a judgement
_MINUTES_PER_DAY = 24 * 60


def day_of(cell: object, month_first: bool = False) -> float:
    """Return the day number of a cell, or NaN if it is no date. Any time of day is ignored.

    `month_first` decides dates such as 03/04/2025. Those with points, such as 3.4.2025, always have the day first.
    A year or a named month without a day gives its first day.

    >>> day_of("3 Mar 2025 14:05") == day_of("2025-03-03") == day_of(45719.0) == day_of("03/03/25")
    True
    """
    if isinstance(cell, datetime.date):
        return cell.toordinal()
    text = str(cell)[:_LONGEST_DATE].strip().lower()
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()  # drops the accents
    text = _TIME.sub("", text)
    if re.fullmatch(r"[0-9]{4,8}(\.[0-9]+)?", text):
        return _day_of_number(int(float(text)))

    numbers = re.findall("[0-9]+", text)
    named_months = [month for word in re.findall("[a-z]{3,}", text) if (month := _month_of_word(word))]
    if len(named_months) == 1 and len(numbers) in (1, 2):
        day, year = numbers if len(numbers) == 2 else ("1", numbers[0])
        if len(day) == 4:  # as in 2025 Mar 3
            day, year = year, day
        return _day_number(year, named_months[0], day)

    # What remains is three numbers with the same separator between them.
    if not re.fullmatch(r"[0-9]{1,4}([-/. ])[0-9]{1,2}\1[0-9]{1,4}\.?", text):
        return math.nan
    if len(numbers[0]) == 4:
        return _day_number(*numbers)
    if month_first and "." not in text:
        return _day_number(year=numbers[2], month=numbers[0], day=numbers[1])
    return _day_number(year=numbers[2], month=numbers[1], day=numbers[0])


def time_of(cell: object) -> float:
    """Return the time of day in a cell, to the minute, as a share of the day. It is 0 if the cell has none.

    Excel's number of a day holds the time as its decimals.

    >>> time_of("3 Mar 2025 6:00 PM"), time_of("3/3/25 6:00 p. m."), time_of(45719.75), time_of("2025-03-03")
    (0.75, 0.75, 0.75, 0.0)
    """
    if isinstance(cell, datetime.datetime):
        return (60 * cell.hour + cell.minute) / _MINUTES_PER_DAY
    text = str(cell).strip()
    if re.fullmatch(r"[0-9]{5}\.[0-9]+", text):
        minutes = min(round(float(text) % 1 * _MINUTES_PER_DAY), _MINUTES_PER_DAY - 1)
        return minutes / _MINUTES_PER_DAY
    clock = re.search(r"(?i)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})[0-9:.\s]*(?:(?P<half>[ap])\.?\s?m)?", text)
    if not clock:
        return 0.0

    hour = int(clock["hour"]) % 24
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    minute = int(clock["minute"]) % 60
    return (60 * hour + minute) / _MINUTES_PER_DAY


def _month_of_word(word: str) -> int | None:
    """Return the month, from 1 to 12, that a word in lower case names, or `None`. Juin and juillet need 4 letters."""
    return _MONTH_OF.get(word[:4]) or _MONTH_OF.get(word[:3])


def _day_of_number(number: int) -> float:
    """Return the day number of a year (its 1 January), of Excel's number of a day, or of yyyymmdd; and else NaN."""
    if _YEARS[0] <= number <= _YEARS[1]:
        return _day_number(str(number), 1, 1)
    if _SERIALS[0] <= number <= _SERIALS[1]:
        return _EXCEL_EPOCH + number
    digits = str(number)
    return _day_number(digits[:4], digits[4:6], digits[6:]) if len(digits) == 8 else math.nan


def _day_number(year: str, month: str | int, day: str | int) -> float:
    """Return the day number of a date whose `year` has two or four digits, or NaN if there is no such date."""
    if len(year) not in (2, 4):
        return math.nan
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if full_year <= _LAST_SHORT_YEAR else 1900
    try:
        return datetime.date(full_year, int(month), int(day)).toordinal()
    except ValueError:
        return math.nan


def as_text(day: float) -> str:
    """Return a day number as an ISO date, such as 2025-03-03."""
    return datetime.date.fromordinal(int(day)).isoformat()
