"""house_value, term_years and yearly returns: two ways to state one thing."""

import dataclasses
import pickle
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import debtrec
from debtrec import InputError, Scenario
from debtrec.scenario.axis import Axis
from debtrec.scenario.export import to_dict, to_yaml
from debtrec.scenario.files import parse

HOME, OWNER = debtrec.load("australia"), debtrec.load("owner-occupier")
each_replace = pytest.mark.parametrize("replace", [Scenario.replace, dataclasses.replace])


def test_each_way_gives_the_other():
    mean = 1.08**0.25 - 1
    assert (HOME.equity, HOME.mu * (2 * HOME.p - 1)) == pytest.approx((300_000, mean))
    assert HOME.mu**2 - mean**2 == pytest.approx(0.08**2)
    owed = HOME.mortgage
    for _ in range(100):
        owed = owed * 1.015 - HOME.payment
    assert owed == pytest.approx(0, abs=1e-6)
    assert (OWNER.house_value, OWNER.asset_return) == pytest.approx((800_000, 1.027**4 - 1))
    assert Scenario(term_years=10).payment == pytest.approx(7_500)
    assert Scenario(asset_return=0, asset_volatility=0).p == 0.5


@each_replace
def test_a_change_holds_the_rest_as_it_was_stated(replace):
    smaller = replace(HOME, mortgage=300_000)
    assert (smaller.house_value, smaller.payment) == pytest.approx((900_000, HOME.payment / 2))
    assert replace(OWNER, mortgage=300_000).equity == OWNER.equity
    assert replace(HOME, equity=1).house_value == 600_001
    assert replace(HOME, asset_return=0.05).asset_volatility == 0.16
    assert replace(HOME, p=0.7).mu == HOME.mu
    assert replace(OWNER, asset_volatility=0.3).asset_return == OWNER.asset_return
    assert replace(HOME, payment=20_000).term_years is None
    assert replace(HOME, term_years=None, mortgage_rate=0.1).term_years is None


def test_a_program_may_edit_what_asdict_or_json_gave_it():
    for values in (dataclasses.asdict(OWNER), to_dict(OWNER)):
        changes = {"p": 0.5, "equity": 1.0, "payment": 2.0, "mortgage_rate": 0.1}
        assert Scenario(**values | changes) == OWNER.replace(**changes)


CHANGES = st.sampled_from(
    [
        *({"house_value": 2e6}, {"equity": 5e4}, {"mortgage": 123_456.7}, {"payment": 9_000}),
        *({"term_years": 17.3}, {"term_years": None}, {"mortgage_rate": 0.0731}, {"p": 0.61}),
        *({"mu": 0.4}, {"asset_return": -0.03}, {"asset_volatility": 0.2}, {"strategy": "smith"}),
    ]
)


@given(st.sampled_from([HOME, OWNER, Scenario()]), st.lists(CHANGES, max_size=4))
@pytest.mark.slow
def test_any_mix_of_ways_survives_each_copy(scenario, changes):
    try:
        for change in changes:
            scenario = scenario.replace(**change)
    except InputError as error:
        assert "is not above mortgage" in str(error)
        return
    copies = [
        Scenario(**dataclasses.asdict(scenario)),
        Scenario(**to_dict(scenario)),
        dataclasses.replace(scenario),
        pickle.loads(pickle.dumps(scenario)),
        eval(repr(scenario), {"Scenario": Scenario}),
        parse(to_yaml(scenario, []).encode(), "file", "Scenario", {}),
    ]
    assert copies == [scenario] * len(copies)


@pytest.mark.usefixtures("empty_folder")
@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("house_value: 500k\npayment: 1", "500,000, is not above mortgage, 600,000.*Raise"),
        ("equity: 1\npayment: 1\nterm_years: 25", "lines 3 and 4: payment and term_years.*Keep"),
        ("equity: 300k\nhouse_value: 900k\npayment: 1", "lines 2 and 3: equity and house_value"),
        ("equity: 1\npayment: 1\nmu: 0.1\nasset_return: 8%", "Keep p with mu, or asset_return"),
        ("equity: 1\npayment: 1\nlater_tax_rate: 16%", "Give both or neither"),
        ("equity: 1\npayment: 1\nasset_return: 8", r"line 4: .* Did you mean 8%\?"),
        ("equity: 1\npayment: 1\nx: p\ny: asset_return", "x and y: p and asset_return"),
        ("equity: 1\nterm_years: none", "payment missing"),
    ],
)
def test_a_contradiction_gets_one_message(lines, cause):
    Path("home.yaml").write_text(f"mortgage: 600k\n{lines}\n")
    with pytest.raises(InputError, match=f"^home.yaml.*{cause}"):
        debtrec.load("home.yaml")


def test_both_ways_at_once_must_agree():
    with pytest.raises(InputError, match="payment and term_years"):
        HOME.replace(payment=1, term_years=20)


def test_default_axes_suit_the_scenario():
    assert (OWNER.x, OWNER.y) == ("p=0..1", "s=-4%..4%")
    assert (HOME.x, HOME.y) == ("asset_return", "mortgage_rate=2%..10%")
    assert HOME.replace(x="mortgage_rate").y == "asset_return"
    assert Axis.read("mortgage", HOME).stop < HOME.house_value
    assert Axis.read("house_value", HOME).start > HOME.mortgage
    with pytest.raises(InputError, match=r"along mortgage.* is not above mortgage"):
        debtrec.slice(HOME, "mortgage=100k..1m")


def test_a_fee_is_yearly():
    assert Scenario(loan_fee="30/month").loan_fee == Scenario(loan_fee=360).loan_fee == 360
