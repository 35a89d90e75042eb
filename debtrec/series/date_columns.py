"""Finding the columns that hold a sheet's dates."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from debtrec.series.dates import (
    Stamp,
    fold,
    month_part,
    parse_date,
    parse_digits,
    parse_serial,
    quarter_part,
)
from debtrec.series.decimal_years import decimal_year_reader
from debtrec.series.grid import Rows, Sheet, as_text, sample

DATE_HEADING = re.compile(
    r"(?<![a-z])(?:dates?|datum|data|fecha|time|timestamp|datetime|zeit|periode?|day|week|month"
    r"|quarter|qtr|year)(?![a-z])"
)
_OTHER_DATES = re.compile(r"releas|publi|updat|vintage|realtime|revis|download|expir|base.per")
_DAY_STEPS = {1, 2, 3, 4, 7, *range(26, 36), *range(87, 96), 365, 366}
_MAX_COLUMNS = 2000
_MAX_WIDENED = 30

_Parser = Callable[[str], Stamp | None]


@dataclass(frozen=True)
class DateColumn:
    parts: tuple[int, ...]  # the one column, or those of year, quarter or month, and day
    stamps: list[Stamp | None]  # one for each row of the sheet
    decimal: bool = False  # written as a year and its fraction


def find_date_columns(sheet: Sheet) -> list[DateColumn]:
    """From left to right. Beyond the likeliest, numbers that are headed as dates count too."""
    rows = sheet.rows
    cells: defaultdict[int, list[str]] = defaultdict(list)
    for row in sample(rows):
        for index, cell in enumerate(row.cells[:_MAX_COLUMNS]):
            if cell != "":
                cells[index].append(as_text(cell))
    columns = dict(sorted(cells.items()))
    if not (found := _likeliest(sheet, columns)):
        return []
    taken = {index for dates in found for index in dates.parts}
    further = {
        index: parse
        for index, texts in columns.items()
        if index > min(taken) and index not in taken and _headed_as_dates(texts)
        if not _is_other_date(texts) and (parse := _number_parser(texts, sure=True))
    }
    _check_count(sheet, len(further))
    for index, parse in further.items():
        if _dates_its_own_table(dates := _read(rows, index, parse), found[0], rows.texts(index)):
            found.append(dates)
    return sorted(found, key=lambda dates: dates.parts[0])


def _likeliest(sheet: Sheet, columns: dict[int, list[str]]) -> list[DateColumn]:
    """Written dates if there are any; else dates in parts; else numbers that step like dates."""
    rows = sheet.rows
    written = {index: _written_dates(texts) for index, texts in columns.items()}
    if not (found := [index for index, count in written.items() if count >= 3]):
        if split := _split_dates(rows, columns):
            return [split]
        for index in sorted(columns, key=lambda index: not _headed_as_dates(columns[index])):
            if parse := _number_parser(_widened(rows, index, columns[index]), sure=False):
                return [_read(rows, index, parse)]
        found = [index for index, count in written.items() if count]
        found = sorted(found, key=lambda index: _is_other_date(columns[index]))[:1]
    _check_count(sheet, len(found))
    observed = [index for index in found if not _is_other_date(columns[index])]
    return [_read(rows, index, _fallback(columns[index])) for index in observed or found[:1]]


def _check_count(sheet: Sheet, columns: int) -> None:
    if columns * len(sheet.rows) > 100_000 + 5 * sheet.rows.size:
        raise sheet.error("it has too many columns of dates. Keep only the one that you need.")


def _is_other_date(texts: list[str]) -> bool:
    return _OTHER_DATES.search(fold(texts[0])) is not None


def _headed_as_dates(texts: list[str]) -> bool:
    return any(DATE_HEADING.search(fold(text)) for text in texts[:30])


def _written_dates(texts: list[str]) -> int:
    """How many different dates there are, unless they are strays in a column of other things."""
    stamps = [stamp for text in texts if (stamp := parse_date(text))]
    plenty = len(stamps) >= 12 or 2 * len(stamps) >= sum(text[0].isdigit() for text in texts)
    return len(set(stamps)) if plenty else 0


def _widened(rows: Rows, index: int, texts: list[str]) -> list[str]:
    """Where many series are stacked under each date, a sample holds too few dates to judge."""
    if index < _MAX_WIDENED and 10 * len(set(texts)) < len(texts) and _headed_as_dates(texts):
        return sample(list(dict.fromkeys(filter(None, rows.texts(index)))))
    return texts


def _fallback(texts: list[str]) -> _Parser:
    """A spreadsheet turns dates from 1900 on into serial numbers, and leaves the rest as text."""
    serials = [text for text in texts if len(text) != 4 or not parse_digits(text)]
    named = _headed_as_dates(serials)
    return parse_serial if _steps_like_dates(serials, parse_serial, named=named) else parse_digits


def _number_parser(texts: list[str], *, sure: bool) -> _Parser | None:
    """How a column of numbers reads as dates. Unless it must be `sure`, a heading counts too."""
    if (decimal := decimal_year_reader(texts)) and _steps_like_dates(texts, decimal, named=False):
        return decimal
    named = not sure and _headed_as_dates(texts)
    parsers = parse_digits, parse_serial
    return next((parse for parse in parsers if _steps_like_dates(texts, parse, named=named)), None)


def _steps_like_dates(texts: list[str], parse: _Parser, *, named: bool) -> bool:
    """Less is asked of a column that is `named` as dates."""
    stamps = list(dict.fromkeys(filter(None, map(parse, texts))))
    # Early years are often given whole, and the step from them to months is no usual one.
    if len(finer := [stamp for stamp in stamps if stamp.span != "year"]) > 3:
        stamps = finer
    days = [day.toordinal() for stamp in stamps if (day := stamp.to_date(month_first=False))]
    steps = [later - earlier for earlier, later in pairwise(days)]
    # Row numbers and small prices are serial numbers too, of days in the early 1900s.
    early = parse is parse_serial and all(stamp.year < 1927 for stamp in stamps)
    if len(steps) < (1 if named else 3) or early:
        return False
    regular = max(sum(sign * step in _DAY_STEPS for step in steps) for sign in (1, -1))
    return regular >= (0.5 if named else 0.9) * len(steps) or (named and len(steps) >= 8)


def _read(rows: Rows, index: int, parse: _Parser) -> DateColumn:
    decimal = parse not in (parse_digits, parse_serial)
    if decimal:
        # Whether 2015 is a year or its first month depends on neighbours that a sample may lack.
        parse = decimal_year_reader(rows.texts(index)) or parse
    read = cache(lambda text: parse_date(text) or parse(text))
    return DateColumn((index,), list(map(read, rows.texts(index))), decimal)


def _dates_its_own_table(dates: DateColumn, first: DateColumn, texts: Iterable[str]) -> bool:
    """Rather than giving the year of the first column's dates, or spelling them another way."""
    pairs = ((a, b) for a, b in zip(dates.stamps, first.stamps, strict=True) if a and b)
    differ = any(a.year != b.year or (a.month != b.month and a.span != "year") for a, b in pairs)
    written = sum(text[:1].isdigit() for text in texts)
    return differ and 2 * len(set(dates.stamps) - {None}) > written


