"""Axes and sentences keep the unit that a household typed, while data stays in the model's."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from running import answer, debtrec

import debtrec as library
from debtrec import Scenario, load
from debtrec.scenario.export import as_typed

pytestmark = pytest.mark.usefixtures("empty_folder", "small_samples")

# From a number in each unit to the model's value.
TO_MODEL = {
    "Regular savings per month": lambda number: 3 * number,
    "Regular savings per week": lambda number: 13 * number,
    "Regular savings per quarter": lambda number: number,
    "Payment per fortnight": lambda number: 6.5 * number,
    "Payment per quarter, π*": lambda number: number,
    "House growth per year": lambda number: (1 + number) ** 0.25 - 1,
    "House growth per quarter, s": lambda number: number,
    "House volatility per year": lambda number: number / 2,
    "Split loan's fee per month": lambda number: 12 * number,
}


def assert_marked_in(axis, title):
    axis.figure.draw_without_rendering()
    low, high = axis.get_view_interval()
    ticks = zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
    shown = {at: label.get_text() for at, label in ticks if low <= at <= high}
    assert " ".join(axis.get_label_text().split()) == title and len(shown) >= 2
    for at, text in shown.items():
        assert len(re.sub(r"\D", "", text).strip("0")) <= 3, text  # it is round
        number = float(text.replace("−", "-").replace("k", "e3").replace("%", "e-2"))
        assert at == pytest.approx(TO_MODEL[title](number), abs=1e-12)


@pytest.mark.parametrize(
    ("name", "keys", "axis", "title"),
    [
        ("australia", {}, "savings", "Regular savings per month"),
        ("australia", {}, "s", "House growth per year"),
        ("australia", {}, "s=-25%..25%", "House growth per year"),
        ("australia", {}, "savings=0..700/week", "Regular savings per week"),
        ("australia", {}, "savings=0..9k/quarter", "Regular savings per quarter"),
        ("australia", {}, "loan_fee=0..50/month", "Split loan's fee per month"),
        ("australia", {"savings": "250pw"}, "savings=0..9000", "Regular savings per week"),
        ("australia", {"payment": "1800 accelerated biweekly"}, "payment", "Payment per fortnight"),
        ("australia", {"s": "1%/quarter"}, "s", "House growth per quarter, s"),
        ("reference", {}, "s", "House growth per quarter, s"),
        ("reference", {}, "payment", "Payment per quarter, π*"),
        ("reference", {}, "s=-10%..10% a year", "House growth per year"),
        ("reference", {}, "phi=0..20%/year", "House volatility per year"),
    ],
)
@pytest.mark.mostly_slow
def test_an_axis_is_marked_in_the_unit_that_was_typed(name, keys, axis, title):
    scenario = load(name, **keys)
    assert_marked_in(library.plot(library.slice(scenario, axis)).axes[0].xaxis, title)
    # A figure's metadata holds the scenario as text, and must give the same axis again.
    saved = Scenario(**as_typed(scenario.replace(x="q", y=axis)))
    assert saved == scenario.replace(x="q", y=axis)
    assert_marked_in(library.plot(library.phase(saved)).axes[0].yaxis, title)


@pytest.mark.parametrize("analysis", ["phase", "risk", "worth"])
def test_every_map_marks_both_axes(analysis):
    scenario = load("australia", x="savings=0..700/week", y="s=-8%..8%/year", risk_points=5)
    ax = library.plot(getattr(library, analysis)(scenario)).axes[0]
    assert_marked_in(ax.xaxis, "Regular savings per week")
    assert_marked_in(ax.yaxis, "House growth per year")


def test_a_later_value_or_range_brings_its_own_unit():
    weekly = load("reference", payment="200/week", x="payment=0..400/fortnight")
    for changes in ({"x": "payment", "payment": 3_000}, {"x": "payment=0..9k", "payment": "3000"}):
        ax = library.plot(library.phase(weekly.replace(**changes))).axes[0]
        assert_marked_in(ax.xaxis, "Payment per quarter, π*")


@pytest.mark.parametrize(
    ("line", "phrases"),
    [
        (
            "phase australia --x savings=0..3000/month --y s=0..6%/year",
            ["savings from 0 to 3,000/month and s from 0% to 6%/year"],
        ),
        ("risk australia --x savings=0..700/week --points 3", ["savings from 0 to 700/week"]),
        (
            "worth australia --savings 250/week --x savings --y s=0..6%/year --points 3",
            ["yours is 250 a week", "from 0 to 750 a week", "from 0% to 6% a year"],
        ),
        ("simulate australia --payment 1800/fortnight", ["payment 1,800/fortnight", "s 4%/year"]),
        ("phase", ["payment 3,000/quarter", "s from -4% to 4%/quarter"]),
    ],
)
def test_sentences_keep_the_unit(line, phrases):
    words = debtrec(f"{line} --format none").words
    assert [phrase for phrase in phrases if phrase not in words] == []


def test_a_transition_is_printed_by_the_year_and_saved_by_the_quarter():
    line = "slice --p 0.4 --vary s=-10%..10%/year"
    at = answer(f"{line} --data s.npz")["transitions"][0]["at"]
    assert at == pytest.approx(-0.0128771022, abs=1e-9)
    assert f"at s = {100 * ((1 + at) ** 4 - 1):.7g}%/year" in debtrec(f"{line} --format none").words
    with np.load("s.npz") as data:
        assert data["s"][[0, -1]] == pytest.approx([0.9**0.25 - 1, 1.1**0.25 - 1])


@pytest.mark.parametrize("search", ["payment=0..2000/week", "s=-8%..0%/year"])
def test_an_answer_in_ones_own_unit_meets_the_goal_as_printed(search):
    name, _, period = re.split("[=/]", search)
    words = debtrec(f"solve --p 0.7 --s 0 --for {search} --years 6 --format none").words
    printed = re.search(rf"with: {name} (?:from )?(\S+/{period})", words)[1]
    hit = library.first_hit(load("reference", **{"p": 0.7, "s": 0, name: printed}))
    assert hit.outcome == "strong_success" and 23.99 < hit.quarters <= 24


def test_json_holds_the_models_units():
    document = answer("phase australia --x savings=0..3000/month --savings 250/week --points 3")
    assert document["scenario"]["x"] == "savings=0..9000"
    assert document["scenario"]["savings"] == 3_250
    Path("saved.json").write_text(json.dumps(document["scenario"]))
    assert load("saved.json").savings == 3_250
