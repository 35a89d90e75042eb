"""The average process: which wall it reaches first, and when."""

from dataclasses import dataclass

import numpy as np

from debtrec.analysis.result import Result
from debtrec.model.equation import require_solvable, terms
from debtrec.model.outcome import AVERAGE_OUTCOMES, Outcome
from debtrec.model.steady import hits
from debtrec.scenario.keys import Scenario

# The signs of l1 - 1 and l2 - 1.
QUADRANTS = {"I": (1, 1), "II": (1, -1), "III": (-1, -1), "IV": (-1, 1)}


@dataclass(frozen=True, eq=False)
class FirstHit(Result):
    """How the average household ends. Times are in quarters, and `inf` is never.

    `quadrant` is "I" to "IV", or None if an eigenvalue is exactly 1. `break_even_p` is the p
    at which the investment just covers its interest, or None if no p up to 1 does.
    """

    outcome: Outcome
    quarters: float
    quarters_without_recycling: float
    eigenvalues: tuple[float, float]
    quadrant: str | None
    break_even_p: float | None


def first_hit(scenario: Scenario) -> FirstHit:
    """Solve the average process exactly: in continuous time, with no horizon."""
    require_solvable(scenario)
    code, quarters, plain = hits(scenario)
    t = terms(scenario)
    signs = tuple(np.sign(t.excesses))
    can_break_even = t.stake > 0 and t.carry <= t.stake
    return FirstHit(
        scenario,
        AVERAGE_OUTCOMES[code.item()],
        quarters.item(),
        plain.item(),
        eigenvalues=(1 + float(t.excesses[0]), 1 + float(t.excesses[1])),
        quadrant=next((name for name, own in QUADRANTS.items() if own == signs), None),
        break_even_p=float(1 + t.carry / t.stake) / 2 if can_break_even else None,
    )
