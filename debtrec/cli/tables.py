"""Laying out a table in a terminal's width, with nothing left out."""

import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from debtrec.report.blocks import GLUE, Table

_GAP = 2  # spaces before each column
_NARROWEST_TEXT = 18  # characters; below that, wrapped text is hard to read

Row = Sequence[str]


def table_lines(table: Table, width: int) -> list[str]:
    """Return the table, indented. Header cells of several lines are aligned at the bottom.

    If it is too wide, its widest column of text wraps. If that is not enough, the columns that
    do not fit follow as a further table, which repeats the first.
    """
    bottom_up = zip_longest(*(reversed(cell.split("\n")) for cell in table.header), fillvalue="")
    rows: list[Row] = [*reversed(list(bottom_up)), *table.rows]
    if not rows:
        return []
    sizes = _sizes(rows)
    texts = [column for column, side in enumerate(table.align) if side == "<"]
    if texts and (excess := sum(sizes) + _GAP * len(sizes) - width) > 0:
        widest = max(texts, key=lambda column: sizes[column])
        room = sizes[widest] - excess
        room = room if room >= _NARROWEST_TEXT else max(width // 2, _NARROWEST_TEXT)
        rows = [line for row in rows for line in _wrapped(row, widest, room)]
        sizes = _sizes(rows)

    lines = []
    for columns in _parts(sizes, width):
        for row in rows:
            cells = (f"{'':{_GAP}}{row[at]:{table.align[at]}{sizes[at]}}" for at in columns)
            if line := "".join(cells).rstrip():
                lines.append(line.replace(GLUE, " "))
        lines.append("")
    return lines[:-1]


def _sizes(rows: Sequence[Row]) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def _wrapped(row: Row, column: int, room: int) -> list[Row]:
    """Return the row, and then a line for each further part of one cell."""
    text = row[column]
    indent = " " * (len(text) - len(text.lstrip(" ")) + 1)
    first, *rest = textwrap.wrap(text, room, subsequent_indent=indent) or [""]
    further = [[part if at == column else "" for at in range(len(row))] for part in rest]
    return [[*row[:column], first, *row[column + 1 :]], *further]


def _parts(sizes: Sequence[int], width: int) -> list[list[int]]:
    """Share the columns between tables that fit. Each has the first, and at least one more."""
    parts = [[0]]
    for column in range(1, len(sizes)):
        if len(parts[-1]) > 1 and sum(sizes[at] + _GAP for at in (*parts[-1], column)) > width:
            parts.append([0])
        parts[-1].append(column)
    return parts
