"""Nothing that was typed is lost or hidden, and what is wrong with it is in sight."""

import csv
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from debtrec import load
from debtrec.report.fields import in_labels
from debtrec.scenario.everyday import WAYS
from debtrec.scenario.keys import PARAMETERS, SETTINGS
from debtrec.web.question import Question, Refusal
from debtrec.web.sources import bundled_sources
from debtrec.web.views import VIEWS
from web.browsing import (
    alert_beside,
    click,
    field,
    headline,
    point_at,
    printed,
    query_of,
    reach,
    settle,
    visit,
)

AUSTRALIA = bundled_sources()["australia"]
PHONE = {"width": 360, "height": 740}
FEW = {"paths": "64", "points": "11", "risk_points": "5", "risk_paths": "64"}
TYPED = {
    **{"equity": "250k", "house_value": "1m", "payment": "5000/month", "term_years": "18"},
    **{"p": "0.6", "mu": "0.1", "asset_return": "5%", "asset_volatility": "20%"},
    **{"loan_spread": "1%", "loan_rate": "8%", "typical_return": "4%"},
}
PAIRS = [(a, b) for ways in WAYS for one, other in (ways, ways[::-1]) for a in one for b in other]


def download(page, kind):
    with page.expect_download() as saving:
        page.click(f"[data-download={kind}]")
    saving.value.save_as(name := saving.value.suggested_filename)
    return Path(name)


@pytest.mark.parametrize(("first", "second"), PAIRS)
def test_the_later_way_holds_unless_it_is_refused(first, second):
    before = load("australia", **{first: TYPED[first]})
    question = Question.read({first: TYPED[first], second: "abc"}, AUSTRALIA)
    with pytest.raises(Refusal) as refused:
        question.scenario()
    assert list(refused.value.messages) == [second] and question.nearest()[1] == before
    after = Question.read({first: TYPED[first], second: TYPED[second]}, AUSTRALIA).scenario()
    assert after == before.replace(**{second: TYPED[second]})


def test_a_way_that_contradicts_the_rest_changes_nothing_either():
    question = Question.read({"equity": "250k", "house_value": "500k"}, AUSTRALIA)
    assert question.nearest()[1] == load("australia", equity="250k")


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_a_refused_payment_leaves_the_typed_term(page, server):
    visit(page, server, "term_years=18")
    before = headline(page)
    page.locator("summary", has_text="Home loan").click()
    field(page, "payment").fill("4")  # on the way to a slip, it is a payment
    expect(field(page, "term_years")).to_have_value("")
    field(page, "payment").fill("4abc")
    expect(alert_beside(page, "payment")).to_contain_text("Payment: '4abc'")
    expect(field(page, "term_years")).to_have_value("18")
    page.reload()
    field(page, "payment").fill("")
    settle(page)
    assert field(page, "term_years").input_value() == "18" and headline(page) == before


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_a_slip_in_an_overruled_field_or_a_range_changes_nothing(page, server):
    visit(page, server, "view=worth&asset_volatility=30%25&p=0.6")
    up = page.get_by_label("Up, FROM..TO")
    before = page.inner_text("#verdict"), up.input_value()
    page.locator("summary", has_text="Markets").click()
    for control in (field(page, "asset_volatility"), up):
        control.fill("abc")
        reach(page, "stale")
        control.fill("")
        settle(page)
        control.blur()
        assert (page.inner_text("#verdict"), up.input_value()) == before


