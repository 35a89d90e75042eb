"""Several comparisons side by side, as for --vary: each in brief, the richest, and the tables."""

import textwrap
from collections.abc import Mapping

import numpy as np

from debtrec.analysis.compare import Comparison
from debtrec.model.leads import LOWER_RETURN, lead
from debtrec.report import brief, summary, words
from debtrec.report.blocks import Block, Heading
from debtrec.report.chances import Chance
from debtrec.report.compare import footnotes, in_brief, wiped_out
from debtrec.report.compare_tables import Plan, short_table, side_by_side
from debtrec.scenario.household import cost_of_holdings
from debtrec.scenario.strategies import TWIN

_MOST_COLUMNS, _MOST_IN_SENTENCES = 5, 3
_TABLE_CHARACTERS = 50  # characters beside the rows' names, in 80 columns


def lined_up(results: Mapping[str, Comparison], all_strategies: bool, in_full: bool) -> list[Block]:
    """Line up several comparisons by their labels, each with its featured strategy or with all."""
    labelled = [
        (label, Plan(result, name))
        for label, result in results.items()
        for name in result.strategies
        if name == result.featured or (all_strategies and name != TWIN)
    ]
    first = next(iter(results.values()))
    basis, *others = {words.money_basis(result.scenario) for result in results.values()}
    if others:
        basis = "Sums are after tax, and in today's money only where inflation is set."
    baseline, *other_baselines = {plan.wording.baseline for _, plan in labelled}
    against = "what each would otherwise do" if other_baselines else baseline.in_full
    over = "its own baseline" if other_baselines else baseline.noun
    blocks: list[Block] = [
        *(f"{label}: {alarm.text}" for label, plan in labelled for alarm in plan.alarms),
        *([""] if any(plan.alarms for _, plan in labelled) else []),
        Heading(f"After {words.counted(first.years, 'year')}, against {against}:"),
    ]
    if in_full or len(labelled) <= _MOST_IN_SENTENCES:
        blocks += [
            f"  {label}: {in_brief(plan, bool(other_baselines))}" for label, plan in labelled
        ]
    remarks = [
        *_richest(labelled),
        f"Each lead is over {over} with the same figures. {basis}",
        _premise([plan for _, plan in labelled]),
    ]
    if not in_full:
        return _short_ending(blocks, remarks, labelled)
    blocks += remarks
    lower_return = f"  at {words.points(LOWER_RETURN)} less return"
    for start in range(0, len(labelled), _MOST_COLUMNS):
        part = labelled[start : start + _MOST_COLUMNS]
        headers = [
            f"{_wrapped(label, _TABLE_CHARACTERS // len(part) - 2)}\n{plan.strategy}"
            for label, plan in part
        ]
        blocks += [
            "",
            *side_by_side([plan for _, plan in part], headers, lower_return),
        ]
    return [*blocks, "", *footnotes(first), *_tax_doubts(labelled)]


def _premise(plans: list[Plan]) -> str:
    """State the loans and the cash of all the plans, or of the first if they differ."""
    alike = len({summary.premise(plan.wording) for plan in plans}) == 1
    return summary.premise(plans[0].wording, briefly=True, subject="Each" if alike else "The first")


def _tax_doubts(labelled: list[tuple[str, Plan]]) -> list[str]:
    doubts = (
        f"{plan.strategy}: {text}" for _, plan in labelled for text in plan.wording.tax_doubts
    )
    return list(dict.fromkeys(doubts))


def _short_ending(
    opening: list[Block], remarks: list[str], labelled: list[tuple[str, Plan]]
) -> list[Block]:
    """Add each warning that the full tables would carry, and then a short table."""
    risks = [f"{label}:{text}" for label, plan in _named(labelled) if (text := wiped_out(plan))]
    closing = [*remarks, *risks, *_tax_doubts(labelled)]
    table = short_table("Lead", _named(labelled))
    if len(labelled) <= _MOST_IN_SENTENCES:  # which say all that the table does
        return brief.on_one_screen([*opening, *closing], table)
    return [*opening, table, "", *closing, brief.MORE]


def _named(labelled: list[tuple[str, Plan]]) -> list[tuple[str, Plan]]:
    """Add each plan's strategy to its label, unless all have the same."""
    if len({plan.strategy for _, plan in labelled}) == 1:
        return labelled
    return [(f"{label} ({plan.strategy})", plan) for label, plan in labelled]


def _wrapped(label: str, width: int) -> str:
    return textwrap.fill(label.replace("_", " "), width, max_lines=8, placeholder="...")


def _richest(labelled: list[tuple[str, Plan]]) -> list[str]:
    """Rank the two richest path by path, since a larger lead need not mean more wealth."""
    scenarios = [plan.scenario for _, plan in labelled]
    if differences := _unfair_differences([plan for _, plan in labelled]):
        return [f"These are not ranked by wealth, since they {words.listed(differences)}."]
    if len({(scenario.seed, scenario.paths) for scenario in scenarios}) > 1:
        return []
    markets = {
        (
            one.p,
            one.mu,
            one.s,
            one.phi,
            one.correlation,
            one.asset_shocks,
            *one.changes.of("mortgage_rate"),
        )
        for one in scenarios
    }
    alike = "In the same markets" if len(markets) == 1 else "With the same luck"
    wealth = {
        label: words.todays(plan.outlook.wealth_sample, plan.scenario, plan.comparison.years)
        for label, plan in _named(labelled)
    }
    best, rival = sorted(wealth, key=lambda name: -np.median(wealth[name]))[:2]
    gaps = lead(wealth[best], wealth[rival], labelled[0][1].scenario)
    if np.median(gaps) < 0:
        best, rival, gaps = rival, best, -gaps
    if not gaps.any():
        return [f"Wealth is the same with {best} as with {rival}."]
    richer, poorer = (Chance(side.mean(), len(gaps)).of_paths() for side in (gaps > 0, gaps < 0))
    if words.money(np.median(gaps)) == "0":
        return [
            f"{alike}, the two richest typically end level: {best} is the richer in {richer}, "
            f"and {rival} in {poorer}."
        ]
    return [
        f"{alike}, {best} typically ends {words.money(np.median(gaps))} richer than "
        f"{rival}, and is the richer in {richer}."
    ]


def _unfair_differences(plans: list[Plan]) -> list[str]:
    """Return the ways in which the scenarios differ that would make a ranking by wealth unfair."""
    scenarios = [plan.scenario for plan in plans]
    measures: dict[str, list[tuple[float, ...]]] = {
        "start with different wealth": [
            (
                one.equity + one.lump_sum + one.holdings - one.investment_loan,
                max(one.holdings - cost_of_holdings(one), 0),  # the gain that is yet to be taxed
            )
            for one in scenarios
        ],
        "put in different sums each month": [
            (*plan.outlook.ledger["cash_in"][1:], plan.scenario.q) for plan in plans
        ],
        "count money at different rates of inflation": [(one.inflation,) for one in scenarios],
    }
    return [way for way, rows in measures.items() if not np.allclose(rows, rows[0], 1e-9, 0)]
