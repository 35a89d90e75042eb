"""What each kind of picture provides, and the room that its parts take."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from debtrec.analysis.result import Result

Shown = TypeVar("Shown", bound=Result)

# Inches.
TICKS_AND_LABEL = 0.44
BAR_GAP, BAR_WIDTH, BAR_LABELS, SHORT_BAR_LABELS = 0.14, 0.14, 0.86, 0.6
FULL_BARS = 3.9  # shorter colour bars are labelled in years alone


class Picture(Generic[Shown]):
    """One way to draw results. It is given them all, so that they can share scales."""

    panels = 1  # for each result
    across: int | None = None  # how many of those stand in one row; all unless given
    aspect = 0.75  # of a panel, height over width
    has_bars = False
    overlaid = False  # all results share the same panels
    # Inches between panels, and beyond the usual room on each side of them.
    gap, above, below, right = 0.72, 0.0, 0.0, 0.04

    def __init__(self, results: Sequence[Shown]) -> None:
        self.results = results

    def heading(self) -> str:
        """What the picture shows, after the scenario's title."""
        raise NotImplementedError

    def notes(self, result: Shown) -> list[str]:
        """The pieces of the subtitle."""
        raise NotImplementedError

    def draw(self, axes: Sequence[Axes], result: Shown) -> list[Artist]:
        """Draw the result's first panels, one on each of the axes. Returns legend entries."""
        raise NotImplementedError

    def draw_bars(self, ax: Axes, inches: float) -> None:
        """Fill a narrow space, so many inches tall, with colour bars."""
        raise NotImplementedError
