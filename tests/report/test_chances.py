"""Small chances are printed in millions with their intervals, and --times holds them by quarter."""

import csv
import re
from pathlib import Path

import numpy as np
import oracle
import pytest
from running import answer, debtrec, files_here
from scipy.stats import binomtest

from debtrec import load
from debtrec.model.markets import shocks_of
from debtrec.report.chances import Chance, intervals_note

pytestmark = pytest.mark.usefixtures("empty_folder")

COLUMNS = ["quarter", "repaid", "default", "repaid_without_recycling", "default_without_recycling"]
CERTAINTY = re.compile(r"(?<![\d.])(0|100)(\.0+)?%")


@pytest.mark.parametrize(
    ("count", "paths", "phrase", "cell", "of_paths"),
    [
        (3, 10**6, "3 in a million (1 to 8.9)", "3 in 1m", "3 of 1,000,000 paths"),
        (3, 10**5, "30 in a million (10 to 89)", "30 in 1m", "3 of 100,000 paths"),
        (1, 2_048, "490 in a million (86 to 2,800)", "490 in 1m", "1 of 2,048 paths"),
        (0, 10**5, "under 39 in a million", "none", "no path"),
        (0, 256, "under 1.5%", "none", "no path"),
        (300, 10**5, "0.3%", "0.3%", "0.3% of paths"),
        (29, 100, "29%", "29%", "29% of paths"),
        (99_700, 10**5, "99.7%", "99.7%", "99.7% of paths"),
        (99_997, 10**5, "all but 30 in a million (10 to 89)", "99.997%", "99,997 of 100,000 paths"),
        (10**5, 10**5, "over 99.9961%", "all", "all paths"),
    ],
)
def test_the_forms_of_a_chance(count, paths, phrase, cell, of_paths):
    chance = Chance(count / paths, paths)
    assert (chance.phrase(), chance.cell(), chance.of_paths()) == (phrase, cell, of_paths)


@pytest.mark.parametrize("paths", [1, 9, 999, 1_000, 1_001, 2_048, 10**5, 10**8])
def test_intervals_hold_scipys_and_nothing_reads_as_certain(paths):
    few = {min(count, paths) for count in (0, 1, 2, 7, paths // 1_000, paths // 200, paths // 3)}
    for count in few | {paths - count for count in few}:
        chance = Chance(count / paths, paths)
        text, exact = chance.interval(), binomtest(count, paths).proportion_ci(method="wilson")
        scale = 100 if "%" in text else 1e6
        ends = [float(end.replace(",", "")) / scale for end in re.findall(r"\d[\d,.]*", text)]
        low, high = [0] * ("under" in text) + ends + [1] * ("over" in text)
        assert low <= exact.low + 1e-15 and exact.high <= high + 1e-15
        assert high - low < 1.25 * (exact.high - exact.low) + 2e-4 * (not chance.is_rare)
        forms = text, chance.phrase(), chance.phrase(1), chance.cell(), chance.wide_cell()
        assert not CERTAINTY.search(" ".join(forms))


def test_a_table_is_followed_by_the_intervals_of_its_rare_chances():
    chances = [Chance(share, 100_000) for share in (0.5, 0.99997, 0, 3e-5, 0)]
    assert intervals_note(chances) == [
        'With 95% confidence, "none" is under 39 in a million, "30 in 1m" is 10 to 89 in a million '
        'and "99.997%" is 99.9911% to 99.999%.'
    ]
    assert intervals_note(chances[:1]) == []


@pytest.mark.slow
def test_simulate_counts_a_rare_default_in_millions():
    line = "simulate --p 0.55 --s 0 --paths 20000"
    count = round(20_000 * answer(line)["probability"]["default"])
    assert 0 < count < 20
    output = debtrec(f"{line} --format none").out
    assert re.search(rf"wiped out\) +{50 * count} in a million +\d+ to [\d,]+\n", output)
    assert max(map(len, output.splitlines())) <= 80


@pytest.mark.parametrize(
    "line",
    [
        "simulate --paths 2000",
        "risk --points 5 --paths 128",
        "optimise --years 2 --paths 200",
        "compare australia --asset-return 30% --asset-volatility 1% --paths 2000",
        "compare australia --asset-return 1% --asset-volatility 1% --paths 2000 --explain",
        "compare australia --asset-volatility 1% --vary asset_return=1%,30% --paths 2000",
        "worth australia --asset-return 30% --asset-volatility 1% --points 3 --paths 64",
    ],
)
def test_no_command_prints_a_certainty(line):
    words = debtrec(f"{line} --format none").words
    # These are values of keys, and shares of a map.
    words = re.sub(
        r"(q|mortgage_rate|return of|from) [\d.]+%|\S+ (of the map|of the equity|default more)",
        "",
        words,
    )
    assert re.search(r"\b(none|all|under|over)\b", words) and not CERTAINTY.search(words)


def times(file="times.csv"):
    with Path(file).open() as lines:
        header, *rows = csv.reader(lines)
    assert header == COLUMNS
    return np.array(rows, float).T


@pytest.mark.parametrize(
    "more", [{}, {"max_lvr": 1, "loan_term_years": 5}], ids=["exact", "ledger"]
)
def test_times_are_those_of_paths_followed_one_by_one(more):
    values = {"p": 0.5, "s": -0.015, "phi": 0.02, "payment": 6_000, "horizon_years": 15, **more}
    flags = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in values.items())
    document = answer(f"simulate {flags} --paths 640 --times times.csv")
    quarter, *chances = times()
    assert document["files"] == ["times.csv"] and quarter.tolist() == list(range(61))

    scenario, expected = load("reference", **values), []
    drivers = oracle.drivers_from_shocks(scenario, *shocks_of(0, range(640), 60).swapaxes(0, 1))
    for household in (scenario, scenario.replace(ltv=0)):
        outcome, end, *_ = oracle.endings(household, *drivers)
        for ends_so in (outcome != "default", outcome == "default"):
            expected.append((ends_so & (end <= quarter[:, None])).mean(axis=1))
    assert all(0.01 < curve[-1] < 0.99 for curve in expected)
    assert np.array(chances) == pytest.approx(np.array(expected), abs=1e-12)
    assert chances[1][-1] == document["probability"]["default"]
    assert chances[3][-1] == document["default_without_recycling"]


def test_times_are_saved_as_data_is():
    line = "simulate australia --paths 64 --format none"
    assert "Saved times.csv" in debtrec(f"{line} --times times.csv --data data.csv").out
    assert debtrec(f"{line} --times times.csv").code == 0  # an earlier run's is replaced
    assert debtrec(f"{line} --times times.npz").code == 0
    with np.load("times.npz") as arrays:
        assert np.array_equal([arrays[name] for name in COLUMNS], times())

    before = {name: Path(name).read_bytes() for name in files_here()}
    for flags, cause in {
        "--times data.csv": "--times: data.csv already exists",
        "--times times.txt": "--times: times.txt must end in .csv or .npz",
        "--times new.csv --data ./new.csv": "--data and --times both name new.csv",
    }.items():
        done = debtrec(f"{line} {flags}")
        assert done.code == 2 and cause in done.err
    assert {name: Path(name).read_bytes() for name in files_here()} == before
    assert debtrec(f"{line} --times data.csv --force").code == 0 and times("data.csv").size
