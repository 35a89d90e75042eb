"""One plan against another: the reference values, the slow ledger, and what must always hold."""

import numpy as np
import pytest
import slow_ledger as slow
from households import fewer, households
from hypothesis import given

import debtrec
from debtrec import InputError, Scenario
from debtrec.analysis.against import evened_cash, investing_instead
from debtrec.analysis.compare import plans_of
from debtrec.analysis.yearly import yearly
from debtrec.model import markets
from debtrec.scenario.against import as_keys, other_plan

HOME = Scenario(
    **{"house_value": 900_000, "mortgage": 500_000, "mortgage_rate": 0.06, "term_years": 25},
    **{"q": 0, "savings": 1_500, "asset_return": 0.08, "asset_volatility": 0.16, "s": 0.01},
    **{"asset_shocks": "normal", "dividends": 0.03, "phi": 0.03, "tax_rate": 0.39},
    **{"taxable_gains": 0.5, "max_lvr": 0.8, "extra_loan": 100_000, "loan_spread": 0.005},
    **{"loan_payments": "extra", "strategy": "borrow"},
)
SMALL = HOME.replace(paths=300, risk_paths=300, risk_points=3)
SHARES = {"strategy": "recycle", "extra_loan": 0, "holdings": 100_000, "holdings_cost": 80_000}


def close(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-3)


@pytest.mark.parametrize(
    ("ours", "theirs", "steady_lead", "behind"),
    [
        ({}, {"strategy": "repay"}, 75_199.96, 0.407),
        ({}, {"extra_loan": 0}, 75_199.96, 0.407),
        ({"strategy": "recycle"}, {"strategy": "borrow"}, 89_463.65, 0.400),
        ({}, {"loan_term_years": 15, "loan_spread": "0.1%"}, 17_085.07, 0),
        ({"account": "tax-free"}, {"account": "taxable"}, 13_868.75, 0.524),
        ({"gains_tax_rate": "15%"}, {"strategy": "repay"}, 81_127.85, 0.401),
        (SHARES, {"strategy": "invest"}, 138_917.78, 0),
    ],
)
@pytest.mark.mostly_slow
def test_the_reference_values(ours, theirs, steady_lead, behind):
    over = debtrec.compare(HOME.replace(**ours), only="repay", against=theirs).against
    assert over.steady_lead == pytest.approx(steady_lead, abs=0.005)
    assert over.behind == pytest.approx(behind, abs=0.006)


def test_borrowing_is_recycling_with_no_cash_invested():
    borrow, recycle = (
        debtrec.compare(SMALL.replace(invested_share=0), only="borrow,recycle").strategies[name]
        for name in ("borrow", "recycle")
    )
    assert borrow.lead_percentiles == recycle.lead_percentiles and borrow.steady_lead > 0


def fair_pair(ours, theirs):
    """Give the second random household the first one's wealth, windfalls, q and inflation."""
    shared = ("equity", "lump_sum", "holdings", "investment_loan", "q", "inflation", "seed")
    changes = {years: {**new, "lump_sum": 0} for years, new in theirs.changes.items()}
    for years, amount in ours.changes.of("lump_sum"):
        changes.setdefault(years, {})["lump_sum"] = amount
    ours = ours.replace(years=ours.horizon_years, paths=6)
    return ours, theirs.replace(**{key: getattr(ours, key) for key in shared}, changes=changes)


pairs = given(households(paid_off=True), households(paid_off=True))


