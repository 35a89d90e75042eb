"""The paper's strategy under rules: formulas choose each quarter's loan and payment.

    bet  = max(min(clip(ltv_rule, 0, 1) E, max_lvr H - M), 0)
    flow = paid (max(payment_rule, 0) + savings) + bet (kept return - carry) - rho M
    M'   = M - flow,    H' = H (1 + r),    E' = H' - M'

With several assets, the return is mu (2K / N - 1) for K winners, as in model/assets.py. With a
margin, H is collateral whose logarithm moves by x, with variance v, and which the lender sells if

    M + bet >= margin_lvr H exp((x - sqrt(x^2 + 2 v dip)) / 2)      the quarter's lowest price

The *book* holds a *batch* of WIDTH households, one in each *lane* of its fields, as the ledger's
does. A formula comes as a *program*: a list of operations, each of which fills one field from
others, in all the lanes. So one kernel serves every formula, and each operation is a short loop
that compiles to vector instructions.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels import formulas
from debtrec.kernels.jit import helper, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Quarters = NDArray[np.int16]
BookHolder = NDArray[np.void]  # an array of one BOOK, since Python cannot pass the bare record
Lanes = Floats  # one value for each household in a batch

# No multiply is fused with an add, so a formula rounds as written, on every processor.
_inlined = partial(helper, forceinline=True)
_luck = _inlined(formulas.luck)
_asset_return = _inlined(formulas.asset_return)
_zero_at = _inlined(formulas.zero_at)

WIDTH = 64  # the paths in a block of shocks
_LARGEST_PAYMENT = 1e30  # as for any sum in a scenario
_FORMULA_FIELDS = 1_200  # more than two of the longest formulas can need
_YEAR = 4  # quarters
_MOST_ASSETS = 100  # as for the key

_EXP_TERMS = tuple(1 / math.factorial(power) for power in range(11, -1, -1))

# A program's operations, by the names that scenario/formula.py gives them.
OPERATIONS = (
    *("+", "-", "*", "/", "<", "<=", "==", "!="),
    *("choose", "min", "max", "abs", "sqrt", "**", "exp", "log"),
)
_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _LESS, _AT_MOST, _EQUAL, _UNEQUAL = range(8)
_CHOOSE, _MIN, _MAX, _ABS, _SQRT, _POWER, _EXP, _LOG = range(8, 16)
# How `follow` can end.
DONE, OUT_OF_SHOCKS, FAULT = range(3)


# The fields of a book. Sums are money, and flows and rates are per quarter.


class _Terms:
    """The inputs. model/markets.py has the meaning of those that take the shocks."""

    starting_house: Lanes
    starting_mortgage: Lanes  # after any spare cash has gone into it
    repaid_below: Lanes
    savings: Lanes
    paid_share: Lanes  # of a payment that is not skipped
    max_lvr: Lanes
    last_credit_quarter: Lanes
    rho: Lanes  # the interest on the mortgage, after tax
    carry: Lanes  # that on the bet
    kept: Lanes  # the share of the bet's return that tax leaves
    s: Lanes
    phi: Lanes
    correlation: Lanes
    independence: Lanes
    win_above: Lanes
    asset_sd: Lanes
    skip_below: Lanes
    assets: Lanes
    mu_each: Lanes  # mu over their number
    margin_lvr: Lanes
    log_drift: Lanes  # the mean of x
    log_sd: Lanes


class _Returns:
    """Inputs too, but several assets set `win` anew each quarter, and a margin sets `growth`."""

    win: Lanes
    growth: Lanes  # of the house, before its shock


class _Readable:
    """What a formula can read, under the same names."""

    quarter: Lanes
    equity: Lanes
    mortgage: Lanes
    house: Lanes
    house_change: Lanes
    last_return: Lanes
    rounds: Lanes
    rested: Lanes


class _Progress:
    is_at_fault: Lanes  # set only on the way to a FAULT
    bet: Lanes
    due: Lanes  # the payment and savings
    luck: Lanes
    winners: Lanes
    is_followed: Lanes  # 1, and 0 after its end
    # The balances at which it meets a wall. A wall that no longer counts is NaN, and the lender's
    # sale makes that of the equity infinite.
    mortgage_wall: Lanes
    equity_wall: Lanes
    repaid_at: Lanes  # a quarter; one past the horizon until then
    default_at: Lanes
    mortgage_before: Lanes  # at the start of the quarter, for the details
    equity_before: Lanes


class _Details:
    """What is found only on request."""

    # Interpolated inside the quarter, and infinite for a wall that is not reached.
    repaid_time: Lanes
    default_time: Lanes
    total_paid: Lanes  # less whatever the last quarter overpays
    most_paid: Lanes  # in one quarter; both are for paths in lanes


class _Common(NamedTuple):
    """The inputs that a map's cells seldom differ in. If they do not, a shorter loop serves."""

    rho: float
    carry: float
    kept: float
    phi: float
    correlation: float
    independence: float
    asset_sd: float
    skip_below: float


