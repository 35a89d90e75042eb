"""The page's views. Each stands for one command."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from debtrec.analysis.compare import Comparison, compare, plans_of
from debtrec.analysis.phase import PhaseDiagram, phase
from debtrec.analysis.result import situation_of
from debtrec.analysis.risk import RiskMap, risk
from debtrec.analysis.worth import WorthMap, standing, with_points, worth
from debtrec.model.tiles import Workers
from debtrec.report import brief, data, map_text, words
from debtrec.report import compare as long_answer
from debtrec.report import worth as worth_text
from debtrec.report.blocks import Block
from debtrec.report.commands import Asked
from debtrec.report.summary import summary
from debtrec.report.yearly import yearly_blocks
from debtrec.scenario.household import extensions_of
from debtrec.scenario.scenario import Scenario
from debtrec.web import household_charts, map_charts
from debtrec.web.against import AGAINST
from debtrec.web.figures import Json

VIEWS_OF_REPAYING = ("phase", "risk")  # which have no answer without a mortgage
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
    yearly: Sequence[Block] = ()  # folded away
    featured: str | None = None  # the plan to highlight
    is_alarm: bool = False  # whether the headline says that the plan cannot be paid for


class View(NamedTuple):
    """One tab of the page: how to solve its question, and how to present the result."""

    title: str
    command: str
    keys: tuple[str, ...]  # those that matter here, of the keys that not every view uses
    rough_sizes: Mapping[str, int]  # for a first, quick answer
    solve: Callable[..., Any]  # the command's function
    present: Callable[[Any, Asked], Presentation]
    with_defaults: Callable[[Scenario], Scenario] = lambda scenario: scenario  # if it has its own

    def uses(self, key: str) -> bool:
        """Whether the key bears on this view's answer."""
        return key in self.keys or not any(key in view.keys for view in VIEWS.values())


def _present_household(result: Comparison, asked: Asked) -> Presentation:
    plans = plans_of(result)
    opening, small_print = brief.around_key_figures(result, asked)
    _, *sentences = long_answer.answer(result, asked)
    return Presentation(
        opening=opening,
        key_figures=brief.key_figures(plans.featured),
        small_print=small_print,
        charts=household_charts.charts_of(result),
        tables=long_answer.scenario_notes(result),
        yearly=yearly_blocks(result),
        notes=[*sentences, *long_answer.tables(result), *long_answer.explanation(result)],
        basis=words.counted(result.scenario.paths, "random path"),
        featured=plans.featured.name,
        is_alarm=bool(plans.featured.alarm),
    )


def _present_worth(result: WorthMap, asked: Asked) -> Presentation:
    place = standing(result, Workers())
    paths = words.counted(result.scenario.risk_paths, "path")
    return Presentation(
        opening=worth_text.verdict(result, place, asked),
        charts=[map_charts.worth_chart(result)],
        tables=worth_text.background(result, place, asked),
        notes=summary(situation_of(result)),
        basis=f"{len(result.x)} × {len(result.y)} cells of {paths}",
        is_alarm=bool(place.plan.alarm),
    )


def _present_phase(diagram: PhaseDiagram, _: Asked) -> Presentation:
    return Presentation(
        opening=[map_text.phase_headline(diagram), *map_text.pointer_to_worth(diagram, _WORTH_TAB)],
        charts=[map_charts.phase_chart(diagram)],
        tables=[
            map_text.shares_caption(diagram),
            map_text.phase_table(diagram),
            map_text.transitions_text([diagram]),
        ],
        notes=summary(situation_of(diagram)),
        basis=f"{len(diagram.x):,} × {len(diagram.y):,} points",
    )


def _present_risk(risk_map: RiskMap, _: Asked) -> Presentation:
    paths = words.counted(risk_map.scenario.risk_paths, "path")
    return Presentation(
        opening=[
            map_text.risk_headline(risk_map),
            *map_text.pointer_to_worth(risk_map, _WORTH_TAB),
        ],
        charts=[map_charts.risk_chart(risk_map)],
        tables=map_text.risk_blocks(risk_map),
        notes=summary(situation_of(risk_map)),
        basis=f"{len(risk_map.x)} × {len(risk_map.y)} cells of {paths}",
    )


def idle_views(scenario: Scenario) -> list[str]:
    """Return those that have no answer. Only the views of repaying follow the extensions."""
    if not scenario.mortgage:
        return list(VIEWS_OF_REPAYING)
    return [view for view in VIEWS if extensions_of(scenario) and view not in VIEWS_OF_REPAYING]


def has_two_moneys(result: object) -> bool:
    """Whether the result's data holds sums, which inflation makes larger than the screen's."""
    return isinstance(result, Comparison | WorthMap) and data.has_inflation(result)


VIEWS = {
    "household": View(
        title="Household",
        command="compare",
        keys=(AGAINST, "years", "paths", "seed", "horizon_years"),
        rough_sizes={"paths": 512},
        solve=compare,
        present=_present_household,
    ),
    "worth": View(
        title="Worth map",
        command="worth",
        keys=(AGAINST, "years", "x", "y", "risk_points", "risk_paths", "seed"),
        rough_sizes={"risk_points": 21, "risk_paths": 256},
        solve=worth,
        present=_present_worth,
        with_defaults=with_points,
    ),
    "phase": View(
        title="Phase map",
        command="phase",
        keys=("x", "y", "points", "contour_years", "horizon_years"),
        rough_sizes={"points": 101},
        solve=phase,
        present=_present_phase,
    ),
    "risk": View(
        title="Risk map",
        command="risk",
        keys=("x", "y", "risk_points", "risk_paths", "seed", "horizon_years"),
        rough_sizes={"risk_points": 26, "risk_paths": 256},
        solve=risk,
        present=_present_risk,
    ),
}
