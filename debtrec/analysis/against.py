"""The facts of two plans on the same cash: who is given the difference, and what else to try."""

from typing import Literal, NamedTuple

import numpy as np

from debtrec.analysis.costs import NOTICEABLE
from debtrec.analysis.outlook import Plan
from debtrec.scenario.export import spell_familiar
from debtrec.scenario.strategies import INVEST, RECYCLE

Use = Literal["home_loan", "investment_loan", "shares"]


class EvenedCash(NamedTuple):
    """How the cash is evened in steady markets. Sums are a quarter's, as paid at the time."""

    receiver: Plan  # at first
    start: int  # the quarter
    first: float
    use: Use  # of that first sum
    turns: int | None  # the quarter from which the plans change sides
    ends: int | None  # or else the one from which they spend alike


def evened_cash(plan: Plan) -> EvenedCash | None:
    """Sum up the extra payments of the plan and its twin, unless they are never noticeable."""
    gaps = plan.extra_payments - plan.twin.extra_payments
    sides = np.sign(gaps) * (np.abs(gaps) >= NOTICEABLE)
    if not len(uneven := np.flatnonzero(sides)):
        return None
    first, last = uneven[[0, -1]].tolist()
    receiver, reversed_at = plan if sides[first] > 0 else plan.twin, sides == -sides[first]
    rows = receiver.workings.rows
    owed: dict[Use, float] = {
        "home_loan": rows.home_loan[first],
        "investment_loan": rows.investment_loan[first],
    }
    return EvenedCash(
        receiver,
        first + 1,
        round(abs(float(gaps[first])), 6),
        next((use for use in owed if owed[use] >= 1), "shares"),
        turns=int(reversed_at.argmax()) + 1 if reversed_at.any() else None,
        ends=last + 2 if last + 1 < len(gaps) else None,
    )


def investing_instead(plan: Plan, evened: EvenedCash) -> tuple[dict[str, str], dict[str, str]]:
    """Return the keys of our plan and of the other, if the receiver invested its sum instead."""
    situation = evened.receiver.situation
    scenario, monthly = situation.scenario, round((situation.scenario.savings + evened.first) / 3)
    keys = {"savings": f"{monthly}/month"}
    if not situation.traits.invests_cash:
        keeps_loan = situation.traits.opens_loan and situation.has("extra_loan")
        keys["strategy"] = RECYCLE if keeps_loan else INVEST
    if scenario.invested_share < 1:
        keys["invested_share"] = "100%"
    if evened.receiver is not plan:
        return {}, keys
    other = plan.twin.situation.scenario  # which flags would move too
    return keys, {key: spell_familiar(key, getattr(other, key)) for key in keys}