@fewer
@pairs
def test_two_plans_equal_the_slow_ledgers(ours, theirs):
    plans = ours, theirs = fair_pair(ours, theirs)
    result = debtrec.compare(ours, only=ours.strategy, against=theirs)
    quarters = round(4 * ours.years)

    def final_lead(by_plan):
        own, other = (states[-1].wealth for states in slow.run_evenly(plans, by_plan))
        return slow.lead(own, other, ours)

    steady = [slow.steady(plan, quarters) for plan in plans]
    assert result.against.steady_lead == close(final_lead(steady))
    shocks = markets.shocks_of(ours.seed, range(6), quarters)
    leads = [
        final_lead([list(slow.from_shocks(plan, shocks[..., path])) for plan in plans])
        for path in range(6)
    ]
    levels = result.against.lead_percentiles
    assert list(levels.values()) == close(np.percentile(leads, list(map(int, levels))).tolist())
    assert result.against.behind == np.mean(np.array(leads) < 0)

    def dearer(plan, rows):
        rates = dict([(0, plan.mortgage_rate), *plan.changes.of("mortgage_rate")])
        now = [rates[max(at for at in rates if 4 * at <= before)] for before in range(quarters)]
        return [
            (*row, rate + 0.03 * (at >= 4))
            for at, (row, rate) in enumerate(zip(rows, now, strict=True))
        ]

    stress = plans_of(result).featured.outlook.stress["rates_up"]
    assert stress == close(final_lead(list(map(dearer, plans, steady))))


@fewer
@pairs
@pytest.mark.slow
def test_both_spend_the_same_and_swapping_them_mirrors_the_leads(ours, theirs):
    ours, theirs = fair_pair(ours, theirs)
    result = debtrec.compare(ours, only=ours.strategy, against=theirs)
    own = plans_of(result).featured
    assert own.outlook.ledger["cash_in"] == close(own.twin.outlook.ledger["cash_in"])
    assert not (own.extra_payments * own.twin.extra_payments).any()

    swapped = debtrec.compare(result.against.scenario, only="repay", against=ours).against
    assert -swapped.steady_lead == close(result.against.steady_lead)
    mirrored = [-lead for lead in swapped.lead_percentiles.values()][::-1]
    assert mirrored == close(list(result.against.lead_percentiles.values()))


@fewer
@given(households(paid_off=True, paths=70))
@pytest.mark.slow
def test_against_itself_is_level_and_against_repaying_is_the_usual_answer(household):
    household = household.replace(years=household.horizon_years)
    for itself in (household, {}):
        over = debtrec.compare(household, only="repay", against=itself).against
        assert (over.steady_lead, over.behind, *set(over.lead_percentiles.values())) == (0, 0, 0)
    result = debtrec.compare(household, only=household.strategy, against={"strategy": "repay"})
    usual = debtrec.compare(household, only=household.strategy).strategies[household.strategy]
    for name in ("steady_lead", "lead_percentiles", "behind"):
        assert getattr(result.against, name) == getattr(usual, name)
        assert getattr(result.strategies[household.strategy], name) == getattr(usual, name)


@fewer
@pairs
@pytest.mark.slow
def test_the_years_are_the_slow_ledgers(ours, theirs):
    plans = ours, theirs = fair_pair(ours, theirs)
    own = plans_of(debtrec.compare(ours, only="repay", against=theirs)).featured
    runs = slow.run_evenly(plans, [slow.steady(plan, round(4 * ours.years)) for plan in plans])
    for plan, states in zip((own, own.twin), runs, strict=True):
        for year in yearly(plan, leads_in_todays_money=False):
            *_, now = during = states[round(4 * year.year) - 3 : round(4 * year.year) + 1]
            windfall = ours.changes.get(year.year, {}).get("lump_sum", 0)
            assert year[1:8] == close(
                (
                    *(now.home, now.loan + now.bet, now.shares + now.bet),
                    *(sum(getattr(one, flow) for one in during) for flow in ("dividend", "refund")),
                    *(now.loan_payment, now.cash - windfall),
                )
            )
            assert year.mortgage_rate in (None, pytest.approx(now.home_rate))
            assert year.loan_rate in (None, pytest.approx(now.loan_rate))
            assert year.loan_rate is not None or during[-2].loan + now.bet < 1
    assert yearly(own, True)[-1].lead_50 == close(own.leads.typical)


