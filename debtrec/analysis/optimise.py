"""How much to borrow when: the rule that best repays by a date, under the paper's strategy."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from debtrec.analysis.cautions import Caution, caution
from debtrec.analysis.result import Result, fact
from debtrec.analysis.situation import Situation
from debtrec.errors import InputError
from debtrec.model import optimal
from debtrec.model.arrays import Floats, Values
from debtrec.model.chances import WORTH_A_MENTION, wilson_interval
from debtrec.model.leads import read_years
from debtrec.model.method import beyond_the_equation
from debtrec.model.optimal import FIXED_LTVS, Ending, FirstLoan, Rule
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.export import spell
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import require_mortgage, require_no_extensions, todays
from debtrec.scenario.keys import DEFAULTS, SPLIT_LOAN_KEYS
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.settings import Number
from debtrec.scenario.strategies import PAPER
from debtrec.scenario.units import Unit

DEFAULT_WEIGHT = Number("What a default costs, where repaying gains 1", Unit.SHARE, 0, 1_000)
CHOSEN_KEYS = ("ltv",)  # the rule sets these, whatever the scenario says
MOST_YEARS = 50  # the time taken grows with them
# The programme knows the cap, and loan_payments acts only on loans that are refused anyway.
_HONOURED = ("max_lvr", "loan_payments")
_MORTGAGES_MAPPED = 601
_NO_GAIN = 0.001  # in the score
# The programme's value and the paths' must differ by both of these before its grid is blamed.
_MOST_DISAGREEMENT, _STANDARD_ERRORS = 0.02, 3
_FAR_OFF = (
    "ltv: a house price is far from any that this scenario's house could have by then, so the "
    "rule may be poor there. Optimise a scenario with that house."
)


@dataclass(frozen=True)
class AtTheDate:
    """How the random paths stand at the date, under one way to borrow.

    Attributes:
        repaid: The chance that the mortgage is repaid by then.
        default: The chance that the equity is wiped out first.
        owing: The median mortgage of the other paths, in nominal money; None if there are none.
    """

    repaid: float
    default: float
    owing: float | None


@dataclass(frozen=True)
class AtFixedLtv(AtTheDate):
    """As `AtTheDate`, for borrowing the same share of the equity, `ltv`, in every quarter."""

    ltv: float


class Way(NamedTuple):
    """How paths end under one way to borrow, as it is spoken of."""

    repaid: float
    still_owing: float  # the chance of missing the date without default
    default: float
    owing: list[float]  # the 10th, 50th and 90th percentiles of their debt, in today's money


class Workings(NamedTuple):
    """What the words and the picture need beyond the result's own fields."""

    rule: Rule
    examples: Floats  # mortgages under the rule, indexed [quarter, path]; inf after a default
    ways: list[Way]  # the best rule, the best fixed ltv, and no borrowing
    fixed_does_as_well: bool


