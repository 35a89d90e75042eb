"""The tables of a comparison, which have a column for each strategy or variant."""

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import replace

from debtrec.analysis.outlook import CASE_PERCENTILES, Cases, Plan
from debtrec.model.leads import LOWER_RETURN
from debtrec.model.markets import EARLY_QUARTER, LOST_QUARTERS, RATE_RISE
from debtrec.report import words
from debtrec.report.blocks import Block, Table
from debtrec.report.chances import Chance, intervals_note
from debtrec.report.wording import Wording

ONE_IN = f"1 in {100 / CASE_PERCENTILES.bad:g}"  # of paths is worse than the bad case
AT_LOWER_RETURN = f"  at {words.points(LOWER_RETURN)} less return"

_SHORT_LABEL = 36  # characters; so that the short table fits 80 columns
STRESS_NAMES = {
    "early_crash": f"A crash in year {words.year_of(EARLY_QUARTER)}",
    "worst_crash": "A crash at the worst time",
    "lost_decade": f"No return for {LOST_QUARTERS / 4:g} years",
    "rates_up": f"Rates up {words.points(RATE_RISE)}",
}

Cells = list[tuple[str, str]]  # a column's texts, each after the name of its row


def chance(plan: Plan, share: float) -> Chance:
    return Chance(share, plan.outlook.scenario.paths)


def short_table(corner: str, labelled: Sequence[tuple[str, Plan]]) -> Table:
    """Return a row for each plan: its lead in the three cases, and the chance of being behind."""
    rows: list[Sequence[str]] = []
    for label, plan in labelled:
        *first_lines, last_line = textwrap.wrap(label, _SHORT_LABEL, max_lines=3) or [""]
        bad, typical, good = map(signed, plan.leads)
        rows += [(line, "", "", "", "") for line in first_lines]
        rows.append((last_line, typical, bad, good, chance(plan, plan.outlook.behind).cell()))
    return Table(rows, "<>>>>", (corner, "typical", "bad case", "good case", "behind"))


def side_by_side(plans: Sequence[Plan], headers: Sequence[str], lower_return: str) -> list[Block]:
    """Return the tables of the end, the monthly cost, the way there, and the stresses.

    `lower_return` names the row of the chance of being behind at the lower return.
    """
    needs_twin_rows = any(plan.twin not in plans for plan in plans)
    with_twins = [*plans, *(plan.twin for plan in plans)]
    any_loses_equity = any(plan.times.equity_gone < math.inf for plan in with_twins)

    any_mortgage = any(plan.outlook.scenario.mortgage for plan in plans)
    any_sells = any(plan.outlook.forced_sale for plan in plans)
    baseline, *other_baselines = {Wording(plan.situation).baseline.name for plan in plans}
    twin_row = f"  by {'the baseline' if other_baselines else baseline}"

    def beside(cells: Cells, twin_cells: Cells) -> Cells:
        rows = zip(cells, ((twin_row, text) for _, text in twin_cells), strict=True)
        return [cell for pair in rows for cell in pair] if needs_twin_rows else cells

    def at_the_end(plan: Plan) -> Cells:
        sale = "Chance of a forced sale", chance(plan, plan.outlook.forced_sale).cell()
        default = beside(_default(plan), _default(plan.twin))
        return _random_paths(plan, lower_return) + default + [sale] * any_sells

    def chances(plan: Plan) -> list[Chance]:
        outlook = plan.outlook
        shares = [outlook.default, plan.twin.outlook.default, *[outlook.forced_sale] * any_sells]
        behind = [] if plan.is_twin else [outlook.behind, outlook.behind_at_lower_return]
        return [chance(plan, share) for share in shares + behind]

    def on_the_way(plan: Plan) -> Cells:
        times = (_times(one, any_loses_equity, any_mortgage) for one in (plan, plan.twin))
        return beside(*times) + _peaks(plan)

    def table(corner: str, columns: list[Cells]) -> Table:
        rows = [(row[0][0], *(text for _, text in row)) for row in zip(*columns, strict=True)]
        return Table(rows, "<" + ">" * len(plans), (corner, *headers))

    span = words.counted(plans[0].years, "year")
    monthly = table("Investment loan, a month*", list(map(_monthly_costs, plans)))
    monthly_rows = [row for row in monthly.rows if set(row[1:]) - {"-", "0"}]
    monthly_blocks: list[Block] = [replace(monthly, rows=monthly_rows), ""] if monthly_rows else []
    return [
        table(f"After {span}", list(map(at_the_end, plans))),
        *intervals_note(one for plan in plans for one in chances(plan)),
        "",
        *monthly_blocks,
        table("In steady markets*", list(map(on_the_way, plans))),
        "",
        table("Lead under stress*", list(map(_stresses, plans))),
    ]


