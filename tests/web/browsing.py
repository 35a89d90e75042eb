"""Using the page as a person does."""

from urllib.parse import parse_qsl

from playwright.sync_api import expect
from running import debtrec
from serving import PATIENCE

expect.set_options(timeout=1_000 * PATIENCE)
FEW = "paths=512&points=101&risk_points=21&risk_paths=128"  # so the first answer is exact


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


def printed(page, flags=""):
    """Return what the command on the page prints."""
    done = debtrec(f"{page.inner_text('#command').removeprefix('debtrec ')} {flags} --format none")
    assert done.code == 0, done.err
    return done.words


def point_at(page, across, up):
    """Put the pointer at these shares of the first map's sides."""
    page.mouse.move(0, 0)
    expect(page.locator(".hovertext")).to_be_hidden()
    box = page.locator(".nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])
    expect(page.locator(".hovertext")).to_be_visible()


def click(page):
    page.mouse.down()
    page.mouse.up()


def slide(page, name, *shares):
    """Press the field's slider, and drag it to each share of its length."""
    slider = page.locator(".field", has=field(page, name)).get_by_role("slider")
    slider.hover()
    box = slider.bounding_box()
    page.mouse.down()
    for share in shares:
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
