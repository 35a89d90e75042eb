"""A comparison on one screen: the few things that matter. compare.py has the long answer."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from debtrec.analysis.compare import Comparison
from debtrec.model.leads import LOWER_RETURN
from debtrec.model.markets import EARLY_QUARTER
from debtrec.report import compare, costs, summary, words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.compare_tables import (
    ONE_IN,
    STRESS_NAMES,
    Plan,
    distinct_strategies,
    short_table,
)
from debtrec.scenario.strategies import TWIN

MORE = f"{compare.NOT_ADVICE} --explain gives the rest."
# A screen of 32 lines, less those that name the saved files, whose long names can wrap.
_MOST_LINES, _COLUMNS = 27, 80
_LINES_AROUND_ROWS = 4  # the header, a gap on each side, and MORE


class KeyFigure(NamedTuple):
    """One of the few figures that the page shows large."""

    label: str
    value: str
    note: str


def brief_blocks(result: Comparison) -> list[Block]:
    """Return the terminal's answer."""
    plan = Plan(result, result.featured)
    others = [Plan(result, name) for name in distinct_strategies(result) if name != plan.strategy]
    notes = [f"{other.strategy}: {text}" for other in others for text in other.wording.tax_doubts]
    return on_one_screen(_sentences(plan), _table(result), notes)


def on_one_screen(
    sentences: Sequence[Block], table: Table | None, table_notes: Sequence[str] = ()
) -> list[Block]:
    """End the sentences with the table, if there is room. No sentence, or warning, is ever cut."""
    texts = [block.text if isinstance(block, Heading) else str(block) for block in sentences]
    lines = sum(len(textwrap.wrap(text, _COLUMNS)) or 1 for text in (*texts, *table_notes))
    if table and lines + len(table.rows) + _LINES_AROUND_ROWS <= _MOST_LINES:
        return [*sentences, "", table, "", *table_notes, MORE]
    return [*sentences, "", MORE]


def _sentences(plan: Plan) -> list[Block]:
    premise = summary.premise(plan.wording, briefly=True)
    if not plan.has_lead:
        sentences = [*plan.cost, premise, *(compare.alternative(plan) if plan.is_twin else [])]
    else:
        sentences = [_cost(plan), _break_even_and_stress(plan), premise]
    opening = [*costs.alarm_blocks(plan.alarms), *compare.verdict(plan)]
    return [*opening, *filter(None, sentences), *plan.wording.tax_doubts]


def _cost(plan: Plan) -> str:
    """Say what the loan costs, and how it ends if the usual payment is not what repays it."""
    cost, source, terms = plan.cost
    has_own_end = plan.scenario.loan_term_years is not None or not plan.scenario.payment
    return " ".join(filter(None, (cost, source, terms if has_own_end else "")))


def around_key_figures(plan: Plan) -> tuple[list[Block], list[Block]]:
    """Return what the page says above its key figures, and what it says below them."""
    if not plan.has_lead:
        return _sentences(plan), []
    headline, *_ = compare.verdict(plan)
    premise = summary.premise(plan.wording, briefly=True)
    below: list[Block] = [
        compare.wiped_out(plan).strip(),
        _cost(plan),
        f"{premise} {words.money_basis(plan.scenario)}",
        *plan.wording.tax_doubts,
    ]
    return [*costs.alarm_blocks(plan.alarms), headline, *compare.disbelief(plan.scenario)], below


def _table(result: Comparison) -> Table | None:
    """Return the other strategies beside the twin, if there are any."""
    plans = [Plan(result, name) for name in distinct_strategies(result) if name != TWIN]
    if not plans:
        return None
    rows = [(f"{plan.strategy}: {plan.wording.gist}", plan) for plan in plans]
    return short_table(f"Lead over {plans[0].twin.wording.subject}", rows)


def _worst_stress(plan: Plan) -> tuple[str, float]:
    """Return the name of the stress that leaves the least lead, and that lead."""
    leads = dict(plan.outlook.stress)
    if plan.quarters <= EARLY_QUARTER:  # rates have not risen yet
        del leads["rates_up"]
    del leads["early_crash"]  # it is one of the worst crash's cases
    worst = min(leads, key=leads.__getitem__)
    return STRESS_NAMES[worst].lower(), leads[worst]


def _break_even_and_stress(plan: Plan) -> str:
    stress, lead = _worst_stress(plan)
    return (
        f"{compare.break_even(plan)} The worst stress, {stress}, turns a steady "
        f"{plan.standing(plan.outlook.steady_lead)} into {plan.standing(lead)}."
    )


def key_figures(plan: Plan) -> list[KeyFigure]:
    """Return the figures that stand for the verdict's sentences, if it has a lead to speak of."""
    if not plan.has_lead:
        return []
    outlook, (bad, _, good) = plan.outlook, plan.standings()
    lower = words.rate(plan.scenario.asset_return - LOWER_RETURN)
    rate, (stress, lead) = outlook.break_even_return, _worst_stress(plan)
    figures = [
        KeyFigure("Bad case", bad, f"{ONE_IN} is worse"),
        KeyFigure("Good case", good, f"{ONE_IN} is better"),
        KeyFigure(
            "Chance of being behind",
            plan.chance(outlook.behind).phrase(),
            f"{plan.chance(outlook.behind_at_lower_return).phrase()} if shares average {lower}",
        ),
        KeyFigure(
            "Investment loan",
            words.monthly(outlook.loan_payment),
            f"at the start; {words.a_months(outlook.peak_loan_payment)} at its peak",
        ),
        KeyFigure(
            "Break-even return, if steady",
            "none" if rate is None else f"{words.rate(rate)} a year",
            "ups and downs need more: see the Worth map" if plan.scenario.asset_volatility else "",
        ),
        KeyFigure("Worst stress on steady markets", plan.standing(lead), stress),
    ]
    return [figure for figure in figures if plan.has_loan or figure.label != "Investment loan"]
