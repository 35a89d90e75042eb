"""What the rows above a table say about each of its columns."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from debtrec.series.date_columns import DATE_HEADING
from debtrec.series.dates import fold
from debtrec.series.grid import Row, sample
from debtrec.series.layout import Table
from debtrec.series.numerals import is_missing, parse_number
from debtrec.text import printable

_ID_ROW = re.compile(r"(?:series )?(?:id|code|key)|cdid|ticker|symbol|mnemonic")
_TITLE_ROW = re.compile(r"(?:series )?(?:title|name)|")
_UNIT = re.compile(r"unit|einheit|measure|transformation|data type")
_METADATA_ROW = re.compile(r"releas|publi|updat|collect|download|range|start|type|format|source|:$")
_CALENDAR_HEADINGS = {"year", "quarter", "qtr", "month", "week", "day", "date", "time"}
_MAX_COLUMNS = 20_000


@dataclass(frozen=True)
class Column:
    table: Table
    index: int
    heading: str
    series_id: str
    labels: tuple[str, ...]  # everything written above it
    units: tuple[str, ...]
    numeric: bool  # mostly numbers, and not a count of rows or a part of the date
    constant: bool

    @property
    def position(self) -> str:
        """A name for a column that has none of its own."""
        return f"column {self.index + 1}"

    @property
    def name(self) -> str:
        sheet = self.table.sheet.name
        details = ", ".join(filter(None, (self.series_id, sheet and f"sheet {sheet}")))
        heading = self.heading or self.position
        return printable(f"{heading} ({details})" if details else heading)


def describe_columns(table: Table) -> list[Column]:
    if len(table.columns) > _MAX_COLUMNS:
        raise table.sheet.error("it has too many columns. Keep only those that you need.")
    header = _without_titles(table.header)
    keys = [fold(table.date_text(row) or row.text(0)).strip() for row in header]
    titles = _heading_rows(table, header, keys)
    ids = [row for row, key in zip(header, keys, strict=True) if _ID_ROW.fullmatch(key)]
    unit_rows = [row for row, key in zip(header, keys, strict=True) if _UNIT.search(key)]
    filled = _filled_cells(table)
    headings = _headings(titles, sorted(filled))
    # A file in long format gives the unit in a column of its own.
    shared_units = [
        texts[0]
        for index, texts in filled.items()
        if _UNIT.search(fold(headings[index])) and len(set(texts)) == 1
    ][:8]
    columns = []
    for index, heading in headings.items():
        texts = filled[index]
        series_id = next((row.text(index) for row in ids), "")
        labels = tuple(filter(None, (row.text(index) for row in header)))
        heading = heading or next(iter(labels), "")
        columns.append(
            Column(
                table,
                index,
                heading,
                series_id if series_id != heading else "",
                labels=labels,
                units=(*(row.text(index) for row in unit_rows), *shared_units),
                numeric=_is_series(heading, texts),
                constant=len(set(texts)) == 1,
            )
        )
    return columns


def _without_titles(header: list[Row]) -> list[Row]:
    """A title or comment belongs to the file, not to the column that it happens to start in."""
    rows = [
        row
        for row, below in pairwise(header)
        if any(row.cells[1:])
        and not row.text(0).startswith("#")
        and (sum(map(bool, row.cells)) > 1 or below.line == row.line + 1 or len(row.cells) == 2)
    ]
    return rows + header[-1:]


def _heading_rows(table: Table, header: list[Row], keys: list[str]) -> list[Row]:
    rows = [
        (row, key)
        for row, key in zip(header, keys, strict=True)
        if any(cell for i, cell in enumerate(row.cells) if i not in table.dates.parts)
        and not (_METADATA_ROW.search(key) or _ID_ROW.fullmatch(key))
    ]
    named = [
        row
        for row, key in rows
        if _TITLE_ROW.fullmatch(key) or DATE_HEADING.search(key) or not table.date_text(row)
    ]
    return named[-6:] or [row for row, _ in rows[:1]] or header[-1:]


def _filled_cells(table: Table) -> dict[int, list[str]]:
    """A sample of each column's cells that are not missing."""
    rows = [row for row, _ in table.dated]
    width = max(len(row.cells) for row in (*table.header, *rows))
    filled: dict[int, list[str]] = {
        index: [] for index in table.columns if index < width and index not in table.dates.parts
    }
    # A column that is blank in the sample may still have a stretch of values elsewhere.
    for some in (sample(rows), rows):
        wanted = [index for index, texts in filled.items() if len(texts) < 3]
        for row in some:
            for index in wanted:
                if index >= len(row.cells):
                    break
                if len(filled[index]) < 400 and not is_missing(row.cells[index]):
                    filled[index].append(row.text(index))
    return filled


def _headings(titles: list[Row], indices: list[int]) -> dict[int, str]:
    def joined(rows: list[dict[int, str]], index: int) -> str:
        return " ".join(dict.fromkeys(filter(None, (row[index] for row in rows))))

    rows = [{index: row.text(index) for index in indices} for row in titles]
    lowest = Counter(filter(None, rows[-1].values())) if rows else Counter()
    if len(lowest) < lowest.total():
        # The same subheadings recur, so a heading above them is merged across its group.
        for row in rows[:-1]:
            text = ""
            for index in indices:
                text = row[index] = row[index] or text
    return {index: joined(rows, index) for index in indices}


def _is_series(heading: str, texts: list[str]) -> bool:
    numbers = sum(parse_number(text) is not None for text in texts)
    if not numbers or 2 * numbers < len(texts):
        return False
    if fold(heading) in _CALENDAR_HEADINGS:
        return False
    counter = fold(heading) in ("", "#", "no", "no.", "id", "row", "index", "unnamed: 0")
    return not (counter and texts[:3] in (["0", "1", "2"], ["1", "2", "3"]))
