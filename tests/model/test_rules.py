"""The rules' kernel against reference values, a slow simulator, and the other two methods."""

import math
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import slow_rules as slow
from running import slow_except

import debtrec
from debtrec import InputError, Scenario, load
from debtrec.kernels import rules as kernel
from debtrec.model import exact, ledger, paths, rules
from debtrec.model.markets import shocks_of
from debtrec.model.method import method_for, method_for_paths
from debtrec.model.outcome import LIVE_STEPS
from debtrec.model.tiles import cells_of
from debtrec.scenario import formula

# The chance of default at p 0.4 and s -1%, the steady quarters there, the chance of default at
# p 0.8 and s -2%, and that of still owing at p 0.45 and s 0.5%. They are from 200,000 other paths.
REFERENCE = {
    "ltv": (0.680, 192.8198, 0.251, 0.260),
    "0": (0.022, 101.0101, 1.000, 0),
    "0.125": (0.078, 125.7072, 0.950, 0.188),
    "policy-falling-prices": (0.065, 120.7423, 0.980, 0.256),
    "policy-cooling-off": (0.179, 126.3401, 0.893, 0.115),
    "policy-tightening": (0.219, 104.9677, 0.500, 0),
    "policy-stress-test": (0.021, 192.7388, 1.000, 0.218),
    "policy-minimum-payment": (0.217, 192.8142, 0.091, 0.048),
}


@pytest.mark.parametrize("name", slow_except(REFERENCE, "policy-cooling-off"))
@pytest.mark.slow
def test_reference_values(name):
    scenario = load(name) if name.startswith("policy") else load("reference", ltv_rule=name)
    poor, quarters, falling, owing = REFERENCE[name]
    points = {"p": np.array([0.4, 0.8, 0.45]), "s": np.array([-0.01, -0.02, 0.005])}
    chances = paths.endings(scenario, points, 200_000, paths.Workers()).probability
    found = [*chances["default"][:2], chances["unresolved"][2]]
    assert found == pytest.approx([poor, falling, owing], abs=0.005)
    hit = debtrec.first_hit(scenario.replace(p=0.4, s=-0.01))
    assert hit.quarters == pytest.approx(quarters, abs=5e-5) and hit.eigenvalues is None


LEAVES = [
    *("ltv", "knob", "p", "mu", "0.3", "2", "15%", "last_return", "9 * house_change", "rested"),
    *("quarter / 16", "rounds / 8", "equity / 100k", "mortgage / house"),
]


def random_household(seed):
    generator = np.random.default_rng(seed)
    ranges = {"p": (0.3, 0.8), "mu": (0.1, 0.5), "s": (-0.02, 0.01), "knob": (-1, 2)}
    ranges |= {"equity": (3e4, 2e5), "payment": (8e3, 2e4)}
    rarer = {"q": (0, 0.3), "phi": (0, 0.05), "correlation": (-1, 1), "max_lvr": (0.6, 1)}
    rarer |= {"mortgage_rate": (0, 0.08), "loan_spread": (0, 0.03), "tax_rate": (0, 0.5)}
    rarer |= {"deductible_mortgage": (0, 1), "taxable_gains": (0, 1), "credit_years": (0, 6)}
    rarer |= {"lump_sum": (0, 1e5), "savings": (0, 3e3)}
    ranges |= {key: ends for key, ends in rarer.items() if generator.random() < 0.5}
    formulas = {
        "ltv_rule": slow.random_formula(generator, LEAVES),
        "payment_rule": f"payment * min({slow.random_formula(generator, LEAVES, depth=2)}, 3)",
    }
    formulas.pop(generator.choice([*formulas, "neither"]), None)
    return Scenario(
        **{key: generator.uniform(*ends) for key, ends in ranges.items()},
        **formulas,
        asset_shocks=generator.choice(["two-point", "normal"]).item(),
        **{"seed": seed, "horizon_years": 10, "paths": 64},
    )


def outcome(end, twin, whole=lambda time: time):
    if end.repaid < math.inf:
        is_sooner = whole(end.repaid) < whole(twin.repaid) * (1 - 1e-9)
        return "strong_success" if is_sooner else "weak_success"
    return "default" if end.default < math.inf else "unresolved"


def both(household, markets):
    markets = list(markets)
    return slow.follow(household, markets), slow.follow(household, markets, is_twin=True)


