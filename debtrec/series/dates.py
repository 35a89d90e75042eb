"""Parse one date. What only a whole column can settle is left to `observations`."""

import re
from datetime import date, timedelta
from typing import Literal, NamedTuple

from debtrec.series.languages import fold, means_quarter, month_named

DateOrder = Literal["day-first", "month-first"]
Period = Literal["day", "month", "quarter", "year"]
YEARS = range(1200, 2300)


class Stamp(NamedTuple):
    """A date as written. A quarter is dated by its third month, a month by its first day."""

    year: int  # below 100 if the century is not written
    month: int
    day: int
    period: Period
    swappable: bool = False  # written like 01/04/1970, and held here as day-first

    def to_date(self, *, month_first: bool) -> date | None:
        swap = month_first and self.swappable
        month, day = (self.day, self.month) if swap else (self.month, self.day)
        try:
            return date(self.year, month, day)
        except ValueError:
            return None


_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
# Statistical offices' codes for a numbered part of a year, as in 2016Q1 and 2016MM03.
_CODES: dict[str, Period] = {
    **dict.fromkeys(("q", "qtr", "t", "trim", "k", "kw", "kv", "vj"), "quarter"),
    **dict.fromkeys(("m", "mm"), "month"),
    **dict.fromkeys(("a", "jj"), "year"),
}
_FILLERS = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of|to|end(?:ed|ing)?)\b|[\[(][a-z]{1,12}[\])]$|\s[pre]$"
    r"|\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b"
    r"|(?<=\b[1-4])[.:]?[aeo](?= [a-z])"  # 1e kwartaal, 2º trimestre
)
_TIME = re.compile(
    r"(?:(?<=\d)t|\s|^)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?"
    r"\s*(?:[a-z]{1,5})?\s*(?:[+-]\d\d?:?(?:\d\d)?)?$"
)
_LETTERS = re.compile(r"[a-z\xf8-\u052f]+")  # Latin, Greek and Cyrillic, once folded
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[T ]\d\d:[\d:.+\-Z]{2,26})?", re.ASCII)
_FLAG = r"(?: ?\*+| ?[\[(][a-z][\])]| [pre])"
# Volumes such as 1.23M and 1.23K, and flagged values such as 1234.5 p, must not pass for dates.
_NUMBER = re.compile(
    rf"[^\w/]*(?:\d+|[\d,' ]*\.\d*|[\d.' ]*,\d*) ?[KkMmT]?[^\w/]*|\d+[.,]\d+(?i:{_FLAG})"
)
_END_FLAG = re.compile(rf"{_FLAG}$", re.IGNORECASE)


def parse_date(text: str) -> Stamp | None:
    """Parse a date in text, such as 2003-09-30 or Q3 2003, but nothing that may be a number."""
    if iso := _ISO.fullmatch(text):
        return _stamp(iso[1], int(iso[2]), int(iso[3]), "day")
    if len(text) > 60 or text.startswith("#") or _NUMBER.fullmatch(text):
        return None
    text = _FILLERS.sub(" ", without_time(text))
    numbers = re.findall("[0-9]+", text)
    if not any(len(number) in (2, 4, 8) for number in numbers):
        return None  # it has no year, so its words need not be looked up
    return _from_words(words, numbers) if (words := _words(text)) else _from_numbers(numbers)


def without_time(text: str) -> str:
    """Return the text folded, less any time of day at its end."""
    return _TIME.sub("", fold(text))


def parse_digits(text: str) -> Stamp | None:
    """Parse 2003, 200309, 20030930, or 2003.09 (where 2003.1 is October, less its last zero)."""
    text = _END_FLAG.sub("", text) if len(text) < 20 else text
    if match := re.fullmatch(r"([0-9]{4})(?:([0-9]{2})([0-9]{2})?)?(?:\.0)?", text):
        period: Period = "day" if match[3] else "month" if match[2] else "year"
        return _stamp(match[1], int(match[2] or 12), int(match[3] or 1), period)
    if match := re.fullmatch(r"([0-9]{4})[.,](0[1-9]|1[012]?)", text):
        return _stamp(match[1], int(match[2].ljust(2, "0")), 1, "month")
    match = re.fullmatch(r"([0-9]{2})\.([0-9]{4})", text)
    return _stamp(match[2], int(match[1]), 1, "month") if match else None


def parse_year(text: str) -> int | None:
    stamp = parse_digits(text)
    return stamp.year if stamp and stamp.period == "year" else None