class RuleBook(_Details, _Terms, _Returns, _Readable, _Progress):
    """The type of one record of BOOK."""

    # All of them again, indexed [place, lane]; then earlier prices, thresholds, and formulas'.
    fields: Floats
    threshold_ends: Floats  # [least or most in any lane, winner]


DETAILS, COMMON = list(_Details.__annotations__), _Common._fields
FIELDS = [name for part in RuleBook.__bases__ for name in part.__annotations__]
_EARLIER_HOUSES = len(FIELDS)  # a year of prices, each at its quarter modulo 4
FIRST_THRESHOLD = _EARLIER_HOUSES + _YEAR
FIRST_FORMULA_FIELD = FIRST_THRESHOLD + _MOST_ASSETS
_PLACES = FIRST_FORMULA_FIELD + _FORMULA_FIELDS
# `fields` and the named fields lie over the same bytes.
BOOK = np.dtype(
    {
        "names": ["fields", *FIELDS, "threshold_ends"],
        "formats": [
            ("f8", (_PLACES, WIDTH)),
            *[("f8", WIDTH)] * len(FIELDS),
            ("f8", (2, _MOST_ASSETS)),
        ],
        "offsets": [8 * WIDTH * place for place in (0, *range(len(FIELDS)), _PLACES)],
        "aligned": True,
    }
)


class Rules(NamedTuple):
    """A household's two formulas, and what they need. Work that no lane needs is skipped."""

    program: Ints  # [step]: the operation, the field that it fills, and three that it reads
    ltv: int  # the field that then holds the ltv
    payment: int
    payment_varies: bool  # from quarter to quarter
    has_limits: bool  # a cap, or an end to the credit
    shares_common: bool  # all the cells agree in the COMMON fields
    most_assets: int  # in any cell; 0 if there are no winners to count
    has_margin: bool
    reads_quarter: bool
    reads_house_change: bool
    reads_rounds: bool
    reads_rested: bool
    is_twin: bool  # it is followed until it is repaid, whatever its equity does


class Batches(NamedTuple):
    """The fields that differ between cells. The others are already in the book."""

    places: Ints
    values: Floats  # [batch, field, lane]


class Findings(NamedTuple):
    """What `follow` writes. An array of no size is not wanted."""

    walls: Quarters  # [run, repaid or default, batch, lane]
    details: Floats  # [place in DETAILS, run, batch, lane]
    rows: Floats  # [equity or mortgage or next bet, quarter from 0, run, lane]; for one batch


# Formulas


