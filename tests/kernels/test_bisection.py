"""Bisecting along p gives exactly the counts of following every cell."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from debtrec import Scenario
from debtrec.kernels import passage
from debtrec.model.paths import endings
from debtrec.model.tiles import Workers

SCENARIOS = st.builds(
    Scenario,
    equity=st.sampled_from([3e3, 3e4, 3e5]),
    payment=st.sampled_from([0, 3e3, 2e4]),
    q=st.sampled_from([0, 0.01, 0.5]),
    ltv=st.sampled_from([0, 0.1, 0.5, 1]),
    mu=st.sampled_from([0, 0.1, 0.5, 1]),
    phi=st.sampled_from([0, 0.01, 0.1]),
    mortgage_rate=st.sampled_from([0, 0.06]),
    loan_spread=st.sampled_from([0, 0.3]),
    tax_rate=st.sampled_from([0, 0.4]),
    credit_years=st.sampled_from(["never", 0, 2.75]),
    correlation=st.sampled_from([0, -1, 0.6]),
    horizon_years=st.sampled_from([0.25, 7.75, 60]),
    seed=st.integers(0, 99),
)
RISING = np.linspace(0, 1, 40)
GROWTH = np.array([[-0.02], [0], [0.01]])


def both_ways(scenario, varied, paths):
    quick = endings(scenario, varied, paths, Workers(1))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passage, "_FEWEST_TO_BISECT", 10**9)
        full = endings(scenario, varied, paths, Workers(1))
    for outcome, chance in full.probability.items():
        np.testing.assert_array_equal(quick.probability[outcome], chance)
    np.testing.assert_array_equal(quick.default_without_recycling, full.default_without_recycling)
    return quick.live_steps, full.live_steps


@given(SCENARIOS, st.sampled_from([1, 64, 100]), st.sampled_from([GROWTH, GROWTH[0]]))
@pytest.mark.slow
def test_any_household(scenario, paths, growth):
    both_ways(scenario, {"p": RISING, "s": growth}, paths)


@pytest.mark.parametrize(
    ("varied", "bisected"),
    [
        ({"p": RISING, "s": GROWTH}, True),
        ({"s": GROWTH.T, "p": RISING[:, None]}, True),
        ({"p": RISING[::-1], "s": GROWTH}, False),
        ({"p": RISING, "ltv": GROWTH + 0.5}, False),
        ({"mu": RISING, "s": GROWTH}, False),
    ],
)
def test_only_a_rising_p_is_bisected(varied, bisected):
    quick, full = both_ways(Scenario(), varied, 200)
    assert (quick < full) == bisected
