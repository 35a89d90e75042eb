"""The map of where a band of one standard deviation reaches the other wall first."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from debtrec.analysis.bands import BandMap
from debtrec.analysis.outcome import SUCCESSES, Outcome, has_outcome
from debtrec.plots import style, text
from debtrec.plots.plane import Map, palette
from debtrec.plots.sheet import Picture


class BandCrossings(Picture[BandMap]):
    aspect = 0.78

    def notes(self, result: BandMap) -> list[str]:
        diagram, years = result.diagram, result.scenario.horizon_years
        notes = text.parameter_notes(result.scenario, (diagram.x_name, diagram.y_name))
        return [*notes, f"bands followed for up to {years:g} years"]

    def draw(self, axes: Sequence[Axes], result: BandMap) -> list[Artist]:
        diagram = result.diagram
        pixels = palette([style.OUTCOME_COLOURS[Outcome.PERMANENT]])[diagram._codes * 0]
        keys = []
        for name, other, outcomes, colours in (
            ("Repaid", "equity", SUCCESSES, style.ORANGES),
            ("Default", "mortgage", (Outcome.DEFAULT,), style.PURPLES),
        ):
            own = has_outcome(diagram._codes, *outcomes)
            pixels[own], pixels[own & result.crosses] = palette([colours[-1], colours[1]])
            share = f"{result.share(*outcomes):.1%} of them"
            keys += [
                style.area_key(f"{name} on average", colours[-1]),
                style.area_key(f"… but the {other} band hits 0 first ({share})", colours[1]),
            ]
        drawn = Map(axes[0], diagram, pixels)
        drawn.eigenvalue_lines()
        drawn.quadrant_marks()
        return [*keys, style.outcome_key(Outcome.PERMANENT), *drawn.keys]
