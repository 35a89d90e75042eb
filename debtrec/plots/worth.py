"""Where it is worth it: the typical lead beside the chance of being behind. Blue is ahead."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator

from debtrec.analysis.phase import Plane
from debtrec.analysis.worth import WorthMap, cash_margin_map, in_todays_money, level_cells
from debtrec.model.arrays import Floats, Mask
from debtrec.model.tracing import Lines
from debtrec.plots import boundaries, style
from debtrec.plots.maps import SHARE_TICKS, MapPanel, Overlay, colour_scale, draw_panel
from debtrec.plots.picture import Picture
from debtrec.plots.style import INK, LegendEntry, Style, area, haloed
from debtrec.report import worth as text
from debtrec.report.wording import Wording
from debtrec.report.words import capital
from debtrec.scenario.units import Unit

FINE_POINTS = 321  # along a side, to which the map is interpolated
_LEVEL_COLOUR, _SHORT_OF_CASH = "#d4d4d4", style.PURPLES[1]
_CHANCES = 0.25, 0.75, 0.1, 0.9  # of contours; 50% is where it typically breaks even
_MOST_SKEW = 16  # of the largest lead over the median, on an even scale
_MOST_POWERS = 3  # of ten, each way from 0; colours go no further
_HATCHES = 44  # across the map
_TYPICAL_LINE = haloed(INK, 1.9, "#ffffffbb", zorder=2.2)
_STEADY_LINE = haloed(INK, 1.0, "#ffffffbb", linestyle=(0, (4, 2.5)), zorder=2.2)
_HATCH_LINE: Style = {"color": style.MUTED, "linewidth": 0.35}
_SHORT_OF_CASH_LINE: Style = haloed(_SHORT_OF_CASH, 0.7, "#ffffffdd", zorder=1.9)


class WorthMaps(Picture[WorthMap]):
    panels, aspect = 2, 1.05
    gap, room_above, room_below = 0.38, 0.2, 0.42
    header = staticmethod(text.header)

    def draw(self, axes: Sequence[Axes], result: WorthMap) -> list[LegendEntry]:
        surfaces, legend = smoothed(result), []
        for ax, panel in zip(axes, worth_panels(result, surfaces), strict=False):
            overlay = draw_panel(ax, surfaces.plane, panel)
            annotate(overlay, panel, surfaces)
            legend += overlay.legend
        return legend


class LeadScale(NamedTuple):
    """Where leads stand on a colour bar: evenly, or by powers of ten if a few dwarf the rest."""

    least: float
    most: float
    first_power: float | None  # below this, even a scale of powers is even

    @classmethod
    def suiting(cls, leads: Floats) -> Self:
        if not len(sizes := np.abs(leads[leads != 0])):
            return cls(0, 1_000, None)
        least, most = leads.min(initial=0), leads.max(initial=1)
        if sizes.max() <= _MOST_SKEW * np.median(sizes):
            return cls(least, most, None)
        return cls(least, most, 10.0 ** round(math.log10(max(np.quantile(sizes, 0.25), 1))))

    def place(self, leads: Any) -> Any:
        return np.arcsinh(2 * leads / self.first_power) if self.first_power else leads

    def marks(self, count: int, steps: Sequence[float]) -> dict[float, str]:
        """Return about so many round leads that span the map's, as labels by their places."""
        if not self.first_power:
            leads = MaxNLocator(count, steps=steps).tick_values(self.least, self.most)
            return {lead: _signed(lead) for lead in leads}
        powers = self.first_power * 10.0 ** np.arange(_MOST_POWERS)
        losses = -powers[: np.searchsorted(powers, -self.least) + 1 if self.least else 0][::-1]
        gains = powers[: np.searchsorted(powers, self.most) + 1]
        labels = [_signed(lead) for lead in (*losses, 0, *gains)]
        labels[0] = "≤" * bool(self.least < -powers[-1]) + labels[0]
        labels[-1] = "≥" * bool(self.most > powers[-1]) + labels[-1]
        return dict(zip(self.place(np.r_[losses, 0, gains]), labels, strict=True))


class Surfaces(NamedTuple):
    """The map on a finer plane. Each grid is NaN where the strategy is level on every path."""

    plane: Plane
    scale: LeadScale
    typical: Floats  # the lead in today's money, as a place on that scale
    steady: Floats
    behind: Floats
    cash_margin: Floats  # below 0 where the payment and savings do not cover the loans


def smoothed(result: WorthMap, points: int = FINE_POINTS) -> Surfaces:
    """Interpolate between the cells, which is sound because they share their shocks."""
    bad, typical, good = (in_todays_money(result, one) for one in result.lead_percentiles.values())
    differs = ~level_cells(result)
    # Standard errors. A median's is about half the range from 10% to 90%, over this root.
    root = math.sqrt(result.scenario.risk_paths)
    typical = _without_jitter(typical, (good - bad) / 2 / root, differs)
    behind = _without_jitter(
        result.behind, np.sqrt(result.behind * (1 - result.behind)) / root, differs
    )
    scale, steady = LeadScale.suiting(typical[differs]), in_todays_money(result, result.steady_lead)

    coarse = np.arange(len(result.x))
    fine = np.linspace(0, coarse[-1], coarse[-1] * math.ceil((points - 1) / coarse[-1]) + 1)
    before = np.minimum(fine.astype(int), coarse[-2])
    share = fine - before

    def finer(grid: Floats) -> Floats:
        rows = grid[before] * (1 - share[:, None]) + grid[before + 1] * share[:, None]
        return np.asarray(rows[:, before] * (1 - share) + rows[:, before + 1] * share)

    x, y = (np.interp(fine, coarse, values) for values in (result.x, result.y))
    weight = finer(differs.astype(float))
    is_level = weight == 0
    return Surfaces(
        Plane(result.scenario, result.x_name, result.y_name, x, y),
        scale,
        typical=np.where(is_level, np.nan, finer(scale.place(typical))),
        steady=np.where(is_level, np.nan, finer(scale.place(steady))),
        # A level cell is never behind, which says nothing of its neighbours' chances.
        behind=finer(behind) / np.where(is_level, np.nan, weight),
        cash_margin=finer(cash_margin_map(result)),
    )


