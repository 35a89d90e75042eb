"""Phase diagrams, slices and risk maps in words: as wholes, and at single places."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from debtrec.analysis.boundaries import Kind
from debtrec.analysis.phase import PhaseDiagram, Plane, households_hit, possible_outcomes
from debtrec.analysis.result import Result, situation_of
from debtrec.analysis.risk import RiskMap
from debtrec.analysis.slices import Slice
from debtrec.model.arrays import Floats, Ints
from debtrec.model.outcome import STEADY_OUTCOMES, SUCCESSES, Outcome
from debtrec.report import words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.chances import Chance
from debtrec.report.measures import axis_measure, span, spans
from debtrec.report.wording import Wording

Cells = tuple[Ints, ...]  # picks part of a grid, as from np.ix_

# At each kind of boundary.
_TIME_DOES: dict[Kind, str] = {
    "jump": "jumps",
    "divergence": "diverges",
    "smooth": "is smooth",
    "horizon": "reaches the horizon",
}


def wording_of_all(planes: Sequence[Plane]) -> Wording:
    return Wording(min(planes, key=is_special))


def is_special(result: Result) -> tuple[bool, ...]:
    """Whether its words could be false of others: of a sale, no recycling, or a true average."""
    situation = situation_of(result)
    return situation.has_collateral, bool(situation.idleness), situation.is_exact


def pointer_to_worth(plane: Plane, where: str) -> list[str]:
    """Tell a household `where` to find the map that answers its own question."""
    if not situation_of(plane).is_household:
        return []
    return [f"This map shows how the debt ends. For where you gain money, see {where}."]


def phase_table(diagram: PhaseDiagram) -> Table:
    """Return each possible outcome's share of the map."""
    wording, areas = Wording(diagram), diagram.areas
    outcomes = possible_outcomes(diagram)
    return Table([(wording.explained(one), words.percent(areas[one])) for one in outcomes], "<>")


def shares_caption(diagram: PhaseDiagram) -> str:
    wording, caption = Wording(diagram), f"Shares of the map of {spans(diagram)}"
    if wording.situation.traits.holds_shares:
        caption += (
            f", {wording.steady.adverb}. Debt-free means that {wording.debt.success}, and sooner "
            f"means than {wording.twin}"
        )
    return f"{caption}:"


def transitions_text(diagrams: Sequence[PhaseDiagram]) -> str:
    """Say what the time does between each two phases that meet, on any of the diagrams."""
    kinds: dict[str, set[Kind]] = {}
    for diagram in diagrams:
        for boundary in diagram.boundaries:
            names = dict.fromkeys(
                "success" if one in SUCCESSES else one for one in boundary.outcomes
            )
            pair = " to ".join(names) if len(names) > 1 else "strong to weak success"
            kinds.setdefault(pair, set()).add(boundary.kind)
    if not kinds:
        return "One phase fills the map, so there is no transition."
    clauses: list[str] = []
    for pair in sorted(kinds, key=lambda pair: ("default" not in pair, "weak" in pair)):
        verbs = [verb for kind, verb in _TIME_DOES.items() if kind in kinds[pair]]
        subject = "it" if clauses else "the time to the end"
        clauses.append(f"From {pair}, {subject} {words.listed(verbs, 'or')}.")
    return " ".join(clauses)


def slice_blocks(line: Slice) -> list[Block]:
    wording, measure = Wording(line), axis_measure(line.name, line.scenario)
    along, outcome = (
        span(line.name, line.values, line.scenario),
        f"the outcome {wording.steady.adverb}",
    )
    if not line.transitions:
        return [f"For all {along}, {outcome} is {wording.explained(line.outcome[0])}."]
    rows = [
        (
            f"at {line.name} = {measure.amount(change.at, 7)}",
            f"from {wording.name_of(change.before)} to {wording.name_of(change.after)}",
            f"({change.kind})",
        )
        for change in line.transitions
    ]
    blocks: list[Block] = [f"Over {along}, {outcome} changes:", Table(rows, "<<<")]
    if wording.situation.has_shares:
        blocks.append(f"Success is strong when {wording.debt.success} sooner than {wording.twin}.")
    return blocks


def risk_blocks(risk_map: RiskMap) -> list[Block]:
    wording, paths = Wording(risk_map), words.counted(risk_map.scenario.risk_paths, "path")
    sooner = risk_map.probability[Outcome.STRONG_SUCCESS]
    blocks: list[Block] = [
        _default_range(risk_map, wording),
        f"The chance of being {wording.repaid} sooner than {wording.twin} runs from "
        f"{_extremes(risk_map, sooner)}. Times are whole quarters, which can show as steps.",
        f"That is from {paths}, followed for {wording.horizon} in each of {len(risk_map.x)} x "
        f"{len(risk_map.y)} cells, over {spans(risk_map)}. The largest sampling error is "
        f"{100 * risk_map.sampling_error:.2g} percentage points (95%).",
        "",
    ]
    rows = [
        (words.percent(share), f"default more than {level:.0%} of the time")
        for level, share in risk_map.success_at_risk.items()
        if share is not None
    ]
    repaid = f"the household is {wording.repaid} within {wording.horizon} {wording.steady.adverb}"
    if not risk_map.probability[Outcome.DEFAULT].any():
        return blocks[:-1]
    if not rows:
        return [*blocks, f"There is no cell where {repaid}."]
    return [*blocks, Heading(f"Of the cells where {repaid}:"), Table(rows, "><")]


