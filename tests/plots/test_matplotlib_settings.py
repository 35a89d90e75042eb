"""Our figures among other people's matplotlib settings, styles and axes."""

import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib
import matplotlib.style
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image
from running import answer, program

import debtrec
from debtrec.plots.files import render
from debtrec.plots.picture import lay_out
from debtrec.plots.risk import RiskMaps
from plots.test_pictures import layout_faults

USERS_RC = {
    "text.usetex": True,
    "text.color": "white",
    "font.family": "serif",
    "font.weight": "bold",
    "axes.grid": True,
    "lines.linewidth": 5,
    "xtick.direction": "in",
    "figure.dpi": 37,
    "figure.autolayout": True,
    "image.origin": "lower",
    "path.simplify": False,
    "savefig.bbox": "tight",
    "savefig.facecolor": "black",
    "svg.image_inline": False,
    "svg.fonttype": "none",
    "pdf.use14corefonts": True,
}
HOME = debtrec.load("owner-occupier", points=21, paths=64, risk_points=5, risk_paths=64)


def files_of(result):
    return render(debtrec.plot(result), ["png", "pdf", "svg"], 40, [result.scenario])


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder")
def test_a_notebooks_backend_and_a_matplotlibrc_change_no_file():
    line = "phase case2a --points 21 --dpi 40 --format png,pdf,svg"
    files = [Path(name) for name in answer(line)["files"]]
    Path("matplotlibrc").write_text("".join(f"{key}: {value}\n" for key, value in USERS_RC.items()))
    inline = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    done = program(f"{line} --out again --quiet", env=inline)
    assert (done.code, done.err) == (0, "")
    written = {path.name: path.read_bytes() for path in Path("again").iterdir()}
    assert written == {path.name: path.read_bytes() for path in files}


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder")
def test_threads_draw_the_same_bytes_under_any_settings_and_leave_them_alone():
    results = debtrec.simulate(HOME), debtrec.risk(HOME)
    expected = [files_of(result) for result in results]
    with matplotlib.rc_context(USERS_RC), ThreadPoolExecutor(2) as pool:
        before = dict.copy(matplotlib.rcParams)
        assert list(pool.map(files_of, results)) == expected
        assert dict.copy(matplotlib.rcParams) == before
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_savefig_takes_the_users_resolution_but_not_their_dark_style():
    def saved():
        debtrec.plot(debtrec.phase(HOME)).savefig(file := io.BytesIO())
        return Image.open(file)

    with matplotlib.rc_context({"savefig.dpi": 50}):
        plain = saved()
        with matplotlib.style.context("dark_background"):
            dark = saved()
    assert dark.width == 360 and np.array_equal(dark, plain)


def test_words_show_on_a_users_dark_axes():
    with matplotlib.style.context("dark_background"):
        figure = Figure(figsize=(7, 7))
        debtrec.plot(debtrec.phase(HOME), ax=figure.add_subplot())
    shown = [ax for ax in figure.findobj(matplotlib.axes.Axes) if ax.axison]
    outside = [text for ax in shown for text in (ax.yaxis.label, *ax.get_yticklabels())]
    assert len(shown) > 1 and {to_rgb(text.get_color()) for text in outside} == {(1, 1, 1)}
    (legend,) = figure.findobj(matplotlib.legend.Legend)
    assert legend.get_frame_on() and legend.get_frame().get_facecolor() == (1, 1, 1, 1)
    assert max(max(to_rgb(text.get_color())) for text in legend.get_texts()) < 0.2


@pytest.mark.parametrize("shape", [(1, 2), (2, 1)])
def test_a_grid_of_axes_is_filled_row_by_row(shape):
    figure = Figure(figsize=(9, 9))
    axes = figure.subplots(*shape, squeeze=False)
    assert debtrec.plot(debtrec.risk(HOME), ax=axes, legend=True) is figure
    assert [ax.get_title() for ax in axes.flat] == ["Chance of default", "Change due to recycling"]
    figure.draw_without_rendering()
    (legend,) = figure.findobj(matplotlib.legend.Legend)
    assert legend.get_window_extent().y1 < axes[-1, 0].get_window_extent().y0


def test_wrong_axes_are_refused():
    risk_map = debtrec.risk(HOME)
    with pytest.raises(debtrec.InputError, match=r"3 panel\(s\), not 4"):
        debtrec.plot(risk_map, ax=Figure().subplots(2, 2))
    with pytest.raises(debtrec.InputError, match="not a Figure"):
        debtrec.plot(risk_map, ax=Figure())


def test_a_picture_may_take_several_rows():
    class TwoAcross(RiskMaps):
        panels_across = 2

    figure = lay_out(TwoAcross([debtrec.risk(HOME)]))
    first, second, third = (ax.get_position() for ax in figure.axes[:3])
    assert first.y0 == second.y0 > third.y1 and first.x0 == third.x0 and first.x1 < second.x0
    assert layout_faults(figure) == []
