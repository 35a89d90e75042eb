"""The page's server: how it starts and stops, whom it answers, and what it hands over."""

import asyncio
import json
import signal
import socket
import sys
import threading
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.colors import to_rgb
from PIL import Image
from running import answer, debtrec
from serving import PATIENCE, Server

from debtrec import load
from debtrec.plots.style import BLUE
from debtrec.scenario.files import bundled
from debtrec.scenario.keys import SETTINGS, read_setting
from debtrec.web import listener
from debtrec.web.routes import MOST_BYTES, application
from debtrec.web.sources import Source
from debtrec.web.views import VIEWS

pytestmark = pytest.mark.usefixtures("empty_folder")
FEW = {"paths": "1500", "points": "41", "risk_points": "11", "risk_paths": "300"}


def test_it_listens_on_loopback_alone(server):
    assert server.address == f"http://127.0.0.1:{server.port}/"
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [entry.laddr.ip for entry in sockets if entry.status == "LISTEN"] == ["127.0.0.1"]


def test_a_busy_port_is_refused_unless_it_was_only_the_default(server, monkeypatch):
    done = debtrec(f"explore --no-browser --port {server.port}")
    assert (done.code, done.out) == (1, "") and f"port {server.port} is in use" in done.err
    monkeypatch.setattr(listener, "USUAL_PORT", server.port)
    with listener.listen(None) as other:
        assert other.getsockname()[1] != server.port


@pytest.mark.parametrize(
    ("line", "cause"), [("--port 70000", "0 to 65535"), ("nowhere.yaml --port 0", "no such file")]
)
def test_bad_arguments_start_nothing(line, cause):
    done = debtrec(f"explore --no-browser {line}")
    assert (done.code, done.out) == (2, "") and cause in done.err


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr("debtrec.cli.commands.explore.find_spec", lambda name: name != "uvicorn")
    done = debtrec("explore --port 0 --no-browser")
    assert done.code == 1 and "uvicorn" in done.err and "'.[explore]'" in done.err


def test_it_opens_the_browser_at_its_address(monkeypatch):
    opened, called = [], threading.Event()
    monkeypatch.setattr("webbrowser.open", lambda address: (opened.append(address), called.set()))
    monkeypatch.setattr("debtrec.web.server.serve", lambda *_: called.wait(PATIENCE))
    assert debtrec("explore --port 0").out.split() == opened


