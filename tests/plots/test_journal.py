"""Figures for a journal: any width, font and title, with legible text that nothing clips."""

import io
import json
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from running import MARKETS, answer, files_here, slow_except
from running import debtrec as run

import debtrec
from debtrec.plots.look import read_look
from debtrec.plots.paper import FIGURES, draw_figures
from plots.test_pictures import HOME, HUGE, NARROW_AXES, ONE_OF_EACH, RESULTS, SAVER, layout_faults

pytestmark = pytest.mark.usefixtures("empty_folder")
ALL_RESULTS = RESULTS | {
    "worth, with long ticks": lambda: debtrec.worth(SAVER.replace(**NARROW_AXES)),
    "worth, with huge sums": lambda: debtrec.worth(HUGE.replace(y="equity")),
    "worth, with fine rates": lambda: debtrec.worth(SAVER.replace(y="mortgage_rate=6%..6.001%")),
}


def texts_drawn(figure):
    texts, draw = [], Text.draw

    def record(text, renderer):
        draw(text, renderer)
        texts.extend([text] * bool(text.get_visible() and text.get_text().strip()))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        FigureCanvasAgg(figure).draw()
    return texts


def faults_in_print(figure):
    """Return the texts that are clipped, overlap or are too small, at a printer's resolution."""
    figure.set_dpi(300)
    small = [text.get_text() for text in texts_drawn(figure) if text.get_size() < 7]
    return layout_faults(figure) + small


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name", slow_except(ALL_RESULTS, *ONE_OF_EACH, "worth, with long ticks"))
@pytest.mark.mostly_slow
def test_every_result_is_legible_at_full_width_and_in_one_column(name):
    result = ALL_RESULTS[name]()
    faults = [faults_in_print(debtrec.plot(result, width=width)) for width in ("180mm", "90mm")]
    assert faults == [[], []]


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_each_kind_is_legible_at_the_least_width_and_in_other_fonts(name):
    result = RESULTS[name]()
    looks = [("80mm", None), ("90mm", "serif"), ("140mm", "STIXGeneral"), ("300mm", "monospace")]
    faults = [
        faults_in_print(debtrec.plot(result, width=width, font=font)) for width, font in looks
    ]
    assert faults == [[]] * len(looks)


@pytest.mark.slow
@pytest.mark.usefixtures("small_samples")
@pytest.mark.parametrize("width", ["180mm", "90mm"])
def test_the_papers_figures_are_legible_and_lettered(width):
    faults, unlettered = {}, []
    for name, figure, _ in draw_figures(FIGURES, look=read_look(width, None, True)):
        faults[name] = faults_in_print(figure)
        if sum(ax.axison for ax in figure.axes) > 1 and letters_on(figure)[:2] != "ab":
            unlettered.append(name)
    assert {name: found for name, found in faults.items() if found} == {} and unlettered == []


@pytest.mark.parametrize("width", ["180mm", "90mm"])
@pytest.mark.parametrize("name", ["fig01_eigenvalue_plane", "table1_seven_regimes"])
@pytest.mark.slow
def test_words_in_a_panel_stay_inside_it_and_off_its_lines(name, width):
    ((_, figure, _),) = draw_figures([name], look=read_look(width, None, True))
    figure.set_dpi(300)
    FigureCanvasAgg(figure).draw()
    words = [(ax, text) for ax in figure.axes for text in ax.texts]
    assert len(words) >= 6
    for ax, text in words:
        box = text.get_window_extent()
        lines = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
        assert ax.bbox.count_contains(box.corners()) == 4, text
        assert not any(line.intersects_bbox(box, filled=False) for line in lines), text


def letters_on(figure):
    starts = (re.match(r"\(([a-z])\)", text.get_text()) for text in texts_drawn(figure))
    return "".join(start[1] for start in starts if start)


@pytest.mark.parametrize(
    ("name", "letters"),
    [("first_hit", "ab"), ("household's paths", "abc"), ("best rule", "abc"), ("slice", "")],
)
@pytest.mark.slow
def test_panels_are_lettered_if_there_are_several(name, letters):
    assert letters_on(debtrec.plot(RESULTS[name]())) == letters


