"""Warnings about input that is allowed, but is probably not what was meant."""

from collections.abc import Collection, Iterable, Iterator

from debtrec.model.costs import cut_loans
from debtrec.model.equation import SPREAD_ONLY, terms
from debtrec.model.method import method_for
from debtrec.report.summary import steady_peaks
from debtrec.report.wording import Wording
from debtrec.report.words import amount, counted, listed, money
from debtrec.scenario.everyday import MARKET
from debtrec.scenario.household import ever_has, values_of
from debtrec.scenario.keys import DEFAULTS
from debtrec.scenario.scenario import (
    Scenario,
    change_lacks_period,
    inactive_keys,
    is_given,
    lacks_period,
)
from debtrec.scenario.strategies import RECYCLE, SPLIT_LOAN_KEYS, TWIN
from debtrec.scenario.units import Unit

# Beyond these, a number was more likely typed in another unit.
_HIGHEST_USUAL = {
    **{"mortgage_rate": 0.25, "loan_rate": 0.25, "loan_spread": 0.09, "rate_premium": 0.09},
    **{"dividends": 0.2, "inflation": 0.2},
}
_PAPERS_GROWTH, _USUAL_GROWTH = 0.04, 0.025  # of house prices, in a quarter
_LEAST_USUAL_TAX = 0.01
_USUAL_CAP = 0.8
_MOST_CUTS_NAMED = 3
_YEARS_TO_BLUR_TWO_POINTS = 10
_ADDED_LOANS = ("extra_loan", "investment_loan")
# Each of these keys does nothing while the other is 0.
_NEEDS = {"indexed_cost": "inflation", "franking": "dividends"}


def cautions(
    scenario: Scenario,
    varied: Collection[str],
    *,
    changed: Collection[str] = (),
    ignored: Collection[str] | None = None,
    random_years: float | None = None,
) -> list[str]:
    """Return every warning that applies, with those that change the answer most first.

    They follow the figures, whether those came from a file, a bundled sample, flags or the page.

    Args:
        scenario: The one that was answered.
        varied: The keys whose values came from an axis or from historical data.
        changed: The keys that were set by flags, or on the page. Only a warning of an edit that
            was left half done depends on them.
        ignored: If several strategies were run, the keys that they all ignore.
        random_years: For how long random paths were followed, if any were.
    """
    wording = Wording(scenario, varied)
    is_the_papers = _is_the_papers(wording)
    any_strategy_bets = "ltv" not in (ignored or ())
    return [
        *(_default_strategy(wording) if any_strategy_bets else []),
        *([] if is_the_papers else _papers_defaults(wording)),
        *_too_few_endings(wording, random_years, is_comparison=ignored is not None),
        *_unusual_values(wording),
        *_odd_loans(wording),
        *_terms_of_no_mortgage(wording),
        *_missing_periods(wording),
        *_idle_keys(wording, ignored),
        *_overruled_taxes(wording, changed),
        *_cut_loans(wording),
        *([] if is_the_papers else _past_the_usual_cap(wording)),
    ]


def idle_axis_warnings(names: Iterable[str]) -> list[str]:
    """Return a warning for each axis along which steady markets do not change."""
    return [
        f"{name} spreads the paths and leaves the average alone, so nothing changes along it. "
        "Use 'debtrec risk', or 'debtrec solve' with --confidence."
        for name in names
        if name in SPREAD_ONLY
    ]


def _is_the_papers(wording: Wording) -> bool:
    """Whether it sets out the paper's own model, with no interest, and so claims no realism."""
    scenario = wording.scenario
    is_stated = all(is_given(scenario, name) for name in ("ltv", "mu", "mortgage_rate"))
    return is_stated and scenario.mortgage_rate == 0 and not wording.is_household


def _default_strategy(wording: Wording) -> Iterator[str]:
    """Warn that the default is the paper's bet, which households do not mean by debt recycling."""
    scenario = wording.scenario
    unused = [name for name in SPLIT_LOAN_KEYS if getattr(scenario, name)]
    unused += ["extra_loan"] * bool(
        scenario.changes.of("extra_loan") and "extra_loan" not in unused
    )
    is_papers_by_default = wording.traits.bets and not is_given(scenario, "strategy")
    if is_papers_by_default and (unused or wording.is_household):
        share = Unit.PERCENT.show(scenario.ltv) if wording.uses("ltv") else "part"
        ignores = f", and ignores {listed(unused)}" if unused else ""
        yield (
            f"{scenario.title} has no strategy, so this answer is for the paper's, which borrows "
            f"{share} of the equity to invest every quarter{ignores}. For debt recycling as "
            f"households do it, add the line 'strategy: {RECYCLE}', or --strategy {RECYCLE}."
        )


