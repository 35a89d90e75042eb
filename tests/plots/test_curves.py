"""Phase diagrams and slices are drawn from their curves and limits, and not from their cells."""

from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.path import Path
from running import slow_except

import debtrec
from debtrec.analysis.bands import band_map
from debtrec.model.outcome import SUCCESSES, has_outcome
from debtrec.model.steady import hits
from debtrec.plots.files import render
from debtrec.plots.paper_pictures import BandCrossings
from debtrec.plots.phase import BOUNDARY_LINE, visible_contours
from debtrec.plots.picture import lay_out
from debtrec.plots.style import LIME
from debtrec.web.figures import line_of
from debtrec.web.map_charts import phase_chart


@pytest.mark.parametrize("view", ["time", "strength"])
@pytest.mark.parametrize("name", ["reference", "case4a"])
@pytest.mark.mostly_slow
def test_each_pixel_has_the_hue_of_its_own_ending_though_cells_are_huge(name, view):
    diagram = debtrec.phase(debtrec.load(name, points=41))
    figure = debtrec.plot(diagram, view=view)
    ax = figure.axes[0]
    for mark in (*ax.lines, *ax.texts):
        mark.set_visible(False)
    (canvas := FigureCanvasAgg(figure)).draw()
    low, high = ax.bbox.padded(-3).get_points().astype(int)
    across, up = np.random.default_rng(0).integers(low, high, (30_000, 2)).T
    red, _, blue, _ = np.array(canvas.buffer_rgba(), int)[::-1][up, across].T
    seen = np.sign(red - blue)  # orange or beige, grey, or purple

    def endings(right, above):
        p, s = ax.transData.inverted().transform(np.c_[across + right, up + above]).T
        return np.array([1, 1, -1, 0])[hits(diagram.scenario, p=p, s=s).codes]

    corners = np.array([endings(right, above) for right in (-1, 2) for above in (-1, 2)])
    is_inside = (corners == corners[0]).all(axis=0)
    assert is_inside.mean() > 0.97 and (seen == corners[0])[is_inside].all()


@pytest.mark.slow
def test_in_a_vector_file_every_edge_is_a_curve():
    diagram = debtrec.phase("reference")

    def svg(view):
        figure = debtrec.plot(diagram, view=view)
        return ElementTree.fromstring(render(figure, ["svg"], 50, [diagram.scenario])["svg"])

    assert not svg("strength").findall(".//{*}image")
    shaded = svg("time")
    outlines = {
        f"url(#{clip.get('id')})": clip[0].get("d", "") for clip in shaded.findall(".//{*}clipPath")
    }
    success, default = shaded.find(".//{*}g[@id='axes_1']").findall("{*}g[@clip-path]/{*}image/..")
    assert all(outlines[image.get("clip-path")].count("L") > 20 for image in (success, default))


@pytest.mark.slow
def test_the_bands_regions_are_curves_around_the_cells_that_they_flag():
    bands, other = (band_map(debtrec.load("reference", points=count)) for count in (601, 68))
    assert not lay_out(BandCrossings([bands])).axes[0].images
    # Inside the frame, the two grids have no cell in common.
    cells = np.stack(np.meshgrid(other.diagram.x, other.diagram.y), -1)[1:-1, 1:-1].reshape(-1, 2)
    for outcomes in (SUCCESSES, [debtrec.Outcome.DEFAULT]):
        in_loops = [Path(loop).contains_points(cells) for loop in bands.region(*outcomes)]
        flagged = (other.crosses & has_outcome(other.diagram.codes, *outcomes))[1:-1, 1:-1]
        assert flagged.any() and (np.logical_xor.reduce(in_loops) == flagged.ravel()).all()


@pytest.mark.slow
def test_each_piece_of_a_risk_maps_contours_has_a_label():
    ax = debtrec.plot(debtrec.risk(debtrec.load("reference", risk_points=41))).axes[0]
    # The chance is over 95% where prices fall, and again in the lobe of the permanent phase.
    assert Counter(text.get_text() for text in ax.texts) == {"5%": 1, "50%": 1, "95%": 2}


NAMES = "case4b", "case1b", "reference", "case1a", "case2b", "case4a", "case5b", "owner-occupier"


