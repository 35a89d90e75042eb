"""`debtrec optimise`."""

from dataclasses import asdict
from typing import Annotated

import debtrec
from debtrec.analysis.optimise import CHOSEN_KEYS, DEFAULT_WEIGHT, MOST_YEARS, rule_map
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, FlagTexts, ScenarioArgument, command, option
from debtrec.model.leads import read_years
from debtrec.report.optimise import departures, optimum_blocks
from debtrec.scenario.keys import PAPER_KEYS

_WAYS = ("best", "fixed", "without_recycling")


@command(keys_in_help=[*{*PAPER_KEYS} - {*CHOSEN_KEYS}, "max_lvr", "paths", "seed"])
def optimise(
    *,
    source: ScenarioArgument = "reference",
    years: Annotated[str, option("--years", "N", "Repay within so many years, up to 50.")] = "20",
    default_weight: Annotated[
        str, option("--default-weight", "W", "What a default costs, where repaying gains 1.")
    ] = "1",
    flag_texts: FlagTexts,
    output: DataOutput,
) -> None:
    """Find how much to borrow in each quarter to best repay by a date.

    This is about the paper's strategy. The rule gambles when it is behind, so it is no plan for
    a household. The command is also spelt optimize.
    """
    case, date = Case.load(source, flag_texts), read_years(years, "--years", MOST_YEARS)
    weight = DEFAULT_WEIGHT.read_as("--default-weight", default_weight)
    delivery = Delivery("optimise", output, ("quarter", "mortgage", "ltv"))
    with terminal.progress("Solving", output.quiet) as progress:
        result = debtrec.optimise(
            case.scenario, date, weight, threads=output.threads, progress=progress
        )
    opening = departures(case.scenario, case.flag_values)
    report = Report(
        case,
        result,
        fields={"years": date, "default_weight": weight}
        | {way: asdict(getattr(result, way)) for way in _WAYS},
        data=rule_map(result) if output.data else [],
        choices={"years": date, "weight": None if weight == 1 else weight},
        warnings=opening if output.json else [],
    )
    delivery.send(report, joint_lines=[*opening, *optimum_blocks(result)])
