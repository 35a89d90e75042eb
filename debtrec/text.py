"""Reading users' files, and showing their text safely."""

import codecs
import re
import unicodedata
from pathlib import Path

from debtrec.errors import InputError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)
}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """Return the file's content, refused if it is unreadable or larger than the limit."""
    limit = limit_mb * 1_000_000
    try:
        with path.open("rb") as file:
            # A pipe reports no size, so the read is bounded as well.
            data = b"" if (large := path.stat().st_size > limit) else file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{printable(path)}: cannot read it: {cause}.") from None
    if large or len(data) > limit:
        raise InputError(f"{printable(path)}: the file is larger than the limit of {limit_mb} MB.")
    return data


def decode(data: bytes, code_page: str | None = None) -> str:
    """Return text with Unix line ends.

    Unless a `code_page` is given, bytes that are not Unicode are read as Windows-1252.
    """
    if encoding := _wide_encoding(data) or code_page:
        text = data.decode(encoding, "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("utf-8-sig", "surrogateescape").translate(_STRAY_BYTES)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    """Return the UTF-16 or UTF-32 encoding that a mark or many zero bytes show, if any."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for high_bytes, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def printable(value: object) -> str:
    """Return one line with no control characters, so that it cannot steer a terminal."""
    return " ".join(_UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", str(value))).split())


def quoted(value: object, width: int = 40) -> str:
    """Return a user's text, shortened and in quotes, for a message."""
    text = printable(value)
    return f"'{text[: width - 3]}...'" if len(text) > width else f"'{text}'"
