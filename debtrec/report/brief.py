"""A comparison on one screen: the few things that matter. compare.py has the long answer."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from debtrec.analysis.compare import Comparison, Plans, plans_of
from debtrec.analysis.outlook import Plan
from debtrec.model.leads import LOWER_RETURN
from debtrec.report import compare, costs, summary, words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.compare_tables import ONE_IN, STRESS_NAMES, chance, short_table
from debtrec.report.wording import Wording
from debtrec.report.words import standing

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
    plans, rows, notes = plans_of(result), [], []
    for plan in plans.rivals:
        wording = Wording(plan.situation)
        rows.append((f"{plan.strategy}: {wording.gist}", plan))
        if plan is not plans.featured:
            notes += [f"{plan.strategy}: {text}" for text in wording.tax_doubts]
    corner = f"Lead over {Wording(result).baseline.noun}"
    return on_one_screen(_sentences(plans), short_table(corner, rows) if rows else None, notes)


def on_one_screen(
    sentences: Sequence[Block], table: Table | None, table_notes: Sequence[str] = ()
) -> list[Block]:
    """End the sentences with the table, if there is room. No sentence, or warning, is ever cut."""
    texts = [block.text if isinstance(block, Heading) else str(block) for block in sentences]
    lines = sum(len(textwrap.wrap(text, _COLUMNS)) or 1 for text in (*texts, *table_notes))
    if table and lines + len(table.rows) + _LINES_AROUND_ROWS <= _MOST_LINES:
        return [*sentences, "", table, "", *table_notes, MORE]
    return [*sentences, "", MORE]


def _sentences(plans: Plans) -> list[Block]:
    plan = plans.featured
    sentences = [_cost(plan)]
    if plan.has_lead:
        stress, lead = STRESS_NAMES[plan.worst_stress].lower(), plan.stresses[plan.worst_stress]
        sentences.append(
            f"{compare.break_even(plan)} The worst stress, {stress}, turns a steady "
            f"{standing(plan.steady_lead)} into {standing(lead)}."
        )
    sentences += [summary.premise(plan.situation, briefly=True), *compare.alternative(plans)]
    opening = [*costs.alarm_blocks(plan.alarm), *compare.verdict(plan)]
    return [*opening, *filter(None, sentences), *Wording(plan.situation).tax_doubts]


def _cost(plan: Plan) -> str:
    """Say what the loan costs, and how it ends if the usual payment is not what repays it."""
    scenario = plan.outlook.scenario
    cost, source, terms = costs.cost_text(plan.costs, Wording(plan.situation))
    has_own_end = scenario.loan_term_years is not None or not scenario.payment
    return " ".join(filter(None, (cost, source, terms if has_own_end else "")))


def around_key_figures(plans: Plans) -> tuple[list[Block], list[Block]]:
    """Return what the page says above its key figures, and what it says below them."""
    plan, scenario = plans.featured, plans.featured.outlook.scenario
    if not plan.has_lead:
        return _sentences(plans), []
    headline, *_ = compare.verdict(plan)
    below: list[Block] = [
        compare.wiped_out(plan).strip(),
        _cost(plan),
        f"{summary.premise(plan.situation, briefly=True)} {words.money_basis(scenario)}",
        *Wording(plan.situation).tax_doubts,
    ]
    return [*costs.alarm_blocks(plan.alarm), headline, *compare.disbelief(scenario)], below


def key_figures(plan: Plan) -> list[KeyFigure]:
    """Return the figures that stand for the verdict's sentences, if it has a lead to speak of."""
    if not plan.has_lead:
        return []
    outlook, scenario, stress = plan.outlook, plan.outlook.scenario, plan.worst_stress
    lower, rate = words.rate(scenario.asset_return - LOWER_RETURN), outlook.break_even_return
    loan = KeyFigure(
        "Investment loan",
        words.monthly(outlook.loan_payment),
        f"at the start; {words.a_months(outlook.peak_loan_payment)} at its peak",
    )
    return [
        KeyFigure("Bad case", standing(plan.leads.bad), f"{ONE_IN} is worse"),
        KeyFigure("Good case", standing(plan.leads.good), f"{ONE_IN} is better"),
        KeyFigure(
            "Chance of being behind",
            chance(plan, outlook.behind).phrase(),
            f"{chance(plan, outlook.behind_at_lower_return).phrase()} if shares average {lower}",
        ),
        *([loan] if plan.costs.payment else []),
        KeyFigure(
            "Break-even return, if steady",
            "none" if rate is None else f"{words.rate(rate)} a year",
            "ups and downs need more: see the Worth map" if scenario.asset_volatility else "",
        ),
        KeyFigure(
            "Worst stress on steady markets",
            standing(plan.stresses[stress]),
            STRESS_NAMES[stress].lower(),
        ),
    ]
