"""What a plan costs, when it raises an alarm, and which advice it gives, by the slow ledger."""

import pytest
import slow_ledger as slow
from households import fewer, households
from hypothesis import given
from running import HOUSES, SHARES

import debtrec
from debtrec import load
from debtrec.analysis.alarms import alarm_in
from debtrec.analysis.backtest import hindsight_of
from debtrec.analysis.compare import plans_of
from debtrec.analysis.costs import steady_costs
from debtrec.analysis.simulate import alarm_of, timings_of
from debtrec.analysis.situation import Situation

NO_CASH = {"lump_sum": 0, "savings": 0}
PAID_OFF = {"mortgage": 0, "extra_loan": "200k", **NO_CASH}
TOO_MUCH = load("australia", mortgage="50k", extra_loan="500k", **NO_CASH, paths=512)


def plan_of(scenario, years=20):
    return plans_of(debtrec.compare(scenario, years, only=[scenario.strategy])).featured


def slow_gaps(scenario, quarters=80):
    """What the payment and the savings lack in each quarter."""
    clock, gaps = slow.Household(scenario, "repay"), []
    for clock.quarter, state in enumerate(slow.run_steadily(scenario, quarters)):
        gaps.append(max(state.shortfall - clock.now("savings"), 0))
    return gaps


def test_the_first_cost_by_hand():
    costs = steady_costs(load("australia"), 80)
    # A quarter of 6.2% on 100,000; less dividends of 3%, half franked, and the refund at 39%.
    cost = 100_000 * 0.062 / 4
    net = cost * (1 - 0.39) - 100_000 * 0.03 / 4 * (1 + 0.5 * 3 / 7) * (1 - 0.39)
    assert (costs.payment.start, costs.payment.first) == (1, pytest.approx(cost))
    assert costs.net_payment == pytest.approx(net) and not costs.has_other_shares
    dearer = slow.term_payments(load("australia"), [0.06] * 4 + [0.09])[-1]
    assert costs.dearer_home_payment == pytest.approx((5, dearer, 5, dearer))
    assert costs.home_payment_rise == 0


def test_a_later_rate_lifts_the_payment_and_the_stress_lifts_it_again():
    household = load("australia", changes="2:mortgage_rate=8%")
    first, *_, risen = slow.term_payments(household, [0.06] * 8 + [0.08])
    stressed = slow.term_payments(household, [0.06] * 4 + [0.09] * 4 + [0.11])
    costs = steady_costs(household, 80)
    assert costs.home_payment_rise == pytest.approx(risen - first)
    assert costs.dearer_home_payment == pytest.approx((5, stressed[4], 9, stressed[8]))
    for changes in ("2:mortgage_rate=4%", "1:payment=20k; 2:mortgage_rate=8%"):
        assert steady_costs(load("australia", changes=changes), 80).home_payment_rise == 0


@pytest.mark.parametrize(
    ("name", "keys", "source", "start"),
    [
        ("australia", {}, "payment", 1),
        ("australia", {"lump_sum": 0}, "payment", 2),
        ("australia", {"payment": "1000/month"}, "partly_borrowed", 1),
        ("australia", PAID_OFF, "top_up", 1),
        ("australia", PAID_OFF | {"loan_payments": "included"}, "borrowed", 1),
        ("australia", PAID_OFF | {"extra_loan": 0, "changes": "3:extra_loan=120k"}, "top_up", 13),
        ("uk", {"strategy": "recycle"}, "shared_top_up", 1),
        ("uk", {}, "set_top_up", 1),
    ],
)
def test_where_the_cost_comes_from_and_when_it_starts(name, keys, source, start):
    costs = steady_costs(load(name, **keys), 80)
    assert (costs.source, costs.payment.start) == (source, start)


@fewer
@given(households(paid_off=True))
def test_the_costs_equal_the_slow_ledgers(household):
    costs, states = steady_costs(household, 24), slow.run_steadily(household, 24)
    for outlay, sums in (
        (costs.payment, [state.loan_payment for state in states]),
        (costs.top_up, [state.top_up for state in states]),
        (costs.missing, slow_gaps(household, 24)),
    ):
        assert (outlay is None) == (round(max(sums) / 3) == 0)
        if outlay:
            assert (outlay.first, outlay.most) == pytest.approx((sums[outlay.start], max(sums)))
            assert max(sums[: outlay.start]) < 1.5


