"""What the investment loan costs each month, where that money comes from, and when it runs out.

These sums are as paid at the time, not in today's money, since the payment is too.
"""

from typing import NamedTuple

from debtrec.analysis.alarms import Alarm, Mend
from debtrec.analysis.costs import NOTICEABLE, Costs, Outlay, Source
from debtrec.model.markets import EARLY_QUARTER, RATE_RISE
from debtrec.report import words
from debtrec.report.blocks import Block, Heading
from debtrec.report.chances import Chance
from debtrec.report.wording import Wording
from debtrec.report.words import a_months, monthly
from debtrec.scenario.household import dated_values
from debtrec.scenario.units import Unit

RATES_RISE = f"rates rise {words.points(RATE_RISE)} next year"
_SOURCES: dict[Source, str] = {
    "borrowed": "You make no payment towards it, so it is borrowed.",
    "partly_borrowed": "Only {payment} goes towards {loans}; any more is borrowed.",
    "payment": "It comes out of {payment}, so you spend the same as by {twin}.",
    "top_up": "You pay it {where}.",
    "set_top_up": "You pay {top_up} for it {where}.",
    "shared_top_up": "You pay {top_up} for it {where}; any more comes out of that payment.",
}
_SOURCES_IN_BRIEF: dict[Source, str] = {
    "borrowed": "You make no payment towards it, so it is borrowed",
    "partly_borrowed": "What your payment does not cover is borrowed",
    "payment": "It comes out of your usual payment",
    "top_up": "You pay it on top of your usual payment",
    "set_top_up": "You pay for it on top of your usual payment",
    "shared_top_up": "You pay part on top of your usual payment, and the rest out of it",
}
_MENDS: dict[Mend, str] = {
    "loan_payments": "pay the loan on top ('loan_payments: extra', or --loan-payments extra)",
    "payment": "raise the payment",
    "loan_term_years": "lengthen loan_term_years",
    "extra_loan": "borrow less",
}


class CostText(NamedTuple):
    """What a strategy pays for its loan, in three parts. Any may be empty."""

    cost: str = ""
    source: str = ""  # where that money comes from
    terms: str = ""  # how the loan is repaid


def cost_text(costs: Costs, wording: Wording) -> CostText:
    if not costs.payment:
        return CostText(_cost_of_the_bet(costs, wording), *cost_in_brief(costs))
    cost = _first_cost(costs, costs.payment, wording), *_peak_cost(costs, costs.payment, wording)
    source = *_source(costs, wording), *_gaps(costs, wording)
    return CostText(" ".join(cost), " ".join(source), _repayment(costs, wording))


def cost_in_few_figures(costs: Costs, wording: Wording, most: int) -> str:
    """Say what the loan costs and where that comes from, in so many monthly sums at `most`."""
    if not (payment := costs.payment):
        return _cost_of_the_bet(costs, wording)
    at_once = payment.start != 2  # or else it grows from the first savings, and starts tiny
    when = "at first" if payment.start == 1 else _when(payment.start)
    parts = [f"{monthly(payment.first)} {when}"] * at_once
    if payment.grows or not parts:
        parts.append(f"up to {monthly(payment.most)} by year {words.year_of(payment.peak)}")
    if costs.dearer_payment - payment.most >= 2 * NOTICEABLE:
        parts.append(f"up to {monthly(costs.dearer_payment)} if {RATES_RISE}")
    if most <= 1 and at_once and payment.grows:
        del parts[0]  # the first cost alone would hide the peak
    *firsts, last = parts[: max(most, 1)]
    source = _SOURCES_IN_BRIEF[costs.source]
    if "top_up" in costs.source and not any(costs.home_payments):
        source = "You pay it out of your income"
    if costs.dearer_missing and not costs.missing:
        source += ". If rates rise, your payment and savings would fall short"
    elif costs.shortfall and not costs.missing:
        source += ", and you need your savings too"
    return (
        f"The investment loan costs {', '.join([*firsts, 'and ' * bool(firsts) + last])}. {source}."
    )


def payment_rise(costs: Costs) -> str:
    """Say that a later mortgage rate lifts the payment, which can bring the last one forward."""
    if costs.home_payment_rise < NOTICEABLE:
        return ""
    rise = monthly(costs.home_payment_rise)
    return f"The higher mortgage rate lifts your payment by up to {rise}, even if you just repay."


