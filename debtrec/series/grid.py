"""Rows of cells, whichever kind of file they came from."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar, overload

from debtrec.errors import InputError
from debtrec.text import printable, quoted

# A float is a workbook's own number, so its decimal mark is beyond doubt.
Cell = str | float

_JOINT = "\x1f"  # no clean cell has a control character
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_Item = TypeVar("_Item")


class Row(NamedTuple):
    line: int
    cells: tuple[Cell, ...]

    def at(self, index: int) -> Cell:
        """A ragged row is blank past its end."""
        return self.cells[index] if index < len(self.cells) else ""

    def text(self, index: int) -> str:
        return as_text(self.at(index))


class Rows(Sequence[Row]):
    """A row of text is kept as one string, which takes a fraction of the memory of its cells."""

    def __init__(self, rows: Iterable[tuple[int, Sequence[Cell]]]) -> None:
        self._lines = array("I")
        self._packed: list[str | tuple[Cell, ...]] = []
        self.width = 0  # of the longest row
        self.size = 0  # in cells
        for line, cells in rows:
            self._lines.append(line)
            self._packed.append(_packed(cells))
            self.width = max(self.width, len(cells))
            self.size += len(cells)

    def __len__(self) -> int:
        return len(self._lines)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return Row(self._lines[index], tuple(_unpacked(self._packed[index])))

    def cells(self, indices: Iterable[int] | None = None) -> Iterator[Sequence[Cell]]:
        """The cells of all rows or of some, faster than as a `Row` each."""
        packed = self._packed if indices is None else map(self._packed.__getitem__, indices)
        return map(_unpacked, packed)

    def texts(self, index: int) -> Iterator[str]:
        """One column."""
        return (as_text(cells[index]) if index < len(cells) else "" for cells in self.cells())


def _packed(cells: Sequence[Cell]) -> str | tuple[Cell, ...]:
    try:
        return _JOINT.join(cells)  # type: ignore[arg-type]
    except TypeError:  # a workbook's numbers
        return tuple(cells)


def _unpacked(row: str | tuple[Cell, ...]) -> Sequence[Cell]:
    return row.split(_JOINT) if isinstance(row, str) else row


@dataclass(frozen=True)
class Sheet:
    file: str
    rows: Rows  # without the blank ones
    name: str = ""  # a workbook's only
    separator: str = ""  # a text file's only
    hidden: bool = False
    percent_formats: bool = False  # a cell that holds 0.06 may be on show as 6%
    line_word: str = "line"
    turned: bool = False  # in the file, each series is a row
    fault: InputError | None = None  # matters only if one of this sheet's series is chosen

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


def sample(rows: Sequence[_Item], size: int = 120) -> list[_Item]:
    """Unbroken runs from the start, middle and end, so that judging a big file costs little."""
    if len(rows) <= 3 * size:
        return list(rows)
    middle = (len(rows) - size) // 2
    return [*rows[:size], *rows[middle : middle + size], *rows[-size:]]
