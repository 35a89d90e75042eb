"""The tables of a comparison, which have a column for each strategy or variant."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from debtrec.analysis.compare import Comparison, Outlook
from debtrec.model.costs import steady_costs
from debtrec.model.leads import lead
from debtrec.model.markets import EARLY_QUARTER, LOST_QUARTERS, RATE_RISE
from debtrec.model.steady import Milestones, milestones
from debtrec.report import costs, words
from debtrec.report.blocks import Block, Table
from debtrec.report.chances import Chance, intervals_note
from debtrec.report.wording import Wording
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.strategies import TWIN

# The percentiles that stand for the three cases.
BAD, TYPICAL, GOOD = CASES = "10", "50", "90"
ONE_IN = f"1 in {100 // int(BAD)}"  # of paths is worse than the bad case

_SHORT_LABEL = 34  # characters; so that the short table fits 80 columns
_CASE_ROWS = {
    TYPICAL: "{}, typical",
    BAD: f"  bad case ({ONE_IN})",
    GOOD: f"  good case ({ONE_IN})",
}
STRESS_NAMES = {
    "early_crash": f"A crash in year {math.ceil(EARLY_QUARTER / 4)}",
    "worst_crash": "A crash at the worst time",
    "lost_decade": f"No return for {LOST_QUARTERS / 4:g} years",
    "rates_up": f"Rates up {words.points(RATE_RISE)}",
}

Cells = list[tuple[str, str]]  # a column's texts, each after the name of its row


@dataclass(frozen=True)
class Plan:
    """One strategy of one comparison, with its figures as people read them."""

    comparison: Comparison
    strategy: str

    @property
    def outlook(self) -> Outlook:
        return self.comparison.strategies[self.strategy]

    @property
    def scenario(self) -> Scenario:
        return self.outlook.scenario

    @property
    def wording(self) -> Wording:
        return Wording(self.scenario)

    @property
    def is_twin(self) -> bool:
        return self.strategy == TWIN

    @property
    def has_shares(self) -> bool:
        """Whether it holds any while it is in debt."""
        return self.wording.holds_shares and not self.wording.recycles_nothing

    @property
    def has_loan(self) -> bool:
        """Whether its investment loan ever costs enough to show."""
        return words.a_months(self.outlook.peak_loan_payment) != "0"

    @property
    def quarters(self) -> int:
        return round(4 * self.comparison.years)

    @property
    def is_level(self) -> bool:
        return not any(self.outlook.lead_percentiles.values()) and not self.outlook.behind

    @property
    def has_lead(self) -> bool:
        """Whether it is ever ahead of the twin, or behind."""
        return not (self.is_twin or self.is_level)

    @cached_property
    def cost(self) -> costs.CostText:
        return costs.cost_text(self.scenario, self.quarters)

    def chance(self, share: float) -> Chance:
        return Chance(share, self.scenario.paths)

    @cached_property
    def alarms(self) -> list[costs.Alarm]:
        return costs.alarms(self.scenario, self.quarters, self.outlook.forced_sale)

    @cached_property
    def twin(self) -> "Plan":
        return Plan(self.comparison, TWIN)

    @cached_property
    def times(self) -> Milestones:
        """Unlike the outlook's times, these go on past a short horizon and past zero equity."""
        times = milestones(self.scenario, self.quarters)
        # With no shares to sell the two times are one, and `debt_free` is known more finely.
        return times if self.has_shares else times._replace(home_loan_gone=times.debt_free)

    def todays(self, amount: float) -> float:
        """Return a sum at the comparison's end in today's money."""
        return float(words.todays(amount, self.scenario, self.comparison.years))

    def standing(self, amount: float) -> str:
        return words.standing(self.todays(amount))

    def standings(self) -> list[str]:
        """Return how far ahead or behind it is in the bad, the typical and the good case."""
        return [self.standing(self.outlook.lead_percentiles[case]) for case in CASES]

    def wealth(self, case: str) -> str:
        return words.money(self.todays(self.outlook.wealth_percentiles[case]), 3)


def distinct_strategies(result: Comparison) -> list[str]:
    """Return the strategies to show. If cash leaves no home loan, some only repeat others."""
    if result.strategies[TWIN].ledger["home_loan"][0] > 0:
        return list(result.strategies)
    shown = list(dict.fromkeys([TWIN, result.featured]))
    wealth = {name: outlook.wealth_sample for name, outlook in result.strategies.items()}
    for name in result.strategies:
        if all(lead(wealth[name], wealth[other], result.scenario).any() for other in shown):
            shown.append(name)
    return [name for name in result.strategies if name in shown]


def short_table(corner: str, labelled: Sequence[tuple[str, Plan]]) -> Table:
    """Return a row for each plan: its lead in the three cases, and the chance of being behind."""
    rows: list[Sequence[str]] = []
    for label, plan in labelled:
        *first_lines, last_line = textwrap.wrap(label, _SHORT_LABEL, max_lines=3) or [""]
        leads = [_lead(plan, plan.outlook.lead_percentiles[case]) for case in (TYPICAL, BAD, GOOD)]
        rows += [(line, "", "", "", "") for line in first_lines]
        rows.append((last_line, *leads, plan.chance(plan.outlook.behind).cell()))
    return Table(rows, "<>>>>", (corner, "typical", "bad case", "good case", "behind"))


