"""What each command prints and writes."""

import csv
import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from PIL import Image
from running import MARKETS, ROOT, answer, debtrec, files_here

import debtrec as library
from debtrec.scenario.files import bundled
from debtrec.scenario.keys import SETTINGS

pytestmark = pytest.mark.usefixtures("empty_folder")

HOME = "equity: 100k\nmortgage: 500k\npayment: 3000/month\n"
MOMENTS = ("mean", "sd", "sample_mean", "sample_sd")
# For each analysis: a quick run, and the JSON fields and CSV columns that users rely on.
ANALYSES = {
    "phase --points 5": (
        "shares areas junctions",
        "p s outcome quarters quarters_without_recycling",
    ),
    "simulate --paths 64": (
        "outcome quarters quarters_without_recycling eigenvalues quadrant break_even_p "
        "probability interval default_without_recycling heavy_tailed "
        "finish_quarters finish_quarters_without_recycling total_paid largest_payment "
        "total_paid_without_recycling largest_payment_without_recycling",
        " ".join(["quarter", *(f"{name}_{m}" for name in ("equity", "mortgage") for m in MOMENTS)]),
    ),
    "slice --vary ltv --points 5": (
        "name transitions",
        "ltv outcome quarters quarters_without_recycling",
    ),
    "risk --points 3 --paths 64": (
        "sampling_error success_at_risk",
        "p s strong_success weak_success default unresolved default_without_recycling",
    ),
    "worth australia --points 3 --paths 64": (
        "years todays_money household break_even",
        "asset_return mortgage_rate steady_lead lead_10 lead_50 lead_90 behind",
    ),
    "solve --for p --years 5": ("name years confidence ranges value", "p quarters"),
    "optimise --years 2 --paths 64": (
        "years default_weight best fixed without_recycling",
        "quarter mortgage ltv",
    ),
    f"calibrate --points 5 {MARKETS}": (
        "estimate interval first_quarter last_quarter quarters five_year_spread understates_risk "
        "long_run dividend_yield sources",
        "quarter house_return asset_return",
    ),
    f"backtest {MARKETS}": (
        "runs best median worst first_quarter last_quarter quarters dividend_yield sources",
        "start outcome quarters quarters_without_recycling default_without_recycling "
        "quarters_available",
    ),
}
each_analysis = pytest.mark.parametrize("line", ANALYSES, ids=lambda line: line.split()[0])


def rows(path="numbers.csv"):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@each_analysis
@pytest.mark.mostly_slow
def test_fields_columns_and_files(line):
    fields, columns = (names.split() for names in ANALYSES[line])
    document = answer(f"{line} --data numbers.csv --format png --dpi 40")
    assert set(document) == {*fields, "scenario", "files", "warnings"}
    assert list(rows()[0]) == columns
    assert sorted(document["files"]) == files_here()
    about = Image.open(document["files"][0]).text
    assert json.loads(about["Description"]) == document["scenario"]
    assert about["Software"] == f"debtrec {library.__version__}"
    assert list(document["scenario"]) == list(SETTINGS)

    for name in (
        "numbers.csv",
        "numbers.npz",
        "numbers.npz",
    ):  # an earlier run's file may be replaced
        answer(f"{line} --data {name}")
    with np.load("numbers.npz") as arrays:
        assert list(arrays) == columns
        assert max(array.size for array in arrays.values()) == len(rows())


@each_analysis
def test_words_fit_any_console_and_quiet_is_quiet(line):
    output = debtrec(f"{line} --format none").out
    answer_itself, _, assumed = output.partition("\nAssumed for Reference household\n")
    assert (
        answer_itself and (assumed or line.startswith(("worth", "optimise"))) and output.isascii()
    )
    assert max(len(row) for row in output.splitlines() if str(ROOT) not in row) <= 80
    assert debtrec(f"{line} --format none --quiet") == (0, "", "")
    assert files_here() == []


