"""`debtrec phase`, `risk` and `worth`: the maps over two parameters."""

from collections.abc import Callable
from dataclasses import asdict, replace
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated, TypeVar

import debtrec
from debtrec.analysis.cautions import spread_only
from debtrec.analysis.phase import PhaseDiagram, on_one_footing
from debtrec.analysis.risk import RiskMap
from debtrec.analysis.worth import standing
from debtrec.cli import terminal
from debtrec.cli.case import NO_SCENARIO, USUAL_HOUSEHOLD, Case, against_in_name
from debtrec.cli.cluster import cluster
from debtrec.cli.delivery import Delivery, JointReport, Report, attributes
from debtrec.cli.line_ups import LineUp, map_line_ups, varied_keys
from debtrec.cli.options import (
    HOUSEHOLD_KEYS,
    SHARE_KEYS,
    AgainstTexts,
    ComparisonYears,
    DataOutput,
    FlagTexts,
    MapOutput,
    OptionalScenarioArgument,
    ScenarioArguments,
    TodaysMoney,
    command,
    option,
)
from debtrec.cli.preview import preview, with_swatches
from debtrec.errors import InputError
from debtrec.model.leads import read_years
from debtrec.model.method import require_solvable
from debtrec.model.tiles import Workers
from debtrec.report import data
from debtrec.report.cautions import worded
from debtrec.report.commands import flag_of
from debtrec.report.map_line_up import phase_line_up, risk_line_up
from debtrec.report.map_text import (
    phase_table,
    pointer_to_worth,
    risk_blocks,
    shares_caption,
    transitions_text,
)
from debtrec.scenario.axis import map_axes
from debtrec.scenario.export import to_dict
from debtrec.scenario.keys import EXTENSION_KEYS, PAPER_KEYS

_RISK_ALIASES = {"points": "risk_points", "paths": "risk_paths"}
_Map = TypeVar("_Map", PhaseDiagram, RiskMap)
_WORTH = "'debtrec worth'"
_Cluster = Annotated[
    str | None, option("--cluster", "ADDRESS", "Send the work to this Dask scheduler.")
]


class Colouring(StrEnum):
    """The choices of --view."""

    TIME = "time"
    STRENGTH = "strength"


@command(
    keys_in_help=[*PAPER_KEYS, *EXTENSION_KEYS, "x", "y", "points", "contour_years", "compare_with"]
)
def phase(
    *,
    sources: ScenarioArguments = None,
    view: Annotated[
        Colouring,
        option("--view", "VIEW", "What the colours show: time, or strength (of success)."),
    ] = Colouring.TIME,
    boundaries: Annotated[
        Path | None,
        option("--boundaries", "FILE", "Also write the curves, as .csv or .npz.", "Output"),
    ] = None,
    flag_texts: FlagTexts,
    output: MapOutput,
) -> None:
    """Map how a household ends in average markets, over two parameters."""
    line_ups = map_line_ups(sources or ["reference"], flag_texts, output)
    axis_columns = _axis_columns(line_ups)
    delivery = Delivery("phase", output, data.column_names("phase", axis_columns))
    delivery.also_write("--boundaries", boundaries, data.boundary_columns(axis_columns))

    def report_on(label: str, case: Case, diagram: PhaseDiagram) -> Report:
        curves = data.boundary_data(diagram, axis_columns) if boundaries else []
        return Report(
            case,
            diagram,
            fields=_phase_fields(diagram) if output.json else {},
            data=data.columns_of(diagram, axis_columns) if output.data else [],
            more_data={"--boundaries": curves},
            view=view.value,
            warnings=worded(
                spread_only(varied_keys(output.vary or []), case.scenario), case.scenario
            ),
            label=label,
        )

    answers: list[Report | JointReport] = []
    for line_up in line_ups:
        diagrams = _solve(line_up, debtrec.phase, "Solving", output)
        reports = list(map(report_on, line_up.cases, line_up.cases.values(), diagrams))
        pointer = pointer_to_worth(diagrams[0], _WORTH)
        if len(reports) == 1:
            lines = _phase_lines(diagrams[0], view) if output.has_text else []
            answers.append(replace(reports[0], lines=[*lines, *pointer]))
        else:
            shown = dict(zip(line_up.cases, on_one_footing(diagrams), strict=True))
            table = phase_line_up(shown, line_up.along) if output.has_text else []
            answers.append(JointReport(line_up, reports, list(shown.values()), [*table, *pointer]))
    delivery.send(*answers)


@command(
    keys_in_help=[
        *PAPER_KEYS,
        *EXTENSION_KEYS,
        "x",
        "y",
        "risk_points",
        "risk_paths",
        "seed",
        "horizon_years",
    ]
)
def risk(
    *,
    sources: ScenarioArguments = None,
    address: _Cluster = None,
    flag_texts: FlagTexts,
    output: MapOutput,
) -> None:
    """Map the chance of default, and what recycling adds to it.

    Here --points and --paths are short for --risk-points and --risk-paths.
    """
    _refuse_both_spellings(flag_texts)
    line_ups = map_line_ups(sources or ["reference"], flag_texts, output, _RISK_ALIASES)
    axis_columns = _axis_columns(line_ups)
    delivery = Delivery("risk", output, data.column_names("risk", axis_columns))

    def report_on(label: str, case: Case, risk_map: RiskMap) -> Report:
        return Report(
            case,
            risk_map,
            fields=attributes(risk_map, ("sampling_error", "success_at_risk")),
            data=data.columns_of(risk_map, axis_columns),
            label=label,
        )

    answers: list[Report | JointReport] = []
    with cluster(address) as executor:
        for line_up in line_ups:
            analysis = partial(debtrec.risk, executor=executor)
            maps = _solve(line_up, analysis, "Following paths", output)
            reports = list(map(report_on, line_up.cases, line_up.cases.values(), maps))
            pointer = pointer_to_worth(maps[0], _WORTH)
            if len(reports) == 1:
                answers.append(replace(reports[0], lines=[*risk_blocks(maps[0]), *pointer]))
            else:
                table = risk_line_up(dict(zip(line_up.cases, maps, strict=True)), line_up.along)
                answers.append(JointReport(line_up, reports, maps, [*table, *pointer]))
    delivery.send(*answers)


