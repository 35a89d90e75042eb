"""The page, as a person uses it: in Chromium, against the real server."""

import os
import sys
import zipfile
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright
from running import ROOT, debtrec, finish, start
from serving import PATIENCE, Server, chromium

from debtrec import load
from debtrec.scenario.export import leading_keys
from debtrec.scenario.files import bundled

expect.set_options(timeout=1_000 * PATIENCE)
FEW = "paths=512&points=101&risk_points=21&risk_paths=128"  # so the first answer is exact


# Not for the session: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="module")
def context():
    if not chromium():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("The page is NOT tested in a browser: there is no chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        yield browser.new_context(viewport={"width": 1440, "height": 900})


@pytest.fixture
def page(context):
    """Every test also checks that the page raises no error, and talks to nobody else."""
    own = context.new_page()
    own.set_default_timeout(1_000 * PATIENCE)
    faults, hosts = [], set()
    own.on("pageerror", lambda error: faults.append(error))
    own.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    own.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    yield own
    own.unroute_all(behavior="ignoreErrors")
    own.close()
    assert faults == [] and hosts - {None} == {"127.0.0.1"}


def reach(page, state):
    expect(page.locator("body")).to_have_attribute("data-state", state)


def settle(page):
    reach(page, "exact")
    expect(page.locator("#charts")).to_have_attribute("aria-busy", "false")


def visit(page, server, query=""):
    page.goto(f"{server.address}?{FEW}&{query}")
    settle(page)


def field(page, name):
    return page.locator(f"[name={name}]")


def alert_beside(page, name):
    return page.locator(".field", has=field(page, name)).get_by_role("alert")


def headline(page):
    return page.get_by_role("status").inner_text()


def query_of(page):
    return dict(parse_qsl(page.evaluate("location.search.slice(1)")))


def printed(page):
    """What the command on the page prints."""
    done = debtrec(f"{page.inner_text('#command').removeprefix('debtrec ')} --format none")
    assert done.code == 0, done.err
    return done.words


def point_at(page, across, up):
    """Put the pointer at these shares of the first map's sides."""
    box = page.locator(".nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])
    expect(page.locator(".hovertext")).to_be_visible()


def click(page):
    page.mouse.down()
    page.mouse.up()


def test_it_opens_on_australia_and_says_what_the_command_says(page, server):
    page.goto(f"{server.address}?mortgage=550k")
    settle(page)
    assert page.inner_text("#command") == "debtrec compare australia --mortgage 550k"
    said = printed(page)
    assert said.startswith(headline(page))
    parts = page.locator("#opening p, #tables tr, #notes p").all_inner_texts()
    assert len(parts) > 20 and [p for p in parts if " ".join(p.split()) not in said] == []
    assert page.locator(".plot .main-svg .scatterlayer").count() == 10

    leading = page.locator("#leading [name]").evaluate_all("all => all.map(own => own.name)")
    assert [name for name in leading if name != "years"] == leading_keys(load("australia"))
    expect(field(page, "mortgage")).to_have_value("550k")
    expect(field(page, "franking")).to_be_hidden()
    assert page.locator("#shelves a").count() == len(bundled())
    unlabelled = "all => all.filter(own => !own.labels.length && !own.ariaLabel).length"
    assert page.locator("input, select").evaluate_all(unlabelled) == 0


def test_changes_by_keyboard_outlive_a_reload_and_another_scenario(page, server):
    visit(page, server)
    before = headline(page)
    field(page, "years").fill("15")
    field(page, "savings").fill("1500/month")
    field(page, "mortgage_rate").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    settle(page)
    wanted = {"years": "15", "savings": "1500/month", "mortgage_rate": "6.1%"}
    assert wanted.items() <= query_of(page).items()
    after = headline(page)
    assert after != before and "15 years" in after and printed(page).startswith(after)

    page.reload()
    settle(page)
    assert headline(page) == after
    page.get_by_role("link", name="case2a").click()
    expect(field(page, "equity")).to_have_value("90,000")
    assert all(field(page, name).is_visible() for name in ("payment", "p", "mu"))
    page.go_back()
    expect(page.get_by_role("status")).to_have_text(after)
    assert {name: field(page, name).input_value() for name in wanted} == wanted


def test_a_bad_value_is_refused_beside_its_field_and_nothing_is_lost(page, server):
    visit(page, server)
    before = headline(page)
    field(page, "mortgage_rate").fill("6")
    field(page, "lump_sum").fill("80k")
    expect(alert_beside(page, "mortgage_rate")).to_contain_text("Did you mean 6%?")
    reach(page, "stale")
    assert "Out of date" in page.inner_text("#state") and headline(page) == before
    page.reload()
    expect(alert_beside(page, "mortgage_rate")).to_be_visible()
    assert [field(page, n).input_value() for n in ("mortgage_rate", "lump_sum")] == ["6", "80k"]

    field(page, "mortgage_rate").fill("")
    page.locator("summary", has_text="Tax").click()
    field(page, "tax_change_years").fill("10")
    expect(alert_beside(page, "tax_change_years")).to_contain_text("go together")
    field(page, "later_tax_rate").fill("16%")
    settle(page)
    assert page.get_by_role("alert").count() == 0 and printed(page).startswith(headline(page))
    expect(field(page, "mortgage_rate")).to_have_value("6%")


def test_typing_the_other_way_replaces_the_first_and_warnings_show(page, server):
    visit(page, server, "term_years=20")
    page.locator("summary", has_text="Home loan").click()
    field(page, "payment").fill("4000")
    settle(page)
    assert "term_years" not in query_of(page) and field(page, "term_years").input_value() == ""
    expect(page.locator(".warning")).to_contain_text("If it is monthly, write 4,000/month")


def test_a_rough_answer_says_so_and_a_burst_of_changes_asks_little(page, server):
    visit(page, server, "paths=2048")
    held, rough = [], []
    page.route("**/exact", lambda route: held.append(route))
    page.on("request", lambda own: own.url.endswith("/rough") and rough.append(own.post_data_json))
    with page.expect_request("**/exact"):
        field(page, "lump_sum").fill("1k")
    expect(page.locator("#state")).to_contain_text("Rough")

    rough.clear()
    burst = """own => { for (let n = 1; n <= 50; n++) {
        own.value = `${n}k`; own.dispatchEvent(new Event("input")); } }"""
    with page.expect_event("requestfailed") as dropped, page.expect_request("**/exact") as last:
        field(page, "lump_sum").evaluate(burst)
    assert dropped.value.post_data_json["lump_sum"] == "1k"
    assert [query["lump_sum"] for query in rough] == ["1k", "50k"]
    assert last.value.post_data_json["lump_sum"] == "50k"


def test_a_click_moves_the_household_even_in_the_other_way(page, server):
    visit(page, server, "view=phase&asset_volatility=20%25")
    field(page, "x").select_option("p")
    field(page, "y").select_option("s")
    settle(page)
    point_at(page, 0.6, 0.75)
    expect(page.locator(".hovertext")).to_contain_text("Chance of a winning quarter: 0.6")
    hovered = page.locator(".hovertext").text_content()
    click(page)
    expect(field(page, "p")).to_have_value("0.6")
    settle(page)
    moved = query_of(page)
    assert "asset_volatility" not in moved and moved["s"] == "2%"
    assert float(moved["mu"]) == load("australia", asset_volatility="20%").mu
    assert f"After {headline(page).split('after ')[1].split(',')[0]}" in hovered
    marks = "own => own.data.filter(t => t.marker?.symbol === 'diamond').map(t => [...t.x, ...t.y])"
    assert page.locator(".plot").evaluate(marks) == [[0.6, 0.02]]


def test_the_risk_map_holds_still_under_a_click(page, server):
    visit(page, server, "view=risk&x=lump_sum")
    assert page.locator(".plot image").count() >= 3
    point_at(page, 0.5, 0.5)
    expect(page.locator(".hovertext")).to_contain_text("Debt-free sooner")
    click(page)
    expect(field(page, "lump_sum")).to_have_value("150,000")
    settle(page)
    assert query_of(page)["x"] == "lump_sum=0..300000"
    said = printed(page)
    assert all(line in said for line in page.locator("#tables p").all_inner_texts())


@pytest.mark.usefixtures("empty_folder")
def test_a_file_opens_as_text_and_outlives_a_reload(page, server):
    title = "<img src=x onerror=alert(1)> & <b>ours</b>"
    visit(page, server, "mortgage=550k")
    page.locator("summary", has_text="Analysis").click()
    field(page, "title").fill(title)
    settle(page)
    before = headline(page)
    with page.expect_download() as saving:
        page.get_by_role("button", name="Scenario file").click()
    assert saving.value.suggested_filename == "australia.yaml"
    saving.value.save_as("our home.yaml")

    Path("bad.yaml").write_text("mortgage: lots")
    page.set_input_files("#file", "bad.yaml")
    expect(page.get_by_role("alert")).to_contain_text("bad.yaml, line 1: mortgage")
    page.set_input_files("#file", "our home.yaml")
    expect(page.locator("#command")).to_have_text("debtrec compare 'our home.yaml'")
    page.reload()
    settle(page)
    assert headline(page) == before and printed(page).startswith(before)
    assert page.inner_text("#title") == title and page.locator("main img, main b").count() == 0


def test_it_fits_a_phone_in_the_dark(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    page.emulate_media(color_scheme="dark")
    visit(page, server)
    for view in ("Phase map", "Risk map", "Household"):
        page.get_by_role("link", name=view).click()
        settle(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 390
    ground = "document.querySelector('.plot').layout.template.layout.paper_bgcolor"
    assert page.evaluate(ground) < "#4"
    page.emulate_media(color_scheme="light")
    page.wait_for_function(f"() => {ground} === '#ffffff'")


def test_it_says_when_the_first_run_compiles(page, server):
    page.route("**/rough", lambda route: None)
    page.route("**/state", lambda route: route.fulfill(json={"warm": False}))
    page.goto(server.address)
    expect(page.locator("#state")).to_contain_text("compiles")
    expect(field(page, "mortgage")).to_have_value("600,000")


@pytest.mark.usefixtures("empty_folder")
def test_a_wheel_serves_the_page_which_notices_when_it_stops(page):
    build = sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()
    assert finish(start(*build, cwd=ROOT)).code == 0
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
    # The mark shows that this copy is served, and not the checkout.
    index = Path("site/debtrec/web/static/index.html")
    index.write_bytes(index.read_bytes().replace(b"<footer>", b"<footer>Wheel. "))
    Path("home.yaml").write_text("equity: 90k\nmortgage: 900k\npayment: 3000\n")

    with Server("home.yaml", env={"PYTHONPATH": str(Path("site").resolve())}) as own:
        visit(page, own, "view=phase")
        assert page.inner_text("footer").startswith("Wheel.")
        assert page.inner_text("#command") == "debtrec phase home.yaml --points 101"
        assert "3.1 years" in headline(page) and page.locator("#shelves a").count() == len(
            bundled()
        )
    reach(page, "stopped")
    expect(page.get_by_role("alert")).to_contain_text("The server has stopped")
    field(page, "mortgage").fill("800k")
    assert query_of(page)["mortgage"] == "800k" and "Out of date" in page.inner_text("#state")
