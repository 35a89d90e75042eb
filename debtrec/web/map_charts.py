"""The maps of phase, risk and worth: the same pixels and marks as on our figures."""

import base64
import io
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.image import imsave
from matplotlib.lines import Line2D

from debtrec.analysis.phase import PhaseDiagram, Plane
from debtrec.analysis.risk import RiskMap, steady_diagram
from debtrec.analysis.worth import WorthMap
from debtrec.model.arrays import Floats, Ints, even_indices
from debtrec.plots import risk, worth
from debtrec.plots.maps import MapPanel, Overlay, Pixels
from debtrec.plots.phase import TimeMap
from debtrec.plots.style import INK, Style, tick_text
from debtrec.report import map_text, picture_text, words
from debtrec.report import worth as worth_text
from debtrec.report.measures import axis_measure
from debtrec.scenario.scenario import Scenario
from debtrec.web import figures
from debtrec.web.figures import Json, markup

_HOVER_POINTS = 101  # along a side
# About the size on a screen, which decides where labels have room.
_PHASE_INCHES, _ROW_INCHES, _BAR_INCHES = 5.0, 7.8, 0.9
_BAR_STOPS = 25  # colours in a bar's gradient


class _PageOverlay(Overlay):
    """A square map's lines, markers and labels, collected for plotly."""

    def __init__(self, plane: Plane, inches: float) -> None:
        super().__init__(plane, inches, inches)
        self.lines: defaultdict[float, list[Json]] = defaultdict(list)  # by their zorder
        self.markers: list[Json] = []
        self.tags: list[Json] = []

    def plot(self, points: Floats, mark_style: Style) -> None:
        x, y = map(figures.numbers, points.T)
        if "marker" in mark_style:
            shape = figures.marker_of(mark_style)
            self.markers.append(figures.trace(x, y, mode="markers", marker=shape, cliponaxis=False))
        else:
            strokes = figures.halo_of(mark_style), figures.line_of(mark_style)
            layer = self.lines[mark_style.get("zorder", Line2D.zorder)]
            layer += [figures.trace(x, y, line=stroke) for stroke in strokes if stroke]

    def tag(self, text: str, at: Floats, fill: str = "white") -> None:
        x, y = at.tolist()
        box = {"bgcolor": fill, "opacity": 0.95, "font": {"color": INK, "size": 11}}
        self.tags.append({"text": markup(text), "x": x, "y": y} | box)

    def mark_scenario(self) -> None:
        """Mark the household even at default values, since the form shows them all."""
        self.mark_household()


def phase_chart(diagram: PhaseDiagram) -> Json:
    picture, overlay = TimeMap([diagram]), _PageOverlay(diagram, _PHASE_INCHES)
    picture.annotate(overlay, diagram)
    bars = [
        _colour_bar(f"{scale.label} after", scale.shades, scale.tick_labels(_BAR_INCHES, False))
        for scale in picture.scales
    ]
    return {
        "kind": "map",
        "title": words.capital(picture.header(diagram).heading),
        "hint": map_text.invitation(diagram),
        "panels": [_panel(overlay, picture.pixels(diagram)) | {"bars": bars}],
        "key": figures.legend_of(overlay.legend),
        "hover": _hover(diagram, partial(map_text.phase_remarks, diagram)),
    }


def risk_chart(result: RiskMap) -> Json:
    steady = steady_diagram(result, min(4 * result.scenario.risk_points - 3, risk.OUTLINE_POINTS))
    annotate = partial(risk.annotate, steady=steady)
    return _small_maps(result, risk.telling_panels(result), annotate) | {
        "title": words.capital(picture_text.risk_header(result).heading),
        "hover": _hover(result, partial(map_text.risk_remarks, result)),
    }


def worth_chart(result: WorthMap) -> Json:
    surfaces = worth.smoothed(result, min(6 * len(result.x) - 5, worth.FINE_POINTS))
    panels, annotate = (
        worth.worth_panels(result, surfaces),
        partial(worth.annotate, surfaces=surfaces),
    )
    return _small_maps(surfaces.plane, panels, annotate) | {
        "title": words.capital(worth_text.header(result).heading),
        "hover": _hover(result, partial(worth_text.worth_remarks, result)),
    }


