"""A part of a sheet whose rows have dates."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from debtrec.series.date_columns import DateColumn
from debtrec.series.dates import Stamp
from debtrec.series.grid import Row, Rows, Sheet, as_text

_MAX_HEADER_ROWS = 100
_MAX_DATED_ROWS = 1_000_000


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    dates: DateColumn
    body: range  # of the sheet's rows, from the first dated one to the last
    columns: range  # those that these dates belong to

    @property
    def _above(self) -> range:
        return range(self.body.start)[-_MAX_HEADER_ROWS:]

    @cached_property
    def header(self) -> list[Row]:
        return [self.sheet.rows[i] for i in self._above if not self.dates.stamps[i]]

    @cached_property
    def date_counts(self) -> Counter[Stamp]:
        return Counter(filter(None, islice(self.dates.stamps, self.body.start, self.body.stop)))

    @cached_property
    def dated(self) -> list[tuple[Row, Stamp]]:
        if self.date_counts.total() > _MAX_DATED_ROWS:
            raise self.sheet.error(
                f"one series has more than {_MAX_DATED_ROWS:,} rows. Keep one row for each date."
            )
        stamps = self.dates.stamps
        return [(self.sheet.rows[i], stamp) for i in self.body if (stamp := stamps[i])]

    @property
    def titles(self) -> list[str]:
        """Lines above the table that speak of all of it."""
        filled = (list(filter(None, row.cells)) for row in self.header)
        return [as_text(cells[0]) for cells in filled if len(cells) == 1]

    def date_text(self, row: Row) -> str:
        return " ".join(row.text(index) for index in self.dates.parts).strip()

    def only(self, rows: Sequence[int]) -> "Table":
        """With the same header, and these of the sheet's rows as its body."""
        kept = [*self._above, *rows]
        return Table(
            replace(self.sheet, rows=Rows(self.sheet.rows[i] for i in kept)),
            replace(self.dates, stamps=[self.dates.stamps[i] for i in kept]),
            range(len(self._above), len(kept)),
            self.columns,
        )
