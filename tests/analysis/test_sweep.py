"""A sweep gives what its households give one at a time, and refuses what they would refuse."""

import dataclasses
import math

import numpy as np
import oracle
import pytest
import slow_ledger as slow
from households import LEDGER_PARAMETERS

import debtrec
from debtrec import InputError

PAPER = {
    **{"p": (0.2, 1), "s": (-0.04, 0.04), "ltv": (0, 1), "mu": (0, 0.8), "q": (0, 0.2)},
    **{"equity": (1e4, 1e5), "mortgage": (1e5, 9e5), "payment": (0, 9e3), "credit_years": (0, 30)},
    **{"mortgage_rate": (0, 0.05), "loan_spread": (0, 0.02), "tax_rate": (0, 0.5)},
}
HOME = {
    **{"asset_return": (-0.05, 0.12), "mortgage_rate": (0.02, 0.1), "s": (-0.02, 0.02)},
    **{"house_value": (8e5, 15e5), "mortgage": (2e5, 7e5), "payment": (3e3, 2e4)},
    **{"savings": (0, 9e3), "lump_sum": (0, 1e5), "extra_loan": (0, 1e5), "max_lvr": (0.5, 1)},
}
CHANGING = debtrec.load(
    "australia",
    **{"holdings": 9e4, "investment_loan": 4e4, "loan_term_years": 12, "loan_payments": "extra"},
    **{"tax_change_years": 6, "later_tax_rate": 0.2, "loan_rate": 0.07},
    changes="2:mortgage_rate=4.5%; 4:savings=0; 5:payment=14000; lump_sum=50k",
)


def drawn(ranges, count):
    generator = np.random.default_rng(7)
    return {name: generator.uniform(*ends, count) for name, ends in ranges.items()}


def household(scenario, values, index):
    return scenario.replace(**{name: values[name][index] for name in values})


def assert_as_one_at_a_time(scenario, values, places):
    result = debtrec.sweep(scenario, **values)
    for place in places:
        hit = debtrec.first_hit(household(scenario, values, place))
        assert result.outcome[place] == hit.outcome
        times = result.quarters[place], result.quarters_without_recycling[place]
        assert times == pytest.approx((hit.quarters, hit.quarters_without_recycling), rel=1e-11)
    return result


@pytest.mark.parametrize(("name", "ranges"), [("reference", PAPER), ("australia", HOME)])
def test_unrelated_households_over_several_tiles(name, ranges):
    scenario, values = debtrec.load(name), drawn(ranges, 70_001)
    result = assert_as_one_at_a_time(scenario, values, range(0, 70_001, 500))
    assert len(set(result.outcome)) == 4
    alone = debtrec.sweep(scenario, threads=1, **values)
    assert np.array_equal(alone.quarters, result.quarters)


@pytest.mark.parametrize("key", LEDGER_PARAMETERS)
@pytest.mark.mostly_slow
def test_every_key_in_a_household_with_loans_and_changes(key):
    low, high = debtrec.slice(CHANGING.replace(points=2), key).values
    assert_as_one_at_a_time(CHANGING, {key: np.linspace(high, low, 5)}, range(5))


def test_against_the_slow_solvers():
    scenario, values = debtrec.load("reference"), drawn(PAPER, 12)
    result = debtrec.sweep(scenario, **values)
    for place in range(12):
        _, quarters = oracle.first_hit(household(scenario, values, place))
        assert result.quarters[place] == pytest.approx(float(quarters), rel=1e-9)

    scenario, values = debtrec.load("australia"), drawn(HOME, 40)
    result = debtrec.sweep(scenario, **values)
    for place in range(40):
        one = household(scenario, values, place)
        states = slow.run(one, one.strategy, slow.steady(one, 400))
        assert result.quarters[place] == pytest.approx(min(slow.walls(one, states, True)), rel=1e-9)


@pytest.mark.parametrize("name", ["case2a", "australia", "lender-cutoff"])
def test_a_grid_is_the_phase_diagram(name):
    diagram = debtrec.phase(debtrec.load(name, points=201))
    result = debtrec.sweep(name, **{diagram.x_name: diagram.x, diagram.y_name: diagram.y[:, None]})
    assert np.array_equal(result.outcome, diagram.outcome)
    assert np.array_equal(result.quarters, diagram.quarters)
    assert np.array_equal(result.quarters_without_recycling, diagram.quarters_without_recycling)


@pytest.mark.parametrize(
    ("scenario", "values"),
    [
        ("australia", {"mortgage": [5e5, 7e5]}),  # the house and the term are held
        ("reference", {"mortgage": [2e5, 4e5]}),  # the equity is
        ("reference", {"term_years": [10, 20], "house_value": [4e5, 5e5]}),
        ("australia", {"tax_change_years": [2, 8], "later_tax_rate": [0, 0.1]}),
        ("australia", {"holdings": [0, 8e4], "investment_loan": [0, 5e4]}),
        ("australia", {"s": ["4%/year", -0.05], "savings": ["500/month", "3k"]}),
        ("reference", {"credit_years": ["never", 1]}),
        ("reference", {"credit_years": [1, math.inf], "payment": np.array([1, 9000], np.int16)}),
    ],
)
def test_values_mean_what_they_do_in_a_scenario(scenario, values):
    assert_as_one_at_a_time(debtrec.load(scenario), values, range(2))


