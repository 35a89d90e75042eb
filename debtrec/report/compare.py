"""Is it worth it? The answer in sentences, then in tables. It informs, and never advises."""

import math
import textwrap
from collections.abc import Mapping

import numpy as np

from debtrec.analysis.compare import Comparison
from debtrec.model.leads import KEPT_AT_END, LOWER_RETURN, lead
from debtrec.model.markets import CRASH_ASSET, CRASH_HOUSE, payment_at_higher_rates
from debtrec.report import summary, words
from debtrec.report.blocks import Block, Heading
from debtrec.report.column import CASES, TYPICAL, Column
from debtrec.report.side_by_side import side_by_side
from debtrec.report.voice import Voice
from debtrec.scenario.strategies import HOLDING_SHARES, STRATEGIES, TWIN
from debtrec.scenario.units import Unit

_MOST_COLUMNS = 5
_ROOM = 50  # characters beside the rows' names, in 80 columns
_HIGHEST_BELIEVABLE = 0.25  # as a yearly return
_UNREAL = "No market has returned that much for long, so these sums describe no household."
_WORTH_A_MENTION = 0.005  # as a chance of losing all the equity


def ignored_keys(result: Comparison) -> list[str]:
    """Those that none of its strategies uses. All of them hold shares once their debt is gone."""
    rows = [STRATEGIES[name].ignores for name in result.strategies]
    return [key for key in rows[0] if all(key in own for own in rows) and key not in HOLDING_SHARES]


def comparison_blocks(result: Comparison) -> list[Block]:
    return [*answer(result), "", *tables(result), "", *explanation(result)]


def answer(result: Comparison) -> list[Block]:
    """The first lines, about the featured strategy. The first of them is the headline."""
    own = Column(result, result.featured)
    outlook, basis = own.outlook, words.money_basis(own.scenario)
    after = f"After {words.counted(result.years, 'year')}, {STRATEGIES[own.name].name}"
    if own.name == TWIN:
        bad, typical, good = map(own.wealth, CASES)
        headline = Heading(f"{after} typically leaves you worth {typical}.")
        return [headline, f"{_range(bad, good)} {basis}", _dates(own)]
    if not any(outlook.lead_percentiles.values()) and not outlook.behind:
        headline = Heading(f"{after} leaves you level with just repaying the home loan.")
        return [headline, *summary.strategy(Voice(own.scenario))[:1], _dates(own)]
    bad, typical, good = own.standings()
    assumed = own.scenario.asset_return
    return [
        Heading(f"{after} typically leaves you {_joined(typical)} just repaying the home loan."),
        f"{_range(bad, good)} The chance of being behind is {words.chance(outlook.behind, 0)}, or "
        f"{words.chance(outlook.behind_at_lower_return, 0)} if shares average "
        f"{words.rate(assumed - LOWER_RETURN)} a year in place of {words.rate(assumed)}. "
        f"{basis}{_wiped_out(own)}",
        _premise(own),
        *([_UNREAL] if assumed > _HIGHEST_BELIEVABLE else []),
        *_against_investing(own),
        f"{_dates(own)} {_break_even(own)}",
        _stresses(own),
    ]


def tables(result: Comparison) -> list[Block]:
    """The strategies side by side, then the stresses."""
    names = list(result.strategies)
    lower = f"  if shares return {words.rate(result.scenario.asset_return - LOWER_RETURN)}"
    return side_by_side([Column(result, name) for name in names], names, lower)


def explanation(result: Comparison) -> list[Block]:
    """What the strategies and the rows mean, and what was assumed."""
    meanings = {name: f"  {name}: {STRATEGIES[name].meaning}." for name in result.strategies}
    if "smith" in meanings:
        meanings["smith"] += f" {summary.SMITH_CAUTION}"
    voice = Voice(result.strategies[result.featured].scenario)
    return [
        *_legend(result),
        "Every strategy spends the same cash, and invests it once the debt is gone.",
        *meanings.values(),
        "",
        Heading(f"Assumed for {result.scenario.title}"),
        f"  {' '.join([*summary.household(voice), *summary.markets(voice)])}",
        f"  {summary.key_values(voice, ignored_keys(result), mark='')}",
    ]


