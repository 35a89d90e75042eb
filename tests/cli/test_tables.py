"""Tables fit a narrow terminal, and lose nothing there."""

import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from running import MARKETS, debtrec

from debtrec.cli.tables import table_lines
from debtrec.cli.terminal import console
from debtrec.report.blocks import Table

SMALL = "--paths 64 --format none"


def test_text_wraps_before_the_columns_part():
    table = Table([("a long name for a row of figures", "1,000", "2,000")], "<>>", ("", "x", "y"))
    assert table_lines(table, 48)[1:] == ["  a long name for a row of figures  1,000  2,000"]
    assert table_lines(table, 39)[1:] == ["  a long name for a row  1,000  2,000", "   of figures"]


def test_further_columns_follow_with_the_first_again():
    table = Table([("1", "600,000", "100,000")], "<>>", ("Year", "Home\nloan", "Shares"))
    assert table_lines(table, 20) == [
        *("           Home", "  Year     loan", "  1     600,000", ""),
        *("  Year   Shares", "  1     100,000"),
    ]


@given(st.lists(st.text("ab ", max_size=90), min_size=1, max_size=4), st.integers(1, 12))
def test_any_table_fits_and_keeps_every_figure(labels, columns):
    rows = [
        (f"x{label}", *(f"{row}0{at:04}" for at in range(columns)))
        for row, label in enumerate(labels)
    ]
    lines = table_lines(Table(rows, "<" + ">" * columns), 60)
    assert max(map(len, lines)) <= 60
    assert Counter(re.findall(r"\d+", " ".join(lines))) == Counter(
        c for row in rows for c in row[1:]
    )


@pytest.mark.mostly_slow
@pytest.mark.usefixtures("empty_folder", "small_samples")
@pytest.mark.parametrize(
    "line",
    [
        f"compare australia --extra-loan 50k --explain --yearly {SMALL}",
        f"compare uk --against loan_term_years=10 --yearly {SMALL}",
        f"compare australia canada usa uk --explain {SMALL}",
        f"compare australia --vary mortgage_rate=4%,6%,8% {SMALL}",
        f"phase australia {SMALL}",
        f"phase case1a case1b case2a case2b case3a crypto --together {SMALL}",
        f"phase --vary ltv=0.1..1 --points 11 {SMALL}",
        f"risk --vary max_lvr=100%,95%,90% {SMALL}",
        f"slice australia --vary asset_return=-20%..12% {SMALL}",
        f"simulate --p 0.55 --s 0 --payment-rule 'mortgage / max(80 - quarter, 1)' {SMALL}",
        f"optimise --p 0.6 --s -1% --years 3 {SMALL}",
        f"calibrate {MARKETS} --format none",
        f"backtest australia {MARKETS} --years 10 --format none",
        "scenarios",
        "keys",
    ],
    ids=lambda line: line[:30],
)
def test_every_answer_fits_60_columns(line, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setattr("debtrec.cli.terminal.console", console.__wrapped__)
    done = debtrec(line)
    # A command to copy and a file's path are never broken.
    rows = [row for row in done.out.splitlines() if "debtrec " not in row and ".csv" not in row]
    assert done.code == 0 and [row for row in rows if len(row) > 60] == []
