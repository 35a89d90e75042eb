"""`debtrec phase`."""

from dataclasses import replace
from enum import StrEnum
from typing import Annotated, Any

import debtrec
from debtrec.analysis.phase import PhaseDiagram
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Sources, command, option
from debtrec.cli.preview import preview, with_swatches
from debtrec.model.equation import require_solvable
from debtrec.report import words
from debtrec.report.blocks import Table
from debtrec.report.cautions import idle_axis_warnings
from debtrec.scenario.axis import map_axes

_COLUMNS = ("outcome", "quarters", "quarters_without_recycling")


class View(StrEnum):
    TIME = "time"
    STRENGTH = "strength"


@command("x", "y", "points", "contour_years", "compare_with")
def phase(
    *,
    sources: Sources = None,
    view: Annotated[
        View, option("--view", "VIEW", "What the colours show: time, or strength (of success).")
    ] = View.TIME,
    flags: Flags,
    output: DataOutput,
) -> None:
    """Map how the average household ends, over two parameters."""
    cases = _named_apart([Case.load(source, flags) for source in sources or ["reference"]])
    names: dict[str, None] = {}
    for case in cases:
        require_solvable(case.scenario, *(axes := map_axes(case.scenario)))
        names |= dict.fromkeys(axis.name for axis in axes)
    delivery = Delivery("phase", output, (*names, *_COLUMNS))

    reports = []
    for case in cases:
        with terminal.progress("Solving", output.quiet) as progress:
            diagram = debtrec.phase(case.scenario, threads=output.threads, progress=progress)
        grid = {diagram.x_name: diagram.x, diagram.y_name: diagram.y[:, None]}
        table: list[Any] = [grid.get(name, getattr(case.scenario, name)) for name in names]
        report = Report(
            case=case,
            result=diagram,
            lines=_lines(diagram, view, output),
            fields={"shares": diagram.shares},
            table=table + [getattr(diagram, name) for name in _COLUMNS if output.data],
            varied=grid,
            view=view.value,
            warnings=idle_axis_warnings(grid),
        )
        reports.append(report)
    delivery.send(*reports)


def _named_apart(cases: list[Case]) -> list[Case]:
    """Files of one name in different folders must not share their figures."""
    named: dict[str, Case] = {}
    for case in cases:
        name, number = case.name, 1
        while name.lower() in named:
            name = f"{case.name}-{(number := number + 1)}"
        named[name.lower()] = replace(case, name=name)
    return list(named.values())


def _lines(diagram: PhaseDiagram, view: View, output: DataOutput) -> list[terminal.Line]:
    caption = f"Shares of the map of {words.plane(diagram)}:"
    rows = [(words.explained(own), words.chance(share)) for own, share in diagram.shares.items()]
    shares = terminal.columns(Table(rows, "<>"))
    if terminal.shows_colour() and not (output.quiet or output.json):
        return [*preview(diagram, view), caption, *with_swatches(shares, diagram, view)]
    return [caption, *shares]
