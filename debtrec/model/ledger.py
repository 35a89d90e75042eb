"""The ledger as a `Method`, which serves every strategy; and the ledger's rows in full."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from debtrec.model import markets
from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import horizon, terms
from debtrec.model.lanes import (
    RandomWalls,
    stays_finite,
    stepped_hits,
    stepped_tally,
)
from debtrec.model.ledger_inputs import (
    cell_shape,
    copy_book,
    fill_book,
    known_fields,
    random_fields,
    trait_fields,
)
from debtrec.model.markets import Markets
from debtrec.model.outcome import PATH_OUTCOMES, Course, Hits, Outcome, Tally
from debtrec.model.steps import Steps
from debtrec.model.tiles import map_shape
from debtrec.scenario.scenario import Inputs, Scenario
from debtrec.scenario.strategies import TWIN

OUTCOMES: tuple[Outcome, ...] = PATH_OUTCOMES

_NO_BALANCES = np.empty((0, 0, 0, 0))


class LedgerRows(NamedTuple):
    """The columns of kernels/ledger.py's rows. Each is [quarter from 0, case]."""

    home_loan: Floats
    investment_loan: Floats
    portfolio: Floats
    cost_base: Floats
    house: Floats
    tax_on_sale: Floats
    net_debt: Floats
    wealth: Floats
    cash_in: Floats
    home_interest: Floats
    loan_interest: Floats
    dividends: Floats
    tax: Floats
    purchases: Floats
    price_change: Floats
    bet: Floats
    bet_result: Floats
    forced_sales: Floats
    due: Floats
    drawn: Floats
    top_up: Floats
    loan_relief: Floats
    refund: Floats
    shortfall: Floats

    @property
    def loan_payment(self) -> Floats:
        """The interest, fee and principal that are due on the investment loan, from quarter 1."""
        payment = self.loan_interest + self.due
        payment[0] = 0  # a cost of opening the loan is no regular payment
        return payment

    def up_to(self, quarter: int) -> "LedgerRows":
        """Return the first case alone, up to and including that quarter."""
        return LedgerRows(*(column[: quarter + 1, 0] for column in self))

    def first_case(self) -> "LedgerRows":
        """Return a copy of it alone, which frees the memory of its whole batch."""
        return LedgerRows(*(column[:, 0].copy() for column in self))

    def course(self) -> Course:
        """Return the first case, but for its last quarter, whose next bet is not known."""
        borrowed = self.investment_loan[:-1, 0] + self.bet[1:, 0]
        return Course(self.wealth[:-1, 0], self.net_debt[:-1, 0], self.home_loan[:-1, 0], borrowed)


# The rows that are released, as `Outlook.ledger` and in --data. No more can join them there.
RELEASED_ROWS = LedgerRows._fields[: LedgerRows._fields.index("bet_result") + 1]


def follow(inputs: Inputs, strategy: str, known: Markets, quarters: int) -> LedgerRows:
    """Follow the strategy through each case of the known markets, not stopped at the walls."""
    return next(follow_each(inputs, [strategy], known, quarters))


def follow_each(
    inputs: Inputs,
    strategies: Sequence[str],
    known: Markets,
    quarters: int,
    last_only: bool = False,
) -> Iterator[LedgerRows]:
    """As `follow`, for each strategy in turn, and perhaps for the last quarter's row alone."""
    from debtrec.kernels.ledger import ROW_FIELDS, WIDTH, write_rows

    fields = known_fields(inputs, known)
    shape = cell_shape(fields) or (1,)
    book, schedule = fill_book(fields, shape, quarters)
    for strategy in strategies:
        for trait, value in trait_fields(strategy).items():
            book[trait] = value
        rows = np.empty(
            (len(ROW_FIELDS), 1 if last_only else quarters + 1, schedule.batches, WIDTH)
        )
        write_rows(book, schedule, quarters, rows)
        by_case = rows.reshape(*rows.shape[:2], -1)[..., : shape[0]]
        yield LedgerRows(**dict(zip(ROW_FIELDS, by_case, strict=True)))


def steady_rows(scenario: Scenario, quarters: int) -> LedgerRows:
    inputs = Inputs(scenario)
    return follow(inputs, scenario.strategy, markets.steady(inputs), quarters)


def course(scenario: Scenario, quarters: int) -> Course:
    return steady_rows(scenario, quarters + 1).course()


def hits(scenario: Scenario, varied: dict[str, Values]) -> Hits:
    return stepped_hits(scenario, varied, _steady_walls)


def scattered_hits(scenario: Scenario, varied: dict[str, Floats]) -> Hits:
    """A batch runs until its last lane ends, so it is given cells that should end at like times."""
    if not varied:
        return hits(scenario, varied)
    term = terms(scenario, **varied)
    # Roughly the quarters that just repaying takes; it only orders the work.
    principal = term.mean_payment - term.rho * term.mortgage
    with np.errstate(divide="ignore", invalid="ignore"):
        quarters = term.mortgage / np.sqrt(np.maximum(principal, 0) * term.mean_payment)
    ranks = 4 * np.log2(1 + np.fmin(quarters, horizon(scenario)).clip(0))
    # Among those, the shares' return decides. Small integers sort in linear time.
    keys = np.broadcast_arrays(127 * term.p, ranks, *varied.values())[:2]
    order = np.lexsort([key.astype(np.int8) for key in keys])
    solved = hits(scenario, {name: values[order] for name, values in varied.items()})
    for part in solved:
        part[order] = part.copy()
    return solved


