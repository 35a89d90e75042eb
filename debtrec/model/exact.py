"""The exact solver as a `Method`, for a household that the paper's linear equation describes."""

import math
from functools import partial

import numpy as np

from debtrec.kernels.formulas import independence, luck
from debtrec.model.arrays import Floats, Values
from debtrec.model.assets import sigma_at
from debtrec.model.equation import horizon, normal_quantile, terms
from debtrec.model.markets import BLOCK, DRAWING_COST, ShockSupply
from debtrec.model.moments import mean_and_sd
from debtrec.model.outcome import SUCCESSES, Course, Hits, Outcome, Tally, code_of
from debtrec.model.tiles import map_shape
from debtrec.scenario.scenario import Scenario

OUTCOMES: tuple[Outcome, ...] = (*SUCCESSES, Outcome.DEFAULT, Outcome.PERMANENT)


def hits(scenario: Scenario, varied: dict[str, Values]) -> Hits:
    """Each time is the first root in continuous time, with no horizon."""
    from debtrec.kernels.hitting import first_hits

    term = terms(scenario, **varied)
    twins_payment = term.payment if scenario.compare_with == "scheduled" else term.mean_payment
    start = term.equity, term.mortgage, term.mean_payment
    rows = (*start, term.s, term.rho, term.drift, term.cutoff, twins_payment)
    shape = map_shape(varied)
    cells = np.empty((len(rows), *shape))
    for index, row in enumerate(rows):
        cells[index] = row
    parts: list[Values] = [part.reshape(shape) for part in first_hits(cells.reshape(len(rows), -1))]
    # Cash that clears the mortgage is a weak success at time 0.
    if np.any(cleared := term.mortgage <= 0):
        for part, value in zip(parts, (code_of(Outcome.WEAK_SUCCESS), 0, 0), strict=True):
            np.copyto(part, value, where=cleared)
    return Hits(*parts)


def scattered_hits(scenario: Scenario, varied: dict[str, Floats]) -> Hits:
    return hits(scenario, varied)


def tally(scenario: Scenario, varied: dict[str, Floats], cells: int, paths: range) -> Tally:
    from debtrec.kernels import passage

    term, quarters = terms(scenario, **varied), horizon(scenario)
    # Scaling money by a power of two is exact, and keeps centuries of growth from overflowing.
    scale = np.exp2(-np.maximum(np.ceil(quarters * np.log2(1 + term.s)) - 700, 0))
    money = (term.equity * scale, term.mortgage * scale, term.payment * scale)
    of_twin = (*money, normal_quantile(term.q), term.s, term.phi, term.correlation, term.rho)
    of_bet = (-normal_quantile(term.p), term.stake, term.carry, term.cutoff)
    table = np.empty((cells, len(of_twin) + len(of_bet)))
    for column, values in enumerate((*of_twin, *of_bet)):
        table[:, column] = values

    # The kernel takes the cells in groups that have the same twin.
    order = np.lexsort(table[:, : len(of_twin)].T)
    table = table[order]
    has_new_twin = (table[1:, : len(of_twin)] != table[:-1, : len(of_twin)]).any(axis=1)
    groups = np.flatnonzero(np.r_[True, has_new_twin, True])

    total = Tally.empty(cells, quarters)
    counts, walls = np.empty_like(total.counts), np.empty((len(paths[::BLOCK]), 2, 2, BLOCK))
    most_quarters = math.ceil(quarters / passage.STRIDE) * passage.STRIDE
    supply = ShockSupply(scenario.seed, most_quarters, all_at_once=cells > DRAWING_COST)
    for first, block_walls in zip(paths[::BLOCK], walls, strict=True):
        count = min(BLOCK, paths.stop - first)
        follow = partial(passage.count_endings, table, groups, count, quarters, counts, block_walls)
        supply.run_block(first // BLOCK, follow)
        total.counts[:] += counts
    if (cleared := table[:, passage.MORTGAGE] <= 0).any():
        total.counts[cleared], walls[:, :, 0] = 0, 0
        total.counts[cleared, passage.WEAK] = len(paths)
    if cells == 1:
        total.add_times(np.concatenate(list(walls), axis=-1)[..., : len(paths)])
    return total._replace(counts=total.counts[np.argsort(order)])


def walk(scenario: Scenario, shocks: Floats) -> Floats:
    from debtrec.kernels.passage import walk_paths

    house_shock, asset_shock, skip_shock = shocks.swapaxes(0, 1)
    term = terms(scenario)
    weights = term.correlation, independence(term.correlation)
    sigma = sigma_at(scenario, luck(*weights, house_shock, asset_shock))
    has_credit = np.arange(1, len(shocks) + 1)[:, None] <= term.cutoff
    paid = np.where(skip_shock < normal_quantile(term.q), 0.0, term.payment)
    gain = has_credit * (term.stake * sigma - term.carry)
    growth = term.s + term.phi * house_shock
    return walk_paths(term.equity, term.mortgage, term.rho, paid, gain, growth)


def course(scenario: Scenario, quarters: int) -> Course:
    term = terms(scenario)
    (equity, mortgage), _ = mean_and_sd(scenario, quarters)
    betting = (np.arange(len(equity)) < term.cutoff) & (mortgage > 0)
    return Course(equity, mortgage, mortgage, np.where(betting, term.ltv * equity.clip(0), 0.0))


def solvable(scenario: Scenario, varied: dict[str, Values]) -> Values:
    """A negative eigenvalue flips sign each quarter, and has no continuous-time solution."""
    return terms(scenario, **varied).excesses[1] >= -1 - 1e-15


def why_unsolvable(scenario: Scenario, where: str) -> str:
    return (
        "investment losses plus loan interest take more than the whole equity in an average "
        f"quarter{where} (the eigenvalue l2 is below 0). "
        "Lower ltv, mu or loan_spread, or keep p further from 0."
    )
