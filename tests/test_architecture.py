"""Imports point one way, and the public names are the ones that we mean to support."""

import ast
import dataclasses
import inspect
import re
from collections import Counter
from importlib import import_module

import pytest
from running import ROOT

import debtrec
from debtrec.analysis.compare import plans_of
from debtrec.model import ledger
from debtrec.plots.compare_charts import describe
from debtrec.report.brief import brief_blocks
from debtrec.report.commands import Asked
from debtrec.report.compare import comparison_blocks
from debtrec.report.yearly import yearly_blocks
from debtrec.scenario.strategies import STRATEGIES

SHARED = {"errors", "text", "version"}
ANSWERS = {"analysis", "model", "scenario", "series"}
# Each layer, with the layers and the heavy libraries that it may import.
MAY_IMPORT = {
    "cli": {"web", "plots", "report", *ANSWERS, "typer", "rich", "distributed", "matplotlib"},
    "web": {"plots", "report", *ANSWERS, "matplotlib", "starlette", "uvicorn"},
    "plots": {"report", *ANSWERS, "matplotlib"},
    "report": ANSWERS,
    "analysis": {"model", "scenario", "series"},
    "model": {"kernels", "scenario", "series"},
    "kernels": {"numba"},
    "scenario": set(),
    "series": set(),
}
# A result draws itself in a notebook through `debtrec.plot`, which loads only then.
USE_THE_FRONT = {"cli", "analysis"}
WATCHED = {"debtrec"}.union(MAY_IMPORT, *MAY_IMPORT.values())


def imported(path):
    """The layers and libraries that a file imports. The package's front counts as `debtrec`."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            names = [node.module]
        else:
            continue
        yield from (name.removeprefix("debtrec.").partition(".")[0] for name in names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_one_way(layer):
    allowed = {layer, *MAY_IMPORT[layer], *["debtrec"] * (layer in USE_THE_FRONT)}
    paths = list((ROOT / "debtrec" / layer).rglob("*.py"))
    assert paths
    assert not [(p.name, name) for p in paths for name in set(imported(p)) & WATCHED - allowed]


def test_every_module_is_in_a_layer():
    modules = {path.stem for path in (ROOT / "debtrec").iterdir() if path.stem.isalpha()}
    assert modules == {*MAY_IMPORT, *SHARED, "py"}


def test_no_private_name_crosses_a_module():
    """Any that a module takes from another object is its own, or a library's."""
    libraries = {"_exit", "_guard_against_spurious_io_errors"}
    libraries |= {"_replace", "_asdict", "_fields", "_make"}  # public, on a named tuple
    protocols = {"_repr_png_"}
    for path in (ROOT / "debtrec").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        taken = {node.name for node in nodes if isinstance(node, ast.alias)} | {
            node.attr
            for node in nodes
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "self"
        }
        private = {name for name in taken if name.startswith("_") and not name.endswith("__")}
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)} | {
            getattr(node.target, "id", "") for node in nodes if isinstance(node, ast.AnnAssign)
        }
        assert private <= own | libraries | protocols, path


def source_nodes(*layers):
    for layer in layers:
        for path in (ROOT / "debtrec" / layer).rglob("*.py"):
            yield from ((path.name, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, node in source_nodes("") if isinstance(node, ast.ClassDef))
    assert len(names) > 50 and [name for name, count in names.items() if count > 1] == []


PRESENTERS = "report", "plots", "web"
# Like the command line, these two put questions to the analyses.
ASKERS = {"views.py", "paper.py"}
SOLVE_NOTHING = "outcome", "chances", "tiles", "arrays"  # modules of the model


def solvers_among(source):
    """The names that the code imports, and that could work out an answer.

    Of the model, only constants, records and a few helpers cannot. Of the analyses, records
    cannot, nor a function that reads the facts of a result, and so takes no scenario.
    """
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith("debtrec"))
        module = getattr(node, "module", "") if isinstance(node, ast.ImportFrom) else ""
        if not re.match(r"debtrec($|\.(analysis|model|kernels))", module):
            continue
        for alias in node.names:
            thing = getattr(__import__(module, fromlist=[alias.name]), alias.name)
            if module.removeprefix("debtrec.model.") not in SOLVE_NOTHING and solves(thing):
                yield alias.name


def solves(thing):
    if inspect.isclass(thing):
        is_record = dataclasses.is_dataclass(thing) or issubclass(thing, tuple)
        return thing.__module__.startswith("debtrec") and not is_record
    if inspect.isfunction(thing) and thing.__module__.startswith("debtrec.analysis"):
        return "Scenario" in str(inspect.signature(thing).parameters)
    return inspect.isfunction(thing) or inspect.ismodule(thing)


@pytest.mark.parametrize(
    "line",
    [
        "from debtrec.model.method import method_for",
        "from debtrec.model.steady import course",
        "from debtrec.model import ledger",
        "from debtrec.model.ledger import Households",
        "import debtrec.model.exact",
        "from debtrec import compare",
        "from debtrec.analysis.phase import phase",
        "def late():\n    from debtrec.analysis.costs import steady_costs",
    ],
)
def test_a_solver_would_be_noticed(line):
    assert len(list(solvers_among(line))) == 1


@pytest.mark.parametrize("layer", PRESENTERS)
def test_those_that_present_import_no_solver(layer):
    for path in (ROOT / "debtrec" / layer).rglob("*.py"):
        solvers = set(solvers_among(path.read_text("utf-8")))
        if path.name in ASKERS:
            module = vars(import_module(f"debtrec.{layer}.{path.stem}"))
            solvers = {name for name in solvers if ".analysis." not in module[name].__module__}
        assert not solvers, path


def test_wording_and_drawing_a_comparison_runs_no_ledger(monkeypatch):
    result = debtrec.compare(debtrec.load("australia", paths=64))
    assert plans_of(result).featured.typical_break_even  # a dear fact, worked out on first use
    monkeypatch.setattr(ledger, "fill_book", None)
    assert brief_blocks(result, Asked("")) and comparison_blocks(result, Asked(""))
    assert yearly_blocks(result) and describe(result)
    with pytest.raises(TypeError):
        debtrec.compare(result.scenario)


@pytest.mark.slow
def test_no_strategy_is_tested_for_by_name():
    tests = [
        (file, part.value)
        for file, node in source_nodes(*MAY_IMPORT)
        if isinstance(node, ast.Compare)
        for part in ast.walk(node)
        if isinstance(part, ast.Constant) and part.value in STRATEGIES
    ]
    assert tests == []


def test_the_public_names():
    functions = "load first_hit phase simulate slice risk solve calibrate backtest compare plot"
    functions += " worth optimise sweep"
    classes = "Scenario Outcome InputError FirstHit PhaseDiagram Simulation Slice RiskMap Solution"
    names = {
        *functions.split(),
        *classes.split(),
        "Calibration",
        "Backtest",
        "Comparison",
        "Sweep",
        "WorthMap",
    }
    assert set(debtrec.__all__) == {*names, "__version__"}
    assert all(getattr(debtrec, name).__name__ == name for name in names)
