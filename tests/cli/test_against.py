"""`--against` and `--yearly` on the command line, and the questions that once misled."""

import re
import shlex
from pathlib import Path

import pytest
import slow_ledger as slow
from running import answer, debtrec

from debtrec import compare, load
from debtrec.analysis.compare import plans_of

pytestmark = pytest.mark.usefixtures("empty_folder")

FEW = "--paths 500 --format none"
NO_CASH = "--lump-sum 0 --savings 0"


def commands_in(done):
    return [
        shlex.join(shlex.split(line)[1:])
        for line in done.out.splitlines()
        if line.startswith("  debtrec ")
    ]


def typical(document):
    return document["lead_percentiles"]["50"]


def test_the_json_gains_against_and_the_rest_stays():
    line = "compare usa --paths 500 --data"
    plain, beside = answer(f"{line} a.csv"), answer(f"{line} b.csv --against term_years=10")
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert beside["strategies"] == plain["strategies"] and "against" not in plain
    assert set(beside["against"]) == {"scenario", "steady_lead", "lead_percentiles", "behind"}
    assert beside["against"]["scenario"]["term_years"] == 10
    todays = answer("compare usa --paths 500 --against term_years=10 --todays-money")
    assert typical(todays["against"]) == pytest.approx(typical(beside["against"]) / 1.025**20)


def test_flags_move_both_files_but_for_the_keys_that_set_them_apart():
    debtrec("init new.yaml --template australia")
    text = Path("new.yaml").read_text().replace("tax_rate: 39%", "tax_rate: 32%")
    Path("now.yaml").write_text(f"{text}seed: 7\n")
    flags = "--tax-rate 47% --mortgage-rate 7% --change 2:savings=0 --paths 64 --years 5"
    document = answer(f"compare new.yaml --against now.yaml --against strategy=invest {flags}")
    ours, theirs = document["scenario"], document["against"]["scenario"]
    differing = {key: theirs[key] for key in ours if ours[key] != theirs[key]}
    assert differing == {"tax_rate": 0.32, "strategy": "invest", "title": "now"}


def test_worth_maps_each_loan_against_none():
    small = "usa --x extra_loan --points 3 --paths 64"
    usual, beside = (answer(f"worth {small} {more}") for more in ("", "--against extra_loan=0"))
    assert beside["household"]["steady_lead"] == pytest.approx(usual["household"]["steady_lead"])
    assert beside["against"]["scenario"]["extra_loan"] == 0


@pytest.mark.parametrize(
    ("against", "named"),
    [
        ("strategy=invest", "recycling typically leaves you .* ahead of buying shares."),
        ("account=tax-free", "the same plan with a tax-free account."),
        ("savings=0 --against strategy=repay", "just repaying, with no regular savings."),
        ("loan_rate=9%", "the same plan with the investment loan rate at 9%."),
        ("'changes=2:mortgage_rate=4%;3:savings=0'", "the same plan with 2 dated changes."),
    ],
)
def test_the_other_plan_is_named_by_what_differs(against, named):
    assert re.search(named, debtrec(f"compare australia --against {against} {FEW}").words)


@pytest.mark.slow
def test_against_repaying_prints_the_usual_answer():
    assert debtrec(f"compare uk --against strategy=repay {FEW}") == debtrec(f"compare uk {FEW}")


def test_the_other_plan_has_its_own_warnings_and_alarm():
    (warning,) = answer("compare australia --paths 64 --against savings=500")["warnings"]
    assert warning.startswith("In the other plan: savings has no period")
    line = f"compare australia --mortgage 50k {NO_CASH} --paths 64 --against extra_loan=500k"
    assert answer(line)["warnings"][0].startswith(
        "In the other plan: Your payment and savings do not"
    )


@pytest.mark.parametrize("terms", [(30, 15), (15, 30)])
def test_a_tie_of_schedules_shows_the_command_that_invests_the_difference(terms):
    plans = "--term-years {} --against term_years={}".format(*terms)
    done = debtrec(f"compare usa --strategy repay --extra-loan 0 --years 9 {plans} {FEW}")
    assert "level" in done.words and "794 a month less" in done.words
    (command,) = commands_in(done)
    done = debtrec(f"{command} --format none")
    assert "After 9 years" in done.words and "Both plans spend the same. " in done.words
    assert typical(answer(command)["against"]) != 0