def cost_in_brief(costs: Costs | None) -> list[str]:
    """Return a sentence or two on the loan's cost in steady markets, if there is any."""
    if not costs or not (payment := costs.payment):
        # The answer of a strategy with no loan depends on the top-up too.
        would_cost = "which is what the investment loan would cost on top (loan_payments: extra)"
        top_up = costs and costs.top_up
        return [f"You also put in {_amounts(top_up)}, {would_cost}."] if top_up else []
    first = monthly(payment.first if payment.start == 1 else 0)
    later = (
        f"{a_months(payment.most)} at most" if payment.grows or payment.start > 1 else "never more"
    )
    sentences = [f"The loan costs {first} at the start, and {later} if rates go as assumed."]
    if costs.top_up:
        where = "on top" if any(costs.home_payments) else "out of your income"
        sentences.append(f"You pay {_amounts(costs.top_up)} for it {where}.")
    return sentences


def _amounts(sums: Outlay) -> str:
    """Such as "312 a month (later up to 625)"."""
    when = f" from year {words.year_of(sums.start)}" if sums.start > 4 else ""
    return monthly(sums.first) + when + f" (later up to {a_months(sums.most)})" * sums.grows


def _when(quarter: int) -> str:
    return "at the start" if quarter <= 1 else f"in year {words.year_of(quarter)}"


def _cost_of_the_bet(costs: Costs, wording: Wording) -> str:
    if not (wording.situation.traits.bets and (bet := costs.first_loan)):
        return ""
    interest = monthly(bet * wording.situation.loan_rates[0] / 4)
    return (
        f"The first quarter's loan, of {bet:,.0f}, costs {interest} in interest. That is settled "
        "on the home loan with the gain or loss, so your payment stays as it is."
    )


def _first_cost(costs: Costs, payment: Outlay, wording: Wording) -> str:
    if payment.start == 2:  # the loan grows from the first savings, so its first cost says nothing
        return "The investment loan costs nothing at the start, and grows from there."
    cost = f"The investment loan costs {monthly(payment.first)} {_when(payment.start)}"
    cost += ", when it starts" * (payment.start > 1)
    scenario = wording.scenario
    has_refund = wording.situation.deducts_loan and wording.situation.has(
        "tax_rate", "later_tax_rate"
    )
    dividends = "the dividends on all your shares" if costs.has_other_shares else "dividends"
    reliefs = [dividends] * bool(scenario.dividends) + ["the tax refund"] * bool(has_refund)
    if not reliefs:
        return f"{cost}, with no dividends or tax refund to set against that."
    after, no_refund = words.listed(reliefs), "" if has_refund else "; there is no tax refund"
    if -costs.net_payment >= NOTICEABLE:
        return f"{cost}. After {after}, {monthly(-costs.net_payment)} is left over{no_refund}."
    return f"{cost}, or {a_months(costs.net_payment)} after {after}{no_refund}."


def _peak_cost(costs: Costs, payment: Outlay, wording: Wording) -> list[str]:
    steady = "In steady markets it never costs more."
    if payment.grows:
        verb = "peaks at" if payment.peak < costs.quarters else "is still rising, at"
        basis = " (in that year's money)" if wording.scenario.inflation else ""
        steady = (
            f"In steady markets it {verb} {monthly(payment.most)} {_when(payment.peak)}{basis}."
        )
    if costs.quarters <= max(EARLY_QUARTER, 4 * wording.scenario.loan_fixed_years):
        return [steady]  # the rise has not reached it yet
    why = ", with more of the debt left on the home loan" * (
        costs.dearer_payment < payment.most - 1
    )
    return [steady, f"If {RATES_RISE}, it peaks at {monthly(costs.dearer_payment)}{why}."]


def _source(costs: Costs, wording: Wording) -> list[str]:
    """Say whether the cost comes out of the payment, or is found on top of it."""
    (first, *others), twin = costs.home_payments, wording.baseline.name
    payment = f"your payment of {monthly(first)}"
    if others:
        later = dict.fromkeys(map(a_months, (min(others), max(others))))
        payment += f" (later {' to '.join(later)})"
    where = f"on top of {payment}" if any(costs.home_payments) else "out of your income"
    if len(set(dated_values(wording.scenario, "loan_payments").values())) > 1:
        where += ", in the years when loan_payments is extra"
    top_up = costs.top_up and _amounts(costs.top_up)
    parts = {"payment": payment, "where": where, "top_up": top_up, "twin": twin}
    sentences = [_SOURCES[costs.source].format(**parts, loans=wording.loans)]
    if top_up and wording.situation.other:
        sentences.append("This assumes that you find that money, whatever rates do.")
    elif top_up:
        situation = wording.situation
        has_no_use = situation.has_no_mortgage or situation.baseline == "full_offset"
        sentences.append(
            f"This assumes that you find that money, whatever rates do, and that {twin} would put "
            f"it into {'shares' if has_no_use else 'the home loan'}."
        )
    if dearer := costs.dearer_home_payment:
        lifted = monthly(dearer.first)
        lifted += f" {_when(dearer.start)}" * (dearer.start > EARLY_QUARTER + 1)
        lifted += f", and later to {a_months(dearer.most)}" * dearer.grows
        sentences.append(f"The rise would also lift your home loan's payment to {lifted}.")
    return sentences


