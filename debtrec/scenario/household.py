"""What kind of household a scenario describes. The `varied` keys may take any value."""

from collections.abc import Collection, Iterable
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from debtrec.errors import InputError
from debtrec.scenario.everyday import equivalent_keys
from debtrec.scenario.formula import STATE, Formula, parse
from debtrec.scenario.keys import (
    DEFAULTS,
    EXTENSION_KEYS,
    RULES,
    SETTINGS,
    SPLIT_LOAN_KEYS,
    KeyTable,
)
from debtrec.scenario.strategies import PAPER, STRATEGIES, Role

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


def gain_on_holdings(scenario: KeyTable) -> Any:
    """Return the gain on those shares, or 0 for a loss."""
    return np.maximum(scenario.holdings - cost_of_holdings(scenario), 0)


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
    has_term = ever_has(scenario, "loan_term_years", varied=varied)
    has_role = {
        Role.BETS: traits.bets,
        Role.OPENS_LOAN: traits.opens_loan,
        Role.INVESTS_CASH: traits.invests_cash,
        Role.HOLDS_SHARES: traits.holds_shares,
        Role.KEEPS_LOAN: has_loan and traits.holds_shares,
        Role.REPAYS_KEPT_LOAN: has_loan and traits.holds_shares and has_term,
        Role.OWES_AFTER_SALE: has_loan and may_lack_mortgage,
        Role.PAYS_ON_TOP: pays_on_top(scenario, varied),
        Role.OUTLASTS_DEBT: outlasts_debt,
    }
    roles = reduce(or_, filter(has_role.get, has_role), Role.ANY)
    ignored = [key for key, setting in _USED_BY_SOME.items() if not setting.used_by & roles]
    if not (rules := rules_of(scenario, strategy)):
        return ignored
    replaced, read = keys_replaced(rules), keys_that_rules_use(scenario, strategy)
    return [key for key in SETTINGS if key in (*ignored, *replaced) and key not in read]


def rules_of(scenario: KeyTable, strategy: str = PAPER) -> dict[str, Formula]:
    """Return the formulas that the strategy follows, by their keys. The paper's follows all."""
    roles = Role.ANY | (Role.BETS if STRATEGIES[strategy].bets else Role.NOBODY)
    texts = {key: getattr(scenario, key) for key, rule in RULES.items() if rule.used_by & roles}
    return {key: parse(text) for key, text in texts.items() if text}


def keys_replaced(rules: Iterable[str]) -> list[str]:
    """Return the keys whose place these rules take, in every way of stating them."""
    return [key for rule in rules for key in equivalent_keys(RULES[rule].replaces)]


def keys_read(formulas: Iterable[Formula]) -> set[str]:
    """Return the keys that the formulas read. `equity` and `mortgage` are balances, not keys."""
    return {name for formula in formulas for name in formula.names}.difference(STATE)


def keys_that_rules_use(scenario: KeyTable, strategy: str = PAPER) -> set[str]:
    """Return the keys that the strategy's formulas read, and those that say the same things."""
    names = keys_read(rules_of(scenario, strategy).values())
    return {key for name in names for key in equivalent_keys(name)}


def extensions_of(scenario: KeyTable, varied: Collection[str] = ()) -> list[str]:
    """Return the keys in use that extend the paper's strategy. A knob alone does nothing."""
    keys = (key for key in EXTENSION_KEYS if SETTINGS[key].used_by)
    return [key for key in keys if key in varied or getattr(scenario, key) != DEFAULTS[key]]


def require_no_extensions(
    scenario: KeyTable, command: str, varied: Collection[str] = (), but: str = ""
) -> None:
    """Refuse them, `but` for any one, for a question that is answered without them."""
    if not (keys := [key for key in extensions_of(scenario, varied) if key != but]):
        return
    resets = (f"{key} to {str(DEFAULTS[key]).lower().removesuffix('.0')}" for key in keys)
    mend = "choose another axis" if set(keys) & set(varied) else f"set {' and '.join(resets)}"
    raise InputError(
        f"{command} cannot follow {' and '.join(keys)}. Use phase, slice, simulate, risk or solve, "
        f"or the page's phase and risk maps. Or else {mend}."
    )


def todays(value: Any, scenario: KeyTable, years: Any) -> Any:
    """Return a sum of so many years from now in today's money. Any part may be an array."""
    return value / (1 + scenario.inflation) ** years
