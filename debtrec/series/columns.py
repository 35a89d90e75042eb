"""Make a candidate of each column of a table, named by the rows above it."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

from debtrec.series.candidates import Candidate
from debtrec.series.date_columns import DATE_HEADING
from debtrec.series.dates import parse_date
from debtrec.series.languages import fold
from debtrec.series.numerals import is_missing, parse_number
from debtrec.series.sheet import Row, as_text, sample
from debtrec.series.stacks import UNIT_HEADING, distinguishing_labels
from debtrec.series.tables import MAX_COLUMNS, DatedTable

_ID_ROW = re.compile(r"(?:series )?(?:id|code|key)|cdid|ticker|symbol|mnemonic|identifier")
_NAME_ROW = re.compile(r"(?:series )?(?:title|name)|")
_METADATA_ROW = re.compile(r"releas|publi|updat|collect|download|range|start|type|format|source|:$")
_DESCRIPTION_ROW = re.compile(r"descri|freq|note|comment|currency|dimension|adjust|status")
_REMARK = re.compile(r"(?:\W*+\w++){6}|\*[^*]*$|(?:notes?|sources?|nb):|see ", re.IGNORECASE)
_SDMX_VALUE = re.compile(r"\bOBS.VALUE\b", re.IGNORECASE)
_CALENDAR_HEADINGS = {"year", "quarter", "qtr", "month", "week", "day", "date", "time"}
_COUNTER_HEADINGS = {"", "#", "no", "no.", "id", "row", "index", "unnamed: 0"}


def column_candidates(table: DatedTable) -> list[Candidate]:
    """Describe each column that has a heading or any value, other than the table's dates."""
    if len(table.columns) > MAX_COLUMNS:
        raise table.sheet.error("it holds too many series. Keep only those that you need.")
    samples, header = _sample_columns(table), _header_rows(table)
    headings, remarks = _headings(table, header, list(samples))
    numeric = {i for i, texts in samples.items() if _holds_values(headings[i], texts)}
    # In the statistical agencies' standard, SDMX, all other numbers describe this one.
    numeric = {i for i in numeric if _SDMX_VALUE.search(headings[i])} or numeric
    label_names = _names_from_labels(table, header, {i: headings[i] for i in sorted(numeric)})
    # A file with one series in long format repeats its labels, the unit among them, in each row.
    constant = [i for i, texts in samples.items() if i not in numeric and len(set(texts)) == 1][:50]
    shared_labels = tuple(samples[i][0] for i in constant)
    shared_units = [samples[i][0] for i in constant if UNIT_HEADING.search(fold(headings[i]))]
    id_row = next((row for row, stub in header.items() if _ID_ROW.fullmatch(stub)), Row(0, ()))
    unit_rows = [row for row, stub in header.items() if UNIT_HEADING.search(stub)]

    def describe(column: int) -> Candidate:
        above = tuple(filter(None, (row.text(column) for row in header)))
        heading = headings[column] or next(iter(above), "")
        return Candidate(
            table,
            column,
            heading,
            short_name=label_names.get(column) or heading,
            series_id=id_row.text(column) if id_row.text(column) != heading else "",
            above=above,
            remarks=remarks.get(column, ()),
            labels=above if table.sheet.transposed else shared_labels,
            units=(*(row.text(column) for row in unit_rows), *shared_units),
            sample=samples[column],
            numeric=column in numeric,
        )

    return list(map(describe, samples))


def _sample_columns(table: DatedTable) -> dict[int, list[str]]:
    """Collect some cells that are not missing from each column that has any, or has a heading."""
    samples: dict[int, list[str]] = {i: [] for i in table.columns if i not in table.dates.parts}
    # A column that is blank in the sample may still have a stretch of values elsewhere.
    for indices in (sample(table.body), table.body):
        if not (wanting := [column for column, texts in samples.items() if len(texts) < 3]):
            break
        for cells in table.sheet.rows.cells(i for i in indices if table.dates.stamps[i]):
            for column in wanting:
                if column >= len(cells):
                    break
                cell, texts = cells[column], samples[column]
                if cell != "" and len(texts) < 400 and not is_missing(cell):
                    texts.append(as_text(cell))
    return {i: texts for i, texts in samples.items() if texts or any(r.at(i) for r in table.header)}


def _holds_values(heading: str, texts: list[str]) -> bool:
    number_count = sum(parse_number(text) is not None for text in texts)
    counts = fold(heading) in _COUNTER_HEADINGS and texts[:3] in (["0", "1", "2"], ["1", "2", "3"])
    return 2 * number_count >= len(texts) > 0 and not (
        counts or fold(heading) in _CALENDAR_HEADINGS
    )


