"""Is it worth it? The answer in sentences, then in tables. It informs, and never advises."""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from debtrec.analysis.compare import Comparison, Outlook
from debtrec.model import markets as stresses
from debtrec.model.leads import KEPT_AT_END, LOWER_RETURN, lead
from debtrec.report import summary, words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.voice import Voice
from debtrec.scenario.keys import Scenario
from debtrec.scenario.strategies import HOLDING_SHARES, STRATEGIES, TWIN
from debtrec.scenario.units import Unit

_MOST_COLUMNS = 5
_ROOM = 50  # characters beside the rows' names, in 80 columns


def todays(value: Any, scenario: Scenario, years: Any) -> Any:
    """A sum of so many years from now, in today's money."""
    return value / (1 + scenario.inflation) ** years


def money_basis(scenario: Scenario) -> str:
    if scenario.inflation:
        return "Sums are after tax, in today's money."
    return "Sums are after tax, and not adjusted for inflation."


def ignored_keys(result: Comparison) -> list[str]:
    """Those that none of its strategies uses. All of them hold shares once their debt is gone."""
    rows = [STRATEGIES[name].ignores for name in result.strategies]
    return [key for key in rows[0] if all(key in own for own in rows) and key not in HOLDING_SHARES]


def comparison_blocks(result: Comparison) -> list[Block]:
    return [*answer(result), "", *tables(result), "", *explanation(result)]


def answer(result: Comparison) -> list[Block]:
    """The first lines, about the featured strategy. The first of them is the headline."""
    own = _Column(result, result.featured)
    outlook, basis = own.outlook, money_basis(own.scenario)
    after = f"After {words.counted(result.years, 'year')}, {STRATEGIES[own.name].name}"
    if own.name == TWIN:
        bad, typical, good = (own.money(outlook.wealth_percentiles[n], 3) for n in _CASES)
        return [
            Heading(f"{after} typically leaves you worth {typical}."),
            f"{_range(bad, good)} {basis}",
        ]
    if not any(outlook.lead_percentiles.values()) and not outlook.behind:
        headline = Heading(f"{after} leaves you level with just repaying the home loan.")
        return [headline, *summary.strategy(Voice(own.scenario))[:1], _dates(own)]
    bad, typical, good = (own.standing(outlook.lead_percentiles[n]) for n in _CASES)
    typical += {"ahead": " of", "level": " with"}.get(typical.split()[-1], "")
    assumed = own.scenario.asset_return
    crash, rates = (own.standing(outlook.stress[name]) for name in ("worst_crash", "rates_up"))
    return [
        Heading(f"{after} typically leaves you {typical} just repaying the home loan."),
        f"{_range(bad, good)} The chance of being behind is {_chance(outlook.behind)}, or "
        f"{_chance(outlook.behind_at_lower_return)} if shares average "
        f"{_rate(assumed - LOWER_RETURN)} a year in place of {_rate(assumed)}. "
        f"{basis}{_wiped_out(own)}",
        *_against_investing(own),
        f"{_dates(own)} {_break_even(own)} One crash at the worst time leaves you {crash}, and "
        f"rates 3 points higher leave you {rates}.",
    ]


def tables(result: Comparison) -> list[Block]:
    """The strategies side by side, then the stresses."""
    columns = [_Column(result, name) for name in result.strategies]
    lower = f"  if shares return {_rate(result.scenario.asset_return - LOWER_RETURN)}"
    return _tables(columns, list(result.strategies), _rows(lower))


def explanation(result: Comparison) -> list[Block]:
    """What the strategies and the rows mean, and what was assumed."""
    meanings = [f"  {name}: {STRATEGIES[name].meaning}." for name in result.strategies]
    if "smith" in result.strategies:
        meanings[list(result.strategies).index("smith")] += f" {summary.SMITH_CAUTION}"
    voice = Voice(result.scenario.replace(strategy=result.featured))
    assumed = [
        summary.key_values(voice, ignored_keys(result)),
        " ".join([*summary.household(voice), *summary.markets(voice)]),
    ]
    return [
        "Every strategy spends the same cash, and invests it once the debt is gone.",
        *meanings,
        _legend(result),
        "",
        Heading(f"Assumed for {result.scenario.title}"),
        *(f"  {line}" for line in assumed),
    ]


