"""The manual's commands and examples run as written, and its tables match the program."""

import re
import shlex
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import pytest
from running import ROOT, debtrec, start

from debtrec import load
from debtrec.plots.paper import FIGURES
from debtrec.scenario.keys import DEFAULTS, SETTINGS, read_setting
from debtrec.scenario.settings import Number

PAGES = {p.name: p for p in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
each_page = pytest.mark.parametrize("page", PAGES)


def text_of(page):
    return PAGES[page].read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def obey(words, servers):
    """Run one line. Returns what it printed."""
    match words:
        case ["debtrec", *arguments, ">", file]:
            Path(file).write_text(obey(["debtrec", *arguments], servers))
        case ["debtrec", "explore", *_]:  # it would open a browser, and never end
            with (
                patch("debtrec.web.server.serve") as serve,
                patch("debtrec.cli.commands.explore.webbrowser"),
            ):
                done = debtrec(shlex.join(words[1:]))
            assert done.code == 0 and done.out.startswith("http://127.0.0.1:") and serve.called
        case ["debtrec", *arguments]:
            done = debtrec(shlex.join(arguments))
            assert done.code == 0 and done.out, (words, done.err)
            return done.out
        case ["dask", *arguments, "&"]:
            silent = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
            server = servers.enter_context(
                start(sys.executable, "-m", "dask", *arguments, **silent)
            )
            servers.callback(server.terminate)
            if arguments[0] == "scheduler":
                from distributed import Client

                Client(f"127.0.0.1:{arguments[arguments.index('--port') + 1]}", timeout=60).close()
        case ["make", target]:  # these install, so only their rules are checked
            subprocess.run(["make", "-n", target], cwd=ROOT, check=True, capture_output=True)
        case _:
            assert words == ["source", ".venv/bin/activate"]
    return ""


@pytest.mark.parametrize("page", [page for page in PAGES if page != "questions.md"])
@pytest.mark.usefixtures("empty_folder")
@pytest.mark.slow
def test_commands_and_examples_run(page, monkeypatch, request):
    if page != "real-data.md":  # whose figures are checked below
        request.getfixturevalue("small_samples")
    monkeypatch.setenv("MPLBACKEND", "agg")
    # The figures themselves are tested elsewhere, and take most of the time.
    monkeypatch.setattr("debtrec.cli.delivery.Delivery._save_figure", lambda *_: [])
    for folder in ("docs", "configs"):
        Path(folder).symlink_to(ROOT / folder)
    lines = (
        "".join(blocks(page, "sh")).replace("\\\n", "").replace("8786", free_port()).splitlines()
    )
    lines += re.findall(r"`((?:debtrec (?:simulate|slice) |make )[^`=]+)` \|", text_of(page))
    with ExitStack() as servers:
        printed = " ".join(obey(shlex.split(line, comments=True), servers) for line in lines)
    if page == "real-data.md":  # its conclusion rests on these
        monthly = re.findall(r"with:\s+payment (\d),(\d+)/month", printed)
        for thousands, rest in monthly:
            assert f"{round(int(thousands + rest), -1):,}" in re.findall(r"[\d,]*\d", text_of(page))
        assert len(monthly) == 2 and "(17.5 years)" in printed
    for code in blocks(page, "python"):
        exec(code, {})
    for scenario in blocks(page, "yaml"):
        Path("example.yaml").write_text(scenario)
        assert load("example.yaml").payment == 12_000


def test_the_readme_quotes_its_command():
    quote = " ".join(re.findall("^> (.*)", text_of("README.md"), re.MULTILINE))
    assert quote and quote in debtrec("compare australia --lump-sum 80k --format none").words


@each_page
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")(?!http)([^)#"]+)', text_of(page))
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


def test_the_table_of_keys_is_the_programs():
    rows = re.findall(r"^\| `(\w+)` \|.*\| ?(.*?) \| ?(.*?) ?\|$", text_of("scenarios.md"), re.M)
    assert sorted(name for name, _, _ in rows) == sorted(SETTINGS)
    for name, default, allowed in rows:
        if name != "title":
            assert read_setting(name, default) == DEFAULTS[name]
        if isinstance(SETTINGS[name], Number):
            assert allowed == SETTINGS[name].range_text


def test_each_figure_of_the_paper_is_listed_with_its_command():
    rows = re.findall(r"\| `(\w+)` \| `debtrec (figures \w+)` \|", text_of("paper.md"))
    assert [name for name, _ in rows] == list(FIGURES)[:17]
    assert all(debtrec(f"{line} --list").out == f"{name}\n" for name, line in rows)
