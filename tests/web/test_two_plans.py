"""Two plans on the page: choosing what to compare with, pinning a plan, and the years' table."""

import pytest
from playwright.sync_api import expect

from web.browsing import alert_beside, field, headline, printed, query_of, settle, visit

pytestmark = pytest.mark.usefixtures("no_charts", "empty_folder")


@pytest.mark.slow
def test_a_pinned_plan_stays_as_it_was_while_the_figures_change(page, server):
    visit(page, server, "scenario=usa&extra_loan=30k&paths=128")
    field(page, "against").select_option(label="The figures as they are now")
    expect(page.get_by_role("status")).to_contain_text("level with the same plan")
    field(page, "extra_loan").fill("80k")
    expect(page.get_by_role("status")).to_contain_text("the extra loan at 30,000")
    settle(page)
    after = headline(page)
    assert "--against extra_loan=30000" in page.inner_text("#command")
    assert printed(page).startswith(after)

    page.reload()
    settle(page)
    assert headline(page) == after
    page.get_by_role("link", name="Worth map").click()
    expect(page.locator("#command")).to_contain_text("debtrec worth")
    settle(page)
    assert headline(page) == after and printed(page).startswith(after)


@pytest.mark.slow
def test_a_strategy_is_chosen_and_keys_are_typed_with_their_own_errors(page, server):
    visit(page, server, "scenario=australia")
    field(page, "against").select_option("strategy=invest")
    expect(page.get_by_role("status")).to_contain_text("ahead of buying shares")
    assert query_of(page)["against"] == "strategy=invest"

    keys = page.get_by_label("Keys in which the other plan differs")
    for text, cause in (("<b>x</b>", "<b>x</b>"), ("lump_sum=0", "differ in their lump sums")):
        keys.fill(text)
        expect(alert_beside(page, "against")).to_contain_text(cause)
        expect(keys).to_have_value(text)
    keys.fill("tax_rate=32%")
    expect(page.get_by_role("status")).to_contain_text("tax rate at 32%")
    field(page, "against").select_option(label="Just repaying")
    expect(page.get_by_role("status")).to_contain_text("just repaying the home loan")
    assert "against" not in query_of(page)


@pytest.mark.slow
def test_the_years_are_the_commands_and_scroll_on_a_phone(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    visit(page, server, "scenario=uk&against=loan_term_years%3D10")
    expect(page.locator("#years")).to_be_hidden()
    page.get_by_text("Year by year", exact=True).click()
    rows, output = page.locator("#years tbody tr").all_inner_texts(), printed(page, "--yearly")
    assert len(rows) == 60 and [row for row in rows if " ".join(row.split()) not in output] == []
    is_cut = "cells => cells.some(cell => cell.scrollWidth > cell.clientWidth)"
    assert not page.locator("#years :is(th, td)").evaluate_all(is_cut)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
