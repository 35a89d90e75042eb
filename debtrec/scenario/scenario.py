"""The `Scenario`: a checked value for every key, and a record of how those values were stated."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import InitVar, dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np

from debtrec.errors import InputError
from debtrec.scenario import compounding
from debtrec.scenario.changes import read_change, typed_changes
from debtrec.scenario.everyday import (
    HOUSE,
    LOAN_RATE,
    MARKET,
    MARKET_KEYS,
    PAYMENT,
    RETURN,
    WAYS,
    Ways,
    derive,
    equivalent_keys,
    ways_chosen,
)
from debtrec.scenario.keys import (
    DEFAULTS,
    DEFAULTS_WITHOUT_MORTGAGE,
    FIELDS,
    MOST_PHI_OF_A_HOUSE,
    PARAMETERS,
    SETTINGS,
    TAX_FREE,
    UNTAXED_KEYS,
    KeyTable,
    highest,
    read_axis,
    read_setting,
)
from debtrec.scenario.settings import unknown_name
from debtrec.scenario.strategies import STRATEGIES
from debtrec.scenario.units import Unit
from debtrec.scenario.values import period_in

VARY = "vary"


class Provenance(NamedTuple):
    """How a scenario's values were stated. This is all that a scenario holds beside its keys.

    No answer depends on it, and neither does equality. It decides what a later change holds
    fixed, which keys a summary names, which defaults follow other keys, the warnings, and
    the units in which values are shown.
    """

    given: frozenset[str] = frozenset()  # the keys that were not left to their defaults
    everyday: frozenset[Ways] = frozenset()  # the things that were stated in the everyday way
    # The date, key and text of each number or range that was typed. A starting value's date is 0.
    # A slice's or a search's range is under VARY.
    texts: frozenset[tuple[float, str, str]] = frozenset()


class _State(NamedTuple):
    """A scenario in the making: its values, stated both ways, and not yet checked together."""

    values: Mapping[str, Any]
    provenance: Provenance


@dataclass(frozen=True, kw_only=True, init=False, repr=False)
class Scenario(KeyTable):
    """A household, its markets, and the settings of an analysis. One step is a quarter.

    Each key of a scenario file is a keyword argument and an attribute; `debtrec keys` lists them
    with their units. Money is in any one currency, and shares are fractions. `payment`, `savings`,
    `s`, `phi` and `mu` are per quarter, and other rates per year. A value may be text, spelt as in
    a file. Where a thing has two ways to be stated, give either, and read both. `changes` gives
    keys' later values by year, and reads back as a dict that cannot be edited.

    Raises:
        InputError: A key is unknown, or a value is out of range or contradicts another.

    >>> scenario = Scenario(house_value="900k", mortgage=600_000, payment="4000/month")
    >>> scenario.equity, scenario.payment
    (300000.0, 12000.0)
    >>> Scenario(changes={2: {"mortgage_rate": "4.5%"}}).changes
    {2: {'mortgage_rate': 0.045}}
    """

    # `dataclasses.replace` passes every field to `__init__`, changed or not. It passes this too,
    # which hands over the scenario being copied, so that we can tell which fields did change.
    _original: InitVar[Any] = property(lambda self: self)  # noqa: RUF009

    def __init__(self, **values: Any) -> None:
        state = _DEFAULT_STATE
        if (original := values.pop("_original", None)) is not None:
            state = _state_of(original)
            values = {
                name: value
                for name, value in values.items()
                if name not in FIELDS or value is not state.values[name]
            }
        _store(self, _apply(state, values))

    def __repr__(self) -> str:
        arguments = (f"{name}={value!r}" for name, value in given_values(self).items())
        return f"Scenario({', '.join(arguments)})"

    def replace(self, **changes: object) -> Self:
        """Return a copy with some keys changed. The rest are held, in the way they were stated.

        >>> Scenario(house_value=900_000, mortgage=600_000).replace(mortgage="550k").equity
        350000.0
        """
        copy = object.__new__(type(self))
        _store(copy, _apply(_state_of(self), changes))
        return copy


class Inputs(KeyTable):
    """A scenario's values, with some replaced by arrays that have an entry for each cell of a map.

    Its attributes are the keys, each a number or an array. Nothing is checked.
    """

    def __init__(self, scenario: Scenario, **varied: Any) -> None:
        values, provenance = _state_of(scenario)
        if (
            scenario.mortgage == 0
            and "loan_rate" in varied
            and "mortgage_rate" not in provenance.given
        ):
            varied.setdefault("mortgage_rate", varied["loan_rate"])
        if "assets" in varied:  # a search for a boundary also asks between the whole numbers
            varied["assets"] = np.floor(varied["assets"] + 0.5)
        vars(self).update(derive(values, varied, provenance.everyday))
        if scenario.account == TAX_FREE:
            vars(self).update(dict.fromkeys(UNTAXED_KEYS, 0.0))
        is_held = RETURN in provenance.everyday and varied.keys().isdisjoint(RETURN.paper_keys)
        self.states_typical_return = is_held or "typical_return" in varied
        if "typical_return" not in varied:
            del vars(self)["typical_return"]

    @cached_property
    def typical_return(self) -> Any:
        return _typical_return(vars(self))


def _typical_return(values: Mapping[str, Any]) -> Any:
    market = values["asset_return"], values["asset_volatility"], values["asset_shocks"]
    return compounding.typical_return(*market)


def overridden(values: Mapping[str, object], overrides: Mapping[str, object]) -> Scenario:
    """Return `Scenario(**values).replace(**overrides)`, where only the outcome must make sense."""
    scenario = object.__new__(Scenario)
    _store(scenario, _apply(_apply(_DEFAULT_STATE, values), overrides))
    return scenario


def is_given(scenario: Scenario, name: str) -> bool:
    """Whether the key's value was given, in either way, rather than left to its default."""
    other_ways = [other for ways in WAYS for way, other in (ways, ways[::-1]) if name in way]
    return not _provenance(scenario).given.isdisjoint({name}.union(*other_ways))


