"""The other plan: what a household's own is measured against, in place of just repaying."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from debtrec.errors import InputError
from debtrec.scenario.everyday import clashing_keys
from debtrec.scenario.export import as_typed, spell_familiar
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import gain_on_holdings
from debtrec.scenario.keys import MODEL_KEYS, SETTINGS, TAX_FREE, read_key, read_setting
from debtrec.scenario.scenario import Inputs, Scenario, inactive_keys
from debtrec.scenario.strategies import TWIN
from debtrec.text import quoted

_SHARED_SETTINGS = ("years", "seed", "paths", "risk_paths", "horizon_years")
# A part that starts with a date goes on with a list of changes. Any other is a key of the plan.
_SEPARATOR = re.compile(r";(?!\s*(?:[\d.]|(?:after|in|year)\b))", re.IGNORECASE)


class OtherPlan(NamedTuple):
    """The `scenario` that leads are measured against."""

    scenario: Scenario
    apart: tuple[str, ...]  # the keys that set it apart from the household's own

    def follows(self, key: str) -> bool:
        """Whether a flag or an axis for that key moves this plan too."""
        return {key, *clashing_keys(key)}.isdisjoint(self.apart)

    def among(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values of the flags or axes that it follows."""
        return {key: value for key, value in values.items() if self.follows(key)}

    @property
    def is_twin(self) -> bool:
        """Whether it is what leads are measured against anyway."""
        return self.apart == ("strategy",) and self.scenario.strategy == TWIN


# The keys in which the other plan differs; or the whole of it.
Against = Mapping[str, object] | ScenarioLike | OtherPlan


def other_plan(scenario: Scenario, against: Against) -> OtherPlan:
    """Return the plan, on the scenario's own paths and dates."""
    if isinstance(against, Mapping):
        against = with_keys(OtherPlan(scenario, ()), against)
    elif isinstance(against, str) and is_keys(against):
        against = with_keys(OtherPlan(scenario, ()), read_keys(against))
    elif not isinstance(against, OtherPlan):
        against = OtherPlan(other := as_scenario(against), differing_keys(scenario, other))
    shared = {key: getattr(scenario, key) for key in _SHARED_SETTINGS}
    return against._replace(scenario=against.scenario.replace(**shared))


def with_keys(plan: OtherPlan, values: Mapping[str, object]) -> OtherPlan:
    """Return the plan with these values, which set it apart too."""
    for key in values:
        if key in SETTINGS and key not in MODEL_KEYS:
            raise InputError(f"against: both plans share {key}, so give it for the first.")
    try:
        scenario = plan.scenario.replace(**values)
    except InputError as error:
        raise InputError(f"against: {error}") from None
    return OtherPlan(scenario, tuple(dict.fromkeys([*plan.apart, *values])))


def is_keys(text: str) -> bool:
    """Whether the text is meant as KEY=VALUE, and not as a file or a bundled name."""
    return "=" in text and not os.path.exists(text)  # noqa: PTH110 - it never raises


def read_keys(text: str, where: str = "against") -> dict[str, str]:
    """Return the checked texts of KEY=VALUE;KEY=VALUE. Of two for one key, the last holds."""
    texts = {}
    for part in filter(str.strip, _SEPARATOR.split(text)):
        name, _, value = (each.strip() for each in part.partition("="))
        try:
            if not (name and value):
                raise InputError(f"{quoted(part)} is not KEY=VALUE, like strategy=invest.")
            texts[key := read_key(name)] = value
            read_setting(key, value)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
    return texts


def differing_keys(scenario: Scenario, other: Scenario) -> tuple[str, ...]:
    """Return the keys of the model that either states, and whose values differ."""
    unstated = inactive_keys(scenario) & inactive_keys(other)
    stated = (key for key in MODEL_KEYS if key not in unstated)
    return tuple(key for key in stated if getattr(scenario, key) != getattr(other, key))


def as_keys(scenario: Scenario, other: Scenario) -> dict[str, str]:
    """Return the texts of the keys that turn the scenario into the other."""
    texts, inactive = as_typed(other), inactive_keys(other)
    return {
        key: texts.get(key) or spell_familiar(key, getattr(other, key))
        for key in differing_keys(scenario, other)
        if key not in inactive
    }


def wealth_before_tax(plan: Scenario | Inputs) -> Any:
    """Return what it starts with: the house, cash and shares, less all debt."""
    return plan.equity + plan.lump_sum + plan.holdings - plan.investment_loan


def untaxed_gains(plans: Sequence[Scenario]) -> list[float]:
    """Return the gain on the shares that each starts with. If no plan is taxed, none counts."""
    is_taxed = any(plan.account != TAX_FREE for plan in plans)
    return [float(gain_on_holdings(plan)) * is_taxed for plan in plans]


def unfairness(ours: Inputs, theirs: Inputs) -> str:
    """Say why the same cash would not make a comparison of the two fair; or else return ""."""

    def differ(own: Any, other: Any) -> bool:
        return not np.allclose(own, other, rtol=1e-12, atol=0)

    sums, their_sums = (
        [change for change in plan.changes.of("lump_sum") if change[1]] for plan in (ours, theirs)
    )
    if differ(ours.lump_sum, theirs.lump_sum) or sums != their_sums:
        return (
            "the plans differ in their lump sums, so one is simply given more. Give both the "
            "same, and say what each does with it by strategy or invested_share. To recycle it "
            "later, leave it in the home loan (invested_share=0), and borrow it then as an "
            "extra_loan in changes."
        )
    if differ(wealth := wealth_before_tax(ours), their_wealth := wealth_before_tax(theirs)):
        gap = np.abs(wealth - their_wealth).max()
        return (
            f"one plan starts {gap:,.0f} richer before tax. The house and holdings, less the "
            "mortgage and investment_loan, must come to the same in both."
        )
    if differ(ours.q, theirs.q):
        return "the plans differ in q, so one would skip payments that the other makes."
    if differ(ours.inflation, theirs.inflation):
        return "the plans differ in inflation, so their sums would be in different money."
    return ""


def require_fair(scenario: Scenario, other: OtherPlan, varied: Mapping[str, Any]) -> None:
    """Refuse plans that cannot be compared fairly, in any cell of the `varied` keys."""
    if why := unfairness(Inputs(scenario, **varied), Inputs(other.scenario, **other.among(varied))):
        where = f" along {' and '.join(varied)}," if varied else ""
        raise InputError(f"against:{where} {why}")
