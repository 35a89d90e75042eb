"""Tracing the borders between the labels of a plane, from a grid and the function that filled it.

Each edge of the grid whose ends differ is bisected, which gives *crossings*. A border runs with
its lower label on its left. It passes through a cell if it enters that cell once and leaves it
once. Any other cell gets a finer grid, a *patch*, until what is left is small enough to be a
junction. Cells on both sides of an edge share its crossings, so borders always join up.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from debtrec.model.arrays import Floats, Ints, Mask
from debtrec.model.search import NO_WIDTH, Brackets, Labels, narrow

Lines = list[Floats]  # each an (n, 2) array of x and y
Grid = tuple[Floats, Floats]  # its values of x and of y
PlaneLabeller = Callable[[Floats, Floats], Labels]

OUTSIDE = -1  # the label, and the cell, beyond the frame
# Where a patch cuts its cell: a little off the round values, on which labels tie.
_CUTS = (np.arange(1, 8) + 0.0137) / 8
_MOST_PATCHES = 400  # bounds the work where labels flicker


class Piece(NamedTuple):
    """A stretch of border, or of the frame, with the labels on its two sides."""

    left: int
    right: int
    points: Floats


@dataclass(frozen=True)
class Tracing:
    """The borders of a plane."""

    net: "Net"
    curves: list[Brackets]  # the crossings of each border, in order; a loop repeats its first
    junctions: list[tuple[Floats, list[int]]]  # each place where labels meet, and those labels
    pieces: list[Piece]  # the borders run on to their junctions, and the frame

    def border(self, inside: Collection[int], outside: Collection[int]) -> Lines:
        """Return the lines that have some labels on their left, and others on their right."""
        return _joined(
            [
                points[::way]
                for left, right, points in self.pieces
                for way, first, second in ((1, left, right), (-1, right, left))
                if first in inside and second in outside
            ]
        )

    def region(self, inside: Collection[int]) -> Lines:
        """Return the loops around some labels. They run anticlockwise, and holes clockwise."""
        labels = {label for left, right, _ in self.pieces for label in (left, right)}
        return self.border(inside, labels - set(inside))

    def area(self, inside: Collection[int]) -> float:
        """Return the share of the plane that some labels take."""
        loops = ((loop - self.net.start) / self.net.span for loop in self.region(inside))
        area = sum(float((x[1:] + x[:-1]) @ np.diff(y)) / 2 for x, y in map(np.transpose, loops))
        return min(max(0.0, area), 1.0)


class Net:
    """The numbered lines of a grid and of its patches, which `Brackets` refer to."""

    def __init__(self, x: Floats, y: Floats) -> None:
        self.start, self.stop = np.array([x[0], y[0]]), np.array([x[-1], y[-1]])
        self.span = self.stop - self.start
        self.grids: list[Grid] = [(x, y)]
        # For each line: the axis that it runs along, and its place on the other.
        self.axis = np.repeat([0, 1], [len(y), len(x)])
        self.place = np.r_[y, x]

    def points(self, lines: Ints, values: Floats) -> Floats:
        """Return the (n, 2) points at these values along these lines."""
        pairs = np.stack([values, self.place[lines]], axis=-1)
        return np.where(self.axis[lines, None] == 0, pairs, pairs[:, ::-1])

    def lines(self, axis: int, places: Floats) -> Ints:
        """Return the numbers of the lines along an axis at these places, adding any new ones."""
        new = np.setdiff1d(places, self.place[self.axis == axis])
        self.axis, self.place = np.r_[self.axis, [axis] * len(new)], np.r_[self.place, new]
        self.axis = self.axis.astype(np.int64)
        return np.asarray(((self.axis == axis) & (self.place == places[:, None])).argmax(axis=1))

    def cells(self, points: Floats) -> tuple[Ints, Floats]:
        """Return the number of the finest cell that holds each point, and its two far corners."""
        numbers, corners = np.full(len(points), OUTSIDE), np.zeros((len(points), 2, 2))
        (across, up), first = np.ascontiguousarray(points.T), 0
        for x, y in self.grids:
            held = np.flatnonzero((x[0] <= across) & (across < x[-1]) & (y[0] <= up) & (up < y[-1]))
            columns = np.searchsorted(x, across[held], "right") - 1
            rows = np.searchsorted(y, up[held], "right") - 1
            numbers[held] = first + rows * len(x) + columns
            for end in (0, 1):
                corners[held, end] = np.stack([x[columns + end], y[rows + end]], axis=-1)
            first += len(x) * len(y)
        return numbers, corners


def trace(
    grid: Grid,
    labels: Labels,
    label_at: PlaneLabeller,
    precision: float,
    junction_size: float,
) -> Tracing:
    """Trace the borders between `labels`, which are `label_at(x, y)` indexed [y, x], from 0 up.

    Crossings are found to `precision`, and junctions to `junction_size`, as shares of an axis.
    """
    width = precision * np.array(list(map(np.ptp, grid)))
    no_width = np.maximum([NO_WIDTH * abs(values).max() for values in grid], 8 * width)
    y, labels = _off_ties(grid[1], grid[0], labels, lambda y, x: label_at(x, y), no_width[1])
    x, flipped = _off_ties(grid[0], y, labels.T, label_at, no_width[0])
    net, labels = Net(x, y), flipped.T
    smallest = np.maximum(junction_size * net.span, 100 * no_width)

    def label(lines: Ints, values: Floats) -> Labels:
        return label_at(*net.points(lines, values).T)

    def has_width(stretches: Brackets) -> Mask:
        """Look along both axes, so that all the lines which cross a sliver agree about it."""
        steps = np.diag(no_width / 2)
        # Indexed [side, axis, stretch].
        beside = (
            net.points(stretches.line, stretches.middle) + np.array([-steps, steps])[:, :, None]
        )
        inside = beside.clip(net.start, net.stop)
        holds = label_at(inside[..., 0], inside[..., 1]) == stretches.before
        return np.asarray((holds & (inside == beside).all(axis=-1)).any(axis=0).all(axis=0))

    def crossings_in(edges: Brackets) -> Brackets:
        return narrow(label, edges, width[net.axis[edges.line]], has_width)

    crossings = crossings_in(_differing_edges((x, y), labels))
    while True:
        links = _link(net, crossings)
        knots = np.unique(links.corners[links.is_loose], axis=0)
        coarse = knots[(knots[:, 1] - knots[:, 0] > smallest).any(axis=1)]
        if not 0 < len(coarse) <= _MOST_PATCHES - len(net.grids):
            break
        edges = _edges_of_patches(net, coarse, crossings, label)
        crossings = Brackets.joined([crossings, crossings_in(edges)])

    curves, pieces = [], list(_frame(net, crossings, labels))
    centres = links.corners.mean(axis=2)
    for chain in _chains(links.following):
        curves.append(curve := _thinned(net, crossings.take(chain)))
        start, end = (
            centres[way, at][links.is_loose[way, at]]
            for way, at in enumerate([chain[:1], chain[-1:]])
        )
        left, right = sorted((int(curve.before[0]), int(curve.after[0])))
        pieces.append(Piece(left, right, np.r_[start, net.points(curve.line, curve.middle), end]))
    junctions = []
    for knot in knots:
        meeting = crossings.take((links.is_loose & (links.corners == knot).all((2, 3))).any(0))
        if len(met := np.union1d(meeting.before, meeting.after)) > 2:
            junctions.append((knot.mean(axis=0), met.tolist()))
    return Tracing(net, curves, junctions, pieces)


def _off_ties(
    places: Floats, along: Floats, labels: Labels, label_at: PlaneLabeller, step: float
) -> tuple[Floats, Labels]:
    """Move a line of the grid by a step if it has a label that holds on neither side of it.

    Such a label is no phase, as where only s = 0 never ends. `labels` has a row for each line.
    """
    inner = labels[1:-1]
    is_alone = (inner != labels[:-2]) & (inner != labels[2:])
    lines, nodes = np.divmod(np.flatnonzero(is_alone), labels.shape[1])  # far faster than nonzero
    if len(lines):
        beside = label_at(places[lines + 1] + [[-step], [step]], along[nodes])
        tied = 1 + np.unique(lines[(beside != inner[lines, nodes]).all(axis=0)])
        if len(tied):
            places, labels = places.copy(), labels.copy()
            places[tied] += step
            labels[tied] = label_at(places[tied, None], along)
    return places, labels


def _differing_edges(grid: Grid, labels: Labels) -> Brackets:
    """Return the edges whose ends differ, on lines numbered as in a new `Net`."""
    (x, y), width = grid, labels.shape[1]
    rows, columns = np.divmod(np.flatnonzero(labels[:, 1:] != labels[:, :-1]), width - 1)
    ends = labels[rows, columns], labels[rows, columns + 1]
    across = Brackets(rows, x[columns], x[columns + 1], *ends)
    rows, columns = np.divmod(np.flatnonzero(labels[1:] != labels[:-1]), width)
    ends = labels[rows, columns], labels[rows + 1, columns]
    return Brackets.joined([across, Brackets(len(y) + columns, y[rows], y[rows + 1], *ends)])


def _edges_of_patches(
    net: Net, cells: Floats, known: Brackets, label: Callable[[Ints, Floats], Labels]
) -> Brackets:
    """Give each cell a patch. Return where its labels change, but for the `known` crossings."""
    lines, values, goes_on = [], [], []
    for corners in cells:
        patch = [np.r_[low, low + (high - low) * _CUTS, high] for low, high in corners.T]
        net.grids.append((patch[0], patch[1]))
        for axis, along in enumerate(patch):
            numbers = net.lines(axis, patch[1 - axis])
            lines.append(np.repeat(numbers, len(along)))
            values.append(np.tile(along, len(numbers)))
            goes_on.append(values[-1] < along[-1])
    line, at = np.concatenate(lines), np.concatenate(values)
    node_labels = label(line, at)

    # In order along the lines, with the known crossings between the patches' nodes.
    events = Brackets.joined([Brackets(line, at, at, node_labels, node_labels), known])
    events = events.take(np.lexsort((events.low, events.line)))
    first, second = events.take(slice(-1)), events.take(slice(1, None))
    gaps = Brackets(first.line, first.low, second.low, first.after, second.before)
    gaps = gaps.take((first.line == second.line) & (gaps.before != gaps.after))
    # Patches far apart can share a line, and nothing is known of it between them.
    starts = np.flatnonzero(np.concatenate(goes_on))
    is_in_patch = (
        (gaps.line[:, None] == line[starts])
        & (at[starts] <= gaps.low[:, None])
        & (gaps.high[:, None] <= at[starts + 1])
    )
    return gaps.take(is_in_patch.any(axis=1))


class _Links(NamedTuple):
    """How crossings join. Two arrays are indexed [cell that it comes from or goes to, crossing]."""

    following: Ints  # the next crossing along the border, or -1
    is_loose: Mask  # it has no partner in that cell, which is inside the frame
    corners: Floats  # of that cell


def _link(net: Net, crossings: Brackets) -> _Links:
    line, low, _, before, after = crossings
    on_edge, is_across = net.points(line, low), net.axis[line] == 0
    is_place = np.stack([~is_across, is_across], axis=-1)
    just_under = np.where(is_place, np.nextafter(on_edge, -np.inf), on_edge)
    rises = ((before < after) == is_across)[:, None]
    sides = np.where(rises, just_under, on_edge), np.where(rises, on_edge, just_under)
    cells, corners = net.cells(np.concatenate(sides))
    cells, corners = cells.reshape(2, -1), corners.reshape(2, -1, 2, 2)

    pair = np.stack([np.minimum(before, after), np.maximum(before, after)]).astype(np.int64)
    size = pair.max(initial=0) + 1
    # A visit is one border's in one cell.
    distinct, visits = np.unique((cells * size + pair[0]) * size + pair[1], return_inverse=True)
    visits = visits.reshape(cells.shape)
    leaves, enters = (np.bincount(each, minlength=len(distinct)) for each in visits)
    passes = ((leaves == 1) & (enters == 1))[visits] & (cells != OUTSIDE)
    leaving = np.zeros(len(distinct), np.int64)
    leaving[visits[0]] = np.arange(len(line))
    following = np.where(passes[1], leaving[visits[1]], -1)
    return _Links(following, ~passes & (cells != OUTSIDE), corners)


def _chains(following: Ints) -> Iterator[Ints]:
    """Yield the runs of crossings that follow each other: the open ones, and then the loops."""
    everyone = np.arange(len(following))
    next_of = dict(enumerate(following.tolist()))
    for first in np.r_[np.setdiff1d(everyone, following), everyone].tolist():
        if first in next_of:
            chain = [first]
            while (step := next_of.pop(chain[-1], -1)) >= 0:
                chain.append(step)
            yield np.array(chain)


def _thinned(net: Net, curve: Brackets) -> Brackets:
    """Leave out the crossings that patches crowd together, but for the curve's ends."""
    x, y = net.grids[0]
    places = (net.points(curve.line, curve.middle) - net.start) / net.span * (len(x), len(y))
    quarter_cells = np.floor(4 * np.r_[0, np.hypot(*np.diff(places, axis=0).T)].cumsum())
    kept = (curve.line < len(x) + len(y)) | (np.diff(quarter_cells, prepend=-1) > 0)
    kept[-1] = True
    return curve.take(kept)


