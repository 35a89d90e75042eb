"""What the two methods that step through the quarters share: their cells, twins and outcomes."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from debtrec.model.arrays import Floats, Ints, Values
from debtrec.model.equation import horizon
from debtrec.model.markets import BLOCK, DRAWING_COST, ShockSupply
from debtrec.model.outcome import Codes, Hits, Outcome, Tally, code_of
from debtrec.model.tiles import map_shape
from debtrec.scenario.everyday import MARKET_KEYS
from debtrec.scenario.household import extensions_of, ignored_keys, rules_of
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.strategies import TWIN

# Takes a scenario, its varied keys, and whether to follow its twin instead. It returns the times
# of the walls in steady markets, indexed [repaid or default, *cells].
SteadyWalls = Callable[[Scenario, dict[str, Values], bool], Floats]

_TIE = 1e-9  # relative; rounding builds up over hundreds of quarters
_MOST_DIGITS_OF_GROWTH = 200  # of a float's 308, which leaves room for lucky paths
_PATCH_ROWS = 8  # a batch takes a patch of the map, so many rows tall
_CACHE_LINE = 64  # bytes
_OF_THE_INVESTMENT = frozenset(
    (*MARKET_KEYS, "correlation", "assets", "asset_correlation", "last_return")
)


class RandomWalls(Protocol):
    """Finds the quarters in which a row of cells reach the walls, a block of paths at a time."""

    walls: NDArray[np.int16]  # of the last block: [path, repaid or default, cell]

    def find(self, shocks: Floats, count: int) -> bool:
        """Follow the block's first `count` paths. Return False if the shocks run out."""


def stepped_hits(scenario: Scenario, varied: dict[str, Values], steady_walls: SteadyWalls) -> Hits:
    """Times are interpolated inside the quarter, and a cell is unresolved at the horizon."""
    repaid, default = steady_walls(scenario, varied, False)
    in_twin = {name: varied[name] for name in varied_in_twin(scenario, varied)}
    if scenario.compare_with == "scheduled":
        in_twin["q"] = 0.0
    twin_repaid, _ = steady_walls(scenario, in_twin, True)
    parts = codes_of(repaid, default, twin_repaid), np.minimum(repaid, default), twin_repaid
    return Hits(*(np.array(np.broadcast_to(part, map_shape(varied))) for part in parts))


def codes_of(repaid: Floats, default: Floats, twin_repaid: Values) -> Codes:
    """Return the outcomes that go with these times of the walls. Never is infinite."""
    conditions = {
        Outcome.DEFAULT: default < repaid,
        Outcome.STRONG_SUCCESS: repaid < twin_repaid * (1 - _TIE),
        Outcome.WEAK_SUCCESS: repaid < math.inf,
    }
    choices, otherwise = list(map(code_of, conditions)), code_of(Outcome.UNRESOLVED)
    return np.select(list(conditions.values()), choices, otherwise).astype(np.int8)


def stepped_tally(
    scenario: Scenario,
    varied: dict[str, Floats],
    cells: int,
    paths: range,
    random_walls: Callable[[Scenario, dict[str, Floats], bool], RandomWalls],
) -> Tally:
    """Count how the paths end. `random_walls` takes the same arguments as `SteadyWalls`."""
    from debtrec.kernels.ledger import count_endings

    order, in_twin = _in_patches(varied, cells), varied_in_twin(scenario, varied)
    twin_cells, twin_lanes = distinct_cells([varied[name] for name in in_twin], cells)
    households = random_walls(scenario, {name: varied[name][order] for name in varied}, False)
    twins = random_walls(scenario, {name: varied[name][twin_cells] for name in in_twin}, True)

    quarters, twin_lanes, first_cells_walls = horizon(scenario), twin_lanes[order], []
    total = Tally.empty(cells, quarters)
    has_collateral = "margin_lvr" in extensions_of(scenario, varied)
    supply = ShockSupply(scenario.seed, quarters, cells > DRAWING_COST, with_dips=has_collateral)

    def follow_block(count: int, shocks: Floats) -> bool:
        return households.find(shocks, count) and twins.find(shocks, count)

    for first in paths[::BLOCK]:
        supply.run_block(first // BLOCK, partial(follow_block, min(BLOCK, paths.stop - first)))
        count_endings(households.walls, twins.walls, twin_lanes, quarters, total.counts)
        first_cells_walls.append(np.stack([households.walls[..., 0].T, twins.walls[..., 0].T]))
    if cells == 1:
        total.add_times(np.concatenate(first_cells_walls, axis=-1))
    return total._replace(counts=total.counts[np.argsort(order)])


def varied_in_twin(scenario: Scenario, varied: Collection[str]) -> list[str]:
    """Return the varied keys that its twin depends on. Cells that agree in those share one twin.

    It is repaid before it buys any shares, so their returns matter only if its rule reads them.
    """
    idle = set(ignored_keys(scenario, TWIN, varied))
    if all(_OF_THE_INVESTMENT.isdisjoint(rule.names) for rule in rules_of(scenario, TWIN).values()):
        idle |= _OF_THE_INVESTMENT
    return [name for name in varied if name not in idle]


def distinct_cells(keys: Sequence[Floats], cells: int) -> tuple[Ints, Ints]:
    """Return one cell for each distinct set of the keys' values, and each cell's set."""
    numbers = np.zeros(cells, np.int64)
    for values in keys:
        numbers = numbers * cells + np.unique(values, return_inverse=True)[1]
    _, firsts, places = np.unique(numbers, return_index=True, return_inverse=True)
    return firsts, places


def _in_patches(varied: dict[str, Floats], cells: int) -> Ints:
    """Order a map's cells in strips, since neighbours end at like times."""
    if len(varied) != 2:
        return np.arange(cells)
    column, row = (np.unique(values, return_inverse=True)[1] for values in varied.values())
    return np.lexsort((row, column, row // _PATCH_ROWS))


def stays_finite(growth: Values, quarters: int) -> Values:
    """Return whether a balance that grows so much each quarter stays within floating point."""
    return quarters * np.log10(1 + growth) < _MOST_DIGITS_OF_GROWTH


def empty_book(kind: np.dtype[np.void]) -> NDArray[np.void]:
    """Return a kernel's book that starts on a cache line, with nothing written in it."""
    # A vector that straddles two cache lines takes twice as long to load.
    memory = np.empty(kind.itemsize + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + kind.itemsize].view(kind)
