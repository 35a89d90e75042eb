"""Input that is allowed, but is probably not what was meant. report/cautions.py has the words."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from debtrec.analysis.situation import Situation
from debtrec.model.equation import terms
from debtrec.model.method import is_linear
from debtrec.scenario.against import untaxed_gains
from debtrec.scenario.everyday import EVERYDAY_KEYS, MARKET
from debtrec.scenario.household import dated_values, ever_has, keys_replaced, keys_that_rules_use
from debtrec.scenario.keys import (
    DEFAULTS,
    PARAMETERS,
    SETTINGS,
    SPLIT_LOAN_KEYS,
    UNTAXED_KEYS,
)
from debtrec.scenario.scenario import Scenario, inactive_keys, is_given, lacks_period, typed_text
from debtrec.scenario.strategies import TWIN
from debtrec.scenario.values import names_per_cent

USUAL_CAP = 0.8  # on all debt, as a share of the house's value
_PAPERS_GROWTH, _USUAL_GROWTH = 0.04, 0.025  # of house prices, in a quarter
_MOST_CUTS_NAMED = 3
_YEARS_TO_BLUR_TWO_POINTS = 10
_ADDED_LOANS = ("extra_loan", "investment_loan")


class Caution(NamedTuple):
    """What happened, with its values. If there is a `mend`, it names what would help."""

    kind: str
    values: dict[str, Any]
    mend: str = ""


def caution(kind: str, mend: str = "", **values: Any) -> Caution:
    return Caution(kind, values, mend)


def cautions(situation: Situation, changed: Collection[str] = ()) -> list[Caution]:
    """Return every caution that applies, with those that change the answer most first.

    They follow the figures, whether those came from a file, a bundled sample, flags or the page.
    Only that of an edit which was left half done depends on the keys that were just `changed`.
    """
    found = _cautions(situation, changed)
    if not (situation.other and situation.against):
        return found
    # The other plan mostly repeats ours. It may well ignore keys that only ours is meant to use.
    others = [
        one._replace(values=one.values | {"is_of_other_plan": True})
        for one in _cautions(situation.other, situation.against.apart)
        if one not in found and one.kind not in ("ignores", "all_ignore")
    ]
    return [*_unequal_gains(situation.scenario, situation.other.scenario), *found, *others]


def _unequal_gains(*plans: Scenario) -> Iterator[Caution]:
    """A plan that starts with fewer shares has sold them, but pays no tax on that."""
    ours, theirs = untaxed_gains(plans)
    if ours != theirs:
        yield caution("unequal_gains", ours=ours, theirs=theirs)


def _cautions(situation: Situation, changed: Collection[str]) -> list[Caution]:
    scenario = situation.scenario
    # The paper's own model, set out with no interest, claims no realism.
    is_stated = all(is_given(scenario, name) for name in ("ltv", "mu", "mortgage_rate"))
    is_the_papers = is_stated and scenario.mortgage_rate == 0 and not situation.is_household
    return [
        *_default_strategy(situation),
        *([] if is_the_papers else _papers_defaults(situation)),
        *_steady_collateral(situation),
        *_too_few_endings(situation),
        *_unusual_values(situation),
        *_odd_loans(situation),
        *_missing_periods(situation),
        *_ignored_keys(situation),
        *_idle_keys(situation),
        *(_untaxed if situation.is_tax_free else _overruled_taxes)(situation, changed),
        *_cut_loans(situation),
        *([] if is_the_papers else _past_the_usual_cap(situation)),
        *(spread_only(situation.axes, scenario) if situation.random_years is None else []),
    ]


def spread_only(names: Iterable[str], scenario: Scenario) -> list[Caution]:
    """Return a caution for each varied key along which steady markets do not change."""
    read = keys_that_rules_use(scenario)
    idle = [name for name in names if SETTINGS[name].spread_only and name not in read]
    return [caution("spread_only", key=name) for name in idle]


def _may_mean_household(situation: Situation) -> bool:
    """Whether it is one, or is written as one: in everyday keys, with no word of the bet."""
    scenario = situation.scenario
    gives_bet = is_given(scenario, "ltv") or scenario.ltv_rule
    in_papers_terms = gives_bet or inactive_keys(scenario) >= EVERYDAY_KEYS
    return situation.is_household or not in_papers_terms


def _default_strategy(situation: Situation) -> Iterator[Caution]:
    """The default is the paper's bet, which is not what households mean by debt recycling."""
    scenario = situation.scenario
    if not situation.traits.bets or is_given(scenario, "strategy"):
        return
    unused = [key for key in SPLIT_LOAN_KEYS if ever_has(scenario, key)]
    if "ltv" not in situation.ignored_keys and (unused or _may_mean_household(situation)):
        ltv = scenario.ltv if situation.uses("ltv") and not scenario.ltv_rule else None
        yield caution("no_strategy", "give_strategy", ltv=ltv, unused=unused)


