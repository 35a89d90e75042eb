"""Answers from the exact kernels, for a household whose equation is linear."""

import math
from functools import partial

import numpy as np

from debtrec.model.answers import LIVE_STEPS, WEAK, Course, Hits, Tally
from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import horizon, normal_quantile, terms
from debtrec.model.markets import BLOCK, Draws
from debtrec.model.moments import mean_and_sd
from debtrec.scenario.keys import Scenario

_DRAWING_COST = 100  # a block's shocks take about as long as this many cells' paths


def hits(scenario: Scenario, varied: dict[str, Values]) -> Hits:
    """The first root in continuous time, with no horizon."""
    from debtrec.kernels.hitting import first_hits

    t = terms(scenario, **varied)
    compared = t.payment if scenario.compare_with == "scheduled" else t.mean_payment
    rows = (t.equity, t.mortgage, t.mean_payment, t.s, t.rho, t.drift, t.cutoff, compared)
    shape = np.broadcast_shapes(*map(np.shape, varied.values()))
    cells = np.empty((len(rows), *shape))
    for index, row in enumerate(rows):
        cells[index] = row
    found: list[Values] = [own.reshape(shape) for own in first_hits(cells.reshape(len(rows), -1))]
    if np.any(cleared := t.mortgage <= 0):
        for part, value in zip(found, (WEAK, 0, 0), strict=True):
            np.copyto(part, value, where=cleared)
    return Hits(*found)


def tally(scenario: Scenario, varied: dict[str, Floats], size: int, paths: range) -> Tally:
    from debtrec.kernels import passage

    t, quarters = terms(scenario, **varied), horizon(scenario)
    # Scaling money by a power of two is exact, and keeps centuries of growth from overflowing.
    scale = np.exp2(-np.maximum(np.ceil(quarters * np.log2(1 + t.s)) - 700, 0))
    money = (t.equity * scale, t.mortgage * scale, t.payment * scale)
    twin = (*money, normal_quantile(t.q), t.s, t.phi, t.correlation, t.rho)
    recycling = (-normal_quantile(t.p), t.stake, t.carry, t.cutoff)
    cells = np.empty((size, len(twin) + len(recycling)))
    for column, values in enumerate((*twin, *recycling)):
        cells[:, column] = values

    order = np.lexsort(cells[:, : len(twin)].T)
    cells = cells[order]
    new_twin = (cells[1:, : len(twin)] != cells[:-1, : len(twin)]).any(axis=1)
    groups = np.flatnonzero(np.r_[True, new_twin, True])
    cleared = cells[:, passage.MORTGAGE] <= 0

    total = Tally.empty(size, quarters)
    part, walls = np.empty_like(total.counts), np.empty((len(paths[::BLOCK]), 2, 2, BLOCK))
    draws = Draws(scenario.seed, math.ceil(quarters / passage.STRIDE) * passage.STRIDE)
    if size > _DRAWING_COST:
        draws.quarters = draws.most
    for first, own in zip(paths[::BLOCK], walls, strict=True):
        count = min(BLOCK, paths.stop - first)
        follow = partial(passage.count_endings, cells, groups, count, quarters, part, own)
        draws.feed(first // BLOCK, follow)
        total.counts[:] += part
    if cleared.any():
        total.counts[cleared] = [len(paths) * (column == WEAK) for column in range(LIVE_STEPS + 1)]
        walls[:, :, 0] = 0
    if size == 1:
        total.add_times(np.concatenate(list(walls), axis=-1)[..., : len(paths)])
    return total._replace(counts=total.counts[np.argsort(order)])


def walk(scenario: Scenario, shocks: Floats) -> Floats:
    """Equity and mortgage, of shape (2, quarters + 1, paths), by the paper's equation."""
    from debtrec.kernels.walk import walk

    house, asset, skip = shocks.swapaxes(0, 1)
    t = terms(scenario)
    luck = t.correlation * house + math.sqrt(1 - t.correlation**2) * asset
    sigma = np.where(luck > -normal_quantile(t.p), 1.0, -1.0)
    credit = np.arange(1, len(shocks) + 1)[:, None] <= t.cutoff
    paid = np.where(skip < normal_quantile(t.q), 0.0, t.payment)
    gain = credit * (t.stake * sigma - t.carry)
    drivers = np.array([paid, gain, np.full_like(paid, t.rho), t.s + t.phi * house])
    return walk(t.equity, t.mortgage, drivers)


def course(scenario: Scenario, quarters: int) -> Course:
    (equity, mortgage), _ = mean_and_sd(scenario, quarters)
    t = terms(scenario)
    betting = (np.arange(len(equity)) < t.cutoff) & (mortgage > 0)
    return Course(equity, mortgage, mortgage, np.where(betting, t.ltv * equity.clip(0), 0.0))


def solvable(scenario: Scenario, varied: dict[str, Values]) -> Values:
    """A negative eigenvalue flips sign each quarter, and has no continuous-time solution."""
    return terms(scenario, **varied).excesses[1] >= -1 - 1e-15


def why_unsolvable(scenario: Scenario, place: str) -> str:
    return (
        "investment losses plus loan interest take more than the whole equity in an average "
        f"quarter{place} (the eigenvalue l2 is below 0). "
        "Lower ltv, mu or loan_spread, or keep p further from 0."
    )
