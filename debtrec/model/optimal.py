"""The best borrowing rule: the grid that it is solved on, and how paths end under it."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from debtrec.kernels.formulas import independence
from debtrec.model.arrays import Floats, Ints, Mask
from debtrec.model.equation import normal_quantile, repaid_below, terms
from debtrec.model.leads import KEPT_AT_END
from debtrec.model.markets import BLOCK, shocks_of
from debtrec.model.tiles import Workers, cores, spans, submit_or_run
from debtrec.scenario.scenario import Scenario

if TYPE_CHECKING:
    from debtrec.kernels.optimal import Choices, Process, StateGrid

FIXED_LTVS = np.arange(21) / 20  # the first is no borrowing

_MORTGAGE_STEPS, _BETS = 1_500, 40
_HOUSE_REACH = 4  # standard deviations of the price, on each side
_DEAREST_HOUSE = 3  # times the steady price; mortgages beyond it are too rare to spend nodes on
_SHOCK_REACH, _SHOCK_POINTS = 5, 2_000  # of the normal that moves the house
_NARROWINGS = 4  # each leaves about a fifth of the error in the variance
_TILE_PATHS = 8 * BLOCK


def process_of(scenario: Scenario) -> "Process":
    """Return the equation's terms for each unit that is borrowed."""
    from debtrec.kernels.optimal import Process

    term = terms(scenario, ltv=1.0)
    fields = vars(term) | {
        "house": scenario.house_value,
        "max_lvr": scenario.max_lvr,
        "repaid_below": repaid_below(scenario),
        "win_above": -normal_quantile(term.p),
        "skip_below": normal_quantile(term.q),
    }
    return Process(*(float(fields[name]) for name in Process._fields))


def state_grid(process: "Process", quarters: int, fineness: int = 1) -> "StateGrid":
    """Return a grid that follows the house's price. `fineness` multiplies each of its sides.

    The value jumps where the payments alone just finish in time, so that mortgage is a node in
    every quarter. A grid of shares of the house would smear the jump.
    """
    from debtrec.kernels.optimal import StateGrid

    quarter, steps = np.arange(quarters + 1), fineness * _MORTGAGE_STEPS
    payments_worth = process.payment * (1 + process.rho) ** -quarter[1:].astype(float)
    on_schedule = np.r_[payments_worth.cumsum()[::-1], 0]
    steady_house = process.house * (1 + process.s) ** quarter
    house_step = process.phi / fineness
    reach = np.ceil(fineness * _HOUSE_REACH * np.sqrt(quarter) * (process.phi > 0)).astype(np.int64)
    dearest = steady_house * np.minimum(np.exp((reach + 0.5) * house_step), _DEAREST_HOUSE)
    # It starts a payment below 0, where even a skipped payment leaves the mortgage repaid.
    step = (dearest + process.payment) / steps
    lowest = on_schedule - step * np.ceil((on_schedule + process.payment) / step)
    return StateGrid(
        mortgages=steps + 2,
        lowest=lowest,
        step=step,
        on_schedule=on_schedule,
        steady_house=steady_house,
        house_step=house_step,
        middle=int(reach[-1]),
        reach=reach,
        bets=fineness * _BETS,
    )


def house_moves(process: "Process", house_step: float) -> Floats:
    """Return the chance of a win and of a loss, each together with every move of the house.

    A move is a whole number of rows, and staying put is in the middle.
    """
    normal = NormalDist()
    p = normal.cdf(-process.win_above)
    if not house_step:
        return np.array([[p], [1 - p]])
    shocks = np.linspace(-_SHOCK_REACH, _SHOCK_REACH, _SHOCK_POINTS)
    density = np.exp(-(shocks**2) / 2)
    moves = np.log1p(process.phi * shocks / (1 + process.s)) / house_step
    own_weight = max(independence(process.correlation), 1e-9)
    edges = (process.correlation * shocks - process.win_above) / own_weight
    wins = np.array([normal.cdf(edge) for edge in edges.tolist()])  # the chance, given the shock
    return np.array(
        [p * _onto_rows(moves, density * wins), (1 - p) * _onto_rows(moves, density * (1 - wins))]
    )


def _onto_rows(moves: Floats, weights: Floats) -> Floats:
    """Return chances of whole moves that have the mean and variance of these weighted ones.

    Each move is shared between the two rows beside it. That adds variance, so the moves are
    first drawn towards their mean.
    """
    weights = (weights + 1e-200) / (weights + 1e-200).sum()  # they may all be 0
    farthest, mean = math.ceil(np.abs(moves).max()), weights @ moves
    rows, variance = np.arange(-farthest, farthest + 1), weights @ (moves - mean) ** 2
    narrowing = 1.0
    for _ in range(_NARROWINGS):
        narrowed = mean + narrowing * (moves - mean)
        chances: Floats = (1 - np.abs(narrowed - rows[:, None])).clip(0) @ weights
        narrowing *= math.sqrt(variance / (chances @ (rows - mean) ** 2))
    return chances


