"""The ledger: one quarter's accounting for every strategy, and the loops that run it.

The file has three parts: the fields of a book, the accounting, and the loops. The accounting is
that of docs/model.md, whose symbols stand beside the fields, and of tests/slow_ledger.py.

The *book* holds one *batch* of WIDTH households at a time, one in each *lane* of its fields. The
fields lie at fixed offsets in one record, and the rules use `min`, `max` and `x if c else y` rather
than branches, so that each loop over the lanes compiles to vector instructions.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels import formulas
from debtrec.kernels.jit import helper, inlined, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Quarters = NDArray[np.int16]
BookHolder = NDArray[np.void]  # an array of one BOOK, since Python cannot pass the bare record
Lanes = Floats  # one value for each household in a batch

WIDTH = 32
# A share of a sum that is only rounding error.
_ROUNDING = 1e-9

_luck = inlined(formulas.luck)
_asset_return = inlined(formulas.asset_return)
_zero_at = inlined(formulas.zero_at)


# The fields of a book. Sums are money, and flows and rates are per quarter.


class _Row:
    """The balances at the end of a quarter, then its flows. Only `write_rows` keeps them all.

    The flows must explain every change in the balances, as docs/commands.md sets out.
    """

    home_loan: Lanes  # N
    investment_loan: Lanes  # D
    portfolio: Lanes  # V, what the shares are worth
    cost_base: Lanes  # B, what they cost for tax
    house: Lanes  # H
    tax_on_sale: Lanes  # the tax that selling the shares would bring
    net_debt: Lanes  # M, what would be owed after that sale
    wealth: Lanes  # E, the house less that
    forced_sales: Lanes  # what has had to be raised so far by selling shares

    cash_in: Lanes  # the payment, top-up, savings and lump sum that were made
    home_interest: Lanes
    loan_interest: Lanes  # with the fee
    dividends: Lanes  # before tax
    tax: Lanes  # below 0 for a refund
    purchases: Lanes  # of shares; below 0 for a sale
    price_change: Lanes  # of the shares, after their dividends
    bet: Lanes  # what the paper's strategy borrows and invests for the quarter
    bet_result: Lanes  # what that wins, after its interest and tax

    # Parts of those flows, which concern the investment loan.
    due: Lanes  # the principal that its term requires
    drawn: Lanes  # how much of an extra loan the lender allows
    top_up: Lanes  # what is paid for it on top of the payment
    loan_relief: Lanes  # the dividends after tax, and the refund on its interest
    refund: Lanes  # of tax, on the interest of both loans
    shortfall: Lanes  # by how much the payment and top-up fail to cover both loans


class _Keys:
    """A scenario's keys, each filled by its name. A yearly rate or fee arrives as a quarter's."""

    mortgage: Lanes  # at quarter 0
    house_value: Lanes  # at quarter 0
    holdings: Lanes  # what the shares already owned are worth at quarter 0
    # Used at quarter 0, and at the end of any other in which `changes` bring either.
    lump_sum: Lanes
    extra_loan: Lanes

    savings: Lanes
    invested_share: Lanes  # a, for a strategy that invests its cash
    rate_premium: Lanes  # on both loans, for a strategy that opens a loan
    loan_fee: Lanes
    ltv: Lanes  # the share of the equity that is bet
    max_lvr: Lanes  # the cap on new debt, as a share of the house
    deductible_loan: Lanes  # the share of that loan's interest
    deductible_mortgage: Lanes


class _Inputs:
    """What model/ledger_inputs.py works out. A `Schedule` can set these and keys at any time."""

    # The strategy's `Traits`, as 0 or 1. They are the same in all lanes.
    invests_cash: Lanes
    keeps_holdings: Lanes
    opens_loan: Lanes
    reborrows: Lanes
    bets: Lanes

    holdings_cost: Lanes
    existing_loan: Lanes  # what is owed on the holdings at quarter 0
    lump_invested_share: Lanes
    repaid_below: Lanes  # debt under this is only rounding error
    payment: Lanes
    mortgage_rate: Lanes
    loan_spread: Lanes  # what the investment loan's rate is above that
    loan_part: Lanes  # the share of the first loan that is due next; the ledger grows it
    pays_extra: Lanes  # 1 while there is a top-up, and else 0
    later_loans: Lanes  # all that has been asked for since quarter 0
    last_credit_quarter: Lanes  # 0 allows no borrowing at all
    tax_rate: Lanes  # t
    gains_tax: Lanes  # tg
    dividend_tax: Lanes  # td
    indexation: Lanes  # the factor by which the cost base grows
    dividend_yield: Lanes

    # The quarter's markets. They are known, or else `_draw_markets` writes them.
    asset_return: Lanes  # R
    house_return: Lanes  # r
    paid: Lanes  # the share of the payment and savings that is made

    # For random markets, which three standard normals decide.
    win: Lanes  # the size of a win or a loss; under normal shocks, the mean
    win_above: Lanes  # the asset wins if its normal is above this; under normal shocks, always
    asset_sd: Lanes  # the weight of that normal itself; 0 under two-point shocks
    s: Lanes  # the mean of the house's return
    phi: Lanes  # its standard deviation
    correlation: Lanes  # the weight of the house's normal in the asset's
    independence: Lanes  # the weight of the rest: sqrt(1 - correlation^2)
    skip_below: Lanes  # the payment is skipped if its normal is below this


class _Carried:
    """What one rule hands to a later one."""

    home_rate: Lanes  # as charged, with any premium
    loan_rate: Lanes
    first_loan: Lanes  # D0, the investment loan at quarter 0
    added_loan: Lanes  # what recycle adds to the household's debts at quarter 0, or finds there
    loan_left: Lanes  # the share of either that the loan's term has yet to repay
    # Money that waits to be placed, in any quarter from 0.
    principal: Lanes  # for the loans, after their interest; a cost in cash comes out of this
    spare: Lanes  # any other money


class _Watch:
    """What the loops note while they wait for a wall: no net debt, or no wealth."""

    # Each counts up from quarter 0 until its wall is reached, and is then that wall's quarter.
    quarters_owing: Lanes
    quarters_afloat: Lanes
    # At the two ends of the last quarter that the lane was followed for.
    debt_before: Lanes
    debt_after: Lanes
    wealth_before: Lanes
    wealth_after: Lanes
    least_wealth: Lanes  # so far


class Traits(NamedTuple):
    """The traits of a batch's one strategy, as scenario/strategies.py explains them."""

    invests_cash: bool
    keeps_holdings: bool
    opens_loan: bool
    reborrows: bool
    bets: bool


