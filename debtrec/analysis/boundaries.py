"""The lines on a phase diagram, as data. Each line is an (n, 2) array of x and y."""

import contourpy
import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.average import QUADRANTS
from debtrec.analysis.equation import Terms, Values, terms
from debtrec.analysis.outcome import SUCCESSES, Outcome, has_outcome
from debtrec.analysis.phase import PhaseDiagram, Plane
from debtrec.analysis.result import Floats

Lines = list[Floats]
Mask = NDArray[np.bool_]

_COARSE_POINTS = 101  # the eigenvalues are linear in each parameter, so few points do
# Where log(time) changes faster than this, per length of the axis, contours crowd into
# slivers along a boundary or a jump.
_STEEPEST = 90
_SHORTEST = 0.03  # of a contour, as a share of the plot's side


def level_lines(x: Floats, y: Floats, z: Floats, level: float) -> Lines:
    """Where z crosses the level. Cells that are not finite are left out."""
    finite = np.isfinite(z)
    if not ((z > level) & finite).any() or not ((z < level) & finite).any():
        return []
    masked = np.ma.masked_array(z, ~finite)
    generator = contourpy.contour_generator(x, y, masked, line_type="Separate")
    return [np.asarray(line) for line in generator.lines(level)]


def time_contours(diagram: PhaseDiagram) -> list[tuple[float, Floats]]:
    """Years and line, for each piece of the scenario's contours. None crosses a boundary."""
    smooth = ~_beside_jump(diagram)
    contours = []
    for outcomes in (SUCCESSES, (Outcome.DEFAULT,)):
        times = np.where(has_outcome(diagram._codes, *outcomes) & smooth, diagram.quarters, np.nan)
        for years in diagram.scenario.contour_years:
            lines = level_lines(diagram.x, diagram.y, times, 4 * years)
            contours += [(years, line) for line in lines if length(diagram, line) > _SHORTEST]
    return contours


def equal_time_lines(diagram: PhaseDiagram) -> Lines:
    """Where repaying takes exactly as long as it does without recycling."""
    repaid = has_outcome(diagram._codes, *SUCCESSES)
    with np.errstate(invalid="ignore"):
        ratio = np.where(repaid, diagram.quarters / diagram.quarters_without_recycling, np.nan)
    return level_lines(diagram.x, diagram.y, ratio, 1 - 1e-10)


def outline(plane: Plane, inside: Mask, outside: Mask) -> Lines:
    """The border between two sets of cells, with the grid's staircase smoothed away."""
    side = np.where(inside, 1.0, np.where(outside, 0.0, np.nan))
    lines = level_lines(plane.x, plane.y, side, 0.5)
    for line in lines:
        for _ in range(len(plane.x) // 25):
            line[1:-1] = (line[:-2] + line[1:-1] + line[2:]) / 3
    return lines


def eigenvalue_lines(plane: Plane) -> Lines:
    """Where an eigenvalue crosses 1."""
    return [line for excess in _coarse_terms(plane).excesses for line in _zeros(plane, excess)]


def break_even_lines(plane: Plane) -> Lines:
    """Where the investment just covers its interest, if that is not an eigenvalue line."""
    own = _coarse_terms(plane)
    if not np.any(own.rho) or not np.any(own.drift):
        return []
    return _zeros(plane, _coarse_terms(plane, ltv=1.0, credit_years=np.inf).drift)


def quadrant_cells(plane: Plane) -> dict[str, Floats]:
    """The (n, 2) points of a coarse grid that lie in each quadrant that the plane reaches."""
    points = np.stack(np.meshgrid(*_coarse_axes(plane)), axis=-1)
    first, second = (_spread(np.sign(excess)) for excess in _coarse_terms(plane).excesses)
    cells = {name: points[(first == a) & (second == b)] for name, (a, b) in QUADRANTS.items()}
    return {name: inside for name, inside in cells.items() if len(inside)}


def unit_square(plane: Plane, points: Floats) -> Floats:
    """The points, with each axis running from 0 to 1."""
    low, high = np.array([plane.x[0], plane.y[0]]), np.array([plane.x[-1], plane.y[-1]])
    return np.asarray((points - low) / (high - low))


def length(plane: Plane, line: Floats) -> float:
    """As a share of the plot's side."""
    return float(np.hypot(*np.diff(unit_square(plane, line), axis=0).T).sum())


def _beside_jump(diagram: PhaseDiagram) -> Mask:
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(diagram.quarters, dtype=np.float32)
        steep = np.zeros(logs.shape, bool)
        for values, marks in ((logs, steep), (logs.T, steep.T)):
            jumps = np.abs(np.diff(values, axis=0)) > _STEEPEST / len(values)
            marks[1:] |= jumps
            marks[:-1] |= jumps
    return steep


def _coarse_axes(plane: Plane) -> tuple[Floats, Floats]:
    x, y = (np.linspace(values[0], values[-1], _COARSE_POINTS) for values in (plane.x, plane.y))
    return x, y


def _coarse_terms(plane: Plane, **fixed: float) -> Terms:
    x, y = _coarse_axes(plane)
    return terms(plane.scenario, **{plane.x_name: x, plane.y_name: y[:, None]} | fixed)


def _spread(values: Values) -> Floats:
    return np.broadcast_to(values, (_COARSE_POINTS, _COARSE_POINTS))


def _zeros(plane: Plane, values: Values) -> Lines:
    return level_lines(*_coarse_axes(plane), _spread(values), 0.0)
