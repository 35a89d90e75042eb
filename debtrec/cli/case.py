"""A scenario as the command line asked for it, and the names of its files."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from debtrec.cli.options import Flags, flag_of
from debtrec.scenario.files import bundled, load, locate
from debtrec.scenario.keys import Scenario, read_setting

_LONGEST_NAME = 180  # bytes; file systems allow 255
_SPELLINGS = {"..": "to", "=": "", "%": "pct", ", ": "+", " ": "-"}


@dataclass(frozen=True)
class Case:
    name: str
    scenario: Scenario
    flags: dict[str, Any]
    is_bundled: bool

    @classmethod
    def load(cls, source: str, flags: Flags, keys: Mapping[str, str] | None = None) -> Self:
        """`keys` names the flags that set another key than their own."""
        values = {}
        for flag, text in flags.items():
            key = (keys or {}).get(flag, flag)
            values[key] = read_setting(key, text, flag_of(flag))
        path = locate(source)
        is_bundled = path.resolve() in [file.resolve() for file in bundled().values()]
        return cls(path.stem, load(source, **values), values, is_bundled)

    def file_stem(self, command: str, choices: Mapping[str, object]) -> str:
        """Such as case2a_phase_ltv0.3. Other flags or choices give another name."""
        given = {
            key: value for key, value in {**choices, **self.flags}.items() if value is not None
        }
        exact = [_word(key, value) for key, value in given.items()]
        safe = [re.sub(r"[^\w.+-]|(?<=\.\d{6})\d+", "", word)[:48] for word in exact]
        stem = "_".join([self.name, command, *safe])
        encoded = stem.encode(errors="replace")
        if safe == exact and len(encoded) <= _LONGEST_NAME:
            return stem
        digest = hashlib.sha256(ascii((self.name, command, given)).encode()).hexdigest()[:6]
        return f"{encoded[:_LONGEST_NAME].decode(errors='ignore')}_{digest}"


def _word(key: str, value: object) -> str:
    if value is True:
        return key
    items = value if isinstance(value, tuple) else (value,)
    text = ", ".join(f"{x:.15g}" if isinstance(x, float) else str(x) for x in items)
    for spelling, safe in _SPELLINGS.items():
        text = text.replace(spelling, safe)
    return f"{key}-{text}" if isinstance(value, str) else f"{key}{text}"
