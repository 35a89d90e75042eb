"""What all results have in common."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

import debtrec
from debtrec.analysis.cautions import Caution
from debtrec.analysis.situation import Situation
from debtrec.scenario.scenario import Scenario

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_MOST_LISTED = 5
_Kind = TypeVar("_Kind", bound="Result")
_Fact = TypeVar("_Fact")


@dataclass(frozen=True, eq=False)
class Result:
    """The answer to one question about its `scenario`. Its arrays are read-only.

    Times are in quarters, and one that does not come is `inf`. Money is nominal.
    """

    scenario: Scenario

    def __post_init__(self) -> None:
        for field in vars(self).values():
            for value in field.values() if isinstance(field, Mapping) else [field]:
                if isinstance(value, np.ndarray):
                    value.flags.writeable = False

    def __init_subclass__(cls) -> None:
        cls.__repr__ = short_repr  # type: ignore[method-assign,assignment]

    def _situation(self) -> Situation:
        return Situation(self.scenario)

    def _doubts(self) -> Iterable[Caution]:
        return ()

    def _repr_png_(self) -> bytes | None:
        """Return the result's picture, which notebooks show."""
        try:
            return debtrec.plot(self)._repr_png_()  # type: ignore[attr-defined,no-any-return]
        except TypeError:  # a part of a result has none
            return None


def fact(work_out: Callable[[_Kind], _Fact]) -> Callable[[_Kind], _Fact]:
    """Mark a function of a result, which then runs only once for each.

    Such facts are for our own words and pictures. As attributes, they would be promised to users.
    """

    @wraps(work_out)
    def kept(result: _Kind) -> _Fact:
        if (name := f"_{work_out.__name__}") not in vars(result):
            vars(result)[name] = work_out(result)
        return cast(_Fact, vars(result)[name])

    return kept


@fact
def situation_of(result: Result) -> Situation:
    return result._situation()


@fact
def doubts_about(result: Result) -> list[Caution]:
    """Return the cautions that concern the answer, rather than the input."""
    return list(result._doubts())


def short_repr(result: "DataclassInstance") -> str:
    """Return a repr that shows single values in full, and only the size of the rest."""
    fields = [field.name for field in dataclasses.fields(result) if field.repr]
    parts = ", ".join(f"{name}={_brief(getattr(result, name))}" for name in fields)
    return f"{type(result).__name__}({parts})"


def _brief(value: object) -> str:
    if isinstance(value, Scenario):
        return f"<{value.title[:60]}>"
    if isinstance(value, np.ndarray):
        return f"<{' x '.join(map(str, value.shape))} array>"
    if isinstance(value, float):
        return f"{value:.6g}"
    if dataclasses.is_dataclass(value):
        return f"<{type(value).__name__}>"
    if isinstance(value, Mapping):
        return (
            "{" + ", ".join(f"{_brief(key)}: {_brief(item)}" for key, item in value.items()) + "}"
        )
    if isinstance(value, tuple):
        many = len(value) > _MOST_LISTED
        return f"<{len(value)} items>" if many else f"({', '.join(map(_brief, value))})"
    return repr(str(value) if isinstance(value, str) else value)
