"""Is it worth it? The answer in sentences, then in tables. It informs, and never advises."""

import math

from debtrec.analysis.compare import Comparison, Plans, plans_of, strategies_of
from debtrec.analysis.outlook import Cases, Plan
from debtrec.model.chances import WORTH_A_MENTION
from debtrec.model.leads import KEPT_AT_END, LOWER_RETURN, TYPICAL_SCAN
from debtrec.model.markets import CRASH_ASSET, CRASH_HOUSE, EARLY_QUARTER
from debtrec.model.steady import Milestones
from debtrec.report import costs, summary, words
from debtrec.report.against import terms_of, why_level
from debtrec.report.blocks import Block, Heading
from debtrec.report.changes import changes_text
from debtrec.report.commands import Asked
from debtrec.report.compare_tables import AT_LOWER_RETURN, ONE_IN, chance, side_by_side
from debtrec.report.other_plan import what_differs
from debtrec.report.wording import Wording
from debtrec.report.words import standing
from debtrec.scenario.scenario import Scenario, is_given
from debtrec.scenario.strategies import INVEST, RECYCLE

NOT_ADVICE = "This is a model, not advice."
RETURNS_TRIED = f"from {TYPICAL_SCAN[0]:.0%} to {TYPICAL_SCAN[-1]:.0%}"
_HIGHEST_BELIEVABLE = 0.25  # as a yearly return
_UNBELIEVABLE = "No market has returned that much for long, so these sums describe no household."


def comparison_blocks(result: Comparison, asked: Asked) -> list[Block]:
    """Return the long answer."""
    sentences = with_alarms(plans_of(result).featured, answer(result, asked))
    return [*sentences, "", *tables(result), "", *explanation(result), *scenario_notes(result)]


def with_alarms(plan: Plan, said: list[Block]) -> list[Block]:
    """Put the household's own alarm first, and the other plan's after the headline."""
    headline, *rest = said
    return [
        *costs.alarm_blocks(plan.alarm),
        headline,
        *costs.others_alarm(plan.others_alarm),
        *rest,
    ]


def answer(result: Comparison, asked: Asked) -> list[Block]:
    """Return the verdict, and all that is said of it in sentences."""
    plans = plans_of(result)
    plan, premise = plans.featured, summary.premise(plans.featured.situation)
    cost, source, terms = costs.cost_text(plan.costs, Wording(plan.situation))
    sentences = [cost, f"{source} {terms}".strip(), tax_free_limit(plan)]
    if plan.has_lead:
        sentences.insert(0, terms_of(plan, asked))
        sentences += [premise, *_against_investing(plans), dates(plan, in_full=True)]
        sentences += [f"{break_even(plan)} {_steady_break_even(plan)}", _stresses(plan)]
    else:
        sentences += [premise * plan.is_twin, dates(plan, in_full=True)]
    return [*verdict(plan, asked), *filter(None, sentences), *alternative(result)]


def verdict(plan: Plan, asked: Asked) -> list[Block]:
    """Return the headline, and then the range of the result or the reason for a tie."""
    wording, scenario = Wording(plan.situation), plan.outlook.scenario
    basis, twin = words.money_basis(scenario), wording.baseline.in_full
    after = f"After {words.counted(plan.years, 'year')}, {wording.subject}"
    if plan.is_twin:
        bad, typical, good = (words.money(amount, 3) for amount in plan.wealth)
        headline = Heading(f"{after} typically leaves you worth {typical}.")
        return [headline, f"{_range(bad, good)} {basis}{wiped_out(plan)}"]
    if not plan.has_lead:
        headline = Heading(f"{after} leaves you level with {twin}.")
        if plan.situation.other:
            return [headline, *why_level(plan, asked), *filter(None, [wiped_out(plan).strip()])]
        return [headline, f"{summary.what_it_does(plan.situation)}{wiped_out(plan)}"]
    leads = plan.leads
    spread = f"{_range(standing(leads.bad), standing(leads.good))} {_chances(plan)}"
    if plan.is_certain:
        spread = "There is no range, since the investment has no volatility."
    return [
        Heading(f"{after} typically leaves you {standing(leads.typical, twin)}."),
        f"{spread} {basis}{wiped_out(plan)}",
        *disbelief(scenario),
    ]


def _chances(plan: Plan) -> str:
    outlook, lower = plan.outlook, lower_return(plan)
    if outlook.behind == outlook.behind_at_lower_return and outlook.behind in (0, 1):
        paths = words.counted(outlook.scenario.paths, "random path")
        return (
            f"You are behind on {'all' if outlook.behind else 'none'} of {paths}, also if {lower}."
        )
    return (
        f"The chance of being behind is {chance(plan, outlook.behind).phrase()}, or "
        f"{chance(plan, outlook.behind_at_lower_return).phrase()} if {lower}."
    )


