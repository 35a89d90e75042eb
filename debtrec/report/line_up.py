"""Several comparisons side by side, as for --vary: each in brief, the richest, and the tables."""

import textwrap
from collections.abc import Mapping

from debtrec.analysis.compare import Comparison, plans_of
from debtrec.analysis.outlook import Plan
from debtrec.analysis.ranking import Difference, evened_pair, ranking, unfair_differences
from debtrec.report import brief, summary, words
from debtrec.report.blocks import Block, Command, Heading
from debtrec.report.chances import Chance
from debtrec.report.commands import Asked
from debtrec.report.compare import footnotes, in_brief, wiped_out
from debtrec.report.compare_tables import AT_LOWER_RETURN, short_table, side_by_side
from debtrec.report.costs import alarm_sentences, others_alarm
from debtrec.report.wording import Wording
from debtrec.scenario.against import as_keys
from debtrec.scenario.strategies import BORROW

_MOST_COLUMNS, _MOST_IN_SENTENCES = 5, 3
_TABLE_CHARACTERS = 50  # characters beside the rows' names, in 80 columns
_DIFFERENCES: dict[Difference, str] = {
    "wealth": "start with different wealth",
    "cash": "put in different sums each month",
    "inflation": "count money at different rates of inflation",
}


def lined_up(
    results: Mapping[str, Comparison],
    questions: Mapping[str, Asked],
    all_strategies: bool,
    in_full: bool,
) -> list[Block]:
    """Line up several comparisons by their labels, each with its featured strategy or with all."""
    labelled = [
        (label, plan)
        for label, result in results.items()
        for plan in plans_of(result).by_name.values()
        if plan is plans_of(result).featured or (all_strategies and not plan.is_twin)
    ]
    first = next(iter(results.values()))
    basis, *others = {words.money_basis(result.scenario) for result in results.values()}
    if others:
        basis = "Sums are after tax, and in today's money only where inflation is set."
    baseline, *other_baselines = {Wording(plan.situation).baseline for _, plan in labelled}
    against = "what each would otherwise do" if other_baselines else baseline.in_full
    over = "its own baseline" if other_baselines else baseline.noun
    blocks: list[Block] = [
        *(
            f"{label}: {' '.join(alarm_sentences(plan.alarm))}"
            for label, plan in labelled
            if plan.alarm
        ),
        *(
            f"{label}: {text}"
            for label, plan in labelled
            for text in others_alarm(plan.others_alarm)
        ),
        *([""] if any(plan.alarm for _, plan in labelled) else []),
        Heading(f"After {words.counted(first.years, 'year')}, against {against}:"),
    ]
    if in_full or len(labelled) <= _MOST_IN_SENTENCES:
        blocks += [
            f"  {label}: {in_brief(plan, bool(other_baselines))}" for label, plan in labelled
        ]
    remarks: list[Block] = [
        *_richest(dict(_named(labelled))),
        *_fair_ranking(results, questions),
        f"Each lead is over {over} with the same figures. {basis}",
        _premise([plan for _, plan in labelled]),
    ]
    if not in_full:
        return _short_ending(blocks, remarks, labelled)
    blocks += remarks
    for start in range(0, len(labelled), _MOST_COLUMNS):
        part = labelled[start : start + _MOST_COLUMNS]
        headers = [
            f"{_wrapped(label, _TABLE_CHARACTERS // len(part) - 2)}\n{plan.strategy}"
            for label, plan in part
        ]
        blocks += ["", *side_by_side([plan for _, plan in part], headers, AT_LOWER_RETURN)]
    return [*blocks, "", *footnotes(first), *_tax_doubts(labelled)]


def _premise(plans: list[Plan]) -> str:
    """State the loans and the cash of all the plans, or of the first if they differ."""
    alike = len({summary.premise(plan.situation) for plan in plans}) == 1
    return summary.premise(
        plans[0].situation, briefly=True, subject="Each" if alike else "The first"
    )


def _tax_doubts(labelled: list[tuple[str, Plan]]) -> list[str]:
    doubts = (
        f"{plan.strategy}: {text}"
        for _, plan in labelled
        for text in Wording(plan.situation).tax_doubts
    )
    return list(dict.fromkeys(doubts))


def _short_ending(
    opening: list[Block], remarks: list[Block], labelled: list[tuple[str, Plan]]
) -> list[Block]:
    """Add each warning that the full tables would carry, and then a short table."""
    risks = [f"{label}:{text}" for label, plan in _named(labelled) if (text := wiped_out(plan))]
    closing = [*remarks, *risks, *_tax_doubts(labelled)]
    table = short_table("Lead", _named(labelled))
    if len(labelled) <= _MOST_IN_SENTENCES:  # which say all that the table does
        return brief.on_one_screen([*opening, *closing], [table, ""])
    return [*opening, table, "", *closing, brief.MORE]


def _named(labelled: list[tuple[str, Plan]]) -> list[tuple[str, Plan]]:
    """Add each plan's strategy to its label, unless all have the same."""
    if len({plan.strategy for _, plan in labelled}) == 1:
        return labelled
    return [(f"{label} ({plan.strategy})", plan) for label, plan in labelled]


def _wrapped(label: str, width: int) -> str:
    return textwrap.fill(label.replace("_", " "), width, max_lines=8, placeholder="...")


def _fair_ranking(results: Mapping[str, Comparison], questions: Mapping[str, Asked]) -> list[Block]:
    """Show the command that ranks two which differ only in their cash."""
    plans = {label: plans_of(result).featured for label, result in results.items()}
    if not (pair := evened_pair(plans)):
        return []
    ours, theirs = (plans[label].situation for label in pair)
    # With no spare cash, the question is about the loans, and not about recycling their income.
    only_loans = {one.activity for one in (ours, theirs)} == {"borrows_and_recycles"}
    flags = (
        {"strategy": BORROW}
        if only_loans and "strategy" not in dict(questions[pair[0]].flags)
        else {}
    )
    asked = (
        questions[pair[0]]
        ._replace(against=())
        .changed(flags, as_keys(ours.scenario, theirs.scenario))
    )
    which = "them" if len(plans) == 2 else f"{pair[0]} against {pair[1]}"
    alone = ", with the loan alone and nothing recycled" * bool(flags)
    return [
        "So if the choice is yours, the larger lead need not be the better plan. "
        f"To rank {which} on the same cash{alone}:",
        Command(asked.command()),
    ]


def _richest(plans: Mapping[str, Plan]) -> list[str]:
    if differences := [_DIFFERENCES[way] for way in unfair_differences(plans)]:
        return [f"These are not ranked by wealth, since they {words.listed(differences)}."]
    if not (ranked := ranking(plans)):
        return []
    best, rival = ranked.best, ranked.rival
    if not (ranked.richer or ranked.poorer):
        return [f"Wealth is the same with {best} as with {rival}."]
    alike = "In the same markets" if ranked.same_markets else "With the same luck"
    richer, poorer = (
        Chance(one, ranked.paths).of_paths() for one in (ranked.richer, ranked.poorer)
    )
    if ranked.typical_gap < words.LEVEL_WITHIN:
        two = "they" if len(plans) == 2 else "the two richest"
        return [
            f"{alike}, {two} typically end level: {best} is the richer in {richer}, "
            f"and {rival} in {poorer}."
        ]
    return [
        f"{alike}, {best} typically ends {words.money(ranked.typical_gap)} richer than "
        f"{rival}, and is the richer in {richer}."
    ]
