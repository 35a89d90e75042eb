"""The steps from a file to a series."""

import os
import re
from datetime import date
from pathlib import Path
from typing import Literal

from debtrec.series.checks import Point, checked_prices, checked_rates
from debtrec.series.choice import choose_column
from debtrec.series.column import Column, describe_columns
from debtrec.series.dates import DateOrder, Stamp, fold
from debtrec.series.grid import Row
from debtrec.series.layout import find_tables
from debtrec.series.numerals import is_missing, read_numbers
from debtrec.series.observations import dated_rows
from debtrec.series.result import Series
from debtrec.series.sampling import levels_in_force, lists_changes, quarterly_levels
from debtrec.series.sheets import read_sheets
from debtrec.series.stacks import unstacked
from debtrec.series.table import Table
from debtrec.series.timeline import check_sequence, read_dates
from debtrec.text import printable

_CHANGE_DATES = re.compile(r"\bchange|effect|decision|valid|\bfrom\b|\bsince\b|gultig")


def read_series(
    path: str | os.PathLike[str],
    *,
    column: str | None = None,
    kind: Literal["price", "rate"] = "price",
    option: str = "--column",
    date_order: DateOrder | None = None,
) -> Series:
    """One series from a CSV, TSV or Excel file, or an InputError that says why not.

    `column` is a name, an ID, a unique part of one, or labels joined by +. `option` is the flag
    that messages name for it. Rates come back as yearly fractions.
    """
    file = printable(os.fspath(path))
    tables = find_tables(file, read_sheets(Path(path), file))
    columns = [found for table in tables for found in unstacked(describe_columns(table))]
    chosen = choose_column(file, columns, column, option, price=kind == "price").alone()
    notes: list[str] = []
    dated = dated_rows(chosen, notes)
    # Rows without a value still help to tell how the dates are written, and how they are spaced.
    days = read_dates(chosen.table, dated, date_order, notes)
    points = _points(chosen, dated, days, kind, notes)
    values = (checked_prices if kind == "price" else checked_rates)(chosen, points, notes)
    if kind == "rate" and lists_changes(days, headed_so=_headed_as_changes(chosen.table)):
        frequency, levels = "by date of change", levels_in_force(values, notes)
    else:
        frequency, levels = quarterly_levels(chosen.table.sheet, values, notes)
    return Series(file, chosen.name, frequency, levels, tuple(notes))


def _points(
    column: Column, dated: list[tuple[Row, Stamp]], days: list[date], kind: str, notes: list[str]
) -> list[Point]:
    """The column's values in order of date, without the missing ones."""
    table = column.table
    present = [i for i, (row, _) in enumerate(dated) if not is_missing(row.at(column.index))]
    if missing := len(dated) - len(present):
        notes.append(f"Rows with a missing value were skipped: {missing}.")
    days, rows = [days[i] for i in present], [dated[i][0] for i in present]
    check_sequence(table, [dated[i] for i in present], days, notes)
    values, percents = read_numbers(
        table.sheet, rows, column.index, small=kind == "rate", notes=notes
    )
    return sorted(map(Point, days, values, percents, rows))


def _headed_as_changes(table: Table) -> bool:
    return any(_CHANGE_DATES.search(fold(table.date_text(row))) for row in table.header[-1:])
