"""Finding where a label changes along lines, many lines at once; or where a curve crosses 0."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels.formulas import zero_at
from debtrec.model.arrays import Floats, Ints, Mask, Values

Labels = NDArray[Any]
# Takes the numbers of some lines and a value along each, in arrays of one shape.
Labeller = Callable[[Ints, Floats], Labels]

# A label that holds over less than this share of an axis's largest value is only rounding error.
NO_WIDTH = 1e-12
_BATCH, _MOST_SECTIONS = 512, 32  # so many points cost little more than one
_MOST_PER_BRACKET = 8  # bounds the search where rounding or sampling makes a label flicker


class Crossing(NamedTuple):
    """A curve goes from `before` at `low` to `after` at `high`, and is taken to be straight."""

    low: float
    high: float
    before: float
    after: float

    @property
    def at(self) -> float:
        """Where it is 0."""
        return self.low + (self.high - self.low) * zero_at(1, self.before, self.after)


def crossings(values: Floats, curve: Floats, sides: Mask) -> list[Crossing]:
    """Return each step in which the curve changes sides, in order. `sides` settles that of a 0."""
    steps = np.flatnonzero(sides[1:] != sides[:-1])
    ends = values[steps], values[steps + 1], curve[steps], curve[steps + 1]
    return [Crossing(*row) for row in np.transpose(ends).tolist()]


class Brackets(NamedTuple):
    """On each of some lines, the label is `before` at `low`, and `after` at `high`."""

    line: Ints
    low: Floats
    high: Floats
    before: Labels
    after: Labels

    @classmethod
    def along(cls, values: Floats, labels: Labels) -> "Brackets":
        """Return the neighbouring values of a single line whose labels differ."""
        at = np.flatnonzero(labels[1:] != labels[:-1])
        return cls(np.zeros_like(at), values[at], values[at + 1], labels[at], labels[at + 1])

    @classmethod
    def joined(cls, parts: Sequence["Brackets"]) -> "Brackets":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def middle(self) -> Floats:
        return (self.low + self.high) / 2

    def take(self, chosen: Ints | Mask | slice) -> "Brackets":
        columns: tuple[Labels, ...] = self
        return Brackets(*(column[chosen] for column in columns))


def narrow(
    label: Labeller,
    wide: Brackets,
    width: Values,
    has_width: Callable[[Brackets], Mask] | None = None,
    sections: int = 0,
) -> Brackets:
    """Return the changes of label in each bracket, in order, to within `width` or one float.

    `width` may have an entry for each bracket. A search that meets a third label has found two
    changes, unless `has_width` denies it of the stretch between them. Each step cuts a bracket
    into so many `sections`; by default two, or more if brackets are few.
    """
    width = np.broadcast_to(width, len(wide.low))
    rest, sources = wide, np.arange(len(wide.low))
    passes, pass_sources = [wide.take(slice(0))], [sources[:0]]
    while len(sources):
        first = _first_change(label, rest, width[sources], sections)
        if len(passes) == _MOST_PER_BRACKET:
            first = first._replace(after=rest.after)
        passes.append(first)
        pass_sources.append(sources)
        goes_on = first.after != rest.after
        rest = rest._replace(low=first.high, before=first.after).take(goes_on)
        sources = sources[goes_on]
    order = np.argsort(sources := np.concatenate(pass_sources), kind="stable")
    changes, sources = Brackets.joined(passes).take(order), sources[order]

    is_apart = np.ones_like(sources[1:], bool)
    if has_width and len(inner := np.flatnonzero(np.diff(sources) == 0)):
        first, second = changes.take(inner), changes.take(inner + 1)
        is_apart[inner] = has_width(
            Brackets(first.line, first.high, second.low, first.after, second.before)
        )
    return merged(changes, is_apart)


def merged(changes: Brackets, is_apart: Mask) -> Brackets:
    """Make one change of any neighbours that are not apart, or none if they undo each other."""
    count = len(changes.low)
    firsts = changes.take(np.r_[True, is_apart][:count])
    lasts = changes.take(np.r_[is_apart, True][:count])
    return firsts._replace(high=lasts.high, after=lasts.after).take(firsts.before != lasts.after)


def _first_change(label: Labeller, wide: Brackets, width: Floats, sections: int) -> Brackets:
    """Narrow each bracket around the first change of label that the search meets."""
    low, high, after = wide.low.copy(), wide.high.copy(), wide.after.copy()
    width = np.maximum(width, np.spacing(np.maximum(abs(low), abs(high))))
    while len(open_ := np.flatnonzero(high - low > width)):
        parts = sections or min(max(_BATCH // len(open_), 2), _MOST_SECTIONS)
        points = np.linspace(low[open_], high[open_], parts + 1)
        lines = np.broadcast_to(wide.line[open_], points[1:-1].shape)
        inner = label(lines.ravel(), points[1:-1].ravel()).reshape(lines.shape)
        labels = np.concatenate([inner, after[None, open_]])
        step, each = np.argmax(labels != wide.before[open_], axis=0), np.arange(len(open_))
        low[open_], high[open_] = points[step, each], points[step + 1, each]
        after[open_] = labels[step, each]
    return wide._replace(low=low, high=high, after=after)
