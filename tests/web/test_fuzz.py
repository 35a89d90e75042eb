"""Whatever the page sends, the reply is a result or a short refusal from debtrec."""

import json
import re
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_fuzz import (
    AXES,
    CHANGE_TEXTS,
    HOUSEHOLDS,
    KEYS,
    LOAN_AXES,
    NOT_FINITE,
    NUMBERS,
    YEARS,
    scenario_files,
)

from debtrec.scenario.files import bundled
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.strategies import STRATEGIES
from debtrec.web.views import VIEWS

FEW = {"paths": "64", "points": "21", "risk_points": "5", "risk_paths": "64"}
TEXT = NUMBERS | st.text(st.characters() | st.sampled_from("\ud800<>'\"\0"), max_size=20)
NAMES = st.sampled_from(list(PARAMETERS))
PLACES = {"scenario": st.sampled_from(list(bundled())), "view": st.sampled_from(list(VIEWS))}


@st.composite
def allowed_values(draw):
    """Most text is refused at once, so these reach the model, and its extremes."""
    key = PARAMETERS[name := draw(NAMES)]
    high = min(key.high, 1e30)
    usual = st.floats(key.low, min(high, 1e6))
    return name, key.unit.spell(draw(st.sampled_from([key.low, high, 1e-30]) | usual))


ENTRIES = (
    allowed_values()
    | st.tuples(st.sampled_from("xy"), NAMES)
    | st.tuples(st.just("strategy"), st.sampled_from(list(STRATEGIES)))
    | st.tuples(st.sampled_from(["years", "horizon_years"]), st.sampled_from(["0.25", "100"]))
    | st.tuples(st.sampled_from(list(FEW)), st.sampled_from("123"))
)
ODD_ENTRIES = st.tuples(st.sampled_from("xy"), AXES) | st.tuples(
    KEYS | st.sampled_from(["scenario", "view", "years", "file", "content"]) | TEXT, TEXT
)
JSON = st.recursive(
    st.none() | st.floats() | TEXT, lambda inner: st.lists(inner) | st.dictionaries(TEXT, inner)
)


def check(server, reply):
    """Return whether it was answered, after checking that a refusal is short and printable."""
    assert reply.status in (200, 400, 413, 422), server.errors[-3_000:]
    if reply.status != 200:
        for message in reply.json["refusals"].values():
            assert 0 < len(message) < 1_000 and not re.search(r"[\x00-\x1f\x7f-\x9f]", message)
    return reply.status == 200


@settings(max_examples=settings().max_examples // 3)
@given(st.fixed_dictionaries(PLACES), st.lists(ENTRIES, max_size=4))
@pytest.mark.slow
def test_any_household_is_answered_or_refused(server, place, entries):
    query = FEW | place | dict(entries)
    assert check(server, server.ask("/form", query))
    if check(server, reply := server.ask("/exact", query)):
        assert not re.search(r"\b(nan|inf)\b", reply.json["headline"])


@settings(max_examples=settings().max_examples // 20)
@given(st.fixed_dictionaries(PLACES | {"years": YEARS}, optional={"x": LOAN_AXES}), HOUSEHOLDS)
@pytest.mark.slow
def test_any_loan_is_answered_or_refused(server, place, household):
    query = FEW | place | household
    assert check(server, server.ask("/form", query))
    for path in ("/exact", "/download/yaml"):
        if check(server, reply := server.ask(path, query)):
            without_images = re.sub('data:image[^"]*', "", reply.body.decode())
            assert not NOT_FINITE.search(without_images)


@settings(max_examples=settings().max_examples // 20)
@given(CHANGE_TEXTS | TEXT, st.booleans())
def test_any_changes_in_an_address(server, text, is_content):
    content = {"mortgage": "2", "equity": "1", "payment": "3", "changes": text}
    query = FEW | ({"content": json.dumps(content)} if is_content else {"changes": text})
    # The form shows a bad change for mending, but cannot open on bad content.
    assert check(server, server.ask("/form", query)) or is_content
    check(server, server.ask("/rough", query))


@settings(max_examples=settings().max_examples // 3)
@given(st.fixed_dictionaries(PLACES), st.lists(ODD_ENTRIES, min_size=1, max_size=2))
@pytest.mark.slow
def test_any_text(server, place, entries):
    for path in ("/form", "/rough", "/download/yaml"):
        check(server, server.ask(path, FEW | place | dict(entries)))


@settings(max_examples=settings().max_examples // 3)
@given(
    scenario_files() | st.binary() | JSON.map(lambda value: json.dumps(value).encode()), st.text()
)
def test_any_body(server, body, name):
    check(server, server.send("/form", body))
    if check(server, opened := server.send(f"/open?name={quote(name)}", body)):
        assert check(server, server.ask("/form", opened.json))
