"""What the pictures show, and that they are fit to print."""

import io
import itertools
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import slow_ledger as slow
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.text import Text
from PIL import Image
from running import HOUSES, SHARES, answer, program, slow_except

import debtrec
from debtrec.analysis.followup import FOLLOWUP_CASES
from debtrec.plots import compare_charts, maps, style, worth
from debtrec.plots.files import render
from debtrec.plots.paper import FIGURES, draw_figures
from debtrec.web.household_charts import charts_of


def drawn_texts(figure):
    """Return each piece of text that reaches the page, with its box."""
    boxes, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes[text] = Text.get_window_extent(text, renderer).padded(-1)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        FigureCanvasAgg(figure).draw()
    return [(text.get_text(), box) for text, box in boxes.items()]


def layout_faults(figure):
    """Return the texts that are clipped, and the pairs that overlap."""
    texts = drawn_texts(figure)
    assert len(texts) > 5
    faults = [text for text, box in texts if figure.bbox.count_contains(box.corners()) < 4]
    for (text, box), (other_text, other_box) in itertools.combinations(texts, 2):
        if box.overlaps(other_box):
            faults.append((text, other_text))
    return faults


def texts_on(figure):
    return {text for text, _ in drawn_texts(figure)}


@pytest.mark.slow
@pytest.mark.usefixtures("small_samples")
def test_the_papers_figures_have_no_clipped_or_overlapping_text():
    faults = {name: layout_faults(figure) for name, figure, _ in draw_figures(FIGURES)}
    assert {name: clashes for name, clashes in faults.items() if clashes} == {}
    numbers = [int(name[3:5]) for name in faults if name.startswith("fig")]
    assert numbers == list(range(1, 17))


def test_the_slowest_figures_are_as_fine_as_the_others():
    for _, scenario in FIGURES["reference_lending_caps"].questions():
        assert scenario.risk_points >= 101 and scenario.risk_paths >= 2048
    assert all(scenario.points >= 801 for _, scenario in FIGURES["followup"].questions())


@pytest.mark.slow
@pytest.mark.usefixtures("small_samples")
def test_the_follow_ups_figure_fits_a_page_with_two_stars_a_panel_and_repeats():
    (_, figure, scenarios), (_, again, _) = draw_figures(["followup", "followup"])
    assert figure.get_figheight() < 9.7
    assert {
        "(a) Australia, lived in: as published",
        "(j) Switzerland: books balanced",
        "No end within 400 quarters: “permanent re-mortgaging”",
    } <= texts_on(figure)
    for ax, scenario in zip(figure.axes[:10], scenarios, strict=True):
        assert (ax.get_xlim(), ax.get_ylim()) == ((0, 1), (-0.06, 0.06))
        marks = [tuple(*line.get_xydata()) for line in ax.lines if line.get_marker() != "None"]
        assert marks == list(FOLLOWUP_CASES[scenario.title].stars.values())
    kinds = "png", "pdf"
    assert render(figure, kinds, 50, scenarios) == render(again, kinds, 50, scenarios)


