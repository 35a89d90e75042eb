"""Steady markets: which wall a household reaches first, when, and what it owes on the way."""

import math
from typing import NamedTuple

import numpy as np

from debtrec.model.answers import Course, Hits
from debtrec.model.arrays import Floats, Mask, Values
from debtrec.model.equation import horizon
from debtrec.model.method import method
from debtrec.model.tiles import Workers, spans
from debtrec.scenario.keys import Scenario
from debtrec.scenario.strategies import TWIN

_TILE_CELLS = 32_768
# Debt this close to zero, as a share of the starting mortgage, is repaid but for rounding.
_REPAID = 1e-9


def hits(scenario: Scenario, **varied: Values) -> Hits:
    """Solve every cell of the arrays that replace some parameters, in the calling thread."""
    return method(scenario, varied).hits(scenario, varied)


def grid_hits(scenario: Scenario, axes: dict[str, Floats], workers: Workers) -> Hits:
    """Solve the grid over two parameters, x then y. The arrays are indexed [y, x]."""
    (x_name, x), (y_name, y) = axes.items()
    shape = len(y), len(x)
    grid = Hits(np.empty(shape, np.int8), np.empty(shape), np.empty(shape))

    def solve(rows: slice) -> None:
        tile = hits(scenario, **{x_name: x, y_name: y[rows, None]})
        grid.codes[rows], grid.quarters[rows], grid.quarters_without_recycling[rows] = tile

    tiles = spans(len(y), _TILE_CELLS // len(x))
    for _ in workers.run(solve, tiles, len(tiles)):
        pass
    return grid


def course(scenario: Scenario, quarters: int | None = None) -> Course:
    """For so many quarters, or else to the horizon."""
    return method(scenario).course(scenario, quarters or horizon(scenario))


def twin_course(scenario: Scenario, quarters: int) -> Course:
    """That of the household that just repays."""
    return method(scenario).course(scenario.replace(strategy=TWIN), quarters)


def is_repaid(debt: Floats, scenario: Scenario) -> Mask:
    return debt <= _REPAID * scenario.mortgage


def first_time(reached: Mask) -> float:
    """The first quarter in which it holds, or else infinity."""
    return int(reached.argmax()) if reached.any() else math.inf


class Peaks(NamedTuple):
    """The most that is owed in all; that as a share of the house; and the most for investments."""

    debt: float
    share: float
    borrowed: float


def peaks(own: Course, quarters: int) -> Peaks:
    """Up to and including that quarter."""
    wealth, net_debt, home_loan, borrowed = (values[: quarters + 1] for values in own)
    debt = home_loan + borrowed
    share = debt / np.maximum(wealth + net_debt, 1e-30)
    return Peaks(*(float(values.max()) for values in (debt, share, borrowed)))
