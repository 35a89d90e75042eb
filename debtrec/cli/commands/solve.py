"""`debtrec solve`."""

from typing import Annotated

import debtrec
from debtrec.analysis.solve import CONFIDENCE, SHOWN_DIGITS, Solution, rounded_inward
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Source, command, option
from debtrec.report import words
from debtrec.report.blocks import Heading
from debtrec.report.cautions import idle_axis_warnings
from debtrec.scenario.keys import read_axis, read_setting
from debtrec.scenario.units import Unit


@command("paths", "seed")
def solve(
    *,
    source: Source = "reference",
    search: Annotated[str, option("--for", "NAME", "The parameter to find, or NAME=FROM..TO.")],
    years: Annotated[str, option("--years", "N", "Be repaid within this many years.")],
    confidence: Annotated[
        str | None, option("--confidence", "SHARE", "In this share of paths, as 90%.")
    ] = None,
    flags: Flags,
    output: DataOutput,
) -> None:
    """Find the payment, or another parameter, that repays the house in time.

    The goal is the average household's, unless you give a --confidence.
    """
    case, search = Case.load(source, flags), read_setting("x", search, "--for")
    within = read_setting("horizon_years", years, "--years")
    share = None if confidence is None else CONFIDENCE.read_as("--confidence", confidence)
    achieved = "quarters" if share is None else "repaid_in_time"
    delivery = Delivery("solve", output, (read_axis(search)[0], achieved))
    with terminal.progress("Searching", output.quiet) as progress:
        found = debtrec.solve(
            case.scenario, search, within, share, threads=output.threads, progress=progress
        )
    fields = ("name", "years", "confidence", "ranges", "value")
    report = Report(
        case=case,
        result=found,
        lines=_lines(found),
        fields={name: getattr(found, name) for name in fields},
        table=[found.values, found.achieved],
        varied=[found.name],
        choices={"for": search, "years": within, "confidence": found.confidence},
        warnings=[] if share else idle_axis_warnings([found.name]),
    )
    delivery.send(report)


def _lines(found: Solution) -> list[terminal.Line]:
    name, own = found.name, getattr(found.scenario, found.name)
    how = "on average" if found.confidence is None else f"in {100 * found.confidence:g}% of paths"
    goal = f"within {found.years:g} years {how}"
    searched = f"Searched {words.span(name, found.values)}."
    if not found.ranges:
        return [Heading(f"No value of {name} repays the mortgage {goal}."), searched]

    lines: list[terminal.Line] = [Heading(f"The mortgage is repaid {goal} with:")]
    lines += [f"  {_range(found, *ends)}" for ends in found.ranges]
    if found.values[0] <= own <= found.values[-1]:
        meets = any(low <= own <= high for low, high in found.ranges)
        verdict = "already meets the goal" if meets else "does not meet the goal"
        lines.append(f"This scenario's {name}, {words.amount(name, own)}, {verdict}.")
    lines.append(searched)
    if found.confidence is None:
        lines.append("Many households do worse than the average: try --confidence 90%.")
    return lines


def _range(found: Solution, low: float, high: float) -> str:
    name = found.name
    start, stop = _end(found, low), _end(found, high)
    from_start, to_end = low == found.values[0], high == found.values[-1]
    if from_start and to_end:
        return f"any {name} that was searched"
    if from_start or to_end:
        return f"{name} {start} or more" if to_end else f"{name} {stop} or less"
    return f"{name} from {start} to {stop}"


def _end(found: Solution, end: float) -> str:
    shown = words.amount(found.name, rounded_inward(found, end), SHOWN_DIGITS)
    if found.name != "payment":
        return shown
    return f"{shown} ({Unit.MONEY.show(rounded_inward(found, end, per=3))}/month)"