_REPAY = Traits(False, False, False, False, False)
_RECYCLE = Traits(
    invests_cash=True, keeps_holdings=False, opens_loan=True, reborrows=False, bets=False
)


class Book(_Row, _Keys, _Inputs, _Carried, _Watch):
    """The type of one record of BOOK."""

    fields: Floats  # all the fields again, indexed [place in FIELDS, lane]


ROW_FIELDS = list(_Row.__annotations__)
KEY_FIELDS = list(_Keys.__annotations__)
FIELDS = [name for part in Book.__bases__ for name in part.__annotations__]
_LUMP_SUM = FIELDS.index("lump_sum")
_FIELD_BYTES = 8 * WIDTH
# `fields` and the named fields lie over the same bytes.
BOOK = np.dtype(
    {
        "names": ["fields", *FIELDS],
        "formats": [("f8", (len(FIELDS), WIDTH)), *[("f8", WIDTH)] * len(FIELDS)],
        "offsets": [0, *(_FIELD_BYTES * place for place in range(len(FIELDS)))],
        "aligned": True,
    }
)


class Schedule(NamedTuple):
    """Every input that varies by cell or over time. From its start on, a step sets one field."""

    batches: int
    field: Ints  # [step]: its place in FIELDS
    start: Floats  # [step, batch, lane]: a quarter
    value: Floats  # [step, batch, lane]
    # The steps that start in some lane in quarter t are due[first_due[t]:first_due[t + 1]].
    due: Ints
    first_due: Ints
    has_loan_terms: bool  # whether any lane ever has principal due, or a top-up


# The accounting, for the household in one lane. `_advance` calls these rules in order.


