"""Whether a table stacks several series, and which columns of labels define them.

It does if its dates recur and labels tell the rows of each date apart. The labels that this takes
are the keys. Others, such as quality flags, may change within a series.
"""

import re

import numpy as np
from numpy.typing import NDArray

from debtrec.series.column import Column
from debtrec.series.dates import fold
from debtrec.series.labels import Hashes, combined, count_distinct, needed

# Series that share no date look like one whose flag changes: only a heading can part them.
_NAMES_SERIES = re.compile(
    r"<?(?:ticker|symbol|series(?:.(?:id|key|name))?|country|location|region|ref_area|geo|vector"
    r"|entity|area|city|town|suburb|bank|lender|product)>?(?::.*)?"
)
# These part series too, though only in a table that is stacked anyway.
_PARTS_STACKS = re.compile(r"(?:freq|frequency|units?|unit_measure|uom)(?::.*)?")
_STRAY_REPEATS = 2  # so few are a slip in one series, not a sign of another


def may_be_stacked(columns: list[Column]) -> bool:
    if len(columns) < 2 or not any(column.numeric for column in columns):
        return False
    table = columns[0].table
    if len(columns) * len(table.body) > 100_000 + 4 * table.sheet.rows.size:
        return False  # mostly ragged, and costly to fill out
    repeats = table.date_counts.total() - len(table.date_counts)
    return repeats > _STRAY_REPEATS or any(map(_names_series, columns))


def _names_series(column: Column) -> bool:
    # "Symbol" also heads flags such as p and r.
    flags = all(len(cell) == 1 and cell.islower() for cell in column.cells)
    # "Bank" or "City" may head rates or prices.
    values = column.numeric and not all(len(cell) > 1 and cell.isdigit() for cell in column.cells)
    return not (flags or values) and _NAMES_SERIES.fullmatch(fold(column.heading)) is not None


def find_keys(
    columns: list[Column], cells: dict[int, Hashes], observed: NDArray[np.bool_], dates: Hashes
) -> dict[int, Hashes]:
    """Each key's label in every row. `dates` are those of the rows `observed` to have a value."""

    def repeats(labels: dict[int, Hashes]) -> int:
        rows = combined(dates, (hashes[observed] for hashes in labels.values()))
        return len(dates) - count_distinct(rows)

    variety = {index: count_distinct(hashes[observed]) for index, hashes in cells.items()}
    # A label recurs, and one with many values, like a date spelt out, is the first to be dropped.
    able = [c for c in columns if 1 < variety[c.index] <= len(dates) / 2 or _names_series(c)]
    able.sort(key=lambda column: (not column.numeric, -variety[column.index], -column.index))
    words = {c.index: cells[c.index] for c in able if not c.numeric or _names_series(c)}
    codes = {c.index: cells[c.index] for c in able if not re.search("[.,]", "".join(c.cells))}
    # The plainest reading that leaves the fewest dates repeated.
    labels = min(
        {index: _filled_down(hashes) for index, hashes in words.items()},
        words,
        codes | words,
        key=repeats,
    )
    unexplained, at_first = repeats(labels), repeats({})
    named = {c.index for c in able if _names_series(c) and _varies(cells[c.index][observed])}
    if not named and (at_first <= _STRAY_REPEATS or 2 * unexplained > at_first):
        return {}
    named |= {c.index for c in able if _PARTS_STACKS.fullmatch(fold(c.heading))} & set(labels)
    base = combined(dates, (labels[index][observed] for index in named))
    rest = {index: hashes[observed] for index, hashes in labels.items() if index not in named}
    keys = sorted([*named, *needed(base, rest, _STRAY_REPEATS)])
    if all(column.index in keys for column in columns if column.numeric):
        return {}
    return {index: labels[index] for index in keys}


def _varies(hashes: Hashes) -> bool:
    return count_distinct(hashes[hashes != 0]) > 1


def _filled_down(hashes: Hashes) -> Hashes:
    """A label is often written only in the first row that it applies to."""
    if hashes[0] == 0 or hashes.all():
        return hashes
    return hashes[np.maximum.accumulate(np.where(hashes != 0, np.arange(len(hashes)), 0))]
