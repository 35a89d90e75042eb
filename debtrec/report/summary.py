"""What a scenario says, in its own keys and in everyday terms."""

import math
from collections.abc import Collection

from debtrec.analysis.compare import DEFAULT_YEARS
from debtrec.model.costs import cut_loans, loan_rate_in
from debtrec.model.equation import horizon
from debtrec.model.markets import typical_return
from debtrec.model.outcome import Course
from debtrec.model.steady import Peaks, course, first_time, is_repaid, peaks
from debtrec.report import words
from debtrec.report.blocks import GLUE, Block, Heading
from debtrec.report.changes import change_sentences
from debtrec.report.costs import cost_in_brief
from debtrec.report.measures import stated
from debtrec.report.wording import Wording
from debtrec.scenario.household import ever_has, pays_on_top
from debtrec.scenario.scenario import Scenario, is_given
from debtrec.scenario.strategies import RECYCLE
from debtrec.scenario.units import Unit

_MOST_CHANGES_TOLD = 2


def summary(scenario: Scenario, varied: Collection[str]) -> list[Block]:
    """Return the values used, but for those `varied` by an axis or by historical data."""
    wording = Wording(scenario, varied)
    sentences = [*household(wording), *changes(wording), *strategy(wording), *markets(wording)]
    return [Heading(scenario.title), *(f"  {line}" for line in (key_values(wording), *sentences))]


def key_values(wording: Wording, ignored: Collection[str] | None = None, mark: str = "*") -> str:
    """List the keys with their values. Those left to their default get the `mark`."""
    scenario, names = wording.scenario, wording.parameters(ignored)
    marks = {name: "" if is_given(scenario, name) else mark for name in names}
    values = [f"{name}{GLUE}{stated(name, scenario)}{marks[name]}" for name in names]
    return ", ".join(values) + (f" ({mark}{GLUE}default)" if any(marks.values()) else "")


def premise(wording: Wording, briefly: bool = False, subject: str = "That") -> str:
    """State the loans and the cash, since a flag for one sum leaves the others in place.

    If it is said `briefly`, a long list of changes is only counted.
    """
    scenario, traits = wording.scenario, wording.traits
    rate = Unit.INTEREST.show(scenario.mortgage_rate)
    home = f"a home loan of {scenario.mortgage:,.0f} at {rate}"
    if scenario.mortgage:
        home += f", paid at {words.monthly(scenario.payment)}"
    else:
        home = f"a home of {scenario.house_value:,.0f} that is paid off"
        home += f", paying in {words.monthly(scenario.payment)}" if scenario.payment else ""
    sentences = [f"{subject} is for {home}, with {spare_cash(wording) or 'no spare cash'}."]
    if traits.holds_shares and scenario.invested_share < 1 and scenario.mortgage:
        share = Unit.PERCENT.show(scenario.invested_share)
        sentences.append(f"Of the spare cash, {share} is invested, and the rest repays.")
    if scenario.extra_loan and traits.recycles:
        sentences.append(_extra_loan(scenario))
    if briefly and (count := len(scenario.changes.listed())) > _MOST_CHANGES_TOLD:
        return " ".join([*sentences, f"It has {count} dated changes."])
    return " ".join([*sentences, *changes(wording)])


def _extra_loan(scenario: Scenario) -> str:
    more = " more" if scenario.mortgage or scenario.investment_loan else ""
    asked, rate = f"{scenario.extra_loan:,.0f}", Unit.INTEREST.show(loan_rate_in(scenario, 1))
    if drawn := [loan.drawn for loan in cut_loans(scenario) if not loan.years]:
        return f"The lender allows {drawn[0]:,.0f} of the {asked} that you ask for, at {rate}."
    return f"You borrow {asked}{more}, at {rate}."


def household(wording: Wording) -> list[str]:
    """Say what is paid on the home loan, and what cash is spare."""
    scenario, sentences = wording.scenario, []
    by_term = scenario.term_years is not None
    if wording.has_no_mortgage and not scenario.payment:
        sentences.append("Has no mortgage.")
    elif wording.uses("payment") and (not by_term or wording.uses("mortgage", "mortgage_rate")):
        pays = f"Pays {scenario.payment / 3:,.0f} a month"
        if scenario.mortgage * scenario.mortgage_rate > 0 and wording.uses(
            "mortgage", "mortgage_rate"
        ):
            interest = scenario.mortgage * scenario.mortgage_rate / 12
            pays += f"; interest starts at {interest:,.0f} a month"
        sentences.append(f"{pays}.")
    if spare := spare_cash(wording):
        sentences.append(f"Has {spare}.")
    return sentences


def changes(wording: Wording) -> list[str]:
    """Say what happens in later years, as one paragraph. Historical rates replace changed ones."""
    from_history = "asset_shocks" in wording.varied and not wording.uses("mortgage_rate")
    sentences = change_sentences(wording.scenario, ["mortgage_rate"] if from_history else [])
    return [" ".join(sentences)] if sentences else []


def spare_cash(wording: Wording) -> str:
    """Return a phrase such as "100,000 in cash and 1,000 a month to spare", or else ""."""
    scenario = wording.scenario
    has_loan = scenario.investment_loan and wording.uses("investment_loan")
    owed = f" (with {scenario.investment_loan:,.0f} owed on them)" if has_loan else ""
    spare = {
        "holdings": f"{scenario.holdings:,.0f} in shares{owed}",
        "lump_sum": f"{scenario.lump_sum:,.0f} in cash",
        "savings": f"{scenario.savings / 3:,.0f} a month to spare",
    }
    parts = [text for name, text in spare.items() if getattr(scenario, name) and wording.uses(name)]
    return words.listed(parts) if parts else ""


