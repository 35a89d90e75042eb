"""The one way into the rules' kernel: a scenario's values and formulas, written into its book."""

import math
import threading
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np

from debtrec.errors import InputError
from debtrec.kernels import rules as kernel
from debtrec.model.arrays import Floats, Ints, Values
from debtrec.model.assets import distinct_assets, thresholds
from debtrec.model.equation import gains_tax, repaid_below, terms
from debtrec.model.lanes import distinct_cells, empty_book
from debtrec.model.markets import log_growth, shock_terms, steady
from debtrec.model.tiles import map_shape
from debtrec.scenario.formula import STATE, Formula, parse
from debtrec.scenario.household import keys_read, rules_of
from debtrec.scenario.scenario import Inputs, Scenario
from debtrec.scenario.strategies import STRATEGIES, TWIN

_BALANCES = ("quarter", "equity", "mortgage")  # a fault names these, and whatever its rule reads
# Threads that have the same cells would otherwise each work out the same ones, before any is kept.
_FINDING_THRESHOLDS = threading.Lock()


class Program(NamedTuple):
    """Formulas as the kernel takes them. A *place* is that of a field in the book."""

    steps: Ints
    results: list[int]  # the place of each formula's value
    places: dict[str, int]  # of each name
    numbers: dict[int, float]  # by place


def assemble(formulas: Iterable[Formula], keys: Iterable[str]) -> Program:
    """Give a place to each of the keys, and to each number and operation of the formulas."""
    free = count(kernel.FIRST_FORMULA_FIELD)
    named = {key: next(free) for key in keys} | {name: kernel.FIELDS.index(name) for name in STATE}
    steps, results, numbers = [], [], {}
    for formula in formulas:
        places: list[int] = []
        for operation, operands, content in formula.steps:
            places.append(named[str(content)] if operation == "name" else next(free))
            if operation == "number":
                numbers[places[-1]] = float(content)
            elif operands:
                three_sources = [places[operand] for operand in (3 * operands)[:3]]
                steps.append([kernel.OPERATIONS.index(operation), places[-1], *three_sources])
        results.append(places[formula.result])
    return Program(np.array(steps, np.int64).reshape(-1, 5), results, named, numbers)


class Followers:
    """A scenario's cells, or their twins, ready to be followed in steady or in random markets.

    A batch holds many cells, which meet one path at a time. With `paths_in_lanes` it holds one
    cell, which meets a whole block of them.
    """

    def __init__(
        self,
        scenario: Scenario,
        varied: dict[str, Values],
        *,
        is_twin: bool = False,
        is_steady: bool = False,
        paths_in_lanes: bool = False,
    ) -> None:
        self._varied, self._is_steady = varied, is_steady
        self.shape = map_shape(varied)
        strategy, inputs = TWIN if is_twin else scenario.strategy, Inputs(scenario, **varied)
        usual = {"ltv_rule": "ltv" if STRATEGIES[strategy].bets else "0", "payment_rule": "payment"}
        self._formulas = {key: parse(usual[key]) for key in usual} | rules_of(scenario, strategy)
        # The varied keys get places too, so that a fault can say which cell it is in.
        keys = sorted(keys_read(self._formulas.values()).union(varied).difference(STATE))
        self._program = program = assemble(self._formulas.values(), keys)
        fields = _household_fields(scenario, varied, inputs) | _market_fields(inputs, is_steady)
        fields |= _collateral_fields(inputs, fields["phi"])
        names = {name for formula in self._formulas.values() for name in formula.names}
        meets_returns = STRATEGIES[strategy].bets or "last_return" in names
        is_win_or_loss = meets_returns and not is_steady and inputs.asset_shocks != "normal"
        by_winner = _thresholds_by_winner(inputs) if is_win_or_loss else np.empty(0)
        if len(by_winner):  # every quarter is then a "win" of what the winners bring
            assets = distinct_assets(inputs)
            fields |= {"assets": assets, "mu_each": inputs.mu / assets, "win_above": -math.inf}
        self._rules = kernel.Rules(
            program=program.steps,
            ltv=program.results[0],
            payment=program.results[1],
            payment_varies=scenario.payment_rule is not None,
            has_limits=bool(np.any(inputs.max_lvr < 1) or np.any(inputs.credit_years < math.inf)),
            shares_common=all(np.size(fields[name]) == 1 for name in kernel.COMMON),
            most_assets=len(by_winner),
            has_margin=inputs.margin_lvr is not None,
            reads_quarter="quarter" in names,
            reads_house_change="house_change" in names,
            reads_rounds="rounds" in names,
            reads_rested="rested" in names,
            is_twin=is_twin,
        )
        values = {kernel.FIELDS.index(name): value for name, value in fields.items()}
        values |= {program.places[key]: getattr(inputs, key) for key in keys} | program.numbers
        values |= dict(enumerate(by_winner, kernel.FIRST_THRESHOLD))
        self._book, self._batches = _fill_book(values, self.shape, paths_in_lanes)

    def follow(
        self, shocks: Floats, quarters: int, details: bool = False, rows: bool = False
    ) -> kernel.Findings | None:
        """Return what the kernel finds on its `shocks`, or None if they run out too soon."""
        lanes = len(shocks), len(self._batches.values), kernel.WIDTH
        findings = kernel.Findings(
            np.empty((lanes[0], 2, *lanes[1:]), np.int16),
            np.empty((len(kernel.DETAILS) * details, *lanes)),
            np.empty((3 * rows, quarters + 1, lanes[0], kernel.WIDTH)),
        )
        shocks = np.ascontiguousarray(shocks)
        ending = kernel.follow(self._book, self._batches, self._rules, shocks, quarters, findings)
        if ending == kernel.FAULT:
            raise InputError(self._fault())
        return findings if ending == kernel.DONE else None

    def _fault(self) -> str:
        """Say which rule gave what it must not, and in which state."""
        book, program = self._book[0], self._program
        fields, (ltvs, payments) = book["fields"], book["fields"][program.results]
        lane = book["is_at_fault"].argmax()
        key = "ltv_rule" if np.isnan(ltvs[lane]) else "payment_rule"
        names = dict.fromkeys([*_BALANCES, *self._formulas[key].names, *self._varied])
        state = ", ".join(f"{name} = {fields[program.places[name], lane]:.6g}" for name in names)
        gives = (
            "no number (NaN)"
            if np.isnan([ltvs[lane], payments[lane]]).any()
            else "an infinite payment"
        )
        where = "in steady markets" if self._is_steady else "on a random path"
        return (
            f"{key} gives {gives} {where}{' without recycling' * self._rules.is_twin}, at {state}. "
            "Guard that case, with max(...) or 'a if condition else b'."
        )


