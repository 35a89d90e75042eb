"""A comparison on one screen: the few things that matter. compare.py has the long answer."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from debtrec.analysis.against import evened_cash
from debtrec.analysis.compare import Comparison, Plans, plans_of
from debtrec.analysis.outlook import Plan
from debtrec.report import compare, costs, summary, words
from debtrec.report.against import terms_of
from debtrec.report.blocks import Block, Table
from debtrec.report.commands import Asked
from debtrec.report.compare_tables import ONE_IN, STRESS_NAMES, chance, short_table
from debtrec.report.wording import Wording
from debtrec.report.words import standing
from debtrec.scenario.strategies import BORROW

MORE = f"{compare.NOT_ADVICE} --explain gives the rest, and --yearly each year."
# A screen of 32 lines, less those that name the saved files, whose long names can wrap.
_MOST_LINES, _COLUMNS = 28, 80
_MOST_MONTHLY = 3  # sums; more are hard to tell apart


class KeyFigure(NamedTuple):
    """One of the few figures that the page shows large."""

    label: str
    value: str
    note: str


def brief_blocks(result: Comparison, asked: Asked) -> list[Block]:
    """Return the terminal's answer."""
    plans, sentences = plans_of(result), _sentences(result, asked)
    if plans.featured.situation.other:
        return on_one_screen(sentences)
    foremost = [plan for plan in plans.rivals if plan is plans.featured or plan.name == BORROW]
    return on_one_screen(sentences, _table(plans, plans.rivals), _table(plans, foremost))


def _table(plans: Plans, rivals: list[Plan]) -> list[Block]:
    """Return the table of these strategies, with any notes on them."""
    rows, notes = [], []
    for plan in rivals:
        wording = Wording(plan.situation)
        rows.append((f"{plan.name}: {'your plan' if plan.is_own else wording.gist}", plan))
        if plan is not plans.featured:
            notes += [f"{plan.name}: {text}" for text in wording.tax_doubts]
    corner = f"Lead over {Wording(plans.featured.situation).baseline.noun}"
    return [short_table(corner, rows), "", *notes] if rows else []


def on_one_screen(sentences: Sequence[Block], *endings: Sequence[Block]) -> list[Block]:
    """Follow the sentences with the first ending that fits. No sentence is ever cut."""
    answers = [[*sentences, "", *ending, MORE] for ending in (*endings, [])]
    return next((one for one in answers if sum(map(_lines, one)) <= _MOST_LINES), answers[-1])


def _lines(block: Block) -> int:
    if isinstance(block, Table):
        return len(block.rows) + 1
    return len(textwrap.wrap(block if isinstance(block, str) else block.text, _COLUMNS)) or 1


def _sentences(result: Comparison, asked: Asked) -> list[Block]:
    plan = plans_of(result).featured
    sentences = _particulars(plan, asked)
    if plan.has_lead:
        sentences.append(f"{compare.break_even(plan, hint=True)} {_worst_stress(plan)}".strip())
    sentences += [summary.premise(plan.situation, briefly=True), *compare.alternative(result)]
    opening = compare.with_alarms(plan, compare.verdict(plan, asked))
    return [*opening, *filter(None, sentences), *Wording(plan.situation).tax_doubts]


def _particulars(plan: Plan, asked: Asked) -> list[str]:
    """Say what the plan is set against, when its home loan ends, and what its loan costs."""
    rise = costs.payment_rise(plan.costs)
    taken = summary.monthly_sums_in_premise(plan.situation) + bool(rise)
    taken += bool(plan.situation.other and evened_cash(plan))
    cost = costs.cost_in_few_figures(plan.costs, Wording(plan.situation), _MOST_MONTHLY - taken)
    cost = f"{cost} {rise}".strip()
    return [terms_of(plan, asked), compare.dates(plan), cost, compare.tax_free_limit(plan)]


def _worst_stress(plan: Plan) -> str:
    stress, lead = STRESS_NAMES[plan.worst_stress].lower(), plan.stresses[plan.worst_stress]
    if plan.is_certain or standing(lead) == standing(plan.steady_lead):
        return ""
    steady = standing(plan.steady_lead)
    return f"The worst stress, {stress}, turns a steady {steady} into {standing(lead)}."


def around_key_figures(result: Comparison, asked: Asked) -> tuple[list[Block], list[Block]]:
    """Return what the page says above its key figures, and what it says below them."""
    plan, scenario = plans_of(result).featured, result.scenario
    if not key_figures(plan):
        return _sentences(result, asked), []
    headline, *_ = compare.verdict(plan, asked)
    below: list[Block] = [
        compare.wiped_out(plan).strip(),
        *_particulars(plan, asked),
        f"{summary.premise(plan.situation, briefly=True)} {words.money_basis(scenario)}",
        *compare.alternative(result),
        *Wording(plan.situation).tax_doubts,
    ]
    return compare.with_alarms(plan, [headline, *compare.disbelief(scenario)]), below


def key_figures(plan: Plan) -> list[KeyFigure]:
    """Return the figures that stand for the verdict's sentences, if its lead has a range."""
    if not plan.has_lead or plan.is_certain:
        return []
    outlook, scenario, stress = plan.outlook, plan.outlook.scenario, plan.worst_stress
    at_lower = chance(plan, outlook.behind_at_lower_return).phrase()
    break_even = KeyFigure("Typical break-even", "none", f"at any average {compare.RETURNS_TRIED}")
    if even := plan.typical_break_even:
        verb, rate = compare.break_even_return(plan, even.rate)
        note = f"behind if shares {verb} {'less' if even.is_ahead_above else 'more'}"
        break_even = break_even._replace(value=f"about {rate} a year", note=note)
    return [
        KeyFigure("Bad case", standing(plan.leads.bad), f"{ONE_IN} is worse"),
        KeyFigure("Good case", standing(plan.leads.good), f"{ONE_IN} is better"),
        KeyFigure(
            "Chance of being behind",
            chance(plan, outlook.behind).phrase(),
            f"{at_lower} if {compare.lower_return(plan, briefly=True)}",
        ),
        break_even,
        KeyFigure(
            "Shares typically compound at",
            f"{words.rate(scenario.typical_return)} a year",
            f"if they average {words.rate(scenario.asset_return)}",
        ),
        KeyFigure(
            "Worst stress on steady markets",
            standing(plan.stresses[stress]),
            STRESS_NAMES[stress].lower(),
        ),
    ]
