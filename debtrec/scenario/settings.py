"""Settings: what kind of value a key or an option holds, and how such a value is checked."""

import difflib
import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.errors import InputError
from debtrec.scenario import formula
from debtrec.scenario.strategies import Role
from debtrec.scenario.units import Unit
from debtrec.scenario.values import names_per_cent, read_number
from debtrec.text import printable, quoted

NEVER = ("never", "none", "null", "~")
MOST_LISTED = 12
# Far outside any real sum, and safely inside what floating point can square.
_SMALLEST, _LARGEST = 1e-30, 1e30


class Dated(NamedTuple):
    """How `changes` can set a key: for good from the quarter after its date, or else `once`."""

    clause: str  # what then happens, with {} for the value
    example: str
    once: bool = False
    label: str = ""  # on a form, if it is not the key's
    special_clauses: tuple[tuple[object, str], ...] = ()  # for some values, in place of `clause`


@dataclass(frozen=True)
class Setting:
    """A key that holds free text. The keywords say how any key is used."""

    help: str
    _: KW_ONLY
    group: str = ""  # a title, shared with related keys
    used_by: Role = Role.ANY  # a household with none of these roles ignores it, and is told so
    exact: bool = False  # the exact solver allows for it; or else a bet needs another method
    spread_only: bool = False  # it spreads the random paths, and leaves steady markets alone
    needs: str = ""  # a key without which it changes nothing
    dated: Dated | None = None  # if it can change over time

    def read(self, value: object) -> object:
        """Return the checked value of a number or text, or raise `InputError`."""
        if not isinstance(value, str):
            raise InputError(f"expected text, not {quoted(value)}.")
        return printable(value)

    def read_as(self, where: str, value: object) -> Any:
        """As `read`, with `where` at the start of a message: a key, a flag, or a file's line."""
        try:
            return self.read(value)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None


@dataclass(frozen=True)
class Notes(Setting):
    """A key that holds lines of free text, or a list of them."""

    def read(self, value: object) -> str:
        texts = value if isinstance(value, list | tuple) else ["" if value is None else value]
        if not all(isinstance(text, str) for text in texts):
            raise InputError(f"expected text, not {quoted(value)}.")
        return "\n".join(filter(None, map(printable, "\n".join(map(str, texts)).splitlines())))


@dataclass(frozen=True)
class Choice(Setting):
    """A key that holds one of a few words."""

    options: tuple[str, ...]
    synonyms: tuple[tuple[str, str], ...] = ()  # another spelling, with the option that it means

    def read(self, value: object) -> str:
        """Return the option, whatever the case, the separators, and a leading "the"."""
        letters = _letters(printable(value)).replace("œ", "oe").replace("’", "'")
        for spelling, option in (*zip(self.options, self.options, strict=True), *self.synonyms):
            if letters in (_letters(spelling), _letters(f"the {spelling}")):
                return option
        raise InputError(f"{quoted(value)} is not a choice. Use {self.options_text}.")

    @property
    def options_text(self) -> str:
        return f"{', '.join(self.options[:-1])} or {self.options[-1]}"


@dataclass(frozen=True)
class RuleSetting(Setting):
    """A key that holds a formula, whose value takes the place of another key's each quarter."""

    replaces: str
    example: str
    check_name: Callable[[str], None]

    def read(self, value: object) -> str | None:
        if isinstance(value, bool) or not isinstance(value, str | numbers.Real | None):
            raise InputError(f"expected a formula as text, like {quoted(self.example, 60)}.")
        if (text := formula.tidied(value)).lower() in NEVER:
            return None
        formula.parse(text, self.check_name)
        return text


