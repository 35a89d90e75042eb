"""How a household ends, and the forms in which every method says so."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.model.arrays import Floats, Ints, Mask


class Outcome(StrEnum):
    """How a household ends. Each member equals its name in lower case.

    Attributes:
        STRONG_SUCCESS: The mortgage is repaid sooner than without recycling.
        WEAK_SUCCESS: It is repaid, but no sooner.
        DEFAULT: The equity reaches zero first. This is not foreclosure.
        PERMANENT: Neither ever happens, as only the exact solver can prove.
        UNRESOLVED: Neither happens by the horizon, or before the data end.

    >>> Outcome.DEFAULT == "default"
    True
    """

    STRONG_SUCCESS = "strong_success"
    WEAK_SUCCESS = "weak_success"
    DEFAULT = "default"
    PERMANENT = "permanent"
    UNRESOLVED = "unresolved"


SUCCESSES = (Outcome.STRONG_SUCCESS, Outcome.WEAK_SUCCESS)
NEVER_ENDS = (Outcome.PERMANENT, Outcome.UNRESOLVED)
ENDINGS = SUCCESSES, (Outcome.DEFAULT,)  # the two walls
STEADY_OUTCOMES = (*SUCCESSES, Outcome.DEFAULT, *NEVER_ENDS)
PATH_OUTCOMES = (*SUCCESSES, Outcome.DEFAULT, Outcome.UNRESOLVED)
Codes = NDArray[np.int8]  # places in STEADY_OUTCOMES

# The columns of `Tally.counts`. The first four are in the order of PATH_OUTCOMES.
*_, TWIN_DEFAULT, LIVE_STEPS = _COLUMNS = range(6)


def code_of(outcome: Outcome) -> int:
    return STEADY_OUTCOMES.index(outcome)


def has_outcome(codes: Codes, *outcomes: Outcome) -> Mask:
    """Return where the codes stand for one of the outcomes."""
    return np.array([outcome in outcomes for outcome in STEADY_OUTCOMES])[codes]


def to_outcomes(codes: Codes) -> NDArray[np.object_]:
    """Return the codes as a read-only array of `Outcome` members."""
    outcomes = np.array(STEADY_OUTCOMES, dtype=object)[codes, ...]  # an array, even of one
    outcomes.flags.writeable = False
    return outcomes


class Hits(NamedTuple):
    """How and when each cell ends in steady markets. A time that does not come is infinite."""

    codes: Codes
    quarters: Floats
    quarters_without_recycling: Floats


class Course(NamedTuple):
    """One household's balances in steady markets, by quarter, and not stopped at the walls."""

    wealth: Floats
    net_debt: Floats
    home_loan: Floats
    borrowed: Floats  # for investments, with the bet that the paper's strategy places next


class Tally(NamedTuple):
    """How some random paths end."""

    counts: Ints  # [cell, column]
    times: Ints  # for a lone cell: [household or twin, repaid or default, quarter of the end]

    @classmethod
    def empty(cls, cells: int, horizon: int) -> "Tally":
        counts = np.zeros((cells, len(_COLUMNS)), np.int64)
        return cls(counts, np.zeros((2, 2, horizon + 1), np.int64))

    def add_times(self, walls: Floats) -> None:
        """Count paths by their first wall. A default wins a tie.

        `walls` holds quarters, indexed [household or twin, repaid or default, path].
        """
        ends = walls.min(axis=1).astype(int)
        who, path = np.nonzero(ends < self.times.shape[-1])
        defaults = walls[who, 1, path] <= walls[who, 0, path]
        np.add.at(self.times, (who, defaults.astype(int), ends[who, path]), 1)