def _frame(net: Net, crossings: Brackets, labels: Labels) -> Iterator[Piece]:
    """Yield the stretches of the frame between its corners and the borders that reach it."""
    x, y = net.grids[0]
    for line, corner, is_inside_on_left in (
        (0, labels[0, 0], True),
        (len(y) - 1, labels[-1, 0], False),
        (len(y), labels[0, 0], False),
        (len(y) + len(x) - 1, labels[0, -1], True),
    ):
        on_side = crossings.take(crossings.line == line)
        on_side = on_side.take(np.argsort(on_side.low, kind="stable"))
        values = np.r_[net.start[net.axis[line]], on_side.middle, net.stop[net.axis[line]]]
        points = net.points(np.full(len(values), line), values)
        for index, label in enumerate([int(corner), *on_side.after.tolist()]):
            left, right = (label, OUTSIDE) if is_inside_on_left else (OUTSIDE, label)
            yield Piece(left, right, points[index : index + 2])


def _joined(parts: Lines) -> Lines:
    """Join lines end to start, wherever they meet."""
    starting_at = defaultdict(list)
    for part in parts:
        starting_at[tuple(part[0])].append(part)
    ends, lines = {tuple(part[-1]) for part in parts}, []
    for start in sorted(starting_at, key=ends.__contains__):  # open lines before loops
        while starting_at[start]:
            line = [starting_at[start].pop()]
            while onward := starting_at.get(tuple(line[-1][-1])):
                line.append(onward.pop()[1:])
                if not len(line[-1]):
                    line.pop()
            lines.append(np.concatenate(line))
    return lines