def lower_return(plan: Plan, briefly: bool = False) -> str:
    if plan.situation.states_typical_return:
        return f"shares return {words.points(LOWER_RETURN)} a year less"
    assumed = plan.outlook.scenario.asset_return
    lower = f"shares average {words.rate(assumed - LOWER_RETURN)} a year"
    return lower if briefly else f"{lower} in place of {words.rate(assumed)}"


def disbelief(scenario: Scenario) -> list[str]:
    return [_UNBELIEVABLE] if scenario.asset_return > _HIGHEST_BELIEVABLE else []


def tables(result: Comparison) -> list[Block]:
    """Return the tables of the strategies, or of the two plans, side by side."""
    plans = plans_of(result).distinct
    lower = f"  if shares return {words.rate(result.scenario.asset_return - LOWER_RETURN)}"
    if plans_of(result).featured.situation.states_typical_return:
        lower = AT_LOWER_RETURN
    return side_by_side(plans, [plan.name for plan in plans], lower)


def explanation(result: Comparison) -> list[Block]:
    """Return what the strategies and the rows mean, and what was assumed."""
    plans, meanings = plans_of(result), []
    situation = plans.featured.situation
    for plan in plans.distinct:
        wording = Wording(plan.situation)
        meanings.append(" ".join([f"  {plan.name}: {wording.meaning}.", *wording.tax_doubts]))
    if repeats := [name for name, plan in plans.by_name.items() if plan not in plans.distinct]:
        meanings.append(
            f"  With no home loan to repay, {words.listed(repeats)} would only repeat these."
        )
    if situation.other and (apart := what_differs(situation, in_full=True)):
        meanings.append(f"  The other plan has {apart}.")
    defaults = [
        key for key in summary.telling_keys(situation) if not is_given(result.scenario, key)
    ]
    assumed = [*summary.household(situation), *changes_text(situation), *summary.markets(situation)]
    each = "Each plan" if situation.other else "Every strategy"
    return [
        *footnotes(result),
        f"{each} spends the same cash, and invests it once the debt is gone.",
        *meanings,
        "",
        Heading(f"Assumed for {result.scenario.title}"),
        f"  {' '.join(assumed)}",
        f"  {summary.key_values(situation, mark='')}",
        *([f"  Left to their defaults: {words.listed(defaults)}."] if defaults else []),
    ]


def scenario_notes(result: Comparison) -> list[Block]:
    notes = [f"  {note}" for note in result.scenario.notes.splitlines()]
    return ["", Heading("Notes"), *notes] if notes else []


def alternative(result: Comparison) -> list[str]:
    """Set recycling beside a household that just repays, or repaying beside its two plans."""
    plans = strategies_of(result)
    _, *others = plans.by_name.values()
    if plans_of(result) is not plans:
        own = plans.by_name.get(result.scenario.strategy)
        if not (own and own.has_lead):
            return []
        twin, behind = (
            Wording(own.situation).baseline.name,
            chance(own, own.outlook.behind).phrase(),
        )
        return [
            f"Against {twin}, your plan is typically {_with_range(own.leads)}, with a chance of "
            f"{behind} of being behind."
        ]
    if not (plans.featured.is_twin and others):
        return []
    return [f"Against that, {in_brief(plans.by_name.get(RECYCLE, others[0]))}"]


def tax_free_limit(plan: Plan) -> str:
    if not (plan.situation.is_tax_free and (bought := plan.first_years_purchases) >= 1):
        return ""
    return (
        f"This puts {words.money(bought, 3)} into the tax-free account in the first year. Check "
        "that against its yearly limit, which is not modelled."
    )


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


def dates(plan: Plan, in_full: bool = False) -> str:
    """Say when the home loan ends in steady markets, what is then held, and if the equity goes."""
    times, twin, baseline = plan.times, plan.twin.times, Wording(plan.situation).baseline.name
    sentences = []
    if not plan.situation.has_no_mortgage:
        clauses = _when(times.home_loan_gone, times, "the home loan is {}gone")
        if not plan.is_twin and (plan.situation.other or plan.situation.baseline != "full_offset"):
            theirs = _when(twin.home_loan_gone, twin, baseline + " would {}clear the home loan")
            clauses = f"{theirs}, and {_when(times.home_loan_gone, times, 'your plan {}')}"
        sentences.append(f"In steady markets (no ups or downs), {' '.join(clauses.split())}.")
    if plan.situation.has_shares:
        sentences.append(_shares(plan, is_first=not sentences))
    sentences += _loan(plan)
    if plan.situation.has_shares and in_full and not plan.situation.has_no_mortgage:
        sentences.append(f"{_when(times.debt_free, times, 'Selling them could {}clear all debt')}.")
    if times.equity_gone < math.inf:
        sentence = f"But your equity is wiped out first, after {words.years(times.equity_gone)}"
        if not plan.is_twin and twin.equity_gone < math.inf:
            sentence += f" (after {words.years(twin.equity_gone)} by {baseline})"
        sentences.append(f"{sentence}, so that assumes that you keep the house and go on paying.")
    elif twin.equity_gone < math.inf:
        when = words.years(twin.equity_gone)
        sentences.append(f"By {baseline}, your equity is wiped out first, after {when}.")
    return " ".join(sentences)


