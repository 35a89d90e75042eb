"""Dates written as a year and its fraction, which only a whole column tells from 2003.09."""

import calendar
import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from debtrec.series.dates import YEARS, Stamp, parse_digits

_DECIMAL = re.compile(r"[0-9]{4}(?:[.,][0-9]{1,20})?|[12][.,][0-9]{3,20}[eE]\+?0?3")
_ROUNDING = 0.011  # of a step between two years that each have two decimals
_NUMBERED_QUARTERS = {0.1, 0.2, 0.3, 0.4}


def decimal_year_reader(texts: Iterable[str]) -> Callable[[str], Stamp | None] | None:
    """How to read a column of these different texts, if they are decimal years."""
    years = {text: year for text in texts if (year := _number(text))}
    fractional = [text for text, year in years.items() if year % 1]
    if len(fractional) < 3 or 2 * sum(bool(parse_digits(t)) for t in fractional) > len(fractional):
        return None
    if {round(year % 1, 6) for year in years.values()} == _NUMBERED_QUARTERS:
        return _numbered_quarter
    ordered = sorted(set(years.values()))
    step = median_low([b - a for a, b in pairwise(ordered) if a % 1 or b % 1] or [1])
    monthly = abs(step - 1 / 12) < _ROUNDING or abs(step - 1 / 4) < _ROUNDING
    if not monthly and step > 8 / 365:
        return None
    # 2015 is the start of the year if a next or last step leads to it, and else the whole year.
    starts = {
        year
        for pair in pairwise(ordered)
        if abs(pair[1] - pair[0] - step) < _ROUNDING
        for year in pair
    }

    def read(text: str) -> Stamp | None:
        if (number := _number(text)) is None:
            return None
        year, fraction = int(number), number % 1
        if not fraction and number not in starts:
            return Stamp(year, 12, 1, "year")
        # A tenth of a period is added because 2015.08 is February, rounded down.
        if monthly:
            return Stamp(year, min(int(fraction * 12 + 0.1), 11) + 1, 1, "month")
        length = 366 if calendar.isleap(year) else 365
        day = date(year, 1, 1) + timedelta(int(fraction * length + 0.1))
        return Stamp(day.year, day.month, day.day, "day")

    return read


def _number(text: str) -> float | None:
    number = float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else 0
    return number if int(number) in YEARS else None


def _numbered_quarter(text: str) -> Stamp | None:
    """2003.1 to 2003.4."""
    if (number := _number(text)) is None or round(number % 1, 6) not in _NUMBERED_QUARTERS:
        return None
    return Stamp(int(number), 3 * round(number % 1 * 10), 1, "quarter")