def _steady_walls(scenario: Scenario, varied: dict[str, Values], is_twin: bool) -> Floats:
    """Return when each cell reaches a wall in steady markets: [repaid or default, *cells]."""
    from debtrec.kernels.ledger import WIDTH, find_steady_walls

    inputs, quarters = Inputs(scenario, **varied), horizon(scenario)
    fields = known_fields(inputs, markets.steady(inputs))
    shape, strategy = cell_shape(fields), TWIN if is_twin else scenario.strategy
    book, schedule = fill_book(fields | trait_fields(strategy), shape, quarters)
    times = np.empty((2, schedule.batches, WIDTH))
    find_steady_walls(book, schedule, quarters, is_twin, times)
    return times.reshape(2, -1)[:, : math.prod(shape)].reshape(2, *shape)


def tally(scenario: Scenario, varied: dict[str, Floats], cells: int, paths: range) -> Tally:
    return stepped_tally(scenario, varied, cells, paths, _LedgerWalls)


class _LedgerWalls(RandomWalls):
    def __init__(self, scenario: Scenario, varied: dict[str, Floats], is_twin: bool) -> None:
        self._quarters, self._is_twin = horizon(scenario), is_twin
        fields = random_fields(Inputs(scenario, **varied))
        fields |= trait_fields(TWIN if is_twin else scenario.strategy)
        self._book, self._schedule = fill_book(fields, map_shape(varied), self._quarters)

    def find(self, shocks: Floats, count: int) -> bool:
        from debtrec.kernels.ledger import WIDTH, find_path_walls

        by_path = np.ascontiguousarray(shocks.transpose(2, 0, 1)[:count])
        self.walls = np.empty((count, 2, self._schedule.batches * WIDTH), np.int16)
        return find_path_walls(
            self._book, self._schedule, by_path, self._quarters, self._is_twin, self.walls
        )


class PathEnds(NamedTuple):
    """How households fare along random paths, each indexed [household, path]."""

    wealth: Floats  # at the end
    least_wealth: Floats
    forced_sales: Floats


class Households:
    """Variants of a scenario that meet the same random markets for so many quarters.

    There is one for each of the `strategies`, and each of `varied` has an entry for each. A path
    is followed for each column of the shocks. Several threads may do that at once.
    """

    def __init__(
        self,
        scenario: Scenario,
        strategies: Sequence[str],
        quarters: int,
        extra_payment: Steps | None = None,
        /,
        **varied: Floats,
    ) -> None:
        from debtrec.kernels.ledger import WIDTH

        inputs = Inputs(scenario, **{name: varied[name][:, None] for name in varied})
        if extra_payment:
            extra_payment = extra_payment._replace(value=extra_payment.value[:, None])
        fields = random_fields(inputs, extra_payment)
        shape = len(strategies), WIDTH
        self._book, self._schedule = fill_book(fields | trait_fields(strategies), shape, quarters)

    def final_wealth(self, shocks: Floats) -> Floats:
        """Return what `ends` does for `wealth`, which is quicker alone."""
        wealth: Floats = self._follow(shocks, 1, _NO_BALANCES)[0]
        return wealth

    def ends(self, shocks: Floats) -> PathEnds:
        return PathEnds(*self._follow(shocks, len(PathEnds._fields), _NO_BALANCES))

    def walk(self, shocks: Floats) -> tuple[PathEnds, Floats]:
        """Return the ends, and all [wealth or net debt, household, quarter from 0, path]."""
        balances = np.empty((2, self._schedule.batches, len(shocks) + 1, shocks.shape[-1]))
        return PathEnds(*self._follow(shocks, len(PathEnds._fields), balances)), balances

    def _follow(self, shocks: Floats, kinds_of_end: int, balances: Floats) -> Floats:
        from debtrec.kernels.ledger import follow_paths

        ends = np.empty((kinds_of_end, self._schedule.batches, shocks.shape[-1]))
        follow_paths(copy_book(self._book), self._schedule, shocks, ends, balances)
        return ends


def walk(scenario: Scenario, shocks: Floats) -> Floats:
    _, balances = Households(scenario, [scenario.strategy], len(shocks)).walk(shocks)
    return balances[:, 0]


def solvable(scenario: Scenario, varied: dict[str, Values]) -> Values:
    """No balance may outgrow floating point by the horizon."""
    inputs = Inputs(scenario, **varied)
    steady = markets.steady(inputs)
    rate, spread = (steps.value.max(axis=-1) for steps in steady.rates)
    interest = (rate + inputs.rate_premium + np.maximum(spread, 0)) / 4
    returns = np.maximum(inputs.s, steady.asset_return)
    fastest = np.maximum(returns, np.maximum(interest, inputs.inflation / 4))
    return stays_finite(fastest, horizon(scenario))


def why_unsolvable(scenario: Scenario, where: str) -> str:
    return (
        f"over {scenario.horizon_years:g} years, growth or interest{where} compounds beyond "
        "what can be computed. Lower horizon_years."
    )
