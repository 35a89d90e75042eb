"""Finding room on a map for markers and labels. Lengths are inches from its lower left corner."""

from collections.abc import Callable, Iterable

import numpy as np

from debtrec.model.arrays import Floats, Mask

_STEP = 0.03  # between the points that stand for a line; less than any label is high
_MOST_POINTS = 1_500  # of all the lines that a mark tries to avoid
_MOST_SPOTS, _MOST_ANCHORS = 150, 24  # that are tried for one mark
_CLEARANCE = 0.4  # between marks that do not crowd each other; half does for a line
_LEAST_GAP = 0.025  # around a label
_LEADERS = np.array([0.09, 0.2, 0.35, 0.55])  # their lengths, beyond a label's edge
_ANGLES = np.linspace(0, 2 * np.pi, 12, endpoint=False)
_NOWHERE = np.empty((0, 2))


class Room:
    """What a map already holds. Points are (n, 2) arrays, and a box is a centre and a half size."""

    def __init__(self, width: float, height: float) -> None:
        self.size = np.array([width, height])
        self._lines: list[Floats] = []
        self._walls = self._centres = self._halves = _NOWHERE

    def add_lines(self, lines: Iterable[Floats], are_walls: bool = False) -> None:
        """Keep marks off these lines where possible. No label ever covers a wall."""
        sampled = list(map(_sampled, lines))
        self._lines += sampled
        if are_walls:
            self._walls = np.concatenate([self._walls, *sampled])

    def add_boxes(self, centres: Floats, half: Floats) -> None:
        self._centres = np.r_[self._centres, centres]
        self._halves = np.r_[self._halves, np.broadcast_to(half, centres.shape)]

    def among(self, spots: Floats, ideal: Floats, half: Floats) -> Floats:
        """Return the spot nearest the ideal at which a box is clear of all else."""
        nearest = np.hypot(*(spots - ideal).T).argmin()
        spots = np.r_[spots[[nearest]], _thin(spots, 2 * _MOST_SPOTS)]
        scores = self._scores(spots, half, self._lines_but(_NOWHERE)) - np.hypot(*(spots - ideal).T)
        return np.asarray(spots[np.lexsort((-scores, ~self._is_clear(spots, half)))[0]])

    def for_label(
        self, line: Floats, half: Floats, is_home: Callable[[Floats], Mask] | None = None
    ) -> tuple[Floats, Floats] | None:
        """Return a point of the line, and where its label goes: on it, or else a little way off.

        One that is off the line goes where `is_home`, if it can. None means that there is no room.
        """
        points = _sampled(line)
        others = self._lines_but(points)
        spots = _thin(points, _MOST_SPOTS)
        # A label must leave most of a short line in sight.
        if len(points) * _STEP > 5 * half[0]:
            from_middle = abs(np.linspace(-0.5, 0.5, len(spots))) * len(points) * _STEP
            is_clear = self._is_clear(spots, half) & (_gaps(spots, others, half) > _LEAST_GAP)
            if is_clear.any():
                scores = self._scores(spots, half, others) - from_middle
                best = spots[np.where(is_clear, scores, -np.inf).argmax()]
                return best, best

        anchors = points[np.linspace(0, len(points) - 1, _MOST_ANCHORS + 2)[1:-1].astype(int)]
        headings = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]
        offsets = headings * (half + _LEADERS[:, None, None])
        spots = (anchors[:, None] + offsets.reshape(-1, 2)).reshape(-1, 2)
        anchors = anchors.repeat(offsets.size // 2, axis=0)
        is_clear = self._is_clear(spots, half)
        anchors, spots = anchors[is_clear], spots[is_clear]
        if not len(spots):
            return None
        # A leader should be short, and end where no other line is near enough to be taken for it.
        scores = 20 * _gaps(anchors, others, 0).clip(max=0.06) - 2 * np.hypot(*(spots - anchors).T)
        scores += 10 * _gaps((anchors + spots) / 2, others, 0).clip(max=0.06)
        scores += 20 * _gaps(spots, np.r_[others, points], half).clip(-0.1, 0.05)
        scores += 2 * self._from_boxes(spots, half).clip(max=0.15)
        if is_home:
            scores += 2 * is_home(spots)
        return anchors[scores.argmax()], spots[scores.argmax()]

    def _lines_but(self, left_out: Floats) -> Floats:
        others = (line for line in self._lines if not np.array_equal(line, left_out))
        return _thin(np.concatenate([_NOWHERE, *others]), _MOST_POINTS)

    def _is_clear(self, spots: Floats, half: Floats) -> Mask:
        clearance = np.minimum(self._from_frame(spots, half), self._from_boxes(spots, half))
        return np.asarray(np.minimum(clearance, _gaps(spots, self._walls, half)) > _LEAST_GAP)

    def _scores(self, spots: Floats, half: Floats, lines: Floats) -> Floats:
        """Room from marks and the frame counts most, and then room from lines."""
        from_marks = np.minimum(self._from_boxes(spots, half), 2 * self._from_frame(spots, half))
        from_lines = 2 * _gaps(spots, lines, half)
        room = 2 * from_marks.clip(max=_CLEARANCE) + from_lines.clip(max=_CLEARANCE)
        return np.asarray(8 * room)

    def _from_frame(self, spots: Floats, half: Floats) -> Floats:
        return np.asarray((np.minimum(spots, self.size - spots) - half).min(axis=1))

    def _from_boxes(self, spots: Floats, half: Floats) -> Floats:
        return _gaps(spots, self._centres, half + self._halves)


def _gaps(centres: Floats, points: Floats, half: Floats | float) -> Floats:
    """Return how far each box is from the nearest point. It is negative if a point is inside."""
    boxes, others = centres.astype(np.float32), points.astype(np.float32)
    across, up = np.broadcast_to(np.asarray(half, np.float32), others.shape).T
    gaps = np.maximum(
        abs(boxes[:, :1] - others[:, 0]) - across, abs(boxes[:, 1:] - others[:, 1]) - up
    )
    return np.asarray(gaps.min(axis=1, initial=np.inf))


def _sampled(line: Floats) -> Floats:
    """Return evenly spaced points along a line."""
    along = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    stops = np.linspace(0, along[-1], int(along[-1] / _STEP) + 2)
    return np.stack([np.interp(stops, along, values) for values in line.T], axis=-1)


def _thin(points: Floats, most: int) -> Floats:
    return points[:: len(points) // most + 1]
