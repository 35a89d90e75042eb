"""How times, chances and outcomes are put into words."""

import math
from collections.abc import Sequence

from debtrec.analysis.phase import Plane
from debtrec.model.arrays import Floats
from debtrec.model.outcome import Outcome
from debtrec.scenario.keys import PARAMETERS

_MEANINGS = {
    Outcome.STRONG_SUCCESS: "repaid sooner",
    Outcome.WEAK_SUCCESS: "repaid, no sooner",
    Outcome.DEFAULT: "equity wiped out",
    Outcome.PERMANENT: "never repaid",
    Outcome.UNRESOLVED: "still owing",
}


def name_of(outcome: Outcome) -> str:
    return outcome.replace("_", " ")


def explained(outcome: Outcome) -> str:
    return f"{name_of(outcome)} ({_MEANINGS[outcome]})"


def duration(quarters: float) -> str:
    """Such as "11.4 quarters (2.9 years)"."""
    if quarters == math.inf:
        return "never"
    count = f"{quarters:,}" if isinstance(quarters, int) else f"{quarters:,.1f}"
    return f"{count} quarter{'s' * (count != '1')} ({quarters / 4:,.1f} years)"


def chance(share: float) -> str:
    """A percentage that never rounds the unlikely to the impossible."""
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def amount(name: str, value: float, digits: int = 4) -> str:
    """A parameter's value with its period, spelt as a flag accepts it."""
    unit = PARAMETERS[name].unit
    return unit.show(value, digits) + unit.period.replace("per ", "/")


def span(name: str, values: Floats) -> str:
    return f"{name} from {PARAMETERS[name].unit.show(values[0])} to {amount(name, values[-1])}"


def plane(result: Plane) -> str:
    return f"{span(result.x_name, result.x)} and {span(result.y_name, result.y)}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))