def test_panels_stack_in_one_column():
    result = debtrec.risk(debtrec.Scenario(risk_points=5, risk_paths=64))
    wide, narrow = (debtrec.plot(result, width=width).axes for width in ("180mm", "90mm"))
    assert len({ax.get_position().y0 for ax in wide}) == 1 and len(wide) == 3
    assert len({ax.get_position().x0 for ax in narrow}) == 1
    assert all(ax.get_ylabel() for ax in narrow)


@pytest.mark.parametrize(("width", "millimetres"), [("90mm", 90), ("8.6 CM", 86), ("5in", 127)])
@pytest.mark.slow
def test_each_kind_of_file_is_exactly_as_wide_as_asked(width, millimetres):
    line = f"slice --vary s --width '{width}' --format png,pdf,svg --dpi 70"
    png, pdf, svg = map(Path, answer(line)["files"])
    with Image.open(png) as image:
        png_inches = image.width / image.info["dpi"][0]
    pdf_points = re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf.read_bytes())[1]
    svg_points = ElementTree.parse(svg).getroot().get("width").removesuffix("pt")
    assert 25.4 * png_inches == pytest.approx(millimetres, abs=0.03)  # PNG counts dots a metre
    for points in (pdf_points, svg_points):
        assert float(points) / 72 * 25.4 == pytest.approx(millimetres, abs=1e-5)


@pytest.mark.parametrize("command", ["risk --points 1001 --paths 100000", "figures"])
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--width 40mm", "--width: '40mm' is too narrow for text of 7 points. Give 80mm or more."),
        ("--width 90", "--width: '90' is not a width. Write it as 90mm"),
        ("--width nanmm", "is not a width"),
        ("--width 90in", "is over 500mm"),
        ("--font 'DejaVu Serf'", "is installed. Did you mean 'DejaVu Serif'?"),
        ("--font ''", "--font: no font named '' is installed."),
    ],
)
def test_a_bad_width_or_font_is_refused_before_any_work(command, flags, message):
    done = run(f"{command} {flags}")
    assert done.code == 2 and message in " ".join(done.err.split()) and files_here() == []


@pytest.mark.slow
def test_no_title_leaves_out_the_title_and_the_values_and_their_room():
    result = debtrec.first_hit(HOME)
    full, bare = debtrec.plot(result), debtrec.plot(result, title=False)
    left_out = {text.get_text() for text in texts_drawn(full)}
    left_out -= {text.get_text() for text in texts_drawn(bare)}
    title, notes = sorted(left_out, key=len)
    assert title.startswith(HOME.title) and "mortgage" in notes
    assert bare.get_figheight() < full.get_figheight() - 0.3 and layout_faults(bare) == []
    debtrec.plot(result, ax := Figure().add_subplot(), title=False)
    assert ax.get_title() == ""


def fonts_in(figure):
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(file := io.BytesIO(), format="pdf")
    return {name.decode() for name in re.findall(rb"/BaseFont /\w+\+([\w-]+)", file.getvalue())}


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.slow
def test_a_font_is_used_throughout_and_falls_back_only_for_what_it_lacks():
    diagram = debtrec.phase(debtrec.Scenario(points=21))
    assert fonts_in(debtrec.plot(diagram, font="dejavu serif")) <= {"DejaVuSerif", "DejaVuSans"}
    assert fonts_in(debtrec.plot(debtrec.first_hit(SAVER), font="serif")) == {"DejaVuSerif"}
    # This one has no subscripts.
    assert fonts_in(debtrec.plot(diagram, font="cmss10")) == {"Cmss10", "DejaVuSans"}
    with matplotlib.rc_context({"font.family": "cmss10"}):
        figure = debtrec.plot(diagram, Figure(figsize=(7, 7)).add_subplot(), legend=True)
    assert fonts_in(figure) == {"Cmss10", "DejaVuSans"}


