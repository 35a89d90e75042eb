"""First passage of random paths: how many end at each wall, and how their twins fare.

House prices do not depend on recycling, so with M = H - E a quarter is one multiply-add:

    E' = E (1 + rho + stake sigma - carry) + payment + (r - rho) H        while 0 < E < H

Everything but the bracket is shared by the cells that have the same twin. A block of paths
runs side by side, a few quarters at a time, so that the shared part stays in the L1 cache
and the loop over paths has no branches and compiles to vector instructions. For that, the time
of an event is kept as the earliest quarter in which it can still come: it counts up until then.
"""

import math

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels.jit import helper, inlined, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

LANES = 64  # paths in a block; changing it changes every seeded result
STRIDE = 8  # quarters between looks at which cells have finished
_UNROLLED = 4  # quarters in one pass over the paths; more overflows AVX2's registers

# Rows of `cells`. The first TWIN_ROWS settle the twin and the shocks.
EQUITY, MORTGAGE, PAYMENT, SKIP_BELOW, S, PHI, CORRELATION, RHO = range(8)
TWIN_ROWS = 8
WIN_ABOVE, STAKE, CARRY, CUTOFF = range(8, 12)
# Columns of `counts`.
STRONG, WEAK, DEFAULT, UNRESOLVED, TWIN_DEFAULT, LIVE_STEPS = range(6)

# A mortgage this close to zero, as a share of the starting one, is repaid but for rounding.
_REPAID = 1e-9
# H - E cannot resolve a mortgage below this share of H, so there it never counts as repaid.
_RESOLUTION = 1e-13


@helper
def _advance_twins(
    cell: Floats, shocks: Floats, quarter: int, twins: Floats, shared: Floats
) -> bool:
    """Move the twins on by a stride, and fill `shared` with what their cells need of it.

    Returns whether any twin still has a mortgage.
    """
    s, phi, rho = cell[S], cell[PHI], cell[RHO]
    payment, skip_below = cell[PAYMENT], cell[SKIP_BELOW]
    common, own = cell[CORRELATION], math.sqrt(1.0 - cell[CORRELATION] ** 2)
    dust = _REPAID * cell[MORTGAGE]
    houses, mortgages, repaid_at, default_at = twins[0], twins[1], twins[2], twins[3]
    for step in range(STRIDE):
        now = quarter + step + 1.0
        prices, assets, skips = shocks[step, 0], shocks[step, 1], shocks[step, 2]
        at = step * 3 * LANES
        luck, inflow, wall = shared[at:], shared[at + LANES :], shared[at + 2 * LANES :]
        # Short loops over few arrays, or the compiler fears overlaps and does not vectorise.
        for lane in range(LANES):
            growth = s + phi * prices[lane]
            paid = 0.0 if skips[lane] < skip_below else payment
            inflow[lane] = paid + (growth - rho) * houses[lane]
            houses[lane] *= 1.0 + growth
            mortgages[lane] -= paid - rho * mortgages[lane]
        for lane in range(LANES):
            luck[lane] = common * prices[lane] + own * assets[lane]
            wall[lane] = houses[lane] * (1.0 + _RESOLUTION) - dust
        for lane in range(LANES):
            afloat = (default_at[lane] == now) & (houses[lane] > mortgages[lane])
            owing = (repaid_at[lane] == now) & (mortgages[lane] > dust)
            default_at[lane] += 1.0 if afloat else 0.0
            repaid_at[lane] += 1.0 if owing else 0.0
    return _any_later(repaid_at, quarter + STRIDE)


@inlined
def _advance_paths(
    cell: Floats, shared: Floats, quarter: int, equities: Floats, ends: Ints
) -> bool:
    """Move one cell's paths on by a stride. Returns whether any is still live."""
    idle = 1.0 + cell[RHO]
    win, loss = idle - cell[CARRY] + cell[STAKE], idle - cell[CARRY] - cell[STAKE]
    win_above = cell[WIN_ABOVE]
    for first in range(0, STRIDE, _UNROLLED):
        own, credit_left = shared[first * 3 * LANES :], cell[CUTOFF] - quarter - first
        for lane in range(LANES):
            equity, end = equities[lane], ends[lane]
            live, moved, survived = end > quarter + first, equity, 0
            for step in range(_UNROLLED):
                at = step * 3 * LANES + lane
                up, down = (win, loss) if step < credit_left else (idle, idle)
                moved = moved * (up if own[at] > win_above else down) + own[at + LANES]
                equity = moved if live else equity
                live &= (moved > 0.0) & (moved < own[at + 2 * LANES])
                survived += live
            equities[lane], ends[lane] = equity, end + survived
    return _any_later(ends, quarter + STRIDE)