@dataclass(frozen=True)
class Number(Setting):
    """A key that holds a number in a range."""

    unit: Unit
    low: float
    high: float = math.inf
    above_low: bool = False  # `low` itself is not allowed

    @property
    def may_be_never(self) -> bool:
        return self.unit is Unit.YEARS and self.high == math.inf

    @property
    def range_text(self) -> str:
        if self.low == -math.inf:
            return "any number"
        low, high = self.unit.show(self.low), self.unit.show(self.high)
        if self.high == math.inf:
            return f"above {low}" if self.above_low else f"{low} or more"
        return f"above {low}, up to {high}" if self.above_low else f"{low} to {high}"

    def read(self, value: object) -> object:
        return self.read_one(value)

    def read_one(self, value: object) -> float:
        """Return one checked number. "never" is infinity, where that is allowed."""
        infinite = isinstance(value, float) and value == math.inf
        if self.may_be_never and (infinite or str(value).strip().lower() in NEVER):
            return math.inf
        if isinstance(value, str):
            return self.check(read_number(value, self.unit), names_per_cent(value))
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise InputError(f"expected one number, not {quoted(value)}.")
        return self.check(int(value) if isinstance(value, numbers.Integral) else float(value))

    def check(self, number: float, as_percent: bool = False) -> float:
        """Return the number if it is allowed. `as_percent` says that it was typed as one."""
        if not abs(number) <= _LARGEST:
            raise InputError(f"it must be a finite number, below {_LARGEST:g}.")
        if not self.allows(number):
            shown = f"{number * 100:.12g}%" if as_percent else f"{number:.12g}"
            meant_percent = not as_percent and self.unit.is_fraction and self.allows(number / 100)
            hint = f" Did you mean {shown}%?" if meant_percent else ""
            raise InputError(f"{shown} is out of range: it must be {self.range_text}.{hint}")
        if 0 < abs(number) < _SMALLEST:
            raise InputError(f"{number:g} is too small to compute with: the least is {_SMALLEST}.")
        if self.unit is not Unit.COUNT:
            return float(number)
        if number != int(number):
            raise InputError(f"{number:g} is not a whole number.")
        return int(number)

    def doubtful(self, numbers: NDArray[np.float64]) -> list[int]:
        """Return the places of the numbers that stand for all: if these can be read, each can."""
        places = [numbers.argmin(), numbers.argmax()]  # a NaN is both
        if numbers.flat[places[0]] < _SMALLEST:
            places.append(((np.abs(numbers) < _SMALLEST) & (numbers != 0)).argmax())
        if numbers.flat[places[1]] == math.inf:
            places.append(np.where(numbers == math.inf, -math.inf, numbers).argmax())
        if self.unit is Unit.COUNT:
            places.append((numbers != numbers.round()).argmax())
        return sorted(map(int, places))

    def allows(self, number: float) -> bool:
        return self.low <= number <= self.high and not (self.above_low and number == self.low)


@dataclass(frozen=True)
class NumberList(Number):
    """A key that holds a few numbers."""

    def read(self, value: object) -> tuple[float, ...]:
        if value is None or isinstance(value, str):
            text = str(value).strip("[] ").lower()
            value = [] if text in ("", *NEVER) else re.split(r"[,;]| +(?=\d)", text)
        items = list(value) if isinstance(value, Iterable) else [value]
        items = [item for item in items if str(item).strip()]
        if len(items) > MOST_LISTED:
            raise InputError(f"the list has more than {MOST_LISTED} values.")
        return tuple(sorted({self.read_one(item) for item in items}))


@dataclass(frozen=True, kw_only=True)
class Parameter(Number):
    """A number in the model's equation, which can therefore be an axis."""

    label: str  # on an axis or a form
    symbol: str = ""  # the paper's
    # An axis covers this unless told otherwise. For money, it is in multiples of the key's value.
    span: tuple[float, float] | None = None
    aliases: tuple[str, ...] = ()  # wrong names, for which this one is suggested
    usual: tuple[float, float] = (0, math.inf)  # a value above 0 and outside this draws a warning
    optional: bool = False  # it may be None, which leaves it to other keys

    @property
    def in_whole_quarters(self) -> bool:
        """Whether it is the date of something that may never happen, which is rounded."""
        return self.may_be_never

    def read(self, value: object) -> float | None:
        if self.optional and str(value).strip().lower() in NEVER:
            return None
        return self.read_one(value)


def look_up(text: str, known: Mapping[str, Setting], noun: str) -> str:
    """Return the known name that the text spells, whatever its case and separators."""
    if text in known:
        return text
    if name := {_letters(name): name for name in known}.get(_letters(text)):
        return name
    raise unknown_name(text, known, noun)


def unknown_name(text: str, known: Mapping[str, Setting], noun: str) -> InputError:
    """Return the error for a name that is not known, which suggests the nearest one."""
    if _letters(text) in ("lvr", "loantovalue"):
        return InputError(
            f"{quoted(text)} is not a {noun}. Give mortgage and house_value. max_lvr is the "
            "lender's cap on all debt, and ltv is the share of the equity borrowed against."
        )
    spellings = {
        _letters(spelling): name
        for name, setting in known.items()
        if isinstance(setting, Parameter)
        for spelling in (setting.symbol or name, *setting.aliases)
    } | {_letters(name): name for name in known}
    nearest = difflib.get_close_matches(_letters(text[:80]), spellings, n=1, cutoff=0.55)
    hint = f"Did you mean {spellings[nearest[0]]}?" if nearest else f"Use {', '.join(known)}."
    return InputError(f"{quoted(text)} is not a {noun}. {hint}")


def _letters(text: str) -> str:
    return re.sub(r"[-_\s]", "", unicodedata.normalize("NFKC", text)).lower()