def _random_paths(plan: Plan, lower_return: str) -> Cells:
    def rows(name: str, cases: Cases, show: Callable[[float], str]) -> Cells:
        return [
            (f"{name}, typical", show(cases.typical)),
            (f"  bad case ({ONE_IN})", show(cases.bad)),
            (f"  good case ({ONE_IN})", show(cases.good)),
        ]

    chances = [
        ("Chance of being behind", chance(plan, plan.outlook.behind).cell()),
        (lower_return, chance(plan, plan.outlook.behind_at_lower_return).cell()),
    ]
    wealth = rows("Wealth", plan.wealth, lambda amount: words.money(amount, 3))
    return _unless_twin(plan, rows("Lead", plan.leads, signed) + chances) + wealth


def _default(plan: Plan) -> Cells:
    return [("Chance of no equity left", chance(plan, plan.outlook.default).cell())]


def _monthly_costs(plan: Plan) -> Cells:
    outlook = plan.outlook
    sums = {
        "Cost at the start": outlook.loan_payment,
        "  less dividends and refund": outlook.net_loan_payment,
        "Cost at its peak": outlook.peak_loan_payment,
        f"  if rates rise {words.points(RATE_RISE)}": outlook.peak_loan_payment_rates_up,
        "Paid on top, at most": plan.costs.top_up.most if plan.costs.top_up else 0,
        "Shortfall, at most": outlook.shortfall,
    }
    has_loan = plan.costs.payment
    return [(row, words.a_months(amount) if has_loan else "-") for row, amount in sums.items()]


def _times(plan: Plan, with_equity: bool, with_home_loan: bool) -> Cells:
    times = plan.times
    unreached = "never" if times.never else f"over {times.quarters_followed / 4:g}"
    equity = [("No equity left, years", _years(times.equity_gone, "-"))]
    debts = [
        ("Home loan gone, years", _years(times.home_loan_gone, unreached)),
        ("Debt-free, years", _years(times.debt_free, unreached)),
    ]
    return (equity if with_equity else []) + (debts if with_home_loan else [])


def _peaks(plan: Plan) -> Cells:
    outlook, rate = plan.outlook, plan.outlook.break_even_return
    break_even = "none" if rate is None else f"{round(rate, 3) + 0.0:.1%}"
    return [
        ("Peak debt, as then owed", words.money(outlook.peak_debt, 3)),
        ("  reached after, years", _years(plan.times.peaks.debt_quarter, "")),
        ("Peak share of the house", f"{min(outlook.peak_lvr, 99):.0%}"),
        *_unless_twin(plan, [("Return to break even", break_even)]),
    ]


def _stresses(plan: Plan) -> Cells:
    leads = {"Nothing goes wrong": plan.steady_lead}
    leads |= {row: plan.stresses[name] for name, row in STRESS_NAMES.items()}
    return _unless_twin(plan, [(row, signed(amount)) for row, amount in leads.items()])


def _unless_twin(plan: Plan, cells: Cells) -> Cells:
    """Blank the cells that measure against the twin, in the column of the twin itself."""
    return [(row, "-") for row, _ in cells] if plan.is_twin else cells


def signed(lead: float) -> str:
    return words.money(lead, signed=True)


def _years(quarters: float, unreached: str) -> str:
    return f"{quarters / 4:.1f}" if quarters < math.inf else unreached
