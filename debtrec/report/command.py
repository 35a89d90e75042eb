"""The command line that asks a question."""

import shlex
from collections.abc import Mapping

from debtrec.text import printable


def command_line(command: str, source: str, flags: Mapping[str, str]) -> str:
    """Quoted for a POSIX shell. `flags` holds the text of each, by key."""
    words = ["debtrec", command, f"./{source}" if source.startswith("-") else source]
    for key, text in flags.items():
        words += [f"--{key.replace('_', '-')}", printable(text)]
    return shlex.join(words)
