"""Is it worth it? The answer in sentences, then in tables. It informs, and never advises."""

import math

import numpy as np

from debtrec.analysis.compare import Comparison
from debtrec.model.leads import KEPT_AT_END, LOWER_RETURN, lead
from debtrec.model.markets import CRASH_ASSET, CRASH_HOUSE, EARLY_QUARTER
from debtrec.model.steady import Milestones
from debtrec.report import costs, summary, words
from debtrec.report.blocks import Block, Heading
from debtrec.report.compare_tables import (
    CASES,
    ONE_IN,
    TYPICAL,
    Plan,
    distinct_strategies,
    side_by_side,
)
from debtrec.scenario.scenario import Scenario, is_given
from debtrec.scenario.strategies import INVEST, RECYCLE, SHARE_TAX_KEYS, TWIN

NOT_ADVICE = "This is a model, not advice."
_HIGHEST_BELIEVABLE = 0.25  # as a yearly return
_UNBELIEVABLE = "No market has returned that much for long, so these sums describe no household."


def ignored_keys(result: Comparison) -> list[str]:
    """Return the keys that none of its strategies uses. All hold shares once their debt is gone."""
    first, *others = (Plan(result, name).wording.ignored_keys for name in result.strategies)
    return [
        key for key in first if all(key in keys for keys in others) and key not in SHARE_TAX_KEYS
    ]


def comparison_blocks(result: Comparison) -> list[Block]:
    """Return the long answer."""
    plan = Plan(result, result.featured)
    alarms = costs.alarm_blocks(plan.alarms)
    return [*alarms, *answer(plan), "", *tables(result), "", *explanation(result)]


def answer(plan: Plan) -> list[Block]:
    """Return the verdict, and all that is said of it in sentences."""
    if not plan.has_lead:
        rest = (
            [summary.premise(plan.wording), *_dates(plan), *alternative(plan)]
            if plan.is_twin
            else _dates(plan)
        )
        return [*verdict(plan), *filter(None, plan.cost), *rest]
    return [
        *verdict(plan),
        *filter(None, (plan.cost.cost, f"{plan.cost.source} {plan.cost.terms}".strip())),
        summary.premise(plan.wording),
        *_against_investing(plan),
        " ".join([*_dates(plan), break_even(plan)]),
        _stresses(plan),
    ]


def verdict(plan: Plan) -> list[Block]:
    """Return the headline, and then the range of the result or the reason for a tie."""
    wording, outlook = plan.wording, plan.outlook
    basis, twin = words.money_basis(plan.scenario), wording.baseline.in_full
    after = f"After {words.counted(plan.comparison.years, 'year')}, {wording.subject}"
    if plan.is_twin:
        bad, typical, good = map(plan.wealth, CASES)
        headline = Heading(f"{after} typically leaves you worth {typical}.")
        return [headline, f"{_range(bad, good)} {basis}{wiped_out(plan)}"]
    if plan.is_level:
        headline = Heading(f"{after} leaves you level with {twin}.")
        return [headline, f"{summary.strategy(wording)[0]}{wiped_out(plan)}"]
    bad, typical, good = plan.standings()
    assumed = plan.scenario.asset_return
    return [
        Heading(f"{after} typically leaves you {words.with_preposition(typical)} {twin}."),
        f"{_range(bad, good)} The chance of being behind is "
        f"{plan.chance(outlook.behind).phrase()}, or "
        f"{plan.chance(outlook.behind_at_lower_return).phrase()} if shares average "
        f"{words.rate(assumed - LOWER_RETURN)} a year in place of {words.rate(assumed)}. "
        f"{basis}{wiped_out(plan)}",
        *disbelief(plan.scenario),
    ]


def disbelief(scenario: Scenario) -> list[str]:
    return [_UNBELIEVABLE] if scenario.asset_return > _HIGHEST_BELIEVABLE else []


def tables(result: Comparison) -> list[Block]:
    """Return the tables of the strategies side by side."""
    names = distinct_strategies(result)
    lower = f"  if shares return {words.rate(result.scenario.asset_return - LOWER_RETURN)}"
    return side_by_side([Plan(result, name) for name in names], names, lower)