@dataclass(frozen=True, eq=False)
class Rule:
    """The best choice in each state of a grid, indexed [quarter, row of the house, mortgage]."""

    process: "Process"
    grid: "StateGrid"
    choices: "Choices"
    first_values: Floats  # of each mortgage at quarter 0

    @property
    def quarters(self) -> int:
        return len(self.grid.step) - 1

    @property
    def value(self) -> float:
        """What the programme expects of the household's own start."""
        nodes = self.grid.lowest[0] + self.grid.step[0] * np.arange(self.grid.mortgages)
        return float(np.interp(self.process.mortgage, nodes, self.first_values))

    def is_far_off(self, quarters: Ints, houses: Floats) -> Mask:
        """Return where a price lies over twice as far from the steady one as the grid reaches."""
        grid = self.grid
        factor = 1.01 * np.exp(2 * grid.reach[quarters] * grid.house_step)
        steady = grid.steady_house[quarters]
        return np.asarray((houses > steady * factor) | (houses < steady / factor))

    def ltv(self, quarters: Ints, mortgages: Floats, houses: Floats) -> Floats:
        """Return the share of equity to borrow. The arrays broadcast together."""
        from debtrec.kernels.optimal import rules_ltv

        states = np.broadcast_arrays(quarters, mortgages, houses)
        flat = (values.flatten() for values in states)
        return rules_ltv(self.process, self.grid, self.choices, *flat).reshape(states[0].shape)


def best_rule(
    process: "Process", grid: "StateGrid", default_weight: float, workers: Workers
) -> Rule:
    """Solve each quarter from the date back to the start, with its rows shared among threads."""
    from debtrec.kernels.optimal import step_back

    quarters, threads = len(grid.step) - 1, workers.threads or cores()
    shape = 2 * grid.middle + 1, grid.mortgages
    values, later_values = np.zeros(shape), np.zeros(shape)
    choices = np.zeros((quarters + 1, *shape), np.uint8)
    moves = house_moves(process, grid.house_step)
    # One pool for all the quarters, each of which is too short to pay for its own.
    with ThreadPoolExecutor(threads) as pool:
        for quarter in range(quarters, -1, -1):
            values, later_values = later_values, values
            arrays = later_values, values, choices[quarter]
            solve = partial(step_back, process, grid, moves, default_weight, quarter, *arrays)
            rows = grid.middle + np.arange(-grid.reach[quarter], grid.reach[quarter] + 1)
            # A dearer house has more states, so each thread takes rows from all along.
            shares = [rows[first::threads].copy() for first in range(min(threads, len(rows)))]
            running = [submit_or_run(pool, solve, part) for part in shares[1:]]
            solve(shares[0])
            for future in running:
                future.result()
            if workers.progress:
                workers.progress(quarters + 1 - quarter, quarters + 1)
    return Rule(process, grid, choices, values[grid.middle])


def best_case(rule: Rule) -> float:
    """Return the least that can be owed at the date, if house prices are steady."""
    process, owed = rule.process, rule.process.mortgage
    for quarter, house in enumerate(rule.grid.steady_house[:-1].tolist()):
        room = max(process.max_lvr * house - owed, 0) if quarter < process.cutoff else 0
        winnings = room * max(process.stake - process.carry, 0)
        owed = max(owed * (1 + process.rho) - process.payment - winnings, 0)
    return owed if owed > process.repaid_below else 0


class FirstLoan(NamedTuple):
    quarter: int
    amount: float
    ltv: float


def first_loan(rule: Rule) -> FirstLoan | None:
    """Return the rule's first loan, if house prices are steady and no payment is skipped."""
    process, grid, quarter = rule.process, rule.grid, np.arange(rule.quarters)
    behind = (process.mortgage - grid.on_schedule[0]) * (1 + process.rho) ** quarter
    mortgage, house = grid.on_schedule[:-1] + behind, grid.steady_house[:-1]
    ltv = rule.ltv(quarter, mortgage, house)
    if not ltv.any():
        return None
    first = int(np.flatnonzero(ltv)[0])
    return FirstLoan(first, float(ltv[first] * (house - mortgage)[first]), float(ltv[first]))


class Ending(NamedTuple):
    """How the paths stand at the date, under one way to borrow."""

    repaid: float  # shares of the paths
    default: float
    owing: Floats | None  # the 10th, 50th and 90th percentiles of the others' mortgages


class RuleTrial(NamedTuple):
    best: Ending
    fixed: list[Ending]  # for each of FIXED_LTVS
    examples: Floats  # mortgages under the rule, indexed [quarter, path]; inf after a default


def follow(rule: Rule, seed: int, paths: int, workers: Workers) -> RuleTrial:
    """Follow the rule and each of FIXED_LTVS along the same random paths."""
    from debtrec.kernels.optimal import DEFAULTED, REPAID, follow_rules

    def follow_tile(tile: slice) -> tuple[Floats, Floats]:
        shocks = shocks_of(seed, range(tile.start, tile.stop), rule.quarters)
        by_rule, by_ltv = follow_rules(rule.process, rule.grid, rule.choices, FIXED_LTVS, shocks)
        count = tile.stop - tile.start
        return by_rule[:, :count], np.r_[by_rule[-1:], by_ltv][:, :count]

    # Each has a row for the rule, and then one for each fixed ltv. Only the first misses are kept.
    repaid, default, kept = np.zeros((3, 1 + len(FIXED_LTVS)), np.int64)
    misses = np.empty((len(kept), min(paths, KEPT_AT_END)))
    tiles = spans(paths, _TILE_PATHS)
    for tile, (courses, owed) in workers.run(follow_tile, tiles, len(tiles)):
        if tile.start == 0:
            examples = courses
        repaid += (owed == REPAID).sum(axis=1)
        default += (owed == DEFAULTED).sum(axis=1)
        for row, sums in enumerate(owed):
            missed = sums[(sums > REPAID) & (sums < DEFAULTED)][: misses.shape[1] - kept[row]]
            misses[row, kept[row] : kept[row] + len(missed)] = missed
            kept[row] += len(missed)

    def ending(row: int) -> Ending:
        owing = np.percentile(misses[row, : kept[row]], [10, 50, 90]) if kept[row] else None
        return Ending(int(repaid[row]) / paths, int(default[row]) / paths, owing)

    best, *fixed = map(ending, range(len(kept)))
    return RuleTrial(best, fixed, examples)
