"""The words around right sums must be right too: times, rankings, and warnings about the input."""

import json
import math
import re
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import slow_ledger as slow
from running import answer, debtrec, program

import debtrec as library
from debtrec.report import map_text
from debtrec.scenario.export import to_yaml
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.strategies import STRATEGIES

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


def warnings_of(line, file=None):
    if file is not None:
        Path("mine.yaml").write_text(file)
    document = answer(f"{line} --paths 9")
    return (document[0] if isinstance(document, list) else document)["warnings"]


def test_a_short_horizon_hides_no_time_that_the_comparison_reaches():
    short, usual = (
        debtrec(f"compare australia {flag} {LONG}") for flag in ("--horizon-years 10", "")
    )
    assert not re.search(r"never(?! costs more)", short.words)
    assert "the home loan is gone after 13.0 years" in short.words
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
    assert f"would clear it after 25.0 years. But your equity is wiped out first, after {sunk}" in (
        done.words
    )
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


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--vary lump_sum=75k,150k", "start with different wealth"),
        ("--vary house_value=900k,1m", "start with different wealth"),
        ("--holdings 90k --vary holdings_cost=10k,90k", "start with different wealth"),
        ("--vary savings=1000,2000/month", "put in different sums each month"),
        ("--vary term_years=20,30", "put in different sums each month"),
        ("--vary mortgage_rate=5%,6%", "put in different sums each month"),
        ("--vary q=0,10%", "put in different sums each month"),
        ("--vary inflation=0,2%", "count money at different rates of inflation"),
        ("--vary inflation=2%,3%", "count money at different rates of inflation"),
        ("canada", "start with different wealth, put in different sums each month and count"),
    ],
)
def test_unlike_households_are_not_ranked(flags, reason):
    said = debtrec(f"compare australia {flags} --only recycle {FEW}").words
    assert "richer" not in said and f"not ranked by wealth, since they {reason}" in said


@pytest.mark.parametrize(
    ("flags", "opening"),
    [
        ("--vary extra_loan=0,50k", "In the same markets"),
        ("--payment 4k/month --vary mortgage_rate=5%,6%", "In the same markets"),
        ("--vary payment=4k,5k/month --vary savings=1k,0/month", "In the same markets"),
        ("--vary asset_return=6%,8%", "With the same luck"),
    ],
)
def test_like_households_are_ranked(flags, opening):
    said = debtrec(f"compare australia {flags} --only recycle {FEW}").words
    assert re.search(f"{opening}, .* richer than", said)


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


@pytest.mark.parametrize("extra", ["", "extra_loan: 100k", "ltv: 0.5\nlump_sum: 50k"])
@pytest.mark.parametrize("command", ["compare", "simulate"])
def test_a_household_without_a_strategy_is_told_so_first(command, extra):
    first, second, *_ = warnings_of(f"{command} mine.yaml", HOUSEHOLD + extra)
    assert "the paper's, which borrows 50%" in first and "'strategy: recycle'" in first
    assert ("ignores extra_loan" in first) == ("extra_loan" in extra)
    assert "skipped in 1% of quarters" in second and "'q: 0'" in second


@pytest.mark.parametrize("command", ["compare", "simulate"])
def test_that_warning_is_printed_before_the_answer(command):
    Path("mine.yaml").write_text(HOUSEHOLD + "q: 0")
    done = program(f"{command} mine.yaml {FEW}", stderr=subprocess.STDOUT)
    lines = [line for line in done.out.splitlines() if not line.startswith("Compiling")]
    assert lines[0].startswith("Warning: mine has no strategy")


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("compare mine.yaml", HOUSEHOLD + "strategy: recycle\nq: 0\nsavings: 1500/quarter"),
        ("compare mine.yaml", HOUSEHOLD + "strategy: paper\nq: 1%"),
        ("compare mine.yaml --only smith", HOUSEHOLD + "q: 0"),
        ("simulate mine.yaml", HOUSEHOLD + "ltv: 0.1"),
        ("compare australia --savings 1500pm", None),
        ("compare australia --house-value 9m --s=-10%/year", None),
        ("compare australia --house-value 30m --s=-1.5%/month", None),
        ("compare australia --s=3%/quarter", None),
        ("compare australia --taxable-gains 0 --min-gains-tax 0", None),
        ("compare australia --tax-rate 47%", None),
        ("phase --points 2 --payment 2500", None),
    ],
)
def test_what_is_plainly_stated_gets_no_warning(line, file):
    assert warnings_of(line, file) == []


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("compare owner-occupier --ltv 0.1 --extra-loan 50k", "ignores extra_loan"),
        ("compare australia --savings 1500", "1,500 is taken as a quarter's: 500 a month"),
        ("compare australia --vary savings=1500,3000", "Write 1500/month or 1500/quarter"),
        ("compare australia --payment 12000", "12,000 is taken as a quarter's: 4,000 a month"),
        ("compare owner-occupier --ltv 0 --payment 3900", "If it is monthly, write 3,900/month"),
        ("compare australia --house-value 9m --s=-3%", "write -3%/year"),
        ("compare australia --taxable-gains 0", "still taxed at 30% or more"),
        ("compare australia --taxable-gains 0.5", "min_gains_tax overrules taxable_gains"),
        ("compare australia --tax-rate 16%", "min_gains_tax overrules tax_rate."),
        ("compare australia --tax-rate 0", "min_gains_tax overrules tax_rate"),
        ("slice australia --vary taxable_gains", "min_gains_tax overrules taxable_gains"),
        ("compare canada --tax-rate 0", "Dividends are still taxed at 25%"),
        (
            "simulate owner-occupier --strategy repay --loan-spread 0 --max-lvr 80%",
            "It does change the method",
        ),
        ("simulate australia --strategy invest --loan-rate 7%", "invest ignores loan_rate"),
    ],
)
def test_a_value_that_does_not_do_what_it_seems_to_gets_one_warning(line, warning):
    (only,) = warnings_of(line)
    assert warning in only