@pytest.mark.parametrize(
    ("against", "cause"),
    [
        ("invest", "write strategy=invest"),
        ("nothing.yaml", "no such file"),
        ("uk --against usa", "one file"),
        ("loan_rate=", "is not KEY=VALUE"),
        ("loan_rate=700%", "loan_rate: 700% is out of range"),
        ("years=5", "both plans share years"),
        ("uk", "lump sums"),
    ],
)
def test_a_bad_plan_is_refused_before_any_file_is_written(against, cause):
    done = debtrec(f"compare australia --against {against}")
    assert done.code == 2 and cause in done.err and not list(Path().iterdir())


def test_the_years_are_in_the_terminal_and_the_json():
    line = "compare usa --years 2.5 --against loan_term_years=5 --yearly --paths 500"
    document, done = answer(line), debtrec(f"{line} --format none")
    ours, theirs = document["yearly"], document["against"]["yearly"]
    assert [year["year"] for year in ours] == [1, 2, 2.5]
    assert [year["cash_in"] for year in ours] == pytest.approx([year["cash_in"] for year in theirs])
    assert ours[0]["extra_payment"] > 0 == theirs[0]["extra_payment"]
    assert ours[-1]["lead_50"] == typical(document["against"])
    assert len(re.findall(r"^  2\.5 ", done.out, re.MULTILINE)) == 3
    assert (
        max(map(len, debtrec(f"compare canada --years 40 --yearly {FEW}").out.splitlines())) <= 80
    )


def rows_of(line):
    return re.findall(r"^  (\w+): (your plan)?", debtrec(f"compare {line} {FEW}").out, re.MULTILINE)


def test_the_short_table_marks_ones_own_plan_and_leaves_out_the_idle():
    assert rows_of(f"australia {NO_CASH} --extra-loan 50k") == [
        ("borrow", ""),
        ("recycle", "your plan"),
        ("smith", ""),
    ]
    assert rows_of("australia --only paper,recycle") == [("recycle", "your plan"), ("paper", "")]
    assert ("paper", "your plan") in rows_of("australia --strategy paper")
    released = ["repay", "invest", "recycle", "smith", "paper"]
    assert list(answer("compare australia --extra-loan 50k --paths 1")["strategies"]) == released
    assert list(answer("compare australia --only borrow --paths 1")["strategies"]) == [
        "repay",
        "borrow",
    ]


@pytest.mark.parametrize(
    "line",
    [
        *("australia", "canada", "usa", "uk", "new-zealand", "usa --payment 2500/month"),
        f"new-zealand {NO_CASH} --extra-loan 100k",
        f"new-zealand {NO_CASH} --extra-loan 100k --payment 3100/month",
        "australia --extra-loan 100k --loan-payments extra --against loan_term_years=10",
        "australia --change 2:mortgage_rate=8%",
    ],
)
def test_the_short_answer_has_three_monthly_figures_at_most(line):
    assert 1 <= debtrec(f"compare {line} {FEW}").words.count(" a month") <= 3


def test_with_room_for_one_cost_it_is_the_peak():
    peak = answer("compare australia --paths 64")["strategies"]["recycle"]["peak_loan_payment"]
    said = debtrec(f"compare australia --against savings=500/month {FEW}").words
    assert f"The investment loan costs up to {peak / 3:,.0f} a month" in said


@pytest.mark.parametrize(
    ("ours", "theirs", "side"), [("recycle", "invest", "ahead"), ("invest", "recycle", "behind")]
)
def test_with_no_break_even_it_says_which_plan_wins(ours, theirs, side):
    said = debtrec(f"compare australia --strategy {ours} --against strategy={theirs} {FEW}").words
    assert f"You are typically {side} at every average return from -10% to 25%." in said


def test_it_says_when_the_other_plan_sells_ones_shares():
    line = f"compare australia --holdings 150k {FEW}"
    assert "selling all your 150,000 in shares" in debtrec(line).words
    assert "selling all" not in debtrec(f"{line} --against strategy=invest").words
    assert "selling all" in debtrec(f"{line} --strategy invest --against strategy=smith").words