def test_defaults_follow_a_mortgage_that_the_scenario_lacks():
    paid_off = debtrec.Scenario(house_value=9e5, mortgage=0)
    result = assert_as_one_at_a_time(paid_off, {"mortgage": [1e5, 2e5]}, range(2))
    assert np.isfinite(result.quarters).all()


def test_one_solver_serves_every_household():
    assert debtrec.sweep("reference", p=0.2, s=[0.02]).outcome[0] == "permanent"
    assert debtrec.sweep("reference", p=0.2, max_lvr=[1]).outcome[0] == "unresolved"


@pytest.mark.parametrize("name", ["reference", "australia"])
@pytest.mark.parametrize(
    ("values", "shape"),
    [
        ({}, ()),
        ({"q": 0.1}, ()),
        ({"q": []}, (0,)),
        ({"phi": [0, 0.01]}, (2,)),  # which changes nothing
        ({"q": np.zeros((2, 1, 1)), "s": np.zeros((3, 1)), "tax_rate": np.zeros(4)}, (2, 3, 4)),
        ({"q": np.zeros((2, 3)).T}, (3, 2)),
    ],
)
def test_the_result_has_the_shape_of_its_values_and_is_frozen(name, values, shape):
    result = debtrec.sweep(name, **values)
    for array in (result.outcome, result.quarters, result.quarters_without_recycling):
        assert array.shape == shape and not array.flags.writeable
    assert np.isfinite(result.quarters).all() and repr(result).startswith("Sweep(")
    assert all(value.flags.writeable for value in values.values() if hasattr(value, "flags"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.quarters = None


def test_progress_is_reported():
    calls = []
    debtrec.sweep("reference", p=np.ones(80_000), progress=lambda *call: calls.append(call))
    assert calls == [(1, 3), (2, 3), (3, 3)]


LATE_FAULT = np.r_[np.full(50_000, 9e5), 2e5]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"mortage": [1]}, "'mortage' is not a model parameter. Did you mean mortgage?"),
        ({"strategy": ["smith"]}, "strategy is not a number of the model"),
        ({"years": [5, 10]}, "years is not a number of the model"),
        ({"p": [0.5], "asset_return": [0.1]}, "p and asset_return say the same thing"),
        ({"p": [0.1, 0.2], "q": [0, 0, 0], "s": 0}, "broadcast together: p (2,), q (3,)."),
        ({"p": [[0.1, 0.2], [0.3]]}, "p is not an array, since its rows differ"),
        ({"p": np.ma.array([0.1, 0.2], mask=[0, 1])}, "p has masked values"),
        ({"q": [[0, 0], [5, 0]]}, "q[1, 0]: 5 is out of range: it must be 0% to 100%. Did you"),
        ({"q": -1}, "q: -1 is out of range"),
        ({"p": [0.5, math.nan, 0.6]}, "p[1]: it must be a finite number"),
        ({"payment": [1, math.inf]}, "payment[1]: it must be a finite number"),
        ({"credit_years": [math.inf, 1e40, 1]}, "credit_years[1]: it must be a finite number"),
        ({"s": [-0.01, 0, 1e-99, 0.01]}, "s[2]: 1e-99 is too small"),
        ({"equity": [1, 0]}, "equity[1]: 0 is out of range"),
        ({"p": [0.5, "half"]}, "p[1]: 'half' is not a finite number"),
        ({"p": [True, False]}, "p[0]: expected one number"),
        ({"p": [0.5j]}, "p[0]: expected one number"),
        ({"term_years": [20, None]}, "term_years[1]: expected one number"),
        ({"house_value": LATE_FAULT}, "household[50000], with house_value=200000: house_value,"),
        ({"mortgage": [1e5, 0]}, "household[1], with mortgage=0: mortgage is 0, so there is"),
        ({"investment_loan": [0, 5]}, "household[1], with investment_loan=5: investment_loan is"),
        ({"later_tax_rate": [0.1]}, "tax_change_years and later_tax_rate go together"),
        ({"later_tax_rate": 0, "tax_change_years": [1, math.inf]}, "household[1], with later_"),
        ({"later_tax_rate": 0, "tax_change_years": [1, 3]}, "both set the tax rate after year 3"),
        ({"s": [0, 0.25], "max_lvr": 0.9}, "household[1], with s=0.25, max_lvr=0.9: "),
        ({"threads": 0}, "threads: 0 is out of range"),
    ],
)
def test_bad_values_are_refused_with_their_place(values, message):
    scenario = debtrec.load("reference", changes="3:tax_rate=20%", s=0, p=0.5, horizon_years=600)
    with pytest.raises(InputError) as refusal:
        debtrec.sweep(scenario, **values)
    assert message in str(refusal.value)


def test_a_household_that_the_exact_solver_cannot_follow_is_refused():
    with pytest.raises(InputError, match=r"household\[1\], with p=0, .*l2 is below 0"):
        debtrec.sweep("reference", p=[0.5, 0], mu=1, ltv=1, loan_spread=0.1)


def test_a_typical_return_that_no_average_gives_is_refused():
    scenario = debtrec.load("australia", typical_return="7%")
    with pytest.raises(InputError, match=r"household\[1\].*give an average return that is out of"):
        debtrec.sweep(scenario, asset_volatility=[0.2, 0.9])
