"""An address holds the whole question, whatever the server was started with."""

import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from running import answer
from serving import Server

from debtrec import InputError, load
from debtrec.report.fields import in_labels
from debtrec.scenario.export import spell
from debtrec.scenario.files import bundled
from debtrec.scenario.keys import SETTINGS
from debtrec.scenario.scenario import inactive_keys, is_given
from debtrec.web.sources import Source, bundled_sources, chosen_source
from web.test_fuzz import allowed_values

AUSTRALIA = bundled_sources()["australia"]
HOME = {"equity": "90k", "mortgage": "400k", "payment": "9000"}


def assert_survives(source):
    before, after = source.scenario, chosen_source(source.query, AUSTRALIA).scenario
    assert after == before and inactive_keys(after) == inactive_keys(before)
    assert [key for key in SETTINGS if is_given(after, key) != is_given(before, key)] == []


@pytest.mark.parametrize("key", SETTINGS)
def test_a_value_given_as_its_default_stays_given(key):
    scenario = load("australia")
    scenario = scenario.replace(**{key: spell(key, getattr(scenario, key))})
    assert_survives(Source("home.yaml", scenario, is_bundled=False))


@given(st.lists(allowed_values(), max_size=5))
@example([("asset_volatility", "16%")])
@example([("contour_years", ["2.5", "10"]), ("title", '我家: "#1", [x] & {y}')])
def test_any_files_values_survive(entries):
    source = None
    with suppress(InputError):
        source = Source.parse("home.yaml", json.dumps(HOME | dict(entries)).encode())
    if source:
        assert_survives(source)


@pytest.mark.usefixtures("empty_folder")
@pytest.mark.slow
def test_another_server_gives_the_same_answer_and_the_commands_warnings(server):
    Path("home.yaml").write_text(json.dumps(HOME | {"s": "2%", "lump_sum": "10k"}))
    with Server("home.yaml") as started:
        query = started.ask("/form", {}).json["source"]["query"] | {"paths": "64"}
        first = started.ask("/exact", {"paths": "64"}).json
        assert started.ask("/exact", {"file": "home.yaml", "paths": "64"}).json == first
        bundled_query = AUSTRALIA.query | {"paths": "64"}
        assert started.ask("/exact", bundled_query).json == server.ask("/exact", bundled_query).json
    warnings = answer("compare home.yaml --paths 64")["warnings"]
    assert first["warnings"] == list(map(in_labels, warnings)) != []
    Path("home.yaml").unlink()
    assert server.ask("/exact", query).json == first


@pytest.mark.parametrize(("savings", "is_doubted"), [("1500", True), ("100/week", False)])
def test_a_sum_keeps_its_period_or_its_lack_of_one(server, savings, is_doubted):
    source = Source.parse("home.yaml", json.dumps(HOME | {"savings": savings}).encode())
    warnings = server.ask("/exact", source.query | {"paths": "64"}).json["warnings"]
    assert any("savings” has no period" in warning for warning in warnings) == is_doubted


def test_an_address_keeps_the_figures_of_a_bundled_scenario_that_was_corrected(server):
    values = json.loads(AUSTRALIA.query["content"])
    earlier = {"scenario": "australia", "content": json.dumps(values | {"tax_rate": "32%"})}
    form = server.ask("/form", earlier).json
    assert form["controls"]["tax_rate"]["value"] == "32%" and form["source"]["isBundled"]
    assert form["source"]["successorQuery"] == AUSTRALIA.query

    respelt = {"scenario": "australia", "content": json.dumps(values | {"mortgage": "600k"})}
    assert server.ask("/form", respelt).json["source"]["successorQuery"] is None


def test_the_shorter_forms_of_an_address_keep_their_meaning():
    initial = Source.parse("home.yaml", json.dumps(HOME).encode())
    assert chosen_source({"mortgage": "550k"}, initial) is initial
    assert chosen_source({"scenario": "canada"}, initial).scenario == load("canada")
    upload = {"file": "ours.yaml", "content": '{"equity":"1","mortgage":"2","payment":"3"}'}
    for query in (upload, upload | {"scenario": "canada"}):
        source = chosen_source(query, initial)
        assert (source.name, source.scenario.mortgage, source.is_bundled) == ("ours.yaml", 2, False)


def test_a_very_long_title_is_cut_to_fit_in_the_address():
    source = Source.parse("home.yaml", json.dumps(HOME | {"title": "x" * 90_000}).encode())
    assert chosen_source(source.query, AUSTRALIA).scenario.title == "x" * 4_000


def test_a_bundled_file_is_bundled_by_any_path_and_a_copy_is_not(tmp_path, monkeypatch):
    path = bundled()["australia"]
    monkeypatch.chdir(path.parents[1])
    assert Source.read("configs/australia.yaml") == AUSTRALIA
    assert Source.read("configs/../configs/australia.yaml") == AUSTRALIA
    (copy := tmp_path / "australia.yaml").write_bytes(path.read_bytes())
    assert not Source.read(str(copy)).is_bundled