def check_against_the_slow_simulator(household):
    """Return how the paths end, or "fault" if both refuse the household."""
    shocks = shocks_of(household.seed, range(64), 40, with_dips=True).transpose(2, 0, 1)
    try:
        steady, steady_twin = both(household, slow.steady(household, 40))
        ends = [both(household, slow.from_shocks(household, path)) for path in shocks]
    except slow.Fault:
        with pytest.raises(InputError, match="_rule gives"):
            debtrec.simulate(household)
        return ["fault"]
    run = debtrec.simulate(household)
    assert run.outcome == outcome(steady, steady_twin)
    assert run.quarters == pytest.approx(min(steady.repaid, steady.default), rel=1e-9)
    assert run.quarters_without_recycling == pytest.approx(steady_twin.repaid, rel=1e-9)

    outcomes = Counter(outcome(*pair, whole=np.ceil) for pair in ends)
    assert outcomes == Counter({name: 64 * share for name, share in run.probability.items()})
    for who, suffix in enumerate(("", "_without_recycling")):
        repaid = [
            pair[who] for pair in ends if np.ceil(pair[who].repaid) < pair[who].default_quarter
        ]
        defaulted = [pair[who].default_quarter for pair in ends if pair[who].default < math.inf]
        for wall, times in enumerate(([end.repaid for end in repaid], defaulted)):
            by_quarter = [sum(time <= quarter for time in times) for quarter in range(41)]
            assert (64 * run.ended_by[who, wall]).tolist() == by_quarter
        for name in ("total_paid", "largest_payment"):
            if repaid and household.payment_rule:
                typical = np.median([getattr(end, name) for end in repaid])
                assert getattr(run, name + suffix)["50"] == pytest.approx(typical, abs=1e-4)
            else:
                assert getattr(run, name + suffix) is None
    return list(outcomes)


@pytest.mark.parametrize("first", slow_except(range(0, 120, 30), 0))
def test_random_formulas_end_as_in_the_slow_simulator(first):
    households = map(random_household, range(first, first + 30))
    seen = {name for one in households for name in check_against_the_slow_simulator(one)}
    assert seen >= {"strong_success", "weak_success", "default", "unresolved"}
    if first == 0:  # faults are rare, and this batch has some
        assert "fault" in seen


def extended_household(seed):
    """One with several assets or volatile collateral or both, and most often with rules."""
    generator, household = np.random.default_rng([seed, 1]), random_household(seed)
    # With no rule and no margin, steady markets would be the exact solver's, which does not step.
    plain = {"ltv_rule": "ltv" if seed % 3 == 2 else None, "payment_rule": None}
    keys = plain if generator.random() < 0.3 else {}
    if seed % 3 != 1:
        keys["assets"] = generator.choice([2, 3, 10, 49, 100])
        keys["asset_correlation"] = generator.choice([0, generator.uniform(0, 0.95)])
    if seed % 3 != 2:
        keys |= {"margin_lvr": generator.uniform(0.5, 1), "phi": generator.uniform(0, 1) ** 2}
        keys |= {"equity": generator.uniform(2e5, 9e5), "s": generator.uniform(-0.2, 0.1)}
    return household.replace(**keys)


@pytest.mark.parametrize("first", slow_except(range(0, 120, 30), 0))
@pytest.mark.slow
def test_assets_and_collateral_end_as_in_the_slow_simulator(first):
    households = map(extended_household, range(first, first + 30))
    seen = {name for one in households for name in check_against_the_slow_simulator(one)}
    assert seen >= {"strong_success", "weak_success", "default", "unresolved"}


def counts(method, scenario, **axes):
    x, y = axes.values()
    varied = cells_of(dict(zip(axes, (x, y[:, None]), strict=True)), slice(None))
    return method.tally(scenario, varied, x.size * y.size, range(200)).counts[:, :LIVE_STEPS]


PLANE = {"p": np.linspace(0, 1, 11), "s": np.linspace(-0.04, 0.04, 11)}
TAXED = {"mortgage_rate": 0.02, "loan_spread": 0.01, "tax_rate": 0.3, "correlation": 0.4}


@pytest.mark.parametrize("keys", [{}, TAXED, {"credit_years": 3, "lump_sum": 9e4, "savings": 500}])
def test_the_plain_rules_count_as_the_exact_solver_does(keys):
    plain = Scenario(**keys)
    ruled = plain.replace(ltv_rule="ltv", payment_rule="payment")
    assert (method_for(plain), method_for(ruled)) == (exact, rules)
    assert np.array_equal(counts(rules, ruled, **PLANE), counts(exact, plain, **PLANE))


@pytest.mark.parametrize(
    "keys", [{"max_lvr": 0.9}, {"max_lvr": 0.95, **TAXED}, {"asset_shocks": "normal"}]
)
def test_a_capped_bet_counts_as_on_the_ledger(keys):
    capped = Scenario(**keys)
    assert (method_for(capped), method_for_paths(capped)) == (ledger, rules)
    assert np.array_equal(counts(rules, capped, **PLANE), counts(ledger, capped, **PLANE))
    assert method_for_paths(capped.replace(changes="2:payment=0")) is ledger


