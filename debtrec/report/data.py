"""The numbers behind a result, as CSV, NumPy's npz or the fields of JSON."""

import csv
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from debtrec.analysis.compare import Comparison, plans_of, strategies_of
from debtrec.analysis.outlook import Outlook, Plan
from debtrec.analysis.phase import PhaseDiagram, Plane
from debtrec.analysis.result import Result, situation_of
from debtrec.analysis.risk import RiskMap
from debtrec.analysis.worth import WorthMap, in_todays_money
from debtrec.analysis.yearly import yearly
from debtrec.model.arrays import Floats
from debtrec.model.ledger import RELEASED_ROWS
from debtrec.model.outcome import PATH_OUTCOMES
from debtrec.scenario.export import to_dict
from debtrec.scenario.household import todays
from debtrec.text import printable

if TYPE_CHECKING:  # most commands never load it
    from debtrec.analysis.simulate import Simulation

# One array for each column; they broadcast against each other. None is an empty column.
Columns = Sequence[ArrayLike | None]

STEADY_COLUMNS = ("outcome", "quarters", "quarters_without_recycling")
# By command. A map's axes come before these.
_COLUMNS = {
    "phase": STEADY_COLUMNS,
    "risk": (*PATH_OUTCOMES, "default_without_recycling"),
    "worth": ("steady_lead", "lead_10", "lead_50", "lead_90", "behind"),
    "compare": ("strategy", "quarter", *RELEASED_ROWS),
}
TIMES_COLUMNS = (
    *("quarter", "repaid", "default", "repaid_without_recycling", "default_without_recycling"),
)

LEAD_FIELDS = ("steady_lead", "lead_percentiles", "behind")
_OUTLOOK_FIELDS = [one.name for one in fields(Outlook) if one.repr and one.name != "scenario"]
# The rest are no money, or are debts and payments, which are always given as they fall due.
_FINAL_SUMS = ("steady_wealth", "steady_lead", "lead_percentiles", "wealth_percentiles", "stress")
_CHUNK_ROWS = 65_536


def column_names(command: str, axes: Sequence[str] = ()) -> tuple[str, ...]:
    return *axes, *_COLUMNS[command]


def columns_of(result: Result, axes: Sequence[str] = (), todays_money: bool = False) -> Columns:
    """Return the numbers of a comparison or a map, under its own axes unless others are given."""
    if isinstance(result, Comparison):
        return _ledger_data(result, todays_money)
    assert isinstance(result, Plane)
    places = _coordinates(result, axes or situation_of(result).axes, result.x, result.y[:, None])
    if isinstance(result, RiskMap):
        return [*places, *result.probability.values(), result.default_without_recycling]
    if isinstance(result, WorthMap):
        leads = [result.steady_lead, *result.lead_percentiles.values()]
        leads = [in_todays_money(result, grid) for grid in leads] if todays_money else leads
        return [*places, *leads, result.behind]
    return [*places, *(getattr(result, name) for name in STEADY_COLUMNS)]


def boundary_columns(axes: Sequence[str]) -> list[str]:
    return ["boundary", "kind", "outcome_a", "outcome_b", *axes, "quarters_a", "quarters_b"]


def boundary_data(diagram: PhaseDiagram, axes: Sequence[str]) -> Columns:
    """Return `boundary_columns`, with a row for each point of each curve."""
    curves = diagram.boundaries
    number = np.repeat(np.arange(len(curves)), [len(curve.x) for curve in curves])
    names = np.array([[curve.kind, *curve.outcomes] for curve in curves], object).reshape(-1, 3)
    points = [np.vstack([curve.x, curve.y, curve.quarters]) for curve in curves]
    x, y, *quarters = np.hstack([np.empty((4, 0)), *points])
    return [number, *names[number].T, *_coordinates(diagram, axes, x, y), *quarters]


def _coordinates(plane: Plane, axes: Sequence[str], x: Floats, y: Floats) -> Columns:
    """Return a column for each of the `axes`, to which other maps may have added their own."""
    mapped = {plane.x_name: x, plane.y_name: y}
    return [mapped.get(name, getattr(plane.scenario, name)) for name in axes]


def times_data(run: "Simulation") -> Columns:
    """Return TIMES_COLUMNS, from quarter 0 to the horizon."""
    household, twin = run.ended_by
    return [np.arange(household.shape[1]), *household, *twin]


