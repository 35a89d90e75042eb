"""The market parameters, fitted to historical house and asset prices."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from debtrec.analysis.cautions import Caution, caution
from debtrec.analysis.phase import PhaseDiagram, phase
from debtrec.analysis.result import Result
from debtrec.analysis.risk import RiskMap, risk
from debtrec.analysis.situation import Situation
from debtrec.errors import InputError
from debtrec.model.arrays import Floats, Ints
from debtrec.model.equation import sign_covariance
from debtrec.model.history import (
    DIVIDEND_YIELD,
    File,
    History,
    Weights,
    asset_files,
    read_history,
    with_dividends,
)
from debtrec.model.method import require_solvable
from debtrec.scenario.compounding import win_chance
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import require_no_extensions
from debtrec.scenario.scenario import Scenario
from debtrec.series.dates import DateOrder
from debtrec.series.quarters import parse_quarter

_RESAMPLES = 2_000
_BATCH = 100  # resamples held in memory at once
_FIVE_YEARS = 20
_FEWEST_FOR_SPREAD = 2 * _FIVE_YEARS
_SPREAD_MATTERS_ABOVE = 1.2


@dataclass(frozen=True, eq=False)
class Calibration(Result):
    """The market parameters that fit historical prices.

    Attributes:
        estimate: The fitted `s`, `phi`, `p`, `mu` and `correlation`, all per quarter. With no
            asset, it has only the first two.
        interval: The 95% interval of each.
        fitted: The scenario, with the estimates put in.
        first_quarter: That of the first return used, as "1990Q1".
        last_quarter: That of the last.
        quarters: How many returns were used.
        five_year_spread: How many times further house prices spread over five years than
            independent quarters would; None with under ten years of data.
        understates_risk: Whether `phi` leaves much of that spread out.
        long_run: Whether `phi` was fitted to that spread.
        history: The returns that were read, and where they came from.
        resamples: For each parameter, the bootstrap's refits.

    >>> fit = calibrate("rental", "docs/made-up/houses.csv", "docs/made-up/shares.csv")
    >>> fit.interval["s"][0] < fit.fitted.s < fit.interval["s"][1]
    True
    """

    estimate: dict[str, float]
    interval: dict[str, tuple[float, float]]
    fitted: Scenario
    first_quarter: str
    last_quarter: str
    quarters: int
    five_year_spread: float | None
    understates_risk: bool
    long_run: bool
    history: History = field(repr=False)
    resamples: dict[str, Floats] = field(repr=False)

    def _situation(self) -> Situation:
        return Situation(self.scenario, replaced=tuple(self.estimate))

    def _doubts(self) -> Iterator[Caution]:
        if self.understates_risk:
            yield caution("understated_risk")


def diagram_of(fit: Calibration) -> PhaseDiagram:
    """Return the fitted household's diagram over p and s, which takes in the fit's intervals."""
    reach = np.clip(1.25 * np.abs(fit.interval["s"]).max(), 0.04, 0.25)
    # With nothing to repay, the household's own diagram would be blank.
    markets = {key: getattr(fit.fitted, key) for key in fit.estimate}
    household = fit.fitted if fit.fitted.mortgage else Scenario(title=fit.fitted.title, **markets)
    return phase(household.replace(x="p=0..1", y=f"s={-reach:.3f}..{reach:.3f}"))


def risk_map_of(fit: Calibration) -> RiskMap:
    """Return the chance of a sale over phi and s, which takes in the fit's intervals."""
    reach = np.clip(1.25 * np.abs(fit.interval["s"]).max(), 0.1, 0.25)
    most_phi = np.clip(1.25 * fit.interval["phi"][1], 0.1, 1)
    axes = {"x": f"phi=0..{most_phi:.2f}", "y": f"s={-reach:.2f}..{reach:.2f}"}
    return risk(fit.fitted.replace(**axes))


