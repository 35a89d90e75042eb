"""A sweep: steady markets for any number of households, whose values are given as arrays."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from debtrec.analysis.result import Result
from debtrec.errors import InputError
from debtrec.model.arrays import Floats
from debtrec.model.method import method_for, require_solvable
from debtrec.model.outcome import Codes, to_outcomes
from debtrec.model.tiles import Progress, Workers, cell_weight, cells_of, map_shape, spans
from debtrec.scenario.arrays import entry_name, read_arrays
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import require_mortgage
from debtrec.scenario.scenario import Inputs, Scenario, is_consistent

_TILE_CELLS = 32_768  # with fewer, the threads wait for each other's Python


@dataclass(frozen=True, eq=False)
class Sweep(Result):
    """How and when each of many households ends in steady markets.

    The arrays have the shape to which the keys' arrays broadcast.

    Attributes:
        codes: Each household's `outcome`, as its place in `Outcome`.
        quarters: When each ends; `inf` if it does not.
        quarters_without_recycling: When just repaying clears its mortgage.

    >>> print(*sweep("reference", p=0.4, s=[-0.03, -0.01, 0.01]).outcome)
    default weak_success permanent
    """

    codes: Codes = field(repr=False)
    quarters: Floats
    quarters_without_recycling: Floats

    @cached_property
    def outcome(self) -> NDArray[np.object_]:
        """The `Outcome` of each household."""
        return to_outcomes(self.codes)


def sweep(
    scenario: ScenarioLike,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
    **values: ArrayLike,
) -> Sweep:
    """Solve steady markets for many households, which differ from the scenario in some keys.

    Each is answered as `first_hit` answers `scenario.replace(...)` with its values. One solver
    serves them all, as on a map: if any key calls for the ledger, every household is on it.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        threads: How many to use; all cores unless given.
        progress: Called with the tiles of work done, and their number.
        values: For any keys that can be an axis, arrays that broadcast together. They hold
            numbers in the key's own unit, or text that is spelt as in a file.

    >>> result = sweep("reference", p=[0.7, 0.8, 0.9], ltv=[[0.25], [0.5]])
    >>> result.quarters.shape, round(float(result.quarters[1, 1]), 1)
    ((2, 3), 11.4)
    """
    scenario, workers = as_scenario(scenario), Workers(threads, progress)
    arrays = read_arrays(values)
    shape = map_shape(arrays)
    codes, quarters, twin_quarters = np.empty(shape, np.int8), np.empty(shape), np.empty(shape)
    if not codes.size:
        return Sweep(scenario, codes, quarters, twin_quarters)
    # Through one of them, since some keys go together, and some defaults follow the mortgage.
    first = _household(scenario, arrays, 0)
    method = method_for(first, arrays)

    def solve(span: slice) -> None:
        varied = cells_of(arrays, span)
        inputs = Inputs(first, **varied)
        is_sound = (inputs.mortgage > 0) & is_consistent(inputs) & method.solvable(first, varied)
        if not np.all(is_sound):
            _household(scenario, arrays, span.start + int(np.argmin(is_sound)))  # says why not
        tile = method.scattered_hits(first, varied)
        codes.ravel()[span], quarters.ravel()[span], twin_quarters.ravel()[span] = tile

    tiles = spans(codes.size, _TILE_CELLS // cell_weight(first))
    for _ in workers.run(solve, tiles, len(tiles)):
        pass
    return Sweep(scenario, codes, quarters, twin_quarters)


def _household(scenario: Scenario, arrays: dict[str, Floats], place: int) -> Scenario:
    """Return one household, counted row by row, or refuse it with its index and its values."""
    entries = cells_of(arrays, slice(place, place + 1))
    values = {name: entry.item() for name, entry in entries.items()}
    try:
        household = scenario.replace(**values)
        require_mortgage(household)
        require_solvable(household, method=method_for(household, values))
    except InputError as error:
        if not (shape := map_shape(arrays)):
            raise
        stated = ", ".join(f"{name}={value:.12g}" for name, value in values.items())
        raise InputError(
            f"{entry_name('household', shape, place)}, with {stated}: {error}"
        ) from None
    return household
