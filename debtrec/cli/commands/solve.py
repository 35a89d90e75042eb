"""`debtrec solve`."""

from typing import Annotated

import debtrec
from debtrec.analysis.solve import CONFIDENCE
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Source, command, option
from debtrec.report.cautions import idle_axis_warnings
from debtrec.report.solve import solution_blocks
from debtrec.scenario.keys import read_axis, read_setting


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
        lines=solution_blocks(found),
        fields={name: getattr(found, name) for name in fields},
        table=[found.values, found.achieved],
        varied=[found.name],
        choices={"for": search, "years": within, "confidence": found.confidence},
        warnings=[] if share else idle_axis_warnings([found.name]),
    )
    delivery.send(report)
