"""Tell a market's close from its open, high and low by their numbers, in any language."""

from itertools import pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from debtrec.series.numerals import parse_number
from debtrec.series.tables import DatedTable

_MOST_COLUMNS = 8
_FEWEST_ROWS, _MOST_ROWS = 12, 250


def closing_column(table: DatedTable, columns: list[int]) -> int | None:
    """Return the column that behaves as the close of three others, if there is just one."""
    if not 4 <= len(columns) <= _MOST_COLUMNS:
        return None
    values = _values_in_order(table, columns)
    closes = {
        bar[-1]
        for bar in permutations(range(len(columns)), 4)
        if len(values) >= _FEWEST_ROWS and _is_bar(*values.T[list(bar)])
    }
    return columns[closes.pop()] if len(closes) == 1 else None


def _is_bar(*columns: NDArray[np.float64]) -> bool:
    """Say whether these are an open, high, low and close, and not four series that keep rank."""
    opening, high, low, close = columns
    ends = np.array([opening, close])
    if np.mean((low <= ends) & (ends <= high)) < 0.95:
        return False
    moves_both_ways = min(np.mean(close > opening), np.mean(close < opening)) > 0.15
    # A period opens near the last close. With the two swapped, two periods' moves lie between.
    gap = np.median(abs(opening[1:] - close[:-1]))
    swapped = np.median(abs(close[1:] - opening[:-1]))
    return bool(moves_both_ways and 2 * gap < swapped)


def _values_in_order(table: DatedTable, columns: list[int]) -> NDArray[np.float64]:
    """Return some consecutive rows, oldest first, that have a number in every column."""
    stamps = table.dates.stamps
    dated = [index for index in table.body[:_MOST_ROWS] if stamps[index]]
    # Whichever of day and month comes first, most steps go the way that the file does.
    steps = pairwise(stamp[:3] for index in dated if (stamp := stamps[index]))
    is_newest_first = 2 * sum(later < earlier for earlier, later in steps) > len(dated)
    rows = ([parse_number(table.sheet.rows[i].at(column)) for column in columns] for i in dated)
    numerals = [list(filter(None, row)) for row in rows if all(row)]
    by_point = np.array([[numeral.point for numeral in row] for row in numerals], np.float64)
    by_comma = np.array([[numeral.comma for numeral in row] for row in numerals], np.float64)
    values = by_point if np.isnan(by_point).sum() <= np.isnan(by_comma).sum() else by_comma
    return values[::-1] if is_newest_first else values
