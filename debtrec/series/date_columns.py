"""Find the columns that hold a sheet's dates, however they are written."""

import calendar
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import pairwise, takewhile
from statistics import median_low

from debtrec.series.dates import (
    YEARS,
    Stamp,
    counted_period,
    parse_date,
    parse_digits,
    parse_period,
    parse_serial,
    parse_year,
)
from debtrec.series.languages import fold
from debtrec.series.sheet import PackedRows, Sheet, as_text, sample

DATE_HEADING = re.compile(
    r"(?<![a-z])(?:dates?|datum|data|fecha|time|timestamp|datetime|zeit|periode?|day|week|month"
    r"|quarter|qtr|year)(?![a-z])"
)
_PUBLICATION = re.compile(r"releas|publi|updat|vintage|realtime|revis|download|expir|base.per")
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[012])(?:[0-3]\d)?")
_DECIMAL_YEAR = re.compile(r"[0-9]{4}(?:[.,][0-9]{1,20})?|[12][.,][0-9]{3,20}[eE]\+?0?3")
_DAY_STEPS = {1, 2, 3, 4, 7, *range(26, 36), *range(87, 96), 365, 366}
_ROUNDING = 0.011  # of a step between two years that each have two decimals
_MAX_COLUMNS = 2000

_Parser = Callable[[str], Stamp | None]
_Samples = dict[int, list[str]]  # some of each column's filled cells, from the top down


@dataclass(frozen=True)
class DateColumn:
    parts: tuple[int, ...]  # the one column, or those of year, quarter or month, and day
    stamps: list[Stamp | None]  # one for each row of the sheet
    heading: str
    decimal: bool = False  # written as a year and its fraction
    doubtful: bool = False  # numbers that read as dates, on a sheet that has clearer dates


def find_date_columns(sheet: Sheet) -> list[DateColumn]:
    """Return the clearest columns of dates from left to right, and then the doubtful ones."""
    texts_by_column: _Samples = defaultdict(list)
    for row in sheet.rows.sample():
        for column, cell in enumerate(row.cells[:_MAX_COLUMNS]):
            if cell != "":
                texts_by_column[column].append(as_text(cell))
    samples = dict(sorted(texts_by_column.items()))
    date_columns = _clearest_dates(sheet, samples)
    if not date_columns:
        return []
    taken = {column for dates in date_columns for column in dates.parts}
    headings = {dates.heading for dates in date_columns} - {""}
    for column, texts in samples.items():
        if column in taken or _dates_of_publication(texts):
            continue
        headed_alike = (heading := _heading(texts)) in headings
        # With no heading, it takes over a year of numbers like 200309 to pass for dates.
        compact = not heading and len(texts) > 12 and _COMPACT_DATE.fullmatch(texts[-1])
        likely = headed_alike or compact or _headed_as_dates(texts)
        if likely and (parse := _number_parser(texts, lenient=headed_alike)):
            _refuse_too_many(sheet, len(date_columns))
            date_columns.append(_read_column(sheet.rows, column, texts, parse, doubtful=True))
    return date_columns


def _clearest_dates(sheet: Sheet, samples: _Samples) -> list[DateColumn]:
    """Take dates in text if there are any; else dates in parts; else numbers that step as dates."""
    rows = sheet.rows
    counts = {column: _count_text_dates(texts) for column, texts in samples.items()}
    if not (columns := [column for column, count in counts.items() if count >= 3]):
        headed = [column for column, texts in samples.items() if _headed_as_dates(texts)]
        likeliest_first = list(dict.fromkeys([*headed, *samples]))
        years = [column for column in likeliest_first if _holds_years(samples[column])]
        if years and (first := _dates_in_parts(rows, samples, years[0])):
            alike = [year for year in years[1:] if _heading(samples[year]) == first.heading != ""]
            _refuse_too_many(sheet, len(alike))
            return [first, *filter(None, (_dates_in_parts(rows, samples, year) for year in alike))]
        for column in likeliest_first:
            texts = samples[column]
            # Where many series are stacked under each date, a sample has too few dates to judge.
            if column < 30 and column in headed and 10 * len(set(texts)) < len(texts):
                texts = sample(list(dict.fromkeys(filter(None, rows.texts(column)))))
            if parse := _number_parser(texts, lenient=column in headed):
                return [_read_column(rows, column, texts, parse)]
        columns = [column for column, count in counts.items() if count]
        columns = sorted(columns, key=lambda column: _dates_of_publication(samples[column]))[:1]
    _refuse_too_many(sheet, len(columns))
    columns = [i for i in columns if not _dates_of_publication(samples[i])] or columns[:1]
    return [_read_column(rows, i, samples[i], _parser_for_strays(samples[i])) for i in columns]