@inlined
def _any_later(ends: Floats | Ints, quarter: int) -> bool:
    later = 0
    for lane in range(LANES):
        later += ends[lane] > quarter
    return later > 0


@helper
def _tally(
    equities: Floats,
    ends: Ints,
    twins: Floats,
    paths: int,
    horizon: int,
    recycles: bool,
    row: Ints,
) -> None:
    strong = repaid = default = twin_default = steps = 0
    for lane in range(paths):
        twin_repaid_at, twin_default_at = twins[2, lane], twins[3, lane]
        twin_sinks = twin_default_at <= twin_repaid_at
        if recycles:
            end, sinks = float(ends[lane]), equities[lane] <= 0.0
        else:
            end, sinks = min(twin_default_at, twin_repaid_at), twin_sinks
        done = end <= horizon
        default += done & sinks
        repaid += done & (not sinks)
        strong += done & (not sinks) & (end < twin_repaid_at)
        twin_default += twin_sinks & (twin_default_at <= horizon)
        steps += int(min(end, horizon))
    row[STRONG] = strong
    row[WEAK] = repaid - strong
    row[DEFAULT] = default
    row[UNRESOLVED] = paths - repaid - default
    row[TWIN_DEFAULT] = twin_default
    row[LIVE_STEPS] = steps


@helper
def _recycles(cell: Floats) -> bool:
    return bool(cell[CUTOFF] > 0.0 and (cell[STAKE] != 0.0 or cell[CARRY] != 0.0))


@kernel
def count_endings(
    cells: Floats, groups: Ints, shocks: Floats, paths: int, horizon: int, counts: Ints
) -> bool:
    """Write the endings of one block's first `paths` paths to `counts`, of shape (n, 6).

    `cells` has shape (n, 12), and cells[groups[g]:groups[g + 1]] share a twin. `shocks` holds
    standard normals of shape (quarters, 3, LANES), for house, asset and skipped payment;
    `quarters` is in whole strides. Returns False, with `counts` unfinished, if they run out.
    """
    shared, twins = np.empty(STRIDE * 3 * LANES), np.empty((4, LANES))
    largest = 0
    for group in range(len(groups) - 1):
        largest = max(largest, groups[group + 1] - groups[group])
    equities, ends = np.empty((largest, LANES)), np.empty((largest, LANES), np.int64)
    running = np.empty(largest, np.int64)

    for group in range(len(groups) - 1):
        first, size = groups[group], groups[group + 1] - groups[group]
        twin = cells[first]
        for lane in range(LANES):
            twins[0, lane], twins[1, lane] = twin[EQUITY] + twin[MORTGAGE], twin[MORTGAGE]
            twins[2, lane] = twins[3, lane] = 1.0
        left = 0
        for i in range(size):
            for lane in range(LANES):
                equities[i, lane], ends[i, lane] = twin[EQUITY], 1
            # A cell that does not recycle is its twin, exactly.
            running[left] = i
            left += _recycles(cells[first + i])

        for quarter in range(0, horizon, STRIDE):
            if quarter >= len(shocks):
                return False
            owing = _advance_twins(twin, shocks[quarter : quarter + STRIDE], quarter, twins, shared)
            kept = 0
            for slot in range(left):
                i = running[kept] = running[slot]
                kept += _advance_paths(cells[first + i], shared, quarter, equities[i], ends[i])
            left = kept
            if left == 0 and not owing:
                break

        for i in range(size):
            _tally(
                equities[i],
                ends[i],
                twins,
                paths,
                horizon,
                _recycles(cells[first + i]),
                counts[first + i],
            )
    return True