def test_what_skipped_payments_leave_owing_is_not_blamed_on_the_loan():
    household = load("uk", strategy="recycle", mortgage=0, loan_term_years=20, q="10%")
    skipping, paying = (steady_costs(one, 80) for one in (household, household.replace(q=0)))
    last = slow.run_steadily(household)[-1]
    assert skipping.still_owed == pytest.approx(last.home + last.loan) and last.loan > 9_000
    assert not skipping.is_underpaid and paying.still_owed < 1
    assert steady_costs(household.replace(loan_payments="included", savings=0), 80).is_underpaid


def test_an_alarm_has_the_gap_and_its_date():
    alarm, gaps = plan_of(TOO_MUCH).alarm, slow_gaps(TOO_MUCH)
    assert (alarm.missing.first, alarm.missing.most) == pytest.approx((gaps[1], max(gaps)))
    assert alarm.forced_sale > 0.5 and alarm.mends == ["loan_payments", "payment", "extra_loan"]
    assert plan_of(TOO_MUCH.replace(loan_payments="extra")).alarm is None
    later = load("australia", changes="4:savings=0; 4:payment=1000/month", paths=64)
    assert plan_of(later).alarm.missing.start == 17 and plan_of(later).alarm.mends == ["payment"]


def test_a_real_chance_of_a_forced_sale_is_an_alarm_though_steady_markets_are_covered():
    keys = {"extra_loan": "120k", "payment": "3200/month", "savings": "520/month", "q": "30%"}
    # With no tax or dividends, a skipped quarter has no spare cash at all.
    household = load("australia", **keys, s=0, tax_rate=0, dividends=0, paths=2_000)
    alarm = plan_of(household, 1).alarm
    assert not any(slow_gaps(household, 4)) and alarm.missing is None
    assert alarm.forced_sale > 0.005 and "payment" in alarm.mends


def test_simulate_and_backtest_raise_it_too():
    assert alarm_of(debtrec.simulate(TOO_MUCH))[1:] == plan_of(TOO_MUCH).alarm[1:]
    replay = debtrec.backtest(TOO_MUCH, HOUSES, SHARES, dividend_yield="3%", years=10)
    past, alarm = replay.history, hindsight_of(replay).alarm
    markets = [(asset, house, 1) for asset, house in zip(past.asset, past.house, strict=True)]
    runs = [slow.run(TOO_MUCH, "recycle", markets[i : i + 40]) for i in range(len(markets))]
    assert alarm.missing.most == pytest.approx(max(one.shortfall for run in runs for one in run))
    assert alarm.replays == (159, 159, sum(states[-1].raised > 0 for states in runs))
    assert alarm.replays.sold and "loan_payments" in alarm.mends


def test_a_household_with_no_loan_is_not_told_to_lengthen_or_lower_one():
    """All that it gets from that loan is the top-up, so either would leave it with less."""
    household = load("usa", strategy="invest", payment="700/month", loan_term_years=10, paths=512)
    gap = slow_gaps(household)[1]
    for worse in ({"loan_term_years": 20}, {"extra_loan": 0}):
        assert slow_gaps(household.replace(**worse))[1] > gap
    assert plan_of(household).alarm.mends == ["payment"]


def test_a_longer_term_is_advised_where_it_helps():
    household = load("australia", savings=0, loan_term_years=3, paths=512)
    assert "loan_term_years" in plan_of(household).alarm.mends


@given(households(paid_off=True, without=["changes", "term_years"]))
def test_no_advice_widens_the_gap(household):
    if not (alarm := alarm_in(Situation(household), steady_costs(household, 24), 0)):
        return
    advice = {
        "loan_payments": "extra",
        "payment": household.payment + alarm.missing.most,
        "loan_term_years": 2 * (household.loan_term_years or 1),
        "extra_loan": 0,
    }
    assert alarm.mends
    for key in alarm.mends:
        gaps = slow_gaps(household.replace(**{key: advice[key]}), 24)
        assert max(gaps) <= alarm.missing.most + 1e-5, key
        assert gaps[alarm.missing.start] <= alarm.missing.first + 1.5, key


def test_a_time_that_no_market_changes_is_given_once():
    run = debtrec.simulate(load("australia", paths=256))
    assert set(run.finish_quarters_without_recycling.values()) == {49}
    assert set(timings_of(run).twin_finishes.values()) == {run.quarters_without_recycling}
    assert timings_of(run).finishes == run.finish_quarters
