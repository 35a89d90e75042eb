"""Several results in one figure, and our figure of the kinds of transition."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from running import slow_except

import debtrec
from debtrec import InputError, load
from debtrec.analysis.approaches import DISTANCES, approaches
from debtrec.analysis.phase import on_one_footing
from debtrec.plots.line_ups import PhasesAlongRange, RisksAlongRange
from debtrec.plots.look import read_look
from debtrec.plots.picture import lay_out
from plots.test_journal import faults_in_print
from plots.test_pictures import line_labelled, texts_on

pytestmark = pytest.mark.usefixtures("small_samples")


def along(analysis, key, values, name="reference"):
    return [analysis(load(name, **{key: value})) for value in values]


LISTS = {
    "one": lambda: [debtrec.phase("case2a")],
    "three": lambda: along(debtrec.phase, "ltv", (0.1, 0.5, 0.9)),
    "twelve": lambda: along(debtrec.phase, "mu", np.linspace(0.05, 0.6, 12)),
    "titles": lambda: [debtrec.phase(name) for name in ("case1a", "case2a", "case3a", "case4a")],
    "other axes": lambda: [debtrec.phase(name) for name in ("case1a", "australia", "usa")],
    "hostile titles": lambda: along(debtrec.phase, "title", ("$3k, 20% $x^$ " * 20, "_b")),
    "risks": lambda: along(debtrec.risk, "max_lvr", (1, 0.95, 0.9)),
    "slices": lambda: along(lambda one: debtrec.slice(one, "s"), "p", (0.4, 0.6)),
    "first hits": lambda: along(debtrec.first_hit, "p", (0.4, 0.6)),
}


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name", slow_except(LISTS, "three", "risks"))
@pytest.mark.slow
def test_every_list_is_legible_at_full_width_and_in_one_column(name):
    results = LISTS[name]()
    for width in ("180mm", "90mm"):
        assert faults_in_print(debtrec.plot(results, width=width)) == []


@pytest.mark.slow
@pytest.mark.parametrize("width", ["180mm", "90mm"])
@pytest.mark.parametrize(
    ("name", "key", "ends"), [("case2a", "ltv", (0.05, 1)), ("australia", "savings", (0, 9e3))]
)
def test_a_range_is_legible(name, key, ends, width):
    for picture, analysis in ((PhasesAlongRange, debtrec.phase), (RisksAlongRange, debtrec.risk)):
        results = along(analysis, key, np.linspace(*ends, 9), name)
        figure = lay_out(picture(results, key), look=read_look(width, None, True))
        assert faults_in_print(figure) == []


@pytest.mark.slow
def test_a_range_plots_each_phases_area_against_the_key():
    values = np.linspace(0.05, 1, 6)
    diagrams = along(debtrec.phase, "ltv", values, "case2a")
    figure = lay_out(PhasesAlongRange(diagrams, "ltv"))
    points = line_labelled(figure.axes[1], figure.legends[0], "Default (no equity left)")
    assert points[:, 0] == pytest.approx(values)
    counts = [diagram.shares["default"] for diagram in diagrams]
    assert points[:, 1] == pytest.approx(counts, abs=0.01)


@pytest.mark.slow
def test_panels_are_lettered_titled_by_what_differs_and_share_one_scale():
    figure = debtrec.plot(along(debtrec.phase, "payment", ("500/month", "9000/month")))
    assert {"(a) payment = 500/month", "(b) payment = 9,000/month"} <= texts_on(figure)
    assert len(figure.legends) == 1 and len(figure.axes) == 3 and len(figure.scenarios) == 2
    assert "(b) Case 2a" in texts_on(debtrec.plot(LISTS["titles"]()))


@pytest.mark.slow
def test_an_exact_diagram_beside_a_stepped_one_stops_at_the_horizon_too():
    exact, stepped = along(debtrec.phase, "max_lvr", (1, 0.99999))
    texts = texts_on(debtrec.plot([exact, stepped]))
    assert "Still owing at the horizon" in texts and "Permanent re-mortgaging" not in texts
    assert on_one_footing([exact, stepped])[0].areas == pytest.approx(stepped.areas, abs=1e-3)
    assert on_one_footing([exact, exact]) == [exact, exact] and exact.areas["permanent"] > 0.24


@pytest.mark.slow
def test_a_list_is_drawn_on_a_users_axes():
    figure = Figure(figsize=(9, 4), layout="constrained")
    axes = figure.subplots(1, 3)
    assert debtrec.plot(LISTS["three"](), axes) is figure
    figure.draw_without_rendering()
    assert [ax.get_title() for ax in axes] == ["ℓ = 0.1", "ℓ = 0.5", "ℓ = 0.9"]
    assert np.ptp([ax.get_window_extent().width for ax in axes]) < 1
    with pytest.raises(InputError, match="3 panels, not 2"):
        debtrec.plot(LISTS["three"](), axes[:2])


def test_a_list_that_cannot_be_drawn_is_refused():
    diagram = debtrec.phase("case2a")
    for results, cause in (
        ([], "1 to 12 results, not 0"),
        ([diagram] * 13, "1 to 12 results, not 13"),
        ([diagram, debtrec.first_hit("case2a")], "of one kind"),
        (["case2a"], "not a str"),
    ):
        with pytest.raises(InputError, match=cause):
            debtrec.plot(results)


@pytest.mark.parametrize("analysis", [debtrec.phase, debtrec.risk])
def test_a_household_has_its_diamond_even_at_a_default(analysis):
    household = load("australia", x="correlation")
    figure = debtrec.plot(analysis(household))
    place = line_labelled(figure.axes[0], figure.legends[0], "This scenario")
    assert place.tolist() == [[household.correlation, 0.06]]


def test_the_slopes_that_the_transitions_figure_names_are_those_of_its_curves():
    def slope(values):
        return round(float(np.polyfit(np.log(DISTANCES[:20]), np.log(values[:20]), 1)[0]), 1)

    slopes = {"jump": [], "divergence": []}
    for boundary, approach, limits in approaches(load("reference")).to_boundaries:
        for outcome, quarters in approach.sides if boundary.kind in slopes else ():
            limit = limits[outcome] if boundary.kind == "jump" else 0
            slopes[boundary.kind].append(slope(abs(quarters - limit)))
    assert sorted(slopes["jump"]) == [0.5, 0.5, 0.5, 1, 1] and slopes["divergence"] == [-1]


def test_a_shared_colour_bar_does_not_call_every_default_a_sale():
    figure = debtrec.plot([debtrec.risk(name) for name in ("crypto", "reference")])
    assert "Chance of default" in [ax.get_ylabel() for ax in figure.axes]


def test_a_short_range_draws_each_value_once():
    figure = lay_out(RisksAlongRange(along(debtrec.risk, "assets", (1, 2, 3)), "assets"))
    labels = [text.get_text() for legend in figure.legends for text in legend.get_texts()]
    assert len([label for label in labels if re.search(r"\b[123]\b", label)]) == 3