HOME = debtrec.load("owner-occupier", points=101, paths=200, risk_points=9, risk_paths=64)
SAVER = debtrec.load("australia", points=101, paths=900, risk_points=9, risk_paths=64)
HUGE = HOME.replace(equity=1.234e14, mortgage=4e14, payment=1e13)
TINY = HOME.replace(equity=1.234e-4, mortgage=4e-4, payment=1e-5)
NARROW_AXES = {"x": "payment=10000.01..10000.02", "y": "equity=1234567..1234568"}
RESULTS = {
    "huge paths": lambda: debtrec.simulate(HUGE),
    "tiny paths": lambda: debtrec.simulate(TINY),
    "huge leads": lambda: debtrec.compare(HUGE, 100),
    "tiny leads": lambda: debtrec.compare(TINY),
    "tiny leads by start": lambda: debtrec.backtest(TINY, HOUSES, SHARES, years=15),
    "long ticks": lambda: debtrec.phase(HOME.replace(**NARROW_AXES)),
    "long ticks on small maps": lambda: debtrec.risk(HOME.replace(**NARROW_AXES)),
    "long ticks on a slice": lambda: debtrec.slice(HOME, NARROW_AXES["x"]),
    "best rule": lambda: debtrec.optimise(debtrec.load("reference", p=0.6, s=-0.01, paths=512), 5),
    "best rule of a household": lambda: debtrec.optimise(SAVER, 5),
    "best rule for huge sums": lambda: debtrec.optimise(HUGE, 0.25),
    "best rule with nothing owed": lambda: debtrec.optimise(SAVER.replace(lump_sum=7e5), 1),
    "first_hit": lambda: debtrec.first_hit(HOME),
    "payment map": lambda: debtrec.phase(HOME.replace(x="ltv", y="payment=5000..20000")),
    "rate map": lambda: debtrec.phase(HOME.replace(y="mortgage_rate=0..10%")),
    "nothing ends": lambda: debtrec.phase(debtrec.Scenario(x="p=0..0.3", y="s=1%..2%", points=2)),
    "vast times": lambda: debtrec.phase(debtrec.Scenario(credit_years=900, points=20)),
    "long title": lambda: debtrec.simulate(HOME.replace(title="$300k loan, 20% down, $3k " * 30)),
    "one path": lambda: debtrec.simulate(HOME.replace(paths=1, horizon_years=0.25)),
    "slice": lambda: debtrec.slice(HOME, "credit_years"),
    "risk": lambda: debtrec.risk(HOME),
    "long axis names": lambda: debtrec.risk(HOME.replace(x="correlation", y="deductible_mortgage")),
    "close contours": lambda: debtrec.risk(HOME.replace(x="ltv", y="mu", risk_points=31)),
    "solve": lambda: debtrec.solve(HOME, "payment", 10),
    "no solution": lambda: debtrec.solve(HOME, "ltv", 1, "90%"),
    "calibrate": lambda: debtrec.calibrate(HOME, HOUSES, SHARES),
    "compare": lambda: debtrec.compare(SAVER),
    "compare one": lambda: debtrec.compare(SAVER, 0.25, only="smith"),
    "compare none": lambda: debtrec.compare(SAVER, 7, only="repay"),
    "compare wild": lambda: debtrec.compare(debtrec.Scenario(paths=99), 100),
    "household's map": lambda: debtrec.phase(SAVER),
    "household's risk": lambda: debtrec.risk(SAVER.replace(x="extra_loan", y="s")),
    "worth": lambda: debtrec.worth(SAVER),
    "worth, with a level edge": lambda: debtrec.worth(
        SAVER.replace(x="max_lvr", y="invested_share")
    ),
    "worth, all level": lambda: debtrec.worth(SAVER.replace(strategy="repay")),
    "worth, of one path": lambda: debtrec.worth(SAVER.replace(risk_points=2, risk_paths=1), 0.25),
    "worth, by powers of ten": lambda: debtrec.worth(HOME),
    "worth, beyond them": lambda: debtrec.worth(debtrec.Scenario(risk_paths=64), 100),
    "worth, tiny": lambda: debtrec.worth(TINY),
    "household's paths": lambda: debtrec.simulate(SAVER),
    "never debt-free": lambda: debtrec.simulate(SAVER.replace(payment=0, savings=0, s=0)),
    "debt-free at once": lambda: debtrec.simulate(SAVER.replace(lump_sum=700_000)),
    "household's steady course": lambda: debtrec.first_hit(SAVER),
    "household's slice": lambda: debtrec.slice(SAVER, "payment"),
    "a slice of no time": lambda: debtrec.slice(SAVER.replace(lump_sum=700_000), "s"),
    "household's goal": lambda: debtrec.solve(SAVER, "holdings_cost", 10),
    "leads by start": lambda: debtrec.backtest(SAVER, HOUSES, SHARES, years=15),
    "backtest": lambda: debtrec.backtest(HOME, HOUSES, SHARES),
}
ONE_OF_EACH = (
    *("first_hit", "rate map", "long title", "slice", "risk", "solve", "calibrate", "backtest"),
    *("compare", "worth", "best rule", "household's map", "household's paths", "leads by start"),
)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name", slow_except(RESULTS, *ONE_OF_EACH))
@pytest.mark.mostly_slow
def test_every_result_draws_cleanly(name):
    result = RESULTS[name]()
    assert layout_faults(debtrec.plot(result)) == []
    figure = Figure()
    assert debtrec.plot(result, ax=figure.add_subplot()) is figure and figure.axes[0].has_data()


def line_labelled(ax, legend, label):
    """Return the points of the line on the axes that looks like the legend's of that name."""
    (sample,) = [line for line in legend.get_lines() if line.get_label() == label]
    looks = sample.get_linewidth(), sample.get_linestyle(), sample.get_marker()
    (line,) = [
        line
        for line in ax.lines
        if (line.get_linewidth(), line.get_linestyle(), line.get_marker()) == looks
    ]
    points = line.get_xydata()
    return points[np.isfinite(points[:, 0])]