@pytest.mark.parametrize(
    ("sample", "keys", "warning"),
    [
        ("owner-occupier", {}, "All debt reaches 87.5%"),
        ("australia", {"mortgage": "800k"}, "All debt reaches 88.9%"),
        ("australia", {"tax_rate": "16%"}, "min_gains_tax overrules tax_rate"),
        ("australia", {"strategy": "invest"}, "invest ignores loan_spread"),
        ("owner-occupier", {"lump_sum": "50k"}, "has no strategy"),
        ("reference", {"mortgage_rate": "3%"}, "leaves p and s to the paper's default"),
        ("usa", {"mortgage": "0"}, "term_years is the home loan's"),
        ("usa", {"mortgage": "0"}, "The investment loan costs 7.5%"),
        ("case2a", {}, ""),
    ],
)
def test_warnings_follow_the_figures_however_they_came(sample, keys, warning):
    flags = " ".join(f"--{key.replace('_', '-')} {text}" for key, text in keys.items())
    saved = to_yaml(library.load(sample, **keys), [])
    command = "compare" if "mortgage" in keys else "simulate"
    by_flags = warnings_of(f"{command} {sample} {flags}")
    assert by_flags == warnings_of(f"{command} mine.yaml", saved)
    by_flags = [text for text in by_flags if "heavy-tailed" not in text]
    assert warning in " ".join(by_flags) if warning else by_flags == []


def test_a_bare_sum_is_pointed_out_in_a_typed_file_and_not_in_one_that_we_wrote():
    typed = HOUSEHOLD + "strategy: recycle\nq: 0\nsavings: 1000"
    assert "333 a month" in warnings_of("compare mine.yaml", typed)[0]
    assert warnings_of("compare mine.yaml --savings 1000/month", typed) == []
    assert warnings_of("compare mine.yaml", to_yaml(library.load("mine.yaml"), [])) == []
    saved = answer("compare australia --s=12%/year --paths 1")["scenario"]
    assert warnings_of("compare mine.yaml", json.dumps(saved)) == []


def test_a_monthly_payment_that_is_too_small_is_not_told_to_be_monthly():
    alarm, warning = warnings_of("compare australia --payment 1000/month")
    assert "1,017 a month is missing" in alarm
    assert "does not cover interest" in warning and "If it is monthly" not in warning


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_key_that_is_said_to_be_ignored_changes_nothing(strategy):
    household = library.load("owner-occupier", strategy=strategy, lump_sum=20_000, inflation=0.02)
    before = library.first_hit(household).quarters
    for name in STRATEGIES[strategy].ignored_keys:
        value = 5_000 if PARAMETERS[name].unit.is_money else min(0.25, PARAMETERS[name].high)
        flag = f"--{name.replace('_', '-')} {value}"
        said = " ".join(warnings_of(f"simulate owner-occupier --strategy {strategy} {flag}"))
        after = library.first_hit(household.replace(**{name: value})).quarters
        assert math.isfinite(before) and (after == before) == bool(
            re.search(rf"ignores [^.]*\b{name}\b", said)
        )


def test_a_cap_is_offered_only_where_it_would_lower_the_debt():
    deep = HOUSEHOLD.replace("900k", "650k").replace("max_lvr: 80%", "q: 0\nlump_sum: 20k")
    (recycling,) = warnings_of("compare mine.yaml", deep + "strategy: recycle")
    (borrowing,) = warnings_of("compare mine.yaml", deep + "strategy: recycle\nextra_loan: 30k")
    along_ltv = warnings_of("phase mine.yaml --x ltv --points 3", deep + "strategy: recycle")
    assert recycling in along_ltv  # recycling ignores ltv, so its debt is known all the same
    assert "Set max_lvr" not in recycling and "Set max_lvr" in borrowing
    assert "recycling passes it" in debtrec("keys max_lvr").words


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