def explanation(result: Comparison) -> list[Block]:
    """Return what the strategies and the rows mean, and what was assumed."""
    names = distinct_strategies(result)
    meanings = []
    for name in names:
        wording = Plan(result, name).wording
        meanings.append(" ".join([f"  {name}: {wording.meaning}.", *wording.tax_doubts]))
    if repeats := [name for name in result.strategies if name not in names]:
        meanings.append(
            f"  With no home loan to repay, {words.listed(repeats)} would only repeat these."
        )
    wording = Plan(result, result.featured).wording
    shown = wording.parameters(ignored_keys(result))
    defaults = [name for name in shown if not is_given(result.scenario, name)]
    assumed = [*summary.household(wording), *summary.changes(wording), *summary.markets(wording)]
    return [
        *footnotes(result),
        "Every strategy spends the same cash, and invests it once the debt is gone.",
        *meanings,
        "",
        Heading(f"Assumed for {result.scenario.title}"),
        f"  {' '.join(assumed)}",
        f"  {summary.key_values(wording, ignored_keys(result), mark='')}",
        *([f"  Left to their defaults: {words.listed(defaults)}."] if defaults else []),
    ]


def alternative(plan: Plan) -> list[str]:
    """Set recycling, or else the first other strategy, beside a household that just repays."""
    result = plan.comparison
    names = [name for name in (RECYCLE, *result.strategies) if name != TWIN]
    rivals = [Plan(result, name) for name in names if name in result.strategies]
    return [f"Against that, {in_brief(rivals[0])}"] if rivals else []


def in_brief(plan: Plan, names_twin: bool = False) -> str:
    """Return the plan's typical result with its range, to follow a label."""
    if plan.is_twin:
        bad, typical, good = map(plan.wealth, CASES)
        return (
            f"{plan.wording.subject} typically leaves you worth {typical} "
            f"(bad case {bad}, good case {good})."
        )
    bad, typical, good = plan.standings()
    if names_twin:
        typical = f"{words.with_preposition(typical)} {plan.wording.baseline.name}"
    result = (
        f"{plan.wording.subject} typically leaves you {typical} (bad case {bad}, good case "
        f"{good}). The chance of being behind is {plan.chance(plan.outlook.behind).phrase()}."
    )
    return " ".join([result, *costs.cost_in_brief(plan.scenario, plan.quarters)])


def _range(bad: str, good: str) -> str:
    return f"A bad case is {bad} and a good one {good}; {ONE_IN} is worse, and {ONE_IN} better."


def wiped_out(plan: Plan) -> str:
    if plan.outlook.default < words.WORTH_A_MENTION:
        return ""
    chance, twins = (plan.chance(one.outlook.default).phrase() for one in (plan, plan.twin))
    beside = "" if plan.is_twin else f", against {twins} by {plan.wording.baseline.name}"
    return f" The chance that your equity is wiped out is {chance}{beside}."


def _against_investing(plan: Plan) -> list[str]:
    """Set the plan against buying shares with no loan, for someone who will hold them anyway."""
    if INVEST not in plan.comparison.strategies or not plan.wording.traits.recycles:
        return []
    other = Plan(plan.comparison, INVEST)
    gaps = lead(plan.outlook.wealth_sample, other.outlook.wealth_sample, plan.scenario)
    if other.wording.recycles_nothing or not gaps.any():
        return []
    bad, typical, good = map(plan.standing, np.percentile(gaps, list(map(int, CASES))))
    way = "Keeping your shares" if plan.scenario.holdings else "Buying shares with the cash"
    way += " and their loan" if plan.scenario.investment_loan else ""
    alone = words.with_preposition(plan.standing(other.outlook.lead_percentiles[TYPICAL]))
    return [
        f"{way}, with no new loan, typically leaves you {alone} {plan.wording.baseline.name}. "
        f"Against that, {plan.wording.traits.subject} is typically {typical} (bad case {bad}, good "
        f"case {good})."
    ]