def calibrate(
    scenario: ScenarioLike,
    house: File,
    asset: File | Sequence[File] | None = None,
    *,
    house_column: str | None = None,
    asset_column: str | Sequence[str | None] | None = None,
    weights: Weights | None = None,
    first_quarter: str | None = None,
    last_quarter: str | None = None,
    dividend_yield: float | str = 0.0,
    date_order: DateOrder | None = None,
    long_run: bool = False,
) -> Calibration:
    """Fit the market parameters to the quarterly returns of price files.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        house: A file of house prices: CSV, TSV or Excel. With `margin_lvr`, the collateral's.
        asset: A file of the investment's prices, or several for a mix. With `margin_lvr`, it can
            be left out.
        house_column: The heading, label or ID of the series, if the file has several.
        asset_column: The same, once for all the asset files or once for each.
        weights: The assets' proportions, as "60,40" or a list; equal unless given.
        first_quarter: The first return to use, as "1990Q1" or "1990".
        last_quarter: The last return to use.
        dividend_yield: A yearly yield to add to the asset's prices, as 0.04 or "4%".
        date_order: "day-first" or "month-first", for dates that fit both.
        long_run: Fit `phi` to how far house prices spread over five years.

    Raises:
        InputError: A file cannot be read for certain, or the fit is outside the model's range.

    >>> files = "docs/made-up/houses.csv", "docs/made-up/shares.csv"
    >>> calibrate("rental", *files, first_quarter="2000", last_quarter="2019").quarters
    80
    """
    scenario = as_scenario(scenario)
    require_no_extensions(scenario, "calibrate", but="margin_lvr")
    files, has_collateral = {"house": (house, house_column)}, scenario.margin_lvr is not None
    if has_collateral and not scenario.mortgage:
        raise InputError("margin_lvr needs a loan on the collateral, but mortgage is 0. Give one.")
    if has_collateral:
        require_solvable(scenario)
    if asset is not None:
        files |= asset_files(asset, asset_column)
    elif not has_collateral:
        raise InputError(
            "calibrate needs --asset, a file of the investment's prices. Only for volatile "
            "collateral, in a scenario with margin_lvr, can it be left out."
        )
    elif asset_column or weights or DIVIDEND_YIELD.read_as("dividend_yield", dividend_yield):
        raise InputError(
            "--asset-column, --weights and --dividend-yield describe the investment's prices. "
            "Give those as --asset, or leave the option out."
        )
    history = read_history(
        files, first_quarter, last_quarter, dividend_yield, date_order, weights, has_collateral
    )
    scenario = with_dividends(scenario, history)
    count = len(history.quarters)
    if long_run and count < _FEWEST_FOR_SPREAD:
        raise InputError(
            f"Too little data for --long-run: it needs {_FEWEST_FOR_SPREAD} quarters, not {count}."
        )
    if history.weights and not history.asset.any():
        raise InputError(f"{history.sources['asset'].file}: the price never changes.")

    fit_to = partial(_fit, scenario, history, long_run)
    fit = fit_to(np.arange(count))
    estimate = {name: float(value) for name, value in fit.items()}
    try:
        fitted = scenario.replace(**{name: round(value, 12) for name, value in estimate.items()})
    except InputError as error:
        raise _out_of_range(history, str(error).partition(" Did you")[0]) from None

    resamples = _bootstrap(count, fit_to, long_run, scenario.seed)
    spread = None
    if count >= _FEWEST_FOR_SPREAD and (sd := history.house.std(ddof=1)) > 1e-12:
        spread = float(_long_run_sd(history.house) / sd)
    return Calibration(
        scenario,
        estimate,
        {
            name: tuple(np.quantile(fits, [0.025, 0.975]).tolist())
            for name, fits in resamples.items()
        },
        fitted,
        history.quarters[0],
        history.quarters[-1],
        count,
        five_year_spread=spread,
        understates_risk=not long_run and (spread or 0) > _SPREAD_MATTERS_ABOVE,
        long_run=long_run,
        history=history,
        resamples=resamples,
    )


