"""The words around right sums must be right too: times, rankings, and warnings about the input."""

import re
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import slow_ledger as slow
from running import HOUSES, SHARES, answer, debtrec, program

import debtrec as library
from debtrec.analysis.compare import plans_of
from debtrec.analysis.result import situation_of
from debtrec.analysis.worth import standing
from debtrec.model.tiles import Workers
from debtrec.report import brief, map_text, worth
from debtrec.report.against import terms_of
from debtrec.report.commands import Asked
from debtrec.report.picture_text import short_notes

pytestmark = pytest.mark.usefixtures("empty_folder")

FEW = "--paths 200 --format none"
LONG = f"--explain {FEW}"
SINKING = "australia --house-value 620k --lump-sum 0 --savings 0 --s=-3%/year"
HOUSEHOLD = """
house_value: 900k
mortgage: 600k
mortgage_rate: 6%
term_years: 25
asset_return: 8%
asset_volatility: 16%
s: 4%/year
max_lvr: 80%
"""


def row(done, name):
    """The cells of the table's row of that name."""
    (line,) = [line for line in done.out.splitlines() if line.strip().startswith(f"{name}  ")]
    return re.split(" {2,}", line.strip())[1:]


def slow_walls(scenario, strategy):
    states = slow.run(scenario, strategy, slow.steady(scenario, 400))
    return slow.walls(scenario, states, interpolate=True)


def test_a_short_horizon_hides_no_time_that_the_comparison_reaches():
    short, usual = (
        debtrec(f"compare australia {flag} {LONG}") for flag in ("--horizon-years 10", "")
    )
    assert not re.search(r"never(?! costs more)", short.words)
    assert "and your plan after 13.0 years" in short.words
    assert row(short, "Debt-free, years") == row(usual, "Debt-free, years")
    # Buying shares leaves the loan to its term of 25 years, which is past both limits.
    assert row(short, "Home loan gone, years")[1] == "over 20"
    assert row(usual, "Home loan gone, years")[1] == "25.0"


def test_a_loan_that_is_cleared_after_the_equity_is_gone_gets_both_times():
    household = library.load("australia", house_value="620k", lump_sum=0, savings=0, s="-3%/year")
    repaid, sunk = (f"{quarters / 4:.1f}" for quarters in slow_walls(household, "repay"))
    done = debtrec(f"compare {SINKING} {LONG}")
    assert (repaid, row(done, "Debt-free, years")[0]) == ("25.0", "25.0")
    assert row(done, "No equity left, years")[0] == sunk
    assert "would clear the home loan after 25.0 years" in done.words
    assert f"But your equity is wiped out first, after {sunk}" in done.words
    assert re.search(r"equity is wiped out is 9\d%", done.words) and "never" not in done.out
    assert f"wiped out after {sunk} years" in (
        debtrec(f"solve {SINKING} --for payment --years 25 --format none").words
    )
    assert f"that way, the equity is wiped out first, after {sunk}" in (
        debtrec(f"simulate {SINKING} --savings 0.1/month {FEW}").words
    )


def test_only_a_proof_is_called_never():
    """A payment of just the interest repays nothing. Only the exact solver can know that."""
    line = f"compare owner-occupier --strategy repay --only repay --payment 3000/month {LONG}"
    proved, followed = debtrec(line), debtrec(f"{line} --max-lvr 80%")
    assert "the home loan is never gone" in proved.words
    assert "the home loan is not gone within 100 years" in followed.words
    assert [row(done, "Debt-free, years") for done in (proved, followed)] == [
        ["never"],
        ["over 100"],
    ]


def test_a_maps_words_do_not_call_the_horizon_never():
    diagram = library.phase(library.load("australia", horizon_years=11, points=3))
    assert "against over 11 years by just repaying" in map_text.phase_headline(diagram)
    phrases = map_text.phase_remarks(diagram, np.ix_([0, 2], [0, 2]))[-1].phrases
    assert "By just repaying: over 11 years" in phrases and "never" not in str(phrases)


def test_a_peak_after_the_comparison_is_dated_and_not_filed_under_it():
    household = library.load("australia", strategy="paper")
    states = slow.run(household, "paper", slow.steady(household, 60))
    debts = [now.home + later.bet for now, later in pairwise(states)]
    done = debtrec(f"compare australia --years 1 --only paper {LONG}")
    assert np.argmax(debts) > 4
    assert row(done, "reached after, years") == ["0.0", f"{np.argmax(debts) / 4:.1f}"]
    assert "Peak debt" not in done.out.partition("After 1 year ")[2].partition("\n\n")[0]


def test_strategy_repay_is_spoken_of_first_with_recycling_beside_it():
    usual, repaying = (
        debtrec(f"compare australia {flag} {FEW}") for flag in ("--explain", "--strategy repay")
    )
    worth = row(usual, "Wealth, typical")[0]
    assert repaying.words.startswith(
        f"After 20 years, repaying typically leaves you worth {worth}."
    )
    typical = re.search(r"leaves you (\S+ ahead)", usual.words)[1]
    assert f"Against that, recycling typically leaves you {typical}" in repaying.words
    lined_up = debtrec(f"compare australia --vary strategy=repay,smith {FEW}").words
    assert f"strategy repay: repaying typically leaves you worth {worth}" in lined_up