@_inlined
def _evaluate(book: RuleBook, program: Ints, lanes: int, in_all_lanes: bool) -> None:
    """Run the program in every lane. Both sides of a choice are worked out, and neither raises."""
    for step in range(len(program)):
        operation, out = program[step, 0], book.fields[program[step, 1]]
        a, b = book.fields[program[step, 2]], book.fields[program[step, 3]]
        if operation == _ADD:
            for lane in range(lanes):
                out[lane] = a[lane] + b[lane]
        elif operation == _SUBTRACT:
            for lane in range(lanes):
                out[lane] = a[lane] - b[lane]
        elif operation == _MULTIPLY:
            for lane in range(lanes):
                out[lane] = a[lane] * b[lane]
        elif operation == _DIVIDE:
            for lane in range(lanes):
                out[lane] = a[lane] / b[lane]
        elif operation == _LESS:
            for lane in range(lanes):
                out[lane] = 1.0 if a[lane] < b[lane] else 0.0
        elif operation == _AT_MOST:
            for lane in range(lanes):
                out[lane] = 1.0 if a[lane] <= b[lane] else 0.0
        elif operation in (_EQUAL, _UNEQUAL):
            if_equal = 1.0 if operation == _EQUAL else 0.0
            for lane in range(lanes):
                out[lane] = if_equal if a[lane] == b[lane] else 1.0 - if_equal
        elif operation == _CHOOSE:
            c = book.fields[program[step, 4]]
            for lane in range(lanes):
                if_true, if_false = b[lane], c[lane]
                out[lane] = if_true if a[lane] != 0.0 else if_false
        elif operation == _MIN:  # a NaN on either side is passed on, and not hidden
            for lane in range(lanes):
                x, y = a[lane], b[lane]
                out[lane] = x if (x < y) | math.isnan(x) else y
        elif operation == _MAX:
            for lane in range(lanes):
                x, y = a[lane], b[lane]
                out[lane] = x if (x > y) | math.isnan(x) else y
        elif operation == _ABS:
            for lane in range(lanes):
                out[lane] = abs(a[lane])
        elif operation == _SQRT:
            for lane in range(lanes):
                out[lane] = math.sqrt(a[lane])
        else:
            _call_library(book, operation, a, b, out, in_all_lanes)


@helper
def _call_library(
    book: RuleBook, operation: int, a: Lanes, b: Lanes, out: Lanes, in_all_lanes: bool
) -> None:
    """Take a power, an exponential or a logarithm. Each is dear, so equal neighbours share one."""
    lane = 0
    while lane < WIDTH:
        x, y = a[lane], b[lane]
        value = x**y if operation == _POWER else math.exp(x) if operation == _EXP else math.log(x)
        out[lane] = value
        lane += 1
        while lane < WIDTH:
            is_same = (a[lane] == x) & (b[lane] == y) & (x != 0.0)  # the powers of 0 and -0 differ
            if not is_same and (in_all_lanes or book.is_followed[lane]):
                break
            out[lane] = value
            lane += 1


# One quarter. `lanes` is WIDTH, over which the compiler would unroll a short loop in place of
# vectorising it.


@_inlined
def _choose(book: RuleBook, rules: Rules, quarter: int, lanes: int, past_walls: bool) -> bool:
    """Set the bet and what is due. Return False if a rule is at fault on a live path.

    Past a wall a fault does not count, and nothing is borrowed or paid for it.
    """
    _update_readable(book, rules, quarter, lanes)
    _evaluate(book, rules.program, lanes, past_walls)
    ltvs, payments, doubts = book.fields[rules.ltv], book.fields[rules.payment], 0
    for lane in range(lanes):
        ltv = ltvs[lane]
        bet = (1.0 if ltv > 1.0 else ltv) * book.equity[lane]
        book.bet[lane] = bet if bet > 0.0 else 0.0
        doubts += math.isnan(ltv)
    if rules.has_limits or past_walls:
        for lane in range(lanes):
            mortgage = book.mortgage[lane]
            bet = min(book.bet[lane], book.max_lvr[lane] * book.house[lane] - mortgage)
            has_credit = (quarter < book.last_credit_quarter[lane]) & (mortgage > 0.0)
            book.bet[lane] = bet if has_credit & (bet > 0.0) else 0.0
    if rules.payment_varies or quarter == 0:
        for lane in range(lanes):
            payment = payments[lane]
            is_finite = abs(payment) < math.inf
            payment = min(payment, _LARGEST_PAYMENT) if is_finite & (payment > 0.0) else 0.0
            book.due[lane] = (payment + book.savings[lane]) * book.paid_share[lane]
            doubts += not is_finite
    return not (doubts and _find_fault(book, ltvs, payments, quarter))


@helper
def _find_fault(book: RuleBook, ltvs: Lanes, payments: Lanes, quarter: int) -> bool:
    """Mark the live lanes in which a rule gives what it must not. Return whether there are any."""
    faults = 0
    for lane in range(WIDTH):
        is_live = min(book.repaid_at[lane], book.default_at[lane]) > quarter
        is_at_fault = is_live & (math.isnan(ltvs[lane]) | (not math.isfinite(payments[lane])))
        book.is_at_fault[lane], book.quarter[lane] = is_at_fault, quarter
        faults += is_at_fault
    return faults > 0


