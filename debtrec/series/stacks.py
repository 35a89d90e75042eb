"""Split a column that stacks several series, with labels beside each value.

A table is stacked if its dates recur and labels tell the rows of each date apart. The columns of
labels that this takes are the keys. Others, such as quality flags, may change within a series.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise, zip_longest

import numpy as np
from numpy.typing import NDArray

from debtrec.series.candidates import Candidate
from debtrec.series.languages import fold
from debtrec.series.numerals import is_missing

UNIT_HEADING = re.compile(r"unit|uom|einheit|measure|transformation|data type")
# Series that share no date look like one whose flag changes: only a heading can part them.
_SERIES_HEADING = re.compile(
    r"<?(?:ticker|symbol|series(?:.(?:id|key|name))?|country|location|region|ref_area|geo|vector"
    r"|entity|area|city|town|suburb|bank|lender|product)>?(?::.*)?"
)
# These part series too, though only in a table that is stacked anyway.
_VARIANT_HEADING = re.compile(r"(?:freq|frequency|units?|unit_measure|uom)(?::.*)?")
_STRAY_REPEATS = 2  # so few are a slip in one series, not a sign of another
_MAX_SERIES = 500_000
_BATCH = 5_000  # rows unpacked at once

# A number for each label, such that sums over columns are equal only where all the labels are.
# That makes millions of rows cheap to compare. A blank is 0.
_Hashes = NDArray[np.int64]
_Mask = NDArray[np.bool_]


def unstack(columns: list[Candidate]) -> list[Candidate]:
    """Return a table's columns as they are, or a candidate for each series stacked in them."""
    if len(columns) < 2 or not any(column.numeric for column in columns):
        return columns
    table = columns[0].table
    too_ragged = len(columns) * len(table.body) > 100_000 + 4 * table.sheet.rows.cell_count
    repeats = table.date_counts.total() - len(table.date_counts)
    if too_ragged or not (repeats > _STRAY_REPEATS or any(map(_names_series, columns))):
        return columns
    # The row below the body may be a value whose date is mistyped.
    indices = range(table.body.start, min(table.body.stop + 1, len(table.sheet.rows)))
    cells = _hash_cells(columns, indices)
    dates = np.fromiter((hash(table.dates.stamps[i] or 0) for i in indices), np.int64, len(indices))
    observed = np.any([cells[column.index] != 0 for column in columns if column.numeric], axis=0)
    observed &= dates != 0
    keys = _find_keys(columns, cells, observed, dates[observed])
    del dates  # 8 bytes a row
    if all(column.index in keys for column in columns if column.numeric) or not keys:
        return columns
    return list(_stacked_series(columns, cells | keys, list(keys), observed))


def _names_series(candidate: Candidate) -> bool:
    """Say whether a column is headed like "Ticker" or "Country", and holds such names."""
    texts = candidate.sample
    flags = all(len(text) == 1 and text.islower() for text in texts)  # as p and r under "Symbol"
    values = candidate.numeric and not all(len(text) > 1 and text.isdigit() for text in texts)
    return not (flags or values) and bool(_SERIES_HEADING.fullmatch(fold(candidate.heading)))


def _hash_cells(columns: list[Candidate], indices: range) -> dict[int, _Hashes]:
    """Hash these rows of each column, counting a missing number as a blank."""
    hashes = {column.index: np.zeros(len(indices), np.int64) for column in columns}
    rows = columns[0].table.sheet.rows.cells(indices)
    for start in range(0, len(indices), _BATCH):
        batch = dict(enumerate(zip_longest(*islice(rows, _BATCH), fillvalue="")))
        for column in columns:
            cells = batch.get(column.index, ())
            if column.numeric and (missing := set(filter(is_missing, set(cells)))):
                cells = tuple("" if cell in missing else cell for cell in cells)
            hashes[column.index][start : start + len(cells)] = _hash_labels(cells, column.index)
    return hashes


def _find_keys(
    columns: list[Candidate], cells: dict[int, _Hashes], observed: _Mask, dates: _Hashes
) -> dict[int, _Hashes]:
    """Return each key's label in every row. `dates` are of the `observed` rows, with a value."""

    def count_repeats(labels: dict[int, _Hashes]) -> int:
        return len(dates) - _count_distinct(sum((h[observed] for h in labels.values()), dates))

    variety = {index: _count_distinct(hashes[observed]) for index, hashes in cells.items()}
    # A label recurs, and one with many values, like a date spelt out, is the first to be dropped.
    possible = [c for c in columns if 1 < variety[c.index] <= len(dates) / 2 or _names_series(c)]
    possible.sort(key=lambda column: (not column.numeric, -variety[column.index], -column.index))
    words = {c.index: cells[c.index] for c in possible if not c.numeric or _names_series(c)}
    codes = {c.index: cells[c.index] for c in possible if not {".", ","} & set("".join(c.sample))}
    filled_words = {index: _fill_down(hashes) for index, hashes in words.items()}
    labels = min(filled_words, words, codes | words, key=count_repeats)  # the plainest, if equal
    named = {c.index: cells[c.index][observed] for c in possible if _names_series(c)}
    keys = {index for index, hashes in named.items() if _count_distinct(hashes[hashes != 0]) > 1}
    repeats = count_repeats({})
    if not keys and (repeats <= _STRAY_REPEATS or 2 * count_repeats(labels) > repeats):
        return {}
    keys |= {c.index for c in possible if _VARIANT_HEADING.fullmatch(fold(c.heading))} & {*labels}
    base = sum((labels[index][observed] for index in keys), dates)
    others = {index: hashes[observed] for index, hashes in labels.items() if index not in keys}
    return {i: labels[i] for i in sorted([*keys, *_needed_columns(base, others, _STRAY_REPEATS)])}


