"""`debtrec figures`."""

import difflib
import re
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from debtrec.cli import terminal
from debtrec.cli.delivery import prepare, print_json, save_figure, saved
from debtrec.cli.options import SWITCH, Output, command, option
from debtrec.errors import InputError
from debtrec.text import quoted


@command()
def figures(
    *,
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME", help="Names or their starts, as fig03. Default: all."),
    ] = None,
    only_list: Annotated[bool, option("--list", SWITCH, "Only list the names.")] = False,
    output: Output,
) -> None:
    """Redraw the paper's figures, each case's diagram and the risk map."""
    from debtrec.plots.paper import FIGURES, draw_figures

    chosen = [found for name in names or [""] for found in _matches(name, FIGURES)]
    chosen = list(dict.fromkeys(chosen))
    paths: list[Path] = []
    if not only_list:
        prepare(output)
        with terminal.progress("Drawing", output.quiet) as progress:
            drawn = draw_figures(chosen, output.threads)
            for done, (name, figure, scenarios) in enumerate(drawn, 1):
                paths += save_figure(figure, name, scenarios, output)
                if progress:
                    progress(done, len(chosen))
    if output.json:
        print_json({"figures": chosen, "files": paths})
    elif only_list:
        terminal.show(chosen)
    elif not output.quiet:
        terminal.show(saved(paths)[1:])


def _matches(text: str, known: Collection[str]) -> list[str]:
    # fig3 is fig03.
    start = re.sub(r"^fig(\d)(?!\d)", r"fig0\1", text.lower().replace("-", "_"))
    if found := [name for name in known if name.startswith(start)]:
        return found
    nearest = difflib.get_close_matches(start[:80], known, n=1, cutoff=0.5)
    hint = f"Did you mean {nearest[0]}? " if nearest else ""
    raise InputError(f"{quoted(text)} is not a figure. {hint}See 'debtrec figures --list'.")
