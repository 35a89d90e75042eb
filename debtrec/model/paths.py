"""Random paths: how many end at each wall, and when."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from debtrec.model.answers import LIVE_STEPS, TWIN_DEFAULT, Tally
from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon
from debtrec.model.markets import BLOCK
from debtrec.model.method import method
from debtrec.model.outcome import PATH_OUTCOMES, Outcome
from debtrec.model.tiles import Workers, spans
from debtrec.scenario.keys import Scenario

# A tile takes about a second at worst, which keeps Ctrl-C and progress prompt.
_TILE_STEPS, _TILE_CELLS, _TILE_BLOCKS = 2**29, 16_384, 32
_DRAWING_COST = 100  # a block's shocks take about as long as this many cells' paths
_Z95 = 1.959963984540054


class Endings(NamedTuple):
    """The shares of paths in each cell, and the steps that live paths took in all.

    `ended_by` is for a single cell: the share of paths that have ended by each quarter,
    indexed [own or twin, repaid or default, quarter].
    """

    probability: dict[Outcome, Floats]
    default_without_recycling: Floats
    live_steps: int
    ended_by: Floats


def endings(scenario: Scenario, varied: dict[str, Floats], paths: int, workers: Workers) -> Endings:
    """Follow `paths` paths in every cell of the arrays that replace some parameters."""
    shape = np.broadcast_shapes(*(values.shape for values in varied.values()))
    cells = math.prod(shape)
    cell_spans = spans(cells, _TILE_CELLS)
    block_cost = (min(cells, _TILE_CELLS) + _DRAWING_COST) * BLOCK * horizon(scenario)
    starts = range(0, paths, BLOCK * min(max(_TILE_STEPS // block_cost, 1), _TILE_BLOCKS))
    tiles = (
        _Tile(scenario, own, span, range(start, min(start + starts.step, paths)))
        for span in cell_spans
        for own in [{name: np.broadcast_to(v, shape).flat[span] for name, v in varied.items()}]
        for start in starts
    )
    counts, times = Tally.empty(cells, horizon(scenario))
    for tile, part in workers.run(_tally, tiles, len(cell_spans) * len(starts)):
        counts[tile.cells] += part.counts
        times += part.times

    def share(column: int) -> Floats:
        return (counts[:, column] / paths).reshape(shape)

    return Endings(
        {outcome: share(column) for column, outcome in enumerate(PATH_OUTCOMES)},
        share(TWIN_DEFAULT),
        int(counts[:, LIVE_STEPS].sum()),
        times.cumsum(axis=-1) / paths,
    )


def wilson_interval(share: float, paths: int) -> tuple[float, float]:
    """The 95% interval of a probability, which stays honest at 0 and 1."""
    weight = _Z95**2 / paths
    centre = (share + weight / 2) / (1 + weight)
    half = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return max(min(centre - half, share), 0.0), min(max(centre + half, share), 1.0)


@dataclass(frozen=True)
class _Tile:
    """Some cells and some blocks of paths; small enough to send to another machine."""

    scenario: Scenario
    varied: dict[str, Floats]
    cells: slice
    paths: range


def _tally(tile: _Tile) -> Tally:
    size = tile.cells.stop - tile.cells.start
    return method(tile.scenario, tile.varied).tally(tile.scenario, tile.varied, size, tile.paths)
