"""What the importable debtrec offers, as plain data. Run as a script, it records that here."""

import contextlib
import csv
import dataclasses
import inspect
import json
import math
import shutil
import tempfile
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import typer
from running import HOUSES, SHARES, answer
from running import debtrec as command

import debtrec
from debtrec.cli import app
from debtrec.scenario.export import to_dict

HERE = Path(__file__).parent
MARKETS = "--house houses.csv --asset shares.csv"
TAXED = "--loan-spread 1% --tax-rate 30% --taxable-gains 0.5 --deductible-loan 0.8"

# Between them, these reach every key of the model.
LINES = [
    "phase case2a --points 21",
    "phase case1a rental --points 9 --view strength --format png --dpi 30",
    "phase owner-occupier --x ltv --y payment=5000..20000 --points 15 --compare-with scheduled",
    "phase lender-cutoff --x credit_years --y mortgage_rate --points 15",
    "simulate --p 0.4 --s -1% --paths 3000",
    "simulate lender-cutoff --paths 1000 --seed 7 --correlation 0.4 --q 5%",
    f"simulate rental --paths 1000 --horizon-years 30 {TAXED} --deductible-mortgage 0.5",
    "slice --vary s=-3%..1% --p 0.4 --points 41 --format svg",
    "slice owner-occupier --vary mu --points 11",
    "risk --points 11 --paths 500",
    "risk rental --x s --y phi --risk-points 5 --risk-paths 200 --seed 3",
    "risk lender-cutoff --x ltv --y credit_years --points 6 --paths 130 --correlation -0.5",
    "solve owner-occupier --for ltv --years 15",
    "solve owner-occupier --for payment --years 15 --confidence 90% --paths 500",
    f"calibrate {MARKETS}",
    f"calibrate owner-occupier {MARKETS} --dividend-yield 3.5% --long-run --from 1995 --seed 2",
    f"backtest {MARKETS} --from 2015Q1",
    f"backtest owner-occupier {MARKETS} --rates rates.csv --dividend-yield 3.5% --to 2020",
]
CALLS = [
    "first_hit(load('case2a', p=0.6))",
    "phase(load('case3a', points=9))",
    "simulate(Scenario(p=0.5, s='2%/year', paths=300, seed=1))",
    "slice(Scenario(p=0.4, points=9), 's')",
    "risk(load('case4b', risk_points=5, risk_paths=100))",
    "solve(load('rental'), 'payment', 12)",
    "calibrate(load('rental'), 'houses.csv', 'shares.csv')",
    "backtest(load('owner-occupier'), 'houses.csv', 'shares.csv', 'rates.csv')",
]
WRITTEN = {
    "home.yaml": "init",
    "reference.yaml": "init --template reference",
    "rental.yaml": "init --template rental",
    "lender-cutoff.yaml": "init --template lender-cutoff",
    "fitted.yaml": f"calibrate owner-occupier {MARKETS} --long-run --format none --write",
}
_WORDING = ("warnings", "notes")
_LISTED = 6


def lay_out_markets():
    for file in (HOUSES, SHARES):
        shutil.copy(file, file.name)
    months = ((year, month) for year in range(1980, 2026) for month in (3, 6, 9, 12))
    rows = (f"{year}-{month:02}-30,{4 + (year + month) % 7 / 2}\n" for year, month in months)
    Path("rates.csv").write_text("Date,Rate\n" + "".join(rows))


