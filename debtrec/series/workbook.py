"""Sheets out of an Excel workbook."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from typing import Any

from debtrec.errors import InputError, RunError
from debtrec.series import workbook_worker
from debtrec.series.grid import Rows, Sheet, clean
from debtrec.text import printable

_ZIP_MARK = b"PK\x03\x04"
WORKBOOK_MARKS = _ZIP_MARK, workbook_worker.XLS_MARK
_MAX_UNPACKED_MB = 200
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_PERCENT_FORMAT = re.compile(rb'<xf [^<>]*numFmtId="(?:9|10)"|formatCode="[^"<>%]{0,40}%')
_FAILED_ALLOCATION = re.compile(r"memory allocation of (\d+) bytes failed")
_FAULTS = {
    "damaged": (
        "the workbook is damaged, or is not a workbook. Download it again, or save it as CSV."
    ),
    "large": "the workbook is too large once unpacked. Save the sheet that you need as CSV.",
    "protected": "the workbook has a password. Save a copy without one.",
}


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    zipped = data.startswith(_ZIP_MARK)
    size, percent_formats = _inspect(file, data) if zipped else (len(data), True)
    answer = _ask_worker(file, data, seconds=30 + size / 1e6)
    if isinstance(answer, str):
        raise _fault(file, answer)
    return [
        Sheet(
            file,
            Rows(
                (line, [clean(cell) if isinstance(cell, str) else cell for cell in cells])
                for line, cells in rows
            ),
            name=printable(name),
            hidden=hidden,
            percent_formats=percent_formats,
            line_word="row",
        )
        for name, hidden, rows in answer
    ]


def _fault(file: str, kind: str) -> InputError:
    return InputError(f"{file}: {_FAULTS[kind]}")


def _ask_worker(file: str, data: bytes, seconds: float) -> Any:
    """Its answer, or a RunError if it gives none."""

    def failure(what: str) -> RunError:
        return RunError(
            f"The process that reads workbooks {what}, so {file} was not read. "
            "Try again, or save the sheet as CSV, which needs no such process."
        )

    try:
        done = subprocess.run(
            [sys.executable or "", "-P", workbook_worker.__file__],
            input=data,
            capture_output=True,
            timeout=seconds,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise failure(f"did not finish in {seconds:.0f} seconds") from None
    except OSError as error:
        raise failure(f"could not start ({error.strerror or error})") from None
    answer, complete, _ = done.stdout.partition(workbook_worker.ANSWER_MARK)[2].partition(b"\n")
    if complete:
        return json.loads(answer)
    said = done.stderr.decode(errors="replace").strip()
    asked = _FAILED_ALLOCATION.search(said)
    if asked and int(asked[1]) > workbook_worker.MAX_MEMORY:
        return "large"
    if asked or "MemoryError" in said:
        raise failure("ran out of memory")
    if done.returncode < 0:
        raise failure(f"was stopped by signal {-done.returncode}")
    cause = printable(said.rpartition("\n")[2])[:200] or f"exit code {done.returncode}"
    raise failure(f"failed ({cause})")


def _inspect(file: str, data: bytes) -> tuple[int, bool]:
    """A zipped workbook's unpacked size, and whether any of its cells may show as per cent."""
    styles = None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {part.filename.replace("\\", "/"): part for part in archive.infolist()}
            if "xl/styles.xml" in parts:
                with archive.open(parts["xl/styles.xml"]) as part:
                    styles = part.read(2_000_000)
    except Exception:  # zipfile passes on whatever its decompressors raise
        raise _fault(file, "damaged") from None
    if _WORKBOOK_PARTS.isdisjoint(parts):
        raise InputError(f"{file}: this is a zip archive, not a workbook. Unpack it first.")
    size = sum(part.file_size for part in parts.values())
    if size > _MAX_UNPACKED_MB * 1_000_000:
        raise _fault(file, "large")
    return size, styles is None or _PERCENT_FORMAT.search(styles) is not None