@pytest.mark.slow
@pytest.mark.usefixtures("no_charts")
def test_an_emptied_way_gives_back_the_first_as_it_was_typed(page, server):
    visit(page, server, "asset_volatility=30%25")
    before = page.inner_text("#command")
    page.locator("summary", has_text="Markets").click()
    for text in ("0.6", "0.7", ""):
        field(page, "p").fill(text)
        settle(page)
        assert field(page, "asset_volatility").input_value() == ("" if text else "30%")
    assert page.inner_text("#command") == before


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.mostly_slow
def test_a_view_does_not_depend_on_what_it_does_not_use(server, view):
    query = FEW | {"view": view}
    unused = {
        key: "abc" for other in VIEWS.values() for key in other.keys if not VIEWS[view].uses(key)
    }
    assert len(unused) > 2
    for path in ("/form", "/exact", "/download/csv"):
        reply = server.ask(path, query | unused)
        assert reply.status == 200 and reply.body == server.ask(path, query).body


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_a_bad_range_spares_the_household_and_errors_stay_in_sight(page, server):
    page.set_viewport_size(PHONE)
    visit(page, server, "view=worth")
    page.get_by_label("Across, FROM..TO").fill("9%..1%")
    expect(alert_beside(page, "x")).to_contain_text("Across: the range '9%..1%'")
    page.click("[data-download=png]")
    for place in ("#download-note", "#verdict"):
        expect(page.locator(place).get_by_text("Across: the range")).to_be_in_viewport(ratio=1)
    page.locator("#to-refusal button").click()
    expect(alert_beside(page, "x")).to_be_in_viewport()
    expect(page.get_by_label("Across, FROM..TO")).to_be_focused()

    page.get_by_role("link", name="Household").click()
    settle(page)
    page.click("[data-download=yaml]")
    expect(page.locator("#download-note")).to_contain_text("Mend it under Worth map")
    expect(page.locator("#download-note")).to_be_in_viewport()
    page.get_by_role("link", name="Worth map").click()
    expect(page.get_by_label("Across, FROM..TO")).to_have_value("9%..1%")


@pytest.mark.parametrize(
    ("query", "start"),
    [
        ({"y": "asset_return", "x": "asset_return"}, "“Across” and “Up” are both “Average return”"),
        ({"house_value": "1k"}, "“House value”, 1,000, is not above mortgage"),
        ({"lump_sum": "tax_rate"}, "Spare cash now: 'tax_rate' is not"),
        ({"x": "years"}, "Across: “Compare after” is when"),
        ({"years": "0"}, "Compare after: 0 is out of range"),
        ({"changes": "2:tax_rate=300"}, "Changes: year 2: “Marginal tax rate”: 300"),
        ({"changes": ":tax_rate=30%"}, "A change has no year"),
        ({"lumpsum": "1"}, "'lumpsum' is not a key. Did you mean lump_sum?"),
    ],
)
def test_an_error_names_fields_as_the_form_does(server, query, start):
    (message,) = server.ask("/rough", query | {"view": "worth"}).json["refusals"].values()
    assert message.startswith(start)


def test_advice_names_fields_as_the_form_does(server):
    answer = server.ask("/exact", FEW | {"mortgage": "0", "savings": "1500"}).json
    assert answer["opening"][0]["text"].endswith("give “Extra loan”.")
    assert any(text.startswith("“Regular savings” has no period") for text in answer["warnings"])


def test_only_keys_become_labels():
    kept = "Plan x has the house's 'q: 0', --tax-rate, 5%/q, x=1 and the shares' payment, "
    assert in_labels(f"{kept}but no s.", "Plan x") == f"{kept}but no “House growth”."


@pytest.mark.parametrize("name", ["australia", "canada", "usa", "uk", "new-zealand"])
@pytest.mark.parametrize(
    "typed", [{}, {"mortgage": "0", "extra_loan": "200k"}, {"strategy": "smith"}]
)
def test_no_figure_that_moves_the_answer_is_out_of_view(server, name, typed):
    form, scenario = server.ask("/form", {"scenario": name} | typed).json, load(name, **typed)
    sums = {key for key in ("lump_sum", "savings", "extra_loan") if getattr(scenario, key)}
    assert len(sums) > 1 and sums <= set(form["leading"])
    assert form["leading"].index("savings") < form["leading"].index("asset_return")
    assert all(form["controls"][key]["gist"] for key in ("dividends", "inflation", "max_lvr"))


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_a_paid_off_home_shows_the_samples_cash_and_folds_list_their_figures(page, server):
    visit(page, server)
    field(page, "mortgage").fill("0")
    expect(field(page, "loan_term_years")).to_be_visible()
    assert field(page, "lump_sum").is_visible() and field(page, "savings").is_visible()
    assert re.search(r"Dividends\s+3%", page.locator("summary", has_text="Markets").inner_text())