@pytest.mark.slow
def test_a_worth_map_has_both_break_evens_the_household_and_labelled_contours():
    household = debtrec.load("australia", risk_points=21, risk_paths=512, paths=512)
    figure = debtrec.plot(debtrec.worth(household))
    (legend,) = figure.legends
    for ax in figure.axes[:2]:
        assert line_labelled(ax, legend, "This scenario").tolist() == [[0.08, 0.06]]
        typical, steady = (
            line_labelled(ax, legend, label)
            for label in ("Typically breaks even", "Breaks even in steady markets")
        )
        for index in (0, len(typical) // 2, -1):
            on_typical, on_steady = (
                debtrec.compare(household.replace(asset_return=x, mortgage_rate=y), only="recycle")
                for x, y in (typical[index], steady[index])
            )
            assert on_typical.strategies["recycle"].behind == pytest.approx(0.5, abs=0.015)
            assert abs(on_steady.strategies["recycle"].steady_lead) < 1_000
    assert {"+100k", "−100k", "10%", "90%"} <= {
        tag.get_text() for ax in figure.axes for tag in ax.texts
    }
    assert any("most futures miss" in label for label in texts_on(figure))


@pytest.mark.slow
def test_pictures_show_where_the_loans_cannot_be_paid():
    household = SAVER.replace(savings=0, lump_sum=0, extra_loan="100k", x="payment", y="extra_loan")
    result = debtrec.worth(household)
    short = worth.smoothed(result, points=9).cash_margin < 0
    for row, column in np.ndindex(9, 9):
        here = household.replace(payment=result.x[column], extra_loan=result.y[row])
        states = slow.run(here, "recycle", slow.steady(here, 80))
        assert short[row, column] == any(state.shortfall for state in states)
    assert 0 < short.mean() < 1
    assert "Payment and savings do not cover the loans" in texts_on(debtrec.plot(result))
    for payment, warns in (("3000/month", True), ("6000/month", False)):
        notes = debtrec.plot(debtrec.compare(household.replace(payment=payment))).texts[1]
        assert notes.get_text().startswith("Warning") == warns


@pytest.mark.slow
def test_a_households_regular_sums_are_by_the_month_and_the_papers_by_the_quarter():
    for scenario, label, end in (
        (SAVER, "Payment per month", "3k"),
        (debtrec.Scenario(points=9), "Payment per quarter, π*", "9k"),
    ):
        figure = debtrec.plot(debtrec.phase(scenario.replace(x="payment=0..9000", y="s")))
        ax = figure.axes[0]
        assert (ax.get_xlabel(), ax.xaxis.get_major_formatter()(9_000, None)) == (label, end)


def test_a_worth_map_is_coloured_in_todays_money_even_along_inflation():
    result = debtrec.worth(SAVER.replace(y="inflation=0..8%", asset_volatility=0))
    surfaces = worth.smoothed(result, points=9)
    nominal = result.lead_percentiles["50"]
    assert surfaces.typical[0] == pytest.approx(surfaces.scale.place(nominal[0]))
    assert surfaces.typical[-1] == pytest.approx(surfaces.scale.place(nominal[-1] / 1.08**20))


@pytest.mark.slow
def test_a_risk_map_leaves_out_its_empty_panels_but_not_on_the_users_axes():
    result = debtrec.risk(SAVER)
    assert [ax.get_title() for ax in debtrec.plot(result).axes] == ["Chance to be debt-free sooner"]
    assert len(debtrec.plot(debtrec.risk(debtrec.Scenario(risk_points=5))).axes) == 3
    debtrec.plot(result, ax=(axes := Figure().subplots(1, 3)))
    assert axes[0].get_title() == "Chance of default"


@pytest.mark.parametrize("name", [name for name in RESULTS if name.startswith("household's")])
@pytest.mark.mostly_slow
def test_a_households_picture_counts_in_years_under_two_lines_of_notes(name):
    figure = debtrec.plot(RESULTS[name]())
    _, notes = figure.texts
    assert notes.get_text().count("\n") <= 1
    assert [text for text in texts_on(figure) if re.search("(?i)quarters", text)] == []


@pytest.mark.parametrize("years", [20, 100])
def test_the_years_of_neighbouring_strategies_stand_apart(years):
    figure = debtrec.plot(debtrec.compare(SAVER, years))
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[2].get_xticklabels()]
    assert min(right.x0 - left.x1 for left, right in itertools.pairwise(boxes)) > 0.02 * figure.dpi


def test_a_new_layer_reaches_the_figure_the_page_and_both_legends(monkeypatch):
    result, red = debtrec.compare(SAVER), {"color": "#ff0000", "linewidth": 1}
    chart = compare_charts.describe(result)[0]
    chart.panels[0].layers.append(compare_charts.Marker("Retires", red, 5))
    chart.panels[0].layers.append(compare_charts.Line("Target", red, 1e3 * chart.x))
    monkeypatch.setattr(compare_charts, "describe", lambda _: [chart])

    figure = debtrec.plot(result)
    marker, line = (line for line in figure.axes[0].lines if line.get_color() == "#ff0000")
    assert list(marker.get_xdata()) == [5 / 20] * 2 and line.get_ydata()[-1] == 20e3
    assert {"Retires", "Target"} <= texts_on(figure)
    on_page = charts_of(result)[0]
    panel = on_page["panels"][0]
    assert panel["layout"]["shapes"][0]["x0"] == 5 and panel["data"][-1]["y"][-1] == 20e3
    assert {"Retires", "Target"} <= {entry["label"] for entry in on_page["key"]}


