"""What households are told: `compare`, and the strategies in every other command."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
import slow_ledger as slow
from hypothesis import given, settings
from hypothesis import strategies as st
from running import HOUSES, MARKETS, ROOT, SHARES, answer, debtrec

import debtrec as library
from debtrec.model import leads
from debtrec.report import words
from debtrec.scenario.keys import SETTINGS
from debtrec.scenario.strategies import STRATEGIES

pytestmark = pytest.mark.usefixtures("empty_folder")

FEW = "--paths 500 --format none"
RATES = ROOT / "docs" / "made-up" / "rates.csv"


def test_compares_fields_are_the_librarys():
    document = answer("compare --paths 500 --years 15 --only smith,recycle")
    result = library.compare(library.load("australia", paths=500), 15)
    assert (document["years"], list(document["strategies"])) == (15, ["repay", "recycle", "smith"])
    assert "'australia'" in document["warnings"][0]
    fields = (
        "steady_wealth steady_lead lead_percentiles wealth_percentiles behind default peak_debt "
        "behind_at_lower_return debt_free_quarters home_loan_gone_quarters peak_lvr stress "
        "break_even_return loan_payment peak_loan_payment peak_loan_payment_rates_up "
        "net_loan_payment shortfall forced_sale"
    )
    for name, outlook in document["strategies"].items():
        assert outlook == {
            field: getattr(result.strategies[name], field) for field in fields.split()
        }
        assert list(outlook["lead_percentiles"]) == ["5", "10", "25", "50", "75", "90", "95"]


def test_the_first_lines_are_in_todays_money():
    outlook = answer("compare australia --paths 500")["strategies"]["recycle"]
    cases = (outlook["lead_percentiles"][n] / 1.025**20 for n in ("10", "50", "90"))
    bad, typical, good = (f"{abs(float(f'{value:.2g}')):,.0f}" for value in cases)
    output = debtrec(f"compare australia {FEW}").words
    assert output.startswith(f"After 20 years, recycling typically leaves you {typical} ahead")
    assert f"is {bad} behind and a good one {good} ahead" in output
    behind, at_lower_return = outlook["behind"], outlook["behind_at_lower_return"]
    assert f"is {behind:.0%}, or {at_lower_return:.0%} if shares average 6%" in output


@pytest.mark.parametrize(
    "line",
    [
        "australia",
        "reference --years 100",
        "australia --only repay",
        "australia --mortgage 60m --house-value 90m --lump-sum 9m --asset-return -10%",
        "australia canada owner-occupier --only recycle,smith",
        "australia --vary tax_rate=0,19%,32%,39%,47% --vary dividend_tax_rate=0,1%,2%,3%,4%",
    ],
)
def test_compare_fits_80_columns(line):
    done = debtrec(f"compare {line} {FEW}")
    assert done.code == 0 and done.out.isascii() and not re.search(r"\b(nan|inf)\b", done.out)
    assert max(map(len, done.out.splitlines())) <= 80


def test_an_accountant_can_check_each_row():
    answer(
        "compare australia --paths 1 --holdings 50k --holdings-cost 20k --loan-fee 395 --data l.csv"
    )
    with Path("l.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["strategy"], int(row["quarter"])) for row in rows] == [
        (name, quarter)
        for name in ("repay", "invest", "recycle", "smith", "paper")
        for quarter in range(81)
    ]
    for row in rows:
        if row.pop("strategy") and row["quarter"] == "0":
            debt, shares = 600_000, 50_000
        r = {name: float(text) for name, text in row.items()}
        now = r["home_loan"] + r["investment_loan"]
        spent = r["home_interest"] + r["loan_interest"] + r["tax"] + r["purchases"]
        assert r["cash_in"] + r["dividends"] + r["bet_result"] + now - debt == pytest.approx(spent)
        assert r["portfolio"] == pytest.approx(shares + r["purchases"] + r["price_change"])
        assert r["wealth"] == pytest.approx(r["house"] + r["portfolio"] - r["tax_on_sale"] - now)
        debt, shares = now, r["portfolio"]


@pytest.mark.parametrize(
    ("option", "key", "values"),
    [
        ("savings=1000,2000/month", "savings", [3_000, 6_000]),
        ("'lump-sum=50,000; 100,000'", "lump_sum", [50_000, 100_000]),
        ("loan_fee=0,395", "loan_fee", [0, 395]),
        ("lump_sum=50k,100k", "lump_sum", [50_000, 100_000]),
        ("strategy=invest,smith", "strategy", ["invest", "smith"]),
    ],
)
def test_each_varied_value_is_its_own_comparison(option, key, values):
    documents = answer(f"compare australia --paths 64 --vary {option}")
    assert [document["scenario"][key] for document in documents] == values
    alone = answer(f"compare australia --paths 64 --{key.replace('_', '-')} {values[1]}")
    assert documents[1]["strategies"] == alone["strategies"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--vary lump_sum=50,000,100,000", "a comma may group thousands"),
        ("--vary savings=1,500,2,500", "a comma may group thousands"),
        ("--vary extra_loan=0..100k", "is a range. Here, list the values"),
        ("--vary tax_rate", "must list 1 to 12 values"),
        ("--vary tax_rate=47,32", "Did you mean 47%?"),
        ("--vary tax=1,2", "Did you mean tax_rate?"),
        ("--vary q=0,1 --vary franking=1", "the same number of values"),
        ("--only lottery", "--only: 'lottery' is not a choice"),
        ("--years 0", "--years: 0 is out of range"),
        ("--mortgage 1m", "is not above mortgage"),
        ("--horizon-years 1000 --s 25%", "Lower horizon_years"),
    ],
)
def test_compares_refusals(line, cause):
    code, out, err = debtrec(f"compare australia {line} {FEW}")
    assert (code, out, err.count("\n")) == (2, "", 1) and cause in err


SCRAPS = st.lists(st.sampled_from([*"0159,;%k.- ", "/month", "none", "never", "000"]), max_size=7)


@settings(max_examples=settings().max_examples // 2)
@given(st.sampled_from([name for name in SETTINGS if name != "paths"]), SCRAPS.map("".join))
@pytest.mark.slow
def test_any_variation_gives_an_answer_or_our_own_error(key, text):
    done = debtrec(
        f"compare australia --years 1 --only recycle --paths 2 --format none '--vary={key}={text}'"
    )
    assert done.code == 0 or (done.code, done.err[:7], done.err.count("\n")) == (2, "Error: ", 1)


def test_a_line_up_sets_wealth_against_wealth_on_the_same_paths():
    high, low = (
        library.compare(library.load("australia", tax_rate=rate, paths=500)).strategies["recycle"]
        for rate in (0.47, 0.32)
    )
    gaps = (low.wealth_sample - high.wealth_sample) / 1.025**20
    output = debtrec(f"compare australia --vary tax_rate=47%,32% {FEW}").words
    assert f"32% typically ends {float(f'{np.median(gaps):.2g}'):,.0f} richer than" in output
    assert f"is the richer in {(gaps > 0).mean():.0%} of paths" in output


def test_a_key_is_set_by_taking_away_its_hash():
    debtrec("init home.yaml --template australia")
    Path("home.yaml").write_text(
        Path("home.yaml").read_text().replace("# holdings: 0", " holdings: 9")
    )
    assert library.load("home.yaml").holdings == 9


def test_a_varied_key_may_complete_a_flag():
    documents = answer(
        "compare australia --paths 9 --tax-change-years 15 --vary later_tax_rate=0,16%"
    )
    assert [document["scenario"]["later_tax_rate"] for document in documents] == [0, 0.16]


def test_only_the_seed_decides_a_comparison(monkeypatch):
    monkeypatch.setattr(leads, "KEPT_AT_END", 3_000)
    household = library.load("australia", paths=5_000)
    one, two, first, other = (
        library.compare(household.replace(**changes), 5, threads=threads).strategies["smith"]
        for threads, changes in ((1, {}), (2, {}), (2, {"paths": 3_000}), (2, {"seed": 1}))
    )
    assert (one.behind, one.lead_percentiles) == (two.behind, two.lead_percentiles)
    assert first.lead_percentiles == one.lead_percentiles != other.lead_percentiles
    assert first.behind != one.behind


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [(263_661, 2, "260,000"), (-995_001, 2, "-1.0m"), (1.3e6, 3, "1.30m"), (-0.3, 2, "0")],
)
def test_rounding(value, digits, text):
    assert words.money(value, digits) == text


def test_the_summary_gives_the_peak_and_warns_of_it():
    debtrec("init home.yaml")
    done = debtrec(f"simulate home.yaml {FEW}")
    assert "starts at 100,000 and peaks at 787,000. All debt peaks at 87.5%" in done.words
    assert "lenders usually stop at 80%" in done.err
    assert "80%" not in debtrec(f"simulate home.yaml --max-lvr 80% {FEW}").err


@pytest.mark.parametrize(
    "line",
    [
        "simulate australia --lump-sum 0 --savings 0",
        "simulate australia --strategy repay",
        "simulate owner-occupier --ltv 0",
        "phase australia --lump-sum 0 --savings 0 --points 3",
    ],
)
def test_with_nothing_recycled_the_words_say_so(line):
    output, document = debtrec(f"{line} {FEW}").words, answer(f"{line} --paths 9")
    assert "Nothing is recycled" in output and "weak success" not in output
    assert document.get("outcome") == "weak_success" or document["shares"]["weak_success"] == 1


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("cap", ["80%", "100%"])
def test_cash_that_clears_the_mortgage_is_a_success_at_0(strategy, cap):
    document = answer(
        f"simulate australia --strategy {strategy} --max-lvr {cap} --lump-sum 700k --paths 9"
    )
    assert (document["quarters"], document["finish_quarters"]["90"]) == (0, 0)
    assert document["probability"]["weak_success"] == 1


def test_what_only_the_linear_equation_has_is_null_or_empty():
    document = answer("simulate australia --paths 64 --data curves.csv")
    assert document["eigenvalues"] is document["quadrant"] is document["break_even_p"] is None
    assert Path("curves.csv").read_text().splitlines()[1].startswith("0,,,400000,0,,,500000")


@pytest.mark.parametrize("name", ["savings", "asset_return", "term_years", "house_value"])
@pytest.mark.parametrize("strategy", ["recycle", "paper"])
def test_solve_meets_a_households_goal(name, strategy):
    household = library.load("australia", strategy=strategy, extra_loan=300_000)
    solution = library.solve(household, name, 9.9)
    assert solution.ranges
    hit = library.first_hit(household.replace(**{name: solution.value}))
    assert hit.outcome.endswith("success") and hit.quarters == pytest.approx(39.6)


@pytest.mark.parametrize("template", ["australia", "canada", "usa", "uk", "new-zealand"])
def test_a_households_file_is_short_and_starts_with_what_matters(template):
    debtrec(f"init home.yaml --template {template}")
    lines = Path("home.yaml").read_text().splitlines()
    keys = [line.partition(":")[0] for line in lines if re.match(r"\w+:", line)]
    assert lines.index("notes: >") < 66 and keys[:3] == ["strategy", "house_value", "mortgage"]
    assert "check each one" in lines[2] and answer("compare home.yaml --paths 9")["warnings"] == []


@pytest.mark.parametrize("strategy", ["smith", "paper"])
def test_historys_leads_equal_the_slow_ledgers(strategy):
    household = library.load("canada", strategy=strategy, horizon_years=8)
    replay = library.backtest(household, HOUSES, SHARES, RATES, years=10, dividend_yield="3%")
    past = replay.history
    for i in (0, 57, len(replay.runs) - 40):
        rates = past.rates[i : i + 40].tolist()
        quarters = list(zip(past.asset[i:], past.house[i:], [1] * 40, rates, strict=False))
        wealth, twin_wealth = (
            slow.run(household, name, quarters)[-1].wealth for name in (strategy, "repay")
        )
        assert replay.runs[i].lead == pytest.approx(wealth - twin_wealth)
    known = np.array([run.lead for run in replay.runs[:-39]])
    assert {run.lead for run in replay.runs[-39:]} == {None}
    assert 0 < replay.behind == (known < 0).mean()


def test_backtest_by_years_in_words_and_data():
    line = f"backtest australia {MARKETS} --years 15 --dividend-yield 4%"
    document, done = answer(f"{line} --data runs.csv"), debtrec(f"{line} --format none")
    assert document["runs"][-1]["lead"] is None and document["scenario"]["dividends"] == 0.03
    assert Path("runs.csv").read_text().partition("\n")[0].endswith(",lead")
    assert "only 2 independent spans of 15 years" in done.words and "flat mortgage rate" in done.err
    assert not re.search(r"\breal\b", done.out)
    assert answer(f"backtest rental {MARKETS} --dividend-yield 4%")["scenario"]["dividends"] == 0.04
    assert answer(f"backtest rental {MARKETS} --years 50")["behind"] is None
    capped = f"backtest owner-occupier --max-lvr 80% {MARKETS} --rates {RATES}"
    assert "term_years" in answer(capped)["warnings"][0]
    assert not answer(f"{capped} --term-years 25")["warnings"]


def test_analyses_take_a_name_and_results_are_brief():
    Path("small.yaml").write_text(
        "equity: 1\nmortgage: 9\npayment: 1\npoints: 3\npaths: 9\nrisk_points: 2"
    )
    results = [
        *(run("small.yaml") for run in (library.first_hit, library.phase, library.simulate)),
        *(run(Path("small.yaml")) for run in (library.risk, library.compare)),
        library.slice("case2a", "s"),
        library.solve("rental", "payment", 10),
        *(run("rental", HOUSES, SHARES) for run in (library.calibrate, library.backtest)),
    ]
    assert all(len(repr(result)) < 900 and "\n" not in repr(result) for result in results)
    assert results[1]._repr_png_().startswith(b"\x89PNG") and results[2].equity._repr_png_() is None
    with pytest.raises(TypeError, match="Give a Scenario, a path or a bundled name"):
        library.phase({"p": 1})
