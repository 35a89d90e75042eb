"""Tell what a file is from its content, as its extension is often wrong, and split it to cells."""

import csv
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from debtrec.errors import InputError, RunError
from debtrec.series import workbook_worker
from debtrec.series.code_pages import foreign_code_page
from debtrec.series.dates import parse_date
from debtrec.series.numerals import parse_number
from debtrec.series.sheet import PackedRows, Sheet, clean
from debtrec.text import decode, printable, read_bytes

_LIMIT_MB = 100
_MAX_LINES = 5_000_000
_MAX_CELLS = 40_000_000
_ARCHIVE_MARKS = (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"BZh9")
_XML_WORKBOOK = re.compile(r"<(?:\w+:)?Workbook\s[^>]*office:spreadsheet")
_OTHER_FORMATS = (
    (r"%PDF-", "a PDF document"),
    (r"(?=<).*?<(?:!doctype html|html|head|body|table|script|div)\b", "a web page (HTML)"),
    (r"<\?xml", "an XML document"),
    (r'\{\s*"|\[\s*[\[{]', "a JSON document"),
    (r"(?:[^\x01-\x08]*+[\x01-\x08]){8}", "a binary file"),
)
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*+)"$', re.MULTILINE)


def read_sheets(path: Path, file: str) -> list[Sheet]:
    """Read a workbook's sheets, or a text file as one sheet. Messages call it `file`."""
    data = read_bytes(path, _LIMIT_MB)
    if data.startswith((workbook_worker.ZIP_MARK, workbook_worker.XLS_MARK)):
        return _read_workbook(file, data)
    if data.startswith(_ARCHIVE_MARKS):
        raise InputError(f"{file}: this is a compressed archive. Unpack it first.")
    text = decode(data, foreign_code_page(data))
    del data  # up to 100 MB
    text = text.replace("\0", "").lstrip("\ufeff").rstrip(",;\t\n ")
    if not (start := text.lstrip()[:2000]):
        raise InputError(f"{file}: the file is empty.")
    if start.startswith("<") and (root := _XML_WORKBOOK.search(text, 0, 10_000)):
        # What comes before is left out: an outdated encoding, or a DOCTYPE and its entities.
        return _read_workbook(file, text[root.start() :].encode())
    for pattern, description in _OTHER_FORMATS:
        if re.match(pattern, start, re.IGNORECASE | re.DOTALL):
            raise InputError(
                f"{file}: this is {description}, not a table of data. "
                "Download or save the data as CSV or Excel."
            )
    if text.count("\n") > _MAX_LINES or sum(map(text.count, ",;\t|")) > _MAX_CELLS:
        raise InputError(
            f"{file}: the file has more than {_MAX_LINES:,} lines or {_MAX_CELLS:,} cells. "
            "Keep only the series that you need, with one row for each date."
        )
    try:
        return [_read_delimited(file, text)]
    except (csv.Error, ValueError):
        raise InputError(f"{file}: this is not a table. Give a CSV, TSV or Excel file.") from None


def _read_workbook(file: str, data: bytes) -> list[Sheet]:
    # Unpacking takes most of the time, and a zipped workbook may be fifty times its size.
    answer = _run_worker(file, data, seconds=30 + min(len(data) / 20_000, 200))
    if isinstance(answer, str):
        raise InputError(f"{file}: {answer}")
    sheets = []
    for name, hidden, percent_formats, raw_rows in answer:
        rows = PackedRows(
            (line, [clean(cell) if isinstance(cell, str) else cell for cell in cells])
            for line, cells in raw_rows
        )
        sheets.append(Sheet(file, rows, printable(name), "", hidden, percent_formats, "row"))
    return sheets


def _run_worker(file: str, data: bytes, seconds: float) -> Any:
    """Return the worker's answer, or raise a RunError if it gives none."""
    try:
        process = subprocess.run(
            [sys.executable or "", "-P", workbook_worker.__file__],
            input=data,
            capture_output=True,
            timeout=seconds,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
        )
    except subprocess.TimeoutExpired:
        failure = f"did not finish in {seconds:.0f} seconds"
    except OSError as error:
        failure = f"could not start ({error.strerror or error})"
    else:
        output = process.stdout.partition(workbook_worker.ANSWER_MARK)[2]
        if b"\n" in output:
            return json.loads(output.partition(b"\n")[0])
        stderr = process.stderr.decode(errors="replace").strip()
        allocation = re.search(r"memory allocation of (\d+) bytes failed", stderr)
        if allocation and int(allocation[1]) > workbook_worker.MAX_MEMORY:
            return workbook_worker.TOO_LARGE
        if allocation or "MemoryError" in stderr:
            failure = "ran out of memory"
        elif process.returncode < 0:
            failure = f"was stopped by signal {-process.returncode}"
        else:
            last_line = printable(stderr.rpartition("\n")[2])[:200]
            failure = f"failed ({last_line or f'exit code {process.returncode}'})"
    raise RunError(
        f"The process that reads workbooks {failure}, so {file} was not read. "
        "Try again, or save the sheet as CSV, which needs no such process."
    )


def _read_delimited(file: str, text: str) -> Sheet:
    if declared := _DECLARED_SEPARATOR.match(text):
        text = text[declared.end() :]
    if (separator := _guess_separator(text)) is None:
        # A spreadsheet that expected another separator quotes each line as one cell.
        text = _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
        separator = _guess_separator(text) or (declared[1] if declared else " ")
    line_by_line = enumerate((_split(line, separator) for line in _lines(text)), 1)
    try:
        rows = _pack(line_by_line if separator == " " else _csv_records(text, separator))
    except csv.Error:  # a stray quote must not swallow the lines after it
        rows = _pack(line_by_line)
    return Sheet(file, rows, separator=separator)


def _lines(text: str) -> Iterator[str]:
    """Split a megabyte at a time, as a list of all the lines would double the memory."""
    start = 0
    while (end := text.find("\n", start + 1_000_000)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def _guess_separator(text: str) -> str | None:
    """Find the separator that turns the most text into dates and numbers, in 200 lines."""
    first = islice((line for line in _lines(text) if line.strip(",;\t| ")), 100)
    spread = islice(_lines(text), 0, None, text.count("\n") // 100 + 1)
    scores = dict.fromkeys("\t;,|", 0)
    for line in (*first, *spread):
        for separator in scores:
            cells = _split(line[:500], separator)
            for cell in map(clean, cells) if len(cells) > 1 else ():
                # A date counts for more, as a wrong separator can cut numbers out of 1,234,567.
                weight = 1 if parse_number(cell) else 5 if parse_date(cell) else 0
                scores[separator] += weight * len(cell)
    return max(scores, key=scores.__getitem__) if any(scores.values()) else None


def _split(line: str, separator: str) -> list[str]:
    if separator == " " and "  " in (line := line.strip()):
        return re.split(" {2,}", line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _csv_records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with the number of its first line; a quoted cell may run over several."""
    lines = (f"{line}\n" for line in _lines(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    first_line = 1
    for cells in reader:
        yield first_line, cells
        first_line = reader.line_num + 1


def _pack(records: Iterable[tuple[int, list[str]]]) -> PackedRows:
    cleaned = ((line, list(map(clean, cells))) for line, cells in records if any(cells))
    return PackedRows((line, cells) for line, cells in cleaned if any(cells))
