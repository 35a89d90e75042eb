"""`debtrec backtest`."""

import math
from collections import Counter
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Annotated

import debtrec
from debtrec.analysis.backtest import Backtest, Run
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.markets import FROM_DATA, Markets, column_option, market_option, protect
from debtrec.cli.options import DataOutput, Flags, Source, command
from debtrec.model.equation import horizon, terms
from debtrec.model.outcome import PATH_OUTCOMES, Outcome
from debtrec.report import words
from debtrec.report.blocks import Heading, Table
from debtrec.report.sources import rate_warnings, source_fields, source_lines


@command("horizon_years")
def backtest(
    *,
    source: Source = "reference",
    markets: Markets,
    rates: Annotated[
        Path | None, market_option("--rates", "FILE", "Yearly interest, for mortgage_rate.")
    ] = None,
    rates_column: Annotated[str | None, column_option("rates")] = None,
    flags: Flags,
    output: DataOutput,
) -> None:
    """Replay the household on real returns, from every start quarter."""
    case = Case.load(source, flags)
    protect([markets.house, *markets.asset, rates], [output.data])
    delivery = Delivery("backtest", output, [field.name for field in fields(Run)])
    replay = debtrec.backtest(
        case.scenario, **vars(markets), rates=rates, rates_column=rates_column
    )
    ranked = {name: getattr(replay, name) for name in ("best", "median", "worst")}
    report = Report(
        case=case,
        result=replay,
        lines=[
            *source_lines(replay.history),
            *_counts(replay),
            *_ranked(ranked),
            *_slower(replay),
        ],
        fields={name: run and asdict(run) for name, run in ranked.items()}
        | source_fields(replay.history)
        | {"runs": list(map(asdict, replay.runs))},
        table=list(zip(*map(astuple, replay.runs), strict=True)),
        varied=[*FROM_DATA, "q", *["mortgage_rate"] * bool(rates)],
        choices=markets.choices | {"rates": rates and rates.stem, "rates_column": rates_column},
        warnings=[*rate_warnings(replay.history, case.scenario), *_shortfall(replay)],
    )
    delivery.send(report)


def _shortfall(replay: Backtest) -> list[str]:
    """A real lender raises the payment with the rate; the model does not."""
    if (rates := replay.history.rates) is None:
        return []
    t = terms(replay.scenario, mortgage_rate=rates)
    if not (short := int((t.rho * t.mortgage > t.payment).sum())):
        return []
    return [
        f"In {short} of {len(rates)} quarters, interest on the starting mortgage is more than the "
        f"payment (rates reach {rates.max():.1%}). The payment stays fixed, so the debt can grow. "
        "Raise --payment, or narrow the span with --from and --to."
    ]


def _counts(replay: Backtest) -> list[terminal.Line]:
    counts = Counter(run.outcome for run in replay.runs)
    rows = [(words.explained(outcome), str(counts[outcome])) for outcome in PATH_OUTCOMES]
    plain = sum(run.default_without_recycling for run in replay.runs)
    behind = sum(
        run.outcome is Outcome.UNRESOLVED and run.quarters_without_recycling < math.inf
        for run in replay.runs
    )
    rows += [("  yet repaid without recycling", str(behind))] * bool(behind)
    return [
        f"Of {len(replay.runs)} start quarters, with every payment made:",
        Table([*rows, ("default without recycling", str(plain))], "<>"),
        "",
    ]


def _ranked(runs: dict[str, Run | None]) -> list[terminal.Line]:
    rows = [
        (
            name,
            run.start,
            f"{'default' if run.outcome is Outcome.DEFAULT else 'repaid'} after",
            words.duration(run.quarters),
            _without_recycling(run),
        )
        for name, run in runs.items()
        if run
    ]
    if not rows:
        return ["No run ends before the data or the horizon does."]
    header = "", "start", "", "", "without recycling"
    return [
        Heading("Of the runs that ended:"),
        Table([header, *rows], "<<<>>"),
    ]


def _slower(replay: Backtest) -> list[terminal.Line]:
    """The ranking leaves out unresolved runs, though some are known to be slow."""
    if (median := replay.median) is None or median.outcome is Outcome.DEFAULT:
        return []
    limit = horizon(replay.scenario)
    owing = [min(r.quarters_available, limit) for r in replay.runs if r.quarters == math.inf]
    if not (count := sum(quarters >= median.quarters for quarters in owing)):
        return []
    return [
        f"That flatters: {count} unresolved run(s) have already outlasted this median, "
        f"the longest with {words.duration(max(owing))}."
    ]


def _without_recycling(run: Run) -> str:
    if run.default_without_recycling:
        return "default"
    quarters = run.quarters_without_recycling
    return "still owing" if quarters == math.inf else f"{quarters / 4:.1f} years"
