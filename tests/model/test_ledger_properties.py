"""Over random keys: the kernels equal a slow ledger, the exact solver, and their own cash."""

import math

import numpy as np
import pytest
import slow_ledger as slow
from households import COSTS, fewer, households
from hypothesis import assume, given
from hypothesis import strategies as st

import debtrec
from debtrec import InputError, Scenario
from debtrec.model import ledger, markets, steps
from debtrec.model.equation import horizon
from debtrec.model.method import _BEYOND_THE_EQUATION
from debtrec.model.moments import mean_and_sd
from debtrec.model.paths import endings
from debtrec.model.rates import charged
from debtrec.model.tiles import Workers
from debtrec.scenario.household import ignored_keys
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.scenario import Inputs
from debtrec.scenario.strategies import STRATEGIES


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-5)


def wild_markets(household):
    generator, quarters = np.random.default_rng(household.seed), horizon(household)
    asset = generator.uniform(-0.3, 0.35, quarters)
    asset[generator.random(quarters) < 0.02] = -1
    house, rate = generator.uniform(-0.05, 0.06, quarters), generator.uniform(0, 0.15, quarters)
    paid = generator.random(quarters) > 0.2
    return np.array([asset, house, paid, rate])


def follow(household, table, strategy=None):
    *returns, rate = map(steps.each_quarter, table[..., None])
    known = markets.Markets(*returns, charged(Inputs(household), rate))
    rows = ledger.follow(Inputs(household), strategy or household.strategy, known, table.shape[1])
    return ledger.LedgerRows(*(column[:, 0] for column in rows))


@given(households(paid_off=True))
def test_every_balance_equals_the_slow_ledgers(household):
    rows = follow(household, table := wild_markets(household))
    states = slow.run(household, household.strategy, table.T.tolist())
    names = {"home": "home_loan", "loan": "investment_loan", "shares": "portfolio"}
    names |= {"cost": "cost_base"} | {name: name for name in ("house", "net_debt", "wealth", "bet")}
    names |= {"top_up": "top_up", "shortfall": "shortfall", "raised": "forced_sales"}
    names |= {"refund": "refund", "dividend": "dividends"}
    for theirs, ours in names.items():
        assert getattr(rows, ours) == close([getattr(state, theirs) for state in states]), ours


@given(households(paid_off=True))
def test_nothing_appears_or_vanishes(household):
    """Money that comes or goes must show in one of the flows, at quarter 0 too."""
    rows = follow(household, table := wild_markets(household))
    debt = rows.home_loan + rows.investment_loan
    borrowed = np.diff(debt, prepend=household.mortgage + household.investment_loan)
    came_in = rows.cash_in + rows.dividends + rows.bet_result + borrowed
    went_out = rows.home_interest + rows.loan_interest + rows.tax + rows.purchases
    assert came_in == close(went_out), "some cash is in no flow"
    rise = np.diff(rows.portfolio, prepend=household.holdings)
    assert rise == close(rows.purchases + rows.price_change), "a change in the shares is in no flow"
    assert rows.net_debt == close(debt - rows.portfolio + rows.tax_on_sale)
    # Every strategy spends the same cash, so the twin's is the measure.
    _, *twins = slow.run(household, "repay", table.T.tolist())
    assert rows.cash_in == close([household.lump_sum, *(state.cash for state in twins)])
    for balance in ("home_loan", "investment_loan", "portfolio"):
        assert getattr(rows, balance).min() >= -1e-9, f"{balance} is below 0: was spare cash?"


@given(households(max_lvr=0.99))
@pytest.mark.slow
def test_steady_times_equal_the_slow_ledgers(household):
    (repaid, sunk), (plain, _) = (
        slow.walls(
            household,
            slow.run(household, name, slow.steady(household, horizon(household))),
            interpolate=True,
        )
        for name in (household.strategy, "repay")
    )
    hit = debtrec.first_hit(household)
    assert (hit.quarters, hit.quarters_without_recycling) == close((min(repaid, sunk), plain))
    assert hit.outcome == slow.outcome(repaid, sunk, plain)
    assert hit.eigenvalues is hit.quadrant is None