def lined_up(results: Mapping[str, Comparison], all_strategies: bool) -> list[Block]:
    """Several comparisons in one table, by their labels, each with its featured strategy or all."""
    labelled = [
        (label, _Column(result, name))
        for label, result in results.items()
        for name in (list(result.strategies)[1:] if all_strategies else []) or [result.featured]
    ]
    first = next(iter(results.values()))
    blocks: list[Block] = [
        Heading(f"After {words.counted(first.years, 'year')}, against just repaying the home loan:")
    ]
    for label, own in labelled:
        bad, typical, good = (own.standing(own.outlook.lead_percentiles[n]) for n in _CASES)
        name, behind = STRATEGIES[own.name].name, _chance(own.outlook.behind)
        blocks.append(
            f"  {label}: {name} typically leaves you {typical} (bad case {bad}, good case {good}). "
            f"The chance of being behind is {behind}."
        )
    basis, *others = {money_basis(result.scenario) for result in results.values()}
    if others:
        basis = "Sums are after tax, and in today's money only where inflation is set."
    blocks.append(
        f"{basis} Each lead is over repaying with the same figures, so compare wealth too."
    )
    rows = _rows("  at 2 points less return", beside_twin=True)
    for start in range(0, len(labelled), _MOST_COLUMNS):
        part = labelled[start : start + _MOST_COLUMNS]
        width = _ROOM // len(part) - 2
        headers = ["\n".join([*_wrapped(label, width), own.name]) for label, own in part]
        blocks += ["", *_tables([own for _, own in part], headers, rows)]
    if any(own.name == "smith" for _, own in labelled):
        blocks.append(f"smith: {summary.SMITH_CAUTION}")
    return [*blocks, "", _legend(first)]


_CASES = "10", "50", "90"


class _Column(NamedTuple):
    """One strategy of one comparison, with its sums as people read them."""

    result: Comparison
    name: str

    @property
    def outlook(self) -> Outlook:
        return self.result.strategies[self.name]

    @property
    def scenario(self) -> Scenario:
        return self.outlook.scenario

    @property
    def twin(self) -> "_Column":
        return _Column(self.result, TWIN)

    def money(self, value: float, digits: int = 2, signed: bool = False) -> str:
        return words.money(todays(value, self.scenario, self.result.years), digits, signed)

    def standing(self, value: float) -> str:
        return words.standing(todays(value, self.scenario, self.result.years))

    @property
    def home_loan_gone(self) -> float:
        """With no shares to sell, that is when it is debt-free, which is known more finely."""
        own = self.outlook
        if Voice(self.scenario).holds_shares or own.debt_free_quarters == math.inf:
            return own.home_loan_gone_quarters
        return own.debt_free_quarters

    def date(self, quarters: float) -> str:
        return f"{quarters / 4:.1f}" if quarters < math.inf else "never"


Row = tuple[str, Callable[[_Column], str]]


def _of_leads(cell: Callable[[_Column], str]) -> Callable[[_Column], str]:
    return lambda own: "-" if own.name == TWIN else cell(own)


def _lead_cell(pick: Callable[[Outlook], float]) -> Callable[[_Column], str]:
    return _of_leads(lambda own: own.money(pick(own.outlook), signed=True))


def _rows(lower_return: str, beside_twin: bool = False) -> list[Row]:
    def cases(title: str, cell: Callable[[str], Callable[[_Column], str]]) -> list[Row]:
        names = f"{title}, typical", "  bad case (1 in 10)", "  good case (1 in 10)"
        return list(zip(names, map(cell, ("50", "10", "90")), strict=True))

    def with_twin(name: str, cell: Callable[[_Column], str]) -> list[Row]:
        twin: Row = "  by just repaying", lambda own: cell(own.twin)
        return [(name, cell), twin] if beside_twin else [(name, cell)]

    return [
        *cases("Lead", lambda n: _lead_cell(lambda own: own.lead_percentiles[n])),
        ("Chance of being behind", _of_leads(lambda own: _chance(own.outlook.behind))),
        (lower_return, _of_leads(lambda own: _chance(own.outlook.behind_at_lower_return))),
        *cases("Wealth", lambda n: lambda own: own.money(own.outlook.wealth_percentiles[n], 3)),
        *with_twin("Chance of no equity left", lambda own: _chance(own.outlook.default)),
        *with_twin("Home loan gone, years*", lambda own: own.date(own.home_loan_gone)),
        *with_twin("Debt-free, years*", lambda own: own.date(own.outlook.debt_free_quarters)),
        ("Peak debt, as then owed*", lambda own: words.money(own.outlook.peak_debt, 3)),
        ("Peak share of the house*", lambda own: f"{own.outlook.peak_lvr:.0%}"),
        ("Return to break even*", _of_leads(_break_even_cell)),
    ]


