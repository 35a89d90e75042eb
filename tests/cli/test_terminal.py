"""The program in a real terminal, and on a narrow code page."""

import contextlib
import os
import re

import pytest
from running import PROGRAM, finish, program, start

pytestmark = pytest.mark.usefixtures("empty_folder")


def in_terminal(line, **env):
    pty = pytest.importorskip("pty")
    screen, device = pty.openpty()
    env = {"TERM": "xterm-256color", "PYTHONIOENCODING": "utf-8"} | env
    process = start(*PROGRAM, *line.split(), env=env, stdout=device, stderr=device)
    os.close(device)
    shown = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(screen, 65_536):
            shown += chunk
    os.close(screen)
    assert finish(process).code == 0
    return shown.decode()


@pytest.mark.slow
def test_phase_previews_the_map_only_in_colour():
    line = "phase case2a --points 50 --format none"
    shown = in_terminal(line)
    assert len(set(re.findall(r"48;[0-9;]+m▀", shown))) > 5 and "default" in shown
    plain = in_terminal(line, NO_COLOR="1")
    assert "▀" not in plain and "48;" not in plain and "default" in plain


@pytest.mark.slow
def test_long_work_shows_the_time_remaining():
    assert re.search(
        r"\d:\d\d:\d\d\S* left", in_terminal("risk --threads 1 --paths 4096 --format none")
    )


@pytest.mark.slow
def test_any_title_prints_on_a_windows_code_page():
    title = "μ [/x] [bold]$3k :smile: \U0010fffd"
    done = program(
        f"phase --points 5 --format png --dpi 40 --title '{title}'",
        env={"PYTHONIOENCODING": "cp1252"},
    )
    assert done.code == 0 and r"Assumed for \u03bc [/x] [bold]$3k :smile:" in done.out
    assert done.err.count("No installed font") == 1 and "Glyph" not in done.err
