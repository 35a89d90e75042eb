"""Read the chosen candidate's dates and values, and account for every row that is left out."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import pairwise, takewhile
from typing import NamedTuple, get_args

from debtrec.series.candidates import Candidate
from debtrec.series.dates import DateOrder, Period, Stamp, parse_date, without_time
from debtrec.series.languages import fold
from debtrec.series.numerals import is_missing, parse_number, read_numbers
from debtrec.series.resample import YEARLY_DATA, is_regular
from debtrec.series.sheet import Row
from debtrec.series.tables import DatedTable
from debtrec.text import quoted

_SUMMARY = re.compile(
    r"\b(?:(?:sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min|max|minimum|maximum"
    r"|annual|count|m13)\b"
)
_MAX_ROWS = 1_000_000
_YEARS_AHEAD = 10  # the furthest that a two-digit year may lie in the future


class DataPoint(NamedTuple):
    day: date
    value: float
    percent: bool  # the cell has a % sign
    row: Row
    stamp: Stamp


def read_observations(
    candidate: Candidate, order: DateOrder | None, is_rate: bool, notes: list[str]
) -> tuple[list[date], list[DataPoint]]:
    """Return the dates of all the candidate's rows, and its values in order of date.

    Rows without a value still help to tell how the dates are written, and how they are spaced.
    """
    table, column = candidate.table, candidate.index
    if table.sheet.fault:
        raise table.sheet.fault
    indices = table.body if candidate.stack_rows is None else candidate.stack_rows.tolist()
    _check_undated_rows(candidate, indices, notes)
    rows, stamps = _finest_rows(candidate, [i for i in indices if table.dates.stamps[i]], notes)
    days = _read_dates(table, rows, stamps, order, notes)
    present = [i for i, row in enumerate(rows) if not is_missing(row.at(column))]
    if missing := len(rows) - len(present):
        notes.append(f"Rows with a missing value were skipped: {missing}.")
    numbers = read_numbers(table.sheet, [rows[i] for i in present], column, is_rate, notes)
    points = [
        DataPoint(days[i], value, percent, rows[i], stamps[i])
        for i, value, percent in zip(present, *numbers, strict=True)
    ]
    return days, _in_order_of_date(table, points, notes)


def _check_undated_rows(candidate: Candidate, indices: Sequence[int], notes: list[str]) -> None:
    """Refuse a row of data whose date cannot be read, and note other undated rows of numbers."""
    table, column = candidate.table, candidate.index
    rows, stamps, body = table.sheet.rows, table.dates.stamps, table.body

    def is_undated_number(index: int) -> bool:
        return not stamps[index] and parse_number(rows[index].at(column)) is not None

    above = list(takewhile(is_undated_number, reversed(range(body.start))))
    # A stack's `indices` already take in the row below the body, if it has the stack's labels.
    footer = range(body.stop, len(rows)) if candidate.stack_rows is None else ()
    below = list(takewhile(is_undated_number, footer))
    outside, summaries, left_out = {*above, *below}, 0, []
    for index in (index for index in (*above, *indices, *below) if not stamps[index]):
        row = rows[index]
        text, cell = table.date_text(row), row.text(column)
        if row.text(0).startswith(("# ", "//")):
            continue
        if _SUMMARY.search(fold(f"{row.text(0)} {text}")):
            summaries += index not in outside
            continue
        if index in outside:
            nearest = body[0] if index < body.start else body[-1]
            same_shape = _shape(text) == _shape(table.date_text(rows[nearest]))
            is_data = abs(index - nearest) == 1 and (same_shape or _resembles_date(text))
            is_name = cell.isdigit() and cell in (candidate.heading, candidate.series_id)
            if not (is_name or (table.sheet.transposed and index < nearest)):
                left_out.append(f"{quoted(f'{text} {cell}')} ({table.sheet.place(row)})")
        elif is_missing(cell):
            is_data = _resembles_date(text) and len(row.cells) == 1
        else:
            is_remark = not parse_number(cell) and sum(map(bool, row.cells)) == 1
            is_flag = table.sheet.transposed and not text and cell.isalpha()
            is_data = not (is_remark or is_flag or cell in candidate.above)  # a repeated header
        if is_data:
            fault = f"cannot read the date {quoted(text)}" if text else "the date is missing"
            raise candidate.error(f"{fault}. Write it like 2003-09-30, or delete the row.", row)
    if summaries:
        notes.append(f"Rows of totals or averages were skipped: {summaries}.")
    if left_out:
        notes.append(f"Rows with no date were left out: {len(left_out)}, such as {left_out[0]}.")


def _resembles_date(text: str) -> bool:
    text = without_time(text)  # which alone marks today's price so far
    digits, letters = sum(map(str.isdigit, text)), sum(map(str.isalpha, text))
    starts_with_date = any(parse_date(" ".join(text.split()[:count])) for count in (1, 2, 3))
    return (starts_with_date or (digits >= 4 and letters <= 4)) and "=" not in text


def _shape(text: str) -> str:
    return "".join("9" if char.isdigit() else "a" if char.isalpha() else char for char in text)


def _finest_rows(
    candidate: Candidate, indices: list[int], notes: list[str]
) -> tuple[list[Row], list[Stamp]]:
    """Keep the shortest periods, where a file lists a series by year, by quarter and by month."""
    if len(indices) > _MAX_ROWS:
        raise candidate.error(
            f"one series has more than {_MAX_ROWS:,} rows. Keep one row for each date."
        )
    rows, stamps = candidate.table.sheet.rows, candidate.table.dates.stamps
    dated = [(rows[index], stamp) for index in indices if (stamp := stamps[index])]
    months: dict[Period, set[tuple[int, int]]] = defaultdict(set)
    for row, stamp in dated:
        if not is_missing(row.at(candidate.index)):
            months[stamp.period].add((stamp.year, stamp.month))
    if not (periods := months.keys() - {"year"}):
        raise candidate.error(YEARLY_DATA if months else f"{candidate.quoted_name} has no values.")
    if len(months["month"]) > len(months["quarter"] & months["month"]) > 1:
        periods.discard("quarter")
    if len(months["month"] & months["day"]) > 1:
        periods.discard("month")
    kept = [(row, stamp) for row, stamp in dated if stamp.period in periods]
    numbers = {stamp.month if stamp.period == "month" else 0 for _, stamp in kept}
    if numbers == {1, 2, 3, 4} and len(months["month"]) > 4:
        notes.append("Dates such as 2003-1 to 2003-4 were read as quarters.")
        kept = [(row, stamp._replace(month=3 * stamp.month)) for row, stamp in kept]
    if skipped := len(dated) - len(kept):
        notes.append(f"Rows for periods of another length were skipped: {skipped}.")
    return [row for row, _ in kept], [stamp for _, stamp in kept]


def _read_dates(
    table: DatedTable,
    rows: list[Row],
    stamps: list[Stamp],
    order: DateOrder | None,
    notes: list[str],
) -> list[date]:
    """Settle the centuries, and the one order of day and month that fits the whole column."""
    if two_digit_years := any(stamp.year < 100 for stamp in stamps):
        stamps = _with_centuries(stamps)
    order_is_open = not order and any(stamp.swappable for stamp in stamps)
    readings, faults = {}, []
    for tried in get_args(DateOrder) if order_is_open else [order or "day-first"]:
        attempt = [stamp.to_date(month_first=tried == "month-first") for stamp in stamps]
        if all(attempt):
            readings[tried] = list(filter(None, attempt))
        else:
            row = rows[attempt.index(None)]
            text, place = quoted(table.date_text(row)), table.sheet.place(row)
            faults.append(f"{text} ({place}) is not a {tried} date")
    if not readings:
        mend = "Check --date-order." if order else "Write all the dates the same way."
        raise table.sheet.error(f"{', and '.join(faults)}. {mend}")
    days, *other_reading = readings.values()
    # Where the order makes no difference, a later check has the better message.
    if other_reading and other_reading != [days] and len({(d.month, d.day) for d in days}) > 1:
        row = next(row for row, a, b in zip(rows, *readings.values(), strict=True) if a != b)
        readings = {tried: dates for tried, dates in readings.items() if is_regular(dates)}
        if len(readings) != 1:
            raise table.sheet.error(
                f"the dates are ambiguous: {quoted(table.date_text(row))} could have the day or "
                "the month first. Add --date-order day-first or --date-order month-first.",
                row,
            )
    if order_is_open and len(readings) == 1:
        fitting_order, days = readings.popitem()
        notes.append(f"Dates were read as {fitting_order}, the only order that fits them all.")
    if two_digit_years:
        notes.append(f"Two-digit years were read as {min(days).year} to {max(days).year}.")
    if table.dates.decimal:
        meaning = f"{days[-1]}" if stamps[-1].period == "day" else f"{days[-1]:%B %Y}"
        notes.append(f"Dates such as {quoted(table.date_text(rows[-1]))} were read as {meaning}.")
    return days


def _with_centuries(stamps: list[Stamp]) -> list[Stamp]:
    """Count two-digit years back from about now, and on through earlier centuries."""
    latest = date.today().year + _YEARS_AHEAD
    years = [s.year if s.year >= 100 else latest - (latest - s.year) % 100 for s in stamps]
    rising = sum((b > a) - (b < a) for a, b in pairwise(years)) >= 0
    for newer, older in pairwise(range(len(years))[:: -1 if rising else 1]):
        if stamps[older].year < 100 and years[older] - years[newer] > 90:
            years[older] -= (years[older] - years[newer] + 9) // 100 * 100
    return [stamp._replace(year=year) for stamp, year in zip(stamps, years, strict=True)]


def _in_order_of_date(
    table: DatedTable, points: list[DataPoint], notes: list[str]
) -> list[DataPoint]:
    """Sort by date. Rows that share a date must agree, and dates out of order be beyond doubt."""
    by_day: dict[date, DataPoint] = {}
    for later in points:
        earlier = by_day.setdefault(later.day, later)
        if earlier.value != later.value:
            raise table.sheet.error(
                f"the date {quoted(table.date_text(later.row))} is repeated from "
                f"{table.sheet.place(earlier.row)}, with another value. Keep one row for each "
                "date, or add a column of labels that tell the series apart.",
                later.row,
            )
    if repeats := len(points) - len(by_day):
        notes.append(f"Rows that repeat a date with the same value were skipped: {repeats}.")
    points = list(by_day.values())
    rises = [earlier < later for earlier, later in pairwise(by_day)]
    if len(set(rises)) == 2:
        # A spreadsheet set to the other order swaps the dates that it can, and leaves the rest.
        half_converted = len({point.stamp.swappable for point in points}) == 2
        if half_converted or any(point.stamp.year < 100 for point in points):
            row = points[rises.index(2 * sum(rises) < len(rises)) + 1].row
            raise table.sheet.error(
                f"the date {quoted(table.date_text(row))} is out of order, so the dates may not "
                "mean what they seem to. Write them like 2003-09-30.",
                row,
            )
        notes.append("The rows were not in order of date, and were sorted.")
    return sorted(points)
