"""Formulas, as rules are written in: from text to a list of arithmetic steps.

A formula arrives in other people's files and links, so it is data and never Python. Its syntax is
a small part of Python's, with the same order of operations.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from debtrec.errors import InputError
from debtrec.scenario.units import Unit
from debtrec.scenario.values import DASHES, read_number
from debtrec.text import printable, quoted

LONGEST = 500  # characters
_DEEPEST = 60  # brackets and the like, inside one another
# The household's state, which a formula can read beside the scenario's keys.
STATE = (
    *("quarter", "equity", "mortgage", "house"),
    *("house_change", "last_return", "rounds", "rested"),
)
FUNCTIONS = ("min", "max", "abs", "exp", "log", "sqrt")
_KEYWORDS = ("if", "else", "and", "or", "not")

_SIGNS = DASHES | str.maketrans({"×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="})
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9][0-9_]*\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?(?: ?%|[km]\b)?)"
    r"|(?P<word>\w+)|\*\*|//|[<>=!]=|\S",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"(?<![\w.])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9])")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])[0-9]+,[0-9]+(?![0-9.])")

# How tightly each part binds its operands, from the loosest.
_CHOICE, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER = range(9)
_BINDING = {
    **{"if": _CHOICE, "or": _OR, "and": _AND, "+": _SUM, "-": _SUM},
    **{"*": _PRODUCT, "/": _PRODUCT, "**": _POWER},
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), _COMPARISON),
}
_MENDS = {
    "^": "Write ** for a power.",
    "=": "Write == to compare.",
    "&": "Write 'and'.",
    "|": "Write 'or'.",
    "!": "Write 'not'.",
    "?": "Write 'a if condition else b'.",
    "%": "A per cent sign follows a number, as in 20%. There is no remainder.",
    "//": "Write / to divide.",
    ".": "A formula has no attributes.",
    "[": "A formula has no subscripts, and its brackets are round.",
    ",": "A comma parts the values of min or max. For a decimal, write a point.",
    ")": "It closes no bracket.",
    "(": "Write * to multiply.",
    **dict.fromkeys("$€£¥₹", "Write sums with no currency."),
}


class Step(NamedTuple):
    """One value of a formula: a number, a name, or an operation on earlier values.

    Truth is 1 or 0. "choose" gives its second operand unless its first is 0, and else its third.
    """

    operation: str  # a sign, a function, "choose", "number" or "name"
    operands: tuple[int, ...] = ()  # places among the steps
    content: float | str = ""  # of a number or a name


class Formula(NamedTuple):
    steps: tuple[Step, ...]
    result: int  # a place among the steps

    @property
    def names(self) -> list[str]:
        return [str(step.content) for step in self.steps if step.operation == "name"]


class _Token(NamedTuple):
    text: str  # empty at the formula's end
    kind: str | None  # "number" or "word", unless it is a sign
    start: int


def tidied(text: object) -> str:
    """Return the formula on one line, with the signs that a keyboard has."""
    # Or 2² would become 22.
    marked = re.sub("[⁰¹²³⁴-⁹]+", r"**\g<0>", printable(text))
    return unicodedata.normalize("NFKC", marked).translate(_SIGNS)


@lru_cache(maxsize=256)
def parse(text: str, check_name: Callable[[str], None] | None = None) -> Formula:
    """Return the steps of a `tidied` formula, or raise an `InputError` that points at the place.

    `check_name` raises one for a name that cannot be used.
    """
    if len(text) > LONGEST:
        raise InputError(f"the formula has {len(text):,} characters, and may have {LONGEST}.")
    return _Parser(text, check_name).formula()


class _Parser:
    """Reads by precedence climbing. A method that reads a value returns its place in `steps`."""

    def __init__(self, text: str, check_name: Callable[[str], None] | None) -> None:
        self.text, self.check_name = text, check_name
        found = [
            _Token(one[0].lower(), one.lastgroup, one.start()) for one in _TOKEN.finditer(text)
        ]
        self.waiting = [_Token("", None, len(text)), *reversed(found)]
        self.steps: dict[Step, int] = {}
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.waiting[-1]

    def formula(self) -> Formula:
        if grouped := _THOUSANDS.search(self.text):
            raise self.ambiguous(grouped, grouped[0].replace(",", ""))
        result = self.value(_CHOICE)
        self.expect("", "an operator, such as + or *")
        return Formula(tuple(self.steps), result)

    def value(self, binding: int) -> int:
        """Read an operand, and the operators after it that bind at least so tightly."""
        self.depth += 1
        if self.depth > _DEEPEST:
            raise self.error(self.next.start, f"it is nested over {_DEEPEST} deep. Simplify it.")
        left = self.operand(binding)
        while (strength := _BINDING.get(self.next.text, -1)) >= binding:
            left = self.comparisons(left) if strength == _COMPARISON else self.operation(left)
        self.depth -= 1
        return left

    def operation(self, left: int) -> int:
        sign = self.waiting.pop().text
        if sign == "if":
            condition = self.value(_OR)
            self.expect("else", "'else', as in 'ltv if rounds < 8 else 0'")
            return self.add("choose", condition, left, self.value(_CHOICE))
        right = self.value(_SIGN if sign == "**" else _BINDING[sign] + 1)
        if sign == "and":
            return self.add("choose", left, right, left)
        if sign == "or":
            return self.add("choose", left, left, right)
        return self.add(sign, left, right)

    def comparisons(self, left: int) -> int:
        """Read a chain such as 4 <= quarter < 8, which holds if each link does."""
        links = []
        while _BINDING.get(self.next.text) == _COMPARISON:
            sign, right = self.waiting.pop().text, self.value(_SUM)
            operands = (right, left) if ">" in sign else (left, right)
            links.append(self.add(sign.replace(">", "<"), *operands))
            left = right
        return self.fold("*", links)

    def operand(self, binding: int) -> int:
        if self.accept("+"):
            return self.value(_SIGN)
        if self.accept("-"):
            return self.add("*", self.value(_SIGN), self.add("number", content=-1.0))
        if binding <= _NOT and self.accept("not"):
            return self.add("==", self.value(_NOT), self.add("number", content=0.0))
        if self.accept("("):
            inside = self.value(_CHOICE)
            self.expect(")", "an operator, or a closing bracket")
            return inside
        if not self.next.kind or self.next.text in _KEYWORDS:
            raise self.unexpected("a number, a name or an opening bracket")
        token = self.waiting.pop()
        if token.text in FUNCTIONS:
            return self.call(token)
        try:
            if token.kind == "number":
                return self.add("number", content=read_number(token.text, Unit.PLAIN))
            if self.check_name:
                self.check_name(token.text)
        except InputError as error:
            raise self.error(token.start, str(error)) from None
        return self.add("name", content=token.text)

    def call(self, function: _Token) -> int:
        name = function.text
        self.expect("(", f"an opening bracket, as in {name}(...)")
        values = [self.value(_CHOICE)]
        while self.accept(","):
            values.append(self.value(_CHOICE))
        closing = self.next.start
        self.expect(")", "an operator, a comma or a closing bracket")
        takes_several = name in ("min", "max")
        if takes_several != (len(values) > 1):
            wanted = "two values or more" if takes_several else "one value"
            raise self.error(function.start, f"{name} takes {wanted}, not {len(values)}.")
        # With a value to spare, min(ltv, 0,5) would be misread and not refused.
        if len(values) > 2 and (pair := _DECIMAL_COMMA.search(self.text, function.start, closing)):
            raise self.ambiguous(pair, pair[0].replace(",", "."))
        return self.fold(name, values) if takes_several else self.add(name, *values)

    def add(self, operation: str, *operands: int, content: float | str = "") -> int:
        """Return the step's place. A value that is needed twice is worked out once."""
        return self.steps.setdefault(Step(operation, operands, content), len(self.steps))

    def fold(self, operation: str, values: list[int]) -> int:
        result, *rest = values
        for value in rest:
            result = self.add(operation, result, value)
        return result

    def accept(self, text: str) -> bool:
        if is_next := self.next.text == text:
            self.waiting.pop()
        return is_next

    def expect(self, text: str, wanted: str) -> None:
        if not self.accept(text):
            raise self.unexpected(wanted)

    def unexpected(self, wanted: str) -> InputError:
        text, _, start = self.next
        if not text:
            return self.error(start, f"the formula ends, but needs {wanted}.")
        mend = _MENDS.get(text, f"This place needs {wanted}.")
        return self.error(start, f"{quoted(text)} cannot stand here. {mend}")

    def ambiguous(self, found: re.Match[str], as_one: str) -> InputError:
        mends = f"Write {as_one} for one number, or {found[0].replace(',', ', ')} for several."
        return self.error(found.start(), f"{quoted(found[0])} is ambiguous. {mends}")

    def error(self, start: int, cause: str) -> InputError:
        before = self.text[:start].strip()
        shown = quoted(f"...{before[-20:]}" if before[:-23] else before)
        place = f"at character {start + 1}, after {shown}" if before else "at its start"
        return InputError(f"{place}: {cause}")