def _dates(plan: Plan) -> list[str]:
    """Say when the debts end in steady markets, and whether the equity goes first."""
    times, twin, baseline = plan.times, plan.twin.times, plan.wording.baseline.name
    sentences = []
    if not plan.wording.has_no_mortgage:
        clauses = _when(times.home_loan_gone, times, "the home loan is {}gone")
        if plan.has_shares:
            clauses += ", and " + _when(
                times.debt_free, times, "selling the shares could {}clear all debt"
            )
        if not plan.is_twin and not plan.wording.has_full_offset:
            clauses += "; " + _when(twin.debt_free, twin, baseline + " would {}clear it")
        sentences.append(f"In steady markets {clauses}.")
    if times.equity_gone < math.inf:
        sentence = f"But your equity is wiped out first, after {words.years(times.equity_gone)}"
        if not plan.is_twin and twin.equity_gone < math.inf:
            sentence += f" (after {words.years(twin.equity_gone)} by {baseline})"
        sentences.append(f"{sentence}, so that assumes that you keep the house and go on paying.")
    elif twin.equity_gone < math.inf:
        when = words.years(twin.equity_gone)
        sentences.append(f"By {baseline}, your equity is wiped out first, after {when}.")
    return [" ".join(sentences)] if sentences else []


def _when(quarters: float, times: Milestones, clause: str) -> str:
    """Return the clause with its time. Its {} takes "not" or "never" if the time does not come."""
    if quarters < math.inf:
        return clause.format("") + (f" after {words.years(quarters)}" if quarters else " at once")
    if times.never:
        return clause.format("never ")
    return f"{clause.format('not ')} within {words.counted(times.quarters_followed / 4, 'year')}"


def break_even(plan: Plan) -> str:
    name = plan.wording.subject
    if (rate := plan.outlook.break_even_return) is None:
        return f"No steady return makes {name} break even."
    sentence = (
        f"{words.capital(name)} breaks even on a steady {words.rate(rate)} a year from shares"
    )
    if plan.scenario.asset_volatility == 0:
        return f"{sentence}."
    return f"{sentence}; with their ups and downs, a typical run needs a higher average."


def _stresses(plan: Plan) -> str:
    """Say what two stresses cost as well as what they leave, since a large lead can hide it."""
    steady = plan.outlook.steady_lead

    def effect(stress: str) -> str:
        change = plan.todays(plan.outlook.stress[stress] - steady)
        size = words.money(abs(change))
        moves = f"adds {size}" if change > 0 else f"takes off {size}"
        return f"{moves}, leaving you {plan.standing(plan.outlook.stress[stress])}"

    sentences = [
        f"Steady markets would leave you {plan.standing(steady)}. From there, one crash at the "
        f"worst time {effect('worst_crash')}."
    ]
    if plan.quarters > EARLY_QUARTER:
        is_fixed = plan.scenario.payment and plan.scenario.term_years is None
        proviso = ", if the payment stays the same" if is_fixed else ""
        sentences.append(f"If {costs.RATES_RISE}, that {effect('rates_up')}{proviso}.")
        if plan.outlook.stress["rates_up"] > steady:
            twin = plan.wording.baseline.name
            sentences.append(f"That is no gain: the rise merely costs {twin} even more.")
    if plan.outlook.lead_percentiles[TYPICAL] < steady and plan.scenario.asset_volatility:
        sentences.append("These leave out the ups and downs, which typically take off more.")
    return " ".join(sentences)


def footnotes(result: Comparison) -> list[str]:
    """Return the notes below the tables."""
    paths = result.scenario.paths
    sample = words.counted(paths, "random path")
    if paths > KEPT_AT_END:
        sample += f" (the cases, from the first {KEPT_AT_END:,})"
    return [
        "* In steady markets, where every quarter is average; they tend to flatter. Monthly costs "
        "are as then paid; dividends and refunds count as spare cash, and do not lower them. "
        "Debt-free means that selling the shares would clear all debt. Peak debt is sought for "
        f"{words.counted(result.years, 'year')}, or until the home loan is gone if that comes "
        f"later. A crash takes {-CRASH_ASSET:.0%} off shares and {-CRASH_HOUSE:.0%} off the "
        "house, with no rebound.",
        "Wealth is the house and shares, less all debt and the tax on selling. A lead is wealth "
        f"less repay's. Chances are from {sample}. {NOT_ADVICE}",
    ]