def parse_serial(text: str) -> Stamp | None:
    """Parse a spreadsheet's count of days, or Unix time in seconds or milliseconds."""
    if match := re.fullmatch(r"([0-9]{1,5})(?:[.,][0-9]+)?", text):
        # Spreadsheets count a 29 February 1900 that never was.
        day = date(1899, 12, 30) + timedelta(int(match[1]) + (int(match[1]) < 60))
    elif match := re.fullmatch(r"([0-9]{9,10})(?:000)?", text):
        day = date(1970, 1, 1) + timedelta(seconds=int(match[1]))
    else:
        return None
    return Stamp(day.year, day.month, day.day, "day")


def parse_period(text: str, bare_numbers: Period) -> Stamp | None:
    """Parse a month or quarter that has no year, such as "Sep", "III", "Jul-Sep" or "3"."""
    if re.fullmatch(r"\d\d?(?:st|nd|rd|th|\.)?", text := fold(text)):
        text = bare_numbers[0] + text
    stamp = parse_date(f"{text} 2000") if _words(text) else None
    return stamp if stamp and stamp.period != "day" else None


def counted_period(texts: list[str]) -> Period:
    """Say what the bare numbers among these count: quarters, unless they go past 4."""
    past_four = any(re.fullmatch(r"(?:0?[5-9]|1[012])\.?", text) for text in texts)
    return "month" if past_four or "month" in map(fold, texts) else "quarter"


def _words(text: str) -> list[str]:
    """Return the words. In other scripts only months and quarters count, and not 年 for year."""
    return [
        word
        for word in _LETTERS.findall(text)
        if re.search("[a-z]", word) or month_named(word) or means_quarter(word)
    ]


def _from_numbers(numbers: list[str]) -> Stamp | None:
    match [len(number) for number in numbers]:
        case [4, 1 | 2, 1 | 2]:
            return _stamp(numbers[0], int(numbers[1]), int(numbers[2]), "day")
        case [1 | 2, 1 | 2, 2 | 4]:
            day, month = int(numbers[0]), int(numbers[1])
            stamp = _stamp(numbers[2], min(day, month), max(day, month), "day")
            return stamp and Stamp(stamp.year, month, day, "day", swappable=True)
        case [4, 1 | 2] | [1 | 2, 4]:
            return _stamp(max(numbers, key=len), int(min(numbers, key=len)), 1, "month")
        case [8]:
            return parse_digits(numbers[0])
    return None


def _from_words(words: list[str], numbers: list[str]) -> Stamp | None:
    if len(words) > 3 or len(numbers) > 2:
        return None
    periods = {word: period for word in words if (period := _period_named(word))}
    names = [word for word in words if periods.get(word) != "quarter"]
    quarterly = len(names) < len(words)
    months = list(map(month_named, names))
    if len(numbers) == 1:
        if len(names) == 1 and names[0] in _ROMAN:
            return _stamp(numbers[0], 3 * _ROMAN[names[0]], 1, "quarter")
        if len(months) == 1:
            return _stamp(numbers[0], months[0], 1, "quarter" if quarterly else "month")
        if len(months) == 2 and months[0] and months[1] - months[0] == 2:
            return _stamp(numbers[0], months[1], 1, "quarter")
        return None
    first, second = numbers
    year_first = len(first) == 4 or (not months and len(second) == 1)
    year, part = (first, int(second)) if year_first else (second, int(first))
    if len(periods) == len(words) and len(set(periods.values())) == 1:
        period = periods[words[0]]
        # A year is its own only part, which some number 0 and some 1.
        month = {"month": part, "quarter": 3 * part, "year": 12 * (part or 1)}[period]
        return _stamp(year, month, 1, period)
    if words == ["w"] and len(year) == 4 and int(year) in YEARS and 1 <= part <= 53:
        friday = date.fromisocalendar(int(year), 1, 5) + timedelta(weeks=part - 1)
        return Stamp(friday.year, friday.month, friday.day, "day")
    return _stamp(year, months[0], part, "day") if len(words) == len(months) == 1 else None


def _period_named(word: str) -> Period | None:
    return _CODES.get(word) or ("quarter" if means_quarter(word) else None)


def _stamp(year: str, month: int, day: int, period: Period) -> Stamp | None:
    if len(year) != 2 and not (len(year) == 4 and int(year) in YEARS):
        return None
    try:
        date(int(year) or 2000, month, day)
    except (ValueError, OverflowError):
        return None
    return Stamp(int(year), month, day, period)
