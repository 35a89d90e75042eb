"""Bad input gets one clear message, and nothing is written or lost."""

import shutil
from pathlib import Path

import pytest
from running import HOUSES, MARKETS, SHARES, debtrec, files_here, python

pytestmark = pytest.mark.usefixtures("empty_folder")

USER_FILES = {
    "mine.csv": "my,data\n1,2\n",
    "bad.yaml": "equity: 1\nmortgage: 1\npayment: 1\ns: 2\n",
}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("phase bad.yaml", "bad.yaml, line 4: s: 2 is out of range"),
        ("phase case1a missing.yaml", "missing.yaml: no such file"),
        ("simulate --p nan", "--p: 'nan' is not a finite number"),
        ("simulate --p [/x]", "'[/x]'"),
        ("simulate --mortgage 300.000", "Did you mean 300,000?"),
        ("phase --x s", "Error: x and y are both s"),
        ("phase bad.yml", "Did you mean bad.yaml?"),
        ("phase --x lvr", "max_lvr is the lender's cap"),
        ("phase --x E0", "Did you mean equity?"),
        ("phase --points 5002", "--points: 5002 is out of range"),
        ("phase --ltv 1 --mu 1 --loan-spread 1%", "below 0"),
        ("phase --format jpg", "--format: 'jpg'"),
        ("phase --dpi 0", "--dpi: 0 is out of range"),
        ("phase --threads 0", "--threads: 0 is out of range"),
        ("phase --out mine.csv/figures", "mine.csv is not a folder"),
        (f"phase --out {'long' * 80}", "--out: cannot write to"),
        ("phase --data numbers.txt", "must end in .csv or .npz"),
        ("phase --data mine.csv", "mine.csv already exists"),
        ("slice --vary s=2%..1%", "--vary: the range"),
        ("risk --paths 1 --risk-paths 2", "Keep one"),
        ("risk --cluster ''", "is not an address"),
        ("solve --for seed --years 5", "--for: seed is a key, but not a number of the model"),
        ("solve --for p --years soon", "--years: 'soon'"),
        ("solve --for p --years 5 --confidence 90", "--confidence: 90 is out of range"),
        (f"calibrate {MARKETS} --write bad.yaml", "bad.yaml already exists"),
        (f"calibrate {MARKETS} --from 2030Q1", "do not overlap"),
        (f"calibrate {MARKETS} --write new.csv --data new.csv", "twice"),
        (f"backtest {MARKETS} --rates mine.csv --data mine.csv --force", "twice"),
        (f"backtest {MARKETS} --dividend-yield 4", "--dividend-yield: 4 is out of range"),
        (f"backtest {MARKETS} --to soon", "--to: 'soon'"),
        ("figures fig99", "'fig99' is not a figure"),
        ("init bad.yaml", "add --force"),
        ("init . --force", "not an ordinary file"),
    ],
    ids=lambda text: text.replace(MARKETS, "")[:50],
)
def test_refusal(line, cause):
    for name, text in USER_FILES.items():
        Path(name).write_text(text)
    code, out, err = debtrec(line)
    assert (code, out, err.count("\n")) == (2, "", 1) and cause in err
    assert {name: Path(name).read_text() for name in files_here()} == USER_FILES


@pytest.mark.parametrize(
    ("line", "missing"),
    [
        ("init", "FILE"),
        ("solve --years 5", "--for"),
        ("solve --for p", "--years"),
        ("calibrate --asset shares.csv", "--house"),
        ("backtest --house houses.csv", "--asset"),
    ],
)
def test_what_is_required_is_asked_for(line, missing):
    """Typer makes this check, and some of its releases skip it beside a later click."""
    code, out, err = debtrec(line)
    assert (code, out, files_here()) == (2, "", [])
    assert "Missing" in err and missing in err


def test_force_overwrites_but_never_an_input():
    Path("mine.csv").write_text("mine")
    assert debtrec("phase --points 2 --format none --data mine.csv --force").code == 0
    assert Path("mine.csv").read_text().startswith("p,s,outcome")
    shutil.copy(HOUSES, "houses.csv")
    assert (
        debtrec(f"calibrate --house houses.csv --asset '{SHARES}' --write houses.csv --force").code
        == 2
    )
    assert Path("houses.csv").read_bytes() == HOUSES.read_bytes()


@pytest.mark.slow
def test_help_and_bad_input_import_neither_numba_nor_matplotlib():
    Path("bad.yaml").write_text(USER_FILES["bad.yaml"])
    lines = ["--help", "phase --help", "figures --help", "phase bad.yaml", "simulate --p 2"]
    lines += ["risk --out bad.yaml", "simulate --ltv 1 --mu 1 --p 0 --loan-spread 1%", "scenarios"]
    done = python(f"""
import sys
from debtrec.cli.app import run
codes = []
for line in {lines}:
    try:
        run(line.split())
    except SystemExit as stop:
        codes.append(stop.code)
print(codes, {{"numba", "matplotlib"}} & set(sys.modules))
""")
    assert done.out.endswith("[0, 0, 0, 2, 2, 2, 2, 0] set()\n")
