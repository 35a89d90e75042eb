"""Help that fits 80 columns. Typer's boxes leave half of them to the words, and list types."""

import inspect
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from rich.text import Text
from typer.core import TyperCommand, TyperGroup

from debtrec.cli import terminal
from debtrec.cli.examples import EXAMPLES
from debtrec.report.blocks import Heading
from debtrec.scenario.keys import PARAMETERS, SETTINGS

Row = tuple[str, str]

_OWN = "Options"
_ABOUT_KEYS = (
    "The flags below beat the scenario's values, which beat the defaults. "
    "2%, 300k and 2500/month all read."
)
_NARROWEST_WORDS = 30


class Program(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        commands = [(name, _paragraphs(own)[0]) for name, own in self.commands.items()]
        options = [_row(own) for own in self.get_params(ctx)]
        terminal.show(
            [
                *_opening(f"{ctx.command_path} [OPTIONS] COMMAND", self),
                *_sections({"Commands": commands}),
                *_sections({_OWN: options}),
                "",
                f"For a command's options and examples: {ctx.command_path} COMMAND --help",
            ]
        )


class Command(TyperCommand):
    """Its own flags come first, then the scenario's by group. Examples stay on screen, last."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        shown: list[Any] = self.get_params(ctx)
        shown = [own for own in shown if not own.hidden]
        keys = [own for own in shown if own.name in SETTINGS]
        panels: dict[str, list[Row]] = {_OWN: []}
        for own in (own for own in shown if own not in keys):
            panels.setdefault(getattr(own, "rich_help_panel", None) or _OWN, []).append(_row(own))
        needed = [_usage(own) for own in shown if own.required or _is_argument(own)]
        usage = " ".join([ctx.command_path, *needed, "[OPTIONS]"])
        terminal.show([*_opening(usage, self), *_sections(panels)])
        if keys:
            terminal.show(["", _ABOUT_KEYS, *_sections(_by_group(keys))])
        terminal.show(["", Heading("Examples"), *map(_example, EXAMPLES.get(self.name or "", ()))])


def _by_group(keys: Sequence[Any]) -> dict[str, list[Row]]:
    """The groups with no model parameter come first, since they differ between commands."""
    groups: dict[str, list[Row]] = {}
    for own in keys:
        groups.setdefault(own.rich_help_panel, []).append((*own.opts, own.help))
    of_the_model = {parameter.group for parameter in PARAMETERS.values()}
    return dict(sorted(groups.items(), key=lambda item: item[0] in of_the_model))


def _opening(usage: str, command: Any) -> Iterator[terminal.Line]:
    yield Heading(f"Usage: {usage}")
    for paragraph in _paragraphs(command):
        yield from ("", paragraph)


def _paragraphs(command: Any) -> list[str]:
    return [" ".join(part.split()) for part in inspect.cleandoc(command.help).split("\n\n")]


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _usage(parameter: Any) -> str:
    return _label(parameter) if parameter.required else f"[{_label(parameter)}]"


def _label(parameter: Any) -> str:
    if _is_argument(parameter):
        return f"{parameter.metavar}..." if parameter.nargs < 0 else str(parameter.metavar)
    flags = ", ".join(sorted(parameter.opts, key=len))
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or 'VALUE'}"


def _row(parameter: Any) -> Row:
    # An old Typer on a new Click loses an argument's help.
    words, default = parameter.help or "As in the examples.", parameter.default
    if isinstance(default, str | int | Path) and not isinstance(default, bool):
        words = f"{words.removesuffix('.')}; default {default}."
    return _label(parameter), words


def _sections(sections: dict[str, list[Row]]) -> Iterator[terminal.Line]:
    for title, rows in sections.items():
        yield from ("", Heading(title))
        indent = max(len(label) for label, _ in rows) + 4
        for label, words in rows:
            room = max(terminal.width() - indent, _NARROWEST_WORDS)
            first, *rest = textwrap.wrap(words, room, break_on_hyphens=False)
            yield Text.assemble((f"  {label}".ljust(indent), "cyan"), first)
            yield from (Text(" " * indent + line) for line in rest)


def _example(line: str) -> Text:
    """Broken before flags, so that it can still be pasted."""
    first, *flags = re.split(r" (?=--)", line)
    lines = [f"  {first}"]
    for flag in flags:
        if len(f"{lines[-1]} {flag} \\") > terminal.width():
            lines.append(f"      {flag}")
        else:
            lines[-1] += f" {flag}"
    return Text(" \\\n".join(lines))
