"""What the rows above a table say about each of its columns."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

from debtrec.series.column import Column
from debtrec.series.date_columns import DATE_HEADING
from debtrec.series.dates import fold, parse_date
from debtrec.series.grid import Row, as_text, sample
from debtrec.series.labels import telling
from debtrec.series.numerals import is_missing, parse_number
from debtrec.series.table import Table

_ID_ROW = re.compile(r"(?:series )?(?:id|code|key)|cdid|ticker|symbol|mnemonic|identifier")
_TITLE_ROW = re.compile(r"(?:series )?(?:title|name)|")
UNIT_HEADING = re.compile(r"unit|uom|einheit|measure|transformation|data type")
_METADATA_ROW = re.compile(r"releas|publi|updat|collect|download|range|start|type|format|source|:$")
_DESCRIPTION_ROW = re.compile(r"descri|freq|note|comment|currency|dimension|adjust|status")
_SDMX_VALUE = re.compile(r"\bOBS.VALUE\b", re.IGNORECASE)
_CALENDAR_HEADINGS = {"year", "quarter", "qtr", "month", "week", "day", "date", "time"}
_MAX_COLUMNS = 20_000
_MAX_HEADING_ROWS = 8


def describe_columns(table: Table) -> list[Column]:
    if len(table.columns) > _MAX_COLUMNS:
        raise table.sheet.error("it has too many columns. Keep only those that you need.")
    header = _without_titles(table.header)
    keys = {row: fold(table.date_text(row) or row.text(0)).strip() for row in header}
    ids = [row for row in header if _ID_ROW.fullmatch(keys[row])]
    unit_rows = [row for row in header if UNIT_HEADING.search(keys[row])]
    filled = _filled_cells(table)
    headings = _headings(_heading_rows(table, keys, list(filled)), list(filled))
    numeric = _numeric(headings, filled)
    # A file with one series in long format repeats its labels, the unit among them, in each row.
    shared = {i: texts[0] for i, texts in filled.items() if len(set(texts)) == 1}
    units = [text for i, text in shared.items() if UNIT_HEADING.search(fold(headings[i]))][:8]
    labels = tuple(text for i, text in shared.items() if i not in numeric)[:50]
    titles = _titles(table, [row for row in header if row not in ids], headings, numeric)
    columns = []
    for index, texts in filled.items():
        series_id = next((row.text(index) for row in ids), "")
        above = tuple(filter(None, (row.text(index) for row in header)))
        heading = headings[index] or next(iter(above), "")
        columns.append(
            Column(
                table,
                index,
                heading,
                title=titles.get(index) or heading,
                series_id=series_id if series_id != heading else "",
                above=above,
                labels=above if table.sheet.turned else labels,
                units=(*(row.text(index) for row in unit_rows), *units),
                cells=texts,
                numeric=index in numeric,
            )
        )
    return columns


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


def _heading_rows(table: Table, keys: dict[Row, str], indices: list[int]) -> list[Row]:
    """`keys` has what each row of the header says in the column of dates."""
    rows = {
        row: key
        for row, key in keys.items()
        if any(cell for i, cell in enumerate(row.cells) if i not in table.dates.parts)
        and not (_METADATA_ROW.search(key) or _ID_ROW.fullmatch(key))
    }

    def is_heading(row: Row, key: str) -> bool:
        return bool(_TITLE_ROW.fullmatch(key) or DATE_HEADING.search(key)) or not table.date_text(
            row
        )

    def continues_heading(row: Row, key: str) -> bool:
        """A remark may stand in the corner, beside words that differ from column to column."""
        texts = {row.text(index) for index in indices}
        worded = any(text[:1].isalpha() and not parse_date(text) for text in texts)
        described = UNIT_HEADING.search(key) or _DESCRIPTION_ROW.search(key)
        return len(texts) > 1 and worded and not (described or table.sheet.turned)

    if not any(is_heading(row, key) for row, key in rows.items()):
        return list(rows)[:1] or list(keys)[-1:]
    named = [
        row for row, key in rows.items() if is_heading(row, key) or continues_heading(row, key)
    ]
    return named[-_MAX_HEADING_ROWS:]


def _filled_cells(table: Table) -> dict[int, list[str]]:
    """A sample of each column's cells that are not missing."""
    filled: dict[int, list[str]] = {i: [] for i in table.columns if i not in table.dates.parts}
    stamps = table.dates.stamps
    # A column that is blank in the sample may still have a stretch of values elsewhere.
    for some in (sample(table.body), table.body):
        wanted = [index for index, texts in filled.items() if len(texts) < 3]
        for cells in table.sheet.rows.cells(i for i in some if stamps[i]) if wanted else ():
            for index in wanted:
                if index >= len(cells):
                    break
                if (
                    (cell := cells[index]) != ""
                    and len(filled[index]) < 400
                    and not is_missing(cell)
                ):
                    filled[index].append(as_text(cell))
    return {i: texts for i, texts in filled.items() if texts or any(r.at(i) for r in table.header)}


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


def _titles(
    table: Table, header: list[Row], headings: dict[int, str], numeric: list[int]
) -> dict[int, str]:
    """Names made of labels, for the series that need more than a heading to tell them apart."""
    if table.sheet.turned:
        known = dict.fromkeys(numeric, "")
    else:
        counts = Counter(headings[index] for index in numeric)
        known = {index: headings[index] for index in numeric if counts[headings[index]] > 1}
    kinds = [[row.text(index) for index in known] for row in header]
    if table.sheet.turned and _recurs(list(zip(*kinds, strict=True))):
        kinds[:-1] = map(_merged_across, kinds[:-1])
    names = zip(known.items(), telling(kinds, list(known.values())), strict=True)
    return {index: " + ".join(filter(None, (start, *more))) for (index, start), more in names}


def _numeric(headings: dict[int, str], filled: dict[int, list[str]]) -> list[int]:
    found = [index for index, texts in filled.items() if _is_series(headings[index], texts)]
    # In the statistical agencies' standard, SDMX, all other numbers describe this one.
    return [index for index in found if _SDMX_VALUE.search(headings[index])] or found


def _is_series(heading: str, texts: list[str]) -> bool:
    numbers = sum(parse_number(text) is not None for text in texts)
    if not numbers or 2 * numbers < len(texts):
        return False
    if fold(heading) in _CALENDAR_HEADINGS:
        return False
    counter = fold(heading) in ("", "#", "no", "no.", "id", "row", "index", "unnamed: 0")
    return not (counter and texts[:3] in (["0", "1", "2"], ["1", "2", "3"]))
