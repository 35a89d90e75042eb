"""The commands, and the exit code that each failure gets."""

import sys
from typing import Annotated

import typer

from debtrec.cli import terminal
from debtrec.cli.commands import (
    backtest,
    calibrate,
    compare,
    explore,
    figures,
    phase,
    risk,
    scenarios,
    simulate,
    slice,
    solve,
)
from debtrec.cli.help import Command, Program
from debtrec.cli.options import SWITCH, option
from debtrec.cli.shortages import shortage
from debtrec.errors import InputError, RunError
from debtrec.version import __version__

app = typer.Typer(
    cls=Program,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich",
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    phase.phase,
    simulate.simulate,
    compare.compare,
    explore.explore,
    slice.slice,
    risk.risk,
    solve.solve,
    calibrate.calibrate,
    backtest.backtest,
    figures.figures,
    scenarios.init,
    scenarios.scenarios,
    scenarios.schema,
):
    app.command(cls=Command)(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"debtrec {__version__}")
        raise typer.Exit


@app.callback()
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
        app(arguments, prog_name="debtrec")
    except InputError as error:
        terminal.error(str(error))
        sys.exit(2)
    except Exception as error:
        message = shortage(error)
        if message is None and not isinstance(error, RunError | OSError):
            raise
        terminal.error(message or str(error))
        sys.exit(1)
