"""`debtrec compare`."""

from dataclasses import fields
from typing import Annotated, Any

import debtrec
from debtrec.analysis.compare import Comparison, Outlook, chosen_strategies
from debtrec.cli import terminal
from debtrec.cli.case import Case, named_apart
from debtrec.cli.delivery import Delivery, Report
from debtrec.cli.options import DataOutput, Flags, Sources, command, option
from debtrec.errors import InputError
from debtrec.model.leads import read_years
from debtrec.report.blocks import Block
from debtrec.report.compare import comparison_blocks, ignored_keys, lined_up
from debtrec.report.data import LEDGER_COLUMNS, ledger_data
from debtrec.scenario.keys import SETTINGS, read_key, read_setting
from debtrec.scenario.values import split_list
from debtrec.text import printable, quoted

_FIELDS = [field.name for field in fields(Outlook) if field.repr and field.name != "scenario"]
_MOST_VALUES = 12
_NO_SCENARIO = (
    "No scenario was given, so this is the bundled 'australia'. For your own, run "
    "'debtrec init home.yaml --template australia'."
)


@command("paths", "seed", "horizon_years")
def compare(
    *,
    sources: Sources = None,
    years: Annotated[str, option("--years", "N", "Compare wealth after so many years.")] = "20",
    only: Annotated[
        str | None, option("--only", "LIST", "Just these beside repay, as recycle,smith.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        option("--vary", "NAME=A,B", "A column for each value. Repeat it to change keys together."),
    ] = None,
    flags: Flags,
    output: DataOutput,
) -> None:
    """Is it worth it? Set the strategies side by side, in money.

    Without a scenario it takes 'australia'. Several scenarios line up in one table.
    """
    span, names = read_years(years, "--years"), chosen_strategies(only, "--only")
    labelled = _variants(sources or ["australia"], flags, _changes(vary or []))
    delivery = Delivery("compare", output, LEDGER_COLUMNS)
    reports, results = [], {}
    for label, case in labelled.items():
        with terminal.progress("Following paths", output.quiet) as progress:
            results[label] = result = debtrec.compare(
                case.scenario, span, only=names, threads=output.threads, progress=progress
            )
        report = Report(
            case=case,
            label=label,
            result=result,
            lines=[],
            fields=_fields(result),
            table=ledger_data(result),
            choices={"years": None if span == 20 else span, "only": only and "+".join(names[1:])},
            warnings=[_NO_SCENARIO] if output.json and not sources else [],
            ignored=ignored_keys(result),
        )
        reports.append(report)
    blocks: list[Block] = (
        lined_up(results, only is not None) if len(results) > 1 else comparison_blocks(result)
    )
    delivery.send(*reports, instead=blocks if sources else [_NO_SCENARIO, "", *blocks])


def _fields(result: Comparison) -> dict[str, Any]:
    strategies = {
        name: {field: getattr(own, field) for field in _FIELDS}
        for name, own in result.strategies.items()
    }
    return {"years": result.years, "strategies": strategies}


def _changes(options: list[str]) -> list[dict[str, str]]:
    """The text of each varied key, for each column."""
    lists: dict[str, list[str]] = {}
    for text in options:
        key, _, values = text.partition("=")
        try:
            name = read_key(key)
            items = split_list(values, getattr(SETTINGS[name], "unit", None))
        except InputError as error:
            raise InputError(f"--vary: {error}") from None
        if not 1 <= len(items) <= _MOST_VALUES:
            raise InputError(
                f"--vary: {quoted(text)} must list 1 to {_MOST_VALUES} values, as tax_rate=47%,32%."
            )
        if name in lists:
            raise InputError(f"--vary: {name} is given twice. List all its values once.")
        for item in items:
            read_setting(name, item, f"--vary {name}")
        lists[name] = items
    if len({len(items) for items in lists.values()}) > 1:
        raise InputError("--vary: keys change together, so give each the same number of values.")
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _variants(sources: list[str], flags: Flags, changes: list[dict[str, str]]) -> dict[str, Case]:
    """By a label that tells each from the others."""
    changes = changes or [{}]
    loaded = [
        named_apart([Case.load(own, Flags(flags | texts)) for own in sources]) for texts in changes
    ]
    labelled = {}
    for variants in zip(*loaded, strict=True):
        for case, texts in zip(variants, changes, strict=True):
            parts = [case.name] if len(sources) > 1 or not texts else []
            parts += [f"{name} {text}" for name, text in texts.items()]
            labelled[printable(", ".join(parts))] = case
    return labelled
