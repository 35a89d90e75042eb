"""The paper's random paths: how many end at each wall, and how their twins fare.

House prices do not depend on recycling, so with M = H - E a quarter is one multiply-add:

    E' = E (1 + rho + stake sigma - carry) + payment + (r - rho) H        while 0 < E < H

Everything but the bracket is shared by a *group* of cells that have the same twin. A block of
paths runs side by side, one in each *lane*, for a *stride* of a few quarters at a time. So the
shared part stays in the L1 cache, and the loop over the lanes compiles to vector instructions.
It must have no branches, so the time of an end is a count that rises until the end comes.

Where a group's cells differ only in a rising p, there is a shortcut. A higher p wins every quarter
that a lower one does, so each path's equity is no lower there, rounding included, and its ending
is no worse. A path's ending thus improves at no more than three cells, which bisection finds. That
gives the same counts as following every cell.
"""

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels import formulas
from debtrec.kernels.jit import helper, inlined, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

LANES = 64  # the paths in a block of shocks
STRIDE = 8  # quarters between looks at which cells have finished
_UNROLLED = 4  # quarters in one pass over the paths; more overflows AVX2's registers

# The columns of `cells`, as in model/equation.py. The first eight settle the twin and the shocks.
EQUITY, MORTGAGE, PAYMENT, SKIP_BELOW, S, PHI, CORRELATION, RHO = range(8)
WIN_ABOVE, STAKE, CARRY, CUTOFF = range(8, 12)
# The columns of `counts`, as in model/outcome.py.
STRONG, WEAK, DEFAULT, UNRESOLVED, TWIN_DEFAULT, LIVE_STEPS = range(6)
# The rows of `twins`, which has a column for each lane.
_HOUSE, _OWED, _REPAID_AT, _DEFAULT_AT = range(4)
# `shared` holds three runs of lanes for each quarter, at these offsets: the normal that decides a
# win, what is added to the equity, and the equity at which the mortgage is repaid.
_LUCK, _INFLOW, _WALL, _PER_QUARTER = range(0, 4 * LANES, LANES)

# A path's ending can clear three hurdles: no default, then repaid, then sooner than its twin.
_HURDLES = 3
_FEWEST_TO_BISECT = 32  # cells in a group; fewer are faster to follow one by one

# A mortgage this close to zero, as a share of the starting one, is repaid but for rounding.
_REPAID = 1e-9
# H - E cannot resolve a mortgage below this share of H, so there it never counts as repaid.
_RESOLUTION = 1e-13

_independence = helper(formulas.independence)
_luck = helper(formulas.luck, forceinline=True)


@helper
def _start_twins(cell: Floats, twins: Floats) -> None:
    for lane in range(LANES):
        twins[_HOUSE, lane], twins[_OWED, lane] = cell[EQUITY] + cell[MORTGAGE], cell[MORTGAGE]
        twins[_REPAID_AT, lane] = twins[_DEFAULT_AT, lane] = 1.0


@helper
def _advance_twins(
    cell: Floats, shocks: Floats, quarter: int, twins: Floats, shared: Floats
) -> bool:
    """Move the twins on by a stride, and fill `shared` with what their cells need of it.

    Return whether any twin still has a mortgage.
    """
    s, phi, rho = cell[S], cell[PHI], cell[RHO]
    payment, skip_below = cell[PAYMENT], cell[SKIP_BELOW]
    correlation, independence = cell[CORRELATION], _independence(cell[CORRELATION])
    repaid_below = _REPAID * cell[MORTGAGE]
    houses, mortgages = twins[_HOUSE], twins[_OWED]
    repaid_at, default_at = twins[_REPAID_AT], twins[_DEFAULT_AT]
    for step in range(STRIDE):
        now = quarter + step + 1.0
        house_shocks, asset_shocks, skip_shocks = shocks[step, 0], shocks[step, 1], shocks[step, 2]
        at = step * _PER_QUARTER
        luck, inflow, wall = shared[at + _LUCK :], shared[at + _INFLOW :], shared[at + _WALL :]
        # Short loops over few arrays, or the compiler fears overlaps and does not vectorise.
        for lane in range(LANES):
            growth = s + phi * house_shocks[lane]
            paid = 0.0 if skip_shocks[lane] < skip_below else payment
            inflow[lane] = paid + (growth - rho) * houses[lane]
            houses[lane] *= 1.0 + growth
            mortgages[lane] -= paid - rho * mortgages[lane]
        for lane in range(LANES):
            luck[lane] = _luck(correlation, independence, house_shocks[lane], asset_shocks[lane])
            wall[lane] = houses[lane] * (1.0 + _RESOLUTION) - repaid_below
        for lane in range(LANES):
            afloat = (default_at[lane] == now) & (houses[lane] > mortgages[lane])
            owing = (repaid_at[lane] == now) & (mortgages[lane] > repaid_below)
            default_at[lane] += 1.0 if afloat else 0.0
            repaid_at[lane] += 1.0 if owing else 0.0
    return _any_later(repaid_at, quarter + STRIDE)