def _without_jitter(grid: Floats, error: Floats, counts: Mask) -> Floats:
    """Average each cell with its neighbours, unless one of those `counts` for nothing.

    None moves by more than half its standard `error`, so that a real edge stays where it is.
    """
    averaged = np.where(counts, grid, np.nan)
    for _ in range(2):
        padded = np.pad(averaged, 1, "reflect", reflect_type="odd")
        rows = (padded[:-2] + padded[1:-1] + padded[2:]) / 3
        averaged = (rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / 3
    return np.where(np.isnan(averaged), grid, averaged.clip(grid - error / 2, grid + error / 2))


def worth_panels(result: WorthMap, surfaces: Surfaces) -> list[MapPanel]:
    ticks = surfaces.scale.marks(5, style.ROUND_STEPS)
    low, high = min(ticks), max(ticks)
    # A loss is as deep in colour as a gain of the same size.
    whole = colour_scale(-max(-low, high), max(-low, high), *style.BEHIND_TO_AHEAD)
    shades = ListedColormap(whole.to_rgba(np.linspace(low, high, 256)))
    leads = ScalarMappable(Normalize(low, high), shades)
    chances = colour_scale(0, 1, *reversed(style.BEHIND_TO_AHEAD))
    for scale in (leads, chances):
        scale.set_cmap(scale.get_cmap().with_extremes(bad=_LEVEL_COLOUR))
    levels = surfaces.scale.marks(8, style.WHOLE_STEPS)
    wording = Wording(result)
    basis = ", in today's money" * wording.situation.has("inflation")
    return [
        MapPanel(
            f"Typical lead over {wording.baseline.noun}{basis}",
            surfaces.typical,
            leads,
            ticks,
            {level: levels[level].lstrip("≤≥") for level in sorted(levels, key=abs) if level},
        ),
        MapPanel(
            text.BEHIND_TITLE,
            surfaces.behind,
            chances,
            SHARE_TICKS,
            {level: f"{level:.0%}" for level in _chance_levels(surfaces.behind)},
        ),
    ]


def _chance_levels(behind: Floats) -> list[float]:
    """Return the usual chances for contours, or closer ones if the map has under two of those."""
    known = behind[np.isfinite(behind)]
    least, most = known.min(initial=1), known.max(initial=0)
    if len(levels := [chance for chance in _CHANCES if least < chance < most]) > 1:
        return levels
    step = 10 if most - least > 0.25 else 5  # per cent; finer ones would trace the sampling noise
    return [percent / 100 for percent in range(step, 100, step) if percent != 50]


def _signed(lead: float) -> str:
    return "+" * bool(lead > 0) + style.tick_text(lead, Unit.MONEY)


def annotate(overlay: Overlay, panel: MapPanel, surfaces: Surfaces) -> None:
    """Add both break-even lines with the band between them, the household, and the contours."""
    # The median can jump across 0, where the chance passes through a half smoothly.
    plane, typically_behind, wording = (
        surfaces.plane,
        surfaces.behind - 0.5,
        Wording(surfaces.plane),
    )
    for grid, line_style, label in (
        (typically_behind, _TYPICAL_LINE, "Typically breaks even"),
        (surfaces.steady, _STEADY_LINE, "Breaks even in steady markets"),
    ):
        overlay.add_lines(boundaries.level_lines(plane.x, plane.y, grid, 0), line_style, label)
    if hatches := _hatching(plane, (surfaces.steady > 0) & (typically_behind > 0)):
        overlay.draw_lines(hatches, _HATCH_LINE)
        overlay.legend.append(
            LegendEntry(capital(text.FLATTERED), style.hatched(style.MUTED, 5 * "\\"))
        )
    if hatches := _hatching(plane, surfaces.cash_margin < 0, rising=True):
        overlay.draw_lines(hatches, _SHORT_OF_CASH_LINE)
        unpaid = f"Payment and savings do not cover {wording.loans}"
        overlay.legend.append(LegendEntry(unpaid, style.hatched(_SHORT_OF_CASH, "////")))
    overlay.mark_household()
    overlay.add_contours(panel, "Equal lead, or equal chance", is_plain=True)
    if np.isnan(surfaces.typical).mean() > 2 / len(plane.x):  # more than the map's very edge
        overlay.legend.append(
            LegendEntry(f"Level with {wording.baseline.name}", area(_LEVEL_COLOUR))
        )


def _hatching(plane: Plane, inside: Mask, rising: bool = False) -> Lines:
    """Return diagonal strokes across the cells that are inside. Rising ones stand further apart."""
    size = len(inside)
    spacing = max(size // _HATCHES, 1) * (2 if rising else 1)
    # Each diagonal has a row in every column, and one off the map at each end.
    columns = np.arange(-1, size + 1)
    rows = np.arange(0, 2 * size - 1, spacing)[:, None] - columns
    rows = size - 1 - rows if rising else rows
    along = np.pad(inside, 1)[rows.clip(-1, size) + 1, columns + 1]
    diagonals, edges = np.nonzero(np.diff(along))
    ends = edges.reshape(-1, 2) + np.array([1, 0])  # the first and last of each run inside
    end_rows = rows[diagonals.reshape(-1, 2), ends]
    return list(np.stack([plane.x[columns[ends]], plane.y[end_rows]], axis=-1))
