"""What kind of household a scenario describes. The `varied` keys may take any value."""

from collections.abc import Collection
from typing import Any

from debtrec.errors import InputError
from debtrec.scenario.everyday import LOAN_RATE
from debtrec.scenario.keys import KeyTable
from debtrec.scenario.strategies import SPLIT_LOAN_KEYS, STRATEGIES

# These set what a loan that one already has costs.
_KEPT_LOAN_KEYS = (*LOAN_RATE.names, "loan_fee", "loan_term_years", "deductible_loan")
# These set what is paid on top under `loan_payments: extra`, which every strategy has to spend.
_TOP_UP_KEYS = (*LOAN_RATE.names, *SPLIT_LOAN_KEYS, "max_lvr", "credit_years", "invested_share")


def values_of(scenario: KeyTable, key: str) -> list[Any]:
    """Return the key's starting value, and then each that `changes` gives it."""
    return [getattr(scenario, key), *(value for _, value in scenario.changes.of(key))]


def ever_has(scenario: KeyTable, *keys: str, varied: Collection[str] = ()) -> bool:
    """Whether any of the keys is other than 0, at the start or later."""
    return any(key in varied or any(values_of(scenario, key)) for key in keys)


def cost_of_holdings(scenario: KeyTable) -> Any:
    """Return what the shares that are already owned cost, which is their value unless given."""
    if scenario.holdings_cost is None:
        return scenario.holdings
    return scenario.holdings_cost * (scenario.holdings > 0)  # no shares have no cost base


def pays_on_top(scenario: KeyTable, varied: Collection[str] = ()) -> bool:
    """Whether a loan is ever paid on top of the payment."""
    has_loan = ever_has(scenario, "extra_loan", "investment_loan", varied=varied)
    return has_loan and "extra" in values_of(scenario, "loan_payments")


def require_mortgage(scenario: KeyTable, varied: Collection[str] = ()) -> None:
    """Refuse to ask how long a mortgage takes to repay, if there is none."""
    if scenario.mortgage == 0 and "mortgage" not in varied:
        raise InputError(
            "mortgage is 0, so there is nothing to repay. To see whether borrowing to invest is "
            "worth it, use 'debtrec compare' or 'debtrec worth' (on the page, the first two "
            "views), or 'debtrec backtest' with --years."
        )


def ignored_keys(scenario: KeyTable, strategy: str, varied: Collection[str] = ()) -> list[str]:
    """Return the keys that change none of the strategy's balances until it is free of debt."""
    traits, used = STRATEGIES[strategy], set[str]()
    if ever_has(scenario, "investment_loan", varied=varied):
        if traits.holds_shares:
            used.update(_KEPT_LOAN_KEYS)
        elif scenario.mortgage == 0 or "mortgage" in varied:  # what a sale leaves owing bears it
            used.update(LOAN_RATE.names)
    if pays_on_top(scenario, varied):
        used.update(_TOP_UP_KEYS)
    return [key for key in traits.ignored_keys if key not in used]