def _household_fields(
    scenario: Scenario, varied: dict[str, Values], inputs: Inputs
) -> dict[str, Values]:
    per_unit_bet = terms(scenario, **varied | {"ltv": 1.0})
    return {
        "starting_house": inputs.house_value,
        "starting_mortgage": per_unit_bet.mortgage,
        "repaid_below": repaid_below(inputs),
        "savings": inputs.savings,
        "rho": per_unit_bet.rho,
        "carry": per_unit_bet.carry,
        "kept": 1 - gains_tax(inputs, inputs.tax_rate),
        "max_lvr": inputs.max_lvr,
        "last_credit_quarter": per_unit_bet.cutoff,
    }


def _market_fields(inputs: Inputs, is_steady: bool) -> dict[str, Values]:
    if not is_steady:
        return {**shock_terms(inputs), "growth": inputs.s, "paid_share": 1.0}
    # Every quarter is a "win" of the mean return, and shocks count for nothing.
    means = steady(inputs)
    return {
        **{"win": means.asset_return, "paid_share": means.paid},
        **dict.fromkeys(("s", "growth"), means.house_return),
        **dict.fromkeys(("win_above", "skip_below"), -math.inf),
        **dict.fromkeys(("phi", "asset_sd", "correlation", "independence"), 0.0),
    }


def _collateral_fields(inputs: Inputs, phi: Values) -> dict[str, Values]:
    """Return the terms of a geometric Brownian motion with a quarter's mean s and spread `phi`."""
    if inputs.margin_lvr is None:
        return {}
    log_drift, log_variance = log_growth(inputs.s, phi)
    return {
        "margin_lvr": inputs.margin_lvr,
        "log_drift": log_drift,
        "log_sd": np.sqrt(log_variance),
        **dict.fromkeys(("phi", "growth"), 0.0),  # the kernel sets each quarter's growth itself
    }


def _thresholds_by_winner(inputs: Inputs) -> Floats:
    """Return the luck that each further winner needs: [winner, *cells]. One asset needs none."""
    keys = np.broadcast_arrays(inputs.p, distinct_assets(inputs), inputs.asset_correlation)
    if (most_assets := int(keys[1].max())) == 1:
        return np.empty(0)
    p, assets, correlation = flat = [values.ravel() for values in keys]
    firsts, places = distinct_cells(flat, len(p))
    table = np.full((most_assets, len(firsts)), math.inf)
    with _FINDING_THRESHOLDS:
        for column, cell in enumerate(firsts):
            count = int(assets[cell])
            table[:count, column] = thresholds(p[cell], count, correlation[cell])
    return table[:, places].reshape(most_assets, *keys[0].shape)


def _fill_book(
    values: dict[int, Values], shape: tuple[int, ...], paths_in_lanes: bool
) -> tuple[kernel.BookHolder, kernel.Batches]:
    """Return a book with the values that all the cells share, by place, and batches of the rest."""
    book, differing = empty_book(kernel.BOOK), {}
    fields = book["fields"][0]
    for place, value in values.items():
        if np.size(value) == 1:
            fields[place] = np.asarray(value).item()
        else:
            differing[place] = np.broadcast_to(value, shape).ravel()
    cells, cells_a_batch = math.prod(shape), 1 if paths_in_lanes else kernel.WIDTH
    table = np.empty((math.ceil(cells / cells_a_batch), len(differing), kernel.WIDTH))
    for field, by_cell in enumerate(differing.values()):
        spare_lanes = np.full(-cells % cells_a_batch, by_cell[-1:])
        table[:, field] = np.concatenate([by_cell, spare_lanes]).reshape(-1, cells_a_batch)
    return book, kernel.Batches(np.array(list(differing), np.int64), table)
