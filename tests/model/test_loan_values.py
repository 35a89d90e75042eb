"""Reference values for what a loan costs: its own rate and term, a shortfall, and dated changes."""

import numpy as np
import pytest
import slow_ledger as slow

import debtrec
from debtrec import Scenario
from debtrec.analysis.costs import steady_costs
from debtrec.model import costs, ledger, markets
from debtrec.model.tiles import Workers
from debtrec.scenario.scenario import Inputs
from model.test_ledger_values import HOME

NO_CASH = {"lump_sum": 0, "savings": 0}
PAID_OFF = {
    **{"house_value": 900_000, "mortgage": 0, "tax_rate": 0.39, "taxable_gains": 0.5},
    **{"dividends": 0.03, "franking": 0.5, "max_lvr": 0.8, "asset_return": 0.08},
    **{"asset_volatility": 0.16, "s": 0.01, "phi": 0.03, "paths": 1},
}
BORROWER = HOME.replace(mortgage=0, payment=0, **NO_CASH, extra_loan=300_000)
LIFE = {
    2: {"mortgage_rate": "4.5%"},
    4: {"savings": 0},
    6: {"savings": 4_500, "lump_sum": 50_000},
    8: {"extra_loan": 50_000},
    12: {"invested_share": 0},
}
TOO_LITTLE = HOME.replace(mortgage=50_000, payment=1_000, **NO_CASH, extra_loan=650_000, s=0)
PAYING_HOLIDAY = {
    1: {"extra_loan": 100_000},
    2: {"mortgage_rate": "4.5%"},
    4: {"loan_payments": "included"},
    6: {"loan_payments": "extra"},
}
EXTRA = HOME.replace(extra_loan=100_000, loan_payments="extra")
# The steady leads of recycle and smith, then recycle's first loan payment and its peak.
REFERENCE = {
    "as it is": (HOME, 263_660.76, 400_122.11, 1_550.00, 6_470.09),
    "half": (HOME.replace(invested_share=0.5), 90_963.88, 173_046.82, 775.00, 2_445.19),
    "own rate": (HOME.replace(loan_rate="5.5%"), 290_393.24, 454_226.24, 1_375.00, 5_474.86),
    "term": (HOME.replace(loan_term_years=25), 253_653.45, 377_874.64, 1_973.99, 7_216.67),
    "more": (HOME.replace(extra_loan=100_000), 439_720.12, 534_343.97, 3_100.00, 9_910.25),
    "on top": (EXTRA, 401_165.98, 535_542.99, 3_100.00, 8_502.21),
    "on top, term": (
        EXTRA.replace(loan_term_years=15),
        336_922.25,
        445_678.19,
        5_144.19,
        11_337.32,
    ),
    "no mortgage": (BORROWER, 328_160.03, 328_160.03, 4_650.00, 4_650.00),
    "skips": (BORROWER.replace(q=0.05), 339_234.94, 339_234.94, 4_650.00, 5_201.18),
    "existing loan": (
        HOME.replace(mortgage=3e5, investment_loan=2e5, holdings=3e5, holdings_cost=2.2e5),
        *(377_152.36, 452_601.71, 4_650.00, 6_642.57),
    ),
    "changes": (HOME.replace(changes=LIFE), 304_281.32, 472_238.16, 1_550.00, 5_148.66),
    "too little": (TOO_LITTLE, 728_352.01, 772_189.31, 10_075.00, 10_903.11),
    "no mortgage, changes": (
        Scenario(**PAID_OFF, loan_rate="6.2%", extra_loan=200_000, changes=PAYING_HOLIDAY),
        *(453_446.57, 453_446.57, 3_100.00, 4_650.00),
    ),
}


