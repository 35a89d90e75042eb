"""The page, as a person uses it: in Chromium, against the real server."""

import re
import shutil
import sys
import zipfile
from pathlib import Path
from unittest.mock import Mock
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from running import ROOT, finish, slow_except, start
from serving import Reply, Server, local_site, proxy

from debtrec import load
from debtrec.scenario.export import leading_keys
from debtrec.scenario.files import bundled
from debtrec.web.views import VIEWS
from web.browsing import (
    FEW,
    alert_beside,
    click,
    field,
    headline,
    point_at,
    printed,
    query_of,
    reach,
    settle,
    slide,
    visit,
)

KERNELS = "debtrec/kernels"


@pytest.mark.slow
def test_it_opens_on_australia_and_says_what_the_command_says(page, server):
    page.goto(f"{server.address}?mortgage=550k")
    settle(page)
    assert page.inner_text("#command") == "debtrec compare australia --mortgage 550k"
    output = printed(page, "--explain")
    assert output.startswith(headline(page))
    output += printed(page)
    expect(page.locator("#notes")).to_be_hidden()
    page.get_by_text("More detail").click()
    parts = page.locator("#notes tr, #notes p").all_inner_texts()
    parts += [
        part for text in page.locator("#opening p").all_inner_texts() for part in text.split(". ")
    ]
    assert len(parts) > 20 and [p for p in parts if " ".join(p.split()) not in output] == []
    assert page.locator(".plot .main-svg .scatterlayer").count() == 8

    leading = page.locator("#leading [name]").evaluate_all("all => all.map(input => input.name)")
    assert [name for name in leading if name not in ("years", "against")] == leading_keys(
        load("australia")
    )
    expect(field(page, "mortgage")).to_have_value("550k")
    expect(field(page, "franking")).to_be_hidden()
    assert page.locator("#bundled a").count() == len(bundled())
    unlabelled = "all => all.filter(input => !input.labels.length && !input.ariaLabel).length"
    assert page.locator("input, select").evaluate_all(unlabelled) == 0


@pytest.mark.parametrize(
    "name", slow_except(["australia", "canada", "usa", "uk", "new-zealand"], "uk")
)
def test_the_key_figures_are_the_commands_and_the_first_chart_is_in_sight(page, server, name):
    visit(page, server, f"scenario={name}")
    figures, output = page.locator(".key-figures dt + dd").all_inner_texts(), printed(page)
    figures[4] = f"compounds at {figures[4].removesuffix(' a year')} in a typical run"
    assert len(figures) == 6 and [figure for figure in figures if figure not in output] == []
    plot = page.locator(".plot").first.bounding_box()
    assert plot["y"] + 0.6 * plot["height"] < 900


@pytest.mark.slow
def test_the_worth_map_comes_first_and_a_click_moves_the_household(page, server):
    visit(page, server, "years=15")
    page.locator("#views a").nth(1).click()
    expect(page.locator(".plot")).to_have_count(2)
    settle(page)
    point_at(page, 0.25, 0.5)
    expect(page.locator(".hovertext")).to_contain_text("Average return: 3%")
    (hovered,) = re.findall(r"Typically ([\d,]+ behind)", page.locator(".hovertext").text_content())
    click(page)
    expect(page.get_by_role("status")).to_contain_text(f"typically leaves you {hovered}")
    settle(page)
    assert page.inner_text("#command").startswith("debtrec worth australia")
    output = printed(page)
    parts = page.locator("#headline, #opening p, #tables p").all_inner_texts()
    assert len(parts) > 4 and [part for part in parts if part not in output] == []


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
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


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_typing_the_other_way_replaces_the_first_and_warnings_show(page, server):
    visit(page, server, "term_years=20")
    page.locator("summary", has_text="Home loan").click()
    field(page, "payment").fill("4000")
    settle(page)
    assert "--term-years" not in page.inner_text("#command")
    assert field(page, "term_years").input_value() == ""
    expect(page.locator("#opening p").first).to_contain_text("If it is monthly, write 4,000/month")


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_a_rough_answer_says_so_and_a_burst_of_changes_asks_little(page, server):
    visit(page, server, "paths=2048")
    held, rough = [], []
    page.route("**/exact", lambda route: held.append(route))
    page.on(
        "request", lambda sent: sent.url.endswith("/rough") and rough.append(sent.post_data_json)
    )
    with page.expect_request("**/exact"):
        field(page, "lump_sum").fill("1k")
    expect(page.locator("#state")).to_contain_text("Rough")

    rough.clear()
    burst = """input => { for (let n = 1; n <= 50; n++) {
        input.value = `${n}k`; input.dispatchEvent(new Event("input")); } }"""
    with page.expect_event("requestfailed") as dropped, page.expect_request("**/exact") as last:
        field(page, "lump_sum").evaluate(burst)
    assert dropped.value.post_data_json["lump_sum"] == "1k"
    assert [query["lump_sum"] for query in rough] == ["1k", "50k"]
    assert last.value.post_data_json["lump_sum"] == "50k"


