"""Telling what a file is from its content, since its extension is often wrong."""

import re
from pathlib import Path

from debtrec.errors import InputError
from debtrec.series.delimited import read_delimited
from debtrec.series.grid import Sheet
from debtrec.series.workbook import WORKBOOK_MARKS, read_workbook
from debtrec.text import decode, read_bytes

_LIMIT_MB = 100
_ARCHIVE_MARKS = (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"BZh9")
_OTHER_FORMATS = (
    (r"%PDF-", "a PDF document"),
    (r"(?=<).*?<(?:!doctype html|html|head|body|table|script|div)\b", "a web page (HTML)"),
    (r"<\?xml", "an XML document"),
    (r'\{\s*"|\[\s*[\[{]', "a JSON document"),
    (r"(?:[^\x01-\x08]*+[\x01-\x08]){8}", "a binary file"),
)


def read_sheets(path: Path, file: str) -> list[Sheet]:
    data = read_bytes(path, _LIMIT_MB)
    if data.startswith(WORKBOOK_MARKS):
        return read_workbook(file, data)
    if data.startswith(_ARCHIVE_MARKS):
        raise InputError(f"{file}: this is a compressed archive. Unpack it first.")
    text = decode(data).replace("\0", "").rstrip(",;\t\n ")
    del data  # up to 100 MB
    start = text.lstrip()[:2000]
    if not start:
        raise InputError(f"{file}: the file is empty.")
    for pattern, what in _OTHER_FORMATS:
        if re.match(pattern, start, re.IGNORECASE | re.DOTALL):
            raise InputError(
                f"{file}: this is {what}, not a table of data. "
                "Download or save the data as CSV or Excel."
            )
    return [read_delimited(file, text)]
