"""Dated tables out of sheets: which rows are headings, which are data, and under which dates."""

from dataclasses import dataclass, replace
from functools import cached_property

from debtrec.errors import InputError
from debtrec.series.date_columns import DateColumn, find_date_columns
from debtrec.series.dates import Stamp, parse_date
from debtrec.series.grid import Row, Sheet, as_text, sample
from debtrec.series.numerals import parse_number

_MAX_HEADER_ROWS = 100
_MAX_TURNED_CELLS = 5_000_000


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    dates: DateColumn
    body: range  # of the sheet's rows, from the first dated one to the last
    columns: range  # those that these dates belong to

    @cached_property
    def header(self) -> list[Row]:
        above = range(self.body.start)[-_MAX_HEADER_ROWS:]
        return [self.sheet.rows[i] for i in above if not self.dates.stamps[i]]

    @cached_property
    def dated(self) -> list[tuple[Row, Stamp]]:
        stamps = self.dates.stamps
        return [(self.sheet.rows[i], stamp) for i in self.body if (stamp := stamps[i])]

    @property
    def titles(self) -> list[str]:
        """Lines above the table that speak of all of it."""
        filled = (list(filter(None, row.cells)) for row in self.header)
        return [as_text(cells[0]) for cells in filled if len(cells) == 1]

    def date_text(self, row: Row) -> str:
        return " ".join(row.text(index) for index in self.dates.parts).strip()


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
    """An unquoted 1,234.5 spills into the next cell and shifts all those after it."""
    if table.sheet.separator not in ("", " ") and table.header and table.header[-1].cells[1:]:
        width = max(len(row.cells) for row in table.header)
        for row, _ in table.dated:
            if any(map(parse_number, row.cells[width:])):
                raise table.sheet.error(
                    f"the row has {len(row.cells)} cells under {width} headings. Give every "
                    "column a heading, and put quotes round any number that has a comma in it.",
                    row,
                )
    return table


def _without_contents_pages(tables: list[Table]) -> list[Table]:
    """A list of series has dates too, their first and last, but the same few over and over."""
    counts = [len({stamp for _, stamp in table.dated}) for table in tables]
    most = max(counts)
    return [
        table
        for table, count in zip(tables, counts, strict=True)
        if 2 * count > most or (count >= 3 and 2 * count > len(table.dated))
    ]


def _tables(sheet: Sheet) -> list[Table]:
    across = max((_dates_along(row) for row in sheet.rows[:30]), default=0)
    found = find_date_columns(sheet)
    down = max((len(set(dates.stamps) - {None}) for dates in found), default=0)
    if across >= max(4, 2 * down):
        sheet = _turned(sheet)
        found = find_date_columns(sheet)
    width = max((len(row.cells) for row in sheet.rows), default=0)
    # Tables may stand side by side, each with its own dates. Two spellings of a date are one.
    leading = found[:1]
    for dates in found[1:]:
        if _has_numbers(sheet.rows, range(max(leading[-1].parts) + 1, dates.parts[0])):
            leading.append(dates)
    if len(leading) > 1 and not _has_numbers(sheet.rows, range(leading[-1].parts[0] + 1, width)):
        leading.pop()
    edges = [0, *(dates.parts[0] for dates in leading[1:]), width]
    return [
        Table(sheet, dates, body, range(edges[number], edges[number + 1]))
        for number, dates in enumerate(leading)
        if (body := _body(sheet.rows, dates))
    ]


def _dates_along(row: Row) -> int:
    stamps = [stamp for cell in row.cells[:2000] if (stamp := parse_date(as_text(cell)))]
    return len(set(stamps)) if 2 * len(set(stamps)) > len(stamps) else 0


def _turned(sheet: Sheet) -> Sheet:
    """A sheet whose dates run along a row, with them running down a column."""
    width = max(len(row.cells) for row in sheet.rows)
    if width * len(sheet.rows) > _MAX_TURNED_CELLS:
        raise sheet.error("it holds too many series. Keep only the rows that you need.")
    rows = [Row(i + 1, tuple(row.at(i) for row in sheet.rows)) for i in range(width)]
    return replace(sheet, rows=rows, line_word="column")


def _has_numbers(rows: list[Row], columns: range) -> bool:
    cells = (cell for row in sample(rows) for cell in row.cells[columns.start : columns.stop])
    return any(map(parse_number, cells))


def _body(rows: list[Row], dates: DateColumn) -> range:
    """From the first row of data to the last. A date in a title or footer stands alone."""
    stamps = dates.stamps

    def is_data(index: int, inward: int) -> bool:
        others = [cell for i, cell in enumerate(rows[index].cells) if i not in dates.parts]
        inner = index + inward
        in_run = 0 <= inner < len(rows) and stamps[inner] and any(others)
        return bool(in_run) or any(map(parse_number, others))

    dated = [index for index, stamp in enumerate(stamps) if stamp]
    first = next((index for index in dated if is_data(index, 1)), 0)
    last = next((index for index in reversed(dated) if is_data(index, -1)), -1)
    return range(first, last + 1)