def _chance(risk_map: RiskMap, share: float, places: int = 1) -> str:
    return Chance(share, risk_map.scenario.risk_paths).phrase(places)


def _extremes(risk_map: RiskMap, chances: Floats, places: int = 1) -> str:
    return " to ".join(_chance(risk_map, end, places) for end in (chances.min(), chances.max()))


def _points(change: float) -> str:
    """A change in a chance, in percentage points, which is 0 only if there is none."""
    if not change:
        return "0"
    places = max(1, -math.floor(math.log10(abs(100 * change))))
    return f"{100 * change:+.{places}f}"


def _default_range(risk_map: RiskMap, wording: Wording) -> str:
    default = risk_map.probability[Outcome.DEFAULT]
    added = default - risk_map.default_without_recycling
    name = wording.explained(Outcome.DEFAULT)
    if not (default.any() or added.any()):
        either_way = f"with {wording.strategy} or {wording.twin}"
        return f"No path ends in {name}, {either_way}."
    return (
        f"The chance of {name} runs from {_extremes(risk_map, default)}. "
        f"{words.capital(wording.strategy)} changes it by "
        f"{_points(added.min())} to {_points(added.max())} percentage points."
    )


class Remark(NamedTuple):
    """One line about each cell. Most cells repeat a phrase, so each holds a phrase's index."""

    phrases: list[str]
    cells: Ints


def household_place(plane: Plane) -> tuple[float, float] | None:
    """Return where the scenario's values lie, given or not, if that is on the map."""
    x, y = (getattr(plane.scenario, name) for name in (plane.x_name, plane.y_name))
    if x is None or y is None:
        return None
    return (x, y) if plane.x[0] <= x <= plane.x[-1] and plane.y[0] <= y <= plane.y[-1] else None


def invitation(plane: Plane) -> str:
    if household_place(plane):
        return "The diamond is this household. Click anywhere to move it there."
    return "This household lies off the map. Click anywhere to move it there."


def phase_headline(diagram: PhaseDiagram) -> str:
    if diagram.scenario.mortgage == 0:
        return "This household has no mortgage, so it has nothing to repay."
    hit, wording = households_hit(diagram), Wording(diagram)
    subject = f"{words.capital(wording.steady.adverb)}, this household"
    if hit.outcome is Outcome.DEFAULT:
        loss = wording.security.households_loss.format("this household")
        return f"{words.capital(wording.steady.adverb)}, {loss} after {words.years(hit.quarters)}."
    if hit.outcome is Outcome.PERMANENT:
        return f"{subject} never repays its mortgage."
    if hit.outcome not in SUCCESSES:
        return f"{subject} still owes after {wording.horizon}."
    if hit.quarters == 0:
        return f"{subject} {wording.debt.repays} at once."
    time, twins = words.years(hit.quarters), Wording(hit).time(hit.quarters_without_recycling)
    return f"{subject} {wording.debt.repays} after {time}, against {twins} {wording.twin}."


def risk_headline(risk_map: RiskMap) -> str:
    default, wording = risk_map.probability[Outcome.DEFAULT], Wording(risk_map)
    if not (place := household_place(risk_map)):
        return (
            f"Across this map, the chance that {wording.security.loss} runs from "
            f"{_extremes(risk_map, default, 0)}."
        )
    cell = np.abs(risk_map.y - place[1]).argmin(), np.abs(risk_map.x - place[0]).argmin()
    lost, twins, sooner = (
        _chance(risk_map, chances[cell], 0)
        for chances in (
            default,
            risk_map.default_without_recycling,
            risk_map.probability[Outcome.STRONG_SUCCESS],
        )
    )
    return (
        f"Near this household, the chance that {wording.security.loss} is {lost}, against {twins} "
        f"{wording.twin}. The chance of being {wording.repaid} sooner is {sooner}."
    )


def phase_remarks(diagram: PhaseDiagram, cells: Cells) -> list[Remark]:
    wording = Wording(diagram)
    outcomes = [words.capital(wording.explained(outcome)) for outcome in STEADY_OUTCOMES]
    times, twin_times = (
        4 * np.round(quarters[cells] / 4, 1)
        for quarters in (diagram.quarters, diagram.quarters_without_recycling)
    )
    return [
        Remark(outcomes, diagram.codes[cells].astype(np.int64)),
        remark(times, lambda time: f"After {words.years(time)}" if time < math.inf else ""),
        remark(twin_times, lambda time: f"{words.capital(wording.twin)}: {wording.time(time)}"),
    ]


def risk_remarks(risk_map: RiskMap, cells: Cells) -> list[Remark]:
    wording = Wording(risk_map)

    def chances(subject: str, values: Floats) -> Remark:
        return remark(values[cells], lambda share: f"{subject}: {_chance(risk_map, share)}")

    return [
        chances(wording.security.label, risk_map.probability[Outcome.DEFAULT]),
        chances(f"{wording.security.label} {wording.twin}", risk_map.default_without_recycling),
        chances(
            f"{words.capital(wording.repaid)} sooner", risk_map.probability[Outcome.STRONG_SUCCESS]
        ),
    ]


def remark(values: Floats, phrase: Callable[[float], str]) -> Remark:
    """Phrase each distinct value once."""
    distinct, places = np.unique(values, return_inverse=True)
    return Remark(list(map(phrase, distinct.tolist())), places.reshape(values.shape))
