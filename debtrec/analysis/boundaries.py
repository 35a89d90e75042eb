"""Where phases meet, and how the time behaves there."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

import numpy as np

from debtrec.analysis.result import short_repr
from debtrec.model.arrays import Floats, Ints
from debtrec.model.outcome import (
    ENDINGS,
    NEVER_ENDS,
    STEADY_OUTCOMES,
    SUCCESSES,
    Codes,
    Hits,
    Outcome,
    code_of,
    has_outcome,
)
from debtrec.model.search import Brackets, Labels
from debtrec.model.tracing import Grid, Lines, Tracing, trace

Kind = Literal["divergence", "horizon", "smooth", "jump"]
KINDS: tuple[Kind, ...] = get_args(Kind)
Solver = Callable[[Floats, Floats], Hits]  # takes values of x and of y, which broadcast together

CENTURY = 400  # quarters
# These are shares of an axis. A time can near its limit very slowly, hence the precision.
PRECISION, _JUNCTION_SIZE = 1e-16, 5e-7
_CONTOUR_PRECISION, _CONTOUR_JUNCTION_SIZE = 1e-8, 2e-4
_DISTANCES = np.array([1e-12, 1e-9, 1e-6])  # at which a time is tested for growth
_NEAR_JUNCTION = 1e-3
# Where a phase thins to the rounding error it flickers, and leaves specks of this size.
_SPECK = 1e-4

_SAME_TIME = 1e-4  # as a share of the time, or of a quarter
# What a time that diverges gains from the middle distance to the nearest. A stepped path that
# grazes its wall can gain a whole quarter there, and yet have a limit.
_LEAST_GROWTH, _LEAST_QUARTERS = 0.01, 2


@dataclass(frozen=True, eq=False, repr=False)
class Boundary:
    """A curve that parts two outcomes.

    Attributes:
        outcomes: The two that it parts.
        kind: What the time does as one nears it. At a "jump" it has a different limit on each
            side, of which one may be never. At a "divergence" it grows without limit. It is the
            same on both sides of a "smooth" one, and reaches `horizon_years` at a "horizon".
        x: Its points along the horizontal axis, in order along the curve.
        y: Those along the vertical axis.
        quarters: The time just inside each of `outcomes`, indexed [outcome, point].
    """

    outcomes: tuple[Outcome, Outcome]
    kind: Kind
    x: Floats
    y: Floats
    quarters: Floats

    def __post_init__(self) -> None:
        for values in (self.x, self.y, self.quarters):
            values.flags.writeable = False

    __repr__ = short_repr


@dataclass(frozen=True)
class Junction:
    """A place where three `outcomes` meet, or where the boundary of two changes its kind."""

    x: float
    y: float
    outcomes: tuple[Outcome, ...]


class Limits(NamedTuple):
    """What the time does on the two sides of some points. All are indexed [side, point]."""

    codes: Codes
    quarters: Floats  # just inside each side
    diverges: Floats  # 1 or 0; NaN where the phase is too thin to tell

    @classmethod
    def probe(cls, solve: Callable[[Floats], Hits]) -> "Limits":
        """`solve` takes distances, and returns [distance, side, point] so far into each side.

        A time diverges if, from the middle distance to the nearest, it gains at least half of
        what it did from the farthest. A logarithm gains as much, and a square root 3%.
        """
        codes, (limit, near, middle, far), _ = solve(np.r_[0, _DISTANCES])
        with np.errstate(invalid="ignore"):
            least = np.maximum(_LEAST_GROWTH * near, _LEAST_QUARTERS)
            grows = near - middle > np.maximum((middle - far) / 2, least)
        return cls(codes[0], limit, np.where((codes == codes[0]).all(axis=0), grows, np.nan))

    def kinds(self, horizon: float) -> tuple[Ints, Floats]:
        """Return each crossing's place in `KINDS`, and `quarters` with divergences infinite."""
        sooner, later = np.sort(self.quarters, axis=0)
        is_smooth = (sooner < math.inf) & np.isclose(later, sooner, _SAME_TIME, _SAME_TIME)
        is_horizon = (later == math.inf) & np.isclose(sooner, horizon, _SAME_TIME)
        # A time that equals the twin's is finite, however steep a nearby divergence makes it.
        is_twins = is_smooth & has_outcome(self.codes, *SUCCESSES).all(axis=0)
        diverges = (self.diverges == 1) & ~is_twins & ~is_horizon
        kinds = np.select([diverges.any(axis=0), is_horizon, is_smooth], [0, 1, 2], 3)
        return kinds, np.where(diverges, math.inf, self.quarters)


