"""A series that a file offers, before its dates and values are read."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from debtrec.series.table import Table
from debtrec.text import printable, quoted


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
    rows: NDArray[np.intp] | None = None  # its own, if the table stacks several series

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
