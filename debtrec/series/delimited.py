"""Rows out of separated text."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from debtrec.errors import InputError
from debtrec.series.dates import parse_date
from debtrec.series.grid import Rows, Sheet, clean
from debtrec.series.numerals import parse_number

_DECLARED = re.compile(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_MAX_LINES = 5_000_000
_MAX_CELLS = 40_000_000
_SAMPLE_LINES = 100
_SAMPLE_WIDTH = 500
_PIECE = 1_000_000  # characters

_Lines = Callable[[], Iterator[str]]  # from the top each time


def read_delimited(file: str, text: str) -> Sheet:
    count = text.count("\n")
    if count > _MAX_LINES or sum(map(text.count, ",;\t|")) > _MAX_CELLS:
        raise InputError(
            f"{file}: the file has more than {_MAX_LINES:,} lines or {_MAX_CELLS:,} cells. "
            "Keep only the series that you need, with one row for each date."
        )
    declared = _DECLARED.match(text)

    def plain() -> Iterator[str]:
        return _lines(text, declared.end() if declared else 0)

    def unquoted() -> Iterator[str]:
        """A spreadsheet that expected another separator quotes each line as one cell."""
        return map(_unquoted, plain())

    try:
        lines, separator = plain, _separator(plain, count)
        if separator is None:
            lines = unquoted
            separator = _separator(lines, count) or (declared[1] if declared else " ")
        return Sheet(file, _rows(lines, separator), separator=separator)
    except (csv.Error, ValueError):
        raise InputError(f"{file}: this is not a table. Give a CSV, TSV or Excel file.") from None


def _lines(text: str, start: int) -> Iterator[str]:
    """Split a piece at a time, as a list of all the lines would double the memory."""
    while (end := text.find("\n", start + _PIECE)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def _unquoted(line: str) -> str:
    inner = line[1:-1]
    if line == f'"{inner}"' and '"' not in inner.replace('""', ""):
        return inner.replace('""', '"')
    return line


def _separator(lines: _Lines, count: int) -> str | None:
    """The separator that turns the most text into dates and numbers."""
    first = islice((line for line in lines() if line.strip(",;\t| ")), _SAMPLE_LINES)
    some = [*first, *islice(lines(), 0, None, count // _SAMPLE_LINES + 1)]
    scores = {
        separator: sum(_legible(line[:_SAMPLE_WIDTH], separator) for line in some)
        for separator in "\t;,|"
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None


def _legible(line: str, separator: str) -> int:
    cells = [clean(cell) for cell in _split(line, separator)]
    if len(cells) < 2:
        return 0
    # A date counts for more, as the wrong separator can also cut numbers out of 1,234,567.
    return sum(
        len(cell) if parse_number(cell) else 5 * len(cell) if parse_date(cell) else 0
        for cell in cells
    )


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _rows(lines: _Lines, separator: str) -> Rows:
    if separator == " ":
        return _filled(enumerate((_aligned(line.strip()) for line in lines()), 1))
    with contextlib.suppress(csv.Error):
        return _filled(_records(lines(), separator))
    # A stray quote must not swallow the lines after it.
    return _filled(enumerate((_split(line, separator) for line in lines()), 1))


def _aligned(line: str) -> list[str]:
    return re.split(" {2,}", line) if "  " in line else _split(line, " ")


def _records(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with its first line; a quoted cell may run over several."""
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True
    )
    start = 1
    for cells in reader:
        yield start, cells
        start = reader.line_num + 1


def _filled(records: Iterable[tuple[int, list[str]]]) -> Rows:
    cleaned = ((line, list(map(clean, cells))) for line, cells in records if any(cells))
    return Rows(record for record in cleaned if any(record[1]))
