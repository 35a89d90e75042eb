"""Resample dated values to the last level in each finished quarter."""

import re
from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from dateutil.easter import easter

from debtrec.series.languages import fold
from debtrec.series.quarters import quarter_name, quarter_of
from debtrec.series.sheet import Sheet

YEARLY_DATA = "the data is yearly. Download the quarterly, monthly or daily series instead."
_CHANGE_DATES = re.compile(r"\bchange|effect|decision|valid|\bfrom\b|\bsince\b|gultig")
_STEPS = {
    "daily": range(1, 5),
    "weekly": range(5, 10),
    "monthly": range(25, 36),
    "quarterly": range(84, 99),
}
_YEAR = range(350, 401)
_MONTH_END = 24  # and later days
# Days from a market's last close to the end of the month: as a rule, and with a note.
_USUAL_HOLIDAY, _LONGEST_HOLIDAY = 7, 14


def _spacing(days: list[date]) -> tuple[list[int], int, str | None]:
    """Return the steps between dates in days, the usual step, and the frequency that it means."""
    steps = [(later - earlier).days for earlier, later in pairwise(sorted(set(days)))]
    step = median_low(steps or [0])
    return steps, step, next((name for name, sizes in _STEPS.items() if step in sizes), None)


def is_regular(days: list[date]) -> bool:
    """Say whether steps of the usual size make up much of the time covered."""
    steps, _, frequency = _spacing(days)
    # 1, 4, 7 and 10 January are no calendar: daily data has days that follow each other.
    if frequency is None or (frequency == "daily" and 1 not in steps):
        return False
    return sum(size for size in steps if size in _STEPS[frequency]) >= sum(steps) / 3


def lists_changes(days: list[date], date_heading: str) -> bool:
    """Say whether these are the dates on which a rate changed, and not a calendar with gaps."""
    steps, step, frequency = _spacing(days)
    if step < _STEPS["weekly"].stop or all(size in _YEAR for size in steps):
        return False
    heading_says_so = _CHANGE_DATES.search(fold(date_heading)) is not None
    if max(steps) < 1.5 * min(steps):
        return heading_says_so and frequency is None
    usual = sum(abs(size - step) < step / 4 for size in steps) / len(steps)
    # A calendar keeps to one time of the month.
    times = Counter(min(day.day, _MONTH_END) for day in days)
    aligned = max(sum(times[day + late] for late in range(4)) for day in times) > 0.7 * len(days)
    return heading_says_so or not aligned or (usual < 0.7 and not is_regular(days))


def levels_in_force(values: dict[date, float], notes: list[str]) -> dict[int, float]:
    """Return the rate at the end of each quarter, from the first change to the last."""
    changed = {quarter_of(day): values[day] for day in sorted(values)}
    levels: dict[int, float] = {}
    for quarter in range(min(changed), max(changed) + 1):
        levels[quarter] = changed[quarter] if quarter in changed else levels[quarter - 1]
    notes.append(
        f"Each rate holds until the next date. To go on past {quarter_name(max(levels))}, add a "
        "row with a later date."
    )
    return levels