def _out_of_range(history: History, fault: str) -> InputError:
    """Explain a fit that the model cannot take, naming the quarter that is most to blame."""
    roles = ["house"] if fault.startswith(("s:", "phi:")) else list(history.weights)
    first, last = parse_quarter(history.quarters[0]), parse_quarter(history.quarters[-1])
    levels = np.array([history.sources[role].between(first - 1, last) for role in roles])
    returns = levels[:, 1:] / levels[:, :-1] - 1
    role, quarter = np.unravel_index(np.abs(returns).argmax(), returns.shape)
    return InputError(
        f"The data fit outside the model's range ({fault}) The most extreme quarter is "
        f"{history.quarters[quarter]}, when {history.sources[roles[role]].file} moves by "
        f"{returns[role, quarter]:+,.0%}. If that time was exceptional, leave it out with --from "
        "or --to. If not, check that --house has the prices of what backs the loan and --asset the "
        "investment's, as levels."
    )


def _fit(scenario: Scenario, history: History, long_run: bool, picks: Ints) -> dict[str, Floats]:
    """Return the estimates from the quarters that are picked along the last axis."""
    house = history.house[picks]
    phi = _long_run_sd(house) if long_run else house.std(axis=-1, ddof=1)
    fit = {"s": house.mean(axis=-1), "phi": phi}
    if not history.weights:
        return fit
    # Collateral's shock moves the logarithm of its price.
    moves = house if scenario.margin_lvr is None else np.log1p(house)
    return fit | _fit_asset(moves, history.asset[picks], scenario.asset_shocks != "normal")


def _fit_asset(house: Floats, asset: Floats, two_point: bool) -> dict[str, Floats]:
    house_mean, asset_mean = house.mean(axis=-1), asset.mean(axis=-1)
    # A win or loss of mu, with chance p, matches the asset's first two moments.
    mu = np.sqrt(np.square(asset).mean(axis=-1))
    p = win_chance(asset_mean, mu)
    spreads = house.std(axis=-1), asset.std(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        pearson = ((house * asset).mean(axis=-1) - house_mean * asset_mean) / (
            spreads[0] * spreads[1]
        )
        # Reducing a normal to its sign weakens a correlation; this undoes that.
        strengthened = pearson * 2 * np.sqrt(p * (1 - p)) / sign_covariance(p)
        correlation = np.nan_to_num(strengthened if two_point else pearson)
    return {
        "p": p,
        "mu": mu,
        "correlation": np.where(np.minimum(*spreads) > 1e-12, correlation.clip(-1, 1), 0.0),
    }


def _long_run_sd(returns: Floats) -> Floats:
    """Return the quarterly spread at which independent draws would match the five-year spread."""
    running = np.insert(returns.cumsum(axis=-1), 0, 0.0, axis=-1)
    windows = running[..., _FIVE_YEARS:] - running[..., :-_FIVE_YEARS]
    return np.asarray(windows.std(axis=-1, ddof=1) / math.sqrt(_FIVE_YEARS))


def _bootstrap(
    count: int,
    fit_to: Callable[[Ints], dict[str, Floats]],
    long_run: bool,
    seed: int,
) -> dict[str, Floats]:
    """Refit circular blocks of quarters, which keep the returns' autocorrelation."""
    length = max(round(math.sqrt(count)), _FIVE_YEARS if long_run else 1)
    generator = np.random.default_rng(seed)
    fits = []
    for _ in range(_RESAMPLES // _BATCH):
        starts = generator.integers(count, size=(_BATCH, math.ceil(count / length), 1))
        picks = (starts + np.arange(length)).reshape(_BATCH, -1)[:, :count] % count
        fits.append(fit_to(picks))
    return {name: np.concatenate([fit[name] for fit in fits]) for name in fits[0]}
