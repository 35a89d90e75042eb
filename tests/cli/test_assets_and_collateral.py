"""Several assets and volatile collateral on the command line, and in its words and figures."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from running import HOUSES, MARKETS, SHARES, answer, debtrec, files_here

from debtrec import InputError, calibrate, load, phase, plot, risk

pytestmark = pytest.mark.usefixtures("empty_folder", "small_samples")

OF_A_HOUSE = re.compile(
    r"\b(?<!')house\b(?![-_])|wiped|no equity|\bhome\b|its equity|their equity", re.I
)


def drawn_text():
    (figure,) = (name for name in files_here() if name.endswith(".svg"))
    text = Path(figure).read_text("utf-8")
    return " ".join(re.findall(r"<!-- (.*?) -->", text))


def write_coin(s=0.05, phi=0.35, quarters=400, first=2.0):
    """Write made-up quarterly prices, and return their returns."""
    variance = np.log1p((phi / (1 + s)) ** 2)
    shocks = np.random.default_rng(1).normal(size=quarters)
    logs = np.log1p(s) - variance / 2 + variance**0.5 * (shocks - shocks.mean()) / shocks.std()
    prices = first * np.exp(np.r_[0, logs.cumsum()])
    start = 4 * 2025 - len(prices)
    rows = (
        f"{(start + at) // 4}Q{(start + at) % 4 + 1},{one!r}"
        for at, one in enumerate(prices.tolist())
    )
    Path("coin.csv").write_text("\n".join(["Date,Close", *rows]))
    return np.expm1(logs)


@pytest.mark.parametrize(
    "line",
    [
        "simulate crypto",
        "simulate crypto --s -20%",
        "simulate crypto --margin-lvr 25% --ltv-rule ltv/2 --assets 3",
        "risk crypto --x ltv --y phi=5%..60%",
        "risk crypto --x ltv --y s --vary phi=20%,50%",
        "risk --x margin_lvr --y p",
        "phase crypto --x ltv --y s=-25%..5%",
        "phase crypto --x ltv --y s=-25%..5% --view strength",
        "slice crypto --vary s=-25%..5%",
        "solve crypto --for ltv --years 10 --confidence 60%",
        "solve crypto --for ltv --years 10 --s -20%",
        "calibrate crypto --house coin.csv",
    ],
)
@pytest.mark.mostly_slow
def test_words_and_pictures_speak_of_collateral_and_its_sale(line):
    write_coin()
    done = debtrec(f"{line} --format svg")
    assert done.code == 0 and "the lender sells" in done.words.lower()
    assert re.search("margin lvr|Lender sells|at which the lender sells", drawn_text())
    assert not OF_A_HOUSE.findall(f"{done.words.partition('Saved')[0]} {drawn_text()}")


def test_simulate_puts_the_chance_of_a_sale_beside_the_verdict():
    document, done = answer("simulate crypto"), debtrec("simulate crypto --format none")
    sold, twins = document["probability"]["default"], document["default_without_recycling"]
    opening = done.words.partition("Without recycling")[0]
    assert f"is {sold:.0%}, against {twins:.0%}" in opening and not done.err
    assert f"a fall of {1 - 47_500 / 83_000:.0%} would" in done.words


@pytest.mark.parametrize("axes", ["--x p --y assets=1..20", "--x assets=1..20 --y p"])
def test_a_map_along_assets_has_each_number_once(axes):
    done = debtrec(f"risk {axes} --s -1% --points 5 --data map.csv --format svg")
    assert (done.code, done.err) == (0, "") and "Number of assets" in drawn_text()
    with Path("map.csv").open(encoding="utf-8-sig") as file:
        counts = [row["assets"] for row in csv.DictReader(file)]
    assert sorted(counts, key=int) == [str(count) for count in range(1, 21) for _ in range(5)]


@pytest.mark.parametrize("analysis", [phase, risk])
@pytest.mark.parametrize(("x", "y"), [("s", "assets=1..3"), ("assets=1..3", "s")])
@pytest.mark.mostly_slow
def test_a_map_that_is_not_square_is_drawn_with_each_cell_in_its_place(analysis, x, y):
    scenario = load("reference", x=x, y=y, p=0.6, points=41, risk_points=41, ltv_rule="assets / 3")
    result = analysis(scenario)
    ax = plot(result).axes[0]
    for image in ax.images:
        left, right, bottom, top = image.get_extent()
        rows, columns = image.get_array().shape[:2]
        cell = (right - left) / columns, (top - bottom) / rows
        assert cell == pytest.approx((result.x[1] - result.x[0], result.y[1] - result.y[0]))
    ticks = ax.get_xticks() if y == "s" else ax.get_yticks()
    assert ax.images and all(tick % 1 == 0 for tick in ticks)


def test_a_range_of_assets_lines_up_whole_numbers():
    for most, count in ((4, 4), (100, 25)):
        documents = answer(f"risk --points 2 --paths 1 --vary assets=1..{most}")
        numbers = [one["scenario"]["assets"] for one in documents]
        assert (numbers[0], numbers[-1], len(set(numbers))) == (1, most, count)


@pytest.mark.parametrize("key", ["assets 3", "asset-correlation 0.5", "margin-lvr 95%"])
@pytest.mark.parametrize(
    "line",
    [
        *("compare", "worth", "optimise", f"backtest {MARKETS}"),
        *("simulate --strategy recycle", "phase --change 2:payment=0"),
    ],
    ids=lambda line: line.split()[0],
)
def test_what_cannot_follow_them_refuses_them_by_name(line, key):
    done, name = debtrec(f"{line} reference --{key}"), key.split()[0].replace("-", "_")
    assert done.code == 2 and not files_here()
    assert re.search(f"cannot follow {name}|{name} cannot be followed", " ".join(done.err.split()))


def test_worth_refuses_them_as_an_axis_and_calibrate_takes_only_the_margin():
    assert "worth cannot follow assets" in debtrec("worth --x assets").err
    assert "calibrate cannot follow assets" in debtrec(f"calibrate crypto {MARKETS} --assets 2").err


def test_calibrate_fits_a_coin_without_an_asset():
    returns = write_coin()
    fit = answer("calibrate crypto --house coin.csv --write fitted.yaml --data returns.csv")
    assert fit["estimate"] == pytest.approx({"s": returns.mean(), "phi": returns.std(ddof=1)})
    for name, truth in (("s", 0.05), ("phi", 0.35)):
        assert fit["interval"][name][0] < truth < fit["interval"][name][1]
    assert load("fitted.yaml") == load(
        "crypto", **{k: round(v, 12) for k, v in fit["estimate"].items()}
    )
    with Path("returns.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 400 and {row["asset_return"] for row in rows} == {""}


def test_calibrate_reads_a_cheap_wild_coin_as_prices():
    returns = write_coin(s=0.1, phi=0.7, quarters=40, first=0.01)
    assert calibrate("crypto", "coin.csv").history.house == pytest.approx(returns)
    with pytest.raises(InputError, match="jump about too much"):
        calibrate("reference", "coin.csv", SHARES)


def test_calibrate_takes_an_asset_beside_a_coin_and_needs_one_beside_a_house():
    write_coin()
    assert len(calibrate("crypto", "coin.csv", SHARES).estimate) == 5
    with pytest.raises(InputError, match="needs --asset"):
        calibrate("reference", HOUSES)
    with pytest.raises(InputError, match="describe the investment's prices"):
        calibrate("crypto", "coin.csv", dividend_yield=0.03)
    write_coin(phi=0.2, first=500)
    with pytest.raises(InputError, match="give margin_lvr"):
        calibrate("reference", "coin.csv", SHARES)
