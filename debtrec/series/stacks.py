"""Series that are stacked in one column, with labels beside each value."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from debtrec.series.column import Column
from debtrec.series.dates import fold
from debtrec.series.headings import UNIT_HEADING
from debtrec.series.labels import Hashes, combined, hashed, telling
from debtrec.series.numerals import is_missing
from debtrec.series.stack_keys import find_keys, may_be_stacked
from debtrec.series.table import Table

_MAX_SERIES = 500_000
_BATCH = 5_000  # rows unpacked at once


def unstacked(columns: list[Column]) -> list[Column]:
    """One table's series: its columns as they are, or each stack in each column of values."""
    if not may_be_stacked(columns):
        return columns
    table = columns[0].table
    # The row below the body may be a value whose date is mistyped.
    span = range(table.body.start, min(table.body.stop + 1, len(table.sheet.rows)))
    cells = _hashed_cells(table, columns, span)
    dates = np.fromiter((hash(table.dates.stamps[i] or 0) for i in span), np.int64, len(span))
    observed = dates != 0
    observed &= np.any([cells[column.index] != 0 for column in columns if column.numeric], axis=0)
    keys = find_keys(columns, cells, observed, dates[observed])
    if not keys:
        return columns
    del dates
    return list(_series(columns, cells | keys, list(keys), _Stacks(keys, observed, span.start)))


def _hashed_cells(table: Table, columns: list[Column], span: range) -> dict[int, Hashes]:
    """By column, with a missing number as a blank."""
    hashes = {column.index: np.zeros(len(span), np.int64) for column in columns}
    rows = table.sheet.rows.cells(span)
    for start in range(0, len(span), _BATCH):
        batch = dict(enumerate(zip_longest(*islice(rows, _BATCH), fillvalue="")))
        for column in columns:
            cells = batch.get(column.index, ())
            if column.numeric and (missing := set(filter(is_missing, set(cells)))):
                cells = tuple("" if cell in missing else cell for cell in cells)
            hashes[column.index][start : start + len(cells)] = hashed(cells, column.index)
    return hashes


class _Stacks:
    """The rows of each series that has a value, in the order in which they first appear."""

    def __init__(self, keys: dict[int, Hashes], observed: NDArray[np.bool_], offset: int) -> None:
        series = combined(np.zeros(len(observed), np.int64), keys.values())
        order = np.argsort(series, kind="stable").astype(np.int32)
        self._observed = order[observed[order]]
        self._same_series = np.diff(series[self._observed]) == 0
        groups = np.split(order, np.flatnonzero(np.diff(series[order])) + 1)
        self.rows = sorted((rows for rows in groups if observed[rows].any()), key=lambda r: r[0])
        self.offset = offset  # of these rows in the sheet
        self._firsts = np.array([rows[observed[rows].argmax()] for rows in self.rows])

    def is_steady(self, hashes: Hashes) -> bool:
        """Whether a column stays the same within every series."""
        own = hashes[self._observed]
        changes = (own[1:] != own[:-1]) & self._same_series
        return not changes.any()

    def texts(self, column: Column, hashes: Hashes) -> list[str]:
        """Each series' label in a steady column."""
        # A label that was filled down is written where its run of rows starts.
        starts = np.flatnonzero(np.r_[True, hashes[1:] != hashes[:-1]])
        wanted = starts[np.searchsorted(starts, self._firsts, "right") - 1].tolist()
        rows = column.table.sheet.rows
        texts = {place: rows[self.offset + place].text(column.index) for place in set(wanted)}
        return [texts[place] for place in wanted]


def _series(
    columns: list[Column], cells: dict[int, Hashes], keys: list[int], stacks: _Stacks
) -> Iterator[Column]:
    steady = [column for column in columns if stacks.is_steady(cells[column.index])]
    numeric = [column for column in columns if column.numeric and column.index not in keys]
    # A number that never changes within a series is a code, unless there is nothing else.
    values = [column for column in numeric if column not in steady] or numeric
    if len(values) * len(stacks.rows) > _MAX_SERIES:
        raise columns[0].table.sheet.error("it holds too many series. Keep only those you need.")
    kinds = {c: stacks.texts(c, cells[c.index]) for c in steady if c not in values}
    units = [texts for column, texts in kinds.items() if UNIT_HEADING.search(fold(column.heading))]
    # A unit that a sample of rows seemed to share need not be every series' own.
    headed_units = {c: [unit for unit in c.units if unit in c.above] for c in values}
    names = telling(list(kinds.values()), [""] * len(stacks.rows))
    for number, (rows, name) in enumerate(zip(stacks.rows, names, strict=True)):
        labels = tuple(filter(None, (texts[number] for texts in kinds.values())))
        for column in values:
            if cells[column.index][rows].any():
                parts = [label or "(blank)" for label in name]
                if len(values) > 1:
                    parts.append(column.title or column.position)
                yield replace(
                    column,
                    title=" + ".join(parts),
                    labels=(*labels, column.heading),
                    units=(*headed_units[column], *(texts[number] for texts in units)),
                    rows=rows + stacks.offset,
                )
