"""The answer to a question: as the page shows it, and as files to download."""

import io
import re
import shlex
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from debtrec.analysis.cautions import cautions
from debtrec.analysis.result import situation_of
from debtrec.model.tiles import Progress
from debtrec.plots.files import render
from debtrec.plots.plot import plot
from debtrec.plots.text import font_warning, silence_glyph_warnings
from debtrec.report.blocks import Block, Command, Heading, Table
from debtrec.report.cautions import worded
from debtrec.report.commands import Asked
from debtrec.report.data import column_names, columns_of, write_csv
from debtrec.report.fields import in_labels
from debtrec.scenario.axis import map_axes
from debtrec.scenario.changes import as_text, typed_changes
from debtrec.scenario.export import spell_familiar, to_recipe, to_yaml
from debtrec.scenario.household import is_household
from debtrec.scenario.scenario import Scenario, inactive_keys, is_given
from debtrec.web.against import as_options
from debtrec.web.figures import Json
from debtrec.web.form import move_patch
from debtrec.web.question import Question
from debtrec.web.views import VIEWS_OF_REPAYING, has_two_moneys

DOWNLOAD_TYPES = {
    "yaml": "application/yaml",
    "png": "image/png",
    "pdf": "application/pdf",
    "csv": "text/csv",
    "todays-csv": "text/csv",
}
_DPI = 300


class Download(NamedTuple):
    name: str
    content: bytes
    warning: str = ""


def answer(question: Question, scenario: Scenario, progress: Progress, rough: bool) -> Json:
    """Return the words and charts of an answer. A `rough` one uses fewer paths or points."""
    view = question.view
    sizes = view.rough_sizes if rough else {}
    reduced = {key: size for key, size in sizes.items() if getattr(scenario, key) > size}
    result = question.solve(scenario.replace(**reduced), progress)
    asked = _asked(question, scenario)
    presentation = view.present(result, asked)
    relabel = partial(in_labels, title=scenario.title)
    headline, *opening = _blocks(presentation.opening, relabel)
    situation = situation_of(result)
    warnings = worded(cautions(situation, question.changes), scenario)
    return {
        "headline": headline["text"],
        "isAlarm": presentation.is_alarm,
        "opening": opening,
        "keyFigures": [figure._asdict() for figure in presentation.key_figures],
        "smallPrint": _blocks(presentation.small_print, relabel),
        "warnings": list(map(relabel, warnings)),
        "charts": presentation.charts,
        "tables": _blocks(presentation.tables),
        "yearly": _blocks(presentation.yearly),
        "notes": _blocks(presentation.notes),
        "featured": presentation.featured,
        "basis": presentation.basis,
        "hasTwoMoneys": has_two_moneys(result),
        "rough": bool(reduced),
        "command": asked.command(view.command),
        "move": move_patch(question, scenario) if situation.axes else None,
    }


def _unstated_place(question: Question, scenario: Scenario) -> dict[str, str]:
    """Return the defaults at which the page draws its diamond. A file marks only stated values."""
    if question.view.command not in VIEWS_OF_REPAYING or is_household(scenario):
        return {}
    names = [axis.name for axis in map_axes(scenario) if axis.name not in inactive_keys(scenario)]
    values = {name: getattr(scenario, name) for name in names if not is_given(scenario, name)}
    return {
        name: spell_familiar(name, value) for name, value in values.items() if value is not None
    }


def _asked(question: Question, scenario: Scenario) -> Asked:
    """Return the same question, as the command line would be given it."""
    flags = []
    for key, text in {**question.changes, **_unstated_place(question, scenario)}.items():
        if key == "changes":
            # The page's changes replace the scenario's, where the flag would add to them.
            entries = ["none"] * bool(question.source.scenario.changes)
            entries += [as_text([change]) for change in typed_changes(text)]
            flags += [(key, entry) for entry in entries]
        else:
            flags.append((key, text))
    against = as_options(question.against, scenario)
    return Asked(question.source.name, flags, against, is_on_page=True)


def _blocks(blocks: Sequence[Block], reword: Callable[[str], str] = str) -> list[Json]:
    return [_block(block, reword) for block in blocks if block]


def _block(block: Block, reword: Callable[[str], str]) -> Json:
    if isinstance(block, Table):
        return {"kind": "table", "header": block.header, "rows": block.rows, "align": block.align}
    if isinstance(block, Heading | Command):
        return {"kind": type(block).__name__.lower(), "text": block.text}
    return {"kind": "paragraph", "text": reword(block)}


def download(question: Question, scenario: Scenario, progress: Progress, kind: str) -> Download:
    """Return the scenario file, or the very figure or data that the view's command writes."""
    stem = re.sub(r"[^\w-]+", "-", question.source.stem)[:80].strip("-") or "scenario"
    if kind == "yaml":
        remark = f"A debtrec scenario, saved from 'debtrec explore'. It began as {stem}."
        return Download(f"{stem}.yaml", to_yaml(scenario, [remark]).encode())
    result = question.solve(scenario.replace(**_unstated_place(question, scenario)), progress)
    name = f"{stem}_{question.view.command}"
    if not kind.endswith("csv"):
        silence_glyph_warnings()
        against = (
            word for text in _asked(question, scenario).against for word in ("--against", text)
        )
        recipe = to_recipe([result.scenario], question.view.command, shlex.join(against))
        picture = render(plot(result), [kind], _DPI, [result.scenario], recipe)[kind]
        return Download(f"{name}.{kind}", picture, font_warning(scenario.title))
    todays_money = kind == "todays-csv"
    if has_two_moneys(result):
        name += "_todays-money" if todays_money else "_nominal"
    names = column_names(question.view.command, situation_of(result).axes)
    write_csv(file := io.BytesIO(), names, {stem: columns_of(result, todays_money=todays_money)})
    return Download(f"{name}.csv", file.getvalue())
