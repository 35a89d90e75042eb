"""The scenario: the one table of keys, from which flags, checks and the schema derive."""

import dataclasses
import difflib
import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any, Self

from debtrec.errors import InputError
from debtrec.scenario.parameters import Choice, Number, NumberList, Parameter, Setting
from debtrec.scenario.units import Unit
from debtrec.scenario.values import read_range
from debtrec.text import quoted


def _key(default: object, setting: Setting) -> Any:
    return dataclasses.field(default=default, metadata={"setting": setting})


@dataclass(frozen=True)
class _AxisSetting(Setting):
    """A key that holds NAME or NAME=FROM..TO."""

    def read(self, value: object) -> str:
        name, ends = read_axis(str(value))
        if ends is None:
            return name
        return f"{name}={'..'.join(map(PARAMETERS[name].unit.spell, ends))}"


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A household, its markets, and the settings of an analysis. One step is a quarter.

    Values may also be text, spelt as in a scenario file: ``Scenario(s="6%/year")``.
    A bad value raises `InputError`.
    """

    # fmt: off
    title: str = _key("Scenario", Setting("Shown on figures; the file's name unless given"))

    equity: float = _key(30_000.0, Parameter(
        "Equity at the start: house value less mortgage", Unit.MONEY, 0, above_low=True,
        label="Starting equity", symbol="E₀", span=(0.1, 3), aliases=("e0", "deposit")))
    mortgage: float = _key(300_000.0, Parameter(
        "Mortgage at the start", Unit.MONEY, 0, above_low=True,
        label="Starting mortgage", symbol="M₀", span=(0.1, 3), aliases=("m0", "loan", "debt")))
    payment: float = _key(3_000.0, Parameter(
        "Scheduled payment per quarter (or write 2500/month), interest included", Unit.PAYMENT, 0,
        label="Payment", symbol="π*", span=(0, 3), aliases=("pi", "pi_star", "repayment")))
    q: float = _key(0.01, Parameter(
        "Chance of skipping a payment", Unit.PERCENT, 0, 1,
        label="Chance of skipping a payment", symbol="q"))
    ltv: float = _key(0.5, Parameter(
        "Share of equity borrowed against (not the bank's loan-to-value ratio)", Unit.SHARE, 0, 1,
        label="Share of equity borrowed against", symbol="ℓ", aliases=("l", "ell")))
    mu: float = _key(0.5, Parameter(
        "Share of the investment won or lost each quarter", Unit.SHARE, 0, 1,
        label="Share of the investment won or lost", symbol="μ", aliases=("risk",)))
    p: float = _key(0.8, Parameter(
        "Chance of a winning quarter", Unit.SHARE, 0, 1,
        label="Chance of a winning quarter", symbol="p"))
    s: float = _key(0.02, Parameter(
        "Mean house growth per quarter", Unit.GROWTH, -0.25, 0.25,
        label="House growth", symbol="s", span=(-0.04, 0.04), aliases=("growth", "house_growth")))
    phi: float = _key(0.01, Parameter(
        "Standard deviation of house growth per quarter", Unit.VOLATILITY, 0, 0.1,
        label="House volatility", symbol="φ", aliases=("volatility",)))
    mortgage_rate: float = _key(0.0, Parameter(
        "Yearly interest on the mortgage", Unit.INTEREST, 0, 0.5,
        label="Mortgage rate", span=(0, 0.12), aliases=("rate", "interest", "interest_rate")))
    loan_spread: float = _key(0.0, Parameter(
        "What the investment loan costs each year on top of the mortgage rate",
        Unit.INTEREST, 0, 0.5, label="Investment loan spread", span=(0, 0.05)))
    tax_rate: float = _key(0.0, Parameter(
        "Marginal tax rate", Unit.PERCENT, 0, 1, label="Marginal tax rate", aliases=("tax",)))
    taxable_gains: float = _key(1.0, Parameter(
        "Share of investment gains and losses that tax applies to", Unit.SHARE, 0, 1,
        label="Taxable share of gains"))
    deductible_loan: float = _key(1.0, Parameter(
        "Share of the investment loan's interest that is deductible", Unit.SHARE, 0, 1,
        label="Deductible share of loan interest"))
    deductible_mortgage: float = _key(0.0, Parameter(
        "Share of the mortgage's interest that is deductible", Unit.SHARE, 0, 1,
        label="Deductible share of mortgage interest"))
    credit_years: float = _key(math.inf, Parameter(
        "Years until the lender stops the investment loan, rounded to quarters", Unit.YEARS, 0,
        label="Years until the lender stops", span=(0, 30)))
    correlation: float = _key(0.0, Parameter(
        "Correlation of house and investment shocks", Unit.SHARE, -1, 1,
        label="Correlation of house and investment shocks"))

    compare_with: str = _key("expected", Choice(
        "Payments that set the average time without recycling", ("expected", "scheduled")))
    x: str = _key("p=0..1", _AxisSetting("Horizontal axis, as NAME or NAME=FROM..TO"))
    y: str = _key("s=-4%..4%", _AxisSetting("Vertical axis, as NAME or NAME=FROM..TO"))
    points: int = _key(801, Number("Points per axis of a diagram or slice", Unit.COUNT, 2, 5_001))
    risk_points: int = _key(101, Number("Points per axis of a risk map", Unit.COUNT, 2, 5_001))
    contour_years: tuple[float, ...] = _key((5.0, 15.0), NumberList(
        "Years at which contours are drawn", Unit.YEARS, 0, 1_000, above_low=True))
    paths: int = _key(100_000, Number("Random paths for one household", Unit.COUNT, 1, 10**8))
    risk_paths: int = _key(2_048, Number("Random paths per risk map cell", Unit.COUNT, 1, 10**8))
    seed: int = _key(0, Number("Seed of the random paths", Unit.COUNT, 0))
    horizon_years: float = _key(100.0, Number(
        "Years for which random paths are followed", Unit.YEARS, 0.25, 1_000))
    # fmt: on

    def __new__(cls, **values: object) -> Self:
        for name in values.keys() - SETTINGS.keys():
            raise _unknown(name, SETTINGS, "key")
        scenario = super().__new__(cls)
        # Summaries and maps treat a stated value differently from an equal default.
        vars(scenario)["_stated"] = frozenset(values)
        return scenario

    def __post_init__(self) -> None:
        for name in stated(self):
            object.__setattr__(self, name, read_setting(name, getattr(self, name)))
        if (name := read_axis(self.x)[0]) == read_axis(self.y)[0]:
            raise InputError(f"x and y are both {name}. Give one of them another parameter.")

    def replace(self, **changes: object) -> Self:
        """A copy with some values changed."""
        values: dict[str, Any] = stated(self) | changes
        return type(self)(**values)


SETTINGS: dict[str, Setting] = {
    field.name: field.metadata["setting"] for field in dataclasses.fields(Scenario)
}
PARAMETERS = {name: key for name, key in SETTINGS.items() if isinstance(key, Parameter)}
REQUIRED = ("equity", "mortgage", "payment")


def stated(scenario: Scenario) -> dict[str, Any]:
    """The values that were given rather than left to their defaults."""
    return {name: getattr(scenario, name) for name in SETTINGS if name in vars(scenario)["_stated"]}


def read_setting(name: str, value: object, where: str = "") -> Any:
    """The checked value of one key. `where` replaces the key's name in a message."""
    return SETTINGS[name].read_as(where or name, value)