def _papers_defaults(situation: Situation) -> Iterator[Caution]:
    """The paper's defaults describe no real market."""
    scenario, varied = situation.scenario, situation.varied

    def is_default(name: str) -> bool:
        return name not in varied and not is_given(scenario, name)

    market = [name for name in MARKET.names if name not in inactive_keys(scenario, *varied)]
    if situation.idleness:
        market = []
    elif scenario.mu == 0 and situation.uses("mu"):
        market = market[1:]  # with nothing at stake, the chance of winning does not matter
    if names := list(filter(is_default, (*market, "s"))):
        yield caution("papers_market", keys={name: getattr(scenario, name) for name in names})
    if situation.has_no_mortgage:
        if is_default("mortgage_rate") and is_default("loan_rate") and not situation.idleness:
            yield caution("no_loan_rate")
        return
    if is_default("payment") and situation.uses("payment"):
        yield caution("no_payment", key="payment", value=scenario.payment)
    if is_default("mortgage_rate"):
        yield caution("no_mortgage_rate")
    if is_default("q") and scenario.q and _may_mean_household(situation):
        yield caution("no_q", key="q", value=scenario.q)


def _steady_collateral(situation: Situation) -> Iterator[Caution]:
    """Steady markets alone call success what nearly always ends in a sale."""
    is_steady = situation.random_years is None and not situation.replaced
    if situation.has_collateral and is_steady and situation.has("phi"):
        yield caution("steady_collateral")


def _too_few_endings(situation: Situation) -> Iterator[Caution]:
    """A few wins and losses have few sums, so that the middle one is a poor guide."""
    scenario, years = situation.scenario, situation.random_years
    is_lumpy = scenario.asset_shocks != "normal" and scenario.asset_volatility > 0
    has_shares = situation.strategies or situation.has_shares
    if years is not None and years < _YEARS_TO_BLUR_TWO_POINTS and is_lumpy and has_shares:
        yield caution("few_endings", years=years)


def _past_the_usual_cap(situation: Situation) -> Iterator[Caution]:
    scenario = situation.scenario
    debt_is_unknown = situation.traits.bets and not situation.uses("ltv")
    if situation.idleness or debt_is_unknown or not situation.uses("max_lvr"):
        return
    if situation.has_collateral:  # the usual cap is a home lender's
        return
    peaks = situation.borrowing.peaks
    if peaks.borrowed and peaks.share > USUAL_CAP + 1e-9:
        # A cap stops only new debt, so it is no mend where recycling merely keeps the debt level.
        capped = Situation(scenario.replace(max_lvr=min(scenario.max_lvr, USUAL_CAP)))
        helps = capped.borrowing.peaks.share < peaks.share - 1e-9
        yield caution("high_debt", "set_cap" if helps else "", share=peaks.share)


def _unusual_values(situation: Situation) -> Iterator[Caution]:
    scenario, inactive = situation.scenario, inactive_keys(situation.scenario)
    for key, parameter in PARAMETERS.items():
        least, most = parameter.usual
        for years, value in dated_values(scenario, key).items():
            if not value or not (years or (situation.uses(key) and key not in inactive)):
                continue
            if value > most:
                text = typed_text(scenario, key, years)
                mend = "write_per_cent" if text and not names_per_cent(text) else ""
                yield caution("too_high", mend, key=key, date=years, value=value)
            elif 0 < value < least:
                yield caution("too_low", key=key, date=years, value=value, meant=100 * value)
    if interest := _uncovered_interest(situation):
        mend = "write_monthly" if scenario.payment and lacks_period(scenario, "payment") else ""
        yield caution("low_payment", mend, key="payment", value=scenario.payment, interest=interest)


