"""The one choice between the methods: the paper's exact solver, the ledger, and the rules."""

from collections.abc import Collection
from typing import Protocol

import numpy as np

from debtrec.errors import InputError
from debtrec.model import exact, ledger, rules
from debtrec.model.arrays import Floats, Values
from debtrec.model.assets import distinct_assets
from debtrec.model.equation import Terms, terms
from debtrec.model.outcome import Course, Hits, Outcome, Tally
from debtrec.scenario.axis import Axis
from debtrec.scenario.household import extensions_of, keys_read, pays_on_top, rules_of
from debtrec.scenario.keys import DEFAULTS, EXTENSION_KEYS, MODEL_KEYS, SETTINGS
from debtrec.scenario.scenario import Inputs, Scenario, is_consistent
from debtrec.scenario.strategies import PAPER, STRATEGIES, Role

# The keys that a bet uses, and that the exact solver does not allow for. A new key is among them
# unless its row says otherwise, and so is never silently ignored.
_BEYOND_THE_EQUATION = [
    key
    for key in MODEL_KEYS
    if SETTINGS[key].used_by & (Role.ANY | Role.BETS) and not SETTINGS[key].exact
]
# Those of them that the rules' kernel does allow for.
_WITH_RULES = {*EXTENSION_KEYS, "max_lvr", "asset_shocks"}


class Method(Protocol):
    """What the modules `exact`, `ledger` and `rules` each provide.

    `varied` replaces some of the scenario's values by arrays, with an entry for each cell.
    """

    OUTCOMES: tuple[Outcome, ...]  # those that steady markets can have

    def hits(self, scenario: Scenario, varied: dict[str, Values]) -> Hits:
        """Return how and when each cell ends in steady markets."""

    def scattered_hits(self, scenario: Scenario, varied: dict[str, Floats]) -> Hits:
        """As `hits`, for a row of cells that are unlike their neighbours."""

    def course(self, scenario: Scenario, quarters: int) -> Course:
        """Return the balances in steady markets, from quarter 0 to `quarters`."""

    def tally(
        self, scenario: Scenario, varied: dict[str, Floats], cells: int, paths: range
    ) -> Tally:
        """Count how the random paths end in each cell. `paths` starts on a block."""

    def walk(self, scenario: Scenario, shocks: Floats) -> Floats:
        """Return balances indexed [wealth or net debt, quarter from 0, path of the shocks]."""

    def solvable(self, scenario: Scenario, varied: dict[str, Values]) -> Values:
        """Return whether each cell can be followed."""

    def why_unsolvable(self, scenario: Scenario, where: str) -> str:
        """Return the cause and the mend, for a scenario that cannot be followed."""


def beyond_the_equation(scenario: Scenario, varied: Collection[str] = ()) -> list[str]:
    """Return the keys in use that the paper's equation has no term for."""
    used = [
        key
        for key in _BEYOND_THE_EQUATION
        if key in varied or getattr(scenario, key) != DEFAULTS[key]
    ]
    # A strategy that does not bet, and holds no shares either, never meets their returns.
    return [key for key in used if key != "asset_shocks" or STRATEGIES[scenario.strategy].bets]


def is_linear(scenario: Scenario, varied: Collection[str] = ()) -> bool:
    """Whether the paper's equation describes the scenario, whatever the `varied` keys are."""
    return not (STRATEGIES[scenario.strategy].holds_shares or beyond_the_equation(scenario, varied))


def method_for(scenario: Scenario, varied: Collection[str] = ()) -> Method:
    if is_linear(scenario, varied):
        return exact
    if extensions_of(scenario, varied):
        _require_fit_for_rules(scenario, varied)
        return rules
    return ledger


def method_for_paths(scenario: Scenario, varied: Collection[str] = ()) -> Method:
    """Return the way to count random paths.

    Only the rules' kernel counts those of several assets, and it is the fastest for a mere cap.
    """
    method = method_for(scenario, varied)
    if distinct_assets(scenario) > 1 or {"assets", "asset_correlation"} & set(varied):
        return rules
    is_capped_bet = STRATEGIES[scenario.strategy].bets and method is ledger
    return rules if is_capped_bet and not _unfit_for_rules(scenario, varied) else method


def _unfit_for_rules(scenario: Scenario, varied: Collection[str]) -> list[str]:
    allowed = _WITH_RULES if pays_on_top(scenario, varied) else {*_WITH_RULES, "loan_payments"}
    return [key for key in beyond_the_equation(scenario, varied) if key not in allowed]


def _require_fit_for_rules(scenario: Scenario, varied: Collection[str]) -> None:
    """Refuse a strategy or a key that the rules' kernel would leave out, or a key with no value."""
    keys = extensions_of(scenario, varied)
    names, they = " and ".join(keys), "They extend" if keys[1:] else "It extends"
    start = f"{scenario.title}: {names} cannot be followed"
    if STRATEGIES[scenario.strategy].holds_shares:
        raise InputError(
            f"{start} under strategy {scenario.strategy}. {they} the paper's: set strategy "
            f"to {PAPER}, or drop {names}."
        )
    if unfit := _unfit_for_rules(scenario, varied):
        raise InputError(
            f"{start} together with {', '.join(unfit)}. {they} the paper's equation, which "
            "has no other loan, and terms that never change. Drop one or the other."
        )
    for key in sorted(keys_read(rules_of(scenario).values()).difference(varied)):
        if getattr(scenario, key) is None:
            raise InputError(
                f"{scenario.title}: {' and '.join(rules_of(scenario))} cannot be followed: a "
                f"formula reads {key}, which has no value. Give it one."
            )


def linear_terms(scenario: Scenario, **varied: Values) -> Terms | None:
    """Return the terms of the paper's equation, or None if it does not describe the scenario."""
    return terms(scenario, **varied) if is_linear(scenario, varied) else None


def solvable(scenario: Scenario, **varied: Values) -> Values:
    """Return whether each cell describes a household that can be followed."""
    is_sound = is_consistent(Inputs(scenario, **varied))
    for method in _methods(scenario, varied):
        is_sound = is_sound & method.solvable(scenario, varied)
    return is_sound


def _methods(scenario: Scenario, varied: Collection[str]) -> list[Method]:
    """Return that of steady markets and, if the exact solver hands them on, that of the paths."""
    method, of_paths = method_for(scenario, varied), method_for_paths(scenario, varied)
    return [method, of_paths] if method is exact and of_paths is not exact else [method]


def require_solvable(scenario: Scenario, *axes: Axis, method: Method | None = None) -> None:
    """Refuse a scenario that its own method, or this one, cannot follow all along the axes."""
    names = [axis.name for axis in axes]
    where = f" somewhere along {' and '.join(names)}" if axes else ""
    # Every limit moves one way with each parameter, so it is nearest at a corner.
    corners = np.meshgrid(*([axis.start, axis.stop] for axis in axes))
    for corner in zip(*(values.ravel().tolist() for values in corners), strict=True):
        try:
            scenario.replace(**dict(zip(names, corner, strict=True)))
        except InputError as error:
            raise InputError(f"{where.strip().capitalize()}: {error}") from None
    for each in [method] if method else _methods(scenario, names):
        if not np.all(each.solvable(scenario, dict(zip(names, corners, strict=True)))):
            raise InputError(f"{scenario.title}: {each.why_unsolvable(scenario, where)}")


def require_searchable(scenario: Scenario, name: str) -> None:
    """Refuse a search along one key that could not be followed even from the scenario.

    The exact solver's limit is a matter of single values, which a search merely skips.
    """
    if not is_linear(scenario, [name]):
        require_solvable(scenario)
