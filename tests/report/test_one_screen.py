"""The short answers of `compare` and `worth`: the few things that matter, and every warning."""

import re

import pytest
from running import answer, debtrec

from debtrec.scenario.files import bundled, load
from debtrec.scenario.household import extensions_of

pytestmark = pytest.mark.usefixtures("empty_folder")

FEW = "--paths 500 --format none"
SMALL_MAP = f"--points 3 {FEW}"
NO_CASH = "--lump-sum 0 --savings 0"
TOO_MUCH = f"australia --mortgage 50k --extra-loan 500k {NO_CASH}"
WORDY = (
    "uk --strategy smith --loan-term-years 15 --change 2:mortgage_rate=3% --change 6:lump_sum=9k"
)
LINES_FOR_FILES = 3  # a gap, and the names of the PNG and the PDF


@pytest.mark.parametrize(
    "line",
    [
        *(name for name in bundled() if not extensions_of(load(name))),
        *("", TOO_MUCH, WORDY, "australia --strategy repay", "usa uk canada"),
        f"australia --mortgage 0 --extra-loan 200k {NO_CASH}",
        "australia --holdings 300k --investment-loan 200k --loan-payments extra",
        "australia --vary lump_sum=1k,2k,3k,4k,5k,6k,7k,8k,9k,10k,11k,12k",
        "australia " + " ".join(f"--change {year}:lump_sum=5k" for year in range(1, 16)),
    ],
)
@pytest.mark.mostly_slow
def test_compare_fits_one_screen(line):
    lines = debtrec(f"compare {line} {FEW}").out.splitlines()
    assert 5 < len(lines) <= 32 - LINES_FOR_FILES and max(map(len, lines)) <= 80


def test_the_short_answer_has_what_matters_and_explain_has_the_rest():
    short, long = (debtrec(f"compare australia {flag} {FEW}").words for flag in ("", "--explain"))
    recycle = answer("compare australia --paths 500")["strategies"]["recycle"]
    worst = min(recycle["stress"].values()) / 1.025**20
    in_order = (
        *("typically leaves you", "A bad case is", f"being behind is {recycle['behind']:.0%}"),
        *("clear the home loan after", "shares are then worth", "grows from 100,000"),
        *("costs 517 a month", "typically behind if shares average under", "compounds at 6.7%"),
        *(f"into {round(-worst, -3):,.0f} behind", "a home loan of 600,000", "Lead over repaying"),
    )
    assert re.match(f"After 20 years.*{'.*'.join(in_order)}", short)
    assert long.startswith(short.partition(" In steady markets")[0])
    assert f"break even at {recycle['break_even_return']:.1%}" in long
    assert "not every tax office" in short and "payment to 5,011 a month" in long
    assert "Lead under stress" in long and "Lead under stress" not in short


@pytest.mark.parametrize("command", [f"compare {{}} {FEW}", f"worth {{}} {SMALL_MAP}"])
def test_no_warning_is_cut(command):
    (alarm,) = answer(f"compare {TOO_MUCH} --paths 500")["warnings"]
    assert debtrec(command.format(TOO_MUCH)).words.startswith(alarm)
    assert "not every tax office" in debtrec(command.format("canada")).words
    assert "describe no household" in debtrec(command.format("reference")).words
    sinking = debtrec(
        command.format("australia --house-value 620k --lump-sum 5k --savings 0 --s=-3%/year")
    )
    assert re.search(r"your equity is wiped out is [89]\d%, against [89]\d%", sinking.words)


def test_a_line_up_keeps_the_chance_of_losing_the_equity():
    said = debtrec(f"compare australia --vary s=4%/year,-12%/year {FEW}").words
    assert re.findall(r"s (\S+): The chance that your equity is wiped out", said) == ["-12%/year"]


@pytest.mark.slow
def test_worth_opens_as_compare_does_and_says_how_far_each_key_can_move():
    said = debtrec("worth australia --points 2 --format none").words
    assert said.startswith(
        debtrec("compare australia --format none").words.partition(" In steady")[0]
    )
    edges = answer("worth australia --points 2")["break_even"]
    lowest, highest = edges["asset_return"]["below"], edges["mortgage_rate"]["above"]
    assert (edges["asset_return"]["above"], edges["mortgage_rate"]["below"]) == (None, None)
    assert f"8% a year): below about {lowest:.1%} a year, you are typically behind." in said
    assert f"6% a year): above about {highest:.1%} a year, you are typically behind." in said


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        (
            "usa --strategy recycle",
            r"18,000 behind.* above about 9.4% a year, you are typically ahead",
        ),
        ("australia --y invested_share", "no value from 0% to 100% leaves you typically behind"),
        ("australia --x asset_return=10%..12%", r"no value from 8% to 12% a year leaves you"),
        ("australia --y loan_term_years", r"term in years \(not set\)"),
        (
            "canada --y payment",
            r"Below about 1,8\d0 a month, your payment and savings no longer cover",
        ),
        ("australia --y extra_loan", "The lender allows 120,000, so no more is drawn"),
        ("australia --y house_value=1m..2m", "it makes no difference to the typical lead"),
        (f"{TOO_MUCH} --y extra_loan", r"Below about 1\d,\d00, your payment and savings do cover"),
        ("australia --strategy repay", "Choose another strategy.*The whole map is level"),
        ("usa --mortgage 0 --extra-loan 0", "level with not borrowing.*give extra_loan"),
        ("", "^No scenario was given"),
    ],
)
@pytest.mark.mostly_slow
def test_worths_words_fit_the_map(line, phrase):
    assert re.search(phrase, debtrec(f"worth {line} --points 3 --format none").words)


@pytest.mark.parametrize("command", ["phase", "risk --paths 64"])
def test_only_a_households_other_maps_point_to_worth(command):
    for name, points in (("australia", True), ("case2a", False)):
        said = debtrec(f"{command} {name} --points 3 --format none").words
        assert ("'debtrec worth'" in said) == points
