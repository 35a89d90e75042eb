"""What all results have in common."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from debtrec.scenario.keys import Scenario


@dataclass(frozen=True, eq=False)
class Result:
    """The answer to one question about a scenario. Its arrays are read-only."""

    scenario: Scenario

    def __post_init__(self) -> None:
        for field in vars(self).values():
            for value in field.values() if isinstance(field, Mapping) else [field]:
                if isinstance(value, np.ndarray):
                    value.flags.writeable = False
