"""The best borrowing rule, in words. A chance never stands without what a miss costs."""

from collections.abc import Collection

from debtrec.analysis.optimise import CHOSEN_KEYS, Optimum, Way, verdict_of, workings
from debtrec.analysis.result import situation_of
from debtrec.model.chances import WORTH_A_MENTION
from debtrec.report import picture_text, summary, words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.chances import Chance, intervals_note
from debtrec.scenario.keys import DEFAULTS
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.units import Unit

NO_PLAN = (
    "The rule gambles when it is behind, since it counts a large miss as no worse than a small "
    "one. It is a research result, and no plan for a household."
)
_FEW_MISSES = 30  # too few paths for a typical sum


def ways(result: Optimum) -> dict[str, Way]:
    names = "Best rule", f"Best fixed ltv, {result.fixed.ltv:g}", "No borrowing"
    return dict(zip(names, workings(result).ways, strict=True))


def optimum_blocks(result: Optimum) -> list[Block]:
    scenario, situation = result.scenario, situation_of(result)
    basis = " Sums owed at the date are in today's money." if scenario.inflation else ""
    weight = "" if result.default_weight == 1 else f"{result.default_weight:g} times "
    return [
        Heading(f"{scenario.title}: {_heading(result)}"),
        *(_no_choice(result) or _verdict(result)),
        "",
        _table(result),
        *intervals_note(
            chance for way in workings(result).ways for chance in _chances(result, way)
        ),
        "",
        f"Best means the highest chance of repaying, less {weight}the chance of default (equity "
        "wiped out). The range covers 8 in 10 of those still owing. Chances are from "
        f"{words.counted(scenario.paths, 'random path')}.{basis}",
        " ".join([*summary.household(situation), *summary.markets(situation)]),
        summary.key_values(situation),
    ]


def _heading(result: Optimum) -> str:
    return f"how much to borrow to repay within {words.counted(result.years, 'year')}"


def _verdict(result: Optimum) -> list[str]:
    best, _, none = shown = workings(result).ways
    paths = result.scenario.paths
    repaid = [Chance(way.repaid, paths).phrase(1) for way in shown]
    chances = (
        f"Under the best rule, the chance of repaying in time is {repaid[0]}. It is {repaid[1]} at "
        f"the best fixed ltv (the share of the equity that is borrowed), and {repaid[2]} without "
        "borrowing."
    )
    if max(way.default for way in shown) >= WORTH_A_MENTION:
        defaults = words.listed([Chance(way.default, paths).phrase(1) for way in shown])
        chances += f" The chances that the equity is wiped out are {defaults}."
    if workings(result).fixed_does_as_well:
        chances += " So a fixed ltv does as well here, to within the errors of grid and sample."
    return [chances, _cost_of_a_miss(result, best, none), _first_loan(result), NO_PLAN]


def _cost_of_a_miss(result: Optimum, best: Way, none: Way) -> str:
    if not best.owing:
        if best.default:
            return "Under the rule, every path that misses the date loses all its equity."
        return "None of the paths misses the date under the rule, but these markets are assumed."
    subject = "A miss" if best.default < WORTH_A_MENTION else "A miss without default"
    unborrowed = words.money(none.owing[1], 3) if none.owing else "no such miss"
    misses = round(best.still_owing * result.scenario.paths)
    doubt = f" That rests on only {words.counted(misses, 'path')}." if misses < _FEW_MISSES else ""
    return (
        f"{subject} typically leaves {words.money(best.owing[1], 3)} still owed, against "
        f"{unborrowed} without borrowing.{doubt}"
    )


def _first_loan(result: Optimum) -> str:
    """Say how far behind the household is, and when the rule starts to borrow."""
    rule = workings(result).rule
    alone, owed = (words.money(x, 3) for x in (rule.grid.on_schedule[0], rule.process.mortgage))
    after_cash = " after the spare cash" if rule.process.mortgage < result.scenario.mortgage else ""
    start = "In steady markets the rule never borrows."
    if loan := verdict_of(result).first_loan:
        size = f"{words.money(loan.amount, 3)}, or {words.percent(loan.ltv, 0)} of the equity"
        start = f"In the first quarter, the rule borrows {size}."
        if loan.quarter:
            start = (
                f"The rule borrows nothing at first, since waiting does as well. In steady markets "
                f"it starts in year {loan.quarter // 4 + 1}, with {size}."
            )
    return (
        f"Payments alone would repay a mortgage of {alone} in time, and this one is {owed}"
        f"{after_cash}. {start}"
    )


def _no_choice(result: Optimum) -> list[str]:
    """Say so if the date needs no borrowing, or if borrowing does not meet it."""
    verdict, years = verdict_of(result), words.counted(result.years, "year")
    unborrowed = Chance(result.without_recycling.repaid, result.scenario.paths).phrase(1)
    weighed = ", or bets that risk more than they gain (try --default-weight 0)"
    sentences = {
        "cash": "No borrowing is needed: the spare cash repays the mortgage at once.",
        "payments": f"No borrowing is needed: payments alone repay the mortgage within {years}, "
        f"with a chance of {unborrowed}.",
        "impossible": f"Nothing repays the mortgage within {years}. At steady house prices, even "
        "winning every quarter with all that the lender allows leaves "
        f"{words.money(verdict.least_owed, 3)} owed.",
        "unlucky": f"No path repays the mortgage within {years}. That would take very rare luck"
        f"{weighed if result.default_weight else ''}.",
    }
    return [sentences[verdict.no_choice]] if verdict.no_choice else []


def _chances(result: Optimum, way: Way) -> list[Chance]:
    shares = way.repaid, way.default, way.still_owing
    return [Chance(share, result.scenario.paths) for share in shares]


def _table(result: Optimum) -> Table:
    rows = []
    for name, way in ways(result).items():
        chances = [chance.cell(1) for chance in _chances(result, way)]
        low, typical, high = [words.money(x, 3) for x in way.owing] if way.owing else ("", "-", "")
        rows.append((name, *chances, typical, f"{low} to {high}" if low != high else "-"))
    header = "", "Repaid", "Default", "Still\nowing", "Typical\nsum owed", "Range"
    return Table(rows, "<>>>>>", header)


def departures(asked: Scenario, flags: Collection[str]) -> list[str]:
    """Say how the question that was solved differs from the scenario that was `asked` about."""
    others = [
        f"{key} {getattr(asked, key)}"
        for key in ("strategy", "asset_shocks")
        if getattr(asked, key) != DEFAULTS[key]
    ]
    sentences = []
    if others:
        sentences.append(
            f"This is about the paper's strategy with its two-point returns, in place of this "
            f"scenario's {words.listed(others)}. Spare cash goes into the home loan, and each "
            "quarter's bet is won or lost, and settled on that loan."
        )
    if unused := [key for key in CHOSEN_KEYS if key in flags]:
        sentences.append(f"The rule takes no account of {words.listed(unused)}.")
    return [" ".join(sentences)] if sentences else []


def optimum_header(result: Optimum) -> picture_text.Header:
    scenario, notes = result.scenario, picture_text.scenario_notes(result, spread=True)
    notes += ["two-point returns", f"default weight = {result.default_weight:g}"]
    notes.append(f"{words.counted(scenario.paths, 'path')}, each with its own house prices")
    if scenario.max_lvr < 1 and situation_of(result).is_household:
        notes.append(f"debt capped at {Unit.PERCENT.show(scenario.max_lvr)} of the house")
    notes.append("the rule gambles when behind, and is no plan for a household")
    return picture_text.Header(_heading(result), notes)
