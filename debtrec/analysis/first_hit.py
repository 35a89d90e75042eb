"""Steady markets: which wall one household reaches first, and when."""

import math
from dataclasses import dataclass

import numpy as np

from debtrec.analysis.result import Result
from debtrec.model.equation import QUADRANTS, terms
from debtrec.model.method import is_linear, require_solvable
from debtrec.model.outcome import AVERAGE_OUTCOMES, Outcome
from debtrec.model.steady import hits
from debtrec.scenario.files import Source, as_scenario
from debtrec.scenario.keys import Scenario


@dataclass(frozen=True, eq=False)
class FirstHit(Result):
    """How the household ends in steady markets. Times are in quarters, and `inf` is never.

    `eigenvalues` and `quadrant` ("I" to "IV") are None unless the paper's linear equation holds,
    and the quadrant also if an eigenvalue is exactly 1. `break_even_p` is the p at which the
    paper's bet just covers its interest, or None if there is no such bet or no p up to 1 does.
    """

    outcome: Outcome
    quarters: float
    quarters_without_recycling: float
    eigenvalues: tuple[float, float] | None
    quadrant: str | None
    break_even_p: float | None


def first_hit(scenario: Source) -> FirstHit:
    """Solve steady markets: the paper's average process exactly, and others by the ledger."""
    scenario = as_scenario(scenario)
    require_solvable(scenario)
    code, quarters, plain = hits(scenario)
    eigenvalues, quadrant = _spectrum(scenario) if is_linear(scenario) else (None, None)
    return FirstHit(
        scenario,
        AVERAGE_OUTCOMES[code.item()],
        quarters.item(),
        plain.item(),
        eigenvalues,
        quadrant,
        _break_even_p(scenario),
    )


def _spectrum(scenario: Scenario) -> tuple[tuple[float, float], str | None]:
    first, second = map(float, terms(scenario).excesses)
    signs = np.sign(first), np.sign(second)
    quadrant = next((name for name, own in QUADRANTS.items() if own == signs), None)
    return (1 + first, 1 + second), quadrant


def _break_even_p(scenario: Scenario) -> float | None:
    t = terms(scenario)
    if t.stake <= 0 or t.carry > t.stake or scenario.tax_change_years < math.inf:
        return None
    return float(1 + t.carry / t.stake) / 2