@pytest.mark.slow
def test_ctrl_c_ends_it_in_the_middle_of_work():
    body = json.dumps({"view": "risk", "risk_paths": "9000"}).encode()
    head = f"POST /exact HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    with Server() as server, socket.create_connection(("127.0.0.1", server.port)) as waiting:
        waiting.sendall(head.encode() + body)
        assert server.send("/state").status == 200
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE) == 130 and "Traceback" not in server.errors
        assert waiting.recv(100) == b""


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.invalid"},
        {"Host": "127.0.0.1.elsewhere.invalid"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_names_and_sites_are_refused(server, headers):
    assert server.send("/", None, headers).status == 403
    assert server.send("/form", b"{}", headers).status == 403


def test_another_site_may_link_to_the_page_and_no_more(server):
    link = {
        "Sec-Fetch-Site": "cross-site",
        "Sec-Fetch-Mode": "navigate",
        "Sec-Fetch-Dest": "document",
    }
    assert server.send("/?mortgage=550k", None, link).status == 200
    refused = [
        server.send("/", b"", link),
        server.send("/form", b"{}", link),
        server.send("/bundled", None, link),
        server.send("/", None, link | {"Sec-Fetch-Dest": "iframe"}),
        server.send("/", None, link | {"Sec-Fetch-Mode": "no-cors"}),
        server.send("/", None, link | {"Host": "elsewhere.invalid"}),
        server.send("/", None, {"Host": "elsewhere.invalid", "X-Forwarded-Prefix": "/proxy/1"}),
    ]
    assert {reply.status for reply in refused} == {403}


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_tunnel_or_a_local_proxy_may_change_the_port(server, scheme):
    headers = {"Host": "localhost:9000", "Origin": f"{scheme}://localhost:9000"}
    assert server.send("/form", b"{}", headers).status == 200


def test_every_reply_carries_the_policy(server):
    local = server.send("/", None, {"Host": f"localhost:{server.port}"})
    replies = (
        local,
        server.send("/static/plotly.js"),
        server.send("/none"),
        server.send("/form", b""),
    )
    assert [reply.status for reply in replies] == [200, 200, 404, 400]
    for reply in replies:
        assert reply.headers["Content-Security-Policy"].startswith("default-src 'self';")


def test_no_request_reads_a_path(server):
    private = Path("private.yaml").resolve()
    private.write_text("title: Private\nequity: 1\nmortgage: 1\npayment: 1\n")
    assert "not a bundled" in server.ask("/form", {"scenario": str(private)}).json["refusals"][""]
    assert "does not hold" in server.ask("/form", {"file": str(private)}).json["refusals"][""]
    assert server.send(f"/open?name={private}", b"").status == 422
    for path in ("/static/../routes.py", "/static/%2e%2e/routes.py", f"/static/{private}"):
        assert server.send(path).status == 404


@pytest.mark.parametrize(
    ("view", "query", "field"),
    [
        ("household", {"paths": "100m"}, "paths"),
        ("household", {"horizon_years": "1000"}, "horizon_years"),
        ("household", {"years": "101"}, "years"),
        ("phase", {"points": "5001"}, "points"),
        ("worth", {"risk_points": "201", "risk_paths": "20000"}, "risk_paths"),
        ("worth", {"years": "0"}, "years"),
        ("risk", {"risk_points": "202"}, "risk_points"),
        ("risk", {"risk_points": "201", "risk_paths": "20000"}, "risk_paths"),
        ("household", {"mortgage": "1m", "savings": "0"}, "mortgage"),
        ("household", {"lumpsum": "1", "savings": "0"}, "lumpsum"),
        ("household", {"self": "1", "savings": "0"}, "self"),
        ("phase", {"x": "mortgage=1..2m", "savings": "0"}, "x"),
    ],
)
def test_a_refusal_names_its_field(server, view, query, field):
    for path in ("/rough", "/exact", "/download/csv"):
        reply = server.ask(path, {"view": view, **query})
        assert reply.status == 422 and list(reply.json["refusals"]) == [field]
    assert server.ask("/form", {"view": view, **query}).status == 200


@pytest.mark.slow
def test_a_large_body_is_refused_unread(server):
    for path in ("/open", "/exact"):
        assert server.send(path, b"", {"Content-Length": str(10**10)}).status == 413
    chunk = b"%x\r\n%b\r\n" % (MOST_BYTES + 1, b"#" * (MOST_BYTES + 1))
    assert server.send("/open", chunk, {"Transfer-Encoding": "chunked"}).status == 413


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_downloads_are_the_files_that_the_shown_command_writes(server, view):
    title = '--it\'s $HOME; `x` "quoted"'
    query = {"view": view, **FEW, "title": title, "s": "-1%/year", "years": "12", "y": "tax_rate"}
    command = server.ask("/exact", query).json["command"].removeprefix("debtrec ")
    kind = "png" if view == "phase" else "pdf"
    assert debtrec(f"{command} --out . --format {kind} --data numbers.csv").code == 0
    assert server.ask("/download/csv", query).body == Path("numbers.csv").read_bytes()
    if VIEWS[view].uses("years"):
        assert debtrec(f"{command} --format none --data today.csv --todays-money").code == 0
        assert server.ask("/download/todays-csv", query).body == Path("today.csv").read_bytes()

    picture = server.ask(f"/download/{kind}", query)
    assert picture.body == next(Path().glob(f"*.{kind}")).read_bytes()
    Path("saved.yaml").write_bytes(server.ask("/download/yaml", query).body)
    assert load("saved.yaml") == load("australia", **{k: query[k] for k in SETTINGS if k in query})


@pytest.mark.parametrize("base", ["reference", "australia"])
@pytest.mark.slow
def test_a_downloaded_map_has_the_screens_diamond(server, base):
    query = {"view": "phase", "scenario": base, **FEW, "x": "correlation", "y": "s"}
    Path("page.png").write_bytes(server.ask("/download/png", query).body)
    with Image.open("page.png") as image:
        pixels = np.asarray(image.convert("RGB"))
    is_blue = (pixels == np.rint(255 * np.array(to_rgb(BLUE)))).all(axis=-1)
    assert is_blue[: int(0.8 * len(pixels))].any(axis=0).sum() in range(15, 45)  # no mere line
    command = server.ask("/exact", query).json["command"].removeprefix("debtrec ")
    (written,) = answer(f"{command} --format png")["files"]
    assert base in command and Path(written).read_bytes() == Path("page.png").read_bytes()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it installs a font in the Linux way")
def test_installing_a_font_ends_the_warning_despite_matplotlibs_cache():
    query = {"view": "phase", **FEW, "title": "Home \U0010fffd"}
    folders = {"XDG_DATA_HOME": str(Path("data").resolve())}
    with Server(env=folders) as before:
        assert "font" in before.ask("/download/png", query).headers["Debtrec-Warning"]

    font = TTFont(font_manager.findfont("DejaVu Serif"))
    font["cmap"].getcmap(3, 10).cmap[0x10FFFD] = "A"
    for record in font["name"].names:
        record.string = record.toUnicode().replace("DejaVu", "Newly Installed")
    Path("data/fonts").mkdir(parents=True)
    font.save("data/fonts/new.ttf")
    with Server(env=folders) as after:
        assert after.ask("/download/png", query).headers["Debtrec-Warning"] == ""


@pytest.mark.parametrize("name", bundled())
@pytest.mark.mostly_slow
def test_each_scenario_opens_with_its_own_values(server, name):
    scenario, seen = load(name), set()
    opened = server.send(f"/open?name={name}.yaml", bundled()[name].read_bytes()).json
    for view in VIEWS:
        form = server.ask("/form", {"scenario": name, "view": view}).json
        assert server.ask("/form", opened | {"view": view}).json["controls"] == form["controls"]
        seen |= form["controls"].keys()
        for key, control in form["controls"].items():
            if key in SETTINGS and control["value"]:
                expected = 41 if (view, key) == ("worth", "risk_points") else getattr(scenario, key)
                assert read_setting(key, control["value"]) == expected
            if key in SETTINGS and (slider := control["slider"]):
                for end in ("min", "max"):
                    read_setting(key, f"{slider[end]:.9f}{slider['suffix']}")
    assert seen == {*SETTINGS, "against"} - {"x", "y", "notes"}
    assert server.ask("/rough", {"scenario": name, "view": "phase"}).json["rough"]


def test_work_stops_at_its_next_tile_once_the_page_hangs_up(monkeypatch):
    started, sent = threading.Event(), []

    def solve(scenario, progress):
        started.set()
        for tile in range(100 * PATIENCE):
            progress(tile, 100 * PATIENCE)
            time.sleep(0.01)
        raise AssertionError("the work ran to its end")

    async def receive():
        if not sent:
            sent.append("body")
            return {"type": "http.request", "body": b"{}"}
        await asyncio.to_thread(started.wait)
        return {"type": "http.disconnect"}

    async def send(message):
        sent.append(message.get("status"))

    monkeypatch.setitem(VIEWS, "household", VIEWS["household"]._replace(solve=solve))
    scope = {
        "type": "http",
        "method": "POST",
        "path": "/exact",
        "headers": [(b"host", b"localhost")],
    }
    asyncio.run(application(Source.read("australia"), threading.Event())(scope, receive, send))
    assert started.is_set() and sent[1] == 422
