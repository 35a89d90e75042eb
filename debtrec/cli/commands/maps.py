"""`debtrec phase`, `risk` and `worth`: the maps over two parameters."""

from enum import StrEnum
from typing import Annotated

import numpy as np
from rich.text import Text

import debtrec
from debtrec.analysis.phase import PhaseDiagram
from debtrec.cli import terminal
from debtrec.cli.case import NO_SCENARIO, USUAL_HOUSEHOLD, Case, with_unique_names
from debtrec.cli.cluster import cluster
from debtrec.cli.delivery import Delivery, Report, attributes
from debtrec.cli.options import (
    HOUSEHOLD_KEYS,
    PAPER_KEYS,
    SHARE_KEYS,
    ComparisonYears,
    DataOutput,
    FlagTexts,
    OptionalScenarioArgument,
    ScenarioArgument,
    ScenarioArguments,
    TodaysMoney,
    command,
    flag_of,
    option,
)
from debtrec.errors import InputError
from debtrec.model.leads import read_years
from debtrec.model.method import require_solvable
from debtrec.model.outcome import SUCCESSES
from debtrec.model.tiles import Workers
from debtrec.report.cautions import idle_axis_warnings
from debtrec.report.data import (
    RISK_COLUMNS,
    STEADY_COLUMNS,
    WORTH_COLUMNS,
    money_note,
    outlook_fields,
    phase_data,
    risk_data,
    worth_data,
)
from debtrec.report.map_text import phase_blocks, pointer_to_worth, possible_shares, risk_blocks
from debtrec.scenario.axis import map_axes
from debtrec.scenario.keys import PARAMETERS

_RISK_ALIASES = {"points": "risk_points", "paths": "risk_paths"}
_PREVIEW_WIDTH, _PREVIEW_HEIGHT = 48, 14  # characters
_WORTH = "'debtrec worth'"
_Cluster = Annotated[
    str | None, option("--cluster", "ADDRESS", "Send the work to this Dask scheduler.")
]


class Colouring(StrEnum):
    """The choices of --view."""

    TIME = "time"
    STRENGTH = "strength"


@command(keys_in_help=[*PAPER_KEYS, "x", "y", "points", "contour_years", "compare_with"])
def phase(
    *,
    sources: ScenarioArguments = None,
    view: Annotated[
        Colouring,
        option("--view", "VIEW", "What the colours show: time, or strength (of success)."),
    ] = Colouring.TIME,
    flag_texts: FlagTexts,
    output: DataOutput,
) -> None:
    """Map how a household ends in average markets, over two parameters."""
    cases = with_unique_names(
        [Case.load(source, flag_texts) for source in sources or ["reference"]]
    )
    axis_columns = _axis_columns(cases)
    delivery = Delivery("phase", output, (*axis_columns, *STEADY_COLUMNS))

    reports = []
    for case in cases:
        with terminal.progress("Solving", output.quiet) as progress:
            diagram = debtrec.phase(case.scenario, threads=output.threads, progress=progress)
        axes = diagram.x_name, diagram.y_name
        report = Report(
            case,
            diagram,
            lines=[*_phase_lines(diagram, view, output), *pointer_to_worth(diagram, _WORTH)],
            fields={"shares": diagram.shares},
            data=phase_data(diagram, axis_columns) if output.data else [],
            varied=axes,
            view=view.value,
            warnings=idle_axis_warnings(axes),
        )
        reports.append(report)
    delivery.send(*reports)


@command(keys_in_help=[*PAPER_KEYS, "x", "y", "risk_points", "risk_paths", "seed", "horizon_years"])
def risk(
    *,
    source: ScenarioArgument = "reference",
    address: _Cluster = None,
    flag_texts: FlagTexts,
    output: DataOutput,
) -> None:
    """Map the chance of default, and what recycling adds to it.

    Here --points and --paths are short for --risk-points and --risk-paths.
    """
    case = _load_with_short_flags(source, flag_texts)
    axis_columns = _axis_columns([case])
    delivery = Delivery("risk", output, (*axis_columns, *RISK_COLUMNS))
    progress_bar = terminal.progress("Following paths", output.quiet)
    with cluster(address) as executor, progress_bar as progress:
        risk_map = debtrec.risk(
            case.scenario, threads=output.threads, executor=executor, progress=progress
        )
    report = Report(
        case,
        risk_map,
        lines=[*risk_blocks(risk_map), *pointer_to_worth(risk_map, _WORTH)],
        fields=attributes(risk_map, ("sampling_error", "success_at_risk")),
        data=risk_data(risk_map),
        varied=axis_columns,
        random_years=case.scenario.horizon_years,
    )
    delivery.send(report)


