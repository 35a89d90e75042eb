"""`debtrec simulate`."""

import math

import debtrec
from debtrec.analysis.simulate import Simulation
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Source, command
from debtrec.model.outcome import Outcome
from debtrec.report import words
from debtrec.report.blocks import Heading, Table

_SERIES = [
    (variable, statistic)
    for variable in ("equity", "mortgage")
    for statistic in ("mean", "sd", "sample_mean", "sample_sd")
]
_FIELDS = (
    *("outcome", "quarters", "quarters_without_recycling", "eigenvalues", "quadrant"),
    *("break_even_p", "probability", "interval", "default_without_recycling", "heavy_tailed"),
)
_HEAVY_TAILS = (
    "The sample's standard deviation is over 10% from the exact one: the paths are heavy-tailed, "
    "or too few. Trust the exact band. The chances do not depend on it."
)


@command("paths", "seed", "horizon_years", "compare_with")
def simulate(*, source: Source = "reference", flags: Flags, output: DataOutput) -> None:
    """Follow one household: its average fate, and the chance of each outcome."""
    case = Case.load(source, flags)
    delivery = Delivery("simulate", output, ["quarter", *map("_".join, _SERIES)])
    with terminal.progress("Following paths", output.quiet) as progress:
        run = debtrec.simulate(case.scenario, threads=output.threads, progress=progress)
    report = Report(
        case=case,
        result=run,
        lines=[*_average(run), "", *_chances(run)],
        fields={name: getattr(run, name) for name in _FIELDS},
        table=[run.quarter, *(getattr(getattr(run, name), part) for name, part in _SERIES)],
        warnings=[_HEAVY_TAILS] * run.heavy_tailed,
    )
    delivery.send(report)


def _average(run: Simulation) -> list[terminal.Line]:
    after, plain = f"after {words.duration(run.quarters)}", run.quarters_without_recycling
    verdict = {
        Outcome.DEFAULT: f"the equity is wiped out {after}: default",
        Outcome.PERMANENT: "the mortgage is never repaid: permanent re-mortgaging",
    }.get(run.outcome, f"the mortgage is repaid {after}: {words.name_of(run.outcome)}")

    if plain == math.inf:
        comparison = "Without recycling the payments never repay it."
    else:
        comparison = f"Without recycling the payments take {words.duration(plain)}"
        gain = (plain - run.quarters) / 4
        if run.outcome not in (Outcome.DEFAULT, Outcome.PERMANENT) and abs(gain) >= 0.05:
            comparison += f", so recycling {'saves' if gain > 0 else 'adds'} {abs(gain):,.1f} years"
        comparison += "."

    first, second = run.eigenvalues
    place = f"quadrant {run.quadrant}" if run.quadrant else "on the edge of a quadrant"
    lines: list[terminal.Line] = [Heading(f"On average {verdict}."), comparison]
    if run.break_even_p is not None:
        lines.append(f"The investment breaks even at p = {run.break_even_p:.4g}.")
    elif run.scenario.ltv > 0 and run.scenario.mortgage_rate + run.scenario.loan_spread > 0:
        lines.append("The investment does not break even at any p.")
    return [*lines, f"The eigenvalues are {first:.6g} and {second:.6g}: {place}."]


def _chances(run: Simulation) -> list[terminal.Line]:
    own = run.scenario
    rows = [
        (words.explained(outcome), words.chance(share), _outward(*run.interval[outcome]))
        for outcome, share in run.probability.items()
    ]
    plain = "default without recycling", words.chance(run.default_without_recycling), ""
    return [
        f"Of {own.paths:,} random paths, followed for {own.horizon_years:g} years:",
        Table([("", "chance", "95% interval"), *rows, plain], "<>>"),
    ]


def _outward(low: float, high: float) -> str:
    """Rounding must not shrink an interval to a certainty."""
    return f"{math.floor(low * 1e4) / 1e4:.2%} to {math.ceil(high * 1e4) / 1e4:.2%}"
