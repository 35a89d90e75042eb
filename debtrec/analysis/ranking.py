"""Which of several households' plans ends the richest, if it is fair to ask."""

from collections.abc import Mapping
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from debtrec.analysis.outlook import Plan
from debtrec.scenario.against import unfairness, untaxed_gains, wealth_before_tax
from debtrec.scenario.scenario import Inputs

_MARKET_KEYS = ("p", "mu", "s", "phi", "correlation", "asset_shocks")

Difference = Literal["wealth", "cash", "inflation"]


class Ranking(NamedTuple):
    """The two richest, by their labels, set against each other path by path."""

    best: str
    rival: str
    typical_gap: float  # in today's money
    richer: float  # the share of the paths on which the best is
    poorer: float
    paths: int
    same_markets: bool  # or else they share only their luck


def unfair_differences(plans: Mapping[str, Plan]) -> list[Difference]:
    """Return the ways in which the plans differ that would make a ranking by wealth unfair."""

    def measures(plan: Plan, untaxed_gain: float) -> dict[Difference, tuple[float, ...]]:
        scenario = plan.outlook.scenario
        return {
            "wealth": (wealth_before_tax(scenario), untaxed_gain),
            "cash": (*plan.outlook.ledger["cash_in"][1:], scenario.q),
            "inflation": (scenario.inflation,),
        }

    gains = untaxed_gains([plan.outlook.scenario for plan in plans.values()])
    first, *others = map(measures, plans.values(), gains)
    return [
        way
        for way in first
        if not all(np.allclose(one[way], first[way], 1e-9, 0) for one in others)
    ]


def evened_pair(plans: Mapping[str, Plan]) -> tuple[str, str] | None:
    """Return the first two whose cash is all that keeps them from being ranked."""
    for (label, plan), (other_label, other) in combinations(plans.items(), 2):
        is_fair = not unfairness(Inputs(plan.outlook.scenario), Inputs(other.outlook.scenario))
        if is_fair and "cash" in unfair_differences({label: plan, other_label: other}):
            return label, other_label
    return None


def ranking(plans: Mapping[str, Plan]) -> Ranking | None:
    """Rank them, unless they met different paths. A larger lead need not mean more wealth."""
    scenarios = [plan.outlook.scenario for plan in plans.values()]
    if len({(scenario.seed, scenario.paths) for scenario in scenarios}) > 1:
        return None
    markets = {
        (*(getattr(one, key) for key in _MARKET_KEYS), *one.changes.of("mortgage_rate"))
        for one in scenarios
    }
    best, rival = sorted(plans, key=lambda label: -plans[label].wealth.typical)[:2]
    gaps = plans[best].leads_over(plans[rival])
    if np.median(gaps) < 0:
        best, rival, gaps = rival, best, -gaps
    richer, poorer = float((gaps > 0).mean()), float((gaps < 0).mean())
    return Ranking(
        best, rival, float(np.median(gaps)), richer, poorer, len(gaps), len(markets) == 1
    )
