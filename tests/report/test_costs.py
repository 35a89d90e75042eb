"""What a plan costs each month, in words that fit the household, with any alarm first."""

import re
from pathlib import Path

import numpy as np
import pytest
import slow_ledger as slow
from running import HOUSES, MARKETS, ROOT, SHARES, answer, debtrec

import debtrec as library
from debtrec.plots.compare_charts import Marker, describe

pytestmark = pytest.mark.usefixtures("empty_folder")

FEW = "--paths 2000 --format none"
NO_CASH = "--lump-sum 0 --savings 0"
TOO_MUCH = f"australia --mortgage 50k --extra-loan 500k {NO_CASH}"
PAID_OFF = f"australia --mortgage 0 --extra-loan 200k {NO_CASH}"
RATES = ROOT / "docs" / "made-up" / "rates.csv"


def first_lines(line):
    done = debtrec(f"compare {line} {FEW}")
    assert done.code == 0, done.err
    return " ".join(re.split(r"\n  After \d+ years  ", done.out)[0].split())


def steady_states(line, strategy="recycle"):
    household = library.Scenario(**answer(f"compare {line} --paths 1")["scenario"])
    return slow.run(household, strategy, slow.steady(household, 80))


def test_the_first_lines_have_the_four_costs_and_their_source():
    # A month of 6.2% on 100,000; less dividends of 3%, half franked, and the refund at 39%.
    cost = 100_000 * 0.062 / 12
    net = cost * (1 - 0.39) - 100_000 * 0.03 / 12 * (1 + 0.5 * 3 / 7) * (1 - 0.39)
    fields, words = (
        answer("compare australia --paths 1")["strategies"]["recycle"],
        first_lines("australia"),
    )
    assert (
        f"costs {cost:.0f} a month at the start, or {net:.0f} after dividends and the tax" in words
    )
    assert f"peaks at {fields['peak_loan_payment'] / 3:,.0f} a month in year 13" in words
    assert (
        f"next year, it peaks at {fields['peak_loan_payment_rates_up'] / 3:,.0f} a month" in words
    )
    assert "comes out of your payment of 3,874 a month, so you spend the same" in words
    in_full = first_lines("australia --explain")
    assert "once the home loan is gone, the whole payment goes to repaying it" in in_full


@pytest.mark.parametrize(
    ("line", "phrases"),
    [
        (
            PAID_OFF,
            ["borrowing to invest typically", "ahead of not borrowing.", "out of your income"],
        ),
        (PAID_OFF, ["find that money, whatever rates do", "200,000 is still owed after 20 years"]),
        (f"{PAID_OFF} --loan-term-years 15", ["repaying the 200,000 over 15 years."]),
        (f"{PAID_OFF} --extra-loan 0", ["level with not borrowing", "give extra_loan."]),
        (f"{PAID_OFF} --extra-loan 0 --change 3:extra_loan=1.2e5", ["620 a month in year 4, when"]),
        (f"{PAID_OFF} --dividends 9%", ["the tax refund, 481 a month is left over"]),
        ("australia --lump-sum 600k", ["ahead of keeping the offset full and investing the rest"]),
        (
            f"australia {NO_CASH} --holdings 300k --investment-loan 200k --loan-payments extra",
            [
                "keeping your loan, with recycling, typ",
                "ahead of selling up",
                "with 200,000 owed on them",
            ],
        ),
        ("uk", ["there is no tax refund", "You pay 163 a month for it on top of your"]),
        ("australia --invested-share 0", ["level with", "invested_share is 0"]),
        ("australia --invested-share 50%", ["50% is invested, and the rest repays"]),
        ("australia --lump-sum 0", ["costs nothing at the start, and grows"]),
        ("australia --strategy paper", ["loan, of 200,000, costs 1,033 a month in interest"]),
        ("australia --loan-term-years 5", ["payment alone falls up to", "need your savings too"]),
        ("australia --change 4:savings=0", ["After 4 years, savings stop."]),
    ],
)
def test_the_words_fit_the_household(line, phrases):
    words = first_lines(line)
    assert [phrase for phrase in phrases if phrase not in words] == []


@pytest.mark.parametrize("more", ["", "--strategy repay", "--vary loan_term_years=none,15"])
def test_with_no_mortgage_nothing_speaks_of_repaying_a_home_loan(more):
    output = debtrec(f"compare {PAID_OFF} {more} {FEW}").words.partition("* In steady")[0]
    assert "not borrowing" in output and not re.search("(?i)just repaying|home loan", output)


