"""A wheel carries all that the program needs away from the checkout."""

import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from running import ROOT, finish, program, python, start

from debtrec.scenario.files import bundled


@pytest.mark.usefixtures("empty_folder")
@pytest.mark.slow
def test_a_wheel_runs_in_an_empty_folder():
    build = sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()
    assert finish(start(*build, cwd=ROOT)).code == 0
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
    assert Path("site/debtrec/py.typed").exists()
    assert "debtrec.cli.main:main" in next(Path("site").glob("*/entry_points.txt")).read_text()

    Path("empty").mkdir()
    away = {"cwd": "empty", "env": {"PYTHONPATH": str(Path("site").resolve())}}
    listing = python("from debtrec.scenario.files import *; print(*bundled().values())", **away)
    assert listing.out.count(str(Path("site/debtrec/configs").resolve())) == len(bundled())
    assert program("init mine.yaml --template configs/case2a.yaml", **away).code == 0
    assert "900000" in Path("empty/mine.yaml").read_text("utf-8")


@pytest.mark.parametrize(
    ("system", "machine", "newest"),
    [
        ("darwin", "x86_64", "0.62.1"),  # the last with a wheel there
        ("darwin", "arm64", "99"),
        ("linux", "x86_64", "99"),
        ("win32", "AMD64", "99"),
    ],
)
def test_only_intel_macs_are_held_to_an_older_numba(system, machine, newest):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    platform = {"sys_platform": system, "platform_machine": machine}
    versions = ["0.62.1", "0.63.0", "99"]
    for needed in map(Requirement, project["dependencies"]):
        if needed.name == "numba" and (not needed.marker or needed.marker.evaluate(platform)):
            versions = list(needed.specifier.filter(versions))
    assert versions[-1] == newest