def slow_paths(household, strategy, count, quarters):
    shocks = markets.shocks_of(household.seed, range(count), quarters)
    return [
        slow.run(household, strategy, slow.from_shocks(household, shocks[..., i]))
        for i in range(count)
    ]


@fewer
@given(households(paths=70))
def test_paths_end_as_the_slow_ledgers_do(household):
    """Whichever kernel answers."""
    paths, twins = (
        slow_paths(household, name, 70, horizon(household))
        for name in (household.strategy, "repay")
    )
    walls, twin_walls = (
        [slow.walls(household, states) for states in each] for each in (paths, twins)
    )
    outcomes = [slow.outcome(*a, b[0]) for a, b in zip(walls, twin_walls, strict=True)]
    run = debtrec.simulate(household)
    assert run.probability == {name: outcomes.count(name) / 70 for name in run.probability}
    assert run.default_without_recycling == sum(sunk < repaid for repaid, sunk in twin_walls) / 70
    for answered, ends in (
        (run.finish_quarters, walls),
        (run.finish_quarters_without_recycling, twin_walls),
    ):
        times = sorted(repaid if repaid < sunk else math.inf for repaid, sunk in ends)
        assert answered == {"10": times[6], "50": times[34], "90": times[62]}
    if run.equity.mean is None:
        wealth = np.array([[state.wealth for state in states] for states in paths]).T[run.quarter]
        assert run.equity.examples == close(wealth[:, :25])
        assert run.equity.sample_mean == close(wealth.mean(axis=1))


def check_costs(outlook, household, quarters):
    steady = slow.steady(household, quarters)
    states = slow.run(household, household.strategy, steady)
    assert (outlook.loan_payment, outlook.net_loan_payment) == close(
        (states[1].loan_payment, states[1].net_loan_payment)
    )
    assert outlook.peak_loan_payment == close(max(state.loan_payment for state in states))
    assert outlook.shortfall == close(max(state.shortfall for state in states))
    clock, dearer = slow.Household(household, "repay"), []
    for clock.quarter, row in enumerate(steady, 1):
        dearer.append((*row, clock.now("mortgage_rate") + 0.03 * (clock.quarter > 4)))
    states, twins = (slow.run(household, name, dearer) for name in (household.strategy, "repay"))
    assert outlook.peak_loan_payment_rates_up == close(max(state.loan_payment for state in states))
    assert outlook.stress["rates_up"] == pytest.approx(
        states[-1].wealth - twins[-1].wealth, abs=0.01
    )


@fewer
@given(households(paths=66, paid_off=True), st.integers(1, 24))
@pytest.mark.slow
def test_a_comparison_equals_the_slow_ledgers(household, quarters):
    outlook = debtrec.compare(household, quarters / 4, only=[household.strategy]).strategies[
        household.strategy
    ]

    def wealth_along(paths):
        return np.array([[state.wealth for state in states] for states in paths])

    def wealth(scenario, name):
        return wealth_along(slow_paths(scenario, name, 66, quarters))

    paths = slow_paths(household, household.strategy, 66, quarters)
    expected = wealth_along(paths)
    leads = slow.lead(expected, wealth(household, "repay"), household)
    levels = list(map(int, outlook.lead_percentiles))
    assert list(outlook.lead_percentiles.values()) == close(np.percentile(leads[:, -1], levels))
    assert list(outlook.wealth_percentiles.values()) == close(
        np.percentile(expected[:, -1], levels)
    )
    assert outlook.lead_by_quarter["25"] == close(np.percentile(leads, 25, axis=0))
    assert (outlook.behind, outlook.default) == (
        (leads[:, -1] < 0).mean(),
        (expected.min(axis=1) <= 0).mean(),
    )
    assert outlook.forced_sale == np.mean([states[-1].raised > 0 for states in paths])
    check_costs(outlook, household, quarters)
    if abs(household.asset_return - 0.02) < 0.5:
        lower = household.replace(asset_return=household.asset_return - 0.02)
        gaps = slow.lead(wealth(lower, household.strategy), wealth(lower, "repay"), lower)
        assert outlook.behind_at_lower_return == (gaps[:, -1] < 0).mean()
    if outlook.break_even_return is not None:
        even = household.replace(asset_return=outlook.break_even_return)
        ends = (
            slow.run(even, name, slow.steady(even, quarters))[-1]
            for name in (household.strategy, "repay")
        )
        assert next(ends).wealth == pytest.approx(next(ends).wealth, abs=0.5)


