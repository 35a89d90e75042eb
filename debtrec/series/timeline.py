"""A column's dates: their century, the order of day and month, and that none is repeated."""

from datetime import date
from itertools import pairwise

from debtrec.series.dates import DateOrder, Stamp
from debtrec.series.grid import Row
from debtrec.series.sampling import is_regular
from debtrec.series.table import Table
from debtrec.text import quoted

_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first")
_YEARS_AHEAD = 10


def read_dates(
    table: Table, dated: list[tuple[Row, Stamp]], order: DateOrder | None, notes: list[str]
) -> list[date]:
    rows = [row for row, _ in dated]
    stamps = _with_centuries([stamp for _, stamp in dated])
    days = _in_one_order(table, rows, stamps, order, notes)
    if any(stamp.year < 100 for _, stamp in dated):
        notes.append(f"Two-digit years were read as {min(days).year} to {max(days).year}.")
    if table.dates.decimal:
        period = f"{days[-1]}" if stamps[-1].span == "day" else f"{days[-1]:%B %Y}"
        notes.append(f"Dates such as {quoted(table.date_text(rows[-1]))} were read as {period}.")
    return days


def _with_centuries(stamps: list[Stamp]) -> list[Stamp]:
    """Two-digit years count back from about now, and on through earlier centuries."""
    if all(stamp.year >= 100 for stamp in stamps):
        return stamps
    latest = date.today().year + _YEARS_AHEAD
    years = [s.year if s.year >= 100 else latest - (latest - s.year) % 100 for s in stamps]
    rising = sum((b > a) - (b < a) for a, b in pairwise(years)) >= 0
    newest_first = range(len(years))[:: -1 if rising else 1]
    for newer, older in pairwise(newest_first):
        if stamps[older].year < 100 and years[older] - years[newer] > 90:
            years[older] -= (years[older] - years[newer] + 9) // 100 * 100
    return [stamp._replace(year=year) for stamp, year in zip(stamps, years, strict=True)]


def _in_one_order(
    table: Table, rows: list[Row], stamps: list[Stamp], given: DateOrder | None, notes: list[str]
) -> list[date]:
    swappable = any(stamp.swappable for stamp in stamps)
    readings: dict[DateOrder, list[date]] = {}
    misfits: dict[DateOrder, Row] = {}
    for order in (given,) if given else _ORDERS[: 1 + swappable]:
        days = [stamp.to_date(month_first=order == "month-first") for stamp in stamps]
        if None in days:
            misfits[order] = rows[days.index(None)]
        else:
            readings[order] = list(filter(None, days))
    if not readings:
        faults = ", and ".join(
            f"{quoted(table.date_text(row))} ({table.sheet.place(row)}) is not a {order} date"
            for order, row in misfits.items()
        )
        mend = "Check --date-order." if given else "Write all the dates the same way."
        raise table.sheet.error(f"{faults}. {mend}")
    if len(readings) == 2:
        day_first, month_first = readings.values()
        # Where the order makes no difference, a later check has the better message.
        if day_first == month_first or len({(day.month, day.day) for day in day_first}) == 1:
            return day_first
        readings = {order: days for order, days in readings.items() if is_regular(days)}
        if len(readings) != 1:
            row = next(r for r, a, b in zip(rows, day_first, month_first, strict=True) if a != b)
            raise table.sheet.error(
                f"the dates are ambiguous: {quoted(table.date_text(row))} could have the day or "
                "the month first. Add --date-order day-first or --date-order month-first.",
                row,
            )
    order, result = readings.popitem()
    if swappable and not given:
        notes.append(f"Dates were read as {order}, the only order that fits them all.")
    return result


def check_sequence(
    table: Table, dated: list[tuple[Row, Stamp]], days: list[date], notes: list[str]
) -> None:
    """No date may be repeated, and dates out of order must be beyond doubt."""
    seen: dict[date, Row] = {}
    for (row, _), day in zip(dated, days, strict=True):
        if (earlier := seen.setdefault(day, row)) is not row:
            raise table.sheet.error(
                f"the date {quoted(table.date_text(row))} is repeated from "
                f"{table.sheet.place(earlier)}. Keep one row for each date, or add a column of "
                "labels that tell the series apart.",
                row,
            )
    rises = [earlier < later for earlier, later in pairwise(days)]
    if len(set(rises)) < 2:
        return
    # A spreadsheet set to the other order swaps the dates that it can, and leaves the rest.
    half_converted = len({stamp.swappable for _, stamp in dated}) == 2
    if half_converted or any(stamp.year < 100 for _, stamp in dated):
        row, _ = dated[rises.index(2 * sum(rises) < len(rises)) + 1]
        raise table.sheet.error(
            f"the date {quoted(table.date_text(row))} is out of order, so the dates may not mean "
            "what they seem to. Write them like 2003-09-30.",
            row,
        )
    notes.append("The rows were not in order of date, and were sorted.")
