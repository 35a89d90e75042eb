"""The fitted market, and its uncertainty, on the household's phase diagram."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from debtrec.analysis.calibrate import Calibration
from debtrec.analysis.phase import phase
from debtrec.plots import style
from debtrec.plots.overlay import Overlay, marker
from debtrec.plots.phase import TimeMap, map_notes
from debtrec.plots.picture import Picture

_DOTS = 500


class _FitMap(TimeMap):
    def __init__(self, fit: Calibration) -> None:
        self.fit = fit
        reach = min(max(0.04, 1.25 * np.abs(fit.interval["s"]).max()), 0.25)
        scenario = fit.fitted.replace(x="p=0..1", y=f"s={-reach:.3f}..{reach:.3f}")
        super().__init__([phase(scenario)])

    def mark(self, own: Overlay) -> None:
        p, s = (self.fit.estimate[name] for name in "ps")
        (p_low, p_high), (s_low, s_high) = (self.fit.interval[name] for name in "ps")
        cloud = np.array([self.fit.resamples[name][:_DOTS] for name in "ps"]).T
        dots: style.Style = marker("o", 1.8, "white") | {"mew": 0.15, "alpha": 0.7, "zorder": 3}
        own.plot(cloud, dots)
        own.explain("Block-bootstrap refits", dots | {"ms": 3, "mew": 0.4})
        bars = [np.array([(p_low, s), (p_high, s)]), np.array([(p, s_low), (p, s_high)])]
        own.lines(bars, style.haloed(style.BLUE, 1.4, "white", zorder=4), "95% intervals")
        own.plot(np.array([[p, s]]), estimate := marker("D", 5, style.BLUE, "white"))
        own.explain("Estimate", estimate)
        own.avoid(np.concatenate(bars))


class FitOnDiagram(Picture[Calibration]):
    aspect = TimeMap.aspect

    def __init__(self, results: Sequence[Calibration]) -> None:
        super().__init__(results)
        self._map = _FitMap(results[0])
        self.has_bars = self._map.has_bars

    def heading(self) -> str:
        fit = self.results[0]
        return f"markets of {fit.first_quarter} to {fit.last_quarter}"

    def notes(self, result: Calibration) -> list[str]:
        return map_notes(self._map.results[0])

    def draw(self, axes: Sequence[Axes], result: Calibration) -> list[Artist]:
        return self._map.draw(axes, self._map.results[0])

    def draw_bars(self, ax: Axes, inches: float) -> None:
        self._map.draw_bars(ax, inches)