class Contour(NamedTuple):
    """A line of equal time. It ends at a boundary or the frame, unless it is a loop."""

    years: float
    ending: tuple[Outcome, ...]
    points: Floats


@dataclass(frozen=True)
class Geometry:
    """The curves of a phase diagram. Each kind is traced when it is first asked for."""

    grid: Grid
    cells: Hits
    solve: Solver
    horizon: float  # in quarters; infinite for a solver that has none
    contour_years: Sequence[float]

    @cached_property
    def _phases(self) -> Tracing:
        def codes_at(x: Floats, y: Floats) -> Labels:
            return self.solve(x, y).codes

        return trace(self.grid, self.cells.codes, codes_at, PRECISION, _JUNCTION_SIZE)

    def area(self, outcome: Outcome) -> float:
        """Return the outcome's share of the plane. One that holds only on a line has none."""
        return round(self._phases.area(_codes([outcome])), 14)

    def region(self, outcomes: Collection[Outcome]) -> Lines:
        """Return the loops around the part of the plane that has these outcomes."""
        return self._phases.region(_codes(outcomes))

    def border(self, inside: Collection[Outcome], outside: Collection[Outcome]) -> Lines:
        """Return the lines between some outcomes and others, whatever their kind."""
        return self._phases.border(_codes(inside), _codes(outside))

    @cached_property
    def between_endings(self) -> Lines:
        """The lines that part success, default and never ending."""
        return [
            *self.border([Outcome.DEFAULT], [*SUCCESSES, *NEVER_ENDS]),
            *self.border(SUCCESSES, NEVER_ENDS),
        ]

    @cached_property
    def as_fast_as_twin(self) -> Lines:
        """The lines that part strong and weak success."""
        return self.border([Outcome.STRONG_SUCCESS], [Outcome.WEAK_SUCCESS])

    @cached_property
    def _curves(self) -> list[list[Boundary]]:
        """Each border between two outcomes, cut where its kind changes."""
        net = self._phases.net
        return [
            list(self._cut_by_kind(curve))
            for curve in self._phases.curves
            if (np.ptp(net.points(curve.line, curve.low), axis=0) > _SPECK * net.span).any()
        ]

    def _cut_by_kind(self, curve: Brackets) -> Iterator[Boundary]:
        codes = sorted([curve.before[0], curve.after[0]])
        outcomes = STEADY_OUTCOMES[codes[0]], STEADY_OUTCOMES[codes[1]]
        points = self._rounded(self._phases.net.points(curve.line, curve.middle))
        kinds, quarters = self._limits(curve).kinds(self.horizon)
        for start, stop in pairwise([0, *np.flatnonzero(np.diff(kinds)) + 1, len(kinds)]):
            x, y = points[start:stop].T.copy()
            yield Boundary(outcomes, KINDS[kinds[start]], x, y, quarters[:, start:stop])

    def _limits(self, curve: Brackets) -> Limits:
        """Probe at right angles to the curve, first to its left, where the first outcome is."""
        net, ends = self._phases.net, np.array([curve.low, curve.high])
        ends = np.where(curve.before < curve.after, ends, ends[::-1])
        sides = np.array([net.points(curve.line, values) for values in ends])
        places = np.pad(sides[0] / net.span, ((1, 1), (0, 0)), "edge")
        along_x, along_y = (places[2:] - places[:-2]).T
        heading = np.arctan2(along_y, along_x)
        left = np.stack([-np.sin(heading), np.cos(heading)], axis=-1) * net.span

        def solve(distances: Floats) -> Hits:
            points = sides + np.multiply.outer(distances, [left, -left])
            return self.solve(*np.moveaxis(points.clip(net.start, net.stop), -1, 0))

        limits = Limits.probe(solve)
        # Beside a junction, the time also shows what it does at the other boundaries.
        for junction, _ in self._phases.junctions:
            is_near = (abs(sides[0] - junction) < _NEAR_JUNCTION * net.span).all(axis=1)
            limits.diverges[:, is_near] = np.nan
        return limits._replace(diverges=_filled_in(limits.diverges))

    def _rounded(self, points: Floats) -> Floats:
        """Round well inside the accuracy, so that p = 0.5 and s = 0 read as just that."""
        net = self._phases.net
        decimals = 12 - np.ceil(np.log10(net.span)).astype(int)
        rounded = np.stack(list(map(np.round, points.T, decimals)), axis=-1) + 0.0
        return rounded.clip(net.start, net.stop)

    @cached_property
    def boundaries(self) -> tuple[Boundary, ...]:
        parts = [part for curve in self._curves for part in curve]
        return tuple(sorted(parts, key=lambda part: _codes(part.outcomes)))

    @cached_property
    def junctions(self) -> tuple[Junction, ...]:
        # An outcome that holds only at a point, as in a corner of the map, is no phase.
        phases = _codes({outcome for curve in self.boundaries for outcome in curve.outcomes})
        places = []
        for place, codes in self._phases.junctions:
            meeting = tuple(STEADY_OUTCOMES[code] for code in codes if code in phases)
            if len(meeting) > 2:
                places.append((self._rounded(place[None])[0], meeting))
        for curve in self._curves:
            for before, after in pairwise(curve):
                # A jump is the ordinary case, so the other kind's last point is the special one.
                is_before = KINDS.index(before.kind) < KINDS.index(after.kind)
                part, end = (before, -1) if is_before else (after, 0)
                places.append((np.array([part.x[end], part.y[end]]), part.outcomes))
        junctions: list[Junction] = []
        speck = _SPECK * self._phases.net.span
        for place, outcomes in places:
            alike = (other for other in junctions if other.outcomes == outcomes)
            if all((abs(place - (other.x, other.y)) > speck).any() for other in alike):
                junctions.append(Junction(float(place[0]), float(place[1]), outcomes))
        return tuple(junctions)

    @cached_property
    def _levels(self) -> list[float]:
        return sorted({CENTURY, *(4 * years for years in self.contour_years)})

    @cached_property
    def _times(self) -> Tracing:
        """The borders between bands of time, which are counted apart for each ending."""

        def bands(hits: Hits) -> Labels:
            labels = np.zeros(hits.codes.shape, np.int16)
            for level in self._levels:
                labels += hits.quarters > level
            firsts = np.zeros(len(STEADY_OUTCOMES), np.int16)
            for ending in ENDINGS:
                firsts[_codes(ending)] = self._bands(ending)[0]
            return np.asarray(labels + firsts[hits.codes])

        return trace(
            self.grid,
            bands(self.cells),
            lambda x, y: bands(self.solve(x, y)),
            _CONTOUR_PRECISION,
            _CONTOUR_JUNCTION_SIZE,
        )

    def _bands(self, ending: Sequence[Outcome]) -> range:
        """Return an ending's labels in `_times`, from fast to slow."""
        count = len(self._levels) + 1
        first = count * (1 + ENDINGS.index(tuple(ending)))
        return range(first, first + count)

    @cached_property
    def contours(self) -> list[Contour]:
        contours = []
        for ending in ENDINGS:
            for years in self.contour_years:
                bands, cut = self._bands(ending), self._levels.index(4 * years) + 1
                lines = self._times.border(bands[:cut], bands[cut:])
                contours += [Contour(years, ending, line) for line in lines]
        return contours

    @cached_property
    def slow_region(self) -> Lines:
        """The loops around the successes that take over a century."""
        return self._times.region(self._bands(SUCCESSES)[self._levels.index(CENTURY) + 1 :])


def _codes(outcomes: Collection[Outcome]) -> list[int]:
    return [code_of(outcome) for outcome in outcomes]


def _filled_in(sides: Floats) -> Floats:
    """Replace each NaN by the nearest known value along its side of a curve."""
    steps, filled = np.arange(sides.shape[1]), sides.copy()
    for side in filled:
        if (known := ~np.isnan(side)).any():
            side[:] = np.rint(np.interp(steps, steps[known], side[known]))
    return filled
