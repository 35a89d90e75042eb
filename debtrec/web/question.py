"""What the page asks: its query string, read and checked."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from debtrec.errors import InputError
from debtrec.model.leads import read_years
from debtrec.scenario.keys import SETTINGS, Scenario, read_setting
from debtrec.text import quoted
from debtrec.web.limits import excesses
from debtrec.web.sources import Source, chosen_source
from debtrec.web.views import VIEWS, View

USUAL_YEARS = "20"
_NOT_KEYS = ("scenario", "file", "content", "view", "years")


class Refusal(Exception):
    """Messages by the name of the field that each belongs beside, which is empty for none."""

    def __init__(self, messages: Mapping[str, str]) -> None:
        super().__init__(*messages.values())
        self.messages = dict(messages)


@dataclass(frozen=True)
class Question:
    """`changes` holds the text of each changed key, the latest last."""

    source: Source
    view: View
    changes: dict[str, str]
    years_text: str

    @classmethod
    def read(cls, query: Mapping[str, str], opened: Source) -> Self:
        query = {name: text for name, text in query.items() if text.strip()}
        if (view := query.get("view", "household")) not in VIEWS:
            raise InputError(f"view: {quoted(view)} is not a choice. Use {', '.join(VIEWS)}.")
        changes = {name: text for name, text in query.items() if name not in _NOT_KEYS}
        years = query.get("years", USUAL_YEARS)
        return cls(chosen_source(query, opened), VIEWS[view], changes, years)

    @property
    def years(self) -> float:
        return read_years(self.years_text if "years" in self.view.keys else USUAL_YEARS)

    def scenario(self) -> Scenario:
        """Or else a `Refusal`, with every field that is at fault."""
        if faults := self._faults():
            raise Refusal(faults)
        try:
            scenario = self.source.load(self.changes)
        except InputError as error:
            raise self.refusal(error) from None
        if faults := excesses(scenario, self.view.keys):
            raise Refusal(faults)
        return scenario

    def nearest_scenario(self) -> Scenario:
        """With as many of the earliest changes as make sense, to fill a form around a bad one."""
        faults = self._faults()
        sound = [item for item in self.changes.items() if item[0] in SETTINGS.keys() - faults]
        for count in range(len(sound), 0, -1):
            with suppress(InputError):
                return self.source.load(dict(sound[:count]))
        return self.source.load()

    def refusal(self, error: InputError) -> Refusal:
        """It goes beside the latest change that it names, or else beside the latest of all."""
        latest = list(reversed(self.changes))
        words = re.findall(r"[\w']+", str(error))
        unknown = [name for name in latest if name not in SETTINGS]
        suspects = unknown or [name for name in latest if name in words] or latest
        return Refusal({suspects[0] if suspects else "": str(error)})

    def _faults(self) -> dict[str, str]:
        faults = {}
        for name, text in {**self.changes, "years": self.years_text}.items():
            try:
                if name in SETTINGS:
                    read_setting(name, text)
                elif name in self.view.keys:
                    read_years(text)
            except InputError as error:
                faults[name] = str(error)
        return faults
