"""The one table of keys, from which flags, checks, form fields and the schema derive."""

import dataclasses
import difflib
import math
from dataclasses import dataclass
from typing import Any

from debtrec.errors import InputError
from debtrec.scenario.changes import Changes, read_changes
from debtrec.scenario.everyday import HOUSE, PAYMENT
from debtrec.scenario.formula import FUNCTIONS, STATE
from debtrec.scenario.settings import (
    Choice,
    Dated,
    Notes,
    Number,
    NumberList,
    Parameter,
    RuleSetting,
    Setting,
    look_up,
    unknown_name,
)
from debtrec.scenario.strategies import PAPER, RECYCLE, STRATEGIES, Role
from debtrec.scenario.units import Unit
from debtrec.scenario.values import read_range
from debtrec.text import quoted

GROUPS = _HOME, _CASH, _LOAN, _MARKETS, _TAX, _LATER, _RULES, _PORTFOLIO, _ANALYSIS = (
    "Home loan",
    "Strategy and spare cash",
    "Borrowing to invest",
    "Markets",
    "Tax",
    "Later years",
    "Rules of your own",
    "Several assets, or volatile collateral",
    "Analysis",
)
MOST_ASSETS = 100
TAX_FREE = "tax-free"
# Such an account overrules these keys: all count as 0.
UNTAXED_KEYS = (
    *("gains_tax_rate", "taxable_gains", "min_gains_tax", "indexed_cost"),
    *("dividend_tax_rate", "franking", "deductible_loan"),
)
# A house's price moves by a normal share of itself, which a larger phi could take below zero.
MOST_PHI_OF_A_HOUSE = 0.1
# The users that several keys have in common.
_OPENS_LOAN = Role.OPENS_LOAN | Role.PAYS_ON_TOP
_HAS_LOAN = _OPENS_LOAN | Role.KEEPS_LOAN
_MEETS_PREMIUM = _OPENS_LOAN | Role.REPAYS_KEPT_LOAN
_PAYS_LOAN_RATE = _HAS_LOAN | Role.BETS | Role.OWES_AFTER_SALE
_OWNS_SHARES = Role.HOLDS_SHARES | Role.OUTLASTS_DEBT

_SYNONYMS = tuple(
    (synonym, name)
    for name, strategy in STRATEGIES.items()
    for synonym in strategy.synonyms.split()
)


def _key(group: str, default: object, setting: Setting) -> Any:
    """Declare a key that is a field of the dataclass."""
    return dataclasses.field(default=default, metadata={"setting": _derived(group, setting)})


def _derived(group: str, setting: Setting) -> Any:
    """Declare a key that is no field, so that `asdict` states each thing in one way only."""
    return dataclasses.replace(setting, group=group)


@dataclass(frozen=True)
class _AxisSetting(Setting):
    """A key that holds NAME or NAME=FROM..TO."""

    def read(self, value: object) -> str:
        name, ends = read_axis(str(value))
        if ends is None:
            return name
        return f"{name}={'..'.join(map(PARAMETERS[name].unit.spell, ends))}"


@dataclass(frozen=True)
class _ChangesSetting(Setting):
    """A key that holds new values for other keys, by year."""

    def read(self, value: object) -> Changes:
        return read_changes(value, SETTINGS)


def _check_name(name: str) -> None:
    """Refuse a name that a formula cannot read, and suggest the nearest that it can."""
    known = [*STATE, *PARAMETERS, "years", "horizon_years"]
    if name in known:
        return
    if name in SETTINGS:
        raise InputError(f"{quoted(name)} is a key, but not a number of the model.")
    if name in ("week", "fortnight", "month", "year"):
        raise InputError("a formula counts in quarters. For 1,000 a month, write 3 * 1000.")
    nearest = difflib.get_close_matches(name, [*known, *FUNCTIONS], n=1)
    hint = (
        f"Did you mean {quoted(nearest[0])}?"
        if nearest
        else f"Use a key, or {quoted(', '.join(STATE), 100)}."
    )
    raise InputError(f"{quoted(name)} is not a name that a formula knows. {hint}")


