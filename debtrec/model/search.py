"""Finding where a label changes along one parameter."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.model.arrays import Floats

Labeller = Callable[[Floats], NDArray[Any]]

_SECTIONS = 12  # a batch of points costs little more than one
_MOST_PER_INTERVAL = 4  # bounds the search where rounding or sampling makes a label flicker


class Change(NamedTuple):
    """The label is `before` at `low`, and `after` at the nearby `high`."""

    low: float
    high: float
    before: Any
    after: Any


def changes(
    label: Labeller, values: Floats, labels: NDArray[Any], precision: float
) -> list[Change]:
    """Each change between neighbouring values, narrowed to a relative `precision`."""
    found = []
    for i in np.flatnonzero(labels[1:] != labels[:-1]):
        whole = Change(values[i], values[i + 1], labels[i], labels[i + 1])
        width = precision * max(abs(whole.low), abs(whole.high))
        rest = whole
        for _ in range(_MOST_PER_INTERVAL):
            found.append(change := _narrow(label, rest, width))
            if change.after == whole.after:
                break
            rest = whole._replace(low=change.high, before=change.after)
    return found


def _narrow(label: Labeller, change: Change, width: float) -> Change:
    while change.high - change.low > width:
        points = np.linspace(change.low, change.high, _SECTIONS + 1)
        labels = np.r_[change.before, label(points[1:-1]), change.after]
        i = np.argmax(labels != change.before)
        change = Change(float(points[i - 1]), float(points[i]), change.before, labels[i])
    return change
