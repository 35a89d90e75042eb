"""The best bet in each quarter and state, by dynamic programming, and paths that follow it.

The paper's equation, with the loan for the quarter's bet as the choice, is

    M' = M (1 + rho) - paid - bet (stake sigma - carry)         0 <= bet <= max_lvr H - M
    H' = H (1 + r)

A state's *value* is its chance of repaying by the date, less `default_weight` times its chance of
default. Going back from the date, each quarter's values follow from the next one's. The house and
the skipped payment do not depend on the bet, so they are averaged out first. That leaves two
*curves* of value against mortgage, one for a win and one for a loss, and trying a bet costs a
look-up in each.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels import formulas
from debtrec.kernels.jit import helper, inlined, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Choices = NDArray[np.uint8]

WIN, LOSS = range(2)
# Choice k stakes k / `bets` of what the lender allows. This one stakes just enough that a win
# puts the mortgage on schedule, which no fixed share can do exactly.
CATCH_UP = 255
# What a path owes at its end, if that is no ordinary sum.
REPAID, DEFAULTED = 0.0, math.inf

# A curve is straight between nodes, and flat beyond them. Its rows hold each piece's line, over
# *places* on which node k is at k + 1. So piece 0 comes before the first node.
_INTERCEPT, _SLOPE = range(2)
_TIE = 1e-9  # values this close are equal, and the smaller loan is taken
_ON_THE_NODE = 1e-6  # of a step; rounding error must not lift a mortgage to the next node

_independence = helper(formulas.independence)
_luck = helper(formulas.luck, forceinline=True)


class Process(NamedTuple):
    """One household, per quarter, as in model/equation.py."""

    mortgage: float
    house: float
    payment: float
    q: float
    stake: float  # what a win brings after tax, per unit borrowed
    carry: float  # the interest after tax, per unit borrowed
    rho: float
    cutoff: float  # how many quarters the lender lends for
    max_lvr: float
    repaid_below: float  # a smaller mortgage is only rounding error
    s: float
    phi: float
    correlation: float
    win_above: float  # the bet wins if its normal is above this
    skip_below: float  # the payment is skipped if its normal is below this


class StateGrid(NamedTuple):
    """The states and bets that are tried. Arrays are indexed by quarter, from 0 to the date.

    Node i of the mortgage is `lowest + i step`. The houses stand in *rows*, a factor of
    exp(`house_step`) apart, with the steady price in the middle one.
    """

    mortgages: int
    lowest: Floats
    step: Floats
    on_schedule: Floats  # the most that the remaining payments repay by the date
    steady_house: Floats
    house_step: float
    middle: int  # the row of the steady price
    reach: Ints  # how many rows are used on each side of it
    bets: int  # how many shares above 0


@inlined
def _room(process: Process, quarter: int, mortgage: float, house: float) -> float:
    """Return the most that the lender allows for the quarter's bet."""
    return max(process.max_lvr * house - mortgage, 0.0) if quarter < process.cutoff else 0.0


@inlined
def _catch_up(process: Process, mortgage: float, on_schedule_next: float) -> float:
    """Return the bet whose win leaves the mortgage on schedule, or 0 if there is none."""
    behind = mortgage * (1.0 + process.rho) - process.payment - on_schedule_next
    gain = process.stake - process.carry
    return behind / gain if behind > 0.0 and gain > 0.0 else 0.0


@inlined
def _look_up(curve: Floats, place: float) -> float:
    piece = np.uint64(min(max(int(place), 0), curve.shape[1] - 1))  # unsigned indices are faster
    value: float = curve[_INTERCEPT, piece] + place * curve[_SLOPE, piece]
    return value