def test_phase_data_is_the_grid_and_never_is_empty():
    answer("phase case2a --points 9 --data numbers.csv")
    for row in rows():
        hit = library.first_hit(library.load("case2a", p=row["p"], s=row["s"]))
        assert (row["outcome"], float(row["quarters"] or "inf")) == (hit.outcome, hit.quarters)
    assert len(rows()) == 81 and {"permanent"} == {
        r["outcome"] for r in rows() if not r["quarters"]
    }


@pytest.mark.slow
def test_several_scenarios_keep_apart_and_names_stay_text():
    Path("other").mkdir()
    Path("=1+1.yaml").write_text(HOME)
    Path("other/case1a.yaml").write_text(f"{HOME}x: ltv\n")
    sources = "case1a other/case1a.yaml ./=1+1.yaml"
    documents = answer(f"phase {sources} --points 2 --data numbers.csv --format svg")
    assert [document["scenario"]["equity"] for document in documents] == [300_000, 100_000, 100_000]
    assert len({document["files"][0] for document in documents}) == 3
    assert [row["scenario"] for row in rows()[::4]] == ["case1a", "case1a-2", "'=1+1"]
    assert [(row["p"], row["ltv"]) for row in rows()[3:6]] == [
        ("1", "0.5"),
        ("0.8", "0"),
        ("0.8", "1"),
    ]


@pytest.mark.slow
def test_file_names_show_the_flags():
    def name(line):
        return answer(f"{line} --format svg")["files"][0]

    assert name("phase configs/case2a.yaml") == "outputs/case2a_phase.svg"
    assert name("simulate --p 0.8 --s 2% --paths 9 --threads 1 --out a/b") == (
        "a/b/reference_simulate_p0.8_s0.02_paths9.svg"
    )
    close = ["--view strength", "--p 0.12345678", "--p 0.12345679", "--title a/b", "--title a:b"]
    names = {name(f"phase --points 2 {flag}") for flag in close}
    assert len(names) == len(close) and all(Path(name).parent == Path("outputs") for name in names)


def test_simulate_says_it_plainly():
    output = debtrec("simulate --p 0.8 --s 0.02 --paths 1000 --format none").words
    for phrase in (
        "repaid after 11.4 quarters (2.9 years): strong success",
        "Without recycling, it takes 101.0 quarters (25.3 years)",
        "Pays 1,000 a month.",
        "the investment loan starts at 15,000",
        "+185.6% a year, with volatility 80.0%",  # 1.3^4 - 1, and 2 * 0.5 * sqrt(1 - 0.6^2)
        "(repaid sooner) all over 99.61%",
    ):
        assert phrase in output
    assert "wiped out after 3.2" in debtrec("simulate --p .2 --s -3% --paths 9 --format none").words
    assert answer("simulate --p 0.4 --s 0 --paths 9")["quarters"] is None


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "simulate home.yaml --paths 1",
            ["p, mu and s to the paper's", "no mortgage_rate", "at 80%"],
        ),
        ("phase home.yaml --points 2 --mortgage-rate 6%", ["leaves mu to", "usually stop at 80%"]),
        ("slice home.yaml --vary s --ltv 0 --mortgage-rate 0", []),
        (f"backtest home.yaml {MARKETS}", ["no mortgage_rate", "usually stop at 80%"]),
        ("phase configs/case2a.yaml --points 2", []),
        ("phase owner-occupier --points 2 --payment 4000", ["write 4,000/month", "at 80%"]),
        ("phase rental --points 2 --loan-spread 0.5", ["meant 0.5%", "at 80%"]),
        ("slice rental --vary phi --s 6%", ["write 6%/year", "at 80%", "leaves the average alone"]),
    ],
)
def test_what_was_probably_not_meant_gets_a_warning(line, expected):
    Path("home.yaml").write_text(HOME)
    warnings = debtrec(f"{line} --format none").err.splitlines()
    warnings = [warning for warning in warnings if "heavy-tailed" not in warning]
    assert len(warnings) == len(expected) and all(map(str.__contains__, warnings, expected))