@pytest.mark.parametrize("layout", ["constrained", "tight", "none"])
@pytest.mark.parametrize("size", [(11, 4.5), (7, 3.2)])
@pytest.mark.mostly_slow
def test_two_diagrams_share_a_users_figure(layout, size):
    figure = Figure(figsize=size, layout=layout)
    figure.subplotpars.update(bottom=0.45 / size[1])  # what any label of the user's size needs
    for ax, name in zip(figure.subplots(1, 2), ("case2a", "case3a"), strict=True):
        debtrec.plot(debtrec.phase(debtrec.load(name, points=101)), ax=ax)
    assert layout_faults(figure) == [] and {"Case 2a", "Case 3a"} <= texts_on(figure)


@pytest.mark.slow
def test_a_diagram_marks_only_what_applies():
    plain = texts_on(debtrec.plot(debtrec.phase(debtrec.load("case2a", points=201))))
    assert {"5 y", "15 y", "Permanent re-mortgaging", "IV: λ₁ < 1, λ₂ > 1"} <= plain
    extras = {"This scenario", "Investment breaks even"}
    assert not extras & plain and extras <= texts_on(debtrec.plot(debtrec.phase(HOME)))


@pytest.mark.parametrize("limits", [(0, 1), (0.9, 0.3), (-0.5, 0.7)])
@pytest.mark.slow
def test_cells_are_enlarged_as_matplotlib_would(limits, monkeypatch):
    def pixels():
        figure = debtrec.plot(debtrec.phase(debtrec.Scenario(points=21)))
        figure.axes[0].set_xlim(limits)
        (canvas := FigureCanvasAgg(figure)).draw()
        return np.array(canvas.buffer_rgba(), int)

    ours = pixels()
    monkeypatch.setattr(maps, "CellImage", AxesImage)
    # A cell's edge may fall on either side of one pixel.
    assert (np.abs(ours - pixels()).max(axis=-1) > 1).mean() < 0.02


def test_a_maps_edge_cells_stop_at_its_frame_in_vector_files():
    svg = render(debtrec.plot(debtrec.risk(HOME)), ["svg"], 50, [HOME])["svg"].decode()
    images = ElementTree.fromstring(svg).findall(".//{*}g[@clip-path]/{*}image")
    assert len(images) == 3


def test_a_png_carries_its_resolution_version_and_scenario():
    case = HOME.replace(title="Zoë's house")
    png = render(debtrec.plot(debtrec.first_hit(case)), ["png"], 50, [case])["png"]
    image = Image.open(io.BytesIO(png))
    assert image.width == 360 and image.info["dpi"] == pytest.approx((50, 50), abs=0.02)
    assert image.text["Software"] == f"debtrec {debtrec.__version__}"
    assert json.loads(image.text["Description"])["title"] == "Zoë's house"


@pytest.mark.slow
def test_a_pdf_is_small_with_real_fonts_and_no_date():
    case = debtrec.load("case2a")
    pdf = render(debtrec.plot(debtrec.phase(case)), ["pdf"], 300, [case])["pdf"]
    assert len(pdf) < 1e6 and b"/FontFile2" in pdf and not re.search(b"/Type3|/CreationDate", pdf)


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder")
def test_another_run_writes_the_same_bytes():
    line = "figures fig3 fig09 --format png,pdf,svg --dpi 50"
    files = answer(line)["files"]
    assert len(files) == 6 and program(f"{line} --threads 1 --out again").code == 0
    for path in map(Path, files):
        assert path.read_bytes() == Path("again", path.name).read_bytes()


# Viénot, Brettel and Mollon's (1999) projections of linear RGB.
DICHROMATS = {
    "protanopia": [[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]],
    "deuteranopia": [[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]],
}


def lab(colour, eye):
    """Return the CIELAB coordinates of the colour as that eye sees it."""
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    to_xyz = np.array(
        [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
    )
    x, y, z = np.cbrt(to_xyz @ np.clip(eye @ linear, 0, 1) / to_xyz.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("eye", DICHROMATS.values(), ids=DICHROMATS)
def test_phases_differ_with_red_green_colour_blindness(eye):
    by_time = style.ORANGES, style.PURPLES, [style.BEIGE], [style.OUTCOME_COLOURS["permanent"]]
    by_strength = [[colour] for colour in set(style.OUTCOME_COLOURS.values())]
    for phases in (by_time, by_strength):
        for first, second in itertools.combinations(phases, 2):
            for colour, other in itertools.product(first, second):
                assert np.linalg.norm(lab(colour, eye) - lab(other, eye)) > 25, (colour, other)