@pytest.mark.parametrize("size", [7, 14])
@pytest.mark.parametrize("name", ["rate map", "risk", "slice", "first_hit"])
@pytest.mark.mostly_slow
def test_a_picture_follows_the_font_and_size_of_a_users_axes(name, size):
    settings = {"font.family": "STIXGeneral", "font.size": size, "axes.labelsize": size + 1}
    with matplotlib.rc_context(settings):
        ax = Figure(figsize=(0.6 * size, 0.6 * size), layout="constrained").add_subplot()
        own = ax.text(0.01, 0.01, "x", size=8.5, family="monospace", transform=ax.transAxes)
        figure = debtrec.plot(RESULTS[name](), ax)
    ours = [text for text in texts_drawn(figure) if text is not own]
    assert {text.get_family()[0] for text in ours} == {"STIXGeneral"}
    assert all(max(0.9 * size, 7) <= text.get_size() <= 1.21 * size for text in ours)
    assert (ax.yaxis.label.get_size(), ax.get_xticklabels()[0].get_size()) == (size + 1, size)
    assert (own.get_size(), own.get_family()) == (8.5, ["monospace"])
    own.remove()
    assert layout_faults(figure) == []
    with pytest.raises(debtrec.InputError, match="Your axes keep their own"):
        debtrec.plot(RESULTS[name](), ax, width="90mm")


@pytest.mark.parametrize("command", ["slice --vary s", "figures fig09"])
@pytest.mark.slow
def test_each_look_has_its_own_file(command):
    looks = ["", "--width 90mm", "--width 140mm", "--no-title", "--font serif"]
    names = [answer(f"{command} {look} --format png --dpi 30")["files"][0] for look in looks]
    assert len({Path(name).read_bytes() for name in names}) == len(looks)
    assert names[1].endswith("_width-90mm.png")


REDRAWN = (
    "phase case2a --points 21 --view strength --width 90mm --no-title --font 'DejaVu Serif'",
    "worth australia --risk-paths 64 --years 10 --change 2:mortgage_rate=4% --title 'Zoë: #1 🏠'",
    "figures fig09 --width 9cm",
    "simulate owner-occupier --payment 4500/month --paths 99",
    "slice --vary s=-3%..1% --p 0.4",
    "risk rental --points 5 --paths 64",
    "solve owner-occupier --for ltv --years 15",
    "optimise australia --years 2 --default-weight 5 --paths 64",
    "compare canada --only smith --paths 64 --explain",
    f"calibrate {MARKETS} --points 21 --long-run --write fitted.yaml",
    f"backtest rental {MARKETS} --from 2000 --years 5",
)


@pytest.mark.parametrize("line", slow_except(REDRAWN, *REDRAWN[:3]))
@pytest.mark.slow
def test_a_figures_metadata_redraws_it(line):
    first = Path(answer(f"{line} --format png --dpi 40 --out first")["files"][-1])
    with Image.open(first) as image:
        recipe = image.text["Comment"]
    Path("scenario.yaml").write_text(recipe, "utf-8")
    _, program, *words = shlex.split(recipe.splitlines()[0])
    (again,) = answer(f"{shlex.join(words)} --format png")["files"]
    assert program == "debtrec" and Path(again).read_bytes() == first.read_bytes()


def test_vector_files_carry_the_command_too():
    pdf, svg = map(Path, answer("slice --vary s --format pdf,svg")["files"])
    command = "# debtrec slice scenario.yaml --vary s"
    assert f"/Keywords ({command}".encode() in pdf.read_bytes()
    assert ElementTree.parse(svg).find(".//{*}source").text.startswith(command)


@pytest.mark.slow
def test_a_figure_saved_from_python_carries_its_scenario():
    figure = debtrec.plot(debtrec.first_hit(HOME))
    figure.savefig("one.PNG", metadata={"Author": "Me"})
    with Image.open("one.PNG") as image:
        Path("saved.json").write_text(image.text["Description"], "utf-8")
        assert image.text["Author"] == "Me" and debtrec.load("saved.json") == HOME
    figure.savefig(Path("two.svg"))
    about = ElementTree.parse("two.svg").find(".//{*}description").text
    assert json.loads(about)["mortgage"] == HOME.mortgage
    figure.savefig(file := io.BytesIO(), format="pdf")
    assert b'/Subject ({"' in file.getvalue()
    figure.savefig("three.jpg")  # which can hold none
    assert Path("three.jpg").stat().st_size > 1_000
