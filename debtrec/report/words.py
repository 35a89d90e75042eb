"""Times, sums, shares and values as text. Each function returns the phrase that it shows."""

from collections.abc import Sequence

from debtrec.scenario.export import spell_familiar
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.units import Unit

LEVEL_WITHIN = 0.505  # a smaller lead is 0 to two digits
_LARGE = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))


def counted(number: float, noun: str) -> str:
    """Such as "1 year", "2.5 years" or "2,048 paths"."""
    return f"{number:,.10g} {noun}" if number == 1 else f"{number:,.10g} {noun}s"


def years(quarters: float) -> str:
    """A finite time, such as "2.9 years"."""
    return f"{quarters / 4:,.1f} years"


def duration(quarters: float) -> str:
    """A finite time, such as "11.4 quarters (2.9 years)"."""
    count = (
        counted(quarters, "quarter") if isinstance(quarters, int) else f"{quarters:,.1f} quarters"
    )
    return f"{count} ({years(quarters)})"


def percent(share: float, places: int = 1) -> str:
    """A part of a whole, such as of a map, that is never rounded to none or to all of it."""
    least = 10.0 ** -(places + 2)
    if 0 < share <= least / 2:
        return f"<{least:.{places}%}"
    return f">{1 - least:.{places}%}" if 1 - least / 2 <= share < 1 else f"{share:.{places}%}"


def money(value: float, digits: int = 2, signed: bool = False) -> str:
    """A sum to so many significant digits: 140,000 or 2.5m."""
    size = abs(float(f"{value:.{digits}g}"))
    text = f"{size:,.0f}"
    if size >= 1e15:
        text = f"{size:.1e}"
    elif large := [(unit, name) for unit, name in _LARGE if size >= unit]:
        units, name = size / large[0][0], large[0][1]
        text = f"{units:.{max(digits - len(str(int(units))), 0)}f}{name}"
    if text == "0":
        return text
    if value < 0:
        return f"-{text}"
    return f"+{text}" if signed else text


def a_months(quarters_sum: float) -> str:
    """A month's part of a quarter's sum, such as "1,550"."""
    return money(quarters_sum / 3, 3) if abs(quarters_sum) > 1e9 else f"{round(quarters_sum / 3):,}"


def monthly(quarters_sum: float) -> str:
    """Such as "1,550 a month"."""
    return f"{a_months(quarters_sum)} a month"


def money_basis(scenario: Scenario) -> str:
    if scenario.inflation:
        return "Sums are after tax, in today's money."
    return "Sums are after tax, and not adjusted for inflation."


def rate(value: float) -> str:
    """A yearly return, such as 4.8% or 6%."""
    return Unit.INTEREST.show(round(value, 3))


def points(change: float) -> str:
    """A change in a rate, such as "3 points"."""
    return counted(round(100 * change, 9), "point")


def standing(lead: float, against: str = "") -> str:
    """Such as "140,000 ahead", or "140,000 ahead of" what it is measured `against`."""
    if abs(lead) < LEVEL_WITHIN:
        return f"level with {against}" if against else "level"
    side = "behind" if lead < 0 else "ahead of" if against else "ahead"
    return f"{money(abs(lead))} {side} {against}".strip()


def year_of(quarter: int) -> int:
    """The year, counted from 1, in which a quarter falls."""
    return (quarter + 3) // 4


def amount(name: str, value: float | str | None) -> str:
    """A key's value with its period, spelt as a flag accepts it."""
    if isinstance(value, str | None):
        return value or "none"
    unit = PARAMETERS[name].unit
    if unit is Unit.GROWTH and (familiar := spell_familiar(name, float(value))).endswith("/year"):
        return familiar
    if name == "savings" and value % 3 == 0:
        return f"{unit.show(value / 3)}/month"
    return unit.show(value, 4) + unit.period.replace("per ", "/")


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """Such as "a, b and c"."""
    return f" {conjunction} ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def capital(text: str) -> str:
    """The text with a capital first letter, and the later letters left alone."""
    return text[:1].upper() + text[1:]
