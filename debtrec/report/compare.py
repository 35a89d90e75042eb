"""Is it worth it? The answer in sentences, then in tables. It informs, and never advises."""

import math

from debtrec.analysis.compare import Comparison, Plans, plans_of
from debtrec.analysis.outlook import Cases, Plan
from debtrec.model.chances import WORTH_A_MENTION
from debtrec.model.leads import KEPT_AT_END, LOWER_RETURN
from debtrec.model.markets import CRASH_ASSET, CRASH_HOUSE, EARLY_QUARTER
from debtrec.model.steady import Milestones
from debtrec.report import costs, summary, words
from debtrec.report.blocks import Block, Heading
from debtrec.report.changes import changes_text
from debtrec.report.compare_tables import ONE_IN, chance, side_by_side
from debtrec.report.wording import Wording
from debtrec.report.words import standing
from debtrec.scenario.scenario import Scenario, is_given
from debtrec.scenario.strategies import INVEST, RECYCLE

NOT_ADVICE = "This is a model, not advice."
_HIGHEST_BELIEVABLE = 0.25  # as a yearly return
_UNBELIEVABLE = "No market has returned that much for long, so these sums describe no household."


def comparison_blocks(result: Comparison) -> list[Block]:
    """Return the long answer."""
    plans = plans_of(result)
    alarm = costs.alarm_blocks(plans.featured.alarm)
    return [*alarm, *answer(plans), "", *tables(result), "", *explanation(result)]


def answer(plans: Plans) -> list[Block]:
    """Return the verdict, and all that is said of it in sentences."""
    plan, premise = plans.featured, summary.premise(plans.featured.situation)
    cost, source, terms = costs.cost_text(plan.costs, Wording(plan.situation))
    sentences = [cost, f"{source} {terms}".strip()]
    if plan.has_lead:
        dates = " ".join([*_dates(plan), break_even(plan)])
        sentences += [premise, *_against_investing(plans), dates, _stresses(plan)]
    else:
        sentences += [premise * plan.is_twin, *_dates(plan), *alternative(plans)]
    return [*verdict(plan), *filter(None, sentences)]


def verdict(plan: Plan) -> list[Block]:
    """Return the headline, and then the range of the result or the reason for a tie."""
    wording, outlook, scenario = Wording(plan.situation), plan.outlook, plan.outlook.scenario
    basis, twin = words.money_basis(scenario), wording.baseline.in_full
    after = f"After {words.counted(plan.years, 'year')}, {wording.subject}"
    if plan.is_twin:
        bad, typical, good = (words.money(amount, 3) for amount in plan.wealth)
        headline = Heading(f"{after} typically leaves you worth {typical}.")
        return [headline, f"{_range(bad, good)} {basis}{wiped_out(plan)}"]
    if not plan.has_lead:
        headline = Heading(f"{after} leaves you level with {twin}.")
        return [headline, f"{summary.what_it_does(plan.situation)}{wiped_out(plan)}"]
    leads, assumed = plan.leads, scenario.asset_return
    return [
        Heading(f"{after} typically leaves you {standing(leads.typical, twin)}."),
        f"{_range(standing(leads.bad), standing(leads.good))} The chance of being behind is "
        f"{chance(plan, outlook.behind).phrase()}, or "
        f"{chance(plan, outlook.behind_at_lower_return).phrase()} if shares average "
        f"{words.rate(assumed - LOWER_RETURN)} a year in place of {words.rate(assumed)}. "
        f"{basis}{wiped_out(plan)}",
        *disbelief(scenario),
    ]


def disbelief(scenario: Scenario) -> list[str]:
    return [_UNBELIEVABLE] if scenario.asset_return > _HIGHEST_BELIEVABLE else []


def tables(result: Comparison) -> list[Block]:
    """Return the tables of the strategies side by side."""
    plans = plans_of(result).distinct
    lower = f"  if shares return {words.rate(result.scenario.asset_return - LOWER_RETURN)}"
    return side_by_side(plans, [plan.strategy for plan in plans], lower)


def explanation(result: Comparison) -> list[Block]:
    """Return what the strategies and the rows mean, and what was assumed."""
    plans, meanings = plans_of(result), []
    for plan in plans.distinct:
        wording = Wording(plan.situation)
        meanings.append(" ".join([f"  {plan.strategy}: {wording.meaning}.", *wording.tax_doubts]))
    if repeats := [name for name, plan in plans.by_name.items() if plan not in plans.distinct]:
        meanings.append(
            f"  With no home loan to repay, {words.listed(repeats)} would only repeat these."
        )
    situation = plans.featured.situation
    defaults = [
        key for key in summary.telling_keys(situation) if not is_given(result.scenario, key)
    ]
    assumed = [*summary.household(situation), *changes_text(situation), *summary.markets(situation)]
    return [
        *footnotes(result),
        "Every strategy spends the same cash, and invests it once the debt is gone.",
        *meanings,
        "",
        Heading(f"Assumed for {result.scenario.title}"),
        f"  {' '.join(assumed)}",
        f"  {summary.key_values(situation, mark='')}",
        *([f"  Left to their defaults: {words.listed(defaults)}."] if defaults else []),
    ]