def _papers_defaults(wording: Wording) -> Iterator[str]:
    """Warn where a scenario leans on the paper's defaults, which describe no real market."""
    scenario, varied = wording.scenario, wording.varied

    def is_default(name: str) -> bool:
        return name not in varied and not is_given(scenario, name)

    market = [name for name in MARKET.names if name not in inactive_keys(scenario, *varied)]
    if wording.recycles_nothing:
        market = []
    elif scenario.mu == 0 and wording.uses("mu"):
        market = market[1:]  # with nothing at stake, the chance of winning does not matter
    if names := list(filter(is_default, (*market, "s"))):
        values = [f"{name} {amount(name, getattr(scenario, name))}" for name in names]
        yield (
            f"{scenario.title} leaves {listed(names)} to the paper's default: {listed(values)}. "
            "That is no real market. Give your own, or fit them with 'debtrec calibrate'."
        )
    if wording.has_no_mortgage:
        if is_default("mortgage_rate") and is_default("loan_rate") and not wording.recycles_nothing:
            yield f"{scenario.title} has no loan_rate, so no interest is charged. Give yours."
        return
    if is_default("payment") and wording.uses("payment"):
        yield (
            f"{scenario.title} has no payment, so it is {amount('payment', scenario.payment)}. "
            "With a mortgage, give payment or term_years."
        )
    if is_default("mortgage_rate"):
        yield (
            f"{scenario.title} has no mortgage_rate, so no interest is charged. "
            "Give your loan's rate, or write 'mortgage_rate: 0'."
        )
    if is_default("q") and scenario.q and wording.is_household:
        yield (
            f"{scenario.title} has no q, so the paper's default applies: payments and savings are "
            f"skipped in {amount('q', scenario.q)} of quarters. If you miss none, add the line "
            "'q: 0'."
        )


def _too_few_endings(wording: Wording, years: float | None, is_comparison: bool) -> Iterator[str]:
    """Warn that a few wins and losses have few sums, so that the middle one is a poor guide."""
    scenario = wording.scenario
    is_short = years is not None and years < _YEARS_TO_BLUR_TWO_POINTS
    is_lumpy = scenario.asset_shocks != "normal" and scenario.asset_volatility > 0
    if (
        is_short
        and is_lumpy
        and (is_comparison or (wording.holds_shares and not wording.recycles_nothing))
    ):
        yield (
            f"Over only {counted(years or 0, 'year')}, the paper's win-or-lose returns have so few "
            "endings that the typical case and the chances can be well out. Add the line "
            "'asset_shocks: normal', or --asset-shocks normal."
        )


def _past_the_usual_cap(wording: Wording) -> Iterator[str]:
    scenario = wording.scenario
    debt_is_unknown = wording.traits.bets and not wording.uses("ltv")
    if wording.recycles_nothing or debt_is_unknown or not wording.uses("max_lvr"):
        return
    peaks = steady_peaks(scenario)[0]
    if peaks.borrowed and peaks.share > _USUAL_CAP + 1e-9:
        # A cap stops only new debt, so it is no mend where recycling merely keeps the debt level.
        capped = steady_peaks(scenario.replace(max_lvr=min(scenario.max_lvr, _USUAL_CAP)))[0]
        mend = " Set max_lvr to your lender's cap." if capped.share < peaks.share - 1e-9 else ""
        yield (
            f"All debt reaches {peaks.share:.1%} of the house's value in steady markets, and "
            f"lenders usually stop at {_USUAL_CAP:.0%}.{mend}"
        )


