"""Several maps in words, as one table."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence

from debtrec.analysis.phase import PhaseDiagram, Plane, has_horizon, possible_outcomes
from debtrec.analysis.result import situation_of
from debtrec.analysis.risk import RISK_LEVELS, RiskMap, share_above
from debtrec.model.outcome import Outcome
from debtrec.report import words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.changes import changes_text
from debtrec.report.map_text import is_special, shares_caption, transitions_text, wording_of_all
from debtrec.report.measures import differences, spans
from debtrec.report.summary import formulas, key_values, what_it_does
from debtrec.report.wording import Wording
from debtrec.scenario.keys import MODEL_KEYS

_TABLE_CHARACTERS, _HEADER_CHARACTERS = 80, 10


def phase_line_up(diagrams: Mapping[str, PhaseDiagram], along: str | None) -> list[Block]:
    """Tabulate diagrams that are on one footing, by their labels or their values `along` a key."""
    results = list(diagrams.values())
    wording, all_areas = wording_of_all(results), [diagram.areas for diagram in results]
    rows = {
        outcome: [words.percent(areas[outcome]) for areas in all_areas]
        for outcome in possible_outcomes(results[0])
    }
    names = [(wording.explained(outcome), wording.name_of(outcome)) for outcome in rows]
    # This caption says what the rows' words mean, so it must come from where they do.
    plainest = min(results, key=is_special)
    caption = shares_caption(plainest) if _is_one_plane(results) else "Shares of each map:"
    blocks: list[Block] = [caption, _table(diagrams, along, names, rows.values())]
    if has_horizon(results[0]):
        blocks.append(f"Unresolved means still owing after {_horizons(results)}.")
    return [*blocks, transitions_text(results), *_common(results)]


def risk_line_up(risk_maps: Mapping[str, RiskMap], along: str | None) -> list[Block]:
    results = list(risk_maps.values())
    twin, *other_twins = {Wording(result).twin for result in results}
    twin = "by its own baseline" if other_twins else twin
    names, rows = [], []
    for level in RISK_LEVELS:
        over = f"over {level:.0%}"
        names += [(over, over), (f"  {twin}", twin)]
        shares = [share_above(result, level) for result in results]
        rows += [list(map(words.percent, column)) for column in zip(*shares, strict=True)]
    where = f"the map of {spans(results[0])}" if _is_one_plane(results) else "each map"
    default = wording_of_all(results).explained(Outcome.DEFAULT)
    error = max(result.sampling_error for result in results)
    return [
        f"The share of {where} where the chance of {default} within {_horizons(results)} is:",
        _table(risk_maps, along, names, rows),
        f"The largest sampling error in a cell is {100 * error:.2g} percentage points (95%).",
        *_common(results),
    ]


def _is_one_plane(results: Sequence[Plane]) -> bool:
    return len(set(map(spans, results))) == 1


def _horizons(results: Sequence[Plane]) -> str:
    horizon, *others = {Wording(result).horizon for result in results}
    return "each one's horizon_years" if others else horizon


def _common(results: Sequence[Plane]) -> list[Block]:
    """Return the titles, and the values that all the scenarios share."""
    scenarios = [result.scenario for result in results]
    axes = {name for result in results for name in (result.x_name, result.y_name)}
    differing = {key for key in MODEL_KEYS if len({repr(getattr(s, key)) for s in scenarios}) > 1}
    titles = list(dict.fromkeys(scenario.title for scenario in scenarios))
    situations = list(map(situation_of, results))
    lines = [key_values(situations[0], {*axes, *differing})]
    for said in ([what_it_does(one)] for one in situations), map(changes_text, situations):
        first, *others = said
        lines += first if all(other == first for other in others) else []
    for situation in situations:
        whose = f"{situation.scenario.title} has " * (len(titles) > 1)
        lines += [whose + formula for formula in formulas(situation)]
    lines = [f"  {line}" for line in dict.fromkeys(lines) if line]
    return ["", Heading(f"Assumed for {words.listed(titles)}"), *lines]


def _table(
    results: Mapping[str, Plane],
    along: str | None,
    names: Sequence[tuple[str, str]],
    rows: Iterable[Sequence[str]],
) -> Table:
    """Give each result a column if they fit, or else a row. `names` are long and short."""
    labels, cells = list(results), list(rows)
    if along:
        labels = [texts[along] for texts in differences([one.scenario for one in results.values()])]
    else:
        headers = [_wrapped(label) for label in labels]
        width = sum(2 + max(6, *map(len, header.split("\n"))) for header in headers)
        for column in zip(*names, strict=True):
            if 2 + max(map(len, column)) + width <= _TABLE_CHARACTERS:
                named = [(name, *row) for name, row in zip(column, cells, strict=True)]
                return Table(named, "<" + ">" * len(labels), ["", *headers])
    header = [along or "", *(_wrapped(short) for _, short in names)]
    return Table(list(zip(labels, *cells, strict=True)), "<" + ">" * len(names), header)


def _wrapped(header: str) -> str:
    return textwrap.fill(header, _HEADER_CHARACTERS, break_long_words=False, break_on_hyphens=False)