def _gaps(costs: Costs, wording: Wording) -> list[str]:
    """Tell of a shortfall that raises no alarm: one that savings cover, or one at higher rates."""
    sentences = []
    if costs.shortfall and not costs.missing:
        sentences.append(
            f"What you pay falls up to {monthly(costs.shortfall.most)} short of what is due on "
            f"{wording.loans}, so you need your savings too."
        )
    if costs.dearer_missing and not costs.missing:
        sentences.append(
            "At the higher rates, your payment and savings would fall up to "
            f"{monthly(costs.dearer_missing.most)} short."
        )
    return sentences


def _repayment(costs: Costs, wording: Wording) -> str:
    """Say what the lender requires of the principal, and what else repays it."""
    scenario, terms = wording.scenario, "The investment loan is interest-only"
    if scenario.loan_term_years is not None and costs.first_loan:
        term = words.counted(scenario.loan_term_years, "year")
        terms = f"The cost includes repaying the {costs.first_loan:,.0f} over {term}"
        if costs.starts_with_home_loan or scenario.changes.of("extra_loan"):
            terms += "; any later borrowing is interest-only"
    if wording.situation.has("payment"):
        when = (
            "once the home loan is gone"
            if costs.starts_with_home_loan
            else "with no home loan left"
        )
        terms += f", but {when}, the whole payment goes to repaying it"
    elif costs.is_repaid_early:
        terms += ", but with no home loan left, dividends and spare cash repay it"
    elif costs.still_owed >= 1:
        terms = "What you do not pay is added to the debt" if costs.is_underpaid else terms
        link = ", so"
        if scenario.q and costs.top_up:
            skipped = Unit.PERCENT.show(scenario.q)
            link = f". The {skipped} of payments that you skip are added to the debt, and"
        span = words.counted(costs.quarters / 4, "year")
        terms += (
            f"{link} {costs.still_owed:,.0f} is still owed after {span}. The sums allow for that"
        )
    if wording.situation.traits.reborrows and scenario.mortgage:
        terms += ". While the home loan lasts, the interest is borrowed back after it is paid"
    return f"{terms}."


def alarm_blocks(alarm: Alarm | None) -> list[Block]:
    if not alarm:
        return []
    headline, *detail = alarm_sentences(alarm)
    return [Heading(headline), " ".join(detail), ""]


def others_alarm(alarm: Alarm | None) -> list[str]:
    """Return the alarm of the plan that the household's own is measured against."""
    return [f"In the other plan: {' '.join(_troubles(alarm))}"] if alarm else []


def _troubles(alarm: Alarm) -> list[str]:
    """Lead with a gap in the cash, or else with the sale of shares."""
    scenario, loans, gap = alarm.situation.scenario, Wording(alarm.situation).loans, alarm.missing
    span, sentences = f"within {words.counted(alarm.quarters / 4, 'year')}", []
    if alarm.replays:
        starts, short, sold = alarm.replays
        if gap:
            sentences.append(
                f"From {short} of {starts} starts, your payment and savings did not cover {loans} "
                f"{span}: up to {monthly(gap.most)} was missing."
            )
        if sold:
            sentences.append(
                f"From {sold} of {starts} starts, shares had to be sold to pay {loans} {span}."
            )
    elif gap:
        later = f", and up to {a_months(gap.most)} later" * gap.grows
        sentences.append(
            f"Your payment and savings do not cover {loans}: {monthly(gap.first)} is missing "
            f"{_when(gap.start)}{later}."
        )
    if alarm.forced_sale:
        chance = Chance(alarm.forced_sale, scenario.paths).phrase()
        sentences.append(
            f"The chance of having to sell shares to pay {loans}, {span}, is {chance}."
        )
    return sentences


def alarm_sentences(alarm: Alarm) -> list[str]:
    """Say what goes wrong, what the answer then assumes, and what would help."""
    sentences, max_lvr = _troubles(alarm), alarm.situation.scenario.max_lvr
    cap = f"the lending cap, {Unit.PERCENT.show(max_lvr)} of the house's value"
    if not alarm.missing:
        sentences.append(f"That happens when the payment falls short while debt is at {cap}.")
    elif alarm.situation.traits.holds_shares:
        sentences.append(
            "This answer borrows all that the payment lacks, which a lender may not allow; at "
            f"{cap}, it uses the spare cash and then sells shares."
        )
    else:
        sentences.append("This answer adds the gap to the home loan, which a lender may not allow.")
    if mends := [_MENDS[mend] for mend in alarm.mends]:
        sentences.append(f"It helps to {words.listed(mends, 'or')}.")
    return sentences