def lined_up(results: Mapping[str, Comparison], all_strategies: bool) -> list[Block]:
    """Several comparisons in one table, by their labels, each with its featured strategy or all."""
    labelled = [
        (label, Column(result, name))
        for label, result in results.items()
        for name in result.strategies
        if name == result.featured or (all_strategies and name != TWIN)
    ]
    first = next(iter(results.values()))
    basis, *others = {words.money_basis(result.scenario) for result in results.values()}
    if others:
        basis = "Sums are after tax, and in today's money only where inflation is set."
    blocks: list[Block] = [
        Heading(
            f"After {words.counted(first.years, 'year')}, against just repaying the home loan:"
        ),
        *(f"  {label}: {_in_brief(own)}" for label, own in labelled),
        *_richest(labelled),
        f"Each lead is over repaying with the same figures. {basis}",
    ]
    for start in range(0, len(labelled), _MOST_COLUMNS):
        part = labelled[start : start + _MOST_COLUMNS]
        headers = [f"{_wrapped(label, _ROOM // len(part) - 2)}\n{own.name}" for label, own in part]
        blocks += [
            "",
            *side_by_side([own for _, own in part], headers, "  at 2 points less return"),
        ]
    blocks += ["", *_legend(first)]
    if any(own.name == "smith" for _, own in labelled):
        blocks.append(f"smith: {summary.SMITH_CAUTION}")
    return blocks


def _in_brief(own: Column) -> str:
    bad, typical, good = own.standings()
    return (
        f"{STRATEGIES[own.name].name} typically leaves you {typical} (bad case {bad}, good case "
        f"{good}). The chance of being behind is {words.chance(own.outlook.behind, 0)}."
    )


def _joined(standing: str) -> str:
    """Ready for what it is measured against."""
    return standing + {"ahead": " of", "level": " with"}.get(standing.split()[-1], "")


def _range(bad: str, good: str) -> str:
    return f"A bad case is {bad} and a good one {good}; 1 in 10 is worse, and 1 in 10 better."


def _wrapped(label: str, width: int) -> str:
    return textwrap.fill(label.replace("_", " "), width, max_lines=8, placeholder="...")


def _wiped_out(own: Column) -> str:
    if own.outlook.default < _WORTH_A_MENTION:
        return ""
    mine, twins = (words.chance(one.outlook.default, 0) for one in (own, own.twin))
    return f" The chance that your equity is wiped out is {mine}, against {twins} by just repaying."


def _against_investing(own: Column) -> list[str]:
    """For someone who will hold shares either way."""
    if "invest" not in own.result.strategies or own.name not in ("recycle", "smith"):
        return []
    other = Column(own.result, "invest")
    if Voice(other.scenario).recycles_nothing:
        return []
    gaps = lead(own.outlook.wealth_sample, other.outlook.wealth_sample, own.scenario)
    bad, typical, good = map(own.standing, np.percentile(gaps, list(map(int, CASES))))
    way = "Keeping your shares" if own.scenario.holdings else "Buying shares with the cash"
    alone = _joined(own.standing(other.outlook.lead_percentiles[TYPICAL]))
    return [
        f"{way}, with no new loan, typically leaves you {alone} just repaying. Against that, "
        f"{STRATEGIES[own.name].name} is typically {typical} (bad case {bad}, good case {good})."
    ]


def _dates(own: Column) -> str:
    def when(quarters: float) -> str:
        if quarters == math.inf:
            return f"only beyond {words.counted(own.scenario.horizon_years, 'year')}, if ever"
        return f"after {words.years(quarters)}" if quarters else "at once"

    sentence = f"In steady markets the home loan is gone {when(own.home_loan_gone)}"
    if Voice(own.scenario).holds_shares:
        sentence += (
            f", and selling the shares could clear all debt {when(own.outlook.debt_free_quarters)}"
        )
    if own.name != TWIN:
        sentence += f"; just repaying clears it {when(own.twin.outlook.debt_free_quarters)}"
    return f"{sentence}."


