"""Pixels as a PNG file.

Pillow tries every row filter, which takes four times as long and makes our figures no smaller.
"""

import struct
import zlib
from collections.abc import Mapping

import numpy as np

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA, _PER_METRE = 6, 1
_COMPRESSION = 3  # the next level takes twice the time to save a tenth


def encode_png(pixels: memoryview, dpi: float, notes: Mapping[str, str]) -> bytes:
    """`pixels` has shape (height, width, 4), top row first. The notes must be Latin-1."""
    image = np.asarray(pixels)
    height, width, _ = image.shape
    # Each row starts with its filter, and 0 is none.
    rows = np.zeros((height, 1 + 4 * width), np.uint8)
    rows[:, 1:] = image.reshape(height, -1)
    density = round(dpi / 0.0254)
    chunks = [
        _chunk(b"IHDR", struct.pack(">IIBBxxx", width, height, 8, _RGBA)),
        _chunk(b"pHYs", struct.pack(">IIB", density, density, _PER_METRE)),
        *(_chunk(b"tEXt", f"{key}\0{text}".encode("latin-1")) for key, text in notes.items()),
        _chunk(b"IDAT", zlib.compress(rows.data, _COMPRESSION)),
        _chunk(b"IEND", b""),
    ]
    return b"".join([_SIGNATURE, *chunks])


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