def public_names(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def parameters(function):
    """Each public parameter, with its position and its default if it has them."""
    found = {}
    for position, (name, own) in enumerate(inspect.signature(function).parameters.items()):
        if name.startswith("_"):
            continue
        found[name] = {}
        if own.kind in (own.POSITIONAL_ONLY, own.POSITIONAL_OR_KEYWORD):
            found[name]["position"] = position
        if own.kind is not own.POSITIONAL_ONLY:
            found[name]["by_keyword"] = True
        if own.default is not own.empty:
            found[name]["default"] = repr(own.default)
    return found


def interface():
    offered = {name: getattr(debtrec, name) for name in debtrec.__all__}
    calls = {name: own for name, own in offered.items() if inspect.isfunction(own)}
    calls["Scenario.replace"] = debtrec.Scenario.replace
    return {
        "names": dict.fromkeys(offered, True),
        "outcomes": {outcome.name: outcome.value for outcome in debtrec.Outcome},
        "defaults": to_dict(debtrec.Scenario()),
        "functions": {name: parameters(own) for name, own in calls.items()},
        "classes": {
            name: parameters(own.__init__)
            for name, own in offered.items()
            if dataclasses.is_dataclass(own) and own is not debtrec.Scenario
        },
    }


def flags():
    """For each command, what each flag takes; arguments go by their position."""
    whole = app.app if debtrec.__version__ == "1.0.0" else app.program()
    program, found = typer.main.get_command(whole), {}
    for name, own in {"debtrec": program, **program.commands}.items():
        arguments = [p for p in own.params if p.param_type_name == "argument"]
        found[name] = {str(i): "many" if p.nargs < 0 else "one" for i, p in enumerate(arguments)}
        for option in (p for p in own.params if p not in arguments):
            takes = "" if option.default is None else str(option.default)
            found[name] |= dict.fromkeys(option.opts, "switch" if option.is_flag else takes)
    return found


def listings():
    schema = json.loads(command("schema").out)
    bundled = json.loads(command("scenarios --json").out)
    figures = answer("figures --list")
    return {
        "scenarios": {own["name"]: own["scenario"] for own in bundled},
        "schema": {
            "required": schema["required"],
            "defaults": {name: own["default"] for name, own in schema["properties"].items()},
        },
        "figures": figures | {"figures": dict.fromkeys(figures["figures"], True)},
    }


def results_of(line):
    """A command's JSON, and its data in both forms."""
    document = answer(f"{line} --force --data data.csv")
    answer(f"{line} --force --data data.npz --format none")
    with Path("data.csv").open(newline="") as file, np.load("data.npz") as arrays:
        columns = enumerate(zip(*csv.reader(file), strict=True))
        return {
            "json": plain(document),
            "csv": {name: {"position": i, **_column(cells)} for i, (name, *cells) in columns},
            "npz": {name: {"shape": [*own.shape], **_sums(own)} for name, own in arrays.items()},
        }


def result_of(call):
    return plain(eval(call, {name: getattr(debtrec, name) for name in debtrec.__all__}))


def plain(value):
    """As JSON would hold it, without its wording, and with long sequences summed up."""
    if isinstance(value, debtrec.Scenario):
        return plain(to_dict(value))
    if dataclasses.is_dataclass(value):
        return plain({name: getattr(value, name) for name in public_names(value)})
    if isinstance(value, Mapping):
        return {
            str(key): type(item).__name__ if key in _WORDING else plain(item)
            for key, item in value.items()
        }
    if isinstance(value, np.ndarray):
        return {"shape": [*value.shape], **_sums(value)}
    if isinstance(value, list | tuple):
        items = [plain(item) for item in value]
        if len(items) <= _LISTED:
            return items
        return {"length": len(items), "some": items[:: math.ceil(len(items) / 3)]}
    if isinstance(value, str):
        return str(value).replace("\\", "/")
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value.item() if isinstance(value, np.generic) else value


def _column(cells):
    with contextlib.suppress(ValueError):
        cells = [float(cell or "inf") for cell in cells]
    return {"rows": len(cells), **_sums(np.array(cells))}


def _sums(array):
    """A few numbers that change when any element changes or moves."""
    values = array.ravel()
    if values.dtype.kind not in "fiub":
        places = Counter()
        for place, word in enumerate(values, 1):
            places[str(word)] += place
        return {"places": dict(sorted(places.items())[:_LISTED])}
    finite = np.isfinite(values)
    # Compressed, so that large values do not drown small ones.
    sizes = np.arcsinh(values[finite].astype(float))
    return {"finite": int(finite.sum()), "sum": float(sizes @ (1 + np.flatnonzero(finite)))}


def _record():
    lay_out_markets()
    for file, line in WRITTEN.items():
        assert command(f"{line} {file}").code == 0
        shutil.copy(file, HERE)
    parts = {
        "interface": interface(),
        "flags": flags(),
        "listings": listings(),
        "commands": {line: results_of(line) for line in LINES},
        "calls": {call: result_of(call) for call in CALLS},
        "files": {file: to_dict(debtrec.load(file)) for file in WRITTEN},
    }
    for name, part in parts.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        (HERE / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        _record()