@pytest.mark.usefixtures("empty_folder", "no_charts")
@pytest.mark.slow
def test_another_scenario_says_what_it_sets_aside_and_can_take_it(page, server):
    visit(page, server, "scenario=australia&mortgage=400k&x=lump_sum=0..9k")
    for name in ("canada", "uk"):
        page.get_by_role("link", name=name, exact=True).click()
        expect(page.locator("#source-note")).to_contain_text(f"set aside for {name}'s figures")
    listed = "Starting mortgage: 400k; Across: Spare cash now 0..9k"
    expect(page.locator("#source-note")).to_contain_text(listed)
    page.get_by_role("link", name="Use it here").click()
    expect(page.locator("#command")).to_contain_text("compare uk --paths 512 --mortgage 400k")
    expect(page.locator("#source-note")).to_be_hidden()

    Path("home.yaml").write_text("equity: 90k\nmortgage: 300k\npayment: 9000\npaths: 64\n")
    page.set_input_files("#file", "home.yaml")
    expect(page.locator("#source-note")).to_contain_text("set aside for home.yaml's figures")
    page.get_by_role("link", name="usa").click()
    expect(page.locator("#source-note")).to_contain_text("Back returns to those of home.yaml")


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_an_unfinished_change_is_not_ignored_in_silence(page, server):
    visit(page, server)
    page.get_by_text("Later years").click()
    page.click("#add-change")
    expect(page.get_by_text("left out until it has a value")).to_be_visible()
    page.locator(".change .years").fill("")
    page.locator(".change .value").fill("50k")
    page.locator(".change select").select_option("lump_sum")
    expect(alert_beside(page, "changes")).to_contain_text("A change has no year")
    page.reload()
    expect(page.locator(".change .value")).to_have_value("50k")
    page.locator(".change .years").fill("3")
    settle(page)
    assert page.inner_text("#command").endswith("--change 3:lump_sum=50k")


def test_a_garbled_change_keeps_its_row(server):
    form = server.ask("/form", {"changes": "2:savings=0; 3:tax_rate==5"}).json
    rows = [tuple(row.values()) for row in form["controls"]["changes"]["changes"]]
    assert rows == [("2", "savings", "0"), ("3", "tax_rate", "=5")]


@pytest.mark.usefixtures("empty_folder", "no_charts")
@pytest.mark.slow
def test_the_years_are_saved_with_the_scenario(page, server):
    visit(page, server)
    field(page, "years").fill("10")
    settle(page)
    before, saved = headline(page), download(page, "yaml")
    page.get_by_role("button", name="Reset").click()
    page.set_input_files("#file", saved)
    expect(page.locator("#command")).to_have_text("debtrec compare australia.yaml")
    settle(page)
    assert before.startswith("After 10 years") and headline(page) == before
    assert field(page, "years").input_value() == "10" and printed(page).startswith(before)


