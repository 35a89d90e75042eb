"""A few whole answers, which hold the wording. Other tests ask for the facts behind it.

After a change that is meant, run these with UPDATE_SNAPSHOTS=1, and read the file's diff.
"""

import os
import re
import textwrap
from pathlib import Path

import pytest
from analysis import test_cautions as cases
from running import MARKETS, debtrec

from debtrec import load
from debtrec.report.cautions import TEMPLATES, worded

pytestmark = pytest.mark.usefixtures("empty_folder")

SNAPSHOTS = Path(__file__).with_name("snapshots.txt")
NO_CASH = "--lump-sum 0 --savings 0"
PAID_OFF = f"australia --mortgage 0 --extra-loan 200k {NO_CASH}"
TOO_MUCH = f"australia --mortgage 50k --extra-loan 500k {NO_CASH}"
DEARER = "--mortgage-rate 1.73% --loan-rate 7.2% --change 1:mortgage_rate=5%"
LINES = [
    "simulate --p 0.8 --s 0.02",
    "simulate australia",
    "compare australia --explain",
    "compare australia --only smith --lump-sum 600k --invested-share 50%",
    "compare australia --only paper --strategy paper",
    f"compare {PAID_OFF} --dividends 9%",
    f"compare {PAID_OFF} --extra-loan 0 --change 3:extra_loan=120k --only recycle",
    "compare australia --mortgage 0 --extra-loan 0",
    f"compare australia {NO_CASH} --holdings 300k --investment-loan 200k --loan-payments extra",
    f"compare {TOO_MUCH} --only recycle",
    "compare uk --mortgage 0 --loan-term-years 20 --q 10%",
    "compare usa --strategy invest --payment 700/month --loan-term-years 10 --only invest",
    f"compare australia --extra-loan 1m {DEARER} --only recycle",
    f"compare australia {DEARER} --change 4:savings=0 --change 6:lump_sum=9k --only recycle",
    "compare australia --vary extra_loan=0,50k",
    "compare australia canada",
    f"backtest {TOO_MUCH} MARKETS --dividend-yield 3% --years 10",
]


def check(title, text):
    parts = re.split(r"(?m)^\$ (.*)\n", SNAPSHOTS.read_text("utf-8"))
    kept = {name: body.strip("\n") for name, body in zip(parts[1::2], parts[2::2], strict=True)}
    if os.environ.get("UPDATE_SNAPSHOTS"):
        kept[title] = text.strip("\n")
        titles = [name for name in (*LINES, "cautions") if name in kept]
        SNAPSHOTS.write_text("\n".join(f"$ {name}\n{kept[name]}\n" for name in titles), "utf-8")
    assert text.strip("\n") == kept[title]


@pytest.mark.parametrize("line", LINES)
def test_an_answer(line):
    done = debtrec(f"{line.replace('MARKETS', MARKETS)} --paths 512 --format none")
    assert done.code == 0, done.err
    # The account of the files names their folder, by which its lines wrap.
    check(line, done.err + re.sub(r"(?s)\nHouse: .*?\nUsed ", "\nUsed ", done.out))


def test_each_caution():
    drawn = [one for line, question, _ in cases.CASES for one in cases.cautions_of(line, question)]
    drawn += [
        one for line, arguments, _ in cases.REPLAYS for one in cases.doubts_of(line, arguments)
    ]
    firsts = {(one.kind, one.mend): one for one in reversed(drawn)}
    tested_with_their_analyses = {"heavy_tails", "understated_risk", "coarse_grid", "low_rates"}
    assert (
        TEMPLATES.keys() - {name for pair in firsts for name in pair} == tested_with_their_analyses
    )
    texts = worded([firsts[pair] for pair in sorted(firsts)], load("reference", title="Mine"))
    texts = [text.replace(str(cases.RATES), cases.RATES.name) for text in texts]
    check("cautions", "\n".join(textwrap.fill(text, 100, subsequent_indent="  ") for text in texts))
