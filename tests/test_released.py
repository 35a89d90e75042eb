"""What each release offered still holds. Anything may be added; nothing may go or change.

Each folder in released/ was written by that release itself, with released/record.py. Never
record one from later code: a failure here means that a promise was broken.
"""

import dataclasses
import inspect
import json
from pathlib import Path

import numpy as np
import pytest
import typer
from released import survey
from running import answer
from running import debtrec as command
from serving import require_chromium

import debtrec
from debtrec.cli import app
from debtrec.model.markets import draw_shocks
from debtrec.scenario.export import to_dict
from debtrec.scenario.files import bundled
from debtrec.web.listener import USUAL_PORT

pytestmark = pytest.mark.usefixtures("empty_folder")

RELEASES = ("1.0.0", "1.1.0", "1.2.0")  # commits 3db06db, b433008 and 424c041
each_release = pytest.mark.parametrize("release", RELEASES)


def recorded(release, part):
    return json.loads((survey.HERE / release / f"{part}.json").read_text())


def each_entry(part):
    entries = [(release, entry) for release in RELEASES for entry in recorded(release, part)]
    return pytest.mark.parametrize(("release", "entry"), entries)


def broken(then, now, where=""):
    """Each way in which `now` fails to hold all that `then` did."""
    if isinstance(then, dict) and isinstance(now, dict):
        lost = [f"{where}/{key} is gone" for key in then if key not in now]
        pairs = [(key, then[key], now[key]) for key in then if key in now]
    elif isinstance(then, list) and isinstance(now, list | tuple) and len(then) == len(now):
        lost, pairs = [], zip(range(len(then)), then, now, strict=True)
    else:
        # Processors and maths libraries differ in the last digits.
        expected = pytest.approx(then, rel=1e-9, abs=1e-12) if isinstance(then, float) else then
        return [] if now == expected else [f"{where} was {then!r}, and is {now!r}"]
    return lost + [fault for key, old, new in pairs for fault in broken(old, new, f"{where}/{key}")]


def test_only_additions_pass():
    then = {"a": [1.0, {"b": "x"}]}
    assert broken(then, {"a": [1.0, {"b": "x", "c": 0}], "d": 0}) == []
    assert broken(then, {"a": [1.0, {"c": "x"}]}) == ["/a/1/b is gone"]
    assert broken(then, {"a": [1.000001, {"b": "x"}]}) == ["/a/0 was 1.0, and is 1.000001"]
    assert broken(then, {"a": [1.0]})


@each_release
@pytest.mark.parametrize("part", ["interface", "flags", "listings"])
def test_names_positions_and_defaults(release, part):
    then, now = recorded(release, part), getattr(survey, part)()
    if part == "listings":  # the schema may ask for less
        assert set(now["schema"].pop("required")) <= set(then["schema"].pop("required"))
    if part == "flags":  # a command that took one scenario may take several
        for name, taken in then.items():
            if (taken.get("0"), now[name].get("0")) == ("one", "many"):
                taken["0"] = "many"
    # The 20 years of compare and worth became a key's default, so that a file can hold another.
    # A call that gives no years still gets 20 from any file that a release wrote.
    usual_years = f"{debtrec.Scenario().years:g}"
    for name in ("compare", "worth"):
        if part == "interface" and now["functions"][name]["years"]["default"] == "None":
            now["functions"][name]["years"]["default"] = usual_years
        if part == "flags" and now[name]["--years"] == "":
            now[name]["--years"] = usual_years
    assert broken(then, now) == []


@each_release
def test_no_function_needs_a_new_argument(release):
    for name, known in recorded(release, "interface")["functions"].items():
        function = debtrec.Scenario.replace if "." in name else getattr(debtrec, name)
        for argument in inspect.signature(function).parameters.values():
            variadic = argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
            optional = variadic or argument.default is not argument.empty
            assert argument.name in known or optional, (name, argument)
    assert issubclass(debtrec.InputError, ValueError) and issubclass(debtrec.Outcome, str)


@each_release
def test_no_command_needs_a_new_flag(release):
    commands = typer.main.get_command(app.program()).commands
    needed = {
        flag
        for name in recorded(release, "flags").keys() - {"debtrec"}
        for option in commands[name].params
        if option.required and option.param_type_name == "option"
        for flag in option.opts
    }
    assert needed <= {"--vary", "--for", "--years", "--house", "--asset"}


@each_entry("commands")
@pytest.mark.mostly_slow
def test_a_commands_json_and_data(release, entry):
    survey.lay_out_inputs(release)
    assert broken(recorded(release, "commands")[entry], survey.results_of(entry)) == []


@each_entry("calls")
def test_a_functions_result(release, entry):
    survey.lay_out_inputs(release)
    assert broken(recorded(release, "calls")[entry], survey.result_of(entry)) == []


@each_entry("files")
def test_a_file_that_it_wrote_loads_to_the_same_values(release, entry):
    values, loaded = recorded(release, "files")[entry], debtrec.load(survey.HERE / release / entry)
    assert broken(values, json.loads(json.dumps(to_dict(loaded)))) == []  # dates become text
    # A payment that a term sets has other last digits on another NumPy, in every release.
    assert loaded == debtrec.Scenario(**values | {"payment": loaded.payment})


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES[1:])  # the first had no page
def test_the_pages_addresses_ask_the_same_questions(server, release):
    require_chromium()
    then = recorded(release, "page")
    now = {"port": USUAL_PORT, "addresses": survey.answers_at(server, then["addresses"])}
    assert broken(then, now) == []


def remade(values):
    """The scenario of a JSON document: as keywords, and saved as a file."""
    Path("saved.json").write_text(json.dumps(values))
    return [debtrec.Scenario(**values), debtrec.load("saved.json")]


@pytest.mark.parametrize("name", bundled())
@pytest.mark.mostly_slow
def test_copies_of_a_scenario_are_equal(name):
    scenario = debtrec.load(name)
    listed = {entry["name"]: entry for entry in json.loads(command("scenarios --json").out)}
    copies = [
        *remade(listed[name]["scenario"]),
        debtrec.Scenario(**dataclasses.asdict(scenario)),
        dataclasses.replace(scenario),
        dataclasses.replace(
            dataclasses.replace(scenario, seed=scenario.seed + 1), seed=scenario.seed
        ),
    ]
    assert copies == [scenario] * len(copies) and {hash(copy) for copy in copies} == {
        hash(scenario)
    }
    assert (
        remade(answer(f"phase {name} --points 2")["scenario"]) == [scenario.replace(points=2)] * 2
    )


@each_release
def test_the_scenarios_in_its_json_are_todays(release):
    for name, values in recorded(release, "listings")["scenarios"].items():
        if name not in survey.ILLUSTRATIVE:
            assert remade(values) == [debtrec.load(name)] * 2


def test_numpy_still_draws_the_same_streams():
    """NumPy does not promise this. If it fails, cap NumPy, or make the draws ourselves."""
    shocks = draw_shocks(0, 0, 400)
    assert shocks[0, 0, :2].tolist() == [1.4436909546981256, -0.8959459763857414]
    assert draw_shocks(2**40, 3, 1)[0, 2, -1] == -1.2479067917657165
    # Enough draws to reach the tails, which NumPy samples another way.
    assert np.abs(shocks).sum() == pytest.approx(60929.942750512244, rel=1e-13)
    assert np.random.default_rng(0).integers(160, size=5).tolist() == [136, 101, 81, 43, 49]