def test_what_is_missing_comes_first_with_the_mend():
    words, missing = (
        first_lines(TOO_MUCH),
        [state.shortfall / 3 for state in steady_states(TOO_MUCH)],
    )
    assert words.startswith(
        f"Your payment and savings do not cover the loans: {missing[1]:,.0f} a month is missing at "
        f"the start, and up to {max(missing):,.0f} later. The chance of having to sell shares"
    )
    document = answer(f"compare {TOO_MUCH} --paths 2000")
    assert f"is {document['strategies']['recycle']['forced_sale']:.0%}." in document["warnings"][0]
    assert words.startswith(document["warnings"][0]) and "--loan-payments extra" in words
    for mend in ("--loan-payments extra", f"--payment {323 + 1.02 * missing[1]:.0f}/month"):
        assert answer(f"compare {TOO_MUCH} {mend} --paths 2000")["warnings"] == []
    lined_up = debtrec(f"compare {TOO_MUCH} --vary loan_payments=extra,included {FEW}").words
    assert lined_up.startswith("loan_payments included: Your payment and savings do not cover")


def test_a_gap_that_opens_later_is_dated():
    line = "australia --change 4:savings=0 --change 4:payment=1000/month"
    missing = steady_states(line)[17].shortfall / 3
    assert f"loans: {missing:,.0f} a month is missing in year 5" in first_lines(line)[:90]


def test_a_real_chance_of_a_forced_sale_comes_first_though_steady_markets_are_covered():
    line = "australia --extra-loan 120k --payment 3200/month --savings 520/month --q 30% --s 0"
    line += " --tax-rate 0 --dividends 0"  # so that a skipped quarter has no spare cash at all
    assert not any(state.shortfall > 1_560 for state in steady_states(line)[:5])
    done = debtrec(f"compare {line} --years 1 {FEW}")
    assert done.out.startswith(
        "The chance of having to sell shares to pay the loans, within 1 year"
    )


def test_simulate_and_backtest_warn_alike():
    (alarm,) = answer(f"compare {TOO_MUCH} --paths 9000")["warnings"]
    assert answer(f"simulate {TOO_MUCH} --paths 9000")["warnings"] == [alarm]
    assert debtrec(f"simulate {TOO_MUCH} {FEW}").err.startswith("Warning: Your payment and savings")

    replay = answer(f"backtest {TOO_MUCH} {MARKETS} --dividend-yield 3% --years 10")
    household = library.Scenario(**replay["scenario"])
    past = library.backtest(household, HOUSES, SHARES, dividend_yield="3%").history
    markets = [(asset, house, 1) for asset, house in zip(past.asset, past.house, strict=True)]
    runs = [slow.run(household, "recycle", markets[i : i + 40]) for i in range(len(markets))]
    most = max(state.shortfall for states in runs for state in states) / 3
    sellers = sum(states[-1].raised > 0 for states in runs)
    assert sellers and replay["warnings"][0].startswith(
        "From 159 of 159 starts, your payment and savings did not cover the loans within 10 years: "
        f"up to {most:,.0f} a month was missing. From {sellers} of 159 starts, shares had to be"
    )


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


def test_the_other_questions_are_answered_with_no_mortgage():
    done = debtrec(f"backtest {PAID_OFF} {MARKETS} --years 10 --dpi 30 --format png")
    assert (
        "Against not borrowing, borrowing to invest was" in done.words
        and "debt-free" not in done.out
    )
    assert debtrec(f"calibrate {PAID_OFF} {MARKETS} --points 9 --dpi 30 --format png").code == 0
    line = library.slice(library.load("australia", mortgage=0, points=3), "mortgage=0..400k")
    assert line.quarters[0] == 0 < line.quarters[1]


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("compare australia --asset-shocks two-point --years 9", "'asset_shocks: normal'"),
        ("compare owner-occupier --max-lvr 80% --years 3", "--asset-shocks normal"),
        ("compare australia --asset-shocks two-point --years 10", None),
        ("compare australia --years 1", None),
        ("compare australia --holdings 5k --investment-loan 9k", "more than the holdings of 5,000"),
        ("compare australia --change 2:savings=900", "savings after year 2 has no period"),
        ("compare australia --change 2:savings=900/month", None),
        ("compare australia --change 30:mortgage_rate=0.3", "If you meant 0.3%"),
        ("compare australia --loan-spread=-7%", "the loan's rate is 0"),
        ("compare australia --lump-sum 0 --loan-term-years 9", "loan_term_years changes nothing"),
        (
            "compare australia --change 1:extra_loan=300k --savings 3k/month",
            "after 1 year, in steady",
        ),
        ("simulate australia --strategy invest --change 2:extra_loan=9k", "and extra_loan."),
        (
            "simulate australia --strategy repay --extra-loan 9k --loan-payments extra",
            "ignores dividends, franking and indexed_cost.",
        ),
        (
            "simulate australia --strategy invest --holdings 9k --investment-loan 1k --loan-fee 9",
            None,
        ),
        (
            f"backtest australia {MARKETS} --rates {RATES} --dividend-yield 3% "
            "--change 2:mortgage_rate=4%",
            "historical rates replace",
        ),
    ],
)
def test_cautions(line, warning):
    warnings = answer(f"{line} --paths 9")["warnings"]
    assert len(warnings) == bool(warning) and all(warning in text for text in warnings)


