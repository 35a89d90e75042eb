"""The household's situation: settled once for each answer, and from its values alone."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from debtrec.analysis.costs import Costs, steady_costs
from debtrec.model.costs import CutLoan, cut_loans, loan_rates
from debtrec.model.equation import horizon, whole_quarters
from debtrec.model.markets import joint_typical_return, joint_volatility, typical_growth
from debtrec.model.method import is_linear
from debtrec.model.steady import Peaks, course, default_time, first_time, is_repaid, peaks
from debtrec.scenario.against import OtherPlan, differing_keys
from debtrec.scenario.changes import Changes
from debtrec.scenario.everyday import clashing_keys, equivalent_keys
from debtrec.scenario.household import ever_has, ignored_keys, is_household, pays_on_top, rules_of
from debtrec.scenario.keys import DEFAULTS, TAX_FREE
from debtrec.scenario.scenario import Scenario, inactive_keys
from debtrec.scenario.strategies import STRATEGIES, TWIN, Strategy

USUAL_QUARTERS = round(4 * DEFAULTS["years"])  # of a comparison

# What strategy `repay` amounts to for this household, and what its own strategy does.
Baseline = Literal["repaying", "not_borrowing", "full_offset", "selling_up"]
Activity = Literal[
    "baseline",
    "as_named",
    "borrows",
    "borrows_and_recycles",  # with no spare cash, so only the dividends and refunds
    "keeps_shares",
    "keeps",
    "keeps_and_borrows",
    "keeps_and_more",
]
# Why a strategy is only the baseline.
Idleness = Literal[
    "strategy", "no_mortgage", "no_share", "no_cash", "no_ltv", "no_credit", "no_loan"
]


class Borrowing(NamedTuple):
    """What is owed in steady markets, until the home loan is gone and all changes are past."""

    first_loan: float
    peaks: Peaks
    quarters: int
    cut_short_by: Literal["default", "horizon", None]


@dataclass(frozen=True, eq=False)
class Situation:
    """A scenario, and what one question does with it. Each fact is worked out on first use."""

    scenario: Scenario
    axes: tuple[str, ...] = ()  # the keys that the question varies
    replaced: tuple[str, ...] = ()  # those whose values come from data, or from a rule
    strategies: tuple[str, ...] = ()  # if it measures wealth, those that it is about
    random_years: float | None = None  # for how long it follows random paths, if it does
    against: OtherPlan | None = None  # what it is measured against, if that was given

    @cached_property
    def other(self) -> "Situation | None":
        """That of the plan that it is measured against, unless that is its twin."""
        if not (plan := self.against) or (plan.is_twin and self.scenario.strategy != TWIN):
            return None
        axes = tuple(filter(plan.follows, self.axes))
        strategies = tuple(dict.fromkeys([plan.scenario.strategy, *self.strategies]))
        return replace(self, scenario=plan.scenario, axes=axes, strategies=strategies, against=None)

    @cached_property
    def differences(self) -> list[str]:
        """The keys by which that plan differs, as it states them. Some may only along an axis."""
        if not (self.against and self.other):
            return []
        keys = {*differing_keys(self.scenario, self.other.scenario)}
        keys |= {key for axis in self.axes for key in (axis, *clashing_keys(axis))}
        keys -= inactive_keys(self.other.scenario)
        return [key for key in self.against.apart if key in keys]

    @property
    def varied(self) -> tuple[str, ...]:
        return *self.axes, *self.replaced

    @property
    def traits(self) -> Strategy:
        return STRATEGIES[self.scenario.strategy]

    @property
    def horizon(self) -> int:
        return horizon(self.scenario)

    def uses(self, *names: str) -> bool:
        """Whether the scenario's values of all these keys hold throughout the answer."""
        return all(set(self.varied).isdisjoint(equivalent_keys(name)) for name in names)

    def has(self, *names: str) -> bool:
        """Whether any of the keys is other than 0, at some time or in some cell."""
        return ever_has(self.scenario, *names, varied=self.varied)

    @cached_property
    def is_household(self) -> bool:
        return is_household(self.scenario)

    @cached_property
    def is_exact(self) -> bool:
        """Whether steady markets give the paths' mean, and "never" can be proved."""
        return is_linear(self.scenario, self.varied)

    @cached_property
    def rules(self) -> dict[str, str]:
        """The formulas that its strategy follows, by their keys."""
        keys = rules_of(self.scenario, self.scenario.strategy)
        return {key: getattr(self.scenario, key) for key in keys}

    @cached_property
    def has_collateral(self) -> bool:
        """Whether the "house" is collateral, which the lender sells at a margin."""
        return self.scenario.margin_lvr is not None or "margin_lvr" in self.varied

    @cached_property
    def has_no_mortgage(self) -> bool:
        return self.scenario.mortgage == 0 and self.uses("mortgage")

    @cached_property
    def pays_on_top(self) -> bool:
        return pays_on_top(self.scenario, self.varied)

    @cached_property
    def has_shares(self) -> bool:
        """Whether it holds any while it is in debt."""
        return self.traits.holds_shares and not self.idleness

    @cached_property
    def changes(self) -> Changes:
        """The dated changes that apply. Historical rates replace changed ones."""
        listed = self.scenario.changes.listed()
        return Changes.gather(change for change in listed if change.key not in self.replaced)

    @cached_property
    def states_typical_return(self) -> bool:
        return "typical_return" not in inactive_keys(self.scenario)

    @cached_property
    def keeps_loan(self) -> bool:
        """Whether it keeps one that it already owes on its shares."""
        return self.traits.holds_shares and self.has("investment_loan")

    @cached_property
    def has_loan(self) -> bool:
        """Whether it ever owes money for investments."""
        traits = self.traits
        borrows = traits.bets or traits.recycles or (traits.opens_loan and self.has("extra_loan"))
        return self.keeps_loan or (borrows and not self.idleness)

    @cached_property
    def sells_holdings(self) -> bool:
        """Whether it starts by selling shares that it owns."""
        return self.has("holdings") and not (self.traits.keeps_holdings or self.keeps_loan)

    @cached_property
    def is_tax_free(self) -> bool:
        return self.scenario.account == TAX_FREE

    @cached_property
    def deducts_loan(self) -> bool:
        return bool(self.scenario.deductible_loan) and not self.is_tax_free

    @cached_property
    def ignored_keys(self) -> list[str]:
        """The keys that none of the question's strategies uses."""
        first, *others = (
            ignored_keys(self.scenario, name, self.varied, outlasts_debt=bool(self.strategies))
            for name in self.strategies or [self.scenario.strategy]
        )
        return [key for key in first if all(key in keys for keys in others)]

    @cached_property
    def baseline(self) -> Baseline:
        if self.has("investment_loan"):
            return "selling_up"
        if self.has_no_mortgage:
            return "not_borrowing"
        is_offset = self.scenario.lump_sum >= self.scenario.mortgage
        return "full_offset" if is_offset and self.uses("lump_sum", "mortgage") else "repaying"

    @cached_property
    def activity(self) -> Activity:
        traits, has_mortgage = self.traits, not self.has_no_mortgage
        if self.scenario.strategy == TWIN:
            return "baseline"
        invests_cash = traits.invests_cash and self.has("lump_sum", "savings")
        uses_home_loan = has_mortgage and (invests_cash or traits.reborrows)
        borrows_more = traits.opens_loan and self.has("extra_loan")
        if self.keeps_loan:
            # With a home loan, even the dividends and the refunds are recycled.
            if uses_home_loan or (traits.recycles and has_mortgage):
                return "keeps_and_more"
            return "keeps_and_borrows" if borrows_more else "keeps"
        if traits.keeps_holdings and self.has("holdings") and not (invests_cash or borrows_more):
            return "keeps_shares"
        if not traits.recycles or uses_home_loan or (has_mortgage and not borrows_more):
            return "as_named"
        return "borrows_and_recycles" if has_mortgage and self.has("invested_share") else "borrows"

    @cached_property
    def idleness(self) -> Idleness | None:
        """Why, until its loan is gone, it is the household that just repays; or None."""
        has, traits, has_mortgage = self.has, self.traits, not self.has_no_mortgage
        gets_refunds = has("deductible_mortgage") and has("tax_rate", "later_tax_rate")
        invests = traits.invests_cash and has("invested_share") and has_mortgage
        invests_cash = invests and (has("lump_sum", "savings", "holdings") or gets_refunds)
        if invests_cash or self.keeps_loan or (traits.keeps_holdings and has("holdings")):
            return None
        bets = traits.bets and (has("ltv") or "ltv_rule" in self.rules) and has_mortgage
        if bets or (traits.reborrows and invests) or (traits.opens_loan and has("extra_loan")):
            in_time = "credit_years" in self.varied or whole_quarters(self.scenario.credit_years)
            return None if in_time and has("max_lvr") else "no_credit"
        if not (traits.holds_shares or traits.bets):
            return "strategy"
        if not has_mortgage:
            return "no_mortgage"
        if traits.opens_loan and not traits.recycles:
            return "no_loan"
        return "no_ltv" if traits.bets else "no_cash" if invests else "no_share"

    @cached_property
    def borrowing(self) -> Borrowing:
        """At the scenario's own values, like the facts below."""
        scenario, balances = self.scenario, course(self.scenario)
        gone = first_time(is_repaid(balances.home_loan, scenario))
        default = first_time(balances.wealth <= 0)
        if self.has_collateral:  # the balances do not show a sale
            default = min(default, default_time(scenario))
        settled = max(gone, 4 * max(scenario.changes, default=-1) + 1)
        if self.traits.holds_shares:  # its loan can go on growing
            settled = max(settled, USUAL_QUARTERS)
        last = int(min(settled, default, len(balances.wealth) - 1))
        return Borrowing(
            float(balances.borrowed[0]),
            peaks(balances, last),
            last,
            "default" if default < gone else "horizon" if gone == math.inf else None,
        )

    @cached_property
    def costs(self) -> Costs | None:
        """Those of a loan or a top-up, for as long as the `borrowing` is followed."""
        if not (self.traits.holds_shares or self.pays_on_top):
            return None
        return steady_costs(self.scenario, max(self.borrowing.quarters, 1))

    @cached_property
    def cut_loans(self) -> list[CutLoan]:
        return cut_loans(self.scenario)

    @cached_property
    def loan_rates(self) -> dict[float, float]:
        """The yearly rates that the investment loan is charged, by their dates in years."""
        return loan_rates(self.scenario)

    @cached_property
    def later_loan_rates(self) -> dict[float, float]:
        """Those to which `changes` move it, if there is a loan and the answer has those rates."""
        if not (self.has_loan and self.uses("mortgage_rate", "loan_spread")):
            return {}
        dated = pairwise(self.loan_rates.items())
        return {years: rate for (_, before), (years, rate) in dated if rate != before}

    @cached_property
    def joint_typical_return(self) -> float:
        return joint_typical_return(self.scenario)

    @cached_property
    def joint_volatility(self) -> float:
        return joint_volatility(self.scenario)

    @cached_property
    def typical_growth(self) -> float:
        return typical_growth(self.scenario)

    @cached_property
    def fall_to_sale(self) -> float:
        """The fall in the collateral's price that would bring a sale in the first quarter."""
        scenario, start = self.scenario, course(self.scenario, 1)
        assert scenario.margin_lvr
        debt = start.home_loan[0] + start.borrowed[0]
        return float(1 - debt / (scenario.margin_lvr * scenario.house_value))