@inlined
def _advance_paths(
    cell: Floats,
    win_above_by_path: Floats | None,
    shared: Floats,
    quarter: int,
    equities: Floats,
    ends: Ints,
) -> bool:
    """Move one cell's paths on by a stride. Return whether any is still live.

    `ends` counts up to the quarter in which each ends. `win_above_by_path` may replace the cell's.
    """
    no_bet = 1.0 + cell[RHO]
    win, loss = no_bet - cell[CARRY] + cell[STAKE], no_bet - cell[CARRY] - cell[STAKE]
    cells_win_above = cell[WIN_ABOVE]
    for first in range(0, STRIDE, _UNROLLED):
        ahead, credit_left = shared[first * _PER_QUARTER :], cell[CUTOFF] - quarter - first
        for lane in range(LANES):
            equity, end = equities[lane], ends[lane]
            win_above = cells_win_above if win_above_by_path is None else win_above_by_path[lane]
            live, moved, survived = end > quarter + first, equity, 0
            for step in range(_UNROLLED):
                at = step * _PER_QUARTER + lane
                up, down = (win, loss) if step < credit_left else (no_bet, no_bet)
                moved = (
                    moved * (up if ahead[at + _LUCK] > win_above else down) + ahead[at + _INFLOW]
                )
                equity = moved if live else equity
                live &= (moved > 0.0) & (moved < ahead[at + _WALL])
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
def _count_cell(
    equities: Floats, ends: Ints, twins: Floats, paths: int, horizon: int, recycles: bool, row: Ints
) -> None:
    """Write how one cell's paths end to its `row` of the counts."""
    strong = repaid = default = twin_default = steps = 0
    for lane in range(paths):
        twin_repaid_at, twin_default_at = twins[_REPAID_AT, lane], twins[_DEFAULT_AT, lane]
        twin_defaults = twin_default_at <= twin_repaid_at
        if recycles:
            end, defaults = float(ends[lane]), equities[lane] <= 0.0
        else:
            end, defaults = min(twin_default_at, twin_repaid_at), twin_defaults
        done = end <= horizon
        default += done & defaults
        repaid += done & (not defaults)
        strong += done & (not defaults) & (end < twin_repaid_at)
        twin_default += twin_defaults & (twin_default_at <= horizon)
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


def count_endings(
    cells: Floats,
    groups: Ints,
    paths: int,
    horizon: int,
    counts: Ints,
    walls: Floats,
    shocks: Floats,
) -> bool:
    """Write the endings of one block's first `paths` paths to `counts`, of shape (n, 6).

    `cells` has shape (n, 12), and cells[groups[g]:groups[g + 1]] share a twin. `shocks` holds
    standard normals of shape (quarters, 3, LANES), for house, asset and skipped payment;
    `quarters` is in whole strides. Return False, with `counts` unfinished, if they run out.
    `walls`, of shape (2, 2, LANES), gets a lone cell's quarters of repayment and of default,
    then its twin's. The earlier of each pair counts, if it is within the horizon.
    """
    if _can_bisect(cells, groups):
        return _count_by_bisection(cells, groups, shocks, paths, horizon, counts)
    return _follow_each(cells, groups, shocks, paths, horizon, counts, walls)


