"""What the time does as a household nears each boundary of a phase diagram."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from debtrec.analysis.boundaries import Boundary
from debtrec.analysis.phase import PhaseDiagram, geometry_of, phase
from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.outcome import ENDINGS, STEADY_OUTCOMES, Outcome, has_outcome
from debtrec.scenario.scenario import Scenario

DISTANCES = np.logspace(-8, -1, 141)  # as shares of an axis


class Flank(NamedTuple):
    """The way to a place from one side, on which the household does end."""

    outcome: Outcome  # beside the place
    quarters: Floats  # at each of the DISTANCES; NaN where it ends in another way


class Approach(NamedTuple):
    place: Floats  # x and y
    sides: list[Flank]


@dataclass(frozen=True, eq=False)
class Approaches(Result):
    diagram: PhaseDiagram
    # To a point on each boundary, with the limit of the time for each outcome.
    to_boundaries: list[tuple[Boundary, Approach, dict[Outcome, float]]]
    to_changes_of_kind: list[Approach]  # along the x axis


def approaches(scenario: Scenario) -> Approaches:
    diagram = phase(scenario)
    spans = np.array([np.ptp(diagram.x), np.ptp(diagram.y)])
    to_boundaries = []
    for boundary in diagram.boundaries:
        # The middle, but there the paper's smooth boundary all but touches another.
        at = int((0.85 if boundary.kind == "smooth" else 0.5) * len(boundary.x))
        points = np.stack([boundary.x, boundary.y], axis=-1)
        # Along the axis that crosses it more steeply.
        axis = np.argmin(np.ptp(points[at - 1 : at + 2], axis=0) / spans)
        approach = _approach(diagram, points[at], np.eye(2)[axis] * spans)
        limits = dict(zip(boundary.outcomes, boundary.quarters[:, at].tolist(), strict=True))
        to_boundaries.append((boundary, approach, limits))
    to_changes_of_kind = [
        _approach(diagram, np.array([junction.x, junction.y]), np.eye(2)[0] * spans)
        for junction in diagram.junctions
        if len(junction.outcomes) == 2
    ]
    return Approaches(scenario, diagram, to_boundaries, to_changes_of_kind)


def _approach(diagram: PhaseDiagram, place: Floats, step: Floats) -> Approach:
    sides = []
    for direction in (-step, step):
        codes, quarters, _ = geometry_of(diagram).solve(*(place + np.outer(DISTANCES, direction)).T)
        outcome = STEADY_OUTCOMES[codes[0]]
        for ending in ENDINGS:
            if outcome in ending:
                sides.append(
                    Flank(outcome, np.where(has_outcome(codes, *ending), quarters, np.nan))
                )
    return Approach(place, sides)
