"""What the Tab key offers. Given nothing, a shell offers files by itself."""

import re
from pathlib import Path

from debtrec.scenario.files import bundled

# Shells differ in how they quote anything else.
_PLAIN = re.compile(r"\w[\w.+-]*")


def scenario_names(incomplete: str) -> list[str]:
    """The bundled names that start so. They displace the shell's files, so ours join them."""
    names = [name for name in bundled() if name.startswith(incomplete)]
    if not names:
        return []
    for path in Path().glob(f"{incomplete}*"):
        if not _PLAIN.fullmatch(path.name):
            continue
        if path.is_dir():
            names.append(f"{path.name}/")
        elif path.suffix.lower() in (".yaml", ".yml", ".json"):
            names.append(path.name)
    return sorted(names)