@pytest.mark.usefixtures("empty_folder", "no_charts")
@pytest.mark.slow
def test_a_saved_table_says_which_money_it_holds(page, server):
    visit(page, server, "view=worth&years=10&inflation=3%25")
    buttons = page.locator("[data-download$=csv]:visible")
    assert buttons.all_inner_texts() == ["CSV in today's money", "CSV, nominal"]
    files = [download(page, kind) for kind in ("todays-csv", "csv")]
    assert [file.stem for file in files] == [
        "australia_worth_todays-money",
        "australia_worth_nominal",
    ]
    today, nominal = (
        [float(row["lead_50"]) for row in csv.DictReader(file.read_text().splitlines())]
        for file in files
    )
    assert today == pytest.approx([lead / 1.03**10 for lead in nominal])

    page.get_by_role("link", name="Phase map").click()
    expect(buttons).to_have_text(["CSV"], use_inner_text=True)
    assert download(page, "csv").name == "australia_phase.csv"


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "typed", [{"mortgage": "800k"}, {"scenario": "usa", "strategy": "recycle", "mortgage": "450k"}]
)
@pytest.mark.mostly_slow
def test_typed_figures_are_warned_of_as_the_same_figures_in_a_file_are(server, view, typed):
    saved = server.ask("/download/yaml", FEW | typed).body
    opened = server.send("/open?name=home.yaml", saved).json
    as_typed, as_saved = (
        server.ask("/exact", FEW | query | {"view": view}).json["warnings"]
        for query in (typed, opened)
    )
    assert as_typed == as_saved and any("usually stop at 80%" in text for text in as_typed)


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_the_pinned_headline_shows_that_there_is_a_warning(page, server):
    page.set_viewport_size(PHONE)
    visit(page, server)
    pointer = page.locator("#verdict").get_by_role("button", name="warning")
    expect(pointer).to_be_hidden()
    field(page, "mortgage").fill("800k")
    field(page, "tax_rate").scroll_into_view_if_needed()
    expect(pointer).to_be_in_viewport()
    warning = page.locator(".warning", has_text="lenders usually stop at 80%")
    expect(warning).not_to_be_in_viewport()
    pointer.click()
    expect(warning).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("name", [{"scenario": "australia"}, {"file": "home.yaml"}])
def test_a_link_that_is_cut_short_says_so(server, name):
    content = AUSTRALIA.query["content"]
    for length in range(1, len(content), 23):
        message = server.ask("/form", name | {"content": content[:length]}).json["refusals"][""]
        assert message.startswith("This address is cut short")
    message = server.ask("/form", name | {"content": '{"mortgage":"x"}'}).json["refusals"][""]
    assert message.startswith("This address, line 1: mortgage")


@pytest.mark.parametrize(
    "typed",
    [
        {"mortgage": "300k", "house_value": "550k"},
        {"house_value": "5m", "mortgage": "3m"},
        {"lump_sum": "777,777", "savings": "4,321/week", "s": "21.3%/year"},
        {"mortgage_rate": "13.37%", "term_years": "2.5", "years": "55"},
    ],
)
def test_a_slider_reaches_what_was_typed(server, typed):
    controls = server.ask("/form", typed).json["controls"]
    for name, text in typed.items():
        slider, read = controls[name]["slider"], SETTINGS[name].read
        least, most = (read(f"{slider[end]}{slider['suffix']}") for end in ("min", "max"))
        assert least <= read(text) <= most


def test_the_house_slider_follows_the_mortgage(server):
    slider = server.ask("/form", {"mortgage": "300k"}).json["controls"]["house_value"]["slider"]
    assert 300_000 < slider["min"] < 550_000


# What is typed, how it ends, and a quarter's value at a number of that period.
UNITS = [
    ({"x": "savings"}, "month", lambda sum: 3 * sum),
    ({"x": "payment"}, "month", lambda sum: 3 * sum),
    ({"x": "savings", "savings": "$1,500 biweekly"}, "fortnight", lambda sum: 6.5 * sum),
    ({"x": "savings=0..700pw"}, "week", lambda sum: 13 * sum),
    ({"x": "loan_fee", "loan_fee": "30/month"}, "month", lambda sum: 12 * sum),
    ({"x": "s"}, "year", lambda rate: (1 + rate) ** 0.25 - 1),
    ({"x": "s", "s": "1%/quarter"}, "quarter", lambda rate: rate),
    ({"x": "phi", "phi": "6%/year"}, "year", lambda spread: spread / 2),
    ({"scenario": "case2a", "x": "payment"}, "quarter", lambda sum: sum),
]


