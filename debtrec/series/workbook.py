"""Sheets out of an Excel workbook."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile

from debtrec.errors import InputError
from debtrec.series import workbook_worker
from debtrec.series.grid import Row, Sheet, clean
from debtrec.text import printable

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED_MB = 200
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_PERCENT_FORMAT = re.compile(rb'<xf [^<>]*numFmtId="(?:9|10)"|formatCode="[^"<>%]{0,40}%')
_DAMAGED = "the workbook is damaged, or is not a workbook. Download it again, or save it as CSV."
_TOO_LARGE = "the workbook is too large once unpacked. Save the sheet that you need as CSV."
_FAILURES = {
    workbook_worker.TOO_LARGE: _TOO_LARGE,
    workbook_worker.PROTECTED: "the workbook has a password. Save a copy without one.",
}


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    size, percent_formats = _inspect(file, data) if data.startswith(ZIP_MARK) else (len(data), True)
    try:
        done = subprocess.run(
            [sys.executable, "-P", workbook_worker.__file__],
            input=data,
            capture_output=True,
            timeout=10 + size / 1e6,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{file}: {_DAMAGED}") from None
    if done.returncode:
        raise InputError(f"{file}: {_FAILURES.get(done.returncode, _DAMAGED)}")
    return [
        Sheet(
            file,
            [
                Row(line, tuple(clean(cell) if isinstance(cell, str) else cell for cell in cells))
                for line, cells in rows
            ],
            name=printable(name),
            hidden=hidden,
            percent_formats=percent_formats,
            line_word="row",
        )
        for name, hidden, rows in json.loads(done.stdout)
    ]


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
        raise InputError(f"{file}: {_DAMAGED}") from None
    if _WORKBOOK_PARTS.isdisjoint(parts):
        raise InputError(f"{file}: this is a zip archive, not a workbook. Unpack it first.")
    size = sum(part.file_size for part in parts.values())
    if size > _MAX_UNPACKED_MB * 1_000_000:
        raise InputError(f"{file}: {_TOO_LARGE}")
    return size, styles is None or _PERCENT_FORMAT.search(styles) is not None
