"""Sheets in other shapes, rewritten so that their dates run down one column."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from debtrec.series.dates import fold, month_part, parse_digits, quarter_part
from debtrec.series.grid import Row, Rows, Sheet, as_text, sample
from debtrec.series.numerals import parse_number

_MAX_CELLS = 5_000_000
_MAX_TITLE_ROWS = 100


def can_reshape(sheet: Sheet) -> bool:
    return sheet.rows.width * len(sheet.rows) <= _MAX_CELLS


def turned(sheet: Sheet) -> Sheet:
    """Rows become columns."""
    if not can_reshape(sheet):
        raise sheet.error("it holds too many series. Keep only the rows that you need.")
    columns = zip_longest(*sheet.rows.cells(), fillvalue="")
    return replace(sheet, rows=Rows(enumerate(columns, 1)), line_word="column", turned=True)


def unrolled(sheet: Sheet) -> Sheet | None:
    """A row for each cell of a grid of years by months or quarters, if the sheet is one."""
    for top, header in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
        if not (periods := _periods(header)):
            continue
        body = sample(sheet.rows[top + 1 :])
        others = [index for index in range(len(header.cells)) if index not in periods]
        year = next((index for index in others if _holds_years(body, index)), None)
        if year is None:
            continue
        order = list(periods.values())
        if order not in (sorted(set(order)), sorted(set(order), reverse=True)):
            raise sheet.error(
                "the months or quarters do not run through one calendar year, so their dates are "
                "unclear. Give each value a row, with a date like 2003-09.",
                header,
            )
        # Numbers beside the grid are yearly totals or averages.
        labels = [i for i in others if i != year and not any(parse_number(r.at(i)) for r in body)]
        rows = Rows(_unrolled_rows(sheet, top, year, periods, labels))
        return replace(sheet, rows=rows, turned=False)
    return None


def _periods(header: Row) -> dict[int, str]:
    """The columns that are headed by all of a year's months, or by its four quarters."""
    texts = [fold(as_text(cell)) for cell in header.cells[:100]]
    if any(map(parse_digits, texts[1:])):
        return {}
    months = {i: month for i, text in enumerate(texts) if (month := month_part(text))}
    quarters = {i: part for i, text in enumerate(texts) if (part := quarter_part(text))}
    named = set(months.values())
    if len(named) == 12 or named in ({"03", "06", "09", "12"}, {"01", "04", "07", "10"}):
        return months
    return quarters if len(set(quarters.values())) == 4 else {}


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
            # Later checks tell a row of averages from a mistyped year.
            for value in [*filter(parse_number, map(row.at, periods))][:1]:
                yield Row(row.line, (row.at(year_index), value, *beside))