@pytest.mark.parametrize(("typed", "period", "in_model"), UNITS)
def test_axes_ranges_readouts_and_fields_keep_one_unit(server, typed, period, in_model):
    query, name = FEW | {"view": "phase", "y": "lump_sum"} | typed, typed["x"].partition("=")[0]
    answer = server.ask("/exact", query).json
    (chart,) = answer["charts"]
    axis, side = chart["panels"][0]["layout"]["xaxis"], chart["hover"]["x"]
    assert f" per {period}" in axis["title"]["text"]
    for at, label in zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=True):
        number = float(label.replace("−", "-").replace("k", "e3").replace("%", "e-2"))
        assert at == pytest.approx(in_model(number))
    for value, text, phrase in zip(side["values"], side["texts"], side["phrases"], strict=True):
        assert text.endswith(f"/{period}") and phrase.endswith(text)
        assert PARAMETERS[name].read(text) == pytest.approx(value, abs=1e-3 * side["values"][-1])

    before = server.ask("/form", query).json["axes"]["chosen"]["x"]["range"]
    clicked = query | answer["move"] | {name: side["texts"][3]}
    form = server.ask("/form", clicked).json
    assert form["axes"]["chosen"]["x"]["range"] == before and before.endswith(f"/{period}")
    control = form["controls"][name]
    assert control["value"] == side["texts"][3] and control["slider"]["suffix"].endswith(period)


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_a_range_with_no_period_is_in_that_of_its_axis(page, server):
    visit(page, server, "view=phase&x=savings&y=s")
    for key, title, text, meant in [
        ("x", "Across", "0..2k", "0..2k/month"),
        ("y", "Up", "-2%..8%", "-2%..8%/year"),
        ("x", "Across", "0..700pw", "0..700pw"),
        ("x", "Across", "100..900", "100..900/week"),
    ]:
        entry = page.get_by_label(f"{title}, FROM..TO")
        entry.fill(text)
        settle(page)
        entry.blur()
        assert entry.input_value() == query_of(page)[key].partition("=")[2] == meant


@pytest.mark.slow
def test_a_click_keeps_the_range_as_it_reads_and_a_greyed_map_takes_none(page, server):
    visit(page, server, "view=phase&x=savings")
    across = page.get_by_label("Across, FROM..TO")
    expect(across).to_have_value("0..3,000/month")
    page.locator(".plot").scroll_into_view_if_needed()
    point_at(page, 0.5, 0.5)
    click(page)
    expect(field(page, "savings")).to_have_value("1,500/month")
    settle(page)
    assert across.input_value() == "0..3,000/month"

    field(page, "lump_sum").fill("abc")
    reach(page, "stale")
    before = query_of(page)
    page.locator(".plot").click(position={"x": 150, "y": 100})
    page.locator(".plot").press("ArrowUp")
    page.locator(".plot").press("Enter")
    assert query_of(page) == before


@pytest.mark.slow
def test_a_readout_is_reached_and_a_household_moved_by_keyboard(page, server):
    visit(page, server, "view=phase&x=asset_return=0..10%25")
    page.get_by_label("Up, FROM..TO").focus()
    page.keyboard.press("Tab")
    expect(page.locator(".hovertext")).to_contain_text("Average return: 8%")
    for key in ("Shift+ArrowLeft", "ArrowLeft", "Shift+ArrowUp"):
        page.keyboard.press(key)
    expect(page.locator("#readout")).to_contain_text(
        "Average return: 6.9%/year. Mortgage rate: 6.8%"
    )
    page.keyboard.press("Enter")
    expect(field(page, "asset_return")).to_have_value("6.9%")
    expect(field(page, "mortgage_rate")).to_have_value("6.8%")

    page.get_by_role("link", name="Household").click()
    expect(page.locator(".plot")).to_have_count(8)
    settle(page)
    page.locator(".plot").first.press("Shift+ArrowRight")
    expect(page.locator("#readout")).to_contain_text(re.compile(r"Year [1-9].*: −?[\d,]+"))


@pytest.mark.usefixtures("no_charts")
@pytest.mark.slow
def test_a_phone_shows_the_whole_of_each_value(page, server):
    page.set_viewport_size(PHONE)
    visit(
        page, server, "view=worth&x=s&savings=11,500/fortnight&changes=2:savings=11,500/fortnight"
    )
    cut = "all => all.filter(input => input.scrollWidth > input.clientWidth).map(i => i.value)"
    inputs = page.locator("input[type=text]:visible")
    assert inputs.count() > 10 and inputs.evaluate_all(cut) == []
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
