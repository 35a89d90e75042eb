"""The commands, and the exit code that each failure gets."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from debtrec.cli import terminal
from debtrec.cli.help import Command, Program
from debtrec.cli.options import SWITCH, option
from debtrec.cli.shortages import shortage
from debtrec.errors import InputError, RunError
from debtrec.version import __version__

# Each command, in the order of help, with its module in `commands`.
_MODULES = {
    **{
        name: name for name in ("phase", "simulate", "compare", "explore", "slice", "risk", "solve")
    },
    **{name: name for name in ("calibrate", "backtest", "figures")},
    **dict.fromkeys(("init", "scenarios", "schema"), "scenarios"),
}


def program(wanted: str = "") -> typer.Typer:
    """With only the `wanted` command, if that is one, since each takes time to load."""
    app = typer.Typer(
        cls=Program,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="rich",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_program)
    for name in [wanted] if wanted in _MODULES else _MODULES:
        module = import_module(f"debtrec.cli.commands.{_MODULES[name]}")
        app.command(cls=Command)(getattr(module, name))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"debtrec {__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, option("--version", SWITCH, "Show the version and exit.", callback=_show_version)
    ] = False,
) -> None:
    """When does debt recycling repay the house sooner, and when does it wipe out the equity?

    This is a model, not financial advice. One step is a quarter.
    """


def run(arguments: list[str]) -> None:
    """Exit 0 on success, 2 on bad input and 1 on any other failure."""
    try:
        program(*arguments[:1])(arguments, prog_name="debtrec")
    except InputError as error:
        terminal.error(str(error))
        sys.exit(2)
    except Exception as error:
        message = shortage(error)
        if message is None and not isinstance(error, RunError | OSError):
            raise
        terminal.error(message or str(error))
        sys.exit(1)
