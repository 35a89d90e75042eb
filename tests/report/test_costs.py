"""What a plan costs each month, in words that fit the household, with any alarm first."""

import re

import numpy as np
import pytest
from running import HOUSES, MARKETS, ROOT, SHARES, answer, debtrec

import debtrec as library
from debtrec.analysis.situation import Situation
from debtrec.plots.compare_charts import Marker, Ridge, describe
from debtrec.report.picture_text import short_notes

pytestmark = pytest.mark.usefixtures("empty_folder")

FEW = "--paths 2000 --format none"
NO_CASH = "--lump-sum 0 --savings 0"
TOO_MUCH = f"australia --mortgage 50k --extra-loan 500k {NO_CASH}"
PAID_OFF = f"australia --mortgage 0 --extra-loan 200k {NO_CASH}"


@pytest.mark.parametrize("more", ["", "--strategy repay", "--vary loan_term_years=none,15"])
def test_with_no_mortgage_nothing_speaks_of_repaying_a_home_loan(more):
    output = debtrec(f"compare {PAID_OFF} {more} {FEW}").words.partition("* In steady")[0]
    assert "not borrowing" in output and not re.search("(?i)just repaying|home loan", output)


@pytest.mark.parametrize(
    "line",
    [
        *("simulate", "phase", "risk", "slice --vary s", "solve --for savings --years 9"),
        f"backtest {MARKETS}",
    ],
)
def test_a_question_about_the_time_to_repay_says_that_there_is_nothing_to_repay(line):
    done = debtrec(f"{line} {PAID_OFF} --format none")
    assert done.code == 2 and "nothing to repay" in done.err and "'debtrec compare'" in done.err


@pytest.mark.slow
def test_the_other_questions_are_answered_with_no_mortgage():
    done = debtrec(f"backtest {PAID_OFF} {MARKETS} --years 10 --dpi 30 --format png")
    assert (
        "Against not borrowing, borrowing to invest was" in done.words
        and "debt-free" not in done.out
    )
    assert debtrec(f"calibrate {PAID_OFF} {MARKETS} --points 9 --dpi 30 --format png").code == 0
    line = library.slice(library.load("australia", mortgage=0, points=3), "mortgage=0..400k")
    assert line.quarters[0] == 0 < line.quarters[1]


def test_the_charts_over_time_mark_each_date():
    household = library.load(
        "australia", paths=64, changes="2:savings=0; 6:lump_sum=5; 30:savings=3"
    )
    leads, _, balances = describe(library.compare(household))
    for panel in (*leads.panels, *balances.panels):
        marks = [(layer.at, layer.label) for layer in panel.layers if isinstance(layer, Marker)]
        assert marks == [
            (2, "After 2 years, savings stop"),
            (6, "After 6 years, 5 in cash comes in"),
        ]


def test_calibrate_fits_the_correlation_for_the_scenarios_own_shocks():
    normal, two_point = (
        library.calibrate(library.load("australia", asset_shocks=shocks), HOUSES, SHARES)
        for shocks in ("normal", "two-point")
    )
    pearson = np.corrcoef(normal.history.house, normal.history.asset)[0, 1]
    assert normal.estimate["correlation"] == pytest.approx(pearson)
    assert abs(two_point.estimate["correlation"]) > 1.2 * abs(pearson)


@pytest.mark.parametrize("name", ["usa", "uk", "new-zealand"])
def test_the_bundled_households_are_dated_and_their_tax_free_account_pays_no_tax(name):
    household = library.load(name, paths=1)
    assert (ROOT / "configs" / f"{name}.yaml").read_text().splitlines().index("notes: >") < 36
    assert re.search(r"202[56]", household.notes) and "left out" in household.notes
    assert (household.asset_shocks, household.loan_payments) == ("normal", "extra")
    for one, is_taxed in ((household, True), (household.replace(account="tax-free"), False)):
        rows = library.compare(one).strategies[one.strategy].ledger
        assert (rows["tax"].any() or rows["tax_on_sale"].any()) == is_taxed


def words_of(line):
    done = debtrec(f"{line} --paths 256 --format none")
    assert done.code == 0, done.err
    return done.words


def test_a_rise_in_rates_that_widens_the_lead_is_not_passed_off_as_a_gain():
    loans = "--mortgage 436k --payment 2600/month --mortgage-rate 5.5% --extra-loan 75k"
    words = words_of(f"compare canada {loans} --lump-sum 0 --savings 0 --years 25 --explain")
    assert "next year, that adds" in words and "That is no gain" in words
    assert "That is no gain" not in words_of("compare australia --explain")


def test_an_alarm_comes_first_in_every_form():
    (alarm,) = answer(f"compare {TOO_MUCH} --paths 512")["warnings"]
    assert words_of(f"compare {TOO_MUCH} --vary loan_payments=extra,included").startswith(
        f"loan_payments included: {alarm[:90]}"
    )
    assert debtrec(f"simulate {TOO_MUCH} --paths 512 --format none").err == f"Warning: {alarm}\n"


def test_a_picture_notes_the_rates_that_are_charged():
    keys = {"mortgage_rate": "1.73%", "loan_rate": "7.2%", "extra_loan": "50k"}
    notes = short_notes(Situation(library.load("australia", **keys, changes="1:mortgage_rate=5%")))
    assert [note for note in notes if "7.2%" in note] == ["the loan costs from 7.2% to 10.47%"]


def test_a_tie_is_not_drawn_as_a_lead():
    level = library.compare(library.load("australia", mortgage=0, extra_loan=0, paths=64))
    assert [chart.money_label for chart in describe(level)] == ["Balance"]
    assert len(library.plot(level).axes) == 1
    # With no spare cash, only smith and the paper's bet differ from repaying.
    mixed = library.compare(library.load("australia", lump_sum=0, savings=0, paths=64))
    (panel,) = describe(mixed)[1].panels
    bars = {one.label for one in panel.layers if isinstance(one, Ridge) and one.heights.any()}
    assert (panel.name, bars) == ("smith", {"Ends behind", "Ends ahead"})


@pytest.mark.parametrize(
    ("keys", "endings"),
    [
        ({}, ["Paths debt-free"]),
        ({"s": "-12%/year"}, ["Paths debt-free", "Paths with no equity"]),
        ({"horizon_years": 1}, []),
    ],
)
def test_simulate_draws_no_empty_panel(keys, endings):
    figure = library.plot(library.simulate(library.load("australia", paths=256, **keys)))
    labels = [" ".join(ax.get_ylabel().split()) for ax in figure.axes[2:]]
    assert labels == [f"{ending} by then" for ending in endings]
    assert figure.axes[-1].get_position().x1 == pytest.approx(figure.axes[1].get_position().x1)