def _shares(plan: Plan, is_first: bool) -> str:
    """Say what is held and owed when the home loan is gone, or else at the comparison's end."""
    held, when = plan.holding, "your shares are then"
    if held.quarter != plan.times.home_loan_gone:
        when = f"after {words.counted(plan.years, 'year')} your shares are"
    when = words.capital("in steady markets, " * is_first + when)
    basis = " in that year's money" * bool(plan.outlook.scenario.inflation)
    debts = {"them": held.investment_loan, "the home loan": held.home_loan}
    owed = [f"{words.money(debts[on], 3)} owed on {on}" for on in debts if debts[on] >= 1]
    owing = f", with {words.listed(owed)}" if owed else ""
    return f"{when} worth {words.money(held.shares, 3)}{basis}{owing}."


def _loan(plan: Plan) -> list[str]:
    """Say how large the investment loan grows, and whether it is then paid down."""
    first, peak, grows, peaks_later, paid_down = plan.loan_course
    growth = f", of {words.money(first, 3)}, never grows"
    if grows:
        growth = f" grows from {words.money(first, 3)} to {words.money(peak, 3)}"
        growth += " in the end" * peaks_later
    if plan.situation.traits.bets:
        return [f"The loan that is bet{growth}."] * grows
    if not (plan.situation.has_shares and peak >= 1):
        return []
    if grows and plan.situation.activity == "borrows_and_recycles":
        growth += ", as dividends and refunds are recycled (not so with --strategy borrow)"
    if paid_down:
        quarter, left = paid_down
        end = f"paid down to {words.money(left, 3)} by" if left >= 1 else "paid off in"
        growth += f", and is {end} year {words.year_of(quarter)}"
    return [f"The loan on them{growth}."]


def _when(quarters: float, times: Milestones, clause: str) -> str:
    """Return the clause with its time. Its {} takes "not" or "never" if the time does not come."""
    if quarters < math.inf:
        return clause.format("") + (f" after {words.years(quarters)}" if quarters else " at once")
    if times.never:
        return clause.format("never ")
    return f"{clause.format('not ')} within {words.counted(times.quarters_followed / 4, 'year')}"


def break_even(plan: Plan, hint: bool = False) -> str:
    """Give the return at which the typical lead is 0, and what the stated one compounds at."""
    scenario, even = plan.outlook.scenario, plan.typical_break_even
    if plan.is_ahead_at_any_return is not None:
        side = "ahead" if plan.is_ahead_at_any_return else "behind"
        text = f"You are typically {side} at every average return {RETURNS_TRIED}."
    elif not even:
        text = f"Typically, no average return {RETURNS_TRIED} breaks even."
    else:
        side = "under" if even.is_ahead_above else "over"
        verb, rate = break_even_return(plan, even.rate)
        text = f"You are typically behind if shares {verb} {side} about {rate} a year."
    average, typical = words.rate(scenario.asset_return), words.rate(scenario.typical_return)
    if average == typical:
        return text
    if plan.situation.states_typical_return:
        return f"{text} To compound at your {typical}, they must average {average}."
    meant = f" (if you meant {average} compounded, use --typical-return {average})" * hint
    return f"{text} Your {average} average compounds at {typical} in a typical run{meant}."


def break_even_return(plan: Plan, average: float) -> tuple[str, str]:
    """Return a verb and a rate for that average, in the way that the scenario states its own."""
    if not plan.situation.states_typical_return:
        return "average", words.rate(average)
    return "compound at", words.rate(plan.compounded(average))


def _steady_break_even(plan: Plan) -> str:
    if (rate := plan.outlook.break_even_return) is None:
        return "No steady return breaks even."
    return f"Steady markets, which have no ups and downs, break even at {words.rate(rate)}."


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
    if plan.costs.quarters > EARLY_QUARTER and abs(stresses["rates_up"] - steady) >= 1:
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
    paths, twin = result.scenario.paths, plans_of(result).featured.twin.name
    twin = f"the {twin}" if plans_of(result).featured.situation.other else twin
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
        f"less {twin}'s. Chances are from {sample}. {NOT_ADVICE}",
    ]