@dataclass(frozen=True, kw_only=True, init=False)
class KeyTable:
    """Every key, as an attribute. `Scenario` and `Inputs` hold values for them.

    Figures' names list flags in this order, so a new key goes at the end.
    """

    # fmt: off
    title: str = _key(_ANALYSIS, "Scenario", Setting(
        "Shown on figures; the file's name unless given"))

    house_value = _derived(_HOME, Parameter(
        "What the house is worth at the start", Unit.MONEY, 0, above_low=True, optional=True,
        label="House value", span=(0.5, 2), aliases=("house", "home_value", "property_value"),
        exact=True))
    equity: float = _key(_HOME, 30_000.0, Parameter(
        "House value less mortgage, at the start", Unit.MONEY, 0, above_low=True,
        label="Starting equity", symbol="E₀", span=(0.1, 3), aliases=("e0", "deposit"), exact=True))
    mortgage: float = _key(_HOME, 300_000.0, Parameter(
        "The home loan at the start, before any offset; 0 if the home is paid off", Unit.MONEY, 0,
        label="Starting mortgage", symbol="M₀", span=(0.1, 3), aliases=("m0", "loan", "debt"),
        exact=True))
    payment: float = _key(_HOME, 3_000.0, Parameter(
        "Paid with the interest, such as 2500/month; a bare number is per quarter",
        Unit.PAYMENT, 0,
        label="Payment", symbol="π*", span=(0, 3), aliases=("pi", "pi_star", "repayment"),
        exact=True,
        dated=Dated("you pay {}", "3,500/month", special_clauses=((0, "payments stop"),))))
    q: float = _key(_HOME, 0.01, Parameter(
        "Chance of skipping a quarter's payment and savings", Unit.PERCENT, 0, 1,
        label="Chance of skipping a payment", symbol="q", exact=True))
    ltv: float = _key(_LOAN, 0.5, Parameter(
        "Share of equity that paper borrows (not the bank's ratio)", Unit.SHARE, 0, 1,
        label="Share of equity borrowed against", symbol="ℓ", aliases=("l", "ell"), exact=True,
        used_by=Role.BETS))
    asset_return = _derived(_MARKETS, Parameter(
        "Average yearly return on shares, dividends included", Unit.INTEREST, -0.5, 0.5,
        optional=True, label="Average return", span=(0, 0.12), aliases=("return",), exact=True))
    typical_return = _derived(_MARKETS, Parameter(
        "Yearly rate at which a typical run of shares compounds, dividends included",
        Unit.INTEREST, -0.5, 0.5, optional=True, label="Typical return", span=(0, 0.12),
        aliases=("cagr", "compound_return", "geometric_return"), exact=True))
    asset_volatility = _derived(_MARKETS, Parameter(
        "Standard deviation of the yearly return on shares", Unit.INTEREST, 0, 1,
        optional=True, label="Volatility of shares", span=(0, 0.4), aliases=("volatility",),
        exact=True, spread_only=True))
    mu: float = _key(_MARKETS, 0.5, Parameter(
        "Share of the investment won or lost each quarter", Unit.SHARE, 0, 1,
        label="Share of the investment won or lost", symbol="μ", aliases=("risk",), exact=True))
    p: float = _key(_MARKETS, 0.8, Parameter(
        "Chance of a winning quarter", Unit.SHARE, 0, 1,
        label="Chance of a winning quarter", symbol="p", exact=True))
    s: float = _key(_MARKETS, 0.02, Parameter(
        "Average house growth, such as 4%/year; a bare number is per quarter",
        Unit.GROWTH, -0.25, 0.25,
        label="House growth", symbol="s", span=(-0.04, 0.04), aliases=("growth", "house_growth"),
        exact=True))
    phi: float = _key(_MARKETS, 0.01, Parameter(
        "Standard deviation of house growth per quarter; over 10% needs margin_lvr",
        Unit.VOLATILITY, 0, 1,
        label="House volatility", symbol="φ", aliases=("house_volatility",),
        exact=True, spread_only=True))
    mortgage_rate: float = _key(_HOME, 0.0, Parameter(
        "Yearly interest on the home loan", Unit.INTEREST, 0, 0.5,
        label="Mortgage rate", span=(0, 0.12), aliases=("rate", "interest", "interest_rate"),
        usual=(0, 0.25), exact=True, dated=Dated("the mortgage rate is {}", "4.5%")))
    loan_spread: float = _key(_LOAN, 0.0, Parameter(
        "Yearly interest that the investment loan costs on top", Unit.INTEREST, -0.5, 0.5,
        label="Investment loan spread", span=(0, 0.05), usual=(0, 0.09), exact=True,
        used_by=_PAYS_LOAN_RATE, dated=Dated("the investment loan's spread is {}", "0.5%")))
    loan_rate = _derived(_LOAN, Parameter(
        "Yearly interest on the investment loan", Unit.INTEREST, 0, 0.5, optional=True,
        label="Investment loan rate", span=(0, 0.12), aliases=("investment_rate", "heloc_rate"),
        usual=(0, 0.25), exact=True, used_by=_PAYS_LOAN_RATE,
        dated=Dated("the investment loan's rate is {}", "7%")))
    tax_rate: float = _key(_TAX, 0.0, Parameter(
        "Marginal tax rate of whoever owns the shares", Unit.PERCENT, 0, 1,
        label="Marginal tax rate", aliases=("tax",), usual=(0.01, 1), exact=True,
        dated=Dated("your tax rate is {}", "32%")))
    taxable_gains: float = _key(_TAX, 1.0, Parameter(
        "Share of a gain that tax applies to", Unit.SHARE, 0, 1, label="Taxable share of gains",
        exact=True))
    deductible_loan: float = _key(_TAX, 1.0, Parameter(
        "Deductible share of the investment loan's interest", Unit.SHARE, 0, 1,
        label="Deductible share of loan interest", exact=True,
        used_by=Role.BORROWS | Role.KEEPS_LOAN))
    deductible_mortgage: float = _key(_TAX, 0.0, Parameter(
        "Deductible share of the home loan's interest", Unit.SHARE, 0, 1,
        label="Deductible share of mortgage interest", exact=True))
    credit_years: float = _key(_LOAN, math.inf, Parameter(
        "Years until the lender stops lending, rounded to quarters", Unit.YEARS, 0,
        label="Years until the lender stops", span=(0, 30), exact=True,
        used_by=Role.BORROWS | Role.PAYS_ON_TOP))
    correlation: float = _key(_MARKETS, 0.0, Parameter(
        "Correlation of house and investment shocks", Unit.SHARE, -1, 1,
        label="Correlation of house and investment shocks", exact=True, spread_only=True))

    compare_with: str = _key(_ANALYSIS, "expected", Choice(
        "Payments that set the average time without recycling", ("expected", "scheduled")))
    x: str = _key(_ANALYSIS, "p=0..1", _AxisSetting("Horizontal axis, as NAME or NAME=FROM..TO"))
    y: str = _key(_ANALYSIS, "s=-4%..4%", _AxisSetting("Vertical axis, as NAME or NAME=FROM..TO"))
    points: int = _key(_ANALYSIS, 801, Number(
        "Points per axis of a diagram or slice", Unit.COUNT, 2, 5_001))
    risk_points: int = _key(_ANALYSIS, 101, Number(
        "Points per axis of a risk or worth map", Unit.COUNT, 2, 5_001))
    contour_years: tuple[float, ...] = _key(_ANALYSIS, (5.0, 15.0), NumberList(
        "Years at which contours are drawn, or none", Unit.YEARS, 0, 1_000, above_low=True))
    paths: int = _key(_ANALYSIS, 100_000, Number(
        "Random paths for one household", Unit.COUNT, 1, 10**8))
    risk_paths: int = _key(_ANALYSIS, 2_048, Number(
        "Random paths per cell of a risk or worth map", Unit.COUNT, 1, 10**8))
    seed: int = _key(_ANALYSIS, 0, Number("Seed of the random paths", Unit.COUNT, 0))
    horizon_years: float = _key(_ANALYSIS, 100.0, Number(
        "Years for which a household is followed", Unit.YEARS, 0.25, 1_000))

    term_years: float | None = _key(_HOME, None, Parameter(
        "Years left on the home loan, which set the payment", Unit.YEARS, 0.25, 100,
        optional=True, label="Years left on the loan", span=(5, 30), aliases=("term",), exact=True))
    strategy: str = _key(_CASH, PAPER, Choice(
        "What the household does", tuple(STRATEGIES), _SYNONYMS, exact=True))
    lump_sum: float = _key(_CASH, 0.0, Parameter(
        "Spare cash at the start, as in an offset account, less your emergency fund",
        Unit.MONEY, 0,
        label="Spare cash now", span=(0, 3), aliases=("offset", "cash"), exact=True,
        dated=Dated("{} in cash comes in", "50,000", once=True, label="Lump sum")))
    savings: float = _key(_CASH, 0.0, Parameter(
        "Regular spare cash, such as 1000/month; a bare number is per quarter", Unit.PAYMENT, 0,
        label="Regular savings", span=(0, 3), aliases=("extra_payment",), exact=True,
        dated=Dated("you save {}", "500/month", special_clauses=((0, "savings stop"),))))
    holdings: float = _key(_CASH, 0.0, Parameter(
        "Shares already owned; only invest and borrow keep them, unless they carry a loan",
        Unit.MONEY, 0,
        label="Shares already owned", span=(0, 3), aliases=("shares", "portfolio"), exact=True))
    holdings_cost: float | None = _key(_CASH, None, Parameter(
        "What those shares cost; their value unless given", Unit.MONEY, 0, optional=True,
        label="Cost of the shares owned", span=(0, 3), aliases=("cost_base",),
        exact=True, needs="holdings"))
    extra_loan: float = _key(_LOAN, 0.0, Parameter(
        "Borrowed and invested at the start, by borrow, recycle and smith", Unit.MONEY, 0,
        label="Extra loan", span=(0, 3), used_by=_OPENS_LOAN,
        dated=Dated("you ask to borrow {} more", "50,000", once=True)))
    max_lvr: float = _key(_LOAN, 1.0, Parameter(
        "No new debt beyond this share of the house's value; recycling adds none, so "
        "is not limited", Unit.PERCENT, 0, 1,
        label="Lending cap", span=(0.5, 1),
        used_by=Role.BORROWS | Role.HOLDS_SHARES | Role.PAYS_ON_TOP))
    rate_premium: float = _key(_LOAN, 0.0, Parameter(
        "What a split loan adds to both rates, for borrow, recycle and smith",
        Unit.INTEREST, 0, 0.5,
        label="Split loan's premium", span=(0, 0.02), usual=(0, 0.09), used_by=_MEETS_PREMIUM))
    loan_fee: float = _key(_LOAN, 0.0, Parameter(
        "The split loan's yearly fee", Unit.FEE, 0,
        label="Split loan's fee", span=(0, 3), aliases=("fee",), used_by=_HAS_LOAN))
    dividends: float = _key(_MARKETS, 0.0, Parameter(
        "The part of the yearly return that is paid as cash", Unit.INTEREST, 0, 0.5,
        label="Dividends", span=(0, 0.08), aliases=("dividend_yield",), usual=(0, 0.2),
        used_by=_OWNS_SHARES))
    franking: float = _key(_TAX, 0.0, Parameter(
        "Share of dividends with a refundable 30% company-tax credit", Unit.SHARE, 0, 1,
        label="Franked share of dividends", used_by=_OWNS_SHARES, needs="dividends"))
    dividend_tax_rate: float | None = _key(_TAX, None, Parameter(
        "Effective tax on cash dividends, in place of franking", Unit.PERCENT, -1, 1,
        optional=True, label="Tax on dividends", span=(-0.2, 0.6), used_by=_OWNS_SHARES))
    min_gains_tax: float = _key(_TAX, 0.0, Parameter(
        "Least rate of tax on a gain", Unit.PERCENT, 0, 1, label="Least tax on gains", exact=True))
    inflation: float = _key(_MARKETS, 0.0, Parameter(
        "Yearly; sums are then shown in today's money", Unit.INTEREST, -0.1, 0.5,
        label="Inflation", span=(0, 0.08), aliases=("cpi",), usual=(0, 0.2), exact=True))
    indexed_cost: float = _key(_TAX, 0.0, Parameter(
        "Share of inflation that is added to the shares' cost base", Unit.SHARE, 0, 1,
        label="Indexed share of the cost base", used_by=_OWNS_SHARES, needs="inflation"))
    tax_change_years: float = _key(_TAX, math.inf, Parameter(
        "Years until later_tax_rate applies, as at retirement", Unit.YEARS, 0,
        label="Years until the tax rate changes", span=(0, 30)))
    later_tax_rate: float | None = _key(_TAX, None, Parameter(
        "Marginal tax rate after tax_change_years", Unit.PERCENT, 0, 1, optional=True,
        label="Later tax rate", usual=(0.01, 1)))
    invested_share: float = _key(_CASH, 1.0, Parameter(
        "Share of spare cash that is invested or recycled; the rest repays", Unit.PERCENT, 0, 1,
        label="Share of spare cash invested", aliases=("recycled_share",),
        used_by=Role.INVESTS_CASH | Role.PAYS_ON_TOP,
        dated=Dated("you invest {} of spare cash", "50%", label="Share of cash invested")))
    investment_loan: float = _key(_LOAN, 0.0, Parameter(
        "Already owed on the holdings", Unit.MONEY, 0,
        label="Existing investment loan", span=(0.1, 3), aliases=("existing_loan",)))
    loan_term_years: float | None = _key(_LOAN, None, Parameter(
        "Years in which the starting investment loan is repaid; else interest only", Unit.YEARS,
        0.25, 100, optional=True, label="Investment loan's term in years", span=(5, 30),
        used_by=_HAS_LOAN))
    loan_payments: str = _key(_LOAN, "included", Choice(
        "Whether extra_loan and investment_loan are paid out of payment, or on top of it",
        ("included", "extra"),
        dated=Dated("the investment loan is paid out of the payment", "extra",
            special_clauses=(("extra", "the investment loan is paid on top of the payment"),))))
    asset_shocks: str = _key(_MARKETS, "two-point", Choice(
        "A quarter's return on shares: the paper's win or loss, or a bell curve",
        ("two-point", "normal"), (("2-point", "two-point"), ("gaussian", "normal")),
        spread_only=True))
    changes: Changes = _key(_LATER, Changes(), _ChangesSetting(  # noqa: RUF009
        "What happens in later years, such as a new rate or a lump sum"))
    years: float = _key(_ANALYSIS, 20.0, Number(
        "Years after which compare and worth measure wealth", Unit.YEARS, 0.25, 100))

    ltv_rule: str | None = _key(_RULES, None, RuleSetting(
        "A formula for each quarter's ltv", "ltv", "ltv if rested >= 3 else 0", _check_name,
        used_by=Role.BETS))
    payment_rule: str | None = _key(_RULES, None, RuleSetting(
        "A formula for each quarter's payment", "payment", "max(payment, 1.5% * mortgage)",
        _check_name))
    knob: float = _key(_RULES, 0.0, Parameter(
        "A number for the rules to read, so that it can be an axis", Unit.PLAIN, -math.inf,
        label="Knob", span=(0, 1), used_by=Role.NOBODY))
    assets: int = _key(_PORTFOLIO, 1, Parameter(
        "How many equal assets the paper's loan is spread over", Unit.COUNT, 1, MOST_ASSETS,
        label="Number of assets", span=(1, 20), exact=True, spread_only=True))
    asset_correlation: float = _key(_PORTFOLIO, 0.0, Parameter(
        "How far those assets share their luck", Unit.SHARE, 0, 1,
        label="Correlation between the assets", exact=True, spread_only=True, needs="assets"))
    margin_lvr: float | None = _key(_PORTFOLIO, None, Parameter(
        "Debt, as a share of collateral such as coins, at which the lender sells it",
        Unit.PERCENT, 0, 1, above_low=True, optional=True, span=(0.4, 1),
        label="Debt ratio at which the lender sells", aliases=("margin", "liquidation_threshold")))

    gains_tax_rate: float | None = _key(_TAX, None, Parameter(
        "Tax on a gain, in place of tax_rate times taxable_gains", Unit.PERCENT, 0, 1,
        optional=True, label="Tax on gains", span=(0, 0.5), usual=(0.01, 1), exact=True,
        aliases=("cgt", "capital_gains_tax")))
    account: str = _key(_TAX, "taxable", Choice(
        "Where the shares are held; in a tax-free one, their loan is not deductible",
        ("taxable", TAX_FREE), tuple((name, TAX_FREE) for name in ("isa", "roth", "tfsa")),
        exact=True))
    fixed_years: float = _key(_HOME, 0.0, Parameter(
        "Years in which the stress of higher rates, and historical rates, spare the home loan",
        Unit.YEARS, 0, 100, label="Years that the home loan is fixed", span=(0, 30), exact=True))
    loan_fixed_years: float = _key(_LOAN, 0.0, Parameter(
        "Years in which the investment loan's rate is fixed",
        Unit.YEARS, 0, 100, label="Years that the investment loan is fixed", span=(0, 30),
        exact=True, used_by=_PAYS_LOAN_RATE))
    notes: str = _key(_ANALYSIS, "", Notes(
        "What a reader of the answer should know, with a line for each point"))
    # fmt: on