def steady_rows(scenario, strategy="recycle", quarters=80):
    inputs = Inputs(scenario)
    rows = ledger.follow(inputs, strategy, markets.steady(inputs), quarters)
    return ledger.LedgerRows(*(column[:, 0] for column in rows))


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    scenario, *expected = REFERENCE[name]
    outlooks = debtrec.compare(scenario).strategies
    recycle, smith = outlooks["recycle"], outlooks["smith"]
    found = recycle.steady_lead, smith.steady_lead, recycle.loan_payment, recycle.peak_loan_payment
    assert found == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("name", REFERENCE)
def test_the_slow_ledger_has_them_too(name):
    scenario, *expected = REFERENCE[name]
    repay, recycle, smith = (
        slow.run(scenario, strategy, slow.steady(scenario, 80))
        for strategy in ("repay", "recycle", "smith")
    )
    leads = [states[-1].wealth - repay[-1].wealth for states in (recycle, smith)]
    payments = [state.loan_payment for state in recycle]
    assert [*leads, payments[1], max(payments)] == pytest.approx(expected, abs=0.005)


def test_with_too_little_cash_shares_are_sold_at_the_cap():
    rows = steady_rows(TOO_LITTLE)
    assert np.flatnonzero(rows.forced_sales)[0] == 3
    assert rows.forced_sales[-1] == pytest.approx(63_678, abs=0.5)
    ends = rows.home_loan[-1], rows.investment_loan[-1], rows.portfolio[-1]
    assert ends == pytest.approx((13_561.97, 706_438.03, 1_626_199.42), abs=0.005)


def test_a_small_mortgage_with_a_large_loan_stays_within_the_cap():
    """Release 1.1.0 borrowed all the interest, and reached 117% of the house."""
    household = debtrec.load("australia", mortgage="50k", extra_loan="500k", **NO_CASH, paths=9_000)
    outlook = debtrec.compare(household).strategies["recycle"]
    assert outlook.peak_lvr == pytest.approx(0.8)
    assert outlook.loan_payment == pytest.approx(500_000 * 0.062 / 4)
    assert 0 < outlook.forced_sale == costs.forced_sale_chance(household, 80, Workers())


@pytest.mark.parametrize(
    ("shocks", "medians"),
    [
        ("two-point", [8_800, 3_800, 3_600, 11_900, 140_000]),
        ("normal", [1_700, 3_500, 5_800, 11_600, 141_000]),
    ],
)
@pytest.mark.slow
def test_median_leads_over_the_first_years(shocks, medians):
    """Theirs are from 500,000 paths. The room is four standard errors of ours, and rounding."""
    household = HOME.replace(asset_shocks=shocks, paths=100_000)
    for years, expected in zip((1, 2, 3, 5, 20), medians, strict=True):
        leads = debtrec.compare(household, years, only="recycle").strategies["recycle"]
        spread = leads.lead_percentiles["75"] - leads.lead_percentiles["25"]
        room = 4 * spread / 100_000**0.5 + (500 if years == 20 else 50)
        assert leads.lead_percentiles["50"] == pytest.approx(expected, abs=room)


def test_normal_shocks_have_the_mean_and_variance_of_the_papers():
    def returns(shocks):
        household = Scenario(**PAID_OFF | {"tax_rate": 0, "dividends": 0, "s": 0, "phi": 0})
        household = household.replace(lump_sum=1.0, asset_shocks=shocks, strategy="invest")
        return ledger.walk(household, markets.shocks_of(0, range(2**18), 1))[0, 1] - 900_001

    for sample in map(returns, ("two-point", "normal")):
        assert sample.mean() == pytest.approx(1.08**0.25 - 1, abs=4 * 0.08 / 2**9)
        assert sample.std() == pytest.approx(0.08, rel=0.006)
    assert len(np.unique(returns("two-point"))) == 2 < len(np.unique(sample))


def test_a_loan_worked_by_hand():
    """By the month, 300,000 at 6% over 30 years costs 1,798.65, and leaves 279,163 after 5."""
    household = Scenario(**PAID_OFF, extra_loan=300_000, loan_rate="6%", loan_term_years=30)
    rows = steady_rows(household, quarters=124)
    payments = rows.loan_interest + rows.due
    assert payments[1:121] / 3 == pytest.approx(1_801.85, abs=0.005)
    assert rows.investment_loan[20] == pytest.approx(279_060, abs=0.5)
    assert rows.top_up == pytest.approx(payments, abs=1e-9) and not rows.shortfall.any()


