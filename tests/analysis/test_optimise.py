"""The best borrowing rule, against bold play, a full tree, a trial's results and plain paths."""

import csv
import math
import pickle
import re
import warnings
from functools import cache
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from running import ROOT, answer, debtrec

import debtrec as library
from debtrec import InputError, Scenario, load, optimise
from debtrec.analysis.optimise import grid_is_too_coarse, rule_map, workings
from debtrec.model import optimal
from debtrec.model.markets import shocks_of
from debtrec.model.tiles import Workers
from debtrec.report.optimise import optimum_blocks
from debtrec.scenario.keys import PARAMETERS

SAVER = Scenario(
    **{"house_value": 900_000, "mortgage": 600_000, "payment": 11_400, "q": 0, "savings": 3_000},
    **{"lump_sum": 100_000, "mortgage_rate": 0.06, "loan_spread": 0.002, "max_lvr": 0.8},
    **{"tax_rate": 0.39, "taxable_gains": 0.5, "dividends": 0.03, "franking": 0.5},
    **{"asset_return": 0.08, "asset_volatility": 0.16, "s": 0.01, "phi": 0.03},
)
FALLING = load("reference", p=0.6, s=-0.01)
# Every term at once, in a household that often repays, misses and defaults.
EVERYTHING = Scenario(
    **{"equity": 60_000, "mortgage": 300_000, "payment": 9_000, "q": 0.1, "savings": 900},
    **{"lump_sum": 10_000, "holdings": 20_000, "holdings_cost": 5_000, "mortgage_rate": 0.05},
    **{"loan_rate": 0.07, "tax_rate": 0.3, "taxable_gains": 0.5, "deductible_mortgage": 0.4},
    **{"p": 0.6, "mu": 0.6, "s": -0.015, "phi": 0.04, "correlation": 0.5, "max_lvr": 0.95},
    **{"credit_years": 4, "paths": 20_000, "seed": 3},
)
EQUATIONS_KEYS = [
    *("equity", "mortgage", "payment", "q", "lump_sum", "savings", "p", "mu", "s", "phi"),
    *("correlation", "mortgage_rate", "loan_spread", "tax_rate", "max_lvr", "credit_years"),
]


def score(ending, weight=1):
    return ending.repaid - weight * ending.default


@pytest.mark.parametrize(("share", "chance"), [(1 / 4, 0.16), (1 / 2, 0.4), (3 / 4, 0.64)])
def test_bold_play(share, chance):
    """Dubins and Savage: in a game that is against you, stake all, or just what wins."""
    money = {"equity": share * 4e5, "mortgage": (1 - share) * 4e5, "payment": 0}
    result = optimise(Scenario(**money, mu=1, s=0, phi=0, p=0.4), years=2, default_weight=0)
    assert workings(result).rule.value == pytest.approx(chance, abs=1e-8)
    assert result.best.repaid == pytest.approx(chance, abs=0.005)
    assert result.ltv(6, 1e5, 4e5) == pytest.approx(1 / 3, rel=1e-12)


def tree_value(house, quarters, weight, bets=60):
    """Try every bet in every quarter, with no grid of states. House prices are steady."""
    stake = house.mu * (1 - house.tax_rate * house.taxable_gains)
    carry = house.loan_rate / 4 * (1 - house.tax_rate)
    rho = house.mortgage_rate / 4

    def value(mortgage, quarter):
        price = house.house_value * (1 + house.s) ** quarter
        ended = np.where(mortgage <= 0, 1.0, np.where(mortgage >= price, -weight, 0.0))
        if quarter == quarters:
            return ended
        room = (house.max_lvr * price - mortgage).clip(0) * (quarter < 4 * house.credit_years)
        bet, mean = room[..., None] * np.linspace(0, 1, bets + 1), 0
        for sigma, chance in ((1, house.p), (-1, 1 - house.p)):
            for paid, often in ((house.payment, 1 - house.q), (0, house.q)):
                after = mortgage[..., None] * (1 + rho) - paid - bet * (stake * sigma - carry)
                mean = mean + chance * often * value(after, quarter + 1) if often else mean
        return np.where((mortgage > 0) & (mortgage < price), mean.max(axis=-1), ended)

    return float(value(np.array(house.mortgage), 0))