@inlined
def _open(book: Book, lane: int, traits: Traits) -> None:
    """Quarter 0: sell the holdings and pay their loan, unless both are kept. Place the cash."""
    holdings, cost, loan = book.holdings[lane], book.holdings_cost[lane], book.existing_loan[lane]
    keeps = traits.keeps_holdings | (traits.invests_cash & (loan > 0.0))
    kept, kept_cost, kept_loan = (holdings, cost, loan) if keeps else (0.0, 0.0, 0.0)
    sold = holdings - kept
    tax = book.gains_tax[lane] * max(sold - cost, 0.0)
    book.home_loan[lane], book.investment_loan[lane] = book.mortgage[lane], kept_loan
    book.portfolio[lane], book.cost_base[lane] = kept, kept_cost
    book.house[lane], book.forced_sales[lane] = book.house_value[lane], 0.0
    book.cash_in[lane], book.tax[lane], book.purchases[lane] = 0.0, tax, -sold
    book.home_interest[lane] = book.loan_interest[lane] = book.price_change[lane] = 0.0
    book.principal[lane], book.spare[lane] = 0.0, sold - tax - (loan - kept_loan)

    _receive_sums(book, lane, traits, 0)  # this places both, so any cost comes before it
    book.first_loan[lane], book.loan_left[lane] = book.investment_loan[lane], 1.0
    book.due[lane] = book.top_up[lane] = 0.0


@inlined
def _receive_sums(book: Book, lane: int, traits: Traits, quarter: int) -> None:
    """Place the lump sum with any money that waits, and then draw the extra loan."""
    has_credit = max(quarter, 1) <= book.last_credit_quarter[lane]
    cash, share = book.lump_sum[lane] + book.spare[lane], book.lump_invested_share[lane]
    bought = _place(book, lane, traits, has_credit, share, book.principal[lane], cash, 0.0)
    room = _room(book, lane, book.home_loan[lane], book.investment_loan[lane])
    drawn = max(min(book.extra_loan[lane], room), 0.0) if traits.opens_loan & has_credit else 0.0
    book.investment_loan[lane] += drawn
    _buy(book, lane, drawn)
    book.cash_in[lane] += book.lump_sum[lane]
    book.purchases[lane] += bought + drawn
    book.drawn[lane] = drawn


@inlined
def _set_rates(book: Book, lane: int, traits: Traits) -> None:
    """Work out what the two loans charge. It holds until the schedule next sets anything."""
    premium = book.rate_premium[lane]
    home_rate = book.mortgage_rate[lane] + (premium if traits.opens_loan else 0.0)
    book.loan_rate[lane] = loan_rate = max(home_rate + book.loan_spread[lane], 0.0)
    # With no mortgage there is one lender, so what is added to the home loan bears the loan's rate.
    book.home_rate[lane] = home_rate if book.mortgage[lane] > 0.0 else loan_rate


@inlined
def _apply_loan_terms(book: Book, lane: int) -> None:
    """Work out the principal that is due on the investment loan, and the top-up to the payment."""
    rate = max(book.mortgage_rate[lane] + book.rate_premium[lane] + book.loan_spread[lane], 0.0)
    left, part = book.loan_left[lane], book.loan_part[lane]
    part = part if left - part > _ROUNDING else left  # the last payment leaves exactly nothing
    book.due[lane] = min(book.first_loan[lane] * part, book.investment_loan[lane])
    book.loan_left[lane], book.loan_part[lane] = left - part, part * (1.0 + rate)

    added, fee = book.added_loan[lane], book.loan_fee[lane]
    owed = added * left + book.later_loans[lane]
    required = owed * rate + added * part + (fee if owed > 0.0 else 0.0)
    book.top_up[lane] = book.pays_extra[lane] * required


