"""Rows out of separated text."""

import csv
import re
from collections.abc import Iterable, Iterator

from debtrec.errors import InputError
from debtrec.series.dates import parse_date
from debtrec.series.grid import Row, Sheet, clean
from debtrec.series.numerals import parse_number

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_MAX_LINES = 1_000_000
_MAX_CELLS = 20_000_000
_SAMPLE_LINES = 100
_SAMPLE_WIDTH = 500


def read_delimited(file: str, text: str) -> Sheet:
    text = text.replace("\0", "").rstrip(",;\t\n ")
    if text.count("\n") > _MAX_LINES or sum(map(text.count, ",;\t|")) > _MAX_CELLS:
        raise InputError(
            f"{file}: the file has more than {_MAX_LINES:,} lines or {_MAX_CELLS:,} cells. "
            "Keep only the series that you need, with one row for each date."
        )
    lines = text.split("\n")
    if (declared := _DECLARED.fullmatch(lines[0])) and declared[1] != '"':
        lines[0] = ""
    try:
        separator = _separator(lines)
        if separator is None:
            # A spreadsheet that expected another separator quotes each line as one cell.
            lines = [_unquoted(line) for line in lines]
            separator = _separator(lines) or (declared[1] if declared else " ")
        rows = _rows(lines, separator)
    except (csv.Error, ValueError):
        raise InputError(f"{file}: this is not a table. Give a CSV, TSV or Excel file.") from None
    return Sheet(file, rows, separator=separator)


def _unquoted(line: str) -> str:
    inner = line[1:-1]
    if line == f'"{inner}"' and '"' not in inner.replace('""', ""):
        return inner.replace('""', '"')
    return line


def _separator(lines: list[str]) -> str | None:
    """The separator that turns the most text into dates and numbers."""
    filled = [line for line in lines if line.strip(",;\t| ")]
    some = filled[:_SAMPLE_LINES] + filled[:: len(filled) // _SAMPLE_LINES + 1]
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


def _rows(lines: list[str], separator: str) -> list[Row]:
    if separator == " ":
        return _filled((number, _aligned(line.strip())) for number, line in enumerate(lines, 1))
    try:
        return _filled(_records(lines, separator))
    except csv.Error:
        # A stray quote must not swallow the lines after it.
        return _filled((number, _split(line, separator)) for number, line in enumerate(lines, 1))


def _aligned(line: str) -> list[str]:
    return re.split(" {2,}", line) if "  " in line else _split(line, " ")


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with its first line; a quoted cell may run over several."""
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True
    )
    start = 1
    for cells in reader:
        yield start, cells
        start = reader.line_num + 1


def _filled(records: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows = (Row(line, tuple(map(clean, cells))) for line, cells in records if any(cells))
    return [row for row in rows if any(row.cells)]