FIELDS = {field.name: field for field in dataclasses.fields(KeyTable)}
_DECLARED = {
    **{name: value for name, value in vars(KeyTable).items() if isinstance(value, Setting)},
    **{name: field.metadata["setting"] for name, field in FIELDS.items()},
}
# Each key's setting, in the order of the groups.
SETTINGS: dict[str, Setting] = dict(
    sorted(_DECLARED.items(), key=lambda item: GROUPS.index(item[1].group))
)
# The keys that describe the household and its markets; and those of them that are numbers.
MODEL_KEYS = [name for name, setting in SETTINGS.items() if setting.group != _ANALYSIS]
PARAMETERS = {name: kind for name, kind in SETTINGS.items() if isinstance(kind, Parameter)}
RULES = {name: kind for name, kind in SETTINGS.items() if isinstance(kind, RuleSetting)}
# These extend the paper's strategy, and only the rules' kernel follows their random paths.
EXTENSION_KEYS = [name for name in SETTINGS if SETTINGS[name].group in (_RULES, _PORTFOLIO)]
# Those that `changes` can set, with the one that most often does first.
CHANGEABLE_KEYS = {
    name: setting.dated
    for name, setting in sorted(SETTINGS.items(), key=lambda item: item[0] != "mortgage_rate")
    if setting.dated
}
# Only a household that opens a loan of its own gives these.
SPLIT_LOAN_KEYS = [
    name for name in SETTINGS if SETTINGS[name].used_by in (_OPENS_LOAN, _HAS_LOAN, _MEETS_PREMIUM)
]
# The paper's symbols, and the one rate that it leaves at 0, describe any household.
PAPER_KEYS = [*(name for name in PARAMETERS if PARAMETERS[name].symbol), "mortgage_rate"]
DEFAULTS: dict[str, Any] = {
    name: FIELDS[name].default if name in FIELDS else None for name in SETTINGS
}
# With no mortgage, these take the place of the defaults, and mortgage_rate follows loan_rate.
# The paper's strategy would do nothing, since it bets only while there is one.
DEFAULTS_WITHOUT_MORTGAGE = {
    "payment": 0.0,
    "q": 0.0,
    "loan_payments": "extra",
    "strategy": RECYCLE,
}
# A file must give one key of each, though it needs no payment if the mortgage is 0.
REQUIRED = (HOUSE.names, ("mortgage",), PAYMENT.names)


