"""A replay of history, in words."""

import math
from collections import Counter

from debtrec.analysis.backtest import Backtest, Run, hindsight_of
from debtrec.model.outcome import PATH_OUTCOMES, Outcome
from debtrec.report import words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.compare_tables import ONE_IN
from debtrec.report.sources import source_lines
from debtrec.report.wording import Wording


def backtest_blocks(replay: Backtest) -> list[Block]:
    wording = Wording(replay)
    times = [*_counts(replay, wording), *_ranked(replay, wording), *_slower(replay)]
    return [
        *_leads(replay, wording),
        *([] if wording.situation.has_no_mortgage else times),
        *_independence(replay),
        "",
        *source_lines(replay.history),
    ]


def _leads(replay: Backtest, wording: Wording) -> list[Block]:
    if replay.years is None:
        return []
    scenario, span = replay.scenario, words.counted(replay.years, "year")
    leads, cases, *_ = hindsight_of(replay)
    if cases is None or replay.behind is None:
        return [Heading(f"No start has {span} of data after it. Give fewer --years."), ""]
    starts = [run.start for run in replay.runs[: len(leads)]]
    bad, typical, good = map(words.standing, cases)
    worst, best = (
        f"{starts[run]} ({words.standing(leads[run])})" for run in (leads.argmin(), leads.argmax())
    )
    basis = words.money_basis(scenario)
    if scenario.inflation:
        inflation = words.rate(scenario.inflation)
        basis = (
            f"Sums are after tax, less the scenario's inflation of {inflation} a year, not that of "
            "the time."
        )
    if not replay.history.dividend_yield:
        basis += " No dividends were added to the asset's prices."
    return [
        Heading(
            f"Against {wording.baseline.name}, {wording.strategy} was typically {typical} "
            f"after {span}."
        ),
        f"It was behind from {int((leads < 0).sum())} of {words.counted(len(starts), 'start')} "
        f"({words.percent(replay.behind, 0)}), {starts[0]} to {starts[-1]}. A bad start "
        f"({ONE_IN}) ended {bad}, and a good one {good}. The worst was {worst}, and the best "
        f"{best}. {basis}",
        "",
    ]


def _counts(replay: Backtest, wording: Wording) -> list[Block]:
    counts = Counter(run.outcome for run in replay.runs)
    rows = [(wording.explained(outcome), str(counts[outcome])) for outcome in PATH_OUTCOMES]
    twin_defaults = sum(run.default_without_recycling for run in replay.runs)
    owing = [run for run in replay.runs if run.outcome is Outcome.UNRESOLVED]
    if behind := sum(run.quarters_without_recycling < math.inf for run in owing):
        rows.append((f"  yet {wording.repaid} {wording.twin}", str(behind)))
    return [
        f"Of {len(replay.runs)} start quarters, with every payment made:",
        Table([*rows, (f"default {wording.twin}", str(twin_defaults))], "<>"),
        "",
    ]


def _ranked(replay: Backtest, wording: Wording) -> list[Block]:
    rows = [
        (
            name,
            run.start,
            f"{'default' if run.outcome is Outcome.DEFAULT else wording.repaid} after",
            words.years(run.quarters),
            _without_recycling(run),
        )
        for name, run in (("best", replay.best), ("median", replay.median), ("worst", replay.worst))
        if run
    ]
    if not rows:
        return ["No run ends before the data or the horizon does."]
    header = "", "start", "", "", wording.twin
    return [Heading("Of the runs that ended:"), Table(rows, "<<<>>", header)]


def _slower(replay: Backtest) -> list[Block]:
    """Say if the median flatters, by leaving out unresolved runs that are known to be slower."""
    if not (times := hindsight_of(replay).outlasting):
        return []
    return [
        f"That flatters: {words.counted(len(times), 'unresolved run')} already outlasted this "
        f"median, the longest with {words.years(max(times))}."
    ]


def _independence(replay: Backtest) -> list[Block]:
    """Say how few of the runs do not overlap."""
    length = hindsight_of(replay).span
    if not length or not (count := int(len(replay.runs) // length)):
        return []
    return [
        f"The runs overlap: the data hold only {words.counted(count, 'independent span')} of "
        f"{words.counted(length / 4, 'year')}. They show what happened, not how likely it is."
    ]


def _without_recycling(run: Run) -> str:
    if run.default_without_recycling:
        return "default"
    quarters = run.quarters_without_recycling
    return "still owing" if quarters == math.inf else words.years(quarters)
