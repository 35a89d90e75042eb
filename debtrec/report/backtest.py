"""A replay of history, in words."""

import math
from collections import Counter

import numpy as np

from debtrec.analysis.backtest import Backtest, Run
from debtrec.model.equation import horizon, terms
from debtrec.model.outcome import PATH_OUTCOMES, Outcome
from debtrec.report import words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.compare_tables import CASES, ONE_IN
from debtrec.report.sources import rate_warnings, source_lines
from debtrec.report.wording import Wording
from debtrec.report.words import money_basis, todays
from debtrec.scenario.units import Unit

# The historical returns stand in for these.
_FROM_DATA = ("p", "mu", "s", "phi", "correlation", "asset_shocks")


def wording_of(replay: Backtest) -> Wording:
    rates = () if replay.history.rates is None else ("mortgage_rate",)
    return Wording(replay.scenario, (*_FROM_DATA, "q", *rates))


def backtest_blocks(replay: Backtest) -> list[Block]:
    wording = wording_of(replay)
    times = [*_counts(replay, wording), *_ranked(replay, wording), *_slower(replay)]
    return [
        *source_lines(replay.history),
        *_leads(replay, wording),
        *([] if wording.has_no_mortgage else times),
        *_independence(replay),
    ]


def backtest_warnings(replay: Backtest) -> list[str]:
    return [*_missing_dividends(replay), *_about_rates(replay)]


def _missing_dividends(replay: Backtest) -> list[str]:
    """Warn that `dividends` only says how much of a return is cash, and adds nothing to it."""
    if replay.history.dividend_yield or not (dividends := replay.scenario.dividends):
        return []
    shown = Unit.INTEREST.show(dividends)
    return [
        f"The asset's prices are taken to include its dividends of {shown} a year. A price index "
        f"leaves them out, which can reverse the answer: for one, add --dividend-yield {shown}."
    ]


def _about_rates(replay: Backtest) -> list[str]:
    scenario, history = replay.scenario, replay.history
    if history.rates is None:
        flat = (
            f"Returns since {history.quarters[0]} are set against a flat mortgage rate of "
            f"{Unit.INTEREST.show(scenario.mortgage_rate)}. Years of high returns often had high "
            "rates too, so this can flatter borrowing a great deal. Give --rates."
        )
        return [flat] if scenario.mortgage_rate or scenario.loan_rate else []
    warnings = rate_warnings(history, scenario)
    if scenario.changes.of("mortgage_rate"):
        warnings.append("The historical rates replace the scenario's changes to mortgage_rate.")
    interest = terms(scenario, mortgage_rate=history.rates).rho * scenario.mortgage
    if scenario.term_years is None and (short := int((interest > scenario.payment).sum())):
        warnings.append(
            f"In {short} of {len(interest)} quarters, interest on the starting mortgage is more "
            f"than the payment (rates reach {history.rates.max():.1%}). The payment stays fixed, "
            "so the debt can grow. Give term_years, as --term-years 25, and it follows the rates."
        )
    return warnings


def _leads(replay: Backtest, wording: Wording) -> list[Block]:
    if replay.years is None:
        return []
    scenario, span = replay.scenario, words.counted(replay.years, "year")
    if replay.behind is None:
        return [Heading(f"No start has {span} of data after it. Give fewer --years."), ""]
    starts = [run.start for run in replay.runs if run.lead is not None]
    leads = todays(
        np.array([run.lead for run in replay.runs[: len(starts)]]), scenario, replay.years
    )
    bad, typical, good = map(words.standing, np.percentile(leads, list(map(int, CASES))))
    worst, best = (
        f"{starts[run]} ({words.standing(leads[run])})" for run in (leads.argmin(), leads.argmax())
    )
    basis = money_basis(scenario)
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
    if (median := replay.median) is None or median.outcome is Outcome.DEFAULT:
        return []
    limit = horizon(replay.scenario)
    owing = [min(run.quarters_available, limit) for run in replay.runs if run.quarters == math.inf]
    if not (count := sum(quarters >= median.quarters for quarters in owing)):
        return []
    return [
        f"That flatters: {words.counted(count, 'unresolved run')} already outlasted this median, "
        f"the longest with {words.years(max(owing))}."
    ]


def _independence(replay: Backtest) -> list[Block]:
    """Say how few of the runs do not overlap."""
    length = 4 * replay.years if replay.years else replay.median and replay.median.quarters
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
