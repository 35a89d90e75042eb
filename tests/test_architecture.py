"""Imports point one way, and the public names are the ones that we mean to support."""

import ast
from collections import Counter

import pytest
from running import ROOT

import debtrec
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
    libraries = {"_exit", "_replace", "_asdict", "_fields", "_guard_against_spurious_io_errors"}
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


def test_only_the_model_asks_which_solver_answers():
    """A result's `is_linear` is released, and is all that analysis/ has of it."""
    nodes = source_nodes("report", "plots", "web", "cli")
    named = ((file, getattr(node, "id", getattr(node, "attr", ""))) for file, node in nodes)
    assert [file for file, name in named if name == "is_linear"] == []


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