@kernel
def step_back(
    process: Process,
    grid: StateGrid,
    house_moves: Floats,
    default_weight: float,
    quarter: int,
    later_values: Floats,
    values: Floats,
    choices: Choices,
    rows: Ints,
) -> None:
    """Write some `rows` of a quarter's `values` and `choices`, from the next quarter's values.

    All three are indexed [row, mortgage]. `house_moves[WIN or LOSS]` holds the chance of that
    result together with each move of the house, in rows; staying put is in the middle. The date
    itself has no choice, and needs no `later_values`.
    """
    is_the_date, step = quarter == len(grid.step) - 1, grid.step[quarter]
    if_won, if_lost = np.empty((2, grid.mortgages + 1)), np.empty((2, grid.mortgages + 1))
    averages = np.empty(2 * grid.mortgages)
    for row in rows:
        house = grid.steady_house[quarter] * math.exp((row - grid.middle) * grid.house_step)
        # A row stands for the prices halfway to its neighbours, of which some may leave no equity.
        cheapest = house * math.exp(-grid.house_step / 2)
        dearest = house * math.exp(grid.house_step / 2)
        per_price = 1.0 / (dearest - cheapest + 1e-300)  # with steady prices, the two are one
        if not is_the_date:
            for moves, curve in ((house_moves[WIN], if_won), (house_moves[LOSS], if_lost)):
                _average_over_house(grid, moves, quarter + 1, row, later_values, averages)
                _fit_curve(averages, process.q, process.payment / grid.step[quarter + 1], curve)
        for node in range(grid.mortgages):
            mortgage = grid.lowest[quarter] + node * step
            # With the step added, no look-up past the wall gets any credit from the node before.
            afloat = min(max((dearest - mortgage - step) * per_price, 0.0), 1.0)
            afloat = afloat if quarter > 0 else 1.0  # the first price is known
            value, choice = 0.0, 0
            if mortgage <= process.repaid_below:
                value, afloat = 1.0, 1.0
            elif afloat > 0.0 and not is_the_date:
                value, choice = _best_bet(process, grid, quarter, mortgage, house, if_won, if_lost)
            values[row, node] = afloat * value - (1.0 - afloat) * default_weight
            choices[row, node] = choice


@helper
def _average_over_house(
    grid: StateGrid, moves: Floats, quarter: int, row: int, values: Floats, averages: Floats
) -> None:
    """Sum the quarter's `values` over the `moves` from a row. Past the grid, the last repeats."""
    nodes, farthest_move = grid.mortgages, len(moves) // 2
    bottom, top = grid.middle - grid.reach[quarter], grid.middle + grid.reach[quarter]
    for node in range(nodes):
        averages[node] = 0.0
    for move in range(len(moves)):
        chance, arrival = moves[move], values[min(max(row + move - farthest_move, bottom), top)]
        for node in range(nodes):
            averages[node] += chance * arrival[node]
    last, beyond = averages[nodes - 1], averages[nodes:]
    for node in range(len(beyond)):
        beyond[node] = last


@helper
def _fit_curve(averages: Floats, q: float, payment_in_steps: float, curve: Floats) -> None:
    """Write the value of each mortgage that a payment would leave, given that it may be skipped."""
    nodes, part = curve.shape[1] - 1, payment_in_steps % 1.0
    skipped = averages[int(payment_in_steps) :]
    # Until the last loop, `heights` holds the value at each piece's right end.
    heights, slopes = curve[_INTERCEPT], curve[_SLOPE]
    for node in range(nodes):
        if_skipped = skipped[node] + part * (skipped[node + 1] - skipped[node])
        heights[node] = averages[node] + q * (if_skipped - averages[node])
    heights[nodes], slopes[0] = heights[nodes - 1], 0.0
    for node in range(nodes):
        slopes[node + 1] = heights[node + 1] - heights[node]
    for piece in range(nodes):
        heights[piece] -= slopes[piece] * np.int32(piece + 1)


@inlined
def _best_bet(
    process: Process,
    grid: StateGrid,
    quarter: int,
    mortgage: float,
    house: float,
    if_won: Floats,
    if_lost: Floats,
) -> tuple[float, int]:
    """Return a state's value, and the choice with the smallest loan that attains it."""
    # The place on next quarter's curves with no bet, and its shifts for each unit borrowed.
    per_step = 1.0 / grid.step[quarter + 1]
    without_bet = mortgage * (1.0 + process.rho) - process.payment
    place = (without_bet - grid.lowest[quarter + 1]) * per_step + 1.0
    down = (process.stake - process.carry) * per_step
    up = (process.stake + process.carry) * per_step

    best, best_choice = _look_up(if_won, place) + _look_up(if_lost, place), 0
    room, best_win = _room(process, quarter, mortgage, house), if_won[_INTERCEPT, 0]
    if room == 0.0 or best > 1.0 - _TIE:
        return best, 0
    smallest_bet, bet = room / grid.bets, 0.0
    for choice in range(1, grid.bets + 1):
        bet += smallest_bet
        loss = _look_up(if_lost, place + bet * up)
        if best_win + loss < best:  # no win makes up for it, and a larger bet loses more still
            break
        value = _look_up(if_won, place - bet * down) + loss
        best_choice = choice if value > best + _TIE else best_choice
        best = max(best, value)

    bet = min(_catch_up(process, mortgage, grid.on_schedule[quarter + 1]), room)
    value = _look_up(if_won, place - bet * down) + _look_up(if_lost, place + bet * up)
    is_smaller = 0.0 < bet < best_choice * smallest_bet
    catches_up = value > (best - _TIE if is_smaller else best + _TIE)
    return max(best, value), CATCH_UP if catches_up else best_choice