@pytest.mark.parametrize("command", ["compare", "simulate"])
@pytest.mark.slow
def test_a_warning_about_the_input_is_printed_before_the_answer(command):
    Path("mine.yaml").write_text(HOUSEHOLD + "q: 0")
    done = program(f"{command} mine.yaml {FEW}", stderr=subprocess.STDOUT)
    lines = [line for line in done.out.splitlines() if not line.startswith("Compiling")]
    assert lines[0].startswith("Warning: mine has no strategy")


@pytest.mark.parametrize(
    ("per_year", "spellings"),
    [
        (52, "900pw|$900 p/w|900 p.w.|900 weekly|900/wk|900 a week|900 each week"),
        (26, "900/biweekly|900 bi-weekly|900pf|900 p/fn|900 fortnightly|900 every two weeks"),
        (26, "900/2 weeks|900 every 2 weeks|900 per fortnight|0.9k/fortnight"),
        (24, "900 semi-monthly|900 twice a month"),
        (12, "900pm|900 PM|£900pcm|900 p/m|900 monthly|900/mo|900/months|900 per calendar month"),
        (4, "900|900pq|900 quarterly|900/qtr"),
        (2, "900 half-yearly|900 every 6 months"),
        (1, "900pa|900 p.a.|900 p/a|900 annually|900 per annum|900 a year"),
    ],
)
def test_periods_as_people_write_them(per_year, spellings):
    for text in spellings.split("|"):
        assert library.Scenario(savings=text).savings == pytest.approx(900 * per_year / 4), text


def test_periods_in_other_places():
    scenario = library.Scenario(
        mortgage="1.5m",
        loan_fee="30pm",
        s="4% annually",
        term_years="300 months",
        x="savings=0..2kpm",
    )
    assert (scenario.mortgage, scenario.loan_fee, scenario.term_years) == (1.5e6, 360, 25)
    assert scenario.x == "savings=0..6000" and (1 + scenario.s) ** 4 == pytest.approx(1.04)
    varied = answer("compare australia --paths 1 --only repay --vary savings=100,200pw")
    assert [document["scenario"]["savings"] for document in varied] == [1_300, 2_600]


@pytest.mark.parametrize("text", ["900 bimonthly", "900/bimonthly", "900 w", "900px", "900/day"])
def test_a_doubtful_period_is_refused(text):
    with pytest.raises(library.InputError, match=r"not a period|wrong unit"):
        library.Scenario(savings=text)


def test_strategies_as_people_write_them():
    spellings = {
        "smith": ["smith-maneuver", "Smith Manoeuvre", "the Smith_Manœuvre", "smithmaneuver"],
        "recycle": ["Debt Recycling", "recycling"],
        "repay": ["pay off", "repaying"],
        "invest": ["investing"],
        "paper": ["the paper's"],
    }
    for name, texts in spellings.items():
        assert {library.Scenario(strategy=text).strategy for text in texts} == {name}
    for only in ("'smith maneuver, debt recycling'", "'smith recycle'"):
        strategies = answer(f"compare australia --paths 1 --only {only}")["strategies"]
        assert list(strategies) == ["repay", "recycle", "smith"]


def test_only_ones_own_alarm_comes_before_the_headline():
    unpaid = {"extra_loan": "120k", "loan_term_years": 1, "loan_payments": "included"}
    scenario = library.load("australia", risk_points=3, risk_paths=64)
    result = library.worth(scenario, against=unpaid)
    headline, alarm, *_ = worth.verdict(result, standing(result, Workers()), Asked(""))
    assert headline.text.startswith("After 20 years") and alarm.startswith("In the other plan")


def test_a_certain_lead_is_given_no_range_on_the_page():
    result = library.compare(library.load("australia", asset_volatility=0, phi=0, paths=8))
    above, _ = brief.around_key_figures(result, Asked(""))
    assert not brief.key_figures(plans_of(result).featured) and "There is no range" in str(above)


def test_advice_names_a_flag_in_the_terminal_and_a_control_on_the_page():
    plan = plans_of(library.compare(library.load("australia", holdings="90k", paths=8))).featured
    assert "--against" in terms_of(plan, Asked(""))
    assert "“Compare with”" in terms_of(plan, Asked("", is_on_page=True))


def test_a_backtests_picture_names_no_rate_that_history_replaced():
    scenario = library.load("australia", changes="2:mortgage_rate=9%; 3:savings=0")
    result = library.backtest(scenario, HOUSES, SHARES, rates=HOUSES.with_name("rates.csv"))
    notes = short_notes(situation_of(result))
    assert [note[:13] for note in notes if note[:7] in ("after 2", "after 3")] == ["after 3 years"]