@pytest.mark.parametrize(
    ("x", "y", "payment_rule"),
    [
        ("p", "knob=0..12", None),
        ("knob=0..3", "s=-2%..0", "payment * (1 + knob)"),
        ("p=0.3..0.7", "correlation", "payment * (1 + last_return)"),
        ("asset_return", "ltv", "payment * (p + ltv)"),
        ("phi", "mortgage_rate", "mortgage / 50"),
        ("lump_sum=0..400k", "max_lvr", None),
        ("p", "assets=1..8", "payment * (1 + last_return)"),
        ("assets=93..100", "correlation", None),
        ("margin_lvr=90%..100%", "phi=0..40%", None),
    ],
)
def test_each_cell_of_a_map_is_that_household(x, y, payment_rule):
    """Cells share a twin only if its rule cannot tell them apart."""
    sizes = {"risk_points": 8, "points": 8, "risk_paths": 100, "paths": 100, "horizon_years": 30}
    scenario = load("policy-cooling-off", p=0.55, s=-0.012, payment_rule=payment_rule, **sizes)
    chances, diagram = (one(scenario.replace(x=x, y=y)) for one in (debtrec.risk, debtrec.phase))
    for row, column in ((0, 0), (2, 5), (7, 1), (7, 7)):
        cell = {chances.x_name: chances.x[column], chances.y_name: chances.y[row]}
        run = debtrec.simulate(scenario.replace(**cell))
        assert run.probability == {
            name: grid[row, column] for name, grid in chances.probability.items()
        }
        assert run.default_without_recycling == chances.default_without_recycling[row, column]
        for name in ("outcome", "quarters", "quarters_without_recycling"):
            assert getattr(run, name) == getattr(diagram, name)[row, column]


def test_threads_tiles_and_executors_change_no_number(monkeypatch):
    scenario = load("policy-tightening", y="knob", s=-0.012, risk_points=13, risk_paths=200)
    usual = debtrec.risk(scenario, threads=1)
    monkeypatch.setattr(paths, "_TILE_CELLS", 50)  # the last tile then has paths in its lanes
    monkeypatch.setattr(paths, "_TILE_BLOCKS", 1)
    with ThreadPoolExecutor(2) as pool:
        for other in (debtrec.risk(scenario, threads=3), debtrec.risk(scenario, executor=pool)):
            assert all(map(np.array_equal, usual.probability.values(), other.probability.values()))


def test_a_new_formula_compiles_nothing():
    for seed in range(12):
        household = extended_household(seed).replace(risk_points=7, risk_paths=10, points=3)
        for analysis in (debtrec.simulate, debtrec.risk, debtrec.phase):
            try:
                analysis(household)
            except InputError as error:
                assert "_rule gives" in str(error)
    assert len(kernel.follow.signatures) == 1


def test_the_longest_formulas_fit_the_book():
    signs = np.random.default_rng(0).choice(["<", ">"], 249)
    chain = "".join(f"{'pqs0123456789'[at * at % 17 % 13]}{sign}" for at, sign in enumerate(signs))
    # At most an operand, a comparison and a product for every two characters.
    assert len(formula.parse(f"{chain}p").steps) <= formula.LONGEST + 13
    assert debtrec.first_hit(Scenario(ltv_rule=f"{chain}p", payment_rule=f"{chain}s")).quarters
    assert kernel.BOOK["fields"].shape[0] - kernel.FIRST_FORMULA_FIELD > 2 * formula.LONGEST + 100


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"ltv_rule": "0 * rested"}, "NaN.* in steady markets, at quarter = 0, .*rested = inf"),
        ({"ltv_rule": "min(ltv, sqrt(2 - quarter))"}, "ltv_rule gives no number .* quarter = 3,"),
        ({"ltv_rule": "max(log(last_return), 0)"}, "on a random path, .*last_return = -0.5"),
        ({"payment_rule": "payment / (5 - quarter)"}, "an infinite payment .* quarter = 5,"),
        ({"payment_rule": "9**9**9**9"}, "payment_rule gives an infinite payment"),
        (
            {"payment_rule": "payment * sqrt(20 - quarter + rounds)"},
            "without recycling, at quarter = 21",
        ),
    ],
)
def test_a_fault_on_a_live_path_names_the_state(keys, message):
    with pytest.raises(InputError, match=message):
        debtrec.simulate(Scenario(paths=64, **keys))


def test_a_fault_on_a_map_names_its_cell():
    with pytest.raises(InputError, match=r"knob = -1, p = 0\. "):
        debtrec.phase(Scenario(ltv_rule="sqrt(knob)", y="knob=-1..1", points=3))


