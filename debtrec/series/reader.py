"""The steps from a file to a series."""

import os
from pathlib import Path
from typing import Literal

from debtrec.series.checks import Point, checked_prices, checked_rates
from debtrec.series.choice import choose_column
from debtrec.series.dates import DateOrder
from debtrec.series.headings import Column, describe_columns
from debtrec.series.layout import find_tables
from debtrec.series.numerals import is_missing, read_numbers
from debtrec.series.observations import dated_rows
from debtrec.series.result import Series
from debtrec.series.sampling import quarterly_levels
from debtrec.series.sheets import read_sheets
from debtrec.series.timeline import check_sequence, read_dates
from debtrec.text import printable, quoted


def read_series(
    path: str | os.PathLike[str],
    *,
    column: str | None = None,
    kind: Literal["price", "rate"] = "price",
    option: str = "--column",
    date_order: DateOrder | None = None,
) -> Series:
    """One series from a CSV, TSV or Excel file, or an InputError that says why not.

    `column` is a heading, a series ID or a unique part of either, and `option` is the flag that
    messages name for it. Rates come back as yearly fractions.
    """
    file = printable(os.fspath(path))
    tables = find_tables(file, read_sheets(Path(path), file))
    columns = [found for table in tables for found in describe_columns(table)]
    chosen = choose_column(file, columns, column, option, price=kind == "price")
    notes: list[str] = []
    points = _points(chosen, kind, date_order, notes)
    check = checked_prices if kind == "price" else checked_rates
    frequency, levels = quarterly_levels(chosen.table.sheet, check(chosen, points, notes), notes)
    return Series(file, chosen.name, frequency, levels, tuple(notes))


def _points(column: Column, kind: str, order: DateOrder | None, notes: list[str]) -> list[Point]:
    """The column's values in order of date, without the missing ones."""
    table = column.table
    dated = dated_rows(column, notes)
    # Rows without a value still help to tell how the dates are written.
    all_days = read_dates(table, dated, order, notes)
    present = [i for i, (row, _) in enumerate(dated) if not is_missing(row.at(column.index))]
    if not present:
        raise table.sheet.error(f"{quoted(column.name, 160)} has no values.")
    if missing := len(dated) - len(present):
        notes.append(f"Rows with a missing value were skipped: {missing}.")
    days, rows = [all_days[i] for i in present], [dated[i][0] for i in present]
    check_sequence(table, [dated[i] for i in present], days, notes)
    values, percents = read_numbers(
        table.sheet, rows, column.index, small=kind == "rate", notes=notes
    )
    return sorted(map(Point, days, values, percents, rows))