def _fill_down(hashes: _Hashes) -> _Hashes:
    """Fill blanks from above, as a label is often written only in its first row."""
    if hashes[0] == 0 or hashes.all():
        return hashes
    return hashes[np.maximum.accumulate(np.where(hashes != 0, np.arange(len(hashes)), 0))]


def _stacked_series(
    columns: list[Candidate], cells: dict[int, _Hashes], keys: list[int], observed: _Mask
) -> Iterator[Candidate]:
    """Yield a candidate for each set of keys in each column of values, in the file's order."""
    table, offset = columns[0].table, columns[0].table.body.start
    series_hashes = sum((cells[key] for key in keys), np.zeros(len(observed), np.int64))
    order = np.argsort(series_hashes, kind="stable").astype(np.int32)
    stacks = np.split(order, np.flatnonzero(np.diff(series_hashes[order])) + 1)
    stacks = sorted((rows for rows in stacks if observed[rows].any()), key=lambda rows: rows[0])
    first_rows = [rows[observed[rows].argmax()] for rows in stacks]
    order = order[observed[order]]
    same_series = np.diff(series_hashes[order]) == 0
    # The columns that never change within a series.
    steady = [c for c in columns if not np.diff(cells[c.index][order])[same_series].any()]
    numeric = [column for column in columns if column.numeric and column.index not in keys]
    # A number that never changes within a series is a code, unless there is nothing else.
    value_columns = [column for column in numeric if column not in steady] or numeric
    if len(value_columns) * len(stacks) > _MAX_SERIES:
        raise table.sheet.error("it holds too many series. Keep only those that you need.")

    def label_of_each_stack(index: int) -> list[str]:
        # A label that was filled down is written where its run of rows starts.
        run_starts = np.flatnonzero(np.r_[True, np.diff(cells[index]) != 0])
        places = run_starts[np.searchsorted(run_starts, first_rows, "right") - 1].tolist()
        texts = {place: table.sheet.rows[offset + place].text(index) for place in set(places)}
        return [texts[place] for place in places]

    fields = {c: label_of_each_stack(c.index) for c in steady if c not in value_columns}
    unit_fields = [field for c, field in fields.items() if UNIT_HEADING.search(fold(c.heading))]
    names = distinguishing_labels(list(fields.values()), [""] * len(stacks))
    for number, rows in enumerate(stacks):
        labels = tuple(filter(None, (field[number] for field in fields.values())))
        units = [field[number] for field in unit_fields]
        # A blank key stands for the whole of what is to its left, as a nation's row has no region.
        wholes = [
            fields[left][number]
            for left, right in pairwise(fields)
            if right.index in keys and fields[left][number] and not fields[right][number]
        ]
        for column in (column for column in value_columns if cells[column.index][rows].any()):
            suffix = [column.short_name or column.position] if len(value_columns) > 1 else []
            name = names[number] + suffix
            total_name = [*(whole for whole in wholes if whole not in name), *filter(None, name)]
            yield replace(
                column,
                short_name=" + ".join(label or "(blank)" for label in name),
                total_name=" + ".join(total_name) if wholes and "" in name else "",
                labels=(*labels, column.heading),
                # A unit that a sample of rows seemed to share need not be every series' unit.
                units=(*(unit for unit in column.units if unit in column.above), *units),
                stack_rows=rows + offset,
            )


def distinguishing_labels(fields: Sequence[Sequence[str]], names: Sequence[str]) -> list[list[str]]:
    """Return, for each series, the fewest labels that set it apart from others of the same name.

    Each of the `fields` has a label for every series. Words beat codes, and early beats late.
    """

    def is_worded(field: Sequence[str]) -> bool:
        labels = set(field) - {""}
        words = [text for text in labels if re.search(r"[^\W\d_]{3}", text) and not text.isupper()]
        return 2 * len(words) > len(labels)

    order = sorted(range(len(fields)), key=lambda i: (is_worded(fields[i]), -i))
    kept = _needed_columns(_hash_labels(names, -1), {i: _hash_labels(fields[i], i) for i in order})
    return [[fields[i][series] for i in kept] for series in range(len(names))]


def _needed_columns(base: _Hashes, columns: dict[int, _Hashes], slack: int = 0) -> list[int]:
    """Drop each column in turn if the rest can do without it, and return those that are left.

    With `base`, they tell as many items apart as all the columns do, less at most `slack`.
    """
    total = sum(columns.values(), base)
    enough = _count_distinct(total) - slack
    kept = []
    for column, hashes in columns.items():
        if _count_distinct(without := total - hashes) >= enough:
            total = without
        else:
            kept.append(column)
    return sorted(kept)


def _hash_labels(labels: Iterable[object], column: int) -> _Hashes:
    hashes = np.fromiter(map(hash, map(str, labels)), np.int64) - hash("")
    return hashes * (hash(f"column {column}") | 1)


def _count_distinct(hashes: _Hashes) -> int:
    ordered = np.sort(hashes)
    return int(np.count_nonzero(ordered[1:] != ordered[:-1])) + min(len(hashes), 1)
