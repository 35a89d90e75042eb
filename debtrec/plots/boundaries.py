"""The lines and places that any map can show, as data. Each line is an (n, 2) array of x and y."""

import contourpy
import numpy as np

from debtrec.analysis.phase import Plane, eigenvalues_of
from debtrec.model.arrays import Floats, Mask
from debtrec.model.tracing import Lines
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.scenario import is_given


def level_lines(x: Floats, y: Floats, z: Floats, level: float) -> Lines:
    """Return where z crosses the level. Cells that are not finite are left out."""
    finite = np.isfinite(z)
    above, below = (z > level) & finite, (z <= level) & finite
    if not above.any() or not (z[below] < level).any():
        return []
    # Only where the two sides meet, which is a small part of the grid.
    window = rows, columns = _shared_span(above, below, 1), _shared_span(above, below, 0)
    if min(len(y[rows]), len(x[columns])) < 2:
        return []
    masked = np.ma.masked_array(z[window], ~finite[window])
    generator = contourpy.contour_generator(x[columns], y[rows], masked, line_type="Separate")
    return [np.asarray(line) for line in generator.lines(level)]


def eigenvalue_lines(plane: Plane) -> Lines:
    """Return where an eigenvalue crosses 1."""
    if (grid := eigenvalues_of(plane)) is None:
        return []
    return [line for excess in grid.excesses for line in level_lines(grid.x, grid.y, excess, 0)]


def break_even_lines(plane: Plane) -> Lines:
    """Return where the investment just covers its interest, if that is not an eigenvalue line."""
    grid = eigenvalues_of(plane)
    return (
        [] if grid is None or grid.margin is None else level_lines(grid.x, grid.y, grid.margin, 0)
    )


def quadrant_cells(plane: Plane) -> dict[str, Floats]:
    """Return the (n, 2) points of a coarse grid in each quadrant that the plane reaches."""
    if (grid := eigenvalues_of(plane)) is None:
        return {}
    points = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)
    return {name: points[inside] for name, inside in grid.quadrants.items() if inside.any()}


def scenario_place(plane: Plane) -> tuple[float | None, float | None]:
    """Return the scenario's x and y, each only if the user set it and it lies on the map."""

    def place(name: str, values: Floats) -> float | None:
        value = getattr(plane.scenario, name)
        # A household without a lump sum has a place on that axis; one without a p has none.
        known = is_given(plane.scenario, name) or (value == 0 and PARAMETERS[name].unit.is_money)
        return value if known and value is not None and values[0] <= value <= values[-1] else None

    return place(plane.x_name, plane.x), place(plane.y_name, plane.y)


def unit_square(plane: Plane, points: Floats) -> Floats:
    """Return the points, with each axis running from 0 to 1."""
    low, high = np.array([plane.x[0], plane.y[0]]), np.array([plane.x[-1], plane.y[-1]])
    return np.asarray((points - low) / (high - low))


def length(plane: Plane, line: Floats) -> float:
    """Return the line's length, as a share of the map's side."""
    return float(np.hypot(*np.diff(unit_square(plane, line), axis=0).T).sum())


def _shared_span(first: Mask, second: Mask, axis: int) -> slice:
    """Return the rows (axis 1) or columns (axis 0) that both masks reach, and one each side."""
    starts, ends = np.array([np.flatnonzero(mask.any(axis))[[0, -1]] for mask in (first, second)]).T
    return slice(max(*starts, 1) - 1, min(ends) + 2)
