"""`debtrec compare`."""

from typing import Annotated

import debtrec
from debtrec.analysis.compare import chosen_strategies, plans_of
from debtrec.cli import terminal
from debtrec.cli.case import NO_SCENARIO, USUAL_HOUSEHOLD, Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.line_ups import labelled_cases, read_vary
from debtrec.cli.options import (
    HOUSEHOLD_KEYS,
    SHARE_KEYS,
    SWITCH,
    ComparisonYears,
    DataOutput,
    FlagTexts,
    ScenarioArguments,
    TodaysMoney,
    command,
    option,
)
from debtrec.errors import InputError
from debtrec.model.leads import read_years
from debtrec.report.blocks import Block
from debtrec.report.brief import brief_blocks
from debtrec.report.compare import comparison_blocks
from debtrec.report.data import column_names, columns_of, money_note, outlook_fields
from debtrec.report.line_up import lined_up
from debtrec.report.words import listed
from debtrec.text import printable


@command(keys_in_help=[*HOUSEHOLD_KEYS, *SHARE_KEYS, "paths", "seed", "horizon_years"])
def compare(
    *,
    sources: ScenarioArguments = None,
    years: ComparisonYears = None,
    only: Annotated[
        str | None, option("--only", "LIST", "Just these beside repay, as recycle,smith.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        option("--vary", "NAME=A,B", "A column for each value. Repeat it to change keys together."),
    ] = None,
    explain: Annotated[
        bool, option("--explain", SWITCH, "Print the long answer, with all the tables.")
    ] = False,
    todays_money: TodaysMoney = False,
    flag_texts: FlagTexts,
    output: DataOutput,
) -> None:
    """Is it worth it? Set the strategies side by side, in money.

    Without a scenario it takes 'australia'. Several scenarios line up in one table.
    """
    names = chosen_strategies(only, "--only")
    groups = labelled_cases(sources or [USUAL_HOUSEHOLD], flag_texts, read_vary(vary or []))
    labelled = {label: case for cases in groups for label, case in cases.items()}
    span = _common_years(labelled) if years is None else read_years(years, "--years")
    delivery = Delivery("compare", output, column_names("compare"))
    reports, results = [], {}
    for label, case in labelled.items():
        with terminal.progress("Following paths", output.quiet) as progress:
            results[label] = result = debtrec.compare(
                case.scenario, span, only=names, threads=output.threads, progress=progress
            )
        plans = plans_of(result)
        strategies = {
            name: outlook_fields(plan, todays_money) for name, plan in plans.by_name.items()
        }
        report = Report(
            case,
            result,
            fields={"years": result.years, "todays_money": todays_money, "strategies": strategies},
            data=columns_of(result, todays_money=todays_money),
            choices={
                "years": None if span == case.scenario.years else span,
                "only": only and "+".join(names[1:]),
            },
            label=label,
            alarm=plans.featured.alarm,
            warnings=[NO_SCENARIO] if output.json and not sources else [],
        )
        reports.append(report)
    blocks: list[Block]
    if len(results) > 1:
        blocks = lined_up(results, only is not None, explain)
    else:
        blocks = comparison_blocks(result) if explain else brief_blocks(result)
    if output.data:
        blocks.append(money_note(output.data.name, list(results.values()), todays_money))
    delivery.send(*reports, joint_lines=blocks if sources else [NO_SCENARIO, *blocks])


def _common_years(labelled: dict[str, Case]) -> float:
    """Return the scenarios' own `years`. Sums of different dates cannot be lined up."""
    spans = {read_years(case.scenario.years): case.name for case in labelled.values()}
    if len(spans) > 1:
        each = listed([f"{printable(name)} after {span:g}" for span, name in spans.items()])
        raise InputError(
            f"The scenarios are compared after different years: {each}. "
            "Give --years to line them up."
        )
    return next(iter(spans))
