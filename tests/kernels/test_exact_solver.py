"""The exact solver against a slow method at 100 digits, and the laws that it must obey."""

import math

import numpy as np
import oracle
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import debtrec
from debtrec import InputError, Scenario

WALLS = {"strong_success": "repaid", "weak_success": "repaid"}
FEWER = settings(max_examples=settings().max_examples // 2)  # the oracle is slow


def decimals(low, high, *likely):
    """Four-place decimals, with the ends and other awkward values far more often than chance."""
    anywhere = st.integers(round(low * 10_000), round(high * 10_000)).map(lambda n: n / 10_000)
    return anywhere | st.sampled_from([low, high, *likely])


SHARE = decimals(0, 1, 0.5)
MONEY = st.builds(lambda digits, power: digits * 10**power, st.integers(1, 999), st.integers(1, 4))
MARKET = {
    "equity": MONEY,
    "mortgage": MONEY,
    "payment": st.integers(0, 20_000) | st.sampled_from([0, 3_000]),
    "q": decimals(0, 0.1) | SHARE,
    "ltv": SHARE,
    "mu": SHARE,
    "p": SHARE,
    "s": decimals(-0.04, 0.04, 0) | decimals(-0.25, 0.25),
}
LOAN = {
    "mortgage_rate": decimals(0, 0.1) | decimals(0, 0.5),
    "loan_spread": decimals(0, 0.02) | decimals(0, 0.5),
    "tax_rate": SHARE,
    "taxable_gains": SHARE,
    "deductible_loan": SHARE,
    "deductible_mortgage": SHARE,
    "credit_years": st.integers(0, 300).map(lambda n: n / 10),
    "compare_with": st.just("scheduled"),
}
BESIDE = st.just(0) | st.builds(
    lambda sign, power: sign * 10.0**-power, st.sampled_from([-1, 1]), st.integers(3, 14)
)


def drift(scenario):
    """The investment's mean net gain in the first quarter, per unit of equity."""
    return -oracle.step(scenario, 1, 1, 0, 0, scenario.mu * (2 * scenario.p - 1), 0)[1]


def l2_less_one(scenario):
    return drift(scenario) + oracle.step(scenario, 1, 0, 1, 0, 0, 0)[1] - 1


@st.composite
def households(draw):
    scenario = Scenario(**draw(st.fixed_dictionaries(MARKET, optional=LOAN)))
    assume(l2_less_one(scenario) >= -1)
    return scenario


@st.composite
def singular_households(draw):
    """On or close beside p = 0.5, s = 0 and l1 = l2, where the paper's formulas divide by zero."""
    scenario = draw(households())
    lines = draw(st.sets(st.sampled_from(["p", "s", "equal"]), min_size=1))
    if "p" in lines:
        scenario = scenario.replace(p=0.5 + draw(BESIDE))
    if "s" in lines:
        scenario = scenario.replace(s=draw(BESIDE))
    elif "equal" in lines:
        # Once the lender has stopped, l2 is that of a household with no investment.
        level = l2_less_one(draw(st.sampled_from([scenario, scenario.replace(ltv=0)])))
        if abs(level) < 0.24:
            scenario = scenario.replace(s=round(level + draw(BESIDE), 15))
    return scenario


def check(scenario):
    hit = debtrec.first_hit(scenario)
    wall, quarters = oracle.first_hit(scenario)
    plain = oracle.time_without_recycling(scenario)
    assert WALLS.get(hit.outcome, hit.outcome) == wall
    assert hit.quarters == pytest.approx(quarters, rel=1e-9, abs=0)
    assert hit.quarters_without_recycling == pytest.approx(plain, rel=1e-9, abs=0)
    # Either label will do for a lead so small that it may count as a tie.
    if wall == "repaid" and not 1 - 1e-11 < quarters / plain < 1:
        assert (hit.outcome == "strong_success") == (quarters < plain)


@FEWER
@given(households())
@pytest.mark.slow
def test_any_household(scenario):
    check(scenario)


@FEWER
@given(singular_households())
@pytest.mark.slow
def test_on_and_beside_the_singular_lines(scenario):
    hit = debtrec.first_hit(scenario)
    if hit.quarters < 1e6 or scenario.s == 0:
        check(scenario)
        return
    # So slow an ending can hang on the last bits of s, as in 1 / (l1 - l2). It must then be
    # the exact answer for some s that agrees with this one to 13 digits.
    nearby = [np.clip(scenario.s * (1 + x), -0.25, 0.25) for x in (-3e-14, 0, 3e-14)]
    walls, times = zip(*(oracle.first_hit(scenario.replace(s=s)) for s in nearby), strict=True)
    assert WALLS.get(hit.outcome, hit.outcome) in walls
    assert min(times) * (1 - 1e-9) <= hit.quarters <= max(times) * (1 + 1e-9)


@pytest.mark.parametrize("s", [-0.25, 0, 0.25])
@pytest.mark.parametrize("p", [0, 2**-30, 0.5, 1])
@pytest.mark.parametrize("payment", [0, 3_000, 400_000])
@pytest.mark.parametrize("stake", [0, 1])
def test_corners(stake, payment, p, s):
    check(Scenario(ltv=stake, mu=stake, payment=payment, p=p, s=s))


@pytest.mark.parametrize("p", [0.3, 0.5, 0.8])
@pytest.mark.parametrize("s", [-0.01, 0, 0.015])
@pytest.mark.parametrize("changes", [{}, {"ltv": 0}, {"credit_years": 2}])
def test_interest_only_payment(changes, s, p):
    """The payment cancels the interest on paper, and rounding must not decide the rest."""
    check(Scenario(payment=4_500, q=0, mortgage_rate=0.06, p=p, s=s, **changes))


BREAKS_EVEN = {"q": 0, "mortgage_rate": 0.06, "mu": 0.1, "p": 0.575}
HARD = {
    "growth cancels interest": Scenario(
        payment=0, ltv=0, s=0.0249748, mortgage_rate=0.1, tax_rate=0.01, deductible_mortgage=0.1008
    ),
    "gains cancel the loan's interest": Scenario(payment=4_500, **BREAKS_EVEN),
    "the same, from the other side": Scenario(
        payment=4_500, **BREAKS_EVEN | {"mu": 0.15, "p": 0.55}
    ),
    "l2 is 0 but for rounding": Scenario(
        equity=920, mortgage=920, ltv=1, mu=1, p=0, s=0, mortgage_rate=0.012
    ),
    "a distant root with l1 close to l2": Scenario(
        equity=7_750_000, mortgage=6_220_000, payment=469, ltv=0, s=0.11999, mortgage_rate=0.48
    ),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_cases(name):
    check(HARD[name])


@given(households() | singular_households())
def test_a_losing_investment_never_beats_not_recycling(scenario):
    losing = scenario.replace(p=min(scenario.p, 1 - scenario.p))
    assume(l2_less_one(losing) >= -1)
    hit = debtrec.first_hit(losing)
    assert hit.outcome != "strong_success" or hit.quarters <= 1


@given(households() | singular_households(), st.sampled_from([1e-9, 0.01, 3, 7e5, 1e15]))
def test_scaling_all_money_changes_nothing(scenario, factor):
    money = {name: getattr(scenario, name) * factor for name in ("equity", "mortgage", "payment")}
    hit, scaled = debtrec.first_hit(scenario), debtrec.first_hit(scenario.replace(**money))
    assert scaled.outcome == hit.outcome
    assert scaled.quarters == pytest.approx(hit.quarters, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "analysis",
    [
        lambda scenario: debtrec.first_hit(scenario.replace(p=0)),
        lambda scenario: debtrec.simulate(scenario.replace(p=0)),
        lambda scenario: debtrec.slice(scenario, "p"),
        debtrec.phase,
        debtrec.risk,
    ],
)
def test_a_negative_eigenvalue_is_refused(analysis):
    with pytest.raises(InputError, match=r"loan interest.*l2 is below 0"):
        analysis(Scenario(ltv=1, mu=1, loan_spread=0.01))


def test_an_eigenvalue_of_zero_is_the_limit():
    corner = Scenario(ltv=1, mu=1, p=0, s=-0.005)
    hit, beside = debtrec.first_hit(corner), debtrec.first_hit(corner.replace(p=1e-9))
    assert hit.eigenvalues[1] == 0
    assert 1 < hit.quarters < math.inf
    assert (hit.outcome, hit.quarters) == (beside.outcome, pytest.approx(beside.quarters))