@pytest.mark.slow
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
    command = page.inner_text("#command")
    assert "--asset-volatility" not in command and query_of(page)["s"] == "8.24%/year"
    assert f"--mu {load('australia', asset_volatility='20%').mu} " in command
    assert f"After {headline(page).split('after ')[1].split(',')[0]}" in hovered
    marks = (
        "({data}) => data.filter(t => t.marker?.symbol === 'diamond').map(t => [...t.x, ...t.y])"
    )
    assert page.locator(".plot").evaluate(marks) == [pytest.approx([0.6, 1.0824**0.25 - 1])]


@pytest.mark.slow
def test_the_risk_map_holds_still_under_a_click(page, server):
    visit(page, server, "view=risk&x=lump_sum")
    assert page.locator(".plot").count() == 1 and "see the Worth map" in page.inner_text("#opening")
    point_at(page, 0.5, 0.5)
    expect(page.locator(".hovertext")).to_contain_text("Debt-free sooner")
    click(page)
    expect(field(page, "lump_sum")).to_have_value("150,000")
    settle(page)
    assert query_of(page)["x"] == "lump_sum=0..300,000"
    output = printed(page)
    assert all(line in output for line in page.locator("#tables p").all_inner_texts())


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder", "no_charts")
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


@pytest.mark.slow
def test_it_fits_a_phone_in_the_dark(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    page.emulate_media(color_scheme="dark")
    visit(page, server)
    for view in ("Worth map", "Phase map", "Risk map", "Household"):
        page.get_by_role("link", name=view).click()
        settle(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 390
    is_cut = "labels => labels.map(label => label.scrollWidth > label.clientWidth)"
    assert page.locator(".group span").evaluate_all(is_cut) == [False] * 4
    ground = "document.querySelector('.plot').layout.template.layout.paper_bgcolor"
    assert page.evaluate(ground) < "#4"
    page.emulate_media(color_scheme="light")
    page.wait_for_function(f"() => {ground} === '#ffffff'")


@pytest.mark.slow
@pytest.mark.usefixtures("quick_retries", "no_charts")
def test_it_says_when_the_first_run_compiles(page, server):
    page.route("**/rough", lambda route: None)
    page.route("**/state", lambda route: route.fulfill(json={"warm": False}))
    page.goto(server.address)
    expect(page.locator("#state")).to_contain_text("compiles")
    expect(field(page, "mortgage")).to_have_value("600,000")


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder", "quick_retries", "no_charts")
def test_a_wheel_serves_the_page_which_notices_when_it_stops(page, server):
    visit(page, server)  # so that the checkout's kernels are compiled
    build = sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()
    assert finish(start(*build, cwd=ROOT)).code == 0
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
    # The same kernels with the same dates may use the checkout's compiled code.
    shutil.copytree(ROOT / KERNELS / "__pycache__", Path("site", KERNELS, "__pycache__"))
    for kernel in (ROOT / KERNELS).glob("*.py"):
        shutil.copystat(kernel, Path("site", KERNELS, kernel.name))
    # The mark shows that this copy is served, and not the checkout.
    index = Path("site/debtrec/web/static/index.html")
    index.write_bytes(index.read_bytes().replace(b"<footer>", b"<footer>Wheel. "))
    Path("home.yaml").write_text("equity: 90k\nmortgage: 900k\npayment: 3000\n")

    with Server("home.yaml", env={"PYTHONPATH": str(Path("site").resolve())}) as server:
        visit(page, server, "view=phase")
        assert page.inner_text("footer").startswith("Wheel.")
        assert page.inner_text("#command").startswith(
            "debtrec phase home.yaml --points 101 --p 0.8"
        )
        assert "3.1 years" in headline(page) and page.locator("#bundled a").count() == len(
            bundled()
        )
    reach(page, "stopped")
    expect(page.get_by_role("alert")).to_contain_text("The server has stopped")
    field(page, "mortgage").fill("800k")
    assert query_of(page)["mortgage"] == "800k" and "Out of date" in page.inner_text("#state")


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder", "quick_retries", "no_charts")
def test_a_files_figures_outlive_its_server_and_the_file(page):
    home = Path("home.yaml")
    home.write_text("equity: 90k\nmortgage: 400k\npayment: 9000\npaths: 512\n")
    with Server("home.yaml") as first:
        page.goto(first.address)
        field(page, "years").fill("15")
        settle(page)
        expect(page.locator("#source-note")).to_be_hidden()
        answer = page.inner_text("#verdict"), page.inner_text("#opening")
        assert "has no “Mortgage rate”" in answer[1]
    expect(page.get_by_role("alert")).to_contain_text("Your figures are kept")
    same_port = "--port", str(first.port), "--no-browser"

    home.write_text("equity: 90k\nmortgage: 350k\npayment: 9000\npaths: 512\n")
    with Server("home.yaml", flags=same_port):
        settle(page)
        assert (page.inner_text("#verdict"), page.inner_text("#opening")) == answer
        expect(page.locator("#source-note")).to_contain_text("home.yaml has changed")
        page.get_by_role("link", name="Use the current ones").click()
        expect(field(page, "mortgage")).to_have_value("350,000")
        expect(page.locator("#source-note")).to_be_hidden()
        assert query_of(page)["years"] == "15"
        page.go_back()
        expect(field(page, "mortgage")).to_have_value("400,000")

    home.unlink()
    with Server(flags=same_port):
        page.reload()
        settle(page)
        assert (page.inner_text("#verdict"), page.inner_text("#opening")) == answer


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_an_address_without_a_scenario_says_which_one_stands_in(page, server):
    visit(page, server, "mortgage=550k")
    expect(page.locator("#source-note")).to_contain_text("missing figures come from australia")
    assert query_of(page)["scenario"] == "australia" and "content" in query_of(page)
    page.get_by_role("link", name="canada").click()
    expect(page.locator("#source-note")).not_to_contain_text("missing figures")
    visit(page, server, "scenario=australia&mortgage=550k")
    expect(page.locator("#source-note")).to_be_hidden()


@pytest.mark.slow
def test_back_undoes_each_action_in_turn(page, server):
    visit(page, server, "view=phase")
    actions = [
        lambda: (point_at(page, 0.6, 0.75), click(page)),
        lambda: (point_at(page, 0.3, 0.25), click(page)),
        lambda: field(page, "lump_sum").press_sequentially("00"),
        lambda: field(page, "strategy").select_option("smith"),
        lambda: field(page, "strategy").select_option("invest"),
        lambda: field(page, "y").select_option("tax_rate"),
        lambda: page.get_by_label("Up, FROM..TO").fill("10%..40%"),
        lambda: (slide(page, "term_years", 0.4, 0.3), page.mouse.up()),
        lambda: (slide(page, "term_years", 0.6, 0.7), page.mouse.up()),
        # The second click leads nowhere new.
        lambda: page.get_by_role("link", name="Risk map").dblclick(),
        lambda: page.get_by_role("link", name="Phase map").click(),
        lambda: page.get_by_role("button", name="Reset").click(),
        lambda: page.get_by_role("link", name="canada").dblclick(),
    ]
    field(page, "lump_sum").fill("5")
    earlier = []
    for act in actions:
        settle(page)
        earlier.append((page.url, field(page, "mortgage_rate").input_value()))
        act()
        expect(page).not_to_have_url(earlier[-1][0])
    for address, rate in reversed(earlier):
        page.go_back()
        assert page.url == address
        expect(field(page, "mortgage_rate")).to_have_value(rate)


@pytest.mark.slow
@pytest.mark.parametrize("failure", ["refused", "empty", "stalled"])
@pytest.mark.usefixtures("quick_retries")
def test_without_plotly_the_words_show_and_the_charts_come_later(page, server, failure):
    held = []
    fail = {
        "refused": lambda route: route.abort(),
        "empty": lambda route: route.fulfill(body="", content_type="text/javascript"),
        "stalled": lambda route: held.append(route),
    }[failure]
    page.route("**/plotly.js*", fail)
    page.goto(f"{server.address}?{FEW}", wait_until="commit")
    field(page, "years").fill("15")
    expect(page.get_by_role("status")).to_contain_text("15 years")
    reach(page, "exact")
    expect(page.locator(".key-figures")).to_contain_text("Chance of being behind")
    if held:
        held.pop().continue_()
    else:
        expect(page.locator("#charts-note")).to_contain_text("The charts could not load")
        page.unroute("**/plotly.js*")
    settle(page)
    assert page.locator(".plot .main-svg .scatterlayer").count() == 8
    expect(page.locator("#charts-note")).to_be_hidden()


@pytest.mark.slow
@pytest.mark.usefixtures("quick_retries", "no_charts")
def test_the_list_of_scenarios_is_asked_for_again(page, server):
    page.route("**/bundled", lambda route: route.abort(), times=1)
    visit(page, server)
    expect(page.locator("#bundled a")).to_have_count(len(bundled()))


# plotly does not look inside a template, so that is checked as a separate layout.
SCHEMA_FAULTS = """plots => plots.flatMap(({ data, layout }) => {
    const { annotationdefaults, ...theme } = layout.template.layout;
    const themeLayout = { ...theme, annotations: [annotationdefaults] };
    return [layout, themeLayout].flatMap((checked) => Plotly.validate(data, checked) ?? []);
}).filter(({ code }) => !["unused", "dynamic", "invisible"].includes(code)).map(({ msg }) => msg)"""


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_the_installed_plotly_knows_all_that_the_charts_use(page, server, view):
    visit(page, server, f"view={view}")
    plots = page.locator(".plot")
    assert plots.count() > 0 and set(plots.evaluate_all(SCHEMA_FAULTS)) == set()


@pytest.mark.slow
def test_a_link_from_another_site_opens_the_page_but_a_frame_does_not(context, server):
    address = f"{server.address}?{FEW}"
    html = f'<a href="{address}">debtrec</a><iframe src="{address}"></iframe>'.encode()
    with (
        local_site(lambda *_: Reply(200, {"Content-Type": "text/html"}, html)) as port,
        context.new_page() as tab,
    ):
        tab.goto(f"http://localhost:{port}/")
        assert tab.frames[1].locator("#figures").count() == 0
        with tab.expect_response(address) as following:
            tab.get_by_role("link").click()
        assert following.value.status == 200
        settle(tab)
        assert tab.reload().status == 200
        settle(tab)


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder", "no_charts")
def test_it_works_behind_a_prefix_with_or_without_the_slash(page, server, monkeypatch):
    prefix = "/user/ann/proxy/8413"
    with proxy(server, prefix) as port:
        for slash in ("/", ""):
            page.goto(f"http://127.0.0.1:{port}{prefix}{slash}?{FEW}&years=15", wait_until="commit")
            settle(page)
            assert "15 years" in headline(page)
        assert page.locator(".brand img").evaluate("icon => icon.naturalWidth") > 0
        page.get_by_role("link", name="case2a").click()
        expect(field(page, "equity")).to_have_value("90,000")
        with page.expect_download() as saving:
            page.get_by_role("button", name="Scenario file").click()
        saving.value.save_as("saved.yaml")
        page.set_input_files("#file", "saved.yaml")
        expect(page.locator("#command")).to_contain_text("debtrec phase saved.yaml --p 0.8")
        page.reload()
        settle(page)
        assert urlsplit(page.url).path == f"{prefix}/"

        # To the proxy, this is a server that has stopped.
        monkeypatch.setattr(server, "send", Mock(side_effect=ConnectionRefusedError))
        field(page, "equity").fill("80k")
        expect(page.get_by_role("alert")).to_contain_text("The server has stopped")


# As in Safari, a pressed slider or button takes the focus from a field and does not keep it.
NO_FOCUS_ON_CLICK = """addEventListener("focusin", (event) => {
    if (!event.target.matches("[type=range], button")) return;
    event.stopImmediatePropagation();
    event.target.blur();
}, true)"""


@pytest.mark.slow
def test_no_refusal_scrolls_a_dragged_slider_away(page, server):
    page.add_init_script(NO_FOCUS_ON_CLICK)
    visit(page, server)
    refusal = {"refusals": {"seed": "This field is at the far end of the form."}}
    page.route(
        "**/rough",
        lambda route: route.fulfill(status=422, headers={"Debtrec-Reply": "yes"}, json=refusal),
    )
    top = field(page, "years").bounding_box()["y"]
    slide(page, "years", 0.3)
    assert page.evaluate("document.activeElement === document.body")
    expect(alert_beside(page, "seed")).to_be_visible()
    assert field(page, "years").bounding_box()["y"] == top
    page.mouse.up()

    # After a reload no field is in use. Here the page finishes loading only after the refusal.
    held = []
    page.route("**/plotly.js*", lambda route: held.append(route))
    page.reload(wait_until="commit")
    expect(alert_beside(page, "seed")).to_be_in_viewport()
    held.pop().continue_()
    page.wait_for_load_state()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert alert_beside(page, "seed").bounding_box()["y"] < 900


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_a_title_that_no_font_has_gets_one_plain_message(page, server):
    visit(page, server, "view=phase&title=Home %F4%8F%BF%BD")
    for kind in ("PNG", "PDF"):
        with page.expect_download():
            page.get_by_role("button", name=kind).click()
        expect(page.locator("#download-note")).to_have_text(re.compile("^No installed font has"))
    assert "Glyph" not in server.errors


@pytest.mark.slow
def test_a_dated_change_is_added_marked_kept_in_the_address_and_removed(page, server):
    def marks():
        shapes = "plot => plot.layout.shapes.filter(s => s.yref === 'paper').map(s => s.x0)"
        return page.locator(".js-plotly-plot").first.evaluate(shapes)

    visit(page, server)
    before = headline(page)
    page.get_by_text("Later years").click()
    for years, key, value in (("2", "mortgage_rate", "4.5%"), ("6", "lump_sum", "50,000")):
        page.click("#add-change")
        page.keyboard.type(years)
        row = page.locator(".change").last
        row.locator("select").select_option(key)
        row.locator(".value").fill(value)
    expect(page.locator("#charts")).to_contain_text("After 6 years, 50,000 in cash comes in")
    settle(page)
    assert (
        marks() == [2, 6] and headline(page) != before and printed(page).startswith(headline(page))
    )

    page.reload()
    settle(page)
    expect(page.locator(".change .value").last).to_have_value("50,000")
    page.locator(".change .years").first.fill("0")
    expect(alert_beside(page, "changes")).to_contain_text("year 0 is the start")
    page.get_by_label("Remove this change").first.click()
    expect(page.get_by_role("alert")).to_have_count(0)
    settle(page)
    assert query_of(page)["changes"] == "6:lump_sum=50,000" and marks() == [6]
    page.get_by_label("Remove this change").click()
    expect(page.get_by_role("status")).to_have_text(before)
    assert "changes" not in query_of(page)
    page.go_back()
    expect(page.locator(".change")).to_have_count(1)


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_a_files_change_can_be_removed_and_the_command_says_so(page, server, empty_folder):
    text = (ROOT / "configs" / "australia.yaml").read_text()
    Path("home.yaml").write_text(f"{text}changes:\n  2: {{savings: 0}}\n  4: {{tax_rate: 30%}}\n")
    visit(page, server)
    page.set_input_files("#file", "home.yaml")
    page.get_by_label("Remove this change").first.click()
    expect(page.locator("#command")).to_have_text(
        "debtrec compare home.yaml --change none --change 4:tax_rate=30%"
    )
    settle(page)
    assert printed(page).startswith(headline(page))


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_a_plan_that_cannot_be_paid_for_says_so_in_the_headline(page, server):
    visit(page, server, "mortgage=50k&extra_loan=500k&lump_sum=0&savings=0")
    assert headline(page).startswith("Your payment and savings do not cover the loans")
    page.get_by_text("Borrowing to invest", exact=True).click()
    field(page, "loan_payments").select_option("extra")
    expect(page.get_by_role("status")).to_contain_text("After 20 years, borrowing and recycling")


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_a_paid_off_home_gets_its_own_fields_and_views_at_once(page, server):
    visit(page, server)
    field(page, "mortgage").fill("0")
    page.keyboard.press("Tab")
    expect(field(page, "loan_term_years")).to_be_visible()
    expect(field(page, "loan_rate")).to_be_visible()
    assert field(page, "term_years").is_hidden() and field(page, "mortgage_rate").is_hidden()
    expect(page.locator("#views a:visible")).to_have_text(["Household", "Worth map"])
    field(page, "extra_loan").fill("200k")
    expect(page.get_by_role("status")).to_contain_text("borrowing to invest")
    field(page, "mortgage").fill("300k")
    page.keyboard.press("Tab")
    expect(page.locator(":focus")).to_have_value("300000")  # its slider
    expect(page.locator("#views a:visible")).to_have_count(4)


@pytest.mark.slow
@pytest.mark.parametrize("view", ["phase", "risk"])
def test_a_formula_is_a_field_that_shows_its_own_errors(page, server, view):
    visit(page, server, f"scenario=policy-cooling-off&view={view}")
    rule = field(page, "ltv_rule")
    expect(rule).to_have_value("ltv if rested >= knob else 0")
    expect(page.locator("#views a:visible")).to_have_text(["Phase map", "Risk map"])
    for text, error in {
        "ltv if restd > 3 else 0": "Did you mean 'rested'?",
        "<img src=x>": "'<' cannot stand here",
        "max_lvr * sqrt(2 - quarter)": "gives no number (NaN)",
    }.items():
        rule.fill(text)
        expect(alert_beside(page, "ltv_rule")).to_contain_text(error)

    rule.fill(formula := "ltv if 0 <p> 0.5 else knob / 20")
    settle(page)
    assert page.get_by_role("alert").count() == 0 and query_of(page)["ltv_rule"] == formula
    assert f"ltv_rule: {formula}" in page.locator("body").text_content()
    assert f"ltv_rule: {formula}" in printed(page)


@pytest.mark.slow
@pytest.mark.parametrize("view", ["phase", "risk"])
def test_a_margin_makes_the_house_collateral_and_assets_stay_whole(page, server, view):
    visit(page, server, f"scenario=crypto&view={view}&x=ltv&y=assets%3D1..6")
    expect(page.locator("#views a:visible")).to_have_text(["Phase map", "Risk map"])
    expect(page.get_by_label("Collateral volatility", exact=True)).to_have_value("35%/quarter")
    point_at(page, 0.5, 0.63)
    expect(page.locator(".hovertext")).to_contain_text("Number of assets: 4")
    click(page)
    expect(field(page, "assets")).to_have_value("4")
    settle(page)

    field(page, "margin_lvr").fill("none")
    expect(page.get_by_role("alert")).to_contain_text("For volatile collateral")
    field(page, "phi").fill("2%")
    settle(page)
    expect(page.get_by_label("House volatility", exact=True)).to_have_value("2%")
    assert "Collateral" not in field(page, "x").text_content()
