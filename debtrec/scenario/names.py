"""Finding a key by what someone typed, and suggesting one when that fails."""

import difflib
import re
import unicodedata
from collections.abc import Mapping

from debtrec.errors import InputError
from debtrec.scenario.parameters import Parameter, Setting
from debtrec.text import quoted


def look_up(text: str, known: Mapping[str, Setting], what: str) -> str:
    """The name that the text spells, whatever its case and separators."""
    if text in known:
        return text
    if name := {_squeeze(name): name for name in known}.get(_squeeze(text)):
        return name
    raise unknown(text, known, what)


def unknown(text: str, known: Mapping[str, Setting], what: str) -> InputError:
    if _squeeze(text) in ("lvr", "loantovalue"):
        return InputError(
            f"{quoted(text)} is not a {what}. Give mortgage and house_value. max_lvr is the "
            "lender's cap on all debt, and ltv is the share of the equity borrowed against."
        )
    spellings = {
        _squeeze(spelling): name
        for name, key in known.items()
        if isinstance(key, Parameter)
        for spelling in (key.symbol or name, *key.aliases)
    } | {_squeeze(name): name for name in known}
    nearest = difflib.get_close_matches(_squeeze(text[:80]), spellings, n=1, cutoff=0.55)
    hint = f"Did you mean {spellings[nearest[0]]}?" if nearest else f"Use {', '.join(known)}."
    return InputError(f"{quoted(text)} is not a {what}. {hint}")


def _squeeze(text: str) -> str:
    return re.sub(r"[-_\s]", "", unicodedata.normalize("NFKC", text)).lower()