def _refuse_too_many(sheet: Sheet, columns: int) -> None:
    """Refuse so many columns of dates that parsing them would dwarf the file."""
    if columns * len(sheet.rows) > 100_000 + 5 * sheet.rows.cell_count:
        raise sheet.error("it has too many columns of dates. Keep only the one that you need.")


def _heading(texts: list[str]) -> str:
    """Return the last cell above a column's first number or date."""
    above = takewhile(lambda text: not (text[0].isdigit() or parse_date(text)), texts[:30])
    return fold(["", *above][-1])


def _headed_as_dates(texts: list[str]) -> bool:
    return any(DATE_HEADING.search(fold(text)) for text in texts[:30])


def _dates_of_publication(texts: list[str]) -> bool:
    """Say whether a column is headed like "Last updated". A sentence over its heading is none."""
    is_remark = len(texts[0].split()) > 3 and _headed_as_dates(texts[1:])
    return _PUBLICATION.search(fold(_heading(texts) if is_remark else texts[0])) is not None


def _count_text_dates(texts: list[str]) -> int:
    """Count the different dates, unless they are strays in a column of other things."""
    stamps = [stamp for text in texts if (stamp := parse_date(text))]
    plenty = len(stamps) >= 12 or 2 * len(stamps) >= sum(text[0].isdigit() for text in texts)
    return len(set(stamps)) if plenty else 0


def _parser_for_strays(texts: list[str]) -> _Parser:
    """Choose how to read numbers among text dates. Excel makes serials of dates from 1900 on."""
    texts = [text for text in texts if len(text) != 4 or not parse_digits(text)]
    are_serials = _steps_like_dates(texts, parse_serial, lenient=_headed_as_dates(texts))
    return parse_serial if are_serials else parse_digits


def _number_parser(texts: list[str], *, lenient: bool) -> _Parser | None:
    """Find the parser, if any, under which a column of numbers steps like dates."""
    decimal = _decimal_year_parser(texts)
    if decimal and _steps_like_dates(texts, decimal, lenient=False):
        return decimal
    parsers = parse_digits, parse_serial
    return next((p for p in parsers if _steps_like_dates(texts, p, lenient=lenient)), None)


def _steps_like_dates(texts: list[str], parse: _Parser, *, lenient: bool) -> bool:
    """Say whether most steps are calendar steps. Be `lenient` if the heading promises dates."""
    stamps = list(dict.fromkeys(filter(None, map(parse, texts))))
    # Early years are often given whole, and the step from them to months is no usual one.
    if len(finer := [stamp for stamp in stamps if stamp.period != "year"]) > 3:
        stamps = finer
    days = [day.toordinal() for stamp in stamps if (day := stamp.to_date(month_first=False))]
    steps = [later - earlier for earlier, later in pairwise(days)]
    # Row numbers and small prices are serial numbers too, of days in the early 1900s.
    too_early = parse is parse_serial and all(stamp.year < 1927 for stamp in stamps)
    if len(steps) < (1 if lenient else 3) or too_early:
        return False
    regular = max(sum(sign * step in _DAY_STEPS for step in steps) for sign in (1, -1))
    return regular >= (0.5 if lenient else 0.9) * len(steps) or (lenient and len(steps) >= 8)