def test_a_flag_beats_the_file_and_risk_has_its_own_keys():
    used = answer("risk case2a --equity 1.5m --points 2 --paths 3")["scenario"]
    keys = "equity", "mortgage", "risk_points", "risk_paths", "points"
    assert [used[key] for key in keys] == [1_500_000, 900_000, 2, 3, 801]


@pytest.mark.parametrize("name", ["payment", "mortgage", "p", "mortgage_rate"])
def test_the_printed_answer_meets_the_goal_when_typed_back(name):
    output = debtrec(f"solve owner-occupier --for {name} --years 12 --format none").out
    figures = output.split(f"\n  {name} ")[1].split(" or ")[0].replace("(", "").replace(")", "")
    for figure in figures.split():
        assert (
            47.99
            < library.first_hit(library.load("owner-occupier", **{name: figure})).quarters
            <= 48
        )


def test_solve_says_when_nothing_works():
    line = "solve owner-occupier --for ltv --years 1"
    assert "No value of ltv repays" in debtrec(f"{line} --format none").out
    assert (answer(line)["ranges"], answer(line)["value"]) == ([], None)


def test_calibrate_writes_a_scenario_and_names_its_sources():
    line = f"calibrate rental {MARKETS} --from 1990 --to 2024 --format none"
    done = debtrec(f"{line} --write fitted.yaml")
    assert "column 'Made-up house index', quarterly, 1985Q1 to 2024Q4" in done.words
    assert "1990Q1 to 2024Q4" in done.words and "--long-run" in done.err
    saved, estimate = library.load("fitted.yaml"), answer(line)["estimate"]
    assert {name: getattr(saved, name) for name in estimate} == pytest.approx(estimate)
    assert saved.mortgage == library.load("rental").mortgage
    assert debtrec(f"{line} --long-run --max-lvr 80%").err == ""


def test_backtest_warns_when_real_rates_outrun_the_payment():
    quarters = [f"{year}Q{n}" for year in range(1990, 2000) for n in (1, 2, 3, 4)]
    lines = [f"{quarter},{12 if i < 7 else 5}" for i, quarter in enumerate(quarters)]
    Path("rates.csv").write_text("\n".join(["Quarter,Rate", *lines]))
    document = answer(f"backtest owner-occupier --max-lvr 80% {MARKETS} --rates rates.csv")
    assert [run["start"] for run in document["runs"]] == quarters
    assert document["warnings"][0].startswith("In 7 of 40 quarters")


def test_backtest_counts_the_unresolved_runs_that_have_already_lost():
    line = f"backtest owner-occupier {MARKETS} --loan-spread 1.5%"
    document, output = answer(line), debtrec(f"{line} --format none").words
    owing = [run for run in document["runs"] if run["outcome"] == "unresolved"]
    behind = [run for run in owing if run["quarters_without_recycling"]]
    slow = [run for run in owing if run["quarters_available"] >= document["median"]["quarters"]]
    assert behind and f"yet repaid without recycling {len(behind)} " in output
    assert slow and f"{len(slow)} unresolved runs already outlasted" in output


@pytest.mark.parametrize("template", bundled())
@pytest.mark.mostly_slow
def test_init_writes_the_template_and_the_schema_accepts_it(template):
    assert debtrec(f"init mine.yaml --template {template}").code == 0
    assert library.load("mine.yaml") == library.load(template, title="mine")
    assert template in debtrec("scenarios").out
    schema = json.loads(debtrec("schema").out)
    for path in (Path("mine.yaml"), bundled()[template]):
        jsonschema.validate(yaml.safe_load(path.read_text("utf-8")), schema)


def test_the_schema_file_is_current_and_refuses_mistakes():
    schema = json.loads((ROOT / "configs" / "scenario.schema.json").read_text())
    assert schema == json.loads(debtrec("schema").out)
    good = {"equity": 1, "mortgage": 1, "payment": 1}
    for bad in ({"equity": 1}, good | {"p": 2}, good | {"E0": 1}):
        assert not jsonschema.Draft7Validator(schema).is_valid(bad)