@dataclass(frozen=True, eq=False)
class Optimum(Result):
    """The best rule, which `ltv` gives, and how random paths end under it and two others.

    Its `scenario` is the one that was solved: the paper's strategy, with two-point returns.

    Attributes:
        years: The date to repay by.
        default_weight: What a default was taken to cost, where repaying in time gains 1.
        best: How paths end under the rule: `repaid`, `default` and `owing`.
        fixed: The same for the best of 21 fixed shares, with its `ltv`.
        without_recycling: The same with no borrowing.
    """

    years: float
    default_weight: float
    best: AtTheDate
    fixed: AtFixedLtv
    without_recycling: AtTheDate
    _workings: Workings = field(repr=False)

    def ltv(self, quarter: ArrayLike, mortgage: ArrayLike, house: ArrayLike) -> Any:
        """Return the share of the equity that the rule borrows; 0 with no mortgage or no equity.

        Args:
            quarter: How many have passed: 0 for the first choice, and 4 `years` - 1 for the last.
            mortgage: What is owed then, after any spare cash has gone into it.
            house: What the house is worth then. Arrays of the three broadcast together.

        The rule is solved for the prices that this scenario's house could have by that quarter.
        Beyond them it takes the nearest, and far beyond them it warns.

        >>> result = optimise(load("reference", p=0.55, s=0, q=0, paths=64), years=5)
        >>> result.ltv(19, [2_000, 50_000, 109_000], 330_000).round(2).tolist()
        [0.0, 0.34, 0.96]
        """
        rule = self._workings.rule
        try:
            numbers = [np.asarray(values, float) for values in (quarter, mortgage, house)]
            quarters, mortgages, houses = np.broadcast_arrays(*numbers)
        except (TypeError, ValueError):
            raise InputError(
                "ltv: quarter, mortgage and house must be numbers, or arrays of matching shapes."
            ) from None
        if not np.isfinite([quarters, mortgages, houses]).all():
            raise InputError("ltv: quarter, mortgage and house must be finite.")
        if not np.isin(quarters, range(rule.quarters)).all():
            raise InputError(f"ltv: quarter must be a whole number from 0 to {rule.quarters - 1}.")
        quarters = quarters.astype(np.int64)
        ltv = rule.ltv(quarters, mortgages, houses)
        if rule.is_far_off(quarters, houses).any():
            warnings.warn(_FAR_OFF, stacklevel=2)
        return ltv if ltv.ndim else float(ltv)

    def _situation(self) -> Situation:
        return Situation(self.scenario, replaced=CHOSEN_KEYS)

    def _doubts(self) -> Iterator[Caution]:
        if grid_is_too_coarse(self):
            achieved = score(self.best, self.default_weight)
            yield caution("coarse_grid", expected=self._workings.rule.value, achieved=achieved)