def inactive_keys(scenario: Scenario, *varied: str) -> set[str]:
    """Return the keys of the ways that the scenario does not use. Varying a key chooses its way."""
    is_everyday = {ways: ways in _provenance(scenario).everyday for ways in WAYS}
    is_everyday |= ways_chosen(varied)
    return {
        key
        for ways in WAYS
        for key in (ways.paper_keys if is_everyday[ways] else ways.everyday_keys)
    }


def stating_key(scenario: Scenario, name: str) -> str:
    """Return the key itself, or the one that the scenario has in place of this everyday key."""
    inactive = inactive_keys(scenario)
    if name == "asset_return" and "typical_return" not in inactive:
        return "typical_return"
    pairs = (zip(ways.everyday_keys, ways.paper_keys, strict=False) for ways in WAYS)
    return dict(chain(*pairs)).get(name, name) if name in inactive else name


def typed_text(scenario: Scenario, name: str, years: float = 0) -> str:
    """Return what was typed for a key, or for its change after so many years; else ""."""
    texts = _provenance(scenario).texts
    return next((text for date, key, text in texts if (date, key) == (years, name)), "")


def lacks_period(scenario: Scenario, name: str, years: float = 0) -> bool:
    """Whether that value was typed with no period, as 1500 is and 1500/month is not."""
    text = typed_text(scenario, name, years)
    is_in_use = years or name not in inactive_keys(scenario)
    return bool(text and is_in_use and not period_in(text))


def noting_range(scenario: Scenario, text: str) -> Scenario:
    """Return an equal scenario, which remembers the period of a range that is not `x` or `y`."""
    provenance, copy = _provenance(scenario), object.__new__(Scenario)
    texts = _retyped(provenance.texts, {VARY: str(text)})
    vars(copy).update(vars(scenario), _provenance=provenance._replace(texts=texts))
    return copy


def given_values(scenario: Scenario) -> dict[str, Any]:
    """Return the given values, in the ways that the scenario uses. They make an equal scenario."""
    inactive = inactive_keys(scenario)
    names = [name for name in SETTINGS if name not in inactive and is_given(scenario, name)]
    return {name: getattr(scenario, name) for name in names}


def _provenance(scenario: Scenario) -> Provenance:
    provenance: Provenance = vars(scenario)["_provenance"]
    return provenance


def _state_of(scenario: Scenario) -> _State:
    return _State({name: getattr(scenario, name) for name in SETTINGS}, _provenance(scenario))


def _store(scenario: Scenario, state: _State) -> None:
    """Check the state as a whole, and make it that of the new, frozen scenario."""
    values = {**state.values, **_default_axes(state)}
    if RETURN in state.provenance.everyday:
        if not _is_return_in_range(values):
            raise InputError(
                "typical_return and asset_volatility give an average return that is out of "
                f"range: it must be {PARAMETERS['asset_return'].range_text}. Change either."
            )
    else:
        values["typical_return"] = float(_typical_return(values))
    _require_consistent(values)
    vars(scenario).update(values, _provenance=state.provenance)