@pytest.mark.parametrize(
    ("changes", "weight"),
    [
        ({}, 1),
        ({"q": 0.2, "mortgage_rate": 0.08, "loan_spread": 0.04, "tax_rate": 0.3}, 1),
        ({"max_lvr": 0.8, "s": 0.05}, 1),
        ({"credit_years": 0.5}, 1),
        ({"s": -0.12, "mu": 0.9}, 0),
        ({"s": -0.12, "mu": 0.9}, 3),
    ],
)
def test_a_full_tree_over_three_quarters(changes, weight):
    start = {"equity": 55e3, "mortgage": 45e3, "payment": 4e3, "q": 0, "p": 0.55, "s": 0, "phi": 0}
    house = Scenario(**start | changes)
    result, exact = optimise(house, 0.75, weight), tree_value(house, 3, weight)
    assert 0.2 < exact < 0.9
    assert workings(result).rule.value == pytest.approx(exact, abs=0.002)
    assert score(result.best, weight) == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("correlation", [0, 0.6, -0.9, 1, -1])
@pytest.mark.parametrize(("p", "phi"), [(0.6, 0.01), (0.2, 0.1), (1, 0.03)])
def test_the_houses_moves_keep_their_mean_variance_and_link_to_the_bet(p, phi, correlation):
    process = optimal.process_of(Scenario(p=p, phi=phi, s=0.01, correlation=correlation))
    chances = optimal.house_moves(process, phi)
    growth = 1.01 * np.exp(phi * (np.arange(chances.shape[1]) - chances.shape[1] // 2)) - 1
    shock, (win, loss) = (growth - 0.01) / phi, chances
    assert chances.min() >= 0 and chances.sum(axis=1) == pytest.approx([p, 1 - p])
    assert (win + loss) @ shock == pytest.approx(0, abs=0.01)
    assert (win + loss) @ shock**2 == pytest.approx(1, abs=0.03)
    density = NormalDist().pdf(NormalDist().inv_cdf(p)) if p < 1 else 0
    assert win @ shock == pytest.approx(correlation * density, abs=0.01)


@pytest.mark.parametrize(
    ("house", "years", "best", "fixed", "unborrowed"),
    [
        (load("reference", p=0.55, s=0), 20, (94.1, 0, 275), (0.45, 75.3, 0, 214), (0, 0, 63)),
        (load("reference", p=0.5, s=0.005), 20, (84, 0, 418), (0.6, 57.1, 0, 384), (0, 0, 63)),
        (FALLING, 10, (45.2, 5.8, 197), (0.5, 31.2, 11.3, 170), (0, 2, 180)),
        (SAVER, 10, (79.5, 0, 289), (0.75, 59.6, 0, 228), (0, 0, 126)),
    ],
)
@pytest.mark.slow
def test_another_programmes_results(house, years, best, fixed, unborrowed):
    """Per cent repaid, per cent in default, and thousands owing; within a point, or better."""
    result = optimise(house, years)
    assert 100 * result.best.repaid > best[0] - 1 and 100 * result.best.default < best[1] + 1
    assert result.best.owing == pytest.approx(1000 * best[2], rel=0.03)
    assert result.fixed.ltv == pytest.approx(fixed[0], abs=0.051)
    for ending, expected in ((result.fixed, fixed[1:]), (result.without_recycling, unborrowed)):
        assert (100 * ending.repaid, 100 * ending.default) == pytest.approx(expected[:2], abs=1)
        assert ending.owing == pytest.approx(1000 * expected[2], rel=0.03)
    assert workings(result).rule.value == pytest.approx(score(result.best), abs=0.01)
    if house is not SAVER:  # the manual's table has the others
        endings = result.best, result.fixed, result.without_recycling
        cells = [f"{e.repaid:.0%}, {e.default:.0%}, {round(e.owing, -3):,.0f}" for e in endings]
        row = f"| {cells[0]} | {result.fixed.ltv}: {cells[1]} | {cells[2]} |"
        assert row in (ROOT / "docs" / "paper.md").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("house", "years"), [(FALLING, 10), (SAVER, 10), (EVERYTHING, 5)])
def test_doubling_the_grid_moves_the_value_by_under_half_a_point(house, years):
    process = optimal.process_of(house)
    usual, doubled = (
        optimal.best_rule(process, optimal.state_grid(process, 4 * years, fineness), 1.0, Workers())
        for fineness in (1, 2)
    )
    assert doubled.choices.size > 3.8 * usual.choices.size
    assert doubled.value == pytest.approx(usual.value, abs=0.005)


@pytest.mark.parametrize("seed", range(12))
def test_the_rule_is_never_worse_than_a_fixed_ltv(seed):
    draw, weight = np.random.default_rng(seed).uniform, seed % 3
    house = Scenario(
        **{"equity": draw(2e4, 4e5), "payment": draw(0, 2e4), "q": draw(0, 0.2), "paths": 8_192},
        **{"p": draw(0.4, 0.8), "mu": draw(0.1, 1), "s": draw(-0.03, 0.02), "phi": draw(0, 0.05)},
        **{"mortgage_rate": draw(0, 0.08), "correlation": draw(-1, 1), "max_lvr": draw(0.9, 1)},
    )
    result = optimise(house, 4, weight)
    assert score(result.best, weight) >= score(result.fixed, weight)
    assert score(result.fixed, weight) >= score(result.without_recycling, weight)


@cache
def solved():
    return optimise(EVERYTHING, years=5)


def test_a_fixed_ltv_ends_as_simulate_says():
    result = solved()
    for ending, ltv in ((result.fixed, result.fixed.ltv), (result.without_recycling, 0)):
        chances = library.simulate(EVERYTHING.replace(ltv=ltv, horizon_years=5)).probability
        assert ending.default == chances["default"] > 0
        assert ending.repaid == pytest.approx(chances["strong_success"] + chances["weak_success"])


def test_the_chances_are_those_of_plain_paths_that_ask_the_rule():
    house, result = EVERYTHING, solved()
    cash = 10_000 + 20_000 - 0.15 * 15_000
    mortgage, price = np.full(house.paths, 300_000 - cash), np.full(house.paths, 360_000.0)
    repaid, default = np.zeros((2, house.paths), bool)
    for quarter, shocks in enumerate(shocks_of(house.seed, range(house.paths), 20)):
        of_house, of_asset, of_skip = shocks[:, : house.paths]
        bet = result.ltv(quarter, mortgage, price) * (price - mortgage)
        assert (bet <= (0.95 * price - mortgage).clip(0) * (quarter < 16) + 1e-6).all()
        wins = 0.5 * of_house + math.sqrt(0.75) * of_asset > NormalDist().inv_cdf(0.4)
        gain = np.where(wins, 0.6, -0.6) * 0.85 - 0.07 / 4 * 0.7
        paid = 9_900 * (of_skip > NormalDist().inv_cdf(0.1))
        mortgage = mortgage * (1 + 0.05 / 4 * (1 - 0.3 * 0.4)) - paid - bet * gain
        price *= 0.985 + 0.04 * of_house
        default |= ~repaid & (mortgage >= price)
        repaid |= ~default & (mortgage <= 1e-4)
    assert (repaid.mean(), default.mean()) == (result.best.repaid, result.best.default)
    assert np.median(mortgage[~repaid & ~default]) == pytest.approx(result.best.owing)
    assert min(repaid.mean(), default.mean(), 1 - repaid.mean() - default.mean()) > 0.05
    assert workings(result).rule.value == pytest.approx(score(result.best), abs=0.015)


def test_the_rule_has_phases():
    result = optimise(load("reference", p=0.55, s=0, q=0, paths=64), years=10)
    on_schedule = 3_000 * np.arange(40, 0, -1)
    assert not result.ltv(np.arange(40), on_schedule, 330_000).any()
    assert (np.diff(result.ltv(10, [100e3, 150e3, 200e3], 330_000)) > 0).all()
    assert result.ltv(10, 100e3, 330_000) > 0 and result.ltv(37, 232e3, 330_000) == 1
    assert result.ltv(39, 200e3, 330_000) == 0  # too late to win, so nothing more is risked
    assert result.ltv(0, [0, -5, 330e3, 4e5], 330_000).tolist() == [0, 0, 0, 0]


def test_a_heavier_weight_buys_fewer_defaults_with_fewer_repayments():
    light, heavy = (optimise(EVERYTHING, 5, weight).best for weight in (0, 10))
    assert heavy.default < light.default - 0.05 and heavy.repaid < light.repaid


def test_threads_and_pickling_change_nothing():
    result, states = solved(), (3, np.linspace(1e5, 3e5, 50), 350_000)
    for other in (optimise(EVERYTHING, 5, threads=3), pickle.loads(pickle.dumps(result))):
        assert (other.best, other.fixed) == (result.best, result.fixed)
        assert (other.ltv(*states) == result.ltv(*states)).all()


@pytest.mark.parametrize(
    "state",
    [(-1, 1, 2), (20, 1, 2), (0.5, 1, 2), (0, math.nan, 2), (0, "x", 2), (0, [1, 2], [1] * 3)],
)
def test_a_state_that_is_none_is_refused(state):
    with pytest.raises(InputError, match=r"^ltv: quarter"):
        solved().ltv(*state)


def test_a_house_that_the_rule_was_not_solved_for_gets_a_warning():
    with pytest.warns(UserWarning, match="far from any"):
        solved().ltv(0, 600_000, 900_000)
    with warnings.catch_warnings(action="error"):
        solved().ltv([0, 1, 19], 200_000, [360_000, 300_000, 500_000])


@st.composite
def extremes(draw):
    values = {}
    for name in draw(st.sets(st.sampled_from(EQUATIONS_KEYS), max_size=6)):
        parameter = PARAMETERS[name]
        values[name] = draw(
            st.sampled_from([parameter.low, 1e-30, 0.09, min(parameter.high, 1e30)])
        )
    return values


@pytest.mark.filterwarnings("error::RuntimeWarning")
@example({"lump_sum": 1e30, "payment": 0}, 0.25, 0)
@settings(max_examples=settings().max_examples // 2)
@given(extremes(), st.sampled_from([0.25, 1.5]), st.sampled_from([0, 1, 1_000]))
def test_extreme_values_give_an_answer_or_a_refusal(values, years, weight):
    try:
        result = optimise(Scenario(**values, paths=64), years, weight)
    except InputError:
        return
    ltv = rule_map(result).ltv
    assert ltv.min() >= 0 and ltv.max() <= 1 + 1e-9
    assert -weight - 1e-6 <= workings(result).rule.value <= 1 + 1e-6
    assert not re.search(r"\b(nan|inf)\b", str(optimum_blocks(result)))


@pytest.mark.usefixtures("empty_folder")
class TestCommand:
    QUICK = "--years 5 --paths 2000 --format none"

    @pytest.mark.parametrize(
        ("flags", "named"),
        [
            ("--change 2:mortgage_rate=4%", "cannot honour changes"),
            ("--tax-change-years 2 --later-tax-rate 10%", "tax_change_years, later_tax_rate"),
            ("--holdings 50k --investment-loan 20k", "cannot honour investment_loan"),
            ("--extra-loan 20k --loan-payments extra", "Set extra_loan to 0."),
            ("--loan-fee 300 --rate-premium 0.1%", "rate_premium, loan_fee"),
            ("--mortgage 0", "nothing to repay"),
            ("--years 51", "--years: 51 is out of range: it must be 0.25 to 50."),
            ("--default-weight -1", "--default-weight"),
            ("--default-weight nan", "--default-weight"),
        ],
    )
    def test_what_it_cannot_honour_is_refused_by_name(self, flags, named):
        done = debtrec(f"optimise {flags}")
        assert done.code == 2 and named in done.err and not Path("outputs").exists()

    def test_the_mend_of_a_refusal_works(self):
        assert "Set extra_loan to 0." in debtrec("optimise usa").err
        assert debtrec(f"optimise usa --extra-loan 0 {self.QUICK}").code == 0

    @pytest.mark.slow
    def test_a_chance_comes_with_the_cost_of_a_miss_and_a_warning_to_households(self):
        words = debtrec("optimize --p 0.55 --s 0 --years 20 --format none").words
        assert "repaying in time is 94." in words and "no plan for a household" in words
        assert re.search(r"leaves 27\d,000 still owed, against 63,000 without borrowing", words)
        assert "paper's strategy" not in words

    def test_it_says_what_it_changed_in_a_household(self):
        line = f"optimise australia {self.QUICK}"
        ignored, warning = answer(line)["warnings"]
        assert debtrec(line).words.startswith(warning)
        assert all(part in warning for part in ("two-point", "recycle", "normal"))
        assert "franking" in ignored
        assert "no account of ltv" in debtrec(f"optimise --ltv 0.3 {self.QUICK}").words

    @pytest.mark.parametrize(
        ("flags", "sentence"),
        [
            ("--years 30", "No borrowing is needed: payments alone repay"),
            ("--lump-sum 300k", "No borrowing is needed: the spare cash repays"),
            ("--years 0.5 --s 0", "Nothing repays the mortgage within 0.5 years."),
            ("--years 5 --credit-years 0", "leaves 240,000 owed."),
            ("--years 5 --p 0.01 --s 0", "very rare luck"),
        ],
    )
    @pytest.mark.mostly_slow
    def test_a_date_that_leaves_no_choice_gets_a_plain_sentence(self, flags, sentence):
        words = debtrec(f"optimise {flags} --paths 500 --format none").words
        assert sentence in words and "gambles" not in words

    @pytest.mark.parametrize(
        ("flags", "sentence"),
        [
            ("--p 1", "a fixed ltv does as well here"),
            ("--p 1", "borrows nothing at first, since waiting does as well"),
            ("--p 0.6 --s -3% --equity 100k", "A miss without default typically leaves"),
            ("--p 0.6 --s -3% --equity 100k", "The chances that the equity is wiped out are"),
            ("--p 0.55 --s 0 --paths 20", "That rests on only"),
        ],
    )
    def test_what_could_mislead_is_explained(self, flags, sentence):
        assert sentence in debtrec(f"optimise {self.QUICK} {flags}").words

    def test_it_warns_when_the_paths_do_not_bear_the_programme_out(self, monkeypatch):
        line = "optimise --p 0.55 --s 0 --years 5 --paths 20000"
        assert answer(line)["warnings"] == []
        monkeypatch.setattr(optimal, "_MORTGAGE_STEPS", 12)
        assert "the paths that follow it score" in answer(line)["warnings"][0]

    @pytest.mark.parametrize(("paths", "weight"), [(1, 1), (20, 1), (200, 1), (200, 1_000)])
    def test_the_luck_of_a_small_sample_is_not_blamed_on_the_grid(self, paths, weight):
        results = [optimise(load("reference", paths=paths, seed=n), 2, weight) for n in range(6)]
        gaps = [abs(workings(one).rule.value - score(one.best, weight)) for one in results]
        assert max(gaps) > 0.02 and not any(map(grid_is_too_coarse, results))

    def test_the_data_is_the_rule_at_the_steady_price(self):
        document = answer("optimise --p 0.55 --s 1% --years 2 --paths 64 --data rule.csv")
        assert set(document["fixed"]) == {"repaid", "default", "owing", "ltv"}
        with Path("rule.csv").open() as file:
            quarter, mortgage, ltv = np.array(list(csv.reader(file))[1:], float).T
        result = optimise(load("reference", p=0.55, s=0.01, paths=64), 2)
        assert ltv == pytest.approx(result.ltv(quarter, mortgage, 330_000 * 1.01**quarter))
        assert set(quarter) == set(range(8)) and ltv.max() == pytest.approx(1)