def optimise(
    scenario: ScenarioLike = "reference",
    years: float | str = 20,
    default_weight: float | str = 1,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """Find the share of equity to borrow in each quarter and state that best repays by a date.

    The rule maximises the chance of repaying in time, less `default_weight` times the chance of
    default. It ignores how much a miss leaves owing, so it is no plan for a household. Whatever
    the scenario's own strategy and returns, this is about the paper's.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one. The chances come from its
            `paths` random paths.
        years: The date to repay by, from 0.25 to 50. It is rounded to quarters.
        default_weight: From 0, which ignores default, to 1,000.
        threads: How many to use; all cores unless given.
        progress: Called with the steps of work done, and their number.

    Raises:
        InputError: The scenario uses a key that the rule cannot honour, such as `changes`.

    >>> result = optimise(load("reference", p=0.6, s="-1%", paths=20_000), years=10)
    >>> print(f"{result.best.repaid:.0%} against {result.fixed.repaid:.0%}")
    45% against 31%
    """
    scenario, years = as_in_the_paper(as_scenario(scenario)), read_years(years, most=MOST_YEARS)
    weight = DEFAULT_WEIGHT.read_as("default_weight", default_weight)
    process, workers = optimal.process_of(scenario), Workers(threads, progress)
    grid = optimal.state_grid(process, round(4 * years))
    rule = optimal.best_rule(process, grid, weight, workers)
    best, by_ltv, examples = optimal.follow(rule, scenario.seed, scenario.paths, workers)
    scores = [score(ending, weight) for ending in by_ltv]
    chosen = int(np.argmax(scores))  # of equals, the smallest ltv
    fixed, unborrowed = by_ltv[chosen], by_ltv[0]
    ways = [_way(ending, scenario, years) for ending in (best, fixed, unborrowed)]
    return Optimum(
        scenario,
        years,
        weight,
        best=AtTheDate(*_figures(best)),
        fixed=AtFixedLtv(*_figures(fixed), ltv=float(FIXED_LTVS[chosen])),
        without_recycling=AtTheDate(*_figures(unborrowed)),
        _workings=Workings(rule, examples, ways, score(best, weight) - scores[chosen] < _NO_GAIN),
    )


def score(ending: Ending | AtTheDate, default_weight: float) -> float:
    """Return what the rule maximises, as random paths bear it out."""
    return ending.repaid - default_weight * ending.default


def grid_is_too_coarse(result: Optimum) -> bool:
    """Whether the paths' score is further from the programme's value than luck can explain."""
    best, weight, expected = result.best, result.default_weight, workings(result).rule.value
    (least_repaid, most_repaid), (least_default, most_default) = (
        wilson_interval(share, result.scenario.paths, _STANDARD_ERRORS)
        for share in (best.repaid, best.default)
    )
    may_be_luck = (
        least_repaid - weight * most_default <= expected <= most_repaid - weight * least_default
    )
    return abs(expected - score(best, weight)) > _MOST_DISAGREEMENT and not may_be_luck


def _way(ending: Ending, scenario: Scenario, years: float) -> Way:
    owing = [] if ending.owing is None else todays(ending.owing, scenario, years).tolist()
    still_owing = 1 - ending.repaid - ending.default if owing else 0.0
    return Way(ending.repaid, still_owing, ending.default, owing)


def _figures(ending: Ending) -> tuple[float, float, float | None]:
    return ending.repaid, ending.default, None if ending.owing is None else float(ending.owing[1])


def as_in_the_paper(scenario: Scenario) -> Scenario:
    """Return the scenario under the paper's strategy and returns. Refuse what they leave out."""
    require_mortgage(scenario)
    require_no_extensions(scenario, "optimise")
    scenario = scenario.replace(strategy=PAPER, asset_shocks=DEFAULTS["asset_shocks"])
    other_loans = [key for key in SPLIT_LOAN_KEYS if getattr(scenario, key) != DEFAULTS[key]]
    other_terms = [key for key in beyond_the_equation(scenario) if key not in _HONOURED]
    if refused := [*other_loans, *other_terms]:
        mends = ", ".join(f"{key} to {spell(key, DEFAULTS[key])}" for key in refused)
        raise InputError(
            f"{scenario.title}: optimise cannot honour {', '.join(refused)}. It solves the paper's "
            f"equation, which has no other loan, and terms that never change. Set {mends}."
        )
    return scenario


def workings(result: Optimum) -> Workings:
    """Return the part of a result that is no promise to users."""
    return result._workings


class Verdict(NamedTuple):
    """Whether there is anything to choose, and how the rule starts."""

    # The date is met without borrowing, or not even with the best of luck, or on none of the paths.
    no_choice: Literal["cash", "payments", "impossible", "unlucky", None]
    least_owed: float  # with that luck, in today's money
    first_loan: FirstLoan | None


@fact
def verdict_of(result: Optimum) -> Verdict:
    rule = workings(result).rule
    if rule.process.mortgage <= rule.process.repaid_below:
        return Verdict("cash", 0, None)
    if result.without_recycling.repaid > 1 - WORTH_A_MENTION:
        return Verdict("payments", 0, None)
    if result.best.repaid or result.fixed.repaid:
        return Verdict(None, 0, optimal.first_loan(rule))
    left = todays(optimal.best_case(rule), result.scenario, result.years)
    return Verdict("impossible" if left > 0 else "unlucky", left, None)


class RuleMap(NamedTuple):
    """The rule at the steady house price."""

    quarter: Values  # a column
    mortgage: Floats
    ltv: Floats  # indexed [quarter, mortgage]


def rule_map(result: Optimum, highest_mortgage: float | None = None) -> RuleMap:
    """Return the rule for mortgages from 0 to the highest, or else to the dearest steady price."""
    rule = workings(result).rule
    quarter, house = np.arange(rule.quarters)[:, None], rule.grid.steady_house[:-1, None]
    mortgage = np.linspace(0, highest_mortgage or house.max(), _MORTGAGES_MAPPED)
    return RuleMap(quarter, mortgage, rule.ltv(quarter, mortgage, house))
