"""What the rows above a table say about each of its columns."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

from debtrec.series.date_columns import DATE_HEADING
from debtrec.series.dates import fold, parse_date
from debtrec.series.grid import Row
from debtrec.series.labels import telling
from debtrec.series.table import Table

_ID_ROW = re.compile(r"(?:series )?(?:id|code|key)|cdid|ticker|symbol|mnemonic|identifier")
_TITLE_ROW = re.compile(r"(?:series )?(?:title|name)|")
UNIT_HEADING = re.compile(r"unit|uom|einheit|measure|transformation|data type")
_METADATA_ROW = re.compile(r"releas|publi|updat|collect|download|range|start|type|format|source|:$")
_DESCRIPTION_ROW = re.compile(r"descri|freq|note|comment|currency|dimension|adjust|status")
_MAX_HEADING_ROWS = 8


class Header:
    """The rows above a table, read for the columns at `indices`."""

    def __init__(self, table: Table, indices: list[int]) -> None:
        self._table = table
        # Each row, with the word at its side that says what kind of row it is.
        self._keys = {
            row: fold(table.date_text(row) or row.text(0)).strip()
            for row in _without_titles(table.header)
        }
        self._ids = [row for row, key in self._keys.items() if _ID_ROW.fullmatch(key)]
        self._units = [row for row, key in self._keys.items() if UNIT_HEADING.search(key)]
        self.headings = _headings(self._heading_rows(indices), indices)

    def above(self, index: int) -> tuple[str, ...]:
        return tuple(filter(None, (row.text(index) for row in self._keys)))

    def series_id(self, index: int) -> str:
        return self._ids[0].text(index) if self._ids else ""

    def units(self, index: int) -> list[str]:
        return [row.text(index) for row in self._units]

    def titles(self, series: list[int]) -> dict[int, str]:
        """Names made of labels, for the series that their headings do not tell apart."""
        turned = self._table.sheet.turned
        if turned:
            known = dict.fromkeys(series, "")
        else:
            counts = Counter(self.headings[index] for index in series)
            known = {i: self.headings[i] for i in series if counts[self.headings[i]] > 1}
        kinds = [[row.text(i) for i in known] for row in self._keys if row not in self._ids]
        if turned and _recurs(list(zip(*kinds, strict=True))):
            kinds[:-1] = map(_merged_across, kinds[:-1])
        names = zip(known.items(), telling(kinds, list(known.values())), strict=True)
        return {index: " + ".join(filter(None, (start, *more))) for (index, start), more in names}

    def _heading_rows(self, indices: list[int]) -> list[Row]:
        dates = self._table.dates.parts
        rows = [
            row
            for row, key in self._keys.items()
            if any(cell for i, cell in enumerate(row.cells) if i not in dates)
            and not (_METADATA_ROW.search(key) or row in self._ids)
        ]
        if not any(map(self._is_heading, rows)):
            return rows[:1] or list(self._keys)[-1:]
        named = [row for row in rows if self._is_heading(row) or self._continues(row, indices)]
        return named[-_MAX_HEADING_ROWS:]

    def _is_heading(self, row: Row) -> bool:
        key = self._keys[row]
        says_so = _TITLE_ROW.fullmatch(key) or DATE_HEADING.search(key)
        return bool(says_so) or not self._table.date_text(row)

    def _continues(self, row: Row, indices: list[int]) -> bool:
        """A remark may stand in the corner, beside headings that differ from column to column."""
        texts = {row.text(index) for index in indices}
        # A word in the first column alone answers the one in the corner, as in "Market,Sydney".
        worded = any(t[:1].isalpha() and not parse_date(t) for t in map(row.text, indices[1:]))
        described = row in self._units or _DESCRIPTION_ROW.search(self._keys[row])
        return len(texts) > 1 and worded and not (described or self._table.sheet.turned)


def _without_titles(header: list[Row]) -> list[Row]:
    """A title or comment belongs to the file, not to the column that it happens to start in."""
    rows = [
        row
        for row, below in pairwise(header)
        if any(row.cells[1:])
        and not row.text(0).startswith("#")
        and (sum(map(bool, row.cells)) > 1 or below.line == row.line + 1 or len(row.cells) == 2)
    ]
    return rows + header[-1:]


def _headings(rows: list[Row], indices: list[int]) -> dict[int, str]:
    texts = [[row.text(index) for index in indices] for row in rows] or [[""] * len(indices)]
    # Subheadings that recur may stand under headings that are each merged across a group.
    level = max((level for level, own in enumerate(texts) if _recurs(own)), default=0)
    groups, below = texts[:level], texts[level:]
    while len(groups) > 1 and not any(groups[0][1:]):
        del groups[0]  # a title, which spans every group
    # Many rows that make each heading unique are rather headings broken over lines.
    if _recurs(_joined(below)) and (len(groups) == 1 or _recurs(_joined([*groups, *below]))):
        texts = [*map(_merged_across, groups), *below]
    return dict(zip(indices, _joined(texts), strict=True))


def _joined(rows: list[list[str]]) -> list[str]:
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*rows, strict=True)]


def _recurs(texts: Sequence[Hashable]) -> bool:
    filled = list(filter(None, texts))
    return len(set(filled)) < len(filled)


def _merged_across(texts: list[str]) -> list[str]:
    last = ""
    return [last := text or last for text in texts]