@inlined
def _earn(book: Book, lane: int, traits: Traits, quarter: int, keeps_flows: bool) -> bool:
    """Charge the interest, move the markets and settle the tax. Return whether cash is lacking."""
    asset_return, paid = book.asset_return[lane], book.paid[lane]
    home_loan, loan, house = book.home_loan[lane], book.investment_loan[lane], book.house[lane]
    portfolio, tax_rate = book.portfolio[lane], book.tax_rate[lane]
    has_credit = quarter <= book.last_credit_quarter[lane]

    loan_rate, fee = book.loan_rate[lane], book.loan_fee[lane]
    home_interest = book.home_rate[lane] * home_loan
    loan_interest = loan_rate * loan + (fee if loan > book.repaid_below[lane] else 0.0)

    bet = min(book.ltv[lane] * (house - home_loan), book.max_lvr[lane] * house - home_loan)
    bet = max(bet, 0.0) if traits.bets & has_credit & (home_loan > 0.0) else 0.0
    carry = loan_rate * (1.0 - tax_rate * book.deductible_loan[lane])
    margin = asset_return * (1.0 - book.gains_tax[lane]) - carry
    bet_result = bet * margin if traits.bets else -0.0  # adding -0.0 compiles to nothing

    dividend = portfolio * min(book.dividend_yield[lane], 1.0 + asset_return)
    book.portfolio[lane] = grown = portfolio * (1.0 + asset_return) - dividend
    book.cost_base[lane] *= book.indexation[lane]
    book.house[lane] = house * (1.0 + book.house_return[lane])

    deductible = book.deductible_loan[lane] * loan_interest
    deductions = book.deductible_mortgage[lane] * home_interest + deductible
    tax = dividend * book.dividend_tax[lane] - tax_rate * deductions
    payment, due = book.payment[lane] + book.top_up[lane], book.due[lane]
    required = home_interest + loan_interest + due
    book.investment_loan[lane], book.loan_interest[lane] = loan - due, loan_interest
    book.principal[lane] = paid * payment - required + bet_result
    book.spare[lane] = paid * book.savings[lane] + dividend - tax
    book.shortfall[lane] = shortfall = required - payment

    if keeps_flows:
        book.cash_in[lane] = paid * (payment + book.savings[lane])
        book.home_interest[lane], book.drawn[lane] = home_interest, 0.0
        book.dividends[lane], book.tax[lane] = dividend, tax
        book.refund[lane] = tax_rate * deductions
        book.purchases[lane], book.price_change[lane] = 0.0, grown - portfolio
        book.bet[lane], book.bet_result[lane] = bet, bet_result + 0.0
        book.loan_relief[lane] = dividend * (1.0 - book.dividend_tax[lane]) + tax_rate * deductible
    is_short: bool = shortfall > 0.0
    return is_short


@inlined
def _meet_shortfall(book: Book, lane: int) -> None:
    """Find what the cap allows no borrowing for: in the spare cash, then by selling shares."""
    shortfall = book.shortfall[lane]
    shortfall = shortfall if shortfall >= _ROUNDING * book.house_value[lane] else 0.0
    room = _room(book, lane, book.home_loan[lane], book.investment_loan[lane])
    past_cap = max(shortfall - max(room, 0.0), 0.0)
    from_spare = min(past_cap, max(book.spare[lane], 0.0))
    proceeds, portfolio = _proceeds(book, lane), book.portfolio[lane]
    raised = min(past_cap - from_spare, proceeds)
    share_sold = raised / proceeds if raised > 0.0 else 0.0

    book.portfolio[lane] *= 1.0 - share_sold
    book.cost_base[lane] *= 1.0 - share_sold
    book.spare[lane] -= from_spare
    book.principal[lane] += from_spare + raised
    book.shortfall[lane] = shortfall
    book.forced_sales[lane] += raised
    book.purchases[lane] -= share_sold * portfolio
    book.tax[lane] += share_sold * portfolio - raised