@inlined
def _rules_bet(
    process: Process, grid: StateGrid, choices: Choices, quarter: int, mortgage: float, house: float
) -> float:
    """Return the rule's bet in any state. `choices` is indexed [quarter, row, mortgage].

    The mortgage is rounded up, so that a household just behind schedule never passes for on it.
    """
    place = (mortgage - grid.lowest[quarter]) / grid.step[quarter]
    node = math.ceil(min(place - _ON_THE_NODE, grid.mortgages - 1.0))
    rise = math.log(house / grid.steady_house[quarter]) / grid.house_step if grid.middle else 0.0
    row = grid.middle + round(min(max(rise, -grid.reach[quarter]), grid.reach[quarter]))
    choice, room = int(choices[quarter, row, node]), _room(process, quarter, mortgage, house)
    if choice == CATCH_UP:
        return min(_catch_up(process, mortgage, grid.on_schedule[quarter + 1]), room)
    return room * (choice / grid.bets)


@kernel
def rules_ltv(
    process: Process,
    grid: StateGrid,
    choices: Choices,
    quarters: Ints,
    mortgages: Floats,
    houses: Floats,
) -> Floats:
    """Return the share of equity that the rule borrows in each state; 0 at or past a wall."""
    ltv = np.zeros(len(quarters))
    for state in range(len(quarters)):
        mortgage, house = mortgages[state], houses[state]
        if process.repaid_below < mortgage < house:
            bet = _rules_bet(process, grid, choices, quarters[state], mortgage, house)
            ltv[state] = bet / (house - mortgage)
    return ltv


@inlined
def _is_live(owed: float) -> bool:
    return (owed > REPAID) & (owed < DEFAULTED)


@inlined
def _owed_next(process: Process, owed: float, flow: float, house: float) -> float:
    """Return what is owed after a quarter's payment and bet, or else REPAID or DEFAULTED."""
    mortgage = owed * (1.0 + process.rho) - flow
    mortgage = REPAID if mortgage <= process.repaid_below else mortgage
    mortgage = DEFAULTED if mortgage >= house else mortgage
    return mortgage if _is_live(owed) else owed


@kernel
def follow_rules(
    process: Process, grid: StateGrid, choices: Choices, fixed_ltvs: Floats, shocks: Floats
) -> tuple[Floats, Floats]:
    """Follow the rule, and each fixed ltv, along the same paths.

    `shocks` holds standard normals, indexed [quarter, house or asset or skip, path]. Return what
    is owed under the rule, indexed [quarter from 0, path], and what is owed at the date under
    the others, indexed [ltv, path].
    """
    quarters, _, paths = shocks.shape
    start = process.mortgage if process.mortgage > process.repaid_below else REPAID
    by_rule = np.full((quarters + 1, paths), start)
    by_ltv = np.full((len(fixed_ltvs), paths), start)
    houses, next_houses = np.full(paths, process.house), np.empty(paths)
    paid, gain = np.empty(paths), np.empty(paths)  # the gain is per unit borrowed
    independence = _independence(process.correlation)

    for quarter in range(quarters):
        house_shocks, asset_shocks = shocks[quarter, 0], shocks[quarter, 1]
        for path in range(paths):
            luck = _luck(process.correlation, independence, house_shocks[path], asset_shocks[path])
            sigma = 1.0 if luck > process.win_above else -1.0
            gain[path] = process.stake * sigma - process.carry
            paid[path] = 0.0 if shocks[quarter, 2, path] < process.skip_below else process.payment
            next_houses[path] = houses[path] * (1.0 + process.s + process.phi * house_shocks[path])

        for path in range(paths):
            owed = by_rule[quarter, path]
            if _is_live(owed):
                bet = _rules_bet(process, grid, choices, quarter, owed, houses[path])
                owed = _owed_next(process, owed, paid[path] + bet * gain[path], next_houses[path])
            by_rule[quarter + 1, path] = owed

        for index in range(len(fixed_ltvs)):
            ltv, owing = fixed_ltvs[index], by_ltv[index]
            for path in range(paths):
                owed, house = owing[path], houses[path]
                bet = min(ltv * (house - owed), _room(process, quarter, owed, house))
                flow = paid[path] + bet * gain[path]
                owing[path] = _owed_next(process, owed, flow, next_houses[path])
        houses, next_houses = next_houses, houses
    return by_rule, by_ltv
