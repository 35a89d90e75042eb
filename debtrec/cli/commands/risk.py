"""`debtrec risk`."""

from typing import Annotated

import debtrec
from debtrec.analysis.risk import RiskMap
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.cluster import cluster
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Source, command, flag_of, option
from debtrec.errors import InputError
from debtrec.model.equation import require_solvable
from debtrec.model.outcome import PATH_OUTCOMES, Outcome
from debtrec.report import words
from debtrec.report.blocks import Heading, Table
from debtrec.scenario.axis import map_axes

_SHORT_FLAGS = {"points": "risk_points", "paths": "risk_paths"}


@command("x", "y", "risk_points", "risk_paths", "seed", "horizon_years")
def risk(
    *,
    source: Source = "reference",
    address: Annotated[
        str | None, option("--cluster", "ADDRESS", "Send the work to this Dask scheduler.")
    ] = None,
    flags: Flags,
    output: DataOutput,
) -> None:
    """Map the chance of default, and what recycling adds to it.

    Here --points and --paths are short for --risk-points and --risk-paths.
    """
    for short, key in _SHORT_FLAGS.items():
        if short in flags and key in flags:
            raise InputError(f"{flag_of(short)} and {flag_of(key)} are the same here. Keep one.")
    case = Case.load(source, flags, _SHORT_FLAGS)
    require_solvable(case.scenario, *(axes := map_axes(case.scenario)))
    names = [axis.name for axis in axes]
    delivery = Delivery("risk", output, (*names, *PATH_OUTCOMES, "default_without_recycling"))
    with cluster(address) as executor, terminal.progress("Following paths", output.quiet) as tell:
        odds = debtrec.risk(case.scenario, threads=output.threads, executor=executor, progress=tell)
    report = Report(
        case=case,
        result=odds,
        lines=_lines(odds),
        fields={"sampling_error": odds.sampling_error, "success_at_risk": odds.success_at_risk},
        table=[odds.x, odds.y[:, None], *odds.probability.values(), odds.default_without_recycling],
        varied=names,
    )
    delivery.send(report)


def _lines(odds: RiskMap) -> list[terminal.Line]:
    own, default = odds.scenario, odds.probability[Outcome.DEFAULT]
    added = 100 * (default - odds.default_without_recycling)
    lines: list[terminal.Line] = [
        f"Followed {own.risk_paths:,} paths for {own.horizon_years:g} years in each of "
        f"{len(odds.x)} x {len(odds.y)} cells, over {words.plane(odds)}.",
        f"The largest sampling error is {100 * odds.sampling_error:.2g} percentage points (95%).",
        f"The chance of default runs from {words.chance(default.min())} to "
        f"{words.chance(default.max())}. Recycling changes it by {added.min():+.1f} to "
        f"{added.max():+.1f} percentage points.",
        "",
    ]
    rows = [
        (words.chance(share), f"default more than {level:.0%} of the time")
        for level, share in odds.success_at_risk.items()
        if share is not None
    ]
    repaid = f"the average household repays within {own.horizon_years:g} years"
    if not rows:
        return [*lines, f"There is no cell where {repaid}."]
    return [*lines, Heading(f"Of the cells where {repaid}:"), Table(rows, "><")]
