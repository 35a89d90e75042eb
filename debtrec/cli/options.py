"""The options that commands share, and the flags that derive from the scenario's keys."""

import functools
import inspect
import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar, NewType, get_origin

import typer

from debtrec.errors import InputError
from debtrec.plots.look import Look, read_look
from debtrec.report.commands import flag_of
from debtrec.scenario.export import describe, spell
from debtrec.scenario.files import bundled
from debtrec.scenario.keys import CHANGEABLE_KEYS, DEFAULTS, MODEL_KEYS, SETTINGS
from debtrec.scenario.settings import Choice
from debtrec.text import printable, quoted

_FORMATS = ("png", "pdf", "svg")
_FORMAT_LIST = ", ".join(_FORMATS)
SWITCH = None  # in place of the name of a value, for a flag that takes none
COMMON_KEYS = "Common keys of the scenario"  # a heading in help
# The keys that help lists for a household's commands.
HOUSEHOLD_KEYS = (
    *("house_value", "mortgage", "mortgage_rate", "term_years", "payment", "strategy"),
    *("lump_sum", "savings", "extra_loan", "loan_rate", "loan_term_years", "loan_payments"),
    *("tax_rate", "changes"),
)
SHARE_KEYS = ("asset_return", "typical_return", "asset_volatility")
# Only some commands take --years, and each declares what it means there.
KEYS_WITH_FLAGS = [key for key in SETTINGS if key != "years"]
_ALWAYS_STATED = ("title", "equity", "mortgage", "payment")  # so their defaults never apply
_CHANGE_HELP = (
    "YEAR:KEY=VALUE, as 2:mortgage_rate=4.5%, for so many years from now. Repeat it for more. They "
    f"add to the file's, which 'none' drops. These can change: {', '.join(CHANGEABLE_KEYS)}."
)
# These options change nothing in a figure.
_NOT_DRAWN = {
    *("--out", "--format", "--json", "--threads", "--quiet"),
    *("--data", "--force", "--write", "--times", "--boundaries", "--cluster", "--explain"),
    *("--yearly", "--todays-money"),
}
# Shells differ in how they quote anything else.
_PLAIN_NAME = re.compile(r"\w[\w.+-]*")

# What was typed after each scenario flag, by key.
FlagTexts = NewType("FlagTexts", dict[str, str])
_Function = Callable[..., None]


def option(flag: str, metavar: str | None, help: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel=panel, **more)


def scenario_names(incomplete: str) -> list[str]:
    """Return what the Tab key offers for a scenario: the matching bundled names and files.

    A shell offers files by itself only if it gets no names, so they must be added to any names.
    """
    names = [name for name in bundled() if name.startswith(incomplete)]
    if not names:
        return []
    for path in Path().glob(f"{incomplete}*"):
        if not _PLAIN_NAME.fullmatch(path.name):
            continue
        if path.is_dir():
            names.append(f"{path.name}/")
        elif path.suffix.lower() in (".yaml", ".yml", ".json"):
            names.append(path.name)
    return sorted(names)


def require_in_range(flag: str, value: int | None, low: int, high: int) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{flag}: {value} is out of range: it must be {low} to {high}.")


_SCENARIO = typer.Argument(
    metavar="SCENARIO",
    help="A file, or a name from 'debtrec scenarios'.",
    autocompletion=scenario_names,
)
ScenarioArgument = Annotated[str, _SCENARIO]
OptionalScenarioArgument = Annotated[str | None, _SCENARIO]
ScenarioArguments = Annotated[list[str] | None, _SCENARIO]

ComparisonYears = Annotated[
    str | None, option("--years", "N", "Compare after so many years; else the scenario's, or 20.")
]
AgainstTexts = Annotated[
    list[str] | None,
    option(
        "--against",
        "KEY=VALUE",
        "Measure against another plan, on the same cash: this one with a key changed, or a file. "
        "Repeat it for more keys.",
    ),
]