def _small_maps(
    plane: Plane, panels: Sequence[MapPanel], annotate: Callable[[Overlay, MapPanel], None]
) -> Json:
    """Return a chart of maps side by side, each with its colour bar."""
    drawn, legend = [], []
    for panel in panels:
        overlay = _PageOverlay(plane, min(_ROW_INCHES / len(panels), _PHASE_INCHES))
        annotate(overlay, panel)
        colours = partial(panel.scale.to_rgba, bytes=True)
        shades = colours(np.linspace(min(panel.tick_labels), max(panel.tick_labels), _BAR_STOPS))
        parts = {"title": panel.title, "bars": [_colour_bar("", shades, panel.tick_labels)]}
        drawn.append(_panel(overlay, colours(panel.values)) | parts)
        legend += overlay.legend
    hint = map_text.invitation(plane)
    return {"kind": "maps", "hint": hint, "panels": drawn, "key": figures.legend_of(legend)}


def _panel(overlay: _PageOverlay, pixels: Pixels) -> Json:
    plane, png = overlay.plane, io.BytesIO()
    imsave(png, pixels, format="png", origin="lower", pil_kwargs={"compress_level": 1})
    cell_width, cell_height = (float(values[1] - values[0]) for values in (plane.x, plane.y))
    image = {
        "source": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}",
        "x": plane.x[0] - cell_width / 2,
        "y": plane.y[-1] + cell_height / 2,
        "sizex": np.ptp(plane.x) + cell_width,
        "sizey": np.ptp(plane.y) + cell_height,
    } | {"xref": "x", "yref": "y", "sizing": "stretch", "layer": "below"}
    layout = {
        "xaxis": _axis(plane.x_name, plane.scenario, plane.x),
        "yaxis": _axis(plane.y_name, plane.scenario, plane.y),
        "images": [image],
        "annotations": overlay.tags,
        "margin": {"l": 58, "r": 16},
    }
    lines = [line for _, layer in sorted(overlay.lines.items()) for line in layer]
    return {"data": [*lines, *overlay.markers], "layout": layout}


def _axis(name: str, scenario: Scenario, values: Floats) -> Json:
    """Return an axis of the model's values, which is marked in the household's own unit."""
    measure, (low, high) = axis_measure(name, scenario), values[[0, -1]].tolist()
    axis = figures.axis(measure.unit, low, high, measure.title(scenario), showgrid=False)
    if measure.is_converted:
        least, most = measure.number(low), measure.number(high)
        ticks = [float(f"{tick:.12g}") for tick in figures.round_ticks(least, most)]
        margin = 1e-9 * (most - least)
        ticks = [tick for tick in ticks if least - margin <= tick <= most + margin]
        axis["tickvals"] = [min(max(measure.value(tick), low), high) for tick in ticks]
        axis["ticktext"] = [tick_text(tick, measure.unit) for tick in ticks]
    return axis


def _colour_bar(title: str, shades: Pixels, tick_labels: Mapping[float, str]) -> Json:
    low, high = min(tick_labels), max(tick_labels)
    stops = shades[even_indices(len(shades), _BAR_STOPS)]
    return {
        "title": title,
        "colours": [f"#{bytes(shade[:3]).hex()}" for shade in stops],
        "marks": [((at - low) / (high - low), label) for at, label in tick_labels.items()],
    }


def _hover(plane: Plane, remarks: Callable[[map_text.Cells], list[map_text.Remark]]) -> Json:
    """Return what to say of some of the cells, and the values that a click on each sets."""
    columns, rows = (even_indices(len(values), _HOVER_POINTS) for values in (plane.x, plane.y))

    def side(name: str, values: Floats, picks: Ints) -> Json:
        measure = axis_measure(name, plane.scenario)
        picked, label = values[picks].tolist(), measure.label(plane.scenario)
        texts = [measure.on_axis(value, picked[0], picked[-1]) for value in picked]
        phrases = [
            f"{label}: {text if measure.period else words.amount(name, value)}"
            for text, value in zip(texts, picked, strict=True)
        ]
        household_value = getattr(plane.scenario, name) or 0
        return {
            "name": name,
            "values": picked,
            "texts": texts,
            "phrases": list(map(markup, phrases)),
            "start": int(np.abs(values[picks] - household_value).argmin()),  # for the keyboard
        }

    return {
        "x": side(plane.x_name, plane.x, columns),
        "y": side(plane.y_name, plane.y, rows),
        "remarks": [
            {"phrases": list(map(markup, remark.phrases)), "cells": remark.cells.tolist()}
            for remark in remarks(np.ix_(rows, columns))
        ],
    }
