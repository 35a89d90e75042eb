"""Steady markets: which wall a household reaches first, when, and what it owes on the way."""

import math
from typing import NamedTuple

import numpy as np

from debtrec.model.arrays import Floats, Mask, Values
from debtrec.model.equation import horizon, repaid_below
from debtrec.model.method import method_for
from debtrec.model.outcome import (
    SUCCESSES,
    Course,
    Hits,
    Outcome,
    code_of,
    has_outcome,
)
from debtrec.model.search import crossings
from debtrec.model.tiles import Workers, cell_weight, spans
from debtrec.scenario.scenario import Scenario

_TILE_CELLS = 32_768
_LEVEL_WITHIN = 1e-9  # a smaller rise in the debt, as a share of it, is rounding


def hits(scenario: Scenario, **varied: Values) -> Hits:
    """Solve every cell of the arrays that replace some parameters, in the calling thread."""
    return method_for(scenario, varied).hits(scenario, varied)


def grid_hits(scenario: Scenario, axes: dict[str, Floats], workers: Workers) -> Hits:
    """Solve the grid over two parameters, x then y. The arrays are indexed [y, x]."""
    (x_name, x), (y_name, y) = axes.items()
    shape = len(y), len(x)
    grid = Hits(np.empty(shape, np.int8), np.empty(shape), np.empty(shape))

    def solve(rows: slice) -> None:
        tile = hits(scenario, **{x_name: x, y_name: y[rows, None]})
        grid.codes[rows], grid.quarters[rows], grid.quarters_without_recycling[rows] = tile

    tiles = spans(len(y), _TILE_CELLS // cell_weight(scenario) // len(x))
    for _ in workers.run(solve, tiles, len(tiles)):
        pass
    return grid


def course(scenario: Scenario, quarters: int | None = None) -> Course:
    """Return the balances for so many quarters, or else to the horizon."""
    return method_for(scenario).course(scenario, quarters or horizon(scenario))


def is_repaid(debt: Floats, scenario: Scenario) -> Mask:
    is_dust: Mask = debt <= repaid_below(scenario)
    return is_dust


def first_time(reached: Mask) -> float:
    """Return the first quarter in which the condition holds, or else infinity."""
    return int(reached.argmax()) if reached.any() else math.inf


class Peaks(NamedTuple):
    debt: float  # the most that is owed in all
    share: float  # the most that all debt is of the house's value
    borrowed: float  # the most that is owed for investments
    debt_quarter: int  # when the most is first owed


def peaks(balances: Course, quarters: int) -> Peaks:
    """Return the peaks up to and including that quarter."""
    wealth, net_debt, home_loan, borrowed = (values[: quarters + 1] for values in balances)
    debt = home_loan + borrowed
    share = debt / np.maximum(wealth + net_debt, 1e-30)
    # Recycling holds the debt level, so rounding alone must not move its peak.
    reached = int(first_time(debt >= debt.max() - _LEVEL_WITHIN * abs(debt.max())))
    return Peaks(float(debt.max()), float(share.max()), float(borrowed.max()), reached)


class Milestones(NamedTuple):
    """The quarters at which things first happen in steady markets, whatever has come before.

    A time is infinite if it does not come within the `quarters_followed`. `never` says that the
    exact solver has proved that the debt is not cleared at any later time either.
    """

    home_loan_gone: float
    debt_free: float
    equity_gone: float  # only if that is before it is debt-free
    peaks: Peaks  # up to the quarters asked for, or the home loan's end if that is later
    quarters_followed: int
    never: bool


def milestones(scenario: Scenario, balances: Course, hit: Hits | None, quarters: int) -> Milestones:
    """Read the ledger's `balances`, which reach the horizon and so many `quarters` at least.

    A `hit` of the same household gives a time more finely, if the exact solver found it.
    """
    unresolved = np.array(code_of(Outcome.UNRESOLVED)), math.inf, math.inf
    followed, (code, end, _) = len(balances.wealth) - 1, hit or unresolved
    repaid = has_outcome(code, *SUCCESSES) and end <= followed
    debt_free = float(end) if repaid else _time_at(balances.net_debt, repaid_below(scenario))
    defaults = has_outcome(code, Outcome.DEFAULT) and end <= followed
    equity_gone = float(end) if defaults else _time_at(balances.wealth, 0)
    home_loan_gone = first_time(is_repaid(balances.home_loan, scenario))
    in_time = home_loan_gone <= horizon(scenario)
    return Milestones(
        home_loan_gone,
        debt_free,
        equity_gone if equity_gone < debt_free else math.inf,
        peaks(balances, max(quarters, int(home_loan_gone)) if in_time else quarters),
        followed,
        never=bool(has_outcome(code, Outcome.PERMANENT)),
    )


def default_time(scenario: Scenario) -> float:
    """Return when steady markets wipe out the equity, in quarters; infinity if they do not."""
    code, quarters, _ = hits(scenario)
    return float(quarters) if has_outcome(code, Outcome.DEFAULT) else math.inf


def _time_at(balances: Floats, level: float) -> float:
    """Return when the balances first fall to the level, interpolated inside the quarter."""
    falls = crossings(np.arange(len(balances), dtype=float), balances, balances <= level)
    return 0 if balances[0] <= level else falls[0].at if falls else math.inf
