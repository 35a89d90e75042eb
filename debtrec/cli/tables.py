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

    If it is too wide, its text wraps. If that is not enough, the columns that
    do not fit follow as a further table, which repeats the first.
    """
    bottom_up = zip_longest(*(reversed(cell.split("\n")) for cell in table.header), fillvalue="")
    rows: list[Row] = [*reversed(list(bottom_up)), *table.rows]
    room = _room_for_text(_sizes(rows), table.align, width)
    rows = [line for row in rows for line in _wrapped(row, table.align, room)]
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


def _room_for_text(sizes: Sequence[int], align: str, width: int) -> int:
    """Return how wide a column of text may be for the table to fit; or else half the width."""
    for room in range(width, _NARROWEST_TEXT - 1, -1):
        cut = (
            min(size, room) if side == "<" else size
            for size, side in zip(sizes, align, strict=False)
        )
        if sum(cut) + _GAP * len(sizes) <= width:
            return room
    return max(width // 2 - _GAP, _NARROWEST_TEXT)


def _wrapped(row: Row, align: str, room: int) -> list[Row]:
    """Return the row, and any further lines of its text, which are indented a little more."""

    def lines_of(text: str, side: str) -> list[str]:
        if side != "<" or len(text) <= room:
            return [text]
        indent = " " * (len(text) - len(text.lstrip(" ")) + 1)
        return textwrap.wrap(text, room, subsequent_indent=indent, break_on_hyphens=False)

    return list(zip_longest(*map(lines_of, row, align), fillvalue=""))


def _parts(sizes: Sequence[int], width: int) -> list[list[int]]:
    """Share the columns between tables that fit. Each has the first, and at least one more."""
    parts = [[0]]
    for column in range(1, len(sizes)):
        if len(parts[-1]) > 1 and sum(sizes[at] + _GAP for at in (*parts[-1], column)) > width:
            parts.append([0])
        parts[-1].append(column)
    return parts