def _ledger_data(result: Comparison, todays_money: bool) -> Columns:
    """Return the steady ledger's columns, each indexed [strategy, quarter]."""
    ledgers = [outlook.ledger for outlook in result.strategies.values()]
    columns = [np.array([ledger[name] for ledger in ledgers]) for name in RELEASED_ROWS]
    names = np.array(list(result.strategies), object)[:, None]
    quarter = np.arange(columns[0].shape[1])
    if todays_money:
        columns = [np.asarray(todays(sums, result.scenario, quarter / 4)) for sums in columns]
    return [names, quarter, *columns]


def comparison_fields(result: Comparison, todays_money: bool, by_year: bool) -> dict[str, Any]:
    """Return the fields for JSON. In `todays_money`, wealth and leads are as on the screen."""

    def years_of(plan: Plan) -> dict[str, Any]:
        return (
            {"yearly": [year._asdict() for year in yearly(plan, todays_money)]} if by_year else {}
        )

    strategies, plan = strategies_of(result).by_name, plans_of(result).featured
    document = {
        "years": result.years,
        "todays_money": todays_money,
        "strategies": {
            name: outlook_fields(strategies[name], todays_money) for name in result.strategies
        },
        **years_of(plan),
    }
    if result.against:
        lead = _adjusted(
            {name: getattr(result.against, name) for name in LEAD_FIELDS}, plan, todays_money
        )
        document["against"] = {
            "scenario": to_dict(result.against.scenario),
            **lead,
            **years_of(plan.twin),
        }
    return document


def outlook_fields(plan: Plan, todays_money: bool = False) -> dict[str, Any]:
    values = {name: getattr(plan.outlook, name) for name in _OUTLOOK_FIELDS}
    return _adjusted(values, plan, todays_money)


def _adjusted(values: dict[str, Any], plan: Plan, todays_money: bool) -> dict[str, Any]:
    def adjusted(sums: float | dict[str, float]) -> object:
        if isinstance(sums, dict):
            return {name: adjusted(one) for name, one in sums.items()}
        return todays(sums, plan.outlook.scenario, plan.years)

    return values | {
        name: adjusted(values[name]) for name in _FINAL_SUMS if todays_money and name in values
    }


def has_inflation(result: Result) -> bool:
    """Whether today's money differs from nominal money anywhere in the result."""
    return situation_of(result).has("inflation")


def money_note(file: str, results: Sequence[Result], todays_money: bool) -> str:
    """Say which money a command's data file holds."""
    subject = f"The sums in {printable(file)} are"
    if not any(map(has_inflation, results)):
        return f"{subject} not adjusted for inflation, which is 0 here."
    if todays_money:
        return f"{subject} in today's money."
    return f"{subject} not adjusted for inflation. For today's money, add --todays-money."


def write_npz(file: BinaryIO, names: Sequence[str], tables: Mapping[str, Columns]) -> None:
    """Write each scenario's columns. The scenarios are named only if there are several."""
    arrays: dict[str, Any] = {}
    for scenario, table in tables.items():
        prefix = f"{printable(scenario)}/" if len(tables) > 1 else ""
        for name, column in zip(names, table, strict=True):
            values = np.squeeze([] if column is None else column)
            # As text, so that loading needs no pickle.
            arrays[prefix + name] = values.astype(str) if values.dtype == object else values
    np.savez_compressed(file, **arrays)


def write_csv(file: BinaryIO, names: Sequence[str], tables: Mapping[str, Columns]) -> None:
    """Write as `write_npz` does, with a row for each cell. The file is left open."""
    several = len(tables) > 1
    text = io.TextIOWrapper(file, "utf-8", newline="")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["scenario", *names] if several else names)
    for scenario, table in tables.items():
        writer.writerows(
            _rows([np.array(printable(scenario), object), *table] if several else table)
        )
    text.detach()


def _rows(table: Columns) -> Iterator[tuple[str, ...]]:
    arrays = np.broadcast_arrays(*(math.inf if column is None else column for column in table))
    for start in range(0, arrays[0].size, _CHUNK_ROWS):
        columns = []
        for array in arrays:
            values = array.flat[start : start + _CHUNK_ROWS].tolist()
            # A grid repeats most of its values, so each is spelt once.
            texts = {value: _cell(value) for value in set(values)}
            columns.append([texts[value] for value in values])
        yield from zip(*columns, strict=True)


def _cell(value: object) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula.
        return f"'{value}" if value.startswith(("=", "+", "-", "@")) else str(value)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value == math.inf else repr(value).removesuffix(".0")
