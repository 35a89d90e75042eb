"""A small phase diagram in the terminal."""

import numpy as np
from rich.text import Text

from debtrec.analysis.phase import PhaseDiagram, possible_outcomes
from debtrec.cli import terminal
from debtrec.cli.tables import table_lines
from debtrec.model.arrays import Floats
from debtrec.model.outcome import SUCCESSES
from debtrec.report.blocks import Table
from debtrec.report.measures import axis_measure

_WIDTH, _HEIGHT = 48, 14  # characters


def preview(diagram: PhaseDiagram, view: str) -> list[Text]:
    """Draw a small phase diagram in coloured characters."""
    from debtrec.plots.phase import COLOURINGS

    across, up = (axis_measure(name, diagram.scenario) for name in (diagram.x_name, diagram.y_name))
    left, right = (across.unit.show(across.number(x)) for x in diagram.x[[0, -1]])
    bottom, top = (up.unit.show(up.number(y)) for y in diagram.y[[0, -1]])
    labels = {0: top, _HEIGHT // 2: diagram.y_name, _HEIGHT - 1: bottom}
    margin = max(map(len, labels.values())) + 2
    width = max(min(_WIDTH, terminal.console().width - margin - 1), 8)

    def centres(count: int, values: Floats) -> list[int]:
        return [int((i + 0.5) / count * len(values)) for i in range(count)]

    pixels = COLOURINGS[view]([diagram]).pixels(diagram)[::-1]
    small = pixels[np.ix_(centres(2 * _HEIGHT, diagram.y), centres(width, diagram.x))]
    colours = [[f"#{bytes(pixel[:3]).hex()}" for pixel in row] for row in small]
    # A half block shows two pixels in one character, where the encoding has it.
    block = " " if terminal.console().options.ascii_only else "\N{UPPER HALF BLOCK}"
    lines = []
    for row in range(_HEIGHT):
        pairs = zip(colours[2 * row], colours[2 * row + 1], strict=True)
        blocks = [(block, f"{upper} on {lower}") for upper, lower in pairs]
        lines.append(Text.assemble(f"{labels.get(row, ''):>{margin}} ", *blocks))
    name = diagram.x_name.center(width - len(left) - len(right))
    return [*lines, Text(f"{'':{margin}} {left}{name}{right}"), Text()]


def with_swatches(table: Table, diagram: PhaseDiagram, view: str) -> list[Text]:
    """Put each outcome's colour before its row. Return nothing if the rows would not then fit."""
    from debtrec.plots.style import OUTCOME_COLOURS

    lines = table_lines(table, terminal.console().width - 4)
    if len(lines) > len(table.rows):
        return []
    # Coloured by time, both kinds of success are orange.
    shown = [
        SUCCESSES[0] if view == "time" and outcome in SUCCESSES else outcome
        for outcome in possible_outcomes(diagram)
    ]
    return [
        Text.assemble("  ", ("  ", f"on {OUTCOME_COLOURS[outcome]}"), line)
        for outcome, line in zip(shown, lines, strict=True)
    ]