@inlined
def _place(
    book: Book,
    lane: int,
    traits: Traits,
    has_credit: bool,
    invested_share: float,
    principal: float,
    spare: float,
    loan_interest: float,
) -> float:
    """Place money in the model's four steps. Return what is spent on shares.

    A `principal` below 0 adds to the home loan.
    """
    home_loan, loan = book.home_loan[lane], book.investment_loan[lane]
    # 1. The spare cash that is not to be invested joins the principal.
    invested = invested_share * spare if traits.invests_cash else 0.0
    repaying = principal + (spare - invested)
    # 2. Principal pays the home loan, then the investment loan, then buys. Spare cash buys.
    off_home = min(repaying, home_loan)
    off_loan = min(repaying - off_home, loan)
    home_loan, loan = home_loan - off_home, loan - off_loan
    bought: float = repaying - off_home - off_loan + invested
    # 3. What the payment took off the home loan is borrowed back, within the cap, and buys.
    if traits.reborrows & has_credit:
        wanted = invested_share * min(off_home, principal)
        drawn = max(min(wanted, _room(book, lane, home_loan, loan)), 0.0)
        loan, bought, invested = loan + drawn, bought + drawn, invested + loan_interest
    # 4. Spare cash passes through the home loan, so that much debt becomes deductible.
    if traits.opens_loan:
        moved = min(invested, home_loan) if has_credit else 0.0
        home_loan, loan = home_loan - moved, loan + moved
    book.home_loan[lane], book.investment_loan[lane] = home_loan, loan
    _buy(book, lane, bought)
    return bought


@inlined
def _room(book: Book, lane: int, home_loan: float, loan: float) -> float:
    """Return how far these debts are below the lender's cap."""
    room: float = book.max_lvr[lane] * book.house[lane] - home_loan - loan
    return room


@inlined
def _buy(book: Book, lane: int, amount: float) -> None:
    """Spend this much on shares. Every purchase but the paper's bet comes through here."""
    book.portfolio[lane] += amount
    book.cost_base[lane] += amount


@inlined
def _proceeds(book: Book, lane: int) -> float:
    """Return what selling all the shares would raise, after the tax on their gain."""
    portfolio, gains_tax = book.portfolio[lane], book.gains_tax[lane]
    # In this form, a vast gain that is all taxed loses no digits.
    proceeds: float = portfolio * (1.0 - gains_tax) + gains_tax * min(
        portfolio, book.cost_base[lane]
    )
    return proceeds


@inlined
def _net_debt(book: Book, lane: int) -> float:
    """Return what would still be owed after selling the shares."""
    net_debt: float = book.home_loan[lane] + book.investment_loan[lane] - _proceeds(book, lane)
    return net_debt


@inlined
def _take_stock(book: Book, lane: int) -> None:
    book.net_debt[lane] = net_debt = _net_debt(book, lane)
    book.wealth[lane] = book.house[lane] - net_debt


@inlined
def _draw_markets(
    book: Book, lane: int, house_shock: float, asset_shock: float, skip_shock: float
) -> None:
    """Turn three standard normals into the asset's return, the house's, and the share paid."""
    luck = _luck(book.correlation[lane], book.independence[lane], house_shock, asset_shock)
    win, win_above = book.win[lane], book.win_above[lane]
    book.asset_return[lane] = _asset_return(luck, win, win_above, book.asset_sd[lane])
    book.house_return[lane] = book.s[lane] + book.phi[lane] * house_shock
    book.paid[lane] = 0.0 if skip_shock < book.skip_below[lane] else 1.0


# The loops. Each calls `_start`, and then `_advance` for each quarter. They differ only in the
# markets that they bring, and in what they read back.


@inlined
def _traits_of(book: Book) -> Traits:
    """Read the traits ahead of a loop, so that the compiler can make a copy of it for each."""
    return Traits(
        book.invests_cash[0] > 0,
        book.keeps_holdings[0] > 0,
        book.opens_loan[0] > 0,
        book.reborrows[0] > 0,
        book.bets[0] > 0,
    )


@helper
def _start(book: Book, batch: int, schedule: Schedule) -> Traits:
    """Put the batch into the book, at the end of quarter 0, and return its strategy's traits."""
    _apply_schedule(book, batch, schedule, 0)
    if schedule.has_loan_terms:  # every strategy gets the top-up that recycle's loan requires
        for lane in range(WIDTH):
            _open(book, lane, _RECYCLE)
            book.added_loan[lane] = book.existing_loan[lane] + book.drawn[lane]
    traits = _traits_of(book)
    for lane in range(WIDTH):
        _set_rates(book, lane, traits)
        _open(book, lane, traits)
        book.quarters_owing[lane] = book.quarters_afloat[lane] = 0.0
    return traits


