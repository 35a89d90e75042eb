"""The tables of a comparison: a column for each strategy or variant, then the stresses."""

import math
from collections.abc import Sequence

from debtrec.report import words
from debtrec.report.blocks import Block, Table
from debtrec.report.column import BAD, GOOD, TYPICAL, Column
from debtrec.scenario.strategies import TWIN

_CASES = {TYPICAL: "{}, typical", BAD: "  bad case (1 in 10)", GOOD: "  good case (1 in 10)"}
_STRESSES = {
    "early_crash": "A crash in year 1",
    "worst_crash": "A crash at the worst time",
    "lost_decade": "No return for 10 years",
    "rates_up": "Rates up 3 points",
}

Cells = list[tuple[str, str]]  # each with the name of its row


def side_by_side(columns: Sequence[Column], headers: Sequence[str], lower: str) -> list[Block]:
    """`lower` names the row of the lower return. Without its own column, repay gets rows."""
    with_twin = all(own.name != TWIN for own in columns)

    def table(corner: str, cells: list[Cells]) -> Table:
        rows = [(row[0][0], *(text for _, text in row)) for row in zip(*cells, strict=True)]
        return Table(rows, "<" + ">" * len(columns), (corner, *headers))

    span = words.counted(columns[0].result.years, "year")
    figures = [_random(own, lower) + _course(own, with_twin) for own in columns]
    return [
        table(f"After {span}", figures),
        "",
        table("Lead under stress*", list(map(_stresses, columns))),
    ]


def _random(own: Column, lower: str) -> Cells:
    outlook = own.outlook
    chances = {"Chance of being behind": outlook.behind, lower: outlook.behind_at_lower_return}
    leads = [
        *(
            (row.format("Lead"), _lead(own, outlook.lead_percentiles[n]))
            for n, row in _CASES.items()
        ),
        *((row, words.chance(share, 0)) for row, share in chances.items()),
    ]
    wealth = [(row.format("Wealth"), own.wealth(case)) for case, row in _CASES.items()]
    return _unless_twin(own, leads) + wealth


def _course(own: Column, with_twin: bool) -> Cells:
    cells = []
    for mine, (_, twins) in zip(_fate(own), _fate(own.twin), strict=True):
        cells += [mine, ("  by just repaying", twins)] if with_twin else [mine]
    rate = own.outlook.break_even_return
    return [
        *cells,
        ("Peak debt, as then owed*", words.money(own.outlook.peak_debt, 3)),
        ("Peak share of the house*", f"{min(own.outlook.peak_lvr, 99):.0%}"),
        *_unless_twin(
            own,
            [("Return to break even*", "none" if rate is None else f"{round(rate, 3) + 0.0:.1%}")],
        ),
    ]


def _fate(own: Column) -> Cells:
    return [
        ("Chance of no equity left", words.chance(own.outlook.default, 0)),
        ("Home loan gone, years*", _years(own.home_loan_gone)),
        ("Debt-free, years*", _years(own.outlook.debt_free_quarters)),
    ]


def _stresses(own: Column) -> Cells:
    leads = {"Nothing goes wrong": own.outlook.steady_lead}
    leads |= {row: own.outlook.stress[name] for name, row in _STRESSES.items()}
    return _unless_twin(own, [(row, _lead(own, value)) for row, value in leads.items()])


def _unless_twin(own: Column, cells: Cells) -> Cells:
    return [(row, "-") for row, _ in cells] if own.name == TWIN else cells


def _lead(own: Column, value: float) -> str:
    return words.money(own.todays(value), signed=True)


def _years(quarters: float) -> str:
    return f"{quarters / 4:.1f}" if quarters < math.inf else "never"