@pytest.mark.parametrize("width", [None, "90mm"])
@pytest.mark.parametrize("name", slow_except(NAMES, *NAMES[:2]))
@pytest.mark.slow
def test_every_contour_has_a_label_that_covers_no_boundary_frame_or_label(name, width):
    diagram = debtrec.phase(name)
    figure = debtrec.plot(diagram, width=width)
    figure.draw_without_rendering()
    ax = figure.axes[0]
    expected = Counter(f"{contour.years:g} y" for contour in visible_contours(diagram))
    assert Counter(text.get_text() for text in ax.texts) == expected and expected
    walls = [np.c_[curve.x, curve.y] for curve in diagram.boundaries if curve.kind != "smooth"]
    walls = ax.transData.transform(np.concatenate(walls))
    boxes = [text.get_bbox_patch().get_window_extent() for text in ax.texts]
    for box in boxes:
        assert ax.bbox.count_contains(box.corners()) == 4 and not box.count_contains(walls)
        assert box.count_overlaps(boxes) == 1


@pytest.mark.parametrize("view", ["time", "strength"])
@pytest.mark.parametrize(
    "axes",
    [{"x": "p=0.6..1", "y": "s=0..4%"}, {"x": "p=0..0.4", "y": "s=0..4%"}, {"y": "s=-4%..0"}],
)
@pytest.mark.mostly_slow
def test_one_phase_or_a_boundary_along_the_frame_is_drawn_with_no_blank(axes, view):
    figure = debtrec.plot(debtrec.phase(debtrec.load("reference", points=5, **axes)), view=view)
    ax = figure.axes[0]
    for mark in (*ax.lines, *ax.texts):
        mark.set_visible(False)
    (canvas := FigureCanvasAgg(figure)).draw()
    (left, bottom), (right, top) = ax.bbox.padded(-2).get_points().astype(int)
    assert np.array(canvas.buffer_rgba())[::-1][bottom:top, left:right, 2].max() < 250


def slice_axes(name, **changes):
    line = debtrec.slice(debtrec.load(name, **changes), "s")
    ax = debtrec.plot(line).axes[0]
    return line, ax, [curve.get_xydata() for curve in ax.lines if curve.get_linewidth() > 1.8]


def test_a_slice_runs_on_to_the_limits_of_a_jump_and_never_across_it():
    line, ax, (default, success) = slice_axes("case4b", p=0.6)
    assert default[-1, 0] == line.transitions[0].at == success[0, 0]
    assert (default[-1, 1], success[0, 1]) == pytest.approx((94, 119), abs=1)
    assert {"94", "119"} <= {text.get_text() for text in ax.texts} and ax.get_ylim()[1] > 119


def test_a_slice_that_diverges_leaves_by_the_top_at_an_arrowhead():
    _, ax, (_, success) = slice_axes("case1a", p=0.49)
    assert success[-1, 0] == 0 and success[-1, 1] > ax.get_ylim()[1]
    assert [line.get_xdata()[0] for line in ax.lines if line.get_marker() == "^"] == [0]


def test_the_pages_map_has_the_same_curves_with_the_boundary_on_top():
    diagram = debtrec.phase(debtrec.load("case4b", points=101))
    (panel,) = phase_chart(diagram)["panels"]
    lines = [trace for trace in panel["data"] if "marker" not in trace]
    colours = [trace["line"]["color"] for trace in lines]
    widths = [trace["line"]["width"] for trace in lines]
    border = lines[at := widths.index(line_of(BOUNDARY_LINE)["width"])]
    assert {"white", LIME} <= set(colours[:at]) and not {"white", LIME} & set(colours[at:])
    drawn = np.array([border["x"], border["y"]], float).T
    for curve in (one for one in diagram.boundaries if one.kind != "smooth"):
        gaps = abs(drawn[:, None] - np.stack([curve.x, curve.y], axis=-1)).max(axis=-1)
        assert np.nanmin(gaps, axis=0).max() < 1e-4


def test_the_white_eigenvalue_line_shows_in_the_legend_on_a_screen():
    figure = debtrec.plot(debtrec.phase(debtrec.load("reference", points=11)))
    (canvas := FigureCanvasAgg(figure)).draw()
    (sample,) = [line for line in figure.legends[0].get_lines() if line.get_color() == "white"]
    (left, bottom), (right, top) = sample.get_window_extent().padded(3).get_points().astype(int)
    assert np.array(canvas.buffer_rgba())[::-1][bottom:top, left + 6 : right - 6, 0].min() < 128