@kernel
def _follow_each(
    cells: Floats,
    groups: Ints,
    shocks: Floats,
    paths: int,
    horizon: int,
    counts: Ints,
    walls: Floats,
) -> bool:
    """Do as `count_endings` says, by following every path of every cell."""
    shared, twins = np.empty(STRIDE * _PER_QUARTER), np.empty((4, LANES))
    largest = 0
    for group in range(len(groups) - 1):
        largest = max(largest, groups[group + 1] - groups[group])
    equities, ends = np.empty((largest, LANES)), np.empty((largest, LANES), np.int64)
    running = np.empty(largest, np.int64)  # the first `left` are the cells with a live path

    for group in range(len(groups) - 1):
        first, size = groups[group], groups[group + 1] - groups[group]
        twin = cells[first]
        _start_twins(twin, twins)
        left = 0
        for member in range(size):
            for lane in range(LANES):
                equities[member, lane], ends[member, lane] = twin[EQUITY], 1
            # A cell that does not recycle is its twin, exactly.
            running[left] = member
            left += _recycles(cells[first + member])

        for quarter in range(0, horizon, STRIDE):
            if quarter >= len(shocks):
                return False
            owing = _advance_twins(twin, shocks[quarter : quarter + STRIDE], quarter, twins, shared)
            kept = 0
            for slot in range(left):
                member = running[kept] = running[slot]
                cell = cells[first + member]
                kept += _advance_paths(cell, None, shared, quarter, equities[member], ends[member])
            left = kept
            if left == 0 and not owing:
                break

        for member in range(size):
            recycles, row = _recycles(cells[first + member]), counts[first + member]
            _count_cell(equities[member], ends[member], twins, paths, horizon, recycles, row)

    recycles = _recycles(cells[-1])
    for lane in range(LANES):
        for wall in range(2):
            walls[0, wall, lane] = walls[1, wall, lane] = twins[_REPAID_AT + wall, lane]
            if recycles:
                reached = (equities[size - 1, lane] <= 0.0) == (wall == 1)
                walls[0, wall, lane] = ends[size - 1, lane] if reached else horizon + 1.0
    return True


def _can_bisect(cells: Floats, groups: Ints) -> bool:
    """Whether each group's cells differ only in a rising p, and are many enough to gain by it."""
    if len(cells) < _FEWEST_TO_BISECT * (len(groups) - 1):
        return False
    columns = cells.T
    only_p_rises = columns[WIN_ABOVE, 1:] <= columns[WIN_ABOVE, :-1]
    for column in (STAKE, CARRY, CUTOFF):
        only_p_rises &= columns[column, 1:] == columns[column, :-1]
    only_p_rises[groups[1:-1] - 1] = True  # where the next group starts
    firsts = columns[:, groups[:-1]]
    recycles = (firsts[CUTOFF] > 0) & (firsts[STAKE] > 0)
    # If a loss could take more than all the equity, more equity could end worse.
    loss_is_bounded = 1.0 + firsts[RHO] - firsts[CARRY] - firsts[STAKE] >= 0
    return bool(only_p_rises.all() and (recycles & loss_is_bounded).all())


def _count_by_bisection(
    cells: Floats, groups: Ints, shocks: Floats, paths: int, horizon: int, counts: Ints
) -> bool:
    """Do as `count_endings` says, from the first cell at which each path clears each hurdle."""
    group_count, sizes = len(groups) - 1, np.diff(groups)
    first_cleared = np.empty((group_count, _HURDLES, LANES), np.int64)
    totals = np.zeros((group_count, LIVE_STEPS + 1), np.int64)
    if not _bisect(cells, groups, shocks, paths, horizon, first_cleared, totals):
        return False
    # A running sum counts the paths that have cleared by each cell, with all of earlier groups'.
    of_earlier_groups = paths * np.repeat(np.arange(group_count), sizes)
    survive, repay, sooner = (
        np.bincount(firsts.ravel(), minlength=len(cells) + 1).cumsum()[:-1] - of_earlier_groups
        for firsts in first_cleared[:, :, :paths].swapaxes(0, 1)
    )
    counts[:, DEFAULT], counts[:, UNRESOLVED] = paths - survive, survive - repay
    counts[:, WEAK], counts[:, STRONG] = repay - sooner, sooner
    counts[:, TWIN_DEFAULT] = np.repeat(totals[:, TWIN_DEFAULT], sizes)
    counts[:, LIVE_STEPS] = 0
    counts[groups[:-1], LIVE_STEPS] = totals[:, LIVE_STEPS]
    return True


