"""Steady markets: which wall a household reaches first, and when."""

from typing import NamedTuple

import numpy as np

from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import terms
from debtrec.model.outcome import Codes
from debtrec.model.tiles import Workers, spans
from debtrec.scenario.keys import Scenario

_TILE_CELLS = 32_768


class Hits(NamedTuple):
    codes: Codes
    quarters: Floats
    quarters_without_recycling: Floats


def hits(scenario: Scenario, **varied: Values) -> Hits:
    """Solve every cell of the arrays that replace some parameters, in the calling thread."""
    from debtrec.kernels.hitting import first_hits

    t = terms(scenario, **varied)
    compared = t.payment if scenario.compare_with == "scheduled" else t.mean_payment
    rows = (t.equity, t.mortgage, t.mean_payment, t.s, t.rho, t.drift, t.cutoff, compared)
    shape = np.broadcast_shapes(*map(np.shape, varied.values()))
    cells = np.empty((len(rows), *shape))
    for index, row in enumerate(rows):
        cells[index] = row
    codes, quarters, plain = first_hits(cells.reshape(len(rows), -1))
    return Hits(codes.reshape(shape), quarters.reshape(shape), plain.reshape(shape))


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
