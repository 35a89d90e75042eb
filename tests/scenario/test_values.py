"""Each key's default and range, and the ways in which people spell values."""

import copy
import dataclasses
import math
import pickle

import numpy as np
import pytest

from debtrec import InputError, Scenario
from debtrec.scenario.keys import PARAMETERS

DEFAULTS = {
    **{"equity": 30_000, "mortgage": 300_000, "payment": 3_000, "q": 0.01, "ltv": 0.5, "mu": 0.5},
    **{"p": 0.8, "s": 0.02, "phi": 0.01, "mortgage_rate": 0, "loan_spread": 0, "tax_rate": 0},
    **{"taxable_gains": 1, "deductible_loan": 1, "deductible_mortgage": 0, "correlation": 0},
    **{"credit_years": math.inf, "compare_with": "expected", "x": "p=0..1", "y": "s=-4%..4%"},
    **{"points": 801, "risk_points": 101, "contour_years": (5, 15), "paths": 100_000},
    **{"risk_paths": 2_048, "seed": 0, "horizon_years": 100, "title": "Scenario"},
    **{"strategy": "paper", "max_lvr": 1, "tax_change_years": math.inf},
    **dict.fromkeys(("term_years", "holdings_cost", "dividend_tax_rate", "later_tax_rate")),
    **dict.fromkeys(("lump_sum", "savings", "holdings", "extra_loan", "rate_premium"), 0),
    **dict.fromkeys(("loan_fee", "dividends", "franking", "min_gains_tax", "inflation"), 0),
    "indexed_cost": 0,
}
SHARES = "q ltv mu p tax_rate taxable_gains deductible_loan deductible_mortgage"
# Keys, the values at the ends of their range, and values just outside it.
RANGES = [
    ("equity", [0.01, 1e12], [0, -1]),
    ("payment mortgage", [0, 1e12], [-0.01]),
    (SHARES, [0, 1], [-1e-9, 1 + 1e-9]),
    ("s", [-0.25, 0.25], [-0.2501, 0.2501]),
    ("phi", [0, 0.1], [-1e-9, 0.1001]),
    ("mortgage_rate loan_rate", [0, 0.5], [-1e-9, 0.5001]),
    ("loan_spread", [-0.5, 0.5], [-0.5001, 0.5001]),
    ("credit_years", [0, 1e6, math.inf], [-0.25]),
    ("correlation", [-1, 1], [-1.001, 1.001]),
    ("points risk_points", [2, 5_001], [1, 5_002]),
    ("paths risk_paths", [1, 10**8], [0, 10**8 + 1]),
    ("horizon_years", [0.25, 1_000], [0, 1_000.25]),
    ("seed", [0, 2**64 + 1], [-1]),
]


def test_defaults():
    """Those of later keys are held to the table in the docs."""
    defaults = dataclasses.asdict(Scenario())
    assert {key: defaults[key] for key in DEFAULTS} == DEFAULTS


@pytest.mark.parametrize(
    ("key", "inside", "outside"), [(key, *ends) for keys, *ends in RANGES for key in keys.split()]
)
def test_ranges(key, inside, outside):
    assert [getattr(Scenario(**{key: value}), key) for value in inside] == inside
    for value in outside:
        with pytest.raises(InputError, match=f"^{key}: .* is out of range: it must be"):
            Scenario(**{key: value})


@pytest.mark.parametrize(
    ("key", "value", "spellings"),
    [
        (
            "s",
            0.02,
            ["2%", "2 %", "+2%", ".02", "0,02", "2e-2", "2 per cent", "2%/quarter", "２％"],
        ),
        ("s", -0.03, ["-.03", "-3%", "−3%", "–0.03", "-3,0%"]),
        ("p", 0.5, ["0,5", "0,500", "0.500", "50%", " .5 "]),
        ("mortgage", 100_000, ["1e5", "1E+05", "100000.", "1,00,000", "0100000"]),
        ("mortgage", 300_000, ["300_000", "300,000", "$300,000", "300k", "300 K", "0.3m"]),
        ("mortgage", 300_000, ["300 000", "300\u00a0000", "300'000", "A$300k", "300.000,00 €"]),
        ("mortgage", 1_500_000, ["1.5m", "1,5m", "1.5 million", "1,500k", "1.500.000"]),
        ("mortgage", 1_234.56, ["1,234.56", "1.234,56", "1 234,56", "1234,56"]),
        ("payment", 7_500, ["2500/month", "$2,500 per month", "2.5k / Month", "7500/quarter"]),
        ("payment", 7_800, ["600/week", "1200/fortnight", "31,200/year", "31200 p.a."]),
        ("payment", 1400 * 26 / 4, ["1400 accelerated biweekly", "$1,400 Accelerated Bi-Weekly"]),
        ("payment", 9_100, ["1400 bi-weekly accelerated", "1400 biweekly (accelerated)"]),
        ("payment", 9_100, ["1400/accelerated bi-weekly", "1400/biweekly, accelerated"]),
        ("payment", 9_100, ["1400 accel. biweekly", "1400 acc bi weekly", "1400 rapid biweekly"]),
        ("payment", 9_100, ["1400 (accelerated biweekly)", "1400 accelerated every 2 weeks"]),
        ("payment", 9_100, ["1400 accelerated fortnightly", "700 accelerated weekly"]),
        ("mortgage_rate", 0.06, ["6%", "6%/year", "6% p.a.", "0.06"]),
        ("credit_years", 10, ["10", "010", "10 years", "10y"]),
        ("credit_years", math.inf, ["never", "Never", "none", None]),
        ("paths", 100_000, ["1e5", "100k", "100,000", 1e5, np.int32(100_000)]),
        ("seed", 2**64 + 1, [str(2**64 + 1)]),
        ("compare_with", "scheduled", ["Scheduled", " SCHEDULED "]),
        ("contour_years", (5, 15), ["5, 15", "15 5", "5;15", "[5,15]", [15, "5", 5]]),
        ("contour_years", (10,), [10, "10 years"]),
        ("contour_years", (), ["none", [], None]),
        ("x", "mortgage_rate", ["Mortgage-Rate", "mortgage rate"]),
        ("x", "mortgage_rate=0%..10%", ["mortgage_rate=0..10%", "MORTGAGE RATE = 0 .. 0.1"]),
        ("x", "payment=3000..6000", ["payment=3k..6k", "payment=1000..2000/month"]),
        ("x", "tax_rate=10%..40%", ["tax_rate=10%..40%", "tax_rate=.1...4", "tax_rate=0.1..40%"]),
    ],
)
def test_spellings(key, value, spellings):
    read = [getattr(Scenario(**{key: spelling}), key) for spelling in spellings]
    assert read == [value] * len(spellings)


