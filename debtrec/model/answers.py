"""What the exact kernels and the ledger both answer, in the same forms."""

from typing import NamedTuple

import numpy as np

from debtrec.model.arrays import Floats, Ints
from debtrec.model.outcome import Codes

# Columns of `Tally.counts`. The first four are in the order of PATH_OUTCOMES.
STRONG, WEAK, DEFAULT, UNRESOLVED, TWIN_DEFAULT, LIVE_STEPS = COLUMNS = range(6)


class Hits(NamedTuple):
    """How each cell ends in steady markets."""

    codes: Codes
    quarters: Floats
    quarters_without_recycling: Floats


class Tally(NamedTuple):
    """How some random paths end.

    `counts` has a line for each cell. `times` is for a lone cell: how many paths end in
    each quarter, indexed [own or twin, repaid or default, quarter].
    """

    counts: Ints
    times: Ints

    @classmethod
    def empty(cls, cells: int, horizon: int) -> "Tally":
        return cls(
            np.zeros((cells, len(COLUMNS)), np.int64), np.zeros((2, 2, horizon + 1), np.int64)
        )

    def add_times(self, walls: Floats) -> None:
        """`walls` is indexed as `times`, then by path. A default wins a tie."""
        ends = walls.min(axis=1).astype(int)
        who, path = np.nonzero(ends < self.times.shape[-1])
        sinks = walls[who, 1, path] <= walls[who, 0, path]
        np.add.at(self.times, (who, sinks.astype(int), ends[who, path]), 1)


class Course(NamedTuple):
    """One household in steady markets, by quarter, and not stopped at the walls.

    `borrowed` is what is owed for investments, with the bet that the paper places next.
    """

    wealth: Floats
    net_debt: Floats
    home_loan: Floats
    borrowed: Floats
