"""Words on figures: what a subtitle says, and making text fit."""

import re
from collections.abc import Collection, Sequence

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from debtrec.scenario.keys import PARAMETERS, Scenario

_PAPERS_OWN = ("equity", "mortgage", "payment", "q", "ltv", "mu", "p", "s", "phi", "mortgage_rate")
_DEFAULTS = Scenario()
SEPARATOR = "  ·  "


def value_text(name: str, value: float, digits: int = 4) -> str:
    """A parameter's value, with a typographic minus."""
    return PARAMETERS[name].unit.show(value, digits).replace("-", "−")


def parameter_notes(scenario: Scenario, without: Collection[str]) -> list[str]:
    """The paper's parameters, and any other that has been changed."""
    notes = []
    for name, parameter in PARAMETERS.items():
        value = getattr(scenario, name)
        if name not in without and (name in _PAPERS_OWN or value != getattr(_DEFAULTS, name)):
            symbol = "" if parameter.unit.is_money else parameter.symbol
            shown = value_text(name, value)
            period = parameter.unit.period.replace("per ", "/")
            notes.append(f"{symbol or name.replace('_', ' ')} = {shown}{period}")
    return notes


def comparison_note(scenario: Scenario) -> str:
    return f"time without recycling from {scenario.compare_with} payments"


def inches(text: str, size: float) -> float:
    """How wide the text is."""
    font = FontProperties(family=fonts_for(text)[0], size=size)
    return float(text_to_path.get_text_width_height_descent(text, font, False)[0]) / 72


def wrap(pieces: Sequence[str], joint: str, size: float, width: float) -> list[str]:
    """Lines no wider than `width` inches, broken between pieces."""
    lines: list[str] = []
    used = gap = inches(f"x{joint}x", size) - inches("xx", size)
    for piece in pieces:
        own = inches(piece, size)
        if lines and used + gap + own <= width:
            lines[-1] += joint + piece
            used += gap + own
        else:
            lines.append(piece)
            used = own
    return lines


def wrap_title(title: str, size: float, width: float) -> list[str]:
    """At most three lines. The whole title stays in the file's metadata."""
    lines = wrap(re.findall(r"\S{1,36}", title[:400]), " ", size, width - 0.2)
    return lines if len(lines) <= 3 else [*lines[:2], f"{lines[2]} …"]


def fonts_for(text: str) -> tuple[list[str], str]:
    """Our font, then any installed ones that supply characters it lacks; and what none has."""
    names = ["DejaVu Sans"]
    own = font_manager.get_font(font_manager.findfont(FontProperties(family=names)))
    missing = {
        ord(letter) for letter in text if letter != "\n" and not own.get_char_index(ord(letter))
    }
    for entry in font_manager.fontManager.ttflist if missing else ():
        if entry.style != "normal" or "Last Resort" in entry.name:
            continue
        try:
            font = font_manager.get_font(entry.fname)
        except (OSError, RuntimeError):
            continue
        if found := {code for code in missing if font.get_char_index(code)}:
            names.append(entry.name)
            missing -= found
    return names, "".join(map(chr, sorted(missing)))
