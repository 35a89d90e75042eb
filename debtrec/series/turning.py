"""Sheets whose dates run across, turned so that they run down."""

from dataclasses import replace
from itertools import zip_longest

from debtrec.series.dates import parse_date
from debtrec.series.grid import Row, Rows, Sheet
from debtrec.series.numerals import check_spill, parse_number

_MAX_CELLS = 5_000_000


def can_turn(sheet: Sheet) -> bool:
    return sheet.rows.width * len(sheet.rows) <= _MAX_CELLS


def turned(sheet: Sheet) -> Sheet:
    """Rows become columns."""
    if not can_turn(sheet):
        raise sheet.error("it holds too many series. Keep only the rows that you need.")
    columns = zip_longest(*sheet.rows.cells(), fillvalue="")
    return replace(sheet, rows=Rows(enumerate(columns, 1)), line_word="column", turned=True)


def turned_below(sheet: Sheet, dates: Row) -> Sheet:
    """For a sheet that has a row of `dates`. Its labels end up above them."""
    for row in sheet.rows if sheet.rows.width > len(dates.cells) else ():
        if row.line > dates.line:
            check_spill(sheet, row, len(dates.cells))
    sheet = turned(sheet)
    if not parse_date(dates.text(0)):
        return sheet
    return replace(sheet, rows=Rows(sorted(sheet.rows, key=lambda row: _is_data(row, dates))))


def _is_data(column: Row, dates: Row) -> bool:
    return bool(parse_date(dates.text(column.line - 1))) or any(map(parse_number, column.cells))
