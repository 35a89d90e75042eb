"""What a scenario says, in its own keys and in everyday terms."""

import math
from collections.abc import Collection

from debtrec.report.blocks import GLUE, Block, Heading
from debtrec.report.words import amount
from debtrec.scenario.keys import PARAMETERS, Scenario, stated

# Keys that matter only once tax is charged.
_TAX_DETAIL = ("taxable_gains", "deductible_loan", "deductible_mortgage")


def summary(scenario: Scenario, varied: Collection[str]) -> list[Block]:
    """The values used. Those `varied`, by an axis or by real data, are left out."""
    given, taxed = stated(scenario), scenario.tax_rate > 0 or "tax_rate" in varied
    values = [
        f"{name}{GLUE}{amount(name, getattr(scenario, name))}{'*' * (name not in given)}"
        for name in PARAMETERS
        if name not in varied and (taxed or name not in _TAX_DETAIL)
    ]
    key = f" (*{GLUE}default)" * any(value.endswith("*") for value in values)
    meaning = [f"  {sentence}" for sentence in everyday(scenario, varied)]
    return [Heading(scenario.title), f"  {', '.join(values)}{key}", *meaning]


def everyday(own: Scenario, without: Collection[str]) -> list[str]:
    """What the values imply, in sentences that need none of the parameters `without`."""
    varied = set(without)
    interest = own.mortgage * own.mortgage_rate / 12
    charged = interest > 0 and not varied & {"mortgage", "mortgage_rate"}
    gain = (1 + own.mu * (2 * own.p - 1)) ** 4 - 1
    swing = 4 * own.mu * math.sqrt(own.p * (1 - own.p))
    growth = (1 + own.s) ** 4 - 1
    sentences = {
        ("payment",): f"Pays {own.payment / 3:,.0f} a month"
        + f"; interest starts at {interest:,.0f} a month" * charged,
        ("ltv", "equity"): f"Borrows {own.ltv * own.equity:,.0f} to invest "
        "(ltv is a share of the equity, not of the house)",
        ("p", "mu"): f"The investment averages {gain:+.1%} a year, with volatility {swing:.1%}",
        ("s",): f"House prices average {growth:+.1%} a year"
        + f", with volatility {2 * own.phi:.1%}" * ("phi" not in varied),
    }
    return [f"{sentence}." for needs, sentence in sentences.items() if varied.isdisjoint(needs)]
