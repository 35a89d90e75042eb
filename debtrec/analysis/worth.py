"""Where is it worth it? A plan's lead over repaying or another, on a plane of two parameters."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from debtrec.analysis.compare import Comparison, compare, plans_of, with_years
from debtrec.analysis.outlook import CASE_PERCENTILES, Plan
from debtrec.analysis.phase import Plane
from debtrec.analysis.situation import Situation
from debtrec.model import ledger
from debtrec.model.arrays import Floats, Mask
from debtrec.model.costs import cut_loans
from debtrec.model.method import require_solvable
from debtrec.model.search import crossings
from debtrec.model.tiles import Progress, Workers
from debtrec.model.worth import cash_margins, random_leads, steady_leads
from debtrec.scenario.against import Against, OtherPlan, other_plan, require_fair
from debtrec.scenario.axis import Axis, map_axes
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import require_no_extensions, todays
from debtrec.scenario.keys import DEFAULTS
from debtrec.scenario.scenario import Inputs, Scenario, is_given

USUAL_POINTS = 41  # along a side; the surface is smooth, so it needs fewer than a risk map
# How many values of one key are tried for its break-even. Steady markets cost only one path.
_RANDOM_TRIALS, _STEADY_TRIALS = 41, 481


@dataclass(frozen=True, eq=False)
class WorthMap(Plane):
    """The lead of the scenario's strategy over `repay`, over a `Plane` of `x` and `y`.

    A lead is wealth less that of `repay` in the same markets, after tax, in nominal money. With
    the same paths and seed, each cell is what `compare` gives there.

    Attributes:
        years: When the leads are measured.
        steady_lead: The lead in steady markets.
        lead_percentiles: The lead over the first 100,000 random paths, keyed "10", "50" and "90".
        behind: The chance of a lead below 0.
        against: If the leads are over another plan, its `scenario` is that plan; or else None.

    >>> result = worth(load("australia", x="asset_return=4%..12%", risk_points=3))
    >>> print(*(f"{chance:.0%}" for chance in result.behind[1]))  # at a mortgage rate of 6%
    67% 31% 6%
    """

    years: float
    steady_lead: Floats
    lead_percentiles: dict[str, Floats]
    behind: Floats
    against: OtherPlan | None = None

    def _situation(self) -> Situation:
        return replace(
            super()._situation(),
            strategies=(self.scenario.strategy,),
            random_years=self.years,
            against=self.against,
        )


def worth(
    scenario: ScenarioLike = "australia",
    years: float | str | None = None,
    *,
    against: Against | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> WorthMap:
    """Follow the strategy and `repay` along `risk_paths` paths, over the scenario's `x` and `y`.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one. Each axis has `risk_points`
            values if that is given, and else 41.
        years: When to compare wealth, from 0.25 to 100, rounded to quarters. Unless given, it is
            the scenario's `years`, which is 20 by default.
        against: Another plan to take the place of `repay`, as for `compare`. An axis moves both
            plans, unless its key sets them apart.
        threads: How many to use; all cores unless given.
        executor: Takes the work in place of those threads, as Dask's `client.get_executor()` can.
        progress: Called with the tiles of work done, and their number.

    >>> worth(load("canada", y="invested_share", risk_paths=64), years=10).steady_lead.shape
    (41, 41)
    """
    scenario, years = with_years(with_points(as_scenario(scenario)), years)
    x_axis, y_axis = map_axes(scenario)
    _require_mappable(scenario, [x_axis, y_axis], years)
    x, y = x_axis.values(scenario.risk_points), y_axis.values(scenario.risk_points)
    varied, quarters = {x_axis.name: x, y_axis.name: y[:, None]}, round(4 * years)
    if other := None if against is None else other_plan(scenario, against):
        axes = [axis for axis in (x_axis, y_axis) if other.follows(axis.name)]
        _require_mappable(other.scenario, axes, years)
        require_fair(scenario, other, {})
        require_fair(scenario, other, varied)
    workers, paths = Workers(threads, progress, executor), scenario.risk_paths
    leads = random_leads(scenario, other, varied, quarters, paths, CASE_PERCENTILES, workers)
    return WorthMap(
        scenario,
        x_axis.name,
        y_axis.name,
        x,
        y,
        years,
        steady_lead=steady_leads(scenario, other, varied, quarters),
        lead_percentiles=dict(zip(map(str, CASE_PERCENTILES), leads.percentiles, strict=True)),
        behind=leads.behind,
        against=other,
    )


def _require_mappable(scenario: Scenario, axes: list[Axis], years: float) -> None:
    require_no_extensions(scenario, "worth", [axis.name for axis in axes])
    require_solvable(scenario.replace(horizon_years=years), *axes, method=ledger)


def with_points(scenario: Scenario) -> Scenario:
    """Return the scenario with the `risk_points` that its map will have."""
    if is_given(scenario, "risk_points"):
        return scenario
    return scenario.replace(risk_points=USUAL_POINTS)


def in_todays_money(result: WorthMap, sums: Floats) -> Floats:
    """Convert a grid of sums. Inflation may be one of the axes."""
    axes = {result.x_name: result.x, result.y_name: result.y[:, None]}
    return np.asarray(todays(sums, Inputs(result.scenario, **axes), result.years))


def cash_margin_map(result: WorthMap) -> Floats:
    """Return, for each cell, the least that the payment and savings leave over the loans."""
    varied = {result.x_name: result.x, result.y_name: result.y[:, None]}
    return cash_margins(result.scenario, result.against, varied, round(4 * result.years))


def level_cells(result: WorthMap) -> Mask:
    """Return the cells in which the strategy only ties with its twin."""
    return np.asarray(~np.any([*result.lead_percentiles.values(), result.behind], axis=0))


class Crossings(NamedTuple):
    """Where a sum changes sign as one key moves from the household's value, along the map."""

    below: float | None  # the nearest such value, or None if there is none along the axis
    above: float | None
    starts_negative: bool


