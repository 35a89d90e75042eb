"""Handing over a command's answer: figures, data, and words or JSON."""

import json
import math
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from rich.text import Text

import debtrec
from debtrec.analysis.result import Result
from debtrec.cli import terminal
from debtrec.cli.case import Case
from debtrec.cli.options import DataOutput, Output
from debtrec.cli.tables import Table, require_data_file, write_tables
from debtrec.cli.terminal import Line
from debtrec.cli.writing import path_within_limit, require_folder, whole_file
from debtrec.report.cautions import inheritance_warnings, unit_warnings
from debtrec.report.summary import summary
from debtrec.scenario.export import to_dict
from debtrec.scenario.keys import Scenario
from debtrec.text import printable, quoted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Report:
    """One result, in each of the forms that a command gives it."""

    case: Case
    result: Result
    lines: Sequence[Line]
    fields: dict[str, Any]  # of the JSON
    table: Table
    varied: Collection[str] = ()  # parameters whose own value the answer does not use
    choices: Mapping[str, object] = field(default_factory=dict)  # shown in the file's name
    view: Literal["time", "strength"] = "time"
    warnings: Sequence[str] = ()
    files: Sequence[Path] = ()  # that the command wrote itself


class Delivery:
    """Make one before the work starts: it refuses places that cannot be written to."""

    def __init__(self, command: str, output: DataOutput, columns: Sequence[str]) -> None:
        self.command, self.output, self.columns = command, output, columns
        prepare(output)
        if output.data:
            require_data_file(output.data, columns, output.force)

    def send(self, *reports: Report) -> None:
        output = self.output
        files = [[*report.files, *self._save_picture(report)] for report in reports]
        data = [output.data] if output.data else []
        for path in data:
            write_tables(path, self.columns, {own.case.name: own.table for own in reports})

        documents = []
        for report, paths in zip(reports, files, strict=True):
            cautions = self._cautions(report)
            about = {"scenario": to_dict(report.case.scenario), "files": [*paths, *data]}
            documents.append(report.fields | about | {"warnings": cautions})
            if not (output.quiet or output.json):
                last = report is reports[-1]
                terminal.show([*summary(report.case.scenario, report.varied), "", *report.lines])
                terminal.show(saved([*paths, *data * last]) + [""] * (not last))
            for caution in () if output.quiet else cautions:
                terminal.warn(caution)
        if output.json:
            print_json(documents if len(documents) > 1 else documents[0])

    def _cautions(self, report: Report) -> list[str]:
        own = report.case
        cautions = [] if own.is_bundled else inheritance_warnings(own.scenario, report.varied)
        cautions += [*unit_warnings(report.case.scenario, report.varied), *report.warnings]
        if self.output.formats:
            from debtrec.plots.text import fonts_for

            if lacking := fonts_for(report.case.scenario.title)[1]:
                cautions.append(
                    f"No installed font has {quoted(lacking)}, so the figure's title shows boxes. "
                    "Install one, such as Noto Sans, or give another --title."
                )
        return cautions

    def _save_picture(self, report: Report) -> list[Path]:
        if not self.output.formats:
            return []
        warnings.filterwarnings("ignore", "Glyph |Matplotlib currently")  # see _cautions
        command = self.command if report.view == "time" else f"{self.command}_{report.view}"
        figure = debtrec.plot(report.result, view=report.view)
        stem = report.case.file_stem(command, report.choices)
        return save_figure(figure, stem, [report.case.scenario], self.output)


def prepare(output: Output) -> None:
    if output.formats:
        require_folder(output.out, "--out")
    if not output.quiet:
        terminal.show_notices()


def save_figure(
    figure: "Figure", stem: str, scenarios: Sequence[Scenario], output: Output
) -> list[Path]:
    from debtrec.plots.files import render

    return save_rendered(render(figure, output.formats, output.dpi, scenarios), stem, output)


def save_rendered(files: Mapping[str, bytes], stem: str, output: Output) -> list[Path]:
    paths = []
    for kind, content in files.items():
        paths.append(path := path_within_limit(output.out, stem, f".{kind}"))
        with whole_file(path) as file:
            file.write(content)
    return paths


def saved(paths: Sequence[Path]) -> list[Line]:
    return [""] * bool(paths) + [Text(f"Saved {printable(path)}") for path in paths]


def print_json(document: object) -> None:
    print(json.dumps(_plain(document), indent=2, allow_nan=False))


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, Path):
        return str(value)
    return None if value == math.inf else value
