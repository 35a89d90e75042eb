"""The answer to a question: as the page shows it, and as files to download."""

import io
import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from debtrec.model.tiles import Progress
from debtrec.plots.files import render
from debtrec.plots.plot import plot
from debtrec.plots.text import font_warning, silence_glyph_warnings
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.cautions import cautions
from debtrec.report.data import write_csv
from debtrec.scenario.changes import as_text, typed_changes
from debtrec.scenario.export import to_yaml
from debtrec.scenario.scenario import Scenario
from debtrec.text import printable
from debtrec.web.figures import Json
from debtrec.web.form import move_patch
from debtrec.web.question import DEFAULT_YEARS_TEXT, Question

DOWNLOAD_TYPES = {
    "yaml": "application/yaml",
    "png": "image/png",
    "pdf": "application/pdf",
    "csv": "text/csv",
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
    presentation = view.present(view.solve(scenario.replace(**reduced), question.years, progress))
    headline, *opening = _blocks(presentation.opening)
    warnings = cautions(
        scenario,
        presentation.varied,
        changed=question.changes,
        ignored=presentation.ignored,
        random_years=presentation.random_years,
    )
    return {
        "headline": headline["text"],
        "isAlarm": presentation.is_alarm,
        "opening": opening,
        "keyFigures": [figure._asdict() for figure in presentation.key_figures],
        "smallPrint": _blocks(presentation.small_print),
        "warnings": [*warnings, *presentation.warnings],
        "charts": presentation.charts,
        "tables": _blocks(presentation.tables),
        "notes": _blocks(presentation.notes),
        "featured": presentation.featured,
        "basis": presentation.basis,
        "rough": bool(reduced),
        "command": _command_line(question),
        "move": move_patch(scenario, question.changes) if presentation.varied else None,
    }


def _command_line(question: Question) -> str:
    """Return the command that asks the same question, quoted for a POSIX shell."""
    texts, name = dict(question.changes), question.source.name
    if question.years_text != DEFAULT_YEARS_TEXT:
        texts["years"] = question.years_text
    words = ["debtrec", question.view.command, f"./{name}" if name.startswith("-") else name]
    for key, text in texts.items():
        if key == "changes":
            # The page's changes replace the scenario's, where the flag would add to them.
            entries = ["none"] * bool(question.source.scenario.changes)
            entries += [as_text([change]) for change in typed_changes(text)]
            words += [word for entry in entries for word in ("--change", printable(entry))]
        elif question.view.uses(key):
            words += [f"--{key.replace('_', '-')}", printable(text)]
    return shlex.join(words)


def _blocks(blocks: Sequence[Block]) -> list[Json]:
    return [_block(block) for block in blocks if block]


def _block(block: Block) -> Json:
    if isinstance(block, Table):
        return {"kind": "table", "header": block.header, "rows": block.rows, "align": block.align}
    if isinstance(block, Heading):
        return {"kind": "heading", "text": block.text}
    return {"kind": "paragraph", "text": block}


def download(question: Question, scenario: Scenario, progress: Progress, kind: str) -> Download:
    """Return the scenario file, or the very figure or data that the view's command writes."""
    stem = re.sub(r"[^\w-]+", "-", question.source.stem)[:80].strip("-") or "scenario"
    if kind == "yaml":
        remark = f"A debtrec scenario, saved from 'debtrec explore'. It began as {stem}."
        return Download(f"{stem}.yaml", to_yaml(scenario, [remark]).encode())
    result = question.view.solve(scenario, question.years, progress)
    name = f"{stem}_{question.view.command}.{kind}"
    if kind != "csv":
        silence_glyph_warnings()
        picture = render(plot(result), [kind], _DPI, [scenario])[kind]
        return Download(name, picture, font_warning(scenario.title))
    names, columns = question.view.csv(result)
    write_csv(file := io.BytesIO(), names, {stem: columns})
    return Download(name, file.getvalue())
