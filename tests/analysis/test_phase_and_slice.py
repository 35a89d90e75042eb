"""Maps and slices hold the same answers as single households, in the right places."""

import dataclasses
import itertools

import numpy as np
import oracle
import pytest
from households import LEDGER_PARAMETERS

import debtrec
from debtrec import Scenario
from debtrec.analysis.bands import band_map
from debtrec.model import steady
from debtrec.scenario.strategies import STRATEGIES

OWNER = debtrec.load("owner-occupier")
HOUSEHOLD = debtrec.load("australia", tax_change_years=5, later_tax_rate=0.2, holdings=50_000)
NAMES = LEDGER_PARAMETERS
# These bend the paper's equation, so a map over them is the ledger's throughout.
BENDING = "max_lvr", "tax_change_years", "later_tax_rate", "investment_loan"
LINEAR = [name for name in NAMES if name not in BENDING]


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(),
        OWNER.replace(x="ltv", y="payment=5000..20000"),
        *(OWNER.replace(x=x, y=y) for x, y in zip(LINEAR, np.roll(LINEAR, 7), strict=True)),
        *(
            HOUSEHOLD.replace(x=x, y=y, strategy=strategy)
            for x, y, strategy in zip(NAMES, np.roll(NAMES, 7), itertools.cycle(STRATEGIES))
        ),
    ],
    ids=lambda scenario: f"{scenario.x},{scenario.y}",
)
@pytest.mark.mostly_slow
def test_cells_are_first_hits_indexed_y_then_x(scenario):
    grid = debtrec.phase(scenario.replace(points=5))
    for (i, y), (j, x) in itertools.product(enumerate(grid.y), enumerate(grid.x)):
        hit = debtrec.first_hit(scenario.replace(**{grid.x_name: x, grid.y_name: y}))
        assert (grid.outcome[i, j], grid.quarters[i, j]) == (hit.outcome, hit.quarters)
        assert grid.quarters_without_recycling[i, j] == hit.quarters_without_recycling
    assert grid.shares == {outcome: (grid.outcome == outcome).mean() for outcome in grid.shares}


def test_axes_include_their_ends_and_land_exactly_on_round_values():
    grid = debtrec.phase(Scenario(points=11, y="s=-3%..7%"))
    assert grid.x.tolist() == [n / 10 for n in range(11)]
    assert grid.y.tolist() == [n / 100 for n in range(-3, 8)]


def test_threads_and_tiles_change_nothing(monkeypatch):
    whole = debtrec.phase(Scenario(points=41), threads=1)
    monkeypatch.setattr(steady, "_TILE_CELLS", 130)
    tiled = debtrec.phase(Scenario(points=41), threads=2)
    assert (whole.quarters == tiled.quarters).all()
    assert (whole.outcome == tiled.outcome).all()


def test_results_are_frozen_and_keep_their_scenario():
    grid = debtrec.phase(scenario := Scenario(points=2))
    assert grid.scenario is scenario
    with pytest.raises(dataclasses.FrozenInstanceError):
        grid.x = None
    for values in (grid.x, grid.quarters, grid.outcome):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 0


def test_band_crossings_follow_each_cells_own_band():
    bands = band_map(Scenario(points=6, horizon_years=10))
    grid = bands.diagram
    for (i, s), (j, p) in itertools.product(enumerate(grid.y), enumerate(grid.x)):
        run = debtrec.simulate(grid.scenario.replace(p=p, s=s, paths=1))
        other = run.mortgage if run.outcome == "default" else run.equity
        touches = (other.mean <= other.sd)[run.quarter < run.quarters].any()
        assert bands.crosses[i, j] == (touches and run.outcome != "permanent")
    assert bands.crosses.any()


def oracle_outcome(scenario):
    wall, quarters = oracle.first_hit(scenario)
    if wall != "repaid":
        return wall
    return (
        "strong_success" if quarters < oracle.time_without_recycling(scenario) else "weak_success"
    )


@pytest.mark.parametrize(
    ("scenario", "vary", "phases"),
    [
        (Scenario(p=0.4), "s", "default weak_success permanent"),
        (debtrec.load("case4b", p=0.6), "s", "default strong_success"),
        (debtrec.load("case3a"), "p", "permanent weak_success strong_success"),
        (OWNER, "p", "default weak_success strong_success"),
        (Scenario(p=0.4, s=-0.02), "payment", "default weak_success"),
        (Scenario(p=0.4, s=-0.01), "mortgage=1k..5m", "weak_success default"),
        (Scenario(), "s=0..4%", "strong_success"),
    ],
)
def test_transitions_are_right_to_nine_places(scenario, vary, phases):
    # Two points alone would miss the phases in between.
    cut = debtrec.slice(scenario.replace(points=2), vary)
    assert [cut.outcome[0], *(t.after for t in cut.transitions)] == phases.split()
    for t in cut.transitions:
        sides = [oracle_outcome(scenario.replace(**{cut.name: t.at + d})) for d in (-1e-9, 1e-9)]
        assert sides == [t.before, t.after]


def test_a_slice_is_a_row_of_the_map():
    scenario = Scenario(s=-0.01, points=41)
    cut, grid = debtrec.slice(scenario, "p"), debtrec.phase(scenario)
    row = grid.y.tolist().index(-0.01)
    assert (cut.values == grid.x).all()
    assert (cut.outcome == grid.outcome[row]).all()
    assert (cut.quarters == grid.quarters[row]).all()


@pytest.mark.parametrize("vary", ["payment", "mortgage_rate"])
def test_an_outcome_that_holds_only_on_a_boundary_is_no_phase(vary):
    cut = debtrec.slice(debtrec.load("owner-occupier"), vary)
    crossings = [{t.before, t.after} for t in cut.transitions]
    assert any("default" in pair for pair in crossings)
    assert not any("permanent" in pair for pair in crossings)
