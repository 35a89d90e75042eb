"""The series that a table offers, before their dates and values are read."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from debtrec.series.dates import fold
from debtrec.series.grid import as_text, sample
from debtrec.series.headings import UNIT_HEADING, Header
from debtrec.series.numerals import is_missing, parse_number
from debtrec.series.table import Table
from debtrec.text import printable, quoted

_SDMX_VALUE = re.compile(r"\bOBS.VALUE\b", re.IGNORECASE)
_CALENDAR_HEADINGS = {"year", "quarter", "qtr", "month", "week", "day", "date", "time"}
_MAX_COLUMNS = 20_000
_SAMPLE_CELLS = 400


@dataclass(frozen=True, eq=False, slots=True)
class Column:
    table: Table
    index: int
    heading: str
    title: str  # what tells it from the table's other series: its heading, or labels joined by +
    series_id: str
    above: tuple[str, ...]  # everything written over it
    labels: tuple[str, ...]  # everything written beside its values, each complete in itself
    units: tuple[str, ...]
    cells: list[str]  # a sample of those that are not missing
    numeric: bool  # mostly numbers, and not a count of rows or a part of the date
    rows: NDArray[np.int32] | None = None  # its own, if the table stacks several series

    @property
    def position(self) -> str:
        """A name for a column that has none of its own."""
        return f"column {self.index + 1}"

    @property
    def name(self) -> str:
        sheet = self.table.sheet.name
        details = ", ".join(filter(None, (self.series_id, sheet and f"sheet {sheet}")))
        title = self.title or self.position
        return printable(f"{title} ({details})" if details else title)

    @property
    def quoted_name(self) -> str:
        return quoted(self.name, 160)

    @property
    def constant(self) -> bool:
        return len(set(self.cells)) == 1

    def alone(self) -> "Column":
        """In a table without the rows of other series."""
        if self.rows is None:
            return self
        return replace(self, table=self.table.only(self.rows.tolist()), rows=None)


def describe_columns(table: Table) -> list[Column]:
    if len(table.columns) > _MAX_COLUMNS:
        raise table.sheet.error("it holds too many series. Keep only those that you need.")
    filled = _filled_cells(table)
    header = Header(table, list(filled))
    numeric = _numeric(header.headings, filled)
    titles = header.titles(sorted(numeric))
    # A file with one series in long format repeats its labels, the unit among them, in each row.
    shared = {i: cells[0] for i, cells in filled.items() if len(set(cells)) == 1}
    shared = {i: shared[i] for i in sorted(shared.keys() - numeric)[:50]}
    units = [text for i, text in shared.items() if UNIT_HEADING.search(fold(header.headings[i]))]

    def column(index: int) -> Column:
        above, series_id = header.above(index), header.series_id(index)
        heading = header.headings[index] or next(iter(above), "")
        return Column(
            table,
            index,
            heading,
            title=titles.get(index) or heading,
            series_id=series_id if series_id != heading else "",
            above=above,
            labels=above if table.sheet.turned else tuple(shared.values()),
            units=(*header.units(index), *units),
            cells=filled[index],
            numeric=index in numeric,
        )

    return list(map(column, filled))


def _filled_cells(table: Table) -> dict[int, list[str]]:
    """A sample of the cells that are not missing, for each column that has any or a heading."""
    filled: dict[int, list[str]] = {i: [] for i in table.columns if i not in table.dates.parts}
    stamps = table.dates.stamps
    # A column that is blank in the sample may still have a stretch of values elsewhere.
    for some in (sample(table.body), table.body):
        if not (wanted := [index for index, texts in filled.items() if len(texts) < 3]):
            break
        for cells in table.sheet.rows.cells(i for i in some if stamps[i]):
            for index in wanted:
                if index >= len(cells):
                    break
                cell, texts = cells[index], filled[index]
                if cell != "" and len(texts) < _SAMPLE_CELLS and not is_missing(cell):
                    texts.append(as_text(cell))
    return {i: texts for i, texts in filled.items() if texts or any(r.at(i) for r in table.header)}


def _numeric(headings: dict[int, str], filled: dict[int, list[str]]) -> set[int]:
    found = {index for index, texts in filled.items() if _is_series(headings[index], texts)}
    # In the statistical agencies' standard, SDMX, all other numbers describe this one.
    return {index for index in found if _SDMX_VALUE.search(headings[index])} or found


def _is_series(heading: str, texts: list[str]) -> bool:
    numbers = sum(parse_number(text) is not None for text in texts)
    if not numbers or 2 * numbers < len(texts):
        return False
    if fold(heading) in _CALENDAR_HEADINGS:
        return False
    counter = fold(heading) in ("", "#", "no", "no.", "id", "row", "index", "unnamed: 0")
    return not (counter and texts[:3] in (["0", "1", "2"], ["1", "2", "3"]))
