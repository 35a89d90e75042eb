"""A worth map's cells are `compare`'s answers and the slow ledger's, however the work is split."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import slow_ledger as slow
from households import LEDGER_PARAMETERS
from running import slow_except

import debtrec
from debtrec.analysis.worth import standing
from debtrec.model import markets
from debtrec.model import worth as tiling
from debtrec.model.tiles import Workers
from debtrec.scenario.strategies import STRATEGIES

LEVELS = "10", "50", "90"
# Something of everything, so that no key is idle.
BUSY = debtrec.load(
    "australia",
    **{"holdings": "80k", "holdings_cost": "50k", "investment_loan": "30k", "extra_loan": "40k"},
    **{"q": "5%", "correlation": 0.3, "loan_term_years": 12, "loan_payments": "extra"},
    **{"tax_change_years": 3, "later_tax_rate": "16%", "loan_fee": 300, "invested_share": "80%"},
    **{"changes": "2:mortgage_rate=5%; 4:lump_sum=450k", "risk_points": 2},
    **{"risk_paths": 70, "paths": 70},
)


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-5)


def cell(result, row, column):
    leads = [result.lead_percentiles[level][row, column] for level in LEVELS]
    return [result.steady_lead[row, column], *leads, result.behind[row, column]]


def household_at(result, row, column):
    return result.scenario.replace(
        **{result.x_name: result.x[column], result.y_name: result.y[row]}
    )


def all_numbers(result):
    return np.array([result.steady_lead, *result.lead_percentiles.values(), result.behind])


@pytest.mark.parametrize("strategy", slow_except(STRATEGIES, "smith"))
@pytest.mark.parametrize("key", LEDGER_PARAMETERS)
@pytest.mark.mostly_slow
def test_along_every_key_a_cell_is_what_compare_gives(key, strategy):
    x = {"investment_loan": "investment_loan=1k..60k"}.get(key, key)
    y = "franking" if key == "savings" else "savings"
    household = BUSY.replace(strategy=strategy, x=x, y=y)
    if key == "tax_change_years":
        household = household.replace(x="tax_change_years=1..6")
    result = debtrec.worth(household, years=8)
    for place in np.ndindex(2, 2):
        comparison = debtrec.compare(household_at(result, *place), 8, only=[strategy])
        outlook = comparison.strategies[strategy]
        leads = [outlook.lead_percentiles[level] for level in LEVELS]
        assert cell(result, *place) == close([outlook.steady_lead, *leads, outlook.behind])


@pytest.mark.parametrize("strategy", ["invest", "recycle", "smith", "paper"])
@pytest.mark.parametrize(
    ("household", "axes"),
    [
        (BUSY, {"x": "asset_return", "y": "mortgage_rate"}),
        (debtrec.load("usa", mortgage=0), {"x": "extra_loan", "y": "asset_volatility"}),
        (debtrec.load("rental"), {"x": "p", "y": "s"}),
    ],
)
@pytest.mark.mostly_slow
def test_cells_equal_the_slow_ledgers(household, axes, strategy):
    household = household.replace(strategy=strategy, risk_points=3, risk_paths=66, **axes)
    result = debtrec.worth(household, years=6)
    shocks = markets.shocks_of(household.seed, range(66), 24)[..., :66]

    def final_lead(scenario, quarters):
        quarters = list(quarters)
        ends = (slow.run(scenario, name, quarters)[-1].wealth for name in (strategy, "repay"))
        return slow.lead(*ends, scenario)

    for place in [(0, 1), (1, 2), (2, 0)]:
        here = household_at(result, *place)
        leads = np.array(
            [final_lead(here, slow.from_shocks(here, path)) for path in shocks.transpose(2, 0, 1)]
        )
        expected = final_lead(here, slow.steady(here, 24)), *np.percentile(leads, [10, 50, 90])
        assert cell(result, *place) == close([*expected, np.mean(leads < 0)])


def test_threads_tiles_and_executors_change_no_number(monkeypatch):
    household, steps = BUSY.replace(risk_points=9, risk_paths=200), []
    expected = all_numbers(debtrec.worth(household, threads=1))
    monkeypatch.setattr(tiling, "_MOST_CELLS", 17)
    with ThreadPoolExecutor(3) as pool:
        for options in ({"threads": 3}, {"executor": pool}):
            result = debtrec.worth(household, progress=lambda *step: steps.append(step), **options)
            assert (all_numbers(result) == expected).all()
    assert steps[-1] == (5, 5)


@pytest.mark.slow
def test_chances_use_every_path_while_memory_stays_flat(monkeypatch):
    monkeypatch.setattr(tiling, "KEPT_AT_END", 1_000)
    household = debtrec.load("australia", risk_points=4)

    def peak_and_result(paths):
        tracemalloc.start()
        try:
            result = debtrec.worth(household.replace(risk_paths=paths), years=1, threads=1)
            return tracemalloc.get_traced_memory()[1], result
        finally:
            tracemalloc.stop()

    _, first_thousand = peak_and_result(1_000)
    (few, _), (many, result) = peak_and_result(3_000), peak_and_result(30_000)
    assert many < 1.2 * few
    assert (result.lead_percentiles["50"] == first_thousand.lead_percentiles["50"]).all()
    outlook = debtrec.compare(household_at(result, 1, 2).replace(paths=30_000), 1)
    assert result.behind[1, 2] == outlook.strategies["recycle"].behind


def test_there_are_41_points_unless_they_are_given():
    few_paths = debtrec.load("australia", risk_paths=1)
    assert debtrec.worth(few_paths, 1).behind.shape == (41, 41)
    assert debtrec.worth(few_paths.replace(risk_points=101), 1).behind.shape == (101, 101)


@pytest.mark.parametrize("name", ["australia", "usa"])
def test_the_typical_lead_changes_sign_at_each_break_even(name):
    household = debtrec.load(name, risk_points=2, risk_paths=512, paths=512)
    place = standing(debtrec.worth(household), Workers())

    def outlook(**values):
        strategy = household.strategy
        return debtrec.compare(household.replace(**values), only=strategy).strategies[strategy]

    returns, rates = place.leeways
    assert (returns.steady.below or returns.steady.above) == pytest.approx(
        outlook().break_even_return, abs=1e-5
    )
    for leeway, slope in ((returns, 1), (rates, -1)):
        (even,) = {leeway.typical.below, leeway.typical.above} - {None}
        before, after = (outlook(**{leeway.name: even + step}) for step in (-2e-4, 2e-4))
        assert slope * before.lead_percentiles["50"] < 0 < slope * after.lead_percentiles["50"]


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("loan_rate", "mortgage_rate=2%..14%"),
        ("payment", "mortgage_rate=2%..14%"),
        ("mortgage_rate=2%..14%", "payment"),
        ("payment", "mortgage"),
        ("equity", "mortgage"),
    ],
)
@pytest.mark.mostly_slow
def test_a_leeway_is_the_line_through_the_household_on_that_map(x, y):
    household = debtrec.load("australia", x=x, y=y, risk_points=2, risk_paths=64, extra_loan="110k")
    result = debtrec.worth(household)
    own = {name: getattr(household, name) for name in (result.x_name, result.y_name)}

    def slow_lead(**moved):
        here = household.replace(**own | moved)
        ends = (slow.run(here, name, slow.steady(here, 80))[-1] for name in ("recycle", "repay"))
        return next(ends).wealth - next(ends).wealth

    def slow_margin(**moved):
        here = household.replace(**own | moved)
        states = slow.run(here, "recycle", slow.steady(here, 80))
        return here.savings - max(state.shortfall for state in states)

    for leeway in standing(result, Workers()).leeways:
        values = np.linspace(leeway.low, leeway.high, 25)
        for crossings, measure in ((leeway.steady, slow_lead), (leeway.cash, slow_margin)):
            below = -np.inf if crossings.below is None else crossings.below
            above = np.inf if crossings.above is None else crossings.above
            step = (leeway.high - leeway.low) / 400
            for value in values[(below + step < values) & (values < above - step)]:
                assert (measure(**{leeway.name: value}) < 0) == crossings.starts_negative
            for value in {below - step, above + step} - {-np.inf, np.inf}:
                assert (measure(**{leeway.name: value}) < 0) != crossings.starts_negative


def test_with_the_loans_rate_held_a_dearer_mortgage_never_leaves_you_behind():
    household = debtrec.load("australia", x="loan_rate=2.2%..10.2%", risk_points=5, risk_paths=256)
    result = debtrec.worth(household)
    assert result.x[2] == pytest.approx(household.loan_rate)
    assert (result.lead_percentiles["50"][2:, 2] > 0).all()
    assert standing(result, Workers()).leeways[1].typical.above is None


def test_with_no_mortgage_the_twin_pays_each_cells_rate_on_what_a_sale_leaves_owing():
    keys = {"holdings": "50k", "investment_loan": "90k", "loan_payments": "included"}
    household = debtrec.load("usa", mortgage=0, x="loan_rate", y="phi", risk_points=2, **keys)
    result = debtrec.worth(household.replace(strategy="recycle", risk_paths=64, paths=64))
    for place in np.ndindex(2, 2):
        outlook = debtrec.compare(household_at(result, *place)).strategies["recycle"]
        assert result.lead_percentiles["50"][place] == close(outlook.lead_percentiles["50"])