def read_key(text: str) -> str:
    """The key that the text names, whatever its case and separators."""
    return _look_up(text, SETTINGS, "key")


def read_axis(text: str) -> tuple[str, tuple[float, float] | None]:
    """The parameter of NAME or NAME=FROM..TO, and its ends if they are given."""
    name, equals, span = text.partition("=")
    name = _look_up(name, PARAMETERS, "model parameter")
    if not equals:
        return name, None
    parameter = PARAMETERS[name]
    start, stop = (parameter.check(end) for end in read_range(span, parameter.unit))
    if start >= stop:
        raise InputError(f"the range {quoted(span)} must run from a lower to a higher value.")
    return name, (start, stop)


def _squeeze(text: str) -> str:
    return re.sub(r"[-_\s]", "", unicodedata.normalize("NFKC", text)).lower()


def _look_up(text: str, known: dict[str, Any], what: str) -> str:
    if name := {_squeeze(name): name for name in known}.get(_squeeze(text)):
        return name
    raise _unknown(text, known, what)


def _unknown(text: str, known: dict[str, Any], what: str) -> InputError:
    if re.fullmatch(r"lvr|loantovalue|(house|home|property)(value|price)?", _squeeze(text)):
        return InputError(
            f"{quoted(text)} is not a {what}. Give mortgage, and equity, which is the house's "
            "value less the mortgage. ltv is the share of that equity borrowed against."
        )
    spellings = {
        _squeeze(spelling): name
        for name, key in PARAMETERS.items()
        for spelling in (key.symbol or name, *key.aliases)
    } | {_squeeze(name): name for name in known}
    nearest = difflib.get_close_matches(_squeeze(text[:80]), spellings, n=1, cutoff=0.55)
    hint = f"Did you mean {spellings[nearest[0]]}?" if nearest else f"Use {', '.join(known)}."
    return InputError(f"{quoted(text)} is not a {what}. {hint}")
