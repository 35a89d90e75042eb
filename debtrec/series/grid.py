"""Rows of cells, whichever kind of file they came from."""

from dataclasses import dataclass
from typing import NamedTuple

from debtrec.errors import InputError
from debtrec.text import printable, quoted

# A float is a workbook's own number, so its decimal mark is beyond doubt.
Cell = str | float


class Row(NamedTuple):
    line: int
    cells: tuple[Cell, ...]

    def at(self, index: int) -> Cell:
        """A ragged row is blank past its end."""
        return self.cells[index] if index < len(self.cells) else ""

    def text(self, index: int) -> str:
        return as_text(self.at(index))


@dataclass(frozen=True)
class Sheet:
    file: str
    rows: list[Row]  # without the blank ones
    name: str = ""  # a workbook's only
    separator: str = ""  # a text file's only
    hidden: bool = False
    percent_formats: bool = False  # a cell that holds 0.06 may be on show as 6%
    line_word: str = "line"

    def place(self, row: Row) -> str:
        return f"{self.line_word} {row.line}"

    def error(self, message: str, row: Row | None = None) -> InputError:
        sheet = f", sheet {quoted(self.name)}" if self.name else ""
        line = f", {self.place(row)}" if row else ""
        return InputError(f"{self.file}{sheet}{line}: {message}")


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def clean(text: str) -> str:
    """A cell without padding, invisible characters or the marks that keep it text in Excel."""
    if not text.isprintable():
        text = printable(text.translate(_INVISIBLE))
    text = text.strip()
    if text.startswith(('="', "'")):
        return text.lstrip("=").strip("\"' ")
    return text


def sample(rows: list[Row], size: int = 120) -> list[Row]:
    """Unbroken runs from the start, middle and end, so that judging a big file costs little."""
    if len(rows) <= 3 * size:
        return rows
    middle = (len(rows) - size) // 2
    return rows[:size] + rows[middle : middle + size] + rows[-size:]


_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
