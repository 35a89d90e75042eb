"""Dated tables out of sheets: which rows are headings, which are data, and under which dates."""

from collections.abc import Iterable

from debtrec.errors import InputError
from debtrec.series.date_columns import DateColumn, find_date_columns
from debtrec.series.dates import parse_date
from debtrec.series.grid import Row, Rows, Sheet, as_text, sample
from debtrec.series.numerals import check_spill, parse_number
from debtrec.series.table import Table
from debtrec.series.turning import can_turn, turned, turned_below
from debtrec.series.year_grid import unrolled


def find_tables(file: str, sheets: list[Sheet]) -> list[Table]:
    for hidden in (False, True):
        tables = [table for sheet in sheets if sheet.hidden == hidden for table in _tables(sheet)]
        if tables:
            return [_checked_width(table) for table in _without_contents_pages(tables)]
    raise InputError(
        f"{file}: found no dated rows. Each row needs a date (such as 2003-09-30, Sep-2003 or "
        "2003Q3) and a number beside it."
    )


def _checked_width(table: Table) -> Table:
    if table.header and table.header[-1].cells[1:]:
        width = max(len(row.cells) for row in table.header)
        for index in table.body if table.sheet.rows.width > width else ():
            if table.dates.stamps[index]:
                check_spill(table.sheet, table.sheet.rows[index], width)
    return table


def _without_contents_pages(tables: list[Table]) -> list[Table]:
    """A list of series has dates too, their first and last, but the same few over and over."""
    counts = [len(table.date_counts) for table in tables]
    most = max(counts)
    return [
        table
        for table, count in zip(tables, counts, strict=True)
        if 2 * count > most or (count >= 3 and 2 * count > table.date_counts.total())
    ]


def _tables(sheet: Sheet) -> list[Table]:
    sheet, found = _with_dates_down(sheet)
    width = sheet.rows.width
    some = sample(sheet.rows)
    # Tables may stand side by side, each with its own dates. Two spellings of a date are one.
    leading = found[:1]
    for dates in found[1:]:
        if _has_numbers(some, range(max(leading[-1].parts) + 1, dates.parts[0])):
            leading.append(dates)
    if len(leading) > 1 and not _has_numbers(some, range(leading[-1].parts[0] + 1, width)):
        leading.pop()
    edges = [0, *(dates.parts[0] for dates in leading[1:]), width]
    return [
        Table(sheet, dates, body, range(edges[number], edges[number + 1]))
        for number, dates in enumerate(leading)
        if (body := _body(sheet.rows, dates))
    ]


def _with_dates_down(sheet: Sheet) -> tuple[Sheet, list[DateColumn]]:
    """The sheet in the shape in which its dates run down columns, and those columns."""
    found = find_date_columns(sheet)
    down = max((len(set(dates.stamps) - {None}) for dates in found), default=0)
    across = max(sheet.rows[:30], key=_dates_along, default=None)
    if across and _dates_along(across) >= max(4, 2 * down):
        sheet = turned_below(sheet, across)
        return sheet, find_date_columns(sheet)
    if not can_turn(sheet):
        return sheet, found
    dated = _finely_dated(found)
    other = unrolled(sheet, dated)
    if not (other or dated):
        # Years may run across, above months or quarters or beside them.
        other = unrolled(sideways := turned(sheet), dated) or sideways
    if other and _finely_dated(dates := find_date_columns(other)):
        return other, dates
    return sheet, found


def _finely_dated(found: list[DateColumn]) -> set[int]:
    """The columns with dates finer than years, beyond the one or two of a title or footer."""
    fine = (dates for dates in found if sum(s.span != "year" for s in set(dates.stamps) if s) >= 3)
    return {dates.parts[-1] for dates in fine}


def _dates_along(row: Row) -> int:
    stamps = [stamp for cell in row.cells[:2000] if (stamp := parse_date(as_text(cell)))]
    return len(set(stamps)) if 2 * len(set(stamps)) > len(stamps) else 0


def _has_numbers(rows: list[Row], columns: range) -> bool:
    cells = (cell for row in rows for cell in row.cells[columns.start : columns.stop])
    return any(map(parse_number, cells))


def _body(rows: Rows, dates: DateColumn) -> range:
    """From the first row of data to the last. A date in a title or footer stands alone."""
    stamps = dates.stamps

    def is_data(index: int, inward: int) -> bool:
        others = [cell for i, cell in enumerate(rows[index].cells) if i not in dates.parts]
        inner = index + inward
        in_run = 0 <= inner < len(rows) and stamps[inner] and any(others)
        return bool(in_run) or any(map(parse_number, others))

    def outermost(indices: Iterable[int], inward: int, default: int) -> int:
        return next((i for i in indices if stamps[i] and is_data(i, inward)), default)

    every = range(len(rows))
    return range(outermost(every, 1, 0), outermost(reversed(every), -1, -1) + 1)