_STRESS_ROWS: list[Row] = [
    ("Nothing goes wrong", _lead_cell(lambda own: own.steady_lead)),
    ("A crash in year 1", _lead_cell(lambda own: own.stress["early_crash"])),
    ("A crash at the worst time", _lead_cell(lambda own: own.stress["worst_crash"])),
    ("No return for 10 years", _lead_cell(lambda own: own.stress["lost_decade"])),
    ("Rates up 3 points", _lead_cell(lambda own: own.stress["rates_up"])),
]


def _tables(columns: Sequence[_Column], headers: Sequence[str], rows: list[Row]) -> list[Block]:
    def table(corner: str, rows: list[Row]) -> Table:
        cells = [(name, *map(cell, columns)) for name, cell in rows]
        return Table(cells, "<" + ">" * len(columns), (corner, *headers))

    span = words.counted(columns[0].result.years, "year")
    return [table(f"After {span}", rows), "", table("Lead under stress*", _STRESS_ROWS)]


def _range(bad: str, good: str) -> str:
    return f"A bad case is {bad} and a good one {good}; 1 in 10 is worse, and 1 in 10 better."


def _wrapped(label: str, width: int) -> list[str]:
    return textwrap.wrap(label.replace("_", " "), width, max_lines=6, placeholder="...")


def _chance(share: float) -> str:
    return words.chance(share, places=0)


def _rate(value: float) -> str:
    return Unit.INTEREST.show(round(value, 4))


def _break_even_cell(own: _Column) -> str:
    return "none" if (rate := own.outlook.break_even_return) is None else f"{rate:.1%}"


def _break_even(own: _Column) -> str:
    if (rate := own.outlook.break_even_return) is None:
        return "No return makes it break even exactly."
    return f"It breaks even if shares steadily return {rate:.1%} a year."


def _dates(own: _Column) -> str:
    def after(quarters: float) -> str:
        if quarters == math.inf:
            return f"not within {words.counted(own.scenario.horizon_years, 'year')}"
        return f"after {words.years(quarters)}" if quarters else "at once"

    mine, twin = own.outlook, own.twin.outlook
    return (
        f"In steady markets the home loan is gone {after(own.home_loan_gone)}, and you "
        f"could be free of all debt {after(mine.debt_free_quarters)}; by just repaying, "
        f"{after(twin.debt_free_quarters)}."
    )


def _wiped_out(own: _Column) -> str:
    if own.outlook.default < 0.005:
        return ""
    return (
        f" The chance that your equity is wiped out on the way is {_chance(own.outlook.default)}, "
        f"against {_chance(own.twin.outlook.default)} by just repaying."
    )


def _against_investing(own: _Column) -> list[str]:
    """For someone who will hold shares either way."""
    other = own.result.strategies.get("invest")
    if (
        other is None
        or own.name not in ("recycle", "smith")
        or Voice(other.scenario).recycles_nothing
    ):
        return []
    gaps = lead(own.outlook.wealth_sample, other.wealth_sample, own.scenario)
    bad, typical, good = map(own.standing, np.percentile(gaps, [10, 50, 90]))
    way = "keeping your shares" if own.scenario.holdings else "buying shares with the cash"
    return [f"Against {way}, you are typically {typical} (bad case {bad}, good case {good})."]


def _legend(result: Comparison) -> str:
    paths = result.scenario.paths
    sample = words.counted(paths, "random path")
    if paths > KEPT_AT_END:
        sample += f" (the cases, from the first {KEPT_AT_END:,})"
    return (
        f"Wealth is the house and shares, less all debt and the tax on selling. A lead is wealth "
        f"less repay's. Chances are from {sample}. * In steady markets, where every quarter is "
        "average; they flatter. Debt-free means that selling the shares would clear all debt. "
        f"A crash takes {-stresses.CRASH_ASSET:.0%} off shares and {-stresses.CRASH_HOUSE:.0%} off "
        "the house, with no rebound. This is a model, not advice."
    )