@given(households(without=_BEYOND_THE_EQUATION, strategy="paper"))
@pytest.mark.slow
def test_the_ledgers_paper_is_the_exact_process_before_a_wall(household):
    hit = debtrec.first_hit(household)
    before = math.ceil(min(hit.quarters, horizon(household)))
    (equity, mortgage), _ = mean_and_sd(household, before)
    answered = ledger.course(household, before)
    assert answered.wealth[:before] == close(equity[:before])
    assert answered.net_debt[:before] == close(mortgage[:before])
    stepped = ledger.hits(household, {}).quarters
    if stepped < math.inf and hit.quarters > 1:
        assert math.ceil(stepped - 1e-6) == math.ceil(hit.quarters - 1e-6)


@fewer
@given(
    households(paths=64, q=0.1, holdings=50_000.0),
    st.permutations(
        [
            *("asset_return", "savings", "mortgage_rate", "s", "invested_share", "loan_rate"),
            *("loan_term_years", "investment_loan", "extra_loan", "lump_sum", "loan_fee"),
        ]
    ),
)
def test_each_cell_of_a_ledgers_map_is_a_simulation(household, names):
    household = household.replace(max_lvr=0.9, asset_return=0.07, asset_volatility=0.4)
    risk_map = debtrec.risk(household.replace(x=names[0], y=names[1], risk_points=7, risk_paths=64))
    diagram = debtrec.phase(risk_map.scenario.replace(points=7))
    for i, j in ((0, 6), (3, 2), (6, 5)):
        cell = household.replace(**{risk_map.x_name: risk_map.x[j], risk_map.y_name: risk_map.y[i]})
        alone = endings(cell, {}, 64, Workers(1))
        assert {
            name: cells[i, j] for name, cells in risk_map.probability.items()
        } == alone.probability
        assert risk_map.default_without_recycling[i, j] == alone.default_without_recycling
        hit = debtrec.first_hit(cell)
        assert (diagram.quarters[i, j], diagram.quarters_without_recycling[i, j]) == close(
            (hit.quarters, hit.quarters_without_recycling)
        )


@fewer
@given(
    households(paths=8, paid_off=True, without=(*COSTS, "loan_rate", "mortgage_rate"), ties=True)
)
@pytest.mark.slow
def test_with_no_tax_or_cost_and_shares_that_earn_the_interest_all_tie(household):
    household = household.replace(**dict.fromkeys(COSTS, 0), dividend_tax_rate=None)
    outlooks = debtrec.compare(
        household.replace(p=1, mu=household.mortgage_rate / 4), 30
    ).strategies
    for other in outlooks.values():
        assert other.ledger["wealth"] == close(outlooks["repay"].ledger["wealth"])
        assert other.behind == other.steady_lead == 0


@given(
    households(
        without=(
            "lump_sum",
            "savings",
            "holdings",
            "extra_loan",
            "deductible_mortgage",
            "rate_premium",
            "investment_loan",
        ),
        ties=True,
    )
)
def test_with_no_spare_cash_nothing_differs_until_the_loan_is_gone(household):
    table = wild_markets(household)
    repay = follow(household, table, "repay")
    owing = np.minimum.accumulate(repay.home_loan) > 0
    for name in ("invest", "recycle"):
        assert follow(household, table, name).wealth[owing] == close(repay.wealth[owing])


@fewer
@given(households(holdings=1_000.0, lump_sum=9_000.0), st.data())
def test_a_key_that_a_strategy_ignores_changes_nothing(household, data):
    ignored = [key for key in ignored_keys(household, household.strategy) if key in PARAMETERS]
    name = data.draw(st.sampled_from(ignored))
    changed = household.replace(**{name: min(0.37, PARAMETERS[name].high)})
    assume(name in ignored_keys(changed, changed.strategy))  # a loan may bring a top-up with it
    times = [ledger.hits(scenario, {}).quarters for scenario in (household, changed)]
    assert times[0] == times[1]


