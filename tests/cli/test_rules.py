"""Rules on the command line, and in its words, files and figures."""

import csv
from pathlib import Path

import numpy as np
import pytest
from running import MARKETS, answer, debtrec, files_here

from debtrec import load, phase, plot
from debtrec.analysis.cautions import cautions
from debtrec.analysis.risk import rule_effect
from debtrec.analysis.situation import Situation

pytestmark = pytest.mark.usefixtures("empty_folder", "small_samples")


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("risk policy-cooling-off --x p --y knob=0..12 --s -1%", "ltv if rested >= knob else 0"),
        ("phase reference policy-tightening --together", "ltv * knob ** rounds"),
        (
            'simulate --p 0.55 --s 0 --payment-rule "mortgage / max(80 - quarter, 1)"',
            "mortgage / max(80 - quarter, 1)",
        ),
    ],
)
@pytest.mark.slow
def test_a_command_states_its_rule_as_it_was_typed(line, rule):
    done = debtrec(f"{line} --format svg")
    assert (done.code, done.err) == (0, "")
    assert f"_rule: {rule}" in done.words and "average household" not in done.words
    (figure,) = files_here()
    drawn = Path(figure).read_text("utf-8").replace("&gt;", ">")
    assert f" rule: {rule}" in drawn and "average household" not in drawn


def test_simulate_gives_what_a_payment_rule_costs_beside_the_twin():
    line = "simulate policy-minimum-payment --p 0.4 --s -1%"
    document, words = answer(line), debtrec(f"{line} --format none").words
    assert document["total_paid"]["50"] > document["total_paid_without_recycling"]["50"]
    assert "in all, without recycling 300,000 300,000 300,000" in words
    assert "none repaid" in debtrec(f"{line} --horizon-years 2 --format none").words
    assert answer("simulate policy-tightening")["total_paid"] is None


@pytest.mark.parametrize(
    "line",
    ["compare", "worth", "optimise", f"calibrate {MARKETS}", f"backtest {MARKETS}"],
    ids=lambda line: line.split()[0],
)
def test_other_commands_refuse_a_rule_by_name(line):
    done = debtrec(f"{line} policy-minimum-payment")
    assert done.code == 2 and f"{line.split()[0]} cannot follow payment_rule" in done.err
    assert not files_here()


def test_formulas_line_up_and_stay_text_in_a_csv():
    formulas = ["none", "-min(-ltv, -0.1)", "+0.2"]
    line = f"phase --points 3 --vary 'ltv_rule={','.join(formulas)}' --data rules.csv"
    documents = answer(line)
    assert [one["scenario"]["ltv_rule"] for one in documents] == [None, *formulas[1:]]
    with Path("rules.csv").open(encoding="utf-8-sig") as file:
        labels = {row["scenario"] for row in csv.DictReader(file)}
    assert labels == {f"ltv_rule {text}" for text in formulas}


def test_the_longest_formula_stays_on_its_figure():
    figure = plot(phase(load("reference", ltv_rule="+".join(100 * ["1e-3"]))))
    figure.draw_without_rendering()
    assert all(text.get_window_extent().x1 <= figure.bbox.x1 for text in figure.texts)
    assert "".join(text.get_text() for text in figure.texts).replace("\n", "").count("1e-3") == 100


@pytest.mark.parametrize(
    ("keys", "axes", "unread"),
    [
        ({"knob": 2}, (), ["knob"]),
        ({"ltv_rule": "ltv / 2"}, ("knob",), ["knob"]),
        ({"ltv_rule": "0.2"}, ("ltv",), ["ltv"]),
        ({"payment_rule": "mortgage / 50", "payment": 9_000}, (), ["payment"]),
        ({"payment_rule": "payment", "term_years": 20}, (), None),
        ({"ltv_rule": "knob", "knob": 0.3}, (), None),
        ({"ltv_rule": "dividends", "dividends": 0.04}, (), None),
    ],
)
def test_a_key_that_no_rule_reads_draws_a_caution(keys, axes, unread):
    found = cautions(Situation(load("reference", **keys), axes))
    assert [(one.kind, one.values["keys"]) for one in found] == [("unread", unread)] * bool(unread)


def test_a_rule_borrows_even_where_ltv_is_0():
    assert Situation(load("reference", ltv=0)).idleness == "no_ltv"
    assert Situation(load("reference", ltv=0, ltv_rule="0.2")).borrowing.first_loan == 6_000
    assert not Situation(load("reference", ltv=0, ltv_rule="0.2")).idleness


@pytest.mark.parametrize("name", ["falling-prices", "cooling-off", "tightening", "stress-test"])
def test_a_limit_helps_a_poor_bet_and_hurts_a_good_one_as_prices_fall(name):
    scenario = load(f"policy-{name}", x="p=0.2..0.9", y="s=-2.5%..-0.8%", risk_points=2)
    added = rule_effect(scenario).added_default
    assert added[1, 0] < -0.3 and added[0, 1] > 0.2


def test_the_minimum_payment_raises_no_chance_of_default():
    added = rule_effect(load("policy-minimum-payment")).added_default
    assert added.max() == 0 and np.mean(added < -0.02) > 0.2


def test_only_tightening_ends_permanent_re_mortgaging():
    names = ["falling-prices", "cooling-off", "stress-test", "minimum-payment", "tightening"]
    *others, tightening = (
        phase(load(f"policy-{name}", points=21, horizon_years=1000)) for name in names
    )
    assert tightening.shares["unresolved"] == 0
    assert all(diagram.shares["unresolved"] > 0.2 for diagram in others)