def shares(wording: Wording) -> list[str]:
    """Say what the investment does in a year, if the strategy has one."""
    scenario = wording.scenario
    if not (wording.uses("asset_return") and (wording.holds_shares or wording.traits.bets)):
        return []
    return [
        f"The investment averages {scenario.asset_return:+.1%} a year, with volatility "
        f"{scenario.asset_volatility:.1%}, so a typical run compounds at "
        f"{typical_return(scenario):+.1%}."
    ]


def markets(wording: Wording) -> list[str]:
    """Say what shares and house prices do in a year."""
    scenario, sentences = wording.scenario, shares(wording)
    if wording.uses("s"):
        swing = f", with volatility {2 * scenario.phi:.1%}" if wording.uses("phi") else ""
        sentences.append(f"House prices average {(1 + scenario.s) ** 4 - 1:+.1%} a year{swing}.")
    return sentences


def steady_peaks(scenario: Scenario) -> tuple[Peaks, Course, str]:
    """Return the peaks until the home loan is gone, the balances, and any earlier end in words."""
    balances = course(scenario)
    gone, default = (
        first_time(is_repaid(balances.home_loan, scenario)),
        first_time(balances.wealth <= 0),
    )
    cut_short = ""
    if default < gone:
        cut_short = "by the time that the equity is gone"
    elif gone == math.inf:
        cut_short = f"within {words.counted(scenario.horizon_years, 'year')}"
    return peaks(balances, _last_quarter(scenario, balances)), balances, cut_short


def _last_quarter(scenario: Scenario, balances: Course) -> int:
    """Return when the home loan is gone and all changes are past, or else the equity is gone."""
    gone = first_time(is_repaid(balances.home_loan, scenario))
    settled = max(gone, 4 * max(scenario.changes, default=-1) + 1)
    if Wording(scenario).holds_shares:  # its loan can go on growing
        settled = max(settled, 4 * DEFAULT_YEARS)
    return int(min(settled, first_time(balances.wealth <= 0), len(balances.wealth) - 1))


def strategy(wording: Wording) -> list[str]:
    """Say what the strategy does, and how much it borrows."""
    scenario, traits = wording.scenario, wording.traits
    has_course = all(is_given(scenario, name) for name in wording.varied)
    if wording.recycles_nothing:
        top_up = cost_in_brief(scenario, horizon(scenario)) if pays_on_top(scenario) else []
        return [f"Nothing is recycled: {_why_nothing(wording)}.", *top_up]
    sentences = [f"Strategy {scenario.strategy}: {wording.meaning}."]
    if traits.bets:
        sentences = ["Borrows a share of the equity (ltv) to invest each quarter."]
    sentences += wording.tax_doubts
    # Where an axis replaces a mere default, the scenario has no course of its own to tell of.
    keeps_loan = traits.holds_shares and scenario.investment_loan
    if (traits.borrows or keeps_loan) and has_course:
        sentences.append(_borrowing(wording))
    elif pays_on_top(scenario) and wording.uses("extra_loan", "investment_loan"):
        where = "At the scenario's own rates: " if wording.varied else ""
        sentences.append(where + " ".join(cost_in_brief(scenario, 4 * DEFAULT_YEARS)))
    elif traits.bets and wording.uses("ltv", "equity", "mortgage", "max_lvr"):
        first_loan = course(scenario, 1).borrowed[0]
        sentences.append(f"That loan starts at {first_loan:,.0f}, and follows the equity.")
    return sentences


def _borrowing(wording: Wording) -> str:
    scenario = wording.scenario
    highest, balances, cut_short = steady_peaks(scenario)
    where = (
        "In steady markets at the scenario's own values" if wording.varied else "In steady markets"
    )
    if highest.borrowed == 0:
        return f"{where}, nothing is borrowed to invest: see max_lvr and credit_years."
    peak = words.money(highest.borrowed, 3)
    reach, all_reach = (f"{cut_short} reaches", "reaches") if cut_short else ("peaks at",) * 2
    sentences = [
        f"{where}, the investment loan starts at {balances.borrowed[0]:,.0f} and {reach} {peak}.",
        f"All debt {all_reach} {highest.share:.1%} of the house's value.",
        *cost_in_brief(scenario, max(_last_quarter(scenario, balances), 1)),
    ]
    return " ".join(sentences)


def _why_nothing(wording: Wording) -> str:
    scenario, traits = wording.scenario, wording.traits
    if not (traits.holds_shares or traits.bets):
        return f"under strategy {scenario.strategy}, {wording.meaning}"
    asks_to_borrow = traits.recycles and ever_has(scenario, "extra_loan")
    if wording.has_no_mortgage and not asks_to_borrow:
        mends = ["give extra_loan"] * (not ever_has(scenario, "extra_loan"))
        mends += [f"use strategy {RECYCLE}"] * (not traits.recycles)
        return f"there is no mortgage. To borrow to invest, {words.listed(mends)}"
    if traits.holds_shares and not asks_to_borrow and not ever_has(scenario, "invested_share"):
        return "invested_share is 0"
    if traits.holds_shares and not (traits.reborrows or asks_to_borrow):
        return "there is no spare cash. Give lump_sum or savings"
    return "ltv is 0" if traits.bets and scenario.ltv == 0 else "the lender allows no borrowing"