@_inlined
def _update_readable(book: RuleBook, rules: Rules, quarter: int, lanes: int) -> None:
    """Bring what the formulas read up to the start of this quarter."""
    if rules.reads_quarter:
        for lane in range(lanes):
            book.quarter[lane] = quarter
    if rules.reads_house_change:
        earlier = book.fields[_EARLIER_HOUSES + quarter % _YEAR]
        for lane in range(lanes):
            house = book.house[lane]
            book.house_change[lane], earlier[lane] = house / earlier[lane] - 1.0, house
    if rules.reads_rounds:
        for lane in range(lanes):
            book.rounds[lane] += 1.0 if book.bet[lane] > 0.0 else 0.0
    if rules.reads_rested:
        for lane in range(lanes):
            longer = book.rested[lane] + 1.0
            book.rested[lane] = 0.0 if book.bet[lane] > 0.0 else longer


@_inlined
def _shock(shocks: Floats, kind: int, lane: int) -> float:
    shock: float = shocks[kind, lane] if shocks.shape[1] > 1 else shocks[kind, 0]
    return shock


@helper
def _count_winners(book: RuleBook, rules: Rules, shocks: Floats, lanes: int) -> None:
    """Set `win` to the return of all the assets, from the thresholds that the luck passes."""
    for lane in range(lanes):
        house_shock, asset_shock = _shock(shocks, 0, lane), _shock(shocks, 1, lane)
        correlation, independence = book.correlation[lane], book.independence[lane]
        book.luck[lane] = _luck(correlation, independence, house_shock, asset_shock)
    worst = best = book.luck[0]
    if shocks.shape[1] > 1 or not rules.shares_common:
        for luck in book.luck:
            worst, best = min(worst, luck), max(best, luck)
    # Neighbouring cells disagree about few thresholds, however many there are.
    passed_by_all = passed_by_any = 0
    for winner in range(rules.most_assets):
        passed_by_any += best > book.threshold_ends[0, winner]
        passed_by_all += worst > book.threshold_ends[1, winner]
    for lane in range(lanes):
        book.winners[lane] = passed_by_all
    for winner in range(passed_by_all, passed_by_any):
        thresholds = book.fields[FIRST_THRESHOLD + winner]
        for lane in range(lanes):
            book.winners[lane] += 1.0 if book.luck[lane] > thresholds[lane] else 0.0
    for lane in range(lanes):
        book.win[lane] = (2.0 * book.winners[lane] - book.assets[lane]) * book.mu_each[lane]


@helper
def _watch_collateral(book: RuleBook, shocks: Floats, lanes: int) -> None:
    """Set the quarter's `growth`, and mark the lanes in which the lender sells on the way."""
    for lane in range(lanes):
        sd = book.log_sd[lane]
        x = book.log_drift[lane] + sd * _shock(shocks, 0, lane)
        reach = math.sqrt(x * x + 2.0 * sd * sd * _shock(shocks, 3, lane))
        lowest = book.house[lane] * _exp((x - reach) / 2.0)
        book.growth[lane] = _exp(x) - 1.0
        # As the cap is written, so that a debt that is capped at the margin reaches it exactly.
        sells = book.bet[lane] >= book.margin_lvr[lane] * lowest - book.mortgage[lane]
        book.equity_wall[lane] += math.inf if sells else 0.0


@_inlined
def _exp(x: float) -> float:
    """Return exp(x), to 1e-13 of it for x within 8. The library's own does not vectorise."""
    r, series = x / 32.0, 0.0
    for term in _EXP_TERMS:
        series = series * r + term
    for _ in range(5):
        series *= series
    return series


@_inlined
def _common_in(book: RuleBook, lane: int) -> _Common:
    return _Common(
        book.rho[lane],
        book.carry[lane],
        book.kept[lane],
        book.phi[lane],
        book.correlation[lane],
        book.independence[lane],
        book.asset_sd[lane],
        book.skip_below[lane],
    )