def quarterly_levels(
    sheet: Sheet, values: dict[date, float], listed: list[date], notes: list[str]
) -> tuple[str, dict[int, float]]:
    """Return the frequency, and the level at the end of each quarter that has one.

    `listed` has the date of every row, with a value or without.
    """
    days = sorted(values)
    if len(days) < 2:
        raise sheet.error("too little data: there must be values for at least two quarters.")
    _, step, frequency = _spacing(days)
    if step in _YEAR:
        raise sheet.error(YEARLY_DATA)
    if frequency is None:
        raise sheet.error(
            f"the dates are typically {step} days apart, but the data must be daily, weekly, "
            "monthly or quarterly."
        )
    ends = _quarter_ends(days, frequency)
    # A blank day may be a holiday, but a blank week or month is a value that is missing.
    closes = _closes_before_holidays(days if frequency == "daily" else sorted(listed))
    if early := [day for day in closes if day in values and quarter_of(day) not in ends]:
        ends = dict(sorted((ends | {quarter_of(day): day for day in early}).items()))
        notes.append(
            f"Quarters whose last value came a week or two early, as before a long holiday, end on "
            f"that value: {len(early)}, such as {quarter_name(quarter_of(early[0]))} on {early[0]}."
        )
    if len(ends) < 2:
        raise sheet.error(
            f"too little data: the {frequency} values from {days[0]} to {days[-1]} reach the end "
            "of fewer than two quarters."
        )
    if frequency == "quarterly" and all(day.month % 3 and day.day > 7 for day in ends.values()):
        notes.append("The dates are not at the start or end of a quarter; each stands for its own.")
    last = quarter_of(days[-1])
    if last not in ends:
        notes.append(f"The last quarter, {quarter_name(last)}, is unfinished and was dropped.")
    if gaps := [quarter for quarter in range(quarter_of(days[0]), last) if quarter not in ends]:
        named = ", ".join(map(quarter_name, gaps[:5]))
        more = f" and {len(gaps) - 5} more" if len(gaps) > 5 else ""
        notes.append(f"There is no level for the end of {named}{more}.")
    return frequency, {quarter_of(day): values[day] for day in ends.values()}


def _quarter_ends(days: list[date], frequency: str) -> dict[int, date]:
    """Return each quarter's last date, if that is late enough to stand for the quarter's end."""
    quarters: defaultdict[int, list[date]] = defaultdict(list)
    for day in days:
        quarters[quarter_of(day)].append(day)
    last_days = [within[-1] for within in quarters.values()]
    ends = [day for day in last_days if _days_left(day) <= _USUAL_HOLIDAY]
    # A quarterly figure may be dated by any month of its quarter (0 is the third), but by one only.
    months = Counter(day.month % 3 for day in days)
    usual_month = months.most_common(1)[0][0] if frequency == "quarterly" else 0
    at_month_ends = sum(day.day >= _MONTH_END for day in days) > 0.7 * len(days)
    if frequency == "daily":
        if days[-1] in ends and _trades_again(days):
            ends.pop()
    elif frequency == "weekly":
        # A holiday moves a week's date forward, yet the next still falls in the next quarter.
        on_time = {day for day, later in pairwise(days) if (later - day).days in _STEPS["weekly"]}
        ends = [day for day in last_days if _days_left(day) < 7 or day in on_time]
    elif usual_month or not at_month_ends:  # among month ends, mid-month is the day of the download
        lone_days = {within[0] for within in quarters.values() if len(within) == 1}
        ends = [d for d in last_days if d.month % 3 in (0, usual_month if d in lone_days else 0)]
    return {quarter_of(day): day for day in ends}


def _closes_before_holidays(days: list[date]) -> list[date]:
    """Return each quarter's last date, if a holiday could fill the rest and the data then go on."""
    return [
        day
        for day, later in pairwise(days)
        if quarter_of(later) == quarter_of(day) + 1 and _days_left(day) <= _LONGEST_HOLIDAY
    ]


def _days_left(day: date) -> int:
    year, quarter = divmod(quarter_of(day) + 1, 4)
    return (date(year, 3 * quarter + 1, 1) - day).days - 1


def _trades_again(days: list[date]) -> bool:
    """Say whether, going by the file's calendar, a trading day follows in the last quarter."""
    last, known = days[-1], set(days)
    weekdays = Counter(day.weekday() for day in days)
    open_on = {weekday for weekday, count in weekdays.items() if count > len(days) / 20}
    for ahead in range(1, _days_left(last) + 1):
        day = last + timedelta(ahead)
        at_easter = len(open_on) < 7 and (day - easter(day.year)).days in (-2, 1)
        past = (day.replace(year=year) for year in range(days[0].year, day.year))
        traded = [then in known for then in past if then >= days[0] and then.weekday() in open_on]
        if day.weekday() in open_on and not at_easter and (not traded or traded[-1]):
            return True
    return False
