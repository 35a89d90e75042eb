"""`debtrec simulate`."""

import debtrec
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Source, command
from debtrec.report.simulate import HEAVY_TAILS, simulation_blocks

_SERIES = [
    (variable, statistic)
    for variable in ("equity", "mortgage")
    for statistic in ("mean", "sd", "sample_mean", "sample_sd")
]
_FIELDS = (
    *("outcome", "quarters", "quarters_without_recycling", "eigenvalues", "quadrant"),
    *("break_even_p", "probability", "interval", "default_without_recycling", "heavy_tailed"),
    *("finish_quarters", "finish_quarters_without_recycling"),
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
        lines=simulation_blocks(run),
        fields={name: getattr(run, name) for name in _FIELDS},
        table=[run.quarter, *(getattr(getattr(run, name), part) for name, part in _SERIES)],
        warnings=[HEAVY_TAILS] if run.heavy_tailed else [],
    )
    delivery.send(report)