def side_by_side(plans: Sequence[Plan], headers: Sequence[str], lower_return: str) -> list[Block]:
    """Return the tables of the end, the monthly cost, the way there, and the stresses.

    `lower_return` names the row of the chance of being behind at the lower return.
    """
    has_twin_column = {id(plan.comparison) for plan in plans if plan.is_twin}
    needs_twin_rows = any(id(plan.comparison) not in has_twin_column for plan in plans)
    with_twins = [*plans, *(plan.twin for plan in plans)]
    any_loses_equity = any(plan.times.equity_gone < math.inf for plan in with_twins)

    any_mortgage = any(plan.scenario.mortgage for plan in plans)
    any_sells = any(plan.outlook.forced_sale for plan in plans)
    baseline, *other_baselines = {plan.wording.baseline.name for plan in plans}
    twin_row = f"  by {'the baseline' if other_baselines else baseline}"

    def beside(cells: Cells, twin_cells: Cells) -> Cells:
        rows = zip(cells, ((twin_row, text) for _, text in twin_cells), strict=True)
        return [cell for pair in rows for cell in pair] if needs_twin_rows else cells

    def at_the_end(plan: Plan) -> Cells:
        sale = "Chance of a forced sale", plan.chance(plan.outlook.forced_sale).cell()
        default = beside(_default(plan), _default(plan.twin))
        return _random_paths(plan, lower_return) + default + [sale] * any_sells

    def chances(plan: Plan) -> list[Chance]:
        outlook = plan.outlook
        shares = [outlook.default, plan.twin.outlook.default, *[outlook.forced_sale] * any_sells]
        behind = [] if plan.is_twin else [outlook.behind, outlook.behind_at_lower_return]
        return list(map(plan.chance, shares + behind))

    def on_the_way(plan: Plan) -> Cells:
        times = (_times(one, any_loses_equity, any_mortgage) for one in (plan, plan.twin))
        return beside(*times) + _peaks(plan)

    def table(corner: str, columns: list[Cells]) -> Table:
        rows = [(row[0][0], *(text for _, text in row)) for row in zip(*columns, strict=True)]
        return Table(rows, "<" + ">" * len(plans), (corner, *headers))

    span = words.counted(plans[0].comparison.years, "year")
    monthly = table("Investment loan, a month*", list(map(_monthly_costs, plans)))
    monthly_rows = [row for row in monthly.rows if set(row[1:]) - {"-", "0"}]
    monthly_blocks: list[Block] = [replace(monthly, rows=monthly_rows), ""] if monthly_rows else []
    return [
        table(f"After {span}", list(map(at_the_end, plans))),
        *intervals_note(chance for plan in plans for chance in chances(plan)),
        "",
        *monthly_blocks,
        table("In steady markets*", list(map(on_the_way, plans))),
        "",
        table("Lead under stress*", list(map(_stresses, plans))),
    ]


def _random_paths(plan: Plan, lower_return: str) -> Cells:
    outlook, rows = plan.outlook, _CASE_ROWS.items()
    leads = [
        (row.format("Lead"), _lead(plan, outlook.lead_percentiles[case])) for case, row in rows
    ]
    chances = [
        ("Chance of being behind", plan.chance(outlook.behind).cell()),
        (lower_return, plan.chance(outlook.behind_at_lower_return).cell()),
    ]
    wealth = [(row.format("Wealth"), plan.wealth(case)) for case, row in rows]
    return _unless_twin(plan, leads + chances) + wealth


def _default(plan: Plan) -> Cells:
    return [("Chance of no equity left", plan.chance(plan.outlook.default).cell())]


def _monthly_costs(plan: Plan) -> Cells:
    outlook = plan.outlook
    sums = {
        "Cost at the start": outlook.loan_payment,
        "  less dividends and refund": outlook.net_loan_payment,
        "Cost at its peak": outlook.peak_loan_payment,
        f"  if rates rise {words.points(RATE_RISE)}": outlook.peak_loan_payment_rates_up,
        "Paid on top, at most": steady_costs(plan.scenario, plan.quarters).top_up.max(),
        "Shortfall, at most": outlook.shortfall,
    }
    return [(row, words.a_months(amount) if plan.has_loan else "-") for row, amount in sums.items()]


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
        ("  reached after, years", _years(plan.times.peak_debt, "")),
        ("Peak share of the house", f"{min(outlook.peak_lvr, 99):.0%}"),
        *_unless_twin(plan, [("Return to break even", break_even)]),
    ]


def _stresses(plan: Plan) -> Cells:
    leads = {"Nothing goes wrong": plan.outlook.steady_lead}
    leads |= {row: plan.outlook.stress[name] for name, row in STRESS_NAMES.items()}
    return _unless_twin(plan, [(row, _lead(plan, amount)) for row, amount in leads.items()])


def _unless_twin(plan: Plan, cells: Cells) -> Cells:
    """Blank the cells that measure against repaying, in the column of repaying itself."""
    return [(row, "-") for row, _ in cells] if plan.is_twin else cells


def _lead(plan: Plan, amount: float) -> str:
    return words.money(plan.todays(amount), signed=True)


def _years(quarters: float, unreached: str) -> str:
    return f"{quarters / 4:.1f}" if quarters < math.inf else unreached
