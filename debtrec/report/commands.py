"""The command that asks a question, so that an answer can show the next one to ask."""

import shlex
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from debtrec.scenario.everyday import clashing_keys
from debtrec.text import printable


class Asked(NamedTuple):
    """A question as it was typed."""

    source: str
    flags: Sequence[tuple[str, str]] = ()  # each key with its text; `changes` may repeat
    against: Sequence[str] = ()  # each a file, or KEY=VALUE
    is_on_page: bool = False  # so that advice names a control, and not a flag

    def changed(self, flags: Mapping[str, str], against: Mapping[str, str]) -> Self:
        """Return it with these keys for the household's own plan, and these for the other."""
        replaced = {other for key in flags for other in (key, *clashing_keys(key))}
        kept = [flag for flag in self.flags if flag[0] not in replaced]
        others = [
            text for text in self.against if ";" in text or text.partition("=")[0] not in against
        ]
        return self._replace(
            flags=[*kept, *flags.items()], against=[*others, *map("=".join, against.items())]
        )

    def command(self, name: str = "compare") -> str:
        """Return the command, quoted for a POSIX shell."""
        words = [
            "debtrec",
            name,
            f"./{self.source}" if self.source.startswith("-") else self.source,
        ]
        for key, text in (*self.flags, *(("against", text) for text in self.against)):
            words += [flag_of(key), printable(text)]
        return shlex.join(words)


def flag_of(key: str) -> str:
    return "--change" if key == "changes" else f"--{key.replace('_', '-')}"