_output = functools.partial(option, panel="Output")
Force = Annotated[bool, _output("--force", SWITCH, "Overwrite a file of yours.")]
TodaysMoney = Annotated[
    bool, _output("--todays-money", SWITCH, "Adjust the sums in --data and --json for inflation.")
]
AsJson = Annotated[bool, _output("--json", SWITCH, "Print one JSON document and nothing else.")]


@dataclass(frozen=True)
class Output:
    """The options of every command that draws figures."""

    _KINDS: ClassVar[tuple[str, ...]] = _FORMATS

    out: Annotated[Path, _output("--out", "DIR", "Folder for the figures.")] = Path("outputs")
    format: Annotated[str, _output("--format", "LIST", f"Any of {_FORMAT_LIST}; or none.")] = (
        "png,pdf"
    )
    dpi: Annotated[int, _output("--dpi", "N", "Dots per inch of a PNG.")] = 300
    width: Annotated[
        str | None, _output("--width", "LENGTH", "Of the figure, as 90mm, 9cm or 3.5in.")
    ] = None
    no_title: Annotated[
        bool, _output("--no-title", SWITCH, "Leave out the title, and the values under it.")
    ] = False
    font: Annotated[str | None, _output("--font", "NAME", "An installed font, or serif.")] = None
    json: AsJson = False
    threads: Annotated[int | None, _output("--threads", "N", "All cores unless given.")] = None
    quiet: Annotated[bool, _output("--quiet", SWITCH, "Print only errors, and --json.")] = False
    flags: str = ""  # no option: all of the command's that shape its figure, but for keys

    def __post_init__(self) -> None:
        require_in_range("--dpi", self.dpi, 30, 1_200)
        require_in_range("--threads", self.threads, 1, 1_024)
        self.look  # noqa: B018 - it refuses a bad width or font before any work

    @functools.cached_property
    def look(self) -> Look:
        return read_look(self.width, self.font, not self.no_title, "--")

    @property
    def has_text(self) -> bool:
        """Whether the answer is printed in words."""
        return not (self.quiet or self.json)

    @property
    def choices(self) -> dict[str, object]:
        """The options that show in a figure's name."""
        font = self.font and self.look.font
        return {"width": self.width, "no_title": self.no_title or None, "font": font}

    @property
    def formats(self) -> list[str]:
        """The kinds of file that --format lists, each once."""
        kinds = [kind.lstrip(".") for kind in self.format.lower().replace(",", " ").split()]
        if kinds == ["none"]:
            return []
        if not kinds or not set(kinds) <= set(self._KINDS):
            hint = " Only phase and risk make a gif." * ("gif" in set(kinds) - set(self._KINDS))
            raise InputError(
                f"--format: {quoted(self.format)} is not a list of {', '.join(self._KINDS)}, "
                f"or none.{hint}"
            )
        return list(dict.fromkeys(kinds))


@dataclass(frozen=True)
class DataOutput(Output):
    """The options of a command that can also save its numbers."""

    data: Annotated[
        Path | None, _output("--data", "FILE", "Also write the numbers, as .csv or .npz.")
    ] = None
    force: Force = False


@dataclass(frozen=True)
class MapOutput(DataOutput):
    """The options of a command that can line up several maps."""

    _KINDS = (*_FORMATS, "gif")

    format: Annotated[
        str, _output("--format", "LIST", f"Any of {_FORMAT_LIST}; gif, of several maps; or none.")
    ] = "png,pdf"
    vary: Annotated[
        list[str] | None,
        option("--vary", "NAME=A,B", "A panel for each value; or NAME=FROM..TO, for a range."),
    ] = None
    together: Annotated[
        bool, option("--together", SWITCH, "Draw several scenarios as panels of one figure.")
    ] = False


