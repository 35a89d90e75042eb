"""Five things that a scenario can state in two ways: the paper's, or an everyday one.

The conversions take numbers or arrays, so that a flag and an axis mean the same.
"""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from debtrec.scenario.compounding import average_return, quarterly, win_chance


class Ways(NamedTuple):
    """Two sets of keys that say the same thing."""

    paper_keys: tuple[str, ...]
    everyday_keys: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return self.paper_keys + self.everyday_keys

    def clash(self, names: Collection[str]) -> tuple[str, str] | None:
        """Return one key of each way, if the names include both ways."""
        papers, everyday = ([name for name in way if name in names] for way in self)
        return (papers[0], everyday[0]) if papers and everyday else None

    def refusal(self, first: str, second: str) -> str:
        """Return the message for two keys that clash."""
        either, other = (first, second) if self is RETURN else (" with ".join(way) for way in self)
        return f"{first} and {second} say the same thing in two ways. Keep {either}, or {other}."


HOUSE = Ways(("equity",), ("house_value",))
PAYMENT = Ways(("payment",), ("term_years",))
MARKET = Ways(("p", "mu"), ("asset_return", "asset_volatility"))
LOAN_RATE = Ways(("loan_spread",), ("loan_rate",))
# This takes the place of asset_return in MARKET's everyday way, and so rules out the paper's.
RETURN = Ways(("asset_return", "p", "mu"), ("typical_return",))
WAYS = (HOUSE, PAYMENT, MARKET, LOAN_RATE, RETURN)
MARKET_KEYS = (*MARKET.names, *RETURN.everyday_keys)
EVERYDAY_KEYS = frozenset(name for ways in WAYS for name in ways.everyday_keys)


def equivalent_keys(name: str) -> tuple[str, ...]:
    """Return the key, together with any that state the same thing."""
    if name in MARKET_KEYS:
        return MARKET_KEYS
    return next((ways.names for ways in WAYS if name in ways.names), (name,))


def clashing_keys(name: str) -> list[str]:
    """Return the keys that cannot be given together with this one."""
    return [key for key in equivalent_keys(name) if any(ways.clash((name, key)) for ways in WAYS)]


def ways_chosen(names: Collection[str]) -> dict[Ways, bool]:
    """Return the things that these keys state, and whether each is in its everyday way."""
    chosen = {
        ways: any(key in names for key in ways.everyday_keys)
        for ways in WAYS
        if any(key in names for key in ways.names)
    }
    return chosen | {MARKET: True} if chosen.get(RETURN) else chosen


def derive(
    values: Mapping[str, Any], changes: Mapping[str, Any], everyday: Collection[Ways]
) -> dict[str, Any]:
    """Apply the changes, and derive the other way of stating each thing that they change.

    What was stated in the `everyday` way is held. So with `house_value` stated, a new mortgage
    changes the equity, and with `loan_rate` stated, a new mortgage rate changes the spread.
    `typical_return` is read here, but never derived, since few answers need it.
    """
    new, changed = {**values, **changes}, set(changes)
    mortgage_alone = "mortgage" in changed and "equity" not in changed
    if "house_value" in changed or (HOUSE in everyday and mortgage_alone):
        new["equity"] = new["house_value"] - new["mortgage"]
    elif changed & {"equity", "mortgage"}:
        new["house_value"] = new["equity"] + new["mortgage"]

    if "payment" in changed and "term_years" not in changed:
        new["term_years"] = None
    if new["term_years"] is not None and changed & {"term_years", "mortgage", "mortgage_rate"}:
        new["payment"] = level_payment(new["mortgage"], new["mortgage_rate"], 4 * new["term_years"])

    rate_alone = "mortgage_rate" in changed and "loan_spread" not in changed
    if "loan_rate" in changed or (LOAN_RATE in everyday and rate_alone):
        new["loan_spread"] = new["loan_rate"] - new["mortgage_rate"]
    elif changed & {"loan_spread", "mortgage_rate"}:
        new["loan_rate"] = np.maximum(new["mortgage_rate"] + new["loan_spread"], 0)

    is_held = RETURN in everyday and changed.isdisjoint(RETURN.paper_keys)
    if "typical_return" in changed or (is_held and changed & {"asset_volatility", "asset_shocks"}):
        stated = (new[key] for key in ("typical_return", "asset_volatility", "asset_shocks"))
        new["asset_return"] = average_return(*stated)
        changed.add("asset_return")

    if changed & set(MARKET.everyday_keys):
        mean = quarterly(new["asset_return"])
        new["mu"] = np.sqrt(mean**2 + (new["asset_volatility"] / 2) ** 2)
        new["p"] = win_chance(mean, new["mu"])
    elif changed & set(MARKET.paper_keys):
        new["asset_return"] = (1 + new["mu"] * (2 * new["p"] - 1)) ** 4 - 1
        new["asset_volatility"] = 4 * new["mu"] * np.sqrt(new["p"] * (1 - new["p"]))
    return new


def level_payment(debt: Any, yearly_rate: Any, quarters: Any) -> Any:
    """Return the quarterly payment that clears the debt in so many quarters."""
    # At a tiny rate the formula gives debt / quarters, with no division by zero.
    rate = np.where(yearly_rate == 0, 1e-200, yearly_rate / 4)
    return debt / (-np.expm1(-quarters * np.log1p(rate)) / rate)