def _premise(own: Column) -> str:
    """A bundled household brings cash of its own, which a flag for one sum leaves in place."""
    scenario = own.scenario
    loan = f"{scenario.mortgage:,.0f} at {Unit.INTEREST.show(scenario.mortgage_rate)}"
    borrows = scenario.extra_loan and "extra_loan" not in STRATEGIES[own.name].ignores
    extra = f" It asks to borrow {scenario.extra_loan:,.0f} more." if borrows else ""
    return (
        f"That is for a loan of {loan}, paid at {scenario.payment / 3:,.0f} a month, with "
        f"{summary.spare_cash(Voice(scenario)) or 'no spare cash'}.{extra}"
    )


def _break_even(own: Column) -> str:
    name = STRATEGIES[own.name].name
    if (rate := own.outlook.break_even_return) is None:
        return f"No steady return makes {name} break even."
    sentence = (
        f"{words.capital(name)} breaks even on a steady {words.rate(rate)} a year from shares"
    )
    if own.scenario.asset_volatility == 0:
        return f"{sentence}."
    return f"{sentence}; with their ups and downs, a typical run needs a higher average."


def _stresses(own: Column) -> str:
    """Each with its cost, since a steady lead that is large can hide a large one."""
    steady = own.outlook.steady_lead

    def effect(stress: str) -> str:
        change = own.todays(own.outlook.stress[stress] - steady)
        size = words.money(abs(change))
        moves = f"adds {size}" if change > 0 else f"takes off {size}"
        return f"{moves}, leaving you {own.standing(own.outlook.stress[stress])}"

    sentences = (
        f"Steady markets would leave you {own.standing(steady)}. From there, one crash at the "
        f"worst time {effect('worst_crash')}. A rise of 3 points in rates {effect('rates_up')}"
    )
    if own.scenario.term_years is None:
        return f"{sentences}, if the payment stays the same."
    monthly = payment_at_higher_rates(own.scenario) / 3
    return f"{sentences}; the payment becomes {monthly:,.0f} a month."


def _richest(labelled: list[tuple[str, Column]]) -> list[str]:
    """The top two, path by path, since a larger lead need not mean more wealth."""
    if len({(own.scenario.seed, own.scenario.paths) for _, own in labelled}) > 1:
        return []
    several = len({own.name for _, own in labelled}) > 1
    wealth = {
        f"{label} ({own.name})" if several else label: words.todays(
            own.outlook.wealth_sample, own.scenario, own.result.years
        )
        for label, own in labelled
    }
    best, rival = sorted(wealth, key=lambda name: -np.median(wealth[name]))[:2]
    gaps = lead(wealth[best], wealth[rival], labelled[0][1].scenario)
    if np.median(gaps) < 0:
        best, rival, gaps = rival, best, -gaps
    if not gaps.any():
        return [f"Wealth is the same with {best} as with {rival}."]
    return [
        f"In the same markets, {best} typically ends {words.money(np.median(gaps))} richer than "
        f"{rival}, and is the richer in {words.chance((gaps > 0).mean(), 0)} of paths."
    ]


def _legend(result: Comparison) -> list[str]:
    paths = result.scenario.paths
    sample = words.counted(paths, "random path")
    if paths > KEPT_AT_END:
        sample += f" (the cases, from the first {KEPT_AT_END:,})"
    return [
        "* In steady markets, where every quarter is average; they tend to flatter. Debt-free "
        f"means that selling the shares would clear all debt. A crash takes {-CRASH_ASSET:.0%} off "
        f"shares and {-CRASH_HOUSE:.0%} off the house, with no rebound.",
        "Wealth is the house and shares, less all debt and the tax on selling. A lead is wealth "
        f"less repay's. Chances are from {sample}. This is a model, not advice.",
    ]
