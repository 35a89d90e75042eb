"""`debtrec slice`."""

from typing import Annotated

import debtrec
from debtrec.analysis.slices import Slice
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Source, command, option
from debtrec.report import words
from debtrec.report.blocks import Table
from debtrec.report.cautions import idle_axis_warnings
from debtrec.scenario.keys import read_axis, read_setting

_COLUMNS = ("outcome", "quarters", "quarters_without_recycling")


@command("points", "compare_with")
def slice(
    *,
    source: Source = "reference",
    vary: Annotated[str, option("--vary", "AXIS", "NAME or NAME=FROM..TO, as s=-3%..1%.")],
    flags: Flags,
    output: DataOutput,
) -> None:
    """Vary one parameter, and find where the average outcome changes."""
    case, vary = Case.load(source, flags), read_setting("x", vary, "--vary")
    delivery = Delivery("slice", output, (read_axis(vary)[0], *_COLUMNS))
    cut = debtrec.slice(case.scenario, vary)
    transitions = [{"at": own.at, "from": own.before, "to": own.after} for own in cut.transitions]
    report = Report(
        case=case,
        result=cut,
        lines=_lines(cut),
        fields={"name": cut.name, "transitions": transitions},
        table=[cut.values, *(getattr(cut, name) for name in _COLUMNS)],
        varied=[cut.name],
        choices={"vary": vary},
        warnings=idle_axis_warnings([cut.name]),
    )
    delivery.send(report)


def _lines(cut: Slice) -> list[terminal.Line]:
    along = words.span(cut.name, cut.values)
    if not cut.transitions:
        return [f"For all {along}, the average outcome is {words.explained(cut.outcome[0])}."]
    rows = [
        (
            f"at {cut.name} = {words.amount(cut.name, own.at, 7)}",
            f"from {words.name_of(own.before)} to {words.name_of(own.after)}",
        )
        for own in cut.transitions
    ]
    return [f"Over {along}, the average outcome changes:", Table(rows, "<<")]
