"""A typical return, fixed rates, a tax-free account, and notes."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from households import between
from hypothesis import given
from hypothesis import strategies as st
from running import answer
from running import debtrec as command

import debtrec
from debtrec import InputError, Scenario, load
from debtrec.analysis.compare import plans_of
from debtrec.analysis.yearly import yearly
from debtrec.scenario.export import as_typed, to_yaml

pytestmark = pytest.mark.usefixtures("empty_folder")

TYPICAL = load("australia", typical_return="5%", paths=64)


@given(between(-0.1, 0.15), between(0, 0.4), st.sampled_from(["normal", "two-point"]))
def test_a_long_run_compounds_at_the_typical_return(typical, volatility, shocks):
    market = Scenario(typical_return=typical, asset_volatility=volatility, asset_shocks=shocks)
    stated_as_average = market.replace(asset_return=market.asset_return)
    assert stated_as_average.typical_return == pytest.approx(typical, abs=1e-12)
    if shocks == "normal":
        normals, weights = np.polynomial.hermite_e.hermegauss(7)
        returns = market.mu * (2 * market.p - 1) + volatility / 2 * normals
    else:
        returns, weights = market.mu * np.array([1, -1]), [market.p, 1 - market.p]
    compounded = np.expm1(4 * np.average(np.log1p(returns), weights=weights))
    # 400 quantiles stand for the normal, and leave out a little of its tails.
    assert compounded == pytest.approx(typical, abs=1e-12 + 0.006 * volatility**2)


def test_it_is_held_until_the_return_is_stated_another_way():
    for change in ({"asset_volatility": "25%"}, {"asset_shocks": "two-point"}):
        moved = TYPICAL.replace(**change)
        assert moved.typical_return == 0.05 and moved.asset_return != TYPICAL.asset_return
        assert moved.replace(asset_return=moved.asset_return).typical_return == pytest.approx(0.05)
    assert TYPICAL.replace(asset_volatility=0).asset_return == pytest.approx(0.05)
    average = TYPICAL.replace(asset_return="5%").replace(asset_volatility="25%")
    assert average.asset_return == 0.05 and average.typical_return < 0.02
    assert TYPICAL.x == "typical_return" and average.x == "asset_return"


def test_it_survives_every_way_of_saving_a_scenario():
    Path("saved.yaml").write_text(to_yaml(TYPICAL, []))
    saved = answer("compare australia --typical-return 5% --paths 64")["scenario"]
    Path("saved.json").write_text(json.dumps(saved))
    assert saved["asset_return"] == TYPICAL.asset_return
    for copy in (load("saved.yaml"), load("saved.json"), Scenario(**as_typed(TYPICAL))):
        assert copy == TYPICAL and copy.replace(asset_volatility=0.3).typical_return == 0.05
    assert Scenario(**dataclasses.asdict(TYPICAL)) == TYPICAL


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"typical_return": "5%", "asset_return": "8%"}, "same thing in two ways"),
        ({"typical_return": "5%", "p": 0.6}, "same thing in two ways"),
        ({"x": "typical_return", "y": "asset_return"}, "same thing in two ways"),
        ({"typical_return": "40%", "asset_volatility": "60%"}, "typical_return and asset_vol"),
        ({"changes": "2:loan_rate=5%;2:loan_spread=1%"}, "year 2: loan_spread and loan_rate"),
        ({"changes": "2:loan_rate=none"}, "needs a number"),
    ],
)
def test_contradictions_are_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        load("australia", **keys)


def charged(**keys):
    """The two loans' rates in each of six years, in per cent."""
    household = load("australia", paths=1, years=6, **keys)
    years = yearly(plans_of(debtrec.compare(household, only="recycle")).featured, False)
    return [
        [round(100 * getattr(year, loan), 6) for year in years]
        for loan in ("mortgage_rate", "loan_rate")
    ]


def test_a_fixed_loan_keeps_its_rate_and_a_new_rate_resets_the_spread():
    rise = "1:mortgage_rate=8%"
    assert charged(changes=rise, loan_fixed_years=3) == [
        [6, 8, 8, 8, 8, 8],
        [6.2, 6.2, 6.2, 8.2, 8.2, 8.2],
    ]
    later = f"{rise}; 2:loan_rate=7%; 3:mortgage_rate=5%"
    assert charged(changes=later)[1] == [6.2, 8.2, 7, 4, 4, 4]
    assert charged(changes=later, loan_fixed_years=4)[1] == [6.2, 6.2, 7, 7, 4, 4]


def test_higher_rates_do_not_reach_fixed_loans():
    def stress(**keys):
        recycle = debtrec.compare(load("australia", paths=1, **keys)).strategies["recycle"]
        return recycle.stress["rates_up"] - recycle.steady_lead

    assert stress(fixed_years=20, loan_fixed_years=20) == 0
    assert stress() < stress(loan_fixed_years=20) < 0 and stress(fixed_years=20) < 0
    said = command("compare usa --explain --paths 64 --format none").words
    assert "lift your home loan's payment" not in said


def test_a_tax_free_account_overrules_the_other_taxes_in_every_method():
    untaxed = {"taxable_gains": 0, "min_gains_tax": 0, "dividend_tax_rate": 0, "deductible_loan": 0}
    bet = {"strategy": "paper", "max_lvr": 1, "asset_shocks": "two-point", "gains_tax_rate": None}
    for keys in ({}, bet, bet | {"ltv_rule": "ltv / 2"}):
        household = load("australia", **keys)
        free, taxed = (
            debtrec.first_hit(one).quarters for one in (household.replace(account="ISA"), household)
        )
        assert free == debtrec.first_hit(household.replace(**untaxed)).quarters != taxed


@pytest.mark.parametrize(("name", "rate"), [("usa", 0.15), ("uk", 0.24)])
def test_the_tax_on_gains_does_not_follow_the_marginal_rate(name, rate):
    result = debtrec.compare(load(name, tax_rate="35%", paths=1))
    rows = result.strategies[result.featured].ledger
    gain = rows["portfolio"][-1] - rows["cost_base"][-1]
    assert result.featured == "borrow" and rows["tax_on_sale"][-1] == pytest.approx(rate * gain)


@pytest.mark.parametrize(
    "written",
    ["|\n  [b]one: $1\n  two #2", ">\n  [b]one:\n  $1\n\n  two #2", "\n- '[b]one: $1'\n- 'two #2'"],
)
def test_notes_stay_text_and_survive_init(written):
    Path("home.yaml").write_text(f"house_value: 5k\nmortgage: 1k\npayment: 90\nnotes: {written}\n")
    assert load("home.yaml").notes == "[b]one: $1\ntwo #2"
    command("init copy.yaml --template home.yaml")
    assert load("copy.yaml").notes == load("home.yaml").notes
    said = command("compare copy.yaml --explain --paths 64 --format none").out
    assert said.endswith("Notes\n  [b]one: $1\n  two #2\n")