def test_growth_compounds_and_volatility_grows_with_the_root_of_time():
    assert (1 + Scenario(s="6%/year").s) ** 4 == pytest.approx(1.06, rel=1e-14)
    assert Scenario(s="1%/month").s == pytest.approx(1.01**3 - 1)
    assert Scenario(phi="6%/year").phi == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("s", "2", r"Did you mean 2%\?"),
        ("s", 2, r"Did you mean 2%\?"),
        ("mortgage_rate", "6", r"Did you mean 6%\?"),
        ("s", "30%", "30% is out of range: it must be -25% to 25%.$"),
        ("s", "30 PERCENT", "30% is out of range: it must be -25% to 25%.$"),
        ("s", "-150%/year", "out of range"),
        ("s", "1e300%/week", "finite"),
        ("s", "6/year", r"Did you mean 6%/year\?"),
        ("s", "1 p.a.", r"Did you mean 1%/year\?"),
        ("mortgage", "300.000", r"ambiguous. Did you mean 300,000\?"),
        ("mortgage", "1,500m", r"ambiguous. Did you mean 1.500m\?"),
        ("mortgage", "30,00,0", "separators"),
        ("mortgage", "5%", "wrong unit"),
        ("mortgage", "3000/month", "cannot be given per month"),
        ("mortgage_rate", "0.5%/month", "cannot be given per month"),
        ("payment", "10/decade", "'decade' is not a period"),
        ("payment", "1400 accelerated", "wrong unit"),
        ("payment", "1400/accelerated", "wrong unit"),
        ("p", "$0.5", "wrong unit"),
        ("p", True, "expected one number"),
        ("p", None, "expected one number"),
        ("p", [0.5], "expected one number"),
        ("p", "1e-200", "too small"),
        *[
            ("equity", bad, "finite")
            for bad in ("nan", ".inf", "1e999", "", "0x10", "--1", "9" * 99)
        ],
        *[("equity", bad, "finite") for bad in (math.nan, math.inf, 10**400)],
        ("credit_years", math.nan, "finite"),
        ("credit_years", np.array([1, 2]), "expected one number"),
        ("credit_years", "1e999", "finite"),
        ("points", "10.5", "not a whole number"),
        ("compare_with", "planned", "Use expected or scheduled"),
        ("contour_years", list(range(1, 14)), "more than 12"),
        ("title", 7, "expected text"),
        ("x", "paths", "paths is a key, but not a number of the model"),
        ("x", "loan_payments", "loan_payments is a choice, not a number"),
        ("x", "mortage", "not a model parameter. Did you mean mortgage"),
        ("x", "E0", r"Did you mean equity\?"),
        ("x", "p=0.5", "FROM..TO"),
        ("x", "p=1..0", "from a lower to a higher"),
        ("x", "p=0..2", "out of range"),
        ("x", "payment=5..20k", r"Did you mean 5k..20k\?"),
        ("x", "s", "x and y are both s"),
        ("mortage", 1, r"Did you mean mortgage\?"),
    ],
)
def test_refusals(key, value, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        Scenario(**{key: value})
    assert key in str(refusal.value)


def test_a_title_cannot_steer_a_terminal():
    assert Scenario(title="a\x1b[2J\nb\u202e").title == "a [2J b"


def test_frozen():
    scenario = Scenario(p=0.6)
    with pytest.raises(dataclasses.FrozenInstanceError):
        scenario.p = 0.7
    assert scenario.replace(s="1%") == Scenario(p=0.6, s=0.01)
    assert scenario in {Scenario(p="60%")}
    with pytest.raises(InputError, match="out of range"):
        scenario.replace(p=200)


@pytest.mark.parametrize(
    "clone", [lambda s: pickle.loads(pickle.dumps(s)), copy.deepcopy, dataclasses.replace]
)
def test_copies(clone):
    scenario = Scenario(p=0.6, x="ltv", contour_years=[3])
    assert clone(scenario) == scenario
    assert clone(scenario).replace(s=0) == scenario.replace(s=0)


def test_a_span_of_money_is_in_multiples_of_the_value():
    money = {name: key for name, key in PARAMETERS.items() if key.unit.is_money}
    assert money and not [name for name, key in money.items() if key.span[1] > 10]