@command(keys_in_help=[*HOUSEHOLD_KEYS, *SHARE_KEYS, "x", "y", "risk_points", "risk_paths", "seed"])
def worth(
    *,
    source: OptionalScenarioArgument = None,
    years: ComparisonYears = None,
    address: _Cluster = None,
    todays_money: TodaysMoney = False,
    flag_texts: FlagTexts,
    output: DataOutput,
) -> None:
    """Map where a household ends up ahead of just repaying, and how surely.

    Here --points and --paths are short for --risk-points and --risk-paths. Unless you give them,
    there are 41 points a side, and a household's axes are asset_return and mortgage_rate.
    """
    # Late, so that the paper's maps start no slower for them.
    from debtrec.analysis.worth import standing
    from debtrec.report.compare import NOT_ADVICE
    from debtrec.report.worth import background, plan_of, verdict

    case = _load_with_short_flags(source or USUAL_HOUSEHOLD, flag_texts)
    span = read_years(case.scenario.years if years is None else years, "--years")
    axes = [axis.name for axis in map_axes(case.scenario)]
    delivery = Delivery("worth", output, (*axes, *WORTH_COLUMNS))
    progress_bar = terminal.progress("Following paths", output.quiet)
    with cluster(address) as executor, progress_bar as progress:
        result = debtrec.worth(
            case.scenario, span, threads=output.threads, executor=executor, progress=progress
        )
        place = standing(result, Workers(output.threads, progress, executor))
    plan = plan_of(place)
    own = outlook_fields(plan.outlook, todays_money)
    household = {name: own[name] for name in ("steady_lead", "lead_percentiles", "behind")}
    break_even = {
        leeway.name: attributes(leeway.typical, ("below", "above")) for leeway in place.leeways
    }
    report = Report(
        case,
        result,
        lines=[],
        fields={
            "years": span,
            "todays_money": todays_money,
            "household": household,
            "break_even": break_even,
        },
        data=worth_data(result, todays_money),
        varied=axes,
        choices={"years": None if span == case.scenario.years else span},
        alarms=plan.alarms,
        warnings=[NO_SCENARIO] if output.json and not source else [],
        random_years=span,
    )
    lines = [*verdict(result, place), "", *background(result, place), NOT_ADVICE]
    if output.data:
        lines.append(money_note(output.data.name, [result], todays_money))
    delivery.send(report, joint_lines=lines if source else [NO_SCENARIO, *lines])


def _load_with_short_flags(source: str, flag_texts: FlagTexts) -> Case:
    """Load a scenario for a map of random paths, where --points and --paths are the map's."""
    for short, key in _RISK_ALIASES.items():
        if short in flag_texts and key in flag_texts:
            raise InputError(f"{flag_of(short)} and {flag_of(key)} are the same here. Keep one.")
    return Case.load(source, flag_texts, _RISK_ALIASES)


def _axis_columns(cases: list[Case]) -> list[str]:
    """Return each key that is an axis, once. Refuse a household that cannot be mapped along it."""
    names = []
    for case in cases:
        axes = map_axes(case.scenario)
        require_solvable(case.scenario, *axes)
        names += [axis.name for axis in axes]
    return list(dict.fromkeys(names))


def _phase_lines(diagram: PhaseDiagram, view: str, output: DataOutput) -> list[terminal.Line]:
    """Return the share of each outcome, below a preview if the terminal can show one."""
    caption, shares = phase_blocks(diagram)
    if terminal.shows_colour() and not (output.quiet or output.json):
        rows = _with_swatches(terminal.table_lines(shares), diagram, view)
        return [*_preview(diagram, view), caption, *rows]
    return [caption, shares]


def _preview(diagram: PhaseDiagram, view: str) -> list[Text]:
    """Draw a small phase diagram in coloured characters."""
    from debtrec.plots.phase import COLOURINGS

    left, right = (PARAMETERS[diagram.x_name].unit.show(x) for x in diagram.x[[0, -1]])
    bottom, top = (PARAMETERS[diagram.y_name].unit.show(y) for y in diagram.y[[0, -1]])
    labels = {0: top, _PREVIEW_HEIGHT // 2: diagram.y_name, _PREVIEW_HEIGHT - 1: bottom}
    margin = max(map(len, labels.values())) + 2
    width = max(min(_PREVIEW_WIDTH, terminal.console().width - margin - 1), 8)

    def centres(count: int) -> list[int]:
        return [int((i + 0.5) / count * len(diagram.x)) for i in range(count)]

    pixels = COLOURINGS[view]([diagram]).pixels(diagram)[::-1]
    small = pixels[np.ix_(centres(2 * _PREVIEW_HEIGHT), centres(width))]
    colours = [[f"#{bytes(pixel[:3]).hex()}" for pixel in row] for row in small]
    # A half block shows two pixels in one character, where the encoding has it.
    block = " " if terminal.console().options.ascii_only else "\N{UPPER HALF BLOCK}"
    lines = []
    for row in range(_PREVIEW_HEIGHT):
        pairs = zip(colours[2 * row], colours[2 * row + 1], strict=True)
        blocks = [(block, f"{upper} on {lower}") for upper, lower in pairs]
        lines.append(Text.assemble(f"{labels.get(row, ''):>{margin}} ", *blocks))
    name = diagram.x_name.center(width - len(left) - len(right))
    return [*lines, Text(f"{'':{margin}} {left}{name}{right}"), Text()]


def _with_swatches(lines: list[Text], diagram: PhaseDiagram, view: str) -> list[Text]:
    """Put each outcome's colour before its line."""
    from debtrec.plots.style import OUTCOME_COLOURS

    # Coloured by time, both kinds of success are orange.
    shown = [
        SUCCESSES[0] if view == "time" and outcome in SUCCESSES else outcome
        for outcome in possible_shares(diagram)
    ]
    return [
        Text.assemble("  ", ("  ", f"on {OUTCOME_COLOURS[outcome]}"), line)
        for outcome, line in zip(shown, lines, strict=True)
    ]
