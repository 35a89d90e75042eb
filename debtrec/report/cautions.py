"""Warnings about input that is allowed, but is probably not what was meant."""

from collections.abc import Collection, Iterable

from debtrec.model.equation import SPREAD_ONLY, terms
from debtrec.model.steady import course
from debtrec.report.summary import steady_peaks
from debtrec.report.voice import Voice
from debtrec.report.words import amount, listed, money
from debtrec.scenario.everyday import MARKET
from debtrec.scenario.keys import DEFAULTS, Scenario, is_given, unspoken
from debtrec.scenario.strategies import STRATEGIES

# Beyond these, a number was more likely typed in another unit.
_USUAL_RATES = {
    **{"mortgage_rate": 0.25, "loan_spread": 0.09, "rate_premium": 0.09},
    **{"dividends": 0.2, "inflation": 0.2},
}
_PAPERS_GROWTH, _USUAL_GROWTH = 0.04, 0.025
_LEAST_USUAL_TAX = 0.01
_USUAL_CAP = 0.8


def cautions(
    scenario: Scenario,
    varied: Collection[str],
    *,
    is_own: bool,
    changed: Collection[str] = (),
    ignored: Collection[str] | None = None,
) -> list[str]:
    """All that apply. Unless the file `is_own`, the user chose only the `changed` keys.

    `ignored` replaces the keys that the scenario's strategy ignores, where several are run.
    """
    voice = Voice(scenario, varied)
    found = [*_inherited(voice), *_past_the_usual_cap(voice)] if is_own else []
    chosen = [name for name in DEFAULTS if is_own or name in changed]
    return [*found, *_other_units(voice), *_idle_keys(voice, chosen, ignored), *_cut_loan(voice)]


def idle_axis_warnings(names: Iterable[str]) -> list[str]:
    """For an analysis of steady markets."""
    return [
        f"{name} spreads the paths and leaves the average alone, so nothing changes along it. "
        "Use 'debtrec risk', or 'debtrec solve' with --confidence."
        for name in names
        if name in SPREAD_ONLY
    ]


def _inherited(voice: Voice) -> list[str]:
    """The paper's defaults are no real market's, and a user's file must not lean on them unseen."""
    own, varied = voice.scenario, voice.varied
    market = [name for name in MARKET.names if name not in unspoken(own, *varied)]
    if voice.recycles_nothing:
        market = []
    elif own.mu == 0 and voice.uses("mu"):
        market = market[1:]
    warnings = []
    if names := [name for name in (*market, "s") if name not in varied and not is_given(own, name)]:
        values = [f"{name} {amount(name, getattr(own, name))}" for name in names]
        warnings.append(
            f"{own.title} leaves {listed(names)} to the paper's default: {listed(values)}. "
            "That is no real market. Give your own, or fit them with 'debtrec calibrate'."
        )
    if "mortgage_rate" not in varied and not is_given(own, "mortgage_rate"):
        warnings.append(
            f"{own.title} has no mortgage_rate, so no interest is charged. "
            "Give your loan's rate, or write 'mortgage_rate: 0'."
        )
    return warnings


def _past_the_usual_cap(voice: Voice) -> list[str]:
    own = voice.scenario
    if voice.recycles_nothing or not voice.uses("max_lvr"):
        return []
    most = steady_peaks(own)[0]
    if most.borrowed == 0 or most.share <= _USUAL_CAP + 1e-9:
        return []
    mend = " Set max_lvr to your lender's cap." if own.max_lvr > _USUAL_CAP else ""
    return [
        f"All debt reaches {most.share:.1%} of the house's value in steady markets, and lenders "
        f"usually stop at {_USUAL_CAP:.0%}.{mend}"
    ]


def _other_units(voice: Voice) -> list[str]:
    """Values that look monthly where they are quarterly, and the like."""
    own = voice.scenario
    warnings = [
        f"{name} is {amount(name, value)}. If you meant {value:g}%, write the per cent sign."
        for name, most in _USUAL_RATES.items()
        if voice.uses(name) and (value := getattr(own, name)) > most
    ]
    if voice.uses("tax_rate") and 0 < own.tax_rate < _LEAST_USUAL_TAX:
        meant = f"{10_000 * own.tax_rate:g}%"
        warnings.append(f"tax_rate is {amount('tax_rate', own.tax_rate)}. Did you mean {meant}?")
    if voice.uses("s") and abs(own.s) > (_USUAL_GROWTH if voice.holds_shares else _PAPERS_GROWTH):
        shown = f"{100 * own.s:g}%"
        warnings.append(f"s is {shown} each quarter. If you meant each year, write {shown}/year.")
    interest = terms(own).rho * own.mortgage
    if voice.uses("payment", "mortgage", "mortgage_rate") and own.payment < interest:
        warnings.append(
            f"The payment, {amount('payment', own.payment)}, does not cover interest of "
            f"{interest:,.0f}. If it is monthly, write {own.payment:,.0f}/month."
        )
    return warnings


def _idle_keys(voice: Voice, chosen: list[str], ignored: Collection[str] | None) -> list[str]:
    own = voice.scenario
    changed = {name for name in chosen if getattr(own, name) != DEFAULTS[name]}
    who = f"Strategy {own.strategy} ignores" if ignored is None else "These strategies ignore"
    ignored = STRATEGIES[own.strategy].ignores if ignored is None else ignored
    names = [name for name in ignored if name in changed or name in voice.varied]
    warnings = [f"{who} {listed(names)}."] if names else []
    needs = {"holdings_cost": "holdings", "indexed_cost": "inflation", "franking": "dividends"}
    warnings += [
        f"{name} changes nothing while {other} is 0."
        for name, other in needs.items()
        if name in changed - {*ignored} and voice.uses(other) and not getattr(own, other)
    ]
    both = {"franking", "dividend_tax_rate"}
    if own.franking and own.dividend_tax_rate is not None and changed & both - {*ignored}:
        warnings.append("franking is ignored, because dividend_tax_rate is given.")
    return warnings


def _cut_loan(voice: Voice) -> list[str]:
    own = voice.scenario
    if not (own.extra_loan and own.strategy in ("recycle", "smith") and voice.uses("extra_loan")):
        return []
    drawn = course(own, 1).borrowed[0] - course(own.replace(extra_loan=0), 1).borrowed[0]
    if drawn > 0.999 * own.extra_loan:
        return []
    return [
        f"Of the extra_loan of {own.extra_loan:,.0f}, only {money(drawn, 3)} is drawn: max_lvr "
        "and credit_years allow no more."
    ]
