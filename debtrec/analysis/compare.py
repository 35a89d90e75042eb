"""Is it worth it? The strategies side by side, on the same cash and in the same markets."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from debtrec.analysis.costs import costs_in
from debtrec.analysis.outlook import Cases, Outlook, Plan, PlanWorkings
from debtrec.analysis.result import Result, fact, situation_of
from debtrec.analysis.situation import Situation
from debtrec.errors import InputError
from debtrec.model import leads, ledger, markets
from debtrec.model.arrays import Floats
from debtrec.model.contest import Contest
from debtrec.model.equation import horizon
from debtrec.model.method import require_solvable
from debtrec.model.outcome import SUCCESSES, has_outcome
from debtrec.model.steady import hits, milestones
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.against import Against, OtherPlan, other_plan, require_fair
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import ever_has, require_no_extensions
from debtrec.scenario.keys import read_setting
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.strategies import BORROW, INVEST, RECYCLE, STRATEGIES, TWIN

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)
OWN_PLAN, OTHER_PLAN = "your plan", "other plan"


@dataclass(frozen=True, eq=False)
class LeadOver(Result):
    """The household's own plan against another, whose `scenario` this has, on the same cash.

    Attributes:
        steady_lead: Our wealth less that plan's, in steady markets.
        lead_percentiles: The same over the first 100,000 random paths, keyed "5" to "95".
        behind: The chance of a lead below 0.
    """

    steady_lead: float
    lead_percentiles: dict[str, float]
    behind: float
    _plan: OtherPlan = field(repr=False)
    _outlooks: tuple[Outlook, Outlook] = field(repr=False)  # that plan's, and then ours


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """The strategies side by side, on the same cash and in the same markets.

    Attributes:
        years: When they are compared.
        strategies: The `Outlook` of each, by name. `repay` is first.
        against: The lead over another plan, if one was given; or else None.

    >>> recycle = compare(load("australia", paths=10_000)).strategies["recycle"]
    >>> print(f"{recycle.break_even_return:.1%}", recycle.lead_percentiles["10"] < 0)
    4.8% True
    """

    years: float
    strategies: dict[str, Outlook]
    against: LeadOver | None = None
    _unlisted: dict[str, Outlook] = field(default_factory=dict, repr=False)  # only spoken of
    _asked_for: tuple[str, ...] = field(default=(), repr=False)

    @property
    def featured(self) -> str:
        """The strategy that is spoken of first: the scenario's own, if it can be."""
        wanted = (self.scenario.strategy, RECYCLE, *list(self.strategies)[1:], TWIN)
        return next(name for name in wanted if name in self.strategies)

    def _situation(self) -> Situation:
        return Situation(
            self.scenario,
            strategies=tuple(self.strategies),
            random_years=self.years,
            against=self.against._plan if self.against else None,
        )


@dataclass(frozen=True, eq=False)
class Plans:
    """A comparison's strategies, or its two plans, as they are spoken of."""

    by_name: dict[str, Plan]
    featured: Plan
    asked_for: tuple[str, ...]

    @cached_property
    def distinct(self) -> list[Plan]:
        """Those of the long answer. If cash leaves no home loan, some only repeat others."""
        plans, twin = list(self.by_name.values()), self.featured.twin
        if twin.costs.starts_with_home_loan:
            return plans
        shown = [twin, self.featured]
        for plan in plans:
            is_new = all(plan.leads_over(other).any() for other in shown)
            if is_new or (plan.strategy == BORROW and plan.has_lead):
                shown.append(plan)
        return [plan for plan in plans if plan in shown]

    @property
    def rivals(self) -> list[Plan]:
        """Those that the short answer sets against the twin. The paper's bet must be asked for."""
        return [
            plan
            for plan in self.distinct
            if plan.has_lead
            and (
                plan is self.featured
                or plan.name in self.asked_for
                or not plan.situation.traits.bets
            )
        ]

    @property
    def shown(self) -> list[Plan]:
        """The twin, the featured plan, and the rivals."""
        wanted = self.featured.twin, self.featured, *self.rivals
        return [plan for plan in self.distinct if plan in wanted]

    @cached_property
    def over_investing(self) -> Cases | None:
        """What recycling adds for someone who will hold the shares anyway, if it adds anything."""
        plan, other = self.featured, self.by_name.get(INVEST)
        if not (other and other.situation.has_shares and plan.situation.traits.recycles):
            return None
        return Cases.among(gaps) if (gaps := plan.leads_over(other)).any() else None


