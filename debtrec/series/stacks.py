"""Series that are stacked in one column, with labels beside each value.

A table is stacked if its dates recur and labels tell the rows of each date apart. The labels that
this takes define the series. Others, such as quality flags, may change within a series.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from debtrec.series.column import Column
from debtrec.series.dates import fold
from debtrec.series.headings import UNIT_HEADING
from debtrec.series.labels import Hashes, combined, count_distinct, hashed, needed, telling
from debtrec.series.numerals import is_missing
from debtrec.series.table import Table

# Series that share no date look like one whose flag changes: only a heading can part them.
_NAMES_SERIES = re.compile(
    r"<?(?:ticker|symbol|series(?:.(?:id|key|name))?|country|location|region|ref_area|geo|vector"
    r"|entity|area|city|town|suburb|bank|lender|product)>?(?::.*)?"
)
_PARTS_STACKS = re.compile(r"(?:freq|frequency|units?|unit_measure|uom)(?::.*)?")
_STRAY_REPEATS = 2  # so few are a slip in one series, not a sign of another
_MAX_SERIES = 500_000
_BATCH = 5_000  # rows unpacked at once


def unstacked(columns: list[Column]) -> list[Column]:
    """One table's series: its columns as they are, or each stack in each column of values."""
    if not _may_be_stacked(columns):
        return columns
    table = columns[0].table
    # The row below the body may be a value whose date is mistyped.
    span = range(table.body.start, min(table.body.stop + 1, len(table.sheet.rows)))
    cells = _hashed_cells(table, columns, span)
    dates = np.fromiter((hash(table.dates.stamps[i] or 0) for i in span), np.int64, len(span))
    observed = dates != 0
    observed &= np.any([cells[column.index] != 0 for column in columns if column.numeric], axis=0)
    keys, labels = _keys(columns, cells, observed, dates[observed])
    if not keys:
        return columns
    series = combined(np.zeros(len(span), np.int64), (labels[index] for index in keys))
    return list(_series(columns, cells | labels, keys, _Stacks(series, observed, span.start)))


def _may_be_stacked(columns: list[Column]) -> bool:
    if len(columns) < 2 or not any(column.numeric for column in columns):
        return False
    table = columns[0].table
    if len(columns) * len(table.body) > 100_000 + 4 * table.sheet.rows.size:
        return False  # mostly ragged, and costly to fill out
    repeats = len(table.stamps) - len(set(table.stamps))
    return repeats > _STRAY_REPEATS or any(map(_names_series, columns))


def _names_series(column: Column) -> bool:
    # "Symbol" also heads flags such as p and r.
    flags = all(len(cell) == 1 and cell.islower() for cell in column.cells)
    return not flags and _NAMES_SERIES.fullmatch(fold(column.heading)) is not None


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


def _keys(
    columns: list[Column], cells: dict[int, Hashes], observed: NDArray[np.bool_], dates: Hashes
) -> tuple[list[int], dict[int, Hashes]]:
    """The columns whose labels define the series, if any do, and each row's labels."""

    def repeats(labels: dict[int, Hashes]) -> int:
        rows = combined(dates, (hashes[observed] for hashes in labels.values()))
        return len(dates) - count_distinct(rows)

    variety = {index: count_distinct(hashes[observed]) for index, hashes in cells.items()}
    # A label recurs, and one with many values, like a date spelt out, is the first to be dropped.
    able = [column for column in columns if 1 < variety[column.index] <= len(dates) / 2]
    able.sort(key=lambda column: (not column.numeric, -variety[column.index], -column.index))
    words = {c.index: cells[c.index] for c in able if not c.numeric or _names_series(c)}
    codes = {c.index: cells[c.index] for c in able if not re.search("[.,]", "".join(c.cells))}
    labels = min(
        {index: _filled_down(hashes) for index, hashes in words.items()},
        words,
        codes | words,
        key=repeats,
    )
    unexplained, at_first = repeats(labels), repeats({})
    named = {c.index for c in able if _names_series(c) and not c.constant}
    if not named and (at_first <= _STRAY_REPEATS or 2 * unexplained > at_first):
        return [], {}
    named |= {c.index for c in able if _PARTS_STACKS.fullmatch(fold(c.heading))} & set(labels)
    base = combined(dates, (labels[index][observed] for index in named))
    rest = {index: hashes[observed] for index, hashes in labels.items() if index not in named}
    keys = sorted([*named, *needed(base, rest, _STRAY_REPEATS)])
    if all(column.index in keys for column in columns if column.numeric):
        return [], {}
    return keys, {index: labels[index] for index in keys}


def _filled_down(hashes: Hashes) -> Hashes:
    """A label is often written only in the first row that it applies to."""
    if hashes[0] == 0 or hashes.all():
        return hashes
    return hashes[np.maximum.accumulate(np.where(hashes != 0, np.arange(len(hashes)), 0))]


class _Stacks:
    """The rows of each series that has a value, in the order in which they first appear."""

    def __init__(self, series: Hashes, observed: NDArray[np.bool_], offset: int) -> None:
        order = np.argsort(series, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(series[order])) + 1)
        self.rows = sorted((rows for rows in groups if observed[rows].any()), key=lambda r: r[0])
        self.offset = offset
        self._observed = order[observed[order]]
        self._same_series = np.diff(series[self._observed]) == 0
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
                    units=(*column.units, *(texts[number] for texts in units)),
                    rows=rows + stacks.offset,
                )
