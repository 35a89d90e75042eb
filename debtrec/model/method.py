"""The one choice between the exact kernels and the ledger. Both modules answer alike."""

import math
from collections.abc import Collection
from typing import Protocol

import numpy as np

from debtrec.errors import InputError
from debtrec.model import exact, ledger
from debtrec.model.answers import Course, Hits, Tally
from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import parameters
from debtrec.scenario.axis import Axis
from debtrec.scenario.keys import Scenario


class Method(Protocol):
    """`varied` replaces some of the scenario's values by arrays, with an entry for each cell."""

    def hits(self, scenario: Scenario, varied: dict[str, Values]) -> Hits: ...

    def tally(
        self, scenario: Scenario, varied: dict[str, Floats], size: int, paths: range
    ) -> Tally: ...

    def walk(self, scenario: Scenario, shocks: Floats) -> Floats: ...

    def course(self, scenario: Scenario, quarters: int) -> Course: ...

    def solvable(self, scenario: Scenario, varied: dict[str, Values]) -> Values: ...

    def why_unsolvable(self, scenario: Scenario, place: str) -> str: ...


def is_linear(scenario: Scenario, varied: Collection[str] = ()) -> bool:
    """Whether the paper's equation holds: no shares are kept, and no cap or tax change bends it."""
    return (
        scenario.strategy in ("paper", "repay")
        and (scenario.max_lvr, scenario.tax_change_years) == (1, math.inf)
        and {"max_lvr", "tax_change_years"}.isdisjoint(varied)
    )


def method(scenario: Scenario, varied: Collection[str] = ()) -> Method:
    if is_linear(scenario, varied):
        return exact
    return ledger


def solvable(scenario: Scenario, **varied: Values) -> Values:
    """Which cells describe a household that can be followed."""
    v = parameters(scenario, **varied)
    return (v.equity > 0) & (v.mu <= 1) & method(scenario, varied).solvable(scenario, varied)


def require_solvable(scenario: Scenario, *axes: Axis) -> None:
    """Refuse a scenario that cannot be followed everywhere along the axes."""
    names = [axis.name for axis in axes]
    place = f" somewhere along {' and '.join(names)}" if axes else ""
    # Every limit moves one way with each parameter, so it is nearest at a corner.
    corners = np.meshgrid(*([axis.start, axis.stop] for axis in axes))
    for corner in zip(*(values.ravel().tolist() for values in corners), strict=True):
        try:
            scenario.replace(**dict(zip(names, corner, strict=True)))
        except InputError as error:
            raise InputError(f"{place.strip().capitalize()}: {error}") from None
    own = method(scenario, names)
    if not np.all(own.solvable(scenario, dict(zip(names, corners, strict=True)))):
        raise InputError(f"{scenario.title}: {own.why_unsolvable(scenario, place)}")