def alternative(plans: Plans) -> list[str]:
    """Set recycling, or else the first other strategy, beside a household that just repays."""
    _, *others = plans.by_name.values()
    if not (plans.featured.is_twin and others):
        return []
    return [f"Against that, {in_brief(plans.by_name.get(RECYCLE, others[0]))}"]


def in_brief(plan: Plan, names_twin: bool = False) -> str:
    """Return the plan's typical result with its range, to follow a label."""
    wording = Wording(plan.situation)
    opening = f"{wording.subject} typically leaves you"
    if plan.is_twin:
        bad, typical, good = (words.money(amount, 3) for amount in plan.wealth)
        return f"{opening} worth {typical} (bad case {bad}, good case {good})."
    leads = _with_range(plan.leads, wording.baseline.name * names_twin)
    behind = f"The chance of being behind is {chance(plan, plan.outlook.behind).phrase()}."
    return " ".join([f"{opening} {leads}.", behind, *costs.cost_in_brief(plan.costs)])


def _with_range(leads: Cases, against: str = "") -> str:
    typical, bad, good = standing(leads.typical, against), standing(leads.bad), standing(leads.good)
    return f"{typical} (bad case {bad}, good case {good})"


def _range(bad: str, good: str) -> str:
    return f"A bad case is {bad} and a good one {good}; {ONE_IN} is worse, and {ONE_IN} better."


def wiped_out(plan: Plan) -> str:
    if plan.outlook.default < WORTH_A_MENTION:
        return ""
    risk, twins = (chance(plan, one.outlook.default).phrase() for one in (plan, plan.twin))
    beside = "" if plan.is_twin else f", against {twins} by {Wording(plan.situation).baseline.name}"
    return f" The chance that your equity is wiped out is {risk}{beside}."


def _against_investing(plans: Plans) -> list[str]:
    if not plans.over_investing:
        return []
    situation, scenario = plans.featured.situation, plans.featured.outlook.scenario
    way = "Keeping your shares" if scenario.holdings else "Buying shares with the cash"
    way += " and their loan" if scenario.investment_loan else ""
    alone = standing(plans.by_name[INVEST].leads.typical, Wording(situation).baseline.name)
    return [
        f"{way}, with no new loan, typically leaves you {alone}. Against that, "
        f"{situation.traits.subject} is typically {_with_range(plans.over_investing)}."
    ]


def _dates(plan: Plan) -> list[str]:
    """Say when the debts end in steady markets, and whether the equity goes first."""
    times, twin, baseline = plan.times, plan.twin.times, Wording(plan.situation).baseline.name
    sentences = []
    if not plan.situation.has_no_mortgage:
        clauses = _when(times.home_loan_gone, times, "the home loan is {}gone")
        if plan.has_shares:
            selling = _when(times.debt_free, times, "selling the shares could {}clear all debt")
            clauses += f", and {selling}"
        if not plan.is_twin and plan.situation.baseline != "full_offset":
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
    name = Wording(plan.situation).subject
    if (rate := plan.outlook.break_even_return) is None:
        return f"No steady return makes {name} break even."
    even = f"{words.capital(name)} breaks even on a steady {words.rate(rate)} a year from shares"
    if plan.outlook.scenario.asset_volatility == 0:
        return f"{even}."
    return f"{even}; with their ups and downs, a typical run needs a higher average."


def _stresses(plan: Plan) -> str:
    """Say what two stresses cost as well as what they leave, since a large lead can hide it."""
    steady, stresses, scenario = plan.steady_lead, plan.stresses, plan.outlook.scenario

    def effect(lead: float) -> str:
        verb = "adds" if lead > steady else "takes off"
        return f"{verb} {words.money(abs(lead - steady))}, leaving you {standing(lead)}"

    sentences = [
        f"Steady markets would leave you {standing(steady)}. From there, one crash at the "
        f"worst time {effect(stresses['worst_crash'])}."
    ]
    if plan.costs.quarters > EARLY_QUARTER:
        is_fixed = scenario.payment and scenario.term_years is None
        proviso = ", if the payment stays the same" if is_fixed else ""
        sentences.append(f"If {costs.RATES_RISE}, that {effect(stresses['rates_up'])}{proviso}.")
        if stresses["rates_up"] > steady:
            twin = Wording(plan.situation).baseline.name
            sentences.append(f"That is no gain: the rise merely costs {twin} even more.")
    if plan.leads.typical < steady and scenario.asset_volatility:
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
