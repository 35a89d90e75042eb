"""Volatile collateral, against reference values, the reflection principle, and small steps."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from running import slow_except

import debtrec
from debtrec import InputError, Scenario, load
from debtrec.kernels.rules import _exp
from debtrec.model import paths
from debtrec.model.markets import draw_shocks

# By ltv: the quarters to repay in steady markets, and the chance that the lender sells.
REFERENCE = {
    0: (23.9559, 0.288),
    0.1: (20.3953, 0.314),
    0.25: (17.1634, 0.476),
    0.5: (14.0271, 0.936),
}
STILL = {"ltv": 0, "payment": 0, "mortgage_rate": 0}  # the debt never changes


def endings(scenario, count=200_000):
    return paths.endings(scenario, {}, count, paths.Workers())


@pytest.mark.parametrize("ltv", REFERENCE)
@pytest.mark.slow
def test_reference_values(ltv):
    scenario, (quarters, sale) = load("crypto", ltv=ltv), REFERENCE[ltv]
    assert debtrec.first_hit(scenario).quarters == pytest.approx(quarters, abs=5e-5)
    ended = endings(scenario)
    assert ended.probability["default"] == pytest.approx(sale, abs=0.005)
    # Also where a sale comes in the very quarter of the last payment.
    twin = endings(scenario.replace(strategy="repay"))
    assert ended.default_without_recycling == twin.probability["default"]


def by_reflection(scenario, quarters):
    """The chance that a Brownian motion with drift falls to the margin in time."""
    variance = math.log(1 + (scenario.phi / (1 + scenario.s)) ** 2)
    drift, sd = math.log(1 + scenario.s) - variance / 2, math.sqrt(variance * quarters)
    level = math.log(scenario.mortgage / scenario.margin_lvr / scenario.house_value)
    direct, reflected = (NormalDist().cdf((level + way * drift * quarters) / sd) for way in (-1, 1))
    return direct + math.exp(2 * drift * level / variance) * reflected


def test_the_reflection_principle_gives_its_known_value():
    assert by_reflection(load("crypto"), 8) == pytest.approx(0.27783, abs=5e-6)


@pytest.mark.parametrize(
    "keys", [{}, {"phi": 1, "s": 0.25}, {"phi": 0.1, "s": -0.1}, {"margin_lvr": 0.32}], ids=str
)
@pytest.mark.slow
def test_the_chance_of_a_sale_by_each_quarter_is_that_of_the_reflection_principle(keys):
    scenario, count = load("crypto", **STILL, **keys, horizon_years=2), 400_000
    expected = np.array([by_reflection(scenario, quarters) for quarters in range(1, 9)])
    errors = np.sqrt(expected * (1 - expected) / count) + 1 / count
    for by_quarter in endings(scenario, count).ended_by[:, 1, 1:]:  # the household, and its twin
        assert (np.abs(by_quarter - expected) < 4 * errors).all()


def sale_in_small_steps(scenario, steps, count):
    """The lender looks so many times a quarter. Returns the share of paths that it sells."""
    generator, rate = np.random.default_rng(0), scenario.mortgage_rate / 4
    variance = math.log(1 + (scenario.phi / (1 + scenario.s)) ** 2) / steps
    drift = math.log(1 + scenario.s) / steps - variance / 2
    house, mortgage = np.full(count, scenario.house_value), np.full(count, scenario.mortgage)
    sold = 0
    while len(house):
        bet = np.minimum(scenario.ltv * (house - mortgage), scenario.max_lvr * house - mortgage)
        bet, is_sold = bet.clip(0), np.zeros(len(house), bool)
        for _ in range(steps):
            house *= np.exp(generator.normal(drift, math.sqrt(variance), len(house)))
            is_sold |= mortgage + bet >= scenario.margin_lvr * house
        gain = np.where(generator.random(len(house)) < scenario.p, scenario.mu, -scenario.mu)
        mortgage = mortgage * (1 + rate) - scenario.payment - bet * (gain - rate)
        sold, goes_on = sold + is_sold.sum(), ~is_sold & (mortgage > 0)
        house, mortgage = house[goes_on], mortgage[goes_on]
    return sold / count


@pytest.mark.parametrize("ltv", slow_except([0, 0.25, 0.5], 0.5))
@pytest.mark.slow
def test_a_lender_who_looks_ever_more_often_nears_ours(ltv):
    """What the looks miss goes as the square root of their gap, which gives the limit."""
    scenario = load("crypto", ltv=ltv)
    ours = endings(scenario).probability["default"]
    quarterly, coarse, fine = (
        sale_in_small_steps(scenario, steps, 60_000) for steps in (1, 16, 256)
    )
    assert quarterly < ours - 0.05 and quarterly < coarse < fine < ours + 0.003
    assert fine + (fine - coarse) / 3 == pytest.approx(ours, abs=0.008)  # 3 standard errors


@pytest.mark.slow
def test_the_price_has_the_mean_s_and_the_spread_phi():
    run = debtrec.simulate(load("crypto", **STILL, horizon_years=0.25, paths=400_000))
    assert run.equity.sample_mean[1] == pytest.approx(75_000, abs=200)
    assert run.equity.sample_sd[1] == pytest.approx(35_000, rel=0.01)


def test_the_kernels_exponential_is_the_librarys():
    x = np.linspace(-8, 8, 1_001)
    assert list(map(_exp.py_func, x)) == pytest.approx(np.exp(x), rel=1e-13, abs=0)
    assert _exp.py_func(0.0) == 1


def test_the_dips_leave_the_other_shocks_alone_and_more_quarters_extend_them():
    shocks = draw_shocks(7, 3, 400, with_dips=True)
    assert np.array_equal(shocks[:, :3], draw_shocks(7, 3, 400))
    assert np.array_equal(shocks[:9], draw_shocks(7, 3, 9, with_dips=True))
    by_kind = shocks.swapaxes(0, 1).reshape(4, -1)
    assert np.abs(np.corrcoef(by_kind)[3, :3]).max() < 0.025


def test_in_steady_markets_the_price_falls_in_a_straight_line():
    """From 100,000, it is 64,000 after two quarters, and 51,200 after three."""
    hit = debtrec.first_hit(load("crypto", **STILL, s=-0.2, margin_lvr=0.5))
    assert hit.outcome == "default" and hit.quarters == pytest.approx(2 + 4_000 / 12_800)


@pytest.mark.parametrize("keys", [{"margin_lvr": 0.25}, {"ltv": 1, "max_lvr": 0.83}])
def test_a_debt_at_the_margin_is_sold_at_once_whatever_else_happens(keys):
    scenario = load("crypto", **keys, payment=1e6, paths=64)
    run = debtrec.simulate(scenario)
    assert (run.outcome, run.quarters, run.ended_by[0, 1, 1]) == ("default", 0, 1)
    equities = np.random.default_rng(0).uniform(6e4, 8e4, 200)  # rounding has no say
    assert set(debtrec.sweep(scenario, equity=equities).quarters) == {0}


def test_phi_over_ten_per_cent_needs_a_margin():
    mend = "0% to 10% a quarter for a house.*give margin_lvr"
    for ask in (
        lambda: Scenario(phi=0.35),
        lambda: load("crypto").replace(margin_lvr=None),
        lambda: debtrec.risk(Scenario(y="phi=5%..60%")),
        lambda: debtrec.worth(load("australia", y="phi=5%..60%")),
        lambda: debtrec.slice(Scenario(), "phi=5%..60%"),
        lambda: debtrec.solve(Scenario(), "phi=5%..60%", years=10),
        lambda: debtrec.sweep(Scenario(), phi=[0.05, 0.35]),
    ):
        with pytest.raises(InputError, match=mend):
            ask()


@pytest.mark.parametrize(("name", "most"), [("reference", 0.1), ("crypto", 1)])
def test_phis_usual_range_follows_the_margin(name, most):
    assert debtrec.slice(load(name, points=2), "phi").values.tolist() == [0, most]
    assert debtrec.solve(name, "phi", years=10).values[-1] == most


def test_a_margin_can_be_searched_for_in_a_scenario_that_has_none():
    """The first loan takes the debt to 315,000 of 330,000, and it never rises in steady markets."""
    assert debtrec.solve("reference", "margin_lvr", years=10).value == pytest.approx(315 / 330)