def _unusual_values(wording: Wording) -> Iterator[str]:
    """Warn of values that are far from the usual, as when a per cent sign is missing."""
    scenario = wording.scenario
    for name, highest in _HIGHEST_USUAL.items():
        is_stated = wording.uses(name) and name not in inactive_keys(scenario)
        for value in dict.fromkeys(values_of(scenario, name)[0 if is_stated else 1 :]):
            if value > highest:
                shown = amount(name, value)
                yield f"{name} is {shown}. If you meant {value:g}%, write the per cent sign."
    if wording.uses("tax_rate") and 0 < (rate := scenario.tax_rate) < _LEAST_USUAL_TAX:
        yield f"tax_rate is {amount('tax_rate', rate)}. Did you mean {10_000 * rate:g}%?"
    if interest := _uncovered_interest(wording):
        may_be_monthly = scenario.payment and lacks_period(scenario, "payment")
        mend = f" If it is monthly, write {scenario.payment:,.0f}/month." if may_be_monthly else ""
        yield (
            f"The payment, {amount('payment', scenario.payment)}, does not cover interest of "
            f"{interest:,.0f}.{mend}"
        )


def _odd_loans(wording: Wording) -> Iterator[str]:
    scenario = wording.scenario
    if wording.uses("investment_loan", "holdings") and scenario.investment_loan > scenario.holdings:
        yield (
            f"investment_loan, {scenario.investment_loan:,.0f}, is more than the holdings of "
            f"{scenario.holdings:,.0f} that it is owed on. Selling them would leave the rest owed "
            "on the house."
        )
    if (
        wording.uses("mortgage_rate", "loan_spread")
        and scenario.loan_spread < -scenario.mortgage_rate
    ):
        yield "loan_spread takes off more than all of mortgage_rate, so the loan's rate is 0."


def _terms_of_no_mortgage(wording: Wording) -> Iterator[str]:
    """Warn if a paid-off home has the home loan's keys, as if for the investment loan."""
    scenario = wording.scenario
    if not (wording.has_no_mortgage and ever_has(scenario, *_ADDED_LOANS, varied=wording.varied)):
        return
    if (
        scenario.term_years is not None
        and wording.uses("loan_term_years")
        and scenario.loan_term_years is None
    ):
        yield (
            "term_years is the home loan's, and there is none. The investment loan is "
            "interest-only unless you give loan_term_years."
        )
    by_spread = "loan_rate" in inactive_keys(scenario) and wording.uses("loan_rate")
    if by_spread and scenario.loan_spread and is_given(scenario, "mortgage_rate"):
        yield (
            f"mortgage_rate is the home loan's, and there is none. The investment loan costs "
            f"{amount('loan_rate', scenario.loan_rate)} with its spread: give yours as loan_rate."
        )


def _uncovered_interest(wording: Wording) -> float:
    """Return the first quarter's interest if the payment is less than that, and else 0."""
    interest = float(terms(wording.scenario).rho * wording.scenario.mortgage)
    is_known = wording.uses("payment", "mortgage", "mortgage_rate")
    return interest if is_known and wording.scenario.payment < interest else 0


def _missing_periods(wording: Wording) -> Iterator[str]:
    """Warn that a value with no period is a quarter's, where people think in months and years."""
    scenario, is_household = wording.scenario, wording.is_household
    bare = [name for name in DEFAULTS if lacks_period(scenario, name) and wording.uses(name)]
    # The paper's own payments are a quarter's. One that is too small has a warning of its own.
    doubts_payment = is_household and not _uncovered_interest(wording)
    for name in ("payment", "savings") if doubts_payment else ("savings",):
        if name in bare and (value := getattr(scenario, name)):
            yield _taken_as_a_quarters(name, value)
    for years, name, value in scenario.changes.listed():
        if name in ("payment", "savings") and value and change_lacks_period(scenario, years, name):
            yield _taken_as_a_quarters(f"{name} after year {years:g}", value)
    if "s" in bare and abs(scenario.s) > (_USUAL_GROWTH if is_household else _PAPERS_GROWTH):
        typed = f"{100 * scenario.s:g}%"
        yield f"s is {typed} each quarter. If you meant each year, write {typed}/year."


def _taken_as_a_quarters(subject: str, value: float) -> str:
    typed = Unit.PAYMENT.spell(value)
    return (
        f"{subject} has no period, so {value:,.0f} is taken as a quarter's: {value / 3:,.0f} a "
        f"month. Write {typed}/month or {typed}/quarter."
    )


