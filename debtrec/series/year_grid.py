"""Grids of years by months or quarters, unrolled so that each value has a row and a date."""

from collections.abc import Iterator
from dataclasses import replace

from debtrec.errors import InputError
from debtrec.series.dates import fold, month_part, parse_date, parse_digits, quarter_part
from debtrec.series.grid import Row, Rows, Sheet, as_text, sample
from debtrec.series.numerals import check_spill, parse_number

_MAX_TITLE_ROWS = 100
_WHOLE_YEARS = [
    {f"{month:02}" for month in range(first, 13, step)} for first, step in ((1, 1), (1, 3), (3, 3))
]


def unrolled(sheet: Sheet, dated: set[int]) -> Sheet | None:
    """None if it is no grid, as when another of its columns is `dated` more finely than by year."""
    for top, header in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
        if not (periods := _periods(header)) or not dated <= set(periods):
            continue
        body = sample(sheet.rows[top + 1 :])
        others = [index for index in range(len(header.cells)) if index not in periods]
        year = next((index for index in others if _holds_years(body, index)), None)
        if year is None:
            continue
        _check_rows(sheet, header, year)
        # Numbers beside the grid are yearly totals or averages.
        labels = [i for i in others if i != year and not any(parse_number(r.at(i)) for r in body)]
        rows = Rows(_unrolled_rows(sheet, top, year, periods, labels))
        return replace(sheet, rows=rows, turned=False, fault=_fault(sheet, header, periods))
    return None


def _periods(header: Row) -> dict[int, str]:
    """The columns that are headed by all of a year's months, or by its four quarters."""
    texts = [fold(as_text(cell)) for cell in header.cells[:100]]
    if any(map(parse_digits, texts[1:])):
        return {}
    months = {i: month for i, text in enumerate(texts) if (month := _month(text))}
    quarters = {i: quarter for i, text in enumerate(texts) if (quarter := quarter_part(text))}
    if len(set(quarters.values())) == 4 and len(set(months.values())) < 12:
        return quarters
    return months if set(months.values()) in _WHOLE_YEARS else {}


def _month(text: str) -> str | None:
    """Also the last month of "Jan-Mar" or "March quarter"."""
    stamp = parse_date(f"{text} 2000") if text[:3].isalpha() else None
    return f"{stamp.month:02}" if stamp and stamp.span == "quarter" else month_part(text)


def _fault(sheet: Sheet, header: Row, periods: dict[int, str]) -> InputError | None:
    order = list(periods.values())
    if order in (sorted(set(order)), sorted(set(order), reverse=True)):
        return None
    return sheet.error(
        "the months or quarters do not run through one calendar year, so their dates are "
        "unclear. Give each value a row, with a date like 2003-09.",
        header,
    )


def _check_rows(sheet: Sheet, header: Row, year_index: int) -> None:
    """A value in the wrong cell would get the wrong date."""
    years = {row: year for row in sheet.rows if (year := _year(row, year_index))}
    latest = max(years.values())
    for row, year in years.items():
        check_spill(sheet, row, len(header.cells))
        # Spaces leave no trace of an empty cell. Only the latest year is sure to lack its end.
        if sheet.separator == " " and len(row.cells) < len(header.cells) and year < latest:
            raise sheet.error("the row has gaps. Write NA for each missing value.", row)


def _year(row: Row, index: int) -> int | None:
    stamp = parse_digits(row.text(index))
    return stamp.year if stamp and stamp.span == "year" else None


def _holds_years(rows: list[Row], index: int) -> bool:
    years = [year for row in rows if (year := _year(row, index))]
    return bool(years) and 2 * len(years) >= sum(row.text(index)[:1].isdigit() for row in rows)


def _unrolled_rows(
    sheet: Sheet, top: int, year_index: int, periods: dict[int, str], labels: list[int]
) -> Iterator[Row]:
    header = sheet.rows[top]
    for title in sheet.rows[:top]:
        yield Row(title.line, (" ".join(filter(None, map(as_text, title.cells))),))
    yield Row(header.line, ("Date", "Value", *map(header.at, labels)))
    for row in sheet.rows[top + 1 :]:
        beside = tuple(map(row.at, labels))
        if year := _year(row, year_index):
            for index, period in periods.items():
                yield Row(row.line, (f"{year}-{period}", row.at(index), *beside))
        elif row.cells != header.cells:
            # Later checks tell a footer or a row of averages from a mistyped year.
            value = next(filter(parse_number, map(row.at, periods)), "")
            yield Row(row.line, (row.at(year_index), value, *beside))