@inlined
def _advance(
    book: Book, batch: int, schedule: Schedule, traits: Traits, quarter: int, keeps_flows: bool
) -> None:
    """Take every lane through one quarter. A rule that no lane needs is skipped."""
    has_sums = _apply_schedule(book, batch, schedule, quarter)
    # This is WIDTH, over which the compiler would unroll a short loop in place of vectorising it.
    lanes = schedule.start.shape[2]
    if schedule.first_due[quarter] < schedule.first_due[quarter + 1]:
        for lane in range(lanes):
            _set_rates(book, lane, traits)
    if schedule.has_loan_terms:
        for lane in range(lanes):
            _apply_loan_terms(book, lane)
    lanes_short = 0
    for lane in range(WIDTH):
        lanes_short += _earn(book, lane, traits, quarter, keeps_flows)
    if lanes_short:
        for lane in range(lanes):
            _meet_shortfall(book, lane)
    for lane in range(WIDTH):
        has_credit, share = quarter <= book.last_credit_quarter[lane], book.invested_share[lane]
        principal, spare, interest = (
            book.principal[lane],
            book.spare[lane],
            book.loan_interest[lane],
        )
        bought = _place(book, lane, traits, has_credit, share, principal, spare, interest)
        if keeps_flows:
            book.purchases[lane] += bought
    if has_sums:
        for lane in range(WIDTH):
            book.principal[lane] = book.spare[lane] = 0.0  # both have just been placed
            _receive_sums(book, lane, traits, quarter)


@inlined
def _advance_quickly(
    book: Book, batch: int, schedule: Schedule, traits: Traits, quarter: int
) -> None:
    """`_advance` without the flows, and with a copy of it for each of the two usual strategies.

    With constant traits, the compiler drops what a strategy never does. That saves a third, and
    each further copy would take longer to compile.
    """
    if traits == _REPAY:
        _advance(book, batch, schedule, _REPAY, quarter, False)
    elif traits == _RECYCLE:
        _advance(book, batch, schedule, _RECYCLE, quarter, False)
    else:
        _advance(book, batch, schedule, traits, quarter, False)


@inlined
def _apply_schedule(book: Book, batch: int, schedule: Schedule, quarter: int) -> bool:
    """Write the batch's values that start in this quarter into the book.

    Return whether they include a lump sum and an extra loan.
    """
    has_sums = False
    for position in range(schedule.first_due[quarter], schedule.first_due[quarter + 1]):
        step = schedule.due[position]
        field = book.fields[schedule.field[step]]
        has_sums |= schedule.field[step] == _LUMP_SUM
        start, value = schedule.start[step, batch], schedule.value[step, batch]
        for lane in range(len(start)):
            old, new = field[lane], value[lane]
            field[lane] = new if start[lane] == quarter else old
    return has_sums


@inlined
def _watch_walls(book: Book, lane: int, quarter: int, is_twin: bool) -> bool:
    """Count the quarter towards each wall not yet reached. Return whether the lane is still live.

    A twin is live until it is repaid, whatever its wealth does.
    """
    debt = _net_debt(book, lane)
    owing: bool = (book.quarters_owing[lane] == quarter) & (debt > book.repaid_below[lane])
    afloat: bool = (book.quarters_afloat[lane] == quarter) & (debt < book.house[lane])
    book.quarters_owing[lane] += 1.0 if owing else 0.0
    book.quarters_afloat[lane] += 1.0 if afloat else 0.0
    return owing & (afloat | is_twin)


@inlined
def _are_all_between_walls(book: Book) -> bool:
    """Whether no lane is at a wall. That holds for most of a path, and is quicker than watching."""
    walls_clear = 0
    for lane in range(WIDTH):
        debt = _net_debt(book, lane)
        walls_clear += (debt > book.repaid_below[lane]) + (debt < book.house[lane])
    return walls_clear == 2 * WIDTH