def _apply(state: _State, changes: Mapping[str, object]) -> _State:
    """Read each change, derive what follows from it, and note how it was stated."""
    for name in changes.keys() - SETTINGS.keys():
        raise unknown_name(name, SETTINGS, "key")
    checked = {name: read_setting(name, value) for name, value in changes.items()}
    # None clears a field. For a derived key, it only says that the other way is used.
    checked = {key: value for key, value in checked.items() if value is not None or key in FIELDS}
    given, everyday, texts = state.provenance
    if state.values["mortgage"] == 0 and LOAN_RATE in everyday and "loan_spread" in checked:
        # The spread is over the rate that stood, which can no longer follow loan_rate.
        checked.setdefault("mortgage_rate", state.values["mortgage_rate"])
    values = derive(state.values, _following_defaults(state, checked) | checked, everyday)
    provenance = Provenance(
        given.union(checked),
        _everyday_ways(everyday, checked, values),
        _retyped(texts, {name: changes.get(name) for name in checked}),
    )
    floats = {name: value.item() for name, value in values.items() if hasattr(value, "dtype")}
    return _State(values | floats | checked, provenance)


def _everyday_ways(
    everyday: frozenset[Ways], checked: Mapping[str, Any], values: Mapping[str, Any]
) -> frozenset[Ways]:
    """Return the things that the `checked` changes leave stated in the everyday way."""
    named = {name for name, value in checked.items() if value is not None}
    for ways in WAYS:
        # Our own JSON states both ways, and so may anyone whose values agree.
        if (clash := ways.clash(named)) and not all(
            math.isclose(values[name], checked.get(name, math.nan), rel_tol=1e-9)
            for name in ways.paper_keys
        ):
            raise InputError(ways.refusal(*clash))
    # Clearing term_years chooses the paper's way.
    for ways, is_named in (dict.fromkeys(ways_chosen(checked), False) | ways_chosen(named)).items():
        # The paper's markets can be wilder than the yearly keys allow.
        is_everyday = is_named and all(
            PARAMETERS[name].allows(values[name]) for name in ways.everyday_keys
        )
        everyday = everyday | {ways} if is_everyday else everyday - {ways}
    return everyday


def _retyped(
    texts: frozenset[tuple[float, str, str]], new: Mapping[str, object]
) -> frozenset[tuple[float, str, str]]:
    """Replace the texts of the keys that have `new` values, which may not be text."""
    kept = {entry for entry in texts if ("changes" if entry[0] else entry[1]) not in new}
    typed = [(0.0, key, new[key]) for key in new if key in PARAMETERS or key in ("x", "y", VARY)]
    for change in typed_changes(new.get("changes")):
        if isinstance(change.value, str):
            typed.append(read_change(change, SETTINGS)._replace(value=change.value))
    return frozenset(
        kept | {(date, key, text) for date, key, text in typed if isinstance(text, str)}
    )


