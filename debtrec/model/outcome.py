"""How a household's story ends."""

from enum import StrEnum

import numpy as np
from numpy.typing import NDArray


class Outcome(StrEnum):
    """`permanent` is proved by the exact solver. All else stops at a horizon, as `unresolved`."""

    STRONG_SUCCESS = "strong_success"
    WEAK_SUCCESS = "weak_success"
    DEFAULT = "default"
    PERMANENT = "permanent"
    UNRESOLVED = "unresolved"


SUCCESSES = (Outcome.STRONG_SUCCESS, Outcome.WEAK_SUCCESS)
NEVER_ENDS = (Outcome.PERMANENT, Outcome.UNRESOLVED)
# Both are in the order of the kernels' codes.
AVERAGE_OUTCOMES = (*SUCCESSES, Outcome.DEFAULT, *NEVER_ENDS)
PATH_OUTCOMES = (*SUCCESSES, Outcome.DEFAULT, Outcome.UNRESOLVED)

Codes = NDArray[np.int8]


def has_outcome(codes: Codes, *outcomes: Outcome) -> NDArray[np.bool_]:
    """Where the average process has one of the outcomes."""
    return np.array([outcome in outcomes for outcome in AVERAGE_OUTCOMES])[codes]


def to_outcomes(codes: Codes) -> NDArray[np.object_]:
    """A read-only array of `Outcome` members."""
    outcomes = np.array(AVERAGE_OUTCOMES, dtype=object)[codes]
    outcomes.flags.writeable = False
    return outcomes