@kernel
def find_steady_walls(
    holder: BookHolder, schedule: Schedule, horizon: int, is_twin: bool, times: Floats
) -> None:
    """Follow known markets to the first wall, and write its time, in quarters, to `times`.

    `times` is indexed [repaid or default, batch, lane]. A time is interpolated inside its quarter,
    and is infinite if the other wall or the horizon comes first. A twin ignores default.
    """
    book = holder[0]
    for batch in range(schedule.batches):
        traits = _start(book, batch, schedule)
        live = quarter = 0
        for lane in range(WIDTH):
            _note_balances(book, lane, True)
            live += _watch_walls(book, lane, 0, is_twin)
        while live and quarter < horizon:
            live, quarter = 0, quarter + 1
            _advance_quickly(book, batch, schedule, traits, quarter)
            for lane in range(WIDTH):
                was_afloat = book.quarters_afloat[lane] == quarter
                _note_balances(
                    book, lane, (book.quarters_owing[lane] == quarter) & (was_afloat | is_twin)
                )
                live += _watch_walls(book, lane, quarter, is_twin)
        for lane in range(WIDTH):
            repaid_at, default_at = book.quarters_owing[lane], book.quarters_afloat[lane]
            if default_at < repaid_at and not is_twin:
                time = _zero_at(default_at, book.wealth_before[lane], book.wealth_after[lane])
                times[0, batch, lane], times[1, batch, lane] = math.inf, time
            else:
                time = _zero_at(repaid_at, book.debt_before[lane], book.debt_after[lane])
                times[0, batch, lane] = time if repaid_at <= horizon else math.inf
                times[1, batch, lane] = math.inf


@inlined
def _note_balances(book: Book, lane: int, is_live: bool) -> None:
    """Keep the net debt and the wealth at both ends of the quarter, unless the lane has ended."""
    debt_before, debt = book.debt_before[lane], book.debt_after[lane]
    wealth_before, wealth = book.wealth_before[lane], book.wealth_after[lane]
    new_debt = _net_debt(book, lane)
    new_wealth = book.house[lane] - new_debt
    book.debt_before[lane] = debt if is_live else debt_before
    book.debt_after[lane] = new_debt if is_live else debt
    book.wealth_before[lane] = wealth if is_live else wealth_before
    book.wealth_after[lane] = new_wealth if is_live else wealth


@kernel
def find_path_walls(
    holder: BookHolder,
    schedule: Schedule,
    shocks: Floats,
    horizon: int,
    is_twin: bool,
    walls: Quarters,
) -> bool:
    """Follow each random path in every lane, and write the quarters of its walls to `walls`.

    `shocks` is indexed [path, quarter, house or asset or skip], and `walls` [path, repaid or
    default, lane of any batch]. Only the earlier wall means anything, but a twin's repayment always
    does. A quarter past the horizon is never. Return False if the shocks run out first.

    The lanes share a path, since neighbouring cells of a map end at like times on it.
    """
    book = holder[0]
    for batch in range(schedule.batches):
        for path in range(len(shocks)):
            traits = _start(book, batch, schedule)
            is_watching = False
            for quarter in range(horizon + 1):
                if quarter > shocks.shape[1]:
                    return False
                if quarter > 0:
                    house, asset = shocks[path, quarter - 1, 0], shocks[path, quarter - 1, 1]
                    skip = shocks[path, quarter - 1, 2]
                    for lane in range(WIDTH):
                        _draw_markets(book, lane, house, asset, skip)
                    _advance_quickly(book, batch, schedule, traits, quarter)
                if not is_watching:
                    if quarter < horizon and _are_all_between_walls(book):
                        continue
                    is_watching = True
                    for lane in range(WIDTH):
                        book.quarters_owing[lane] = book.quarters_afloat[lane] = quarter
                live = 0
                for lane in range(WIDTH):
                    live += _watch_walls(book, lane, quarter, is_twin)
                if not live:
                    break
            repaid_at, default_at = walls[path, 0, batch * WIDTH :], walls[path, 1, batch * WIDTH :]
            for lane in range(WIDTH):
                repaid_at[lane] = book.quarters_owing[lane]
                default_at[lane] = book.quarters_afloat[lane]
    return True


