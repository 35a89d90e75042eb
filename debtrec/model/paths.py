"""Random paths: drawing their shocks, and counting how they end."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon, normal_quantile, terms
from debtrec.model.outcome import PATH_OUTCOMES, Outcome
from debtrec.model.tiles import Workers, spans
from debtrec.scenario.keys import Scenario

Ints = NDArray[np.int64]

# A tile takes under half a second at worst, which keeps Ctrl-C and progress prompt.
_TILE_STEPS, _TILE_CELLS, _TILE_BLOCKS = 2**29, 16_384, 32
_DRAWING_COST = 100  # a block's shocks take about as long as this many cells' paths
_Z95 = 1.959963984540054


def draw_shocks(seed: int, block: int, quarters: int) -> Floats:
    """Standard normals of shape (quarters, 3, LANES), for house, asset and skipped payment.

    They depend on the seed and block alone, and more quarters only extend them. So every
    cell, thread and machine sees the same paths.
    """
    from debtrec.kernels.passage import LANES

    bits = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(block,)))
    return np.random.Generator(bits).standard_normal((quarters, 3, LANES))


class Endings(NamedTuple):
    """The shares of paths in each cell, and the steps that live paths took in all."""

    probability: dict[Outcome, Floats]
    default_without_recycling: Floats
    live_steps: int


def endings(scenario: Scenario, varied: dict[str, Floats], paths: int, workers: Workers) -> Endings:
    """Follow `paths` paths in every cell of the arrays that replace some parameters."""
    from debtrec.kernels import passage

    shape = np.broadcast_shapes(*(values.shape for values in varied.values()))
    cells, blocks = math.prod(shape), math.ceil(paths / passage.LANES)
    cell_spans = spans(cells, _TILE_CELLS)
    block_cost = (min(cells, _TILE_CELLS) + _DRAWING_COST) * passage.LANES * horizon(scenario)
    stride = min(max(_TILE_STEPS // block_cost, 1), _TILE_BLOCKS)
    starts = range(0, blocks, stride)
    tiles = (
        _Tile(scenario, own, span, range(start, min(start + stride, blocks)), paths)
        for span in cell_spans
        for own in [{name: np.broadcast_to(v, shape).flat[span] for name, v in varied.items()}]
        for start in starts
    )
    counts = np.zeros((cells, passage.LIVE_STEPS + 1), np.int64)
    for tile, part in workers.run(_count, tiles, len(cell_spans) * len(starts)):
        counts[tile.cells] += part

    def share(column: int) -> Floats:
        return (counts[:, column] / paths).reshape(shape)

    return Endings(
        {outcome: share(column) for column, outcome in enumerate(PATH_OUTCOMES)},
        share(passage.TWIN_DEFAULT),
        int(counts[:, passage.LIVE_STEPS].sum()),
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
    blocks: range
    paths: int


def _count(tile: _Tile) -> Ints:
    from debtrec.kernels import passage

    t, quarters = terms(tile.scenario, **tile.varied), horizon(tile.scenario)
    # Scaling money by a power of two is exact, and keeps centuries of growth from overflowing.
    scale = np.exp2(-np.maximum(np.ceil(quarters * np.log2(1 + t.s)) - 700, 0))
    money = (t.equity * scale, t.mortgage * scale, t.payment * scale)
    twin = (*money, normal_quantile(t.q), t.s, t.phi, t.correlation, t.rho)
    recycling = (-normal_quantile(t.p), t.stake, t.carry, t.cutoff)
    cells = np.empty((tile.cells.stop - tile.cells.start, len(twin) + len(recycling)))
    for column, values in enumerate((*twin, *recycling)):
        cells[:, column] = values

    order = np.lexsort(cells[:, : len(twin)].T)
    cells = cells[order]
    new_twin = (cells[1:, : len(twin)] != cells[:-1, : len(twin)]).any(axis=1)
    groups = np.flatnonzero(np.r_[True, new_twin, True])

    counts = np.zeros((len(cells), passage.LIVE_STEPS + 1), np.int64)
    padded = math.ceil(quarters / passage.STRIDE) * passage.STRIDE
    # With few cells, drawing is most of the cost, and paths often end long before the horizon.
    drawn = padded if len(cells) > _DRAWING_COST else min(16 * passage.STRIDE, padded)
    part = np.empty_like(counts)
    for block in tile.blocks:
        paths = min(passage.LANES, tile.paths - block * passage.LANES)
        draw = partial(draw_shocks, tile.scenario.seed, block)
        while not passage.count_endings(cells, groups, draw(drawn), paths, quarters, part):
            drawn = min(2 * drawn, padded)
        counts += part
    return counts[np.argsort(order)]
