"""The words and numbers of a comparison's charts, in today's money, for picture and page alike."""

import math
from typing import NamedTuple

import numpy as np

from debtrec.analysis.compare import Comparison
from debtrec.model.arrays import Floats
from debtrec.model.leads import lead
from debtrec.report import words
from debtrec.report.words import todays
from debtrec.scenario.strategies import TWIN

LEADS_TITLE = "How far ahead of just repaying, or behind, year by year"
BALANCES_TITLE = "Loans and shares, if markets were steady"
LEAD, TYPICAL_LEAD, JUST_REPAYING = "Lead over repaying", "Typical lead", "Just repaying"
ENDS_BEHIND, ENDS_AHEAD = "Ends behind", "Ends ahead"
CASES = {"10": "Bad case", "50": "Typical", "90": "Good case"}  # by percentile
HOME_LOAN, INVESTMENT_LOAN, SHARES_HELD = "Home loan", "Investment loan", "Shares held"

_BINS = 90


class Balances(NamedTuple):
    """By quarter, in steady markets. The paper's bet is both a loan and shares."""

    home_loan: Floats
    investment_loan: Floats
    shares: Floats


def years_of(result: Comparison) -> Floats:
    return np.arange(round(4 * result.years) + 1) / 4


def leads_over_time(result: Comparison) -> dict[str, dict[str, Floats]]:
    """Each strategy's percentiles, by quarter."""
    years = years_of(result)
    return {
        name: {
            level: todays(values, result.scenario, years)
            for level, values in result.strategies[name].lead_by_quarter.items()
        }
        for name in _rivals(result)
    }


def typical_lead(result: Comparison, name: str) -> float:
    return float(
        todays(result.strategies[name].lead_percentiles["50"], result.scenario, result.years)
    )


def spreads_title(result: Comparison) -> str:
    return f"Where the paths end after {words.counted(result.years, 'year')}"


def verdict(result: Comparison, name: str) -> str:
    behind = words.chance(result.strategies[name].behind, 0)
    return f"typically {words.standing(typical_lead(result, name))}; behind in {behind} of paths"


def final_spreads(result: Comparison) -> tuple[Floats, dict[str, Floats]]:
    """The edges of bins, one of them 0, and the share of each strategy's paths in each bin.

    The bins leave out the far tails, which would squeeze all the rest.
    """
    own, twin = result.scenario, result.strategies[TWIN].wealth_sample
    leads = {
        name: todays(lead(result.strategies[name].wealth_sample, twin, own), own, result.years)
        for name in _rivals(result)
    }
    ends = np.array([np.percentile(values[:10_000], [0.5, 97]) for values in leads.values()])
    low, high = min(ends.min(), 0), max(ends.max(), 0)
    width = (high - low) / _BINS or 1.0
    edges = width * np.arange(math.floor(low / width) - 2, math.ceil(high / width) + 3)
    return edges, {name: np.histogram(own, edges)[0] / len(own) for name, own in leads.items()}


def steady_balances(result: Comparison) -> dict[str, Balances]:
    balances = {}
    for name, own in result.strategies.items():
        rows = {
            key: todays(values, result.scenario, years_of(result))
            for key, values in own.ledger.items()
        }
        bet = np.r_[rows["bet"][1], rows["bet"][1:]]  # quarter 0 has none of its own
        balances[name] = Balances(
            rows["home_loan"], rows["investment_loan"] + bet, rows["portfolio"] + bet
        )
    return balances


def _rivals(result: Comparison) -> list[str]:
    return [name for name in result.strategies if name != TWIN] or [TWIN]
