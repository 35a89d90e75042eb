"""The average process: which wall it reaches first, and when."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from debtrec.analysis.equation import Values, require_solvable, terms
from debtrec.analysis.outcome import AVERAGE_OUTCOMES, Codes, Outcome
from debtrec.analysis.result import Floats, Result
from debtrec.analysis.tiles import Workers, spans
from debtrec.scenario.model import Scenario

# The signs of l1 - 1 and l2 - 1.
QUADRANTS = {"I": (1, 1), "II": (1, -1), "III": (-1, -1), "IV": (-1, 1)}
_TILE_CELLS = 32_768


@dataclass(frozen=True, eq=False)
class FirstHit(Result):
    """How the average household ends. Times are in quarters, and `inf` is never.

    `quadrant` is "I" to "IV", or None if an eigenvalue is exactly 1. `break_even_p` is the p
    at which the investment just covers its interest, or None if no p up to 1 does.
    """

    outcome: Outcome
    quarters: float
    quarters_without_recycling: float
    eigenvalues: tuple[float, float]
    quadrant: str | None
    break_even_p: float | None


def first_hit(scenario: Scenario) -> FirstHit:
    """Solve the average process exactly: in continuous time, with no horizon."""
    require_solvable(scenario)
    code, quarters, plain = hits(scenario)
    t = terms(scenario)
    signs = tuple(np.sign(t.excesses))
    can_break_even = t.stake > 0 and t.carry <= t.stake
    return FirstHit(
        scenario,
        AVERAGE_OUTCOMES[code.item()],
        quarters.item(),
        plain.item(),
        eigenvalues=(1 + float(t.excesses[0]), 1 + float(t.excesses[1])),
        quadrant=next((name for name, own in QUADRANTS.items() if own == signs), None),
        break_even_p=float(1 + t.carry / t.stake) / 2 if can_break_even else None,
    )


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