@fact
def plans_of(result: Comparison) -> Plans:
    """Return what the answer is about: the two plans, or else the strategies."""
    situation = replace(situation_of(result), random_years=None)
    if not (result.against and situation.other):
        return strategies_of(result)
    theirs, ours = result.against._outlooks
    other = Plan(OTHER_PLAN, theirs, situation.other, result.years)
    own = Plan(OWN_PLAN, ours, situation, result.years, other, is_own=True)
    return Plans({OTHER_PLAN: other, OWN_PLAN: own}, own, ())


@fact
def strategies_of(result: Comparison) -> Plans:
    plans: dict[str, Plan] = {}
    outlooks = result.strategies | result._unlisted
    for name in filter(outlooks.__contains__, STRATEGIES):
        situation = Situation(outlooks[name].scenario, strategies=tuple(result.strategies))
        is_own = name == result.scenario.strategy
        plans[name] = Plan(name, outlooks[name], situation, result.years, plans.get(TWIN), is_own)
    return Plans(plans, plans[result.featured], result._asked_for)


def compare(
    scenario: ScenarioLike = "australia",
    years: float | str | None = None,
    *,
    only: str | Iterable[str] | None = None,
    against: Against | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Follow every strategy through steady markets, the stresses, and the scenario's `paths`.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        years: When to compare wealth, from 0.25 to 100, rounded to quarters. Unless given, it is
            the scenario's `years`, which is 20 by default.
        only: The strategies to run beside `repay`, as "recycle,smith" or a list. Unless given,
            that is all of them, with `borrow` only if it is the scenario's own.
        against: Another plan to set the scenario against, on the same cash: a dict of the keys in
            which it differs, or a scenario.
        threads: How many to use; all cores unless given.
        progress: Called with the tiles of work done, and their number.

    >>> list(compare(load("canada", paths=1000), years=15, only="smith").strategies)
    ['repay', 'smith']
    >>> compare(load("australia", paths=1000), against={"strategy": "invest"}).against.behind
    0.0
    """
    scenario, years = with_years(as_scenario(scenario), years)
    asked_for = () if only is None else tuple(chosen_strategies(only))
    listed = asked_for or [
        name for name in STRATEGIES if name != BORROW or name == scenario.strategy
    ]
    # It is spoken of wherever there is an extra loan, but released data has no rows for it.
    spoken_of = {*listed, *[BORROW] * (not asked_for and ever_has(scenario, "extra_loan"))}
    contests = [Contest.of_strategies(scenario, [name for name in STRATEGIES if name in spoken_of])]
    if other := None if against is None else other_plan(scenario, against):
        require_fair(scenario, other, {})
        contests.append(Contest.of_plans(scenario, other, {}))
    for contest in contests:
        for household in _households(contest):
            require_no_extensions(household, "compare")
            require_solvable(household)
            require_solvable(household, method=ledger)

    quarters, lead_over = round(4 * years), None
    samples = leads.sample_paths(contests, quarters, Workers(threads, progress))
    outlooks = {one.scenario.strategy: one for one in _outlooks(contests[0], samples[0], quarters)}
    if other:
        theirs, ours = _outlooks(contests[1], samples[1], quarters)
        lead_over = LeadOver(
            other.scenario,
            ours.steady_lead,
            ours.lead_percentiles,
            ours.behind,
            other,
            (theirs, ours),
        )
    strategies = {name: outlooks.pop(name) for name in listed}
    return Comparison(scenario, years, strategies, lead_over, outlooks, asked_for)


def _households(contest: Contest) -> list[Scenario]:
    sides = contest.sides
    return [side.scenario.replace(strategy=name) for side in sides for name in side.strategies]


def _outlooks(contest: Contest, sample: leads.PathSample, quarters: int) -> Iterator[Outlook]:
    scenario = contest.scenario
    stresses = leads.stress_leads(contest, quarters)
    break_evens = leads.steady_break_evens(contest, quarters)
    steady = contest.rows(markets.steady, max(horizon(scenario), quarters) + 1)
    dearer = contest.rows(markets.rates_up, quarters)
    usual_and_dearer = [
        contest.markets(one, quarters) for one in (markets.steady, markets.rates_up)
    ]
    for index, household in enumerate(_households(contest)):
        rows, side = steady[index], min(index, len(contest.sides) - 1)
        known = [by_side[side] for by_side in usual_and_dearer]
        # The solvers know nothing of another plan's cash.
        hit = hits(household) if len(contest.sides) == 1 else None
        times = milestones(household, rows.course(), hit, quarters)
        is_repaid = has_outcome(hit.codes, *SUCCESSES) if hit else times.equity_gone == math.inf
        steady_wealth, wealth = rows.wealth[quarters], sample.final_wealth[index]
        costs = costs_in(household, known, [rows, dearer[index]], quarters)
        by_quarter, break_even = rows.up_to(quarters), break_evens[index]
        chances = (sample.counts[index] / scenario.paths).tolist()
        yield Outlook(
            household,
            steady_wealth=steady_wealth.item(),
            steady_lead=leads.lead(steady_wealth, steady[0].wealth[quarters], scenario).item(),
            lead_percentiles=_percentiles(leads.lead(wealth, sample.final_wealth[0], scenario)),
            wealth_percentiles=_percentiles(wealth),
            **dict(zip(leads.COUNTED, chances, strict=True)),
            debt_free_quarters=_in_time(times.debt_free, scenario) if is_repaid else math.inf,
            home_loan_gone_quarters=_in_time(times.home_loan_gone, scenario),
            peak_debt=times.peaks.debt,
            peak_lvr=times.peaks.share,
            break_even_return=break_even and break_even.rate,
            stress=stresses[index],
            ledger={name: getattr(by_quarter, name).copy() for name in ledger.RELEASED_ROWS},
            lead_by_quarter=_percentiles(sample.leads[index]),
            wealth_sample=wealth,
            loan_payment=by_quarter.loan_payment[1].item(),
            peak_loan_payment=float(by_quarter.loan_payment.max()),
            peak_loan_payment_rates_up=costs.dearer_payment,
            net_loan_payment=(by_quarter.loan_payment - by_quarter.loan_relief)[1].item(),
            shortfall=float(by_quarter.shortfall.max()),
            _workings=PlanWorkings(costs, times, rows.first_case(), known[0], contest.pair(index)),
        )


def with_years(scenario: Scenario, years: float | str | None) -> tuple[Scenario, float]:
    """Return the scenario with any `years` in place of its own, and those rounded to quarters."""
    if years is not None:
        scenario = scenario.replace(years=leads.read_years(years))
    return scenario, leads.read_years(scenario.years)


def chosen_strategies(only: str | Iterable[str], where: str = "only") -> list[str]:
    """Return `repay`, then the others that are asked for, in their usual order."""
    asked = _split_names(only) if isinstance(only, str) else list(only)
    wanted = {read_setting("strategy", name, where) for name in asked or [""]}
    return [name for name in STRATEGIES if name in {TWIN, *wanted}]


def _split_names(text: str) -> list[str]:
    """Split at commas, and at the spaces that are not inside a name such as "smith maneuver"."""
    names = []
    for item in filter(str.strip, text.split(",")):
        try:
            names.append(read_setting("strategy", item))
        except InputError:
            names += item.split()
    return names


def _in_time(quarters: float, scenario: Scenario) -> float:
    return quarters if quarters <= horizon(scenario) else math.inf


def _percentiles(values: Floats) -> dict[str, Any]:
    """Return each percentile along the last axis: a float, or else an array."""
    # NumPy sorts with vector instructions, which more than pays for itself here.
    levels = np.percentile(np.sort(values), PERCENTILES, axis=-1, overwrite_input=True)
    return dict(
        zip(map(str, PERCENTILES), levels if values.ndim > 1 else levels.tolist(), strict=True)
    )
