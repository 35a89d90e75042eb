"""The scenario that a question starts from: the command's, a bundled one, or an opened file."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import PurePath
from typing import Any, Self

from debtrec.errors import InputError
from debtrec.scenario.export import spell
from debtrec.scenario.files import bundled, locate, parse
from debtrec.scenario.keys import Scenario, stated
from debtrec.text import printable, quoted, read_bytes

_LONGEST_CONTENT = 4_000  # characters; it must fit in an address
_LONGEST_NAME = 255


@dataclass(frozen=True)
class Source:
    name: str  # as a command takes it
    scenario: Scenario
    is_bundled: bool

    @classmethod
    def read(cls, name: str) -> Self:
        """From the command line. No request leads here."""
        path = locate(name)
        return cls.parse(name, read_bytes(path, 1), path in bundled().values())

    @classmethod
    def parse(cls, name: str, content: bytes, is_bundled: bool = False) -> Self:
        return cls(name, parse(content, printable(name), PurePath(name).stem, {}), is_bundled)

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem


@cache
def bundled_sources() -> dict[str, Source]:
    return {name: Source.parse(name, path.read_bytes(), True) for name, path in bundled().items()}


@cache
def shelves() -> list[dict[str, Any]]:
    """The bundled scenarios in two groups, each with the view that suits it best."""
    scenarios = {name: source.scenario for name, source in bundled_sources().items()}
    # The paper charges no interest, and every real household pays some.
    papers = [name for name, own in scenarios.items() if not own.mortgage_rate]
    groups = (
        ("Households", "", [name for name in scenarios if name not in papers]),
        ("The paper", "phase", sorted(papers, key=lambda name: name.startswith("case"))),
    )
    return [
        {"title": title, "view": view, "scenarios": {name: scenarios[name].title for name in names}}
        for title, view, names in groups
    ]


def chosen_source(query: Mapping[str, str], opened: Source) -> Source:
    """A name in a request is only ever looked up among the bundled ones, or shown."""
    if "content" in query:
        return _from_browser(query.get("file", ""), query["content"].encode(errors="replace"))
    if "scenario" not in query:
        return opened
    known = bundled_sources()
    if query["scenario"] not in known:
        raise InputError(
            f"{quoted(query['scenario'])} is not a bundled scenario. Use one of {', '.join(known)}."
        )
    return known[query["scenario"]]


def file_query(name: str, content: bytes) -> dict[str, str]:
    """A file's values as part of a query string, so that they outlive a reload."""
    source = _from_browser(name, content)
    values = {key: spell(key, value) for key, value in stated(source.scenario).items()}
    compact = json.dumps(values, ensure_ascii=False, separators=(",", ":"))
    if len(compact) > _LONGEST_CONTENT:
        raise InputError(f"{source.name}: the title is too long for the page. Shorten it.")
    return {"file": source.name, "content": compact}


def _from_browser(name: str, content: bytes) -> Source:
    return Source.parse(printable(name[:_LONGEST_NAME]) or "scenario.yaml", content)