@pytest.mark.parametrize("term", [0.25, 3, 7.1, 29])
@pytest.mark.parametrize("rate", ["0%", "6.2%", "40%"])
def test_the_fee_ends_with_the_loan_whatever_rounding_leaves(term, rate):
    household = HOME.replace(mortgage=400_000, payment=6_000, **NO_CASH, dividends=0, tax_rate=0)
    household = household.replace(extra_loan=123_456.78, loan_payments="extra", loan_fee=400)
    rows = steady_rows(household.replace(loan_term_years=term, loan_rate=rate), quarters=120)
    last = int(np.ceil(4 * term))
    assert rows.loan_interest[last] >= 100 and rows.loan_interest[last + 1 :].max() < 1e-9
    assert rows.top_up[last] >= 100 and not rows.top_up[last + 1 :].any()


def test_the_loans_rate_keeps_its_spread_and_never_falls_below_zero():
    household = BORROWER.replace(loan_rate="2%", changes="1:mortgage_rate=7%; 2:mortgage_rate=3%")
    interest = steady_rows(household).loan_interest
    assert interest[[4, 5, 9]] == pytest.approx([1_500, 2_250, 0])


def test_the_stress_adds_to_changed_rates_and_the_payment_follows_until_it_is_changed():
    household = HOME.replace(term_years=25, changes="2:mortgage_rate=4%; 3:payment=20000")
    rates = [0.06] * 4 + [0.09] * 4 + [0.07] * 72
    inputs = Inputs(household)
    paid = ledger.follow(inputs, "repay", markets.rates_up(inputs), 80).cash_in[1:, 0] - 3_000
    assert paid == pytest.approx(slow.term_payments(household, rates)[:12] + [20_000] * 68)
    assert steady_costs(household, 80).dearer_home_payment[:2] == (5, pytest.approx(paid[4]))


@pytest.mark.parametrize(
    "rates",
    [
        {"loan_rate": "4.5%"},
        {"mortgage_rate": "3%", "loan_spread": "1.5%"},
        {"mortgage_rate": "9%", "loan_rate": "4%", "rate_premium": "0.5%"},
    ],
)
@pytest.mark.parametrize("strategy", ["recycle", "smith"])
def test_with_no_mortgage_unpaid_interest_compounds_at_the_loans_rate(strategy, rates):
    keys = {"mortgage": 0, "extra_loan": "200k", "loan_payments": "included", "paths": 1}
    household = debtrec.load("usa", **NO_CASH, **keys, **rates)
    rows = debtrec.compare(household, 15, only=strategy).strategies[strategy].ledger
    owed = rows["home_loan"][-1] + rows["investment_loan"][-1]
    assert owed == pytest.approx(200_000 * 1.01125**60, rel=1e-12)


def test_with_no_mortgage_what_a_sale_leaves_owing_bears_the_loans_rate():
    keys = {"holdings": "50k", "investment_loan": "90k", "loan_payments": "included", "paths": 1}
    household = debtrec.load("usa", mortgage=0, **NO_CASH, **keys, loan_rate="4.5%")
    rows = debtrec.compare(household, 15, only="repay").strategies["repay"].ledger
    assert rows["home_loan"][-1] == pytest.approx(40_000 * 1.01125**60, rel=1e-12)


def test_a_cost_with_no_holdings_shields_no_tax():
    household = debtrec.load("usa", paths=64)
    plain, with_cost = (
        debtrec.compare(one).strategies for one in (household, household.replace(holdings_cost=5e4))
    )
    for name in plain:
        assert with_cost[name].wealth_percentiles == plain[name].wealth_percentiles
        assert with_cost[name].ledger["cost_base"][0] == plain[name].ledger["cost_base"][0]
