"""The words and numbers of a comparison's charts, in today's money, for picture and page alike."""

import math
from typing import NamedTuple

import numpy as np

from debtrec.analysis.compare import Comparison
from debtrec.model.arrays import Floats
from debtrec.model.leads import lead
from debtrec.report import words
from debtrec.report.chances import Chance
from debtrec.report.changes import what_happens
from debtrec.report.compare_tables import Plan, distinct_strategies
from debtrec.report.picture_text import Header, short_notes
from debtrec.report.wording import Wording
from debtrec.report.words import todays
from debtrec.scenario.strategies import TWIN

TYPICAL_LEAD = "Typical lead"
ENDS_BEHIND, ENDS_AHEAD = "Ends behind", "Ends ahead"
CASES = {10: "Bad case", 50: "Typical", 90: "Good case"}  # by percentile
HOME_LOAN, INVESTMENT_LOAN, SHARES_HELD = "Home loan", "Investment loan", "Shares held"

_MOST_DATES_NAMED = 5  # in a legend
_BINS = 90
_BINNED_PERCENTILES = 0.5, 97  # the far tails would squeeze all the rest


class Balances(NamedTuple):
    """By quarter, in steady markets. The paper's bet is both a loan and shares."""

    home_loan: Floats
    investment_loan: Floats
    shares: Floats


def header(result: Comparison) -> Header:
    scenario = result.scenario
    notes = short_notes(Wording(scenario))
    notes += [
        words.counted(scenario.paths, "path"),
        "after tax, in today's money" if scenario.inflation else "after tax, before inflation",
    ]
    if Plan(result, result.featured).alarms:
        notes.insert(0, f"Warning: {result.featured} may not cover its loans")
    return Header(f"is it worth it after {words.counted(result.years, 'year')}?", notes)


def band_name(low_percentile: int, high_percentile: int) -> str:
    return f"{(high_percentile - low_percentile) / 10:g} in 10 paths"


def wording_of(result: Comparison, strategy: str = TWIN) -> Wording:
    return Wording(result.strategies[strategy].scenario)


def leads_title(result: Comparison) -> str:
    return f"How far ahead of {wording_of(result).baseline.name}, or behind, year by year"


def lead_label(result: Comparison) -> str:
    return f"Lead over {wording_of(result).subject}"


def twin_label(result: Comparison) -> str:
    return words.capital(wording_of(result).baseline.name)


def change_labels(result: Comparison) -> dict[float, str]:
    """Return a label for each date that has changes, up to the comparison's end."""
    changes = {
        years: new for years, new in result.scenario.changes.items() if years <= result.years
    }
    if len(changes) > _MOST_DATES_NAMED:
        return dict.fromkeys(changes, "A dated change")
    return {years: f"Year {years:g}: {what_happens(new)}" for years, new in changes.items()}


def years_of(result: Comparison) -> Floats:
    """Return the time of each quarter, in years."""
    return np.arange(round(4 * result.years) + 1) / 4


def leads_over_time(result: Comparison) -> dict[str, dict[int, Floats]]:
    """Return the percentiles of each strategy's lead, by quarter."""
    years = years_of(result)
    return {
        name: {
            int(level): todays(values, result.scenario, years)
            for level, values in result.strategies[name].lead_by_quarter.items()
        }
        for name in _rivals(result)
    }


def typical_lead(result: Comparison, name: str) -> float:
    return float(
        todays(result.strategies[name].lead_percentiles["50"], result.scenario, result.years)
    )


def final_leads_title(result: Comparison) -> str:
    return f"Where the paths end after {words.counted(result.years, 'year')}"


def verdict(result: Comparison, name: str) -> str:
    behind = Chance(result.strategies[name].behind, result.scenario.paths).of_paths()
    return f"typically {words.standing(typical_lead(result, name))}; behind in {behind}"


def final_lead_histograms(result: Comparison) -> tuple[Floats, dict[str, Floats]]:
    """Return the edges of bins, one of them 0, and the share of each strategy's paths in each."""
    scenario, twin_wealth, leads = result.scenario, result.strategies[TWIN].wealth_sample, {}
    for name in _rivals(result):
        wealth = result.strategies[name].wealth_sample
        leads[name] = todays(lead(wealth, twin_wealth, scenario), scenario, result.years)
    ends = [np.percentile(sample[:10_000], _BINNED_PERCENTILES) for sample in leads.values()]
    low, high = np.min(ends, initial=0), np.max(ends, initial=0)
    width = (high - low) / _BINS or 1.0
    edges = width * np.arange(math.floor(low / width) - 2, math.ceil(high / width) + 3)
    paths = len(twin_wealth)
    return edges, {name: np.histogram(sample, edges)[0] / paths for name, sample in leads.items()}


def balances_title(result: Comparison) -> str:
    basis = ", in today's money" if result.scenario.inflation else ""
    return f"Loans and shares, if markets were steady{basis}"


def steady_balances(result: Comparison) -> dict[str, Balances]:
    balances, years = {}, years_of(result)
    for name in distinct_strategies(result):
        ledger = result.strategies[name].ledger
        rows = {key: todays(sums, result.scenario, years) for key, sums in ledger.items()}
        bet = np.r_[rows["bet"][1], rows["bet"][1:]]  # no bet is placed in quarter 0
        balances[name] = Balances(
            rows["home_loan"], rows["investment_loan"] + bet, rows["portfolio"] + bet
        )
    return balances


def _rivals(result: Comparison) -> list[str]:
    """Return the strategies to set against the twin, or the twin if it is alone."""
    return [name for name in distinct_strategies(result) if name != TWIN] or [TWIN]
