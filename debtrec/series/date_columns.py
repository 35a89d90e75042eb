"""Finding the columns that hold a sheet's dates."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from debtrec.series.dates import MONTHS, Stamp, fold, parse_date, parse_digits, parse_serial
from debtrec.series.grid import Row, Sheet, as_text, sample

DATE_HEADING = re.compile(
    r"(?<![a-z])(?:dates?|datum|data|fecha|time|timestamp|datetime|zeit|periode?|day|week|month"
    r"|quarter|qtr|year)(?![a-z])"
)
_OTHER_DATES = re.compile(r"releas|publi|updat|vintage|realtime|revis|download|expir")
_QUARTER = re.compile(r"(?:q|qtr|quarter|quartal|t)?\W*0?([1-4])(?:st|nd|rd|th)?\W*(?:q[a-z]*)?")
_MONTH = re.compile(r"m?(0?[1-9]|1[012])")
_DAY_STEPS = {1, 2, 3, 4, 7, *range(26, 36), *range(87, 96), 365, 366}
_MAX_COLUMNS = 2000


@dataclass(frozen=True)
class DateColumn:
    parts: tuple[int, ...]  # the one column, or those of year, quarter or month, and day
    stamps: list[Stamp | None]  # one for each row of the sheet


def find_date_columns(sheet: Sheet) -> list[DateColumn]:
    """Written dates if there are any; else dates in parts; else numbers that step like dates."""
    rows = sheet.rows
    cells: defaultdict[int, list[str]] = defaultdict(list)
    for row in sample(rows):
        for index, cell in enumerate(row.cells[:_MAX_COLUMNS]):
            if cell != "":
                cells[index].append(as_text(cell))
    columns = dict(sorted(cells.items()))
    written = {index: _written_dates(texts) for index, texts in columns.items()}
    if not (found := [index for index, count in written.items() if count >= 3]):
        if split := _split_dates(rows, columns):
            return [split]
        for index in sorted(columns, key=lambda index: not _headed_as_dates(columns[index])):
            for parse in (parse_digits, parse_serial):
                if _steps_like_dates(columns[index], parse):
                    return [_read(rows, index, parse)]
        found = [index for index, count in written.items() if count][:1]
    if len(found) * len(rows) > 100_000 + 5 * sum(len(row.cells) for row in rows):
        raise sheet.error("it has too many columns of dates. Keep only the one that you need.")
    observed = [i for i in found if not any(_OTHER_DATES.search(fold(t)) for t in columns[i][:1])]
    return [_read(rows, index, _fallback(columns[index])) for index in observed or found[:1]]


def _written_dates(texts: list[str]) -> int:
    """How many different dates there are, unless they are strays in a column of other things."""
    stamps = [stamp for text in texts if (stamp := parse_date(text))]
    plenty = len(stamps) >= 12 or 2 * len(stamps) >= sum(text[0].isdigit() for text in texts)
    return len(set(stamps)) if plenty else 0


def _fallback(texts: list[str]) -> Callable[[str], Stamp | None]:
    """A spreadsheet turns dates from 1900 on into serial numbers, and leaves the rest as text."""
    serials = [text for text in texts if len(text) != 4 or not parse_digits(text)]
    return parse_serial if _steps_like_dates(serials, parse_serial) else parse_digits


def _read(rows: list[Row], index: int, parse: Callable[[str], Stamp | None]) -> DateColumn:
    texts = (row.text(index) for row in rows)
    return DateColumn((index,), [parse_date(text) or parse(text) for text in texts])


def _headed_as_dates(texts: list[str]) -> bool:
    return any(DATE_HEADING.search(fold(text)) for text in texts[:30])


def _steps_like_dates(texts: list[str], parse: Callable[[str], Stamp | None]) -> bool:
    stamps = dict.fromkeys(stamp for text in texts if (stamp := parse(text)))
    days = [day.toordinal() for stamp in stamps if (day := stamp.to_date(month_first=False))]
    steps = [later - earlier for earlier, later in pairwise(days)]
    named = _headed_as_dates(texts)
    # Row numbers and small prices are serial numbers too, of days in the early 1900s.
    early = parse is parse_serial and all(stamp.year < 1927 for stamp in stamps)
    if len(steps) < (1 if named else 3) or early:
        return False
    regular = max(sum(sign * step in _DAY_STEPS for step in steps) for sign in (1, -1))
    return regular >= (0.5 if named else 0.9) * len(steps) or (named and len(steps) >= 8)


def _split_dates(rows: list[Row], columns: dict[int, list[str]]) -> DateColumn | None:
    year = next((index for index, texts in columns.items() if _holds_years(texts)), None)
    if year is None:
        return None
    years = len(set(filter(parse_digits, columns[year])))
    for index in sorted(columns, key=lambda index: abs(index - year))[1:5]:
        if period := _period_reader(columns[index], years):
            days = [i for i, texts in columns.items() if {"day", "tag"} & {fold(texts[0])}]
            return _joined(rows, (year, index, *days[:1]), period)
    return None


def _holds_years(texts: list[str]) -> bool:
    years = [s.year for text in texts if (s := parse_digits(text)) and s.span == "year"]
    steps = [abs(later - earlier) <= 1 for earlier, later in pairwise(years)]
    return bool(years) and sum(steps) >= 0.8 * len(steps)


def _quarter(text: str) -> str | None:
    roman = ("i", "ii", "iii", "iv")
    if text in roman:
        return f"q{roman.index(text) + 1}"
    return f"q{match[1]}" if (match := _QUARTER.fullmatch(text)) else None


def _month(text: str) -> str | None:
    if match := _MONTH.fullmatch(text):
        return match[1]
    return str(MONTHS[name]) if (name := text.rstrip(".")) in MONTHS else None


def _period_reader(texts: list[str], years: int) -> Callable[[str], str | None] | None:
    """Whether a column beside the years counts quarters or months."""
    folded = [fold(text) for text in texts]
    quarters, months = (sum(bool(read(text)) for text in folded) for read in (_quarter, _month))
    # With one entry a year, small whole numbers are yearly values and not months.
    if max(quarters, months) < max(years + 1, len(texts) / 2):
        return None
    return _month if months > quarters or (months and "month" in folded) else _quarter


def _joined(
    rows: list[Row], parts: tuple[int, ...], read_period: Callable[[str], str | None]
) -> DateColumn:
    stamps = []
    year = ""
    for row in rows:
        # A year is often written only beside its first quarter or month.
        year = row.text(parts[0]) or year
        period = read_period(fold(row.text(parts[1])))
        text = "-".join([year, period or "", *(row.text(day) for day in parts[2:])])
        stamps.append(parse_date(text) if period and len(year) == 4 else None)
    return DateColumn(parts, stamps)