@_inlined
def _settle(book: RuleBook, lane: int, common: _Common, shocks: tuple[float, float, float]) -> bool:
    """Meet the markets that three standard normals decide. Return whether that brings a wall."""
    house_shock, asset_shock, skip_shock = shocks
    luck = _luck(common.correlation, common.independence, house_shock, asset_shock)
    asset_return = _asset_return(luck, book.win[lane], book.win_above[lane], common.asset_sd)
    due, mortgage, book.last_return[lane] = book.due[lane], book.mortgage[lane], asset_return
    paid = 0.0 if skip_shock < common.skip_below else due
    bet_result = book.bet[lane] * (asset_return * common.kept - common.carry)
    mortgage -= paid - common.rho * mortgage + bet_result
    house = book.house[lane] * (1.0 + common.phi * house_shock + book.growth[lane])
    equity = house - mortgage
    book.house[lane], book.mortgage[lane], book.equity[lane] = house, mortgage, equity
    meets_wall: bool = (mortgage <= book.mortgage_wall[lane]) | (equity <= book.equity_wall[lane])
    return meets_wall


@_inlined
def _settle_all(book: RuleBook, rules: Rules, shocks: Floats, lanes: int) -> bool:
    """Take every lane to the end of the quarter. Return whether any meets a wall."""
    common, shared, meetings = _common_in(book, 0), (shocks[0, 0], shocks[1, 0], shocks[2, 0]), 0
    if shocks.shape[1] > 1:  # the lanes are one cell's paths
        for lane in range(lanes):
            own = shocks[0, lane], shocks[1, lane], shocks[2, lane]
            meetings += _settle(book, lane, common, own)
    elif rules.shares_common:
        for lane in range(lanes):
            meetings += _settle(book, lane, common, shared)
    else:
        for lane in range(lanes):
            meetings += _settle(book, lane, _common_in(book, lane), shared)
    return meetings > 0


@helper
def _note_walls(book: RuleBook, quarter: int, is_twin: bool) -> int:
    """Note the walls that are met at the end of this quarter. Return how many lanes end there."""
    ended = 0
    for lane in range(WIDTH):
        equity, mortgage = book.equity[lane], book.mortgage[lane]
        defaults = equity <= book.equity_wall[lane]
        if defaults:
            book.default_time[lane] = _default_time(book, lane, quarter)
            book.default_at[lane], book.equity_wall[lane] = quarter, math.nan
        if defaults and not is_twin:
            book.is_followed[lane], book.mortgage_wall[lane] = 0.0, math.nan
            ended += 1
        elif mortgage <= book.mortgage_wall[lane]:
            book.repaid_at[lane], book.is_followed[lane] = quarter, 0.0
            book.mortgage_wall[lane] = book.equity_wall[lane] = math.nan
            book.repaid_time[lane] = _zero_at(quarter, book.mortgage_before[lane], mortgage)
            book.total_paid[lane] += min(mortgage, 0.0) if quarter else 0.0
            ended += 1
    return ended


@_inlined
def _default_time(book: RuleBook, lane: int, quarter: int) -> float:
    """Return when the equity is gone or, if sooner, when an evenly moving price brings a sale."""
    equity, before = book.equity[lane], book.equity_before[lane]
    time = _zero_at(quarter, before, equity) if equity <= 0.0 else quarter
    if book.equity_wall[lane] == math.inf:
        margin, mortgage = book.margin_lvr[lane], book.mortgage_before[lane]
        debt = mortgage + book.bet[lane]
        room, room_after = margin * (before + mortgage) - debt, margin * book.house[lane] - debt
        falls = room > max(room_after, 0.0)
        time = min(time, _zero_at(quarter, room, room_after) if falls else quarter - 1.0)
    return time


@helper
def _note_details(book: RuleBook, shocks: Floats, lanes: int) -> None:
    """Keep what the details need of a quarter that is about to be settled."""
    for lane in range(lanes):
        book.mortgage_before[lane], book.equity_before[lane] = (
            book.mortgage[lane],
            book.equity[lane],
        )
    if shocks.shape[1] > 1:
        for lane in range(lanes):
            is_paid = book.is_followed[lane] * (shocks[2, lane] >= book.skip_below[lane])
            paid = is_paid * book.due[lane]
            book.total_paid[lane] += paid
            book.most_paid[lane] = max(book.most_paid[lane], paid)


