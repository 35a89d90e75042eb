"""Several scenarios at once: reading --vary and --together, and labelling the cases."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from debtrec.cli.case import Case, figure_name, with_unique_names
from debtrec.cli.options import FlagTexts, MapOutput
from debtrec.errors import InputError
from debtrec.model.arrays import even_indices
from debtrec.plots.look import MOST_PANELS
from debtrec.report.measures import range_measure
from debtrec.scenario.axis import Axis, map_axes
from debtrec.scenario.everyday import WAYS
from debtrec.scenario.keys import (
    PARAMETERS,
    RULES,
    SETTINGS,
    read_axis,
    read_key,
    read_setting,
    require_variable,
)
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.values import split_formulas, split_list
from debtrec.text import printable, quoted

_RANGE_VALUES = 25


class Variation(NamedTuple):
    """What the --vary options ask for."""

    changes: list[dict[str, str]]  # for each case, the text of each varied key
    along: str | None = None  # the key of a range


@dataclass(frozen=True)
class LineUp:
    """The cases that share one figure and one table."""

    cases: dict[str, Case]  # by label
    sources: list[Case]  # one for each scenario that was named
    vary: list[str]  # as typed
    along: str | None

    def file_stem(self, command: str, choices: Mapping[str, object]) -> str:
        varied = varied_keys(self.vary)
        flags = {key: one for key, one in self.sources[0].flag_values.items() if key not in varied}
        vary = " ".join(self.vary).replace(",", ", ") or None
        names = "+".join(case.name for case in self.sources)
        return figure_name([names, command], {"vary": vary, **choices, **flags})


def varied_keys(options: list[str]) -> list[str]:
    return [read_key(text.partition("=")[0]) for text in options]


def read_vary(options: list[str], may_be_range: bool = False) -> Variation:
    lists: dict[str, list[str]] = {}
    for text in options:
        key, _, values = text.partition("=")
        try:
            require_variable(name := read_key(key))
            if ".." in values and name not in ("x", "y", "title", *RULES):
                return _read_range(
                    text, may_be_range and name in PARAMETERS, is_alone=len(options) == 1
                )
            unit = getattr(SETTINGS[name], "unit", None)
            items = split_formulas(values) if name in RULES else split_list(values, unit)
        except InputError as error:
            raise InputError(f"--vary: {error}") from None
        if not 1 <= len(items) <= MOST_PANELS:
            mend = ", or be a range, as ltv=0.05..1" if may_be_range else ""
            raise InputError(
                f"--vary: {quoted(text)} must list 1 to {MOST_PANELS} values, "
                f"as tax_rate=47%,32%{mend}."
            )
        if name in lists:
            raise InputError(f"--vary: {name} is given twice. List all its values once.")
        for item in items:
            read_setting(name, item, f"--vary {name}")
        lists[name] = items
    if len({len(items) for items in lists.values()}) > 1:
        raise InputError("--vary: keys change together, so give each the same number of values.")
    rows = zip(*lists.values(), strict=True)
    return Variation([dict(zip(lists, row, strict=True)) for row in rows] or [{}])


def _read_range(text: str, is_allowed: bool, is_alone: bool) -> Variation:
    if not is_allowed:
        raise InputError(f"{quoted(text)} is a range. Here, list the values, with commas.")
    if not is_alone:
        raise InputError("a range is of one key. Give no other --vary, or list the values.")
    name, ends = read_axis(text)
    assert ends
    # Evenly spaced in the unit that was typed, in which they are also shown.
    measure = range_measure(text)
    numbers = Axis(name, *map(measure.number, ends)).values(_RANGE_VALUES)
    # A count has a value for each whole number, which can be too many.
    numbers = numbers[even_indices(len(numbers), _RANGE_VALUES)]
    return Variation([{name: measure.spell(float(f"{one:.12g}"))} for one in numbers], along=name)


def labelled_cases(
    sources: list[str],
    flag_texts: FlagTexts,
    variation: Variation,
    aliases: Mapping[str, str] | None = None,
) -> list[dict[str, Case]]:
    """Load each scenario with each of the changes, under the label that heads its column."""
    loaded = []  # indexed [change][source]
    for texts in variation.changes:
        cases = [Case.load(source, FlagTexts(flag_texts | texts), aliases) for source in sources]
        loaded.append(with_unique_names(cases))

    def label(case: Case, texts: dict[str, str]) -> str:
        parts = [case.name] if len(sources) > 1 or not texts else []
        return printable(", ".join([*parts, *(f"{name} {text}" for name, text in texts.items())]))

    return [
        {label(case, texts): case for case, texts in zip(variants, variation.changes, strict=True)}
        for variants in zip(*loaded, strict=True)
    ]


def map_line_ups(
    sources: list[str],
    flag_texts: FlagTexts,
    output: MapOutput,
    aliases: Mapping[str, str] | None = None,
) -> list[LineUp]:
    """Return a line-up for each scenario, or one for all. A line-up may have a single case."""
    vary = output.vary or []
    variation = read_vary(vary, may_be_range=True)
    groups = [
        _on_same_axes(cases, variation)
        for cases in labelled_cases(sources, flag_texts, variation, aliases)
    ]
    firsts = [next(iter(cases.values())) for cases in groups]
    line_ups = [
        LineUp(cases, [first], vary, variation.along)
        for cases, first in zip(groups, firsts, strict=True)
    ]
    if output.together and len(groups) > 1:
        if variation.along:
            raise InputError("--together: a range fills a figure. Leave it out, or list values.")
        cases = {label: case for cases in groups for label, case in cases.items()}
        if len(cases) > MOST_PANELS:
            raise InputError(
                f"--together: that makes {len(cases)} panels, and a figure holds {MOST_PANELS}. "
                "Give fewer scenarios or values."
            )
        line_ups = [LineUp(cases, firsts, vary, None)]
    for line_up in line_ups if "gif" in output.formats else ():
        _require_frames(line_up)
    return line_ups


def _on_same_axes(cases: dict[str, Case], variation: Variation) -> dict[str, Case]:
    """Put one scenario's variants on the first one's axes, over the widest of their ranges."""
    varied, scenarios = variation.changes[0], [case.scenario for case in cases.values()]
    shared = {}
    for key in ("x", "y"):
        axes = {Axis.read(getattr(one, key), one) for one in scenarios}
        names = sorted({axis.name for axis in axes})
        # Where x or y is itself varied, the other axis may have to give way to it.
        must_differ = key in varied or (len(names) > 1 and ("x" in varied or "y" in varied))
        if len(axes) > 1 and not must_differ:
            shared[key] = _widest(getattr(scenarios[0], key), scenarios)
            names = [read_axis(shared[key])[0]]
        for varied_key, name in product(varied, names):
            _require_apart(varied_key, name, key)
    return {
        label: replace(case, scenario=case.scenario.replace(**shared))
        for label, case in cases.items()
    }


def _widest(text: str, scenarios: list[Scenario]) -> str:
    """Return an axis as NAME=FROM..TO, over the ranges that it has in all the scenarios."""
    axes = [Axis.read(text, scenario) for scenario in scenarios]
    low, high = min(axis.start for axis in axes), max(axis.stop for axis in axes)
    unit = axes[0].parameter.unit
    return f"{axes[0].name}={unit.spell(low)}..{unit.spell(high)}"


def _require_apart(varied: str, axis: str, key: str) -> None:
    """Refuse a varied key that the axis would overrule, since all the maps would be the same."""
    if varied == axis:
        cause = f"{varied} is already an axis of the map"
    elif any(ways.clash((varied, axis)) for ways in WAYS):
        cause = f"{varied} is set by {axis}, which is an axis of the map"
    else:
        return
    raise InputError(f"--vary: {cause}. Vary another key, or choose another --{key}.")


def _require_frames(line_up: LineUp) -> None:
    if len(line_up.cases) == 1:
        raise InputError(
            "--format: a gif needs several frames. Add --vary, as ltv=0.05..1, or give several "
            "scenarios and --together."
        )
    if len({map_axes(case.scenario) for case in line_up.cases.values()}) > 1:
        raise InputError(
            "--format: a gif's frames need the same axes. Give --x and --y, with ranges."
        )