def _following_defaults(state: _State, checked: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values of the keys that were not given, and whose defaults follow the mortgage."""
    values = {**state.values, **checked}
    had_mortgage, has_mortgage = state.values["mortgage"] > 0, values["mortgage"] > 0
    if had_mortgage and has_mortgage:
        return {}
    given = state.provenance.given | {name for name in checked if checked[name] is not None}
    if not given.isdisjoint(PAYMENT.names):
        given |= set(PAYMENT.names)
    defaults = {name: DEFAULTS[name] for name in (*DEFAULTS_WITHOUT_MORTGAGE, "mortgage_rate")}
    if not has_mortgage:
        defaults |= DEFAULTS_WITHOUT_MORTGAGE
        held = LOAN_RATE in state.provenance.everyday and "loan_spread" not in checked
        if held or "loan_rate" in checked:
            defaults["mortgage_rate"] = values["loan_rate"]
    return {name: value for name, value in defaults.items() if name not in given}


def _default_axes(state: _State) -> dict[str, str]:
    """Choose the axes that were not given: the paper's plane, or a household's two rates."""
    values, (given, everyday, _) = state
    free = [axis for axis in "xy" if axis not in given]
    if STRATEGIES[values["strategy"]].bets and MARKET not in everyday:
        return {axis: DEFAULTS[axis] for axis in free}
    rate = "loan_rate" if values["mortgage"] == 0 else "mortgage_rate"
    rates = f"{rate}=2%..10%" if 0.02 <= values[rate] <= 0.1 else rate
    taken = {read_axis(values[axis])[0] for axis in "xy" if axis in given}
    returns = "typical_return" if RETURN in everyday else "asset_return"
    if taken & set(equivalent_keys(rate)):
        return dict.fromkeys(free, returns)
    if taken & set(MARKET_KEYS):
        return dict.fromkeys(free, rates)
    return {axis: {"x": returns, "y": rates}[axis] for axis in free}


def is_consistent(inputs: Inputs) -> Any:
    """Return whether each cell's values would make a `Scenario`, given that each is in range."""
    values = vars(inputs)
    is_sound = (inputs.tax_change_years == math.inf) == (inputs.later_tax_rate is None)
    is_sound = is_sound & ((inputs.investment_loan == 0) | (inputs.holdings > 0))
    for _, is_set_twice in _tax_set_twice(values):
        is_sound = is_sound & np.logical_not(is_set_twice)
    if inputs.states_typical_return:
        is_sound = is_sound & _is_return_in_range(values)
    return (
        is_sound & (inputs.equity > 0) & (inputs.mu <= 1) & (inputs.phi <= highest("phi", inputs))
    )


def _is_return_in_range(values: Mapping[str, Any]) -> Any:
    """Whether the average that a typical_return needs is one that could have been given."""
    limits = PARAMETERS["asset_return"]
    return (limits.low <= values["asset_return"]) & (values["asset_return"] <= limits.high)


def _tax_set_twice(values: Mapping[str, Any]) -> Iterator[tuple[float, Any]]:
    """Yield the years of each change of tax_rate, and whether later_tax_rate contradicts it."""
    for years, tax_rate in values["changes"].of("tax_rate"):
        gap = 4 * (values["tax_change_years"] - years)
        yield years, (gap >= -0.5) & (gap < 0.5) & (tax_rate != values["later_tax_rate"])


def _require_consistent(values: Mapping[str, Any]) -> None:
    """Refuse values that are each in range, but contradict one another."""
    if values["equity"] <= 0:
        house, mortgage = (Unit.MONEY.show(values[name]) for name in ("house_value", "mortgage"))
        raise InputError(
            f"house_value, {house}, is not above mortgage, {mortgage}, so there is no equity to "
            "start from. Raise house_value, or lower mortgage."
        )
    for ways in (HOUSE, PAYMENT, MARKET, LOAN_RATE):
        for name in ways.paper_keys:
            read_setting(name, values[name], f"{' with '.join(ways.everyday_keys)} gives {name}")
    if (phi := values["phi"]) > MOST_PHI_OF_A_HOUSE and values["margin_lvr"] is None:
        percent = Unit.VOLATILITY.show
        raise InputError(
            f"phi: {percent(phi, 6)} is out of range: it must be 0% to "
            f"{percent(MOST_PHI_OF_A_HOUSE)} a quarter for a house. For volatile collateral such "
            "as coins, also give margin_lvr, the debt at which the lender sells, like 83%."
        )
    if (values["tax_change_years"] == math.inf) != (values["later_tax_rate"] is None):
        raise InputError("tax_change_years and later_tax_rate go together. Give both or neither.")
    for years, is_set_twice in _tax_set_twice(values):
        if is_set_twice:
            raise InputError(
                f"later_tax_rate and changes both set the tax rate after year {years:g}, to "
                "different values. Keep one."
            )
    if values["investment_loan"] and not values["holdings"]:
        raise InputError(
            "investment_loan is owed on shares that you already own, but holdings is 0. Give "
            "holdings, what those shares are worth. For a new loan, use extra_loan; for one "
            "that is left after selling the shares, add it to mortgage."
        )
    axes = [read_axis(values[axis])[0] for axis in "xy"]
    if axes[0] == axes[1]:
        raise InputError(f"x and y are both {axes[0]}. Give one of them another parameter.")
    for ways in WAYS:
        if clash := ways.clash(axes):
            raise InputError(f"x and y: {ways.refusal(*clash)}")


_DEFAULT_STATE = _State(
    derive(DEFAULTS, {name: DEFAULTS[name] for name in FIELDS}, everyday=()),
    Provenance(),
)
