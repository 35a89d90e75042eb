"""Making text fit, and finding fonts for it. Sizes are in points, and widths in inches."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager, rcParams
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from debtrec.plots.look import USUAL_FONT
from debtrec.text import quoted

_LONGEST_WORD = 30  # letters; a longer one may be broken


def with_fallback(families: Sequence[str]) -> list[str]:
    """Return the fonts, and after them ours, from which matplotlib takes any glyph they lack."""
    return list(dict.fromkeys([*families, USUAL_FONT]))


def text_width(text: str, size: float, families: Sequence[str] = ()) -> float:
    """Return the width of the longest line, in the given fonts or else those now set."""
    families = tuple(families or rcParams["font.family"])
    return max(_line_width(line, size, families) for line in text.split("\n"))


@lru_cache(maxsize=1_024)
def _line_width(line: str, size: float, families: tuple[str, ...]) -> float:
    font = FontProperties(family=fonts_for(line, families)[0], size=size)
    return float(text_to_path.get_text_width_height_descent(line, font, False)[0]) / 72


def wrap(pieces: Sequence[str], size: float, width: float, separator: str = "  ·  ") -> list[str]:
    """Return lines no wider than `width`, broken between pieces, or inside one that is too long."""
    lines: list[str] = []
    used = gap = text_width(f"x{separator}x", size) - text_width("xx", size)
    for piece in pieces:
        piece_width = text_width(piece, size)
        if lines and used + gap + piece_width <= width:
            lines[-1] += separator + piece
            used += gap + piece_width
        elif piece_width > width and " " in piece:
            lines += wrap(piece.split(" "), size, width, " ")
            used = text_width(lines[-1], size)
        elif piece_width > width and len(piece) > _LONGEST_WORD:  # such as a formula with no spaces
            lines += wrap(list(piece), size, 0.9 * width, "")
            used = text_width(lines[-1], size)
        else:
            lines.append(piece)
            used = piece_width
    return lines


def fitted(text: str, size: float, width: float) -> str:
    """Return a label in as few lines as fit the width, and those of about the same length."""
    if text_width(text, size) <= width:
        return text
    words = text.split()
    lines = wrap(words, size, width, " ")
    for share in (0.9, 0.8, 0.7, 0.6):
        if len(evener := wrap(words, size, share * width, " ")) == len(lines):
            lines = evener
    return "\n".join(lines)


def wrap_title(title: str, size: float, width: float, most_lines: int = 3) -> list[str]:
    """Return a few lines, with overlong words split. The file's metadata has it whole."""
    longest = max(int(72 * (width - 0.2) / size), 16)  # letters, none of which is wider than high
    lines = wrap(re.findall(rf"\S{{1,{longest}}}", title[:400]), size, width - 0.2, " ")
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [f"{lines[most_lines - 1]} …"]
    return lines


def fonts_for(text: str, families: Sequence[str] = ()) -> tuple[list[str], str]:
    """Return the fonts now set and any others that the text needs, and what none of them has."""
    names = with_fallback(families or rcParams["font.family"])
    if text.isascii():
        return names, ""
    font = font_manager.get_font(font_manager.findfont(FontProperties(family=[USUAL_FONT])))
    missing = {code for code in map(ord, text.replace("\n", "")) if not font.get_char_index(code)}
    for entry in _installed_fonts() if missing else ():
        if entry.style != "normal" or "Last Resort" in entry.name:
            continue
        try:
            font = font_manager.get_font(entry.fname)
        except (OSError, RuntimeError):
            continue
        if supplied := {code for code in missing if font.get_char_index(code)}:
            names.append(entry.name)
            missing -= supplied
    return names, "".join(map(chr, sorted(missing)))


def font_names() -> list[str]:
    return sorted({entry.name for entry in _installed_fonts() if "Last Resort" not in entry.name})


@cache
def _installed_fonts() -> list[font_manager.FontEntry]:
    """Return every font, with those installed since matplotlib last cached its list."""
    manager = font_manager.fontManager
    listed_paths = {entry.fname for entry in manager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - listed_paths):
        with suppress(OSError, RuntimeError, ValueError):  # a font that it cannot read
            manager.addfont(path)
    return manager.ttflist


def font_warning(title: str) -> str:
    """Return one message about the title's characters that no font has, or "" if there are none."""
    _, missing = fonts_for(title)
    if not missing:
        return ""
    return (
        f"No installed font has {quoted(missing)}, so the figure's title shows boxes. "
        "Install one, such as the Noto Sans for that script, or change the title."
    )


def silence_glyph_warnings() -> None:
    """Stop matplotlib's warning for each character, in a program that shows `font_warning`.

    It lasts for the whole process, because `warnings.catch_warnings` is not safe in threads.
    """
    warnings.filterwarnings("ignore", "Glyph |Matplotlib currently")
