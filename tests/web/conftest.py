"""A browser for the tests of the page."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright
from serving import PATIENCE, chromium, require_chromium, without_charts


# Not for the session: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="module")
def context(tmp_path_factory):
    """A browser with a profile on disk, which caches compiled plotly and so halves a visit."""
    require_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=chromium(),
            viewport={"width": 1440, "height": 900},
        )


@pytest.fixture
def page(context):
    """Every test also checks that the page raises no error, and talks to nobody else."""
    tab = context.new_page()
    tab.set_default_timeout(1_000 * PATIENCE)
    faults, hosts = [], set()
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("console", lambda entry: "Security Policy" in entry.text and faults.append(entry.text))
    tab.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    yield tab
    tab.unroute_all(behavior="ignoreErrors")
    tab.close()
    assert faults == [] and hosts - {None} == {"127.0.0.1"}


@pytest.fixture
def no_charts(page):
    without_charts(page)


@pytest.fixture
def quick_retries(page):
    """Shorten the page's waits of a second or more: between its polls, and before a retry."""
    page.add_init_script("""{
        const wait = setTimeout;
        setTimeout = (action, delay) => wait(action, delay >= 1000 ? delay / 10 : delay);
    }""")