def test_a_paid_off_homes_own_file_needs_few_lines():
    Path("home.yaml").write_text("house_value: 900k\nmortgage: 0\nextra_loan: 200k\ns: 3%/year\n")
    market, rate = answer("compare home.yaml --paths 9")["warnings"]
    assert "to the paper's default" in market and "has no loan_rate" in rate
    line = "compare home.yaml --loan-rate 6% --asset-return 8% --asset-volatility 16% --paths 9"
    assert answer(line)["warnings"] == []
    assert any("has no payment" in text for text in answer(f"{line} --mortgage 9k")["warnings"])


def test_households_that_pay_different_sums_on_top_are_not_ranked():
    assert (
        "put in different sums" in debtrec(f"compare {PAID_OFF} --vary loan_rate=5%,7% {FEW}").words
    )
    assert "typically ends" in debtrec(f"compare australia --vary loan_rate=5%,7% {FEW}").words
    rules = "--vary taxable_gains=1,0.5 --vary indexed_cost=1,0 --vary min_gains_tax=30%,0"
    assert "ends 0 richer" not in debtrec(f"compare australia {rules} --format none").words


def test_the_charts_over_time_mark_each_date():
    household = library.load(
        "australia", paths=64, changes="2:savings=0; 6:lump_sum=5; 30:savings=3"
    )
    leads, _, balances = describe(library.compare(household))
    for panel in (*leads.panels, *balances.panels):
        marks = [(layer.at, layer.label) for layer in panel.layers if isinstance(layer, Marker)]
        assert marks == [(2, "Year 2: savings stop"), (6, "Year 6: 5 in cash comes in")]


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
    text = (ROOT / "configs" / f"{name}.yaml").read_text()
    assert re.search(r"202[56]", text) and "Left out" in text and len(text.splitlines()) < 36
    household = library.load(name, paths=1)
    assert (household.asset_shocks, household.loan_payments) == ("normal", "extra")
    (comment,) = [line for line in text.splitlines() if "tax-free" in line]
    sheltered = household.replace(**dict(re.findall(r"(\w+): (\d+)", comment)))
    for one, is_taxed in ((household, True), (sheltered, False)):
        rows = library.compare(one).strategies["recycle"].ledger
        assert (rows["tax"].any() or rows["tax_on_sale"].any()) == is_taxed


def words_of(line):
    done = debtrec(f"{line} --paths 256 --format none")
    assert done.code == 0, done.err
    return done.words


def test_a_new_mortgage_rate_names_what_the_investment_loan_then_costs():
    words = words_of(f"compare {PAID_OFF} --loan-rate 6.4% --change 2:mortgage_rate=8.4%")
    assert "so the investment loan costs 8.8%" in words and "peaks at 1,467 a month" in words
    assert "so the investment loan" not in words_of("compare --change 2:mortgage_rate=4%")


def test_the_home_loans_keys_on_a_paid_off_home_point_to_the_investment_loans():
    def warnings(flags):
        return answer(f"compare {PAID_OFF} {flags} --paths 64")["warnings"]

    term, rate = warnings("--mortgage-rate 6.4% --term-years 15")
    assert "give loan_term_years" in term and "costs 6.6%" in rate
    assert warnings("--loan-rate 6.4% --loan-term-years 15") == []


def test_the_answer_itself_says_how_much_the_lender_allows():
    allowed = "The lender allows 120,000 of the 1,000,000"  # 80% of 900,000, less 600,000
    assert allowed in words_of("compare --extra-loan 1m")
    assert allowed in words_of("compare --extra-loan 1m --vary tax_rate=47%,32%")
    assert "You borrow 100,000 more, at 6.2%" in words_of("compare --extra-loan 100k")


def test_a_rise_in_rates_that_widens_the_lead_is_not_passed_off_as_a_gain():
    loans = "--mortgage 436k --payment 2600/month --mortgage-rate 5.5% --extra-loan 75k"
    words = words_of(f"compare canada {loans} --lump-sum 0 --savings 0 --years 25 --explain")
    assert "next year, that adds" in words and "That is no gain" in words
    assert "That is no gain" not in words_of("compare australia --explain")
