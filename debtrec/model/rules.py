"""The rules as a `Method`: the paper's strategy with formulas, several assets, or a margin.

`rule_inputs` brings numba, and so is imported only when work starts.
"""

import math
from typing import NamedTuple

import numpy as np

from debtrec.model import ledger
from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import horizon
from debtrec.model.lanes import (
    RandomWalls,
    stays_finite,
    stepped_hits,
    stepped_tally,
)
from debtrec.model.markets import BLOCK, shocks_of
from debtrec.model.outcome import PATH_OUTCOMES, Course, Hits, Outcome, Tally
from debtrec.scenario.scenario import Inputs, Scenario

OUTCOMES: tuple[Outcome, ...] = PATH_OUTCOMES

_FEWEST_CELLS_IN_LANES = 48  # fewer would leave too many lanes empty, so paths take them


def hits(scenario: Scenario, varied: dict[str, Values]) -> Hits:
    return stepped_hits(scenario, varied, _steady_walls)


def scattered_hits(scenario: Scenario, varied: dict[str, Floats]) -> Hits:
    return hits(scenario, varied)


def _steady_walls(scenario: Scenario, varied: dict[str, Values], is_twin: bool) -> Floats:
    """Return when each cell reaches a wall in steady markets: [repaid or default, *cells]."""
    from debtrec.model.rule_inputs import Followers

    cells = Followers(scenario, varied, is_twin=is_twin, is_steady=True)
    quarters = horizon(scenario)
    found = cells.follow(_no_shocks(quarters), quarters, details=True)
    assert found
    times = found.details[:2].reshape(2, -1)  # of repayment, and of default
    return times[:, : math.prod(cells.shape)].reshape(2, *cells.shape)


def course(scenario: Scenario, quarters: int) -> Course:
    from debtrec.model.rule_inputs import Followers

    cells = Followers(scenario, {}, is_steady=True)
    found = cells.follow(_no_shocks(quarters), quarters, rows=True)
    assert found
    equity, mortgage, bet = found.rows[:, :, 0, 0]
    bet[-1] = 0  # no rule is asked past the end, where it may have no value
    return Course(equity, mortgage, mortgage, bet)


def _no_shocks(quarters: int) -> Floats:
    return np.zeros((1, quarters, 4, 1))


def tally(scenario: Scenario, varied: dict[str, Floats], cells: int, paths: range) -> Tally:
    return stepped_tally(scenario, varied, cells, paths, _RulesWalls)


class _RulesWalls(RandomWalls):
    def __init__(self, scenario: Scenario, varied: dict[str, Floats], is_twin: bool) -> None:
        from debtrec.model.rule_inputs import Followers

        self._is_few = all(len(values) < _FEWEST_CELLS_IN_LANES for values in varied.values())
        self._cells = Followers(scenario, varied, is_twin=is_twin, paths_in_lanes=self._is_few)
        self._quarters = horizon(scenario)

    def find(self, shocks: Floats, count: int) -> bool:
        runs = shocks[None] if self._is_few else shocks.transpose(2, 0, 1)[:count, ..., None]
        if found := self._cells.follow(runs, self._quarters):
            by_path = found.walls[0].transpose(2, 0, 1) if self._is_few else found.walls
            self.walls = np.ascontiguousarray(by_path[:count].reshape(count, 2, -1))
        return bool(found)


def walk(scenario: Scenario, shocks: Floats) -> Floats:
    from debtrec.model.rule_inputs import Followers

    cells, quarters = Followers(scenario, {}, paths_in_lanes=True), len(shocks)
    found = cells.follow(_in_blocks(shocks), quarters, rows=True)
    assert found
    return found.rows[:2].reshape(2, quarters + 1, -1)


def _in_blocks(shocks: Floats) -> Floats:
    """Return shocks of whole blocks as the kernel's runs."""
    return shocks.reshape(*shocks.shape[:2], -1, BLOCK).transpose(2, 0, 1, 3)


def solvable(scenario: Scenario, varied: dict[str, Values]) -> Values:
    """The bet is settled every quarter, so only the house and the mortgage can compound."""
    inputs = Inputs(scenario, **varied)
    return stays_finite(np.maximum(inputs.s, inputs.mortgage_rate / 4), horizon(scenario))


why_unsolvable = ledger.why_unsolvable


class PathPayments(NamedTuple):
    """What is paid into the mortgage, on each of the random paths that are repaid."""

    total_paid: Floats  # less whatever the last quarter overpays
    largest_payment: Floats


def payments(scenario: Scenario, paths: range) -> list[PathPayments]:
    """Follow the paths, which start on a block. Return the household's sums, then its twin's."""
    from debtrec.model.rule_inputs import Followers

    quarters, sums = horizon(scenario), []
    shocks = _in_blocks(shocks_of(scenario.seed, paths, quarters, scenario.margin_lvr is not None))
    for is_twin in (False, True):
        cells = Followers(scenario, {}, is_twin=is_twin, paths_in_lanes=True)
        found = cells.follow(shocks, quarters, details=True)
        assert found
        repaid, default = found.walls.swapaxes(0, 1).reshape(2, -1)[:, : len(paths)]
        total, largest = found.details[2:].reshape(2, -1)[:, : len(paths)]
        sums.append(PathPayments(total[repaid < default], largest[repaid < default]))
    return sums