def test_the_premium_sets_the_schedule_of_a_kept_loan_and_so_is_not_ignored():
    household = debtrec.load("australia", strategy="invest", holdings=2e5, investment_loan=1e5)
    assert "rate_premium" in ignored_keys(household, "invest")
    household = household.replace(loan_term_years=10)
    assert "rate_premium" not in ignored_keys(household, "invest")
    owed = [ledger.course(household.replace(rate_premium=one), 20).borrowed for one in (0, 0.02)]
    assert owed[0][-1] < owed[1][-1]


@pytest.mark.parametrize("term", [0.25, 7.1, 25])
def test_payments_follow_moving_rates(term):
    household = Scenario(term_years=term, mortgage_rate=0.06)
    rates = np.r_[0, np.random.default_rng(0).uniform(0, 0.17, 119)]
    answered = steps.payments(Inputs(household), steps.each_quarter(rates[:, None]))
    assert answered.value[0] == close(slow.term_payments(household, rates.tolist()))


@given(
    households(
        without=(
            "holdings",
            "holdings_cost",
            "investment_loan",
            "extra_loan",
            "rate_premium",
            "invested_share",
        ),
        invested_share=0,
        ties=True,
    )
)
@pytest.mark.slow
def test_with_no_share_invested_all_just_repay(household):
    table = wild_markets(household)
    repay = follow(household, table, "repay")
    for name in ("invest", "recycle", "smith"):
        assert follow(household, table, name).wealth == close(repay.wealth)


@given(households(paid_off=True, payment=0, without=["term_years"]))
@pytest.mark.slow
def test_a_sale_leaves_wealth_as_it_is(household):
    """In the first quarter with one, wealth is what it would be had the cap allowed the loan."""
    table = wild_markets(household)
    household = household.replace(strategy="invest", holdings=1e5, holdings_cost=3e4, changes=None)
    capped, free = (follow(household.replace(max_lvr=cap), table) for cap in (0, 1))
    assume(capped.forced_sales[1] > 0 == free.forced_sales[1])
    assume(household.loan_payments == "included" or not household.extra_loan)  # the same top-up
    assert capped.wealth[1] == close(free.wealth[1]) and capped.portfolio[1] < free.portfolio[1]


@given(households(paid_off=True), st.sampled_from(["invest", "recycle", "smith"]))
def test_debt_rises_above_the_cap_only_by_arrears_or_a_skipped_payment(household, strategy):
    rows = follow(household, table := wild_markets(household), strategy)
    debt = rows.home_loan + rows.investment_loan
    allowed = (
        np.maximum(debt[:-1], household.max_lvr * rows.house[1:]) + 1e-8 * household.house_value
    )
    states = slow.run(household, strategy, table.T.tolist())[1:]
    excused = (table[2] == 0) | np.array([state.arrears > 0 for state in states])
    assert (excused | (debt[1:] <= allowed)).all()


@st.composite
def extremes(draw):
    values = {"strategy": draw(st.sampled_from(list(STRATEGIES))), "paths": 3}
    values["horizon_years"] = draw(st.sampled_from([0.25, 100, 1_000]))
    for name in draw(st.sets(st.sampled_from(list(PARAMETERS)), max_size=8)):
        parameter = PARAMETERS[name]
        values[name] = draw(st.sampled_from([parameter.low, 1e-30, min(parameter.high, 1e30)]))
    return values


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(extremes(), st.sampled_from([0.25, 100]))
@pytest.mark.slow
def test_extreme_values_give_numbers_or_a_refusal(values, years):
    try:
        household = debtrec.load("australia", **values)
        compared = debtrec.compare(household, years, only=[household.strategy])
        run = debtrec.simulate(household) if household.mortgage else None
    except InputError:
        return
    if run:
        assert not math.isnan(run.quarters) and sum(run.probability.values()) == pytest.approx(1)
        assert np.isfinite([run.equity.sample_sd, run.mortgage.sample_mean]).all()
    for outlook in compared.strategies.values():
        sums = *outlook.lead_percentiles.values(), *outlook.stress.values(), outlook.peak_lvr
        sums += outlook.net_loan_payment, outlook.peak_loan_payment_rates_up, outlook.shortfall
        assert np.isfinite([*sums, outlook.steady_wealth, outlook.break_even_return or 0]).all()
        assert np.isfinite(list(outlook.ledger.values())).all()