def command(*, keys_in_help: Sequence[str] = ()) -> Callable[[_Function], _Function]:
    """Return a decorator that lets a command take whole groups of options as single arguments.

    Typer wants an argument for each option, so it is shown a wrapper with the groups spread out:
    a dataclass has an option for each field, and `FlagTexts` one for each scenario key. All the
    keys work, and help lists the `keys_in_help`.
    """

    def decorate(function: _Function) -> _Function:
        arguments = inspect.signature(function).parameters.values()
        options = [item for argument in arguments for item in _spread(argument, keys_in_help)]
        options = [item.replace(kind=item.KEYWORD_ONLY) for item in options]

        @functools.wraps(function)
        def wrapper(**values: Any) -> None:
            values["flags"] = _as_typed(options, values)
            function(**{argument.name: _gather(argument, values) for argument in arguments})

        # Typer reads both of these.
        wrapper.__annotations__ = {item.name: item.annotation for item in options}
        vars(wrapper)["__signature__"] = inspect.Signature(options)
        return wrapper

    return decorate


def _spread(argument: inspect.Parameter, keys_in_help: Sequence[str]) -> list[inspect.Parameter]:
    """Return the options that one argument of a command stands for."""
    if argument.annotation is FlagTexts:
        return [_key_option(key, in_help=key in keys_in_help) for key in KEYS_WITH_FLAGS]
    if isinstance(argument.annotation, type) and is_dataclass(argument.annotation):
        parts = inspect.signature(argument.annotation).parameters.values()
        return [part for part in parts if get_origin(part.annotation) is Annotated]
    return [argument]


def _as_typed(options: Sequence[inspect.Parameter], values: dict[str, Any]) -> str:
    """Return the options that were given and that shape a figure, as for a POSIX shell."""
    words = []
    for item in options:
        info, value = item.annotation.__metadata__[0], values[item.name]
        flag = info.default  # where Typer keeps an option's first name
        # The scenario holds these.
        is_key = item.name in KEYS_WITH_FLAGS or item.annotation is ComparisonYears
        if isinstance(flag, str) and not (is_key or flag in _NOT_DRAWN or value == item.default):
            for each in value if isinstance(value, list) else [value]:
                words += [flag] if each is True else [flag, printable(each)]
    return shlex.join(words)


def _gather(argument: inspect.Parameter, values: dict[str, Any]) -> Any:
    """Return the value of one argument of a command, from the values of all the options."""
    group: Any = argument.annotation
    if group is FlagTexts:
        texts = values | {"changes": "; ".join(values["changes"]) if values["changes"] else None}
        return {key: texts[key] for key in KEYS_WITH_FLAGS if texts[key] is not None}
    if isinstance(group, type) and is_dataclass(group):
        return group(**{field.name: values[field.name] for field in fields(group)})
    return values[argument.name]


def key_help(key: str, with_default: bool = False) -> str:
    """Return what a key's flag means. A command's help has no defaults: its scenario beats them."""
    if key == "changes":
        return _CHANGE_HELP
    if with_default and DEFAULTS[key] not in (None, "") and key not in _ALWAYS_STATED:
        return f"{describe(key)}; default {spell(key, DEFAULTS[key])}."
    return f"{describe(key)}."


def _key_option(key: str, in_help: bool) -> inspect.Parameter:
    """Return the option that sets a scenario key. The Tab key offers all the model's keys."""
    repeats = key == "changes"
    info = typer.Option(
        flag_of(key),
        *["--changes"] * repeats,
        help=key_help(key),
        rich_help_panel=COMMON_KEYS if in_help else None,
        hidden=not (in_help or key in MODEL_KEYS),
    )
    if isinstance(setting := SETTINGS[key], Choice):
        info.autocompletion = lambda: setting.options
    # As text, since Typer's floats know no per cent and accept nan.
    annotation = Annotated[list[str] | None, info] if repeats else Annotated[str | None, info]
    return inspect.Parameter(
        key, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