# The loops


@helper
def _start(book: RuleBook, rules: Rules, horizon: int) -> None:
    """Put every lane at quarter 0."""
    for lane in range(WIDTH):
        house, mortgage = book.starting_house[lane], book.starting_mortgage[lane]
        book.house[lane], book.mortgage[lane], book.equity[lane] = house, mortgage, house - mortgage
        book.last_return[lane], book.rounds[lane], book.rested[lane] = 0.0, 0.0, math.inf
        book.bet[lane], book.is_followed[lane] = 0.0, 1.0
        book.mortgage_wall[lane], book.equity_wall[lane] = book.repaid_below[lane], 0.0
        book.repaid_at[lane] = book.default_at[lane] = horizon + 1.0
        book.repaid_time[lane] = book.default_time[lane] = math.inf
        book.total_paid[lane] = book.most_paid[lane] = 0.0
    if rules.reads_house_change:  # before the start, the price grew by s
        for lane in range(WIDTH):
            house = book.house[lane]
            for earlier in range(_YEAR - 1, -1, -1):
                house /= 1.0 + book.s[lane]
                book.fields[_EARLIER_HOUSES + earlier, lane] = house


@helper
def _follow_run(
    book: RuleBook, rules: Rules, shocks: Floats, horizon: int, run: int, findings: Findings
) -> int:
    """Follow the book's lanes through one run of markets. Only `rows` go on past the walls."""
    lanes, rows, has_rows = findings.walls.shape[3], findings.rows, findings.rows.size > 0
    _start(book, rules, horizon)
    followed = WIDTH - _note_walls(book, 0, rules.is_twin)
    for quarter in range(horizon):
        if not (followed or has_rows):
            return DONE
        if quarter == len(shocks):
            return OUT_OF_SHOCKS
        if not _choose(book, rules, quarter, lanes, has_rows):
            return FAULT
        if has_rows:
            _write_row(book, rows, quarter, run)
        if findings.details.size:
            _note_details(book, shocks[quarter], lanes)
        if rules.most_assets:
            _count_winners(book, rules, shocks[quarter], lanes)
        if rules.has_margin:
            _watch_collateral(book, shocks[quarter], lanes)
        if _settle_all(book, rules, shocks[quarter], lanes):
            followed -= _note_walls(book, quarter + 1, rules.is_twin)
    if has_rows:
        _write_row(book, rows, horizon, run)
    return DONE


@helper
def _write_row(book: RuleBook, rows: Floats, quarter: int, run: int) -> None:
    for lane in range(rows.shape[3]):
        rows[0, quarter, run, lane] = book.equity[lane]
        rows[1, quarter, run, lane] = book.mortgage[lane]
        rows[2, quarter, run, lane] = book.bet[lane]


@kernel
def follow(
    holder: BookHolder,
    batches: Batches,
    rules: Rules,
    shocks: Floats,
    horizon: int,
    findings: Findings,
) -> int:
    """Follow every batch through every run of markets, and return how that ended.

    `shocks` is indexed [run, quarter, house or asset or skip or dip, lane], and needs the dips only
    with a margin. With one entry along its last axis, all the lanes share it. After a FAULT, the
    book holds its state.
    """
    book, walls, details = holder[0], findings.walls, findings.details
    for batch in range(len(batches.values)):
        for field in range(len(batches.places)):
            for lane in range(WIDTH):
                book.fields[batches.places[field], lane] = batches.values[batch, field, lane]
        for winner in range(rules.most_assets):
            least, most = math.inf, -math.inf
            for threshold in book.fields[FIRST_THRESHOLD + winner]:
                least, most = min(least, threshold), max(most, threshold)
            book.threshold_ends[0, winner], book.threshold_ends[1, winner] = least, most
        for run in range(len(shocks)):
            ending = _follow_run(book, rules, shocks[run], horizon, run, findings)
            if ending != DONE:
                return ending
            for lane in range(WIDTH):
                walls[run, 0, batch, lane] = book.repaid_at[lane]
                walls[run, 1, batch, lane] = book.default_at[lane]
            for field in range(len(details)):
                for lane in range(WIDTH):
                    details[field, run, batch, lane] = book.fields[field, lane]
    return DONE