@pytest.mark.parametrize(
    ("against", "x", "y"),
    [
        ({"extra_loan": 0}, "extra_loan", "mortgage_rate"),
        ({"loan_term_years": 15, "loan_rate": "6.1%"}, "loan_spread=0..2%", "mortgage_rate"),
        ({"term_years": 15, "strategy": "invest"}, "loan_term_years", "payment=9k..14k"),
        ({"asset_volatility": "10%"}, "typical_return", "savings"),
        ({"changes": "2:mortgage_rate=9%"}, "loan_fixed_years", "asset_return"),
    ],
)
def test_a_cell_is_a_comparison_and_an_axis_leaves_what_sets_the_plans_apart(against, x, y):
    household = SMALL.replace(x=x, y=y)
    result, other = debtrec.worth(household, against=against), household.replace(**against)
    held = {"extra_loan", "loan_spread", "payment"}
    for row, column in ((0, 2), (1, 1), (2, 0)):
        place = {result.x_name: result.x[column], result.y_name: result.y[row]}
        theirs = other.replace(**{key: place[key] for key in place.keys() - held})
        over = debtrec.compare(household.replace(**place), only="repay", against=theirs).against
        assert result.steady_lead[row, column] == close(over.steady_lead)
        assert result.lead_percentiles["50"][row, column] == close(over.lead_percentiles["50"])
        assert result.behind[row, column] == over.behind


@pytest.mark.parametrize(
    ("against", "cause"),
    [
        ({"mortgage": 400_000}, "starts 100,000 richer"),
        ({"lump_sum": 5}, "lump sums"),
        ({"changes": "3:lump_sum=5k"}, "lump sums"),
        ({"q": "1%"}, "differ in q"),
        ({"inflation": "2%"}, "inflation"),
        ({"seed": 3}, "both plans share seed"),
        ({"stratgy": "invest"}, "Did you mean strategy"),
        ({"strategy": "paper", "ltv_rule": "0.1"}, "cannot follow ltv_rule"),
    ],
)
@pytest.mark.parametrize("question", [debtrec.compare, debtrec.worth])
def test_an_unfair_pair_is_refused_with_the_cause(question, against, cause):
    with pytest.raises(InputError, match=cause):
        question(SMALL, against=against)


def test_an_axis_may_not_make_the_pair_unfair():
    with pytest.raises(InputError, match=r"along lump_sum.*lump sums"):
        debtrec.worth(SMALL.replace(x="lump_sum"), against={"lump_sum": 0})


def test_schedules_alone_tie_until_the_difference_is_invested():
    household, shorter = SMALL.replace(strategy="repay", extra_loan=0), {"term_years": 15}
    plan = plans_of(debtrec.compare(household, against=shorter)).featured
    evened = evened_cash(plan)
    assert not plan.has_lead and (evened.receiver, evened.use) == (plan, "home_loan")
    assert evened.first == pytest.approx(household.replace(**shorter).payment - household.payment)
    ours, theirs = investing_instead(plan, evened)
    plan = plans_of(debtrec.compare(household.replace(**ours), against=shorter | theirs)).featured
    assert plan.has_lead and evened_cash(plan) is None


def test_the_difference_changes_sides_when_the_shorter_loan_is_paid():
    plan = plans_of(debtrec.compare(SMALL, against={"loan_term_years": 15})).featured
    assert evened_cash(plan)[:2] == (plan, 1) and evened_cash(plan).turns == 61


@fewer
@given(households(), households())
def test_the_keys_that_differ_turn_one_plan_into_the_other(ours, theirs):
    remade = other_plan(ours, as_keys(ours, theirs)).scenario
    expected = other_plan(ours, theirs).scenario
    for key in ("payment", "loan_rate", "house_value", "p", "mu", "strategy", "savings", "changes"):
        value = getattr(expected, key)
        assert getattr(remade, key) == (close(value) if isinstance(value, float) else value)


@pytest.mark.parametrize("keys", [{}, {"strategy": "recycle", "typical_return": "5%"}])
def test_the_typical_break_even_leaves_half_the_paths_behind(keys):
    household = HOME.replace(**keys, paths=2_048)
    plan = plans_of(debtrec.compare(household, only=household.strategy)).featured
    rate, is_ahead_above = plan.typical_break_even
    there = debtrec.compare(household.replace(asset_return=rate), only=household.strategy)
    assert there.strategies[household.strategy].behind == pytest.approx(0.5, abs=0.002)
    assert is_ahead_above and rate > plan.outlook.break_even_return + 0.005
    mirrored = debtrec.compare(household.replace(strategy="repay"), against=household)
    assert plans_of(mirrored).featured.typical_break_even == (pytest.approx(rate), False)