@pytest.mark.parametrize(
    "keys",
    [
        {"ltv_rule": "ltv if p else 0 / 0"},
        {"ltv_rule": "min(ltv, 1 / 0)"},
        {"ltv_rule": "ltv + 0 * sqrt(equity) * sqrt(mortgage)"},
        {"payment_rule": "payment + 0 * sqrt(mortgage)"},
    ],
)
def test_a_branch_not_taken_or_a_path_past_its_wall_is_no_fault(keys):
    plain = Scenario(p=0.6, s=-0.015, paths=500)
    run = debtrec.simulate(plain.replace(**keys))
    assert run.probability == debtrec.simulate(plain).probability
    assert 0.1 < run.probability["default"] < 0.9 and np.isfinite(run.equity.sample_sd).all()


def test_the_scheduled_payment_repays_the_twin_on_its_date():
    rule = "mortgage / max(80 - quarter, 1)"
    run = debtrec.simulate(Scenario(p=0.55, s=0, q=0, payment_rule=rule, paths=640))
    assert run.quarters_without_recycling == pytest.approx(80)
    assert list(run.total_paid_without_recycling.values()) == pytest.approx([300_000] * 3)
    assert list(run.largest_payment_without_recycling.values()) == pytest.approx([3_750] * 3)
    assert run.largest_payment["90"] > 2 * 3_750


def test_no_rule_is_asked_past_the_horizon():
    scenario = Scenario(ltv=0, payment_rule="mortgage / (4 * horizon_years - quarter)", paths=64)
    run = debtrec.simulate(scenario.replace(horizon_years=10))
    assert run.outcome == "unresolved" and run.probability["weak_success"] > 0.9


def test_slice_sweep_and_solve_agree_along_the_knob():
    scenario = load("policy-minimum-payment", ltv=0, q=0, s=0.01)
    knob = debtrec.solve(scenario, "knob", years=10).value
    assert debtrec.first_hit(scenario.replace(knob=knob)).quarters == pytest.approx(40)
    line = debtrec.slice(scenario.replace(points=5), "knob")
    assert line.values.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert np.array_equal(line.quarters, debtrec.sweep(scenario, knob=line.values).quarters)
    assert (line.quarters[0], line.quarters[-1]) == pytest.approx((100, 1))
    surely = debtrec.solve(scenario.replace(paths=64), "knob", years=10, confidence=0.9).value
    assert surely == pytest.approx(knob, rel=1e-4)


def test_a_search_leaves_the_horizon_that_a_rule_reads():
    scenario = Scenario(ltv=0, q=0, payment_rule="knob * min(horizon_years,500)", paths=64)
    for confidence in (None, 0.9):
        solution = debtrec.solve(scenario, "knob=0..200", years=10, confidence=confidence)
        assert solution.value == pytest.approx(75, rel=1e-4)


def test_the_boundary_of_a_rule_that_never_borrows():
    """Equity is H (1 + s)^t - M + payment t, so the last quarter of default is at a known s."""
    diagram = debtrec.phase(Scenario(ltv_rule=0, q=0, points=41))
    (edge,) = [curve for curve in diagram.boundaries if "default" in curve.outcomes]
    quarters = np.arange(1, 100)
    expected = (((300_000 - 3_000 * quarters) / 330_000) ** (1 / quarters) - 1).max()
    assert edge.y == pytest.approx(expected, abs=1e-9) and edge.kind == "jump"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"strategy": "recycle"}, "under strategy recycle"),
        ({"changes": "2:payment=0"}, "together with changes"),
        ({"tax_change_years": 5, "later_tax_rate": 0.1}, "with tax_change_years, later_tax_rate"),
        ({"holdings": 9e4, "investment_loan": 5e4}, "together with investment_loan"),
        ({"loan_payments": "extra", "extra_loan": 5e4}, "together with .*loan_payments"),
        ({"payment_rule": "mortgage / term_years"}, "reads term_years, which has no value"),
    ],
)
def test_what_rules_cannot_honour_is_refused_by_name(keys, cause):
    for analysis in (debtrec.first_hit, debtrec.phase, debtrec.risk, debtrec.sweep):
        with pytest.raises(InputError, match=f"ltv_rule.* cannot be followed.*{cause}"):
            analysis(load("policy-tightening", **keys))


def test_loan_payments_with_no_loan_does_not_stop_a_rule():
    ruled = debtrec.load("policy-tightening", p=0.6)
    beside = debtrec.first_hit(ruled.replace(loan_payments="extra"))
    assert beside.quarters == debtrec.first_hit(ruled).quarters