@kernel
def follow_paths(
    holder: BookHolder, schedule: Schedule, shocks: Floats, ends: Floats, by_quarter: Floats
) -> None:
    """Follow the one household of each batch along random paths, not stopped at the walls.

    Here each lane takes a path. `shocks` is indexed [quarter, house or asset or skip, path], with
    a multiple of WIDTH paths. `ends` is indexed [final wealth or least wealth or forced sales,
    batch, path]; to save time, it may have the first of these alone. Only with all three is
    `by_quarter` written, as [wealth or net debt, batch, quarter from 0, path], unless it is empty.
    """
    book, watches = holder[0], len(ends) > 1
    for batch in range(schedule.batches):
        for first in range(0, shocks.shape[2], WIDTH):
            traits = _start(book, batch, schedule)
            for quarter in range(len(shocks) + 1):
                if quarter > 0:
                    now = shocks[quarter - 1]
                    house, asset, skip = now[0, first:], now[1, first:], now[2, first:]
                    for lane in range(WIDTH):
                        _draw_markets(book, lane, house[lane], asset[lane], skip[lane])
                    _advance_quickly(book, batch, schedule, traits, quarter)
                if watches or quarter == len(shocks):
                    for lane in range(WIDTH):
                        _take_stock(book, lane)
                        least = book.least_wealth[lane] if quarter else math.inf
                        book.least_wealth[lane] = min(least, book.wealth[lane])
                if watches and by_quarter.size:
                    _copy_lanes(book.wealth, by_quarter[0, batch, quarter, first:])
                    _copy_lanes(book.net_debt, by_quarter[1, batch, quarter, first:])
            _copy_lanes(book.wealth, ends[0, batch, first:])
            if watches:
                _copy_lanes(book.least_wealth, ends[1, batch, first:])
                _copy_lanes(book.forced_sales, ends[2, batch, first:])


@inlined
def _copy_lanes(field: Lanes, target: Floats) -> None:
    for lane in range(min(len(target), WIDTH)):
        target[lane] = field[lane]


@kernel
def write_rows(holder: BookHolder, schedule: Schedule, quarters: int, rows: Floats) -> None:
    """Follow known markets, not stopped at the walls, and write every balance and flow.

    `rows` is indexed [place in ROW_FIELDS, quarter, batch, lane]. It gets the last so many of the
    `quarters`; to have them all, it needs one more, for quarter 0.
    """
    book = holder[0]
    for batch in range(schedule.batches):
        for field in range(len(rows)):  # quarter 0 has few of the flows
            for lane in range(WIDTH):
                book.fields[field, lane] = 0.0
        traits = _start(book, batch, schedule)
        for quarter in range(quarters + 1):
            if quarter > 0:
                _advance(book, batch, schedule, traits, quarter, True)
            row = quarter - (quarters + 1 - rows.shape[1])
            if row < 0:
                continue
            for lane in range(WIDTH):
                gain = max(book.portfolio[lane] - book.cost_base[lane], 0.0)
                book.tax_on_sale[lane] = book.gains_tax[lane] * gain
                _take_stock(book, lane)
                book.shortfall[lane] = max(book.shortfall[lane], 0.0)
            for field in range(len(rows)):
                for lane in range(WIDTH):
                    rows[field, row, batch, lane] = book.fields[field, lane]


@kernel
def count_endings(
    walls: Quarters, twin_walls: Quarters, twin_lanes: Ints, horizon: int, counts: Ints
) -> None:
    """Add how each cell's paths end to `counts`, which is indexed as `Tally.counts` is.

    The walls are from `find_path_walls`. `twin_lanes` gives each cell's lane in `twin_walls`.
    """
    for cell in range(len(twin_lanes)):
        twin = twin_lanes[cell]
        strong = repaid = default = twin_default = steps = 0
        for path in range(len(walls)):
            repaid_at, default_at = walls[path, 0, cell], walls[path, 1, cell]
            twin_repaid_at, twin_default_at = twin_walls[path, 0, twin], twin_walls[path, 1, twin]
            succeeds = repaid_at < min(default_at, horizon + 1)
            repaid += succeeds
            strong += succeeds & (repaid_at < twin_repaid_at)
            default += default_at < min(repaid_at, horizon + 1)
            twin_default += twin_default_at <= min(twin_repaid_at, horizon)  # a default wins a tie
            steps += min(repaid_at, default_at, horizon)
        unresolved = len(walls) - repaid - default
        totals = strong, repaid - strong, default, unresolved, twin_default, steps
        for column in range(len(totals)):
            counts[cell, column] += totals[column]