def _read_column(
    rows: PackedRows, column: int, texts: list[str], parse: _Parser, *, doubtful: bool = False
) -> DateColumn:
    if decimal := parse not in (parse_digits, parse_serial):
        # Whether 2015 is a year or its first month depends on neighbours that a sample may lack.
        parse = _decimal_year_parser(rows.texts(column)) or parse
    stamps = list(map(cache(lambda text: parse_date(text) or parse(text)), rows.texts(column)))
    return DateColumn((column,), stamps, _heading(texts), decimal, doubtful)


def _decimal_year_parser(texts: Iterable[str]) -> _Parser | None:
    """Make a parser for dates like 2015.04167, which only a whole column tells from 2015.04."""
    years = {text: year for text in texts if (year := _decimal_year(text))}
    fractional = [text for text, year in years.items() if year % 1]
    if len(fractional) < 3 or 2 * sum(bool(parse_digits(t)) for t in fractional) > len(fractional):
        return None
    ordered = sorted(set(years.values()))
    quarter_digits = {round(year % 1, 6) for year in ordered} == {0.1, 0.2, 0.3, 0.4}
    step = median_low([b - a for a, b in pairwise(ordered) if a % 1 or b % 1] or [1])
    whole_months = abs(step - 1 / 12) < _ROUNDING or abs(step - 1 / 4) < _ROUNDING
    if not (quarter_digits or whole_months) and step > 8 / 365:
        return None
    # 2015 is the start of the year if one step leads to it or from it, and else the whole year.
    in_step = {y for a, b in pairwise(ordered) if abs(b - a - step) < _ROUNDING for y in (a, b)}

    def parse(text: str) -> Stamp | None:
        if (number := _decimal_year(text)) is None:
            return None
        year, fraction = int(number), number % 1
        if quarter_digits:
            return parse_date(f"{year}Q{round(10 * fraction)}")
        if not fraction and number not in in_step:
            return Stamp(year, 12, 1, "year")
        # A tenth of a period is added because 2015.08 is February, rounded down.
        if whole_months:
            return Stamp(year, min(int(fraction * 12 + 0.1), 11) + 1, 1, "month")
        day = date(year, 1, 1) + timedelta(int(fraction * (365 + calendar.isleap(year)) + 0.1))
        return Stamp(day.year, day.month, day.day, "day")

    return parse


def _decimal_year(text: str) -> float | None:
    number = float(text.replace(",", ".")) if _DECIMAL_YEAR.fullmatch(text) else 0
    return number if int(number) in YEARS else None


def _holds_years(texts: list[str]) -> bool:
    years = list(filter(None, map(parse_year, texts)))
    steps = [abs(later - earlier) <= 1 for earlier, later in pairwise(years)]
    return bool(years) and sum(steps) >= 0.8 * len(steps)


def _dates_in_parts(rows: PackedRows, samples: _Samples, year_column: int) -> DateColumn | None:
    """Join a column of years to one of quarters or months near it, and to any of days."""
    year_count = len(set(filter(parse_digits, samples[year_column])))
    nearest = sorted(samples, key=lambda column: abs(column - year_column))
    for column in sorted(nearest[1:5], key=lambda column: not _headed_as_dates(samples[column])):
        texts, counted = samples[column], counted_period(samples[column])
        period_count = sum(bool(parse_period(text, counted)) for text in texts)
        # With one entry a year, small whole numbers are yearly values and not months.
        if period_count >= max(year_count + 1, len(texts) / 2):
            break
    else:
        return None
    day_columns = [i for i in nearest if fold(samples[i][0]) in ("day", "tag")]
    parts = (year_column, column, *day_columns[:1])

    @cache
    def parse(year: str, period: str, *day: str) -> Stamp | None:
        if not (len(year) == 4 and parse_year(year) and (stamp := parse_period(period, counted))):
            return None
        return (
            parse_date(f"{year}-{stamp.month}-{day[0]}") if day else stamp._replace(year=int(year))
        )

    year = ""  # often written only beside its first quarter or month
    cells = zip(*map(rows.texts, parts), strict=True)
    stamps = [parse(year := year_cell or year, *rest) for year_cell, *rest in cells]
    return DateColumn(parts, stamps, _heading(samples[year_column]))
