"""`debtrec calibrate`."""

from pathlib import Path
from typing import Annotated

import debtrec
from debtrec.analysis.calibrate import Calibration
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.markets import FROM_DATA, Markets, protect
from debtrec.cli.options import SWITCH, DataOutput, Flags, Source, command, option
from debtrec.cli.writing import require_file, whole_file
from debtrec.report import words
from debtrec.report.blocks import Table
from debtrec.report.sources import source_fields, source_lines
from debtrec.report.summary import everyday
from debtrec.scenario.export import to_yaml
from debtrec.scenario.keys import PARAMETERS

_FIELDS = ("estimate", "interval", "five_year_spread", "understates_risk", "long_run")
_UNDERSTATED = (
    "House prices move in runs, which the model's independent quarters leave out, so this phi "
    "makes the risk look too small. Add --long-run to fit phi to the five-year spread."
)


@command("points", "contour_years", "seed")
def calibrate(
    *,
    source: Source = "reference",
    write: Annotated[
        Path | None, option("--write", "FILE", "Save the scenario with the estimates put in.")
    ] = None,
    long_run: Annotated[
        bool, option("--long-run", SWITCH, "Fit phi to the five-year spread of house prices.")
    ] = False,
    markets: Markets,
    flags: Flags,
    output: DataOutput,
) -> None:
    """Fit s, phi, p, mu and correlation to historical house and asset prices."""
    case = Case.load(source, flags)
    protect([markets.house, *markets.asset], [write, output.data])
    if write:
        require_file(write, "--write", output.force)
    delivery = Delivery("calibrate", output, ("quarter", "house_return", "asset_return"))
    fit = debtrec.calibrate(case.scenario, **vars(markets), long_run=long_run)
    history = fit.history
    if write:
        with whole_file(write) as file:
            file.write(to_yaml(fit.fitted, _remarks(fit)).encode())
    report = Report(
        case=case,
        result=fit,
        lines=[*source_lines(history), *_lines(fit)],
        fields={name: getattr(fit, name) for name in _FIELDS} | source_fields(history),
        table=[history.quarters, history.house, history.asset],
        varied=FROM_DATA,
        choices=markets.choices | {"long_run": long_run or None},
        warnings=[_UNDERSTATED] * fit.understates_risk,
        files=[write] if write else [],
    )
    delivery.send(report)


def _lines(fit: Calibration) -> list[terminal.Line]:
    rows = []
    for name, value in fit.estimate.items():
        unit = PARAMETERS[name].unit
        interval = " to ".join(unit.show(end, 3) for end in fit.interval[name])
        rows.append((f"{name} {unit.period}", unit.show(value), interval))
    if fit.five_year_spread is None:
        spread = "Measuring how far house prices spread over five years needs ten years of data."
    else:
        spread = (
            f"Over five years, house prices spread {fit.five_year_spread:.2f} times as far as "
            f"independent quarters would{'; phi is fitted to that' * fit.long_run}."
        )
    table = Table([("", "estimate", "95% interval"), *rows], "<>>")
    return [table, "", *everyday(fit.fitted, ("payment", "ltv")), spread]


def _remarks(fit: Calibration) -> list[str]:
    sources = source_lines(fit.history)
    phi = " phi is fitted to the five-year spread of house prices." * fit.long_run
    return [f"{words.listed(FROM_DATA)} were fitted by 'debtrec calibrate'.{phi}", *sources]