def _idle_keys(wording: Wording, ignored: Collection[str] | None) -> Iterator[str]:
    """Warn of the keys that were set or varied, and that change nothing."""
    scenario, is_one = wording.scenario, ignored is None
    ignored = wording.ignored_keys if ignored is None else ignored
    altered = {name for name in DEFAULTS if getattr(scenario, name) != DEFAULTS[name]}
    altered -= inactive_keys(scenario)
    altered |= {change.key for change in scenario.changes.listed()}
    idle = [name for name in ignored if name in altered or name in wording.varied]
    # A comparison always runs the twin.
    capped = scenario if is_one else scenario.replace(strategy=TWIN)
    uncapped = method_for(capped.replace(max_lvr=1), {*wording.varied} - {"max_lvr"})
    changes_method = "max_lvr" in idle and method_for(capped, wording.varied) is not uncapped
    if idle := [name for name in idle if name != "max_lvr" or not changes_method]:
        who = f"Strategy {scenario.strategy} ignores" if is_one else "These strategies ignore"
        yield f"{who} {listed(idle)}."
    if changes_method:
        yield (
            "Repaying borrows nothing, so max_lvr changes none of its balances. It does change the "
            "method, from the exact solver to the ledger: times can move by part of a quarter, "
            "and end at horizon_years."
        )
    in_use = altered.difference(ignored)
    for name, other in _NEEDS.items():
        if name in in_use and wording.uses(other) and not getattr(scenario, other):
            yield f"{name} changes nothing while {other} is 0."
    if (
        "holdings_cost" in {*in_use, *wording.varied}
        and wording.uses("holdings")
        and not scenario.holdings
    ):
        yield "holdings_cost is what your shares cost, but holdings is 0. Give both or neither."
    has_first_loan = (
        ever_has(scenario, "lump_sum", "holdings", varied=wording.varied)
        and not wording.has_no_mortgage
    )
    has_first_loan |= any(getattr(scenario, key) or key in wording.varied for key in _ADDED_LOANS)
    if "loan_term_years" in in_use and not has_first_loan:
        yield "loan_term_years changes nothing: it is for a loan that is there at the start."
    has_both = scenario.franking and scenario.dividend_tax_rate is not None
    if has_both and in_use & {"franking", "dividend_tax_rate"}:
        yield "franking is ignored, because dividend_tax_rate is given."


def _overruled_taxes(wording: Wording, changed: Collection[str]) -> Iterator[str]:
    """Warn of a tax that changes less than it seems to, because another key has the last word."""
    scenario = wording.scenario
    rates = {name: getattr(scenario, name) for name in ("tax_rate", "later_tax_rate")}
    rates = {name: rate for name, rate in rates.items() if rate is not None and wording.uses(name)}
    # A rate that lacks its per cent sign has a warning of its own.
    meant = [name for name, rate in rates.items() if not 0 < rate < _LEAST_USUAL_TAX]
    floor = scenario.min_gains_tax if wording.uses("min_gains_tax") else 0
    under_floor = any(rate * scenario.taxable_gains < floor for rate in rates.values())
    overruled = [name for name in meant if rates[name] < floor]
    has_discount = scenario.taxable_gains < 1
    if (has_discount and under_floor) or (floor and "taxable_gains" in wording.varied):
        overruled.append("taxable_gains")
    if overruled:
        yield (
            f"Gains are still taxed at {amount('min_gains_tax', floor)} or more, because "
            f"min_gains_tax overrules {listed(overruled)}. If no such floor applies, write "
            "'min_gains_tax: 0', or --min-gains-tax 0."
        )
    # Dividends often have a rate of their own, so only an edit or no tax at all casts doubt on it.
    doubted = [name for name in meant if name in changed or not rates[name]]
    takes_dividends = scenario.dividends and wording.holds_shares
    is_left_alone = "dividend_tax_rate" not in (*changed, *wording.varied)
    if scenario.dividend_tax_rate and takes_dividends and doubted and is_left_alone:
        yield (
            f"Dividends are still taxed at {Unit.PERCENT.show(scenario.dividend_tax_rate)}, "
            f"because dividend_tax_rate overrules {listed(doubted)}. Change that too."
        )


def _cut_loans(wording: Wording) -> Iterator[str]:
    """Warn if the lender allows less than an extra loan that was asked for."""
    cut = [loan for loan in cut_loans(wording.scenario) if loan.years or wording.uses("extra_loan")]
    for years, asked, drawn in cut[:_MOST_CUTS_NAMED]:
        when = f" after {counted(years, 'year')}, in steady markets" if years else ""
        yield (
            f"Of the extra_loan of {asked:,.0f}{when}, only {money(drawn, 3)} is drawn: max_lvr "
            "and credit_years allow no more."
        )
