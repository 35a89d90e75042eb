"""The rows of a table that give one column a dated value."""

import re
from typing import get_args

from debtrec.series.column import Column
from debtrec.series.dates import Span, Stamp, fold, parse_date
from debtrec.series.grid import Row, as_text
from debtrec.series.numerals import is_missing, parse_number
from debtrec.text import quoted

YEARLY = "the data is yearly. Download the quarterly, monthly or daily series instead."
_NUMBERED_QUARTERS = {("month", number) for number in (1, 2, 3, 4)}
_SUMMARY = re.compile(
    r"\b(?:(?:sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min|max|minimum|maximum"
    r"|annual|count|m13)\b"
)


def dated_rows(column: Column, notes: list[str]) -> list[tuple[Row, Stamp]]:
    """The table's dated rows, once it is clear that no other row holds data."""
    if fault := column.table.sheet.fault:
        raise fault
    _check_undated(column, notes)
    return _finest(column, notes)


def _check_undated(column: Column, notes: list[str]) -> None:
    table = column.table
    rows, stamps, body = table.sheet.rows, table.dates.stamps, table.body
    summaries = 0
    for index in range(max(body.start - 1, 0), min(body.stop + 1, len(rows))):
        row = rows[index]
        if stamps[index] or row.text(0).startswith(("# ", "//")):
            continue
        text, value = table.date_text(row), row.at(column.index)
        if _SUMMARY.search(fold(f"{row.text(0)} {text}")):
            summaries += index in body
            continue
        if index not in body:
            nearest = table.date_text(rows[body.start if index < body.start else body[-1]])
            like_date = _resembles_date(text) or _shape(text) == _shape(nearest)
            is_data = like_date and parse_number(value) is not None
        elif is_missing(value):
            is_data = _resembles_date(text) and len(row.cells) == 1
        else:
            repeated_heading = row.text(column.index) in column.above
            remark = not parse_number(value) and sum(map(bool, row.cells)) == 1
            flag = table.sheet.turned and not text and as_text(value).isalpha()
            is_data = not (repeated_heading or remark or flag)
        if is_data:
            fault = f"cannot read the date {quoted(text)}" if text else "the date is missing"
            raise table.sheet.error(f"{fault}. Write it like 2003-09-30, or delete the row.", row)
    if summaries:
        notes.append(f"Rows of totals or averages were skipped: {summaries}.")


def _resembles_date(text: str) -> bool:
    digits, letters = sum(map(str.isdigit, text)), sum(map(str.isalpha, text))
    words = text.split()
    annotated = any(parse_date(" ".join(words[:count])) for count in (1, 2, 3))
    return (annotated or (digits >= 4 and letters <= 4)) and "=" not in text


def _shape(text: str) -> str:
    return "".join("9" if char.isdigit() else "a" if char.isalpha() else char for char in text)


def _finest(column: Column, notes: list[str]) -> list[tuple[Row, Stamp]]:
    """Some files list the same series by year, by quarter and by month, one below the other."""
    dated = column.table.dated
    months: dict[Span, set[tuple[int, int]]] = {span: set() for span in get_args(Span)}
    for row, stamp in dated:
        if not is_missing(row.at(column.index)):
            months[stamp.span].add((stamp.year, stamp.month))
    spans = {span for span, own in months.items() if own}
    if not spans:
        raise column.table.sheet.error(f"{column.quoted_name} has no values.")
    if spans == {"year"}:
        raise column.table.sheet.error(YEARLY)
    spans.discard("year")
    if len(months["month"]) > len(months["quarter"] & months["month"]) > 1:
        spans.discard("quarter")
    if len(months["month"] & months["day"]) > 1:
        spans.discard("month")
    rows = [(row, stamp) for row, stamp in dated if stamp.span in spans]
    numbered = {(stamp.span, stamp.month) for _, stamp in rows} == _NUMBERED_QUARTERS
    if numbered and len(months["month"]) > 4:
        notes.append("Dates such as 2003-1 to 2003-4 were read as quarters.")
        rows = [(row, stamp._replace(month=3 * stamp.month)) for row, stamp in rows]
    if skipped := len(dated) - len(rows):
        notes.append(f"Rows for periods of another length were skipped: {skipped}.")
    return rows