def _uncovered_interest(situation: Situation) -> float:
    """Return the first quarter's interest if the payment is less than that, and else 0."""
    scenario = situation.scenario
    interest = float(terms(scenario).rho * scenario.mortgage)
    is_known = situation.uses("payment", "mortgage", "mortgage_rate") and not scenario.payment_rule
    return interest if is_known and scenario.payment < interest else 0


def _odd_loans(situation: Situation) -> Iterator[Caution]:
    scenario, uses = situation.scenario, situation.uses
    if uses("investment_loan", "holdings") and scenario.investment_loan > scenario.holdings:
        yield caution("loan_over_shares", loan=scenario.investment_loan, shares=scenario.holdings)
    if uses("mortgage_rate", "loan_spread") and scenario.loan_spread < -scenario.mortgage_rate:
        yield caution("free_loan")
    # A paid-off home may have the home loan's keys, as if they were the investment loan's.
    if situation.has_no_mortgage and situation.has(*_ADDED_LOANS):
        if scenario.term_years is not None and not situation.has("loan_term_years"):
            yield caution("term_of_no_mortgage")
        by_spread = "loan_rate" in inactive_keys(scenario) and uses("loan_rate")
        if by_spread and scenario.loan_spread and is_given(scenario, "mortgage_rate"):
            yield caution("rate_of_no_mortgage", key="loan_rate", value=scenario.loan_rate)


def _missing_periods(situation: Situation) -> Iterator[Caution]:
    """A value with no period is a quarter's, where people think in months and years."""
    scenario, is_household = situation.scenario, _may_mean_household(situation)
    # The paper's own payments are a quarter's. One that is too small has a caution of its own.
    doubts_start = {"payment": is_household and not _uncovered_interest(situation), "savings": True}
    for key, is_doubted in doubts_start.items():
        for years, value in dated_values(scenario, key).items():
            is_in_doubt = years or (is_doubted and situation.uses(key))
            if value and is_in_doubt and lacks_period(scenario, key, years):
                yield caution("no_period", key=key, date=years, value=value)
    is_fast = abs(scenario.s) > (_USUAL_GROWTH if is_household else _PAPERS_GROWTH)
    if is_fast and situation.uses("s") and lacks_period(scenario, "s"):
        yield caution("quarterly_growth", growth=scenario.s)


def _altered_keys(situation: Situation) -> set[str]:
    """Return the keys that the scenario sets, at the start or later, and those on an axis."""
    scenario = situation.scenario
    altered = {name for name in DEFAULTS if getattr(scenario, name) != DEFAULTS[name]}
    altered -= {*inactive_keys(scenario), *situation.replaced}
    return altered | {change.key for change in scenario.changes.listed()} | {*situation.axes}


def _ignored_keys(situation: Situation) -> Iterator[Caution]:
    scenario, altered = situation.scenario, _altered_keys(situation)
    keys = [key for key in situation.ignored_keys if key in altered]
    if situation.other:
        keys = [key for key in keys if key in situation.other.ignored_keys]
    if unread := [key for key in keys if key in ("knob", *keys_replaced(situation.rules))]:
        yield caution("unread", keys=unread)
    keys, changes_method = [key for key in keys if key not in unread], False
    if "max_lvr" in keys:  # so the question is about the twin
        twin, varied = scenario.replace(strategy=TWIN), {*situation.varied}
        uncapped = is_linear(twin.replace(max_lvr=1), varied - {"max_lvr"})
        changes_method = uncapped and not is_linear(twin, varied)
    if keys := [key for key in keys if key != "max_lvr" or not changes_method]:
        first, *others = situation.strategies or [scenario.strategy]
        yield caution("all_ignore" if others else "ignores", strategy=first, keys=keys)
    if changes_method:
        yield caution("cap_changes_method")


