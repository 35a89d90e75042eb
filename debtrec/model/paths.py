"""Random paths: how many end at each wall, and when."""

import math
from typing import NamedTuple

from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon
from debtrec.model.markets import BLOCK, DRAWING_COST
from debtrec.model.method import method_for_paths
from debtrec.model.outcome import LIVE_STEPS, PATH_OUTCOMES, TWIN_DEFAULT, Outcome, Tally
from debtrec.model.tiles import MapTile, Workers, cell_weight, map_shape, map_tiles
from debtrec.scenario.scenario import Scenario

# A tile takes about a second at worst, which keeps Ctrl-C and progress prompt.
_TILE_STEPS, _TILE_CELLS, _TILE_BLOCKS = 2**29, 16_384, 32


class Endings(NamedTuple):
    """The shares of the paths that end in each way, by cell."""

    probability: dict[Outcome, Floats]
    default_without_recycling: Floats
    live_steps: int  # the quarters that all paths took until they ended, for the benchmark
    ended_by: Floats  # for a lone cell: [household or twin, repaid or default, by this quarter]


def endings(scenario: Scenario, varied: dict[str, Floats], paths: int, workers: Workers) -> Endings:
    """Follow so many paths in every cell of the arrays that replace some parameters."""
    shape = map_shape(varied)
    cells, weight = math.prod(shape), cell_weight(scenario)
    tile_cells = _TILE_CELLS // weight
    block_cost = (weight * min(cells, tile_cells) + DRAWING_COST) * BLOCK * horizon(scenario)
    tile_paths = BLOCK * min(max(_TILE_STEPS // block_cost, 1), _TILE_BLOCKS)
    tiles, tile_count = map_tiles(scenario, varied, paths, tile_cells, tile_paths)

    counts, times = Tally.empty(cells, horizon(scenario))
    for tile, part in workers.run(_tally, tiles, tile_count):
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


def _tally(tile: MapTile) -> Tally:
    method, cells = method_for_paths(tile.scenario, tile.varied), tile.cells.stop - tile.cells.start
    return method.tally(tile.scenario, tile.varied, cells, tile.paths)
