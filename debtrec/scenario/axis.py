"""An axis: one model parameter, and the range over which it is varied."""

import math
from dataclasses import dataclass
from typing import Self

from debtrec.scenario.keys import PARAMETERS, Scenario, read_axis, unspoken
from debtrec.scenario.parameters import Parameter
from debtrec.scenario.units import Unit

# The size of a sum that the scenario leaves at 0.
_MORTGAGE_OVER = {Unit.MONEY: 10, Unit.PAYMENT: 100, Unit.FEE: 1_000}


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
            size = own or scenario.mortgage / _MORTGAGE_OVER[parameter.unit]
            start, stop = start * size, stop * size
            # Leave some equity.
            if name == "house_value":
                start = max(start, scenario.mortgage + scenario.equity / 10)
            elif name == "mortgage" and "equity" in unspoken(scenario):
                stop = min(stop, own + 0.9 * scenario.equity)
        elif own is not None and math.isfinite(own):
            start, stop = min(start, own), max(stop, own)
        return cls(name, float(max(start, parameter.low)), float(min(stop, parameter.high)))

    @property
    def parameter(self) -> Parameter:
        return PARAMETERS[self.name]


def map_axes(scenario: Scenario) -> tuple[Axis, Axis]:
    """The horizontal and vertical axes of the scenario's maps."""
    return Axis.read(scenario.x, scenario), Axis.read(scenario.y, scenario)
