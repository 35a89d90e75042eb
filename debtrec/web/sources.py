"""The scenario that a question starts from, and how an address holds it.

An address names a bundled `scenario` or a `file`, and has its values as `content`. It therefore
depends neither on how the server was started, nor on what that scenario or file holds today.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import PurePath
from typing import Any, Self

from debtrec.errors import InputError
from debtrec.scenario.export import as_typed
from debtrec.scenario.files import bundled, bundled_name, locate, parse
from debtrec.scenario.household import extensions_of
from debtrec.scenario.keys import RULES
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.strategies import PAPER
from debtrec.text import printable, quoted, read_bytes

SOURCE_NAMES = "scenario", "file", "content"  # in an address
_LONGEST_TEXT = 4_000  # characters; an address has no room for more
_LONGEST_NAME = 255


@dataclass(frozen=True)
class Source:
    """A bundled scenario or a file, before the page's changes."""

    name: str  # as a command takes it
    scenario: Scenario
    is_bundled: bool
    # The scenario or file of this name, if it now holds other values than the address.
    successor: "Source | None" = None

    @classmethod
    def read(cls, name: str) -> "Source":
        """Read the scenario that the command line names. No request leads here."""
        path = locate(name)
        if bundled_as := bundled_name(path):
            return bundled_sources()[bundled_as]
        return cls.parse(name, read_bytes(path, 1))

    @classmethod
    def parse(cls, name: str, content: bytes, is_bundled: bool = False) -> Self:
        return cls(name, parse(content, printable(name), PurePath(name).stem, {}), is_bundled)

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem

    @cached_property
    def query(self) -> dict[str, str]:
        """The entries of an address that `chosen_source` reads back as this source."""
        texts = as_typed(self.scenario)
        texts |= {key: texts[key][:_LONGEST_TEXT] for key in ("title", "notes") if key in texts}
        content = json.dumps(texts, ensure_ascii=False, separators=(",", ":"))
        return {"scenario" if self.is_bundled else "file": self.name, "content": content}


@cache
def bundled_sources() -> dict[str, Source]:
    return {name: Source.parse(name, path.read_bytes(), True) for name, path in bundled().items()}


def view_for_extensions(scenario: Scenario) -> str:
    """Return the view to open, if the first cannot follow the scenario's keys; or else ""."""
    keys = extensions_of(scenario)
    # Steady markets show what a rule does, but little of several assets or of a margin.
    return "" if not keys else "phase" if set(keys) <= RULES.keys() else "risk"


@cache
def bundled_groups() -> list[dict[str, Any]]:
    """Return the bundled scenarios in groups, each with the view that suits it best."""
    sources = bundled_sources().values()
    households = [source for source in sources if source.scenario.strategy != PAPER]
    # The paper's own cases charge no interest.
    papers = [
        source
        for source in sources
        if not (source.scenario.mortgage_rate or extensions_of(source.scenario))
    ]
    policies = [source for source in sources if view_for_extensions(source.scenario) == "phase"]
    problems = [source for source in sources if source not in (*households, *papers, *policies)]
    papers.sort(key=lambda source: source.name.startswith("case"))  # the numbered cases go last
    # An address leaves out the default view, which is the household's.
    return [
        {
            "title": title,
            "view": view,
            "scenarios": [{"title": item.scenario.title, "query": item.query} for item in group],
        }
        for title, view, group in (
            ("Households", "", households),
            ("The paper", "phase", papers),
            ("Its policies", "phase", policies),
            ("Open problems", "risk", problems),
        )
    ]


def chosen_source(query: Mapping[str, str], initial: Source) -> Source:
    """Return the source that a URL holds or names, or else the `initial` one.

    Values in the URL win, so that a bookmark outlasts a change to its file.
    A name is only compared with those of the bundled and initial scenarios, never read as a path.
    """
    current = _source_named_in(query, initial)
    if "content" in query:
        if current and current.query["content"] == query["content"]:
            return current
        if not current:
            return _source_in_address(_file_name(query.get("file", "")), query["content"], False)
        saved = _source_in_address(current.name, query["content"], current.is_bundled)
        # The same values may be spelt another way. If they do differ, offer today's beside them.
        return current if saved.query == current.query else replace(saved, successor=current)
    if current:
        return current
    if "scenario" in query:
        raise InputError(
            f"{quoted(query['scenario'])} is not a bundled scenario. "
            f"Use one of {', '.join(bundled_sources())}."
        )
    if "file" in query:
        raise InputError(
            f"This address names {quoted(query['file'])} but does not hold its figures, so it may "
            "have been cut short. Copy the whole link again, or use 'Open a file'."
        )
    return initial


def _source_in_address(name: str, content: str, is_bundled: bool) -> Source:
    """Read an address's `content`. No file was read, so none is blamed."""
    try:
        scenario = parse(content.encode(errors="replace"), "This address", PurePath(name).stem, {})
    except InputError:
        if content.lstrip().startswith("{") and not _is_json(content):
            raise InputError(
                "This address is cut short or damaged, as can happen to a long link in a message. "
                "Copy the whole link again, or start from a scenario above."
            ) from None
        raise
    return Source(name, scenario, is_bundled)


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _source_named_in(query: Mapping[str, str], initial: Source) -> Source | None:
    """Return the source that this server has under the name in the address."""
    # Values belong to the file, if the address names both a file and a bundled scenario.
    if "scenario" in query and not query.keys() >= {"file", "content"}:
        return bundled_sources().get(query["scenario"])
    return initial if query.get("file") == initial.name and not initial.is_bundled else None


def uploaded_source(name: str, content: bytes) -> Source:
    """Read a file that came from the browser."""
    return Source.parse(_file_name(name), content)


def _file_name(name: str) -> str:
    return printable(name[:_LONGEST_NAME]) or "scenario.yaml"
