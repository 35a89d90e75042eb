"""From dated values to the last level in each finished quarter."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from dateutil.easter import easter

from debtrec.series.grid import Sheet
from debtrec.series.observations import YEARLY
from debtrec.series.quarters import quarter_name, quarter_of

_STEPS = {
    "daily": range(1, 5),
    "weekly": range(5, 10),
    "monthly": range(25, 36),
    "quarterly": range(84, 99),
}
_YEAR = range(350, 401)
_MONTH_END = 24  # and later days
_LONGEST_HOLIDAY = 7  # days from a market's last close to the end of the month


def _steps(days: Iterable[date]) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(sorted(set(days)))]


def _usual_step(days: Iterable[date]) -> int:
    return median_low(_steps(days) or [0])


def _frequency(step: int) -> str | None:
    return next((name for name, steps in _STEPS.items() if step in steps), None)


def is_regular(days: list[date]) -> bool:
    """Whether steps of the usual size make up much of the time covered."""
    step, steps = _usual_step(days), _steps(days)
    # 1, 4, 7 and 10 January are no calendar: daily data has days that follow each other.
    if (frequency := _frequency(step)) is None or (frequency == "daily" and 1 not in steps):
        return False
    return sum(size for size in steps if size in _STEPS[frequency]) >= sum(steps) / 3


def lists_changes(days: list[date], *, headed_so: bool) -> bool:
    """Whether these are the dates on which a rate changed, rather than a calendar with gaps."""
    step, steps = _usual_step(days), _steps(days)
    if step < _STEPS["weekly"].stop or all(size in _YEAR for size in steps):
        return False
    frequency = _frequency(step)
    if max(steps) < 1.5 * min(steps):
        return headed_so and frequency is None
    usual = sum(abs(size - step) < step / 4 for size in steps) / len(steps)
    # A calendar keeps to one time of the month.
    times = Counter(min(day.day, _MONTH_END) for day in days)
    aligned = max(sum(times[day + late] for late in range(4)) for day in times) > 0.7 * len(days)
    return headed_so or not aligned or (usual < 0.7 and not is_regular(days))


def levels_in_force(values: dict[date, float], notes: list[str]) -> dict[int, float]:
    """The rate at the end of each quarter, from that of the first change to that of the last."""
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
    sheet: Sheet, values: dict[date, float], notes: list[str]
) -> tuple[str, dict[int, float]]:
    """The frequency, and the level at the end of each quarter that has one."""
    days = sorted(values)
    if len(days) < 2:
        raise sheet.error("too little data: there must be values for at least two quarters.")
    step = _usual_step(days)
    if (frequency := _frequency(step)) is None:
        raise sheet.error(
            YEARLY
            if step in _YEAR
            else f"the dates are typically {step} days apart, but the data must be daily, "
            "weekly, monthly or quarterly."
        )
    ends = _quarter_ends(days, frequency)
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
    """Each quarter's last date, if that is late enough to stand for the quarter's end."""
    quarters: defaultdict[int, list[date]] = defaultdict(list)
    for day in days:
        quarters[quarter_of(day)].append(day)
    lasts = [within[-1] for within in quarters.values()]
    if frequency == "daily":
        ends = [day for day in lasts if _days_left(day) <= _LONGEST_HOLIDAY]
        if days[-1] in ends and _trades_again(days):
            ends.pop()
    elif frequency == "weekly":
        # A holiday moves a week's date forward, yet the next still falls in the next quarter.
        on_time = {day for day, later in pairwise(days) if (later - day).days in _STEPS["weekly"]}
        ends = [day for day in lasts if _days_left(day) < 7 or day in on_time]
    elif sum(day.day >= _MONTH_END for day in days) > 0.7 * len(days) and (
        frequency == "monthly" or _usual_month(days) == 0
    ):
        # Among month ends, a date in mid-month is the day of the download.
        ends = [day for day in lasts if _days_left(day) <= _LONGEST_HOLIDAY]
    else:
        # A quarterly figure may be dated by any month of its quarter, but always by the same.
        usual = _usual_month(days) if frequency == "quarterly" else 0
        ends = [
            day
            for day, within in zip(lasts, quarters.values(), strict=True)
            if day.month % 3 == 0 or (day.month % 3 == usual and len(within) == 1)
        ]
    return {quarter_of(day): day for day in ends}


def _usual_month(days: list[date]) -> int:
    """1 or 2 for a quarter's first or second month, 0 for its third."""
    return Counter(day.month % 3 for day in days).most_common(1)[0][0]


def _days_left(day: date) -> int:
    year, quarter = divmod(quarter_of(day) + 1, 4)
    return (date(year, 3 * quarter + 1, 1) - day).days - 1


def _trades_again(days: list[date]) -> bool:
    """Whether, going by the file's own calendar, a trading day follows in the last quarter."""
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
