"""The risk map: the chance of each outcome over a plane of two parameters."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from debtrec.analysis.phase import PhaseDiagram, Plane, phase, up_to_horizon
from debtrec.analysis.situation import Situation
from debtrec.analysis.slices import Slice, slice
from debtrec.model.arrays import Floats
from debtrec.model.chances import wilson_interval
from debtrec.model.outcome import ENDINGS, SUCCESSES, Outcome, has_outcome
from debtrec.model.paths import endings
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.keys import RULES
from debtrec.scenario.scenario import Scenario

RISK_LEVELS = (0.1, 0.5)  # chances of default, by which a map is summed up


@dataclass(frozen=True, eq=False)
class RiskMap(Plane):
    """The chance of each outcome on random paths, over a `Plane` of `x` and `y`.

    Attributes:
        probability: For each outcome, the share of each cell's paths that end so.
        default_without_recycling: The share that default by just repaying.
        sampling_error: The largest half-width of any of those shares' 95% intervals.
        success_at_risk: For 0.1 and 0.5, the share of the cells repaid in steady markets that
            default more often than that; None if no cell is repaid within the horizon.

    >>> chances = risk(load("reference", risk_points=11, risk_paths=512))
    >>> float(chances.probability["default"][0, 0])  # at p = 0 and s = -4%
    1.0
    """

    probability: dict[Outcome, Floats]
    default_without_recycling: Floats
    sampling_error: float
    success_at_risk: dict[float, float | None]

    def _situation(self) -> Situation:
        return replace(super()._situation(), random_years=self.scenario.horizon_years)


def risk(
    scenario: ScenarioLike,
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> RiskMap:
    """Follow `risk_paths` random paths at `risk_points` values of the scenario's `x` and `y`.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        threads: How many to use; all cores unless given.
        executor: Takes the work in place of those threads, as Dask's `client.get_executor()` can.
        progress: Called with the tiles of work done, and their number.

    >>> risk(load("rental", risk_points=5, risk_paths=1000)).sampling_error < 0.04
    True
    """
    scenario = as_scenario(scenario)
    steady = phase(scenario.replace(points=scenario.risk_points), threads=threads)
    varied = {steady.x_name: steady.x, steady.y_name: steady.y[:, None]}
    ended = endings(scenario, varied, scenario.risk_paths, Workers(threads, progress, executor))

    shares = (*ended.probability.values(), ended.default_without_recycling)
    nearest_half = 0.5 - min(float(np.abs(share - 0.5).min()) for share in shares)
    low, high = wilson_interval(nearest_half, scenario.risk_paths)
    repaid = has_outcome(up_to_horizon(steady).codes, *SUCCESSES)
    defaults = ended.probability[Outcome.DEFAULT][repaid]
    return RiskMap(
        scenario,
        steady.x_name,
        steady.y_name,
        steady.x,
        steady.y,
        ended.probability,
        ended.default_without_recycling,
        sampling_error=(high - low) / 2,
        success_at_risk={
            level: float((defaults > level).mean()) if repaid.any() else None
            for level in RISK_LEVELS
        },
    )


def steady_diagram(risk_map: RiskMap, points: int) -> PhaseDiagram:
    return phase(risk_map.scenario.replace(points=points))


def share_above(risk_map: RiskMap, level: float) -> tuple[float, float]:
    """Return the share of cells that default more often than `level`: with recycling, and not."""
    defaults, twins = risk_map.probability[Outcome.DEFAULT], risk_map.default_without_recycling
    return float((defaults > level).mean()), float((twins > level).mean())


def share_unlike_steady(risk_map: RiskMap) -> float:
    """Return the share of all the paths that end otherwise than steady markets do by the horizon.

    The two kinds of success count as one.
    """
    codes = up_to_horizon(steady_diagram(risk_map, risk_map.scenario.risk_points)).codes
    alike = sum(
        has_outcome(codes, *ending) * risk_map.probability[outcome]
        for ending in (*ENDINGS, (Outcome.UNRESOLVED,))
        for outcome in ending
    )
    return float(1 - np.mean(alike))


@dataclass(frozen=True, eq=False)
class RuleEffect(RiskMap):
    """A `RiskMap` under some rules, with what they add to the chance of default."""

    added_default: Floats  # against the same household with no rule, on the same paths
    without_rules: RiskMap


def rule_effect(scenario: Scenario, *, threads: int | None = None) -> RuleEffect:
    ruled, free = (
        risk(one, threads=threads) for one in (scenario, scenario.replace(**dict.fromkeys(RULES)))
    )
    added = ruled.probability[Outcome.DEFAULT] - free.probability[Outcome.DEFAULT]
    return RuleEffect(**vars(ruled), added_default=added, without_rules=free)


@dataclass(frozen=True, eq=False)
class RiskSlice(Slice):
    """A `Slice` of steady markets, with the chance of default at each of its values."""

    default: Floats

    def _situation(self) -> Situation:
        return replace(super()._situation(), random_years=self.scenario.horizon_years)


def risk_slice(scenario: Scenario, *, threads: int | None = None) -> RiskSlice:
    """Follow the scenario's `paths` at `points` values of its `x`."""
    line = slice(scenario, scenario.x)
    ended = endings(scenario, {line.name: line.values}, scenario.paths, Workers(threads))
    return RiskSlice(**vars(line), default=ended.probability[Outcome.DEFAULT])