@kernel
def _bisect(
    cells: Floats,
    groups: Ints,
    shocks: Floats,
    paths: int,
    horizon: int,
    first_cleared: Ints,
    totals: Ints,
) -> bool:
    """Find `first_cleared[group, hurdle, path]`: the first cell where the path clears the hurdle.

    It is the next group's first cell if there is none. Each round tries every path in a cell of
    its own choosing. `totals` gets each group's TWIN_DEFAULT and LIVE_STEPS.
    """
    shared, twins = np.empty(shocks.size), np.empty((4, LANES))
    equities, win_above = np.empty(LANES), np.empty(LANES)
    ends, trials = np.empty(LANES, np.int64), np.empty(LANES, np.int64)
    high = np.empty((_HURDLES, LANES), np.int64)

    for group in range(len(groups) - 1):
        # Each answer lies from `low` to `high`, and is `low` once they meet.
        twin, low = cells[groups[group]], first_cleared[group]
        _start_twins(twin, twins)
        for hurdle in range(_HURDLES):
            for lane in range(LANES):
                low[hurdle, lane], high[hurdle, lane] = groups[group], groups[group + 1]

        twin_quarters, twins_owe, steps = 0, True, 0  # twins are followed once, for all the rounds
        while _choose_trials(low, high, paths, trials):
            for lane in range(LANES):
                equities[lane], ends[lane] = twin[EQUITY], trials[lane] >= 0
                win_above[lane] = cells[trials[lane], WIN_ABOVE]
            for quarter in range(0, horizon, STRIDE):
                ahead = shared[quarter * _PER_QUARTER :]
                if quarter == twin_quarters:
                    if quarter >= len(shocks):
                        return False
                    twins_owe = _advance_twins(twin, shocks[quarter:], quarter, twins, ahead)
                    twin_quarters += STRIDE
                live = _advance_paths(twin, win_above, ahead, quarter, equities, ends)
                if not (live or (twins_owe and twin_quarters < horizon)):
                    break
            steps += _narrow(low, high, trials, equities, ends, twins, horizon)

        for lane in range(paths):
            last = min(twins[_REPAID_AT, lane], horizon)
            totals[group, TWIN_DEFAULT] += twins[_DEFAULT_AT, lane] <= last
        totals[group, LIVE_STEPS] = steps
    return True


@helper
def _choose_trials(low: Ints, high: Ints, paths: int, trials: Ints) -> bool:
    """Give each path the middle cell of its first open bracket, or -1. Return if any is open."""
    any_open = False
    for lane in range(LANES):
        trial = -1
        for hurdle in range(_HURDLES - 1, -1, -1):
            if lane < paths and low[hurdle, lane] < high[hurdle, lane]:
                trial = (low[hurdle, lane] + high[hurdle, lane]) >> 1
        trials[lane] = trial
        any_open |= trial >= 0
    return any_open


@helper
def _narrow(
    low: Ints, high: Ints, trials: Ints, equities: Floats, ends: Ints, twins: Floats, horizon: int
) -> int:
    """Narrow the brackets by how each path ended in its trial cell. Return the steps taken."""
    steps = 0
    for lane in range(LANES):
        trial, end = trials[lane], ends[lane]
        if trial < 0:
            continue
        steps += min(end, horizon)
        if end > horizon:
            cleared = 1
        else:
            cleared = 0 if equities[lane] <= 0.0 else 2 + (end < twins[_REPAID_AT, lane])
        for hurdle in range(_HURDLES):
            if hurdle < cleared:
                high[hurdle, lane] = min(high[hurdle, lane], trial)
            else:
                low[hurdle, lane] = max(low[hurdle, lane], trial + 1)
    return steps


@kernel
def walk_paths(
    equity: float, mortgage: float, rho: float, paid: Floats, gain: Floats, growth: Floats
) -> Floats:
    """Return whole paths by the equation as written: [equity or mortgage, quarter from 0, path].

    They are not stopped at the walls. The payment made, the bet's net `gain` per unit of equity,
    and the house's `growth` are indexed [quarter from 1, path].
    """
    quarters, paths = paid.shape
    state = np.empty((2, quarters + 1, paths))
    for path in range(paths):
        state[0, 0, path], state[1, 0, path] = equity, mortgage
    for now in range(quarters):
        for path in range(paths):
            equity, mortgage = state[0, now, path], state[1, now, path]
            flow = paid[now, path] + equity * gain[now, path] - rho * mortgage
            state[0, now + 1, path] = equity + flow + growth[now, path] * (equity + mortgage)
            state[1, now + 1, path] = mortgage - flow
    return state