def _split_dates(rows: Rows, columns: dict[int, list[str]]) -> DateColumn | None:
    named_first = sorted(columns, key=lambda index: not _headed_as_dates(columns[index]))
    year = next((index for index in named_first if _holds_years(columns[index])), None)
    if year is None:
        return None
    years = len(set(filter(parse_digits, columns[year])))
    nearest = sorted(columns, key=lambda index: abs(index - year))[1:5]
    for index in sorted(nearest, key=lambda index: not _headed_as_dates(columns[index])):
        if period := _period_reader(columns[index], years):
            days = [i for i, texts in columns.items() if fold(texts[0]) in ("day", "tag")]
            return _joined(rows, (year, index, *days[:1]), period)
    return None


def _holds_years(texts: list[str]) -> bool:
    years = [s.year for text in texts if (s := parse_digits(text)) and s.span == "year"]
    steps = [abs(later - earlier) <= 1 for earlier, later in pairwise(years)]
    return bool(years) and sum(steps) >= 0.8 * len(steps)


def _period_reader(texts: list[str], years: int) -> Callable[[str], str | None] | None:
    """Whether a column beside the years counts quarters or months."""
    folded = [fold(text) for text in texts]
    quarters, months = (sum(map(bool, map(read, folded))) for read in (quarter_part, month_part))
    # With one entry a year, small whole numbers are yearly values and not months.
    if max(quarters, months) < max(years + 1, len(texts) / 2):
        return None
    return month_part if months > quarters or (months and "month" in folded) else quarter_part


def _joined(
    rows: Rows, parts: tuple[int, ...], read_period: Callable[[str], str | None]
) -> DateColumn:
    @cache
    def read(year: str, period: str, *day: str) -> Stamp | None:
        part = read_period(fold(period))
        return parse_date("-".join([year, part, *day])) if part and len(year) == 4 else None

    stamps = []
    year = ""
    for written, *rest in zip(*map(rows.texts, parts), strict=True):
        # A year is often written only beside its first quarter or month.
        year = written or year
        stamps.append(read(year, *rest))
    return DateColumn(parts, stamps)