def read_setting(name: str, value: object, where: str = "") -> Any:
    """Return the checked value of one key. `where` replaces the key's name in a message."""
    return SETTINGS[name].read_as(where or name, value)


def read_key(text: str) -> str:
    """Return the key that the text names, whatever its case and separators."""
    return look_up(text, SETTINGS, "key")


def highest(name: str, scenario: KeyTable) -> float:
    """Return the most that a parameter can be in this scenario."""
    is_of_a_house = name == "phi" and scenario.margin_lvr is None
    return MOST_PHI_OF_A_HOUSE if is_of_a_house else PARAMETERS[name].high


def require_variable(name: str) -> None:
    """Refuse to vary `years`, since sums of different dates cannot be set side by side."""
    if name == "years":
        raise InputError(
            "years is when wealth is measured, so it cannot be varied or be an axis. Ask once for "
            "each date, with --years."
        )


def _read_parameter(text: str) -> str:
    """Return the parameter that the text names. Another kind of key is refused as such."""
    try:
        name = read_key(text)
    except InputError:
        raise unknown_name(text, PARAMETERS, "model parameter") from None
    require_variable(name)
    if name in PARAMETERS:
        return name
    if isinstance(setting := SETTINGS[name], Choice):
        raise InputError(
            f"{name} is a choice, not a number, so it cannot be an axis. In compare, phase or "
            f"risk, --vary {name}={','.join(setting.options)} sets its values side by side."
        )
    raise InputError(f"{name} is a key, but not a number of the model, so it cannot be an axis.")


def read_axis(text: str) -> tuple[str, tuple[float, float] | None]:
    """Return the parameter of NAME or NAME=FROM..TO, and its ends if they are given."""
    name, equals, span = text.partition("=")
    name = _read_parameter(name)
    if not equals:
        return name, None
    parameter = PARAMETERS[name]
    start, stop = (parameter.check(end) for end in read_range(span, parameter.unit))
    if start >= stop:
        raise InputError(f"the range {quoted(span)} must run from a lower to a higher value.")
    if name == "investment_loan" and start == 0:
        raise InputError(
            "investment_loan must start above 0 as an axis, like 1k, since with no loan at all "
            "recycling sells the holdings that it otherwise keeps."
        )
    return name, (start, stop)
