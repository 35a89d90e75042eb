"""The page's views. Each stands for one command."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from debtrec.analysis.compare import Comparison, compare
from debtrec.analysis.phase import PhaseDiagram, phase
from debtrec.analysis.risk import RiskMap, risk
from debtrec.analysis.worth import WorthMap, standing, with_points, worth
from debtrec.model.tiles import Progress, Workers
from debtrec.report import brief, data, map_text, words
from debtrec.report import compare as long_answer
from debtrec.report import worth as worth_text
from debtrec.report.blocks import Block
from debtrec.report.cautions import idle_axis_warnings
from debtrec.report.compare_tables import Plan
from debtrec.report.summary import summary
from debtrec.scenario.scenario import Scenario
from debtrec.web import household_charts, map_charts
from debtrec.web.figures import Json

VIEWS_OF_REPAYING = ("phase", "risk")  # which have no answer without a mortgage
_Csv = tuple[Sequence[str], data.Columns]  # the names, and the columns
_WORTH_TAB = "the Worth map"


class Presentation(NamedTuple):
    """A result for the page. The first block of `opening` is the headline."""

    opening: Sequence[Block]
    charts: list[Json]
    tables: Sequence[Block]  # below the charts
    notes: Sequence[Block]  # folded away
    basis: str  # how much work it rests on
    key_figures: Sequence[brief.KeyFigure] = ()  # shown large, below the opening
    small_print: Sequence[Block] = ()  # below those
    varied: Sequence[str] = ()  # the keys on a map's axes
    ignored: Sequence[str] | None = None  # keys with no effect, if not those of the strategy
    warnings: Sequence[str] = ()
    featured: str | None = None  # the strategy to highlight
    random_years: float | None = None  # for how long random paths were followed, if any were
    is_alarm: bool = False  # whether the headline says that the plan cannot be paid for


class View(NamedTuple):
    """One tab of the page: how to solve its question, and how to present the result."""

    title: str
    command: str
    keys: tuple[str, ...]  # those that matter here, of the keys that not every view uses
    rough_sizes: Mapping[str, int]  # for a first, quick answer
    solve: Callable[[Scenario, Progress], Any]
    present: Callable[[Any], Presentation]
    csv: Callable[[Any, bool], _Csv]  # the flag asks for today's money
    with_defaults: Callable[[Scenario], Scenario] = lambda scenario: scenario  # if it has its own

    def uses(self, key: str) -> bool:
        """Whether the key bears on this view's answer."""
        return key in self.keys or not any(key in view.keys for view in VIEWS.values())


def _present_household(result: Comparison) -> Presentation:
    plan = Plan(result, result.featured)
    opening, small_print = brief.around_key_figures(plan)
    _, *sentences = long_answer.answer(plan)
    return Presentation(
        opening=opening,
        key_figures=brief.key_figures(plan),
        small_print=small_print,
        charts=household_charts.charts_of(result),
        tables=[],
        notes=[*sentences, *long_answer.tables(result), *long_answer.explanation(result)],
        basis=words.counted(result.scenario.paths, "random path"),
        ignored=long_answer.ignored_keys(result),
        featured=result.featured,
        random_years=result.years,
        is_alarm=bool(plan.alarms),
    )


def _present_worth(result: WorthMap) -> Presentation:
    axes, place = (result.x_name, result.y_name), standing(result, Workers())
    paths = words.counted(result.scenario.risk_paths, "path")
    return Presentation(
        opening=worth_text.verdict(result, place),
        charts=[map_charts.worth_chart(result)],
        tables=worth_text.background(result, place),
        notes=summary(result.scenario, axes),
        basis=f"{len(result.x)} × {len(result.y)} cells of {paths}",
        varied=axes,
        random_years=result.years,
        is_alarm=bool(worth_text.plan_of(place).alarms),
    )


def _present_phase(diagram: PhaseDiagram) -> Presentation:
    axes = diagram.x_name, diagram.y_name
    return Presentation(
        opening=[map_text.phase_headline(diagram), *map_text.pointer_to_worth(diagram, _WORTH_TAB)],
        charts=[map_charts.phase_chart(diagram)],
        tables=[
            map_text.shares_caption(diagram),
            map_text.phase_table(diagram),
            map_text.transitions_text([diagram]),
        ],
        notes=summary(diagram.scenario, axes),
        basis=f"{len(diagram.x):,} × {len(diagram.y):,} points",
        varied=axes,
        warnings=idle_axis_warnings(axes),
    )


def _present_risk(risk_map: RiskMap) -> Presentation:
    axes = risk_map.x_name, risk_map.y_name
    paths = words.counted(risk_map.scenario.risk_paths, "path")
    return Presentation(
        opening=[
            map_text.risk_headline(risk_map),
            *map_text.pointer_to_worth(risk_map, _WORTH_TAB),
        ],
        charts=[map_charts.risk_chart(risk_map)],
        tables=map_text.risk_blocks(risk_map),
        notes=summary(risk_map.scenario, axes),
        basis=f"{len(risk_map.x)} × {len(risk_map.y)} cells of {paths}",
        random_years=risk_map.scenario.horizon_years,
        varied=axes,
    )


def has_two_moneys(result: object) -> bool:
    """Whether the result's data holds sums, which inflation makes larger than the screen's."""
    return isinstance(result, Comparison | WorthMap) and data.has_inflation(result)


def _phase_csv(diagram: PhaseDiagram, _today: bool) -> _Csv:
    axes = diagram.x_name, diagram.y_name
    return (*axes, *data.STEADY_COLUMNS), data.phase_data(diagram, axes)


def _risk_csv(risk_map: RiskMap, _today: bool) -> _Csv:
    axes = risk_map.x_name, risk_map.y_name
    return (*axes, *data.RISK_COLUMNS), data.risk_data(risk_map, axes)


def _worth_csv(result: WorthMap, today: bool) -> _Csv:
    return (result.x_name, result.y_name, *data.WORTH_COLUMNS), data.worth_data(result, today)


VIEWS = {
    "household": View(
        title="Household",
        command="compare",
        keys=("years", "paths", "seed", "horizon_years"),
        rough_sizes={"paths": 512},
        solve=lambda scenario, progress: compare(scenario, progress=progress),
        present=_present_household,
        csv=lambda result, today: (data.LEDGER_COLUMNS, data.ledger_data(result, today)),
    ),
    "worth": View(
        title="Worth map",
        command="worth",
        keys=("years", "x", "y", "risk_points", "risk_paths", "seed"),
        rough_sizes={"risk_points": 21, "risk_paths": 256},
        solve=lambda scenario, progress: worth(scenario, progress=progress),
        present=_present_worth,
        csv=_worth_csv,
        with_defaults=with_points,
    ),
    "phase": View(
        title="Phase map",
        command="phase",
        keys=("x", "y", "points", "contour_years", "horizon_years"),
        rough_sizes={"points": 101},
        solve=lambda scenario, progress: phase(scenario, progress=progress),
        present=_present_phase,
        csv=_phase_csv,
    ),
    "risk": View(
        title="Risk map",
        command="risk",
        keys=("x", "y", "risk_points", "risk_paths", "seed", "horizon_years"),
        rough_sizes={"risk_points": 26, "risk_paths": 256},
        solve=lambda scenario, progress: risk(scenario, progress=progress),
        present=_present_risk,
        csv=_risk_csv,
    ),
}