@pytest.mark.slow
def test_the_answer_has_what_is_held_when_the_home_loan_is_gone():
    result = compare(load("australia", paths=2_048))
    rows, plan = result.strategies["recycle"].ledger, plans_of(result).featured
    gone = int((rows["home_loan"] <= 0).argmax())
    assert plan.holding == (gone, rows["portfolio"][gone], rows["investment_loan"][gone], 0)
    said = debtrec("compare australia --paths 2048 --format none").words
    for amount in (rows["portfolio"][gone], rows["investment_loan"].max()):
        assert f"{round(amount, -3):,.0f}" in said
    edge = answer("worth australia --points 2")["break_even"]["asset_return"]["below"]
    assert f"under about {edge:.1%} a year" in said and "compounds at 6.7%" in said


def test_a_home_loan_that_outlasts_the_question_does_not_date_the_shares():
    household = load("usa", strategy="invest", holdings="300k", paths=64)
    plan, last = plans_of(compare(household, 3)).featured, slow.run_steadily(household, 12)[-1]
    assert plan.holding == pytest.approx((12, last.shares, 0, last.home))


def test_a_sale_comes_with_its_tax_and_says_when_it_is_more_than_the_debt_needs():
    keys = {"mortgage": 0, "extra_loan": 0, "lump_sum": 0, "savings": 0, "investment_loan": "150k"}
    for shares, cost, is_more in ((850_000, 400_000, True), (163_000, 76_700, False)):
        household = load("usa", holdings=shares, holdings_cost=cost, paths=64, **keys)
        sale = plans_of(compare(household)).featured.twin.sale
        assert sale == (shares, pytest.approx(0.15 * (shares - cost)), is_more)


@pytest.mark.parametrize("name", ["australia", "canada", "usa", "uk"])
def test_it_says_how_far_the_investment_loan_is_paid_down(name):
    household = load(name, paths=64)
    loans = [state.loan for state in slow.run_steadily(household, 80)]
    quarter = loans.index(0, 1) if 0 in loans[1:] else 80
    late, early = (plans_of(compare(household, years)).featured.loan_course for years in (20, 5))
    assert late.paid_down == pytest.approx((quarter, loans[-1])) and early.paid_down is None


@pytest.mark.parametrize("strategy", ["recycle", "paper"])
def test_a_loan_is_said_to_peak_later_only_if_it_does(strategy):
    household = load("australia", strategy=strategy, paths=64)
    courses = (plans_of(compare(household, years)).featured.loan_course for years in (5, 20))
    assert [course.peaks_later for course in courses] == [True, False]


def test_an_investment_with_no_volatility_has_no_range_and_no_crash():
    said = debtrec(f"compare uk --strategy invest --asset-volatility 0 {FEW}").words
    assert "no range" in said and not re.search("random path|crash|1 in 10", said)


@pytest.mark.slow
def test_one_loan_in_new_zealand_has_its_own_row():
    line = f"compare new-zealand --extra-loan 100k --dividends 6% --asset-return 8.5% {NO_CASH}"
    said = debtrec(f"{line} --format none").out
    assert re.search(r"borrow: .* \+74,000 ", said) and "paper" not in said


@pytest.mark.slow
def test_a_line_up_of_unequal_cash_shows_the_command_that_ranks_it():
    line = (
        "compare australia --house-value 1.5m --mortgage-rate 3.8% --years 30 --extra-loan 500k "
        f"--loan-payments extra --vary loan_term_years=none,30 --vary loan_rate=4.4%,4% {NO_CASH}"
    )
    (command,) = commands_in(debtrec(f"{line} --format none"))
    assert typical(answer(f"{command} --todays-money")["against"]) == pytest.approx(
        -10_400, abs=100
    )
    assert not commands_in(debtrec(f"compare australia --vary tax_rate=47%,32% {FEW}"))


@pytest.mark.slow
def test_a_return_that_was_meant_to_compound_is_pointed_out():
    line = (
        "compare usa --house-value 400k --mortgage 0 --extra-loan 300k --loan-rate 3.75% "
        f"--loan-term-years 15 --years 15 {NO_CASH} --format none"
    )
    said = debtrec(f"{line} --asset-return 5%").words
    assert "compounds at 3.7%" in said and "use --typical-return 5%" in said
    assert "leaves you 12,000 ahead" in debtrec(f"{line} --typical-return 5%").words


@pytest.mark.parametrize("date", ["5", "year 5", "After 5"])
def test_a_date_goes_on_with_the_other_plans_changes(date):
    other = f"'changes=2:savings=0; {date}:savings=900; invested_share=0.5'"
    theirs = answer(f"compare australia --paths 8 --against {other}")["against"]["scenario"]
    assert len(theirs["changes"]) == 2 and theirs["invested_share"] == 0.5
