"""Where fluctuations could change the outcome, by the test in the paper's appendix."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from debtrec.analysis.phase import PhaseDiagram, geometry_of, phase
from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats, Mask
from debtrec.model.equation import horizon
from debtrec.model.moments import moments
from debtrec.model.outcome import SUCCESSES, Codes, Outcome, code_of, has_outcome
from debtrec.model.search import Labels
from debtrec.model.tiles import Workers, spans
from debtrec.model.tracing import Lines, Tracing, trace
from debtrec.scenario.scenario import Scenario

_TILE_CELLS = 16_384
_PRECISION, _JUNCTION_SIZE = 1e-6, 1e-3  # as shares of an axis; these curves are only drawn


@dataclass(frozen=True, eq=False)
class BandMap(Result):
    """A phase diagram, and where a band of one standard deviation reaches the other wall first.

    `crosses[y, x]` says that it does so in a quarter before the average ends, within the horizon.
    """

    diagram: PhaseDiagram
    crosses: Mask

    def share(self, *outcomes: Outcome) -> float:
        """Return the share of those outcomes' cells in which the band gets there first."""
        return float(self.crosses[has_outcome(self.diagram.codes, *outcomes)].mean())

    def region(self, *outcomes: Outcome) -> Lines:
        """Return the loops around the part of those outcomes in which it does."""
        return self._tracing.region([1 + code_of(outcome) for outcome in outcomes])

    @cached_property
    def _tracing(self) -> Tracing:
        """A label is 0 where the band does not cross, and else 1 more than the outcome's code."""
        diagram = self.diagram

        def label_at(x: Floats, y: Floats) -> Labels:
            codes, ends, _ = geometry_of(diagram).solve(x, y)
            return np.asarray((1 + codes) * _band_crosses(diagram, x, y, codes, ends))

        labels = (1 + diagram.codes) * self.crosses
        return trace((diagram.x, diagram.y), labels, label_at, _PRECISION, _JUNCTION_SIZE)


def band_map(scenario: Scenario, *, threads: int | None = None) -> BandMap:
    """Test the band in every cell of the scenario's phase diagram that ends at all."""
    diagram = phase(scenario, threads=threads)
    # Cells that end at like times share a tile, which can then stop early.
    order = np.argsort(diagram.quarters, axis=None)[: np.isfinite(diagram.quarters).sum()]

    def test_tile(span: slice) -> Mask:
        cells = rows, columns = np.unravel_index(order[span], diagram.codes.shape)
        x, y = diagram.x[columns], diagram.y[rows]
        return _band_crosses(diagram, x, y, diagram.codes[cells], diagram.quarters[cells])

    crosses = np.zeros(diagram.codes.shape, bool)
    tiles = spans(len(order), _TILE_CELLS)
    for span, crossed in Workers(threads).run(test_tile, tiles, len(tiles)):
        crosses.flat[order[span]] = crossed
    return BandMap(scenario, diagram, crosses)


def _band_crosses(diagram: PhaseDiagram, x: Floats, y: Floats, codes: Codes, ends: Floats) -> Mask:
    """Test the band at points whose average process has these outcomes and times."""
    states = moments(diagram.scenario, **{diagram.x_name: x, diagram.y_name: y})
    succeeds, crossed = has_outcome(codes, *SUCCESSES), np.zeros(ends.shape, bool)
    last = int(min(ends.max(), horizon(diagram.scenario)))
    for quarter, state in enumerate(islice(states, last + 1)):
        equity, mortgage, equity_sd, mortgage_sd = state
        touches = np.where(succeeds, equity <= equity_sd, mortgage <= mortgage_sd)
        crossed |= touches & (quarter < ends)
    return crossed & np.isfinite(ends)
