"""`debtrec figures`."""

import difflib
import re
from collections.abc import Collection, Generator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from debtrec.cli import terminal
from debtrec.cli.case import figure_name
from debtrec.cli.delivery import prepare_output, print_json, print_saved, save_figure
from debtrec.cli.options import SWITCH, Output, command, option
from debtrec.errors import InputError
from debtrec.model.tiles import cores
from debtrec.text import quoted

_MOST_PROCESSES = 6  # more would only wait for the slowest group of figures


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
    """Redraw the paper's figures, its follow-up's, and our own."""
    from debtrec.plots.paper import FIGURES

    chosen = [figure for name in names or [""] for figure in _matches(name, FIGURES)]
    chosen = list(dict.fromkeys(chosen))
    paths: list[Path] = []
    if not only_list:
        prepare_output(output)
        paths = _save_all(chosen, output)
    if output.json:
        print_json({"figures": chosen, "files": paths})
    elif only_list:
        terminal.show(chosen)
    elif not output.quiet:
        print_saved(paths, after_gap=False)


def _save_all(names: list[str], output: Output) -> list[Path]:
    """Draw and save the figures. The paper's come first, since ours take much longer."""
    from debtrec.plots.paper import PAPERS_FIGURES

    papers = [name for name in names if name in PAPERS_FIGURES]
    paths: dict[str, list[Path]] = {}
    with terminal.progress("Drawing", output.quiet) as progress:
        for some in filter(None, (papers, [name for name in names if name not in papers])):
            with closing(_drawn(some, output)) as finished:
                for name, contents in (item for group in finished for item in group.items()):
                    file_name = figure_name([name], output.choices)
                    paths[name] = save_figure(contents, output.out, file_name)
                    if progress:
                        progress(len(paths), len(names))
    return [path for name in names for path in paths[name]]


def _drawn(names: list[str], output: Output) -> Generator[dict[str, dict[str, bytes]], None, None]:
    """Yield groups of figures' files. Drawing holds the GIL, so processes share it, not threads."""
    from debtrec.cli.processes import run_jobs
    from debtrec.plots.paper import batches, render_figures

    groups, threads = batches(names), output.threads or cores()
    processes = min(threads, cores(), len(groups), _MOST_PROCESSES)
    # With no limit given, the last and slowest figure gets the cores that the others leave.
    threads_each = threads // processes if output.threads else threads
    options = output.formats, output.dpi, threads_each, output.look, output.flags
    jobs = [partial(render_figures, group, *options) for group in groups]
    return run_jobs(jobs, workers=processes - 1)


def _matches(text: str, known: Collection[str]) -> list[str]:
    """Return the figures whose names start with the text, where fig3 stands for fig03."""
    start = re.sub(r"^fig(\d)(?!\d)", r"fig0\1", text.lower().replace("-", "_"))
    if matches := [name for name in known if name.startswith(start)]:
        return matches
    nearest = difflib.get_close_matches(start[:80], known, n=1, cutoff=0.5)
    hint = f"Did you mean {nearest[0]}? " if nearest else ""
    raise InputError(f"{quoted(text)} is not a figure. {hint}See 'debtrec figures --list'.")