def _header_rows(table: DatedTable) -> dict[Row, str]:
    """Map each header row to its stub: the word at its side that says what kind of row it is.

    A title or comment is left out. It belongs to the file, not to the column that it starts in.
    """
    rows = [
        row
        for row, below in pairwise(table.header)
        if any(row.cells[1:])
        and not row.text(0).startswith("#")
        and (sum(map(bool, row.cells)) > 1 or below.line == row.line + 1 or len(row.cells) == 2)
    ]
    return {r: fold(table.date_text(r) or r.text(0)).strip() for r in rows + table.header[-1:]}


def _heading_rows(table: DatedTable, header: dict[Row, str], columns: list[int]) -> list[Row]:
    """Pick the header rows that name the columns, rather than give their units, IDs or sources."""

    def is_heading(row: Row) -> bool:
        says_so = _NAME_ROW.fullmatch(header[row]) or DATE_HEADING.search(header[row])
        return bool(says_so) or not table.date_text(row)

    def has_other_stub(row: Row) -> bool:
        """A remark may stand in the corner, beside headings that differ from column to column."""
        texts = list(map(row.text, columns))
        # A word in the first column alone answers the one in the corner, as in "Market,Sydney".
        worded = any(text[:1].isalpha() and not parse_date(text) for text in texts[1:])
        describes = UNIT_HEADING.search(header[row]) or _DESCRIPTION_ROW.search(header[row])
        return len(set(texts)) > 1 and worded and not (describes or table.sheet.transposed)

    rows = [
        row
        for row, stub in header.items()
        if any(cell for i, cell in enumerate(row.cells) if i not in table.dates.parts)
        and not (_METADATA_ROW.search(stub) or _ID_ROW.fullmatch(stub))
    ]
    if not any(map(is_heading, rows)):
        return rows[:1] or list(header)[-1:]
    return [row for row in rows if is_heading(row) or has_other_stub(row)][-8:]


def _headings(
    table: DatedTable, header: dict[Row, str], columns: list[int]
) -> tuple[dict[int, str], dict[int, tuple[str, ...]]]:
    """Join the heading rows into one heading for each column, and set aside any remarks in them."""
    rows = _heading_rows(table, header, columns)
    lines = [list(map(row.text, columns)) for row in rows] or [[""] * len(columns)]
    # A remark is a sentence that few columns have, over words that name the column without it.
    remarks: dict[int, tuple[str, ...]] = {}
    for depth, line in enumerate(lines[:-1] if not table.sheet.transposed else ()):
        sentences = [place for place, text in enumerate(line) if _REMARK.match(text)]
        counts = Counter(beneath := _join_down(lines[depth + 1 :]))
        for place in sentences if 2 * len(sentences) <= len(line) else ():
            if re.search("[a-z]{2}", beneath[place]) and counts[beneath[place]] == 1:
                remarks[columns[place]] = (*remarks.get(columns[place], ()), line[place])
                line[place] = ""
    # Subheadings that recur may stand under headings that are each merged across a group.
    depth = max((depth for depth, line in enumerate(lines) if _recurs(line)), default=0)
    groups, subheadings = lines[:depth], lines[depth:]
    while len(groups) > 1 and not any(groups[0][1:]):
        del groups[0]  # a title, which spans every group
    # Many rows that make each heading unique are rather headings broken over lines.
    is_broken = len(groups) != 1 and not _recurs(_join_down([*groups, *subheadings]))
    if _recurs(_join_down(subheadings)) and not is_broken:
        lines = [*map(_fill_right, groups), *subheadings]
    return dict(zip(columns, _join_down(lines), strict=True)), remarks


def _names_from_labels(
    table: DatedTable, header: dict[Row, str], headings: dict[int, str]
) -> dict[int, str]:
    """Name by their other header cells the columns that their headings do not tell apart."""
    counts = Counter(headings.values())
    names = {column: heading for column, heading in headings.items() if counts[heading] > 1}
    if table.sheet.transposed:
        names = dict.fromkeys(headings, "")
    fields = [list(map(r.text, names)) for r, stub in header.items() if not _ID_ROW.fullmatch(stub)]
    if table.sheet.transposed and _recurs(list(zip(*fields, strict=True))):
        fields[:-1] = map(_fill_right, fields[:-1])
    labels = zip(names, distinguishing_labels(fields, list(names.values())), strict=True)
    return {column: " + ".join(filter(None, (names[column], *more))) for column, more in labels}


def _join_down(lines: list[list[str]]) -> list[str]:
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*lines, strict=True)]


def _recurs(texts: Sequence[Hashable]) -> bool:
    filled = list(filter(None, texts))
    return len(set(filled)) < len(filled)


def _fill_right(texts: list[str]) -> list[str]:
    last = ""
    return [last := text or last for text in texts]
