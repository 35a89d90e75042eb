"""Each public function and result explains its parts, and has an example that runs."""

import dataclasses
import doctest
import inspect
import re

import pytest
from running import ROOT

import debtrec
from debtrec.analysis.backtest import Run
from debtrec.analysis.compare import Outlook
from debtrec.analysis.optimise import AtTheDate, Optimum
from debtrec.analysis.phase import Plane
from debtrec.analysis.simulate import Trajectory

PUBLIC = {name: getattr(debtrec, name) for name in debtrec.__all__ if name != "__version__"}
# Parts of results, which users reach without naming them.
PARTS = {kind.__name__: kind for kind in (AtTheDate, Optimum, Outlook, Plane, Run, Trajectory)}


@pytest.mark.parametrize("name", [*PUBLIC, "Optimum"])
@pytest.mark.mostly_slow
def test_the_examples_run(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    tests = doctest.DocTestFinder().find((PUBLIC | PARTS)[name], globs=dict(PUBLIC))
    results = [doctest.DocTestRunner().run(test) for test in tests]
    assert any(result.attempted for result in results)
    assert not any(result.failed for result in results)


@pytest.mark.parametrize("name", [name for name in PUBLIC | PARTS if name != "Scenario"])
def test_each_parameter_or_field_has_a_line(name):
    thing = (PUBLIC | PARTS)[name]
    parts = []
    if inspect.isfunction(thing):
        parts = list(inspect.signature(thing).parameters)
    elif dataclasses.is_dataclass(thing):
        parts = [name for name in thing.__annotations__ if not name.startswith("_")]
    explained = re.findall(r"^ +(\w+): ", inspect.getdoc(thing), re.MULTILINE)
    assert [part for part in parts if part not in explained] == []