@command(keys_in_help=[*HOUSEHOLD_KEYS, *SHARE_KEYS, "x", "y", "risk_points", "risk_paths", "seed"])
def worth(
    *,
    source: OptionalScenarioArgument = None,
    years: ComparisonYears = None,
    against: AgainstTexts = None,
    address: _Cluster = None,
    todays_money: TodaysMoney = False,
    flag_texts: FlagTexts,
    output: DataOutput,
) -> None:
    """Map where a household ends up ahead of just repaying, or of another plan, and how surely.

    Here --points and --paths are short for --risk-points and --risk-paths. Unless you give them,
    there are 41 points a side, and a household's axes are asset_return and mortgage_rate.
    """
    # Late, so that the paper's maps start no slower for them.
    from debtrec.report.compare import NOT_ADVICE
    from debtrec.report.worth import background, verdict

    _refuse_both_spellings(flag_texts)
    case = Case.load(source or USUAL_HOUSEHOLD, flag_texts, _RISK_ALIASES)
    span = read_years(case.scenario.years if years is None else years, "--years")
    axes, other = [axis.name for axis in map_axes(case.scenario)], case.other_plan(against)
    delivery = Delivery("worth", output, data.column_names("worth", axes))
    progress_bar = terminal.progress("Following paths", output.quiet)
    with cluster(address) as executor, progress_bar as progress:
        result = debtrec.worth(
            case.scenario,
            span,
            against=other,
            threads=output.threads,
            executor=executor,
            progress=progress,
        )
        place = standing(result, Workers(output.threads, progress, executor))
    outlook = data.outlook_fields(place.plan, todays_money)
    household = {name: outlook[name] for name in data.LEAD_FIELDS}
    break_even = {
        leeway.name: attributes(leeway.typical, ("below", "above")) for leeway in place.leeways
    }
    report = Report(
        case,
        result,
        fields={
            "years": span,
            "todays_money": todays_money,
            "household": household,
            "break_even": break_even,
            **(
                {"against": {"scenario": to_dict(result.against.scenario)}}
                if result.against
                else {}
            ),
        },
        data=data.columns_of(result, todays_money=todays_money),
        choices={
            "years": None if span == case.scenario.years else span,
            "against": against_in_name(against),
        },
        alarm=place.plan.alarm,
        others_alarm=place.plan.others_alarm,
        warnings=[NO_SCENARIO] if output.json and not source else [],
    )
    asked = case.asked_with(years, against)
    lines = [*verdict(result, place, asked), "", *background(result, place, asked), NOT_ADVICE]
    if output.data:
        lines.append(data.money_note(output.data.name, [result], todays_money))
    delivery.send(report, joint_lines=lines if source else [NO_SCENARIO, *lines])


def _refuse_both_spellings(flag_texts: FlagTexts) -> None:
    """For a map of random paths, where --points and --paths are the map's."""
    for short, key in _RISK_ALIASES.items():
        if short in flag_texts and key in flag_texts:
            raise InputError(f"{flag_of(short)} and {flag_of(key)} are the same here. Keep one.")


def _axis_columns(line_ups: list[LineUp]) -> list[str]:
    """Return each key that is an axis, once. Refuse a household that cannot be mapped along it."""
    names = []
    for case in (case for line_up in line_ups for case in line_up.cases.values()):
        axes = map_axes(case.scenario)
        require_solvable(case.scenario, *axes)
        names += [axis.name for axis in axes]
    return list(dict.fromkeys(names))


def _solve(
    line_up: LineUp, analysis: Callable[..., _Map], label: str, output: DataOutput
) -> list[_Map]:
    """Run the analysis on each case, under one progress bar."""
    cases = line_up.cases.values()
    results: list[_Map] = []
    with terminal.progress(label, output.quiet) as bar:

        def progress(done: int, count: int) -> None:
            if bar:
                bar(len(results) * count + done, len(cases) * count)

        for case in cases:
            results.append(analysis(case.scenario, threads=output.threads, progress=progress))
    return results


def _phase_fields(diagram: PhaseDiagram) -> dict[str, object]:
    junctions = [asdict(junction) for junction in diagram.junctions]
    return {"shares": diagram.shares, "areas": diagram.areas, "junctions": junctions}


def _phase_lines(diagram: PhaseDiagram, view: str) -> list[terminal.Line]:
    """Return each outcome's share and the kinds of transition, below a preview if it can show."""
    caption, table = shares_caption(diagram), phase_table(diagram)
    rows = terminal.shows_colour() and with_swatches(table, diagram, view)
    if not rows:
        return [caption, table, transitions_text([diagram])]
    return [*preview(diagram, view), caption, *rows, transitions_text([diagram])]
