"""An axis: one model parameter, and the range over which it is varied."""

import math
from dataclasses import dataclass
from typing import Self

from debtrec.scenario.keys import PARAMETERS, Scenario, read_axis
from debtrec.scenario.parameters import Parameter


@dataclass(frozen=True)
class Axis:
    name: str
    start: float
    stop: float

    @classmethod
    def read(cls, text: str, scenario: Scenario) -> Self:
        """The axis NAME=FROM..TO, or NAME over a range that shows the scenario's own value."""
        name, ends = read_axis(text)
        if ends:
            return cls(name, *ends)
        parameter, own = PARAMETERS[name], getattr(scenario, name)
        start, stop = parameter.span or (parameter.low, parameter.high)
        if parameter.unit.is_money:
            size = own or scenario.mortgage / 100
            return cls(name, start * size, stop * size)
        if math.isfinite(own):
            start, stop = min(start, own), max(stop, own)
        return cls(name, float(start), float(stop))

    @property
    def parameter(self) -> Parameter:
        return PARAMETERS[self.name]


def map_axes(scenario: Scenario) -> tuple[Axis, Axis]:
    """The horizontal and vertical axes of the scenario's maps."""
    return Axis.read(scenario.x, scenario), Axis.read(scenario.y, scenario)
