"""What the importable debtrec offers, as plain data. `record.py` saves it for a release."""

import contextlib
import csv
import dataclasses
import inspect
import json
import math
import shutil
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import typer
from playwright.sync_api import sync_playwright
from running import HOUSES, SHARES, answer
from running import debtrec as command
from serving import PATIENCE, chromium, without_charts

import debtrec
from debtrec.cli import app
from debtrec.scenario.export import to_dict

HERE = Path(__file__).parent
# Their figures and tax rules get corrected, so only the files written from them are pinned.
ILLUSTRATIVE = ("australia", "canada", "new-zealand", "uk", "usa")
_WORDING = ("warnings", "notes")
_LISTED = 6


def lay_out_inputs(release):
    """Put the price files, and the scenario files that the release wrote, in the working folder."""
    written = [*(HERE / release).glob("*.yaml"), *(HERE / release).glob("*.scenario.json")]
    for file in (HOUSES, SHARES, *written):
        shutil.copy(file, file.name)
    months = ((year, month) for year in range(1980, 2026) for month in (3, 6, 9, 12))
    rows = (f"{year}-{month:02}-30,{4 + (year + month) % 7 / 2}\n" for year, month in months)
    Path("rates.csv").write_text("Date,Rate\n" + "".join(rows))


def public_names(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def parameters(function):
    """Each public parameter, with its position and its default if it has them."""
    described = {}
    for position, (name, argument) in enumerate(inspect.signature(function).parameters.items()):
        if name.startswith("_"):
            continue
        described[name] = {}
        if argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD):
            described[name]["position"] = position
        if argument.kind is not argument.POSITIONAL_ONLY:
            described[name]["by_keyword"] = True
        if argument.default is not argument.empty:
            described[name]["default"] = repr(argument.default)
    return described


def interface():
    offered = {name: getattr(debtrec, name) for name in debtrec.__all__}
    calls = {name: thing for name, thing in offered.items() if inspect.isfunction(thing)}
    calls["Scenario.replace"] = debtrec.Scenario.replace
    return {
        "names": dict.fromkeys(offered, True),
        "outcomes": {outcome.name: outcome.value for outcome in debtrec.Outcome},
        "defaults": to_dict(debtrec.Scenario()),
        "functions": {name: parameters(thing) for name, thing in calls.items()},
        "classes": {
            name: parameters(thing.__init__)
            for name, thing in offered.items()
            if dataclasses.is_dataclass(thing) and thing is not debtrec.Scenario
        },
    }


def flags():
    """For each command, what each flag takes; arguments go by their position."""
    program, taken = typer.main.get_command(app.program()), {}
    for name, offered in {"debtrec": program, **program.commands}.items():
        arguments = [p for p in offered.params if p.param_type_name == "argument"]
        taken[name] = {str(i): "many" if p.nargs < 0 else "one" for i, p in enumerate(arguments)}
        for option in (p for p in offered.params if p not in arguments):
            takes = "" if option.default is None else str(option.default)
            taken[name] |= dict.fromkeys(option.opts, "switch" if option.is_flag else takes)
    return taken


def listings():
    schema = json.loads(command("schema").out)
    bundled = json.loads(command("scenarios --json").out)
    figures = answer("figures --list")
    return {
        "scenarios": {
            entry["name"]: {} if entry["name"] in ILLUSTRATIVE else entry["scenario"]
            for entry in bundled
        },
        "schema": {
            "required": schema["required"],
            "defaults": {name: rule["default"] for name, rule in schema["properties"].items()},
        },
        "figures": figures | {"figures": dict.fromkeys(figures["figures"], True)},
    }


def results_of(line):
    """A command's JSON, and its data in both forms."""
    document = answer(f"{line} --force --data data.csv")
    answer(f"{line} --force --data data.npz --format none")
    with np.load("data.npz") as arrays:
        npz = {name: {"shape": [*array.shape], **_sums(array)} for name, array in arrays.items()}
    return {"json": plain(document), "csv": _columns("data.csv"), "npz": npz}


def result_of(call):
    names = {name: getattr(debtrec, name) for name in debtrec.__all__}
    return plain(eval(call, names | {"asdict": dataclasses.asdict, "replace": dataclasses.replace}))


def answers_at(server, addresses):
    """For each address of the page, the scenario and the numbers that a browser downloads there."""

    def download(page, kind):
        with page.expect_download() as saving:
            page.click(f"[data-download={kind}]")
        saving.value.save_as(f"download.{kind}")
        return f"download.{kind}"

    answers = {}
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        page.set_default_timeout(1_000 * PATIENCE)
        without_charts(page)
        for address in addresses:
            page.goto(server.address.removesuffix("/") + address)
            page.wait_for_selector("body:is([data-state=exact], [data-state=stale])")
            assert page.get_attribute("body", "data-state") == "exact", address
            answers[address] = {
                "scenario": plain(debtrec.load(download(page, "yaml"))),
                "csv": _columns(download(page, "csv")),
            }
    return answers


def plain(value):
    """As JSON would hold it, without its wording, and with long sequences summed up."""
    if isinstance(value, debtrec.Scenario):
        return plain(to_dict(value))
    if inspect.ismethod(value):
        return parameters(value)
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


def _columns(path):
    with Path(path).open(newline="") as file:
        columns = enumerate(zip(*csv.reader(file), strict=True))
        return {name: {"position": i, **_column(cells)} for i, (name, *cells) in columns}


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