def _idle_keys(situation: Situation) -> Iterator[Caution]:
    """Some keys change nothing without another."""
    scenario = situation.scenario
    in_use = _altered_keys(situation).difference(situation.ignored_keys)
    for key, setting in SETTINGS.items():
        if key in in_use and setting.needs and setting.needs not in _altered_keys(situation):
            yield caution("needs", key=key, other=setting.needs, default=DEFAULTS[setting.needs])
    recycles_at_once = situation.has("lump_sum", "holdings") and not situation.has_no_mortgage
    borrows_at_once = any(getattr(scenario, key) or key in situation.varied for key in _ADDED_LOANS)
    if "loan_term_years" in in_use and not (recycles_at_once or borrows_at_once):
        yield caution("term_of_no_loan")
    starts_later = not scenario.invested_share and scenario.changes.of("invested_share")
    if (
        starts_later
        and scenario.lump_sum
        and situation.traits.invests_cash
        and not (situation.has_no_mortgage or scenario.changes.of("extra_loan"))
    ):
        yield caution("sum_stays", key="lump_sum", value=scenario.lump_sum)
    has_both = scenario.franking and scenario.dividend_tax_rate is not None
    if has_both and not situation.is_tax_free and in_use & {"franking", "dividend_tax_rate"}:
        yield caution("franking_overruled")


def _untaxed(situation: Situation, changed: Collection[str]) -> Iterator[Caution]:
    """A file's other taxes are meant to be overruled, but hardly one that was just edited."""
    edited = [key for key in changed if key in UNTAXED_KEYS and getattr(situation.scenario, key)]
    if keys := [key for key in UNTAXED_KEYS if key in (*edited, *situation.axes)]:
        yield caution("untaxed", keys=keys)


def _overruled_taxes(situation: Situation, changed: Collection[str]) -> Iterator[Caution]:
    """A tax changes less than it seems to, if another key has the last word."""
    scenario, least_meant = situation.scenario, PARAMETERS["tax_rate"].usual[0]
    rates = {
        (key, years): rate
        for key in ("tax_rate", "later_tax_rate")
        for years, rate in dated_values(scenario, key).items()
        if rate is not None and (years or situation.uses(key))
    }
    # A rate that is a hundred times too small has a caution of its own.
    meant = {dated: rate for dated, rate in rates.items() if not 0 < rate < least_meant}
    floor = scenario.min_gains_tax if situation.uses("min_gains_tax") else 0
    if situation.uses("gains_tax_rate") and scenario.gains_tax_rate is None:
        overruled = [dated for dated, rate in meant.items() if rate < floor]
        discount = scenario.taxable_gains
        is_under_floor = discount < 1 and any(rate * discount < floor for rate in rates.values())
        if is_under_floor or (floor and "taxable_gains" in situation.varied):
            overruled.append(("taxable_gains", 0))
    else:
        is_under_floor = (
            "gains_tax_rate" in situation.varied or (scenario.gains_tax_rate or 0) < floor
        )
        overruled = [("gains_tax_rate", 0)] if floor and is_under_floor else []
        if "taxable_gains" in _altered_keys(situation):
            yield caution("discount_overruled")
    if overruled:
        yield caution("gains_floor", key="min_gains_tax", value=floor, overruled=overruled)
    # Dividends and gains often have their own rates, on which only an edit or no tax casts doubt.
    doubted = [
        (key, years)
        for (key, years), rate in meant.items()
        if ("changes" if years else key) in changed or not rate
    ]
    taxed = ["dividend_tax_rate"] * bool(scenario.dividends) + ["gains_tax_rate"]
    left_alone = [key for key in taxed if key not in (*changed, *situation.varied)]
    own_rates = {key: getattr(scenario, key) for key in left_alone if getattr(scenario, key)}
    if own_rates and doubted and situation.traits.holds_shares:
        yield caution("own_rates", keys=own_rates, overruled=doubted)


def _cut_loans(situation: Situation) -> Iterator[Caution]:
    cut = [loan for loan in situation.cut_loans if loan.years or situation.uses("extra_loan")]
    for years, asked, drawn in cut[:_MOST_CUTS_NAMED]:
        yield caution("later_cut" if years else "cut", years=years, asked=asked, drawn=drawn)
