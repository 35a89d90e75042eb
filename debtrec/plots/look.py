"""What a user chooses about any figure: its width, its font, and whether it has a title."""

import difflib
import re
from typing import NamedTuple

from debtrec.errors import InputError
from debtrec.text import quoted

FULL_WIDTH = 7.2  # inches, as across both columns of a journal
USUAL_FONT = "DejaVu Sans"  # which comes with matplotlib, and has all our symbols
MOST_PANELS = 12  # of results that are lined up in one figure
_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4}
_NARROWEST, _WIDEST = 80, 500  # millimetres
_KINDS_OF_FONT = ("serif", "sans-serif", "monospace")


class Look(NamedTuple):
    width: float = FULL_WIDTH  # inches
    font: str = USUAL_FONT
    has_title: bool = True


USUAL_LOOK = Look()


def read_look(width: object, font: object, has_title: bool, prefix: str = "") -> Look:
    """Check the choices, of which None is the usual one. Messages put `prefix` before a name."""
    return Look(
        FULL_WIDTH if width is None else _read_width(width, f"{prefix}width"),
        USUAL_FONT if font is None else _read_font(font, f"{prefix}font"),
        has_title,
    )


def _read_width(value: object, where: str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(mm|cm|in)", str(value).strip().lower())
    if not match:
        raise InputError(
            f"{where}: {quoted(value)} is not a width. Write it as 90mm, 9cm or 3.5in."
        )
    millimetres = float(match[1]) * _MILLIMETRES[match[2]]
    if millimetres < _NARROWEST:
        raise InputError(
            f"{where}: {quoted(value)} is too narrow for text of 7 points. "
            f"Give {_NARROWEST}mm or more."
        )
    if millimetres > _WIDEST:
        raise InputError(
            f"{where}: {quoted(value)} is over {_WIDEST}mm. For a poster, enlarge a PDF or an SVG."
        )
    return millimetres / _MILLIMETRES["in"]


def _read_font(value: object, where: str) -> str:
    from debtrec.plots.text import font_names  # late, since it loads matplotlib

    known = {name.lower(): name for name in (*_KINDS_OF_FONT, *font_names())}
    if (typed := " ".join(str(value).lower().split())) in known:
        return known[typed]
    nearest = difflib.get_close_matches(typed[:80], known, n=1, cutoff=0.7)
    hint = f"Did you mean {quoted(known[nearest[0]])}? " if nearest else ""
    raise InputError(
        f"{where}: no font named {quoted(value)} is installed. {hint}"
        f"These always work: STIXGeneral (like Times), {', '.join(_KINDS_OF_FONT)}."
    )
