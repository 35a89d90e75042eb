"""What kind of household a scenario describes. The `varied` keys may take any value."""

from collections.abc import Collection
from functools import reduce
from operator import or_
from typing import Any

from debtrec.errors import InputError
from debtrec.scenario.keys import SETTINGS, SPLIT_LOAN_KEYS, KeyTable
from debtrec.scenario.strategies import STRATEGIES, Role

_USED_BY_SOME = {key: row for key, row in SETTINGS.items() if row.used_by is not Role.ANY}


def dated_values(scenario: KeyTable, key: str) -> dict[float, Any]:
    """Return the key's starting value, and then each that `changes` gives it, by their years."""
    return dict([(0, getattr(scenario, key)), *scenario.changes.of(key)])


def ever_has(scenario: KeyTable, *keys: str, varied: Collection[str] = ()) -> bool:
    """Whether any of the keys is other than 0, at the start or later."""
    return any(key in varied or any(dated_values(scenario, key).values()) for key in keys)


def cost_of_holdings(scenario: KeyTable) -> Any:
    """Return what the shares that are already owned cost, which is their value unless given."""
    if scenario.holdings_cost is None:
        return scenario.holdings
    return scenario.holdings_cost * (scenario.holdings > 0)  # no shares have no cost base


def pays_on_top(scenario: KeyTable, varied: Collection[str] = ()) -> bool:
    """Whether a loan is ever paid on top of the payment."""
    has_loan = ever_has(scenario, "extra_loan", "investment_loan", varied=varied)
    return has_loan and "extra" in dated_values(scenario, "loan_payments").values()


def require_mortgage(scenario: KeyTable, varied: Collection[str] = ()) -> None:
    """Refuse to ask how long a mortgage takes to repay, if there is none."""
    if scenario.mortgage == 0 and "mortgage" not in varied:
        raise InputError(
            "mortgage is 0, so there is nothing to repay. To see whether borrowing to invest is "
            "worth it, use 'debtrec compare' or 'debtrec worth' (on the page, the first two "
            "views), or 'debtrec backtest' with --years."
        )


def is_household(scenario: KeyTable) -> bool:
    """Whether it has more to it than the paper's bet, and so counts in years and months."""
    everyday = ("lump_sum", "savings", "holdings", "inflation", *SPLIT_LOAN_KEYS)
    return not STRATEGIES[scenario.strategy].bets or any(getattr(scenario, key) for key in everyday)


def ignored_keys(
    scenario: KeyTable, strategy: str, varied: Collection[str] = (), outlasts_debt: bool = False
) -> list[str]:
    """Return the keys that change none of the strategy's balances for as long as it is followed."""
    traits, has_loan = STRATEGIES[strategy], ever_has(scenario, "investment_loan", varied=varied)
    may_lack_mortgage = scenario.mortgage == 0 or "mortgage" in varied
    has_role = {
        Role.BETS: traits.bets,
        Role.RECYCLES: traits.recycles,
        Role.HOLDS_SHARES: traits.holds_shares,
        Role.KEEPS_LOAN: has_loan and traits.holds_shares,
        Role.OWES_AFTER_SALE: has_loan and may_lack_mortgage,
        Role.PAYS_ON_TOP: pays_on_top(scenario, varied),
        Role.OUTLASTS_DEBT: outlasts_debt,
    }
    roles = reduce(or_, filter(has_role.get, has_role), Role.ANY)
    return [key for key, setting in _USED_BY_SOME.items() if not setting.used_by & roles]


def todays(value: Any, scenario: KeyTable, years: Any) -> Any:
    """Return a sum of so many years from now in today's money. Any part may be an array."""
    return value / (1 + scenario.inflation) ** years
