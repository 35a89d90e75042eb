"""Help is readable, its examples run, and the Tab key knows the scenarios."""

import re
import shlex
from pathlib import Path

import pytest
import typer
from running import ROOT, debtrec
from test_docs import obey

from debtrec.cli import app
from debtrec.cli.options import KEYS_WITH_FLAGS, flag_of
from debtrec.scenario.files import bundled
from debtrec.scenario.keys import SETTINGS

COMMANDS = typer.main.get_command(app.program()).commands
pytestmark = pytest.mark.usefixtures("empty_folder")


def help_of(name):
    done = debtrec(f"{name} --help")
    assert done.code == 0
    return done.out


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_fits_80_columns_and_names_no_types(name):
    shown = help_of(name)
    assert max(map(len, shown.splitlines())) <= 80 and not re.search(r"<\w+>|None|\bTEXT\]", shown)
    options = (
        [item for item in COMMANDS[name].params if item.name not in KEYS_WITH_FLAGS] if name else []
    )
    flags = [option.opts[0] for option in options if not option.hidden]
    assert [flag for flag in flags if flag[0] == "-" and f"\n  {flag} " not in shown] == []
    assert len(shown.splitlines()) <= 90


def sections_of(shown):
    return {part.partition("\n")[0]: part for part in shown.split("\n\n")}


def test_with_no_command_it_lists_them_by_who_asks():
    sections = sections_of(debtrec("").out).values()
    groups = [re.findall(r"^  ([a-z]+) ", part, re.MULTILINE) for part in sections]
    paper, household, data = filter(None, groups)
    assert paper[0] == "phase" and "optimise" in paper and "worth" in household
    assert "backtest" in data and sorted(paper + household + data) == sorted(COMMANDS)


def test_a_commands_own_flags_come_first_and_then_its_common_keys():
    shown = help_of("solve")
    assert shown.startswith("Usage: debtrec solve [SCENARIO] --for NAME --years N [OPTIONS]")
    flags = re.findall(r"^  (--\S+)", shown, re.MULTILINE)
    assert flags[:3] == ["--for", "--years", "--confidence"]
    assert "--ltv" in flags and "--franking" not in flags and "debtrec keys" in shown
    assert "--lump-sum" in help_of("compare") and "--ltv" not in help_of("compare")


def test_keys_lists_every_flag_in_its_group():
    shown = debtrec("keys").out
    sections = sections_of(shown)
    for key, setting in SETTINGS.items():
        assert f"  {flag_of(key)} " in sections[setting.group]
    assert max(map(len, shown.splitlines())) <= 80
    assert re.findall(r"^  (--\S+)", debtrec("keys Franking").out, re.MULTILINE) == [
        "--franking",
        "--dividend-tax-rate",
    ]
    assert "No key mentions 'zebra'" in debtrec("keys zebra").err


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.usefixtures("small_samples")
@pytest.mark.mostly_slow
def test_two_examples_run_as_shown(name, monkeypatch):
    # The figures themselves are tested elsewhere, and take most of the time.
    monkeypatch.setattr("debtrec.cli.delivery.Delivery._save_figure", lambda *_: [])
    Path("docs").symlink_to(ROOT / "docs")
    lines = help_of(name).partition("\nExamples\n")[2].replace("\\\n", "").strip().splitlines()
    assert len(lines) == 2, "add them to debtrec/cli/help.py"
    for words in map(shlex.split, lines):
        assert words[:2] == ["debtrec", name]
        obey(words, servers=None)


@pytest.fixture
def tab(monkeypatch):
    """What bash is offered at the end of a line."""

    def press(line):
        monkeypatch.setenv("_DEBTREC_COMPLETE", "complete_bash")
        monkeypatch.setenv("COMP_WORDS", line)
        monkeypatch.setenv("COMP_CWORD", str(line.count(" ")))
        return debtrec("").out.split()

    return press


def test_tab_offers_commands_flags_and_choices(tab):
    assert tab("debtrec ph") == ["phase"]
    assert tab("debtrec solve --conf") == ["--confidence"]
    assert tab("debtrec compare --frank") == ["--franking"]  # though its help leaves that out
    assert tab("debtrec simulate --strategy re") == ["repay", "recycle"]


def test_tab_offers_bundled_names_wherever_a_scenario_goes(tab):
    takers = [n for n, cmd in COMMANDS.items() if any(p.metavar == "SCENARIO" for p in cmd.params)]
    assert len(takers) >= 7
    for start in (*takers, "phase case1a", "init home.yaml --template"):
        assert tab(f"debtrec {start} ") == sorted(bundled()), start


def test_tab_offers_files_beside_names_and_otherwise_leaves_them_to_the_shell(tab):
    Path("rents").mkdir()
    for name in ("rent.yaml", "rent.png", "home.yaml"):
        Path(name).touch()
    assert tab("debtrec simulate ren") == ["rent.yaml", "rental", "rents/"]
    assert tab("debtrec simulate hom") == tab("debtrec simulate rents/") == []