class Leeway(NamedTuple):
    """How far one key can move. A key that is not set moves from an end of its axis."""

    name: str
    low: float  # the ends of the search, which take in the household's own value
    high: float
    matters: bool  # whether it moves the typical lead at all
    typical: Crossings  # of the typical lead
    steady: Crossings  # of the steady lead
    cash: Crossings  # of what the payment and savings leave over, once the loans are paid
    most_drawn: float | None  # of an extra loan, if the lender allows less than the search reaches


class Standing(NamedTuple):
    """The household's own place on a map, and how far each of the map's keys can move."""

    comparison: Comparison
    leeways: list[Leeway]
    ahead: float  # the share of the map on which it typically is
    flattered: float  # that on which only steady markets are

    @property
    def plan(self) -> Plan:
        return plans_of(self.comparison).featured


def standing(result: WorthMap, workers: Workers) -> Standing:
    """Follow the household itself, and then move each of the map's keys alone.

    Unless `risk_paths` is given, the household gets `compare`'s usual paths, so the two agree.
    Each key moves on the map's paths with the other axis held, and so breaks even on its lines.
    """
    scenario = result.scenario
    paths = scenario.risk_paths if is_given(scenario, "risk_paths") else DEFAULTS["paths"]
    household = compare(
        scenario.replace(paths=paths),
        only=[scenario.strategy],
        against=result.against,
        threads=workers.threads,
        progress=workers.progress,
    )
    axes = {result.x_name: result.x, result.y_name: result.y}
    typical = result.lead_percentiles["50"]
    return Standing(
        household,
        [_leeway(result, *axis, workers) for axis in axes.items()],
        ahead=float((typical > 0).mean()),
        flattered=float(((typical < 0) & (result.steady_lead > 0)).mean()),
    )


def _leeway(result: WorthMap, name: str, axis: Floats, workers: Workers) -> Leeway:
    scenario, against, quarters = result.scenario, result.against, round(4 * result.years)
    value = getattr(scenario, name)
    start = {None: axis[0], math.inf: axis[-1]}.get(value, value)
    low, high = float(min(axis[0], start)), float(max(axis[-1], start))
    few, many = (
        np.union1d(np.linspace(low, high, trials), [start])
        for trials in (_RANDOM_TRIALS, _STEADY_TRIALS)
    )
    # Left out, the other axis could follow this one, as a term's payment follows the rate.
    other = result.y_name if name == result.x_name else result.x_name
    held = {} if (fixed := getattr(scenario, other)) is None else {other: np.array(fixed)}
    (typical,), _ = random_leads(
        scenario, against, {name: few} | held, quarters, scenario.risk_paths, [50], workers
    )
    steady = steady_leads(scenario, against, {name: many} | held, quarters)
    cash_margin = cash_margins(scenario, against, {name: many} | held, quarters)
    cut = cut_loans(scenario.replace(extra_loan=high, changes=None)) if name == "extra_loan" else []
    return Leeway(
        name,
        low,
        high,
        matters=not np.allclose(typical, typical[0]),
        typical=_nearest(few, typical, start),
        steady=_nearest(many, steady, start),
        cash=_nearest(many, cash_margin, start),
        most_drawn=cut[0].drawn if cut else None,
    )


def _nearest(values: Floats, curve: Floats, start: float) -> Crossings:
    """Return where the curve first takes the opposite sign, going each way from the value `start`.

    A curve that starts at 0 counts as above it.
    """
    starts_negative = bool(curve[np.searchsorted(values, start)] < 0)
    found = crossings(values, curve, curve > 0 if starts_negative else curve < 0)
    below = max((one.at for one in found if one.low < start), default=None)
    above = min((one.at for one in found if one.low >= start), default=None)
    return Crossings(below, above, starts_negative)
